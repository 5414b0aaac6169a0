//! Features to scenarios, and scenarios to the record of a run.
//!
//! Cucumber supplies the parser, the step macros and the matcher. The loop is our own: cucumber's would pass an
//! undefined step, has no verdict but pass and fail, and skips the teardown when it is interrupted.

pub(crate) mod cost;
mod deprecated;
pub(crate) mod features;
mod ledger;
mod lint;
mod listening;
mod measurand;
pub(crate) mod observer;
mod opening;
mod scenario;
pub(crate) mod selection;
pub(crate) mod session;
mod sharing;
mod stage;
mod steps;
pub(crate) mod tags;
mod trial;
pub(crate) mod tuning;
#[cfg(test)]
mod unruly_step_tests;

pub use measurand::Measurand;
pub use stage::Stage;
pub use trial::Trial;
