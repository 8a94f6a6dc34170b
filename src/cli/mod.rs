//! Arguments, files, watching, progress and messages.

mod args;
mod build;
mod console;
mod draw;
mod expand;
mod files;
mod info;
mod init;
mod pins;
mod source;
mod stale;
mod watch;

use std::process::ExitCode;

use clap::FromArgMatches;

use crate::error::Error;
use crate::limits::Limits;
use args::{Cli, Command};
use console::Console;

/// What every command works with.
struct Context {
    console: Console,
    limits: Limits,
}

pub fn main() -> ExitCode {
    let matches = args::command().get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let context = Context { console: Console::new(cli.quiet), limits: args::limits(&matches) };
    match run(&cli.command, &context) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            context.console.error(&error);
            ExitCode::FAILURE
        }
    }
}

fn run(command: &Command, context: &Context) -> Result<(), Error> {
    match command {
        Command::Build(args) if args.watch => watch::watch(args, context),
        Command::Build(args) => build::Rebuilder::new(args, context).build(),
        Command::Draw(args) => draw::draw(args, context),
        Command::Pins { source, write } => pins::pins(source, *write, context),
        Command::Info { source, json, terms } => info::info(source, *json, usize::from(*terms), context),
        Command::Expand { source, numbers, word, json } => expand::expand(source, numbers, word, *json, context),
        Command::Init { folder, paper, templates } => init::init(folder, *paper, templates.as_deref(), context),
        Command::Templates { folder } => init::copy_templates(folder, context),
        Command::Schema => context.console.print(format!("{:#}\n", crate::spec::schema())),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut args::command(), "substfig", &mut script);
            context.console.print(script)
        }
    }
}
