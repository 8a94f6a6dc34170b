//! Tidy trees in linear time: the leaves stand evenly spaced, and each parent midway between its first and last
//! child. Equal subtrees come out equal, and no two nodes can touch, since each has its own leaves below it.

use kurbo::{Point, Vec2};

use super::geometry::{Body, left_normal};
use super::graph::Route;
use super::measure;
use super::scene::{PlacedPanel, PlacedText};
use crate::figure::{Piece, Tree};
use crate::hints::LabelSide;
use crate::style::{CM, Theme};
use crate::typeset::MATH_AXIS;

const NODE_GAP: f64 = 4.5;
const LEVEL_WORD_GAP: f64 = 18.0;
const NOTE_GAP: f64 = 2.5;
const NOTE_LINE: f64 = 8.0;
/// To fit the width, nodes shrink to no less than this share of their size.
const LEAST_SIZE: f64 = 0.62;

fn widest<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> f64 {
    pieces.into_iter().map(|piece| piece.text.width()).fold(0.0, f64::max)
}

fn whole_hundredths(points: f64) -> f64 {
    (points / CM * 50.0).ceil() * CM / 50.0
}

pub fn place(tree: &Tree) -> PlacedPanel<'_> {
    let (graph, style) = (&tree.graph, &tree.graph.style);
    let mut children = vec![None::<(usize, usize)>; graph.nodes.len()];
    graph.edges.iter().for_each(|edge| children[edge.from].get_or_insert((edge.to, edge.to)).1 = edge.to);
    let notes = |of_leaves: bool| {
        widest((0..children.len()).filter(|&it| children[it].is_none() == of_leaves).flat_map(|it| &tree.notes[it]))
    };
    let beside = if notes(false) > 0.0 { notes(false) + NOTE_GAP } else { 0.0 };

    let words = if tree.levels.is_empty() { 0.0 } else { widest(&tree.levels) + LEVEL_WORD_GAP };
    let fitting = (graph.max_width - 9.0 - words) / tree.places[0].1.len() as f64 - NODE_GAP - beside;
    let outlines = measure::outlines(graph, fitting.clamp(LEAST_SIZE * style.state_size, style.state_size));
    let largest = outlines.iter().fold(Vec2::ZERO, |most, it| most.to_size().max(it.0.to_size()).to_vec2()) * 2.0;
    let label = graph.edges.iter().fold(kurbo::Size::ZERO, |most, edge| most.max(edge.text.size()));
    // Halfway down, the edges to two neighbouring leaves are half a column apart, and their labels must fit there.
    let for_labels = 2.0 * (label.width + if style.labels_beside { 7.0 } else { 4.0 });
    let spare = (fitting - largest.x).clamp(0.0, NODE_GAP);
    let column = whole_hundredths((largest.x + beside + spare).max(notes(true)).max(for_labels - NODE_GAP) + NODE_GAP);

    let mut x: Vec<f64> = tree.places.iter().map(|place| place.1.start as f64 * column).collect();
    let mut reach = vec![0.0_f64; tree.places[tree.places.len() - 1].0 + 1];
    for (node, (first, last)) in children.iter().enumerate().rev().filter_map(|(node, it)| Some((node, (*it)?))) {
        x[node] = (x[first] + x[last]) / 2.0;
        // A wide fan needs more height, or its outer edges would graze the children between.
        let (half_span, level) = ((x[last] - x[first]) / 2.0, tree.places[node].0);
        let crowded = if last - first > 2 {
            half_span * (largest.y / 2.0 + 4.0) / (x[last] - x[last - 1]).min(x[first + 1] - x[first]) * 1.3
        } else {
            0.0
        };
        reach[level] = reach[level].max(0.3 * half_span).max(crowded);
    }
    // A slide is low, so its levels stand closer.
    let between = (style.spacing - style.state_size) * if style.theme == Theme::Paper { 1.0 } else { 0.75 };
    let least_drop = largest.y + between.max(label.height + style.arrow_size + 10.0);
    let drops = reach
        .iter()
        .scan(0.0, |y, reach| Some(std::mem::replace(y, *y + whole_hundredths(reach.max(least_drop) - 0.01))));
    let y: Vec<f64> = drops.collect();
    let body =
        |(node, &(half, shape)): (usize, &_)| Body { center: Point::new(x[node], y[tree.places[node].0]), half, shape };
    let bodies: Vec<Body> = outlines.iter().enumerate().map(body).collect();

    let route = |edge: &crate::figure::Edge| {
        let angle = edge.hints.angle.unwrap_or(0.0);
        let curve = bodies[edge.from].edge_to(&bodies[edge.to], angle);
        let outside = if left_normal(&curve, 0.5).y < 1e-6 { LabelSide::Left } else { LabelSide::Right };
        let label_side = edge.hints.label_side.unwrap_or(if style.labels_beside { outside } else { LabelSide::Gap });
        let is_fan = children[edge.from].is_some_and(|(first, last)| last - first > 1);
        Route { angle, curve, label_side, label_at: edge.hints.label_at.unwrap_or(if is_fan { 0.56 } else { 0.47 }) }
    };
    let routes: Vec<Route> = graph.edges.iter().map(route).collect();
    let marks: Vec<_> =
        graph.nodes.iter().map(|it| it.is_initial.then_some(it.hints.start_side.unwrap_or(90.0))).collect();
    let mut panel = measure::placed(graph, &bodies, &routes, &marks);

    for ((body, lines), children) in bodies.iter().zip(&tree.notes).zip(&children) {
        let (first, anchor) = match children {
            None => (Vec2::new(0.0, body.half.y + NOTE_LINE), 0.5),
            Some(_) => (Vec2::new(body.half.x + NOTE_GAP, 1.0 - NOTE_LINE * (lines.len() as f64 - 1.0) / 2.0), 0.0),
        };
        let at = |line: usize| body.center + first + Vec2::new(0.0, NOTE_LINE * line as f64);
        panel.texts.extend(
            lines.iter().enumerate().map(|(line, it)| PlacedText::new(&it.text, at(line), anchor, &it.timeline)),
        );
    }
    let left = panel.bounds().x1 + LEVEL_WORD_GAP;
    let words = tree
        .levels
        .iter()
        .zip(y)
        .map(|(it, y)| PlacedText::new(&it.text, Point::new(left, y + MATH_AXIS), 0.0, &it.timeline));
    panel.texts.extend(words);
    panel
}
