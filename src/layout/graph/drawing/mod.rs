//! A drawing that can still change: states, edges, labels and marks. The router and the forces both work on it.

mod edge;
mod index;

use kurbo::{Affine, Axis, Point, Rect, Size};

use super::clearance::Obstacle;
use super::grid::{Grid, Segment};
use super::{Candidate, Edge, Placement, Problem, Route, sides};
use crate::hints::LabelSide;
use crate::layout::curve::Curve;
use crate::layout::geometry::{Body, bounds_of, round_to_hundredths};
pub use edge::{DrawnEdge, Form, LANE_WIDTH, SAMPLE_STEP, evenly_along, left_of, rounded, widest_bulge};

/// Past 12,000 samples in all, they are spaced more widely.
const MOST_SAMPLES: f64 = 12_000.0;

/// How a state may move.
#[derive(Clone, Copy, PartialEq)]
pub enum Mobility {
    Free,
    /// Only as the whole drawing is enlarged.
    Scaled,
    Pinned,
}

/// A row of states, or a column.
#[derive(Clone, Debug, PartialEq)]
pub struct Alignment {
    /// The axis that it runs along.
    pub axis: Axis,
    pub states: Vec<usize>,
}

#[derive(Clone)]
pub struct Drawing<'a> {
    pub problem: &'a Problem,
    pub bodies: Vec<Body>,
    /// Those of the problem; but in a draft, those of the simple graph.
    pub edges: Vec<DrawnEdge>,
    /// A draft has none.
    pub mark_sides: Vec<f64>,
    pub mobility: Vec<Mobility>,
    pub alignments: Vec<Alignment>,
    /// Those of the planarisation that it comes from, if it does.
    pub planned_crossings: Option<usize>,
    /// The share of their size that labels have. They start small, and push the lines aside as they grow.
    pub label_scale: f64,
    /// The factor on all wanted clearances. It is over 1 where the page has room to spare.
    pub clearance_scale: f64,
    /// The distance between samples.
    pub step: f64,
    /// For each state, the edges other than loops that meet it.
    pub incident: Vec<Vec<usize>>,
    /// For each state, the angle in radians that its edges can all keep from each other.
    pub spreads: Vec<f64>,
    /// What a draft adds to the radius of each state, for its loop.
    pub padding: Vec<f64>,
    /// One slot for each state, and then two for each edge and each mark.
    pub obstacles: Vec<Option<Obstacle>>,
    pub segments: Grid<Segment>,
    /// The slots of the obstacles, with their bounding boxes.
    obstacle_index: Grid<(usize, Rect)>,
}

impl<'a> Drawing<'a> {
    pub fn new(problem: &'a Problem, centers: &[Point], edges: Vec<DrawnEdge>) -> Self {
        /// Tips at 40° from each other are plainly apart; and a fifth of the full turn is left as slack.
        const WIDEST_SPREAD: f64 = 0.7;
        const USABLE_TURN: f64 = 0.8 * std::f64::consts::TAU;
        let (mut degrees, mut incident) = (vec![0.0; centers.len()], vec![Vec::new(); centers.len()]);
        problem.edges.iter().flat_map(Edge::ends).for_each(|end| degrees[end] += 1.0);
        for edge in edges.iter().filter(|edge| !edge.is_loop()) {
            edge.ends.iter().for_each(|&end| incident[end].push(edge.index));
        }
        Self {
            problem,
            bodies: problem.states.iter().zip(centers).map(|(state, &center)| state.at(center)).collect(),
            edges,
            mark_sides: Vec::new(),
            mobility: vec![Mobility::Free; centers.len()],
            alignments: Vec::new(),
            planned_crossings: None,
            label_scale: 1.0,
            clearance_scale: 1.0,
            step: SAMPLE_STEP,
            incident,
            spreads: degrees.into_iter().map(|degree| (USABLE_TURN / degree).min(WIDEST_SPREAD)).collect(),
            padding: vec![0.0; centers.len()],
            obstacles: Vec::new(),
            segments: Grid::default(),
            obstacle_index: Grid::default(),
        }
    }

    /// The problem's edges in these forms, except where the author has given a course.
    pub fn of_forms(problem: &'a Problem, centers: &[Point], forms: Vec<Form>) -> Self {
        let (lanes, on_loops) = (problem.lanes(), problem.loop_label_side());
        let drawn = |(index, (edge, form)): (usize, (&Edge, Form))| DrawnEdge {
            lane: lanes[index],
            label_side: edge.hints.label_side.unwrap_or(if edge.is_loop() { on_loops } else { LabelSide::Gap }),
            label_at: edge.hints.label_at.unwrap_or(0.5),
            ..DrawnEdge::new(index, edge.ends(), edge.given_course().map_or(form, Form::Exact))
        };
        let mut drawing = Self::new(problem, centers, problem.edges.iter().zip(forms).enumerate().map(drawn).collect());
        drawing.mark_sides = problem.marks.iter().map(|mark| sides::usual_for_mark(problem, mark)).collect();
        drawing.bound_samples();
        drawing
    }

    /// The nearest drawing to a finished one that forces can change.
    pub fn of_placement(problem: &'a Problem, placement: &Placement) -> Self {
        let form = |(route, edge): (&Route, &Edge)| {
            Form::flexible(&route.course, edge.ends().map(|end| &placement.bodies[end]))
        };
        let forms = placement.routes.iter().zip(&problem.edges).map(form).collect();
        let mut drawing = Self::of_forms(problem, &placement.centers(), forms);
        for (edge, route) in drawing.edges.iter_mut().zip(&placement.routes) {
            (edge.label_side, edge.label_at) = (route.label_side, route.label_at);
        }
        drawing.mark_sides.clone_from(&placement.mark_sides);
        drawing
    }

    /// Spaces the samples more widely if there would be too many, and traces all edges.
    pub fn bound_samples(&mut self) {
        let chord = |edge: &DrawnEdge| self.bodies[edge.ends[0]].center.distance(self.bodies[edge.ends[1]].center);
        self.step = (self.edges.iter().map(chord).sum::<f64>() / MOST_SAMPLES).max(SAMPLE_STEP);
        self.trace_all();
    }

    /// Whether its edges are polylines without labels, which stand for those of the simple graph.
    pub fn is_draft(&self) -> bool {
        self.edges.first().is_some_and(DrawnEdge::is_polyline)
    }

    pub fn is_free(&self) -> bool {
        self.mobility.iter().all(|&mobility| mobility == Mobility::Free)
    }

    pub fn centers(&self) -> Vec<Point> {
        self.bodies.iter().map(|body| body.center).collect()
    }

    pub fn ends_of(&self, edge: &DrawnEdge) -> [&Body; 2] {
        edge.ends.map(|end| &self.bodies[end])
    }

    pub fn trace(&self, edge: &mut DrawnEdge) {
        edge.trace(&self.bodies, self.problem.state_size, Some(self.step));
    }

    pub fn set_form(&mut self, index: usize, form: Form) {
        self.edges[index].form = form;
        self.edges[index].trace(&self.bodies, self.problem.state_size, Some(self.step));
    }

    pub fn trace_all(&mut self) {
        self.edges.iter_mut().for_each(|edge| edge.trace(&self.bodies, self.problem.state_size, Some(self.step)));
    }

    pub fn line_between_centers(&self, edge: &DrawnEdge) -> Vec<Point> {
        let [from, to] = self.ends_of(edge).map(|body| body.center);
        [from].into_iter().chain(edge.line.iter().copied()).chain([to]).collect()
    }

    fn bounds_with(&self, obstacles: impl Iterator<Item = Obstacle>) -> Rect {
        let lines = bounds_of(self.edges.iter().flat_map(|edge| edge.line.iter().copied()));
        obstacles.fold(lines, |all, obstacle| all.union(obstacle.solid.bounds()))
    }

    pub fn bounds(&self) -> Rect {
        self.bounds_with(self.present_obstacles().flatten())
    }

    /// The box that the drawing is pressed into: the page, or if it is too large for that, a box of the page's shape.
    pub fn frame(&self, page: Size) -> Rect {
        /// The frame yields, so it stands 6% inside where the drawing should end.
        const INSET: f64 = 0.94;
        let bounds = self.bounds();
        Rect::from_center_size(bounds.center(), page * INSET * (bounds.area() / page.area()).sqrt().max(1.0))
    }

    /// Moves the states and the edges along a smooth map of the plane. States and labels keep their sizes.
    pub fn move_all(&mut self, map: impl Fn(Point) -> Point) {
        let moved = |(body, &mobility): (&Body, &Mobility)| Body {
            center: if mobility == Mobility::Pinned { body.center } else { map(body.center) },
            ..*body
        };
        let bodies: Vec<Body> = self.bodies.iter().zip(&self.mobility).map(moved).collect();
        for edge in &mut self.edges {
            edge.form.waypoints_mut().iter_mut().for_each(|waypoint| *waypoint = map(*waypoint));
            if let Form::Arc(bulge) = &mut edge.form {
                let [before, after] = [&self.bodies, &bodies].map(|bodies| edge.ends.map(|end| &bodies[end]));
                let middle = |[from, to]: [&Body; 2]| from.center.midpoint(to.center);
                *bulge = (map(middle(before) + left_of(before) * *bulge) - middle(after)).dot(left_of(after));
            }
        }
        self.bodies = bodies;
        self.trace_all();
    }

    pub fn transform(&mut self, map: Affine) {
        self.move_all(|point| map * point);
    }

    /// The drawing in the short numbers that pins and TikZ can give.
    pub fn placement(&self) -> Placement {
        let on_grid = |body: &Body| Body { center: round_to_hundredths(body.center.to_vec2()).to_point(), ..*body };
        let bodies: Vec<Body> = self.bodies.iter().map(on_grid).collect();
        let route = |(drawn, edge): (&DrawnEdge, &Edge)| {
            let ends = drawn.ends.map(|end| &bodies[end]);
            let course = drawn.form.course(ends);
            let is_exact = drawn.is_frozen || edge.hints.label_at.is_some();
            let label_at = if is_exact { drawn.label_at } else { rounded(drawn.label_at, drawn.length) };
            let curve = Curve::new(&course, ends, self.problem.state_size);
            Route { course, curve, label_side: drawn.label_side, label_at }
        };
        let routes = self.edges.iter().zip(&self.problem.edges).map(route).collect();
        Placement { routes, mark_sides: self.mark_sides.clone(), bodies }
    }

    pub fn audited(&self) -> Candidate {
        Candidate::new(self.problem, self.placement())
    }
}
