//! All that the command prints.

use std::io::{IsTerminal, Write, stderr, stdout};
use std::time::Duration;

use annotate_snippets::Level;
use indicatif::{ProgressBar, ProgressStyle};

use crate::disk;
use crate::error::{Diagnostic, Error};
use crate::session::Listener;

pub struct Console {
    quiet: bool,
    colour: bool,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        Self { quiet, colour: stderr().is_terminal() && !refused && !is_dumb }
    }

    /// What the user asked for.
    pub fn print(&self, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
        disk::print(bytes.as_ref())
    }

    /// One line on what was done.
    pub fn summary(&self, line: &str) {
        if !self.quiet {
            let _ = writeln!(stdout(), "{line}");
        }
    }

    pub fn error(&self, error: &Error) {
        let _ = writeln!(stderr(), "{}", error.render(self.colour));
    }
}

impl Listener for Console {
    fn warn(&self, warnings: &[Diagnostic]) {
        for warning in warnings.iter().filter(|_| !self.quiet) {
            let _ = writeln!(
                stderr(),
                "{}\n",
                warning.render(if warning.is_note { Level::NOTE } else { Level::WARNING }, self.colour)
            );
        }
    }

    /// On a terminal a bar appears if the work takes long.
    fn with_progress(&self, steps: usize, work: &mut dyn FnMut(&(dyn Fn() + Sync))) {
        const PATIENCE: Duration = Duration::from_millis(300);
        if self.quiet || !stderr().is_terminal() {
            return work(&|| {});
        }
        let style = ProgressStyle::with_template("drawing [{bar:30}] {pos}/{len}").map(|it| it.progress_chars("=> "));
        let bar = ProgressBar::hidden().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.set_length(steps as u64);
        let (done, waiting) = std::sync::mpsc::channel::<()>();
        std::thread::scope(|scope| {
            let bar = &bar;
            scope.spawn(move || {
                if waiting.recv_timeout(PATIENCE) == Err(std::sync::mpsc::RecvTimeoutError::Timeout) {
                    bar.set_draw_target(indicatif::ProgressDrawTarget::stderr());
                    bar.tick();
                }
            });
            work(&|| bar.inc(1));
            drop(done);
        });
        bar.finish_and_clear();
    }
}
