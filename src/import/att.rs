//! The text format of AT&T, as OpenFst, HFST and foma write it: lines of `from to input [output] [weight]`, and of
//! `state [weight]` for a final state. The first line's state is initial.

use std::collections::BTreeMap;

use super::content_lines;
use crate::error::{Diagnostic, Fallible, Faults};
use crate::limits::Limits;
use crate::machine::{EdgeInput, Machine, MachineBuilder, WrittenState};
use crate::model::{Outputs, Reading, StateId, Symbol};
use crate::source::Span;
use crate::spelling::symbol;

fn fields(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

fn is_state(field: &str) -> bool {
    field.parse::<u32>().is_ok()
}

fn is_arc(fields: &[&str]) -> bool {
    (3..=5).contains(&fields.len()) && fields[..2].iter().all(|field| is_state(field))
}

pub fn is_att(text: &str) -> bool {
    !text.contains("->") && content_lines(text).next().is_some_and(|line| is_arc(&fields(line)))
}

fn letter(field: &str) -> Symbol {
    match field {
        "@0@" | "@_EPSILON_SYMBOL_@" => Symbol::new(Symbol::EMPTY),
        "@_SPACE_@" => Symbol::new(" "),
        _ => symbol(field),
    }
}

pub fn read(file: &Span, limits: &Limits, faults: &mut Faults) -> Fallible<Machine> {
    let lines: Vec<(&str, Vec<&str>)> = content_lines(file.text()).map(|line| (line, fields(line))).collect();
    let is_final_line = |fields: &[&str]| fields.len() <= 2 && is_state(fields[0]);
    if let Some((line, _)) = lines.iter().find(|(_, fields)| !is_arc(fields) && !is_final_line(fields)) {
        let hint = "in AT&T's format a line is `from to input`, `from to input output`, or a final state";
        return Err(Diagnostic::new("this line is neither a transition nor a final state", hint).at(&file.locate(line)));
    }
    let arcs = || lines.iter().filter(|(_, fields)| is_arc(fields));
    // An acceptor's weight stands where a transducer's output does.
    let is_weight = |field: &str| field.parse::<f64>().is_ok() && field.contains('.');
    let is_transducer = arcs().all(|(_, fields)| fields.get(3).is_some_and(|field| !is_weight(field)));
    let (mut builder, mut ids) = (MachineBuilder::new(limits), BTreeMap::<&str, StateId>::new());
    for (_, fields) in &lines {
        for &name in &fields[..if is_arc(fields) { 2 } else { 1 }] {
            if !ids.contains_key(name) {
                let state = WrittenState {
                    name,
                    id: name,
                    label: name.to_owned(),
                    output: None,
                    is_final: false,
                    position: None,
                };
                ids.insert(name, builder.state(state).map_err(|fault| fault.at(&file.locate(name)))?);
            }
        }
        builder.states()[ids[fields[0]]].is_final |= !is_arc(fields);
    }
    for (line, fields) in arcs() {
        let output =
            is_transducer.then(|| [letter(fields[3])].into_iter().filter(|own| !own.is_empty_word()).collect());
        let input = EdgeInput { letters: vec![letter(fields[2])], output };
        builder
            .edge([ids[fields[0]], ids[fields[1]]], vec![input], None)
            .map_err(|fault| fault.at(&file.locate(line)))?;
    }
    let labels = 2..if is_transducer { 4 } else { 3 };
    let weight = lines.iter().filter_map(|(_, fields)| fields.get(if is_arc(fields) { labels.end } else { 1 }));
    faults.remarks.extend(weight.into_iter().find(|weight| weight.parse() != Ok(0.0)).map(|weight| {
        Diagnostic::note(
            "the weights in this file are left out",
            "OpenFst's `fstdraw` writes DOT, whose weights are drawn",
        )
        .at(&file.locate(weight))
    }));
    let all_labels = || arcs().flat_map(|(_, fields)| &fields[labels.clone()]);
    let zero = all_labels().find(|label| **label == "0").filter(|_| all_labels().all(|label| is_state(label)));
    faults.remarks.extend(zero.map(|zero| {
        let hint = "if it is OpenFst's number for the empty word, write <eps>";
        Diagnostic::note("the label 0 is taken for the digit", hint).at(&file.locate(zero))
    }));
    let mut machine = builder.finish(vec![0], Outputs::Acceptance, Reading::guessed());
    machine.separator = is_transducer.then_some(':');
    Ok(machine)
}
