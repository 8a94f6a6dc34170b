//! PNG through resvg. A picture is rendered and compressed in bands, so its size does not decide the memory.

use std::io::Write;
use std::ops::Range;

use kurbo::{Rect, Vec2};
use png::{ColorType, DeflateCompression, Encoder, Filter, PixelDimensions, Unit};
use resvg::tiny_skia::{self, Pixmap, Transform};
use resvg::usvg;

use super::paint::{Paint, paint};
use super::{ExportOptions, Exporter, PictureWriter, Resolution, SIGNATURE, Steps, Writer, svg};
use crate::error::{Diagnostic, Fallible};
use crate::layout::Scene;
use crate::limits::Limit;
use crate::style::Color;

const BAND_PIXELS: u32 = 1 << 21;
/// The share of a `--size` canvas that the figure may fill.
const FILLED: f64 = 0.92;
/// Hundredths of a second for a frame of the animation, and for its last.
const DELAYS: [u16; 2] = [100, 300];

pub const EXPORTER: Exporter = Exporter {
    names: &["png"],
    extension: "png",
    is_source: false,
    writer: Writer::Picture(PictureWriter {
        check: |scene, options| Canvas::new(scene, options, scene.figure.frames).map(drop),
        ..PictureWriter::of_any(Steps::FileEach { frame: still, animation: Some(animation) })
    }),
};

struct Canvas {
    width: u32,
    height: u32,
    /// Pixels for each unit of the scene.
    zoom: f64,
    /// The scene's origin, in pixels.
    origin: Vec2,
}

fn failure(error: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("cannot make the PNG: {error}"), "lower --dpi or --size")
}

impl Canvas {
    /// The limit on pixels is for all `frames` together.
    pub fn new(scene: &Scene, options: &ExportOptions, frames: usize) -> Fallible<Self> {
        let size = scene.bounds.size();
        let (pixels, zoom) = match options.resolution {
            Resolution::Dpi(dpi) => {
                let zoom = dpi / 72.0 * scene.figure.style.scale;
                ((size * zoom).ceil().to_vec2(), zoom)
            }
            Resolution::Size(width, height) => {
                let pixels = Vec2::new(width.into(), height.into());
                (pixels, FILLED * (pixels.x / size.width).min(pixels.y / size.height))
            }
        };
        let subject = format!("the PNG of `{}`, {} by {},", scene.figure.name, pixels.x, pixels.y);
        options.limits.check(Limit::PngSide, pixels.x.max(pixels.y) as usize, &subject)?;
        options.limits.check(Limit::Pixels, (pixels.x * pixels.y * frames as f64) as usize, &subject)?;
        let origin = pixels / 2.0 - scene.bounds.center().to_vec2() * zoom;
        Ok(Self { width: (pixels.x as u32).max(1), height: (pixels.y as u32).max(1), zoom, origin })
    }

    fn band(&self, paints: &[Paint], rows: Range<u32>, background: tiny_skia::Color) -> Fallible<Pixmap> {
        let [top, bottom] =
            [f64::from(rows.start) - 1.0, f64::from(rows.end) + 1.0].map(|it| (it - self.origin.y) / self.zoom);
        let is_whole = rows.len() as u32 == self.height;
        let visible = paints.iter().filter(|it| is_whole || (it.bounds().y0 <= bottom && it.bounds().y1 >= top));
        let text = svg::opening("1", "1", Rect::new(0.0, 0.0, 1.0, 1.0)) + &svg::body(visible);
        let tree =
            usvg::Tree::from_str(&text, &usvg::Options::default(), &usvg::Resolvers::default()).map_err(failure)?;
        let mut pixmap = Pixmap::new(self.width, rows.len() as u32).ok_or_else(|| failure("it is too large"))?;
        pixmap.fill(background);
        let (zoom, shift) = (self.zoom as f32, self.origin - Vec2::new(0.0, rows.start.into()));
        resvg::render(
            &tree,
            Transform::from_row(zoom, 0.0, 0.0, zoom, shift.x as f32, shift.y as f32),
            &mut pixmap.as_mut(),
        );
        Ok(pixmap)
    }

    /// Gives `sink` the frame's rows, from the top, in the colour type's bytes.
    fn rows(&self, scene: &Scene, paints: &[Paint], color: ColorType, sink: &mut impl Write) -> Fallible<()> {
        let Color([red, green, blue]) = scene.figure.style.background;
        let alpha = if color == ColorType::Rgba { 0 } else { 255 };
        let band_height = (BAND_PIXELS / self.width).max(1);
        let mut bytes = Vec::new();
        for top in (0..self.height).step_by(band_height as usize) {
            let rows = top..self.height.min(top.saturating_add(band_height));
            let band = self.band(paints, rows, tiny_skia::Color::from_rgba8(red, green, blue, alpha))?;
            bytes.clear();
            match color {
                ColorType::Grayscale => bytes.extend(band.pixels().iter().map(|pixel| pixel.red())),
                ColorType::Rgb => bytes.extend(band.pixels().iter().flat_map(|it| [it.red(), it.green(), it.blue()])),
                _ => bytes = band.take_demultiplied(),
            }
            sink.write_all(&bytes).map_err(failure)?;
        }
        Ok(())
    }

    fn encoder<'a>(
        &self,
        scene: &Scene,
        color: ColorType,
        bytes: &'a mut Vec<u8>,
    ) -> Fallible<Encoder<'a, &'a mut Vec<u8>>> {
        let mut encoder = Encoder::new(bytes, self.width, self.height);
        encoder.set_color(color);
        encoder.set_deflate_compression(DeflateCompression::Level(1));
        encoder.set_filter(Filter::Up);
        let per_metre = (self.zoom / scene.figure.style.scale * 72.0 / 0.0254).round() as u32;
        encoder.set_pixel_dims(Some(PixelDimensions { xppu: per_metre, yppu: per_metre, unit: Unit::Meter }));
        encoder.add_text_chunk("Software".to_owned(), SIGNATURE.to_owned()).map_err(failure)?;
        Ok(encoder)
    }
}

fn color_type(options: &ExportOptions, is_grey: bool) -> ColorType {
    match (options.transparent, is_grey) {
        (true, _) => ColorType::Rgba,
        (false, true) => ColorType::Grayscale,
        (false, false) => ColorType::Rgb,
    }
}

fn still(scene: &Scene, frame: usize, options: &ExportOptions) -> Fallible<Vec<u8>> {
    let (canvas, paints) = (Canvas::new(scene, options, 1)?, paint(scene, frame));
    let is_grey = scene.figure.style.background.is_grey() && paints.iter().all(|it| it.color().is_grey());
    let color = color_type(options, is_grey && scene.figure.frames == 1);
    let mut bytes = Vec::new();
    let mut writer = canvas.encoder(scene, color, &mut bytes)?.write_header().map_err(failure)?;
    let mut stream = writer.stream_writer_with_size(1 << 16).map_err(failure)?;
    canvas.rows(scene, &paints, color, &mut stream)?;
    stream.finish().map_err(failure)?;
    writer.finish().map_err(failure)?;
    Ok(bytes)
}

/// All frames as an animated PNG that repeats. The encoder takes a frame whole, so each has a tenth of the limit.
fn animation(scene: &Scene, options: &ExportOptions) -> Fallible<Vec<u8>> {
    let frames = scene.figure.frames;
    let (canvas, color) = (Canvas::new(scene, options, frames.max(10))?, color_type(options, false));
    let mut bytes = Vec::new();
    let mut encoder = canvas.encoder(scene, color, &mut bytes)?;
    encoder.set_animated(frames as u32, 0).map_err(failure)?;
    let mut writer = encoder.write_header().map_err(failure)?;
    for frame in 0..frames {
        let mut pixels = Vec::new();
        canvas.rows(scene, &paint(scene, frame), color, &mut pixels)?;
        writer.set_frame_delay(DELAYS[usize::from(frame + 1 == frames)], 100).map_err(failure)?;
        writer.write_image_data(&pixels).map_err(failure)?;
    }
    writer.finish().map_err(failure)?;
    Ok(bytes)
}
