//! Tidies a drawing that was moved by hand: states go into the rows and columns that they are nearly in, gaps that are
//! nearly equal become so, and edges lose bends that they no longer need. No step may add a collision or a crossing.

use kurbo::Point;

use super::{Candidate, Problem, update};
use crate::hints::Change;
use crate::layout::geometry::to_pin;
use crate::style::CM;

/// States are nearly in line within 0.3 of the usual spacing.
const NEARLY_IN_LINE: f64 = 0.3;
/// Gaps are nearly equal if they differ by under a quarter.
const NEARLY_EQUAL: f64 = 0.25;
/// Each try routes and audits the drawing, which takes some milliseconds at 20 states.
const MOST_TRIES: usize = 300;

/// States, each with its coordinate along one axis in the centimetres of pins.
type Places = Vec<(usize, f64)>;

struct Tidier<'a> {
    problem: &'a Problem,
    chosen: &'a [usize],
    best: Candidate,
    tries: usize,
}

pub fn tidy(problem: &Problem, drawing: Candidate, chosen: &[usize]) -> Candidate {
    let mut tidier = Tidier { problem, chosen, best: drawing, tries: 0 };
    for axis in [1, 0] {
        tidier.align(axis);
        tidier.space_evenly(axis);
    }
    tidier.straighten();
    tidier.best
}

/// Runs of sorted items that reach no further than `is_near` allows from the first of each.
fn runs<T>(mut items: &[T], is_near: impl Fn(&T, &T) -> bool) -> Vec<&[T]> {
    let mut runs = Vec::new();
    while let Some(first) = items.first() {
        let (run, rest) = items.split_at(items.iter().take_while(|item| is_near(first, item)).count().max(1));
        runs.push(run);
        items = rest;
    }
    runs
}

impl Tidier<'_> {
    fn pin(&self, state: usize) -> [f64; 2] {
        to_pin(self.best.placement.bodies[state].center)
    }

    fn sorted(&self, axis: usize) -> Places {
        let mut places: Places = (0..self.problem.states.len()).map(|state| (state, self.pin(state)[axis])).collect();
        places.sort_by(|(_, one), (_, other)| one.total_cmp(other));
        places
    }

    /// Keeps the changes if they do no harm, and `is_gain` says so of the new score and the old.
    fn attempt(&mut self, changes: &[Change], is_gain: fn(f64, f64) -> bool) -> bool {
        if changes.is_empty() || self.tries == MOST_TRIES {
            return false;
        }
        self.tries += 1;
        let changed = update::change(self.problem, &self.best.placement, changes);
        let (new, old) = (&changed.audit, &self.best.audit);
        let is_kept = new.collisions.len() <= old.collisions.len()
            && new.crossings <= old.crossings
            && is_gain(new.score, old.score);
        if is_kept {
            self.best = changed;
        }
        is_kept
    }

    fn attempt_moves(&mut self, axis: usize, places: &[(usize, f64)]) -> bool {
        let moved = |&(state, coordinate): &(usize, f64)| {
            let mut pin = self.pin(state);
            let is_move = std::mem::replace(&mut pin[axis], coordinate) != coordinate;
            (is_move && self.chosen.contains(&state)).then_some(Change::State(state, pin))
        };
        self.attempt(&places.iter().filter_map(moved).collect::<Vec<_>>(), |_, _| true)
    }

    fn align(&mut self, axis: usize) {
        let (places, reach) = (self.sorted(axis), NEARLY_IN_LINE * self.problem.spacing / CM);
        for run in runs(&places, |(_, first), (_, other)| other - first <= reach) {
            // The line is that of the states that must stay, or else the one that most are on, or else the middle one.
            let weight = |&index: &usize| {
                let on_it = || run.iter().filter(|(_, own)| *own == run[index].1);
                let staying = on_it().filter(|(state, _)| !self.chosen.contains(state)).count();
                (staying, on_it().count(), std::cmp::Reverse(index.abs_diff(run.len() / 2)))
            };
            let Some(leader) = (0..run.len()).max_by_key(weight) else { continue };
            let moves: Places = run.iter().map(|&(state, _)| (state, run[leader].1)).collect();
            if !self.attempt_moves(axis, &moves) && moves.len() > 2 {
                moves.iter().for_each(|&one| _ = self.attempt_moves(axis, &[one]));
            }
        }
    }

    /// Whole rows or columns move, so that none is broken.
    fn space_evenly(&mut self, axis: usize) {
        let places = self.sorted(axis);
        let lines = runs(&places, |(_, first), (_, other)| first == other);
        let gaps: Vec<(usize, f64)> = lines.windows(2).map(|pair| pair[1][0].1 - pair[0][0].1).enumerate().collect();
        for run in runs(&gaps, |(_, first), (_, other)| (other - first).abs() < NEARLY_EQUAL * first) {
            let (first, mean) = (run[0].0, run.iter().map(|(_, gap)| gap).sum::<f64>() / run.len() as f64);
            let moves = (1..run.len()).flat_map(|step| {
                let [coordinate, _] = to_pin(Point::new((lines[first][0].1 + mean * step as f64) * CM, 0.0));
                lines[first + step].iter().map(move |&(state, _)| (state, coordinate))
            });
            let moves: Places = moves.collect();
            if moves.iter().all(|(state, _)| self.chosen.contains(state)) {
                self.attempt_moves(axis, &moves);
            }
        }
    }

    fn straighten(&mut self) {
        let problem = self.problem;
        let is_free = |&index: &usize| {
            let (edge, own) = (&problem.edges[index], problem.edges[index].hints.without_saved());
            let has_own_hints = own.bend.is_some()
                || !own.via.is_empty()
                || own.label_at.is_some()
                || own.label_side.is_some() && !edge.label.is_zero_area();
            !has_own_hints && edge.ends().iter().any(|end| self.chosen.contains(end))
        };
        let bundles: Vec<Vec<usize>> =
            problem.bundles().into_iter().filter(|bundle| bundle.iter().all(is_free)).collect();
        for edges in bundles {
            self.attempt(&[Change::Release { states: Vec::new(), edges }], |new, old| new < old);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::graph::problem::tests::problem;
    use crate::layout::graph::router::Region;

    fn tidied(chosen: &[usize]) -> Vec<[f64; 2]> {
        let mut problem = problem(4, &[[0, 1], [1, 2], [1, 3]]);
        let pins = [[0.0, 0.0], [2.8, 0.3], [6.0, 0.0], [3.1, -3.0]];
        problem.states.iter_mut().zip(pins).for_each(|(state, pin)| state.pin = Some(pin));
        let drawing = tidy(&problem, update::complete(&problem, Region::Anywhere), chosen);
        drawing.placement.centers().into_iter().map(to_pin).collect()
    }

    #[test]
    fn states_that_are_nearly_in_line_and_evenly_spaced_become_so() {
        assert_eq!(tidied(&[0, 1, 2, 3]), [[0.0, 0.0], [3.0, 0.0], [6.0, 0.0], [3.0, -3.0]]);
    }

    #[test]
    fn the_states_that_are_not_chosen_stay() {
        assert_eq!(tidied(&[3]), [[0.0, 0.0], [2.8, 0.3], [6.0, 0.0], [2.8, -3.0]]);
    }
}
