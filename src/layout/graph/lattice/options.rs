//! The textbook shapes that the router chooses among, each with what it costs in itself, cheapest first.

use kurbo::{CubicBez, Point};

use super::cost::bend_cost;
use crate::hints::LabelSide;
use crate::layout::geometry::{Body, left_normal};
use crate::layout::graph::sides::{self, Side};
use crate::layout::graph::{Edge, Problem};

/// The angle of one edge, loop or mark, or of both edges of a pair.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Pose {
    pub angles: [f64; 2],
    pub cost: f64,
}

/// Round numbers, as an author would type them.
const BENDS: [f64; 7] = [15.0, 25.0, 35.0, 45.0, 60.0, 75.0, 90.0];

/// The bend of each arc of a pair, for edges up to each length in points, and for longer ones. It keeps the two arcs
/// about a label apart.
const PAIR_BENDS: [(f64, f64); 2] = [(42.0, 24.0), (75.0, 20.0)];
const LONG_PAIR_BEND: f64 = 15.0;
/// Other spreads, as degrees beyond the usual with their costs. A pair that is turned aside tries only the first two.
const SPREADS: [(f64, f64); 4] = [(0.0, 0.0), (-5.0, 0.3), (8.0, 0.4), (18.0, 0.9)];
const TURNED_SPREADS: usize = 2;
/// Both arcs bend, and the pair loses its symmetry.
const TURNED_PAIR_FACTOR: f64 = 2.2;
/// An author's bend below this leaves no room for the way back, which then takes the whole spread.
const NEARLY_STRAIGHT: f64 = 10.0;
/// The way back costs 1 for so many degrees by which it does not mirror the author's bend.
const UNMIRRORED: f64 = 30.0;

/// The places of a label along its edge, from the middle out. A loop has room only at the first `ON_LOOP`.
const ALONG: [f64; 11] = [0.5, 0.44, 0.56, 0.38, 0.62, 0.3, 0.7, 0.22, 0.78, 0.15, 0.85];
const ON_LOOP: usize = 5;
/// For a label at the very end of an edge, twice over; on a loop the eye notices much sooner.
const OFF_CENTER: f64 = 2.0;
const OFF_CENTER_ON_LOOP: f64 = 6.0;
/// For leaving the style's place. A label steps beside its edge readily, but one that should be beside it hardly ever
/// takes a gap.
const BESIDE_INSTEAD: f64 = 0.8;
const GAP_INSTEAD: f64 = 2.5;
/// The outside of a curve has more room.
const INSIDE_CURVE: f64 = 0.6;

pub struct LabelPlace {
    pub side: LabelSide,
    pub at: f64,
    pub cost: f64,
}

fn sorted(poses: impl IntoIterator<Item = Pose>) -> Vec<Pose> {
    let mut poses: Vec<Pose> = poses.into_iter().collect();
    poses.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    poses
}

fn only(angle: f64) -> Vec<Pose> {
    vec![Pose { angles: [angle; 2], cost: 0.0 }]
}

/// Straight, and then ever more bent; on a tie, upwards or to the right of the page, away from the usual start marks.
fn bends(ends: [&Body; 2]) -> impl Iterator<Item = f64> {
    let chord = ends[1].center - ends[0].center;
    let first = if chord.x < 0.0 || (chord.x == 0.0 && chord.y < 0.0) { -1.0 } else { 1.0 };
    [0.0].into_iter().chain(BENDS.into_iter().flat_map(move |bend| [bend * first, -bend * first]))
}

pub fn single(edge: &Edge, ends: [&Body; 2]) -> Vec<Pose> {
    let free = || bends(ends).map(|bend| Pose { angles: [bend; 2], cost: bend_cost(bend) }).collect();
    edge.hints.bend.map_or_else(free, only)
}

/// Two mirrored arcs, closer together on a long edge; or both turned to one side to pass something.
pub fn pair(edges: [&Edge; 2], ends: [&Body; 2]) -> Vec<Pose> {
    let length = ends[0].center.distance(ends[1].center) - ends[0].half.y - ends[1].half.y;
    let usual = PAIR_BENDS.into_iter().find(|&(longest, _)| length < longest).map_or(LONG_PAIR_BEND, |(_, bend)| bend);
    match edges.map(|edge| edge.hints.bend) {
        [Some(one), Some(other)] => vec![Pose { angles: [one, other], cost: 0.0 }],
        [Some(given), None] | [None, Some(given)] => {
            let mirrored = if given.abs() < NEARLY_STRAIGHT { 2.0 * usual } else { given };
            let others = bends(ends).chain([mirrored]).map(|bend| (bend, (bend - mirrored).abs() / UNMIRRORED));
            let angles = |other: f64| edges.map(|edge| edge.hints.bend.unwrap_or(other));
            sorted(others.map(|(other, cost)| Pose { angles: angles(other), cost }))
        }
        [None, None] => {
            let spreads = SPREADS.map(|(more, cost)| (usual + more, cost));
            let turned = |turn: f64| {
                let spreads = spreads.into_iter().take(if turn == 0.0 { SPREADS.len() } else { TURNED_SPREADS });
                spreads.map(move |(spread, cost)| Pose {
                    angles: [spread + turn, spread - turn],
                    cost: cost + TURNED_PAIR_FACTOR * bend_cost(turn),
                })
            };
            sorted(bends(ends).flat_map(turned))
        }
    }
}

fn on_sides(sides: Vec<Side>) -> Vec<Pose> {
    sides.into_iter().map(|side| Pose { angles: [side.angle; 2], cost: side.cost }).collect()
}

/// `spokes` are the angles at which other edges meet the state.
pub fn loops(problem: &Problem, edge: &Edge, body: &Body, spokes: &[f64]) -> Vec<Pose> {
    edge.hints.loop_side.map_or_else(|| on_sides(sides::for_loop(problem, edge.from, body, spokes)), only)
}

pub fn marks(problem: &Problem, state: usize, body: &Body, spokes: &[f64], middle: Point) -> Vec<Pose> {
    on_sides(sides::for_mark(problem, state, body, spokes, middle))
}

/// The places of a label, each with its cost. `on_loops` is the side that all loops have theirs on.
pub fn label_places(
    problem: &Problem,
    edge: &Edge,
    bend: f64,
    curve: CubicBez,
    on_loops: LabelSide,
) -> impl Iterator<Item = LabelPlace> {
    let (hints, is_loop) = (&edge.hints, edge.from == edge.to);
    let (gap, beside) = if problem.labels_beside { (GAP_INSTEAD, 0.0) } else { (0.0, BESIDE_INSTEAD) };
    let inside = |is_inside: bool| if is_inside { INSIDE_CURVE } else { 0.0 };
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
        ON_LOOP
    } else {
        ALONG.len()
    };
    ALONG.into_iter().take(places).flat_map(move |at| {
        let off_center = (at - 0.5).abs() * if is_loop { OFF_CENTER_ON_LOOP } else { OFF_CENTER };
        sides.into_iter().filter(move |&(side, _)| allowed(side, at)).map(move |(side, cost)| LabelPlace {
            side,
            at: hints.label_at.unwrap_or(at),
            cost: cost + off_center,
        })
    })
}
