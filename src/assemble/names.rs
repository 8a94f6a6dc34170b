//! Figures' names as file names and LaTeX keys.

use std::collections::BTreeMap;

use crate::error::{Diagnostic, Fallible, Faults, excerpt};
use crate::figure::Figure;
use crate::yaml::Word;

/// The documents that `build` writes beside the figures.
const TAKEN: [&str; 2] = ["all-figures", "all-slides"];
const LONGEST: usize = 150;

/// The name with `_` for each character that a file system, TeX, make or a URL gives a meaning.
pub fn stem(name: &Word) -> Fallible<String> {
    let text = name.text.as_str();
    let keep = |c: char| if c.is_alphanumeric() || matches!(c, '-' | '.') { c } else { '_' };
    let stem: String = text.chars().map(keep).collect();
    let first = stem.split('.').next().unwrap_or("").to_lowercase();
    let is_port =
        (first.starts_with("com") || first.starts_with("lpt")) && first.len() == 4 && first.ends_with(char::is_numeric);
    let reason = if text.contains(['/', '\\']) || text.starts_with('.') {
        "it could lead outside the output folder"
    } else if stem.is_empty() || stem.len() > LONGEST {
        "it must have from 1 to 150 bytes"
    } else if TAKEN.contains(&stem.to_lowercase().as_str()) {
        "it collides with the document of that name"
    } else if is_port || ["con", "prn", "aux", "nul"].contains(&first.as_str()) {
        "Windows allows no file of that name"
    } else {
        return Ok(stem);
    };
    let message = format!("`{}` cannot name a figure: {reason}", excerpt(text));
    Err(Diagnostic::new(message, "the name becomes a file name; use letters, digits and hyphens").at(&name.span))
}

pub fn latex_label(label: &Word) -> Fallible<String> {
    if label.text.chars().all(|c| c.is_alphanumeric() || ":._-+/".contains(c)) {
        return Ok(label.text.clone());
    }
    let message = format!("`{}` cannot be a LaTeX label", excerpt(&label.text));
    Err(Diagnostic::new(message, "use letters, digits and : . _ - + /").at(&label.span))
}

/// Finds figures that would write the same file, on a disk that is blind to case too.
pub fn check_collisions(figures: &[Figure], faults: &mut Faults) {
    let mut owners: BTreeMap<String, &str> = BTreeMap::new();
    for figure in figures {
        let mut claims = figure.stems().into_iter();
        if let Some((stem, other)) =
            claims.find_map(|it| Some((it.clone(), owners.insert(it.to_lowercase(), &figure.name)?)))
        {
            let message = format!("the figures `{other}` and `{}` collide in the file name `{stem}`", figure.name);
            faults.push(
                Diagnostic::new(message, "rename one; some disks do not tell upper from lower case").at(&figure.span),
            );
        }
    }
}
