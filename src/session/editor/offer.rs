//! A spec to start from, for an input that has no figures to write pins under.

use std::path::{Path, PathBuf};

use super::snapshot::Snapshot;
use crate::error::Faults;
use crate::import::Syntax;
use crate::session::{Session, pins};
use crate::source::Span;
use crate::spec::{FigureSpec, Spec};
use crate::yaml::edit::{Document, Entry, quoted};

pub struct Offer {
    pub path: PathBuf,
    pub text: String,
    /// If not, it is the same spec with its figures listed.
    pub is_new: bool,
}

/// The key `figures`, with each automaton drawn as it is without that.
fn figures(spec: &Spec) -> Entry<'static> {
    let parts = |figure: &FigureSpec| {
        let kind = figure.panels().next().map_or("automaton", |panel| panel.main.kind.key.name);
        (quoted(&figure.name.text), kind)
    };
    let block = spec.figures.iter().map(parts).map(|(name, kind)| format!("\n  {name}:\n    {kind}: {name}"));
    let flow = spec.figures.iter().map(parts).map(|(name, kind)| format!("{name}: {{{kind}: {name}}}"));
    Entry {
        key: "figures",
        as_block: format!("figures:{}", block.collect::<String>()),
        as_flow: format!("figures: {{{}}}", flow.collect::<Vec<_>>().join(", ")),
    }
}

fn new_text(snapshot: &Snapshot) -> String {
    let (spec, typed) = (&snapshot.spec, String::from_utf8_lossy(&snapshot.bytes));
    let definition = |name: &str| match snapshot.source.path() {
        // A file of Fractint has several systems.
        Some(path) if Syntax::of(&typed) == Syntax::Fractint => {
            format!("{{file: {}}}", quoted(&format!("{}:{name}", path.display())))
        }
        Some(path) => format!("{{file: {}}}", quoted(&path.display().to_string())),
        None if Syntax::of(&typed) == Syntax::Spec => typed.trim().to_owned(),
        None => quoted(typed.trim()),
    };
    let section = if snapshot.source.path().is_some() { "automata" } else { "substitutions" };
    let definitions: String =
        spec.machine_names().map(|name| format!("  {}: {}\n", quoted(name), definition(name))).collect();
    format!("version: 1\n\n{section}:\n{definitions}\n{}\n", figures(spec).as_block)
}

/// In the current folder, and of a name that nothing has.
fn free_path(session: &Session) -> Option<PathBuf> {
    const MOST_TRIED: usize = 100;
    let names =
        ["figures.yaml".to_owned()].into_iter().chain((2..MOST_TRIED).map(|number| format!("figures-{number}.yaml")));
    names.map(PathBuf::from).find(|path| session.world.entry(path).is_none())
}

impl Offer {
    pub fn of(snapshot: &Snapshot, session: &Session) -> Option<Self> {
        let (spec, is_new) = (&snapshot.spec, snapshot.needs_new_spec());
        if !snapshot.errors.is_empty() || !is_new && spec.has_own_figures {
            return None;
        }
        let text = match (spec.is_written_as_spec, spec.has_own_figures) {
            (false, _) => new_text(snapshot),
            (true, true) => String::from_utf8_lossy(&snapshot.bytes).into_owned(),
            (true, false) => {
                let mut document = Document::new(pins::editable(&snapshot.bytes).ok()?).ok()?;
                document.set(&[], &figures(spec)).ok()?;
                document.into_text()
            }
        };
        let path = if is_new { free_path(session) } else { snapshot.source.path().map(Path::to_owned) }?;
        let mut faults = Faults::default();
        let started = Spec::read(&Span::of_text("spec", &text), &session.origin(&path), &mut faults);
        (faults.count() == 0 && started.figure_names().eq(spec.figure_names())).then_some(Self { path, text, is_new })
    }
}
