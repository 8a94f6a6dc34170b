//! `build`: all figures of a spec, and the documents around them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::files::{Guard, Wanted};
use super::stale::{Flags, Folder};
use crate::error::{Diagnostic, Error, Faults, counted};
use crate::export::templates::{Listing, Templates};
use crate::export::{File, Format};
use crate::figure::Figure;
use crate::input;
use crate::session::{Builder, PictureOptions, Session};
use crate::spec::Spec;

/// What `substfig build` has flags for.
pub struct Build {
    pub spec: PathBuf,
    pub output: Option<PathBuf>,
    pub formats: Vec<Format>,
    pub only: Vec<String>,
    pub picture: PictureOptions,
    pub check: bool,
    pub force: bool,
    pub templates: Option<PathBuf>,
}

pub struct Built {
    /// All its files, whether or not they had to be written.
    #[cfg_attr(not(feature = "python"), expect(dead_code, reason = "only Python returns them"))]
    pub paths: Vec<PathBuf>,
    /// One line on what was done.
    pub summary: String,
}

/// It keeps files from one build to the next, for `--watch`.
pub struct Rebuilder<'a> {
    args: &'a Build,
    session: &'a Session,
    name: String,
    folder: PathBuf,
    builder: Builder<'a>,
    pub templates: Templates,
    /// The spec, the files that it names, and the templates.
    pub inputs: Vec<PathBuf>,
}

impl<'a> Rebuilder<'a> {
    pub fn new(args: &'a Build, session: &'a Session) -> Self {
        let stem = args.spec.file_stem().filter(|it| !matches!(it.to_str(), Some("-" | "." | "..")));
        let name = stem.map_or("figures".into(), |stem| stem.to_string_lossy()).into_owned();
        let folder = args.output.clone().unwrap_or_else(|| Path::new("out").join(&name));
        let builder = Builder::new(session, args.formats.clone(), args.picture);
        let templates = Templates::new(args.templates.as_deref(), session.world.clone(), &session.limits);
        Self { args, session, name, folder, builder, templates, inputs: vec![args.spec.clone()] }
    }

    pub fn build(&mut self) -> Result<Built, Error> {
        let (spec, faults) = self.read_spec();
        self.build_spec(&spec, faults)
    }

    /// `faults` are those that reading the spec found.
    pub fn build_spec(&mut self, spec: &Spec, faults: Faults) -> Result<Built, Error> {
        self.session.warn(&spec.remarks);
        let figures = self.builder.figures(spec, faults)?;
        let names = || figures.iter().map(|figure| figure.name.as_str());
        let unknown = self.args.only.iter().filter(|only| names().all(|name| name != *only));
        Error::check(unknown.map(|only| Diagnostic::unknown("figure", only, names())).collect())?;
        let chosen: Vec<&Figure> =
            figures.iter().filter(|it| self.args.only.is_empty() || self.args.only.contains(&it.name)).collect();
        self.builder.draw(&chosen)?;

        let pictures = self.builder.files(&chosen)?;
        let by_name: BTreeMap<&str, &File> = pictures.iter().map(|&file| (file.name.as_str(), file)).collect();
        let folder = Folder::read(&self.folder);
        // The documents list what earlier builds left too, so that `--only` and `-f` take nothing out of them.
        let entries = Listing::all(&figures, &pictures, |name| folder.own_file(name));
        let mut documents = self.templates.documents(&self.name, &entries)?;
        let flags = Flags::of(self.args);
        flags.record(&mut documents);
        let all = pictures.into_iter().chain(&documents);
        let wanted: Vec<Wanted> = all.map(|file| (self.folder.join(&file.name), &file.bytes[..])).collect();
        let guard = Guard { inputs: &self.inputs, force: self.args.force };
        let mut leftovers = folder.leftover_frames(&figures, &by_name);
        leftovers.retain(|path| !guard.is_input(path));

        let summary = format!("{} in {}", counted(chosen.len(), "figure"), self.folder.display());
        let paths = wanted.iter().map(|(path, _)| path.clone()).collect();
        if self.args.check {
            folder.check(&wanted, &leftovers, &flags)?;
            return Ok(Built { paths, summary: format!("{summary}: up to date") });
        }
        self.session.check_wanted()?;
        let written = guard.write(&wanted)?;
        // A frame that cannot be removed does no harm to the rest.
        leftovers.iter().for_each(|path| _ = std::fs::remove_file(path));
        let unchanged = wanted.len() - written;
        Ok(Built { paths, summary: format!("{summary}: {} written, {unchanged} unchanged", counted(written, "file")) })
    }

    /// Reads the spec, and notes its inputs.
    pub fn read_spec(&mut self) -> (Spec, Faults) {
        let (path, limits, mut faults) = (&self.args.spec, &self.session.limits, Faults::default());
        let file = match path.to_str() {
            Some("-") => input::read_standard_input(&*self.session.world, limits),
            _ => input::read_file(&*self.session.world, path, limits),
        };
        let Some(file) = faults.keep(file) else { return (Spec::default(), faults) };
        let spec = Spec::read(&file, &self.session.origin(path), &mut faults);
        self.inputs = [vec![path.clone()], spec.files.clone(), self.templates.paths()].concat();
        (spec, faults)
    }
}
