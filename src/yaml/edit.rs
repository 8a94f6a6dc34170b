//! Sets one key in a YAML text, and leaves every other byte as it is.

use std::ops::Range;

use granit_parser::{Event, Parser};
use unicode_normalization::UnicodeNormalization;

/// A key with its value, in both of YAML's styles. Its lines are not indented.
pub struct Entry {
    pub key: &'static str,
    pub as_block: String,
    pub as_flow: String,
}

/// Why the text cannot be changed with certainty.
pub type Refusal = &'static str;

const SHARED: Refusal = "its place is shared through an anchor, an alias or a merge";

#[derive(Default)]
struct Node {
    /// Without the comments and blank lines that follow it.
    range: Range<usize>,
    word: Option<String>,
    /// Of a mapping, keys and values in turn.
    children: Vec<Node>,
    is_mapping: bool,
    is_in_brackets: bool,
    is_shared: bool,
}

impl Node {
    fn entry(&self, key: &str) -> Option<(&Self, &Self)> {
        let mut pairs = self.children.chunks_exact(2).filter(|_| self.is_mapping).map(|pair| (&pair[0], &pair[1]));
        pairs.find(|(own, _)| own.word.as_deref() == Some(key))
    }
}

fn tree(text: &str) -> Option<Node> {
    let mut open = vec![Node::default()];
    for next in Parser::new_from_str(text) {
        let (event, place) = next.ok()?;
        let (start, end) = (place.start.byte_offset()?, place.end.byte_offset()?);
        let range = start..start + text.get(start..end)?.trim_end().len();
        let finished = match event {
            Event::Scalar { value, anchor_id, .. } => {
                Node { range, word: Some(value.trim().nfc().collect()), is_shared: anchor_id != 0, ..Node::default() }
            }
            Event::Alias { .. } => Node { range, is_shared: true, ..Node::default() },
            Event::SequenceStart { anchor_id, .. } | Event::MappingStart { anchor_id, .. } => {
                let is_mapping = matches!(event, Event::MappingStart { .. });
                let is_in_brackets = text[start..].starts_with(if is_mapping { '{' } else { '[' });
                open.push(Node { range, is_mapping, is_in_brackets, is_shared: anchor_id != 0, ..Node::default() });
                continue;
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                let mut node = open.pop()?;
                let written = node.children.iter().filter(|child| !child.range.is_empty());
                node.range.end =
                    if node.is_in_brackets { start + 1 } else { written.map(|child| child.range.end).max()? };
                node
            }
            _ => continue,
        };
        open.last_mut()?.children.push(finished);
    }
    open.pop()?.children.into_iter().next()
}

fn column(text: &str, at: usize) -> usize {
    text[..at].chars().rev().take_while(|c| !matches!(c, '\n' | '\r')).count()
}

fn line_end(text: &str, at: usize) -> usize {
    text[at..].find(['\n', '\r']).map_or(text.len(), |length| at + length)
}

/// Sets `entry` in the mapping at `path`. With a `wrapper`, what stands there first becomes the value of that key.
pub fn set(whole: &str, path: &[&str], wrapper: Option<&str>, entry: &Entry) -> Result<String, Refusal> {
    let text = whole.trim_start_matches('\u{feff}');
    let root = tree(text).ok_or("it cannot be read as YAML")?;
    let (mut key, mut node, mut is_in_flow) = (&root, &root, false);
    for name in path {
        is_in_flow |= node.is_in_brackets;
        (key, node) = node.entry(name).filter(|(_, value)| !value.is_shared).ok_or(SHARED)?;
    }
    let newline = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let break_to = |column: usize| format!("{newline}{}", " ".repeat(column));
    let below_key = break_to(column(text, key.range.start) + 2);
    let (is_flow, indent) = match (wrapper, node.children.first()) {
        (None, Some(first)) if !node.is_in_brackets => (false, break_to(column(text, first.range.start))),
        (None, _) => (true, below_key),
        (Some(_), _) => (is_in_flow, below_key),
    };
    let written = if is_flow { &entry.as_flow } else { &entry.as_block }.replace('\n', &indent);
    let Range { start, end } = node.range;
    let (replaced, new) = match (wrapper, node.entry(entry.key)) {
        (Some(wrapper), _) if is_flow => {
            (start..end, format!("{{{wrapper}: {},{indent}{written}}}", &text[start..end]))
        }
        (Some(wrapper), _) => {
            let (before, rest) = (text[..start].trim_end_matches(' '), &text[start..line_end(text, end)]);
            if line_end(text, key.range.start) < end {
                return Err("it takes several lines, and has no `automaton` key to put them beside");
            }
            (before.len()..start + rest.len(), format!("{indent}{wrapper}: {rest}{indent}{written}"))
        }
        (None, Some((own, value))) => {
            let old = own.range.start..value.range.end;
            if value.is_shared || value.range.is_empty() || text[old.clone()].contains(" #") {
                return Err("the `pins` that they would replace are empty, or hold a comment or an anchor");
            }
            (old, written)
        }
        (None, None) if is_flow => {
            let last = node.children.last().filter(|last| !last.range.is_empty()).ok_or("its last key has no value")?;
            (last.range.end..last.range.end, format!(",{indent}{written}"))
        }
        (None, None) => (line_end(text, end)..line_end(text, end), format!("{indent}{written}")),
    };
    Ok([&whole[..whole.len() - text.len() + replaced.start], &new, &text[replaced.end..]].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edited(text: &str, wrapper: Option<&str>) -> Result<String, Refusal> {
        set(text, &["f"], wrapper, &Entry { key: "p", as_block: "p:\n  - 1".to_owned(), as_flow: "p: [1]".to_owned() })
    }

    #[test]
    fn the_entry_takes_the_style_of_its_place_and_nothing_else_changes() {
        let cases = [
            ("f:\n   a: é # x\n\n# y\ng: 2\n", None, "f:\n   a: é # x\n   p:\n     - 1\n\n# y\ng: 2\n"),
            ("\u{feff}f:\r\n  a: |\r\n    x\r\ng: 2", None, "\u{feff}f:\r\n  a: |\r\n    x\r\n  p:\r\n    - 1\r\ng: 2"),
            ("f: {a: [b], } # x", None, "f: {a: [b],\n  p: [1], } # x"),
            ("f:\n  p: [{b: 0}] # x\n  a: 'b'", None, "f:\n  p:\n    - 1 # x\n  a: 'b'"),
            ("f: a, b # x\n", Some("w"), "f:\n  w: a, b # x\n  p:\n    - 1\n"),
            ("{f: 'a'}", Some("w"), "{f: {w: 'a',\n   p: [1]}}"),
        ];
        cases
            .into_iter()
            .for_each(|(text, wrapper, expected)| assert_eq!(edited(text, wrapper).as_deref(), Ok(expected)));
    }

    #[test]
    fn what_is_shared_or_would_lose_a_comment_is_refused() {
        for text in ["f: &x {a: 1}\ng: *x", "g: &x {a: 1}\nf: *x", "<<: {f: {a: 1}}", "f:\n  p:\n    - 0 # x\n    - 2"]
        {
            assert!(edited(text, None).is_err(), "{text}");
        }
    }
}
