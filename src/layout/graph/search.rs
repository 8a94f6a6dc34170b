//! The search: many starts, of which the better are annealed further, and the finished drawing with the best score.

use std::cell::Cell;

use fastrand::Rng;
use kurbo::{Point, Vec2};

use super::anneal::{Freedom, anneal};
use super::clearance::COLLISION;
use super::router::{Routing, route};
use super::skeleton::{Skeleton, divide, multiply, round_pitch};
use super::sketch::Sketch;
use super::{Problem, Solution, Thing, layered, planar, starts, stress};
use crate::hints::Method;
use crate::layout::geometry::Body;
use crate::style::CM;

/// Past this many states or links, search no longer pays.
const MOST_SEARCHED_STATES: usize = 48;
const MOST_SEARCHED_LINKS: usize = 110;
const MOST_FOLDED_STATES: usize = 2_000;
/// The most comparisons of two shapes that one run of annealing may take.
const WORK_PER_RUN: usize = 8_000_000;

/// The comparisons after which routing gets no further tries at mending a drawing.
const WORK_FOR_MENDING: usize = 30_000_000;
const LONG_LABEL: f64 = 20.0;
/// The heat that untangles a start, and the heat that a plane start can take without tangling.
const HOT: f64 = 2.5;
const WARM: f64 = 1.2;
/// The sketches that are drawn in full.
const FINALISTS: usize = 3;

struct Search<'a> {
    problem: &'a Problem,
    skeleton: &'a Skeleton,
    random: Rng,
    fell_back: bool,
    routing_work: Cell<usize>,
}

struct Drawing<'a> {
    sketch: Sketch<'a>,
    /// What is taken off its score for having a plain overall shape.
    bonus: f64,
    pitch: Vec2,
    bodies: Vec<Body>,
    routing: Routing,
    score: f64,
}

pub fn solve(problem: &Problem) -> Solution {
    let skeleton = Skeleton::new(problem);
    let random = Rng::with_seed(problem.hints.seed.unwrap_or(0));
    let mut search = Search { problem, skeleton: &skeleton, random, fell_back: false, routing_work: Cell::new(0) };
    let sketches = search.sketches();
    let drawings = sketches.into_iter().map(|(sketch, bonus)| search.draw(sketch, bonus, skeleton.pitch));
    let mut drawings: Vec<Drawing> = drawings.collect();
    drawings.sort_by(|a, b| a.score.total_cmp(&b.score));
    let mut best = drawings.swap_remove(0);
    if search.is_small() {
        best = search.fit(best);
        // A drawing that had to be stretched may have lost its lead.
        for other in drawings {
            if other.score - COLLISION * other.routing.collisions.len() as f64 <= best.score - 1.0
                && !other.routing.collisions.is_empty()
            {
                best = better(best, search.fit(other));
            }
        }
    }
    let Drawing { bodies, routing: Routing { routes, marks, collisions, .. }, .. } = best;
    Solution { bodies, routes, marks, pitch: skeleton.pitch, collisions, fell_back: search.fell_back }
}

fn better<'a>(one: Drawing<'a>, other: Drawing<'a>) -> Drawing<'a> {
    if other.score < one.score - 1e-9 { other } else { one }
}

impl<'a> Search<'a> {
    fn is_small(&self) -> bool {
        self.skeleton.len() <= MOST_SEARCHED_STATES && self.skeleton.links.len() <= MOST_SEARCHED_LINKS
    }

    /// Anneals with so many moves for each state, as far as the budget goes.
    fn anneal(&mut self, sketch: &mut Sketch, freedom: Freedom, moves_per_state: usize, heat: f64) {
        let (sites, links) = (self.skeleton.len(), self.skeleton.links.len());
        let moves = (moves_per_state * sites).min(WORK_PER_RUN / ((1 + 2 * links / sites) * (sites + links)));
        if moves >= 10 * sites {
            anneal(sketch, freedom, moves, heat, &mut self.random);
        }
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
    fn sketches(&mut self) -> Vec<(Sketch<'a>, f64)> {
        let skeleton = self.skeleton;
        if let Some(fixed) = skeleton.sites.iter().map(|site| site.fixed).collect() {
            return vec![(self.arranged(fixed, Freedom::None, true, 0), 0.0)];
        }
        // States of unlike sizes cannot trade places on a line that was spaced for them.
        let is_even = skeleton.sites.iter().all(|site| site.half.x < 0.35 && site.half.y < 0.35);
        let sketch = match self.problem.hints.method.unwrap_or_default() {
            Method::Line => {
                self.arranged(starts::line(skeleton), if is_even { Freedom::Swaps } else { Freedom::None }, true, 300)
            }
            Method::Circle => self.on_ring(300),
            Method::Layered => {
                let at = layered::place(skeleton);
                self.fell_back = at.is_none();
                self.arranged(self.in_layers(at.unwrap_or_else(|| starts::layers(skeleton))), Freedom::None, true, 0)
            }
            Method::Stress if self.is_small() => {
                let mut at = stress::place(skeleton, &mut self.random);
                if !starts::spread(skeleton, &mut at, 2.0) {
                    at = starts::settle(skeleton, at, 0.25);
                }
                let mut sketch = self.arranged(at, Freedom::None, false, 0);
                sketch.orient();
                sketch
            }
            Method::Grid if self.is_small() => return self.tournament(1.0).into_iter().map(|it| (it, 0.0)).collect(),
            Method::Auto if self.is_small() => return self.free_sketches(),
            method => {
                let step = if method == Method::Grid { 1.0 } else { 0.5 };
                let mut at = stress::place(skeleton, &mut self.random);
                stress::loosen(&mut at, 3.5);
                let mut sketch = Sketch::new(skeleton, starts::settle(skeleton, at, step), true);
                // Stress draws a long chain as one line; folded into rows it may fit a page.
                if method != Method::Stress
                    && skeleton.len() <= MOST_FOLDED_STATES
                    && skeleton.links.len() <= skeleton.len() * 6 / 5
                {
                    let folded = Sketch::new(skeleton, starts::settle(skeleton, starts::grid(skeleton), step), true);
                    sketch = std::cmp::min_by(sketch, folded, |a, b| a.cost().total_cmp(&b.cost()));
                }
                self.anneal(
                    &mut sketch,
                    if method == Method::Stress { Freedom::None } else { Freedom::Lattice(step) },
                    600,
                    3.0,
                );
                sketch
            }
        };
        vec![(sketch, 0.0)]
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
            let steps = |link: &super::skeleton::Link| line.at[link.ends[0]].distance(line.at[link.ends[1]]);
            let is_chain = skeleton.links.iter().filter(|link| steps(link) < 1.99).count() + 1 >= skeleton.len();
            let is_plain =
                skeleton.links.iter().all(|link| steps(link) < 1.99 || (steps(link) < 2.99 && !link.is_pair()));
            sketches.push((line, if is_chain && is_plain { 1.9 } else { 0.0 }));
        }
        if skeleton.len() > 2 || skeleton.sites.iter().any(|site| site.fixed.is_some()) {
            sketches.extend(self.tournament(0.5).into_iter().map(|sketch| (sketch, 0.0)));
        }
        if (5..=8).contains(&skeleton.len()) && skeleton.sites.iter().all(|site| site.links.len() >= 2) {
            // A plain cycle is a polygon.
            sketches.push((self.on_ring(60), if skeleton.links.len() == skeleton.len() { 1.5 } else { 0.0 }));
        }
        sketches
    }

    /// The best sketches from starts of every kind. If a graph that needs no crossing still has one, there are
    /// further rounds from plane starts alone, spread more widely so that the lattice cannot spoil them.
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
            if finalists[0].has_crossing() && planar::is_planar(skeleton, &mut self.random) {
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
            let anneal = |(mut sketch, heat): (Sketch<'a>, f64)| {
                self.anneal(&mut sketch, Freedom::Lattice(step), moves, heat);
                sketch.orient();
                (sketch.cost(), sketch)
            };
            let mut ranked: Vec<(f64, Sketch)> = field.into_iter().map(anneal).collect();
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            ranked.dedup_by(|a, b| (a.0 - b.0).abs() < 1e-9);
            field = ranked.into_iter().take(kept.max(FINALISTS)).map(|it| (it.1, next_heat)).collect();
        }
        field.into_iter().map(|it| it.0).collect()
    }

    fn draw(&self, sketch: Sketch<'a>, bonus: f64, pitch: Vec2) -> Drawing<'a> {
        // Positions are whole hundredths of a centimetre, which is what pins and TikZ can say.
        let place = |at: &Point| ((multiply(at.to_vec2(), pitch) * (100.0 / CM)).round() * (CM / 100.0)).to_point();
        let body =
            |(at, state): (&Point, &super::StateBox)| Body { center: place(at), half: state.half, shape: state.shape };
        let bodies: Vec<Body> = sketch.at.iter().zip(&self.problem.states).map(body).collect();
        let bends: Vec<f64> = (0..sketch.bends.len()).map(|link| sketch.bend_degrees(link)).collect();
        let routing = route(self.problem, self.skeleton, &bodies, &bends);
        self.routing_work.set(self.routing_work.get() + routing.work);
        let overflow = (routing.bounds.width() + 4.0 - self.problem.max_width) / self.skeleton.pitch.x;
        let stretch = (pitch.x / self.skeleton.pitch.x - 1.0).abs() + (pitch.y / self.skeleton.pitch.y - 1.0).abs();
        let shape = if self.is_small() { sketch.shape_cost() } else { 0.0 };
        let score = shape + routing.cost - bonus
            + if overflow > 0.0 { 4.0 + 3.0 * overflow } else { 0.0 }
            + stretch * (3.0 + 0.6 * self.skeleton.links.len() as f64);
        Drawing { sketch, bonus, pitch, bodies, routing, score }
    }

    fn may_mend(&self) -> bool {
        self.routing_work.get() < WORK_FOR_MENDING
    }

    /// Mends collisions by moving the states involved, then by more space; and too great a width by less.
    fn fit(&mut self, mut best: Drawing<'a>) -> Drawing<'a> {
        let is_free = matches!(self.problem.hints.method, None | Some(Method::Auto));
        for _ in 0..if is_free { 3 } else { 0 } {
            let Some(&[thing, _]) = best.routing.collisions.first().filter(|_| self.may_mend()) else { break };
            let before = best.score;
            best = self.nudge(best, thing);
            if best.score >= before {
                break;
            }
        }
        if self.problem.states.iter().any(|state| state.hints.pin.is_some()) {
            return best;
        }
        let (sketch, bonus, base) = (best.sketch.clone(), best.bonus, self.skeleton.pitch);
        let stretched = |by: (f64, f64)| {
            self.draw(sketch.clone(), bonus, Vec2::new(round_pitch(base.x * by.0), round_pitch(base.y * by.1)))
        };
        if (1.0..1.2).contains(&((best.routing.bounds.width() + 4.0) / self.problem.max_width)) {
            best = [0.94, 0.89, 0.84].into_iter().map(|by| stretched((by, 1.0))).fold(best, better);
        }
        // A sketch knows how long a label is only along its own edge, so long labels may want more room.
        let has_long_labels = self.problem.edges.iter().any(|edge| edge.label.width > LONG_LABEL);
        for by in [1.15, 1.3, 1.6, 2.0, 2.6] {
            if self.may_mend() && (!best.routing.collisions.is_empty() || (has_long_labels && by < 2.0)) {
                best = [(1.0, by), (by, 1.0), (by, by)].into_iter().map(stretched).fold(best, better);
            }
        }
        best
    }

    /// Tries each state at a colliding thing half a step away, judged by the finished drawing.
    fn nudge(&mut self, drawing: Drawing<'a>, thing: Thing) -> Drawing<'a> {
        let sites = match thing {
            Thing::State(state) | Thing::Mark(state) => [state; 2],
            Thing::Edge(edge) | Thing::Label(edge) => [self.problem.edges[edge].from, self.problem.edges[edge].to],
        };
        let mut moved: Vec<(f64, Sketch)> = Vec::new();
        for site in sites
            .into_iter()
            .take(if sites[0] == sites[1] { 1 } else { 2 })
            .filter(|&it| self.skeleton.sites[it].fixed.is_none())
        {
            for step in
                (0..9).filter(|&it| it != 4).map(|it| Vec2::new(f64::from(it % 3 - 1), f64::from(it / 3 - 1)) / 2.0)
            {
                let mut sketch = drawing.sketch.clone();
                sketch.at[site] += step;
                sketch.retrace_all();
                moved.push((sketch.cost(), sketch));
            }
        }
        moved.sort_by(|a, b| a.0.total_cmp(&b.0));
        let pitch = drawing.pitch;
        moved.into_iter().take(3).map(|it| self.draw(it.1, 0.0, pitch)).fold(drawing, better)
    }
}
