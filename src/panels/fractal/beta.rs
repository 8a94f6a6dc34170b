//! The β-adic set of a regular language: the closure of the sums Σ aᵢβⁱ over its words, where a₀ is the last digit.

use nalgebra::Complex;

use super::space::{Digits, MOST_LEVELS};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::limits::Limits;
use crate::model::pisot::{modulus, roots, shown};
use crate::model::{Automaton, Growth, Substitution, Symbol};
use crate::settings::tiles::{place, real};
use crate::spelling::read_polynomial;
use crate::yaml::Yaml;

/// All words of one length are drawn, which can be this many times more than are needed.
const FASTEST_GROWTH: f64 = 40.0;

/// A number, `[re, im]`, or a polynomial, of whose roots inside the unit circle a complex one is taken, or the largest.
pub fn read(node: &Yaml, faults: &mut Faults) -> Fallible<Complex<f64>> {
    const INSIDE: std::ops::Range<f64> = 1e-6..1.0 - 1e-6;
    let mut candidates = match node.word() {
        Ok(word) if word.text.contains(['x', 'X', 'β']) => read_polynomial(&word.text, &Limits::default())
            .and_then(|own| roots(&own))
            .map_err(|fault| fault.at(&node.span))?,
        Ok(_) => vec![real(node)?.into()],
        Err(_) => vec![place(node).map(|point| Complex::new(point.x, point.y))?],
    };
    candidates.retain(|&root| INSIDE.contains(&modulus(root)));
    let hint = "give a number, [re, im], or a polynomial with a root inside the unit circle; for a base b, that is 1/b";
    let beta = candidates.iter().find(|root| root.im != 0.0).or(candidates.first());
    let &beta = beta.ok_or_else(|| Diagnostic::new("β must have a modulus between 0 and 1", hint).at(&node.span))?;
    if candidates.len() > 1 {
        let message = format!("this polynomial has several roots inside the unit circle, and {} is taken", shown(beta));
        faults.remark(Diagnostic::note(message, "give another as [re, im]").at(&node.span));
    }
    Ok(beta)
}

/// An acceptor of words with the same values, which reads from the left, has no useless state and loops on 0 at its start.
pub fn words(automaton: &Automaton, limits: &Limits) -> Fallible<Automaton> {
    automaton.check_labelled("a β-adic set").and_then(|()| automaton.check_no_edge_outputs("a β-adic set"))?;
    let is_digit = |symbol: &Symbol| symbol.is_empty_word() || symbol.numbers().is_some_and(|digits| digits.len() == 1);
    if let Some(odd) = automaton.alphabet().iter().find(|symbol| !is_digit(symbol)) {
        return Err(Diagnostic::new(
            format!("the symbol `{}` is not a digit", odd.text()),
            "a β-adic set needs words of integers",
        ));
    }
    let forward =
        if automaton.reading.is_from_right() { automaton.mirror() } else { automaton.clone() }.trim(limits)?;
    let is_padded =
        forward.deterministic_start("").is_ok_and(|start| forward.step(start, &Symbol::from_digit(0)) == Some(start));
    if is_padded { Ok(forward) } else { forward.with_any_leading_zeros(limits) }
}

/// The edges and the digits of what `words` gave.
pub fn digits(words: &Automaton, beta: Complex<f64>, limits: &Limits) -> Fallible<(Substitution, Digits)> {
    let states = || 0..words.len();
    let value = |(symbol, _): (&Symbol, usize)| symbol.numbers().map_or(0.0, |digits| digits[0] as f64);
    let digits = Digits {
        beta,
        values: states().map(|state| words.moves(state).map(value).collect()).collect(),
        is_final: words.states.iter().map(|state| state.is_final).collect(),
        growth: Growth::of(words, limits)?.estimate(),
    };
    if digits.growth <= 1.0 || digits.growth > FASTEST_GROWTH || digits.levels() > MOST_LEVELS as f64 {
        let message = format!(
            "with the growth rate {:.3} and |β| = {:.3}, this set cannot be traced",
            digits.growth,
            modulus(beta)
        );
        return Err(Diagnostic::new(
            message,
            "its words must grow by a factor from 1.01 to 40, and |β| must be below 0.997",
        ));
    }
    let images = states().map(|state| words.targets(state).collect()).collect();
    Ok((Substitution { letters: words.names(), images, start: words.initial[0] }, digits))
}

impl Digits {
    /// 1 where the words are just many enough to fill the plane or the line; below that, the set has no interior.
    pub fn fullness(&self) -> f64 {
        self.growth * modulus(self.beta).powi(if self.beta.im == 0.0 { 1 } else { 2 })
    }
}

#[cfg(test)]
mod tests {
    use kurbo::Shape;

    use super::*;
    use crate::panels::fractal::carve::Carver;
    use crate::panels::fractal::space::Space;

    #[test]
    fn the_twin_dragon_has_the_area_two() {
        let limits = Limits::default();
        let all = words(&Automaton::from_regex("(0+1)*", &limits).unwrap(), &limits).unwrap();
        let (edges, digits) = digits(&all, Complex::new(-0.5, -0.5), &limits).unwrap();
        let space = Space::of_digits(&edges, &digits, 0.0);
        let carving =
            Carver::new(&space, false, false).carve(&Vec::from_iter(space.tiles()), 100.0, 0.5, &limits).unwrap();
        let area = carving.areas[0].area().abs() / 1e4;
        assert!((area - 2.0).abs() < 0.04 && (digits.fullness() - 1.0).abs() < 1e-9, "{area}");
    }
}
