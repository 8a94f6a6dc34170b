//! Images that are more than letters in a row: lists such as `0,10` and `[0, 2]`, and powers such as `a^3(ab)^2`.

use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};
use crate::model::StateId;
use crate::spelling::{Alphabet, Written, split_list};

/// The letters, if every item between the commas is exactly one. That keeps a stray `, b` from joining the rule before.
pub fn list(text: &str, alphabet: &Alphabet) -> Option<Vec<StateId>> {
    let brackets = [('[', ']'), ('(', ')'), ('{', '}')];
    let inside = brackets.into_iter().find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close));
    let letter =
        |item: &str| alphabet.find(item).or_else(|| alphabet.find(item.strip_prefix('\'')?.strip_suffix('\'')?));
    [text].into_iter().chain(inside).find_map(|items| split_list(items).into_iter().map(letter).collect())
}

/// A power repeats the letter or the group in round brackets before it.
pub fn with_powers(word: &Written, alphabet: &Alphabet, limits: &Limits) -> Fallible<Vec<StateId>> {
    let malformed = || Diagnostic::new("this power cannot be read", "write it as a^3, a^{12} or (ab)^2").at(&word.span);
    // The letters so far, where each open group starts, and where the last letter or group does.
    let (mut letters, mut groups, mut last) = (Vec::new(), Vec::new(), None);
    let mut rest = word.text;
    while !rest.is_empty() {
        let (plain, after) = rest.split_at(rest.find(['(', ')', '^']).unwrap_or(rest.len()));
        if !plain.trim().is_empty() {
            letters.extend(alphabet.split(&Written::within(&word.span, plain.trim()))?);
            last = Some(letters.len() - 1);
        }
        rest = after.get(1..).unwrap_or("");
        match after.chars().next() {
            Some('(') => groups.push(letters.len()),
            Some(')') => last = Some(groups.pop().ok_or_else(malformed)?),
            Some(_) => {
                let (count, after) = exponent(rest, alphabet).ok_or_else(malformed)?;
                let base = letters.split_off(last.take().ok_or_else(malformed)?);
                let length = base.len().saturating_mul(count).saturating_add(letters.len());
                limits
                    .check(Limit::WordLength, length.max(count), "this image")
                    .map_err(|fault| fault.at(&word.span))?;
                if groups.last().is_some_and(|&start| start > letters.len()) {
                    return Err(malformed());
                }
                letters.extend(base.repeat(count));
                rest = after;
            }
            None => {}
        }
    }
    if groups.is_empty() { Ok(letters) } else { Err(malformed()) }
}

/// A number in brackets, or else digits. Where digits are letters too it is one digit, as in TeX: `0^31` is 0001.
fn exponent<'a>(text: &'a str, alphabet: &Alphabet) -> Option<(usize, &'a str)> {
    let (number, after) = match text.strip_prefix(['{', '[']) {
        Some(inside) => inside.split_once(['}', ']'])?,
        None if alphabet.letters.iter().any(|letter| letter.starts_with(|c: char| c.is_ascii_digit())) => {
            text.split_at_checked(1)?
        }
        None => text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len())),
    };
    Some((number.trim().parse().ok()?, after))
}
