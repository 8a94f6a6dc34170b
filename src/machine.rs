//! An automaton as an input gives it: with its author's labels and positions, where it has any.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::error::Fallible;
use crate::limits::Limits;
use crate::model::inflation::Inflation;
use crate::model::{Automaton, Builder, Name, Outputs, Reading, State, StateId, Symbol, Transition, spell};

#[derive(Clone, Debug, PartialEq)]
pub struct Machine {
    pub automaton: Automaton,
    /// For each state that its file placed: in centimetres, y up.
    pub positions: Vec<Option<[f64; 2]>>,
    /// What a state shows in place of its name. Names are distinct, while these can be blank or repeat.
    pub state_labels: BTreeMap<StateId, String>,
    /// All edges as they were written, or none.
    pub edge_labels: Vec<EdgeLabel>,
    /// The last so many states lie between the letters of a word on one edge, and are not drawn.
    pub inner_states: usize,
    /// The names and symbols that are made of letters: each is one word, or a tuple of words.
    pub spellings: BTreeMap<String, Vec<Vec<String>>>,
    /// What its file put between an input and an output.
    pub separator: Option<char>,
    /// The substitution whose digits its symbols stand for.
    pub digit_form: Option<Arc<DigitForm>>,
    pub l_system: Option<Arc<LSystem>>,
    /// The tiles that its states stand for.
    pub inflation: Option<Arc<Inflation>>,
    /// What its file calls it.
    pub title: Option<String>,
    /// Whether it was given as a tree, so that its digits only number each node's children.
    pub is_tree: bool,
    /// The name of the numeration whose definition it was given by.
    pub numeration: Option<String>,
}

/// What an L-system has beside its rules.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LSystem {
    /// The start word, which begins with the automaton's initial state.
    pub axiom: Vec<StateId>,
    /// A turn, in degrees.
    pub angle: Option<f64>,
    /// The letters that were given no rule, and so stay as they are.
    pub constants: Vec<StateId>,
    /// Whether its letters mean what they do to Fractint's turtle.
    pub is_fractint: bool,
}

#[derive(Debug, PartialEq)]
pub struct DigitForm {
    pub automaton: Automaton,
    /// For each state and digit.
    pub symbols: Vec<Vec<Symbol>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct EdgeLabel {
    pub from: StateId,
    pub to: StateId,
    /// In the author's order.
    pub inputs: Vec<EdgeInput>,
    /// As typed, where that says all inputs at once, as `[0-9]` does.
    pub text: Option<String>,
    /// Whether it also leads from `to` to `from`.
    pub is_undirected: bool,
}

impl EdgeLabel {
    pub fn of_transition(from: StateId, transition: &Transition) -> Self {
        let inputs = vec![EdgeInput::of_transition(transition)];
        Self { from, to: transition.to, inputs, text: None, is_undirected: false }
    }
}

/// A symbol on an edge, or a word of several; on an edge without a label, none.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct EdgeInput {
    pub letters: Vec<Symbol>,
    /// What a transducer writes on it.
    pub output: Option<Arc<[Symbol]>>,
}

impl EdgeInput {
    pub fn of_symbol(symbol: &Symbol) -> Self {
        Self::of_word(vec![symbol.clone()])
    }

    pub fn of_word(letters: Vec<Symbol>) -> Self {
        Self { letters, output: None }
    }

    pub fn of_transition(transition: &Transition) -> Self {
        Self { letters: transition.input.iter().cloned().collect(), output: transition.output.clone() }
    }

    pub fn spelled(&self) -> String {
        spell(&self.letters.iter().map(Symbol::text).collect::<Vec<_>>())
    }
}

impl From<Automaton> for Machine {
    fn from(automaton: Automaton) -> Self {
        Self {
            automaton,
            positions: Vec::new(),
            state_labels: BTreeMap::new(),
            edge_labels: Vec::new(),
            inner_states: 0,
            spellings: BTreeMap::new(),
            separator: None,
            digit_form: None,
            l_system: None,
            inflation: None,
            title: None,
            is_tree: false,
            numeration: None,
        }
    }
}

impl Machine {
    /// For a panel that is about no automaton, or about several.
    pub fn nothing() -> Self {
        Builder::<String>::new("nothing", &Limits::default())
            .finish(Vec::new(), Outputs::Names, Reading::default())
            .into()
    }

    pub fn is_nothing(&self) -> bool {
        self.automaton.states.is_empty()
    }

    pub fn drawn_states(&self) -> usize {
        self.automaton.len() - self.inner_states
    }

    /// The start word that its spec gives, unless `initial` has replaced that.
    pub fn start_word(&self) -> Option<&[StateId]> {
        let axiom = self.l_system.as_ref().map(|own| &own.axiom[..]);
        axiom.filter(|axiom| axiom.get(..1) == Some(&self.automaton.initial))
    }

    /// Its edges as they were written; or, where they were not, one for each transition.
    pub fn edges(&self) -> Vec<EdgeLabel> {
        if !self.edge_labels.is_empty() {
            return self.edge_labels.clone();
        }
        let edges = self.automaton.transitions();
        edges.map(|(from, it)| EdgeLabel::of_transition(from, it)).collect()
    }

    pub fn has_edge(&self, from: StateId, to: StateId) -> bool {
        self.automaton.targets(from).any(|own| own == to)
            || self.edge_labels.iter().any(|it| (it.from, it.to) == (from, to))
    }

    /// The ends in the order in which their edge is drawn: one that is undirected can be named from either.
    pub fn as_drawn(&self, from: StateId, to: StateId) -> (StateId, StateId) {
        let written =
            |ends: (StateId, StateId)| self.edge_labels.iter().filter(move |edge| (edge.from, edge.to) == ends);
        let is_turned = written((from, to)).next().is_none() && written((to, from)).any(|edge| edge.is_undirected);
        if is_turned { (to, from) } else { (from, to) }
    }

    /// Its states are the same, so they keep their places and labels.
    pub fn mirror(&self) -> Self {
        let mut mirror = Self {
            automaton: self.automaton.mirror(),
            digit_form: None,
            l_system: None,
            inflation: None,
            title: None,
            is_tree: false,
            numeration: None,
            ..self.clone()
        };
        for edge in &mut mirror.edge_labels {
            (edge.from, edge.to) = (edge.to, edge.from);
            for input in &mut edge.inputs {
                input.letters.reverse();
                input.output = input.output.as_ref().map(|word| word.iter().rev().cloned().collect());
            }
            edge.text.take_if(|_| edge.inputs.iter().any(|input| input.letters.len() > 1));
        }
        mirror
    }

    pub fn with_names(self, naming: StateNames) -> Self {
        let state_labels =
            (0..self.automaton.len()).filter(|_| naming == StateNames::Blank).map(|state| (state, String::new()));
        match naming.applied_to(&self.automaton) {
            Some(automaton) => Self { automaton, state_labels: state_labels.collect(), ..self },
            None => self,
        }
    }
}

/// What an author can ask for under `names`.
#[derive(Clone, Copy, PartialEq)]
pub enum StateNames {
    Structure,
    Letters,
    Numbers,
    Indexed,
    Blank,
}

impl StateNames {
    pub const NAMES: [(&str, Self); 5] = [
        ("structure", Self::Structure),
        ("letters", Self::Letters),
        ("numbers", Self::Numbers),
        ("q", Self::Indexed),
        ("blank", Self::Blank),
    ];

    /// `None` if it keeps the names that a construction gave.
    pub fn applied_to(self, automaton: &Automaton) -> Option<Automaton> {
        match self {
            Self::Structure => None,
            Self::Letters => Some(automaton.with_letter_names()),
            Self::Numbers => Some(automaton.renamed(|rank| rank.to_string())),
            Self::Indexed => Some(automaton.renamed(|rank| format!("q{rank}"))),
            Self::Blank => Some(automaton.with_plain_names()),
        }
    }
}

/// Makes a `Machine` from what a file says, state by state and then edge by edge.
pub struct MachineBuilder {
    builder: Builder<String>,
    positions: Vec<Option<[f64; 2]>>,
    state_labels: BTreeMap<StateId, String>,
    edge_labels: Vec<EdgeLabel>,
    /// Words that leave a state with the same letter share the state after it, so they stay deterministic.
    inner: BTreeMap<(StateId, Symbol), StateId>,
}

/// A state as a file has it.
pub struct WrittenState<'a> {
    pub name: &'a str,
    /// Stands in if the name is taken.
    pub id: &'a str,
    /// What it shows, which need not be its name.
    pub label: String,
    pub output: Option<String>,
    pub is_final: bool,
    pub position: Option<[f64; 2]>,
}

impl MachineBuilder {
    pub fn new(limits: &Limits) -> Self {
        Self::with_states(Builder::new("the automaton", limits))
    }

    pub fn with_states(builder: Builder<String>) -> Self {
        Self {
            builder,
            positions: Vec::new(),
            state_labels: BTreeMap::new(),
            edge_labels: Vec::new(),
            inner: BTreeMap::new(),
        }
    }

    pub fn states(&mut self) -> &mut [State] {
        &mut self.builder.states
    }

    fn fresh_state(&mut self, name: &str, output: Option<String>, is_final: bool) -> Fallible<StateId> {
        let mut name = name.to_owned();
        while self.builder.find(&name).is_some() {
            name.push('\'');
        }
        self.builder.state(name, |name| State { name: Name::plain(name), output, is_final })
    }

    pub fn state(&mut self, written: WrittenState) -> Fallible<StateId> {
        let is_taken = self.builder.find(&written.name.to_owned()).is_some();
        let state =
            self.fresh_state(if is_taken { written.id } else { written.name }, written.output, written.is_final)?;
        if written.label != self.builder.states[state].name.to_string() {
            self.state_labels.insert(state, written.label);
        }
        self.positions.push(written.position);
        Ok(state)
    }

    /// One label, with the words in it. Most have one letter.
    pub fn edge(&mut self, [from, to]: [StateId; 2], inputs: Vec<EdgeInput>, text: Option<String>) -> Fallible<()> {
        self.add(EdgeLabel { from, to, inputs, text, is_undirected: false })
    }

    pub fn add(&mut self, mut edge: EdgeLabel) -> Fallible<()> {
        let mut seen = BTreeSet::new();
        edge.inputs.retain(|input| seen.insert(input.clone()));
        let back = (edge.is_undirected && edge.from != edge.to).then_some([edge.to, edge.from]);
        for [from, to] in [[edge.from, edge.to]].into_iter().chain(back) {
            for EdgeInput { letters, output } in &edge.inputs {
                let mut state = from;
                for letter in &letters[..letters.len().saturating_sub(1)] {
                    state = self.after(state, letter, output.is_some())?;
                }
                self.builder.add(state, Transition { input: letters.last().cloned(), to, output: output.clone() })?;
            }
        }
        self.edge_labels.push(edge);
        Ok(())
    }

    fn after(&mut self, state: StateId, letter: &Symbol, is_transducer: bool) -> Fallible<StateId> {
        if let Some(&known) = self.inner.get(&(state, letter.clone())) {
            return Ok(known);
        }
        let inner = self.fresh_state(&format!("t{}", self.inner.len()), None, false)?;
        self.builder.add(
            state,
            Transition { input: Some(letter.clone()), to: inner, output: is_transducer.then(Arc::default) },
        )?;
        self.inner.insert((state, letter.clone()), inner);
        Ok(inner)
    }

    pub fn finish(self, initial: Vec<StateId>, outputs: Outputs, reading: Reading) -> Machine {
        let Self { builder, positions, mut state_labels, edge_labels, inner } = self;
        // Among states with outputs, one that its file shows without is not given an ε.
        for (id, state) in builder.states[..positions.len()].iter().enumerate() {
            if outputs == Outputs::Given && state.output.is_none() {
                state_labels.entry(id).or_insert_with(|| state.name.to_string());
            }
        }
        let automaton = builder.finish(initial, outputs, reading);
        Machine { positions, state_labels, edge_labels, inner_states: inner.len(), ..Machine::from(automaton) }
    }
}
