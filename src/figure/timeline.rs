//! How the parts of a figure change from frame to frame.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Emphasis {
    Hidden,
    /// A digit that is still to be read.
    Faint,
    Normal,
    Highlight,
    /// The state that a run is in.
    Current,
    Failed,
}

/// How a part looks in each frame: the frames at which that changes, in order. Before the first it is normal.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Timeline(Vec<(usize, Emphasis)>);

impl Timeline {
    pub const NORMAL: Self = Self(Vec::new());

    /// From `frame` on. Frames must not decrease from call to call.
    pub fn set(&mut self, frame: usize, emphasis: Emphasis) {
        self.0.pop_if(|(start, _)| *start >= frame);
        if self.at(frame) != emphasis {
            self.0.push((frame, emphasis));
        }
    }

    /// Looking as `before` until `frame`, and as `after` from then on.
    pub fn switching(before: Emphasis, frame: usize, after: Emphasis) -> Self {
        let mut timeline = Self::default();
        timeline.set(0, before);
        timeline.set(frame, after);
        timeline
    }

    pub fn at(&self, frame: usize) -> Emphasis {
        self.0.iter().rfind(|(start, _)| *start <= frame).map_or(Emphasis::Normal, |(_, emphasis)| *emphasis)
    }

    /// Hidden for as long as this one is, and normal from then on.
    pub fn without_emphasis(&self) -> Self {
        let mut starts = [0].into_iter().chain(self.0.iter().map(|(start, _)| *start));
        let appears = starts.find(|&frame| self.at(frame) != Emphasis::Hidden).unwrap_or(usize::MAX);
        Self::switching(Emphasis::Hidden, appears, Emphasis::Normal)
    }

    /// The stretches of frames in which it is not normal.
    pub fn stretches(&self, frames: usize) -> impl Iterator<Item = (Range<usize>, Emphasis)> {
        let ends = self.0.iter().skip(1).map(|(start, _)| *start).chain([frames]);
        self.0
            .iter()
            .zip(ends)
            .map(|(&(start, it), end)| (start..end, it))
            .filter(|(_, emphasis)| *emphasis != Emphasis::Normal)
    }
}
