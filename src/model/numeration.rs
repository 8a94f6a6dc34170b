//! The numeration system of an automaton: the word of a number, and its greedy and automatic expansions.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::{Alternating, Automaton, Language, NumberSystem, Outputs, StateId, Substitution, Symbol, spell};
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};

/// Words are lists of digits, the most significant first and without leading zeros; 0 is the empty word.
pub struct Numeration {
    /// The words, most significant digit first, whichever way the automaton reads: those of the numeration that it
    /// names, or else those that it accepts.
    pub(super) language: Language,
    /// If this is set, `language` is not used.
    alternating: Option<Alternating>,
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

fn has_same_words(one: &Automaton, other: &Automaton) -> bool {
    one.accepts_all(other) && other.accepts_all(one)
}

impl Automaton {
    /// Whether its transitions, taken as the rules of a substitution, make the sequence that it reads. They do not if it
    /// reads from the right, or in a numeration that has other words.
    pub fn counts_as_substitution(&self, limits: &Limits) -> bool {
        let agrees = |system: &NumberSystem| match system.numerals(limits) {
            Ok(Some(numerals)) => has_same_words(self, &numerals) || self.outputs == Outputs::Acceptance,
            Ok(None) | Err(_) => system.alternating().is_none(),
        };
        !self.reading.is_from_right() && self.reading.system().is_none_or(agrees)
    }

    /// Whether n can only mean the n-th word that it accepts, shortest first, as in a*b*: it has no numeration of digits,
    /// and is no substitution that lacks a fixed point.
    pub fn counts_by_rank(&self, limits: &Limits) -> bool {
        let is_substitution = Substitution::of(self).is_ok() && self.states.iter().all(|state| state.is_final);
        let is_plain = self.deterministic_start("").is_ok() && !self.is_transducer() && self.reading.tracks.is_empty();
        is_plain && !is_substitution && !self.reading.is_from_right() && Numeration::new(self, limits).is_err()
    }

    /// For whatever goes by rank although the symbols are digits, which a reader would take for a numeration.
    pub fn rank_note(&self) -> Option<Diagnostic> {
        self.alphabet().iter().all(|symbol| symbol.digit().is_some()).then(|| {
            Diagnostic::note(
                "this automaton has no numeration of its own, so n is taken for the n-th word that it accepts",
                "to read n in a base, name it with --numeration or `numeration`",
            )
        })
    }

    /// The acceptor whose words of length i number Uᵢ: the numeration's, if it has outputs and names one, or else itself.
    pub fn counted(&self, limits: &Limits) -> Fallible<Self> {
        let system = self.reading.system().filter(|_| self.outputs != Outputs::Acceptance);
        if let Some(system) = system.filter(|system| system.alternating().is_some()) {
            let message = format!("the weights of {} alternate in sign, so they count no words", system.title());
            return Err(Diagnostic::new(message, "`expansion` shows them"));
        }
        Ok(system.map(|system| system.numerals(limits)).transpose()?.flatten().unwrap_or_else(|| self.clone()))
    }
}

impl Numeration {
    pub fn new(automaton: &Automaton, limits: &Limits) -> Fallible<Self> {
        automaton.deterministic_start("a numeration system")?;
        automaton.check_no_edge_outputs("a numeration system")?;
        if let Some(symbol) = automaton.alphabet().iter().find(|symbol| symbol.digit().is_none()) {
            let message = format!("there is no numeration system: the symbol `{}` is no digit", symbol.text());
            return Err(Diagnostic::new(message, "numbers need transitions on 0, 1, 2, …"));
        }
        let system = automaton.reading.system();
        let alternating = system.and_then(NumberSystem::alternating);
        let stand_in = alternating.map(|_| &NumberSystem::Base(2));
        let forward = match stand_in.or(system).map(|system| system.numerals(limits)).transpose()?.flatten() {
            // An automaton that accepts just those words can stand for them, and its steps then show its own states.
            Some(numerals) if automaton.reading.is_from_right() || !has_same_words(automaton, &numerals) => numerals,
            None if automaton.reading.is_from_right() => {
                automaton.as_acceptor().reverse(limits)?.minimize(limits)?.with_letter_names()
            }
            Some(_) | None => automaton.clone(),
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
        Ok(Self { language, alternating, automaton: automaton.clone(), limits: *limits })
    }

    /// What was assumed about the way in which the automaton reads numbers.
    pub fn remarks(&self) -> Vec<Diagnostic> {
        let reading = &self.automaton.reading;
        let is_known = |system: &&NumberSystem| {
            self.alternating.is_some() || system.numerals(&self.limits).is_ok_and(|it| it.is_some())
        };
        let doubt = match reading.system() {
            Some(system) if !is_known(&system) => Some(format!("the words of the numeration `{system}` are not known")),
            None if reading.is_mixed => Some("the factors of this product count in different numerations".to_owned()),
            Some(_) | None => None,
        };
        let assumed = doubt.map(|doubt| {
            Diagnostic::new(
                format!("{doubt}; it is assumed that n is the n-th word that the automaton accepts"),
                "that is right if it accepts the valid words and no others; else name a known one with --numeration or `numeration`",
            )
        });
        reading.direction_note().into_iter().chain(assumed).collect()
    }

    /// Whether numbers have greedy and automatic expansions, which need positive weights.
    pub fn has_expansions(&self) -> bool {
        self.alternating.is_none()
    }

    /// The weights of so many places, from the last.
    pub fn weights(&mut self, places: usize) -> Fallible<Vec<BigInt>> {
        self.limits.check(Limit::WordLength, places, "the word")?;
        match self.alternating {
            Some(system) => Ok(system.weights().take(places).collect()),
            None => Ok(self.language.basis(places)?.into_iter().map(BigInt::from).collect()),
        }
    }

    /// The number that has this word, leading zeros aside; `None` if no number has it.
    pub fn number(&mut self, word: &[usize]) -> Fallible<Option<BigInt>> {
        let Some(system) = self.alternating else {
            let symbols: Vec<Symbol> = word.iter().map(|&digit| Symbol::from_digit(digit)).collect();
            return Ok(self.language.rank_in_length(&symbols)?.map(BigInt::from));
        };
        let is_valid = matches!(system, Alternating::Base(_)) || !word.windows(2).any(|pair| pair == [1, 1]);
        Ok(Some(self.value(word)?).filter(|_| is_valid))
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
        if !self.has_expansions() {
            let message = "a numeration whose weights alternate in sign has no greedy or automatic expansion";
            return Err(Diagnostic::new(message, "use the number's word"));
        }
        let mut places = 0;
        while self.weight(places) <= n {
            places += 1;
            self.language.extend_to(places)?;
        }
        Ok(places)
    }

    /// The n-th word.
    pub fn word(&mut self, n: &BigUint) -> Fallible<Vec<usize>> {
        if let Some(system) = self.alternating {
            return system.word(n, &self.limits);
        }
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
            states.push(self.state(&word).ok_or_else(|| {
                let message =
                    format!("there is no sequence: the automaton cannot read {}, the word of {n}", show_digits(&word));
                Diagnostic::new(message, "a sequence needs a transition for each digit of each number")
            })?);
        }
        Ok(states)
    }

    /// The substitution whose fixed point the words index, if there is one.
    pub fn substitution(&self) -> Option<Substitution> {
        let is_plain = self.automaton.states.iter().all(|state| state.is_final)
            && self.automaton.counts_as_substitution(&self.limits);
        Substitution::of(&self.automaton).ok().filter(|_| is_plain)
    }

    /// Σ digit · U_place.
    pub fn value(&mut self, word: &[usize]) -> Fallible<BigInt> {
        if let Some(system) = self.alternating {
            self.limits.check(Limit::WordLength, word.len(), "the word")?;
            return Ok(word.iter().rev().zip(system.weights()).map(|(&digit, weight)| weight * digit).sum());
        }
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
            let word = self.word(&n.into())?;
            if word != self.greedy(&n.into())? {
                return Ok(GreedySearch { first_difference: Some(n), last_tried: n });
            }
            digits += word.len();
        }
        Ok(GreedySearch { first_difference: None, last_tried: n })
    }
}
