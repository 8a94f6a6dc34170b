//! The files of a spec's figures, made again only where a figure has changed.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::Session;
use crate::error::{Diagnostic, Error, Fallible, Faults};
use crate::export::{self, ExportOptions, File, Format, Resolution};
use crate::figure::Figure;
use crate::limits::{Limit, Limits};
use crate::source::Span;
use crate::spec::Spec;
use crate::style::{Theme, Tuples};

pub const USUAL_FORMATS: &str = "dot,svg,png,pdf,tikz";

/// What a caller can say about a picture, beside its spec.
#[derive(Clone, Copy)]
pub struct PictureOptions {
    pub theme: Option<Theme>,
    pub resolution: Resolution,
    pub transparent: bool,
}

impl PictureOptions {
    /// An exact canvas comes before a resolution.
    pub fn new(theme: Option<Theme>, dpi: Option<u32>, size: Option<Resolution>, transparent: bool) -> Self {
        let resolution = size.or(dpi.map(|dpi| Resolution::Dpi(dpi.into()))).unwrap_or(Resolution::Usual);
        Self { theme, resolution, transparent }
    }

    pub fn options(&self, limits: &Limits) -> ExportOptions {
        ExportOptions { resolution: self.resolution, transparent: self.transparent, limits: *limits }
    }
}

/// A figure's files, and what they were made from.
struct Drawn {
    figure: Figure,
    files: Vec<File>,
    /// The forms of tuples that layout chose, where the author left that open.
    chosen_tuples: Vec<Tuples>,
}

pub struct Builder<'a> {
    session: &'a Session,
    formats: Vec<Format>,
    picture: PictureOptions,
    drawn: BTreeMap<String, Drawn>,
}

impl<'a> Builder<'a> {
    pub fn new(session: &'a Session, formats: Vec<Format>, picture: PictureOptions) -> Self {
        Self { session, formats, picture, drawn: BTreeMap::new() }
    }

    /// Those that `draw` has made of these figures, each once: figures in one numeration share its files for Walnut.
    pub fn files(&self, figures: &[&Figure]) -> Fallible<Vec<&File>> {
        let (mut files, mut by_name) = (Vec::new(), BTreeMap::<&str, &File>::new());
        for file in figures.iter().filter_map(|figure| self.drawn.get(&figure.name)).flat_map(|drawn| &drawn.files) {
            match by_name.insert(&file.name, file) {
                None => files.push(file),
                Some(other) if other == file => {}
                Some(_) => {
                    let hint = "give each numeration a name under `automata`, and no figure the name of its files";
                    return Err(Diagnostic::new(format!("two different files would be named {}", file.name), hint));
                }
            }
        }
        Ok(files)
    }

    /// All figures, in the spec's order, or all faults.
    pub fn figures(&self, spec: &Spec, mut faults: Faults) -> Result<Vec<Figure>, Error> {
        let figures = self.session.assembler(spec, self.picture.theme).all(&mut faults);
        faults.check()?;
        Ok(figures)
    }

    /// Draws the figures that have changed since the last build.
    pub fn draw(&mut self, chosen: &[&Figure]) -> Result<(), Error> {
        let is_drawn =
            |figure: &Figure| self.drawn.get(&figure.name).is_some_and(|drawn| drawn.figure.draws_like(figure));
        let mut changed: Vec<&Figure> = chosen.iter().copied().filter(|figure| !is_drawn(figure)).collect();
        // The largest go first, so that no thread is left with a long one at the end; and those that wait for
        // another's layout go last.
        let states = |figure: &Figure| figure.graphs().map(|graph| graph.nodes.len()).sum::<usize>();
        changed.sort_by_key(|figure| (figure.follows_another(), std::cmp::Reverse(states(figure))));
        let (large, small): (Vec<&Figure>, Vec<&Figure>) = changed.iter().partition(|figure| figure.is_large());
        // All files are held until the last is made, so that a failed build changes nothing.
        let held = AtomicUsize::new(0);
        let check_held = || self.session.limits.check(Limit::BuildBytes, held.load(Ordering::Relaxed), "this build");
        let mut results = Vec::new();
        self.session.listener.with_progress(changed.len(), &mut |advance| {
            let one = |&figure: &&Figure| {
                let result = check_held().and_then(|()| self.make(figure));
                let files = result.iter().flat_map(|(drawn, _)| &drawn.files);
                held.fetch_add(files.map(|file| file.bytes.len()).sum(), Ordering::Relaxed);
                advance();
                result
            };
            results = large.iter().map(one).chain(small.iter().par_bridge().map(one).collect::<Vec<_>>()).collect();
        });
        check_held()?;
        let (mut faults, mut warnings) = (Faults::default(), Vec::new());
        for (drawn, own) in results.into_iter().filter_map(|result| faults.keep(result)) {
            self.drawn.insert(drawn.figure.name.clone(), drawn);
            warnings.extend(own);
        }
        warnings.sort_by_key(|warning| warning.span.as_ref().map(Span::sort_key));
        warnings.extend(self.mixed_tuples(chosen).filter(|_| !changed.is_empty()));
        self.session.warn(&warnings);
        faults.check()
    }

    /// Each figure gets the notation that fits it, and a reader of the paper may take the difference for a meaning.
    fn mixed_tuples(&self, figures: &[&Figure]) -> Option<Diagnostic> {
        let first_with = |form: Tuples| {
            let has_form = |drawn: &Drawn| drawn.chosen_tuples.contains(&form);
            figures.iter().find(|figure| self.drawn.get(&figure.name).is_some_and(has_form))
        };
        let (rows, digits) = (first_with(Tuples::Row)?, first_with(Tuples::Digits)?);
        let message = format!("`{}` writes tuples as 011 to fit the page, and `{}` as [0,1,1]", digits.name, rows.name);
        Some(
            Diagnostic::note(message, "for one notation throughout, give the spec `style: {tuples: digits}`")
                .at(&digits.span),
        )
    }

    fn make(&self, figure: &Figure) -> Fallible<(Drawn, Vec<Diagnostic>)> {
        log::info!(target: "layout", "figure `{}`", figure.name);
        let scene = self.session.lay_out(figure);
        let exported = export::export(&scene, &self.formats, &self.picture.options(&self.session.limits))?;
        let letterings = scene.panels.iter().filter_map(|panel| Some(panel.pinning?.lettering));
        let left_open = letterings.filter(|lettering| lettering.has_tuples && lettering.asked.tuples.is_none());
        let chosen_tuples = left_open.map(|lettering| lettering.notation.tuples).collect();
        Ok((
            Drawn { figure: figure.clone(), files: exported.files, chosen_tuples },
            [scene.warnings, exported.refusals, exported.notes].concat(),
        ))
    }
}
