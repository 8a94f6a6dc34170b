//! One figure in one file.

use std::io::{ErrorKind, Write, stdout};
use std::path::{Path, PathBuf};

use super::files::{Guard, Wanted};
use crate::error::{Diagnostic, Error, Fallible};
use crate::export::{self, ExportOptions, Format};
use crate::layout::Scene;
use crate::machine::Machine;
use crate::model::Automaton;
use crate::session::Session;

/// Where one figure goes. The path `-` is standard output.
pub struct Target<'a> {
    pub path: &'a Path,
    pub format: Format,
    pub force: bool,
    pub inputs: &'a [PathBuf],
    pub session: &'a Session,
}

pub fn format_of(path: &Path) -> Option<Format> {
    Format::from_name(path.extension()?.to_str()?)
}

pub fn known_extensions() -> String {
    Format::ALL.iter().map(|format| format!(".{}", format.extension())).collect::<Vec<_>>().join(", ")
}

/// Also prints the format's warnings, such as that Walnut would read leading zeros differently.
pub fn automaton_bytes(automaton: &Automaton, write: export::AutomatonWriter, session: &Session) -> Fallible<Vec<u8>> {
    let (bytes, notes) = write(automaton, &session.limits)?;
    session.warn(&notes);
    Ok(bytes)
}

impl Target<'_> {
    pub fn write_automaton(&self, machine: &Machine, write: export::AutomatonWriter) -> Result<(), Error> {
        let bytes = automaton_bytes(&machine.automaton, write, self.session)?;
        let (bases, missing) =
            if self.is_printed() { Default::default() } else { export::custom_bases(machine, &self.session.limits) };
        self.session.warn(&missing);
        if bases.is_empty() {
            return self.write(&bytes);
        }
        // If the file has the name of its own numeration's words, it is to hold those.
        let beside: Vec<Wanted> =
            bases.iter().map(|file| (self.path.with_file_name(&file.name), &file.bytes[..])).collect();
        let is_taken = beside.iter().any(|(path, _)| path == self.path);
        if is_taken && machine.numeration.is_none() {
            let message = format!("{} is the name of a file that its numeration needs", self.path.display());
            return Err(Diagnostic::new(message, "choose another name").into());
        }
        let own = (!is_taken).then(|| (self.path.to_owned(), &bytes[..]));
        self.write_files(&own.into_iter().chain(beside).collect::<Vec<_>>(), self.force)
    }

    pub fn write_scene(&self, scene: &Scene, options: &ExportOptions) -> Result<(), Error> {
        self.session.warn(export::note(scene, self.format, options).as_slice());
        let Some(own) = export::substitute(scene, self.format).filter(|_| !self.is_printed()) else {
            return self.write(&export::render(scene, self.format, None, options)?);
        };
        self.session.warn(&[own.note]);
        let included = export::render(scene, own.includes, None, options)?;
        let beside = self.path.with_extension(own.includes.extension());
        self.write_files(&[(self.path.to_owned(), &own.bytes), (beside, &included)], self.force)
    }

    fn is_printed(&self) -> bool {
        self.path == Path::new("-")
    }

    fn write(&self, bytes: &[u8]) -> Result<(), Error> {
        if self.is_printed() {
            return print(bytes);
        }
        // A picture that is asked for by name is replaced, but not what a person may have typed.
        let is_picture = format_of(self.path).is_some_and(|format| !format.exporter().is_source);
        self.write_files(&[(self.path.to_owned(), bytes)], self.force || is_picture)
    }

    fn write_files(&self, wanted: &[Wanted], force: bool) -> Result<(), Error> {
        self.session.check_wanted()?;
        Guard { inputs: self.inputs, force }.write(wanted).map(drop)
    }
}

/// A closed pipe is no error: the reader has what it wanted.
pub fn print(bytes: &[u8]) -> Result<(), Error> {
    let mut out = stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Diagnostic::new(format!("cannot write to standard output: {error}"), "check where it leads").into())
        }
        _ => Ok(()),
    }
}
