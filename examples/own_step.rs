//! The whole program, with one step added to the shipped ones.
//!
//! `cargo run --example own_step -- run --rig virtual-epirb --features examples/own_step.feature`

use cucumber::when;
use gmdss_rig::bench::{Need, Role};
use gmdss_rig::runner::Stage;

const SPLASH_S: f64 = 0.2;

#[when(expr = "it is splashed {int} times")]
fn splashed(stage: &mut Stage, times: u8) {
    stage.step([Need::Press(Role::Water, SPLASH_S)], |trial| {
        for _ in 0..times {
            trial.press(Role::Water, SPLASH_S, "")?;
            trial.bench().wait(2.0)?;
        }
        Ok(())
    });
}

fn main() -> std::process::ExitCode {
    gmdss_rig::cli::main()
}
