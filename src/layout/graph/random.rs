//! Random choices that are the same on every platform.

use fastrand::Rng;

pub fn pick<T: Copy>(random: &mut Rng, items: &[T]) -> T {
    items[below(random, items.len())]
}

/// Drawn as 32 bits, so that the platform's word size does not change the sequence.
pub fn below(random: &mut Rng, bound: usize) -> usize {
    random.u32(..bound as u32) as usize
}

pub fn shuffle<T>(random: &mut Rng, items: &mut [T]) {
    (1..items.len()).for_each(|last| items.swap(last, below(random, last + 1)));
}
