//! Draws each sketch in full, picks the one with the best score, and mends what is left in it.

use std::sync::atomic::{AtomicUsize, Ordering};

use kurbo::{Point, Vec2};

use super::clearance::COLLISION;
use super::router::{Routing, route};
use super::sketch::{Contender, Sketch};
use super::starts::HALF_STEP;
use crate::hints::{Method, SIDES};
use crate::layout::geometry::{Body, round_to_hundredths, unit};
use crate::layout::graph::simple::{SimpleGraph, multiply, round_pitch};
use crate::layout::graph::{Element, Problem, State, parallel};

/// The comparisons after which routing gets no further tries at mending a drawing. What needs more is better left to
/// the force-directed method.
const WORK_FOR_MENDING: usize = 400_000;
/// In points: about four digits.
const LONG_LABEL: f64 = 20.0;
/// For passing the page at all, and for each step of it. It is more than a sketch pays, since now it is certain.
const OVERFLOW: f64 = 4.0;
const PER_STEP_OF_OVERFLOW: f64 = 3.0;
/// For doubling the pitch on one axis: the area, and about half of the edges each a step longer.
const STRETCH: f64 = 3.0;
const STRETCH_PER_EDGE: f64 = 0.6;
/// A rival is mended only if it would lead by this much without its collisions.
const WORTH_MENDING: f64 = 1.0;
/// How many collisions are mended by moving a state, and how many of the moves for each are drawn in full.
const MOST_NUDGES: usize = 3;
const NUDGES_DRAWN: usize = 3;
/// A drawing that is up to a fifth too wide is tried with these shares of its pitch; less would crowd its labels.
const SQUEEZABLE: std::ops::Range<f64> = 1.0..1.2;
const SQUEEZES: [f64; 3] = [0.94, 0.89, 0.84];
/// The pitches that are tried against collisions. Long labels alone do not justify doubling it.
const STRETCHES: [f64; 5] = [1.15, 1.3, 1.6, 2.0, 2.6];
const TOO_MUCH_FOR_LABELS: f64 = 2.0;
/// For fewer, routing is over before another thread has started.
const FEWEST_EDGES_IN_PARALLEL: usize = 10;

struct Finisher<'a> {
    problem: &'a Problem,
    graph: &'a SimpleGraph,
    routing_work: AtomicUsize,
}

struct Finished<'a> {
    contender: Contender<'a>,
    pitch: Vec2,
    bodies: Vec<Body>,
    routing: Routing,
    score: f64,
}

fn better<'a>(one: Finished<'a>, other: Finished<'a>) -> Finished<'a> {
    if other.score < one.score - 1e-9 { other } else { one }
}

/// There is at least one contender.
pub fn best_drawing<'a>(
    problem: &'a Problem,
    graph: &'a SimpleGraph,
    contenders: Vec<Contender<'a>>,
) -> (Vec<Body>, Routing) {
    let finisher = Finisher { problem, graph, routing_work: AtomicUsize::new(0) };
    let mut drawings = finisher.each(contenders, |contender| finisher.draw(contender, graph.pitch));
    drawings.sort_by(|a, b| a.score.total_cmp(&b.score));
    let mut best = drawings.remove(0);
    if graph.is_small() {
        best = finisher.fit(best);
        // Another drawing may take the lead once its collisions are mended too.
        for other in drawings.into_iter().filter(|it| !it.routing.collisions.is_empty()) {
            if other.score - COLLISION * other.routing.collisions.len() as f64 <= best.score - WORTH_MENDING {
                best = better(best, finisher.fit(other));
            }
        }
    }
    (best.bodies, best.routing)
}

impl<'a> Finisher<'a> {
    fn draw(&self, contender: Contender<'a>, pitch: Vec2) -> Finished<'a> {
        let Contender { sketch, bonus } = &contender;
        let place = |at: &Point| round_to_hundredths(multiply(at.to_vec2(), pitch)).to_point();
        let body = |(at, state): (&Point, &State)| state.at(place(at));
        let bodies: Vec<Body> = sketch.at.iter().zip(&self.problem.states).map(body).collect();
        let bends: Vec<f64> = (0..sketch.bends.len()).map(|edge| sketch.bend_degrees(edge)).collect();
        let routing = route(self.problem, self.graph, &bodies, &bends);
        self.routing_work.fetch_add(routing.work, Ordering::Relaxed);
        let overflow = (routing.bounds.size() - self.problem.page).max_side() / self.graph.pitch.x;
        let stretch = (pitch.x / self.graph.pitch.x - 1.0).abs() + (pitch.y / self.graph.pitch.y - 1.0).abs();
        let shape = if self.graph.is_small() { sketch.shape_cost() } else { 0.0 };
        let score = shape + routing.cost - bonus
            + if overflow > 0.0 { OVERFLOW + PER_STEP_OF_OVERFLOW * overflow } else { 0.0 }
            + stretch * (STRETCH + STRETCH_PER_EDGE * self.graph.edges.len() as f64);
        Finished { contender, pitch, bodies, routing, score }
    }

    fn each<T: Send>(&self, tasks: Vec<T>, draw: impl Fn(T) -> Finished<'a> + Sync) -> Vec<Finished<'a>> {
        if self.problem.edges.len() < FEWEST_EDGES_IN_PARALLEL {
            tasks.into_iter().map(draw).collect()
        } else {
            parallel::map(tasks, draw)
        }
    }

    fn may_mend(&self) -> bool {
        self.routing_work.load(Ordering::Relaxed) < WORK_FOR_MENDING
    }

    /// Mends collisions by moving the states involved, then by more space; and too great a width by less.
    fn fit(&self, mut best: Finished<'a>) -> Finished<'a> {
        let is_free = matches!(self.problem.hints.method, None | Some(Method::Auto));
        for _ in 0..if is_free { MOST_NUDGES } else { 0 } {
            let Some(&[element, _]) = best.routing.collisions.first().filter(|_| self.may_mend()) else { break };
            let before = best.score;
            best = self.nudge(best, element);
            if best.score >= before {
                break;
            }
        }
        if self.problem.states.iter().any(|state| state.hints.pin.is_some()) {
            return best;
        }
        let (contender, base) = (best.contender.clone(), self.graph.pitch);
        let stretched =
            |by: Vec2| self.draw(contender.clone(), Vec2::new(round_pitch(base.x * by.x), round_pitch(base.y * by.y)));
        if self.may_mend() && SQUEEZABLE.contains(&(best.routing.bounds.width() / self.problem.page.width)) {
            best = self.each(SQUEEZES.to_vec(), |by| stretched(Vec2::new(by, 1.0))).into_iter().fold(best, better);
        }
        // A sketch knows how long a label is only along its own edge, so long labels may want more room.
        let has_long_labels = self.problem.edges.iter().any(|edge| edge.label.width > LONG_LABEL);
        for by in STRETCHES {
            if self.may_mend() && (!best.routing.collisions.is_empty() || (has_long_labels && by < TOO_MUCH_FOR_LABELS))
            {
                best = self
                    .each(vec![Vec2::new(1.0, by), Vec2::new(by, 1.0), Vec2::splat(by)], stretched)
                    .into_iter()
                    .fold(best, better);
            }
        }
        best
    }

    /// Tries each state at a colliding element half a step away, judged by the finished drawing.
    fn nudge(&self, drawing: Finished<'a>, element: Element) -> Finished<'a> {
        let vertices = match element {
            Element::State(state) | Element::Mark(state) => [state; 2],
            Element::Edge(edge) | Element::Label(edge) => [self.problem.edges[edge].from, self.problem.edges[edge].to],
        };
        let free = vertices[..1 + usize::from(vertices[0] != vertices[1])]
            .iter()
            .filter(|&&it| self.graph.vertices[it].fixed.is_none());
        let steps = SIDES.into_iter().map(|(_, angle)| unit(angle).round() * HALF_STEP);
        let shifted = |(vertex, step): (usize, Vec2)| {
            let mut sketch = drawing.contender.sketch.clone();
            sketch.at[vertex] += step;
            sketch.redraw_all();
            (sketch.cost(), sketch)
        };
        let mut moved: Vec<(f64, Sketch)> =
            free.flat_map(|&vertex| steps.clone().map(move |step| (vertex, step))).map(shifted).collect();
        moved.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        let pitch = drawing.pitch;
        moved.into_iter().take(NUDGES_DRAWN).map(|(_, sketch)| self.draw(sketch.into(), pitch)).fold(drawing, better)
    }
}
