//! Simulated annealing on a sketch, by discrete moves: shift or swap states, shift a group, change a bend.

use fastrand::Rng;
use kurbo::{Point, Vec2};

use super::cost::Moved;
use super::sketch::{BEND_STEPS, RoughLine, Sketch, WAYS, reflect};
use crate::layout::graph::random::{below, pick};

/// What may change beside the bends.
#[derive(Clone, Copy, PartialEq)]
pub enum Freedom {
    /// States go anywhere on a lattice with this step.
    Lattice(f64),
    /// States trade places.
    Swaps,
    None,
}

impl Freedom {
    /// In percent. Moves of one state do most of the work, and the others get it out of dead ends.
    fn moves(self) -> Vec<(Move, u8)> {
        match self {
            Self::Lattice(step) => vec![
                (Move::Vertex(step), 70),
                (Move::Cluster(step), 10),
                (Move::Half(step), 2),
                (Move::Swap, 10),
                (Move::Bend, 8),
            ],
            Self::Swaps => vec![(Move::Swap, 60), (Move::Bend, 40)],
            Self::None => vec![(Move::Bend, 100)],
        }
    }
}

/// The places around a neighbour to try; the repeats weight them.
const AROUND: [(f64, f64); 9] =
    [(1.0, 0.0), (1.0, 0.0), (1.0, 0.0), (1.0, 1.0), (1.0, 1.0), (1.0, 0.5), (1.0, 0.5), (1.5, 0.0), (2.0, 0.0)];
const STEPS: [(f64, f64); 6] = [(0.5, 0.0), (0.5, 0.0), (0.5, 0.5), (1.0, 0.0), (1.0, 0.5), (1.0, 1.0)];
/// The moves tried on one part, which share the work of costing it as it is.
const TRIES: usize = 6;
/// Fewer for moves of several states, which take longer and fail more often.
const TRIES_OF_CLUSTER: usize = 3;
const TRIES_OF_SWAP: usize = 2;
const TRIES_OF_HALF: usize = 2;
const TRIES_OF_BEND: usize = 5;
/// The last temperature: below the smallest differences that show, such as a diagonal against a level edge.
const COLD: f64 = 0.06;
/// The steps by which a cluster grows from its first state.
const CLUSTER_GROWTH: std::ops::Range<u8> = 1..6;
/// A state is swapped with the nearest of so many others.
const SWAP_CANDIDATES: usize = 3;
/// The side of the square, around the middle of its neighbours, in which a state may land.
const SCATTER: f64 = 1.5;
/// In percent: how often an edge gets a new bend after a jump.
const REBENT: u8 = 20;

#[derive(Clone, Copy)]
enum Move {
    Vertex(f64),
    Cluster(f64),
    Half(f64),
    Swap,
    Bend,
}

#[derive(Clone, Copy, PartialEq)]
enum Jump {
    /// A small step that keeps the bends of its edges, and one that does not.
    Nudge,
    Step,
    BesideNeighbour,
    AmongNeighbours,
}

/// In percent. Most gains come from putting a state next to a neighbour.
const JUMPS: [(Jump, u8); 4] =
    [(Jump::Nudge, 25), (Jump::Step, 15), (Jump::BesideNeighbour, 45), (Jump::AmongNeighbours, 15)];

/// One of the choices, whose weights are percentages.
fn weighted<T: Copy>(random: &mut Rng, choices: &[(T, u8)]) -> T {
    debug_assert_eq!(choices.iter().map(|(_, weight)| weight).sum::<u8>(), 100);
    let mut left = random.u8(..100);
    for &(choice, weight) in choices {
        let Some(rest) = left.checked_sub(weight) else { return choice };
        left = rest;
    }
    let (last, _) = choices[choices.len() - 1];
    last
}

/// An edge as it was before a move.
#[derive(Clone, Copy)]
struct SavedEdge {
    bend: i8,
    line: RoughLine,
}

/// How long and how hot a run is.
#[derive(Clone, Copy)]
pub struct Schedule {
    pub moves_per_state: usize,
    /// About the rise in cost that the first moves may bring.
    pub heat: f64,
}

/// The most comparisons of two shapes that one run may take.
const WORK_PER_RUN: usize = 8_000_000;
/// With fewer moves than this for each state, a run only stirs the sketch up.
const LEAST_MOVES_PER_STATE: usize = 10;

struct Annealer<'s, 'a> {
    sketch: &'s mut Sketch<'a>,
    random: &'s mut Rng,
    /// The vertices that are not fixed.
    free: Vec<usize>,
    part: Moved,
    saved_points: Vec<Point>,
    saved_edges: Vec<SavedEdge>,
    temperature: f64,
}

/// Follows the schedule as far as the budget goes, and keeps the result only if it is better.
pub fn anneal(sketch: &mut Sketch, freedom: Freedom, Schedule { moves_per_state, heat }: Schedule, random: &mut Rng) {
    let (vertices, edges) = (sketch.graph.len(), sketch.graph.edges.len());
    let moves = (moves_per_state * vertices).min(WORK_PER_RUN / ((1 + 2 * edges / vertices) * (vertices + edges)));
    if moves < LEAST_MOVES_PER_STATE * vertices {
        return;
    }
    let before = sketch.clone();
    let graph = sketch.graph;
    let free: Vec<usize> = (0..graph.len()).filter(|&vertex| graph.vertices[vertex].fixed.is_none()).collect();
    let freedom = if free.is_empty() { Freedom::None } else { freedom };
    let (saved_points, saved_edges) = (Vec::new(), Vec::new());
    let mut annealer =
        Annealer { sketch, random, free, part: Moved::default(), saved_points, saved_edges, temperature: heat };
    let rounds = moves / TRIES + 1;
    let cooling = libm::pow(COLD / heat, 1.0 / rounds as f64);
    let choices = freedom.moves();
    for _ in 0..rounds {
        match weighted(annealer.random, &choices) {
            Move::Cluster(step) | Move::Half(step) if !graph.groups.is_empty() => annealer.move_vertex(step),
            Move::Vertex(step) => annealer.move_vertex(step),
            Move::Cluster(step) => annealer.move_cluster(step),
            Move::Half(step) => annealer.move_half(step),
            Move::Swap => annealer.swap(),
            Move::Bend => annealer.bend(),
        }
        annealer.temperature *= cooling;
    }
    debug_assert!(sketch.is_up_to_date(), "a move that was taken back left its line behind");
    if before.cost() < sketch.cost() {
        *sketch = before;
    }
}

/// Passes each state of a ring on to the next corner, or turns or mirrors the ring.
fn turn_ring(at: &mut [Point], ring: &[usize], random: &mut Rng) {
    if random.bool() {
        return ring.windows(2).for_each(|pair| at.swap(pair[0], pair[1]));
    }
    let way = random.u8(1..WAYS);
    ring.iter().for_each(|&member| at[member] = reflect(at[member], way));
}

fn any_way(random: &mut Rng, offsets: &[(f64, f64)]) -> Vec2 {
    reflect(pick(random, offsets).into(), random.u8(..WAYS)).to_vec2()
}

impl Annealer<'_, '_> {
    /// Applies `change` to the selected part so many times, keeping each result by the Metropolis rule.
    fn attempt(&mut self, tries: usize, mut change: impl FnMut(&mut Sketch, &Moved, &mut Rng)) {
        let Self { sketch, random, part, saved_points, saved_edges, .. } = self;
        let mut cost = sketch.cost_of(part);
        let mut is_saved = false;
        for _ in 0..tries {
            if !is_saved {
                saved_points.clear();
                saved_points.extend(part.vertices.iter().map(|&vertex| sketch.at[vertex]));
                saved_edges.clear();
                saved_edges.extend(
                    part.edges.iter().map(|&edge| SavedEdge { bend: sketch.bends[edge], line: sketch.lines[edge] }),
                );
            }
            change(sketch, part, random);
            let edges = || part.edges.iter().copied().zip(&*saved_edges);
            let fixed = edges().filter(|&(edge, _)| sketch.graph.edges[edge].fixed_bend.is_some());
            fixed.for_each(|(edge, saved)| sketch.bends[edge] = saved.bend);
            let bound = cost - self.temperature * libm::log(random.f64().max(1e-12));
            // Most moves are lost on the terms that need no lines.
            let mut changed = sketch.cost_of_places(part, bound);
            let is_redrawn = changed <= bound;
            if is_redrawn {
                part.edges.iter().for_each(|&edge| sketch.redraw(edge));
                changed += sketch.cost_of_lines(part, bound - changed);
            }
            is_saved = changed > bound;
            if is_saved {
                part.vertices.iter().zip(&*saved_points).for_each(|(&vertex, &point)| sketch.at[vertex] = point);
                edges().for_each(|(edge, saved)| sketch.bends[edge] = saved.bend);
                edges().filter(|_| is_redrawn).for_each(|(edge, saved)| sketch.lines[edge] = saved.line);
            } else {
                cost = changed;
            }
        }
    }

    fn move_vertex(&mut self, step: f64) {
        let (vertex, graph) = (pick(self.random, &self.free), self.sketch.graph);
        let neighbours = &graph.neighbours[vertex];
        if neighbours.is_empty() {
            return;
        }
        let group = graph.vertices[vertex].group.map(|group| &graph.groups[group]);
        match group {
            Some(group) => {
                self.part.select(graph, &Vec::from_iter(group.members.iter().map(|&(member, _)| member)), None)
            }
            None => self.part.select(graph, &[vertex], None),
        }
        self.attempt(TRIES, |sketch, part, random| {
            let jump = weighted(random, &JUMPS);
            // Places are counted from a vertex, since pins and the corners of rings lie off the lattice.
            let (from, offset) = match jump {
                Jump::Nudge | Jump::Step => (sketch.at[vertex], any_way(random, &STEPS) * (2.0 * step)),
                Jump::BesideNeighbour => (sketch.at[pick(random, neighbours)], any_way(random, &AROUND)),
                Jump::AmongNeighbours => {
                    let sum = neighbours.iter().fold(Vec2::ZERO, |sum, &other| sum + sketch.at[other].to_vec2());
                    let (from, scatter) = (sketch.at[neighbours[0]], Vec2::new(random.f64() - 0.5, random.f64() - 0.5));
                    (from, sum / neighbours.len() as f64 + scatter * SCATTER - from.to_vec2())
                }
            };
            if group.is_some_and(|group| group.is_ring) && random.bool() {
                turn_ring(&mut sketch.at, &part.vertices, random);
            }
            let shift = from + (offset / step).round() * step - sketch.at[vertex];
            part.vertices.iter().for_each(|&member| sketch.at[member] += shift);
            if jump != Jump::Nudge {
                straighten(sketch, part, random);
            }
        });
    }

    /// Moves a few connected states together, which frees a branch that no single move can.
    fn move_cluster(&mut self, step: f64) {
        let graph = self.sketch.graph;
        let mut cluster = vec![pick(self.random, &self.free)];
        for _ in 0..self.random.u8(CLUSTER_GROWTH) {
            let neighbours = &graph.neighbours[pick(self.random, &cluster)];
            let next = (!neighbours.is_empty()).then(|| pick(self.random, neighbours));
            cluster.extend(next.filter(|&vertex| graph.vertices[vertex].fixed.is_none()));
        }
        self.part.select(graph, &cluster, None);
        self.attempt(TRIES_OF_CLUSTER, |sketch, part, random| {
            if random.bool() {
                let shift = any_way(random, &STEPS) * (2.0 * step);
                return part.vertices.iter().for_each(|&vertex| sketch.at[vertex] += shift);
            }
            let Some(&edge) = part.edges.get(below(random, part.edges.len().max(1))) else { return };
            let (pivot, way) = (sketch.at[pick(random, &graph.edges[edge].ends)], random.u8(1..WAYS));
            for &vertex in &part.vertices {
                sketch.at[vertex] = pivot + reflect((sketch.at[vertex] - pivot).to_point(), way).to_vec2();
            }
            straighten(sketch, part, random);
        });
    }

    /// Moves everything on one side of a line, which opens or closes a row or a column.
    fn move_half(&mut self, step: f64) {
        let way = any_way(self.random, &[(1.0, 0.0)]);
        let line = self.sketch.at[pick(self.random, &self.free)].to_vec2().dot(way);
        let beyond = self.free.iter().copied().filter(|&vertex| self.sketch.at[vertex].to_vec2().dot(way) >= line);
        let beyond: Vec<usize> = beyond.collect();
        if beyond.len() * 2 > self.sketch.at.len() + 1 {
            return;
        }
        self.part.select(self.sketch.graph, &beyond, None);
        self.attempt(TRIES_OF_HALF, |sketch, part, random| {
            let shift = if random.bool() { -way * step } else { any_way(random, &[(step, 0.0), (1.0, 0.0)]) };
            part.vertices.iter().for_each(|&vertex| sketch.at[vertex] += shift);
        });
    }

    fn swap(&mut self) {
        let (graph, one) = (self.sketch.graph, pick(self.random, &self.free));
        let distance = |vertex: &usize| self.sketch.at[*vertex].distance_squared(self.sketch.at[one]);
        let others = [(); SWAP_CANDIDATES].map(|()| pick(self.random, &self.free));
        let Some(other) =
            others.into_iter().filter(|&other| other != one).min_by(|a, b| distance(a).total_cmp(&distance(b)))
        else {
            return;
        };
        if !(graph.is_loose(one) && graph.is_loose(other)) {
            return;
        }
        self.part.select(graph, &[one, other], None);
        self.attempt(TRIES_OF_SWAP, |sketch, part, random| {
            sketch.at.swap(one, other);
            straighten(sketch, part, random);
        });
    }

    fn bend(&mut self) {
        if self.sketch.bends.is_empty() {
            return;
        }
        let edge = below(self.random, self.sketch.bends.len());
        self.part.select(self.sketch.graph, &[], Some(edge));
        self.attempt(TRIES_OF_BEND, |sketch, _, random| sketch.bends[edge] = pick(random, &BEND_STEPS));
    }
}

/// After a jump the old bends mean nothing: all become straight, and now and then one gets a new bend.
fn straighten(sketch: &mut Sketch, part: &Moved, random: &mut Rng) {
    part.edges.iter().for_each(|&edge| sketch.bends[edge] = 0);
    if !part.edges.is_empty() && random.u8(..100) < REBENT {
        sketch.bends[pick(random, &part.edges)] = pick(random, &BEND_STEPS);
    }
}
