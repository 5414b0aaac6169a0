//! The program: the library's command line, linked with the shipped steps.

#[path = "../steps/mod.rs"]
mod steps;

fn main() -> std::process::ExitCode {
    gmdss_rig::cli::main()
}
