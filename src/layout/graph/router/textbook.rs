//! Routes edges in the forms that an author would type: straight, or bent by a round number of degrees, with the edges
//! between two states as a symmetric fan.

use kurbo::{Point, Rect};

use super::labels::Place;
use super::{Choice, Cost, POINTS_PER_STEP, Prices, Router};
use crate::hints::{UP, WIDEST_BEND};
use crate::layout::curve::Course;
use crate::layout::geometry::Body;
use crate::layout::graph::drawing::{Drawing, Form};
use crate::layout::graph::simple::SimpleGraph;
use crate::layout::graph::{Edge, Element, Placement, Problem};

/// In steps, as the lattice search counts: a drawing may grow by several rows to lose a crossing, and several
/// crossings are better than a collision.
pub const CROSSING: f64 = 22.0;
pub const COLLISION: f64 = 150.0;
/// States cannot give way here, so crowding counts four times, and begins at 85% of the wanted clearances.
const CROWDING: f64 = 4.0;
pub const CLEARANCE_SCALE: f64 = 0.85;

const BENDS: [f64; 7] = [15.0, 25.0, 35.0, 45.0, 60.0, 75.0, 90.0];
/// The degrees between neighbours in a fan. Missing the usual by 40° costs a step.
const SPREADS: [f64; 7] = [16.0, 22.0, 30.0, 40.0, 48.0, 64.0, 84.0];
const SPREAD_PER_STEP: f64 = 40.0;
/// All arcs of a fan bend when it is turned aside, and it loses its symmetry.
pub const TURNED_FAN: f64 = 2.5;

const MOST_PASSES: usize = 3;
/// In points. A loop or mark that costs more is squeezed, and gets to choose before the edges in a second try.
const SQUEEZED: f64 = 35.0;
/// The entries of the index that one drawing may look at. Only those too large to repair get there.
const MOST_WORK: usize = 20_000_000;

/// What is routed in one go.
#[derive(Clone, Copy)]
pub enum Item<'g> {
    /// All edges between two states.
    Bundle(&'g [usize]),
    Loop(usize),
    Mark(usize),
}

/// In steps: any bend costs nearly a step, and one of 62° a step more.
pub fn bend_cost(degrees: f64) -> f64 {
    const BENT: f64 = 0.9;
    const DEAR_BEND: f64 = 62.0;
    if degrees == 0.0 { 0.0 } else { BENT + (degrees / DEAR_BEND) * (degrees / DEAR_BEND) }
}

/// Straight, and then ever more bent; on a tie, upwards or to the right of the page, away from the usual start marks.
fn bends([from, to]: [&Body; 2]) -> impl Iterator<Item = f64> + use<> {
    let chord = to.center - from.center;
    let first = if chord.x < 0.0 || (chord.x == 0.0 && chord.y < 0.0) { -1.0 } else { 1.0 };
    [0.0].into_iter().chain(BENDS.into_iter().flat_map(move |bend| [bend * first, -bend * first]))
}

/// The spread that keeps two edges about a label apart; or if none has a label, their tips.
fn usual_spread(drawing: &Drawing, bundle: &[usize]) -> f64 {
    let [from, to] = drawing.ends_of(&drawing.edges[bundle[0]]);
    let for_pair = match from.center.distance(to.center) - from.half.y - to.half.y {
        ..42.0 => 48.0,
        ..75.0 => 40.0,
        _ => 30.0,
    };
    let is_bare = bundle.iter().all(|&edge| drawing.problem.edges[edge].label.is_zero_area());
    let is_one_way = bundle.iter().all(|&edge| drawing.edges[edge].ends == drawing.edges[bundle[0]].ends);
    if is_bare && is_one_way { SPREADS[0] } else { for_pair * (2.0 / bundle.len() as f64).sqrt() }
}

/// A bundle as a fan with this spread, turned to the left of its first edge.
fn fan(drawing: &Drawing, bundle: &[usize], spread: f64, turn: f64) -> Vec<Course> {
    let spread = spread.min((2.0 * WIDEST_BEND / bundle.len() as f64).floor());
    let course = |&index: &usize| {
        let edge = &drawing.edges[index];
        let way = if edge.ends == drawing.edges[bundle[0]].ends { 1.0 } else { -1.0 };
        Course::Bend((edge.lane * spread + way * turn).clamp(-WIDEST_BEND, WIDEST_BEND) + 0.0)
    };
    bundle.iter().map(course).collect()
}

pub fn prices(drawing: &Drawing) -> Prices {
    let states = drawing.bodies.iter().map(Body::bounds).reduce(|all, own| all.union(own)).unwrap_or_default();
    let slack = drawing.problem.page.width - states.width();
    Prices {
        crossing: CROSSING * POINTS_PER_STEP,
        crowding: CROWDING,
        collision: COLLISION * POINTS_PER_STEP,
        inertia: 0.0,
        is_final: true,
        frame: Rect::inflate(&states, if slack > 0.0 { slack / 2.0 } else { f64::MAX }, f64::MAX),
    }
}

impl Router<'_, '_> {
    fn choices_for_bundle(&self, bundle: &[usize]) -> Vec<Choice> {
        let drawing = &*self.drawing;
        let (usual, is_single) = (usual_spread(drawing, bundle), bundle.len() == 1);
        let mut choices = Vec::new();
        for turn in bends(drawing.ends_of(&drawing.edges[bundle[0]])) {
            // A fan that is turned aside tries only the spreads next to the usual.
            let spreads = SPREADS.into_iter().filter(|spread| turn == 0.0 || (-10.0..=4.0).contains(&(spread - usual)));
            for spread in if is_single { vec![usual] } else { spreads.collect() } {
                let cost = (spread - usual).abs() / SPREAD_PER_STEP
                    + bend_cost(turn) * if is_single { 1.0 } else { TURNED_FAN };
                choices.push(Choice { courses: fan(drawing, bundle, spread, turn), cost: POINTS_PER_STEP * cost });
            }
        }
        choices
    }

    /// For one edge of a bundle whose others are fixed. It would like to mirror the edge that leads back.
    fn choices_beside(&self, index: usize, bundle: &[usize]) -> Vec<Choice> {
        let (drawing, edge) = (&*self.drawing, &self.drawing.edges[index]);
        let in_lane = (edge.lane * usual_spread(drawing, bundle)).round();
        let back = bundle.iter().map(|&other| &drawing.edges[other]).find(|other| other.ends != edge.ends);
        let liked = match back.map(|back| &back.form) {
            Some(&Form::Exact(Course::Bend(bend))) if bend.abs() < BENDS[0] / 1.5 => 2.0 * in_lane,
            Some(&Form::Exact(Course::Bend(bend))) if bundle.len() == 2 => bend,
            _ => in_lane,
        };
        let choice = |bend: f64| Choice {
            courses: vec![Course::Bend(bend)],
            cost: POINTS_PER_STEP * (bend - liked).abs() / SPREAD_PER_STEP,
        };
        bends(drawing.ends_of(edge)).chain([liked]).map(choice).collect()
    }

    /// Routes the edges between two states that are not frozen. With inertia, their present courses compete too.
    fn choose_bundle(&mut self, bundle: &[usize]) -> Cost {
        let problem = self.drawing.problem;
        let is_fixed = |edge: usize| self.drawing.edges[edge].is_frozen || problem.edges[edge].has_given_course();
        if !bundle.iter().any(|&edge| is_fixed(edge)) {
            let choices = self.choices_for_bundle(bundle).into_iter().chain(self.present(bundle));
            return self.choose(bundle, choices.collect());
        }
        let mut cost = Cost::default();
        for &edge in bundle {
            if !self.drawing.edges[edge].is_frozen {
                let choices = match problem.edges[edge].given_course() {
                    Some(course) => vec![Choice { courses: vec![course], cost: 0.0 }],
                    None => self.choices_beside(edge, bundle).into_iter().chain(self.present(&[edge])).collect(),
                };
                cost = cost + self.choose(&[edge], choices);
            }
        }
        cost
    }

    fn present(&self, edges: &[usize]) -> Option<Choice> {
        let (drawing, inertia) = (&*self.drawing, self.costs.prices.inertia);
        let course = |&edge: &usize| drawing.edges[edge].form.course(drawing.ends_of(&drawing.edges[edge]));
        let detour = |&edge: &usize| {
            let edge = &drawing.edges[edge];
            edge.length - edge.curve.start().distance(edge.curve.end())
        };
        let cost = || edges.iter().map(detour).sum::<f64>() - inertia;
        (inertia > 0.0).then(|| Choice { courses: edges.iter().map(course).collect(), cost: cost() })
    }

    pub fn choose_item(&mut self, item: Item) -> Cost {
        match item {
            Item::Bundle(edges) => self.choose_bundle(edges),
            Item::Loop(edge) => self.choose_loop(edge),
            Item::Mark(mark) => self.choose_mark(mark),
        }
    }

    fn choices_made(&self) -> (Vec<(Form, Place)>, Vec<f64>) {
        let edges = self.drawing.edges.iter().map(|edge| (edge.form.clone(), (edge.label_side, edge.label_at)));
        (edges.collect::<Vec<_>>(), self.drawing.mark_sides.clone())
    }

    /// Routes everything pass by pass, until nothing changes. Gives the cost, and whether a loop or mark is squeezed.
    fn route_all(&mut self, graph: &SimpleGraph, edges_first: bool) -> (f64, bool) {
        let problem = self.drawing.problem;
        let loops = (0..problem.edges.len()).filter(|&edge| problem.edges[edge].is_loop());
        let mut order: Vec<Item> = graph.edges.iter().map(|edge| Item::Bundle(&edge.members)).collect();
        order.extend(loops.clone().map(Item::Loop).chain((0..problem.marks.len()).map(Item::Mark)));
        // Only the lines between states have a first guess.
        loops.for_each(|edge| self.drawing.hide(edge));
        for owner in (0..problem.edges.len()).map(Element::Edge).chain((0..problem.marks.len()).map(Element::Mark)) {
            self.drawing.set_obstacles(owner, [None; 2]);
        }
        if !edges_first {
            order.reverse();
        }
        let most_work = MOST_WORK / self.drawing.index_load().max(1);
        let (mut total, mut is_squeezed) = (0.0, false);
        for pass in 0..if problem.can_be_repaired() { MOST_PASSES } else { 2 } {
            let before = self.choices_made();
            (total, is_squeezed) = (0.0, false);
            for &item in &order {
                if self.costs.work > most_work && !problem.can_be_repaired() {
                    break;
                }
                let cost = self.choose_item(item);
                total += cost.own + cost.shared / 2.0;
                is_squeezed |= !matches!(item, Item::Bundle(_)) && cost.shared > SQUEEZED;
            }
            if pass > 0 && self.choices_made() == before {
                break;
            }
        }
        (total / POINTS_PER_STEP, is_squeezed)
    }
}

/// The routed drawing, and its cost in steps. `turns` has a first guess at the bend of each edge of the simple graph.
pub fn route(problem: &Problem, graph: &SimpleGraph, centers: &[Point], turns: &[f64]) -> (Placement, f64) {
    let form = |edge: &Edge| Form::Exact(if edge.is_loop() { Course::Loop(UP) } else { Course::Bend(0.0) });
    let mut sketched = Drawing::of_forms(problem, centers, problem.edges.iter().map(form).collect());
    sketched.clearance_scale = CLEARANCE_SCALE;
    for (bundle, &turn) in graph.edges.iter().map(|edge| &edge.members).zip(turns) {
        let courses = fan(&sketched, bundle, usual_spread(&sketched, bundle).round(), turn);
        for (&edge, course) in bundle.iter().zip(courses) {
            if course != Course::Bend(0.0) && !problem.edges[edge].has_given_course() {
                sketched.set_form(edge, Form::Exact(course));
            }
        }
    }
    let prices = prices(&sketched);
    let routed = |mut drawing: Drawing, edges_first: bool| {
        let (cost, is_squeezed) = Router::new(&mut drawing, prices).route_all(graph, edges_first);
        (drawing.placement(), cost, is_squeezed)
    };
    let (placement, cost, is_squeezed) = routed(sketched.clone(), true);
    // With several collisions it needs more room, and no other order.
    match (is_squeezed && graph.is_small() && cost < 3.0 * COLLISION).then(|| routed(sketched, false)) {
        Some((other, its_cost, _)) if its_cost < cost => (other, its_cost),
        _ => (placement, cost),
    }
}
