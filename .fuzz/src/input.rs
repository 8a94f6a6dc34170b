//! Any text, through whichever reader takes it. The corpus decides which: seed it with one format's files.
#![no_main]

use substfig::{Format, Spec};

libfuzzer_sys::fuzz_target!(|text: &str| {
    match text.parse::<Spec>() {
        // Layout is slow beside reading, so only specs that name figures, and small ones, are drawn.
        Ok(spec) if text.contains("figures") => {
            let is_small = |name: &str| spec.automaton(name).map_or(true, |it| it.states().len() < 12);
            if let Some(Ok(figure)) = spec.figure_names().find(|name| is_small(name)).map(|name| spec.figure(name)) {
                drop(figure.render(Format::Tikz).map_err(|error| error.to_string()));
            }
        }
        Ok(_) => {}
        Err(error) => drop(error.to_string()),
    }
});
