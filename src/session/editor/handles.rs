//! From a pointer or an arrow key on an edge, a label or a mark, to the bend, side or place that an author would type.

use kurbo::{Point, Vec2};
use serde::Deserialize;

use super::gesture::Target;
use crate::error::{Diagnostic, Fallible};
use crate::hints::{Change, EdgeHints, LabelSide, MarkRole, WIDEST_BEND};
use crate::layout::PlacedEdge;
use crate::layout::curve::{Course, Curve};
use crate::layout::geometry::{Body, direction, heading, to_pin};
use crate::style::CM;

/// The steps of a bend and of a side, in degrees; and of a waypoint, in points.
const BEND_STEP: f64 = 5.0;
const SIDE_STEP: f64 = 15.0;
const WAYPOINT_STEP: f64 = 0.1 * CM;
/// A label has 100 places along its edge, and keeps off the first and last 5. Within 3 of the middle it snaps there.
const PLACES: usize = 100;
const END_PLACES: usize = 5;
const MIDDLE_SNAP: usize = 3;
/// In points. If no bend takes an edge this near to the pointer, it gets a waypoint there.
const REACH: f64 = 12.0;
/// In points. An edge with waypoints becomes straight when it is dragged this near to the line between its states.
const STRAIGHT_SNAP: f64 = 3.0;
/// An arrow key that is within about 10° of an edge's direction does not bend it.
const LEAST_ACROSS: f64 = 0.17;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Handle {
    Edge,
    Label,
    Start,
    Exit,
    Note,
}

#[derive(Clone, Copy)]
pub enum Motion {
    /// From where it was taken to where the pointer is.
    Drag(Point, Point),
    Nudge(Vec2),
}

fn nearest<T>(choices: impl Iterator<Item = T>, distance: impl Fn(&T) -> f64) -> Option<(T, f64)> {
    choices
        .map(|choice| (distance(&choice), choice))
        .min_by(|(a, _), (b, _)| a.total_cmp(b))
        .map(|(distance, choice)| (choice, distance))
}

fn distance_to(curve: &Curve, point: Point) -> f64 {
    use kurbo::ParamCurveNearest;
    const ACCURACY: f64 = 0.01;
    curve.pieces.iter().map(|piece| piece.nearest(point, ACCURACY).distance_sq.sqrt()).fold(f64::INFINITY, f64::min)
}

fn stepped(value: f64, step: f64) -> f64 {
    (value / step).round() * step + 0.0
}

/// The side of a state on which a loop or a mark stands after a motion.
fn side(present: f64, center: Point, motion: Motion) -> f64 {
    let turned = match motion {
        Motion::Drag(from, to) => present + heading(to - center) - heading(from - center),
        Motion::Nudge(toward) => {
            present + ((heading(toward) - present + 180.0).rem_euclid(360.0) - 180.0).clamp(-SIDE_STEP, SIDE_STEP)
        }
    };
    stepped(turned, SIDE_STEP).rem_euclid(360.0)
}

fn course(present: &Course, [from, to]: [&Body; 2], motion: Motion) -> Course {
    let bent = |bend: f64| Curve::from(from.edge_to(to, bend));
    match (present, motion) {
        (&Course::Loop(present), _) => Course::Loop(side(present, from.center, motion)),
        (&Course::Bend(bend), Motion::Nudge(toward)) => {
            let to_left = -direction(to.center - from.center).turn_90().dot(direction(toward));
            let step = if to_left.abs() < LEAST_ACROSS { 0.0 } else { BEND_STEP.copysign(to_left) };
            Course::Bend(stepped(bend + step, BEND_STEP).clamp(-WIDEST_BEND, WIDEST_BEND))
        }
        (Course::Bend(_), Motion::Drag(_, pointer)) => {
            let steps = (WIDEST_BEND / BEND_STEP) as i32;
            let bends = (-steps..=steps).map(|step| f64::from(step) * BEND_STEP);
            match nearest(bends, |&bend| distance_to(&bent(bend), pointer)) {
                Some((bend, distance)) if distance <= REACH => Course::Bend(bend),
                _ => Course::Via(vec![pointer]),
            }
        }
        (Course::Via(waypoints), Motion::Nudge(toward)) => {
            Course::Via(waypoints.iter().map(|&waypoint| waypoint + direction(toward) * WAYPOINT_STEP).collect())
        }
        (Course::Via(_), Motion::Drag(_, pointer)) if distance_to(&bent(0.0), pointer) < STRAIGHT_SNAP => {
            Course::Bend(0.0)
        }
        (Course::Via(waypoints), Motion::Drag(taken, pointer)) => {
            let mut moved = waypoints.clone();
            if let Some((waypoint, _)) = nearest(moved.iter_mut(), |waypoint| waypoint.distance(taken)) {
                *waypoint += pointer - taken;
            }
            Course::Via(moved)
        }
    }
}

fn label_place(edge: &PlacedEdge, motion: Motion) -> (LabelSide, f64) {
    const SIDES: [LabelSide; 3] = [LabelSide::Left, LabelSide::Gap, LabelSide::Right];
    let (route, size) = (&edge.route, edge.text.size());
    // The right of a loop is its inside.
    let sides = &SIDES[..if matches!(route.course, Course::Loop(_)) { 2 } else { 3 }];
    let share = |place: usize| place as f64 / PLACES as f64;
    match motion {
        Motion::Drag(from, to) => {
            let center = |&(side, at): &(LabelSide, f64)| match edge.edge.is_sloped {
                true => route.curve.sloped_label(side, at, size.height).0,
                false => route.curve.label_box(side, at, size).center(),
            };
            let places = (END_PLACES..=PLACES - END_PLACES)
                .filter(|place| !(1..=MIDDLE_SNAP).contains(&place.abs_diff(PLACES / 2)));
            let choices = places.flat_map(|place| sides.iter().map(move |&side| (side, share(place))));
            let wanted = edge.label.center() + (to - from);
            nearest(choices, |choice| center(choice).distance(wanted))
                .map_or((route.label_side, route.label_at), |(best, _)| best)
        }
        Motion::Nudge(toward) => {
            let (tangent, step) = (route.curve.tangent(route.label_at), share(END_PLACES));
            let (ahead, to_right) = (tangent.dot(toward), tangent.turn_90().dot(toward));
            if ahead.abs() >= to_right.abs() {
                return (
                    route.label_side,
                    stepped(route.label_at + step.copysign(ahead), step).clamp(step, 1.0 - step),
                );
            }
            let present = sides.iter().position(|&side| side == route.label_side).unwrap_or(0);
            (sides[present.saturating_add_signed(to_right.signum() as isize).min(sides.len() - 1)], route.label_at)
        }
    }
}

impl Handle {
    /// The selection is the one edge or state that it belongs to.
    pub fn change(self, target: &Target, motion: Motion) -> Fallible<Change> {
        let missing = || Diagnostic::new("there is nothing of that sort to move here", "reload the page");
        let (states, origin) = (target.panel.states(), target.pinning.origin.to_vec2());
        let role = match self {
            Self::Start => Some(MarkRole::Start),
            Self::Exit => Some(MarkRole::Exit),
            Self::Note => Some(MarkRole::Note),
            Self::Edge | Self::Label => None,
        };
        if let Some(role) = role {
            let state = *target.states.first().ok_or_else(missing)?;
            let (present, _) = states[state].place_of(role).ok_or_else(missing)?;
            return Ok(Change::Mark { state, role, side: side(present, states[state].body.center, motion) });
        }
        let index = *target.edges.first().ok_or_else(missing)?;
        let edge = target.panel.edges().nth(index).ok_or_else(missing)?;
        let mut hints = EdgeHints::default();
        if let Self::Label = self {
            let (side, at) = label_place(edge, motion);
            (hints.label_side, hints.label_at) = (Some(side), Some(at));
        } else {
            match course(&edge.route.course, [edge.edge.from, edge.edge.to].map(|end| &states[end].body), motion) {
                Course::Bend(bend) => hints.bend = Some(bend),
                Course::Loop(side) => hints.loop_side = Some(side),
                Course::Via(waypoints) => {
                    hints.via = waypoints.into_iter().map(|waypoint| to_pin(waypoint - origin)).collect()
                }
            }
        }
        Ok(Change::Edge(index, hints))
    }
}

#[cfg(test)]
mod tests {
    use kurbo::ParamCurve;

    use super::*;
    use crate::style::Shape;

    fn ends() -> [Body; 2] {
        [0.0, 100.0].map(|x| Body { center: Point::new(x, 0.0), half: Vec2::splat(14.0), shape: Shape::Circle })
    }

    #[test]
    fn a_dragged_edge_passes_under_the_pointer() {
        let [from, to] = ends();
        let dragged =
            |pointer: Point| course(&Course::Bend(0.0), [&from, &to], Motion::Drag(Point::new(50.0, 0.0), pointer));
        assert_eq!(dragged(from.edge_to(&to, 40.0).eval(0.3)), Course::Bend(40.0));
        assert_eq!(dragged(from.edge_to(&to, -25.0).eval(0.5)), Course::Bend(-25.0));
        assert_eq!(dragged(Point::new(50.0, 200.0)), Course::Via(vec![Point::new(50.0, 200.0)]));
    }

    #[test]
    fn an_arrow_key_bends_an_edge_and_turns_a_loop_toward_its_direction() {
        let ([from, to], up) = (ends(), Motion::Nudge(Vec2::new(0.0, -1.0)));
        assert_eq!(course(&Course::Bend(0.0), [&from, &to], up), Course::Bend(5.0));
        assert_eq!(course(&Course::Bend(0.0), [&to, &from], up), Course::Bend(-5.0));
        assert_eq!([0.0, 180.0, 90.0].map(|present| side(present, Point::ZERO, up)), [15.0, 165.0, 90.0]);
    }
}
