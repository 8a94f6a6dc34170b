//! The DOT language, reduced to nodes and edges with their attributes. The parsers on crates.io either lose
//! backslashes, give no places, or are under the GPL.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};
use crate::source::Span;

/// The attributes that say something about an automaton. The others are dropped as they are read.
const KEPT: [&str; 12] = [
    "label",
    "shape",
    "style",
    "peripheries",
    "pos",
    "dir",
    "state_name",
    "state_output",
    "accepting",
    "symbols",
    "reads",
    "tracks",
];

#[derive(Clone, Default)]
pub struct Attribute {
    /// As written, but for `\"` and continued lines.
    pub text: Rc<str>,
    pub is_html: bool,
}

pub type Attributes = BTreeMap<&'static str, Attribute>;

pub struct DotNode {
    pub id: Rc<str>,
    pub attributes: Attributes,
    pub span: Span,
}

pub struct DotEdge {
    pub ends: [usize; 2],
    pub attributes: Attributes,
    pub span: Span,
}

#[derive(Default)]
pub struct DotGraph {
    pub attributes: Attributes,
    pub nodes: Vec<DotNode>,
    pub edges: Vec<DotEdge>,
}

/// The default attributes in force. They apply to what follows, and end with their subgraph.
#[derive(Clone, Default)]
struct Defaults {
    node: Attributes,
    edge: Attributes,
}

struct Parser<'a> {
    file: &'a Span,
    rest: &'a str,
    graph: DotGraph,
    ids: BTreeMap<Rc<str>, usize>,
    limits: &'a Limits,
}

pub fn is_dot(text: &str) -> bool {
    let start = skip_blanks(text);
    let word = start.split(|c: char| !c.is_alphanumeric()).next().unwrap_or("");
    ["digraph", "graph", "strict"].iter().any(|it| word.eq_ignore_ascii_case(it))
        && !start[word.len()..].trim_start().starts_with([':', '-', '_'])
}

fn skip_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let closer = match text {
            _ if text.starts_with("/*") => "*/",
            _ if text.starts_with("//") || text.starts_with('#') => "\n",
            _ => return text,
        };
        text = text.split_once(closer).map_or(&text[text.len()..], |(_, after)| after);
    }
}

pub fn parse(file: &Span, limits: &Limits) -> Fallible<DotGraph> {
    let rest = skip_blanks(file.text());
    let mut parser = Parser { file, rest, graph: DotGraph::default(), ids: BTreeMap::new(), limits };
    parser.keyword("strict");
    if !parser.keyword("digraph") {
        return Err(parser.fault("an automaton is a directed graph", "write `digraph`, and `->` for its edges"));
    }
    parser.block(Defaults::default(), 0)?;
    if !parser.rest.is_empty() {
        return Err(parser.fault("there is more after the graph", "keep one graph in a file"));
    }
    Ok(parser.graph)
}

impl Parser<'_> {
    fn here(&self) -> Span {
        self.file.locate(&self.rest[..self.rest.ceil_char_boundary(1)])
    }

    fn fault(&self, message: &str, hint: &str) -> Diagnostic {
        Diagnostic::new(message, hint).at(&self.here())
    }

    fn expected(&self, what: &str) -> Diagnostic {
        self.fault(&format!("expected {what} in this DOT file"), "a transition is written a -> b [label=\"0\"];")
    }

    fn advance(&mut self, bytes: usize) {
        self.rest = skip_blanks(&self.rest[bytes..]);
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.rest.starts_with(token);
        if found {
            self.advance(token.len());
        }
        found
    }

    fn word_length(&self) -> usize {
        let sign = usize::from(self.rest.starts_with('-'));
        let in_word =
            |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '.' || !(c.is_ascii() || c.is_whitespace());
        let length = self.rest[sign..].find(|c| !in_word(c)).unwrap_or(self.rest.len() - sign);
        if length == 0 { 0 } else { sign + length }
    }

    fn keyword(&mut self, keyword: &str) -> bool {
        let found = self.rest[..self.word_length()].eq_ignore_ascii_case(keyword);
        if found {
            self.advance(keyword.len());
        }
        found
    }

    fn value(&mut self) -> Fallible<Attribute> {
        if self.rest.starts_with('"') {
            let mut text = self.quoted()?;
            while self.eat("+") {
                text += &self.quoted()?;
            }
            return Ok(Attribute { text: text.into(), is_html: false });
        }
        if self.rest.starts_with(['“', '”', '„']) {
            return Err(self.fault("this is a typographic quote", "DOT needs straight quotes: \""));
        }
        let is_html = self.rest.starts_with('<');
        let mut depth = 0;
        let closes = |c: char| {
            depth += i32::from(c == '<') - i32::from(c == '>');
            depth == 0
        };
        let length = if is_html { self.rest.find(closes).map_or(0, |end| end + 1) } else { self.word_length() };
        if length == 0 {
            return Err(self.expected("a name"));
        }
        let text = if is_html { &self.rest[1..length - 1] } else { &self.rest[..length] }.into();
        self.advance(length);
        Ok(Attribute { text, is_html })
    }

    fn quoted(&mut self) -> Fallible<String> {
        let mut text = String::new();
        let mut chars = self.rest.strip_prefix('"').ok_or_else(|| self.expected("a quoted string"))?.char_indices();
        while let Some((at, c)) = chars.next() {
            match c {
                '"' => {
                    self.advance(at + 2);
                    return Ok(text);
                }
                '\\' => match chars.next().map(|(_, c)| c) {
                    Some('"') => text.push('"'),
                    Some('\n') | None => {}
                    Some(other) => text.extend(['\\', other]),
                },
                other => text.push(other),
            }
        }
        Err(self.fault("this string is not closed", "add the closing quote"))
    }

    fn attributes(&mut self) -> Fallible<Attributes> {
        let mut attributes = Attributes::new();
        while self.eat("[") {
            while !self.eat("]") {
                let key = self.value()?.text;
                let value = if self.eat("=") { self.value()? } else { Attribute::default() };
                attributes.extend(KEPT.iter().find(|&&kept| *kept == *key).map(|&kept| (kept, value)));
                _ = self.eat(",") || self.eat(";");
            }
        }
        Ok(attributes)
    }

    /// Reads `[name] { statements }` and gives the nodes that it mentions.
    fn block(&mut self, mut defaults: Defaults, depth: usize) -> Fallible<Vec<usize>> {
        self.limits.check(Limit::Nesting, depth, "this subgraph").map_err(|fault| fault.at(&self.here()))?;
        if !self.rest.starts_with('{') {
            self.value()?;
        }
        if !self.eat("{") {
            return Err(self.expected("`{`"));
        }
        let mut mentioned = Vec::new();
        while !self.eat("}") {
            if self.rest.is_empty() {
                return Err(self.expected("`}`"));
            } else if self.keyword("node") {
                defaults.node.extend(self.attributes()?);
            } else if self.keyword("edge") {
                defaults.edge.extend(self.attributes()?);
            } else if self.keyword("graph") {
                let attributes = self.attributes()?;
                self.graph.attributes.extend(attributes);
            } else if !self.eat(";") {
                mentioned.extend(self.statement(&defaults, depth)?);
            }
        }
        mentioned.sort_unstable();
        mentioned.dedup();
        Ok(mentioned)
    }

    fn statement(&mut self, defaults: &Defaults, depth: usize) -> Fallible<Vec<usize>> {
        let (start, span) = (self.rest, self.here());
        if self.value().is_ok() && self.eat("=") {
            return self.value().map(|_| Vec::new());
        }
        self.rest = start;
        let mut groups = vec![self.endpoint(defaults, depth)?];
        while self.eat("->") {
            groups.push(self.endpoint(defaults, depth)?);
        }
        let own = self.attributes()?;
        if let [nodes] = &groups[..] {
            nodes.iter().for_each(|&node| self.graph.nodes[node].attributes.extend(own.clone()));
        }
        let mut attributes = defaults.edge.clone();
        attributes.extend(own);
        for pair in groups.windows(2) {
            let count = self.graph.edges.len() + pair[0].len() * pair[1].len();
            self.limits.check(Limit::Transitions, count, "the graph").map_err(|fault| fault.at(&span))?;
            for ends in pair[0].iter().flat_map(|&from| pair[1].iter().map(move |&to| [from, to])) {
                self.graph.edges.push(DotEdge { ends, attributes: attributes.clone(), span: span.clone() });
            }
        }
        Ok(groups.concat())
    }

    fn endpoint(&mut self, defaults: &Defaults, depth: usize) -> Fallible<Vec<usize>> {
        if self.keyword("subgraph") || self.rest.starts_with('{') {
            return self.block(defaults.clone(), depth + 1);
        }
        let mut nodes = Vec::new();
        while nodes.is_empty() || self.eat(",") {
            let span = self.here();
            let id = self.value()?.text;
            while self.eat(":") {
                self.value()?;
            }
            let known = &mut self.graph.nodes;
            self.limits.check(Limit::States, known.len() / 2, "the graph").map_err(|fault| fault.at(&span))?;
            nodes.push(*self.ids.entry(id.clone()).or_insert_with(|| {
                known.push(DotNode { id, attributes: defaults.node.clone(), span });
                known.len() - 1
            }));
        }
        Ok(nodes)
    }
}
