//! Minimisation by Hopcroft's partition refinement, for partial automata with outputs.

use std::collections::{BTreeMap, BTreeSet};

use super::{Automaton, Builder, Outputs, StateId, Symbol};
use crate::error::Fallible;
use crate::limits::Limits;

impl Automaton {
    /// The smallest automaton with the same output for every word. Each state keeps the name of the first
    /// state, breadth-first, that it stands for. States that lead to no final state and show no output go.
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
            for (symbol, target) in self.transitions_from(state).iter().filter(|it| useful.contains(&it.1)) {
                let to = minimal.state(block_of[*target], |_| self.states[*target].clone())?;
                if to == representatives.len() {
                    representatives.push(*target);
                }
                minimal.transition(from, symbol.clone(), to)?;
            }
            from += 1;
        }
        let mut minimal = minimal.finish(vec![0], self.outputs);
        minimal.reads_from_right = self.reads_from_right;
        minimal.track_digits = self.track_digits.clone();
        minimal.walnut_tracks = self.walnut_tracks.clone();
        Ok(minimal)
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
            let mut sources: BTreeMap<&Symbol, Vec<StateId>> = BTreeMap::new();
            for (symbol, source) in blocks[splitter].iter().flat_map(|&state| mirror.transitions_from(state)) {
                sources.entry(symbol).or_default().push(*source);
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
