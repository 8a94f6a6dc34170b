//! The growth rate of U.

use std::sync::Arc;

use super::shared::formula::{Formula, FormulaView};
use super::{Kind, Placing, Subject};
use crate::error::Fallible;
use crate::model::algebra;
use crate::yaml::{MACHINE, key};

pub const KIND: Kind =
    Kind { key: key("growth", MACHINE, "The growth rate"), options: &[], read: |_, _| Arc::new(GrowthView) };

struct GrowthView;

impl FormulaView for GrowthView {
    const PLACING: Placing = Placing { width: Placing::BLOCK.width, ..Placing::LINE };

    fn formula(&self, subject: &Subject) -> Fallible<Formula> {
        let rate = algebra::growth_rate(&subject.automaton);
        let is_whole = (rate - rate.round()).abs() < 1e-10;
        Ok(vec![if is_whole { format!("\\lambda = {rate:.0}") } else { format!("\\lambda \\approx {rate:.6}") }])
    }
}
