//! Limits with their sources, the rules that turn measurements into verdicts, and the record of a run.

mod clauses;
pub(crate) mod conditions;
pub(crate) mod history;
mod judge;
#[cfg(test)]
mod judge_tests;
mod limits;
mod measurement;
mod numbers;
mod omission;
mod rate;
pub mod record;
mod requirements;
pub mod series;
mod stop;
pub mod survey;
mod tuner;
pub(crate) mod words;

pub(crate) use clauses::Clause;
pub use judge::Instrument;
pub(crate) use judge::{Context, Judge, Withheld};
pub(crate) use limits::Limits;
pub use limits::{DecisionRule, Limit};
pub use measurement::{Budget, Measurement};
pub(crate) use omission::Omission;
pub use rate::Rate;
pub use requirements::{Method, Requirement, requirements};
use serde::{Deserialize, Serialize};
pub use stop::Stop;
pub use tuner::TunerError;

/// The outcome of a check, a scenario or a run. The order is that of severity, so the worst of several is their maximum.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// The unit was shown to conform.
    Pass,
    /// Equipment, containment or an answer was missing.
    NotRun,
    /// The bench could not tell.
    Inconclusive,
    /// The unit was shown not to conform.
    Fail,
    /// The bench failed, or the run was interrupted.
    Error,
}

impl Verdict {
    /// The worst of some verdicts. Where there are none, nothing was shown.
    pub fn worst(verdicts: impl IntoIterator<Item = Self>) -> Self {
        verdicts.into_iter().max().unwrap_or(Self::NotRun)
    }

    /// The process exit code for a run with this verdict.
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Pass => 0,
            Self::Fail => 1,
            Self::NotRun | Self::Inconclusive => 3,
            Self::Error => 4,
        }
    }
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::{self, *};

    #[rstest::rstest]
    #[case(&[], NotRun, 3)]
    #[case(&[Pass, Pass], Pass, 0)]
    #[case(&[Pass, NotRun], NotRun, 3)]
    #[case(&[Inconclusive, NotRun, Pass], Inconclusive, 3)]
    #[case(&[Inconclusive, Fail], Fail, 1)]
    #[case(&[Error, Fail], Error, 4)]
    fn the_worst_decides(#[case] verdicts: &[Verdict], #[case] worst: Verdict, #[case] exit_code: u8) {
        assert_eq!((Verdict::worst(verdicts.iter().copied()), worst.exit_code()), (worst, exit_code));
    }

    #[test]
    fn a_verdict_prints_as_in_the_record() {
        assert_eq!(NotRun.to_string(), "not-run");
    }
}
