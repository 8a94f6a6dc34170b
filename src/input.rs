//! The one place where bytes become text.

use std::io::Read;
use std::path::Path;

use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};
use crate::source::Span;
use crate::world::World;

pub fn read_file(world: &dyn World, path: &Path, limits: &Limits) -> Fallible<Span> {
    decode(&path.display().to_string(), &read_bytes(world, path, limits)?)
}

pub fn read_bytes(world: &dyn World, path: &Path, limits: &Limits) -> Fallible<Vec<u8>> {
    let name = path.display().to_string();
    read_to_limit(&name, world.open(path).map_err(|error| unreadable(&name, &error))?, limits)
}

pub fn read_standard_input(world: &dyn World, limits: &Limits) -> Fallible<Span> {
    const NAME: &str = "standard input";
    decode(NAME, &read_to_limit(NAME, world.standard_input(), limits)?)
}

fn read_to_limit(name: &str, reader: impl Read, limits: &Limits) -> Fallible<Vec<u8>> {
    let mut bytes = Vec::new();
    let enough = (limits.get(Limit::FileSize) as u64).saturating_add(1);
    reader.take(enough).read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
    limits.check(Limit::FileSize, bytes.len(), name)?;
    Ok(bytes)
}

fn unreadable(name: &str, error: &std::io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot read {name}: {error}"), "check the path; a `file:` is relative to its spec")
}

pub fn decode(name: &str, bytes: &[u8]) -> Fallible<Span> {
    let (text, damaged) = Encoding::of(bytes).decode(bytes);
    let span = Span::of_text(name, &text);
    let is_binary = |c: char| c.is_control() && !matches!(c, '\n' | '\t' | '\u{c}');
    match span.text().find(|c: char| is_binary(c) || (damaged && c == '\u{fffd}')) {
        None => Ok(span),
        Some(at) => {
            let message = format!("{name} is not plain text in UTF-8, UTF-16 or Windows-1252");
            Err(Diagnostic::new(message, "save it as UTF-8, without control characters").at(&span.slice(at..at + 1)))
        }
    }
}

/// encoding_rs has these too, but its tables for Chinese, Japanese and Korean cannot be left out of the playground.
#[derive(Clone, Copy, Debug)]
enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

/// What Windows-1252 has from 0x80 to 0x9F. Every other byte is its own code point.
const WINDOWS_1252_EXTRAS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

impl Encoding {
    fn of(bytes: &[u8]) -> Self {
        // Every format here is mostly ASCII, which in UTF-16 has a zero in every other byte.
        let zeros = |offset: usize| bytes.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
        // A file with some UTF-8 in it is damaged UTF-8: reading it as Windows-1252 would garble that part silently.
        let has_utf8 = || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
        match bytes {
            [0xef, 0xbb, 0xbf, ..] => Self::Utf8,
            [0xff, 0xfe, ..] => Self::Utf16Le,
            [0xfe, 0xff, ..] => Self::Utf16Be,
            _ if zeros(1) * 4 > bytes.len() => Self::Utf16Le,
            _ if zeros(0) * 4 > bytes.len() => Self::Utf16Be,
            _ if bytes.is_ascii() || has_utf8() => Self::Utf8,
            _ => Self::Windows1252,
        }
    }

    /// The text, with its byte-order mark; and whether U+FFFD stands in it for bytes that are damaged.
    fn decode(self, bytes: &[u8]) -> (String, bool) {
        let utf16 = |unit: fn([u8; 2]) -> u16| {
            let (pairs, odd) = bytes.as_chunks();
            let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
            let text = String::from_utf16_lossy(&units) + &"\u{fffd}".repeat(odd.len());
            (text, !odd.is_empty() || char::decode_utf16(units).any(|letter| letter.is_err()))
        };
        let windows = |&byte: &u8| match byte {
            0x80..0xa0 => WINDOWS_1252_EXTRAS.chars().nth(usize::from(byte - 0x80)).unwrap_or_default(),
            _ => char::from(byte),
        };
        match self {
            Self::Utf8 => (String::from_utf8_lossy(bytes).into_owned(), str::from_utf8(bytes).is_err()),
            Self::Utf16Le => utf16(u16::from_le_bytes),
            Self::Utf16Be => utf16(u16::from_be_bytes),
            Self::Windows1252 => (bytes.iter().map(windows).collect(), false),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_encoding_agrees_with_encoding_rs_up_to_the_first_damage() {
        let peers = [
            (Encoding::Utf8, encoding_rs::UTF_8),
            (Encoding::Utf16Le, encoding_rs::UTF_16LE),
            (Encoding::Utf16Be, encoding_rs::UTF_16BE),
            (Encoding::Windows1252, encoding_rs::WINDOWS_1252),
        ];
        let mut random = fastrand::Rng::with_seed(0);
        let short = (0..5_000).map(|_| (0..random.usize(..7)).map(|_| random.u8(..)).collect::<Vec<u8>>());
        for bytes in short.chain([(0..=255).collect()]) {
            for (own, peer) in peers {
                let ((text, damaged), (expected, is_damaged)) =
                    (own.decode(&bytes), peer.decode_without_bom_handling(&bytes));
                let [sound, expected] = [&text[..], &expected].map(|text| text.split('\u{fffd}').next());
                assert_eq!((sound, damaged), (expected, is_damaged), "{own:?} {bytes:?}");
            }
        }
    }
}
