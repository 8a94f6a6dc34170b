//! A linear or logarithmic axis, with round numbers for its ticks.

/// The share of the ink in the lines of a grid.
pub const GRID_SHARE: f64 = 0.12;
/// From 10⁶ up and below 10⁻³, a number is written with a power of ten.
const PLAIN_POWERS: std::ops::Range<i32> = -3..6;
/// Values that differ by a smaller share are drawn as one.
const FINEST: f64 = 1e-9;

pub struct Axis {
    /// Its ends; on a logarithmic one, their logarithms.
    low: f64,
    high: f64,
    is_log: bool,
    /// Whether all its values are, so that no tick is a fraction.
    is_whole: bool,
}

fn power_of_ten(exponent: i32) -> f64 {
    libm::pow(10.0, exponent.into())
}

/// The least of …, 0.5, 1, 2, 5, 10, 20, … that is at least `least`.
pub fn round_step(least: f64) -> f64 {
    let power = power_of_ten(libm::log10(least).floor() as i32);
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|&step| step >= least * (1.0 - FINEST))
        .unwrap_or(10.0 * power)
}

/// In TeX, with the digits that a multiple of `step` needs. All ticks of an axis whose `largest` is huge or tiny have powers.
fn written(value: f64, step: f64, largest: f64) -> String {
    let exponent_of = |value: f64| (libm::log10(value.abs()) + FINEST).floor() as i32;
    let decimals = |unit: i32| (unit - exponent_of(step)).max(0) as usize;
    if value == 0.0 {
        return "0".to_owned();
    }
    if PLAIN_POWERS.contains(&exponent_of(largest)) {
        return format!("{value:.*}", decimals(0));
    }
    let exponent = exponent_of(value);
    let digits = format!("{:.*}", decimals(exponent), value / power_of_ten(exponent));
    match if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { &digits } {
        "1" => format!("10^{{{exponent}}}"),
        digits => format!("{digits}{{\\cdot}}10^{{{exponent}}}"),
    }
}

impl Axis {
    /// Its length in units, if it is linear and has only whole numbers.
    pub fn whole_steps(&self) -> Option<f64> {
        (self.is_whole && !self.is_log).then_some(self.high - self.low)
    }

    /// For values that are finite, and on a logarithmic axis positive. A linear one takes in 0, unless that would more than
    /// double it.
    pub fn of(values: impl Iterator<Item = f64>, is_log: bool) -> Self {
        let start = (f64::MAX, f64::MIN, true);
        let (low, high, is_whole) = values.fold(start, |(low, high, is_whole), value| {
            (low.min(value), high.max(value), is_whole && value.fract() == 0.0)
        });
        let (low, high) = match is_log {
            true => (libm::log10(low), libm::log10(high)),
            false if low.abs().min(high.abs()) <= high - low || high - low <= FINEST * high.abs() => {
                (low.min(0.0), high.max(0.0))
            }
            false => (low, high),
        };
        Self { low, high: if high - low > FINEST * high.abs() { high } else { low + 1.0 }, is_log, is_whole }
    }

    /// From 0 at its low end to 1 at its high end.
    pub fn share(&self, value: f64) -> f64 {
        (if self.is_log { libm::log10(value) } else { value } - self.low) / (self.high - self.low)
    }

    /// The share at which 0 lies, if that is between its ends.
    pub fn inner_zero(&self) -> Option<f64> {
        (!self.is_log && self.low < 0.0 && self.high > 0.0).then(|| self.share(0.0))
    }

    /// Each with its share and its TeX. They are at least `least` of the axis apart.
    pub fn ticks(&self, least: f64) -> Vec<(f64, String)> {
        /// The logarithm of 2: the narrowest gap among 1, 2, 5, 10.
        const ONE_TO_TWO: f64 = std::f64::consts::LOG10_2;
        let (distance, slack) = (least * (self.high - self.low), FINEST * (self.high - self.low));
        let multiples = |low: f64, high: f64, step: f64| {
            (((low - slack) / step).ceil() as i64..=((high + slack) / step).floor() as i64)
                .map(move |count| count as f64 * step)
        };
        let linear = |low: f64, high: f64, distance: f64| {
            let step = round_step(if self.is_whole { distance.max(1.0) } else { distance });
            multiples(low, high, step)
                .map(|value| (self.share(value), written(value, step, low.abs().max(high.abs()))))
                .collect()
        };
        if !self.is_log {
            return linear(self.low, self.high, distance);
        }
        let (low, high) = (libm::pow(10.0, self.low), libm::pow(10.0, self.high));
        if self.high - self.low < 2.0 * ONE_TO_TWO {
            return linear(low, high, high - high / libm::pow(10.0, distance));
        }
        if distance <= ONE_TO_TWO || self.high - self.low < 2.0 {
            let values = multiples(self.low - 1.0, self.high, 1.0)
                .flat_map(|exponent| [1.0, 2.0, 5.0].map(|digit| digit * power_of_ten(exponent as i32)));
            let ticks = values.map(|value| (self.share(value), written(value, value, value)));
            return ticks.filter(|(share, _)| (-FINEST..=1.0 + FINEST).contains(share)).collect();
        }
        let power = |exponent: f64| (self.share(power_of_ten(exponent as i32)), format!("10^{{{exponent}}}"));
        multiples(self.low, self.high, round_step(distance.max(1.0))).map(power).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ticks(values: [f64; 2], is_log: bool) -> String {
        Axis::of(values.into_iter(), is_log).ticks(0.15).into_iter().map(|(_, tex)| tex).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_have_the_digits_that_they_need() {
        assert_eq!(ticks([1.0, 3.0], false), "0 1 2 3");
        assert_eq!(ticks([-0.62, 0.38], false), "-0.6 -0.4 -0.2 0 0.2");
        assert_eq!(ticks([1990.0, 2020.0], false), "1990 1995 2000 2005 2010 2015 2020");
        assert_eq!(ticks([0.0, 0.0], false), "0 1");
        assert_eq!(ticks([0.0, 2e6], false), r"0 5{\cdot}10^{5} 10^{6} 1.5{\cdot}10^{6} 2{\cdot}10^{6}");
        assert_eq!(ticks([1.0, 60.0], true), "1 2 5 10 20 50");
        assert_eq!(ticks([1.0, 1e8], true), "10^{0} 10^{2} 10^{4} 10^{6} 10^{8}");
        assert_eq!(ticks([3.0, 5.0], true), "3 4 5");
    }
}
