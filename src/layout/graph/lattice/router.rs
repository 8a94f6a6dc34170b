//! Gives placed states their edges, loops, labels and start marks, and scores the finished drawing. Each unit in
//! turn takes the pose that costs least among the others, until none changes.

use kurbo::Rect;

use super::clearance::{COLLISION, LabelBox};
use super::options::{self, LabelPlace, Pose};
use super::sheet::{REACH, Sheet};
use crate::hints::LabelSide;
use crate::layout::geometry::{Body, gap, label_box};
use crate::layout::graph::simple::SimpleGraph;
use crate::layout::graph::{Element, Problem, Route, sides};

/// The pairs of shapes that routing may compare: so many, and so many more for each edge.
const WORK: usize = 30_000_000;
const WORK_PER_EDGE: usize = 25_000;
/// Beyond this many edges, each is straight or has the gentlest bend.
const MOST_EDGES_FULLY_BENT: usize = 700;
const GENTLE_POSES: usize = 3;
const REPORTED: usize = 5;
/// The passes over all units. In a large drawing the second only mends collisions.
const THOROUGH_SWEEPS: usize = 4;
const QUICK_SWEEPS: usize = 2;
/// In the first sweeps, a change of cost this large is reason for another even if no pose changed.
const UNSETTLED: f64 = 0.05;
const UNSETTLED_SWEEPS: usize = 2;
/// A loop or mark that costs more is squeezed. So many of those get to choose before so many of their neighbours.
const STUCK: f64 = 2.5;
const MOST_STUCK: usize = 8;
const MOST_NEIGHBOURS: usize = 12;
/// Nothing that the router can do parts two states, so such a sketch must lose to one with any other collision.
const TOUCHING_STATES: f64 = 2.0 * COLLISION;

/// What takes its pose together.
#[derive(Clone, Copy)]
enum Unit {
    Link(usize),
    Loop(usize),
    Mark(usize),
}

pub struct Routing {
    pub routes: Vec<Route>,
    pub marks: Vec<Option<f64>>,
    pub cost: f64,
    pub collisions: Vec<[Element; 2]>,
    pub bounds: Rect,
    /// How many pairs of shapes were compared.
    pub work: usize,
}

struct Router<'a> {
    problem: &'a Problem,
    graph: &'a SimpleGraph,
    bodies: &'a [Body],
    sheet: Sheet<'a>,
    loop_labels: LabelSide,
    /// The comparisons that are left.
    work: usize,
}

/// `bends` has a first guess for each link.
pub fn route(problem: &Problem, graph: &SimpleGraph, bodies: &[Body], bends: &[f64]) -> Routing {
    let work = WORK + WORK_PER_EDGE * problem.edges.len();
    let mut router = Router {
        problem,
        graph,
        bodies,
        sheet: Sheet::new(problem, bodies),
        loop_labels: problem.loop_label_side(),
        work,
    };
    let loops = (0..problem.edges.len()).filter(|&edge| problem.edges[edge].from == problem.edges[edge].to);
    let marks = (0..bodies.len()).filter(|&state| problem.states[state].is_initial);
    let units: Vec<Unit> =
        (0..bends.len()).map(Unit::Link).chain(loops.map(Unit::Loop)).chain(marks.map(Unit::Mark)).collect();
    let mut poses: Vec<Pose> = vec![Pose::default(); units.len()];
    for (link, &bend) in bends.iter().enumerate() {
        let options = router.poses(Unit::Link(link));
        let turn = |pose: &Pose| {
            if graph.edges[link].is_pair() { (pose.angles[0] - pose.angles[1]) / 2.0 } else { pose.angles[0] }
        };
        poses[link] = options.iter().copied().find(|pose| turn(pose) == bend).unwrap_or(options[0]);
        router.sketch_in(Unit::Link(link), poses[link]);
    }
    router.improve(&units, &mut poses);
    router.finish(&units, &poses, work)
}

impl Router<'_> {
    fn slots_of(&self, unit: Unit) -> Vec<usize> {
        match unit {
            Unit::Link(link) => self.graph.edges[link].members.clone(),
            Unit::Loop(edge) => vec![edge],
            Unit::Mark(state) => vec![self.problem.edges.len() + state],
        }
    }

    fn poses(&self, unit: Unit) -> Vec<Pose> {
        let edges = &self.problem.edges;
        // The angles at which the other edges meet a state.
        let spokes = |state: usize| -> Vec<f64> {
            let own = self.graph.vertices[state].edges.iter().flat_map(|&link| &self.graph.edges[link].members);
            let curves = own.filter_map(|&edge| Some((edges[edge].from == state, self.sheet.slots[edge]?.route.curve)));
            curves.map(|(leaves, it)| sides::spoke(&[it], leaves)).collect()
        };
        match unit {
            Unit::Loop(edge) => {
                options::loops(self.problem, &edges[edge], &self.bodies[edges[edge].from], &spokes(edges[edge].from))
            }
            Unit::Mark(state) => {
                options::marks(self.problem, state, &self.bodies[state], &spokes(state), self.sheet.middle)
            }
            Unit::Link(link) => {
                let link = &self.graph.edges[link];
                let ends = link.ends.map(|end| &self.bodies[end]);
                match link.members[..] {
                    [one, other] => options::pair([&edges[one], &edges[other]], ends),
                    _ => options::single(&edges[link.members[0]], ends),
                }
            }
        }
    }

    fn sketch_in(&mut self, unit: Unit, pose: Pose) {
        for (slot, angle) in self.slots_of(unit).into_iter().zip(pose.angles) {
            self.sheet.put(slot, Some(self.sheet.shape(slot, angle)));
        }
    }

    fn spend(&mut self) {
        self.work = self.work.saturating_sub(self.sheet.slots.len() + self.bodies.len());
    }

    /// Draws a unit in a pose with its labels at their best, and gives the cost, or something past `bound`.
    fn draw(&mut self, slots: &[usize], pose: Pose, bound: f64) -> f64 {
        slots.iter().for_each(|&slot| self.sheet.put(slot, None));
        let mut cost = pose.cost;
        for (&slot, angle) in slots.iter().zip(pose.angles) {
            let drawn = self.sheet.shape(slot, angle);
            self.sheet.put(slot, Some(drawn));
            cost += self.sheet.overhang(self.sheet.slot_bounds[slot]);
            if self.work > 0 {
                self.spend();
                cost = drawn.line.map_or(cost, |line| sum_until(cost, self.sheet.line_conflicts(slot, line), bound));
                cost = drawn.label.map_or(cost, |mark| sum_until(cost, self.sheet.label_conflicts(slot, mark), bound));
            }
        }
        for &slot in slots.iter().filter(|&&slot| slot < self.problem.edges.len()) {
            if cost < bound {
                cost += self.place_label(slot, bound - cost);
            }
        }
        cost
    }

    fn place_label(&mut self, slot: usize, bound: f64) -> f64 {
        let (problem, Some(mut drawn)) = (self.problem, self.sheet.slots[slot]) else { return 0.0 };
        let edge = &problem.edges[slot];
        let (mut least, mut best) = (bound, None);
        for LabelPlace { side, at, cost: own } in
            options::label_places(problem, edge, drawn.route.angle, drawn.route.curve, self.loop_labels)
        {
            if own >= least {
                continue;
            }
            let label = LabelBox {
                rect: label_box(&drawn.route.curve, side, at, edge.label),
                is_beside: side != LabelSide::Gap,
            };
            (drawn.route.label_side, drawn.route.label_at, drawn.label) = (side, at, Some(label));
            let mut cost = own + self.sheet.own_label_cost(slot, &drawn, &label) + self.sheet.overhang(label.rect);
            if cost < least && self.work > 0 {
                self.spend();
                cost = sum_until(cost, self.sheet.label_conflicts(slot, label), least);
            }
            if cost < least {
                (least, best) = (cost, Some(drawn));
            }
        }
        // Not `bound`: added to the cost so far, it can round to less than the bound that it came from.
        if best.is_none() {
            return f64::INFINITY;
        }
        self.sheet.put(slot, best);
        least
    }

    /// Gives a unit its best pose, and that pose's cost.
    fn choose(&mut self, unit: Unit) -> (Pose, f64) {
        let (slots, poses) = (self.slots_of(unit), self.poses(unit));
        let (mut best, mut least, mut kept) = (poses[0], f64::INFINITY, [None; 2]);
        let tried = if self.work == 0 {
            1
        } else if self.problem.edges.len() <= MOST_EDGES_FULLY_BENT || !matches!(unit, Unit::Link(_)) {
            poses.len()
        } else {
            GENTLE_POSES
        };
        for &pose in poses.iter().take(tried) {
            if pose.cost >= least {
                break;
            }
            let cost = self.draw(&slots, pose, least);
            if cost < least {
                (best, least) = (pose, cost);
                kept.iter_mut().zip(&slots).for_each(|(kept, &slot)| *kept = self.sheet.slots[slot]);
            }
        }
        slots.iter().zip(kept).for_each(|(&slot, drawn)| self.sheet.put(slot, drawn));
        (best, least)
    }

    fn improve(&mut self, units: &[Unit], poses: &mut [Pose]) {
        let mut costs = vec![f64::INFINITY; units.len()];
        for sweep in 0..if self.sheet.is_thorough() { THOROUGH_SWEEPS } else { QUICK_SWEEPS } {
            let mut has_changed = sweep == 0;
            for (index, &unit) in units.iter().enumerate() {
                if sweep > 0 && (self.work == 0 || (!self.sheet.is_thorough() && costs[index] < COLLISION)) {
                    continue;
                }
                let (pose, cost) = self.choose(unit);
                has_changed |= (sweep < UNSETTLED_SWEEPS && (cost - costs[index]).abs() > UNSETTLED)
                    || pose.angles != poses[index].angles;
                (poses[index], costs[index]) = (pose, cost);
            }
            if !has_changed {
                break;
            }
        }
        // Two units can each be in the other's best place. Taking out a unit's neighbours lets it choose first.
        let stuck: Vec<usize> = (0..units.len())
            .filter(|&it| costs[it] > STUCK && !matches!(units[it], Unit::Link(_)) || costs[it] >= COLLISION)
            .collect();
        for index in stuck.into_iter().take(if self.sheet.is_thorough() { MOST_STUCK } else { 0 }) {
            self.choose_first(index, units, poses);
        }
    }

    fn choose_first(&mut self, index: usize, units: &[Unit], poses: &mut [Pose]) {
        let bounds = self.sheet.slot_bounds[self.slots_of(units[index])[0]];
        let is_near = |unit: Unit| {
            self.slots_of(unit).iter().any(|&slot| gap(&self.sheet.slot_bounds[slot], &bounds) < 2.0 * REACH)
        };
        let mut group: Vec<usize> =
            (0..units.len()).filter(|&it| it != index && is_near(units[it])).take(MOST_NEIGHBOURS).collect();
        group.insert(0, index);
        let (saved_sheet, saved_poses) = (self.sheet.clone(), poses.to_vec());
        let (before, _) = self.total(units, poses);
        for &member in &group {
            match units[member] {
                Unit::Link(_) => self.sketch_in(units[member], poses[member]),
                unit => self.slots_of(unit).into_iter().for_each(|slot| self.sheet.put(slot, None)),
            }
        }
        for &member in group.iter().chain(&group) {
            (poses[member], _) = self.choose(units[member]);
        }
        let (after, _) = self.total(units, poses);
        if after >= before {
            self.sheet = saved_sheet;
            poses.copy_from_slice(&saved_poses);
        }
    }

    /// The cost of the whole drawing, and its first collisions. A drawing too large to be thorough about is only
    /// searched until those are found.
    fn total(&self, units: &[Unit], poses: &[Pose]) -> (f64, Vec<[Element; 2]>) {
        let (mut total, mut collisions) = (0.0, Vec::new());
        for (slot, pose) in
            units.iter().zip(poses).flat_map(|(&unit, pose)| self.slots_of(unit).into_iter().zip([pose.cost, 0.0]))
        {
            let Some(drawn) =
                self.sheet.slots[slot].filter(|_| self.sheet.is_thorough() || collisions.len() < REPORTED)
            else {
                continue;
            };
            total += pose;
            let mut count = |own: Element, (other, cost): (Element, f64)| {
                // Two drawn elements each see the other.
                total += if matches!(other, Element::State(_)) || other == own { cost } else { cost / 2.0 };
                if cost >= COLLISION && collisions.len() < REPORTED && !collisions.contains(&[other, own]) {
                    collisions.push([own, other]);
                }
            };
            let (line, label) = (self.sheet.line_in(slot), self.sheet.label_in(slot));
            drawn.line.into_iter().flat_map(|it| self.sheet.line_conflicts(slot, it)).for_each(|it| count(line, it));
            drawn.label.into_iter().flat_map(|it| self.sheet.label_conflicts(slot, it)).for_each(|it| count(label, it));
            if let (Some(edge), Some(rect)) = (self.problem.edges.get(slot), drawn.label) {
                let mut places =
                    options::label_places(self.problem, edge, drawn.route.angle, drawn.route.curve, self.loop_labels);
                let place =
                    places.find(|place| (place.side, place.at) == (drawn.route.label_side, drawn.route.label_at));
                count(
                    label,
                    (label, self.sheet.own_label_cost(slot, &drawn, &rect) + place.map_or(0.0, |place| place.cost)),
                );
            }
        }
        (total, collisions)
    }

    fn finish(self, units: &[Unit], poses: &[Pose], budget: usize) -> Routing {
        let (mut cost, others) = self.total(units, poses);
        let mut collisions = self.sheet.touching_states(REPORTED);
        cost += TOUCHING_STATES * collisions.len() as f64;
        collisions.extend(others);
        collisions.truncate(REPORTED);
        let (edges, marks) = self.sheet.slots.split_at(self.problem.edges.len());
        debug_assert!(edges.iter().all(Option::is_some), "every edge has a route");
        Routing {
            routes: edges
                .iter()
                .flatten()
                .zip(&self.problem.edges)
                .map(|(drawn, edge)| drawn.route.into_route(edge.from == edge.to))
                .collect(),
            marks: marks.iter().map(|mark| mark.map(|drawn| drawn.route.angle)).collect(),
            bounds: self.sheet.bounds(),
            cost,
            collisions,
            work: budget - self.work,
        }
    }
}

fn sum_until(start: f64, mut conflicts: impl Iterator<Item = (Element, f64)>, bound: f64) -> f64 {
    conflicts
        .try_fold(start, |sum, (_, cost)| if sum < bound { Ok(sum + cost) } else { Err(sum) })
        .unwrap_or_else(|sum| sum)
}
