//! A numeration: its words, their order and their values; and a number's greedy and automatic expansions.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::{Alternating, Automaton, Language, NumberSystem, RationalBase, StateId, Substitution, Symbol, spell};
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};

/// How numbers are written. A word has its most significant digit first and no leading zero, so 0 is the empty word.
#[derive(Clone)]
pub struct Numeration {
    /// The valid words. An alternating or rational numeration does not use it.
    pub(super) language: Language,
    order: Order,
    limits: Limits,
}

#[derive(Clone, Copy)]
enum Order {
    /// Leading zeros change nothing, and n is the n-th word without them.
    Positional,
    Alternating(Alternating),
    Rational(RationalBase),
    /// n is the n-th word, shortest first, as in a*b*. The symbols need not be digits.
    Rank,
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

fn no_digit(symbol: &Symbol) -> Diagnostic {
    let message = format!("there is no numeration system: the symbol `{}` is not a digit", symbol.text());
    Diagnostic::new(message, "numbers need transitions on 0, 1, 2, …")
}

/// Why the words of a deterministic acceptor are no positional numeration, if they are none.
fn check_positional(words: &Language) -> Fallible<()> {
    let acceptor = &words.automaton;
    if let Some(symbol) = acceptor.alphabet().iter().find(|symbol| symbol.digit().is_none()) {
        return Err(no_digit(symbol));
    }
    let useful = acceptor.useful();
    if words.ignores_leading_zeros() && acceptor.targets(words.start).skip(1).any(|to| useful.contains(&to)) {
        return Ok(());
    }
    Err(Diagnostic::new(
        "there is no fixed point, and so no numeration system",
        "the initial state must be final, loop on 0, and have another digit that leads to a final state",
    ))
}

impl Numeration {
    /// The one whose words a deterministic automaton accepts. It reads them from the left.
    pub fn of_words(acceptor: &Automaton, limits: &Limits) -> Fallible<Self> {
        let language = Language::new(acceptor, limits)?;
        let order = if check_positional(&language).is_ok() { Order::Positional } else { Order::Rank };
        Ok(Self { language, order, limits: *limits })
    }

    /// `None` if its words are not known.
    pub fn of_system(system: &NumberSystem, limits: &Limits) -> Fallible<Option<Self>> {
        let own_order = system.alternating().map(Order::Alternating).or(system.rational().map(Order::Rational));
        let numerals = if own_order.is_some() { &NumberSystem::Base(2) } else { system }.numerals(limits)?;
        let Some(numeration) = numerals.map(|words| Self::of_words(&words, limits)).transpose()? else {
            return Ok(None);
        };
        Ok(Some(Self { order: own_order.unwrap_or(numeration.order), ..numeration }))
    }

    /// The one in which an automaton counts that names none: that of the words that it accepts.
    pub fn of_own_words(automaton: &Automaton, limits: &Limits) -> Fallible<Self> {
        let forward = match automaton.reading.is_from_right() {
            true => automaton.as_acceptor().reverse(limits)?.minimize(limits)?.with_letter_names(),
            false => automaton.clone(),
        };
        let numeration = Self::of_words(&forward, limits)?;
        // A substitution's sequence is its fixed point or nothing, and ranks are for words that are read from the left.
        let rules = Substitution::of(&forward).ok().filter(|_| forward.is_all_final());
        if let Some(rules) = &rules {
            rules.fixed_point(0)?;
        }
        if rules.is_some() || automaton.reading.is_from_right() {
            numeration.check_has_digits()?;
        }
        Ok(numeration)
    }

    pub fn is_by_rank(&self) -> bool {
        matches!(self.order, Order::Rank)
    }

    /// Refuses a numeration by rank, whose words have no weights and no values.
    pub fn check_has_digits(&self) -> Fallible<()> {
        if self.is_by_rank() { check_positional(&self.language) } else { Ok(()) }
    }

    /// Whether numbers have greedy and automatic expansions, which need positive weights.
    pub fn has_expansions(&self) -> bool {
        matches!(self.order, Order::Positional)
    }

    fn alternating(&self) -> Option<Alternating> {
        if let Order::Alternating(system) = self.order { Some(system) } else { None }
    }

    pub fn rational(&self) -> Option<RationalBase> {
        if let Order::Rational(base) = self.order { Some(base) } else { None }
    }

    /// Why it has no greedy or automatic expansions.
    fn oddity(&self) -> &'static str {
        if self.rational().is_some() { "whose weights are fractions" } else { "whose weights alternate in sign" }
    }

    /// The weights of so many places, from the last.
    pub fn weights(&mut self, places: usize) -> Fallible<Vec<BigInt>> {
        self.limits.check(Limit::WordLength, places, "the word")?;
        self.rational().map_or(Ok(()), |base| Err(base.no_automaton()))?;
        match self.alternating() {
            Some(system) => Ok(system.weights().take(places).collect()),
            None => Ok(self.language.basis(places)?.into_iter().map(BigInt::from).collect()),
        }
    }

    /// The number that has this word, leading zeros aside; `None` if no number has it.
    pub fn number(&mut self, word: &[Symbol]) -> Fallible<Option<BigInt>> {
        match self.order {
            Order::Positional => Ok(self.language.rank_in_length(word)?.map(BigInt::from)),
            Order::Rank => Ok(self.language.rank(word)?.map(BigInt::from)),
            Order::Rational(base) => {
                let digits = word
                    .iter()
                    .map(|symbol| symbol.digit().filter(|&digit| digit < base.p))
                    .collect::<Option<Vec<_>>>();
                Ok(digits.and_then(|digits| base.value(&digits).ok()))
            }
            Order::Alternating(system) => {
                let digits: Vec<usize> = word.iter().filter_map(Symbol::digit).collect();
                let is_valid = matches!(system, Alternating::Base(_)) || !digits.windows(2).any(|pair| pair == [1, 1]);
                Ok(Some(self.value(&digits)?).filter(|_| is_valid))
            }
        }
    }

    /// The automaton whose states an automatic expansion passes through.
    pub fn forward_automaton(&self) -> &Automaton {
        &self.language.automaton
    }

    pub(super) fn weight(&self, place: usize) -> &BigUint {
        self.language.count(place, self.language.start)
    }

    /// The least i with U_i > n: the length of every expansion of n.
    pub fn places(&mut self, n: &BigUint) -> Fallible<usize> {
        self.check_has_digits()?;
        if !self.has_expansions() {
            let message = format!("a numeration {} has no greedy or automatic expansion", self.oddity());
            return Err(Diagnostic::new(message, "use the number's word"));
        }
        let mut places = 0;
        while self.weight(places) <= n {
            places += 1;
            self.language.extend_to(places)?;
        }
        Ok(places)
    }

    /// The word of n.
    pub fn word(&mut self, n: &BigUint) -> Fallible<Vec<Symbol>> {
        match self.order {
            Order::Positional => self.places(n).map(|places| self.language.word_of_rank(places, n.clone())),
            Order::Alternating(system) => {
                Ok(system.word(n, &self.limits)?.into_iter().map(Symbol::from_digit).collect())
            }
            Order::Rational(base) => Ok(base.word(n, &self.limits)?.into_iter().map(Symbol::from_digit).collect()),
            Order::Rank => self.language.nth_word(n),
        }
    }

    /// The same as digits.
    pub fn digits(&mut self, n: &BigUint) -> Fallible<Vec<usize>> {
        self.word(n)?.iter().map(|symbol| symbol.digit().ok_or_else(|| no_digit(symbol))).collect()
    }

    /// How many of the numbers from 0 have words of at most this length.
    pub fn count_within(&mut self, length: usize) -> Fallible<usize> {
        if let Some(system) = self.alternating() {
            return Ok((system.largest(length) + 1_u8).to_usize().unwrap_or(usize::MAX));
        }
        if let Some(base) = self.rational() {
            return Ok(base.count_within(length));
        }
        let counts = self.language.basis(length + 1)?;
        let count: BigUint = if self.is_by_rank() { counts.iter().sum() } else { counts[length].clone() };
        Ok(count.to_usize().unwrap_or(usize::MAX))
    }

    /// Σ digit · U_place.
    pub fn value(&mut self, word: &[usize]) -> Fallible<BigInt> {
        if let Some(system) = self.alternating() {
            self.limits.check(Limit::WordLength, word.len(), "the word")?;
            return Ok(word.iter().rev().zip(system.weights()).map(|(&digit, weight)| weight * digit).sum());
        }
        if let Some(base) = self.rational() {
            return self.limits.check(Limit::WordLength, word.len(), "the word").and_then(|()| base.value(word));
        }
        self.check_has_digits()?;
        self.language.extend_to(word.len())?;
        Ok(word.iter().rev().enumerate().map(|(place, &digit)| self.weight(place) * digit).sum::<BigUint>().into())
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
            let word = self.digits(&n.into())?;
            if word != self.greedy(&n.into())? {
                return Ok(GreedySearch { first_difference: Some(n), last_tried: n });
            }
            digits += word.len();
        }
        Ok(GreedySearch { first_difference: None, last_tried: n })
    }
}
