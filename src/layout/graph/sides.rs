//! The sides of a state on which its loop and its marks like to stand. An edge that is one step too long costs
//! about 1.

use kurbo::{CubicBez, Point};

use super::{Edge, Mark, MarkKind, Problem};
use crate::hints::{DOWN, RIGHT, UP};
use crate::layout::geometry::{Body, angle_between, heading, unit};
use crate::style::Shape;

/// The cost of a slanted side. A loop looks well on a diagonal; a turned start mark or a loop on a box's corner less so.
const DIAGONAL_LOOP: f64 = 0.27;
const DIAGONAL_MARK: f64 = 0.47;
/// What a side between the axes and the diagonals costs beyond that.
const ODD_ANGLE: f64 = 0.25;
/// The most that a loop gains by standing opposite its state's edges.
const OPPOSITE_EDGES: f64 = 0.9;
/// For a loop within so many degrees of where the start mark should stand.
const IN_PLACE_OF_MARK: f64 = 0.7;
const MARK_ANGLE: f64 = 80.0;
/// For a start mark that is not on its usual side. It outweighs turning a loop or bending an edge the other way, so
/// the figures of a paper agree, but not a mark that is squeezed between two edges.
const UNUSUAL_MARK: f64 = 1.1;
/// For a start mark that comes from the middle of the drawing.
const FROM_INSIDE: f64 = 1.8;
/// This only breaks ties: for each degree away from the liked side, which leans by 3° so that left and right differ.
const TIE: f64 = 0.002;
const LEAN: f64 = 3.0;
/// The side opposite the liked one counts as 55° away. It is liked better than left or right, so that the loops of two
/// states that mirror each other do so too.
const BELOW: f64 = 55.0;

#[derive(Clone, Copy)]
pub struct Side {
    pub angle: f64,
    pub cost: f64,
}

/// The angle at which a line leaves its first state, or meets its last.
pub fn spoke(pieces: &[CubicBez], leaves: bool) -> f64 {
    let (first, last) = (pieces[0], pieces[pieces.len() - 1]);
    heading(if leaves { first.p1 - first.p0 } else { last.p2 - last.p3 })
}

/// All sides, cheapest first.
fn ranked(body: &Body, diagonal: f64, dislike: impl Fn(f64) -> f64) -> Vec<Side> {
    let side = |degrees: i32| {
        let slant = match (degrees % 90, degrees % 45) {
            (0, _) => 0.0,
            (_, 0) => diagonal,
            _ => diagonal + ODD_ANGLE,
        };
        Side { angle: degrees.into(), cost: slant + dislike(degrees.into()) }
    };
    // A box has only its sides and corners.
    let mut sides: Vec<Side> = (0..360).step_by(if body.shape == Shape::Circle { 15 } else { 45 }).map(side).collect();
    sides.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    sides
}

/// What it costs a mark to have only this angle to the nearest edge, where it wants 60°. A loop is twice as wide.
fn squeezed(free: f64) -> f64 {
    const ON_EDGE: f64 = 1.5;
    const WANTED: f64 = 60.0;
    ON_EDGE * (1.0 - free / WANTED).max(0.0)
}

fn free_angle(side: f64, spokes: &[f64]) -> f64 {
    spokes.iter().map(|&spoke| angle_between(side, spoke)).fold(180.0, f64::min)
}

/// The side from which the drawing is entered.
fn entry(problem: &Problem) -> f64 {
    (problem.hints.direction.unwrap_or(0.0) + 180.0) % 360.0
}

/// A plain arrow comes from where the drawing is entered; the paper's double arrow comes from below.
pub fn usual_for_start(problem: &Problem) -> f64 {
    if problem.start_mark.is_arrow { entry(problem) } else { DOWN }
}

pub fn usual_for_mark(problem: &Problem, mark: &Mark) -> f64 {
    mark.side.unwrap_or(match mark.kind {
        MarkKind::Start => usual_for_start(problem),
        MarkKind::Exit(_) => RIGHT,
        MarkKind::Note(_) => DOWN,
    })
}

/// A loop goes in the widest angle between the `spokes` at which edges meet its state; on a tie, above.
pub fn for_loop(problem: &Problem, edge: &Edge, body: &Body, spokes: &[f64]) -> Vec<Side> {
    if let Some(angle) = edge.hints.loop_side {
        return vec![Side { angle, cost: 0.0 }];
    }
    let is_own_start = |mark: &&Mark| mark.state == edge.from && mark.kind == MarkKind::Start;
    let start = problem.states[edge.from].is_initial.then(|| problem.marks.iter().find(is_own_start));
    let start = start.flatten().map(|mark| usual_for_mark(problem, mark));
    ranked(body, if body.shape == Shape::Box { DIAGONAL_MARK } else { DIAGONAL_LOOP }, |side| {
        let free = free_angle(side, spokes);
        OPPOSITE_EDGES * (1.0 - free / 180.0)
            + 2.0 * squeezed(free)
            + TIE * angle_between(side, UP + LEAN).min(BELOW + angle_between(side, DOWN))
            + if start.is_some_and(|start| angle_between(side, start) < MARK_ANGLE) { IN_PLACE_OF_MARK } else { 0.0 }
    })
}

/// `middle` is the centre of the drawing.
pub fn for_mark(problem: &Problem, mark: &Mark, body: &Body, spokes: &[f64], middle: Point) -> Vec<Side> {
    if let Some(angle) = mark.side {
        return vec![Side { angle, cost: 0.0 }];
    }
    if let MarkKind::Note(_) = mark.kind {
        // Below, as a caption stands, and away from the edges, whose label it could be taken for.
        let dislike = |side: f64| TIE * angle_between(side, DOWN) + squeezed(free_angle(side, spokes));
        return ranked(body, DIAGONAL_MARK, dislike);
    }
    if mark.kind != MarkKind::Start {
        // To the right or else down, as a text goes on.
        let dislike = |side: f64| TIE / 10.0 * (angle_between(side, RIGHT) + angle_between(side, DOWN));
        return ranked(body, DIAGONAL_LOOP, dislike);
    }
    let inwards = (middle - body.center) / middle.distance(body.center).max(problem.spacing);
    let usual = usual_for_start(problem);
    ranked(body, DIAGONAL_MARK, |side| {
        // A double arrow's second best side is above.
        let from_above = if problem.start_mark.is_arrow { 180.0 } else { BELOW + angle_between(side, UP + LEAN) };
        TIE * angle_between(side, usual - LEAN).min(from_above)
            + if side == usual { 0.0 } else { UNUSUAL_MARK }
            + FROM_INSIDE * (unit(side).dot(inwards) - 0.5).max(0.0)
            + squeezed(free_angle(side, spokes))
    })
}
