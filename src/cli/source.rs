//! SOURCE on the command line: rules, a file, `SPEC:NAME`, or standard input.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::args::Source;
use crate::error::{Diagnostic, Error, Fallible, Faults};
use crate::import::{self, Machine, Syntax};
use crate::input;
use crate::limits::Limits;
use crate::model::Automaton;
use crate::source::Span;
use crate::spec::{FigureSpec, Kind, Origin, Spec, Word};

/// What a SOURCE names.
pub struct Selection {
    /// Its `files` include the source's own.
    pub spec: Spec,
    /// The figure among the spec's, unless an automaton was named or a construction applied.
    pub figure: Option<usize>,
    name: Word,
    machine: Option<Arc<Machine>>,
}

impl Selection {
    pub fn new(source: &Source, limits: &Limits) -> Result<Self, Error> {
        let options = import::Options { acceptor: source.acceptor, positions: source.positions };
        let mut selection = select(&source.source, options, limits)?;
        if source.product.is_empty() && !source.reverse && !source.minimize {
            return Ok(selection);
        }
        let mut automaton = selection.automaton()?.clone();
        if !source.product.is_empty() {
            let others = source.product.iter().map(|it| select(it, options, limits)).collect::<Result<Vec<_>, _>>()?;
            let factors = [&selection].into_iter().chain(&others).map(Self::automaton).collect::<Fallible<Vec<_>>>()?;
            let project = source.project.map(|factor| usize::from(factor) - 1);
            if project.is_some_and(|factor| factor >= factors.len()) {
                return Err(Diagnostic::new("--project names no factor", "factors count from 1").into());
            }
            automaton = Automaton::product(&factors, project, limits)?;
            selection.spec.files.extend(others.into_iter().flat_map(|other| other.spec.files));
        }
        if source.reverse {
            automaton = automaton.reverse(limits)?;
        }
        if source.minimize {
            automaton = automaton.minimize(limits)?;
        }
        Ok(Self { figure: None, machine: Some(Arc::new(automaton.into())), ..selection })
    }

    fn machine(&self) -> Fallible<&Arc<Machine>> {
        self.machine.as_ref().ok_or_else(|| {
            Diagnostic::new(
                format!("`{}` does not show exactly one automaton", self.name.text),
                "name the automaton itself",
            )
        })
    }

    pub fn automaton(&self) -> Fallible<&Automaton> {
        Ok(&self.machine()?.automaton)
    }

    /// The spec to build, and the name of the figure in it. Other figures stay, since it may keep their placement.
    pub fn into_figure(mut self, tree: Option<usize>) -> Fallible<(Spec, String)> {
        if self.figure.is_none() || tree.is_some() {
            let kind = if tree.is_some() { Kind::Tree } else { Kind::Automaton };
            self.name.text = "figure".to_owned();
            self.spec.figures = vec![FigureSpec::plain(self.name.clone(), self.machine()?.clone(), kind, tree)];
        }
        Ok((self.spec, self.name.text))
    }
}

/// The text that SOURCE stands for, the path that it has, and the NAME after a colon.
fn open<'a>(source: &'a str, limits: &Limits) -> Fallible<(Span, Option<PathBuf>, Option<&'a str>)> {
    if source == "-" {
        return Ok((input::read_stream("standard input", std::io::stdin().lock(), limits)?, None, None));
    }
    let splits = source.rmatch_indices(':').map(|(at, _)| (&source[..at], Some(&source[at + 1..])));
    let found = [(source, None)].into_iter().chain(splits).find(|(path, _)| Path::new(path).exists());
    let text = Span::of_text("rules", source);
    match found {
        Some((path, name)) => Ok((input::read_file(path.as_ref(), limits)?, Some(path.into()), name)),
        None if Syntax::of(text.text()) == Syntax::Rules || source.starts_with('{') => Ok((text, None, None)),
        None if source.ends_with('-') => Err(Diagnostic::new(
            format!("`{source}` is cut short at a `>`"),
            "put quotes around the rules: 'a->ab,b->a'",
        )),
        None => Err(Diagnostic::new(
            format!("`{source}` is no file, and no rules"),
            "give rules such as 'a->ab,b->a', a file, SPEC:NAME, or - for standard input",
        )),
    }
}

fn select(source: &str, options: import::Options, limits: &Limits) -> Result<Selection, Error> {
    let (file, path, name) = open(source, limits)?;
    let mut faults = Faults::default();
    let origin = Origin { path: path.as_deref().unwrap_or(Path::new("figure")), options, limits };
    let spec = Spec::read(&file, &origin, &mut faults);
    let mut spec = faults.finish(Some(spec))?;
    spec.files.extend(path);

    let mut known: Vec<&str> = spec
        .figures
        .iter()
        .map(|it| &it.name)
        .chain(spec.machines.iter().map(|it| &it.0))
        .map(|it| it.text.as_str())
        .collect();
    known.sort_unstable();
    known.dedup();
    let name = match (name, &spec.figures[..], &spec.machines[..]) {
        (Some(name), ..) => Span::of_text("", name).text().to_owned(),
        (None, [only], _) => only.name.text.clone(),
        (None, _, [(only, _)]) => only.text.clone(),
        _ => {
            let hint = format!("write {source}:NAME, with one of: {}", known[..known.len().min(30)].join(", "));
            return Err(Diagnostic::new(format!("{source} holds several figures"), hint).into());
        }
    };
    let figure = spec.figures.iter().position(|it| it.name.text == name);
    let named = spec.machines.iter().find(|it| it.0.text == name);
    let word = figure.map(|it| &spec.figures[it].name).or(named.map(|it| &it.0));
    let word = word.cloned().ok_or_else(|| Diagnostic::unknown("name", &name, known))?;
    let machine = named.map(|it| &it.1).or(figure.and_then(|it| spec.figures[it].only_machine())).cloned();
    // A figure that only stands for its automaton is drawn afresh, whatever its name and its neighbours are.
    let figure = figure.filter(|_| spec.has_own_figures);
    Ok(Selection { spec, figure, name: word, machine })
}
