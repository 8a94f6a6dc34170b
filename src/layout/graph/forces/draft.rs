//! The overall shape of a drawing: a plan's links as polylines without labels, pulled tight and turned to suit the
//! page.

use std::ops::Range;

use kurbo::{Affine, Point, Rect, Size, Vec2};

use super::relax::{Conditions, PAIR_BULGE, relax};
use super::uncross::uncross;
use super::web::Web;
use super::wire::{Form, Wire, evenly_along};
use crate::layout::geometry::{bounds_of, direction, offset_from_segment, unit};
use crate::layout::graph::planarise::Planarisation;
use crate::layout::graph::simple::SimpleGraph;
use crate::layout::graph::{Problem, entry, fit, tutte};

/// The side of the square that a state starts with, over the usual spacing; and that of a crossing, in points. They
/// are generous, since a web shrinks faster than it opens.
const ROOM_FOR_STATE: f64 = 1.6;
const ROOM_FOR_CROSSING: f64 = 28.0;
/// A draft has no loops. It keeps half their height free all around their states.
const ROOM_FOR_LOOP: f64 = 11.0;
/// The distance between the corners of a polyline. Fewer corners move faster, but must still get round a state.
const SPAN: f64 = 30.0;
/// A longer stretch is halved. Its halves then differ from `SPAN` about as much as it did.
const LONGEST_SPAN: f64 = 1.4 * SPAN;
/// A corner is cut off by at most this share of its room, since the wire beside it may be cut too.
const SAFE_CUT: f64 = 1.0 / 3.0;
/// The steps between two redistributions of the corners.
const STEPS_PER_ROUND: usize = 12;
/// The turns that are tried, in degrees.
const TURN: usize = 10;
/// What it costs, as a share of the drawing's size, to have the initial state away from the entry.
const HIDDEN_ENTRY: f64 = 0.5;
/// Of two turns that both fit, the lower is better: it leaves more of the page to the text.
const HEIGHT: f64 = 0.05;

/// The rounds before drafts are compared, those before the better ones are turned, and those after, within the frame.
const OPENING: Range<usize> = 0..5;
const TIGHTENING: Range<usize> = 5..10;
const FRAMING: Range<usize> = 10..13;
/// Wires are limp at first, so that the mesh's kinks do not hold them back, and are fully stiff after so many rounds.
const LIMP_ROUNDS: f64 = 8.0;
/// The width of a line's lane and of the margin around a state for swelling, in points.
const LANE_AND_MARGIN: [f64; 2] = [10.0, 7.0];
/// The share of its area that an empty place gives up in a round.
const CLOSING: f64 = 0.3;
/// The distance between the knots of the splines that a draft's polylines become.
const KNOT_SPAN: f64 = 40.0;

const EVERYWHERE: Rect = Rect::new(f64::MIN, f64::MIN, f64::MAX, f64::MAX);

/// A plan with this face outside, far enough along to be judged. It has one wire for each link of the graph, and
/// one from each stray component to the rest.
pub fn begin<'a>(problem: &'a Problem, graph: &SimpleGraph, plan: &Planarisation, outer: usize) -> Web<'a> {
    let states = graph.len();
    let room_for_state = ROOM_FOR_STATE * (problem.mean_state_size() + problem.gap());
    let area = states as f64 * room_for_state.powi(2) + plan.crossings as f64 * ROOM_FOR_CROSSING.powi(2);
    let mut at = tutte::place(plan, outer);
    // Points that fill a disc evenly lie at a mean squared distance of its area over 2π from their centre.
    let center = at.iter().map(|point| point.to_vec2()).sum::<Vec2>() / at.len() as f64;
    let spread = at.iter().map(|point| (point.to_vec2() - center).hypot2()).sum::<f64>() / at.len() as f64;
    let scale = Affine::scale((area / std::f64::consts::TAU / spread.max(1e-12)).sqrt());
    at.iter_mut().for_each(|point| *point = scale * *point);
    let wire = |(link, path): (usize, &Vec<usize>)| {
        /// A plan's crossing is a corner of both its lines. Shifting each a little along itself leaves a proper one.
        const CORNER_SHIFT: f64 = 0.01;
        let corner = |two: &[usize]| at[two[1]].lerp(at[two[0]], CORNER_SHIFT);
        let knots = path[..path.len() - 1].windows(2).map(corner).collect();
        let is_paired = graph.edges.get(link).is_some_and(|it| it.is_pair());
        Wire::new(link, [path[0], path[path.len() - 1]], Form::Polyline(knots), is_paired)
    };
    let mut web = Web::new(problem, &at[..states], plan.paths.iter().enumerate().map(wire).collect());
    web.step = SPAN;
    problem.edges.iter().filter(|edge| edge.from == edge.to).for_each(|edge| web.allowances[edge.from] = ROOM_FOR_LOOP);
    pull_tight(&mut web, OPENING, None);
    web
}

/// Tightens a draft and turns it to suit the page, and gives the web of its edges.
pub fn finish<'a>(mut web: Web<'a>, graph: &SimpleGraph) -> Web<'a> {
    let problem = web.problem;
    pull_tight(&mut web, TIGHTENING, None);
    let growth = growth_for_labels(&web);
    orient(&mut web, growth);
    pull_tight(&mut web, FRAMING, Some(problem.page / growth));
    let lines: Vec<Vec<Point>> = web.wires.iter().map(|wire| wire.line.clone()).collect();
    with_edges(problem, graph, &web.centers(), &lines, |length| ((length / KNOT_SPAN) as usize).max(1))
}

/// The web of straight edges between the given centres.
pub fn straight<'a>(problem: &'a Problem, graph: &SimpleGraph, centers: &[Point]) -> Web<'a> {
    let lines: Vec<Vec<Point>> = graph.edges.iter().map(|link| link.ends.map(|end| centers[end]).to_vec()).collect();
    with_edges(problem, graph, centers, &lines, |_| 1)
}

/// Splines along the line of each link, with `knots_for` its length; a pair's two side by side.
fn with_edges<'a>(
    problem: &'a Problem,
    graph: &SimpleGraph,
    centers: &[Point],
    lines: &[Vec<Point>],
    knots_for: impl Fn(f64) -> usize,
) -> Web<'a> {
    let mut forms = vec![Form::Loop(90.0); problem.edges.len()];
    for (link, line) in graph.edges.iter().zip(lines) {
        let length = line.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        let mut course = [&line[..1], &evenly_along(line, knots_for(length)), &line[line.len() - 1..]].concat();
        let offset = if link.is_pair() { PAIR_BULGE / 2.0 } else { 0.0 };
        for &edge in &link.members {
            forms[edge] =
                Form::Spline(course.windows(3).map(|it| it[1] - direction(it[2] - it[0]).turn_90() * offset).collect());
            course.reverse();
        }
    }
    Web::of_forms(problem, centers, forms)
}

/// About how much longer a draft's sides will be with its labels.
fn growth_for_labels(web: &Web) -> f64 {
    /// A label takes so many times its own area, since lines must part on both sides of it.
    const WASTE: f64 = 2.5;
    let [lane, margin] = LANE_AND_MARGIN;
    let labels: f64 =
        web.problem.edges.iter().map(|edge| (edge.label.width + margin) * (edge.label.height + margin)).sum();
    let states = web.bodies.len() as f64 * (web.problem.mean_state_size() + web.problem.gap()).powi(2);
    let lines = lane * web.wires.iter().map(|wire| wire.length).sum::<f64>();
    (1.0 + WASTE * labels / (states + lines)).sqrt()
}

/// Gives the corners of each polyline about the usual distance. `rooms` says how far each may be cut off.
fn redistribute(web: &mut Web, rooms: &[Vec<f64>]) {
    for (wire, rooms) in web.wires.iter_mut().zip(rooms) {
        let (line, mut knots) = (&wire.line, Vec::new());
        let mut was_dropped = false;
        let mut spare = line.len() as f64 - 1.0 - (wire.length / SPAN).ceil().max(2.0);
        for at in 1..line.len() {
            if !was_dropped && line[at - 1].distance(line[at]) > LONGEST_SPAN {
                knots.push(line[at - 1].midpoint(line[at]));
            }
            if at + 1 < line.len() {
                let cut = offset_from_segment(line[at], line[at - 1], line[at + 1]).hypot();
                let room = rooms[at - 1..=at + 1].iter().copied().fold(SPAN / 2.0, f64::min);
                was_dropped = !was_dropped
                    && spare > 0.0
                    && cut < SAFE_CUT * room
                    && line[at - 1].distance(line[at + 1]) < LONGEST_SPAN;
                spare -= f64::from(u8::from(was_dropped));
                knots.extend((!was_dropped).then_some(line[at]));
            }
        }
        wire.form = Form::Polyline(knots);
    }
}

/// With a `page`, the draft is pressed towards its shape, and the initial state towards the entry.
fn pull_tight(web: &mut Web, rounds: Range<usize>, page: Option<Size>) {
    for round in rounds {
        // Straight out of the mesh, lines are so close that even a smooth map could make them cross.
        if round > 0 {
            web.swell(&web.demand(LANE_AND_MARGIN).closing(CLOSING));
        }
        let conditions = Conditions {
            tension: web.problem.slackness(),
            rigidity: (round as f64 / LIMP_ROUNDS).min(1.0),
            frame: page.map_or(EVERYWHERE, |page| web.frame(page)),
            entry_pull: page.map_or(Vec2::ZERO, |_| entry::pull(web.problem, &web.centers())),
        };
        let rooms = relax(web, conditions, STEPS_PER_ROUND);
        redistribute(web, &rooms);
        uncross(web);
    }
}

/// The length of a draft's edges with the price of its crossings, by which drafts are compared.
pub fn promise(web: &mut Web, crossing_price: f64) -> f64 {
    web.refresh(0.0);
    let cost = |wire: &Wire| {
        let crossed: f64 = web.crossed_by(wire).into_iter().map(|other| web.wires[other].weight()).sum();
        wire.weight() * (wire.length + crossing_price * crossed / 2.0)
    };
    web.wires.iter().map(cost).sum()
}

/// Turns and mirrors a draft so that it fits the page best, with its initial state where the drawing is entered.
/// `growth` is how much larger it will be with its labels.
fn orient(web: &mut Web, growth: f64) {
    let problem = web.problem;
    let points: Vec<Point> = web.wires.iter().flat_map(|wire| wire.line.iter().copied()).collect();
    let turns = (0..360).step_by(TURN).flat_map(|degrees| {
        let Vec2 { x, y } = unit(degrees as f64);
        [Affine::new([x, y, -y, x, 0.0, 0.0]), Affine::new([x, -y, -y, -x, 0.0, 0.0])]
    });
    let cost = |map: Affine| {
        let size = (bounds_of(points.iter().map(|&point| map * point)).size()
            + Size::new(problem.state_size, problem.state_size))
            * growth;
        let centers: Vec<Point> = web.bodies.iter().map(|body| map * body.center).collect();
        1.0 / fit(size, problem.page)
            + HIDDEN_ENTRY * entry::dislike(problem, &centers)
            + HEIGHT * size.height / (size.width + size.height)
    };
    let best = turns.map(|map| (cost(map), map)).min_by(|(a, _), (b, _)| a.total_cmp(b));
    best.into_iter().for_each(|(_, map)| web.transform(map));
}
