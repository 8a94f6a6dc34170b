//! The labels of a graph's edges, in each notation that layout may choose from.

use std::collections::BTreeSet;

use super::notation::{self, Entry, Pattern, Tracks};
use crate::error::Fallible;
use crate::figure::{KeyLine, Lettering};
use crate::machine::{EdgeInput, EdgeLabel};
use crate::model::Symbol;
use crate::panels::Subject;
use crate::spelling::split_list;
use crate::style::{Notation, NotationOptions, Tuples};
use crate::typeset::{Label, Text};

/// A list that is wider than this goes on several lines. In a crowded figure a label finds room more easily the
/// nearer it is to a square.
const WIDEST_LIST: f64 = 58.0;
const WIDEST_CROWDED_LIST: f64 = 38.0;
const LINE: f64 = 12.0;
/// A block is about twice as wide as high if it has the root of its length over this.
const TWO_LINES: f64 = 2.0 * LINE;
/// With `wrap`, a word that is wider than this is broken. It holds about a dozen letters.
const WIDEST_WORD: f64 = 75.0;
/// With `key`, a list of this many entries is moved there. Shorter ones take little more room than their name.
const SHORTEST_KEYED_LIST: usize = 4;
/// What a line of the key leaves free for its name, the equals sign and the margins.
const KEY_INDENT: f64 = 40.0;

/// The labels that one edge joins, and their size over that of the figure's type.
pub struct EdgeSymbols<'a> {
    pub labels: &'a [EdgeLabel],
    /// What its author wants in their place.
    pub text: Option<Text>,
    pub scale: f64,
}

struct Letterer<'a> {
    subject: &'a Subject<'a>,
    tracks: Option<&'a Tracks>,
    notation: Notation,
    separator: char,
}

/// The plainest first, and then ever more compact ones, as far as `options` leave a choice and `may_compact`.
pub fn letterings(
    subject: &Subject,
    edges: &[EdgeSymbols],
    options: NotationOptions,
    may_compact: bool,
) -> Fallible<Vec<Lettering>> {
    let tracks = Tracks::of(&subject.automaton);
    let tuples = if tracks.as_ref().is_some_and(|it| it.is_terse) { Tuples::Digits } else { Tuples::Row };
    let compact = Notation { tuples, short_sets: true, wrap: true, key: false };
    let ladder = [Notation::PLAIN, compact, Notation { key: true, ..compact }];
    let mut letterings: Vec<Lettering> = Vec::new();
    let mut refusal = None;
    for notation in ladder.into_iter().take(if may_compact { ladder.len() } else { 1 }).map(|it| options.over(it)) {
        if letterings.last().is_some_and(|last| last.notation == notation) {
            continue;
        }
        // A list that is too long to write out may still be short as a range.
        match (Letterer { subject, tracks: tracks.as_ref(), notation, separator: options.separator.unwrap_or('|') })
            .lettering(edges, options)
        {
            Ok(own)
                if letterings
                    .last()
                    .is_some_and(|last| last.texts.iter().zip(&own.texts).all(|(a, b)| a.label.tex == b.label.tex)) => {
            }
            Ok(own) => letterings.push(own),
            Err(fault) => refusal = refusal.or(Some(fault)),
        }
    }
    refusal.filter(|_| letterings.is_empty()).map_or(Ok(letterings), Err)
}

impl Letterer<'_> {
    fn lettering(&self, edges: &[EdgeSymbols], asked: NotationOptions) -> Fallible<Lettering> {
        let (mut texts, mut key, mut keyed) = (Vec::new(), Vec::new(), Vec::<(Vec<Entry>, Label)>::new());
        let mut names = self.key_names();
        for edge in edges {
            let entries = self.entries(edge.labels);
            self.subject.check_entries(entries.len())?;
            let text = if let Some(own) = &edge.text {
                own.clone()
            } else if entries.is_empty() {
                // Loops without a label are drawn as one, with their number.
                let count = edge.labels.len();
                self.subject.labels().set(if count > 1 {
                    Label::of_formula(format!("{{\\times}}{count}"))
                } else {
                    Label::default()
                })?
            } else if !self.notation.key || entries.len() < SHORTEST_KEYED_LIST {
                self.list(&entries)?
            } else if let Some((_, name)) = keyed.iter().find(|(known, _)| *known == entries) {
                self.subject.labels().set(name.clone())?
            } else {
                let labels = self.labels(&entries)?;
                // Where the key cannot be shown, as in DOT, the list itself stands for the name.
                let name = Label { tex: names.next().unwrap_or_default(), ..self.joined(&labels) };
                key.extend(self.key_lines(&name, &labels)?);
                keyed.push((entries, name.clone()));
                self.subject.labels().set(name)?
            };
            texts.push(text.scaled(edge.scale));
        }
        Ok(Lettering { notation: self.notation, asked, has_tuples: self.tracks.is_some(), texts, key })
    }

    fn entries<'e>(&self, labels: &'e [EdgeLabel]) -> Vec<Entry<'e>> {
        let inputs = || labels.iter().flat_map(|label| &label.inputs);
        if labels.iter().all(|label| label.text.is_none())
            && inputs().all(|input| input.letters.len() == 1 && input.output.is_none())
        {
            let is_rewritten = self.notation.tuples != Tuples::Row || self.notation.short_sets;
            let symbols: Vec<&Symbol> = inputs().flat_map(|input| &input.letters).collect();
            return notation::entries(&symbols, self.tracks.filter(|_| is_rewritten), self.notation.short_sets);
        }
        let entry = |input: &'e EdgeInput| match &input.output {
            Some(output) => Entry::Pair(&input.letters, output),
            None => Entry::Word(&input.letters),
        };
        let as_written = |label: &'e EdgeLabel| match &label.text {
            Some(text) => vec![Entry::Typed(text)],
            None => label.inputs.iter().filter(|input| !input.letters.is_empty()).map(entry).collect(),
        };
        labels.iter().flat_map(as_written).collect()
    }

    /// The capitals that name no state and no symbol, and then Σ₁, Σ₂, ….
    fn key_names(&self) -> impl Iterator<Item = String> + use<> {
        let automaton = &self.subject.automaton;
        let symbols = automaton.alphabet().into_iter().map(|symbol| symbol.text().to_owned());
        let outputs = automaton.states.iter().filter_map(|state| state.output.clone());
        let taken: BTreeSet<String> = self.subject.names.iter().cloned().chain(symbols).chain(outputs).collect();
        // I and O look like digits.
        let capitals = ('A'..='Z').filter(|it| !matches!(it, 'I' | 'O')).map(String::from);
        capitals.filter(move |it| !taken.contains(it)).chain((1..).map(|number: usize| format!("\\Sigma_{{{number}}}")))
    }

    fn labels(&self, entries: &[Entry]) -> Fallible<Vec<Label>> {
        let label = |entry: &Entry| match entry {
            Entry::Symbol(text) | Entry::Typed(text) => self.subject.labels().label_in_lines(text),
            Entry::Pair(input, output) => {
                let sides = [self.subject.labels().symbols_word(input)?, self.subject.labels().output_word(output)?];
                Ok(match self.separator {
                    '|' => Label::join(&sides, " \\mid ", " | "),
                    ':' => Label::join(&sides, " : ", " : "),
                    _ => Label::join(&sides, "/", "/"),
                })
            }
            Entry::Word(letters) => self.subject.labels().symbols_word(letters),
            Entry::Range(first, last) => {
                Ok(Label { tex: format!("{first}\\text{{--}}{last}"), plain: format!("{first}–{last}") })
            }
            Entry::Tuple(pattern) => self.tuple(pattern),
        };
        entries.iter().map(label).collect()
    }

    fn tuple(&self, pattern: &Pattern) -> Fallible<Label> {
        let letters = pattern
            .iter()
            .map(|letter| self.subject.labels().label(letter.unwrap_or("*")))
            .collect::<Fallible<Vec<_>>>()?;
        let ([open, close], is_terse) = self.tracks.map_or((['[', ']'], false), |it| (it.brackets, it.is_terse));
        let row = Label::join(&letters, ",", ",");
        let plain = format!("{open}{}{close}", row.plain);
        let column = Label::join(&letters, "\\\\", "").tex;
        Ok(match self.notation.tuples {
            Tuples::Row => Label { tex: format!("{open}{}{close}", row.tex), plain },
            Tuples::Column => {
                let kind = if open == '[' { "bmatrix" } else { "pmatrix" };
                Label { tex: format!("\\begin{{{kind}}}{column}\\end{{{kind}}}"), plain }
            }
            // LaTeX pads a `smallmatrix` and ratex does not, so the TikZ would differ from the pictures.
            Tuples::Stack => Label { tex: format!("\\substack{{{column}}}"), plain },
            Tuples::Digits if is_terse => Label::join(&letters, "", ""),
            Tuples::Digits => Label::join(&letters, "\\;", " "),
        })
    }

    /// The comma between entries, which is wider if they have parts of their own.
    fn comma(&self, labels: &[Label]) -> &'static str {
        let are_words = self.tracks.is_some() && self.notation.tuples == Tuples::Digits;
        if are_words || labels.iter().any(|label| label.plain.contains(',')) { ",\\, " } else { ", " }
    }

    fn joined(&self, labels: &[Label]) -> Label {
        Label::join(labels, self.comma(labels), ", ")
    }

    fn list(&self, entries: &[Entry]) -> Fallible<Text> {
        let labels = self.labels(entries)?;
        // Between `a, Z → AZ` and `b, A → ε`, or `1|1` and `2|11`, a comma would not show where one ends.
        let needs_line = |entry: &Entry| match entry {
            Entry::Symbol(text) | Entry::Typed(text) => {
                split_list(text).len() > 1 || text.trim_matches('|').contains('|')
            }
            Entry::Pair(..) => true,
            Entry::Word(_) | Entry::Range(..) | Entry::Tuple(_) => false,
        };
        if entries.len() > 1 && entries.iter().any(needs_line) {
            return self.subject.labels().set(self.subject.labels().stack(&labels)?);
        }
        let one_line = self.subject.labels().set(self.joined(&labels))?;
        let widest = if self.notation.wrap { WIDEST_CROWDED_LIST } else { WIDEST_LIST };
        // Columns are as high as several lines, so more of them fit beside each other.
        let height = if matches!(self.notation.tuples, Tuples::Column | Tuples::Stack) {
            (one_line.size().height / LINE).max(1.0)
        } else {
            1.0
        };
        let length = one_line.width() / height;
        if length <= widest {
            return Ok(one_line);
        }
        let count = (length / widest).min((length / TWO_LINES).sqrt()).ceil() as usize;
        let (mut lines, mut has_long_word) = (Vec::new(), false);
        for (entry, label) in entries.iter().zip(&labels).filter(|_| self.notation.wrap) {
            let mut own = self.wrapped(entry, label)?;
            has_long_word |= own.len() > 1;
            lines.last_mut().into_iter().for_each(|last: &mut String| last.push(','));
            lines.append(&mut own);
        }
        if !has_long_word {
            lines = labels.chunks(labels.len().div_ceil(count)).map(|chunk| self.joined(chunk).tex + ",").collect();
            lines.last_mut().into_iter().for_each(|last| _ = last.pop());
        }
        let lines: Vec<Label> = lines.into_iter().map(|tex| Label { tex, plain: String::new() }).collect();
        self.subject.labels().set(Label { plain: one_line.label.plain, ..self.subject.labels().stack(&lines)? })
    }

    /// The lines of one entry. A long text is broken after its first slash, which parts input from output, and then
    /// after whatever joins words.
    fn wrapped(&self, entry: &Entry, label: &Label) -> Fallible<Vec<String>> {
        let is_wide = |label: &Label| Ok(self.subject.labels().set(label.clone())?.width() > WIDEST_WORD);
        let text = match entry {
            Entry::Symbol(text) if !text.contains(['$', '\n']) && is_wide(label)? => text,
            _ => return Ok(vec![label.tex.clone()]),
        };
        let set = |line: &str| self.subject.tools.macros.text(line.trim());
        let (input, output) = text.split_at(text.find('/').map_or(0, |slash| slash + 1));
        let mut lines = Vec::new();
        for half in [input, output].into_iter().filter(|half| !half.trim().is_empty()) {
            let mut line = String::new();
            for word in half.split_inclusive([' ', '_', '+', '-', '/', '|', ';', ',']) {
                if !line.trim().is_empty() && !word.trim().is_empty() && is_wide(&set(&format!("{line}{word}"))?)? {
                    lines.push(set(&std::mem::take(&mut line))?.tex);
                }
                line += word;
            }
            lines.push(set(&line)?.tex);
        }
        Ok(lines)
    }

    /// `A = …`, broken to the width of the panel.
    fn key_lines(&self, name: &Label, labels: &[Label]) -> Fallible<Vec<KeyLine>> {
        let length = self.subject.labels().set(self.joined(labels))?.width();
        let per_line = ((self.subject.room.width - KEY_INDENT) / length * labels.len() as f64).max(1.0) as usize;
        // Lines of even length, so that no entry is left alone on the last.
        let per_line = labels.len().div_ceil(labels.len().div_ceil(per_line));
        let count = labels.len().div_ceil(per_line);
        let line = |(index, chunk): (usize, &[Label])| {
            let (list, comma) = (self.joined(chunk), if index + 1 < count { "," } else { "" });
            Ok(KeyLine {
                name: (index == 0)
                    .then(|| self.subject.labels().formula(format!("{}\\colon", name.tex)))
                    .transpose()?,
                list: self.subject.labels().set(Label { tex: list.tex + comma, plain: list.plain + comma })?,
            })
        };
        labels.chunks(per_line).enumerate().map(line).collect()
    }
}
