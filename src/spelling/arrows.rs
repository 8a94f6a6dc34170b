//! The arrows in rules.

use std::ops::Range;

/// Longer spellings come before those that they contain.
const ARROWS: [&str; 15] = [
    "\\longrightarrow",
    "\\longmapsto",
    "\\rightarrow",
    "\\mapsto",
    "\\to",
    "|-->",
    "|->",
    "-->",
    "->",
    "–>",
    "=>",
    "→",
    "↦",
    "⟶",
    "⟼",
];

/// Whether a first line starts with a rule, and not with a YAML key.
pub fn is_rules(line: &str) -> bool {
    let head = arrows(line).first().map(|arrow| &line[..arrow.start]);
    head.is_some_and(|head| !head.contains(": ") && !head.contains("\":") && !head.contains(":\t"))
}

/// The bytes of each arrow. A bare `>` counts only in a line without any other.
pub fn arrows(line: &str) -> Vec<Range<usize>> {
    let mut found: Vec<Range<usize>> = Vec::new();
    for (at, _) in line.char_indices() {
        if found.last().is_none_or(|last| last.end <= at) {
            found.extend(ARROWS.iter().find(|it| line[at..].starts_with(**it)).map(|it| at..at + it.len()));
        }
    }
    if found.is_empty() { line.match_indices('>').map(|(at, _)| at..at + 1).collect() } else { found }
}
