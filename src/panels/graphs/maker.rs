//! The nodes and edges of automata and computation trees.

use super::lettering::{EdgeSymbols, letterings};
use crate::error::{Diagnostic, Fallible};
use crate::figure::{Edge, Exit, Graph, Node};
use crate::hints::{GraphHints, LabelSide, StateHints};
use crate::machine::EdgeLabel;
use crate::model::{self, Outputs, StateId};
use crate::panels::Subject;
use crate::panels::clock::Clock;
use crate::panels::subject::details::Details;
use crate::style::{BASE_FONT_SIZE, Look, NotationOptions, Shape, StartMark};
use crate::typeset::Label;

/// A state that shows one of these stands for states that are left out, and has no border.
const DOTS: [&str; 6] = ["⋯", "…", "...", "⋮", "⋱", "···"];
/// In points. Its edges come as near as its text allows.
const BORDERLESS_SIZE: f64 = 12.0;

/// What becomes a node.
pub struct Occurrence {
    pub state: StateId,
    pub is_initial: bool,
    pub step: usize,
}

/// What becomes an edge between two nodes, which stand for two states.
pub struct Connection {
    pub nodes: [usize; 2],
    pub states: (StateId, StateId),
    pub labels: Vec<EdgeLabel>,
    /// Its place among the parallel edges between its states.
    pub place: usize,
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
    /// Whether final states have an arrow out.
    pub has_exits: bool,
}

impl GraphMaker<'_> {
    pub fn graph(&self, nodes: impl Iterator<Item = Occurrence>, connections: Vec<Connection>) -> Fallible<Graph> {
        self.labelled(nodes, connections).map_err(|fault| match &self.subject.machine.digit_form {
            Some(form) if crate::typeset::is_too_long(&fault) => {
                let longest = form.symbols.iter().map(Vec::len).max().unwrap_or(0);
                let message =
                    format!("an image has {longest} letters, and all its prefixes are too long for one label");
                Diagnostic::new(message, "draw the automaton with its digits, or take a lower power")
            }
            Some(_) | None => fault,
        })
    }

    fn labelled(&self, nodes: impl Iterator<Item = Occurrence>, connections: Vec<Connection>) -> Fallible<Graph> {
        let Subject { style, room, .. } = *self.subject;

        let mut nodes: Vec<Node> = nodes.map(|node| self.node(node)).collect::<Fallible<_>>()?;
        let has_rings = style.rings.unwrap_or_else(|| {
            // An acceptor without a ring would seem to accept nothing.
            let automaton = &self.subject.automaton;
            automaton.outputs == Outputs::Acceptance && !automaton.is_transducer()
                || automaton.states[..self.subject.machine.drawn_states()].iter().any(|it| !it.is_final)
                || nodes.iter().any(|it| !it.is_final)
        });
        nodes.iter_mut().for_each(|node| node.is_ringed = has_rings && node.is_final && !self.has_exits);
        let notation = self.notation.or(style.notation);
        let separator = notation.separator.or(self.subject.machine.separator).unwrap_or('|');
        let edges = connections.iter().map(|connection| self.edge(connection)).collect();
        let symbols: Vec<EdgeSymbols> =
            connections.iter().map(|connection| self.symbols(connection)).collect::<Fallible<_>>()?;
        Ok(Graph {
            nodes,
            edges,
            letterings: letterings(
                self.subject,
                &symbols,
                NotationOptions { separator: Some(separator), ..notation },
                self.may_compact,
            )?,
            style: style.clone(),
            room,
            hints: self.hints,
            groups: self.details.groups.clone(),
            reading: self.subject.automaton.reading.clone(),
            outputs: self.subject.automaton.outputs,
            start_mark: (style.start_mark == StartMark::Double)
                .then(|| self.subject.tools.typesetter.formula("\\Uparrow"))
                .transpose()?,
            guide: None,
            changes: Vec::new(),
            separator,
            writes_words: self.subject.automaton.writes_words,
            is_subject: true,
        })
    }

    fn relative_size(&self, font_size: Option<f64>) -> f64 {
        font_size.map_or(1.0, |size| size / BASE_FONT_SIZE / self.subject.style.scale / self.subject.style.text_scale)
    }

    fn node(&self, Occurrence { state, is_initial, step }: Occurrence) -> Fallible<Node> {
        let (subject, own) = (self.subject, self.details.states.get(&state));
        let model::State { name, output, is_final } = &subject.automaton.states[state];
        let (from_spec, from_file) = (own.and_then(|it| it.label.as_ref()), subject.labels().own_label(state));
        let has_exit = self.has_exits && *is_final;
        let shows_missing = from_file.is_none() && !self.has_exits && !subject.automaton.is_transducer();
        let shows_output = self.shows_outputs && subject.has_outputs() && (output.is_some() || shows_missing);
        let shown_output = shows_output.then(|| subject.labels().letter(state, true)).transpose()?;
        let text = match from_spec {
            Some(word) => subject.labels().typed(word)?,
            None => {
                let mut parts = vec![from_file.map_or_else(
                    || subject.labels().state_label(state),
                    |text| subject.labels().label_in_lines(text),
                )?];
                parts.extend(shown_output.clone().filter(|_| !(has_exit && output.is_some())));
                parts.retain(|part| !part.tex.is_empty());
                subject.labels().set(Label::join(&parts, "/", "/"))?
            }
        };
        let has_border = own.and_then(|it| it.has_border).unwrap_or(!DOTS.contains(&text.label.plain.trim()));
        let look = subject.colors().look(state, own, subject.style.colored && has_border);
        let exit_text = shown_output.filter(|_| has_exit).map(|label| subject.labels().set(label)).transpose()?;
        Ok(Node {
            name: subject.names[state].clone(),
            output: output.clone(),
            is_initial,
            is_final: *is_final,
            is_ringed: false,
            exit: has_exit.then(|| Exit { side: own.and_then(|it| it.exit_side), text: exit_text }),
            text: text.scaled(self.relative_size(own.and_then(|it| it.font_size))),
            has_own_label: from_spec.is_some() || from_file.is_some(),
            shape: own.and_then(|it| it.shape).or(subject.style.shape).or((!name.is_plain()).then_some(Shape::Box)),
            size: own
                .and_then(|it| it.size)
                .map(|size| size / subject.style.scale)
                .or((!has_border).then_some(BORDERLESS_SIZE)),
            hints: StateHints {
                pin: self.details.pins.get(&state).copied(),
                start_side: own.and_then(|it| it.start_side),
                saved_sides: own.map_or([false; 2], |own| own.saved_sides),
            },
            look: if has_border { look } else { Look { line_width: Some(0.0), ..look } },
            timeline: self.clock.appearing_as(step, self.details.emphasis_of_state(state)),
        })
    }

    fn edge(&self, connection: &Connection) -> Edge {
        let mut own = self.details.edge(connection.states, connection.place);
        // Nothing needs a gap in its line.
        let is_bare = || {
            connection
                .labels
                .iter()
                .all(|label| label.text.is_none() && label.inputs.iter().all(|it| it.letters.is_empty()))
        };
        if own.text.as_ref().map_or_else(is_bare, |text| text.text.is_empty()) {
            (own.hints.label_side, own.hints.saved.label) = (Some(LabelSide::Left), false);
        }
        Edge {
            from: connection.nodes[0],
            to: connection.nodes[1],
            inputs: connection.labels.iter().flat_map(|label| label.inputs.clone()).collect(),
            hints: own.hints,
            is_sloped: connection.nodes[0] != connection.nodes[1]
                && own.is_sloped.unwrap_or(self.subject.style.labels_sloped),
            look: self.subject.colors().scaled(own.look),
            timeline: self.clock.appearing_as(connection.step, self.details.emphasis_of_edge(connection.states)),
        }
    }

    fn symbols<'s>(&self, connection: &'s Connection) -> Fallible<EdgeSymbols<'s>> {
        let own = self.details.edge(connection.states, connection.place);
        let scale =
            if own.font_size.is_some() { self.relative_size(own.font_size) } else { self.subject.style.label_scale };
        Ok(EdgeSymbols {
            labels: &connection.labels,
            text: own.text.map(|word| self.subject.labels().typed(&word)).transpose()?,
            scale,
        })
    }
}
