//! The automata of the Walnut prover: a line of tracks, then blocks of `state output` and `inputs -> targets`.

use super::content_lines;
use crate::error::{Diagnostic, Fallible, excerpt};
use crate::limits::{Limit, Limits};
use crate::model::{Automaton, Builder, Direction, Outputs, Reading, StateId, Symbol, Track};
use crate::source::Span;
use crate::spelling::{READS_FROM_RIGHT, Written, read_tracks};

struct TransitionLine<'a> {
    from: StateId,
    /// `None` is `*`.
    inputs: Vec<Option<i64>>,
    targets: &'a str,
}

pub fn is_walnut(text: &str) -> bool {
    let mut lines = content_lines(text);
    let Some(first) = lines.next().filter(|line| !line.contains([':', '>', '→'])) else { return false };
    let is_state = |line: &str| line.split_whitespace().map(|it| it.parse::<i64>().is_ok()).eq([true, true]);
    matches!(first, "true" | "false") || first.contains("sd_") || is_state(first) || lines.next().is_some_and(is_state)
}

pub fn read(file: &Span, acceptor: bool, limits: &Limits) -> Fallible<Automaton> {
    let mut lines = content_lines(file.text());
    let header = lines.next().unwrap_or("");
    let mut reading = read_header(header, file, limits)?;
    let mut builder = Builder::new("the automaton", limits);
    let mut moves = Vec::new();
    for line in lines {
        let here = |fault: Diagnostic| fault.at(&file.locate(line));
        let Some((inputs, targets)) = line.split_once("->") else {
            declare_state(line, acceptor, &mut builder, file).map_err(here)?;
            continue;
        };
        let from = builder.states.len().checked_sub(1).ok_or_else(|| {
            here(Diagnostic::new("this transition comes before any state", "start a block with `state output`"))
        })?;
        moves.push(TransitionLine {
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
    Ok(builder.finish(vec![0], if acceptor { Outputs::Acceptance } else { Outputs::Given }, reading))
}

fn integer(word: &str, file: &Span) -> Fallible<i64> {
    word.parse().map_err(|_| {
        let hint = "Walnut's states, inputs and outputs are integers, and an arrow is `->`";
        Diagnostic::new(format!("`{}` is not an integer", excerpt(word)), hint).at(&file.locate(word))
    })
}

fn read_header(header: &str, file: &Span, limits: &Limits) -> Fallible<Reading> {
    if matches!(header, "true" | "false") {
        let message = format!("this Walnut file only says `{header}`: it holds no automaton");
        let fault = Diagnostic::new(message, "a statement without free variables has no states to draw");
        return Err(fault.at(&file.locate(header)));
    }
    let mut reading = read_tracks(&Written::within(file, header), limits)?;
    if !reading.is_certain && file.text().lines().any(|line| line.trim() == READS_FROM_RIGHT) {
        (reading.direction, reading.is_certain) = (Direction::LeastSignificantFirst, true);
    }
    Ok(reading)
}

fn declare_state(line: &str, acceptor: bool, builder: &mut Builder<String>, file: &Span) -> Fallible<()> {
    let [name, output] = line.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(Diagnostic::new(
            "this line is no state and no transition",
            "write `state output` or `input -> state`",
        ));
    };
    let (name, output) = (integer(name, file)?.to_string(), integer(output, file)?);
    if builder.find(&name).is_some() {
        return Err(Diagnostic::new(format!("state {name} is declared twice"), "join the two blocks"));
    }
    let state = builder.named(&name)?;
    match (acceptor, output) {
        (false, _) => builder.states[state].output = Some(output.to_string()),
        (true, 0 | 1) => builder.states[state].is_final = output == 1,
        (true, _) => {
            let message = format!("an acceptor's outputs are 0 and 1, but this one is {output}");
            return Err(Diagnostic::new(message, "leave out the `acceptor` option to show the outputs"));
        }
    }
    Ok(())
}

fn read_inputs(inputs: &str, tracks: &mut [Track], file: &Span) -> Fallible<Vec<Option<i64>>> {
    let words: Vec<&str> = inputs.split_whitespace().collect();
    if words.len() != tracks.len() {
        let message = format!("this transition has {} inputs for {} tracks", words.len(), tracks.len());
        return Err(Diagnostic::new(message, "give one input for each track of the first line"));
    }
    let read = |(word, track): (&str, &mut Track)| {
        if word == "*" {
            return Ok(None);
        }
        let input = integer(word, file)?;
        // An unknown numeration's digits are those that the file uses.
        let is_open = track.system.as_ref().is_some_and(|system| system.digit_count().is_none());
        if !is_open && !track.digits.contains(&input) {
            let fault =
                Diagnostic::new(format!("{input} is not a symbol of its track"), "correct it, or the first line");
            return Err(fault.at(&file.locate(word)));
        }
        track.digits.insert(input);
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
            builder.transition(step.from, symbol, to)?;
        }
    }
    Ok(())
}
