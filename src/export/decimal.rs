//! Numbers as the text formats write them.

/// A number with at most so many decimals and no trailing zeros.
#[derive(Clone, Copy)]
pub struct Decimal(pub f64, pub u32);

/// With two decimals, which is a hundredth of a point or of a centimetre.
pub fn short(value: f64) -> Decimal {
    Decimal(value, 2)
}

impl std::fmt::Display for Decimal {
    // Digit by digit, since a picture has thousands of numbers and `write!` takes several times as long.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self(value, mut places) = *self;
        let mut left = (value.abs() * 10_u64.pow(places) as f64).round() as u64;
        let is_negative = value < 0.0 && left > 0;
        while places > 0 && left.is_multiple_of(10) {
            (left, places) = (left / 10, places - 1);
        }
        // Room for the digits of any `u64`, a zero before the point, the point and the sign.
        let mut bytes = [0; 24];
        let mut start = bytes.len();
        let mut prepend = |byte: u8| {
            start -= 1;
            bytes[start] = byte;
        };
        for place in 0.. {
            if place == places && places > 0 {
                prepend(b'.');
            }
            prepend(b'0' + (left % 10) as u8);
            left /= 10;
            if left == 0 && place >= places {
                break;
            }
        }
        if is_negative {
            prepend(b'-');
        }
        f.write_str(std::str::from_utf8(&bytes[start..]).map_err(|_| std::fmt::Error)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_lose_trailing_zeros_and_the_sign_of_zero() {
        let values = [0.0, -0.004, 0.05, -0.5, 10.0, 100.206, -12.3, f64::MIN];
        let written = ["0", "0", "0.05", "-0.5", "10", "100.21", "-12.3", "-184467440737095516.15"];
        assert_eq!(values.map(|value| short(value).to_string()), written);
    }
}
