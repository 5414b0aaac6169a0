//! What a step gives the trial to judge.

use crate::bench::{Heard, Traceability};
use crate::signal::Estimate;

/// A quantity, with where it comes from. `key` is that of its limit.
#[derive(Clone, Copy)]
pub struct Measurand<'a> {
    pub(super) source: Source<'a>,
    pub(super) detail: Option<&'a str>,
}

#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Estimate { key: &'a str, estimate: Estimate, heard: Option<&'a Heard> },
    Reading { key: &'a str, name: &'a str, heard: &'a Heard },
    Entered { key: &'a str, label: &'a str, value: f64 },
    Signal { heard: &'a Heard, required: &'a [&'a str] },
    Channel(&'a Heard),
    Instrument { key: &'a str, estimate: Estimate, source: &'a Traceability },
}

impl<'a> Measurand<'a> {
    fn of(source: Source<'a>) -> Self {
        Self { source, detail: None }
    }

    /// Something that the step worked out. `heard` tells which receiver it came through.
    pub fn new(key: &'a str, estimate: Estimate, heard: &'a Heard) -> Self {
        Self::of(Source::Estimate { key, estimate, heard: Some(heard) })
    }

    /// Something that rests on no receiver, such as a time on the bench's own clock.
    pub fn of_bench(key: &'a str, estimate: Estimate) -> Self {
        Self::of(Source::Estimate { key, estimate, heard: None })
    }

    /// Something that rests on an instrument. The uncertainty of `source` must be in the quantity's own unit.
    pub fn of_instrument(key: &'a str, estimate: Estimate, source: &'a Traceability) -> Self {
        Self::of(Source::Instrument { key, estimate, source })
    }

    /// One reading of a transmission, with its caveat. If it is missing, that is recorded.
    pub fn reading(key: &'a str, name: &'a str, heard: &'a Heard) -> Self {
        Self::of(Source::Reading { key, name, heard })
    }

    /// A figure that a person entered. A condition that was applied wrongly is the tester's mistake, and ends the
    /// scenario in error.
    pub fn entered(key: &'a str, label: &'a str, value: f64) -> Self {
        Self::of(Source::Entered { key, label, value })
    }

    /// Every reading of a transmission, each under its own limit. Each of `required` that it lacks is inconclusive.
    pub fn signal(heard: &'a Heard, required: &'a [&'a str]) -> Self {
        Self::of(Source::Signal { heard, required })
    }

    /// The declared channel of a first-generation burst.
    pub fn channel(heard: &'a Heard) -> Self {
        Self::of(Source::Channel(heard))
    }

    /// Words that follow its label, to tell it from others under the same limit.
    pub fn labelled(self, detail: &'a str) -> Self {
        Self { detail: Some(detail), ..self }
    }
}
