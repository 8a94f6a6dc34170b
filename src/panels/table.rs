//! The transition table. An arrow marks an initial state, and a star a final one if some state is not final.

use std::sync::Arc;

use super::formula::{Formula, FormulaView, array};
use super::{Kind, Placing, Subject};
use crate::error::Fallible;
use crate::model::{Symbol, Transition};
use crate::yaml::{MACHINE, key};

pub const KIND: Kind =
    Kind { key: key("table", MACHINE, "The transition table"), options: &[], read: |_, _| Arc::new(TableView) };

struct TableView;

impl FormulaView for TableView {
    const PLACING: Placing = Placing::TABLE;

    fn formula(&self, subject: &Subject) -> Fallible<Formula> {
        let automaton = &subject.automaton;
        automaton.check_labelled("a transition table")?;
        let alphabet = automaton.alphabet();
        subject.check_entries(automaton.len().max(alphabet.len()))?;
        let marks_finals = automaton.states.iter().any(|state| !state.is_final);
        let mut header = vec![String::new()];
        for symbol in &alphabet {
            header.push(subject.labels().label(symbol.text())?.tex);
        }
        header.extend(subject.has_outputs().then(|| "\\varphi".to_owned()));
        let mut rows = vec![header];
        for (id, state) in automaton.states.iter().enumerate() {
            let arrow = if automaton.initial.contains(&id) { "{\\to}\\," } else { "" };
            let star = if marks_finals && state.is_final { "{\\ast}\\," } else { "" };
            let cell = |symbol: &Symbol| {
                let target = |transition: &Transition| {
                    let written =
                        transition.output.as_ref().map(|word| subject.labels().output_word(word)).transpose()?;
                    Ok(subject.labels().state_label(transition.to)?.tex
                        + &written.map(|it| format!(" \\mid {}", it.tex)).unwrap_or_default())
                };
                let transitions = automaton.transitions_from(id).iter().filter(|it| it.input.as_ref() == Some(symbol));
                let names = transitions.map(target).collect::<Fallible<Vec<_>>>()?;
                Ok(match names.len() {
                    0 => "\\text{\\textendash}".to_owned(),
                    1 => names.concat(),
                    _ => format!("\\{{{}\\}}", names.join(", ")),
                })
            };
            let mut row = vec![format!("{arrow}{star}{}", subject.labels().state_label(id)?.tex)];
            row.extend(alphabet.iter().map(cell).collect::<Fallible<Vec<_>>>()?);
            row.extend(subject.has_outputs().then(|| subject.labels().letter(id, true)).transpose()?.map(|it| it.tex));
            rows.push(row);
        }
        array(
            subject,
            &format!("r|{}{}", "c".repeat(alphabet.len()), if subject.has_outputs() { "|c" } else { "" }),
            &rows,
        )
    }
}
