//! No file is lost, half written, or written without need.

use std::time::SystemTime;

use crate::common::*;

fn built() -> Folder {
    let folder = Folder::with_spec(FIB);
    folder.build(&[]);
    folder
}

/// Every file of the output folder, with its bytes and the time at which it was written.
fn snapshot(folder: &Folder) -> Vec<(String, Vec<u8>, SystemTime)> {
    let paths = folder.list("out/spec").into_iter().map(|name| format!("out/spec/{name}"));
    paths.map(|it| (it.clone(), folder.bytes(&it), folder.path(&it).metadata().unwrap().modified().unwrap())).collect()
}

#[test]
fn build_writes_five_formats_and_the_documents() {
    let names = "all-figures.tex fib.dot fib.pdf fib.png fib.svg fib.tex index.html index.js substfig.sty \
        tm.dot tm.pdf tm.png tm.svg tm.tex";
    assert_eq!(built().list("out/spec").join(" "), names);
}

#[test]
fn an_unchanged_file_is_not_rewritten() {
    let folder = built();
    let before = snapshot(&folder);
    for flags in [&[][..], &["--only", "tm"], &["-f", "png"]] {
        assert_has(&folder.build(flags), &["0 files written"]);
    }
    assert!(snapshot(&folder) == before);
}

#[test]
fn check_names_what_is_stale_and_writes_nothing() {
    let folder = built();
    assert_has(&folder.build(&["--check"]), &["up to date"]);
    folder.write("spec.yaml", FIB.replace("b: ba", "b: bb"));
    std::fs::remove_file(folder.path("out/spec/fib.pdf")).unwrap();
    let before = snapshot(&folder);
    let message = folder.fails(&["build", "spec.yaml", "--check"]);
    assert_has(&message, &["tm.svg", "tm.tex", "fib.pdf (missing)"]);
    assert!(!message.contains("fib.svg") && snapshot(&folder) == before);
}

#[test]
fn a_failed_build_leaves_earlier_outputs_whole() {
    let folder = built();
    let before = snapshot(&folder);
    folder.write("spec.yaml", format!("{FIB}figures: {{fib: tm, huge: {{tree: tm, depth: 10}}}}"));
    folder.fails(&["build", "spec.yaml"]);
    assert!(snapshot(&folder) == before);
}

#[test]
fn the_authors_file_is_kept_unless_forced() {
    let folder = Folder::with_spec(format!("{FIB}figures: {{paper: fib}}"));
    folder.write("paper.tex", "my paper");
    assert_has(
        &folder.fails(&["build", "spec.yaml", "-o", "."]),
        &["paper.tex was not written by substfig", "--force"],
    );
    assert_has(&folder.fails(&["draw", "a->a", "-o", "paper.tex"]), &["--force"]);
    assert_eq!((folder.list("").len(), folder.read("paper.tex").as_str()), (2, "my paper"));
    folder.build(&["-o", ".", "--force"]);
    assert_has(&folder.read("paper.tex"), &["tikzpicture"]);
}

#[test]
fn every_format_is_known_again_as_our_own() {
    let folder = Folder::with_spec(FIB);
    let formats = ["-f", "dot,svg,png,pdf,tikz,json,walnut"];
    folder.build(&formats);
    folder.write("spec.yaml", FIB.replace("b: ba", "b: bb"));
    assert_has(&folder.build(&formats), &["9 files written"]);
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = Folder::with_spec("automata: {mine: {file: mine.dot}}");
    folder.ok(&["draw", "a->ab,b->a", "-o", "mine.dot"]);
    let before = folder.read("mine.dot");
    assert_has(&folder.fails(&["build", "spec.yaml", "-o", ".", "--force"]), &["mine.dot is an input"]);
    assert_has(&folder.fails(&["draw", "mine.dot", "--reverse", "-o", "./mine.dot"]), &["is an input"]);
    assert_eq!(folder.read("mine.dot"), before);
}

#[test]
fn init_overwrites_nothing() {
    let folder = Folder::new();
    folder.write("paper.tex", "my paper");
    assert_has(&folder.ok(&["init", "--paper"]), &["Wrote figures.yaml, latexmkrc, and kept your paper.tex"]);
    assert_has(&folder.ok(&["build"]), &["4 figures in out"]);
    assert_has(&folder.fails(&["init", "--paper"]), &["already exists"]);
    assert_eq!(folder.read("paper.tex"), "my paper");
}

#[test]
fn any_template_can_be_replaced() {
    let folder = Folder::with_spec(FIB);
    folder.ok(&["templates", "mine"]);
    folder.write("mine/index.html", "<% for figure in figures %><< figure.name >>;<% endfor %>");
    folder.write("mine/figures.yaml", "a: a\n");
    folder.build(&["--templates", "mine"]);
    assert!(folder.read("out/spec/index.html").starts_with("fib;tm;"));
    folder.ok(&["init", "--templates", "mine"]);
    assert_eq!(folder.read("figures.yaml"), "a: a\n");
    folder.write("mine/index.html", "\n<< nonsense >>");
    assert_has(&folder.fails(&["build", "spec.yaml", "--templates", "mine"]), &["index.html:2:", "bad template"]);
}
