//! The one score by which finished drawings compete, whichever way they were made, and what counts as a collision.

use std::collections::BTreeMap;

use kurbo::{CubicBez, ParamCurve, Point, Rect, Size, Vec2};

use super::clearance::{LINE_TO_BOX, LINE_TO_LINE, LONGEST_TOUCH, Obstacle};
use super::grid::{Grid, Segment};
use super::solid::{Narrowest, Solid};
use super::{Element, MarkKind, Placement, Problem, entry};
use crate::layout::curve::{Course, Curve};
use crate::layout::geometry::{GAP_MARGIN, distance_to_box};

/// The ink of a label beside its edge must be half a point nearer to that than to any other.
const NEARER: f64 = 0.5;
/// Sampling cuts corners, so an edge has gone back into its own state only if it is this deep.
const DEPTH_IN_OWN_STATE: f64 = 1.5;
/// The most by which the samples of a curve cut its corners.
const TOLERANCE: f64 = 0.25;
/// The side of the index's cells, and about the longest segment. A vast drawing gets larger ones, to have no more than
/// about `MOST_SEGMENTS`.
const CELL: f64 = 24.0;
const MOST_SEGMENTS: f64 = 40_000.0;

// Prices, where an edge of one usual step costs 1.
/// More than any drawing without a collision can cost.
const COLLISION: f64 = 1e6;
/// The price of the first crossing. Each further one matters a little less: see `crossing_price`.
const FIRST_CROSSING: f64 = 14.0;
/// The eye follows a straight edge at a glance, an arc with ease, and waypoints with effort.
const ARC: f64 = 0.5;
const WAYPOINTS: f64 = 1.5;
/// Two neighbours that share no row, column or diagonal look less tidy.
const OFF_AXIS: f64 = 0.7;
/// For a label that all but touches another label or line, where it is hard to tell which edge it belongs to. The price
/// falls to nothing at `CROWDED` points.
const CROWDING: f64 = 4.0;
const CROWDED: f64 = 8.0;
/// For an initial state that is not where reading starts. A reader minds that nearly as much as a crossing.
const HIDDEN_ENTRY: f64 = 10.0;
/// For a start mark that edges enclose, which a reader must search for. It does not pay for a first crossing.
const WALLED_IN: f64 = 13.0;
/// For each edge, the price of shrinking the drawing to half its size to fit the page.
const HALVING: f64 = 3.0;

#[derive(Clone, Debug)]
pub struct Audit {
    pub collisions: Vec<[Element; 2]>,
    pub crossings: usize,
    /// About the number of times that a label all but touches another label or line.
    pub crowding: f64,
    /// Whether an initial state is where reading starts.
    pub starts_first: bool,
    /// Whether edges enclose the first start mark.
    pub is_walled_in: bool,
    pub bounds: Rect,
    pub score: f64,
}

/// The share of its size that a drawing keeps on the page.
pub fn fit(size: Size, page: Size) -> f64 {
    (page.width / size.width).min(page.height / size.height).min(1.0)
}

/// What one more crossing costs: the first spoils a plane drawing, and the hundredth is hardly seen. The
/// price halves by the sixtieth.
pub fn crossing_price(crossings: usize) -> f64 {
    /// About as many as a reader sees one by one.
    const CROSSINGS_NOTICED: f64 = 4.0;
    FIRST_CROSSING / (1.0 + crossings as f64 / CROSSINGS_NOTICED).sqrt().sqrt()
}

fn sample(curve: &Curve, step: f64) -> Vec<Point> {
    let mut points = vec![curve.start()];
    for &piece @ CubicBez { p0, p1, p2, p3 } in &curve.pieces {
        // Wang's bound on how far a cubic strays from its chords.
        let bending = ((p2 - p1) - (p1 - p0)).hypot().max(((p3 - p2) - (p2 - p1)).hypot());
        let count = (0.75 * bending / TOLERANCE).sqrt().max(p0.distance(p3) / step) as usize + 1;
        points.extend((1..=count).map(|step| piece.eval(step as f64 / count as f64)));
    }
    points
}

fn segments_of(edge: usize, points: &[Point]) -> Vec<Segment> {
    Segment::all_of(edge, points).collect()
}

/// The lines that one cannot be told apart from, if lines touched from `slack` further apart.
pub fn running_together(grid: &Grid<Segment>, line: &[Segment], slack: f64) -> impl Iterator<Item = usize> + use<> {
    let mut touches: BTreeMap<usize, f64> = BTreeMap::new();
    grid.stretches_beside(line, LINE_TO_LINE.touching + slack, |other, length| {
        *touches.entry(other).or_default() += length
    });
    touches.into_iter().filter(|&(_, length)| length > LONGEST_TOUCH).map(|(other, _)| other)
}

/// Whether the blank around a label in a gap reaches into the arrow that ends at `tip`.
pub fn hides_tip(problem: &Problem, label: &Solid, tip: Point) -> bool {
    Solid { half: label.half + Vec2::splat(GAP_MARGIN), ..*label }.distance_to(tip) < problem.arrow_size
}

struct Auditor<'a> {
    problem: &'a Problem,
    placement: &'a Placement,
    lines: Vec<Vec<Point>>,
    segments: Grid<Segment>,
    obstacles: Vec<Obstacle>,
    collisions: Vec<[Element; 2]>,
    crowding: f64,
}

pub fn audit(problem: &Problem, placement: &Placement) -> Audit {
    let (obstacles, bounds) = (placement.obstacles(problem), placement.bounds(problem));
    let cell = (placement.length_of_chords() / MOST_SEGMENTS).max(CELL);
    let lines: Vec<Vec<Point>> = placement.routes.iter().map(|route| sample(&route.curve, cell)).collect();
    let mut segments = Grid::default();
    segments.reset(bounds, cell);
    (0..lines.len()).for_each(|edge| segments.insert_line(&segments_of(edge, &lines[edge])));
    let mut auditor = Auditor { problem, placement, lines, segments, obstacles, collisions: Vec::new(), crowding: 0.0 };
    auditor.obstacles_on_obstacles(bounds);
    auditor.lines_on_obstacles();
    let crossings = auditor.lines_on_lines();
    let starts_first = entry::is_first(problem, &placement.centers());
    let is_walled_in = auditor.is_walled_in();
    let shrinking = 1.0 / fit(bounds.size(), problem.page) - 1.0;
    let score = COLLISION * auditor.collisions.len() as f64
        + (0..crossings).map(crossing_price).sum::<f64>()
        + HALVING * shrinking * problem.edges.len() as f64
        + if starts_first { 0.0 } else { HIDDEN_ENTRY }
        + if is_walled_in { WALLED_IN } else { 0.0 }
        + CROWDING * auditor.crowding
        + auditor.price_of_edges();
    Audit {
        collisions: auditor.collisions,
        crossings,
        crowding: auditor.crowding,
        starts_first,
        is_walled_in,
        bounds,
        score,
    }
}

/// 1 for a label that touches something, falling to 0 at `CROWDED`.
fn crowding(distance: f64) -> f64 {
    (1.0 - distance / CROWDED).clamp(0.0, 1.0)
}

impl Auditor<'_> {
    fn is_walled_in(&self) -> bool {
        let is_start = self.problem.marks.first().is_some_and(|mark| mark.kind == MarkKind::Start);
        let lines = self.lines.iter().map(Vec::as_slice);
        is_start && {
            let first = &self.obstacles[self.problem.states.len()];
            entry::is_walled_in(first.solid.center, self.placement.mark_sides[0], lines)
        }
    }

    /// From the ink of a label to the line of an edge.
    fn distance_to_ink(&self, labelled: usize, label: &Solid, edge: usize) -> f64 {
        let ink = self.problem.edges[labelled].ink;
        let to_label = |point: &Point| label.local(*point - label.center).to_point();
        let line: Vec<Point> = self.lines[edge].iter().map(to_label).collect();
        let corners = [(ink.x0, ink.y0), (ink.x0, ink.y1), (ink.x1, ink.y0), (ink.x1, ink.y1)].map(Point::from);
        let to_corners = Segment::all_of(edge, &line)
            .flat_map(|segment| corners.map(|corner| segment.nearest(corner).offset.hypot()));
        line.iter().map(|&point| distance_to_box(point, &ink)).chain(to_corners).fold(f64::INFINITY, f64::min)
    }

    fn obstacles_on_obstacles(&mut self, bounds: Rect) {
        let (mut grid, mut near) = (Grid::default(), Narrowest::new());
        grid.reset(bounds, 2.0 * CELL);
        for (index, own) in self.obstacles.iter().enumerate() {
            grid.near(own.solid.bounds().inset(CROWDED), |&other: &usize| {
                near.offer(other, own.solid.gap_to(&self.obstacles[other].solid), ())
            });
            for (other, gap) in near.drain().map(|(other, gap, ())| (&self.obstacles[other], gap.width)) {
                let touches = own.clearance_to(other, self.problem).is_some_and(|clearance| gap < clearance.touching);
                self.crowding += if matches!(other.element, Element::Label(_)) { crowding(gap) } else { 0.0 };
                self.collisions.extend(touches.then_some([own.element, other.element]));
            }
            grid.insert(own.solid.bounds(), index);
        }
    }

    fn lines_on_obstacles(&mut self) {
        let mut near = Narrowest::new();
        for obstacle @ &Obstacle { element, solid, is_beside } in &self.obstacles {
            self.segments.near(solid.bounds().inset(CROWDED), |segment| {
                near.offer(segment.line(), solid.gap_to_segment(segment), ())
            });
            for (edge, gap, ()) in near.drain() {
                let touches = match element {
                    Element::State(state) if self.problem.edges[edge].ends().contains(&state) => {
                        self.lines[edge].iter().any(|&point| solid.distance_to(point) < -DEPTH_IN_OWN_STATE)
                    }
                    Element::Label(own) if own == edge => is_beside && gap.width < 0.0,
                    // The ink tells more exactly than the clearance which line a label seems to belong to.
                    Element::Label(own) => {
                        self.crowding += crowding(gap.width);
                        let from = |edge: usize| self.distance_to_ink(own, &solid, edge);
                        gap.width < LINE_TO_BOX.touching || (is_beside && from(edge) < from(own) + NEARER)
                    }
                    _ => gap.width < obstacle.clearance_to_line().touching,
                };
                self.collisions.extend(touches.then_some([Element::Edge(edge), element]));
            }
            if let Element::Label(own) = element
                && !is_beside
                && hides_tip(self.problem, &solid, self.placement.routes[own].curve.end())
            {
                self.collisions.push([element; 2]);
            }
        }
    }

    /// Finds lines that run together, and counts the crossings.
    fn lines_on_lines(&mut self) -> usize {
        let mut crossings = 0;
        for (edge, points) in self.lines.iter().enumerate() {
            let line = segments_of(edge, points);
            self.segments.crossings(&line, |_, other| crossings += usize::from(other.line() < edge));
            let together = running_together(&self.segments, &line, 1.0).filter(|&other| other < edge);
            self.collisions.extend(together.map(|other| [Element::Edge(edge), Element::Edge(other)]));
        }
        crossings
    }

    fn price_of_edges(&self) -> f64 {
        let price = |index: usize| {
            let [from, to] = self.problem.edges[index].ends().map(|end| self.placement.bodies[end].center);
            let (x, y) = ((to.x - from.x).abs(), (to.y - from.y).abs());
            let length: f64 = self.lines[index].windows(2).map(|pair| pair[0].distance(pair[1])).sum();
            let form = match self.placement.routes[index].course {
                Course::Loop(_) | Course::Bend(0.0) => 0.0,
                Course::Bend(_) => ARC,
                Course::Via(_) => WAYPOINTS,
            };
            let is_aligned = x.min(y) < 0.5 || (x - y).abs() < 0.5;
            length / self.problem.spacing + form + if is_aligned { 0.0 } else { OFF_AXIS }
        };
        (0..self.lines.len()).map(price).sum()
    }
}
