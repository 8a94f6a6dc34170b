//! `--watch`, and the gallery that follows it.

use crate::common::*;
use crate::running::Running;

fn watching(folder: &Folder) -> Running {
    let running = Running::new(folder.command(SUBSTFIG, &["build", "spec.yaml", "--watch", "-f", "svg"]));
    running.wait_for("written");
    running
}

#[test]
fn watch_follows_renames_imports_and_a_broken_spec() {
    let folder = Folder::with_spec(FIB);
    let running = watching(&folder);
    folder.write("spec.yaml~", FIB.replace("b: ba", "b: bb"));
    std::fs::rename(folder.path("spec.yaml~"), folder.path("spec.yaml")).unwrap();
    running.wait_for("3 files written, 1 unchanged");
    folder.write("spec.yaml", format!("{FIB}automata: {{theirs: {{file: new/rules.txt}}}}"));
    running.wait_for("cannot read");
    folder.write("new/rules.txt", "x->x");
    running.wait_for("3 figures");
    folder.write("new/rules.txt", "x->xy, y->x");
    running.wait_for("3 files written, 2 unchanged");
    assert_has(&folder.read("out/spec/theirs.svg"), &["x on 1 to y"]);
}

#[test]
fn watch_sees_a_change_that_no_picture_shows() {
    let automaton = |track: &str| format!("{track}\n0 1\n0 -> 0\n");
    let folder = Folder::with_spec("automata: {a: {file: in.txt}}");
    folder.write("in.txt", automaton("msd_2"));
    let running = Running::new(folder.command(SUBSTFIG, &["build", "spec.yaml", "--watch", "-f", "svg,walnut"]));
    running.wait_for("written");
    folder.write("in.txt~", automaton("lsd_fib"));
    std::fs::rename(folder.path("in.txt~"), folder.path("in.txt")).unwrap();
    running.wait_for("written");
    assert_has(&folder.read("out/spec/a.txt"), &["lsd_fib"]);
}

#[test]
fn watch_follows_a_custom_base_even_before_it_exists() {
    let folder = Folder::with_spec("figures: {f: {strip: {file: Words/in.txt}, length: 4}}");
    folder.write("Words/in.txt", "msd_2\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 0\n1 -> 1");
    let running = Running::new(folder.command(SUBSTFIG, &["build", "spec.yaml", "--watch", "-f", "json"]));
    running.wait_for("written");
    for (after_one, terms) in [("", "0100"), ("1 -> 1", "0101")] {
        folder.write("Custom Bases/new", format!("{{0,1}}\n0 1\n0 -> 0\n1 -> 1\n1 1\n0 -> 0\n{after_one}"));
        std::fs::rename(folder.path("Custom Bases/new"), folder.path("Custom Bases/msd_2.txt")).unwrap();
        running.wait_for("3 files written");
        assert_eq!(crate::sequences::cells(&folder.json("out/spec/f.json")), terms);
    }
}

/// Opens the gallery from the disk, with a script added that reports what the page shows after each load.
#[test]
#[ignore = "needs chromium"]
fn the_open_gallery_shows_a_new_figure_by_itself() {
    let folder = Folder::with_spec(format!("{FIB}figures: {{one: {{automaton: fib, caption: '<b>bold</b>'}}}}"));
    let report = "<script>addEventListener('load', () => { document.querySelector('button').click(); \
        console.log('SHOWN', [...document.images].filter((it) => it.naturalWidth > 0).length, \
        document.querySelector('figcaption p').textContent, getSelection().toString()); });</script>";
    folder.write("templates/index.html", std::fs::read_to_string(repository("templates/index.html")).unwrap() + report);
    let watch = Running::new(folder.command(SUBSTFIG, &["build", "spec.yaml", "--watch", "--templates", "templates"]));
    watch.wait_for("written");
    let (profile, page) = (folder.path("profile"), folder.path("out/spec/index.html"));
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
        --disable-component-update --disable-sync --enable-logging=stderr --remote-debugging-port=0";
    let mut chromium = folder.command("chromium", &flags.split_whitespace().collect::<Vec<_>>());
    chromium.arg("--host-resolver-rules=MAP * ~NOTFOUND").arg(format!("--user-data-dir={}", profile.display()));
    // Chromium refuses to start its sandbox as root.
    chromium
        .args((folder.tool("id", &["-u"]).trim() == "0").then_some("--no-sandbox"))
        .arg(format!("file://{}", page.display()));
    let browser = Running::new(chromium);
    browser.wait_for(r"SHOWN 1 <b>bold</b> \substfigure{one}");
    folder.write("spec.yaml", format!("{FIB}figures: {{one: {{automaton: fib, caption: changed}}, two: tm}}"));
    browser.wait_for("SHOWN 2 changed");
}

#[test]
fn watch_follows_a_swapped_folder_and_an_included_template() {
    let folder = Folder::with_spec("automata: {a: {file: data/deep/in.txt}}");
    folder.write("data/deep/in.txt", "x->x");
    folder.write("other/deep/in.txt", "y->y");
    folder.write("own/index.html", "<% include 'part' %>");
    folder.write("own/part", "first");
    let running =
        Running::new(folder.command(SUBSTFIG, &["build", "spec.yaml", "--watch", "-f", "svg", "--templates", "own"]));
    running.wait_for("3 unchanged");
    for (from, to) in [("data", "old"), ("other", "data")] {
        std::fs::rename(folder.path(from), folder.path(to)).unwrap();
    }
    running.wait_for("2 files written");
    folder.write("data/deep/in.txt", "z->z");
    running.wait_for("2 files written");
    assert_has(&folder.read("out/spec/a.svg"), &["z on 0 to z"]);
    folder.write("own/part~", "second");
    std::fs::rename(folder.path("own/part~"), folder.path("own/part")).unwrap();
    running.wait_for("1 file written");
    assert_has(&folder.read("out/spec/index.html"), &["second"]);
}
