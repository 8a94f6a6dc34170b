//! The broken line of the letter counts of a word's prefixes, on a grid, with the direction that it tends to.

use std::sync::Arc;

use kurbo::{BezPath, Circle, Line, ParamCurveNearest, Point, Shape, Size, Vec2};

use super::keys::CODED;
use super::pictures::axis::{GRID_SHARE, round_step};
use super::pictures::levels::{Extent, Levels, WORD_DEPTH, WORD_LENGTH};
use super::pictures::paths::{lines, polyline, simplified};
use super::pictures::sizing::{SIZE, Sizing, printed_dot};
use super::{Job, Kind, Placing, View};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::{Anchor, Content, Contour, Panel, Picture, Piece, Timeline};
use crate::limits::Limit;
use crate::model::Automaton;
use crate::style::Look;
use crate::typeset::{MATH_AXIS, Text};
use crate::yaml::Type::Flag;
use crate::yaml::{Fields, MACHINE, key};

const USUAL_LENGTH: usize = 21;
/// The step of each letter. The second of three goes into the page, as in a cabinet's drawing.
const TWO_AXES: &[Vec2] = &[Vec2::new(1.0, 0.0), Vec2::new(0.0, -1.0)];
const THREE_AXES: &[Vec2] = &[Vec2::new(1.0, 0.0), Vec2::new(0.6, -0.45), Vec2::new(0.0, -1.0)];
/// In points: the longest step, and the shortest that has a letter, a dot at its end, and a line of the grid.
const LONGEST_STEP: f64 = 22.0;
const SHORTEST_LETTERED: f64 = 15.0;
const SHORTEST_DOTTED: f64 = 7.0;
const CLOSEST_LINES: f64 = 5.0;
/// The least distance between two numbers on an axis.
const BETWEEN_NUMBERS: f64 = 26.0;
/// How far an axis goes on past the grid, and how far the middle of a text is from what it names.
const OVERSHOOT: f64 = 7.0;
const TEXT_DISTANCE: f64 = 6.5;
/// A letter wants this much room round its middle.
const LETTER_ROOM: f64 = 5.0;
/// What those take beside the grid, without the names of the axes.
const AROUND_GRID: Size = Size::new(38.0, 34.0);
const SMALL_TYPE: f64 = 0.8;
/// The walk's line over the usual one, and its dots' radius over that.
const WEIGHT: f64 = 3.0;
const DOT_RADIUS: f64 = 1.2;
/// The share of the ink in the axes and in the shadow on the floor.
const GUIDE_SHARE: f64 = 0.45;

pub const KIND: Kind = Kind {
    key: key("walk", MACHINE, "The broken line of letter counts"),
    options: &[
        WORD_LENGTH,
        WORD_DEPTH,
        key("letters", Flag, "Write its letter beside each step; by default, if there is room"),
        key("perron", Flag, "Draw the direction that the letters' frequencies give"),
        CODED,
        SIZE,
    ],
    read: |fields, faults| Arc::new(WalkView::read(fields, faults)),
};

struct WalkView {
    extent: Extent,
    is_lettered: Option<bool>,
    has_direction: bool,
    is_coded: bool,
    sizing: Sizing,
}

struct WalkPainter<'a> {
    job: &'a Job<'a>,
    levels: &'a Levels,
    /// For each letter: its step in points, how many steps the grid has, and its name.
    steps: Vec<Vec2>,
    counts: Vec<usize>,
    names: Vec<Text>,
    picture: Picture,
}

impl WalkPainter<'_> {
    fn unit(&self) -> f64 {
        self.steps[0].x
    }

    fn side(&self, letter: usize) -> Vec2 {
        self.steps[letter] * self.counts[letter] as f64
    }

    fn faint(&self, share: f64) -> Look {
        let style = self.job.subject.style;
        Look { color: Some(style.color.mix(share, style.background)), ..Look::default() }
    }

    fn write(&mut self, text: Text, middle: Point, timeline: &Timeline) {
        let baseline = middle + Vec2::new(0.0, MATH_AXIS * text.scale);
        self.picture.inscriptions.push(Piece::new(text, timeline.clone()).at(baseline, Anchor::Middle));
    }

    /// For three letters the floor and the two walls behind the walk.
    fn grid(&mut self) {
        let every = round_step((CLOSEST_LINES / self.unit()).max(1.0)) as usize;
        let faces = match self.steps.len() {
            2 => vec![(Vec2::ZERO, [0, 1])],
            _ => vec![(Vec2::ZERO, [0, 1]), (Vec2::ZERO, [1, 2]), (self.side(1), [0, 2])],
        };
        let mut ends = Vec::new();
        for (corner, [one, other]) in
            faces.into_iter().flat_map(|(corner, [a, b])| [(corner, [a, b]), (corner, [b, a])])
        {
            let places = (0..self.counts[one]).step_by(every).chain([self.counts[one]]);
            let starts = places.map(|count| (corner + self.steps[one] * count as f64).to_point());
            ends.extend(starts.map(|start| [start, start + self.side(other)]));
        }
        self.picture.contours.push(Contour::aid(lines(ends), self.faint(GRID_SHARE)));
    }

    fn axes(&mut self) -> Fallible<()> {
        let (every, mut ends) = (round_step((BETWEEN_NUMBERS / self.unit()).max(1.0)) as usize, Vec::new());
        for (letter, name) in self.names.clone().into_iter().enumerate() {
            let along = self.steps[letter].normalize();
            let tip = (self.side(letter) + along * OVERSHOOT).to_point();
            ends.push([Point::ZERO, tip]);
            let reach = TEXT_DISTANCE + along.x * (name.width() - TEXT_DISTANCE).max(0.0) / 2.0;
            self.write(name, tip + along * reach, &Timeline::NORMAL);
            // The axis that goes into the page lies under the walk.
            for count in (every..=self.counts[letter]).step_by(every).filter(|_| along.x * along.y == 0.0) {
                let number = self.job.subject.labels().formula(count.to_string())?.scaled(SMALL_TYPE);
                let aside = Vec2::new(along.y * (TEXT_DISTANCE + number.width()) / 2.0, along.x * TEXT_DISTANCE);
                self.write(number, (self.steps[letter] * count as f64 + aside).to_point(), &Timeline::NORMAL);
            }
        }
        self.picture.contours.push(Contour::aid(lines(ends), self.faint(GUIDE_SHARE)));
        Ok(())
    }

    /// From the origin to where it leaves the grid.
    fn direction(&mut self, shares: &[f64]) -> Line {
        let reach =
            shares.iter().zip(&self.counts).map(|(share, &count)| count as f64 / share).fold(f64::MAX, f64::min);
        let end = shares.iter().zip(&self.steps).fold(Point::ZERO, |end, (share, &step)| end + step * (share * reach));
        let look = self.job.subject.colors().in_panel(Look { dashed: true, ..Look::default() });
        self.picture.contours.push(Contour::new(lines([[Point::ZERO, end]]), look));
        Line::new(Point::ZERO, end)
    }

    fn corners(word: &[usize], steps: &[Vec2]) -> Vec<Point> {
        let after = word.iter().scan(Point::ZERO, |at, &letter| {
            *at += steps[letter];
            Some(*at)
        });
        [Point::ZERO].into_iter().chain(after).collect()
    }

    fn line(&mut self, word: &[usize], timeline: &Timeline) {
        let (subject, dot, corners) = (self.job.subject, printed_dot(self.job), Self::corners(word, &self.steps));
        let through = |points: &[Point]| -> BezPath {
            if self.unit() < dot {
                polyline(simplified(points, dot / 2.0)).collect()
            } else {
                polyline(points.to_vec()).collect()
            }
        };
        let width = (WEIGHT * subject.style.line_width).min(self.unit() / WEIGHT).max(subject.style.line_width);
        let pen = subject.colors().in_panel(Look { line_width: Some(width), is_round: true, ..Look::default() });
        let (mut contours, is_dotted) = (Vec::new(), self.unit() >= SHORTEST_DOTTED);
        if let [right, back, _] = self.steps[..] {
            let floor = Self::corners(word, &[right, back, Vec2::ZERO]);
            let mut shadow = through(&floor);
            shadow.extend(lines(floor.into_iter().zip(&corners).filter(|_| is_dotted).map(|(foot, &top)| [foot, top])));
            contours.push(Contour::aid(shadow, self.faint(GUIDE_SHARE)));
        }
        let is_colored = (subject.style.colored || !subject.style.colors.is_empty()) && self.unit() >= CLOSEST_LINES;
        // Under the colours the whole line is thinner, so that it shows at no edge.
        contours.push(Contour::new(
            through(&corners),
            Look { line_width: Some(if is_colored { width / 2.0 } else { width }), ..pen },
        ));
        for (letter, look) in self.levels.looks.iter().enumerate().filter(|_| is_colored) {
            let own = word.iter().zip(corners.windows(2)).filter(|(own, _)| **own == letter);
            contours.push(Contour::aid(
                lines(own.map(|(_, ends)| [ends[0], ends[1]])),
                Look { color: subject.colors().ink_of(look), ..pen },
            ));
        }
        let dots = corners
            .iter()
            .filter(|_| is_dotted)
            .flat_map(|&at| Circle::new(at, DOT_RADIUS * width).path_elements(0.01));
        let fill = pen.color.or(Some(subject.style.color));
        contours.push(Contour::aid(dots.collect(), Look { fill, line_width: Some(0.0), ..Look::default() }));
        contours.retain(|contour| !contour.path.is_empty());
        self.picture.add_during(timeline, contours, Vec::new());
    }

    /// Each as near the middle of its step as it can be, clear of the walk, the direction's line and the letter before it.
    fn letters(&mut self, word: &[usize], direction: Option<Line>, timeline: &Timeline) {
        let (corners, mut previous) = (Self::corners(word, &self.steps), Point::new(f64::MAX, 0.0));
        for (index, &letter) in word.iter().enumerate() {
            let near = corners[index.saturating_sub(1)..corners.len().min(index + 3)].windows(2);
            let obstacles: Vec<Line> = near.map(|ends| Line::new(ends[0], ends[1])).chain(direction).collect();
            let room = |at: Point| {
                let from_lines = obstacles.iter().map(|line| line.nearest(at, 0.0).distance_sq.sqrt());
                from_lines.fold(LETTER_ROOM, f64::min).min(at.distance(previous) / 2.0)
            };
            let (step, aside) = (self.steps[letter], self.steps[letter].normalize().turn_90() * TEXT_DISTANCE);
            // Of equally good places, the last is taken.
            let places = [0.3, 0.7, 0.5]
                .into_iter()
                .flat_map(|share| [-aside, aside].map(|it| corners[index] + step * share + it));
            previous = places.max_by(|one, other| room(*one).total_cmp(&room(*other))).unwrap_or(previous);
            self.write(self.names[letter].clone().scaled(SMALL_TYPE), previous, timeline);
        }
    }
}

impl WalkView {
    fn read(fields: Fields, faults: &mut Faults) -> Self {
        Self {
            extent: Extent::read(fields, faults).unwrap_or(Extent::Length(USUAL_LENGTH)),
            is_lettered: fields.flag("letters", faults),
            has_direction: fields.flag("perron", faults).unwrap_or(true),
            is_coded: fields.flag(CODED.name, faults).unwrap_or(true),
            sizing: Sizing::read(fields, faults),
        }
    }
}

impl View for WalkView {
    fn placing(&self, _: &Automaton) -> Placing {
        Placing::CANVAS
    }

    fn build(&self, job: &Job, _: &mut Faults) -> Fallible<Vec<Panel>> {
        let (subject, levels) = (job.subject, &Levels::new(job, self.extent, self.is_coded, Limit::WordLength)?);
        let letters = &levels.sequence.letters;
        let axes = [TWO_AXES, THREE_AXES].into_iter().find(|axes| axes.len() == letters.len()).ok_or_else(|| {
            let message = format!("a walk needs two or three letters, and this word has {}", letters.len());
            Diagnostic::new(message, "map its letters to two or three with `output`, or draw a `curve`")
        })?;
        let words = levels.shown.clone().map(|level| levels.word(level)).collect::<Fallible<Vec<_>>>()?;
        let most = |letter: usize| {
            words.iter().map(|word| word.iter().filter(|&&own| own == letter).count()).fold(1, usize::max)
        };
        let counts: Vec<usize> = (0..letters.len()).map(most).collect();
        let names = letters
            .iter()
            .map(|letter| subject.labels().set(subject.labels().label(letter.text())?))
            .collect::<Fallible<Vec<_>>>()?;
        let far = axes.iter().zip(&counts).fold(Vec2::ZERO, |far, (&axis, &count)| far + axis * count as f64);
        let around = AROUND_GRID + Size::new(names.iter().map(Text::width).fold(0.0, f64::max), 0.0);
        let unit = self.sizing.scale(job, Size::new(far.x, -far.y), around, [0.0, LONGEST_STEP]);
        let picture = Picture { axis: far.y * unit / 2.0, ..Picture::default() };
        let mut painter =
            WalkPainter { job, levels, steps: axes.iter().map(|&axis| axis * unit).collect(), counts, names, picture };

        painter.grid();
        painter.axes()?;
        let shares = self.has_direction.then(|| levels.sequence.frequencies());
        subject.remark(shares.as_ref().filter(|it| it.is_none()).map(|_| {
            let message = "the frequencies of the letters do not settle, so this walk has no line for its direction";
            Diagnostic::note(message, "`perron: false` leaves it out without this note")
        }));
        let direction = shares.flatten().map(|shares| painter.direction(&shares));
        for (level, word) in levels.shown.clone().zip(&words) {
            let timeline = job.clock.only_at(level, levels.last());
            painter.line(word, &timeline);
            if self.is_lettered.unwrap_or(axes.len() == 2 && unit >= SHORTEST_LETTERED) {
                subject.check_entries(word.len())?;
                painter.letters(word, direction, &timeline);
            }
        }
        let description =
            format!("The letter counts of a word of {} letters, as a broken line", words.last().map_or(0, Vec::len));
        Ok(vec![Panel { kind: job.kind, content: Content::Picture(painter.picture), description, inline: None }])
    }
}
