//! Other tools' files, and specs as people save them.

use serde_json::Value;

use crate::common::*;

pub const WALNUT: &str = "# Two tracks\n{-1, 1} lsd_mine\n\n5 -1\n* 0 -> 5\n1 2 -> 0\n\n0 3\n-1 * -> 5\n";
pub const DOT: &str = r#"/* As Graphviz's examples have it */ digraph fsm {
    rankdir=LR; size="8,5"
    node [shape = doublecircle]; done;
    node [shape = point]; qi
    node [shape = circle];
    qi -> s;  // the start
    s -> done [label = "0, 1"]; s -> s [label=<&epsilon;>]
    subgraph x { edge [label="\beta"]; done -> {s t} }
    t [label="a\\b"]
}"#;
pub const JFLAP: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?><!--Created with JFLAP 7.1.--><structure>
<type>fa</type><automaton>
<state id="0" name="q0"><x>40.0</x><y>40.0</y><initial/></state>
<state id="1" name="q1"><x>120.0</x><y>160.0</y><final/></state>
<transition><from>0</from><to>1</to><read>a</read></transition>
<transition><from>1</from><to>0</to><read/></transition>
</automaton></structure>"#;

fn panel(bytes: impl AsRef<[u8]>, flags: &[&str]) -> Value {
    let folder = Folder::new();
    folder.write("input", bytes);
    serde_json::from_str::<Value>(&folder.ok(&[&["draw", "input", "-o", "-", "-f", "json", "-q"], flags].concat()))
        .unwrap()["panels"][0]
        .clone()
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> String {
    outline(&panel(bytes, &[]))
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn rules_with_long_letters() {
    assert_eq!(read("0->01 1->10"), ">0 1: 0 0 0, 0 1 1, 1 1 0, 1 0 1");
    assert_eq!(read("q0 -> q0 q1; q1 -> q0"), ">q0 q1: q0 0 q0, q0 1 q1, q1 0 q0");
    assert_eq!(read("q0->q0q1,q1->q0"), ">q0 q1: q0 0 q0, q0 1 q1, q1 0 q0");
    assert_eq!(read("1 -> 11[11]\n[11] -> [-3]\n[-3] -> 1\n"), ">1 11 -3: 1 0|1 1, 1 2 11, 11 0 -3, -3 0 1");
    assert_eq!(read("1 -> 1 11, 11 -> 1"), ">1 11: 1 0 1, 1 1 11, 11 0 1");
}

#[test]
fn walnut() {
    let expected = ">5/-1 0/3: 5 [-1,0]|[1,0] 5, 5 [1,2] 0, 0 [-1,0]|[-1,2] 5";
    assert_eq!(read(WALNUT), expected);
    assert_eq!(read(utf16(&format!("\u{feff}{WALNUT}"), u16::to_be_bytes)), expected);
    let acceptor = "msd_2\n0 0\n1 -> 1\n1 1\n";
    assert_eq!(read(acceptor), ">0/0 1/1: 0 1 1");
    assert_eq!(outline(&panel(acceptor, &["--acceptor"])), ">!0 1: 0 1 1");
}

#[test]
fn walnut_is_written_with_its_tracks_or_a_legend() {
    let folder = Folder::new();
    folder.write("two.txt", WALNUT);
    folder.ok(&["draw", "two.txt", "-o", "again.txt", "-q"]);
    assert_has(&folder.read("again.txt"), &["{-1, 1} lsd_mine\n\n0 -1\n-1 0 -> 0\n1 0 -> 0\n1 2 -> 1\n"]);
    let reversed = folder.ok(&["draw", "a->ab,b->ba", "--reverse", "-o", "-", "-f", "walnut"]);
    assert_has(&reversed, &["# outputs: 0 = a, 1 = b\nlsd_2\n"]);
}

#[test]
fn dot() {
    assert_eq!(read(DOT), r"done >!s !a\b: done \beta s, done \beta a\b, s 0|1 done, s ε s");
    let walnut = "digraph G {\nlabel = \"(): T\";\nnode [shape = circle, label=\"0/-1\"]0;\nnode [label=\"1/1\"]1;\n\
        node [shape = point]; qi\nqi ->0;\n0 -> 1[ label = \"(0,1), (1,0)\"];\n}";
    assert_eq!(read(walnut), ">0/-1 1/1: 0 (0,1)|(1,0) 1");
    let licofage = "digraph G {\nnode [shape=circle]\n\"\" [shape=none]\n\"a\" [shape=doublecircle]\n\"\" -> \"a\"\n\
        \"a\" -> \"a\" [label=\"0\n1\"]\n}";
    assert_eq!(read(licofage), ">a: a 0|1 a");
    assert_eq!(read(r#"digraph { a -> a [label="d\ne, \nu"] }"#), r">a: a d|e|\nu a");
    assert_eq!(read("digraph { a -> b [label=0]; start [style=invis]; start -> b }"), "a >b: a 0 b");
}

#[test]
fn our_dot_reads_back_whatever_the_names() {
    let names = r#"{final: ['a/b'], output: {'a/b': 'x/y'}, transitions: [['a/b', '[0,1], \n', '\N "&amp;"'], ['\N "&amp;"', ',', '$\nu$']]}"#;
    for definition in [names, "{reverse: 'a->ab,b->c,c->cc'}", "{mirror: 'a->ab,b->a'}"] {
        for options in ["names: structure", "style: {rings: never}", "outputs: false"] {
            let spec = format!("figures: {{f: {{automaton: {definition}, {options}}}}}");
            assert_eq!(read(render(&spec, "f", substfig::Format::Dot)), outline(&geometry(&spec, "f")["panels"][0]));
        }
    }
}

#[test]
fn jflap() {
    assert_eq!(read(JFLAP), ">!q0 q1: q0 a q1, q1 ε q0");
    assert_eq!(positions(&panel(JFLAP, &["--positions"]))[1], (57.0, 85.0));
    let moore = JFLAP
        .replace(">fa<", ">moore<")
        .replace("<initial/>", "<initial/><output>7</output>")
        .replace("<final/>", "<output>x</output>");
    assert_eq!(read(moore), ">q0/7 q1/x: q0 a q1, q1 ε q0");
}

#[test]
fn a_file_is_found_beside_its_spec() {
    let folder = Folder::new();
    folder.write("in/rules.txt", "a>ab\nb>a\n");
    folder.write(
        "in/spec.yaml",
        "substitutions: {s: {file: rules.txt, start: b}}\nautomata: {t: {reverse: {file: rules.txt}}}",
    );
    folder.ok(&["build", "in/spec.yaml", "-f", "json"]);
    assert_eq!(outline(&folder.json("out/spec/s.json")["panels"][0]), "a >b: a 0 a, a 1 b, b 0 a");
    assert_eq!(folder.json("out/spec/t.json")["panels"][0]["states"][0]["output"], "a");
}

#[test]
fn a_spec_reads_the_same_however_it_was_saved() {
    let clean = "substitutions:\n  s:\n    é: éb\n    b: é\n";
    let saved: [Vec<u8>; 11] = [
        format!("\u{feff}{clean}").into(),
        utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes),
        utf16(clean, u16::to_be_bytes),
        clean.chars().map(|c| c as u8).collect(),
        clean.replace('\n', "  \r\n").into(),
        clean.replace('é', "e\u{301}").into(),
        r#"{"substitutions": {"s": {"\u00e9": ["e\u0301", "b"], "b": "é"}}}"#.into(),
        "{\n\t\"é\": \"éb\",\n\t\"b\": \"é\"\n}".into(),
        "substitutions: {s: {&e é: [*e, b], <<: {}, b: *e}}".into(),
        "é: éb\nb: é\n".into(),
        "---\nrules: é->éb, b->é\n...\n".into(),
    ];
    saved
        .iter()
        .for_each(|bytes| assert_eq!(read(bytes), ">é b: é 0 é, é 1 b, b 0 é", "{}", String::from_utf8_lossy(bytes)));
}

#[test]
fn scalars_are_words() {
    assert_eq!(read("{0: 01, 1: 10}"), ">0 1: 0 0 0, 0 1 1, 1 1 0, 1 0 1");
    assert_eq!(
        read("{no: [null], null: [on], on: [1e3], 1e3: [~], ~: no}"),
        ">no null on 1e3 ~: no 0 null, null 0 on, on 0 1e3, 1e3 0 ~, ~ 0 no"
    );
    assert_eq!(read("{a: ab, b: a, start: b}"), "a >b: a 0 a, a 1 b, b 0 a");
}

#[test]
fn a_bad_file_gets_its_line() {
    let faults = [
        ("true\n", "input:1:1", "holds no automaton"),
        ("msd_2\n0 0\n2 -> 0\n", "input:3:1", "2 is not a symbol of its track"),
        ("msd_2\n0 0\n1 -> 7\n", "input:3:6", "state 7 is never declared"),
        ("msd_2 msd_2\n0 0\n1 -> 0\n", "input:3:1", "1 inputs for 2 tracks"),
        ("{0,1}\n0\n0 -> 0 / 1\n1 -> 0", "input:4:1", "this transition has no output"),
        ("graph { a -> b }", "input:1:11", "cannot have the edge `->`"),
        ("digraph {\n a -> b [label=\"0]\n}", "input:2:16", "not closed"),
        ("<structure>\n<type>pda</type></structure>", "input:2:1", "not a finite automaton"),
        ("a->ab, b->a; b", "input:1:14", "`b` is not a rule"),
        ("1->11, 11->1", "input:1:4", "`1 1` or `[11]`"),
        ("\u{1}\u{2}", "input:1:1", "not plain text"),
    ];
    for (text, place, message) in faults {
        let folder = Folder::new();
        folder.write("input", text);
        assert_has(&folder.fails(&["info", "input"]), &[place, message, "hint: "]);
    }
}
