//! Tidy trees in linear time: the leaves stand evenly spaced, and each parent midway between its first and last
//! child. Equal subtrees come out equal, and no two nodes can touch, since each has its own leaves below it.
//!
//! A tree can grow in any of four directions, so sizes here are *across* its levels and *along* its growth.

use kurbo::{Point, Size, Vec2};

use super::curve::{Course, Curve};
use super::geometry::{Body, direction, heading, left_normal, unit};
use super::graph::{Placement, Route, merges_with_line};
use super::measure;
use super::placed::{PlacedPanel, PlacedText};
use crate::figure::{Anchor, Edge, Piece, Tree};
use crate::hints::{DOWN, LabelSide};
use crate::style::{CM, Shape, Theme};
use crate::typeset::{MATH_AXIS, Text};

/// The space between two neighbours, and between the tree and its levels' words: as a rule, and where room is short.
const NODE_GAP: f64 = 4.5;
const TIGHT_NODE_GAP: f64 = 1.5;
/// What a node adds to that, since two borders need more space between them than two words.
const RIM: f64 = 0.35;
const LEVEL_WORD_GAP: f64 = 18.0;
const TIGHT_LEVEL_WORD_GAP: f64 = 5.0;
const NOTE_GAP: f64 = 2.5;
const TIGHT_NOTE_GAP: f64 = 1.2;
const NOTE_LINE: f64 = 8.0;
/// With the usual gaps, nodes shrink to no less than this share of their size. Past that the gaps close, and the nodes
/// shrink on by the share `SHRINKING` at a time until they only just hold a letter.
const ROOMY_SIZE: f64 = 0.62;
const SHRINKING: f64 = 0.04;
const SMALLEST_NODE: f64 = 11.5;
/// A label's place on an edge of a narrow and of a wide fan. The arrow's tip takes some of the edge, and a wide fan has
/// more room further out.
const LABEL_AT: f64 = 0.47;
const LABEL_AT_IN_FAN: f64 = 0.56;
/// What a label needs across, beyond its own size: in a gap, beside its edge, and the saving where room is short.
const AROUND_LABEL: f64 = 4.0;
const AROUND_LABEL_BESIDE: f64 = 7.0;
const TIGHT_LABEL_SAVING: f64 = 1.2;
/// The line that shows beside a label and a tip: as a rule, and where room is short.
const STUBS: f64 = 10.0;
const TIGHT_STUBS: f64 = 7.0;
/// The outer edge of a fan passes its neighbour on a slant, so it needs this much more than the gap itself.
const FAN_ROOM: f64 = 1.26;
/// A slide is low, and bare nodes are small, so their levels stand closer: at this share of the usual gap.
const SLIDE_LEVELS: f64 = 0.75;
/// An edge falls by at least this share of how far it runs across, so that it does not look level.
const LEAST_SLOPE: f64 = 0.3;
/// At a small node a flatter edge would run through the note beside it.
const LEAST_SLOPE_PAST_NOTE: f64 = 1.0;

fn widest<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> f64 {
    pieces.into_iter().map(|piece| piece.text.width()).fold(0.0, f64::max)
}

/// Two hundredths of a centimetre.
const GRAIN: f64 = CM / 50.0;

/// In points: what may be added to a length without making it a grain longer.
const ROUNDING_ERROR: f64 = 0.01;

/// Up to an even number of hundredths of a centimetre, so that half of it is exact in TikZ too.
fn whole_hundredths(points: f64) -> f64 {
    (points / GRAIN).ceil() * GRAIN
}

/// A tree's nodes with their places across, counted in leaves.
struct Scaffold<'a> {
    tree: &'a Tree,
    growth: Vec2,
    /// The first and the last child of each node.
    children: Vec<Option<[usize; 2]>>,
    slots: Vec<f64>,
}

/// The sizes that the width is shared among.
struct Widths {
    outlines: Vec<(Vec2, Shape)>,
    column: f64,
    word_gap: f64,
    note_gap: f64,
}

pub fn place(tree: &Tree) -> PlacedPanel<'_> {
    let (graph, scaffold) = (&tree.graph, Scaffold::new(tree));
    let widths = scaffold.widths();
    let depths = scaffold.depths(&widths);
    let across = Vec2::new(scaffold.growth.y.abs(), scaffold.growth.x.abs());
    let body = |(node, &(half, shape)): (usize, &(Vec2, Shape))| {
        let center = across * (scaffold.slots[node] * widths.column) + scaffold.growth * depths[scaffold.level(node)];
        Body { center: center.to_point(), half, shape }
    };
    let bodies: Vec<Body> = widths.outlines.iter().enumerate().map(body).collect();
    let lettering = &graph.letterings[0];
    let routes =
        graph.edges.iter().zip(&lettering.texts).map(|(edge, text)| scaffold.route(edge, text, &bodies)).collect();
    let entry = heading(-scaffold.growth);
    let mark_sides = measure::marks(graph).iter().map(|mark| mark.side.unwrap_or(entry)).collect();
    let mut panel = measure::placed(graph, lettering, Placement { bodies: bodies.clone(), routes, mark_sides });
    bodies.iter().enumerate().for_each(|(node, body)| panel.texts.extend(scaffold.notes(node, body, widths.note_gap)));
    let bounds = panel.bounds();
    panel.texts.extend(tree.levels.iter().zip(depths).map(|(word, depth)| match scaffold.growth * depth {
        at if scaffold.is_sideways() => PlacedText::new(
            &word.text,
            Point::new(at.x, bounds.y0 - TIGHT_LEVEL_WORD_GAP),
            Anchor::Middle,
            &word.timeline,
        ),
        at => PlacedText::new(
            &word.text,
            Point::new(bounds.x1 + widths.word_gap, at.y + MATH_AXIS),
            Anchor::Left,
            &word.timeline,
        ),
    }));
    panel
}

impl<'a> Scaffold<'a> {
    fn new(tree: &'a Tree) -> Self {
        let mut children = vec![None::<[usize; 2]>; tree.level_of.len()];
        tree.graph
            .edges
            .iter()
            .filter(|edge| edge.from != edge.to)
            .for_each(|edge| children[edge.from].get_or_insert([edge.to; 2])[1] = edge.to);
        let mut slots: Vec<f64> = tree.leaves_of.iter().map(|leaves| leaves.start as f64).collect();
        for (node, [first, last]) in children.iter().enumerate().rev().filter_map(|(node, span)| Some((node, (*span)?)))
        {
            slots[node] = if tree.is_straight { slots[first] } else { (slots[first] + slots[last]) / 2.0 };
        }
        Self { tree, growth: unit(tree.graph.hints.direction.unwrap_or(DOWN)).round(), children, slots }
    }

    fn is_sideways(&self) -> bool {
        self.growth.y == 0.0
    }

    fn level(&self, node: usize) -> usize {
        self.tree.level_of[node]
    }

    fn across(&self, size: Size) -> f64 {
        if self.is_sideways() { size.height } else { size.width }
    }

    fn along(&self, size: Size) -> f64 {
        if self.is_sideways() { size.width } else { size.height }
    }

    /// The room that a node's notes take, with the gap before them. A leaf has them beyond it, and others beside.
    fn notes_size(&self, node: usize) -> Size {
        let notes = &self.tree.notes[node];
        Size::new(widest(notes), NOTE_LINE * notes.len() as f64)
    }

    fn widest_notes(&self, of_leaves: bool) -> Size {
        let nodes = (0..self.slots.len()).filter(|&node| self.children[node].is_none() == of_leaves);
        nodes.map(|node| self.notes_size(node)).fold(Size::ZERO, Size::max)
    }

    fn largest_label(&self) -> Size {
        self.tree.graph.letterings[0].texts.iter().map(Text::size).fold(Size::ZERO, Size::max)
    }

    fn around_label(&self) -> f64 {
        if self.tree.graph.style.labels_beside { AROUND_LABEL_BESIDE } else { AROUND_LABEL }
    }

    /// The room across that is left beside the levels' words.
    fn room(&self, word_gap: f64) -> f64 {
        let words = self.tree.levels.iter().map(|word| self.across(word.text.size()) + word_gap).fold(0.0, f64::max);
        self.across(measure::page(&self.tree.graph)) - words
    }

    /// The usual gaps if they fit, and else the largest nodes that fit with tight ones, or the smallest.
    fn widths(&self) -> Widths {
        let (graph, leaves) = (&self.tree.graph, self.tree.leaves_of[0].len() as f64);
        let state_size = graph.style.state_size;
        let beside = Some(self.across(self.widest_notes(false)))
            .filter(|&width| width > 0.0)
            .map_or(0.0, |width| width + NOTE_GAP);
        let fitting = (self.room(LEVEL_WORD_GAP) - NODE_GAP) / leaves - NODE_GAP - beside;
        let outlines = measure::outlines(graph, fitting.clamp(ROOMY_SIZE * state_size, state_size));
        let (node, leaf_notes) = (self.across(largest(&outlines)), self.across(self.widest_notes(true)));
        // Halfway down, the edges to two neighbouring leaves are half a column apart, and their labels must fit there.
        let for_labels = 2.0 * (self.across(self.largest_label()) + self.around_label());
        let spare = (fitting - node).clamp(0.0, NODE_GAP);
        let column = whole_hundredths((node + beside + spare).max(leaf_notes).max(for_labels - NODE_GAP) + NODE_GAP);
        if leaves < 2.0 || (leaves - 1.0) * column + node.max(leaf_notes) <= self.room(LEVEL_WORD_GAP) {
            return Widths { outlines, column, word_gap: LEVEL_WORD_GAP, note_gap: NOTE_GAP };
        }
        let mut size = fitting.clamp(ROOMY_SIZE * state_size, state_size);
        loop {
            let outlines = measure::outlines(graph, size);
            let outermost = self.across(largest(&outlines)).max(leaf_notes);
            let allowed = whole_hundredths((self.room(TIGHT_LEVEL_WORD_GAP) - outermost) / (leaves - 1.0)) - GRAIN;
            let needed = whole_hundredths(self.narrowest_column(&outlines));
            if needed <= allowed || size <= SMALLEST_NODE {
                return Widths {
                    outlines,
                    column: needed.max(allowed),
                    word_gap: TIGHT_LEVEL_WORD_GAP,
                    note_gap: TIGHT_NOTE_GAP,
                };
            }
            size -= SHRINKING * size;
        }
    }

    /// The column at which some two neighbours, or their notes or labels, have only the tight gap between them.
    fn narrowest_column(&self, outlines: &[(Vec2, Shape)]) -> f64 {
        let graph = &self.tree.graph;
        // How far a node and its notes reach to the side before it and to the side after it.
        let reaches = |node: usize| {
            let (half, _) = outlines[node];
            let (own, notes) = (self.across(half.to_size()), self.across(self.notes_size(node)));
            match self.children[node] {
                None => [(own + RIM).max(notes / 2.0); 2],
                Some(_) => [own + RIM, own + if notes > 0.0 { notes + TIGHT_NOTE_GAP } else { RIM }],
            }
        };
        let neighbours = (1..self.slots.len()).filter(|&node| self.level(node - 1) == self.level(node));
        let for_nodes = neighbours.map(|node| {
            (reaches(node - 1)[1] + reaches(node)[0] + TIGHT_NODE_GAP) / (self.slots[node] - self.slots[node - 1])
        });
        let label = self.across(self.largest_label()) + self.around_label() - TIGHT_LABEL_SAVING;
        let middle = |edge: &Edge| (self.slots[edge.from] + self.slots[edge.to]) / 2.0;
        let edges = graph.edges.windows(2).filter(|pair| self.level(pair[0].to) == self.level(pair[1].to));
        for_nodes.chain(edges.map(|pair| label / (middle(&pair[1]) - middle(&pair[0])))).fold(SMALLEST_NODE, f64::max)
    }

    /// How far along each level stands.
    fn depths(&self, Widths { outlines, column, .. }: &Widths) -> Vec<f64> {
        let (graph, node) = (&self.tree.graph, self.along(largest(outlines)));
        let style = &graph.style;
        let is_note_in_way = self.widest_notes(false).width > 0.0 && node < ROOMY_SIZE * style.state_size;
        let least_slope = if is_note_in_way { LEAST_SLOPE_PAST_NOTE } else { LEAST_SLOPE };
        let mut drops = vec![0.0_f64; self.level(self.slots.len() - 1) + 1];
        for (parent, [first, last]) in
            self.children.iter().enumerate().filter_map(|(node, span)| Some((node, (*span)?)))
        {
            let gap = |a: usize, b: usize| (self.slots[b] - self.slots[a]) * column;
            // A wide fan needs more height, or its outer edges would graze the children between.
            let for_grazing = if last - first > 2 {
                (node / 2.0 + NODE_GAP) * FAN_ROOM / gap(last - 1, last).min(gap(first, first + 1))
            } else {
                0.0
            };
            let drop = &mut drops[self.level(parent)];
            *drop = drop.max(gap(parent, last) * for_grazing.max(least_slope));
        }
        let is_bare = graph.nodes.iter().all(|node| node.look.line_width == Some(0.0));
        let between = (style.spacing - style.state_size)
            * if style.theme == Theme::Paper && !is_bare { 1.0 } else { SLIDE_LEVELS };
        let filled = self.along(self.largest_label()) + style.arrow_size;
        let mark = measure::start_mark(graph);
        let ends = node + mark.size.height + mark.gap + self.along(self.widest_notes(true)) + NOTE_GAP;
        let allowed = (self.along(measure::page(graph)) - ends) / (drops.len() - 1).max(1) as f64 - GRAIN;
        let headings = if self.is_sideways() { widest(&self.tree.levels) + NODE_GAP } else { 0.0 };
        let least = (node + between.max(filled + STUBS)).min(allowed).max(node + filled + TIGHT_STUBS).max(headings);
        drops
            .iter()
            .scan(0.0, |depth, drop| {
                Some(std::mem::replace(depth, *depth + whole_hundredths(drop.max(least) - ROUNDING_ERROR)))
            })
            .collect()
    }

    fn route(&self, edge: &Edge, label: &Text, bodies: &[Body]) -> Route {
        if edge.from == edge.to {
            let (course, body) = (Course::Loop(heading(-self.growth)), &bodies[edge.from]);
            let curve =
                Curve::new(&course, [body; 2], (2.0 * body.half.y).max(ROOMY_SIZE * self.tree.graph.style.state_size));
            return Route { course, curve, label_side: LabelSide::Left, label_at: 0.5 };
        }
        let bend = edge.hints.bend.unwrap_or(0.0);
        let curve = bodies[edge.from].edge_to(&bodies[edge.to], bend);
        let is_beside = self.tree.graph.style.labels_beside
            || merges_with_line(label.has_dash(), || direction(curve.p3 - curve.p0));
        let outside = if left_normal(&curve, 0.5).dot(self.growth) < 1e-6 { LabelSide::Left } else { LabelSide::Right };
        let is_fan = self.children[edge.from].is_some_and(|[first, last]| last - first > 1);
        Route {
            course: Course::Bend(bend),
            curve: curve.into(),
            label_side: edge.hints.label_side.unwrap_or(if is_beside { outside } else { LabelSide::Gap }),
            label_at: edge.hints.label_at.unwrap_or(if is_fan { LABEL_AT_IN_FAN } else { LABEL_AT }),
        }
    }

    fn notes(&self, node: usize, body: &Body, gap: f64) -> impl Iterator<Item = PlacedText<'a>> {
        let lines = &self.tree.notes[node];
        let side = if self.children[node].is_none() {
            self.growth
        } else {
            Vec2::new(self.growth.y.abs(), self.growth.x.abs())
        };
        let block = NOTE_LINE * (lines.len() as f64 - 1.0);
        let (first, anchor) = match side {
            Vec2 { y: 0.0, x } => (
                Vec2::new(x * (body.half.x + gap), 1.0 - block / 2.0),
                if x > 0.0 { Anchor::Left } else { Anchor::Right },
            ),
            Vec2 { y: 1.0, .. } => (Vec2::new(0.0, body.half.y + NOTE_LINE), Anchor::Middle),
            _ => (Vec2::new(0.0, -body.half.y - gap - block), Anchor::Middle),
        };
        let first = body.center + first;
        let at = move |line: usize| first + Vec2::new(0.0, NOTE_LINE * line as f64);
        lines.iter().enumerate().map(move |(line, note)| PlacedText::new(&note.text, at(line), anchor, &note.timeline))
    }
}

fn largest(outlines: &[(Vec2, Shape)]) -> Size {
    outlines.iter().map(|(half, _)| half.to_size() * 2.0).fold(Size::ZERO, Size::max)
}
