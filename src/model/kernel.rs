//! The k-kernel of an automatic sequence.

use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::Morphic;
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};

/// The sequence n ↦ x(step · n + offset).
pub struct Subsequence {
    pub step: BigUint,
    pub offset: BigUint,
    /// It is the image of the same fixed point as x, under this map from letter to letter.
    pub coding: Vec<usize>,
}

/// Each distinct subsequence once, by its least step and offset. Every letter occurs in the fixed point, so two are the
/// same exactly if their codings are.
pub fn kernel(sequence: &Morphic, limits: &Limits) -> Fallible<Vec<Subsequence>> {
    let base = sequence.images[0].len();
    if sequence.images.iter().any(|image| image.len() != base) || sequence.coding.iter().any(|word| word.len() != 1) {
        let hint = "all images must have one length, and each output must be one letter";
        return Err(Diagnostic::new("this sequence has no kernel: its substitution is not uniform", hint));
    }
    let whole = Subsequence { step: 1_u8.into(), offset: BigUint::ZERO, coding: sequence.coding.concat() };
    let (mut seen, mut found, mut level_start) = (BTreeSet::from([whole.coding.clone()]), vec![whole], 0);
    while level_start < found.len() {
        let level = level_start..found.len();
        level_start = found.len();
        // The new digit is the highest of the offset.
        for (digit, parent) in (0..base).flat_map(|digit| level.clone().map(move |parent| (digit, parent))) {
            let Subsequence { step, offset, coding } = &found[parent];
            let coding: Vec<usize> = sequence.images.iter().map(|image| coding[image[digit]]).collect();
            if seen.insert(coding.clone()) {
                found.push(Subsequence { step: step * base, offset: step * digit + offset, coding });
                limits.check(Limit::States, found.len(), "the kernel")?;
                limits.check(Limit::SetMembers, found.len() * sequence.images.len(), "the kernel")?;
            }
        }
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::samples;

    #[test]
    fn it_has_each_subsequence_that_brute_force_finds() {
        let (limits, mut checked) = (Limits::default(), 0);
        for sequence in samples::morphic(2_000).filter(|it| it.images[0].len() == 2) {
            let Ok(found) = kernel(&sequence, &limits) else { continue };
            let prefix = sequence.prefix(1 << 13, &limits).unwrap();
            let terms = |step: usize, offset: usize| (0..64).map(|n| prefix[step * n + offset]).collect::<Vec<_>>();
            let all: BTreeSet<_> = (0..7)
                .flat_map(|power| (0..1 << power).map(move |offset| (1 << power, offset)))
                .map(|(step, offset)| terms(step, offset))
                .collect();
            let ours: BTreeSet<_> = found
                .iter()
                .map(|it| terms((&it.step).try_into().unwrap(), (&it.offset).try_into().unwrap()))
                .collect();
            assert_eq!((found.len(), ours), (all.len(), all));
            checked += 1;
        }
        assert!(checked > 30, "{checked}");
    }
}
