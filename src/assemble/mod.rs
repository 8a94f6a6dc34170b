//! `Spec` → `Figure`: everything computed and typeset, and no graph placed.

mod blocks;
mod canvas;
mod names;
mod relatives;

use std::sync::Arc;

use rayon::prelude::*;

use crate::error::{Diagnostic, Faults, tidy};
use crate::figure::Figure;
use crate::limits::{Limit, Limits};
use crate::panels::Tools;
use crate::spec::{FigureSpec, PinsPlace, Spec};
use crate::style::{Style, StyleOptions, Theme};
use crate::typeset::{Macros, Typesetter};
use blocks::{BlockMaker, Scope};

/// Builds the figures of one spec.
pub struct Assembler<'a> {
    pub spec: &'a Spec,
    /// Overrides the spec's.
    pub theme: Option<Theme>,
    pub typesetter: &'a Typesetter,
    pub limits: &'a Limits,
}

impl Assembler<'_> {
    /// The figures that have no fault.
    pub fn all(&self, faults: &mut Faults) -> Vec<Figure> {
        let figures = self.some(&self.spec.figures.iter().map(|spec| (spec, Scope::Whole)).collect::<Vec<_>>(), faults);
        names::check_collisions(&figures, faults);
        figures
    }

    /// One figure, as `all` would give it. Of the others, only the automata whose placement it may share are built.
    pub fn one(&self, index: usize, faults: &mut Faults) -> Option<Figure> {
        let scoped = |own: usize| (&self.spec.figures[own], if own == index { Scope::Whole } else { Scope::Automata });
        let wanted: Vec<_> = relatives::kin(&self.spec.figures, index).into_iter().map(scoped).collect();
        self.some(&wanted, faults).into_iter().find(|figure| figure.name == self.spec.figures[index].name.text)
    }

    fn some(&self, wanted: &[(&FigureSpec, Scope)], faults: &mut Faults) -> Vec<Figure> {
        let tools = Tools {
            macros: macros(self.spec, faults),
            typesetter: self.typesetter,
            limits: self.limits,
            points: 0.into(),
        };
        let forced = StyleOptions { theme: self.theme, ..StyleOptions::default() };
        let build =
            |&(own, scope): &(&FigureSpec, Scope)| figure(own, scope, &[&forced, &own.style, &self.spec.style], &tools);
        // A picture that fills a canvas can take hundreds of megabytes to make, so those are made in turn. A single figure is
        // done before threads would have started.
        let waits =
            |own: &FigureSpec| wanted.len() == 1 || own.views().any(|(panel, view)| panel.placing(view).is_canvas);
        let quick = || wanted.par_iter().map(|figure| (!waits(figure.0)).then(|| build(figure))).collect::<Vec<_>>();
        let made = if wanted.len() == 1 { vec![None] } else { quick() };
        let results: Vec<(Figure, Faults)> =
            made.into_iter().zip(wanted).map(|(result, figure)| result.unwrap_or_else(|| build(figure))).collect();
        let mut broken: Vec<&str> = self.spec.broken_figures.iter().map(String::as_str).collect();
        let (mut figures, mut specs) = (Vec::new(), Vec::new());
        for ((figure, own), &(spec, _)) in results.into_iter().zip(wanted) {
            if own.count() == 0 {
                figures.push(figure);
                specs.push(spec);
            } else {
                broken.push(&spec.name.text);
            }
            faults.absorb(own);
        }
        let members = relatives::members(&mut figures, &specs);
        let leaders = relatives::leaders(&members, &self.spec.figures, &broken, faults);
        relatives::guide(members, &leaders, self.limits, faults);
        figures
    }
}

fn macros(spec: &Spec, faults: &mut Faults) -> Macros {
    let mut macros = Macros::default();
    for (name, body) in &spec.macros {
        faults.keep(macros.define(&name.text, &body.text).map_err(|fault| fault.at(&name.span)));
    }
    for (name, body) in spec.macros.iter().filter(|(name, _)| Macros::default().define(&name.text, "").is_ok()) {
        faults.keep(macros.check(&name.text).map_err(|fault| fault.at(&body.span)));
    }
    macros
}

fn figure(spec: &FigureSpec, scope: Scope, layers: &[&StyleOptions], tools: &Tools) -> (Figure, Faults) {
    let style = Arc::new(Style::resolve(layers));
    let mut builder = BlockMaker::new(spec, scope, tools, &style, layers);
    let rows = spec.rows.iter().map(|row| builder.row(row)).collect();
    let BlockMaker { frames, mut faults, .. } = builder;
    let stem = faults.keep(names::stem(&spec.name)).unwrap_or_default();
    let caption = spec
        .caption
        .as_ref()
        .filter(|_| scope == Scope::Whole)
        .map(|word| tools.macros.caption(&word.text).map_err(|it| it.at(&word.span)));
    let label = spec.label.as_ref().and_then(|label| faults.keep(names::latex_label(label)));
    // A file's title need not be TeX, so its dollar signs are plain if they hold no mathematics.
    let title = spec.only_machine().and_then(|machine| machine.title.as_ref()).and_then(|title| {
        tools.macros.caption(title).or_else(|_| tools.macros.caption(&title.replace('$', "\\$"))).ok()
    });
    let caption = caption.map_or(title, |caption| faults.keep(caption));
    let foreign = caption.iter().flat_map(|caption| caption.tex.chars()).find(|c| !c.is_ascii()).map(|letter| {
        let message = format!("this caption has `{letter}`, for which the bundled fonts have no glyph");
        let warning = Diagnostic::new(message, "it goes to LaTeX as it is, so the document's font must have it");
        warning.near(spec.caption.as_ref().map(|word| &word.span))
    });
    let draws_automaton = spec.panels().any(|panel| panel.placing(&panel.main).is_automaton);
    let mut warnings: Vec<Diagnostic> = foreign.into_iter().chain(std::mem::take(&mut faults.remarks)).collect();
    tidy(&mut warnings);
    let label = label.unwrap_or_else(|| format!("fig:{stem}"));
    let captioned = spec.rows.iter().flatten().filter(|part| part.is_numbered);
    let part_labels = captioned.zip('a'..='z').map(|(part, letter)| {
        let own = part.label.as_ref().and_then(|label| faults.keep(names::latex_label(label)));
        own.unwrap_or_else(|| format!("{label}-{letter}"))
    });
    let figure = Figure {
        part_labels: part_labels.collect(),
        arrangement: spec.arrangement,
        name: spec.name.text.clone(),
        span: spec.name.span.clone(),
        caption,
        warnings,
        lists_pins: spec.pins_place == PinsPlace::List,
        label,
        stem,
        style: style.clone(),
        frames,
        rows,
        machine: spec.only_machine().filter(|_| draws_automaton).cloned(),
    };
    // Each frame is a file or a page of its own. A point takes less than half as much there as it does in the making.
    let painted = tools.limits.check(Limit::Points, figure.painted_points() / 2, "this figure with all its steps");
    faults.keep(painted.map_err(|fault| fault.at(&figure.span)));
    (figure, faults)
}
