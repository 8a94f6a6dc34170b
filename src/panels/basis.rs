//! The first terms of the numeration system U.

use std::sync::Arc;

use super::formula::{Formula, FormulaView};
use super::keys::TERMS;
use super::{Kind, Placing, Subject};
use crate::error::Fallible;
use crate::limits::Limit;
use crate::model::Language;
use crate::yaml::{MACHINE, key};

const USUAL_TERMS: usize = 8;
/// Rounded down, so that the length of a number is not underrated.
const BITS_PER_DIGIT: usize = 3;

pub const KIND: Kind = Kind {
    key: key("basis", MACHINE, "The numeration system U"),
    options: &[TERMS],
    read: |fields, faults| Arc::new(BasisView { terms: fields.count("length", faults).unwrap_or(USUAL_TERMS) }),
};

struct BasisView {
    terms: usize,
}

impl FormulaView for BasisView {
    const PLACING: Placing = Placing::LINE;

    fn formula(&self, subject: &Subject) -> Fallible<Formula> {
        subject.check_entries(self.terms)?;
        let terms =
            Language::new(&subject.automaton.counted(subject.limits())?, subject.limits())?.basis(self.terms)?;
        subject.limits().check(
            Limit::WordLength,
            terms.iter().map(|it| it.bits() as usize / BITS_PER_DIGIT).sum(),
            "the basis",
        )?;
        let terms = terms.iter().map(|term| format!("{term}, "));
        Ok(["U = (".to_owned()].into_iter().chain(terms).chain(["\\ldots)".to_owned()]).collect())
    }
}
