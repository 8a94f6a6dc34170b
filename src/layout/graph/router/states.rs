//! Places new states in a drawing whose other states stand still.

use kurbo::{Point, Rect, Vec2};

use super::textbook::{CROSSING, Item};
use super::{POINTS_PER_STEP, Router};
use crate::layout::curve::Course;
use crate::layout::geometry::{bounds_of, round_to_hundredths};
use crate::layout::graph::Element;
use crate::layout::graph::clearance::Obstacle;
use crate::layout::graph::drawing::Form;
use crate::layout::graph::simple::{SimpleGraph, divide, multiply};

/// Places are tried on half steps of the lattice, up to 2 steps from a neighbour.
const HALF_STEPS: i32 = 4;
/// The best 10 by straight edges are routed in full.
const ROUTED_PLACES: usize = 10;

#[derive(Clone, Copy, PartialEq)]
pub enum Region {
    Anywhere,
    /// A step or more below the other states, or to their right.
    Aside,
}

impl Router<'_, '_> {
    pub fn hide_item(&mut self, item: Item) {
        match item {
            Item::Bundle(edges) => edges.iter().for_each(|&edge| self.drawing.hide(edge)),
            Item::Loop(edge) => self.drawing.hide(edge),
            Item::Mark(mark) => self.drawing.set_obstacles(Element::Mark(mark), [None; 2]),
        }
    }

    /// Places the new states one by one, each time one with the most neighbours in place. Their edges start hidden.
    pub fn place_states(&mut self, graph: &SimpleGraph, mut is_new: Vec<bool>, region: Region) {
        (0..is_new.len()).filter(|&state| is_new[state]).for_each(|state| self.drawing.set_state(state, None));
        loop {
            let placed_neighbours =
                |&state: &usize| graph.neighbours[state].iter().filter(|&&other| !is_new[other]).count();
            let Some(state) =
                graph.order.iter().rev().copied().filter(|&state| is_new[state]).max_by_key(placed_neighbours)
            else {
                return;
            };
            self.place_state(graph, state, &is_new, region);
            is_new[state] = false;
        }
    }

    fn place_state(&mut self, graph: &SimpleGraph, state: usize, is_new: &[bool], region: Region) {
        let problem = self.drawing.problem;
        let placed =
            bounds_of((0..is_new.len()).filter(|&other| !is_new[other]).map(|other| self.drawing.bodies[other].center));
        let edges = graph.vertices[state].edges.iter().map(|&edge| &graph.edges[edge]);
        let edges: Vec<_> = edges.filter(|edge| !is_new[edge.other(state)]).collect();
        let neighbours: Vec<Point> = edges.iter().map(|edge| self.drawing.bodies[edge.other(state)].center).collect();
        let mut items: Vec<Item> = edges.iter().map(|edge| Item::Bundle(&edge.members)).collect();
        items.extend((0..problem.edges.len()).filter(|&edge| problem.edges[edge].ends() == [state; 2]).map(Item::Loop));
        let mut ranked = Vec::new();
        for center in places(graph.pitch, &neighbours, placed, region) {
            let body = problem.states[state].at(center);
            self.drawing.bodies[state] = body;
            let obstacle = Obstacle::new(Element::State(state), &body);
            let cost = POINTS_PER_STEP * cost_of_place(graph, center, &neighbours, placed)
                + self.costs.prices.outside_frame([center])
                + self.costs.of_obstacle(self.drawing, &obstacle, f64::INFINITY);
            let straight: f64 = edges.iter().map(|edge| self.cost_if_straight(edge.members[0])).sum();
            ranked.push((cost + straight, cost, center));
        }
        ranked.sort_by(|(a, ..), (b, ..)| a.total_cmp(b));
        let mut routed = |center: Point| {
            items.iter().for_each(|&item| self.hide_item(item));
            self.drawing.set_state(state, Some(center));
            items.iter().for_each(|&item| _ = self.choose_item(item));
            items.iter().map(|&item| self.choose_item(item).total()).sum::<f64>()
        };
        let tried = ranked.into_iter().take(ROUTED_PLACES).map(|(_, cost, center)| (cost + routed(center), center));
        if let Some((_, best)) = tried.min_by(|(a, _), (b, _)| a.total_cmp(b)) {
            routed(best);
        }
    }

    /// A bend may yet avoid what is in the way, so this counts as half a crossing at most.
    fn cost_if_straight(&mut self, edge: usize) -> f64 {
        let bound = CROSSING * POINTS_PER_STEP / 2.0;
        self.drawing.set_form(edge, Form::Exact(Course::Bend(0.0)));
        self.costs.of_line(self.drawing, &self.drawing.edges[edge], None, bound).min(bound)
    }
}

/// The places to try: near the neighbours, in their rows and columns; and round the box of the placed states.
fn places(pitch: Vec2, neighbours: &[Point], placed: Rect, region: Region) -> Vec<Point> {
    if placed.width() < 0.0 {
        return vec![Point::ZERO];
    }
    let steps = || (-HALF_STEPS..=HALF_STEPS).map(|half| f64::from(half) / 2.0);
    let offsets = || steps().flat_map(|x| steps().map(move |y| multiply(Vec2::new(x, y), pitch)));
    let corners = [placed.origin(), Point::new(placed.x1, placed.y1), placed.center()];
    let mut places: Vec<Point> =
        neighbours.iter().chain(&corners).flat_map(|&from| offsets().map(move |offset| from + offset)).collect();
    let inner = placed.inflate(0.9 * pitch.x, 0.9 * pitch.y);
    places.retain(|&place| region == Region::Anywhere || place.x > inner.x1 || place.y > inner.y1);
    places.iter_mut().for_each(|place| *place = round_to_hundredths(place.to_vec2()).to_point());
    places.sort_by(|a, b| a.x.total_cmp(&b.x).then(b.y.total_cmp(&a.y)));
    places.dedup();
    places
}

/// In steps: the length and slant of its edges, and what it adds to the sides of the drawing. The squares of the
/// lengths centre it among its neighbours.
fn cost_of_place(graph: &SimpleGraph, center: Point, neighbours: &[Point], placed: Rect) -> f64 {
    /// A slant costs a third of a step, and an edge under a step long leaves too little room for its label.
    const SLANT: f64 = 0.35;
    const TOO_SHORT: f64 = 10.0;
    let of_edge = |&neighbour: &Point| {
        let chord = divide(center - neighbour, graph.pitch);
        let is_aligned = chord.x.abs().min(chord.y.abs()) < 0.01;
        (chord.hypot() + chord.hypot2()) / 2.0
            + TOO_SHORT * (1.0 - chord.hypot()).max(0.0)
            + if is_aligned { 0.0 } else { SLANT }
    };
    let growth = divide((placed.union_pt(center).size() - placed.size()).to_vec2(), graph.pitch);
    // On a tie it goes to the right or below, as the drawing reads.
    let tie = if center.x < placed.x0 || center.y < placed.y0 { SLANT } else { 0.0 };
    neighbours.iter().map(of_edge).sum::<f64>() + (growth.x + growth.y) / 2.0 + tie
}
