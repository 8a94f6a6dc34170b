//! YAML as a tree of strings with their places. No scalar is ever taken for a number, a boolean or null.

use std::collections::{BTreeMap, BTreeSet};

use granit_parser::{ErrorKind, Event, Marker, Parser, ScalarStyle, ScanError};
use unicode_normalization::UnicodeNormalization;

use super::{Value, Word, Yaml};
use crate::error::{Diagnostic, Fallible, Faults, excerpt, printable};
use crate::limits::{Limit, Limits};
use crate::source::Span;
use crate::spelling::is_rules;
use crate::tex_commands::starts_with_command;

/// A long text counts as one more node for each so many bytes, since an alias copies it.
const BYTES_PER_NODE: usize = 200;
const QUOTE_HINT: &str = "use single quotes or none, as in '$\\beta$', or double the backslash";

/// A finished node, with the number of nodes in it and the depth of its nesting.
#[derive(Clone)]
struct Measured {
    node: Yaml,
    size: usize,
    depth: usize,
}

struct Open {
    is_map: bool,
    anchor: usize,
    span: Span,
    children: Vec<Measured>,
}

/// Faults that leave the structure clear go to `faults`; the others end the reading.
pub fn parse(file: &Span, limits: &Limits, faults: &mut Faults) -> Fallible<Yaml> {
    let mut open: Vec<Open> = Vec::new();
    let mut anchors: BTreeMap<usize, Measured> = BTreeMap::new();
    let mut unused_anchors: BTreeMap<usize, Span> = BTreeMap::new();
    let (mut root, mut copied) = (None, 0);
    for next in Parser::new_from_str(file.text()) {
        let (event, place) = next.map_err(|error| syntax_fault(&error, file, limits))?;
        let span = file.slice(offset(&place.start, file)..offset(&place.end, file));
        if let Event::Scalar { tag: Some(tag), .. } = &event
            && tag.is_custom()
        {
            let hint = "put 'single quotes' around the whole text, with its `!`";
            faults.push(
                Diagnostic::new("YAML takes a word that starts with `!` for a tag, and drops it", hint).at(&span),
            );
        }
        let (finished, anchor) = match event {
            Event::Scalar { value, style, anchor_id, .. } => {
                // What an eaten backslash left behind is not reported a second time.
                let value = faults
                    .keep(check_scalar(&value, style, &span))
                    .map_or_else(|| printable(&value).into(), |()| value.clone());
                // An escape can spell a decomposed accent, and a value that was left out comes as `~`.
                let is_missing = matches!(style, ScalarStyle::Plain { implicit: true, .. });
                unused_anchors.extend((anchor_id != 0).then(|| (anchor_id, span.clone())));
                let text = if is_missing { String::new() } else { value.trim().nfc().collect() };
                let size = 1 + value.len() / BYTES_PER_NODE;
                (Measured { node: Yaml::scalar(Word { text, span }), size, depth: 0 }, anchor_id)
            }
            Event::SequenceStart { anchor_id, .. } | Event::MappingStart { anchor_id, .. } => {
                limits.check(Limit::Nesting, open.len() + 1, "this value").map_err(|fault| fault.at(&span))?;
                let is_map = matches!(event, Event::MappingStart { .. });
                open.push(Open { is_map, anchor: anchor_id, span, children: Vec::new() });
                continue;
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                let Some(collection) = open.pop() else { continue };
                let anchor = collection.anchor;
                (close(collection, faults), anchor)
            }
            Event::Alias { anchor_id, .. } => {
                let target = anchors.get(&anchor_id).ok_or_else(|| {
                    Diagnostic::new("this alias stands inside its own anchor", "a value cannot hold itself").at(&span)
                })?;
                unused_anchors.remove(&anchor_id);
                copied += target.size;
                limits.check(Limit::AliasNodes, copied, "this alias").map_err(|fault| fault.at(&span))?;
                limits
                    .check(Limit::Nesting, open.len() + target.depth, "this alias")
                    .map_err(|fault| fault.at(&span))?;
                (target.clone(), 0)
            }
            _ => continue,
        };
        if anchor != 0 {
            anchors.insert(anchor, finished.clone());
        }
        match open.last_mut() {
            Some(parent) => parent.children.push(finished),
            None if finished.node.is_blank() => {}
            None if root.is_none() => root = Some(finished.node),
            None => {
                let fault = Diagnostic::new("a spec is one YAML document", "remove the `---` before this one");
                return Err(fault.at(&finished.node.span));
            }
        }
    }
    faults.remarks.extend(unused_anchors.values().map(|span| {
        let hint = "if it belongs to the text, put 'single quotes' around all of it";
        Diagnostic::new("YAML takes the word that starts with `&` before this text for an anchor, and drops it", hint)
            .at(span)
    }));
    root.ok_or_else(|| Diagnostic::new("this spec is empty", "`substfig init` writes one to start from").at(file))
}

fn offset(marker: &Marker, file: &Span) -> usize {
    let by_counting = || file.text().char_indices().nth(marker.index()).map_or(file.text().len(), |(at, _)| at);
    marker.byte_offset().unwrap_or_else(by_counting)
}

fn close(collection: Open, faults: &mut Faults) -> Measured {
    let Open { is_map, span, children, .. } = collection;
    let size = 1 + children.iter().map(|child| child.size).sum::<usize>();
    let depth = 1 + children.iter().map(|child| child.depth).max().unwrap_or(0);
    let mut nodes = children.into_iter().map(|child| child.node);
    if !is_map {
        return Measured { node: Yaml { value: Value::List(nodes.collect()), span }, size, depth };
    }
    let (mut entries, mut merged, mut keys) = (Vec::new(), Vec::new(), BTreeSet::new());
    while let (Some(key), Some(mut value)) = (nodes.next(), nodes.next()) {
        let key = match &key.value {
            Value::Scalar(word) => word.clone(),
            // Walnut's `[11]` for a long letter is a list to YAML.
            Value::List(items) if matches!(items[..], [Yaml { value: Value::Scalar(_), .. }]) => {
                Word { text: format!("[{}]", items[0].span.text()), span: items[0].span.clone() }
            }
            _ => {
                faults.push(Diagnostic::new("a key must be a word", "put quotes around it").at(&key.span));
                continue;
            }
        };
        if value.is_blank() && !value.is_quoted_blank() {
            value.span = key.span.clone();
        }
        if let Some(rules) = entries.last_mut().and_then(|(_, last)| cut_rules(last, &key, &value)) {
            let hint = "put quotes around them, as in 'a->ab, b->a'";
            faults.push(Diagnostic::new("inside { }, a comma cuts these rules short", hint).at(&key.span));
            rules.text += &format!(",{}", key.text);
        } else if key.span.text() == "<<" {
            let sources = value.items().iter().filter_map(|source| faults.keep(source.entries()));
            merged.extend(sources.flatten().cloned());
        } else if keys.insert(key.text.clone()) {
            entries.push((key, value));
        } else {
            let message = format!("duplicate key `{}`", excerpt(&key.text));
            faults.push(Diagnostic::new(message, "a key or a rule may stand once; remove or rename one").at(&key.span));
        }
    }
    // A merged key keeps its place even if it is given another value, since the first letter starts.
    let mut order = BTreeMap::new();
    for (key, _) in merged.iter().chain(&entries) {
        let next = order.len();
        order.entry(key.text.clone()).or_insert(next);
    }
    merged.retain(|(key, _)| keys.insert(key.text.clone()));
    merged.extend(entries);
    merged.sort_by_key(|(key, _)| order[&key.text]);
    Measured { node: Yaml { value: Value::Map(merged.into()), span }, size, depth }
}

/// The rules in `previous`, if this entry is only the next rule, as in `{fib: a->ab, b->a}`.
fn cut_rules<'a>(previous: &'a mut Yaml, key: &Word, value: &Yaml) -> Option<&'a mut Word> {
    let Value::Scalar(rules) = &mut previous.value else { return None };
    (value.is_blank() && is_rules(&key.text) && is_rules(&rules.text)).then_some(rules)
}

/// Catches what YAML reads without complaint, but not as the author meant it.
fn check_scalar(value: &str, style: ScalarStyle, span: &Span) -> Fallible<()> {
    let is_plain = matches!(style, ScalarStyle::Plain { .. });
    let closers = ['”', '“', '’', '‘', '»'];
    if let Some(rest) = value.strip_prefix(['“', '”', '„', '‘', '’', '‚', '«']).filter(|_| is_plain)
        && (rest.ends_with(closers) || !rest.contains(closers))
    {
        let hint = "use straight quotes (' or \"); to keep these, put straight ones around them";
        return Err(Diagnostic::new("YAML does not take typographic quotes for quotes", hint).at(span));
    }
    if is_plain && span.text().starts_with('\u{a0}') {
        return Err(no_break_space().at(span));
    }
    if !matches!(style, ScalarStyle::DoubleQuoted { .. }) {
        return Ok(());
    }
    let (mut rest, mut in_math) = (span.text(), false);
    while let Some(at) = rest.find(['\\', '$']) {
        let tail = &rest[at..];
        let word = tail[1..].split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("");
        let is_eaten = match word.chars().next() {
            _ if tail.starts_with('$') => false,
            // JSON writes `\u03c3`, and `\n` can part two rules.
            None | Some('u' | 'U' | 'x') => false,
            Some('n') => (in_math && tail.contains('$')) || (starts_with_command(tail) && !value.contains('>')),
            Some(_) => true,
        };
        if is_eaten {
            let message = format!("double quotes eat the backslash of `\\{word}`");
            return Err(Diagnostic::new(message, QUOTE_HINT).at(&span.locate(&tail[..=word.len()])));
        }
        in_math ^= tail.starts_with('$');
        rest = &tail[if tail.starts_with("\\\\") { 2 } else { 1 }..];
    }
    Ok(())
}

pub(super) fn no_break_space() -> Diagnostic {
    Diagnostic::new("this line has a no-break space, which YAML does not take for a space", "type a plain space")
}

fn syntax_fault(error: &ScanError, file: &Span, limits: &Limits) -> Diagnostic {
    let at = offset(error.marker(), file);
    let span = file.slice(at..at + 1);
    let (line, reason) = (span.first_line().text, error.info());
    let is_about_tab = matches!(
        error.kind(),
        ErrorKind::TabNotAllowed
            | ErrorKind::TabInBlockIndentation
            | ErrorKind::TabAtBlockScalarStart
            | ErrorKind::TabInIndentation
            | ErrorKind::TabInPlainScalar
    );
    // The parser often stumbles only on the line after the cause.
    let near = span.lines_up_to();
    let follows_syntax = |at: usize| near.text()[..at].chars().next_back().is_none_or(|c| "\n :-,".contains(c));
    let hint = if matches!(error.kind(), ErrorKind::RecursionLimitExceeded) {
        return limits.exceeded(Limit::Nesting, "this value").at(&span);
    } else if let Some(at) = near.text().match_indices('\u{a0}').map(|(at, _)| at).find(|&at| follows_syntax(at)) {
        return no_break_space().at(&near.slice(at..at + 1));
    } else if let Some(stray) =
        file.text().lines().find(|it| ["```", "//"].iter().any(|start| it.trim_start().starts_with(start)))
    {
        let hint = "remove it; a Markdown fence is not part of the spec, and a comment starts with #";
        return Diagnostic::new("this line is not YAML", hint).at(&file.locate(stray));
    } else if line.contains('\t') || is_about_tab {
        "this line has a tab; YAML indents with spaces only".to_owned()
    } else if line.contains('"') && line.contains('\\') {
        format!("double quotes give a backslash a meaning: {QUOTE_HINT}")
    } else if line.contains(['“', '”', '‘', '’']) {
        "this line has typographic quotes; YAML needs straight ones".to_owned()
    } else {
        "check the indentation and brackets, and put 'single quotes' around text that holds `: ` or any of { } [ ] , #"
            .to_owned()
    };
    Diagnostic::new(format!("this is not valid YAML: {reason}"), hint).at(&span)
}
