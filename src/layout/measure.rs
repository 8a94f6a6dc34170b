//! The sizes of states and start marks, and a graph's parts once their places are known.

use std::collections::BTreeSet;

use kurbo::{Line, Rect, Size, Vec2};

use super::geometry::{LEVEL, unit};
use super::graph::{Mark, MarkKind, Placement, StartMark};
use super::placed::{PlacedEdge, PlacedExit, PlacedMark, PlacedNote, PlacedPanel, PlacedState, RING_INSET};
use crate::figure::{Graph, Lettering, Node};
use crate::hints::{MarkRole, MarkSide};
use crate::style::Shape;
use crate::typeset::{BASELINE_DROP, Text};

/// A name that would need a circle this much larger than usual gets a box.
const MOST_GROWTH: f64 = 1.3;
/// In points. However small the states are set, a name that fits a circle this wide is not boxed.
const ALWAYS_ROUND: f64 = 24.0;
/// The space around a name. Its corners are mostly empty, so they may come nearer a circle than its sides.
const AT_CORNER: f64 = 0.8;
const AT_SIDE: f64 = 2.5;
const IN_BOX: f64 = 3.5;
/// A name that reaches further from the centre than a line of text makes only its own box higher, with less space.
const LINE_REACH: f64 = 8.0;
const IN_HIGH_BOX: f64 = 3.0;
/// Half the least height of a box, over the diameter of a circle.
const FLATTEST_BOX: f64 = 0.3;
/// The space between a state and its double arrow; and the shaft of a plain one, and its width over its tip's length.
const MARK_GAP: f64 = 1.5;
const MARK_SHAFT: f64 = 10.0;
const MARK_WIDTH: f64 = 0.8;

/// Half the width and height that a name takes around a state's centre.
fn name_extent(node: &Node) -> Vec2 {
    let (text, drop) = (&node.text, BASELINE_DROP * node.text.scale);
    Vec2::new(text.width() / 2.0, (text.height() - drop).max(text.depth() + drop))
}

/// What a name is, as far as its look tells. A long name gives its box to the others of its sort.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Sort {
    /// A tuple or a set, by its opening bracket.
    Bracketed(char),
    Word,
    /// A letter or a number, or a string of digits.
    Symbol,
}

fn sort(node: &Node) -> Sort {
    let name = &node.text.label.plain;
    match name.chars().next() {
        Some(bracket @ ('(' | '[' | '{' | '⟨')) => Sort::Bracketed(bracket),
        _ if name.chars().zip(name.chars().skip(1)).any(|(c, next)| c.is_alphabetic() && next.is_alphabetic()) => {
            Sort::Word
        }
        _ => Sort::Symbol,
    }
}

/// The half size and shape of each state, where `usual` is the least diameter. Circles are all as large as the
/// largest needs to be, and boxes are all as high; if most states are boxes, all are, and else all of one sort.
pub fn outlines(graph: &Graph, usual: f64) -> Vec<(Vec2, Shape)> {
    let ring = if graph.nodes.iter().any(|node| node.is_ringed) { RING_INSET } else { 0.0 };
    let radius = |node: &Node| (name_extent(node).hypot() + AT_CORNER).max(name_extent(node).x + AT_SIDE) + ring;
    let own_shape = |node: &Node| {
        node.shape.unwrap_or(if 2.0 * (radius(node) - ring) > MOST_GROWTH * graph.style.state_size.max(ALWAYS_ROUND) {
            Shape::Box
        } else {
            Shape::Circle
        })
    };
    let boxed = || graph.nodes.iter().filter(|node| node.shape.is_none() && own_shape(node) == Shape::Box);
    let mostly_boxes = 2 * boxed().count() > graph.nodes.len();
    // An author's label on one state says nothing of the others.
    let boxed_sorts: BTreeSet<Sort> = boxed().filter(|node| !node.has_own_label).map(sort).collect();
    let shape = |node: &Node| {
        let is_boxed = mostly_boxes || !node.has_own_label && boxed_sorts.contains(&sort(node));
        if is_boxed { node.shape.unwrap_or(Shape::Box) } else { own_shape(node) }
    };
    let ordinary =
        |wanted: Shape| graph.nodes.iter().filter(move |node| shape(node) == wanted && node.text.scale == 1.0);
    let common_radius = ordinary(Shape::Circle)
        .map(radius)
        .filter(|radius| 2.0 * (radius - ring) <= MOST_GROWTH * usual)
        .fold(usual / 2.0, f64::max);
    let common_height = ordinary(Shape::Box)
        .map(|node| name_extent(node).y.min(LINE_REACH) + IN_BOX + ring)
        .fold(FLATTEST_BOX * usual, f64::max);
    let outline = |node: &Node| {
        let least = node.size.map(|size| size / 2.0);
        let half = match shape(node) {
            Shape::Circle => Vec2::splat(least.unwrap_or(common_radius).max(radius(node))),
            Shape::Box => {
                let height = least.unwrap_or(common_height).max(name_extent(node).y + IN_HIGH_BOX + ring);
                Vec2::new((name_extent(node).x + IN_BOX + ring).max(height), height)
            }
        };
        (half, shape(node))
    };
    graph.nodes.iter().map(outline).collect()
}

/// Enlarges the states whose borders are too short for the ends of all their edges.
pub fn enlarge_hubs(graph: &Graph, outlines: &mut [(Vec2, Shape)]) {
    /// The border that each end gets, over the length of a tip: a little more than a tip is wide. The ends past the
    /// first `ROOMY_ENDS` get less, and none past `MOST_ENDS`, or one state would dwarf the rest.
    const PER_END: f64 = 0.9;
    const PER_FURTHER_END: f64 = 0.56;
    const ROOMY_ENDS: f64 = 30.0;
    const MOST_ENDS: f64 = 220.0;
    let mut ends = vec![0.0_f64; outlines.len()];
    // A loop takes the border between its ends as well.
    graph
        .edges
        .iter()
        .flat_map(|edge| [(edge.from, edge), (edge.to, edge)])
        .for_each(|(end, edge)| ends[end] += if edge.from == edge.to { 2.0 } else { 1.0 });
    for (((half, _), ends), _) in
        outlines.iter_mut().zip(ends).zip(&graph.nodes).filter(|(_, node)| node.size.is_none())
    {
        let tips = PER_END * ends.min(ROOMY_ENDS) + PER_FURTHER_END * (ends.clamp(ROOMY_ENDS, MOST_ENDS) - ROOMY_ENDS);
        let radius = tips * graph.style.arrow_size / std::f64::consts::TAU;
        *half += Vec2::splat((radius - (half.x + half.y) / 2.0).max(0.0));
    }
}

/// The room inside the figure's margins.
pub fn page(graph: &Graph) -> Size {
    (graph.room - Size::new(2.0, 2.0) * graph.style.margin()).max(Size::new(1.0, 1.0))
}

pub fn start_mark(graph: &Graph) -> StartMark {
    let arrow = graph.style.arrow_size;
    match &graph.start_mark {
        Some(glyph) => StartMark { size: glyph.size(), gap: MARK_GAP, is_arrow: false },
        None => StartMark { size: Size::new(MARK_WIDTH * arrow, arrow + MARK_SHAFT), gap: 0.0, is_arrow: true },
    }
}

/// The start marks, then the arrows out of final states, and then the notes.
pub fn marks(graph: &Graph) -> Vec<Mark> {
    let mark = |role: MarkRole, (state, node): (usize, &Node)| {
        let kind = match role {
            MarkRole::Start => (node.is_initial && graph.has_start_marks).then_some(MarkKind::Start)?,
            MarkRole::Exit => MarkKind::Exit(node.exit.as_ref()?.text.as_ref().map(Text::size)),
            MarkRole::Note => MarkKind::Note(node.note.as_ref()?.size()),
        };
        let MarkSide { angle, is_saved } = node.hints.sides[role as usize];
        Some(Mark { state, kind, side: angle, is_saved })
    };
    let of_role = |role: MarkRole| graph.nodes.iter().enumerate().filter_map(move |node| mark(role, node));
    MarkRole::ALL.into_iter().flat_map(of_role).collect()
}

fn add_mark<'a>(graph: &'a Graph, state: &mut PlacedState<'a>, kind: MarkKind, side: f64) {
    let (body, way) = (state.body, unit(side));
    match kind {
        MarkKind::Start => {
            let StartMark { size, gap, .. } = start_mark(graph);
            let tip = body.side_point(way) + way * gap;
            let (bounds, tail) = (body.mark_on(side, size, gap), tip + way * size.height);
            state.mark = Some(PlacedMark { side, bounds, glyph: graph.start_mark.as_ref(), tail, tip });
        }
        MarkKind::Exit(size) => {
            let (Line { p0: tail, p1: tip }, output) = body.exit_on(side, graph.style.arrow_size, size);
            let bounds = body.exit_bounds(side, graph.style.arrow_size, size);
            let label = state.node.exit.as_ref().and_then(|exit| exit.text.as_ref()).zip(output);
            state.exit = Some(PlacedExit { side, tail, tip, label, bounds });
        }
        MarkKind::Note(size) => {
            state.note =
                state.node.note.as_ref().map(|text| PlacedNote { text, side, bounds: body.note_on(side, size) });
        }
    }
}

pub fn placed<'a>(
    graph: &'a Graph,
    lettering: &'a Lettering,
    Placement { bodies, routes, mark_sides }: Placement,
) -> PlacedPanel<'a> {
    let state = |(node, body)| PlacedState { node, body, mark: None, exit: None, note: None };
    let mut states: Vec<PlacedState> = graph.nodes.iter().zip(bodies).map(state).collect();
    for (mark, side) in marks(graph).into_iter().zip(mark_sides) {
        add_mark(graph, &mut states[mark.state], mark.kind, side);
    }
    let edges = graph.edges.iter().zip(&lettering.texts).zip(routes).map(|((edge, text), route)| {
        let (mut label, mut along) = (route.label_box(text.size()), LEVEL);
        if edge.is_sloped {
            let center;
            (center, along) = route.curve.sloped_label(route.label_side, route.label_at, text.size().height);
            label = Rect::from_center_size(center, text.size());
        }
        PlacedEdge { edge, text, route, label, along }
    });
    PlacedPanel { states, edges: edges.collect(), ..PlacedPanel::default() }
}
