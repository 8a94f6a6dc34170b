//! The rules of a substitution, behind a brace.

use std::sync::Arc;

use super::shared::formula::{Formula, FormulaView, braced};
use super::{Kind, Placing, Subject};
use crate::error::Fallible;
use crate::model::Substitution;
use crate::yaml::{MACHINE, key};

pub const KIND: Kind =
    Kind { key: key("rules", MACHINE, "The braced rules"), options: &[], read: |_, _| Arc::new(RulesView) };

struct RulesView;

impl FormulaView for RulesView {
    const PLACING: Placing = Placing::BLOCK;

    fn formula(&self, subject: &Subject) -> Fallible<Formula> {
        let images = Substitution::of(&subject.automaton)?.images;
        subject.check_entries(images.len())?;
        let rule = |(letter, image): (usize, &Vec<usize>)| {
            Ok(format!(
                "{} &\\to {}",
                subject.state_label(letter)?.tex,
                subject.states_word(image.iter().copied())?.tex
            ))
        };
        Ok(braced(&subject.sigma, &images.iter().enumerate().map(rule).collect::<Fallible<Vec<_>>>()?))
    }
}
