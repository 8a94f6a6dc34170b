//! The overall shape of a drawing: a planarisation's edges as polylines without labels, pulled tight and turned to suit the
//! page.

use std::ops::Range;

use kurbo::{Affine, Point, Size, Vec2};

use super::relax::{Conditions, EVERYWHERE, relax};
use crate::hints::UP;
use crate::layout::curve::Course;
use crate::layout::geometry::{bounds_of, direction, offset_from_segment, unit};
use crate::layout::graph::drawing::{Drawing, DrawnEdge, Form, LANE_WIDTH, evenly_along};
use crate::layout::graph::planarise::Planarisation;
use crate::layout::graph::simple::SimpleGraph;
use crate::layout::graph::{Problem, entry, fit, mesh};

/// The side of the square that a state starts with, over the usual spacing; and that of a crossing, in points.
const ROOM_FOR_STATE: f64 = 1.45;
const ROOM_FOR_CROSSING: f64 = 25.0;
/// A draft has no loops. It keeps half their height, 11 pt, free all around their states.
const ROOM_FOR_LOOP: f64 = 11.0;
/// The distance between the corners of a polyline. Fewer corners move faster, but must still get round a state.
const SPAN: f64 = 30.0;
/// A longer segment is halved; its halves then differ from `SPAN` about as much as it did. The waypoints of the splines
/// that polylines become are this far apart too.
pub const WAYPOINT_SPAN: f64 = 1.4 * SPAN;
/// A draft is turned after 2 rounds, and gets 4 more within the frame. A round has 6 steps, after which the
/// corners are redistributed.
const OPENING_ROUNDS: usize = 2;
const FRAMING_ROUNDS: usize = 4;
const DRAFT_STEPS: usize = 6;
/// The width of a line's lane and of the margin around a state for swelling, in points.
const LANE_AND_MARGIN: [f64; 2] = [10.0, 7.0];
/// The share of its area that an empty place gives up in a round.
const CLOSING: f64 = 0.4;

/// The drawing of a planarisation with this face outside. Until its end it has the edges of the simple graph, and one
/// from each stray component to the rest.
pub fn draw<'a>(problem: &'a Problem, graph: &SimpleGraph, plan: &Planarisation, outer: usize) -> Drawing<'a> {
    let states = graph.len();
    let room_for_state = ROOM_FOR_STATE * (problem.mean_state_size() + problem.gap());
    let area = states as f64 * room_for_state.powi(2) + plan.crossings as f64 * ROOM_FOR_CROSSING.powi(2);
    let mut at = mesh::place(plan, outer);
    // Points that fill a disc evenly lie at a mean squared distance of its area over 2π from their centre.
    let center = at.iter().map(|point| point.to_vec2()).sum::<Vec2>() / at.len() as f64;
    let spread = at.iter().map(|point| (point.to_vec2() - center).hypot2()).sum::<f64>() / at.len() as f64;
    let scale = Affine::scale((area / std::f64::consts::TAU / spread.max(1e-12)).sqrt());
    at.iter_mut().for_each(|point| *point = scale * *point);
    let edge = |(index, path): (usize, &Vec<usize>)| {
        /// A crossing is a corner of both its lines. Shifting each a little along itself leaves a proper one.
        const CORNER_SHIFT: f64 = 0.01;
        let corner = |step: usize| {
            at[path[step]].lerp(at[path[step - 1]], if step.is_multiple_of(2) { CORNER_SHIFT } else { 0.0 })
        };
        let waypoints = (1..path.len() - 1).map(corner).collect();
        let weight = graph.edges.get(index).map_or(1.0, |edge| edge.members.len() as f64);
        DrawnEdge { weight, ..DrawnEdge::new(index, [path[0], path[path.len() - 1]], Form::Polyline(waypoints)) }
    };
    let mut drawing = Drawing::new(problem, &at[..states], plan.paths.iter().enumerate().map(edge).collect());
    (drawing.step, drawing.planned_crossings) = (SPAN, Some(plan.crossings));
    drawing.trace_all();
    problem.edges.iter().filter(|edge| edge.is_loop()).for_each(|edge| drawing.padding[edge.from] = ROOM_FOR_LOOP);
    pull_tight(&mut drawing, 0..OPENING_ROUNDS, None);
    let growth = growth_for_labels(&drawing);
    orient(&mut drawing, growth);
    pull_tight(&mut drawing, OPENING_ROUNDS..OPENING_ROUNDS + FRAMING_ROUNDS, Some(problem.page / growth));
    let lines: Vec<Vec<Point>> = drawing.edges.iter().map(|edge| edge.line.clone()).collect();
    let count = |length: f64| ((length / WAYPOINT_SPAN) as usize).max(1);
    let mut whole = with_edges(problem, graph, &drawing.centers(), &lines, count);
    whole.planned_crossings = drawing.planned_crossings;
    whole
}

/// The drawing of straight edges between the given centres.
pub fn straight<'a>(problem: &'a Problem, graph: &SimpleGraph, centers: &[Point]) -> Drawing<'a> {
    let lines: Vec<Vec<Point>> = graph.edges.iter().map(|edge| edge.ends.map(|end| centers[end]).to_vec()).collect();
    with_edges(problem, graph, centers, &lines, |_| 1)
}

/// Splines along the line of each edge, with `waypoints_for` its length; those of a bundle side by side.
fn with_edges<'a>(
    problem: &'a Problem,
    graph: &SimpleGraph,
    centers: &[Point],
    lines: &[Vec<Point>],
    waypoints_for: impl Fn(f64) -> usize,
) -> Drawing<'a> {
    let (mut forms, lanes) = (vec![Form::Exact(Course::Loop(UP)); problem.edges.len()], problem.lanes());
    for (bundle, line) in graph.edges.iter().zip(lines) {
        let length = line.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        let forth = [&line[..1], &evenly_along(line, waypoints_for(length)), &line[line.len() - 1..]].concat();
        let back: Vec<Point> = forth.iter().rev().copied().collect();
        let spread =
            1.0 / bundle.ends.map(|end| graph.vertices[end].edges.len()).into_iter().fold(1, usize::max) as f64;
        for &edge in &bundle.members {
            let course = if problem.edges[edge].from == bundle.ends[0] { &forth } else { &back };
            // Near a state the other edges leave less room to either side.
            let room = |point: Point| {
                bundle.ends.map(|end| point.distance(centers[end])).into_iter().fold(f64::MAX, f64::min) * spread
            };
            let aside = |three: &[Point]| {
                three[1] - direction(three[2] - three[0]).turn_90() * lanes[edge] * room(three[1]).min(LANE_WIDTH / 2.0)
            };
            forms[edge] = Form::Spline(course.windows(3).map(aside).collect());
        }
    }
    Drawing::of_forms(problem, centers, forms)
}

/// About how much longer a draft's sides will be with its labels.
fn growth_for_labels(drawing: &Drawing) -> f64 {
    /// A label takes 2.5 times its own area, since lines must part on both sides of it.
    const WASTE: f64 = 2.5;
    let [lane, margin] = LANE_AND_MARGIN;
    let labels: f64 =
        drawing.problem.edges.iter().map(|edge| (edge.label.width + margin) * (edge.label.height + margin)).sum();
    let states = drawing.bodies.len() as f64 * (drawing.problem.mean_state_size() + drawing.problem.gap()).powi(2);
    let lines = lane * drawing.edges.iter().map(|edge| edge.length).sum::<f64>();
    (1.0 + WASTE * labels / (states + lines)).sqrt()
}

/// Gives the corners of each polyline about the usual distance. `rooms` says how far each may be cut off.
fn redistribute(drawing: &mut Drawing, rooms: &[Vec<f64>]) {
    for (edge, rooms) in drawing.edges.iter_mut().zip(rooms) {
        let (line, mut waypoints) = (&edge.line, Vec::new());
        let mut was_dropped = false;
        let mut spare = line.len() as f64 - 1.0 - (edge.length / SPAN).ceil().max(2.0);
        for at in 1..line.len() {
            if !was_dropped && line[at - 1].distance(line[at]) > WAYPOINT_SPAN {
                waypoints.push(line[at - 1].midpoint(line[at]));
            }
            if at + 1 < line.len() {
                let cut = offset_from_segment(line[at], line[at - 1], line[at + 1]).hypot();
                // A corner is cut by at most a third of its room, since the edge beside it may be cut too.
                let room = rooms[at - 1..=at + 1].iter().copied().fold(SPAN / 2.0, f64::min);
                was_dropped = !was_dropped
                    && spare > 0.0
                    && cut < room / 3.0
                    && line[at - 1].distance(line[at + 1]) < WAYPOINT_SPAN;
                spare -= f64::from(u8::from(was_dropped));
                waypoints.extend((!was_dropped).then_some(line[at]));
            }
        }
        edge.form = Form::Polyline(waypoints);
    }
}

/// With a `page`, the draft is pressed towards its shape, and the initial state towards the entry.
fn pull_tight(drawing: &mut Drawing, rounds: Range<usize>, page: Option<Size>) {
    for round in rounds {
        // Straight out of the mesh, lines are so close that even a smooth map could make them cross.
        if round > 0 {
            drawing.try_step(|drawing| drawing.swell(&drawing.demand(LANE_AND_MARGIN).closing(CLOSING)));
        }
        drawing.step_around_crossings(|drawing| {
            // Edges are limp at first, so that the kinks of the mesh do not hold them back.
            let conditions = Conditions {
                tension: drawing.problem.slackness(),
                rigidity: round as f64 / (OPENING_ROUNDS + FRAMING_ROUNDS) as f64,
                frame: page.map_or(EVERYWHERE, |page| drawing.frame(page)),
                entry_pull: page.map_or(Vec2::ZERO, |_| entry::pull(drawing.problem, &drawing.centers())),
            };
            let rooms = relax(drawing, conditions, DRAFT_STEPS);
            redistribute(drawing, &rooms);
            drawing.trace_all();
        });
    }
}

/// Turns a draft by a multiple of 10°, and mirrors it, so that it fits the page best, with its initial state where the drawing is entered.
/// `growth` is how much larger it will be with its labels.
fn orient(drawing: &mut Drawing, growth: f64) {
    let problem = drawing.problem;
    let points: Vec<Point> = drawing.edges.iter().flat_map(|edge| edge.line.iter().copied()).collect();
    let turns = (0..360).step_by(10).flat_map(|degrees| {
        let Vec2 { x, y } = unit(degrees as f64);
        [Affine::new([x, y, -y, x, 0.0, 0.0]), Affine::new([x, -y, -y, -x, 0.0, 0.0])]
    });
    let cost = |map: Affine| {
        let size = (bounds_of(points.iter().map(|&point| map * point)).size()
            + Size::new(problem.state_size, problem.state_size))
            * growth;
        let centers: Vec<Point> = drawing.bodies.iter().map(|body| map * body.center).collect();
        // A late initial state counts as up to half the size again. Of two turns that both fit, the lower leaves more of
        // the page to the text.
        1.0 / fit(size, problem.page)
            + entry::dislike(problem, &centers) / 2.0
            + size.height / (size.width + size.height) / 20.0
    };
    let best = turns.map(|map| (cost(map), map)).min_by(|(a, _), (b, _)| a.total_cmp(b));
    best.into_iter().for_each(|(_, map)| drawing.transform(map));
}
