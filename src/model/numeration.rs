//! The numeration system of an automaton: the word of a number, and its greedy and automatic expansions.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::{Automaton, Language, StateId, Substitution, Symbol, spell};
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};

/// Words are lists of digits, the most significant first and without leading zeros; 0 is the empty word.
pub struct Numeration {
    /// The words, most significant digit first, whichever way the automaton reads.
    pub(super) language: Language,
    pub automaton: Automaton,
    limits: Limits,
}

/// One place of an automatic expansion.
pub struct ExpansionStep {
    pub state: StateId,
    pub weight: BigUint,
    pub digit: usize,
    pub remainder: BigUint,
}

pub struct AutomaticExpansion {
    pub steps: Vec<ExpansionStep>,
    /// The state that the steps end in.
    pub state: StateId,
    pub remainder: BigUint,
    pub succeeded: bool,
}

#[derive(Clone, Copy)]
pub struct GreedySearch {
    pub first_difference: Option<usize>,
    pub last_tried: usize,
}

impl AutomaticExpansion {
    pub fn digits(&self) -> Vec<usize> {
        self.steps.iter().map(|step| step.digit).collect()
    }
}

/// Writes a word of digits; the empty one is `0`.
pub fn show_digits(word: &[usize]) -> String {
    if word.is_empty() { "0".to_owned() } else { spell(&word.iter().map(usize::to_string).collect::<Vec<_>>()) }
}

impl Numeration {
    pub fn new(automaton: &Automaton, limits: &Limits) -> Fallible<Self> {
        automaton.deterministic_start("a numeration system")?;
        if let Some(symbol) = automaton.alphabet().iter().find(|symbol| symbol.digit().is_none()) {
            let message = format!("there is no numeration system: the symbol `{}` is no digit", symbol.text());
            return Err(Diagnostic::new(message, "numbers need transitions on 0, 1, 2, …"));
        }
        let forward = match automaton.reading.is_from_right() {
            true => automaton.as_acceptor().reverse(limits)?.minimize(limits)?.with_letter_names(),
            false => automaton.clone(),
        };
        if let Ok(substitution) = Substitution::of(&forward) {
            substitution.fixed_point(0)?;
        }
        let language = Language::new(&forward, limits)?;
        let useful = forward.useful();
        let grows = forward.targets(language.start).skip(1).any(|to| useful.contains(&to));
        if !language.ignores_leading_zeros() || !grows {
            return Err(Diagnostic::new(
                "there is no fixed point, and so no numeration system",
                "the initial state must be final, loop on 0, and have another digit that leads to a final state",
            ));
        }
        Ok(Self { language, automaton: automaton.clone(), limits: *limits })
    }

    /// The automaton whose states an automatic expansion passes through.
    pub fn forward_automaton(&self) -> &Automaton {
        &self.language.automaton
    }

    pub(super) fn weight(&self, place: usize) -> &BigUint {
        self.language.count(place, self.language.start)
    }

    /// The least i with U_i > n: the length of every expansion of n.
    fn places(&mut self, n: &BigUint) -> Fallible<usize> {
        let mut places = 0;
        while self.weight(places) <= n {
            places += 1;
            self.language.extend_to(places)?;
        }
        Ok(places)
    }

    /// The n-th word.
    pub fn word(&mut self, n: &BigUint) -> Fallible<Vec<usize>> {
        let places = self.places(n)?;
        Ok(self.language.word_of_rank(places, n.clone()).iter().filter_map(Symbol::digit).collect())
    }

    /// The digits in the order in which the automaton reads them.
    pub fn as_read(&self, word: &[usize]) -> Vec<Symbol> {
        let symbols = word.iter().map(|&digit| Symbol::from_digit(digit));
        if self.automaton.reading.is_from_right() { symbols.rev().collect() } else { symbols.collect() }
    }

    /// The state that a word leads to.
    pub fn state(&self, word: &[usize]) -> Option<StateId> {
        self.as_read(word).iter().try_fold(self.automaton.initial[0], |state, it| self.automaton.step(state, it))
    }

    /// The states that the words of 0, 1, 2, … lead to: for a substitution, the fixed point.
    pub fn sequence(&mut self, length: usize) -> Fallible<Vec<StateId>> {
        self.limits.check(Limit::WordLength, length, "the sequence")?;
        if let Some(substitution) = self.substitution() {
            return substitution.fixed_point(length);
        }
        let (mut states, mut digits) = (Vec::with_capacity(length), 0);
        for n in 0..length {
            let word = self.word(&n.into())?;
            digits += word.len();
            self.limits.check(Limit::SequenceDigits, digits, "the sequence")?;
            states.extend(self.state(&word));
        }
        Ok(states)
    }

    /// The substitution whose fixed point the words index, if there is one.
    pub fn substitution(&self) -> Option<Substitution> {
        let plain = !self.automaton.reading.is_from_right() && self.automaton.states.iter().all(|state| state.is_final);
        Substitution::of(&self.automaton).ok().filter(|_| plain)
    }

    /// Σ digit · U_place.
    pub fn value(&mut self, word: &[usize]) -> Fallible<BigUint> {
        self.language.extend_to(word.len())?;
        Ok(word.iter().rev().enumerate().map(|(place, &digit)| self.weight(place) * digit).sum())
    }

    pub fn greedy(&mut self, n: &BigUint) -> Fallible<Vec<usize>> {
        let mut left = n.clone();
        let places = self.places(n)?;
        let digits = (0..places).rev().map(|place| {
            let digit;
            (digit, left) = left.div_rem(self.weight(place));
            digit.to_usize()
        });
        digits.collect::<Option<_>>().ok_or_else(|| {
            Diagnostic::new("a greedy digit is too large to write", "the basis grows by too large a step")
        })
    }

    /// At each place, the largest digit that the state has and that fits. It fails if anything is left.
    pub fn automatic(&mut self, n: &BigUint) -> Fallible<AutomaticExpansion> {
        let places = self.places(n)?;
        let forward = self.forward_automaton();
        let (mut state, mut remainder, mut steps) = (self.language.start, n.clone(), Vec::new());
        for place in (0..places).rev() {
            let weight = self.weight(place).clone();
            let mut digits = forward.moves(state).rev().filter_map(|(symbol, to)| Some((symbol.digit()?, to)));
            let Some((digit, target)) = digits.find(|(digit, _)| &weight * *digit <= remainder) else { break };
            remainder -= &weight * digit;
            steps.push(ExpansionStep { state, weight, digit, remainder: remainder.clone() });
            state = target;
        }
        let succeeded = steps.len() == places && remainder.is_zero() && forward.states[state].is_final;
        Ok(AutomaticExpansion { steps, state, remainder, succeeded })
    }

    /// Looks for a number whose greedy expansion is not its word. It stops at `last`, or when the words have had
    /// `most_digits` in all.
    pub fn search_greedy_difference(&mut self, last: usize, most_digits: usize) -> Fallible<GreedySearch> {
        let (mut n, mut digits) = (0, 0);
        while n < last && digits < most_digits {
            n += 1;
            let word = self.word(&n.into())?;
            if word != self.greedy(&n.into())? {
                return Ok(GreedySearch { first_difference: Some(n), last_tried: n });
            }
            digits += word.len();
        }
        Ok(GreedySearch { first_difference: None, last_tried: n })
    }
}
