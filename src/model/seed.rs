//! The words that grow from a start word, or to both sides from a seed such as b.a; and the lengths of their tiles.

use nalgebra::Complex;

use super::{Growth, StateId, Substitution, pisot};
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};

/// A word with an origin in it. Most have nothing to the left of that.
#[derive(Clone, Debug, PartialEq)]
pub struct PointedWord {
    pub left: Vec<StateId>,
    pub right: Vec<StateId>,
}

impl PointedWord {
    pub fn letters(&self) -> impl Iterator<Item = StateId> {
        self.left.iter().chain(&self.right).copied()
    }
}

impl Substitution {
    /// With each image backwards, so that it grows to the left what this grows to the right.
    fn reversed(&self) -> Self {
        Self { images: self.images.iter().map(|image| image.iter().rev().copied().collect()).collect(), ..self.clone() }
    }

    /// σ^depth of both sides.
    pub fn image(&self, word: &PointedWord, depth: usize, limits: &Limits) -> Fallible<PointedWord> {
        let (mut word, mut work) = (word.clone(), 0);
        for _ in 0..depth {
            let length: usize = word.letters().map(|letter| self.images[letter].len()).sum();
            work += length + 1;
            limits.check(Limit::WordLength, length, &format!("σ^{depth} of the start"))?;
            limits.check(Limit::SequenceDigits, work, &format!("σ^{depth} of the start"))?;
            let image = |side: &[StateId]| side.iter().flat_map(|&letter| &self.images[letter]).copied().collect();
            word = PointedWord { left: image(&word.left), right: image(&word.right) };
        }
        Ok(word)
    }

    /// The first letters of the word whose image under σ^back is the fixed point from `letter` of a power of σ.
    fn periodic_prefix(
        &self,
        letter: StateId,
        length: usize,
        back: usize,
        limits: &Limits,
    ) -> Fallible<Option<Vec<StateId>>> {
        let Some(period) = self.period(letter).filter(|_| !self.is_erasing()) else { return Ok(None) };
        let (mut word, mut steps, mut work) = (vec![letter], 0, 0);
        while word.len() < length || !(steps + back).is_multiple_of(period) {
            word = word.iter().flat_map(|&letter| &self.images[letter]).copied().take(length.max(1)).collect();
            (steps, work) = (steps + 1, work + word.len());
            limits.check(Limit::SequenceDigits, work, "the fixed point")?;
        }
        word.truncate(length);
        Ok(Some(word))
    }

    /// So many letters to the left and to the right of the origin, of the fixed point that a power of σ grows from a seed;
    /// or of the word that σ^back takes to that.
    pub fn periodic_point_from(
        &self,
        seed: &PointedWord,
        lengths: [usize; 2],
        back: usize,
        limits: &Limits,
    ) -> Fallible<PointedWord> {
        let side = |rules: &Self, letter: Option<&StateId>, length: usize, end: &str| {
            let Some(&letter) = letter else { return Ok(Vec::new()) };
            let name = &self.letters[letter];
            let reason = match self.is_erasing() {
                true => "σ erases a letter".to_owned(),
                false => format!("no σⁿ({name}) is longer than {name} and {end} with it"),
            };
            let hint = "choose another `start`, or give a `depth` to see a finite word";
            let none = || Diagnostic::new(format!("no fixed point grows from this start: {reason}"), hint);
            rules.periodic_prefix(letter, length, back, limits)?.ok_or_else(none)
        };
        let mut left = side(&self.reversed(), seed.left.last(), lengths[0], "ends")?;
        left.reverse();
        Ok(PointedWord { left, right: side(self, seed.right.first(), lengths[1], "begins")? })
    }

    /// Of the pairs that can be seeds, the first that starts on the right with the start letter and needs the least power.
    pub fn usual_seed(&self, pairs: impl Iterator<Item = [StateId; 2]>) -> Option<PointedWord> {
        let reversed = self.reversed();
        let ranked = |[left, right]: [StateId; 2]| {
            Some((
                right != self.start,
                num_integer::lcm(reversed.period(left)?, self.period(right)?),
                left == right,
                left,
                right,
            ))
        };
        pairs.filter_map(ranked).min().map(|(.., left, right)| PointedWord { left: vec![left], right: vec![right] })
    }

    /// |σ^depth| of each letter. They stop growing at the largest number.
    pub fn image_lengths(&self, depth: usize) -> Vec<usize> {
        let next = |lengths: Vec<usize>, _| {
            self.images
                .iter()
                .map(|image| image.iter().fold(0_usize, |sum, &letter| sum.saturating_add(lengths[letter])))
                .collect()
        };
        (0..depth).fold(vec![1; self.images.len()], next)
    }

    /// The left Perron eigenvector, by which σ stretches each tile by the growth rate. The shortest tile has 1.
    pub fn natural_lengths(&self, limits: &Limits) -> Fallible<Vec<f64>> {
        /// A tile this much shorter than the longest is what rounding leaves of none.
        const NOTHING: f64 = 1e-6;
        limits.check(Limit::AlgebraStates, self.images.len(), "the substitution")?;
        let growth = Growth::of(&self.automaton(limits)?, limits)?.estimate();
        let vector = pisot::eigenvector(self, Complex::from(growth)).unwrap_or_default();
        let (least, most) =
            vector.iter().fold((f64::MAX, 0.0_f64), |(least, most), own| (least.min(own.re), most.max(own.re)));
        if vector.is_empty() || least <= NOTHING * most {
            let message = "this substitution has no natural lengths: its letters do not all grow alike";
            return Err(Diagnostic::new(message, "give the lengths, as in `lengths: {a: 2, b: 1}`"));
        }
        Ok(vector.iter().map(|own| own.re / least).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rules(text: &str) -> Substitution {
        let images: Vec<Vec<usize>> =
            text.split(' ').map(|image| image.bytes().map(|letter| usize::from(letter - b'a')).collect()).collect();
        Substitution { letters: (0..images.len()).map(|letter| letter.to_string()).collect(), images, start: 0 }
    }

    #[test]
    fn a_two_sided_point_is_the_middle_of_a_deep_image_and_the_image_of_its_preimage() {
        let limits = Limits::default();
        for (text, seed, depth) in
            [("ab a", [1, 0], 12), ("ab ba", [1, 1], 8), ("ba ab", [0, 1], 8), ("ab ac a", [2, 0], 9)]
        {
            let (rules, seed) = (rules(text), PointedWord { left: vec![seed[0]], right: vec![seed[1]] });
            let point = rules.periodic_point_from(&seed, [30, 40], 0, &limits).unwrap();
            let is_middle_of =
                |word: PointedWord| word.left.ends_with(&point.left) && word.right.starts_with(&point.right);
            assert!(is_middle_of(rules.image(&seed, depth, &limits).unwrap()), "{text}");
            for back in 1..4 {
                let preimage = rules.periodic_point_from(&seed, [30, 40], back, &limits).unwrap();
                assert!(is_middle_of(rules.image(&preimage, back, &limits).unwrap()), "{text}");
            }
        }
    }

    #[test]
    fn natural_lengths_are_stretched_by_the_growth_rate() {
        let lengths = |text: &str| rules(text).natural_lengths(&Limits::default());
        assert!((lengths("ab a").unwrap()[0] - (1.0 + 5_f64.sqrt()) / 2.0).abs() < 1e-9);
        assert!(lengths("bb aa").unwrap().iter().all(|length| (length - 1.0).abs() < 1e-9));
        assert!(lengths("aab b").is_err() && lengths("ab bb").is_ok() && lengths("ab b").is_err());
    }
}
