//! Numerations that files and automata define.

use crate::common::*;
use crate::sequences::{RUNNING_SUM, cells, expanded, printed};

/// Its output is the last digit.
fn last_digit(header: &str) -> String {
    (0..3).fold(header.to_owned(), |text, state| format!("{text}\n{state} {state}\n0 -> 0\n1 -> 1\n2 -> 2"))
}

/// A 2 is followed by a 0, or ends the word: 0 1 2 10 11 12 20 100 101 102.
const WORDS: &str = "{0,1,2}\n0 1\n0 -> 0\n1 -> 0\n2 -> 1\n1 1\n0 -> 0\n";
const WORDS_FROM_RIGHT: &str = "{0,1,2}\n0 1\n0 -> 0\n1 -> 1\n2 -> 1\n1 1\n0 -> 0\n1 -> 1\n";
const LAST_DIGITS: &str = "0120120012";

fn folder_of(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    files.iter().for_each(|(name, text)| folder.write(name, text));
    folder
}

#[test]
fn a_file_is_found_where_walnut_has_it_and_before_a_built_in_numeration() {
    let places = [
        ("Word Automata Library/x.txt", "Custom Bases/msd_pell.txt", WORDS),
        ("Session/one/Result/x.txt", "Custom Bases/msd_pell.txt", WORDS),
        ("x.txt", "Custom Bases/lsd_pell.txt", WORDS_FROM_RIGHT),
        ("deep/x.txt", "deep/msd_pell.txt", WORDS),
    ];
    for (user, file, words) in places {
        let folder = folder_of(&[(user, &last_digit("msd_pell")), (file, words), ("sum", RUNNING_SUM)]);
        assert_eq!(expanded(&folder, &[user, "0..9"]), LAST_DIGITS, "{file}");
        assert_eq!(folder.remarks(&["expand", user, "1"]), "");
        assert_has(&folder.remarks(&["draw", user, "-f", "walnut", "-o", "-"]), &["msd_pell.txt in `Custom Bases`"]);
    }
    let unrelated = folder_of(&[("x.txt", &last_digit("msd_3")), ("msd_3.txt", "msd_3\n0 1\n0 -> 0\n1 -> 0")]);
    assert_eq!(expanded(&unrelated, &["x.txt", "0..3"]), "0120");
}

#[test]
fn its_digits_are_the_files_and_its_words_may_need_a_leading_zero() {
    let padded = "{0,1,2}\n0 0\n0 -> 1\n1 1\n0 -> 1\n1 -> 1\n2 -> 2\n2 1\n0 -> 1\n";
    for (name, words) in [("fib", WORDS), ("tib", padded)] {
        let folder = folder_of(&[("x.txt", &last_digit(&format!("msd_{name}"))), (&format!("msd_{name}.txt"), words)]);
        assert_eq!(expanded(&folder, &["x.txt", "0..9"]), LAST_DIGITS);
        assert_eq!(joined(&printed(&folder, &["info", "x.txt", "--terms", "4"])["basis"], " "), "1 3 7 17");
    }
    let adder = folder_of(&[
        ("x.txt", &last_digit("msd_mine")),
        ("msd_mine_addition.txt", "{0,1,2} {0,1,2} {0,1,2}\n0 1\n0 0 0 -> 0"),
    ]);
    assert_eq!(
        (expanded(&adder, &["x.txt", "0..3"]), adder.remarks(&["expand", "x.txt", "1"])),
        ("0120".to_owned(), String::new())
    );
}

#[test]
fn the_key_and_the_flag_take_a_file_a_name_or_an_automaton() {
    let defined = "own: {rules: 'a->aab, b->a'}, theirs: {file: words.txt}, pell: {rules: 'a->aab, b->a'}";
    let folder =
        folder_of(&[("x.txt", &last_digit("msd_3")), ("words.txt", WORDS), ("lsd_back.txt", WORDS_FROM_RIGHT)]);
    let strip = |numeration: &str| {
        let figure = format!("{{strip: {{file: x.txt, numeration: {numeration}}}, length: 10}}");
        folder.write("spec.yaml", format!("automata: {{{defined}, x: {{file: x.txt}}}}\nfigures: {{f: {figure}}}"));
        assert_eq!(folder.warnings(), "", "{numeration}");
        cells(&folder.json("out/spec/f.json"))
    };
    let regex = "{from-regex: '(0+1+20)*(ε+2)'}";
    for numeration in
        ["words.txt", "lsd_back.txt", "back", "{file: words.txt}", "own", "theirs", "'a->aab, b->a'", regex]
    {
        assert_eq!(strip(numeration), LAST_DIGITS, "{numeration}");
    }
    assert_eq!(strip("pell"), "0101001010");
    for numeration in ["words.txt", "back", "own", "a->aab, b->a"] {
        assert_eq!(expanded(&folder, &["spec.yaml:x", "0..9", "--numeration", numeration]), LAST_DIGITS);
    }
}

#[test]
fn a_numeration_can_count_by_rank() {
    let parity = "transitions: [[e, a, o], [o, a, e], [e, b, e], [o, b, o]]";
    let spec = format!("figures: {{f: {{strip: {{{parity}, numeration: {{from-regex: a*b*}}}}, length: 10}}}}");
    assert_eq!(cells(&geometry(&spec, "f")), "eoeeoeoeoe");
}

#[test]
fn an_order_that_is_not_that_of_the_words_is_refused_but_the_automaton_is_drawn() {
    let order = |smaller: &str, after: &str| {
        format!(
            "{{0,1}} {{0,1}}\n0 0\n0 0 -> 0\n1 1 -> 0\n{smaller}\n1 1\n* * -> {after}\n2 0\n* * -> {}",
            if after == "1" { 2 } else { 1 }
        )
    };
    let (usual, reversed, alternating) =
        (order("0 1 -> 1", "1"), order("1 0 -> 1", "1"), order("0 1 -> 1\n1 0 -> 2", "2"));
    let with = |name: &str, order: &str| {
        let parity = format!("msd_{name}\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 1\n1 -> 0");
        let [words, less_than] = ["", "_less_than"].map(|suffix| format!("Custom Bases/msd_{name}{suffix}.txt"));
        folder_of(&[("x.txt", &parity), (&words, "{0,1}\n0 1\n0 -> 0\n1 -> 1\n1 1\n0 -> 0"), (&less_than, order)])
    };
    assert_eq!(expanded(&with("mine", &usual), &["x.txt", "0..5"]), "011101");
    assert_has(&with("neg_fib", &alternating).ok(&["expand", "x.txt", "4"]), &["word       10010"]);
    for folder in [with("mine", &reversed), with("mine", &alternating), with("neg_fib", &usual)] {
        assert_has(&folder.fails(&["expand", "x.txt", "1"]), &["an order of its own", "_less_than.txt:1"]);
        folder.ok(&["draw", "x.txt", "-o", "x.svg"]);
    }
    let negative = folder_of(&[("x.txt", "msd_b\n0 0\n0 -> 0"), ("msd_b.txt", "{-1,0,1}\n0 1\n* -> 0")]);
    assert_has(&negative.fails(&["expand", "x.txt", "1"]), &["negative digits"]);
}

#[test]
fn a_numeration_that_is_not_found_or_is_none_gets_a_hint_about_the_key() {
    let folder = folder_of(&[("x.txt", &last_digit("msd_sq"))]);
    assert_has(&folder.remarks(&["expand", "x.txt", "1"]), &["not known", "msd_sq.txt in `Custom Bases`"]);
    assert_has(&folder.fails(&["expand", "x.txt", "1", "--numeration", "1.5"]), &["`1.5` is not a base", "3/2"]);
    assert_has(&folder.fails(&["expand", "x.txt", "1", "--numeration", "gone.txt"]), &["cannot read gone.txt"]);
}
