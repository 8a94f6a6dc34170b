//! Words what layout could not remove: collisions, and a figure that is too large for its page.

use kurbo::Size;

use super::graph::{self, Element, Mark, MarkKind, Solution};
use super::measure;
use super::placed::PlacedPanel;
use crate::error::Diagnostic;
use crate::figure::{Content, Edge, Figure, Graph};
use crate::style::{BASE_FONT_SIZE, Tuples};

const MOST_COLLISIONS_NAMED: usize = 5;
/// Type that shrinks to this share, as from 10 pt to 9.5 pt, is as legible as it was asked to be.
const UNNOTICED: f64 = 0.95;

pub fn of_automaton(graph: &Graph, solution: &Solution, figure: &str) -> Vec<Diagnostic> {
    if solution.is_too_dense {
        let (states, edges) = (graph.nodes.len(), graph.edges.len());
        let message = format!(
            "`{figure}` is too dense to be read, with {states} states and {edges} edges; its edges and labels overlap"
        );
        return vec![Diagnostic::new(message, "show its transitions as a `table`, or draw a smaller automaton")];
    }
    let marks = measure::marks(graph);
    let state = |state: usize| &graph.nodes[state].name;
    let edge = |edge: usize| format!("{} -> {}", state(graph.edges[edge].from), state(graph.edges[edge].to));
    let is_loop = |edge: usize| graph.edges[edge].from == graph.edges[edge].to;
    let name = |element: Element| match element {
        Element::State(index) => format!("the state `{}`", state(index)),
        Element::Edge(index) => format!("the {} `{}`", if is_loop(index) { "loop" } else { "edge" }, edge(index)),
        Element::Label(index) => format!("the label of `{}`", edge(index)),
        Element::Mark(mark) => match marks[mark].kind {
            MarkKind::Start => format!("the start mark of `{}`", state(marks[mark].state)),
            MarkKind::Exit(_) => format!("the arrow out of `{}`", state(marks[mark].state)),
            MarkKind::Note(_) => format!("the note of `{}`", state(marks[mark].state)),
        },
    };
    let edge_hints = |edge: usize| &graph.edges[edge].hints;
    let remedy = |element: Element| {
        let (is_set, key, section, example) = match element {
            Element::State(_) if graph.hints.has_levels => (true, "place", "levels", String::new()),
            Element::State(index) => {
                (graph.nodes[index].hints.pin.is_some(), "place", "pin", format!("{}: [2, 0]", state(index)))
            }
            Element::Edge(index) if is_loop(index) => (
                edge_hints(index).loop_side.is_some(),
                "`loop`",
                "states",
                format!("{}: {{loop: below}}", state(graph.edges[index].from)),
            ),
            Element::Edge(index) if !edge_hints(index).via.is_empty() => (true, "`via`", "edges", String::new()),
            Element::Edge(index) => {
                (edge_hints(index).bend.is_some(), "`bend`", "edges", format!("{}: {{bend: 40}}", edge(index)))
            }
            Element::Label(index) => {
                let is_set = edge_hints(index).label_side.is_some() || edge_hints(index).label_at.is_some();
                (is_set, "`label` or `at`", "edges", format!("{}: {{label: left, at: 0.3}}", edge(index)))
            }
            Element::Mark(mark) => {
                let Mark { state: own, kind, side, .. } = marks[mark];
                let (quoted, key) = (["`start`", "`exit`", "`note-at`"][kind.role() as usize], kind.role().key());
                (side.is_some(), quoted, "states", format!("{}: {{{key}: above}}", state(own)))
            }
        };
        if is_set {
            format!("change its {key} under `{section}`")
        } else {
            format!("set its {key} under `{section}`, as in {{{example}}}")
        }
    };
    let is_pinned = graph.nodes.iter().all(|node| node.hints.pin.is_some());
    let more_room = match (graph.hints.has_levels, is_pinned) {
        (true, _) => "raise `spacing`, or change the order within `levels`",
        (false, true) => "move the pins further apart",
        (false, false) => "raise `spacing`, or try another `seed`",
    };
    let collision = |&[one, other]: &[Element; 2]| {
        let other = if one == other { "its own arrow".to_owned() } else { name(other) };
        let hint = format!("{}; or {more_room}", remedy(one));
        Diagnostic::new(format!("collision in `{figure}`: {} touches {other}", name(one)), hint)
    };
    let fallback = solution.fell_back.then(|| {
        Diagnostic::new(
            format!("`{figure}` is drawn in plain breadth-first layers"),
            "`layout: layered` orders most graphs of up to 60 states and 100 edges; `auto` takes any",
        )
    });
    let unchecked = solution.collisions.is_none().then(|| {
        let message = format!("`{figure}` is too large to be checked for collisions, and its labels may overlap");
        let (states, edges) = (graph::MOST_REPAIRED_STATES, graph::MOST_REPAIRED_EDGES);
        Diagnostic::new(message, format!("up to {states} states and {edges} edges are drawn without any"))
    });
    let collisions = solution.collisions.iter().flatten().take(MOST_COLLISIONS_NAMED).map(collision);
    let frames = graph.frames.iter().zip(&solution.frames).filter_map(|(frame, place)| {
        let fault = match place.intruder {
            Some(intruder) => format!("also takes in `{}`", state(intruder)),
            None if place.is_title_clear => return None,
            None => "has no free place for its text".to_owned(),
        };
        let message = format!("in `{figure}`, the frame round `{}` {fault}", state(frame.nodes[0]));
        Some(Diagnostic::new(message, more_room))
    });
    fallback.into_iter().chain(unchecked).chain(collisions).chain(frames.take(MOST_COLLISIONS_NAMED)).collect()
}

/// What would make an automaton smaller, of the elements that its author has ruled out or fixed.
fn remedies_for_automaton(graph: &Graph, placed: &PlacedPanel) -> Vec<&'static str> {
    let notation = placed.pinning.map(|pinning| pinning.lettering.notation);
    let longest_list = graph.edges.iter().map(|edge| edge.inputs.len()).max().unwrap_or(0);
    let has_tuples = graph.edges.iter().flat_map(Edge::symbols).any(|symbol| symbol.starts_with(['[', '(']));
    let is_letter_name = |name: &str| name.chars().skip(1).all(|c| c.is_ascii_digit());
    let remedies = [
        (graph.hints.has_levels, "a smaller `spacing`"),
        (
            !graph.hints.has_levels && graph.nodes.iter().any(|node| node.hints.pin.is_some()),
            "pins that are closer together",
        ),
        (graph.hints.method.is_some() || graph.hints.direction.is_some(), "leaving out `layout` and `direction`"),
        (has_tuples && notation.is_some_and(|notation| notation.tuples != Tuples::Digits), "`tuples: digits`"),
        (longest_list > 2 && notation.is_some_and(|notation| !notation.short_sets), "`sets: short`"),
        (longest_list > 3 && notation.is_some_and(|notation| !notation.key), "`key: true`"),
        (
            graph.nodes.iter().any(|node| {
                node.output.as_ref().is_some_and(|output| node.text.label.plain.ends_with(&format!("/{output}")))
            }),
            "`outputs: false`",
        ),
        (
            graph.nodes.iter().any(|node| node.text.width() > graph.style.state_size && !is_letter_name(&node.name)),
            "`names: letters`",
        ),
        (true, "a smaller `state-size`"),
    ];
    remedies.into_iter().filter_map(|(applies, remedy)| applies.then_some(remedy)).collect()
}

/// One warning for a figure of this `size` that passes its `max-width` or `max-height`. `placed` are its panels.
pub fn of_size(figure: &Figure, placed: &[PlacedPanel], size: Size) -> Option<Diagnostic> {
    let style = &figure.style;
    let page = Size::new(style.max_width, style.max_height);
    let fit = Some(graph::fit(size, page)).filter(|&fit| fit < UNNOTICED)?;
    let is_too_wide = size.width / page.width >= size.height / page.height;
    let extent = |placed: &PlacedPanel| if is_too_wide { placed.bounds().width() } else { placed.bounds().height() };
    let (panel, largest) = figure.panels().zip(placed).max_by(|(_, a), (_, b)| extent(a).total_cmp(&extent(b)))?;
    let mut remedies = match &panel.content {
        _ if extent(largest) <= if is_too_wide { page.width } else { page.height } => {
            vec![if is_too_wide { "fewer panels in a row" } else { "fewer rows, or less under `show`" }]
        }
        Content::Automaton(graph) => remedies_for_automaton(graph, largest),
        Content::Tree(tree) => {
            let may_turn = is_too_wide && tree.graph.hints.direction.is_none();
            let turned = may_turn.then_some("`direction: right`");
            let without_words = (is_too_wide && !tree.levels.is_empty()).then_some("`levels: false`");
            turned.into_iter().chain(without_words).chain(["a smaller `depth`"]).collect()
        }
        Content::Bipartite(_) | Content::Picture(_) => vec!["showing less of it"],
    };
    remedies.push(if is_too_wide {
        "a larger `max-width` if the page has room"
    } else {
        "a larger `max-height` if the page has room"
    });
    let [size, page] =
        [size, page].map(|size| format!("{:.0} × {:.0} pt", size.width * style.scale, size.height * style.scale));
    let smallest = placed.iter().flat_map(|panel| &panel.edges).map(|edge| edge.text.scale).fold(1.0, f64::min);
    let type_size = BASE_FONT_SIZE * style.scale * smallest * fit;
    let message = format!("`{}` is {size}; to fit {page}, its type will shrink to {type_size:.1} pt", figure.name);
    Some(Diagnostic::new(message, format!("try {}", remedies.join(", or "))).at(&figure.span))
}
