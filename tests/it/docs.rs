//! What the docs show is true.

use std::path::PathBuf;

use crate::common::*;
use crate::references::difference;
use crate::schema::{as_json, validator};

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let docs = std::fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs
        .filter(|path| path.extension().is_some_and(|it| it == "md"))
        .chain(["README.md", "CONTRIBUTING.md", "CHANGELOG.md"].map(repository));
    pages.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split(&format!("```{language}\n")).skip(1).map(|rest| rest.split("```").next().unwrap()).collect()
}

#[test]
fn every_spec_in_the_docs_builds_without_a_warning() {
    let (is_valid, mut count) = (validator(), 0);
    // The gallery's are parts of one spec, and have their own test.
    for (path, page) in pages().filter(|(path, _)| !path.ends_with("gallery.md")) {
        for spec in blocks(&page, "yaml") {
            let folder = Folder::with_spec(spec);
            blocks(&page, "walnut").iter().for_each(|text| folder.write("even.txt", text));
            assert_has(&folder.build(&["--dpi", "50"]), &["written"]);
            assert!(is_valid(&as_json(spec)), "{}: {spec}", path.display());
            count += 1;
        }
    }
    assert!(count >= 8);
}

#[test]
fn the_readmes_first_spec_gives_the_picture_beside_it() {
    let readme = std::fs::read_to_string(repository("README.md")).unwrap();
    let svg = render(blocks(&readme, "yaml")[0], "fibonacci", substfig::Format::Svg);
    assert_eq!(difference("docs/fibonacci.svg", &svg), None);
}

#[test]
fn the_readmes_commands_mean_the_same_in_cmd_exe() {
    let readme = std::fs::read_to_string(repository("README.md")).unwrap();
    let in_table = readme.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    let commands: Vec<&str> = blocks(&readme, "sh").into_iter().flat_map(str::lines).chain(in_table).collect();
    assert!(commands.len() > 5);
    for command in commands {
        let unquoted: String = command.split('"').step_by(2).collect();
        assert!(!unquoted.contains(['\'', '#', '^', '>', '$']), "{command}");
    }
}

#[test]
fn the_changelog_and_the_citation_have_this_version() {
    for (name, start) in [("CHANGELOG.md", "## "), ("CITATION.cff", "version: ")] {
        let text = std::fs::read_to_string(repository(name)).unwrap();
        assert_eq!(text.lines().find_map(|line| line.strip_prefix(start)), Some(env!("CARGO_PKG_VERSION")));
    }
}

#[test]
fn every_link_leads_somewhere() {
    let link = regex::Regex::new(r##"(?:\]\(|src=")([^)"#]+)"##).unwrap();
    for (path, page) in pages() {
        for target in link.captures_iter(&page).map(|it| it[1].to_owned()).filter(|it| !it.starts_with("http")) {
            assert!(path.with_file_name(&target).exists(), "{}: {target}", path.display());
        }
    }
}

#[test]
fn the_limits_are_listed_with_their_defaults() {
    let (help, page) = (Folder::new().ok(&["limits"]), std::fs::read_to_string(repository("docs/limits.md")).unwrap());
    let limit = regex::Regex::new(r"(--max-[a-z-]+) <N>\s+[^\[]+\[default: ([^\]]+)\]").unwrap();
    let page = page.replace([',', '`'], "").replace('×', "times");
    assert_eq!(limit.captures_iter(&help).count(), page.matches("\n| --max-").count());
    assert!(limit.captures_iter(&help).count() >= 19);
    assert_has(&Folder::new().ok(&["help", "limits"]), &["--max-states"]);
    assert!([&["--help"][..], &["build", "--help"]].iter().all(|flags| !Folder::new().ok(flags).contains("--max-")));
    limit.captures_iter(&help).for_each(|it| assert_has(&page, &[&format!("| {} | {} |", &it[1], &it[2])]));
}
