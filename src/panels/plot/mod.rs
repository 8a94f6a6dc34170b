//! Several series on shared axes.

mod series;

use std::sync::Arc;

pub use series::{SERIES, SERIES_OPTIONS};

use super::pictures::plot::{Axes, Form, Plotted, plot};
use super::{Job, Kind, Placing, Resolver, StepRank, View, WithContent};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::{Content, Panel, Series};
use crate::limits::Limit;
use crate::model::Automaton;
use crate::yaml::Type::{Choice, Count, Flag, Named, Text};
use crate::yaml::{Fields, Key, LENGTH, Word, Yaml, key};
use series::SeriesSpec;

const USUAL_LENGTH: usize = 32;

const AS: Key = key("as", Choice(&["points", "steps", "lines"]), "How the values are drawn");
const SCALES: &[&str] = &["linear", "log"];

pub const KIND: Kind = Kind {
    key: key("plot", Named("plotted"), "One series or a list of them"),
    options: &[
        key("length", Count, "It shows n from 0 to one less than this"),
        AS,
        key("x-scale", Choice(SCALES), "The scale of n"),
        key("y-scale", Choice(SCALES), "The scale of the values"),
        key("x-label", Text, "The name of the horizontal axis; by default n"),
        key("y-label", Text, "The name of the vertical axis"),
        key("legend", Flag, "Name the series above the plot; by default, if there are several"),
        key("width", LENGTH, "The length of the horizontal axis"),
        key("height", LENGTH, "The length of the vertical axis"),
    ],
    read: |fields, faults| Arc::new(PlotView::read(fields, faults)),
};

#[derive(Clone)]
struct PlotView {
    series: Vec<SeriesSpec>,
    length: Option<usize>,
    form: Option<Form>,
    is_log: [bool; 2],
    names: [Option<Word>; 2],
    has_legend: Option<bool>,
    /// In true points.
    size: [Option<f64>; 2],
}

fn form(fields: Fields, faults: &mut Faults) -> Option<Form> {
    fields.choice(AS.name, "form", &[("points", Form::Points), ("steps", Form::Steps), ("lines", Form::Lines)], faults)
}

impl PlotView {
    fn read(fields: Fields, faults: &mut Faults) -> Self {
        Self {
            // Under `show`, it has the terms of its panel's automaton.
            series: vec![SeriesSpec::default()],
            length: fields.count("length", faults),
            form: form(fields, faults),
            is_log: ["x-scale", "y-scale"]
                .map(|key| fields.choice(key, "scale", &[("linear", false), ("log", true)], faults).unwrap_or(false)),
            names: ["x-label", "y-label"].map(|key| fields.read(key, faults, Yaml::text)),
            has_legend: fields.flag("legend", faults),
            size: ["width", "height"].map(|key| fields.read(key, faults, |node| node.length(20.0..=5_000.0))),
        }
    }
}

impl View for PlotView {
    fn placing(&self, _: &Automaton) -> Placing {
        Placing { height: Placing::LARGEST_GRAPH, steps: Some(StepRank::Construction), ..Placing::LINE }
    }

    fn with_content(&self, node: &Yaml, resolver: &mut dyn Resolver, faults: &mut Faults) -> Option<WithContent> {
        if node.items().is_empty() {
            faults.push(
                Diagnostic::new("this plot has no series", "give one such as {sum: fib}, or a list of them")
                    .at(&node.span),
            );
        }
        let series: Vec<SeriesSpec> =
            node.items().iter().flat_map(|node| series::read(node, resolver, faults)).collect();
        let mut machines = series.iter().filter_map(|own| own.machine.clone());
        let only = machines.next().filter(|first| machines.all(|other| Arc::ptr_eq(first, &other)));
        Some((Arc::new(Self { series, ..self.clone() }), only))
    }

    fn build(&self, job: &Job, faults: &mut Faults) -> Fallible<Vec<Panel>> {
        let subject = job.subject;
        // What is computed goes as far as what is given.
        let given = self.series.iter().filter_map(SeriesSpec::given_length).max();
        let length = self
            .length
            .or(given.map(|length| length.min(subject.limits().get(Limit::WordLength))))
            .unwrap_or(USUAL_LENGTH);
        subject.check_entries(self.series.len())?;
        subject.limits().check(Limit::WordLength, length, "a series")?;
        subject.tools.check_points(length * self.series.len())?;
        let (known, mut all) = (faults.count(), Vec::new());
        for (step, spec) in self.series.iter().enumerate() {
            let series = spec.points(subject, length, self.length.is_some()).and_then(|points| {
                Ok(Series {
                    label: spec
                        .label(subject, self.series[..step].iter().filter_map(SeriesSpec::given_length).count())?,
                    points: points.into(),
                })
            });
            let Some(series) = faults.keep(series.map_err(|fault| fault.near(spec.span.as_ref()))) else { continue };
            let form = spec.form.or(self.form).unwrap_or(spec.usual_form());
            all.push(Plotted {
                series,
                form,
                color: spec.color,
                is_dashed: spec.is_dashed,
                timeline: job.clock.appearing(step),
            });
        }
        if faults.count() > known || all.is_empty() {
            return Ok(Vec::new());
        }
        let [x_name, y_name] =
            self.names.each_ref().map(|name| name.as_ref().map(|name| subject.labels().typed(name)).transpose());
        let size = self.size.map(|side| side.map(|side| side / subject.style.scale));
        let picture = plot(
            job,
            &all,
            &Axes { is_log: self.is_log, names: [x_name?, y_name?], size, has_legend: self.has_legend },
        )?;
        let labels: Vec<&str> = all.iter().map(|plotted| plotted.series.label.label.plain.as_str()).collect();
        let description = format!("A plot of {}", labels.join(" and "));
        Ok(vec![Panel { kind: job.kind, content: Content::Picture(picture), description, inline: None }])
    }
}
