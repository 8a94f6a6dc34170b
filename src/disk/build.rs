//! `build`: all figures of a spec, and the documents around them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::files::{Guard, Wanted};
use super::stale::{Flags, Folder};
use crate::error::{Diagnostic, Error, Faults, counted};
use crate::export::templates::{Listing, Templates};
use crate::export::{self, File, Format};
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

        // Figures in one numeration share its files for Walnut.
        let (mut pictures, mut by_name) = (Vec::<&File>::new(), BTreeMap::<&str, &File>::new());
        for file in chosen.iter().flat_map(|figure| self.builder.files(figure)) {
            match by_name.insert(&file.name, file) {
                None => pictures.push(file),
                Some(other) if other == file => {}
                Some(_) => {
                    let hint = "give each numeration a name under `automata`, and no figure the name of its files";
                    return Err(
                        Diagnostic::new(format!("two different files would be named {}", file.name), hint).into()
                    );
                }
            }
        }
        let folder = Folder::read(&self.folder);
        let entries: Vec<Listing> = figures.iter().filter_map(|figure| listing(figure, &by_name, &folder)).collect();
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

/// The documents list what earlier builds left too, so that `--only` and `-f` take nothing out of them.
fn listing<'f>(figure: &'f Figure, new: &BTreeMap<&str, &File>, folder: &Folder) -> Option<Listing<'f>> {
    let extensions = || Format::ALL.iter().map(|format| format.extension());
    let names = figure.stems().into_iter().flat_map(|stem| extensions().map(move |it| format!("{stem}.{it}")));
    let version = |name: &String| match new.get(name.as_str()) {
        Some(file) => Some(export::fingerprint(&file.bytes)),
        None => folder.own_file(name).map(|bytes| export::fingerprint(&bytes)),
    };
    let (files, versions): (Vec<String>, Vec<u64>) =
        names.filter_map(|name| version(&name).map(|it| (name, it))).unzip();
    let version = versions.into_iter().reduce(|all, it| all.rotate_left(7) ^ it)?;
    Some(Listing { figure, files, version })
}
