//! The curve that a turtle draws as it follows the word.

mod nib;
mod turtle;

use std::collections::BTreeSet;
use std::sync::Arc;

use kurbo::{Affine, Rect, Size};

use super::keys::CODED;
use super::pictures::levels::{Extent, Levels, WORD_DEPTH, WORD_LENGTH};
use super::pictures::sizing::{SIZE, Sizing, printed_dot};
use super::{Job, Kind, Placing, Subject, View};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::{Content, Contour, Panel, Picture};
use crate::limits::Limit;
use crate::model::{Automaton, Coding, Letters, Symbol};
use crate::style::{Color, Look, Style};
use crate::yaml::Type::{Choice, Flag, Map, Number, Text};
use crate::yaml::{Fields, Key, MACHINE, Word, key};
use nib::Nib;
use turtle::{Command, FIRST_PEN, PENS, Turtle};

const USUAL_ANGLE: f64 = 90.0;
/// Enough to show the limit's shape, while single steps can still be seen and TikZ can draw them.
const USUAL_LETTERS: usize = 4_096;
/// In points, so that a curve of a few steps does not fill the page.
const LONGEST_STEP: f64 = 30.0;
/// The line takes this share of a step, within bounds: it stays visible in print, and at most so many times the usual.
const LINE_SHARE: f64 = 0.3;
const THINNEST_LINE: f64 = 0.3;
const HEAVIEST_LINE: f64 = 3.0;
/// The share of a step that a rounded corner takes at each end, and the shortest step at which that shows, in dots.
const ROUNDING: f64 = 0.4;
const SHORTEST_ROUNDED: f64 = 4.0;
/// A curve of more steps, whose ink would cover its box more than so many times, loses the strokes that it repeats.
const MOST_STEPS_KEPT_WHOLE: usize = 100_000;
const MOST_COATS: f64 = 5.0;
/// The eye sees no bands in a gradient of so many colours.
const GRADIENT_COLORS: usize = 128;

pub const CURVE: Key = key("curve", MACHINE, "The curve of a turtle that follows the word");

pub const KIND: Kind = Kind {
    key: CURVE,
    options: &[
        WORD_DEPTH,
        WORD_LENGTH,
        key("moves", Map(&Text), "The commands for each letter or output, from F f + - | [ ] and ! @0.5 \\30 /30"),
        key("angle", Number, "A turn, in degrees"),
        key("heading", Number, "The direction in which it starts, in degrees anticlockwise from the right"),
        key("rounded", Flag, "Round the corners"),
        key(
            "color-by",
            Choice(&["none", "position", "letter"]),
            "One colour, a gradient along the way, or each letter's",
        ),
        CODED,
        SIZE,
    ],
    read: |fields, faults| Arc::new(CurveView::read(fields, faults)),
};

#[derive(Clone, Copy, PartialEq)]
enum Coloring {
    Plain,
    ByPosition,
    ByLetter,
    /// As its colour commands say, if it has any.
    ByPen,
}

struct CurveView {
    extent: Extent,
    moves: Vec<(Word, Vec<Command>)>,
    angle: Option<f64>,
    heading: f64,
    is_rounded: bool,
    coloring: Coloring,
    is_coded: Option<bool>,
    sizing: Sizing,
}

/// What a turtle draws for one word, in steps.
struct Route {
    word: Vec<usize>,
    bounds: Rect,
    steps: usize,
    /// The length of its longest step, and of all together.
    longest: f64,
    length: f64,
    /// The pens that draw, in order.
    pens: Vec<u8>,
}

pub fn plain_curve(depth: Option<usize>) -> (&'static Kind, Arc<dyn View>) {
    let usual = CurveView::read(Fields::default(), &mut Faults::default());
    (&KIND, Arc::new(CurveView { extent: depth.map_or(usual.extent, Extent::Depth), ..usual }))
}

impl Route {
    /// `None` if it draws nothing.
    fn new(turtle: &Turtle, word: Vec<usize>, subject: &Subject) -> Fallible<Option<Self>> {
        // A move is seldom more than a step and a few turns.
        const COMMANDS_PER_STEP: usize = 4;
        let commands: usize = word.iter().map(|&letter| turtle.moves[letter].len()).sum();
        subject.limits().check(Limit::CurveLetters, commands / COMMANDS_PER_STEP, "the curve")?;
        subject.limits().check(Limit::SequenceDigits, turtle.deepest_branch(&word), "the number of open `[`")?;
        let (mut bounds, mut steps, mut longest, mut length) = (None::<Rect>, 0, 0.0_f64, 0.0);
        let mut is_used = [false; PENS];
        turtle.follow(&word, |step| {
            let (own, size) = (Rect::from_points(step.line.p0, step.line.p1), step.line.length());
            (bounds, steps) = (Some(bounds.unwrap_or(own).union(own)), steps + 1);
            (longest, length, is_used[usize::from(step.pen)]) = (longest.max(size), length + size, true);
        })?;
        if steps > 0 && !length.is_normal() || bounds.is_some_and(|bounds| !bounds.area().is_finite()) {
            return Err(Diagnostic::new(
                "the steps of this curve get too long or too short",
                "check the factors after `@`",
            ));
        }
        let pens = (0..=u8::MAX).filter(|&pen| is_used[usize::from(pen)]).collect();
        Ok(bounds.map(|bounds| Self { word, bounds, steps, longest, length, pens }))
    }
}

/// The first pen has the figure's own colour. The others take the palette's if that has enough, and else a gradient's.
fn pen_colors(pens: &[u8], style: &Style) -> Vec<Option<Color>> {
    let shades = gradient(&style.gradient);
    let color = |(rank, &pen): (usize, &u8)| match pens.len() <= style.inks.len() {
        true => Some(style.inks[rank]).filter(|_| pen != FIRST_PEN),
        false => Some(shades[rank * (GRADIENT_COLORS - 1) / (pens.len() - 1)]),
    };
    pens.iter().enumerate().map(color).collect()
}

fn gradient(stops: &[Color]) -> Vec<Color> {
    let color = |index: usize| {
        let place = (index * (stops.len() - 1)) as f64 / (GRADIENT_COLORS - 1) as f64;
        stops[place.ceil() as usize].mix(place.fract(), stops[place as usize])
    };
    (0..GRADIENT_COLORS).map(color).collect()
}

impl CurveView {
    fn read(fields: Fields, faults: &mut Faults) -> Self {
        let colorings = [("none", Coloring::Plain), ("position", Coloring::ByPosition), ("letter", Coloring::ByLetter)];
        let moves = fields.entries("moves", faults).iter().filter_map(|(letter, node)| {
            let commands =
                if node.is_blank() { Ok(Vec::new()) } else { node.word().and_then(|it| Command::read_all(&it)) };
            Some((letter.clone(), faults.keep(commands)?))
        });
        Self {
            moves: moves.collect(),
            extent: Extent::read(fields, faults).unwrap_or(Extent::DepthWithin(USUAL_LETTERS)),
            angle: fields.read("angle", faults, |it| it.number(-360.0..=360.0)),
            heading: fields.read("heading", faults, |it| it.number(-360.0..=360.0)).unwrap_or(0.0),
            is_rounded: fields.flag("rounded", faults).unwrap_or(false),
            coloring: fields
                .read("color-by", faults, |it| it.choice("colouring", &colorings))
                .unwrap_or(Coloring::ByPen),
            is_coded: fields.flag(CODED.name, faults),
            sizing: Sizing::read(fields, faults),
        }
    }

    /// Whether the moves are those of outputs. They are if they can be.
    fn follows_outputs(&self, subject: &Subject) -> Fallible<bool> {
        let (automaton, is_in_numeration) = (&subject.automaton, subject.automaton.reading.system().is_some());
        let [letters, outputs] =
            [Letters::States, Letters::Outputs].map(|letters| Coding::new(automaton, letters, is_in_numeration));
        let has_outputs = subject.has_outputs() || !outputs.shows_states;
        let [letters, outputs] = [letters, outputs].map(|coding| {
            let default = coding.of(None).filter(|_| is_in_numeration).unwrap_or_default().to_vec();
            coding.alphabet().iter().map(|letter| letter.text().to_owned()).chain(default).collect::<BTreeSet<String>>()
        });
        let stranger =
            |known: &BTreeSet<String>| self.moves.iter().map(|(own, _)| own).find(|own| !known.contains(&own.text));
        let is_coded =
            has_outputs && self.is_coded.unwrap_or(stranger(&outputs).is_none() || stranger(&letters).is_some());
        let (what, known) = if is_coded { ("output", &outputs) } else { ("letter", &letters) };
        match stranger(known) {
            Some(own) => Err(Diagnostic::unknown(what, &own.text, known.iter().map(String::as_str)).at(&own.span)),
            None => Ok(is_coded),
        }
    }

    /// A letter that `moves` does not name does what it stands for, if it is a sign. `F` and `f` do so too, unless the moves
    /// seem to be the whole list: there are some, and either the word has no signs or they name those as well.
    fn turtle(&self, letters: &[Symbol], subject: &Subject) -> Turtle {
        let l_system = subject.machine.l_system.as_deref();
        let is_fractint = l_system.is_some_and(|own| own.is_fractint);
        let is_sign =
            |letter: &str| !letter.starts_with(char::is_alphanumeric) && Command::of(letter, is_fractint).is_some();
        let given =
            |letter: &str| self.moves.iter().find(|(own, _)| own.text == letter).map(|(_, commands)| commands.clone());
        let signs = || letters.iter().map(Symbol::text).filter(|letter| is_sign(letter));
        let has_own_steps = self.moves.is_empty()
            || signs().next().is_some() && (l_system.is_some() || signs().all(|sign| given(sign).is_none()));
        // `!` is a command only where the rules are written as an L-system.
        let own = |letter: &str| {
            Command::of(letter, is_fractint)
                .filter(|&own| (has_own_steps || is_sign(letter)) && (own != Command::Flip || l_system.is_some()))
        };
        let moves: Vec<Option<Vec<Command>>> =
            letters.iter().map(|letter| given(letter.text()).or_else(|| Some(vec![own(letter.text())?]))).collect();
        let is_constant = |letter: &str| {
            l_system.is_some_and(|own| own.constants.iter().any(|&state| subject.names[state] == letter))
        };
        let idle =
            letters.iter().zip(&moves).filter(|(_, commands)| commands.is_none()).map(|(letter, _)| letter.text());
        let suspects =
            idle.filter(|&letter| !is_fractint && (is_constant(letter) || letter == "G" && l_system.is_some()));
        subject.remark(suspects.map(|letter| {
            let hint = format!("add `'{letter}': F` to `moves` if it is to draw, or `'{letter}': ''` if that is meant");
            Diagnostic::note(format!("the letter `{letter}` has no move, so it does nothing"), hint)
        }));
        let angle = self.angle.or(l_system.and_then(|own| own.angle)).unwrap_or(USUAL_ANGLE);
        Turtle {
            moves: moves.into_iter().map(Option::unwrap_or_default).collect(),
            angle,
            heading: self.heading,
            is_fractint,
        }
    }

    /// The route round the origin, with this many points for a step of length 1. The levels before it have `earlier`
    /// points.
    fn contours(
        &self,
        job: &Job,
        levels: &Levels,
        turtle: &Turtle,
        route: &Route,
        step: f64,
        earlier: usize,
    ) -> Fallible<Vec<Contour>> {
        let (subject, style, dot) = (job.subject, job.subject.style, printed_dot(job));
        let mean = route.length / route.steps as f64;
        let colors: Vec<Option<Color>> = match self.coloring {
            Coloring::Plain => vec![None],
            Coloring::ByPen => pen_colors(&route.pens, style),
            Coloring::ByPosition => gradient(&style.gradient).into_iter().map(Some).collect(),
            Coloring::ByLetter => levels.looks.iter().map(|look| subject.colors().ink_of(look)).collect(),
        };
        let rounding = if self.is_rounded && step * mean >= SHORTEST_ROUNDED * dot { ROUNDING } else { 0.0 };
        let suited = (LINE_SHARE * step * mean).min(HEAVIEST_LINE * style.line_width).max(THINNEST_LINE / style.scale);
        let line_width = Some(if style.has_line_width { style.line_width } else { suited });
        let coats = route.length * suited / (route.bounds.inflate(mean / 2.0, mean / 2.0).area() * step);
        let nib = Nib::new(colors.len(), rounding, dot / 2.0);
        let is_overdrawn = route.steps > MOST_STEPS_KEPT_WHOLE && coats > MOST_COATS;
        let (mut nib, mut count) = (if is_overdrawn { nib.without_repeats() } else { nib }, 0);
        let to_points = Affine::scale(step).pre_translate(-route.bounds.center().to_vec2());
        // How many corners are merged shows only in drawing them, so the nib stops once it has too many.
        let most = subject.limits().get(Limit::Points).saturating_sub(earlier);
        turtle.follow(&route.word, |step| {
            if nib.points > most {
                return;
            }
            let color = match self.coloring {
                Coloring::ByLetter => step.letter,
                Coloring::ByPen => route.pens.partition_point(|&pen| pen < step.pen),
                Coloring::Plain | Coloring::ByPosition => count * colors.len() / route.steps,
            };
            nib.step(to_points * step.line, color);
            count += 1;
        })?;
        subject.tools.check_points(earlier + nib.points)?;
        let contour = |(index, path): (usize, kurbo::BezPath)| Contour {
            letter: (self.coloring == Coloring::ByLetter).then(|| levels.sequence.letters[index].text().to_owned()),
            ..Contour::new(
                path,
                subject.colors().in_panel(Look { color: colors[index], line_width, is_round: true, ..Look::default() }),
            )
        };
        Ok(nib.finish().into_iter().enumerate().filter(|(_, path)| !path.is_empty()).map(contour).collect())
    }
}

impl View for CurveView {
    fn placing(&self, _: &Automaton) -> Placing {
        Placing::CANVAS
    }

    fn build(&self, job: &Job, _: &mut Faults) -> Fallible<Vec<Panel>> {
        let subject = job.subject;
        let levels = Levels::new(job, self.extent, self.follows_outputs(subject)?, Limit::CurveLetters)?;
        let (turtle, last) = (self.turtle(&levels.sequence.letters, subject), levels.last());
        let whole = Route::new(&turtle, levels.word(last)?, subject)?.ok_or_else(|| {
            Diagnostic::new(
                "this curve has no step",
                "give a letter the move F, as in `moves: {a: F+, b: F-}`, or follow a longer word",
            )
        })?;
        if self.coloring == Coloring::ByLetter {
            let all = levels.sequence.letters.iter().zip(&levels.looks).zip(&turtle.moves);
            let drawing = all.filter(|(_, moves)| moves.iter().any(|command| matches!(command, Command::Draw(_))));
            subject.colors().check_colors(drawing.map(|((letter, look), _)| (letter.text(), look.fill)));
        }
        let line = HEAVIEST_LINE * subject.style.line_width;
        let step =
            self.sizing.scale(job, whole.bounds.size(), Size::new(line, line), [0.0, LONGEST_STEP / whole.longest]);
        let mut picture = Picture::default();
        for level in levels.shown.clone() {
            let timeline = job.clock.only_at(level, last);
            let earlier = if level < last { Route::new(&turtle, levels.word(level)?, subject)? } else { None };
            let Some(route) = earlier.as_ref().or((level == last).then_some(&whole)) else { continue };
            // Each level is as large as the last allows. Rounding can leave a straight curve a little width.
            let [frame, own] = [&whole, route].map(|it| it.bounds.size().max(Size::new(1e-6, 1e-6) * it.longest));
            let step = step * (frame.width / own.width).min(frame.height / own.height);
            let points = picture.contours.iter().map(|contour| contour.path.elements().len()).sum();
            picture.add_during(&timeline, self.contours(job, &levels, &turtle, route, step, points)?, Vec::new());
        }
        let description = format!("A curve of {} steps, with turns of {} degrees", whole.steps, turtle.angle);
        Ok(vec![Panel { kind: job.kind, content: Content::Picture(picture), description, inline: None }])
    }
}
