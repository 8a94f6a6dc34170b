//! Arguments, exit codes and streams.

use std::io::Write;
use std::process::Stdio;

use crate::common::*;

#[test]
fn bad_usage_exits_with_two() {
    let usages: [&[&str]; 6] = [
        &[],
        &["draw", "a->a"],
        &["draw", "a->a", "-o", "-"],
        &["draw", "a->a", "-o", "f.bmp"],
        &["build", "--size", "big"],
        &["build", "--dpi", "9", "--size", "9x9"],
    ];
    usages.iter().for_each(|usage| assert_eq!(Folder::new().run(usage).status.code(), Some(2), "{usage:?}"));
}

#[test]
fn draw_takes_its_format_from_the_extension() {
    let folder = Folder::new();
    for (file, start) in
        [("f.png", "PNG"), ("f.PDF", "%PDF"), ("f.svg", "<svg"), ("f.tex", "tikzpicture"), ("f.dot", "digraph")]
    {
        folder.ok(&["draw", "a->ab,b->a", "-o", file]);
        assert_has(&folder.read(file), &[start]);
    }
}

#[test]
fn a_source_is_rules_a_file_a_name_in_a_spec_or_standard_input() {
    let folder = Folder::with_spec(format!("{FIB}figures: {{levels: {{tree: fib}}}}"));
    folder.write("rules.txt", "a->ab\nb->a\n");
    let expected = folder.ok(&["info", "a->ab,b->a"]);
    ["rules.txt", "spec.yaml:fib", "spec.yaml:levels"]
        .iter()
        .for_each(|it| assert_eq!(folder.ok(&["info", it]), expected));
    let mut child =
        folder.command(SUBSTFIG, &["info", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"{a: ab, b: a}").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, expected.as_bytes());
    assert_has(&folder.ok(&["draw", "spec.yaml:levels", "-o", "-", "-f", "json"]), &["\"kind\":\"tree\""]);
    assert_has(&folder.fails(&["info", "spec.yaml:fob"]), &["did you mean `fib`?"]);
    assert_has(&folder.fails(&["info", "a-"]), &["put quotes around the rules"]);
    assert_has(&folder.fails(&["info", "missing.txt"]), &["neither a file"]);
}

#[test]
fn draw_applies_the_constructions_in_order() {
    let arguments = [
        "draw",
        "a->ab,b->ba",
        "--product",
        "a->ab,b->aa",
        "--project",
        "1",
        "--reverse",
        "--minimize",
        "-o",
        "-",
        "-f",
        "json",
    ];
    let figure: serde_json::Value = serde_json::from_str(&Folder::new().ok(&arguments)).unwrap();
    assert_eq!(outline(&figure["panels"][0]), ">a/a b/b: a 0 a, a 1 b, b 1 a, b 0 b");
}

#[test]
fn only_builds_the_named_figures_as_the_whole_build_does() {
    let folder = Folder::with_spec(example("paper"));
    folder.build(&["--only", "fig22-reversed", "-f", "svg"]);
    assert_eq!(folder.list("out/spec"), ["fig22-reversed.svg", "index.html", "index.js"]);
    assert_eq!(
        folder.bytes("out/spec/fig22-reversed.svg"),
        std::fs::read(repository("out/paper/fig22-reversed.svg")).unwrap()
    );
    assert_has(&folder.fails(&["build", "spec.yaml", "--only", "fig22-reverse"]), &["did you mean `fig22-reversed`?"]);
}

#[test]
fn the_summary_is_one_line_unless_quiet() {
    let folder = Folder::with_spec(FIB);
    assert_eq!(folder.build(&["-o", "here", "-f", "svg"]), "2 figures in here: 4 files written, 0 unchanged\n");
    assert_eq!(folder.build(&["--quiet"]), "");
}

#[test]
fn a_closed_pipe_is_no_failure() {
    for arguments in [&["schema"][..], &["completions", "bash"], &["info", "a->ab,b->a"], &["build", "spec.yaml"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let folder = Folder::with_spec(FIB);
        let output = folder.command(SUBSTFIG, arguments).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]), "{arguments:?}");
    }
}

#[test]
fn completions_know_the_commands_and_flags() {
    ["bash", "zsh", "fish"]
        .iter()
        .for_each(|shell| assert_has(&Folder::new().ok(&["completions", shell]), &["expand", "transparent"]));
}

#[test]
#[ignore = "needs script, from util-linux"]
fn on_a_terminal_errors_have_colour_unless_refused() {
    for (refusal, is_coloured) in [("", true), ("1", false)] {
        let folder = Folder::new();
        let mut script = folder.command("script", &["-qc", &format!("'{SUBSTFIG}' info nonsense"), "/dev/null"]);
        let screen = script.env("NO_COLOR", refusal).env("TERM", "xterm").output().unwrap().stdout;
        assert_has(&String::from_utf8_lossy(&screen), &["neither a file"]);
        assert_eq!(screen.contains(&0x1b), is_coloured);
    }
}

#[test]
fn a_source_can_be_the_lines_of_a_file() {
    let info = json_of(&["info", "msd_2\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 1\n1 -> 0\n", "--terms", "2"]);
    assert_eq!(joined(&info["coded"], ""), "0110");
}
