//! Numbers, points and placed tiles, as the rules of an inflation and its patches give them.

use kurbo::{Affine, Point};

use crate::error::{Diagnostic, Fallible, Faults};
use crate::model::inflation::PlacedTile;
use crate::spelling::evaluate;
use crate::yaml::Type::{Count, Flag, Named, Text};
use crate::yaml::{Key, Word, Yaml, key};

/// Further out, products of coordinates would lose the precision that joins tiles.
const LARGEST: f64 = 1e6;
const MOST_COPIES: usize = 360;

pub const PLACED: &[Key] = &[
    key("tile", Text, "The prototile"),
    key("flip", Flag, "First mirror it in the x axis"),
    key("turn", Text, "Then turn it about 0 by so many degrees, anticlockwise"),
    key("at", Named("place"), "Then move it by [x, y]"),
    key("repeat", Count, "Take so many copies of that, evenly turned about 0"),
];

pub fn real(node: &Yaml) -> Fallible<f64> {
    let value = evaluate(&node.word()?.text).map_err(|fault| fault.at(&node.span))?;
    (value.abs() <= LARGEST)
        .then_some(value)
        .ok_or_else(|| node.expected("a number of at most a million", "use a smaller unit"))
}

pub fn place(node: &Yaml) -> Fallible<Point> {
    match node.items() {
        [x, y] => Ok(Point::new(real(x)?, real(y)?)),
        _ => Err(node.expected("a point", "write [x, y], as in [1/2, sqrt(3)/2]")),
    }
}

/// Through libm, which `Affine::rotate` is not.
pub fn turn(degrees: f64) -> Affine {
    let (sine, cosine) = libm::sincos(degrees.to_radians());
    Affine::new([cosine, sine, -sine, cosine, 0.0, 0.0])
}

/// Tiles in their places, which still go by their names.
#[derive(Clone)]
pub struct PatchSpec(Vec<(Word, Affine)>);

impl PatchSpec {
    /// A list, in which a bare name is that tile where it is.
    pub fn read(list: &Yaml, faults: &mut Faults) -> Self {
        let mut tiles = Vec::new();
        for node in list.items() {
            if !node.is_map() {
                tiles.extend(faults.keep(node.word()).map(|name| (name, Affine::IDENTITY)));
                continue;
            }
            let fields = node.fields(&[PLACED], faults);
            let flip = if fields.flag("flip", faults).unwrap_or(false) { Affine::FLIP_Y } else { Affine::IDENTITY };
            let at = fields.read("at", faults, place).unwrap_or_default();
            let map = Affine::translate(at.to_vec2()) * turn(fields.read("turn", faults, real).unwrap_or(0.0)) * flip;
            let count = |node: &Yaml| {
                node.count()
                    .ok()
                    .filter(|count| (1..=MOST_COPIES).contains(count))
                    .ok_or_else(|| node.expected("1 to 360 copies", "write `repeat: 5`"))
            };
            let copies = fields.read("repeat", faults, count).unwrap_or(1);
            let unnamed =
                || Diagnostic::new("this does not say which tile it places", "add `tile: NAME`").at(&node.span);
            let Some(name) = faults.keep(fields.get("tile").ok_or_else(unnamed).and_then(Yaml::word)) else { continue };
            tiles.extend((0..copies).map(|copy| (name.clone(), turn(360.0 * copy as f64 / copies as f64) * map)));
        }
        faults.extend(list.items().is_empty().then(|| {
            Diagnostic::new("this places no tile", "write [{tile: NAME, at: [1, 0], turn: 90}]").at(&list.span)
        }));
        Self(tiles)
    }

    /// `find` gives the number of a tile.
    pub fn tiles(&self, find: impl Fn(&Word) -> Fallible<usize>) -> Fallible<Vec<PlacedTile>> {
        self.0.iter().map(|(name, map)| Ok(PlacedTile { tile: find(name)?, map: *map })).collect()
    }
}
