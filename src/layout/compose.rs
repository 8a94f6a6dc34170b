//! Panels side by side on a shared axis, and rows of them centred under each other.

use kurbo::{Rect, Vec2};

use super::geometry::round_to_hundredths;
use super::placed::PlacedPanel;

/// Panels that move together. Its axis is y = 0.
#[derive(Default)]
pub struct Cluster<'a> {
    pub panels: Vec<PlacedPanel<'a>>,
    pub bounds: Rect,
}

impl<'a> Cluster<'a> {
    /// `axis` is the panel's own y that lines up with its neighbours'.
    pub fn new(panel: PlacedPanel<'a>, axis: f64) -> Self {
        let mut cluster = Self { bounds: panel.bounds(), panels: vec![panel] };
        cluster.shift(Vec2::new(0.0, -axis));
        cluster
    }

    /// By whole hundredths of a centimetre, which keeps TikZ's coordinates exact.
    pub fn shift(&mut self, by: Vec2) {
        let by = round_to_hundredths(by);
        self.panels.iter_mut().for_each(|panel| panel.shift(by));
        self.bounds = self.bounds + by;
    }

    fn absorb(mut self, mut other: Self, by: Vec2) -> Self {
        other.shift(by);
        self.bounds = self.bounds.union(other.bounds);
        self.panels.append(&mut other.panels);
        self
    }

    pub fn beside(self, other: Self, gap: f64) -> Self {
        let by = Vec2::new(self.bounds.x1 + gap - other.bounds.x0, 0.0);
        self.absorb(other, by)
    }

    /// The axis stays that of the upper.
    pub fn above(self, other: Self, gap: f64) -> Self {
        let by = Vec2::new(self.bounds.center().x - other.bounds.center().x, self.bounds.y1 + gap - other.bounds.y0);
        self.absorb(other, by)
    }
}

/// Clusters side by side, starting a new line whenever the next would pass the width.
pub fn flow<'a>(clusters: impl IntoIterator<Item = Cluster<'a>>, gap: f64, max_width: f64) -> Vec<Cluster<'a>> {
    let mut lines: Vec<Cluster> = Vec::new();
    for cluster in clusters {
        let line = lines.pop_if(|line| line.bounds.width() + gap + cluster.bounds.width() <= max_width);
        lines.push(match line {
            Some(line) => line.beside(cluster, gap),
            None => cluster,
        });
    }
    lines
}

pub fn stack<'a>(clusters: impl IntoIterator<Item = Cluster<'a>>, gap: f64) -> Cluster<'a> {
    clusters.into_iter().reduce(|upper, lower| upper.above(lower, gap)).unwrap_or_default()
}
