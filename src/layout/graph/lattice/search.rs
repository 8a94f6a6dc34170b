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

/// The most states of a thin graph for which rows are tried too.
const MOST_FOLDED_STATES: usize = 2_000;
/// For fewer, annealing is over before another thread has started.
const FEWEST_STATES_IN_PARALLEL: usize = 7;
/// Up to this many states, a line and a polygon are tried too. With fewer than `LEAST_POLYGON` the lattice has one.
const MOST_IN_PLAIN_SHAPE: usize = 8;
const LEAST_POLYGON: usize = 5;
/// In steps: the half size up to which any two states can trade places on a line.
const SWAPPABLE_HALF: f64 = 0.35;
/// A free state whose separation from another is below this is moved clear of the pins.
const CROWDED: f64 = 0.8;

/// What a plain overall shape is worth: for a chain on one line, the length and bend of an arc that leads back over a
/// state; for a cycle as a polygon, its slanted sides and the room inside it.
const CHAIN_BONUS: f64 = 2.4;
const POLYGON_BONUS: f64 = 1.8;

/// Finding the bends for states that stay put takes few moves, and no heat to speak of.
const BENDING: Schedule = Schedule { moves_per_state: 25, heat: 0.3 };
/// Finding the order on a line or a ring must get past crossings, so it starts hot: at length where the author asked for
/// that shape, and briefly where it is one rival among many.
const ORDERING: Schedule = Schedule { moves_per_state: 300, heat: 4.0 };
const BRIEF_ORDERING: Schedule = Schedule { moves_per_state: 60, ..ORDERING };
/// A large graph has one start, which gets all the moves.
const SINGLE_RUN: Schedule = Schedule { moves_per_state: 600, heat: 3.0 };

/// The heat that untangles a start, and the heat that a plane start can take without tangling.
const HOT: f64 = 2.5;
const WARM: f64 = 1.2;
/// The first round of a tournament only has to tell good starts from bad, and keeps one in `FIRST_ROUND_CUT`.
const FIRST_ROUND_MOVES: usize = 70;
const FIRST_ROUND_CUT: usize = 3;
/// In the second, each state gets so many moves for each state that there is, up to a bound; in the last, half as many
/// again. Each is cooler, to keep what the one before has found.
const MOVES_PER_PAIR: usize = 35;
const MOST_MOVES: usize = 400;
const SECOND_HEAT: f64 = 1.5;
const LAST_HEAT: f64 = 1.0;
/// The sketches that are drawn in full.
const FINALISTS: usize = 3;

/// There is a stress start for every third state and a plane one for every second, counting up to this many states.
const MOST_STATES_COUNTED: usize = 24;
/// In square steps for each state: a small graph is packed tight and annealed apart; a large one gets few moves, so it
/// needs its room from the start.
const SMALL_AREA: f64 = 1.8;
const LARGE_AREA: f64 = 3.5;
/// How far a stress placement may be enlarged to part its closest states.
const MOST_STRESS_SPREAD: f64 = 2.0;
/// The radius of plane starts, over the root of the number of states: in the tournament, in the round after it, and in
/// the rounds that only a planar graph gets.
const PLANE_ROOM: f64 = 2.2;
const WIDER_ROOM: f64 = 3.5;
const WIDEST_ROOMS: [f64; 2] = [5.0, 8.0];
const STARTS_IN_FURTHER_ROUND: usize = 8;
/// Up to this many states every placement is plane.
const ALWAYS_PLANE: usize = 3;

pub struct Search<'a> {
    graph: &'a SimpleGraph,
    random: Rng,
    /// Best first. The search does not try to get below the crossings of the first.
    plans: &'a [Planarisation],
    /// Whether the chosen method could not be used.
    pub fell_back: bool,
}

/// What is done with a placement that keeps its outline.
#[derive(Clone, Copy)]
struct Treatment {
    on_lattice: bool,
    /// How its states trade places, if they may.
    ordering: Option<Schedule>,
}

const KEPT_ON_LATTICE: Treatment = Treatment { on_lattice: true, ordering: None };
const KEPT_OFF_LATTICE: Treatment = Treatment { on_lattice: false, ordering: None };

/// A placement, and the heat at which its annealing starts.
struct Start {
    at: Vec<Point>,
    heat: f64,
}

impl<'a> Search<'a> {
    pub fn new(graph: &'a SimpleGraph, seed: u64, plans: &'a [Planarisation]) -> Self {
        Self { graph, random: Rng::with_seed(seed), plans, fell_back: false }
    }

    /// A placement that keeps its outline, with the best order and bends found for it.
    fn arranged(&mut self, mut at: Vec<Point>, treatment: Treatment) -> Sketch<'a> {
        let has_pins = self.graph.has_fixed_vertex();
        starts::align(self.graph, &mut at);
        let is_crowded = |vertex: usize| {
            (0..at.len())
                .any(|other| other != vertex && self.graph.separation(vertex, other, at[vertex] - at[other]) < CROWDED)
        };
        if has_pins && (0..at.len()).any(|vertex| self.graph.vertices[vertex].fixed.is_none() && is_crowded(vertex)) {
            at = starts::settle(self.graph, at, HALF_STEP);
        }
        let mut sketch = Sketch::new(self.graph, at, treatment.on_lattice);
        anneal(&mut sketch, Freedom::None, BENDING, &mut self.random);
        if let Some(schedule) = treatment.ordering {
            anneal(&mut sketch, Freedom::Swaps, schedule, &mut self.random);
        }
        sketch
    }

    /// The sketches worth drawing.
    pub fn sketches(&mut self, method: Method) -> Vec<Contender<'a>> {
        let graph = self.graph;
        if let Some(fixed) = graph.vertices.iter().map(|vertex| vertex.fixed).collect() {
            return vec![self.arranged(fixed, KEPT_ON_LATTICE).into()];
        }
        // States of unlike sizes cannot trade places on a line that was spaced for them.
        let is_even =
            graph.vertices.iter().all(|vertex| vertex.half.x < SWAPPABLE_HALF && vertex.half.y < SWAPPABLE_HALF);
        let sketch = match method {
            Method::Line => self
                .arranged(starts::line(graph), Treatment { on_lattice: true, ordering: is_even.then_some(ORDERING) }),
            Method::Circle => self.on_ring(ORDERING),
            Method::Layered => {
                let at = layered::place(graph);
                self.fell_back = at.is_none();
                self.arranged(self.in_layers(at.unwrap_or_else(|| starts::layers(graph))), KEPT_ON_LATTICE)
            }
            Method::Stress if graph.is_small() => {
                let mut at = stress::place(graph, &mut self.random);
                if !starts::spread(graph, &mut at, MOST_STRESS_SPREAD) {
                    at = starts::settle(graph, at, QUARTER_STEP);
                }
                let mut sketch = self.arranged(at, KEPT_OFF_LATTICE);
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
        let settled = |at: Vec<Point>| Sketch::new(graph, starts::settle(graph, at, step), true);
        let mut at = stress::place(graph, &mut self.random);
        if let Some(squared) =
            starts::squared(graph, &at).filter(|_| method != Method::Stress && graph.groups.is_empty())
        {
            return settled(squared);
        }
        stress::loosen(&mut at, LARGE_AREA);
        let mut sketch = settled(at);
        if method != Method::Stress {
            // Stress draws a long chain as one line; folded into rows it may fit a page.
            if graph.len() <= MOST_FOLDED_STATES && graph.is_thin() {
                sketch = std::cmp::min_by(sketch, settled(starts::grid(graph)), |a, b| a.cost().total_cmp(&b.cost()));
            }
            anneal(&mut sketch, Freedom::Lattice(step), SINGLE_RUN, &mut self.random);
        }
        sketch
    }

    /// The best order around a ring, turned so that the initial state is where the ring starts.
    fn on_ring(&mut self, schedule: Schedule) -> Sketch<'a> {
        let (graph, places) = (self.graph, starts::ring(self.graph));
        let first = graph.order[0];
        let mut sketch = self.arranged(places.clone(), Treatment { on_lattice: false, ordering: Some(schedule) });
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
                vec![self.arranged(starts::settle(graph, starts::grid(graph), HALF_STEP), KEPT_ON_LATTICE).into()]
            }
            _ => self.tournament(HALF_STEP).into_iter().map(Contender::from).collect(),
        }
    }

    fn free_sketches(&mut self) -> Vec<Contender<'a>> {
        let graph = self.graph;
        let mut contenders = Vec::new();
        if graph.len() <= MOST_IN_PLAIN_SHAPE {
            let line = self.arranged(starts::line(graph), KEPT_ON_LATTICE);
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
        let may_be_polygon = (LEAST_POLYGON..=MOST_IN_PLAIN_SHAPE).contains(&graph.len());
        if may_be_polygon && graph.vertices.iter().all(|vertex| vertex.edges.len() >= 2) {
            let is_cycle = graph.edges.len() == graph.len();
            contenders.push(Contender {
                sketch: self.on_ring(BRIEF_ORDERING),
                bonus: if is_cycle { POLYGON_BONUS } else { 0.0 },
            });
        }
        contenders.extend(symmetry::mirrored_sketches(graph, &mut self.random));
        contenders
    }

    /// The best sketches from starts of every kind. If a crossing is left, there is a further round from plane starts
    /// alone, spread more widely so that the lattice cannot spoil them; and two more if the graph needs none.
    fn tournament(&mut self, step: f64) -> Vec<Sketch<'a>> {
        let (graph, counted) = (self.graph, self.graph.len().min(MOST_STATES_COUNTED));
        let mut field = Vec::from([starts::layers(graph), starts::grid(graph)].map(|at| Start { at, heat: HOT }));
        for _ in 0..counted / 3 {
            let mut at = stress::place(graph, &mut self.random);
            stress::loosen(&mut at, SMALL_AREA);
            field.push(Start { at, heat: HOT });
        }
        field.extend(self.plane_starts(if counted > ALWAYS_PLANE { counted / 2 } else { 0 }, PLANE_ROOM));
        let mut finalists = self.knock_out(field, step);
        let fewest = self.plans.first().map_or(usize::MAX, |best| best.crossings);
        let mut rooms = [WIDER_ROOM].into_iter().chain(WIDEST_ROOMS.into_iter().filter(|_| fewest == 0));
        while finalists[0].crossings() > fewest
            && let Some(room) = rooms.next()
        {
            let field = self.plane_starts(STARTS_IN_FURTHER_ROUND, room);
            finalists.extend(self.knock_out(field, step));
            finalists.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
            finalists.truncate(FINALISTS);
        }
        finalists
    }

    /// Each has a radius of at most `room` times the root of the number of states.
    fn plane_starts(&mut self, count: usize, room: f64) -> Vec<Start> {
        let graph = self.graph;
        // The best outer faces are much alike, so the starts are drawn from three times as many.
        let mut choices = outer_faces(self.plans, graph.order[0], 3 * count, &mut self.random);
        shuffle(&mut self.random, &mut choices);
        let start = |(plan, outer): (&Planarisation, usize)| {
            let mut at = stress::along_principal_axis(graph, &mesh::place(&plan.straight(), outer)[..graph.len()]);
            starts::spread(graph, &mut at, room * (graph.len() as f64).sqrt());
            Start { at, heat: WARM }
        };
        choices.into_iter().take(count).map(start).collect()
    }

    /// Anneals every start briefly from its heat, and the better ones again and longer. The best comes first.
    fn knock_out(&mut self, field: Vec<Start>, step: f64) -> Vec<Sketch<'a>> {
        let (graph, survivors) = (self.graph, (field.len() / FIRST_ROUND_CUT).max(FINALISTS));
        let entrant = |Start { at, heat }| {
            (
                Sketch::new(graph, starts::settle(graph, at, step), true),
                Schedule { moves_per_state: FIRST_ROUND_MOVES, heat },
            )
        };
        let mut field = self.round(field.into_iter().map(entrant).collect(), step, survivors);
        let effort = (graph.len() * MOVES_PER_PAIR).min(MOST_MOVES);
        for (moves_per_state, heat) in [(effort, SECOND_HEAT), (effort * 3 / 2, LAST_HEAT)] {
            let entrants = field.into_iter().map(|sketch| (sketch, Schedule { moves_per_state, heat })).collect();
            field = self.round(entrants, step, FINALISTS);
        }
        field
    }

    /// The best few after one run each, without those that came to the same cost as another.
    fn round(&mut self, entrants: Vec<(Sketch<'a>, Schedule)>, step: f64, survivors: usize) -> Vec<Sketch<'a>> {
        let run = |(mut sketch, schedule): (Sketch<'a>, Schedule), random: &mut Rng| {
            anneal(&mut sketch, Freedom::Lattice(step), schedule, random);
            sketch.orient();
            (sketch.cost(), sketch)
        };
        let mut ranked: Vec<(f64, Sketch)> = if self.graph.len() < FEWEST_STATES_IN_PARALLEL {
            entrants.into_iter().map(|entrant| run(entrant, &mut self.random)).collect()
        } else {
            let seeded = entrants.into_iter().map(|entrant| (entrant, self.random.fork())).collect();
            parallel::map(seeded, |(entrant, mut random)| run(entrant, &mut random))
        };
        ranked.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        ranked.dedup_by(|(a, _), (b, _)| (*a - *b).abs() < 1e-9);
        ranked.into_iter().take(survivors).map(|(_, sketch)| sketch).collect()
    }
}
