//! Automata and computation trees as labelled graphs.

use std::collections::BTreeMap;

use kurbo::Size;

use super::lettering::{EdgeSymbols, letterings};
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

/// The most letters of a level's word that are written beside it.
const LONGEST_LEVEL: usize = 40;
const NOTE_SCALE: f64 = 0.75;

/// What becomes an edge between two nodes, which stand for two states.
struct Joint<'a> {
    nodes: [usize; 2],
    states: (StateId, StateId),
    symbols: Vec<&'a Symbol>,
    step: usize,
}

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
        automaton.transitions().for_each(|(from, it)| merged.entry((from, it.to)).or_default().extend(&it.input));
        let joint = |(states @ (from, to), symbols)| Joint {
            nodes: [from, to],
            states,
            symbols,
            step: step[from].max(step[to]),
        };
        // A figure whose states are all pinned must not change, and its pins were chosen for its notation.
        let may_compact = self.settings.pins.len() < automaton.len();
        let joints = merged.into_iter().map(joint).collect();
        let mut graph = self.graph((0..automaton.len()).map(node), joints, may_compact)?;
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
        let tree = model::ComputationTree::new(&self.subject.automaton, depth, self.subject.limits())?;
        let step = |level: usize| if run.is_some() { 0 } else { level };
        let nodes = tree
            .nodes
            .iter()
            .map(|it| self.node(it.state, it.level == 0, options.outputs == Some(true), step(it.level)));
        let edges = tree.nodes.iter().enumerate().filter_map(|(child, node)| {
            let (parent, symbol) = node.parent.as_ref()?;
            let states = (tree.nodes[*parent].state, node.state);
            Some(Joint { nodes: [*parent, child], states, symbols: vec![symbol], step: step(node.level) })
        });
        let mut graph = self.graph(nodes, edges.collect(), false)?;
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
                // Above a level that stands upright there is room for its name only, and its nodes spell the word.
                let is_sideways = options.hints.direction.is_some_and(|degrees| degrees % 180.0 == 0.0);
                let name = self.subject.power(level)?;
                levels.push(piece(self.subject.formula(if is_sideways {
                    name
                } else {
                    format!("{name} = {word}{more}")
                })?));
            }
        }
        let places = tree.nodes.iter().map(|node| node.level).zip(tree.leaf_ranges()).collect();
        Ok(Tree { graph, places, notes, levels })
    }

    fn graph(
        &self,
        nodes: impl Iterator<Item = Fallible<Node>>,
        joints: Vec<Joint>,
        may_compact: bool,
    ) -> Fallible<Graph> {
        let Subject { style, max_width, max_height, .. } = *self.subject;
        let mut nodes: Vec<Node> = nodes.collect::<Fallible<_>>()?;
        let has_rings = style.rings.unwrap_or_else(|| self.subject.automaton.states.iter().any(|it| !it.is_final));
        nodes.iter_mut().for_each(|node| node.is_ringed = has_rings && node.is_final);
        let edges = joints.iter().map(|joint| self.edge(joint)).collect();
        let symbols: Vec<EdgeSymbols> = joints.into_iter().map(|joint| self.symbols(joint)).collect();
        Ok(Graph {
            nodes,
            edges,
            letterings: letterings(self.subject, &symbols, self.view.options.notation.or(style.notation), may_compact)?,
            style: style.clone(),
            room: Size::new(max_width, max_height),
            hints: self.view.options.hints,
            reading: self.subject.automaton.reading.clone(),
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

    fn edge(&self, joint: &Joint) -> Edge {
        let own = self.settings.edges.get(&joint.states).cloned().unwrap_or_default();
        Edge {
            from: joint.nodes[0],
            to: joint.nodes[1],
            symbols: joint.symbols.iter().map(|symbol| symbol.text().to_owned()).collect(),
            hints: own.hints,
            look: self.subject.scaled(own.look),
            timeline: self.clock.appearing(joint.step, self.settings.highlighted_edges.contains(&joint.states)),
        }
    }

    fn symbols<'s>(&self, joint: Joint<'s>) -> EdgeSymbols<'s> {
        let own = self.settings.edges.get(&joint.states).and_then(|it| it.font_size);
        let scale = if own.is_some() { self.relative_size(own) } else { self.subject.style.label_scale };
        EdgeSymbols { symbols: joint.symbols, scale }
    }
}
