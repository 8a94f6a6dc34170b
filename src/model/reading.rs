//! How an automaton reads a number: from which end, and in which numeration on each track.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::NumberSystem;
use crate::error::{Diagnostic, Fallible};
use crate::limits::Limits;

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

/// How well the direction is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// Another tool's file does not say.
    Guessed,
    /// The author has left it at the default.
    #[default]
    Usual,
    Stated,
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
    pub certainty: Certainty,
    /// Empty unless an input declares them.
    pub tracks: Vec<Track>,
    /// Whether it is a product of automata that count in different ways, so that a track has lost its numeration.
    pub is_mixed: bool,
}

impl Track {
    pub fn of_system(system: NumberSystem, limits: &Limits) -> Fallible<Self> {
        let digits = system.digits(limits)?.unwrap_or_default();
        Ok(Self { system: Some(system), digits, written: None, is_contrary: false })
    }

    /// Whether a transition may read this digit. An unknown numeration's digits are those that are read.
    pub fn admit(&mut self, digit: i64) -> bool {
        if self.is_open() {
            self.digits.insert(digit);
        }
        self.digits.contains(&digit)
    }

    pub fn is_open(&self) -> bool {
        self.system.as_ref().is_some_and(|system| !system.has_known_digits())
    }
}

impl Reading {
    pub fn certain(direction: Direction) -> Self {
        Self { direction, certainty: Certainty::Stated, ..Self::default() }
    }

    pub fn guessed() -> Self {
        Self { certainty: Certainty::Guessed, ..Self::default() }
    }

    /// The numeration, if there is one track and it names one.
    pub fn system(&self) -> Option<&NumberSystem> {
        if let [only] = &self.tracks[..] { only.system.as_ref() } else { None }
    }

    /// The note for whatever relies on a direction that was guessed.
    pub fn direction_note(&self) -> Option<Diagnostic> {
        (self.certainty == Certainty::Guessed).then(|| {
            Diagnostic::note(
                "the file does not say which digit it reads first; the most significant is assumed",
                "say it with --reads msd or --reads lsd, or with `reads` beside `file` in a spec",
            )
        })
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
        // Only a reversal can have turned a factor that says nothing, and then it is as good as stated.
        let says = |factor: &Self| factor.certainty == Certainty::Stated || factor.is_from_right();
        let mut certain = factors.iter().enumerate().filter(|(_, factor)| says(factor));
        let leader = certain.next();
        let direction = leader.map(|(_, leader)| leader.direction).unwrap_or_default();
        if let Some(((one, _), (other, _))) = leader.zip(certain.find(|(_, factor)| factor.direction != direction)) {
            return Err(opposite_directions([one, other], direction));
        }
        let mut is_mixed = factors.iter().any(|factor| factor.is_mixed);
        let mut declaring = factors.iter().filter(|factor| !factor.tracks.is_empty());
        let mut tracks = declaring.next().map(|factor| factor.tracks.clone()).unwrap_or_default();
        for factor in declaring {
            for (common, own) in tracks.iter_mut().zip(&factor.tracks) {
                if common.digits != own.digits {
                    (common.digits, common.written) = (&common.digits | &own.digits, None);
                }
                common.system = match (common.system.take(), &own.system) {
                    (Some(one), Some(other)) if one != *other || common.is_contrary != own.is_contrary => {
                        is_mixed = true;
                        None
                    }
                    (one, other) => one.or_else(|| other.clone()),
                };
            }
        }
        // A guess stays one, and is noted where it is used.
        let certainties = factors.iter().map(|factor| factor.certainty);
        let certainty =
            if certainties.clone().any(|it| it == Certainty::Guessed) { certainties.min() } else { certainties.max() };
        Ok(Self { direction, certainty: certainty.unwrap_or_default(), tracks, is_mixed })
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
    Diagnostic::new(
        message,
        "make all of them read from the same end; `reverse` makes one read from the other end, and `reads` says how one reads",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn declared(direction: Direction, system: &str) -> Reading {
        let system = NumberSystem::from_name(system);
        let digits = system.digits(&Default::default()).unwrap().unwrap();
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
