//! L-systems as books and web pages have them: `F=F+F` or `F → F+F`, with lines for the axiom and the angle.

use super::{Grammar, after_keyword, word};
use crate::error::{Diagnostic, Fallible, excerpt};
use crate::import::content_lines;
use crate::source::Span;
use crate::spelling::arrows;

const AXIOM: [&str; 5] = ["axiom", "start", "initiator", "ω", "w"];
const ANGLE: [&str; 2] = ["angle", "δ"];
/// What stands before the rules, and what only lists the letters.
const RULES: [&str; 3] = ["rules", "rule", "productions"];
const LETTERS: [&str; 3] = ["variables", "constants", "alphabet"];

/// A single letter is a keyword only before a colon, since `w=…` is a rule.
fn after_any<'a>(part: &'a str, keywords: &[&str]) -> Option<&'a str> {
    let is_rule =
        |keyword: &str| keyword == "w" && !part.get(1..).is_some_and(|rest| rest.trim_start().starts_with(':'));
    keywords.iter().filter(|keyword| !is_rule(keyword)).find_map(|keyword| after_keyword(part, keyword))
}

/// `F=…`, where the letter is short and holds nothing that YAML or a formula would have.
fn is_equation(part: &str) -> bool {
    let letter = part.split_once('=').map(|(letter, _)| letter.trim());
    letter.is_some_and(|letter| {
        (1..=2).contains(&letter.chars().count()) && !letter.contains([':', '{', '$', '\\', '\'', '"'])
    })
}

/// Whether a text is one of these, and no YAML or ordinary rules.
pub fn is_l_system(text: &str) -> bool {
    let parts = || content_lines(text).flat_map(|line| line.split([',', ';'])).map(str::trim);
    let Some(first) = parts().next().filter(|_| !crate::import::rules::is_dict(text)) else { return false };
    let is_setting =
        |part: &str| [&AXIOM[..], &ANGLE, &LETTERS].iter().any(|keywords| after_any(part, keywords).is_some());
    let is_bare_rule = |part: &str| !part.contains(':') && (is_equation(part) || !arrows(part).is_empty());
    let is_bare_line = |line: &str| is_bare_rule(line) && !text.contains(&format!(" {line}"));
    match after_any(first, &LETTERS).is_some() {
        true => parts().any(|part| after_any(part, &AXIOM).is_some()),
        false if is_setting(first) => {
            content_lines(text).any(is_bare_line) || !first.contains(':') && parts().any(is_bare_rule)
        }
        false => {
            is_bare_rule(first)
                && (is_equation(first) && arrows(first).iter().all(|arrow| arrow.len() == 1) || parts().any(is_setting))
        }
    }
}

/// Reads `text`, which stands at `span`.
pub fn read(text: &str, span: &Span) -> Fallible<Grammar> {
    let mut grammar = Grammar::default();
    let lines = content_lines(text).filter(|line| after_any(line, &LETTERS).is_none());
    for part in lines.flat_map(|line| line.split([',', ';'])).map(str::trim).filter(|part| !part.is_empty()) {
        if let Some(axiom) = after_any(part, &AXIOM) {
            grammar.axiom = Some(word(axiom, span));
        } else if let Some(angle) = after_any(part, &ANGLE) {
            let degrees = angle.trim_end_matches(['°', 'º']).trim_end_matches("degrees").trim().parse().ok();
            let malformed =
                || Diagnostic::new(format!("`{}` is not an angle", excerpt(angle)), "give it in degrees, as in 22.5");
            let degrees = degrees.filter(|degrees: &f64| degrees.abs() <= 360.0);
            grammar.angle = Some(degrees.ok_or_else(|| malformed().at(&span.locate(angle)))?);
        } else {
            let rules = after_any(part, &RULES).unwrap_or(part);
            let rules = rules.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(rules);
            add_rules(rules, span, &mut grammar)?;
        }
    }
    Ok(grammar)
}

/// One rule, or several with spaces between them.
fn add_rules(text: &str, span: &Span, grammar: &mut Grammar) -> Fallible<()> {
    let mut signs = arrows(text);
    if signs.iter().all(|arrow| arrow.len() == 1) && text.contains('=') {
        signs = text.match_indices('=').map(|(at, _)| at..at + 1).collect();
    }
    let not_a_rule = || {
        let hint =
            "write each rule as F=F+F or F->F+F; rules with a context, a parameter or a probability are not read";
        Diagnostic::new(format!("`{}` is not a rule", excerpt(text)), hint).at(&span.locate(text))
    };
    if signs.is_empty() && !text.is_empty() {
        return Err(not_a_rule());
    }
    // Books number their rules, as in `p1: F → FF`.
    let mut letter = text[..signs.first().map_or(0, |sign| sign.start)].rsplit(':').next().unwrap_or("").trim();
    for (index, sign) in signs.iter().enumerate() {
        let (image, next) = match signs.get(index + 1) {
            Some(next) => text[sign.end..next.start].trim().rsplit_once(char::is_whitespace).ok_or_else(not_a_rule)?,
            None => (&text[sign.end..], ""),
        };
        if letter.is_empty() || letter.len() > 1 && letter.contains([' ', '(', '<', '>']) {
            return Err(not_a_rule());
        }
        grammar.rules.push([word(letter, span), word(image.trim(), span)]);
        letter = next;
    }
    Ok(())
}
