//! Panels that are one formula or table.

use super::subject::{Subject, Tools};
use crate::error::{Fallible, Faults, excerpt};
use crate::figure::{Content, Panel, Picture, Piece, Timeline};
use crate::limits::Limit;
use crate::model::Automaton;
use crate::panels::{Job, Placing, View};
use crate::typeset::Text;
use crate::yaml::Word;

/// A longer description is cut short; nobody listens to that much mathematics.
const LONGEST_DESCRIPTION: usize = 400;
/// A braced list gets another column past so many rows, up to `MOST_COLUMNS`.
const ROWS_PER_COLUMN: usize = 8;
const MOST_COLUMNS: usize = 3;

/// TeX in pieces, between which a line may break.
pub type Formula = Vec<String>;

/// A view that is one formula.
pub trait FormulaView: Send + Sync {
    const PLACING: Placing;

    fn formula(&self, subject: &Subject) -> Fallible<Formula>;
}

impl<T: FormulaView> View for T {
    fn placing(&self, _: &Automaton) -> Placing {
        Self::PLACING
    }

    fn build(&self, job: &Job, _: &mut Faults) -> Fallible<Vec<Panel>> {
        Ok(vec![formula_panel(job, &self.formula(job.subject)?)?])
    }
}

pub fn formula_panel(job: &Job, pieces: &[String]) -> Fallible<Panel> {
    Ok(line_panel(job.kind, job.subject.labels().formula(wrap(job.subject, pieces)?)?, inline(pieces)))
}

fn line_panel(kind: &'static str, text: Text, inline: String) -> Panel {
    let description = text.label.plain.split_whitespace().collect::<Vec<_>>().join(" ");
    let description = if description.len() > LONGEST_DESCRIPTION { excerpt(&description) } else { description };
    let content = Content::Picture(Picture::line(vec![(0.0, Piece::new(text, Timeline::default()))]));
    Panel { kind, content, description, inline: Some(inline) }
}

/// The author's own text.
pub fn text_panel(tools: &Tools, word: &Word, scale: f64) -> Fallible<Panel> {
    let text = tools.macros.text(&word.text).and_then(|it| tools.typesetter.set(it)).map_err(|it| it.at(&word.span))?;
    let inline = text.label.tex.clone();
    Ok(line_panel("text", text.scaled(scale), inline))
}

/// The formula on as many lines as the width needs.
fn wrap(subject: &Subject, pieces: &[String]) -> Fallible<String> {
    const INDENT: f64 = 10.0;
    let mut lines = vec![String::new()];
    let mut used = 0.0;
    for (index, piece) in pieces.iter().enumerate() {
        // The empty groups give operators and commas the space that they have between their neighbours.
        let width = if pieces.len() == 1 { 0.0 } else { subject.labels().formula(format!("{{}}{piece}{{}}"))?.width() };
        if index > 0 && used + width > subject.room.width - 2.0 * INDENT {
            lines.push("\\quad{}".to_owned());
            used = INDENT;
        }
        used += width;
        if let Some(line) = lines.last_mut() {
            *line += piece;
        }
    }
    Ok(if lines.len() == 1 {
        lines.concat()
    } else {
        format!("\\begin{{aligned}}&{}\\end{{aligned}}", lines.join("\\\\&"))
    })
}

/// The formula for a sentence. TeX breaks a line after an operator by itself, but not after a comma.
fn inline(pieces: &[String]) -> String {
    pieces
        .iter()
        .map(|piece| piece.clone() + if piece.trim_end().ends_with(',') { "\\allowbreak " } else { "" })
        .collect()
}

pub fn braced(name: &str, rows: &[String]) -> Formula {
    let height = rows.len().div_ceil(rows.len().div_ceil(ROWS_PER_COLUMN).clamp(1, MOST_COLUMNS));
    let line = |row: usize| rows.iter().skip(row).step_by(height).cloned().collect::<Vec<_>>().join(" &\\quad ");
    vec![format!("{name}\\colon\\left\\{{{}\\right.", aligned((0..height).map(line)))]
}

pub fn aligned(rows: impl Iterator<Item = String>) -> String {
    let rows: Vec<String> =
        rows.map(|row| if row.starts_with(['[', '*']) { format!("{{}}{row}") } else { row }).collect();
    format!("\\begin{{aligned}}{}\\end{{aligned}}", rows.join("\\\\"))
}

/// `rows[0]` is the header.
pub fn array(subject: &Subject, columns: &str, rows: &[Vec<String>]) -> Fallible<Formula> {
    subject.limits().check(Limit::WordLength, rows.iter().flatten().map(|cell| cell.len() + 1).sum(), "the table")?;
    // The braces keep a `[` or `*` at the start of a row from being read as the argument of `\\`.
    let line =
        |row: &Vec<String>| format!("{}{}", if row[0].starts_with(['[', '*']) { "{}" } else { "" }, row.join(" & "));
    let body: Vec<String> = rows[1..].iter().map(line).collect();
    Ok(vec![format!("\\begin{{array}}{{{columns}}}{}\\\\\\hline {}\\end{{array}}", line(&rows[0]), body.join("\\\\"))])
}

/// How far from its left end a formula has its first relation of equality, outside all braces.
pub fn equals_at(tools: &Tools, panel: &Panel) -> Option<f64> {
    let (tex, mut depth, mut is_escaped) = (panel.inline.as_ref()?, 0, false);
    let (at, _) = tex.char_indices().find(|&(at, c)| {
        let is_plain = !std::mem::replace(&mut is_escaped, false);
        is_escaped = is_plain && c == '\\';
        depth += if is_plain { i32::from(c == '{') - i32::from(c == '}') } else { 0 };
        depth == 0 && is_plain && ["=", "\\approx"].iter().any(|sign| tex[at..].starts_with(sign))
    })?;
    // With the sign, so that the space before it counts; `≈` is as wide as `=`.
    let [left, sign] = [format!("{}=", &tex[..at]), "=".to_owned()].map(|it| tools.typesetter.formula(it).ok());
    Some(left?.width() - sign?.width())
}
