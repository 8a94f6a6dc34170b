//! Polygons in the plane: areas, clipping, and the sides that they share.

use std::collections::HashMap;

use kurbo::{Point, Rect, Vec2};

pub fn sides(polygon: &[Point]) -> impl Iterator<Item = [Point; 2]> {
    polygon.iter().zip(polygon.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

/// The triangles from its first corner.
fn fan(polygon: &[Point]) -> impl Iterator<Item = [Point; 3]> {
    polygon.windows(2).skip(1).map(|pair| [polygon[0], pair[0], pair[1]])
}

/// Positive if it runs anticlockwise, with y up.
pub fn area(polygon: &[Point]) -> f64 {
    fan(polygon).map(|[a, b, c]| (b - a).cross(c - a) / 2.0).sum()
}

pub fn anticlockwise(mut polygon: Vec<Point>) -> Vec<Point> {
    if area(&polygon) < 0.0 {
        polygon.reverse();
    }
    polygon
}

pub fn centroid(polygon: &[Point]) -> Point {
    let moment = |triangle @ [a, b, c]: [Point; 3]| (b - a + (c - a)) / 3.0 * area(&triangle);
    polygon[0] + fan(polygon).map(moment).fold(Vec2::ZERO, |sum, own| sum + own) / area(polygon)
}

pub fn bounds(points: impl IntoIterator<Item = Point>) -> Rect {
    points
        .into_iter()
        .map(|point| Rect::from_points(point, point))
        .reduce(|all, own| all.union(own))
        .unwrap_or_default()
}

/// The part that lies in a convex polygon, which runs anticlockwise (Sutherland and Hodgman).
pub fn clipped(polygon: &[Point], convex: &[Point]) -> Vec<Point> {
    sides(convex).fold(polygon.to_vec(), |rest, [start, end]| {
        let depth = |point: Point| (end - start).cross(point - start);
        let cut = |[from, to]: [Point; 2]| {
            let crosses = (depth(from) >= 0.0) != (depth(to) >= 0.0);
            let crossing = crosses.then(|| from.lerp(to, depth(from) / (depth(from) - depth(to))));
            (depth(from) >= 0.0).then_some(from).into_iter().chain(crossing)
        };
        sides(&rest).flat_map(cut).collect()
    })
}

/// The same for a line segment.
pub fn clipped_segment([from, to]: [Point; 2], convex: &[Point]) -> Option<[Point; 2]> {
    let (mut first, mut last) = (0.0_f64, 1.0_f64);
    for [start, end] in sides(convex) {
        let [near, far] = [from, to].map(|point| (end - start).cross(point - start));
        match (near < 0.0, far < 0.0) {
            (true, true) => return None,
            (true, false) => first = first.max(near / (near - far)),
            (false, true) => last = last.min(near / (near - far)),
            (false, false) => {}
        }
    }
    (first < last).then(|| [first, last].map(|share| from.lerp(to, share)))
}

/// The area that two polygons share; both run anticlockwise. Each is the signed sum of the triangles of its fan, so
/// neither has to be convex.
pub fn overlap(one: &[Point], other: &[Point]) -> f64 {
    if !bounds(one.iter().copied()).overlaps(bounds(other.iter().copied())) {
        return 0.0;
    }
    let shared =
        |triangle: [Point; 3]| area(&triangle).signum() * area(&clipped(one, &anticlockwise(triangle.to_vec())));
    fan(other).filter(|triangle| area(triangle) != 0.0).map(shared).sum()
}

/// Numbers points, so that two that differ only by rounding get the same number.
pub struct PointIndex {
    /// Distinct points are further apart than this, and rounding errors are under a sixteenth of it.
    cell: f64,
    ids: HashMap<[i64; 2], usize>,
}

impl PointIndex {
    pub fn new(cell: f64) -> Self {
        Self { cell, ids: HashMap::new() }
    }

    /// They count from 0, in the order in which they first come.
    pub fn id(&mut self, point: Point) -> usize {
        const ERROR: f64 = 1.0 / 16.0;
        let key =
            |[x, y]: [f64; 2]| [point.x / self.cell + x, point.y / self.cell + y].map(|place| place.round() as i64);
        let own = key([0.0; 2]);
        let near = [[-ERROR; 2], [-ERROR, ERROR], [ERROR, -ERROR], [ERROR; 2]]
            .map(key)
            .into_iter()
            .filter(|&other| other != own);
        let next = self.ids.len();
        near.into_iter()
            .find_map(|other| self.ids.get(&other).copied())
            .unwrap_or_else(|| *self.ids.entry(own).or_insert(next))
    }
}

/// Which stretches of some polygons' sides are wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Sides {
    All,
    /// Those that no side in the other direction cancels.
    Boundary,
}

/// The sides of polygons as the fewest segments, so that no stretch is there twice, also where a corner of one lies on a
/// side of another. Lengths under `tolerance` are rounding.
pub fn merged_sides<'a>(polygons: impl Iterator<Item = &'a [Point]>, wanted: Sides, tolerance: f64) -> Vec<[Point; 2]> {
    const SAME_DIRECTION: f64 = 1e-4;
    let (mut directions, mut lines) = (PointIndex::new(SAME_DIRECTION), PointIndex::new(tolerance));
    let (mut units, mut origin) = (Vec::new(), None);
    // For each line: its direction, and where the count of sides on it changes.
    let mut events: Vec<(Vec2, Vec<(Point, i32)>)> = Vec::new();
    for [from, to] in polygons.flat_map(sides).filter(|[from, to]| from.distance_squared(*to) > tolerance * tolerance) {
        let own = (to - from).normalize();
        // Twice its angle is the same for both ways along a line.
        let direction = directions.id(Point::new(own.x * own.x - own.y * own.y, 2.0 * own.x * own.y));
        units.extend((direction == units.len()).then_some(own));
        let unit = units[direction];
        let line =
            lines.id(Point::new(unit.cross(from - *origin.get_or_insert(from)), 2.0 * tolerance * direction as f64));
        events.extend((line == events.len()).then(|| (unit, Vec::new())));
        let sign = if wanted == Sides::All && unit.dot(own) < 0.0 { -1 } else { 1 };
        events[line].1.extend([(from, sign), (to, -sign)]);
    }
    let mut segments = Vec::new();
    for (unit, mut changes) in events {
        changes.sort_by(|(one, _), (other, _)| unit.dot(one.to_vec2()).total_cmp(&unit.dot(other.to_vec2())));
        let (mut count, mut start) = (0, None);
        for together in changes.chunk_by(|(one, _), (other, _)| unit.dot(*other - *one) < tolerance) {
            count += together.iter().map(|(_, change)| change).sum::<i32>();
            match count {
                0 => segments.extend(start.take().map(|start| [start, together[0].0])),
                _ => _ = start.get_or_insert(together[0].0),
            }
        }
    }
    segments
}

#[cfg(test)]
mod tests {
    use super::*;

    fn polygon(corners: &[(f64, f64)]) -> Vec<Point> {
        corners.iter().map(|&corner| corner.into()).collect()
    }

    #[test]
    fn concave_polygons_share_only_what_both_cover() {
        let chair = polygon(&[(2.0, 1.0), (1.0, 1.0), (1.0, 2.0), (0.0, 2.0), (0.0, 0.0), (2.0, 0.0)]);
        let moved = |by: f64| chair.iter().map(|&corner| corner + Vec2::new(by, by)).collect::<Vec<_>>();
        for (by, shared) in [(0.0, 3.0), (0.5, 1.25), (1.0, 0.0)] {
            assert!((overlap(&chair, &moved(by)) - shared).abs() < 1e-12, "{by}");
        }
        assert!(centroid(&chair).distance((5.0 / 6.0, 5.0 / 6.0).into()) < 1e-12);
    }

    #[test]
    fn a_side_that_two_others_share_is_there_once() {
        let brick = |x: f64, y: f64, width: f64| polygon(&[(x, y), (x + width, y), (x + width, y + 1.0), (x, y + 1.0)]);
        let wall = [brick(0.0, 0.0, 2.0), brick(0.0, 1.0, 1.0), brick(1.0, 1.0 + 1e-9, 1.0)];
        let lengths = |wanted| {
            let segments = merged_sides(wall.iter().map(Vec::as_slice), wanted, 1e-3);
            (segments.len(), segments.iter().map(|[from, to]| from.distance(*to)).sum::<f64>().round())
        };
        assert_eq!([lengths(Sides::All), lengths(Sides::Boundary)], [(6, 11.0), (4, 8.0)]);
    }
}
