//! An automaton in the Walnut prover's format, where states, inputs and outputs are all integers.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::SIGNATURE;
use crate::error::{Diagnostic, Fallible, printable};
use crate::model::{Automaton, Outputs, Symbol};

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

pub fn write(automaton: &Automaton) -> Fallible<String> {
    let automaton = &automaton.with_plain_names();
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
    let _ = writeln!(text, "{}", header(automaton, &alphabet, tracks));
    let id_of = |state: usize| &ids[if state == start { 0 } else { state + usize::from(state < start) }];
    for (&state, output) in order.iter().zip(outputs) {
        let _ = writeln!(text, "\n{} {output}", id_of(state));
        for group in automaton.transitions_from(state).chunk_by(|a, b| a.0 == b.0) {
            let inputs: Vec<String> = group[0].0.numbers().unwrap_or_default().iter().map(i64::to_string).collect();
            let targets: Vec<&str> = group.iter().map(|it| id_of(it.1).as_str()).collect();
            let _ = writeln!(text, "{} -> {}", inputs.join(" "), targets.join(" "));
        }
    }
    Ok(text)
}

/// The tracks that it was read with; a base if every state reads all digits of one; and otherwise sets.
fn header(automaton: &Automaton, alphabet: &[Symbol], tracks: usize) -> String {
    let is_complete = (0..automaton.len()).all(|state| automaton.transitions_from(state).len() >= alphabet.len());
    let track = |track: usize| {
        let mut symbols: BTreeSet<i64> = alphabet.iter().filter_map(|it| Some(it.numbers()?[track])).collect();
        symbols.extend(symbols.is_empty().then_some(0));
        if is_complete && symbols.len() > 1 && symbols.iter().copied().eq(0..symbols.len() as i64) {
            return format!("{}_{}", if automaton.reads_from_right { "lsd" } else { "msd" }, symbols.len());
        }
        format!("{{{}}}", symbols.iter().map(i64::to_string).collect::<Vec<_>>().join(","))
    };
    automaton.walnut_tracks.clone().unwrap_or_else(|| (0..tracks).map(track).collect::<Vec<_>>().join(" "))
}
