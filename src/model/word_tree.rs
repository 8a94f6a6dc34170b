//! A `Sequence` as a `Morphic`: the tree of its numeration's words, level by level, is a fixed point (Rigo and Maes).

use super::sequence::no_sequence;
use super::{
    Automaton, Builder, Coding, Direction, Letters, Morphic, Name, Outputs, Reading, Sequence, State, StateId, Symbol,
    algebra,
};
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};

/// Letter 0 is the root, whose image is itself and then its children. The nodes that are not words are erased.
struct WordTree {
    morphic: Morphic,
    /// For each letter, the digit that leads to each letter of its image. By rank, none leads from the root to itself.
    digits: Vec<Vec<Option<Symbol>>>,
    is_word: Vec<bool>,
}

fn nameless<Key>(_: &Key) -> State {
    State { name: Name::TooLong, output: None, is_final: true }
}

impl Morphic {
    /// What has the same factors as an automaton's sequence. A primitive substitution has them without a fixed point too.
    pub fn for_factors(automaton: &Automaton, sequence: Fallible<Sequence>, limits: &Limits) -> Fallible<Self> {
        let primitive = || {
            let reached = automaton.trim(limits).ok().filter(|_| automaton.is_all_final())?;
            let rules = reached.own_rules(limits).filter(|rules| rules.images.iter().any(|image| image.len() > 1))?;
            let coding = Coding::new(&reached, Letters::Outputs, false);
            algebra::is_primitive(&reached).then(|| Self::of_rules(&reached, &rules, &coding))
        };
        sequence.map_or_else(|fault| primitive().ok_or(fault), |sequence| sequence.morphic(Letters::Outputs))
    }
}

impl Sequence {
    pub fn morphic(&self, letters: Letters) -> Fallible<Morphic> {
        Ok(self.word_tree(letters)?.morphic)
    }

    /// The automaton as it reads from the left, and for each of its states the original's that the same word reaches.
    fn forward(&self, coding: &Coding) -> Fallible<(Automaton, Vec<Option<StateId>>)> {
        if !self.automaton.reading.is_from_right() {
            return Ok((self.automaton.clone(), (0..self.automaton.len()).map(Some).collect()));
        }
        // With its number for each state's output, the reversal says which state a word reaches.
        let mut numbered =
            Automaton { outputs: Outputs::Given, writes_words: false, ..self.automaton.with_plain_names() };
        for (id, state) in numbered.states.iter_mut().enumerate() {
            (state.output, state.is_final) = (Some(id.to_string()), coding.own(Some(id)).is_some());
        }
        let reversal = numbered.reverse(&self.limits)?;
        let origins = reversal.states.iter().map(|state| state.output.as_ref()?.parse().ok()).collect();
        Ok((reversal, origins))
    }

    fn word_tree(&self, letters: Letters) -> Fallible<WordTree> {
        let (numeration, coding) = (&self.numeration, self.coding(letters));
        if !numeration.has_expansions() && !numeration.is_by_rank() {
            self.automaton.check_finite()?;
            let weights = if numeration.rational().is_some() { "fractions for" } else { "negative" };
            let message =
                format!("a sequence whose numeration has {weights} weights is not the image of a fixed point");
            return Err(Diagnostic::new(message, "`strip` shows its first letters"));
        }
        if let Some(rules) = self.rules() {
            let morphic = Morphic::of_rules(&self.automaton, &rules, &coding);
            let digits = |image: &Vec<usize>| (0..image.len()).map(|digit| Some(Symbol::from_digit(digit))).collect();
            let (digits, is_word) = (morphic.images.iter().map(digits).collect(), vec![true; morphic.images.len()]);
            return Ok(WordTree { morphic, digits, is_word });
        }
        let (numerals, (forward, origins)) = (numeration.forward_automaton(), self.forward(&coding)?);
        let start = if self.automaton.reading.is_from_right() { forward.initial[0] } else { self.start };
        let (useful, zero) = (numerals.useful(), Some(Symbol::from_digit(0)).filter(|_| !numeration.is_by_rank()));
        let mut builder: Builder<Option<(Option<StateId>, StateId)>> =
            Builder::new("the sequence's substitution", &self.limits);
        let (mut images, mut words, mut digits, mut is_word) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut letters = 0;
        builder.state(None, nameless)?;
        while let Some(key) = builder.key(images.len()) {
            let (state, numeral) = key.unwrap_or((Some(start), numerals.initial[0]));
            let mut children = Vec::from_iter(key.is_none().then(|| (0, zero.clone())));
            for (symbol, next) in numerals.moves(numeral).filter(|(_, next)| useful.contains(next)) {
                if key.is_some() || Some(symbol) != zero.as_ref() {
                    let target = state.and_then(|state| forward.step(state, symbol));
                    let child = builder.state(Some((target, next)), nameless)?;
                    builder.transition(images.len(), symbol.clone(), child)?;
                    children.push((child, Some(symbol.clone())));
                }
            }
            let (image, own_digits) = children.into_iter().unzip();
            images.push(image);
            digits.push(own_digits);
            is_word.push(numerals.states[numeral].is_final);
            let word = coding.of(state.and_then(|state| origins[state]));
            letters += word.map_or(0, <[String]>::len);
            self.limits.check(Limit::SequenceDigits, letters, "the sequence's outputs")?;
            words.push(match numerals.states[numeral].is_final {
                true => word.ok_or_else(|| no_sequence("the word of some number"))?.to_vec(),
                false => Vec::new(),
            });
        }
        Ok(WordTree { morphic: Morphic::new(images, words), digits, is_word })
    }

    /// The automaton of what a transducer writes as it reads this sequence. If that is one letter for each, it counts in
    /// the same numeration, from the left; otherwise it is a substitution whose outputs are words.
    pub fn transduced(&self, transducer: &Automaton) -> Fallible<Automaton> {
        let (tree, limits) = (self.word_tree(Letters::Outputs)?, &self.limits);
        let (written, origins) = transducer.applied_to(&tree.morphic, limits)?;
        let is_word = |letter: usize| tree.is_word[origins[letter]];
        let keeps_positions = |(letter, word): (usize, &Vec<usize>)| word.len() == usize::from(is_word(letter));
        if self.automaton.writes_words || !written.coding.iter().enumerate().all(keeps_positions) {
            return written.automaton(limits);
        }
        let mut builder = Builder::new("the transduced sequence", limits);
        for (letter, word) in written.coding.iter().enumerate() {
            let output = written.texts(word).pop();
            builder.state(letter, |key| State { is_final: output.is_some(), output, ..nameless(key) })?;
        }
        for (letter, image) in written.images.iter().enumerate() {
            for (digit, &to) in tree.digits[origins[letter]].iter().zip(image) {
                digit.iter().try_for_each(|digit| builder.transition(letter, digit.clone(), to))?;
            }
        }
        let tracks = self.automaton.reading.tracks.iter().filter(|track| track.system.is_some()).cloned().collect();
        let reading = Reading { tracks, ..Reading::certain(Direction::MostSignificantFirst) };
        Ok(builder.finish(vec![0], Outputs::Given, reading).with_letter_names())
    }
}
