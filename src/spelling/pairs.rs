//! The inputs and outputs of transducers.

use std::collections::BTreeSet;

use super::symbol;
use crate::model::Symbol;

/// Splits output words into letters. That depends on what the transducer reads: `11` is two letters unless it is one of
/// its symbols, and among inputs such as `coin`, `beep` is one.
pub struct OutputSplitter {
    inputs: BTreeSet<String>,
}

impl OutputSplitter {
    pub fn new<'a>(inputs: impl IntoIterator<Item = &'a str>) -> Self {
        Self { inputs: inputs.into_iter().map(str::to_owned).collect() }
    }

    pub fn letters(&self, word: &str) -> Vec<Symbol> {
        let is_long_word =
            |text: &String| text.chars().filter(|c| c.is_alphabetic()).count() > 1 && !symbol(text).is_empty_word();
        let is_whole = self.inputs.contains(word)
            || !word.chars().all(char::is_alphanumeric)
            || self.inputs.iter().any(is_long_word);
        let letters: Vec<Symbol> = match word.contains(' ') && !word.contains('$') {
            true => word.split_whitespace().map(symbol).collect(),
            false if is_whole => vec![symbol(word)],
            false => word.chars().map(|letter| symbol(&letter.to_string())).collect(),
        };
        letters.into_iter().filter(|letter| !letter.is_empty_word() && !letter.text().is_empty()).collect()
    }
}

/// The input, the sign and the output of a label such as `0|10` or `a / b`. A slash also stands in many texts that are no
/// pair, so with it the input must be one character or a number.
pub fn split_pair(text: &str) -> Option<(&str, char, &str)> {
    let sign = ['|', '/'].into_iter().find(|&sign| text.matches(sign).count() == 1)?;
    let (input, output) = text.split_once(sign).map(|(input, output)| (input.trim(), output.trim()))?;
    let is_short = input.chars().count() == 1 || Symbol::new(input).numbers().is_some();
    let is_plain = |side: &str| !side.is_empty() && !side.contains(['$', '\n', '.']);
    (is_plain(input) && is_plain(output) && (is_short || sign == '|' && !input.contains([',', ' '])))
        .then_some((input, sign, output))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_output_is_split_by_what_is_read() {
        let count = |inputs: &[&str], word: &str| OutputSplitter::new(inputs.iter().copied()).letters(word).len();
        assert_eq!(["11", "1 10", "-1", "ε", "abba"].map(|word| count(&["0", "1"], word)), [2, 2, 1, 0, 4]);
        assert_eq!([count(&["11"], "11"), count(&["coin"], "beep")], [1, 1]);
    }
}
