//! `Spec` → `Figure`: everything computed and typeset, and nothing placed.

mod blocks;
mod cells;
mod formulas;
mod graphs;
mod lettering;
mod names;
mod notation;
mod parts;
mod relatives;
mod settings;
mod subject;
mod tables;
mod trace;

use std::sync::Arc;

pub use parts::*;
use rayon::prelude::*;

use crate::error::{Diagnostic, Faults};
use crate::limits::Limits;
use crate::spec::{FigureSpec, Spec};
use crate::style::{Style, StyleOptions, Theme};
use crate::typeset::{Macros, Typesetter};
use subject::Tools;

/// The figures that have no fault. `theme` overrides the spec's.
pub fn build(
    spec: &Spec,
    theme: Option<Theme>,
    typesetter: &Typesetter,
    limits: &Limits,
    faults: &mut Faults,
) -> Vec<Figure> {
    let tools = Tools { macros: macros(spec, faults), typesetter, limits };
    let forced = StyleOptions { theme, ..StyleOptions::default() };
    let one = |own: &FigureSpec| figure(own, Style::resolve(&[&forced, &own.style, &spec.style]), &tools);
    // A single figure is done before threads would have started.
    let results: Vec<(Figure, Faults)> = match &spec.figures[..] {
        [only] => vec![one(only)],
        all => all.par_iter().map(one).collect(),
    };
    let mut broken: Vec<&str> = spec.broken_figures.iter().map(String::as_str).collect();
    let (mut figures, mut specs) = (Vec::new(), Vec::new());
    for ((figure, own), spec) in results.into_iter().zip(&spec.figures) {
        if own.0.is_empty() {
            figures.push(figure);
            specs.push(spec);
        } else {
            broken.push(&spec.name.text);
        }
        faults.0.extend(own.0);
    }
    names::check_collisions(&figures, faults);
    relatives::assign(&mut figures, &specs, &broken, limits, faults);
    figures
}

fn macros(spec: &Spec, faults: &mut Faults) -> Macros {
    let mut macros = Macros::default();
    for (name, body) in &spec.macros {
        faults.keep(macros.define(&name.text, &body.text).map_err(|fault| fault.at(&name.span)));
    }
    for (name, body) in spec.macros.iter().filter(|it| Macros::default().define(&it.0.text, "").is_ok()) {
        faults.keep(macros.check(&name.text).map_err(|fault| fault.at(&body.span)));
    }
    macros
}

fn figure(spec: &FigureSpec, style: Style, tools: &Tools) -> (Figure, Faults) {
    let style = Arc::new(style);
    let mut builder = blocks::Builder::new(spec, tools, &style);
    let rows = spec.rows.iter().map(|row| builder.row(row)).collect();
    let blocks::Builder { frames, mut faults, .. } = builder;
    let stem = faults.keep(names::stem(&spec.name)).unwrap_or_default();
    let caption = spec.caption.as_ref().map(|word| tools.macros.caption(&word.text).map_err(|it| it.at(&word.span)));
    let label = spec.label.as_ref().and_then(|label| faults.keep(names::latex_label(label)));
    let caption = caption.and_then(|caption| faults.keep(caption));
    let foreign = caption.iter().flat_map(|caption| caption.tex.chars()).find(|c| !c.is_ascii()).map(|letter| {
        let message = format!("this caption has `{letter}`, for which the bundled fonts have no glyph");
        let warning = Diagnostic::new(message, "it goes to LaTeX as it is, so the document's font must have it");
        warning.near(spec.caption.as_ref().map(|word| &word.span))
    });
    let figure = Figure {
        name: spec.name.text.clone(),
        span: spec.name.span.clone(),
        caption,
        warnings: foreign.into_iter().collect(),
        label: label.unwrap_or_else(|| format!("fig:{stem}")),
        stem,
        style: style.clone(),
        frames,
        rows,
    };
    (figure, faults)
}
