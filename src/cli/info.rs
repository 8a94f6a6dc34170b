//! `info` and `expand`.

use super::Context;
use super::args::Source;
use crate::error::Error;
use crate::model::Substitution;
use crate::report::{self, Info, Value};

/// In double quotes where those mean the same in sh, cmd.exe and PowerShell.
fn shell_word(text: &str) -> String {
    if text.chars().all(|c| c.is_alphanumeric() || "./:_-".contains(c)) {
        text.to_owned()
    } else if !text.contains(['"', '$', '`', '!', '\\']) || cfg!(windows) {
        format!("\"{}\"", text.replace('"', "\\\""))
    } else {
        format!("'{}'", text.replace('\'', "'\\''"))
    }
}

fn json(value: Value) -> String {
    format!("{}\n", value.into_json())
}

pub fn info(source: &Source, as_json: bool, terms: usize, context: &Context) -> Result<(), Error> {
    let selection = source.select(&context.session)?;
    selection.automaton()?.check_finite()?;
    let mut report = Info::of(selection.automaton()?, terms, &context.session.limits);
    context.session.warn(&report.warnings);
    let automaton = &selection.automaton()?.with_plain_names();
    let rules = Substitution::of(automaton).ok().filter(|it| selection.is_as_read && it.fixed_point(0).is_err());
    if let Some((power, letter)) = rules.as_ref().and_then(Substitution::nearest_fixed_point) {
        let power = if power > 1 { format!(" --power {power}") } else { String::new() };
        report.notes.push(format!(
            "for a fixed point, type: substfig info {}{power} --initial={}",
            shell_word(&source.source),
            shell_word(letter)
        ));
    }
    context.console.print(if as_json { json(report.into_value()) } else { report.to_string() })
}

pub fn expand(
    source: &Source,
    numbers: &[String],
    words: &[String],
    as_json: bool,
    context: &Context,
) -> Result<(), Error> {
    let (session, selection) = (&context.session, source.select(&context.session)?);
    let found = report::expand(selection.automaton()?, numbers, words, &session.limits, |notes| session.warn(notes))?;
    context.console.print(if as_json { json(found.records.into()) } else { found.text })
}
