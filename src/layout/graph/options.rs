//! The textbook shapes that the router chooses among, each with what it costs in itself, cheapest first.

use kurbo::Point;

use super::cost::bend_cost;
use super::{Arrow, Problem};
use crate::hints::LabelSide;
use crate::layout::geometry::{Body, angle_between, unit};
use crate::style::Shape;

/// The angle of one edge, loop or mark, or of both edges of a pair.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Form {
    pub angles: [f64; 2],
    pub cost: f64,
}

const BENDS: [f64; 7] = [15.0, 25.0, 35.0, 45.0, 60.0, 75.0, 90.0];

fn sorted(forms: impl IntoIterator<Item = Form>) -> Vec<Form> {
    let mut forms: Vec<Form> = forms.into_iter().collect();
    forms.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    forms
}

fn only(angle: f64) -> Vec<Form> {
    vec![Form { angles: [angle; 2], cost: 0.0 }]
}

/// Straight, and then ever more bent; on a tie, downwards or to the left of the page.
fn bends(ends: [&Body; 2]) -> impl Iterator<Item = f64> {
    let chord = ends[1].center - ends[0].center;
    let first = if chord.x < 0.0 || (chord.x == 0.0 && chord.y < 0.0) { 1.0 } else { -1.0 };
    [0.0].into_iter().chain(BENDS.into_iter().flat_map(move |bend| [bend * first, -bend * first]))
}

pub fn single(edge: &Arrow, ends: [&Body; 2]) -> Vec<Form> {
    let free = || bends(ends).map(|bend| Form { angles: [bend; 2], cost: bend_cost(bend) }).collect();
    edge.hints.angle.map_or_else(free, only)
}

/// Two mirrored arcs, closer together on a long link; or both turned to one side to pass something.
pub fn pair(edges: [&Arrow; 2], ends: [&Body; 2]) -> Vec<Form> {
    let length = ends[0].center.distance(ends[1].center) - ends[0].half.y - ends[1].half.y;
    let usual = if length < 42.0 {
        24.0
    } else if length < 75.0 {
        20.0
    } else {
        15.0
    };
    match edges.map(|edge| edge.hints.angle) {
        [Some(one), Some(other)] => vec![Form { angles: [one, other], cost: 0.0 }],
        [Some(given), None] | [None, Some(given)] => {
            let mirrored = if given.abs() < 10.0 { 2.0 * usual } else { given };
            let others = bends(ends).chain([mirrored]).map(|bend| (bend, (bend - mirrored).abs() / 30.0));
            let angles = |other: f64| edges.map(|edge| edge.hints.angle.unwrap_or(other));
            sorted(others.map(|(other, cost)| Form { angles: angles(other), cost }))
        }
        [None, None] => {
            let spreads = [(usual, 0.0), (usual - 5.0, 0.3), (usual + 8.0, 0.4), (usual + 18.0, 0.9)];
            let turned = |turn: f64| {
                let spreads = spreads.into_iter().take(if turn == 0.0 { 4 } else { 2 });
                spreads.map(move |(spread, cost)| Form {
                    angles: [spread + turn, spread - turn],
                    cost: cost + 2.2 * bend_cost(turn),
                })
            };
            sorted(bends(ends).flat_map(turned))
        }
    }
}

/// The sides of a state, with a cost that is least on the axes, then on the diagonals.
fn sides(body: &Body, diagonal: f64) -> impl Iterator<Item = (f64, f64)> {
    let step = if body.shape == Shape::Circle { 15 } else { 45 };
    (0..360).step_by(step).map(move |side| {
        (
            f64::from(side),
            if side % 90 == 0 {
                0.0
            } else if side % 45 == 0 {
                diagonal
            } else {
                diagonal + 0.25
            },
        )
    })
}

fn clearance(side: f64, spokes: &[f64]) -> f64 {
    spokes.iter().map(|&spoke| angle_between(side, spoke)).fold(180.0, f64::min)
}

/// The side from which the drawing is entered.
fn entry(problem: &Problem) -> f64 {
    problem.hints.direction.unwrap_or(0.0) + 180.0
}

/// A loop goes in the widest angle between the `spokes` at which edges meet its state.
pub fn loops(problem: &Problem, edge: &Arrow, body: &Body, spokes: &[f64]) -> Vec<Form> {
    let yields_entry = problem.states[edge.from].is_initial && problem.mark.is_arrow;
    let form = |(side, slant): (f64, f64)| {
        let free = clearance(side, spokes);
        let in_entry = if yields_entry && angle_between(side, entry(problem)) < 80.0 { 0.7 } else { 0.0 };
        let cost =
            slant + 0.9 * (1.0 - free / 180.0) + (60.0 - free).max(0.0) / 20.0 + angle_between(side, 92.0) / 5000.0;
        Form { angles: [side; 2], cost: cost + in_entry }
    };
    edge.hints
        .angle
        .map_or_else(|| sorted(sides(body, if body.shape == Shape::Box { 0.5 } else { 0.27 }).map(form)), only)
}

/// A plain arrow comes from where the drawing is entered; the paper's double arrow comes from below.
/// Neither should come from the `middle` of the drawing.
pub fn marks(problem: &Problem, state: usize, body: &Body, spokes: &[f64], middle: Point) -> Vec<Form> {
    let inwards = (middle - body.center) / middle.distance(body.center).max(problem.spacing);
    let form = |(side, slant): (f64, f64)| {
        let dislike = match problem.mark.is_arrow {
            true => angle_between(side, entry(problem) - 5.0) / 400.0,
            false => (angle_between(side, 265.0) / 500.0).min(0.1 + angle_between(side, 95.0) / 500.0),
        };
        Form {
            angles: [side; 2],
            cost: slant
                + dislike
                + 1.8 * (unit(side).dot(inwards) - 0.5).max(0.0)
                + (62.0 - clearance(side, spokes)).max(0.0) / 40.0,
        }
    };
    problem.states[state].hints.start_side.map_or_else(|| sorted(sides(body, 0.45).map(form)), only)
}

/// The places of a label, each with its cost.
pub fn label_places(problem: &Problem, edge: &Arrow, bend: f64) -> impl Iterator<Item = (LabelSide, f64, f64)> {
    const ALONG: [f64; 11] = [0.5, 0.44, 0.56, 0.38, 0.62, 0.3, 0.7, 0.22, 0.78, 0.15, 0.85];
    let (hints, is_loop) = (edge.hints, edge.from == edge.to);
    let (gap, beside) = if problem.labels_beside { (2.5, 0.0) } else { (0.0, 0.8) };
    // The outside of a curve has more room.
    let inside = |is_inside: bool| if is_inside { 0.6 } else { 0.0 };
    let sides = [
        (LabelSide::Gap, gap),
        (LabelSide::Left, beside + inside(bend < 0.0 && !is_loop)),
        (LabelSide::Right, beside + inside(bend > 0.0 || is_loop)),
    ];
    let allowed = move |side: LabelSide| hints.label_side.map_or(!is_loop || side != LabelSide::Right, |it| it == side);
    let places = if hints.label_at.is_some() {
        1
    } else if is_loop {
        5
    } else {
        ALONG.len()
    };
    ALONG.into_iter().take(places).flat_map(move |at| {
        let off_center = (at - 0.5).abs() * if is_loop { 6.0 } else { 2.0 };
        sides
            .into_iter()
            .filter(move |it| allowed(it.0))
            .map(move |(side, cost)| (side, hints.label_at.unwrap_or(at), cost + off_center))
    })
}
