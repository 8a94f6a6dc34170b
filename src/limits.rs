//! Bounds on the size of inputs and results. Each has a command-line flag.

use crate::error::{Diagnostic, Fallible};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit {
    FileSize,
    Nesting,
    AliasNodes,
    States,
    Transitions,
    TreeNodes,
    WordLength,
    RegexLength,
    AlgebraStates,
    Frames,
    Pixels,
    PngSide,
}

pub(crate) struct Bound {
    pub limit: Limit,
    pub flag: &'static str,
    pub default: usize,
    pub unit: &'static str,
    advice: &'static str,
}

const fn bound(limit: Limit, flag: &'static str, default: usize, unit: &'static str, advice: &'static str) -> Bound {
    Bound { limit, flag, default, unit, advice }
}

/// In the order of `Limit`.
pub(crate) const BOUNDS: [Bound; 12] = [
    bound(Limit::FileSize, "max-file-size", 8 << 20, "bytes", "split the file"),
    bound(Limit::Nesting, "max-nesting", 64, "levels of nesting", "name the inner parts"),
    bound(Limit::AliasNodes, "max-alias-nodes", 200_000, "values copied by aliases", "use fewer aliases"),
    bound(Limit::States, "max-states", 10_000, "states", "minimize the automata that it is made from"),
    bound(Limit::Transitions, "max-transitions", 500_000, "transitions", "use a smaller automaton"),
    bound(Limit::TreeNodes, "max-tree-nodes", 50_000, "tree nodes", "lower the depth"),
    bound(Limit::WordLength, "max-word-length", 100_000, "letters", "ask for a smaller number or a shorter word"),
    bound(Limit::RegexLength, "max-regex-length", 2_000, "symbols", "show the automaton alone"),
    bound(Limit::AlgebraStates, "max-algebra-states", 150, "states for exact algebra", "minimize the automaton"),
    bound(Limit::Frames, "max-frames", 200, "frames", "leave out `steps`"),
    bound(Limit::Pixels, "max-pixels", 400_000_000, "pixels", "lower --dpi or --size"),
    bound(Limit::PngSide, "max-png-side", 65_535, "pixels on a side", "lower --dpi or --size"),
];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits([usize; BOUNDS.len()]);

impl Default for Limits {
    fn default() -> Self {
        Self(BOUNDS.map(|bound| bound.default))
    }
}

impl Limits {
    pub fn get(&self, limit: Limit) -> usize {
        self.0[limit as usize]
    }

    pub fn set(&mut self, limit: Limit, value: usize) {
        self.0[limit as usize] = value;
    }

    pub fn check(&self, limit: Limit, amount: usize, subject: &str) -> Fallible<()> {
        if amount <= self.get(limit) { Ok(()) } else { Err(self.exceeded(limit, subject)) }
    }

    /// Checks an amount of another `unit`, whose bound is `factor` times the limit and is raised with it.
    pub fn check_derived(&self, limit: Limit, factor: f64, unit: &str, amount: usize, subject: &str) -> Fallible<()> {
        let most = (self.get(limit) as f64 * factor).round() as usize;
        if amount <= most {
            return Ok(());
        }
        Err(Diagnostic {
            message: format!("{subject} passes the limit of {most} {unit}"),
            ..self.exceeded(limit, subject)
        })
    }

    pub fn exceeded(&self, limit: Limit, subject: &str) -> Diagnostic {
        let Bound { flag, unit, advice, .. } = &BOUNDS[limit as usize];
        Diagnostic::new(
            format!("{subject} passes the limit of {} {unit}", self.get(limit)),
            format!("{advice}, or raise the limit with --{flag}"),
        )
    }
}
