//! An edge of a drawing: the few numbers that give its form, and the sampled line that follows from them.

use kurbo::{CubicBez, ParamCurve, Point, Vec2};

use crate::hints::LabelSide;
use crate::layout::curve::{Course, Curve};
use crate::layout::geometry::{BEND_REACH, Body, direction, round_to_hundredths, unit};
use crate::layout::graph::grid::Segment;

/// The usual distance between samples, in points: a little more than a state is wide. Finer is slower, and no better.
pub const SAMPLE_STEP: f64 = 36.0;
/// The distance between the middles of two arcs that join the same states: enough for a tip and a label on each.
pub const LANE_WIDTH: f64 = 18.0;
/// The sine of the widest bend that an arc takes, 64°. A wider one looks rounder through a waypoint.
const WIDEST_SINE: f64 = 0.9;
/// The upper bound keeps absurd waypoints from taking all memory.
const SEGMENTS: std::ops::RangeInclusive<usize> = 2..=1_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Straight,
    /// With its middle this many points to the left of the line between its states.
    Arc(f64),
    /// Smoothly through its waypoints.
    Spline(Vec<Point>),
    /// From centre to centre, with a corner at each waypoint. Only a draft has this form.
    Polyline(Vec<Point>),
    /// A loop, or a course that forces do not change.
    Exact(Course),
}

impl Form {
    /// The nearest form to a course that forces can change.
    pub fn flexible(course: &Course, ends @ [from, to]: [&Body; 2]) -> Self {
        match *course {
            Course::Loop(_) => Self::Exact(course.clone()),
            Course::Via(ref waypoints) => Self::Spline(waypoints.clone()),
            Course::Bend(0.0) => Self::Straight,
            Course::Bend(bend) if bend.abs() < 90.0 && unit(bend).y.abs() <= WIDEST_SINE => {
                Self::Arc(-unit(bend).y * bulge_per_sine(ends))
            }
            Course::Bend(bend) => Self::Spline(vec![from.edge_to(to, bend).eval(0.5)]),
        }
    }

    /// The waypoints that forces can move.
    pub fn waypoints(&self) -> &[Point] {
        match self {
            Self::Spline(waypoints) | Self::Polyline(waypoints) => waypoints,
            Self::Straight | Self::Arc(_) | Self::Exact(_) => &[],
        }
    }

    pub fn waypoints_mut(&mut self) -> &mut [Point] {
        match self {
            Self::Spline(waypoints) | Self::Polyline(waypoints) => waypoints,
            Self::Straight | Self::Arc(_) | Self::Exact(_) => &mut [],
        }
    }

    /// The nearest course that pins and TikZ can give in short numbers.
    pub fn course(&self, ends: [&Body; 2]) -> Course {
        match self {
            Self::Straight => Course::Bend(0.0),
            Self::Arc(bulge) => {
                let bend = libm::asin(bend_sine(*bulge, ends)).to_degrees();
                Course::Bend(rounded(bend, bulge_per_sine(ends).to_radians()))
            }
            Self::Spline(waypoints) | Self::Polyline(waypoints) => {
                Course::Via(waypoints.iter().map(|point| round_to_hundredths(point.to_vec2()).to_point()).collect())
            }
            Self::Exact(course) => course.clone(),
        }
    }
}

/// With as few decimals as move nothing by more than about half a point, if a change of 1 moves it by `effect`.
pub fn rounded(value: f64, effect: f64) -> f64 {
    let scale = [1.0, 10.0, 100.0, 1e3, 1e4].into_iter().find(|&scale| effect <= scale).unwrap_or(1e5);
    // Adding zero turns −0 into 0.
    (value * scale).round() / scale + 0.0
}

/// The bulge of an arc, over the sine of its bend.
fn bulge_per_sine([from, to]: [&Body; 2]) -> f64 {
    let radii = from.half.x.min(from.half.y) + to.half.x.min(to.half.y);
    radii / 2.0 + 0.75 * BEND_REACH * (from.center.distance(to.center) - radii).max(0.0)
}

pub fn widest_bulge(ends: [&Body; 2]) -> f64 {
    WIDEST_SINE * bulge_per_sine(ends)
}

fn bend_sine(bulge: f64, ends: [&Body; 2]) -> f64 {
    (bulge / bulge_per_sine(ends)).clamp(-WIDEST_SINE, WIDEST_SINE)
}

/// The unit vector to the left of the way from one state to the other.
pub fn left_of([from, to]: [&Body; 2]) -> Vec2 {
    -direction(to.center - from.center).turn_90()
}

#[derive(Clone)]
pub struct DrawnEdge {
    /// Its place in `Drawing::edges`.
    pub index: usize,
    pub ends: [usize; 2],
    pub form: Form,
    /// See `Problem::lanes`.
    pub lane: f64,
    /// The number of edges that it stands for. In a draft one line stands for all between two states.
    pub weight: f64,
    /// Whether the router and the forces leave it and its label where they are.
    pub is_frozen: bool,
    pub label_side: LabelSide,
    pub label_at: f64,
    /// Without pieces for a polyline.
    pub curve: Curve,
    /// Samples at even steps along the curve, or the corners of a polyline.
    pub line: Vec<Point>,
    /// The spline parameter of each sample: 0 at the first state's centre, 1 at the first waypoint, and so on.
    pub parameters: Vec<f64>,
    pub segments: Vec<Segment>,
    pub length: f64,
}

impl DrawnEdge {
    /// It has no line until it is traced.
    pub fn new(index: usize, ends: [usize; 2], form: Form) -> Self {
        Self {
            index,
            ends,
            form,
            lane: 0.0,
            weight: 1.0,
            is_frozen: false,
            label_side: LabelSide::Gap,
            label_at: 0.5,
            curve: Curve { pieces: Vec::new() },
            line: Vec::new(),
            parameters: Vec::new(),
            segments: Vec::new(),
            length: 0.0,
        }
    }

    pub fn is_loop(&self) -> bool {
        self.ends[0] == self.ends[1]
    }

    pub fn is_polyline(&self) -> bool {
        matches!(self.form, Form::Polyline(_))
    }

    /// The form that it takes where nothing is in its way.
    pub fn plainest_form(&self) -> Form {
        if self.lane == 0.0 { Form::Straight } else { Form::Arc(self.lane * LANE_WIDTH) }
    }

    /// The mean distance between its samples.
    pub fn spacing(&self) -> f64 {
        self.length / self.segments.len() as f64
    }

    pub fn heading_at(&self, sample: usize) -> Vec2 {
        direction(self.line[(sample + 1).min(self.line.len() - 1)] - self.line[sample.saturating_sub(1)])
    }

    /// How much of the repulsion between lines a sample carries.
    pub fn sample_weight(&self, sample: usize) -> f64 {
        /// A tip is wider than its line, and two that overlap read as one.
        const TIP: f64 = 4.5;
        // The ends of a short edge must still spread, and a sample of a vast drawing pushes only where it is.
        if sample == self.segments.len() { TIP } else { (self.spacing() / SAMPLE_STEP).clamp(0.7, 1.5) }
    }

    /// Brings the curve and the line up to date, with samples at most about `step` apart, or else as many as before.
    pub fn trace(&mut self, bodies: &[Body], state_size: f64, step: Option<f64>) {
        let ends @ [from, to] = self.ends.map(|end| &bodies[end]);
        self.line.clear();
        self.parameters.clear();
        self.curve.pieces.clear();
        match &self.form {
            Form::Straight => self.curve.pieces.push(from.edge_to(to, 0.0)),
            Form::Arc(bulge) => {
                let sine = bend_sine(*bulge, ends);
                self.curve.pieces.push(from.arc_to(to, Vec2::new((1.0 - sine * sine).sqrt(), -sine)));
            }
            Form::Spline(waypoints) => self.curve.lead_through(from, waypoints, to),
            Form::Exact(course) => self.curve = Curve::new(course, ends, state_size),
            Form::Polyline(corners) => {
                self.line.extend([from.center].iter().chain(corners).chain([&to.center]));
                self.parameters.extend((0..self.line.len()).map(|corner| corner as f64));
            }
        }
        if !self.is_polyline() {
            self.sample(ends, step.map_or(self.segments.len(), |step| self.segment_count(step)));
        }
        self.segments.clear();
        self.segments.extend(Segment::all_of(self.index, &self.line));
        self.length = self.segments.iter().map(|segment| segment.along.hypot()).sum::<f64>().max(1e-6);
    }

    /// Moves it rigidly, which is all that happens to a loop, and is much quicker than tracing it.
    pub fn translate(&mut self, shift: Vec2) {
        self.curve.translate(shift);
        self.line.iter_mut().for_each(|point| *point += shift);
        self.segments.iter_mut().for_each(|segment| segment.start += shift);
    }

    /// Enough segments for the curve's length, and to stay within about 1 pt of it, or 0.4 pt if no force will move it.
    fn segment_count(&self, step: f64) -> usize {
        const ON_LOOP: usize = 7;
        if self.is_loop() {
            return ON_LOOP;
        }
        let tolerance = if matches!(self.form, Form::Exact(_)) { 0.4 } else { 1.0 };
        let turn = |piece: &CubicBez| (direction(piece.p3 - piece.p2) - direction(piece.p1 - piece.p0)).hypot();
        let (length, turn) = (self.curve.length_of_chords(), self.curve.pieces.iter().map(turn).sum::<f64>());
        ((length / step).max((length * turn / (8.0 * tolerance)).sqrt()) as usize + 1)
            .clamp(*SEGMENTS.start(), *SEGMENTS.end())
    }

    fn sample(&mut self, [from, to]: [&Body; 2], count: usize) {
        let pieces = &self.curve.pieces;
        let chord = |index: usize| pieces[index].p0.distance(pieces[index].p3).max(1e-9);
        let step = self.curve.length_of_chords() / count as f64;
        // The first and the last piece reach on to the centres, which are what moves.
        let (head, tail) = (from.center.distance(self.curve.start()), to.center.distance(self.curve.end()));
        let per_piece = (self.form.waypoints().len() + 1) as f64 / pieces.len() as f64;
        let (mut index, mut passed, mut length) = (0, 0.0, chord(0));
        for sample in 0..=count {
            let along = step * sample as f64;
            while along > passed + length && index + 1 < pieces.len() {
                (index, passed, length) = (index + 1, passed + length, chord(index + 1));
            }
            let (before, after) =
                (if index == 0 { head } else { 0.0 }, if index + 1 == pieces.len() { tail } else { 0.0 });
            self.line.push(pieces[index].eval((along - passed) / length));
            self.parameters.push((index as f64 + (before + along - passed) / (before + length + after)) * per_piece);
        }
    }
}

/// The `count` points that cut a polyline into equal lengths.
pub fn evenly_along(line: &[Point], count: usize) -> Vec<Point> {
    let step = line.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>() / (count + 1) as f64;
    let (mut points, mut ahead) = (Vec::with_capacity(count), step);
    for pair in line.windows(2) {
        let length = pair[0].distance(pair[1]);
        while ahead <= length && points.len() < count {
            points.push(pair[0].lerp(pair[1], ahead / length.max(1e-9)));
            ahead += step;
        }
        ahead -= length;
    }
    points
}
