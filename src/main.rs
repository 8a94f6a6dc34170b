//! The `substfig` command.

fn main() -> std::process::ExitCode {
    substfig::run_command_line()
}
