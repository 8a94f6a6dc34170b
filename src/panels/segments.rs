//! The schematic word of a proof: rows of labelled intervals on one axis, with no automaton behind them.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::pictures::cells::CellRows;
use super::pictures::marks::{self, MARKS, MarkSpec, Row, Rows};
use super::pictures::slots::Slot;
use super::pictures::tiles::{LONGEST, SHORTEST};
use super::{Job, Kind, Placing, Resolver, StepRank, View, WithContent};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::{Emphasis, Panel, Piece};
use crate::model::Automaton;
use crate::settings::style::{FILL, look};
use crate::style::Look;
use crate::yaml::Type::{Flag, List, Map, Named, Number, Text};
use crate::yaml::{COLOR, Key, Value, Word, Yaml, key};

/// In points: the width of the shortest segment, if the page has room.
const USUAL_WIDTH: f64 = 36.0;

pub const KIND: Kind = Kind {
    key: key("segments", Named("segments"), "Rows of labelled intervals"),
    options: &[
        key("lengths", Map(&Number), "The length of each segment with this text; by default 1"),
        key("headings", List(&Text), "What stands before each row"),
        MARKS,
    ],
    read: |fields, faults| {
        let lengths = fields.entries("lengths", faults).iter();
        Arc::new(SegmentsView {
            rows: Vec::new(),
            lengths: lengths
                .filter_map(|(text, length)| Some((text.clone(), faults.keep(length.number(SHORTEST..=LONGEST))?)))
                .collect(),
            headings: fields.list("headings", faults, Yaml::text).unwrap_or_default(),
            marks: marks::read(fields, faults),
        })
    },
};

pub const SEGMENT: &[Key] = &[
    key("text", Text, "Its label"),
    key("length", Number, "Its length"),
    key("gap", Number, "The empty space before it; alone, there is only the space"),
    key("highlight", Flag, "Highlight it"),
    key("dashed", Flag, "Draw its border dashed"),
    key("color", COLOR, "The colour of its border"),
    key("text-color", COLOR, "The colour of its label"),
    FILL,
];

#[derive(Clone, Default)]
struct Segment {
    text: Option<Word>,
    length: Option<f64>,
    gap: f64,
    is_only_gap: bool,
    is_highlighted: bool,
    look: Look,
}

#[derive(Clone)]
struct SegmentsView {
    rows: Vec<Vec<Segment>>,
    lengths: Vec<(Word, f64)>,
    headings: Vec<Word>,
    marks: Vec<MarkSpec>,
}

fn segment(node: &Yaml, faults: &mut Faults) -> Segment {
    if !node.is_map() {
        return Segment { text: faults.keep(node.text()), ..Segment::default() };
    }
    let fields = node.fields(&[SEGMENT], faults);
    Segment {
        text: fields.read("text", faults, Yaml::text),
        length: fields.read("length", faults, |node| node.number(SHORTEST..=LONGEST)),
        gap: fields.read("gap", faults, |node| node.number(0.0..=LONGEST)).unwrap_or(0.0),
        is_only_gap: node.has("gap") && !node.has("text") && !node.has("length"),
        is_highlighted: fields.flag("highlight", faults).unwrap_or(false),
        look: look(fields, faults),
    }
}

/// `x` and `$x$` name the same word.
fn name(text: &Word) -> &str {
    text.text.trim_matches('$')
}

impl SegmentsView {
    fn slots(&self, job: &Job) -> Fallible<Vec<Vec<Slot>>> {
        let (subject, style) = (job.subject, job.subject.style);
        let texts = || self.rows.iter().flatten().filter_map(|segment| segment.text.as_ref());
        if let Some((unused, _)) = self.lengths.iter().find(|(own, _)| texts().all(|text| name(text) != name(own))) {
            return Err(Diagnostic::unknown("segment", name(unused), texts().map(name)).at(&unused.span));
        }
        // Each text has its rank, for a colour, and the length that it first had.
        let mut known: BTreeMap<&str, (usize, f64)> = BTreeMap::new();
        let mut rows = Vec::new();
        for (step, segments) in self.rows.iter().enumerate() {
            let (mut row, mut end) = (Vec::new(), 0.0);
            for segment in segments {
                end += segment.gap;
                if segment.is_only_gap {
                    continue;
                }
                let word = segment.text.as_ref().filter(|text| !text.text.is_empty());
                let given = self
                    .lengths
                    .iter()
                    .find(|(own, _)| word.is_some_and(|text| name(own) == name(text)))
                    .map(|(_, length)| *length);
                let earlier = word.and_then(|text| known.get(name(text))).map(|(_, length)| *length);
                let length = segment.length.or(given).or(earlier).unwrap_or(1.0);
                let text = word.map(|word| subject.labels().typed(word)).transpose()?;
                let is_word = text.as_ref().is_some_and(|text| text.label.plain.chars().any(char::is_alphanumeric));
                let mut fill = style.fill;
                if let Some(word) = word.filter(|_| is_word) {
                    let count = known.len();
                    let (rank, first) = *known.entry(name(word)).or_insert((count, length));
                    let differs = || {
                        Diagnostic::new(
                            format!("`{}` is {length} long here, and {first} before", name(word)),
                            "if it is one word, give its length once",
                        )
                    };
                    subject.remark((first != length).then(|| differs().at(&word.span)));
                    fill = style
                        .colors
                        .get(name(word))
                        .copied()
                        .or(style.colored.then(|| style.palette[rank % style.palette.len()]))
                        .or(fill);
                }
                let (own, emphasis) = (
                    subject.colors().scaled(segment.look),
                    if segment.is_highlighted { Emphasis::Highlight } else { Emphasis::Normal },
                );
                let fill = own.fill.or(fill);
                let look =
                    Look { fill, text_color: own.text_color.or(fill.and_then(|fill| style.text_on(fill))), ..own };
                row.push(Slot {
                    extent: end..end + length,
                    text,
                    number: None,
                    look,
                    timeline: job.clock.appearing_as(step, emphasis),
                });
                end += length;
            }
            rows.push(row);
        }
        Ok(rows)
    }
}

impl View for SegmentsView {
    fn placing(&self, _: &Automaton) -> Placing {
        Placing { steps: Some(StepRank::Construction), ..Placing::LINE }
    }

    fn with_content(&self, node: &Yaml, _: &mut dyn Resolver, faults: &mut Faults) -> Option<WithContent> {
        let has_rows = node.items().iter().any(|item| matches!(item.value, Value::List(_)));
        let rows = if has_rows { node.items() } else { std::slice::from_ref(node) };
        let rows = rows.iter().map(|row| row.items().iter().map(|node| segment(node, faults)).collect()).collect();
        Some((Arc::new(Self { rows, ..self.clone() }), None))
    }

    fn build(&self, job: &Job, faults: &mut Faults) -> Fallible<Vec<Panel>> {
        job.subject.check_entries(self.rows.iter().map(|row| row.len() + 1).sum())?;
        let rows = self.slots(job)?;
        if rows.is_empty() || rows.iter().any(Vec::is_empty) {
            return Err(Diagnostic::new(
                "a row has no segment",
                "write a panel of its own, as in {segments: [[$x$, $y$], [{text: $z$, length: 2}]]}",
            ));
        }
        if let Some(spare) = self.headings.get(rows.len()) {
            return Err(Diagnostic::new("this heading has no row", "give one for each row").at(&spare.span));
        }
        let heading = |(step, word)| Ok(Piece::new(job.subject.labels().typed(word)?, job.clock.appearing(step)));
        let headings = self.headings.iter().enumerate().map(heading).collect::<Fallible<_>>()?;
        let cutting = &|_, _| {
            Err(Diagnostic::new("segments have no substitution to be cut by", "mark them with `brace` or `arrow`"))
        };
        let marked = Rows {
            rows: rows.iter().map(|slots| Row { slots, first: 0, letters: None }).collect(),
            usual_row: 0,
            cutting,
            counts_cells: false,
        };
        let marks = marked.marks(&self.marks, rows.len(), job, faults);
        let shortest = rows.iter().flatten().map(|slot| slot.extent.end - slot.extent.start).fold(f64::MAX, f64::min);
        let words = |row: &Vec<Slot>| {
            row.iter().filter_map(|slot| Some(slot.text.as_ref()?.label.plain.as_str())).collect::<Vec<_>>().join(" ")
        };
        let description = format!("The words {}", rows.iter().map(words).collect::<Vec<_>>().join(" over "));
        let cells = CellRows { rows, headings, marks, usual_unit: USUAL_WIDTH / shortest, ..CellRows::default() };
        Ok(vec![cells.panel(job, &description, None)])
    }
}
