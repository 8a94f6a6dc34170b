//! Integer sequences as dots over n, with axes.

use kurbo::{BezPath, Circle, Point, Shape, Size, Vec2};

use super::paths::lines;
use crate::error::Fallible;
use crate::figure::{Anchor, Contour, Picture, Piece, Timeline};
use crate::panels::Subject;
use crate::style::Look;
use crate::typeset::MATH_AXIS;

/// The area between the axes, if the page has room.
const USUAL_AREA: Size = Size::new(240.0, 150.0);
const LEAST_AREA: Size = Size::new(60.0, 40.0);
/// What the numbers and names around it take.
const AROUND_AREA: Size = Size::new(75.0, 35.0);
const TICK: f64 = 2.5;
/// How far an axis goes on past its last value, and the space between a text and what it names.
const OVERSHOOT: f64 = 8.0;
const TEXT_GAP: f64 = 3.0;
const NUMBER_SCALE: f64 = 0.8;
const NUMBER_DROP: f64 = 11.0;
const LINE: f64 = 11.0;
/// The least distance between two ticks, across and up.
const TICK_DISTANCE: Size = Size::new(24.0, 18.0);
const DOT_RADIUS: f64 = 1.6;
/// Closer dots would run together, so then the line stands alone.
const LEAST_DOT_DISTANCE: f64 = 4.0;
/// The share of the ink in the lines of the grid.
pub const GRID_SHARE: f64 = 0.12;

pub struct Series {
    /// In TeX.
    pub name: &'static str,
    /// From n = 0.
    pub values: Vec<i64>,
}

/// The least of 1, 2, 5, 10, 20, … that is at least `least`.
pub fn round_step(least: f64) -> i64 {
    let steps = (0..i64::MAX.ilog10()).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i64.pow(power)));
    steps.into_iter().find(|&step| step as f64 >= least).unwrap_or(i64::MAX)
}

/// The first series has filled dots, and the others hollow ones on a dashed line.
pub fn plot(subject: &Subject, all: &[Series]) -> Fallible<Picture> {
    let (style, area) = (subject.style, USUAL_AREA.min(subject.room - AROUND_AREA).max(LEAST_AREA));
    let last = (all[0].values.len() as i64 - 1).max(1);
    let (lowest, highest) =
        all.iter().flat_map(|it| &it.values).fold((0, 1), |(low, high), &it| (it.min(low), it.max(high)));
    let unit = Vec2::new(area.width / last as f64, area.height / (highest - lowest) as f64);
    let at = |n: i64, value: i64| Point::new(n as f64 * unit.x, -(value as f64) * unit.y);
    let across: Vec<i64> = (0..=last).step_by(round_step(TICK_DISTANCE.width / unit.x) as usize).collect();
    let rise = round_step(TICK_DISTANCE.height / unit.y);
    let up: Vec<i64> = (lowest / rise..=highest / rise).map(|count| count * rise).collect();

    let mut picture = Picture { axis: at(0, lowest).midpoint(at(0, highest)).y, ..Picture::default() };
    let mut draw = |path: BezPath, look: Look| picture.contours.push(Contour::new(path, subject.colors().scaled(look)));
    let grid = Look { color: Some(style.color.mix(GRID_SHARE, style.background)), ..Look::default() };
    draw(lines(up.iter().filter(|&&value| value != 0).map(|&value| [at(0, value), at(last, value)])), grid);
    let (right, top) = (at(last, 0) + Vec2::new(OVERSHOOT, 0.0), at(0, highest) - Vec2::new(0.0, OVERSHOOT));
    let ticks = across.iter().map(|&n| [at(n, 0), at(n, 0) + Vec2::new(0.0, TICK)]);
    let ticks = ticks.chain(up.iter().map(|&value| [at(0, value), at(0, value) - Vec2::new(TICK, 0.0)]));
    draw(lines([[at(0, 0), right], [at(0, lowest), top]].into_iter().chain(ticks)), Look::default());
    for (index, series) in all.iter().enumerate() {
        let points: Vec<Point> = (0..).zip(&series.values).map(|(n, &value)| at(n, value)).collect();
        let color = if style.colored { style.highlight_color } else { style.color };
        let mut line = BezPath::new();
        line.move_to(points[0]);
        points[1..].iter().for_each(|&point| line.line_to(point));
        draw(line, Look { color: Some(color), dashed: index > 0, ..Look::default() });
        let dots = points
            .iter()
            .filter(|_| unit.x >= LEAST_DOT_DISTANCE)
            .flat_map(|&it| Circle::new(it, DOT_RADIUS).path_elements(0.01));
        draw(
            dots.collect(),
            Look {
                color: Some(color),
                fill: Some(if index == 0 { color } else { style.background }),
                ..Look::default()
            },
        );
    }
    picture.contours.retain(|contour| contour.path.elements().len() > 1);

    let mut write = |tex: String, scale: f64, place: Point, anchor: Anchor| {
        let piece = Piece::new(subject.labels().formula(tex)?.scaled(scale), Timeline::default());
        picture.inscriptions.push(piece.at(place, anchor));
        Ok(())
    };
    across.iter().try_for_each(|&n| {
        write(n.to_string(), NUMBER_SCALE, at(n, 0) + Vec2::new(0.0, NUMBER_DROP), Anchor::Middle)
    })?;
    let beside = Vec2::new(-TICK - TEXT_GAP, MATH_AXIS);
    up.iter().try_for_each(|&value| write(value.to_string(), NUMBER_SCALE, at(0, value) + beside, Anchor::Right))?;
    write("n".to_owned(), 1.0, right + Vec2::new(TEXT_GAP, MATH_AXIS), Anchor::Left)?;
    // Each name stands at the end of its line, clear of the `n` and of the name below it.
    let mut lowest_free = -LINE;
    for series in all.iter().rev() {
        let end = at(last, series.values.last().copied().unwrap_or(0));
        let y = end.y.min(lowest_free);
        write(series.name.to_owned(), 1.0, Point::new(end.x + 2.0 * TEXT_GAP, y + MATH_AXIS), Anchor::Left)?;
        lowest_free = y - LINE;
    }
    Ok(picture)
}
