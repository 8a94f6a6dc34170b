//! A line of states that is too wide, with each gap only as wide as its own labels need. The lattice has one pitch for
//! all, and sets it by labels that on a line stand on long arcs.

use super::graph::{Problem, Solution};
use crate::hints::Method;
use crate::style::CM;

/// What an edge needs beside its label: a stub and a tip where the label is in its gap, and less on a bent edge.
const AROUND_LABEL: f64 = 17.0;
const AROUND_LABEL_IN_PAIR: f64 = 2.0;

/// The shares of the usual gaps that are tried in turn. The last still shows a stub before each tip.
pub const GAP_SHARES: [f64; 3] = [1.0, 0.85, 0.7];

/// The same with all states pinned, if it is such a line.
pub fn pinned_closer(problem: &Problem, solution: &Solution, share: f64) -> Option<Problem> {
    let bodies = &solution.placement.bodies;
    let is_level = bodies.iter().all(|body| body.center.y == bodies[0].center.y);
    let is_free = problem.states.iter().all(|state| state.pin.is_none() && state.guide.is_none());
    if problem.hints.method != Some(Method::Line)
        || !is_level
        || !is_free
        || solution.bounds.width() <= problem.page.width
    {
        return None;
    }
    let mut order: Vec<usize> = (0..bodies.len()).collect();
    order.sort_by(|&one, &other| bodies[one].center.x.total_cmp(&bodies[other].center.x));
    let (mut closer, mut millimetres) = (problem.clone(), 0.0);
    closer.states[order[0]].pin = Some([0.0, 0.0]);
    for pair in order.windows(2) {
        let between: Vec<f64> = problem
            .edges
            .iter()
            .filter(|edge| edge.from != edge.to && edge.ends().iter().all(|end| pair.contains(end)))
            .map(|edge| edge.label.width)
            .collect();
        let around = if between.len() > 1 { AROUND_LABEL_IN_PAIR } else { AROUND_LABEL };
        let gap = between.iter().map(|width| width + share * around).fold(share * problem.gap(), f64::max);
        millimetres += ((bodies[pair[0]].half.x + gap + bodies[pair[1]].half.x) / CM * 10.0).round();
        closer.states[pair[1]].pin = Some([millimetres / 10.0, 0.0]);
    }
    Some(closer)
}
