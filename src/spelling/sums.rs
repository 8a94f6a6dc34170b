//! Polynomials and recurrences, in a notation that is both plain text and TeX.

use num_bigint::BigInt;
use num_traits::{One, Zero};

/// Writes a sum such as `x^2 - x - 1` from its coefficients and what each multiplies, one piece for each term.
fn signed_terms(terms: impl IntoIterator<Item = (BigInt, String)>) -> Vec<String> {
    let mut pieces = Vec::new();
    for (coefficient, factor) in terms.into_iter().filter(|(coefficient, _)| !coefficient.is_zero()) {
        let sign = match (coefficient < BigInt::zero(), pieces.is_empty()) {
            (true, true) => "-",
            (true, false) => " - ",
            (false, true) => "",
            (false, false) => " + ",
        };
        let size = coefficient.magnitude();
        let size = if size.is_one() && !factor.is_empty() { String::new() } else { size.to_string() };
        pieces.push(format!("{sign}{size}{factor}"));
    }
    if pieces.is_empty() { vec!["0".to_owned()] } else { pieces }
}

/// The terms of a polynomial in x, given from the highest power down.
pub fn polynomial_terms(coefficients: &[BigInt]) -> Vec<String> {
    let powers = (0..coefficients.len()).rev().map(|power| match power {
        0 => String::new(),
        1 => "x".to_owned(),
        2..=9 => format!("x^{power}"),
        _ => format!("x^{{{power}}}"),
    });
    signed_terms(coefficients.iter().cloned().zip(powers))
}

/// The terms of a recurrence's right side.
pub fn recurrence_terms(coefficients: &[BigInt]) -> Vec<String> {
    signed_terms(coefficients.iter().cloned().zip((1..).map(|back| format!("U_{{n-{back}}}"))))
}
