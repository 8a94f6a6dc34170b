//! The arrows out of final states, each on a side that the rest of the drawing has left free.

use std::cmp::Ordering;

use kurbo::{ParamCurve, Point, Rect};

use super::geometry::{angle_between, distance_to_box, offset_from_segment, unit};
use super::placed::{PlacedExit, PlacedPanel, PlacedState};
use crate::figure::Exit;
use crate::hints::{DOWN, RIGHT};

/// In points: the line before the tip, and the space between the tip and the output.
const SHAFT: f64 = 9.0;
const LABEL_GAP: f64 = 2.0;
const SIDES: u8 = 24;
/// With this much space around it an arrow is clear, and with less than `TOUCHING` it gets a warning.
const ROOMY: f64 = 5.0;
const TOUCHING: f64 = 1.5;
/// An arrow that points at something within this distance would seem to lead there.
const OUTLOOK: f64 = 25.0;
/// In points. Curves and boxes are looked at in points this far apart.
const SAMPLING: f64 = 2.0;
/// No arrow with its output reaches further from its state's border.
const REACH: f64 = 80.0;

fn on_side<'a>(state: &PlacedState<'a>, exit: &'a Exit, side: f64, arrow_size: f64) -> PlacedExit<'a> {
    let (way, tail) = (unit(side), state.body.side_point(unit(side)));
    let tip = tail + way * (SHAFT + arrow_size);
    let label = exit.text.as_ref().map(|text| {
        let reach = (way.x.abs() * text.size().width + way.y.abs() * text.size().height) / 2.0;
        (text, Rect::from_center_size(tip + way * (LABEL_GAP + reach), text.size()))
    });
    let arrow = Rect::from_points(tail, tip).inflate(way.y.abs() * arrow_size / 2.0, way.x.abs() * arrow_size / 2.0);
    PlacedExit { side, tail, tip, label, bounds: label.map_or(arrow, |(_, rect)| arrow.union(rect)) }
}

/// Points on all that is drawn near a state, but for the state itself.
fn obstacles(panel: &PlacedPanel, state: usize) -> Vec<Point> {
    let near = panel.states[state].body.bounds().inflate(REACH, REACH);
    let marks = panel
        .states
        .iter()
        .flat_map(|it| it.mark.iter().map(|mark| mark.bounds).chain(it.exit.iter().map(|exit| exit.bounds)));
    let others = panel.states.iter().enumerate().filter(|&(other, _)| other != state).map(|(_, it)| it.body.bounds());
    let labels = panel.edges.iter().map(|edge| edge.label).filter(|label| label.area() > 0.0);
    let steps = |length: f64| {
        let count = (length / SAMPLING).ceil().clamp(1.0, REACH * REACH);
        (0..=count as usize).map(move |step| step as f64 / count)
    };
    let mut points = Vec::new();
    for rect in marks.chain(others).chain(labels).filter(|rect| rect.overlaps(near)).map(|rect| rect.intersect(near)) {
        points.extend(steps(rect.width()).flat_map(|x| {
            steps(rect.height()).map(move |y| Point::new(rect.x0 + x * rect.width(), rect.y0 + y * rect.height()))
        }));
    }
    for piece in panel
        .edges
        .iter()
        .filter(|edge| edge.route.curve.bounds().overlaps(near))
        .flat_map(|edge| &edge.route.curve.pieces)
    {
        let length = piece.p0.distance(piece.p1) + piece.p1.distance(piece.p2) + piece.p2.distance(piece.p3);
        points.extend(steps(length).map(|t| piece.eval(t)).filter(|&point| near.contains(point)));
    }
    points
}

/// Gives the name of the first state for whose arrow there was no room.
pub fn add<'a>(panel: &mut PlacedPanel<'a>, arrow_size: f64) -> Option<&'a str> {
    let mut crowded = None;
    for index in 0..panel.states.len() {
        let node = panel.states[index].node;
        let Some(exit) = &node.exit else { continue };
        let obstacles = obstacles(panel, index);
        let clearance = |placed: &PlacedExit| {
            let from_arrow = |point: Point| offset_from_segment(point, placed.tail, placed.tip).hypot();
            let from_label = |point: Point| placed.label.map_or(ROOMY, |(_, rect)| distance_to_box(point, &rect));
            let onward = placed.tip + unit(placed.side) * OUTLOOK;
            let outlook = obstacles
                .iter()
                .map(|&point| offset_from_segment(point, placed.tip, onward).hypot())
                .fold(ROOMY, f64::min);
            (obstacles.iter().map(|&point| from_arrow(point).min(from_label(point))).fold(ROOMY, f64::min), outlook)
        };
        let mut sides: Vec<f64> = (0..SIDES).map(|step| 360.0 * f64::from(step) / f64::from(SIDES)).collect();
        // Level and upright arrows look best, then diagonal ones; and to the right or down, as a text goes on.
        sides.sort_by_key(|&side| {
            (side % 90.0 != 0.0, side % 45.0 != 0.0, (angle_between(side, RIGHT) + angle_between(side, DOWN)) as i32)
        });
        let candidates = exit
            .side
            .map_or(sides, |given| vec![given])
            .into_iter()
            .map(|side| on_side(&panel.states[index], exit, side, arrow_size));
        let merit = |&(near, outlook): &(f64, f64)| (near >= TOUCHING, near + outlook);
        let best = candidates
            .map(|placed| (clearance(&placed), placed))
            .rev()
            .max_by(|(one, _), (other, _)| merit(one).partial_cmp(&merit(other)).unwrap_or(Ordering::Equal));
        if let Some(((clearance, _), placed)) = best {
            crowded = crowded.or((clearance < TOUCHING).then_some(node.name.as_str()));
            panel.states[index].exit = Some(placed);
        }
    }
    crowded
}
