//! Numbers as the text formats write them.

/// A number with at most so many decimals and no trailing zeros.
#[derive(Clone, Copy)]
pub struct Decimal(pub f64, pub u32);

/// With two decimals, which is a hundredth of a point or of a centimetre.
pub fn short(value: f64) -> Decimal {
    Decimal(value, 2)
}

impl std::fmt::Display for Decimal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self(value, places) = *self;
        let unit = 10_u64.pow(places);
        let scaled = (value.abs() * unit as f64).round() as u64;
        write!(f, "{}{}", if value < 0.0 && scaled > 0 { "-" } else { "" }, scaled / unit)?;
        let (mut fraction, mut places) = (scaled % unit, places as usize);
        if fraction == 0 {
            return Ok(());
        }
        while fraction % 10 == 0 {
            (fraction, places) = (fraction / 10, places - 1);
        }
        write!(f, ".{fraction:0places$}")
    }
}
