//! The factor complexity p(n), as a plot or a table.

use std::sync::Arc;

use super::formula::{array, formula_panel};
use super::pictures::plot::{Axes, Form, Plotted, plot};
use super::{Job, Kind, Placing, View};
use crate::error::{Fallible, Faults};
use crate::figure::{Content, Panel, Series, Timeline};
use crate::model::{Automaton, Factors};
use crate::yaml::Type::{Choice, Count, Flag};
use crate::yaml::{MACHINE, key};

const USUAL_LENGTH: usize = 12;
/// In points: a digit, the space around a column, and the column of headings.
const DIGIT_WIDTH: f64 = 5.0;
const COLUMN_GAP: f64 = 10.0;
const HEADINGS: f64 = 45.0;
/// The most values that the inline form and the description list.
const MOST_LISTED: usize = 30;

pub const KIND: Kind = Kind {
    key: key("complexity", MACHINE, "The number of factors of each length"),
    options: &[
        key("length", Count, "The longest factors"),
        key("as", Choice(&["plot", "table"]), "A plot with axes, or a table"),
        key("differences", Flag, "Add the first differences p(n + 1) − p(n)"),
    ],
    read: |fields, faults| {
        Arc::new(ComplexityView {
            longest: fields.count("length", faults).unwrap_or(USUAL_LENGTH),
            is_table: fields
                .read("as", faults, |it| it.choice("form", &[("plot", false), ("table", true)]))
                .unwrap_or(false),
            with_differences: fields.flag("differences", faults).unwrap_or(false),
        })
    },
};

struct ComplexityView {
    longest: usize,
    is_table: bool,
    with_differences: bool,
}

struct Counts {
    /// In TeX.
    name: &'static str,
    /// From n = 0.
    values: Vec<i64>,
}

impl Counts {
    fn plotted(&self, job: &Job) -> Fallible<Plotted> {
        let points = self.values.iter().enumerate().map(|(n, &value)| [n as f64, value as f64]).collect();
        let series = Series { label: job.subject.labels().formula(self.name)?, points };
        Ok(Plotted { series, form: Form::Joined, color: None, is_dashed: None, timeline: Timeline::NORMAL })
    }
}

/// In as many bands as the width needs.
fn table(job: &Job, all: &[Counts]) -> Fallible<Panel> {
    let count = all[0].values.len();
    let digits = all[0].values.iter().chain([&(count as i64)]).map(|value| value.to_string().len()).max().unwrap_or(1);
    let fitting = ((job.subject.room.width - HEADINGS) / (DIGIT_WIDTH * digits as f64 + COLUMN_GAP)).max(1.0) as usize;
    let per_band = count.div_ceil(count.div_ceil(fitting));
    let band = |first: usize| {
        let columns = first..count.min(first + per_band);
        let header = ["n".to_owned()].into_iter().chain(columns.clone().map(|n| n.to_string())).collect();
        let row = |series: &Counts| {
            [series.name.to_owned()]
                .into_iter()
                .chain(series.values[columns.clone()].iter().map(i64::to_string))
                .collect()
        };
        let rows: Vec<Vec<String>> = [header].into_iter().chain(all.iter().map(row)).collect();
        Ok(array(job.subject, &format!("r|{}", "r".repeat(columns.len())), &rows)?.concat())
    };
    let bands = (0..count).step_by(per_band).map(band).collect::<Fallible<Vec<_>>>()?;
    let stacked = format!("\\begin{{aligned}}&{}\\end{{aligned}}", bands.join("\\\\[4pt]&"));
    formula_panel(job, &[if bands.len() == 1 { bands.concat() } else { stacked }])
}

impl View for ComplexityView {
    fn placing(&self, _: &Automaton) -> Placing {
        if self.is_table { Placing::LINE } else { Placing { height: Placing::LARGEST_GRAPH, ..Placing::LINE } }
    }

    fn build(&self, job: &Job, _: &mut Faults) -> Fallible<Vec<Panel>> {
        let subject = job.subject;
        subject.check_entries(self.longest)?;
        let counts = Factors::of(&subject.factor_source()?, self.longest + 1, subject.limits())?.complexity();
        let counts: Vec<i64> = counts.into_iter().map(|count| count as i64).collect();
        let mut all = vec![Counts { name: "p(n)", values: counts[..=self.longest].to_vec() }];
        all.extend(self.with_differences.then(|| Counts {
            name: "\\Delta p(n)",
            values: counts.windows(2).map(|pair| pair[1] - pair[0]).collect(),
        }));
        if self.is_table {
            return Ok(vec![table(job, &all)?]);
        }
        let listed: Vec<String> = all[0].values.iter().take(MOST_LISTED).map(i64::to_string).collect();
        Ok(vec![Panel {
            kind: job.kind,
            content: Content::Picture(plot(
                job,
                &all.iter().map(|counts| counts.plotted(job)).collect::<Fallible<Vec<_>>>()?,
                &Axes::default(),
            )?),
            description: format!("A plot of the number of factors of each length: {}, …", listed.join(", ")),
            inline: Some(format!("p = ({}, \\ldots)", listed.join(", \\allowbreak "))),
        }])
    }
}
