//! Leads an edge around the states in its way: wherever its curve runs into one, it gets a waypoint beside that
//! state, until none is hit (after Dobkin, Gansner, Koutsofios and North, "Implementing a general-purpose edge router").

use kurbo::{CubicBez, ParamCurve, Point, Rect};

use super::grid::{Grid, Segment};
use super::solid::Solid;
use super::{Placement, Problem};
use crate::layout::curve::{Course, Curve};
use crate::layout::geometry::{Body, bounds_of, direction, round_to_hundredths};

/// A curve that comes nearer to a state than this, in points, gets a waypoint `BERTH` from it. The difference is slack
/// for the curve to swing in, and two states on the lattice are more than twice `BERTH` apart.
const TOO_NEAR: f64 = 4.0;
const BERTH: f64 = 11.0;
/// The distance between samples, and the fewest and most on one cubic. Long cubics are nearly straight.
const STEP: f64 = 24.0;
const SAMPLES: std::ops::RangeInclusive<usize> = 6..=400;
/// Each round halves the stretches that are in trouble.
const MOST_ROUNDS: usize = 30;
/// If a waypoint's place is taken by another state, up to 100 places further out are tried.
const MOST_SIDESTEPS: usize = 100;
/// A way round that needs more waypoints than one for each state and these is given up.
const SPARE_WAYPOINTS: usize = 8;
/// The samples that one drawing may take. They suffice for a random automaton of 10,000 states.
const WORK: usize = 60_000_000;

pub struct Obstacles<'a> {
    bodies: &'a [Body],
    grid: Grid<usize>,
    work: usize,
}

impl<'a> Obstacles<'a> {
    pub fn new(bodies: &'a [Body]) -> Self {
        let mut grid = Grid::default();
        grid.reset(bounds_of(bodies.iter().map(|body| body.center)), 2.0 * STEP);
        bodies.iter().enumerate().for_each(|(state, body)| grid.insert(body.bounds().inset(TOO_NEAR), state));
        Self { bodies, grid, work: 0 }
    }

    /// A waypoint beside the state that a cubic runs into nearest to its middle.
    fn waypoint_for(&mut self, piece: &CubicBez, ends: [usize; 2]) -> Option<Point> {
        let count = ((piece.p0.distance(piece.p3) / STEP) as usize).clamp(*SAMPLES.start(), *SAMPLES.end());
        let points: Vec<Point> = (0..=count).map(|step| piece.eval(step as f64 / count as f64)).collect();
        self.work += count;
        let from_middle = |segment: &Segment| segment.index().abs_diff(count / 2);
        let hit = |segment: Segment| {
            let is_hit =
                |state: usize, solid: Solid| !ends.contains(&state) && solid.gap_to_segment(&segment).width < TOO_NEAR;
            Some((segment, self.find(segment.bounds(), is_hit)?))
        };
        let (segment, solid) =
            Segment::all_of(0, &points).filter_map(hit).min_by_key(|(segment, _)| from_middle(segment))?;
        // Sideways: the segment that first comes near may still be heading for the state.
        let normal = direction(segment.along).turn_90();
        let aside = normal * (segment.start - solid.center).dot(normal).signum();
        let extent = solid.radius + (solid.half.x * aside.x).abs() + (solid.half.y * aside.y).abs();
        let further = (0..MOST_SIDESTEPS).map(|steps| extent + BERTH + steps as f64 * TOO_NEAR);
        let mut places =
            further.flat_map(|distance| [distance, -distance].map(|distance| solid.center + aside * distance));
        let is_free = |&place: &Point| {
            let spot = Solid::disc(place, TOO_NEAR);
            self.find(spot.bounds(), |_, solid| solid.gap_to(&spot).width < TOO_NEAR / 2.0).is_none()
        };
        places.find(is_free).map(|place| round_to_hundredths(place.to_vec2()).to_point())
    }

    /// A state near a box that passes the test.
    fn find(&self, near: Rect, test: impl Fn(usize, Solid) -> bool) -> Option<Solid> {
        let mut found = None;
        self.grid.near(near, |&state| {
            found = found.or(Some(Solid::from(&self.bodies[state])).filter(|&solid| test(state, solid)))
        });
        found
    }

    /// Waypoints near a curve that lead clear of all states; `None` if it is clear as it is, or none are found.
    pub fn way_round(&mut self, curve: &Curve, ends: [usize; 2]) -> Option<Vec<Point>> {
        let mut curve = curve.clone();
        let mut waypoints = None;
        for _ in 0..MOST_ROUNDS {
            let mut more = Vec::new();
            for piece in &curve.pieces {
                more.extend(self.waypoint_for(piece, ends).filter(|point| *point != piece.p0 && *point != piece.p3));
                more.push(piece.p3);
            }
            more.pop();
            if more.len() > self.bodies.len() + SPARE_WAYPOINTS {
                return None;
            }
            if more.len() < curve.pieces.len() || self.work > WORK {
                break;
            }
            curve = Curve::through(&self.bodies[ends[0]], &more, &self.bodies[ends[1]]);
            waypoints = Some(more);
        }
        waypoints
    }
}

/// Leads every edge whose course the author has left open around the states.
pub fn clear_states(problem: &Problem, placement: &mut Placement) {
    let mut obstacles = Obstacles::new(&placement.bodies);
    for (edge, route) in problem.edges.iter().zip(&mut placement.routes) {
        if edge.from != edge.to
            && edge.given_course().is_none()
            && obstacles.work <= WORK
            && let Some(waypoints) = obstacles.way_round(&route.curve, edge.ends())
        {
            route.take(Course::Via(waypoints), edge.ends().map(|end| &placement.bodies[end]), problem);
        }
    }
}

#[cfg(test)]
mod tests {
    use kurbo::Vec2;

    use super::*;
    use crate::style::Shape;

    #[test]
    fn every_edge_finds_its_way_through_a_full_lattice() {
        for (shape, half) in [(Shape::Circle, Vec2::splat(14.0)), (Shape::Box, Vec2::new(15.0, 9.0))] {
            let center = |state: usize| Point::new((state % 12) as f64 * 57.0, (state / 12) as f64 * 57.0);
            let bodies: Vec<Body> = (0..144).map(|state| Body { center: center(state), half, shape }).collect();
            let mut obstacles = Obstacles::new(&bodies);
            for to in 1..144 {
                let straight = bodies[0].edge_to(&bodies[to], 0.0).into();
                let curve = Curve::through(
                    &bodies[0],
                    &obstacles.way_round(&straight, [0, to]).unwrap_or_default(),
                    &bodies[to],
                );
                for point in (0..=600).map(|step| Solid::disc(curve.eval(f64::from(step) / 600.0), 0.0)) {
                    assert!(
                        (1..144).all(|state| state == to || Solid::from(&bodies[state]).gap_to(&point).width > 2.0),
                        "{to}"
                    );
                }
            }
        }
    }
}
