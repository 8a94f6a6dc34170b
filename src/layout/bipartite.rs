//! A bipartite graph as two columns, each centred on the axis, with straight edges.

use kurbo::{CubicBez, Point, Rect, Vec2};

use super::curve::Course;
use super::geometry::{Body, round_to_hundredths};
use super::graph::{Placement, Route};
use super::measure;
use super::placed::{PlacedPanel, PlacedText};
use crate::figure::{Anchor, Bipartite, Edge};
use crate::hints::LabelSide;

/// In points: the space between two nodes of a column, that between the columns, and the lines of the caption.
const ROW_GAP: f64 = 6.0;
const LEAST_COLUMN_GAP: f64 = 30.0;
const CAPTION_LINE: f64 = 12.0;
/// The space below a caption in a grid, so that it plainly belongs to the graph above it.
const BELOW_CAPTION: f64 = 8.0;
/// The columns are at least this share of their height apart, so that no edge is steeper than about 60°.
const GAP_PER_HEIGHT: f64 = 0.55;
/// Its circles hold one short word, so they are smaller than an automaton's.
const NODE_SHARE: f64 = 0.6;

/// With the box that it takes in a grid.
pub fn place(columns: &Bipartite) -> (PlacedPanel<'_>, Rect) {
    let Bipartite { graph, left_count, most_rows, .. } = columns;
    let outlines = measure::outlines(graph, NODE_SHARE * graph.style.state_size);
    let half = outlines.iter().fold(Vec2::ZERO, |most, (half, _)| Vec2::new(most.x.max(half.x), most.y.max(half.y)));
    let pitch = 2.0 * half.y + ROW_GAP;
    let height = pitch * most_rows.saturating_sub(1) as f64;
    let reach = LEAST_COLUMN_GAP.max(GAP_PER_HEIGHT * height) / 2.0;
    let body = |(node, &(half, shape)): (usize, &(Vec2, _))| {
        let (x, row, rows) = if node < *left_count {
            (-reach - half.x, node, *left_count)
        } else {
            (reach + half.x, node - left_count, outlines.len() - left_count)
        };
        let center = round_to_hundredths(Vec2::new(x, pitch * (row as f64 - (rows - 1) as f64 / 2.0)));
        Body { center: center.to_point(), half, shape }
    };
    let bodies: Vec<Body> = outlines.iter().enumerate().map(body).collect();
    // The edges of a node meet on its inner side, so none passes through the node above or below.
    let route = |edge: &Edge| {
        let inner = |node: usize, way: f64| bodies[node].side_point(Vec2::new(way, 0.0));
        let (from, to) = (inner(edge.from, 1.0), inner(edge.to, -1.0));
        // Exporters read the direction at each end from its control point, so the two must not coincide.
        let curve = CubicBez::new(from, from.lerp(to, 1.0 / 3.0), from.lerp(to, 2.0 / 3.0), to).into();
        Route { course: Course::Bend(0.0), curve, label_side: LabelSide::Left, label_at: 0.5 }
    };
    let routes = graph.edges.iter().map(route).collect();
    let mark_sides = measure::marks(graph).into_iter().map(|mark| {
        mark.side.unwrap_or(if mark.state < *left_count { crate::hints::LEFT } else { crate::hints::RIGHT })
    });
    let placement = Placement { mark_sides: mark_sides.collect(), bodies, routes };
    let (mut panel, bottom) = (measure::placed(graph, &graph.letterings[0], placement), height / 2.0 + half.y);
    let mut baseline = bottom;
    for line in &columns.caption {
        baseline += CAPTION_LINE * line.text.scale;
        panel.texts.push(PlacedText::new(&line.text, Point::new(0.0, baseline), Anchor::Middle, &line.timeline));
    }
    let side = (reach + 2.0 * half.x).max(columns.widest_caption / 2.0);
    (panel, Rect::new(-side, -bottom, side, baseline + if columns.caption.is_empty() { 0.0 } else { BELOW_CAPTION }))
}
