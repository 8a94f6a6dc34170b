//! Where the collisions of a drawing are, for a reader who is to mend them.

use kurbo::{Point, Rect};

use super::graph::Element;
use super::measure;
use super::placed::PlacedPanel;
use crate::figure::Graph;

/// More marks than this would hide the drawing.
const MOST_LOCATED: usize = 100;
/// The points that stand for an edge, and for each side of a box.
const ALONG_EDGE: usize = 80;
const ACROSS_BOX: usize = 8;

fn filling(rect: Rect) -> Vec<Point> {
    let share = |step: usize| step as f64 / ACROSS_BOX as f64;
    let point = |(x, y)| Point::new(rect.x0 + rect.width() * share(x), rect.y0 + rect.height() * share(y));
    (0..=ACROSS_BOX).flat_map(|x| (0..=ACROSS_BOX).map(move |y| (x, y))).map(point).collect()
}

fn points_of(element: Element, graph: &Graph, placed: &PlacedPanel) -> Vec<Point> {
    match element {
        Element::State(state) => {
            let body = placed.states[state].body;
            let is_inside = |point: &Point| {
                let border = body.border(super::geometry::direction(*point - body.center));
                point.distance(body.center) <= border.distance(body.center)
            };
            filling(body.bounds()).into_iter().filter(is_inside).collect()
        }
        Element::Edge(edge) => {
            (0..=ALONG_EDGE).map(|step| placed.edges[edge].route.curve.eval(step as f64 / ALONG_EDGE as f64)).collect()
        }
        Element::Label(edge) => {
            let edge = &placed.edges[edge];
            filling(edge.label).into_iter().map(|point| edge.turn() * point).collect()
        }
        Element::Mark(mark) => {
            let mark = measure::marks(graph)[mark];
            placed.states[mark.state].place_of(mark.kind.role()).map(|(_, bounds)| filling(bounds)).unwrap_or_default()
        }
    }
}

/// For each pair, the middle of the place where the two are nearest.
pub fn locate(pairs: &[[Element; 2]], graph: &Graph, placed: &PlacedPanel) -> Vec<Point> {
    let nearest = |pair: &[Element; 2]| {
        let [one, other] = pair.map(|element| points_of(element, graph, placed));
        let links =
            one.iter().flat_map(|&from| other.iter().map(move |&to| (from.distance_squared(to), from.midpoint(to))));
        links.min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, middle)| middle)
    };
    pairs.iter().take(MOST_LOCATED).filter_map(nearest).collect()
}
