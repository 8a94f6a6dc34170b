//! Labels that hold several things.

use crate::model::Symbol;

/// Splits `0, [1,0]` at the commas outside brackets and mathematics. A text with an empty part stays whole.
pub fn split_list(text: &str) -> Vec<&str> {
    let (mut depth, mut in_math) = (0_usize, false);
    let at_top_comma = |c: char| {
        match c {
            '[' | '(' | '{' => depth += 1,
            ']' | ')' | '}' => depth = depth.saturating_sub(1),
            '$' => in_math = !in_math,
            _ => {}
        }
        c == ',' && depth == 0 && !in_math
    };
    let parts: Vec<&str> = text.split(at_top_comma).map(str::trim).collect();
    if parts.contains(&"") { vec![text.trim()] } else { parts }
}

/// The name and the output in a label `q/out`.
pub fn split_output(label: &str) -> (&str, Option<&str>) {
    match label.rsplit_once('/').map(|(name, output)| (name.trim(), output.trim())) {
        Some((name, output)) if !name.is_empty() && !output.is_empty() => (name, Some(output)),
        _ => (label.trim(), None),
    }
}

/// What joins an input to an output, a stack's top or a weight.
const JOINERS: [&str; 7] = ["/", "|", ":", ";", "→", "->", "↦"];

fn has_joiner(part: &str) -> bool {
    JOINERS.iter().any(|joiner| part.contains(joiner) && part != *joiner)
}

/// The symbols in one label. Commas part them unless only some parts have an output: `a, Z → AZ` and `a,b/0` are one
/// thing each, and `a/0, b/1` is two.
pub fn split_written(label: &str) -> Vec<&str> {
    let parts = split_list(label);
    if parts.iter().all(|part| has_joiner(part) == has_joiner(parts[0])) { parts } else { vec![label.trim()] }
}

/// The symbols in a label of several lines. The lines are a list if each ends in a comma, or has an output, or holds only
/// letters, numbers and tuples. Other lines, such as `coin` over `beep`, are one symbol.
pub fn split_symbols(label: &str) -> Vec<String> {
    fn without_comma(line: &str) -> Option<&str> {
        line.strip_suffix(',').filter(|rest| !rest.is_empty())
    }
    let lines: Vec<&str> = label.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let parts: Vec<&str> = lines.iter().flat_map(|line| split_written(without_comma(line).unwrap_or(line))).collect();
    let is_short = |part: &&str| {
        part.chars().count() == 1 || part.starts_with(['\\', '$', '[', '(']) || Symbol::new(part).numbers().is_some()
    };
    let is_list = lines.iter().rev().skip(1).all(|line| without_comma(line).is_some())
        || parts.iter().all(is_short)
        || parts.iter().all(|part| has_joiner(part));
    if is_list { parts.into_iter().map(str::to_owned).collect() } else { vec![lines.join("\n")] }
}

/// The symbol that a text stands for: every epsilon is the empty word, `(0)` is a digit, and `␣` is a space.
pub fn symbol(text: &str) -> Symbol {
    const EPSILONS: [&str; 8] = ["ɛ", "ϵ", "𝜀", "𝜖", "\\epsilon", "\\varepsilon", "<eps>", "<epsilon>"];
    let bare = text.strip_prefix('$').and_then(|rest| rest.strip_suffix('$')).unwrap_or(text).trim();
    let inside = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).map(str::trim);
    Symbol::new(match inside {
        _ if bare == Symbol::EMPTY || EPSILONS.contains(&bare) => Symbol::EMPTY,
        _ if text == "␣" => " ",
        Some(number) if number.parse::<i64>().is_ok() => number,
        Some(_) | None => text,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_is_split_only_where_it_is_a_list() {
        let cases: [(&str, &[&str]); 10] = [
            ("1, 0", &["1", "0"]),
            ("[0,1]\n[1,1]", &["[0,1]", "[1,1]"]),
            ("open,\nclose", &["open", "close"]),
            ("coin/beep\npush/tea", &["coin/beep", "push/tea"]),
            ("a, Z → AZ\nb, A → ε", &["a, Z → AZ", "b, A → ε"]),
            ("+, /, 0", &["+", "/", "0"]),
            ("coin\nbeep", &["coin\nbeep"]),
            ("a,b/0", &["a,b/0"]),
            ("c / x, y", &["c / x, y"]),
            (" \n", &[]),
        ];
        cases.iter().for_each(|(label, symbols)| assert_eq!(split_symbols(label), *symbols));
    }
}
