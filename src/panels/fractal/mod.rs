//! The Rauzy fractal of a Pisot substitution, or the β-adic set of a regular language.

mod axes;
mod beta;
mod carve;
mod field;
mod intervals;
mod neighbours;
mod plane;
mod plate;
mod space;

use std::f64::consts::PI;
use std::sync::Arc;

use kurbo::{Point, Size, Vec2};
use nalgebra::Complex;

use super::pictures::sizing::{SIZE, Sizing, printed_dot};
use super::{Job, Kind, Placing, View};
use crate::error::{Diagnostic, Fallible, Faults};
use crate::figure::{Anchor, Content, Contour, Panel, Picture, Piece, Timeline};
use crate::limits::Limit;
use crate::model::pisot::Spectrum;
use crate::model::{Automaton, Substitution};
use crate::typeset::MATH_AXIS;
use crate::yaml::Type::{Choice, Count, Flag, List, Named, Number, Text};
use crate::yaml::{Fields, MACHINE, Yaml, key};
use carve::Carver;
use intervals::Bars;
use neighbours::{Tiling, neighbours};
use plate::{Member, Plate, Shaper};
use space::Space;

/// They show the shape, and TikZ can still draw them.
const USUAL_POINTS: usize = 5_000;
/// With steps, the points grow level by level up to so many, before the tiles take their place.
const MOST_POINTS_BEFORE_TILES: usize = 1_000;
/// The patch of a tiling is an ellipse of this shape and of so many times the figure's area. On a line, it reaches so many
/// of the figure's lengths to each side.
const PATCH_SHAPE: f64 = 1.5;
const PATCH_COPIES: f64 = 15.0;
const PATCH_REACH: f64 = 1.5;
/// In points: between the two sides of an exchange, and what lines and dots take beyond the tiles.
const EXCHANGE_GAP: f64 = 26.0;
const OVERHANG: f64 = 5.0;

pub const KIND: Kind = Kind {
    key: key("fractal", MACHINE, "The Rauzy fractal of a Pisot substitution"),
    options: &[
        key("subdivide", Count, "Cut each tile into its parts of this level"),
        key(
            "color-by",
            Choice(&["tile", "part"]),
            "A part has the colour of its tile, or of the tile that it is a copy of",
        ),
        key("outlines", Flag, "Draw the borders of the tiles; by default where colours alone do not show them"),
        key("letters", Flag, "Write its letter on each tile"),
        key("exchange", Flag, "Draw the tiles after the domain exchange beside it"),
        key("around", Choice(&["periodic", "self-replicating"]), "Draw a patch of this tiling round it"),
        key("points", Named("dots"), "So many points of the fixed point, in place of tiles"),
        key(
            "convention",
            Choice(&["last-letter", "next-letter"]),
            "A prefix has the colour of its last letter, or of the one after it",
        ),
        key("plane", List(&Count), "One or two coordinates of the contracting space, from 1"),
        key("rotate", Number, "Turn it by so many degrees, anticlockwise"),
        key("detail", Number, "The fineness of the outlines, where 1 suits 300 dpi"),
        SIZE,
        key("beta", List(&Text), "Draw the sums of its words in this base: a number, [re, im], or a polynomial"),
        key("axes", Flag, "Draw it in its own coordinates, with axes"),
    ],
    read: |fields, faults| Arc::new(FractalView::read(fields, faults)),
};

struct FractalView {
    level: usize,
    is_colored_by_part: bool,
    is_outlined: Option<bool>,
    is_lettered: bool,
    has_exchange: bool,
    around: Option<Tiling>,
    /// 0 for tiles.
    points: usize,
    plane: Option<plane::Choice>,
    turn: f64,
    is_by_last_letter: bool,
    detail: f64,
    sizing: Sizing,
    beta: Option<Complex<f64>>,
    has_axes: bool,
}

impl FractalView {
    fn read(fields: Fields, faults: &mut Faults) -> Self {
        let tilings = [("periodic", Tiling::Periodic), ("self-replicating", Tiling::SelfReplicating)];
        let points =
            |node: &Yaml| node.flag().map(|is_on| if is_on { USUAL_POINTS } else { 0 }).or_else(|_| node.count());
        let has_axes = fields.flag("axes", faults).unwrap_or(false);
        let with_beta = ["exchange", "around", "convention", "plane"]
            .map(|key| (key, "beta"))
            .into_iter()
            .filter(|_| fields.get("beta").is_some());
        for (key, other) in with_beta.chain(has_axes.then_some(("rotate", "axes"))) {
            faults.extend(fields.get(key).map(|node| {
                Diagnostic::new(format!("`{key}` does not go with `{other}`"), "remove one of them").at(&node.span)
            }));
        }
        let beta = fields.get("beta").map(|node| beta::read(node, faults));
        Self {
            beta: beta.and_then(|beta| faults.keep(beta)),
            has_axes,
            level: fields.count("subdivide", faults).unwrap_or(0),
            is_colored_by_part: fields
                .read("color-by", faults, |it| it.choice("colouring", &[("tile", false), ("part", true)]))
                .unwrap_or(false),
            is_outlined: fields.flag("outlines", faults),
            is_lettered: fields.flag("letters", faults).unwrap_or(false),
            has_exchange: fields.flag("exchange", faults).unwrap_or(false),
            around: fields.read("around", faults, |it| it.choice("tiling", &tilings)),
            points: fields.read("points", faults, points).unwrap_or(0),
            plane: fields.list("plane", faults, Yaml::count).zip(fields.get("plane").map(|node| node.span.clone())),
            turn: fields.read("rotate", faults, |it| it.number(-360.0..=360.0)).unwrap_or(0.0),
            is_by_last_letter: fields
                .read("convention", faults, |it| {
                    it.choice("convention", &[("last-letter", true), ("next-letter", false)])
                })
                .unwrap_or(true),
            detail: fields.read("detail", faults, |it| it.number(0.05..=20.0)).unwrap_or(1.0),
            sizing: Sizing::read(fields, faults),
        }
    }

    fn surroundings(&self, job: &Job, space: &Space, shaper: &Shaper, spectrum: &Spectrum) -> Fallible<Vec<Member>> {
        let Some(tiling) = self.around else { return Ok(Vec::new()) };
        let radii = match shaper {
            Shaper::Plane(carver) => {
                Vec2::new(PATCH_SHAPE, 1.0) * (PATCH_COPIES * carver.area / PI / PATCH_SHAPE).sqrt()
            }
            Shaper::Line(_) => Vec2::new(1.0, 1.0) * PATCH_REACH * space.bounds_of(space.tiles()).width(),
        };
        let copies = neighbours(space, spectrum, tiling, radii, job.subject.limits())?.into_iter().zip(1..);
        let member = |tile: space::Tile, copy: usize| Member { tile, color: tile.letter, whole: tile.letter, copy };
        Ok(copies.flat_map(|(tiles, copy)| tiles.into_iter().map(move |tile| member(tile, copy))).collect())
    }

    /// The first points of the fixed point, each after the letter whose colour it has.
    fn orbit(&self, rules: &Substitution, space: &Space) -> Vec<(usize, Vec2)> {
        let word = rules.periodic_point(if self.points > 0 { self.points } else { MOST_POINTS_BEFORE_TILES });
        let point = |(&letter, before): (&usize, Vec2)| {
            (letter, if self.is_by_last_letter { -before - space.step(letter) } else { before })
        };
        word.iter().zip(space.orbit(&word, 0)).map(point).collect()
    }

    /// The steps of one plate: its subdivisions if it has any, or else more and more points.
    fn draw(
        &self,
        job: &Job,
        plate: &Plate,
        around: &[Member],
        orbit: &[(usize, Vec2)],
        picture: &mut Picture,
    ) -> Fallible<()> {
        let fewer = plate
            .space
            .lengths()
            .take(plate.space.levels())
            .map(|lengths| lengths[if self.beta.is_some() { plate.space.rules.start } else { orbit[0].0 }] as usize)
            .take_while(|&count| count < orbit.len());
        let counts: Vec<usize> =
            fewer.chain((self.points > 0).then_some(orbit.len())).filter(|_| self.level == 0).collect();
        let last = if self.points > 0 { counts.len() - 1 } else { counts.len() + self.level };
        let is_plain = self.level == 0
            && around.is_empty()
            && !plate.shaper.overlaps()
            && matches!(plate.shaper, Shaper::Plane(_));
        for step in job.clock.stages(last) {
            let mut letters = Vec::new();
            let mut contours = counts.get(step).map(|&count| plate.dots(&orbit[..count])).unwrap_or_default();
            if step >= counts.len() || (step == last && (self.is_lettered || self.is_outlined == Some(true))) {
                let members =
                    [&plate.members(step.saturating_sub(counts.len()), self.is_colored_by_part)?, around].concat();
                let carving = plate.carve(&members)?;
                job.subject.remark(carving.has_filled_pores.then(|| {
                    Diagnostic::note(
                        match plate.shaper {
                            Shaper::Plane(_) => "these tiles have pores too fine to trace, which are filled, so the tiles look larger than they are",
                            Shaper::Line(_) => "these tiles have gaps too fine to draw, and some of those are filled",
                        },
                        "`points: 100000` shows their density; a larger `size` or `detail` opens more pores",
                    )
                }));
                let areas = plate.areas(&members, &carving, self.is_outlined.unwrap_or(!is_plain));
                // Among points only the outlines are drawn, which come last and have the colour of lines.
                let is_outline = |contour: &Contour| contour.is_aid && self.is_outlined == Some(true);
                contours.extend(areas.into_iter().filter(|contour| self.points == 0 || is_outline(contour)));
                if self.is_lettered {
                    letters = plate.letters(&members, &carving)?;
                }
            }
            picture.add_during(&job.clock.only_at(step, last), contours, letters);
        }
        Ok(())
    }

    fn check(&self, job: &Job, is_shadow: bool) -> Fallible<()> {
        job.subject.limits().check(Limit::CurveLetters, self.points, "the number of points")?;
        // A dot is a line of two points. The steps that lead up to it have about as many again.
        let copies = 2 * (1 + usize::from(self.has_exchange)) * job.clock.stages(1).count();
        job.subject.tools.check_points(self.points.saturating_mul(copies))?;
        let (message, hint) = match () {
            () if !job.subject.is_substitution() && self.beta.is_none() => (
                "this automaton's sequence is not the fixed point of its rules, so it has no Rauzy fractal",
                "it reads from the right, or in a numeration of its own; give the substitution itself",
            ),
            () if self.points > 0 && (self.level > 0 || self.around.is_some()) => {
                ("`subdivide` and `around` need tiles", "leave out `points`")
            }
            () if self.around.is_some() && is_shadow => (
                "the projections of these tiles do not tile the plane",
                "`around` needs a unimodular substitution with one or two contracting dimensions",
            ),
            () => return Ok(()),
        };
        Err(Diagnostic::new(message, hint))
    }
}

impl View for FractalView {
    fn placing(&self, _: &Automaton) -> Placing {
        Placing { width: Placing::CANVAS.width * if self.has_exchange { 2.0 } else { 1.0 }, ..Placing::CANVAS }
    }

    fn build(&self, job: &Job, _: &mut Faults) -> Fallible<Vec<Panel>> {
        let (automaton, limits) = (&job.subject.automaton, job.subject.limits());
        if let Some(beta) = self.beta {
            let words = beta::words(automaton, limits)?.into();
            return self.beta_panels(&Job { subject: &job.subject.with_machine(&words)?, ..*job }, beta);
        }
        if job.subject.is_substitution() && automaton.is_all_final() && automaton.reachable().len() < automaton.len() {
            let reached = automaton.trim(limits)?.into();
            return self.panels(&Job { subject: &job.subject.with_fewer_states(&reached)?, ..*job });
        }
        self.panels(job)
    }
}

impl FractalView {
    /// For a substitution that reaches all its letters.
    fn panels(&self, job: &Job) -> Fallible<Vec<Panel>> {
        let (subject, rules) = (job.subject, Substitution::of(&job.subject.automaton)?);
        let spectrum = Spectrum::of(&rules, subject.limits())?;
        let plane = plane::plane(&spectrum, self.plane.as_ref())?;
        self.check(job, plane.is_shadow)?;
        // Coloured by their last letters, the prefixes make the mirror image's tiles, turned by half a turn.
        let mut tiled = rules.clone();
        tiled.images.iter_mut().filter(|_| self.is_by_last_letter).for_each(|image| image.reverse());
        let (space, is_line) = (
            &Space::new(&tiled, &plane.coordinates, Some(self.turn).filter(|_| !self.has_axes))?,
            plane.coordinates.len() == 1,
        );
        let shaper = &if is_line {
            Shaper::Line(Bars::new(space, plane.is_shadow, spectrum.is_irreducible))
        } else {
            Shaper::Plane(Carver::new(space, plane.is_shadow, spectrum.is_irreducible))
        };
        subject.remark(plane.notes);
        let (around, orbit) = (self.surroundings(job, space, shaper, &spectrum)?, self.orbit(&rules, space));
        let picture = self.picture(job, space, shaper, plane.is_shadow, &around, &orbit)?;
        let description =
            format!("The Rauzy fractal, with a tile for each of the letters {}", subject.names.join(", "));
        Ok(vec![Panel { kind: job.kind, content: Content::Picture(picture), description, inline: None }])
    }

    /// For an automaton as `beta::words` gives it.
    fn beta_panels(&self, job: &Job, beta: Complex<f64>) -> Fallible<Vec<Panel>> {
        /// How far from 1 the fullness can be for a β that was typed with four decimals.
        const ROUNDING: f64 = 1e-3;
        let (edges, digits) = beta::digits(&job.subject.automaton, beta, job.subject.limits())?;
        self.check(job, false)?;
        let space = &Space::of_digits(&edges, &digits, if beta.im == 0.0 { 0.0 } else { self.turn });
        let is_uneven = (digits.fullness() - 1.0).abs() > ROUNDING;
        let shaper = &match beta.im == 0.0 {
            true => Shaper::Line(Bars::new(space, is_uneven, false)),
            false => Shaper::Plane(Carver::new(space, is_uneven, false)),
        };
        job.subject.remark((digits.fullness() < 1.0 - ROUNDING && self.points == 0).then(|| {
            Diagnostic::note(
                "this set has too few words to have an interior, so it is drawn thicker than it is",
                "`points: 10000` shows its points",
            )
        }));
        let count = if self.points > 0 { self.points } else { MOST_POINTS_BEFORE_TILES };
        // No more than were asked for, unless that leaves none.
        let mut orbit = space.words(count as f64 / digits.growth, 0).unwrap_or_default();
        orbit.retain(|&(letter, _)| space.is_shown(letter));
        if orbit.is_empty() {
            return Err(Diagnostic::new("none of these words is accepted", "ask for more `points`"));
        }
        let picture = self.picture(job, space, shaper, is_uneven, &[], &orbit)?;
        let description = "The sums of the words in a base that contracts, with a tile for each final state".to_owned();
        Ok(vec![Panel { kind: job.kind, content: Content::Picture(picture), description, inline: None }])
    }

    fn picture(
        &self,
        job: &Job,
        space: &Space,
        shaper: &Shaper,
        is_shadow: bool,
        around: &[Member],
        orbit: &[(usize, Vec2)],
    ) -> Fallible<Picture> {
        let (subject, letters, is_line) = (job.subject, space.rules.images.len(), matches!(shaper, Shaper::Line(_)));
        if !self.is_lettered {
            let fill = |letter| (subject.automaton.value(letter), subject.colors().look(letter, None, true).fill);
            subject.colors().check_colors(space.tiles().map(|tile| fill(tile.letter)));
        }
        subject.remark(
            (shaper.overlaps() && !is_shadow).then(|| {
                Diagnostic::note("the tiles of this fractal overlap", "each is drawn whole, with its outline")
            }),
        );

        let own = space.bounds_of(space.tiles());
        let first = space.bounds_of(space.tiles().chain(around.iter().map(|member| member.tile)));
        let (mut size, mut beyond) = (first.size(), Size::new(OVERHANG, OVERHANG + shaper.height(letters)));
        match (self.has_exchange, is_line) {
            (true, true) => beyond.height += EXCHANGE_GAP + shaper.height(letters),
            (true, false) => (size.width, beyond.width) = (size.width + own.width(), beyond.width + EXCHANGE_GAP),
            (false, _) => {}
        }
        let beyond = if self.has_axes { beyond + axes::ROOM } else { beyond };
        let scale = self.sizing.scale(job, size, beyond, [0.0, f64::MAX]);
        let grain = printed_dot(job) / self.detail;
        let plate =
            Plate { subject, space, shaper, scale, grain, moves: vec![Vec2::ZERO; letters], origin: Vec2::ZERO };
        let mut picture = Picture { axis: first.center().y * scale + shaper.middle(letters), ..Picture::default() };
        self.draw(job, &plate, around, orbit, &mut picture)?;
        if self.has_axes {
            let rows = if is_line {
                shaper.height(letters) + if self.has_exchange { shaper.height(letters) + EXCHANGE_GAP } else { 0.0 }
            } else {
                0.0
            };
            let extent = first.scale_from_origin(scale);
            axes::add(&mut picture, subject, kurbo::Rect { y1: extent.y1 + rows, ..extent }, scale, is_line)?;
        }

        if self.has_exchange {
            // The exchange gives the same figure again, so it has the same box.
            let (origin, arrow, at) = if is_line {
                let down = shaper.height(letters) + EXCHANGE_GAP;
                picture.axis += down / 2.0;
                (Vec2::new(0.0, down), "\\downarrow", Point::new(own.center().x * scale, picture.axis))
            } else {
                let right = (first.x1 - own.x0) * scale + EXCHANGE_GAP;
                (
                    Vec2::new(right, 0.0),
                    "\\longrightarrow",
                    Point::new(first.x1 * scale + EXCHANGE_GAP / 2.0, picture.axis),
                )
            };
            let arrow = Piece::new(subject.labels().formula(arrow)?, Timeline::default());
            picture.inscriptions.push(arrow.at(at + Vec2::new(0.0, MATH_AXIS), Anchor::Middle));
            let moves = (0..letters).map(|letter| space.step(letter)).collect();
            self.draw(job, &Plate { moves, origin, ..plate }, &[], orbit, &mut picture)?;
        }
        Ok(picture)
    }
}
