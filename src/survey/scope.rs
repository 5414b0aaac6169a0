//! How much of the whole survey is done. This is the one place that knows the short survey: its answers are translated
//! here into questions and scenarios that are left out.

use super::questions::{self, SEA_AREAS};
use crate::bench::Question;
use crate::operator::Answers;
use crate::ship::ItemKind;

/// What a short survey asks of the ship.
const SHORT_PARTICULARS: [&str; 4] = ["ship-name", "call-sign", "mmsi", "flag"];
/// The kinds that have a brief form of their scenarios, or only those that both forms share.
const SHORT_KINDS: [ItemKind; 6] =
    [ItemKind::Epirb, ItemKind::Vhf, ItemKind::MfHf, ItemKind::AisSart, ItemKind::RadarSart, ItemKind::EarthStation];

#[derive(Default)]
pub(super) struct Scope {
    unasked: Vec<Question>,
    brief: &'static [ItemKind],
}

impl Scope {
    /// Answers that say what is fitted, and give no counts and no sea areas, are those of a short survey.
    pub fn of(answers: &Answers) -> Self {
        let has = |question: Question| answers.get(&question).is_some();
        let is_full = answers.keys().iter().any(|key| key == SEA_AREAS)
            || ItemKind::ALL.map(questions::count).into_iter().any(has);
        if is_full || !ItemKind::ALL.map(questions::fitted).into_iter().any(has) {
            return Self::default();
        }
        let mut unasked = questions::particulars();
        unasked.retain(|question| !SHORT_PARTICULARS.contains(&question.key.as_str()));
        unasked.extend(ItemKind::ALL.map(questions::count));
        Self { unasked, brief: &SHORT_KINDS }
    }

    pub fn is_whole(&self) -> bool {
        self.brief.is_empty()
    }

    pub fn asks(&self, question: &Question) -> bool {
        self.unasked.iter().all(|unasked| unasked.key != question.key)
    }

    /// The tag of the scenarios that are not for that kind.
    pub fn left_out(&self, kind: ItemKind) -> &'static str {
        if self.brief.contains(&kind) { "full" } else { "brief" }
    }
}
