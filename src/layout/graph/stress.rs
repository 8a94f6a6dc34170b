//! Stress placement by stochastic gradient descent (Zheng, Pawar and Goodman, 2018). In a large graph each vertex
//! keeps its distance only to its neighbours and to a few pivots, so the work is linear.

use fastrand::Rng;
use kurbo::{Point, Vec2};

use super::random::{below, shuffle};
use super::simple::SimpleGraph;

const PIVOTS: usize = 48;
const EPOCHS: usize = 20;
/// The share of its error that an edge still makes up in the last epoch; the lattice does the rest.
const LAST_RATE: f64 = 0.05;

struct Spring {
    vertices: [usize; 2],
    distance: f64,
    /// Whether the second vertex moves too; a pivot is not dragged by all who look at it.
    is_mutual: bool,
}

fn terms(graph: &SimpleGraph, random: &mut Rng) -> Vec<Spring> {
    let (count, mut terms) = (graph.len(), Vec::new());
    let term = |vertices, distance: usize, is_mutual| Spring { vertices, distance: distance as f64, is_mutual };
    if count <= 2 * PIVOTS {
        for a in 0..count {
            terms
                .extend(graph.distances(a).into_iter().take(a).enumerate().map(|(b, steps)| term([a, b], steps, true)));
        }
        return terms;
    }
    for (vertex, neighbours) in graph.neighbours.iter().enumerate() {
        terms.extend(neighbours.iter().filter(|&&other| other < vertex).map(|&other| term([vertex, other], 1, true)));
        terms.extend(neighbours.windows(2).map(|pair| term([pair[0], pair[1]], 2, true)));
    }
    // Each pivot is the vertex farthest from those before it.
    let (mut pivot, mut nearest) = (below(random, count), vec![usize::MAX; count]);
    for _ in 0..PIVOTS {
        for (vertex, distance) in graph.distances(pivot).into_iter().enumerate() {
            nearest[vertex] = nearest[vertex].min(distance);
            terms.extend((distance > 1).then(|| term([vertex, pivot], distance, false)));
        }
        pivot = (0..count).max_by_key(|&vertex| nearest[vertex]).unwrap_or(0);
    }
    terms
}

/// Edges are about one unit long, and the longest axis lies along the flow.
pub fn place(graph: &SimpleGraph, random: &mut Rng) -> Vec<Point> {
    let mut terms = terms(graph, random);
    let longest = terms.iter().map(|term| term.distance).fold(1.0, f64::max);
    let mut at: Vec<Point> =
        (0..graph.len()).map(|_| Point::new(random.f64() * longest, random.f64() * longest)).collect();
    let mut rate = longest * longest;
    let decay = libm::pow(LAST_RATE / rate, 1.0 / (EPOCHS - 1) as f64);
    for _ in 0..EPOCHS {
        shuffle(random, &mut terms);
        for &Spring { vertices: [a, b], distance, is_mutual } in &terms {
            let offset = at[a] - at[b];
            let pull = offset * ((1.0 - distance / offset.hypot().max(1e-6)) * (rate / (distance * distance)).min(1.0));
            at[a] -= pull * if is_mutual { 0.5 } else { 1.0 };
            at[b] += pull * if is_mutual { 0.5 } else { 0.0 };
        }
        rate *= decay;
    }
    along_principal_axis(graph, &at)
}

pub fn along_principal_axis(graph: &SimpleGraph, at: &[Point]) -> Vec<Point> {
    let middle = at.iter().map(|point| point.to_vec2()).sum::<Vec2>() / at.len() as f64;
    let offsets = || at.iter().map(|point| point.to_vec2() - middle);
    let doubled: Vec2 =
        offsets().map(|offset| Vec2::new(offset.x * offset.x - offset.y * offset.y, 2.0 * offset.x * offset.y)).sum();
    let (sin, cos) = libm::sincos(libm::atan2(doubled.y, doubled.x) / 2.0);
    let first = at[graph.order[0]].to_vec2() - middle;
    let axis = Vec2::new(cos, sin) * if first.dot(Vec2::new(cos, sin)) > 0.0 { -1.0 } else { 1.0 };
    offsets().map(|offset| graph.along_flow(offset.dot(axis), axis.cross(offset))).collect()
}

/// Gives each vertex of a stress placement about `area` square units. A dense graph has a crowded middle and a few
/// far outliers, so its vertices are spread evenly over a disc, in the same directions and order.
pub fn loosen(at: &mut [Point], area: f64) {
    const LEAST_SCALE: f64 = 1.15;
    let radius_squared = |point: &Point| point.to_vec2().hypot2();
    let per_vertex = area / std::f64::consts::PI;
    let is_dense =
        2.0 * LEAST_SCALE * at.iter().map(radius_squared).sum::<f64>() < per_vertex * (at.len() * at.len()) as f64;
    let mut order: Vec<usize> = (0..at.len()).collect();
    order.sort_by(|&a, &b| radius_squared(&at[a]).total_cmp(&radius_squared(&at[b])));
    for (rank, vertex) in order.into_iter().enumerate() {
        let even = (per_vertex * (rank as f64 + 0.5) / radius_squared(&at[vertex]).max(1e-9)).sqrt();
        at[vertex] = (at[vertex].to_vec2() * if is_dense { even } else { LEAST_SCALE }).to_point();
    }
}
