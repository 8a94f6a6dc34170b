//! One figure of the spec → rows of blocks.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use kurbo::Size;

use super::canvas;
use crate::error::{Diagnostic, Faults};
use crate::figure::{Arrangement, Block, Panel};
use crate::limits::Limit;
use crate::panels::{Beside, Clock, Job, Placing, StepRank, Subject, SubjectRequest, Tools, equals_at, text_panel};
use crate::spec::{FigureSpec, PanelSpec, Part, RowItem, ViewSpec};
use crate::style::{Look, Style, StyleOptions};
use crate::yaml::Word;

/// The width that a text between panels is expected to take, where a state takes 1.
const TEXT_WIDTH: f64 = 0.45;
/// In points: two states and an edge. A panel is given this much, however many share its row.
const LEAST_WIDTH: f64 = 120.0;

/// How much of a figure is built.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Whole,
    /// Enough for another figure to keep their placement.
    Automata,
}

pub struct BlockMaker<'a> {
    tools: &'a Tools<'a>,
    style: &'a Arc<Style>,
    /// What the figure's style is made from, the upper layers first.
    layers: &'a [&'a StyleOptions],
    is_aligned: bool,
    /// The subcaptions so far.
    parts: usize,
    scope: Scope,
    /// The rank of the views that are built up in steps.
    stepping: Option<StepRank>,
    /// The height that a row may take for each unit of its `wanted_height`.
    height_per_want: f64,
    /// The same for a picture that fills its room, with the width of a row.
    canvas_per_want: Size,
    /// In a grid, the width that each column wants: a column is as wide as its widest panel.
    columns: Option<Vec<f64>>,
    pub frames: usize,
    pub faults: Faults,
}

fn wanted_width(part: &Part) -> f64 {
    match &part.item {
        RowItem::Panel(panel) => panel.placing(&panel.main).width,
        RowItem::Text(_) => TEXT_WIDTH,
    }
}

fn wanted_height(row: &[Part]) -> f64 {
    let want = |part: &Part| match &part.item {
        RowItem::Panel(panel) => panel.placing(&panel.main).height,
        RowItem::Text(_) => 0.0,
    };
    row.iter().map(want).fold(0.0, f64::max)
}

fn wanted_columns(rows: &[Vec<Part>]) -> Vec<f64> {
    let widest = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(wanted_width).reduce(f64::max);
    (0..).map_while(widest).collect()
}

impl<'a> BlockMaker<'a> {
    pub fn new(
        spec: &FigureSpec,
        scope: Scope,
        tools: &'a Tools<'a>,
        style: &'a Arc<Style>,
        layers: &'a [&'a StyleOptions],
    ) -> Self {
        let stepping = spec.views().filter_map(|(panel, view)| panel.placing(view).steps).max().filter(|_| spec.steps);
        let mut faults = Faults::default();
        if spec.steps && stepping.is_none() && spec.panels().next().is_some() {
            let hint = "`steps` builds up graphs, trees, cells, plots and pictures, but no formula";
            faults.push(Diagnostic::new("this figure has nothing to build up", hint).at(&spec.name.span));
        }
        let all_rows: f64 = spec.rows.iter().map(|row| wanted_height(row)).sum();
        let height_per_want = style.max_height / all_rows.max(1.0);
        let is_low = |row: &&Vec<Part>| wanted_height(row) == 0.0 || row.iter().any(|part| part.subcaption.is_some());
        let page = Size::new(style.max_width, style.max_height);
        let page = canvas::of_page(page, style.margin(), spec.rows.len(), spec.rows.iter().filter(is_low).count());
        Self {
            canvas_per_want: Size::new(page.width, page.height / all_rows.max(1.0)),
            columns: (spec.arrangement == Arrangement::Grid).then(|| wanted_columns(&spec.rows)),
            tools,
            style,
            layers,
            is_aligned: spec.arrangement == Arrangement::AtEquals,
            parts: 0,
            scope,
            stepping,
            height_per_want,
            frames: 1,
            faults,
        }
    }

    pub fn row(&mut self, items: &[Part]) -> Vec<Block> {
        let (all, width) = (items.iter().map(wanted_width).sum::<f64>(), self.style.max_width);
        let height = self.height_per_want * wanted_height(items).max(1.0);
        let columns = self.columns.clone().unwrap_or_else(|| items.iter().map(wanted_width).collect());
        let all_columns: f64 = columns.iter().sum();
        let block = |(part, column): (&Part, &f64)| {
            let style = Arc::new(Style::of_panel(&part.style, self.layers));
            let block = match &part.item {
                RowItem::Text(_) if self.scope == Scope::Automata => return None,
                RowItem::Text(word) => Block {
                    main: self.faults.keep(text_panel(self.tools, word, style.text_scale))?,
                    is_text: true,
                    beside: Vec::new(),
                    below: Vec::new(),
                    subcaption: None,
                    look: Look { text_color: part.style.text_color.or(part.style.color), ..Look::default() },
                    equals_at: None,
                },
                RowItem::Panel(panel) => {
                    let room = Size::new((width * wanted_width(part) / all).max(LEAST_WIDTH).min(width), height);
                    let canvas = Size::new(
                        canvas::share(self.canvas_per_want.width, columns.len(), column / all_columns),
                        self.canvas_per_want.height * wanted_height(items).max(1.0),
                    );
                    self.block(panel, &part.style, &style, [room, canvas])?
                }
            };
            let subcaption = part
                .subcaption
                .as_ref()
                .filter(|_| self.scope == Scope::Whole)
                .and_then(|word| self.subcaption(word, part.is_numbered));
            Some(Block {
                subcaption,
                equals_at: self
                    .is_aligned
                    .then(|| Some(equals_at(self.tools, &block.main)? * style.text_scale))
                    .flatten(),
                ..block
            })
        };
        items.iter().zip(&columns).filter_map(block).collect()
    }

    fn subcaption(&mut self, word: &Word, is_numbered: bool) -> Option<Panel> {
        let mut word = word.clone();
        if is_numbered {
            let hint = "make two figures of it, or leave letters out with `numbered: false`";
            let too_many = || Diagnostic::new("a figure can have 26 subcaptions, from (a) to (z)", hint).at(&word.span);
            let letter = self.faults.keep(('a'..='z').nth(self.parts).ok_or_else(too_many))?;
            (word.text, self.parts) = (format!("({letter}) {}", word.text), self.parts + 1);
        }
        let panel = text_panel(self.tools, &word, 1.0);
        Some(Panel { kind: "subcaption", inline: None, ..self.faults.keep(panel)? })
    }

    /// `sizes` are its room and its canvas.
    fn block(&mut self, spec: &PanelSpec, own: &StyleOptions, style: &Arc<Style>, sizes: [Size; 2]) -> Option<Block> {
        if let Some(shown) = spec.shown.first().filter(|_| spec.machine.is_nothing()) {
            let fault = Diagnostic::new(
                "this panel is not about one automaton, so it has nothing to show",
                "put both in `rows`",
            );
            self.faults.push(fault.at(&shown.span));
            return None;
        }
        let scope = self.scope;
        let mut views = spec.views().filter(|view| scope == Scope::Whole || spec.placing(view).is_automaton);
        let first = views.next()?;

        let look = Look {
            color: own.color,
            text_color: (style.text_color != self.style.text_color).then_some(style.text_color),
            line_width: own.line_width.map(|_| style.line_width),
            ..Look::default()
        };
        let [room, canvas] = sizes.map(|size| {
            Size::new(
                own.max_width.map_or(size.width, |_| style.max_width),
                own.max_height.map_or(size.height, |_| style.max_height),
            )
        });
        let placings: Vec<Placing> = spec.views().map(|view| spec.placing(view)).collect();
        let canvas = |view: &ViewSpec| canvas::of_view(canvas, spec.placing(view), &placings);
        let request = SubjectRequest {
            look,
            machine: &spec.machine,
            naming: &spec.naming,
            stands_alone: spec.placing(&spec.main).is_automaton && spec.shown.is_empty(),
            span: &spec.main.span,
            room,
        };
        let subject = Subject::new(&request, self.tools, style).map_err(|fault| fault.at(&spec.main.span));
        let subject = self.faults.keep(subject)?;
        let mut own = self.panels(&subject, first, canvas(first)).into_iter();
        let main = own.next();
        // More of the same kind make a grid.
        let (mut beside, mut below): (Vec<Panel>, Vec<Panel>) =
            own.partition(|panel| panel.kind == first.kind.key.name);
        for view in views {
            let place = match spec.placing(view).when_shown {
                Beside::IfRoom => &mut beside,
                Beside::Never => &mut below,
            };
            place.extend(self.panels(&subject, view, canvas(view)));
        }
        self.faults.remarks.extend(subject.remarks.take());
        Some(Block { main: main?, is_text: false, beside, below, subcaption: None, look, equals_at: None })
    }

    fn panels(&mut self, subject: &Subject, spec: &ViewSpec, canvas: Size) -> Vec<Panel> {
        let placing = spec.view.placing(&subject.machine.automaton);
        let clock = Clock::new(self.stepping.is_some() && placing.steps == self.stepping);
        let job = Job { kind: spec.kind.key.name, subject, clock: &clock, canvas };
        let tools = self.tools;
        let is_finite = || if placing.allows_infinite { Ok(()) } else { subject.machine.automaton.check_finite() };
        let panels = tools
            .check_points(0)
            .and_then(|()| is_finite())
            .and_then(|()| spec.view.build(&job, &mut self.faults))
            .and_then(|panels| {
                tools.limits.check(Limit::Frames, clock.frames(), "the number of steps")?;
                let own: usize = panels.iter().map(|panel| panel.content.points()).sum();
                let earlier = tools.points.fetch_add(own, Ordering::Relaxed);
                tools.limits.check(Limit::Points, earlier + own, "this drawing").map(|()| panels)
            });
        self.frames = self.frames.max(clock.frames());
        self.faults.keep(panels.map_err(|fault| fault.at(&spec.span))).unwrap_or_default()
    }
}
