//! The nodes and edges of automata and computation trees.

use super::clock::Clock;
use super::details::Details;
use super::lettering::{EdgeSymbols, letterings};
use super::subject::Subject;
use crate::error::Fallible;
use crate::figure::{Edge, Graph, Node};
use crate::hints::{GraphHints, StateHints};
use crate::machine::EdgeLabel;
use crate::model::{self, StateId};
use crate::style::{BASE_FONT_SIZE, NotationOptions, Shape, StartMark};
use crate::typeset::Label;

/// What becomes a node.
pub struct Occurrence {
    pub state: StateId,
    pub is_initial: bool,
    pub step: usize,
}

/// What becomes an edge between two nodes, which stand for two states.
pub struct Joint {
    pub nodes: [usize; 2],
    pub states: (StateId, StateId),
    pub labels: Vec<EdgeLabel>,
    pub step: usize,
}

pub struct GraphMaker<'a> {
    pub subject: &'a Subject<'a>,
    pub details: &'a Details,
    pub clock: &'a Clock,
    pub hints: GraphHints,
    pub notation: NotationOptions,
    /// Whether layout may choose a more compact notation than the plain one.
    pub may_compact: bool,
    pub shows_outputs: bool,
}

impl GraphMaker<'_> {
    pub fn graph(&self, nodes: impl Iterator<Item = Occurrence>, joints: Vec<Joint>) -> Fallible<Graph> {
        let Subject { style, room, .. } = *self.subject;
        self.subject.automaton.check_no_edge_outputs("this picture")?;
        let mut nodes: Vec<Node> = nodes.map(|node| self.node(node)).collect::<Fallible<_>>()?;
        let has_rings = style.rings.unwrap_or_else(|| {
            self.subject.automaton.states[..self.subject.machine.drawn_states()].iter().any(|it| !it.is_final)
                || nodes.iter().any(|it| !it.is_final)
        });
        nodes.iter_mut().for_each(|node| node.is_ringed = has_rings && node.is_final);
        let edges = joints.iter().map(|joint| self.edge(joint)).collect();
        let symbols: Vec<EdgeSymbols> = joints.iter().map(|joint| self.symbols(joint)).collect();
        Ok(Graph {
            nodes,
            edges,
            letterings: letterings(self.subject, &symbols, self.notation.or(style.notation), self.may_compact)?,
            style: style.clone(),
            room,
            hints: self.hints,
            reading: self.subject.automaton.reading.clone(),
            outputs: self.subject.automaton.outputs,
            start_mark: (style.start_mark == StartMark::Double)
                .then(|| self.subject.formula("\\Uparrow"))
                .transpose()?,
            guide: None,
        })
    }

    fn relative_size(&self, font_size: Option<f64>) -> f64 {
        font_size.map_or(1.0, |size| size / BASE_FONT_SIZE / self.subject.style.scale)
    }

    fn node(&self, Occurrence { state, is_initial, step }: Occurrence) -> Fallible<Node> {
        let (subject, own) = (self.subject, self.details.states.get(&state));
        let model::State { name, output, is_final } = &subject.automaton.states[state];
        let (from_spec, from_file) = (own.and_then(|it| it.label.as_ref()), subject.own_label(state));
        let text = match from_spec {
            Some(word) => {
                subject.tools.macros.name(&word.text).and_then(|it| subject.set(it)).map_err(|it| it.at(&word.span))?
            }
            None => {
                let mut parts =
                    vec![from_file.map_or_else(|| subject.state_label(state), |text| subject.label_in_lines(text))?];
                if self.shows_outputs && subject.has_outputs() && (output.is_some() || from_file.is_none()) {
                    parts.push(subject.letter(state, true)?);
                }
                subject.set(Label::join(&parts, "/", "/"))?
            }
        };
        Ok(Node {
            name: subject.names[state].clone(),
            output: output.clone(),
            is_initial,
            is_final: *is_final,
            is_ringed: false,
            text: text.scaled(self.relative_size(own.and_then(|it| it.font_size))),
            has_own_label: from_spec.is_some() || from_file.is_some(),
            shape: own.and_then(|it| it.shape).or(subject.style.shape).or((!name.is_plain()).then_some(Shape::Box)),
            size: own.and_then(|it| it.size).map(|size| size / subject.style.scale),
            hints: StateHints {
                pin: self.details.pins.get(&state).copied(),
                start_side: own.and_then(|it| it.start_side),
            },
            look: subject.look(state, own, subject.style.colored),
            timeline: self.clock.appearing_as(step, self.details.emphasis_of_state(state)),
        })
    }

    fn edge(&self, joint: &Joint) -> Edge {
        let own = self.details.edges.get(&joint.states).cloned().unwrap_or_default();
        Edge {
            from: joint.nodes[0],
            to: joint.nodes[1],
            inputs: joint.labels.iter().flat_map(|label| label.inputs.clone()).collect(),
            hints: own.hints,
            look: self.subject.scaled(own.look),
            timeline: self.clock.appearing_as(joint.step, self.details.emphasis_of_edge(joint.states)),
        }
    }

    fn symbols<'s>(&self, joint: &'s Joint) -> EdgeSymbols<'s> {
        let own = self.details.edges.get(&joint.states).and_then(|it| it.font_size);
        let scale = if own.is_some() { self.relative_size(own) } else { self.subject.style.label_scale };
        EdgeSymbols { labels: &joint.labels, scale }
    }
}
