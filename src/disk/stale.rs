//! What earlier builds left in the output folder, and why it differs from what this one would write.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::Build;
use super::files::{self, Wanted};
use crate::error::{Diagnostic, Fallible, counted};
use crate::export::templates::SCRIPT;
use crate::export::{File, Format, Resolution};
use crate::figure::Figure;
use crate::session::PictureOptions;
use crate::style::Theme;

/// Starts the last line of the gallery's script, if a build had flags that change its files.
const FLAGS_COMMENT: &str = "// Built with ";

/// The flags of a build that change the bytes of its files.
pub struct Flags<'a> {
    typed: String,
    formats: &'a [Format],
}

/// As they would be typed.
fn typed(picture: &PictureOptions) -> Vec<String> {
    let theme =
        Theme::NAMES.iter().find(|(_, theme)| Some(*theme) == picture.theme).map(|(name, _)| format!("--theme {name}"));
    let resolution = match picture.resolution {
        Resolution::Usual => None,
        Resolution::Dpi(dpi) => Some(format!("--dpi {dpi}")),
        Resolution::Size(width, height) => Some(format!("--size {width}x{height}")),
    };
    theme.into_iter().chain(resolution).chain(picture.transparent.then(|| "--transparent".to_owned())).collect()
}

impl<'a> Flags<'a> {
    pub fn of(args: &'a Build) -> Self {
        // The folder's path would make the file differ from one machine to the next.
        let templates = args.templates.as_ref().map(|_| "--templates".to_owned());
        Self {
            typed: typed(&args.picture).into_iter().chain(templates).collect::<Vec<_>>().join(" "),
            formats: &args.formats,
        }
    }

    pub fn record(&self, documents: &mut [File]) {
        for script in documents.iter_mut().filter(|file| file.name == SCRIPT && !self.typed.is_empty()) {
            script.bytes.extend(format!("{FLAGS_COMMENT}{}\n", self.typed).bytes());
        }
    }
}

/// The script itself, and the flags that it records.
fn split_script(bytes: &[u8]) -> (String, String) {
    let text = String::from_utf8_lossy(bytes);
    let (script, flags) = text.split_once(FLAGS_COMMENT).unwrap_or((&text, ""));
    (script.to_owned(), flags.trim().to_owned())
}

pub struct Folder<'a> {
    path: &'a Path,
    names: BTreeSet<String>,
}

impl<'a> Folder<'a> {
    pub fn read(path: &'a Path) -> Self {
        let entries = path.read_dir().into_iter().flatten().flatten();
        Self { path, names: entries.filter_map(|entry| entry.file_name().into_string().ok()).collect() }
    }

    pub fn own_file(&self, name: &str) -> Option<Vec<u8>> {
        files::existing(&self.path.join(self.names.get(name)?)).ok()?.filter(|bytes| files::is_ours(bytes))
    }

    fn has(&self, stem: &str, format: Format) -> bool {
        self.names.contains(&format!("{stem}.{}", format.extension()))
    }

    /// Our own frames of steps that a figure no longer has, in the formats that are `new`.
    pub fn leftover_frames(&self, figures: &[Figure], new: &BTreeMap<&str, &File>) -> Vec<PathBuf> {
        let taken: BTreeSet<String> = figures.iter().flat_map(Figure::stems).collect();
        let mut leftovers = Vec::new();
        for (figure, &format) in figures.iter().flat_map(|figure| Format::ALL.iter().map(move |it| (figure, it))) {
            let name = |stem: &str| format!("{stem}.{}", format.extension());
            if !format.has_file_for_each_frame() || !new.contains_key(name(&figure.stem).as_str()) {
                continue;
            }
            // A stem that also has a format without frames is another spec's figure.
            let is_spare = |stem: &&str| {
                !taken.contains(*stem)
                    && Format::ALL.iter().all(|&other| other.has_file_for_each_frame() || !self.has(stem, other))
            };
            let (prefix, ending, animation) = (format!("{}-", figure.stem), name(""), figure.animation_stem());
            let is_numbered = |stem: &&str| {
                stem.strip_prefix(&prefix)
                    .is_some_and(|it| it.len() > 1 && it.bytes().all(|byte| byte.is_ascii_digit()))
            };
            let near = self.names.range(prefix.clone()..).take_while(|name| name.starts_with(&prefix));
            let frames: Vec<&str> =
                near.filter_map(|name| name.strip_suffix(&ending)).filter(is_numbered).filter(is_spare).collect();
            // A figure with steps has an animation, and its own file is its last frame.
            let had_steps = || {
                is_spare(&animation.as_str()) && Format::ALL.iter().any(|&format| self.has(&animation, format))
                    || frames.len() > 1
                        && frames
                            .last()
                            .is_some_and(|last| self.own_file(&name(last)) == self.own_file(&name(&figure.stem)))
            };
            if figure.frames > 1 || !frames.is_empty() && had_steps() {
                let names = frames.iter().copied().chain(Some(animation.as_str()).filter(is_spare)).map(name);
                leftovers.extend(names.filter(|name| self.own_file(name).is_some()).map(|name| self.path.join(name)));
            }
        }
        leftovers
    }

    /// Fails if a build would change anything.
    pub fn check(&self, wanted: &[Wanted], leftovers: &[PathBuf], flags: &Flags) -> Fallible<()> {
        let (mut stale, script) = (Vec::new(), self.path.join(SCRIPT));
        for (path, bytes) in wanted {
            let is_current = |present: &[u8]| {
                let without_flags = |bytes: &[u8]| {
                    let (script, _) = split_script(bytes);
                    script
                };
                present == *bytes || *path == script && without_flags(present) == without_flags(bytes)
            };
            match files::existing(path)? {
                None => stale.push(format!("{} (missing)", path.display())),
                Some(present) if !is_current(&present) => stale.push(path.display().to_string()),
                Some(_) => {}
            }
        }
        stale.extend(leftovers.iter().map(|path| format!("{} (left over)", path.display())));
        if stale.is_empty() {
            return Ok(());
        }
        let message = format!("{}: {}", counted(stale.len(), "stale file"), stale.join(", "));
        let hint = match self.other_flags(wanted, flags) {
            Some(reason) => format!("{reason}; check with the flags of the build, or build again with these"),
            None => "run the same command without --check".to_owned(),
        };
        Err(Diagnostic::new(message, hint))
    }

    /// How the flags of the last build differed from these, if they did.
    fn other_flags(&self, wanted: &[Wanted], flags: &Flags) -> Option<String> {
        let (_, recorded) = split_script(&self.own_file(SCRIPT)?);
        if recorded != flags.typed {
            let said = |flags: &str| if flags.is_empty() { "no flags".to_owned() } else { format!("`{flags}`") };
            return Some(format!(
                "the folder was built with {}, and is checked with {}",
                said(&recorded),
                said(&flags.typed)
            ));
        }
        let is_absent = |format: &&Format| {
            let mut own = wanted
                .iter()
                .map(|(path, _)| path)
                .filter(|path| path.extension().is_some_and(|it| it == format.extension()))
                .peekable();
            own.peek().is_some() && own.all(|path| !path.exists())
        };
        let absent: Vec<&str> =
            flags.formats.iter().filter(is_absent).map(|format| format.exporter().names[0]).collect();
        (!absent.is_empty()).then(|| {
            format!("the folder has no {} at all, as if it was built with other formats under -f", absent.join(", "))
        })
    }
}
