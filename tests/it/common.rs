//! A folder to run the command in, and ways to read what it makes.

use std::fs;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use substfig::{Format, Spec};

pub const SUBSTFIG: &str = env!("CARGO_BIN_EXE_substfig");
pub const EXAMPLES: [&str; 9] =
    ["paper", "numeration", "classics", "slides", "dense", "words", "combinatorics", "fractals", "tilings"];
pub const FIB: &str = "substitutions: {fib: {a: ab, b: a}, tm: {a: ab, b: ba}}\n";

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn example(name: &str) -> String {
    fs::read_to_string(repository(&format!("examples/{name}.yaml"))).unwrap()
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `spec.yaml`, whose figures go to `out/spec`.
    pub fn with_spec(spec: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write("spec.yaml", spec);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&self.bytes(name)).into_owned()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<String> = entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Output {
        self.command(SUBSTFIG, arguments).output().unwrap()
    }

    /// Runs a program that must succeed without a word on standard error, and gives its output.
    #[track_caller]
    pub fn tool(&self, program: &str, arguments: &[&str]) -> String {
        let output = self.command(program, arguments).output().unwrap_or_else(|error| panic!("{program}: {error}"));
        let (printed, complaint) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        assert!(output.status.success() && complaint.is_empty(), "{program} {arguments:?}: {complaint}{printed}");
        printed.into_owned()
    }

    #[track_caller]
    pub fn ok(&self, arguments: &[&str]) -> String {
        self.tool(SUBSTFIG, arguments)
    }

    #[track_caller]
    pub fn build(&self, more: &[&str]) -> String {
        self.ok(&[&["build", "spec.yaml"], more].concat())
    }

    /// Builds the geometry, which must succeed, and gives the warnings.
    #[track_caller]
    pub fn warnings(&self) -> String {
        self.remarks(&["build", "spec.yaml", "-f", "json"])
    }

    /// Runs the command, which must succeed, and gives its notes and warnings.
    #[track_caller]
    pub fn remarks(&self, arguments: &[&str]) -> String {
        let output = self.run(arguments);
        let warnings = String::from_utf8_lossy(&output.stderr).into_owned();
        assert!(output.status.success(), "{warnings}");
        warnings
    }

    /// Runs the command, which must exit with 1, and gives its message.
    #[track_caller]
    pub fn fails(&self, arguments: &[&str]) -> String {
        let output = self.run(arguments);
        let message = String::from_utf8_lossy(&output.stderr).into_owned();
        assert_eq!(output.status.code(), Some(1), "{arguments:?}: {message}");
        message
    }
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in:\n{text}"));
}

pub fn json_of(arguments: &[&str]) -> Value {
    serde_json::from_str(&Folder::new().ok(&[arguments, &["--json"]].concat())).unwrap()
}

#[track_caller]
pub fn render(spec: &str, figure: &str, format: Format) -> String {
    String::from_utf8(spec.parse::<Spec>().unwrap().figure(figure).unwrap().render(format).unwrap()).unwrap()
}

#[track_caller]
pub fn geometry(spec: &str, figure: &str) -> Value {
    serde_json::from_str(&render(spec, figure, Format::Json)).unwrap()
}

pub fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

/// The edge between the states of these names.
pub fn edge_between<'a>(panel: &'a Value, ends: [&str; 2]) -> &'a Value {
    let name = |id: &Value| &panel["states"][id.as_u64().unwrap() as usize]["name"];
    items(&panel["edges"]).iter().find(|it| [name(&it["from"]), name(&it["to"])] == ends).unwrap()
}

/// A list's strings and numbers, joined.
pub fn joined(list: &Value, separator: &str) -> String {
    let plain = |item: &Value| item.as_str().map_or_else(|| item.to_string(), str::to_owned);
    items(list).iter().map(plain).collect::<Vec<_>>().join(separator)
}

/// A panel's automaton in one line: `>` marks an initial state and `!` one that is not final.
pub fn outline(panel: &Value) -> String {
    let states = items(&panel["states"]);
    let name = |id: &Value| states[id.as_u64().unwrap() as usize]["name"].as_str().unwrap();
    let state = |it: &Value| {
        let marks = [(">", it["initial"] == true), ("!", it["final"] == false)].map(|it| if it.1 { it.0 } else { "" });
        let output = it["output"].as_str().map(|output| format!("/{output}")).unwrap_or_default();
        format!("{}{}{output}", marks.concat(), it["name"].as_str().unwrap())
    };
    let edge = |it: &Value| format!("{} {} {}", name(&it["from"]), joined(&it["symbols"], "|"), name(&it["to"]));
    let edges: Vec<String> = items(&panel["edges"]).iter().map(edge).collect();
    format!("{}: {}", states.iter().map(state).collect::<Vec<_>>().join(" "), edges.join(", "))
}

/// The centres of a panel's states, from the first.
pub fn positions(panel: &Value) -> Vec<(f64, f64)> {
    let from_first =
        |state: &Value, axis: &str| state[axis].as_f64().unwrap() - panel["states"][0][axis].as_f64().unwrap();
    items(&panel["states"])
        .iter()
        .map(|it| (from_first(it, "x").round() + 0.0, from_first(it, "y").round() + 0.0))
        .collect()
}

pub struct Picture {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<[u8; 4]>,
    pub dots_per_metre: u32,
    pub frames: u32,
}

impl Picture {
    pub fn new(png: &[u8]) -> Self {
        let mut reader = png::Decoder::new(Cursor::new(png)).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let samples = reader.next_frame(&mut bytes).unwrap().color_type.samples();
        let pixel = |it: &[u8]| {
            if samples == 1 { [it[0], it[0], it[0], 255] } else { [it[0], it[1], it[2], *it.get(3).unwrap_or(&255)] }
        };
        let info = reader.info();
        Self {
            width: info.width as usize,
            height: info.height as usize,
            pixels: bytes.chunks(samples).map(pixel).collect(),
            dots_per_metre: info.pixel_dims.map_or(0, |it| it.xppu),
            frames: info.animation_control.map_or(1, |it| it.num_frames),
        }
    }

    /// The pixels that clearly differ from the first.
    pub fn ink(&self) -> Vec<(usize, usize)> {
        let differs = |pixel: &[u8; 4]| pixel.iter().zip(self.pixels[0]).any(|(a, b)| a.abs_diff(b) > 70);
        self.pixels
            .iter()
            .enumerate()
            .filter(|it| differs(it.1))
            .map(|it| (it.0 % self.width, it.0 / self.width))
            .collect()
    }

    /// Its ink that has none of the other's within `reach` pixels.
    pub fn unmatched_ink(&self, other: &Self, reach: usize) -> Vec<(usize, usize)> {
        let theirs: std::collections::HashSet<_> = other.ink().into_iter().collect();
        let around = |at: usize| at.saturating_sub(reach)..=at + reach;
        self.ink()
            .into_iter()
            .filter(|&(x, y)| !around(x).any(|x| around(y).any(|y| theirs.contains(&(x, y)))))
            .collect()
    }
}
