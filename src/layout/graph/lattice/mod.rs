//! Layout for sparse automata: states on a lattice, found by annealing, and edges in the textbook forms.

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
mod sketch;
mod starts;
mod symmetry;

pub use layered::GUARDED_THREAD;

use super::skeleton::Skeleton;
use super::{Placement, Problem};

/// What a crossing costs, where an edge that is one step too long costs about 1.
const CROSSING: f64 = 22.0;

pub struct Drawing {
    pub placement: Placement,
    /// Whether the chosen method could not be used, and another stood in.
    pub fell_back: bool,
}

/// The search does not try to get below `unavoidable` crossings.
pub fn draw(problem: &Problem, skeleton: &Skeleton, unavoidable: usize) -> Drawing {
    let mut search = search::Search::new(skeleton, problem.hints.seed.unwrap_or(0), unavoidable);
    let sketches = search.sketches(problem.hints.method.unwrap_or_default());
    let (bodies, router::Routing { routes, marks, .. }) = finish::best_drawing(problem, skeleton, sketches);
    Drawing { placement: Placement { bodies, routes, marks }, fell_back: search.fell_back }
}
