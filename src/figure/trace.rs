//! A run marked on an automaton or a tree, and the line that says how far it has come.

use num_traits::Zero;

use super::subject::{Clock, Subject};
use super::{Emphasis, Graph, Piece, Timeline};
use crate::error::{Diagnostic, Fallible};
use crate::model::{Numeration, StateId, Symbol};
use crate::spec::{Kind, Trace, View, Word};
use crate::spelling::Alphabet;

pub struct Run {
    /// In the order in which they are read.
    pub symbols: Vec<Symbol>,
    /// The states at the start and after each symbol that could be read.
    pub states: Vec<Vec<StateId>>,
    /// TeX for the number, if one is traced.
    number: Option<String>,
    /// TeX for the output, or for why the run fails.
    verdict: Result<String, String>,
}

impl Run {
    pub fn new(subject: &Subject, view: &View, trace: &Trace) -> Fallible<Self> {
        let automaton = &subject.automaton;
        let (symbols, number, remainder) = match trace {
            Trace::Word(words) => (read_word(words, &automaton.alphabet())?, None, None),
            Trace::Number(number) => {
                let mut numeration = Numeration::new(automaton, subject.limits())?;
                let expansion = numeration.automatic(number)?;
                let mut digits = expansion.digits();
                // In a tree the node with this number is on the last level.
                let depth = view.options.extent.filter(|_| view.kind == Kind::Tree).unwrap_or(1);
                subject.check_entries(depth)?;
                digits.splice(0..0, std::iter::repeat_n(0, depth.saturating_sub(digits.len())));
                (numeration.as_read(&digits), Some(number.to_string()), Some(expansion.remainder))
            }
        };
        subject.check_entries(symbols.len())?;
        let states = automaton.run(&symbols);
        let last = &states[states.len() - 1];
        let accepting = last.iter().find(|&&state| automaton.states[state].is_final);
        let verdict = match (symbols.get(states.len() - 1), remainder.filter(|it| !it.is_zero()), accepting) {
            (Some(unread), ..) => {
                Err(format!("\\text{{fails: no transition on }}{}", subject.label(unread.text())?.tex))
            }
            (None, Some(remainder), _) => Err(format!("\\text{{fails: }}{remainder}\\text{{ is left}}")),
            (None, None, None) => Err("\\text{fails: the state is not final}".to_owned()),
            (None, None, Some(&state)) => Ok(format!("\\mapsto {}", subject.letter(state, true)?.tex)),
        };
        Ok(Self { symbols, states, number, verdict })
    }

    /// A symbol that cannot be read takes a step of its own.
    fn last_step(&self) -> usize {
        self.states.len().min(self.symbols.len())
    }

    /// `path` has the nodes that the run is in at each step.
    pub fn mark(&self, graph: &mut Graph, path: &[Vec<usize>], clock: &Clock) {
        let mut previous: &[usize] = &[];
        for (step, nodes) in path.iter().enumerate() {
            let frame = clock.frame(step);
            let read = step.checked_sub(1).map(|index| self.symbols[index].text());
            for edge in graph.edges.iter_mut().filter(|edge| nodes.contains(&edge.to)) {
                let reads = |symbol: &str| edge.symbols.iter().any(|it| it == symbol);
                if (previous.contains(&edge.from) && read.is_some_and(reads))
                    || (nodes.contains(&edge.from) && reads(Symbol::EMPTY))
                {
                    edge.timeline.set(frame, Emphasis::Highlight);
                }
            }
            previous.iter().for_each(|&node| graph.nodes[node].timeline.set(frame, Emphasis::Highlight));
            nodes.iter().for_each(|&node| graph.nodes[node].timeline.set(frame, Emphasis::Current));
            previous = nodes;
        }
        if self.verdict.is_err() {
            let frame = clock.frame(self.last_step());
            previous.iter().for_each(|&node| graph.nodes[node].timeline.set(frame, Emphasis::Failed));
        }
    }

    /// The number, its digits, which light up as they are read, and the outcome.
    pub fn status(&self, subject: &Subject, clock: &Clock) -> Fallible<Vec<Piece>> {
        let mut pieces = Vec::new();
        for (index, symbol) in self.symbols.iter().enumerate() {
            let timeline = match (index + 1).cmp(&self.states.len()) {
                std::cmp::Ordering::Less => {
                    Timeline::switching(Emphasis::Faint, clock.frame(index + 1), Emphasis::Highlight)
                }
                std::cmp::Ordering::Equal => {
                    Timeline::switching(Emphasis::Faint, clock.frame(index + 1), Emphasis::Failed)
                }
                std::cmp::Ordering::Greater => Timeline::switching(Emphasis::Faint, 0, Emphasis::Faint),
            };
            pieces.push(Piece { text: subject.set(subject.label(symbol.text())?)?, gap: 2.5, timeline });
        }
        if pieces.is_empty() {
            pieces.push(Piece::new(subject.formula("\\varepsilon")?, Timeline::default()));
        }
        if let Some(number) = &self.number {
            if subject.automaton.reading.is_from_right() {
                pieces.reverse();
            }
            pieces[0].gap = 5.0;
            pieces.insert(0, Piece::new(subject.formula(format!("{number}{{:}}"))?, Timeline::default()));
        }
        let (tex, emphasis, gap) = match &self.verdict {
            Ok(output) => (output, Emphasis::Normal, 4.0),
            Err(reason) => (reason, Emphasis::Failed, 10.0),
        };
        let timeline = Timeline::switching(Emphasis::Hidden, clock.frame(self.last_step()), emphasis);
        pieces.push(Piece { text: subject.formula(tex)?, gap, timeline });
        Ok(pieces)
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
