//! Parallel edges. The engine draws one edge for them all, which is then fanned out.

use std::collections::BTreeMap;

use kurbo::{Point, Size};

use super::{Candidate, Edge, Placement, Problem, Route, Solution, forces};
use crate::hints::{EdgeHints, LabelSide};
use crate::layout::curve::{Course, Curve};
use crate::layout::geometry::round_to_hundredths;

/// The degrees between two neighbours in a fan, from the narrowest that keeps their tips apart.
const SPREADS: [f64; 4] = [16.0, 22.0, 30.0, 40.0];
/// If no fan is clean, the states move apart by these factors.
const GROWTHS: [f64; 4] = [1.25, 1.5, 2.0, 3.0];
/// In points for each degree of spread: how far apart the waypoints of neighbours are.
const APART_PER_DEGREE: f64 = 0.5;
const WIDEST_BEND: f64 = 150.0;

/// The edges with the same ends.
fn bundles(problem: &Problem) -> BTreeMap<[usize; 2], Vec<usize>> {
    let mut bundles: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    problem.edges.iter().enumerate().for_each(|(index, edge)| bundles.entry(edge.ends()).or_default().push(index));
    bundles
}

pub fn has_parallel_edges(problem: &Problem) -> bool {
    bundles(problem).len() < problem.edges.len()
}

pub fn solve(problem: &Problem) -> Solution {
    let bundles = bundles(problem);
    let merge = |edges: &Vec<usize>| match edges[..] {
        [only] => problem.edges[only].clone(),
        _ => {
            let first = &problem.edges[edges[0]];
            let label = edges.iter().map(|&edge| problem.edges[edge].label).fold(Size::ZERO, Size::max);
            // A bend that all of them have is that of the fan as a whole.
            let bend = first
                .hints
                .bend
                .filter(|_| edges.iter().all(|&edge| problem.edges[edge].hints.bend == first.hints.bend));
            Edge { label, hints: EdgeHints { bend, ..EdgeHints::default() }, ..first.clone() }
        }
    };
    let simple = Problem { edges: bundles.values().map(merge).collect(), ..problem.clone() };
    let merged = super::solve(&simple);
    if merged.collisions.is_none() {
        let placement = fanned(problem, &bundles, &merged.placement, 1.0, SPREADS[0]);
        return Solution { bounds: placement.bounds(problem), placement, ..merged };
    }
    // The narrowest fans with the fewest collisions.
    let best_at = |growth: f64| {
        let fan = |spread: f64| Candidate::new(problem, fanned(problem, &bundles, &merged.placement, growth, spread));
        SPREADS[1..].iter().fold(fan(SPREADS[0]), |best, &spread| if_fewer_collisions(best, || fan(spread)))
    };
    let tightest = best_at(1.0).traced(problem, "parallel edges, fanned");
    let may_grow = !problem.has_pins();
    let growths = GROWTHS.into_iter().filter(|_| may_grow);
    let mut best = growths.fold(tightest.clone(), |best, growth| if_fewer_collisions(best, || best_at(growth)));
    // Mending would give each edge of a fan the bend that an author meant for the whole.
    let has_bent_fan =
        bundles.values().zip(&simple.edges).any(|(edges, fan)| edges.len() > 1 && fan.hints.bend.is_some());
    if !tightest.audit.collisions.is_empty() && !has_bent_fan && problem.can_be_mended() {
        let start = if may_grow { best_at(GROWTHS[0]) } else { tightest };
        best = best.or_better(forces::mend_in_shape(problem, &start.placement));
    }
    let Candidate { placement, audit } = best.traced(problem, "result, with parallel edges");
    Solution { placement, bounds: audit.bounds, collisions: Some(audit.collisions), ..merged }
}

fn if_fewer_collisions(best: Candidate, other: impl FnOnce() -> Candidate) -> Candidate {
    let count = best.audit.collisions.len();
    (count > 0).then(other).filter(|other| other.audit.collisions.len() < count).unwrap_or(best)
}

fn fanned(
    problem: &Problem,
    bundles: &BTreeMap<[usize; 2], Vec<usize>>,
    merged: &Placement,
    growth: f64,
    spread: f64,
) -> Placement {
    let grown = |point: Point| round_to_hundredths(point.to_vec2() * growth).to_point();
    let mut bodies = merged.bodies.clone();
    bodies.iter_mut().for_each(|body| body.center = grown(body.center));
    let mut routes = BTreeMap::new();
    for ((&[from, to], edges), middle) in bundles.iter().zip(&merged.routes) {
        let has_one_bend =
            edges.iter().all(|&edge| problem.edges[edge].hints.bend == problem.edges[edges[0]].hints.bend);
        for (place, &index) in edges.iter().enumerate() {
            let edge = &problem.edges[index];
            // Beside an edge that leads back, a fan opens away from it.
            let turn = spread
                * match middle.course {
                    Course::Bend(bend) if bundles.contains_key(&[to, from]) => bend.signum() * place as f64,
                    Course::Bend(_) | Course::Loop(_) | Course::Via(_) => (edges.len() - 1) as f64 / 2.0 - place as f64,
                };
            let aside = -(bodies[to].center - bodies[from].center).normalize().turn_90() * turn * APART_PER_DEGREE;
            let own = match &middle.course {
                Course::Loop(side) => Course::Loop(*side),
                Course::Bend(bend) => Course::Bend((bend + turn).clamp(-WIDEST_BEND, WIDEST_BEND)),
                Course::Via(points) => {
                    Course::Via(points.iter().map(|&it| grown(it) + round_to_hundredths(aside)).collect())
                }
            };
            let course =
                edge.given_course().filter(|it| !(has_one_bend && matches!(it, Course::Bend(_)))).unwrap_or(own);
            let (side, at) =
                if edges.len() == 1 { (middle.label_side, middle.label_at) } else { (LabelSide::Gap, 0.5) };
            let curve = Curve::new(&course, [&bodies[from], &bodies[to]], problem.state_size);
            let (label_side, label_at) = (edge.hints.label_side.unwrap_or(side), edge.hints.label_at.unwrap_or(at));
            routes.insert(index, Route { course, curve, label_side, label_at });
        }
    }
    Placement { bodies, routes: routes.into_values().collect(), marks: merged.marks.clone() }
}
