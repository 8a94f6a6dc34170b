//! The discrete choices of a drawing whose states stand still: each edge in turn takes the form that costs least among
//! the others, and each label, loop and mark its best place. Unlike a force, a choice can take an edge over a state, or
//! trade a crossing for a plainer course.

mod cost;
mod curves;
mod labels;
mod states;
pub mod textbook;

use std::ops::Add;

use super::clearance::Obstacle;
use super::drawing::{Drawing, Form};
use super::{Element, MarkKind, entry, sides};
use crate::layout::curve::Course;
use crate::layout::geometry::{bounds_of, unit};
use cost::Costs;
pub use cost::{Prices, THROUGH_STATE};
pub use curves::{Effort, RIGIDITY};
pub use states::Region;

/// The lattice search and `sides` count in steps: an edge that is one step too long costs 1. This is that unit in points.
pub const POINTS_PER_STEP: f64 = 14.0;
/// For a start mark that edges enclose. It outweighs an unusual side, but not a collision.
const WALLED_IN: f64 = 45.0;
/// An exit arrow that points at something within 20 pt would seem to lead there.
const OUTLOOK: f64 = 20.0;

/// What an element costs by itself, and with its neighbours, each of which counts that part too.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub own: f64,
    pub shared: f64,
}

impl Cost {
    const INFINITE: Self = Self { own: f64::INFINITY, shared: 0.0 };

    pub fn total(self) -> f64 {
        self.own + self.shared
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { own: self.own + other.own, shared: self.shared + other.shared }
    }
}

/// One course for each edge of a group, and what those cost by themselves.
pub struct Choice {
    pub courses: Vec<Course>,
    pub cost: f64,
}

pub struct Router<'d, 'a> {
    pub drawing: &'d mut Drawing<'a>,
    costs: Costs,
}

impl<'d, 'a> Router<'d, 'a> {
    pub fn new(drawing: &'d mut Drawing<'a>, prices: Prices) -> Self {
        drawing.index();
        Self { drawing, costs: Costs::new(prices) }
    }

    /// One pass between rounds of forces. Only the chosen edges change their form; marks and all labels that are not
    /// frozen can move.
    pub fn improve(&mut self, effort: Effort, is_chosen: impl Fn(usize) -> bool) {
        let edges = 0..self.drawing.edges.len();
        let (loops, others): (Vec<usize>, Vec<usize>) = edges.partition(|&edge| self.drawing.edges[edge].is_loop());
        others.iter().filter(|&&edge| is_chosen(edge)).for_each(|&edge| self.improve_curve(edge, effort));
        // A loop's label grows where the loop is put now, so it is judged at its full size.
        let label_scale = std::mem::replace(&mut self.drawing.label_scale, 1.0);
        loops.iter().filter(|&&edge| is_chosen(edge)).for_each(|&edge| _ = self.choose_loop(edge));
        self.drawing.label_scale = label_scale;
        (0..self.drawing.mark_sides.len()).for_each(|mark| _ = self.choose_mark(mark));
        for edge in others {
            if !self.drawing.edges[edge].is_frozen {
                self.place_label(edge, f64::INFINITY);
            }
        }
    }

    /// Gives a group of edges the best of some choices, each tried with its labels at their best.
    pub fn choose(&mut self, edges: &[usize], mut choices: Vec<Choice>) -> Cost {
        choices.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let labels = |drawing: &Drawing| -> Vec<_> {
            edges.iter().map(|&edge| (drawing.edges[edge].label_side, drawing.edges[edge].label_at)).collect()
        };
        let first_labels = labels(self.drawing);
        let (mut least, mut best, mut best_labels, mut last) = (Cost::INFINITE, 0, Vec::new(), 0);
        for (index, choice) in choices.iter().enumerate() {
            if choice.cost >= least.total() {
                break;
            }
            self.take(edges, choice, &first_labels);
            let cost = self.cost_of_group(edges, choice.cost, least.total());
            if cost.total() < least.total() {
                (least, best, best_labels) = (cost, index, labels(self.drawing));
            }
            last = index;
        }
        if best != last {
            self.take(edges, &choices[best], &best_labels);
        }
        for &edge in edges.iter().filter(|_| best != last || edges.len() == 1) {
            self.drawing.show_line(edge);
            self.drawing.show_label(edge);
        }
        least
    }

    /// Leaves the edges hidden.
    fn take(&mut self, edges: &[usize], choice: &Choice, labels: &[labels::Place]) {
        for ((&index, course), &place) in edges.iter().zip(&choice.courses).zip(labels) {
            self.drawing.hide(index);
            self.drawing.set_form(index, Form::Exact(course.clone()));
            (self.drawing.edges[index].label_side, self.drawing.edges[index].label_at) = place;
        }
    }

    /// It stops at something over `bound`. The edges of a larger group are shown one by one, to be seen by the rest.
    fn cost_of_group(&mut self, edges: &[usize], own: f64, bound: f64) -> Cost {
        let mut cost = Cost { own, shared: 0.0 };
        for &index in edges {
            let edge = &self.drawing.edges[index];
            cost.own += self.costs.prices.outside_frame(edge.line.iter().copied());
            cost.shared += self.costs.of_line(self.drawing, edge, None, bound - cost.total());
            if cost.total() >= bound {
                return cost;
            }
            if let [_, Some(inside)] = self.drawing.obstacles_of_edge(edge) {
                cost.shared += self.costs.of_obstacle(self.drawing, &inside, bound - cost.total());
            }
            if edges.len() > 1 {
                self.drawing.show_line(index);
            }
        }
        edges.iter().fold(cost, |cost, &edge| cost + self.place_label(edge, bound - cost.total()))
    }

    /// The angles at which edges other than loops meet a state.
    fn spokes(&self, state: usize) -> Vec<f64> {
        let edges = self.drawing.incident[state].iter().map(|&edge| &self.drawing.edges[edge]);
        edges.map(|edge| sides::spoke(&edge.curve.pieces, edge.ends[0] == state)).collect()
    }

    /// In a finished drawing the present side competes at no cost, since its author may have chosen it.
    fn with_inertia(&self, angle: f64) -> Option<sides::Side> {
        (self.costs.prices.is_final && self.costs.prices.inertia > 0.0).then_some(sides::Side { angle, cost: 0.0 })
    }

    fn price_of(&self, side: sides::Side, is_present: bool) -> f64 {
        POINTS_PER_STEP * side.cost - if is_present { self.costs.prices.inertia } else { 0.0 }
    }

    pub fn choose_loop(&mut self, index: usize) -> Cost {
        let (drawing, edge) = (&*self.drawing, &self.drawing.problem.edges[index]);
        let choice = |side: sides::Side| {
            let is_present = drawing.edges[index].form == Form::Exact(Course::Loop(side.angle));
            Choice { courses: vec![Course::Loop(side.angle)], cost: self.price_of(side, is_present) }
        };
        let sides = sides::for_loop(drawing.problem, edge, &drawing.bodies[edge.from], &self.spokes(edge.from));
        let present = match drawing.edges[index].form {
            Form::Exact(Course::Loop(angle)) if edge.hints.loop_side.is_none() => self.with_inertia(angle),
            _ => None,
        };
        self.choose(&[index], sides.into_iter().chain(present).map(choice).collect())
    }

    pub fn choose_mark(&mut self, index: usize) -> Cost {
        let (problem, present) = (self.drawing.problem, self.drawing.mark_sides[index]);
        let (mark, element) = (&problem.marks[index], Element::Mark(index));
        let middle = bounds_of(self.drawing.bodies.iter().map(|body| body.center)).center();
        let sides = sides::for_mark(problem, mark, &self.drawing.bodies[mark.state], &self.spokes(mark.state), middle);
        let (mut least, mut best) = (Cost::INFINITE, present);
        for side in sides.into_iter().chain(self.with_inertia(present).filter(|_| mark.side.is_none())) {
            let mut cost = Cost { own: self.price_of(side, side.angle == present), shared: 0.0 };
            if cost.own >= least.total() {
                continue;
            }
            let obstacles = problem.mark_obstacles(index, &self.drawing.bodies, side.angle);
            cost.shared =
                obstacles.iter().flatten().map(|own| self.costs.of_obstacle(self.drawing, own, f64::INFINITY)).sum();
            if let [Some(arrow), _] = obstacles
                && cost.total() < least.total()
            {
                cost.own += self.cost_of_outlook(index, arrow, side.angle);
            }
            if cost.total() < least.total() {
                (least, best) = (cost, side.angle);
            }
        }
        self.drawing.mark_sides[index] = best;
        self.drawing.set_obstacles(element, problem.mark_obstacles(index, &self.drawing.bodies, best));
        least
    }

    /// What lies beyond a mark: edges should not enclose the first start mark, and an exit should point at nothing.
    fn cost_of_outlook(&mut self, index: usize, mut arrow: Obstacle, side: f64) -> f64 {
        match self.drawing.problem.marks[index].kind {
            MarkKind::Start => {
                let lines = self.drawing.edges.iter().map(|edge| edge.line.as_slice());
                if index == 0 && entry::is_walled_in(arrow.solid.center, side, lines) { WALLED_IN } else { 0.0 }
            }
            MarkKind::Exit(_) => {
                arrow.solid.center += unit(side) * OUTLOOK;
                self.costs.of_obstacle(self.drawing, &arrow, f64::INFINITY).min(2.0 * POINTS_PER_STEP)
            }
            MarkKind::Note(_) => 0.0,
        }
    }
}
