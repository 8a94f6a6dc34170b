//! Polynomials over the integers, exactly. Coefficients run from the constant term up, and the last is not zero.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

pub type Polynomial = Vec<BigInt>;

fn trimmed(mut coefficients: Polynomial) -> Polynomial {
    while coefficients.pop_if(|last| last.is_zero()).is_some() {}
    coefficients
}

pub fn product(one: &[BigInt], other: &[BigInt]) -> Polynomial {
    let mut result = vec![BigInt::zero(); (one.len() + other.len()).saturating_sub(1)];
    for (power, factor) in one.iter().enumerate() {
        result[power..].iter_mut().zip(other).for_each(|(sum, coefficient)| *sum += factor * coefficient);
    }
    result
}

/// The quotient by a monic divisor, if nothing is left.
pub fn quotient(dividend: &[BigInt], divisor: &[BigInt]) -> Option<Polynomial> {
    let mut left = dividend.to_vec();
    let mut result = vec![BigInt::zero(); (dividend.len() + 1).checked_sub(divisor.len())?];
    for (power, coefficient) in result.iter_mut().enumerate().rev() {
        *coefficient = left[power + divisor.len() - 1].clone();
        left[power..].iter_mut().zip(divisor).for_each(|(rest, own)| *rest -= &*coefficient * own);
    }
    left.iter().all(Zero::is_zero).then_some(result)
}

fn derivative(polynomial: &[BigInt]) -> Polynomial {
    polynomial.iter().enumerate().skip(1).map(|(power, coefficient)| coefficient * power).collect()
}

/// Sturm's sequence, up to positive factors. As in Collins's reduced remainder sequence, each remainder is divided by
/// what the one before it was multiplied with, which keeps the numbers short.
fn sturm_sequence(first: Polynomial, second: Polynomial) -> Vec<Polynomial> {
    let (mut sequence, mut divisor, mut common) = (vec![first], second, BigInt::one());
    while let Some((leading, dividend)) = divisor.last().zip(sequence.last()) {
        let (mut left, mut multiplier) = (dividend.clone(), BigInt::one());
        while left.len() >= divisor.len() {
            let (shift, top) = (left.len() - divisor.len(), left.pop().unwrap_or_default() * leading.signum());
            left.iter_mut().for_each(|rest| *rest *= leading.abs());
            left[shift..].iter_mut().zip(&divisor).for_each(|(rest, own)| *rest -= &top * own);
            multiplier *= leading.abs();
        }
        let remainder = trimmed(left.into_iter().map(|rest| -rest / &common).collect());
        sequence.push(std::mem::replace(&mut divisor, remainder));
        common = multiplier;
    }
    sequence
}

/// A monic polynomial with each of its roots once.
pub fn without_repeated_roots(monic: &[BigInt]) -> Polynomial {
    let multiple = sturm_sequence(monic.to_vec(), derivative(monic)).pop().unwrap_or_default();
    // A factor of a monic polynomial has integer coefficients once it is monic itself.
    let common: Polynomial = multiple.iter().map(|coefficient| coefficient / &multiple[multiple.len() - 1]).collect();
    quotient(monic, &common).unwrap_or_else(|| monic.to_vec())
}

/// How many more roots lie inside the unit circle than outside it. 1 must be no root.
///
/// z = (w + 1)/(w − 1) takes the left half plane to the disc, and there the theorem of Routh and Hurwitz gives the
/// difference as a Cauchy index. The test of Schur and Cohn would be shorter, but it breaks down for every unit.
pub fn excess_inside_unit_circle(polynomial: &[BigInt]) -> i64 {
    let [above, below] = [1, -1].map(|constant| [BigInt::from(constant), BigInt::one()]);
    let (mut image, mut power) = (Vec::new(), vec![BigInt::one()]);
    for coefficient in polynomial.iter().rev() {
        image = product(&image, &above);
        image.iter_mut().zip(&power).for_each(|(sum, own)| *sum += coefficient * own);
        power = product(&power, &below);
    }
    // Its real and imaginary parts on the imaginary axis.
    let [leading_part, other_part] = [0, 1].map(|parity| {
        let term = |(power, coefficient): (usize, &BigInt)| match image.len() - 1 - power {
            drop if drop % 2 != parity => BigInt::zero(),
            drop if drop % 4 < 2 => coefficient.clone(),
            _ => -coefficient,
        };
        trimmed(image.iter().enumerate().map(term).collect())
    });
    let is_positive = |member: &Polynomial| member.last().is_some_and(Signed::is_positive);
    // Neighbours whose degrees differ by an odd number change sign at one end of the axis only.
    let index = |pair: &[Polynomial]| match (pair[0].len() - pair[1].len()) % 2 {
        0 => 0,
        _ if is_positive(&pair[0]) == is_positive(&pair[1]) => 1,
        _ => -1,
    };
    sturm_sequence(leading_part, other_part).windows(2).map(index).sum()
}

/// Its value at `numerator / 2^shift`, times a power of two.
fn scaled_value(polynomial: &[BigInt], numerator: &BigInt, shift: usize) -> BigInt {
    let terms = polynomial.iter().rev().enumerate();
    terms.fold(BigInt::zero(), |sum, (drop, coefficient)| sum * numerator + (coefficient << (drop * shift)))
}

/// Whether its value at `numerator / 2^shift` is negative.
pub fn is_negative_at(polynomial: &[BigInt], numerator: &BigInt, shift: usize) -> bool {
    scaled_value(polynomial, numerator, shift).is_negative()
}

/// Counts its real roots above `numerator / 2^shift`, by Sturm's theorem. None of them is repeated.
pub fn roots_above(polynomial: &[BigInt]) -> impl Fn(&BigInt, usize) -> usize + use<> {
    fn sign_changes(values: impl Iterator<Item = BigInt>) -> usize {
        let signs: Vec<bool> = values.filter(|value| !value.is_zero()).map(|value| value.is_negative()).collect();
        signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
    }
    let sequence = sturm_sequence(polynomial.to_vec(), derivative(polynomial));
    let at_infinity = sign_changes(sequence.iter().filter_map(|member| member.last().cloned()));
    move |numerator, shift| {
        sign_changes(sequence.iter().map(|member| scaled_value(member, numerator, shift))) - at_infinity
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    pub fn of(coefficients: &[i64]) -> Polynomial {
        coefficients.iter().map(|&it| it.into()).collect()
    }

    #[test]
    fn roots_are_counted_on_each_side_of_the_circle() {
        // Each with the excess of its roots inside: on the circle, in mirrored pairs, units, and others.
        let known: [(&[i64], i64); 9] = [
            (&[1, 1], 0),
            (&[1, 1, 1], 0),
            (&[1, -3, 1], 0),
            (&[-1, -1, -1, 1], 1),
            (&[-1, 1, 1, 1], -1),
            (&[-2, 1], -1),
            (&[0, 1], 1),
            (&[-3, -1, 1], -2),
            (&[1, 0, 0, 0, 5], 4),
        ];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let chosen: Vec<_> = (0..random.usize(1..6)).map(|_| known[random.usize(..known.len())]).collect();
            let whole = chosen.iter().fold(of(&[1]), |all, it| product(&all, &of(it.0)));
            assert_eq!(excess_inside_unit_circle(&whole), chosen.iter().map(|it| it.1).sum::<i64>(), "{chosen:?}");
        }
    }

    #[test]
    fn repeated_roots_are_kept_once() {
        let (golden, one) = (of(&[-1, -1, 1]), of(&[-1, 1]));
        let once = product(&golden, &one);
        assert_eq!(without_repeated_roots(&product(&product(&once, &once), &one)), once);
        assert_eq!((without_repeated_roots(&golden), quotient(&golden, &one)), (golden.clone(), None));
        assert!(is_negative_at(&golden, &13.into(), 3) != is_negative_at(&golden, &12.into(), 3));
    }
}
