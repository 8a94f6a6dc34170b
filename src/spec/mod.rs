//! Text → a checked `Spec`, with the place of everything that can still turn out wrong.

mod blocks;
mod figures;
mod inflations;
mod keys;
mod machines;
mod numerations;
mod schema;
mod substitutions;
mod written;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use figures::{FigureSpec, PanelSpec, Part, PinsPlace, RowItem, ViewSpec};
pub use machines::Given;
pub use schema::schema;

use crate::error::{Diagnostic, Faults, tidy};
use crate::import::l_system::fractint;
use crate::import::{ImportOptions, Syntax};
use crate::limits::Limits;
use crate::machine::Machine;
use crate::overrides::StatedNumeration;
use crate::panels::CURVE;
use crate::settings;
use crate::source::Span;
use crate::style::StyleOptions;
use crate::world::World;
use crate::yaml::{self, Value, Word, Yaml};
#[cfg(feature = "cli")]
pub use inflations::BUILT_IN as TILINGS;
use machines::{Machines, Section};

#[derive(Clone, Default)]
pub struct Spec {
    pub style: StyleOptions,
    pub macros: Vec<(Word, Word)>,
    pub machines: Vec<(Word, Arc<Machine>)>,
    pub figures: Vec<FigureSpec>,
    /// Whether it was written as a spec, and not as rules or in another tool's format.
    pub is_written_as_spec: bool,
    /// Whether it lists its figures; if not, it has one for each automaton.
    pub has_own_figures: bool,
    /// The names of the figures that could not be read.
    pub broken_figures: Vec<String>,
    /// The files that it imports or looks for.
    pub files: Vec<PathBuf>,
    /// What was assumed in reading it.
    pub remarks: Vec<Diagnostic>,
}

/// Where a text comes from and how to read it.
pub struct Origin<'a> {
    /// Gives the folder for `file:`, and the name of an automaton that is a whole file.
    pub path: &'a Path,
    pub options: ImportOptions,
    pub world: &'a dyn World,
    pub limits: &'a Limits,
}

impl Spec {
    /// Reads a spec, or any other input as a spec of one automaton. It holds whatever was free of faults.
    pub fn read(file: &Span, origin: &Origin, faults: &mut Faults) -> Self {
        Self::read_with(file, origin, &Given::new(), faults)
    }

    pub fn read_with(file: &Span, origin: &Origin, given: &Given, faults: &mut Faults) -> Self {
        let mut spec = Self::read_any(file, origin, given, faults);
        spec.remarks = std::mem::take(&mut faults.remarks);
        tidy(&mut spec.remarks);
        spec
    }

    fn read_any(file: &Span, origin: &Origin, given: &Given, faults: &mut Faults) -> Self {
        let stem = origin.path.file_stem().map_or("figure".into(), |stem| stem.to_string_lossy());
        let name = Word { text: stem.into_owned(), span: file.slice(0..0) };
        if Syntax::of(file.text()) == Syntax::Fractint {
            return Self::of_fractint(file, origin.limits, faults);
        }
        if Syntax::of(file.text()) != Syntax::Spec {
            let mut machines = Machines::new(origin, given);
            let machine = machines.import(file, origin.path, origin.options, faults);
            let spec = machine.map(|it| Self::of_machine(name, Arc::new(it))).unwrap_or_default();
            return Self { files: machines.files.into_iter().collect(), ..spec };
        }
        let root = yaml::parse(file, origin.limits, faults);
        let Some(root) = faults.keep(root) else { return Self::default() };
        let mut machines = Machines::new(origin, given);
        let spec = if is_bare_automaton(&root, origin, given) {
            machines.resolve(&root, faults).map(|machine| Self::of_machine(name, machine)).unwrap_or_default()
        } else if is_bare_substitution(&root) {
            machines.substitution(&root, faults).map(|it| Self::of_machine(name, it)).unwrap_or_default()
        } else {
            Self::of_mapping(&root, &mut machines, faults)
        };
        if faults.count() == 0 {
            let hint = "give it to a kind of panel, as in {\"automaton\": …}; on its own in a row, it would be a text";
            let misplaced =
                |word: &&str| Diagnostic::new("an automaton cannot stand here", hint).at(&file.first_mention(word));
            faults.extend(machines.unused.iter().map(misplaced));
        }
        Self { files: machines.files.into_iter().collect(), ..spec }
    }

    /// What a word means under `numeration`, for one of its automata. A file is relative to the current folder, and a name
    /// is looked for near `path`, the spec's own.
    pub fn numeration(
        &mut self,
        word: Word,
        path: Option<PathBuf>,
        world: &dyn World,
        limits: &Limits,
        faults: &mut Faults,
    ) -> Option<StatedNumeration> {
        let given = Given::new();
        let origin = Origin { path: Path::new("figure"), options: ImportOptions::default(), world, limits };
        let mut machines = Machines::new(&origin, &given);
        // A file of one automaton has that file's name, which says nothing of a numeration.
        machines.adopt(if self.machines.len() > 1 { &self.machines } else { &[] });
        let numeration = machines.stated_numeration(&Yaml::scalar(word), path, faults);
        self.files.extend(machines.files);
        numeration
    }

    pub fn machine(&self, name: &str) -> Option<&(Word, Arc<Machine>)> {
        self.machines.iter().find(|(own, _)| own.text == name)
    }

    pub fn machine_names(&self) -> impl Iterator<Item = &str> {
        self.machines.iter().map(|(name, _)| name.text.as_str())
    }

    pub fn figure_names(&self) -> impl Iterator<Item = &str> {
        self.figures.iter().map(|figure| figure.name.text.as_str())
    }

    fn of_machine(name: Word, machine: Arc<Machine>) -> Self {
        let figures = vec![FigureSpec::of_automaton(name.clone(), machine.clone())];
        Self { machines: vec![(name, machine)], figures, ..Self::default() }
    }

    /// A curve for each of its systems. One that cannot be read is left out with a warning, unless all are like that.
    fn of_fractint(file: &Span, limits: &Limits, faults: &mut Faults) -> Self {
        let (mut spec, mut broken) = (Self::default(), Vec::new());
        for entry in fractint::entries(file) {
            let text = entry.name.text.replace(|c: char| !c.is_alphanumeric() && c != '-', "_");
            let is_taken = spec.machine_names().any(|own| own.to_lowercase() == text.to_lowercase());
            let read = entry.grammar(file).and_then(|grammar| grammar.machine(&entry.name.span, true, limits));
            match read {
                _ if is_taken => {
                    broken.push(Diagnostic::new("an earlier L-system has this name", "rename one").at(&entry.name.span))
                }
                Ok(machine) => spec.machines.push((Word { text, span: entry.name.span.clone() }, Arc::new(machine))),
                Err(fault) => broken.push(fault),
            }
        }
        if spec.machines.is_empty() {
            faults.extend(broken);
        } else {
            faults.remarks.extend(broken);
        }
        spec.figures = spec
            .machines
            .iter()
            .map(|(name, machine)| FigureSpec::of_automaton(name.clone(), machine.clone()))
            .collect();
        spec
    }

    fn of_mapping<'a>(root: &'a Yaml, machines: &mut Machines<'a>, faults: &mut Faults) -> Self {
        let fields = root.fields(&[keys::SPEC], faults);
        fields.read("version", faults, |version| match version.word()?.text.as_str() {
            "1" => Ok(()),
            _ => Err(version.expected("version 1", "a later version needs a later substfig")),
        });
        let mut spec =
            Self { style: settings::style::style(fields, faults), is_written_as_spec: true, ..Self::default() };
        for (name, body) in fields.entries("macros", faults) {
            spec.macros.extend(faults.keep(body.word()).map(|body| (name.clone(), body)));
        }
        fields.get("figures").into_iter().for_each(|figures| add_curves(figures, &mut machines.curves));
        let sections = Section::ALL.map(|(key, section)| (fields.entries(key, faults), section));
        for (entries, section) in sections {
            entries.iter().for_each(|(name, node)| machines.define(name, node, section, faults));
        }
        for (name, _) in sections.iter().flat_map(|(entries, _)| *entries) {
            spec.machines.extend(machines.named(name, faults).map(|machine| (name.clone(), machine)));
        }
        let figures = fields.entries("figures", faults);
        for (name, node) in figures {
            let known = (faults.count(), machines.failed_uses);
            let figure = figures::figure(name, node, machines, faults);
            if (faults.count(), machines.failed_uses) != known {
                spec.broken_figures.push(name.text.clone());
            }
            spec.figures.extend(figure);
        }
        spec.has_own_figures = !figures.is_empty();
        if !spec.has_own_figures {
            let drawn = |(name, machine): &(Word, Arc<Machine>)| match fields
                .get("blocks")
                .is_some_and(|it| it.has(&name.text))
            {
                true => FigureSpec::of_tiling(name.clone(), machine.clone()),
                false => FigureSpec::of_automaton(name.clone(), machine.clone()),
            };
            spec.figures = spec.machines.iter().map(drawn).collect();
        }
        if spec.figures.is_empty() && faults.count() == 0 {
            let hint = "add `substitutions: {fib: {a: ab, b: a}}`";
            faults.push(Diagnostic::new("this spec has nothing to draw", hint).at(&root.span));
        }
        spec
    }
}

/// The names that stand after `curve` anywhere in a node.
fn add_curves<'a>(node: &'a Yaml, names: &mut BTreeSet<&'a str>) {
    match &node.value {
        Value::Scalar(_) => {}
        Value::List(items) => items.iter().for_each(|item| add_curves(item, names)),
        Value::Map(entries) => entries.iter().for_each(|(key, value)| match &value.value {
            Value::Scalar(name) if key.text == CURVE.name => _ = names.insert(&name.text),
            _ => add_curves(value, names),
        }),
    }
}

/// Whether a whole file is one construction or written automaton. Rules go first, since a letter can have any name.
fn is_bare_automaton(root: &Yaml, origin: &Origin, given: &Given) -> bool {
    let is_written = root.has("transitions") && !keys::SPEC.iter().any(|key| root.has(key.name));
    let is_rules = || Machines::new(origin, given).substitution(root, &mut Faults::default()).is_some();
    machines::is_named_construction(root) || (is_written || machines::construction_key(root).is_some()) && !is_rules()
}

/// Whether a whole file is one substitution, and not a spec with a mistyped key.
fn is_bare_substitution(root: &Yaml) -> bool {
    root.entries().map_or(true, |entries| {
        entries.iter().all(|(key, value)| {
            // A letter could be named `blocks` or `inflations` before specs had those keys.
            keys::SPEC
                .iter()
                .all(|it| ["blocks", "inflations"].contains(&it.name) || !it.name.eq_ignore_ascii_case(&key.text))
                && (!value.is_map() || keys::SUBSTITUTION.iter().any(|it| it.name == key.text))
        })
    })
}
