//! Labels that hold several things.

/// Splits `0, [1,0]` at the commas outside brackets and mathematics. A text with an empty part stays whole.
pub fn split_list(text: &str) -> Vec<&str> {
    let (mut depth, mut in_math) = (0_usize, false);
    let at_top_comma = |c: char| {
        match c {
            '[' | '(' | '{' => depth += 1,
            ']' | ')' | '}' => depth = depth.saturating_sub(1),
            '$' => in_math = !in_math,
            _ => {}
        }
        c == ',' && depth == 0 && !in_math
    };
    let parts: Vec<&str> = text.split(at_top_comma).map(str::trim).collect();
    if parts.contains(&"") { vec![text.trim()] } else { parts }
}

/// The name and the output in a label `q/out`.
pub fn split_output(label: &str) -> (&str, Option<&str>) {
    match label.rsplit_once('/').map(|(name, output)| (name.trim(), output.trim())) {
        Some((name, output)) if !name.is_empty() && !output.is_empty() => (name, Some(output)),
        _ => (label.trim(), None),
    }
}

/// The symbols in an edge's label, which has them between commas or on lines of their own.
pub fn split_symbols(label: &str) -> Vec<&str> {
    let lines = label.lines().map(|line| line.trim().strip_suffix(',').filter(|it| !it.is_empty()).unwrap_or(line));
    lines.flat_map(split_list).filter(|symbol| !symbol.is_empty()).collect()
}
