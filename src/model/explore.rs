//! An acceptor from a rule for its moves.

use std::collections::BTreeMap;

use super::{Automaton, Builder, Name, Outputs, Reading, State, Symbol};
use crate::error::Fallible;
use crate::limits::{Limit, Limits};

/// A digit for each track, and the state that they lead to.
type Move<Key> = (Vec<i64>, Key);

/// The states are whatever `moves` leads to from `starts`. It need not be deterministic.
pub struct Exploration<'a, Key> {
    pub subject: &'static str,
    pub starts: Vec<Key>,
    pub moves: &'a dyn Fn(&Key) -> Vec<Move<Key>>,
    pub is_final: &'a dyn Fn(&Key) -> bool,
}

impl<Key: Ord + Clone> Exploration<'_, Key> {
    /// The minimal acceptor, whose states are numbered breadth-first. Those that lead to no final state are dropped
    /// before they count toward the limit on states, since they are often most.
    pub fn acceptor(self, reading: Reading, limits: &Limits) -> Fallible<Automaton> {
        let mut ids: BTreeMap<Key, usize> = self.starts.iter().cloned().zip(0..).collect();
        let (start_count, mut keys) = (self.starts.len(), self.starts);
        let (mut sources, mut symbols) = (vec![Vec::new(); start_count], BTreeMap::new());
        let (mut from, mut work) = (0, 0);
        while let Some(key) = keys.get(from) {
            for (digits, target) in (self.moves)(key) {
                let to = *ids.entry(target).or_insert_with_key(|target| {
                    keys.push(target.clone());
                    sources.push(Vec::new());
                    keys.len() - 1
                });
                let symbol = symbols.entry(digits).or_insert_with_key(|digits| Symbol::from_digits(digits));
                sources[to].push((from, symbol.clone()));
                work += 1;
            }
            limits.check(Limit::Transitions, work, self.subject)?;
            from += 1;
        }
        let mut builder = Builder::new(self.subject, limits);
        let state = |builder: &mut Builder<usize>, id: usize| {
            builder.state(id, |_| State { name: Name::TooLong, output: None, is_final: (self.is_final)(&keys[id]) })
        };
        let finals = (0..keys.len()).filter(|&id| (self.is_final)(&keys[id]));
        finals.into_iter().try_for_each(|id| state(&mut builder, id).map(drop))?;
        let mut to = 0;
        while let Some(id) = builder.key(to) {
            for (source, symbol) in &sources[id] {
                let from = state(&mut builder, *source)?;
                builder.transition(from, symbol.clone(), to)?;
            }
            to += 1;
        }
        let initial = (0..start_count).map(|id| state(&mut builder, id)).collect::<Fallible<_>>()?;
        builder.finish(initial, Outputs::Acceptance, reading).minimal_acceptor(limits)
    }
}

impl Automaton {
    /// Of its language, with its states numbered breadth-first.
    pub fn minimal_acceptor(&self, limits: &Limits) -> Fallible<Self> {
        Ok(self.determinize(limits)?.minimize(limits)?.renamed(|rank| rank.to_string()))
    }
}
