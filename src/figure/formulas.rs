//! The kinds of panel that are one formula.

use num_bigint::BigUint;
use num_traits::Zero;

use super::subject::Subject;
use crate::error::{Diagnostic, Fallible};
use crate::limits::Limit;
use crate::model::{Language, Numeration, Regex, RegexToken, Substitution, Symbol, algebra};
use crate::spec::{Digits, View};
use crate::spelling::sums;

/// TeX in pieces, between which a line may break.
pub type Formula = Vec<String>;

/// The formula on as many lines as the width needs.
pub fn wrap(subject: &Subject, pieces: &[String]) -> Fallible<String> {
    const INDENT: f64 = 10.0;
    let mut lines = vec![String::new()];
    let mut used = 0.0;
    for (index, piece) in pieces.iter().enumerate() {
        // The empty groups give operators and commas the space that they have between their neighbours.
        let width = if pieces.len() == 1 { 0.0 } else { subject.formula(format!("{{}}{piece}{{}}"))?.width() };
        if index > 0 && used + width > subject.max_width - 2.0 * INDENT {
            lines.push("\\quad{}".to_owned());
            used = INDENT;
        }
        used += width;
        if let Some(line) = lines.last_mut() {
            *line += piece;
        }
    }
    Ok(if lines.len() == 1 {
        lines.concat()
    } else {
        format!("\\begin{{aligned}}&{}\\end{{aligned}}", lines.join("\\\\&"))
    })
}

/// The formula for a sentence. TeX breaks a line after an operator by itself, but not after a comma.
pub fn inline(pieces: &[String]) -> String {
    pieces
        .iter()
        .map(|piece| piece.clone() + if piece.trim_end().ends_with(',') { "\\allowbreak " } else { "" })
        .collect()
}

fn braced(name: &str, rows: &[String]) -> Formula {
    // Long lists get a second and a third column.
    let height = rows.len().div_ceil(rows.len().div_ceil(8).clamp(1, 3));
    let line = |row: usize| rows.iter().skip(row).step_by(height).cloned().collect::<Vec<_>>().join(" &\\quad ");
    vec![format!("{name}\\colon\\left\\{{{}\\right.", aligned((0..height).map(line)))]
}

fn aligned(rows: impl Iterator<Item = String>) -> String {
    let rows: Vec<String> =
        rows.map(|row| if row.starts_with(['[', '*']) { format!("{{}}{row}") } else { row }).collect();
    format!("\\begin{{aligned}}{}\\end{{aligned}}", rows.join("\\\\"))
}

pub fn rules(subject: &Subject) -> Fallible<Formula> {
    let images = Substitution::of(&subject.automaton)?.images;
    subject.check_entries(images.len())?;
    let rule = |(letter, image): (usize, &Vec<usize>)| {
        Ok(format!("{} &\\to {}", subject.state_label(letter)?.tex, subject.states_word(image.iter().copied())?.tex))
    };
    Ok(braced(&subject.sigma, &images.iter().enumerate().map(rule).collect::<Fallible<Vec<_>>>()?))
}

pub fn output_map(subject: &Subject) -> Fallible<Formula> {
    subject.check_entries(subject.automaton.len())?;
    let row = |state| Ok(format!("{} &\\mapsto {}", subject.state_label(state)?.tex, subject.letter(state, true)?.tex));
    Ok(braced("\\varphi", &(0..subject.automaton.len()).map(row).collect::<Fallible<Vec<_>>>()?))
}

pub fn matrix(subject: &Subject) -> Fallible<Formula> {
    let matrix = algebra::incidence_matrix(&subject.automaton, subject.limits())?;
    let rows = matrix.iter().map(|row| row.iter().map(usize::to_string).collect::<Vec<_>>().join(" & "));
    let body = rows.collect::<Vec<_>>().join("\\\\");
    // amsmath's matrices stop at ten columns.
    Ok(vec![match matrix.len() {
        ..=10 => format!("M = \\begin{{pmatrix}}{body}\\end{{pmatrix}}"),
        size => format!("M = \\left(\\begin{{array}}{{{}}}{body}\\end{{array}}\\right)", "c".repeat(size)),
    }])
}

pub fn basis(subject: &Subject, view: &View) -> Fallible<Formula> {
    let terms = Language::new(&subject.automaton, subject.limits())?.basis(subject.extent(view, 8)?)?;
    subject.limits().check(Limit::WordLength, terms.iter().map(|it| it.bits() as usize / 3).sum(), "the basis")?;
    let terms = terms.iter().map(|term| format!("{term}, "));
    Ok(["U = (".to_owned()].into_iter().chain(terms).chain(["\\ldots)".to_owned()]).collect())
}

pub fn recurrence(subject: &Subject) -> Fallible<Formula> {
    let coefficients = algebra::recurrence(&subject.automaton, subject.limits())?;
    let mut pieces = sums::recurrence_terms(&coefficients);
    pieces[0].insert_str(0, "U_n = ");
    if coefficients.last().is_some_and(Zero::is_zero) {
        pieces.push(format!("\\quad (n \\ge {})", coefficients.len()));
    }
    Ok(pieces)
}

pub fn polynomial(subject: &Subject) -> Fallible<Formula> {
    let mut pieces = sums::polynomial_terms(&algebra::characteristic_polynomial(&subject.automaton, subject.limits())?);
    pieces[0].insert_str(0, "\\chi(x) = ");
    Ok(pieces)
}

pub fn growth(subject: &Subject) -> Formula {
    let rate = algebra::growth_rate(&subject.automaton);
    let is_whole = (rate - rate.round()).abs() < 1e-10;
    vec![if is_whole { format!("\\lambda = {rate:.0}") } else { format!("\\lambda \\approx {rate:.6}") }]
}

pub fn positions(subject: &Subject, view: &View) -> Fallible<Formula> {
    let sequence = Numeration::new(&subject.automaton, subject.limits())?.sequence(subject.extent(view, 21)?)?;
    let mut rows: Vec<(String, String)> = Vec::new();
    for (position, &state) in sequence.iter().enumerate() {
        let letter = subject.letter(state, view.options.outputs.unwrap_or(true))?.tex;
        match rows.iter_mut().find(|row| row.0 == letter) {
            Some(row) => row.1 += &format!("{position}, "),
            None => rows.push((letter, format!("{position}, "))),
        }
    }
    Ok(vec![aligned(rows.iter().map(|(letter, list)| format!("P_{{{letter}}} &= \\{{{list}\\ldots\\}}")))])
}

pub fn regex(subject: &Subject) -> Fallible<Formula> {
    const LONGEST_PIECE: usize = 60;
    let mut pieces = Vec::new();
    let (mut piece, mut depth) = (String::new(), 0);
    for token in Regex::of(&subject.automaton, subject.limits())?.tokens() {
        let tex = match &token {
            RegexToken::Symbol(it) if token.needs_brackets() => format!("[{}]", subject.label(it.text())?.tex),
            RegexToken::Symbol(symbol) => subject.label(symbol.text())?.tex,
            RegexToken::Mark('*') if piece.ends_with('\'') => "{}^*".to_owned(),
            RegexToken::Mark('*') => "^*".to_owned(),
            RegexToken::Mark('+') => " + ".to_owned(),
            RegexToken::Mark('ε') => "\\varepsilon".to_owned(),
            RegexToken::Mark('∅') => "\\varnothing".to_owned(),
            RegexToken::Mark(bracket) => bracket.to_string(),
        };
        // A short group stays on one line.
        let is_joint = tex == " + " || (tex == "(" && piece.ends_with([')', '*']));
        let may_break = is_joint && (depth == 0 || (tex == " + " && piece.len() > LONGEST_PIECE / 4));
        depth += i32::from(tex == "(") - i32::from(tex == ")");
        if may_break || (piece.len() > LONGEST_PIECE && matches!(token, RegexToken::Symbol(_))) {
            pieces.push(std::mem::take(&mut piece));
        }
        piece += &tex;
    }
    pieces.push(piece);
    Ok(pieces)
}

/// The first words, with a brace under those of each length.
pub fn language(subject: &Subject, view: &View) -> Fallible<Formula> {
    const DEFAULT_WORDS: usize = 16;
    let mut language = Language::new(&subject.automaton, subject.limits())?;
    let most = if view.options.extent.is_some() { subject.limits().get(Limit::Entries) } else { DEFAULT_WORDS };
    let mut words = language.first_words(most + 1, subject.extent(view, subject.automaton.len().clamp(6, 1000))?)?;
    if let Some(overflow) = words.get(most).map(Vec::len) {
        subject.check_entries(if view.options.extent.is_some() { words.len() } else { 0 })?;
        let whole_lengths = words.iter().take_while(|word| word.len() < overflow).count();
        words.truncate(if whole_lengths > 0 { whole_lengths } else { most });
    }
    subject.limits().check(Limit::WordLength, words.iter().map(Vec::len).sum(), "the language")?;
    let empty = if language.ignores_leading_zeros() { "0" } else { "\\varepsilon" };
    let spelled =
        |word: &Vec<Symbol>| Ok(if word.is_empty() { empty.to_owned() } else { subject.symbols_word(word)?.tex });
    let goes_on = language.first_words(words.len() + 1, usize::MAX)?.len() > words.len();
    let mut pieces = vec!["\\mathcal{L} = \\{".to_owned()];
    let mut left = words.len();
    for group in words.chunk_by(|a, b| a.len() == b.len()) {
        let length = group[0].len();
        let per_line = ((subject.max_width - 70.0) / (5.0 * length as f64 + 5.0)).max(1.0) as usize;
        for line in group.chunks(group.len().div_ceil(group.len().div_ceil(per_line))) {
            left -= line.len();
            // With a comma in each, all braces are equally deep; and TeX draws none narrower than three digits.
            let comma = if left > 0 || goes_on { "," } else { "\\vphantom{,}" };
            let padding = "\\;".repeat(if line.len() == 1 { 3 - length.clamp(1, 3) } else { 0 });
            let list = line.iter().map(spelled).collect::<Fallible<Vec<_>>>()?.join(", ");
            pieces.push(format!("{{\\underbrace{{{padding}{list}{comma}{padding}}}_{{{length}}}}}\\,"));
        }
    }
    if let Some(last) = pieces.last_mut() {
        *last += if goes_on { "\\ldots\\}" } else { "\\}" };
    }
    Ok(pieces)
}

/// `41 = 2·17 + 0·7 + 2·3 + 1·1`.
pub fn expansion(subject: &Subject, view: &View) -> Fallible<Formula> {
    let [number, _] = view.options.numbers.first().ok_or_else(|| {
        Diagnostic::new("an expansion needs a number", "add `number: 41`, or under `show` write {expansion: 41}")
    })?;
    let mut numeration = Numeration::new(&subject.automaton, subject.limits())?;
    let mut digits = match view.options.method {
        Digits::Automatic => numeration.automatic(number)?.digits(),
        Digits::Greedy => numeration.greedy(number)?,
        Digits::Word => numeration.word(number)?,
    };
    digits.extend(digits.is_empty().then_some(0));
    subject.check_entries(digits.len())?;
    let weights = Language::new(numeration.forward_automaton(), subject.limits())?.basis(digits.len())?;
    let value: BigUint = numeration.value(&digits)?;
    let mut pieces: Formula =
        digits.iter().zip(weights.iter().rev()).map(|(d, u)| format!(" + {d} \\cdot {u}")).collect();
    let relation = if matches!(view.options.method, Digits::Word) && value != *number { "\\neq" } else { "=" };
    pieces[0] = format!("{number} {relation} {}", pieces[0].trim_start_matches(" + "));
    if relation == "=" && value < *number {
        pieces.push(format!(" + \\underbrace{{{}}}_{{\\text{{left over}}}}", number - value));
    }
    Ok(pieces)
}
