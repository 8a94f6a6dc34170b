//! Braces, length arrows and pointers beside a row of cells, stacked so that none touches another.

use std::ops::Range;

use kurbo::{Affine, BezPath, Point, Rect};

use super::paths::{lines, polygon, polyline};
use crate::figure::{Anchor, Contour, Inscription, Picture, Piece, Timeline};
use crate::panels::Subject;
use crate::style::{Color, Look};
use crate::typeset::Text;

/// In points: the space below a mark and beside its text, and that between its shape and its text.
const GAP: f64 = 2.5;
const TEXT_GAP: f64 = 2.0;
/// Two marks that meet at a cell's border each keep this far from it.
const INSET: f64 = 0.9;
const BRACE_HEIGHT: f64 = 5.5;
const BRACKET_HEIGHT: f64 = 2.5;
const ARROW_HEIGHT: f64 = 5.0;
const POINTER_HEIGHT: f64 = 7.0;
/// The length of a tip, and half its width.
const TIP: [f64; 2] = [3.8, 1.3];
/// Every text counts as this high and deep at least, so that `u` and `b` and `p` share a baseline.
const USUAL_HEIGHT: f64 = 7.0;
const USUAL_DEPTH: f64 = 2.0;
/// A brace is drawn a little heavier than a cell, as TeX's is.
const BRACE_WEIGHT: f64 = 1.4;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Brace,
    Bracket,
    Arrow,
    /// At one place, so its extent is empty.
    Pointer,
}

#[derive(Clone)]
pub struct Mark {
    pub row: usize,
    pub extent: Range<f64>,
    /// Whether it goes on past its left end, and past its right.
    pub is_open: [bool; 2],
    pub form: Form,
    pub text: Option<Text>,
    pub is_above: bool,
    pub color: Option<Color>,
    pub timeline: Timeline,
}

/// The marks on one side of a line. Their boxes have y away from the cells.
pub struct Stack {
    placed: Vec<(Mark, Rect)>,
    pub height: f64,
}

/// How far a text reaches above and below its baseline.
fn reaches(text: &Text) -> [f64; 2] {
    [text.height().max(USUAL_HEIGHT * text.scale), text.depth().max(USUAL_DEPTH * text.scale)]
}

impl Mark {
    fn middle(&self) -> f64 {
        self.extent.start.midpoint(self.extent.end)
    }

    fn shape_height(&self) -> f64 {
        match self.form {
            Form::Brace => BRACE_HEIGHT,
            Form::Bracket => BRACKET_HEIGHT,
            Form::Arrow => ARROW_HEIGHT,
            Form::Pointer => POINTER_HEIGHT,
        }
    }

    /// With the space below it, if it stood at the cells.
    fn bounds(&self) -> Rect {
        let half = self.text.as_ref().map_or(TIP[1], |text| (text.width() + GAP) / 2.0);
        let text = self.text.as_ref().map_or(0.0, |text| TEXT_GAP + reaches(text).iter().sum::<f64>());
        let (left, right) = (
            (self.extent.start + INSET).min(self.middle() - half),
            (self.extent.end - INSET).max(self.middle() + half),
        );
        Rect::new(left, 0.0, right, GAP + self.shape_height() + text)
    }

    fn ends(&self) -> [f64; 2] {
        let inset = |is_open: bool| if is_open || self.form == Form::Arrow { 0.0 } else { INSET };
        [self.extent.start + inset(self.is_open[0]), self.extent.end - inset(self.is_open[1])]
    }

    fn brace(&self) -> BezPath {
        let ([left, right], middle, level) = (self.ends(), self.middle(), BRACE_HEIGHT / 2.0);
        let (mut path, radius) = (BezPath::new(), (1.4 * level).min((right - left) / 4.0));
        for (end, is_open, way) in [(left, self.is_open[0], 1.0), (right, self.is_open[1], -1.0)] {
            path.move_to((end, if is_open { level } else { 0.0 }));
            if !is_open {
                path.quad_to((end + way * radius / 6.0, level), (end + way * radius, level));
            }
            path.line_to((middle - way * radius, level));
            path.quad_to((middle - way * radius / 6.0, level), (middle, BRACE_HEIGHT));
        }
        path
    }

    /// Its lines and its tips, from y = 0 up. A pointer's line starts at `foot`.
    fn shape(&self, foot: f64) -> [BezPath; 2] {
        let ([left, right], [length, half]) = (self.ends(), TIP);
        let closed = || {
            [(left, 1.0), (right, -1.0)]
                .into_iter()
                .zip(self.is_open)
                .filter(|(_, is_open)| !is_open)
                .map(|(end, _)| end)
        };
        match self.form {
            Form::Brace => [self.brace(), BezPath::new()],
            Form::Bracket => {
                let hook = |x: f64, is_open: bool| (!is_open).then_some(Point::new(x, 0.0));
                let bar = [left, right].map(|x| Point::new(x, BRACKET_HEIGHT));
                [
                    polyline(hook(left, self.is_open[0]).into_iter().chain(bar).chain(hook(right, self.is_open[1])))
                        .collect(),
                    BezPath::new(),
                ]
            }
            Form::Arrow => {
                let (level, length) = (ARROW_HEIGHT / 2.0, length.min((right - left) / 3.0));
                let ticks = closed().map(|(x, _)| [Point::new(x, 0.0), Point::new(x, ARROW_HEIGHT)]);
                let tip = |(x, way): (f64, f64)| {
                    polygon(
                        [(x, level), (x + way * length, level + half), (x + way * length, level - half)]
                            .map(Point::from),
                    )
                };
                [
                    lines([[left, right].map(|x| Point::new(x, level))].into_iter().chain(ticks)),
                    closed().flat_map(tip).collect(),
                ]
            }
            Form::Pointer => {
                let x = self.middle();
                let tip = polygon([(x, foot), (x - half, foot + length), (x + half, foot + length)].map(Point::from));
                [lines([[Point::new(x, foot + length / 2.0), Point::new(x, POINTER_HEIGHT)]]), tip.collect()]
            }
        }
    }
}

/// Each takes the lowest place that is free. Pointers choose first, and then the shorter ones, so that braces nest.
pub fn stacked(mut marks: Vec<Mark>) -> Stack {
    let order = |mark: &Mark| {
        if mark.form == Form::Pointer {
            mark.bounds().width() - f64::from(u16::MAX)
        } else {
            (mark.extent.end - mark.extent.start).round()
        }
    };
    marks.sort_by(|one, other| order(one).total_cmp(&order(other)));
    let mut placed: Vec<(Mark, Rect)> = Vec::new();
    for mark in marks {
        let own = mark.bounds();
        let mut beside: Vec<Rect> =
            placed.iter().map(|(_, other)| *other).filter(|other| other.x0 < own.x1 && own.x0 < other.x1).collect();
        beside.sort_by(|one, other| one.y0.total_cmp(&other.y0));
        let base = beside
            .iter()
            .fold(0.0_f64, |base, other| if other.y0 < base + own.y1 - 1e-9 { base.max(other.y1) } else { base });
        placed.push((mark, own + kurbo::Vec2::new(0.0, base)));
    }
    Stack { height: placed.iter().map(|(_, bounds)| bounds.y1).fold(0.0, f64::max), placed }
}

impl Stack {
    /// `edge` is the y of the side of the cells that the marks stand at.
    pub fn draw(&self, picture: &mut Picture, edge: f64, subject: &Subject) {
        for (mark, bounds) in &self.placed {
            let (away, base, x) = (if mark.is_above { -1.0 } else { 1.0 }, bounds.y0 + GAP, mark.middle());
            // A pointer reaches down past the marks below it, as far as none is in its way.
            let in_way = self
                .placed
                .iter()
                .map(|(_, other)| other)
                .filter(|other| other.y1 <= bounds.y0 && (other.x0..other.x1).contains(&x));
            let [strokes, tips] = mark.shape(in_way.map(|other| other.y1).fold(0.0, f64::max) - bounds.y0 - GAP / 2.0);
            let weight = if mark.form == Form::Brace { BRACE_WEIGHT } else { 1.0 };
            let own = Look { color: mark.color, ..Look::default() };
            let look = subject.colors().in_panel(own);
            let pen = Look {
                line_width: Some(weight * look.line_width.unwrap_or(subject.style.line_width)),
                is_round: mark.form == Form::Brace,
                ..look
            };
            let solid =
                Look { fill: look.color.or(Some(subject.style.color)), line_width: Some(0.0), ..Look::default() };
            let into_place = Affine::new([1.0, 0.0, 0.0, away, 0.0, edge + away * base]);
            let contours = [Contour::new(into_place * strokes, pen), Contour::aid(into_place * tips, solid)];
            let text = mark.text.clone().map(|text| {
                let [height, depth] = reaches(&text);
                let baseline = base + mark.shape_height() + TEXT_GAP + if mark.is_above { depth } else { height };
                Inscription {
                    color: mark.color,
                    ..Piece::new(text, Timeline::NORMAL).at(Point::new(x, edge + away * baseline), Anchor::Middle)
                }
            });
            picture.add_during(
                &mark.timeline,
                contours.into_iter().filter(|contour| !contour.path.is_empty()).collect(),
                Vec::from_iter(text),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mark(extent: Range<f64>, form: Form) -> Mark {
        Mark {
            row: 0,
            extent,
            is_open: [false; 2],
            form,
            text: None,
            is_above: true,
            color: None,
            timeline: Timeline::NORMAL,
        }
    }

    #[test]
    fn no_two_marks_touch_and_none_is_higher_than_it_must_be() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..50 {
            let any = |_| {
                let (start, length) = (f64::from(random.u8(..20)) * 15.0, f64::from(random.u8(..6)) * 15.0);
                mark(
                    start..start + length,
                    if length == 0.0 {
                        Form::Pointer
                    } else {
                        [Form::Brace, Form::Bracket, Form::Arrow][random.usize(..3)]
                    },
                )
            };
            let boxes: Vec<Rect> =
                stacked((0..12).map(any).collect()).placed.into_iter().map(|(_, bounds)| bounds).collect();
            for (index, own) in boxes.iter().enumerate() {
                assert!(boxes[..index].iter().all(|other| own.intersect(*other).area() < 1e-6));
                assert!(
                    own.y0 == 0.0
                        || boxes.iter().any(|other| other.y1 == own.y0 && other.x0 < own.x1 && own.x0 < other.x1)
                );
            }
        }
    }

    #[test]
    fn braces_that_only_meet_stand_side_by_side() {
        let stack = stacked(vec![mark(0.0..30.0, Form::Brace), mark(30.0..45.0, Form::Brace)]);
        assert_eq!(stack.height, GAP + BRACE_HEIGHT);
    }
}
