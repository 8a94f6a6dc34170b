//! Automata and computation trees as labelled graphs.

use std::collections::BTreeMap;

use super::settings::Settings;
use super::subject::{Clock, Subject};
use super::trace::Run;
use super::{Edge, Graph, Node, Piece, Tree};
use crate::error::{Diagnostic, Fallible};
use crate::hints::StateHints;
use crate::model::{self, StateId, Substitution, Symbol};
use crate::spec::View;
use crate::style::{BASE_FONT_SIZE, Shape, StartMark};
use crate::typeset::{Label, Text};

/// A list of symbols that is wider than this goes on several lines.
const WIDEST_LABEL: f64 = 58.0;
/// The most letters of a level's word that are written beside it.
const LONGEST_LEVEL: usize = 40;
const NOTE_SCALE: f64 = 0.75;

pub struct Drawing<'a> {
    pub subject: &'a Subject<'a>,
    pub view: &'a View,
    pub settings: &'a Settings,
    pub clock: &'a Clock,
}

impl Drawing<'_> {
    pub fn automaton(&self, run: Option<&Run>) -> Fallible<Graph> {
        let automaton = &self.subject.automaton;
        // Without a run to follow, the steps add the states in the order in which a construction finds them.
        let mut step = vec![0; automaton.len()];
        if run.is_none() {
            automaton.breadth_first().into_iter().enumerate().for_each(|(rank, state)| step[state] = rank);
        }
        let with_outputs = self.view.options.outputs.unwrap_or(true);
        let node = |state: StateId| self.node(state, automaton.initial.contains(&state), with_outputs, step[state]);
        let mut merged: BTreeMap<(StateId, StateId), Vec<&Symbol>> = BTreeMap::new();
        automaton.transitions().for_each(|(from, symbol, to)| merged.entry((from, to)).or_default().push(symbol));
        let edge = |(&(from, to), symbols): (&(StateId, StateId), &Vec<&Symbol>)| {
            self.edge((from, to), (from, to), symbols, step[from].max(step[to]))
        };
        let mut graph = self.graph((0..automaton.len()).map(node), merged.iter().map(edge))?;
        if let Some(run) = run {
            run.mark(&mut graph, &run.states, self.clock);
        }
        Ok(graph)
    }

    pub fn tree(&self, run: Option<&Run>) -> Fallible<Tree> {
        let options = &self.view.options;
        let depth = options.extent.or(run.map(|run| run.symbols.len())).unwrap_or(3);
        if let Some(run) = run.filter(|run| run.symbols.len() > depth) {
            let message = format!("the traced word has {} symbols, but the tree has depth {depth}", run.symbols.len());
            return Err(Diagnostic::new(message, "raise `depth`, or leave it out"));
        }
        let tree = model::Tree::new(&self.subject.automaton, depth, self.subject.limits())?;
        let step = |level: usize| if run.is_some() { 0 } else { level };
        let nodes = tree
            .nodes
            .iter()
            .map(|it| self.node(it.state, it.level == 0, options.outputs == Some(true), step(it.level)));
        let edges = tree.nodes.iter().enumerate().filter_map(|(child, node)| {
            let (parent, symbol) = node.parent.as_ref()?;
            Some(self.edge((*parent, child), (tree.nodes[*parent].state, node.state), &[symbol], step(node.level)))
        });
        let mut graph = self.graph(nodes, edges)?;
        if let Some(run) = run {
            let child = |path: &mut Vec<usize>, symbol: &Symbol| {
                let wanted = Some((path[0], symbol.clone()));
                *path = vec![tree.nodes.iter().position(|node| node.parent == wanted)?];
                Some(path.clone())
            };
            let path: Vec<Vec<usize>> = [vec![0]].into_iter().chain(run.symbols.iter().scan(vec![0], child)).collect();
            run.mark(&mut graph, &path, self.clock);
        }

        let (mut notes, mut levels) = (Vec::new(), Vec::new());
        let is_substitution = Substitution::of(&self.subject.automaton).is_ok();
        for (level, nodes) in tree.levels().enumerate() {
            let piece = |text: Text| Piece::new(text, self.clock.appearing(step(level), false));
            for number in 0..nodes.len() {
                let mut lines = Vec::new();
                if options.numbered {
                    lines.push(piece(self.subject.formula(number.to_string())?.scaled(NOTE_SCALE)));
                }
                if options.words {
                    self.subject.check_entries(level)?;
                    let word = self.subject.symbols_word(&tree.word(notes.len()))?.tex;
                    let word = if word.is_empty() { "\\varepsilon".to_owned() } else { format!("\\mathtt{{{word}}}") };
                    lines.push(piece(self.subject.formula(word)?.scaled(NOTE_SCALE)));
                }
                notes.push(lines);
            }
            if is_substitution && options.levels != Some(false) {
                let word = self.subject.states_word(nodes.iter().take(LONGEST_LEVEL).map(|node| node.state))?.tex;
                let more = if nodes.len() > LONGEST_LEVEL { "\\cdots" } else { "" };
                levels.push(piece(self.subject.formula(format!("{} = {word}{more}", self.subject.power(level)?))?));
            }
        }
        let places = tree.nodes.iter().map(|node| node.level).zip(tree.leaf_ranges()).collect();
        Ok(Tree { graph, places, notes, levels })
    }

    fn graph(
        &self,
        nodes: impl Iterator<Item = Fallible<Node>>,
        edges: impl Iterator<Item = Fallible<Edge>>,
    ) -> Fallible<Graph> {
        let Subject { style, max_width, .. } = *self.subject;
        let mut nodes: Vec<Node> = nodes.collect::<Fallible<_>>()?;
        let has_rings = style.rings.unwrap_or_else(|| self.subject.automaton.states.iter().any(|it| !it.is_final));
        nodes.iter_mut().for_each(|node| node.is_ringed = has_rings && node.is_final);
        Ok(Graph {
            nodes,
            edges: edges.collect::<Fallible<_>>()?,
            style: style.clone(),
            max_width,
            hints: self.view.options.hints,
            start_mark: (style.start_mark == StartMark::Double)
                .then(|| self.subject.formula("\\Uparrow"))
                .transpose()?,
            guide: None,
        })
    }

    fn relative_size(&self, font_size: Option<f64>) -> f64 {
        font_size.map_or(1.0, |size| size / BASE_FONT_SIZE / self.subject.style.scale)
    }

    fn node(&self, state: StateId, is_initial: bool, with_output: bool, step: usize) -> Fallible<Node> {
        let (subject, own) = (self.subject, self.settings.states.get(&state));
        let model::State { name, output, is_final } = &subject.automaton.states[state];
        let text = match own.and_then(|it| it.label.as_ref()) {
            Some(word) => {
                subject.tools.macros.name(&word.text).and_then(|it| subject.set(it)).map_err(|it| it.at(&word.span))?
            }
            None if with_output && subject.has_outputs() => {
                subject.set(Label::join(&[subject.state_label(state)?, subject.letter(state, true)?], "/", "/"))?
            }
            None => subject.set(subject.state_label(state)?)?,
        };
        Ok(Node {
            name: subject.names[state].clone(),
            output: output.clone(),
            is_initial,
            is_final: *is_final,
            is_ringed: false,
            text: text.scaled(self.relative_size(own.and_then(|it| it.font_size))),
            shape: own.and_then(|it| it.shape).or(subject.style.shape).or((!name.is_plain()).then_some(Shape::Box)),
            size: own.and_then(|it| it.size).map(|size| size / subject.style.scale),
            hints: StateHints {
                pin: self.settings.pins.get(&state).copied(),
                start_side: own.and_then(|it| it.start_side),
            },
            look: subject.look(state, own, subject.style.colored),
            timeline: self.clock.appearing(step, self.settings.highlighted_states.contains(&state)),
        })
    }

    /// An edge between two nodes, which stand for two states.
    fn edge(
        &self,
        nodes: (usize, usize),
        states: (StateId, StateId),
        symbols: &[&Symbol],
        step: usize,
    ) -> Fallible<Edge> {
        let own = self.settings.edges.get(&states).copied().unwrap_or_default();
        Ok(Edge {
            from: nodes.0,
            to: nodes.1,
            symbols: symbols.iter().map(|symbol| symbol.text().to_owned()).collect(),
            text: self.symbol_list(symbols)?.scaled(self.relative_size(own.font_size)),
            hints: own.hints,
            look: self.subject.scaled(own.look),
            timeline: self.clock.appearing(step, self.settings.highlighted_edges.contains(&states)),
        })
    }

    fn symbol_list(&self, symbols: &[&Symbol]) -> Fallible<Text> {
        self.subject.check_entries(symbols.len())?;
        let labels = symbols.iter().map(|it| self.subject.label(it.text())).collect::<Fallible<Vec<_>>>()?;
        let comma = if symbols.iter().any(|symbol| symbol.text().contains(',')) { ",\\, " } else { ", " };
        let one_line = self.subject.set(Label::join(&labels, comma, ", "))?;
        if one_line.width() <= WIDEST_LABEL || labels.len() == 1 {
            return Ok(one_line);
        }
        // Very long lists become about twice as wide as high.
        let lines = (one_line.width() / WIDEST_LABEL).min((one_line.width() / 24.0).sqrt()).ceil() as usize;
        let lines: Vec<Label> =
            labels.chunks(labels.len().div_ceil(lines)).map(|it| Label::join(it, comma, "")).collect();
        // The braces keep a `[` at the start of a line from being read as the argument of `\\`.
        let tex = format!("\\begin{{matrix}}{}\\end{{matrix}}", Label::join(&lines, ",\\\\{}", "").tex);
        self.subject.set(Label { tex, plain: one_line.label.plain })
    }
}
