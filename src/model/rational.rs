//! Base p/q, after Akiyama, Frougny and Sakarovitch. Its words are the paths from 0 in an infinite tree, and are no
//! regular language.

use std::collections::BTreeSet;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::{Automaton, Builder, Direction, NumberSystem, Outputs, Reading, Symbol, Track, Transition, show_digits};
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};

/// In lowest terms, with p > q > 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RationalBase {
    pub p: usize,
    pub q: usize,
}

impl std::fmt::Display for RationalBase {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.p, self.q)
    }
}

impl RationalBase {
    pub fn no_automaton(self) -> Diagnostic {
        Diagnostic::new(
            format!(
                "base {self} has no finite automaton: no two numbers have the same subtree, so its words are not a regular language"
            ),
            "it has a `tree`, `expansions`, a `run`, an `adder` and a `normalizer`, and `expand` gives its words",
        )
    }

    /// Each digit a for which (pn + a)/q is an integer, with that integer.
    fn children(self, number: &BigUint) -> impl Iterator<Item = (usize, BigUint)> {
        let product = number * self.p;
        let first = (self.q - (&product % self.q).to_usize().unwrap_or(0)) % self.q;
        (first..self.p).step_by(self.q).map(move |digit| (digit, (&product + digit) / self.q))
    }

    /// The most significant digit first.
    pub fn word(self, number: &BigUint, limits: &Limits) -> Fallible<Vec<usize>> {
        let (mut left, mut digits) = (number.clone(), Vec::new());
        while !left.is_zero() {
            let (parent, digit) = (left * self.q).div_rem(&self.p.into());
            digits.push(digit.to_usize().unwrap_or(0));
            limits.check(Limit::WordLength, digits.len(), "the word")?;
            left = parent;
        }
        digits.reverse();
        Ok(digits)
    }

    /// Σ aᵢ (1/q)(p/q)ⁱ, if that is an integer.
    pub fn value(self, word: &[usize]) -> Fallible<BigInt> {
        let step = |(sum, power): (BigInt, BigInt), &digit: &usize| (sum * self.p + &power * digit, power * self.q);
        let (numerator, denominator) = word.iter().fold((BigInt::zero(), BigInt::from(1)), step);
        let common = numerator.gcd(&denominator);
        if common == denominator {
            return Ok(numerator / denominator);
        }
        let message = format!(
            "the word {} has the value {}/{}, which is not an integer",
            show_digits(word),
            numerator / &common,
            denominator / &common
        );
        Err(Diagnostic::new(message, format!("it is not a path from 0 in the tree of base {self}")))
    }

    /// How many numbers have words of at most this length.
    pub fn count_within(self, length: usize) -> usize {
        (0..length).fold(1_usize, |count, _| count.saturating_mul(self.p).div_ceil(self.q))
    }

    /// The part of the tree that has the edges from these numbers, in ascending order. The loop at 0 is among them.
    fn edges_from(
        self,
        numbers: impl IntoIterator<Item = BigUint>,
        has_loop: bool,
        limits: &Limits,
    ) -> Fallible<Automaton> {
        let mut builder = Builder::new("this part of the tree", limits);
        builder.named("0")?;
        for number in numbers {
            let from = builder.named(&number.to_string())?;
            for (digit, child) in self.children(&number).filter(|(_, child)| has_loop || !child.is_zero()) {
                let to = builder.named(&child.to_string())?;
                builder.transition(from, Symbol::from_digit(digit), to)?;
            }
        }
        Ok(builder.finish(vec![0], Outputs::Names, NumberSystem::Rational(self).reading(1, limits)?))
    }

    /// The tree to this depth, without the loop at 0.
    pub fn tree(self, depth: usize, limits: &Limits) -> Fallible<Automaton> {
        limits.check(Limit::TreeNodes, depth, "the tree")?;
        let parents = depth.checked_sub(1).map_or(0, |above| self.count_within(above));
        self.edges_from((0..parents).map(BigUint::from), false, limits)
    }

    /// Enough of the tree to read a word as far as it can be read, and to have every digit.
    pub fn around(self, word: &[usize], limits: &Limits) -> Fallible<Automaton> {
        let follow = |number: &mut BigUint, &digit: &usize| {
            (_, *number) = self.children(number).find(|(own, _)| *own == digit)?;
            Some(number.clone())
        };
        let numbers: BTreeSet<BigUint> =
            word.iter().scan(BigUint::zero(), follow).chain((0..self.q).map(BigUint::from)).collect();
        self.edges_from(numbers, true, limits)
    }

    /// The transducer that reads these digits from the right, and writes the word of their value: h –d|a→ k where
    /// qh + d = pk + a. A carry that is left is written at the end, and a negative one has no word.
    pub fn converter(self, digits: &BTreeSet<i64>, limits: &Limits) -> Fallible<Automaton> {
        let (p, q, mut builder) = (self.p as i128, self.q as i128, Builder::new("the converter", limits));
        let state = |builder: &mut Builder<i128>, carry: i128| {
            builder.state(carry, |_| super::State {
                name: super::Name::plain(&carry.to_string()),
                output: None,
                is_final: carry >= 0,
            })
        };
        let (mut from, mut endings) = (state(&mut builder, 0)?, Vec::new());
        while let Some(carry) = builder.key(from) {
            for &digit in digits {
                let (next, written) = (q * carry + i128::from(digit)).div_mod_floor(&p);
                let (to, output) = (state(&mut builder, next)?, Some([Symbol::new(&written.to_string())].into()));
                builder.add(from, Transition { input: Some(Symbol::from_digits(&[digit])), to, output })?;
            }
            if carry > 0 {
                let word = self.word(&carry.unsigned_abs().into(), limits)?;
                endings.push((from, word.iter().rev().map(usize::to_string).collect()));
            }
            from += 1;
        }
        let track = Track { system: None, digits: digits.clone(), written: None, is_contrary: false };
        let reading = Reading { tracks: vec![track], ..Reading::certain(Direction::LeastSignificantFirst) };
        let mut converter = builder.finish(vec![0], Outputs::Acceptance, reading);
        converter.set_output_words(endings);
        Ok(converter)
    }
}

impl Automaton {
    /// The base that it only stands in for, since that has no finite automaton.
    pub fn as_rational_base(&self) -> Option<RationalBase> {
        let base = self.reading.system()?.rational()?;
        (self.outputs == Outputs::Names && self.len() == 1 && self.transitions_from(0).is_empty()).then_some(base)
    }

    pub fn check_finite(&self) -> Fallible<()> {
        self.as_rational_base().map_or(Ok(()), |base| Err(base.no_automaton()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HALVES: RationalBase = RationalBase { p: 3, q: 2 };

    #[test]
    fn words_are_the_paths_of_the_tree_and_have_their_values() {
        let limits = Limits::default();
        assert_eq!(
            [1_u8, 2, 3, 4, 5].map(|n| show_digits(&HALVES.word(&n.into(), &limits).unwrap())),
            ["2", "21", "210", "212", "2101"]
        );
        for base in [HALVES, RationalBase { p: 5, q: 2 }, RationalBase { p: 7, q: 5 }] {
            let tree = base.tree(5, &limits).unwrap();
            assert_eq!(tree.len(), base.count_within(5));
            for n in 0..tree.len() {
                let word = base.word(&n.into(), &limits).unwrap();
                let end =
                    word.iter().try_fold(0, |state, &digit| tree.step(state, &Symbol::from_digit(digit))).unwrap();
                assert_eq!((tree.states[end].name.to_string(), base.value(&word).unwrap()), (n.to_string(), n.into()));
            }
        }
        assert!(HALVES.value(&[2, 2]).unwrap_err().message.contains("5/2"));
    }
}
