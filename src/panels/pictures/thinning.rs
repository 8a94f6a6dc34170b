//! Fewer points that look the same in print, so that a long series gives a small file.

use kurbo::Point;

use super::paths::simplified;

/// Of each run of points within one column of this width: the first, the lowest, the highest and the last (the M4
/// aggregation of Jugel and others). Then those go that lie on a straight line.
pub fn line(points: &[Point], column: f64) -> Vec<Point> {
    let ends = |run: &[Point]| {
        let by_height = |one: &usize, other: &usize| run[*one].y.total_cmp(&run[*other].y);
        let mut kept = Vec::from_iter(
            [Some(0), (0..run.len()).min_by(by_height), (0..run.len()).max_by(by_height), Some(run.len() - 1)]
                .into_iter()
                .flatten(),
        );
        kept.sort_unstable();
        kept.dedup();
        kept.into_iter().map(|index| run[index]).collect::<Vec<_>>()
    };
    let kept: Vec<Point> =
        points.chunk_by(|one, other| (one.x / column).floor() == (other.x / column).floor()).flat_map(ends).collect();
    simplified(&kept, column / 4.0)
}

/// Dots on a grid of this pitch, with those that follow each other upwards, or else across, as one stroke.
pub fn dots(points: &[Point], pitch: f64) -> Vec<[Point; 2]> {
    let runs = |mut cells: Vec<[i64; 2]>| {
        cells.sort_unstable();
        cells.dedup();
        cells
            .chunk_by(|one, next| one[0] == next[0] && one[1] + 1 == next[1])
            .map(|run| [run[0], run[run.len() - 1]])
            .collect::<Vec<_>>()
    };
    let upright = runs(
        points.iter().map(|point| [point.x, point.y].map(|coordinate| (coordinate / pitch).round() as i64)).collect(),
    );
    let (single, upright): (Vec<_>, Vec<_>) = upright.into_iter().partition(|[first, last]| first == last);
    let level =
        runs(single.into_iter().map(|[[x, y], _]| [y, x]).collect()).into_iter().map(|run| run.map(|[y, x]| [x, y]));
    upright
        .into_iter()
        .chain(level)
        .map(|run| run.map(|[x, y]| Point::new(x as f64 * pitch, y as f64 * pitch)))
        .collect()
}

#[cfg(test)]
mod tests {
    use kurbo::{Line, ParamCurveNearest};

    use super::*;

    #[test]
    fn every_point_stays_near_what_is_drawn_and_few_are_kept() {
        let mut random = fastrand::Rng::with_seed(2);
        let points: Vec<Point> = (0..20_000)
            .map(|n| Point::new(f64::from(n) / 400.0, random.f64() * 3.0 + if n == 777 { 40.0 } else { 0.0 }))
            .collect();
        let strokes = [line(&points, 0.25).windows(2).map(|pair| [pair[0], pair[1]]).collect(), dots(&points, 0.25)];
        for strokes in strokes {
            let is_near = |point: &Point| {
                strokes.iter().any(|&[from, to]| Line::new(from, to).nearest(*point, 0.0).distance_sq.sqrt() < 0.32)
            };
            assert!(strokes.len() < 900 && points.iter().step_by(37).all(is_near));
        }
    }
}
