//! Rows of cells on one axis, with their marks.

use kurbo::{Point, Rect, Vec2};

use super::mark_shapes::{self, Mark};
use super::paths::lines;
use super::slots::Slot;
use crate::figure::{Anchor, Cell, Content, Contour, Panel, Picture, Piece};
use crate::panels::Job;
use crate::style::{CM, Look};
use crate::typeset::BASELINE_DROP;

/// The most letters of the inline form.
pub const LONGEST_INLINE: usize = 200;

/// A cell is a square of this side, unless its text needs more or a stack has no room.
pub const USUAL_SIDE: f64 = 0.54 * CM;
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

/// The line at the origin of a two-sided word: how far it sticks out of a row, and its weight over the usual.
const ORIGIN_OVERSHOOT: f64 = 3.0;
const ORIGIN_WEIGHT: f64 = 4.0;
/// In units. Sums of lengths that differ by less are the same.
const ROUNDING: f64 = 1e-6;

pub struct CellRows {
    pub rows: Vec<Vec<Slot>>,
    /// What stands before each row, if anything does.
    pub headings: Vec<Piece>,
    /// What stands before the first cell and after the last of each row.
    pub opening: Option<Piece>,
    pub ending: Option<Piece>,
    pub marks: Vec<Mark>,
    /// Where on the axis a two-sided word has its origin.
    pub origin: Option<f64>,
    /// The width of a unit, in points, unless texts need more or the rows have no room.
    pub usual_unit: f64,
    pub row_gap: f64,
    /// Whether its one row goes on in further lines. If not, the unit gets as small as the texts allow.
    pub wraps: bool,
}

impl Default for CellRows {
    fn default() -> Self {
        let (rows, headings, opening, ending, marks, origin) = Default::default();
        Self { rows, headings, opening, ending, marks, origin, usual_unit: USUAL_SIDE, row_gap: 0.0, wraps: false }
    }
}

/// A row, or one line of a row that wraps.
struct Line<'a> {
    row: usize,
    slots: &'a [Slot],
    /// The stretch of the axis whose marks it has, and the place on the axis that is at its left end.
    from: f64,
    to: f64,
    left: f64,
}

impl CellRows {
    pub fn panel(self, job: &Job, description: &str, inline: Option<String>) -> Panel {
        let content = Content::Picture(self.picture(job));
        Panel { kind: job.kind, content, description: format!("{description}, as cells"), inline }
    }

    fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.rows.iter().flatten()
    }

    fn unit(&self, room: f64) -> f64 {
        let needed = |slot: &Slot| {
            let letter = slot.text.as_ref().map(|text| text.width() + AROUND_LETTER.x);
            let number = slot.number.as_ref().map(|text| text.width() + AROUND_NUMBER);
            letter.into_iter().chain(number).fold(LEAST_WIDTH, f64::max) / (slot.extent.end - slot.extent.start)
        };
        let length = self.slots().map(|slot| slot.extent.end).fold(ROUNDING, f64::max);
        self.slots()
            .map(needed)
            .fold(if self.wraps { self.usual_unit } else { self.usual_unit.min(room / length) }, f64::max)
    }

    /// `fitting` is the room in units.
    fn lines(&self, fitting: f64) -> Vec<Line<'_>> {
        let mut lines = Vec::new();
        for (row, slots) in self.rows.iter().enumerate() {
            let (mut rest, mut from) = (&slots[..], f64::MIN);
            let are_equal = slots.iter().all(|slot| slot.extent.end - slot.extent.start == 1.0);
            loop {
                let left = rest.first().filter(|_| self.wraps).map_or(0.0, |slot| slot.extent.start);
                let count = match rest.iter().take_while(|slot| slot.extent.end - left <= fitting).count().max(1) {
                    count if !self.wraps || count >= rest.len() => rest.len(),
                    count if are_equal && count >= 2 * COUNTED_IN => count / COUNTED_IN * COUNTED_IN,
                    count => count,
                };
                // The last line holds no more than the others.
                let count = match lines.first() {
                    Some(Line { slots: first, .. }) if self.wraps && are_equal => count.min(first.len()),
                    _ => count,
                };
                let (own, later) = rest.split_at(count);
                let to = later.first().map_or(f64::MAX, |slot| slot.extent.start);
                lines.push(Line { row, slots: own, from, to, left });
                if later.is_empty() {
                    break;
                }
                (rest, from) = (later, to);
            }
        }
        lines
    }

    /// The parts of the marks on one side of a line, in points along it. Only the longest part of a mark has its text.
    fn marks_of(&self, line: &Line, all: &[Line], unit: f64, is_above: bool) -> Vec<Mark> {
        let part = |mark: &Mark| {
            let clipped = |line: &Line| mark.extent.start.max(line.from)..mark.extent.end.min(line.to);
            let (own, length) = (clipped(line), |line: &Line| clipped(line).end - clipped(line).start);
            let is_here = if mark.extent.is_empty() {
                (line.from..line.to).contains(&mark.extent.start)
            } else {
                length(line) > ROUNDING
            };
            let is_open = [
                own.start > mark.extent.start + ROUNDING || mark.is_open[0],
                own.end < mark.extent.end - ROUNDING || mark.is_open[1],
            ];
            let is_longest = || {
                all.iter()
                    .filter(|other| other.row == line.row)
                    .rev()
                    .max_by(|a, b| length(a).total_cmp(&length(b)))
                    .is_some_and(|best| best.from == line.from)
            };
            is_here.then(|| Mark {
                extent: (own.start - line.left) * unit..(own.end - line.left) * unit,
                text: mark.text.clone().filter(|_| is_open == [false; 2] || is_longest()),
                is_open,
                ..mark.clone()
            })
        };
        self.marks.iter().filter(|mark| mark.row == line.row && mark.is_above == is_above).filter_map(part).collect()
    }

    pub fn picture(&self, job: &Job) -> Picture {
        let width = |piece: &Piece| piece.text.width() + TEXT_GAP;
        let beside = self.headings.iter().chain(&self.ending).map(width).fold(0.0, f64::max)
            + self.opening.as_ref().map_or(0.0, width);
        let room = job.subject.room.width - MARGINS - beside;
        let (unit, letters) = (self.unit(room), self.slots().filter_map(|slot| slot.text.as_ref()));
        let height = letters.map(|text| text.size().height + AROUND_LETTER.y).fold(USUAL_SIDE, f64::max);
        let numbers = if self.slots().any(|slot| slot.number.is_some()) { NUMBER_LINE } else { 0.0 };
        let mut headings = Vec::new();
        let (all, mut picture, mut bottom) = (self.lines(room / unit), Picture::default(), 0.0);
        for line in &all {
            let [above, below] =
                [true, false].map(|is_above| mark_shapes::stacked(self.marks_of(line, &all, unit, is_above)));
            let top = bottom + above.height;
            self.add_line(&mut picture, line, Rect::new(0.0, top, 0.0, top + height), unit, job);
            let beside = Point::new(-TEXT_GAP, top + height / 2.0 + BASELINE_DROP);
            headings.extend(self.headings.get(line.row).map(|heading| heading.clone().at(beside, Anchor::Right)));
            above.draw(&mut picture, top, job.subject);
            below.draw(&mut picture, top + height + numbers, job.subject);
            bottom = top + height + numbers + below.height + if self.wraps { BETWEEN_LINES } else { self.row_gap };
            if self.wraps && !self.marks.is_empty() {
                bottom += BETWEEN_LINES;
            }
        }
        picture.inscriptions.extend(headings);
        if let Some((first, last)) = picture.cells.first().zip(picture.cells.last()) {
            picture.axis = (first.rect.center().y + last.rect.center().y) / 2.0;
        }
        picture
    }

    /// `band` has the top and the bottom of its cells.
    fn add_line(&self, picture: &mut Picture, line: &Line, band: Rect, unit: f64, job: &Job) {
        let (x, baseline) = (|place: f64| (place - line.left) * unit, band.center().y + BASELINE_DROP);
        for Slot { extent, text, number, look, timeline } in line.slots {
            let rect = Rect::new(x(extent.start), band.y0, x(extent.end), band.y1);
            let below = Point::new(rect.center().x, rect.y1 + NUMBER_DROP);
            picture
                .inscriptions
                .extend(number.clone().map(|text| Piece::new(text, timeline.clone()).at(below, Anchor::Middle)));
            picture.cells.push(Cell { rect, text: text.clone(), look: *look, timeline: timeline.clone() });
        }
        let heading = self.headings.get(line.row);
        // The dots of a row that has a heading come with that.
        let dots = |dots: &Piece| Piece::new(dots.text.clone(), heading.unwrap_or(dots).timeline.clone());
        if let Some((last, ending)) = line.slots.last().zip(self.ending.as_ref()).filter(|_| line.to == f64::MAX) {
            picture
                .inscriptions
                .push(dots(ending).at(Point::new(x(last.extent.end) + ENDING_GAP, baseline), Anchor::Left));
        }
        let opening = self.opening.as_ref().filter(|_| line.from == f64::MIN);
        picture
            .inscriptions
            .extend(opening.map(|opening| dots(opening).at(Point::new(-ENDING_GAP, baseline), Anchor::Right)));
        let is_here = |origin: &f64| (line.from..line.to).contains(&(origin + ROUNDING));
        if let Some((origin, slot)) =
            self.origin.filter(is_here).zip(line.slots.iter().find(|slot| Some(slot.extent.end) > self.origin))
        {
            let ends = [band.y0 - ORIGIN_OVERSHOOT, band.y1 + ORIGIN_OVERSHOOT].map(|y| Point::new(x(origin), y));
            let look = Look { line_width: Some(ORIGIN_WEIGHT * job.subject.style.line_width), ..Look::default() };
            let contour = Contour::new(lines([ends]), job.subject.colors().in_panel(look));
            picture.contours.push(Contour { timeline: slot.timeline.without_emphasis(), is_on_top: true, ..contour });
        }
    }
}
