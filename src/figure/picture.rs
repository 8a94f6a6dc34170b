//! Free geometry. A panel that is not a graph places its own parts, and layout only moves it as a whole. Lengths are in
//! points at the base type size, y down.

use std::sync::Arc;

use kurbo::{BezPath, Point, Rect};

use super::Timeline;
use crate::style::{Color, Look};
use crate::typeset::{MATH_AXIS, Text};

/// Contours are drawn first, then cells, and then inscriptions.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Picture {
    pub contours: Vec<Contour>,
    pub cells: Vec<Cell>,
    pub inscriptions: Vec<Inscription>,
    pub mosaic: Option<Arc<Mosaic>>,
    /// The numbers of a plot, of which its contours may show only an outline.
    pub series: Vec<Series>,
    /// The polygons of a tiling, which its contours draw by colour.
    pub tiles: Arc<[Tile]>,
    /// The y that lines up with the middle of its neighbours.
    pub axis: f64,
}

/// Any path. Its look says whether it is filled; a line width of 0 leaves its line out.
#[derive(Clone, Debug, PartialEq)]
pub struct Contour {
    pub path: Arc<BezPath>,
    /// The letter that it stands for.
    pub letter: Option<String>,
    /// Whether it only serves the look, as the lines of a grid do, and is not part of the geometry.
    pub is_aid: bool,
    /// Whether it is drawn after the cells.
    pub is_on_top: bool,
    pub look: Look,
    pub timeline: Timeline,
}

impl Picture {
    /// Adds what is seen in the frames of `timeline` only.
    pub fn add_during(&mut self, timeline: &Timeline, contours: Vec<Contour>, mut inscriptions: Vec<Inscription>) {
        self.contours.extend(contours.into_iter().map(|contour| Contour { timeline: timeline.clone(), ..contour }));
        inscriptions.iter_mut().for_each(|inscription| inscription.piece.timeline = timeline.clone());
        self.inscriptions.extend(inscriptions);
    }
}

impl Contour {
    /// One that is always there, and stands for no letter.
    pub fn new(path: BezPath, look: Look) -> Self {
        // A long path has grown by doubling, and is kept until all files are written.
        let mut elements = path.into_elements();
        elements.shrink_to_fit();
        Self {
            path: Arc::new(BezPath::from_vec(elements)),
            letter: None,
            is_aid: false,
            is_on_top: false,
            look,
            timeline: Timeline::default(),
        }
    }

    pub fn aid(path: BezPath, look: Look) -> Self {
        Self { is_aid: true, ..Self::new(path, look) }
    }
}

/// Cells that are too many to be drawn one by one. Contours draw them, and this says what they are.
#[derive(Debug, PartialEq)]
pub struct Mosaic {
    pub rect: Rect,
    pub columns: usize,
    pub letters: Vec<String>,
    /// Indices into `letters`, in reading order.
    pub cells: Vec<u32>,
}

#[derive(Debug, PartialEq)]
pub struct Tile {
    pub letter: Arc<str>,
    pub corners: Vec<Point>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    pub label: Text,
    /// Each n with its value.
    pub points: Arc<[[f64; 2]]>,
}

/// A box with a text in its middle.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    pub rect: Rect,
    pub text: Option<Text>,
    pub look: Look,
    pub timeline: Timeline,
}

/// The point of a text's baseline that stays put if the document's font is wider.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Anchor {
    Left,
    Middle,
    Right,
}

impl Anchor {
    /// The share of the text's width that lies to the left of it.
    pub fn share(self) -> f64 {
        match self {
            Self::Left => 0.0,
            Self::Middle => 0.5,
            Self::Right => 1.0,
        }
    }
}

/// A text that has no place yet.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    pub text: Text,
    pub timeline: Timeline,
}

/// A text in its place.
#[derive(Clone, Debug, PartialEq)]
pub struct Inscription {
    pub piece: Piece,
    /// Where its anchor lies.
    pub at: Point,
    pub anchor: Anchor,
    /// Where the usual one would not show on what lies behind it.
    pub color: Option<Color>,
}

impl Piece {
    pub fn new(text: Text, timeline: Timeline) -> Self {
        Self { text, timeline }
    }

    pub fn at(self, at: Point, anchor: Anchor) -> Inscription {
        Inscription { piece: self, at, anchor, color: None }
    }
}

impl Picture {
    /// Texts on one baseline, each after its gap.
    pub fn line(pieces: Vec<(f64, Piece)>) -> Self {
        let anchor = if pieces.len() == 1 { Anchor::Middle } else { Anchor::Left };
        let mut end = 0.0;
        let place = |(gap, piece): (f64, Piece)| {
            let (start, width) = (end + gap, piece.text.width());
            end = start + width;
            piece.at(Point::new(start + anchor.share() * width, 0.0), anchor)
        };
        Self { inscriptions: pieces.into_iter().map(place).collect(), axis: -MATH_AXIS, ..Self::default() }
    }
}
