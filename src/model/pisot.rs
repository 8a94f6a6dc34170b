//! Whether a substitution is Pisot, unimodular and irreducible, which is decided exactly; and its eigenvalues and
//! eigenvectors, which are approximate and decide nothing.

use nalgebra::{Complex, DMatrix, DVector, Schur};
use num_bigint::BigInt;
use num_traits::{FromPrimitive, One, ToPrimitive};

use super::polynomial::{Polynomial, excess_inside_unit_circle, is_negative_at};
use super::{Growth, Substitution, algebra, factoring};
use crate::error::{Diagnostic, Fallible};
use crate::limits::Limits;

/// The bits of an `f64` after its point.
const FRACTION_BITS: usize = 52;
/// Far more than the QR algorithm needs for one eigenvalue, unless it has stalled.
const STEPS_PER_EIGENVALUE: usize = 200;
/// Inverse iteration aims this far beside the eigenvalue, so that its matrix has an inverse. Each round then gains about
/// ten digits.
const BESIDE_EIGENVALUE: f64 = 1e-11;
const ROUNDS: usize = 3;
/// An eigenvector is trusted if it is this near to being one. An imaginary part below it is rounding.
const TOLERANCE: f64 = 1e-7;
/// The most eigenvalues that a message lists.
const MOST_LISTED: usize = 6;

pub struct Spectrum {
    pub is_primitive: bool,
    /// Whether it is primitive, and its largest eigenvalue is above 1 while all conjugates of that lie inside the unit
    /// circle.
    pub is_pisot: bool,
    /// Whether the determinant is 1 or −1.
    pub is_unimodular: bool,
    /// Whether the characteristic polynomial is.
    pub is_irreducible: bool,
    /// The largest eigenvalue.
    pub perron: f64,
    /// The minimal polynomial of that. It is empty unless the substitution is primitive.
    minimal: Polynomial,
}

pub fn modulus(number: Complex<f64>) -> f64 {
    libm::hypot(number.re, number.im)
}

/// For a reader. One that is not real stands for its pair.
pub fn shown(number: Complex<f64>) -> String {
    let real = format!("{:.3}", number.re).replace('-', "−");
    if number.im == 0.0 { real } else { format!("{real} ± {:.3}i", number.im.abs()) }
}

fn inexact(what: &str) -> Diagnostic {
    Diagnostic::new(format!("the {what} of this substitution could not be found accurately"), "use fewer letters")
}

impl Spectrum {
    pub fn of(rules: &Substitution, limits: &Limits) -> Fallible<Self> {
        let automaton = rules.automaton(limits)?;
        let characteristic: Polynomial = algebra::polynomial_of(&rules.images, limits)?.into_iter().rev().collect();
        let (is_primitive, growth) = (algebra::is_primitive(&automaton), Growth::of(&automaton, limits)?);
        let undecided = || Diagnostic::new("the characteristic polynomial is too hard to factor", "use fewer letters");
        // Two cases have a factor that shows at once, and then only the largest eigenvalue's is needed.
        let factors = match () {
            () if algebra::components(&automaton).len() > 1 => Vec::new(),
            () if growth.is_whole => vec![vec![-BigInt::from(growth.lower as u64), BigInt::one()]],
            () => factoring::distinct_factors(&characteristic).ok_or_else(undecided)?,
        };
        let is_irreducible = factors.first() == Some(&characteristic);
        // Just below the largest eigenvalue, only the factor that has it for a root is negative.
        let below = BigInt::from_f64(libm::ldexp(growth.lower, FRACTION_BITS as i32)).unwrap_or_default() - 1;
        let mut negative = factors.into_iter().filter(|factor| is_negative_at(factor, &below, FRACTION_BITS));
        let minimal = match (negative.next(), negative.next()) {
            _ if !is_primitive => Vec::new(),
            (Some(only), None) => only,
            _ => return Err(undecided()),
        };
        // One root outside and all others inside; a root on the circle counts for neither.
        let is_pisot =
            is_primitive && growth.upper > 1.0 && excess_inside_unit_circle(&minimal) == minimal.len() as i64 - 3;
        let is_unimodular = characteristic[0].magnitude().is_one();
        Ok(Self { is_primitive, is_pisot, is_unimodular, is_irreducible, perron: growth.estimate(), minimal })
    }

    /// Whether the inverse of the largest eigenvalue is an algebraic integer too.
    pub fn is_unit(&self) -> bool {
        self.minimal.first().is_some_and(|constant| constant.magnitude().is_one())
    }

    /// The number of conjugates of the largest eigenvalue, apart from itself.
    pub fn dimension(&self) -> usize {
        self.minimal.len().saturating_sub(2)
    }

    /// Those conjugates, the largest first, and of a complex pair only the upper.
    pub fn conjugates(&self) -> Fallible<Vec<Complex<f64>>> {
        if self.dimension() == 0 {
            return Ok(Vec::new());
        }
        Ok(roots(&self.minimal)?.into_iter().skip(1).collect())
    }

    /// Why it is Pisot or is not, in terms of the eigenvalues.
    pub fn reason(&self) -> String {
        if !self.is_primitive {
            return "it is not primitive: no power of its matrix is positive".to_owned();
        }
        if self.dimension() == 0 {
            return format!("its largest eigenvalue is the integer {}, which has no conjugate", self.perron);
        }
        let conjugates = self.conjugates().unwrap_or_default();
        let listed =
            conjugates.iter().take(MOST_LISTED).map(|&it| format!("{} of modulus {:.3}", shown(it), modulus(it)));
        let listed: Vec<String> = listed.chain((conjugates.len() > MOST_LISTED).then(|| "…".to_owned())).collect();
        format!(
            "its largest eigenvalue {:.3} has {} inside the unit circle: {}",
            self.perron,
            if self.is_pisot { "all its conjugates" } else { "a conjugate that is not" },
            listed.join(", ")
        )
    }
}

/// Those of a polynomial that is no constant, the largest first, and of a complex pair only the upper.
pub fn roots(polynomial: &[BigInt]) -> Fallible<Vec<Complex<f64>>> {
    let (degree, float) = (polynomial.len() - 1, |power: usize| polynomial[power].to_f64().unwrap_or(f64::MAX));
    let companion = DMatrix::from_fn(degree, degree, |row, column| match column + 1 == degree {
        true => -float(row) / float(degree),
        false => f64::from(row == column + 1),
    });
    // The QR algorithm can stall on a matrix with symmetries, and a reflection in an odd direction removes them.
    let normal = DVector::from_fn(degree, |row, _| (row as f64 + 2.0).sqrt()).normalize();
    let mirror = DMatrix::identity(degree, degree) - &normal * normal.transpose() * 2.0;
    let reflected = &mirror * &companion * &mirror;
    let schur = |matrix| Schur::try_new(matrix, f64::EPSILON, STEPS_PER_EIGENVALUE * degree);
    let all =
        schur(companion).or_else(|| schur(reflected)).ok_or_else(|| inexact("eigenvalues"))?.complex_eigenvalues();
    let rounded = |root: &Complex<f64>| Complex::new(root.re, if root.im.abs() < TOLERANCE { 0.0 } else { root.im });
    let mut roots: Vec<Complex<f64>> = all.iter().map(rounded).filter(|root| root.im >= 0.0).collect();
    roots.sort_by(|one, other| modulus(*other).total_cmp(&modulus(*one)));
    Ok(roots)
}

/// A number for each letter such that the sum over its image is `eigenvalue` times its own. The first letter has 1,
/// which is possible for the largest eigenvalue of a primitive substitution and for all conjugates of that.
pub fn eigenvector(rules: &Substitution, eigenvalue: Complex<f64>) -> Fallible<Vec<Complex<f64>>> {
    let size = rules.images.len();
    let count = |letter: usize, part: usize| rules.images[letter].iter().filter(|&&own| own == part).count() as f64;
    let matrix = DMatrix::from_fn(size, size, |letter, part| Complex::from(count(letter, part)));
    let shifted = (&matrix - DMatrix::identity(size, size) * (eigenvalue * (1.0 + BESIDE_EIGENVALUE))).lu();
    let mut vector = DVector::from_element(size, Complex::from(1.0));
    for _ in 0..ROUNDS {
        let next = shifted.solve(&vector).ok_or_else(|| inexact("eigenvectors"))?;
        vector = &next / next[0];
    }
    let is_accurate = (&matrix * &vector - &vector * eigenvalue).norm() <= TOLERANCE * vector.norm();
    if is_accurate { Ok(vector.iter().copied().collect()) } else { Err(inexact("eigenvectors")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rules(images: Vec<Vec<usize>>) -> Substitution {
        Substitution { letters: (0..images.len()).map(|letter| letter.to_string()).collect(), images, start: 0 }
    }

    fn facts(text: &str) -> [bool; 3] {
        let images = text.split(' ').map(|image| image.bytes().map(|it| usize::from(it - b'a')).collect()).collect();
        let spectrum = Spectrum::of(&rules(images), &Limits::default()).unwrap();
        [spectrum.is_pisot, spectrum.is_unimodular, spectrum.is_irreducible]
    }

    #[test]
    fn known_substitutions_are_classified() {
        assert_eq!(facts("ab ac a"), [true, true, true]);
        assert_eq!(facts("aab ab"), [true, true, true]);
        assert_eq!(facts("ab ba"), [true, false, false]);
        assert_eq!(facts("aaab ab"), [true, false, true]);
        // x⁵ − x⁴ − 1 = (x³ − x − 1)(x² − x + 1), where the second factor has its roots on the circle.
        assert_eq!(facts("ab c d e a"), [true, true, false]);
        assert_eq!(facts("abbb a"), [false, false, true]);

        assert_eq!(facts("bb a"), [false, false, true]);
        assert_eq!(facts("ab b"), [false, true, false]);
        assert_eq!(facts("a"), [false, true, true]);
    }

    #[test]
    fn conjugates_very_near_the_circle_are_still_inside() {
        let bonacci = rules((1..60).map(|next| vec![0, next]).chain([vec![0]]).collect());
        let spectrum = Spectrum::of(&bonacci, &Limits::default()).unwrap();
        assert!(spectrum.is_pisot && spectrum.is_irreducible);
        assert!((modulus(spectrum.conjugates().unwrap()[0]) - 0.99981).abs() < 1e-5);
    }

    #[test]
    fn the_exact_answer_agrees_with_the_eigenvalues() {
        let (mut random, mut seen) = (fastrand::Rng::with_seed(6), [0; 3]);
        for _ in 0..1_500 {
            let size = random.usize(2..7);
            let rules =
                rules((0..size).map(|_| (0..random.usize(1..4)).map(|_| random.usize(..size)).collect()).collect());
            let spectrum = Spectrum::of(&rules, &Limits::default()).unwrap();
            let conjugates = spectrum.conjugates().unwrap();
            let Some(largest) = conjugates.first().map(|&it| modulus(it)) else { continue };
            assert_eq!(spectrum.is_pisot, largest < 1.0 - 1e-9, "{rules:?}");
            conjugates.iter().for_each(|&it| assert_eq!(eigenvector(&rules, it).unwrap().len(), size));
            seen[if (largest - 1.0).abs() < 1e-9 { 2 } else { usize::from(spectrum.is_pisot) }] += 1;
        }
        // The third kind has a Salem number.
        assert!(seen[0] > 50 && seen[1] > 50 && seen[2] > 0, "{seen:?}");
    }
}
