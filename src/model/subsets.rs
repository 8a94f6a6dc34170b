//! The subset construction, and reverse reading, which runs it from each final state at once.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::{Automaton, Builder, Name, Outputs, State, StateId, Symbol};
use crate::error::Fallible;
use crate::limits::{Limit, Limits};

/// A tuple of sets, as sorted pairs of a set's number and a member.
type Sets = Rc<[(usize, StateId)]>;

impl Automaton {
    /// A deterministic automaton that reads words from the other end and gives the same outputs.
    pub fn reverse(&self, limits: &Limits) -> Fallible<Self> {
        self.deterministic_start("a reversal")?;
        let mirror = self.mirror();
        let mut reversal = if self.outputs == Outputs::Acceptance {
            mirror.subsets(std::slice::from_ref(&mirror.initial), None, "the reversal", limits)?
        } else {
            let plain = self.with_plain_names();
            let outputs: Vec<String> = mirror.initial.iter().map(|&state| plain.value(state)).collect();
            let starts: Vec<Vec<StateId>> = mirror.initial.iter().map(|&state| vec![state]).collect();
            mirror.subsets(&starts, Some(&outputs), "the reversal", limits)?
        };
        reversal.walnut_tracks = self.walnut_tracks.as_deref().map(swap_digit_order);
        Ok(reversal)
    }

    /// A deterministic acceptor of the same language.
    pub fn determinize(&self, limits: &Limits) -> Fallible<Self> {
        self.subsets(std::slice::from_ref(&self.initial), None, "the subset construction", limits)
    }

    /// Runs one subset construction for each of `starts`, side by side. The set that holds a final state
    /// picks the output. The tuple of empty sets is left out.
    fn subsets(
        &self,
        starts: &[Vec<StateId>],
        outputs: Option<&[String]>,
        subject: &'static str,
        limits: &Limits,
    ) -> Fallible<Self> {
        let has_empty_moves = self.transitions().any(|it| it.1.is_empty_word());
        let close = |mut members: Vec<(usize, StateId)>| -> Sets {
            if has_empty_moves {
                let sets: BTreeSet<usize> = members.iter().map(|it| it.0).collect();
                for set in sets {
                    let inside = members.iter().filter(|it| it.0 == set).map(|it| it.1);
                    let closure = self.reach(inside, Symbol::is_empty_word);
                    members.extend(closure.into_iter().map(|state| (set, state)));
                }
            }
            members.sort_unstable();
            members.dedup();
            members.into()
        };
        let describe = |sets: &Sets| {
            let accepting = sets.iter().find(|it| self.states[it.1].is_final).map(|it| it.0);
            let members = sets.iter().map(|&(set, state)| (set, self.states[state].name.clone()));
            State {
                name: Name::Sets(starts.len().max(1), members.collect()).bounded(),
                output: accepting.zip(outputs).map(|(set, outputs)| outputs[set].clone()),
                is_final: accepting.is_some(),
            }
        };

        let mut result = Builder::new(subject, limits);
        let start = starts.iter().enumerate().flat_map(|(set, states)| states.iter().map(move |&it| (set, it)));
        let mut from = result.state(close(start.collect()), describe)?;
        let mut work = 0;
        while let Some(sets) = result.key(from) {
            let mut moves: BTreeMap<&Symbol, Vec<(usize, StateId)>> = BTreeMap::new();
            for &(set, state) in sets.iter() {
                for (symbol, to) in self.transitions_from(state).iter().filter(|it| !it.0.is_empty_word()) {
                    moves.entry(symbol).or_default().push((set, *to));
                }
            }
            for (symbol, members) in moves {
                let target = close(members);
                work += target.len();
                limits.check(Limit::SetMembers, work, subject)?;
                let to = result.state(target, describe)?;
                result.transition(from, symbol.clone(), to)?;
            }
            from += 1;
        }
        let mut result = result.finish(vec![0], if outputs.is_some() { Outputs::Given } else { Outputs::Acceptance });
        result.reads_from_right = self.reads_from_right;
        result.track_digits = self.track_digits.clone();
        Ok(result)
    }
}

fn swap_digit_order(tracks: &str) -> String {
    tracks.split("msd_").map(|part| part.replace("lsd_", "msd_")).collect::<Vec<_>>().join("lsd_")
}
