//! The computation tree: all runs up to a length.

mod nodes;

use std::sync::Arc;

pub use nodes::STYLED;

use super::graphs::maker::{Connection, GraphMaker, Occurrence};
use super::graphs::parts::{CIRCLES, DIGITS, LOOK, Parts, PartsSpec, START_MARK, TIPS};
use super::graphs::trace::{Run, Trace};
use super::keys::{DEPTH, DIRECTION, EDGES, HIGHLIGHTED, STATES, TRACED};
use super::subject::details::{Details, DetailsSpec};
use super::{Job, Kind, Placing, StepRank, Subject, View};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::{Content, Graph, Panel, Piece, Tree};
use crate::hints::{DIRECTIONS, GraphHints, LEFT, RIGHT};
use crate::machine::{DigitForm, EdgeInput, EdgeLabel, Machine};
use crate::model::{Automaton, ComputationTree, RationalBase, Symbol, TreeNode, algebra};
use crate::settings::style::{SEPARATOR, TUPLES, notation};
use crate::style::NotationOptions;
use crate::typeset::Text;
use crate::yaml::Type::{Choice, Count, Flag, List, Named};
use crate::yaml::{Fields, MACHINE, Yaml, key};
use nodes::{NodeStyle, NodeText, numbers, path};

const USUAL_DEPTH: usize = 3;
/// The tree of a rational base starts narrow, so it has more levels: as many as have this many nodes.
const USUAL_RATIONAL_NODES: usize = 20;
/// The most letters of a level's word that are written beside it.
const LONGEST_LEVEL: usize = 40;
/// The type of a node's number and word, over that of the figure.
const NOTE_SCALE: f64 = 0.75;

pub const KIND: Kind = Kind {
    key: key("tree", MACHINE, "The computation tree"),
    options: &[
        DEPTH,
        key("levels", Flag, "Write each level's word beside it; by default, unless the tree is bare"),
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
        key(
            "nodes",
            Choice(&["letter", "number", "word", "index", "dot"]),
            "What each node shows; `index` counts breadth-first",
        ),
        key("first", Count, "The index of the root; 1 by default"),
        key("straight", Flag, "Put each node over its first child"),
        key("styles", List(&Named("styled")), "Settings for single nodes and subtrees"),
        LOOK,
        CIRCLES,
        TIPS,
        DIGITS,
        START_MARK,
    ],
    read: |fields, faults| Arc::new(TreeView::read(fields, faults)),
};

struct TreeView {
    depth: Option<usize>,
    shows_levels: Option<bool>,
    node_text: NodeText,
    first_index: usize,
    is_straight: bool,
    styles: Vec<NodeStyle>,
    parts: PartsSpec,
    shows_numbers: bool,
    shows_words: bool,
    shows_outputs: bool,
    direction: Option<f64>,
    notation: NotationOptions,
    details: DetailsSpec,
    trace: Option<Trace>,
}

pub fn plain_tree(depth: Option<usize>) -> (&'static Kind, Arc<dyn View>) {
    (&KIND, Arc::new(TreeView { depth, ..TreeView::read(Fields::default(), &mut Faults::default()) }))
}

impl TreeView {
    fn read(fields: Fields, faults: &mut Faults) -> Self {
        Self {
            depth: fields.count("depth", faults),
            shows_levels: fields.flag("levels", faults),
            node_text: fields.choice("nodes", "text of a node", &NodeText::NAMES, faults).unwrap_or(NodeText::Letter),
            first_index: fields.count("first", faults).unwrap_or(1),
            is_straight: fields.flag("straight", faults).unwrap_or(false),
            styles: fields
                .get("styles")
                .map_or(&[][..], Yaml::items)
                .iter()
                .filter_map(|node| NodeStyle::read(node, faults))
                .collect(),
            parts: PartsSpec::read(fields, faults),
            shows_numbers: fields.flag("numbers", faults).unwrap_or(false),
            shows_words: fields.flag("words", faults).unwrap_or(false),
            shows_outputs: fields.flag("outputs", faults).unwrap_or(false),
            direction: fields.read("direction", faults, |node| node.choice("direction", &DIRECTIONS)),
            notation: notation(fields, faults),
            details: DetailsSpec::read(fields, faults),
            trace: Trace::read(fields, faults),
        }
    }

    fn rational_depth(&self, base: RationalBase, subject: &Subject) -> Fallible<usize> {
        let usual = (1..).take_while(|&depth| base.count_within(depth) <= USUAL_RATIONAL_NODES).last().unwrap_or(1);
        let traced = self.trace.as_ref().map(|trace| trace.digits_in(base, subject)).transpose()?;
        // A root alone would stand for the whole base again.
        Ok(self.depth.unwrap_or(traced.map_or(usual, |digits| digits.len().max(usual))).max(1))
    }

    /// A run is followed on the whole tree; without one, the steps add the levels.
    fn step(&self, level: usize) -> usize {
        if self.trace.is_some() { 0 } else { level }
    }

    fn graph(
        &self,
        job: &Job,
        details: &Details,
        tree: &ComputationTree,
        digits: Option<&DigitForm>,
    ) -> Fallible<Graph> {
        let Job { subject, clock, .. } = *job;
        let occurrence = |(node, shown): (&TreeNode, _)| Occurrence {
            state: node.state,
            is_initial: node.level == 0,
            step: self.step(node.level),
            shown,
            ..Occurrence::default()
        };
        let shown = self.node_text.shown(subject, tree, self.first_index)?;
        let mut nodes: Vec<Occurrence> = tree.nodes.iter().zip(shown).map(occurrence).collect();
        let subtrees =
            self.styles.iter().map(|style| style.apply(subject, tree, &mut nodes)).collect::<Fallible<Vec<_>>>()?;
        let edges = tree.nodes.iter().enumerate().filter_map(|(child, node)| {
            let (parent, symbol) = node.parent.as_ref()?;
            let states @ (from, _) = (tree.nodes[*parent].state, node.state);
            let label = EdgeLabel {
                text: digits.and_then(|form| Some(form.symbols[from][symbol.digit()?].text().to_owned())),
                ..EdgeLabel::of_transition(from, subject.automaton.transition_on(from, symbol)?)
            };
            Some(Connection {
                nodes: [*parent, child],
                states,
                labels: vec![label],
                place: 0,
                step: self.step(node.level),
            })
        });
        // In a rational base each number has one node, and the root has a loop for the leading zeros.
        let is_rational = subject.machine.is_tree
            && subject.automaton.reading.system().is_some_and(|system| system.rational().is_some());
        let edges = edges.chain(is_rational.then(|| {
            let inputs = vec![EdgeInput::of_symbol(&Symbol::from_digit(0))];
            let labels = vec![EdgeLabel { from: 0, to: 0, inputs, text: None, is_undirected: false }];
            Connection { nodes: [0, 0], states: (0, 0), labels, place: 0, step: 0 }
        }));
        let maker = GraphMaker {
            subject,
            details,
            clock,
            hints: GraphHints { direction: self.direction, ..GraphHints::default() },
            notation: self.notation,
            may_compact: false,
            shows_outputs: self.shows_outputs,
            has_exits: false,
            parts: self.parts.or(Parts {
                digits: !subject.machine.is_tree || is_rational,
                start_mark: !subject.machine.is_tree,
                ..Parts::FULL
            }),
        };
        let mut graph = maker.graph(nodes.into_iter(), edges.collect())?;
        for (style, below) in self.styles.iter().zip(subtrees) {
            below
                .into_iter()
                .for_each(|node| style.apply_to_edge(job, &mut graph, node, self.step(tree.nodes[node].level)));
        }
        Ok(graph)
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
            let word = nodes::word(subject, tree, node)?.tex;
            lines.push(if node == 0 { "\\varepsilon".to_owned() } else { format!("\\mathtt{{{word}}}") });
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
        // No path of a finite tree is as long as it has states.
        let automaton = &subject.automaton;
        let is_finite = || {
            algebra::components(automaton).len() == automaton.len()
                && automaton.transitions().all(|(from, own)| from != own.to)
        };
        let whole = (subject.machine.is_tree && is_finite()).then_some(automaton.len());
        let depth = self.depth.or(whole).or(run.map(|run| run.symbols.len())).unwrap_or(USUAL_DEPTH);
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
        let has_level_words = self.shows_levels.unwrap_or(
            self.parts.is_bare != Some(true) && self.node_text == NodeText::Letter && !subject.machine.is_tree,
        ) && subject.is_substitution();
        let numbers = if self.shows_numbers { numbers(subject, &tree)? } else { Vec::new() };
        for (level, nodes) in tree.levels().enumerate() {
            let piece = |text: Text| Piece::new(text, job.clock.appearing(self.step(level)));
            for _ in nodes {
                let (node, own) = (notes.len(), graph.nodes[notes.len()].note.take());
                notes.push(
                    self.notes(subject, &tree, node, numbers.get(node))?.into_iter().chain(own).map(piece).collect(),
                );
            }
            if has_level_words {
                levels.push(piece(self.level_word(subject, level, nodes)?));
            }
        }
        let level_of = tree.nodes.iter().map(|node| node.level).collect();
        Ok(Tree { graph, level_of, leaves_of: tree.leaf_ranges(), notes, levels, is_straight: self.is_straight })
    }
}

impl View for TreeView {
    fn placing(&self, _: &Automaton) -> Placing {
        let rank = if self.trace.is_some() { StepRank::Run } else { StepRank::Construction };
        Placing { height: Placing::LARGEST_GRAPH, steps: Some(rank), allows_infinite: true, ..Placing::LINE }
    }

    fn build(&self, job: &Job, faults: &mut Faults) -> Fallible<Vec<Panel>> {
        // The tree of a prefix automaton is its substitution's, with other labels.
        let Machine { digit_form, spellings, .. } = job.subject.machine;
        let by_digits =
            digit_form.as_ref().map(|form| Machine { spellings: spellings.clone(), ..form.automaton.clone().into() });
        let base = job.subject.automaton.as_rational_base();
        let part =
            base.map(|base| base.tree(self.rational_depth(base, job.subject)?, job.subject.limits())).transpose()?;
        let by_digits = by_digits.or(part.map(|part| Machine { is_tree: true, ..part.into() }));
        let by_digits = by_digits.as_ref().map(|machine| job.subject.with_machine(machine)).transpose()?;
        let (asked, job) = (job.subject, &Job { subject: by_digits.as_ref().unwrap_or(job.subject), ..*job });

        let details = Details::new(job.subject, &self.details, faults);
        let no_loop = || Diagnostic::new("a tree has no loops, so this `loop` does nothing", "remove it");
        asked.remark(self.details.with_loops().map(|name| no_loop().at(&name.span)));
        // The node of a traced number is on the last level.
        let run = self
            .trace
            .as_ref()
            .map(|trace| trace.run(job.subject, if base.is_some() { 0 } else { self.depth.unwrap_or(1) }))
            .transpose()?;
        let tree = self.tree(job, &details, run.as_ref(), digit_form.as_deref())?;
        let description = format!("A computation tree with {} nodes", tree.level_of.len());
        let main = Panel { kind: job.kind, content: Content::Tree(Box::new(tree)), description, inline: None };
        let status = run.map(|run| run.status(job.subject, job.clock)).transpose()?;
        Ok([main].into_iter().chain(status).collect())
    }
}
