//! The weights in the cost of a sketch. Lengths are in steps of the lattice.

/// The terms for one edge.
pub mod edge {
    /// For each step by which an edge is too long. With `frame::AREA`, it sets how much room a drawing may spend on
    /// looking tidy. The square makes two long edges better than one very long one.
    pub const LENGTH: f64 = 1.3;
    pub const LENGTH_SQUARED: f64 = 0.12;
    /// An edge is too short below this share of what its labels need; rounding alone can take it just below 1.
    pub const ENOUGH_ROOM: f64 = 0.97;
    /// That costs as much as a step too many at once, and rises to half a crossing when there is no room at all.
    pub const TOO_SHORT: f64 = 1.0;
    pub const PER_MISSING_ROOM: f64 = 9.0;
    /// Slopes, from the tidiest: along an axis is free, then the diagonal, the knight's move, and all others.
    pub const DIAGONAL: f64 = 0.12;
    pub const KNIGHT: f64 = 0.36;
    pub const ODD_SLOPE: f64 = 0.75;
    /// Off the lattice every edge pays about the mean of those, so that a ring can be compared with a lattice drawing.
    pub const OFF_LATTICE: f64 = 0.25;
    /// Each further edge between two states adds ink, and arcs look worse on a slant.
    pub const PER_EXTRA_LANE: f64 = 0.3;
    /// For an edge that first reaches a state against the flow: a mild habit, or nearly a step if the author chose it.
    pub const BACKWARDS: f64 = 0.2;
    pub const AGAINST_DIRECTION: f64 = 0.8;
    /// For an edge from the initial state that makes no headway.
    pub const SIDEWAYS_START: f64 = 0.2;
    /// It only breaks the tie between a drawing and its mirror image.
    pub const UPWARDS: f64 = 0.04;
    /// An edge within 50° of the usual side of a start mark, whose cosine this is, drives the mark to another side. That
    /// costs as much as a few edges that run upwards, so a drawing is turned over for it but not changed in shape.
    pub const BLOCKING: f64 = 0.64;
    pub const IN_WAY_OF_MARK: f64 = 0.45;
}

/// The terms for the drawing as a whole.
pub mod frame {
    /// For each cell of the lattice that the drawing covers.
    pub const AREA: f64 = 0.3;
    /// For each step across the flow, since a low figure suits a page. It counts more if the author chose the flow.
    pub const ACROSS: f64 = 0.22;
    pub const ACROSS_DIRECTION: f64 = 0.6;
    /// For passing the page at all, and for each step of it: more than the longer edges that folding it takes.
    pub const OVERFLOW: f64 = 2.0;
    pub const PER_STEP_OF_OVERFLOW: f64 = 3.5;
    /// For each step by which it is higher than wide, and for the square of that. Two steps of height are always free.
    pub const TALL: f64 = 0.3;
    pub const TALL_SQUARED: f64 = 0.15;
    pub const FREE_HEIGHT: f64 = 2.0;
    /// For an initial state that is not on the side where the flow enters, and for each step from it. Past a few steps
    /// it is simply inside, and no worse.
    pub const NOT_AT_ENTRY: f64 = 0.6;
    pub const PER_STEP_FROM_ENTRY: f64 = 0.7;
    pub const MOST_STEPS_FROM_ENTRY: f64 = 3.0;
    /// The top is the second best side, a little better than just missing the left.
    pub const ENTRY_AT_TOP: f64 = 0.55;
    pub const CHOSEN_ENTRY_FACTOR: f64 = 3.0;
    /// For an initial state that is neither in the leftmost nor in the topmost part of the drawing.
    pub const BURIED_ENTRY: f64 = 0.7;
}

/// The terms for the angles at a state, in degrees.
pub mod corner {
    /// With more edges than this the angles are narrow whatever is done.
    pub const MOST_EDGES: usize = 16;
    /// Two edges need this angle for their tips and labels. Two that lie on each other cost `NARROW`, and arcs that
    /// overlap more, but always less than half a crossing.
    pub const BETWEEN_EDGES: f64 = 38.0;
    pub const NARROW: f64 = 5.0;
    pub const MOST_NARROW: f64 = 9.0;
    /// For a right angle where a chain could run straight on.
    pub const KINK: f64 = 0.2;
    /// The free angle that a loop wants, and what it costs to be `LOOP_SCALE` short of it.
    pub const FOR_LOOP: f64 = 125.0;
    pub const LOOP_SCALE: f64 = 60.0;
    pub const SQUEEZED_LOOP: f64 = 3.5;
    /// The same for a start mark, which is narrower; and what a loop takes of an angle that the two share.
    pub const FOR_MARK: f64 = 75.0;
    pub const MARK_SCALE: f64 = 50.0;
    pub const SQUEEZED_MARK: f64 = 2.0;
    pub const TAKEN_BY_LOOP: f64 = 105.0;
    /// Once a drawing is routed, the router has counted part of these again.
    pub const SHARE_WHEN_ROUTED: f64 = 0.6;
}

/// The terms for elements that come close.
pub mod near {
    /// Two states with less than this share of the usual gap leave no way for an edge between them. In a dense automaton
    /// that could save hundreds of crossings, so it costs more than any number of them.
    pub const LEAST_GAP: f64 = 0.5;
    pub const OVERLAP: f64 = 1e7;
    /// Two states that are a little too close cost half a crossing, and a tenth closer nearly a whole one.
    pub const CROWDED: f64 = 12.0;
    pub const PER_MISSING_SEPARATION: f64 = 90.0;
    /// An edge feels a state within this share of the gap: just under half, so that it can pass between two neighbours.
    pub const GRAZING_REACH: f64 = 0.48;
    /// For all of that reach, falling to nothing at its rim.
    pub const GRAZING: f64 = 9.0;
    /// Within this share of the reach it runs through the state. That is worse than a crossing, and has a slope so that
    /// annealing finds the way out.
    pub const THROUGH: f64 = 0.7;
    pub const THROUGH_IN_CROSSINGS: f64 = 1.2;
    pub const PER_DEPTH_THROUGH: f64 = 10.0;
}
