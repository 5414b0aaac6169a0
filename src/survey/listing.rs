//! An overview as lines of text, for a terminal.

use super::form::Entries;
use super::overview::Overview;
use super::questions::{self, Field};
use crate::operator::Answer;
use crate::ship::ItemId;

pub(super) const HELP: &str = "  go, skip         Do the next item, or leave it out
  ITEM, skip ITEM  Do, repeat or leave out any item
  ship             Show her particulars and labels, each with its key
  answers [ITEM]   Show what was answered, each with its key
  set KEY VALUE    Correct any of those. The stored signals are judged again, with no new test
  set KEY skip     Take one back
  add KIND         Add a unit
  remove ITEM      Take a unit off her list. What was found of it stays in the record
  done             Write the record";

fn line(key: &str, label: &str, answer: Option<&Answer>) -> String {
    let value = answer.filter(|answer| !answer.is_skip()).map_or("-", |answer| &answer.value);
    let note = answer.and_then(|answer| answer.note.as_ref()).map_or(String::new(), |note| format!("; {note}"));
    let photo = if answer.is_some_and(|answer| answer.attachment.is_some()) { " (with a photo)" } else { "" };
    format!("  {label} {value}{note}{photo}  [{key}]\n")
}

fn fields(fields: &[Field], unit: Option<ItemId>, entries: &Entries) -> String {
    fields
        .iter()
        .map(|field| line(&field.of(unit).key, &format!("{}:", field.label), entries.get(field.name)))
        .collect()
}

impl Overview {
    pub(super) fn form_as_text(&self) -> String {
        let mut text = format!("The ship\n{}", fields(&self.ship_fields, None, &self.form.ship));
        for (id, unit) in self.form.ids().into_iter().zip(&self.form.units) {
            text += &format!(
                "{}\n{}",
                id.title(),
                fields(&questions::unit_fields(id.item_kind()), Some(id), &unit.entries)
            );
        }
        text
    }

    pub(super) fn answers_as_text(&self, only: Option<ItemId>) -> String {
        let mut text = String::new();
        for item in
            self.items.iter().filter(|item| only.is_none_or(|id| id == item.listed.id) && !item.answers.is_empty())
        {
            text += &format!("{}\n", item.listed.title);
            text.extend(item.answers.iter().map(|one| line(&one.key, &one.text, one.answer.as_ref())));
        }
        for (place, gap) in self.carriage.iter().flat_map(|one| &one.gaps).filter(|_| only.is_none()).enumerate() {
            text += if place == 0 { "What she should carry\n" } else { "" };
            let said = gap.is_deficiency.map(|is_one| Answer::of(if is_one { "yes" } else { "no" }));
            text += &line(&gap.key, &format!("{}. Is that a deficiency?", gap.text), said.as_ref());
        }
        if text.is_empty() { "Nothing has been answered yet.".into() } else { text }
    }

    pub(super) fn last_survey_as_text(&self) -> Option<String> {
        let last = self.last_survey.as_ref()?;
        let mut text =
            format!("The last survey{}.\n", last.date.map_or(String::new(), |date| format!(" was on {date}")));
        for (title, lines) in
            [("Deficiencies", &last.deficiencies), ("Put right", &last.put_right), ("Due", &self.last_due)]
        {
            text += &format!("{title}:{}\n", if lines.is_empty() { " none" } else { "" });
            text.extend(lines.iter().map(|line| format!("  {line}\n")));
        }
        Some(text)
    }
}
