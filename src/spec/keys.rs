//! Every key that a spec can have. The reader checks against these tables, and the schema is made from them.

use Type::{Choice, Count, Flag, List, Map, Named, Number, Text};

/// The form of a key's value.
#[derive(Clone, Copy)]
pub enum Type {
    Text,
    Flag,
    Count,
    Number,
    Choice(&'static [&'static str]),
    /// One, or a list of them.
    List(&'static Type),
    Map(&'static Type),
    /// A definition in the schema.
    Named(&'static str),
}

#[derive(Clone, Copy)]
pub struct Key {
    pub name: &'static str,
    pub value: Type,
    pub help: &'static str,
}

const fn key(name: &'static str, value: Type, help: &'static str) -> Key {
    Key { name, value, help }
}

const LENGTH: Type = Named("length");
const COLOR: Type = Named("color");
const SIDE: Type = Named("side");
const MACHINE: Type = Named("automaton");

pub const SPEC: &[Key] = &[
    key("version", Named("version"), "The format's version"),
    key("style", Named("style"), "Defaults for all figures"),
    key("macros", Map(&Text), "Commands for use between $ signs, with #1 to #9 for arguments"),
    key("substitutions", Map(&Named("substitution")), "Substitutions by name"),
    key("automata", Map(&MACHINE), "Automata and constructions by name"),
    key("figures", Map(&Named("figure")), "Figures by name; without this key, everything is drawn"),
];

pub const SUBSTITUTION: &[Key] = &[
    key("rules", Named("rules"), "The image of each letter"),
    key("file", Text, "A file of rules, relative to the spec"),
    key("start", Text, "The start letter; by default the first"),
    key("output", Map(&Text), "The output of each letter"),
];

pub const WRITTEN: &[Key] = &[
    key("transitions", Named("transitions"), "Triples of state, symbol and state"),
    key("initial", List(&Text), "The initial states; by default the first state"),
    key("final", List(&Text), "The final states; by default all"),
    key("output", Map(&Text), "The output of each state"),
    key("states", List(&Text), "All states, in order; needed only for those without a transition"),
];

const NAMES: Key = key("names", Choice(&["structure", "letters"]), "Tuples and sets, or a, b, c breadth-first");

/// What any construction can have beside its own keys.
pub const DERIVED: &[Key] = &[key("initial", List(&Text), "Other initial states"), NAMES];

/// The first key of each names the construction.
pub const CONSTRUCTIONS: [&[Key]; 7] = [
    &[
        key("product", Named("factors"), "Two or more automata that run side by side"),
        key("project", Count, "The factor, from 1, whose output the product gives"),
    ],
    &[key("mirror", MACHINE, "Arrows turned, initial and final states swapped")],
    &[key("reverse", MACHINE, "Deterministic, reads from the other end, keeps the outputs")],
    &[key("minimize", MACHINE, "The smallest automaton with the same outputs")],
    &[key("determinize", MACHINE, "A deterministic acceptor of the same language")],
    &[
        key("file", Text, "Rules, or a Walnut, DOT or JFLAP file, relative to the spec"),
        key("acceptor", Flag, "Read a Walnut file's outputs 0 and 1 as acceptance"),
        key("positions", Flag, "Keep the positions in a JFLAP or DOT file"),
    ],
    &[key("automaton", MACHINE, "The same automaton, to be given other initial states or names")],
];

const SHAPE: Key = key("shape", Choice(&["auto", "circle", "box"]), "The shape of a state");
const FILL: Key = key("fill", COLOR, "The colour inside a state");

/// Style keys that can also stand directly in a figure.
pub const ROOM: &[Key] = &[
    key("spacing", LENGTH, "The distance between the centres of neighbouring states"),
    key("max-width", LENGTH, "The width that a figure should fit"),
    key("max-height", LENGTH, "The height that a figure should fit"),
    key("label-size", LENGTH, "The type size of the symbols on edges"),
];

/// How the symbols on edges are written. They can stand in a style, and in an automaton or a tree.
const TUPLES: Key = key("tuples", Choice(&["row", "column", "digits"]), "[0,1,1], a column vector, or 011");
const SETS: Key = key("sets", Choice(&["listed", "short"]), "Every symbol, or [*,0,1] and 0–9 where they say the same");
const WRAP: Key = key("wrap", Flag, "Break long words on edges into lines, and set lists in narrow blocks");
const KEYED: Key = key("key", Flag, "Move lists of four or more to a key below the automaton");

/// What a style, a state and an edge all have.
pub const INK: &[Key] = &[
    key("color", COLOR, "The colour of lines"),
    key("text-color", COLOR, "The colour of text"),
    key("line-width", LENGTH, "The width of lines"),
    key("font-size", LENGTH, "The type size"),
];

pub const STYLE: &[Key] = &[
    key("theme", Choice(&["paper", "slides", "dark"]), "The defaults to start from"),
    key("state-size", LENGTH, "The least diameter of a state"),
    key("arrow-size", LENGTH, "The length of an arrow's tip"),
    key("labels", Choice(&["gap", "beside"]), "Labels in a gap of their edge, or beside it"),
    TUPLES,
    SETS,
    WRAP,
    KEYED,
    key("start-mark", Choice(&["double", "arrow"]), "A double arrow or a plain one"),
    key("rings", Choice(&["auto", "always", "never"]), "When final states are ringed"),
    SHAPE,
    FILL,
    key("background", COLOR, "The colour of the canvas"),
    key("highlight-color", COLOR, "The colour of highlights and traces"),
    key("failure-color", COLOR, "The colour of the place where a run fails"),
    key("colored", Flag, "Give each letter or output a colour of the palette"),
    key("palette", List(&COLOR), "The colours to give"),
    key("colors", Map(&COLOR), "The colours of particular letters or outputs"),
];

pub const STATE: &[Key] = &[
    key("loop", SIDE, "The side of the state's loop"),
    key("start", SIDE, "The side of the start mark"),
    key("label", Text, "Text to show in place of the name"),
    key("size", LENGTH, "The least diameter"),
    key("dashed", Flag, "Draw the border dashed"),
    SHAPE,
    FILL,
];

pub const EDGE: &[Key] = &[
    key("bend", Named("bend"), "Degrees to the left, or left, right or none"),
    key("via", Named("points"), "Waypoints of an edge between pinned states, each [x, y] as for a pin"),
    key("label", Choice(&["gap", "left", "right"]), "The label's side, as seen when travelling along the edge"),
    key("at", Number, "The label's place, from 0 at the start to 1 at the tip"),
    key("dashed", Flag, "Draw the edge dashed"),
];

pub const TRACE: &[Key] = &[
    key("number", Named("natural"), "A number, whose automatic expansion is read"),
    key("word", List(&Text), "The symbols to read"),
];

pub const HIGHLIGHT: &[Key] = &[
    key("states", List(&Text), "States to highlight"),
    key("edges", List(&List(&Text)), "Edges to highlight, each `a -> b` or [a, b]"),
];

pub const FIGURE: &[Key] = &[
    key("caption", Text, "Text, with mathematics between $ signs, and \\ref and \\cite"),
    key("label", Text, "The LaTeX label; by default fig:NAME"),
    key("style", Named("style"), "This figure's style"),
    key("steps", Flag, "Build the figure up frame by frame"),
];

pub const ROWS: &[Key] = &[key("rows", Named("rows"), "Rows of panels and formulas")];
pub const TEXT: &[Key] = &[key("text", Text, "Text, with mathematics between $ signs")];

/// What every panel that shows an automaton has.
pub const PANEL: &[Key] = &[
    NAMES,
    key("show", List(&Named("shown")), "Other kinds to show with it"),
    key("symbol", Text, "The name of the substitution in formulas; by default σ"),
];

const STATES: Key = key("states", Map(&Named("state")), "Settings for single states");
const EDGES: Key = key("edges", Map(&Named("edge")), "Settings for single edges, each named `a -> b`");
const HIGHLIGHTED: Key = key("highlight", Named("highlight"), "States and edges to highlight");
const TRACED: Key = key("trace", Named("trace"), "A run to mark");
const DIRECTION: Key = key("direction", Choice(&["right", "down", "left", "up"]), "The way in which the drawing reads");
const DEPTH: Key = key("depth", Count, "The last level");
const TERMS: Key = key("length", Count, "How many to show");
const CODED: Key = key("coded", Flag, "Show outputs in place of letters; by default, if there are any");

const AUTOMATON: &[Key] = &[
    key("layout", Choice(&["auto", "line", "circle", "grid", "layered", "stress"]), "How states are placed"),
    DIRECTION,
    key("seed", Count, "Another seed gives another layout"),
    key("like", Text, "A figure whose placement this one keeps"),
    key("pin", Map(&Named("point")), "Positions of states, [x, y] in centimetres with y up"),
    key("outputs", Flag, "Show outputs after a slash; true by default"),
    TUPLES,
    SETS,
    WRAP,
    KEYED,
    STATES,
    EDGES,
    HIGHLIGHTED,
    TRACED,
];

const TREE: &[Key] = &[
    DEPTH,
    key("levels", Flag, "Write each level's word beside it; true by default"),
    key("numbers", Flag, "Show each node's number"),
    key("words", Flag, "Show the word that leads to each node"),
    key("outputs", Flag, "Show outputs after a slash; false by default"),
    DIRECTION,
    TUPLES,
    STATES,
    EDGES,
    HIGHLIGHTED,
    TRACED,
];

const STRIP: &[Key] = &[
    TERMS,
    key("numbers", Flag, "Number the cells"),
    key("letters", Flag, "Write the letters; false leaves coloured cells"),
    CODED,
    STATES,
    HIGHLIGHTED,
];

const EXPANSIONS: &[Key] = &[
    key("numbers", List(&Named("numbers")), "Numbers, or ranges such as 0..12"),
    key("greedy", Flag, "Add the greedy expansions"),
];

const EXPANSION: &[Key] = &[
    key("number", Named("natural"), "The number to expand"),
    key("method", Choice(&["automatic", "greedy", "word"]), "Which digits to use"),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Automaton,
    Tree,
    Rules,
    Output,
    Matrix,
    Counts,
    Basis,
    Recurrence,
    Polynomial,
    Growth,
    Positions,
    Regex,
    Language,
    Table,
    Expansions,
    Expansion,
    Strip,
    Stack,
}

/// Each kind of panel, the key that names it, and its options. `show` can give the first option alone.
pub const KINDS: [(Kind, Key, &[Key]); 18] = [
    (Kind::Automaton, key("automaton", MACHINE, "The automaton"), AUTOMATON),
    (Kind::Tree, key("tree", MACHINE, "The computation tree"), TREE),
    (Kind::Rules, key("rules", MACHINE, "The braced rules"), &[]),
    (Kind::Output, key("output", MACHINE, "The output map"), &[]),
    (Kind::Matrix, key("matrix", MACHINE, "The incidence matrix"), &[]),
    (Kind::Counts, key("counts", MACHINE, "Letter counts by level"), &[DEPTH]),
    (Kind::Basis, key("basis", MACHINE, "The numeration system U"), &[TERMS]),
    (Kind::Recurrence, key("recurrence", MACHINE, "The shortest recurrence of U"), &[]),
    (Kind::Polynomial, key("polynomial", MACHINE, "The characteristic polynomial"), &[]),
    (Kind::Growth, key("growth", MACHINE, "The growth rate"), &[]),
    (Kind::Positions, key("positions", MACHINE, "The positions of each letter"), &[TERMS, CODED]),
    (Kind::Regex, key("regex", MACHINE, "The regular expression"), &[]),
    (Kind::Language, key("language", MACHINE, "The language by length"), &[key("length", Count, "The longest word")]),
    (Kind::Table, key("table", MACHINE, "The transition table"), &[]),
    (Kind::Expansions, key("expansions", MACHINE, "A table of numbers, words and letters"), EXPANSIONS),
    (Kind::Expansion, key("expansion", MACHINE, "One expansion, worked out"), EXPANSION),
    (Kind::Strip, key("strip", MACHINE, "The fixed point as a strip of cells"), STRIP),
    (Kind::Stack, key("stack", MACHINE, "Each letter above its image"), &[DEPTH, STATES, HIGHLIGHTED]),
];

impl Kind {
    pub fn name(self) -> &'static str {
        KINDS[self as usize].1.name
    }

    pub fn options(self) -> &'static [Key] {
        KINDS[self as usize].2
    }
}
