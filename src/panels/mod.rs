//! The kinds of panel. Each has one module, with its keys, its options, its builder and how it is placed, and one line
//! in `KINDS`, from which both the reader and the schema work.

mod automaton;
mod basis;
mod complexity;
mod counts;
mod curve;
mod expansion;
mod expansions;
mod extension_graph;
mod fractal;
mod growth;
mod kernel;
mod language;
mod matrix;
mod output;
mod plot;
mod polynomial;
mod positions;
mod rauzy_graph;
mod reading;
mod recurrence;
mod regex;
mod rules;
mod run;
mod segments;
mod stack;
mod stepped_surface;
mod strip;
mod table;
mod tiling;
mod tree;
mod walk;

// What the kinds are built from.
mod clock;
mod formula;
mod graphs;
mod keys;
mod pictures;
mod subject;

use std::sync::Arc;

use kurbo::Size;

pub use automaton::{PINNED, PINS, plain_automaton};
pub use clock::Clock;
pub use curve::{CURVE, plain_curve};
pub use formula::{equals_at, text_panel};
pub use graphs::arrange::ARRANGED;
pub use graphs::frames::FRAME;
pub use graphs::trace::TRACE;
pub use pictures::marks::{MARK_OPTIONS, MARKED};
pub use plot::{SERIES, SERIES_OPTIONS};
pub use segments::SEGMENT;
pub use subject::{Naming, Subject, SubjectRequest, Tools};
pub use tiling::plain_tiling;
pub use tree::{STYLED, plain_tree};

use crate::error::{Fallible, Faults};
use crate::figure::Panel;
use crate::machine::Machine;
use crate::model::{Automaton, Column};
use crate::yaml::{Fields, Key, Word, Yaml};

/// A mapping is of the first kind whose key it has.
pub const KINDS: &[Kind] = &[
    automaton::KIND,
    tree::KIND,
    rules::KIND,
    output::KIND,
    matrix::KIND,
    counts::KIND,
    basis::KIND,
    recurrence::KIND,
    polynomial::KIND,
    growth::KIND,
    positions::KIND,
    regex::KIND,
    language::KIND,
    table::KIND,
    expansions::KIND,
    expansion::KIND,
    strip::KIND,
    stack::KIND,
    reading::KIND,
    rauzy_graph::KIND,
    complexity::KIND,
    kernel::KIND,
    run::KIND,
    fractal::KIND,
    curve::KIND,
    walk::KIND,
    tiling::KIND,
    plot::KIND,
    segments::KIND,
    extension_graph::KIND,
    stepped_surface::KIND,
];

pub struct Kind {
    /// Names the kind, and holds what it shows.
    pub key: Key,
    /// `show` can give the first alone, as in `{basis: 8}`.
    pub options: &'static [Key],
    pub read: fn(Fields, &mut Faults) -> Arc<dyn View>,
}

/// A kind of panel with its options.
pub trait View: Send + Sync {
    fn placing(&self, automaton: &Automaton) -> Placing;

    /// The panel, and then any that belong with it: beside it if they are of its kind, and otherwise below.
    /// Faults that leave the rest drawable go to `faults`.
    fn build(&self, job: &Job, faults: &mut Faults) -> Fallible<Vec<Panel>>;

    /// The figure whose placement it is told to keep.
    fn like(&self) -> Option<&Word> {
        None
    }

    /// Itself with the next of its figure's `pins`, if it is something that can be pinned.
    fn pinned(&self, _: &mut Pins, _: &mut Faults) -> Option<Arc<dyn View>> {
        None
    }

    /// For a kind whose key holds something else than one automaton: itself with that, and the automaton that it is
    /// about if there is exactly one.
    fn with_content(&self, _: &Yaml, _: &mut dyn Resolver, _: &mut Faults) -> Option<WithContent> {
        None
    }
}

pub type WithContent = (Arc<dyn View>, Option<Arc<Machine>>);

/// Finds what a spec names.
pub trait Resolver {
    fn automaton(&mut self, node: &Yaml, faults: &mut Faults) -> Option<Arc<Machine>>;

    /// The columns of a file of numbers.
    fn columns(&mut self, node: &Yaml, faults: &mut Faults) -> Option<Vec<Column>>;
}

/// The entries of a figure's `pins` that no view has taken yet.
pub type Pins<'a> = std::slice::Iter<'a, Yaml>;

/// What a view is built with.
pub struct Job<'a> {
    pub kind: &'static str,
    pub subject: &'a Subject<'a>,
    pub clock: &'a Clock,
    /// The most that a picture can fill without crowding its neighbours.
    pub canvas: Size,
}

/// How a view stands among the others of its figure. Sizes are wishes, in states of an automaton.
#[derive(Clone, Copy)]
pub struct Placing {
    /// The panels of a row share its width in proportion to this.
    pub width: f64,
    /// Rows share the figure's height in proportion to their highest. What is low anyway has 0.
    pub height: f64,
    pub when_shown: Beside,
    /// `None` if it cannot be built up in steps.
    pub steps: Option<StepRank>,
    /// Whether it is the automaton itself, which has relatives and can be written as an automaton.
    pub is_automaton: bool,
    /// Whether it takes an entry of its figure's `pins`.
    pub has_pins: bool,
    /// Whether it is made to measure, from up to millions of points.
    pub is_canvas: bool,
    /// Whether it can show a rational base, which has no finite automaton.
    pub allows_infinite: bool,
}

/// Where a view under `show` goes.
#[derive(Clone, Copy)]
pub enum Beside {
    IfRoom,
    Never,
}

/// With `steps`, the views of the highest rank are built up while the rest stand still.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum StepRank {
    Sequence,
    Automaton,
    Construction,
    Run,
}

impl Placing {
    /// A graph of more states than this asks for no more room, or it would leave none to its neighbours.
    const LARGEST_GRAPH: f64 = 6.0;
    /// What runs along a line, and may take all of it.
    const LINE: Self = Self {
        width: 4.0,
        height: 0.0,
        when_shown: Beside::Never,
        steps: None,
        is_automaton: false,
        has_pins: false,
        is_canvas: false,
        allows_infinite: false,
    };
    const TABLE: Self = Self { when_shown: Beside::IfRoom, ..Self::LINE };
    /// A few short rows.
    const BLOCK: Self = Self { width: 1.8, ..Self::TABLE };
    /// What is drawn at any size, level by level.
    const CANVAS: Self = Self {
        width: 5.0,
        height: Self::LARGEST_GRAPH,
        steps: Some(StepRank::Construction),
        is_canvas: true,
        ..Self::TABLE
    };
}
