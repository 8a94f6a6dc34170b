//! `build`: all figures of a spec, and the documents around them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::Context;
use super::args::Build;
use super::console::counted;
use super::files::{self, Guard, Wanted};
use crate::assemble::Assembler;
use crate::error::{Diagnostic, Error, Fallible, Faults};
use crate::export::templates::{Listing, Templates};
use crate::export::{self, File, Format};
use crate::figure::Figure;
use crate::input;
use crate::layout::{Solver, lay_out};
use crate::source::Span;
use crate::spec::{Origin, Spec};
use crate::typeset::Typesetter;

/// A figure's files, and what they were made from.
struct Drawn {
    figure: Figure,
    files: Vec<File>,
}

/// It keeps labels, layouts and files from one build to the next, for `--watch`.
pub struct Rebuilder<'a> {
    args: &'a Build,
    context: &'a Context,
    name: String,
    folder: PathBuf,
    typesetter: Typesetter,
    solver: Solver,
    drawn: BTreeMap<String, Drawn>,
    /// The spec, the files that it names, and the templates.
    pub inputs: Vec<PathBuf>,
}

impl<'a> Rebuilder<'a> {
    pub fn new(args: &'a Build, context: &'a Context) -> Self {
        let stem = args.spec.file_stem().filter(|it| !matches!(it.to_str(), Some("-" | "." | "..")));
        let name = stem.map_or("figures".into(), |stem| stem.to_string_lossy()).into_owned();
        let folder = args.output.clone().unwrap_or_else(|| Path::new("out").join(&name));
        let (typesetter, solver, inputs) = (Typesetter::default(), Solver::default(), vec![args.spec.clone()]);
        Self { args, context, name, folder, typesetter, solver, drawn: BTreeMap::new(), inputs }
    }

    fn templates(&self) -> Templates<'a> {
        Templates { folder: self.args.templates.as_deref(), limits: &self.context.limits }
    }

    pub fn build(&mut self) -> Result<(), Error> {
        let (spec, faults) = self.read_spec();
        self.build_spec(&spec, faults)
    }

    /// `faults` are those that reading the spec found.
    pub fn build_spec(&mut self, spec: &Spec, faults: Faults) -> Result<(), Error> {
        let figures = self.figures(spec, faults)?;
        let chosen: Vec<&Figure> =
            figures.iter().filter(|it| self.args.only.is_empty() || self.args.only.contains(&it.name)).collect();
        self.draw(&chosen)?;

        let pictures: Vec<&File> =
            chosen.iter().filter_map(|it| self.drawn.get(&it.name)).flat_map(|it| &it.files).collect();
        let by_name: BTreeMap<&str, &File> = pictures.iter().map(|&file| (file.name.as_str(), file)).collect();
        let on_disk = self.names_on_disk();
        let entries: Vec<Listing> =
            figures.iter().filter_map(|figure| self.entry(figure, &by_name, &on_disk)).collect();
        let documents = self.templates().documents(&self.name, &entries)?;
        let all = pictures.into_iter().chain(&documents);
        let wanted: Vec<Wanted> = all.map(|file| (self.folder.join(&file.name), &file.bytes[..])).collect();
        let guard = Guard { inputs: &self.inputs, force: self.args.force };
        let leftovers = self.leftover_frames(&figures, &by_name, &on_disk, &guard);

        let (figures, folder) = (counted(chosen.len(), "figure"), self.folder.display());
        if self.args.check {
            check(&wanted, &leftovers)?;
            self.context.console.summary(&format!("{figures} in {folder}: up to date"));
            return Ok(());
        }
        let written = guard.write(&wanted)?;
        // A frame that cannot be removed does no harm to the rest.
        leftovers.iter().for_each(|path| _ = std::fs::remove_file(path));
        let unchanged = wanted.len() - written;
        self.context
            .console
            .summary(&format!("{figures} in {folder}: {} written, {unchanged} unchanged", counted(written, "file")));
        Ok(())
    }

    /// Reads the spec, and notes its inputs.
    pub fn read_spec(&mut self) -> (Spec, Faults) {
        let (path, limits, mut faults) = (&self.args.spec, &self.context.limits, Faults::default());
        let file = match path.to_str() {
            Some("-") => input::read_stream("standard input", std::io::stdin().lock(), limits),
            _ => input::read_file(path, limits),
        };
        let Some(file) = faults.keep(file) else { return (Spec::default(), faults) };
        let spec = Spec::read(&file, &Origin { path, options: Default::default(), limits }, &mut faults);
        self.inputs = [vec![path.clone()], spec.files.clone(), self.templates().paths()].concat();
        (spec, faults)
    }

    /// All figures, in the spec's order, or all faults.
    fn figures(&self, spec: &Spec, mut faults: Faults) -> Result<Vec<Figure>, Error> {
        let args = self.args;
        let figures =
            Assembler { spec, theme: args.picture.theme, typesetter: &self.typesetter, limits: &self.context.limits }
                .all(&mut faults);
        faults.check()?;
        let names = || figures.iter().map(|figure| figure.name.as_str());
        let unknown = args.only.iter().filter(|only| names().all(|name| name != *only));
        Error::check(unknown.map(|only| Diagnostic::unknown("figure", only, names())).collect())?;
        Ok(figures)
    }

    /// Draws the figures that have changed since the last build.
    fn draw(&mut self, chosen: &[&Figure]) -> Result<(), Error> {
        let is_drawn =
            |figure: &Figure| self.drawn.get(&figure.name).is_some_and(|drawn| drawn.figure.draws_like(figure));
        let mut changed: Vec<&Figure> = chosen.iter().copied().filter(|figure| !is_drawn(figure)).collect();
        // The largest go first, so that no thread is left with a long one at the end; and those that wait for
        // another's layout go last.
        let states = |figure: &Figure| figure.graphs().map(|graph| graph.nodes.len()).sum::<usize>();
        changed.sort_by_key(|figure| (figure.follows_another(), std::cmp::Reverse(states(figure))));
        let results: Vec<_> = self.context.console.with_progress(changed.len(), |advance| {
            let one = |&figure: &&Figure| {
                let result = self.files_of(figure);
                advance();
                result
            };
            changed.iter().par_bridge().map(one).collect()
        });
        let (mut faults, mut warnings) = (Faults::default(), Vec::new());
        for (drawn, own) in results.into_iter().filter_map(|result| faults.keep(result)) {
            self.drawn.insert(drawn.figure.name.clone(), drawn);
            warnings.extend(own);
        }
        warnings.sort_by_key(|warning| warning.span.as_ref().map(Span::sort_key));
        warnings.iter().for_each(|warning| self.context.console.warn(warning));
        faults.check()
    }

    fn files_of(&self, figure: &Figure) -> Fallible<(Drawn, Vec<Diagnostic>)> {
        let scene = lay_out(figure, &self.solver);
        let exported = export::export(&scene, &self.args.formats, &self.args.picture.options(&self.context.limits))?;
        Ok((Drawn { figure: figure.clone(), files: exported.files }, [scene.warnings, exported.refusals].concat()))
    }

    fn names_on_disk(&self) -> BTreeSet<String> {
        let entries = self.folder.read_dir().into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
    }

    /// The documents list what earlier builds left too, so that `--only` and `-f` take nothing out of them.
    fn entry<'f>(
        &self,
        figure: &'f Figure,
        new: &BTreeMap<&str, &File>,
        on_disk: &BTreeSet<String>,
    ) -> Option<Listing<'f>> {
        let extensions = || Format::ALL.iter().map(|format| format.extension());
        let names = figure.stems().into_iter().flat_map(|stem| extensions().map(move |it| format!("{stem}.{it}")));
        let version = |name: &String| match new.get(name.as_str()) {
            Some(file) => Some(export::fingerprint(&file.bytes)),
            None => self.own_file(name, on_disk).map(|bytes| export::fingerprint(&bytes)),
        };
        let (files, versions): (Vec<String>, Vec<u64>) =
            names.filter_map(|name| version(&name).map(|it| (name, it))).unzip();
        let version = versions.into_iter().reduce(|all, it| all.rotate_left(7) ^ it)?;
        Some(Listing { figure, files, version })
    }

    fn own_file(&self, name: &str, on_disk: &BTreeSet<String>) -> Option<Vec<u8>> {
        files::existing(&self.folder.join(on_disk.get(name)?)).ok()?.filter(|bytes| files::is_ours(bytes))
    }

    /// Our own frames past the last step of a figure that has become shorter.
    fn leftover_frames(
        &self,
        figures: &[Figure],
        new: &BTreeMap<&str, &File>,
        on_disk: &BTreeSet<String>,
        guard: &Guard,
    ) -> Vec<PathBuf> {
        let stems: BTreeSet<String> = figures.iter().flat_map(Figure::stems).collect();
        let is_leftover = |name: &&String| {
            let Some((stem, extension @ ("png" | "svg"))) = name.rsplit_once('.') else { return false };
            let Some((figure, number)) = stem.rsplit_once('-') else { return false };
            number.len() >= 2
                && number.bytes().all(|byte| byte.is_ascii_digit())
                && !stems.contains(stem)
                && new.contains_key(format!("{figure}.{extension}").as_str())
                && figures.iter().any(|it| it.stem == figure && it.frames > 1)
                && self.own_file(name, on_disk).is_some()
        };
        on_disk
            .iter()
            .filter(is_leftover)
            .map(|name| self.folder.join(name))
            .filter(|path| !guard.is_input(path))
            .collect()
    }
}

fn check(wanted: &[Wanted], leftovers: &[PathBuf]) -> Result<(), Error> {
    let mut stale: Vec<String> = Vec::new();
    for (path, bytes) in wanted {
        match files::existing(path)? {
            None => stale.push(format!("{} (missing)", path.display())),
            Some(present) if present != *bytes => stale.push(path.display().to_string()),
            Some(_) => {}
        }
    }
    stale.extend(leftovers.iter().map(|path| format!("{} (left over)", path.display())));
    if stale.is_empty() {
        return Ok(());
    }
    let message = format!("{}: {}", counted(stale.len(), "stale file"), stale.join(", "));
    Err(Diagnostic::new(message, "run the same command without --check").into())
}
