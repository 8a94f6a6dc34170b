//! The sides of exit arrows in a figure that is pinned but for them. Pins of spec version 1 need not have those sides,
//! and such a figure must not move, so this rule and its numbers are fixed. All other exit arrows are the router's.

use kurbo::{ParamCurve, Point, Rect};

use super::{Edge, Element, MarkKind, Placement, Problem};
use crate::hints::{DOWN, MarkRole, RIGHT};
use crate::layout::geometry::{angle_between, distance_to_box, offset_from_segment, unit};

/// In points: the space around an arrow that is enough, and the least that is no collision; how far beyond its tip it
/// should point at nothing; how far from its state anything is looked at; and the distance between samples.
const ROOMY: f64 = 5.0;
const TOUCHING: f64 = 1.5;
const OUTLOOK: f64 = 25.0;
const REACH: f64 = 80.0;
const SAMPLING: f64 = 2.0;

/// Points on all that is drawn within `near`.
fn samples(placement: &Placement, boxes: impl Iterator<Item = Rect>, near: Rect) -> Vec<Point> {
    let steps = |length: f64| {
        let count = (length / SAMPLING).ceil().clamp(1.0, REACH * REACH);
        (0..=count as usize).map(move |step| step as f64 / count)
    };
    let mut points = Vec::new();
    for rect in boxes.filter(|rect| rect.area() > 0.0 && rect.overlaps(near)).map(|rect| rect.intersect(near)) {
        let column = |x: f64| {
            steps(rect.height()).map(move |y| Point::new(rect.x0 + x * rect.width(), rect.y0 + y * rect.height()))
        };
        points.extend(steps(rect.width()).flat_map(column));
    }
    for piece in placement
        .routes
        .iter()
        .filter(|route| route.curve.bounds().overlaps(near))
        .flat_map(|route| &route.curve.pieces)
    {
        let length = piece.p0.distance(piece.p1) + piece.p1.distance(piece.p2) + piece.p2.distance(piece.p3);
        points.extend(steps(length).map(|at| piece.eval(at)).filter(|&point| near.contains(point)));
    }
    points
}

pub fn applies(problem: &Problem) -> bool {
    problem.marks.iter().any(|mark| mark.kind.role() == MarkRole::Exit && mark.side.is_none())
        && problem.states.iter().all(|state| state.pin.is_some())
        && problem.edges.iter().all(Edge::is_given_in_full)
}

pub fn place(problem: &Problem, placement: &mut Placement) {
    let is_exit = |element| matches!(element, Element::Mark(mark) if problem.marks[mark].kind.role() == MarkRole::Exit);
    let obstacles = placement.obstacles(problem).into_iter().filter(|obstacle| !is_exit(obstacle.element));
    let mut boxes: Vec<Rect> = obstacles.map(|obstacle| obstacle.solid.bounds()).collect();
    // Level and upright arrows come first, then diagonal ones; and those to the right or down before others.
    let mut sides: Vec<f64> = (0..360).step_by(15).map(f64::from).collect();
    sides.sort_by_key(|&side| {
        (side % 90.0 != 0.0, side % 45.0 != 0.0, (angle_between(side, RIGHT) + angle_between(side, DOWN)) as i32)
    });
    for (index, mark) in problem.marks.iter().enumerate() {
        let (MarkKind::Exit(output), body) = (mark.kind, placement.bodies[mark.state]) else { continue };
        let others = boxes.iter().enumerate().filter(|&(slot, _)| slot != mark.state).map(|(_, &rect)| rect);
        let points = samples(placement, others, body.bounds().inflate(REACH, REACH));
        let nearest = |distance: &dyn Fn(Point) -> f64| points.iter().copied().map(distance).fold(ROOMY, f64::min);
        let merit = |side: f64| {
            let (arrow, label) = body.exit_on(side, problem.arrow_size, output);
            let near = nearest(&|point| offset_from_segment(point, arrow.p0, arrow.p1).hypot())
                .min(label.map_or(ROOMY, |rect| nearest(&|point| distance_to_box(point, &rect))));
            let outlook =
                nearest(&|point| offset_from_segment(point, arrow.p1, arrow.p1 + unit(side) * OUTLOOK).hypot());
            (near >= TOUCHING, near + outlook)
        };
        let ranked = sides.iter().rev().map(|&side| (merit(side), side));
        let best = || ranked.max_by(|(one, _), (other, _)| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
        let side = mark.side.or_else(|| Some(best()?.1)).unwrap_or(RIGHT);
        placement.mark_sides[index] = side;
        boxes.push(body.exit_bounds(side, problem.arrow_size, output));
    }
}
