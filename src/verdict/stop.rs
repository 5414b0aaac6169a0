//! Why a scenario ends before its last step.

use serde::{Deserialize, Serialize};

/// Why a scenario cannot go on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, thiserror::Error)]
pub enum Stop {
    /// Equipment, containment or an answer is missing.
    #[error("{0}")]
    NotRun(String),
    /// The steps that follow would mean nothing. The reason is already among the findings.
    #[error("an earlier step did not get what the rest needs")]
    Abandoned,
    /// The bench could not tell.
    #[error("{0}")]
    Inconclusive(String),
    /// A receiver or a link failed. The next scenario may try again.
    #[error("{0}")]
    Trouble(String),
    /// A switch failed, so the bench is no longer known to be safe. The run ends.
    #[error("{0}")]
    Unsafe(String),
    /// A signal got out. The run ends, and this says what to do.
    #[error("a signal was heard outside containment, so the run was stopped")]
    Escape(String),
    /// A signal or the operator ended the run.
    #[error("the run was interrupted")]
    Interrupted,
}

impl Stop {
    pub(crate) fn ends_the_run(&self) -> bool {
        matches!(self, Self::Interrupted | Self::Unsafe(_) | Self::Escape(_))
    }

    pub(crate) fn severity(&self) -> u8 {
        match self {
            Self::Abandoned => 0,
            Self::NotRun(_) | Self::Inconclusive(_) => 1,
            Self::Trouble(_) => 2,
            Self::Interrupted => 3,
            Self::Unsafe(_) => 4,
            Self::Escape(_) => 5,
        }
    }
}
