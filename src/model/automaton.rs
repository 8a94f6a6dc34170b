//! Finite automata with outputs, deterministic or not.

use std::collections::{BTreeMap, BTreeSet};

use super::{Name, Symbol};
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};

pub type StateId = usize;

#[derive(Clone, Debug)]
pub struct State {
    pub name: Name,
    pub output: Option<String>,
    pub is_final: bool,
}

/// What an automaton says of a word that it accepts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outputs {
    /// The name of the state that the word reaches, as for a substitution without an output map.
    Names,
    /// That state's `output`.
    Given,
    /// Only that it accepts it.
    Acceptance,
}

#[derive(Clone, Debug)]
pub struct Automaton {
    pub states: Vec<State>,
    pub initial: Vec<StateId>,
    pub outputs: Outputs,
    /// Whether it reads the least significant digit first.
    pub reads_from_right: bool,
    /// The first line of the Walnut file that it came from.
    pub walnut_tracks: Option<String>,
    /// The digits that each track is declared to have, whether or not a transition reads them; empty if unknown.
    pub track_digits: Vec<BTreeSet<i64>>,
    /// For each state, sorted and without repeats: ranks and images depend on the order of the symbols.
    transitions: Vec<Vec<(Symbol, StateId)>>,
}

impl Automaton {
    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn transitions_from(&self, state: StateId) -> &[(Symbol, StateId)] {
        &self.transitions[state]
    }

    pub fn transitions(&self) -> impl Iterator<Item = (StateId, &Symbol, StateId)> {
        let lists = self.transitions.iter().enumerate();
        lists.flat_map(|(from, list)| list.iter().map(move |(symbol, to)| (from, symbol, *to)))
    }

    pub fn alphabet(&self) -> Vec<Symbol> {
        self.transitions().map(|it| it.1).collect::<BTreeSet<_>>().into_iter().cloned().collect()
    }

    pub fn names(&self) -> Vec<String> {
        self.states.iter().map(|state| state.name.to_string()).collect()
    }

    /// The output of a state; where there is no output map, its name.
    pub fn value(&self, state: StateId) -> String {
        match (self.outputs, &self.states[state]) {
            (Outputs::Given, state) => state.output.clone().unwrap_or_else(|| Symbol::EMPTY.to_owned()),
            (_, state) => state.name.to_string(),
        }
    }

    pub fn step(&self, state: StateId, symbol: &Symbol) -> Option<StateId> {
        let list = &self.transitions[state];
        list.binary_search_by(|(it, _)| it.cmp(symbol)).ok().map(|index| list[index].1)
    }

    /// The initial state of a deterministic automaton, or why `purpose` cannot use this one.
    pub fn deterministic_start(&self, purpose: &str) -> Fallible<StateId> {
        let choice = self.transitions.iter().zip(&self.states).find_map(|(list, state)| {
            if list.iter().any(|(symbol, _)| symbol.is_empty_word()) {
                return Some(format!("state `{}` has a transition on the empty word", state.name));
            }
            let twice = list.windows(2).find(|pair| pair[0].0 == pair[1].0)?;
            Some(format!("state `{}` has two transitions on `{}`", state.name, twice[0].0.text()))
        });
        let reason = match (&self.initial[..], choice) {
            (&[start], None) => return Ok(start),
            (_, Some(reason)) => reason,
            (initial, None) => format!("this one has {} initial states", initial.len()),
        };
        Err(Diagnostic::new(
            format!("{purpose} needs a deterministic automaton, but {reason}"),
            "wrap it in {determinize: …}, or use `reverse` in place of `mirror`",
        ))
    }

    /// The states that `starts` reach, breadth-first and by rising symbol, along the symbols that `follow` admits.
    pub fn reach(&self, starts: impl IntoIterator<Item = StateId>, follow: impl Fn(&Symbol) -> bool) -> Vec<StateId> {
        let mut seen = BTreeSet::new();
        let mut order: Vec<StateId> = starts.into_iter().filter(|&state| seen.insert(state)).collect();
        let mut next = 0;
        while let Some(&state) = order.get(next) {
            let targets = self.transitions[state].iter().filter(|it| follow(&it.0)).map(|it| it.1);
            order.extend(targets.filter(|&to| seen.insert(to)));
            next += 1;
        }
        order
    }

    pub fn reachable(&self) -> Vec<StateId> {
        self.reach(self.initial.iter().copied(), |_| true)
    }

    /// The reachable states, breadth-first, and then the others.
    pub fn breadth_first(&self) -> Vec<StateId> {
        self.reach(self.reachable().into_iter().chain(0..self.len()), |_| false)
    }

    /// The states that it can be in at the start and after each symbol, up to the first that it cannot read.
    pub fn run(&self, word: &[Symbol]) -> Vec<Vec<StateId>> {
        let mut sets = vec![self.reach(self.initial.iter().copied(), Symbol::is_empty_word)];
        for (read, symbol) in word.iter().enumerate() {
            let leaving = sets[read].iter().flat_map(|&state| &self.transitions[state]);
            let next = self.reach(leaving.filter(|it| it.0 == *symbol).map(|it| it.1), Symbol::is_empty_word);
            if next.is_empty() {
                break;
            }
            sets.push(next);
        }
        sets
    }

    /// Names the states breadth-first: `a`, `b`, … or, past 26 of them, `q0`, `q1`, ….
    pub fn with_letter_names(&self) -> Self {
        let mut renamed = self.clone();
        for (rank, state) in self.breadth_first().into_iter().enumerate() {
            let name = if self.len() <= 26 { char::from(b'a' + rank as u8).to_string() } else { format!("q{rank}") };
            renamed.states[state].name = Name::plain(&name);
        }
        renamed
    }

    /// With letters for the tuples and sets of a construction, and otherwise unchanged.
    pub fn with_plain_names(&self) -> Self {
        if self.states.iter().all(|state| state.name.is_plain()) { self.clone() } else { self.with_letter_names() }
    }

    /// The same language, without outputs.
    pub fn as_acceptor(&self) -> Self {
        let states = self.states.iter().map(|state| State { output: None, ..state.clone() }).collect();
        Self { states, outputs: Outputs::Acceptance, ..self.clone() }
    }

    /// Every arrow turned, and the initial and final states swapped.
    pub fn mirror(&self) -> Self {
        let mut mirror = Self { transitions: vec![Vec::new(); self.len()], ..self.as_acceptor() };
        mirror.reads_from_right = !self.reads_from_right;
        mirror.walnut_tracks = None;
        mirror.initial = (0..self.len()).filter(|&state| self.states[state].is_final).collect();
        mirror.states.iter_mut().for_each(|state| state.is_final = false);
        self.initial.iter().for_each(|&state| mirror.states[state].is_final = true);
        self.transitions().for_each(|(from, symbol, to)| mirror.transitions[to].push((symbol.clone(), from)));
        mirror.transitions.iter_mut().for_each(|list| list.sort());
        mirror
    }
}

/// Makes an automaton. Every construction and reader adds its states here, so the limits hold for all.
/// `Key` is whatever tells two states apart: a name, a tuple, a set.
pub struct Builder<Key> {
    pub states: Vec<State>,
    ids: BTreeMap<Key, StateId>,
    keys: Vec<Key>,
    transitions: Vec<Vec<(Symbol, StateId)>>,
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
        self.transition_count += 1;
        self.limits.check(Limit::Transitions, self.transition_count, self.subject)?;
        self.transitions[from].push((symbol, to));
        Ok(())
    }

    pub fn finish(mut self, mut initial: Vec<StateId>, outputs: Outputs) -> Automaton {
        for list in &mut self.transitions {
            list.sort();
            list.dedup();
        }
        initial.sort_unstable();
        initial.dedup();
        let Self { states, transitions, .. } = self;
        Automaton {
            states,
            initial,
            outputs,
            reads_from_right: false,
            walnut_tracks: None,
            track_digits: Vec::new(),
            transitions,
        }
    }
}

impl Builder<String> {
    /// The state with this name; a new one is final and has no output.
    pub fn named(&mut self, name: &str) -> Fallible<StateId> {
        self.state(name.to_owned(), |_| State { name: Name::plain(name), output: None, is_final: true })
    }
}
