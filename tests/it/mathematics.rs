//! Known values, and the exact test against brute force.

use serde_json::{Value, json};
use substfig::{BigUint, Substitution};

use crate::common::*;

fn info(rules: &str) -> Value {
    json_of(&["info", rules])
}

#[test]
fn bases_and_witnesses() {
    let known = [
        ("a->ab,b->a", "1 2 3 5 8 13", None),
        ("a->ab,b->b", "1 2 3 4 5 6", None),
        ("a->aab,b->c,c->aac", "1 3 7 17 43 109 275 693 1747 4405 11107", None),
        ("a->ab,b->ca,c->a", "1 2 4 7 13 24 44 81", Some("5")),
        ("a->ab,b->cb,c->b", "1 2 4 7 12 20 33", Some("5")),
        ("a->ab,b->c,c->cc", "1 2 3 5 9 17 33", Some("13")),
        ("a->ab,b->aac,c->d,d->ac", "1 2 5 10 22 45 96 199 420 876", None),
        ("a->aab,b->bbb", "1 3 9 27", None),
        ("a->aab,b->ac,c->aca", "1 3 8 22 61 169", Some("161")),
    ];
    for (rules, basis, witness) in known {
        let info = info(rules);
        assert!(joined(&info["basis"], " ").starts_with(&format!("{basis} ")), "{rules}");
        assert_eq!(
            (&info["numeration_automatic"], &info["witness"]),
            (&json!(witness.is_none()), &json!(witness)),
            "{rules}"
        );
    }
}

#[test]
fn single_facts() {
    let facts = [
        ("a->ab,b->a", "matrix", json!([[1, 1], [1, 0]])),
        ("a->ab,b->a", "characteristic_polynomial", json!(["1", "-1", "-1"])),
        ("a->ab,b->a", "growth_rate", json!(1.6180339887)),
        ("a->ab,b->a", "primitive", json!(true)),
        ("a->ab,b->a", "full_condition", json!(true)),
        ("a->ab,b->a", "greedy_differs", json!(null)),
        ("a->ab,b->a", "greedy_searched", json!("10000")),
        ("a->b,b->a", "primitive", json!(false)),
        ("a->ab,b->b", "matrix", json!([[1, 0], [1, 1]])),
        ("a->ab,b->b", "recurrence", json!(["2", "-1"])),
        ("a->ab,b->b", "growth_rate", json!(1.0)),
        ("a->ab,b->ba", "recurrence", json!(["2"])),
        ("a->ab,b->c,c->cc", "recurrence", json!(["3", "-2", "0"])),
        ("a->aab,b->c,c->aac", "sigma0", json!(true)),
        ("a->aab,b->c,c->aac", "full_condition", json!(false)),
        ("a->aab,b->c,c->aac", "greedy_differs", json!("41")),
        ("a->ab,b->aac,c->d,d->ac", "recurrence", json!(["1", "3", "-1", "-1"])),
        ("a->ab,b->aac,c->d,d->ac", "greedy_differs", json!("4")),
        ("a->aab,b->bbb", "uniform", json!(true)),
        ("a->aab,b->bbb", "sigma0", json!(false)),
    ];
    facts.iter().for_each(|(rules, key, value)| assert_eq!(info(rules)[key], *value, "{key} of {rules}"));
}

#[test]
fn sequences_and_languages() {
    assert!(joined(&info("a->ab,b->cb,c->b")["fixed_point"], "").starts_with("abcbbcbcbbcbbcb"));
    let fibonacci = info("a->ab,b->a");
    assert!(joined(&fibonacci["language"], " ").starts_with("0 1 10 100 101 1000 1001 1010 10000 "));
    assert!(joined(&fibonacci["positions"]["b"], " ").starts_with("1 4 6 9 12 14 17 19 22 25"));
    assert_eq!(fibonacci["letter_counts"][4], json!(["5", "3"]));
    let parity = json_of(&["info", "a->ab,b->a", "--product", "a->ab,b->ba", "--project", "2"]);
    assert!(joined(&parity["coded"], "").starts_with("abbbabaabaaabbaaababb"));
}

#[test]
fn the_expression_for_figure_7_has_the_right_language() {
    let compiled = |it: &str| regex::Regex::new(&format!("^({})$", it.replace('+', "|").replace('ε', "()"))).unwrap();
    let ours = compiled(info("a->aab,b->c,c->aac")["regex"].as_str().unwrap());
    let known = compiled("(0+1+202*(0+1))*(ε+2+202*)");
    for (length, code) in (0..=7).flat_map(|length| (0..3_u32.pow(length)).map(move |code| (length, code))) {
        let word: String = (0..length).map(|place| (code / 3_u32.pow(place) % 3).to_string()).collect();
        assert_eq!(ours.is_match(&word), known.is_match(&word), "{word}");
    }
}

#[test]
fn a_product_is_a_substitution_again() {
    let info = json_of(&["info", "a->ab,b->ac,c->cc", "--product", "a->ab,b->c,c->ac"]);
    assert_eq!(
        items(&info["images"]).iter().map(|it| joined(it, "")).collect::<Vec<_>>(),
        ["ab", "c", "ad", "ae", "fe", "fg", "e"]
    );
    assert!(joined(&info["basis"], " ").starts_with("1 2 3 5 9 16 28"));
    assert_eq!(info["numeration_automatic"], true);
}

#[test]
fn expansions() {
    let expand = |rules: &str, n: &str| json_of(&["expand", rules, n])[0].clone();
    let digits =
        |it: &Value| ["word", "greedy", "automatic"].map(|key| it[key].as_array().map(|_| joined(&it[key], "")));
    let [zero, twelve] = ["0", "12"].map(|n| expand("a->ab,b->a", n));
    assert_eq!((&zero["word"], &twelve["word"], &twelve["state"]), (&json!([]), &json!([1, 0, 1, 0, 1]), &json!("b")));
    assert_eq!(digits(&expand("a->aab,b->c,c->aac", "41")).map(Option::unwrap), ["2021", "2100", "2021"]);
    let failing = expand("a->ab,b->ca,c->a", "5");
    assert_eq!(digits(&failing), [Some("110".into()), Some("101".into()), None]);
    assert_eq!(failing["failure"], json!({"digits": [1, 0, 0], "state": "a", "remainder": "1"}));
    let range = json_of(&["expand", "a->ab,b->c,c->cc", "0..16"]);
    assert_eq!(items(&range).iter().position(|it| it["automatic"].is_null()), Some(16));
    assert_eq!(items(&expand("a->ab,b->b", "57")["word"]).len(), 57);
    assert_eq!(json_of(&["expand", "a->aab,b->c,c->aac", "--word", "2100"])[0]["value"], "41");
    assert_eq!(expand("a->ab,b->a", "10^100")["value"], format!("1{}", "0".repeat(100)));
}

#[test]
fn the_library_gives_the_same() {
    let sigma: Substitution = "a->ab,b->ca,c->a".parse().unwrap();
    let automaton = sigma.automaton();
    assert!(sigma.is_primitive() && !sigma.is_uniform() && !sigma.has_sigma0_form() && !sigma.meets_full_condition());
    assert_eq!(
        automaton.language(6).unwrap().iter().map(|word| word.concat()).collect::<Vec<_>>(),
        ["", "1", "10", "11", "100", "110"]
    );
    assert_eq!(automaton.matrix().unwrap(), [[1, 1, 1], [1, 0, 0], [0, 1, 0]]);
    assert_eq!(automaton.letter_counts().nth(3).unwrap(), [4_u8, 2, 1].map(BigUint::from));
    assert!((automaton.growth_rate() - 1.839_286_755_214).abs() < 1e-11);
    let mut numeration = automaton.numeration().unwrap();
    let failed = numeration.automatic(5_u8).unwrap();
    assert_eq!(
        (failed.succeeded, failed.digits, failed.states.concat(), failed.remainder),
        (false, vec![1, 0, 0], "abca".into(), 1_u8.into())
    );
    assert_eq!([4, 9].map(|last| numeration.first_greedy_difference(last).unwrap()), [None, Some(5)]);
    assert_eq!(numeration.value(&[1, 1, 0]).unwrap(), 6_u8.into());
    assert_eq!(automaton.mirror().mirror().substitution().unwrap().word(2).unwrap().concat(), "abca");
}

#[test]
fn an_automaton_that_reads_from_the_right_gives_the_same_sequence() {
    let reversed = json_of(&["info", "a->ab,b->c,c->cc", "--reverse"]);
    assert_eq!(items(&reversed["alphabet"]).len(), 8);
    assert_eq!(reversed["coded"], info("a->ab,b->c,c->cc")["fixed_point"]);
}

#[test]
fn without_a_fixed_point_the_rest_is_given() {
    let hints = [
        ("a->ba,b->cb,c->b", "σ^2 has one from the start letter b"),
        ("a->b,b->ba", "the start letter b has one"),
        ("a->a", "no start letter"),
    ];
    for (rules, hint) in hints {
        let info = info(rules);
        assert!(info["fixed_point"].is_null() && info["numeration_automatic"].is_null() && info["regex"].is_string());
        assert_has(&Folder::new().ok(&["info", rules]), &["no fixed point", hint, "incidence matrix"]);
        assert_has(&Folder::new().fails(&["expand", rules, "3"]), &[hint]);
    }
}

/// The first n among the first 3000 whose word has another value, by listing the words level by level.
fn brute_force(images: &[Vec<usize>]) -> Option<usize> {
    // Each word of the current length as its letter and its digits.
    let mut level = vec![(0, Vec::new())];
    let mut basis = Vec::new();
    while level.len() < 3000 && basis.len() < 30 {
        basis.push(level.len());
        let children = |(letter, word): &(usize, Vec<usize>)| {
            images[*letter]
                .iter()
                .enumerate()
                .map(|(digit, &next)| (next, [&word[..], &[digit]].concat()))
                .collect::<Vec<_>>()
        };
        level = level.iter().flat_map(children).collect();
    }
    let value = |word: &[usize]| word.iter().rev().zip(&basis).map(|(digit, weight)| digit * weight).sum::<usize>();
    level.iter().enumerate().position(|(n, (_, word))| value(word) != n)
}

/// Compares on the chosen ones of all substitutions with a fixed point, three letters and images of up to three.
/// Those of fewer letters are among them, with letters that are never reached. Gives the largest witness.
fn compare_with_brute_force(mut is_chosen: impl FnMut() -> bool) -> usize {
    let words = |length: u32| {
        (0..3_usize.pow(length)).map(move |code| (0..length).map(|it| code / 3_usize.pow(it) % 3).collect())
    };
    let all: Vec<Vec<usize>> = (1..=3).flat_map(words).collect();
    let starts = all.iter().filter(|image| image.len() > 1 && image[0] == 0);
    let mut largest = 0;
    for images in starts.flat_map(|a| all.iter().flat_map(|b| all.iter().map(|c| [a.clone(), b.clone(), c.clone()]))) {
        if is_chosen() {
            let spelled =
                images.each_ref().map(|image| image.iter().map(|&it| ["a", "b", "c"][it]).collect::<String>());
            let rules = format!("a->{},b->{},c->{}", spelled[0], spelled[1], spelled[2]);
            let witness = rules.parse::<Substitution>().unwrap().automaton().numeration().unwrap().witness().unwrap();
            let expected = brute_force(&images);
            assert_eq!(witness.map(|it| it.number), expected.map(BigUint::from), "{rules}");
            largest = largest.max(expected.unwrap_or(0));
        }
    }
    largest
}

#[test]
fn the_exact_test_agrees_with_brute_force_on_a_sample() {
    let mut random = fastrand::Rng::with_seed(1);
    assert!(compare_with_brute_force(|| random.u8(..30) == 0) > 10);
}

#[test]
#[ignore = "slow: all 18,252 substitutions"]
fn the_exact_test_agrees_with_brute_force_on_all() {
    assert!(compare_with_brute_force(|| true) >= 161);
}

#[test]
fn the_classics_start_as_they_should() {
    let spec = example("classics");
    let starts = [
        ("thue-morse", "0110100110010110"),
        ("period-doubling", "0100010101000100"),
        ("rudin-shapiro", "111-111-11111-1-1-11-1"),
        ("paperfolding", "1101100111001001"),
        ("baum-sweet", "1101100101001001"),
        ("tribonacci", "abacabaabacababa"),
        ("cantor", "1010001010000000"),
    ];
    for (name, start) in starts {
        let figure = geometry(&spec, name);
        let cells = items(&figure["panels"][2]["cells"]).iter().map(|cell| cell["text"].as_str().unwrap());
        assert_eq!(cells.collect::<String>(), start, "{name}");
    }
}

#[test]
fn formulas_are_real_mathematics() {
    let expected = [
        ("overview", r"M = \begin{pmatrix}2 & 0 & 2\\1 & 0 & 0\\0 & 1 & 1\end{pmatrix}"),
        ("overview", "U_n = 3U_{n-1} - 2U_{n-2} + 2U_{n-3}"),
        ("rules", r"\varphi\colon\left\{\begin{aligned}a &\mapsto a\\b &\mapsto b\\c &\mapsto b\\d &\mapsto a"),
        ("algebra", r"\chi(x) = x^3 - 3x^2 + 2x - 2"),
        ("language", r"\underbrace{100, 101,}_{3}"),
        ("table", r"{\to}\,a & a & b & a"),
        ("expansions", r"5 & 110 & a & {\times}\ 6 & {\times}\ \text{fails} & 101"),
        ("expansion", r"41 = 2 \cdot 17 + 0 \cdot 7 + 2 \cdot 3 + 1 \cdot 1"),
        ("numbered-tree", r"\mathtt{101}"),
    ];
    let spec = example("numeration");
    expected.iter().for_each(|(figure, tex)| assert_has(&render(&spec, figure, substfig::Format::Tikz), &[tex]));
}

#[test]
fn in_a_stack_each_letter_spans_its_image() {
    let figure = geometry(&format!("{FIB}figures: {{s: {{stack: fib, depth: 2}}}}"), "s");
    let cells = items(&figure["panels"][0]["cells"]);
    let span = |cell: &Value| (cell["w"].as_f64().unwrap() / cells[5]["w"].as_f64().unwrap()).round();
    let spans: Vec<String> =
        cells.iter().map(|cell| format!("{}{}", cell["text"].as_str().unwrap(), span(cell))).collect();
    assert_eq!(spans, ["a3", "a2", "b1", "a1", "b1", "a1"]);
}
