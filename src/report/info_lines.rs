//! The facts about an automaton as lines to read.

use std::fmt;

use super::{Info, aligned};
use crate::error::printable;
use crate::model::{Direction, spell, spell_visibly};
use crate::spelling::sums;

/// The levels of letter counts that fit a terminal.
const LEVELS_SHOWN: usize = 10;

const PAPER: &str = "Laros, Numeration-automatic sequences, arXiv cs/0605076";

fn theorem(applies: bool) -> &'static str {
    if applies { "applies, so the word of each number is its greedy expansion" } else { "does not apply" }
}

fn strings<T: ToString>(items: &[T]) -> Vec<String> {
    items.iter().map(T::to_string).collect()
}

/// The first terms of a sequence.
fn continued<T: ToString>(terms: &[T]) -> String {
    format!("{}, …", strings(terms).join(", "))
}

fn yes_or_no(answer: Option<bool>) -> Option<String> {
    answer.map(|answer| if answer { "yes" } else { "no" }.to_owned())
}

impl Info {
    fn by_letter(&self, arrow: &str, texts: impl IntoIterator<Item = impl fmt::Display>) -> String {
        let pairs = self.alphabet.iter().zip(texts).map(|(letter, text)| format!("{letter} {arrow} {text}"));
        pairs.collect::<Vec<_>>().join(", ")
    }

    fn counts_by_level(&self) -> Option<String> {
        let levels = self.letter_counts.as_ref()?;
        let row = |(letter, name): (usize, &String)| {
            let counts = levels.iter().take(LEVELS_SHOWN).map(|level| level[letter].to_string());
            [format!("{name}:")].into_iter().chain(counts).collect()
        };
        Some(aligned(&self.alphabet.iter().enumerate().map(row).collect::<Vec<_>>()))
    }

    fn lines(&self) -> Vec<(&'static str, Option<String>)> {
        let rules = |images: &Vec<Vec<String>>| self.by_letter("→", images.iter().map(|image| spell_visibly(image)));
        let words = |words: &Vec<Vec<String>>| words.iter().map(|word| spell(word)).collect::<Vec<_>>().join(", ");
        let matrix = |rows: &Vec<Vec<usize>>| aligned(&rows.iter().map(|row| strings(row)).collect::<Vec<_>>());
        let polynomial = self.characteristic_polynomial.as_ref().map(|own| sums::polynomial_terms(own).concat());
        let recurrence = self.recurrence.as_ref().map(|coefficients| {
            format!("U_n = {}, for n ≥ {}", sums::recurrence_terms(coefficients).concat(), coefficients.len())
        });
        let language =
            |words: &Vec<String>| if words.len() == self.terms { continued(words) } else { words.join(", ") };
        let prefix =
            |word: &Vec<String>| format!("{}{}", spell(word), if word.len() < 2 * self.terms { "" } else { "…" });
        let positions = self.positions.as_ref().map(|positions| {
            let lines = positions.iter().map(|(letter, list)| format!("{letter}: {}", continued(list)));
            lines.collect::<Vec<_>>().join("\n")
        });
        let greedy = self.greedy_searched.map(|last| match self.greedy_differs {
            Some(first) => first.to_string(),
            None => format!("no n up to {last}, as far as the search went"),
        });
        let dendric = self.dendric_searched.map(|longest| match &self.dendric_witness {
            Some(word) => format!("no: the extension graph of {} is not a tree", spell_visibly(word)),
            None => format!("yes, as far as the factors of {longest} letters"),
        });
        vec![
            ("alphabet", Some(self.alphabet.join(" "))),
            ("start", Some(self.start.join(", "))),
            (
                "reads",
                Some(format!(
                    "{} significant digit first",
                    if self.reads == Direction::MostSignificantFirst { "most" } else { "least" }
                )),
            ),
            ("numeration", self.numeration_title.clone()),
            ("rules", self.images.as_ref().map(rules)),
            ("output", self.output.as_ref().map(|outputs| self.by_letter("↦", outputs))),
            ("iterates", self.words.as_ref().map(words)),
            ("uniform", yes_or_no(self.uniform)),
            ("primitive", yes_or_no(Some(self.primitive))),
            ("σ0 form", yes_or_no(self.sigma0).map(|answer| format!("{answer} (as defined in {PAPER})"))),
            ("Laros's Theorem 9.0.3", self.full_condition.map(|holds| theorem(holds).to_owned())),
            ("letters stand for", self.structure.as_ref().map(|names| names.join("  "))),
            ("incidence matrix", self.matrix.as_ref().map(matrix)),
            ("letter counts", self.counts_by_level()),
            ("characteristic polynomial", polynomial),
            ("growth rate", self.growth_digits.clone().filter(|_| self.growth_rate.is_some())),
            ("weights U", self.basis.as_deref().map(continued)),
            ("recurrence", recurrence),
            ("Pisot", yes_or_no(self.pisot)),
            ("because", self.pisot_explanation.clone()),
            ("unimodular", yes_or_no(self.unimodular)),
            ("irreducible", yes_or_no(self.irreducible)),
            ("regular expression", self.regex.clone()),
            ("language", self.language.as_ref().map(language)),
            (
                if self.has_rules { "fixed point" } else { "states of 0, 1, 2, …" },
                self.fixed_point.as_ref().map(prefix),
            ),
            ("output sequence", self.coded.as_ref().map(prefix)),
            ("positions", positions),
            ("numeration-automatic", yes_or_no(self.numeration_automatic)),
            ("least counterexample", self.witness.as_ref().map(ToString::to_string)),
            ("because", self.explanation.clone()),
            ("greedy first differs at", greedy),
            ("factor complexity", self.complexity.as_deref().map(continued)),
            ("dendric", dendric),
            ("size of the kernel", self.kernel_size.map(|size| size.to_string())),
        ]
    }
}

impl fmt::Display for Info {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let facts: Vec<(&str, String)> =
            self.lines().into_iter().filter_map(|(title, text)| Some((title, text?))).collect();
        let width = facts.iter().map(|(title, _)| title.chars().count()).max().unwrap_or(0);
        for (title, text) in &facts {
            for (index, line) in text.lines().enumerate() {
                writeln!(f, "{:width$}  {}", if index == 0 { title } else { "" }, printable(line))?;
            }
        }
        self.notes.iter().try_for_each(|note| writeln!(f, "note: {}", printable(note)))
    }
}
