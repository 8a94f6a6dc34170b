//! JFLAP's files: finite automata, Moore and Mealy machines of versions 6 and 7, and finite automata of version 8.

use std::collections::BTreeMap;

use roxmltree::{Document, Node};

use super::ImportOptions;
use crate::error::{Diagnostic, Fallible, Faults, excerpt};
use crate::limits::{Limit, Limits};
use crate::machine::{EdgeInput, Machine, MachineBuilder, WrittenState};
use crate::model::{Outputs, Reading, StateId, Symbol};
use crate::source::Span;
use crate::spelling::{Alphabet, OutputSplitter, Written, split_list, symbol};

/// JFLAP draws a state 40 pixels wide, and ours are a centimetre.
const PIXELS_PER_CM: f64 = 40.0;
/// Further out, a position is taken for nonsense.
const FARTHEST: f64 = 1e6;

#[derive(Clone, Copy, PartialEq)]
enum MachineType {
    Acceptor,
    Moore,
    Mealy,
}

/// Where the two generations of the format keep things.
struct Parts<'a> {
    kind: MachineType,
    body: Node<'a, 'a>,
    states: Vec<StateEntry<'a>>,
    transitions: Vec<Node<'a, 'a>>,
    /// The tag of what a transition reads.
    input_tag: &'static str,
    /// Only version 8 has one, and only there can a letter be several characters.
    alphabet: Vec<&'a str>,
}

struct StateEntry<'a> {
    node: Node<'a, 'a>,
    id: &'a str,
    name: &'a str,
    is_initial: bool,
    is_final: bool,
    /// The element that has its `x` and `y`.
    place: Option<Node<'a, 'a>>,
}

fn children<'a>(node: Node<'a, 'a>, tag: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

fn child<'a>(node: Node<'a, 'a>, tag: &'a str) -> Option<Node<'a, 'a>> {
    children(node, tag).next()
}

fn raw_text<'a>(node: Node<'a, 'a>, tag: &'a str) -> &'a str {
    child(node, tag).and_then(|child| child.text()).unwrap_or("")
}

fn text<'a>(node: Node<'a, 'a>, tag: &'a str) -> &'a str {
    raw_text(node, tag).trim()
}

/// The id of the state that a child names, as its text or as its own `id`.
fn state_id<'a>(node: Node<'a, 'a>, tag: &'a str) -> &'a str {
    child(node, tag).map(|state| text(state, "id")).filter(|id| !id.is_empty()).unwrap_or_else(|| text(node, tag))
}

fn unreadable(kind: &str) -> Diagnostic {
    let message = format!("a JFLAP file of type `{}` is not a finite automaton", excerpt(kind));
    Diagnostic::new(message, "finite automata (fa), and Moore and Mealy machines, can be read")
}

impl<'a> Parts<'a> {
    fn of_version_7(root: Node<'a, 'a>) -> Fallible<Self> {
        let kind = match text(root, "type") {
            "fa" => MachineType::Acceptor,
            "moore" => MachineType::Moore,
            "mealy" => MachineType::Mealy,
            other => return Err(unreadable(other)),
        };
        let body = child(root, "automaton").unwrap_or(root);
        let state = |node: Node<'a, 'a>| StateEntry {
            node,
            id: node.attribute("id").unwrap_or("").trim(),
            name: node.attribute("name").unwrap_or("").trim(),
            is_initial: child(node, "initial").is_some(),
            is_final: kind != MachineType::Acceptor || child(node, "final").is_some(),
            place: Some(node),
        };
        let (states, transitions) =
            (children(body, "state").map(state).collect(), children(body, "transition").collect());
        Ok(Self { kind, body, states, transitions, input_tag: "read", alphabet: Vec::new() })
    }

    fn of_version_8(root: Node<'a, 'a>) -> Fallible<Self> {
        let part = |kind: &str| root.descendants().find(|node| node.attribute("type") == Some(kind));
        let body = part("state_set").and_then(|states| states.parent_element()).unwrap_or(root);
        if body.attribute("type") != Some("fsa") {
            return Err(unreadable(body.attribute("type").unwrap_or("")));
        }
        let members = |kind: &str| part(kind).into_iter().flat_map(|set| set.children()).filter(Node::is_element);
        let ids = |kind: &str| members(kind).map(|state| (text(state, "id"), state)).collect::<BTreeMap<_, _>>();
        let (starts, finals) = (ids("start_state"), ids("final_states"));
        let places: BTreeMap<&str, Option<Node>> =
            members("state_point_map").map(|it| (state_id(it, "state"), child(it, "point"))).collect();
        let state = |node: Node<'a, 'a>| {
            let id = text(node, "id");
            let place = places.get(id).copied().flatten();
            StateEntry {
                node,
                id,
                name: text(node, "name"),
                is_initial: starts.contains_key(id),
                is_final: finals.contains_key(id),
                place,
            }
        };
        Ok(Self {
            kind: MachineType::Acceptor,
            body,
            states: members("state_set").map(state).collect(),
            transitions: members("transition_set").collect(),
            input_tag: "input",
            alphabet: members("input_alph").filter_map(|letter| letter.text()).collect(),
        })
    }
}

pub fn read(file: &Span, options: ImportOptions, limits: &Limits, faults: &mut Faults) -> Fallible<Machine> {
    let document = parse(file, limits)?;
    let place = |node: Node| file.locate(file.text().trim_start()).slice(node.range());
    let root = document.root_element();
    let parts = if root.has_attribute("type") { Parts::of_version_8(root) } else { Parts::of_version_7(root) };
    let parts = parts.map_err(|fault| fault.at(&place(child(root, "type").unwrap_or(root))))?;

    let (mut builder, mut initial, mut ids) =
        (MachineBuilder::new(limits), Vec::new(), BTreeMap::<&str, StateId>::new());
    for entry in &parts.states {
        if entry.id.is_empty() || ids.contains_key(entry.id) {
            return Err(Diagnostic::new("this state has no id of its own", "give each state a different one")
                .at(&place(entry.node)));
        }
        let id = format!("q{}", entry.id);
        let name = if entry.name.is_empty() { &id } else { entry.name };
        let coordinate = |tag| text(entry.place?, tag).parse::<f64>().ok().filter(|it| it.abs() < FARTHEST);
        let state = builder.state(WrittenState {
            name,
            id: &id,
            label: format!("{name}\n{}", text(entry.node, "label")).trim().to_owned(),
            output: Some(text(entry.node, "output").to_owned())
                .filter(|it| parts.kind == MachineType::Moore && !it.is_empty()),
            is_final: entry.is_final,
            position: coordinate("x").zip(coordinate("y")).map(|(x, y)| [x / PIXELS_PER_CM, -y / PIXELS_PER_CM]),
        })?;
        ids.insert(entry.id, state);
        initial.extend(entry.is_initial.then_some(state));
    }
    if ids.is_empty() {
        return Err(Diagnostic::new("this automaton has no state", "add one in JFLAP").at(&place(parts.body)));
    }
    if initial.is_empty() && !options.knows_start {
        let hint = "choose one with --initial STATE; in a spec, with `initial` beside `file`";
        faults.remark(
            Diagnostic::note("this automaton has no initial state, so it is drawn without a start mark", hint)
                .at(&place(parts.body)),
        );
    }
    let mut first_list = None;
    // To JFLAP every character is a letter.
    let splitter = OutputSplitter::new([]);
    for &node in &parts.transitions {
        let end = |tag: &'static str| {
            ids.get(state_id(node, tag)).copied().ok_or_else(|| {
                let message = format!("no state has the id `{}`", excerpt(state_id(node, tag)));
                Diagnostic::new(message, "<from> and <to> hold a state's id")
                    .at(&place(child(node, tag).unwrap_or(node)))
            })
        };
        // A space is a letter, unless the file has been laid out on lines.
        let typed = raw_text(node, parts.input_tag);
        let typed = if typed.contains('\n') { typed.trim() } else { typed };
        let listed = Some(split_list(typed)).filter(|list| list.len() > 1).unwrap_or_else(|| vec![typed]);
        first_list = first_list.or((listed.len() > 1).then_some(node));
        let words = listed.iter().flat_map(|entry| words(entry, &parts.alphabet, file)).collect::<Vec<_>>();
        let as_typed = (words.len() > listed.len()).then(|| typed.to_owned());
        let written = (parts.kind == MachineType::Mealy).then(|| splitter.letters(text(node, "transout")).into());
        let inputs = words.into_iter().map(|letters| EdgeInput { letters, output: Option::clone(&written) }).collect();
        builder
            .edge([end("from")?, end("to")?], inputs, as_typed.filter(|_| written.is_none()))
            .map_err(|fault| fault.at(&place(node)))?;
    }
    faults.remarks.extend(first_list.map(|node| {
        let message = "a label with commas is read as a list of inputs, though JFLAP itself takes it for one word";
        Diagnostic::note(message, "for the same meaning in both, give each input a transition of its own")
            .at(&place(node))
    }));
    let outputs = if parts.kind == MachineType::Moore { Outputs::Given } else { Outputs::Acceptance };
    Ok(builder.finish(initial, outputs, Reading::guessed()))
}

/// What a label reads: each character of a range such as `[0-9]`, or else one word.
fn words(typed: &str, alphabet: &[&str], file: &Span) -> Vec<Vec<Symbol>> {
    let letter = |c: char| Symbol::new(&c.to_string());
    if let ['[', first, '-', last, ']'] = typed.chars().collect::<Vec<_>>()[..]
        && first < last
        && last.is_ascii()
    {
        return (first..=last).map(|c| vec![letter(c)]).collect();
    }
    let whole = symbol(if typed.is_empty() { Symbol::EMPTY } else { typed });
    // Nobody means the brackets of a tuple as letters.
    if whole.is_empty_word() || whole.numbers().is_some_and(|tracks| tracks.len() > 1) {
        return vec![vec![whole]];
    }
    let split = Alphabet::of(alphabet.iter().copied()).split(&Written::within(file, typed));
    vec![match split.ok().filter(|letters| !letters.is_empty()) {
        Some(letters) => letters.into_iter().map(|index| Symbol::new(alphabet[index])).collect(),
        None => typed.chars().map(letter).collect(),
    }]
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
