//! The characteristic polynomial of the incidence matrix.

use std::sync::Arc;

use super::formula::{Formula, FormulaView};
use super::{Kind, Placing, Subject};
use crate::error::Fallible;
use crate::model::algebra;
use crate::spelling::sums;
use crate::yaml::{MACHINE, key};

pub const KIND: Kind = Kind {
    key: key("polynomial", MACHINE, "The characteristic polynomial"),
    options: &[],
    read: |_, _| Arc::new(PolynomialView),
};

struct PolynomialView;

impl FormulaView for PolynomialView {
    const PLACING: Placing = Placing::LINE;

    fn formula(&self, subject: &Subject) -> Fallible<Formula> {
        let mut pieces =
            sums::polynomial_terms(&algebra::characteristic_polynomial(&subject.automaton, subject.limits())?);
        pieces[0].insert_str(0, "\\chi(x) = ");
        Ok(pieces)
    }
}
