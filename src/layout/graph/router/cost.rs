//! What a line or an obstacle would cost among the rest of a drawing. The unit is one point of an edge's length.

use kurbo::{Point, Rect};

use crate::layout::geometry::distance_to_box;
use crate::layout::graph::clearance::{self, Clearance, Obstacle};
use crate::layout::graph::drawing::{Drawing, DrawnEdge};
use crate::layout::graph::grid::Segment;
use crate::layout::graph::solid::Narrowest;
use crate::layout::graph::{Element, audit};

/// Samples are rougher than those of the audit, so the router counts a collision half a point sooner.
const SLACK: f64 = 0.5;
/// For a line through a state. It would slip behind that state's edges without crossing them, and no force could bring
/// it out again, so no saving may pay for it.
pub const THROUGH_STATE: f64 = 1e5;
/// A tip that is nearer to a line than 0.7 of its length overlaps it.
const TIP_ROOM: f64 = 0.7;
/// The sine of 14°. Two lines that cross at a flatter angle count as touching.
const FLAT_SINE: f64 = 0.24;
/// For each point by which something leaves the frame, and so makes the whole figure shrink.
const OUTSIDE: f64 = 2.0;

#[derive(Clone, Copy)]
pub struct Prices {
    pub crossing: f64,
    /// The factor on the energy of elements that are too near. It is low while forces have time to make room.
    pub crowding: f64,
    pub collision: f64,
    /// What an element gains by staying as it is.
    pub inertia: f64,
    /// Whether no forces will follow, so that collisions are checked as exactly as in the audit.
    pub is_final: bool,
    pub frame: Rect,
}

impl Prices {
    /// Between rounds of forces.
    pub fn among_forces(crossing: f64, crowding: f64, frame: Rect) -> Self {
        /// A collision outweighs the crowding of many that merely stand close.
        const COLLISION: f64 = 60.0;
        /// The neighbours have settled around an element, and it should not flit to and fro.
        const INERTIA: f64 = 1.5;
        Self { crossing, crowding, collision: COLLISION * crowding, inertia: INERTIA, is_final: false, frame }
    }

    fn at_distance(&self, clearance: Clearance, distance: f64) -> f64 {
        self.crowding * clearance.energy(distance)
            + if distance < clearance.touching + SLACK { self.collision } else { 0.0 }
    }

    pub fn outside_frame(&self, points: impl IntoIterator<Item = Point>) -> f64 {
        let outside = points.into_iter().filter(|&point| !self.frame.contains(point));
        OUTSIDE * outside.map(|point| distance_to_box(point, &self.frame)).fold(0.0, f64::max)
    }
}

/// The prices, and buffers that are kept from one search to the next.
pub struct Costs {
    pub prices: Prices,
    /// The cells of the index that have been searched.
    pub work: usize,
    lines: Narrowest<(Clearance, usize)>,
    obstacles: Narrowest<Clearance>,
    crossed: Vec<usize>,
}

impl Costs {
    pub fn new(prices: Prices) -> Self {
        Self { prices, work: 0, lines: Narrowest::new(), obstacles: Narrowest::new(), crossed: Vec::new() }
    }

    /// The cost of an obstacle, or something over `bound`.
    pub fn of_obstacle(&mut self, drawing: &Drawing, obstacle: &Obstacle, bound: f64) -> f64 {
        if bound <= 0.0 {
            return 0.0;
        }
        self.work += 1;
        drawing.obstacles_against(obstacle, &mut self.obstacles);
        let cost =
            self.obstacles.drain().map(|(_, gap, clearance)| self.prices.at_distance(clearance, gap.width)).sum();
        if cost < bound {
            drawing.lines_against(obstacle, &mut self.lines);
        }
        self.lines
            .drain()
            .fold(cost, |cost, (_, gap, (clearance, _))| cost + self.prices.at_distance(clearance, gap.width))
    }

    /// The cost of an edge's line, in place of the edge with its index; or something over `bound`. It may lie
    /// `tolerated_depth` deep in a state.
    pub fn of_line(&mut self, drawing: &Drawing, edge: &DrawnEdge, tolerated_depth: Option<f64>, bound: f64) -> f64 {
        self.work += edge.segments.len();
        let mut cost = self.of_obstacles_on(drawing, edge, tolerated_depth);
        self.crossed.clear();
        for segment in edge.segments.chunks(1) {
            if cost >= bound {
                return cost;
            }
            drawing.visit_crossings(edge, segment, |own, other| {
                self.crossed.push(other.line());
                let is_flat = own.direction().cross(other.direction()).abs() < FLAT_SINE;
                cost += self.prices.crossing + if is_flat { self.prices.collision } else { 0.0 };
            });
        }
        let mut is_near_line = !self.crossed.is_empty();
        for (sample, &point) in edge.line.iter().enumerate().rev() {
            if cost >= bound {
                return cost;
            }
            drawing.segments.lines_near(edge.index, point, drawing.line_clearance(), |segment, distance| {
                is_near_line |= distance < 2.0 * clearance::LINE_TO_LINE.touching;
                cost += self.of_sample(drawing, edge, sample, segment, distance);
            });
        }
        if self.prices.is_final && is_near_line && cost < bound {
            cost += THROUGH_STATE * audit::running_together(&drawing.segments, &edge.segments, SLACK).count() as f64;
        }
        cost
    }

    fn of_obstacles_on(&mut self, drawing: &Drawing, edge: &DrawnEdge, tolerated_depth: Option<f64>) -> f64 {
        for segment in &edge.segments {
            let within = segment.bounds().inset(clearance::LINE_TO_STATE.wanted * drawing.clearance_scale);
            drawing.obstacles_in(within, |slot, obstacle| {
                if let Some(clearance) = drawing.clearance_to_line(obstacle, edge, segment) {
                    self.obstacles.offer(slot, obstacle.solid.gap_to_segment(segment), clearance);
                }
            });
        }
        let mut cost = 0.0;
        for (slot, gap, clearance) in self.obstacles.drain() {
            let price = self.prices.at_distance(clearance, gap.width);
            cost += match drawing.obstacles[slot].map(|obstacle| obstacle.element) {
                // A label can slide away, so a line minds it half as much.
                Some(Element::Label(owner)) if !drawing.edges[owner].is_loop() => price / 2.0,
                Some(Element::State(_)) if gap.width < tolerated_depth.map_or(clearance.touching, |depth| -depth) => {
                    price + THROUGH_STATE
                }
                _ => price,
            };
        }
        cost
    }

    fn of_sample(&self, drawing: &Drawing, edge: &DrawnEdge, sample: usize, other: &Segment, distance: f64) -> f64 {
        let wanted = drawing.clearance_between(edge, &drawing.edges[other.line()], edge.line[sample]);
        if distance >= wanted {
            return 0.0;
        }
        let crossing = self.crossed.contains(&other.line()).then(|| edge.heading_at(sample).dot(other.direction()));
        let tip_room =
            if sample == edge.segments.len() { wanted.min(TIP_ROOM * drawing.problem.arrow_size) } else { 0.0 };
        let overlap = if distance < tip_room { 1.0 - distance / tip_room } else { 0.0 };
        // The other line's samples push back as much.
        let energy = 2.0 * edge.sample_weight(sample) * clearance::line_energy(distance, wanted, crossing);
        self.prices.crowding * energy + self.prices.collision * overlap
    }
}
