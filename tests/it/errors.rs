//! Each fault in a spec gets its place, its line and a hint, all in one run.

use crate::common::*;

#[track_caller]
fn message(spec: &str) -> String {
    let folder = Folder::with_spec(spec);
    let message = folder.fails(&["build", "spec.yaml"]);
    assert!(folder.list("out").is_empty());
    message
}

#[test]
fn the_form_of_an_error() {
    let expected = "\
error: unknown name `fibb`
 --> spec.yaml:2:26
  |
2 | figures: {f: {automaton: fibb}}
  |                          ^^^^
  |
  = hint: did you mean `fib`?
";
    assert_eq!(message(&format!("{FIB}figures: {{f: {{automaton: fibb}}}}")), expected);
}

#[test]
fn all_faults_come_in_one_run_and_each_once() {
    let lines = [
        ("Style: {}", "did you mean `style`? Upper and lower case differ"),
        ("substitutions:", ""),
        ("  fib: {a: ab, b: a}", ""),
        ("  fib: {a: a}", "duplicate key `fib`"),
        ("  twice: a->a, a->aa", "duplicate rule for the letter `a`"),
        ("  stray: {a: az}", "the letter `z` has no rule"),
        ("  empty: {a: }", "the image of `a` is empty"),
        ("  foreign: {ж: ж}", "`ж` (U+0436) has no glyph"),
        ("  typo: {a: a, Start: a}", "did you mean `start`?"),
        ("  partial: {rules: 'a->b,b->a', output: {a: 1}}", "the letter `b` has no output"),
        ("automata:", ""),
        ("  one: {reverse: two}", ""),
        ("  two: {minimize: one}", "cycle: one → two → one"),
        ("  choosy: {minimize: {mirror: fib}}", "needs a deterministic automaton"),
        ("  lost: {initial: evn, transitions: [[even, 0, even]]}", "did you mean `even`?"),
        ("  alone: {product: [fib]}", "two or more factors"),
        ("figures:", ""),
        ("  of-broken: {automaton: stray}", ""),
        ("  like-broken: {automaton: fib, like: of-broken}", ""),
        ("  glyph: foreign", ""),
        ("  key: {automaton: fib, shwo: [rules]}", "did you mean `show`?"),
        ("  Key: fib", "collide"),
        ("  kind: {automaton: fib, show: [rulez]}", "did you mean `rules`?"),
        ("  math: {automaton: fib, caption: '$\\frac{1}$'}", "bad mathematics"),
        ("  eaten: {automaton: fib, caption: \"$\\times$\"}", "double quotes eat the backslash of `\\times`"),
        ("  curly: {automaton: fib, caption: “Hello”}", "typographic quotes"),
        ("  comma: {automaton: fib, caption: Hello, world}", "text with a comma needs quotes"),
        ("  cut: {automaton: a->ab, b->a}", "a comma cuts these rules short"),
        ("  state: {automaton: fib, pin: {z: [0, 0]}}", "unknown state `z`"),
        ("  edge: {automaton: fib, edges: {b -> b: {}}}", "there is no edge"),
        ("  unit: {automaton: fib, spacing: 2}", "give a unit"),
        ("  selfish: {automaton: fib, like: nobody}", "unknown other figure"),
    ];
    let message = message(&lines.map(|line| line.0).join("\n"));
    let errors: Vec<&str> = message.split("\n\n").collect();
    let expected: Vec<_> = (1..).zip(lines).filter(|(_, line)| !line.1.is_empty()).collect();
    assert_eq!(errors.len(), expected.len(), "{message}");
    for (error, (number, (line, complaint))) in errors.iter().zip(expected) {
        assert_has(error, &[&format!("spec.yaml:{number}:"), line, complaint, "hint: "]);
    }
}

#[test]
fn faults_that_stop_the_reading_name_their_cause() {
    let faults = [
        ("substitutions:\n\tfib: {a: a}", "tab"),
        ("substitutions:\n\u{a0}\u{a0}fib: {a: a}", "no-break space"),
        ("figures: {f: {text: \"$\\sigma$\"}}", "single quotes"),
        ("a: a\n---\nb: b", "one YAML document"),
        ("# nothing\n", "empty"),
        ("style:\n  theme: dark\n \u{a0}fill: red\n", "no-break space"),
        ("figures:\n  f: {text: 'Note:\u{a0}x'}\n  h: x\n  g: {tree: [}\n", "spec.yaml:4:"),
        ("figures: {f: {text: '$\\left x \\right)$'}}", "`x` is not a delimiter"),
        ("figures: {f: {text: '$\\big x$'}}", "bad mathematics"),
        ("```yaml\na: a\n```\n", "Markdown fence"),
        ("style:\n  theme:\u{a0}dark\n  fill: red\n", "no-break space"),
        ("style:\n  theme:\u{a0}dark\n", "no-break space"),
        ("version: 2\nsubstitutions: {s: {a: a}}", "a later version"),
        ("substitution: {fib: {a: a}}", "did you mean `substitutions`?"),
        ("automata: {x: {file: missing.txt}}", "cannot read missing.txt"),
        ("figures: {f: {automaton: a->a, like: g}, g: {automaton: a->a, like: f}}", "cycle"),
    ];
    faults.iter().for_each(|(spec, cause)| assert_has(&message(spec), &["spec.yaml:", cause]));
}

#[test]
fn a_file_that_mixes_encodings_is_refused() {
    let folder = Folder::with_spec([&b"\xe9: a\n"[..], "a: é\n".as_bytes()].concat());
    assert_has(&folder.fails(&["build", "spec.yaml"]), &["spec.yaml:1:1", "save it as UTF-8"]);
}

#[test]
fn a_hint_fits_what_was_typed() {
    let refusal =
        |figure: &str| Folder::with_spec(format!("{FIB}figures: {{f: {figure}}}")).fails(&["build", "spec.yaml"]);
    for other_word in ["negation", "inverse", "maximize"] {
        assert!(!refusal(&format!("{{automaton: {{{other_word}: fib}}}}")).contains("did you mean"), "{other_word}");
    }
    assert_has(&refusal("{automaton: {determinise: fib}}"), &["did you mean `determinize`"]);
    assert_has(&refusal("{automaton: fib, style: {arrow-size: 0pt}}"), &["choose a larger one"]);
    assert_has(&refusal("{curve: fib, angle: 400}"), &["choose a smaller one"]);
    assert_has(&refusal("{automaton: {prefix-suffix: 'a->(ab)^{256}, b->a'}}"), &["an image has 512 letters"]);
    let levels = "figures: {f: {automaton: 'a->bc, b->c, c->a', levels: [[a], [b], [c]], edges: {a -> c: {bend: 0}}}}";
    let warning = Folder::with_spec(levels).warnings();
    assert!(warning.contains("within `levels`") && !warning.contains("pin"), "{warning}");
}

#[test]
fn a_figure_that_hardly_exceeds_its_page_gets_no_warning() {
    let spec = |width: f64| format!("figures: {{f: {{text: 'A line of some length', max-width: {width}}}}}");
    let width = geometry(&spec(300.0), "f")["width"].as_f64().unwrap();
    assert_eq!([1.02, 1.1].map(|excess| Folder::with_spec(spec(width / excess)).warnings().is_empty()), [true, false]);
}
