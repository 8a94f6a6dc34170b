//! Turns the forces on an element into its move for one step, with momentum and within safe bounds.
//!
//! Nothing moves further in one step than a part of its distance from the nearest line (Bertault's PrEd; Simonetto and
//! others' ImPrEd). So no state passes through an edge and no two edges begin to cross, while the crossings that there
//! are slide freely.

use kurbo::Vec2;

use crate::layout::graph::clearance::Clearance;
use crate::layout::graph::solid::Gap;

/// A line has about three samples where a state is one, so that is the least share of a load that a sample carries.
pub const SHARE_OF_SAMPLE: f64 = 0.3;

/// The share of its last move that a mover keeps. It lets large parts drift together, which single steps do slowly.
const MOMENTUM: f64 = 0.8;
/// A move is 1.6 times force over stiffness. The stiffness is a bound from above, and the scheme is stable to 3.6.
const GAIN: f64 = 1.6;
pub const LEAST_STIFFNESS: f64 = 0.15;
/// In points. Two movers can each take the longest move without going from clear to touching, and two that touch can
/// still part. In between, a move is at most 31% of the distance to a line, since both ends of that line's segment
/// move too.
const MOVES: std::ops::RangeInclusive<f64> = 0.002..=4.5;
const SAFE_SHARE: f64 = 0.31;

/// All that acts on one element that can move.
#[derive(Clone, Copy)]
pub struct Load {
    pub force: Vec2,
    pub stiffness: f64,
    /// The distance to the nearest line that it must not pass.
    pub room: f64,
}

impl Load {
    pub const NONE: Self = Self { force: Vec2::ZERO, stiffness: 0.0, room: f64::INFINITY };

    pub fn spring(force: Vec2, stiffness: f64) -> Self {
        Self { force, stiffness, room: f64::INFINITY }
    }

    /// On the element beyond the gap. Both elements move, so each counts the stiffness twice.
    pub fn of_repulsion(clearance: Clearance, gap: Gap) -> Self {
        let stiffness = if gap.width < clearance.wanted { 2.0 * clearance.stiffness } else { 0.0 };
        Self::spring(gap.outwards * clearance.force(gap.width), stiffness)
    }

    pub fn opposite(self) -> Self {
        Self { force: -self.force, ..self }
    }

    /// Takes a share of the load on a point that moves by that share of its own move.
    pub fn add(&mut self, other: Self, share: f64) {
        self.force += other.force * share;
        self.stiffness += other.stiffness * share;
        if other.room < self.room {
            self.room = self.room.min(other.room / share.max(SHARE_OF_SAMPLE));
        }
    }

    pub fn wanted_move(self, velocity: Vec2) -> Vec2 {
        velocity * MOMENTUM + self.force * (GAIN / (self.stiffness + LEAST_STIFFNESS))
    }

    fn bounded(self, wanted: Vec2) -> Vec2 {
        let bound = (self.room * SAFE_SHARE).clamp(*MOVES.start(), *MOVES.end());
        if wanted.hypot2() > bound * bound { wanted * (bound / wanted.hypot()) } else { wanted }
    }
}

/// Something that forces move.
#[derive(Clone, Copy, Default)]
pub struct Mover {
    pub velocity: Vec2,
    /// Since the contacts were listed.
    pub displacement: Vec2,
}

/// How far a mover may get before the contacts are listed again: two lines that are not listed must not meet.
#[derive(Default)]
pub struct MoveLimit {
    pub length: f64,
    /// In this step: the movers, those that it held back, and the longest move.
    pub movers: usize,
    pub held: usize,
    pub longest_squared: f64,
}

impl MoveLimit {
    pub fn advance(&mut self, mover: &mut Mover, load: Load) -> Vec2 {
        mover.velocity = load.wanted_move(mover.velocity);
        self.restrain(mover, load)
    }

    /// Makes as much of a move at its velocity as is safe.
    pub fn restrain(&mut self, mover: &mut Mover, load: Load) -> Vec2 {
        mover.velocity = load.bounded(mover.velocity);
        self.movers += 1;
        if mover.velocity.hypot2() > self.longest_squared {
            self.longest_squared = mover.velocity.hypot2();
        }
        if (mover.displacement + mover.velocity).hypot2() > self.length * self.length {
            self.held += 1;
            return Vec2::ZERO;
        }
        mover.displacement += mover.velocity;
        mover.velocity
    }
}
