//! The command: its arguments, and all that it prints.

mod args;
mod console;
mod constructions;
mod draw;
mod edit;
mod info;
mod init;
mod pins;
mod source;

use std::ffi::OsString;
use std::sync::Arc;
use std::{io, thread};

use clap::FromArgMatches;

use crate::disk::{self, Built, Rebuilder};
use crate::error::Error;
use crate::session::{STACK_BYTES, Session};
use crate::world::Disk;
use args::{Cli, Command};
use console::Console;

/// What every command works with.
struct Context {
    console: Arc<Console>,
    session: Arc<Session>,
}

impl Context {
    fn report(&self, build: &Result<Built, Error>) {
        match build {
            Ok(built) => self.console.summary(&built.summary),
            Err(error) => self.console.error(error),
        }
    }
}

/// Gives the exit status. Bad usage and `--help` end the process.
pub fn main(arguments: &[OsString]) -> u8 {
    match on_large_stack(|| parse_and_run(arguments)) {
        Ok(status) => status.unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_no_thread) => parse_and_run(arguments),
    }
}

fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> io::Result<thread::Result<T>> {
    thread::scope(|scope| Ok(thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?.join()))
}

fn parse_and_run(arguments: &[OsString]) -> u8 {
    let matches = args::command().get_matches_from(arguments);
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    start_logging();
    let console = Arc::new(Console::new(cli.quiet));
    let session = Arc::new(Session::new(Arc::new(Disk), args::limits(&matches), console.clone()));
    let context = Context { console, session };
    run(&cli.command, &context).inspect_err(|error| context.console.error(error)).is_err().into()
}

fn start_logging() {
    let filter = env_logger::Env::new().filter_or("SUBSTFIG_LOG", "off");
    // Python can run the command twice in one process, and the first logger then stays.
    let _ = env_logger::Builder::from_env(filter).format_level(false).try_init();
}

fn run(command: &Command, context: &Context) -> Result<(), Error> {
    match command {
        Command::Build(args) if args.watch => {
            disk::watch(&args.options(), &context.session, |build| context.report(&build))
        }
        Command::Build(args) => Rebuilder::new(&args.options(), &context.session)
            .build()
            .map(|built| context.console.summary(&built.summary)),
        Command::Edit(args) => edit::edit(args, context),
        Command::Draw(args) => draw::draw(args, &context.session),
        Command::Pins { source, moves, bends, write } => pins::pins(source, moves, bends, *write, context),
        Command::Info { source, json, terms } => info::info(source, *json, usize::from(*terms), context),
        Command::Expand { source, numbers, word, json } => info::expand(source, numbers, word, *json, context),
        Command::Init { folder, paper, templates } => init::init(folder, *paper, templates.as_deref(), context),
        Command::Templates { folder } => init::copy_templates(folder, context),
        Command::Tilings { name } => init::print_tiling(name.as_deref(), context),
        Command::Limits => context.console.print(args::limits_topic()),
        Command::Schema => context.console.print(format!("{:#}\n", crate::spec::schema())),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut args::command(), "substfig", &mut script);
            context.console.print(script)
        }
    }
}
