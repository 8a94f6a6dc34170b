//! `cargo bench --bench peers`: whole processes beside Graphviz and Sage in the same run. It needs `dot`, `neato`, and a Python with
//! passagemath, which `SAGE_PYTHON` can name.
//! `cargo bench --bench peers -- FOLDER` measures only the layout of the Walnut files in that folder.

#[path = "../tests/support/mod.rs"]
mod support;

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;
use support::score::{Drawing, fitted_size};
use support::{generator, graphviz};
use wait4::Wait4;

const SUBSTFIG: &str = env!("CARGO_BIN_EXE_substfig");
const PAPER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/paper.yaml");
/// `.ci/python` installs passagemath there.
const USUAL_PYTHON: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/target/python/bin/python");
const CORPUS_SIZE: usize = 150;

#[derive(Clone, Copy, Default)]
struct Cost {
    milliseconds: f64,
    mebibytes: f64,
}

struct Bench {
    folder: PathBuf,
}

fn median<T: Copy>(mut items: Vec<T>, key: impl Fn(&T) -> f64) -> T {
    items.sort_by(|a, b| key(a).total_cmp(&key(b)));
    items[items.len() / 2]
}

fn row(work: &str, ours: Cost, other: &str, theirs: Cost) {
    let show = |cost: Cost| format!("{:.0} ms, {:.0} MiB", cost.milliseconds, cost.mebibytes);
    let (time, memory) = (ours.milliseconds / theirs.milliseconds, ours.mebibytes / theirs.mebibytes);
    println!("| {work} | {} | {other} | {} | {time:.3} | {memory:.2} |", show(ours), show(theirs));
}

impl Bench {
    fn once(&self, program: &str, arguments: &[&str]) -> Cost {
        let start = Instant::now();
        let mut command = Command::new(program);
        command.args(arguments).current_dir(&self.folder).stdout(Stdio::null()).stderr(Stdio::null());
        let finished = command.spawn().and_then(Wait4::wait4);
        let finished = finished.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
        assert!(finished.status.success(), "{program} {arguments:?} failed");
        Cost {
            milliseconds: start.elapsed().as_secs_f64() * 1e3,
            mebibytes: finished.rusage.maxrss as f64 / 1_048_576.0,
        }
    }

    /// The median run, each into an empty `out`.
    fn time(&self, runs: usize, program: &str, arguments: &[&str]) -> Cost {
        let run = |_| {
            let _ = fs::remove_dir_all(self.folder.join("out"));
            self.once(program, arguments)
        };
        median((0..runs).map(run).collect(), |cost| cost.milliseconds)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.folder.join(name), text).unwrap();
    }

    fn build(&self, runs: usize, spec: &str, formats: &str) -> Cost {
        self.write("spec.yaml", spec);
        self.time(runs, SUBSTFIG, &["build", "spec.yaml", "-o", "out", "-f", formats])
    }

    /// The geometry in `out`, and for each figure a DOT file of its bare graphs, as a user of Graphviz would write it.
    fn graphs(&self) -> (Vec<Value>, Vec<String>) {
        let mut paths: Vec<PathBuf> =
            fs::read_dir(self.folder.join("out")).unwrap().map(|it| it.unwrap().path()).collect();
        paths.retain(|path| path.extension().is_some_and(|it| it == "json"));
        paths.sort();
        let convert = |path: &PathBuf| {
            let figure: Value = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
            let name = Path::new(path.file_name().unwrap()).with_extension("gv").display().to_string();
            self.write(&name, &plain_dot(&figure));
            (figure, name)
        };
        paths.iter().map(convert).unzip()
    }

    fn paper(&self) {
        let spec = fs::read_to_string(PAPER).unwrap();
        self.build(1, &spec, "json");
        let files = self.graphs().1;
        let arguments =
            ["-Gdpi=300", "-Tsvg", "-Tpng", "-Tpdf", "-O"].into_iter().chain(files.iter().map(String::as_str));
        let dot = self.time(3, "dot", &arguments.collect::<Vec<_>>());
        row(
            "The paper's 22 figures, five formats",
            self.build(9, &spec, "dot,svg,png,pdf,tikz"),
            "dot, three formats",
            dot,
        );
        let draw = self.time(31, SUBSTFIG, &["draw", "a->ab,b->a", "-o", "out/f.svg"]);
        row("`draw` of two states to SVG", draw, "dot", self.time(31, "dot", &["-Tsvg", "-O", &files[4]]));
    }

    /// One row of the table of layouts. Each file is drawn by a process of its own, and so is each by dot.
    fn layouts(&self, title: &str, files: &[PathBuf]) {
        let (mut times, mut figures) = ([0.0; 2], Vec::new());
        for file in files {
            let path = file.to_str().unwrap();
            // A Walnut file that only says `true` holds no automaton.
            if !Command::new(SUBSTFIG)
                .args(["draw", "-q", path, "-o", "f.json"])
                .current_dir(&self.folder)
                .status()
                .unwrap()
                .success()
            {
                continue;
            }
            times[0] += self.once(SUBSTFIG, &["draw", path, "-o", "f.json"]).milliseconds;
            let figure: Value = serde_json::from_slice(&fs::read(self.folder.join("f.json")).unwrap()).unwrap();
            self.write("f.gv", &graphviz::as_dot(&Drawing::of_panel(&figure["panels"][0])));
            times[1] += self.once("dot", &["-Tjson0", "f.gv"]).milliseconds;
            figures.push(figure);
        }
        assert!(!figures.is_empty(), "{title}: there is no automaton to draw");
        let graphviz::Comparison { collisions, crossings, without_crossing, area, edge_length } =
            graphviz::compare(figures.iter().map(|figure| Drawing::of_panel(&figure["panels"][0])).collect());
        let counts = [collisions, crossings, without_crossing].map(|[ours, dot]| format!("{ours} ({dot})")).join(" | ");
        let legible = figures.iter().filter(|figure| fitted_size(figure) >= 6.0).count();
        let (count, seconds, ratio) = (figures.len(), times[0] / 1e3, times[0] / times[1]);
        println!(
            "| {title} | {count} | {counts} | {area:.2} | {edge_length:.2} | {legible} | {seconds:.1} s, {ratio:.2} |"
        );
    }

    fn generated_layouts(&self, title: &str, automata: &[(String, String)]) {
        let save = |automaton: &(String, String)| {
            let name = format!("{}.yaml", automaton.0);
            self.write(&name, &generator::spec_of(std::slice::from_ref(automaton)));
            self.folder.join(name)
        };
        self.layouts(title, &automata.iter().map(save).collect::<Vec<_>>());
    }

    fn large(&self) {
        let thousand = self.build(5, &generator::large(1000), "json");
        let (figures, files) = self.graphs();
        let through = Drawing::of_panel(&figures[0]["panels"][0]).edges_through_states();
        let neato = self.time(1, "neato", &["-Goverlap=false", "-Tjson0", &files[0]]);
        row(
            &format!("Layout of 1,000 states, with {through} edges through a state"),
            thousand,
            "neato -Goverlap=false",
            neato,
        );
        row("Layout of 10,000 states", self.build(3, &generator::large(10_000), "json"), "1,000 states", thousand);
    }

    /// The whole command, which reads a pinned spec, draws it, moves a state by 12 mm and prints the new pins.
    fn moves(&self) {
        for states in [20, 48] {
            let fresh =
                self.build(5, &generator::spec_of(&[("f".to_owned(), generator::divisibility(3, states))]), "json");
            let figure: Value = serde_json::from_slice(&fs::read(self.folder.join("out/f.json")).unwrap()).unwrap();
            assert_eq!(figure["panels"][0]["states"].as_array().unwrap().len(), states);
            self.once(SUBSTFIG, &["pins", "spec.yaml:f", "--write"]);
            let spec: serde_yaml::Value =
                serde_yaml::from_slice(&fs::read(self.folder.join("spec.yaml")).unwrap()).unwrap();
            let moved = |(state, at): (&serde_yaml::Value, &serde_yaml::Value)| {
                let [x, y] = [0, 1].map(|axis| at[axis].as_f64().unwrap());
                let change = format!("{}={},{y}", serde_yaml::to_string(state).unwrap().trim(), x + 1.2);
                self.time(3, SUBSTFIG, &["pins", "spec.yaml:f", "--move", &change])
            };
            let mut costs: Vec<Cost> =
                spec["figures"]["f"]["pins"][0]["pin"].as_mapping().unwrap().iter().map(moved).collect();
            costs.sort_by(|a, b| a.milliseconds.total_cmp(&b.milliseconds));
            let work = format!(
                "`pins --move` among {states} states; the slowest state takes {:.0} ms",
                costs[states - 1].milliseconds
            );
            row(&work, costs[states / 2], "a fresh layout", fresh);
        }
    }

    fn growth(&self) {
        let [few, many] = [15, 150].map(|count| self.build(3, &generator::corpus(2, count), "dot,svg,png,pdf,tikz"));
        row("150 figures, five formats", many, "15 figures", few);
        let tree = |depth: u8| format!("figures: {{t: {{tree: 'a->aaaaaaaaaa', depth: {depth}}}}}");
        let [small, big] = [3, 4].map(|depth| self.build(5, &tree(depth), "dot,svg,pdf"));
        row("A tree of 11,111 nodes: DOT, SVG, PDF", big, "1,111 nodes", small);
        let plot = |length: u32| {
            let sequence = "{rules: 'a->ab,b->ac,c->db,d->dc', output: {a: 1, b: 1, c: -1, d: -1}}";
            format!("figures: {{p: {{plot: {{sum: {sequence}}}, length: {length}}}}}")
        };
        let [short, long] = [10_000, 100_000].map(|length| self.build(5, &plot(length), "svg,png,pdf,tikz"));
        row("A plot of 100,000 terms: SVG, PNG, PDF, TikZ", long, "10,000 terms", short);
        let adder = |name: &str| self.build(5, &format!("figures: {{t: {{reading: {{adder: {name}}}}}}}"), "json");
        row("The Tribonacci adder, 149 states, without layout", adder("trib"), "Fibonacci's, 16 states", adder("fib"));
    }

    /// Sage's time is that of its one call, and its memory that of its process.
    fn sage(&self) -> Cost {
        let script = "from sage.all__sagemath_combinat import WordMorphism; import time\n\
            start = time.perf_counter(); WordMorphism('1->12,2->13,3->1').rauzy_fractal_points(n=50000)\n\
            open('sage.txt', 'w').write(str(time.perf_counter() - start))";
        let python = std::env::var("SAGE_PYTHON").unwrap_or(USUAL_PYTHON.to_owned());
        let run = |_| {
            let process = self.once(&python, &["-c", script]);
            let seconds: f64 = fs::read_to_string(self.folder.join("sage.txt")).unwrap().parse().unwrap();
            Cost { milliseconds: seconds * 1e3, ..process }
        };
        median((0..3).map(run).collect(), |cost| cost.milliseconds)
    }

    fn fractals(&self) {
        let build = |panel: &str, formats: &str| self.build(5, &format!("figures: {{f: {{{panel}}}}}"), formats);
        let fractal = build("fractal: '1->12,2->13,3->1'", "svg,png,pdf,tikz,json");
        row("The Tribonacci fractal, five formats", fractal, "Sage's 50,000 points, undrawn", self.sage());
        let dragon =
            "curve: {rules: 'a->ab,b->cb,c->ad,d->cd', output: {a: 1, b: 1, c: 0, d: 0}}, moves: {1: F+, 0: F-}";
        let curves =
            [100_000, 1_000_000, 10_000_000].map(|length| build(&format!("{dragon}, length: {length}"), "png,pdf"));
        row("A dragon of a million steps: PNG, PDF", curves[1], "100,000 steps", curves[0]);
        row("A dragon of ten million steps", curves[2], "a million steps", curves[1]);
        let [short, long] = [100_000, 1_000_000].map(|length| {
            build(&format!("curve: 'a->ab,b->a', moves: {{a: F+, b: F-}}, angle: 89, length: {length}"), "png,pdf")
        });
        row("A million steps that cross and recross, at 89°", long, "100,000 steps", short);
        let rhombs = |options: &str| build(&format!("tiling: penrose-rhombs, {options}"), "png,pdf");
        let [few, many] = [55.0, 174.0].map(|side| rhombs(&format!("depth: 20, box: [{}, {side}]", side * 2.7)));
        row("100,000 Penrose rhombs, cropped from level 20: PNG, PDF", many, "10,000 rhombs", few);
        let tiling = |blocks: &str, depth: u8| build(&format!("tiling: {blocks}, depth: {depth}"), "png,pdf");
        let [small, large] = [8, 10].map(|depth| tiling("{0: [01, 10], 1: [10, 01]}", depth));
        row("A Thue–Morse tiling of 1024 × 1024: PNG, PDF", large, "256 × 256, a sixteenth", small);
        let [small, large] =
            [5, 6].map(|depth| tiling("{a: [abc, bca, cab], b: [bca, cab, abc], c: [cab, abc, bca]}", depth));
        row("A tiling of 729 × 729 in which all neighbours differ", large, "243 × 243, a ninth", small);
    }

    /// From saving the spec with one figure changed until the build says that its files are written.
    fn watch(&self) -> f64 {
        let spec = fs::read_to_string(PAPER).unwrap();
        self.write("spec.yaml", &spec);
        let mut command = Command::new(SUBSTFIG);
        let mut child = command
            .args(["build", "spec.yaml", "--watch"])
            .current_dir(&self.folder)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut summaries = BufReader::new(child.stdout.take().unwrap()).lines();
        summaries.next();
        let edit = |count: usize| {
            let start = Instant::now();
            self.write(
                "spec.yaml",
                &spec.replace("{a: ab, b: ac, c: c}", &format!("{{a: ab, b: ac, c: {}}}", "c".repeat(count))),
            );
            assert!(!summaries.next().unwrap().unwrap().contains(" 0 files"));
            start.elapsed().as_secs_f64() * 1e3
        };
        let times = (2..9).map(edit).collect();
        child.kill().and_then(|()| child.wait()).unwrap();
        median(times, |&time| time)
    }
}

fn plain_dot(figure: &Value) -> String {
    let mut text = String::from("digraph { rankdir=LR; node [shape=circle];\n");
    for (index, panel) in figure["panels"].as_array().unwrap().iter().enumerate() {
        for (id, state) in panel["states"].as_array().unwrap().iter().enumerate() {
            text += &format!("p{index}s{id} [label={}, shape={}];\n", state["name"], state["shape"]);
        }
        for edge in panel["edges"].as_array().unwrap() {
            let symbols: Vec<&str> = edge["symbols"].as_array().unwrap().iter().filter_map(Value::as_str).collect();
            text +=
                &format!("p{index}s{} -> p{index}s{} [label=\"{}\"];\n", edge["from"], edge["to"], symbols.join(", "));
        }
    }
    text + "}\n"
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let bench = Bench { folder: folder.path().to_owned() };
    let layouts = "| Automata | Count | Collisions | Crossings | Without a crossing | Area | Edge length | At 6 pt or more | Time |\n\
        |---|---|---|---|---|---|---|---|---|";
    // Cargo passes `--bench` too.
    if let Some(walnut) = std::env::args().skip(1).find(|argument| !argument.starts_with('-')) {
        let entries = fs::read_dir(&walnut).unwrap_or_else(|error| panic!("cannot read {walnut}: {error}"));
        let mut files: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path().canonicalize().unwrap()).collect();
        files.retain(|path| path.extension().is_some_and(|it| it == "txt"));
        files.sort();
        println!("{layouts}");
        return bench.layouts("Walnut's", &files);
    }
    println!("| Work | substfig | Beside | Its cost | Time ratio | Memory ratio |\n|---|---|---|---|---|---|");
    bench.paper();
    bench.large();
    bench.moves();
    bench.growth();
    bench.fractals();
    println!("\nOne figure edited under --watch is on disk after {:.0} ms.\n\n{layouts}", bench.watch());
    bench.generated_layouts("Sparse", &generator::sparse(1, CORPUS_SIZE));
    bench.generated_layouts("Dense", &generator::dense());
    bench.generated_layouts("Random, 100 states", &[("large".to_owned(), generator::random(100))]);
}
