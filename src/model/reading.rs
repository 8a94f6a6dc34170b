//! How an automaton reads a number: from which end, and in which numeration on each track.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::error::{Diagnostic, Fallible};

/// The end of a number at which an automaton starts to read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// From the left, as the automaton of a substitution does.
    #[default]
    MostSignificantFirst,
    /// From the right, as a reversal does.
    LeastSignificantFirst,
}

impl Direction {
    /// The field's abbreviations.
    pub(crate) const NAMES: [(&str, Self); 2] =
        [("msd", Self::MostSignificantFirst), ("lsd", Self::LeastSignificantFirst)];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::MostSignificantFirst => "msd",
            Self::LeastSignificantFirst => "lsd",
        }
    }

    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::MostSignificantFirst => Self::LeastSignificantFirst,
            Self::LeastSignificantFirst => Self::MostSignificantFirst,
        }
    }
}

/// A numeration that an input names.
#[derive(Clone, Debug, PartialEq)]
pub enum NumberSystem {
    Base(usize),
    /// Base −k.
    NegativeBase(usize),
    /// Such as `fib`.
    Named(Arc<str>),
}

impl NumberSystem {
    /// From `2`, `neg_2` or any other name.
    pub fn from_name(name: &str) -> Self {
        match (name.parse(), name.strip_prefix("neg_").map(str::parse)) {
            (Ok(base), _) => Self::Base(base),
            (_, Some(Ok(base))) => Self::NegativeBase(base),
            _ => Self::Named(name.into()),
        }
    }

    /// The number of its digits, which start at 0, if it is known.
    pub fn digit_count(&self) -> Option<usize> {
        match self {
            Self::Base(base) | Self::NegativeBase(base) => Some(*base),
            Self::Named(name) => match &**name {
                "fib" | "neg_fib" | "trib" => Some(2),
                "pell" => Some(3),
                _ => None,
            },
        }
    }
}

impl std::fmt::Display for NumberSystem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Base(base) => write!(f, "{base}"),
            Self::NegativeBase(base) => write!(f, "neg_{base}"),
            Self::Named(name) => f.write_str(name),
        }
    }
}

/// One component of the symbols.
#[derive(Clone, Debug, PartialEq)]
pub struct Track {
    /// `None` if it is only a set of symbols.
    pub system: Option<NumberSystem>,
    /// The digits that it is declared to have, whether or not a transition reads them.
    pub digits: BTreeSet<i64>,
    /// The set of digits as its input wrote it.
    pub written: Option<Arc<str>>,
    /// Whether it is read from the other end than the automaton as a whole.
    pub is_contrary: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reading {
    pub direction: Direction,
    /// False where nothing says from which end the automaton reads, and `direction` is only the usual one.
    pub is_certain: bool,
    /// Empty unless an input declares them.
    pub tracks: Vec<Track>,
}

impl Reading {
    pub fn certain(direction: Direction) -> Self {
        Self { direction, is_certain: true, tracks: Vec::new() }
    }

    pub fn is_from_right(&self) -> bool {
        self.direction == Direction::LeastSignificantFirst
    }

    pub fn direction_of(&self, track: &Track) -> Direction {
        if track.is_contrary { self.direction.opposite() } else { self.direction }
    }

    pub fn reversed(&self) -> Self {
        Self { direction: self.direction.opposite(), ..self.clone() }
    }

    /// How automata read when they run side by side. A factor that says nothing follows those that do, and a track on
    /// which two factors name different numerations has none.
    pub fn common(factors: &[&Self]) -> Fallible<Self> {
        let mut certain = factors.iter().enumerate().filter(|(_, factor)| factor.is_certain);
        let leader = certain.next();
        let direction = match leader {
            Some((_, leader)) => leader.direction,
            None if factors.iter().all(|factor| factor.is_from_right()) => Direction::LeastSignificantFirst,
            None => Direction::MostSignificantFirst,
        };
        if let Some(((one, _), (other, _))) = leader.zip(certain.find(|(_, factor)| factor.direction != direction)) {
            return Err(opposite_directions([one, other], direction));
        }
        let mut declaring = factors.iter().filter(|factor| !factor.tracks.is_empty());
        let mut tracks = declaring.next().map(|factor| factor.tracks.clone()).unwrap_or_default();
        for factor in declaring {
            for (common, own) in tracks.iter_mut().zip(&factor.tracks) {
                if common.digits != own.digits {
                    (common.digits, common.written) = (&common.digits | &own.digits, None);
                }
                common.system = match (common.system.take(), &own.system) {
                    (Some(one), Some(other)) if one != *other || common.is_contrary != own.is_contrary => None,
                    (one, other) => one.or_else(|| other.clone()),
                };
            }
        }
        Ok(Self { direction, is_certain: leader.is_some(), tracks })
    }
}

fn opposite_directions([one, other]: [usize; 2], first: Direction) -> Diagnostic {
    let message = format!(
        "the factors read in opposite directions: factor {} is {} first, and factor {} is {} first",
        one + 1,
        first.name(),
        other + 1,
        first.opposite().name()
    );
    Diagnostic::new(message, "make one of them read from the other end with `reverse`")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn declared(direction: Direction, system: &str) -> Reading {
        let system = NumberSystem::from_name(system);
        let digits = (0..system.digit_count().unwrap() as i64).collect();
        Reading {
            tracks: vec![Track { system: Some(system), digits, written: None, is_contrary: false }],
            ..Reading::certain(direction)
        }
    }

    #[test]
    fn a_factor_that_says_nothing_follows_the_others() {
        let negative = declared(Direction::LeastSignificantFirst, "neg_2");
        assert_eq!(Reading::common(&[&Reading::default(), &negative]).unwrap(), negative);
        assert_eq!(Reading::common(&[&negative, &negative]).unwrap(), negative);
    }

    #[test]
    fn opposite_directions_are_refused_and_different_numerations_give_none() {
        let [two, three] = ["2", "3"].map(|base| declared(Direction::MostSignificantFirst, base));
        assert!(
            Reading::common(&[&two, &Reading::default(), &two.reversed()]).unwrap_err().message.contains("factor 3")
        );
        let track = &Reading::common(&[&two, &three]).unwrap().tracks[0];
        assert_eq!((&track.system, track.digits.len()), (&None, 3));
    }
}
