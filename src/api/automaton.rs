//! Automata and their constructions.

use std::str::FromStr;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};

use super::{AutomatonBuilder, Numeration, Spec, Substitution};
use crate::construction::{Construction, Operation};
use crate::error::{Diagnostic, Error, Fallible};
use crate::limits::{Limit, Limits};
use crate::machine::Machine;
use crate::model::{self, Direction, Letters, Sequence, StateId, Symbol, algebra};
use crate::report::{Info, MOST_TERMS};

/// A finite automaton with outputs. The states of a construction are named `a`, `b`, … breadth-first.
///
/// ```
/// let fibonacci: substfig::Automaton = "a->ab, b->a".parse()?;
/// assert_eq!(fibonacci.regex()?, "(0+10)*(ε+1)");
/// assert_eq!(fibonacci.reverse()?.output(["1", "0", "0"]).as_deref(), Some("b"));
/// # Ok::<(), substfig::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Automaton {
    pub(super) inner: model::Automaton,
    pub(super) limits: Limits,
    /// The same with its labels, where its input or its construction gave it any.
    labelled: Option<Arc<Machine>>,
}

/// An arrow of an [`Automaton`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The state that it leaves.
    pub from: String,
    /// The symbol that it reads, which is `ε` for the empty word; `None` on an edge without a label.
    pub input: Option<String>,
    /// The word that it writes, in a transducer.
    pub output: Option<Vec<String>>,
    /// The state that it leads to.
    pub to: String,
}

impl Construction {
    /// Makes the automaton, within the limits of the first of those that it is made from.
    ///
    /// ```
    /// use substfig::{Automaton, Construction};
    ///
    /// let (fibonacci, thue_morse): (Automaton, Automaton) = ("a->ab, b->a".parse()?, "0->01, 1->10".parse()?);
    /// let product = Construction::Product { project: Some(1) }.apply(&[&fibonacci, &thue_morse])?;
    /// assert_eq!(product.output([1, 0, 0]).as_deref(), Some("1"));
    /// # Ok::<(), substfig::Error>(())
    /// ```
    pub fn apply(self, operands: &[&Automaton]) -> Result<Automaton, Error> {
        Operation::from(self).apply(operands)
    }
}

impl Operation {
    fn apply(&self, operands: &[&Automaton]) -> Result<Automaton, Error> {
        let limits = operands.first().map(|first| first.limits).unwrap_or_default();
        let machines: Vec<Arc<Machine>> = operands.iter().map(|operand| operand.machine()).collect();
        Ok(Automaton::of_machine(
            self.build(&machines.iter().map(Arc::as_ref).collect::<Vec<_>>(), &limits, &mut Vec::new())?.into(),
            limits,
        ))
    }
}

impl FromStr for Automaton {
    type Err = Error;

    /// Reads rules, a Walnut, DOT or JFLAP file's text, a definition such as `{parry: 11}`, or a spec that defines one automaton.
    fn from_str(text: &str) -> Result<Self, Error> {
        let spec: Spec = text.parse()?;
        match spec.automaton_names().collect::<Vec<_>>()[..] {
            [only] => spec.automaton(only),
            _ => Err(Diagnostic::new("this spec does not define exactly one automaton", "read it as a `Spec`").into()),
        }
    }
}

impl Automaton {
    pub(super) fn new(inner: model::Automaton, limits: Limits) -> Self {
        Self { inner, limits, labelled: None }
    }

    pub(crate) fn of_machine(machine: Arc<Machine>, limits: Limits) -> Self {
        Self { inner: machine.automaton.clone(), limits, labelled: Some(machine) }
    }

    pub(super) fn machine(&self) -> Arc<Machine> {
        self.labelled.clone().unwrap_or_else(|| Arc::new(self.inner.clone().into()))
    }

    /// The minimal acceptor of a regular expression, written as [`regex`](Self::regex) writes it.
    pub fn from_regex(expression: &str) -> Result<Self, Error> {
        Ok(Self::new(model::Automaton::from_regex(expression, &Limits::default())?, Limits::default()))
    }

    /// Starts one that is given transition by transition.
    pub fn builder() -> AutomatonBuilder {
        AutomatonBuilder::default()
    }

    /// With other limits than the usual ones, for itself and all that is made from it.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The names of the states.
    pub fn states(&self) -> Vec<String> {
        self.inner.with_plain_names().names()
    }

    fn named(&self, chosen: impl Fn(StateId) -> bool) -> Vec<String> {
        self.states().into_iter().enumerate().filter(|&(state, _)| chosen(state)).map(|(_, name)| name).collect()
    }

    /// The names of the initial states.
    pub fn initial_states(&self) -> Vec<String> {
        self.named(|state| self.inner.initial.contains(&state))
    }

    /// The names of the final states.
    pub fn final_states(&self) -> Vec<String> {
        self.named(|state| self.inner.states[state].is_final)
    }

    /// Each state that has an output, with that output.
    pub fn state_outputs(&self) -> Vec<(String, String)> {
        let named = self.states().into_iter().zip(&self.inner.states);
        named.filter_map(|(name, state)| Some((name, state.output.clone()?))).collect()
    }

    /// State by state, and in the order of their symbols.
    pub fn transitions(&self) -> Vec<Transition> {
        let (names, text) = (self.states(), |symbol: &Symbol| symbol.text().to_owned());
        let listed = |(from, own): (StateId, &model::Transition)| Transition {
            from: names[from].clone(),
            input: own.input.as_ref().map(text),
            output: own.output.as_ref().map(|word| word.iter().map(text).collect()),
            to: names[own.to].clone(),
        };
        self.inner.transitions().map(listed).collect()
    }

    /// The end of a number at which it starts to read.
    pub fn direction(&self) -> Direction {
        self.inner.reading.direction
    }

    /// The numeration of each track as Walnut names it, such as `2` or `fib`. It is empty unless an input named tracks.
    pub fn numerations(&self) -> Vec<Option<String>> {
        self.inner.reading.tracks.iter().map(|track| track.system.as_ref().map(ToString::to_string)).collect()
    }

    /// The output for a word, or `None` if it is rejected. Without an output map, that is the name of the state.
    pub fn output(&self, word: impl IntoIterator<Item = impl ToString>) -> Option<String> {
        let word: Vec<Symbol> = word.into_iter().map(|symbol| Symbol::new(&symbol.to_string())).collect();
        let state =
            self.inner.run(&word).get(word.len())?.iter().copied().find(|&it| self.inner.states[it].is_final)?;
        Some(self.inner.with_plain_names().value(state))
    }

    /// Both automata run side by side, on the symbols that both can read.
    pub fn product(&self, other: &Self) -> Result<Self, Error> {
        Construction::Product { project: None }.apply(&[self, other])
    }

    /// Every arrow turned, and the initial and final states swapped.
    #[must_use]
    pub fn mirror(&self) -> Self {
        Self::of_machine(self.machine().mirror().into(), self.limits)
    }

    /// A deterministic automaton that reads words from the other end and gives the same outputs.
    pub fn reverse(&self) -> Result<Self, Error> {
        Construction::Reverse.apply(&[self])
    }

    /// The smallest automaton with the same output for every word.
    pub fn minimize(&self) -> Result<Self, Error> {
        Construction::Minimize.apply(&[self])
    }

    /// A deterministic acceptor of the same language.
    pub fn determinize(&self) -> Result<Self, Error> {
        Construction::Determinize.apply(&[self])
    }

    /// In the numeration that it names or whose words it accepts: the acceptor of a word on these digits beside the valid
    /// word of its value. For a rational base, the transducer that writes that word.
    ///
    /// ```
    /// let golden: substfig::Automaton = "{parry: 11}".parse()?;
    /// assert!(golden.normalizer([0, 1])?.output(["[0,1]", "[1,0]", "[1,0]"]).is_some());
    /// # Ok::<(), substfig::Error>(())
    /// ```
    pub fn normalizer(&self, digits: impl IntoIterator<Item = i64>) -> Result<Self, Error> {
        Operation::Normalizer(digits.into_iter().collect()).apply(&[self])
    }

    /// The same relation on other tracks. `old` names its own, and `new` those that it is to have. Two tracks with one
    /// name are equal, and a name that is only in `new` holds any valid word.
    pub fn with_tracks(&self, old: &[&str], new: &[&str]) -> Result<Self, Error> {
        Operation::tracks(old, new)?.apply(&[self])
    }

    /// The substitution that it is the automaton of, as a product of substitutions is.
    pub fn substitution(&self) -> Result<Substitution, Error> {
        Ok(Substitution { rules: model::Substitution::of(&self.inner)?, automaton: self.clone() })
    }

    /// A regular expression for its language, with `+` for union.
    pub fn regex(&self) -> Result<String, Error> {
        Ok(model::Regex::of(&self.inner, &self.limits)?.to_string())
    }

    /// The first words that it accepts, shortest first. If leading zeros change nothing, they are left out.
    pub fn language(&self, count: usize) -> Result<Vec<Vec<String>>, Error> {
        self.limits.check(Limit::WordLength, count, "the list of words")?;
        let words = model::Language::new(&self.inner, &self.limits)?.first_words(count, usize::MAX)?;
        Ok(words.iter().map(|word| word.iter().map(|symbol| symbol.text().to_owned()).collect()).collect())
    }

    /// The incidence matrix: column j counts the letters of σ(letter j).
    pub fn matrix(&self) -> Result<Vec<Vec<usize>>, Error> {
        Ok(algebra::incidence_matrix(&self.inner, &self.limits)?)
    }

    /// The coefficients of the matrix's characteristic polynomial, from the highest power down.
    pub fn characteristic_polynomial(&self) -> Result<Vec<BigInt>, Error> {
        Ok(algebra::characteristic_polynomial(&self.inner, &self.limits)?)
    }

    /// How often each letter occurs in σ⁰, σ¹, … of the start letter.
    pub fn letter_counts(&self) -> impl Iterator<Item = Vec<BigUint>> {
        algebra::letter_counts(&self.inner)
    }

    /// U₀, U₁, …: the number of accepted words of each length, which for a substitution is the length of σⁿ.
    pub fn basis(&self, terms: usize) -> Result<Vec<BigUint>, Error> {
        Ok(model::Language::new(&self.inner.counted(&self.limits)?, &self.limits)?.basis(terms)?)
    }

    /// The fewest c with Uₙ = c₁Uₙ₋₁ + c₂Uₙ₋₂ + … for every n from their number on.
    pub fn recurrence(&self) -> Result<Vec<BigInt>, Error> {
        Ok(algebra::recurrence(&self.inner.counted(&self.limits)?, &self.limits)?)
    }

    /// The exponential growth rate of U, or NaN if finding it exceeds a limit.
    pub fn growth_rate(&self) -> f64 {
        let rate = self.inner.counted(&self.limits).and_then(|counted| model::Growth::of(&counted, &self.limits));
        rate.map_or(f64::NAN, |rate| rate.estimate())
    }

    /// p(0), p(1), …: the number of factors of each length in its sequence.
    pub fn complexity(&self, terms: usize) -> Result<Vec<usize>, Error> {
        self.limits.check(Limit::WordLength, terms, "the complexity")?;
        let factors = model::Factors::of(&self.factor_source()?, terms.saturating_sub(1), &self.limits)?;
        Ok(factors.complexity().into_iter().take(terms).collect())
    }

    /// The factors of its sequence that have this length, in order.
    pub fn factors(&self, length: usize) -> Result<Vec<Vec<String>>, Error> {
        let sequence = self.factor_source()?;
        self.limits.check(Limit::WordLength, length, "the factors")?;
        let factors = model::Factors::of(&sequence, length, &self.limits)?;
        let found = factors.of_length(length);
        self.limits.check(Limit::SequenceDigits, found.len() * length, "the list of factors")?;
        Ok(found.into_iter().map(|factor| sequence.texts(factor)).collect())
    }

    fn read(&self) -> Fallible<Sequence> {
        Sequence::of(&self.inner.with_plain_names(), &self.limits)
    }

    fn factor_source(&self) -> Fallible<model::Morphic> {
        model::Morphic::for_factors(&self.inner, self.read(), &self.limits)
    }

    /// The first letters of its sequence, with its outputs applied. In a numeration that it names, an acceptor gives 1
    /// where it accepts and 0 elsewhere.
    pub fn sequence(&self, length: usize) -> Result<Vec<String>, Error> {
        Ok(self.read()?.terms(length, Letters::Outputs)?.into_iter().map(|term| term.letter).collect())
    }

    /// The number of sequences in the kernel of its sequence, which needs images of one length.
    pub fn kernel_size(&self) -> Result<usize, Error> {
        Ok(model::kernel(&self.read()?.morphic(Letters::Outputs)?, &self.limits)?.len())
    }

    /// What a deterministic transducer writes for a word, with its final output; `None` if it rejects the word.
    pub fn transduce(&self, word: impl IntoIterator<Item = impl ToString>) -> Result<Option<Vec<String>>, Error> {
        let start = self.inner.deterministic_start("transducing a word")?;
        let word: Vec<Symbol> = word.into_iter().map(|symbol| Symbol::new(&symbol.to_string())).collect();
        let written = self
            .inner
            .transduce(start, &word)
            .and_then(|(state, written)| Some([written, self.inner.final_word(state)?].concat()));
        Ok(written.map(|word| word.iter().map(|letter| letter.text().to_owned()).collect()))
    }

    /// All that `substfig info` says, with from 1 to 1,000 terms of each sequence.
    pub fn info(&self, terms: usize) -> Result<Info, Error> {
        self.inner.check_finite()?;
        if !(1..=usize::from(MOST_TERMS)).contains(&terms) {
            let hint = format!("ask for 1 to {MOST_TERMS}; `sequence`, `basis` and `complexity` give more");
            return Err(Diagnostic::new(format!("`info` cannot give {terms} terms"), hint).into());
        }
        Ok(Info::of(&self.inner, terms, &self.limits))
    }

    /// Its numeration system, which needs a fixed point.
    pub fn numeration(&self) -> Result<Numeration, Error> {
        let sequence = self.read()?;
        sequence.numeration.check_has_digits()?;
        Ok(Numeration(sequence))
    }
}
