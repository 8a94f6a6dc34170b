//! Where each letter stands in the fixed point.

use std::sync::Arc;

use super::formula::{Formula, FormulaView, aligned};
use super::keys::{CODED, TERMS};
use super::{Kind, Placing, Subject};
use crate::error::Fallible;
use crate::model::Letters;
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
        let (mut sequence, letters) = (subject.sequence()?, Letters::coded_if(self.is_coded));
        let (coding, mut rows) = (sequence.coding(letters), Vec::<(String, String)>::new());
        for (position, term) in sequence.terms(self.length, letters)?.iter().enumerate() {
            let letter = subject.labels().term_label(term, &coding)?.tex;
            match rows.iter_mut().find(|(known, _)| *known == letter) {
                Some((_, list)) => *list += &format!("{position}, "),
                None => rows.push((letter, format!("{position}, "))),
            }
        }
        Ok(vec![aligned(rows.iter().map(|(letter, list)| format!("P_{{{letter}}} &= \\{{{list}\\ldots\\}}")))])
    }
}
