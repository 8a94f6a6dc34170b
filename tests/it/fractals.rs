//! Rauzy fractals, curves, walks and tilings: their values, measured on what is drawn.

use std::collections::BTreeSet;

use kurbo::{Point, Vec2};
use serde_json::Value;
use substfig::{Format, Spec};

use crate::common::*;

const TRIBONACCI: &str = "'1->12, 2->13, 3->1'";
const PAPERFOLDING: &str = "{rules: 'a->ab, b->cb, c->ad, d->cd', output: {a: 1, b: 1, c: 0, d: 0}}";
const CARPET: &str = "{a: [aaa, aba, aaa], b: [bbb, bbb, bbb]}";

fn spec(panel: &str) -> String {
    format!("figures: {{f: {{{panel}}}}}")
}

fn panel(keys: &str) -> Value {
    geometry(&spec(keys), "f")["panels"][0].take()
}

fn picture(keys: &str) -> Picture {
    Picture::new(&spec(keys).parse::<Spec>().unwrap().figure("f").unwrap().transparent().render(Format::Png).unwrap())
}

fn refusal(keys: &str) -> String {
    Folder::with_spec(spec(keys)).fails(&["build", "spec.yaml"])
}

fn points(path: &Value) -> Vec<Point> {
    items(&path["points"]).iter().map(|it| Point::new(it[0].as_f64().unwrap(), it[1].as_f64().unwrap())).collect()
}

/// Each step of a path in units of its first, with y up.
fn steps(path: &Value) -> Vec<[i64; 2]> {
    let points = points(path);
    let unit = points[0].distance(points[1]);
    points.windows(2).map(|it| [it[1].x - it[0].x, it[0].y - it[1].y].map(|own| (own / unit).round() as i64)).collect()
}

/// The pixels of the letters 1, 2 and 3.
fn tiles(keys: &str) -> (Picture, [Vec<Vec2>; 3]) {
    let picture = picture(&format!("{keys}, style: {{colors: {{1: red, 2: lime, 3: blue}}}}"));
    let place = |index: usize| Vec2::new((index % picture.width) as f64, (index / picture.width) as f64);
    let of = |channel: usize| {
        let own = picture.pixels.iter().enumerate().filter(|(_, pixel)| pixel[3] > 127 && pixel[channel] > 127);
        own.map(|(index, _)| place(index)).collect()
    };
    let tiles = [0, 1, 2].map(of);
    (picture, tiles)
}

fn mean(points: &[Vec2]) -> Vec2 {
    points.iter().fold(Vec2::ZERO, |sum, &it| sum + it) / points.len() as f64
}

fn covariance(points: &[Vec2]) -> [f64; 3] {
    let (middle, count) = (mean(points), points.len() as f64);
    [|it: Vec2| it.x * it.x, |it: Vec2| it.x * it.y, |it: Vec2| it.y * it.y]
        .map(|of| points.iter().map(|&it| of(it - middle)).sum::<f64>() / count)
}

/// The pixels that are not opaque, though all within five pixels in each direction are.
fn pinholes(picture: &Picture) -> usize {
    let is_opaque = |index: usize| picture.pixels.get(index).is_some_and(|it| it[3] > 250);
    let reaches = [1, picture.width - 1, picture.width, picture.width + 1].map(|step| 5 * step);
    let is_inside = |index: usize| reaches.iter().all(|&it| is_opaque(index + it) && is_opaque(index.wrapping_sub(it)));
    (0..picture.pixels.len()).filter(|&index| picture.pixels[index][3] < 230 && is_inside(index)).count()
}

#[test]
fn the_tiles_have_their_areas_and_centroids() {
    // The distances are measured with the inverse covariance of the whole figure. Those of the first three are as Sage has
    // them; the last two were computed from 400,000 prefixes.
    let known = [
        (TRIBONACCI, [0.544, 0.296, 0.161], [1.91, 1.92, 1.80]),
        ("'1->12, 2->31, 3->1'", [0.544, 0.296, 0.161], [1.53, 2.10, 1.94]),
        ("'1->12, 2->3, 3->1'", [0.4656, 0.3177, 0.2167], [1.89, 2.03, 1.97]),
        ("'1->12, 2->31, 3->1', convention: next-letter", [0.544, 0.296, 0.161], [1.66, 1.73, 2.22]),
        ("'1->12, 2->3, 3->1', convention: next-letter", [0.4656, 0.3177, 0.2167], [1.78, 1.91, 2.33]),
    ];
    for (rules, areas, distances) in known {
        for form in ["", ", points: 50000"] {
            let (_, tiles) = tiles(&format!("fractal: {rules}{form}"));
            let ([xx, xy, yy], count) = (covariance(&tiles.concat()), tiles.concat().len() as f64);
            for (tile, area) in tiles.iter().zip(areas) {
                assert!(
                    (tile.len() as f64 / count - area).abs() < 0.006,
                    "{rules}{form}: {}",
                    tile.len() as f64 / count
                );
            }
            for ((one, other), distance) in [(0, 1), (0, 2), (1, 2)].into_iter().zip(distances) {
                let Vec2 { x, y } = mean(&tiles[one]) - mean(&tiles[other]);
                let found = ((yy * x * x - 2.0 * xy * x * y + xx * y * y) / (xx * yy - xy * xy)).sqrt();
                assert!((found - distance).abs() < 0.025, "{rules}{form}: {found}");
            }
        }
    }
}

#[test]
fn tribonacci_is_three_solid_discs_of_one_shape() {
    let paths = panel(&format!("fractal: {TRIBONACCI}"))["paths"].take();
    assert_eq!(
        items(&paths).iter().map(|it| format!("{} {}", it["letter"], it["closed"])).collect::<Vec<_>>(),
        ["\"1\" true", "\"2\" true", "\"3\" true"]
    );
    let (picture, tiles) = tiles(&format!("fractal: {TRIBONACCI}"));
    assert_eq!(pinholes(&picture), 0);
    // They are similar only if the projection keeps angles.
    let [first, second, third] =
        tiles.map(|tile| covariance(&tile)).map(|[xx, xy, yy]| (xx + yy).powi(2) / (xx * yy - xy * xy));
    assert!((first - second).abs() < 0.02 && (first - third).abs() < 0.02, "{first} {second} {third}");
    assert!(render(&spec(&format!("fractal: {TRIBONACCI}")), "f", Format::Svg).len() < 50_000);
}

#[test]
fn tilings_round_the_figure_leave_no_gap() {
    let hokkaido = "'1->12, 2->3, 3->4, 4->5, 5->1'";
    for (rules, tiling) in [(TRIBONACCI, "periodic"), (TRIBONACCI, "self-replicating"), (hokkaido, "self-replicating")]
    {
        let picture = picture(&format!("fractal: {rules}, around: {tiling}, outlines: false, size: 6cm"));
        let middle = |side: usize| side * 3 / 10..side * 7 / 10;
        let mut pixels = middle(picture.height).flat_map(|y| middle(picture.width).map(move |x| (x, y)));
        assert!(pixels.all(|(x, y)| picture.pixels[y * picture.width + x][3] > 200), "{rules} {tiling}");
    }
    assert_has(&refusal(&format!("fractal: {hokkaido}, around: periodic")), &["irreducible", "self-replicating"]);
}

#[test]
fn subdivision_and_exchange_keep_the_figure() {
    let count = |keys: &str| items(&panel(&format!("fractal: {TRIBONACCI}, size: 5cm, {keys}"))["paths"]).len();
    assert_eq!(["subdivide: 1", "subdivide: 3", "exchange: true", "points: 40"].map(count), [5, 17, 6, 40]);
    let (picture, tiles) = tiles("fractal: '1->12, 2->3, 3->1', exchange: true");
    let halves =
        |points: &[Vec2]| -> (Vec<Vec2>, Vec<Vec2>) { points.iter().partition(|it| 2.0 * it.x < picture.width as f64) };
    let shift = |points: &[Vec2]| mean(&halves(points).1) - mean(&halves(points).0);
    let (before, after) = halves(&tiles.concat());
    assert!(covariance(&before).iter().zip(covariance(&after)).all(|(one, other)| (one - other).abs() < 100.0));
    assert!(
        shift(&tiles.concat()).y.abs() < 1.0
            && tiles.iter().all(|it| (shift(it) - shift(&tiles.concat())).length() > 50.0)
    );
}

#[test]
fn letters_stand_on_their_tiles() {
    let panel = panel("fractal: '1->12, 2->3, 3->1', letters: true, size: 5cm");
    assert_eq!(items(&panel["texts"]).len(), 3);
    for (text, path) in items(&panel["texts"]).iter().zip(items(&panel["paths"])) {
        let outline: kurbo::BezPath = points(path)
            .into_iter()
            .enumerate()
            .map(|(index, it)| if index == 0 { kurbo::PathEl::MoveTo(it) } else { kurbo::PathEl::LineTo(it) })
            .chain([kurbo::PathEl::ClosePath])
            .collect();
        let middle = Point::new(text["x"].as_f64().unwrap(), text["y"].as_f64().unwrap());
        assert!(text["text"] == path["letter"] && kurbo::Shape::contains(&outline, middle));
    }
}

#[test]
fn one_dimension_gives_intervals() {
    let widths = |rules: &str| -> Vec<f64> {
        let paths = panel(&format!("fractal: '{rules}'"))["paths"].take();
        items(&paths).iter().map(points).map(|corners| corners[1].x - corners[0].x).collect()
    };
    let golden = widths("a->ab, b->a");
    assert!(golden.len() == 2 && (golden[0] / golden[1] - 1.618).abs() < 0.002, "{golden:?}");
    // This one is not invertible, so its tiles have infinitely many parts.
    assert!(widths("a->aaabb, b->ab").len() > 20);
}

#[test]
fn a_shadow_an_overlap_and_filled_pores_get_a_note_and_nothing_else_does() {
    let notes = |keys: &str| Folder::with_spec(spec(&format!("fractal: {keys}, size: 3cm"))).warnings();
    let tetranacci = "'1->12, 2->13, 3->14, 4->1'";
    assert_has(&notes(tetranacci), &["has 3 dimensions", "`plane: [1, 2]`", "3 for −0.775"]);
    assert_has(&notes("'a->aaab, b->ab'"), &["not unimodular"]);
    assert_has(&notes("'a->aB, b->aC, c->a, A->Ab, B->Ac, C->A'"), &["overlap"]);
    assert_has(&notes("'1->2, 2->3, 3->12'"), &["pores too fine", "`points: 100000`"]);
    for keys in [&format!("{tetranacci}, plane: [1, 3]"), "'1->12, 2->31, 3->1'", "'1->12, 2->3, 3->4, 4->5, 5->1'"] {
        assert_eq!(notes(keys), "");
    }
    assert_has(&refusal(&format!("fractal: {tetranacci}, plane: [1, 4]")), &["not a plane among 3 coordinates"]);
}

#[test]
fn tiles_of_lace_cover_their_points() {
    let [tiles, dots] = ["", ", points: 2000"].map(|more| picture(&format!("fractal: '1->2, 2->3, 3->12'{more}")));
    let missed = dots.unmatched_ink(&tiles, 8).len();
    assert!(missed * 100 < dots.ink().len(), "{missed}");
}

#[test]
fn a_refusal_gives_the_eigenvalues() {
    assert_has(&refusal("fractal: 'a->abbb, b->a'"), &["not Pisot", "2.303", "−1.303 of modulus 1.303"]);
    assert_has(&refusal("fractal: 'a->ab, b->ba'"), &["the integer 2"]);
    assert_has(&refusal("fractal: 'a->ab, b->b'"), &["not primitive"]);
    let facts =
        |rules: &str| ["pisot", "unimodular", "irreducible"].map(|key| json_of(&["info", rules])[key].as_bool());
    assert_eq!(
        [facts("a->ab, b->a"), facts("a->abbb, b->a")],
        [[Some(true); 3], [Some(false), Some(false), Some(true)]]
    );
    assert_has(&Folder::new().ok(&["info", "1->12, 2->13, 3->1"]), &["Pisot", "−0.420 ± 0.606i of modulus 0.737"]);
}

#[test]
fn the_dragon_uses_no_segment_twice() {
    let steps = steps(&panel(&format!("curve: {PAPERFOLDING}, depth: 12, moves: {{1: F+, 0: F-}}"))["paths"][0]);
    assert_eq!(steps[..5], [[1, 0], [0, 1], [-1, 0], [0, 1], [-1, 0]]);
    let (mut at, mut middles) = ([0, 0], BTreeSet::new());
    for [x, y] in steps {
        middles.insert([2 * at[0] + x, 2 * at[1] + y]);
        at = [at[0] + x, at[1] + y];
    }
    assert_eq!((middles.len(), at[0].pow(2) + at[1].pow(2)), (4_096, 4_096));
}

#[test]
fn thue_morse_tends_to_koch_and_hilbert_fills_its_square() {
    // Sixteen times the letters give nine times the chord.
    let chord = |depth: usize| {
        let points = points(
            &panel(&format!("curve: '0->01, 1->10', depth: {depth}, moves: {{0: F, 1: +}}, angle: 60, size: 4000"))["paths"]
                [0],
        );
        assert_eq!(points.len(), (1 << (depth - 1)) + 1);
        points[0].distance(points[points.len() - 1]) / points[0].distance(points[1])
    };
    assert!((chord(14) / chord(10) - 9.0).abs() < 0.5);
    let hilbert = points(&panel("curve: 'A->+BF-AFA-FB+, B->-AF+BFB+FA-, F->F, +->+, - -> -', depth: 3")["paths"][0]);
    let [columns, rows] = [|it: &Point| it.x as i64, |it: &Point| it.y as i64]
        .map(|of| hilbert.iter().map(of).collect::<BTreeSet<_>>().len());
    assert_eq!((hilbert.iter().map(|it| it.to_string()).collect::<BTreeSet<_>>().len(), columns, rows), (64, 8, 8));
}

#[test]
fn a_long_curve_that_repeats_itself_has_each_stroke_once() {
    let strokes = |length: usize| {
        let panel = panel(&format!("curve: 'a->aa', length: {length}, moves: {{a: F+}}"));
        items(&panel["paths"]).iter().map(|path| points(path).len() - 1).sum::<usize>()
    };
    assert_eq!([strokes(1_000), strokes(200_000)], [1_000, 4]);
}

#[test]
fn a_curve_branches_and_takes_colours() {
    let paths = |keys: &str| items(&panel(keys)["paths"]).to_vec();
    assert_eq!(paths("curve: {F: 'F[+F]F', +: +, '[': '[', ']': ']'}, depth: 2").len(), 5);
    let by_letter = paths("curve: 'a->ab, b->a', length: 5, moves: {a: F, b: +F}, color-by: letter");
    assert_eq!(by_letter.iter().map(|it| it["letter"].as_str().unwrap()).collect::<String>(), "aabb");
    assert_eq!(paths(&format!("curve: {PAPERFOLDING}, moves: {{1: F+, 0: F-}}, color-by: position")).len(), 128);
    // The moves can be those of the letters too, and one without a move does nothing.
    assert_eq!(
        steps(&paths(&format!("curve: {PAPERFOLDING}, length: 8, moves: {{b: F+}}"))[0]),
        [[1, 0], [0, 1], [-1, 0]]
    );
    assert_has(&refusal("curve: 'a->ab, b->a', moves: {a: FX}"), &["`X` is not a move"]);
    assert_has(&refusal("curve: 'a->ab, b->a', moves: {c: F}"), &["unknown letter `c`"]);
    assert_has(&refusal("curve: 'a->ab, b->a'"), &["has no step", "moves"]);
}

#[test]
fn a_walk_spells_its_word_beside_the_perron_direction() {
    let fibonacci = panel("walk: 'a->ab, b->a', length: 21");
    let spelled: String =
        steps(&fibonacci["paths"][1]).iter().map(|step| if *step == [1, 0] { 'a' } else { 'b' }).collect();
    assert_eq!(spelled, "abaababaabaababaababa");
    let line = points(&fibonacci["paths"][0]);
    assert!(((line[1].x - line[0].x) / (line[0].y - line[1].y) - 1.618).abs() < 0.002);
    assert_eq!(points(&panel(&format!("walk: {TRIBONACCI}, depth: 5, perron: false"))["paths"][0]).len(), 25);
    assert_eq!(steps(&panel(&format!("walk: {PAPERFOLDING}, length: 3"))["paths"][1]), [[0, 1], [0, 1], [1, 0]]);
    assert_has(&refusal(&format!("walk: {PAPERFOLDING}, coded: false")), &["two or three letters"]);
}

fn cells(panel: &Value) -> String {
    items(&panel["cells"]).iter().map(|cell| cell["text"].as_str().unwrap()).collect()
}

#[test]
fn a_tiling_has_its_letters_in_the_geometry_and_in_the_picture() {
    let keys = "tiling: {0: [01, 10], 1: [10, 01]}, depth: 5";
    let parity = |index: usize| (index.count_ones() % 2).to_string();
    assert_eq!(cells(&panel(keys)), (0..1_024).map(parity).collect::<String>());
    assert_eq!(
        cells(&panel("tiling: {a: [abb, bab], b: [[b, b, b], 'a a a']}, depth: 2")),
        "abbbbbbbbbabaaaaaabbbabbbbbaaababaaa"
    );
    assert_eq!(cells(&panel("tiling: {rules: {a: [ab], b: [ba]}, start: b, output: {a: x, b: y}}, depth: 2")), "yxxy");

    let keys = "tiling: {1: [12, 31], 2: [23, 22], 3: [31, 13]}, depth: 5";
    let (geometry, (picture, _)) = (panel(keys), tiles(keys));
    for cell in items(&geometry["cells"]) {
        let [x, y] = ["x", "y"].map(|axis| (cell[axis].as_f64().unwrap() * 300.0 / 72.0) as usize);
        assert_eq!(
            picture.pixels[y * picture.width + x][cell["text"].as_str().unwrap().parse::<usize>().unwrap() - 1],
            255
        );
    }
    assert_eq!(pinholes(&picture), 0);
    assert_eq!(render(&spec(&format!("tiling: {CARPET}, depth: 4")), "f", Format::Svg).matches("<path").count(), 3);
}

#[test]
fn blocks_have_rules_an_automaton_and_a_figure_of_their_own() {
    let text =
        format!("blocks: {{carpet: {CARPET}}}\nfigures: {{f: {{tiling: carpet, depth: 1, show: [rules, automaton]}}}}");
    let panels = geometry(&text, "f")["panels"].take();
    assert_eq!([cells(&panels[0]), cells(&panels[1])], ["aaaabaaaa", "aaaaabaaaabbbbbbbbbb"]);
    assert_eq!(joined(&edge_between(&panels[2], ["a", "b"])["symbols"], " "), "[1,1]");
    assert_eq!(geometry(&format!("blocks: {{carpet: {CARPET}}}"), "carpet")["panels"][0]["kind"], "tiling");
    // Pascal's triangle modulo 2, as Walnut has it.
    let folder = Folder::with_spec("figures: {f: {tiling: {file: p.txt}, depth: 2}}");
    folder.write("p.txt", "msd_2 msd_2\n0 1\n0 0 -> 0\n0 1 -> 1\n1 0 -> 0\n1 1 -> 0\n1 0\n* * -> 1\n");
    folder.build(&["-f", "json"]);
    assert_eq!(cells(&folder.json("out/spec/f.json")["panels"][0]), "1000110010101111");
    assert_has(&refusal("tiling: {a: [ab, a], b: [bb, bb]}"), &["a block is a rectangle", "spec.yaml:1:32"]);
    assert_has(&refusal("tiling: 'a->ab, b->a'"), &["not a block substitution", "`blocks`"]);
    assert_eq!("{blocks: [blocks, x], x: [blocks]}".parse::<substfig::Automaton>().unwrap().states(), ["blocks", "x"]);
}

fn all_kinds() -> [String; 6] {
    [
        format!("fractal: {TRIBONACCI}, subdivide: 2, detail: 0.3"),
        format!("fractal: {TRIBONACCI}, points: 7"),
        format!("fractal: {TRIBONACCI}, detail: 0.3, exchange: true"),
        format!("curve: {PAPERFOLDING}, depth: 4, moves: {{1: F+, 0: F-}}, rounded: true"),
        "walk: 'a->ab, b->a', length: 13".to_owned(),
        format!("tiling: {CARPET}, depth: 3"),
    ]
}

#[test]
fn steps_go_level_by_level_and_end_in_the_whole_figure() {
    for (keys, frames) in all_kinds().iter().zip([3, 4, 13, 5, 6, 4]) {
        let drawing =
            spec(&format!("{keys}, steps: true")).parse::<Spec>().unwrap().figure("f").unwrap().draw().unwrap();
        let pictures: BTreeSet<Vec<u8>> =
            (0..frames).map(|it| drawing.render_frame(Format::Svg, it).unwrap()).collect();
        assert_eq!((drawing.frames(), pictures.len()), (frames, frames), "{keys}");
        let stepped = panel(&format!("{keys}, steps: true"));
        let shape = |panel: &Value| (panel["paths"].as_array().map(Vec::len), cells(panel));
        assert_eq!(shape(&stepped), shape(&panel(keys)), "{keys}");
    }
}

#[test]
fn pictures_fit_their_page_in_every_theme_and_company() {
    let [one, two, three, four, five, six] = all_kinds().map(|keys| format!("{{{keys}, subcaption: x}}"));
    let figures = format!(
        "figures:\n  grid: {{grid: [[{one}, {two}], [{four}, {five}], [{six}, {three}]]}}\n  row: {{rows: [[{one}, {two}, {four}, {six}]]}}\n  \
         shown: {{fractal: {TRIBONACCI}, detail: 0.3, show: [rules, polynomial]}}\n  beside: {{automaton: {TRIBONACCI}, show: [{{fractal: {{detail: 0.3}}}}]}}\n"
    );
    ["paper", "slides", "dark"]
        .into_iter()
        .for_each(|theme| _ = Folder::with_spec(&figures).build(&["-f", "svg", "--theme", theme]));
}

pub const TOO_LARGE: &str = "figures: {f: {tiling: {0: [01, 10], 1: [10, 01]}, depth: 8, steps: true}}";

#[test]
fn a_figure_that_is_too_large_for_tikz_gets_its_pdf() {
    let folder = Folder::with_spec(TOO_LARGE);
    assert_has(&folder.remarks(&["build", "spec.yaml", "-f", "tikz"]), &["note", "too large for TikZ", "its PDF"]);
    assert!(
        folder.bytes("out/spec/f.pdf").starts_with(b"%PDF")
            && folder.read("out/spec/f.tex").contains("\\includegraphics")
    );
    folder.build(&["-f", "tikz", "--check", "-q"]);
    folder.remarks(&["draw", "spec.yaml", "-o", "alone/g.tex"]);
    assert_eq!(folder.list("alone"), ["g.pdf", "g.tex"]);
    folder.write("mine.pdf", "a paper");
    assert_has(&folder.fails(&["draw", "spec.yaml", "-o", "mine.tex"]), &["mine.pdf was not written by substfig"]);
    assert_has(&folder.fails(&["draw", "spec.yaml", "-f", "tikz", "-o", "-"]), &["in one file"]);
}

#[test]
fn letters_that_are_not_reached_have_no_tile() {
    let paths = |rules: &str| {
        geometry(&format!("figures: {{f: {{fractal: {rules}, size: 2cm}}}}"), "f")["panels"][0]["paths"].take()
    };
    assert_eq!(paths("{rules: '0->01, 1->12, 2->13, 3->1', start: 1}"), paths("'1->12, 2->13, 3->1'"));
}

#[test]
fn many_letters_have_colours_of_their_own_or_a_note() {
    let tiling = |count: usize| {
        let block = |letter: usize| {
            format!(
                "{letter}: [[{letter}, {}], [{}, {}]]",
                (letter + 1) % count,
                (letter + 5) % count,
                (3 * letter + 2) % count
            )
        };
        let blocks: Vec<String> = (0..count).map(block).collect();
        Folder::with_spec(format!("blocks: {{b: {{{}}}}}\nfigures: {{t: {{tiling: b, depth: 6}}}}", blocks.join(", ")))
    };
    let folder = tiling(18);
    folder.build(&["-f", "svg"]);
    let svg = folder.read("out/spec/t.svg");
    let fills: std::collections::BTreeSet<&str> = svg.split("<path fill=\"#").skip(1).map(|rest| &rest[..6]).collect();
    assert_eq!(fills.len(), 18 + 1, "the letters and the ground");
    assert_has(&tiling(19).warnings(), &["have the same colour", "`palette`"]);
}
