//! `edit`: the editor's page on this machine, while the files are built as `build --watch` builds them.

mod server;

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::Context;
use super::args::{Edit, USUAL_SPEC};
use crate::disk;
use crate::error::{Diagnostic, Error, Fallible};
use crate::export::templates::Templates;
use crate::session::Session;
use crate::session::editor::{Editor, Source};
use crate::world::Disk;

/// How soon the first build follows the start of a spec.
const SPEC_INTERVAL: Duration = Duration::from_millis(100);

fn source(typed: Option<&str>, session: &Session) -> Fallible<Source> {
    match typed {
        None if session.world.entry(Path::new(USUAL_SPEC)).is_some() => Ok(Source::File(USUAL_SPEC.into())),
        None => {
            let templates = Templates::new(None, session.world.clone(), &session.limits);
            templates.render(USUAL_SPEC, minijinja::context! {}).map(Source::Text)
        }
        // Its errors are for the page to show, even those of its encoding.
        Some(path) if session.world.is_file(Path::new(path)) => Ok(Source::File(path.into())),
        Some(typed) => Ok(match session.open(typed)? {
            (_, Some(path), _) if session.world.is_file(&path) => Source::File(path),
            (text, ..) => Source::Text(text.text().to_owned()),
        }),
    }
}

pub fn edit(args: &Edit, context: &Context) -> Result<(), Error> {
    let session = &context.session;
    let editor = Arc::new(Editor::new(session.clone(), Arc::new(Disk), source(args.spec.as_deref(), session)?));
    let address = server::start(editor.clone(), args.port)?;
    context.console.print(format!("{address}\n"))?;
    context.console.summary("The editor is at that address. Ctrl-C stops it.");
    if !args.no_open
        && let Err(error) = open::that_detached(&address)
    {
        session.warn(&[Diagnostic::note(format!("no browser was opened: {error}"), "open the address yourself")]);
    }
    let spec = loop {
        match editor.spec_path() {
            Some(path) => break path,
            None => std::thread::sleep(SPEC_INTERVAL),
        }
    };
    disk::watch(&args.files.options(spec), session, |built| {
        editor.note_build(built.as_ref().err());
        context.report(&built);
    })
}
