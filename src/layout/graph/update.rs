//! Changes a drawing as little as it can. Only what a change touches, or now collides with, is routed again, and all
//! else stays to the hundredth of a point.
//!
//! The drawing comes as the problem's saved hints. States and edges without any are new, and are fitted in.

use kurbo::{Point, Vec2};

use super::drawing::{Drawing, Form, Mobility};
use super::router::textbook::{self, Item};
use super::router::{Effort, Prices, Region, Router};
use super::simple::SimpleGraph;
use super::{Candidate, Edge, Element, MarkKind, Placement, Problem, forces};
use crate::hints::{Change, EdgeHints, Saved, UP};
use crate::layout::curve::Course;
use crate::layout::geometry::{from_centimetres, rotation, to_centimetres};

/// In points of length. An edge keeps its course unless another saves more than a wide bend costs.
const INERTIA: f64 = 45.0;
/// The rounds in which what collides is routed again. The first keeps to textbook forms.
const ROUNDS: usize = 5;

/// The edges and marks that may be routed.
struct Loose {
    edges: Vec<bool>,
    marks: Vec<bool>,
    /// The states that have moved or are new.
    states: Vec<bool>,
    /// The edges whose label has had to make way.
    labels: Vec<bool>,
}

impl Loose {
    fn nothing(problem: &Problem) -> Self {
        let (edges, marks) = (vec![false; problem.edges.len()], vec![false; problem.marks.len()]);
        Self { labels: edges.clone(), edges, marks, states: vec![false; problem.states.len()] }
    }

    fn has(&self, element: Element) -> bool {
        match element {
            Element::State(state) => self.states[state],
            Element::Edge(edge) => self.edges[edge],
            Element::Label(edge) => self.edges[edge] || self.labels[edge],
            Element::Mark(mark) => self.marks[mark],
        }
    }

    /// A label first makes way along its edge. Only if that is not enough does the edge move.
    fn release(&mut self, problem: &Problem, element: Element) {
        match element {
            Element::State(_) => {}
            Element::Label(edge) if !self.labels[edge] && !problem.edges[edge].is_loop() => self.labels[edge] = true,
            Element::Edge(edge) | Element::Label(edge) => self.edges[edge] = true,
            Element::Mark(mark) => self.marks[mark] = true,
        }
    }

    fn items<'g>(&self, problem: &Problem, graph: &'g SimpleGraph) -> Vec<Item<'g>> {
        let bundles = graph.edges.iter().filter(|bundle| bundle.members.iter().any(|&edge| self.edges[edge]));
        let loops = (0..self.edges.len()).filter(|&edge| self.edges[edge] && problem.edges[edge].is_loop());
        let marks = (0..self.marks.len()).filter(|&mark| self.marks[mark]);
        bundles
            .map(|bundle| Item::Bundle(&bundle.members))
            .chain(loops.map(Item::Loop))
            .chain(marks.map(Item::Mark))
            .collect()
    }
}

impl Problem {
    /// Saves a drawing as hints, wherever the author has given none. The two lists name the states and edges that it has.
    pub fn save(&mut self, placement: &Placement, states: &[usize], edges: &[usize]) {
        for (&state, body) in states.iter().zip(&placement.bodies) {
            self.states[state].pin = Some(to_centimetres(body.center));
        }
        for (&index, route) in edges.iter().zip(&placement.routes) {
            let mut saved = EdgeHints {
                label_side: Some(route.label_side),
                label_at: Some(route.label_at),
                saved: Saved::ALL,
                ..EdgeHints::default()
            };
            match &route.course {
                Course::Bend(bend) => saved.bend = Some(*bend),
                Course::Loop(side) => saved.loop_side = Some(*side),
                Course::Via(waypoints) => saved.via = waypoints.iter().copied().map(to_centimetres).collect(),
            }
            self.edges[index].hints = self.edges[index].hints.clone().or(saved);
        }
        let marks = self.marks.iter_mut().filter(|mark| states.contains(&mark.state));
        for (mark, &side) in marks.zip(&placement.mark_sides).filter(|(mark, _)| mark.side.is_none()) {
            (mark.side, mark.is_saved) = (Some(side), true);
        }
    }

    /// The same with only the author's own hints for edges and marks.
    fn without_saved(&self) -> Self {
        let mut own = self.clone();
        own.edges.iter_mut().for_each(|edge| edge.hints = edge.hints.without_saved());
        own.marks.iter_mut().filter(|mark| mark.is_saved).for_each(|mark| mark.side = None);
        own
    }

    fn move_state(&mut self, state: usize, to: [f64; 2], loose: &mut Loose) {
        let center = |problem: &Self, end: usize| problem.states[end].pin.map_or(Point::ZERO, from_centimetres);
        let before: Vec<[Point; 2]> = self.edges.iter().map(|edge| edge.ends().map(|end| center(self, end))).collect();
        (self.states[state].pin, loose.states[state]) = (Some(to), true);
        for (index, &[old_from, old_to]) in before.iter().enumerate() {
            let ends = self.edges[index].ends();
            if !ends.contains(&state) {
                continue;
            }
            loose.edges[index] = true;
            // Waypoints turn and stretch with the line between their states.
            let ([from, to], old) = (ends.map(|end| center(self, end)), old_to - old_from);
            let map = rotation(Vec2::new(old.dot(to - from), old.cross(to - from)) / old.hypot2().max(1e-9));
            let hints = &mut self.edges[index].hints;
            for waypoint in hints.via.iter_mut().filter(|_| hints.saved.course) {
                let moved = from + (map * (from_centimetres(*waypoint) - old_from).to_point()).to_vec2();
                *waypoint = to_centimetres(moved).map(|coordinate| (coordinate * 100.0).round() / 100.0);
            }
        }
        self.marks.iter().zip(&mut loose.marks).for_each(|(mark, is_loose)| *is_loose |= mark.state == state);
    }
}

/// A finished drawing after some changes.
pub fn change(problem: &Problem, before: &Placement, changes: &[Change]) -> Candidate {
    let (mut problem, mut loose) = (problem.clone(), Loose::nothing(problem));
    problem.save(before, &Vec::from_iter(0..before.bodies.len()), &Vec::from_iter(0..before.routes.len()));
    for change in changes {
        match *change {
            Change::State(state, to) => problem.move_state(state, to, &mut loose),
            Change::Edge(edge, ref hints) => {
                problem.edges[edge].hints = hints.clone().or(problem.edges[edge].hints.clone());
                // Moving its label leaves the course of an edge alone.
                problem.edges[edge].hints.saved.course = false;
                loose.edges[edge] = true;
            }
        }
    }
    route(&problem, loose, Region::Anywhere)
}

/// The saved drawing, with the states and edges that it lacks. New states go in this region.
pub fn complete(problem: &Problem, region: Region) -> Candidate {
    route(problem, Loose::nothing(problem), region)
}

fn saved_drawing<'a>(saved: &Problem, own: &'a Problem) -> Drawing<'a> {
    let centers: Vec<Point> =
        saved.states.iter().map(|state| state.pin.map_or(Point::ZERO, from_centimetres)).collect();
    let plain = |edge: &Edge| if edge.is_loop() { Course::Loop(UP) } else { Course::Bend(0.0) };
    let forms = saved.edges.iter().map(|edge| Form::Exact(edge.given_course().unwrap_or_else(|| plain(edge))));
    let mut drawing = Drawing::of_forms(own, &centers, forms.collect());
    for (edge, hints) in drawing.edges.iter_mut().zip(saved.edges.iter().map(|edge| &edge.hints)) {
        (edge.label_side, edge.label_at) = (hints.label_side.unwrap_or(edge.label_side), hints.label_at.unwrap_or(0.5));
    }
    drawing.mark_sides.iter_mut().zip(&saved.marks).for_each(|(side, mark)| *side = mark.side.unwrap_or(*side));
    (drawing.mobility, drawing.clearance_scale) = (vec![Mobility::Pinned; centers.len()], textbook::CLEARANCE_SCALE);
    drawing
}

fn route(saved: &Problem, mut loose: Loose, region: Region) -> Candidate {
    let own = saved.without_saved();
    let (graph, mut drawing) = (SimpleGraph::new(&own), saved_drawing(saved, &own));
    let mut new = Loose::nothing(saved);
    new.states = saved.states.iter().map(|state| state.pin.is_none()).collect();
    new.edges = saved
        .edges
        .iter()
        .map(|edge| !edge.is_given_in_full() || edge.ends().iter().any(|&end| new.states[end]))
        .collect();
    new.marks = saved.marks.iter().map(|mark| mark.side.is_none() || new.states[mark.state]).collect();
    drawing.edges.iter_mut().for_each(|edge| edge.is_frozen = !new.edges[edge.index]);
    let (prices, items) = (textbook::prices(&drawing), new.items(&own, &graph));
    if !items.is_empty() || new.states.contains(&true) {
        let mut router = Router::new(&mut drawing, prices);
        items.iter().for_each(|&item| router.hide_item(item));
        router.place_states(&graph, new.states.clone(), region);
        items.iter().chain(&items).for_each(|&item| _ = router.choose_item(item));
    }
    loose.states.iter_mut().zip(new.states).for_each(|(is_loose, is_new)| *is_loose |= is_new);
    loose.edges.iter_mut().zip(new.edges).for_each(|(is_loose, is_new)| *is_loose |= is_new);
    // Pins can come without the sides of exit arrows, which is no change that should make anything else move.
    let is_start = |mark: usize| saved.marks[mark].kind == MarkKind::Start;
    (0..new.marks.len()).for_each(|mark| loose.marks[mark] |= new.marks[mark] && is_start(mark));
    make_way(drawing, &graph, loose, Prices { inertia: INERTIA, ..prices })
}

/// Routes what is loose, and releases what that collides with, round by round. Gives the drawing with fewest collisions.
fn make_way(mut drawing: Drawing, graph: &SimpleGraph, mut loose: Loose, prices: Prices) -> Candidate {
    let problem = drawing.problem;
    reroute(&mut drawing, graph, &loose, prices);
    let mut best = drawing.audited();
    let mut collisions = best.audit.collisions.clone();
    for round in 0..ROUNDS {
        collisions.retain(|pair| pair.iter().any(|&element| loose.has(element)));
        // Nothing but its author can part two states.
        collisions.retain(|pair| !matches!(pair, [Element::State(_), Element::State(_)]));
        if collisions.is_empty() {
            break;
        }
        let mut troubled = Loose::nothing(problem);
        for &element in collisions.iter().flatten() {
            loose.release(problem, element);
            troubled.release(problem, element);
            element.edge().into_iter().for_each(|edge| troubled.edges[edge] = loose.edges[edge]);
        }
        reroute(&mut drawing, graph, &troubled, prices);
        if round > 0 {
            let mut router = Router::new(&mut drawing, Prices { inertia: 0.0, ..prices });
            let edges = (0..problem.edges.len()).filter(|&edge| troubled.edges[edge] && !problem.edges[edge].is_loop());
            edges.for_each(|edge| router.free_curve(edge, [Effort::Explore, Effort::Random(round)]));
            forces::ease_collisions(&mut drawing);
        }
        let candidate = drawing.audited().traced(problem, &format!("update, round {}", round + 1));
        collisions.clone_from(&candidate.audit.collisions);
        if collisions.len() < best.audit.collisions.len() {
            best = candidate;
        }
    }
    best
}

/// Leaves all other edges frozen.
fn reroute(drawing: &mut Drawing, graph: &SimpleGraph, chosen: &Loose, prices: Prices) {
    drawing.edges.iter_mut().for_each(|edge| edge.is_frozen = !chosen.edges[edge.index]);
    let items = chosen.items(drawing.problem, graph);
    if items.is_empty() && !chosen.labels.contains(&true) {
        return;
    }
    let mut router = Router::new(drawing, prices);
    items.into_iter().for_each(|item| _ = router.choose_item(item));
    (0..chosen.labels.len())
        .filter(|&edge| chosen.labels[edge])
        .for_each(|edge| _ = router.place_label(edge, f64::INFINITY));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::graph::problem::tests::problem;

    /// A row of three states, and a fourth below its middle that an edge leads to.
    fn row() -> (Problem, Placement) {
        let mut problem = problem(5, &[[0, 1], [1, 2], [0, 3], [3, 3], [2, 4]]);
        let pins = [[0.0, 0.0], [4.0, 0.0], [8.0, 0.0], [2.0, -3.0], [8.0, -3.0]];
        problem.states.iter_mut().zip(pins).for_each(|(state, pin)| state.pin = Some(pin));
        let placement = complete(&problem, Region::Anywhere).placement;
        (problem, placement)
    }

    fn changed_edges(before: &Placement, after: &Placement) -> Vec<usize> {
        let parts = |placement: &Placement, edge: usize| {
            let route = &placement.routes[edge];
            (route.curve.pieces.clone(), route.label_side, route.label_at)
        };
        (0..before.routes.len()).filter(|&edge| parts(before, edge) != parts(after, edge)).collect()
    }

    #[test]
    fn a_state_that_is_put_on_an_edge_takes_its_own_edges_along_and_bends_that_one() {
        let (problem, before) = row();
        let after = change(&problem, &before, &[Change::State(3, [6.0, -0.2])]);
        assert_eq!(after.audit.collisions, Vec::<[Element; 2]>::new());
        assert_eq!(changed_edges(&before, &after.placement), [1, 2, 3]);
    }

    #[test]
    fn an_edge_takes_the_bend_that_it_is_given() {
        let (problem, before) = row();
        let after =
            change(&problem, &before, &[Change::Edge(1, EdgeHints { bend: Some(33.0), ..EdgeHints::default() })]);
        assert_eq!(after.placement.routes[1].course, Course::Bend(33.0));
        assert_eq!(changed_edges(&before, &after.placement), [1]);
    }
}
