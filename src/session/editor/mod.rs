//! All that the editor's page asks for and does, as requests and answers in JSON. The page draws nothing itself, and
//! keeps nothing that the spec does not have. web/editor/types.js has the same shapes for the page.

mod gesture;
mod handles;
mod history;
mod marking;
mod offer;
mod snapshot;
mod view;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::Deserialize;
use serde_json::{Value, json};

pub use offer::spec_of_files;
pub use snapshot::Source;
pub use view::messages;

use super::pins::FigureText;
use super::{Session, Store};
use crate::error::{Diagnostic, Error, Fallible};
use crate::export::{self, ExportOptions, File, Format};
use crate::figure::Figure;
use crate::layout::Scene;
use crate::style::Theme;
use gesture::Gesture;
use history::{History, Way};
use snapshot::Snapshot;

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "kebab-case")]
pub enum Request {
    /// The figures' names, the errors, and a revision that changes with any input.
    Overview,
    /// The picture is left out if it is still of the `known` version.
    View {
        of: Showing,
        known: Option<String>,
    },
    /// The view that a gesture would give. Nothing is written.
    Preview {
        of: Showing,
        gesture: Gesture,
    },
    /// `version` is that of the picture on which the gesture was made.
    Apply {
        of: Showing,
        version: String,
        gesture: Gesture,
    },
    Undo,
    Redo,
    /// Writes the spec that is on offer.
    Start,
    File {
        of: Showing,
        format: String,
    },
}

/// A figure as the page shows it.
#[derive(Deserialize)]
pub struct Showing {
    figure: String,
    /// In place of the spec's.
    theme: Option<String>,
    /// The last, if there is no such frame.
    frame: Option<usize>,
}

impl Showing {
    fn theme(&self) -> Fallible<Option<Theme>> {
        self.theme.as_deref().map(Theme::named).transpose()
    }

    fn frame(&self, figure: &Figure) -> usize {
        self.frame.unwrap_or(usize::MAX).min(figure.frames - 1)
    }
}

pub enum Answer {
    /// It has the key `errors` alone if the request has failed.
    Json(Value),
    File(File),
}

pub struct Editor {
    session: Arc<Session>,
    store: Arc<dyn Store>,
    state: Mutex<State>,
}

struct State {
    source: Source,
    newest: Arc<Snapshot>,
    /// The newest that had no error, or else the newest.
    shown: Arc<Snapshot>,
    /// Each figure as it last was without an error, by its name and theme.
    last_good: BTreeMap<(String, Option<String>), Arc<Figure>>,
    revision: u64,
    history: History,
    /// Why the output folder is not up to date.
    build_errors: Vec<Diagnostic>,
}

fn refusal(reason: &str) -> Error {
    Diagnostic::new(format!("nothing was written: {reason}"), "change that in your text editor").into()
}

impl Editor {
    pub fn new(session: Arc<Session>, store: Arc<dyn Store>, source: Source) -> Self {
        let newest = Arc::new(Snapshot::take(&session, &source, &[]));
        let (last_good, history, build_errors) = Default::default();
        let state = State { source, shown: newest.clone(), newest, last_good, revision: 0, history, build_errors };
        Self { session, store, state: Mutex::new(state) }
    }

    /// The file whose figures are to be built, once there is one.
    pub fn spec_path(&self) -> Option<PathBuf> {
        let state = self.state();
        state.source.path().filter(|_| !state.shown.needs_new_spec()).map(PathBuf::from)
    }

    pub fn note_build(&self, error: Option<&Error>) {
        self.state().build_errors = error.map_or(Vec::new(), |error| error.diagnostics().to_vec());
    }

    /// Reads whatever input has changed. Else a view is of the inputs as they were at the last overview.
    pub fn catch_up(&self) {
        self.refresh(&mut self.state());
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The state, with all that has been saved up to now.
    fn fresh_state(&self) -> MutexGuard<'_, State> {
        let mut state = self.state();
        self.refresh(&mut state);
        state
    }

    fn refresh(&self, state: &mut State) {
        let Some(newer) = state.newest.newer(&self.session, &state.source) else { return };
        (state.newest, state.revision) = (Arc::new(newer), state.revision + 1);
        if state.newest.errors.is_empty() || !state.shown.errors.is_empty() {
            state.shown = state.newest.clone();
        }
    }

    pub fn answer(&self, request: &Request) -> Answer {
        let answer = match request {
            Request::Overview => Ok(self.overview(&self.fresh_state())),
            Request::View { of, known } => self.view(of, known.as_deref()),
            Request::Preview { of, gesture } => self.preview(of, gesture),
            Request::Apply { of, version, gesture } => self.apply(of, version, gesture),
            Request::Undo => self.travel(Way::Back),
            Request::Redo => self.travel(Way::Forward),
            Request::Start => self.start(),
            Request::File { of, format } => match self.file(of, format) {
                Ok(file) => return Answer::File(file),
                Err(error) => Err(error),
            },
        };
        Answer::Json(answer.unwrap_or_else(|error| json!({"errors": view::messages(error.diagnostics())})))
    }

    fn overview(&self, state: &State) -> Value {
        let (newest, shown) = (&state.newest, &state.shown);
        let errors = if newest.errors.is_empty() { &state.build_errors } else { &newest.errors };
        let offer = newest
            .offer(&self.session)
            .map(|offer| json!({"path": offer.path.display().to_string(), "isNew": offer.is_new}));
        json!({
            "revision": state.revision,
            "file": state.source.name(),
            "figures": shown.spec.figure_names().collect::<Vec<_>>(),
            "faults": view::messages(errors),
            "remarks": view::messages(&shown.spec.remarks),
            "offer": offer,
            "canUndo": state.history.can_go(Way::Back),
            "canRedo": state.history.can_go(Way::Forward),
            "themes": Theme::NAMES.map(|(name, _)| name),
        })
    }

    fn figure(&self, of: &Showing) -> Result<Arc<Figure>, Error> {
        let shown = self.state().shown.clone();
        shown.figure(&self.session, &of.figure, of.theme()?)
    }

    /// Why gestures on this figure could not be written, if they could not.
    fn check_editable(&self, snapshot: &Snapshot, scene: &Scene) -> Result<(), String> {
        if snapshot.source.is_typed() && snapshot.offer(&self.session).is_some() {
            return gesture::check_size(scene.figure);
        }
        let is_spec = snapshot.spec.is_written_as_spec || snapshot.source.is_typed() && !snapshot.errors.is_empty();
        let path = snapshot.source.path().filter(|_| is_spec).ok_or("there is no spec yet")?;
        if !snapshot.errors.is_empty() {
            return Err("the spec has an error".to_owned());
        }
        super::pins::editable(&snapshot.bytes)?;
        if !snapshot.spec.has_own_figures {
            return Err("the spec lists no figures to write pins under".to_owned());
        }
        gesture::check_size(scene.figure)?;
        self.store.check_writable(path).map_err(|fault| fault.message)?;
        let pins = export::pins::of_scene(scene, true).map_err(|fault| fault.message)?;
        Ok(snapshot.text_of(&scene.figure.name)?.set_pins(&pins)?)
    }

    fn view(&self, of: &Showing, known: Option<&str>) -> Result<Value, Error> {
        let (key, newest) = ((of.figure.clone(), of.theme.clone()), self.state().newest.clone());
        let (figure, faults) = match self.figure(of) {
            Ok(figure) => (figure, None),
            Err(error) => (self.state().last_good.get(&key).cloned().ok_or_else(|| error.clone())?, Some(error)),
        };
        self.state().last_good.insert(key, figure.clone());
        let scene = self.session.lay_out(&figure);
        let mut view = view::of_scene(&scene, of.frame(&figure), known);
        let has_automata = figure.automata().next().is_some();
        let reason = match &faults {
            Some(_) => Some("this figure has an error".to_owned()),
            None => has_automata.then(|| self.check_editable(&newest, &scene).err()).flatten(),
        };
        view["readOnly"] = reason.filter(|_| has_automata).into();
        view["faults"] = view::messages(faults.as_ref().map_or(&[], Error::diagnostics));
        Ok(view)
    }

    fn preview(&self, of: &Showing, gesture: &Gesture) -> Result<Value, Error> {
        let figure = self.figure(of)?;
        let changed = gesture.rearranged(&self.session.lay_out(&figure))?;
        Ok(view::of_scene(&self.session.lay_out(changed.as_ref().unwrap_or(&figure)), of.frame(&figure), None))
    }

    /// The gesture goes into the newest text, whatever else has changed there, if its figure looks as it did.
    fn apply(&self, of: &Showing, version: &str, gesture: &Gesture) -> Result<Value, Error> {
        let (mut state, session, theme) = (self.fresh_state(), &self.session, of.theme()?);
        if state.source.is_typed() {
            self.accept_offer(&mut state)?;
        }
        let snapshot = state.newest.clone();
        Error::check(snapshot.errors.clone())?;
        let figure = snapshot.figure(session, &of.figure, theme)?;
        let before = session.lay_out(&figure);
        if view::version(&export::svg::write_grouped(&before, of.frame(&figure))) != version {
            let message = format!("nothing was written: `{}` has changed meanwhile", of.figure);
            return Err(Diagnostic::new(message, "it is now shown as it is; try again").into());
        }
        self.check_editable(&snapshot, &before).map_err(|reason| refusal(&reason))?;
        let mut text: FigureText = snapshot.text_of(&of.figure).map_err(refusal)?;
        let changed = gesture.rearranged(&before)?;
        let after = changed.as_ref().map(|figure| session.lay_out(figure));
        match &after {
            Some(after) => {
                text.rearrange(&export::pins::of_scene(&before, true)?, &export::pins::of_scene(after, true)?)
            }
            None => gesture.write(&mut text, &before)?,
        }
        .map_err(refusal)?;
        let new = text.document.into_text();
        let path = snapshot.source.path().ok_or_else(|| refusal("there is no spec yet"))?;
        match &after {
            Some(after) => session.check_draws(&new, path, after, theme).map_err(refusal)?,
            None => {
                _ = session
                    .figure_in(&new, path, &of.figure, theme)
                    .map_err(|_| refusal("the spec would have an error"))?
            }
        }
        if new.as_bytes() != snapshot.bytes {
            self.store.replace(path, &snapshot.bytes, new.as_bytes())?;
            state.history.record(&snapshot.bytes, new.as_bytes());
        }
        self.refresh(&mut state);
        Ok(self.overview(&state))
    }

    fn travel(&self, way: Way) -> Result<Value, Error> {
        let mut state = self.fresh_state();
        let snapshot = state.newest.clone();
        if let Some(path) = snapshot.source.path() {
            state.history.go(way, &snapshot.bytes, |new| self.store.replace(path, &snapshot.bytes, new))?;
        }
        self.refresh(&mut state);
        Ok(self.overview(&state))
    }

    fn start(&self) -> Result<Value, Error> {
        let mut state = self.fresh_state();
        self.accept_offer(&mut state)?;
        Ok(self.overview(&state))
    }

    fn accept_offer(&self, state: &mut State) -> Fallible<()> {
        let snapshot = state.newest.clone();
        // Another tab may have been quicker.
        let Some(offer) = snapshot.offer(&self.session) else { return Ok(()) };
        if let Some(copy) = &offer.copy {
            self.store.create(copy, &snapshot.bytes)?;
        }
        if offer.is_new {
            self.store.create(&offer.path, offer.text.as_bytes())?;
            state.source = Source::File(offer.path.clone());
        } else {
            self.store.replace(&offer.path, &snapshot.bytes, offer.text.as_bytes())?;
            state.history.record(&snapshot.bytes, offer.text.as_bytes());
        }
        self.refresh(state);
        Ok(())
    }

    fn file(&self, of: &Showing, format: &str) -> Result<File, Error> {
        let (figure, format) = (self.figure(of)?, Format::named(format)?);
        let frame =
            Some(of.frame(&figure)).filter(|&frame| format.has_file_for_each_frame() && frame + 1 < figure.frames);
        let options = ExportOptions { limits: self.session.limits, ..ExportOptions::default() };
        let bytes = export::render(&self.session.lay_out(&figure), format, frame, &options)?;
        let stem = frame.map_or_else(|| figure.stem.clone(), |frame| figure.frame_stem(frame));
        Ok(File { name: format!("{stem}.{}", format.extension()), bytes })
    }
}

#[cfg(test)]
mod tests;
