//! The kinds of panel that are a table.

use num_bigint::BigUint;

use super::formulas::Formula;
use super::subject::Subject;
use crate::error::Fallible;
use crate::limits::Limit;
use crate::model::{Numeration, Symbol, algebra, show_digits};
use crate::spec::View;

/// `rows[0]` is the header.
fn array(subject: &Subject, columns: &str, rows: &[Vec<String>]) -> Fallible<Formula> {
    subject.limits().check(Limit::WordLength, rows.iter().flatten().map(|cell| cell.len() + 1).sum(), "the table")?;
    // The braces keep a `[` or `*` at the start of a row from being read as the argument of `\\`.
    let line =
        |row: &Vec<String>| format!("{}{}", if row[0].starts_with(['[', '*']) { "{}" } else { "" }, row.join(" & "));
    let body: Vec<String> = rows[1..].iter().map(line).collect();
    Ok(vec![format!("\\begin{{array}}{{{columns}}}{}\\\\\\hline {}\\end{{array}}", line(&rows[0]), body.join("\\\\"))])
}

/// An arrow marks an initial state, and a star a final one if some state is not final.
pub fn transitions(subject: &Subject) -> Fallible<Formula> {
    let automaton = &subject.automaton;
    let alphabet = automaton.alphabet();
    subject.check_entries(automaton.len().max(alphabet.len()))?;
    let marks_finals = automaton.states.iter().any(|state| !state.is_final);
    let mut header = vec![String::new()];
    for symbol in &alphabet {
        header.push(subject.label(symbol.text())?.tex);
    }
    header.extend(subject.has_outputs().then(|| "\\varphi".to_owned()));
    let mut rows = vec![header];
    for (id, state) in automaton.states.iter().enumerate() {
        let arrow = if automaton.initial.contains(&id) { "{\\to}\\," } else { "" };
        let star = if marks_finals && state.is_final { "{\\ast}\\," } else { "" };
        let cell = |symbol: &Symbol| {
            let targets = automaton.moves(id).filter(|(own, _)| *own == symbol);
            let names = targets.map(|(_, to)| Ok(subject.state_label(to)?.tex)).collect::<Fallible<Vec<_>>>()?;
            Ok(match names.len() {
                0 => "\\text{\\textendash}".to_owned(),
                1 => names.concat(),
                _ => format!("\\{{{}\\}}", names.join(", ")),
            })
        };
        let mut row = vec![format!("{arrow}{star}{}", subject.state_label(id)?.tex)];
        row.extend(alphabet.iter().map(cell).collect::<Fallible<Vec<_>>>()?);
        row.extend(subject.has_outputs().then(|| subject.letter(id, true)).transpose()?.map(|it| it.tex));
        rows.push(row);
    }
    array(subject, &format!("r|{}{}", "c".repeat(alphabet.len()), if subject.has_outputs() { "|c" } else { "" }), &rows)
}

pub fn counts(subject: &Subject, view: &View) -> Fallible<Formula> {
    let size = subject.automaton.len();
    subject.automaton.deterministic_start("counting letters")?;
    subject.limits().check(Limit::AlgebraStates, size, "the table of counts")?;
    let mut header = vec!["n".to_owned()];
    for state in 0..size {
        header.push(subject.state_label(state)?.tex);
    }
    header.push("\\text{all}".to_owned());
    let mut rows = vec![header];
    for (level, counts) in algebra::letter_counts(&subject.automaton).take(subject.extent(view, 5)? + 1).enumerate() {
        let total: BigUint = counts.iter().sum();
        rows.push(
            [level.to_string()].into_iter().chain(counts.iter().chain([&total]).map(BigUint::to_string)).collect(),
        );
    }
    array(subject, &format!("r|{}|r", "r".repeat(size)), &rows)
}

/// Numbers, their words and their letters. If any word has another value, the values and the automatic expansions
/// are shown too, with a cross where they go wrong.
pub fn expansions(subject: &Subject, view: &View) -> Fallible<Formula> {
    let default = [[0_u8.into(), 12_u8.into()]];
    let mut numbers = Vec::new();
    for [first, last] in if view.options.numbers.is_empty() { &default[..] } else { &view.options.numbers } {
        for number in std::iter::successors(Some(first.clone()), |it| Some(it + 1_u8)).take_while(|it| it <= last) {
            numbers.push(number);
            subject.check_entries(numbers.len())?;
        }
    }
    let mut numeration = Numeration::new(&subject.automaton, subject.limits())?;
    let digits = |word: &[usize]| show_digits(word).replace(' ', "\\,");
    let header = [
        "n",
        "\\text{word}",
        "\\text{letter}",
        "\\text{output}",
        "\\text{value}",
        "\\text{automatic}",
        "\\text{greedy}",
    ];
    let (mut rows, mut any_wrong) = (vec![header.map(str::to_owned)], false);
    for number in &numbers {
        let (word, automatic) = (numeration.word(number)?, numeration.automatic(number)?);
        subject.check_entries(word.len())?;
        let (state, value) = (numeration.state(&word), numeration.value(&word)?);
        let letter = |coded| state.map_or(Ok(String::new()), |state| subject.letter(state, coded).map(|it| it.tex));
        any_wrong |= value != *number || !automatic.succeeded;
        rows.push([
            number.to_string(),
            digits(&word),
            letter(false)?,
            letter(true)?,
            if value == *number { value.to_string() } else { format!("{{\\times}}\\ {value}") },
            if automatic.succeeded { digits(&automatic.digits()) } else { "{\\times}\\ \\text{fails}".to_owned() },
            digits(&numeration.greedy(number)?),
        ]);
    }
    let shown = [true, true, true, subject.has_outputs(), any_wrong, any_wrong, view.options.greedy];
    let keep = |cells: [String; 7]| cells.into_iter().zip(shown).filter(|it| it.1).map(|it| it.0).collect::<Vec<_>>();
    let columns = keep(["r|", "r", "c", "c", "r", "r", "r"].map(str::to_owned)).concat();
    array(subject, &columns, &rows.into_iter().map(keep).collect::<Vec<_>>())
}
