//! The pairs of elements that are near enough to repel each other soon. Finding them takes longer than a step, so one
//! list serves for several steps (Verlet's neighbour lists).

use kurbo::Point;

use crate::layout::graph::clearance::{Clearance, Obstacle, crossing_torque};
use crate::layout::graph::drawing::{Drawing, DrawnEdge};
use crate::layout::graph::grid::Segment;
use crate::layout::graph::solid::Narrowest;

/// How much further than their clearance two elements may be apart, and still be listed.
pub const SKIN: f64 = 5.0;

/// A segment of an edge.
#[derive(Clone, Copy)]
pub struct SegmentId {
    pub edge: usize,
    pub index: usize,
}

/// A sample of one edge near another edge.
#[derive(Clone, Copy)]
pub struct LineContact {
    pub edge: usize,
    pub sample: usize,
    pub other: SegmentId,
    pub wanted: f64,
    pub weight: f64,
    pub does_cross: bool,
}

/// The obstacle in a slot of `Drawing::obstacles`, near a segment or another slot.
pub struct ObstacleContact<T> {
    pub slot: usize,
    pub other: T,
    pub clearance: Clearance,
}

#[derive(Default)]
pub struct Contacts {
    pub lines: Vec<LineContact>,
    pub lines_on_obstacles: Vec<ObstacleContact<SegmentId>>,
    pub obstacles: Vec<ObstacleContact<usize>>,
    /// For each edge, in order, the edges that it crosses. Forces do not change that.
    crossed: Vec<Vec<usize>>,
}

impl SegmentId {
    /// The segment that is now nearest to a point: this one, or if the edges have slid, the next.
    pub fn slide<'e>(&mut self, edges: &'e [DrawnEdge], point: Point) -> &'e Segment {
        let segments = &edges[self.edge].segments;
        let own = &segments[self.index];
        let lead = (point - own.start).dot(own.along);
        if lead < 0.0 && self.index > 0 {
            self.index -= 1;
        } else if lead > own.along.hypot2() && self.index + 1 < segments.len() {
            self.index += 1;
        }
        &segments[self.index]
    }
}

impl Contacts {
    /// Traces and indexes the drawing, and lists its contacts anew.
    pub fn gather(&mut self, drawing: &mut Drawing) {
        drawing.trace_all();
        drawing.index();
        if self.crossed.is_empty() {
            let crossed = |edge: &DrawnEdge| if edge.is_frozen { Vec::new() } else { drawing.crossed_by(edge) };
            self.crossed = drawing.edges.iter().map(crossed).collect();
        }
        self.lines.clear();
        drawing.edges.iter().filter(|edge| !edge.is_frozen).for_each(|edge| self.gather_lines(drawing, edge));
        self.lines_on_obstacles.clear();
        self.obstacles.clear();
        let (mut lines, mut others) = (Narrowest::new(), Narrowest::new());
        for (slot, obstacle) in drawing.obstacles.iter().enumerate() {
            let Some(mut obstacle): Option<Obstacle> = *obstacle else { continue };
            obstacle.solid.radius += SKIN;
            drawing.lines_against(&obstacle, &mut lines);
            for (edge, _, (clearance, index)) in lines.drain() {
                self.lines_on_obstacles.push(ObstacleContact { slot, other: SegmentId { edge, index }, clearance });
            }
            drawing.obstacles_against(&obstacle, &mut others);
            let earlier = others.drain().filter(|&(other, ..)| other < slot);
            self.obstacles.extend(earlier.map(|(other, _, clearance)| ObstacleContact { slot, other, clearance }));
        }
    }

    fn gather_lines(&mut self, drawing: &Drawing, edge: &DrawnEdge) {
        /// Crossing lines are listed if they would repel each other with a cosine a quarter greater.
        const TURNING: f64 = 1.25;
        // The ends of a polyline are the centres of states.
        let skipped = usize::from(edge.is_polyline());
        for sample in skipped..edge.line.len() - skipped {
            let point = edge.line[sample];
            let own_state = [0, edge.segments.len()].iter().position(|&end| end == sample).map(|end| edge.ends[end]);
            drawing.segments.lines_near(edge.index, point, drawing.line_clearance() + SKIN, |segment, distance| {
                let (other, id) =
                    (&drawing.edges[segment.line()], SegmentId { edge: segment.line(), index: segment.index() });
                // A line that has got into a state must be free to pass that state's tips on its way out.
                if own_state.is_some_and(|state| !other.ends.contains(&state)) {
                    return;
                }
                let wanted = drawing.clearance_between(edge, other, point);
                let does_cross = self.crossed[edge.index].binary_search(&other.index).is_ok();
                let is_idle =
                    does_cross && crossing_torque(TURNING * edge.heading_at(sample).dot(segment.direction())) == 0.0;
                if !is_idle && (own_state.is_none() || distance < wanted + SKIN) {
                    let weight = edge.sample_weight(sample);
                    self.lines.push(LineContact { edge: edge.index, sample, other: id, wanted, weight, does_cross });
                }
            });
        }
    }
}
