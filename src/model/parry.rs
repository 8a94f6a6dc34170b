//! Base β: the expansion of 1, and Parry's automaton of the admissible words.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::polynomial::{Polynomial, is_negative_at, product, roots_above};
use super::{Automaton, Builder, Outputs, Periodic, Reading, Symbol, factoring};
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};

/// A real algebraic integer above 1, which lies between `lower` and `lower + 1`, over 2^`bits`.
struct Root {
    minimal: Polynomial,
    lower: BigInt,
    bits: usize,
}

impl Root {
    fn largest(monic: &[BigInt], limits: &Limits) -> Fallible<Self> {
        limits.check(Limit::AlgebraStates, monic.len() - 1, "the degree of this polynomial")?;
        let hard = || Diagnostic::new("this polynomial is too hard to factor", "give the minimal polynomial of β");
        let factors = factoring::distinct_factors(monic).ok_or_else(hard)?;
        let simple = factors.iter().fold(vec![BigInt::one()], |all, factor| product(&all, factor));
        let count = roots_above(&simple);
        if count(&BigInt::one(), 0) == 0 {
            return Err(Diagnostic::new(
                "this polynomial has no real root above 1",
                "β is its largest root, as of x^2-x-1",
            ));
        }
        // Bisection from Cauchy's bound, until the largest root is alone in an interval of length 1 or less.
        let mut width = BigInt::one() << (simple.iter().map(BigInt::bits).max().unwrap_or(0) + 1);
        let (mut lower, mut bits) = (BigInt::zero(), 0);
        while !width.is_one() || count(&lower, bits) > 1 || lower.is_zero() {
            if width.is_one() {
                (lower, bits) = (lower << 1, bits + 1)
            } else {
                width >>= 1
            }
            if count(&(&lower + &width), bits) > 0 {
                lower += &width;
            }
        }
        let minimal = factors.into_iter().find(|factor| roots_above(factor)(&lower, bits) > 0).ok_or_else(hard)?;
        Ok(Self { minimal, lower, bits })
    }

    /// The integer part of a polynomial in it, of less than its degree. That is irrational unless it is a constant, so
    /// interval arithmetic decides it at some precision.
    fn floor(&mut self, number: &[BigInt]) -> BigInt {
        loop {
            let degree = number.len() - 1;
            let bound = |is_upper: bool| {
                let term = |(power, coefficient): (usize, &BigInt)| {
                    let end = &self.lower + u8::from(is_upper == coefficient.is_positive());
                    (coefficient * end.pow(power as u32)) << (self.bits * (degree - power))
                };
                number.iter().enumerate().map(term).sum::<BigInt>() >> (self.bits * degree)
            };
            let low = bound(false);
            if low == bound(true) {
                return low;
            }
            for _ in 0..BITS_AT_A_TIME {
                let middle = (&self.lower << 1) + 1;
                self.bits += 1;
                self.lower = if is_negative_at(&self.minimal, &middle, self.bits) { middle } else { middle - 1 };
            }
        }
    }
}

const BITS_AT_A_TIME: usize = 32;

/// The greedy expansion of 1 in the base that is the largest root of a monic polynomial.
pub fn expansion_of_one(monic: &[BigInt], limits: &Limits) -> Fallible<Periodic> {
    if !monic.last().is_some_and(BigInt::is_one) {
        let message = "this polynomial is not monic; only an algebraic integer can have a finite automaton";
        return Err(Diagnostic::new(message, "give one such as x^2-x-1; a fraction is a `base`"));
    }
    let mut root = Root::largest(monic, limits)?;
    // What is left of 1, as a polynomial in β.
    let mut left = vec![BigInt::zero(); root.minimal.len() - 1];
    left[0] = BigInt::one();
    let (mut digits, mut seen) = (Vec::new(), BTreeMap::new());
    while !left.iter().all(Zero::is_zero) {
        if let Some(start) = seen.insert(left.clone(), digits.len()) {
            let period = digits.split_off(start);
            return Ok(Periodic::new(digits, period));
        }
        if digits.len() >= limits.get(Limit::ParryDigits) {
            let start = Periodic { head: digits[..digits.len().min(DIGITS_SHOWN)].to_vec(), period: Vec::new() };
            return Err(limits.exceeded(Limit::ParryDigits, &format!("the expansion of 1, which starts {start},")));
        }
        left.insert(0, BigInt::zero());
        let top = left.pop().unwrap_or_default();
        left.iter_mut().zip(&root.minimal).for_each(|(own, coefficient)| *own -= &top * coefficient);
        let digit = root.floor(&left);
        digits.push(digit.to_usize().unwrap_or(usize::MAX));
        limits.check(Limit::Transitions, digits[0], "Parry's automaton")?;
        left[0] -= digit;
    }
    Ok(Periodic::new(digits, Vec::new()))
}

const DIGITS_SHOWN: usize = 12;

/// Parry's condition: every proper suffix is smaller than the whole.
fn check_admissible(expansion: &Periodic) -> Fallible<()> {
    if expansion.term(0) == 0 || expansion.head == [1] && expansion.period.is_empty() {
        return Err(Diagnostic::new(
            "this is not the expansion of 1 in a base above 1",
            "write one such as 11 or 2(1)",
        ));
    }
    let terms = |start: usize| (start..=start + expansion.len()).map(|index| expansion.term(index));
    let Some(start) = (1..=expansion.len()).find(|&start| terms(start).ge(terms(0))) else { return Ok(()) };
    let message =
        format!("{expansion} is not admissible: its suffix {} is not smaller than the whole", expansion.suffix(start));
    let hint = match expansion.head.is_empty() && terms(start).eq(terms(0)) {
        true => {
            let mut finite = expansion.period.clone();
            finite.last_mut().into_iter().for_each(|last| *last = last.saturating_add(1));
            format!("that is the quasi-greedy expansion; the greedy one is {}", Periodic::new(finite, Vec::new()))
        }
        false => "give the greedy expansion of 1, or the polynomial of β".to_owned(),
    };
    Err(Diagnostic::new(message, hint))
}

impl Automaton {
    /// State i leads to state 1 on the digits below tᵢ, and on tᵢ to the next.
    pub fn parry(expansion: &Periodic, limits: &Limits) -> Fallible<Self> {
        limits.check(Limit::ParryDigits, expansion.len(), "the expansion of 1")?;
        check_admissible(expansion)?;
        let mut builder = Builder::new("Parry's automaton", limits);
        (1..=expansion.len()).try_for_each(|state| builder.named(&state.to_string()).map(drop))?;
        for state in 0..expansion.len() {
            let (digit, next) = (expansion.term(state), expansion.first_like(state + 1));
            (0..digit).try_for_each(|lower| builder.transition(state, Symbol::from_digit(lower), 0))?;
            if next < expansion.len() {
                builder.transition(state, Symbol::from_digit(digit), next)?;
            }
        }
        Ok(builder.finish(vec![0], Outputs::Names, Reading::default()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expansion(highest_first: &[i64]) -> Fallible<String> {
        let monic: Polynomial = highest_first.iter().rev().map(|&coefficient| coefficient.into()).collect();
        expansion_of_one(&monic, &Limits::default()).map(|expansion| expansion.to_string())
    }

    #[test]
    fn known_bases_have_their_expansions() {
        let cases: [(&[i64], &str); 6] = [
            (&[1, -1, -1], "11"),
            (&[1, -3, 1], "2(1)"),
            (&[1, 0, -1, -1], "10001"),
            (&[1, -1, 0, 0, 0, -1], "10001"),
            (&[1, -5, 6], "3"),
            // A Salem number.
            (&[1, -1, -1, -1, 1], "1(100)"),
        ];
        cases.iter().for_each(|(polynomial, digits)| assert_eq!(expansion(polynomial).unwrap(), *digits));
        assert!(expansion(&[1, 0, -2]).unwrap_err().message.contains("starts 100100000100"));
        assert!(expansion(&[1, 0, 1]).is_err() && expansion(&[1, -1]).is_err());
    }

    #[test]
    fn each_admissible_expansion_comes_back_from_its_polynomial() {
        let (mut random, mut admissible) = (fastrand::Rng::with_seed(24), 0);
        for _ in 0..400 {
            let [head, period] =
                [1..5, 0..4].map(|range| (0..random.usize(range)).map(|_| random.usize(..4)).collect());
            let own = Periodic::new(head, period);
            if check_admissible(&own).is_err() {
                continue;
            }
            // With P(n) = xⁿ − t₁xⁿ⁻¹ − … − tₙ, β is a root of P(head + period) − P(head).
            let of =
                |length: usize| (0..length).rev().map(|index| -BigInt::from(own.term(index))).chain([BigInt::one()]);
            let mut polynomial: Polynomial = of(own.len()).collect();
            let shorter = of(own.head.len()).filter(|_| !own.period.is_empty());
            polynomial.iter_mut().zip(shorter).for_each(|(coefficient, other)| *coefficient -= other);
            assert_eq!(expansion_of_one(&polynomial, &Limits::default()).unwrap(), own);
            admissible += 1;
        }
        assert!(admissible > 50);
    }
}
