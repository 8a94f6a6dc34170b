//! A line that says how the automaton reads a number.

use std::sync::Arc;

use super::formula::{Formula, FormulaView};
use super::{Kind, Placing, Subject};
use crate::error::Fallible;
use crate::model::Direction;
use crate::yaml::{MACHINE, key};

pub const KIND: Kind = Kind {
    key: key("reading", MACHINE, "Which digit is read first, and in which numeration"),
    options: &[],
    read: |_, _| Arc::new(ReadingView),
};

struct ReadingView;

fn first_digit(direction: Direction) -> &'static str {
    match direction {
        Direction::MostSignificantFirst => "most significant digit first",
        Direction::LeastSignificantFirst => "least significant digit first",
    }
}

impl FormulaView for ReadingView {
    const PLACING: Placing = Placing::LINE;

    fn formula(&self, subject: &Subject) -> Fallible<Formula> {
        let reading = &subject.automaton.reading;
        subject.remark(reading.direction_note());
        let named = reading.tracks.iter().filter_map(|track| {
            Some(format!("{}, {}", track.system.as_ref()?.title(), first_digit(reading.direction_of(track))))
        });
        let mut parts: Vec<String> = named.collect();
        if parts.iter().all(|part| *part == parts[0]) {
            parts.truncate(1);
        }
        let text = if parts.is_empty() { first_digit(reading.direction).to_owned() } else { parts.join("; ") };
        text.split_inclusive("; ").map(|piece| Ok(subject.tools.macros.text(piece)?.tex)).collect()
    }
}
