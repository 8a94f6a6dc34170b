//! The `substfig` command.

use std::{panic, thread};

fn main() -> std::process::ExitCode {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if thread::current().name() != Some(substfig::GUARDED_THREAD) {
            usual(info);
        }
    }));
    substfig::run_command_line()
}
