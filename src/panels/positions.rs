//! Where each letter stands in the fixed point.

use std::sync::Arc;

use super::shared::formula::{Formula, FormulaView, aligned};
use super::shared::keys::{CODED, TERMS};
use super::{Kind, Placing, Subject};
use crate::error::Fallible;
use crate::typeset::Label;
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
        let sequence: Vec<Label> = match subject.letters_without_states(self.length, self.is_coded)? {
            Some(letters) => letters.iter().map(|letter| subject.label(letter)).collect::<Fallible<_>>()?,
            None => subject
                .sequence(self.length)?
                .into_iter()
                .map(|it| subject.letter(it, self.is_coded))
                .collect::<Fallible<_>>()?,
        };
        let mut rows: Vec<(String, String)> = Vec::new();
        for (position, Label { tex: letter, .. }) in sequence.into_iter().enumerate() {
            match rows.iter_mut().find(|(known, _)| *known == letter) {
                Some((_, list)) => *list += &format!("{position}, "),
                None => rows.push((letter, format!("{position}, "))),
            }
        }
        Ok(vec![aligned(rows.iter().map(|(letter, list)| format!("P_{{{letter}}} &= \\{{{list}\\ldots\\}}")))])
    }
}
