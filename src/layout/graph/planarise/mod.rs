//! Decides which edges cross which, before anything has coordinates. A maximal planar subgraph is embedded, the other
//! edges are inserted along shortest paths in the dual, and then edges and vertices are removed and reinserted
//! (Gutwenger and Mutzel, "An experimental study of crossing minimization heuristics"; Chimani, Ilsen and Wiedera,
//! "Star-struck by fixed embeddings").

mod planarity;
mod plane_graph;

use std::collections::BTreeMap;

use fastrand::Rng;
use petgraph::unionfind::UnionFind;

use super::parallel;
use super::random::shuffle;
use super::simple::SimpleGraph;
use plane_graph::PlaneGraph;

/// Rounds of reinsertion in a row that may gain nothing. Such rounds still move among drawings that tie, and often
/// open the way to a gain.
const PATIENCE: usize = 3;
/// Two searches run side by side, and each makes up to 3 planarisations.
const SEARCHES: u64 = 2;
const MOST_PLANS: usize = 3;
/// The work of one search. It gives two or three planarisations of a dense graph; twice as much gains under 2% in crossings.
const WORK_PER_SQUARED_EDGE: usize = 85;
const MOST_WORK: usize = 12_000_000;
/// What one edge costs in a planarity test, in the unit of `PlaneGraph::work`.
const WORK_PER_TESTED_EDGE: usize = 12;

/// A connected simple graph. The weight of an edge is the number of drawn edges that it stands for.
pub struct Planariser {
    vertices: usize,
    ends: Vec<[usize; 2]>,
    weights: Vec<usize>,
    /// The edges that are left when leaves are cut off for as long as there are any, and those at each vertex.
    core: Vec<usize>,
    stars: Vec<Vec<usize>>,
    /// The edges that were cut off, each with its leaf, in that order. They never need a crossing.
    leaves: Vec<(usize, usize)>,
}

/// An embedding in which each crossing is a vertex. Its points are the graph's vertices, and then the crossings and the
/// midpoint of each segment between two of those, which lets edges bend.
#[derive(Clone)]
pub struct Planarisation {
    pub vertices: usize,
    pub points: usize,
    /// The points around each face; a point can come more than once.
    pub faces: Vec<Vec<usize>>,
    /// The points along each edge.
    pub paths: Vec<Vec<usize>>,
    pub crossings: usize,
}

impl Planarisation {
    /// The same without midpoints, so that its drawing has straight edges.
    pub fn straight(&self) -> Self {
        let thinned =
            |walks: &[Vec<usize>]| walks.iter().map(|walk| walk.iter().copied().step_by(2).collect()).collect();
        Self { faces: thinned(&self.faces), paths: thinned(&self.paths), ..*self }
    }
}

/// The `count` best choices of a planarisation and its outer face. The planarisations come best first. A long outer
/// face leaves few edges to go the long way round, and should hold the vertex `root`.
pub fn outer_faces<'p>(
    plans: &'p [Planarisation],
    root: usize,
    count: usize,
    random: &mut Rng,
) -> Vec<(&'p Planarisation, usize)> {
    /// Each segment and each vertex of a face counts 1, and the root 12.
    const ROOT_OUTSIDE: f64 = 12.0;
    /// Twice the fewest crossings cost about 30. With 8 added to both counts, one crossing is not infinitely worse than none.
    const EXTRA_CROSSINGS: f64 = 30.0;
    const ADDED_CROSSINGS: f64 = 8.0;
    let mut choices = Vec::new();
    for plan in plans {
        let fewest = plans[0].crossings as f64;
        let excess = (plan.crossings as f64 - fewest) / (fewest + ADDED_CROSSINGS);
        for (outer, face) in plan.faces.iter().enumerate() {
            let vertices = face.iter().filter(|&&point| point < plan.vertices).count();
            let entry = if face.contains(&root) { ROOT_OUTSIDE } else { 0.0 };
            // Many planarisations are alike, and a little chance keeps the choices apart.
            let merit = (face.len() / 2 + vertices) as f64 + entry - EXTRA_CROSSINGS * excess + 2.0 * random.f64();
            choices.push((merit, plan, outer));
        }
    }
    choices.sort_by(|(a, ..), (b, ..)| b.total_cmp(a));
    choices.into_iter().take(count).map(|(_, plan, outer)| (plan, outer)).collect()
}

impl Planariser {
    /// The graph's edges, followed by one from each stray component to the rest.
    pub fn of(graph: &SimpleGraph) -> Self {
        let own = graph.edges.iter().map(|edge| (edge.ends, edge.members.len()));
        let (ends, weights) = own.chain(graph.strays.iter().map(|&vertex| ([vertex - 1, vertex], 1))).unzip();
        Self::new(graph.len(), ends, weights)
    }

    fn new(vertices: usize, ends: Vec<[usize; 2]>, weights: Vec<usize>) -> Self {
        let mut stars = vec![Vec::new(); vertices];
        ends.iter().enumerate().for_each(|(edge, pair)| pair.iter().for_each(|&end| stars[end].push(edge)));
        let (mut leaves, mut waiting): (_, Vec<usize>) = (Vec::new(), (0..vertices).collect());
        while let Some(vertex) = waiting.pop() {
            if let [edge] = stars[vertex][..] {
                leaves.push((edge, vertex));
                ends[edge].iter().for_each(|&end| stars[end].retain(|&other| other != edge));
                waiting.extend(ends[edge]);
            }
        }
        let mut core: Vec<usize> = stars.concat();
        core.sort_unstable();
        core.dedup();
        Self { vertices, ends, weights, core, stars, leaves }
    }

    /// The vertices of the core that it stays connected without.
    fn movable_vertices(&self) -> Vec<usize> {
        let core_vertices: Vec<usize> = (0..self.vertices).filter(|&vertex| !self.stars[vertex].is_empty()).collect();
        let is_movable = |vertex: &usize| {
            let mut parts = UnionFind::new(self.vertices);
            let others = self.core.iter().map(|&edge| self.ends[edge]).filter(|pair| !pair.contains(vertex));
            others.filter(|&[one, other]| parts.union(one, other)).count() + 2 == core_vertices.len()
        };
        core_vertices.iter().copied().filter(is_movable).collect()
    }

    pub fn is_planar(&self) -> bool {
        planarity::is_planar(self.vertices, &self.ends)
    }

    /// A few good planarisations, the best first.
    pub fn best_plans(&self, seed: u64) -> Vec<Planarisation> {
        let budget = (WORK_PER_SQUARED_EDGE * self.core.len().pow(2)).min(MOST_WORK);
        let search = |number: u64| self.plans(budget, MOST_PLANS, &mut Rng::with_seed(seed * SEARCHES + number));
        let mut plans = parallel::map((0..SEARCHES).collect(), search).concat();
        plans.sort_by_key(|plan| plan.crossings);
        plans
    }

    /// Planarisations from fresh orders until about `budget` is spent or there are `most`, but at least one.
    fn plans(&self, budget: usize, most: usize, random: &mut Rng) -> Vec<Planarisation> {
        let (mut plans, mut spent) = (Vec::new(), 0);
        while plans.is_empty() || (spent < budget && plans.len() < most) {
            let mut map = self.first_map(random);
            self.improve(&mut map, budget, random);
            self.leaves.iter().rev().for_each(|&(edge, leaf)| map.insert_leaf(edge, leaf));
            spent += map.work;
            plans.push(self.plan_of(&map));
        }
        plans
    }

    fn first_map(&self, random: &mut Rng) -> PlaneGraph<'_> {
        let mut order = self.core.clone();
        shuffle(random, &mut order);
        let ends_of = |edges: &[usize]| edges.iter().map(|&edge| self.ends[edge]).collect::<Vec<_>>();
        let (mut kept, mut left_out, mut work) = (Vec::new(), Vec::new(), 0);
        // Runs of edges are tried whole and then halved, so a graph that is nearly planar needs few tests.
        let mut runs = vec![&order[..]];
        while let Some(run) = runs.pop() {
            kept.extend_from_slice(run);
            work += WORK_PER_TESTED_EDGE * kept.len();
            if !planarity::is_planar(self.vertices, &ends_of(&kept)) {
                kept.truncate(kept.len() - run.len());
                match run.split_at(run.len() / 2) {
                    ([], only) => left_out.extend_from_slice(only),
                    (first, second) => runs.extend([second, first]),
                }
            }
        }
        let mut rotations = planarity::embed(self.vertices, &ends_of(&kept)).unwrap_or_default();
        rotations.iter_mut().flatten().for_each(|edge| *edge = kept[*edge]);
        let mut map = PlaneGraph::new(&rotations, &self.ends, &self.weights);
        map.work = work;
        left_out.into_iter().for_each(|edge| map.insert(edge, random));
        map
    }

    fn improve(&self, map: &mut PlaneGraph, budget: usize, random: &mut Rng) {
        if map.crossings <= 1 {
            return;
        }
        let (mut edges, mut vertices, mut idle) = (self.core.clone(), self.movable_vertices(), 0);
        // The graph is not planar, so one crossing is the fewest.
        while map.crossings > 1 && idle < PATIENCE && map.work < budget {
            let before = map.crossings;
            shuffle(random, &mut edges);
            for &edge in &edges {
                // An edge that is crossed is no bridge, so the map holds together without it.
                if map.is_crossed(edge) {
                    map.remove(edge);
                    map.insert(edge, random);
                }
            }
            shuffle(random, &mut vertices);
            for &vertex in &vertices {
                if map.work < budget && self.stars[vertex].iter().any(|&edge| map.is_crossed(edge)) {
                    self.stars[vertex].iter().for_each(|&edge| map.remove(edge));
                    map.insert_star(vertex, &self.stars[vertex], random);
                }
            }
            idle = if map.crossings < before { 0 } else { idle + 1 };
        }
    }

    fn plan_of(&self, map: &PlaneGraph) -> Planarisation {
        #[derive(PartialEq, Eq, PartialOrd, Ord)]
        enum Added {
            Crossing(usize),
            Middle(usize),
        }
        let mut numbers = BTreeMap::new();
        let mut points_of = |dart: usize| {
            let mut number = |point: Added| {
                let next = self.vertices + numbers.len();
                *numbers.entry(point).or_insert(next)
            };
            let origin = map.origin(dart);
            [
                if origin < self.vertices { origin } else { number(Added::Crossing(origin)) },
                number(Added::Middle(dart / 2)),
            ]
        };
        let faces = map.faces().into_iter().map(|face| face.into_iter().flat_map(&mut points_of).collect()).collect();
        let path =
            |edge: usize| map.path(edge).into_iter().flat_map(&mut points_of).chain([self.ends[edge][1]]).collect();
        let paths = (0..self.ends.len()).map(path).collect();
        Planarisation {
            vertices: self.vertices,
            points: self.vertices + numbers.len(),
            faces,
            paths,
            crossings: map.crossings,
        }
    }
}

#[cfg(test)]
pub mod tests {
    use super::planarity::tests::{bipartite, complete, petersen};
    use super::*;

    pub fn best_plan(vertices: usize, edges: Vec<[usize; 2]>, weight: usize) -> Planarisation {
        let weights = vec![weight; edges.len()];
        let plans = Planariser::new(vertices, edges, weights).plans(1_000_000, 12, &mut Rng::with_seed(1));
        plans.into_iter().min_by_key(|plan| plan.crossings).unwrap()
    }

    #[test]
    fn reaches_the_known_crossing_numbers() {
        for (vertices, crossings) in [(4, 0), (5, 1), (6, 3), (7, 9), (8, 18), (9, 36), (10, 60)] {
            assert_eq!(best_plan(vertices, complete(vertices), 1).crossings, crossings, "K{vertices}");
        }
        assert_eq!(best_plan(10, bipartite(5, 5), 1).crossings, 16);
        assert_eq!(best_plan(10, petersen(), 1).crossings, 2);
    }

    #[test]
    fn two_pairs_cross_four_times() {
        assert_eq!(best_plan(5, complete(5), 2).crossings, 4);
    }

    #[test]
    fn a_plan_is_plane_and_has_every_edge() {
        // Two copies of K6 joined by a bridge, with a path hanging from one.
        let twin = complete(6).into_iter().map(|edge| edge.map(|end| end + 6));
        let edges: Vec<_> = complete(6).into_iter().chain(twin).chain([[0, 6], [3, 12], [12, 13]]).collect();
        let plan = best_plan(14, edges.clone(), 1);
        let segments: usize = plan.paths.iter().map(|path| path.len() - 1).sum();
        assert_eq!((plan.crossings, plan.points + plan.faces.len()), (6, segments + 2));
        assert_eq!(plan.paths.iter().map(|path| [path[0], path[path.len() - 1]]).collect::<Vec<_>>(), edges);
    }
}
