//! JFLAP's `.jff` files: finite automata and Moore machines.

use roxmltree::{Document, Node};

use crate::error::{Diagnostic, Fallible, excerpt};
use crate::limits::{Limit, Limits};
use crate::machine::Machine;
use crate::model::{Builder, Name, Outputs, Reading, State, Symbol};
use crate::source::Span;
use crate::spelling::split_list;

/// JFLAP draws a state 40 pixels wide, and ours are a centimetre.
const PIXELS_PER_CM: f64 = 40.0;

fn child<'a, 'input>(node: Node<'a, 'input>, tag: &str) -> Option<Node<'a, 'input>> {
    node.children().find(|child| child.has_tag_name(tag))
}

fn text<'a>(node: Node<'a, '_>, tag: &str) -> &'a str {
    child(node, tag).and_then(|child| child.text()).unwrap_or("").trim()
}

pub fn read(file: &Span, limits: &Limits) -> Fallible<Machine> {
    let document = parse(file, limits)?;
    let place = |node: Node| file.locate(file.text().trim_start()).slice(node.range());
    let root = document.root_element();
    let kind = text(root, "type");
    if !matches!(kind, "fa" | "moore") {
        let message = format!("a JFLAP file of type `{}` is not a finite automaton", excerpt(kind));
        let fault = Diagnostic::new(message, "finite automata (fa) and Moore machines (moore) can be read");
        return Err(fault.at(&place(child(root, "type").unwrap_or(root))));
    }
    let body = child(root, "automaton").unwrap_or(root);

    let mut builder = Builder::new("the automaton", limits);
    let (mut initial, mut positions, mut names) = (Vec::new(), Vec::new(), std::collections::BTreeSet::new());
    for node in body.children().filter(|node| node.has_tag_name("state")) {
        let id = node.attribute("id").unwrap_or("").trim();
        let name = node.attribute("name").map(str::trim).filter(|it| !it.is_empty());
        let name = name.map_or_else(|| format!("q{id}"), str::to_owned);
        if id.is_empty() || builder.find(&id).is_some() || !names.insert(name.clone()) {
            let fault = Diagnostic::new("this state has no id and name of its own", "give each state its own of both");
            return Err(fault.at(&place(node)));
        }
        let output = Some(text(node, "output").to_owned()).filter(|it| kind == "moore" && !it.is_empty());
        let is_final = kind == "moore" || child(node, "final").is_some();
        let state = builder.state(id, |_| State { name: Name::plain(&name), output, is_final })?;
        initial.extend(child(node, "initial").map(|_| state));
        let coordinate = |tag| text(node, tag).parse::<f64>().ok().filter(|it| it.abs() < 1e6);
        positions.push(coordinate("x").zip(coordinate("y")).map(|(x, y)| [x / PIXELS_PER_CM, -y / PIXELS_PER_CM]));
    }
    if initial.is_empty() {
        let fault = Diagnostic::new("this automaton has no initial state", "in JFLAP, mark a state as Initial");
        return Err(fault.at(&place(body)));
    }
    for node in body.children().filter(|node| node.has_tag_name("transition")) {
        let end = |tag: &str| {
            builder.find(&text(node, tag)).ok_or_else(|| {
                let message = format!("no state has the id `{}`", excerpt(text(node, tag)));
                Diagnostic::new(message, "<from> and <to> hold a state's id")
                    .at(&place(child(node, tag).unwrap_or(node)))
            })
        };
        let (from, to) = (end("from")?, end("to")?);
        for symbol in split_list(text(node, "read")) {
            builder.transition(from, Symbol::new(if symbol.is_empty() { Symbol::EMPTY } else { symbol }), to)?;
        }
    }
    let outputs = if kind == "moore" { Outputs::Given } else { Outputs::Acceptance };
    Ok(Machine { automaton: builder.finish(initial, outputs, Reading::default()), positions })
}

fn parse<'a>(file: &'a Span, limits: &Limits) -> Fallible<Document<'a>> {
    let xml = file.text().trim_start();
    // The XML parser recurses, so the depth is checked before it starts. Doubtful tags count as opening ones.
    let mut depth = 0_usize;
    let mut rest = xml;
    while let Some(tag) = rest.find('<').map(|at| &rest[at..]) {
        let skipped =
            [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")].into_iter().find(|(open, _)| tag.starts_with(open));
        if let Some((open, close)) = skipped {
            rest = tag[open.len()..].split_once(close).map_or("", |(_, after)| after);
            continue;
        }
        rest = &tag[1..];
        let inside = rest.split(['<', '>']).next().unwrap_or("");
        let is_empty_element =
            inside.ends_with('/') && inside.matches('"').count().is_multiple_of(2) && !inside.contains('\'');
        depth = if inside.starts_with('/') { depth.saturating_sub(1) } else { depth + usize::from(!is_empty_element) };
        limits.check(Limit::Nesting, depth, "this element").map_err(|fault| fault.at(&file.locate(inside)))?;
    }
    Document::parse(xml).map_err(|error| {
        let line = xml.lines().nth(error.pos().row as usize - 1).unwrap_or(xml);
        let column = line.char_indices().nth(error.pos().col as usize - 1).map_or(line.len(), |(at, _)| at);
        Diagnostic::new(format!("this is not well-formed XML: {error}"), "save the file again from JFLAP")
            .at(&file.locate(line).slice(column..column + 1))
    })
}
