//! The computation tree: all runs up to a length.

use std::sync::Arc;

use super::graphs::maker::{Connection, GraphMaker, Occurrence};
use super::graphs::trace::{Run, Trace};
use super::keys::{DEPTH, DIRECTION, EDGES, HIGHLIGHTED, STATES, TRACED};
use super::subject::details::{Details, DetailsSpec};
use super::{Job, Kind, Placing, StepRank, Subject, View};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::{Content, Graph, Panel, Piece, Tree};
use crate::hints::{DIRECTIONS, GraphHints, LEFT, RIGHT};
use crate::machine::{DigitForm, EdgeInput, EdgeLabel, Machine};
use crate::model::{Automaton, ComputationTree, Language, Symbol, TreeNode};
use crate::settings::style::{SEPARATOR, TUPLES, notation};
use crate::style::NotationOptions;
use crate::typeset::Text;
use crate::yaml::Type::Flag;
use crate::yaml::{Fields, MACHINE, key};

const USUAL_DEPTH: usize = 3;
/// The most letters of a level's word that are written beside it.
const LONGEST_LEVEL: usize = 40;
/// The type of a node's number and word, over that of the figure.
const NOTE_SCALE: f64 = 0.75;

pub const KIND: Kind = Kind {
    key: key("tree", MACHINE, "The computation tree"),
    options: &[
        DEPTH,
        key("levels", Flag, "Write each level's word beside it; true by default"),
        key("numbers", Flag, "Show each node's number"),
        key("words", Flag, "Show the word that leads to each node"),
        key("outputs", Flag, "Show outputs after a slash; false by default"),
        DIRECTION,
        TUPLES,
        SEPARATOR,
        STATES,
        EDGES,
        HIGHLIGHTED,
        TRACED,
    ],
    read: |fields, faults| Arc::new(TreeView::read(fields, faults)),
};

struct TreeView {
    depth: Option<usize>,
    shows_levels: bool,
    shows_numbers: bool,
    shows_words: bool,
    shows_outputs: bool,
    direction: Option<f64>,
    notation: NotationOptions,
    details: DetailsSpec,
    trace: Option<Trace>,
}

pub fn plain_tree(depth: usize) -> (&'static Kind, Arc<dyn View>) {
    (&KIND, Arc::new(TreeView { depth: Some(depth), ..TreeView::read(Fields::default(), &mut Faults::default()) }))
}

impl TreeView {
    fn read(fields: Fields, faults: &mut Faults) -> Self {
        Self {
            depth: fields.count("depth", faults),
            shows_levels: fields.flag("levels", faults).unwrap_or(true),
            shows_numbers: fields.flag("numbers", faults).unwrap_or(false),
            shows_words: fields.flag("words", faults).unwrap_or(false),
            shows_outputs: fields.flag("outputs", faults).unwrap_or(false),
            direction: fields.read("direction", faults, |node| node.choice("direction", &DIRECTIONS)),
            notation: notation(fields, faults),
            details: DetailsSpec::read(fields, faults),
            trace: Trace::read(fields, faults),
        }
    }

    /// A run is followed on the whole tree; without one, the steps add the levels.
    fn step(&self, level: usize) -> usize {
        if self.trace.is_some() { 0 } else { level }
    }

    fn graph(
        &self,
        &Job { subject, clock, .. }: &Job,
        details: &Details,
        tree: &ComputationTree,
        digits: Option<&DigitForm>,
    ) -> Fallible<Graph> {
        let nodes = tree.nodes.iter().map(|node| Occurrence {
            state: node.state,
            is_initial: node.level == 0,
            step: self.step(node.level),
        });
        let edges = tree.nodes.iter().enumerate().filter_map(|(child, node)| {
            let (parent, symbol) = node.parent.as_ref()?;
            let states @ (from, to) = (tree.nodes[*parent].state, node.state);
            let label = EdgeLabel {
                from,
                to,
                inputs: vec![EdgeInput::of_transition(subject.automaton.transition_on(from, symbol)?)],
                text: digits.and_then(|form| Some(form.symbols[from][symbol.digit()?].text().to_owned())),
            };
            Some(Connection {
                nodes: [*parent, child],
                states,
                labels: vec![label],
                place: 0,
                step: self.step(node.level),
            })
        });
        let maker = GraphMaker {
            subject,
            details,
            clock,
            hints: GraphHints { direction: self.direction, ..GraphHints::default() },
            notation: self.notation,
            may_compact: false,
            shows_outputs: self.shows_outputs,
            has_exits: false,
        };
        maker.graph(nodes, edges.collect())
    }

    /// The number and the word of a node, as far as they are shown.
    fn notes(
        &self,
        subject: &Subject,
        tree: &ComputationTree,
        node: usize,
        number: Option<&String>,
    ) -> Fallible<Vec<Text>> {
        let mut lines: Vec<String> = number.cloned().into_iter().collect();
        if self.shows_words {
            subject.check_entries(tree.nodes[node].level)?;
            let word = subject.labels().symbols_word(&tree.word(node))?.tex;
            lines.push(if word.is_empty() { "\\varepsilon".to_owned() } else { format!("\\mathtt{{{word}}}") });
        }
        lines.into_iter().map(|line| Ok(subject.labels().formula(line)?.scaled(NOTE_SCALE))).collect()
    }

    fn level_word(&self, subject: &Subject, level: usize, nodes: &[TreeNode]) -> Fallible<Text> {
        let name = subject.labels().power(level)?;
        // Above a level that stands upright there is room for its name only, and its nodes spell the word.
        if self.direction.is_some_and(|degrees| degrees == RIGHT || degrees == LEFT) {
            return subject.labels().formula(name);
        }
        let word = subject.labels().states_word(nodes.iter().take(LONGEST_LEVEL).map(|node| node.state))?.tex;
        subject.labels().formula(format!("{name} = {word}{}", if nodes.len() > LONGEST_LEVEL { "\\cdots" } else { "" }))
    }

    fn tree(&self, job: &Job, details: &Details, run: Option<&Run>, digits: Option<&DigitForm>) -> Fallible<Tree> {
        let subject = job.subject;
        let depth = self.depth.or(run.map(|run| run.symbols.len())).unwrap_or(USUAL_DEPTH);
        if let Some(run) = run.filter(|run| run.symbols.len() > depth) {
            let message = format!("the traced word has {} symbols, but the tree has depth {depth}", run.symbols.len());
            return Err(Diagnostic::new(message, "raise `depth`, or leave it out"));
        }
        let tree = ComputationTree::new(&subject.automaton, depth, subject.limits())?;
        let mut graph = self.graph(job, details, &tree, digits)?;
        if let Some(run) = run {
            run.mark(&mut graph, &path(&tree, &run.symbols), job.clock);
        }
        for (form, edge) in digits.into_iter().cycle().zip(&mut graph.edges) {
            let digit = edge.inputs[0].letters[0].digit().unwrap_or(0);
            edge.inputs = vec![EdgeInput::of_symbol(&form.symbols[tree.nodes[edge.from].state][digit])];
        }
        let (mut notes, mut levels) = (Vec::new(), Vec::new());
        let has_level_words = self.shows_levels && subject.is_substitution();
        let numbers = if self.shows_numbers { numbers(subject, &tree)? } else { Vec::new() };
        for (level, nodes) in tree.levels().enumerate() {
            let piece = |text: Text| Piece::new(text, job.clock.appearing(self.step(level)));
            for _ in nodes {
                notes.push(
                    self.notes(subject, &tree, notes.len(), numbers.get(notes.len()))?.into_iter().map(piece).collect(),
                );
            }
            if has_level_words {
                levels.push(piece(self.level_word(subject, level, nodes)?));
            }
        }
        let level_of = tree.nodes.iter().map(|node| node.level).collect();
        Ok(Tree { graph, level_of, leaves_of: tree.leaf_ranges(), notes, levels })
    }
}

/// The number that each node's word stands for: its place in σⁿ, its value in the numeration, or else its rank in the
/// language. A word that is no number's has a dash.
fn numbers(subject: &Subject, tree: &ComputationTree) -> Fallible<Vec<String>> {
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
        Ok(number.map_or("\\text{\\textendash}".to_owned(), |number| number.to_string()))
    };
    (0..tree.nodes.len()).map(number).collect()
}

/// The node after each step of a run, as far as it can be followed.
fn path(tree: &ComputationTree, symbols: &[Symbol]) -> Vec<Vec<usize>> {
    let descend = |node: &mut usize, symbol: &Symbol| {
        let wanted = Some((*node, symbol.clone()));
        *node = tree.nodes.iter().position(|child| child.parent == wanted)?;
        Some(vec![*node])
    };
    [vec![0]].into_iter().chain(symbols.iter().scan(0, descend)).collect()
}

impl View for TreeView {
    fn placing(&self, _: &Automaton) -> Placing {
        let rank = if self.trace.is_some() { StepRank::Run } else { StepRank::Construction };
        Placing { height: Placing::LARGEST_GRAPH, steps: Some(rank), ..Placing::LINE }
    }

    fn build(&self, job: &Job, faults: &mut Faults) -> Fallible<Vec<Panel>> {
        // The tree of a prefix automaton is its substitution's, with other labels.
        let Machine { digit_form, spellings, .. } = job.subject.machine;
        let by_digits =
            digit_form.as_ref().map(|form| Machine { spellings: spellings.clone(), ..form.automaton.clone().into() });
        let by_digits = by_digits.as_ref().map(|machine| job.subject.with_machine(machine)).transpose()?;
        let (asked, job) = (job.subject, &Job { subject: by_digits.as_ref().unwrap_or(job.subject), ..*job });

        let details = Details::new(job.subject, &self.details, faults);
        let no_loop = || Diagnostic::new("a tree has no loops, so this `loop` does nothing", "remove it");
        asked.remark(self.details.with_loops().map(|name| no_loop().at(&name.span)));
        // The node of a traced number is on the last level.
        let run = self.trace.as_ref().map(|trace| trace.run(job.subject, self.depth.unwrap_or(1))).transpose()?;
        let tree = self.tree(job, &details, run.as_ref(), digit_form.as_deref())?;
        let description = format!("A computation tree with {} nodes", tree.level_of.len());
        let main = Panel { kind: job.kind, content: Content::Tree(Box::new(tree)), description, inline: None };
        let status = run.map(|run| run.status(job.subject, job.clock)).transpose()?;
        Ok([main].into_iter().chain(status).collect())
    }
}
