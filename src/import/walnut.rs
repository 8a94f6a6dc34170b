//! The automata of the Walnut prover: a line of tracks, then blocks of `state output` and `inputs -> targets`.

use crate::error::{Diagnostic, Fallible, Faults, excerpt};
use crate::limits::{Limit, Limits};
use crate::model::{Automaton, Builder, Certainty, Direction, Outputs, Reading, StateId, Symbol, Track, Transition};
use crate::source::Span;
use crate::spelling::{FindSystem, NO_OUTPUT_COMMENT, READS_COMMENT, Written, read_tracks};

/// What follows a state's number.
#[derive(Clone, Copy, PartialEq)]
enum StateLine {
    Output,
    Acceptance,
    /// Nothing, in a transducer.
    Bare,
}

struct TransitionLine<'a> {
    from: StateId,
    /// `None` is `*`.
    inputs: Vec<Option<i64>>,
    targets: &'a str,
    output: Option<i64>,
}

/// Pecan's files are Walnut's with `//` comments.
fn content_lines(text: &str) -> impl Iterator<Item = &str> {
    super::content_lines(text)
        .filter_map(|line| line.split("//").next())
        .map(str::trim_end)
        .filter(|line| !line.is_empty())
}

pub fn is_walnut(text: &str) -> bool {
    let mut lines = content_lines(text);
    let Some(first) = lines.next().filter(|line| !line.contains([':', '>', '→'])) else { return false };
    let is_state =
        |line: &str| tokens(line).iter().map(|it| it.replace(' ', "").parse::<i64>().is_ok()).eq([true, true]);
    let (second, third) = (lines.next().unwrap_or(""), lines.next().unwrap_or(""));
    let is_transducer = second.parse::<i64>().is_ok() && third.contains("->");
    matches!(first, "true" | "false") || first.contains("sd_") || is_state(first) || is_state(second) || is_transducer
}

pub fn starts_with_set(text: &str) -> bool {
    content_lines(text).next().is_some_and(|line| line.starts_with('{'))
}

pub fn read(
    file: &Span,
    acceptor: bool,
    find: FindSystem,
    limits: &Limits,
    faults: &mut Faults,
) -> Fallible<Automaton> {
    let mut lines = content_lines(file.text());
    let header = lines.next().unwrap_or("");
    let mut reading = read_header(header, file, find, limits)?;
    let mut builder = Builder::new("the automaton", limits);
    let mut moves = Vec::new();
    let is_transducer =
        content_lines(file.text()).any(|line| line.split_once("->").is_some_and(|(_, after)| after.contains('/')));
    let meaning = if is_transducer {
        StateLine::Bare
    } else if acceptor {
        StateLine::Acceptance
    } else {
        StateLine::Output
    };
    for line in lines {
        let here = |fault: Diagnostic| fault.at(&file.locate(line));
        let Some((inputs, targets)) = line.split_once("->") else {
            declare_state(line, meaning, &mut builder, file).map_err(here)?;
            continue;
        };
        let from = builder.states.len().checked_sub(1).ok_or_else(|| {
            here(Diagnostic::new("this transition comes before any state", "start a block with `state output`"))
        })?;
        let (targets, output) = match targets.split_once('/') {
            Some((targets, output)) => (targets, Some(integer(output.trim(), file)?)),
            None if is_transducer => {
                return Err(here(Diagnostic::new("this transition has no output", "write `input -> state / output`")));
            }
            None => (targets, None),
        };
        moves.push(TransitionLine {
            output,
            from,
            inputs: read_inputs(inputs, &mut reading.tracks, file).map_err(here)?,
            targets,
        });
    }
    if builder.states.is_empty() {
        let fault = Diagnostic::new("this Walnut file has no state", "add a block that starts with `0 1`");
        return Err(fault.at(&file.locate(header)));
    }
    for step in &moves {
        add_transitions(step, &reading.tracks, &mut builder, file, limits)
            .map_err(|it| it.at(&file.locate(step.targets)))?;
    }
    faults.remarks.extend(moves.iter().find_map(|step| guessed_star(step, &reading.tracks, file)));
    if let Some(number) = comment(file, NO_OUTPUT_COMMENT) {
        for state in builder.states.iter_mut().filter(|state| state.output.as_deref() == Some(number)) {
            (state.output, state.is_final) = (None, false);
        }
    }
    Ok(builder.finish(vec![0], if acceptor || is_transducer { Outputs::Acceptance } else { Outputs::Given }, reading))
}

/// What follows in the comment that starts so.
fn comment<'a>(file: &'a Span, start: &str) -> Option<&'a str> {
    file.text().lines().find_map(|line| line.trim().strip_prefix(start))
}

fn guessed_star(step: &TransitionLine, tracks: &[Track], file: &Span) -> Option<Diagnostic> {
    let (_, track) = step.inputs.iter().zip(tracks).find(|(input, track)| input.is_none() && track.is_open())?;
    let digits = track.digits.iter().map(i64::to_string).collect::<Vec<_>>().join(", ");
    let message = format!(
        "the digits of `{}` are not known, so `*` is taken for those that the file uses: {digits}",
        track.system.as_ref()?
    );
    Some(
        Diagnostic::new(message, "if it has more, write the track as a set, such as {0,1,2}")
            .at(&file.locate(step.targets)),
    )
}

/// As Walnut cuts a line: a sign or a star needs no space before it, and a sign can have one after it.
fn tokens(text: &str) -> Vec<&str> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim());
    while !rest.is_empty() {
        let unsigned = rest.strip_prefix(['+', '-']).map_or(rest, str::trim_start);
        let digits = unsigned.find(|c: char| c.is_whitespace() || "+-*".contains(c)).unwrap_or(unsigned.len());
        let (token, after) = rest.split_at((rest.len() - unsigned.len() + digits).max(1));
        tokens.push(token);
        rest = after.trim_start();
    }
    tokens
}

fn integer(word: &str, file: &Span) -> Fallible<i64> {
    word.replace(char::is_whitespace, "").parse().map_err(|_| {
        let hint = "Walnut's states, inputs and outputs are integers, and an arrow is `->`";
        Diagnostic::new(format!("`{}` is not an integer", excerpt(word)), hint).at(&file.locate(word))
    })
}

fn read_header(header: &str, file: &Span, find: FindSystem, limits: &Limits) -> Fallible<Reading> {
    if matches!(header, "true" | "false") {
        let message = format!("this Walnut file only says `{header}`: it holds no automaton");
        let fault = Diagnostic::new(message, "a statement without free variables has no states to draw");
        return Err(fault.at(&file.locate(header)));
    }
    if tokens(header).first().is_some_and(|first| matches!(*first, "0" | "1")) {
        let fault = Diagnostic::new(
            "the first line must list the tracks",
            "start the file with a line such as `msd_2` or `{0,1}`",
        );
        return Err(fault.at(&file.locate(header)));
    }
    let mut reading = read_tracks(&Written::within(file, header), find, limits)?;
    let stated = Direction::NAMES.into_iter().find(|(name, _)| comment(file, READS_COMMENT) == Some(name));
    if let Some((_, direction)) = stated.filter(|_| reading.certainty == Certainty::Guessed) {
        (reading.direction, reading.certainty) = (direction, Certainty::Stated);
    }
    Ok(reading)
}

fn declare_state(line: &str, meaning: StateLine, builder: &mut Builder<String>, file: &Span) -> Fallible<()> {
    let (name, output) = match (&tokens(line)[..], meaning) {
        (&[name], StateLine::Bare) => (name, 0),
        (&[name, output], StateLine::Output | StateLine::Acceptance) => (name, integer(output, file)?),
        _ => {
            return Err(Diagnostic::new(
                "this line is neither a state nor a transition",
                "write `state output` or `input -> state`; a transducer's states have no output",
            ));
        }
    };
    let name = integer(name, file)?.to_string();
    if builder.find(&name).is_some() {
        return Err(Diagnostic::new(format!("state {name} is declared twice"), "join the two blocks"));
    }
    let state = builder.named(&name)?;
    match (meaning, output) {
        (StateLine::Bare, _) => {}
        (StateLine::Output, _) => builder.states[state].output = Some(output.to_string()),
        (StateLine::Acceptance, 0 | 1) => builder.states[state].is_final = output == 1,
        (StateLine::Acceptance, _) => {
            let message = format!("an acceptor's outputs are 0 and 1, but this one is {output}");
            return Err(Diagnostic::new(message, "leave out the `acceptor` option to show the outputs"));
        }
    }
    Ok(())
}

fn read_inputs(inputs: &str, tracks: &mut [Track], file: &Span) -> Fallible<Vec<Option<i64>>> {
    let words = tokens(inputs);
    if words.len() != tracks.len() {
        let message = format!("this transition has {} inputs for {} tracks", words.len(), tracks.len());
        return Err(Diagnostic::new(message, "give one input for each track of the first line"));
    }
    let read = |(word, track): (&str, &mut Track)| {
        if word == "*" {
            return Ok(None);
        }
        let input = integer(word, file)?;
        if !track.admit(input) {
            let fault =
                Diagnostic::new(format!("{input} is not a symbol of its track"), "correct it, or the first line");
            return Err(fault.at(&file.locate(word)));
        }
        Ok(Some(input))
    };
    words.into_iter().zip(tracks).map(read).collect()
}

fn add_transitions(
    step: &TransitionLine,
    tracks: &[Track],
    builder: &mut Builder<String>,
    file: &Span,
    limits: &Limits,
) -> Fallible<()> {
    let mut tuples = vec![String::new()];
    for (input, track) in step.inputs.iter().zip(tracks) {
        let choices: Vec<i64> = input.map_or_else(|| track.digits.iter().copied().collect(), |only| vec![only]);
        if choices.is_empty() {
            return Err(Diagnostic::new(
                "`*` stands on a track with no known digit",
                "write the track as a set: {0,1}",
            ));
        }
        limits.check(Limit::Transitions, tuples.len().saturating_mul(choices.len()), "the automaton")?;
        tuples = tuples.iter().flat_map(|head| choices.iter().map(move |it| format!("{head},{it}"))).collect();
    }
    if step.targets.trim().is_empty() {
        return Err(Diagnostic::new("this transition has no target", "write a state after `->`"));
    }
    for target in step.targets.split_whitespace() {
        let to = builder.find(&integer(target, file)?.to_string()).ok_or_else(|| {
            let hint = format!("add a block that starts with `{target} OUTPUT`");
            Diagnostic::new(format!("state {target} is never declared"), hint).at(&file.locate(target))
        })?;
        for tuple in tuples.iter().map(|tuple| tuple.trim_start_matches(',')) {
            let symbol = if tracks.len() == 1 { Symbol::new(tuple) } else { Symbol::new(&format!("[{tuple}]")) };
            let output = step.output.map(|output| [Symbol::new(&output.to_string())].into());
            builder.add(step.from, Transition { input: Some(symbol), to, output })?;
        }
    }
    Ok(())
}
