//! One series of a plot: what the spec says of it, and its values.

use std::sync::Arc;

use num_traits::ToPrimitive;

use super::AS;
use crate::error::{Diagnostic, Fallible, Faults};
use crate::machine::Machine;
use crate::model::{Column, Factors, Language, Letters, Symbol, partial_sums};
use crate::panels::pictures::plot::Form;
use crate::panels::{Resolver, Subject};
use crate::source::Span;
use crate::style::Color;
use crate::typeset::{Label, Text};
use crate::yaml::Type::{self, Flag, List, Number};
use crate::yaml::{COLOR, Fields, Key, MACHINE, Word, Yaml, key};

/// A series has one of these.
pub const SERIES: &[Key] = &[
    key("terms", MACHINE, "The terms of its sequence"),
    key("sum", MACHINE, "The sum of the first n terms"),
    key("count", MACHINE, "How often a `letter` is among the first n terms"),
    key("discrepancy", MACHINE, "That count, less n times the letter's frequency"),
    key("complexity", MACHINE, "The number of factors of length n"),
    key("abelian", MACHINE, "The abelian complexity: the number of those that differ in their letter counts"),
    key("basis", MACHINE, "Uₙ"),
    key("values", List(&Number), "The values themselves"),
    key("file", Type::Text, "An OEIS b-file, or CSV, relative to the spec"),
];
pub const SERIES_OPTIONS: &[Key] = &[
    key("label", Type::Text, "Its name in the legend"),
    AS,
    key("color", COLOR, "Its colour"),
    key("dashed", Flag, "Draw its line dashed"),
    key("letter", Type::Text, "The letter of `count` and `discrepancy`"),
    key("frequency", Number, "That letter's frequency, where it cannot be computed"),
    key("first", Number, "The n of the first of its `values`; by default 0"),
    key("column", Type::Text, "One column of its `file`, by its heading or its number among those after n"),
];

/// A frequency that moves less in a step gives a discrepancy right to six decimals at 100,000 terms.
const SETTLED: f64 = 1e-14;
const DISCREPANCY_DECIMALS: f64 = 1e9;

#[derive(Clone, Default)]
enum Source {
    #[default]
    Terms,
    Sum,
    Count(Word),
    Discrepancy(Word, Option<f64>),
    Complexity,
    Abelian,
    Basis,
    Given(Arc<[[f64; 2]]>),
}

#[derive(Clone, Default)]
pub struct SeriesSpec {
    source: Source,
    /// Without one, it is about its panel's.
    pub machine: Option<Arc<Machine>>,
    /// That of its automaton, its column or its file.
    name: Option<Word>,
    label: Option<Word>,
    pub form: Option<Form>,
    pub color: Option<Color>,
    pub is_dashed: Option<bool>,
    pub span: Option<Span>,
}

fn any_number(node: &Yaml) -> Fallible<f64> {
    let number = node.word().ok().and_then(|word| word.text.replace('−', "-").parse::<f64>().ok());
    number
        .filter(|number| number.is_finite())
        .ok_or_else(|| node.expected("a number", "use a point for decimals, as in 0.5"))
}

fn chosen_columns(mut columns: Vec<Column>, wanted: Option<Word>) -> Fallible<Vec<Column>> {
    let Some(wanted) = wanted else { return Ok(columns) };
    let by_number = || wanted.text.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < columns.len());
    let Some(index) =
        columns.iter().position(|column| column.heading.as_ref() == Some(&wanted.text)).or_else(by_number)
    else {
        let names: Vec<String> = columns
            .iter()
            .zip(1..)
            .map(|(column, number)| column.heading.clone().unwrap_or(format!("{number}")))
            .collect();
        return Err(Diagnostic::unknown("column", &wanted.text, names.iter().map(String::as_str)).at(&wanted.span));
    };
    Ok(vec![columns.swap_remove(index)])
}

fn of_file(
    node: &Yaml,
    fields: Fields,
    common: &SeriesSpec,
    resolver: &mut dyn Resolver,
    faults: &mut Faults,
) -> Option<Vec<SeriesSpec>> {
    let (columns, wanted) = (resolver.columns(node, faults)?, fields.read("column", faults, Yaml::word));
    let columns = faults.keep(chosen_columns(columns, wanted))?;
    let (path, is_alone) = (node.word().ok()?.text, columns.len() == 1);
    let stem = std::path::Path::new(&path).file_stem().unwrap_or_default().to_string_lossy();
    let series = |(Column { heading, points }, number): (Column, usize)| {
        let name = heading.unwrap_or_else(|| if is_alone { stem.to_string() } else { format!("{stem} {number}") });
        // A spreadsheet's dollar sign starts no mathematics.
        let name = Word {
            text: if name.matches('$').count() % 2 == 1 { name.replace('$', "\\$") } else { name },
            span: node.span.clone(),
        };
        SeriesSpec {
            source: Source::Given(points.into()),
            name: Some(name),
            label: common.label.clone().filter(|_| is_alone),
            ..common.clone()
        }
    };
    Some(columns.into_iter().zip(1..).map(series).collect())
}

/// A file can give several. What has no key of a series is an automaton, and gives its terms.
pub fn read(node: &Yaml, resolver: &mut dyn Resolver, faults: &mut Faults) -> Vec<SeriesSpec> {
    let has_option = SERIES_OPTIONS.iter().any(|key| node.has(key.name));
    let Some(leading) = SERIES.iter().find(|key| node.has(key.name)).or(has_option.then_some(&SERIES[0])) else {
        let machine = resolver.automaton(node, faults);
        return Vec::from_iter(machine.map(|machine| SeriesSpec {
            machine: Some(machine),
            name: name_of(node),
            span: Some(node.span.clone()),
            ..SeriesSpec::default()
        }));
    };
    let is_own = |key: &&Key| match key.name {
        "letter" => matches!(leading.name, "count" | "discrepancy"),
        "frequency" => leading.name == "discrepancy",
        "first" => leading.name == "values",
        "column" => leading.name == "file",
        _ => true,
    };
    let (known, options) = (faults.count(), SERIES_OPTIONS.iter().filter(is_own).copied().collect::<Vec<Key>>());
    let fields =
        node.fields(&[if node.has(leading.name) { std::slice::from_ref(leading) } else { SERIES }, &options], faults);
    let Some(value) = fields.get(leading.name) else {
        let fault =
            Diagnostic::new("this does not say what to plot", "add a key such as `terms: fib` or `values: [1, 2]`");
        faults.extend((faults.count() == known).then(|| fault.at(&node.span)));
        return Vec::new();
    };
    let common = SeriesSpec {
        label: fields.read("label", faults, Yaml::text),
        form: super::form(fields, faults),
        color: fields.read("color", faults, Yaml::color),
        is_dashed: fields.flag("dashed", faults),
        span: Some(value.span.clone()),
        ..SeriesSpec::default()
    };
    let mut letter = || {
        let missing = || Diagnostic::new("this series needs a letter to count", "add `letter: a`").at(&node.span);
        faults.keep(fields.get("letter").ok_or_else(missing).and_then(Yaml::word))
    };
    let source = match leading.name {
        "file" => return of_file(value, fields, &common, resolver, faults).unwrap_or_default(),
        "values" => {
            let (first, values) = (
                fields.read("first", faults, any_number).unwrap_or(0.0),
                fields.list("values", faults, any_number).unwrap_or_default(),
            );
            let points = values.into_iter().enumerate().map(|(rank, value)| [first + rank as f64, value]);
            return vec![SeriesSpec { source: Source::Given(points.collect()), ..common }];
        }
        "count" => letter().map(Source::Count),
        "discrepancy" => letter()
            .map(|letter| Source::Discrepancy(letter, fields.read("frequency", faults, |node| node.number(0.0..=1.0)))),
        "sum" => Some(Source::Sum),
        "complexity" => Some(Source::Complexity),
        "abelian" => Some(Source::Abelian),
        "basis" => Some(Source::Basis),
        _ => Some(Source::Terms),
    };
    let series = |(source, machine)| SeriesSpec { source, machine: Some(machine), name: name_of(value), ..common };
    Vec::from_iter(source.zip(resolver.automaton(value, faults)).map(series))
}

/// Rules that are written in place are no name.
fn name_of(node: &Yaml) -> Option<Word> {
    node.word().ok().filter(|word| word.text.chars().all(|c| c.is_alphanumeric() || "-_".contains(c)))
}

/// The letters of a subject's sequence, and its first terms as indices into those.
fn prefix(subject: &Subject, length: usize) -> Fallible<(Vec<Symbol>, Vec<usize>)> {
    let mut sequence = subject.sequence()?;
    // A morphism gives them many times as fast as their words do, but not every numeration has one.
    if let Ok((word, morphic)) =
        sequence.morphic(Letters::Outputs).and_then(|morphic| Ok((morphic.prefix(length, subject.limits())?, morphic)))
    {
        return Ok((morphic.letters, word));
    }
    let terms: Vec<Symbol> =
        sequence.terms(length, Letters::Outputs)?.iter().map(|term| Symbol::new(&term.letter)).collect();
    let letters = Vec::from_iter(
        terms
            .iter()
            .cloned()
            .chain(sequence.coding(Letters::Outputs).alphabet())
            .collect::<std::collections::BTreeSet<_>>(),
    );
    let word = terms.iter().map(|term| letters.partition_point(|letter| letter < term)).collect();
    Ok((letters, word))
}

/// Letters that are not numbers count as 0, 1, 2, …, with a note.
fn numbers(subject: &Subject, length: usize) -> Fallible<Vec<f64>> {
    let (letters, word) = prefix(subject, length)?;
    let own = letters
        .iter()
        .map(|letter| letter.text().replace('−', "-").parse::<f64>().ok().filter(|value| value.is_finite()));
    let values = own.collect::<Option<Vec<f64>>>().unwrap_or_else(|| {
        const MOST_LISTED: usize = 4;
        let listed =
            letters.iter().zip(0..).take(MOST_LISTED).map(|(letter, rank)| format!("{} as {rank}", letter.text()));
        let listed: Vec<String> = listed.chain((letters.len() > MOST_LISTED).then(|| "…".to_owned())).collect();
        let message = format!("these letters are not numbers, so the plot takes {}", listed.join(", "));
        subject.remark([Diagnostic::note(message, "give each letter its number under `output`")]);
        (0..letters.len()).map(|rank| rank as f64).collect()
    });
    Ok(word.into_iter().map(|letter| values[letter]).collect())
}

fn find_letter(letters: &[Symbol], letter: &Word) -> Fallible<usize> {
    let unknown = || {
        Diagnostic::unknown("letter of this sequence", &letter.text, letters.iter().map(Symbol::text)).at(&letter.span)
    };
    letters.iter().position(|own| own.text() == letter.text).ok_or_else(unknown)
}

fn counts(subject: &Subject, letter: &Word, length: usize) -> Fallible<Vec<f64>> {
    let (letters, word) = prefix(subject, length.saturating_sub(1))?;
    let wanted = find_letter(&letters, letter)?;
    Ok(partial_sums(word.into_iter().map(|own| f64::from(own == wanted))).collect())
}

fn frequency(subject: &Subject, letter: &Word) -> Fallible<f64> {
    let sequence = subject.sequence()?.morphic(Letters::Outputs)?;
    let unsettled = || {
        Diagnostic::new(
            "the frequencies of this sequence's letters do not settle, or too slowly",
            "give the letter's `frequency`",
        )
    };
    Ok(sequence.frequencies_within(SETTLED).ok_or_else(unsettled)?[find_letter(&sequence.letters, letter)?])
}

impl SeriesSpec {
    /// One more than its last n, if its values are given.
    pub fn given_length(&self) -> Option<usize> {
        let Source::Given(points) = &self.source else { return None };
        Some((points.iter().map(|[n, _]| *n).fold(0.0, f64::max) as usize).saturating_add(1))
    }

    pub fn usual_form(&self) -> Form {
        if matches!(self.source, Source::Terms) { Form::Points } else { Form::Joined }
    }

    fn about<T>(&self, panel: &Subject, work: impl FnOnce(&Subject) -> Fallible<T>) -> Fallible<T> {
        match &self.machine {
            Some(machine) => work(&panel.with_machine(machine)?),
            None => work(panel),
        }
    }

    /// For n below `length`. Given values are all kept unless it `is_cut` there.
    pub fn points(&self, panel: &Subject, length: usize, is_cut: bool) -> Fallible<Vec<[f64; 2]>> {
        if let Source::Given(points) = &self.source {
            return Ok(points.iter().copied().filter(|[n, _]| !is_cut || *n < length as f64).collect());
        }
        let values = self.about(panel, |subject| self.values(subject, length))?;
        Ok(values.into_iter().take(length).enumerate().map(|(n, value)| [n as f64, value]).collect())
    }

    fn values(&self, subject: &Subject, length: usize) -> Fallible<Vec<f64>> {
        let (limits, last) = (subject.limits(), length.saturating_sub(1));
        let floats = |counts: Vec<usize>| counts.into_iter().map(|count| count as f64).collect();
        Ok(match &self.source {
            Source::Terms | Source::Given(_) => numbers(subject, length)?,
            Source::Sum => partial_sums(numbers(subject, last)?).collect(),
            Source::Count(letter) => counts(subject, letter, length)?,
            Source::Discrepancy(letter, given) => {
                let frequency = given.map_or_else(|| frequency(subject, letter), Ok)?;
                let rounded = |value: f64| (value * DISCREPANCY_DECIMALS).round() / DISCREPANCY_DECIMALS + 0.0;
                counts(subject, letter, length)?
                    .into_iter()
                    .enumerate()
                    .map(|(n, count)| rounded(count - n as f64 * frequency))
                    .collect()
            }
            Source::Complexity => {
                subject.check_entries(last)?;
                floats(Factors::of(&subject.factor_source()?, last, limits)?.complexity())
            }
            Source::Abelian => {
                subject.check_entries(last)?;
                let sequence = subject.factor_source()?;
                floats(Factors::of(&sequence, last, limits)?.abelian_complexity(sequence.letters.len()))
            }
            Source::Basis => {
                subject.check_entries(last)?;
                let basis = Language::new(&subject.automaton.counted(limits)?, limits)?.basis(length)?;
                basis.iter().map(|term| term.to_f64().unwrap_or(f64::INFINITY)).collect()
            }
        })
    }

    /// Where its panel is about several automata, the usual one has its automaton's name. `rank` is its place among the
    /// given series.
    pub fn label(&self, panel: &Subject, rank: usize) -> Fallible<Text> {
        let labels = panel.labels();
        let letter = |letter: &Word| self.about(panel, |subject| Ok(subject.labels().label(&letter.text)?.tex));
        let (tex, plain) = match (&self.label, &self.source, &self.name) {
            (Some(own), ..) | (None, Source::Given(_), Some(own)) => return labels.typed(own),
            (_, Source::Given(_), None) => (format!("{}_n", char::from(b'a' + (rank % 26) as u8)), "values".to_owned()),
            (_, Source::Terms, _) => ("x_n".to_owned(), "x(n)".to_owned()),
            (_, Source::Sum, _) => ("x_0+\\cdots+x_{n-1}".to_owned(), "sum".to_owned()),
            (_, Source::Count(own), _) => {
                (format!("|x_0\\cdots x_{{n-1}}|_{{{}}}", letter(own)?), format!("count of {}", own.text))
            }
            (_, Source::Discrepancy(own, _), _) => {
                (format!("D_{{{}}}(n)", letter(own)?), format!("discrepancy of {}", own.text))
            }
            (_, Source::Complexity, _) => ("p(n)".to_owned(), "p(n)".to_owned()),
            (_, Source::Abelian, _) => ("p^{\\mathrm{ab}}(n)".to_owned(), "abelian complexity".to_owned()),
            (_, Source::Basis, _) => ("U_n".to_owned(), "U(n)".to_owned()),
        };
        let usual = Label { tex, plain };
        match self.name.as_ref().filter(|_| panel.machine.is_nothing()) {
            Some(name) => labels.set(Label::join(&[labels.typed(name)?.label, usual], "\\colon ", ": ")),
            None => labels.set(usual),
        }
    }
}
