//! Series of numbers on shared axes, with a legend.

use kurbo::{BezPath, Circle, Point, Shape, Size, Vec2};

use super::axis::{Axis, GRID_SHARE};
use super::paths::{lines, polygon, polyline};
use super::sizing::printed_dot;
use super::thinning;
use crate::error::{Diagnostic, Fallible, counted, excerpt};
use crate::figure::{Anchor, Contour, Picture, Piece, Series, Timeline};
use crate::panels::Job;
use crate::style::{Color, Look};
use crate::typeset::{MATH_AXIS, Text};

/// The area between the axes, if the page has room.
const USUAL_AREA: Size = Size::new(280.0, 150.0);
const LEAST_AREA: Size = Size::new(60.0, 40.0);
/// The most height from one whole number to the next, so that a sequence of 0 and 1 gets a low plot.
const LONGEST_STEP: f64 = 28.0;
/// What the numbers and names round it take, but for the legend and the widest number at its left.
const AROUND_AREA: Size = Size::new(30.0, 42.0);
const TICK: f64 = 2.5;
/// How far an axis goes on past its last value, and the space between a text and what it names.
const OVERSHOOT: f64 = 8.0;
const TEXT_GAP: f64 = 3.0;
const NUMBER_SCALE: f64 = 0.8;
const NUMBER_DROP: f64 = 11.5;
/// The least distance between two ticks upwards, and the least space between two numbers across.
const BETWEEN_TICKS: f64 = 17.0;
const BETWEEN_NUMBERS: f64 = 15.0;
/// Where the lowest value is not 0, the lower axis stands this far below it.
const BELOW_VALUES: f64 = 6.0;
/// In the legend: the length of a sample, the space between two entries, and the height of a line.
const SAMPLE: f64 = 16.0;
const BETWEEN_ENTRIES: f64 = 12.0;
const LEGEND_LINE: f64 = 15.0;
const DOT_RADIUS: f64 = 1.6;
/// Closer dots would run together. A line then stands alone, and points get smaller, down to `SMALLEST_DOT` across.
const LEAST_DOT_DISTANCE: f64 = 4.0;
const SMALLEST_DOT: f64 = 0.9;
/// A series' line over the usual one.
const WEIGHT: f64 = 1.4;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Points,
    /// Each value holds until the next n.
    Steps,
    Lines,
    /// Lines, with points where those have room.
    Joined,
}

pub struct Plotted {
    pub series: Series,
    pub form: Form,
    pub color: Option<Color>,
    pub is_dashed: Option<bool>,
    pub timeline: Timeline,
}

#[derive(Default)]
pub struct Axes {
    pub is_log: [bool; 2],
    /// By default n, and the label of an only series.
    pub names: [Option<Text>; 2],
    /// In the figure's points.
    pub size: [Option<f64>; 2],
    pub has_legend: Option<bool>,
}

/// How one series is told from the others, also in grey.
struct Pen {
    look: Look,
    rank: usize,
    /// The distance between its points across, on average.
    pitch: f64,
}

struct Plotter<'a> {
    job: &'a Job<'a>,
    picture: Picture,
}

/// Discs, squares, triangles and diamonds; each solid, and then hollow.
fn marker(rank: usize, center: Point) -> BezPath {
    let corners = |count: u8, turn: f64, radius: f64| {
        let corner = |index: u8| {
            let (sin, cos) = libm::sincos((turn + 360.0 * f64::from(index) / f64::from(count)).to_radians());
            Vec2::new(cos, -sin)
        };
        polygon((0..count).map(|index| center + corner(index) * radius * DOT_RADIUS)).collect()
    };
    match rank / 2 % 4 {
        0 => Circle::new(center, DOT_RADIUS).to_path(0.01),
        1 => corners(4, 45.0, 1.25),
        2 => corners(3, 90.0, 1.35),
        _ => corners(4, 0.0, 1.3),
    }
}

impl Plotter<'_> {
    fn write(&mut self, text: Text, at: Point, anchor: Anchor, timeline: &Timeline) {
        self.picture.inscriptions.push(Piece::new(text, timeline.clone()).at(at, anchor));
    }

    fn numbers(&self, axis: &Axis, least: f64) -> Fallible<Vec<(f64, Text)>> {
        let number =
            |(share, tex): (f64, String)| Ok((share, self.job.subject.labels().formula(tex)?.scaled(NUMBER_SCALE)));
        axis.ticks(least).into_iter().map(number).collect()
    }

    fn contours(&self, points: &[Point], form: Form, pen: &Pen) -> Vec<Contour> {
        let (style, dot) = (self.job.subject.style, printed_dot(self.job));
        let corners = match form {
            Form::Points => Vec::new(),
            Form::Lines | Form::Joined => points.to_vec(),
            Form::Steps => {
                let ends = points
                    .iter()
                    .skip(1)
                    .map(|next| next.x)
                    .chain(points.last().map(|last| last.x + pen.pitch.min(OVERSHOOT)));
                points.iter().zip(ends).flat_map(|(&point, end)| [point, Point::new(end, point.y)]).collect()
            }
        };
        let corners = if pen.pitch < dot { thinning::line(&corners, dot) } else { corners };
        let mut contours =
            vec![Contour::new(polyline(corners).collect(), Look { is_round: !pen.look.dashed, ..pen.look })];
        let color = pen.look.color.unwrap_or(style.color);
        if pen.pitch >= LEAST_DOT_DISTANCE && matches!(form, Form::Points | Form::Joined) || points.len() == 1 {
            let look = Look {
                fill: Some(if pen.rank.is_multiple_of(2) { color } else { style.background }),
                dashed: false,
                ..pen.look
            };
            contours.push(Contour::new(points.iter().flat_map(|&point| marker(pen.rank, point)).collect(), look));
        } else if form == Form::Points {
            let width = (pen.pitch * 0.8).max(SMALLEST_DOT);
            let strokes = if pen.pitch < SMALLEST_DOT {
                thinning::dots(points, width / 2.0)
            } else {
                points.iter().map(|&point| [point; 2]).collect()
            };
            contours.push(Contour::new(
                lines(strokes),
                Look { line_width: Some(width), is_round: true, dashed: false, ..pen.look },
            ));
        }
        contours.retain(|contour| contour.path.elements().len() > 1);
        contours
    }

    /// In lines above the plot, where it hides no value. `at` is the left end of its last line's axis.
    fn legend(&mut self, entries: &[(&Plotted, Pen)], lines: &[usize], at: Point) {
        let mut x = at.x;
        for (index, ((plotted, pen), &line)) in entries.iter().zip(lines).enumerate() {
            x = if index > 0 && lines[index - 1] == line { x } else { at.x };
            let start = Point::new(x, at.y - LEGEND_LINE * (lines[lines.len() - 1] - line) as f64);
            let [middle, end] = [SAMPLE / 2.0, SAMPLE].map(|length| start + Vec2::new(length, 0.0));
            let has_markers = pen.pitch >= LEAST_DOT_DISTANCE && matches!(plotted.form, Form::Points | Form::Joined);
            let roomy = Pen { pitch: SAMPLE, rank: if has_markers { pen.rank } else { 0 }, ..*pen };
            let line = (plotted.form != Form::Points).then(|| self.contours(&[start, end], Form::Lines, &roomy));
            let marker =
                (has_markers || plotted.form == Form::Points).then(|| self.contours(&[middle], Form::Points, &roomy));
            let samples = line.into_iter().chain(marker).flatten().map(|contour| Contour { is_aid: true, ..contour });
            self.picture.add_during(&plotted.timeline, samples.collect(), Vec::new());
            self.write(
                plotted.series.label.clone(),
                end + Vec2::new(TEXT_GAP, MATH_AXIS),
                Anchor::Left,
                &plotted.timeline,
            );
            x += entry_width(plotted);
        }
    }
}

fn entry_width(plotted: &Plotted) -> f64 {
    SAMPLE + TEXT_GAP + plotted.series.label.width() + BETWEEN_ENTRIES
}

/// The line of the legend that each entry stands on.
fn legend_lines(all: &[Plotted], width: f64) -> Vec<usize> {
    let place = |(line, used): &mut (usize, f64), plotted: &Plotted| {
        if *used > 0.0 && *used + entry_width(plotted) - BETWEEN_ENTRIES > width {
            (*line, *used) = (*line + 1, 0.0);
        }
        *used += entry_width(plotted);
        Some(*line)
    };
    all.iter().scan((0, 0.0), place).collect()
}

/// The points of each series that its axes can show. It says what a logarithmic axis leaves out, but for n = 0.
fn visible(job: &Job, all: &[Plotted], is_log: [bool; 2]) -> Fallible<Vec<Vec<[f64; 2]>>> {
    /// The difference of two such numbers is still a float.
    const LARGEST: f64 = 1e307;
    let of_series = |Plotted { series: Series { label, points }, .. }: &Plotted| {
        if let Some([n, _]) = points.iter().find(|point| point.iter().any(|value| value.abs() > LARGEST)) {
            let message =
                format!("`{}` is too large to be plotted at n = {}", label.label.plain, excerpt(&n.to_string()));
            return Err(Diagnostic::new(message, "give a `length` that stops before it exceeds 10^307"));
        }
        let fits = |point: &[f64; 2], axis: usize| !is_log[axis] || point[axis] > 0.0;
        let lost =
            points.iter().filter(|point| !(is_log[0] && point[0] == 0.0 || fits(point, 0) && fits(point, 1))).count();
        job.subject.remark((lost > 0).then(|| {
            let message =
                format!("a logarithmic axis leaves out {} of `{}`", counted(lost, "value"), label.label.plain);
            Diagnostic::note(message, "it can show only positive numbers")
        }));
        Ok(points.iter().copied().filter(|point| fits(point, 0) && fits(point, 1)).collect())
    };
    let shown: Vec<Vec<[f64; 2]>> = all.iter().map(of_series).collect::<Fallible<_>>()?;
    let nothing = || Diagnostic::new("this plot has no value to show", "raise `length`, or use linear scales");
    shown.iter().any(|points| !points.is_empty()).then_some(shown).ok_or_else(nothing)
}

fn pens<'p>(job: &Job, all: &'p [Plotted], placed: &[Vec<Point>]) -> Vec<(&'p Plotted, Pen)> {
    let style = job.subject.style;
    let pitch = |points: &Vec<Point>| {
        // The last gaps are the narrowest on a logarithmic axis.
        let later = &points[points.len().saturating_sub(2) / 2..];
        let (low, high) =
            later.iter().fold((f64::MAX, f64::MIN), |(low, high), point| (low.min(point.x), high.max(point.x)));
        if later.len() > 1 { (high - low) / (later.len() - 1) as f64 } else { f64::MAX }
    };
    // Two series can be told apart by markers and dashes, unless they are too dense for those.
    let is_dense = placed.iter().any(|points| pitch(points) < LEAST_DOT_DISTANCE);
    let is_colored = style.colored || all.len() > 2 || all.len() == 2 && is_dense;
    let pen = |(rank, (plotted, points)): (usize, (&'p Plotted, &Vec<Point>))| {
        let color = plotted.color.or(is_colored.then(|| style.series_colors[rank % style.series_colors.len()]));
        let look = job.subject.colors().in_panel(Look { color, ..Look::default() });
        let weight = if pitch(points) < SMALLEST_DOT { 1.0 } else { WEIGHT };
        let line_width = Some(weight * look.line_width.unwrap_or(style.line_width));
        let dashed = plotted.is_dashed.unwrap_or(rank == 1 && color.is_none());
        (plotted, Pen { look: Look { line_width, dashed, ..look }, rank, pitch: pitch(points) })
    };
    all.iter().zip(placed).enumerate().map(pen).collect()
}

pub fn plot(job: &Job, all: &[Plotted], options: &Axes) -> Fallible<Picture> {
    let (subject, shown) = (job.subject, visible(job, all, options.is_log)?);
    let [across, up] =
        [0, 1].map(|axis| Axis::of(shown.iter().flatten().map(|point| point[axis]), options.is_log[axis]));
    let has_legend = options.has_legend.unwrap_or(all.len() > 1);
    let x_name = options.names[0].clone().map_or_else(|| subject.labels().formula("n"), Ok)?;
    let y_name = options.names[1]
        .clone()
        .or((all.len() == 1 && options.has_legend.is_none()).then(|| all[0].series.label.clone()));
    let mut plotter = Plotter {
        job,
        picture: Picture { series: all.iter().map(|own| own.series.clone()).collect(), ..Picture::default() },
    };

    let widest = |numbers: &[(f64, Text)]| numbers.iter().map(|(_, text)| text.width()).fold(0.0, f64::max);
    let beside = widest(&plotter.numbers(&up, BETWEEN_TICKS / USUAL_AREA.height)?) + x_name.width();
    let width = options.size[0]
        .unwrap_or((subject.room.width - AROUND_AREA.width - beside).clamp(LEAST_AREA.width, USUAL_AREA.width));
    let legend = if has_legend { legend_lines(all, width + OVERSHOOT) } else { Vec::new() };
    let above = legend.last().map_or(0.0, |last| (last + 1) as f64 * LEGEND_LINE);
    let tallest = up
        .whole_steps()
        .map_or(USUAL_AREA.height, |steps| (steps * LONGEST_STEP).clamp(LEAST_AREA.height, USUAL_AREA.height));
    let height =
        options.size[1].unwrap_or((subject.room.height - AROUND_AREA.height - above).clamp(LEAST_AREA.height, tallest));
    let heights = plotter.numbers(&up, BETWEEN_TICKS / height)?;
    let widths = plotter
        .numbers(&across, (widest(&plotter.numbers(&across, BETWEEN_NUMBERS / width)?) + BETWEEN_NUMBERS) / width)?;

    let floor = if options.is_log[1] || up.share(0.0) != 0.0 { BELOW_VALUES } else { 0.0 };
    let (right, top) = (Point::new(width + OVERSHOOT, floor), Point::new(0.0, -height - OVERSHOOT));
    let level = |share: f64| [0.0, width].map(|x| Point::new(x, -share * height));
    let grid = Look { color: Some(subject.style.color.mix(GRID_SHARE, subject.style.background)), ..Look::default() };
    let ticks = widths.iter().map(|(share, _)| [floor, floor + TICK].map(|y| Point::new(share * width, y)));
    let ticks = ticks.chain(heights.iter().map(|(share, _)| [0.0, -TICK].map(|x| Point::new(x, -share * height))));
    let axes =
        [[Point::new(0.0, floor), right], [Point::new(0.0, floor), top]].into_iter().chain(up.inner_zero().map(level));
    plotter.picture.contours.extend([
        Contour::new(lines(heights.iter().map(|&(share, _)| level(share))), subject.colors().in_panel(grid)),
        Contour::new(lines(axes.chain(ticks)), subject.colors().in_panel(Look::default())),
    ]);
    plotter.picture.contours.retain(|contour| !contour.path.is_empty());
    for (share, text) in widths {
        plotter.write(text, Point::new(share * width, floor + NUMBER_DROP), Anchor::Middle, &Timeline::NORMAL);
    }
    for (share, text) in heights {
        plotter.write(
            text,
            Point::new(-TICK - TEXT_GAP, NUMBER_SCALE * MATH_AXIS - share * height),
            Anchor::Right,
            &Timeline::NORMAL,
        );
    }
    plotter.write(x_name, right + Vec2::new(TEXT_GAP, MATH_AXIS), Anchor::Left, &Timeline::NORMAL);
    let mut ceiling = top.y;
    if let Some(name) = y_name {
        let at = Point::new(-(name.width() / 2.0).min(OVERSHOOT), top.y - TEXT_GAP - name.depth());
        ceiling = at.y - name.height();
        plotter.write(name, at, Anchor::Left, &Timeline::NORMAL);
    }

    let place = |&[n, value]: &[f64; 2]| Point::new(across.share(n) * width, -up.share(value) * height);
    let placed: Vec<Vec<Point>> = shown.iter().map(|points| points.iter().map(place).collect()).collect();
    let pens = pens(job, all, &placed);
    for ((plotted, pen), points) in pens.iter().zip(&placed) {
        let contours = plotter.contours(points, plotted.form, pen);
        plotter.picture.add_during(&plotted.timeline, contours, Vec::new());
    }
    let first_name = plotter.picture.inscriptions.len();
    plotter.legend(&pens, &legend, Point::new(0.0, ceiling - LEGEND_LINE / 2.0));
    // The geometry of `complexity` has always ended with the name of its first series.
    plotter.picture.inscriptions[first_name..].reverse();
    Ok(Picture { axis: -height / 2.0, ..plotter.picture })
}
