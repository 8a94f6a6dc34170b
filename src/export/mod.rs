//! `Scene` → bytes. Each format has one module with its `EXPORTER`, and one line in `formats!`.

mod decimal;
mod dot;
mod json;
mod node_names;
mod paint;
mod pdf;
mod pdf_fonts;
pub mod pins;
mod png;
mod raster;
mod stamps;
pub mod svg;
pub mod templates;
#[cfg(test)]
mod tests;
mod tikz;
mod tikz_fallback;
mod tikz_paths;
mod tikz_styles;
mod trail;
mod walnut;

use rayon::prelude::*;
pub use walnut::custom_bases;

use crate::error::{Diagnostic, Fallible};
use crate::figure::Figure;
use crate::layout::Scene;
use crate::limits::Limits;
use crate::model::Automaton;
pub use crate::spelling::SIGNATURE;

/// Makes the enum, the list of its variants and their exporters from one table.
macro_rules! formats {
    ($($(#[$doc:meta])* $name:ident => $module:ident,)*) => {
        /// A file format for a figure.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Format {
            $($(#[$doc])* $name,)*
        }

        impl Format {
            pub(crate) const ALL: &[Self] = &[$(Self::$name),*];

            pub(crate) fn exporter(self) -> &'static Exporter {
                match self {
                    $(Self::$name => &$module::EXPORTER,)*
                }
            }
        }
    };
}

formats! {
    /// Graphviz's language, with positions. Only a figure that holds a graph has it.
    Dot => dot,
    /// Self-contained, with glyphs as outlines and their text for search.
    Svg => svg,
    /// At 300 dots an inch, unless asked otherwise.
    Png => png,
    /// Vector graphics, cropped, with one page for each step.
    Pdf => pdf,
    /// A bare `tikzpicture`.
    Tikz => tikz,
    /// The geometry of states, edges and labels.
    Json => json,
    /// The automaton for the Walnut prover. Only a figure that shows one automaton has it.
    Walnut => walnut,
}

impl Format {
    /// The extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        self.exporter().extension
    }

    /// The format with this name or extension, such as `tikz` or `tex`, in any case.
    pub fn from_name(name: &str) -> Option<Self> {
        let is_named = |format: &Self| format.exporter().names.iter().any(|own| own.eq_ignore_ascii_case(name));
        Self::ALL.iter().copied().find(is_named)
    }

    pub(crate) fn named(name: &str) -> Fallible<Self> {
        let names = Self::ALL.iter().map(|format| format.exporter().names[0]);
        Self::from_name(name).ok_or_else(|| Diagnostic::unknown("format", name, names))
    }

    pub(crate) fn has_file_for_each_frame(self) -> bool {
        matches!(self.exporter().writer, Writer::Picture(PictureWriter { steps: Steps::FileEach { .. }, .. }))
    }

    pub(crate) fn applies_to(self, figure: &Figure) -> bool {
        match &self.exporter().writer {
            Writer::Picture(writer) => (writer.applies)(figure).is_ok(),
            Writer::Automaton(_) => figure.machine.is_some(),
        }
    }
}

pub struct Exporter {
    /// The first is the usual one, and the extension is among them.
    pub names: &'static [&'static str],
    pub extension: &'static str,
    /// Whether people write such files by hand, so that `draw` must not replace one that is not ours.
    pub is_source: bool,
    pub writer: Writer,
}

pub enum Writer {
    Picture(PictureWriter),
    /// It needs no layout.
    Automaton(AutomatonWriter),
}

type Bytes = Fallible<Vec<u8>>;
/// Gives the file, and warnings where the program that reads it may misread it.
pub type AutomatonWriter = fn(&Automaton, &Limits) -> Fallible<(Vec<u8>, Vec<Diagnostic>)>;

pub struct PictureWriter {
    /// Why a figure has no file in this format, if it has none. `build` passes over it.
    pub applies: fn(&Figure) -> Fallible<()>,
    /// Refuses what the format cannot hold, before any work is spent on the others.
    pub check: fn(&Scene, &ExportOptions) -> Fallible<()>,
    /// What the format does in another way than usual for this scene.
    pub note: fn(&Scene, &ExportOptions) -> Option<Diagnostic>,
    pub steps: Steps,
    pub stand_in: Option<StandIn>,
}

/// For a figure that is too large for a format: a small file in that format, which includes the file of another.
pub struct StandIn {
    /// Why the scene needs it, if it does.
    reason: fn(&Scene) -> Option<String>,
    write: fn(&Scene) -> String,
    includes: Format,
}

/// A stand-in as it was made for one scene.
pub struct Substitute {
    pub bytes: Vec<u8>,
    /// The file in this format must lie beside it, under the same name.
    pub includes: Format,
    pub note: Diagnostic,
}

/// What is written in place of a figure that the format cannot hold.
pub fn substitute(scene: &Scene, format: Format) -> Option<Substitute> {
    let Writer::Picture(PictureWriter { stand_in: Some(own), .. }) = &format.exporter().writer else { return None };
    let (figure, reason) = (scene.figure, (own.reason)(scene)?);
    let message = format!("`{}` is too large for TikZ, so its .tex file includes its PDF: {reason}", figure.name);
    let note = Diagnostic::note(message, "keep the two files together; its text then has the bundled fonts");
    Some(Substitute { bytes: (own.write)(scene).into_bytes(), includes: own.includes, note: note.at(&figure.span) })
}

pub fn note(scene: &Scene, format: Format, options: &ExportOptions) -> Option<Diagnostic> {
    let Writer::Picture(writer) = &format.exporter().writer else { return None };
    (writer.note)(scene, options)
}

impl PictureWriter {
    /// For a format that holds every figure.
    const fn of_any(steps: Steps) -> Self {
        Self { applies: |_| Ok(()), check: |_, _| Ok(()), note: |_, _| None, steps, stand_in: None }
    }
}

/// What a format does with a figure's steps.
pub enum Steps {
    OneFile(fn(&Scene, &ExportOptions) -> Bytes),
    FileEach {
        frame: fn(&Scene, usize, &ExportOptions) -> Bytes,
        animation: Option<fn(&Scene, &ExportOptions) -> Bytes>,
    },
}

#[derive(Clone, Copy, Debug)]
pub enum Resolution {
    /// 300 dpi, or as much as the limits on pixels allow.
    Usual,
    Dpi(f64),
    /// Exactly this canvas, with the figure fitted and centred.
    Size(u32, u32),
}

#[derive(Clone, Copy, Debug)]
pub struct ExportOptions {
    pub resolution: Resolution,
    pub transparent: bool,
    pub limits: Limits,
}

impl Default for ExportOptions {
    fn default() -> Self {
        Self { resolution: Resolution::Usual, transparent: false, limits: Limits::default() }
    }
}

/// A file that has not been written yet.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    /// With its extension, and without a folder.
    pub name: String,
    /// Its content.
    pub bytes: Vec<u8>,
}

impl File {
    pub(crate) fn of_text(name: &str, text: String) -> Self {
        Self { name: name.to_owned(), bytes: text.into_bytes() }
    }
}

/// The error for a format of automata, and a figure that is not about one.
pub fn no_single_automaton(figure: &str) -> Diagnostic {
    Diagnostic::new(format!("`{figure}` does not show exactly one automaton"), "name the automaton itself")
}

/// The figure in one file. A format with a file for each step gives `frame`, or else the last.
pub fn render(scene: &Scene, format: Format, frame: Option<usize>, options: &ExportOptions) -> Bytes {
    let figure = scene.figure;
    let whole = || match frame {
        None => Ok(()),
        Some(_) => {
            let message = format!("the format {} has no file for a single frame", format.exporter().names[0]);
            Err(Diagnostic::new(message, "choose SVG or PNG; PDF and TikZ hold all frames in one file"))
        }
    };
    let bytes = || match &format.exporter().writer {
        Writer::Automaton(write) => {
            whole()?;
            Ok(write(
                &figure.machine.as_ref().ok_or_else(|| no_single_automaton(&figure.name))?.automaton,
                &options.limits,
            )?
            .0)
        }
        Writer::Picture(PictureWriter { applies, steps: Steps::OneFile(write), check, stand_in, .. }) => {
            whole().and_then(|()| applies(figure)).and_then(|()| check(scene, options))?;
            if let Some(reason) = stand_in.as_ref().and_then(|own| (own.reason)(scene)) {
                let message = format!("`{}` is too large for TikZ in one file: {reason}", figure.name);
                return Err(Diagnostic::new(
                    message,
                    "write it to a file or a folder, where it gets its PDF beside it",
                ));
            }
            write(scene, options)
        }
        Writer::Picture(PictureWriter { applies, steps: Steps::FileEach { frame: write, .. }, .. }) => {
            applies(figure)?;
            match frame.unwrap_or(figure.frames - 1) {
                frame if frame < figure.frames => write(scene, frame, options),
                frame => {
                    let hint = format!("its frames count from 0 to {}", figure.frames - 1);
                    Err(Diagnostic::new(format!("`{}` has no frame {frame}", figure.name), hint))
                }
            }
        }
    };
    bytes().map_err(|fault| fault.at(&figure.span))
}

/// A figure's files in several formats.
pub struct Exported {
    pub files: Vec<File>,
    /// An automaton that a format cannot hold does not stop the pictures.
    pub refusals: Vec<Diagnostic>,
    /// What a format had to guess, or to do in another way.
    pub notes: Vec<Diagnostic>,
}

/// All files of a figure in the formats that apply to it: with steps, also each frame and the animation.
pub fn export(scene: &Scene, formats: &[Format], options: &ExportOptions) -> Fallible<Exported> {
    let figure = scene.figure;
    let (mut exported, mut pictures) =
        (Exported { files: Vec::new(), refusals: Vec::new(), notes: Vec::new() }, Vec::new());
    let mut formats = formats.to_vec();
    for &format in Format::ALL {
        if let Some(own) = formats.contains(&format).then(|| substitute(scene, format)).flatten() {
            formats.retain(|&other| other != format);
            formats.push(own.includes);
            exported.files.push(file(&figure.stem, format, own.bytes));
            exported.notes.push(own.note);
        }
    }
    for &format in Format::ALL.iter().filter(|format| formats.contains(format)) {
        match (&format.exporter().writer, &figure.machine) {
            (Writer::Picture(writer), _) if (writer.applies)(figure).is_ok() => {
                (writer.check)(scene, options).map_err(|fault| fault.at(&figure.span))?;
                exported.notes.extend((writer.note)(scene, options));
                pictures.push((format, &writer.steps));
            }
            (Writer::Automaton(write), Some(machine)) => match write(&machine.automaton, &options.limits) {
                Ok((bytes, notes)) => {
                    exported.files.push(file(&figure.stem, format, bytes));
                    let (bases, missing) = custom_bases(machine, &options.limits);
                    exported.files.extend(bases);
                    exported.notes.extend(notes.into_iter().chain(missing).map(|note| note.at(&figure.span)));
                }
                Err(refusal) => exported.refusals.push(refusal.at(&figure.span)),
            },
            (Writer::Picture(_), _) | (Writer::Automaton(_), None) => {}
        }
    }
    let files = map_all(scene, &pictures, |&(format, steps)| picture_files(scene, format, steps, options));
    exported.files.splice(0..0, files.map_err(|fault| fault.at(&figure.span))?.into_iter().flatten());
    Ok(exported)
}

/// On all cores, unless the figure is large.
fn map_all<T: Sync, U: Send>(
    scene: &Scene,
    items: &[T],
    work: impl Fn(&T) -> Fallible<U> + Send + Sync,
) -> Fallible<Vec<U>> {
    if scene.figure.is_large() { items.iter().map(work).collect() } else { items.par_iter().map(work).collect() }
}

fn file(stem: &str, format: Format, mut bytes: Vec<u8>) -> File {
    bytes.shrink_to_fit();
    File { name: format!("{stem}.{}", format.extension()), bytes }
}

fn picture_files(scene: &Scene, format: Format, steps: &Steps, options: &ExportOptions) -> Fallible<Vec<File>> {
    let figure = scene.figure;
    let (write, animate) = match *steps {
        Steps::OneFile(write) => return Ok(vec![file(&figure.stem, format, write(scene, options)?)]),
        Steps::FileEach { frame, .. } if figure.frames == 1 => {
            return Ok(vec![file(&figure.stem, format, frame(scene, 0, options)?)]);
        }
        Steps::FileEach { frame, animation } => (frame, animation),
    };
    let stills = || map_all(scene, &Vec::from_iter(0..figure.frames), |&frame| write(scene, frame, options));
    let animation = || animate.map(|animate| animate(scene, options)).transpose();
    let (stills, animation) = if figure.is_large() { (stills(), animation()) } else { rayon::join(stills, animation) };
    let (stills, animation) = (stills?, animation?.map(|bytes| file(&figure.animation_stem(), format, bytes)));
    let last = stills.last().map(|bytes| file(&figure.stem, format, bytes.clone()));
    let numbered = stills.into_iter().enumerate().map(|(frame, bytes)| file(&figure.frame_stem(frame), format, bytes));
    Ok(last.into_iter().chain(numbered).chain(animation).collect())
}

/// A checksum that is the same in every release.
pub fn fingerprint(bytes: &[u8]) -> u64 {
    let mut checksum = flate2::Crc::new();
    checksum.update(bytes);
    u64::from(checksum.amount()) << 32 | u64::from(checksum.sum())
}
