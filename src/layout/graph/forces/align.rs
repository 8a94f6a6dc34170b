//! Puts neighbouring states in rows and columns, by adaptive constrained alignment (Kieffer, Dwyer, Marriott and Wybrow,
//! 2013): the edges nearest to horizontal or vertical become constraints, one by one, and the forces then work under those.
//!
//! Snapping a finished drawing to a grid would move states across edges. Here they glide into line within the bounds on
//! each step, so the crossings stay and labels make way.

use kurbo::{Axis, Point, Vec2};

use crate::layout::graph::drawing::{Alignment, Drawing, DrawnEdge, Form};

/// A straight edge whose slope to an axis is less than this, 14°, looks like a slip. It is aligned, or else tilted to
/// this slope.
pub const ASKEW: f64 = 0.25;
/// A state that is in no line yet joins one along any edge up to this slope, 24°.
const STEEPEST_FIRST_LINE: f64 = 0.45;
/// Added to the slope of a curved edge, so that straight ones, which show a slant more, are aligned first.
const CURVED_DELAY: f64 = 0.1;
/// In state diameters: the furthest that a state moves into line, and the least that an edge must bulge to pass one.
const REACH: f64 = 0.8;
/// In points. A state that is this near to its line is put on it; one that is further off is blocked by an edge.
const SNAP: f64 = 1.0;

pub fn across(axis: Axis) -> Axis {
    match axis {
        Axis::Horizontal => Axis::Vertical,
        Axis::Vertical => Axis::Horizontal,
    }
}

/// The axis that a vector is nearest to, and its slope to that axis.
pub fn nearest_axis(vector: Vec2) -> (Axis, f64) {
    let (x, y) = (vector.x.abs(), vector.y.abs());
    (if x >= y { Axis::Horizontal } else { Axis::Vertical }, x.min(y) / x.max(y).max(1e-9))
}

impl Drawing<'_> {
    pub fn chord(&self, edge: &DrawnEdge) -> Vec2 {
        let [from, to] = self.ends_of(edge);
        to.center - from.center
    }

    /// The mean y of a row, or x of a column.
    pub fn level_of(&self, line: &Alignment) -> f64 {
        let coordinates = line.states.iter().map(|&state| self.bodies[state].center.get_coord(across(line.axis)));
        coordinates.sum::<f64>() / line.states.len() as f64
    }

    pub fn are_in_line(&self, states: [usize; 2]) -> bool {
        self.alignments.iter().any(|line| states.iter().all(|state| line.states.contains(state)))
    }

    /// Adds the constraints that the drawing is now near to, the nearest first.
    pub fn align(&mut self) {
        let delay = |edge: &DrawnEdge| if edge.form == Form::Straight { 0.0 } else { CURVED_DELAY };
        let rank = |edge: &DrawnEdge| (nearest_axis(self.chord(edge)).1 + delay(edge), edge.index);
        let mut edges: Vec<(f64, usize)> = self.edges.iter().filter(|edge| !edge.is_loop()).map(rank).collect();
        edges.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        for (_, index) in edges {
            if let Some(joined) = self.line_along(&self.edges[index]).filter(|line| self.has_room_for(line)) {
                self.alignments.retain(|line| line.axis != joined.axis || !joined.states.contains(&line.states[0]));
                self.alignments.push(joined);
            }
        }
    }

    /// The line that an edge asks for: its two states, and all that are already in line with them on its axis.
    fn line_along(&self, edge: &DrawnEdge) -> Option<Alignment> {
        let (axis, slope) = nearest_axis(self.chord(edge));
        let has_loose_end = edge.ends.iter().any(|&end| !self.are_in_line([end; 2]));
        let is_wanted = has_loose_end && slope < STEEPEST_FIRST_LINE || edge.form == Form::Straight && slope < ASKEW;
        let in_line_with = |state: usize| {
            let line = self.alignments.iter().find(|line| line.axis == axis && line.states.contains(&state));
            line.map_or(vec![state], |line| line.states.clone())
        };
        (is_wanted && !self.are_in_line(edge.ends))
            .then(|| Alignment { axis, states: edge.ends.map(in_line_with).concat() })
    }

    /// Whether no state has far to go, and none would land on another or on an edge between two others.
    fn has_room_for(&self, line: &Alignment) -> bool {
        let (level, diameter) = (self.level_of(line), self.problem.mean_state_size());
        let is_near = |point: Point| (point.get_coord(across(line.axis)) - level).abs() <= REACH * diameter;
        let along = |state: usize| self.bodies[state].center.get_coord(line.axis);
        let mut places: Vec<f64> = line.states.iter().map(|&state| along(state)).collect();
        places.sort_by(f64::total_cmp);
        let is_blocked = |edge: &DrawnEdge| {
            let [from, to] = edge.ends.map(along);
            edge.ends.iter().all(|end| line.states.contains(end))
                && places.iter().any(|&place| from.min(to) < place && place < from.max(to))
                && is_near(edge.curve.eval(0.5))
        };
        line.states.iter().all(|&state| is_near(self.bodies[state].center))
            && places.windows(2).all(|pair| pair[1] - pair[0] >= diameter)
            && !self.edges.iter().any(is_blocked)
    }

    /// Closes the last distance to each line, so that its states share a coordinate exactly.
    pub fn snap_to_lines(&mut self) {
        for line in &self.alignments {
            let level = self.level_of(line);
            for &state in &line.states {
                let center = &mut self.bodies[state].center;
                if (center.get_coord(across(line.axis)) - level).abs() < SNAP {
                    center.set_coord(across(line.axis), level);
                }
            }
        }
    }

    pub fn release_from_lines(&mut self, states: [usize; 2]) {
        self.alignments.iter_mut().for_each(|line| line.states.retain(|state| !states.contains(state)));
        self.alignments.retain(|line| line.states.len() > 1);
    }
}

#[cfg(test)]
mod tests {
    use super::super::relax::relax;
    use super::super::settle::{TENSION, conditions};
    use super::*;
    use crate::layout::graph::Problem;
    use crate::layout::graph::problem::tests::problem;

    fn aligned<'a>(problem: &'a Problem, centers: &[(f64, f64)]) -> Drawing<'a> {
        let centers: Vec<Point> = centers.iter().copied().map(Point::from).collect();
        let mut drawing = Drawing::of_forms(problem, &centers, vec![Form::Straight; problem.edges.len()]);
        drawing.align();
        drawing
    }

    #[test]
    fn a_shaken_square_gets_exact_rows_and_columns() {
        let problem = problem(4, &[[0, 1], [1, 2], [2, 3], [3, 0]]);
        let mut drawing = aligned(&problem, &[(0.0, 0.0), (70.0, 9.0), (62.0, 75.0), (-7.0, 68.0)]);
        let conditions = conditions(&drawing, TENSION);
        relax(&mut drawing, conditions, 20);
        let at = drawing.centers();
        assert_eq!([at[0].y, at[1].x, at[2].y, at[3].x], [at[1].y, at[2].x, at[3].y, at[0].x]);
    }

    #[test]
    fn no_state_is_put_on_an_edge() {
        let problem = problem(3, &[[0, 1], [1, 2], [0, 2]]);
        let drawing = aligned(&problem, &[(0.0, 0.0), (100.0, 20.0), (200.0, 0.0)]);
        assert_eq!(drawing.alignments, [Alignment { axis: Axis::Horizontal, states: vec![0, 2] }]);
    }

    #[test]
    fn a_diagonal_stays_and_a_released_line_is_gone() {
        let problem = problem(3, &[[0, 1], [1, 2]]);
        let mut drawing = aligned(&problem, &[(0.0, 0.0), (50.0, 50.0), (55.0, 120.0)]);
        assert_eq!(drawing.alignments, [Alignment { axis: Axis::Vertical, states: vec![1, 2] }]);
        drawing.release_from_lines([0, 1]);
        assert_eq!(drawing.alignments, []);
    }
}
