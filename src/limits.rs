//! Bounds on the size of inputs and results. Each has a command-line flag.

use crate::error::{Diagnostic, Fallible};

/// The value of a limit that nobody has set.
#[derive(Clone, Copy)]
pub(crate) enum Usual {
    Fixed(usize),
    /// This many times another limit, so that raising that one is enough for larger work of its kind.
    Times(f64, Limit),
}

pub(crate) struct Bound {
    pub flag: &'static str,
    pub usual: Usual,
    pub unit: &'static str,
    advice: &'static str,
}

/// Makes the enum, the list of its variants and their bounds from one table.
macro_rules! limits {
    ($($name:ident: $flag:literal, $usual:expr, $unit:literal, $advice:literal;)*) => {
        /// A bound on the size of an input or a result.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Limit {
            $(#[doc = concat!("The most ", $unit, ", as `--", $flag, "`.")] $name,)*
        }

        impl Limit {
            pub(crate) const ALL: &[Self] = &[$(Self::$name),*];

            pub(crate) fn bound(self) -> Bound {
                use Usual::{Fixed, Times};
                match self {
                    $(Self::$name => Bound { flag: $flag, usual: $usual, unit: $unit, advice: $advice },)*
                }
            }
        }
    };
}

limits! {
    FileSize: "max-file-size", Fixed(8 << 20), "bytes", "split the file";
    Nesting: "max-nesting", Fixed(64), "levels of nesting", "name the inner parts";
    AliasNodes: "max-alias-nodes", Fixed(200_000), "values copied by aliases", "use fewer aliases";
    States: "max-states", Fixed(10_000), "states", "make it from smaller automata";
    SetMembers: "max-set-members", Times(600.0, Limit::States), "members of sets",
        "make it from smaller automata";
    Transitions: "max-transitions", Fixed(500_000), "transitions", "use a smaller automaton";
    ParallelEdges: "max-parallel-edges", Fixed(12), "parallel edges", "draw them as one edge with a label";
    TreeNodes: "max-tree-nodes", Fixed(50_000), "tree nodes", "lower the depth";
    WordLength: "max-word-length", Fixed(100_000), "letters", "ask for a smaller number or a shorter word";
    Entries: "max-entries", Times(0.01, Limit::WordLength), "entries", "show less of it";
    OutputBytes: "max-output-bytes", Times(0.05, Limit::WordLength), "bytes in a state's output",
        "choose one factor's output with `project`";
    ExpandDigits: "max-expand-digits", Times(2.0, Limit::WordLength), "digits from one `expand`",
        "ask for fewer or smaller numbers";
    SequenceDigits: "max-sequence-digits", Times(50.0, Limit::WordLength), "digits read to make a sequence",
        "ask for fewer letters";
    CountingBytes: "max-counting-bytes", Times(2_500.0, Limit::WordLength), "bytes for counting words",
        "ask for a smaller number or a shorter word";
    FactorLetters: "max-factor-letters", Times(10.0, Limit::WordLength), "letters searched for factors", "ask for shorter factors";
    RegexLength: "max-regex-length", Fixed(2_000), "symbols", "show the automaton alone";
    AlgebraStates: "max-algebra-states", Fixed(150), "states for exact algebra", "use a smaller automaton";
    AutomatismStates: "max-automatism-states", Times(8.0, Limit::AlgebraStates),
        "states for the test of numeration-automatism", "use a smaller automaton";
    Frames: "max-frames", Fixed(200), "frames", "leave out `steps`";
    Pixels: "max-pixels", Fixed(400_000_000), "pixels", "lower --dpi or --size";
    PngSide: "max-png-side", Fixed(65_535), "pixels on a side", "lower --dpi or --size";
    CurveLetters: "max-curve-letters", Fixed(20_000_000), "letters for a curve or points for a fractal",
        "lower the depth or the number";
    Cells: "max-cells", Fixed(20_000_000), "cells of a tiling or of a fractal's grid",
        "lower the `depth`, or the `detail` and the `size`";
    FactorNames: "max-factor-names", Times(0.5, Limit::WordLength), "letters in the states of a Rauzy graph", "lower the `order`";
    Points: "max-points", Fixed(6_000_000), "points in the drawings of one spec", "draw less, or split the spec";
    SpecTransitions: "max-spec-transitions", Times(4.0, Limit::Transitions), "transitions in the automata of one spec",
        "split the spec";
    BuildBytes: "max-build-bytes", Times(80.0, Limit::Points), "bytes in the files of one build",
        "build fewer figures or formats at a time, with --only or -f";
    ParryDigits: "max-parry-digits", Fixed(300), "digits before it ends or repeats",
        "β may not be a Parry number, and then has no finite automaton";
}

/// A value for each [`Limit`]. Input that exceeds one is refused before the work is done.
///
/// ```
/// use substfig::{Limit, Limits};
///
/// let limits = Limits::default().with(Limit::States, 50_000);
/// assert_eq!(limits.get(Limit::States), 50_000);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    chosen: [Option<usize>; Limit::ALL.len()],
}

impl Limits {
    /// The value of a limit.
    pub fn get(&self, limit: Limit) -> usize {
        self.chosen[limit as usize].unwrap_or_else(|| match limit.bound().usual {
            Usual::Fixed(value) => value,
            Usual::Times(factor, leader) => (self.get(leader) as f64 * factor).round() as usize,
        })
    }

    /// With another value for one limit.
    pub fn with(mut self, limit: Limit, value: usize) -> Self {
        self.chosen[limit as usize] = Some(value);
        self
    }

    pub(crate) fn check(&self, limit: Limit, amount: usize, subject: &str) -> Fallible<()> {
        if amount <= self.get(limit) { Ok(()) } else { Err(self.exceeded(limit, subject)) }
    }

    pub(crate) fn exceeded(&self, limit: Limit, subject: &str) -> Diagnostic {
        let Bound { flag, usual, unit, advice } = limit.bound();
        let leader = match (usual, self.chosen[limit as usize]) {
            (Usual::Times(_, leader), None) => format!(", which also grows with --{}", leader.bound().flag),
            (Usual::Fixed(_), _) | (_, Some(_)) => String::new(),
        };
        Diagnostic::new(
            format!("{subject} exceeds the limit of {} {unit}", self.get(limit)),
            format!("{advice}, or raise the limit with --{flag}{leader}"),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_follows_its_leader_until_it_is_set() {
        let raised = Limits::default().with(Limit::WordLength, 300_000);
        assert_eq!([Limits::default(), raised].map(|limits| limits.get(Limit::Entries)), [1_000, 3_000]);
        assert!(raised.exceeded(Limit::Entries, "it").hint.ends_with("grows with --max-word-length"));
        let set = raised.with(Limit::Entries, 7);
        assert_eq!((set.get(Limit::Entries), set.get(Limit::ExpandDigits)), (7, 600_000));
        assert!(set.exceeded(Limit::Entries, "it").hint.ends_with("--max-entries"));
    }
}
