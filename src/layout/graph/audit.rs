//! The one score by which finished drawings compete, whichever way they were made, and what counts as a collision.

use std::collections::BTreeMap;

use kurbo::{CubicBez, ParamCurve, Point, Rect, Size};

use super::grid::{Grid, Segment};
use super::solid::{Narrowest, Solid};
use super::{Edge, Element, Placement, Problem, entry};
use crate::hints::LabelSide;
use crate::layout::curve::{Course, Curve};
use crate::layout::geometry::{GAP_MARGIN, distance_to_box};

// Things touch when they are nearer than this, in points. Lines are about half a point wide.
const STATE_TO_STATE: f64 = 2.5;
const LINE_TO_STATE: f64 = 2.0;
const BOX_TO_BOX: f64 = 1.0;
const LINE_TO_BOX: f64 = 1.5;
/// The ink of a label beside its edge must be this much nearer to that than to any other.
const NEARER: f64 = 0.5;
const LINE_TO_LINE: f64 = 1.6;
/// Two lines that touch for longer than this cannot be told apart. It allows crossings down to about 8°.
const LONGEST_TOUCH: f64 = 23.0;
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

/// The lines that one cannot be told apart from, if lines were `widening` times as wide as they are.
pub fn running_together(grid: &Grid<Segment>, line: &[Segment], widening: f64) -> impl Iterator<Item = usize> + use<> {
    let mut touches: BTreeMap<usize, f64> = BTreeMap::new();
    grid.stretches_beside(line, widening * LINE_TO_LINE, |other, length| *touches.entry(other).or_default() += length);
    touches.into_iter().filter(|&(_, length)| length > LONGEST_TOUCH).map(|(other, _)| other)
}

struct Auditor<'a> {
    problem: &'a Problem,
    placement: &'a Placement,
    lines: Vec<Vec<Point>>,
    segments: Grid<Segment>,
    solids: Vec<(Element, Solid)>,
    collisions: Vec<[Element; 2]>,
    crowding: f64,
}

pub fn audit(problem: &Problem, placement: &Placement) -> Audit {
    let (solids, bounds) = (placement.solids(problem), placement.bounds(problem));
    let cell = (placement.length_of_chords() / MOST_SEGMENTS).max(CELL);
    let lines: Vec<Vec<Point>> = placement.routes.iter().map(|route| sample(&route.curve, cell)).collect();
    let mut segments = Grid::default();
    segments.reset(bounds, cell, CROWDED);
    (0..lines.len()).for_each(|edge| segments.insert_line(&segments_of(edge, &lines[edge])));
    let mut auditor = Auditor { problem, placement, lines, segments, solids, collisions: Vec::new(), crowding: 0.0 };
    auditor.solids_on_solids(bounds);
    auditor.lines_on_solids();
    auditor.labels_on_their_arrows();
    let crossings = auditor.lines_on_lines();
    let centers: Vec<Point> = placement.bodies.iter().map(|body| body.center).collect();
    let starts_first = entry::is_first(problem, &centers);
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
        let first = self.solids.iter().find_map(|&(element, solid)| match element {
            Element::Mark(state) => Some((solid.center, self.placement.marks[state]?)),
            _ => None,
        });
        first.is_some_and(|(mark, side)| entry::is_walled_in(mark, side, self.lines.iter().map(Vec::as_slice)))
    }

    fn is_beside(&self, edge: usize) -> bool {
        self.placement.routes[edge].label_side != LabelSide::Gap
    }

    /// From the ink of one edge's label to the line of an edge.
    fn distance_to_ink(&self, labelled: usize, edge: usize) -> f64 {
        let Edge { label, ink, .. } = self.problem.edges[labelled];
        let ink @ Rect { x0, y0, x1, y1 } = ink + self.placement.routes[labelled].label_box(label).center().to_vec2();
        let corners = [(x0, y0), (x0, y1), (x1, y0), (x1, y1)].map(Point::from);
        let to_corners = Segment::all_of(edge, &self.lines[edge])
            .flat_map(|it| corners.map(|corner| it.nearest(corner).offset.hypot()));
        self.lines[edge]
            .iter()
            .map(|&point| distance_to_box(point, &ink))
            .chain(to_corners)
            .fold(f64::INFINITY, f64::min)
    }

    fn solids_on_solids(&mut self, bounds: Rect) {
        let (mut grid, mut near) = (Grid::default(), Narrowest::new());
        grid.reset(bounds, 2.0 * CELL, CROWDED);
        for (index, &(element, solid)) in self.solids.iter().enumerate() {
            grid.near(solid.bounds(), |&other: &usize| {
                let (_, neighbour) = &self.solids[other];
                near.offer(other, solid.gap_to(neighbour), ());
            });
            for (other, gap, ()) in near.drain() {
                let (other, _) = self.solids[other];
                let least = match (element, other) {
                    (Element::State(_), Element::State(_)) => STATE_TO_STATE,
                    (Element::Mark(own), Element::State(state)) if own == state => continue,
                    _ => BOX_TO_BOX,
                };
                self.crowding += if matches!(other, Element::Label(_)) { crowding(gap.width) } else { 0.0 };
                self.collisions.extend((gap.width < least).then_some([element, other]));
            }
            grid.insert(solid.bounds(), index);
        }
    }

    fn lines_on_solids(&mut self) {
        let mut near = Narrowest::new();
        for &(element, solid) in &self.solids {
            self.segments.near(solid.bounds(), |it| near.offer(it.line(), solid.gap_to_segment(it), ()));
            for (edge, gap, ()) in near.drain() {
                let touches = match element {
                    Element::State(state) if self.problem.edges[edge].ends().contains(&state) => {
                        let depth = |&point: &Point| -solid.gap_to(&Solid::disc(point, 0.0)).width;
                        self.lines[edge].iter().any(|point| depth(point) > DEPTH_IN_OWN_STATE)
                    }
                    Element::State(_) => gap.width < LINE_TO_STATE,
                    Element::Label(own) if own == edge => self.is_beside(own) && gap.width < 0.0,
                    Element::Label(own) => {
                        self.crowding += crowding(gap.width);
                        let is_stray = || self.distance_to_ink(own, edge) < self.distance_to_ink(own, own) + NEARER;
                        gap.width < LINE_TO_BOX || (self.is_beside(own) && is_stray())
                    }
                    Element::Mark(_) | Element::Edge(_) => gap.width < LINE_TO_BOX,
                };
                self.collisions.extend(touches.then_some([Element::Edge(edge), element]));
            }
        }
    }

    /// A label in a gap must leave the tip whole.
    fn labels_on_their_arrows(&mut self) {
        for (index, (edge, route)) in self.problem.edges.iter().zip(&self.placement.routes).enumerate() {
            let blank = route.label_box(edge.label).inflate(GAP_MARGIN, GAP_MARGIN);
            if route.label_side == LabelSide::Gap
                && distance_to_box(route.curve.end(), &blank) < self.problem.arrow_size
            {
                self.collisions.push([Element::Label(index); 2]);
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
