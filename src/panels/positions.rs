//! Where each letter stands in the fixed point.

use std::sync::Arc;

use super::shared::formula::{Formula, FormulaView, aligned};
use super::shared::keys::{CODED, TERMS};
use super::{Kind, Placing, Subject};
use crate::error::Fallible;
use crate::yaml::{MACHINE, key};

const USUAL_LENGTH: usize = 21;

pub const KIND: Kind = Kind {
    key: key("positions", MACHINE, "The positions of each letter"),
    options: &[TERMS, CODED],
    read: |fields, faults| {
        Arc::new(PositionsView {
            length: fields.count("length", faults).unwrap_or(USUAL_LENGTH),
            is_coded: fields.flag("coded", faults).unwrap_or(true),
        })
    },
};

struct PositionsView {
    length: usize,
    is_coded: bool,
}

impl FormulaView for PositionsView {
    const PLACING: Placing = Placing::LINE;

    fn formula(&self, subject: &Subject) -> Fallible<Formula> {
        subject.check_entries(self.length)?;
        let sequence = subject.numeration()?.sequence(self.length)?;
        let mut rows: Vec<(String, String)> = Vec::new();
        for (position, &state) in sequence.iter().enumerate() {
            let letter = subject.letter(state, self.is_coded)?.tex;
            match rows.iter_mut().find(|(known, _)| *known == letter) {
                Some((_, list)) => *list += &format!("{position}, "),
                None => rows.push((letter, format!("{position}, "))),
            }
        }
        Ok(vec![aligned(rows.iter().map(|(letter, list)| format!("P_{{{letter}}} &= \\{{{list}\\ldots\\}}")))])
    }
}
