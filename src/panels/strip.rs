//! The first letters of the sequence, or another word of a substitution, as a strip of cells.

use std::sync::Arc;

use super::keys::{CODED, HIGHLIGHTED, STATES, TERMS};
use super::pictures::cells::{CellRows, LONGEST_INLINE};
use super::pictures::marks::{self, Cutting, MARKS, MarkSpec, Row, Rows};
use super::pictures::slots::SlotMaker;
use super::pictures::tiles::{self, LENGTHS, Lengths, START, Start, TWO_SIDED};
use super::subject::details::{Details, DetailsSpec};
use super::{Job, Kind, Placing, StepRank, Subject, View};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::{Panel, Piece};
use crate::limits::Limit;
use crate::model::{Automaton, Coding, Letters, PointedWord, Term};
use crate::typeset::Label;
use crate::yaml::Type::{Count, Flag};
use crate::yaml::{Fields, MACHINE, key};

/// As many as fit the line of an article; and of a two-sided word, which has dots at both ends.
const USUAL_LENGTH: usize = 20;
const USUAL_TWO_SIDED_LENGTH: usize = 18;
/// The type of a cell's number, over that of the figure.
const NUMBER_SCALE: f64 = 0.7;

pub const KIND: Kind = Kind {
    key: key("strip", MACHINE, "The fixed point as a strip of cells"),
    options: &[
        TERMS,
        key("depth", Count, "Show σⁿ of the start, and not a fixed point"),
        key("numbers", Flag, "Number the cells"),
        key("letters", Flag, "Write the letters; false leaves coloured cells"),
        CODED,
        LENGTHS,
        START,
        TWO_SIDED,
        MARKS,
        STATES,
        HIGHLIGHTED,
    ],
    read: |fields, faults| Arc::new(StripView::read(fields, faults)),
};

struct StripView {
    length: Option<usize>,
    depth: Option<usize>,
    is_numbered: bool,
    is_lettered: bool,
    is_coded: bool,
    lengths: Lengths,
    start: Start,
    marks: Vec<MarkSpec>,
    details: DetailsSpec,
}

/// The letters that a strip shows.
struct Shown {
    terms: Vec<Term>,
    coding: Coding,
    /// How many lie to the left of the origin.
    left: usize,
    /// Whether the word goes on to the left, and to the right.
    goes_on: [bool; 2],
}

impl StripView {
    fn read(fields: Fields, faults: &mut Faults) -> Self {
        Self {
            length: fields.count("length", faults),
            depth: fields.count("depth", faults),
            is_numbered: fields.flag("numbers", faults).unwrap_or(false),
            is_lettered: fields.flag("letters", faults).unwrap_or(true),
            is_coded: fields.flag("coded", faults).unwrap_or(true),
            lengths: Lengths::read(fields, faults),
            start: Start::read(fields, faults),
            marks: marks::read(fields, faults),
            details: DetailsSpec::read(fields, faults),
        }
    }

    /// The most letters to the left of the origin and to its right.
    fn reach(&self, start: &PointedWord) -> [usize; 2] {
        match (self.length, self.depth, start.left.is_empty()) {
            (None, Some(_), _) => [usize::MAX; 2],
            (length, _, true) => [0, length.unwrap_or(USUAL_LENGTH)],
            (length, _, false) => {
                [length.unwrap_or(USUAL_TWO_SIDED_LENGTH) / 2, length.unwrap_or(USUAL_TWO_SIDED_LENGTH).div_ceil(2)]
            }
        }
    }

    /// At least the letters that it shows; or the word that σ^back takes to those.
    fn grown(&self, subject: &Subject, start: &PointedWord, back: usize) -> Fallible<PointedWord> {
        let rules = tiles::rules_of(subject, "start word or cutting")?;
        match self.depth {
            Some(depth) => {
                rules.image(start, depth.checked_sub(back).ok_or_else(|| tiles::too_deep(depth))?, subject.limits())
            }
            None => rules.periodic_point_from(start, self.reach(start), back, subject.limits()),
        }
    }

    fn check_one_letter_each(&self, subject: &Subject, what: &str) -> Fallible<()> {
        let message = format!("the outputs are words, so {what} would not fit the cells");
        if self.is_coded && subject.automaton.writes_words {
            Err(Diagnostic::new(message, "give `coded: false`"))
        } else {
            Ok(())
        }
    }

    fn shown(&self, subject: &Subject, start: Option<&PointedWord>) -> Fallible<Shown> {
        let letters = Letters::coded_if(self.is_coded);
        let Some(start) = start else {
            let (mut sequence, length) = (subject.sequence()?, self.length.unwrap_or(USUAL_LENGTH));
            let terms = sequence.terms(length, letters)?;
            // A finite language, or outputs that erase, can end the sequence early.
            return Ok(Shown {
                goes_on: [false, terms.len() == length],
                terms,
                coding: sequence.coding(letters),
                left: 0,
            });
        };
        self.check_one_letter_each(subject, "a start word")?;
        let (word, [before, after], coding) =
            (self.grown(subject, start, 0)?, self.reach(start), Coding::new(&subject.automaton, letters, false));
        let (left, right) =
            (&word.left[word.left.len().saturating_sub(before)..], &word.right[..word.right.len().min(after)]);
        let is_endless = self.depth.is_none();
        let goes_on = [
            left.len() < word.left.len() || is_endless && !start.left.is_empty(),
            right.len() < word.right.len() || is_endless,
        ];
        let term = |&state| Term { state: Some(state), letter: coding.text(Some(state)).unwrap_or_default() };
        Ok(Shown { terms: left.iter().chain(right).map(term).collect(), left: left.len(), goes_on, coding })
    }

    fn cutting(
        &self,
        subject: &Subject,
        start: Option<&PointedWord>,
        shown: &Shown,
        power: usize,
    ) -> Fallible<Cutting> {
        self.check_one_letter_each(subject, "a cutting")?;
        let rules = tiles::rules_of(subject, "cutting")?;
        let preimage = match start {
            Some(start) => self.grown(subject, start, power)?,
            // A fixed point is its own preimage. If σ erases, more letters may be needed than are shown.
            None => {
                let length =
                    if rules.is_erasing() { subject.limits().get(Limit::WordLength) } else { shown.terms.len() };
                PointedWord { left: Vec::new(), right: rules.fixed_point(length)? }
            }
        };
        Ok(tiles::cutting(&rules, &preimage, power))
    }
}

fn inline(subject: &Subject, Shown { terms, coding, left, goes_on }: &Shown) -> Fallible<String> {
    let side = |terms: &[Term]| {
        let labels =
            terms.iter().map(|term| subject.labels().term_label(term, coding)).collect::<Fallible<Vec<Label>>>()?;
        Ok::<_, Diagnostic>(subject.labels().word(&labels).tex)
    };
    let (first, last) = (left.saturating_sub(LONGEST_INLINE), terms.len().min(left + LONGEST_INLINE));
    let dots = |is_cut: bool| if is_cut { "\\cdots" } else { "" };
    let before = if *left > 0 {
        format!("{} {}.", dots(goes_on[0] || first > 0), side(&terms[first..*left])?)
    } else {
        String::new()
    };
    Ok(format!("{before}{}{}", side(&terms[*left..last])?, dots(goes_on[1] || last < terms.len())))
}

impl View for StripView {
    fn placing(&self, _: &Automaton) -> Placing {
        Placing { steps: Some(StepRank::Sequence), ..Placing::LINE }
    }

    fn build(&self, job: &Job, faults: &mut Faults) -> Fallible<Vec<Panel>> {
        let (subject, details) = (job.subject, &Details::new(job.subject, &self.details, faults));
        subject.limits().check(Limit::TreeNodes, self.length.unwrap_or(0), "the strip")?;
        let start = (self.start.is_given() || self.depth.is_some())
            .then(|| self.start.word(subject, &tiles::rules_of(subject, "start word or depth")?))
            .transpose()?;
        let (shown, lengths) = (self.shown(subject, start.as_ref())?, self.lengths.of(subject)?);
        subject.limits().check(Limit::TreeNodes, shown.terms.len(), "the strip")?;
        let first = -(shown.left as i64);
        // A two-sided word grows from its origin out.
        let step = |index: usize| if index < shown.left { shown.left - 1 - index } else { index - shown.left };
        let maker = SlotMaker { job, details, is_coded: self.is_coded, is_lettered: self.is_lettered };
        let mut row = maker.slots(&shown.terms, &shown.coding, step)?;
        if let Some(lengths) = &lengths {
            self.check_one_letter_each(subject, "the lengths of letters")?;
            let mut end = 0.0;
            for (slot, term) in row.iter_mut().zip(&shown.terms) {
                slot.extent = end..end + term.state.map_or(1.0, |state| lengths[state]);
                end = slot.extent.end;
            }
        }
        for (slot, position) in row.iter_mut().zip(first..).filter(|_| self.is_numbered) {
            slot.number = Some(subject.labels().formula(position.to_string())?.scaled(NUMBER_SCALE));
        }
        let steps = shown.left.max(row.len() - shown.left);
        let letters = Some(shown.terms.iter().map(|term| term.letter.clone()).collect());
        let cutting = &|_, power| self.cutting(subject, start.as_ref(), &shown, power);
        let marks = Rows { rows: vec![Row { slots: &row, first, letters }], usual_row: 0, cutting, counts_cells: true }
            .marks(&self.marks, steps, job, faults);
        let dots = Piece::new(subject.labels().formula("\\cdots")?, job.clock.appearing(steps.saturating_sub(1)));
        let [opening, ending] = shown.goes_on.map(|goes_on| goes_on.then(|| dots.clone()));
        let origin = row.get(shown.left).filter(|_| shown.left > 0).map(|slot| slot.extent.start);
        let cells = CellRows {
            rows: vec![row],
            opening,
            ending,
            marks,
            origin,
            usual_unit: tiles::usual_unit(&lengths),
            wraps: true,
            ..CellRows::default()
        };
        let description =
            if start.is_some() { "A word of the substitution" } else { "The first letters of the sequence" };
        Ok(vec![cells.panel(job, description, Some(inline(subject, &shown)?))])
    }
}
