//! Specs that were Python's dicts, and `build`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use pyo3::prelude::*;

use super::automaton::Automaton;
use super::call::{self, ChosenLimits};
use super::figure::Canvas;
use crate::disk::{Build, Rebuilder};
use crate::error::{Error, Fallible, Faults};
use crate::export::Format;
use crate::limits::Limit;
use crate::session::{PictureOptions, Session};
use crate::source::Span;
use crate::spec::Spec;
use crate::style::Theme;

/// Names the output folder and the documents of a spec that has no file.
const USUAL_NAME: &str = "figures";

/// A spec as JSON, with the automata that some of its words stand for.
#[derive(FromPyObject)]
pub struct Document {
    text: String,
    given: BTreeMap<String, Automaton>,
}

impl Document {
    fn read_sound_parts(self, session: &Session, faults: &mut Faults) -> Spec {
        let limits = &session.limits;
        if faults.keep(limits.check(Limit::FileSize, self.text.len(), "this spec")).is_none() {
            return Spec::default();
        }
        let given = self.given.into_iter().map(|(word, automaton)| (word, automaton.machine)).collect();
        let origin = session.origin(Path::new(USUAL_NAME));
        Spec::read_with(&Span::of_text("dict", &self.text), &origin, &given, faults)
    }

    pub fn read(self, session: &Session) -> Result<Spec, Error> {
        let mut faults = Faults::default();
        let spec = self.read_sound_parts(session, &mut faults);
        faults.check()?;
        session.warn(&spec.remarks);
        Ok(spec)
    }
}

#[derive(FromPyObject)]
pub enum Source {
    File(PathBuf),
    Document(Document),
}

/// The flags of the command.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    output: Option<PathBuf>,
    formats: Vec<String>,
    only: Vec<String>,
    theme: Option<String>,
    canvas: Canvas,
    check: bool,
    force: bool,
    templates: Option<PathBuf>,
}

#[pyfunction]
pub fn build(py: Python, spec: Source, options: Options, limits: ChosenLimits) -> PyResult<Vec<PathBuf>> {
    call::run(py, call::limits(py, &limits)?, move |session| {
        let Options { output, formats, only, theme, canvas, check, force, templates } = options;
        let formats = formats.iter().map(|name| Format::named(name)).collect::<Fallible<_>>()?;
        let picture = PictureOptions { theme: theme.as_deref().map(Theme::named).transpose()?, ..canvas.arguments() };
        let args = Build { spec: USUAL_NAME.into(), output, formats, only, picture, check, force, templates };
        let built = match spec {
            Source::File(path) => Rebuilder::new(&Build { spec: path, ..args }, session).build(),
            Source::Document(document) => {
                let (mut builder, mut faults) = (Rebuilder::new(&args, session), Faults::default());
                let spec = document.read_sound_parts(session, &mut faults);
                builder.inputs = [spec.files.clone(), builder.templates.paths()].concat();
                builder.build_spec(&spec, faults)
            }
        };
        Ok(built?.paths)
    })
}
