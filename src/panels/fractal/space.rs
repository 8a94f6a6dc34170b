//! The contracting space of a Pisot substitution, seen in a plane or on a line, and the tiles in it.
//!
//! A word's point is the sum of its letters' steps, and σ acts on points as a contraction h. Where σ(b) = p a s, the tile
//! of a holds the point of p plus h of the tile of b, and such parts make up the whole of it (Sirvent and Wang).
//! A β-adic set has the same form: where the digit d leads from b to a, the tile of a holds d plus β times the tile of b.

use kurbo::{Affine, Point, Rect, Vec2};
use nalgebra::Complex;

use crate::error::Fallible;
use crate::model::Substitution;
use crate::model::pisot::{eigenvector, modulus};

/// At the deepest level a tile has shrunk to this share of its size, and counts as a point.
const NEGLIGIBLE: f64 = 1e-5;
/// The least Pisot number, 1.32, needs so many levels to make any number of points or tiles that the limits allow.
const FEWEST_LEVELS: usize = 100;
/// Enough for a conjugate of modulus 0.997.
pub const MOST_LEVELS: usize = 4_000;
/// The points from which the figure's axes are found.
const SURVEYED: usize = 5_000;
/// A cloud has about this many points or more, so that walking the levels above it takes no time beside using them.
const LEAST_CLOUD: f64 = 2_000.0;

/// The real or the imaginary part of what a conjugate's eigenvector gives each letter.
#[derive(Clone, Copy)]
pub struct Coordinate {
    pub eigenvalue: Complex<f64>,
    pub is_imaginary: bool,
}

/// hˡᵉᵛᵉˡ of a letter's tile, moved by `offset`.
#[derive(Clone, Copy)]
pub struct Tile {
    pub level: usize,
    pub letter: usize,
    pub offset: Vec2,
}

pub struct Space<'a> {
    pub rules: &'a Substitution,
    /// By level and letter: hˡᵉᵛᵉˡ of the letter's step, and the box of hˡᵉᵛᵉˡ of its tile. On a line, y is 0.
    steps: Vec<Vec<Vec2>>,
    boxes: Vec<Vec<Rect>>,
    /// With these, each step is βˡᵉᵛᵉˡ.
    digits: Option<&'a Digits>,
}

/// The automaton of a β-adic set, beside the targets of its edges.
pub struct Digits {
    pub beta: Complex<f64>,
    /// For each state, the digit of each edge.
    pub values: Vec<Vec<f64>>,
    pub is_final: Vec<bool>,
    /// The growth rate of its words.
    pub growth: f64,
}

impl Digits {
    /// Enough for its tiles to vanish, and for more words than any cloud has points.
    pub fn levels(&self) -> f64 {
        const MOST_WORDS: f64 = 1e11;
        (libm::log(NEGLIGIBLE) / libm::log(modulus(self.beta))).max(libm::log(MOST_WORDS) / libm::log(self.growth))
            + 1.0
    }
}

/// The points of a prefix of the fixed point, at one level and by the letter that follows them. Each tile of that level
/// is filled with its letter's.
pub struct Cloud {
    level: usize,
    pub points: Vec<Vec<Vec2>>,
    /// How many points that gives all letters' whole tiles.
    pub total: f64,
}

pub fn levels_to_vanish(coordinates: &[Coordinate]) -> f64 {
    libm::log(NEGLIGIBLE) / libm::log(coordinates.iter().map(|it| modulus(it.eigenvalue)).fold(0.0, f64::max))
}

impl<'a> Space<'a> {
    /// `turn` is in degrees, anticlockwise from where it lies level. Without one, it keeps its own coordinates.
    pub fn new(rules: &'a Substitution, coordinates: &[Coordinate], turn: Option<f64>) -> Fallible<Self> {
        let levels = (levels_to_vanish(coordinates) as usize).max(FEWEST_LEVELS);
        let mut steps = vec![vec![Vec2::ZERO; rules.images.len()]; levels];
        for (coordinate, axis) in coordinates.iter().zip([Vec2::new(1.0, 0.0), Vec2::new(0.0, -1.0)]) {
            let mut vector = eigenvector(rules, coordinate.eigenvalue)?;
            for (letter, step) in steps.iter_mut().flat_map(|level| level.iter_mut().enumerate()) {
                *step += axis * if coordinate.is_imaginary { vector[letter].im } else { vector[letter].re };
                vector[letter] *= coordinate.eigenvalue;
            }
        }
        let mut space = Self { rules, steps, boxes: Vec::new(), digits: None };
        if let ([one, other], Some(turn)) = (coordinates, turn) {
            let view = rotation(-turn.to_radians()) * space.upright(one.eigenvalue == other.eigenvalue);
            space.steps.iter_mut().flatten().for_each(|step| *step = (view * step.to_point()).to_vec2());
        }
        Ok(space.with_boxes())
    }

    /// The start of `edges` loops on 0, and reaches every state.
    pub fn of_digits(edges: &'a Substitution, digits: &'a Digits, turn: f64) -> Self {
        let (sine, cosine) = libm::sincos(turn.to_radians());
        let powers = std::iter::successors(Some(Complex::new(cosine, sine)), |power| Some(power * digits.beta));
        let steps = powers
            .take((digits.levels() as usize).max(FEWEST_LEVELS))
            .map(|power| vec![Vec2::new(power.re, -power.im); edges.images.len()]);
        Self { rules: edges, steps: steps.collect(), boxes: Vec::new(), digits: Some(digits) }.with_boxes()
    }

    fn with_boxes(mut self) -> Self {
        let letters = self.rules.images.len();
        self.boxes = vec![vec![Rect::ZERO; letters]; self.levels() + 1];
        for level in (0..self.levels()).rev() {
            let mut boxes = vec![Rect::new(f64::MAX, f64::MAX, f64::MIN, f64::MIN); letters];
            self.parts(level).for_each(|(whole, part)| boxes[whole] = boxes[whole].union(self.bounds(part)));
            self.boxes[level] = boxes;
        }
        self
    }

    /// For a β-adic set: the state and the point of each word of the least length that has so many, at a level.
    pub fn words(&self, least: f64, level: usize) -> Option<Vec<(usize, Vec2)>> {
        let (digits, mut words) = (self.digits?, vec![(self.rules.start, Vec2::ZERO)]);
        let times_beta = Affine::new([digits.beta.re, -digits.beta.im, digits.beta.im, digits.beta.re, 0.0, 0.0]);
        while (words.len() as f64) < least {
            let longer = |&(state, point): &(usize, Vec2)| {
                let (shifted, edges) = (
                    (times_beta * point.to_point()).to_vec2(),
                    self.rules.images[state].iter().zip(&digits.values[state]),
                );
                edges.map(move |(&to, &digit)| (to, shifted + self.steps[level][state] * digit))
            };
            words = words.iter().flat_map(longer).collect();
        }
        Some(words)
    }

    /// Those that are drawn.
    pub fn is_shown(&self, letter: usize) -> bool {
        self.digits.is_none_or(|digits| digits.is_final[letter])
    }

    /// The plane of a complex eigenvalue is only turned, so that the figure lies level and angles are kept. Two other
    /// coordinates have no common unit, so each is scaled to the same spread.
    fn upright(&self, is_conformal: bool) -> Affine {
        let points: Vec<Vec2> = self.orbit(&self.rules.periodic_point(SURVEYED), 0).collect();
        let mean = points.iter().fold(Vec2::ZERO, |sum, &point| sum + point) / points.len() as f64;
        let moment = |of: fn(Vec2) -> f64| points.iter().map(|&point| of(point - mean)).sum::<f64>();
        let [xx, yy, xy] = [|it: Vec2| it.x * it.x, |it: Vec2| it.y * it.y, |it: Vec2| it.x * it.y].map(moment);
        if is_conformal {
            rotation(-libm::atan2(2.0 * xy, xx - yy) / 2.0)
        } else {
            Affine::scale_non_uniform(1.0, (xx / yy).sqrt())
        }
    }

    pub fn step(&self, letter: usize) -> Vec2 {
        self.steps[0][letter]
    }

    pub fn levels(&self) -> usize {
        self.steps.len()
    }

    pub fn tiles(&self) -> impl Iterator<Item = Tile> {
        (0..self.rules.images.len()).filter(|&letter| self.is_shown(letter)).map(|letter| Tile {
            level: 0,
            letter,
            offset: Vec2::ZERO,
        })
    }

    pub fn bounds(&self, tile: Tile) -> Rect {
        self.boxes[tile.level][tile.letter] + tile.offset
    }

    pub fn bounds_of(&self, tiles: impl IntoIterator<Item = Tile>) -> Rect {
        tiles.into_iter().map(|tile| self.bounds(tile)).reduce(|all, it| all.union(it)).unwrap_or_default()
    }

    /// The point of each proper prefix of a word, at a level.
    pub fn orbit(&self, word: &[usize], level: usize) -> impl Iterator<Item = Vec2> {
        word.iter().scan(Vec2::ZERO, move |at, &letter| Some(std::mem::replace(at, *at + self.steps[level][letter])))
    }

    /// The parts of all tiles of a level that have no offset, each after the letter of its whole.
    pub fn parts(&self, level: usize) -> impl Iterator<Item = (usize, Tile)> {
        self.rules.images.iter().enumerate().flat_map(move |(letter, image)| {
            let part = move |(edge, (&whole, prefix)): (usize, (&usize, Vec2))| {
                let offset =
                    self.digits.map_or(prefix, |digits| self.steps[level][letter] * digits.values[letter][edge]);
                (whole, Tile { level: level + 1, letter, offset })
            };
            image.iter().zip(self.orbit(image, level)).enumerate().map(part)
        })
    }

    pub fn subdivided(&self, tile: Tile) -> impl Iterator<Item = Tile> {
        let own = self.parts(tile.level).filter(move |(whole, _)| *whole == tile.letter);
        own.map(move |(_, part)| Tile { offset: tile.offset + part.offset, ..part })
    }

    /// The length of σᵏ of each letter, for k from 0.
    pub fn lengths(&self) -> impl Iterator<Item = Vec<f64>> {
        let images = &self.rules.images;
        let next =
            |lengths: &Vec<f64>| Some(images.iter().map(|it| it.iter().map(|&own| lengths[own]).sum()).collect());
        std::iter::successors(Some(vec![1.0; images.len()]), next)
    }

    /// For about `total` points in all, to fill tiles of up to `deepest` level.
    pub fn cloud(&self, total: f64, deepest: usize) -> Cloud {
        let longest = |lengths: &[f64]| lengths.iter().copied().fold(0.0, f64::max);
        let level = self.lengths().skip(1).take_while(|it| longest(it) * LEAST_CLOUD <= total).count().max(deepest);
        let lengths = self.lengths().nth(level).unwrap_or_default();
        let mut cloud = Cloud { level, points: vec![Vec::new(); lengths.len()], total: 0.0 };
        // Only all words of one length fill a β-adic set evenly.
        if let Some(words) = self.words(total / longest(&lengths), level) {
            for (letter, point) in words {
                cloud.points[letter].push(point);
                cloud.total += lengths[letter];
            }
            return cloud;
        }
        let word = self.rules.periodic_point((total / lengths.iter().copied().fold(f64::MAX, f64::min)) as usize + 1);
        for (&letter, point) in word.iter().zip(self.orbit(&word, level)) {
            if cloud.total < total {
                cloud.points[letter].push(point);
                cloud.total += lengths[letter];
            }
        }
        cloud
    }

    /// Visits the offset and the letter of each part of a tile that is at the cloud's level.
    pub fn fill(&self, tile: Tile, cloud: &Cloud, visit: &mut impl FnMut(Point, usize)) {
        match tile.level == cloud.level {
            true => visit(tile.offset.to_point(), tile.letter),
            false => self.subdivided(tile).for_each(|part| self.fill(part, cloud, visit)),
        }
    }
}

fn rotation(radians: f64) -> Affine {
    let (sine, cosine) = libm::sincos(radians);
    Affine::new([cosine, sine, -sine, cosine, 0.0, 0.0])
}

#[cfg(test)]
pub mod tests {
    use super::*;

    pub fn tribonacci() -> (Substitution, [Coordinate; 2]) {
        let rules = Substitution {
            letters: ["1", "2", "3"].map(String::from).to_vec(),
            images: vec![vec![0, 1], vec![0, 2], vec![0]],
            start: 0,
        };
        let eigenvalue = Complex::new(-0.419_643_377_607_080_6, 0.606_290_729_207_199_4);
        (rules, [false, true].map(|is_imaginary| Coordinate { eigenvalue, is_imaginary }))
    }

    #[test]
    fn the_parts_of_the_tiles_hold_the_points_of_the_fixed_point() {
        let (rules, coordinates) = tribonacci();
        let space = Space::new(&rules, &coordinates, Some(25.0)).unwrap();
        let cloud = space.cloud(300.0, 3);
        let word = rules.periodic_point(cloud.total as usize);
        for tile in space.tiles() {
            let mut found = Vec::new();
            space.fill(tile, &cloud, &mut |at, letter| found.extend(cloud.points[letter].iter().map(|&it| at + it)));
            let wanted: Vec<_> = word.iter().zip(space.orbit(&word, 0)).filter(|it| *it.0 == tile.letter).collect();
            assert_eq!(found.len(), wanted.len());
            assert!(wanted.iter().all(|(_, point)| found.iter().any(|it| it.distance(point.to_point()) < 1e-9)));
            assert!(found.iter().all(|&it| space.bounds(tile).inflate(1e-4, 1e-4).contains(it)));
        }
        // Angles are kept: h shrinks every step by the same factor.
        (0..3)
            .for_each(|it| assert!((space.steps[1][it].length() / space.step(it).length() - 0.737_352_7).abs() < 1e-6));
    }
}
