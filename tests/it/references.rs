//! Compares a picture with the one that is committed, and leaves an image of any difference.

use std::fs;
use std::path::{Path, PathBuf};

use resvg::tiny_skia::{Color, ColorU8, Pixmap, PixmapPaint, Transform};
use resvg::usvg::{Options, Resolvers, Tree};

use crate::common::*;

/// In pixels: the longer side of each of the three pictures.
const SIDE: f32 = 900.0;

/// The old picture, the new one, and the new one faintly with each changed pixel in red.
fn side_by_side(old: &str, new: &str) -> Option<Pixmap> {
    let [old, new] = [old, new].map(|svg| Tree::from_str(svg, &Options::default(), &Resolvers::default()).ok());
    let trees = [old?, new?];
    let most = |side: fn(&Tree) -> f32| side(&trees[0]).max(side(&trees[1]));
    let size = [most(|tree| tree.size().width()), most(|tree| tree.size().height())];
    let scale = SIDE / size[0].max(size[1]);
    let [width, height] = size.map(|side| (side * scale).ceil() as u32);
    let [old, new] = trees.map(|tree| {
        let mut pixmap = Pixmap::new(width, height).unwrap();
        pixmap.fill(Color::WHITE);
        resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixmap.as_mut());
        pixmap
    });
    let mut changes = new.clone();
    for (pixel, was) in changes.pixels_mut().iter_mut().zip(old.pixels()) {
        let faint = 192 + pixel.green() / 4;
        let [red, green, blue] = if pixel == was { [faint; 3] } else { [255, 0, 0] };
        *pixel = ColorU8::from_rgba(red, green, blue, 255).premultiply();
    }
    let mut all = Pixmap::new(3 * width, height)?;
    for (place, part) in (0..).zip([old, new, changes]) {
        all.draw_pixmap(place * width as i32, 0, part.as_ref(), &PixmapPaint::default(), Transform::identity(), None);
    }
    Some(all)
}

/// Writes how two texts differ into `folder`, as an image if both are SVG. Gives that file.
fn leave_difference(folder: &Path, name: &str, old: &str, new: &str) -> PathBuf {
    let (extension, bytes) = match side_by_side(old, new) {
        Some(image) => ("png", image.encode_png().unwrap()),
        None => ("diff", diffy::create_patch(old, new).to_string().into_bytes()),
    };
    let path = folder.join(format!("{}.{extension}", name.replace('/', "-")));
    fs::create_dir_all(folder).and_then(|()| fs::write(&path, bytes)).unwrap();
    path
}

/// A line that says so, if the repository's file of this name is not `new`.
#[must_use]
pub fn difference(name: &str, new: &str) -> Option<String> {
    let old = fs::read_to_string(repository(name)).unwrap_or_default();
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("differences");
    (old != new).then(|| format!("{name} differs: see {}\n", leave_difference(&folder, name, &old, new).display()))
}

#[test]
fn a_difference_is_red_where_it_is() {
    let svg = |right: &str| {
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="20" height="10"><path d="M0 0h10v10H0z"/><path d="M10 0h10v10H10z" fill="{right}"/></svg>"#
        )
    };
    let folder = Folder::new();
    let image = Pixmap::load_png(leave_difference(&folder.path(""), "a/b.svg", &svg("blue"), &svg("lime"))).unwrap();
    let at = |sixth: u32| image.pixel(450 * sixth + 225, 225).map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]);
    assert_eq!([1, 3, 4, 5].map(|sixth| at(sixth).unwrap()), [[0, 0, 255], [0, 255, 0], [192; 3], [255, 0, 0]]);
    leave_difference(&folder.path(""), "b.tex", "one\n", "two\n");
    assert_has(&folder.read("b.tex.diff"), &["-one\n+two\n"]);
}
