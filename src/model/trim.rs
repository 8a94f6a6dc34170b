//! Adding the dead state, and taking useless states away.

use std::collections::BTreeSet;

use super::{Automaton, Builder, Name, State, StateId, Symbol, Transition};
use crate::error::Fallible;
use crate::limits::{Limit, Limits};

impl Automaton {
    /// The name of the state that a missing transition stands for.
    pub const DEAD_STATE: &str = "⊥";

    /// The states that are `kept`, in their order, with the transitions between them.
    fn restricted(&self, kept: &BTreeSet<StateId>, limits: &Limits) -> Fallible<Builder<StateId>> {
        let mut builder = Builder::new("the automaton", limits);
        kept.iter().try_for_each(|&state| builder.state(state, |_| self.states[state].clone()).map(drop))?;
        for (from, transition) in self.transitions() {
            if let Some((from, to)) = builder.find(&from).zip(builder.find(&transition.to)) {
                builder.add(from, Transition { to, ..transition.clone() })?;
            }
        }
        Ok(builder)
    }

    fn finish_like(&self, builder: Builder<StateId>) -> Self {
        let initial = self.initial.iter().filter_map(|state| builder.find(state)).collect();
        Self { writes_words: self.writes_words, ..builder.finish(initial, self.outputs, self.reading.clone()) }
    }

    /// Only the states on the way from an initial state to a final one. The empty language keeps one state.
    pub fn trim(&self, limits: &Limits) -> Fallible<Self> {
        let kept = &BTreeSet::from_iter(self.reachable()) & &self.useful();
        if !kept.is_empty() {
            return Ok(self.finish_like(self.restricted(&kept, limits)?));
        }
        let (mut builder, only) = (Builder::new("the automaton", limits), self.initial.first().copied().unwrap_or(0));
        builder.state(only, |_| self.states[only].clone())?;
        Ok(self.finish_like(builder))
    }

    /// Every missing transition leads to one more state, which is not final and is never left.
    pub fn complete(&self, limits: &Limits) -> Fallible<Self> {
        self.check_labelled("completion")?;
        self.check_no_edge_outputs("completion")?;
        let mut alphabet: BTreeSet<Symbol> = self.alphabet().into_iter().filter(|it| !it.is_empty_word()).collect();
        alphabet.extend(self.declared_symbols(limits)?);
        let mut builder = self.restricted(&(0..self.len()).collect(), limits)?;
        let (mut name, names) = (Self::DEAD_STATE.to_owned(), self.names());
        while names.contains(&name) {
            name.push('\'');
        }
        let dead = State { name: Name::plain(&name), output: None, is_final: false };
        let mut from = 0;
        while from < builder.states.len() {
            for symbol in alphabet.iter().filter(|symbol| from == self.len() || self.step(from, symbol).is_none()) {
                let to = builder.state(self.len(), |_| dead.clone())?;
                builder.transition(from, symbol.clone(), to)?;
            }
            from += 1;
        }
        Ok(self.finish_like(builder))
    }

    /// All that its tracks allow, spelled as the symbols that it has.
    fn declared_symbols(&self, limits: &Limits) -> Fallible<Vec<Symbol>> {
        let (tracks, own) = (&self.reading.tracks, self.alphabet());
        let mut tuples: Vec<Vec<i64>> = Vec::from_iter((!tracks.is_empty()).then(Vec::new));
        for track in tracks {
            limits.check(Limit::Transitions, tuples.len().saturating_mul(track.digits.len()), "the alphabet")?;
            tuples = tuples
                .iter()
                .flat_map(|head| track.digits.iter().map(|&digit| [&head[..], &[digit]].concat()))
                .collect();
        }
        let known: BTreeSet<&[i64]> = own.iter().filter_map(Symbol::numbers).collect();
        Ok(tuples.iter().filter(|tuple| !known.contains(&tuple[..])).map(|tuple| Symbol::from_digits(tuple)).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::samples;

    #[test]
    fn both_keep_the_language() {
        let limits = Limits::default();
        for automaton in samples::deterministic(200, 5) {
            let (whole, trimmed) = (automaton.complete(&limits).unwrap(), automaton.trim(&limits).unwrap());
            assert!([&whole, &trimmed].iter().all(|it| it.accepts_all(&automaton) && automaton.accepts_all(it)));
            assert!((0..whole.len()).all(|state| whole.moves(state).count() == automaton.alphabet().len()));
            assert!(trimmed.len() == 1 || [trimmed.useful().len(), trimmed.reachable().len()] == [trimmed.len(); 2]);
        }
    }
}
