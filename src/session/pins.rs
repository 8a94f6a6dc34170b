//! Puts a figure's layout into the text of its spec.

use std::path::Path;

use serde_json::Value;

use super::Session;
use crate::error::{Error, Faults};
use crate::export::pins::{self, PanelPins};
use crate::export::{self, ExportOptions, Format};
use crate::figure::Figure;
use crate::layout::Scene;
use crate::source::Span;
use crate::spec::{FigureSpec, PinsPlace, Spec};
use crate::style::Theme;
use crate::yaml::edit::{Document, Entry, Refusal, Step};

/// In points: what the two decimals of a pin can shift a whole figure by.
const SAME_PLACE: f64 = 0.5;

/// The text of a spec, open at one of its figures.
pub struct FigureText<'a> {
    pub document: Document,
    figure: &'a FigureSpec,
}

/// The bytes of a spec, if they are of a kind that can be written to.
pub fn editable(bytes: &[u8]) -> Result<&str, Refusal> {
    let text = str::from_utf8(bytes).map_err(|_| "the spec is not in UTF-8")?;
    if serde_json::from_str::<Value>(text).is_ok() {
        Err("the spec is JSON, and pins are written as YAML")
    } else {
        Ok(text)
    }
}

impl<'a> FigureText<'a> {
    /// A figure that is only the name of an automaton becomes a mapping.
    pub fn open(bytes: &[u8], figure: &'a FigureSpec) -> Result<Self, Refusal> {
        let mut text = Self { document: Document::new(editable(bytes)?)?, figure };
        if figure.pins_place == PinsPlace::Unwrapped {
            text.document.wrap(&text.path(), "automaton")?;
        }
        Ok(text)
    }

    fn path(&self) -> Vec<Step> {
        vec!["figures".into(), self.figure.name.text.as_str().into()]
    }

    /// The way to the keys of each of its automata.
    pub fn panels(&self) -> Vec<Vec<Step>> {
        let views = self.figure.views().filter(|(panel, view)| panel.placing(view).has_pins);
        views.map(|(_, view)| [self.path(), view.path.clone()].concat()).collect()
    }

    pub fn set_pins(&mut self, all: &[PanelPins]) -> Result<(), Refusal> {
        let entry = Entry { key: "pins", as_block: pins::as_block(all), as_flow: pins::as_flow(all) };
        self.document.set(&self.path(), &entry)
    }

    /// Sets new pins. An automaton's own keys win over those, so the ones that the change affects are changed too.
    pub fn rearrange(&mut self, before: &[PanelPins], after: &[PanelPins]) -> Result<(), Refusal> {
        self.set_pins(after)?;
        for (panel, (before, after)) in self.panels().iter().zip(before.iter().zip(after)) {
            let after = after.values();
            for (keys, old) in before.values() {
                let path = below(panel, &keys);
                match after.get(&keys) {
                    Some(&new) if new == old => {}
                    _ if !self.document.has(&path) => {}
                    Some(new) => self.document.set_value(&path, new)?,
                    None => self.document.remove(&path, panel.len())?,
                }
            }
        }
        Ok(())
    }

    /// Removes its `pins`; or if it has none, the places, sides and bends among the keys of its automata.
    pub fn unpin(&mut self) -> Result<(), Refusal> {
        let pins = below(&self.path(), &["pins"]);
        if self.document.has(&pins) {
            return self.document.remove(&pins, self.path().len());
        }
        for panel in self.panels() {
            self.document.remove(&below(&panel, &["pin"]), panel.len())?;
            for (section, keys) in
                [("states", &["loop", "start", "exit", "note-at"][..]), ("edges", &["bend", "via", "label", "at"])]
            {
                for name in self.document.keys(&below(&panel, &[section])) {
                    keys.iter().try_for_each(|key| {
                        self.document.remove(&below(&panel, &[section, &name, key]), panel.len())
                    })?;
                }
            }
        }
        Ok(())
    }
}

pub fn below(path: &[Step], keys: &[&str]) -> Vec<Step> {
    path.iter().cloned().chain(keys.iter().map(|&key| key.into())).collect()
}

impl Session {
    /// A figure as it would be with this text in the spec at `path`.
    pub fn figure_in(&self, text: &str, path: &Path, name: &str, theme: Option<Theme>) -> Result<Figure, Error> {
        let mut faults = Faults::default();
        let spec = Spec::read(&Span::of_text("spec", text), &self.origin(path), &mut faults);
        faults.check()?;
        self.figure(&spec, name, theme)
    }

    /// Refuses a new text for the spec at `path`, unless it draws the figure of `scene` as that is.
    pub fn check_draws(&self, text: &str, path: &Path, scene: &Scene, theme: Option<Theme>) -> Result<(), Refusal> {
        let geometry = |scene: &Scene| {
            let bytes = export::render(scene, Format::Json, None, &ExportOptions::default()).ok()?;
            serde_json::from_slice::<Value>(&bytes).ok()
        };
        let redrawn = self.figure_in(text, path, &scene.figure.name, theme).ok();
        match redrawn.and_then(|figure| geometry(&self.lay_out(&figure))).zip(geometry(scene)) {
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
