//! A drawing's obstacles and spatial indexes, and the search for what is too near to an element.

use kurbo::{Point, Rect};

use super::{Drawing, DrawnEdge};
use crate::layout::geometry::loop_eye;
use crate::layout::graph::Element;
use crate::layout::graph::clearance::{BOX_TO_BOX, Clearance, LINE_TO_BOX, LINE_TO_LINE, Obstacle, STATE_TO_STATE};
use crate::layout::graph::grid::{Segment, overlap};
use crate::layout::graph::solid::{Narrowest, Solid};

/// The cells of the two indexes, in sample steps. Smaller ones take longer to fill, and larger ones to search.
const SEGMENT_CELL: f64 = 1.0;
const OBSTACLE_CELL: f64 = 1.6;
/// The inside of a loop counts as a disc of this radius, so that nothing runs through it.
const LOOP_RADIUS: f64 = 7.0;
/// A draft keeps lines half as far apart again, for the labels and parallel edges to come.
const DRAFT_LINES: f64 = 1.55;

impl Drawing<'_> {
    /// The first of the two slots of an edge's obstacles, or of a mark's.
    fn first_slot(&self, element: Element) -> usize {
        match element {
            Element::State(state) => state,
            Element::Edge(edge) | Element::Label(edge) => self.bodies.len() + 2 * edge,
            Element::Mark(mark) => self.bodies.len() + 2 * (self.edges.len() + mark),
        }
    }

    /// Its label, and the inside of a loop. A draft has neither.
    pub fn obstacles_of_edge(&self, edge: &DrawnEdge) -> [Option<Obstacle>; 2] {
        let label = (!edge.is_polyline()).then(|| {
            let own = &self.problem.edges[edge.index];
            own.label_obstacle(edge.index, &edge.curve, (edge.label_side, edge.label_at), self.label_scale)
        });
        let inside = edge.is_loop().then(|| Solid::disc(loop_eye(|at| edge.curve.eval(at)), LOOP_RADIUS));
        [label, inside.map(|disc| Obstacle::new(Element::Edge(edge.index), disc))]
    }

    /// For each slot, what is now in it.
    pub fn present_obstacles(&self) -> impl Iterator<Item = Option<Obstacle>> {
        let states = self.bodies.iter().zip(&self.padding).enumerate().map(|(state, (body, padding))| {
            let solid = Solid::from(body);
            Some(Obstacle::new(Element::State(state), Solid { radius: solid.radius + padding, ..solid }))
        });
        let marks = self.mark_sides.iter().enumerate();
        let marks = marks.flat_map(|(mark, &side)| self.problem.mark_obstacles(mark, &self.bodies, side));
        states.chain(self.edges.iter().flat_map(|edge| self.obstacles_of_edge(edge))).chain(marks)
    }

    /// Brings the obstacles up to date, but not their index.
    pub fn update_obstacles(&mut self) {
        let mut obstacles = std::mem::take(&mut self.obstacles);
        obstacles.clear();
        self.present_obstacles().for_each(|obstacle| obstacles.push(obstacle));
        self.obstacles = obstacles;
    }

    /// Indexes everything anew.
    pub fn index(&mut self) {
        self.update_obstacles();
        let bounds = self.bounds_with(self.obstacles.iter().flatten().copied());
        self.segments.reset(bounds, SEGMENT_CELL * self.step);
        self.obstacle_index.reset(bounds, OBSTACLE_CELL * self.step);
        self.edges.iter().for_each(|edge| self.segments.insert_line(&edge.segments));
        for (slot, obstacle) in self.obstacles.iter().enumerate() {
            let bounds = obstacle.map(|obstacle| obstacle.solid.bounds());
            bounds.into_iter().for_each(|bounds| self.obstacle_index.insert(bounds, (slot, bounds)));
        }
    }

    /// A copy that must be indexed before it is searched. The indexes are most of what a copy would cost.
    pub fn copy_without_index(&mut self) -> Self {
        let indexes = (std::mem::take(&mut self.segments), std::mem::take(&mut self.obstacle_index));
        let copy = self.clone();
        (self.segments, self.obstacle_index) = indexes;
        copy
    }

    /// About how many entries a search meets in one cell.
    pub fn index_load(&self) -> usize {
        self.segments.mean_load() + self.obstacle_index.mean_load()
    }

    fn set_obstacle(&mut self, slot: usize, obstacle: Option<Obstacle>) {
        if let Some(old) = std::mem::replace(&mut self.obstacles[slot], obstacle) {
            self.obstacle_index.remove(old.solid.bounds(), |&(other, _)| other == slot);
        }
        if let Some(bounds) = obstacle.map(|obstacle| obstacle.solid.bounds()) {
            self.obstacle_index.insert(bounds, (slot, bounds));
        }
    }

    /// Replaces the obstacles of an edge or a mark, in the index too.
    pub fn set_obstacles(&mut self, owner: Element, obstacles: [Option<Obstacle>; 2]) {
        (self.first_slot(owner)..).zip(obstacles).for_each(|(slot, obstacle)| self.set_obstacle(slot, obstacle));
    }

    /// Moves a state without its edges, or hides it.
    pub fn set_state(&mut self, state: usize, center: Option<Point>) {
        self.bodies[state].center = center.unwrap_or_default();
        self.set_obstacle(state, center.map(|_| Obstacle::new(Element::State(state), &self.bodies[state])));
    }

    pub fn is_shown(&self, element: Element) -> bool {
        self.obstacles[self.first_slot(element)].is_some()
    }

    /// Takes an edge out of the indexes, so that others do not see it.
    pub fn hide(&mut self, edge: usize) {
        self.segments.remove_line(&self.edges[edge].segments);
        self.set_obstacles(Element::Edge(edge), [None; 2]);
    }

    pub fn show_line(&mut self, edge: usize) {
        self.segments.insert_line(&self.edges[edge].segments);
    }

    pub fn show_label(&mut self, edge: usize) {
        self.set_obstacles(Element::Edge(edge), self.obstacles_of_edge(&self.edges[edge]));
    }

    /// The distance that two lines want, away from their states.
    pub fn line_clearance(&self) -> f64 {
        LINE_TO_LINE.wanted * if self.is_draft() { DRAFT_LINES } else { self.clearance_scale }
    }

    /// The same at a point of `edge`. Near a state that two edges share, its other edges leave them less.
    pub fn clearance_between(&self, edge: &DrawnEdge, other: &DrawnEdge, point: Point) -> f64 {
        let shared = edge.ends.into_iter().filter(|end| other.ends.contains(end));
        let near_state = shared.map(|state| {
            self.clearance_scale.min(1.0) * self.spreads[state] * point.distance(self.bodies[state].center)
        });
        near_state.fold(self.line_clearance(), f64::min)
    }

    /// Between an obstacle and a segment of `edge`; `None` where one is attached to the other.
    pub fn clearance_to_line(&self, obstacle: &Obstacle, edge: &DrawnEdge, segment: &Segment) -> Option<Clearance> {
        /// An edge keeps clear of its own state, too, once it is 18 pt along.
        const FREE_RUN: f64 = 18.0;
        let clearance = match obstacle.element {
            Element::State(state) if edge.ends.contains(&state) => {
                let steps = if edge.ends[0] == state { segment.index() } else { edge.line.len() - 2 - segment.index() };
                let has_left = !edge.is_loop() && !edge.is_polyline() && steps as f64 * edge.spacing() > FREE_RUN;
                has_left.then_some(LINE_TO_BOX)?
            }
            own if own.edge() == Some(edge.index) => return None,
            _ => obstacle.clearance_to_line(),
        };
        Some(clearance.scaled(self.clearance_scale))
    }

    /// Visits each obstacle whose bounding box meets a box, with its slot. One can come several times.
    pub fn obstacles_in(&self, within: Rect, mut visit: impl FnMut(usize, &Obstacle)) {
        self.obstacle_index.near(within, |&(slot, bounds)| {
            if overlap(bounds, within)
                && let Some(obstacle) = &self.obstacles[slot]
            {
                visit(slot, obstacle);
            }
        });
    }

    /// Collects the edges that are too near to an obstacle, each with its nearest segment.
    pub fn lines_against(&self, obstacle: &Obstacle, found: &mut Narrowest<(Clearance, usize)>) {
        let reach = obstacle.clearance_to_line().wanted * self.clearance_scale;
        let within = obstacle.solid.bounds().inflate(reach, reach);
        self.segments.near(within, |segment| {
            if overlap(segment.bounds(), within)
                && let Some(clearance) = self.clearance_to_line(obstacle, &self.edges[segment.line()], segment)
            {
                let gap = obstacle.solid.gap_to_segment(segment);
                if gap.width < clearance.wanted {
                    found.offer(segment.line(), gap, (clearance, segment.index()));
                }
            }
        });
    }

    /// Collects the slots of the obstacles that are too near to an obstacle.
    pub fn obstacles_against(&self, obstacle: &Obstacle, found: &mut Narrowest<Clearance>) {
        let is_state = matches!(obstacle.element, Element::State(_));
        let reach =
            (BOX_TO_BOX.wanted + self.problem.arrow_size).max(if is_state { STATE_TO_STATE.wanted } else { 0.0 });
        self.obstacles_in(obstacle.solid.bounds().inset(reach * self.clearance_scale), |slot, other| {
            if let Some(clearance) = obstacle.clearance_to(other, self.problem) {
                let (gap, clearance) = (obstacle.solid.gap_to(&other.solid), clearance.scaled(self.clearance_scale));
                if gap.width < clearance.wanted {
                    found.offer(slot, gap, clearance);
                }
            }
        });
    }

    /// Visits each crossing of an edge with another, as its own segment and the other's.
    pub fn visit_crossings(&self, edge: &DrawnEdge, segments: &[Segment], mut visit: impl FnMut(&Segment, &Segment)) {
        // The polylines of a draft meet at the centres of their states, which is no crossing.
        let states_at = |edge: &DrawnEdge, segment: &Segment| {
            let is_at = [segment.index() == 0, segment.index() + 1 == edge.segments.len()];
            [0, 1].map(|end| (is_at[end] && edge.is_polyline()).then_some(edge.ends[end]))
        };
        self.segments.crossings(segments, |own, other| {
            let theirs = states_at(&self.edges[other.line()], other);
            if !states_at(edge, own).iter().any(|state| state.is_some() && theirs.contains(state)) {
                visit(own, other);
            }
        });
    }

    /// The edges that one crosses, in order, each as often as it does.
    pub fn crossed_by(&self, edge: &DrawnEdge) -> Vec<usize> {
        let mut crossed = Vec::new();
        self.visit_crossings(edge, &edge.segments, |_, other| crossed.push(other.line()));
        crossed.sort_unstable();
        crossed
    }
}
