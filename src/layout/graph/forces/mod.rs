//! Force-directed layout, for automata that are too dense for the lattice. A planarisation is drawn as a mesh and pulled
//! tight into a draft; the draft's lines become edges with labels, which take the plainest forms that have room; and the
//! whole grows for as long as anything collides.

mod align;
mod contacts;
mod draft;
mod plane;
mod relax;
mod repair;
mod settle;
mod step;
mod warp;

use fastrand::Rng;
use kurbo::{Affine, Point, Vec2};

use super::audit::crossing_price;
use super::drawing::{Drawing, Mobility};
use super::planarise::{Planarisation, outer_faces};
use super::router::{Effort, THROUGH_STATE};
use super::simple::{SimpleGraph, multiply};
use super::{Candidate, Placement, Problem, stress};
use crate::hints::Method;
use crate::layout::geometry::{direction, rotation, round_to_hundredths};
pub use repair::ease_collisions;
use settle::{choose_and_relax, settle};

/// Two drawings compete. It is a constant and not the number of cores, so that every machine draws the same.
const RIVALS: usize = 2;
/// A planar graph is drawn up to 5 times, until it has neither a crossing nor a collision.
const MOST_PLANE_ATTEMPTS: usize = 5;
/// An edge is priced by its own length alone, while a long one also crowds its neighbours and enlarges the figure. So
/// it takes one more crossing for a smaller saving than the final score would ask.
const CROSSING_DISCOUNT: f64 = 0.4;
/// The area that each state starts with where there is no planarisation, in usual steps squared, for each edge that it has.
const UNPLANNED_ROOM: f64 = 3.0;

/// The price of one more crossing, in points of an edge's length.
fn price_in_points(problem: &Problem, crossings: usize) -> f64 {
    // Nothing is worth the first crossing of a drawing that needs none.
    if crossings == 0 { 2.0 * THROUGH_STATE } else { crossing_price(crossings) * problem.spacing * CROSSING_DISCOUNT }
}

/// The best drawing from the planarisations, which come best first; without any, from a stress placement.
pub fn draw(problem: &Problem, graph: &SimpleGraph, plans: &[Planarisation]) -> Candidate {
    let mut random = Rng::with_seed(problem.hints.seed.unwrap_or(0));
    let mut best = attempt(problem, graph, plans, &mut random);
    if plans.first().is_some_and(|plan| plan.crossings == 0) {
        for _ in 1..MOST_PLANE_ATTEMPTS {
            if !best.is_clean() {
                best = best.or_better(attempt(problem, graph, plans, &mut random));
            }
        }
        // A collision is worse than a crossing, and this repair may add one.
        if !best.audit.collisions.is_empty() {
            best = repair(problem, graph, &best.placement).or_better(best);
        }
    }
    best
}

fn attempt(problem: &Problem, graph: &SimpleGraph, plans: &[Planarisation], random: &mut Rng) -> Candidate {
    let price = price_in_points(problem, plans.first().map_or(problem.edges.len(), |best| best.crossings));
    let starts = outer_faces(plans, graph.order[0], RIVALS, random);
    if !starts.is_empty() {
        return repair::repair(starts, |(plan, outer)| settle(draft::draw(problem, graph, plan, outer), price), price);
    }
    let mut at = stress::place(graph, random);
    stress::loosen(&mut at, UNPLANNED_ROOM * (problem.edges.len() as f64 / graph.len() as f64).max(1.0));
    let centers: Vec<Point> = at.iter().map(|point| multiply(point.to_vec2(), graph.pitch).to_point()).collect();
    let mut drawing = draft::straight(problem, graph, &centers);
    drawing.planned_crossings = Some(usize::MAX);
    repair::repair(vec![drawing], |drawing| settle(drawing, price), price)
}

fn mobility(problem: &Problem, graph: &SimpleGraph) -> Vec<Mobility> {
    let is_arranged = problem.hints.method.is_some_and(|method| method != Method::Auto);
    let has_pins = problem.has_pins();
    let hold = |state: usize| match graph.vertices[state].fixed {
        Some(_) if has_pins => Mobility::Pinned,
        Some(_) => Mobility::Scaled,
        None if is_arranged || graph.vertices[state].group.is_some() => Mobility::Scaled,
        None => Mobility::Free,
    };
    (0..graph.len()).map(hold).collect()
}

/// Takes the collisions out of a drawing whose states are placed by a method, by pins or by a related drawing.
pub fn repair(problem: &Problem, graph: &SimpleGraph, placement: &Placement) -> Candidate {
    let mut drawing = Drawing::of_placement(problem, placement);
    drawing.mobility = mobility(problem, graph);
    let price = price_in_points(problem, problem.edges.len());
    [Some(Effort::Refine), Some(Effort::Explore)]
        .into_iter()
        .for_each(|effort| choose_and_relax(&mut drawing, price, 1.0, effort));
    repair::repair(vec![drawing], |drawing| drawing, price)
}

/// Turns a free drawing to lie nearest the fixed states, and bends the plane so that they are exactly in place.
pub fn pull_to_pins(problem: &Problem, graph: &SimpleGraph, free: &Placement) -> Candidate {
    let mut drawing = Drawing::of_placement(problem, free);
    let target = |state: usize| {
        Some((state, round_to_hundredths(multiply(graph.vertices[state].fixed?.to_vec2(), graph.pitch))))
    };
    let targets: Vec<(usize, Vec2)> = (0..graph.len()).filter_map(target).collect();
    let pairs = |drawing: &Drawing| -> Vec<[Vec2; 2]> {
        targets.iter().map(|&(state, to)| [drawing.bodies[state].center.to_vec2(), to]).collect()
    };
    drawing.transform(nearest_similarity(&pairs(&drawing)));
    let pairs = pairs(&drawing);
    // Shepard's interpolation, with a weight of one over the squared distance.
    drawing.move_all(|point| {
        let weight = |from: Vec2| 1.0 / ((point.to_vec2() - from).hypot2() + 1e-9);
        let shift: Vec2 = pairs.iter().map(|&[from, to]| (to - from) * weight(from)).sum();
        point + shift / pairs.iter().map(|&[from, _]| weight(from)).sum::<f64>()
    });
    drawing.mobility = mobility(problem, graph);
    let price = price_in_points(problem, problem.edges.len());
    repair::repair(vec![drawing], |drawing| settle(drawing, price), price)
}

/// The turn, enlargement and shift that bring the first points of the pairs nearest to the second. It does not shrink,
/// since the drawing is as tight as it can be.
fn nearest_similarity(pairs: &[[Vec2; 2]]) -> Affine {
    let [from, to] = [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).sum::<Vec2>() / pairs.len() as f64);
    let product: Vec2 = pairs.iter().map(|&[a, b]| Vec2::new((a - from).dot(b - to), (a - from).cross(b - to))).sum();
    let spread: f64 = pairs.iter().map(|&[a, _]| (a - from).hypot2()).sum();
    let image = direction(product) * (product.hypot() / spread.max(1e-9)).max(1.0);
    Affine::translate(to) * rotation(image) * Affine::translate(-from)
}
