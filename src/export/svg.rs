//! SVG that needs no fonts: each glyph is an outline, defined once and reused. The same words lie over the outlines as
//! text that cannot be seen, for search and for screen readers.

use std::collections::BTreeMap;
use std::fmt::Write;

use kurbo::{Affine, BezPath, PathEl, Point, Rect, Vec2};

use super::decimal::{Decimal, short};
use super::paint::{DASH, Paint, paint, paint_items};
use super::{ExportOptions, Exporter, PictureWriter, SIGNATURE, Steps, Writer};
use crate::error::printable;
use crate::figure::Emphasis;
use crate::layout::{Item, Role, Scene, TextItem};
use crate::style::{BASE_FONT_SIZE, Color};
use crate::typeset::Glyph;

pub const EXPORTER: Exporter = Exporter {
    names: &["svg"],
    extension: "svg",
    is_source: false,
    writer: Writer::Picture(PictureWriter::of_any(Steps::FileEach {
        frame: |scene, frame, options| Ok(write(scene, frame, options, Glyphs::Reused).into_bytes()),
        animation: None,
    })),
};

pub const CLOSING: &str = "</svg>\n";

#[derive(Clone, Copy, PartialEq)]
pub enum Glyphs {
    Reused,
    /// Each is written out where it stands, so that the picture has no `id` that another in the same page could have.
    InPlace,
}

fn escape(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub fn write(scene: &Scene, frame: usize, options: &ExportOptions, glyphs: Glyphs) -> String {
    document(scene, frame, options, &body(&paint(scene, frame), glyphs))
}

/// The same picture for the editor, with a group round each automaton, each of its states, and the marks of each.
pub fn write_grouped(scene: &Scene, frame: usize) -> String {
    let (mut body, mut automata) = (Body::default(), 0..);
    let add =
        |body: &mut Body, items: &[Item]| body.add(&paint_items(items, &scene.figure.style, frame), Glyphs::Reused);
    for panel in &scene.panels {
        let Some(number) = panel.pinning.and_then(|_| automata.next()) else {
            add(&mut body, &panel.items);
            continue;
        };
        let _ = writeln!(body.drawn, "<g data-automaton=\"{number}\">");
        for item in &panel.items {
            let Item::Group(group) = item else {
                add(&mut body, std::slice::from_ref(item));
                continue;
            };
            let Role::State(state) = &group.role else {
                add(&mut body, &group.items);
                continue;
            };
            // Its border and its name come first.
            let (own, marks) = group.items.split_at(2);
            for (attribute, items) in [("data-state", own), ("data-marks", marks)] {
                let _ = writeln!(body.drawn, "<g {attribute}=\"{}\">", escape(&state.node.name).replace('"', "&quot;"));
                add(&mut body, items);
                body.drawn += "</g>\n";
            }
        }
        body.drawn += "</g>\n";
    }
    document(scene, frame, &ExportOptions::default(), &body.finish())
}

fn document(scene: &Scene, frame: usize, options: &ExportOptions, body: &str) -> String {
    let (figure, bounds) = (scene.figure, scene.bounds);
    let size = bounds.size() * figure.style.scale;
    let mut svg = opening(&format!("{}pt", short(size.width)), &format!("{}pt", short(size.height)), bounds);
    let _ = writeln!(svg, "<!-- {SIGNATURE} -->");
    let _ = writeln!(svg, "<title>{}</title>\n<desc>{}</desc>", escape(figure.title()), escape(&figure.description()));
    if !options.transparent {
        let _ = writeln!(
            svg,
            "<path fill=\"#{}\" d=\"{}\"/>",
            figure.style.background.hex(),
            data(&kurbo::Shape::to_path(&bounds, 0.1), 2)
        );
    }
    svg += body;
    // MuPDF ignores `fill-opacity` on text, and `opacity` would hide the mark of a match too.
    svg += "<g fill=\"none\" fill-opacity=\"0\" pointer-events=\"all\" font-family=\"serif\">\n";
    scene.panels.iter().for_each(|panel| add_texts(&panel.items, frame, &mut svg));
    svg + "</g>\n" + CLOSING
}

fn add_texts(items: &[Item], frame: usize, svg: &mut String) {
    for item in items {
        match item {
            Item::Group(group) => add_texts(&group.items, frame, svg),
            Item::Text(text) if text.ink.timeline.at(frame) != Emphasis::Hidden => svg.extend(text_element(text)),
            Item::Text(_) | Item::Path(_) => {}
        }
    }
}

/// It is stretched over its outlines, so that a match is marked in the right place whatever fonts the reader has.
fn text_element(item: &TextItem) -> Option<String> {
    let text = item.text;
    let words = Some(escape(&text.label.plain.split_whitespace().collect::<Vec<_>>().join(" ")))
        .filter(|words| !words.is_empty())?;
    let place = match item.along == Vec2::new(1.0, 0.0) {
        true => format!("x=\"{}\" y=\"{}\"", short(item.origin.x), short(item.origin.y)),
        false => transform(item.transform()),
    };
    let (size, width) = (short(BASE_FONT_SIZE * text.scale), short(text.width()));
    let stretch = match words.chars().nth(1) {
        Some(_) => format!(" textLength=\"{width}\" lengthAdjust=\"spacingAndGlyphs\""),
        None => String::new(),
    };
    Some(format!("<text {place} font-size=\"{size}\"{stretch}>{words}</text>\n"))
}

fn transform(transform: Affine) -> String {
    let [a, b, c, d, x, y] = transform.as_coeffs();
    let ([a, b, c, d], [x, y]) = ([a, b, c, d].map(|it| Decimal(it, 6)), [x, y].map(short));
    format!("transform=\"matrix({a} {b} {c} {d} {x} {y})\"")
}

/// With the role `img`, a screen reader would not look inside.
pub fn opening(width: &str, height: &str, view: Rect) -> String {
    let [x, y, view_width, view_height] = [view.x0, view.y0, view.width(), view.height()].map(short);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
         role=\"graphics-document document\" width=\"{width}\" height=\"{height}\" viewBox=\"{x} {y} {view_width} {view_height}\">\n"
    )
}

pub fn body(paints: &[Paint], glyphs: Glyphs) -> String {
    let mut body = Body::default();
    body.add(paints, glyphs);
    body.finish()
}

#[derive(Default)]
struct Body {
    /// The path data of each glyph, by its id.
    defined: BTreeMap<String, String>,
    drawn: String,
}

impl Body {
    fn add(&mut self, paints: &[Paint], glyphs: Glyphs) {
        let fill =
            |color: &Color| if *color == Color::BLACK { String::new() } else { format!(" fill=\"#{}\"", color.hex()) };
        let Self { defined, drawn } = self;
        for paint in paints {
            let _ = match paint {
                Paint::Fill(path, color) => writeln!(drawn, "<path{} d=\"{}\"/>", fill(color), data(path, 2)),
                Paint::Stroke(path, pen) => {
                    let dashes = if pen.dashed { format!(" stroke-dasharray=\"{DASH}\"") } else { String::new() };
                    let ends = if pen.is_round { " stroke-linecap=\"round\" stroke-linejoin=\"round\"" } else { "" };
                    let (color, width) = (pen.line.hex(), short(pen.width));
                    writeln!(
                        drawn,
                        "<path fill=\"none\" stroke=\"#{color}\" stroke-width=\"{width}\"{dashes}{ends} d=\"{}\"/>",
                        data(path, 2)
                    )
                }
                Paint::Glyph(Glyph { outline, .. }, own, color) if glyphs == Glyphs::Reused => {
                    if !defined.contains_key(&outline.id) {
                        defined.insert(outline.id.clone(), data(&outline.path, 1));
                    }
                    writeln!(drawn, "<use xlink:href=\"#{}\"{} {}/>", outline.id, fill(color), transform(*own))
                }
                Paint::Glyph(Glyph { outline, .. }, own, color) => {
                    writeln!(drawn, "<path{} {} d=\"{}\"/>", fill(color), transform(*own), data(&outline.path, 1))
                }
            };
        }
    }

    fn finish(self) -> String {
        let mut svg = String::from("<defs>\n");
        for (id, data) in self.defined {
            let _ = writeln!(svg, "<path id=\"{id}\" d=\"{data}\"/>");
        }
        svg + "</defs>\n" + &self.drawn
    }
}

pub fn data(path: &BezPath, places: u32) -> String {
    let mut data = String::new();
    for element in path.elements() {
        let (command, points): (char, &[Point]) = match *element {
            PathEl::MoveTo(a) => ('M', &[a]),
            PathEl::LineTo(a) => ('L', &[a]),
            PathEl::QuadTo(a, b) => ('Q', &[a, b]),
            PathEl::CurveTo(a, b, c) => ('C', &[a, b, c]),
            PathEl::ClosePath => ('Z', &[]),
        };
        data.push(command);
        for (index, point) in points.iter().enumerate() {
            let _ = write!(
                data,
                "{}{} {}",
                if index > 0 { " " } else { "" },
                Decimal(point.x, places),
                Decimal(point.y, places)
            );
        }
    }
    data
}
