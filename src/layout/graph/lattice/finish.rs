//! Routes each sketch, picks the one with the best score, and tries other pitches and places against its collisions.

use std::sync::atomic::{AtomicUsize, Ordering};

use kurbo::{Point, Vec2};

use super::cost::OVERFLOW;
use super::sketch::{Contender, Sketch};
use super::starts::HALF_STEP;
use crate::hints::{Method, SIDES};
use crate::layout::geometry::{round_to_hundredths, unit};
use crate::layout::graph::router::textbook::{self, COLLISION, CROSSING};
use crate::layout::graph::simple::{SimpleGraph, multiply, round_pitch};
use crate::layout::graph::{Candidate, Element, Placement, Problem, parallel};

/// A drawing with m edges is routed again at most 2,500 / m² times. What needs more is better left to the forces.
const ROUTING_BUDGET: usize = 2_500;
/// In points: about four digits.
const LONG_LABEL: f64 = 20.0;
/// For doubling the pitch on one axis: about half of the edges are each a step longer, and the area counts as five edges.
const STRETCH_PER_EDGE: f64 = 0.6;
/// Up to 3 collisions are met by moving a state, and the 3 best moves for each are routed.
const NUDGES: usize = 3;
/// A drawing that is up to a fifth too wide is tried with these shares of its pitch; less would crowd its labels.
const SQUEEZES: [f64; 3] = [0.94, 0.89, 0.84];
/// The pitches that are tried against collisions. Long labels alone justify only the first three.
const STRETCHES: [f64; 5] = [1.15, 1.3, 1.6, 2.0, 2.6];
/// For fewer, routing is over before another thread has started.
const FEWEST_EDGES_IN_PARALLEL: usize = 10;

struct Finisher<'a> {
    problem: &'a Problem,
    graph: &'a SimpleGraph,
    routings: AtomicUsize,
}

struct Routed<'a> {
    contender: Contender<'a>,
    pitch: Vec2,
    drawing: Candidate,
    score: f64,
    /// The part of the score that no more room would take away.
    least_score: f64,
}

fn better<'a>(one: Routed<'a>, other: Routed<'a>) -> Routed<'a> {
    if other.score < one.score - 1e-9 { other } else { one }
}

fn route(problem: &Problem, sketch: &Sketch, pitch: Vec2) -> (Placement, f64) {
    let center = |at: &Point| round_to_hundredths(multiply(at.to_vec2(), pitch)).to_point();
    let turns: Vec<f64> = (0..sketch.bends.len()).map(|edge| sketch.bend_degrees(edge)).collect();
    textbook::route(problem, sketch.graph, &sketch.at.iter().map(center).collect::<Vec<_>>(), &turns)
}

/// There is at least one contender, and for a large graph only one.
pub fn best_drawing<'a>(problem: &'a Problem, graph: &'a SimpleGraph, contenders: Vec<Contender<'a>>) -> Placement {
    if !graph.is_small() {
        return route(problem, &contenders[0].sketch, graph.pitch).0;
    }
    let finisher = Finisher { problem, graph, routings: AtomicUsize::new(0) };
    let mut rivals = finisher.each(contenders, |contender| finisher.draw(contender, graph.pitch));
    rivals.sort_by(|a, b| a.score.total_cmp(&b.score));
    let mut best = finisher.fit(rivals.remove(0));
    // Another drawing may take the lead once its collisions are gone too.
    for other in rivals.into_iter().filter(|other| !other.drawing.audit.collisions.is_empty()) {
        if other.least_score < best.least_score || !best.drawing.audit.collisions.is_empty() {
            best = better(best, finisher.fit(other));
        }
    }
    best.drawing.placement
}

impl<'a> Finisher<'a> {
    fn draw(&self, contender: Contender<'a>, pitch: Vec2) -> Routed<'a> {
        let (Contender { sketch, bonus }, usual) = (&contender, self.graph.pitch);
        let (placement, cost) = route(self.problem, sketch, pitch);
        let drawing = Candidate::new(self.problem, placement);
        self.routings.fetch_add(1, Ordering::Relaxed);
        let overflow = (drawing.audit.bounds.size() - self.problem.page).max_side() / usual.x;
        let stretch = (pitch.x / usual.x - 1.0).abs() + (pitch.y / usual.y - 1.0).abs();
        let shape = sketch.shape_cost() - bonus
            + if overflow > 0.0 { OVERFLOW * (1.0 + overflow) } else { 0.0 }
            + stretch * STRETCH_PER_EDGE * (5 + self.graph.edges.len()) as f64;
        let score = shape + cost + COLLISION * drawing.audit.collisions.len() as f64;
        let least_score = shape + CROSSING * drawing.audit.crossings as f64;
        Routed { contender, pitch, drawing, score, least_score }
    }

    fn each<T: Send>(&self, tasks: Vec<T>, draw: impl Fn(T) -> Routed<'a> + Sync) -> Vec<Routed<'a>> {
        parallel::map_if(self.problem.edges.len() >= FEWEST_EDGES_IN_PARALLEL, tasks, draw)
    }

    fn has_budget(&self) -> bool {
        self.routings.load(Ordering::Relaxed) * self.problem.edges.len().pow(2) < ROUTING_BUDGET
    }

    /// Meets collisions by moving the states involved, then by a wider pitch; and too great a width by a narrower one.
    fn fit(&self, mut best: Routed<'a>) -> Routed<'a> {
        let is_free = matches!(self.problem.hints.method, None | Some(Method::Auto));
        for _ in 0..if is_free { NUDGES } else { 0 } {
            let Some(&[element, _]) = best.drawing.audit.collisions.first().filter(|_| self.has_budget()) else {
                break;
            };
            let before = best.score;
            best = self.nudge(best, element);
            if best.score >= before {
                break;
            }
        }
        // The pins of `levels` are no coordinates of an author's, so they may spread to remove a collision.
        let has_waypoints = self.problem.edges.iter().any(|edge| !edge.hints.via.is_empty());
        let may_spread = self.problem.hints.has_levels && !has_waypoints && !best.drawing.audit.collisions.is_empty();
        if self.problem.has_pins() && !may_spread {
            return best;
        }
        let (contender, base) = (best.contender.clone(), self.graph.pitch);
        let has_ring = self.graph.groups.iter().any(|group| group.is_ring);
        let stretched = |by: Vec2| {
            let by = if has_ring { Vec2::splat(if by.x == 1.0 { by.y } else { by.x }) } else { by };
            self.draw(contender.clone(), Vec2::new(round_pitch(base.x * by.x), round_pitch(base.y * by.y)))
        };
        let share = self.problem.page.width / best.drawing.audit.bounds.width();
        if self.has_budget() && (SQUEEZES[2]..1.0).contains(&share) {
            best = self.each(SQUEEZES.to_vec(), |by| stretched(Vec2::new(by, 1.0))).into_iter().fold(best, better);
        }
        // A sketch knows how long a label is only along its own edge, so long labels may want more room.
        let has_long_labels = self.problem.edges.iter().any(|edge| edge.label.width > LONG_LABEL);
        for (rank, by) in STRETCHES.into_iter().enumerate() {
            let (audit, before) = (&best.drawing.audit, best.score);
            let has_collision = !audit.collisions.is_empty();
            if !self.has_budget() || !(has_collision || has_long_labels && rank < 3) {
                break;
            }
            let pitches = vec![Vec2::new(1.0, by), Vec2::new(by, 1.0), Vec2::splat(by)];
            best = self.each(pitches, stretched).into_iter().fold(best, better);
            if !has_collision && best.score >= before {
                break;
            }
        }
        best
    }

    /// Tries each state at a colliding element half a step away.
    fn nudge(&self, routed: Routed<'a>, element: Element) -> Routed<'a> {
        let mut states = self.problem.states_of(element).to_vec();
        states.dedup();
        states.retain(|&state| self.graph.is_loose(state));
        let steps = SIDES.into_iter().map(|(_, angle)| unit(angle).round() * HALF_STEP);
        let shifted = |(state, step): (usize, Vec2)| {
            let mut sketch = routed.contender.sketch.clone();
            sketch.at[state] += step;
            sketch.redraw_all();
            (sketch.cost(), sketch)
        };
        let mut moved: Vec<(f64, Sketch)> =
            states.into_iter().flat_map(|state| steps.clone().map(move |step| (state, step))).map(shifted).collect();
        moved.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        let pitch = routed.pitch;
        moved.into_iter().take(NUDGES).map(|(_, sketch)| self.draw(sketch.into(), pitch)).fold(routed, better)
    }
}
