//! The factors of a morphic sequence, exactly. docs/mathematics.md has the argument.

use std::collections::BTreeSet;

use super::Morphic;
use crate::error::Fallible;
use crate::limits::{Limit, Limits};

/// Stands where the middle of a long word is left out.
const CUT: usize = usize::MAX;

/// All factors up to a length.
pub struct Factors {
    pub(super) longest: usize,
    /// Factors of the sequence, which between them hold all those of up to `longest` letters.
    pub(super) pieces: BTreeSet<Vec<usize>>,
}

/// Only as much of each end as a factor can take that goes on outside the word.
fn ends(word: &[usize], longest: usize) -> Vec<usize> {
    let kept = longest.saturating_sub(1);
    if word.len() <= 2 * kept { word.to_vec() } else { [&word[..kept], &[CUT], &word[word.len() - kept..]].concat() }
}

impl Factors {
    /// A factor of the coded σᵏ⁺¹(a) lies within the coded σᵏ of one letter of σ(a), or else where those meet, and that
    /// depends only on their ends. So once the ends of all letters repeat, no level has a new factor.
    pub fn of(sequence: &Morphic, longest: usize, limits: &Limits) -> Fallible<Self> {
        let (mut pieces, mut seen, mut work) = (BTreeSet::new(), BTreeSet::new(), 0);
        let mut level = sequence.coding.clone();
        loop {
            pieces.extend(level.iter().flat_map(|word| word.split(|&letter| letter == CUT)).map(<[usize]>::to_vec));
            let all_ends: Vec<Vec<usize>> = level.iter().map(|word| ends(word, longest)).collect();
            if !seen.insert(all_ends.clone()) {
                return Ok(Self { longest, pieces });
            }
            work += sequence.images.iter().flatten().map(|&letter| 1 + all_ends[letter].len()).sum::<usize>();
            limits.check(Limit::FactorLetters, work, "this sequence")?;
            level = sequence
                .images
                .iter()
                .map(|image| image.iter().flat_map(|&it| &all_ends[it]).copied().collect())
                .collect();
        }
    }

    /// In lexicographic order. `length` is at most the longest.
    pub fn of_length(&self, length: usize) -> BTreeSet<&[usize]> {
        debug_assert!(length <= self.longest);
        if length == 0 {
            [&[][..]].into()
        } else {
            self.pieces.iter().flat_map(|piece| piece.windows(length)).collect()
        }
    }

    /// p(0), p(1), …, up to the longest. Among sorted suffixes, each starts the new factors that are longer than what it
    /// shares with the one before.
    pub fn complexity(&self) -> Vec<usize> {
        let starts = |piece: &'_ Vec<usize>| {
            (0..piece.len()).map(|at| at..piece.len().min(at + self.longest)).collect::<Vec<_>>()
        };
        let mut suffixes: Vec<&[usize]> =
            self.pieces.iter().flat_map(|piece| starts(piece).into_iter().map(|range| &piece[range])).collect();
        suffixes.sort_unstable();
        let (mut counts, mut previous) = (vec![0; self.longest + 1], &[][..]);
        counts[0] = 1;
        for suffix in suffixes {
            let shared = suffix.iter().zip(previous).take_while(|(one, other)| one == other).count();
            counts[shared + 1..suffix.len() + 1].iter_mut().for_each(|count| *count += 1);
            previous = suffix;
        }
        counts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::samples;

    #[test]
    fn a_long_prefix_has_the_same_short_factors() {
        let limits = Limits::default();
        for sequence in samples::morphic(150) {
            let (factors, prefix) =
                (Factors::of(&sequence, 3, &limits).unwrap(), sequence.prefix(30_000, &limits).unwrap());
            for length in 1..=3 {
                let found: BTreeSet<&[usize]> = prefix.windows(length).collect();
                assert_eq!(
                    (factors.complexity()[length], factors.of_length(length)),
                    (found.len(), found),
                    "{:?}",
                    sequence.images
                );
            }
        }
    }

    #[test]
    fn a_factor_is_found_however_late_it_comes() {
        let sequence =
            Morphic { images: vec![vec![0, 0, 1], vec![1]], coding: vec![vec![0], vec![1]], letters: Vec::new() };
        assert!(Factors::of(&sequence, 40, &Limits::default()).unwrap().of_length(40).contains(&[1; 40][..]));
    }
}
