//! The key `marks`: what an author wants pointed out in a word, and where in its cells that is.

use std::ops::Range;

use super::mark_shapes::{Form, Mark};
use super::slots::Slot;
use crate::error::{Diagnostic, Fallible, Faults};
use crate::model::StateId;
use crate::panels::Job;
use crate::source::Span;
use crate::style::Color;
use crate::typeset::Text;
use crate::yaml::Type::{self, Choice, Count, List, Named, Number};
use crate::yaml::{COLOR, Fields, Key, Value, Word, Yaml, key};

pub const MARKS: Key = key("marks", List(&Named("mark")), "Braces, arrows and labels above or below the cells");

/// A mark has one of these.
pub const MARKED: &[Key] = &[
    key(
        "brace",
        Named("stretch"),
        "A brace over the cells 0..4, with both ends; or between two places on the axis, [0.5, 2]",
    ),
    key("arrow", Named("stretch"), "An arrow that shows a length, likewise"),
    key("at", Number, "A label that points at this cell"),
    key("cut", Number, "A label that points at this place on the axis, where 2 is between the cells 1 and 2"),
    key("occurrences", List(&Type::Text), "Each occurrence of this factor"),
    key("returns", List(&Type::Text), "The return words to this factor"),
    key("cutting", Count, "The cutting into the images of letters under this power of σ"),
];
pub const MARK_OPTIONS: &[Key] = &[
    key("text", Type::Text, "Its text"),
    key("side", Choice(&["above", "below"]), "Its side of the cells"),
    key("as", Choice(&["brace", "bracket", "arrow"]), "Its shape"),
    key("color", COLOR, "Its colour"),
    key("row", Count, "Its row of segments, from 1"),
    key("level", Count, "Its level of a stack; by default the last"),
];

/// The type of a text that is computed, over that of the figure. There is one for each few cells.
const COMPUTED_SCALE: f64 = 0.85;
/// No row is longer.
const FURTHEST: f64 = 1e9;

#[derive(Clone)]
enum Marked {
    /// With both ends.
    Cells(i64, i64),
    Between(f64, f64),
    Cell(i64),
    Place(f64),
    Occurrences(Word),
    Returns(Word),
    Cutting(usize),
}

#[derive(Clone)]
pub struct MarkSpec {
    marked: Marked,
    form: Form,
    text: Option<Word>,
    is_above: Option<bool>,
    color: Option<Color>,
    row: Option<usize>,
    span: Span,
}

/// A row of cells as marks see it.
pub struct Row<'a> {
    pub slots: &'a [Slot],
    /// The position of its first cell.
    pub first: i64,
    /// None if its cells are no letters.
    pub letters: Option<Vec<String>>,
}

/// The letters that σᵏ takes to a row, each with the positions of its image. Those can reach past the row.
pub type Cutting = Vec<(StateId, Range<i64>)>;

pub struct Rows<'a> {
    pub rows: Vec<Row<'a>>,
    /// For the marks that name none.
    pub usual_row: usize,
    /// By the row and k.
    pub cutting: &'a dyn Fn(usize, usize) -> Fallible<Cutting>,
    /// Whether places are counted in cells, and not in the units of their lengths.
    pub counts_cells: bool,
}

fn position(text: &str) -> Option<i64> {
    text.trim().replace('−', "-").parse::<i32>().ok().map(i64::from)
}

fn stretch(node: &Yaml) -> Fallible<Marked> {
    let hint = "write cells as 0..4, with both ends and the smaller first; or two places on the axis, as [0.5, 2]";
    let read = match (&node.value, node.items()) {
        (Value::Scalar(word), _) => {
            let (first, last) = word.text.split_once("..").unwrap_or((&word.text, &word.text));
            position(first)
                .zip(position(last))
                .filter(|(first, last)| first <= last)
                .map(|(first, last)| Marked::Cells(first, last))
        }
        (_, [from, to]) => {
            let (from, to) = (from.number(-FURTHEST..=FURTHEST)?, to.number(-FURTHEST..=FURTHEST)?);
            (from < to).then_some(Marked::Between(from, to))
        }
        _ => None,
    };
    read.ok_or_else(|| node.expected("a stretch of the word", hint))
}

fn marked(key: &str, node: &Yaml) -> Fallible<(Marked, Form)> {
    let cell = || {
        position(&node.word()?.text)
            .ok_or_else(|| node.expected("a position", "cells count from 0; `cut` takes any place"))
    };
    Ok(match key {
        "brace" => (stretch(node)?, Form::Brace),
        "arrow" => (stretch(node)?, Form::Arrow),
        "at" => (Marked::Cell(cell()?), Form::Pointer),
        "cut" => (Marked::Place(node.number(-FURTHEST..=FURTHEST)?), Form::Pointer),
        "occurrences" => (Marked::Occurrences(node.letters()?), Form::Bracket),
        "returns" => (Marked::Returns(node.letters()?), Form::Brace),
        _ => (Marked::Cutting(node.count()?), Form::Brace),
    })
}

pub fn read(owner: Fields, faults: &mut Faults) -> Vec<MarkSpec> {
    let one = |node: &Yaml| {
        let (known, fields) = (faults.count(), node.fields(&[MARKED, MARK_OPTIONS], faults));
        let given: Vec<(&str, &Yaml)> =
            MARKED.iter().filter_map(|key| Some((key.name, fields.get(key.name)?))).collect();
        let [(key, value)] = given[..] else {
            let hint =
                format!("give each mark one of: {}", MARKED.iter().map(|key| key.name).collect::<Vec<_>>().join(", "));
            faults.extend(
                (faults.count() == known).then(|| Diagnostic::new("this is not one mark", hint).at(&node.span)),
            );
            return None;
        };
        let (marked, usual) = faults.keep(marked(key, value))?;
        let form = fields.choice(
            "as",
            "shape",
            &[("brace", Form::Brace), ("bracket", Form::Bracket), ("arrow", Form::Arrow)],
            faults,
        );
        let from_one =
            |node: &Yaml| node.count()?.checked_sub(1).ok_or_else(|| node.expected("a row", "rows count from 1"));
        Some(MarkSpec {
            marked,
            form: form.filter(|_| usual != Form::Pointer).unwrap_or(usual),
            text: fields.read("text", faults, Yaml::text),
            is_above: fields.choice("side", "side", &[("above", true), ("below", false)], faults),
            color: fields.read("color", faults, Yaml::color),
            row: fields.read("row", faults, from_one).or(fields.count("level", faults)),
            span: value.span.clone(),
        })
    };
    owner.get(MARKS.name).map_or(&[][..], Yaml::items).iter().filter_map(one).collect()
}

/// A stretch that a mark stands for.
struct Found {
    extent: Range<f64>,
    is_open: [bool; 2],
    text: Option<Text>,
}

impl Found {
    fn closed(extent: Range<f64>) -> Self {
        Self { extent, is_open: [false; 2], text: None }
    }
}

impl Row<'_> {
    fn end(&self) -> i64 {
        self.first + self.slots.len() as i64
    }

    fn outside(&self, what: &str) -> Diagnostic {
        let hint = format!("its cells count from {} to {}; mark those, or show more", self.first, self.end() - 1);
        Diagnostic::new(format!("{what} is outside this row"), hint)
    }

    fn cell(&self, position: i64) -> Fallible<&Range<f64>> {
        let slot = usize::try_from(position - self.first).ok().and_then(|index| self.slots.get(index));
        slot.map(|slot| &slot.extent).ok_or_else(|| self.outside(&format!("the position {position}")))
    }

    fn cells(&self, positions: Range<i64>) -> Fallible<Range<f64>> {
        Ok(self.cell(positions.start)?.start..self.cell(positions.end - 1)?.end)
    }

    /// With the factor's length.
    fn occurrences(&self, factor: &Word) -> Fallible<(Vec<i64>, i64)> {
        let none = || Diagnostic::new("segments have no letters to search", "mark them with `brace` or `arrow`");
        let letters = self.letters.as_ref().ok_or_else(none)?;
        let alphabet = Vec::from_iter(std::collections::BTreeSet::from_iter(letters));
        let wanted: Vec<&String> = factor.split(&alphabet)?.into_iter().map(|letter| alphabet[letter]).collect();
        if wanted.is_empty() {
            return Err(Diagnostic::new("the empty word occurs everywhere", "give a factor such as aba"));
        }
        let windows = letters.windows(wanted.len()).zip(self.first..);
        Ok((
            windows.filter(|(window, _)| window.iter().eq(wanted.iter().copied())).map(|(_, start)| start).collect(),
            wanted.len() as i64,
        ))
    }
}

impl Rows<'_> {
    fn place(&self, row: &Row, place: f64) -> Fallible<f64> {
        if !self.counts_cells {
            let end =
                self.rows.iter().filter_map(|row| row.slots.last()).map(|slot| slot.extent.end).fold(0.0, f64::max);
            let outside = || {
                Diagnostic::new(format!("the place {place} is outside the axis"), format!("it runs from 0 to {end}"))
            };
            return (0.0..=end + 1e-9).contains(&place).then_some(place).ok_or_else(outside);
        }
        let position = if place == row.end() as f64 { row.end() - 1 } else { place.floor() as i64 };
        let cell = row.cell(position).map_err(|_| row.outside(&format!("the place {place}")))?;
        Ok(cell.start + (cell.end - cell.start) * (place - position as f64))
    }

    fn find(&self, marked: &Marked, number: usize, job: &Job) -> Fallible<Vec<Found>> {
        let (row, labels) = (&self.rows[number], job.subject.labels());
        let point = |place: f64| vec![Found::closed(place..place)];
        match *marked {
            Marked::Cells(first, last) => Ok(vec![Found::closed(row.cells(first..last + 1)?)]),
            Marked::Between(from, to) => Ok(vec![Found::closed(self.place(row, from)?..self.place(row, to)?)]),
            Marked::Cell(position) => row.cell(position).map(|cell| point(cell.start.midpoint(cell.end))),
            Marked::Place(place) => self.place(row, place).map(point),
            Marked::Occurrences(ref factor) => {
                let (starts, length) = row.occurrences(factor)?;
                starts.into_iter().map(|start| row.cells(start..start + length).map(Found::closed)).collect()
            }
            Marked::Returns(ref factor) => {
                let (starts, _) = row.occurrences(factor)?;
                let word = |pair: &[i64]| {
                    let letters = &row.letters.as_deref().unwrap_or_default()
                        [(pair[0] - row.first) as usize..(pair[1] - row.first) as usize];
                    let text = labels.set(labels.letters_word(letters)?)?.scaled(COMPUTED_SCALE);
                    Ok(Found { text: Some(text), ..Found::closed(row.cells(pair[0]..pair[1])?) })
                };
                starts.windows(2).map(word).collect()
            }
            Marked::Cutting(power) => {
                job.subject.check_entries(power)?;
                let block = |(letter, positions): (StateId, Range<i64>)| {
                    let (shown, letter) =
                        (positions.start.max(row.first)..positions.end.min(row.end()), labels.state_label(letter)?);
                    let name = if power == 1 {
                        format!("{}({})", job.subject.sigma, letter.tex)
                    } else {
                        labels.power_of(power, &letter)
                    };
                    let is_open = [shown.start > positions.start, shown.end < positions.end];
                    Ok(Found {
                        extent: row.cells(shown)?,
                        is_open,
                        text: Some(labels.formula(name)?.scaled(COMPUTED_SCALE)),
                    })
                };
                let is_shown = |(_, positions): &(StateId, Range<i64>)| {
                    positions.start.max(row.first) < positions.end.min(row.end())
                };
                (self.cutting)(number, power)?.into_iter().filter(is_shown).map(block).collect()
            }
        }
    }

    fn marks_of(&self, spec: &MarkSpec, step: usize, job: &Job) -> Fallible<Vec<Mark>> {
        let (row, count) = (spec.row.unwrap_or(self.usual_row), self.rows.len());
        if row >= count {
            return Err(Diagnostic::new(
                "this mark's row is not in the picture",
                format!("it has {count}; `row` counts from 1, and `level` from 0"),
            ));
        }
        let found = self.find(&spec.marked, row, job)?;
        if found.is_empty() {
            let message = "this marks nothing: the factor does not occur often enough in the letters that are shown";
            job.subject.remark([Diagnostic::new(message, "show more of the word, or check the factor").at(&spec.span)]);
        }
        let own_text = spec.text.as_ref().map(|text| job.subject.labels().typed(text)).transpose()?;
        let is_search = matches!(spec.marked, Marked::Occurrences(_) | Marked::Returns(_));
        let is_above = spec.is_above.unwrap_or(if count > 1 { row + 1 < count } else { !is_search });
        let mark = |Found { extent, is_open, text }| Mark {
            row,
            extent,
            is_open,
            form: spec.form,
            text: own_text.clone().or(text).filter(|text| !text.label.tex.is_empty()),
            is_above,
            color: spec.color,
            timeline: job.clock.appearing(step),
        };
        Ok(found.into_iter().map(mark).collect())
    }

    /// Each spec takes a step of its own, from `first_step` on.
    pub fn marks(&self, specs: &[MarkSpec], first_step: usize, job: &Job, faults: &mut Faults) -> Vec<Mark> {
        let mut all = Vec::new();
        for (spec, step) in specs.iter().zip(first_step..) {
            let marks = self
                .marks_of(spec, step, job)
                .and_then(|marks| job.subject.check_entries(all.len() + marks.len()).map(|()| marks));
            all.extend(faults.keep(marks.map_err(|fault| fault.at(&spec.span))).into_iter().flatten());
        }
        all
    }
}
