//! The 22 figures of the paper: what they show and how they are laid out.

use std::sync::LazyLock;

use serde_json::Value;

use crate::common::*;
use crate::support::score::Drawing;

static FIGURES: LazyLock<Vec<Value>> = LazyLock::new(|| {
    let folder = Folder::with_spec(example("paper"));
    folder.build(&["-f", "json"]);
    let names = folder.list("out/spec").into_iter().filter(|name| name.ends_with(".json"));
    names.map(|name| folder.json(&format!("out/spec/{name}"))).collect()
});

fn panel(figure: usize, index: usize) -> &'static Value {
    &FIGURES[figure - 1]["panels"][index]
}

#[test]
fn automata_have_the_papers_transitions() {
    let mirror = "a 0 a, b 1 a, c 0 b, c 0|1 c";
    let expected = [
        (1, ">a b c: a 1 a, a 0 b, b 1 b, b 0 c, c 0 b"),
        (3, ">a b c: a 0 a, a 1 b, b 1 b, b 0 c, c 0 b"),
        (5, ">a b: a 0 a, a 1 b, b 0 a"),
        (6, ">a b: a 0 a, a 1 b, b 0 b"),
        (7, ">a b c: a 0|1 a, a 2 b, b 0 c, c 0|1 a, c 2 c"),
        (8, ">a b c: a 0 a, a 1 b, b 0 a, b 1 c, c 0 b"),
        (9, ">a b c: a 0 a, a 1 b, b 0 a, b 1 c, c 0 a"),
        (10, ">a b c: a 0 a, a 1 b, b 0 a, b 1 c, c 0 c"),
        (11, ">a b c: a 0 a, a 1 b, b 0 c, c 0 a"),
        (12, ">a b c d: a 0 a, a 1 b, b 0 a, b 1 c, c 0 a, c 1 d, d 0 c"),
        (13, ">a b c: a 0|1 a, a 2 b, b 0|1 a, b 2 c, c 0 a"),
        (14, ">a b c: a 0 a, a 1 b, b 1 a, b 0 c, c 0 a"),
        (16, ">a b c: a 0 a, a 1 b, b 0 c, c 0|1 c"),
        (17, &format!(">a >!b >!c: {mirror}")),
        (18, &format!(">a !b !c: {mirror}")),
        (19, &format!("a >!b !c: {mirror}")),
        (20, &format!("a !b >!c: {mirror}")),
        (
            22,
            ">a/a b/a c/b d/c e/b !f g/c !h: a 0 b, a 1 c, b 0 b, b 1 d, c 0 e, c 1 f, d 1 f, d 0 g, e 1 d, e 0 e, \
             f 1 f, f 0 h, g 1 d, g 0 g, h 1 d, h 0 h",
        ),
    ];
    assert_eq!(FIGURES.len(), 22);
    expected.iter().for_each(|(figure, expected)| assert_eq!(outline(panel(*figure, 0)), *expected, "figure {figure}"));
}

#[test]
fn the_product_and_the_subsets_keep_their_structure() {
    assert_has(&outline(panel(15, 4)), &[">(a,a) (b,b) (a,b) (b,a): (a,a) 0 (a,a), (a,a) 1 (b,b), (b,b) 0 (a,b)"]);
    assert_eq!(outline(panel(15, 6)), ">a b c d: a 0 a, a 1 b, b 0 c, c 0 c, c 1 d, d 0 a");
    let sets = ">{a},{b},{c}/a {a},∅,{b,c}/a ∅,{a},{c}/b ∅,∅,{a,c}/c ∅,{a},{b,c}/b !∅,∅,{c} ∅,∅,{a,b,c}/c !∅,∅,{b,c}:";
    assert_has(&outline(panel(21, 0)), &[sets]);
}

#[test]
fn trees_have_their_words_beside_them() {
    for (figure, last) in [(2, "σ³(a) = bcbcbba"), (4, "σ³(a) = abcbbcb")] {
        assert_eq!(items(&panel(figure, 0)["states"]).len(), 14);
        assert_eq!(panel(figure, 0)["texts"][3]["text"], last);
    }
}

#[test]
fn regular_expressions_are_as_short_as_the_papers() {
    let regex = |figure: usize| {
        panel(figure, 2)["texts"][0]["text"].as_str().unwrap().replace([' ', '^'], "").replace('∗', "*")
    };
    assert_eq!([5, 6, 8].map(regex), ["(0+10)*(ε+1)", "0*(ε+10*)", "(0+1(10)*0)*(ε+1(10)*(ε+1))"]);
}

#[test]
fn rings_show_where_some_state_is_not_final_or_on_request() {
    let rings = |figure: usize| items(&panel(figure, 0)["states"]).iter().filter(|it| it["ringed"] == true).count();
    assert_eq!([5, 16, 17, 21, 22].map(rings), [0, 3, 1, 0, 6]);
}

#[test]
fn nothing_touches_crosses_or_passes_the_text_width() {
    for (number, figure) in (1..).zip(FIGURES.iter()) {
        assert!(figure["width"].as_f64().unwrap() <= 345.0, "figure {number}");
        for panel in items(&figure["panels"]) {
            let drawing = Drawing::of_panel(panel);
            assert_eq!((drawing.collisions(), drawing.crossings()), (vec![], 0), "figure {number}");
        }
    }
}

#[test]
fn chains_are_straight_and_the_product_is_a_square() {
    for figure in [1, 3, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 16] {
        let at = positions(panel(figure, 0));
        assert!(at.windows(2).all(|it| it[0].1 == it[1].1 && it[0].0 < it[1].0), "figure {figure}: {at:?}");
    }
    for index in [4, 6] {
        let at = positions(panel(15, index));
        let side = at[2].0;
        assert!(side > 0.0 && at == [(0.0, 0.0), (side, 0.0), (side, -side), (0.0, -side)], "{at:?}");
    }
}

#[test]
fn relatives_keep_their_placement() {
    (17..=20).for_each(|figure| assert_eq!(positions(panel(figure, 0)), positions(panel(16, 0))));
    let order = |figure: usize| {
        let at = positions(panel(figure, 0));
        at.iter().flat_map(|a| at.iter().map(|b| (a.0.total_cmp(&b.0), a.1.total_cmp(&b.1)))).collect::<Vec<_>>()
    };
    assert_eq!(order(21), order(22));
}
