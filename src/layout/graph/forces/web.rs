//! A drawing that can still move: states, the wires between them, labels and start marks, and an index of them all.

use kurbo::{Affine, Point, Rect, Size, Vec2};

use super::align::Line;
use super::relax::PAIR_BULGE;
use super::wire::{Form, Wire, bulge_per_sine, left_of, rounded, widest_bulge};
use crate::hints::LabelSide;
use crate::layout::curve::{Course, Curve};
use crate::layout::geometry::{Body, bounds_of, loop_eye, round_to_hundredths, unit};
use crate::layout::graph::grid::{Grid, Segment};
use crate::layout::graph::solid::Solid;
use crate::layout::graph::{Candidate, Edge, Placement, Problem, Route, sides};
use std::collections::BTreeSet;

/// The usual distance between the samples of a wire. It is about the size of the smallest elements that lie beside it.
pub const SAMPLE_STEP: f64 = 18.0;
/// Past so many samples in all, they are spaced more widely.
const MOST_SAMPLES: f64 = 12_000.0;
/// The cells of the two indexes, in steps. Smaller ones take longer to fill, and larger ones to search.
const SEGMENT_CELL: f64 = 1.3;
const SOLID_CELL: f64 = 3.0;
/// The inside of a loop counts as a disc of this radius, so that nothing runs through it.
const EYE_RADIUS: f64 = 7.0;

/// What a solid is, with the number of its state or wire.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    State(usize),
    Mark(usize),
    Label(usize),
    Eye(usize),
}

/// How far a state may move.
#[derive(Clone, Copy, PartialEq)]
pub enum Hold {
    Free,
    /// Only as the whole drawing grows.
    InShape,
    Pinned,
}

#[derive(Clone)]
pub struct Web<'a> {
    pub problem: &'a Problem,
    pub bodies: Vec<Body>,
    pub holds: Vec<Hold>,
    /// The rows and columns that states keep to.
    pub lines: Vec<Line>,
    /// Whether it has so many crossings that growing past a readable size is of no use.
    pub is_tangled: bool,
    /// In a draft one for each edge, and later one for each edge.
    pub wires: Vec<Wire>,
    pub marks: Vec<Option<f64>>,
    /// The share of their size that labels have. They start small, and push the lines aside as they grow.
    pub label_growth: f64,
    /// 1, or more where the page has room for elements to keep further apart.
    pub comfort: f64,
    pub step: f64,
    /// For each state, the angle in radians that its edges can all keep from each other.
    pub spreads: Vec<f64>,
    /// What a draft adds to the radius of each state, for its loop.
    pub allowances: Vec<f64>,
    pub segments: Grid<Segment>,
    pub solids: Grid<(Part, Solid)>,
}

impl<'a> Web<'a> {
    pub fn new(problem: &'a Problem, centers: &[Point], wires: Vec<Wire>) -> Self {
        /// Tips at 40° from each other are plainly apart; and of the full turn a fifth is left as slack.
        const WIDEST_SPREAD: f64 = 0.7;
        const USABLE_TURN: f64 = 0.8 * std::f64::consts::TAU;
        let mut degrees = vec![0.0; centers.len()];
        problem.edges.iter().flat_map(|edge| edge.ends()).for_each(|end| degrees[end] += 1.0);
        Self {
            problem,
            bodies: problem.states.iter().zip(centers).map(|(state, &center)| state.at(center)).collect(),
            holds: vec![Hold::Free; centers.len()],
            lines: Vec::new(),
            is_tangled: false,
            wires,
            marks: vec![None; centers.len()],
            label_growth: 1.0,
            comfort: 1.0,
            step: SAMPLE_STEP,
            spreads: degrees.into_iter().map(|degree| (USABLE_TURN / degree).min(WIDEST_SPREAD)).collect(),
            allowances: vec![0.0; centers.len()],
            segments: Grid::default(),
            solids: Grid::default(),
        }
    }

    /// One wire for each edge, in these forms where the author has given none.
    pub fn of_forms(problem: &'a Problem, centers: &[Point], forms: Vec<Form>) -> Self {
        let arrows: BTreeSet<[usize; 2]> = problem.edges.iter().map(Edge::ends).collect();
        let loop_labels = problem.loop_label_side();
        let wire = |(index, (edge, form)): (usize, (&Edge, Form))| {
            let is_loop = edge.from == edge.to;
            let is_paired = !is_loop && arrows.contains(&[edge.to, edge.from]);
            Wire {
                label_side: edge.hints.label_side.unwrap_or(if is_loop { loop_labels } else { LabelSide::Gap }),
                label_at: edge.hints.label_at.unwrap_or(0.5),
                ..Wire::new(index, edge.ends(), edge.given_course().map_or(form, Form::Given), is_paired)
            }
        };
        let mut web = Self::new(problem, centers, problem.edges.iter().zip(forms).enumerate().map(wire).collect());
        web.marks =
            problem.states.iter().map(|state| state.is_initial.then(|| sides::usual_for_mark(problem))).collect();
        web.bound_samples();
        web
    }

    pub fn of_placement(problem: &'a Problem, placement: &Placement) -> Self {
        let form = |(route, edge): (&Route, &Edge)| match &route.course {
            Course::Loop(side) => Form::Loop(*side),
            Course::Via(waypoints) => Form::Spline(waypoints.clone()),
            Course::Bend(0.0) => Form::Straight,
            Course::Bend(bend) => {
                let ends = edge.ends().map(|end| &placement.bodies[end]);
                let bulge = -unit(*bend).y * bulge_per_sine(ends);
                if bulge.abs() <= widest_bulge(ends) {
                    Form::Arc(bulge)
                } else {
                    Form::Spline(vec![route.curve.eval(0.5)])
                }
            }
        };
        let centers: Vec<Point> = placement.bodies.iter().map(|body| body.center).collect();
        let mut web =
            Self::of_forms(problem, &centers, placement.routes.iter().zip(&problem.edges).map(form).collect());
        for (wire, route) in web.wires.iter_mut().zip(&placement.routes) {
            (wire.label_side, wire.label_at) = (route.label_side, route.label_at);
        }
        web.marks.clone_from(&placement.marks);
        web
    }

    /// Spaces the samples more widely if there would be too many.
    pub fn bound_samples(&mut self) {
        let chord = |wire: &Wire| self.bodies[wire.ends[0]].center.distance(self.bodies[wire.ends[1]].center);
        self.step = (self.wires.iter().map(chord).sum::<f64>() / MOST_SAMPLES).max(SAMPLE_STEP);
        self.trace_all();
    }

    /// The box that the drawing is pressed into: the page, or if it is too large for that, a box of the page's shape.
    pub fn frame(&self, page: Size) -> Rect {
        /// Walls yield, so they stand a little inside where the drawing should end.
        const INSET: f64 = 0.94;
        let bounds = self.bounds();
        Rect::from_center_size(bounds.center(), page * INSET * (bounds.area() / page.area()).sqrt().max(1.0))
    }

    pub fn is_free(&self) -> bool {
        self.holds.iter().all(|&hold| hold == Hold::Free)
    }

    pub fn centers(&self) -> Vec<Point> {
        self.bodies.iter().map(|body| body.center).collect()
    }

    pub fn ends_of(&self, wire: &Wire) -> [&Body; 2] {
        wire.ends.map(|end| &self.bodies[end])
    }

    pub fn trace(&self, wire: &mut Wire) {
        wire.trace(&self.bodies, self.problem.state_size, Some(self.step));
    }

    /// A number for each part, from 0 up.
    pub fn number(&self, part: Part) -> usize {
        match part {
            Part::State(state) => 2 * state,
            Part::Mark(state) => 2 * state + 1,
            Part::Label(wire) => 2 * (self.bodies.len() + wire),
            Part::Eye(wire) => 2 * (self.bodies.len() + wire) + 1,
        }
    }

    pub fn label_solid(&self, edge: usize, curve: &Curve, side: LabelSide, at: f64) -> Solid {
        curve.label_box(side, at, self.problem.edges[edge].label * self.label_growth).into()
    }

    pub fn mark_solid(&self, state: usize, side: f64) -> Solid {
        self.bodies[state].mark_on(side, self.problem.mark.size, self.problem.mark.gap).into()
    }

    /// The label of a wire in the place of wire `index`, and the eye of a loop. A draft has neither.
    pub fn solids_of(&self, index: usize, wire: &Wire) -> impl Iterator<Item = (Part, Solid)> + use<> {
        let label = (!wire.is_polyline()).then(|| self.label_solid(index, &wire.curve, wire.label_side, wire.label_at));
        let eye = wire.is_loop().then(|| Solid::disc(loop_eye(|at| wire.curve.eval(at)), EYE_RADIUS));
        label.map(|it| (Part::Label(index), it)).into_iter().chain(eye.map(|it| (Part::Eye(index), it)))
    }

    pub fn all_solids(&self) -> Vec<(Part, Solid)> {
        let state = |(state, body): (usize, &Body)| {
            let solid = Solid::from(body);
            (Part::State(state), Solid { radius: solid.radius + self.allowances[state], ..solid })
        };
        let states = self.bodies.iter().enumerate().map(state);
        let mark = |(state, side): (usize, &Option<f64>)| Some((Part::Mark(state), self.mark_solid(state, (*side)?)));
        let on_wires = self.wires.iter().enumerate().flat_map(|(index, wire)| self.solids_of(index, wire));
        states.chain(self.marks.iter().enumerate().filter_map(mark)).chain(on_wires).collect()
    }

    fn bounds_with(&self, solids: &[(Part, Solid)]) -> Rect {
        let lines = bounds_of(self.wires.iter().flat_map(|wire| wire.line.iter().copied()));
        solids.iter().fold(lines, |all, (_, solid)| all.union(solid.bounds()))
    }

    pub fn bounds(&self) -> Rect {
        self.bounds_with(&self.all_solids())
    }

    pub fn trace_all(&mut self) {
        self.wires.iter_mut().for_each(|wire| wire.trace(&self.bodies, self.problem.state_size, Some(self.step)));
    }

    /// Traces every wire and files everything anew, for searches that go `skin` past any reach. Gives the solids.
    pub fn refresh(&mut self, skin: f64) -> Vec<(Part, Solid)> {
        self.trace_all();
        let solids = self.all_solids();
        let bounds = self.bounds_with(&solids);
        self.segments.reset(bounds, SEGMENT_CELL * self.step, self.longest_line_reach() + skin);
        self.solids.reset(bounds, SOLID_CELL * self.step, 0.0);
        self.wires.iter().for_each(|wire| self.segments.insert_line(&wire.segments));
        solids.iter().for_each(|&(part, solid)| self.solids.insert(solid.bounds(), (part, solid)));
        solids
    }

    /// Puts a traced wire in the place of another, in the index too.
    pub fn replace(&mut self, index: usize, wire: Wire) {
        for (part, solid) in self.solids_of(index, &self.wires[index]) {
            self.solids.remove(solid.bounds(), |(other, _)| *other == part);
        }
        self.solids_of(index, &wire).for_each(|(part, solid)| self.solids.insert(solid.bounds(), (part, solid)));
        if wire.line != self.wires[index].line {
            self.segments.remove_line(&self.wires[index].segments);
            self.segments.insert_line(&wire.segments);
        }
        self.wires[index] = wire;
    }

    /// Drops the knots that have got into a wire's own states or up against them, where they would curl its end.
    pub fn drop_buried_knots(&mut self) {
        const SHORTEST_END: f64 = 7.0;
        for wire in &mut self.wires {
            let ends = wire.ends.map(|end| Solid::from(&self.bodies[end]));
            if let Form::Spline(knots) = &mut wire.form {
                knots.retain(|&knot| ends.iter().all(|end| end.gap_to(&Solid::disc(knot, 0.0)).width > SHORTEST_END));
                if knots.is_empty() {
                    wire.form = Form::Arc(if wire.is_paired { PAIR_BULGE } else { 0.0 });
                }
            }
        }
    }

    pub fn line_between_centers(&self, wire: &Wire) -> Vec<Point> {
        let [from, to] = self.ends_of(wire).map(|body| body.center);
        [from].into_iter().chain(wire.line.iter().copied()).chain([to]).collect()
    }

    /// Moves the states and the wires along a smooth map of the plane. The sizes of states and labels stay.
    pub fn move_all(&mut self, map: impl Fn(Point) -> Point) {
        let moved = |(body, &hold): (&Body, &Hold)| Body {
            center: if hold == Hold::Pinned { body.center } else { map(body.center) },
            ..*body
        };
        let bodies: Vec<Body> = self.bodies.iter().zip(&self.holds).map(moved).collect();
        for wire in &mut self.wires {
            wire.form.knots_mut().iter_mut().for_each(|knot| *knot = map(*knot));
            if let Form::Arc(bulge) = &mut wire.form {
                let [before, after] = [&self.bodies, &bodies].map(|bodies| wire.ends.map(|end| &bodies[end]));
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

    pub fn limit_size(&mut self) {
        if self.is_tangled {
            let shrinking = self.problem.longest_readable_side() / self.bounds().size().max_side();
            if shrinking < 1.0 {
                self.transform(Affine::scale(shrinking));
            }
        }
    }

    /// The drawing in the short numbers that pins and TikZ can say, with its score.
    pub fn judged(&self) -> Candidate {
        let on_grid = |body: &Body| Body { center: round_to_hundredths(body.center.to_vec2()).to_point(), ..*body };
        let bodies: Vec<Body> = self.bodies.iter().map(on_grid).collect();
        let route = |(wire, edge): (&Wire, &Edge)| {
            let ends = wire.ends.map(|end| &bodies[end]);
            let course: Course = wire.form.course(ends);
            let label_at = edge.hints.label_at.unwrap_or(rounded(wire.label_at, wire.length));
            let curve = Curve::new(&course, ends, self.problem.state_size);
            Route { course, curve, label_side: wire.label_side, label_at }
        };
        let routes = self.wires.iter().zip(&self.problem.edges).map(route).collect();
        Candidate::new(self.problem, Placement { routes, marks: self.marks.clone(), bodies })
    }

    /// The centre of the box around the states.
    pub fn middle(&self) -> Vec2 {
        bounds_of(self.bodies.iter().map(|body| body.center)).center().to_vec2()
    }
}
