//! The editor over files in memory, and what a page without a disk needs beside it. web/playground/types.js has the same
//! shapes for the page.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::editor::{self, Answer, Editor, Source};
use super::memory::Memory;
use super::{Builder, Listener, PictureOptions, Session, USUAL_FORMATS};
use crate::error::{Diagnostic, Error, Faults};
use crate::export::templates::{Listing, Templates};
use crate::export::{File, Format};
use crate::input;
use crate::limits::Limits;
use crate::spec::{self, Spec};
use crate::style::Theme;

const SPEC: &str = "figures.yaml";
const SPEC_STEM: &str = "figures";
/// Where `build` puts the files of that spec, so that the command can take a project over.
const FOLDER: &str = "out/figures/";

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "kebab-case")]
enum OwnRequest {
    Schema,
    /// The text of a file, in whatever encoding it has.
    Decode {
        path: PathBuf,
    },
    /// A spec that draws these files.
    SpecOf {
        paths: Vec<PathBuf>,
    },
    /// The files of `build`, in its folder.
    Build {
        #[serde(default = "usual_formats")]
        formats: Vec<String>,
        theme: Option<String>,
    },
    /// A document with all figures, and what it needs to compile.
    Project {
        theme: Option<String>,
    },
}

fn usual_formats() -> Vec<String> {
    USUAL_FORMATS.split(',').map(str::to_owned).collect()
}

fn in_folder(file: File) -> File {
    File { name: format!("{FOLDER}{}", file.name), ..file }
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Request {
    Own(OwnRequest),
    Editor(editor::Request),
}

#[derive(Default)]
pub struct Reply {
    /// It has the key `errors` alone if the request has failed.
    pub json: Value,
    /// Those that were asked for.
    pub files: Vec<File>,
    /// The author's own files, where the request has changed them.
    pub written: Vec<File>,
}

pub struct Playground {
    files: Arc<Memory>,
    session: Arc<Session>,
    editor: Editor,
}

impl Playground {
    pub fn new(listener: Arc<dyn Listener>) -> Self {
        let files = Arc::new(Memory::default());
        let session = Arc::new(Session::new(files.clone(), Limits::default(), listener));
        Self { editor: Editor::new(session.clone(), files.clone(), Source::Typed(SPEC.into())), files, session }
    }

    /// With no bytes, it removes the file.
    pub fn set(&self, path: &str, bytes: Option<Vec<u8>>) {
        self.files.set(Path::new(path), bytes);
    }

    /// `request` is JSON.
    pub fn answer(&self, request: &str) -> Reply {
        let reply = self.reply(request).unwrap_or_else(|error| Reply {
            json: json!({"errors": editor::messages(error.diagnostics())}),
            ..Reply::default()
        });
        Reply { written: self.files.take_written(), ..reply }
    }

    fn reply(&self, request: &str) -> Result<Reply, Error> {
        let unreadable = |error| Diagnostic::new(format!("the request cannot be read: {error}"), "reload the page");
        let of_json = |json: Value| Reply { json, ..Reply::default() };
        let of_files = |files: Vec<File>| Reply { files, ..Reply::default() };
        Ok(match serde_json::from_str(request).map_err(unreadable)? {
            Request::Editor(request) => {
                // A worker that was started again can be asked for a view first.
                self.editor.catch_up();
                match self.editor.answer(&request) {
                    Answer::Json(json) => of_json(json),
                    Answer::File(file) => of_files(vec![file]),
                }
            }
            Request::Own(OwnRequest::Schema) => of_json(spec::schema()),
            Request::Own(OwnRequest::Decode { path }) => {
                of_json(input::read_file(&*self.files, &path, &self.session.limits)?.text().into())
            }
            Request::Own(OwnRequest::SpecOf { paths }) => of_json(editor::spec_of_files(&self.session, &paths)?.into()),
            Request::Own(OwnRequest::Build { formats, theme }) => {
                let formats = formats.iter().map(|name| Format::named(name)).collect::<Result<_, _>>()?;
                of_files(self.build(formats, theme.as_deref(), |pictures, entries, templates| {
                    let documents = templates.documents(SPEC_STEM, entries)?;
                    Ok(pictures.into_iter().cloned().chain(documents).map(in_folder).collect())
                })?)
            }
            Request::Own(OwnRequest::Project { theme }) => {
                of_files(self.build(vec![Format::Tikz], theme.as_deref(), |pictures, entries, templates| {
                    let documents = templates.project(SPEC_STEM, FOLDER, entries)?;
                    Ok(documents.into_iter().chain(pictures.into_iter().cloned().map(in_folder)).collect())
                })?)
            }
        })
    }

    /// Draws all figures, and gives what `wrap` makes of their files.
    fn build(
        &self,
        formats: Vec<Format>,
        theme: Option<&str>,
        wrap: impl FnOnce(Vec<&File>, &[Listing], &Templates) -> Result<Vec<File>, Error>,
    ) -> Result<Vec<File>, Error> {
        let (session, mut faults) = (&*self.session, Faults::default());
        let text = input::read_file(&*self.files, Path::new(SPEC), &session.limits)?;
        // Bare rules then give a figure of the name that the editor shows.
        let spec = Spec::read(&text, &session.origin(Path::new("figure")), &mut faults);
        let picture = PictureOptions::new(theme.map(Theme::named).transpose()?, None, None, false);
        let mut builder = Builder::new(session, formats, picture);
        let figures = builder.figures(&spec, faults)?;
        let all: Vec<_> = figures.iter().collect();
        builder.draw(&all)?;
        let pictures = builder.files(&all)?;
        let entries = Listing::all(&figures, &pictures, |_| None);
        wrap(pictures, &entries, &Templates::new(None, session.world.clone(), &session.limits))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::Silence;

    const THUE_MORSE: &str = "msd_2\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 1\n1 -> 0\n";

    fn with_files(files: &[(&str, &str)]) -> Playground {
        let playground = Playground::new(Arc::new(Silence));
        files.iter().for_each(|(path, text)| playground.set(path, Some(text.as_bytes().to_vec())));
        playground
    }

    fn ask(playground: &Playground, request: Value) -> Reply {
        playground.answer(&request.to_string())
    }

    fn names(files: &[File]) -> Vec<&str> {
        files.iter().map(|file| file.name.as_str()).collect()
    }

    #[test]
    fn the_first_gesture_makes_a_spec_of_whatever_is_typed() {
        let cases = [
            ("a->ab, b->a", &[SPEC][..]),
            ("# Fibonacci\na -> ab\nb -> a\n", &[SPEC]),
            ("a: ab\nb: a\n", &[SPEC]),
            ("{a: ab,\n b: a}", &[SPEC]),
            ("substitutions:\n  figure: {a: ab, b: a}\n", &[SPEC]),
            ("from-regex: (0+10)*\n", &[SPEC]),
            ("adder: a->ab, b->a\n", &[SPEC]),
            (THUE_MORSE, &["figure.txt", SPEC]),
            ("digraph { a -> b [label=0]; b -> a [label=1] }", &["figure.dot", SPEC]),
        ];
        for (text, written) in cases {
            let (playground, of) = (with_files(&[(SPEC, text)]), json!({"figure": "figure"}));
            let view = ask(&playground, json!({"ask": "view", "of": of})).json;
            assert_eq!(view["readOnly"], Value::Null, "{text}");
            let states = [&view["automata"][0]["states"][1]["name"]];
            let gesture = json!({"do": "move", "by": [0, 30], "automaton": 0, "states": states, "edges": []});
            let moved =
                ask(&playground, json!({"ask": "apply", "of": of, "version": view["version"], "gesture": gesture}));
            assert_eq!((names(&moved.written), &moved.json["faults"]), (written.to_vec(), &json!([])), "{text}");
            assert!(String::from_utf8_lossy(&moved.written.last().unwrap().bytes).contains("pins:"), "{text}");
        }
    }

    #[test]
    fn dropped_files_get_a_spec_in_which_a_numeration_has_no_figure() {
        let base = "{0, 1}\n0 1\n0 -> 0\n1 -> 1\n1 1\n0 -> 0\n";
        let files =
            [("T.txt", THUE_MORSE), ("msd_own.txt", base), ("F.txt", "msd_own\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 0\n")];
        let playground = with_files(&files);
        let spec = ask(&playground, json!({"ask": "spec-of", "paths": files.map(|(path, _)| path)})).json;
        playground.set(SPEC, Some(spec.as_str().unwrap().into()));
        let overview = ask(&playground, json!({"ask": "overview"})).json;
        assert_eq!((&overview["figures"], &overview["faults"]), (&json!(["T", "F"]), &json!([])));
        let missing = ask(&playground, json!({"ask": "spec-of", "paths": ["gone.txt"]})).json;
        assert!(missing["errors"][0]["message"].as_str().unwrap().contains("dropped"));
    }

    #[test]
    fn a_project_has_one_document_and_the_folder_of_a_build() {
        let playground = with_files(&[(SPEC, "a->ab, b->a")]);
        let project = ask(&playground, json!({"ask": "project"})).files;
        assert_eq!(names(&project), ["main.tex", "out/figures/substfig.sty", "out/figures/figure.tex"]);
        assert!(String::from_utf8_lossy(&project[0].bytes).contains("\\usepackage{out/figures/substfig}"));
        let built = ask(&playground, json!({"ask": "build", "formats": ["tikz"]})).files;
        assert_eq!([&built[0].bytes, &built[1].bytes], [&project[2].bytes, &project[1].bytes]);
    }
}
