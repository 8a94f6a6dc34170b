//! Reads figures and their panels.

use std::sync::Arc;

use super::keys;
use super::machines::{Derivation, Machines, is_substitution};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::Arrangement;
use crate::machine::{Machine, StateNames};
use crate::panels::{CURVE, KINDS, Kind, Naming, PINS, Pins, Placing, View};
use crate::settings::style::{self, ROOM};
use crate::source::Span;
use crate::style::StyleOptions;
use crate::yaml::edit::Step;
use crate::yaml::{Fields, Key, Type, Value, Word, Yaml};

#[derive(Clone)]
pub struct FigureSpec {
    pub name: Word,
    pub caption: Option<Word>,
    pub label: Option<Word>,
    pub style: StyleOptions,
    pub steps: bool,
    pub rows: Vec<Vec<Part>>,
    pub arrangement: Arrangement,
    pub pins_place: PinsPlace,
}

/// Where a figure's pins can be put.
#[derive(Clone, Copy, PartialEq)]
pub enum PinsPlace {
    /// Nowhere yet: it is only an automaton, with no keys of its own.
    Unwrapped,
    /// Among its keys, since it is the panel of one automaton and they would displace nothing else.
    Panel,
    /// Under `pins`.
    List,
}

/// An item of a row, with what it has of its own.
#[derive(Clone)]
pub struct Part {
    pub item: RowItem,
    pub style: StyleOptions,
    pub subcaption: Option<Word>,
    /// Whether its subcaption has a letter.
    pub is_numbered: bool,
    pub label: Option<Word>,
}

impl Part {
    fn bare(item: RowItem) -> Self {
        Self { item, style: StyleOptions::default(), subcaption: None, is_numbered: false, label: None }
    }

    fn read(item: RowItem, fields: Fields, faults: &mut Faults) -> Self {
        let [subcaption, label] = ["subcaption", "label"].map(|key| fields.read(key, faults, Yaml::word));
        let is_numbered = fields.flag("numbered", faults).unwrap_or(true) && subcaption.is_some();
        if let Some(label) = label.as_ref().filter(|_| !is_numbered) {
            faults.push(
                Diagnostic::new("this label has nothing to refer to", "give the panel a `subcaption` with its letter")
                    .at(&label.span),
            );
        }
        Self { item, style: style::panel_style(fields, faults), subcaption, is_numbered, label }
    }
}

#[derive(Clone)]
pub enum RowItem {
    Text(Word),
    Panel(Box<PanelSpec>),
}

#[derive(Clone)]
pub struct PanelSpec {
    pub machine: Arc<Machine>,
    pub naming: Naming,
    pub main: ViewSpec,
    pub shown: Vec<ViewSpec>,
}

/// One way to show an automaton, and where it was asked for.
#[derive(Clone)]
pub struct ViewSpec {
    pub kind: &'static Kind,
    pub view: Arc<dyn View>,
    pub span: Span,
    /// From its figure to the mapping that holds its options.
    pub path: Vec<Step>,
}

impl ViewSpec {
    fn read(
        kind: &'static Kind,
        fields: Fields,
        span: &Span,
        path: Vec<Step>,
        pins: &mut Pins,
        faults: &mut Faults,
    ) -> Self {
        let view = (kind.read)(fields, faults);
        Self { kind, view: view.pinned(pins, faults).unwrap_or(view), span: span.clone(), path }
    }
}

impl PanelSpec {
    pub fn views(&self) -> impl Iterator<Item = &ViewSpec> {
        [&self.main].into_iter().chain(&self.shown)
    }

    pub fn placing(&self, view: &ViewSpec) -> Placing {
        view.view.placing(&self.machine.automaton)
    }
}

impl FigureSpec {
    /// A figure of one automaton, with nothing else said about it. An L-system is drawn as its curve.
    pub fn of_automaton(name: Word, machine: Arc<Machine>) -> Self {
        if machine
            .l_system
            .as_ref()
            .is_some_and(|own| own.angle.is_some() || machine.automaton.names().iter().any(|name| name == "+"))
        {
            return Self::of_curve(name, machine, None);
        }
        if machine.inflation.is_some() {
            return Self::of_tiling(name, machine);
        }
        let (kind, view) = if machine.is_tree || machine.automaton.as_rational_base().is_some() {
            crate::panels::plain_tree(None)
        } else {
            crate::panels::plain_automaton()
        };
        Self::of_view(name, machine, kind, view)
    }

    pub fn of_tree(name: Word, machine: Arc<Machine>, depth: usize) -> Self {
        let (kind, view) = crate::panels::plain_tree(Some(depth));
        Self::of_view(name, machine, kind, view)
    }

    pub fn of_curve(name: Word, machine: Arc<Machine>, depth: Option<usize>) -> Self {
        let (kind, view) = crate::panels::plain_curve(depth);
        Self::of_view(name, machine, kind, view)
    }

    pub fn of_tiling(name: Word, machine: Arc<Machine>) -> Self {
        let (kind, view) = crate::panels::plain_tiling();
        Self::of_view(name, machine, kind, view)
    }

    fn of_view(name: Word, machine: Arc<Machine>, kind: &'static Kind, view: Arc<dyn View>) -> Self {
        let main = ViewSpec { kind, view, span: name.span.clone(), path: Vec::new() };
        let panel = PanelSpec { machine, naming: Naming::default(), main, shown: Vec::new() };
        let rows = vec![vec![Part::bare(RowItem::Panel(Box::new(panel)))]];
        Self {
            name,
            caption: None,
            label: None,
            style: StyleOptions::default(),
            steps: false,
            rows,
            pins_place: PinsPlace::Unwrapped,
            arrangement: Arrangement::Centred,
        }
    }

    /// The automaton that all its panels show, if they show the same.
    pub fn only_machine(&self) -> Option<&Arc<Machine>> {
        let first = &self.panels().next()?.machine;
        self.panels().all(|panel| Arc::ptr_eq(&panel.machine, first) && !first.is_nothing()).then_some(first)
    }

    pub fn panels(&self) -> impl Iterator<Item = &PanelSpec> {
        self.rows.iter().flatten().filter_map(|part| match &part.item {
            RowItem::Panel(panel) => Some(&**panel),
            RowItem::Text(_) => None,
        })
    }

    pub fn views(&self) -> impl Iterator<Item = (&PanelSpec, &ViewSpec)> {
        self.panels().flat_map(|panel| panel.views().map(move |view| (panel, view)))
    }
}

pub fn state_names(node: &Yaml) -> Fallible<StateNames> {
    node.choice("naming", &StateNames::NAMES)
}

/// A figure whose panels have faults is still given, without them, so that the rest of it gets checked.
pub fn figure(name: &Word, node: &Yaml, machines: &mut Machines, faults: &mut Faults) -> Option<FigureSpec> {
    if !node.is_map() || is_only_an_automaton(node) {
        return Some(FigureSpec::of_automaton(name.clone(), machines.resolve(node, faults)?));
    }
    let mut pins = node
        .entries()
        .ok()
        .and_then(|entries| entries.iter().find(|(key, _)| key.text == PINS.name))
        .map_or(&[][..], |(_, list)| list.items())
        .iter();
    let rows_keys = [keys::ROWS, keys::GRID].into_iter().find(|keys| node.has(keys[0].name));
    let (fields, rows) = if let Some(own) = rows_keys {
        let fields = node.fields(&[own, keys::FIGURE, keys::PINS, ROOM], faults);
        let rows = fields.get(own[0].name)?;
        if rows.items().is_empty() || rows.items().iter().any(|row| row.items().is_empty()) {
            faults.push(Diagnostic::new("a row is empty", "each row lists panels and formulas").at(&rows.span));
        }
        let mut item = |node: &Yaml, row: usize, column: usize| match node.is_map() {
            true => mapping(
                node,
                &[own[0].name.into(), Step::Item(row), Step::Item(column)],
                &[keys::PART],
                &mut pins,
                machines,
                faults,
            )
            .and_then(|(fields, item)| Some(Part::read(item?, fields, faults))),
            false => faults.keep(node.word()).map(RowItem::Text).map(Part::bare),
        };
        let parts = |(row, nodes): (usize, &Yaml)| {
            nodes.items().iter().enumerate().filter_map(|(column, node)| item(node, row, column)).collect()
        };
        (fields, rows.items().iter().enumerate().map(parts).collect())
    } else {
        let (fields, only) = mapping(node, &[], &[keys::FIGURE, keys::PINS, ROOM], &mut pins, machines, faults)?;
        (fields, vec![only.into_iter().map(Part::bare).collect()])
    };
    if let Some(spare) = pins.next().filter(|_| faults.count() == 0) {
        let hint = "`pins` has one entry for each automaton, in order; remove it, and run `substfig pins` again";
        faults.push(Diagnostic::new("this figure has no automaton left for these pins", hint).at(&spare.span));
    }
    let figure = FigureSpec {
        name: name.clone(),
        caption: fields.read("caption", faults, Yaml::word),
        label: fields.read("label", faults, Yaml::word),
        style: style::style(fields, faults),
        steps: fields.flag("steps", faults).unwrap_or(false),
        rows,
        pins_place: PinsPlace::List,
        arrangement: match fields.flag("align", faults) {
            _ if node.has("grid") => Arrangement::Grid,
            Some(true) => Arrangement::AtEquals,
            Some(false) | None => Arrangement::Centred,
        },
    };
    let automata = figure.views().filter(|(panel, view)| panel.placing(view).has_pins).count();
    let is_panel = |panel: &PanelSpec| panel.placing(&panel.main).is_automaton && has_room_for_pins(fields, panel);
    let is_simple = automata == 1 && rows_keys.is_none() && !node.has(PINS.name) && figure.panels().all(is_panel);
    Some(if is_simple { FigureSpec { pins_place: PinsPlace::Panel, ..figure } } else { figure })
}

/// Whether a panel has none of the keys that pins use, or has them from earlier pins and with nothing else in them.
fn has_room_for_pins(fields: Fields, panel: &PanelSpec) -> bool {
    const PLACEMENT: [&str; 8] = ["loop", "start", "exit", "note-at", "bend", "via", "label", "at"];
    let [pin, states, edges] =
        ["pin", "states", "edges"].map(|key| fields.get(key).and_then(|node| node.entries().ok()));
    let mut settings =
        states.iter().chain(&edges).copied().flatten().flat_map(|(_, own)| own.entries().unwrap_or_default());
    let is_pinned = edges.is_some() && pin.is_some_and(|pins| pins.len() == panel.machine.drawn_states());
    [pin, states, edges].iter().all(Option::is_none)
        || is_pinned && settings.all(|(key, _)| PLACEMENT.contains(&key.text.as_str()))
}

/// Whether a figure is no more than a construction, a written automaton, or rules with short letters.
fn is_only_an_automaton(node: &Yaml) -> bool {
    /// A longer key is likelier a mistyped kind than a letter.
    const LONGEST_LETTER: usize = 2;
    let is_panel =
        KINDS.iter().any(|kind| node.has(kind.key.name)) || node.has("text") || node.has("rows") || node.has("grid");
    let has_letters =
        node.entries().is_ok_and(|entries| entries.iter().all(|(key, _)| key.text.chars().count() <= LONGEST_LETTER));
    !is_panel
        && (node.has("transitions")
            || Derivation::all().any(|it| node.has(it.keys()[0].name))
            || has_letters && is_substitution(node))
}

/// The fields of a text or a panel, which can also have the `extra` keys, and the item if it is sound.
fn mapping<'a>(
    node: &'a Yaml,
    path: &[Step],
    extra: &[&[Key]],
    pins: &mut Pins,
    machines: &mut Machines,
    faults: &mut Faults,
) -> Option<(Fields<'a>, Option<RowItem>)> {
    if node.has("text") {
        let fields = node.fields(&[&[keys::TEXT], extra].concat(), faults);
        return Some((fields, fields.read("text", faults, Yaml::word).map(RowItem::Text)));
    }
    let Some(kind) = KINDS.iter().find(|kind| node.has(kind.key.name)) else {
        let known = faults.count();
        let (names, options): (Vec<Key>, Vec<&[Key]>) = KINDS.iter().map(|kind| (kind.key, kind.options)).unzip();
        node.fields(
            &[&[&names[..], keys::TEXT, keys::ROWS, keys::GRID, keys::PANEL][..], extra, &options].concat(),
            faults,
        );
        if faults.count() == known {
            let hint = "add a key such as `automaton: fib`, `tree: fib` or `rules: fib`";
            faults.push(Diagnostic::new("this does not say what to draw", hint).at(&node.span));
        }
        return None;
    };
    let fields = node.fields(&[&[&[kind.key][..], kind.options, keys::PANEL], extra].concat(), faults);
    let subject = fields.get(kind.key.name)?;
    let mut main = ViewSpec::read(kind, fields, &subject.span, path.to_vec(), pins, faults);
    let items = fields.get("show").map_or(&[][..], Yaml::items).iter().enumerate();
    let shown = items
        .filter_map(|(index, item)| shown(item, &[path, &["show".into(), Step::Item(index)]].concat(), pins, faults))
        .collect();
    let naming =
        Naming { names: fields.read("names", faults, state_names), symbol: fields.read("symbol", faults, Yaml::word) };
    // Written in place, blocks look like rules whose images are lists.
    let has_blocks = matches!(kind.key.value, Type::Named("tiled"))
        && subject.is_map()
        && is_substitution(subject)
        && !subject.has("expansion");
    machines.is_for_curve = kind.key.name == CURVE.name;
    let machine = match main.view.with_content(subject, machines, faults) {
        Some((view, machine)) => {
            main.view = view;
            Some(machine.unwrap_or_else(|| Arc::new(Machine::nothing())))
        }
        None if has_blocks => machines.blocks(subject, faults),
        None => machines.resolve(subject, faults),
    };
    machines.is_for_curve = false;
    let panel = machine.map(|machine| PanelSpec { machine, naming, main, shown });
    Some((fields, panel.map(|panel| RowItem::Panel(Box::new(panel)))))
}

fn kind_named(name: &Word) -> Fallible<&'static Kind> {
    let unknown = || Diagnostic::unknown("kind", &name.text, KINDS.iter().map(|kind| kind.key.name)).at(&name.span);
    KINDS.iter().find(|kind| kind.key.name == name.text).ok_or_else(unknown)
}

/// An item of `show`: `basis`, `{basis: 8}` or `{basis: {length: 8}}`.
fn shown(node: &Yaml, path: &[Step], pins: &mut Pins, faults: &mut Faults) -> Option<ViewSpec> {
    let Ok([(name, value)]) = node.entries() else {
        let kind = faults.keep(node.word().and_then(|word| kind_named(&word)))?;
        return Some(ViewSpec::read(kind, Fields::default(), &node.span, path.to_vec(), pins, faults));
    };
    let kind = faults.keep(kind_named(name))?;
    let is_bare_key = value.is_blank() && !value.is_quoted_blank();
    let mapping = match kind.options.first().filter(|_| !value.is_map() && !is_bare_key) {
        Some(first) => {
            let entry = (Word { text: first.name.to_owned(), span: name.span.clone() }, value.clone());
            &Yaml { value: Value::Map([entry].into()), span: value.span.clone() }
        }
        None => value,
    };
    Some(ViewSpec::read(
        kind,
        mapping.fields(&[kind.options], faults),
        &name.span,
        [path, &[kind.key.name.into()]].concat(),
        pins,
        faults,
    ))
}
