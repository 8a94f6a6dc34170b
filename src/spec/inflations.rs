//! Reads an inflation and checks its rules; and the inflations that are built in.

use std::sync::Arc;

use kurbo::{Affine, Point, Vec2};

use super::keys;
use crate::error::{Diagnostic, Fallible, Faults};
use crate::limits::{Limit, Limits};
use crate::machine::Machine;
use crate::model::Substitution;
use crate::model::inflation::{Decoration, Flaw, Inflation, PlacedTile, Prototile, is_similarity, stretch};
use crate::model::polygon::{area, sides};
use crate::settings::tiles::{PatchSpec, place, real, turn};
use crate::source::Span;
use crate::yaml::{self, Fields, Word, Yaml};

/// Each is a spec that defines one inflation of that name.
pub const BUILT_IN: [(&str, &str); 8] = [
    ("ammann-beenker", include_str!("../../templates/inflations/ammann-beenker.yaml")),
    ("chair", include_str!("../../templates/inflations/chair.yaml")),
    ("half-hex", include_str!("../../templates/inflations/half-hex.yaml")),
    ("penrose-kites", include_str!("../../templates/inflations/penrose-kites.yaml")),
    ("penrose-rhombs", include_str!("../../templates/inflations/penrose-rhombs.yaml")),
    ("pinwheel", include_str!("../../templates/inflations/pinwheel.yaml")),
    ("sphinx", include_str!("../../templates/inflations/sphinx.yaml")),
    ("table", include_str!("../../templates/inflations/table.yaml")),
];

/// In degrees: the steps of the line that stands for an arc.
const ARC_STEP: f64 = 6.0;
const MOST_FLAWS_NAMED: usize = 4;

pub fn built_in(name: &str, limits: &Limits, faults: &mut Faults) -> Option<Machine> {
    let (_, text) = BUILT_IN.iter().find(|(own, _)| *own == name)?;
    let root = yaml::parse(&Span::of_text(name, text), limits, faults);
    let root = faults.keep(root)?;
    let (_, node) = root.fields(&[keys::SPEC], faults).entries("inflations", faults).first()?;
    read(node, limits, faults)
}

fn expansion(node: &Yaml) -> Fallible<Affine> {
    let map = match node.items() {
        [upper, lower] => {
            let (upper, lower) = (place(upper)?, place(lower)?);
            Affine::new([upper.x, lower.x, upper.y, lower.y, 0.0, 0.0])
        }
        _ => Affine::scale(real(node)?),
    };
    // Both eigenvalues lie outside the unit circle (Schur and Cohn).
    let [a, _, _, d, ..] = map.as_coeffs();
    let is_expanding = map.determinant().abs() > 1.0 && (a + d).abs() < (1.0 + map.determinant()).abs();
    let hint = "give a number above 1, or the two rows of a matrix whose eigenvalues have a modulus above 1";
    is_expanding
        .then_some(map)
        .ok_or_else(|| Diagnostic::new("this does not expand in every direction", hint).at(&node.span))
}

fn corners(node: &Yaml, limits: &Limits) -> Fallible<Vec<Point>> {
    limits.check(Limit::Entries, node.items().len(), "this tile").map_err(|fault| fault.at(&node.span))?;
    let mut corners = node.items().iter().map(place).collect::<Fallible<Vec<_>>>()?;
    corners.dedup();
    if corners.len() > 1 && corners.first() == corners.last() {
        corners.pop();
    }
    let is_across = |[from, to]: [Point; 2], [one, other]: [Point; 2]| {
        (to - from).cross(one - from) * (to - from).cross(other - from) < -1e-18
    };
    let crosses =
        sides(&corners).any(|one| sides(&corners).any(|other| is_across(one, other) && is_across(other, one)));
    if corners.len() < 3 || area(&corners).abs() < 1e-9 || crosses {
        let hint = "list three corners or more in their order round it, as in [[0, 0], [1, 0], [0, 1]]";
        return Err(Diagnostic::new("this tile has no area, or its sides cross", hint).at(&node.span));
    }
    Ok(corners)
}

fn decoration(node: &Yaml, faults: &mut Faults) -> Option<Decoration> {
    let fields = node.fields(&[keys::DECORATION], faults);
    let [radius, from, to] = ["radius", "from", "to"].map(|key| fields.read(key, faults, real));
    let points = match (fields.list("line", faults, place), fields.read("arc", faults, place).zip(radius)) {
        (Some(points), None) if points.len() > 1 => points,
        (None, Some((center, radius))) => {
            let from = from.unwrap_or(0.0);
            let sweep = to.map_or(360.0, |to| (to - from).clamp(-360.0, 360.0));
            let steps = (sweep.abs() / ARC_STEP).ceil().max(1.0);
            let point =
                |step: u32| center + (turn(from + sweep * f64::from(step) / steps) * Point::new(radius, 0.0)).to_vec2();
            (0..=steps as u32).map(point).collect()
        }
        _ => {
            let hint = "write {line: [[0, 0], [1, 1]]}, or {arc: [0, 0], radius: 1, from: 0, to: 90}";
            faults.push(Diagnostic::new("this is neither a line nor an arc", hint).at(&node.span));
            return None;
        }
    };
    Some(Decoration { points, color: fields.read("color", faults, Yaml::color) })
}

fn warning(flaws: &[Flaw], subject: &str, parts: &[PlacedTile], names: &[String]) -> Option<Diagnostic> {
    let part = |index: usize| format!("{} (`{}`)", index + 1, names[parts[index].tile]);
    let worded = flaws.iter().take(MOST_FLAWS_NAMED).map(|flaw| match *flaw {
        Flaw::Overlap(one, other) => format!("the tiles {} and {} overlap", part(one), part(other)),
        Flaw::SticksOut(index) => format!("the tile {} sticks out", part(index)),
        Flaw::Gap(share) => format!("the tiles leave a gap of {:.1}% of its area", 100.0 * share),
    });
    let hint = "each is flipped, then turned about 0, then moved; if this is meant, say `stone: false`";
    (!flaws.is_empty())
        .then(|| Diagnostic::new(format!("in {subject}, {}", worded.collect::<Vec<_>>().join("; ")), hint))
}

fn tiles(fields: Fields, names: &[Word], limits: &Limits, faults: &mut Faults) -> Option<Vec<Prototile>> {
    let find = |name: &Word| find(name, names);
    let bare = |corners| Prototile { corners, is_half: false, decorations: Vec::new(), parts: Vec::new() };
    let tiles: Vec<_> =
        fields.entries("tiles", faults).iter().map(|(_, node)| faults.keep(corners(node, limits)).map(bare)).collect();
    let mut tiles: Vec<Prototile> = tiles.into_iter().collect::<Option<_>>()?;
    for (name, node) in fields.entries("rules", faults) {
        let parts = PatchSpec::read(node, faults).tiles(find);
        let (tile, parts) = faults.keep(find(name)).zip(faults.keep(parts))?;
        let corners = parts.iter().map(|part| tiles[part.tile].corners.len()).sum::<usize>();
        faults.keep(limits.check(Limit::Entries, corners / 4, "this rule").map_err(|fault| fault.at(&name.span)))?;
        tiles[tile].parts = parts;
    }
    for (name, node) in fields.entries("decorations", faults) {
        tiles[faults.keep(find(name))?].decorations =
            node.items().iter().filter_map(|own| decoration(own, faults)).collect();
    }
    fields
        .list("halves", faults, |node| find(&node.word()?))
        .into_iter()
        .flatten()
        .for_each(|tile| tiles[tile].is_half = true);
    Some(tiles)
}

fn find(name: &Word, names: &[Word]) -> Fallible<usize> {
    let unknown = || Diagnostic::unknown("tile", &name.text, names.iter().map(|own| own.text.as_str())).at(&name.span);
    names.iter().position(|own| own.text == name.text).ok_or_else(unknown)
}

/// Its automaton is that of the substitution that lists the parts of each tile.
pub fn read(node: &Yaml, limits: &Limits, faults: &mut Faults) -> Option<Machine> {
    let (known, fields) = (faults.count(), node.fields(&[keys::INFLATION], faults));
    let words: Vec<Word> = fields.entries("tiles", faults).iter().map(|(name, _)| name.clone()).collect();
    if words.is_empty() || !node.has("expansion") {
        let hint = "`substfig tilings chair` prints one to start from";
        faults.push(Diagnostic::new("an inflation needs an `expansion`, `tiles` and `rules`", hint).at(&node.span));
        return None;
    }
    let (expansion, tiles) = (fields.read("expansion", faults, expansion), tiles(fields, &words, limits, faults)?);
    let start = fields.get("start").map(|list| PatchSpec::read(list, faults).tiles(|name| find(name, &words)));
    let start = faults.keep(start.unwrap_or(Ok(vec![PlacedTile { tile: 0, map: Affine::IDENTITY }])))?;
    faults.keep(limits.check(Limit::Entries, start.len(), "the start").map_err(|fault| fault.at(&node.span)))?;
    let is_checked = fields.flag("stone", faults).unwrap_or(true);
    let mut inflation = Inflation { expansion: expansion?, tiles, start, is_stone: is_checked };
    if faults.count() > known {
        return None;
    }
    let names: Vec<String> = words.iter().map(|word| word.text.clone()).collect();
    for (tile, word) in words.iter().enumerate() {
        let (parts, expansion) = (&inflation.tiles[tile].parts, inflation.expansion);
        let stays_rigid = |part: &PlacedTile| {
            let next = expansion * part.map.with_translation(Vec2::ZERO) * expansion.inverse();
            is_similarity(next) && stretch(next) < 1.01
        };
        let refusal = match () {
            () if parts.is_empty() => Some(("has no rule", "list its parts under `rules`")),
            () if !parts.iter().all(stays_rigid) => Some((
                "has a part that this expansion would shear at the next level",
                "make a prototile of each turned copy",
            )),
            () => None,
        };
        faults.extend(
            refusal
                .map(|(what, hint)| Diagnostic::new(format!("the tile `{}` {what}", word.text), hint).at(&word.span)),
        );
        let flaws = if is_checked { inflation.flaws(tile) } else { Vec::new() };
        let rule = fields
            .entries("rules", faults)
            .iter()
            .find(|(name, _)| name.text == word.text)
            .map_or(word, |(name, _)| name);
        faults.remarks.extend(
            warning(&flaws, &format!("the rule of `{}`", word.text), parts, &names).map(|own| own.at(&rule.span)),
        );
        inflation.is_stone &= flaws.is_empty();
    }
    if let Some(list) = fields.get("start").filter(|_| is_checked) {
        faults.remarks.extend(
            warning(&inflation.overlaps(&inflation.start), "the start", &inflation.start, &names)
                .map(|own| own.at(&list.span)),
        );
    }
    let images = inflation.tiles.iter().map(|tile| tile.parts.iter().map(|part| part.tile).collect()).collect();
    let rules = Substitution { letters: names, images, start: inflation.start[0].tile };
    let automaton = faults.keep(rules.automaton(limits).map_err(|fault| fault.at(&node.span)))?;
    (faults.count() == known).then(|| Machine { inflation: Some(Arc::new(inflation)), ..automaton.into() })
}
