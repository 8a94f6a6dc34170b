//! A drawing is entered from the left or else from the top, or from the side that the author's direction starts at.

use kurbo::{Point, Vec2};

use super::Problem;
use crate::hints::{DOWN, RIGHT};
use crate::layout::geometry::{segments_cross, unit};

/// An initial state counts as first if it is within this share of the drawing from that side.
pub const FIRST: f64 = 0.24;
/// How much less a start at the top is liked than one at the left.
const FROM_TOP: f64 = 0.08;
/// What an initial state that is not first counts, beyond its depth. It keeps a near miss from beating a hit.
const NOT_FIRST: f64 = 0.5;
/// The pull on an initial state that is not first: as much as that of a few edges.
const PULL: f64 = 4.0;

/// A way for the drawing to read.
struct Approach {
    flow: Vec2,
    /// How far along it the first initial state lies, from 0 to 1.
    depth: f64,
}

fn best_flow(problem: &Problem, centers: &[Point]) -> Approach {
    let depth = |flow: Vec2| {
        let along = |state: usize| centers[state].to_vec2().dot(flow);
        let (low, high) =
            (0..centers.len()).map(along).fold((f64::MAX, f64::MIN), |(low, high), own| (low.min(own), high.max(own)));
        let initial = (0..centers.len()).filter(|&state| problem.states[state].is_initial).map(along).reduce(f64::min);
        Approach { flow, depth: (initial.unwrap_or(low) - low) / (high - low).max(1e-9) }
    };
    let (chosen, down) = (depth(unit(problem.hints.direction.unwrap_or(RIGHT))), depth(unit(DOWN)));
    if problem.hints.direction.is_none() && down.depth + FROM_TOP < chosen.depth { down } else { chosen }
}

/// From 0 for an initial state at the very left, up to about 1.5.
pub fn dislike(problem: &Problem, centers: &[Point]) -> f64 {
    let Approach { flow, depth } = best_flow(problem, centers);
    let is_from_top = problem.hints.direction.is_none() && flow.y > 0.5;
    depth + if is_from_top { FROM_TOP } else { 0.0 } + if depth > FIRST { NOT_FIRST } else { 0.0 }
}

pub fn is_first(problem: &Problem, centers: &[Point]) -> bool {
    best_flow(problem, centers).depth <= FIRST
}

/// The force that brings the initial state to the entry. It sets in a third of the way through the first part, and
/// is full at two thirds.
pub fn pull(problem: &Problem, centers: &[Point]) -> Vec2 {
    let Approach { flow, depth } = best_flow(problem, centers);
    -flow * PULL * (3.0 * depth / FIRST - 1.0).clamp(0.0, 1.0)
}

/// Whether edges enclose a start mark at this point and on this side of its state: no straight way within 60° of that
/// side leads out of the drawing.
pub fn is_walled_in<'a>(mark: Point, side: f64, lines: impl Iterator<Item = &'a [Point]> + Clone) -> bool {
    /// Longer than any drawing, in points.
    const RAY: f64 = 1e6;
    [0.0, 15.0, -15.0, 30.0, -30.0, 45.0, -45.0, 60.0, -60.0].into_iter().all(|turn| {
        let far = mark + unit(side + turn) * RAY;
        lines.clone().flat_map(|line| line.windows(2)).any(|pair| segments_cross(mark, far, pair[0], pair[1]))
    })
}
