//! `build --watch`. It watches folders and not files, since editors save by renaming a new file over the old.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

use notify::{Event, RecursiveMode, Watcher};

use super::Context;
use super::args::Build;
use super::build::Rebuilder;
use crate::error::{Diagnostic, Error};

/// One save is several events; this much silence ends it.
const SETTLE: Duration = Duration::from_millis(15);

fn failure(error: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("cannot watch for changes: {error}"), "build without --watch")
}

/// The paths at which a change to this input shows: its first part that does not exist yet or else the file itself,
/// and what it links to.
fn watched_paths(input: &Path) -> Vec<PathBuf> {
    let absolute = std::path::absolute(input).unwrap_or_else(|_| input.to_owned());
    let resolved =
        absolute.ancestors().find_map(|path| Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?)));
    resolved.into_iter().chain(input.canonicalize().ok()).collect()
}

pub fn watch(args: &Build, context: &Context) -> Result<(), Error> {
    let (sender, events) = mpsc::channel::<notify::Result<Event>>();
    let mut watcher = notify::recommended_watcher(sender).map_err(failure)?;
    let mut builder = Rebuilder::new(args, context);
    let mut watch_inputs = |builder: &Rebuilder| -> Result<BTreeSet<PathBuf>, Diagnostic> {
        let paths: BTreeSet<PathBuf> = builder.inputs.iter().flat_map(|input| watched_paths(input)).collect();
        for folder in paths.iter().filter_map(|path| path.parent()).collect::<BTreeSet<_>>() {
            watcher.watch(folder, RecursiveMode::NonRecursive).map_err(failure)?;
        }
        Ok(paths)
    };
    if !args.spec.is_file() {
        return Err(failure(format!("{} is not a file", args.spec.display())).into());
    }
    let mut paths = BTreeSet::new();
    loop {
        let (spec, faults) = builder.read_spec();
        let watched = std::mem::replace(&mut paths, watch_inputs(&builder)?);
        // An input that was not yet watched may have changed unseen since it was read.
        if !paths.is_subset(&watched) {
            continue;
        }
        if let Err(error) = builder.build_spec(&spec, faults) {
            context.console.error(&error);
        }
        let matters = |event: &notify::Result<Event>| match event {
            Ok(event) => {
                event.need_rescan() || (!event.kind.is_access() && event.paths.iter().any(|it| paths.contains(it)))
            }
            Err(_) => true,
        };
        if !events.iter().any(|event| matters(&event)) {
            return Err(failure("the watcher has stopped").into());
        }
        std::thread::sleep(SETTLE);
        while events.try_iter().filter(matters).count() > 0 {
            std::thread::sleep(SETTLE);
        }
    }
}
