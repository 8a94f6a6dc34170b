//! What the engine is given, and what it gives back. Lengths are in points.

use kurbo::{Point, Rect, Size, Vec2};

use super::solid::Solid;
use crate::hints::{EdgeHints, GraphHints, LabelSide, StateHints};
use crate::layout::curve::{Course, Curve};
use crate::layout::geometry::{Body, from_centimetres};
use crate::style::Shape;

/// A label that is larger than this would swallow most of a loop.
const LARGEST_LABEL_IN_LOOP: f64 = 11.0;
/// Room for the tip of an arrow, however small the spacing.
const LEAST_GAP: f64 = 8.0;
/// The sine of 40°. A minus sign in the gap of a steeper edge cannot be taken for a part of the line.
const STEEP: f64 = 0.64;

#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub states: Vec<State>,
    pub edges: Vec<Edge>,
    pub hints: GraphHints,
    pub state_size: f64,
    pub spacing: f64,
    pub arrow_size: f64,
    /// The room that the drawing should fit into.
    pub page: Size,
    pub labels_beside: bool,
    pub mark: MarkBox,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct State {
    pub half: Vec2,
    pub shape: Shape,
    pub is_initial: bool,
    pub hints: StateHints,
    /// Where its counterpart stands in a related drawing, in units of that drawing's pitch.
    pub guide: Option<Point>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// TeX's box around its label, and the label's ink as seen from the centre of that box.
    pub label: Size,
    pub ink: Rect,
    /// Whether the label starts or ends with a level stroke, such as a minus sign.
    pub has_dash: bool,
    pub hints: EdgeHints,
    /// The course of its counterpart in a related drawing, in the same units as `State::guide`.
    pub guide: Option<Course>,
}

/// A start mark that points up, and its distance from the state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MarkBox {
    pub size: Size,
    pub gap: f64,
    pub is_arrow: bool,
}

#[derive(Clone, Debug)]
pub struct Placement {
    pub bodies: Vec<Body>,
    pub routes: Vec<Route>,
    /// The side of each initial state's mark.
    pub marks: Vec<Option<f64>>,
}

#[derive(Clone, Debug)]
pub struct Route {
    pub course: Course,
    pub curve: Curve,
    pub label_side: LabelSide,
    pub label_at: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Element {
    State(usize),
    Edge(usize),
    Label(usize),
    /// The start mark of a state.
    Mark(usize),
}

impl Element {
    /// The edge that it is or belongs to.
    pub fn edge(self) -> Option<usize> {
        match self {
            Self::Edge(edge) | Self::Label(edge) => Some(edge),
            Self::State(_) | Self::Mark(_) => None,
        }
    }
}

impl Problem {
    /// The usual space between two neighbouring states.
    pub fn gap(&self) -> f64 {
        (self.spacing - self.state_size).max(LEAST_GAP)
    }

    pub fn mean_state_size(&self) -> f64 {
        self.states.iter().map(|state| state.half.x + state.half.y).sum::<f64>() / self.states.len() as f64
    }

    /// 1, or less where so many edges pull on each state that they would crush the middle of the drawing.
    pub fn slackness(&self) -> f64 {
        const BEARABLE_EDGES_PER_STATE: f64 = 3.0;
        (BEARABLE_EDGES_PER_STATE * self.states.len() as f64 / self.edges.len().max(1) as f64).min(1.0)
    }

    pub fn has_pins(&self) -> bool {
        self.states.iter().any(|state| state.hints.pin.is_some())
    }

    pub fn can_be_mended(&self) -> bool {
        self.states.len() <= super::MOST_MENDED_STATES && self.edges.len() <= super::MOST_MENDED_EDGES
    }

    /// The side at which a tangled drawing stops growing. On its page, 10 pt type would be under 2 pt.
    pub fn longest_readable_side(&self) -> f64 {
        const PAGES: f64 = 5.0;
        /// So that a small `max-width` and `max-height` do not make a readable drawing collide.
        const LEAST_PAGE: f64 = 550.0;
        PAGES * self.page.max_side().max(LEAST_PAGE)
    }

    /// The same without pins, waypoints and guides.
    pub fn without_places(&self) -> Self {
        let mut free = self.clone();
        free.states.iter_mut().for_each(|state| (state.hints.pin, state.guide) = (None, None));
        free.edges.iter_mut().for_each(|edge| (edge.hints.via, edge.guide) = (Vec::new(), None));
        free
    }

    /// All loops of a drawing carry their labels alike: in a gap if all can, and else outside.
    pub fn loop_label_side(&self) -> LabelSide {
        let suits_gap = |edge: &Edge| edge.label.max_side() <= LARGEST_LABEL_IN_LOOP && !edge.has_dash;
        let mut loops = self.edges.iter().filter(|edge| edge.from == edge.to && edge.hints.label_side.is_none());
        if !self.labels_beside && loops.all(suits_gap) { LabelSide::Gap } else { LabelSide::Left }
    }
}

impl State {
    pub fn at(&self, center: Point) -> Body {
        Body { center, half: self.half, shape: self.shape }
    }
}

/// Whether a label's dash would seem a part of a line that runs in this direction.
pub fn merges_with_line(has_dash: bool, tangent: impl FnOnce() -> Vec2) -> bool {
    has_dash && tangent().y.abs() < STEEP
}

impl Edge {
    pub fn ends(&self) -> [usize; 2] {
        [self.from, self.to]
    }

    /// The course that the author has set.
    pub fn given_course(&self) -> Option<Course> {
        let EdgeHints { bend, loop_side, via, .. } = &self.hints;
        match (self.from == self.to, via.is_empty()) {
            (true, _) => loop_side.map(Course::Loop),
            (false, true) => bend.map(Course::Bend),
            (false, false) => Some(Course::Via(via.iter().copied().map(from_centimetres).collect())),
        }
    }

    /// Whether the label may stand on this side, at a place where the edge has this unit tangent.
    pub fn allows(&self, side: LabelSide, tangent: impl FnOnce() -> Vec2) -> bool {
        self.hints
            .label_side
            .map_or_else(|| side != LabelSide::Gap || !merges_with_line(self.has_dash, tangent), |given| given == side)
    }
}

impl Route {
    /// Takes another course, and keeps the place of its label.
    pub fn take(&mut self, course: Course, ends: [&Body; 2], problem: &Problem) {
        (self.curve, self.course) = (Curve::new(&course, ends, problem.state_size), course);
    }

    pub fn label_box(&self, size: Size) -> Rect {
        self.curve.label_box(self.label_side, self.label_at, size)
    }
}

impl Placement {
    fn follow(&mut self, problem: &Problem, course_of: impl Fn(&Edge) -> Option<Course>) {
        for (edge, route) in problem.edges.iter().zip(&mut self.routes) {
            if let Some(course) = course_of(edge) {
                route.take(course, edge.ends().map(|end| &self.bodies[end]), problem);
            }
        }
    }

    /// Leads edges through the author's waypoints, of which the lattice knows nothing.
    pub fn follow_waypoints(&mut self, problem: &Problem) {
        self.follow(problem, |edge| edge.given_course().filter(|course| matches!(course, Course::Via(_))));
    }

    /// Gives edges the courses of their counterparts in a related drawing.
    pub fn follow_guides(&mut self, problem: &Problem, pitch: Vec2) {
        let in_points = |point: &Point| Point::new(point.x * pitch.x, point.y * pitch.y);
        self.follow(problem, |edge| match edge.guide.as_ref().filter(|_| edge.given_course().is_none())? {
            Course::Via(waypoints) => Some(Course::Via(waypoints.iter().map(in_points).collect())),
            course @ (Course::Bend(_) | Course::Loop(_)) => Some(course.clone()),
        });
    }

    /// A little less than the length of all edges.
    pub fn length_of_chords(&self) -> f64 {
        self.routes.iter().flat_map(|route| &route.curve.pieces).map(|piece| piece.p0.distance(piece.p3)).sum()
    }

    /// The states, start marks and labels.
    pub fn solids(&self, problem: &Problem) -> Vec<(Element, Solid)> {
        let states = self.bodies.iter().enumerate().map(|(state, body)| (Element::State(state), body.into()));
        let marks = self.bodies.iter().zip(&self.marks).enumerate().filter_map(|(state, (body, side))| {
            Some((Element::Mark(state), body.mark_on((*side)?, problem.mark.size, problem.mark.gap).into()))
        });
        let labels = self.routes.iter().zip(&problem.edges).enumerate();
        let labels = labels.map(|(index, (route, edge))| (Element::Label(index), route.label_box(edge.label).into()));
        states.chain(marks).chain(labels).collect()
    }

    pub fn bounds(&self, problem: &Problem) -> Rect {
        let solids = self.solids(problem).into_iter().map(|(_, solid)| solid.bounds());
        solids
            .chain(self.routes.iter().map(|route| route.curve.bounds()))
            .reduce(|all, it| all.union(it))
            .unwrap_or_default()
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::style::CM;

    /// Circles with labels of one digit, in the paper's style. The first state is initial.
    pub fn problem(states: usize, edges: &[[usize; 2]]) -> Problem {
        let half = Vec2::splat(CM / 2.0);
        let state = |index| State {
            half,
            shape: Shape::Circle,
            is_initial: index == 0,
            hints: StateHints::default(),
            guide: None,
        };
        let label = Size::new(5.0, 6.4);
        let arrow = |&[from, to]: &[usize; 2]| Edge {
            from,
            to,
            label,
            ink: Rect::from_center_size(Point::ZERO, label),
            has_dash: false,
            hints: EdgeHints::default(),
            guide: None,
        };
        Problem {
            states: (0..states).map(state).collect(),
            edges: edges.iter().map(arrow).collect(),
            hints: GraphHints::default(),
            state_size: CM,
            spacing: 2.0 * CM,
            arrow_size: 5.6,
            page: Size::new(345.0, 550.0),
            labels_beside: false,
            mark: MarkBox { size: Size::new(6.0, 9.0), gap: 1.5, is_arrow: false },
        }
    }
}
