//! Arguments, files, watching, progress and messages.

pub mod args;
pub mod build;
pub mod console;
pub mod draw;
pub mod expand;
mod files;
pub mod info;
mod init;
mod pins;
pub mod source;
mod stale;
mod watch;

use std::ffi::OsString;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::FromArgMatches;

use crate::error::{Diagnostic, Error, Fallible};
use crate::limits::Limits;
use args::{Cli, Command};
use console::Console;

/// What every command works with.
pub struct Context {
    pub console: Console,
    pub limits: Limits,
    /// Set by a caller that no longer waits for the result.
    pub is_abandoned: AtomicBool,
}

impl Context {
    pub fn new(console: Console, limits: Limits) -> Self {
        Self { console, limits, is_abandoned: AtomicBool::new(false) }
    }

    /// Abandoned work must not write over the files of work that was started after it.
    fn check_wanted(&self) -> Fallible<()> {
        match self.is_abandoned.load(Ordering::Relaxed) {
            true => Err(Diagnostic::new("the work was interrupted", "start it again")),
            false => Ok(()),
        }
    }
}

/// Gives the exit status. Bad usage and `--help` end the process.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let matches = args::command().get_matches_from(arguments);
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    start_logging();
    let context = Context::new(Console::new(cli.quiet), args::limits(&matches));
    run(&cli.command, &context).inspect_err(|error| context.console.error(error)).is_err().into()
}

fn start_logging() {
    let filter = env_logger::Env::new().filter_or("SUBSTFIG_LOG", "off");
    // Python can run the command twice in one process, and the first logger then stays.
    let _ = env_logger::Builder::from_env(filter).format_level(false).try_init();
}

fn run(command: &Command, context: &Context) -> Result<(), Error> {
    match command {
        Command::Build(args) if args.watch => watch::watch(args, context),
        Command::Build(args) => build::Rebuilder::new(args, context).build().map(drop),
        Command::Draw(args) => draw::draw(args, context),
        Command::Pins { source, moves, bends, write } => pins::pins(source, moves, bends, *write, context),
        Command::Info { source, json, terms } => info::info(source, *json, usize::from(*terms), context),
        Command::Expand { source, numbers, word, json } => expand::expand(source, numbers, word, *json, context),
        Command::Init { folder, paper, templates } => init::init(folder, *paper, templates.as_deref(), context),
        Command::Templates { folder } => init::copy_templates(folder, context),
        Command::Limits => context.console.print(args::limits_topic()),
        Command::Schema => context.console.print(format!("{:#}\n", crate::spec::schema())),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut args::command(), "substfig", &mut script);
            context.console.print(script)
        }
    }
}
