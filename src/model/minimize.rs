//! Minimisation by Hopcroft's partition refinement, for partial automata with outputs.

use std::collections::{BTreeMap, BTreeSet};

use super::{Automaton, Builder, Outputs, StateId, Transition};
use crate::error::Fallible;
use crate::limits::Limits;

impl Automaton {
    /// The smallest automaton with the same output for every word. Each state keeps the name of the first
    /// state, breadth-first, that it stands for. States that lead to no final state and show no output go. A transducer
    /// keeps each output on its edge.
    pub fn minimize(&self, limits: &Limits) -> Fallible<Self> {
        let start = self.deterministic_start("minimisation")?;
        let mirror = self.mirror();
        let telling = (0..self.len()).filter(|&it| self.states[it].is_final || self.states[it].output.is_some());
        let useful: BTreeSet<StateId> = mirror.reach(telling, |_| true).into_iter().collect();
        let block_of = self.equivalence(&mirror, &useful);

        let mut minimal = Builder::new("the automaton", limits);
        let mut representatives = vec![start];
        let mut from = minimal.state(block_of[start], |_| self.states[start].clone())?;
        while let Some(&state) = representatives.get(from) {
            for transition in self.transitions_from(state).iter().filter(|it| useful.contains(&it.to)) {
                let target = transition.to;
                let to = minimal.state(block_of[target], |_| self.states[target].clone())?;
                if to == representatives.len() {
                    representatives.push(target);
                }
                minimal.add(from, Transition { to, ..transition.clone() })?;
            }
            from += 1;
        }
        Ok(Self { writes_words: self.writes_words, ..minimal.finish(vec![0], self.outputs, self.reading.clone()) })
    }

    /// For each useful state, the number of its class.
    fn equivalence(&self, mirror: &Self, useful: &BTreeSet<StateId>) -> Vec<usize> {
        let mut by_output: BTreeMap<_, BTreeSet<StateId>> = BTreeMap::new();
        for &id in useful {
            let state = &self.states[id];
            let own_name = (self.outputs == Outputs::Names).then_some(id);
            by_output.entry((state.is_final, &state.output, own_name)).or_default().insert(id);
        }
        let mut blocks: Vec<BTreeSet<StateId>> = by_output.into_values().collect();
        let mut block_of = vec![usize::MAX; self.len()];
        for (number, block) in blocks.iter().enumerate() {
            block.iter().for_each(|&state| block_of[state] = number);
        }
        // With missing transitions no first block follows from the others, so all of them start as splitters.
        let mut splitters: Vec<usize> = (0..blocks.len()).collect();
        while let Some(splitter) = splitters.pop() {
            let mut sources: BTreeMap<_, Vec<StateId>> = BTreeMap::new();
            for turned in blocks[splitter].iter().flat_map(|&state| mirror.transitions_from(state)) {
                sources.entry((&turned.input, &turned.output)).or_default().push(turned.to);
            }
            for sources in sources.into_values() {
                let mut touched: BTreeMap<usize, BTreeSet<StateId>> = BTreeMap::new();
                sources.into_iter().for_each(|state| _ = touched.entry(block_of[state]).or_default().insert(state));
                for (block, mut part) in touched {
                    if part.len() == blocks[block].len() {
                        continue;
                    }
                    part.iter().for_each(|state| _ = blocks[block].remove(state));
                    if part.len() > blocks[block].len() {
                        std::mem::swap(&mut part, &mut blocks[block]);
                    }
                    part.iter().for_each(|&state| block_of[state] = blocks.len());
                    splitters.push(blocks.len());
                    blocks.push(part);
                }
            }
        }
        block_of
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Symbol, samples};

    /// The output for every word of up to `length` digits that is read from this state.
    fn behaviour(automaton: &Automaton, state: StateId, length: usize) -> Vec<Option<String>> {
        let (mut level, mut outputs) = (vec![Some(state)], Vec::new());
        for _ in 0..=length {
            outputs.extend(level.iter().map(|&state| automaton.states[state?].output.clone()));
            let step = |state: Option<StateId>, digit| automaton.step(state?, &Symbol::from_digit(digit));
            level = level.iter().flat_map(|&state| (0..3).map(move |digit| step(state, digit))).collect();
        }
        outputs
    }

    #[test]
    fn there_is_one_state_for_each_behaviour() {
        let mut merged = 0;
        for automaton in samples::deterministic(400, 6) {
            // Two states that differ do so on a word that is no longer than the number of states.
            let of = |state| behaviour(&automaton, state, automaton.len());
            let useful: Vec<_> =
                automaton.reachable().into_iter().map(of).filter(|it| it.iter().any(Option::is_some)).collect();
            let classes = useful.iter().collect::<BTreeSet<_>>().len();
            let minimal = automaton.minimize(&Limits::default()).unwrap();
            assert_eq!((minimal.len(), behaviour(&minimal, 0, automaton.len())), (classes.max(1), of(0)));
            merged += usize::from(classes < useful.len());
        }
        assert!(merged >= 10, "{merged}");
    }

    #[test]
    fn states_that_write_different_words_stay_apart() {
        let size = |last| {
            samples::transducer(&[["p", "0", "ab", "q"], ["q", "0", last, "p"]])
                .minimize(&Limits::default())
                .unwrap()
                .len()
        };
        assert_eq!([size("ab"), size("ba")], [1, 2]);
    }
}
