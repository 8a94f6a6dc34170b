//! A placement on the lattice, with a rough bend for each link.

use kurbo::{Point, Rect, Vec2};

use crate::layout::geometry::{BEND_REACH, bounds_of};
use crate::layout::graph::skeleton::{Skeleton, multiply};

/// The bends that a sketch can give a link, in degrees, with their sines and cosines.
const BENDS: [(f64, f64, f64); 4] = [(0.0, 0.0, 1.0), (25.0, 0.423, 0.906), (45.0, 0.707, 0.707), (75.0, 0.966, 0.259)];
pub const BEND_STEPS: [i8; 7] = [0, 1, -1, 2, -2, 3, -3];

/// A link as a line from border to border.
#[derive(Clone, Copy, Default)]
pub struct Trace {
    pub points: [Point; 5],
    pub count: usize,
    pub bounds: Rect,
    /// The angle at which it leaves each end.
    pub headings: [f64; 2],
}

#[derive(Clone)]
pub struct Sketch<'a> {
    pub skeleton: &'a Skeleton,
    pub at: Vec<Point>,
    /// Signed indices into `BENDS`, positive to the left.
    pub bends: Vec<i8>,
    pub traces: Vec<Trace>,
    /// Off the lattice, no slope is better than another.
    pub on_lattice: bool,
}

/// An angle in degrees within a quarter of one, from a rational approximation that is quick and the same everywhere.
fn rough_heading(vector: Vec2) -> f64 {
    let (x, y) = (vector.x.abs(), vector.y.abs());
    let ratio = x.min(y) / x.max(y).max(1e-9);
    let octant = ratio * (45.0 + 15.64 * (1.0 - ratio));
    let quadrant = if y > x { 90.0 - octant } else { octant };
    let half = if vector.x < 0.0 { 180.0 - quadrant } else { quadrant };
    if vector.y > 0.0 { 360.0 - half } else { half }
}

fn wrap_angle(angle: f64) -> f64 {
    if angle < 0.0 {
        angle + 360.0
    } else if angle >= 360.0 {
        angle - 360.0
    } else {
        angle
    }
}

impl<'a> Sketch<'a> {
    pub fn new(skeleton: &'a Skeleton, at: Vec<Point>, on_lattice: bool) -> Self {
        let nearest = |degrees: f64| {
            let step = BENDS.iter().rposition(|bend| bend.0 <= degrees.abs() + 12.0).unwrap_or(0) as i8;
            if degrees < 0.0 { -step } else { step }
        };
        let bends = skeleton.links.iter().map(|link| link.fixed_bend.map_or(0, nearest)).collect();
        let mut sketch = Self { skeleton, at, bends, traces: vec![Trace::default(); skeleton.links.len()], on_lattice };
        sketch.retrace_all();
        sketch
    }

    pub fn bend_degrees(&self, link: usize) -> f64 {
        BENDS[self.bends[link].unsigned_abs() as usize].0 * f64::from(self.bends[link].signum())
    }

    pub fn retrace_all(&mut self) {
        (0..self.traces.len()).for_each(|link| self.retrace(link));
    }

    pub fn retrace(&mut self, link: usize) {
        const RADIUS: f64 = 0.2;
        let [start, end] = self.skeleton.links[link].ends.map(|end| self.at[end]);
        let (chord, bend) = (end - start, self.bend_degrees(link));
        let length = chord.hypot().max(1e-6);
        let ahead = chord / length;
        let mut points = [start + ahead * RADIUS, end - ahead * RADIUS, end, end, end];
        if bend != 0.0 {
            let (_, sin, cos) = BENDS[self.bends[link].unsigned_abs() as usize];
            let (left, inner) = (-ahead.turn_90() * bend.signum(), length - 2.0 * RADIUS * cos);
            let reach = BEND_REACH * inner;
            // The cubic of `Body::edge_to` at 0, 1/5 and 1/2, as distances along and across the chord.
            let ends = [
                (RADIUS * cos, RADIUS * sin),
                (RADIUS * cos + 0.104 * inner + 0.288 * reach * cos, (RADIUS + 0.48 * reach) * sin),
            ];
            for (slot, (along, across)) in ends.into_iter().enumerate() {
                points[slot] = start + ahead * along + left * across;
                points[4 - slot] = end - ahead * along + left * across;
            }
            points[2] = start.midpoint(end) + left * (RADIUS + 0.75 * reach) * sin;
        }
        let count = if bend == 0.0 { 2 } else { 5 };
        let heading = rough_heading(multiply(chord, self.skeleton.pitch));
        self.traces[link] = Trace {
            points,
            count,
            bounds: bounds_of(points[..count].iter().copied()),
            headings: [wrap_angle(heading + bend), wrap_angle(wrap_angle(heading + 180.0) - bend)],
        };
    }

    /// Turns or mirrors the whole to whichever of the eight ways costs least.
    pub fn orient(&mut self) {
        if self.skeleton.sites.iter().any(|site| site.fixed.is_some()) {
            return;
        }
        let variant = |way: u8| {
            let mut turned = self.clone();
            turned.at.iter_mut().for_each(|point| *point = reflect(*point, way));
            let free = turned.bends.iter_mut().zip(&self.skeleton.links).filter(|it| it.1.fixed_bend.is_none());
            free.for_each(|(bend, _)| *bend *= if way.count_ones() % 2 == 1 { -1 } else { 1 });
            (turned.pose_cost(), turned)
        };
        // Swapping the axes keeps states apart only if the lattice suits all of them equally both ways.
        let before = self.cost();
        let mut variants: Vec<(f64, Self)> = (0..8).map(variant).collect();
        variants.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, mut turned) in variants {
            turned.retrace_all();
            if turned.cost() <= before {
                *self = turned;
                return;
            }
        }
    }
}

/// One of the eight symmetries of the square: the bits of `way` flip x, flip y and swap the two.
pub fn reflect(point: Point, way: u8) -> Point {
    let (x, y) = (if way & 1 == 0 { point.x } else { -point.x }, if way & 2 == 0 { point.y } else { -point.y });
    if way & 4 == 0 { Point::new(x, y) } else { Point::new(y, x) }
}
