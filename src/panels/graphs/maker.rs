//! The nodes and edges of automata and computation trees.

use super::lettering::{EdgeSymbols, letterings};
use super::parts::Parts;
use crate::error::{Diagnostic, Fallible};
use crate::figure::{Edge, Emphasis, Exit, Graph, Node};
use crate::hints::{GraphHints, LabelSide, StateHints};
use crate::machine::EdgeLabel;
use crate::model::{self, Outputs, StateId};
use crate::panels::Subject;
use crate::panels::clock::Clock;
use crate::panels::subject::details::Details;
use crate::settings::parts::StateSettings;
use crate::style::{BASE_FONT_SIZE, Look, NotationOptions, Shape, StartMark};
use crate::typeset::{Label, Text};

/// A state that shows one of these stands for states that are left out, and has no border.
const DOTS: [&str; 6] = ["⋯", "…", "...", "⋮", "⋱", "···"];
/// In points. Its edges come as near as its text allows.
const BORDERLESS_SIZE: f64 = 12.0;
/// A note's type, over that of the figure.
const NOTE_SCALE: f64 = 0.9;
/// Digits between bare nodes are set smaller, or they would be taken for nodes.
const BARE_DIGIT_SCALE: f64 = 0.75;
/// A dot is a node with no text, set this small so that it takes no room.
const DOT_SCALE: f64 = 0.2;

/// What becomes a node.
#[derive(Default)]
pub struct Occurrence {
    pub state: StateId,
    pub is_initial: bool,
    pub step: usize,
    pub shown: Shown,
    /// What is said of this node alone, of all that stand for its state.
    pub settings: Option<StateSettings>,
    pub is_highlighted: bool,
}

/// What a node shows.
#[derive(Clone, Default)]
pub enum Shown {
    #[default]
    State,
    /// That is then its name too.
    Other(Label),
    Dot,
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
    pub parts: Parts,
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
        let may_be_ringed = |node: &Node| self.parts.circles || node.look.line_width != Some(0.0);
        nodes
            .iter_mut()
            .for_each(|node| node.is_ringed = has_rings && node.is_final && !self.has_exits && may_be_ringed(node));
        if has_rings
            && !self.has_exits
            && nodes.iter().any(|node| node.is_final && !node.is_ringed)
            && nodes.iter().any(|node| !node.is_final)
        {
            let hint = "set `circles: true`, or highlight them";
            self.subject.remark([Diagnostic::note("without circles, nothing shows which states are final", hint)]);
        }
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
            has_start_marks: self.parts.start_mark,
            frames: Vec::new(),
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

    fn node(
        &self,
        Occurrence { state, is_initial, step, shown, settings, is_highlighted }: Occurrence,
    ) -> Fallible<Node> {
        let of_state = self.details.states.get(&state);
        let merged = settings.map(|settings| settings.or(of_state.cloned().unwrap_or_default()));
        let (subject, own) = (self.subject, merged.as_ref().or(of_state));
        let model::State { name, output, is_final } = &subject.automaton.states[state];
        let (from_spec, from_file) = (own.and_then(|it| it.label.as_ref()), subject.labels().own_label(state));
        let has_exit = self.has_exits && *is_final;
        let shows_missing = from_file.is_none() && !self.has_exits && !subject.automaton.is_transducer();
        let shows_output = self.shows_outputs && subject.has_outputs() && (output.is_some() || shows_missing);
        let shown_output = shows_output.then(|| subject.labels().letter(state, true)).transpose()?;
        let is_dot = from_spec.is_none() && matches!(shown, Shown::Dot);
        let text = match (from_spec, &shown) {
            (Some(word), _) => subject.labels().typed(word)?,
            (None, Shown::Other(label)) => subject.labels().set(label.clone())?,
            (None, Shown::Dot) => subject.labels().set(Label::default())?.scaled(DOT_SCALE),
            (None, Shown::State) => {
                let mut parts = vec![from_file.map_or_else(
                    || subject.labels().state_label(state),
                    |text| subject.labels().label_in_lines(text),
                )?];
                parts.extend(shown_output.clone().filter(|_| !(has_exit && output.is_some())));
                parts.retain(|part| !part.tex.is_empty());
                subject.labels().set(Label::join(&parts, "/", "/"))?
            }
        };
        let has_border = own
            .and_then(|it| it.has_border)
            .unwrap_or(is_dot || self.parts.circles && !DOTS.contains(&text.label.plain.trim()));
        let mut look = subject.colors().look(state, own, subject.style.colored && has_border);
        if is_dot {
            let ink = subject.colors().ink_of(&look).filter(|_| look.fill != subject.style.fill);
            look.color = look.color.or(ink);
            look.fill = own.and_then(|own| own.look.fill).or(look.color).or(Some(subject.style.color));
        }
        if !self.parts.circles && !has_border {
            // It has nothing but its text to take a colour.
            look.text_color = own.and_then(|own| own.look.text_color.or(own.look.color)).or(look.text_color);
        }
        // A circle round a bare word would keep the edges far from it.
        let is_bare_word = !self.parts.circles && !has_border && text.width() > BORDERLESS_SIZE;
        let is_structured = !name.is_plain() && matches!(shown, Shown::State);
        let note = own.and_then(|own| own.note.as_ref()).map(|word| subject.labels().typed(word)).transpose()?;
        let emphasis = if is_highlighted { Emphasis::Highlight } else { self.details.emphasis_of_state(state) };
        let exit_text = shown_output.filter(|_| has_exit).map(|label| subject.labels().set(label)).transpose()?;
        Ok(Node {
            name: if let Shown::Other(label) = shown { label.plain } else { subject.names[state].clone() },
            output: output.clone(),
            is_initial,
            is_final: *is_final,
            is_ringed: false,
            exit: has_exit.then_some(Exit { text: exit_text }),
            note: note.map(|note| note.scaled(NOTE_SCALE)),
            text: text.scaled(self.relative_size(own.and_then(|it| it.font_size))),
            has_own_label: from_spec.is_some() || from_file.is_some(),
            shape: own
                .and_then(|it| it.shape)
                .or(subject.style.shape)
                .or((is_structured || is_bare_word).then_some(Shape::Box)),
            size: own
                .and_then(|it| it.size)
                .map(|size| size / subject.style.scale)
                .or(is_dot.then_some(0.0))
                .or((!has_border).then_some(BORDERLESS_SIZE)),
            hints: StateHints {
                pin: self.details.pins.get(&state).copied(),
                sides: own.map(|own| own.sides).unwrap_or_default(),
            },
            look: if has_border { look } else { Look { line_width: Some(0.0), ..look } },
            timeline: self.clock.appearing_as(step, emphasis),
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
        let is_undirected = !connection.labels.is_empty() && connection.labels.iter().all(|label| label.is_undirected);
        if own.text.as_ref().map_or_else(|| !self.parts.digits || is_bare(), |text| text.text.is_empty()) {
            (own.hints.label_side, own.hints.saved.label) = (Some(LabelSide::Left), false);
        }
        Edge {
            from: connection.nodes[0],
            to: connection.nodes[1],
            inputs: connection.labels.iter().flat_map(|label| label.inputs.clone()).collect(),
            hints: own.hints,
            is_sloped: connection.nodes[0] != connection.nodes[1]
                && own.is_sloped.unwrap_or(self.subject.style.labels_sloped),
            has_tip: !is_undirected && own.has_tip.unwrap_or(self.parts.tips),
            is_undirected,
            look: self.subject.colors().scaled(own.look),
            timeline: self.clock.appearing_as(connection.step, self.details.emphasis_of_edge(connection.states)),
        }
    }

    fn symbols<'s>(&self, connection: &'s Connection) -> Fallible<EdgeSymbols<'s>> {
        let own = self.details.edge(connection.states, connection.place);
        let scale = if own.font_size.is_some() {
            self.relative_size(own.font_size)
        } else {
            self.subject.style.label_scale * if self.parts.circles { 1.0 } else { BARE_DIGIT_SCALE }
        };
        let text: Option<Fallible<Text>> = match own.text {
            Some(word) => Some(self.subject.labels().typed(&word)),
            None => (!self.parts.digits).then(|| self.subject.labels().set(Label::default())),
        };
        Ok(EdgeSymbols { labels: &connection.labels, text: text.transpose()?, scale })
    }
}
