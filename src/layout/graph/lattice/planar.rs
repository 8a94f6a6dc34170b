//! A start without crossings: an embedding by the path addition of Demoucron, Malgrange and Pertuiset, drawn by
//! Tutte's barycentric method. Of a graph that is not planar, the edges that do not fit are left out.

use fastrand::Rng;
use kurbo::{Point, Vec2};

use crate::layout::geometry::unit;
use crate::layout::graph::random::{below, pick, shuffle};
use crate::layout::graph::simple::SimpleGraph;

/// For each vertex, its embedded neighbours in cyclic order.
type CyclicOrders = Vec<Vec<usize>>;

/// A path goes into the longest of so many faces drawn at random from those that it fits.
const FACES_COMPARED: usize = 3;
/// Further tries at an embedding that leaves out fewer edges.
const RETRIES: usize = 4;
/// A face with the initial state counts as so many vertices longer when the outside is chosen.
const ENTRY_OUTSIDE: usize = 2;

struct Embedding {
    rotations: CyclicOrders,
    left_out: usize,
}

/// Each face as the vertices met on a walk around it; a vertex can come more than once.
fn faces(rotations: &CyclicOrders) -> Vec<Vec<usize>> {
    let mut walked: Vec<Vec<bool>> = rotations.iter().map(|around| vec![false; around.len()]).collect();
    let mut faces = Vec::new();
    for start in 0..rotations.len() {
        for first in 0..rotations[start].len() {
            let (mut vertex, mut slot, mut face) = (start, first, Vec::new());
            while !std::mem::replace(&mut walked[vertex][slot], true) {
                face.push(vertex);
                let next = rotations[vertex][slot];
                let back = rotations[next].iter().position(|&it| it == vertex).unwrap_or(0);
                (vertex, slot) = (next, (back + 1) % rotations[next].len());
            }
            faces.extend((!face.is_empty()).then_some(face));
        }
    }
    faces
}

/// An edge between embedded vertices, or a component of the rest with the edges that hold it.
struct Fragment {
    attachments: Vec<usize>,
    /// From one attachment to another, or to an inner vertex if there is only one.
    path: Vec<usize>,
}

fn fragments(remaining: &[Vec<usize>], is_embedded: &[bool]) -> Vec<Fragment> {
    let mut fragments = Vec::new();
    let mut parent = vec![usize::MAX; remaining.len()];
    for start in (0..remaining.len()).filter(|&vertex| is_embedded[vertex]) {
        for &first in &remaining[start] {
            if is_embedded[first] {
                fragments.extend(
                    (start < first).then(|| Fragment { attachments: vec![start, first], path: vec![start, first] }),
                );
            } else if parent[first] == usize::MAX {
                parent[first] = start;
                let (mut inner, mut next, mut attachments, mut exit) = (vec![first], 0, vec![start], None);
                while let Some(&vertex) = inner.get(next) {
                    next += 1;
                    for &other in &remaining[vertex] {
                        if is_embedded[other] && !attachments.contains(&other) {
                            attachments.push(other);
                            exit = exit.or(Some((other, vertex)));
                        } else if !is_embedded[other] && parent[other] == usize::MAX {
                            parent[other] = vertex;
                            inner.push(other);
                        }
                    }
                }
                let back = std::iter::successors(Some(exit.map_or(first, |(_, inner)| inner)), |&it| {
                    (it != start).then(|| parent[it])
                });
                let mut path: Vec<usize> = exit.map(|(attachment, _)| attachment).into_iter().chain(back).collect();
                path.reverse();
                fragments.push(Fragment { attachments, path });
            }
        }
    }
    fragments
}

/// A random one.
fn embed(graph: &SimpleGraph, random: &mut Rng) -> Embedding {
    let mut remaining = graph.neighbours.clone();
    remaining.iter_mut().for_each(|around| shuffle(random, around));
    let mut rotations: CyclicOrders = vec![Vec::new(); graph.len()];
    let (mut is_embedded, mut left_out) = (vec![false; graph.len()], 0);
    is_embedded[below(random, graph.len())] = true;
    loop {
        let faces = faces(&rotations);
        let fitting = |it: &Fragment| -> Vec<usize> {
            (0..faces.len()).filter(|&face| it.attachments.iter().all(|vertex| faces[face].contains(vertex))).collect()
        };
        // The fragment with the least choice goes first. One that hangs by a single vertex starts a new block, last.
        let choices = fragments(&remaining, &is_embedded).into_iter().map(|it| (fitting(&it), it));
        let Some((fitting, Fragment { mut path, attachments })) =
            choices.min_by_key(|(faces, fragment)| (fragment.attachments.len() == 1, faces.len()))
        else {
            return Embedding { rotations, left_out };
        };
        if fitting.is_empty() && attachments.len() > 1 {
            path.truncate(2);
            left_out += 1;
        } else {
            let roomier =
                [(); FACES_COMPARED].map(|()| fitting.get(below(random, fitting.len().max(1))).map(|&it| &faces[it]));
            insert(&mut rotations, &path, roomier.into_iter().flatten().max_by_key(|face| face.len()), random);
            path.iter().for_each(|&vertex| is_embedded[vertex] = true);
        }
        for pair in path.windows(2) {
            remaining[pair[0]].retain(|&it| it != pair[1]);
            remaining[pair[1]].retain(|&it| it != pair[0]);
        }
    }
}

fn insert(rotations: &mut CyclicOrders, path: &[usize], face: Option<&Vec<usize>>, random: &mut Rng) {
    for (index, &vertex) in path.iter().enumerate() {
        let new = [index.checked_sub(1), Some(index + 1)].into_iter().filter_map(|it| path.get(it?).copied());
        // In a corner of the face, the new edge follows the one by which the walk came in.
        let corners: Vec<usize> = face
            .into_iter()
            .flat_map(|face| (0..face.len()).filter(|&at| face[(at + 1) % face.len()] == vertex).map(|at| face[at]))
            .collect();
        let came_from = (!corners.is_empty()).then(|| pick(random, &corners));
        let slot = rotations[vertex].iter().position(|&it| Some(it) == came_from).map_or(0, |slot| slot + 1);
        rotations[vertex].splice(slot..slot, new);
    }
}

/// Lines every face with a ring of helper points around a hub, which makes any embedding a triangulation, pins the
/// outer ring to a circle, and puts every other point at a weighted mean of its neighbours.
fn draw(rotations: &CyclicOrders, faces: &[Vec<usize>], outer: usize) -> Vec<Point> {
    const ROUNDS: usize = 6;
    const SWEEPS: usize = 12;
    /// Going past the mean converges in fewer sweeps.
    const OVER_RELAXATION: f64 = 1.5;
    /// It keeps the weight of an edge without length positive.
    const LEAST_LENGTH: f64 = 0.01;
    let mut around: Vec<Vec<(usize, f64)>> =
        rotations.iter().map(|it| it.iter().map(|&to| (to, 1.0)).collect()).collect();
    let mut at = vec![Vec2::ZERO; around.len()];
    let mut pinned = 0..0;
    for (index, face) in faces.iter().enumerate() {
        let (first, length) = (around.len(), face.len());
        around.resize(first + length + 1, Vec::new());
        at.extend(
            (0..=length).map(|it| if index == outer { unit(360.0 * it as f64 / length as f64) } else { Vec2::ZERO }),
        );
        pinned = if index == outer { first..first + length + 1 } else { pinned };
        for corner in 0..length {
            let next = (corner + 1) % length;
            for other in [face[corner], face[next], first + next, first + length] {
                around[first + corner].push((other, 0.5));
                around[other].push((first + corner, 0.5));
            }
        }
    }
    for _ in 0..ROUNDS {
        for point in (0..SWEEPS).flat_map(|_| 0..around.len()).filter(|point| !pinned.contains(point)) {
            let (sum, weight) = around[point]
                .iter()
                .fold((Vec2::ZERO, 0.0), |(sum, all), &(to, weight)| (sum + at[to] * weight, all + weight));
            let step = sum / weight - at[point];
            at[point] += step * OVER_RELAXATION;
        }
        // Any positive weights keep the drawing plane (Floater); pulling harder on long edges evens it out.
        for (point, edges) in around.iter_mut().enumerate() {
            edges.iter_mut().for_each(|(to, weight)| *weight *= ((at[*to] - at[point]).hypot() + LEAST_LENGTH).sqrt());
        }
    }
    at[..rotations.len()].iter().map(|point| point.to_point()).collect()
}

/// A drawing within the unit circle. Larger faces, and those with the initial state, are likelier to be outside.
pub fn place(graph: &SimpleGraph, random: &mut Rng) -> Vec<Point> {
    let mut best = embed(graph, random);
    for _ in 0..if best.left_out > 0 { RETRIES } else { 0 } {
        best = std::cmp::min_by_key(best, embed(graph, random), |embedding| embedding.left_out);
    }
    let faces = faces(&best.rotations);
    let merit = |face: &Vec<usize>| (face.len() + ENTRY_OUTSIDE * usize::from(face.contains(&graph.order[0]))) as f64;
    let merits: Vec<f64> = faces.iter().map(|face| merit(face) * (0.5 + random.f64())).collect();
    let outer = (0..faces.len()).max_by(|&a, &b| merits[a].total_cmp(&merits[b])).unwrap_or(0);
    draw(&best.rotations, &faces, outer)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::geometry::segments_cross;
    use crate::layout::graph::problem::tests::problem;

    fn graph(count: usize, is_joined: impl Fn(usize, usize) -> bool) -> SimpleGraph {
        let pairs = (0..count).flat_map(|a| (0..a).map(move |b| [b, a]));
        SimpleGraph::new(&problem(count, &pairs.filter(|&[a, b]| is_joined(a, b)).collect::<Vec<_>>()))
    }

    #[test]
    fn planar_graphs_are_embedded_whole_and_drawn_without_a_crossing() {
        let (complete, cube) = (graph(4, |_, _| true), graph(8, |a, b| (a ^ b).is_power_of_two()));
        let (octahedron, wheel) = (graph(6, |a, b| a + 3 != b), graph(9, |a, b| a == 0 || b == a + 1 || b == a + 7));
        for (graph, seed) in
            [complete, cube, octahedron, wheel].iter().flat_map(|it| (0..10).map(move |seed| (it, seed)))
        {
            let embedding = embed(graph, &mut Rng::with_seed(seed));
            // Euler's formula.
            assert_eq!(
                (embedding.left_out, graph.len() + faces(&embedding.rotations).len()),
                (0, graph.edges.len() + 2)
            );
            let at = place(graph, &mut Rng::with_seed(seed));
            for ([a, b], [c, d]) in
                graph.edges.iter().flat_map(|one| graph.edges.iter().map(|other| (one.ends, other.ends)))
            {
                assert!([a, b].iter().any(|end| [c, d].contains(end)) || !segments_cross(at[a], at[b], at[c], at[d]));
            }
        }
    }

    #[test]
    fn kuratowskis_graphs_lose_a_edge() {
        for graph in [graph(5, |_, _| true), graph(6, |a, b| a < 3 && b >= 3)] {
            assert!((0..10).all(|seed| embed(&graph, &mut Rng::with_seed(seed)).left_out > 0));
        }
    }
}
