//! The textbook shapes that the router chooses among, each with what it costs in itself, cheapest first.

use kurbo::{CubicBez, Point};

use super::cost::bend_cost;
use crate::hints::LabelSide;
use crate::layout::geometry::{Body, left_normal};
use crate::layout::graph::sides::{self, Side};
use crate::layout::graph::{Arrow, Problem};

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

/// Straight, and then ever more bent; on a tie, upwards or to the right of the page, away from the usual start marks.
fn bends(ends: [&Body; 2]) -> impl Iterator<Item = f64> {
    let chord = ends[1].center - ends[0].center;
    let first = if chord.x < 0.0 || (chord.x == 0.0 && chord.y < 0.0) { -1.0 } else { 1.0 };
    [0.0].into_iter().chain(BENDS.into_iter().flat_map(move |bend| [bend * first, -bend * first]))
}

pub fn single(edge: &Arrow, ends: [&Body; 2]) -> Vec<Form> {
    let free = || bends(ends).map(|bend| Form { angles: [bend; 2], cost: bend_cost(bend) }).collect();
    edge.hints.bend.map_or_else(free, only)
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
    match edges.map(|edge| edge.hints.bend) {
        [Some(one), Some(other)] => vec![Form { angles: [one, other], cost: 0.0 }],
        [Some(given), None] | [None, Some(given)] => {
            let mirrored = if given.abs() < 10.0 { 2.0 * usual } else { given };
            let others = bends(ends).chain([mirrored]).map(|bend| (bend, (bend - mirrored).abs() / 30.0));
            let angles = |other: f64| edges.map(|edge| edge.hints.bend.unwrap_or(other));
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

fn on_sides(sides: Vec<Side>) -> Vec<Form> {
    sides.into_iter().map(|side| Form { angles: [side.angle; 2], cost: side.cost }).collect()
}

/// `spokes` are the angles at which other edges meet the state.
pub fn loops(problem: &Problem, edge: &Arrow, body: &Body, spokes: &[f64]) -> Vec<Form> {
    edge.hints.loop_side.map_or_else(|| on_sides(sides::for_loop(problem, edge.from, body, spokes)), only)
}

pub fn marks(problem: &Problem, state: usize, body: &Body, spokes: &[f64], middle: Point) -> Vec<Form> {
    on_sides(sides::for_mark(problem, state, body, spokes, middle))
}

/// The places of a label, each with its cost. `on_loops` is the side that all loops have theirs on.
pub fn label_places(
    problem: &Problem,
    edge: &Arrow,
    bend: f64,
    curve: CubicBez,
    on_loops: LabelSide,
) -> impl Iterator<Item = (LabelSide, f64, f64)> {
    const ALONG: [f64; 11] = [0.5, 0.44, 0.56, 0.38, 0.62, 0.3, 0.7, 0.22, 0.78, 0.15, 0.85];
    let (hints, is_loop) = (&edge.hints, edge.from == edge.to);
    let (gap, beside) = if problem.labels_beside { (2.5, 0.0) } else { (0.0, 0.8) };
    // The outside of a curve has more room.
    let inside = |is_inside: bool| if is_inside { 0.6 } else { 0.0 };
    let sides = [
        (LabelSide::Gap, gap),
        (LabelSide::Left, beside + inside(bend < 0.0 && !is_loop)),
        (LabelSide::Right, beside + inside(bend > 0.0 || is_loop)),
    ];
    let allowed = move |side: LabelSide, at: f64| match is_loop {
        true => side == hints.label_side.unwrap_or(on_loops),
        false => edge.allows(side, || left_normal(&curve, at).turn_90()),
    };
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
            .filter(move |it| allowed(it.0, at))
            .map(move |(side, cost)| (side, hints.label_at.unwrap_or(at), cost + off_center))
    })
}
