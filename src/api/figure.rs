//! Figures.

use std::fmt;
use std::sync::Arc;

use super::{Automaton, Drawing};
use crate::assemble::Assembler;
use crate::error::{Error, Faults};
use crate::export::{self, ExportOptions, Format, Resolution, Writer};
use crate::limits::Limits;
use crate::machine::Machine;
use crate::source::Span;
use crate::spec::{self, FigureSpec};
use crate::style::Theme;
use crate::typeset::Typesetter;
use crate::yaml::Word;

/// Something to draw. It is laid out when it is rendered.
#[derive(Clone)]
#[must_use]
pub struct Figure {
    spec: Arc<spec::Spec>,
    index: usize,
    theme: Option<Theme>,
    options: ExportOptions,
}

impl fmt::Debug for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Figure").field("name", &self.spec.figures[self.index].name.text).finish_non_exhaustive()
    }
}

impl Figure {
    pub(crate) fn new(spec: Arc<spec::Spec>, index: usize) -> Self {
        Self { spec, index, theme: None, options: ExportOptions::default() }
    }

    /// The automaton.
    pub fn automaton(automaton: &Automaton) -> Self {
        Self::alone(automaton, "automaton", FigureSpec::of_automaton)
    }

    /// The automaton's computation tree.
    pub fn tree(automaton: &Automaton, depth: usize) -> Self {
        Self::alone(automaton, "tree", |name, machine| FigureSpec::of_tree(name, machine, depth))
    }

    fn alone(automaton: &Automaton, name: &str, figure: impl FnOnce(Word, Arc<Machine>) -> FigureSpec) -> Self {
        let name = Word { text: name.to_owned(), span: Span::of_text("figure", name) };
        let figures = vec![figure(name, automaton.machine())];
        Self::new(Arc::new(spec::Spec { figures, ..spec::Spec::default() }), 0).limits(automaton.limits)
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

    /// With exactly this canvas for PNG, in pixels, on which the figure is fitted and centred.
    pub fn size(mut self, width: u32, height: u32) -> Self {
        self.options.resolution = Resolution::Size(width.max(1), height.max(1));
        self
    }

    /// With other limits.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.options.limits = limits;
        self
    }

    /// Without a background.
    pub fn transparent(mut self) -> Self {
        self.options.transparent = true;
        self
    }

    /// Builds it and lays it out. The spec's other figures are not built, but for the automata whose placement it shares.
    pub fn draw(&self) -> Result<Drawing, Error> {
        let (mut faults, limits) = (Faults::default(), &self.options.limits);
        let assembler = Assembler { spec: &self.spec, theme: self.theme, typesetter: &Typesetter::default(), limits };
        let figure = assembler.one(self.index, &mut faults);
        Ok(Drawing::new(faults.finish(figure)?, self.options))
    }

    /// The bytes of its file. [`draw`](Self::draw) also gives the warnings, and several files for one layout.
    pub fn render(&self, format: Format) -> Result<Vec<u8>, Error> {
        let own = &self.spec.figures[self.index];
        match format.exporter().writer {
            Writer::Picture(_) => self.draw()?.render(format),
            Writer::Automaton(write) => {
                let machine = own.only_machine().ok_or_else(|| export::no_single_automaton(&own.name.text))?;
                Ok(write(&machine.automaton, &self.options.limits)?.0)
            }
        }
    }

    /// The text of its SVG.
    pub fn to_svg(&self) -> Result<String, Error> {
        Ok(String::from_utf8_lossy(&self.render(Format::Svg)?).into_owned())
    }
}
