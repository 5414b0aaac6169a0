//! Gathering a survey's history from its tries and its notebook.

use std::path::Path;

use super::form::Form;
use super::questions::{self, Field};
use super::round::Round;
use super::standing::Standing;
use super::tries::Tries;
use crate::operator::Answer;
use crate::report::folder::PARTS;
use crate::report::manifest;
use crate::ship::ItemId;
use crate::ship::carriage::NEEDS;
use crate::verdict::history::{History, Note, Tested};
use crate::verdict::record::Run;

/// Takes each note and photo once, unless the record shows it elsewhere.
struct Gatherer<'a> {
    survey: &'a Path,
    item: Option<ItemId>,
    shown_notes: Vec<String>,
    /// By their hashes, as each try has a copy.
    shown_photos: Vec<String>,
    notes: Vec<Note>,
}

impl Gatherer<'_> {
    /// `title` is that of the scenarios and findings beside which the notes will stand.
    fn turn_to(&mut self, item: Option<ItemId>, title: &str, run: &Run, history: &History) {
        let checks = || run.scenarios.iter().filter(|one| one.feature == title).flat_map(|scenario| &scenario.checks);
        let findings = || history.findings.iter().filter(|finding| finding.title == title);
        let notes = checks().flat_map(|check| &check.note).chain(findings().flat_map(|finding| &finding.notes));
        let photos = checks().flat_map(|check| &check.attachment).chain(findings().flat_map(|finding| &finding.photos));
        self.item = item;
        self.shown_notes = notes.cloned().collect();
        self.shown_photos = photos.filter_map(|path| manifest::hash(&self.survey.join(path)).ok()).collect();
    }

    fn add(&mut self, about: String, answer: &Answer) {
        let is_shown = |note: &String| {
            self.shown_notes.iter().any(|shown| shown == note || shown.starts_with(&format!("{note}. ")))
        };
        let text = answer.note.clone().filter(|note| !is_shown(note));
        let hash = answer.attachment.as_deref().and_then(|path| manifest::hash(path).ok());
        let hash = hash.filter(|hash| !self.shown_photos.contains(hash));
        let photo = answer
            .attachment
            .as_deref()
            .filter(|_| hash.is_some())
            .and_then(|path| path.strip_prefix(self.survey).ok());
        let photo = photo.map(|path| path.to_string_lossy().replace('\\', "/"));
        self.shown_notes.extend(text.clone());
        self.shown_photos.extend(hash);
        if text.is_some() || photo.is_some() {
            self.notes.push(Note { item: self.item, about, text, photo });
        }
    }

    fn add_answer(&mut self, question: &str, answer: &Answer) {
        self.add(format!("{question} {}", if answer.is_skip() { "Skipped" } else { &answer.value }), answer);
    }

    fn add_entry(&mut self, field: &Field, entry: &Answer) {
        if field.is_note {
            let words = Some(entry.value.clone()).filter(|_| !entry.is_skip()).into_iter().chain(entry.note.clone());
            self.add(field.label.into(), &Answer { note: words.reduce(|a, b| format!("{a}; {b}")), ..entry.clone() });
        } else {
            self.add_answer(&format!("{}:", field.label), entry);
        }
    }

    fn add_tries(&mut self, subject: &str, tries: &Tries) {
        for one in &tries.0 {
            for (_, question) in &one.asked {
                if let Some(answer) = one.answers.entry(&question.key) {
                    self.add_answer(&format!("{subject}{}", question.text), answer);
                }
            }
        }
    }
}

/// Such as "VHF radio 2, serial V-1002 (removed)".
pub(super) fn removed_title(name: &str, tries: &Tries) -> String {
    match tries.0.last().and_then(|one| one.told.as_ref()?.details.as_ref()) {
        Some(told) if told.serial.is_empty() => format!("{} (removed)", told.unit.title()),
        Some(told) => format!("{}, serial {} (removed)", told.unit.title(), told.serial),
        None => format!("{name} (removed)"),
    }
}

fn notes(round: &Round, run: &Run, history: &History) -> Vec<Note> {
    let (answers, form) = (&round.notebook.answers, Form::of(&round.notebook.answers));
    let (shown_notes, shown_photos, notes) = Default::default();
    let mut gatherer = Gatherer { survey: &round.notebook.out, item: None, shown_notes, shown_photos, notes };
    gatherer.shown_notes = history.gaps().filter_map(|gap| gap.note.clone()).collect();
    for field in questions::ship_fields() {
        form.ship.get(field.name).inspect(|entry| gatherer.add_entry(&field, entry));
    }
    for question in
        crate::ship::ItemKind::ALL.map(questions::count).into_iter().chain(NEEDS.iter().map(questions::carriage))
    {
        answers.entry(&question.key).inspect(|answer| gatherer.add_answer(&question.text, answer));
    }
    for (name, tries) in &round.removed {
        let title = removed_title(name, tries);
        gatherer.turn_to(None, &title, run, history);
        gatherer.add_tries(&format!("{title}: "), tries);
    }
    for (part, unit) in round.parts.iter().zip(&form.units) {
        gatherer.turn_to(Some(part.id), &part.id.title(), run, history);
        for field in questions::unit_fields(part.id.item_kind()) {
            unit.entries.get(field.name).inspect(|entry| gatherer.add_entry(&field, entry));
        }
        answers
            .entry(&questions::skipped(part.id).key)
            .inspect(|answer| gatherer.add("When it was skipped".into(), answer));
        gatherer.add_tries("", &part.tries);
        for (_, own) in round.setting.checks.of(part.id) {
            answers.entry(&own.key).inspect(|answer| gatherer.add_answer(&own.text, answer));
        }
    }
    gatherer.notes
}

pub(super) fn tested(item: ItemId, standing: &Standing) -> Option<Tested> {
    let days: Vec<_> = standing.sources().iter().map(|one| one.run.heading.started.date_naive()).collect();
    Some(Tested { item, first: *days.iter().min()?, last: *days.iter().max()? })
}

pub(super) fn of(round: &Round, run: &Run) -> History {
    let mut history = History {
        record: Some(run.heading.id.clone()),
        corrections: round.notebook.corrections.clone(),
        carriage: round.carriage(),
        last_survey: round.last.as_ref().map(|last| last.survey.clone()),
        warnings: round.last.iter().filter_map(|last| last.warning(&round.ship)).collect(),
        ..History::default()
    };
    for part in &round.parts {
        let standing = part.standing();
        history.tested.extend(tested(part.id, &standing));
        history.findings.extend(standing.findings(Some(part.id), &part.id.title(), &format!("{PARTS}/{}", part.name)));
    }
    for (name, tries) in &round.removed {
        history.findings.extend(Standing::of(tries).findings(
            None,
            &removed_title(name, tries),
            &format!("{PARTS}/{name}"),
        ));
    }
    History { notes: notes(round, run, &history), ..history }
}
