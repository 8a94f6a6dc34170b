//! Sequences of numbers that are counted in a word.

use std::collections::HashSet;

use super::Factors;

/// Numbers from a file, each with its n.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub heading: Option<String>,
    pub points: Vec<[f64; 2]>,
}

/// The sums of the first 0, 1, 2, … terms.
pub fn partial_sums(terms: impl IntoIterator<Item = f64>) -> impl Iterator<Item = f64> {
    let sums = terms.into_iter().scan(0.0, |sum, term| {
        *sum += term;
        Some(*sum)
    });
    [0.0].into_iter().chain(sums)
}

impl Factors {
    /// For each length up to the longest, the number of its factors that differ in how often they have some letter.
    ///
    /// A factor's counts are kept as their sum under random weights of 128 bits. Two that differ then agree with a
    /// chance far below that of a fault in the machine.
    pub fn abelian_complexity(&self, letters: usize) -> Vec<usize> {
        let mut random = fastrand::Rng::with_seed(0);
        let weights: Vec<u128> = (0..letters).map(|_| random.u128(..)).collect();
        let prefix_sums = |piece: &Vec<usize>| {
            let sums = piece.iter().scan(0_u128, |sum, &letter| {
                *sum = sum.wrapping_add(weights[letter]);
                Some(*sum)
            });
            [0].into_iter().chain(sums).collect::<Vec<u128>>()
        };
        let all: Vec<Vec<u128>> = self.pieces.iter().map(prefix_sums).collect();
        let count = |length: usize| {
            let (mut seen, mut recent) = (HashSet::new(), [None; 64]);
            for sum in all
                .iter()
                .flat_map(|sums| sums.iter().zip(sums.iter().skip(length)))
                .map(|(start, end)| end.wrapping_sub(*start))
            {
                // There are few, and this is many times as quick as the set.
                if recent[sum as usize % recent.len()].replace(sum) != Some(sum) {
                    seen.insert(sum);
                }
            }
            seen.len()
        };
        (0..=self.longest).map(count).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::limits::Limits;
    use crate::model::samples;

    #[test]
    fn abelian_complexity_counts_the_sorted_factors() {
        for sequence in samples::morphic(150) {
            let factors = Factors::of(&sequence, 6, &Limits::default()).unwrap();
            let sorted = |factor: &[usize]| {
                BTreeSet::from_iter(
                    factor.iter().map(|&letter| (letter, factor.iter().filter(|&&own| own == letter).count())),
                )
            };
            let counts: Vec<usize> = (0..=6)
                .map(|length| BTreeSet::from_iter(factors.of_length(length).into_iter().map(sorted)).len())
                .collect();
            assert_eq!(factors.abelian_complexity(sequence.letters.len()), counts);
        }
    }
}
