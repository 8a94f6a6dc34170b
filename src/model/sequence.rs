//! An automaton read in a numeration. This is the one place that decides what the n-th term is.

use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::{
    Automaton, Coding, Letters, NumberSystem, Numeration, StateId, Substitution, Symbol, padding, spell_visibly,
};
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};

/// Term n is what the `Coding` gives for the state that the word of n reaches.
#[derive(Clone)]
pub struct Sequence {
    pub automaton: Automaton,
    pub numeration: Numeration,
    /// Where the automaton starts on a word without leading zeros.
    pub(super) start: StateId,
    words: Words,
    pub(super) limits: Limits,
}

/// Where the words of a sequence's numeration come from.
#[derive(Clone, Copy, PartialEq)]
enum Words {
    /// The automaton names no numeration, and counts those that it accepts.
    Own,
    Named,
    /// It names one that is not known, so those that it can read are taken.
    Assumed,
}

pub struct Term {
    /// `None` if the automaton cannot read the word, or if outputs are words, so that terms and numbers differ.
    pub state: Option<StateId>,
    pub letter: String,
}

impl Automaton {
    /// Its transitions as the rules of a substitution, if those make the sequence that it reads, or would with a fixed
    /// point. They do not if it reads from the right, or in a numeration that has other words.
    pub fn own_rules(&self, limits: &Limits) -> Option<Substitution> {
        let agrees = |system: &NumberSystem| match system.numerals(limits) {
            Ok(Some(numerals)) => self.has_same_words(&numerals),
            Ok(None) => system.alternating().is_none() && system.rational().is_none(),
            Err(_) => false,
        };
        Substitution::of(self)
            .ok()
            .filter(|_| !self.reading.is_from_right() && self.reading.system().is_none_or(agrees))
    }

    /// The acceptor whose words of length i number Uᵢ: that of the numeration that it names, or else itself.
    pub fn counted(&self, limits: &Limits) -> Fallible<Self> {
        let Some(system) = self.reading.system() else { return Ok(self.clone()) };
        if let Some(base) = system.rational() {
            return Err(base.no_automaton());
        }
        if system.alternating().is_some() {
            let message = format!("the weights of {} alternate in sign, so they count no words", system.title());
            return Err(Diagnostic::new(message, "`expansion` shows them"));
        }
        system.numerals(limits)?.map_or_else(|| self.readable_words(limits), Ok)
    }

    /// What stands in for the words of a numeration that is not known.
    fn readable_words(&self, limits: &Limits) -> Fallible<Self> {
        let mut acceptor = self.as_acceptor();
        if self.outputs == super::Outputs::Acceptance {
            acceptor.states.iter_mut().for_each(|state| state.is_final = true);
        }
        if self.reading.is_from_right() { acceptor.mirror() } else { acceptor }.with_any_leading_zeros(limits)
    }
}

impl Sequence {
    pub fn of(automaton: &Automaton, limits: &Limits) -> Fallible<Self> {
        let initial = if automaton.as_rational_base().is_some() {
            0
        } else {
            automaton.deterministic_start("a numeration system")?
        };
        automaton.check_no_edge_outputs("a numeration system")?;
        let tracks = &automaton.reading.tracks;
        let Some(system) = automaton.reading.system() else {
            let numeration = Numeration::of_own_words(automaton, limits)?;
            if tracks.iter().any(|track| track.system.is_some()) {
                let message =
                    format!("there is no numeration system: this automaton reads {} numbers at once", tracks.len());
                return Err(Diagnostic::new(message, "a sequence needs one track; `tiling` shows two"));
            }
            return Ok(Self {
                automaton: automaton.clone(),
                numeration,
                start: initial,
                words: Words::Own,
                limits: *limits,
            });
        };
        let (mut numeration, words) = match Numeration::of_system(system, limits)? {
            Some(known) => (known, Words::Named),
            None => (Numeration::of_words(&automaton.readable_words(limits)?, limits)?, Words::Assumed),
        };
        if words == Words::Assumed {
            numeration.check_has_digits()?;
        }
        // An automaton that accepts just those words can stand for them, and an expansion then shows its own states.
        if numeration.has_expansions() && automaton.has_same_words(numeration.forward_automaton()) {
            numeration =
                Some(Numeration::of_words(automaton, limits)?).filter(Numeration::has_expansions).unwrap_or(numeration);
        }
        let start =
            if numeration.is_by_rank() { initial } else { padding::start_after_needed_zeros(automaton, initial) };
        Ok(Self { automaton: automaton.clone(), numeration, start, words, limits: *limits })
    }

    /// Whether its words are those of a numeration that it names, and not just those that it accepts.
    pub fn is_in_numeration(&self) -> bool {
        self.words != Words::Own
    }

    pub fn coding(&self, letters: Letters) -> Coding {
        Coding::new(&self.automaton, letters, self.is_in_numeration())
    }

    /// What was assumed about the way in which the automaton reads numbers.
    pub fn remarks(&self) -> Vec<Diagnostic> {
        let (automaton, reading) = (&self.automaton, &self.automaton.reading);
        let unknown = reading.system().filter(|_| self.words == Words::Assumed).map(|system| {
            Diagnostic::new(
                format!("the words of the numeration `{system}` are not known; it is assumed that they are those that the automaton can read"),
                system.unknown_hint(),
            )
        });
        let mixed = (reading.is_mixed && self.words == Words::Own).then(|| {
            Diagnostic::new(
                "the factors of this product count in different numerations; it is assumed that n is the n-th word that the automaton accepts",
                "that is right if it accepts the valid words and no others; else name a known one with --numeration or `numeration`",
            )
        });
        // A reader would take digits for a base.
        let has_digits = || automaton.alphabet().iter().all(|symbol| symbol.digit().is_some());
        let is_own_rank = self.words == Words::Own && self.numeration.is_by_rank();
        let rank = (is_own_rank && has_digits()).then(|| {
            Diagnostic::note(
                "this automaton has no numeration of its own, so n is taken for the n-th word that it accepts",
                "to read n in a base, name it with --numeration or `numeration`",
            )
        });
        let direction = reading.direction_note().filter(|_| !is_own_rank);
        let guess = self.has_guessed_terms().then(Coding::guess_note);
        let zeros = padding::warning(automaton, reading, &self.limits).filter(|_| self.words == Words::Named);
        [direction, unknown, mixed, rank, guess, zeros].into_iter().flatten().collect()
    }

    /// Whether the word of some number has no output, so that it gets the default.
    fn has_guessed_terms(&self) -> bool {
        let coding = self.coding(Letters::Outputs);
        if !coding.is_guessed(None) {
            return false;
        }
        let system = self.automaton.reading.system();
        let valid =
            system.and_then(|system| padding::valid_words(system, self.automaton.reading.direction, &self.limits));
        let Some(valid) = valid.or_else(|| {
            let forward = self.numeration.forward_automaton();
            if self.automaton.reading.is_from_right() {
                forward.reverse(&self.limits).ok()
            } else {
                Some(forward.clone())
            }
        }) else {
            return false;
        };
        // Only words without leading zeros are read: from the left none starts with 0, and from the right none ends so.
        let (useful, is_from_right) = (valid.useful(), self.automaton.reading.is_from_right());
        let is_zero = |symbol: &Symbol| symbol.digit() == Some(0) && !self.numeration.is_by_rank();
        let (mut waiting, mut seen) = (vec![(Some(self.start), valid.initial[0], None)], BTreeSet::new());
        while let Some((state, word, last_is_zero)) = waiting.pop() {
            if valid.states[word].is_final && coding.is_guessed(state) && !(is_from_right && last_is_zero == Some(true))
            {
                return true;
            }
            for (symbol, next) in valid.moves(word).filter(|(_, next)| useful.contains(next)) {
                let step = (state.and_then(|state| self.automaton.step(state, symbol)), next, Some(is_zero(symbol)));
                let is_leading_zero = !is_from_right && last_is_zero.is_none() && is_zero(symbol);
                waiting.extend((!is_leading_zero && seen.insert(step)).then_some(step));
            }
        }
        false
    }

    /// A word in the order in which the automaton reads it.
    pub fn as_read(&self, word: &[Symbol]) -> Vec<Symbol> {
        if self.automaton.reading.is_from_right() { word.iter().rev().cloned().collect() } else { word.to_vec() }
    }

    /// The state that a word leads to.
    pub fn state(&self, word: &[Symbol]) -> Option<StateId> {
        self.as_read(word).iter().try_fold(self.start, |state, symbol| self.automaton.step(state, symbol))
    }

    /// The state that the word of n leads to.
    pub fn state_of(&mut self, n: &BigUint) -> Fallible<Option<StateId>> {
        self.numeration.word(n).map(|word| self.state(&word))
    }

    /// The substitution whose fixed point lists the states of 0, 1, 2, …, if there is one.
    pub fn rules(&self) -> Option<Substitution> {
        let is_own = self.numeration.has_expansions() && *self.numeration.forward_automaton() == self.automaton;
        self.automaton.own_rules(&self.limits).filter(|_| is_own && self.automaton.is_all_final())
    }

    /// The first terms, or all if there are fewer.
    pub fn terms(&mut self, length: usize, letters: Letters) -> Fallible<Vec<Term>> {
        self.automaton.check_finite()?;
        self.limits.check(Limit::WordLength, length, "the sequence")?;
        let coding = self.coding(letters);
        if letters == Letters::Outputs && self.automaton.writes_words {
            let morphic = self.morphic(letters)?;
            let word = morphic.texts(&morphic.prefix(length, &self.limits)?);
            return Ok(word.into_iter().map(|letter| Term { state: None, letter }).collect());
        }
        let states = self.states(length)?;
        let term = |(n, state): (usize, Option<StateId>)| match coding.of(state) {
            Some(letters) => Ok(Term { state, letter: letters.concat() }),
            None => Err(self.hole(n)),
        };
        states.into_iter().enumerate().map(term).collect()
    }

    fn states(&mut self, length: usize) -> Fallible<Vec<Option<StateId>>> {
        if let Some(rules) = self.rules() {
            return Ok(rules.fixed_point(length)?.into_iter().map(Some).collect());
        }
        let size = if self.numeration.is_by_rank() { self.numeration.language.size()? } else { None };
        let length = size.map_or(length, |size| size.min(length));
        let (mut states, mut digits) = (Vec::with_capacity(length), 0);
        for n in 0..length {
            let word = self.numeration.word(&n.into())?;
            digits += word.len();
            self.limits.check(Limit::SequenceDigits, digits, "the sequence")?;
            states.push(self.state(&word));
        }
        Ok(states)
    }

    fn hole(&mut self, n: usize) -> Diagnostic {
        let word = self.numeration.word(&n.into()).unwrap_or_default();
        let word = spell_visibly(&word.iter().map(Symbol::text).collect::<Vec<_>>());
        no_sequence(&format!("{word}, the word of {n}"))
    }
}

pub(super) fn no_sequence(word: &str) -> Diagnostic {
    Diagnostic::new(
        format!("there is no sequence: the automaton cannot read {word}, or has no output for it"),
        "a sequence needs a transition for each digit of each number, and an output where the number ends",
    )
}
