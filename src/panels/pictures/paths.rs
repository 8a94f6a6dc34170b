//! Paths from points.

use kurbo::{BezPath, Line, ParamCurveNearest, PathEl, Point};

pub fn lines(ends: impl IntoIterator<Item = [Point; 2]>) -> BezPath {
    let mut path = BezPath::new();
    for [from, to] in ends {
        path.move_to(from);
        path.line_to(to);
    }
    path
}

pub fn polyline(points: impl IntoIterator<Item = Point>) -> impl Iterator<Item = PathEl> {
    points
        .into_iter()
        .enumerate()
        .map(|(index, point)| if index == 0 { PathEl::MoveTo(point) } else { PathEl::LineTo(point) })
}

pub fn polygon(points: impl IntoIterator<Item = Point>) -> impl Iterator<Item = PathEl> {
    polyline(points).chain([PathEl::ClosePath])
}

/// Some of the points, with both ends, such that all others lie within `tolerance` of the line through them (Douglas and
/// Peucker).
pub fn simplified(points: &[Point], tolerance: f64) -> Vec<Point> {
    let (mut kept, mut start, mut ends) =
        (Vec::from_iter(points.first().copied()), 0, Vec::from_iter(points.len().checked_sub(1)));
    while let Some(&end) = ends.last().filter(|&&end| end > start) {
        let chord = Line::new(points[start], points[end]);
        let distances = (start + 1..end).map(|index| (chord.nearest(points[index], 0.0).distance_sq, index));
        match distances.max_by(|one, other| one.0.total_cmp(&other.0)) {
            Some((squared, farthest)) if squared > tolerance * tolerance => ends.push(farthest),
            _ => {
                kept.push(points[end]);
                ends.pop();
                start = end;
            }
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_simplified_line_stays_near_all_its_points() {
        let points: Vec<Point> =
            (0..=628).map(|it| kurbo::Vec2::from_angle(f64::from(it) / 100.0).to_point()).collect();
        let kept = simplified(&points, 0.01);
        assert!((20..40).contains(&kept.len()) && kept[0] == points[0] && kept.last() == points.last());
        let distance = |point| {
            kept.windows(2).map(|it| Line::new(it[0], it[1]).nearest(point, 0.0).distance_sq).fold(1.0, f64::min)
        };
        assert!(points.iter().all(|&point| distance(point).sqrt() <= 0.01));
    }
}
