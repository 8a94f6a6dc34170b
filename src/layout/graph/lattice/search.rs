//! The search for placements: many starts, of which the better are annealed further.

use fastrand::Rng;
use kurbo::{Point, Vec2};

use super::anneal::{Freedom, Schedule, anneal};
use super::sketch::{Contender, Sketch};
use super::starts::{self, HALF_STEP, QUARTER_STEP, WHOLE_STEP};
use super::{SLIGHT, layered, symmetry};
use crate::hints::Method;
use crate::layout::graph::planarise::{Planarisation, outer_faces};
use crate::layout::graph::random::shuffle;
use crate::layout::graph::simple::{SimpleEdge, SimpleGraph, divide, multiply};
use crate::layout::graph::{mesh, parallel, stress};

/// For fewer, annealing is over before another thread has started.
const FEWEST_STATES_IN_PARALLEL: usize = 7;
/// Up to 8 states are also tried on one line. For a chain that is worth the length and bend of an arc that leads back
/// over a state.
const MOST_STATES_ON_LINE: usize = 8;
const CHAIN_BONUS: f64 = 2.4;

/// Finding the bends for states that stay put takes few moves, and no heat to speak of.
const BENDING: Schedule = Schedule { moves_per_state: 25, heat: 0.3 };
/// A single run, as for the order on a line or for a large graph, must get past crossings, so it is long and hot.
const SINGLE_RUN: Schedule = Schedule { moves_per_state: 400, heat: 3.5 };
/// Moves per state. The first round of a tournament only has to tell good starts from bad.
const FIRST_MOVES: usize = 50;
const LATER_MOVES: usize = 200;
/// Each round is cooler, to keep what the one before has found.
const HEATS: [f64; 3] = [2.0, 1.5, 1.0];
/// The sketches that are routed.
const FINALISTS: usize = 3;
/// Of n states, there are n − 2 stress starts and as many plane ones, at most 6 of each.
const MOST_STARTS: usize = 6;
/// In square steps for each state: a small graph is packed tight and annealed apart; a large one gets few moves, so it
/// needs twice the room from the start.
const AREA: f64 = 1.8;
/// A plane start has a radius of up to 2.2 √n steps. If a crossing is left, a second tournament starts twice as wide.
const PLANE_RADIUS: f64 = 2.2;

pub struct Search<'a> {
    graph: &'a SimpleGraph,
    random: Rng,
    /// Best first. The search does not try to get below the crossings of the first.
    plans: &'a [Planarisation],
    /// Whether the chosen method could not be used.
    pub fell_back: bool,
}

impl<'a> Search<'a> {
    pub fn new(graph: &'a SimpleGraph, seed: u64, plans: &'a [Planarisation]) -> Self {
        Self { graph, random: Rng::with_seed(seed), plans, fell_back: false }
    }

    /// A placement that keeps its outline, with the best bends found for it, and if states may swap the best order.
    fn arranged(&mut self, mut at: Vec<Point>, may_swap: bool) -> Sketch<'a> {
        let graph = self.graph;
        starts::align(graph, &mut at);
        let is_near = |a: usize, b: usize| a != b && graph.separation(a, b, at[a] - at[b]) < 0.8;
        let is_crowded = |vertex: usize| graph.is_loose(vertex) && (0..at.len()).any(|other| is_near(vertex, other));
        if graph.has_fixed_vertex() && (0..at.len()).any(is_crowded) {
            at = starts::settle(graph, at, HALF_STEP);
        }
        let mut sketch = Sketch::new(graph, at);
        anneal(&mut sketch, Freedom::None, BENDING, &mut self.random);
        if may_swap {
            anneal(&mut sketch, Freedom::Swaps, SINGLE_RUN, &mut self.random);
        }
        sketch
    }

    /// The sketches worth drawing.
    pub fn sketches(&mut self, method: Method) -> Vec<Contender<'a>> {
        let graph = self.graph;
        if let Some(fixed) = graph.vertices.iter().map(|vertex| vertex.fixed).collect() {
            return vec![self.arranged(fixed, false).into()];
        }
        let sketch = match method {
            // States that are wider than 0.7 steps cannot trade places on a line that was spaced for them.
            Method::Line => self.arranged(
                starts::line(graph),
                graph.vertices.iter().all(|vertex| vertex.half.x.max(vertex.half.y) < 0.35),
            ),
            Method::Circle => self.on_ring(),
            Method::Layered => {
                let at = layered::place(graph);
                self.fell_back = at.is_none();
                self.arranged(self.in_layers(at.unwrap_or_else(|| starts::layers(graph))), false)
            }
            Method::Stress if graph.is_small() => {
                let mut at = stress::place(graph, &mut self.random);
                if !starts::spread(graph, &mut at, 2.0) {
                    at = starts::settle(graph, at, QUARTER_STEP);
                }
                let mut sketch = self.arranged(at, false);
                sketch.orient();
                sketch
            }
            Method::Auto if graph.is_small() && !graph.groups.is_empty() => return self.sketches_of_groups(),
            Method::Grid if graph.is_small() => {
                return self.tournament(WHOLE_STEP).into_iter().map(Contender::from).collect();
            }
            Method::Auto if graph.is_small() => return self.free_sketches(),
            Method::Auto | Method::Grid | Method::Stress => self.large(method),
        };
        vec![sketch.into()]
    }

    /// One stress placement on the lattice, annealed as far as the budget goes.
    fn large(&mut self, method: Method) -> Sketch<'a> {
        let (graph, step) = (self.graph, if method == Method::Grid { WHOLE_STEP } else { HALF_STEP });
        let settled = |at: Vec<Point>| Sketch::new(graph, starts::settle(graph, at, step));
        let mut at = stress::place(graph, &mut self.random);
        if let Some(squared) =
            starts::squared(graph, &at).filter(|_| method != Method::Stress && graph.groups.is_empty())
        {
            return settled(squared);
        }
        stress::loosen(&mut at, 2.0 * AREA);
        let mut sketch = settled(at);
        if method != Method::Stress {
            // Stress draws a long chain as one line; folded into rows it may fit a page.
            /// Comparing the two takes quadratic time.
            const MOST_FOLDED_STATES: usize = 2_000;
            if graph.len() <= MOST_FOLDED_STATES && graph.is_thin() {
                sketch = std::cmp::min_by(sketch, settled(starts::grid(graph)), |a, b| a.cost().total_cmp(&b.cost()));
            }
            anneal(&mut sketch, Freedom::Lattice(step), SINGLE_RUN, &mut self.random);
        }
        sketch
    }

    /// The best order around a ring, turned so that the initial state is where the ring starts.
    fn on_ring(&mut self) -> Sketch<'a> {
        let (graph, places) = (self.graph, starts::ring(self.graph));
        let first = graph.order[0];
        let mut sketch = self.arranged(places.clone(), true);
        if !graph.has_fixed_vertex() {
            let in_points = |point: Point| multiply(point.to_vec2(), graph.pitch);
            let (from, to) = (in_points(sketch.at[first]).normalize(), in_points(places[first]).normalize());
            let turned =
                |point: Vec2| divide(to * from.dot(point) + to.turn_90() * from.cross(point), graph.pitch).to_point();
            sketch.at.iter_mut().for_each(|point| *point = turned(in_points(*point)));
            sketch.redraw_all();
        }
        sketch
    }

    /// Spaces layers for the largest state, so that putting them on the lattice leaves each in its layer.
    fn in_layers(&self, at: Vec<Point>) -> Vec<Point> {
        let step = starts::roomy_step(self.graph);
        let step = Vec2::new((step.x * 2.0).ceil() / 2.0, (step.y * 2.0).ceil() / 2.0);
        starts::settle(
            self.graph,
            at.into_iter().map(|point| multiply(point.to_vec2(), step).to_point()).collect(),
            HALF_STEP,
        )
    }

    fn sketches_of_groups(&mut self) -> Vec<Contender<'a>> {
        let graph = self.graph;
        match &graph.groups[..] {
            [only] if only.members.len() == graph.len() && !only.is_ring => {
                vec![self.arranged(starts::settle(graph, starts::grid(graph), HALF_STEP), false).into()]
            }
            _ => self.tournament(HALF_STEP).into_iter().map(Contender::from).collect(),
        }
    }

    fn free_sketches(&mut self) -> Vec<Contender<'a>> {
        let graph = self.graph;
        let mut contenders = Vec::new();
        if graph.len() <= MOST_STATES_ON_LINE {
            let line = self.arranged(starts::line(graph), false);
            // A chain reads best on one line, even at the price of an arc that leads back.
            let is_within = |edge: &SimpleEdge, steps: f64| {
                line.at[edge.ends[0]].distance(line.at[edge.ends[1]]) < steps + 1.0 - SLIGHT
            };
            let is_chain = graph.edges.iter().filter(|edge| is_within(edge, 1.0)).count() + 1 >= graph.len();
            let is_plain =
                graph.edges.iter().all(|edge| is_within(edge, if edge.members.len() > 1 { 1.0 } else { 2.0 }));
            contenders.push(Contender { sketch: line, bonus: if is_chain && is_plain { CHAIN_BONUS } else { 0.0 } });
        }
        if graph.len() > 2 || graph.has_fixed_vertex() {
            contenders.extend(self.tournament(HALF_STEP).into_iter().map(Contender::from));
        }
        contenders.extend(symmetry::mirrored_sketches(graph, &mut self.random));
        contenders
    }

    /// The best sketches from starts of every kind, best first.
    fn tournament(&mut self, step: f64) -> Vec<Sketch<'a>> {
        let (graph, fewest) = (self.graph, self.plans.first().map_or(usize::MAX, |best| best.crossings));
        let mut field = vec![starts::layers(graph), starts::grid(graph)];
        for _ in 0..self.count_of_starts() {
            let mut at = stress::place(graph, &mut self.random);
            stress::loosen(&mut at, AREA);
            field.push(at);
        }
        field.extend(self.plane_starts(PLANE_RADIUS));
        let mut finalists = self.knock_out(field, step);
        if finalists[0].crossings() > fewest {
            let field = self.plane_starts(2.0 * PLANE_RADIUS);
            finalists.extend(self.knock_out(field, step));
            finalists.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
            finalists.truncate(FINALISTS);
        }
        finalists
    }

    fn count_of_starts(&self) -> usize {
        self.graph.len().saturating_sub(2).min(MOST_STARTS)
    }

    fn plane_starts(&mut self, radius: f64) -> Vec<Vec<Point>> {
        let (graph, count) = (self.graph, self.count_of_starts());
        // The best outer faces are much alike, so the starts are drawn from three times as many.
        let mut choices = outer_faces(self.plans, graph.order[0], 3 * count, &mut self.random);
        shuffle(&mut self.random, &mut choices);
        let start = |(plan, outer): (&Planarisation, usize)| {
            let mut at = stress::along_principal_axis(graph, &mesh::place(&plan.straight(), outer)[..graph.len()]);
            starts::spread(graph, &mut at, radius * (graph.len() as f64).sqrt());
            at
        };
        choices.into_iter().take(count).map(start).collect()
    }

    /// Anneals every start briefly, the better third again and longer, and the best three once more.
    fn knock_out(&mut self, starts: Vec<Vec<Point>>, step: f64) -> Vec<Sketch<'a>> {
        let graph = self.graph;
        let rounds =
            [(FIRST_MOVES, (starts.len() / 3).max(FINALISTS)), (LATER_MOVES, FINALISTS), (LATER_MOVES, FINALISTS)];
        let mut field: Vec<Sketch> =
            starts.into_iter().map(|at| Sketch::new(graph, starts::settle(graph, at, step))).collect();
        for ((moves_per_state, survivors), heat) in rounds.into_iter().zip(HEATS) {
            field = self.round(field, Schedule { moves_per_state, heat }, step, survivors);
        }
        field
    }

    /// The best few after one run each, without those that came to the same cost as another.
    fn round(&mut self, field: Vec<Sketch<'a>>, schedule: Schedule, step: f64, survivors: usize) -> Vec<Sketch<'a>> {
        let run = |(mut sketch, mut random): (Sketch<'a>, Rng)| {
            anneal(&mut sketch, Freedom::Lattice(step), schedule, &mut random);
            sketch.orient();
            (sketch.cost(), sketch)
        };
        let seeded = field.into_iter().map(|sketch| (sketch, self.random.fork())).collect();
        let mut ranked = parallel::map_if(self.graph.len() >= FEWEST_STATES_IN_PARALLEL, seeded, run);
        ranked.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        ranked.dedup_by(|(a, _), (b, _)| (*a - *b).abs() < 1e-9);
        ranked.into_iter().take(survivors).map(|(_, sketch)| sketch).collect()
    }
}
