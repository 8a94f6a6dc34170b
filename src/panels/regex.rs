//! A regular expression for the language.

use std::sync::Arc;

use super::formula::{Formula, FormulaView};
use super::{Kind, Placing, Subject};
use crate::error::Fallible;
use crate::model::{Regex, RegexToken};
use crate::yaml::{MACHINE, key};

/// In bytes of TeX: about a third of a line, and a group that is not worth breaking.
const LONGEST_PIECE: usize = 60;
const SHORT_GROUP: usize = 15;

pub const KIND: Kind =
    Kind { key: key("regex", MACHINE, "The regular expression"), options: &[], read: |_, _| Arc::new(RegexView) };

struct RegexView;

impl FormulaView for RegexView {
    const PLACING: Placing = Placing::LINE;

    fn formula(&self, subject: &Subject) -> Fallible<Formula> {
        let mut pieces = Vec::new();
        let (mut piece, mut depth) = (String::new(), 0);
        for token in Regex::of(&subject.automaton, subject.limits())?.tokens() {
            let tex = match &token {
                RegexToken::Symbol(it) if token.needs_brackets() => {
                    format!("[{}]", subject.labels().label(it.text())?.tex)
                }
                RegexToken::Symbol(symbol) => subject.labels().label(symbol.text())?.tex,
                RegexToken::Mark('*') if piece.ends_with('\'') => "{}^*".to_owned(),
                RegexToken::Mark('*') => "^*".to_owned(),
                RegexToken::Mark('+') => " + ".to_owned(),
                RegexToken::Mark('ε') => "\\varepsilon".to_owned(),
                RegexToken::Mark('∅') => "\\varnothing".to_owned(),
                RegexToken::Mark(bracket) => bracket.to_string(),
            };
            // A short group stays on one line.
            let [is_union, opens, closes] =
                ['+', '(', ')'].map(|mark| matches!(token, RegexToken::Mark(own) if own == mark));
            let is_joint = is_union || (opens && piece.ends_with([')', '*']));
            let may_break = is_joint && (depth == 0 || (is_union && piece.len() > SHORT_GROUP));
            depth += i32::from(opens) - i32::from(closes);
            if may_break || (piece.len() > LONGEST_PIECE && matches!(token, RegexToken::Symbol(_))) {
                pieces.push(std::mem::take(&mut piece));
            }
            piece += &tex;
        }
        pieces.push(piece);
        Ok(pieces)
    }
}
