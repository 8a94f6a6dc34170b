//! Which links cross which, settled before anything has a place: a maximal planar subgraph, the other links inserted
//! along shortest paths in the dual, and then links and whole nodes taken out and put back (Gutwenger and Mutzel,
//! "An experimental study of crossing minimization heuristics"; Chimani, Ilsen and Wiedera, "Star-struck by fixed
//! embeddings").

mod map;
mod planarity;

use std::collections::BTreeMap;

use fastrand::Rng;
use petgraph::unionfind::UnionFind;

use super::parallel;
use super::random::shuffle;
use super::skeleton::Skeleton;
use map::Map;

/// Rounds of reinsertion in a row that may gain nothing. Such rounds still move among drawings that tie, and often
/// open the way to a gain.
const PATIENCE: usize = 3;
/// So many searches run side by side, each for at most so many plans.
const SEARCHES: u64 = 2;
const MOST_PLANS: usize = 8;
/// The work of one search. It gives two or three plans of a dense graph; twice as much gains under 2% in crossings.
const WORK_PER_SQUARED_LINK: usize = 150;
const MOST_WORK: usize = 12_000_000;
/// What one link costs in a planarity test, in the unit of `Map::work`.
const WORK_PER_TESTED_LINK: usize = 12;

/// A connected simple graph. A two-way pair of edges is one link of weight two.
pub struct Network {
    nodes: usize,
    ends: Vec<[usize; 2]>,
    weights: Vec<usize>,
    /// The links that are left when leaves are cut off for as long as there are any, and those at each node.
    core: Vec<usize>,
    stars: Vec<Vec<usize>>,
    /// The links that were cut off, each with its leaf, in that order. They never need a crossing.
    leaves: Vec<(usize, usize)>,
}

/// A drawing without coordinates. Its points are the network's nodes, and then the crossings and the middle of each
/// stretch of a link.
#[derive(Clone)]
pub struct Plan {
    pub points: usize,
    /// The points around each face; a point can come more than once.
    pub faces: Vec<Vec<usize>>,
    /// The points along each link.
    pub paths: Vec<Vec<usize>>,
    pub crossings: usize,
}

impl Network {
    /// The skeleton's links, followed by one from each stray component to the rest.
    pub fn of(skeleton: &Skeleton) -> Self {
        let own = skeleton.links.iter().map(|link| (link.ends, link.edges.len()));
        let (ends, weights) = own.chain(skeleton.strays.iter().map(|&site| ([site - 1, site], 1))).unzip();
        Self::new(skeleton.len(), ends, weights)
    }

    fn new(nodes: usize, ends: Vec<[usize; 2]>, weights: Vec<usize>) -> Self {
        let mut stars = vec![Vec::new(); nodes];
        ends.iter().enumerate().for_each(|(link, pair)| pair.iter().for_each(|&end| stars[end].push(link)));
        let (mut leaves, mut waiting): (_, Vec<usize>) = (Vec::new(), (0..nodes).collect());
        while let Some(node) = waiting.pop() {
            if let [link] = stars[node][..] {
                leaves.push((link, node));
                ends[link].iter().for_each(|&end| stars[end].retain(|&it| it != link));
                waiting.extend(ends[link]);
            }
        }
        let mut core: Vec<usize> = stars.concat();
        core.sort_unstable();
        core.dedup();
        Self { nodes, ends, weights, core, stars, leaves }
    }

    /// The nodes of the core that it stays connected without.
    fn movable_nodes(&self) -> Vec<usize> {
        let core_nodes: Vec<usize> = (0..self.nodes).filter(|&node| !self.stars[node].is_empty()).collect();
        let is_movable = |node: &usize| {
            let mut parts = UnionFind::new(self.nodes);
            let others = self.core.iter().map(|&link| self.ends[link]).filter(|pair| !pair.contains(node));
            others.filter(|&[one, other]| parts.union(one, other)).count() + 2 == core_nodes.len()
        };
        core_nodes.iter().copied().filter(is_movable).collect()
    }

    pub fn is_planar(&self) -> bool {
        planarity::is_planar(self.nodes, &self.ends)
    }

    /// A few good plans, the best first.
    pub fn best_plans(&self, seed: u64) -> Vec<Plan> {
        let budget = (WORK_PER_SQUARED_LINK * self.core.len().pow(2)).min(MOST_WORK);
        let search = |number: u64| self.plans(budget, MOST_PLANS, &mut Rng::with_seed(seed * SEARCHES + number));
        let mut plans = parallel::map((0..SEARCHES).collect(), search).concat();
        plans.sort_by_key(|plan| plan.crossings);
        plans
    }

    /// Plans from fresh orders until about `budget` is spent or there are `most`, but at least one.
    fn plans(&self, budget: usize, most: usize, random: &mut Rng) -> Vec<Plan> {
        let (mut plans, mut spent) = (Vec::new(), 0);
        while plans.is_empty() || (spent < budget && plans.len() < most) {
            let mut map = self.first_map(random);
            self.improve(&mut map, budget, random);
            self.leaves.iter().rev().for_each(|&(link, leaf)| map.insert_leaf(link, leaf));
            spent += map.work;
            plans.push(self.plan_of(&map));
        }
        plans
    }

    fn first_map(&self, random: &mut Rng) -> Map<'_> {
        let mut order = self.core.clone();
        shuffle(random, &mut order);
        let ends_of = |links: &[usize]| links.iter().map(|&link| self.ends[link]).collect::<Vec<_>>();
        let (mut kept, mut left_out, mut work) = (Vec::new(), Vec::new(), 0);
        // Runs of links are tried whole and then halved, so a graph that is nearly planar needs few tests.
        let mut runs = vec![&order[..]];
        while let Some(run) = runs.pop() {
            kept.extend_from_slice(run);
            work += WORK_PER_TESTED_LINK * kept.len();
            if !planarity::is_planar(self.nodes, &ends_of(&kept)) {
                kept.truncate(kept.len() - run.len());
                match run.split_at(run.len() / 2) {
                    ([], only) => left_out.extend_from_slice(only),
                    (first, second) => runs.extend([second, first]),
                }
            }
        }
        let mut rotations = planarity::embed(self.nodes, &ends_of(&kept)).unwrap_or_default();
        rotations.iter_mut().flatten().for_each(|link| *link = kept[*link]);
        let mut map = Map::new(&rotations, &self.ends, &self.weights);
        map.work = work;
        left_out.into_iter().for_each(|link| map.insert(link, random));
        map
    }

    fn improve(&self, map: &mut Map, budget: usize, random: &mut Rng) {
        if map.crossings == 0 {
            return;
        }
        let (mut links, mut nodes, mut idle) = (self.core.clone(), self.movable_nodes(), 0);
        while map.crossings > 0 && idle < PATIENCE && map.work < budget {
            let before = map.crossings;
            shuffle(random, &mut links);
            for &link in &links {
                // A link that is crossed is no bridge, so the map holds together without it.
                if map.path(link).len() > 1 {
                    map.remove(link);
                    map.insert(link, random);
                }
            }
            shuffle(random, &mut nodes);
            for &node in &nodes {
                if map.work < budget {
                    self.stars[node].iter().for_each(|&link| map.remove(link));
                    map.insert_star(node, &self.stars[node], random);
                }
            }
            idle = if map.crossings < before { 0 } else { idle + 1 };
        }
    }

    fn plan_of(&self, map: &Map) -> Plan {
        #[derive(PartialEq, Eq, PartialOrd, Ord)]
        enum Added {
            Crossing(usize),
            Middle(usize),
        }
        let mut numbers = BTreeMap::new();
        let mut points_of = |dart: usize| {
            let mut number = |point: Added| {
                let next = self.nodes + numbers.len();
                *numbers.entry(point).or_insert(next)
            };
            let origin = map.origin(dart);
            [
                if origin < self.nodes { origin } else { number(Added::Crossing(origin)) },
                number(Added::Middle(dart / 2)),
            ]
        };
        let faces = map.faces().into_iter().map(|face| face.into_iter().flat_map(&mut points_of).collect()).collect();
        let path =
            |link: usize| map.path(link).into_iter().flat_map(&mut points_of).chain([self.ends[link][1]]).collect();
        let paths = (0..self.ends.len()).map(path).collect();
        Plan { points: self.nodes + numbers.len(), faces, paths, crossings: map.crossings }
    }
}

#[cfg(test)]
pub mod tests {
    use super::planarity::tests::{bipartite, complete, petersen};
    use super::*;

    pub fn best_plan(nodes: usize, links: Vec<[usize; 2]>, weight: usize) -> Plan {
        let weights = vec![weight; links.len()];
        let plans = Network::new(nodes, links, weights).plans(1_000_000, 12, &mut Rng::with_seed(1));
        plans.into_iter().min_by_key(|plan| plan.crossings).unwrap()
    }

    #[test]
    fn reaches_the_known_crossing_numbers() {
        for (nodes, crossings) in [(4, 0), (5, 1), (6, 3), (7, 9), (8, 18), (9, 36), (10, 60)] {
            assert_eq!(best_plan(nodes, complete(nodes), 1).crossings, crossings, "K{nodes}");
        }
        assert_eq!(best_plan(10, bipartite(5, 5), 1).crossings, 16);
        assert_eq!(best_plan(10, petersen(), 1).crossings, 2);
    }

    #[test]
    fn two_pairs_cross_four_times() {
        assert_eq!(best_plan(5, complete(5), 2).crossings, 4);
    }

    #[test]
    fn a_plan_is_plane_and_has_every_link() {
        // Two copies of K6 joined by a bridge, with a path hanging from one.
        let twin = complete(6).into_iter().map(|link| link.map(|end| end + 6));
        let links: Vec<_> = complete(6).into_iter().chain(twin).chain([[0, 6], [3, 12], [12, 13]]).collect();
        let plan = best_plan(14, links.clone(), 1);
        let segments: usize = plan.paths.iter().map(|path| path.len() - 1).sum();
        assert_eq!((plan.crossings, plan.points + plan.faces.len()), (6, segments + 2));
        assert_eq!(plan.paths.iter().map(|path| [path[0], path[path.len() - 1]]).collect::<Vec<_>>(), links);
    }
}
