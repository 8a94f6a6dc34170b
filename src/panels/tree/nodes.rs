//! What the nodes of a tree show, and the styles of single nodes and subtrees.

use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::{Emphasis, Graph};
use crate::model::{ComputationTree, Language, Symbol};
use crate::panels::graphs::maker::{Occurrence, Shown};
use crate::panels::{Job, Subject};
use crate::settings::parts::{self, STATE, StateSettings};
use crate::settings::style::INK;
use crate::style::Look;
use crate::typeset::Label;
use crate::yaml::Type::{Flag, Text};
use crate::yaml::{Key, Word, Yaml, key};

pub const STYLED: &[Key] = &[
    key("node", Text, "The nodes that show this"),
    key("word", Text, "The node that these digits lead to"),
    key("subtree", Flag, "Also all nodes and edges below"),
    key("highlight", Flag, "Highlight them"),
];

#[derive(Clone, Copy, PartialEq)]
pub enum NodeText {
    Letter,
    Number,
    Word,
    Index,
    Dot,
}

impl NodeText {
    pub const NAMES: [(&str, Self); 5] = [
        ("letter", Self::Letter),
        ("number", Self::Number),
        ("word", Self::Word),
        ("index", Self::Index),
        ("dot", Self::Dot),
    ];

    /// For each node. `first` is the index of the root.
    pub fn shown(self, subject: &Subject, tree: &ComputationTree, first: usize) -> Fallible<Vec<Shown>> {
        let nodes = 0..tree.nodes.len();
        let label = |tex: String, plain: String| Shown::Other(Label { tex, plain });
        let number = |tex: String| label(tex.clone(), if tex == NO_NUMBER { "–".to_owned() } else { tex });
        match self {
            Self::Letter => Ok(vec![Shown::State; nodes.len()]),
            Self::Dot => Ok(vec![Shown::Dot; nodes.len()]),
            Self::Index => Ok(nodes.map(|node| number((node as u128 + first as u128).to_string())).collect()),
            Self::Number => Ok(numbers(subject, tree)?.into_iter().map(number).collect()),
            Self::Word => nodes.map(|node| word(subject, tree, node).map(Shown::Other)).collect(),
        }
    }
}

/// The digits that lead to a node.
pub fn word(subject: &Subject, tree: &ComputationTree, node: usize) -> Fallible<Label> {
    subject.check_entries(tree.nodes[node].level)?;
    if node == 0 { subject.labels().label(Symbol::EMPTY) } else { subject.labels().symbols_word(&tree.word(node)) }
}

const NO_NUMBER: &str = "\\text{\\textendash}";

/// The number that each node's word stands for: its place in σⁿ, its value in the numeration, or else its rank in the
/// language. A word that is not a number's has a dash.
pub fn numbers(subject: &Subject, tree: &ComputationTree) -> Fallible<Vec<String>> {
    let automaton = &subject.automaton;
    if subject.is_substitution() && automaton.is_all_final() {
        subject.remark(automaton.reading.direction_note());
        return Ok(tree.levels().flat_map(|nodes| 0..nodes.len()).map(|place| place.to_string()).collect());
    }
    let mut sequence = subject.sequence().ok();
    let mut own_words = Language::new(automaton, subject.limits())?;
    let number = |node: usize| {
        subject.check_entries(tree.nodes[node].level)?;
        let word = tree.word(node);
        let number = match &mut sequence {
            Some(sequence) => {
                let written = sequence.as_read(&word);
                sequence.numeration.number(&written)?
            }
            None => own_words.rank(&word)?.map(Into::into),
        };
        Ok(number.map_or(NO_NUMBER.to_owned(), |number| number.to_string()))
    };
    (0..tree.nodes.len()).map(number).collect()
}

/// The node after each step of a run, as far as it can be followed.
pub fn path(tree: &ComputationTree, symbols: &[Symbol]) -> Vec<Vec<usize>> {
    let descend = |node: &mut usize, symbol: &Symbol| {
        let wanted = Some((*node, symbol.clone()));
        *node = tree.nodes.iter().position(|child| child.parent == wanted)?;
        Some(vec![*node])
    };
    [vec![0]].into_iter().chain(symbols.iter().scan(0, descend)).collect()
}

/// An entry of `styles`.
pub struct NodeStyle {
    name: Word,
    is_word: bool,
    has_subtree: bool,
    is_highlighted: bool,
    settings: StateSettings,
}

impl NodeStyle {
    pub fn read(node: &Yaml, faults: &mut Faults) -> Option<Self> {
        let fields = node.fields(&[STYLED, STATE, INK], faults);
        if node.has("node") == node.has("word") {
            let hint = "write {node: 5, color: red}, or {word: 010, subtree: true, highlight: true}";
            faults.push(Diagnostic::new("this style needs either `node` or `word`", hint).at(&node.span));
            return None;
        }
        Some(Self {
            name: fields.read("word", faults, Yaml::letters).or_else(|| fields.read("node", faults, Yaml::word))?,
            is_word: node.has("word"),
            has_subtree: fields.flag("subtree", faults).unwrap_or(false),
            is_highlighted: fields.flag("highlight", faults).unwrap_or(false),
            settings: parts::state_among(fields, faults),
        })
    }

    /// For each node, whether the style names it.
    fn named(&self, subject: &Subject, tree: &ComputationTree, nodes: &[Occurrence]) -> Fallible<Vec<bool>> {
        let named: Vec<bool> = if self.is_word {
            let alphabet = subject.automaton.alphabet();
            let digits = self.name.split(&alphabet.iter().map(Symbol::text).collect::<Vec<_>>())?;
            let symbols: Vec<Symbol> = digits.into_iter().map(|digit| alphabet[digit].clone()).collect();
            let end = path(tree, &symbols).into_iter().nth(symbols.len()).unwrap_or_default();
            (0..nodes.len()).map(|node| end.contains(&node)).collect()
        } else {
            let shows_it = |node: &Occurrence| match &node.shown {
                Shown::Other(label) => label.plain == self.name.text,
                Shown::State | Shown::Dot => subject.names[node.state] == self.name.text,
            };
            nodes.iter().map(shows_it).collect()
        };
        let message = || format!("this tree has no node `{}`", self.name.text);
        let hint = "`node` is what a node shows, and `word` the digits that lead to it; or raise `depth`";
        named.contains(&true).then_some(named).ok_or_else(|| Diagnostic::new(message(), hint).at(&self.name.span))
    }

    /// Styles its nodes, and gives those whose edge from their parent is in its subtree.
    pub fn apply(&self, subject: &Subject, tree: &ComputationTree, nodes: &mut [Occurrence]) -> Fallible<Vec<usize>> {
        let (mut is_styled, mut below) = (self.named(subject, tree, nodes)?, Vec::new());
        // A text belongs to the root of a subtree alone.
        let inherited = StateSettings { label: None, note: None, ..self.settings.clone() };
        for (index, node) in nodes.iter_mut().enumerate() {
            let is_named = is_styled[index];
            if self.has_subtree && tree.nodes[index].parent.as_ref().is_some_and(|(parent, _)| is_styled[*parent]) {
                is_styled[index] = true;
                below.push(index);
            }
            if is_styled[index] {
                let own = if is_named { self.settings.clone() } else { inherited.clone() };
                node.settings = Some(own.or(node.settings.take().unwrap_or_default()));
                node.is_highlighted |= self.is_highlighted;
            }
        }
        Ok(below)
    }

    /// Styles the edge into a node. It appears at this step.
    pub fn apply_to_edge(&self, job: &Job, graph: &mut Graph, node: usize, step: usize) {
        let (edge, own) = (&mut graph.edges[node - 1], job.subject.colors().scaled(self.settings.look));
        edge.look = Look { fill: None, dashed: own.dashed || edge.look.dashed, ..own.or(edge.look) };
        if self.is_highlighted {
            edge.timeline = job.clock.appearing_as(step, Emphasis::Highlight);
        }
    }
}
