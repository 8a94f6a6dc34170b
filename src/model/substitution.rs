//! Substitutions, and the way to and from their automata.

use super::{Automaton, Builder, Direction, Outputs, Reading, StateId, Symbol};
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};

/// Letters are numbered as the states of the automaton are. No image is empty.
#[derive(Clone, Debug)]
pub struct Substitution {
    pub letters: Vec<String>,
    pub images: Vec<Vec<StateId>>,
    pub start: StateId,
}

impl Substitution {
    /// The substitution of an automaton whose every state reads the digits from 0 up, without a gap.
    pub fn of(automaton: &Automaton) -> Fallible<Self> {
        let start = automaton.deterministic_start("a substitution")?;
        let letters = automaton.with_plain_names().names();
        let image = |state: StateId| {
            let list = automaton.transitions_from(state);
            if list.is_empty()
                || list.iter().enumerate().any(|(place, it)| it.input.as_ref().and_then(Symbol::digit) != Some(place))
            {
                let message = format!("this is no substitution: state `{}` does not read 0, 1, …", letters[state]);
                return Err(Diagnostic::new(message, "each state must read the digits from 0 up, without a gap"));
            }
            Ok(automaton.targets(state).collect())
        };
        let images = (0..automaton.len()).map(image).collect::<Fallible<_>>()?;
        Ok(Self { letters, images, start })
    }

    /// Edge i of a letter leads to letter i of its image.
    pub fn automaton(&self, limits: &Limits) -> Fallible<Automaton> {
        let mut automaton = Builder::new("the substitution", limits);
        for letter in &self.letters {
            automaton.named(letter)?;
        }
        for (letter, image) in self.images.iter().enumerate() {
            for (digit, &target) in image.iter().enumerate() {
                automaton.transition(letter, Symbol::from_digit(digit), target)?;
            }
        }
        Ok(automaton.finish(vec![self.start], Outputs::Names, Reading::certain(Direction::MostSignificantFirst)))
    }

    /// σ⁰, σ¹, … σ^depth of the start letter.
    pub fn words(&self, depth: usize, limits: &Limits) -> Fallible<Vec<Vec<StateId>>> {
        let mut words = vec![vec![self.start]];
        let mut total = 1;
        for level in 0..depth {
            total += words[level].iter().map(|&letter| self.images[letter].len()).sum::<usize>();
            limits.check(Limit::WordLength, total, &format!("the length of the words up to σ^{depth}"))?;
            words.push(words[level].iter().flat_map(|&letter| self.images[letter].iter().copied()).collect());
        }
        Ok(words)
    }

    /// The first letters of the fixed point, or why there is none and where to find one.
    pub fn fixed_point(&self, length: usize) -> Fallible<Vec<StateId>> {
        if !self.is_prolongable(self.start) {
            return Err(self.no_fixed_point());
        }
        let mut word = self.images[self.start].clone();
        let mut read = 1;
        while word.len() < length {
            word.extend(&self.images[word[read]]);
            read += 1;
        }
        word.truncate(length);
        Ok(word)
    }

    fn is_prolongable(&self, letter: StateId) -> bool {
        self.images[letter].len() > 1 && self.images[letter][0] == letter
    }

    /// The least k for which σ^k(letter) starts with the letter and is longer than it.
    fn prolongable_power(&self, letter: StateId) -> Option<usize> {
        let (mut first, mut grows) = (letter, false);
        for power in 1..=self.letters.len() {
            grows |= self.images[first].len() > 1;
            first = self.images[first][0];
            if first == letter {
                return grows.then_some(power);
            }
        }
        None
    }

    fn no_fixed_point(&self) -> Diagnostic {
        let start = &self.letters[self.start];
        let powers = (0..self.letters.len()).filter_map(|it| Some((self.prolongable_power(it)?, it != self.start, it)));
        let hint = match powers.min() {
            Some((1, _, letter)) => format!("the start letter {} has one", self.letters[letter]),
            Some((power, _, letter)) => format!("σ^{power} has one from the start letter {}", self.letters[letter]),
            None => "no start letter has one, under any power of σ".to_owned(),
        };
        let reason = if self.images[self.start][0] == self.start { "is only" } else { "does not begin with" };
        Diagnostic::new(format!("there is no fixed point from {start}, since σ({start}) {reason} {start}"), hint)
    }

    pub fn is_uniform(&self) -> bool {
        self.images.iter().all(|image| image.len() == self.images[0].len())
    }

    /// Whether every image is a run of start letters and one more letter, with a run in the start letter's own.
    pub fn has_sigma0_form(&self) -> bool {
        let leads_with_start = |image: &Vec<StateId>| image.iter().rev().skip(1).all(|&it| it == self.start);
        self.is_prolongable(self.start) && self.images.iter().all(leads_with_start)
    }

    /// The condition of Theorem 9.0.3: σ0 form, and images that get no longer along the chain of last letters.
    pub fn meets_full_condition(&self) -> bool {
        let mut seen = vec![false; self.letters.len()];
        let (mut letter, mut longest) = (self.start, usize::MAX);
        while !std::mem::replace(&mut seen[letter], true) {
            let image = &self.images[letter];
            if image.len() > longest {
                return false;
            }
            (letter, longest) = (image[image.len() - 1], image.len());
        }
        self.has_sigma0_form()
    }
}
