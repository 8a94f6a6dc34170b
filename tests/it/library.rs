//! The library does what the command does.

use substfig::{Automaton, Construction, Direction, Figure, Format, Limit, Limits, Reader, Spec, Substitution};

use crate::common::*;

fn figure(spec: &str, name: &str) -> Figure {
    spec.parse::<Spec>().unwrap().figure(name).unwrap()
}

#[test]
fn every_file_is_the_one_that_build_writes() {
    let spec = format!(
        "{FIB}figures: {{run: {{automaton: fib, trace: {{number: 2}}, steps: true, caption: A run}}, \
        turned: {{automaton: {{mirror: fib}}, names: letters}}, wide: {{automaton: fib, states: {{a: {{label: wide}}}}}}, m: {{matrix: tm}}}}"
    );
    let folder = Folder::with_spec(&spec);
    folder.build(&["-f", "dot,svg,png,pdf,tikz,json", "--size", "320x200", "--transparent"]);
    let mut count = 0;
    for name in spec.parse::<Spec>().unwrap().figure_names() {
        let drawing = figure(&spec, name).size(320, 200).transparent().draw().unwrap();
        for file in
            drawing.files(&[Format::Dot, Format::Svg, Format::Png, Format::Pdf, Format::Tikz, Format::Json]).unwrap()
        {
            assert!(file.bytes == folder.bytes(&format!("out/spec/{}", file.name)), "{}", file.name);
            count += 1;
        }
    }
    assert_eq!(
        count,
        folder.list("out/spec").len()
            - "substfig.sty all-figures.tex all-slides.tex index.html index.js".split(' ').count()
    );
    assert_eq!(spec.parse::<Spec>().unwrap().latex_package("spec").unwrap(), folder.read("out/spec/substfig.sty"));

    let run = figure(&spec, "run").transparent().draw().unwrap();
    assert_eq!((run.frames(), run.pins().unwrap()), (3, folder.ok(&["pins", "spec.yaml:run"])));
    assert!(run.render_frame(Format::Svg, 1).unwrap() == folder.bytes("out/spec/run-02.svg"));
    assert_eq!((run.size().0 * 100.0).round() / 100.0, folder.json("out/spec/run.json")["width"]);
    assert_has(&run.render_frame(Format::Svg, 3).unwrap_err().to_string(), &["no frame 3"]);
    assert_has(&run.render_frame(Format::Pdf, 0).unwrap_err().to_string(), &["no file for a single frame"]);
    assert_eq!(render(&spec, "run", Format::Walnut), folder.ok(&["draw", "spec.yaml:run", "-o", "-", "-f", "walnut"]));
}

#[test]
fn warnings_and_errors_have_a_message_a_place_and_a_hint() {
    let spec = "figures:\n  f: {automaton: 'a->c,b->b,c->c', pin: {a: [0, 0], b: [2, 0], c: [4, 0]}, edges: {a -> c: {bend: 0}}}";
    let drawing = figure(spec, "f").draw().unwrap();
    assert_has(
        &drawing.warnings()[0].to_string(),
        &["spec:2:3: collision", "touches the state `b`", "(hint: change its `bend`"],
    );

    let error = "substitutions: {é: {a: ab}}\nfigures: {f: {automatom: é}}".parse::<Spec>().unwrap_err();
    let [rule, key] = error.diagnostics() else { panic!("{error}") };
    let place = rule.place().unwrap();
    assert_eq!(
        (rule.message(), place.file.as_str(), place.line, place.column),
        ("the letter `b` has no rule", "spec", 1, 25)
    );
    assert_eq!((key.hint(), key.place().unwrap().line), ("did you mean `automaton`?", 2));
}

#[test]
fn one_figure_is_drawn_whatever_is_wrong_with_the_others() {
    let others = "huge: {tree: fib, depth: 64}, text: {text: '$\\nonsense$'}, relative: {automaton: fib, show: [{basis: 99999}]}";
    let spec = format!("{FIB}figures: {{f: fib, {others}}}");
    assert_eq!(geometry(&spec, "f"), geometry(&format!("{FIB}figures: {{f: fib}}"), "f"));
    assert!(["huge", "text", "relative"].iter().all(|name| figure(&spec, name).draw().is_err()));
    let follower =
        format!("{FIB}figures: {{f: {{automaton: tm, like: g}}, g: {{automaton: fib, pin: {{z: [0, 0]}}}}}}");
    assert_has(&figure(&follower, "f").draw().unwrap_err().to_string(), &["unknown state `z`"]);
}

#[test]
fn an_automaton_is_rebuilt_from_what_it_lists() {
    let original =
        "rules: a->ab,b->ac,c->b\noutput: {a: 1, b: 0, c: 1}".parse::<Automaton>().unwrap().reverse().unwrap();
    let triples = original.transitions().into_iter().map(|it| (it.from, it.input.unwrap(), it.to));
    let rebuilt = Automaton::builder()
        .states(original.states())
        .transitions(triples)
        .initial_states(original.initial_states())
        .final_states(original.final_states())
        .state_outputs(original.state_outputs())
        .direction(original.direction())
        .build()
        .unwrap();
    assert_eq!(rebuilt.direction(), Direction::LeastSignificantFirst);
    let [one, other] =
        [original, rebuilt].map(|automaton| Figure::automaton(&automaton).render(Format::Walnut).unwrap());
    assert_eq!(String::from_utf8(one), String::from_utf8(other));

    let loop_on_zero = Automaton::builder().transitions([("a", 0, "a"), ("a", 1, "b")]);
    let refusal = |builder: substfig::AutomatonBuilder| builder.build().unwrap_err().to_string();
    assert_has(&refusal(loop_on_zero.clone().final_states(["B"])), &["unknown state `B`", "did you mean `b`"]);
    assert_has(&refusal(loop_on_zero.state_outputs([("a", 1)])), &["`b` has no output"]);
    assert_has(&refusal(Automaton::builder()), &["no initial state"]);
}

#[test]
fn every_construction_gives_what_the_spec_gives() {
    let base: Spec = FIB.parse().unwrap();
    let [fib, tm] = ["fib", "tm"].map(|name| base.automaton(name).unwrap());
    let cases = [
        ("{product: [fib, tm, fib], project: 2}", Construction::Product { project: Some(1) }.apply(&[&fib, &tm, &fib])),
        ("{mirror: fib}", Construction::Mirror.apply(&[&fib])),
        ("{reverse: fib}", Construction::Reverse.apply(&[&fib])),
        ("{minimize: {reverse: tm}}", Construction::Minimize.apply(&[&tm.reverse().unwrap()])),
        ("{determinize: {mirror: fib}}", fib.mirror().determinize()),
    ];
    for (definition, made) in cases {
        let written = format!("{FIB}automata: {{x: {definition}}}").parse::<Spec>().unwrap().automaton("x").unwrap();
        let facts = |it: &Automaton| (it.transitions(), it.state_outputs(), it.initial_states(), it.direction());
        assert_eq!(facts(&made.unwrap()), facts(&written), "{definition}");
    }
    assert!(Construction::Reverse.apply(&[]).is_err() && Construction::Reverse.apply(&[&fib, &tm]).is_err());
    assert!(Construction::Product { project: Some(2) }.apply(&[&fib, &tm]).is_err());
}

#[test]
fn limits_go_with_all_that_is_made_from_an_input() {
    let few = Limits::default().with(Limit::States, 2).with(Limit::TreeNodes, 5);
    let reader = Reader::new().limits(few);
    assert_has(&reader.parse("a->ab,b->c,c->a").unwrap_err().to_string(), &["limit of 2 states"]);
    let fib = reader.parse(FIB).unwrap().automaton("fib").unwrap();
    assert!(fib.reverse().is_err() && Figure::tree(&fib, 3).draw().is_err());
    assert!(fib.with_limits(Limits::default()).reverse().is_ok());

    let sigma: Substitution = "a->ab,b->a".parse().unwrap();
    assert!(sigma.fixed_point(200_000).is_err());
    assert_eq!(
        sigma.with_limits(Limits::default().with(Limit::WordLength, 200_000)).fixed_point(200_000).unwrap().len(),
        200_000
    );
}

#[test]
fn a_walnut_files_numerations_are_listed() {
    let automaton: Automaton = "lsd_fib {0,1} lsd_neg_3\n0 1\n0 0 0 -> 0".parse().unwrap();
    assert_eq!(automaton.numerations(), [Some("fib".to_owned()), None, Some("neg_3".to_owned())]);
    assert_eq!(automaton.product(&automaton).unwrap().reverse().unwrap().numerations(), automaton.numerations());
}
