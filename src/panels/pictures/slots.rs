//! Cells that show a state's letter or a sequence's term, before they have their places.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::error::Fallible;
use crate::figure::{Emphasis, Timeline};
use crate::model::{Coding, Letters, StateId, Symbol, Term};
use crate::panels::Job;
use crate::panels::subject::details::Details;
use crate::style::Look;
use crate::typeset::Text;

/// A cell that has no place yet.
pub struct Slot {
    /// Along its row, in units that all rows share.
    pub extent: Range<f64>,
    pub text: Option<Text>,
    pub number: Option<Text>,
    pub look: Look,
    pub timeline: Timeline,
}

pub struct SlotMaker<'a> {
    pub job: &'a Job<'a>,
    pub details: &'a Details,
    /// Outputs in place of letters.
    pub is_coded: bool,
    /// Without letters, cells are always coloured.
    pub is_lettered: bool,
}

impl SlotMaker<'_> {
    pub fn slot(&self, state: StateId, extent: Range<f64>, step: usize) -> Fallible<Slot> {
        let subject = self.job.subject;
        Ok(Slot {
            extent,
            text: self
                .is_lettered
                .then(|| subject.labels().set(subject.labels().letter(state, self.is_coded)?))
                .transpose()?,
            number: None,
            look: subject.colors().look(
                state,
                self.details.states.get(&state),
                subject.style.colored || !self.is_lettered,
            ),
            timeline: self.job.clock.appearing_as(step, self.details.emphasis_of_state(state)),
        })
    }

    /// One cell for each term, which appears in the step that `step` gives for its position.
    pub fn slots(&self, terms: &[Term], coding: &Coding, step: impl Fn(usize) -> usize) -> Fallible<Vec<Slot>> {
        let subject = self.job.subject;
        let letters = coding.alphabet().into_iter().chain(terms.iter().map(|term| Symbol::new(&term.letter)));
        let letters = Vec::from_iter(BTreeSet::from_iter(letters));
        let looks = subject.colors().looks_of_letters(&letters, coding, subject.style.colored || !self.is_lettered);
        let slot = |(column, term): (usize, &Term)| {
            let extent = column as f64..column as f64 + 1.0;
            if let Some(state) = subject.state_shown_by(term, coding) {
                return self.slot(state, extent, step(column));
            }
            let look = looks[letters.partition_point(|own| *own < Symbol::new(&term.letter))];
            let settings = term.state.and_then(|state| self.details.states.get(&state));
            let own = settings.map(|settings| subject.colors().scaled(settings.look));
            let emphasis = term.state.map_or(Emphasis::Normal, |state| self.details.emphasis_of_state(state));
            Ok(Slot {
                extent,
                text: self
                    .is_lettered
                    .then(|| subject.labels().set(subject.labels().label(&term.letter)?))
                    .transpose()?,
                number: None,
                look: own.map_or(look, |own| Look { fill: own.fill.or(look.fill), ..own.or(look) }),
                timeline: self.job.clock.appearing_as(step(column), emphasis),
            })
        };
        if !self.is_lettered && coding.letters == Letters::Outputs {
            subject.colors().check_colors(letters.iter().map(Symbol::text).zip(looks.iter().map(|look| look.fill)));
        }
        terms.iter().enumerate().map(slot).collect()
    }
}
