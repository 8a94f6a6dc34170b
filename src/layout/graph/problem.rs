//! What the engine is given, and what it gives back. Lengths are in points.

use kurbo::{Point, Rect, Size, Vec2};

use super::clearance::Obstacle;
use super::solid::Solid;
use crate::hints::{EdgeHints, GraphHints, Group, LabelSide, MarkRole, WIDEST_BEND};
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
    /// The start marks come first.
    pub marks: Vec<Mark>,
    pub hints: GraphHints,
    pub groups: Vec<Group>,
    pub frames: Vec<Frame>,
    pub state_size: f64,
    pub spacing: f64,
    pub arrow_size: f64,
    /// The room that the drawing should fit into.
    pub page: Size,
    pub labels_beside: bool,
    pub start_mark: StartMark,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct State {
    pub half: Vec2,
    pub shape: Shape,
    pub is_initial: bool,
    /// In centimetres, y up.
    pub pin: Option<[f64; 2]>,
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
    /// Whether the label runs along the edge.
    pub is_sloped: bool,
    pub hints: EdgeHints,
    /// The course of its counterpart in a related drawing, in the same units as `State::guide`.
    pub guide: Option<Course>,
}

/// States that are to have a box of their own.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    /// In ascending order.
    pub states: Vec<usize>,
    pub title: Size,
}

/// An arrow or a note that stands on one side of a state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mark {
    pub state: usize,
    pub kind: MarkKind,
    /// The side that the author has given.
    pub side: Option<f64>,
    /// Whether that side comes from `pins`, and so gives way to a change.
    pub is_saved: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MarkKind {
    Start,
    /// Out of a final state, with the size of the output beyond its tip.
    Exit(Option<Size>),
    Note(Size),
}

impl MarkKind {
    pub fn role(self) -> MarkRole {
        match self {
            Self::Start => MarkRole::Start,
            Self::Exit(_) => MarkRole::Exit,
            Self::Note(_) => MarkRole::Note,
        }
    }
}

/// A start mark that points up, and its distance from the state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StartMark {
    pub size: Size,
    pub gap: f64,
    pub is_arrow: bool,
}

#[derive(Clone, Debug)]
pub struct Placement {
    pub bodies: Vec<Body>,
    pub routes: Vec<Route>,
    pub mark_sides: Vec<f64>,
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

    /// The ends of an element's edge, or its state twice.
    pub fn states_of(&self, element: Element) -> [usize; 2] {
        match element {
            Element::State(state) => [state; 2],
            Element::Mark(mark) => [self.marks[mark].state; 2],
            Element::Edge(edge) | Element::Label(edge) => self.edges[edge].ends(),
        }
    }

    pub fn has_pins(&self) -> bool {
        self.states.iter().any(|state| state.pin.is_some())
    }

    pub fn can_be_repaired(&self) -> bool {
        self.states.len() <= super::MOST_REPAIRED_STATES && self.edges.len() <= super::MOST_REPAIRED_EDGES
    }

    /// The side at which a tangled drawing stops growing. On its page, 10 pt type would be under 2 pt.
    pub fn longest_readable_side(&self) -> f64 {
        const PAGES: f64 = 5.0;
        /// So that a small `max-width` and `max-height` do not make a readable drawing collide.
        const LEAST_PAGE: f64 = 550.0;
        PAGES * self.page.max_side().max(LEAST_PAGE)
    }

    /// The same without pins, groups, waypoints and guides.
    pub fn without_places(&self) -> Self {
        let mut free = Self { groups: Vec::new(), ..self.clone() };
        free.states.iter_mut().for_each(|state| (state.pin, state.guide) = (None, None));
        free.edges.iter_mut().for_each(|edge| (edge.hints.via, edge.guide) = (Vec::new(), None));
        free
    }

    /// The edges between each two states; first those that lead the same way as the first.
    pub fn bundles(&self) -> Vec<Vec<usize>> {
        let pair = |&edge: &usize| {
            let Edge { from, to, .. } = self.edges[edge];
            (from.min(to), from.max(to))
        };
        let mut edges: Vec<usize> = (0..self.edges.len()).filter(|&edge| !self.edges[edge].is_loop()).collect();
        edges.sort_by_key(pair);
        let mut bundles: Vec<Vec<usize>> = edges.chunk_by(|a, b| pair(a) == pair(b)).map(<[usize]>::to_vec).collect();
        for bundle in &mut bundles {
            let first = self.edges[bundle[0]].from;
            bundle.sort_by_key(|&edge| self.edges[edge].from != first);
        }
        bundles
    }

    /// For each edge, how many lanes to the left of the middle of its bundle it runs: 0 if it is alone, and a half for
    /// each edge of a two-way pair.
    pub fn lanes(&self) -> Vec<f64> {
        let mut lanes = vec![0.0; self.edges.len()];
        for bundle in self.bundles() {
            for (rank, &edge) in bundle.iter().enumerate() {
                let lane = (bundle.len() - 1) as f64 / 2.0 - rank as f64;
                lanes[edge] = if self.edges[edge].from == self.edges[bundle[0]].from { lane } else { 0.0 - lane };
            }
        }
        lanes
    }

    /// A bend that parallel edges all have is that of their fan as a whole. A straight fan is left to the router, and
    /// the edges of a bent one stand 20° apart.
    pub fn spread_fans(&mut self) {
        const SPREAD: f64 = 20.0;
        for bundle in self.bundles() {
            let (forth, back) =
                bundle.split_at(bundle.partition_point(|&edge| self.edges[edge].from == self.edges[bundle[0]].from));
            for fan in [forth, back].into_iter().filter(|fan| fan.len() > 1) {
                let bend = self.edges[fan[0]].hints.bend;
                if fan.iter().all(|&edge| self.edges[edge].hints.bend == bend) {
                    for (rank, &edge) in fan.iter().enumerate() {
                        let turn = SPREAD * ((fan.len() - 1) as f64 / 2.0 - rank as f64);
                        let own =
                            bend.filter(|&bend| bend != 0.0).map(|bend| (bend + turn).clamp(-WIDEST_BEND, WIDEST_BEND));
                        self.edges[edge].hints.bend = own;
                    }
                }
            }
        }
    }

    /// The arrow of a mark on this side, and the output beyond an exit.
    pub fn mark_obstacles(&self, index: usize, bodies: &[Body], side: f64) -> [Option<Obstacle>; 2] {
        let (Mark { state, kind, .. }, element) = (self.marks[index], Element::Mark(index));
        let solids = match kind {
            MarkKind::Start => {
                [Some(bodies[state].mark_on(side, self.start_mark.size, self.start_mark.gap).into()), None]
            }
            MarkKind::Exit(output) => {
                let (arrow, output) = bodies[state].exit_on(side, self.arrow_size, output);
                [Some(Solid::stroke(arrow, 1.0)), output.map(Solid::from)]
            }
            MarkKind::Note(size) => [Some(bodies[state].note_on(side, size).into()), None],
        };
        solids.map(|solid| solid.map(|solid| Obstacle::new(element, solid)))
    }

    /// All loops of a drawing carry their labels alike: in a gap if all can, and else outside.
    pub fn loop_label_side(&self) -> LabelSide {
        let suits_gap = |edge: &Edge| edge.label.max_side() <= LARGEST_LABEL_IN_LOOP && !edge.has_dash;
        let mut loops = self.edges.iter().filter(|edge| edge.is_loop() && edge.hints.label_side.is_none());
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

    pub fn is_loop(&self) -> bool {
        self.from == self.to
    }

    /// The length that its label takes of it if it runs level, and if it runs upright.
    pub fn label_extent(&self) -> Size {
        if self.is_sloped { Size::new(self.label.width, self.label.width) } else { self.label }
    }

    pub fn has_given_course(&self) -> bool {
        let EdgeHints { bend, loop_side, via, .. } = &self.hints;
        if self.is_loop() { loop_side.is_some() } else { bend.is_some() || !via.is_empty() }
    }

    /// Whether its course and the place of its label are both given, as pins give them.
    pub fn is_given_in_full(&self) -> bool {
        self.has_given_course() && self.hints.label_side.is_some() && self.hints.label_at.is_some()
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

    /// Whether the label may interrupt the edge where that has this unit tangent.
    pub fn allows_gap(&self, tangent: impl FnOnce() -> Vec2) -> bool {
        !(self.has_dash && self.is_sloped || merges_with_line(self.has_dash, tangent))
    }

    /// The label of this edge, whose number is `index`, at a place on a curve and at `scale` times its size.
    pub fn label_obstacle(&self, index: usize, curve: &Curve, (side, at): (LabelSide, f64), scale: f64) -> Obstacle {
        let solid = if self.is_sloped {
            let (center, along) = curve.sloped_label(side, at, self.label.height * scale);
            Solid { center, half: self.label.to_vec2() * scale / 2.0, radius: 0.0, along }
        } else {
            curve.label_box(side, at, self.label * scale).into()
        };
        Obstacle { element: Element::Label(index), solid, is_beside: side != LabelSide::Gap }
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

    pub fn centers(&self) -> Vec<Point> {
        self.bodies.iter().map(|body| body.center).collect()
    }

    /// A little less than the length of all edges.
    pub fn length_of_chords(&self) -> f64 {
        self.routes.iter().map(|route| route.curve.length_of_chords()).sum()
    }

    /// The states, marks and labels.
    pub fn obstacles(&self, problem: &Problem) -> Vec<Obstacle> {
        let states = self.bodies.iter().enumerate().map(|(state, body)| Obstacle::new(Element::State(state), body));
        let marks = self.mark_sides.iter().enumerate();
        let marks = marks.flat_map(|(mark, &side)| problem.mark_obstacles(mark, &self.bodies, side)).flatten();
        let labels = self.routes.iter().zip(&problem.edges).enumerate().map(|(index, (route, edge))| {
            edge.label_obstacle(index, &route.curve, (route.label_side, route.label_at), 1.0)
        });
        states.chain(marks).chain(labels).collect()
    }

    pub fn bounds(&self, problem: &Problem) -> Rect {
        let boxes = self.obstacles(problem).into_iter().map(|obstacle| obstacle.solid.bounds());
        let lines = self.routes.iter().map(|route| route.curve.bounds());
        boxes.chain(lines).reduce(|all, own| all.union(own)).unwrap_or_default()
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::style::CM;

    /// Circles with labels of one digit, in the paper's style. The first state is initial.
    pub fn problem(states: usize, edges: &[[usize; 2]]) -> Problem {
        let half = Vec2::splat(CM / 2.0);
        let state = |index| State { half, shape: Shape::Circle, is_initial: index == 0, pin: None, guide: None };
        let label = Size::new(5.0, 6.4);
        let edge = |&[from, to]: &[usize; 2]| Edge {
            from,
            to,
            label,
            ink: Rect::from_center_size(Point::ZERO, label),
            has_dash: false,
            is_sloped: false,
            hints: EdgeHints::default(),
            guide: None,
        };
        Problem {
            marks: vec![Mark { state: 0, kind: MarkKind::Start, side: None, is_saved: false }],
            states: (0..states).map(state).collect(),
            edges: edges.iter().map(edge).collect(),
            hints: GraphHints::default(),
            groups: Vec::new(),
            frames: Vec::new(),
            state_size: CM,
            spacing: 2.0 * CM,
            arrow_size: 5.6,
            page: Size::new(345.0, 550.0),
            labels_beside: false,
            start_mark: StartMark { size: Size::new(6.0, 9.0), gap: 1.5, is_arrow: false },
        }
    }

    #[test]
    fn the_edges_between_two_states_share_their_lanes() {
        let lanes = problem(3, &[[0, 1], [1, 0], [1, 2], [2, 2], [0, 2], [2, 0], [0, 2]]).lanes();
        assert_eq!(lanes, [0.5, 0.5, 0.0, 0.0, 1.0, 1.0, 0.0]);
    }
}
