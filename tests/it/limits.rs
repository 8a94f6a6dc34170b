//! What is too large is refused by name, and the limit can be raised.

use crate::common::*;

/// An automaton on `size` states whose digits generate every map of them, so that its reverse is enormous.
fn explosive(size: usize) -> String {
    let moves = (0..size).map(|it| {
        format!(
            "[{it}, 0, {}], [{it}, 1, {}], [{it}, 2, {}]",
            (it + 1) % size,
            if it < 2 { 1 - it } else { it },
            it.max(1)
        )
    });
    format!("{{transitions: [{}]}}", moves.collect::<Vec<_>>().join(", "))
}

/// On Linux the command runs with a gigabyte of address space.
#[track_caller]
fn refused(spec: &str, flags: &str) -> String {
    let folder = Folder::with_spec(spec);
    if !cfg!(target_os = "linux") {
        return folder.fails(&["build", "spec.yaml"].into_iter().chain(flags.split_whitespace()).collect::<Vec<_>>());
    }
    let script = format!("ulimit -v 1000000; exec \"$0\" build spec.yaml {flags}");
    let output = folder.command("sh", &["-c", &script, SUBSTFIG]).env("RAYON_NUM_THREADS", "2").output().unwrap();
    assert_eq!((output.status.code(), folder.list("out")), (Some(1), vec![]));
    String::from_utf8_lossy(&output.stderr).into_owned()
}

#[test]
fn each_limit_is_named_by_its_flag() {
    let bomb: String =
        (1..12).map(|it| format!("a{it}: &a{it} [{}]\n", vec![format!("*a{}", it - 1); 9].join(", "))).collect();
    let fib = |figure: &str| format!("{FIB}figures: {{f: {figure}}}");
    let cases = [
        (fib("{tree: fib, depth: 64}"), "", "--max-tree-nodes"),
        (fib("{tree: a->a, depth: 4000000000}"), "", "--max-tree-nodes"),
        (format!("automata: {{x: {{reverse: {}}}}}", explosive(12)), "", "--max-states"),
        (format!("automata: {{x: {{reverse: {}}}}}", explosive(1500)), "", "--max-states"),
        (format!("a0: &a0 [x]\n{bomb}"), "", "--max-alias-nodes"),
        (format!("figures: {}", "[".repeat(100_000)), "", "--max-nesting"),
        (format!("digraph {}", "{".repeat(100_000)), "", "--max-nesting"),
        (format!("<structure>{}", "<a>".repeat(100_000)), "", "--max-nesting"),
        (format!("{}\n0 0\n{} -> 0", "msd_9 ".repeat(30), "* ".repeat(30)), "", "--max-transitions"),
        (fib("fib"), "--size 1000000x100", "--max-png-side"),
        (fib("fib"), "--size 60000x60000", "--max-pixels"),
        (fib("fib"), "--max-file-size 10", "--max-file-size"),
        (fib("{expansion: 'a->ab,b->b', number: 10^100}"), "", "--max-word-length"),
        (fib("{basis: fib, length: 4000000000}"), "", "--max-entries"),
        (fib("{strip: {reverse: fib}}"), "--max-sequence-digits 9", "--max-sequence-digits"),
        (fib("{basis: fib}"), "--max-counting-bytes 9", "--max-counting-bytes"),
        (fib("{automaton: {reverse: fib}}"), "--max-set-members 2", "--max-set-members"),
        (fib("{tree: a->a, depth: 300, steps: true}"), "", "--max-frames"),
        (fib("{curve: fib, depth: 64, moves: {a: F}}"), "", "--max-curve-letters"),
        (fib("{curve: fib, length: 4000000000, moves: {a: F}}"), "", "--max-curve-letters"),
        (fib("{fractal: fib, points: 4000000000}"), "", "--max-curve-letters"),
        (fib("{fractal: fib, subdivide: 4000000000}"), "", "--max-tree-nodes"),
        (fib("{fractal: '1->12,2->13,3->1', detail: 20}"), "", "--max-cells"),
        (fib("{tiling: {a: [aa, aa]}, depth: 4000000000}"), "", "--max-cells"),
        (fib("{walk: fib, length: 4000000000}"), "", "--max-word-length"),
        (fib("{fractal: '1->12,2->13,3->1', points: 20000000}"), "", "--max-points"),
        (fib("{tiling: {a: [ab, ba], b: [ba, ab]}, depth: 12}"), "", "--max-points"),
        (fib("{tiling: {a: [aa, aa]}, depth: 11}"), "-f json", "--max-points"),
        (fib("{curve: tm, depth: 16, moves: {a: Ff+, b: F-}, angle: 89}"), "--max-points 9000", "--max-points"),
        (
            fib("{rows: [[{strip: fib, length: 99}, {tree: tm, depth: 5}]], steps: true}"),
            "--max-points 6500",
            "all its steps",
        ),
        (format!("{FIB}figures: {{f: {{strip: fib}}, g: {{strip: tm}}}}"), "--max-points 900", "--max-points"),
        (fib("{curve: a->aa, depth: 23, moves: {a: '[F+'}}"), "", "open `[`"),
        (fib("{rauzy-graph: fib, order: 999}"), "", "--max-factor-names"),
        (fib("fib"), "--max-build-bytes 1000", "--max-build-bytes"),
        (fib("{mirror: {mirror: fib}}"), "--max-spec-transitions 15", "--max-spec-transitions"),
        ((0..9_000).map(|letter| format!("q{letter} -> q0^{{99999}}\n")).collect(), "", "--max-transitions"),
        (format!("a: &a {}\nb: [{}]", "x".repeat(1_000_000), "*a, ".repeat(9_000)), "", "--max-alias-nodes"),
        (fib("{regex: fib}"), "--max-regex-length 3", "--max-regex-length"),
        (format!("figures: {{f: {{matrix: {}}}}}", explosive(200)), "", "--max-algebra-states"),
    ];
    cases.iter().for_each(|(spec, flags, flag)| assert_has(&refused(spec, flags), &["exceeds the limit of", flag]));
}

#[test]
fn names_and_outputs_that_double_at_each_construction_do_no_harm() {
    let tower = |base: &str, figure: &str| {
        let floors: String = (1..200).map(|it| format!("  p{it}: {{product: [p{0}, p{0}]}}\n", it - 1)).collect();
        format!("substitutions: {{p0: {base}}}\nautomata:\n{floors}figures: {{f: {figure}}}")
    };
    assert_has(&refused(&tower("{a: a, output: {a: 1}}", "p199"), ""), &["the product's output exceeds the limit"]);
    assert_has(&refused(&tower("{a: ab, b: a}", "{automaton: p199, names: structure}"), ""), &["use `names: letters`"]);
    assert_has(&refused(&tower("{a: ab, b: a}", "{tree: {mirror: p199}}"), ""), &["needs a deterministic automaton"]);
    assert_eq!(outline(&geometry(&tower("{a: ab, b: a}", "p199"), "f")["panels"][0]), ">a b: a 0 a, a 1 b, b 0 a");
}

#[test]
#[cfg(target_os = "linux")]
fn deep_nesting_does_not_count_on_the_main_threads_stack() {
    let folder = Folder::with_spec(format!("{FIB}figures: {{f: {}fib{}}}", "{mirror: ".repeat(60), "}".repeat(60)));
    folder.tool("sh", &["-c", "ulimit -s 64; exec \"$0\" build spec.yaml -f svg", SUBSTFIG]);
    assert!(folder.path("out/spec/f.svg").exists());
}

#[test]
fn a_limit_can_be_lowered_and_raised() {
    let folder = Folder::new();
    let draw = ["draw", "a->ab,b->ba", "--tree", "3", "-o", "tree.svg", "--max-tree-nodes"];
    assert_has(&folder.fails(&[&draw[..], &["14"]].concat()), &["limit of 14 tree nodes"]);
    folder.ok(&[&draw[..], &["15"]].concat());
    assert_eq!(folder.list(""), ["tree.svg"]);
}

#[test]
fn the_word_length_raises_the_limits_that_follow_it_unless_they_are_set() {
    let folder = Folder::new();
    let expand = |flags: &[&str]| folder.run(&[&["expand", "a->ab,b->a", "0..30"], flags].concat()).status.success();
    assert!(!expand(&["--max-word-length", "50"]) && expand(&["--max-word-length", "500"]));
    assert!(expand(&["--max-word-length", "50", "--max-expand-digits", "1000"]));
    assert!(!expand(&["--max-expand-digits", "100"]));
}

#[test]
fn info_gives_the_rest_when_the_expression_explodes() {
    let mut random = fastrand::Rng::with_seed(3);
    let rule =
        |letter: u8| format!("q{letter} -> q{} q{}", if letter == 0 { 0 } else { random.u8(..90) }, (letter + 1) % 90);
    let rules: Vec<String> = (0..90).map(rule).chain(["x -> x".to_owned()]).collect();
    let info = json_of(&["info", &rules.join(", ").replace("q89 -> ", "q89 -> x ")]);
    assert!(info["regex"].is_null() && info["recurrence"].is_array() && info["numeration_automatic"] == false);
    assert_has(&joined(&info["notes"], "\n"), &["--max-regex-length"]);
}

#[test]
fn a_png_past_the_limit_gets_a_lower_resolution_unless_one_is_asked_for() {
    let folder = Folder::with_spec("figures: {f: {automaton: 'a->ab,b->a'}}");
    for command in ["build spec.yaml -f png", "draw spec.yaml -o out/spec/f.png"] {
        let arguments: Vec<&str> = command.split(' ').chain(["--max-png-side", "200"]).collect();
        let output = folder.command(SUBSTFIG, &arguments).output().unwrap();
        assert_has(&String::from_utf8(output.stderr).unwrap(), &["note: the PNG of `f` has 1", " dpi, since 300"]);
        let png = std::fs::read(folder.path("out/spec/f.png")).unwrap();
        assert!((198..=200).contains(&u32::from_be_bytes(png[16..20].try_into().unwrap())));
        assert_has(&folder.fails(&[&arguments[..], &["--dpi", "300"]].concat()), &["--max-png-side"]);
    }
}
