//! The growth rate of U.

use std::sync::Arc;

use super::formula::{Formula, FormulaView};
use super::{Kind, Placing, Subject};
use crate::error::Fallible;
use crate::model::Growth;
use crate::yaml::{MACHINE, key};

const DECIMALS: usize = 6;

pub const KIND: Kind =
    Kind { key: key("growth", MACHINE, "The growth rate"), options: &[], read: |_, _| Arc::new(GrowthView) };

struct GrowthView;

impl FormulaView for GrowthView {
    const PLACING: Placing = Placing { width: Placing::BLOCK.width, ..Placing::LINE };

    fn formula(&self, subject: &Subject) -> Fallible<Formula> {
        let rate = Growth::of(&subject.automaton.counted(subject.limits())?, subject.limits())?;
        Ok(vec![format!("\\lambda {} {}", if rate.is_whole { "=" } else { "\\approx" }, rate.shown(DECIMALS)?)])
    }
}
