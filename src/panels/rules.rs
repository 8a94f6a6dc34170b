//! The rules of a substitution, behind a brace; or those of a two-dimensional one, as blocks.

use std::sync::Arc;

use super::formula::{Formula, braced, formula_panel};
use super::pictures::block_rules::block_rules;
use super::{Job, Kind, Placing, Subject, View};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::Panel;
use crate::model::{Automaton, BlockSubstitution, StateId, Substitution, Symbol};
use crate::yaml::{MACHINE, key};

pub const KIND: Kind =
    Kind { key: key("rules", MACHINE, "The braced rules"), options: &[], read: |_, _| Arc::new(RulesView) };

struct RulesView;

impl View for RulesView {
    fn placing(&self, _: &Automaton) -> Placing {
        Placing::BLOCK
    }

    fn build(&self, job: &Job, _: &mut Faults) -> Fallible<Vec<Panel>> {
        let has_pairs =
            job.subject.automaton.alphabet().first().and_then(Symbol::numbers).is_some_and(|tracks| tracks.len() == 2);
        Ok(vec![match has_pairs {
            true => block_rules(job, &BlockSubstitution::of(&job.subject.automaton)?)?,
            false => formula_panel(job, &formula(job.subject)?)?,
        }])
    }
}

fn formula(subject: &Subject) -> Fallible<Formula> {
    let images = Substitution::of(&subject.automaton)?.images;
    subject.check_entries(images.len())?;
    if !subject.is_substitution() {
        return transitions(subject, &images);
    }
    let rule = |(letter, image): (usize, &Vec<usize>)| {
        Ok(format!(
            "{} &\\to {}",
            subject.labels().state_label(letter)?.tex,
            subject.labels().states_word(image.iter().copied())?.tex
        ))
    };
    Ok(braced(&subject.sigma, &images.iter().enumerate().map(rule).collect::<Fallible<Vec<_>>>()?))
}

/// Written as a substitution, these would have another fixed point than the automaton's sequence, or none.
fn transitions(subject: &Subject, images: &[Vec<StateId>]) -> Fallible<Formula> {
    let message = "this automaton's sequence is not the fixed point of its rules, so they are shown as transitions";
    let hint = "it reads from the right, or in a numeration of its own; the kind `reading` says so in the figure";
    subject.remark([Diagnostic::note(message, hint)]);
    let mut rows = Vec::new();
    for (from, image) in images.iter().enumerate() {
        for (digit, &to) in image.iter().enumerate() {
            rows.push(format!(
                "({}, {digit}) &\\mapsto {}",
                subject.labels().state_label(from)?.tex,
                subject.labels().state_label(to)?.tex
            ));
        }
    }
    subject.check_entries(rows.len())?;
    Ok(braced("\\delta", &rows))
}
