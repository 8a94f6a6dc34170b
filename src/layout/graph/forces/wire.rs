//! An edge as an elastic wire: the few numbers that give its form, and the sampled line that follows from them.

use kurbo::{CubicBez, ParamCurve, Point, Vec2};

use super::web::SAMPLE_STEP;
use crate::hints::LabelSide;
use crate::layout::curve::{Course, Curve};
use crate::layout::geometry::{BEND_REACH, Body, direction, round_to_hundredths};
use crate::layout::graph::grid::Segment;

/// The sine of the widest bend that an arc takes, 64°. A wider one looks rounder through a waypoint.
const WIDEST_SINE: f64 = 0.9;
/// About the most by which samples that are widely spaced cut the corners of a curve.
const TOLERANCE: f64 = 1.0;
/// A loop is a tight curve, so it gets this many segments however short it is.
const LOOP_SEGMENTS: usize = 6;
/// The upper bound keeps absurd waypoints from taking all memory.
const SEGMENTS: std::ops::RangeInclusive<usize> = 2..=1_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Straight,
    /// With its middle so many points to the left of the line between its states.
    Arc(f64),
    /// On this side of its state.
    Loop(f64),
    /// Smoothly through its knots.
    Spline(Vec<Point>),
    /// From centre to centre, with a corner at each knot. Only a draft has this form.
    Polyline(Vec<Point>),
    /// As the author has it.
    Given(Course),
}

impl Form {
    /// The points of it that can move.
    pub fn knots(&self) -> &[Point] {
        match self {
            Self::Spline(knots) | Self::Polyline(knots) => knots,
            Self::Straight | Self::Arc(_) | Self::Loop(_) | Self::Given(_) => &[],
        }
    }

    pub fn knots_mut(&mut self) -> &mut [Point] {
        match self {
            Self::Spline(knots) | Self::Polyline(knots) => knots,
            Self::Straight | Self::Arc(_) | Self::Loop(_) | Self::Given(_) => &mut [],
        }
    }

    /// The nearest course that pins and TikZ can say in short numbers.
    pub fn course(&self, ends: [&Body; 2]) -> Course {
        match self {
            Self::Straight => Course::Bend(0.0),
            Self::Arc(bulge) => {
                let bend = libm::asin(bend_sine(*bulge, ends)).to_degrees();
                Course::Bend(rounded(bend, bulge_per_sine(ends).to_radians()))
            }
            Self::Loop(side) => Course::Loop(*side),
            Self::Spline(knots) | Self::Polyline(knots) => {
                Course::Via(knots.iter().map(|knot| round_to_hundredths(knot.to_vec2()).to_point()).collect())
            }
            Self::Given(course) => course.clone(),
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
pub fn bulge_per_sine([from, to]: [&Body; 2]) -> f64 {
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
pub struct Wire {
    /// Its place among the wires of its web.
    pub index: usize,
    pub ends: [usize; 2],
    pub form: Form,
    /// Whether an edge leads back between the same two states.
    pub is_paired: bool,
    /// Whether forces leave it and its label where they are.
    pub is_frozen: bool,
    pub label_side: LabelSide,
    pub label_at: f64,
    /// Without pieces for a polyline.
    pub curve: Curve,
    /// Samples at even steps of the curve's places, or the corners of a polyline.
    pub line: Vec<Point>,
    /// Where each sample lies among the elements that move it: 0 is the first state, 1 the first knot, and so on.
    pub stations: Vec<f64>,
    pub segments: Vec<Segment>,
    pub length: f64,
}

impl Wire {
    /// It has no line until it is traced.
    pub fn new(index: usize, ends: [usize; 2], form: Form, is_paired: bool) -> Self {
        let (curve, line, stations) = (Curve { pieces: Vec::new() }, Vec::new(), Vec::new());
        Self {
            index,
            ends,
            form,
            is_paired,
            is_frozen: false,
            label_side: LabelSide::Gap,
            label_at: 0.5,
            curve,
            line,
            stations,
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

    /// The edges that it stands for: in a draft one wire is both edges of a pair.
    pub fn weight(&self) -> f64 {
        if self.is_paired && self.is_polyline() { 2.0 } else { 1.0 }
    }

    /// The mean distance between its samples.
    pub fn spacing(&self) -> f64 {
        self.length / (self.line.len() - 1) as f64
    }

    pub fn heading_at(&self, sample: usize) -> Vec2 {
        direction(self.line[(sample + 1).min(self.line.len() - 1)] - self.line[sample.saturating_sub(1)])
    }

    /// Brings the curve and the line up to date, with samples at most about `step` apart; or without one, as many as before.
    pub fn trace(&mut self, bodies: &[Body], state_size: f64, step: Option<f64>) {
        let ends @ [from, to] = self.ends.map(|end| &bodies[end]);
        self.line.clear();
        self.stations.clear();
        self.curve.pieces.clear();
        match &self.form {
            Form::Straight => self.curve.pieces.push(from.edge_to(to, 0.0)),
            Form::Arc(bulge) => {
                let sine = bend_sine(*bulge, ends);
                self.curve.pieces.push(from.arc_to(to, Vec2::new((1.0 - sine * sine).sqrt(), -sine)));
            }
            Form::Loop(side) => self.curve.pieces.push(from.loop_on(*side, state_size)),
            Form::Spline(knots) => self.curve = Curve::through(from, knots, to),
            Form::Given(course) => self.curve = Curve::new(course, ends, state_size),
            Form::Polyline(knots) => {
                self.line.extend([from.center].iter().chain(knots).chain([&to.center]));
                self.stations.extend((0..self.line.len()).map(|station| station as f64));
            }
        }
        if !self.is_polyline() {
            self.sample(ends, step);
        }
        self.segments.clear();
        self.segments.extend(Segment::all_of(self.index, &self.line));
        self.length = self.segments.iter().map(|segment| segment.along.hypot()).sum::<f64>().max(1e-6);
    }

    fn sample(&mut self, [from, to]: [&Body; 2], step: Option<f64>) {
        let pieces = &self.curve.pieces;
        let chord = |index: usize| pieces[index].p0.distance(pieces[index].p3).max(1e-9);
        let total: f64 = (0..pieces.len()).map(chord).sum();
        let count = match step {
            None => self.segments.len(),
            Some(_) if self.is_loop() => LOOP_SEGMENTS,
            Some(step) => {
                // A long step would cut the corners of a curve, so that it also has a count for its turning.
                let turn = |piece: &CubicBez| (direction(piece.p3 - piece.p2) - direction(piece.p1 - piece.p0)).hypot();
                let for_turning = if step > SAMPLE_STEP {
                    (total * pieces.iter().map(turn).sum::<f64>() / (8.0 * TOLERANCE)).sqrt()
                } else {
                    0.0
                };
                ((total / step).max(for_turning) as usize + 1).clamp(*SEGMENTS.start(), *SEGMENTS.end())
            }
        };
        // The first and the last piece reach on to the centres, which are what moves.
        let (head, tail) = (from.center.distance(self.curve.start()), to.center.distance(self.curve.end()));
        let stations_per_piece = (self.form.knots().len() + 1) as f64 / pieces.len() as f64;
        let (mut index, mut passed, mut length) = (0, 0.0, chord(0));
        for sample in 0..=count {
            let along = total * sample as f64 / count as f64;
            while along > passed + length && index + 1 < pieces.len() {
                (index, passed, length) = (index + 1, passed + length, chord(index + 1));
            }
            let (before, after) =
                (if index == 0 { head } else { 0.0 }, if index + 1 == pieces.len() { tail } else { 0.0 });
            self.line.push(pieces[index].eval((along - passed) / length));
            self.stations
                .push((index as f64 + (before + along - passed) / (before + length + after)) * stations_per_piece);
        }
    }
}

/// So many points that cut a polyline into equal lengths.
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
