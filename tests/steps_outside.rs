//! The shipped steps as a user's copy of them. That this compiles shows that they use only the public API.

#[path = "../steps/mod.rs"]
mod steps;

fn main() {}
