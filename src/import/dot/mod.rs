//! Automata in DOT: the graph as Graphviz reads it, by the conventions of Walnut, licofage, OpenFst and Graphviz's own
//! examples. What the file leaves open is guessed, and one note says so.

mod dialect;
mod inputs;
mod labels;
mod roles;
mod syntax;

pub use syntax::is_dot;

use super::ImportOptions;
use crate::error::{Diagnostic, Fallible, Faults, excerpt};
use crate::limits::Limits;
use crate::machine::{EdgeLabel, Machine, MachineBuilder, WrittenState};
use crate::model::{Automaton, Certainty, Direction, Outputs, Reading, StateId, Symbol};
use crate::source::Span;
use crate::spelling::{FindSystem, SIGNATURE, Written, read_tracks, split_output};
use crate::style::CM;
use dialect::{Dialect, is_triangle, tex_label};
use inputs::InputReader;
use labels::{Shown, Surroundings};
use roles::{DrawnEdge, NodeRole, has_style, is_ringed, text_of};
use syntax::{Attributes, DotEdge, DotGraph, DotNode};

const CM_PER_INCH: f64 = 2.54;
const POINTS_PER_INCH: f64 = 72.0;
/// Positions of which two are closer than this cannot be in points, where the states would lie on each other.
const CLOSEST_IN_POINTS: f64 = 15.0;
/// Further out, a position is taken for nonsense.
const FARTHEST: f64 = 1e6;

pub fn read(
    file: &Span,
    options: ImportOptions,
    find: FindSystem,
    limits: &Limits,
    faults: &mut Faults,
) -> Fallible<Machine> {
    let graph = syntax::parse(file, limits)?;
    let dialect = Dialect::of(&graph);
    let mut texts: Vec<NodeText> = graph.nodes.iter().map(|node| NodeText::of(node, &graph.name)).collect();
    // There, what follows a state's slash is a weight and no output.
    for text in texts.iter_mut().filter(|_| dialect == Dialect::OpenFst) {
        text.label.extend(text.output.take().map(|weight| format!("/{weight}")));
    }
    let edges: Vec<DrawnEdge> =
        graph.edges.iter().enumerate().flat_map(|(index, edge)| drawn(&graph, index, edge)).collect();
    let roles = roles::roles(&graph, &texts.iter().map(|text| text.label.as_str()).collect::<Vec<_>>(), &edges);
    let nodes = || graph.nodes.iter().enumerate().filter(|(index, _)| roles[*index] == NodeRole::State);
    let helped = |helper: fn(&DrawnEdge) -> [usize; 2]| {
        let is_helped = |edge: &&DrawnEdge| helper(edge).map(|node| roles[node]) == [NodeRole::Helper, NodeRole::State];
        edges.iter().filter(is_helped).collect::<Vec<_>>()
    };
    let (mut entries, mut exits) = (helped(|edge| [edge.from, edge.to]), helped(|edge| [edge.to, edge.from]));
    exits.retain(|edge| !edge.is_invisible);
    if entries.iter().any(|edge| !edge.is_invisible) {
        entries.retain(|edge| !edge.is_invisible);
    }

    let has_outputs = nodes().any(|(index, _)| texts[index].output.is_some());
    let marks_finals = !exits.is_empty()
        || graph.declares_rings
        || nodes().any(|(_, node)| is_ringed(&node.attributes))
        || (dialect == Dialect::Walnut && !has_outputs)
        || dialect == Dialect::Gap && &*graph.name == "Automaton";
    let (mut builder, mut ids) = (MachineBuilder::new(limits), vec![None; graph.nodes.len()]);
    for ((index, node), position) in nodes().zip(positions(&graph, file, nodes().map(|(_, node)| node))) {
        let (text, exit) = (&texts[index], exits.iter().find(|edge| edge.from == index));
        let is_final = match text_of(&node.attributes, "accepting") {
            "" => !marks_finals || is_ringed(&node.attributes) || exit.is_some(),
            stated => stated == "true",
        };
        let output =
            text.output.clone().or_else(|| exit.map(|edge| edge.label.clone()).filter(|label| !label.is_empty()));
        let output = output.filter(|output| is_final || output != Symbol::EMPTY);
        let state =
            WrittenState { name: &text.name, id: &node.id, label: text.label.clone(), output, is_final, position };
        ids[index] = Some(builder.state(state).map_err(|fault| fault.at(&node.span))?);
    }
    if builder.states().is_empty() {
        return Err(Diagnostic::new("this graph has no state", "add a transition such as a -> b [label=\"0\"];"));
    }
    let moves = || {
        edges.iter().filter(|edge| !edge.is_invisible).filter_map(|edge| Some((edge, [ids[edge.from]?, ids[edge.to]?])))
    };
    let is_ours = is_ours(file);
    let reader = InputReader::new(moves().map(|(edge, _)| edge.label.as_str()), is_ours, dialect);
    for (edge, [from, to]) in moves() {
        let source = &graph.edges[edge.index];
        let (inputs, text) = (reader.inputs(&edge.label, &source.attributes), edge_text(&graph, source).scripted);
        let text = text.or_else(|| reader.weighted(&edge.label));
        builder
            .add(EdgeLabel { from, to, inputs, text, is_undirected: edge.is_undirected })
            .map_err(|fault| fault.at(&source.span))?;
    }

    let outputs = match (text_of(&graph.attributes, "outputs"), builder.states()) {
        (_, states) if states.iter().any(|state| state.output.is_some()) => Outputs::Given,
        ("names", _) => Outputs::Names,
        (stated, states) if stated == "acceptance" || marks_finals || states.iter().any(|it| !it.is_final) => {
            Outputs::Acceptance
        }
        _ => Outputs::Names,
    };
    let mut initial: Vec<StateId> = entries.iter().filter_map(|edge| ids[edge.to]).collect();
    let marked = |is_marked: &dyn Fn(&Attributes) -> bool| -> Vec<StateId> {
        nodes().filter(|(_, node)| is_marked(&node.attributes)).filter_map(|(index, _)| ids[index]).collect()
    };
    // dot2tex passes TikZ's style on, and OpenFst draws its one initial state bold.
    let others = [
        marked(&|attributes| has_style(attributes, "initial") || text_of(attributes, "initial") == "true"),
        marked(&|attributes| dialect == Dialect::Gap && is_triangle(attributes)),
        Some(marked(&|attributes| has_style(attributes, "bold"))).filter(|bold| bold.len() == 1).unwrap_or_default(),
    ];
    if initial.is_empty() {
        initial = others.into_iter().find(|states| !states.is_empty()).unwrap_or_default();
    }
    let mut machine = builder.finish(initial, outputs, reading(&graph.attributes, file, find, limits)?);
    machine.separator = reader.separator.or(text_of(&graph.attributes, "separator").chars().next());
    machine.title = title(&graph, dialect);
    machine.automaton.writes_words = text_of(&graph.attributes, "outputs") == "words";
    // A graph without any label or direction is not an automaton, so it needs no start and no finals.
    let is_bare = moves().next().is_some() && moves().all(|(edge, _)| edge.label.is_empty() || edge.is_undirected);
    let is_plain = (is_bare || !graph.is_directed) && !marks_finals;
    let guesses_start = machine.automaton.initial.is_empty() && !is_ours && !is_plain;
    if guesses_start {
        machine.automaton.initial =
            vec![likeliest_start(&machine.automaton, moves().next().map(|(_, [from, _])| from))];
    }
    let guesses = Guesses {
        start: (guesses_start && !options.knows_start)
            .then(|| machine.automaton.names().swap_remove(machine.automaton.initial[0])),
        finals: outputs == Outputs::Names && !is_ours && !is_plain && !options.knows_finals,
    };
    faults.remarks.extend(guesses.note().map(|note| note.at(&graph.span)));
    Ok(machine)
}

/// The graph's own label, on one line. In Walnut's predicates a dollar sign starts a name.
fn title(graph: &DotGraph, dialect: Dialect) -> Option<String> {
    let shown = Surroundings { graph: &graph.name, node: None, ends: None }.shown(graph.attributes.get("label")?);
    let text = shown.scripted.unwrap_or(shown.plain).split_whitespace().collect::<Vec<_>>().join(" ");
    Some(if dialect == Dialect::Walnut { text.replace('$', "\\$") } else { text }).filter(|text| !text.is_empty())
}

fn is_ours(file: &Span) -> bool {
    file.text().lines().next().is_some_and(|line| line.contains(SIGNATURE))
}

struct Guesses {
    start: Option<String>,
    finals: bool,
}

impl Guesses {
    fn note(&self) -> Option<Diagnostic> {
        let start = self.start.as_ref().map(|name| {
            (
                format!("no start arrow, so `{}` is taken for the initial state", excerpt(name)),
                "--initial STATE",
                "`initial`",
            )
        });
        let finals = self.finals.then(|| {
            ("no ring, so all states are taken for final".to_owned(), "--final STATE or --final all", "`final`")
        });
        let (assumed, flags, keys): (Vec<_>, Vec<_>, Vec<_>) = start.into_iter().chain(finals).collect();
        let hint =
            format!("settle it with {}; in a spec, with {} beside `file`", flags.join(", and "), keys.join(" and "));
        (!assumed.is_empty()).then(|| Diagnostic::note(format!("this graph has {}", assumed.join("; and ")), hint))
    }
}

/// The first state, unless another reaches more: files often name their final states first.
fn likeliest_start(automaton: &Automaton, first_source: Option<StateId>) -> StateId {
    let mut is_entered = vec![false; automaton.len()];
    automaton.transitions().filter(|(from, it)| *from != it.to).for_each(|(_, it)| is_entered[it.to] = true);
    let unentered = (0..automaton.len()).find(|&state| !is_entered[state] && automaton.targets(state).next().is_some());
    let candidates = [Some(0), first_source, unentered].into_iter().flatten();
    candidates.rev().max_by_key(|&state| automaton.reach([state], |_| true).len()).unwrap_or(0)
}

/// The attributes `tracks` and `reads` of the graph.
fn reading(attributes: &Attributes, file: &Span, find: FindSystem, limits: &Limits) -> Fallible<Reading> {
    let [tracks, reads] = ["tracks", "reads"].map(|key| text_of(attributes, key));
    let reading = read_tracks(&Written { text: tracks, span: file.first_mention(tracks) }, find, limits)?;
    if reads.is_empty() {
        // We leave it out for an automaton that was itself left at the default.
        return Ok(if is_ours(file) {
            Reading { certainty: reading.certainty.max(Certainty::Usual), ..reading }
        } else {
            reading
        });
    }
    let unknown = || {
        Diagnostic::unknown("direction", reads, Direction::NAMES.map(|(name, _)| name)).at(&file.first_mention(reads))
    };
    let (_, direction) = Direction::NAMES.into_iter().find(|(name, _)| *name == reads).ok_or_else(unknown)?;
    Ok(Reading { direction, certainty: Certainty::Stated, ..reading })
}

struct NodeText {
    name: String,
    /// What it shows, but for its output.
    label: String,
    output: Option<String>,
}

impl NodeText {
    fn of(node: &DotNode, graph: &str) -> Self {
        let here = Surroundings { graph, node: Some(&node.id), ends: None };
        let attribute = |key: &str| node.attributes.get(key).map(|value| here.shown(value));
        let own_id = syntax::Attribute { text: node.id.clone(), is_html: false };
        let label = node.attributes.get("label").filter(|label| &*label.text != "\\N").unwrap_or(&own_id);
        let Shown { plain, scripted } = tex_label(&node.attributes).map_or_else(|| here.shown(label), Shown::as_typed);
        let (name, output) = match text_of(&node.attributes, "shape") {
            "record" | "Mrecord" if !label.is_html => match &here.fields(&label.text)[..] {
                [name, output] if !output.is_empty() => (name.clone(), Some(output.clone())),
                [only] => owned(split_output(only)),
                fields => (fields.join(" | "), None),
            },
            _ => owned(split_output(&plain)),
        };
        let shown = match (&scripted, &output) {
            (Some(scripted), None) => scripted.clone(),
            (Some(scripted), Some(_)) => {
                scripted.rsplit_once('/').map_or(name.clone(), |(before, _)| before.trim().to_owned())
            }
            (None, _) => name.clone(),
        };
        let beside = attribute("xlabel").map(|it| it.scripted.unwrap_or(it.plain));
        let label =
            [shown].into_iter().chain(beside).filter(|line| !line.trim().is_empty()).collect::<Vec<_>>().join("\n");
        let Some(stated) = attribute("state_name").map(|it| it.plain) else {
            let name = if name.is_empty() { node.id.to_string() } else { name.replace('\n', " ") };
            return Self { name, label, output };
        };
        // Our own files give the name and the output where the label is not just `name/output`.
        let stated_output = attribute("state_output").map(|it| it.plain);
        let ending = stated_output.as_ref().map(|output| format!("/{output}"));
        let label = ending.and_then(|ending| plain.strip_suffix(&ending)).unwrap_or(&plain).to_owned();
        Self { name: stated, label, output: stated_output }
    }
}

fn owned((name, output): (&str, Option<&str>)) -> (String, Option<String>) {
    (name.to_owned(), output.map(str::to_owned))
}

fn edge_text(graph: &DotGraph, edge: &DotEdge) -> Shown {
    if let Some(label) = tex_label(&edge.attributes) {
        return Shown::as_typed(label);
    }
    let here = Surroundings { graph: &graph.name, node: None, ends: Some(edge.ends.map(|end| &*graph.nodes[end].id)) };
    let mut texts =
        ["label", "xlabel", "taillabel", "headlabel"].into_iter().filter_map(|key| edge.attributes.get(key));
    texts.find_map(|text| Some(here.shown(text)).filter(|shown| !shown.plain.trim().is_empty())).unwrap_or_default()
}

/// The edge as it points: backwards, or both ways, if `dir` says so.
fn drawn(graph: &DotGraph, index: usize, edge: &DotEdge) -> Vec<DrawnEdge> {
    let [tail, head] = edge.ends;
    let direction = text_of(&edge.attributes, "dir");
    let is_undirected = direction == "none" || direction.is_empty() && !graph.is_directed;
    let ways = match direction {
        "back" => vec![[head, tail]],
        "both" => vec![[tail, head], [head, tail]],
        _ => vec![[tail, head]],
    };
    let (label, is_invisible) = (edge_text(graph, edge).plain.trim().to_owned(), has_style(&edge.attributes, "invis"));
    ways.into_iter()
        .map(|[from, to]| DrawnEdge { from, to, index, label: label.clone(), is_invisible, is_undirected })
        .collect()
}

/// In centimetres. neato reads positions in inches, unless the file was written by Graphviz or for `neato -n`.
fn positions<'a>(graph: &DotGraph, file: &Span, nodes: impl Iterator<Item = &'a DotNode>) -> Vec<Option<[f64; 2]>> {
    let position = |node: &DotNode| {
        let mut numbers = text_of(&node.attributes, "pos").trim_end_matches('!').split(',');
        let mut next = || numbers.next()?.trim().parse::<f64>().ok().filter(|it| it.abs() < FARTHEST);
        Some([next()?, next()?])
    };
    let raw: Vec<Option<[f64; 2]>> = nodes.map(position).collect();
    let are_close =
        |[one, other]: [&[f64; 2]; 2]| one != other && (one[0] - other[0]).hypot(one[1] - other[1]) < CLOSEST_IN_POINTS;
    let placed: Vec<&[f64; 2]> = raw.iter().flatten().collect();
    let is_crowded =
        || placed.iter().enumerate().any(|(index, &one)| placed[..index].iter().any(|&other| are_close([one, other])));
    let in_inches = |value: f64| value * CM_PER_INCH;
    let centimetres = |value: f64, is_crowded: bool| match text_of(&graph.attributes, "inputscale").parse::<f64>() {
        Ok(per_inch) if per_inch > 0.0 && per_inch != POINTS_PER_INCH => {
            in_inches(value / per_inch).clamp(-FARTHEST, FARTHEST)
        }
        Err(_) if is_crowded => in_inches(value),
        Ok(_) | Err(_) => value / CM,
    };
    let is_crowded = !is_ours(file) && !graph.attributes.contains_key("bb") && is_crowded();
    raw.iter().map(|position| position.map(|point| point.map(|value| centimetres(value, is_crowded)))).collect()
}
