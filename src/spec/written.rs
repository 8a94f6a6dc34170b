//! Reads the substitutions and automata that a spec writes out.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::keys;
use crate::error::{Diagnostic, Fallible, Faults};
use crate::import::rules::{self, Image, Rule};
use crate::limits::Limits;
use crate::machine::{EdgeInput, EdgeLabel, Machine, MachineBuilder};
use crate::model::{Automaton, Builder, Outputs, Reading, Substitution, Symbol};
use crate::overrides::find_states;
use crate::spelling::{OutputSplitter, is_rules, split_written, symbol};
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
    if let [(name, Yaml { value: Value::Scalar(word), span })] = &entries[..]
        && is_rules(&word.text)
    {
        if let Some(key) = super::machines::construction_key(node).filter(|&key| key != "automaton") {
            let message = format!("`{key}` is read as the name of these rules, and is not applied to them");
            let hint = "to apply it, define this under `automata` in a spec; or else choose another name";
            faults.remark(Diagnostic::new(message, hint).at(&name.span));
        }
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
            _ if image.is_blank() && !image.is_quoted_blank() => {
                let hint = "give it one; for a letter that is erased, write ε";
                Err(Diagnostic::new(format!("the image of `{}` is empty", letter.text), hint).at(&letter.span))
            }
            Value::Scalar(word) => Ok(Image::Text(word.written())),
            Value::List(items) => {
                let letters = items.iter().map(|item| match &item.value {
                    Value::Scalar(word) => Ok(word.written()),
                    _ => Err(item.expected("a letter", "an image is a word or a flat list of letters")),
                });
                letters.collect::<Fallible<_>>().map(Image::List)
            }
            Value::Map(_) => Err(mistyped),
        };
        list.extend(faults.keep(image).map(|image| Rule { letter: letter.written(), image }));
    }
    if faults.count() > known { None } else { rules::resolve(&list, &node.span, limits, faults) }
}

/// Gives a block substitution's automaton the `start` and `output` that stand beside its rules.
pub fn with_start_and_output(mut automaton: Automaton, fields: Fields, faults: &mut Faults) -> Automaton {
    let start = fields.read("start", faults, Yaml::word);
    if let Some(&start) = find_states(start.as_slice(), &automaton.names(), "letter", faults).first() {
        automaton.initial = vec![start];
    }
    set_outputs(&mut automaton, fields, "letter", faults);
    automaton
}

pub fn set_outputs(automaton: &mut Automaton, fields: Fields, what: &str, faults: &mut Faults) {
    let Some(map) = fields.get("output") else { return };
    let (known, names) = (faults.count(), automaton.names());
    let inputs = automaton.alphabet();
    let splitter = OutputSplitter::new(inputs.iter().map(Symbol::text).filter(|_| automaton.is_transducer()));
    let texts = |letters: Vec<Symbol>| letters.iter().map(|letter| letter.text().to_owned()).collect::<Vec<_>>();
    let words: Vec<(Word, Vec<String>)> = match &map.value {
        Value::Scalar(rules) if is_rules(&rules.text) => {
            let rules = faults.keep(rules::read_morphism(rules.written().text, &map.span)).unwrap_or_default();
            let word = |[letter, image]: [&str; 2]| {
                (Word { text: letter.to_owned(), span: map.span.locate(letter) }, texts(splitter.letters(image)))
            };
            rules.into_iter().map(word).collect()
        }
        _ => {
            let word = |node: &Yaml| match node.value {
                Value::Scalar(_) if !automaton.is_transducer() => Ok(vec![node.word()?.text]),
                _ => output_word(node, &splitter).map(texts),
            };
            fields
                .entries("output", faults)
                .iter()
                .filter_map(|(name, node)| Some((name.clone(), faults.keep(word(node))?)))
                .collect()
        }
    };
    let state_of =
        |(name, word): (Word, Vec<String>)| Some((*find_states(&[name], &names, what, faults).first()?, word));
    automaton.set_output_words(words.into_iter().filter_map(state_of).collect::<Vec<_>>());
    if automaton.is_transducer() {
        return;
    }
    let missing = automaton.states.iter().find(|state| state.is_final && state.output.is_none());
    if let Some(state) = missing.filter(|_| faults.count() == known) {
        let message = format!("the {what} `{}` has no output", state.name);
        faults.push(Diagnostic::new(message, format!("add `{}: …` to the output map", state.name)).at(&map.span));
    }
}

pub fn automaton(node: &Yaml, fields: Fields, limits: &Limits, faults: &mut Faults) -> Option<Machine> {
    let known = faults.count();
    let written = fields.list("transitions", faults, WrittenTransition::read).unwrap_or_default();
    let are_all_read = fields.get("transitions").is_none_or(|list| list.items().len() == written.len());
    let [declared, initial, finals] = ["states", "initial", "final"].map(|key| fields.list(key, faults, Yaml::word));

    let is_undirected = fields.flag("undirected", faults).unwrap_or(false);

    let mut builder = Builder::new("the automaton", limits);
    let mentioned: Vec<&Word> = match &declared {
        Some(declared) => declared.iter().collect(),
        None if written.is_empty() => initial.iter().chain(&finals).flatten().collect(),
        None => written.iter().map(|it| &it.from).chain(written.iter().map(|it| &it.to)).collect(),
    };
    for word in mentioned {
        faults.keep(builder.named(&word.text).map_err(|fault| fault.at(&word.span)))?;
    }
    let names: Vec<String> = builder.states.iter().map(|state| state.name.to_string()).collect();
    let ids: BTreeMap<&String, usize> = names.iter().zip(0..).collect();
    let mut builder = MachineBuilder::with_states(builder);
    let splitter =
        OutputSplitter::new(written.iter().flat_map(|it| &it.input).flat_map(|input| split_written(&input.text)));
    let is_transducer = written.iter().any(|it| it.output.is_some());
    for WrittenTransition { from, input, output, to } in &written {
        if is_transducer && output.is_none() {
            let hint = "give each transition of a transducer four parts, with ε where it writes nothing";
            faults.push(Diagnostic::new("this transition has no output, while others have", hint).at(&from.span));
        }
        let Some((&source, &target)) = ids.get(&from.text).zip(ids.get(&to.text)) else {
            find_states(&[from.clone(), to.clone()], &names, "state", faults);
            continue;
        };
        let output = output.and_then(|node| faults.keep(output_word(node, &splitter))).map(Arc::from);
        let pair = |text: &str| EdgeInput { letters: vec![symbol(text)], output: output.clone() };
        let inputs = input
            .as_ref()
            .map_or(vec![EdgeInput::default()], |input| split_written(&input.text).into_iter().map(pair).collect());
        let edge = EdgeLabel { from: source, to: target, inputs, text: None, is_undirected };
        faults.keep(builder.add(edge).map_err(|fault| fault.at(&from.span)))?;
    }
    if !are_all_read {
        return None;
    }
    if names.is_empty() {
        faults
            .push(Diagnostic::new("this automaton has no state", "give it `transitions`, or `states`").at(&node.span));
        return None;
    }
    let what = if declared.is_some() { "state" } else { "state (in no transition, nor under `states`)" };
    let initial = initial
        .map_or(if is_undirected { Vec::new() } else { vec![0] }, |words| find_states(&words, &names, what, faults));
    if let Some(words) = &finals {
        builder.states().iter_mut().for_each(|state| state.is_final = false);
        find_states(words, &names, what, faults).into_iter().for_each(|it| builder.states()[it].is_final = true);
    }
    let mut machine = builder.finish(
        initial,
        if finals.is_some() || is_transducer { Outputs::Acceptance } else { Outputs::Names },
        Reading::default(),
    );
    set_outputs(&mut machine.automaton, fields, "state", faults);
    (faults.count() == known).then_some(machine)
}

/// A tree from the children of each node: the automaton in which the digit i leads to a node's child i. Its root is the
/// first node that is not a child.
pub fn tree(node: &Yaml, limits: &Limits) -> Fallible<Machine> {
    let entries = node.entries()?;
    let mut builder = Builder::new("the tree", limits);
    let (mut children, mut mentions) = (BTreeSet::new(), BTreeMap::new());
    for (parent, own) in entries {
        let from = builder.named(&parent.text)?;
        mentions.entry(from).or_insert(parent);
        for (digit, child) in own.items().iter().enumerate() {
            let to = builder.named(&child.word()?.text)?;
            builder.transition(from, Symbol::new(&digit.to_string()), to)?;
            children.insert(to);
        }
    }
    if mentions.is_empty() {
        return Err(node.expected("the children of each node", "write them as in {children: {a: [b, c], b: [d]}}"));
    }
    let root = mentions.keys().copied().find(|parent| !children.contains(parent)).unwrap_or(0);
    let automaton = builder.finish(vec![root], Outputs::Names, Reading::default());
    let reached = BTreeSet::from_iter(automaton.reach([root], |_| true));
    if let Some((_, stray)) = mentions.iter().find(|(parent, _)| !reached.contains(parent)) {
        let message = format!("`{}` is not below the root `{}`", stray.text, automaton.states[root].name);
        return Err(Diagnostic::new(message, "list it among the children of a node that is").at(&stray.span));
    }
    Ok(Machine { is_tree: true, ..automaton.into() })
}

/// A list of letters, or a text to be split.
fn output_word(node: &Yaml, splitter: &OutputSplitter) -> Fallible<Vec<Symbol>> {
    match &node.value {
        Value::List(letters) => letters.iter().map(|letter| Ok(Symbol::new(&letter.word()?.text))).collect(),
        Value::Scalar(_) | Value::Map(_) => Ok(splitter.letters(&node.text()?.text)),
    }
}

struct WrittenTransition<'a> {
    from: Word,
    input: Option<Word>,
    output: Option<&'a Yaml>,
    to: Word,
}

impl<'a> WrittenTransition<'a> {
    fn read(node: &'a Yaml) -> Fallible<Self> {
        let (from, input, output, to) = match node.items() {
            [from, to] => (from, None, None, to),
            [from, input, to] => (from, Some(input), None, to),
            [from, input, output, to] => (from, Some(input), Some(output), to),
            _ => {
                let hint =
                    "write [from, symbol, to], as in [even, 1, odd]; or [from, to], or [from, input, output, to]";
                return Err(node.expected("a transition of two, three or four parts", hint));
            }
        };
        let hint = "put quotes around it: '[0,1]' is one symbol and '0, 1' is two; ε is the empty word";
        let input = input.map(|symbol| symbol.word().map_err(|_| symbol.expected("a symbol", hint))).transpose()?;
        Ok(Self { from: from.word()?, input, output, to: to.word()? })
    }
}
