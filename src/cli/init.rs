//! `init`, `templates` and `tilings`: files to start from. None overwrites anything.

use std::path::Path;

use super::Context;
use crate::disk;
use crate::error::{Diagnostic, Error, Fallible};
use crate::export::templates::{BUILT_IN, Templates};
use crate::spec::TILINGS;

pub fn init(folder: &Path, paper: bool, templates: Option<&Path>, context: &Context) -> Result<(), Error> {
    let templates = Templates::new(templates, context.session.world.clone(), &context.session.limits);
    let names = &["figures.yaml", "paper.tex", "latexmkrc"][..if paper { 3 } else { 1 }];
    let rendered = names.iter().map(|&name| Ok((name, templates.render(name, minijinja::context! {})?)));
    let next = if paper { "run `latexmk`" } else { "run `substfig build figures.yaml`" };
    create_all(folder, rendered.collect::<Fallible<_>>()?, next, context)
}

pub fn copy_templates(folder: &Path, context: &Context) -> Result<(), Error> {
    let texts = BUILT_IN.iter().map(|&(name, text)| (name, text.to_owned()));
    create_all(folder, texts.collect(), "change them, and build with --templates", context)
}

pub fn print_tiling(name: Option<&str>, context: &Context) -> Result<(), Error> {
    let names = TILINGS.map(|(name, _)| name);
    let Some(name) = name else { return context.console.print(names.join("\n") + "\n") };
    let (_, text) =
        TILINGS.into_iter().find(|(own, _)| *own == name).ok_or_else(|| Diagnostic::unknown("tiling", name, names))?;
    context.console.print(text)
}

fn create_all(folder: &Path, texts: Vec<(&str, String)>, next: &str, context: &Context) -> Result<(), Error> {
    let (mut written, mut kept) = (Vec::new(), Vec::new());
    for (name, text) in texts {
        if disk::create(&folder.join(name), text.as_bytes())? { written.push(name) } else { kept.push(name) }
    }
    if written.is_empty() {
        let message = format!("nothing was written, since this already exists: {}", kept.join(", "));
        return Err(Diagnostic::new(message, "name another folder").into());
    }
    let kept = if kept.is_empty() { String::new() } else { format!(", and kept your {}", kept.join(", ")) };
    context.console.summary(&format!("Wrote {}{kept}. Next, {next}.", written.join(", ")));
    Ok(())
}
