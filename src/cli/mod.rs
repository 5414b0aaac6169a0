//! The command line: a thin front that turns options into jobs, and their events into text.

mod analyze;
mod arguments;
mod calibrate;
mod campaign;
mod check;
mod console;
mod decode;
mod init;
mod list;
mod manual;
mod monitor;
mod progress;
mod reports;
mod run;
mod safe;
mod simulate;
mod station;
mod survey;
mod terminal;
mod validate;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command};
use crate::job::Failure;

/// An exit code, or why there is none.
type Exit = Result<u8, Failure>;

/// Writes a line of output. A reader that has stopped reading is no error.
fn print(text: impl std::fmt::Display) {
    let _ = writeln!(std::io::stdout(), "{}", crate::text::printable(&text.to_string()));
}

/// Writes a line for the user. A terminal that has gone away must not stop the bench from being made safe.
fn say(text: &str) {
    let _ = writeln!(std::io::stderr(), "{}", crate::text::printable(text));
}

fn catch_signals() -> Result<(), Failure> {
    crate::bench::safety::interrupt::install()
        .map_err(|error| Failure::Bench(format!("cannot catch Ctrl-C, so nothing will be switched: {error}")))
}

/// Runs the command line, with the shipped steps and any that the program defines.
pub fn main() -> ExitCode {
    // Explorer gives no arguments, and closes the window as soon as the program ends.
    let is_double_clicked = cfg!(windows) && std::env::args_os().len() == 1;
    let arguments = if is_double_clicked { station::on_a_double_click() } else { Arguments::parse() };
    let level = if arguments.verbose { tracing::Level::INFO } else { tracing::Level::WARN };
    let _ = tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .with_max_level(level)
        .without_time()
        .with_target(false)
        .log_internal_errors(false)
        .try_init();
    // A panic has unwound through the switches by now, which made them safe.
    let exit = std::panic::catch_unwind(|| dispatch(arguments.command))
        .unwrap_or(Err(Failure::Bench("the program broke down; please report this".into())));
    ExitCode::from(exit.unwrap_or_else(|failure| {
        say(&format!("error: {failure}"));
        if is_double_clicked {
            say("Press Enter to close this window.");
            let _ = std::io::stdin().read_line(&mut String::new());
        }
        if failure.is_the_benchs() { 4 } else { 2 }
    }))
}

fn dispatch(command: Command) -> Exit {
    match command {
        Command::Run(options) => run::run(&options),
        Command::Survey(options) => survey::survey(&options),
        Command::Campaign { command } => campaign::campaign(command),
        Command::Validate(options) => validate::validate(&options),
        Command::Analyze(options) => analyze::analyze(&options),
        Command::Decode { input, json } => decode::decode(&input, json),
        Command::Monitor(options) => monitor::monitor(&options),
        Command::Check(options) => check::check(&options),
        Command::Station(options) => station::station(&options),
        Command::Safe { rig } => safe::safe(&rig),
        Command::Simulate(options) => simulate::simulate(&options),
        Command::Init { file, shipped } => init::init(&file, shipped.as_deref()),
        Command::Calibrate(options) => calibrate::calibrate(&options),
        Command::List { what, json } => list::list(what, json),
        Command::Manual { folder } => manual::manual(&folder),
        Command::Report { folders, out } => reports::report(&folders, out),
        Command::Verify { folder } => reports::verify(&folder),
        Command::Replay { folder, out } => reports::replay(&folder, &out),
        Command::Diff { folders, out, json } => reports::diff(&folders, out, json),
        Command::Schema { of } => list::schema(of),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "gmdss-rig", &mut script);
            let _ = std::io::stdout().write_all(&script);
            Ok(0)
        }
    }
}
