//! Panels side by side on a shared axis, and rows of them centred under each other.

use kurbo::{Rect, Vec2};

use super::geometry::round_to_hundredths;
use super::placed::PlacedPanel;

/// Panels that move together. Its axis is y = 0.
#[derive(Default)]
pub struct Cluster<'a> {
    pub panels: Vec<PlacedPanel<'a>>,
    pub bounds: Rect,
    /// The x that it has in line with other rows.
    pub pivot: Option<f64>,
}

impl<'a> Cluster<'a> {
    /// `axis` is the panel's own y that lines up with its neighbours'.
    pub fn new(panel: PlacedPanel<'a>, axis: f64) -> Self {
        let mut cluster = Self { bounds: panel.bounds(), panels: vec![panel], pivot: None };
        cluster.shift(Vec2::new(0.0, -axis));
        cluster
    }

    /// By whole hundredths of a centimetre, which keeps TikZ's coordinates exact.
    pub fn shift(&mut self, by: Vec2) {
        let by = round_to_hundredths(by);
        self.panels.iter_mut().for_each(|panel| panel.shift(by));
        self.bounds = self.bounds + by;
        self.pivot = self.pivot.map(|x| x + by.x);
    }

    fn absorb(mut self, mut other: Self, by: Vec2) -> Self {
        other.shift(by);
        self.bounds = self.bounds.union(other.bounds);
        self.panels.append(&mut other.panels);
        self.pivot = self.pivot.or(other.pivot);
        self
    }

    pub fn beside(self, other: Self, gap: f64) -> Self {
        let by = Vec2::new(self.bounds.x1 + gap - other.bounds.x0, 0.0);
        self.absorb(other, by)
    }

    /// With `other` centred below it, on the axis `y`.
    pub fn above_axis(self, other: Self, y: f64) -> Self {
        let by = Vec2::new(self.bounds.center().x - other.bounds.center().x, y);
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

/// Gives all rows as many cells as the longest has, and each cell the width of its column.
pub fn even_columns(rows: &mut [Vec<Cluster>]) {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    rows.iter_mut().for_each(|row| row.resize_with(columns, Cluster::default));
    for column in 0..columns {
        let width = rows.iter().map(|row| row[column].bounds.width()).fold(0.0, f64::max);
        for Cluster { bounds, .. } in rows.iter_mut().map(|row| &mut row[column]) {
            *bounds = bounds.inflate((width - bounds.width()) / 2.0, 0.0);
        }
    }
}

/// Makes the rows that have a pivot reach equally far from it on each side, so that centring them lines their pivots up.
pub fn align_at_pivots(rows: &mut [Cluster]) {
    let reaches = rows.iter().filter_map(|row| Some((row.pivot? - row.bounds.x0, row.bounds.x1 - row.pivot?)));
    let (left, right) = reaches
        .fold((0.0_f64, 0.0_f64), |(left, right), (own_left, own_right)| (left.max(own_left), right.max(own_right)));
    for (pivot, bounds) in rows.iter_mut().filter_map(|row| Some((row.pivot?, &mut row.bounds))) {
        (bounds.x0, bounds.x1) = (pivot - left, pivot + right);
    }
}
