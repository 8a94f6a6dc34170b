//! The core below every front end. It reads through a `World`, rebuilds what has changed, and edits pins. It prints
//! nothing, and writes only through a `Store`.

mod build;
pub mod editor;
mod memory;
pub mod pins;
#[cfg_attr(not(target_family = "wasm"), allow(dead_code, reason = "only the browser calls it"))]
pub mod playground;
mod source;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use build::{Builder, PictureOptions, USUAL_FORMATS};
pub use source::Selection;

use crate::assemble::Assembler;
use crate::error::{Diagnostic, Error, Fallible, Faults};
use crate::figure::Figure;
use crate::import::ImportOptions;
use crate::layout::{Scene, Solver, lay_out};
use crate::limits::Limits;
use crate::spec::{Origin, Spec};
use crate::style::Theme;
use crate::typeset::Typesetter;
use crate::world::World;

/// The stack that the limit on nesting counts on. It is that of a main thread on Linux; on Windows that has only 1 MiB.
#[cfg(feature = "cli")]
pub const STACK_BYTES: usize = 8 << 20;

/// Whom a session tells how its work goes.
pub trait Listener: Send + Sync {
    fn warn(&self, warnings: &[Diagnostic]);

    /// Runs `work`, which calls its argument after each of so many steps.
    fn with_progress(&self, _steps: usize, work: &mut dyn FnMut(&(dyn Fn() + Sync))) {
        work(&|| {});
    }
}

#[cfg(test)]
struct Silence;

#[cfg(test)]
impl Listener for Silence {
    fn warn(&self, _: &[Diagnostic]) {}
}

/// Where an author's own files are kept. Each change is made whole or not at all.
pub trait Store: Send + Sync {
    fn check_writable(&self, path: &Path) -> Fallible<()>;

    /// Fails if anything is there.
    fn create(&self, path: &Path, bytes: &[u8]) -> Fallible<()>;

    /// Fails unless the file still holds `old`.
    fn replace(&self, path: &Path, old: &[u8], new: &[u8]) -> Fallible<()>;
}

/// It keeps labels and layouts for as long as it lives.
pub struct Session {
    pub world: Arc<dyn World>,
    pub limits: Limits,
    listener: Arc<dyn Listener>,
    typesetter: Typesetter,
    solver: Solver,
    /// Set by a caller that no longer waits for the result.
    pub is_abandoned: AtomicBool,
}

impl Session {
    pub fn new(world: Arc<dyn World>, limits: Limits, listener: Arc<dyn Listener>) -> Self {
        let (typesetter, solver) = (Typesetter::default(), Solver::default());
        Self { world, limits, listener, typesetter, solver, is_abandoned: AtomicBool::new(false) }
    }

    pub fn warn(&self, warnings: &[Diagnostic]) {
        self.listener.warn(warnings);
    }

    /// Abandoned work must not write over the files of work that was started after it.
    pub fn check_wanted(&self) -> Fallible<()> {
        match self.is_abandoned.load(Ordering::Relaxed) {
            true => Err(Diagnostic::new("the work was interrupted", "start it again")),
            false => Ok(()),
        }
    }

    /// For reading a text that stands at this path, with no option set.
    pub fn origin<'a>(&'a self, path: &'a Path) -> Origin<'a> {
        Origin { path, options: ImportOptions::default(), world: &*self.world, limits: &self.limits }
    }

    fn assembler<'a>(&'a self, spec: &'a Spec, theme: Option<Theme>) -> Assembler<'a> {
        Assembler { spec, theme, typesetter: &self.typesetter, limits: &self.limits }
    }

    /// One figure of a spec, not yet laid out.
    pub fn figure(&self, spec: &Spec, name: &str, theme: Option<Theme>) -> Result<Figure, Error> {
        let index = spec.figure_names().position(|own| own == name);
        let index = index.ok_or_else(|| Diagnostic::unknown("figure", name, spec.figure_names()))?;
        let mut faults = Faults::default();
        let figure = self.assembler(spec, theme).one(index, &mut faults);
        faults.finish(figure)
    }

    pub fn lay_out<'a>(&self, figure: &'a Figure) -> Scene<'a> {
        lay_out(figure, &self.solver)
    }
}
