//! Reads the substitutions and automata that a spec writes out.

use std::collections::BTreeMap;

use super::keys;
use crate::error::{Diagnostic, Fallible, Faults};
use crate::import::rules::{self, Image, Rule};
use crate::limits::Limits;
use crate::machine::{Machine, MachineBuilder};
use crate::model::{Automaton, Builder, Outputs, Reading, Substitution};
use crate::overrides::{self, Overrides, find_states};
use crate::spelling::{is_rules, split_written, symbol};
use crate::yaml::{Fields, Value, Word, Yaml};

/// Rules as one text, a list of texts, or a mapping from letters to images. A mapping's `skipped` keys are no letters.
pub fn rules(node: &Yaml, skipped: &[&str], limits: &Limits, faults: &mut Faults) -> Option<Substitution> {
    let entries = match &node.value {
        Value::Map(entries) => entries,
        Value::Scalar(word) => return rules::read_text(word.written().text, &node.span, limits, faults),
        Value::List(items) => {
            let lines: Vec<String> = faults.keep(items.iter().map(|it| Ok(it.word()?.text)).collect())?;
            return rules::read_text(&lines.join("\n"), &node.span, limits, faults);
        }
    };
    // YAML takes the name in `σ: a -> ab, b -> a` for a key.
    if let [(_, Yaml { value: Value::Scalar(word), span })] = &entries[..]
        && is_rules(&word.text)
    {
        return rules::read_text(word.written().text, span, limits, faults);
    }
    let known = faults.count();
    let mut list = Vec::new();
    for (letter, image) in entries.iter().filter(|(letter, _)| !skipped.contains(&letter.text.as_str())) {
        let options = || keys::SUBSTITUTION.iter().map(|key| key.name);
        let mistyped = Diagnostic::unknown("key", &letter.text, options()).at(&letter.span);
        let resembles_option = options().any(|name| strsim::osa_distance(name, &letter.text.to_lowercase()) < 2);
        let image = match &image.value {
            _ if resembles_option && !skipped.is_empty() => Err(mistyped),
            _ if image.is_blank() && is_rules(&letter.text) => {
                let hint = "write the rules without braces, or as {a: ab, b: a}";
                Err(Diagnostic::new("rules with arrows cannot stand in { }", hint).at(&letter.span))
            }
            _ if image.is_blank() => Ok(Image::List(Vec::new(), letter.span.clone())),
            Value::Scalar(word) => Ok(Image::Text(word.written())),
            Value::List(items) => {
                let letters = items.iter().map(|item| match &item.value {
                    Value::Scalar(word) => Ok(word.written()),
                    _ => Err(item.expected("a letter", "an image is a word or a flat list of letters")),
                });
                letters.collect::<Fallible<_>>().map(|letters| Image::List(letters, image.span.clone()))
            }
            Value::Map(_) => Err(mistyped),
        };
        list.extend(faults.keep(image).map(|image| Rule { letter: letter.written(), image }));
    }
    if faults.count() > known { None } else { rules::resolve(&list, &node.span, limits, faults) }
}

/// Gives a substitution's automaton the `start` and `output` that stand beside its rules.
pub fn with_start_and_output(mut automaton: Automaton, fields: Fields, faults: &mut Faults) -> Automaton {
    let start = fields.read("start", faults, Yaml::word);
    if let Some(&start) = find_states(start.as_slice(), &automaton.names(), "letter", faults).first() {
        automaton.initial = vec![start];
    }
    set_outputs(&mut automaton, fields, "letter", faults);
    automaton
}

fn set_outputs(automaton: &mut Automaton, fields: Fields, what: &str, faults: &mut Faults) {
    let Some(map) = fields.get("output") else { return };
    let (known, names) = (faults.count(), automaton.names());
    automaton.outputs = Outputs::Given;
    for (name, output) in fields.entries("output", faults) {
        for state in find_states(std::slice::from_ref(name), &names, what, faults) {
            automaton.states[state].output = faults.keep(output.word()).map(|word| word.text);
        }
    }
    let missing = automaton.states.iter().find(|state| state.is_final && state.output.is_none());
    if let Some(state) = missing.filter(|_| faults.count() == known) {
        let message = format!("the {what} `{}` has no output", state.name);
        faults.push(Diagnostic::new(message, format!("add `{}: …` to the output map", state.name)).at(&map.span));
    }
}

pub fn automaton(node: &Yaml, limits: &Limits, faults: &mut Faults) -> Option<Machine> {
    let known = faults.count();
    let fields = node.fields(&[keys::WRITTEN, overrides::READING], faults);
    let triples = fields.list("transitions", faults, triple).unwrap_or_default();
    let all_triples_read = fields.get("transitions").is_none_or(|list| list.items().len() == triples.len());
    let [declared, initial, finals] = ["states", "initial", "final"].map(|key| fields.list(key, faults, Yaml::word));

    let mut builder = Builder::new("the automaton", limits);
    let mentioned: Vec<&Word> = match &declared {
        Some(declared) => declared.iter().collect(),
        None if triples.is_empty() => initial.iter().chain(&finals).flatten().collect(),
        None => triples.iter().map(|[from, ..]| from).chain(triples.iter().map(|[.., to]| to)).collect(),
    };
    for word in mentioned {
        faults.keep(builder.named(&word.text).map_err(|fault| fault.at(&word.span)))?;
    }
    let names: Vec<String> = builder.states.iter().map(|state| state.name.to_string()).collect();
    let ids: BTreeMap<&String, usize> = names.iter().zip(0..).collect();
    let mut builder = MachineBuilder::with_states(builder);
    for [from, symbols, to] in &triples {
        let Some((&source, &target)) = ids.get(&from.text).zip(ids.get(&to.text)) else {
            find_states(&[from.clone(), to.clone()], &names, "state", faults);
            continue;
        };
        let words = split_written(&symbols.text).into_iter().map(|text| vec![symbol(text)]).collect();
        faults.keep(builder.edge([source, target], words, None).map_err(|fault| fault.at(&symbols.span)))?;
    }
    if !all_triples_read {
        return None;
    }
    if names.is_empty() || initial.as_ref().is_some_and(Vec::is_empty) {
        faults.push(Diagnostic::new("this automaton has no initial state", "name one with `initial`").at(&node.span));
        return None;
    }
    let what = if declared.is_some() { "state" } else { "state (in no transition, nor under `states`)" };
    let initial = initial.map_or(vec![0], |words| find_states(&words, &names, what, faults));
    if let Some(words) = &finals {
        builder.states().iter_mut().for_each(|state| state.is_final = false);
        find_states(words, &names, what, faults).into_iter().for_each(|it| builder.states()[it].is_final = true);
    }
    let mut machine = builder.finish(
        initial,
        if finals.is_some() { Outputs::Acceptance } else { Outputs::Names },
        Reading::default(),
    );
    set_outputs(&mut machine.automaton, fields, "state", faults);
    Overrides::read_reading(fields, faults).apply(&mut machine.automaton, limits, faults);
    (faults.count() == known).then_some(machine)
}

fn triple(node: &Yaml) -> Fallible<[Word; 3]> {
    let [from, symbol, to] = node.items() else {
        return Err(node.expected("a transition of three parts", "write [from, symbol, to], as in [even, 1, odd]"));
    };
    let hint = "put quotes around it: '[0,1]' is one symbol and '0, 1' is two; ε is the empty word";
    Ok([from.word()?, symbol.word().map_err(|_| symbol.expected("a symbol", hint))?, to.word()?])
}
