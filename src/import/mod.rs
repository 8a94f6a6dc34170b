//! Readers for rules as typed and for other tools' automata.

mod att;
mod columns;
mod custom_bases;
mod dot;
mod jflap;
pub mod l_system;
pub mod rules;
mod unread;
mod walnut;

pub use columns::read_columns;
pub use custom_bases::CustomBases;
use l_system::{fractint, typed};

use crate::error::{Fallible, Faults};
use crate::limits::Limits;
use crate::machine::Machine;
use crate::source::Span;
use crate::spelling::is_rules;

#[derive(Clone, Copy, Debug, Default)]
pub struct ImportOptions {
    /// Read a Walnut file's outputs 0 and 1 as rejection and acceptance.
    pub acceptor: bool,
    /// Keep the positions in a JFLAP or DOT file.
    pub positions: bool,
    /// Whether the author names the initial states, and the final ones, so that a guess at them needs no note.
    pub knows_start: bool,
    pub knows_finals: bool,
    /// Whether a curve follows it, so that a letter without a rule stays as it is.
    pub allows_constants: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Syntax {
    Rules,
    Walnut,
    Dot,
    Jflap,
    Att,
    Fractint,
    LSystem,
    /// A format that is known and not read.
    Unread,
    Spec,
}

impl Syntax {
    /// Tells the formats apart by their text: extensions are shared (`.txt`), and standard input has none.
    pub fn of(text: &str) -> Self {
        let first = content_lines(text).next().unwrap_or("");
        if unread::refusal(text).is_some() {
            Self::Unread
        } else if first.starts_with("<?xml") || first.starts_with("<structure") || first.starts_with("<!--") {
            Self::Jflap
        } else if dot::is_dot(text) {
            Self::Dot
        } else if fractint::is_fractint(text) {
            Self::Fractint
        } else if typed::is_l_system(text) {
            Self::LSystem
        } else if att::is_att(text) {
            Self::Att
        } else if walnut::is_walnut(text) {
            Self::Walnut
        } else if is_rules(first)
            || rules::is_printed(first)
            || rules::is_dict(text)
            || unread::is_walnut_command(first)
        {
            Self::Rules
        } else {
            Self::Spec
        }
    }
}

/// The trimmed lines that are neither blank nor a `#` comment.
fn content_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// Reads a file of any syntax but `Spec`.
pub fn read(file: &Span, options: ImportOptions, bases: &CustomBases, faults: &mut Faults) -> Option<Machine> {
    let (find, limits) = (&|name: &str, direction| bases.system(name, direction), bases.limits);
    let read = match Syntax::of(file.text()) {
        Syntax::Walnut => walnut::read(file, options.acceptor, find, limits, faults).map(Machine::from),
        Syntax::Dot => dot::read(file, options, find, limits, faults),
        Syntax::Jflap => jflap::read(file, options, limits, faults),
        Syntax::Att => att::read(file, limits, faults),
        Syntax::Unread => Err(unread::refusal(file.text())?),
        Syntax::Fractint => read_fractint(file, None, limits),
        Syntax::LSystem | Syntax::Rules | Syntax::Spec => {
            return read_rules(file.text(), file, options.allows_constants, limits, faults);
        }
    };
    let mut machine = faults.keep(read.map_err(|fault| fault.at(&file.slice(0..0))))?;
    if !options.positions {
        machine.positions.clear();
    }
    Some(machine)
}

/// The system of this name in a file of Fractint, or else its only one.
pub fn read_fractint(file: &Span, name: Option<&str>, limits: &Limits) -> Fallible<Machine> {
    let entries = fractint::entries(file);
    let entry = fractint::select(&entries, name)?;
    entry.grammar(file)?.machine(&entry.name.span, true, limits)
}

/// Rules or an L-system in `text`, which stands at `span`.
pub fn read_rules(
    text: &str,
    span: &Span,
    allows_constants: bool,
    limits: &Limits,
    faults: &mut Faults,
) -> Option<Machine> {
    let as_l_system = || typed::read(text, span)?.machine(span, allows_constants, limits);
    if typed::is_l_system(text) {
        return faults.keep(as_l_system());
    }
    let mut own = Faults::default();
    match rules::read_text(text, span, limits, &mut own) {
        Some(rules) => {
            faults.keep(rules.automaton(limits).map_err(|fault| fault.at(&span.slice(0..0)))).map(Machine::from)
        }
        None if allows_constants => faults.keep(as_l_system()),
        None => {
            faults.absorb(own);
            None
        }
    }
}
