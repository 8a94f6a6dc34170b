//! A run marked on an automaton or a tree, and the line that says how far it has come.

use std::cmp::Ordering;

use num_bigint::BigUint;
use num_traits::Zero;

use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::{Content, Emphasis, Graph, Panel, Picture, Piece, Timeline};
use crate::machine::EdgeInput;
use crate::model::{Letters, RationalBase, StateId, Symbol};
use crate::panels::Subject;
use crate::panels::clock::Clock;
use crate::source::Span;
use crate::spelling::Alphabet;
use crate::yaml::Type::{List, Named, Text};
use crate::yaml::{Fields, Key, Word, Yaml, key};

/// The space in the status line before a digit, before the first digit of a number, before the output, and before the
/// reason for a failure.
const BEFORE_DIGIT: f64 = 2.5;
const AFTER_NUMBER: f64 = 5.0;
const BEFORE_OUTPUT: f64 = 4.0;
const BEFORE_FAILURE: f64 = 10.0;

pub const TRACE: &[Key] = &[
    key("number", Named("natural"), "A number, whose automatic expansion is read"),
    key("word", List(&Text), "The symbols to read"),
];

#[derive(Clone)]
enum Traced {
    Number(BigUint),
    Word(Vec<Word>),
}

/// A run as the spec asks for it.
#[derive(Clone)]
pub struct Trace {
    input: Traced,
    span: Span,
}

impl Trace {
    pub fn read(owner: Fields, faults: &mut Faults) -> Option<Self> {
        let (node, known) = (owner.get("trace")?, faults.count());
        let fields = node.fields(&[TRACE], faults);
        if faults.count() > known && fields.get("number").or(fields.get("word")).is_none() {
            return None;
        }
        Self::of_fields(fields, Some(&node.span), faults)
    }

    /// From the keys of `TRACE`, whose mapping stands at `span`.
    pub fn of_fields(fields: Fields, span: Option<&Span>, faults: &mut Faults) -> Option<Self> {
        let (input, value) = match (fields.get("number"), fields.get("word")) {
            (Some(number), None) => (Traced::Number(faults.keep(number.natural())?), number),
            (None, Some(word)) => (Traced::Word(fields.list("word", faults, Yaml::word)?), word),
            (None, None) | (Some(_), Some(_)) => {
                let fault = Diagnostic::new("a trace needs a number or a word", "write {number: 41} or {word: 2021}");
                faults.extend(span.map(|span| fault.at(span)));
                return None;
            }
        };
        Some(Self { input, span: value.span.clone() })
    }

    pub fn digits_in(&self, base: RationalBase, subject: &Subject) -> Fallible<Vec<usize>> {
        let digits = match &self.input {
            Traced::Number(number) => base.word(number, subject.limits()),
            Traced::Word(words) => {
                let symbols = read_word(words, &(0..base.p).map(Symbol::from_digit).collect::<Vec<_>>());
                symbols.map(|symbols| symbols.iter().filter_map(Symbol::digit).collect())
            }
        };
        digits
            .and_then(|digits| subject.check_entries(digits.len()).map(|()| digits))
            .map_err(|fault| fault.at(&self.span))
    }

    /// A number is given leading zeros up to `least_digits`.
    pub fn run(&self, subject: &Subject, least_digits: usize) -> Fallible<Run> {
        Run::new(subject, &self.input, least_digits).map_err(|fault| fault.at(&self.span))
    }
}

pub struct Run {
    /// In the order in which they are read.
    pub symbols: Vec<Symbol>,
    /// The states at the start and after each symbol that could be read.
    pub states: Vec<Vec<StateId>>,
    /// What a transducer writes on each symbol that it could read, and at the end.
    pub written: Option<Vec<Vec<Symbol>>>,
    /// TeX for the number, if one is traced.
    number: Option<String>,
    /// TeX for the output, or for why the run fails.
    pub verdict: Result<String, String>,
}

impl Run {
    fn new(subject: &Subject, trace: &Traced, least_digits: usize) -> Fallible<Self> {
        let (automaton, mut coding) = (&subject.automaton, None);
        let (symbols, number, remainder) = match trace {
            Traced::Word(words) => (read_word(words, &automaton.alphabet())?, None, None),
            Traced::Number(number) => {
                let mut sequence = subject.sequence()?;
                // A numeration that is named has one word for the number, whatever its automatic expansion is.
                let is_automatic = sequence.numeration.has_expansions() && !sequence.is_in_numeration();
                let (mut word, remainder) = if is_automatic {
                    let expansion = sequence.numeration.automatic(number)?;
                    (expansion.digits().into_iter().map(Symbol::from_digit).collect(), Some(expansion.remainder))
                } else {
                    (sequence.numeration.word(number)?, None)
                };
                subject.check_entries(least_digits)?;
                let zeros = if sequence.numeration.is_by_rank() { 0 } else { least_digits.saturating_sub(word.len()) };
                word.splice(0..0, std::iter::repeat_n(Symbol::from_digit(0), zeros));
                coding = Some(sequence.coding(Letters::Outputs)).filter(|_| sequence.is_in_numeration());
                (sequence.as_read(&word), Some(number.to_string()), remainder)
            }
        };
        subject.check_entries(symbols.len())?;
        let states = automaton.run(&symbols);
        let last = &states[states.len() - 1];
        let accepting = last.iter().find(|&&state| automaton.states[state].is_final);
        let written = automaton.is_transducer().then(|| {
            automaton.deterministic_start("the run of a transducer")?;
            let on = |(from, symbol): (&Vec<StateId>, &Symbol)| {
                automaton.transduce(from[0], [symbol]).map(|(_, written)| written)
            };
            let ending = automaton.final_word(last[0]).filter(|_| states.len() > symbols.len());
            Ok(states.iter().zip(&symbols).filter_map(on).chain(ending).collect::<Vec<_>>())
        });
        let written = written.transpose()?;
        let end = last.first().copied().filter(|_| states.len() > symbols.len());
        let term = coding
            .as_ref()
            .filter(|coding| !coding.shows_states || coding.own(end).is_none())
            .and_then(|coding| coding.of(end));
        let term = term
            .map(|letters| subject.labels().letters_word(letters).map(|label| format!("\\mapsto {}", label.tex)))
            .transpose()?;
        let verdict = match (symbols.get(states.len() - 1), remainder.filter(|it| !it.is_zero()), accepting) {
            (Some(unread), ..) => {
                Err(format!("\\text{{fails: no transition on }}{}", subject.labels().label(unread.text())?.tex))
            }
            (None, Some(remainder), _) => Err(format!("\\text{{fails: }}{remainder}\\text{{ is left}}")),
            (None, None, None) => Err("\\text{fails: the state is not final}".to_owned()),
            (None, None, Some(_)) if written.is_some() => Ok(String::new()),
            (None, None, Some(&state)) => Ok(format!("\\mapsto {}", subject.labels().letter(state, true)?.tex)),
        };
        // In a numeration a number has its term even where the run fails.
        let verdict = match (term, verdict) {
            (Some(term), Ok(_)) => Ok(term),
            (Some(term), Err(reason)) => Err(format!("{reason} {term}")),
            (None, verdict) => verdict,
        };
        Ok(Self { symbols, states, written, number, verdict })
    }

    /// A symbol that cannot be read takes a step of its own.
    fn last_step(&self) -> usize {
        self.states.len().min(self.symbols.len())
    }

    /// `path` has the nodes that the run is in at each step.
    pub fn mark(&self, graph: &mut Graph, path: &[Vec<usize>], clock: &Clock) {
        // A run can be between the letters of a word, where there is no node.
        let drawn = graph.nodes.len();
        let mut show = |nodes: &[usize], frame: usize, emphasis: Emphasis| {
            nodes
                .iter()
                .filter(|&&node| node < drawn)
                .for_each(|&node| graph.nodes[node].timeline.set(frame, emphasis));
        };
        let mut previous: &[usize] = &[];
        for (step, nodes) in path.iter().enumerate() {
            let frame = clock.frame(step);
            for edge in &mut graph.edges {
                let is_followed = |[from, to]: [usize; 2], EdgeInput { letters, .. }: &EdgeInput| match &letters[..] {
                    [] => false,
                    [only] if only.is_empty_word() => nodes.contains(&from) && nodes.contains(&to),
                    _ => {
                        previous.contains(&from)
                            && self.symbols[step - 1..].starts_with(letters)
                            && path.get(step - 1 + letters.len()).is_some_and(|after| after.contains(&to))
                    }
                };
                let mut ways =
                    [[edge.from, edge.to]].into_iter().chain(edge.is_undirected.then_some([edge.to, edge.from]));
                if ways.any(|ends| edge.inputs.iter().any(|input| is_followed(ends, input))) {
                    edge.timeline.set(frame, Emphasis::Highlight);
                }
            }
            show(previous, frame, Emphasis::Highlight);
            show(nodes, frame, Emphasis::Current);
            previous = nodes;
        }
        if self.verdict.is_err() {
            show(previous, clock.frame(self.last_step()), Emphasis::Failed);
        }
    }

    /// The number, its digits, which light up as they are read, and the outcome.
    pub fn status(&self, subject: &Subject, clock: &Clock) -> Fallible<Panel> {
        let mut pieces = Vec::new();
        for (index, symbol) in self.symbols.iter().enumerate() {
            let timeline = match (index + 1).cmp(&self.states.len()) {
                Ordering::Less => Timeline::switching(Emphasis::Faint, clock.frame(index + 1), Emphasis::Highlight),
                Ordering::Equal => Timeline::switching(Emphasis::Faint, clock.frame(index + 1), Emphasis::Failed),
                Ordering::Greater => Timeline::switching(Emphasis::Faint, 0, Emphasis::Faint),
            };
            pieces.push((
                BEFORE_DIGIT,
                Piece::new(subject.labels().set(subject.labels().label(symbol.text())?)?, timeline),
            ));
        }
        if pieces.is_empty() {
            pieces.push((0.0, Piece::new(subject.labels().formula("\\varepsilon")?, Timeline::default())));
        }
        if let Some(number) = &self.number {
            if subject.automaton.reading.is_from_right() {
                pieces.reverse();
            }
            let (first_gap, _) = &mut pieces[0];
            *first_gap = AFTER_NUMBER;
            pieces
                .insert(0, (0.0, Piece::new(subject.labels().formula(format!("{number}{{:}}"))?, Timeline::default())));
        }
        if let Some(written) = &self.written {
            pieces.push((BEFORE_OUTPUT, Piece::new(subject.labels().formula("\\mapsto")?, Timeline::default())));
            let mut gap = BEFORE_OUTPUT;
            let is_silent = written.iter().all(Vec::is_empty);
            for (index, word) in written
                .iter()
                .enumerate()
                .filter(|&(index, word)| !word.is_empty() || is_silent && index + 1 == written.len())
            {
                let text = subject.labels().set(subject.labels().output_word(word)?)?;
                pieces.push((
                    std::mem::replace(&mut gap, BEFORE_DIGIT),
                    Piece::new(text, clock.appearing((index + 1).min(self.last_step()))),
                ));
            }
        }
        let (tex, emphasis, gap) = match &self.verdict {
            Ok(output) => (output, Emphasis::Normal, BEFORE_OUTPUT),
            Err(reason) => (reason, Emphasis::Failed, BEFORE_FAILURE),
        };
        let timeline = Timeline::switching(Emphasis::Hidden, clock.frame(self.last_step()), emphasis);
        if !tex.is_empty() {
            pieces.push((gap, Piece::new(subject.labels().formula(tex)?, timeline)));
        }
        let words: Vec<&str> = pieces.iter().map(|(_, piece)| piece.text.label.plain.as_str()).collect();
        let description = format!("The run {}", words.join(" "));
        Ok(Panel { kind: "trace", content: Content::Picture(Picture::line(pieces)), description, inline: None })
    }
}

/// A list is taken as it is; one text is split into the automaton's symbols, or else into characters, so that a
/// run can fail on a symbol that no state reads.
fn read_word(words: &[Word], alphabet: &[Symbol]) -> Fallible<Vec<Symbol>> {
    let [word] = words else { return Ok(words.iter().map(|word| Symbol::new(&word.text)).collect()) };
    if word.text == Symbol::EMPTY {
        return Ok(Vec::new());
    }
    let known: Vec<&str> = alphabet.iter().map(Symbol::text).collect();
    match Alphabet::of(known.iter().copied()).split(&word.written()) {
        Ok(indices) => Ok(indices.into_iter().map(|index| alphabet[index].clone()).collect()),
        Err(_) if word.text.contains(' ') => Ok(word.text.split_whitespace().map(Symbol::new).collect()),
        Err(_) if known.iter().all(|symbol| symbol.chars().count() == 1) => {
            Ok(word.text.chars().map(|c| Symbol::new(&c.to_string())).collect())
        }
        Err(_) => Err(Diagnostic::new(
            format!("`{}` cannot be split into this automaton's symbols in exactly one way", word.text),
            "put spaces between the symbols, or give a list",
        )),
    }
}
