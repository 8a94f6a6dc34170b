//! Rows of cells, each of which shows a state's letter.

use std::collections::BTreeSet;
use std::ops::Range;

use kurbo::{Point, Rect, Vec2};

use crate::error::Fallible;
use crate::figure::{Anchor, Cell, Content, Emphasis, Panel, Picture, Piece, Timeline};
use crate::model::{Coding, Letters, StateId, Symbol, Term};
use crate::panels::Job;
use crate::panels::subject::details::Details;
use crate::style::{CM, Look};
use crate::typeset::{BASELINE_DROP, Text};

/// The most letters of the inline form.
pub const LONGEST_INLINE: usize = 200;

/// A cell is a square of this side, unless its text needs more or a stack has no room.
const USUAL_SIDE: f64 = 0.54 * CM;
/// The narrowest in which a colour still shows between the borders.
const LEAST_WIDTH: f64 = 6.0;
/// What a cell adds to the width and the height of its letter, and to the width of its number.
const AROUND_LETTER: Vec2 = Vec2::new(5.0, 4.0);
const AROUND_NUMBER: f64 = 3.0;
/// The line of numbers below the cells, and how far below them its baseline lies.
const NUMBER_LINE: f64 = 8.0;
const NUMBER_DROP: f64 = 7.0;
const BETWEEN_LINES: f64 = 4.0;
/// The space after a row's heading, and before the dots that end it.
const TEXT_GAP: f64 = 5.0;
const ENDING_GAP: f64 = 4.0;
/// What the figure's own margins take of the width.
const MARGINS: f64 = 6.0;
/// Lines of at least twice this many cells hold a multiple of it, so that positions are easy to count.
const COUNTED_IN: usize = 5;

/// A cell that has no place yet.
pub struct Slot {
    pub columns: Range<usize>,
    pub text: Option<Text>,
    pub number: Option<Text>,
    look: Look,
    timeline: Timeline,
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
    pub fn slot(&self, state: StateId, columns: Range<usize>, step: usize) -> Fallible<Slot> {
        let subject = self.job.subject;
        Ok(Slot {
            columns,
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
            if let Some(state) = subject.state_shown_by(term, coding) {
                return self.slot(state, column..column + 1, step(column));
            }
            let look = looks[letters.partition_point(|own| *own < Symbol::new(&term.letter))];
            let settings = term.state.and_then(|state| self.details.states.get(&state));
            let own = settings.map(|settings| subject.colors().scaled(settings.look));
            let emphasis = term.state.map_or(Emphasis::Normal, |state| self.details.emphasis_of_state(state));
            Ok(Slot {
                columns: column..column + 1,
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

/// Rows on common columns. A row without a heading wraps.
pub struct CellRows {
    pub rows: Vec<Vec<Slot>>,
    /// What stands before each row, if anything does.
    pub headings: Vec<Piece>,
    /// What follows the last cell of each row.
    pub ending: Option<Piece>,
}

impl CellRows {
    pub fn panel(self, job: &Job, description: &str, inline: String) -> Panel {
        Panel {
            kind: job.kind,
            content: Content::Picture(self.picture(job.subject.room.width)),
            description: format!("{description}, as cells"),
            inline: Some(inline),
        }
    }

    fn picture(self, max_width: f64) -> Picture {
        let all = || self.rows.iter().flatten();
        let needed = |slot: &Slot| {
            let letter = slot.text.as_ref().map(|text| text.width() + AROUND_LETTER.x);
            let number = slot.number.as_ref().map(|text| text.width() + AROUND_NUMBER);
            letter.into_iter().chain(number).fold(LEAST_WIDTH, f64::max)
        };
        let columns = all().map(|slot| slot.columns.end).max().unwrap_or(1);
        let headings =
            self.headings.iter().chain(&self.ending).map(|it| it.text.width() + TEXT_GAP).fold(0.0, f64::max);
        let room = max_width - MARGINS - headings;
        // A strip wraps; a stack cannot, so its cells get as narrow as their letters allow.
        let wraps = self.headings.is_empty();
        let width =
            all().map(needed).fold(if wraps { USUAL_SIDE } else { USUAL_SIDE.min(room / columns as f64) }, f64::max);
        let letters = all().filter_map(|slot| slot.text.as_ref());
        let height = letters.map(|text| text.size().height + AROUND_LETTER.y).fold(USUAL_SIDE, f64::max);
        let fitting = (room / width).max(1.0) as usize;
        let per_line = if !wraps || columns <= fitting {
            columns
        } else if fitting >= 2 * COUNTED_IN {
            fitting / COUNTED_IN * COUNTED_IN
        } else {
            fitting
        };
        let line_gap = BETWEEN_LINES + if all().any(|slot| slot.number.is_some()) { NUMBER_LINE } else { 0.0 };

        let mut picture = Picture::default();
        for (row, slots) in self.rows.into_iter().enumerate() {
            for Slot { columns, text, number, look, timeline } in slots {
                let (line, column) = (columns.start / per_line, columns.start % per_line);
                let corner = Point::new(column as f64 * width, row as f64 * height + line as f64 * (height + line_gap));
                let rect = Rect::from_origin_size(corner, (columns.len() as f64 * width, height));
                let below = Point::new(rect.center().x, rect.y1 + NUMBER_DROP);
                picture
                    .inscriptions
                    .extend(number.map(|text| Piece::new(text, timeline.clone()).at(below, Anchor::Middle)));
                picture.cells.push(Cell { rect, text, look, timeline });
            }
            if let Some((last, ending)) = picture.cells.last().zip(self.ending.clone()) {
                let at = Point::new(last.rect.x1 + ENDING_GAP, last.rect.center().y + BASELINE_DROP);
                // The dots of a row that has a heading come with that.
                let timeline = self.headings.get(row).map_or(ending.timeline, |heading| heading.timeline.clone());
                picture.inscriptions.push(Piece::new(ending.text, timeline).at(at, Anchor::Left));
            }
        }
        for (row, heading) in self.headings.into_iter().enumerate() {
            let at = Point::new(-TEXT_GAP, (row as f64 + 0.5) * height + BASELINE_DROP);
            picture.inscriptions.push(heading.at(at, Anchor::Right));
        }
        if let Some((first, last)) = picture.cells.first().zip(picture.cells.last()) {
            picture.axis = (first.rect.center().y + last.rect.center().y) / 2.0;
        }
        picture
    }
}
