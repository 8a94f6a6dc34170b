//! A SOURCE: rules, a file, `SPEC:NAME`, or standard input.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Session;
use crate::error::{Diagnostic, Error, Fallible, Faults, MOST_NAMES_LISTED};
use crate::export::no_single_automaton;
use crate::figure::Figure;
use crate::import::rules::holds_rules;
use crate::import::{ImportOptions, Syntax};
use crate::input;
use crate::machine::Machine;
use crate::model::Automaton;
use crate::source::Span;
use crate::spec::{FigureSpec, Origin, Spec};
use crate::style::Theme;
use crate::yaml::Word;

/// What a SOURCE names.
pub struct Selection {
    /// Its `files` include the source's own.
    pub spec: Spec,
    /// The figure among the spec's, unless an automaton was named or a construction applied.
    pub figure: Option<usize>,
    pub name: Word,
    /// The file that it was read from.
    pub path: Option<PathBuf>,
    /// Whether no flag has changed its automaton.
    pub is_as_read: bool,
    machine: Option<Arc<Machine>>,
}

impl Selection {
    /// With an automaton that was made from its own.
    pub fn with_machine(self, machine: Machine) -> Self {
        Self { figure: None, is_as_read: false, machine: Some(Arc::new(machine)), ..self }
    }

    pub fn machine(&self) -> Fallible<&Arc<Machine>> {
        self.machine.as_ref().ok_or_else(|| no_single_automaton(&self.name.text))
    }

    pub fn automaton(&self) -> Fallible<&Automaton> {
        Ok(&self.machine()?.automaton)
    }

    /// A spec and a name in it: of the figure that it names, or else of one of its automaton, or of its `tree` or its `curve` to this depth.
    fn into_spec(mut self, tree: Option<usize>, curve: Option<usize>) -> Fallible<(Spec, String)> {
        if self.figure.is_some() && tree.or(curve).is_none() {
            return Ok((self.spec, self.name.text));
        }
        let (name, machine) =
            (Word { text: "figure".to_owned(), span: self.name.span.clone() }, self.machine()?.clone());
        self.spec.figures = vec![match tree {
            Some(depth) => FigureSpec::of_tree(name, machine, depth),
            None if curve.is_some() => FigureSpec::of_curve(name, machine, curve),
            None => FigureSpec::of_automaton(name, machine),
        }];
        Ok((self.spec, "figure".to_owned()))
    }

    /// That figure, built.
    pub fn into_figure(
        self,
        tree: Option<usize>,
        curve: Option<usize>,
        theme: Option<Theme>,
        session: &Session,
    ) -> Result<Figure, Error> {
        let (spec, name) = self.into_spec(tree, curve)?;
        session.figure(&spec, &name, theme)
    }
}

impl Session {
    /// The text that SOURCE stands for, the path that it has, and the NAME after a colon.
    pub fn open<'a>(&self, source: &'a str) -> Fallible<(Span, Option<PathBuf>, Option<&'a str>)> {
        let (world, limits) = (&*self.world, &self.limits);
        if source == "-" {
            return Ok((input::read_standard_input(world, limits)?, None, None));
        }
        let splits = source.rmatch_indices(':').map(|(at, _)| (&source[..at], Some(&source[at + 1..])));
        let found = [(source, None)].into_iter().chain(splits).find(|(path, _)| world.entry(path.as_ref()).is_some());
        let text = Span::of_text("rules", source);
        match found {
            Some((path, name)) => Ok((input::read_file(world, path.as_ref(), limits)?, Some(path.into()), name)),
            None if Syntax::of(text.text()) == Syntax::Rules || source.starts_with('{') || holds_rules(source) => {
                Ok((text, None, None))
            }
            None if source.trim().contains('\n') => Ok((Span::of_text("text", source), None, None)),
            None if source.ends_with('-') => Err(Diagnostic::new(
                format!("`{source}` is cut short at a `>`"),
                "put quotes around the rules: \"a->ab,b->a\"",
            )),
            None => Err(Diagnostic::new(
                format!("`{source}` is neither a file nor rules"),
                "give rules such as \"a->ab,b->a\", a file, SPEC:NAME, or - for standard input",
            )),
        }
    }

    /// It also tells the listener what was assumed.
    pub fn select(&self, source: &str, options: ImportOptions) -> Result<Selection, Error> {
        let (file, path, name) = self.open(source)?;
        let mut faults = Faults::default();
        let origin = Origin { options, ..self.origin(path.as_deref().unwrap_or(Path::new("figure"))) };
        let spec = Spec::read(&file, &origin, &mut faults);
        let mut spec = faults.finish(Some(spec))?;
        spec.files.extend(path.clone());

        let mut known: Vec<&str> = spec.figure_names().chain(spec.machine_names()).collect();
        known.sort_unstable();
        known.dedup();
        let name = match (name, &spec.figures[..], &spec.machines[..]) {
            (Some(name), ..) if Syntax::of(file.text()) == Syntax::Fractint => {
                known.iter().find(|own| own.eq_ignore_ascii_case(name)).map_or(name, |own| own).to_owned()
            }
            (Some(name), ..) => Span::of_text("", name).text().to_owned(),
            (None, [only], _) => only.name.text.clone(),
            (None, _, [(only, _)]) => only.text.clone(),
            _ => {
                let hint = format!(
                    "write {source}:NAME, with one of: {}",
                    known[..known.len().min(MOST_NAMES_LISTED)].join(", ")
                );
                return Err(Diagnostic::new(format!("{source} holds several figures"), hint).into());
            }
        };
        let figure = spec.figures.iter().position(|it| it.name.text == name);
        let named = spec.machine(&name);
        let word = figure.map(|it| &spec.figures[it].name).or(named.map(|(name, _)| name));
        let word = word.cloned().ok_or_else(|| Diagnostic::unknown("name", &name, known))?;
        let machine =
            named.map(|(_, machine)| machine).or(figure.and_then(|it| spec.figures[it].only_machine())).cloned();
        // A figure that only stands for its automaton is drawn afresh, whatever its name and its neighbours are.
        let figure = figure.filter(|_| spec.has_own_figures);
        self.warn(&spec.remarks);
        Ok(Selection { spec, figure, name: word, path, is_as_read: true, machine })
    }
}
