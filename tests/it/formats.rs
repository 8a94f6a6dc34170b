//! What each format promises.

use substfig::Format;

use crate::common::*;
use crate::references::difference;
use crate::support::score::Drawing;

#[test]
fn the_committed_pictures_are_current() {
    let mut stale = String::new();
    for name in EXAMPLES {
        let folder = Folder::with_spec(example(name));
        folder.build(&["-f", "svg,tikz"]);
        let is_picture =
            |file: &String| (file.ends_with(".svg") || file.ends_with(".tex")) && !file.starts_with("all-");
        for file in folder.list("out/spec").into_iter().filter(is_picture) {
            stale.extend(difference(&format!("out/{name}/{file}"), &folder.read(&format!("out/spec/{file}"))));
        }
    }
    assert!(stale.is_empty(), "{stale}If that is meant, build those examples again.");
}

#[test]
fn the_bytes_do_not_depend_on_the_number_of_threads() {
    let folder = Folder::with_spec(example("slides"));
    for threads in ["1", "5"] {
        let mut build = folder.command(SUBSTFIG, &["build", "spec.yaml", "--dpi", "40", "-q", "-o", threads]);
        assert!(build.env("RAYON_NUM_THREADS", threads).status().unwrap().success());
    }
    assert!(folder.list("1").len() > 50);
    folder
        .list("1")
        .iter()
        .for_each(|it| assert!(folder.bytes(&format!("1/{it}")) == folder.bytes(&format!("5/{it}")), "{it}"));
}

#[test]
fn svg_is_self_contained_and_described() {
    let svg = render(&format!("{FIB}figures: {{f: {{automaton: tm, caption: 'Of $\\sigma$'}}}}"), "f", Format::Svg);
    let document = roxmltree::Document::parse(&svg).unwrap();
    let tagged = |tag: &str| document.descendants().filter(|node| node.has_tag_name(tag)).collect::<Vec<_>>();
    assert_eq!(tagged("title")[0].text(), Some("Of σ"));
    assert_has(tagged("desc")[0].text().unwrap(), &["2 states", "a on 1 to b"]);
    // a, b, 0, 1 and the start mark are defined once, and used seven times.
    assert_eq!((tagged("defs")[0].children().filter(|it| it.is_element()).count(), tagged("use").len()), (5, 7));
}

#[test]
fn png_records_its_resolution_and_crops_nothing() {
    for name in ["paper", "numeration"] {
        let folder = Folder::with_spec(example(name));
        folder.build(&["-f", "png,json", "--dpi", "144"]);
        for stem in folder.list("out/spec").iter().filter_map(|file| file.strip_suffix(".png")) {
            let (picture, figure) = (
                Picture::new(&folder.bytes(&format!("out/spec/{stem}.png"))),
                folder.json(&format!("out/spec/{stem}.json")),
            );
            assert_eq!(picture.dots_per_metre, 5669);
            assert!((picture.width as f64 - 2.0 * figure["width"].as_f64().unwrap()).abs() < 1.1);
            let ink = picture.ink();
            assert!(
                ink.len() > 100
                    && ink.iter().all(|&(x, y)| x > 0 && y > 0 && x + 1 < picture.width && y + 1 < picture.height),
                "{stem}"
            );
        }
    }
}

#[test]
fn a_png_of_several_bands_has_no_seam() {
    let folder = Folder::new();
    folder.ok(&["draw", "a->a", "--tree", "3", "--dpi", "1200", "-o", "tall.png"]);
    let picture = Picture::new(&folder.bytes("tall.png"));
    assert!(picture.width * picture.height > 2 << 21);
    let mut rows: Vec<usize> = picture.ink().iter().map(|at| at.1).collect();
    rows.dedup();
    // Only the start mark and the three labels stand apart.
    assert_eq!(rows.windows(2).filter(|pair| pair[1] > pair[0] + 1).count(), 7);
}

#[test]
fn tikz_has_named_nodes_and_edges_between_them() {
    let tikz = render(FIB, "fib", Format::Tikz);
    let lines = [
        r"\node[state] (a) at (0,0) {$a$};",
        r"\node[state] (b) at (2,0) {$b$};",
        r"\draw[transition] (a) to[bend left=24] node[symbol] {$1$} (b);",
        "substfig state/.try",
    ];
    assert_has(&tikz, &lines);
}

#[test]
fn a_two_way_pair_and_a_loop_are_symmetric() {
    let drawing = Drawing::of_panel(&geometry(FIB, "fib")["panels"][0]);
    let axis = drawing.states[0].rect.center().y;
    let mirrors = |one: usize, other: usize| {
        let mut points = drawing.edges[one].line.iter().zip(drawing.edges[other].line.iter().rev());
        points.all(|(a, b)| (a.x - b.x).abs() < 0.05 && (a.y + b.y - 2.0 * axis).abs() < 0.05)
    };
    assert!(mirrors(0, 0) && mirrors(1, 2));
}

#[test]
fn dot_is_written_only_for_graphs() {
    let folder = Folder::with_spec(format!("{FIB}figures: {{graph: fib, formula: {{matrix: fib}}}}"));
    folder.build(&["-f", "dot"]);
    assert_eq!(folder.list("out/spec"), ["graph.dot", "index.html", "index.js"]);
    assert_has(&folder.fails(&["draw", "spec.yaml:formula", "-o", "f.dot"]), &["holds no graph"]);
}

#[test]
fn panels_in_a_row_share_their_axis() {
    let figure = geometry(
        &format!("{FIB}figures: {{f: {{rows: [[{{automaton: fib}}, $=$, {{automaton: 'a->ab,b->cb,c->b'}}]]}}}}"),
        "f",
    );
    let y = |panel: usize, key: &str| figure["panels"][panel][key][0]["y"].as_f64().unwrap();
    assert_eq!(y(0, "states"), y(2, "states"));
    assert!((y(1, "texts") - y(0, "states")).abs() < 1.0);
}
