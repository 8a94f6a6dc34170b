//! `draw` and `pins`: the commands for one figure.

use std::path::Path;

use clap::ValueEnum;
use clap::error::ErrorKind;

use super::Context;
use super::args::{self, Draw, FileFormat, Source};
use super::files::Guard;
use super::source::Selection;
use crate::error::{Diagnostic, Error, Faults};
use crate::export;
use crate::figure::{self, Figure};
use crate::layout::{Solver, lay_out};
use crate::style::Theme;
use crate::typeset::Typesetter;

fn figure_of(
    selection: Selection,
    tree: Option<usize>,
    theme: Option<Theme>,
    context: &Context,
) -> Result<Figure, Error> {
    let (spec, name) = selection.into_figure(tree)?;
    let mut faults = Faults::default();
    let figures = figure::build(&spec, theme, &Typesetter::default(), &context.limits, &mut faults);
    faults.finish(figures.into_iter().find(|figure| figure.name == name))
}

pub fn draw(args: &Draw, context: &Context) -> Result<(), Error> {
    let by_extension = || FileFormat::from_str(args.output.extension()?.to_str()?, true).ok();
    let Some(format) = args.format.or_else(by_extension) else {
        let message =
            "the format is not known: end the file in .svg, .png, .pdf, .tex, .dot, .json or .txt, or give -f";
        args::command().error(ErrorKind::MissingRequiredArgument, message).exit();
    };
    let selection = Selection::new(&args.source, &context.limits)?;
    let inputs = selection.spec.files.clone();
    let bytes = match format.picture() {
        None if args.tree.is_some() => {
            return Err(Diagnostic::new("Walnut's format cannot hold a tree", "leave out --tree").into());
        }
        None => export::walnut::write(selection.automaton()?)?.into_bytes(),
        Some(format) => {
            let figure = figure_of(selection, args.tree, args.picture.theme, context)?;
            let scene = lay_out(&figure, &Solver::default());
            scene.warnings.iter().for_each(|warning| context.console.warn(warning));
            export::render(&scene, format, &args.picture.options(&context.limits))?
        }
    };
    if args.output == Path::new("-") {
        return context.console.print(bytes);
    }
    // A picture that is asked for by name is replaced, but not what a person may have typed.
    let is_picture =
        by_extension().is_some_and(|it| !matches!(it, FileFormat::Tikz | FileFormat::Dot | FileFormat::Walnut));
    Guard { inputs: &inputs, force: args.force || is_picture }.write(&[(args.output.clone(), &bytes)]).map(drop)
}

pub fn pins(source: &Source, context: &Context) -> Result<(), Error> {
    let figure = figure_of(Selection::new(source, &context.limits)?, None, None, context)?;
    let pins = export::pins::write(&lay_out(&figure, &Solver::default())).ok_or_else(|| {
        Diagnostic::new(format!("`{}` has no automaton to pin", figure.name), "trees and formulas never move")
    })?;
    context.console.print(pins)
}
