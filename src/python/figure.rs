//! A figure, which is laid out once for all its files.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use pyo3::prelude::*;

use super::call::{self, ChosenLimits};
use super::spec::Document;
use crate::api::{self, Drawing};
use crate::disk::{Target, automaton_bytes, format_of, known_extensions};
use crate::error::{Diagnostic, Error, Fallible};
use crate::export::svg::{self, Glyphs};
use crate::export::{self, ExportOptions, Format, Resolution, Writer};
use crate::limits::Limits;
use crate::machine::Machine;
use crate::session::{PictureOptions, Session};
use crate::spec::Spec;

/// The resolution or the exact size of a PNG, and whether the background is left out.
#[derive(FromPyObject)]
pub struct Canvas(Option<u32>, Option<(u32, u32)>, bool);

impl Canvas {
    pub fn arguments(self) -> PictureOptions {
        let Self(dpi, size, transparent) = self;
        PictureOptions::new(None, dpi, size.map(|(width, height)| Resolution::Size(width, height)), transparent)
    }
}

#[derive(Clone)]
#[pyclass(frozen, module = "substfig._native")]
pub struct Figure {
    /// It has this figure alone.
    spec: Arc<Spec>,
    limits: Limits,
    drawing: Arc<OnceLock<Result<Drawing, Error>>>,
}

impl Figure {
    /// Its warnings are given once, when it is laid out.
    fn drawing(&self, session: &Session) -> Result<&Drawing, Error> {
        if self.drawing.get().is_none() {
            // Not under the lock: a thread that waits in rayon's pool must not hold one.
            let drawing = api::Figure::new(self.spec.clone(), 0).limits(self.limits).draw();
            session.warn(drawing.as_ref().map_or(&[], Drawing::warnings));
            let _ = self.drawing.set(drawing);
        }
        self.drawing.wait().as_ref().map_err(Error::clone)
    }

    fn machine(&self) -> Fallible<&Machine> {
        let own = &self.spec.figures[0];
        Ok(own.only_machine().ok_or_else(|| export::no_single_automaton(&own.name.text))?)
    }

    fn run<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&Self, &Session) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let own = self.clone();
        call::run(py, self.limits, move |session| work(&own, session))
    }
}

#[pymethods]
impl Figure {
    #[staticmethod]
    fn read(py: Python, document: Document, limits: ChosenLimits) -> PyResult<Self> {
        call::run(py, call::limits(py, &limits)?, |session| {
            Ok(Self { spec: document.read(session)?.into(), limits: session.limits, drawing: Arc::default() })
        })
    }

    /// Lays it out, and gives its width and height.
    fn size(&self, py: Python) -> PyResult<(f64, f64)> {
        self.run(py, |own, session| Ok(own.drawing(session)?.size()))
    }

    fn pins(&self, py: Python) -> PyResult<String> {
        self.run(py, |own, session| own.drawing(session)?.pins())
    }

    /// Its last frame, fit to stand in one page with others.
    fn inline_svg(&self, py: Python) -> PyResult<String> {
        self.run(py, |own, session| {
            let scene = own.drawing(session)?.scene();
            Ok(svg::write(&scene, scene.figure.frames - 1, &ExportOptions::default(), Glyphs::InPlace))
        })
    }

    fn render(&self, py: Python, format: String, canvas: Canvas) -> PyResult<Vec<u8>> {
        self.run(py, move |own, session| {
            let (format, options) = (Format::named(&format)?, canvas.arguments().options(&session.limits));
            Ok(match format.exporter().writer {
                Writer::Automaton(write) => automaton_bytes(&own.machine()?.automaton, write, session)?,
                Writer::Picture(_) => export::render(&own.drawing(session)?.scene(), format, None, &options)?,
            })
        })
    }

    fn save(&self, py: Python, path: PathBuf, format: Option<String>, canvas: Canvas, force: bool) -> PyResult<()> {
        self.run(py, move |own, session| {
            let unknown = || {
                let hint = format!("end it in one of {}, or give `format`", known_extensions());
                Diagnostic::new(format!("the format of {} is not known", path.display()), hint)
            };
            let format = format.map_or_else(|| format_of(&path).ok_or_else(unknown), |name| Format::named(&name))?;
            let target = Target { path: &path, format, force, inputs: &own.spec.files, session };
            match format.exporter().writer {
                Writer::Automaton(write) => target.write_automaton(own.machine()?, write),
                Writer::Picture(_) => {
                    target.write_scene(&own.drawing(session)?.scene(), &canvas.arguments().options(&session.limits))
                }
            }
        })
    }
}
