//! Makes an automaton. Every construction and reader adds its states here, so the limits hold for all.

use std::collections::BTreeMap;

use super::{Automaton, Name, Outputs, Reading, State, StateId, Symbol, Transition};
use crate::error::Fallible;
use crate::limits::{Limit, Limits};

/// `Key` is whatever tells two states apart: a name, a tuple, a set.
pub struct Builder<Key> {
    pub states: Vec<State>,
    ids: BTreeMap<Key, StateId>,
    keys: Vec<Key>,
    transitions: Vec<Vec<Transition>>,
    transition_count: usize,
    limits: Limits,
    subject: &'static str,
}

impl<Key: Ord + Clone> Builder<Key> {
    pub fn new(subject: &'static str, limits: &Limits) -> Self {
        let (states, keys, transitions) = (Vec::new(), Vec::new(), Vec::new());
        Self { states, ids: BTreeMap::new(), keys, transitions, transition_count: 0, limits: *limits, subject }
    }

    pub fn find(&self, key: &Key) -> Option<StateId> {
        self.ids.get(key).copied()
    }

    pub fn key(&self, state: StateId) -> Option<Key> {
        self.keys.get(state).cloned()
    }

    /// The state with this key, made by `describe` if it is new.
    pub fn state(&mut self, key: Key, describe: impl FnOnce(&Key) -> State) -> Fallible<StateId> {
        if let Some(known) = self.find(&key) {
            return Ok(known);
        }
        self.limits.check(Limit::States, self.states.len() + 1, self.subject)?;
        self.states.push(describe(&key));
        self.transitions.push(Vec::new());
        self.keys.push(key.clone());
        self.ids.insert(key, self.states.len() - 1);
        Ok(self.states.len() - 1)
    }

    pub fn transition(&mut self, from: StateId, symbol: Symbol, to: StateId) -> Fallible<()> {
        self.add(from, Transition { input: Some(symbol), to, output: None })
    }

    pub fn add(&mut self, from: StateId, transition: Transition) -> Fallible<()> {
        self.transition_count += 1;
        self.limits.check(Limit::Transitions, self.transition_count, self.subject)?;
        self.transitions[from].push(transition);
        Ok(())
    }

    pub fn finish(mut self, mut initial: Vec<StateId>, outputs: Outputs, reading: Reading) -> Automaton {
        for list in &mut self.transitions {
            list.sort();
            // Edges without a label can only be told apart by their number.
            list.dedup_by(|one, other| one == other && one.input.is_some());
        }
        initial.sort_unstable();
        initial.dedup();
        let Self { states, transitions, .. } = self;
        Automaton { states, initial, outputs, reading, writes_words: false, transitions }
    }
}

impl Builder<String> {
    /// The state with this name; a new one is final and has no output.
    pub fn named(&mut self, name: &str) -> Fallible<StateId> {
        self.state(name.to_owned(), |_| State { name: Name::plain(name), output: None, is_final: true })
    }
}
