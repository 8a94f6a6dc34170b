//! Users' text stays text, and their mathematics stays harmless.

use substfig::{Format, Spec};

use crate::common::*;

/// Each name, and how TikZ has it.
const NAMES: [(&str, &str); 16] = [
    ("-4", "${-4}$"),
    ("q_1", r"q\_1"),
    ("a.b", "a.b"),
    ("50%", r"50\%"),
    ("a&b", r"a\&b"),
    ("#", r"\#"),
    ("{", r"\{"),
    ("\"", r"\texttt{\char34}"),
    ("<b>", r"\textless{}b\textgreater{}"),
    ("β", r"$\beta$"),
    ("q1", "$q_1$"),
    ("q11", "$q_{11}$"),
    ("\\input", r"\textbackslash{}input"),
    ("^^5c", r"\textasciicircum{}\textasciicircum{}5c"),
    ("é:ß!", r"\'{e}:\ss{}!"),
    ("[0,1]", "$[0,1]$"),
];

/// A cycle through all the names, with each as a symbol too, in every kind of panel that shows them.
pub fn awkward_spec() -> String {
    let next = |index: usize| NAMES[(index + 1) % NAMES.len()].0;
    let rules: Vec<String> = (0..NAMES.len()).map(|it| format!("'{}': ['{}']", NAMES[it].0, next(it))).collect();
    let moves: Vec<String> =
        (0..NAMES.len()).map(|it| format!("[{}, '{}', {}]", it % 2, NAMES[it].0, it % 3)).collect();
    format!(
        "macros: {{abs: '\\lvert #1 \\rvert', '\\N': '\\mathbb{{N}}'}}\nsubstitutions: {{s: {{{}}}}}\nfigures:\n  \
         names: {{automaton: s, caption: '<b>50% \"é\" & #1 $\\abs{{β}} \\in \\N$, see~\\ref{{fig:rules}} \\input{{x}}'}}\n  \
         rules: {{rules: s, show: [table]}}\n  \
         symbols: {{automaton: {{transitions: [{}]}}, show: [regex], style: {{labels: beside}}}}\n",
        rules.join(", "),
        moves.join(", ")
    )
}

#[test]
fn names_appear_as_typed() {
    let spec = awkward_spec();
    let (tikz, svg, figure) =
        (render(&spec, "names", Format::Tikz), render(&spec, "names", Format::Svg), geometry(&spec, "names"));
    let document = roxmltree::Document::parse(&svg).unwrap();
    let description = document.descendants().find(|node| node.has_tag_name("desc")).unwrap().text().unwrap();
    for ((name, tex), state) in NAMES.iter().zip(items(&figure["panels"][0]["states"])) {
        assert_eq!(state["name"], *name);
        assert_has(&tikz, &[&format!(" {{{tex}}};")]);
        assert_has(description, &[&format!("{name} on 0")]);
    }
}

#[test]
fn captions_are_escaped_but_can_refer() {
    let folder = Folder::with_spec(awkward_spec());
    folder.build(&["-f", "tikz", "-q"]);
    let caption = r"\& \#1 $\lvert\beta\rvert\in\mathbb{N}$, see~\ref{fig:rules} \textbackslash{}input\{x\}}";
    assert_has(&folder.read("out/spec/substfig.sty"), &[caption]);
    assert_has(&folder.read("out/spec/index.html"), &["&lt;b&gt;50% &quot;é&quot; &amp; #1"]);
}

fn refusal(spec: &str) -> String {
    let first = |spec: Spec| spec.figure(spec.figure_names().next().unwrap())?.render(Format::Tikz);
    spec.parse::<Spec>().and_then(first).unwrap_err().to_string()
}

#[test]
fn mathematics_that_reads_writes_or_redefines_is_refused() {
    let attacks = [
        r"\input{x}",
        r"\immediate\write18{x}",
        r"\def\x{y}",
        r"\let\a\b",
        r"\newcommand{\x}{y}",
        r"\catcode`x=0",
        r"\csname input\endcsname",
        r"^^5cinput",
        r"\text{\input{x}}",
        r"\begin{filecontents}{x}\end{filecontents}",
        r"\begin{array}{\input}x\end{array}",
        r"\includegraphics{x}",
        r"\rule{9999em}{9999em}",
        r"x}\end{tikzpicture}{",
        "x % y",
    ];
    for attack in attacks {
        let places = [
            format!("figures: {{f: {{text: '${attack}$'}}}}"),
            format!("figures: {{f: {{text: x, caption: '${attack}$'}}}}"),
            format!("figures: {{f: {{automaton: {{transitions: [['${attack}$', 0, a]]}}}}}}"),
            format!("macros: {{m: '{attack}'}}\nfigures: {{f: {{text: x}}}}"),
        ];
        places.iter().for_each(|spec| assert_has(&refusal(spec), &["bad mathematics"]));
    }
}

#[test]
fn a_space_is_as_wide_as_in_tex() {
    let width = |text: &str| geometry(&format!("figures: {{f: {{text: '{text}'}}}}"), "f")["width"].as_f64().unwrap();
    for spaced in ["0 0", "0  0", r"$0\ 0$", r"$\textrm {0 0}$"] {
        assert!((width(spaced) - width("00") - 3.33).abs() < 0.02, "{spaced}");
    }
}

#[test]
fn a_formula_can_have_very_many_spaces() {
    let figure = geometry(&format!("figures: {{f: {{rules: 'aa -> {}'}}}}", "aa ".repeat(700)), "f");
    assert_eq!(figure["panels"][0]["texts"][0]["text"].as_str().unwrap().matches("aa").count(), 701);
}

#[test]
fn everyday_mathematics_is_allowed() {
    let formula = r"\cdots \ldots \bar a \sum_{i \le k} \lfloor x \rfloor \pmod 2 \operatorname{Zeck} \text{if é} \frac12 \not\in \mathcal{A} \left\{ a \middle| b \right. \left⟨ c \right]";
    let figure = geometry(&format!("figures: {{f: {{text: '${formula}$'}}}}"), "f");
    assert_has(figure["panels"][0]["texts"][0]["text"].as_str().unwrap(), &["⋯…", "Zeck", "1/2"]);
}

#[test]
fn a_caption_with_a_letter_that_we_lack_gets_a_warning() {
    let output = Folder::with_spec("figures: {f: {text: x, caption: Łukasiewicz}}").run(&["build", "spec.yaml"]);
    assert!(output.status.success());
    assert_has(&String::from_utf8_lossy(&output.stderr), &["warning", "`Ł`", "spec.yaml:1:33"]);
}

#[test]
fn macros_cannot_assemble_what_is_refused() {
    let spec =
        |text: &str| format!("macros: {{hat: '^', member: '\\in', both: '#1#2'}}\nfigures: {{f: {{text: '{text}'}}}}");
    assert_has(&refusal(&spec(r"$\hat\hat 5c$")), &["`^^` is not allowed"]);
    assert_has(&render(&spec(r"$\both{\member}{put}\member@x$"), "f", Format::Tikz), &[r"\in put\in @x"]);
    assert_has(&refusal("macros: {a: '\\a\\a'}\nfigures: {f: {text: x}}"), &["no macro uses itself"]);
}

#[test]
fn a_figures_name_stays_inside_the_output_folder() {
    for name in ["../x", "/tmp/x", "a\\b", "..", "NUL", "all-figures"] {
        assert_has(&refusal(&format!("figures: {{'{name}': a->a}}")), &["cannot name a figure"]);
    }
    let folder = Folder::with_spec("figures: {'50% <β>': a->a}");
    folder.build(&["-f", "svg"]);
    assert_eq!(folder.list("out/spec")[0], "50___β_.svg");
    let folder = Folder::with_spec("figures: {f: {tree: a->a, steps: true}, F-01: a->a}");
    assert_has(&folder.fails(&["build", "spec.yaml"]), &["collide"]);
}
