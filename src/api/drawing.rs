//! A figure that has been laid out.

use std::fmt;

use crate::error::{Diagnostic, Error};
use crate::export::{self, ExportOptions, File, Format};
use crate::figure::Figure;
use crate::layout::{Scene, Solver, lay_out};

/// A [`Figure`](crate::Figure) that has been laid out, and can be written in any format.
///
/// ```
/// use substfig::{Format, Spec};
///
/// let spec: Spec = "figures: {levels: {tree: 'a->ab,b->a', depth: 2, steps: true, max-width: 2cm}}".parse()?;
/// let drawing = spec.figure("levels")?.draw()?;
/// assert!(drawing.warnings()[0].message().contains("its type will shrink"));
/// let names: Vec<String> = drawing.files(&[Format::Svg])?.into_iter().map(|file| file.name).collect();
/// assert_eq!(names, ["levels.svg", "levels-01.svg", "levels-02.svg", "levels-03.svg"]);
/// # Ok::<(), substfig::Error>(())
/// ```
pub struct Drawing {
    figure: Figure,
    /// A scene borrows its figure, so it is made again for each file. That is quick, since this has the layouts.
    solver: Solver,
    options: ExportOptions,
    size: kurbo::Size,
    warnings: Vec<Diagnostic>,
}

impl fmt::Debug for Drawing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Drawing").field("name", &self.figure.name).finish_non_exhaustive()
    }
}

impl Drawing {
    pub(super) fn new(figure: Figure, options: ExportOptions) -> Self {
        let solver = Solver::default();
        let Scene { bounds, warnings, .. } = lay_out(&figure, &solver);
        Self { size: bounds.size() * figure.style.scale, figure, solver, options, warnings }
    }

    pub(crate) fn scene(&self) -> Scene<'_> {
        lay_out(&self.figure, &self.solver)
    }

    /// What the command would warn of, such as parts that touch, or a figure that is too large for its page.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Its width and height in points.
    pub fn size(&self) -> (f64, f64) {
        self.size.into()
    }

    /// 1 unless it has steps.
    pub fn frames(&self) -> usize {
        self.figure.frames
    }

    /// The bytes of its file. Of a figure with steps, the PDF and the TikZ have all, and the others the last. A figure that
    /// is too large for TikZ has that format only among its [`files`](Self::files), where it includes the PDF.
    pub fn render(&self, format: Format) -> Result<Vec<u8>, Error> {
        Ok(export::render(&self.scene(), format, None, &self.options)?)
    }

    /// One frame, counted from 0, as SVG or PNG.
    pub fn render_frame(&self, format: Format, frame: usize) -> Result<Vec<u8>, Error> {
        Ok(export::render(&self.scene(), format, Some(frame), &self.options)?)
    }

    /// The files that `build` writes for it, in those of the formats that it has: with steps, also each frame and the
    /// animation.
    pub fn files(&self, formats: &[Format]) -> Result<Vec<File>, Error> {
        let exported = export::export(&self.scene(), formats, &self.options)?;
        Error::check(exported.refusals)?;
        Ok(exported.files)
    }

    /// Its layout as lines for its spec, so that it never moves.
    pub fn pins(&self) -> Result<String, Error> {
        Ok(export::pins::write(&self.scene())?)
    }
}
