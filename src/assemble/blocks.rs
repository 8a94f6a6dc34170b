//! One figure of the spec → rows of blocks.

use std::sync::Arc;

use kurbo::Size;

use crate::error::{Diagnostic, Faults};
use crate::figure::{Arrangement, Block, Panel};
use crate::limits::Limit;
use crate::panels::{Beside, Clock, Job, StepRank, Subject, SubjectRequest, Tools, equals_at, text_panel};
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
            let hint = "`steps` builds up an automaton, a tree, a strip or a stack";
            faults.push(Diagnostic::new("this figure has nothing to build up", hint).at(&spec.name.span));
        }
        let all_rows: f64 = spec.rows.iter().map(|row| wanted_height(row)).sum();
        let height_per_want = style.max_height / all_rows.max(1.0);
        Self {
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
        let block = |part: &Part| {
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
                    self.block(panel, &part.style, &style, room)?
                }
            };
            let subcaption =
                part.subcaption.as_ref().filter(|_| self.scope == Scope::Whole).and_then(|word| self.subcaption(word));
            Some(Block {
                subcaption,
                equals_at: self
                    .is_aligned
                    .then(|| Some(equals_at(self.tools, &block.main)? * style.text_scale))
                    .flatten(),
                ..block
            })
        };
        items.iter().filter_map(block).collect()
    }

    fn subcaption(&mut self, word: &Word) -> Option<Panel> {
        let too_many =
            || Diagnostic::new("a figure can have 26 subcaptions, from (a) to (z)", "make two figures of it");
        let letter = self.faults.keep(('a'..='z').nth(self.parts).ok_or_else(|| too_many().at(&word.span)))?;
        self.parts += 1;
        let panel =
            text_panel(self.tools, &Word { text: format!("({letter}) {}", word.text), span: word.span.clone() }, 1.0);
        Some(Panel { kind: "subcaption", inline: None, ..self.faults.keep(panel)? })
    }

    fn block(&mut self, spec: &PanelSpec, own: &StyleOptions, style: &Arc<Style>, room: Size) -> Option<Block> {
        let scope = self.scope;
        let mut views = spec.views().filter(|view| scope == Scope::Whole || spec.placing(view).is_automaton);
        let first = views.next()?;

        let look = Look {
            color: own.color,
            text_color: (style.text_color != self.style.text_color).then_some(style.text_color),
            line_width: own.line_width.map(|_| style.line_width),
            ..Look::default()
        };
        let room = Size::new(
            own.max_width.map_or(room.width, |_| style.max_width),
            own.max_height.map_or(room.height, |_| style.max_height),
        );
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
        let mut own = self.panels(&subject, first).into_iter();
        let (main, mut beside, mut below) = (own.next(), Vec::new(), Vec::from_iter(own));
        for view in views {
            let place = match spec.placing(view).when_shown {
                Beside::IfRoom => &mut beside,
                Beside::Never => &mut below,
            };
            place.extend(self.panels(&subject, view));
        }
        self.faults.remarks.extend(subject.remarks.take());
        Some(Block { main: main?, is_text: false, beside, below, subcaption: None, look, equals_at: None })
    }

    fn panels(&mut self, subject: &Subject, spec: &ViewSpec) -> Vec<Panel> {
        let rank = spec.view.placing(&subject.machine.automaton).steps;
        let clock = Clock::new(self.stepping.is_some() && rank == self.stepping);
        let job = Job { kind: spec.kind.key.name, subject, clock: &clock };
        let panels = spec.view.build(&job, &mut self.faults).and_then(|panels| {
            self.tools.limits.check(Limit::Frames, clock.frames(), "the number of steps").map(|()| panels)
        });
        self.frames = self.frames.max(clock.frames());
        self.faults.keep(panels.map_err(|fault| fault.at(&spec.span))).unwrap_or_default()
    }
}
