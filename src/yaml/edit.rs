//! Sets or removes one key in a YAML text, and leaves every other byte as it is.

use std::ops::Range;

use granit_parser::{Event, Parser};
use unicode_normalization::UnicodeNormalization;

/// A key with its value, in both of YAML's styles. Its lines are not indented.
pub struct Entry<'a> {
    pub key: &'a str,
    pub as_block: String,
    pub as_flow: String,
}

/// One step on the way to a node.
#[derive(Clone, Debug)]
pub enum Step {
    Key(String),
    /// What is not a list is a list of itself.
    Item(usize),
}

impl From<&str> for Step {
    fn from(key: &str) -> Self {
        Self::Key(key.to_owned())
    }
}

/// A text as a key or a value, in quotes unless it is a name or an edge between two.
pub fn quoted(text: &str) -> String {
    if text.split(" -> ").all(|name| !name.is_empty() && name.chars().all(char::is_alphanumeric)) {
        text.to_owned()
    } else if text.contains(char::is_control) {
        serde_json::Value::from(text).to_string()
    } else {
        format!("'{}'", text.replace('\'', "''"))
    }
}

/// Whether two texts name the same state or edge. The arrow of an edge can be spelled in several ways.
pub fn is_same_name(one: &str, other: &str) -> bool {
    let ends = |name: &str| name.replace('→', "->").split("->").map(|end| end.trim().to_owned()).collect::<Vec<_>>();
    one == other || ends(one) == ends(other)
}

/// Why the text cannot be changed with certainty.
pub type Refusal = &'static str;

const SHARED: Refusal = "its place is shared through an anchor, an alias or a merge";
const NO_MAPPING: Refusal = "its place in the spec is not a mapping";
const COMMENTED: Refusal = "what would be replaced holds a comment or an anchor";
/// A new entry in braces starts a line of its own if it would reach past this column.
const LONGEST_LINE: usize = 110;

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
    fn pairs(&self) -> impl Iterator<Item = (&Self, &Self)> + Clone {
        self.children.chunks_exact(2).filter(|_| self.is_mapping).map(|pair| (&pair[0], &pair[1]))
    }

    fn entry(&self, key: &str) -> Option<(&Self, &Self)> {
        let exact = self.pairs().find(|(own, _)| own.word.as_deref() == Some(key));
        exact.or_else(|| self.pairs().find(|(own, _)| own.word.as_deref().is_some_and(|own| is_same_name(own, key))))
    }

    fn items(&self) -> &[Self] {
        if self.is_mapping || self.word.is_some() || self.children.is_empty() && self.is_shared {
            std::slice::from_ref(self)
        } else {
            &self.children
        }
    }

    fn holds_shared(&self) -> bool {
        self.is_shared || self.children.iter().any(Self::holds_shared)
    }
}

/// A node, and what stands round it.
#[derive(Clone, Copy)]
struct Found<'a> {
    /// Of an item, that of its list.
    key: &'a Node,
    node: &'a Node,
    is_in_flow: bool,
}

/// A YAML text that is being changed.
pub struct Document {
    byte_order_mark: String,
    text: String,
    root: Node,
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

impl Document {
    pub fn new(whole: &str) -> Result<Self, Refusal> {
        let text = whole.trim_start_matches('\u{feff}');
        let root = tree(text).ok_or("it cannot be read as YAML")?;
        Ok(Self { byte_order_mark: whole[..whole.len() - text.len()].to_owned(), text: text.to_owned(), root })
    }

    pub fn into_text(self) -> String {
        self.byte_order_mark + &self.text
    }

    fn replace(&mut self, range: Range<usize>, new: &str) -> Result<(), Refusal> {
        self.text.replace_range(range, new);
        self.root = tree(&self.text).ok_or("it could no longer be read as YAML")?;
        Ok(())
    }

    fn break_to(&self, column: usize) -> String {
        format!("{}{}", if self.text.contains("\r\n") { "\r\n" } else { "\n" }, " ".repeat(column))
    }

    fn break_below(&self, key: &Node) -> String {
        self.break_to(column(&self.text, key.range.start) + 2)
    }

    /// Follows a path as far as it leads, and gives the steps that are left.
    fn follow<'p>(&self, mut path: &'p [Step]) -> Result<(Found<'_>, &'p [Step]), Refusal> {
        let mut found = Found { key: &self.root, node: &self.root, is_in_flow: false };
        while let Some((step, rest)) = path.split_first() {
            let next = match step {
                Step::Key(name) => found.node.entry(name),
                Step::Item(index) => found.node.items().get(*index).map(|item| (found.key, item)),
            };
            let Some((key, node)) = next else { break };
            if node.is_shared {
                return Err(SHARED);
            }
            let is_inside = !std::ptr::eq(node, found.node) && found.node.is_in_brackets;
            (found, path) = (Found { key, node, is_in_flow: found.is_in_flow || is_inside }, rest);
        }
        Ok((found, path))
    }

    fn find(&self, path: &[Step]) -> Result<Found<'_>, Refusal> {
        self.follow(path).and_then(|(found, rest)| if rest.is_empty() { Ok(found) } else { Err(SHARED) })
    }

    pub fn has(&self, path: &[Step]) -> bool {
        self.find(path).is_ok()
    }

    pub fn keys(&self, path: &[Step]) -> Vec<String> {
        self.find(path).iter().flat_map(|found| found.node.pairs()).filter_map(|(key, _)| key.word.clone()).collect()
    }

    /// The items of a list of names, with `[a, b]` as `a -> b`.
    pub fn names(&self, path: &[Step]) -> Vec<String> {
        let name =
            |item: &Node| item.items().iter().filter_map(|end| end.word.clone()).collect::<Vec<_>>().join(" -> ");
        self.find(path).iter().flat_map(|found| found.node.items()).map(name).filter(|name| !name.is_empty()).collect()
    }

    /// From a key to the end of its value, unless something would be lost with that.
    fn extent(&self, key: &Node, value: &Node) -> Result<Range<usize>, Refusal> {
        let colon = || self.text[key.range.end..].find(':').map(|at| key.range.end + at + 1).ok_or(NO_MAPPING);
        let whole = key.range.start..if value.range.is_empty() { colon()? } else { value.range.end };
        if value.holds_shared() || has_comment(&self.text, whole.clone(), [key, value]) {
            Err(COMMENTED)
        } else {
            Ok(whole)
        }
    }

    /// Makes what stands at `path` the value of `wrapper` in a mapping of its own.
    pub fn wrap(&mut self, path: &[Step], wrapper: &str) -> Result<(), Refusal> {
        let (Found { key, node, is_in_flow }, text) = (self.find(path)?, &self.text);
        let Range { start, end } = node.range;
        if is_in_flow {
            return self.replace(start..end, &format!("{{{wrapper}: {}}}", &text[start..end]));
        }
        if line_end(text, key.range.start) < end {
            return Err("it takes several lines, and has no `automaton` key to put them beside");
        }
        let new = format!("{}{wrapper}: ", self.break_below(key));
        self.replace(text[..start].trim_end_matches(' ').len()..start, &new)
    }

    /// Sets `entry` in the mapping at `path`.
    pub fn set(&mut self, path: &[Step], entry: &Entry) -> Result<(), Refusal> {
        let (Found { key, node, .. }, text) = (self.find(path)?, &self.text);
        if !node.is_mapping {
            return Err(NO_MAPPING);
        }
        let (written, indent) = match node.children.first() {
            Some(first) if !node.is_in_brackets => (&entry.as_block, self.break_to(column(text, first.range.start))),
            _ => (&entry.as_flow, self.break_below(key)),
        };
        let written = written.replace('\n', &indent);
        let (replaced, new) = match (node.entry(entry.key), node.children.last()) {
            (Some((own, value)), _) => (self.extent(own, value)?, written),
            (None, None) => (node.range.start + 1..node.range.start + 1, written),
            (None, Some(last)) if node.is_in_brackets => {
                let end = Some(last.range.end).filter(|_| !last.range.is_empty()).ok_or("its last key has no value")?;
                let is_short = !entry.as_block.contains('\n') && column(text, end) + written.len() < LONGEST_LINE;
                (end..end, format!(",{}{written}", if is_short { " " } else { &indent }))
            }
            (None, Some(_)) => {
                let end = line_end(text, node.range.end);
                (end..end, format!("{indent}{written}"))
            }
        };
        self.replace(replaced, &new)
    }

    /// Puts a value of one line at `path`, with the mappings that are missing on the way there.
    pub fn set_value(&mut self, path: &[Step], value: &str) -> Result<(), Refusal> {
        let (Found { key, node, .. }, missing) = self.follow(path)?;
        let names = missing.iter().map(|step| if let Step::Key(name) = step { Ok(name) } else { Err(SHARED) });
        let names: Vec<&String> = names.collect::<Result<_, _>>()?;
        let nested = |names: &[&String]| {
            names.iter().rev().fold(value.to_owned(), |inner, name| format!("{{{}: {inner}}}", quoted(name)))
        };
        match names.split_first() {
            // A new key would hide the one that is merged in.
            Some(_) if node.entry("<<").is_some() => Err(SHARED),
            Some((first, rest)) if !node.range.is_empty() => {
                let line = format!("{}: {}", quoted(first), nested(rest));
                self.set(
                    &path[..path.len() - names.len()],
                    &Entry { key: first, as_block: line.clone(), as_flow: line },
                )
            }
            _ => {
                let (whole, value) = (self.extent(key, node)?, nested(&names));
                match !node.range.is_empty() && node.range.end <= line_end(&self.text, key.range.start) {
                    true => self.replace(node.range.clone(), &value),
                    false => self.replace(key.range.end..whole.end, &format!(": {value}")),
                }
            }
        }
    }

    /// Removes the entry at `path` if there is one, and with it each mapping that it leaves empty after the first `kept`
    /// steps.
    pub fn remove(&mut self, path: &[Step], kept: usize) -> Result<(), Refusal> {
        let ((Found { key, node, .. }, missing), text) = (self.follow(path)?, &self.text);
        let Some((_, above)) = path.split_last().filter(|_| missing.is_empty()) else { return Ok(()) };
        let (parent, whole) = (self.find(above)?.node, self.extent(key, node)?);
        let before = parent.children.iter().map(|other| other.range.end).filter(|&end| end <= whole.start).max();
        let after = parent.pairs().map(|(other, _)| other.range.start).find(|&start| start >= whole.end);
        let line_start = text[..whole.start].trim_end_matches(' ');
        let removed = match (before, after) {
            (None, None) if above.len() > kept => return self.remove(above, kept),
            (None, None) => return self.set_value(above, "{}"),
            _ if !parent.is_in_brackets && line_start.ends_with('\n') => {
                line_start.strip_suffix("\r\n").map_or(line_start.len() - 1, str::len)..whole.end
            }
            (Some(before), _) => before..whole.end,
            (None, Some(after)) => whole.start..after,
        };
        if has_comment(text, removed.clone(), [key, node]) { Err(COMMENTED) } else { self.replace(removed, "") }
    }
}

/// Whether a stretch of the text has a `#` outside the scalars of these nodes.
fn has_comment(text: &str, stretch: Range<usize>, nodes: [&Node; 2]) -> bool {
    fn is_in_scalar(node: &Node, at: usize) -> bool {
        node.range.contains(&at) && (node.word.is_some() || node.children.iter().any(|child| is_in_scalar(child, at)))
    }
    let mut signs = text[stretch.clone()].match_indices('#').map(|(at, _)| stretch.start + at);
    signs.any(|at| !nodes.iter().any(|node| is_in_scalar(node, at)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edited(text: &str, wrapper: Option<&str>) -> Result<String, Refusal> {
        let (mut document, path) = (Document::new(text)?, ["f".into()]);
        wrapper.into_iter().try_for_each(|wrapper| document.wrap(&path, wrapper))?;
        document.set(&path, &Entry { key: "p", as_block: "p:\n  - 1".to_owned(), as_flow: "p: [1]".to_owned() })?;
        Ok(document.into_text())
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
    fn a_value_is_set_however_deep_and_removing_it_gives_the_text_back() {
        let path: Vec<Step> = vec!["f".into(), Step::Item(0), "s".into(), "a -> b".into(), "k".into()];
        let cases = [
            ("f:\r\n  x: 1 # c\r\ng: 2", "f:\r\n  x: 1 # c\r\n  s: {a -> b: {k: '#1'}}\r\ng: 2"),
            ("f: [{x: 1}]", "f: [{x: 1, s: {a -> b: {k: '#1'}}}]"),
            ("f:\n- s:\n    c: {}\n", "f:\n- s:\n    c: {}\n    a -> b: {k: '#1'}\n"),
            ("f: {s: {a→b: {j: 2}}}", "f: {s: {a→b: {j: 2, k: '#1'}}}"),
        ];
        for (text, expected) in cases {
            let mut document = Document::new(text).unwrap();
            document.set_value(&path, "0").and_then(|()| document.set_value(&path, "'#1'")).unwrap();
            assert_eq!(document.text, expected);
            document.remove(&path, 2).unwrap();
            assert_eq!(document.text, text);
        }
    }

    #[test]
    fn a_first_entry_and_a_blank_value_are_handled() {
        let mut document = Document::new("f:\n- a: 1\n  s:\n  b: {c: 1, d: 2}\n").unwrap();
        let path = |keys: &[&str]| {
            ["f".into(), Step::Item(0)].into_iter().chain(keys.iter().map(|&key| key.into())).collect::<Vec<_>>()
        };
        document.remove(&path(&["a"]), 2).and_then(|()| document.remove(&path(&["b", "c"]), 2)).unwrap();
        document.set_value(&path(&["s", "it's"]), "3").unwrap();
        assert_eq!(document.text, "f:\n- s: {'it''s': 3}\n  b: {d: 2}\n");
    }

    #[test]
    fn what_is_shared_or_would_lose_a_comment_is_refused() {
        for text in ["f: &x {a: 1}\ng: *x", "g: &x {a: 1}\nf: *x", "<<: {f: {a: 1}}", "f:\n  p:\n    - 0 # x\n    - 2"]
        {
            assert!(edited(text, None).is_err(), "{text}");
        }
    }
}
