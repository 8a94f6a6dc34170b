//! The spec and the files that it names, as they were at one moment.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::offer::Offer;
use crate::error::{Diagnostic, Error, Fallible, Faults};
use crate::export::fingerprint;
use crate::figure::Figure;
use crate::input;
use crate::session::Session;
use crate::session::pins::FigureText;
use crate::spec::Spec;
use crate::style::Theme;
use crate::yaml::edit::Refusal;

/// What the editor was opened on.
#[derive(Clone, PartialEq)]
pub enum Source {
    File(PathBuf),
    Text(String),
    /// A file that is typed beside the figures. If it is not a spec, the first gesture makes it one.
    Typed(PathBuf),
}

impl Source {
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) | Self::Typed(path) => Some(path),
            Self::Text(_) => None,
        }
    }

    pub fn is_typed(&self) -> bool {
        matches!(self, Self::Typed(_))
    }

    /// The file that a new spec could refer to.
    pub fn lasting_path(&self) -> Option<&Path> {
        self.path().filter(|_| !self.is_typed())
    }

    pub fn name(&self) -> String {
        self.path().map_or("not yet saved".to_owned(), |path| path.display().to_string())
    }

    fn bytes(&self, session: &Session) -> Fallible<Vec<u8>> {
        match self {
            Self::File(path) | Self::Typed(path) => input::read_bytes(&*session.world, path, &session.limits),
            Self::Text(text) => Ok(text.clone().into_bytes()),
        }
    }
}

pub struct Snapshot {
    pub source: Source,
    /// Empty if it could not be read.
    pub bytes: Vec<u8>,
    /// Of the files that it names, taken before they were read.
    fingerprints: Vec<Option<u64>>,
    /// All that was free of errors.
    pub spec: Spec,
    pub errors: Vec<Diagnostic>,
    figures: Mutex<BTreeMap<String, Vec<InTheme>>>,
    offer: OnceLock<Option<Offer>>,
}

type InTheme = (Option<Theme>, Arc<Figure>);

fn fingerprints(session: &Session, paths: &[PathBuf]) -> Vec<Option<u64>> {
    let world = &*session.world;
    let bytes = |path: &PathBuf| world.is_file(path).then(|| input::read_bytes(world, path, &session.limits).ok())?;
    paths.iter().map(|path| bytes(path).map(|bytes| fingerprint(&bytes))).collect()
}

impl Snapshot {
    /// `named` are the files that the spec is thought to name.
    pub fn take(session: &Session, source: &Source, named: &[PathBuf]) -> Self {
        let (fingerprints, mut faults) = (fingerprints(session, named), Faults::default());
        let bytes = faults.keep(source.bytes(session));
        let name = source.path().map_or("rules".to_owned(), |path| path.display().to_string());
        let text = bytes.as_ref().and_then(|bytes| faults.keep(input::decode(&name, bytes)));
        let origin = session.origin(source.lasting_path().unwrap_or(Path::new("figure")));
        let spec = text.map(|text| Spec::read(&text, &origin, &mut faults)).unwrap_or_default();
        if spec.files != named && named.is_empty() {
            return Self::take(session, source, &spec.files);
        }
        let errors = faults.check().err().map_or(Vec::new(), |error| error.diagnostics().to_vec());
        let (source, bytes) = (source.clone(), bytes.unwrap_or_default());
        Self { source, bytes, fingerprints, spec, errors, figures: Mutex::default(), offer: OnceLock::new() }
    }

    /// Another, if any input has changed.
    pub fn newer(&self, session: &Session, source: &Source) -> Option<Self> {
        let is_current = *source == self.source
            && source.bytes(session).unwrap_or_default() == self.bytes
            && fingerprints(session, &self.spec.files) == self.fingerprints;
        (!is_current).then(|| Self::take(session, source, &self.spec.files))
    }

    /// Whether it is rules, or another tool's file.
    pub fn needs_new_spec(&self) -> bool {
        self.source.path().is_none() || !self.spec.is_written_as_spec
    }

    pub fn offer(&self, session: &Session) -> Option<&Offer> {
        self.offer.get_or_init(|| Offer::of(self, session)).as_ref()
    }

    pub fn figure(&self, session: &Session, name: &str, theme: Option<Theme>) -> Result<Arc<Figure>, Error> {
        if self.spec.broken_figures.iter().any(|broken| broken == name) {
            // It has only the panels that could be read.
            Error::check(self.errors.clone())?;
        }
        let all = || self.figures.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = all().get(name).into_iter().flatten().find(|(own, _)| *own == theme) {
            return Ok(known.clone());
        }
        // Not under the lock: a fractal must not hold up a drag.
        let figure = Arc::new(session.figure(&self.spec, name, theme)?);
        all().entry(name.to_owned()).or_default().push((theme, figure.clone()));
        Ok(figure)
    }

    pub fn text_of(&self, figure: &str) -> Result<FigureText<'_>, Refusal> {
        let figure = self.spec.figures.iter().find(|own| own.name.text == figure).ok_or("the figure is gone")?;
        FigureText::open(&self.bytes, figure)
    }
}
