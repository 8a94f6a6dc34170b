//! Themes, canvases, traces and steps.

use substfig::Format;

use crate::common::*;

fn built(figure: &str, flags: &[&str]) -> Folder {
    let folder = Folder::with_spec(format!("{FIB}figures: {{f: {figure}}}"));
    folder.build(flags);
    folder
}

fn picture(folder: &Folder, stem: &str) -> Picture {
    Picture::new(&folder.bytes(&format!("out/spec/{stem}.png")))
}

/// The lines of a figure's TikZ that draw something.
fn drawn(figure: &str) -> Vec<String> {
    let tikz = render(&format!("{FIB}figures: {{f: {figure}}}"), "f", Format::Tikz);
    tikz.lines()
        .map(str::trim)
        .filter(|line| line.starts_with("\\node") || line.starts_with("\\draw"))
        .map(str::to_owned)
        .collect()
}

fn having(lines: &[String], part: &str) -> String {
    lines.iter().filter(|line| line.contains(part)).cloned().collect::<Vec<_>>().join("\n")
}

#[test]
fn size_gives_that_canvas_with_the_figure_centred() {
    let picture = picture(&built("fib", &["--size", "960x540", "--theme", "dark"]), "f");
    assert_eq!((picture.width, picture.height, picture.pixels[0]), (960, 540, [0x1b, 0x1d, 0x23, 255]));
    let columns = || picture.ink().into_iter().map(|at| at.0);
    let (left, right) = (columns().min().unwrap(), 959 - columns().max().unwrap());
    assert!(left.abs_diff(right) < 10 && left < 120, "{left} {right}");
}

#[test]
fn transparent_leaves_no_white_patch() {
    let folder = built("fib", &["--transparent"]);
    let picture = picture(&folder, "f");
    assert_eq!(picture.pixels[0][3], 0);
    assert!(picture.ink().len() > 500 && picture.pixels.iter().all(|pixel| pixel[3] == 0 || pixel[0] == 0));
    assert!(!folder.read("out/spec/f.svg").contains("FFFFFF") && !folder.read("out/spec/f.tex").contains("fill="));
}

#[test]
fn a_letter_has_one_colour_in_automaton_tree_and_strip() {
    let lines = drawn("{rows: [[{automaton: fib}, {tree: fib}], [{strip: fib}]], style: {theme: slides}}");
    let fills = |letter: &str| {
        let lines = lines.iter().filter(|line| line.ends_with(letter));
        lines.map(|line| line.split("fill=").nth(1).unwrap()[..7].to_owned()).collect::<std::collections::BTreeSet<_>>()
    };
    assert!(fills("{$a$};").len() == 1 && fills("{$b$};").len() == 1 && fills("{$a$};") != fills("{$b$};"));
}

#[test]
fn a_state_overrides_its_figure_and_a_figure_its_spec() {
    let spec = format!(
        "{FIB}style: {{fill: red, color: blue, font-size: 20pt}}\n\
         figures: {{f: {{automaton: fib, style: {{fill: lime}}, states: {{b: {{fill: '#123456', size: 3cm}}}}, edges: {{a -> b: {{line-width: 6pt}}}}}}}}"
    );
    let svg = render(&spec, "f", Format::Svg);
    assert_has(&svg, &["fill=\"#00FF00\"", "fill=\"#123456\"", "stroke=\"#0000FF\" stroke-width=\"3\""]);
    assert!(!svg.contains("FF0000"));
    let figure = geometry(&spec, "f");
    assert_eq!((&figure["font_size"], &figure["panels"][0]["states"][1]["w"]), (&20.0.into(), &85.36.into()));
}

#[test]
fn highlight_marks_states_and_edges() {
    for highlight in ["[b, a -> b]", "{states: [b], edges: [[a, b]]}"] {
        let marked = having(&drawn(&format!("{{automaton: fib, highlight: {highlight}}}")), "highlight");
        assert_eq!(marked.lines().count(), 2);
        assert_has(&marked, &["(b) at", "(a) to[bend left=24]"]);
    }
}

#[test]
fn a_trace_marks_the_run_and_the_place_where_it_fails() {
    let number = drawn("{automaton: 'a->aab,b->c,c->aac', trace: {number: 41}}");
    assert_eq!(
        having(&number, "formula, highlight").lines().map(|it| &it[it.len() - 4..it.len() - 3]).collect::<String>(),
        "2021"
    );
    assert_has(&having(&number, "current"), &["(a) at"]);
    let word = drawn("{automaton: fib, trace: {word: 110}}");
    assert_has(&having(&word, "failed"), &["(b) at", "no transition on }1"]);
    assert_has(&having(&word, "faint"), &["{$0$}"]);
    assert_has(
        &having(&drawn("{automaton: 'a->ab,b->ca,c->a', trace: {number: 5}}"), "failed"),
        &["(a) at", r"1\text{ is left}"],
    );
    // Number 4 is the last leaf, reached by 101.
    assert_has(&having(&drawn("{tree: fib, depth: 3, trace: {number: 4}}"), "current"), &["(n10) at"]);
}

#[test]
fn steps_give_frames_on_one_canvas_in_which_nothing_moves() {
    let figures = [
        ("{tree: fib, depth: 3, steps: true}", 4),
        ("{automaton: {reverse: fib}, steps: true}", 5),
        ("{automaton: fib, trace: {word: 10}, steps: true}", 3),
    ];
    for (figure, frames) in figures {
        let folder = built(figure, &["--dpi", "100"]);
        let pictures: Vec<Picture> = (1..=frames).map(|frame| picture(&folder, &format!("f-{frame:02}"))).collect();
        for pair in pictures.windows(2) {
            assert_eq!((pair[0].width, pair[0].height), (pair[1].width, pair[1].height));
            assert!(pair[0].pixels != pair[1].pixels);
            // All ink stays where it was, except the solid fill that moves on with a run.
            let mut gone = pair[0].unmatched_ink(&pair[1], 1).into_iter();
            assert!(
                gone.all(|(x, y)| figure.contains("trace") && pair[0].pixels[y * pair[0].width + x][2] > 170),
                "{figure}"
            );
        }
        assert_eq!(folder.bytes("out/spec/f.svg"), folder.bytes(&format!("out/spec/f-{frames:02}.svg")));
        assert_eq!(picture(&folder, "f-animated").frames, frames);
        assert_has(&folder.read("out/spec/f.pdf"), &[&format!("/Count {frames}")]);
    }
}

#[test]
fn frames_past_the_last_step_are_removed() {
    let folder = built("{tree: fib, depth: 3, steps: true}", &["-f", "svg"]);
    folder.write("out/spec/f-09.svg", "mine");
    folder.write("spec.yaml", format!("{FIB}figures: {{f: {{tree: fib, depth: 1, steps: true}}}}"));
    folder.build(&["-f", "svg"]);
    assert_eq!(folder.list("out/spec")[..4], ["f-01.svg", "f-02.svg", "f-09.svg", "f.svg"]);
}
