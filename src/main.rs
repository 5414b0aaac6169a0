//! The program.

fn main() -> std::process::ExitCode {
    gmdss_rig::cli::main()
}
