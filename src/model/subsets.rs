//! The subset construction, and reverse reading, which runs it from each final state at once.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::{Automaton, Builder, Name, Outputs, State, StateId, Symbol, Transition};
use crate::error::Fallible;
use crate::limits::{Limit, Limits};

/// A state in one of the sets of a tuple.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SetMember {
    set: usize,
    state: StateId,
}

/// A tuple of sets, as its sorted members.
type Sets = Rc<[SetMember]>;

impl Automaton {
    /// A deterministic automaton that reads words from the other end and gives the same outputs.
    pub fn reverse(&self, limits: &Limits) -> Fallible<Self> {
        self.deterministic_start("a reversal")?;
        let mirror = self.mirror();
        if self.outputs == Outputs::Acceptance {
            return mirror.subsets(std::slice::from_ref(&mirror.initial), None, "the reversal", limits);
        }
        let plain = self.with_plain_names();
        let outputs: Vec<String> = mirror.initial.iter().map(|&state| plain.value(state)).collect();
        let starts: Vec<Vec<StateId>> = mirror.initial.iter().map(|&state| vec![state]).collect();
        Ok(Self { writes_words: self.writes_words, ..mirror.subsets(&starts, Some(&outputs), "the reversal", limits)? })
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
        self.check_labelled(subject)?;
        self.check_no_edge_outputs(subject)?;
        let has_empty_moves = self.transitions().any(|(_, transition)| transition.reads_empty_word());
        let close = |mut members: Vec<SetMember>| -> Sets {
            if has_empty_moves {
                let sets: BTreeSet<usize> = members.iter().map(|member| member.set).collect();
                for set in sets {
                    let inside = members.iter().filter(|member| member.set == set).map(|member| member.state);
                    let closure = self.reach(inside, Transition::reads_empty_word);
                    members.extend(closure.into_iter().map(|state| SetMember { set, state }));
                }
            }
            members.sort_unstable();
            members.dedup();
            members.into()
        };
        let describe = |sets: &Sets| {
            let accepting = sets.iter().find(|member| self.states[member.state].is_final);
            let members = sets.iter().map(|member| (member.set, self.states[member.state].name.clone()));
            State {
                name: Name::Sets(starts.len().max(1), members.collect()).bounded(),
                output: accepting.zip(outputs).map(|(member, outputs)| outputs[member.set].clone()),
                is_final: accepting.is_some(),
            }
        };

        let mut result = Builder::new(subject, limits);
        let start = starts
            .iter()
            .enumerate()
            .flat_map(|(set, states)| states.iter().map(move |&state| SetMember { set, state }));
        let mut from = result.state(close(start.collect()), describe)?;
        // Few but huge sets would pass no limit on states, and still fill the memory.
        let mut all_members = 0;
        while let Some(sets) = result.key(from) {
            let mut moves: BTreeMap<&Symbol, Vec<SetMember>> = BTreeMap::new();
            for member in sets.iter() {
                for (symbol, state) in self.moves(member.state).filter(|(symbol, _)| !symbol.is_empty_word()) {
                    moves.entry(symbol).or_default().push(SetMember { state, ..*member });
                }
            }
            for (symbol, members) in moves {
                let target = close(members);
                all_members += target.len();
                limits.check(Limit::SetMembers, all_members, subject)?;
                let to = result.state(target, describe)?;
                result.transition(from, symbol.clone(), to)?;
            }
            from += 1;
        }
        let outputs = if outputs.is_some() { Outputs::Given } else { Outputs::Acceptance };
        Ok(result.finish(vec![0], outputs, self.reading.clone()))
    }
}
