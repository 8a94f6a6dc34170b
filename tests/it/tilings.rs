//! Inflations, stepped surfaces and β-adic sets.

use std::collections::BTreeMap;

use kurbo::{BezPath, Point, Rect, Shape};
use serde_json::Value;
use substfig::Format;

use crate::common::*;

fn spec(figure: &str) -> String {
    format!("figures:\n  f: {figure}\n")
}

fn polygon(item: &Value) -> BezPath {
    let mut path = BezPath::new();
    for (index, point) in items(&item["points"]).iter().enumerate() {
        let point = Point::new(point[0].as_f64().unwrap(), point[1].as_f64().unwrap());
        if index == 0 { path.move_to(point) } else { path.line_to(point) }
    }
    path.close_path();
    path
}

/// Each with its letter.
fn tiles(figure: &str) -> Vec<(String, BezPath)> {
    assert_eq!(Folder::with_spec(spec(figure)).warnings(), "", "{figure}");
    let panel = &geometry(&spec(figure), "f")["panels"][0];
    items(&panel["tiles"]).iter().map(|tile| (tile["letter"].as_str().unwrap().to_owned(), polygon(tile))).collect()
}

fn counts(tiles: &[(String, BezPath)]) -> String {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    tiles.iter().for_each(|(letter, _)| *counts.entry(letter).or_default() += 1);
    counts.iter().map(|(letter, count)| format!("{count} {letter}")).collect::<Vec<_>>().join(", ")
}

/// The share of some seeded points in the tiles' box that lie in a tile. None lies in two.
fn covered_share(tiles: &[(String, BezPath)]) -> f64 {
    let bounds = tiles.iter().map(|(_, tile)| tile.bounding_box()).reduce(|all, own| all.union(own)).unwrap();
    let mut random = fastrand::Rng::with_seed(25);
    let covers = (0..1500).map(|_| {
        let point = Point::new(bounds.x0 + random.f64() * bounds.width(), bounds.y0 + random.f64() * bounds.height());
        // The geometry has two decimals, so a point is in a tile only if it is well inside.
        let near = [(0.02, 0.0), (-0.02, 0.0), (0.0, 0.02), (0.0, -0.02)].map(|step| point + step);
        assert!(tiles.iter().filter(|(_, tile)| near.iter().all(|&own| tile.contains(own))).count() <= 1);
        tiles.iter().any(|(_, tile)| tile.contains(point))
    });
    covers.filter(|&is_covered| is_covered).count() as f64 / 1500.0
}

fn area(tiles: &[(String, BezPath)]) -> f64 {
    tiles.iter().map(|(_, tile)| tile.area().abs()).sum()
}

#[test]
fn each_built_in_tiling_has_its_counts_and_fills_its_supertile_once() {
    let cases = [
        ("ammann-beenker", "square", "70 rhomb, 99 square"),
        ("chair", "L", "64 L"),
        ("half-hex", "H", "64 H"),
        ("penrose-kites", "kite", "8 dart, 13 kite"),
        ("penrose-rhombs", "thick", "13 thick, 8 thin"),
        ("pinwheel", "T", "125 T"),
        ("sphinx", "S", "64 S"),
        ("table", "D", "64 D"),
    ];
    let folder = Folder::new();
    assert_eq!(folder.ok(&["tilings"]).lines().collect::<Vec<_>>(), cases.map(|(name, ..)| name));
    for (name, start, expected) in cases {
        let level =
            |depth: u8| tiles(&format!("{{tiling: {name}, start: {start}, depth: {depth}, join: false, size: 40pt}}"));
        let (whole, parts) = (level(0), level(3));
        assert_eq!(counts(&parts), expected);
        assert!((area(&parts) / area(&whole) - 1.0).abs() < 0.005, "{name}");
        assert!((covered_share(&parts) - covered_share(&whole)).abs() < 0.005, "{name}");
        // Far inside, the halves have all found their partners.
        let crop = tiles(
            &format!("{{tiling: {name}, depth: 14, box: [12, 12], center: [300, 40], size: 200pt}}")
                .replace("14", if name.starts_with("pen") { "25" } else { "14" }),
        );
        assert!(covered_share(&crop) > 0.998, "{name}");
        let inner = Rect::new(20.0, 20.0, 180.0, 180.0);
        let mut inside = crop.iter().filter(|(_, tile)| inner.contains_rect(tile.bounding_box()));
        assert!(inside.all(|(_, tile)| tile.segments().count() > 3 || name == "pinwheel"), "{name}");
        let printed = folder.ok(&["tilings", name]);
        assert_eq!(render(&printed, name, Format::Json), render(&spec(name), "f", Format::Json));
    }
}

#[test]
fn penroses_halves_join_to_rhombs_in_the_golden_ratio() {
    let rhombs = tiles("{tiling: penrose-rhombs, depth: 3}");
    let whole = |letter: &str| {
        rhombs.iter().find(|(own, tile)| own == letter && tile.segments().count() == 4).unwrap().1.area().abs()
    };
    assert!((whole("thick") / whole("thin") - 1.618).abs() < 0.01);
    assert_eq!(counts(&tiles("{tiling: penrose-kites, depth: 0}")), "5 kite");
    assert_eq!(
        json_of(&["info", &Folder::new().ok(&["tilings", "ammann-beenker"])])["matrix"],
        serde_json::json!([[3, 4], [2, 3]])
    );
}

const SQUARES: &str = "expansion: 2, tiles: {a: [[0, 0], [1, 0], [1, 1], [0, 1]]}";

#[test]
fn a_rule_that_is_no_dissection_gets_a_warning_unless_that_is_meant() {
    let rules = "rules: {a: [a, {tile: a, at: [1/2, 0]}, {tile: a, at: [-1, -1]}]}";
    let warnings =
        |more: &str| Folder::with_spec(format!("inflations: {{own: {{{SQUARES}, {rules}{more}}}}}")).warnings();
    assert_has(
        &warnings(""),
        &["the tiles 1 (`a`) and 2 (`a`) overlap", "the tile 3 (`a`) sticks out", "a gap of 50.0%"],
    );
    assert_eq!(warnings(", stone: false"), "");
}

#[test]
fn a_digit_substitution_puts_unit_cells_on_distinct_places() {
    let rules = "rules: {a: [a, {tile: a, at: [1, 0]}, {tile: a, at: [0, 1]}, {tile: a, at: [-1, -1]}]}";
    let cells = tiles(&format!("{{tiling: {{{SQUARES}, {rules}, stone: false}}, depth: 3, supertiles: 2}}"));
    // They span −7 to 8 each way.
    assert_eq!(cells.len(), 64);
    assert!((covered_share(&cells) - 64.0 / 225.0).abs() < 0.03);
}

#[test]
fn what_cannot_be_drawn_is_refused() {
    for (figure, part) in [
        ("{tiling: chair, depth: 20}", "--max-points"),
        ("{tiling: chair, depth: 40, disc: 5}", "lower the `depth`"),
        ("{tiling: chair, depth: 2, disc: 1, center: [50, 50]}", "no tile lies in this crop"),
        ("{tiling: penrose}", "penrose-rhombs"),
        ("{tiling: {a: [aa, aa]}, disc: 3}", "`disc` is for the tiling of an inflation"),
        ("{tiling: {expansion: 1, tiles: {a: [[0, 0], [1, 0], [0, 1]]}, rules: {a: a}}}", "does not expand"),
        ("{tiling: {expansion: 2, tiles: {a: [[0, 0], [2, 2], [2, 0], [0, 1]]}, rules: {a: a}}}", "its sides cross"),
        ("{tiling: {expansion: sqrt(x), tiles: {a: [[0, 0], [1, 0], [0, 1]]}, rules: {a: a}}}", "not a real number"),
        ("{tiling: {expansion: 2, tiles: {a: [[0, 0], [1, 0], [0, 1]]}}}", "has no rule"),
        ("{stepped-surface: 'a->ab, b->a'}", "three letters"),
        ("{stepped-surface: 'a->ab, b->cc, c->a'}", "not unimodular"),
        ("{fractal: {base: 2}, beta: 2}", "modulus between 0 and 1"),
        ("{fractal: {from-regex: 0*1*}, beta: 0.5}", "cannot be traced"),
    ] {
        assert_has(&Folder::with_spec(spec(figure)).fails(&["build", "spec.yaml", "-f", "json"]), &[part]);
    }
}

#[test]
fn a_stepped_surface_has_its_faces_and_none_hides_another() {
    for (rules, sizes) in [("1->12,2->13,3->1", [3, 5, 9, 17, 31, 57]), ("1->12,2->3,3->1", [3, 4, 6, 9, 13, 19])] {
        for (depth, size) in sizes.into_iter().enumerate() {
            let faces = tiles(&format!("{{stepped-surface: '{rules}', depth: {depth}}}"));
            assert!(faces.len() == size && covered_share(&faces) > 0.3);
        }
    }
}

#[test]
fn the_words_without_111_give_the_tiles_of_the_rauzy_fractal() {
    let panel = &geometry(&spec("{fractal: {parry: 111}, beta: x^3-x^2-x-1, size: 150pt}"), "f")["panels"][0];
    let areas: Vec<f64> = items(&panel["paths"]).iter().map(|path| polygon(path).area().abs()).collect();
    assert_eq!(areas.len(), 3);
    for (area, share) in areas.iter().zip([0.5437, 0.2956, 0.1607]) {
        assert!((area / areas.iter().sum::<f64>() - share).abs() < 0.005, "{areas:?}");
    }
}

#[test]
fn axes_show_a_fractals_own_coordinates() {
    // The binary fractions Σ aᵢ/2ⁱ fill the interval from 0 to 2.
    let panel = &geometry(&spec("{fractal: {base: 2}, beta: 1/2, axes: true}"), "f")["panels"][0];
    let tick =
        |text: &str| items(&panel["texts"]).iter().find(|own| own["text"] == text).unwrap()["x"].as_f64().unwrap();
    let bar = polygon(&panel["paths"][0]).bounding_box();
    assert!((bar.x0 - tick("0.0")).abs() < 0.5 && (bar.x1 - tick("2.0")).abs() < 0.5, "{bar:?}");
}
