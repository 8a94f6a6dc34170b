//! Numerations from their definition, their adders, and operations on relations.

use serde_json::Value;
use substfig::{Automaton, Construction, Format, Spec};

use crate::common::*;

fn automaton(definition: &str) -> Automaton {
    format!("automata: {{x: {definition}}}").parse::<Spec>().unwrap().automaton("x").unwrap()
}

fn refusal(figure: &str) -> String {
    Folder::with_spec(format!("figures:\n  f: {figure}\n")).fails(&["build", "spec.yaml", "-f", "json"])
}

fn panel(figure: &str) -> Value {
    geometry(&format!("figures:\n  f: {figure}\n"), "f")["panels"][0].clone()
}

#[test]
fn a_parry_automaton_has_its_weights_from_either_definition() {
    for (expansion, polynomial, weights) in [
        ("11", "x^2-x-1", "1 2 3 5 8"),
        ("2(1)", "x² − 3x + 1", "1 3 8 21 55"),
        ("10001", "x^3 = x + 1", "1 2 3 4 5 6 8 11"),
    ] {
        let [own, other] = [expansion, polynomial].map(|text| format!("{{parry: '{text}'}}"));
        assert_eq!(automaton(&own).transitions(), automaton(&other).transitions());
        assert!(joined(&json_of(&["info", &own])["basis"], " ").starts_with(weights));
    }
    assert_eq!(outline(&panel("{parry: '2(1)'}")), ">1 2: 1 0|1 1, 1 2 2, 2 0 1, 2 1 2");
    assert_has(&refusal("{parry: '1(12)'}"), &["not admissible", "its suffix (12)"]);
    assert_has(&refusal("{parry: '(10)'}"), &["the greedy one is 11"]);
    assert_has(&refusal("{parry: x^2-2}"), &["not be a Parry number", "--max-parry-digits"]);
}

#[test]
fn an_ostrowski_numeration_has_the_denominators_for_weights() {
    assert!(joined(&json_of(&["info", "{ostrowski: '1,(2,3)'}"])["basis"], " ").starts_with("1 1 3 10 23 79"));
    assert_eq!(automaton("{adder: {ostrowski: '(2)'}}").numerations(), vec![Some("pell".to_owned()); 3]);
    assert_has(&refusal("{ostrowski: '1,2'}"), &["must repeat"]);
}

#[test]
fn base_three_halves_has_its_tree_and_its_words_and_no_automaton() {
    let tree = panel("{tree: {base: 3/2}, depth: 6}");
    let number = |edge: &Value, end: &str| {
        tree["states"][edge[end].as_u64().unwrap() as usize]["name"].as_str().unwrap().parse::<u32>().unwrap()
    };
    assert_eq!([items(&tree["states"]).len(), items(&tree["edges"]).len()], [18, 18]);
    for edge in items(&tree["edges"]) {
        assert_eq!(
            2 * number(edge, "to"),
            3 * number(edge, "from") + joined(&edge["symbols"], "").parse::<u32>().unwrap()
        );
    }
    assert_eq!(items(&panel("{tree: {base: 3/2}, depth: 0}")["states"]).len(), 1);
    let records = json_of(&["expand", "{base: 3/2}", "1..5"]);
    assert_eq!(
        items(&records).iter().map(|record| joined(&record["word"], "")).collect::<Vec<_>>(),
        ["2", "21", "210", "212", "2101"]
    );
    let text = |figure: &str| panel(figure)["texts"][0]["tex"].as_str().unwrap().replace(' ', "");
    assert_has(&text("{expansions: {base: 3/2}, numbers: 5}"), &["5&2101"]);
    assert_has(&text("{run: {base: 3/2}, number: 5}"), &["0&1&2&3&5"]);
    assert_has(&text("{run: {base: 3/2}, word: 22}"), &["fails"]);
    for figure in [
        "{automaton: {base: 3/2}}",
        "{regex: {base: 3/2}}",
        "{reverse: {base: 3/2}}",
        "{complement: {base: 3/2}}",
        "{plot: [{sum: {base: 3/2}}, 'a->ab,b->a']}",
    ] {
        assert_has(&refusal(figure), &["base 3/2 has no finite automaton"]);
    }
    assert_has(&Folder::new().fails(&["info", "{base: 3/2}"]), &["not a regular language"]);
    assert_has(&refusal("{base: 2/3}"), &["`2/3` is not a base"]);
}

#[test]
fn an_automaton_reads_in_a_rational_or_negative_base() {
    let last_digit = |base: &str| {
        let transitions = "[[x, 0, x], [x, 1, y], [y, 0, x], [y, 1, y]";
        let more = if base == "3/2" { ", [x, 2, y], [y, 2, y]" } else { "" };
        automaton(&format!("{{transitions: {transitions}{more}], numeration: {base}}}")).sequence(6).unwrap().concat()
    };
    assert_eq!([last_digit("3/2"), last_digit("-2")], ["xyyxyy", "xyxyxy"]);
}

#[test]
fn adders_have_their_known_sizes_however_the_numeration_is_given() {
    let size = |numeration: &str| automaton(&format!("{{adder: {numeration}}}")).states().len();
    assert_eq!(
        ["2", "-2", "{base: -2}", "fib", "{parry: 11}", "pell", "trib", "'1->12,2->13,3->1'"].map(size),
        [2, 3, 3, 16, 16, 16, 149, 149]
    );
    assert_eq!(automaton("{adder: {base: 3/2}}").transitions().len(), 15);
    assert!(automaton("{adder: lsd_2}").output(["[1,1,0]", "[0,0,1]"]).is_some());
    assert_has(&refusal("{adder: 'a->ab,b->ca,c->a'}"), &["not numeration-automatic", "word 5"]);
    assert_has(&refusal("{adder: 'a->aaab,b->aaaaa'}"), &["a second root on or outside the unit circle"]);
    assert_has(&refusal("{adder: ns}"), &["msd_ns.txt"]);
}

#[test]
fn a_flag_a_key_and_the_library_make_the_same_relation() {
    let order = automaton("{exists: {adder: fib}, track: 2}");
    let sum = Construction::Adder.apply(&[&"{parry: 11}".parse().unwrap()]).unwrap();
    assert_eq!(Construction::Exists { track: 1 }.apply(&[&sum]).unwrap().transitions(), order.transitions());
    let folder = Folder::new();
    let [by_flags, by_keys] = [&["{parry: 11}", "--adder", "--exists", "2"][..], &["{exists: {adder: fib}, track: 2}"]]
        .map(|source| folder.ok(&[&["draw"], source, &["-f", "walnut", "-o", "-"]].concat()));
    assert_eq!(by_flags, by_keys);
    assert_has(&by_keys, &["msd_fib msd_fib"]);
    // x ≤ y and y ≤ x.
    let equal =
        Construction::Intersection.apply(&[&order, &order.with_tracks(&["x", "y"], &["y", "x"]).unwrap()]).unwrap();
    assert_eq!(equal.regex().unwrap(), "([0,0]+[1,1][0,0])*(ε+[1,1])");
    assert_has(&refusal("{union: [{adder: 2}, {base: 2}]}"), &["3 tracks, and another has 1"]);
    assert_has(&refusal("{union: [{adder: 2}, {adder: fib}]}"), &["different numerations"]);
    assert_has(&refusal("{exists: {adder: 2}, track: 4}"), &["track 4 cannot be taken away"]);
}

#[test]
fn a_complement_stays_within_the_valid_words() {
    let odd = automaton("{complement: {from-regex: '(0+1)*0+ε', numeration: fib}}");
    assert_eq!(["101", "10", "11"].map(|word| odd.output(word.chars()).is_some()), [true, false, false]);
    assert!(automaton("{complement: {parry: 11}}").output("11".chars()).is_some());
}

#[test]
fn a_numeration_is_written_with_the_files_of_a_custom_base() {
    let spec = "automata: {square: {parry: '2(1)'}, sum: {adder: square}, order: {exists: sum, track: 2}}";
    let folder = Folder::with_spec(spec);
    assert_has(&folder.remarks(&["build", "spec.yaml", "-f", "walnut"]), &["msd_square_addition.txt"]);
    let files: Vec<String> = folder.list("out/spec").into_iter().filter(|name| name.ends_with(".txt")).collect();
    assert_eq!(files, ["msd_square.txt", "msd_square_addition.txt", "order.txt", "square.txt", "sum.txt"]);
    assert_has(&folder.read("out/spec/msd_square_addition.txt"), &["\n{0,1,2} {0,1,2} {0,1,2}\n"]);
    // The files alone define the same numeration again.
    let again = folder.ok(&["draw", "{adder: out/spec/msd_square.txt}", "-q", "-f", "walnut", "-o", "-"]);
    assert_eq!(again, folder.read("out/spec/sum.txt"));
    folder.ok(&["draw", "spec.yaml:square", "-o", "words.txt"]);
    assert_eq!(folder.read("msd_square.txt"), folder.read("out/spec/msd_square.txt"));
    let dot = render("figures: {f: {transitions: [[a, '0,1,2', a]], numeration: 3/2}}", "f", Format::Dot);
    assert_eq!(dot.parse::<Automaton>().unwrap().numerations(), [Some("3_over_2".to_owned())]);
}

#[test]
fn a_letter_may_have_the_name_of_a_later_key() {
    assert_eq!(automaton("{base: [base, old], old: [base]}").states(), ["base", "old"]);
}

#[test]
fn a_whole_source_can_be_any_automaton_and_a_construction_is_never_dropped_in_silence() {
    let folder = Folder::new();
    let walnut = |source: &[&str]| folder.ok(&[&["draw"], source, &["-f", "walnut", "-o", "-"]].concat());
    assert_eq!(walnut(&["{reverse: {a: ab, b: a}}"]), walnut(&["a->ab, b->a", "--reverse"]));
    for (source, states) in [
        ("{from-regex: '(0+10)*'}", &["a", "b"][..]),
        ("{transitions: [[p, 0, q]]}", &["p", "q"]),
        ("{trim: [trim, trim]}", &["trim"]),
    ] {
        assert_eq!(source.parse::<Automaton>().unwrap().states(), states);
    }
    let warning = "`reverse` is read as the name of these rules";
    assert_has(&folder.remarks(&["info", "{reverse: 'a->ab, b->a'}"]), &[warning]);
    assert!(!folder.remarks(&["info", "{sigma: 'a->ab, b->a'}"]).contains("is read as"));
}
