//! Finite automata with outputs, deterministic or not.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Name, Reading, Symbol};
use crate::error::{Diagnostic, Fallible};

pub type StateId = usize;

/// Past this many states the alphabet is too short to name them.
const LETTERS: usize = 26;

#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub name: Name,
    pub output: Option<String>,
    pub is_final: bool,
}

/// An arrow that leaves a state. The order of the fields is the order of a state's transitions.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Transition {
    /// `None` on an edge without a label. The empty word is a symbol of its own.
    pub input: Option<Symbol>,
    pub to: StateId,
    /// The word that a transducer writes.
    pub output: Option<Arc<[Symbol]>>,
}

impl Transition {
    pub fn reads_empty_word(&self) -> bool {
        self.input.as_ref().is_some_and(Symbol::is_empty_word)
    }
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

#[derive(Clone, Debug, PartialEq)]
pub struct Automaton {
    pub states: Vec<State>,
    /// Sorted.
    pub initial: Vec<StateId>,
    pub outputs: Outputs,
    pub reading: Reading,
    /// Whether each output is a word, with spaces between its letters, and not one thing.
    pub writes_words: bool,
    /// For each state, sorted and without repeats: ranks and images depend on the order of the symbols.
    pub(super) transitions: Vec<Vec<Transition>>,
}

impl Automaton {
    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn transitions_from(&self, state: StateId) -> &[Transition] {
        &self.transitions[state]
    }

    /// Each transition with the state that it leaves.
    pub fn transitions(&self) -> impl Iterator<Item = (StateId, &Transition)> {
        let lists = self.transitions.iter().enumerate();
        lists.flat_map(|(from, list)| list.iter().map(move |transition| (from, transition)))
    }

    /// The symbols that a state reads, in order, each with the state that it leads to.
    pub fn moves(&self, state: StateId) -> impl DoubleEndedIterator<Item = (&Symbol, StateId)> {
        self.transitions[state].iter().filter_map(|transition| Some((transition.input.as_ref()?, transition.to)))
    }

    /// The state that each transition from this one leads to.
    pub fn targets(&self, state: StateId) -> impl Iterator<Item = StateId> {
        self.transitions[state].iter().map(|transition| transition.to)
    }

    pub fn alphabet(&self) -> Vec<Symbol> {
        let symbols: BTreeSet<&Symbol> = self.transitions.iter().flatten().flat_map(|it| &it.input).collect();
        symbols.into_iter().cloned().collect()
    }

    /// Its transitions, and as many more as its states, their names and its outputs take the memory of.
    pub fn bulk(&self) -> usize {
        /// A transition with its label takes about 250 bytes, and a part of a name or a letter an eighth of that.
        const BYTES: usize = 250;
        const PARTS: usize = 8;
        let parts = |state: &State| match &state.name {
            Name::Sets(_, members) => members.len(),
            Name::Tuple(parts) => parts.len(),
            Name::Plain(_) | Name::TooLong => 0,
        };
        let states = self
            .states
            .iter()
            .map(|state| 1 + parts(state) / PARTS + state.output.as_ref().map_or(0, String::len) / BYTES);
        states
            .chain(self.transitions().map(|(_, own)| 1 + own.output.as_ref().map_or(0, |word| word.len()) / PARTS))
            .sum()
    }

    pub fn is_all_final(&self) -> bool {
        self.states.iter().all(|state| state.is_final)
    }

    pub fn is_transducer(&self) -> bool {
        self.transitions.iter().flatten().any(|transition| transition.output.is_some())
    }

    /// Refuses a transducer, whose outputs `purpose` would lose.
    pub fn check_no_edge_outputs(&self, purpose: &str) -> Fallible<()> {
        if !self.is_transducer() {
            return Ok(());
        }
        let message = format!("{purpose} cannot keep the outputs on a transducer's edges");
        Err(Diagnostic::new(message, "use an automaton whose edges only read"))
    }

    /// Refuses a graph with an edge that says nothing of what it reads.
    pub fn check_labelled(&self, purpose: &str) -> Fallible<()> {
        self.check_finite()?;
        let Some((from, bare)) = self.transitions().find(|(_, transition)| transition.input.is_none()) else {
            return Ok(());
        };
        let [from, to] = [from, bare.to].map(|state| &self.states[state].name);
        let message = format!("{purpose} needs a symbol on every edge, but `{from} -> {to}` has none");
        Err(Diagnostic::new(message, "give it one, or ε for the empty word"))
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

    /// The same as the letters that it adds to a sequence.
    pub fn value_letters(&self, state: StateId) -> Vec<String> {
        let value = self.value(state);
        if !self.writes_words {
            return vec![value];
        }
        value.split_whitespace().filter(|letter| *letter != Symbol::EMPTY).map(str::to_owned).collect()
    }

    /// Gives states these words for outputs.
    pub fn set_output_words(&mut self, words: impl IntoIterator<Item = (StateId, Vec<String>)>) {
        self.outputs = Outputs::Given;
        for (state, word) in words {
            self.writes_words |= word.len() != 1;
            self.states[state].output = Some(if word.is_empty() { Symbol::EMPTY.to_owned() } else { word.join(" ") });
        }
    }

    pub fn step(&self, state: StateId, symbol: &Symbol) -> Option<StateId> {
        let list = &self.transitions[state];
        list.binary_search_by(|it| it.input.as_ref().cmp(&Some(symbol))).ok().map(|index| list[index].to)
    }

    /// The initial state of a deterministic automaton, or why `purpose` cannot use this one.
    pub fn deterministic_start(&self, purpose: &str) -> Fallible<StateId> {
        self.check_labelled(purpose)?;
        let choice = self.transitions.iter().zip(&self.states).find_map(|(list, state)| {
            if list.iter().any(Transition::reads_empty_word) {
                return Some(format!("state `{}` has a transition on the empty word", state.name));
            }
            let twice = list.windows(2).find(|pair| pair[0].input == pair[1].input)?;
            Some(format!("state `{}` has two transitions on `{}`", state.name, twice[0].input.as_ref()?.text()))
        });
        let reason = match (&self.initial[..], choice) {
            (&[start], None) => return Ok(start),
            (_, Some(reason)) => reason,
            (initial, None) => format!("this one has {} initial states", initial.len()),
        };
        Err(Diagnostic::new(
            format!("{purpose} needs a deterministic automaton, but {reason}"),
            "make it deterministic first, with {determinize: …} or --determinize",
        ))
    }

    /// The states that `starts` reach, breadth-first and by rising symbol, along the transitions that `follow` admits.
    pub fn reach(
        &self,
        starts: impl IntoIterator<Item = StateId>,
        follow: impl Fn(&Transition) -> bool,
    ) -> Vec<StateId> {
        let mut seen = BTreeSet::new();
        let mut order: Vec<StateId> = starts.into_iter().filter(|&state| seen.insert(state)).collect();
        let mut next = 0;
        while let Some(&state) = order.get(next) {
            let targets = self.transitions[state].iter().filter(|it| follow(it)).map(|it| it.to);
            order.extend(targets.filter(|&to| seen.insert(to)));
            next += 1;
        }
        order
    }

    pub fn reachable(&self) -> Vec<StateId> {
        self.reach(self.initial.iter().copied(), |_| true)
    }

    /// The states from which a final state can be reached.
    pub fn useful(&self) -> BTreeSet<StateId> {
        self.mirror().reachable().into_iter().collect()
    }

    /// Whether it reads every word that `numerals` accepts, and accepts it. Both are deterministic.
    pub fn accepts_all(&self, numerals: &Self) -> bool {
        let mut waiting: Vec<(StateId, StateId)> =
            numerals.initial.iter().copied().zip(self.initial.iter().copied()).collect();
        let (mut seen, useful) = (BTreeSet::from_iter(waiting.clone()), numerals.useful());
        while let Some((theirs, own)) = waiting.pop() {
            if numerals.states[theirs].is_final && !self.states[own].is_final {
                return false;
            }
            for (symbol, to) in numerals.moves(theirs).filter(|(_, to)| useful.contains(to)) {
                let Some(next) = self.step(own, symbol) else { return false };
                waiting.extend(seen.insert((to, next)).then_some((to, next)));
            }
        }
        true
    }

    /// The reachable states, breadth-first, and then the others.
    pub fn breadth_first(&self) -> Vec<StateId> {
        self.reach(self.reachable().into_iter().chain(0..self.len()), |_| false)
    }

    /// The states that it can be in at the start and after each symbol, up to the first that it cannot read.
    pub fn run(&self, word: &[Symbol]) -> Vec<Vec<StateId>> {
        let mut sets = vec![self.reach(self.initial.iter().copied(), Transition::reads_empty_word)];
        for (read, symbol) in word.iter().enumerate() {
            let moves = sets[read].iter().flat_map(|&state| self.moves(state));
            let next =
                self.reach(moves.filter(|(own, _)| *own == symbol).map(|(_, to)| to), Transition::reads_empty_word);
            if next.is_empty() {
                break;
            }
            sets.push(next);
        }
        sets
    }

    /// Names the states breadth-first: `a`, `b`, … or, past 26 of them, `q0`, `q1`, ….
    pub fn with_letter_names(&self) -> Self {
        self.renamed(
            |rank| if self.len() <= LETTERS { char::from(b'a' + rank as u8).to_string() } else { format!("q{rank}") },
        )
    }

    /// Names each state by its rank, breadth-first.
    pub fn renamed(&self, name: impl Fn(usize) -> String) -> Self {
        let mut renamed = self.clone();
        for (rank, state) in self.breadth_first().into_iter().enumerate() {
            renamed.states[state].name = Name::plain(&name(rank));
        }
        renamed
    }

    /// With letters for the tuples and sets of a construction, and otherwise unchanged.
    pub fn with_plain_names(&self) -> Self {
        if self.states.iter().all(|state| state.name.is_plain()) { self.clone() } else { self.with_letter_names() }
    }

    /// The same language, without outputs.
    pub fn as_acceptor(&self) -> Self {
        let mut acceptor = Self { outputs: Outputs::Acceptance, writes_words: false, ..self.clone() };
        acceptor.states.iter_mut().for_each(|state| state.output = None);
        for list in &mut acceptor.transitions {
            list.iter_mut().for_each(|transition| transition.output = None);
            list.dedup();
        }
        acceptor
    }

    /// Every arrow turned, with the word that it writes, and the initial and final states swapped.
    pub fn mirror(&self) -> Self {
        let mut transitions = vec![Vec::new(); self.len()];
        for (from, Transition { input, to, output }) in self.transitions() {
            let output = output.as_ref().map(|word| word.iter().rev().cloned().collect());
            transitions[*to].push(Transition { input: input.clone(), to: from, output });
        }
        transitions.iter_mut().for_each(|list| list.sort());
        let state = |(id, state): (StateId, &State)| State {
            name: state.name.clone(),
            output: None,
            is_final: self.initial.binary_search(&id).is_ok(),
        };
        Self {
            states: self.states.iter().enumerate().map(state).collect(),
            initial: (0..self.len()).filter(|&state| self.states[state].is_final).collect(),
            outputs: Outputs::Acceptance,
            reading: self.reading.reversed(),
            writes_words: false,
            transitions,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use crate::model::samples;

    #[test]
    fn the_mirror_of_a_transducer_writes_each_word_backwards() {
        let mirror = samples::transducer(&[["p", "0", "ab", "q"]]).mirror();
        let written = Some(["b", "a"].map(Symbol::new).into());
        assert_eq!(mirror.transitions_from(1), [Transition { input: Some(Symbol::new("0")), to: 0, output: written }]);
        assert!(mirror.reading.is_from_right());
    }

    #[test]
    fn constructions_that_would_lose_the_outputs_of_edges_refuse() {
        let (transducer, limits) = (samples::transducer(&[["p", "0", "a", "p"]]), Limits::default());
        let product = Automaton::product(&[&transducer; 2], None, &limits);
        for result in [product, transducer.reverse(&limits), transducer.determinize(&limits)] {
            assert!(result.unwrap_err().message.contains("outputs on a transducer's edges"));
        }
        assert!(transducer.as_acceptor().reverse(&limits).is_ok());
    }
}
