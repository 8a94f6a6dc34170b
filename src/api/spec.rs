//! Specs, and the ways to read one.

use std::fmt;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use super::{Automaton, Figure};
use crate::assemble::Assembler;
use crate::error::{Diagnostic, Error, Faults};
use crate::export::templates::Templates;
use crate::import::ImportOptions;
use crate::input;
use crate::limits::Limits;
use crate::source::Span;
use crate::spec::{self, Origin};
use crate::typeset::Typesetter;
use crate::world::Disk;

/// Substitutions, automata and figures, read from YAML.
///
/// ```
/// let spec: substfig::Spec = "substitutions: {fib: {a: ab, b: a}}\nfigures: {levels: {tree: fib}}".parse()?;
/// let tikz = spec.figure("levels")?.render(substfig::Format::Tikz)?;
/// assert!(String::from_utf8_lossy(&tikz).contains(r"\sigma^3(a) = abaab"));
/// # Ok::<(), substfig::Error>(())
/// ```
#[derive(Clone)]
pub struct Spec {
    inner: Arc<spec::Spec>,
    limits: Limits,
}

/// Reads a [`Spec`] with the options that the command has flags for.
///
/// ```
/// let spec = substfig::Reader::new().acceptor(true).parse("msd_2\n0 0\n1 -> 1\n1 1\n")?;
/// assert_eq!(spec.automaton("figure")?.final_states(), ["1"]);
/// # Ok::<(), substfig::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Reader {
    options: ImportOptions,
    limits: Limits,
}

impl Reader {
    /// With the usual limits, and no option set.
    pub fn new() -> Self {
        Self::default()
    }

    /// With other limits, for reading and for all that is made from the spec.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Whether a Walnut file's outputs 0 and 1 are read as rejection and acceptance.
    pub fn acceptor(mut self, is_acceptor: bool) -> Self {
        self.options.acceptor = is_acceptor;
        self
    }

    /// Whether the positions in a JFLAP or DOT file are kept.
    pub fn positions(mut self, are_kept: bool) -> Self {
        self.options.positions = are_kept;
        self
    }

    /// Reads a spec from a file; or rules, or a Walnut, DOT or JFLAP file, as a spec of one automaton.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Spec, Error> {
        self.read(&input::read_file(&Disk, path.as_ref(), &self.limits)?, path.as_ref())
    }

    /// Reads the same from a text. The files that it names are relative to the current folder, and an automaton that is
    /// the whole text is named `figure`.
    pub fn parse(&self, text: &str) -> Result<Spec, Error> {
        self.read(&Span::of_text("spec", text), Path::new("figure"))
    }

    fn read(&self, file: &Span, path: &Path) -> Result<Spec, Error> {
        let mut faults = Faults::default();
        let spec = spec::Spec::read(
            file,
            &Origin { path, options: self.options, world: &Disk, limits: &self.limits },
            &mut faults,
        );
        faults.finish(Some(Spec { inner: Arc::new(spec), limits: self.limits }))
    }
}

impl fmt::Debug for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spec").field("figures", &self.figure_names().collect::<Vec<_>>()).finish_non_exhaustive()
    }
}

impl FromStr for Spec {
    type Err = Error;

    /// Reads a spec's text. The files that it names are relative to the current folder.
    fn from_str(text: &str) -> Result<Self, Error> {
        Reader::new().parse(text)
    }
}

impl Spec {
    /// Reads a spec from a file; or rules, or a Walnut, DOT or JFLAP file, as a spec of one automaton.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Reader::new().open(path)
    }

    /// What had to be guessed in reading it, such as the start of a DOT file that marks none.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.inner.remarks
    }

    /// The names of its figures, in order.
    pub fn figure_names(&self) -> impl Iterator<Item = &str> {
        self.inner.figure_names()
    }

    /// The names of its substitutions and automata, in order.
    pub fn automaton_names(&self) -> impl Iterator<Item = &str> {
        self.inner.machine_names()
    }

    /// One of its figures.
    pub fn figure(&self, name: &str) -> Result<Figure, Error> {
        let index = self.figure_names().position(|own| own == name);
        let index = index.ok_or_else(|| Diagnostic::unknown("figure", name, self.figure_names()))?;
        Ok(Figure::new(self.inner.clone(), index).limits(self.limits))
    }

    /// One of its substitutions or automata.
    pub fn automaton(&self, name: &str) -> Result<Automaton, Error> {
        let (_, machine) =
            self.inner.machine(name).ok_or_else(|| Diagnostic::unknown("name", name, self.automaton_names()))?;
        Ok(Automaton::of_machine(machine.clone(), self.limits))
    }

    /// The text of `substfig.sty`, to be saved beside the TikZ [files](crate::Drawing::files) of all its figures. LaTeX
    /// also knows each figure as `name:figure`.
    pub fn latex_package(&self, name: &str) -> Result<String, Error> {
        let mut faults = Faults::default();
        let assembler =
            Assembler { spec: &self.inner, theme: None, typesetter: &Typesetter::default(), limits: &self.limits };
        let figures = assembler.all(&mut faults);
        faults.check()?;
        Ok(Templates::new(None, Arc::new(Disk), &self.limits).package(name, &figures)?)
    }
}
