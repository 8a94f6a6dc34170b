//! Resolves the names, files and nested constructions of a spec to automata.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Origin, blocks, inflations, keys, written};
use crate::construction::{Construction, Operand, Operation, RECIPES, Recipe, UNNAMED};
use crate::error::{Diagnostic, Faults, nearest_name};
use crate::import::rules::holds_rules;
use crate::import::{self, CustomBases, ImportOptions, Syntax};
use crate::input;
use crate::limits::{Limit, Limits};
use crate::machine::Machine;
use crate::model::{Automaton, Column, regex_notes};
use crate::overrides::{self, Overrides};
use crate::panels::Resolver;
use crate::source::Span;
use crate::world::{Entry, World};
use crate::yaml::{self, Fields, Key, Value, Word, Yaml};

/// What a mapping can make an automaton from, other than transitions.
#[derive(Clone, Copy)]
pub enum Derivation {
    Construction(&'static Recipe),
    Regex,
    Children,
    File,
    Same,
}

impl Derivation {
    pub fn all() -> impl Iterator<Item = Self> {
        RECIPES.iter().map(Self::Construction).chain([Self::Regex, Self::Children, Self::File, Self::Same])
    }

    /// The first names it.
    pub fn keys(self) -> &'static [Key] {
        match self {
            Self::Construction(recipe) => recipe.keys,
            Self::Regex => keys::REGEX,
            Self::Children => keys::CHILDREN,
            Self::File => keys::FILE,
            Self::Same => keys::SAME,
        }
    }
}

/// Whether a list or a mapping that stands for an automaton is rules: `[a->ab, b->a]`, `{rules: …}` or `{a: ab, b: a}`. A
/// mapping with a key of any other way to give an automaton, or one that looks like a slip for it, is not.
pub fn is_substitution(node: &Yaml) -> bool {
    let Value::Map(entries) = &node.value else {
        return !node.is_blank()
            && node.items().iter().all(|item| item.word().is_ok_and(|word| holds_rules(&word.text)))
            && !node.items().is_empty();
    };
    let is_letter = |(key, value): &(Word, Yaml)| {
        nearest_name(&key.text, keys::NO_LETTERS.iter().copied()).is_none() && (!value.is_map() || key.text == "output")
    };
    !entries.is_empty() && (node.has("rules") || entries.iter().all(is_letter) && !is_named_construction(node))
}

/// The key of the construction that a mapping names, if it has only keys that belong to that.
pub fn construction_key(node: &Yaml) -> Option<&'static str> {
    let asked = |derivation: Derivation| {
        let (name, own) = (
            derivation.keys()[0].name,
            [derivation.keys(), overrides::STATES, overrides::READING, keys::DERIVED].concat(),
        );
        let is_own = |(key, _): &(Word, Yaml)| own.iter().any(|own| strsim::osa_distance(own.name, &key.text) < 2);
        (node.has(name) && node.entries().is_ok_and(|entries| entries.iter().all(is_own))).then_some(name)
    };
    Derivation::all().find_map(asked)
}

/// Whether a mapping names a construction that is not among `NO_LETTERS`.
pub fn is_named_construction(node: &Yaml) -> bool {
    construction_key(node).is_some_and(|key| !keys::NO_LETTERS.contains(&key))
}

/// The part of a spec that a name is defined in.
#[derive(Clone, Copy, PartialEq)]
pub enum Section {
    Substitutions,
    Blocks,
    Inflations,
    Automata,
}

impl Section {
    pub const ALL: [(&str, Self); 4] = [
        ("substitutions", Self::Substitutions),
        ("blocks", Self::Blocks),
        ("inflations", Self::Inflations),
        ("automata", Self::Automata),
    ];

    fn member(self) -> &'static str {
        match self {
            Self::Substitutions => "a substitution",
            Self::Blocks => "a block substitution",
            Self::Inflations => "an inflation",
            Self::Automata => "an automaton",
        }
    }
}

#[derive(Clone, Copy)]
struct Definition<'a> {
    node: &'a Yaml,
    section: Section,
}

/// Automata that a program already has, by the words that stand for them. Each word stands once in the text.
pub type Given = BTreeMap<String, Arc<Machine>>;

/// Each named automaton is built once, when it is first needed. One that failed is `None`, and reported once.
pub struct Machines<'a> {
    definitions: BTreeMap<&'a str, Definition<'a>>,
    built: BTreeMap<&'a str, Option<Arc<Machine>>>,
    /// The names being built, outermost first.
    pending: Vec<&'a str>,
    depth: usize,
    /// How often a name has been used whose automaton had failed before. That gives no new fault.
    pub failed_uses: usize,
    /// Of all automata so far.
    bulk: usize,
    /// The names that some curve follows, and whether one follows what is being built. Such rules can have constants.
    pub curves: BTreeSet<&'a str>,
    pub is_for_curve: bool,
    /// The spec's own.
    pub path: &'a Path,
    given: &'a Given,
    /// The words in `given` that have not been met where an automaton can stand.
    pub unused: BTreeSet<&'a str>,
    pub world: &'a dyn World,
    pub limits: &'a Limits,
    /// Every file that the spec names or looks for, whether or not it could be read.
    pub files: BTreeSet<PathBuf>,
}

impl<'a> Machines<'a> {
    pub fn new(&Origin { path, world, limits, .. }: &Origin<'a>, given: &'a Given) -> Self {
        let (definitions, built) = (BTreeMap::new(), BTreeMap::new());
        let unused = given.keys().map(String::as_str).collect();
        Self {
            definitions,
            built,
            pending: Vec::new(),
            depth: 0,
            failed_uses: 0,
            bulk: 0,
            curves: BTreeSet::new(),
            is_for_curve: false,
            path,
            given,
            unused,
            world,
            limits,
            files: BTreeSet::new(),
        }
    }

    /// Takes the automata of a spec that has been read, as if they were defined here.
    pub fn adopt(&mut self, machines: &'a [(Word, Arc<Machine>)]) {
        self.built.extend(machines.iter().map(|(name, machine)| (name.text.as_str(), Some(machine.clone()))));
    }

    /// Whether this names an automaton other than those that are being built.
    pub fn can_build(&self, name: &str) -> bool {
        self.built.contains_key(name) || self.definitions.contains_key(name) && !self.pending.contains(&name)
    }

    /// What the name in `node` stands for.
    pub fn definition(&self, node: &Yaml) -> Option<&'a Yaml> {
        Some(self.definitions.get(node.word().ok()?.text.as_str())?.node)
    }

    pub fn is_given(&self, word: &Word) -> bool {
        self.given.contains_key(&word.text)
    }

    pub fn given(&mut self, node: &Yaml) -> Option<Arc<Machine>> {
        let Value::Scalar(word) = &node.value else { return None };
        self.unused.remove(word.text.as_str());
        self.given.get(&word.text).cloned()
    }

    pub fn define(&mut self, name: &'a Word, node: &'a Yaml, section: Section, faults: &mut Faults) {
        if let Some(other) = self.definitions.insert(&name.text, Definition { node, section }) {
            let message = format!(
                "duplicate name `{}`: it is both {} and {}",
                name.text,
                other.section.member(),
                section.member()
            );
            faults.push(Diagnostic::new(message, "a substitution's name also names its automaton").at(&name.span));
        }
    }

    pub fn named(&mut self, name: &Word, faults: &mut Faults) -> Option<Arc<Machine>> {
        if let Some(known) = self.built.get(name.text.as_str()) {
            self.failed_uses += usize::from(known.is_none());
            return known.clone();
        }
        let Some((&key, &Definition { node, section })) = self.definitions.get_key_value(name.text.as_str()) else {
            let built_in = inflations::BUILT_IN.map(|(own, _)| own);
            if let Some(own) = built_in.into_iter().find(|own| *own == name.text) {
                let machine = inflations::built_in(own, self.limits, faults).map(Arc::new);
                self.built.insert(own, machine.clone());
                return machine;
            }
            let meant = built_in.into_iter().filter(|own| {
                name.text.len() > 3 && (own.starts_with(&name.text) || strsim::osa_distance(own, &name.text) < 3)
            });
            faults.push(
                Diagnostic::unknown("name", &name.text, self.definitions.keys().copied().chain(meant)).at(&name.span),
            );
            return None;
        };
        if let Some(first) = self.pending.iter().position(|&pending| pending == key) {
            let message = format!("these constructions form a cycle: {} → {key}", self.pending[first..].join(" → "));
            faults.push(Diagnostic::new(message, "build one of them from something else").at(&name.span));
            return None;
        }
        self.pending.push(key);
        let outer = std::mem::replace(&mut self.is_for_curve, self.curves.contains(key));
        let machine = match section {
            Section::Substitutions => self.substitution(node, faults),
            Section::Blocks => self.blocks(node, faults),
            Section::Inflations => self.inflation(node, faults),
            Section::Automata => self.resolve(node, faults),
        };
        self.pending.pop();
        let machine = machine.map(|machine| match machine.numeration.as_deref() {
            Some(UNNAMED) => Arc::new(Machine { numeration: Some(key.to_owned()), ..Arc::unwrap_or_clone(machine) }),
            _ => machine,
        });
        self.is_for_curve = outer;
        self.built.insert(key, machine.clone());
        machine
    }

    /// Whatever can stand for an automaton: a name, rules, a construction or a written automaton.
    pub fn resolve(&mut self, node: &Yaml, faults: &mut Faults) -> Option<Arc<Machine>> {
        faults
            .keep(self.limits.check(Limit::Nesting, self.depth, "this construction").map_err(|it| it.at(&node.span)))?;
        self.depth += 1;
        let machine = match &node.value {
            Value::Scalar(word) if self.given.contains_key(&word.text) => self.given(node),
            Value::Scalar(word) if !self.definitions.contains_key(word.text.as_str()) && holds_rules(&word.text) => {
                self.substitution(node, faults)
            }
            Value::Scalar(word) if !node.is_blank() => self.named(word, faults),
            Value::Map(entries)
                if node.has("expansion")
                    && entries.iter().any(|(key, value)| key.text == "tiles" && value.is_map()) =>
            {
                self.inflation(node, faults)
            }
            _ if is_substitution(node) || node.has("axiom") => self.substitution(node, faults),
            Value::Map(_) => self.counted(node, faults, |machines, faults| machines.mapping(node, faults)),
            _ => {
                faults.push(node.expected("an automaton", "give a name, or a construction such as {reverse: fib}"));
                None
            }
        };
        self.depth -= 1;
        machine
    }

    pub fn blocks(&mut self, node: &Yaml, faults: &mut Faults) -> Option<Arc<Machine>> {
        self.counted(node, faults, |machines, faults| blocks::read(node, machines.limits, faults).map(Machine::from))
    }

    fn inflation(&mut self, node: &Yaml, faults: &mut Faults) -> Option<Arc<Machine>> {
        self.counted(node, faults, |machines, faults| inflations::read(node, machines.limits, faults))
    }

    /// Makes a new automaton, unless the spec's are too large together.
    pub fn counted(
        &mut self,
        node: &Yaml,
        faults: &mut Faults,
        make: impl FnOnce(&mut Self, &mut Faults) -> Option<Machine>,
    ) -> Option<Arc<Machine>> {
        let check = |machines: &Self| machines.limits.check(Limit::SpecTransitions, machines.bulk, "this spec");
        faults.keep(check(self))?;
        let machine = make(self, faults)?;
        self.bulk += machine.automaton.bulk();
        faults.keep(check(self).map_err(|fault| fault.at(&node.span))).map(|()| Arc::new(machine))
    }

    fn mapping(&mut self, node: &Yaml, faults: &mut Faults) -> Option<Machine> {
        let Some(derivation) = Derivation::all().find(|it| node.has(it.keys()[0].name)) else {
            if node.has("transitions") || node.has("states") {
                let (known, fields) = (faults.count(), node.fields(&[keys::WRITTEN, overrides::READING], faults));
                let mut machine = written::automaton(node, fields, self.limits, faults)?;
                let numeration = self.numeration(fields, None, faults);
                Overrides { numeration, ..Overrides::read_reading(fields, faults) }.apply(
                    &mut machine.automaton,
                    self.limits,
                    faults,
                );
                return (faults.count() == known).then_some(machine);
            }
            let known = faults.count();
            node.fields(
                &[keys::WRITTEN].into_iter().chain(Derivation::all().map(Derivation::keys)).collect::<Vec<_>>(),
                faults,
            );
            if faults.count() == known {
                let names: Vec<&str> = Derivation::all().map(|derivation| derivation.keys()[0].name).collect();
                let hint = format!("give `transitions`, or one of: {}", names.join(", "));
                faults.push(Diagnostic::new("this does not describe an automaton", hint).at(&node.span));
            }
            return None;
        };
        let fields = node.fields(&[derivation.keys(), overrides::STATES, overrides::READING, keys::DERIVED], faults);
        let argument = fields.get(derivation.keys()[0].name)?;
        let user = fields.get("file").and_then(|file| self.path_of(file, &mut Faults::default()));
        let overrides =
            Overrides { numeration: self.numeration(fields, user, faults), ..Overrides::read(fields, faults) };
        let (mut machine, construction) = match derivation {
            Derivation::Construction(recipe) => self.construct(recipe, argument, fields, faults)?,
            Derivation::File => {
                let mut flag = |key| fields.flag(key, faults).unwrap_or(false);
                let options = ImportOptions {
                    acceptor: flag("acceptor"),
                    positions: flag("positions"),
                    knows_start: overrides.initial.is_some(),
                    knows_finals: overrides.finals.is_some(),
                    allows_constants: self.is_for_curve,
                };
                (self.file(argument, options, faults)?, None)
            }
            Derivation::Regex => {
                let word = faults.keep(argument.word())?;
                faults.remarks.extend(regex_notes(&word.text).into_iter().map(|note| note.at(&word.span)));
                (
                    faults
                        .keep(Automaton::from_regex(&word.text, self.limits).map_err(|fault| fault.at(&word.span)))?
                        .into(),
                    None,
                )
            }
            Derivation::Children => {
                (faults.keep(written::tree(argument, self.limits).map_err(|fault| fault.at(&argument.span)))?, None)
            }
            Derivation::Same => (Arc::unwrap_or_clone(self.resolve(argument, faults)?), None),
        };
        if let Some(naming) = fields.read("names", faults, super::figures::state_names) {
            machine = machine.with_names(naming);
        }
        let (known, starts) = (faults.count(), machine.automaton.initial.clone());
        overrides.apply(&mut machine.automaton, self.limits, faults);
        let outsider = machine.automaton.initial.iter().find(|state| !starts.contains(state));
        if let Some((&outsider, words)) =
            outsider.filter(|_| construction == Some(Construction::Mirror)).zip(overrides.initial)
        {
            let name = machine.automaton.with_plain_names().names().swap_remove(outsider);
            let word = words.iter().find(|word| word.text == name).unwrap_or(&words[0]);
            let message = format!("`{name}` is not an initial state of the mirror");
            faults.push(Diagnostic::new(message, "pick a final state of the original").at(&word.span));
        }
        (faults.count() == known).then_some(machine)
    }

    fn construct(
        &mut self,
        recipe: &Recipe,
        argument: &Yaml,
        fields: Fields,
        faults: &mut Faults,
    ) -> Option<(Machine, Option<Construction>)> {
        let operands: Vec<Option<Arc<Machine>>> = match recipe.operand {
            Operand::One => vec![self.resolve(argument, faults)],
            Operand::List => argument.items().iter().map(|node| self.resolve(node, faults)).collect(),
            Operand::Numeration => vec![self.numeration_operand(argument, faults)],
            Operand::Text => Vec::new(),
        };
        let operation = faults
            .keep(recipe.operation(fields, operands.len(), self.limits).map_err(|fault| fault.at(&argument.span)))?;
        let operands: Vec<&Machine> = operands.iter().map(Option::as_deref).collect::<Option<_>>()?;
        let mut remarks = Vec::new();
        let machine = operation.build(&operands, self.limits, &mut remarks).map_err(|fault| fault.at(&argument.span));
        faults.remarks.extend(remarks.into_iter().map(|remark| remark.at(&argument.span)));
        Some((
            faults.keep(machine)?,
            if let Operation::Plain(construction) = operation { Some(construction) } else { None },
        ))
    }

    pub fn path_of(&self, node: &Yaml, faults: &mut Faults) -> Option<PathBuf> {
        Some(self.path.parent().unwrap_or(Path::new("")).join(faults.keep(node.word())?.text))
    }

    /// Reads a file that is no YAML, with the numerations that lie near it or near the spec.
    pub fn import(&mut self, file: &Span, path: &Path, options: ImportOptions, faults: &mut Faults) -> Option<Machine> {
        let bases = CustomBases::near([path.to_owned(), self.path.to_owned()], self.world, self.limits);
        let machine = import::read(file, options, &bases, faults);
        self.files.extend(bases.into_paths());
        machine
    }

    /// `node` names it.
    fn read_file(&mut self, path: &Path, node: &Yaml, faults: &mut Faults) -> Option<Span> {
        self.files.insert(path.to_owned());
        if self.world.entry(path).is_some_and(|entry| entry != Entry::File) {
            faults.push(Diagnostic::new(format!("{} is not a file", path.display()), "name a file").at(&node.span));
            return None;
        }
        faults.keep(input::read_file(self.world, path, self.limits).map_err(|fault| fault.at(&node.span)))
    }

    pub fn file(&mut self, node: &Yaml, options: ImportOptions, faults: &mut Faults) -> Option<Machine> {
        let mut path = self.path_of(node, faults)?;
        // A file of Fractint has several systems, and `FILE:NAME` picks one.
        let split = path
            .to_str()
            .and_then(|text| text.rsplit_once(':'))
            .filter(|(file, _)| self.world.entry(&path).is_none() && self.world.is_file(Path::new(file)));
        let split = split.map(|(file, name)| (PathBuf::from(file), name.to_owned()));
        let entry = split.map(|(file, name)| {
            path = file;
            name
        });
        let file = self.read_file(&path, node, faults)?;
        if Syntax::of(file.text()) == Syntax::Fractint {
            return faults.keep(
                import::read_fractint(&file, entry.as_deref(), self.limits).map_err(|fault| fault.at(&node.span)),
            );
        }
        if entry.is_some() {
            let hint = "only a file of Fractint has several parts that a name can pick from";
            faults.push(Diagnostic::new(format!("{} takes no name after it", path.display()), hint).at(&node.span));
            return None;
        }
        if Syntax::of(file.text()) != Syntax::Spec {
            return self.import(&file, &path, options, faults);
        }
        let root = yaml::parse(&file, self.limits, faults);
        let root = faults.keep(root)?;
        if !super::is_bare_substitution(&root) || root.has("file") {
            let hint = "`file` reads rules, an L-system, or a file of Walnut, DOT, JFLAP or AT&T";
            faults
                .push(Diagnostic::new(format!("{} is a spec, not an automaton", path.display()), hint).at(&node.span));
            return None;
        }
        self.substitution(&root, faults).map(Arc::unwrap_or_clone)
    }
}

impl Resolver for Machines<'_> {
    fn automaton(&mut self, node: &Yaml, faults: &mut Faults) -> Option<Arc<Machine>> {
        self.resolve(node, faults)
    }

    fn columns(&mut self, node: &Yaml, faults: &mut Faults) -> Option<Vec<Column>> {
        let path = self.path_of(node, faults)?;
        let file = self.read_file(&path, node, faults)?;
        let columns = import::read_columns(&file, faults).map_err(|fault| fault.at(&node.span));
        faults.keep(columns)
    }
}
