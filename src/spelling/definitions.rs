//! How a numeration is defined in text: periodic sequences, polynomials and sets of digits.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::{SCRIPTED, SUPERSCRIPTS, translate};
use crate::error::{Diagnostic, Fallible, excerpt};
use crate::limits::{Limit, Limits};
use crate::model::Periodic;

/// `2(1)` or `1,(2,3)`. Without commas and spaces, each character is a term if `splits_digits`.
pub fn read_periodic(text: &str, splits_digits: bool) -> Fallible<Periodic> {
    let whole = ["^ω", "^w", "^\\omega", "^∞"]
        .iter()
        .find_map(|ending| text.trim().strip_suffix(ending))
        .unwrap_or(text.trim());
    let splits_digits = splits_digits && !whole.contains([',', ' ']);
    let terms = |part: &str| -> Option<Vec<usize>> {
        match splits_digits {
            true => part.chars().map(|digit| Some(digit.to_digit(10)? as usize)).collect(),
            false => part.split([',', ' ']).filter(|term| !term.is_empty()).map(|term| term.parse().ok()).collect(),
        }
    };
    let read = match whole.split_once('(') {
        Some((head, rest)) => {
            terms(head).zip(rest.strip_suffix(')').and_then(terms).filter(|period| !period.is_empty()))
        }
        None => terms(whole).map(|head| (head, Vec::new())),
    };
    let hint = "write its terms with the period in brackets at the end, as in '2(1)' or '12,(3,1)'; inside { } that needs the quotes";
    let unread = || Diagnostic::new(format!("`{}` is not a sequence of natural numbers", excerpt(text)), hint);
    read.map(|(head, period)| Periodic::new(head, period)).ok_or_else(unread)
}

/// The power and the coefficient of a term such as `-3*x^2`.
fn read_term(term: &str) -> Option<(usize, BigInt)> {
    let Some((factor, power)) = term.split_once('x') else { return Some((0, term.parse().ok()?)) };
    let coefficient = match factor.trim_end_matches('*') {
        sign @ ("" | "+" | "-") => format!("{sign}1").parse().ok()?,
        number => number.parse().ok()?,
    };
    Some((if power.is_empty() { 1 } else { power.strip_prefix('^')?.parse().ok()? }, coefficient))
}

/// A polynomial such as `x^2 - 3x + 1`, or an equation such as `β² = β + 1`; from the constant term up, with the last positive.
pub fn read_polynomial(text: &str, limits: &Limits) -> Fallible<Vec<BigInt>> {
    let mut plain = String::new();
    for (c, before) in text.chars().zip([' '].into_iter().chain(text.chars())) {
        match (c, translate(c, SUPERSCRIPTS, SCRIPTED)) {
            (_, Some(digit)) => {
                plain.extend((!SUPERSCRIPTS.contains(before)).then_some('^').into_iter().chain([digit]))
            }
            (' ' | '$' | '{' | '}', _) => {}
            ('β' | 'X', _) => plain.push('x'),
            ('−', _) => plain.push('-'),
            _ => plain.push(c),
        }
    }
    let plain = plain.replace("**", "^").replace("\\beta", "x");
    let (left, right) = plain.split_once('=').unwrap_or((&plain, "0"));
    let mut coefficients = Vec::new();
    for (side, sign) in [(left, 1), (right, -1)] {
        let spaced = side.replace('+', " +").replace('-', " -");
        for term in spaced.trim_start().split(' ') {
            let unread = || {
                Diagnostic::new(
                    format!("`{}` is not a term of a polynomial in x", excerpt(term)),
                    "write it as x^2-3x+1",
                )
            };
            let (power, coefficient) = read_term(term).ok_or_else(unread)?;
            limits.check(Limit::AlgebraStates, power, "the degree of this polynomial")?;
            coefficients.resize(coefficients.len().max(power + 1), BigInt::zero());
            coefficients[power] += coefficient * sign;
        }
    }
    while coefficients.pop_if(|last| last.is_zero()).is_some() {}
    let sign = coefficients.last().filter(|_| coefficients.len() > 1).map(BigInt::signum);
    let sign = sign.ok_or_else(|| Diagnostic::new("this polynomial is a constant", "give one such as x^2-x-1"))?;
    Ok(coefficients.into_iter().map(|coefficient| coefficient * &sign).collect())
}

/// `0..4` or `-1, 0, 1`, or both kinds together.
pub fn read_digits(text: &str, limits: &Limits) -> Fallible<BTreeSet<i64>> {
    let (plain, mut digits) = (text.replace('−', "-"), BTreeSet::new());
    for part in plain.split([',', ' ']).filter(|part| !part.is_empty()) {
        let (first, last) = part.split_once("..").unwrap_or((part, part));
        let ends = first.parse::<i32>().ok().zip(last.parse::<i32>().ok()).filter(|(first, last)| first <= last);
        let unread = || {
            Diagnostic::new(
                format!("`{}` is neither a digit nor a range of digits", excerpt(part)),
                "write 0..2, or [-1, 0, 1]",
            )
        };
        let (first, last) = ends.ok_or_else(unread)?;
        limits.check(Limit::States, digits.len() + last.abs_diff(first) as usize, "this set of digits")?;
        digits.extend(i64::from(first)..=i64::from(last));
    }
    Ok(digits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_gives_the_same_polynomial() {
        for text in ["x^2-3x+1", "x² − 3x + 1", "$\\beta^{2} = 3\\beta - 1$", "-1 + 3*X - X**2"] {
            assert_eq!(read_polynomial(text, &Limits::default()).unwrap(), [1, -3, 1].map(BigInt::from), "{text}");
        }
        for text in ["x^2-y", "x^", "x-x", "x+", "x^99999999999"] {
            assert!(read_polynomial(text, &Limits::default()).is_err(), "{text}");
        }
    }

    #[test]
    fn commas_part_long_terms() {
        let read = |text, splits| read_periodic(text, splits).map(|own| (own.head, own.period)).ok();
        assert_eq!(read("21(10)^ω", true), Some((vec![2, 1], vec![1, 0])));
        assert_eq!([read("21,(10)", true), read("21(10)", false)], [0, 1].map(|_| Some((vec![21], vec![10]))));
        assert_eq!([read("2(1", true), read("(1)2", true), read("2()", true)], [None, None, None]);
    }
}
