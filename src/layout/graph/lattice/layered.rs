//! Layered placement through layout-rs, of which only the positions are taken. It takes minutes on large graphs and
//! panics on a few small ones, so it is bounded and guarded.

use kurbo::Point;
use layout_rs::backends::svg::SVGWriter;
use layout_rs::core::base::Orientation;
use layout_rs::core::style::StyleAttr;
use layout_rs::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout_rs::topo::layout::VisualGraph;

use crate::layout::graph::simple::SimpleGraph;
use crate::layout::guard::guarded;

pub const MOST_STATES: usize = 60;
pub const MOST_EDGES: usize = 100;
/// The side of the box that layout-rs is given for a state.
const BOX: f64 = 40.0;

/// What counts as one row if no two states of a layer are closer.
const WIDEST_ROW: f64 = 2.5 * BOX;

/// `None` if the graph is too large or layout-rs fails on it.
pub fn place(graph: &SimpleGraph) -> Option<Vec<Point>> {
    if graph.len() > MOST_STATES || graph.edges.len() > MOST_EDGES {
        return None;
    }
    let attempt = |is_plain: bool| guarded((&graph.order, &graph.neighbours, is_plain), || run(graph, is_plain));
    let raw = attempt(false).or_else(|| attempt(true))?;
    let mut ranks: Vec<i64> = raw.iter().map(|point| point.x.round() as i64).collect();
    ranks.sort_unstable();
    ranks.dedup();
    let rank = |point: &Point| ranks.partition_point(|&rank| rank < point.x.round() as i64);
    let neighbours = raw.iter().flat_map(|a| raw.iter().filter(move |b| rank(a) == rank(b)).map(move |b| a.y - b.y));
    let row = neighbours.filter(|&gap| gap > 1.0).fold(WIDEST_ROW, f64::min);
    let top = raw[graph.order[0]].y;
    let at: Vec<Point> = raw.iter().map(|point| graph.along_flow(rank(point) as f64, (point.y - top) / row)).collect();
    at.iter().all(|point| point.is_finite()).then_some(at)
}

fn run(graph: &SimpleGraph, disable_optimizations: bool) -> Vec<Point> {
    let mut layers = VisualGraph::new(Orientation::LeftToRight);
    let size = layout_rs::core::geometry::Point::splat(BOX);
    let element = || Element::create(ShapeKind::new_box(""), StyleAttr::simple(), Orientation::LeftToRight, size);
    let handles: Vec<_> = (0..graph.len()).map(|_| layers.add_node(element())).collect();
    let mut rank = vec![0; graph.len()];
    graph.order.iter().enumerate().for_each(|(place, &vertex)| rank[vertex] = place);
    for &from in &graph.order {
        for &to in graph.neighbours[from].iter().filter(|&&to| rank[to] > rank[from]) {
            layers.add_edge(Arrow::simple(""), handles[from], handles[to]);
        }
    }
    layers.do_it(false, disable_optimizations, false, &mut SVGWriter::new());
    handles.iter().map(|&handle| layers.pos(handle).center()).map(|center| Point::new(center.x, center.y)).collect()
}
