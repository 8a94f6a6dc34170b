//! Layout for sparse automata: states on a lattice, found by annealing, and edges in the textbook forms.
//!
//! All costs are in one unit: an edge that is one step too long costs about 1. The weights in `cost` were fitted
//! together on a corpus of small automata.

mod anneal;
mod cost;
mod finish;
mod layered;
mod search;
mod sketch;
mod starts;
mod symmetry;

use super::planarise::Planarisation;
use super::simple::SimpleGraph;
use super::{Placement, Problem};

/// Lattice points are a whole or a half step apart, so coordinates that differ by less than this are equal.
const SLIGHT: f64 = 0.01;

pub struct Outcome {
    pub placement: Placement,
    /// Whether the chosen method could not be used, and another stood in.
    pub fell_back: bool,
}

/// The planarisations come best first, and give the search its plane starts.
pub fn draw(problem: &Problem, graph: &SimpleGraph, plans: &[Planarisation]) -> Outcome {
    let mut search = search::Search::new(graph, problem.hints.seed.unwrap_or(0), plans);
    let sketches = search.sketches(problem.hints.method.unwrap_or_default());
    Outcome { placement: finish::best_drawing(problem, graph, sketches), fell_back: search.fell_back }
}
