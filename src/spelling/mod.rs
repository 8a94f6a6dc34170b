//! How lists, words, rules, tracks and sums are spelled in text. Readers and writers share it, so that they agree.

mod arrows;
mod definitions;
mod expression;
mod lists;
mod pairs;
mod scripts;
pub mod sums;
mod tracks;
mod turtle;
mod words;

pub use arrows::{arrows, is_rules};
pub use definitions::{read_digits, read_periodic, read_polynomial};
pub use expression::evaluate;
pub use lists::{split_list, split_output, split_symbols, split_written, symbol};
pub use pairs::{OutputSplitter, split_pair};
pub use scripts::{DOUBLE_STRUCK, SCRIPTED, STRUCK, SUBSCRIPTS, SUPERSCRIPTS, translate};
pub use tracks::{FindSystem, NO_OUTPUT_COMMENT, READS_COMMENT, read_tracks, write_tracks};
pub use turtle::{command_number, split_command};
pub use words::{Alphabet, Written, no_rule};

/// Every file that substfig writes says this near its start or end, which is how `build` knows its own.
pub const SIGNATURE: &str = "Made by substfig";
