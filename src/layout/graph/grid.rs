//! The spatial index: items filed under the square cells that they reach into.

use std::ops::Range;

use kurbo::{Point, Rect, Vec2};

use crate::layout::geometry::segments_cross;

/// A vast drawing gets larger cells, so that the index stays small.
const MOST_CELLS: f64 = 60_000.0;

#[derive(Clone)]
pub struct Grid<T> {
    origin: Point,
    cells_per_point: f64,
    columns: usize,
    rows: usize,
    cells: Vec<Vec<T>>,
}

impl<T> Default for Grid<T> {
    fn default() -> Self {
        Self { origin: Point::ZERO, cells_per_point: 0.0, columns: 1, rows: 1, cells: vec![Vec::new()] }
    }
}

impl<T: Copy> Grid<T> {
    /// Empties it. Whatever lies outside `bounds` is filed under the nearest cell, so it is still found.
    pub fn reset(&mut self, bounds: Rect, cell: f64) {
        let least_cell = (bounds.area() / MOST_CELLS).sqrt().max(bounds.size().max_side() / MOST_CELLS);
        (self.origin, self.cells_per_point) = (bounds.origin(), 1.0 / cell.max(least_cell));
        let count = |length: f64| (length * self.cells_per_point) as usize + 1;
        (self.columns, self.rows) = (count(bounds.width()), count(bounds.height()));
        self.cells.iter_mut().for_each(Vec::clear);
        self.cells.resize_with(self.cells.len().max(self.columns * self.rows), Vec::new);
    }

    fn column_and_row(&self, point: Point) -> (usize, usize) {
        let offset = (point - self.origin) * self.cells_per_point;
        ((offset.x as u32 as usize).min(self.columns - 1), (offset.y as u32 as usize).min(self.rows - 1))
    }

    fn cell_at(&self, point: Point) -> usize {
        let (column, row) = self.column_and_row(point);
        row * self.columns + column
    }

    /// The cells that a box meets, as a range for each row.
    fn rows_under(&self, rect: Rect) -> impl Iterator<Item = Range<usize>> + use<T> {
        let ((left, top), (right, bottom)) =
            (self.column_and_row(Point::new(rect.x0, rect.y0)), self.column_and_row(Point::new(rect.x1, rect.y1)));
        let columns = self.columns;
        (top..bottom + 1).map(move |row| row * columns + left..row * columns + right + 1)
    }

    fn cells_under(&self, rect: Rect) -> impl Iterator<Item = usize> + use<T> {
        self.rows_under(rect).flatten()
    }

    pub fn insert(&mut self, rect: Rect, item: T) {
        self.cells_under(rect).for_each(|cell| self.cells[cell].push(item));
    }

    /// `rect` is the one that it was inserted with.
    pub fn remove(&mut self, rect: Rect, is_removed: impl Fn(&T) -> bool) {
        let cells = self.cells_under(rect);
        cells.for_each(|cell| self.cells[cell].retain(|item| !is_removed(item)));
    }

    /// The entries in the cell of an average entry.
    pub fn mean_load(&self) -> usize {
        let sizes = || self.cells.iter().map(Vec::len);
        sizes().map(|size| size * size).sum::<usize>() / sizes().sum::<usize>().max(1)
    }

    /// Visits all that meets a box, and some more. An item can come several times.
    pub fn near<'g>(&'g self, rect: Rect, mut visit: impl FnMut(&'g T)) {
        for row in self.rows_under(rect) {
            for cell in &self.cells[row] {
                for item in cell {
                    visit(item);
                }
            }
        }
    }
}

/// Whether two boxes meet. It has no branches, which a search would mispredict.
pub fn overlap(one: Rect, other: Rect) -> bool {
    (one.x0 <= other.x1) & (other.x0 <= one.x1) & (one.y0 <= other.y1) & (other.y0 <= one.y1)
}

/// One straight stretch of a sampled line.
#[derive(Clone, Copy)]
pub struct Segment {
    pub start: Point,
    pub along: Vec2,
    /// One over its squared length.
    inverse_square: f64,
    line: u32,
    index: u32,
}

impl Segment {
    pub fn all_of(line: usize, points: &[Point]) -> impl Iterator<Item = Self> {
        points.windows(2).enumerate().map(move |(index, pair)| {
            let along = pair[1] - pair[0];
            let inverse_square = 1.0 / along.hypot2().max(1e-12);
            Self { start: pair[0], along, inverse_square, line: line as u32, index: index as u32 }
        })
    }

    pub fn line(&self) -> usize {
        self.line as usize
    }

    pub fn index(&self) -> usize {
        self.index as usize
    }

    pub fn bounds(&self) -> Rect {
        let (start, end) = (self.start, self.start + self.along);
        // Plain comparisons, since `min` and `max` take several times as long to mind NaN.
        let ordered = |a: f64, b: f64| if a < b { (a, b) } else { (b, a) };
        let ((x0, x1), (y0, y1)) = (ordered(start.x, end.x), ordered(start.y, end.y));
        Rect::new(x0, y0, x1, y1)
    }

    pub fn direction(&self) -> Vec2 {
        self.along * self.inverse_square.sqrt()
    }

    /// How far along it, from 0 to 1, it meets a segment that crosses it.
    fn share_at_crossing(&self, other: &Self) -> f64 {
        let share = (other.start - self.start).cross(other.along) / self.along.cross(other.along);
        if share.is_finite() { share.clamp(0.0, 1.0) } else { 0.5 }
    }

    /// The shares of it between which it runs beside another segment, nearer than `reach`.
    fn beside(&self, other: &Self, reach: f64) -> Option<[f64; 2]> {
        let (offset, ahead) = (self.start - other.start, other.direction());
        let within = |start: f64, change: f64, low: f64, high: f64| {
            let [one, other] = [low, high].map(|bound| (bound - start) / (change + 1e-12));
            [one.min(other), one.max(other)]
        };
        let across = within(ahead.cross(offset), ahead.cross(self.along), -reach, reach);
        let along = within(ahead.dot(offset), ahead.dot(self.along), 0.0, ahead.dot(other.along));
        Some([across[0].max(along[0]).max(0.0), across[1].min(along[1]).min(1.0)]).filter(|[from, to]| from < to)
    }

    pub fn nearest(&self, point: Point) -> Foot {
        let offset = point - self.start;
        let share = (offset.dot(self.along) * self.inverse_square).clamp(0.0, 1.0);
        Foot { share, offset: offset - self.along * share }
    }
}

/// The place on a segment that is nearest to a point.
pub struct Foot {
    /// How far along the segment it lies, from 0 to 1.
    pub share: f64,
    /// From there to the point.
    pub offset: Vec2,
}

impl Grid<Segment> {
    pub fn insert_line(&mut self, line: &[Segment]) {
        line.iter().for_each(|&segment| self.insert(segment.bounds(), segment));
    }

    pub fn remove_line(&mut self, line: &[Segment]) {
        line.iter().for_each(|segment| self.remove(segment.bounds(), |other| other.line == segment.line));
    }

    /// Visits each crossing with another line once, as the segment of `line` and the other's.
    pub fn crossings(&self, line: &[Segment], mut visit: impl FnMut(&Segment, &Segment)) {
        for own in line {
            for cell in self.cells_under(own.bounds()) {
                for other in self.cells[cell].iter().filter(|other| other.line != own.line) {
                    if segments_cross(own.start, own.start + own.along, other.start, other.start + other.along) {
                        // Two segments can meet in several cells; the one that holds the crossing reports it.
                        if self.cell_at(own.start + own.along * own.share_at_crossing(other)) == cell {
                            visit(own, other);
                        }
                    }
                }
            }
        }
    }

    /// Visits each stretch in which a line runs nearer than `reach` to another, as that other and the length.
    pub fn stretches_beside(&self, line: &[Segment], reach: f64, mut visit: impl FnMut(usize, f64)) {
        for own in line {
            let within = own.bounds().inflate(reach, reach);
            for cell in self.cells_under(within) {
                for other in
                    self.cells[cell].iter().filter(|other| other.line != own.line && overlap(other.bounds(), within))
                {
                    if let Some([from, to]) = own.beside(other, reach)
                        && let middle = own.start + own.along * ((from + to) / 2.0)
                        && self.cell_at(middle - other.nearest(middle).offset) == cell
                    {
                        visit(other.line(), (to - from) * own.along.hypot());
                    }
                }
            }
        }
    }

    /// Visits the nearest segment of each other line within `reach` of a point, with its distance.
    pub fn lines_near(&self, line: usize, point: Point, reach: f64, mut visit: impl FnMut(&Segment, f64)) {
        /// The segments that are compared at once. Past that, a line may be visited twice.
        const BATCH: usize = 32;
        let mut report = |found: &[(Option<&Segment>, f64)]| {
            for (index, &(segment, square)) in found.iter().enumerate() {
                let Some(segment) = segment else { continue };
                let beats = |(place, &(other, its)): (usize, &(Option<&Segment>, f64))| {
                    other.is_some_and(|other| other.line == segment.line)
                        & ((its < square) | (its == square) & (place < index))
                };
                if !found.iter().enumerate().fold(false, |any, other| any | beats(other)) {
                    visit(segment, square.sqrt());
                }
            }
        };
        let (mut found, mut count) = ([(None, 0.0); BATCH], 0);
        self.near(Rect::from_points(point, point).inflate(reach, reach), |segment| {
            // Every segment is written down and only the near ones are counted, since a branch would be mispredicted.
            let square = segment.nearest(point).offset.hypot2();
            found[count % BATCH] = (Some(segment), square);
            count += usize::from((square < reach * reach) & (segment.line() != line));
            if count == BATCH {
                report(&found);
                count = 0;
            }
        });
        report(&found[..count]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_what_comparing_all_pairs_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut point = || Point::new(random.f64() * 300.0, random.f64() * 300.0);
        let lines: Vec<Vec<Point>> = (0..30).map(|_| (0..4).map(|_| point()).collect()).collect();
        let mut grid = Grid::default();
        // Some of the lines lie outside these bounds.
        grid.reset(Rect::new(40.0, 40.0, 250.0, 250.0), 20.0);
        let segments = |line: usize| Segment::all_of(line, &lines[line]).collect::<Vec<_>>();
        (0..30).for_each(|line| grid.insert_line(&segments(line)));
        grid.remove_line(&segments(29));
        for (line, points) in lines.iter().enumerate() {
            let others = || (0..29).filter(|&other| other != line);
            let crosses = |a: &[Point]| {
                let segments = others().flat_map(|other| lines[other].windows(2));
                segments.filter(|b| segments_cross(a[0], a[1], b[0], b[1])).count()
            };
            let mut found = 0;
            grid.crossings(&segments(line), |_, _| found += 1);
            assert_eq!(found, points.windows(2).map(crosses).sum::<usize>());

            let is_near = |&other: &usize| {
                Segment::all_of(other, &lines[other]).any(|segment| segment.nearest(points[0]).offset.hypot() < 9.0)
            };
            let mut near = Vec::new();
            grid.lines_near(line, points[0], 9.0, |segment, _| near.push(segment.line()));
            near.sort_unstable();
            assert_eq!(near, others().filter(is_near).collect::<Vec<_>>());
        }
    }

    #[test]
    fn a_flat_crossing_runs_beside_for_long() {
        let line = |line: usize, rise: f64| {
            Segment::all_of(line, &[-90.0, 7.0, 90.0].map(|x| Point::new(x, x * rise))).collect::<Vec<_>>()
        };
        let mut grid = Grid::default();
        grid.reset(Rect::new(-90.0, -90.0, 90.0, 90.0), 10.0);
        grid.insert_line(&line(0, 0.0));
        let mut length = 0.0;
        grid.stretches_beside(&line(1, 0.1), 2.0, |_, own| length += own);
        assert!((length - 40.0 * 1.01_f64.sqrt()).abs() < 1e-6, "{length}");
    }
}
