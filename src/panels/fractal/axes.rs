//! Axes along the lower and the left side of a fractal, where they hide none of it.

use kurbo::{Point, Rect, Size, Vec2};

use crate::error::Fallible;
use crate::figure::{Anchor, Contour, Picture, Piece, Timeline};
use crate::panels::Subject;
use crate::panels::pictures::axis::round_step;
use crate::panels::pictures::paths::lines;
use crate::style::Look;
use crate::typeset::MATH_AXIS;

/// In points: what the axes take beside the fractal, their distance from it, a tick, and the least between two ticks.
pub const ROOM: Size = Size::new(34.0, 22.0);
const GAP: f64 = 6.0;
const TICK: f64 = 2.5;
const BETWEEN_TICKS: f64 = 34.0;
const NUMBER_SCALE: f64 = 0.8;

/// `extent` is the fractal's box in points, of which `scale` make a unit. On a line there is one axis.
pub fn add(picture: &mut Picture, subject: &Subject, extent: Rect, scale: f64, is_line: bool) -> Fallible<()> {
    let (step, frame) = (round_step(BETWEEN_TICKS / scale), extent.inset(GAP));
    let decimals = (-libm::log10(step) - 1e-9).ceil().max(0.0) as usize;
    let values = |low: f64, high: f64| {
        ((low / scale / step).ceil() as i64..=(high / scale / step).floor() as i64).map(|count| count as f64 * step)
    };
    let corner = Point::new(frame.x0, frame.y1);
    let mut segments = vec![[corner, Point::new(frame.x1, frame.y1)]];
    segments.extend((!is_line).then_some([corner, frame.origin()]));
    let across =
        values(frame.x0, frame.x1).map(|value| (value, Point::new(value * scale, frame.y1), Vec2::new(0.0, TICK)));
    let up = values(-frame.y1, -frame.y0)
        .filter(|_| !is_line)
        .map(|value| (value, Point::new(frame.x0, -value * scale), Vec2::new(-TICK, 0.0)));
    for (value, at, tick) in across.chain(up) {
        segments.push([at, at + tick]);
        let text = subject.labels().formula(format!("{value:.decimals$}"))?.scaled(NUMBER_SCALE);
        let (drop, anchor) =
            if tick.y > 0.0 { (text.height(), Anchor::Middle) } else { (MATH_AXIS * text.scale, Anchor::Right) };
        picture
            .inscriptions
            .push(Piece::new(text, Timeline::default()).at(at + 2.0 * tick + Vec2::new(0.0, drop), anchor));
    }
    picture.contours.push(Contour::aid(lines(segments), subject.colors().in_panel(Look::default())));
    Ok(())
}
