//! Figures keep within their width and height, or say what will become of their type.

use serde_json::Value;

use crate::common::*;
use crate::support::generator;
use crate::support::score::Drawing;

const TRIBONACCI: &str = "tree: 'a->ab,b->ac,c->a'";

fn figure(keys: &str) -> Value {
    geometry(&format!("figures: {{f: {{{keys}}}}}"), "f")
}

fn size(figure: &Value) -> [f64; 2] {
    ["width", "height"].map(|side| figure[side].as_f64().unwrap())
}

#[test]
fn a_tree_shrinks_its_nodes_and_gaps_to_fit() {
    for keys in ["depth: 4", "depth: 4, words: true", "depth: 4, max-height: 170pt"] {
        let figure = figure(&format!("{TRIBONACCI}, {keys}"));
        let [width, height] = size(&figure);
        assert!(width <= 345.0 && (height <= 170.0 || !keys.contains("height")), "{keys}: {width} {height}");
        assert_eq!(Drawing::of_panel(&figure["panels"][0]).collisions(), Vec::<&str>::new(), "{keys}");
        assert!(items(&figure["panels"][0]["texts"]).iter().any(|it| it["tex"] == r"\sigma^4(a) = abacabaabacab"));
    }
}

#[test]
fn a_tree_grows_in_any_direction() {
    for (direction, way) in [("down", (0.0, 1.0)), ("right", (1.0, 0.0)), ("up", (0.0, -1.0)), ("left", (-1.0, 0.0))] {
        let panel = &figure(&format!("{TRIBONACCI}, numbers: true, direction: {direction}"))["panels"][0];
        let along: Vec<f64> = positions(panel).iter().map(|at| at.0 * way.0 + at.1 * way.1).collect();
        assert!(along.is_sorted() && along[along.len() - 1] > 120.0, "{direction}");
        assert_eq!(Drawing::of_panel(panel).collisions(), Vec::<&str>::new(), "{direction}");
    }
}

#[test]
fn a_figure_that_does_not_fit_gets_one_warning_with_its_type_size_and_a_remedy() {
    let folder = Folder::with_spec("figures: {f: {tree: 'a->ab,b->a', depth: 6}}");
    let warnings = folder.warnings();
    let shrunk = format!("will shrink to {:.1} pt", 10.0 * 345.0 / size(&folder.json("out/spec/f.json"))[0]);
    assert_has(&warnings, &[&shrunk, "`direction: right`"]);
    assert_eq!(warnings.matches("warning").count(), 1);
    assert_eq!(Folder::with_spec("figures: {f: {tree: 'a->ab,b->a', depth: 6, direction: right}}").warnings(), "");
    let low = Folder::with_spec("figures: {f: {matrix: 'a->b,b->c,c->d,d->ab', max-height: 30pt}}").warnings();
    assert_has(&low, &["345 × 30 pt", "`max-height`"]);
}

#[test]
fn a_dense_automaton_takes_the_shape_of_its_page() {
    let automaton = format!("automaton: {}", generator::divisibility(2, 32));
    let [[page_width, page_height], [slide_width, slide_height]] =
        ["paper", "slides"].map(|theme| size(&figure(&format!("{automaton}, style: {{theme: {theme}}}"))));
    assert!(page_height > 1.1 * page_width && slide_width > 1.4 * slide_height);
}

#[test]
fn a_small_automaton_keeps_within_max_height() {
    let automaton = "automaton: {reverse: 'a->ab,b->c,c->cc'}";
    assert!(
        size(&figure(automaton))[1] > 170.0 && size(&figure(&format!("{automaton}, max-height: 170pt")))[1] <= 170.0
    );
}
