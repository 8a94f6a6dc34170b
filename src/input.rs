//! The one place where bytes become text.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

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
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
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

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    // Every format here is mostly ASCII, which in UTF-16 has a zero in every other byte.
    let zeros = |offset: usize| bytes.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    // A file with some UTF-8 in it is damaged UTF-8: reading it as Windows-1252 would garble that part silently.
    let has_utf8 = || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    if zeros(1) * 4 > bytes.len() {
        UTF_16LE
    } else if zeros(0) * 4 > bytes.len() {
        UTF_16BE
    } else if bytes.is_ascii() || has_utf8() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}
