//! One number as a sum of digits times weights: 41 = 2·17 + 0·7 + 2·3 + 1·1.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::formula::{Formula, FormulaView};
use super::{Kind, Placing, Subject};
use crate::error::{Diagnostic, Fallible};
use crate::model::RationalBase;
use crate::yaml::{MACHINE, Type, Yaml, key};

#[derive(Clone, Copy)]
enum Digits {
    Automatic,
    Greedy,
    Word,
}

const METHODS: [(&str, Digits); 3] =
    [("automatic", Digits::Automatic), ("greedy", Digits::Greedy), ("word", Digits::Word)];

pub const KIND: Kind = Kind {
    key: key("expansion", MACHINE, "One expansion, worked out"),
    options: &[
        key("number", Type::Named("natural"), "The number to expand"),
        key("method", Type::Choice(&["automatic", "greedy", "word"]), "Which digits to use"),
    ],
    read: |fields, faults| {
        Arc::new(ExpansionView {
            number: fields.read("number", faults, Yaml::natural),
            digits: fields.read("method", faults, |node| node.choice("method", &METHODS)).unwrap_or(Digits::Automatic),
        })
    },
};

struct ExpansionView {
    number: Option<BigUint>,
    digits: Digits,
}

impl FormulaView for ExpansionView {
    const PLACING: Placing = Placing { allows_infinite: true, ..Placing::LINE };

    fn formula(&self, subject: &Subject) -> Fallible<Formula> {
        let number = self.number.as_ref().ok_or_else(|| {
            Diagnostic::new("an expansion needs a number", "add `number: 41`, or under `show` write {expansion: 41}")
        })?;
        let mut numeration = subject.sequence()?.numeration;
        numeration.check_has_digits()?;
        if let Some(RationalBase { p, q }) = numeration.rational().filter(|_| !matches!(self.digits, Digits::Greedy)) {
            let digits = numeration.digits(number)?;
            subject.check_entries(digits.len())?;
            let term = |(place, digit): (usize, &usize)| match place {
                0 => format!(" + \\frac{{{digit}}}{{{q}}}"),
                1 => format!(" + \\frac{{{digit}}}{{{q}}} \\cdot \\frac{{{p}}}{{{q}}}"),
                _ => format!(" + \\frac{{{digit}}}{{{q}}} \\left(\\frac{{{p}}}{{{q}}}\\right)^{{{place}}}"),
            };
            let mut pieces: Formula = digits.iter().rev().enumerate().rev().map(term).collect();
            pieces.extend(pieces.is_empty().then(|| "0".to_owned()));
            pieces[0] = format!("{number} = {}", pieces[0].trim_start_matches(" + "));
            return Ok(pieces);
        }
        // An automatic expansion that stops early has digits for its first places only.
        let (mut digits, places) = match self.digits {
            Digits::Automatic if numeration.has_expansions() => {
                (numeration.automatic(number)?.digits(), numeration.places(number)?)
            }
            Digits::Greedy => (numeration.greedy(number)?, 0),
            Digits::Automatic | Digits::Word => (numeration.digits(number)?, 0),
        };
        digits.extend(digits.is_empty().then_some(0));
        subject.check_entries(digits.len())?;
        let weights = numeration.weights(places.max(digits.len()))?;
        let terms = || digits.iter().zip(weights.iter().rev());
        let (number, value) =
            (&BigInt::from(number.clone()), terms().map(|(&digit, weight)| weight * digit).sum::<BigInt>());
        let factor = |weight: &BigInt| if weight.is_negative() { format!("({weight})") } else { weight.to_string() };
        let mut pieces: Formula =
            terms().map(|(digit, weight)| format!(" + {digit} \\cdot {}", factor(weight))).collect();
        let is_false = matches!(self.digits, Digits::Word) && value != *number;
        let relation = if is_false { "\\neq" } else { "=" };
        pieces[0] = format!("{number} {relation} {}", pieces[0].trim_start_matches(" + "));
        if !is_false && value < *number {
            pieces.push(format!(" + \\underbrace{{{}}}_{{\\text{{left over}}}}", number - value));
        }
        Ok(pieces)
    }
}
