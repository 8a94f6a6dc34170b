//! The prefix automaton of Dumont and Thomas, and the prefix–suffix automaton of Canterini and Siegel.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::error::Fallible;
use crate::limits::{Limit, Limits};
use crate::machine::{DigitForm, EdgeInput, Machine, MachineBuilder};
use crate::model::{Automaton, Builder, StateId, Substitution, Symbol, spell_visibly};

/// Which parts of σ(b) = p a s stand on the edge from b to a.
#[derive(Clone, Copy)]
pub enum Parts {
    Prefix,
    All,
}

pub fn automaton(original: &Automaton, parts: Parts, limits: &Limits) -> Fallible<Machine> {
    let (Substitution { letters, images, start }, original) =
        (Substitution::of(original)?, original.with_plain_names());
    limits.check(Limit::SequenceDigits, images.iter().map(|image| image.len().pow(2)).sum(), "the list of prefixes")?;
    let mut builder = Builder::new("the automaton", limits);
    for (letter, state) in letters.iter().zip(&original.states) {
        builder.state(letter.clone(), |_| state.clone())?;
    }
    let (mut builder, mut spellings, mut symbols) = (MachineBuilder::with_states(builder), BTreeMap::new(), Vec::new());
    let named = |word: &[StateId]| word.iter().map(|&letter| letters[letter].clone()).collect::<Vec<_>>();

    for (from, image) in images.iter().enumerate() {
        let mut symbol = |digit: usize| {
            let words = match parts {
                Parts::Prefix => vec![named(&image[..digit])],
                Parts::All => [&image[..digit], &image[digit..=digit], &image[digit + 1..]].map(named).to_vec(),
            };
            let texts: Vec<String> = words.iter().map(|word| spell_visibly(word)).collect();
            spellings.extend(texts.iter().cloned().zip(words.iter().map(|word| vec![word.clone()])));
            let whole = if let [only] = &texts[..] { only.clone() } else { format!("({})", texts.join(",")) };
            spellings.insert(whole.clone(), words);
            Symbol::new(&whole)
        };
        let own: Vec<Symbol> = (0..image.len()).map(&mut symbol).collect();
        // One label for each target keeps the prefixes in the order of their digits.
        let mut labels: BTreeMap<StateId, Vec<EdgeInput>> = BTreeMap::new();
        image
            .iter()
            .zip(&own)
            .for_each(|(&to, symbol)| labels.entry(to).or_default().push(EdgeInput::of_symbol(symbol)));
        labels.into_iter().try_for_each(|(to, inputs)| builder.edge([from, to], inputs, None))?;
        symbols.push(own);
    }
    let mut machine = builder.finish(vec![start], original.outputs, Default::default());
    machine.automaton.writes_words = original.writes_words;
    Ok(Machine { spellings, digit_form: Some(Arc::new(DigitForm { automaton: original, symbols })), ..machine })
}
