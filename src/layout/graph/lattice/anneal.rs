//! Simulated annealing on a sketch, by discrete moves: move a state or a few, swap two, or change a bend.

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

/// The places around a neighbour to try; the repeats weight them.
const AROUND: [(f64, f64); 9] =
    [(1.0, 0.0), (1.0, 0.0), (1.0, 0.0), (1.0, 1.0), (1.0, 1.0), (1.0, 0.5), (1.0, 0.5), (1.5, 0.0), (2.0, 0.0)];
const STEPS: [(f64, f64); 6] = [(0.5, 0.0), (0.5, 0.0), (0.5, 0.5), (1.0, 0.0), (1.0, 0.5), (1.0, 1.0)];
/// The moves tried on one part, which share the work of costing it as it is.
const TRIES: usize = 7;
/// The last temperature: about the smallest differences that show, such as a diagonal against a level edge.
const COLD: f64 = 0.12;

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
    members: Vec<usize>,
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
    let mut annealer = Annealer {
        sketch,
        random,
        free,
        members: Vec::new(),
        part: Moved::default(),
        saved_points,
        saved_edges,
        temperature: heat,
    };
    let rounds = moves / TRIES + 1;
    let cooling = libm::pow(COLD / heat, 1.0 / rounds as f64);
    for _ in 0..rounds {
        // Moves of one state do most of the work, and the others get it out of dead ends.
        match (freedom, annealer.random.u8(..10)) {
            (Freedom::Lattice(step), ..6) => annealer.move_part(step, 0),
            (Freedom::Lattice(step), ..8) => annealer.move_part(step, 5),
            (Freedom::Lattice(_), 8) | (Freedom::Swaps, ..6) => annealer.swap(),
            _ => annealer.bend(),
        }
        annealer.temperature *= cooling;
    }
    debug_assert!(sketch.is_up_to_date(), "a move that was taken back left its line behind");
    if before.cost() < sketch.cost() {
        *sketch = before;
    }
}

fn any_way(random: &mut Rng, offsets: &[(f64, f64)]) -> Vec2 {
    reflect(pick(random, offsets).into(), random.u8(..WAYS)).to_vec2()
}

impl Annealer<'_, '_> {
    /// Applies `change` to the selected part `tries` times, keeping each result by the Metropolis rule.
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

    /// Moves a vertex with its group, or else with up to `most_others` connected vertices, which frees a branch that no
    /// single move can.
    fn move_part(&mut self, step: f64, most_others: u8) {
        let (vertex, graph) = (pick(self.random, &self.free), self.sketch.graph);
        let (neighbours, group) =
            (&graph.neighbours[vertex], graph.vertices[vertex].group.map(|group| &graph.groups[group]));
        if neighbours.is_empty() {
            return;
        }
        self.members.clear();
        match group {
            Some(group) => self.members.extend(group.members.iter().map(|&(member, _)| member)),
            None => {
                self.members.push(vertex);
                for _ in 0..self.random.u8(most_others.min(1)..=most_others) {
                    let around = &graph.neighbours[pick(self.random, &self.members)];
                    self.members.extend(Some(pick(self.random, around)).filter(|&next| graph.is_loose(next)));
                }
            }
        }
        self.part.select(graph, &self.members, None);
        let (is_ring, is_branch) = (group.is_some_and(|group| group.is_ring), group.is_none() && most_others > 0);
        self.attempt(TRIES, |sketch, part, random| {
            // Places are counted from a vertex, since pins and the corners of rings lie off the lattice. Most gains
            // come from putting a state next to a neighbour.
            let (own, jump) = (sketch.at[vertex], random.u8(..20));
            let (from, offset) = match jump {
                ..8 => (own, any_way(random, &STEPS) * (2.0 * step)),
                8..17 => (sketch.at[pick(random, neighbours)], any_way(random, &AROUND)),
                _ => {
                    let sum = neighbours.iter().fold(Vec2::ZERO, |sum, &other| sum + sketch.at[other].to_vec2());
                    let from = sketch.at[neighbours[0]];
                    (from, sum / neighbours.len() as f64 + any_way(random, &STEPS) / 2.0 - from.to_vec2())
                }
            };
            let keeps_bends = jump < 5;
            if is_ring && !keeps_bends && random.bool() {
                part.vertices.windows(2).for_each(|pair| sketch.at.swap(pair[0], pair[1]));
            }
            let way = if (is_ring || is_branch) && !keeps_bends { random.u8(..WAYS) } else { 0 };
            let (pivot, target) = (sketch.at[vertex], from + (offset / step).round() * step);
            for &member in &part.vertices {
                sketch.at[member] = target + reflect((sketch.at[member] - pivot).to_point(), way).to_vec2();
            }
            if !keeps_bends {
                straighten(sketch, part, random);
            }
        });
    }

    /// Swaps a state with the nearest of three others.
    fn swap(&mut self) {
        let (graph, one) = (self.sketch.graph, pick(self.random, &self.free));
        let distance = |vertex: &usize| self.sketch.at[*vertex].distance_squared(self.sketch.at[one]);
        let others = [(); 3].map(|()| pick(self.random, &self.free));
        let Some(other) =
            others.into_iter().filter(|&other| other != one).min_by(|a, b| distance(a).total_cmp(&distance(b)))
        else {
            return;
        };
        if !(graph.is_loose(one) && graph.is_loose(other)) {
            return;
        }
        self.part.select(graph, &[one, other], None);
        self.attempt(2, |sketch, part, random| {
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
        self.attempt(TRIES, |sketch, _, random| sketch.bends[edge] = pick(random, &BEND_STEPS));
    }
}

/// After a jump the old bends mean nothing: all become straight, and one time in five an edge gets a new bend.
fn straighten(sketch: &mut Sketch, part: &Moved, random: &mut Rng) {
    part.edges.iter().for_each(|&edge| sketch.bends[edge] = 0);
    if !part.edges.is_empty() && random.u8(..5) == 0 {
        sketch.bends[pick(random, &part.edges)] = pick(random, &BEND_STEPS);
    }
}
