//! Factors, kernels, compositions, transducers, plain graphs, and figures of several parts.

use serde_json::Value;
use substfig::{Automaton, Construction, Figure, Format, Spec};

use crate::common::*;

const NAMED: &str = "substitutions: {fib: {a: ab, b: a}, tm: {a: ab, b: ba}, bits: {0: 01, 1: 10}}\n";
const SUM: &str = "{transitions: [[e, 0, 0, e], [e, 1, 1, o], [o, 0, 1, o], [o, 1, 0, e]]}";
const RUDIN_SHAPIRO: &str = "{rules: 'a->ab,b->ac,c->db,d->dc', output: {a: 1, b: 1, c: -1, d: -1}}";

fn automaton(definition: &str) -> Automaton {
    format!("{NAMED}automata: {{x: {definition}}}").parse::<Spec>().unwrap().automaton("x").unwrap()
}

fn spec(figure: &str) -> String {
    format!("{NAMED}figures:\n  f: {figure}\n")
}

fn panels(figure: &str) -> Vec<Value> {
    assert_eq!(Folder::with_spec(spec(figure)).warnings(), "");
    items(&geometry(&spec(figure), "f")["panels"]).to_vec()
}

fn panel(figure: &str) -> Value {
    panels(figure).remove(0)
}

fn field(list: &Value, pointer: &str) -> Vec<String> {
    items(list).iter().map(|it| it.pointer(pointer).unwrap().as_str().unwrap().to_owned()).collect()
}

fn number(value: &Value, key: &str) -> f64 {
    value[key].as_f64().unwrap()
}

fn refusal(figure: &str) -> String {
    Folder::with_spec(spec(figure)).fails(&["build", "spec.yaml", "-f", "json"])
}

#[test]
fn complexities_of_known_sequences() {
    let known = [
        ("tm", [1, 2, 4, 6, 10, 12, 16, 20, 22, 24, 28, 32, 36]),
        ("'a->ab,b->aa'", [1, 2, 3, 5, 6, 8, 10, 11, 12, 14, 16, 18, 20]),
        (RUDIN_SHAPIRO, [1, 2, 4, 8, 16, 24, 36, 46, 56, 64, 72, 80, 88]),
        (
            "{rules: 'a->ab,b->cb,c->ad,d->cd', output: {a: 1, b: 1, c: 0, d: 0}}",
            [1, 2, 4, 8, 12, 18, 23, 28, 32, 36, 40, 44, 48],
        ),
        ("'a->aaba,b->b'", [1, 2, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23]),
        ("'a->aab,b->b'", [1, 2, 4, 6, 9, 13, 17, 22, 28, 35, 43, 51, 60]),
    ];
    for (definition, counts) in known {
        assert_eq!(automaton(definition).complexity(13).unwrap(), counts, "{definition}");
        assert_eq!(automaton(&format!("{{reverse: {definition}}}")).complexity(13).unwrap(), counts, "{definition}");
    }
    assert_eq!(automaton("fib").complexity(1001).unwrap(), (1..=1001).collect::<Vec<_>>());
    assert_eq!(joined(&json_of(&["info", "1->12,2->13,3->1", "--terms", "4"])["complexity"], " "), "1 3 5 7");
    assert_has(
        &field(&panel("{complexity: tm, length: 3, as: table, differences: true}")["texts"], "/tex")[0],
        &["p(n) & 1 & 2 & 4 & 6", "& 1 & 2 & 2 & 4"],
    );
}

#[test]
fn the_plot_has_a_point_at_the_height_of_each_value() {
    let plot = panel("{complexity: tm, length: 4}");
    let line =
        items(&plot["paths"]).iter().find(|path| path["closed"] == false && items(&path["points"]).len() == 5).unwrap();
    let heights: Vec<f64> = items(&line["points"]).iter().map(|point| point[1].as_f64().unwrap()).collect();
    let values: Vec<f64> =
        heights.iter().map(|y| (1.0 + (heights[0] - y) / (heights[0] - heights[1])).round()).collect();
    assert_eq!(values, [1.0, 2.0, 4.0, 6.0, 10.0]);
}

#[test]
fn the_rauzy_graph_of_fibonacci() {
    let figure = "{rauzy-graph: fib, order: 3, special: right}";
    assert_eq!(outline(&panel(figure)), "aab aba baa bab: aab a aba, aba a baa, aba b bab, baa b aab, bab a aba");
    let tikz = render(&spec(figure), "f", Format::Tikz);
    let marked: Vec<&str> = tikz.lines().filter(|line| line.contains(r"\node[state, highlight")).collect();
    assert!(matches!(marked[..], [only] if only.contains("{$aba$}")), "{tikz}");
    assert_eq!(outline(&panel("{rauzy-graph: fib, order: 0}")), "ε: ε a|b ε");
    assert_has(&refusal("{rauzy-graph: 'a->b,b->a'}"), &["no fixed point"]);
}

#[test]
fn kernels() {
    assert_eq!([automaton("tm"), automaton(RUDIN_SHAPIRO)].map(|it| it.kernel_size().unwrap()), [2, 4]);
    assert_eq!(
        ["a->ab,b->ba", "a->ab,b->a"].map(|rules| json_of(&["info", rules])["kernel_size"].as_u64()),
        [Some(2), None]
    );
    let strips = panel("{kernel: bits, length: 4}");
    assert_eq!(field(&strips["cells"], "/text").concat(), "01101001");
    assert!(field(&strips["texts"], "/tex").ends_with(&["x(n)".to_owned(), "x(2n + 1)".to_owned()]));
    assert_has(&refusal("{kernel: fib}"), &["not uniform"]);
}

#[test]
fn prefixes_stand_on_automata_and_trees() {
    assert_eq!(outline(&panel("{prefixes: 'a->aab,b->a'}")), ">a b: a ε|a a, a aa b, b ε a");
    assert_eq!(outline(&panel("{prefix-suffix: fib}")), ">a b: a (ε,a,b) a, a (a,b,ε) b, b (ε,a,ε) a");
    let tree = panel("{tree: {prefixes: 'a->aab,b->a'}, depth: 1}");
    assert_eq!(outline(&tree), ">a a a b: a ε a, a a a, a aa b");
    assert_eq!(field(&tree["edges"], "/label/text"), ["ε", "a", "aa"]);
}

#[test]
fn powers_and_compositions() {
    let images = |definition: &str| {
        let folder = Folder::with_spec(format!("{NAMED}automata: {{x: {definition}}}"));
        let info: Value = serde_json::from_str(&folder.ok(&["info", "spec.yaml:x", "--json"])).unwrap();
        items(&info["images"]).iter().map(|image| joined(image, "")).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        ["{compose: [fib, tm]}", "{compose: [tm, fib]}", "{power: fib, exponent: 3}"].map(images),
        ["aba aab", "abba ab", "abaab aba"]
    );
    assert_has(&refusal("{compose: [fib, bits]}"), &["only one has the letter"]);
    assert_has(&refusal("{power: fib, exponent: 4000000000}"), &["--max-transitions"]);
    assert_has(&Folder::new().ok(&["info", "a->ba,b->ab"]), &["substfig info \"a->ba,b->ab\" --power 2 --initial=a"]);
    assert_has(&Folder::new().ok(&["info", "a->ba,b->ab", "--power", "2", "--initial=a"]), &["abbabaab"]);
}

#[test]
fn morphisms_can_erase_and_outputs_can_be_words() {
    for rules in ["'a->abc, b->, c->ca'", "{a: abc, b: ε, c: ca}", "{a: abc, b: '', c: ca}", "{a: abc, b: [], c: ca}"]
    {
        assert_eq!(automaton(rules).sequence(10).unwrap().concat(), "abccacaabc");
        assert_eq!(automaton(rules).numeration().unwrap().letter(7_u8).unwrap(), "a");
    }
    assert_has(&refusal("{strip: 'a->ab,b->'}"), &["get erased"]);
    assert_eq!(json_of(&["info", "a->abc,b->,c->ca"])["numeration_automatic"], Value::Null);
    for output in ["'a->01, b->2'", "{a: [0, 1], b: 2}"] {
        let strip = panel(&format!("{{strip: {{rules: 'a->ab,b->a', output: {output}}}, length: 8}}"));
        assert_eq!(field(&strip["cells"], "/text").join(" "), "0 1 2 0 1 0 1 2");
    }
}

#[test]
fn a_regular_expression_is_completed_trimmed_and_ranked() {
    assert_eq!(
        outline(&panel("{complete: {from-regex: '(0+10)*(ε+1)'}}")),
        ">a b !⊥: a 0 a, a 1 b, b 0 a, b 1 ⊥, ⊥ 0|1 ⊥"
    );
    assert_eq!(automaton("{trim: {complete: {from-regex: '0*1'}}}").states(), ["a", "b"]);
    let table = field(&panel("{expansions: {from-regex: 'a*b*'}, numbers: 2..4}")["texts"], "/tex").concat();
    assert_has(&table, &[r"2 & b & b\\3 & aa & a\\4 & ab & b"]);
    assert_has(&Folder::with_spec(spec("{strip: {from-regex: '1(0+1)*'}}")).warnings(), &["n-th word that it accepts"]);
    assert_has(&refusal("{expansions: {from-regex: 'a+b'}}"), &["only 2 words"]);
    let run = field(&panel("{run: {from-regex: 'a*b*'}, number: 4}")["texts"], "/tex").concat();
    assert_has(&run, &[r"\text{read} &  & a & b", r"\text{state} & a & a & b"]);
}

#[test]
fn the_running_sum_of_thue_morse() {
    let strip = panel(&format!("{{strip: {{compose: [{SUM}, bits]}}, length: 16}}"));
    assert_eq!(field(&strip["cells"], "/text").concat(), "0100111011100100");
    let traced = panels(&format!("{{automaton: {SUM}, trace: {{word: '0110'}}}}"));
    assert_eq!(field(&traced[0]["edges"], "/label/text"), ["0 | 0", "1 | 1", "1 | 0", "0 | 1"]);
    assert_eq!(field(&traced[1]["texts"], "/text").concat(), "0110↦0100");
    let twice = automaton(&format!("{{compose: [{SUM}, {SUM}]}}"));
    assert_eq!(twice.transduce("0110".chars()).unwrap().unwrap().concat(), "0111");
    assert_has(&refusal(&format!("{{reverse: {SUM}}}")), &["transducer"]);
}

#[test]
fn transducers_go_through_other_tools_files() {
    let words = "{transitions: [[p, 0, ε, p], [p, 1, '10', p], [p, 2, [10], q], [q, 0, x, p]], output: {q: ab}}";
    for (definition, format) in [(SUM, Format::Walnut), (SUM, Format::Dot), (words, Format::Dot)] {
        let original = automaton(definition);
        let copy: Automaton =
            String::from_utf8(Figure::automaton(&original).render(format).unwrap()).unwrap().parse().unwrap();
        ["0110", "012", "120"].iter().for_each(|word| {
            assert_eq!(copy.transduce(word.chars()).unwrap(), original.transduce(word.chars()).unwrap())
        });
    }
    assert_eq!(automaton(words).transduce("012".chars()).unwrap().unwrap(), ["1", "0", "10", "a", "b"]);
    assert!(Figure::automaton(&automaton(words)).render(Format::Walnut).is_err());
    assert_eq!(
        field(&panel(&format!("{{automaton: {words}, separator: ':'}}"))["edges"], "/label/text")[0],
        "0 : ε\n1 : 10"
    );
    let mealy = r#"<structure><type>mealy</type><automaton><state id="0"><initial/></state>
        <transition><from>0</from><to>0</to><read>x</read><transout>yz</transout></transition></automaton></structure>"#;
    for file in [mealy, r#"digraph { s -> s [label="x|yz"] }"#, r#"digraph { s -> s [label="x / yz, u / ε"] }"#] {
        assert_eq!(file.parse::<Automaton>().unwrap().transduce(["x"]).unwrap().unwrap(), ["y", "z"], "{file}");
    }
}

#[test]
fn plain_graphs_have_no_labels_and_no_start() {
    let figure = "{initial: [], transitions: [[u, v], [u, v], [v, u]]}";
    let plain = panel(figure);
    assert_eq!((outline(&plain).as_str(), items(&plain["marks"]).len()), ("u v: u  v, u  v, v  u", 0));
    for dot in [render(&spec(figure), "f", Format::Dot), "digraph { u -> v; u -> v; v -> u }".to_owned()] {
        assert!(dot.parse::<Spec>().unwrap().warnings().is_empty());
        assert_eq!(outline(&geometry(&dot, "figure")["panels"][0]), outline(&plain));
    }
    assert_has(&refusal(&format!("{{regex: {figure}}}")), &["needs a symbol on every edge"]);
}

#[test]
fn states_and_edges_can_show_something_else() {
    let names = |naming: &str| field(&panel(&format!("{{automaton: fib, names: {naming}}}"))["states"], "/name");
    assert_eq!(["numbers", "q"].map(names), [["0", "1"], ["q0", "q1"]]);
    let figure =
        "{automaton: {transitions: [[a, 0, ⋯], [⋯, 1, b]]}, states: {b: {label: ''}}, edges: {a -> ⋯: {text: $x_1$}}}";
    assert_eq!(field(&panel(figure)["edges"], "/label/tex"), ["x_1", "1"]);
    assert_eq!(render(&spec(figure), "f", Format::Tikz).matches("draw=none").count(), 1);
    let french = panel("{automaton: {from-regex: 'ab*'}, style: {final-mark: arrow}}");
    assert_eq!(
        items(&french["states"]).iter().map(|it| (it["ringed"] == true, it.get("exit").is_some())).collect::<Vec<_>>(),
        [(false, false), (false, true)]
    );
}

#[test]
fn parallel_edges_and_levels() {
    assert_eq!(
        outline(&panel("{automaton: 'a->abbb,b->aa', parallel: true}")),
        ">a b: a 0 a, a 1 b, a 2 b, a 3 b, b 0 a, b 1 a"
    );
    let diagram = geometry(&example("words"), "bratteli");
    let rows: Vec<f64> = positions(&diagram["panels"][0]).iter().map(|&(_, y)| y).collect();
    assert_eq!(rows, [0.0, 43.0, 43.0, 85.0, 85.0, 128.0, 128.0]);
    assert!(number(&geometry(&example("words"), "parry"), "width") <= 345.0);
}

#[test]
fn every_graph_of_the_example_can_be_pinned() {
    let folder = Folder::with_spec(example("words"));
    for name in ["rauzy-thue-morse", "prefixes", "completion", "triple", "parallel", "parry", "bratteli"] {
        assert_has(&folder.ok(&["pins", &format!("spec.yaml:{name}"), "--write"]), &["now pinned"]);
    }
}

#[test]
fn a_grid_aligns_columns_and_subcaptions_stand_under_their_panels() {
    let figure = "{grid: [[{rules: fib, subcaption: One}, {matrix: fib, subcaption: $x$, label: own}], [{strip: fib, length: 9}, {growth: fib}]]}";
    let parts = panels(figure);
    let first = |panel: usize, key: &str| number(&parts[panel]["texts"][0], key);
    assert_eq!([1, 3].map(|part| field(&parts[part]["texts"], "/text").concat()), ["(a) One", "(b) x"]);
    assert!([(0, 1), (2, 3), (2, 5)].iter().all(|&(one, other)| (first(one, "x") - first(other, "x")).abs() < 0.5));
    assert!((first(1, "y") - first(3, "y")).abs() < 0.5 && first(1, "y") > first(0, "y"));
    assert_has(
        &spec(figure).parse::<Spec>().unwrap().latex_package("s").unwrap(),
        &[r"\substfig@part{fig:f-a}\substfig@part{own}"],
    );
}

#[test]
fn a_panel_has_its_own_style() {
    let figure = "{rows: [[{automaton: fib, style: {state-size: 20pt, color: red}}, {automaton: tm}]]}";
    assert_eq!(panels(figure).iter().map(|it| number(&it["states"][0], "w").round()).collect::<Vec<_>>(), [20.0, 28.0]);
    assert_eq!(render(&spec(figure), "f", Format::Tikz).matches("draw=cFF0000").count(), 2);
    let small = &panels(
        "{rows: [[{automaton: fib, style: {font-size: 7pt}, states: {b: {font-size: 9pt}}}, {automaton: tm}]]}",
    )[0];
    let sizes =
        [&small["states"][0], &small["states"][1], &small["edges"][0]["label"]].map(|it| number(it, "font_size"));
    assert_eq!((sizes, number(&small["states"][0], "w").round()), ([7.0, 9.0, 7.0], 20.0));
    assert_has(&refusal("{rows: [[{automaton: fib, style: {theme: dark}}]]}"), &["holds for a whole figure"]);
}

#[test]
fn rows_align_at_their_equals_signs() {
    let parts = panels("{align: true, rows: [['$x_{i=1} + yyyy = 1$'], [$z$, $=$, $1$], ['$w = 1 + 2 + 3 + 4$']]}");
    let edge = |panel: usize, side: f64| {
        number(&parts[panel]["texts"][0], "x") + side * number(&parts[panel]["texts"][0], "w") / 2.0
    };
    // After its sign, the first has a sign, a thick space and a digit; before it, the last has a `w` and a thick space.
    let signs = [edge(0, 1.0) - 7.78 - 2.78 - 5.0, edge(2, -1.0), edge(4, -1.0) + 7.43 + 2.78];
    assert!(signs.iter().all(|x| (x - signs[0]).abs() < 0.6), "{signs:?}");
}

#[test]
fn the_library_builds_transducers_and_keeps_labels() {
    let doubling = Automaton::builder()
        .transitions_with_outputs([("s", "a", vec![1, 1], "s"), ("s", "b", vec![], "s")])
        .build()
        .unwrap();
    let sequence = Construction::Compose.apply(&[&doubling, &automaton("fib")]).unwrap();
    assert_eq!(
        (doubling.transduce("aba".chars()).unwrap().unwrap().len(), sequence.complexity(3).unwrap()),
        (4, vec![1, 1, 1])
    );
    let prefixes = Construction::Prefixes.apply(&[&automaton("'a->aab,b->a'")]).unwrap();
    assert_has(&String::from_utf8(Figure::tree(&prefixes, 1).render(Format::Tikz).unwrap()).unwrap(), &["{$aa$}"]);
}

#[test]
fn levels_keep_two_rails_straight() {
    let edges = "[s, a], [a, b], [b, c], [c, t], [s, x], [x, z], [z, t], [a, x], [b, z]";
    let spec =
        format!("figures: {{f: {{automaton: {{transitions: [{edges}]}}, levels: [[s], [a, x], [b], [c, z], [t]]}}}}");
    let panel = &geometry(&spec, "f")["panels"][0];
    let x_of = |name: &str| items(&panel["states"]).iter().find(|state| state["name"] == name).unwrap()["x"].clone();
    assert_eq!([x_of("b"), x_of("c"), x_of("z"), x_of("t")], [x_of("a"), x_of("a"), x_of("x"), x_of("s")]);
    assert_eq!(crate::support::score::Drawing::of_panel(panel).askew_and_straight(), [0, 9]);
}
