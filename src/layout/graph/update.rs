//! Changes a drawing as little as it can. Only what a change touches, or now collides with, is routed again, and all
//! else stays to the hundredth of a point.
//!
//! The drawing comes as the problem's saved hints. States and edges without any are new, and are fitted in.

use kurbo::{Affine, Point, Vec2};

use super::drawing::{Drawing, Form, Mobility};
use super::router::textbook::{self, Item};
use super::router::{Effort, Prices, Region, Router};
use super::simple::SimpleGraph;
use super::{Candidate, Edge, Element, MarkKind, Placement, Problem, forces};
use crate::hints::{Change, EdgeHints, LabelSide, Saved, UP};
use crate::layout::curve::Course;
use crate::layout::geometry::{from_centimetres, heading, rotation, to_centimetres, to_pin, unit};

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
    /// The edges that have moved with both their states. They keep their form unless they collide.
    carried: Vec<bool>,
}

impl Loose {
    fn nothing(problem: &Problem) -> Self {
        let (edges, marks) = (vec![false; problem.edges.len()], vec![false; problem.marks.len()]);
        Self { labels: edges.clone(), carried: edges.clone(), edges, marks, states: vec![false; problem.states.len()] }
    }

    fn has(&self, element: Element) -> bool {
        match element {
            Element::State(state) => self.states[state],
            Element::Edge(edge) => self.edges[edge] || self.carried[edge],
            Element::Label(edge) => self.has(Element::Edge(edge)) || self.labels[edge],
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

    fn center(&self, state: usize) -> Point {
        self.states[state].pin.map_or(Point::ZERO, from_centimetres)
    }

    fn move_states(&mut self, states: &[usize], map: Affine, loose: &mut Loose) {
        let before: Vec<Point> = (0..self.states.len()).map(|state| self.center(state)).collect();
        let mut after = before.clone();
        for &state in states {
            after[state] = map * before[state];
            (self.states[state].pin, loose.states[state]) = (Some(to_centimetres(after[state])), true);
        }
        for (index, edge) in self.edges.iter_mut().enumerate() {
            match edge.ends().map(|end| states.contains(&end)) {
                [false, false] => {}
                [true, true] => {
                    edge.carry(map);
                    (loose.carried[index], loose.edges[index]) = (true, loose.edges[index] || edge.is_loop());
                }
                _ => {
                    edge.stretch(edge.ends().map(|end| before[end]), edge.ends().map(|end| after[end]));
                    loose.edges[index] = true;
                }
            }
        }
        let is_shift = map.as_coeffs()[..4] == Affine::IDENTITY.as_coeffs()[..4];
        for (mark, is_loose) in
            self.marks.iter_mut().zip(&mut loose.marks).filter(|(mark, _)| states.contains(&mark.state))
        {
            // A start mark that layout placed would rather stand on its usual side than be turned with the rest.
            mark.side = mark.side.filter(|_| is_shift || !mark.is_saved).map(|side| turned_side(side, map));
            *is_loose = true;
        }
    }

    fn release(&mut self, states: &[usize], edges: &[usize]) {
        states.iter().for_each(|&state| self.states[state].pin = None);
        self.marks.iter_mut().filter(|mark| states.contains(&mark.state)).for_each(|mark| mark.side = None);
        for (index, edge) in self.edges.iter_mut().enumerate() {
            if edges.contains(&index) || edge.ends().iter().any(|end| states.contains(end)) {
                // An edge without a label must never get a gap.
                let label_side = edge.hints.label_side.filter(|_| edge.label.is_zero_area());
                edge.hints = EdgeHints { label_side, ..EdgeHints::default() };
            }
        }
    }
}

fn turned_side(side: f64, map: Affine) -> f64 {
    /// Pins keep six decimals.
    const PRECISION: f64 = 1e6;
    let turned = heading(map * unit(side).to_point() - map * Point::ZERO);
    ((turned * PRECISION).round() / PRECISION).rem_euclid(360.0)
}

impl Edge {
    /// Takes its hints along with both its states.
    fn carry(&mut self, map: Affine) {
        let (is_loop, has_label, hints) = (self.is_loop(), !self.label.is_zero_area(), &mut self.hints);
        hints.via.iter_mut().for_each(|waypoint| *waypoint = to_pin(map * from_centimetres(*waypoint)));
        hints.loop_side = hints.loop_side.map(|side| turned_side(side, map));
        if map.determinant() > 0.0 {
            return;
        }
        hints.bend = hints.bend.map(|bend| 0.0 - bend);
        // A loop runs clockwise in a mirror too.
        match hints.label_side {
            _ if is_loop => hints.label_at = hints.label_at.map(|at| 1.0 - at),
            Some(LabelSide::Left) if has_label => hints.label_side = Some(LabelSide::Right),
            Some(LabelSide::Right) => hints.label_side = Some(LabelSide::Left),
            _ => {}
        }
    }

    /// Saved waypoints turn and stretch with the line between their states.
    fn stretch(&mut self, [old_from, old_to]: [Point; 2], [from, to]: [Point; 2]) {
        let (old, hints) = (old_to - old_from, &mut self.hints);
        let map = rotation(Vec2::new(old.dot(to - from), old.cross(to - from)) / old.hypot2().max(1e-9));
        for waypoint in hints.via.iter_mut().filter(|_| hints.saved.course) {
            *waypoint = to_pin(from + (map * (from_centimetres(*waypoint) - old_from).to_point()).to_vec2());
        }
    }
}

/// A finished drawing after some changes.
pub fn change(problem: &Problem, before: &Placement, changes: &[Change]) -> Candidate {
    let (mut problem, mut loose) = (problem.clone(), Loose::nothing(problem));
    problem.save(before, &Vec::from_iter(0..before.bodies.len()), &Vec::from_iter(0..before.routes.len()));
    for change in changes {
        match *change {
            Change::State(state, to) => {
                let shift = Affine::translate(from_centimetres(to) - problem.center(state));
                problem.move_states(&[state], shift, &mut loose);
                problem.states[state].pin = Some(to);
            }
            Change::States(ref states, map) => problem.move_states(states, map, &mut loose),
            Change::Mark { state, role, side } => {
                for (mark, is_loose) in problem.marks.iter_mut().zip(&mut loose.marks) {
                    if mark.state == state && mark.kind.role() == role {
                        (mark.side, mark.is_saved, *is_loose) = (Some(side), false, true);
                    }
                }
            }
            Change::Release { ref states, ref edges } => problem.release(states, edges),
            // It is a series of changes of its own.
            Change::Tidy(_) => {}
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
    let centers: Vec<Point> = (0..saved.states.len()).map(|state| saved.center(state)).collect();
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
    let is_exit = |mark: usize| matches!(saved.marks[mark].kind, MarkKind::Exit(_));
    (0..new.marks.len()).for_each(|mark| loose.marks[mark] |= new.marks[mark] && !is_exit(mark));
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
    fn a_mirror_turns_bends_and_loops_round_and_twice_changes_nothing() {
        let (problem, plain) = row();
        let bend = Change::Edge(1, EdgeHints { bend: Some(33.0), ..EdgeHints::default() });
        let side = Change::Edge(3, EdgeHints { loop_side: Some(200.0), ..EdgeHints::default() });
        let before = change(&problem, &plain, &[bend, side]).placement;
        let mirror = [Change::States(vec![0, 1, 2, 3, 4], Affine::FLIP_X)];
        let once = change(&problem, &before, &mirror).placement;
        assert_eq!([&once.routes[1].course, &once.routes[3].course], [&Course::Bend(-33.0), &Course::Loop(340.0)]);
        let twice = change(&problem, &once, &mirror).placement;
        assert!(before.routes.iter().zip(&twice.routes).all(|(one, other)| one.course == other.course));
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
