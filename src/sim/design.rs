//! One virtual unit: its figures, its options, and what is wrong with it.

use super::faults::Fault;
use super::figures::{FIGURES, Figure};

/// One of the times that a unit does something.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Occasion {
    /// How many came before it.
    pub count: usize,
    /// Since the first.
    pub since_s: f64,
    pub band: Option<usize>,
}

impl Occasion {
    pub fn on_band(band: usize) -> Self {
        Self { band: Some(band), ..Self::default() }
    }
}

/// On which occasions an exception or a fault shows.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Manner {
    #[default]
    Always,
    Rarely {
        one_in: usize,
        first: usize,
    },
    Late {
        after_s: f64,
    },
    OneBand(usize),
}

impl Manner {
    pub(super) fn covers(self, occasion: Occasion) -> bool {
        match self {
            Self::Always => true,
            Self::Rarely { one_in, first } => occasion.count % one_in == first,
            Self::Late { after_s } => occasion.since_s > after_s,
            Self::OneBand(band) => occasion.band == Some(band),
        }
    }
}

impl std::fmt::Display for Manner {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Always => write!(f, "always"),
            Self::Rarely { one_in, .. } => write!(f, "one time in {one_in}"),
            Self::Late { after_s } => write!(f, "after {}", crate::verdict::words::duration(after_s.round())),
            Self::OneBand(band) => write!(f, "on band {} only", band + 1),
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Design {
    /// In the order of `FIGURES`.
    pub figures: Vec<f64>,
    /// A figure that has another value on the occasions of `manner`.
    pub exception: Option<(Figure, f64)>,
    /// Its named fault, and any unusual ways that break no rule.
    pub ways: Vec<Fault>,
    pub manner: Manner,
    /// For its own random choices, and for the noise of its bench.
    pub seed: u64,
    /// How many of its kind come before it aboard. Each has identities of its own.
    pub twin: u32,
}

impl Design {
    /// A built-in unit.
    pub fn shipped(fault: Option<Fault>) -> Self {
        let figures = FIGURES.iter().map(|(_, shipped, _)| *shipped).collect();
        Self { figures, exception: None, ways: fault.into_iter().collect(), manner: Manner::Always, seed: 0, twin: 0 }
    }

    /// One of a ship's units, in a harbour. `number` counts those of its kind from 1.
    pub fn aboard(number: u32, faults: &[Fault]) -> Self {
        Self { ways: [faults, &[Fault::Harbour]].concat(), twin: number.saturating_sub(1), ..Self::default() }
    }

    pub(super) fn exception_at(&self, figure: Figure, occasion: Occasion) -> Option<f64> {
        self.exception.filter(|(own, _)| *own == figure && self.manner.covers(occasion)).map(|(_, value)| value)
    }

    pub(super) fn at(&self, figure: Figure, occasion: Occasion) -> f64 {
        self.exception_at(figure, occasion).unwrap_or(self.figures[figure as usize])
    }

    pub(super) fn shows_at(&self, fault: Fault, occasion: Occasion) -> bool {
        self.ways.contains(&fault) && self.manner.covers(occasion)
    }
}

impl Default for Design {
    fn default() -> Self {
        Self::shipped(None)
    }
}
