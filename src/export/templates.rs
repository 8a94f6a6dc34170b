//! What wraps the pictures: the LaTeX package and documents, the gallery, and the files that `init` writes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use minijinja::syntax::SyntaxConfig;
use minijinja::{Environment, ErrorKind, UndefinedBehavior, Value, context};

use super::{File, Format, SIGNATURE, fingerprint};
use crate::error::{Diagnostic, Fallible};
use crate::figure::Figure;
use crate::input;
use crate::limits::Limits;
use crate::source::Span;
use crate::style::Theme;
use crate::typeset::escape_text;
use crate::world::{Entry, World};

macro_rules! embedded {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../templates/", $name)))),*]
    };
}

pub const BUILT_IN: [(&str, &str); 7] = embedded!(
    "substfig.sty",
    "all-figures.tex",
    "all-slides.tex",
    "index.html",
    "figures.yaml",
    "paper.tex",
    "latexmkrc"
);

/// The file that `\usepackage` reads.
const PACKAGE: &str = "substfig.sty";

/// The file that tells an open gallery of changes.
pub const SCRIPT: &str = "index.js";

/// Thousands of times what the built-in templates take for a figure, and still done in seconds.
const MOST_INSTRUCTIONS: u64 = 100_000_000;

#[derive(Clone)]
pub struct Templates {
    /// A file here replaces the built-in template of its name, and can include the others.
    folder: Option<PathBuf>,
    world: Arc<dyn World>,
    limits: Limits,
    /// The names that templates have asked for.
    included: Arc<Mutex<BTreeSet<String>>>,
}

/// A figure, and those of its files that the output folder holds once the build is done.
pub struct Listing<'a> {
    pub figure: &'a Figure,
    pub files: Vec<String>,
    /// Changes whenever its picture does.
    pub version: u64,
}

impl<'a> Listing<'a> {
    /// The figures that have a file among the `new` ones, or one that `earlier` gives by its name.
    pub fn all(figures: &'a [Figure], new: &[&File], earlier: impl Fn(&str) -> Option<Vec<u8>>) -> Vec<Self> {
        let new: BTreeMap<&str, &[u8]> = new.iter().map(|file| (file.name.as_str(), &file.bytes[..])).collect();
        let version = |name: &str| match new.get(name) {
            Some(bytes) => Some(fingerprint(bytes)),
            None => earlier(name).map(|bytes| fingerprint(&bytes)),
        };
        let listing = |figure: &'a Figure| {
            let names = |stem: String| Format::ALL.iter().map(move |format| format!("{stem}.{}", format.extension()));
            let present = |name: String| version(&name).map(|version| (name, version));
            let (files, versions): (Vec<String>, Vec<u64>) =
                figure.stems().into_iter().flat_map(names).filter_map(present).unzip();
            let version = versions.into_iter().reduce(|all, version| all.rotate_left(7) ^ version)?;
            Some(Self { figure, files, version })
        };
        figures.iter().filter_map(listing).collect()
    }

    fn has(&self, extension: &str) -> Option<&String> {
        self.files.iter().find(|name| **name == format!("{}.{extension}", self.figure.stem))
    }

    fn context(&self) -> Value {
        let figure = self.figure;
        let formulas = figure.panels().filter_map(|it| Some(context! { kind => it.kind, tex => it.inline.clone()? }));
        let name_in_tex = escape_text(&figure.name).unwrap_or_else(|_| figure.stem.replace('_', "\\_"));
        context! {
            name => figure.name.clone(),
            stem => figure.stem.clone(),
            label => figure.label.clone(),
            part_labels => figure.part_labels.iter().cloned().collect::<Value>(),
            caption => figure.caption.as_ref().map_or(String::new(), |it| it.plain.clone()),
            caption_tex => figure.caption.as_ref().map_or(name_in_tex, |it| it.tex.clone()),
            description => figure.description(),
            frames => figure.frames,
            background => figure.style.background.hex(),
            is_dark => figure.style.background.is_dark(),
            formulas => formulas.collect::<Value>(),
            files => self.files.iter().cloned().collect::<Value>(),
            picture => self.has("svg").or(self.has("png")).cloned().unwrap_or_default(),
            has_tikz => self.has("tex").is_some(),
            version => format!("{:x}", self.version),
        }
    }
}

/// What the templates see, and a version that changes with it. `folder` leads from a document to the package.
fn values(spec: &str, folder: &str, entries: &[Listing]) -> (Value, String) {
    let figures: Value = entries.iter().map(Listing::context).collect();
    let version = format!("{:x}", fingerprint(format!("{figures}").as_bytes()));
    let key: String = spec.replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '.', "_");
    (context! { spec => key, folder => folder, figures => figures, version => version.clone() }, version)
}

impl Templates {
    pub fn new(folder: Option<&Path>, world: Arc<dyn World>, limits: &Limits) -> Self {
        Self { folder: folder.map(Path::to_owned), world, limits: *limits, included: Arc::default() }
    }

    fn included(&self) -> MutexGuard<'_, BTreeSet<String>> {
        self.included.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Where replacements are looked for, and what they have included so far.
    pub fn paths(&self) -> Vec<PathBuf> {
        let names: BTreeSet<String> =
            BUILT_IN.iter().map(|(name, _)| (*name).to_owned()).chain(self.included().clone()).collect();
        self.folder.iter().flat_map(|folder| names.iter().map(|name| folder.join(name))).collect()
    }

    /// Nothing outside the folder is read.
    fn source(&self, name: &str) -> Fallible<Option<Span>> {
        if !Path::new(name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
            return Err(Diagnostic::new(format!("`{name}` is outside the folder of templates"), "move it there"));
        }
        self.included().insert(name.to_owned());
        match self.folder.as_ref().map(|folder| folder.join(name)).filter(|path| self.world.is_file(path)) {
            Some(path) => input::read_file(&*self.world, &path, &self.limits).map(Some),
            None => Ok(BUILT_IN.iter().find(|(own, _)| *own == name).map(|(_, text)| Span::of_text(name, text))),
        }
    }

    /// At the innermost template that it arose in.
    fn fault(&self, error: &minijinja::Error) -> Diagnostic {
        let causes = std::iter::successors(Some(error), |error| std::error::Error::source(*error)?.downcast_ref());
        let error = causes.last().unwrap_or(error);
        let source = error.name().and_then(|name| self.source(name).ok()?);
        let line = |source: Span| Some(source.locate(source.text().lines().nth(error.line()?.checked_sub(1)?)?));
        let hint = "templates are Jinja, with << value >>, <% statement %> and <# comment #>";
        Diagnostic::new(format!("bad template: {error}"), hint).near(source.and_then(line).as_ref())
    }

    pub fn render(&self, name: &str, values: Value) -> Fallible<String> {
        if let Some(folder) = self.folder.as_ref().filter(|folder| self.world.entry(folder) != Some(Entry::Folder)) {
            let hint = "`substfig templates DIR` writes the built-in ones to start from";
            return Err(Diagnostic::new(format!("there is no folder of templates at {}", folder.display()), hint));
        }
        self.source(name)?;
        let fault = |error: minijinja::Error| self.fault(&error);
        // Jinja's own delimiters are everyday TeX.
        let mut syntax = SyntaxConfig::builder();
        syntax.variable_delimiters("<<", ">>").block_delimiters("<%", "%>").comment_delimiters("<#", "#>");
        let mut environment = Environment::new();
        environment.set_syntax(syntax.trim_blocks(true).keep_trailing_newline(true).build().map_err(fault)?);
        environment.set_undefined_behavior(UndefinedBehavior::Strict);
        environment.set_fuel(Some(MOST_INSTRUCTIONS));
        // What is included in a page is escaped as the page is, whatever its own name.
        let escape = minijinja::default_auto_escape_callback(name);
        environment.set_auto_escape_callback(move |_| escape.clone());
        let templates = self.clone();
        environment.set_loader(move |name| match templates.source(name) {
            Ok(source) => Ok(source.map(|source| source.text().to_owned())),
            Err(fault) => Err(minijinja::Error::new(ErrorKind::InvalidOperation, fault.message)),
        });
        environment.get_template(name).and_then(|template| template.render(values)).map_err(fault)
    }

    /// A file of TeX, signed.
    fn tex(&self, name: &str, values: &Value) -> Fallible<String> {
        Ok(format!("% {SIGNATURE}\n{}", self.render(name, values.clone())?))
    }

    /// The LaTeX package for figures that all have their TikZ.
    pub fn package(&self, spec: &str, figures: &[Figure]) -> Fallible<String> {
        let listing = |figure| Listing { figure, files: vec![format!("{}.tex", figure.stem)], version: 0 };
        let (values, _) = values(spec, "", &figures.iter().map(listing).collect::<Vec<_>>());
        self.tex(PACKAGE, &values)
    }

    /// The package, for `folder`, and a document that shows all figures from there. `folder` ends with a slash.
    pub fn project(&self, spec: &str, folder: &str, entries: &[Listing]) -> Fallible<[File; 2]> {
        let (values, _) = values(spec, folder, entries);
        let package = File::of_text(&format!("{folder}{PACKAGE}"), self.tex(PACKAGE, &values)?);
        Ok([File::of_text("main.tex", self.render("all-figures.tex", values)?), package])
    }

    /// The files that go with a spec's figures. `spec` is the spec's name.
    pub fn documents(&self, spec: &str, entries: &[Listing]) -> Fallible<Vec<File>> {
        let (values, version) = values(spec, "", entries);
        let has_tikz = entries.iter().any(|entry| entry.has("tex").is_some());
        let has_slides = entries.iter().any(|it| it.figure.frames > 1 || it.figure.style.theme != Theme::Paper);
        let tex = |name: &str| Ok(File::of_text(name, self.tex(name, &values)?));
        let wanted = [(PACKAGE, has_tikz), ("all-figures.tex", has_tikz), ("all-slides.tex", has_tikz && has_slides)];
        let mut files: Vec<File> = wanted
            .into_iter()
            .filter(|(_, is_wanted)| *is_wanted)
            .map(|(name, _)| tex(name))
            .collect::<Fallible<_>>()?;
        let gallery = self.render("index.html", values)?;
        files.push(File::of_text("index.html", format!("{gallery}<!-- {SIGNATURE} -->\n")));
        // A page opened from the disk cannot fetch, but it can load a script, again and again.
        let script = format!("// {SIGNATURE}\nsubstfigVersion(\"{version}\");\n");
        files.push(File::of_text(SCRIPT, script));
        Ok(files)
    }
}
