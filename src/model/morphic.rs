//! An automaton's sequence as the image of a fixed point, which is the form that factors and kernels are found from.

use std::collections::BTreeSet;

use super::{Automaton, Coding, StateId, Substitution, Symbol};
use crate::error::Fallible;
use crate::limits::{Limit, Limits};

/// The sequence `coding`(σ^ω(0)), where every letter of σ occurs in σ^ω(0). Both maps can erase.
pub struct Morphic {
    pub images: Vec<Vec<usize>>,
    /// For each letter of σ, a word of indices into `letters`.
    pub coding: Vec<Vec<usize>>,
    /// Sorted.
    pub letters: Vec<Symbol>,
}

impl Morphic {
    /// For an automaton and its own rules. If those have no fixed point, it has levels but no prefixes.
    pub fn of_rules(automaton: &Automaton, Substitution { images, start, .. }: &Substitution, coding: &Coding) -> Self {
        let order = automaton.reach([*start], |_| true);
        let mut ranks = vec![0; automaton.len()];
        order.iter().enumerate().for_each(|(rank, &letter)| ranks[letter] = rank);
        let images = order.iter().map(|&letter| images[letter].iter().map(|&it| ranks[it]).collect()).collect();
        let word = |&letter: &StateId| coding.of(Some(letter)).unwrap_or_default().to_vec();
        Self::new(images, order.iter().map(word).collect())
    }

    /// The same from a start word. Letter 0 stands for that word, so the levels are its images, and there is no fixed point.
    pub fn of_axiom(automaton: &Automaton, rules: &Substitution, axiom: &[StateId], coding: &Coding) -> Self {
        let order = automaton.reach(axiom.iter().copied(), |_| true);
        let mut ranks = vec![0; automaton.len()];
        order.iter().zip(1..).for_each(|(&letter, rank)| ranks[letter] = rank);
        let words = || [axiom].into_iter().chain(order.iter().map(std::slice::from_ref));
        let image =
            |word: &[StateId]| word.iter().flat_map(|&letter| &rules.images[letter]).map(|&it| ranks[it]).collect();
        let coded = |word: &[StateId]| {
            word.iter().flat_map(|&letter| coding.of(Some(letter)).unwrap_or_default()).cloned().collect()
        };
        Self::new(words().map(image).collect(), words().map(coded).collect())
    }

    pub(super) fn new(images: Vec<Vec<usize>>, words: Vec<Vec<String>>) -> Self {
        let letters: Vec<Symbol> =
            words.iter().flatten().map(|it| Symbol::new(it)).collect::<BTreeSet<_>>().into_iter().collect();
        let coded =
            |word: &Vec<String>| word.iter().filter_map(|it| letters.binary_search(&Symbol::new(it)).ok()).collect();
        Self { images, coding: words.iter().map(coded).collect(), letters }
    }

    /// Its first letters, or all of them if it has fewer.
    pub fn prefix(&self, length: usize, limits: &Limits) -> Fallible<Vec<usize>> {
        limits.check(Limit::WordLength, length, "the sequence")?;
        let (mut fixed_point, mut prefix, mut read) = (self.images[0].clone(), self.coding[0].clone(), 1);
        while let Some(&letter) = fixed_point.get(read).filter(|_| prefix.len() < length) {
            limits.check(Limit::SequenceDigits, fixed_point.len(), "the sequence")?;
            fixed_point.extend(&self.images[letter]);
            prefix.extend(&self.coding[letter]);
            read += 1;
        }
        prefix.truncate(length);
        Ok(prefix)
    }

    /// The lengths of `coding`(σⁿ(0)), for n from 0. They stop growing at the largest number.
    pub fn level_lengths(&self) -> impl Iterator<Item = usize> {
        let next = |lengths: &Vec<usize>| {
            Some(
                self.images
                    .iter()
                    .map(|image| image.iter().fold(0_usize, |sum, &it| sum.saturating_add(lengths[it])))
                    .collect(),
            )
        };
        std::iter::successors(Some(self.coding.iter().map(Vec::len).collect()), next)
            .map(|lengths: Vec<usize>| lengths[0])
    }

    /// `coding`(σ^depth(0)), whose letters `limit` bounds.
    pub fn level(&self, depth: usize, limit: Limit, limits: &Limits) -> Fallible<Vec<usize>> {
        /// All levels together are less than this times the last, unless growth is very slow.
        const ALL_OVER_LAST: usize = 8;
        let (mut word, mut total) = (vec![0], 0);
        for map in std::iter::repeat_n(&self.images, depth).chain([&self.coding]) {
            let length: usize = word.iter().map(|&letter| map[letter].len()).sum();
            total += length.max(1);
            limits.check(limit, length.max(total / ALL_OVER_LAST), &format!("σ^{depth} of the start letter"))?;
            let mut next = Vec::with_capacity(length);
            word.iter().for_each(|&letter| next.extend_from_slice(&map[letter]));
            word = next;
        }
        Ok(word)
    }

    /// The share of each letter in `coding`(σⁿ(0)), if those settle as n grows.
    pub fn frequencies(&self) -> Option<Vec<f64>> {
        const SEEN: f64 = 1e-7;
        self.frequencies_within(SEEN)
    }

    /// The same, where a share has settled once a step changes it by less than `tolerance`.
    pub fn frequencies_within(&self, tolerance: f64) -> Option<Vec<f64>> {
        /// Where a share tends to its limit like 1/n, so many rounds bring it within what a drawing shows.
        const MOST_ROUNDS: usize = 20_000;
        /// In letters of images: about a second.
        const MOST_WORK: usize = 300_000_000;
        let shares = |map: &[Vec<usize>], counts: &[f64], size: usize| {
            let mut next = vec![0.0; size];
            map.iter().zip(counts).for_each(|(word, count)| word.iter().for_each(|&letter| next[letter] += count));
            let total: f64 = next.iter().sum();
            (total > 0.0).then(|| next.into_iter().map(|count| count / total).collect::<Vec<f64>>())
        };
        // Letters that never lead to a coded one could outgrow the rest, and hide that those have not settled.
        let mut matters: Vec<bool> = self.coding.iter().map(|word| !word.is_empty()).collect();
        let mut users = vec![Vec::new(); matters.len()];
        self.images
            .iter()
            .enumerate()
            .for_each(|(letter, image)| image.iter().for_each(|&own| users[own].push(letter)));
        let mut waiting: Vec<usize> = (0..matters.len()).filter(|&letter| matters[letter]).collect();
        while let Some(letter) = waiting.pop() {
            waiting.extend(users[letter].iter().filter(|&&user| !std::mem::replace(&mut matters[user], true)));
        }
        let kept = |image: &Vec<usize>| image.iter().copied().filter(|&letter| matters[letter]).collect();
        let (images, mut counts): (Vec<Vec<usize>>, _) = (self.images.iter().map(kept).collect(), vec![1.0]);
        for _ in 0..MOST_ROUNDS.min(MOST_WORK / images.iter().map(|image| image.len() + 1).sum::<usize>()) {
            let next = shares(&images, &counts, images.len())?;
            // A share that is tiny and still grows can take over later, so growth is measured against the share itself.
            let is_settled = |(old, new): (&f64, &f64)| new - old <= tolerance * new && old - new < tolerance;
            if counts.len() == next.len() && counts.iter().zip(&next).all(is_settled) {
                return shares(&self.coding, &next, self.letters.len());
            }
            counts = next;
        }
        None
    }

    pub fn texts(&self, word: &[usize]) -> Vec<String> {
        word.iter().map(|&letter| self.letters[letter].text().to_owned()).collect()
    }

    /// The substitution with its outputs.
    pub fn automaton(&self, limits: &Limits) -> Fallible<Automaton> {
        let letters = (0..self.images.len()).map(|letter| letter.to_string()).collect();
        let mut automaton = Substitution { letters, images: self.images.clone(), start: 0 }.automaton(limits)?;
        automaton.set_output_words(self.coding.iter().map(|word| self.texts(word)).enumerate());
        Ok(automaton.with_letter_names())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frequencies_are_the_limit_for_the_coded_letters() {
        let words = |texts: [&str; 4]| texts.map(|text| text.chars().map(String::from).collect()).to_vec();
        let erased =
            Morphic::new(vec![vec![0, 1, 2, 3], vec![1; 100], vec![2; 2], vec![3; 3]], words(["", "", "y", "z"]));
        assert!(erased.frequencies().unwrap()[0] < 1e-6);
        // Ten letters lead from the start to the one that grows fastest.
        let mut images: Vec<Vec<usize>> = (1..12).map(|next| vec![next]).chain([vec![11; 101]]).collect();
        images[0].extend([0; 100]);
        let late =
            Morphic::new(images, (0..12).map(|letter| vec![if letter < 11 { "a" } else { "b" }.to_owned()]).collect());
        assert!(late.frequencies().unwrap()[1] > 0.999);
    }
}
