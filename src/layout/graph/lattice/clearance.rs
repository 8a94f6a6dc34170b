//! What it costs when two finished shapes come close: a little as they near, and `COLLISION` when they touch.

use kurbo::{CubicBez, ParamCurve, Point, Rect};

use super::CROSSING;
use crate::layout::geometry::{
    BESIDE_MARGIN, Body, bounds_of, distance_to_box, gap, offset_from_segment, segments_cross,
};
use crate::style::Shape;

pub const COLLISION: f64 = 150.0;
const SEGMENTS: usize = 8;

/// A curve as a few straight segments.
#[derive(Clone, Copy)]
pub struct Line {
    points: [Point; SEGMENTS + 1],
    count: usize,
    pub bounds: Rect,
    /// The middle of a loop, where nothing else belongs.
    eye: Option<Point>,
}

#[derive(Clone, Copy)]
pub struct LabelBox {
    pub rect: Rect,
    /// A label beside its edge must be nearer to that than to any other.
    pub is_beside: bool,
}

impl Line {
    pub fn new(curve: &CubicBez, angle: f64, is_loop: bool) -> Self {
        let segments = if angle == 0.0 && !is_loop { 1 } else { SEGMENTS };
        let points =
            std::array::from_fn(|at| if at < segments { curve.eval(at as f64 / segments as f64) } else { curve.p3 });
        Self {
            points,
            count: segments + 1,
            bounds: bounds_of(points),
            eye: is_loop.then(|| curve.eval(0.2).midpoint(curve.eval(0.8))),
        }
    }

    fn segments(&self) -> impl Iterator<Item = (Point, Point)> {
        self.points[..self.count].windows(2).map(|pair| (pair[0], pair[1]))
    }

    /// At most the distance to the box, by separating axes; negative if it passes through.
    pub fn distance_to(&self, rect: &Rect) -> f64 {
        let separation = |(a, b): (Point, Point)| {
            let (along, upright) = (b - a, gap(&Rect::from_points(a, b), rect));
            let reach = (along.y.abs() * rect.width() + along.x.abs() * rect.height()) / 2.0;
            upright.max((along.cross(rect.center() - a).abs() - reach) / along.hypot().max(1e-9))
        };
        self.segments().map(separation).fold(f64::INFINITY, f64::min)
    }
}

/// `COLLISION` below `touching`, and from there `weight` falling to nothing at `clear`.
pub fn nearness(distance: f64, touching: f64, clear: f64, weight: f64) -> f64 {
    if distance < touching {
        return COLLISION + (touching - distance).min(20.0);
    }
    let share = (clear - distance).max(0.0) / (clear - touching);
    weight * share * share
}

pub fn line_on_line(one: &Line, other: &Line) -> f64 {
    const CLEAR: f64 = 7.5;
    if gap(&one.bounds, &other.bounds) > CLEAR {
        return 0.0;
    }
    let (mut crossings, mut nearest) = (0.0, CLEAR * CLEAR);
    for (a, b) in one.segments() {
        let bounds = Rect::from_points(a, b);
        if gap(&bounds, &other.bounds) > CLEAR {
            continue;
        }
        for (c, d) in other.segments().filter(|&(c, d)| gap(&bounds, &Rect::from_points(c, d)) <= CLEAR) {
            if segments_cross(a, b, c, d) {
                // At a very flat angle two edges run together for long enough to be mistaken for each other.
                let sine = (b - a).cross(d - c).abs() / (a.distance(b) * c.distance(d)).max(1e-9);
                crossings += if sine < 0.14 { COLLISION } else { CROSSING + 4.0 * (1.0 - sine) };
            } else if crossings == 0.0 {
                let offsets =
                    [(a, c, d), (b, c, d), (c, a, b), (d, a, b)].map(|(it, p, q)| offset_from_segment(it, p, q));
                nearest = offsets.iter().map(|offset| offset.hypot2()).fold(nearest, f64::min);
            }
        }
    }
    if crossings > 0.0 { crossings } else { nearness(nearest.sqrt(), 1.2, CLEAR, 5.0) }
}

pub fn line_on_label(line: &Line, label: &LabelBox) -> f64 {
    if line.eye.is_some_and(|eye| distance_to_box(eye, &label.rect) < 5.0) {
        return COLLISION;
    }
    let (touching, clear) = if label.is_beside { (BESIDE_MARGIN + 1.5, 10.0) } else { (1.6, 7.0) };
    if gap(&line.bounds, &label.rect) > clear {
        0.0
    } else {
        nearness(line.distance_to(&label.rect), touching, clear, 2.5)
    }
}

pub fn label_on_label(one: &LabelBox, other: &LabelBox) -> f64 {
    nearness(gap(&one.rect, &other.rect), 1.6, 8.0, 2.5)
}

pub fn line_on_state(line: &Line, body: &Body) -> f64 {
    const CLEAR: f64 = 13.0;
    if gap(&line.bounds, &body.bounds()) > CLEAR {
        return 0.0;
    }
    let distance = match body.shape {
        Shape::Box => line.distance_to(&body.bounds()),
        Shape::Circle => {
            let squares = line.segments().map(|(a, b)| offset_from_segment(body.center, a, b).hypot2());
            squares.fold(f64::INFINITY, f64::min).sqrt() - body.half.x
        }
    };
    nearness(distance, 2.0, CLEAR, 5.0)
}

fn box_to_state(rect: &Rect, body: &Body) -> f64 {
    match body.shape {
        Shape::Box => gap(rect, &body.bounds()),
        Shape::Circle => distance_to_box(body.center, rect) - body.half.x,
    }
}

pub fn label_on_state(label: &LabelBox, body: &Body) -> f64 {
    const CLEAR: f64 = 6.0;
    if gap(&label.rect, &body.bounds()) > CLEAR {
        0.0
    } else {
        nearness(box_to_state(&label.rect, body), 1.0, CLEAR, 2.0)
    }
}

pub fn states_touch(one: &Body, other: &Body) -> bool {
    let distance = match (one.shape, other.shape) {
        (Shape::Circle, Shape::Circle) => one.center.distance(other.center) - one.half.x - other.half.x,
        (Shape::Box, _) => box_to_state(&one.bounds(), other),
        (_, Shape::Box) => box_to_state(&other.bounds(), one),
    };
    distance < 2.5
}
