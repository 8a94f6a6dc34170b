//! An automaton in the Walnut prover's format, where states, inputs and outputs are all integers.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::{Exporter, SIGNATURE, Writer};
use crate::error::{Diagnostic, Fallible, printable};
use crate::model::{Automaton, NumberSystem, Outputs, Reading, Symbol, Track};
use crate::spelling::{READS_FROM_RIGHT, write_tracks};

pub const EXPORTER: Exporter = Exporter {
    names: &["walnut", "txt"],
    extension: "txt",
    is_source: true,
    writer: Writer::Automaton(|automaton| write(automaton).map(String::into_bytes)),
};

fn refusal(reason: &str, hint: &str) -> Diagnostic {
    Diagnostic::new(format!("Walnut's format cannot hold this automaton: {reason}"), hint)
}

/// The texts themselves if all are integers, and otherwise their numbers in order of first use, with a legend.
fn numbered(texts: &[String], what: &str, legend: &mut String) -> Vec<String> {
    if texts.iter().all(|text| text.parse::<i64>().is_ok_and(|it| it.to_string() == *text)) {
        return texts.to_vec();
    }
    let mut distinct: Vec<&String> = Vec::new();
    let mut seen = std::collections::BTreeMap::new();
    let mut number = |text| {
        *seen.entry(text).or_insert_with(|| {
            distinct.push(text);
            distinct.len() - 1
        })
    };
    let numbers = texts.iter().map(|text| number(text).to_string()).collect();
    let pairs: Vec<String> =
        distinct.iter().enumerate().map(|(it, text)| format!("{it} = {}", printable(text))).collect();
    let _ = writeln!(legend, "# {what}: {}", pairs.join(", "));
    numbers
}

fn write(automaton: &Automaton) -> Fallible<String> {
    let automaton = &automaton.with_plain_names();
    automaton.check_labelled("Walnut's format")?;
    automaton.check_no_edge_outputs("Walnut's format for automata")?;
    let &[start] = &automaton.initial[..] else {
        return Err(refusal("it does not have one initial state", "use `reverse` or `determinize`"));
    };
    let alphabet = automaton.alphabet();
    let tracks = alphabet.first().and_then(Symbol::numbers).map_or(1, <[i64]>::len);
    if let Some(symbol) = alphabet.iter().find(|it| it.numbers().is_none_or(|numbers| numbers.len() != tracks)) {
        let reason = format!("the symbol `{}` is not an integer for each track", symbol.text());
        return Err(refusal(&reason, "name the symbols 0, 1, … or [0,1], …"));
    }
    let order: Vec<usize> = [start].into_iter().chain((0..automaton.len()).filter(|&it| it != start)).collect();
    let output = |&state: &usize| match (automaton.outputs, automaton.states[state].is_final) {
        (Outputs::Acceptance, is_final) => u8::from(is_final).to_string(),
        (_, true) => automaton.value(state),
        (_, false) => Symbol::EMPTY.to_owned(),
    };
    let mut text = format!("# {SIGNATURE}\n");
    let names = automaton.names();
    let mut ids = numbered(&order.iter().map(|&it| names[it].clone()).collect::<Vec<_>>(), "states", &mut text);
    // Walnut itself takes state 0 for the initial one in places, and no state is negative.
    if ids[0] != "0" || ids.iter().any(|id| id.starts_with('-')) {
        ids = (0..order.len()).map(|id| id.to_string()).collect();
    }
    let outputs = numbered(&order.iter().map(output).collect::<Vec<_>>(), "outputs", &mut text);
    let reading = declared_reading(automaton, &alphabet, tracks);
    if reading.is_from_right() && reading.tracks.iter().all(|track| track.system.is_none()) {
        let _ = writeln!(text, "{READS_FROM_RIGHT}");
    }
    let _ = writeln!(text, "{}", write_tracks(&reading));
    let id_of = |state: usize| &ids[if state == start { 0 } else { state + usize::from(state < start) }];
    for (&state, output) in order.iter().zip(outputs) {
        let _ = writeln!(text, "\n{} {output}", id_of(state));
        for group in automaton.transitions_from(state).chunk_by(|a, b| a.input == b.input) {
            let inputs: Vec<String> = group[0]
                .input
                .as_ref()
                .and_then(Symbol::numbers)
                .unwrap_or_default()
                .iter()
                .map(i64::to_string)
                .collect();
            let targets: Vec<&str> = group.iter().map(|it| id_of(it.to).as_str()).collect();
            let _ = writeln!(text, "{} -> {}", inputs.join(" "), targets.join(" "));
        }
    }
    Ok(text)
}

/// With the tracks that it was read with; a base if every state reads all digits of one; and otherwise sets.
fn declared_reading(automaton: &Automaton, alphabet: &[Symbol], tracks: usize) -> Reading {
    if !automaton.reading.tracks.is_empty() {
        return automaton.reading.clone();
    }
    let is_complete = (0..automaton.len()).all(|state| automaton.transitions_from(state).len() >= alphabet.len());
    let track = |track: usize| {
        let mut digits: BTreeSet<i64> = alphabet.iter().filter_map(|it| Some(it.numbers()?[track])).collect();
        digits.extend(digits.is_empty().then_some(0));
        let is_base = is_complete && digits.len() > 1 && digits.iter().copied().eq(0..digits.len() as i64);
        Track { system: is_base.then_some(NumberSystem::Base(digits.len())), digits, written: None, is_contrary: false }
    };
    Reading { tracks: (0..tracks).map(track).collect(), ..automaton.reading.clone() }
}
