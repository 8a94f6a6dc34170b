//! The shortest linear recurrence of U.

use std::sync::Arc;

use num_traits::Zero;

use super::formula::{Formula, FormulaView};
use super::{Kind, Placing, Subject};
use crate::error::Fallible;
use crate::model::algebra;
use crate::spelling::sums;
use crate::yaml::{MACHINE, key};

pub const KIND: Kind = Kind {
    key: key("recurrence", MACHINE, "The shortest recurrence of U"),
    options: &[],
    read: |_, _| Arc::new(RecurrenceView),
};

struct RecurrenceView;

impl FormulaView for RecurrenceView {
    const PLACING: Placing = Placing::LINE;

    fn formula(&self, subject: &Subject) -> Fallible<Formula> {
        let coefficients = algebra::recurrence(&subject.automaton.counted(subject.limits())?, subject.limits())?;
        let mut pieces = sums::recurrence_terms(&coefficients);
        pieces[0].insert_str(0, "U_n = ");
        if coefficients.last().is_some_and(Zero::is_zero) {
            pieces.push(format!("\\quad (n \\ge {})", coefficients.len()));
        }
        Ok(pieces)
    }
}
