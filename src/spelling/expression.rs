//! A real number as an expression, such as `(1+sqrt(5))/2` or `phi*cos(36)`. It goes through libm, so that it has the
//! same bits on every system, and its angles are in degrees.

use crate::error::{Diagnostic, Fallible, excerpt};

/// A longer text could nest deeper than the stack allows.
const LONGEST: usize = 500;

struct Parser<'a> {
    rest: &'a str,
}

pub fn evaluate(text: &str) -> Fallible<f64> {
    let plain =
        text.replace('−', "-").replace(['·', '×'], "*").replace("**", "^").replace('φ', "phi").replace('π', "pi");
    let mut parser = Parser { rest: &plain };
    let value = (plain.len() <= LONGEST).then(|| parser.sum()).flatten();
    value.filter(|value| parser.rest.trim().is_empty() && value.is_finite()).ok_or_else(|| {
        let hint = "write a number with + - * / ^, brackets, phi, pi, sqrt(5), or cos, sin and tan of degrees";
        Diagnostic::new(format!("`{}` is not a real number", excerpt(text)), hint)
    })
}

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> Option<f64> {
        let mut sum = self.product()?;
        loop {
            sum += match () {
                () if self.eat("+") => self.product()?,
                () if self.eat("-") => -self.product()?,
                () => return Some(sum),
            };
        }
    }

    fn product(&mut self) -> Option<f64> {
        let mut product = self.power()?;
        loop {
            match () {
                () if self.eat("*") => product *= self.power()?,
                () if self.eat("/") => product /= self.power()?,
                () => return Some(product),
            }
        }
    }

    fn power(&mut self) -> Option<f64> {
        if self.eat("-") {
            return Some(-self.power()?);
        }
        let base = self.atom()?;
        Some(if self.eat("^") { libm::pow(base, self.power()?) } else { base })
    }

    fn bracketed(&mut self) -> Option<f64> {
        self.eat("(").then(|| self.sum()).flatten().filter(|_| self.eat(")"))
    }

    fn atom(&mut self) -> Option<f64> {
        Some(match () {
            () if self.eat("phi") => 1.0_f64.midpoint(5.0_f64.sqrt()),
            () if self.eat("pi") => std::f64::consts::PI,
            () if self.eat("√") => self.atom()?.sqrt(),
            () if self.eat("sqrt") => self.bracketed()?.sqrt(),
            () if self.eat("cos") => libm::cos(self.bracketed()?.to_radians()),
            () if self.eat("sin") => libm::sin(self.bracketed()?.to_radians()),
            () if self.eat("tan") => libm::tan(self.bracketed()?.to_radians()),
            () if self.rest.trim_start().starts_with('(') => self.bracketed()?,
            () => {
                let text = self.rest.trim_start();
                let is_exponent_sign = |at: usize, c: char| "+-".contains(c) && text[..at].ends_with(['e', 'E']);
                let is_end =
                    |&(at, c): &(usize, char)| !(c.is_ascii_digit() || ".eE".contains(c) || is_exponent_sign(at, c));
                let number;
                (number, self.rest) = text.split_at(text.char_indices().find(is_end).map_or(text.len(), |(at, _)| at));
                number.parse().ok()?
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn expressions_have_their_values() {
        let cases = [
            ("2*cos(36) - phi", 0.0),
            ("(1+√5)/2 - φ", 0.0),
            ("-2^2", -4.0),
            ("2^-1", 0.5),
            ("1-2-3", -4.0),
            ("8/2/2", 2.0),
            ("1e-3", 0.001),
        ];
        cases.iter().for_each(|(text, value)| assert!((evaluate(text).unwrap() - value).abs() < 1e-15, "{text}"));
        for text in ["", "1/0", "sqrt(-1)", "2 3", "cos 36", "(1", "x", &"(".repeat(100_000)] {
            assert!(evaluate(text).is_err());
        }
    }
}
