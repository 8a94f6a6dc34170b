//! The gallery and the tutorial, whose pictures are made from the lines of spec that stand beside them.

use std::fs;

use substfig::Format;

use crate::common::*;
use crate::references::difference;

/// A line that says so, if the picture of this figure in a folder of the docs is stale.
fn redraw(spec: &str, figure: &str, folder: &str) -> Option<String> {
    let (svg, name) = (render(spec, figure, Format::Svg), format!("docs/{folder}/{figure}.svg"));
    if std::env::var_os("REDRAW_GALLERY").is_some() {
        fs::write(repository(&name), &svg).unwrap();
    }
    difference(&name, &svg)
}

#[test]
fn each_spec_of_the_tutorial_gives_the_picture_below_it() {
    let page = fs::read_to_string(repository("docs/tutorial.md")).unwrap();
    let step = regex::Regex::new(r"```yaml\n([^`]*)```\n\n!\[.*\]\(tutorial/(.*)\.svg\)").unwrap();
    assert_eq!(step.captures_iter(&page).count(), page.matches("```yaml").count());
    let stale: String =
        step.captures_iter(&page).filter_map(|found| redraw(&found[1], &found[2], "tutorial")).collect();
    assert!(stale.is_empty(), "{stale}If that is meant, run this with REDRAW_GALLERY=1.");
}

#[test]
fn the_gallery_is_current_and_has_every_kind() {
    let page = fs::read_to_string(repository("docs/gallery.md")).unwrap();
    let blocks: Vec<&str> = page.split("```yaml\n").skip(1).map(|part| part.split("```").next().unwrap()).collect();
    let (shared, figures) = blocks.split_first().unwrap();
    let mut stale = String::new();
    for figure in figures {
        let (name, _) = figure.split_once(':').unwrap();
        let spec =
            format!("{shared}figures:\n{}", figure.lines().map(|line| format!("  {line}\n")).collect::<String>());
        stale.extend(redraw(&spec, name, "gallery"));
        assert_has(&page, &[&format!("src=\"gallery/{name}.svg\"")]);
    }
    assert!(stale.is_empty(), "{stale}If that is meant, run this with REDRAW_GALLERY=1.");
    assert_eq!(fs::read_dir(repository("docs/gallery")).unwrap().count(), figures.len());
    let schema: serde_json::Value = serde_json::from_str(&Folder::new().ok(&["schema"])).unwrap();
    for kind in items(&schema["$defs"]["panel"]["anyOf"]).iter().filter_map(|form| form["required"][0].as_str()) {
        assert!(figures.iter().any(|figure| figure.contains(&format!(" {kind}: "))), "no `{kind}`");
    }
}
