//! A spec to start from, for an input that has no figures to write pins under.

use std::path::{Path, PathBuf};

use super::snapshot::{Snapshot, Source};
use crate::error::{Error, Faults};
use crate::import::Syntax;
use crate::session::{Session, pins};
use crate::source::Span;
use crate::spec::{FigureSpec, Spec};
use crate::yaml::edit::{Document, Entry, quoted};

pub struct Offer {
    pub path: PathBuf,
    pub text: String,
    /// If not, it replaces the input.
    pub is_new: bool,
    /// Where the input must first be copied, if it is another tool's text and has no file of its own.
    pub copy: Option<PathBuf>,
}

/// The key `figures`, with each automaton drawn as it is without that.
fn figures<'a>(figures: impl Iterator<Item = &'a FigureSpec> + Clone) -> Entry<'static> {
    let parts = |figure: &FigureSpec| {
        let kind = figure.panels().next().map_or("automaton", |panel| panel.main.kind.key.name);
        (quoted(&figure.name.text), kind)
    };
    let block = figures.clone().map(parts).map(|(name, kind)| format!("\n  {name}:\n    {kind}: {name}"));
    let flow = figures.map(parts).map(|(name, kind)| format!("{name}: {{{kind}: {name}}}"));
    Entry {
        key: "figures",
        as_block: format!("figures:{}", block.collect::<String>()),
        as_flow: format!("figures: {{{}}}", flow.collect::<Vec<_>>().join(", ")),
    }
}

/// A line for each automaton of an input, which refers to `file` or else holds the input.
fn definitions(snapshot: &Snapshot, file: Option<&Path>) -> String {
    let typed = String::from_utf8_lossy(&snapshot.bytes);
    let (syntax, typed) = (Syntax::of(&typed), typed.trim());
    let definition = |name: &str| match file {
        // A file of Fractint has several systems.
        Some(path) if syntax == Syntax::Fractint => {
            format!(" {{file: {}}}", quoted(&format!("{}:{name}", path.display())))
        }
        Some(path) => format!(" {{file: {}}}", quoted(&path.display().to_string())),
        None if typed.contains('\n') || syntax == Syntax::Spec && !typed.starts_with(['{', '[']) => {
            let lines: String = typed.lines().map(|line| format!("\n    {line}")).collect();
            if syntax == Syntax::Spec { lines } else { format!(" |{lines}") }
        }
        None if syntax == Syntax::Spec => format!(" {typed}"),
        None => format!(" {}", quoted(typed)),
    };
    snapshot.spec.machine_names().map(|name| format!("  {}:{}\n", quoted(name), definition(name))).collect()
}

fn new_text(section: &str, definitions: &str, figures: &Entry) -> String {
    format!("version: 1\n\n{section}:\n{definitions}\n{}\n", figures.as_block)
}

/// A spec that draws each of these files, which are not specs themselves. It fails if any cannot be read.
pub fn spec_of_files(session: &Session, paths: &[PathBuf]) -> Result<String, Error> {
    let inputs: Vec<Snapshot> =
        paths.iter().map(|path| Snapshot::take(session, &Source::File(path.clone()), &[])).collect();
    Error::check(inputs.iter().flat_map(|input| input.errors.clone()).collect())?;
    // A numeration's files serve the others, and get no figure.
    let is_named = |path: &Path| {
        let is_same = |named: &PathBuf| session.world.canonical(named) == session.world.canonical(path);
        inputs.iter().any(|user| user.source.path() != Some(path) && user.spec.files.iter().any(is_same))
    };
    let drawn: Vec<&Snapshot> = inputs.iter().filter(|input| !input.source.path().is_some_and(is_named)).collect();
    let drawn = if drawn.is_empty() { inputs.iter().collect() } else { drawn };
    let definitions: String = drawn.iter().map(|input| definitions(input, input.source.path())).collect();
    Ok(new_text("automata", &definitions, &figures(drawn.iter().flat_map(|input| &input.spec.figures))))
}

/// In the current folder, and of a name that nothing has.
fn free_path(session: &Session, stem: &str, extension: &str) -> Option<PathBuf> {
    const MOST_TRIED: usize = 100;
    let endings = [String::new()].into_iter().chain((2..MOST_TRIED).map(|number| format!("-{number}")));
    endings
        .map(|ending| format!("{stem}{ending}.{extension}").into())
        .find(|path: &PathBuf| session.world.entry(path).is_none())
}

/// The file extension for a syntax that cannot be written inside a spec.
fn extension(syntax: Syntax) -> Option<&'static str> {
    match syntax {
        Syntax::Rules | Syntax::LSystem | Syntax::Spec | Syntax::Unread => None,
        Syntax::Walnut | Syntax::Att => Some("txt"),
        Syntax::Dot => Some("dot"),
        Syntax::Jflap => Some("jff"),
        Syntax::Fractint => Some("l"),
    }
}

impl Offer {
    pub fn of(snapshot: &Snapshot, session: &Session) -> Option<Self> {
        let (spec, source) = (&snapshot.spec, &snapshot.source);
        if !snapshot.errors.is_empty() || !snapshot.needs_new_spec() && spec.has_own_figures {
            return None;
        }
        let is_new = snapshot.needs_new_spec() && !source.is_typed();
        let path = if is_new { free_path(session, "figures", "yaml") } else { source.path().map(Path::to_owned) }?;
        let (typed, figures) = (String::from_utf8_lossy(&snapshot.bytes), figures(spec.figures.iter()));
        if let (None, Some(extension)) = (source.lasting_path(), extension(Syntax::of(&typed))) {
            let copy = Some(free_path(session, "figure", extension)?);
            let text = new_text("automata", &definitions(snapshot, copy.as_deref()), &figures);
            return Some(Self { path, text, is_new, copy });
        }
        let is_sound = |text: &String| {
            let mut faults = Faults::default();
            let started = Spec::read(&Span::of_text("spec", text), &session.origin(&path), &mut faults);
            // Under `substitutions`, a construction on rules would be read as their name, with a warning.
            faults.count() == 0
                && started.remarks.len() <= spec.remarks.len()
                && started.figure_names().eq(spec.figure_names())
        };
        let texts = match (spec.is_written_as_spec, spec.has_own_figures) {
            (false, _) => {
                let definitions = definitions(snapshot, source.lasting_path());
                let sections: &[&str] =
                    if source.lasting_path().is_some() { &["automata"] } else { &["substitutions", "automata"] };
                sections.iter().map(|section| new_text(section, &definitions, &figures)).collect()
            }
            (true, true) => vec![typed.into_owned()],
            (true, false) => {
                let mut document = Document::new(pins::editable(&snapshot.bytes).ok()?).ok()?;
                document.set(&[], &figures).ok()?;
                vec![document.into_text()]
            }
        };
        let text = texts.into_iter().find(is_sound)?;
        Some(Self { path, text, is_new, copy: None })
    }
}
