//! Sketches that show a mirror symmetry of the automaton: two halves that swap across the line along which it reads.

use fastrand::Rng;
use kurbo::{Point, Vec2};

use super::sketch::{Contender, Sketch};
use crate::layout::graph::random::{below, pick};
use crate::layout::graph::router::textbook::CROSSING;
use crate::layout::graph::simple::SimpleGraph;

/// Larger automata are seldom symmetric, and the search below is exponential in the worst case.
const MOST_STATES: usize = 16;
const MOST_TRIALS: usize = 20_000;
/// Each arrangement gets 4 short searches of 60 moves per state, which cool from 3 to 0.
const SEARCHES: usize = 4;
const MOVES_PER_STATE: usize = 60;
const HEAT: f64 = 3.0;
/// What showing the symmetry is worth: a slant for each edge, and two more for its height. It stays under a third of a
/// crossing.
const BONUS_PER_EDGE: f64 = 0.45;

#[derive(Clone, Copy, PartialEq)]
enum Arrangement {
    /// Each state is as far along as it is from the start, which reads best.
    Layered,
    /// As compact as can be.
    Free,
}

/// How two vertices are joined: the number of edges between them, and whether a single one leads from the first.
fn adjacency(graph: &SimpleGraph, from: usize, to: usize) -> Option<(usize, bool)> {
    let edge = graph.vertices[from].edges.iter().map(|&edge| &graph.edges[edge]).find(|edge| edge.other(from) == to)?;
    Some((edge.members.len(), edge.members.len() == 1 && edge.ends[0] == from))
}

/// Completes `twins` to a pairing of the vertices that keeps every edge, with pairs tried before vertices that stay.
fn pair_up(graph: &SimpleGraph, twins: &mut [Option<usize>], trials: &mut usize) -> bool {
    let Some(&vertex) = graph.order.iter().find(|&&vertex| twins[vertex].is_none()) else { return true };
    for twin in (0..twins.len()).filter(|&twin| twin != vertex).chain([vertex]) {
        let [own, its] = [vertex, twin].map(|end| &graph.vertices[end]);
        let looks_alike =
            (own.has_loop, own.is_initial, own.edges.len()) == (its.has_loop, its.is_initial, its.edges.len());
        if twins[twin].is_some() || !looks_alike || *trials == 0 {
            continue;
        }
        *trials -= 1;
        (twins[vertex], twins[twin]) = (Some(twin), Some(vertex));
        let keeps = |other: usize| {
            twins[other].is_none_or(|image| adjacency(graph, vertex, other) == adjacency(graph, twin, image))
        };
        if (0..twins.len()).all(keeps) && pair_up(graph, twins, trials) {
            return true;
        }
        (twins[vertex], twins[twin]) = (None, None);
    }
    false
}

/// For each vertex its mirror image, if the automaton has a symmetry that moves at least half of them.
fn twins(graph: &SimpleGraph) -> Option<Vec<usize>> {
    let mut twins = vec![None; graph.len()];
    pair_up(graph, &mut twins, &mut { MOST_TRIALS });
    let twins: Vec<usize> = twins.into_iter().collect::<Option<_>>()?;
    (2 * (0..twins.len()).filter(|&vertex| twins[vertex] != vertex).count() >= twins.len()).then_some(twins)
}

/// Anneals over the placements in which twins mirror each other, with straight edges.
fn search<'a>(
    graph: &'a SimpleGraph,
    twins: &[usize],
    arrangement: Arrangement,
    random: &mut Rng,
) -> (f64, Sketch<'a>) {
    let across = graph.along_flow(0.0, 1.0).to_vec2();
    let put = |at: &mut [Point], vertex: usize, place: Point| {
        let offset = across * place.to_vec2().dot(across);
        at[twins[vertex]] = place - offset * 2.0;
        at[vertex] = if twins[vertex] == vertex { place - offset } else { place };
    };
    let mut at = vec![Point::ZERO; twins.len()];
    for vertex in 0..at.len() {
        put(&mut at, vertex, graph.along_flow(graph.depth[vertex] as f64, pick(random, &[-1.0, -0.5, 0.5, 1.0])));
    }
    let judged = |at: Vec<Point>| {
        let sketch = Sketch::new(graph, at);
        (sketch.cost(), sketch)
    };
    let ((mut least, mut best), moves) = (judged(at), MOVES_PER_STATE * twins.len());
    for left in (0..moves).rev() {
        let (mut at, vertex) = (best.at.clone(), below(random, twins.len()));
        let from = at[if random.bool() { vertex } else { pick(random, &graph.neighbours[vertex]) }];
        let [x, y] = [(); 2].map(|()| pick(random, &[-1.0, -0.5, 0.0, 0.5, 1.0]));
        let place = from + Vec2::new(x, y);
        let in_layer = graph.along_flow(graph.depth[vertex] as f64, place.to_vec2().dot(across));
        put(&mut at, vertex, if arrangement == Arrangement::Layered { in_layer } else { place });
        let (cost, moved) = judged(at);
        if cost < least + HEAT * random.f64() * left as f64 / moves as f64 {
            (least, best) = (cost, moved);
        }
    }
    (least, best)
}

/// The best symmetric sketches; none unless the automaton is symmetric and free to be drawn so.
pub fn mirrored_sketches<'a>(graph: &'a SimpleGraph, random: &mut Rng) -> Vec<Contender<'a>> {
    let is_free =
        (3..=MOST_STATES).contains(&graph.len()) && graph.vertices.iter().all(|vertex| vertex.fixed.is_none());
    let Some(twins) = is_free.then(|| twins(graph)).flatten() else { return Vec::new() };
    let bonus = (BONUS_PER_EDGE * (graph.edges.len() + 2) as f64).min(CROSSING / 3.0);
    let best = |arrangement: Arrangement| {
        (0..SEARCHES).map(|_| search(graph, &twins, arrangement, random)).min_by(|(a, _), (b, _)| a.total_cmp(b))
    };
    [Arrangement::Layered, Arrangement::Free]
        .into_iter()
        .filter_map(best)
        .map(|(_, sketch)| Contender { sketch, bonus })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::graph::problem::tests::problem;

    #[test]
    fn twins_keep_the_arrows_and_the_start() {
        let twins_of = |edges: &[[usize; 2]]| twins(&SimpleGraph::new(&problem(4, edges)));
        assert_eq!(twins_of(&[[0, 1], [0, 2], [1, 3], [2, 3]]), Some(vec![0, 2, 1, 3]));
        assert_eq!(twins_of(&[[0, 1], [0, 2], [1, 3], [3, 2]]), None);
        assert_eq!(twins_of(&[[0, 1], [0, 2], [1, 3], [2, 3], [1, 1]]), None);
    }
}
