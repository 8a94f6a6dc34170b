//! The room that each element wants from each other, and what it costs to have less. Forces and the choice of forms
//! both go by these laws, so that neither undoes the other's work.
//!
//! The unit of force is the tension of a wire, and so the unit of cost is one point of a wire's length.

use kurbo::Point;

use super::web::{Part, SAMPLE_STEP, Web};
use super::wire::Wire;
use crate::hints::LabelSide;
use crate::layout::geometry::{BESIDE_MARGIN, GAP_MARGIN};
use crate::layout::graph::grid::Segment;
use crate::layout::graph::solid::{Gap, Narrowest, Solid};

// Reaches in points: the distances at which elements begin to push each other.
/// An edge that passes nearer seems to end in the state.
const LINE_TO_STATE: f64 = 13.0;
/// A wire keeps this from its own state, once it has had `FREE_RUN` to get away.
const LINE_TO_OWN_STATE: f64 = 6.0;
const FREE_RUN: f64 = 18.0;
/// More than the blank around a label, so that it plainly belongs to the line that it interrupts.
const LINE_TO_LABEL: f64 = 6.5;
/// A label beside its edge wants this much more: its own line is a margin away from its box, and further from its ink.
const BESIDE: f64 = BESIDE_MARGIN + 1.5;
const LINE_TO_MARK: f64 = 5.5;
const LINE_TO_EYE: f64 = 6.0;
/// The eye can follow each of two lines that are this far apart.
const LINE_TO_LINE: f64 = 11.0;
/// Wider than the space within a label, so that two do not read as one.
const BOX_TO_BOX: f64 = 7.0;
/// The line that shows between a label and the state that its edge leaves, or the arrow's tip.
const STUB: f64 = 6.0;
const STATE_TO_STATE: f64 = 22.0;
/// A draft leaves room for the labels and pairs to come.
const LINE_TO_LINE_IN_DRAFT: f64 = 17.0;

// Stiffnesses: the force for each point by which a reach is cut.
/// A label gives way to the tension of a few wires before it touches.
const FIRM: f64 = 0.9;
/// The reach of a state is longer, so it needs less.
const YIELDING: f64 = 0.45;
/// The force on each sample of two lines at half their reach. It grows without bound as they close in.
const LINE_BARRIER: f64 = 0.7;
/// The greatest force on each sample of two lines that cross at a flat angle.
const CROSSING_TORQUE: f64 = 2.0;
/// Lines that cross at an angle with a smaller squared cosine, 55° or more, are left alone.
const WIDE_ENOUGH: f64 = 0.33;

/// A sample stands for its stretch of line, within bounds: the ends of a short wire must still spread, and a sample of a
/// vast drawing pushes only where it is.
const SAMPLE_WEIGHTS: std::ops::RangeInclusive<f64> = 0.7..=1.5;

/// An arrow's tip is wider than its line, and two that overlap read as one, so it pushes harder.
const TIP_WEIGHT: f64 = 3.0;

/// A push that sets in at `reach` and grows evenly.
#[derive(Clone, Copy)]
pub struct Cushion {
    pub reach: f64,
    pub stiffness: f64,
}

impl Cushion {
    pub fn force(self, width: f64) -> f64 {
        self.stiffness * (self.reach - width).max(0.0)
    }

    pub fn cost(self, width: f64) -> f64 {
        self.force(width) * (self.reach - width) / 2.0
    }
}

/// What a sample of one line feels from another line.
#[derive(Clone, Copy, Default)]
pub struct Push {
    pub force: f64,
    pub stiffness: f64,
}

/// Lines that lie on each other are taken to be this share of their reach apart, which keeps the push finite.
const LEAST_SHARE: f64 = 0.01;

/// Lines that cross push each other only as far as they run alike, which turns them to a wider angle.
fn torque(cosine: f64) -> f64 {
    CROSSING_TORQUE * ((cosine * cosine - WIDE_ENOUGH) / (1.0 - WIDE_ENOUGH)).max(0.0)
}

/// `crossing` is the cosine between two lines that cross. Others must never touch.
pub fn between_lines(distance: f64, reach: f64, crossing: Option<f64>) -> Push {
    let share = (distance / reach).max(LEAST_SHARE);
    match crossing.map(torque) {
        Some(torque) => Push { force: torque * 4.0 * share * (1.0 - share), stiffness: torque * 2.0 / reach },
        None => Push { force: LINE_BARRIER * (1.0 / share - 1.0), stiffness: LINE_BARRIER / (share * share * reach) },
    }
}

/// The work done against that push.
pub fn cost_between_lines(distance: f64, reach: f64, crossing: Option<f64>) -> f64 {
    let share = (distance / reach).max(LEAST_SHARE);
    match crossing.map(torque) {
        Some(torque) => torque * reach * 2.0 / 3.0 * (1.0 - share * share * (3.0 - 2.0 * share)),
        // This stands in for a logarithm. It agrees at small depths, and is steeper where lines nearly touch.
        None => LINE_BARRIER * reach * (1.0 / share.sqrt() - 1.0) * (1.0 - share),
    }
}

impl Web<'_> {
    pub fn is_draft(&self) -> bool {
        self.wires.first().is_some_and(Wire::is_polyline)
    }

    /// The farthest that a wire can push another.
    pub fn longest_line_reach(&self) -> f64 {
        if self.is_draft() { LINE_TO_LINE_IN_DRAFT } else { LINE_TO_LINE * self.comfort }
    }

    /// The reach between two wires at a point of the first. Near a state that they share they cannot be further
    /// apart than its other edges allow.
    pub fn line_reach(&self, wire: &Wire, other: &Wire, point: Point) -> f64 {
        let shared = wire.ends.into_iter().filter(|end| other.ends.contains(end));
        let near_state = shared.map(|state| self.spreads[state] * point.distance(self.bodies[state].center));
        near_state.fold(self.longest_line_reach(), f64::min)
    }

    /// How much of a line's push one of its samples carries.
    pub fn sample_weight(wire: &Wire, sample: usize) -> f64 {
        if sample == wire.segments.len() {
            return TIP_WEIGHT;
        }
        (wire.spacing() / SAMPLE_STEP).clamp(*SAMPLE_WEIGHTS.start(), *SAMPLE_WEIGHTS.end())
    }

    fn firm(&self, reach: f64) -> Option<Cushion> {
        Some(Cushion { reach: reach * self.comfort, stiffness: FIRM })
    }

    fn yielding(&self, reach: f64) -> Option<Cushion> {
        Some(Cushion { reach: reach * self.comfort, stiffness: YIELDING })
    }

    /// The farthest that a solid can push a line.
    pub fn longest_reach_to_line(&self) -> f64 {
        LINE_TO_STATE * self.comfort
    }

    /// Between a part and a segment of `wire`, which stands in the place of `segment.line()`.
    pub fn cushion_to_line(&self, part: Part, side: LabelSide, wire: &Wire, segment: &Segment) -> Option<Cushion> {
        match part {
            Part::State(state) if wire.ends.contains(&state) => {
                let steps = if wire.ends[0] == state { segment.index() } else { wire.line.len() - 2 - segment.index() };
                let has_left = !wire.is_loop() && !wire.is_polyline() && steps as f64 * wire.spacing() > FREE_RUN;
                self.firm(LINE_TO_OWN_STATE).filter(|_| has_left)
            }
            Part::State(_) => self.yielding(LINE_TO_STATE),
            Part::Label(own) | Part::Eye(own) if own == segment.line() => None,
            Part::Label(_) => self.firm(LINE_TO_LABEL + if side == LabelSide::Gap { 0.0 } else { BESIDE }),
            Part::Eye(_) => self.firm(LINE_TO_EYE),
            Part::Mark(_) => self.firm(LINE_TO_MARK),
        }
    }

    pub fn cushion_between(&self, one: Part, other: Part) -> Option<Cushion> {
        match (one, other) {
            (Part::State(a), Part::State(b)) => self.yielding(STATE_TO_STATE).filter(|_| a != b),
            (Part::State(state), part) | (part, Part::State(state)) => match part {
                Part::Mark(own) if own == state => None,
                Part::Label(wire) | Part::Eye(wire) if self.wires[wire].ends == [state; 2] => None,
                Part::Label(wire) if self.wires[wire].ends[1] == state => {
                    self.firm(GAP_MARGIN + STUB + self.problem.arrow_size)
                }
                _ => self.firm(GAP_MARGIN + STUB),
            },
            (Part::Label(a) | Part::Eye(a), Part::Label(b) | Part::Eye(b)) if a == b => None,
            _ => self.firm(BOX_TO_BOX).filter(|_| one != other),
        }
    }

    /// The side of its edge on which a part stands, if it is a label.
    pub fn side_of(&self, part: Part) -> LabelSide {
        if let Part::Label(wire) = part { self.wires[wire].label_side } else { LabelSide::Gap }
    }

    /// Collects the lines that push a solid.
    pub fn lines_against(&self, part: Part, side: LabelSide, solid: &Solid, found: &mut Narrowest<(Cushion, Segment)>) {
        let reach = self.comfort * if matches!(part, Part::State(_)) { LINE_TO_STATE } else { LINE_TO_LABEL + BESIDE };
        let within = solid.bounds().inset(reach);
        self.segments.near(self.segments.without_margin(within), |segment| {
            if segment.bounds().overlaps(within)
                && let Some(cushion) = self.cushion_to_line(part, side, &self.wires[segment.line()], segment)
            {
                let gap: Gap = solid.gap_to_segment(segment);
                if gap.width < cushion.reach {
                    found.offer(segment.line(), gap, (cushion, *segment));
                }
            }
        });
    }

    /// Collects the solids that push a solid.
    pub fn solids_against(&self, part: Part, solid: &Solid, found: &mut Narrowest<(Cushion, Part)>) {
        let within = solid.bounds().inset(STATE_TO_STATE * self.comfort);
        self.solids.near(within, |&(other, its_solid)| {
            if its_solid.bounds().overlaps(within)
                && let Some(cushion) = self.cushion_between(part, other)
            {
                let gap = solid.gap_to(&its_solid);
                if gap.width < cushion.reach {
                    found.offer(self.number(other), gap, (cushion, other));
                }
            }
        });
    }
}
