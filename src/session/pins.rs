//! Puts a figure's layout into the text of its spec.

use std::path::Path;

use serde_json::Value;

use super::Session;
use crate::error::{Error, Faults};
use crate::export::{self, ExportOptions, Format, pins};
use crate::layout::Scene;
use crate::source::Span;
use crate::spec::{FigureSpec, PinsPlace, Spec};
use crate::style::Theme;
use crate::yaml::edit::{self, Entry, Refusal};

/// In points: what the two decimals of a pin can shift a whole figure by.
const SAME_PLACE: f64 = 0.5;

/// The text of a spec, if pins can be written into one like it.
pub fn editable(bytes: &[u8]) -> Result<&str, Refusal> {
    let text = str::from_utf8(bytes).map_err(|_| "the spec is not in UTF-8")?;
    if serde_json::from_str::<Value>(text).is_ok() { Err("the spec is JSON, which they are not") } else { Ok(text) }
}

/// The text with the layout of `scene` as the `pins` of this figure.
pub fn with_pins(text: &str, figure: &FigureSpec, all: &[pins::PanelPins]) -> Result<String, Refusal> {
    let entry = Entry { key: "pins", as_block: pins::as_block(all), as_flow: pins::as_flow(all) };
    let wrapper = (figure.pins_place == PinsPlace::Unwrapped).then_some("automaton");
    edit::set(text, &["figures", &figure.name.text], wrapper, &entry)
}

impl Session {
    /// Refuses a new text for the spec at `path`, unless it draws the figure of `scene` as that is.
    pub fn check_draws(&self, text: &str, path: &Path, scene: &Scene, theme: Option<Theme>) -> Result<(), Refusal> {
        let geometry = |scene: &Scene| {
            let bytes = export::render(scene, Format::Json, None, &ExportOptions::default()).ok()?;
            serde_json::from_slice::<Value>(&bytes).ok()
        };
        let redrawn = || -> Result<Option<Value>, Error> {
            let mut faults = Faults::default();
            let spec = Spec::read(&Span::of_text("spec", text), &self.origin(path), &mut faults);
            faults.check()?;
            Ok(geometry(&self.lay_out(&self.figure(&spec, &scene.figure.name, theme)?)))
        };
        match redrawn().ok().flatten().zip(geometry(scene)) {
            Some((new, old)) if are_alike(&new, &old) => Ok(()),
            _ => Err("with them in that place the figure would not be the same"),
        }
    }
}

fn are_alike(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Array(one), Value::Array(other)) => {
            one.len() == other.len() && one.iter().zip(other).all(|(a, b)| are_alike(a, b))
        }
        (Value::Object(one), Value::Object(other)) => {
            one.keys().eq(other.keys()) && one.values().zip(other.values()).all(|(a, b)| are_alike(a, b))
        }
        _ => one.as_f64().zip(other.as_f64()).map_or(one == other, |(a, b)| (a - b).abs() < SAME_PLACE),
    }
}
