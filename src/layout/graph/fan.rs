//! Parallel edges. The engine draws one edge for them all, which is then fanned out.

use std::collections::BTreeMap;

use kurbo::{Point, Size};

use super::audit::{Audit, audit};
use super::{Arrow, Placement, Problem, Route, Solution};
use crate::hints::{EdgeHints, LabelSide};
use crate::layout::curve::{Course, Curve};
use crate::layout::geometry::round_to_hundredths;

/// The degrees between two neighbours in a fan, from the narrowest that keeps their tips apart.
const SPREADS: [f64; 4] = [16.0, 22.0, 30.0, 40.0];
/// If no fan is clean, the states move apart by these factors.
const GROWTHS: [f64; 5] = [1.0, 1.25, 1.5, 2.0, 3.0];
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
            Arrow { label, hints: EdgeHints { bend, ..EdgeHints::default() }, ..first.clone() }
        }
    };
    let merged = super::solve(&Problem { edges: bundles.values().map(merge).collect(), ..problem.clone() });
    let may_grow = problem.states.iter().all(|state| state.hints.pin.is_none());
    let growths = GROWTHS.into_iter().take(if may_grow { GROWTHS.len() } else { 1 });
    let mut best: Option<(Placement, Audit)> = None;
    for (growth, spread) in growths.flat_map(|growth| SPREADS.map(|spread| (growth, spread))) {
        let placement = fanned(problem, &bundles, &merged.placement, growth, spread);
        if merged.collisions.is_none() {
            return Solution { bounds: placement.bounds(problem), placement, ..merged };
        }
        let audit = audit(problem, &placement);
        if best.as_ref().is_none_or(|(_, best)| audit.collisions.len() < best.collisions.len()) {
            best = Some((placement, audit));
        }
        if best.as_ref().is_some_and(|(_, best)| best.collisions.is_empty()) {
            break;
        }
    }
    best.map_or(merged.clone(), |(placement, audit)| Solution {
        placement,
        bounds: audit.bounds,
        collisions: Some(audit.collisions),
        ..merged
    })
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
