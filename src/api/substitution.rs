//! Substitutions.

use std::str::FromStr;

use super::Automaton;
use crate::error::{Error, Faults};
use crate::limits::{Limit, Limits};
use crate::model::{self, algebra};
use crate::source::Span;

/// A map from letters to words, with a start letter.
///
/// ```
/// let fibonacci: substfig::Substitution = "a->ab, b->a".parse()?;
/// assert_eq!(fibonacci.word(3)?.concat(), "abaab");
/// assert_eq!(fibonacci.fixed_point(8)?.concat(), "abaababa");
/// # Ok::<(), substfig::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Substitution {
    pub(super) rules: model::Substitution,
    pub(super) automaton: Automaton,
}

impl FromStr for Substitution {
    type Err = Error;

    /// Reads rules such as `a->ab, b->a`. The first letter starts.
    fn from_str(rules: &str) -> Result<Self, Error> {
        let mut faults = Faults::default();
        let rules = crate::import::rules::read(&Span::of_text("rules", rules), &Limits::default(), &mut faults);
        let rules = faults.finish(rules)?;
        Ok(Self { automaton: Automaton::new(rules.automaton(&Limits::default())?, Limits::default()), rules })
    }
}

impl Substitution {
    /// Its automaton: edge i of a letter leads to letter i of its image.
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// With other limits than the usual ones, for itself and all that is made from it.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { automaton: self.automaton.with_limits(limits), ..self }
    }

    /// σⁿ of the start letter.
    pub fn word(&self, n: usize) -> Result<Vec<&str>, Error> {
        Ok(self.spelled(self.rules.words(n, &self.automaton.limits)?.swap_remove(n)))
    }

    /// The first letters of the fixed point. If there is none, the error says which letter or power has one.
    pub fn fixed_point(&self, length: usize) -> Result<Vec<&str>, Error> {
        self.automaton.limits.check(Limit::WordLength, length, "the fixed point")?;
        Ok(self.spelled(self.rules.fixed_point(length)?))
    }

    /// Whether all images have the same length.
    pub fn is_uniform(&self) -> bool {
        self.rules.is_uniform()
    }

    /// Whether some power of the incidence matrix is positive.
    pub fn is_primitive(&self) -> bool {
        algebra::is_primitive(&self.automaton.inner)
    }

    /// Whether every image is a run of start letters and one more letter, with a run in the start letter's own.
    pub fn has_sigma0_form(&self) -> bool {
        self.rules.has_sigma0_form()
    }

    /// Whether it has σ0 form with images that get no longer, which makes every word the greedy expansion.
    pub fn meets_full_condition(&self) -> bool {
        self.rules.meets_full_condition()
    }

    fn spelled(&self, word: Vec<usize>) -> Vec<&str> {
        word.into_iter().map(|letter| self.rules.letters[letter].as_str()).collect()
    }
}
