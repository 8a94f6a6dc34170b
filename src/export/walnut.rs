//! An automaton in the Walnut prover's format, where states, inputs and outputs are all integers.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::{Exporter, File, SIGNATURE, Writer};
use crate::error::{Diagnostic, Fallible, printable};
use crate::limits::Limits;
use crate::machine::Machine;
use crate::model::{
    Automaton, Certainty, Coding, Letters, NumberSystem, Numeration, Outputs, Reading, StateId, Symbol, Track, padding,
};
use crate::spelling::{NO_OUTPUT_COMMENT, READS_COMMENT, write_tracks};

pub const EXPORTER: Exporter =
    Exporter { names: &["walnut", "txt"], extension: "txt", is_source: true, writer: Writer::Automaton(write) };

fn refusal(reason: &str, hint: &str) -> Diagnostic {
    Diagnostic::new(format!("Walnut's format cannot hold this automaton: {reason}"), hint)
}

/// Walnut's integers have 32 bits. `01` and `+1` would come back as `1`.
fn integer(text: &str) -> Option<i32> {
    text.parse().ok().filter(|value: &i32| value.to_string() == text)
}

/// The number on each track.
fn digits(symbol: &Symbol) -> Option<Vec<i32>> {
    symbol.numbers()?;
    symbol.text().trim_matches(['[', ']', '(', ')']).split(',').map(|part| integer(part.trim())).collect()
}

fn legend<'a>(what: &str, texts: impl Iterator<Item = &'a String>) -> String {
    let pairs: Vec<String> =
        texts.enumerate().map(|(number, text)| format!("{number} = {}", printable(text))).collect();
    format!("# {what}: {}\n", pairs.join(", "))
}

/// The digits of each symbol, and the number of tracks.
fn inputs(automaton: &Automaton) -> Fallible<(BTreeMap<Symbol, Vec<i32>>, usize)> {
    let alphabet = automaton.alphabet();
    let tracks = alphabet.first().and_then(Symbol::numbers).map_or(automaton.reading.tracks.len().max(1), <[i64]>::len);
    let mut spellings: BTreeMap<Vec<i32>, Symbol> = BTreeMap::new();
    for symbol in alphabet {
        let hint = if symbol.is_empty_word() {
            "`determinize` removes the empty word"
        } else {
            "name the symbols 0, 1, … or [0,1], …"
        };
        let reason = || format!("the symbol `{}` is not an integer for each track", symbol.text());
        let digits = digits(&symbol).filter(|digits| digits.len() == tracks).ok_or_else(|| refusal(&reason(), hint))?;
        if let Some(other) = spellings.insert(digits, symbol.clone()) {
            return Err(refusal(
                &format!("`{}` and `{}` would become one symbol", other.text(), symbol.text()),
                "spell them alike, or rename one",
            ));
        }
    }
    Ok((spellings.into_iter().map(|(digits, symbol)| (symbol, digits)).collect(), tracks))
}

/// The states in the order of their numbers. Walnut needs 0 to n − 1, and starts in 0. States that are named so keep their
/// names.
fn order(names: &[String], start: StateId, comments: &mut String) -> Vec<StateId> {
    let by_name: BTreeMap<i32, StateId> =
        names.iter().enumerate().filter_map(|(state, name)| Some((integer(name)?, state))).collect();
    if by_name.get(&0) == Some(&start) && by_name.keys().map(|&name| i64::from(name)).eq(0..names.len() as i64) {
        return by_name.into_values().collect();
    }
    let order: Vec<StateId> = [start].into_iter().chain((0..names.len()).filter(|&state| state != start)).collect();
    *comments += &legend("states", order.iter().map(|&state| &names[state]));
    order
}

/// The outputs themselves if all are integers, and otherwise their numbers in order of first use.
fn outputs(automaton: &Automaton, order: &[StateId], comments: &mut String) -> Vec<i32> {
    if automaton.outputs == Outputs::Acceptance {
        return order.iter().map(|&state| automaton.states[state].is_final.into()).collect();
    }
    // In a numeration, each state gets the term that it gives to the sequence. Otherwise the final states tell its words.
    let is_in_numeration = automaton.reading.tracks.iter().any(|track| track.system.is_some());
    let coding = Coding::new(automaton, Letters::Outputs, is_in_numeration);
    let has_term = |state: StateId| is_in_numeration || automaton.states[state].is_final;
    let texts: Vec<Option<String>> =
        order.iter().map(|&state| coding.of(Some(state)).filter(|_| has_term(state)).map(<[String]>::concat)).collect();
    let mut seen = BTreeSet::new();
    let distinct: Vec<&String> = texts.iter().flatten().filter(|text| seen.insert(*text)).collect();
    let numbers = distinct.iter().map(|&text| Some((text, integer(text)?))).collect::<Option<BTreeMap<_, _>>>();
    let numbers = numbers.unwrap_or_else(|| {
        *comments += &legend("outputs", distinct.iter().copied());
        distinct.iter().copied().zip(0..).collect()
    });
    let taken: BTreeSet<i32> = numbers.values().copied().collect();
    let none = (0..).find(|number| !taken.contains(number)).unwrap_or(0);
    if texts.contains(&None) {
        let _ = writeln!(comments, "{NO_OUTPUT_COMMENT}{none}");
    }
    texts.iter().map(|text| text.as_ref().map_or(none, |text| numbers[text])).collect()
}

fn check_transducer(transducer: &Automaton) -> Fallible<()> {
    transducer.deterministic_start("a transducer for Walnut")?;
    let is_integer = |word: &[Symbol]| matches!(word, [only] if integer(only.text()).is_some());
    if !transducer.transitions().all(|(_, it)| it.output.as_deref().is_some_and(is_integer)) {
        return Err(refusal("an edge does not write exactly one integer", "DOT holds any transducer"));
    }
    if !(0..transducer.len()).all(|state| transducer.final_word(state).is_some_and(|word| word.is_empty())) {
        return Err(refusal("it has a final output, or a state that is not final", "DOT holds any transducer"));
    }
    Ok(())
}

fn write(automaton: &Automaton, limits: &Limits) -> Fallible<(Vec<u8>, Vec<Diagnostic>)> {
    let automaton = &automaton.with_plain_names();
    automaton.check_labelled("Walnut's format")?;
    if automaton.is_transducer() {
        check_transducer(automaton)?;
    } else if automaton.writes_words {
        return Err(refusal("its outputs are words", "Walnut's outputs are one integer each"));
    }
    let &[start] = &automaton.initial[..] else {
        let hint = "choose one with `initial` or --initial, or make one with `determinize`";
        return Err(refusal("it does not have one initial state", hint));
    };
    let (inputs, tracks) = inputs(automaton)?;
    let mut text = format!("# {SIGNATURE}\n");
    let order = order(&automaton.names(), start, &mut text);
    let is_transducer = automaton.is_transducer();
    let outputs = outputs(automaton, &order, &mut text);
    // Walnut reads such a file as an acceptor and determinises it, which is right only if 0 and 1 say just that.
    let is_acceptor =
        |state: StateId| matches!(automaton.value(state).as_str(), "0" | "1") && automaton.outputs == Outputs::Given;
    let may_choose = automaton.outputs == Outputs::Acceptance || (0..automaton.len()).all(is_acceptor);
    if !may_choose && automaton.deterministic_start("").is_err() {
        let hint = "Walnut allows a choice of transitions only in an acceptor; `determinize` keeps the language";
        return Err(refusal("it is nondeterministic and has outputs", hint));
    }
    let reading = declared_reading(automaton, &inputs, tracks);
    if reading.tracks.iter().all(|track| track.system.is_none())
        && (reading.is_from_right() || reading.certainty != Certainty::Guessed)
    {
        let _ = writeln!(text, "{READS_COMMENT}{}", reading.direction.name());
    }
    let _ = writeln!(text, "{}", write_tracks(&reading));
    let mut numbers = vec![0; automaton.len()];
    order.iter().enumerate().for_each(|(number, &state)| numbers[state] = number);
    for (&state, output) in order.iter().zip(outputs) {
        let _ =
            writeln!(text, "\n{}{}", numbers[state], if is_transducer { String::new() } else { format!(" {output}") });
        for group in automaton.moves(state).collect::<Vec<_>>().chunk_by(|(one, _), (other, _)| one == other) {
            let (symbol, _) = group[0];
            let digits: Vec<String> = inputs[symbol].iter().map(i32::to_string).collect();
            let targets: Vec<String> = group.iter().map(|&(_, to)| numbers[to].to_string()).collect();
            let written = Some(state)
                .filter(|_| is_transducer)
                .and_then(|state| automaton.transition_on(state, symbol))
                .and_then(|it| it.output.as_ref()?.first());
            let written = written.map(|letter| format!(" / {}", letter.text())).unwrap_or_default();
            let _ = writeln!(text, "{} -> {}{written}", digits.join(" "), targets.join(" "));
        }
    }
    let notes = [
        automaton.reading.direction_note(),
        padding::warning(automaton, &reading, limits),
        custom_note(&reading, limits)?,
    ];
    Ok((text.into_bytes(), notes.into_iter().flatten().collect()))
}

/// The files that Walnut needs in `Custom Bases` for the numerations that an automaton names or defines, and why any is
/// missing. Its usual order of the words is the right one, so that needs no file.
pub fn custom_bases(machine: &Machine, limits: &Limits) -> (Vec<File>, Vec<Diagnostic>) {
    let automaton = &machine.automaton;
    let defined = machine.numeration.iter().filter_map(|name| NumberSystem::of_automaton(name, automaton, limits).ok());
    let mut systems: Vec<NumberSystem> =
        automaton.reading.tracks.iter().filter_map(|track| track.system.clone()).chain(defined).collect();
    systems.sort_by_key(ToString::to_string);
    systems.dedup();
    let (mut files, mut notes) = (Vec::new(), Vec::new());
    for system in systems {
        let NumberSystem::Custom(custom) = &system else { continue };
        let Some(digits) = custom.digits.as_ref().filter(|_| !custom.is_walnuts) else { continue };
        for (suffix, tracks, part) in [("", 1, custom.words.clone()), ("_addition", 3, system.adder(limits))] {
            // The file that defines a numeration cannot name it.
            let tracks =
                vec![Track { system: None, digits: digits.clone(), written: None, is_contrary: false }; tracks];
            let written = part.and_then(|mut part| {
                part.reading.tracks = tracks;
                write(&part, limits)
            });
            let name = format!("msd_{system}{suffix}.txt");
            match written {
                Ok((bytes, _)) => files.push(File { name, bytes }),
                Err(fault) => {
                    notes.push(Diagnostic::new(format!("Walnut also needs {name}, but {}", fault.message), fault.hint))
                }
            }
        }
    }
    (files, notes)
}

/// The file names a numeration and does not define it, so its reader may not have it, or have another of that name.
fn custom_note(reading: &Reading, limits: &Limits) -> Fallible<Option<Diagnostic>> {
    for system in reading.tracks.iter().flat_map(|track| &track.system) {
        if system.rational().is_some() {
            return Err(refusal(
                "it counts in a rational base",
                "Walnut needs a numeration whose words are a regular language",
            ));
        }
        let NumberSystem::Custom(custom) = system else { continue };
        if !custom.is_walnuts && Numeration::of_system(system, limits)?.is_some_and(|own| own.is_by_rank()) {
            return Err(refusal(
                "its numeration counts by rank",
                "Walnut needs words in which leading zeros change nothing",
            ));
        }
        if !custom.is_walnuts || NumberSystem::from_name(&custom.name).is_built_in() {
            let message = format!("this file names the numeration `{system}`, which is your own");
            return Ok(Some(Diagnostic::note(
                message,
                format!(
                    "whoever reads it needs msd_{system}.txt in `Custom Bases`, and Walnut also msd_{system}_addition.txt"
                ),
            )));
        }
    }
    Ok(None)
}

/// With the tracks that it was read with; a base if it reads every word of one; and otherwise sets.
fn declared_reading(automaton: &Automaton, inputs: &BTreeMap<Symbol, Vec<i32>>, tracks: usize) -> Reading {
    if automaton.reading.tracks.len() == tracks {
        return automaton.reading.clone();
    }
    let reads_all = |state: StateId| {
        automaton.moves(state).map(|(symbol, _)| symbol).collect::<BTreeSet<_>>().len() == inputs.len()
    };
    // A word that has no output is not a number's, so then the numbers are not counted in the base.
    let is_numeral = |state: StateId| automaton.states[state].is_final || automaton.outputs == Outputs::Acceptance;
    let is_complete = (0..automaton.len()).all(|state| reads_all(state) && is_numeral(state));
    let track = |track: usize| {
        let mut digits: BTreeSet<i64> = inputs.values().map(|digits| digits[track].into()).collect();
        digits.extend(digits.is_empty().then_some(0));
        let is_base = is_complete
            && !automaton.is_transducer()
            && digits.len() > 1
            && digits.iter().copied().eq(0..digits.len() as i64);
        Track { system: is_base.then_some(NumberSystem::Base(digits.len())), digits, written: None, is_contrary: false }
    };
    Reading { tracks: (0..tracks).map(track).collect(), ..automaton.reading.clone() }
}
