//! docs/gallery.md, whose pictures are made from the lines of spec that stand beside them.

use std::fs;

use substfig::Format;

use crate::common::*;
use crate::references::difference;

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
        let (svg, path) = (render(&spec, name, Format::Svg), repository(&format!("docs/gallery/{name}.svg")));
        if std::env::var_os("REDRAW_GALLERY").is_some() {
            fs::write(&path, &svg).unwrap();
        }
        stale.extend(difference(&format!("docs/gallery/{name}.svg"), &svg));
        assert_has(&page, &[&format!("src=\"gallery/{name}.svg\"")]);
    }
    assert!(stale.is_empty(), "{stale}If that is meant, run this with REDRAW_GALLERY=1.");
    assert_eq!(fs::read_dir(repository("docs/gallery")).unwrap().count(), figures.len());
    let schema: serde_json::Value = serde_json::from_str(&Folder::new().ok(&["schema"])).unwrap();
    for kind in items(&schema["$defs"]["panel"]["anyOf"]).iter().filter_map(|form| form["required"][0].as_str()) {
        assert!(figures.iter().any(|figure| figure.contains(&format!(" {kind}: "))), "no `{kind}`");
    }
}
