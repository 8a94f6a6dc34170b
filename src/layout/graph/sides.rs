//! The sides of a state on which its loop and its start mark like to stand. An edge that is one step too long costs
//! about 1.

use kurbo::{CubicBez, Point};

use super::Problem;
use crate::hints::{DOWN, UP};
use crate::layout::geometry::{Body, angle_between, heading, unit};
use crate::style::Shape;

/// The cost of a slanted side: a loop looks well on a diagonal, a box's corner and a turned start mark less so.
const DIAGONAL_LOOP: f64 = 0.27;
const LOOP_ON_CORNER: f64 = 0.5;
const DIAGONAL_MARK: f64 = 0.45;
/// What a side between the axes and the diagonals costs beyond that.
const ODD_ANGLE: f64 = 0.25;
/// A loop or a mark needs about this many degrees to the nearest edge.
const FREE_ANGLE: f64 = 60.0;
/// For one that stands right on an edge. A loop is twice as wide as a mark.
const SQUEEZED_LOOP: f64 = 3.0;
const SQUEEZED_MARK: f64 = 1.5;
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
/// These only break ties: for each degree away from the liked side, which leans a little so that left and right
/// differ; and for a double arrow above, its second best side.
const LOOP_TIE: f64 = 0.0002;
const MARK_TIE: f64 = 0.002;
const LEAN: f64 = 3.0;
const ABOVE: f64 = 0.1;
/// A loop below counts as so many degrees from above. It is liked better than left or right, so that the loops of two
/// states that mirror each other do so too.
const BELOW: f64 = 60.0;

/// The degrees between the sides that are tried. A box has only its sides and corners.
const STEP_ON_CIRCLE: usize = 15;
const STEP_ON_BOX: usize = 45;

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
    let mut sides: Vec<Side> =
        (0..360).step_by(if body.shape == Shape::Circle { STEP_ON_CIRCLE } else { STEP_ON_BOX }).map(side).collect();
    sides.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    sides
}

fn clearance(side: f64, spokes: &[f64]) -> f64 {
    spokes.iter().map(|&spoke| angle_between(side, spoke)).fold(180.0, f64::min)
}

/// The side from which the drawing is entered.
fn entry(problem: &Problem) -> f64 {
    (problem.hints.direction.unwrap_or(0.0) + 180.0) % 360.0
}

/// A plain arrow comes from where the drawing is entered; the paper's double arrow comes from below.
pub fn usual_for_mark(problem: &Problem) -> f64 {
    if problem.mark.is_arrow { entry(problem) } else { DOWN }
}

/// A loop goes in the widest angle between the `spokes` at which edges meet its state; on a tie, above.
pub fn for_loop(problem: &Problem, state: usize, body: &Body, spokes: &[f64]) -> Vec<Side> {
    let own = &problem.states[state];
    let mark = own.is_initial.then(|| own.hints.start_side.unwrap_or(usual_for_mark(problem)));
    ranked(body, if body.shape == Shape::Box { LOOP_ON_CORNER } else { DIAGONAL_LOOP }, |side| {
        let free = clearance(side, spokes);
        OPPOSITE_EDGES * (1.0 - free / 180.0)
            + SQUEEZED_LOOP * (1.0 - free / FREE_ANGLE).max(0.0)
            + LOOP_TIE * angle_between(side, UP + LEAN).min(BELOW + angle_between(side, DOWN))
            + if mark.is_some_and(|mark| angle_between(side, mark) < MARK_ANGLE) { IN_PLACE_OF_MARK } else { 0.0 }
    })
}

/// `middle` is the centre of the drawing.
pub fn for_mark(problem: &Problem, state: usize, body: &Body, spokes: &[f64], middle: Point) -> Vec<Side> {
    if let Some(angle) = problem.states[state].hints.start_side {
        return vec![Side { angle, cost: 0.0 }];
    }
    let inwards = (middle - body.center) / middle.distance(body.center).max(problem.spacing);
    let usual = usual_for_mark(problem);
    ranked(body, DIAGONAL_MARK, |side| {
        let dislike = match problem.mark.is_arrow {
            true => MARK_TIE * angle_between(side, usual - LEAN),
            false => {
                (MARK_TIE * angle_between(side, usual - LEAN)).min(ABOVE + MARK_TIE * angle_between(side, UP + LEAN))
            }
        };
        dislike
            + if side == usual { 0.0 } else { UNUSUAL_MARK }
            + FROM_INSIDE * (unit(side).dot(inwards) - 0.5).max(0.0)
            + SQUEEZED_MARK * (1.0 - clearance(side, spokes) / FREE_ANGLE).max(0.0)
    })
}
