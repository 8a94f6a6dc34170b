//! Opens up crowded parts of a drawing all at once. Forces are slow at that, since elements in a jam can hardly move. Here
//! the plane itself swells wherever more room is wanted than there is, as in Dougenik, Chrisman and Niemeyer's
//! cartograms. The map is smooth, so what crosses what stays as it is.

use std::f64::consts::PI;

use kurbo::{Point, Rect, Vec2};

use super::draft::WAYPOINT_SPAN;
use crate::layout::graph::TANGLED;
use crate::layout::graph::drawing::{Drawing, Form, Mobility, evenly_along};

/// The cells along the longer side, at most, and their least size in points. Finer cells would kink the edges.
const MOST_CELLS: f64 = 16.0;
const SMALLEST_CELL: f64 = 45.0;
/// The most by which one call multiplies the area of a cell.
const MOST_SWELLING: f64 = 2.2;

/// A node counts as empty if less than this share of its area is wanted.
const EMPTY: f64 = 0.06;
/// Near a state, a line wants this share of the angle that it could have.
const NARROWING: f64 = 0.8;

/// The area that is wanted around each node of a coarse grid.
pub struct Demand {
    origin: Point,
    cell: f64,
    columns: usize,
    areas: Vec<f64>,
    /// The share of its area that an empty place gives up.
    closing: f64,
}

impl Demand {
    pub fn new(bounds: Rect) -> Self {
        let cell = (bounds.size().max_side() / MOST_CELLS).max(SMALLEST_CELL);
        let [columns, rows] = [bounds.width(), bounds.height()].map(|side| (side / cell) as usize + 2);
        Self { origin: bounds.origin(), cell, columns, areas: vec![0.0; columns * rows], closing: 0.0 }
    }

    /// The four nodes around a point, each with its share.
    fn nodes_around(&self, point: Point) -> [(usize, f64); 4] {
        let offset = (point - self.origin) / self.cell;
        let rows = self.areas.len() / self.columns;
        let (column, row) = ((offset.x as usize).min(self.columns - 2), (offset.y as usize).min(rows - 2));
        let (x, y, first) = (offset.x - column as f64, offset.y - row as f64, row * self.columns + column);
        let below = first + self.columns;
        [(first, (1.0 - x) * (1.0 - y)), (first + 1, x * (1.0 - y)), (below, (1.0 - x) * y), (below + 1, x * y)]
    }

    fn node(&self, index: usize) -> Point {
        self.origin + Vec2::new((index % self.columns) as f64, (index / self.columns) as f64) * self.cell
    }

    pub fn add(&mut self, point: Point, area: f64) {
        self.nodes_around(point).into_iter().for_each(|(node, share)| self.areas[node] += share * area);
    }

    /// Empty places shrink too. That closes holes which a few thin edges would take long to pull shut.
    pub fn closing(self, closing: f64) -> Self {
        Self { closing, ..self }
    }

    /// For each node, the area that it lacks.
    fn shortages(&self) -> Vec<(Point, f64)> {
        let own = self.cell * self.cell;
        let shortage = |(node, &area): (usize, &f64)| match area / own {
            share if share > 1.0 => Some((self.node(node), (share.min(MOST_SWELLING) - 1.0) * own)),
            share if share < EMPTY && self.closing > 0.0 => Some((self.node(node), -self.closing * own)),
            _ => None,
        };
        self.areas.iter().enumerate().filter_map(shortage).collect()
    }

    /// The map that gives each node what it lacks, or `None` if none lacks anything.
    pub fn swelling(&self) -> Option<impl Fn(Point) -> Point> {
        let shortages = Some(self.shortages()).filter(|shortages| !shortages.is_empty())?;
        // Each shortage flows out evenly in all directions, from a source about as wide as a cell.
        let flow_at = |node: usize| -> Vec2 {
            let from = |&(source, area): &(Point, f64)| {
                let offset = self.node(node) - source;
                offset * (area / (2.0 * PI * (offset.hypot2() + self.cell * self.cell / 2.0)))
            };
            shortages.iter().map(from).sum()
        };
        let flows: Vec<Vec2> = (0..self.areas.len()).map(flow_at).collect();
        Some(move |point| {
            point + self.nodes_around(point).into_iter().map(|(node, share)| flows[node] * share).sum::<Vec2>()
        })
    }
}

impl Drawing<'_> {
    /// What the states, the lines and any labels want, given the width of a line's lane and of the margin around a solid.
    pub fn demand(&self, [lane, margin]: [f64; 2]) -> Demand {
        let mut demand = Demand::new(self.bounds());
        for edge in &self.edges {
            let lane = lane * edge.weight;
            for segment in &edge.segments {
                // Lines that meet in a state are crowded there at any size.
                let middle = segment.start + segment.along / 2.0;
                let near_end = |end: usize| NARROWING * self.spreads[end] * middle.distance(self.bodies[end].center);
                demand
                    .add(middle, segment.along.hypot() * lane.min(near_end(edge.ends[0])).min(near_end(edge.ends[1])));
            }
        }
        for solid in self.present_obstacles().flatten().map(|obstacle| obstacle.solid) {
            demand.add(solid.center, solid.bounds().inset(margin).area());
        }
        demand
    }

    /// Moves everything along a map. A straight edge or an arc cannot follow a warp, so that a state may pass through it.
    /// Unless the drawing is tangled anyway, such an edge becomes a spline, until the router finds it a plainer form again.
    pub fn warp(&mut self, map: impl Fn(Point) -> Point) {
        /// In points. Lines keep about twice this far from each other.
        const TOLERANCE: f64 = 3.0;
        let follows = self.planned_crossings.is_some_and(|crossings| crossings <= TANGLED) && !self.is_draft();
        let followers = self.edges.iter().filter(|edge| follows && !matches!(edge.form, Form::Exact(_)));
        let warped = |edge| self.line_between_centers(edge).into_iter().map(&map).collect::<Vec<Point>>();
        let lines: Vec<_> = followers.map(|edge| (edge.index, warped(edge))).collect();
        self.move_all(&map);
        for (index, line) in lines {
            let edge = &self.edges[index];
            let is_near =
                |&point: &Point| edge.segments.iter().any(|segment| segment.nearest(point).offset.hypot() < TOLERANCE);
            if !line[2..line.len() - 2].iter().all(is_near) {
                self.set_form(index, Form::Spline(evenly_along(&line, (edge.length / WAYPOINT_SPAN) as usize + 1)));
            }
        }
    }

    /// It does nothing to a drawing that must keep its shape, or whose states are all pinned.
    pub fn swell(&mut self, demand: &Demand) {
        if self.mobility.contains(&Mobility::Free)
            && !self.mobility.contains(&Mobility::Scaled)
            && let Some(map) = demand.swelling()
        {
            self.warp(map);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crowded_place_grows_by_what_it_lacks_and_the_rest_only_shifts() {
        let mut demand = Demand::new(Rect::new(0.0, 0.0, 900.0, 900.0));
        let (middle, cell) = (Point::new(450.0, 450.0), demand.cell);
        demand.add(middle, cell * cell);
        assert!(demand.swelling().is_none());
        demand.add(middle, cell * cell);
        let map = demand.swelling().unwrap();
        let radius = |before: f64| map(middle + Vec2::new(before, 0.0)).x - middle.x;
        let gained = PI * (radius(6.0 * cell).powi(2) - 36.0 * cell * cell);
        assert!((gained / (cell * cell) - 1.0).abs() < 0.05, "{gained}");
    }
}
