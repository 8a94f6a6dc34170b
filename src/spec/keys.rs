//! The keys of a spec, but for those of styles, constructions and panels, which stand beside their readers.

use crate::yaml::Type::{Choice, Flag, List, Map, Named, Number, Text};
use crate::yaml::{Key, MACHINE, key};

pub const SPEC: &[Key] = &[
    key("version", Named("version"), "The format's version"),
    key("style", Named("style"), "Defaults for all figures"),
    key("macros", Map(&Text), "Commands for use between $ signs, with #1 to #9 for arguments"),
    key("substitutions", Map(&Named("substitution")), "Substitutions by name"),
    key("blocks", Map(&Named("blocks")), "Two-dimensional substitutions by name"),
    key("inflations", Map(&Named("inflation")), "Substitutions of polygons by name"),
    key("automata", Map(&MACHINE), "Automata and constructions by name"),
    key("figures", Map(&Named("figure")), "Figures by name; without this key, everything is drawn"),
];

const START: Key = key("start", Text, "The start letter, or a start word; by default the first letter");
const AXIOM: Key = key("axiom", Text, "The start word of an L-system, in which a letter without a rule stays as it is");
const OUTPUT: Key =
    key("output", Named("outputs"), "The output of each letter; or rules such as a->01, b->0, whose images are words");

/// What can stand among the letters of rules that have no `rules` key.
pub const BESIDE_BARE_RULES: &[Key] = &[START, OUTPUT];

pub const SUBSTITUTION: &[Key] = &[
    key("rules", Named("rules"), "The image of each letter"),
    key("file", Text, "A file of rules, relative to the spec"),
    START,
    OUTPUT,
];

/// What an L-system has beside those.
pub const L_SYSTEM: &[Key] = &[AXIOM, key("angle", Number, "A turn of its curve, in degrees")];

pub const BLOCKS: &[Key] = &[key("rules", Map(&Named("block")), "The rows of each letter's block, from the top")];

pub const INFLATION: &[Key] = &[
    key("expansion", Named("expansion"), "A number such as 1+sqrt(2), or the two rows of a matrix"),
    key("tiles", Map(&Named("places")), "The corners of each prototile"),
    key("rules", Map(&Named("patch")), "The tiles that replace the expanded copy of each"),
    key("halves", List(&Text), "The tiles that are joined to their mirror image across their first side"),
    key("decorations", Map(&List(&Named("decoration"))), "Lines and arcs on each tile"),
    key("start", Named("patch"), "The tile or the patch that it starts from; by default the first tile"),
    key("stone", Flag, "Whether the parts are to fill the expanded copy exactly; true by default"),
];

pub const DECORATION: &[Key] = &[
    key("line", Named("places"), "The points of a line"),
    key("arc", Named("place"), "The centre of an arc"),
    key("radius", Text, "Its radius"),
    key("from", Text, "The angle at which it starts, in degrees"),
    key("to", Text, "The angle at which it ends"),
    key("color", crate::yaml::COLOR, "Its colour"),
];

pub const WRITTEN: &[Key] = &[
    key("transitions", Named("transitions"), "Each [from, symbol, to]; or [from, to], or [from, input, output, to]"),
    key("initial", List(&Text), "The initial states; by default the first state"),
    key("final", List(&Text), "The final states; by default all"),
    key("output", Named("outputs"), "The output of each state; in a transducer, the final outputs"),
    key("states", List(&Text), "All states, in order; needed only for those without a transition"),
    key("undirected", Flag, "Each transition leads both ways, and is drawn as one line without a tip"),
];

pub const CHILDREN: &[Key] = &[key("children", Map(&List(&Text)), "A tree, by the children of each node")];

/// Where an automaton can stand, a mapping with a key that is or resembles one of these is no rules. The list cannot
/// grow, since saved specs may have any other word for a letter.
pub const NO_LETTERS: &[&str] = &[
    "product",
    "project",
    "mirror",
    "reverse",
    "minimize",
    "determinize",
    "power",
    "exponent",
    "compose",
    "prefixes",
    "prefix-suffix",
    "complete",
    "trim",
    "from-regex",
    "file",
    "acceptor",
    "positions",
    "automaton",
    "transitions",
    "initial",
    "final",
    "states",
];

const NAMES: Key = key(
    "names",
    Choice(&["structure", "letters", "numbers", "q", "blank"]),
    "Tuples and sets; a, b, c or 0, 1, 2 or q₀, q₁, q₂ breadth-first; or nothing",
);

/// What any construction can have beside its own keys, with those of `overrides`.
pub const DERIVED: &[Key] = &[NAMES];

pub const REGEX: &[Key] =
    &[key("from-regex", Text, "A regular expression such as (0+10)*(ε+1), for its minimal acceptor")];

pub const FILE: &[Key] = &[
    key("file", Text, "Rules, or a Walnut, DOT or JFLAP file, relative to the spec"),
    key("acceptor", Flag, "Read a Walnut file's outputs 0 and 1 as acceptance"),
    key("positions", Flag, "Keep the positions in a JFLAP or DOT file"),
];

pub const SAME: &[Key] = &[key("automaton", MACHINE, "The same automaton, to be given other initial states or names")];

pub const FIGURE: &[Key] = &[
    key("caption", Text, "Text, with mathematics between $ signs, and \\ref and \\cite"),
    key("label", Text, "The LaTeX label; by default fig:NAME"),
    key("style", Named("style"), "This figure's style"),
    key("steps", Flag, "Build the figure up frame by frame"),
];

pub const PINS: &[Key] = &[crate::panels::PINS];

pub const ROWS: &[Key] = &[
    key("rows", Named("rows"), "Rows of panels and formulas"),
    key("align", Flag, "Put the equals signs of the rows under each other"),
];
pub const GRID: &[Key] = &[key("grid", Named("rows"), "Rows of panels and formulas, with aligned columns")];

/// What a panel has as a part of a figure.
pub const PART: &[Key] = &[
    key("style", Named("style"), "This panel's style"),
    key("subcaption", Text, "A text below it, after (a), (b), …"),
    key("numbered", Flag, "Put the letter before its subcaption; true by default"),
    key("label", Text, "The LaTeX label of its subcaption; by default the figure's, with -a, -b, …"),
];

pub const TEXT: &[Key] = &[key("text", Text, "Text, with mathematics between $ signs")];

/// What every panel that shows an automaton has.
pub const PANEL: &[Key] = &[
    NAMES,
    key("show", List(&Named("shown")), "Other kinds to show with it"),
    key("symbol", Text, "The name of the substitution in formulas; by default σ"),
];
