//! The search for placements: many starts, of which the better are annealed further.

use fastrand::Rng;
use kurbo::{Point, Vec2};

use super::anneal::{Freedom, anneal};
use super::sketch::Sketch;
use super::{layered, planar, starts, symmetry};
use crate::hints::Method;
use crate::layout::graph::skeleton::{Link, Skeleton, divide, multiply};
use crate::layout::graph::topology::Network;
use crate::layout::graph::{parallel, stress};

/// The most states of a thin graph for which rows are tried too.
const MOST_FOLDED_STATES: usize = 2_000;
/// The most comparisons of two shapes that one run of annealing may take.
const WORK_PER_RUN: usize = 8_000_000;

/// For fewer, annealing is over before another thread has started.
const FEWEST_STATES_IN_PARALLEL: usize = 7;

/// What a plain overall shape is worth: for a chain on one line, the length and bend of an arc that leads back over a
/// state; for a cycle as a polygon, its slanted sides and the room inside it.
const CHAIN_BONUS: f64 = 2.4;
const POLYGON_BONUS: f64 = 1.8;

/// The heat that untangles a start, and the heat that a plane start can take without tangling.
const HOT: f64 = 2.5;
const WARM: f64 = 1.2;
/// The sketches that are drawn in full.
const FINALISTS: usize = 3;

pub struct Search<'a> {
    skeleton: &'a Skeleton,
    random: Rng,
    unavoidable_crossings: usize,
    /// Whether the chosen method could not be used.
    pub fell_back: bool,
}

/// Anneals with so many moves for each state, as far as the budget goes.
fn anneal_within_budget(sketch: &mut Sketch, freedom: Freedom, moves_per_state: usize, heat: f64, random: &mut Rng) {
    let (sites, links) = (sketch.skeleton.len(), sketch.skeleton.links.len());
    let moves = (moves_per_state * sites).min(WORK_PER_RUN / ((1 + 2 * links / sites) * (sites + links)));
    if moves >= 10 * sites {
        anneal(sketch, freedom, moves, heat, random);
    }
}

impl<'a> Search<'a> {
    pub fn new(skeleton: &'a Skeleton, seed: u64, unavoidable_crossings: usize) -> Self {
        Self { skeleton, random: Rng::with_seed(seed), unavoidable_crossings, fell_back: false }
    }

    fn anneal(&mut self, sketch: &mut Sketch, freedom: Freedom, moves_per_state: usize, heat: f64) {
        anneal_within_budget(sketch, freedom, moves_per_state, heat, &mut self.random);
    }

    /// A placement that keeps its outline, with the best order and bends found for it.
    fn arranged(
        &mut self,
        mut at: Vec<Point>,
        freedom: Freedom,
        on_lattice: bool,
        moves_per_state: usize,
    ) -> Sketch<'a> {
        let has_pins = self.skeleton.sites.iter().any(|site| site.fixed.is_some());
        starts::align(self.skeleton, &mut at);
        let is_crowded = |site: usize| {
            (0..at.len()).any(|it| it != site && self.skeleton.separation(site, it, at[site] - at[it]) < 0.8)
        };
        if has_pins && (0..at.len()).any(|site| self.skeleton.sites[site].fixed.is_none() && is_crowded(site)) {
            at = starts::settle(self.skeleton, at, 0.5);
        }
        let mut sketch = Sketch::new(self.skeleton, at, on_lattice);
        self.anneal(&mut sketch, Freedom::None, 25, 0.3);
        if freedom != Freedom::None {
            self.anneal(&mut sketch, freedom, moves_per_state, 4.0);
        }
        sketch
    }

    /// The sketches worth drawing, each with its bonus.
    pub fn sketches(&mut self, method: Method) -> Vec<(Sketch<'a>, f64)> {
        let skeleton = self.skeleton;
        if let Some(fixed) = skeleton.sites.iter().map(|site| site.fixed).collect() {
            return vec![(self.arranged(fixed, Freedom::None, true, 0), 0.0)];
        }
        // States of unlike sizes cannot trade places on a line that was spaced for them.
        let is_even = skeleton.sites.iter().all(|site| site.half.x < 0.35 && site.half.y < 0.35);
        let sketch = match method {
            Method::Line => {
                self.arranged(starts::line(skeleton), if is_even { Freedom::Swaps } else { Freedom::None }, true, 300)
            }
            Method::Circle => self.on_ring(300),
            Method::Layered => {
                let at = layered::place(skeleton);
                self.fell_back = at.is_none();
                self.arranged(self.in_layers(at.unwrap_or_else(|| starts::layers(skeleton))), Freedom::None, true, 0)
            }
            Method::Stress if skeleton.is_small() => {
                let mut at = stress::place(skeleton, &mut self.random);
                if !starts::spread(skeleton, &mut at, 2.0) {
                    at = starts::settle(skeleton, at, 0.25);
                }
                let mut sketch = self.arranged(at, Freedom::None, false, 0);
                sketch.orient();
                sketch
            }
            Method::Grid if skeleton.is_small() => {
                return self.tournament(1.0).into_iter().map(|it| (it, 0.0)).collect();
            }
            Method::Auto if skeleton.is_small() => return self.free_sketches(),
            Method::Auto | Method::Grid | Method::Stress => self.large(method),
        };
        vec![(sketch, 0.0)]
    }

    /// One stress placement on the lattice, annealed as far as the budget goes.
    fn large(&mut self, method: Method) -> Sketch<'a> {
        let (skeleton, step) = (self.skeleton, if method == Method::Grid { 1.0 } else { 0.5 });
        let settled = |at: Vec<Point>| Sketch::new(skeleton, starts::settle(skeleton, at, step), true);
        let mut at = stress::place(skeleton, &mut self.random);
        if let Some(squared) = starts::squared(skeleton, &at).filter(|_| method != Method::Stress) {
            return settled(squared);
        }
        stress::loosen(&mut at, 3.5);
        let mut sketch = settled(at);
        if method != Method::Stress {
            // Stress draws a long chain as one line; folded into rows it may fit a page.
            if skeleton.len() <= MOST_FOLDED_STATES && skeleton.links.len() <= skeleton.len() * 6 / 5 {
                sketch =
                    std::cmp::min_by(sketch, settled(starts::grid(skeleton)), |a, b| a.cost().total_cmp(&b.cost()));
            }
            self.anneal(&mut sketch, Freedom::Lattice(step), 600, 3.0);
        }
        sketch
    }

    /// The best order around a ring, turned so that the initial state is where the ring starts.
    fn on_ring(&mut self, moves_per_state: usize) -> Sketch<'a> {
        let (skeleton, places) = (self.skeleton, starts::ring(self.skeleton));
        let first = skeleton.order[0];
        let mut sketch = self.arranged(places.clone(), Freedom::Swaps, false, moves_per_state);
        if skeleton.sites.iter().all(|site| site.fixed.is_none()) {
            let in_points = |point: Point| multiply(point.to_vec2(), skeleton.pitch);
            let (from, to) = (in_points(sketch.at[first]).normalize(), in_points(places[first]).normalize());
            let turned =
                |it: Vec2| divide(to * from.dot(it) + to.turn_90() * from.cross(it), skeleton.pitch).to_point();
            sketch.at.iter_mut().for_each(|point| *point = turned(in_points(*point)));
            sketch.retrace_all();
        }
        sketch
    }

    /// Spaces layers for the largest state, so that putting them on the lattice leaves each in its layer.
    fn in_layers(&self, at: Vec<Point>) -> Vec<Point> {
        let step = starts::roomy_step(self.skeleton);
        let step = Vec2::new((step.x * 2.0).ceil() / 2.0, (step.y * 2.0).ceil() / 2.0);
        starts::settle(self.skeleton, at.into_iter().map(|it| multiply(it.to_vec2(), step).to_point()).collect(), 0.5)
    }

    fn free_sketches(&mut self) -> Vec<(Sketch<'a>, f64)> {
        let skeleton = self.skeleton;
        let mut sketches = Vec::new();
        if skeleton.len() <= 8 {
            let line = self.arranged(starts::line(skeleton), Freedom::None, true, 0);
            // A chain reads best on one line, even at the price of an arc that leads back.
            let steps = |link: &Link| line.at[link.ends[0]].distance(line.at[link.ends[1]]);
            let is_chain = skeleton.links.iter().filter(|link| steps(link) < 1.99).count() + 1 >= skeleton.len();
            let is_plain =
                skeleton.links.iter().all(|link| steps(link) < 1.99 || (steps(link) < 2.99 && !link.is_pair()));
            sketches.push((line, if is_chain && is_plain { CHAIN_BONUS } else { 0.0 }));
        }
        if skeleton.len() > 2 || skeleton.sites.iter().any(|site| site.fixed.is_some()) {
            sketches.extend(self.tournament(0.5).into_iter().map(|sketch| (sketch, 0.0)));
        }
        if (5..=8).contains(&skeleton.len()) && skeleton.sites.iter().all(|site| site.links.len() >= 2) {
            // A plain cycle is a polygon.
            sketches.push((self.on_ring(60), if skeleton.links.len() == skeleton.len() { POLYGON_BONUS } else { 0.0 }));
        }
        sketches.extend(symmetry::mirrored_sketches(skeleton, &mut self.random));
        sketches
    }

    /// The best sketches from starts of every kind. If a crossing is left, there is a further round from plane starts
    /// alone, spread more widely so that the lattice cannot spoil them; and two more if the graph needs none.
    fn tournament(&mut self, step: f64) -> Vec<Sketch<'a>> {
        let (skeleton, count) = (self.skeleton, self.skeleton.len());
        let mut places = vec![(starts::layers(skeleton), HOT), (starts::grid(skeleton), HOT)];
        for _ in 0..count.min(24) / 3 {
            let mut at = stress::place(skeleton, &mut self.random);
            stress::loosen(&mut at, 1.8);
            places.push((at, HOT));
        }
        places.extend(self.plane_starts(if count > 3 { count.min(24) / 2 } else { 0 }, 2.2));
        let mut finalists = self.knock_out(places, step);
        for room in [3.5, 5.0, 8.0] {
            if finalists[0].crossings() > self.unavoidable_crossings
                && (room < 4.0 || Network::of(skeleton).is_planar())
            {
                let places = self.plane_starts(8, room);
                finalists.extend(self.knock_out(places, step));
                finalists.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
                finalists.truncate(FINALISTS);
            }
        }
        finalists
    }

    /// Each has a radius of at most `room` times the root of the number of states.
    fn plane_starts(&mut self, count: usize, room: f64) -> Vec<(Vec<Point>, f64)> {
        let skeleton = self.skeleton;
        let start = |_| {
            let mut at = stress::along_principal_axis(skeleton, &planar::place(skeleton, &mut self.random));
            starts::spread(skeleton, &mut at, room * (skeleton.len() as f64).sqrt());
            (at, WARM)
        };
        (0..count).map(start).collect()
    }

    /// Anneals every start briefly from its heat, and the better ones again and longer. The best comes first.
    fn knock_out(&mut self, places: Vec<(Vec<Point>, f64)>, step: f64) -> Vec<Sketch<'a>> {
        let skeleton = self.skeleton;
        let start = |(at, heat)| (Sketch::new(skeleton, starts::settle(skeleton, at, step), true), heat);
        let mut field: Vec<(Sketch, f64)> = places.into_iter().map(start).collect();
        let effort = (skeleton.len() * 35).min(400);
        for (moves, kept, next_heat) in
            [(70, field.len() / 3, 1.5), (effort, FINALISTS, 1.0), (effort * 3 / 2, FINALISTS, 0.0)]
        {
            let anneal = |(mut sketch, heat): (Sketch<'a>, f64), random: &mut Rng| {
                anneal_within_budget(&mut sketch, Freedom::Lattice(step), moves, heat, random);
                sketch.orient();
                (sketch.cost(), sketch)
            };
            let mut ranked: Vec<(f64, Sketch)> = if skeleton.len() < FEWEST_STATES_IN_PARALLEL {
                field.into_iter().map(|start| anneal(start, &mut self.random)).collect()
            } else {
                let seeded = field.into_iter().map(|start| (start, self.random.fork())).collect();
                parallel::map(seeded, |(start, mut random)| anneal(start, &mut random))
            };
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            ranked.dedup_by(|a, b| (a.0 - b.0).abs() < 1e-9);
            field = ranked.into_iter().take(kept.max(FINALISTS)).map(|it| (it.1, next_heat)).collect();
        }
        field.into_iter().map(|it| it.0).collect()
    }
}
