//! Natural numbers of any size, as a spec and the command line write them.

use std::ops::RangeInclusive;

use num_bigint::BigUint;

use crate::error::{Diagnostic, Fallible, excerpt};

/// Reads `41`, `10^100` or `1e100`.
pub fn parse_natural(text: &str) -> Fallible<BigUint> {
    const MOST_BITS: u64 = 400_000;
    let digits = |text: &str| {
        let plain = text.len() as u64 <= MOST_BITS / 4 && text.bytes().all(|byte| byte.is_ascii_digit());
        text.parse::<BigUint>().ok().filter(|_| plain)
    };
    let power = |base: BigUint, exponent: &str| {
        let exponent: u32 = digits(exponent)?.try_into().ok()?;
        (base.bits() * u64::from(exponent) <= MOST_BITS).then(|| base.pow(exponent))
    };
    let value = || match (text.split_once('^'), text.split_once('e')) {
        (Some((base, exponent)), _) => power(digits(base)?, exponent),
        (_, Some((factor, exponent))) => Some(digits(factor)? * power(10_u8.into(), exponent)?),
        _ => digits(text),
    };
    value().ok_or_else(|| {
        let message = format!("`{}` is not a natural number within the limit of 100000 digits", excerpt(text));
        Diagnostic::new(message, "write it as 41 or 10^100")
    })
}

/// Reads a number, or a range `0..12` with both ends.
pub fn parse_range(text: &str) -> Fallible<RangeInclusive<BigUint>> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let range = parse_natural(first.trim())?..=parse_natural(last.trim())?;
    if range.is_empty() {
        return Err(Diagnostic::new("this range runs backwards", "write the smaller number first, as in 0..12"));
    }
    Ok(range)
}
