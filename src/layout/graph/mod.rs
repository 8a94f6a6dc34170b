//! The layout engine for automata. It sees sizes and hints, and gives positions and routes: `solve` is all of its
//! interface. docs/layout.md tells the method.

mod anneal;
mod clearance;
mod cost;
mod finish;
mod layered;
mod options;
mod planar;
mod router;
mod search;
mod sheet;
mod skeleton;
mod sketch;
mod starts;
mod stress;

use kurbo::{CubicBez, Point, Size, Vec2};

use super::geometry::Body;
use crate::hints::{EdgeHints, GraphHints, LabelSide, StateHints};
use crate::style::Shape;

pub fn solve(problem: &Problem) -> Solution {
    let skeleton = skeleton::Skeleton::new(problem);
    let mut search = search::Search::new(&skeleton, problem.hints.seed.unwrap_or(0));
    let sketches = search.sketches(problem.hints.method.unwrap_or_default());
    let (bodies, router::Routing { routes, marks, collisions, .. }) =
        finish::best_drawing(problem, &skeleton, sketches);
    Solution { bodies, routes, marks, pitch: skeleton.pitch, collisions, fell_back: search.fell_back }
}

/// Lengths are in points.
#[derive(Clone, Debug)]
pub struct Problem {
    pub states: Vec<StateBox>,
    pub edges: Vec<Arrow>,
    pub hints: GraphHints,
    pub state_size: f64,
    pub spacing: f64,
    pub arrow_size: f64,
    pub max_width: f64,
    pub labels_beside: bool,
    pub mark: MarkBox,
}

#[derive(Clone, Copy, Debug)]
pub struct StateBox {
    pub half: Vec2,
    pub shape: Shape,
    pub is_initial: bool,
    pub hints: StateHints,
    /// Where its counterpart stands in a related drawing, in units of that drawing's pitch.
    pub guide: Option<Point>,
}

#[derive(Clone, Copy, Debug)]
pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub label: Size,
    pub hints: EdgeHints,
}

/// A start mark that points up, and its distance from the state.
#[derive(Clone, Copy, Debug)]
pub struct MarkBox {
    pub size: Size,
    pub gap: f64,
    pub is_arrow: bool,
}

#[derive(Clone, Debug)]
pub struct Solution {
    pub bodies: Vec<Body>,
    pub routes: Vec<Route>,
    /// The side of each initial state's mark.
    pub marks: Vec<Option<f64>>,
    /// The distance between the columns and between the rows of the lattice.
    pub pitch: Vec2,
    /// The first few pairs of things that touch.
    pub collisions: Vec<[Thing; 2]>,
    /// Whether the chosen method could not be used, and another stood in.
    pub fell_back: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Route {
    /// The bend to the left, or the side of a loop.
    pub angle: f64,
    pub curve: CubicBez,
    pub label_side: LabelSide,
    pub label_at: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Thing {
    State(usize),
    Edge(usize),
    Label(usize),
    /// The start mark of a state.
    Mark(usize),
}

/// What a crossing costs, where an edge that is one step too long costs about 1.
const CROSSING: f64 = 22.0;

fn pick<T: Copy>(random: &mut fastrand::Rng, items: &[T]) -> T {
    items[below(random, items.len())]
}

/// Drawn as 32 bits, so that the platform's word size does not change the sequence.
fn below(random: &mut fastrand::Rng, bound: usize) -> usize {
    random.u32(..bound as u32) as usize
}

fn shuffle<T>(random: &mut fastrand::Rng, items: &mut [T]) {
    (1..items.len()).for_each(|last| items.swap(last, below(random, last + 1)));
}
