//! Tracks as Walnut spells them, such as `msd_fib lsd_2 {0,1}`. Our DOT files spell them in the same way.

use std::collections::BTreeSet;

use super::Written;
use crate::error::{Diagnostic, Fallible, excerpt};
use crate::limits::{Limit, Limits};
use crate::model::{Certainty, Direction, NumberSystem, Reading, Track};

/// A set says nothing of the direction, so a Walnut file that has only sets says it in this comment.
pub const READS_COMMENT: &str = "# reads: ";
/// Walnut has no state without an output, so such states get a number of their own, which this comment names.
pub const NO_OUTPUT_COMMENT: &str = "# no output: ";

/// Gives the numeration that a name such as `fib` stands for, on a track that is read from this end.
pub type FindSystem<'a> = &'a dyn Fn(&str, Direction) -> NumberSystem;

/// The automaton reads from the right only if every track that names an end says so.
pub fn read_tracks(line: &Written, find: FindSystem, limits: &Limits) -> Fallible<Reading> {
    let mut tracks: Vec<(Track, Option<Direction>)> = Vec::new();
    let mut rest = line.text.trim();
    while !rest.is_empty() {
        let length = match rest.starts_with('{') {
            true => rest.find('}').map_or(rest.len(), |end| end + 1),
            false => rest.find(|c: char| c.is_whitespace() || c == '{').unwrap_or(rest.len()),
        };
        let word = Written::within(&line.span, &rest[..length]);
        let track =
            if rest.starts_with('{') { read_set(&word).map(|set| (set, None)) } else { read_name(&word, find, limits) };
        tracks.push(track.map_err(|fault| fault.at(&word.span))?);
        limits.check(Limit::Nesting, tracks.len(), "the list of tracks")?;
        rest = rest[length..].trim_start();
    }
    let mut ends = tracks.iter().filter_map(|(_, end)| *end).peekable();
    let is_certain = ends.peek().is_some();
    let direction = match is_certain && ends.all(|end| end == Direction::LeastSignificantFirst) {
        true => Direction::LeastSignificantFirst,
        false => Direction::MostSignificantFirst,
    };
    let relative =
        |(track, end): (Track, Option<Direction>)| Track { is_contrary: end == Some(direction.opposite()), ..track };
    let certainty = if is_certain { Certainty::Stated } else { Certainty::Guessed };
    Ok(Reading { direction, certainty, is_mixed: false, tracks: tracks.into_iter().map(relative).collect() })
}

fn read_set(word: &Written) -> Fallible<Track> {
    let members = word.text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    let members = members.ok_or_else(|| Diagnostic::new("this set of symbols is not closed", "write it as {0,1}"))?;
    let digit = |member: &str| {
        member.replace(' ', "").parse().map_err(|_| {
            let message = format!("`{}` is not an integer", excerpt(member));
            Diagnostic::new(message, "write the set as {0,1}").at(&word.span.locate(member))
        })
    };
    let digits = members.split(',').map(str::trim).map(digit).collect::<Fallible<_>>()?;
    let written = word.text.split_whitespace().collect::<Vec<_>>().join(" ");
    Ok(Track { system: None, digits, written: Some(written.into()), is_contrary: false })
}

/// `msd_fib`, `lsd2`, or a bare `fib`, which reads from the left. `msd` alone is base 2.
fn read_name(word: &Written, find: FindSystem, limits: &Limits) -> Fallible<(Track, Option<Direction>)> {
    if !word.text.chars().all(|c| c.is_alphanumeric() || c == '_')
        || word.text.parse::<usize>().is_ok_and(|base| base < 2)
    {
        let hint = "a track is a base from 2 up, a name such as `msd_2` or `lsd_fib`, or a set such as `{0,1}`";
        return Err(Diagnostic::new(
            format!("`{}` is neither a numeration nor a set of digits", excerpt(word.text)),
            hint,
        ));
    }
    let prefixed = Direction::NAMES.into_iter().find_map(|(prefix, end)| Some((word.text.strip_prefix(prefix)?, end)));
    let (name, direction) = prefixed.unwrap_or((word.text, Direction::MostSignificantFirst));
    let name = name.strip_prefix('_').unwrap_or(name);
    let system = find(if name.is_empty() { "2" } else { name }, direction);
    Ok((Track::of_system(system, limits)?, Some(direction)))
}

pub fn write_tracks(reading: &Reading) -> String {
    let spelled = |track: &Track| match (&track.system, &track.written) {
        (Some(system), _) => format!("{}_{system}", reading.direction_of(track).name()),
        (None, Some(written)) => written.to_string(),
        (None, None) => write_set(&track.digits),
    };
    reading.tracks.iter().map(spelled).collect::<Vec<_>>().join(" ")
}

fn write_set(digits: &BTreeSet<i64>) -> String {
    format!("{{{}}}", digits.iter().map(i64::to_string).collect::<Vec<_>>().join(","))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Span;

    fn read(text: &str) -> Reading {
        read_tracks(
            &Written { text, span: Span::of_text("", text) },
            &|name, _| NumberSystem::from_name(name),
            &Limits::default(),
        )
        .unwrap()
    }

    #[test]
    fn every_spelling_keeps_its_meaning_when_it_is_reversed() {
        let cases = [
            ("fib", "lsd_fib"),
            ("msd2 msd", "lsd_2 lsd_2"),
            ("lsd_neg_3{-1,  1}", "msd_neg_3 {-1, 1}"),
            ("msd_2 lsd_mine", "lsd_2 msd_mine"),
        ];
        cases.iter().for_each(|(text, reversed)| assert_eq!(write_tracks(&read(text).reversed()), *reversed));
    }

    #[test]
    fn sets_say_nothing_of_the_direction() {
        assert_eq!(read("{0,1}").certainty, Certainty::Guessed);
        assert!(read("{0,1} lsd_2").is_from_right() && !read("lsd_2 msd_2").is_from_right());
    }
}
