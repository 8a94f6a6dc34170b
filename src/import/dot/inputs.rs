//! What an edge reads and writes.

use serde_json::Value;

use super::labels::Surroundings;
use super::roles::text_of;
use super::syntax::Attributes;
use crate::machine::EdgeInput;
use crate::model::Symbol;
use crate::spelling::{OutputSplitter, split_pair, split_symbols, symbol};

pub struct InputReader {
    /// The sign in its pairs, if all labels are pairs with the same one: then the graph is a transducer.
    pub separator: Option<char>,
    splitter: OutputSplitter,
}

/// One of our own attributes: a list of words, each a letter or a list of letters.
fn stated_words(attributes: &Attributes, key: &str) -> Option<Vec<Vec<Symbol>>> {
    let word = |value: &Value| match value.as_array() {
        Some(letters) => letters.iter().map(|letter| letter.as_str().map(Symbol::new)).collect(),
        None => value.as_str().map(|only| vec![Symbol::new(only)]),
    };
    let values: Vec<Value> = serde_json::from_str(&Surroundings::default().unescape(text_of(attributes, key))).ok()?;
    values.iter().map(word).collect::<Option<Vec<_>>>().filter(|words| !words.is_empty())
}

impl InputReader {
    /// Our own files state their outputs, and so leave nothing to be read into a label.
    pub fn new<'a>(labels: impl Iterator<Item = &'a str>, is_ours: bool) -> Self {
        let entries: Vec<String> = labels
            .flat_map(|label| if label.is_empty() { vec![String::new()] } else { split_symbols(label) })
            .collect();
        let pairs: Vec<_> = entries.iter().map(|entry| split_pair(entry)).collect::<Option<_>>().unwrap_or_default();
        let first = pairs.first().map(|&(_, sign, _)| sign).filter(|_| !is_ours);
        Self {
            separator: first.filter(|first| pairs.iter().all(|(_, sign, _)| sign == first)),
            splitter: OutputSplitter::new(pairs.iter().map(|&(input, ..)| input)),
        }
    }

    pub fn inputs(&self, label: &str, attributes: &Attributes) -> Vec<EdgeInput> {
        if let Some(words) = stated_words(attributes, "symbols") {
            let mut outputs = stated_words(attributes, "writes").into_iter().flatten();
            return words
                .into_iter()
                .map(|letters| EdgeInput { letters, output: outputs.next().map(Into::into) })
                .collect();
        }
        let input = |entry: &String| match split_pair(entry).filter(|_| self.separator.is_some()) {
            Some((input, _, output)) => {
                EdgeInput { letters: vec![symbol(input)], output: Some(self.splitter.letters(output).into()) }
            }
            None => EdgeInput::of_symbol(&symbol(entry)),
        };
        let inputs: Vec<EdgeInput> = split_symbols(label).iter().map(input).collect();
        if inputs.is_empty() { vec![EdgeInput::default()] } else { inputs }
    }
}
