//! Going round the ship: each unit is done, skipped or repeated, in any order.

use super::interview::ask;
use super::notebook::Notebook;
use super::part::Part;
use super::questions::{self, Checks};
use crate::bench::{Question, QuestionKind};
use crate::job::{Event, Failure, Front, Listed};
use crate::operator::Answer;
use crate::ship::{ItemId, Ship};

/// The key of the question that chooses from the checklist. Its answer is an item, `skip ITEM`, `go` or `done`.
pub(crate) const NEXT_ITEM: &str = "next-item";

pub(super) struct Round<'a> {
    pub ship: &'a Ship,
    pub parts: Vec<Part>,
    pub notebook: Notebook,
    pub checks: &'a Checks,
    pub front: &'a Front,
}

impl Round<'_> {
    pub fn is_skipped(&self, id: ItemId) -> bool {
        self.notebook.answers.get(&questions::skipped(id)).is_some_and(|answer| answer.is_yes())
    }

    /// The units that are neither done nor skipped.
    pub fn waiting(&self) -> Vec<ItemId> {
        self.parts.iter().filter(|part| part.run.is_none() && !self.is_skipped(part.id)).map(|part| part.id).collect()
    }

    /// Whether something must be acted on before any other test.
    pub fn is_stopped(&self) -> bool {
        self.parts.iter().filter_map(|part| part.run.as_ref()).any(|run| run.incomplete)
    }

    /// A result that it has already stays on the record.
    pub fn skip(&mut self, id: ItemId) -> Result<(), Failure> {
        self.notebook.enter(&questions::skipped(id).key, Answer::of("yes"))
    }

    pub fn test_all(&mut self, ids: &[ItemId], asks_again: bool) -> Result<(), Failure> {
        for id in ids {
            if !self.is_stopped() {
                self.test(*id, asks_again)?;
            }
        }
        Ok(())
    }

    /// A repeat that `asks_again` does without what was answered the last time.
    fn test(&mut self, id: ItemId, asks_again: bool) -> Result<(), Failure> {
        let Some(part) = self.parts.iter_mut().find(|part| part.id == id) else { return Ok(()) };
        if part.is_condemned()? {
            self.front.tell(Event::Note(&format!("{} sent a real alert, and is not tested again.", id.title())));
            return Ok(());
        }
        self.notebook.answers.remove(&questions::skipped(id).key);
        if asks_again && part.run.is_some() {
            for (_, own) in self.checks.of(id) {
                self.notebook.answers.remove(&own.key);
            }
        }
        self.notebook.save()?;
        part.test(&mut self.notebook, self.checks, self.front)
    }

    fn show(&self) {
        let listed = |(part, (id, item)): (&Part, (ItemId, &crate::ship::Item))| Listed {
            id,
            title: id.title(),
            about: [&item.model, &item.location].into_iter().flatten().cloned().collect::<Vec<_>>().join(", "),
            verdict: part.run.as_ref().map(|run| run.verdict),
            is_skipped: self.is_skipped(id),
        };
        self.front.tell(Event::Checklist(&self.parts.iter().zip(self.ship.items()).map(listed).collect::<Vec<_>>()));
    }

    /// Lets the surveyor choose, until all is done.
    pub fn lead(&mut self) -> Result<(), Failure> {
        while !self.is_stopped() {
            self.show();
            let next = self.waiting().first().copied();
            let text = match next {
                Some(id) => {
                    format!("Type go for {id}, or skip; or name any item to do or repeat; or done to leave the rest:")
                }
                None => "Type done to write the record, or name an item to repeat:".into(),
            };
            let answer = ask(&Question::new(NEXT_ITEM, &text, QuestionKind::Text), self.front)?;
            let words = answer.map_or("skip".into(), |answer| answer.value.to_lowercase());
            match (words.as_str(), next) {
                ("done", _) | ("go" | "skip", None) => break,
                ("go", Some(id)) => self.test(id, true)?,
                ("skip", Some(id)) => self.skip(id)?,
                (words, _) => self.follow(words)?,
            }
        }
        if !self.is_stopped() {
            for id in self.waiting() {
                self.skip(id)?;
            }
        }
        Ok(())
    }

    fn follow(&mut self, words: &str) -> Result<(), Failure> {
        let skipped = words.strip_prefix("skip ");
        let id = skipped.unwrap_or(words).parse().ok().filter(|id| self.parts.iter().any(|part| part.id == *id));
        match id {
            Some(id) if skipped.is_some() => self.skip(id),
            Some(id) => self.test(id, true),
            None => {
                self.front.tell(Event::Note(&format!("   {words:?} is not in the list.")));
                Ok(())
            }
        }
    }
}
