//! Substitutions, and the way to and from their automata.

use super::{Automaton, Builder, Direction, Outputs, Reading, StateId, Symbol};
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};

/// Letters are numbered as the states of the automaton are.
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
        automaton.check_no_edge_outputs("a substitution")?;
        let letters = automaton.with_plain_names().names();
        // In an automaton that did not come from rules, a state without a transition is only a dead end.
        let may_erase =
            automaton.reading == Reading::certain(Direction::MostSignificantFirst) && automaton.is_all_final();
        let image = |state: StateId| {
            let list = automaton.transitions_from(state);
            if (list.is_empty() && !may_erase)
                || list.iter().enumerate().any(|(place, it)| it.input.as_ref().and_then(Symbol::digit) != Some(place))
            {
                let message = format!("this is not a substitution: state `{}` does not read 0, 1, …", letters[state]);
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
            total += words[level].iter().map(|&letter| self.images[letter].len()).sum::<usize>().max(1);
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

    /// The first letters of the fixed point, or if there is none, of one of a power of σ. All letters must grow.
    pub fn periodic_point(&self, length: usize) -> Vec<StateId> {
        let mut word = vec![(0..self.images.len()).fold(self.start, |letter, _| self.images[letter][0])];
        while word.len() < length {
            word = word.iter().flat_map(|&letter| &self.images[letter]).copied().take(length).collect();
        }
        word.truncate(length);
        word
    }

    pub fn is_erasing(&self) -> bool {
        self.images.iter().any(Vec::is_empty)
    }

    /// For each letter, whether no power of σ erases it.
    fn immortal(&self) -> Vec<bool> {
        let mut users = vec![Vec::new(); self.images.len()];
        self.images.iter().enumerate().for_each(|(letter, image)| image.iter().for_each(|&it| users[it].push(letter)));
        let mut living: Vec<usize> = self.images.iter().map(Vec::len).collect();
        let mut dead: Vec<StateId> = (0..living.len()).filter(|&letter| living[letter] == 0).collect();
        while let Some(letter) = dead.pop() {
            for &user in &users[letter] {
                living[user] -= 1;
                dead.extend((living[user] == 0).then_some(user));
            }
        }
        living.into_iter().map(|count| count > 0).collect()
    }

    /// The least k for which σ^k has a fixed point from this letter.
    pub(super) fn period(&self, letter: StateId) -> Option<usize> {
        self.prolongable_power(letter, &self.immortal())
    }

    fn is_prolongable(&self, letter: StateId) -> bool {
        self.period(letter) == Some(1)
    }

    /// The least k for which σ^k(letter) is the letter and then something that is never erased.
    fn prolongable_power(&self, letter: StateId, immortal: &[bool]) -> Option<usize> {
        let (mut first, mut grows) = (letter, false);
        for power in 1..=self.letters.len() {
            let (&next, rest) = self.images[first].split_first()?;
            grows |= rest.iter().any(|&it| immortal[it]);
            first = next;
            if first == letter {
                return grows.then_some(power);
            }
        }
        None
    }

    /// The least power of σ that has a fixed point, and its start letter.
    pub fn nearest_fixed_point(&self) -> Option<(usize, &str)> {
        let immortal = self.immortal();
        let powers = (0..self.letters.len())
            .filter_map(|it| Some((self.prolongable_power(it, &immortal)?, it != self.start, it)));
        powers.min().map(|(power, _, letter)| (power, self.letters[letter].as_str()))
    }

    fn no_fixed_point(&self) -> Diagnostic {
        let start = &self.letters[self.start];
        let hint = match self.nearest_fixed_point() {
            Some((1, letter)) => format!("the start letter {letter} has one"),
            Some((power, letter)) => format!(
                "σ^{power} has one from the start letter {letter}: write {{power: …, exponent: {power}, initial: {letter}}}"
            ),
            None => "no start letter has one, under any power of σ".to_owned(),
        };
        let reason = match self.images[self.start][..] {
            [only] if only == self.start => "is only",
            [first, ..] if first == self.start => "has only letters that get erased after",
            _ => "does not begin with",
        };
        Diagnostic::new(format!("there is no fixed point from {start}, since σ({start}) {reason} {start}"), hint)
    }

    pub fn is_uniform(&self) -> bool {
        self.images.iter().all(|image| image.len() == self.images[0].len())
    }

    /// Whether every image is a run of start letters and one more letter, with a run in the start letter's own.
    pub fn has_sigma0_form(&self) -> bool {
        let leads_with_start = |image: &Vec<StateId>| image.iter().rev().skip(1).all(|&it| it == self.start);
        !self.is_erasing() && self.is_prolongable(self.start) && self.images.iter().all(leads_with_start)
    }

    /// The condition of Theorem 9.0.3 in Laros's paper: σ0 form, and images that get no longer along the chain of last letters.
    pub fn meets_full_condition(&self) -> bool {
        let mut seen = vec![false; self.letters.len()];
        let (mut letter, mut longest) = (self.start, usize::MAX);
        while !std::mem::replace(&mut seen[letter], true) {
            let image = &self.images[letter];
            if image.is_empty() || image.len() > longest {
                return false;
            }
            (letter, longest) = (image[image.len() - 1], image.len());
        }
        self.has_sigma0_form()
    }
}
