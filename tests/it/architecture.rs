//! The rules that docs/architecture.md gives for the source.

use std::path::{Path, PathBuf};

use crate::common::*;

fn sources(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// Each file's top module, and its text without its unit tests.
fn modules() -> Vec<(String, String)> {
    let of_file = |path: PathBuf| {
        let top =
            path.strip_prefix(repository("src")).unwrap().iter().next().unwrap().to_str().unwrap().replace(".rs", "");
        (top, std::fs::read_to_string(&path).unwrap().split("mod tests {").next().unwrap().to_owned())
    };
    sources(&repository("src")).into_iter().map(of_file).collect()
}

#[test]
fn a_module_uses_only_those_above_it_in_the_table() {
    let page = std::fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let table =
        page.split("\n## ").next().unwrap().lines().filter_map(|line| line.strip_prefix("| `")?.split(" | ").next());
    let order: Vec<&str> = table.flat_map(|cell| cell.split(", ")).map(|name| name.trim_matches('`')).collect();
    let rank = |name: &str| {
        order.iter().position(|own| *own == name).unwrap_or_else(|| panic!("`{name}` is not in the table"))
    };
    let import = regex::Regex::new(r"\bcrate::([a-z_]+)").unwrap();
    for (module, text) in modules().iter().filter(|(module, _)| module != "lib" && module != "main") {
        for used in import.captures_iter(text).map(|found| found[1].to_owned()) {
            assert!(rank(&used) <= rank(module), "`{module}` uses `{used}`");
            assert!(used != "cli" || module == "cli", "`{module}` uses the command");
            assert!(
                used != "import" || ["import", "spec", "api", "session", "cli", "python"].contains(&module.as_str()),
                "`{module}` uses a reader"
            );
        }
    }
}

#[test]
fn only_the_binary_sets_a_panic_hook() {
    let setters: Vec<String> =
        modules().into_iter().filter(|(_, text)| text.contains("set_hook")).map(|(module, _)| module).collect();
    assert_eq!(setters, ["main"]);
}

#[test]
fn only_the_world_and_the_disk_touch_files() {
    let access = regex::Regex::new(r"\bfs::|\.(is_file|is_dir|exists|metadata|canonicalize|read_dir)\(\)").unwrap();
    for (module, text) in modules().iter().filter(|(module, _)| module != "world" && module != "disk") {
        assert_eq!(access.find(text).map(|found| found.as_str()), None, "in `{module}`");
    }
}
