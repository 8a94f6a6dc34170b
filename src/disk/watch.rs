//! `build --watch`. It watches folders and not files, since editors save by renaming a new file over the old.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

use notify::event::ModifyKind;
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};

use super::{Build, Built, Rebuilder};
use crate::error::{Diagnostic, Error, Fallible};
use crate::session::Session;

/// One save is several events; this much silence ends it.
const SETTLE: Duration = Duration::from_millis(15);

fn failure(error: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("cannot watch for changes: {error}"), "build without --watch")
}

/// A path as its folder's watcher reports it.
fn as_reported(path: &Path) -> Option<PathBuf> {
    Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
}

/// It holds for the folders as they are now, and so is made again after each change.
struct Watch {
    _watcher: RecommendedWatcher,
    events: mpsc::Receiver<notify::Result<Event>>,
    /// The inputs, and what they link to.
    files: BTreeSet<PathBuf>,
    /// All folders on the way to them, any of which can be made, removed or swapped.
    folders: BTreeSet<PathBuf>,
}

impl Watch {
    fn new(inputs: &[PathBuf]) -> Fallible<Self> {
        let (sender, events) = mpsc::channel();
        let mut watcher = notify::recommended_watcher(sender).map_err(failure)?;
        let paths = inputs.iter().flat_map(|input| [std::path::absolute(input), input.canonicalize()]).flatten();
        let paths: BTreeSet<PathBuf> = paths.collect();
        let files: BTreeSet<PathBuf> = paths.iter().filter_map(|path| as_reported(path)).collect();
        let folders: BTreeSet<PathBuf> =
            paths.iter().flat_map(|path| path.ancestors().skip(1)).filter_map(as_reported).collect();
        for parent in files.iter().chain(&folders).filter_map(|path| path.parent()).collect::<BTreeSet<_>>() {
            // The folders further up need not be readable, and one that has just gone shows in its own parent.
            let is_needed = files.iter().any(|file| file.parent() == Some(parent));
            if let Err(error) = watcher.watch(parent, RecursiveMode::NonRecursive)
                && is_needed
                && parent.is_dir()
            {
                return Err(failure(error));
            }
        }
        Ok(Self { _watcher: watcher, events, files, folders })
    }

    fn matters(&self, event: &notify::Result<Event>) -> bool {
        let Ok(event) = event else { return true };
        let is_among = |paths: &BTreeSet<PathBuf>| event.paths.iter().any(|path| paths.contains(path));
        let moves =
            matches!(event.kind, EventKind::Create(_) | EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_)));
        event.need_rescan() || !event.kind.is_access() && is_among(&self.files) || moves && is_among(&self.folders)
    }

    /// Until something has changed, and is done changing.
    fn wait(&self) -> Fallible<()> {
        if !self.events.iter().any(|event| self.matters(&event)) {
            return Err(failure("the watcher has stopped"));
        }
        std::thread::sleep(SETTLE);
        while self.events.try_iter().filter(|event| self.matters(event)).count() > 0 {
            std::thread::sleep(SETTLE);
        }
        Ok(())
    }
}

/// Builds now and after every change, and reports each build.
pub fn watch(args: &Build, session: &Session, report: impl Fn(Result<Built, Error>)) -> Result<(), Error> {
    if !args.spec.is_file() {
        return Err(failure(format!("{} is not a file", args.spec.display())).into());
    }
    let mut builder = Rebuilder::new(args, session);
    loop {
        let watched = builder.inputs.clone();
        let watch = Watch::new(&watched)?;
        let (spec, faults) = builder.read_spec();
        // An input that was not yet watched may have changed unseen since it was read.
        let are_watched = |inputs: &[PathBuf]| inputs.iter().all(|input| watched.contains(input));
        if !are_watched(&builder.inputs) {
            continue;
        }
        report(builder.build_spec(&spec, faults));
        // What a template includes is known only once it has been used.
        let templates = builder.templates.paths();
        if are_watched(&templates) { watch.wait()? } else { builder.inputs.extend(templates) }
    }
}
