//! Substitutions and automata.

use std::str::FromStr;

use num_bigint::{BigInt, BigUint};

use super::{Numeration, Spec};
use crate::error::{Diagnostic, Error, Faults};
use crate::limits::{Limit, Limits};
use crate::model::{self, Symbol, algebra};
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
    rules: model::Substitution,
    automaton: Automaton,
}

impl FromStr for Substitution {
    type Err = Error;

    /// Reads rules such as `a->ab, b->a`. The first letter starts.
    fn from_str(rules: &str) -> Result<Self, Error> {
        let mut faults = Faults::default();
        let rules = crate::import::rules::read(&Span::of_text("rules", rules), &mut faults);
        let rules = faults.finish(rules)?;
        Ok(Self { automaton: Automaton(rules.automaton(&Limits::default())?), rules })
    }
}

impl Substitution {
    /// Its automaton: edge i of a letter leads to letter i of its image.
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// σⁿ of the start letter.
    pub fn word(&self, n: usize) -> Result<Vec<&str>, Error> {
        Ok(self.spelled(self.rules.words(n, &Limits::default())?.swap_remove(n)))
    }

    /// The first letters of the fixed point. If there is none, the error says which letter or power has one.
    pub fn fixed_point(&self, length: usize) -> Result<Vec<&str>, Error> {
        Limits::default().check(Limit::WordLength, length, "the fixed point")?;
        Ok(self.spelled(self.rules.fixed_point(length)?))
    }

    /// Whether all images have the same length.
    pub fn is_uniform(&self) -> bool {
        self.rules.is_uniform()
    }

    /// Whether some power of the incidence matrix is positive.
    pub fn is_primitive(&self) -> bool {
        algebra::is_primitive(&self.automaton.0)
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

/// A finite automaton with outputs. The states of a construction are named `a`, `b`, … breadth-first.
///
/// ```
/// let fibonacci: substfig::Automaton = "a->ab, b->a".parse()?;
/// assert_eq!(fibonacci.regex()?, "(0+10)*(ε+1)");
/// assert_eq!(fibonacci.reverse()?.output(["1", "0", "0"]).as_deref(), Some("b"));
/// # Ok::<(), substfig::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Automaton(pub(super) model::Automaton);

impl FromStr for Automaton {
    type Err = Error;

    /// Reads rules, a Walnut, DOT or JFLAP file's text, or a spec that defines one automaton.
    fn from_str(text: &str) -> Result<Self, Error> {
        match &text.parse::<Spec>()?.0.machines[..] {
            [(_, only)] => Ok(Self(only.automaton.clone())),
            _ => Err(Diagnostic::new("this spec does not define exactly one automaton", "read it as a `Spec`").into()),
        }
    }
}

impl Automaton {
    /// The names of the states.
    pub fn states(&self) -> Vec<String> {
        self.0.with_plain_names().names()
    }

    /// The output for a word, or `None` if it is rejected. Without an output map, that is the name of the state.
    pub fn output(&self, word: impl IntoIterator<Item = impl ToString>) -> Option<String> {
        let word: Vec<Symbol> = word.into_iter().map(|symbol| Symbol::new(&symbol.to_string())).collect();
        let state = self.0.run(&word).get(word.len())?.iter().copied().find(|&it| self.0.states[it].is_final)?;
        Some(self.0.with_plain_names().value(state))
    }

    /// Both automata run side by side, on the symbols that both can read.
    pub fn product(&self, other: &Self) -> Result<Self, Error> {
        Ok(Self(model::Automaton::product(&[&self.0, &other.0], None, &Limits::default())?))
    }

    /// Every arrow turned, and the initial and final states swapped.
    #[must_use]
    pub fn mirror(&self) -> Self {
        Self(self.0.mirror())
    }

    /// A deterministic automaton that reads words from the other end and gives the same outputs.
    pub fn reverse(&self) -> Result<Self, Error> {
        Ok(Self(self.0.reverse(&Limits::default())?))
    }

    /// The smallest automaton with the same output for every word.
    pub fn minimize(&self) -> Result<Self, Error> {
        Ok(Self(self.0.minimize(&Limits::default())?))
    }

    /// The substitution that it is the automaton of, as a product of substitutions is.
    pub fn substitution(&self) -> Result<Substitution, Error> {
        Ok(Substitution { rules: model::Substitution::of(&self.0)?, automaton: self.clone() })
    }

    /// A regular expression for its language, with `+` for union.
    pub fn regex(&self) -> Result<String, Error> {
        Ok(model::Regex::of(&self.0, &Limits::default())?.to_string())
    }

    /// The first words that it accepts, shortest first. If leading zeros change nothing, they are left out.
    pub fn language(&self, count: usize) -> Result<Vec<Vec<String>>, Error> {
        Limits::default().check(Limit::WordLength, count, "the list of words")?;
        let words = model::Language::new(&self.0, &Limits::default())?.first_words(count, usize::MAX)?;
        Ok(words.iter().map(|word| word.iter().map(|symbol| symbol.text().to_owned()).collect()).collect())
    }

    /// The incidence matrix: column j counts the letters of σ(letter j).
    pub fn matrix(&self) -> Result<Vec<Vec<usize>>, Error> {
        Ok(algebra::incidence_matrix(&self.0, &Limits::default())?)
    }

    /// The coefficients of the matrix's characteristic polynomial, from the highest power down.
    pub fn characteristic_polynomial(&self) -> Result<Vec<BigInt>, Error> {
        Ok(algebra::characteristic_polynomial(&self.0, &Limits::default())?)
    }

    /// How often each letter occurs in σ⁰, σ¹, … of the start letter.
    pub fn letter_counts(&self) -> impl Iterator<Item = Vec<BigUint>> {
        algebra::letter_counts(&self.0)
    }

    /// U₀, U₁, …: the number of accepted words of each length, which for a substitution is the length of σⁿ.
    pub fn basis(&self, terms: usize) -> Result<Vec<BigUint>, Error> {
        Ok(model::Language::new(&self.0, &Limits::default())?.basis(terms)?)
    }

    /// The fewest c with Uₙ = c₁Uₙ₋₁ + c₂Uₙ₋₂ + … for every n from their number on.
    pub fn recurrence(&self) -> Result<Vec<BigInt>, Error> {
        Ok(algebra::recurrence(&self.0, &Limits::default())?)
    }

    /// The exponential growth rate of U.
    pub fn growth_rate(&self) -> f64 {
        algebra::growth_rate(&self.0)
    }

    /// Its numeration system, which needs a fixed point.
    pub fn numeration(&self) -> Result<Numeration, Error> {
        Ok(Numeration(model::Numeration::new(&self.0.with_plain_names(), &Limits::default())?))
    }
}
