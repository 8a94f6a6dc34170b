//! Draws each sketch in full, picks the one with the best score, and mends what is left in it.

use std::sync::atomic::{AtomicUsize, Ordering};

use kurbo::{Point, Vec2};

use super::clearance::COLLISION;
use super::router::{Routing, route};
use super::sketch::Sketch;
use crate::hints::Method;
use crate::layout::geometry::{Body, round_to_hundredths, unit};
use crate::layout::graph::skeleton::{Skeleton, multiply, round_pitch};
use crate::layout::graph::{Problem, StateBox, Thing, parallel};

/// The comparisons after which routing gets no further tries at mending a drawing. What needs more is better left to
/// the elastic method.
const WORK_FOR_MENDING: usize = 400_000;
const LONG_LABEL: f64 = 20.0;
/// For fewer, routing is over before another thread has started.
const FEWEST_EDGES_IN_PARALLEL: usize = 10;

struct Finisher<'a> {
    problem: &'a Problem,
    skeleton: &'a Skeleton,
    routing_work: AtomicUsize,
}

struct Drawing<'a> {
    sketch: Sketch<'a>,
    /// What is taken off its score for having a plain overall shape.
    bonus: f64,
    pitch: Vec2,
    bodies: Vec<Body>,
    routing: Routing,
    score: f64,
}

fn better<'a>(one: Drawing<'a>, other: Drawing<'a>) -> Drawing<'a> {
    if other.score < one.score - 1e-9 { other } else { one }
}

/// Each sketch comes with its bonus, and there is at least one.
pub fn best_drawing<'a>(
    problem: &'a Problem,
    skeleton: &'a Skeleton,
    sketches: Vec<(Sketch<'a>, f64)>,
) -> (Vec<Body>, Routing) {
    let finisher = Finisher { problem, skeleton, routing_work: AtomicUsize::new(0) };
    let mut drawings = finisher.each(sketches, |(sketch, bonus)| finisher.draw(sketch, bonus, skeleton.pitch));
    drawings.sort_by(|a, b| a.score.total_cmp(&b.score));
    let mut best = drawings.remove(0);
    if skeleton.is_small() {
        best = finisher.fit(best);
        // Another drawing may take the lead once its collisions are mended too.
        for other in drawings.into_iter().filter(|it| !it.routing.collisions.is_empty()) {
            if other.score - COLLISION * other.routing.collisions.len() as f64 <= best.score - 1.0 {
                best = better(best, finisher.fit(other));
            }
        }
    }
    (best.bodies, best.routing)
}

impl<'a> Finisher<'a> {
    fn draw(&self, sketch: Sketch<'a>, bonus: f64, pitch: Vec2) -> Drawing<'a> {
        let place = |at: &Point| round_to_hundredths(multiply(at.to_vec2(), pitch)).to_point();
        let body = |(at, state): (&Point, &StateBox)| state.at(place(at));
        let bodies: Vec<Body> = sketch.at.iter().zip(&self.problem.states).map(body).collect();
        let bends: Vec<f64> = (0..sketch.bends.len()).map(|link| sketch.bend_degrees(link)).collect();
        let routing = route(self.problem, self.skeleton, &bodies, &bends);
        self.routing_work.fetch_add(routing.work, Ordering::Relaxed);
        let overflow = (routing.bounds.size() - self.problem.page).max_side() / self.skeleton.pitch.x;
        let stretch = (pitch.x / self.skeleton.pitch.x - 1.0).abs() + (pitch.y / self.skeleton.pitch.y - 1.0).abs();
        let shape = if self.skeleton.is_small() { sketch.shape_cost() } else { 0.0 };
        let score = shape + routing.cost - bonus
            + if overflow > 0.0 { 4.0 + 3.0 * overflow } else { 0.0 }
            + stretch * (3.0 + 0.6 * self.skeleton.links.len() as f64);
        Drawing { sketch, bonus, pitch, bodies, routing, score }
    }

    fn each<T: Send>(&self, tasks: Vec<T>, draw: impl Fn(T) -> Drawing<'a> + Sync) -> Vec<Drawing<'a>> {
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
    fn fit(&self, mut best: Drawing<'a>) -> Drawing<'a> {
        let is_free = matches!(self.problem.hints.method, None | Some(Method::Auto));
        for _ in 0..if is_free { 3 } else { 0 } {
            let Some(&[thing, _]) = best.routing.collisions.first().filter(|_| self.may_mend()) else { break };
            let before = best.score;
            best = self.nudge(best, thing);
            if best.score >= before {
                break;
            }
        }
        if self.problem.states.iter().any(|state| state.hints.pin.is_some()) {
            return best;
        }
        let (sketch, bonus, base) = (best.sketch.clone(), best.bonus, self.skeleton.pitch);
        let stretched = |by: (f64, f64)| {
            self.draw(sketch.clone(), bonus, Vec2::new(round_pitch(base.x * by.0), round_pitch(base.y * by.1)))
        };
        if self.may_mend() && (1.0..1.2).contains(&(best.routing.bounds.width() / self.problem.page.width)) {
            best = self.each(vec![0.94, 0.89, 0.84], |by| stretched((by, 1.0))).into_iter().fold(best, better);
        }
        // A sketch knows how long a label is only along its own edge, so long labels may want more room.
        let has_long_labels = self.problem.edges.iter().any(|edge| edge.label.width > LONG_LABEL);
        for by in [1.15, 1.3, 1.6, 2.0, 2.6] {
            if self.may_mend() && (!best.routing.collisions.is_empty() || (has_long_labels && by < 2.0)) {
                best = self.each(vec![(1.0, by), (by, 1.0), (by, by)], stretched).into_iter().fold(best, better);
            }
        }
        best
    }

    /// Tries each state at a colliding thing half a step away, judged by the finished drawing.
    fn nudge(&self, drawing: Drawing<'a>, thing: Thing) -> Drawing<'a> {
        let sites = match thing {
            Thing::State(state) | Thing::Mark(state) => [state; 2],
            Thing::Edge(edge) | Thing::Label(edge) => [self.problem.edges[edge].from, self.problem.edges[edge].to],
        };
        let free = sites[..1 + usize::from(sites[0] != sites[1])]
            .iter()
            .filter(|&&it| self.skeleton.sites[it].fixed.is_none());
        let steps = (0..8).map(|eighth| unit(45.0 * f64::from(eighth)).round() / 2.0);
        let shifted = |(site, step): (usize, Vec2)| {
            let mut sketch = drawing.sketch.clone();
            sketch.at[site] += step;
            sketch.retrace_all();
            (sketch.cost(), sketch)
        };
        let mut moved: Vec<(f64, Sketch)> =
            free.flat_map(|&site| steps.clone().map(move |step| (site, step))).map(shifted).collect();
        moved.sort_by(|a, b| a.0.total_cmp(&b.0));
        let pitch = drawing.pitch;
        moved.into_iter().take(3).map(|it| self.draw(it.1, 0.0, pitch)).fold(drawing, better)
    }
}
