//! One figure of the spec → rows of blocks.

use std::sync::Arc;

use kurbo::Size;

use super::graphs::Drawing;
use super::settings::Settings;
use super::subject::{Clock, Subject, Tools};
use super::trace::Run;
use super::{Block, Content, Panel, Piece, Timeline, formulas, tables};
use crate::error::{Diagnostic, Fallible, Faults, excerpt};
use crate::limits::Limit;
use crate::spec::{FigureSpec, Item, Kind, PanelSpec, View, Word};
use crate::style::Style;
use crate::typeset::Text;

/// The room that a text between panels is expected to take, where a state takes 1.
const TEXT_WANT: f64 = 0.45;
const LEAST_WIDTH: f64 = 120.0;

pub struct Builder<'a> {
    tools: &'a Tools<'a>,
    style: &'a Arc<Style>,
    /// The rank of the views that are built up in steps.
    stepping: Option<u8>,
    /// The height that a row may take for each unit of its `wanted_height`.
    height_per_want: f64,
    pub frames: usize,
    pub faults: Faults,
}

/// With `steps`, the views of the highest rank are built up while the rest stand still: a run before a construction,
/// and a construction before its factors.
fn step_rank(panel: &PanelSpec, view: &View) -> Option<u8> {
    let is_constructed = !panel.machine.automaton.states.iter().all(|state| state.name.is_plain());
    match view.kind {
        _ if view.options.trace.is_some() => Some(3),
        Kind::Tree | Kind::Stack => Some(2),
        Kind::Automaton => Some(1 + u8::from(is_constructed)),
        Kind::Strip => Some(0),
        _ => None,
    }
}

/// Rows share the height by the states of their largest graph, up to six. Other rows are low, and count for nothing.
fn wanted_height(row: &[Item]) -> f64 {
    const MOST: usize = 6;
    let want = |item: &Item| match item {
        Item::Panel(panel) if panel.main.kind == Kind::Automaton => panel.machine.automaton.len().min(MOST),
        Item::Panel(panel) if panel.main.kind == Kind::Tree => MOST,
        Item::Panel(_) | Item::Text(_) => 0,
    };
    row.iter().map(want).max().unwrap_or(0) as f64
}

impl<'a> Builder<'a> {
    pub fn new(spec: &FigureSpec, tools: &'a Tools<'a>, style: &'a Arc<Style>) -> Self {
        let views = spec.panels().flat_map(|it| [&it.main].into_iter().chain(&it.shown).map(move |view| (it, view)));
        let stepping = views.filter_map(|(panel, view)| step_rank(panel, view)).max().filter(|_| spec.steps);
        let mut faults = Faults::default();
        if spec.steps && stepping.is_none() && spec.panels().next().is_some() {
            let hint = "`steps` builds up an automaton, a tree, a strip or a stack";
            faults.push(Diagnostic::new("this figure has nothing to build up", hint).at(&spec.name.span));
        }
        let all_rows: f64 = spec.rows.iter().map(|row| wanted_height(row)).sum();
        let height_per_want = style.max_height / all_rows.max(1.0);
        Self { tools, style, stepping, height_per_want, frames: 1, faults }
    }

    pub fn row(&mut self, items: &[Item]) -> Vec<Block> {
        // The panels share the width by how much each is likely to want.
        let want = |item: &Item| match item {
            Item::Panel(panel) if panel.main.kind == Kind::Automaton => {
                panel.machine.automaton.len().min(6) as f64 + 0.8
            }
            Item::Panel(panel)
                if matches!(panel.main.kind, Kind::Rules | Kind::Output | Kind::Matrix | Kind::Growth) =>
            {
                1.8
            }
            Item::Panel(_) => 4.0,
            Item::Text(_) => TEXT_WANT,
        };
        let (all, width) = (items.iter().map(want).sum::<f64>(), self.style.max_width);
        let height = self.height_per_want * wanted_height(items).max(1.0);
        let block = |item: &Item| match item {
            Item::Text(word) => {
                let main = self.faults.keep(text_panel(self.tools, word))?;
                Some(Block { main, beside: Vec::new(), below: Vec::new() })
            }
            Item::Panel(panel) => {
                self.block(panel, Size::new((width * want(item) / all).max(LEAST_WIDTH).min(width), height))
            }
        };
        items.iter().filter_map(block).collect()
    }

    fn block(&mut self, spec: &PanelSpec, room: Size) -> Option<Block> {
        let subject = Subject::new(spec, self.tools, self.style, room);
        let subject = self.faults.keep(subject.map_err(|fault| fault.at(&spec.main.span)))?;
        let main = self.view(&subject, &spec.main);
        let (mut beside, mut below) = (Vec::new(), Vec::new());
        for view in &spec.shown {
            let is_compact =
                matches!(view.kind, Kind::Rules | Kind::Output | Kind::Matrix | Kind::Table | Kind::Counts);
            let place = if is_compact || view.kind == Kind::Automaton { &mut beside } else { &mut below };
            place.extend(self.view(&subject, view));
        }
        let mut main = main.into_iter();
        let first = main.next()?;
        Some(Block { main: first, beside, below: main.chain(below).collect() })
    }

    /// The view's panel, followed by the status line of its trace.
    fn view(&mut self, subject: &Subject, view: &View) -> Vec<Panel> {
        let clock = Clock::new(self.stepping.is_some() && step_rank(subject.spec, view) == self.stepping);
        let settings = Settings::new(subject, &view.options, &mut self.faults);
        let panels = panels(&Drawing { subject, view, settings: &settings, clock: &clock }).and_then(|panels| {
            self.tools.limits.check(Limit::Frames, clock.frames(), "the number of steps").map(|()| panels)
        });
        self.frames = self.frames.max(clock.frames());
        self.faults.keep(panels.map_err(|fault| fault.at(&view.span))).unwrap_or_default()
    }
}

fn line_panel(kind: &'static str, text: Text, inline: String) -> Panel {
    let description = text.label.plain.split_whitespace().collect::<Vec<_>>().join(" ");
    let description = if description.len() > 400 { excerpt(&description) } else { description };
    Panel {
        kind,
        content: Content::Line(vec![Piece::new(text, Timeline::default())]),
        description,
        inline: Some(inline),
    }
}

fn text_panel(tools: &Tools, word: &Word) -> Fallible<Panel> {
    let text = tools.macros.text(&word.text).and_then(|it| tools.typesetter.set(it)).map_err(|it| it.at(&word.span))?;
    let inline = text.label.tex.clone();
    Ok(line_panel("text", text, inline))
}

fn panels(drawing: &Drawing) -> Fallible<Vec<Panel>> {
    let Drawing { subject, view, clock, .. } = *drawing;
    let kind = view.kind.name();
    let traced = |(trace, span): &(_, _)| Run::new(subject, view, trace).map_err(|fault| fault.at(span));
    let run = view.options.trace.as_ref().map(traced).transpose()?;
    let formula = |pieces: formulas::Formula| -> Fallible<Panel> {
        Ok(line_panel(kind, subject.formula(formulas::wrap(subject, &pieces)?)?, formulas::inline(&pieces)))
    };
    let cells = |(cells, inline), what: &str| Panel {
        kind,
        content: Content::Cells(cells),
        description: format!("{what}, as cells"),
        inline: Some(inline),
    };
    let main = match view.kind {
        Kind::Automaton => {
            let content = Content::Automaton(Arc::new(drawing.automaton(run.as_ref())?));
            Panel { kind, content, description: describe_automaton(subject), inline: None }
        }
        Kind::Tree => {
            let tree = drawing.tree(run.as_ref())?;
            let description = format!("A computation tree with {} nodes", tree.places.len());
            Panel { kind, content: Content::Tree(Box::new(tree)), description, inline: None }
        }
        Kind::Strip => cells(drawing.strip()?, "The first letters of the sequence"),
        Kind::Stack => cells(drawing.stack()?, "Each letter above its image"),
        Kind::Rules => formula(formulas::rules(subject)?)?,
        Kind::Output => formula(formulas::output_map(subject)?)?,
        Kind::Matrix => formula(formulas::matrix(subject)?)?,
        Kind::Basis => formula(formulas::basis(subject, view)?)?,
        Kind::Recurrence => formula(formulas::recurrence(subject)?)?,
        Kind::Polynomial => formula(formulas::polynomial(subject)?)?,
        Kind::Growth => formula(formulas::growth(subject))?,
        Kind::Positions => formula(formulas::positions(subject, view)?)?,
        Kind::Regex => formula(formulas::regex(subject)?)?,
        Kind::Language => formula(formulas::language(subject, view)?)?,
        Kind::Expansion => formula(formulas::expansion(subject, view)?)?,
        Kind::Counts => formula(tables::counts(subject, view)?)?,
        Kind::Table => formula(tables::transitions(subject)?)?,
        Kind::Expansions => formula(tables::expansions(subject, view)?)?,
    };
    let Some(run) = run else { return Ok(vec![main]) };
    let pieces = run.status(subject, clock)?;
    let words: Vec<&str> = pieces.iter().map(|piece| piece.text.label.plain.as_str()).collect();
    let description = format!("The run {}", words.join(" "));
    Ok(vec![main, Panel { kind: "trace", content: Content::Line(pieces), description, inline: None }])
}

fn describe_automaton(subject: &Subject) -> String {
    const LISTED: usize = 40;
    let Subject { automaton, names, .. } = subject;
    let initial: Vec<&str> = automaton.initial.iter().take(LISTED).map(|&state| names[state].as_str()).collect();
    let mut moves = automaton.transitions().map(|(from, it)| {
        format!(
            "{}{} to {}",
            names[from],
            it.input.as_ref().map_or(String::new(), |symbol| format!(" on {}", symbol.text())),
            names[it.to]
        )
    });
    let listed = moves.by_ref().take(LISTED).collect::<Vec<_>>().join("; ");
    let more = if moves.next().is_some() { "; …" } else { "" };
    format!("An automaton with {} states, starting in {}: {listed}{more}", names.len(), initial.join(", "))
}
