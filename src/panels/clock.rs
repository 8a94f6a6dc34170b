//! Steps as frames.

use std::cell::Cell;
use std::ops::RangeInclusive;

use crate::figure::{Emphasis, Timeline};

/// Turns a panel's steps into frames: the same numbers if it is built up, and otherwise all the first.
pub struct Clock {
    is_running: bool,
    last: Cell<usize>,
}

impl Clock {
    pub fn new(is_running: bool) -> Self {
        Self { is_running, last: Cell::new(0) }
    }

    pub fn frame(&self, step: usize) -> usize {
        let frame = if self.is_running { step } else { 0 };
        self.last.set(self.last.get().max(frame));
        frame
    }

    pub fn frames(&self) -> usize {
        self.last.get() + 1
    }

    /// The steps that are seen, of those up to `last`, where each takes the place of the one before.
    pub fn stages(&self, last: usize) -> RangeInclusive<usize> {
        (if self.is_running { 0 } else { last })..=last
    }

    /// For what is seen at one of those steps only.
    pub fn only_at(&self, step: usize, last: usize) -> Timeline {
        let mut timeline = self.appearing(step);
        if step < last {
            timeline.set(self.frame(step + 1), Emphasis::Hidden);
        }
        timeline
    }

    pub fn appearing(&self, step: usize) -> Timeline {
        self.appearing_as(step, Emphasis::Normal)
    }

    pub fn appearing_as(&self, step: usize, shown: Emphasis) -> Timeline {
        Timeline::switching(Emphasis::Hidden, self.frame(step), shown)
    }
}
