//! What it costs when two finished shapes come close: a little as they near, and `COLLISION` when they touch.

use kurbo::{CubicBez, ParamCurve, Point, Rect};

use super::CROSSING;
use crate::layout::geometry::{
    BESIDE_MARGIN, Body, bounds_of, distance_to_box, gap, loop_eye, offset_from_segment, segments_cross,
};
use crate::style::Shape;

/// Several crossings are better than one element on another.
pub const COLLISION: f64 = 150.0;
/// A collision costs 1 more for each point of its depth, up to this, so that the shallowest is chosen.
const DEEPEST: f64 = 20.0;
const SEGMENTS: usize = 8;

/// How two kinds of shape mind each other. Distances are in points.
#[derive(Clone, Copy)]
pub struct Aversion {
    /// Nearer than this is a collision. It is a little more than the audit asks, since lines are only roughly followed.
    pub touching: f64,
    /// From here on they cost nothing.
    pub clear: f64,
    /// What they cost just short of touching.
    pub weight: f64,
}

/// A line that grazes another line or a state seems to join it, which is worse than a label that is merely close.
const LINE_TO_LINE: Aversion = Aversion { touching: 1.2, clear: 7.5, weight: 5.0 };
pub const LINE_TO_STATE: Aversion = Aversion { touching: 2.0, clear: 13.0, weight: 5.0 };
const LINE_TO_LABEL: Aversion = Aversion { touching: 1.6, clear: 7.0, weight: 2.5 };
const LINE_TO_LABEL_BESIDE: Aversion = Aversion { touching: BESIDE_MARGIN + 1.5, clear: 10.0, ..LINE_TO_LABEL };
const LABEL_TO_LABEL: Aversion = Aversion { clear: 8.0, ..LINE_TO_LABEL };
const LABEL_TO_STATE: Aversion = Aversion { touching: 1.0, clear: 6.0, weight: 2.0 };
const STATES_TOUCHING: f64 = 2.5;
/// A label this near the middle of a loop seems to belong to it.
const EYE_RADIUS: f64 = 5.0;
/// The sine of 8°. At a flatter angle two edges run together for long enough to be mistaken for each other.
const FLATTEST_CROSSING: f64 = 0.14;
/// What a flat crossing costs beyond one at a right angle.
const FLAT_CROSSING: f64 = 4.0;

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
            eye: is_loop.then(|| loop_eye(|at| curve.eval(at))),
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

impl Aversion {
    pub fn at(self, distance: f64) -> f64 {
        if distance < self.touching {
            return COLLISION + (self.touching - distance).min(DEEPEST);
        }
        let share = (self.clear - distance).max(0.0) / (self.clear - self.touching);
        self.weight * share * share
    }
}

pub fn line_on_line(one: &Line, other: &Line) -> f64 {
    const CLEAR: f64 = LINE_TO_LINE.clear;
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
                let sine = (b - a).cross(d - c).abs() / (a.distance(b) * c.distance(d)).max(1e-9);
                crossings += if sine < FLATTEST_CROSSING { COLLISION } else { CROSSING + FLAT_CROSSING * (1.0 - sine) };
            } else if crossings == 0.0 {
                let offsets =
                    [(a, c, d), (b, c, d), (c, a, b), (d, a, b)].map(|(it, p, q)| offset_from_segment(it, p, q));
                nearest = offsets.iter().map(|offset| offset.hypot2()).fold(nearest, f64::min);
            }
        }
    }
    if crossings > 0.0 { crossings } else { LINE_TO_LINE.at(nearest.sqrt()) }
}

pub fn line_on_label(line: &Line, label: &LabelBox) -> f64 {
    if line.eye.is_some_and(|eye| distance_to_box(eye, &label.rect) < EYE_RADIUS) {
        return COLLISION;
    }
    let aversion = if label.is_beside { LINE_TO_LABEL_BESIDE } else { LINE_TO_LABEL };
    if gap(&line.bounds, &label.rect) > aversion.clear { 0.0 } else { aversion.at(line.distance_to(&label.rect)) }
}

pub fn label_on_label(one: &LabelBox, other: &LabelBox) -> f64 {
    LABEL_TO_LABEL.at(gap(&one.rect, &other.rect))
}

pub fn line_on_state(line: &Line, body: &Body) -> f64 {
    if gap(&line.bounds, &body.bounds()) > LINE_TO_STATE.clear {
        return 0.0;
    }
    let distance = match body.shape {
        Shape::Box => line.distance_to(&body.bounds()),
        Shape::Circle => {
            let squares = line.segments().map(|(a, b)| offset_from_segment(body.center, a, b).hypot2());
            squares.fold(f64::INFINITY, f64::min).sqrt() - body.half.x
        }
    };
    LINE_TO_STATE.at(distance)
}

fn box_to_state(rect: &Rect, body: &Body) -> f64 {
    match body.shape {
        Shape::Box => gap(rect, &body.bounds()),
        Shape::Circle => distance_to_box(body.center, rect) - body.half.x,
    }
}

pub fn label_on_state(label: &LabelBox, body: &Body) -> f64 {
    if gap(&label.rect, &body.bounds()) > LABEL_TO_STATE.clear {
        0.0
    } else {
        LABEL_TO_STATE.at(box_to_state(&label.rect, body))
    }
}

pub fn states_touch(one: &Body, other: &Body) -> bool {
    let distance = match (one.shape, other.shape) {
        (Shape::Circle, Shape::Circle) => one.center.distance(other.center) - one.half.x - other.half.x,
        (Shape::Box, _) => box_to_state(&one.bounds(), other),
        (_, Shape::Box) => box_to_state(&other.bounds(), one),
    };
    distance < STATES_TOUCHING
}
