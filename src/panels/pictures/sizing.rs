//! How large a picture is drawn that has no size of its own.

use kurbo::Size;

use crate::error::Faults;
use crate::panels::Job;
use crate::yaml::{Fields, Key, LENGTH, key};

pub const SIZE: Key = key("size", LENGTH, "The length of its longer side; by default it fills its room");

/// In true points: a dot at 300 to the inch, which is the finest that is worth drawing.
const PRINTED_DOT: f64 = 0.24;
/// In points. A slide is this high, and on a page it leaves room for text.
const USUAL_HEIGHT: f64 = 240.0;

#[derive(Clone, Copy)]
pub struct Sizing {
    /// In true points.
    longer_side: Option<f64>,
}

/// In the figure's points.
pub fn printed_dot(job: &Job) -> f64 {
    PRINTED_DOT / job.subject.style.scale
}

impl Sizing {
    pub fn read(fields: Fields, faults: &mut Faults) -> Self {
        Self { longer_side: fields.read(SIZE.name, faults, |it| it.length(10.0..=5_000.0)) }
    }

    /// The points for each unit of a picture of this `size`, which needs `around` more points for its lines and texts.
    /// Unless the author has said otherwise, a unit takes at most `largest`, and the picture is higher than usual only
    /// where a unit would get less than `least`.
    pub fn scale(self, job: &Job, size: Size, around: Size, [least, largest]: [f64; 2]) -> f64 {
        let fitted = |room: Size| {
            let inside = (room - around).max(room / 4.0);
            (inside.width / size.width).min(inside.height / size.height)
        };
        let usual = Size::new(job.canvas.width, job.canvas.height.min(USUAL_HEIGHT));
        match self.longer_side {
            Some(side) => fitted(Size::new(side, side) / job.subject.style.scale),
            None => fitted(usual).max(least.min(fitted(job.canvas))).min(largest),
        }
    }
}
