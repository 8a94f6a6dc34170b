//! Reads figures and their panels.

use std::sync::Arc;

use num_bigint::BigUint;

use super::keys::{self, Key, Kind};
use super::machines::Machines;
use super::node::{Fields, Node, Value, Word, parse_natural};
use super::styles::{self, EdgeSettings, StateSettings};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::hints::{GraphHints, Method};
use crate::import::Machine;
use crate::source::Span;
use crate::style::{NotationOptions, StyleOptions};

#[derive(Clone)]
pub struct FigureSpec {
    pub name: Word,
    pub caption: Option<Word>,
    pub label: Option<Word>,
    pub style: StyleOptions,
    pub steps: bool,
    pub rows: Vec<Vec<Item>>,
}

#[derive(Clone)]
pub enum Item {
    Text(Word),
    Panel(Box<PanelSpec>),
}

#[derive(Clone)]
pub struct PanelSpec {
    pub machine: Arc<Machine>,
    pub letter_names: Option<bool>,
    pub symbol: Option<Word>,
    pub main: View,
    pub shown: Vec<View>,
}

/// One way to show an automaton.
#[derive(Clone)]
pub struct View {
    pub kind: Kind,
    pub span: Span,
    pub options: ViewOptions,
}

#[derive(Clone, Default)]
pub struct ViewOptions {
    /// `depth` or `length`.
    pub extent: Option<usize>,
    /// Inclusive ranges.
    pub numbers: Vec<[BigUint; 2]>,
    pub method: Digits,
    pub numbered: bool,
    pub words: bool,
    pub greedy: bool,
    pub levels: Option<bool>,
    pub letters: Option<bool>,
    /// `outputs` or `coded`.
    pub outputs: Option<bool>,
    pub hints: GraphHints,
    pub notation: NotationOptions,
    pub like: Option<Word>,
    pub pins: Vec<(Word, [f64; 2])>,
    pub states: Vec<(Word, StateSettings)>,
    pub edges: Vec<(Word, EdgeSettings)>,
    /// Names of states, and of edges as `a -> b`.
    pub highlight: Vec<Word>,
    pub trace: Option<(Trace, Span)>,
}

#[derive(Clone, Copy, Default)]
pub enum Digits {
    #[default]
    Automatic,
    Greedy,
    Word,
}

#[derive(Clone)]
pub enum Trace {
    Number(BigUint),
    Word(Vec<Word>),
}

impl FigureSpec {
    /// A figure of one panel, with nothing else said about it.
    pub fn plain(name: Word, machine: Arc<Machine>, kind: Kind, extent: Option<usize>) -> Self {
        let main = View { kind, span: name.span.clone(), options: ViewOptions { extent, ..ViewOptions::default() } };
        let panel = PanelSpec { machine, letter_names: None, symbol: None, main, shown: Vec::new() };
        let rows = vec![vec![Item::Panel(Box::new(panel))]];
        Self { name, caption: None, label: None, style: StyleOptions::default(), steps: false, rows }
    }

    /// The automaton that all its panels show, if they show the same.
    pub fn only_machine(&self) -> Option<&Arc<Machine>> {
        let first = &self.panels().next()?.machine;
        self.panels().all(|panel| Arc::ptr_eq(&panel.machine, first)).then_some(first)
    }

    pub fn panels(&self) -> impl Iterator<Item = &PanelSpec> {
        self.rows.iter().flatten().filter_map(|item| if let Item::Panel(panel) = item { Some(&**panel) } else { None })
    }
}

pub fn letter_names(node: &Node) -> Fallible<bool> {
    node.choice("naming", &[("structure", false), ("letters", true)])
}

/// A figure whose panels have faults is still given, without them, so that the rest of it gets checked.
pub fn figure(name: &Word, node: &Node, machines: &mut Machines, faults: &mut Faults) -> Option<FigureSpec> {
    if !node.is_map() {
        return Some(FigureSpec::plain(name.clone(), machines.resolve(node, faults)?, Kind::Automaton, None));
    }
    let (fields, rows) = if node.has("rows") {
        let fields = node.fields(&[keys::ROWS, keys::FIGURE, keys::ROOM], faults);
        let rows = fields.get("rows")?;
        if rows.items().is_empty() || rows.items().iter().any(|row| row.items().is_empty()) {
            faults.push(Diagnostic::new("a row is empty", "each row lists panels and formulas").at(&rows.span));
        }
        let row = |row: &Node| row.items().iter().filter_map(|it| item(it, &[], machines, faults)?.1).collect();
        (fields, rows.items().iter().map(row).collect())
    } else {
        let (fields, only) = item(node, &[keys::FIGURE, keys::ROOM], machines, faults)?;
        (fields?, vec![only.into_iter().collect()])
    };
    Some(FigureSpec {
        name: name.clone(),
        caption: fields.read("caption", faults, Node::word),
        label: fields.read("label", faults, Node::word),
        style: styles::style(fields, faults),
        steps: fields.read("steps", faults, Node::flag).unwrap_or(false),
        rows,
    })
}

/// A text or a panel, and its fields if it is a mapping, which can also have the `extra` keys.
fn item<'a>(
    node: &'a Node,
    extra: &[&[Key]],
    machines: &mut Machines,
    faults: &mut Faults,
) -> Option<(Option<Fields<'a>>, Option<Item>)> {
    if !node.is_map() {
        return Some((None, faults.keep(node.word()).map(Item::Text)));
    }
    if node.has("text") {
        let fields = node.fields(&[&[keys::TEXT], extra].concat(), faults);
        return Some((Some(fields), fields.read("text", faults, Node::word).map(Item::Text)));
    }
    let Some((kind, key, options)) = keys::KINDS.into_iter().find(|kind| node.has(kind.1.name)) else {
        let known = faults.0.len();
        let (names, options) = (keys::KINDS.map(|kind| kind.1), keys::KINDS.map(|kind| kind.2));
        node.fields(&[&[&names[..], keys::TEXT, keys::ROWS, keys::PANEL][..], extra, &options].concat(), faults);
        if faults.0.len() == known {
            let hint = "add a key such as `automaton: fib`, `tree: fib` or `rules: fib`";
            faults.push(Diagnostic::new("this does not say what to draw", hint).at(&node.span));
        }
        return None;
    };
    let fields = node.fields(&[&[&[key][..], options, keys::PANEL], extra].concat(), faults);
    let subject = fields.get(key.name)?;
    let main = View { kind, span: subject.span.clone(), options: view_options(kind, fields, faults) };
    let shown = fields.get("show").map_or(&[][..], Node::items).iter().filter_map(|it| shown(it, faults)).collect();
    let (letter_names, symbol) =
        (fields.read("names", faults, letter_names), fields.read("symbol", faults, Node::word));
    let panel =
        machines.resolve(subject, faults).map(|machine| PanelSpec { machine, letter_names, symbol, main, shown });
    Some((Some(fields), panel.map(|panel| Item::Panel(Box::new(panel)))))
}

/// An item of `show`: `basis`, `{basis: 8}` or `{basis: {length: 8}}`.
fn shown(node: &Node, faults: &mut Faults) -> Option<View> {
    let kind_named = |word: &Word| {
        let name = Node { value: Value::Scalar(word.clone()), span: word.span.clone() };
        name.choice("kind", &keys::KINDS.map(|kind| (kind.1.name, kind.0)))
    };
    let Ok([(name, value)]) = node.entries() else {
        let kind = faults.keep(node.word().and_then(|word| kind_named(&word)))?;
        return Some(View { kind, span: node.span.clone(), options: ViewOptions::default() });
    };
    let kind = faults.keep(kind_named(name))?;
    let mapping = match kind.options().first().filter(|_| !value.is_map()) {
        Some(first) => {
            let entry = (Word { text: first.name.to_owned(), span: name.span.clone() }, value.clone());
            &Node { value: Value::Map([entry].into()), span: value.span.clone() }
        }
        None => value,
    };
    let fields = mapping.fields(&[kind.options()], faults);
    Some(View { kind, span: name.span.clone(), options: view_options(kind, fields, faults) })
}

fn view_options(kind: Kind, fields: Fields, faults: &mut Faults) -> ViewOptions {
    let mut flag = |key: &str| fields.read(key, faults, Node::flag);
    let flags = ViewOptions {
        numbered: kind != Kind::Expansions && flag("numbers").unwrap_or(false),
        words: flag("words").unwrap_or(false),
        greedy: flag("greedy").unwrap_or(false),
        levels: flag("levels"),
        letters: flag("letters"),
        outputs: flag("outputs").or(flag("coded")),
        ..ViewOptions::default()
    };
    let numbers = match kind {
        Kind::Expansions => {
            fields.list("numbers", faults, |it| parse_range(&it.word()?.text).map_err(|e| e.at(&it.span)))
        }
        _ => fields.read("number", faults, Node::natural).map(|number| vec![[number.clone(), number]]),
    };
    let methods = [("automatic", Digits::Automatic), ("greedy", Digits::Greedy), ("word", Digits::Word)];
    let [pins, states, edges] = ["pin", "states", "edges"].map(|key| fields.entries(key, faults).iter());
    ViewOptions {
        extent: fields.read("depth", faults, Node::count).or(fields.read("length", faults, Node::count)),
        numbers: numbers.unwrap_or_default(),
        method: fields.read("method", faults, |it| it.choice("method", &methods)).unwrap_or_default(),
        hints: graph_hints(fields, faults),
        notation: styles::notation(fields, faults),
        like: fields.read("like", faults, Node::word),
        pins: pins.filter_map(|(name, it)| Some((name.clone(), faults.keep(it.point())?))).collect(),
        states: states.map(|(name, it)| (name.clone(), styles::state(it, faults))).collect(),
        edges: edges.map(|(name, it)| (name.clone(), styles::edge(it, faults))).collect(),
        highlight: fields.get("highlight").map(|it| highlight(it, faults)).unwrap_or_default(),
        trace: fields.get("trace").and_then(|it| trace(it, faults)),
        ..flags
    }
}

fn graph_hints(fields: Fields, faults: &mut Faults) -> GraphHints {
    let methods = [
        ("auto", Method::Auto),
        ("line", Method::Line),
        ("circle", Method::Circle),
        ("grid", Method::Grid),
        ("layered", Method::Layered),
        ("stress", Method::Stress),
    ];
    let directions = [("right", 0.0), ("up", 90.0), ("left", 180.0), ("down", 270.0)];
    GraphHints {
        method: fields.read("layout", faults, |it| it.choice("layout", &methods)),
        direction: fields.read("direction", faults, |it| it.choice("direction", &directions)),
        seed: fields.read("seed", faults, Node::count).map(|seed| seed as u64),
    }
}

/// Reads a number, or a range `0..12` with both ends.
pub fn parse_range(text: &str) -> Fallible<[BigUint; 2]> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let range = [parse_natural(first.trim())?, parse_natural(last.trim())?];
    if range[0] > range[1] {
        return Err(Diagnostic::new("this range runs backwards", "write the smaller number first, as in 0..12"));
    }
    Ok(range)
}

fn highlight(node: &Node, faults: &mut Faults) -> Vec<Word> {
    let name = |item: &Node| match item.items() {
        [from, to] => {
            Ok(Word { text: format!("{} -> {}", from.word()?.text, to.word()?.text), span: item.span.clone() })
        }
        _ => item.word(),
    };
    if !node.is_map() {
        return node.items().iter().filter_map(|item| faults.keep(name(item))).collect();
    }
    let fields = node.fields(&[keys::HIGHLIGHT], faults);
    ["states", "edges"].into_iter().filter_map(|key| fields.list(key, faults, name)).flatten().collect()
}

fn trace(node: &Node, faults: &mut Faults) -> Option<(Trace, Span)> {
    let known = faults.0.len();
    let fields = node.fields(&[keys::TRACE], faults);
    match (fields.get("number"), fields.get("word")) {
        (Some(number), None) => Some((Trace::Number(faults.keep(number.natural())?), number.span.clone())),
        (None, Some(word)) => Some((Trace::Word(fields.list("word", faults, Node::word)?), word.span.clone())),
        _ => {
            let fault = Diagnostic::new("a trace needs a number or a word", "write {number: 41} or {word: 2021}");
            faults.0.extend((faults.0.len() == known).then(|| fault.at(&node.span)));
            None
        }
    }
}
