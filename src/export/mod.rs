//! `Scene` → bytes, one file for each format. They transcribe, and decide no geometry.

mod dot;
mod json;
mod paint;
mod pdf;
pub mod pins;
mod png;
mod svg;
pub mod templates;
mod tikz;
mod tikz_styles;
pub mod walnut;

use rayon::prelude::*;

use crate::error::{Diagnostic, Fallible};
use crate::layout::Scene;
use crate::limits::Limits;

/// Every file that substfig writes says this near its start or end, which is how `build` knows its own.
pub const SIGNATURE: &str = "Made by substfig";

/// A file format for a figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Format {
    /// Graphviz's language, with positions. Only a figure that holds a graph has it.
    Dot,
    /// Self-contained, with glyphs as outlines.
    Svg,
    /// At 300 dots an inch, unless asked otherwise.
    Png,
    /// Vector graphics, cropped, with one page for each step.
    Pdf,
    /// A bare `tikzpicture`.
    Tikz,
    /// The geometry of states, edges and labels.
    Json,
}

impl Format {
    pub(crate) const ALL: [Self; 6] = [Self::Dot, Self::Svg, Self::Png, Self::Pdf, Self::Tikz, Self::Json];

    /// The extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Dot => "dot",
            Self::Svg => "svg",
            Self::Png => "png",
            Self::Pdf => "pdf",
            Self::Tikz => "tex",
            Self::Json => "json",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Resolution {
    Dpi(f64),
    /// Exactly this canvas, with the figure fitted and centred.
    Size(u32, u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub resolution: Resolution,
    pub transparent: bool,
    pub limits: Limits,
}

impl Default for Options {
    fn default() -> Self {
        Self { resolution: Resolution::Dpi(300.0), transparent: false, limits: Limits::default() }
    }
}

pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// The figure in one file. Of a figure with steps, the PDF and the TikZ have all, and the others the last.
pub fn render(scene: &Scene, format: Format, options: &Options) -> Fallible<Vec<u8>> {
    let last = scene.figure.frames - 1;
    let bytes = match format {
        Format::Dot if !scene.figure.has_graph() => Err(Diagnostic::new(
            format!("`{}` holds no graph to write as DOT", scene.figure.name),
            "choose another format",
        )),
        Format::Dot => Ok(dot::write(scene).into_bytes()),
        Format::Svg => Ok(svg::write(scene, last, options).into_bytes()),
        Format::Png => png::still(scene, last, options),
        Format::Pdf => Ok(pdf::write(scene, options)),
        Format::Tikz => tikz::write(scene, options).map(String::into_bytes),
        Format::Json => Ok(json::write(scene).into_bytes()),
    };
    bytes.map_err(|fault| fault.at(&scene.figure.span))
}

/// Refuses what a format cannot hold, before any work is spent on the others.
pub fn check(scene: &Scene, format: Format, options: &Options) -> Fallible<()> {
    let result = match format {
        Format::Png => png::Canvas::new(scene, options, scene.figure.frames).map(drop),
        Format::Tikz => tikz::check(scene),
        _ => Ok(()),
    };
    result.map_err(|fault| fault.at(&scene.figure.span))
}

/// All of a figure's files in one format: with steps, also each frame and the animation.
pub fn files(scene: &Scene, format: Format, options: &Options) -> Fallible<Vec<File>> {
    let figure = scene.figure;
    let file = |stem: &str, bytes: Vec<u8>| File { name: format!("{stem}.{}", format.extension()), bytes };
    let frames = 0..figure.frames;
    let (stills, animation): (Vec<Vec<u8>>, _) = match format {
        Format::Dot if !figure.has_graph() => return Ok(Vec::new()),
        Format::Svg if figure.frames > 1 => {
            (frames.map(|it| svg::write(scene, it, options).into_bytes()).collect(), None)
        }
        Format::Png if figure.frames > 1 => {
            let stills = || frames.into_par_iter().map(|it| png::still(scene, it, options)).collect::<Fallible<_>>();
            let (stills, animation) = rayon::join(stills, || png::animation(scene, options));
            (stills?, Some(file(&figure.animation_stem(), animation?)))
        }
        _ => return Ok(vec![file(&figure.stem, render(scene, format, options)?)]),
    };
    let last = stills.last().map(|bytes| file(&figure.stem, bytes.clone()));
    let numbered = stills.into_iter().enumerate().map(|(frame, bytes)| file(&figure.frame_stem(frame), bytes));
    Ok(last.into_iter().chain(numbered).chain(animation).collect())
}

/// A number with at most `places` decimals and no trailing zeros.
#[derive(Clone, Copy)]
struct Decimal(f64, u32);

/// With two decimals, which is a hundredth of a point or of a centimetre.
fn short(value: f64) -> Decimal {
    Decimal(value, 2)
}

impl std::fmt::Display for Decimal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let unit = 10_u64.pow(self.1);
        let scaled = (self.0.abs() * unit as f64).round() as u64;
        write!(f, "{}{}", if self.0 < 0.0 && scaled > 0 { "-" } else { "" }, scaled / unit)?;
        let (mut fraction, mut places) = (scaled % unit, self.1 as usize);
        if fraction == 0 {
            return Ok(());
        }
        while fraction % 10 == 0 {
            (fraction, places) = (fraction / 10, places - 1);
        }
        write!(f, ".{fraction:0places$}")
    }
}

/// For each panel, an identifier for each state that is safe in TikZ and DOT: its own name if all of them are plain
/// and distinct, and otherwise its number.
fn node_names(scene: &Scene) -> Vec<Vec<String>> {
    let several = scene.panels.iter().filter(|panel| panel.has_graph()).count() > 1;
    let names = |(index, panel): (usize, &crate::layout::PlacedPanel)| {
        let own = || panel.states.iter().map(|state| state.node.name.as_str());
        let is_plain =
            |name: &str| !name.is_empty() && name.len() < 40 && name.bytes().all(|it| it.is_ascii_alphanumeric());
        let usable =
            own().all(is_plain) && own().collect::<std::collections::BTreeSet<_>>().len() == panel.states.len();
        let prefix = if several { format!("p{}-", index + 1) } else { String::new() };
        let name = |(number, name): (usize, &str)| {
            if usable { format!("{prefix}{name}") } else { format!("{prefix}n{number}") }
        };
        own().enumerate().map(name).collect()
    };
    scene.panels.iter().enumerate().map(names).collect()
}

/// A checksum that is the same in every release.
pub fn fingerprint(bytes: &[u8]) -> u64 {
    let mut checksum = flate2::Crc::new();
    checksum.update(bytes);
    u64::from(checksum.amount()) << 32 | u64::from(checksum.sum())
}
