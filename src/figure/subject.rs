//! The automaton that a panel shows, under the names that the panel gives its states.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use kurbo::Size;

use super::{Emphasis, Timeline};
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};
use crate::model::{Automaton, Outputs, StateId, Symbol, spell};
use crate::source::Span;
use crate::spec::{Kind, PanelSpec, StateSettings, View, Word};
use crate::style::{Color, Look, Style};
use crate::typeset::{Label, Macros, Text, Typesetter};

/// What all figures of a spec are built with.
pub struct Tools<'a> {
    pub macros: Macros,
    pub typesetter: &'a Typesetter,
    pub limits: &'a Limits,
}

pub struct Subject<'a> {
    pub automaton: Automaton,
    pub spec: &'a PanelSpec,
    pub tools: &'a Tools<'a>,
    pub style: &'a Arc<Style>,
    pub max_width: f64,
    pub max_height: f64,
    /// The substitution's name in formulas.
    pub sigma: String,
    pub names: Vec<String>,
    /// Each state by its name under either naming.
    ids: BTreeMap<String, StateId>,
    fills: Vec<Option<Color>>,
    labels: RefCell<BTreeMap<String, Label>>,
}

/// Turns a panel's steps into frames: the same numbers if it is built up, and otherwise all the first.
pub struct Clock {
    is_running: bool,
    last: Cell<usize>,
}

impl Clock {
    pub fn new(is_running: bool) -> Self {
        Self { is_running, last: Cell::new(0) }
    }

    pub fn frame(&self, step: usize) -> usize {
        let frame = if self.is_running { step } else { 0 };
        self.last.set(self.last.get().max(frame));
        frame
    }

    pub fn frames(&self) -> usize {
        self.last.get() + 1
    }

    pub fn appearing(&self, step: usize, highlighted: bool) -> Timeline {
        let shown = if highlighted { Emphasis::Highlight } else { Emphasis::Normal };
        Timeline::switching(Emphasis::Hidden, self.frame(step), shown)
    }
}

impl<'a> Subject<'a> {
    pub fn new(spec: &'a PanelSpec, tools: &'a Tools<'a>, style: &'a Arc<Style>, room: Size) -> Fallible<Self> {
        let original = &spec.machine.automaton;
        let writable = original.states.iter().all(|state| state.name.is_writable());
        // Tuples say where a product's states come from; formulas and sets are easier to read with letters.
        let alone = spec.main.kind == Kind::Automaton && spec.shown.is_empty();
        let tuples = writable && alone && original.states.iter().all(|state| state.name.is_tuple_of_plain_names());
        let automaton = match spec.letter_names {
            Some(true) => original.with_letter_names(),
            None if !tuples => original.with_plain_names(),
            _ if writable => original.clone(),
            _ => return Err(Diagnostic::new("these states' names are too long to write out", "use `names: letters`")),
        };
        let names = automaton.names();
        let others = [original.with_plain_names().names(), if writable { original.names() } else { Vec::new() }];
        let all = others.into_iter().chain([names.clone()]).flat_map(|names| names.into_iter().zip(0..));
        let sigma = match &spec.symbol {
            Some(word) => tools.macros.name(&word.text).map_err(|fault| fault.at(&word.span))?.tex,
            None => "\\sigma".to_owned(),
        };
        let sigma = if sigma.contains(['^', '\'']) { format!("{{{sigma}}}") } else { sigma.trim_end().to_owned() };
        let Size { width: max_width, height: max_height } = room;
        let (ids, fills) = (all.collect(), fills(&automaton, style));
        Ok(Self {
            automaton,
            spec,
            tools,
            style,
            max_width,
            max_height,
            sigma,
            names,
            ids,
            fills,
            labels: RefCell::default(),
        })
    }

    pub fn limits(&self) -> &Limits {
        self.tools.limits
    }

    pub fn set(&self, label: Label) -> Fallible<Text> {
        self.tools.typesetter.set(label)
    }

    pub fn formula(&self, tex: impl Into<String>) -> Fallible<Text> {
        self.tools.typesetter.formula(tex)
    }

    /// A name from the spec. It is set alone first, so that a fault in it is shown where it is written.
    pub fn label(&self, name: &str) -> Fallible<Label> {
        if let Some(known) = self.labels.borrow().get(name) {
            return Ok(known.clone());
        }
        let text = self.tools.macros.name(name).and_then(|label| self.set(label));
        let label = text.map_err(|fault| fault.at(&self.spec.main.span.first_mention(name)))?.label;
        self.labels.borrow_mut().insert(name.to_owned(), label.clone());
        Ok(label)
    }

    pub fn state_label(&self, state: StateId) -> Fallible<Label> {
        match &self.automaton.states[state].name {
            name if name.is_plain() => self.label(&self.names[state]),
            name => self.tools.macros.structured_name(name),
        }
    }

    pub fn has_outputs(&self) -> bool {
        self.automaton.outputs == Outputs::Given
    }

    /// The state's output if `coded`, and otherwise its name.
    pub fn letter(&self, state: StateId, coded: bool) -> Fallible<Label> {
        if coded && self.has_outputs() { self.label(&self.automaton.value(state)) } else { self.state_label(state) }
    }

    /// Letters in a row, with thin spaces if any is more than one character.
    pub fn word(&self, letters: &[Label]) -> Label {
        let plain = spell(&letters.iter().map(|letter| &letter.plain).collect::<Vec<_>>());
        let spaced = letters.iter().any(|letter| letter.plain.chars().count() > 1);
        Label { plain, ..Label::join(letters, if spaced { "\\," } else { "" }, "") }
    }

    pub fn states_word(&self, states: impl IntoIterator<Item = StateId>) -> Fallible<Label> {
        Ok(self.word(&states.into_iter().map(|state| self.state_label(state)).collect::<Fallible<Vec<_>>>()?))
    }

    pub fn symbols_word(&self, symbols: &[Symbol]) -> Fallible<Label> {
        Ok(self.word(&symbols.iter().map(|symbol| self.label(symbol.text())).collect::<Fallible<Vec<_>>>()?))
    }

    /// `σ^level(start)`.
    pub fn power(&self, level: usize) -> Fallible<String> {
        let exponent = if level < 10 { level.to_string() } else { format!("{{{level}}}") };
        Ok(format!("{}^{exponent}({})", self.sigma, self.state_label(self.automaton.initial[0])?.tex))
    }

    /// A view's `length` or `depth`, within the limit for a formula.
    pub fn extent(&self, view: &View, default: usize) -> Fallible<usize> {
        let extent = view.options.extent.unwrap_or(default);
        self.check_entries(extent).map(|()| extent)
    }

    /// Each entry of a table or list is itself a word, so fewer are allowed than the letters of one word.
    pub fn check_entries(&self, count: usize) -> Fallible<()> {
        self.limits().check(Limit::Entries, count, "this table or list")
    }

    pub fn find_state(&self, name: &str, span: &Span) -> Fallible<StateId> {
        let unknown = || Diagnostic::unknown("state", name, self.names.iter().map(String::as_str)).at(span);
        self.ids.get(name).copied().ok_or_else(unknown)
    }

    /// The ends of the edge named `a -> b`.
    pub fn find_edge(&self, word: &Word) -> Fallible<(StateId, StateId)> {
        let text = word.text.as_str();
        let arrows = ["->", "→"].into_iter().flat_map(|arrow| text.match_indices(arrow));
        let mut fault = Diagnostic::new(format!("`{text}` does not name an edge"), "name an edge as `a -> b`");
        for (at, arrow) in arrows {
            let end = |name: &str| self.find_state(name.trim(), &word.span);
            fault = match end(&text[..at]).and_then(|from| Ok((from, end(&text[at + arrow.len()..])?))) {
                Ok((from, to)) if self.automaton.targets(from).any(|target| target == to) => {
                    return Ok((from, to));
                }
                Ok(_) => Diagnostic::new(format!("there is no edge `{text}`"), "check its direction"),
                Err(unknown) => unknown,
            };
        }
        Err(fault.at(&word.span))
    }

    /// A state's colours and line, with its palette colour if `colored`.
    pub fn look(&self, state: StateId, settings: Option<&StateSettings>, colored: bool) -> Look {
        let own = self.scaled(settings.map(|it| it.look).unwrap_or_default());
        let named = [self.names[state].clone(), self.automaton.value(state)];
        let chosen = named.iter().find_map(|key| self.style.colors.get(key).copied());
        let fill = own.fill.or(chosen).or(self.fills[state].filter(|_| colored)).or(self.style.fill);
        Look { fill, text_color: own.text_color.or(fill.and_then(|fill| self.style.text_on(fill))), ..own }
    }

    pub fn scaled(&self, look: Look) -> Look {
        Look { line_width: look.line_width.map(|width| width / self.style.scale), ..look }
    }
}

/// A palette colour for each output or letter, in sorted order, so that related automata agree.
fn fills(automaton: &Automaton, style: &Style) -> Vec<Option<Color>> {
    let key = |state: StateId| {
        let has_value = automaton.outputs != Outputs::Given || automaton.states[state].output.is_some();
        has_value.then(|| Symbol::new(&automaton.value(state)))
    };
    let mut keys: Vec<Option<Symbol>> = (0..automaton.len()).map(key).collect();
    // A tuple has the colour of the letter that it can be renamed to.
    if automaton.outputs != Outputs::Given && !automaton.states.iter().all(|state| state.name.is_plain()) {
        keys = automaton.with_letter_names().names().iter().map(|name| Some(Symbol::new(name))).collect();
    }
    let sorted: Vec<&Symbol> = keys.iter().flatten().collect::<BTreeSet<_>>().into_iter().collect();
    let color = |key: &Symbol| Some(style.palette[sorted.binary_search(&key).ok()? % style.palette.len()]);
    keys.iter().map(|key| key.as_ref().and_then(color)).collect()
}
