//! The DOT language, reduced to nodes and edges with their attributes. The parsers on crates.io either lose
//! backslashes, give no places, or are under the GPL.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::roles::is_ringed;
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};
use crate::source::Span;

/// The attributes that say something about an automaton. The others are dropped as they are read.
const KEPT: [&str; 25] = [
    "initial",
    "label",
    "texlbl",
    "xlabel",
    "headlabel",
    "taillabel",
    "shape",
    "style",
    "peripheries",
    "penwidth",
    "color",
    "pos",
    "dir",
    "key",
    "bb",
    "inputscale",
    "state_name",
    "state_output",
    "accepting",
    "symbols",
    "writes",
    "separator",
    "reads",
    "tracks",
    "outputs",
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

pub struct DotGraph {
    pub name: Rc<str>,
    pub attributes: Attributes,
    pub nodes: Vec<DotNode>,
    pub edges: Vec<DotEdge>,
    /// Whether a default gives nodes rings, even if no node follows it.
    pub declares_rings: bool,
    pub is_directed: bool,
    /// Its first word.
    pub span: Span,
}

/// Default attributes. They apply to the nodes and edges that are made after them, in their subgraph.
#[derive(Clone, Default)]
struct Defaults {
    node: Attributes,
    edge: Attributes,
}

/// A subgraph that is opened again still has its own defaults and its members.
#[derive(Default)]
struct Subgraph {
    defaults: Defaults,
    members: BTreeSet<usize>,
    named_children: BTreeMap<Rc<str>, usize>,
}

/// One end of an edge statement.
enum Endpoint {
    Nodes(Vec<usize>),
    Subgraph(usize),
}

struct Parser<'a> {
    file: &'a Span,
    rest: &'a str,
    graph: DotGraph,
    ids: BTreeMap<Rc<str>, usize>,
    is_strict: bool,
    /// The edges that a later statement can name again: all of a strict graph, and otherwise those with a `key`.
    named_edges: BTreeMap<([usize; 2], Rc<str>), usize>,
    /// With repeats, since each takes work.
    edges_named: usize,
    subgraphs: Vec<Subgraph>,
    /// The subgraphs that are open, from the graph itself inwards.
    open: Vec<usize>,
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
    let span = file.locate(rest.split(|c: char| !c.is_alphabetic()).next().unwrap_or(rest));
    let graph = DotGraph {
        name: "".into(),
        attributes: Attributes::new(),
        nodes: Vec::new(),
        edges: Vec::new(),
        declares_rings: false,
        is_directed: true,
        span,
    };
    let (ids, named_edges, subgraphs) = (BTreeMap::new(), BTreeMap::new(), vec![Subgraph::default()]);
    let mut parser = Parser {
        file,
        rest,
        graph,
        ids,
        is_strict: false,
        named_edges,
        edges_named: 0,
        subgraphs,
        open: Vec::new(),
        limits,
    };
    parser.is_strict = parser.keyword("strict");
    parser.graph.is_directed = parser.keyword("digraph");
    if !parser.graph.is_directed && !parser.keyword("graph") {
        return Err(parser.expected("`digraph` or `graph`"));
    }
    if !parser.rest.starts_with('{') {
        parser.graph.name = parser.value()?.text;
    }
    parser.block(0)?;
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

    fn is_at(&self, keyword: &str) -> bool {
        self.rest[..self.word_length()].eq_ignore_ascii_case(keyword)
    }

    fn keyword(&mut self, keyword: &str) -> bool {
        let found = self.is_at(keyword);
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
                attributes.extend(kept(&key, value));
                _ = self.eat(",") || self.eat(";");
            }
        }
        Ok(attributes)
    }

    fn defaults(&self, of: fn(&Defaults) -> &Attributes) -> Attributes {
        self.open.iter().flat_map(|&subgraph| of(&self.subgraphs[subgraph].defaults).clone()).collect()
    }

    fn set_graph_attributes(&mut self, attributes: Attributes) {
        if self.open.len() == 1 {
            self.graph.attributes.extend(attributes);
        }
    }

    /// Reads `{ statements }` into a subgraph.
    fn block(&mut self, subgraph: usize) -> Fallible<()> {
        self.limits.check(Limit::Nesting, self.open.len(), "this subgraph").map_err(|fault| fault.at(&self.here()))?;
        if !self.eat("{") {
            return Err(self.expected("`{`"));
        }
        self.open.push(subgraph);
        while !self.eat("}") {
            if self.rest.is_empty() {
                return Err(self.expected("`}`"));
            } else if self.keyword("node") {
                let attributes = self.attributes()?;
                self.graph.declares_rings |= is_ringed(&attributes);
                self.subgraphs[subgraph].defaults.node.extend(attributes);
            } else if self.keyword("edge") {
                let mut attributes = self.attributes()?;
                attributes.remove("key");
                self.subgraphs[subgraph].defaults.edge.extend(attributes);
            } else if self.keyword("graph") {
                let attributes = self.attributes()?;
                self.set_graph_attributes(attributes);
            } else if !self.eat(";") {
                self.statement()?;
            }
        }
        self.open.pop();
        Ok(())
    }

    fn statement(&mut self) -> Fallible<()> {
        let (start, span) = (self.rest, self.here());
        if let Ok(key) = self.value()
            && self.eat("=")
        {
            let value = self.value()?;
            self.set_graph_attributes(kept(&key.text, value).into_iter().collect());
            return Ok(());
        }
        self.rest = start;
        let mut endpoints = vec![self.endpoint()?];
        let [sign, other] = if self.graph.is_directed { ["->", "--"] } else { ["--", "->"] };
        while self.eat(sign) {
            endpoints.push(self.endpoint()?);
        }
        if self.rest.starts_with(other) {
            let hint = "a `digraph` has `->` for its edges, and a `graph` has `--`";
            return Err(self.fault(&format!("this graph cannot have the edge `{other}`"), hint));
        }
        let own = self.attributes()?;
        // Attributes after a lone subgraph apply to nothing.
        if let [Endpoint::Nodes(nodes)] = &endpoints[..] {
            nodes.iter().for_each(|&node| self.graph.nodes[node].attributes.extend(own.clone()));
        }
        for pair in endpoints.windows(2) {
            let [tails, heads] = [&pair[0], &pair[1]].map(|endpoint| match endpoint {
                Endpoint::Nodes(nodes) => nodes.clone(),
                Endpoint::Subgraph(subgraph) => self.subgraphs[*subgraph].members.iter().copied().collect(),
            });
            self.edges_named += tails.len() * heads.len();
            self.limits.check(Limit::Transitions, self.edges_named, "the graph").map_err(|fault| fault.at(&span))?;
            for ends in tails.iter().flat_map(|&from| heads.iter().map(move |&to| [from, to])) {
                self.edge(ends, &own, &span);
            }
        }
        Ok(())
    }

    /// An edge that is there already takes the new attributes, and no defaults.
    fn edge(&mut self, ends: [usize; 2], own: &Attributes, span: &Span) {
        let key = if self.is_strict { Some("".into()) } else { own.get("key").map(|key| key.text.clone()) };
        let next = self.graph.edges.len();
        let pair = if self.graph.is_directed { ends } else { [ends[0].min(ends[1]), ends[0].max(ends[1])] };
        let index = key.map_or(next, |key| *self.named_edges.entry((pair, key)).or_insert(next));
        if index == next {
            self.graph.edges.push(DotEdge { ends, attributes: self.defaults(|it| &it.edge), span: span.clone() });
        }
        self.graph.edges[index].attributes.extend(own.clone());
    }

    fn subgraph(&mut self) -> Fallible<usize> {
        let (next, parent) = (self.subgraphs.len(), self.open[self.open.len() - 1]);
        let name = (self.keyword("subgraph") && !self.rest.starts_with('{')).then(|| self.value()).transpose()?;
        let subgraph =
            name.map_or(next, |name| *self.subgraphs[parent].named_children.entry(name.text).or_insert(next));
        self.subgraphs.extend((subgraph == next).then(Subgraph::default));
        self.block(subgraph).map(|()| subgraph)
    }

    fn endpoint(&mut self) -> Fallible<Endpoint> {
        if self.is_at("subgraph") || self.rest.starts_with('{') {
            return self.subgraph().map(Endpoint::Subgraph);
        }
        let mut nodes = Vec::new();
        while nodes.is_empty() || self.eat(",") {
            let span = self.here();
            let id = self.value()?.text;
            while self.eat(":") {
                self.value()?;
            }
            let next = self.graph.nodes.len();
            let node = *self.ids.entry(id.clone()).or_insert(next);
            if node == next {
                // Each state can have a helper node for its start or its exit.
                self.limits.check(Limit::States, next / 2, "the graph").map_err(|fault| fault.at(&span))?;
                self.graph.nodes.push(DotNode { id, attributes: self.defaults(|it| &it.node), span });
            }
            self.open[1..].iter().for_each(|&subgraph| _ = self.subgraphs[subgraph].members.insert(node));
            nodes.push(node);
        }
        Ok(Endpoint::Nodes(nodes))
    }
}

fn kept(key: &str, value: Attribute) -> Option<(&'static str, Attribute)> {
    KEPT.into_iter().find(|kept| *kept == key).map(|kept| (kept, value))
}
