//! Automata in DOT, by the conventions of Walnut, licofage and Graphviz's examples.

use super::dot_syntax::{self, Attribute, Attributes, DotEdge, DotNode};
use crate::error::{Diagnostic, Fallible};
use crate::limits::Limits;
use crate::machine::Machine;
use crate::model::{Builder, Direction, Name, Outputs, Reading, State, Symbol};
use crate::source::Span;
use crate::spelling::{Written, read_tracks, split_output, split_symbols};
use crate::style::CM;
use crate::tex_commands::{character_of, starts_with_command};

pub fn read(file: &Span, limits: &Limits) -> Fallible<Machine> {
    let graph = dot_syntax::parse(file, limits)?;
    let mut is_target = vec![false; graph.nodes.len()];
    graph.edges.iter().for_each(|edge| is_target[edge.ends[1]] = true);
    let mut is_marker: Vec<bool> =
        graph.nodes.iter().zip(is_target).map(|(it, hit)| !hit && looks_like_marker(it)).collect();
    // A bare name is a marker only if its arrow has no label: some files draw all their states so.
    for edge in graph.edges.iter().filter(|edge| !text_of(&edge.attributes, "label").is_empty()) {
        is_marker[edge.ends[0]] &= is_invisible(&graph.nodes[edge.ends[0]]);
    }
    let states = || graph.nodes.iter().enumerate().filter(|(index, _)| !is_marker[*index]);
    let has_rings = states().any(|(_, node)| is_ringed(node));

    let mut builder = Builder::new("the automaton", limits);
    let mut names = std::collections::BTreeSet::new();
    for (index, node) in states() {
        let mut state = describe(node, has_rings);
        // Labels can repeat, as in a tree or where they show outputs; identifiers cannot.
        if !names.insert(state.name.to_string()) {
            let free = std::iter::successors(Some(node.id.to_string()), |name| Some(format!("{name}'")));
            state.name = Name::plain(&free.into_iter().find(|name| names.insert(name.clone())).unwrap_or_default());
        }
        builder.state(index, |_| state).map_err(|fault| fault.at(&node.span))?;
    }
    if builder.states.is_empty() {
        return Err(Diagnostic::new("this graph has no state", "add a transition such as a -> b [label=\"0\"];"));
    }
    let mut initial = Vec::new();
    let counts = |edge: &&DotEdge| is_marker[edge.ends[0]] || !text_of(&edge.attributes, "style").contains("invis");
    for edge in graph.edges.iter().filter(counts) {
        let direction = text_of(&edge.attributes, "dir");
        match edge.ends.map(|node| builder.find(&node)) {
            [None, Some(to)] => initial.push(to),
            [Some(from), Some(to)] => {
                for symbol in symbols(edge)?.iter().map(|it| Symbol::new(it)) {
                    let ways =
                        [(direction != "back", from, to), (direction == "back" || direction == "both", to, from)];
                    for (_, from, to) in ways.into_iter().filter(|(is_taken, ..)| *is_taken) {
                        builder.transition(from, symbol.clone(), to).map_err(|fault| fault.at(&edge.span))?;
                    }
                }
            }
            [_, None] => {}
        }
    }
    if initial.is_empty() {
        initial.push(0);
    }
    let outputs = match &builder.states {
        states if states.iter().any(|state| state.output.is_some()) => Outputs::Given,
        states if has_rings || states.iter().any(|state| !state.is_final) => Outputs::Acceptance,
        _ => Outputs::Names,
    };
    let positions = states().map(|(_, node)| position(node)).collect();
    Ok(Machine { automaton: builder.finish(initial, outputs, reading(&graph.attributes, file, limits)?), positions })
}

/// The attributes `tracks` and `reads` of the graph.
fn reading(attributes: &Attributes, file: &Span, limits: &Limits) -> Fallible<Reading> {
    let [tracks, reads] = ["tracks", "reads"].map(|key| text_of(attributes, key));
    let reading = read_tracks(&Written { text: tracks, span: file.first_mention(tracks) }, limits)?;
    if reads.is_empty() {
        return Ok(reading);
    }
    let unknown = || Diagnostic::unknown("direction", reads, Direction::NAMES.map(|(name, _)| name));
    let (_, direction) = Direction::NAMES
        .into_iter()
        .find(|(name, _)| *name == reads)
        .ok_or_else(|| unknown().at(&file.first_mention(reads)))?;
    Ok(Reading { direction, is_certain: true, ..reading })
}

fn text_of<'a>(attributes: &'a Attributes, key: &str) -> &'a str {
    attributes.get(key).map_or("", |value| &value.text)
}

fn is_invisible(node: &DotNode) -> bool {
    text_of(&node.attributes, "shape") == "point" || text_of(&node.attributes, "style").contains("invis")
}

fn looks_like_marker(node: &DotNode) -> bool {
    is_invisible(node)
        || matches!(text_of(&node.attributes, "shape"), "none" | "plain" | "plaintext")
        || text_of(&node.attributes, "peripheries") == "0"
        || node.attributes.get("label").map_or(&node.id, |label| &label.text).trim().is_empty()
}

fn is_ringed(node: &DotNode) -> bool {
    text_of(&node.attributes, "shape").starts_with("double") || text_of(&node.attributes, "peripheries") == "2"
}

fn describe(node: &DotNode, has_rings: bool) -> State {
    let shown = node.attributes.get("label").map(|label| unescape(label, &node.id));
    let shown = shown.filter(|it| !it.trim().is_empty()).unwrap_or_else(|| node.id.to_string()).replace('\n', " ");
    let exact = |key: &str| node.attributes.get(key).map(|value| unescape(value, &node.id));
    let (name, output) = match (exact("state_name"), split_output(&shown)) {
        (Some(name), _) => (name, exact("state_output")),
        (None, (name, output)) => (name.to_owned(), output.map(str::to_owned)),
    };
    let is_final = match text_of(&node.attributes, "accepting") {
        "" => is_ringed(node) || !has_rings,
        stated => stated == "true",
    };
    State { name: Name::plain(&name), output: output.filter(|it| is_final || it != Symbol::EMPTY), is_final }
}

fn symbols(edge: &DotEdge) -> Fallible<Vec<String>> {
    let decoded = |key: &str| edge.attributes.get(key).map(|value| unescape(value, "")).unwrap_or_default();
    let symbols = serde_json::from_str(&decoded("symbols"))
        .unwrap_or_else(|_| split_symbols(&decoded("label")).into_iter().map(str::to_owned).collect::<Vec<_>>());
    if symbols.is_empty() {
        let hint = "give it [label=\"0\"], or label=\"ε\" for the empty word; a start arrow leaves a shape=point node";
        return Err(Diagnostic::new("this edge has no symbol", hint).at(&edge.span));
    }
    Ok(symbols)
}

/// The text that Graphviz shows for a label, except that `\beta` keeps its backslash, and all of mathematics does.
fn unescape(label: &Attribute, node: &str) -> String {
    let mut text = String::new();
    let (mut rest, mut in_math) = (&*label.text, false);
    while let Some(c) = rest.chars().next() {
        // In `a\ne` the `\n` parts two symbols; `\ne` can only be a command where a symbol starts.
        let starts_command = || (text.is_empty() || text.ends_with([',', ' ', '\n'])) && starts_with_command(rest);
        let (shown, length) = match (c, rest.as_bytes().get(1)) {
            ('\\', Some(b'\\')) if !label.is_html => ("\\".to_owned(), 2),
            ('\\', Some(b'n' | b'l' | b'r')) if !in_math && !starts_command() => ("\n".to_owned(), 2),
            ('\\', Some(b'N')) if !in_math => (node.to_owned(), 2),
            ('<', _) if label.is_html => {
                let tag = rest.split_inclusive('>').next().unwrap_or(rest);
                (if tag.to_lowercase().starts_with("<br") { "\n" } else { "" }.to_owned(), tag.len())
            }
            ('&', _) => entity(rest).map_or(("&".to_owned(), 1), |(c, length)| (c.to_string(), length)),
            _ => (c.to_string(), c.len_utf8()),
        };
        in_math ^= c == '$' && (in_math || rest[1..].contains('$'));
        text += &shown;
        rest = &rest[length..];
    }
    text
}

/// The character of the entity that `text` starts with, and the entity's length.
fn entity(text: &str) -> Option<(char, usize)> {
    let end = text.bytes().take(12).position(|byte| byte == b';')?;
    let c = match &text[1..end] {
        "amp" => '&',
        "lt" => '<',
        "gt" => '>',
        "quot" => '"',
        "epsilon" => 'ε',
        name => match (name.strip_prefix("#x"), name.strip_prefix('#')) {
            (Some(hex), _) => char::from_u32(u32::from_str_radix(hex, 16).ok()?)?,
            (_, Some(decimal)) => char::from_u32(decimal.parse().ok()?)?,
            _ => character_of(&format!("\\{name}"))?,
        },
    };
    Some((c, end + 1))
}

fn position(node: &DotNode) -> Option<[f64; 2]> {
    let (x, y) = text_of(&node.attributes, "pos").trim_end_matches('!').split_once(',')?;
    let centimetres = |text: &str| text.trim().parse::<f64>().ok().filter(|it| it.abs() < 1e6).map(|it| it / CM);
    Some([centimetres(x)?, centimetres(y)?])
}
