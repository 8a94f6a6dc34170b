//! How lists, words, rules, tracks and sums are spelled in text. Readers and writers share it, so that they agree.

mod arrows;
mod lists;
pub mod sums;
mod tracks;
mod words;

pub use arrows::{arrows, is_rules};
pub use lists::{split_list, split_output, split_symbols};
pub use tracks::{READS_FROM_RIGHT, read_tracks, write_tracks};
pub use words::{Alphabet, Written, no_rule};
