//! How much room each element of a drawing needs from each other. The audit, the router, the forces and the lattice
//! search all read this one table, so that none undoes another's work.
//!
//! Lengths are in points. The unit of force is the tension of an edge, so the unit of energy is one point of its length.

use super::solid::Solid;
use super::{Element, Problem};
use crate::layout::geometry::BESIDE_MARGIN;

#[derive(Clone, Copy)]
pub struct Clearance {
    /// Any nearer is a collision. Lines are about half a point wide.
    pub touching: f64,
    /// Any nearer, the two repel each other like a spring.
    pub wanted: f64,
    pub stiffness: f64,
}

pub const STATE_TO_STATE: Clearance = Clearance { touching: 2.5, wanted: 22.0, stiffness: 0.45 };
/// An edge that passes nearer seems to end in the state.
pub const LINE_TO_STATE: Clearance = Clearance { touching: 2.0, wanted: 13.0, stiffness: 0.45 };
/// The eye can follow each of two lines that are 11 pt apart. Their repulsion is `line_repulsion`.
pub const LINE_TO_LINE: Clearance = Clearance { touching: 1.6, wanted: 11.0, stiffness: 0.7 };
/// More than the blank around a label, so that it plainly belongs to the line that it interrupts.
pub const LINE_TO_BOX: Clearance = Clearance { touching: 1.5, wanted: 6.5, stiffness: 0.9 };
/// A label beside its edge must be further from all other lines than from its own.
pub const LINE_TO_LABEL_BESIDE: Clearance = LINE_TO_BOX.widened(BESIDE_MARGIN);
/// Wider than the spaces within a label, so that two do not read as one.
pub const BOX_TO_BOX: Clearance = Clearance { touching: 1.0, wanted: 7.0, stiffness: 0.9 };

/// Two lines that touch for longer than this cannot be told apart. It allows crossings down to about 8°.
pub const LONGEST_TOUCH: f64 = 23.0;

impl Clearance {
    const fn widened(self, by: f64) -> Self {
        Self { touching: self.touching + by, wanted: self.wanted + by + self.touching, ..self }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self { wanted: self.wanted * factor, ..self }
    }

    pub fn force(self, distance: f64) -> f64 {
        self.stiffness * (self.wanted - distance).max(0.0)
    }

    pub fn energy(self, distance: f64) -> f64 {
        self.force(distance) * (self.wanted - distance) / 2.0
    }
}

/// What other elements must keep clear of: a state, a label, a mark, or the inside of a loop, which counts as its edge.
#[derive(Clone, Copy)]
pub struct Obstacle {
    pub element: Element,
    pub solid: Solid,
    /// Whether it is a label beside its edge.
    pub is_beside: bool,
}

impl Obstacle {
    pub fn new(element: Element, solid: impl Into<Solid>) -> Self {
        Self { element, solid: solid.into(), is_beside: false }
    }

    /// From an edge that it does not belong to.
    pub fn clearance_to_line(&self) -> Clearance {
        match self.element {
            Element::State(_) => LINE_TO_STATE,
            _ if self.is_beside => LINE_TO_LABEL_BESIDE,
            _ => LINE_TO_BOX,
        }
    }

    /// `None` if one is attached to the other.
    pub fn clearance_to(&self, other: &Self, problem: &Problem) -> Option<Clearance> {
        use Element::{Edge, Label, Mark, State};
        let (first, second) = if matches!(other.element, State(_)) { (other, self) } else { (self, other) };
        match (first.element, second.element) {
            (one, other) if one == other || one.edge().is_some_and(|edge| other.edge() == Some(edge)) => None,
            (State(_), State(_)) => Some(STATE_TO_STATE),
            (State(state), Mark(mark)) if problem.marks[mark].state == state => None,
            (State(state), Edge(edge)) if problem.edges[edge].from == state => None,
            (State(state), Label(edge)) if problem.edges[edge].to == state && problem.edges[edge].from != state => {
                let tip = if second.is_beside { 0.0 } else { problem.arrow_size };
                Some(Clearance { wanted: BOX_TO_BOX.wanted + tip, ..BOX_TO_BOX })
            }
            _ => Some(BOX_TO_BOX),
        }
    }
}

/// Lines that lie on each other count as 1% of their clearance apart, which keeps the repulsion finite.
const LEAST_SHARE: f64 = 0.01;

/// Lines that cross at under 55° repel each other, with a force of up to 2, which turns them to a wider angle.
pub fn crossing_torque(cosine: f64) -> f64 {
    const SQUARED_COSINE: f64 = 0.33;
    2.0 * ((cosine * cosine - SQUARED_COSINE) / (1.0 - SQUARED_COSINE)).max(0.0)
}

/// The force on a sample of one line from another line, and its stiffness. `crossing` is the cosine between two lines
/// that cross. Between others the force grows without bound as they close in.
pub fn line_repulsion(distance: f64, wanted: f64, crossing: Option<f64>) -> (f64, f64) {
    let (share, barrier) = ((distance / wanted).max(LEAST_SHARE), LINE_TO_LINE.stiffness);
    match crossing.map(crossing_torque) {
        Some(torque) => (torque * 4.0 * share * (1.0 - share), torque * 2.0 / wanted),
        None => (barrier * (1.0 / share - 1.0), barrier / (share * share * wanted)),
    }
}

/// The work done against that force.
pub fn line_energy(distance: f64, wanted: f64, crossing: Option<f64>) -> f64 {
    let share = (distance / wanted).max(LEAST_SHARE);
    match crossing.map(crossing_torque) {
        Some(torque) => torque * wanted * 2.0 / 3.0 * (1.0 - share * share * (3.0 - 2.0 * share)),
        // This stands in for a logarithm. It agrees at small depths, and is steeper where lines nearly touch.
        None => LINE_TO_LINE.stiffness * wanted * (1.0 / share.sqrt() - 1.0) * (1.0 - share),
    }
}
