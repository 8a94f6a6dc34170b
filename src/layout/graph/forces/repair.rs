//! Gives whatever touches in a settled drawing more room, round by round, until nothing does.

use kurbo::{Affine, Point};

use super::relax::{Conditions, EVERYWHERE, drop_buried_waypoints, relax};
use super::settle::{self, BARE, STEPS_PER_ROUND, TENSION};
use crate::layout::graph::detour::Obstacles;
use crate::layout::graph::drawing::{Drawing, Form, Mobility, evenly_along};
use crate::layout::graph::router::{Effort, Prices, Router};
use crate::layout::graph::{Candidate, Element, TANGLED, parallel};

/// In 40 rounds a drawing can grow more than tenfold, so a collision that is left after them is forced.
const ROUNDS: usize = 40;
/// A round's work goes by the crossings. This allows all rounds up to 40,000 of them.
const WORK: usize = 1_600_000;
/// Rivals are compared after every 2 rounds, and all stop once one is free of collisions.
const ROUNDS_PER_COMPARISON: usize = 2;
/// After 6 rounds without a gain a drawing is stuck. With pins nothing can grow, and a plane drawing is better begun
/// again, so their repair stops there.
const PATIENCE: usize = 6;
/// Each round keeps 70% of the tension, so that edges give way.
const SLACKENING: f64 = 0.7;
/// A round enlarges the drawing by 0.5% for each round before it, and by 0.6% for each 1% of its edges that collide,
/// up to 30% in all.
const GROWTH_PER_ROUND: f64 = 0.005;
const GROWTH_PER_COLLISION: f64 = 0.6;
const MOST_GROWTH: f64 = 1.3;
/// The area that is asked for at each collision, in points squared: about that of a label with its margins.
const ROOM_PER_COLLISION: f64 = 1500.0;
/// Most collisions are gone after 2 rounds. From then on an edge that collides gets more waypoints, up to 16, and in a
/// tangled drawing all others are frozen. After twice as many, its states leave their rows and columns.
const GENTLE_ROUNDS: usize = 2;
const MOST_WAYPOINTS: usize = 16;
/// An edge can follow the outline of a label with a waypoint every 30 pt. Near its state, each waypoint is at most twice
/// as far from it as the one before, or turning the short piece would swing the long one out.
const SHORTEST_SPAN: f64 = 30.0;

struct Repair<'a> {
    drawing: Drawing<'a>,
    crossing: f64,
    round: usize,
    last_gain: usize,
    collisions: Vec<[Element; 2]>,
    /// The drawing with the fewest collisions so far.
    best: Candidate,
}

/// The best of one or more rival drawings, each made by `draw` from a start. `crossing` is the price of a crossing in
/// points of length.
pub fn repair<'a, T: Send>(starts: Vec<T>, draw: impl Fn(T) -> Drawing<'a> + Sync, crossing: f64) -> Candidate {
    let mut rivals = parallel::map(starts, |start| Repair::new(draw(start), crossing).some_rounds());
    while !rivals.iter().any(Repair::is_as_planned) && !rivals.iter().all(Repair::is_done) {
        rivals = parallel::map(rivals, Repair::some_rounds);
    }
    if rivals.iter().any(|rival| rival.collisions.is_empty()) {
        rivals.retain(|rival| rival.collisions.is_empty());
    }
    let pressed = |mut rival: Repair| {
        settle::press(&mut rival.drawing, rival.best, crossing)
            .traced(rival.drawing.problem, "forces, fitted to the page")
    };
    let mut finished = parallel::map(rivals, pressed);
    let first = finished.remove(0);
    finished.into_iter().fold(first, Candidate::or_better)
}

impl<'a> Repair<'a> {
    fn new(drawing: Drawing<'a>, crossing: f64) -> Self {
        let best = drawing.audited().traced(drawing.problem, "forces, settled");
        Self { drawing, crossing, round: 0, last_gain: 0, collisions: best.audit.collisions.clone(), best }
    }

    fn is_as_planned(&self) -> bool {
        self.collisions.is_empty() && (self.best.is_clean() || !self.drawing.is_planned_plane())
    }

    fn is_done(&self) -> bool {
        let is_stuck = (self.drawing.mobility.contains(&Mobility::Pinned) || self.drawing.is_planned_plane())
            && self.round >= self.last_gain + PATIENCE;
        let is_hopeless = self.best.is_too_dense(self.drawing.problem);
        self.collisions.is_empty()
            || is_hopeless
            || self.round == ROUNDS
            || self.round * self.best.audit.crossings > WORK
            || is_stuck
    }

    fn some_rounds(mut self) -> Self {
        for _ in 0..ROUNDS_PER_COMPARISON {
            if !self.is_done() {
                self.one_round();
            }
        }
        self
    }

    /// Whether it is time to leave alone all that is not in trouble. In a drawing with thousands of crossings, every
    /// general move makes about as many new collisions as it removes.
    fn is_in_endgame(&self) -> bool {
        self.best.audit.crossings > TANGLED && self.round > GENTLE_ROUNDS
    }

    fn one_round(&mut self) {
        let round = Round {
            number: self.round,
            is_in_endgame: self.is_in_endgame(),
            crossing: self.crossing,
            collisions: &self.collisions,
        };
        round.run(&mut self.drawing);
        self.round += 1;
        let candidate =
            self.drawing.audited().traced(self.drawing.problem, &format!("forces, repair round {}", self.round));
        self.collisions.clone_from(&candidate.audit.collisions);
        if self.collisions.len() < self.best.audit.collisions.len() {
            (self.best, self.last_gain) = (candidate, self.round);
        }
    }
}

/// Bends the edges that are not frozen round what they touch, and lets forces act on them.
pub fn ease_collisions(drawing: &mut Drawing) {
    for collision in drawing.audited().audit.collisions {
        let is_loose = |element: Element| matches!(element, Element::Edge(edge) if !drawing.edges[edge].is_frozen);
        let [one, other] = collision;
        if let Some(collision) = [[one, other], [other, one]].into_iter().find(|&[first, _]| is_loose(first)) {
            Round::loosen(drawing, collision);
        }
    }
    let conditions = Conditions { frame: EVERYWHERE, ..settle::conditions(drawing, TENSION * SLACKENING) };
    relax(drawing, conditions, STEPS_PER_ROUND);
}

/// One round of repair.
struct Round<'c> {
    number: usize,
    is_in_endgame: bool,
    crossing: f64,
    collisions: &'c [[Element; 2]],
}

impl Round<'_> {
    fn run(&self, drawing: &mut Drawing) {
        let (problem, elements) = (drawing.problem, self.collisions.iter().flatten());
        if self.number >= 2 * GENTLE_ROUNDS {
            elements.for_each(|&element| drawing.release_from_lines(problem.states_of(element)));
        }
        self.make_room(drawing);
        let conditions =
            settle::conditions(drawing, (0..=self.number).fold(TENSION, |tension, _| tension * SLACKENING));
        let is_troubled = self.freeze_others(drawing, self.collisions);
        let prices = Prices::among_forces(self.crossing, 2.0 + self.number as f64, conditions.frame);
        let effort = if self.is_in_endgame { Effort::Random(self.number) } else { Effort::Explore };
        drawing.try_step(drop_buried_waypoints);
        Router::new(drawing, Prices { is_final: self.is_in_endgame, ..prices })
            .improve(effort, |edge| is_troubled[edge]);
        if self.number >= GENTLE_ROUNDS {
            let left = drawing.audited().audit.collisions;
            left.iter().for_each(|&collision| _ = drawing.try_step(|drawing| Self::loosen(drawing, collision)));
            self.freeze_others(drawing, &left);
        }
        drawing.step_around_crossings(|drawing| _ = relax(drawing, conditions, STEPS_PER_ROUND));
    }

    /// Gives for each edge whether it is in a collision, and in the endgame freezes those that are not.
    fn freeze_others(&self, drawing: &mut Drawing, collisions: &[[Element; 2]]) -> Vec<bool> {
        let mut is_troubled = vec![false; drawing.edges.len()];
        collisions.iter().flatten().filter_map(|element| element.edge()).for_each(|edge| is_troubled[edge] = true);
        drawing.edges.iter_mut().for_each(|edge| edge.is_frozen = self.is_in_endgame && !is_troubled[edge.index]);
        is_troubled
    }

    /// The state that a line leaves too near to that state's own loop or start mark. No growth parts those.
    fn crowded_state(drawing: &Drawing, collision: [Element; 2]) -> Option<usize> {
        let [Element::Edge(edge), other] = collision else { return None };
        let state = match other {
            Element::Mark(mark) => drawing.problem.marks[mark].state,
            Element::Edge(own) | Element::Label(own) if drawing.edges[own].is_loop() => drawing.edges[own].ends[0],
            Element::Edge(_) | Element::Label(_) | Element::State(_) => return None,
        };
        drawing.edges[edge].ends.contains(&state).then_some(state)
    }

    /// Swells the plane at each collision and enlarges the whole, as far as the states are free to follow.
    fn make_room(&self, drawing: &mut Drawing) {
        let (mut demand, mut count) = (drawing.demand(BARE), 0);
        for &collision @ [_, element] in self.collisions {
            let place = match element {
                Element::State(_) | Element::Mark(_) => drawing.bodies[drawing.problem.states_of(element)[0]].center,
                Element::Edge(edge) | Element::Label(edge) => {
                    drawing.edges[edge].curve.eval(drawing.edges[edge].label_at)
                }
            };
            demand.add(place, ROOM_PER_COLLISION);
            // A short edge does gain from growth: it has no room to bend.
            let is_long = |edge: usize| drawing.edges[edge].length > 4.0 * SHORTEST_SPAN;
            let is_flat_crossing =
                (self.is_in_endgame || drawing.is_planned_plane()) && matches!(element, Element::Edge(_));
            count += usize::from(!is_flat_crossing)
                * usize::from(
                    Self::crowded_state(drawing, collision).is_none() || !collision[0].edge().is_some_and(is_long),
                );
        }
        if !self.is_in_endgame {
            drawing.try_step(|drawing| drawing.swell(&demand));
        }
        if count > 0 && !drawing.mobility.contains(&Mobility::Pinned) {
            let share = count as f64 / drawing.edges.len().max(1) as f64;
            let growth = 1.0 + GROWTH_PER_ROUND * self.number as f64 + GROWTH_PER_COLLISION * share;
            drawing.try_step(|drawing| drawing.warp(|point| Affine::scale(growth.min(MOST_GROWTH)) * point));
            settle::limit_size(drawing);
            drawing.bound_samples();
        }
    }

    /// Gives an edge more waypoints along its present course, so that forces can bend it round what it touches. One that
    /// runs through a state is led round it at once.
    fn loosen(drawing: &mut Drawing, collision: [Element; 2]) {
        let [Element::Edge(index), other] = collision else { return };
        let edge = &drawing.edges[index];
        if matches!(edge.form, Form::Exact(_)) {
            return;
        }
        if matches!(other, Element::State(state) if !edge.ends.contains(&state))
            && let Some(waypoints) = Obstacles::new(&drawing.bodies).way_round(&edge.curve, edge.ends)
        {
            drawing.set_form(index, Form::Spline(waypoints));
            return;
        }
        let count = (edge.form.waypoints().len() + 2).min((edge.length / SHORTEST_SPAN) as usize + 1);
        let mut waypoints = evenly_along(&drawing.line_between_centers(edge), count);
        let shared = |own: usize| edge.ends.into_iter().find(|end| drawing.edges[own].ends.contains(end));
        if let Some(state) = Self::crowded_state(drawing, collision).or(other.edge().and_then(shared)) {
            let from_state = |distance: f64| {
                if state == edge.ends[0] { distance / edge.length } else { 1.0 - distance / edge.length }
            };
            let distances = std::iter::successors(Some(SHORTEST_SPAN), |distance| Some(distance * 2.0));
            let first_span = edge.length / (count + 1) as f64;
            let near: Vec<Point> = distances
                .take_while(|&distance| distance < first_span / 2.0)
                .map(|distance| edge.curve.eval(from_state(distance)))
                .collect();
            if state == edge.ends[0] {
                drop(waypoints.splice(..0, near))
            } else {
                waypoints.extend(near.into_iter().rev())
            }
        }
        if waypoints.len() > edge.form.waypoints().len() && edge.form.waypoints().len() < MOST_WAYPOINTS {
            drawing.set_form(index, Form::Spline(waypoints));
        }
    }
}
