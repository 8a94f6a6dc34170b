//! A drawing in progress: what is on it, and what a new line or label would come near.

use kurbo::{CubicBez, Point, Rect};

use super::clearance::{self, Aversion, LabelBox, Line};
use crate::hints::LabelSide;
use crate::layout::curve::Course;
use crate::layout::geometry::{BESIDE_MARGIN, Body, GAP_MARGIN, distance_to_box, left_normal};
use crate::layout::graph::{Element, Problem, Route};

/// Beyond this many edges crossings cannot be helped, and only states and labels are avoided.
const MOST_EDGES_UNCROSSED: usize = 160;
/// No two shapes that are farther apart than this cost anything.
pub const REACH: f64 = clearance::LINE_TO_STATE.clear;
/// For passing the page's width: about as much as a label beside its edge, so a loop turns before it overhangs.
const OVERHANG: f64 = 0.8;
/// How a label minds its own edge: one beside it must not be cut by it, and one in its gap must leave both ends whole.
const OWN_LINE: Aversion = Aversion { touching: 0.3, clear: BESIDE_MARGIN - 0.3, weight: 1.0 };
const OWN_TIP: Aversion = Aversion { touching: 0.0, clear: 3.5, weight: 2.0 };
const OWN_TAIL: Aversion = Aversion { touching: 0.5, clear: 5.0, weight: 2.0 };
/// It only breaks the tie between the two sides: for above, and on an upright edge, by `LEAN`, for the left.
const BELOW_EDGE: f64 = 0.02;
const LEAN: f64 = 1.0 / 8.0;
/// A gap swallows its edge if it hides about as much as is shown, and more than a few digits. The label is then better
/// beside it.
const SWALLOWED_SHARE: f64 = 0.95;
const HARMLESS_GAP: f64 = 20.0;
const SWALLOWED: f64 = 3.0;
const NOWHERE: Rect = Rect::new(1e18, 1e18, 1e18, 1e18);

/// A route of one cubic.
#[derive(Clone, Copy)]
pub struct Bow {
    /// The bend to the left, or the side of a loop or a mark.
    pub angle: f64,
    pub curve: CubicBez,
    pub label_side: LabelSide,
    pub label_at: f64,
}

impl Bow {
    pub fn into_route(self, is_loop: bool) -> Route {
        let course = if is_loop { Course::Loop(self.angle) } else { Course::Bend(self.angle) };
        Route { course, curve: self.curve.into(), label_side: self.label_side, label_at: self.label_at }
    }
}

#[derive(Clone, Copy)]
pub struct Occupant {
    pub route: Bow,
    pub line: Option<Line>,
    pub label: Option<LabelBox>,
}

/// Its slots are the edges, and then one start mark for each state.
#[derive(Clone)]
pub struct Sheet<'a> {
    problem: &'a Problem,
    bodies: &'a [Body],
    body_bounds: Vec<Rect>,
    pub slots: Vec<Option<Occupant>>,
    /// The bounds of each slot apart from it, where a scan runs through them quickly.
    pub slot_bounds: Vec<Rect>,
    /// The room that the drawing may take without passing its width.
    room: Rect,
    /// The centre of the box around the states.
    pub middle: Point,
}

impl<'a> Sheet<'a> {
    pub fn new(problem: &'a Problem, bodies: &'a [Body]) -> Self {
        let count = problem.edges.len() + bodies.len();
        let (slots, slot_bounds) = (vec![None; count], vec![NOWHERE; count]);
        let body_bounds = bodies.iter().map(Body::bounds).collect();
        let empty = Self { problem, bodies, body_bounds, slots, slot_bounds, room: NOWHERE, middle: Point::ZERO };
        let frame = empty.bounds();
        let slack = problem.page.width - frame.width();
        let room = frame.inflate(if slack > 0.0 { slack / 2.0 } else { f64::INFINITY }, 0.0);
        Self { room, middle: frame.center(), ..empty }
    }

    pub fn bounds(&self) -> Rect {
        let all = self.body_bounds.iter().chain(&self.slot_bounds).copied();
        all.filter(|&it| it != NOWHERE).reduce(|all, it| all.union(it)).unwrap_or_default()
    }

    pub fn is_thorough(&self) -> bool {
        self.problem.edges.len() <= MOST_EDGES_UNCROSSED
    }

    pub fn put(&mut self, slot: usize, drawn: Option<Occupant>) {
        let parts = drawn.iter().flat_map(|it| [it.line.map(|line| line.bounds), it.label.map(|label| label.rect)]);
        self.slot_bounds[slot] = parts.flatten().reduce(|a, b| a.union(b)).unwrap_or(NOWHERE);
        self.slots[slot] = drawn;
    }

    /// An edge without its label, or a mark.
    pub fn shape(&self, slot: usize, angle: f64) -> Occupant {
        let route = |curve: CubicBez| Bow { angle, curve, label_side: LabelSide::Gap, label_at: 0.5 };
        let Some(edge) = self.problem.edges.get(slot) else {
            let (body, mark) = (&self.bodies[slot - self.problem.edges.len()], self.problem.mark);
            let label = LabelBox { rect: body.mark_on(angle, mark.size, mark.gap), is_beside: false };
            return Occupant { route: route(body.edge_to(body, 0.0)), line: None, label: Some(label) };
        };
        let (from, is_loop) = (&self.bodies[edge.from], edge.from == edge.to);
        let curve = if is_loop {
            from.loop_on(angle, self.problem.state_size)
        } else {
            from.edge_to(&self.bodies[edge.to], angle)
        };
        Occupant { route: route(curve), line: Some(Line::new(&curve, angle, is_loop)), label: None }
    }

    pub fn line_in(&self, slot: usize) -> Element {
        slot.checked_sub(self.problem.edges.len()).map_or(Element::Edge(slot), Element::Mark)
    }

    pub fn label_in(&self, slot: usize) -> Element {
        slot.checked_sub(self.problem.edges.len()).map_or(Element::Label(slot), Element::Mark)
    }

    /// The slots and the states near a box.
    fn near<'s>(list: &'s [Rect], bounds: Rect) -> impl Iterator<Item = usize> + 's {
        let Rect { x0, y0, x1, y1 } = bounds.inflate(REACH, REACH);
        list.iter()
            .enumerate()
            .filter(move |(_, it)| (it.x0 <= x1) & (it.x1 >= x0) & (it.y0 <= y1) & (it.y1 >= y0))
            .map(|(index, _)| index)
    }

    /// What a slot's line comes near, and at what cost.
    pub fn line_conflicts(&self, slot: usize, line: Line) -> impl Iterator<Item = (Element, f64)> {
        let edge = &self.problem.edges[slot];
        let states = Self::near(&self.body_bounds, line.bounds).filter(move |&it| it != edge.from && it != edge.to);
        let states =
            states.map(move |state| (Element::State(state), clearance::line_on_state(&line, &self.bodies[state])));
        let others = Self::near(&self.slot_bounds, line.bounds).filter(move |&other| other != slot);
        let minds_lines = self.is_thorough() || edge.from == edge.to;
        states.chain(others.flat_map(move |other| {
            let drawn = self.slots[other].as_ref();
            let lines = drawn
                .and_then(|it| it.line.as_ref())
                .filter(|_| minds_lines)
                .map(|it| clearance::line_on_line(&line, it));
            let labels = drawn.and_then(|it| it.label.as_ref()).map(|it| clearance::line_on_label(&line, it));
            [(self.line_in(other), lines.unwrap_or(0.0)), (self.label_in(other), labels.unwrap_or(0.0))]
        }))
    }

    /// What a slot's label or mark comes near, and at what cost.
    pub fn label_conflicts(&self, slot: usize, label: LabelBox) -> impl Iterator<Item = (Element, f64)> {
        let own = slot.checked_sub(self.problem.edges.len());
        let states = Self::near(&self.body_bounds, label.rect).filter(move |&state| Some(state) != own);
        let states =
            states.map(move |state| (Element::State(state), clearance::label_on_state(&label, &self.bodies[state])));
        let others = Self::near(&self.slot_bounds, label.rect).filter(move |&other| other != slot);
        states.chain(others.flat_map(move |other| {
            let drawn = self.slots[other].as_ref();
            let lines = drawn.and_then(|it| it.line.as_ref()).map(|it| clearance::line_on_label(it, &label));
            let labels = drawn.and_then(|it| it.label.as_ref()).map(|it| clearance::label_on_label(it, &label));
            [(self.line_in(other), lines.unwrap_or(0.0)), (self.label_in(other), labels.unwrap_or(0.0))]
        }))
    }

    pub fn overhang(&self, bounds: Rect) -> f64 {
        if bounds.x0 < self.room.x0 || bounds.x1 > self.room.x1 { OVERHANG } else { 0.0 }
    }

    /// What a label costs against its own edge: it must leave the tip whole, and not swallow most of the line.
    pub fn own_label_cost(&self, slot: usize, drawn: &Occupant, label: &LabelBox) -> f64 {
        let (edge, Bow { curve, label_at, label_side, .. }) = (&self.problem.edges[slot], drawn.route);
        let normal = left_normal(&curve, label_at);
        if label.is_beside {
            let above = if label_side == LabelSide::Left { normal } else { -normal };
            let distance = drawn.line.map_or(BESIDE_MARGIN, |line| line.distance_to(&label.rect));
            return OWN_LINE.at(distance) + if above.y + above.x * LEAN > 0.0 { BELOW_EDGE } else { 0.0 };
        }
        let blank = label.rect.inflate(GAP_MARGIN, GAP_MARGIN);
        let (tip, tail) =
            (distance_to_box(curve.p3, &blank) - self.problem.arrow_size, distance_to_box(curve.p0, &blank));
        let shown = tip + self.problem.arrow_size + tail;
        let hidden = curve.p0.distance(curve.p3) - shown;
        let swallows = edge.from != edge.to && hidden > shown.max(HARMLESS_GAP) * SWALLOWED_SHARE;
        OWN_TIP.at(tip) + OWN_TAIL.at(tail) + if swallows { SWALLOWED } else { 0.0 }
    }

    /// By a sweep from left to right.
    pub fn touching_states(&self, most: usize) -> Vec<[Element; 2]> {
        let mut order: Vec<usize> = (0..self.bodies.len()).collect();
        order.sort_by(|&a, &b| self.body_bounds[a].x0.total_cmp(&self.body_bounds[b].x0));
        let pairs = order.iter().enumerate().flat_map(|(rank, &a)| {
            let later =
                order[rank + 1..].iter().take_while(move |&&b| self.body_bounds[b].x0 < self.body_bounds[a].x1 + REACH);
            later.map(move |&b| [a, b])
        });
        let touching = pairs.filter(|&[a, b]| clearance::states_touch(&self.bodies[a], &self.bodies[b]));
        touching.take(most).map(|pair| pair.map(Element::State)).collect()
    }
}
