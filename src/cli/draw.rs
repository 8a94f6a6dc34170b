//! `draw`: one figure in one file.

use clap::error::ErrorKind;

use super::args::{self, Draw};
use crate::disk::{Target, format_of, known_extensions};
use crate::error::{Diagnostic, Error};
use crate::export::Writer;
use crate::session::Session;

pub fn draw(args: &Draw, session: &Session) -> Result<(), Error> {
    let Some(format) = args.format.or(format_of(&args.output)) else {
        let message = format!("the format is not known: end the file in one of {}, or give -f", known_extensions());
        args::command().error(ErrorKind::MissingRequiredArgument, message).exit();
    };
    let selection = args.source.select_with_constants(args.curve.is_some(), session)?;
    let target =
        Target { path: &args.output, format, force: args.force, inputs: &selection.spec.files.clone(), session };
    match format.exporter().writer {
        Writer::Automaton(_) if args.tree.or(args.curve).is_some() => {
            let message = format!("the format {} cannot hold a tree or a curve", format.exporter().names[0]);
            Err(Diagnostic::new(message, "leave out --tree and --curve").into())
        }
        Writer::Automaton(write) => target.write_automaton(selection.machine()?, write),
        Writer::Picture(_) => {
            let figure = selection.into_figure(args.tree, args.curve, args.picture.theme, session)?;
            let scene = session.lay_out(&figure);
            session.warn(&scene.warnings);
            target.write_scene(&scene, &args.picture.options().options(&session.limits))
        }
    }
}
