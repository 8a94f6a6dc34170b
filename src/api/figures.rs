//! Specs and figures.

use std::fmt;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use super::Automaton;
use crate::error::{Diagnostic, Error, Faults};
use crate::export::{self, Format, Resolution};
use crate::input;
use crate::layout::{Solver, lay_out};
use crate::limits::Limits;
use crate::source::Span;
use crate::spec::{self, FigureSpec, Kind, Origin, Word};
use crate::style::Theme;
use crate::typeset::Typesetter;

/// Substitutions, automata and figures, read from YAML.
///
/// ```
/// let spec: substfig::Spec = "substitutions: {fib: {a: ab, b: a}}\nfigures: {levels: {tree: fib}}".parse()?;
/// let tikz = spec.figure("levels")?.render(substfig::Format::Tikz)?;
/// assert!(String::from_utf8_lossy(&tikz).contains(r"\sigma^3(a) = abaab"));
/// # Ok::<(), substfig::Error>(())
/// ```
#[derive(Clone)]
pub struct Spec(pub(super) Arc<spec::Spec>);

impl fmt::Debug for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spec").field("figures", &self.figure_names().collect::<Vec<_>>()).finish_non_exhaustive()
    }
}

impl FromStr for Spec {
    type Err = Error;

    /// Reads a spec's text. The files that it names are relative to the current folder.
    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(&Span::of_text("spec", text), Path::new("figure"))
    }
}

impl Spec {
    /// Reads a spec from a file; or rules, or a Walnut, DOT or JFLAP file, as a spec of one automaton.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(&input::read_file(path.as_ref(), &Limits::default())?, path.as_ref())
    }

    fn read(file: &Span, path: &Path) -> Result<Self, Error> {
        let mut faults = Faults::default();
        let spec = spec::Spec::read(
            file,
            &Origin { path, options: Default::default(), limits: &Limits::default() },
            &mut faults,
        );
        faults.finish(Some(Self(Arc::new(spec))))
    }

    /// The names of its figures, in order.
    pub fn figure_names(&self) -> impl Iterator<Item = &str> {
        self.0.figures.iter().map(|figure| figure.name.text.as_str())
    }

    /// One of its figures.
    pub fn figure(&self, name: &str) -> Result<Figure, Error> {
        let index = self.figure_names().position(|it| it == name);
        let index = index.ok_or_else(|| Diagnostic::unknown("figure", name, self.figure_names()))?;
        Ok(Figure { spec: self.0.clone(), index, theme: None, options: export::Options::default() })
    }

    /// One of its substitutions or automata.
    pub fn automaton(&self, name: &str) -> Result<Automaton, Error> {
        let found = self.0.machines.iter().find(|it| it.0.text == name).map(|it| Automaton(it.1.automaton.clone()));
        Ok(found
            .ok_or_else(|| Diagnostic::unknown("name", name, self.0.machines.iter().map(|it| it.0.text.as_str())))?)
    }
}

/// Something to draw. It is laid out when it is rendered.
#[derive(Clone)]
#[must_use]
pub struct Figure {
    spec: Arc<spec::Spec>,
    index: usize,
    theme: Option<Theme>,
    options: export::Options,
}

impl fmt::Debug for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Figure").field("name", &self.spec.figures[self.index].name.text).finish_non_exhaustive()
    }
}

impl Figure {
    /// The automaton.
    pub fn automaton(automaton: &Automaton) -> Self {
        Self::plain(automaton, Kind::Automaton, None)
    }

    /// The automaton's computation tree.
    pub fn tree(automaton: &Automaton, depth: usize) -> Self {
        Self::plain(automaton, Kind::Tree, Some(depth))
    }

    fn plain(automaton: &Automaton, kind: Kind, depth: Option<usize>) -> Self {
        let name = Word { text: kind.name().to_owned(), span: Span::of_text("figure", kind.name()) };
        let figures = vec![FigureSpec::plain(name, Arc::new(automaton.0.clone().into()), kind, depth)];
        let spec = Arc::new(spec::Spec { figures, ..spec::Spec::default() });
        Self { spec, index: 0, theme: None, options: export::Options::default() }
    }

    /// With another theme.
    pub fn theme(self, theme: Theme) -> Self {
        Self { theme: Some(theme), ..self }
    }

    /// With another resolution for PNG than 300 dots an inch.
    pub fn dpi(mut self, dpi: u32) -> Self {
        self.options.resolution = Resolution::Dpi(dpi.max(1).into());
        self
    }

    /// Without a background.
    pub fn transparent(mut self) -> Self {
        self.options.transparent = true;
        self
    }

    /// The bytes of its file.
    pub fn render(&self, format: Format) -> Result<Vec<u8>, Error> {
        let mut faults = Faults::default();
        let figures =
            crate::figure::build(&self.spec, self.theme, &Typesetter::default(), &self.options.limits, &mut faults);
        let figure = faults.finish(figures.get(self.index))?;
        Ok(export::render(&lay_out(figure, &Solver::default()), format, &self.options)?)
    }

    /// The text of its SVG.
    pub fn to_svg(&self) -> Result<String, Error> {
        Ok(String::from_utf8_lossy(&self.render(Format::Svg)?).into_owned())
    }
}
