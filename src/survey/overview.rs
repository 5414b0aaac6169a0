//! A survey as its surveyor sees it: the form, each item with its answers, and what is still open.

use serde::Serialize;
use sha2::{Digest, Sha256};

use super::form::Form;
use super::last::Last;
use super::notebook::Notebook;
use super::part::Part;
use super::questions::{self, Field};
use super::round::Round;
use crate::bench::QuestionKind;
use crate::job::Listed;
use crate::operator::Answer;
use crate::order::Order;
use crate::ship::ItemKind;
use crate::verdict::Verdict;
use crate::verdict::history::{Carriage, Correction, Fate, LastSurvey};

/// A front that shows the whole survey, and has the ship described in a form.
pub(crate) trait Screen {
    fn show(&self, overview: Overview);

    /// The form that was last handed in, which may have been during a test.
    fn take_form(&self) -> Option<Form>;
}

#[derive(Clone, Serialize)]
pub(crate) struct Overview {
    pub form: Form,
    /// It changes with the form, so that one which was filled in from an older state can be told.
    pub revision: String,
    pub ship_fields: Vec<Field>,
    pub kinds: Vec<KindView>,
    /// It is not the short survey, which does without sea areas.
    pub is_whole: bool,
    /// Empty until she has been described.
    pub items: Vec<ItemView>,
    pub carriage: Option<Carriage>,
    pub corrections: Vec<Correction>,
    pub last_survey: Option<LastSurvey>,
    /// What fell due by the last survey, each in a line.
    pub last_due: Vec<String>,
    pub warnings: Vec<String>,
    /// Why nothing more can be tested or attested in it.
    pub closure: Option<String>,
}

#[derive(Clone, Serialize)]
pub(crate) struct KindView {
    kind: ItemKind,
    title: &'static str,
    fields: Vec<Field>,
}

#[derive(Clone, Serialize)]
pub(crate) struct ItemView {
    #[serde(flatten)]
    pub listed: Listed,
    pub is_done: bool,
    pub is_condemned: bool,
    /// Why it has not passed.
    pub reasons: Vec<String>,
    pub put_right: Vec<String>,
    pub answers: Vec<AnswerView>,
}

#[derive(Clone, Serialize)]
pub(crate) struct AnswerView {
    pub key: String,
    pub text: String,
    pub kind: QuestionKind,
    pub answer: Option<Answer>,
}

impl ItemView {
    pub fn is_waiting(&self) -> bool {
        !self.is_done && !self.listed.is_skipped
    }

    fn of(part: &Part, listed: Listed) -> Self {
        let standing = part.standing();
        let short = standing.scenarios.iter().filter(|(one, _)| part.tries.is_done() || one.verdict == Verdict::Fail);
        let findings = standing.findings(Some(part.id), "", "").into_iter().filter(|one| one.fate != Fate::Open);
        let answers = standing.answers().into_iter().map(|(question, _, answer)| AnswerView {
            key: part.id.key(&question.key),
            text: question.text.clone(),
            kind: question.kind,
            answer,
        });
        Self {
            listed,
            is_done: part.tries.is_done(),
            is_condemned: part.tries.is_condemned(),
            reasons: short.filter_map(|(scenario, _)| scenario.reason.clone()).collect(),
            put_right: findings.map(|finding| finding.reason).collect(),
            answers: answers.collect(),
        }
    }
}

impl Overview {
    /// Before she has been described.
    pub(super) fn of_form(notebook: &Notebook, last: Option<&Last>) -> Self {
        let form = Form::of(&notebook.answers);
        let digest = Sha256::digest(format!("{} {form:?}", notebook.out.display()));
        let kinds =
            ItemKind::ALL.map(|kind| KindView { kind, title: kind.title(), fields: questions::unit_fields(kind) });
        let mut due: Vec<_> = last.iter().flat_map(|last| &last.survey.due).collect();
        due.order_by_key(|due| due.date);
        let subject = |item: Option<crate::ship::ItemId>| item.map_or("The ship".into(), |id| id.title());
        Self {
            revision: crate::text::hex(&digest[..8]),
            ship_fields: questions::ship_fields(),
            kinds: kinds.into(),
            is_whole: true,
            items: Vec::new(),
            carriage: None,
            corrections: notebook.corrections.clone(),
            last_survey: last.map(|last| last.survey.clone()),
            last_due: due.iter().map(|due| format!("{}, {}: {}", due.date, subject(due.item), due.what)).collect(),
            warnings: last
                .zip(questions::ship(&notebook.answers))
                .and_then(|(last, ship)| last.warning(&ship))
                .into_iter()
                .collect(),
            closure: None,
            form,
        }
    }

    pub(super) fn of(round: &Round) -> Self {
        Self {
            is_whole: round.scope.is_whole(),
            items: round.parts.iter().zip(round.checklist()).map(|(part, listed)| ItemView::of(part, listed)).collect(),
            carriage: round.carriage(),
            closure: round.closure(),
            ..Self::of_form(&round.notebook, round.last.as_ref())
        }
    }

    pub fn next_item(&self) -> Option<crate::ship::ItemId> {
        self.items.iter().find(|item| item.is_waiting()).map(|item| item.listed.id)
    }
}
