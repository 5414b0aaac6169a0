//! Going round the ship: each unit is done, skipped or repeated, in any order.

use chrono::{NaiveDate, Utc};

use super::checks::Checks;
use super::given::Given;
use super::last::Last;
use super::notebook::Notebook;
use super::part::Part;
use super::scope::Scope;
use super::tries::Tries;
use super::{Request, form, questions, units};
use crate::bench::Rig;
use crate::job::{Event, Failure, Front, Listed};
use crate::operator::{Answer, Answers};
use crate::report::folder::PARTS;
use crate::ship::{Item, ItemId, Ship, carriage};
use crate::verdict::Verdict;
use crate::verdict::history::{Carriage, Gap};
use crate::verdict::record::Run;

/// Tests that are further apart than this are not one survey. It leaves time for a spare part to come.
const LONGEST_SURVEY_DAYS: i64 = 30;

/// All that a survey was started with.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub request: &'a Request,
    pub rig: Option<&'a Rig>,
    pub given: &'a Given,
    pub checks: &'a Checks,
    pub front: &'a Front,
}

pub(super) struct Round<'a> {
    pub setting: Setting<'a>,
    pub notebook: Notebook,
    pub scope: Scope,
    pub last: Option<Last>,
    pub ship: Ship,
    pub parts: Vec<Part>,
    /// The units that were taken off her list after a test, by the names of their folders.
    pub removed: Vec<(String, Tries)>,
    /// The tests of this sitting that were stopped, or that the bench spoilt.
    pub troubles: Vec<Run>,
}

fn described(answers: &Answers) -> Result<Ship, Failure> {
    questions::ship(answers).ok_or(Failure::Usage("the answers lack her name or her MMSI".into()))
}

impl<'a> Round<'a> {
    pub fn new(setting: Setting<'a>, notebook: Notebook, scope: Scope, last: Option<Last>) -> Result<Self, Failure> {
        let (ship, (parts, removed, troubles)) = (described(&notebook.answers)?, Default::default());
        let mut round = Self { setting, notebook, scope, last, ship, parts, removed, troubles };
        round.follow_the_notebook().map(|()| round)
    }

    /// Takes up the ship that the answers describe, and brings each stored result into line with her.
    pub fn follow_the_notebook(&mut self) -> Result<(), Failure> {
        self.ship = described(&self.notebook.answers)?;
        self.notebook.write_ship()?;
        self.parts = self.ship.items().into_iter().map(|(id, item)| self.part(id, item)).collect::<Result<_, _>>()?;
        for part in &mut self.parts {
            part.follow_corrections(self.setting.front)?;
        }
        let folders = std::fs::read_dir(self.notebook.out.join(PARTS)).into_iter().flatten().flatten();
        let mut names: Vec<String> =
            folders.filter(|one| one.path().is_dir()).map(|one| one.file_name().to_string_lossy().into()).collect();
        names.retain(|name| self.parts.iter().all(|part| part.name != *name));
        names.sort();
        let load = |name: String| Ok((name.clone(), Tries::load(&self.notebook.out.join(PARTS).join(name))?));
        self.removed = names.into_iter().map(load).collect::<Result<_, Failure>>()?;
        self.copy_standing_answers()
    }

    fn part(&self, id: ItemId, item: &Item) -> Result<Part, Failure> {
        let (answers, request) = (&self.notebook.answers, self.setting.request);
        let (base, name) = (units::base_rig(self.setting.rig, item)?, form::part_of(id, answers));
        let position = questions::value(answers, &questions::visit(), "position");
        let overrides = units::overrides(&self.ship.particulars, (id, item), position, &self.scope, &base);
        let (rig, folder) = (overrides.apply(base), self.notebook.out.join(PARTS).join(&name));
        let mut design = units::design(id, &rig, &request.faults);
        if let Some(drawn) = &request.drawn {
            (design.figures, design.seed) = (drawn.figures.clone(), drawn.seed);
        }
        let mut prepared = Answers::default();
        for (asked, own) in self.setting.checks.of(id) {
            answers.get(&own).into_iter().for_each(|answer| prepared.insert(&asked.key, answer));
        }
        Ok(Part { id, name, tries: Tries::load(&folder)?, folder, rig, overrides, design, prepared })
    }

    /// The tries are the truth of what was answered in a test. The notebook only has a copy.
    pub fn copy_standing_answers(&mut self) -> Result<(), Failure> {
        let (kept, mut has_changed) = (&mut self.notebook.answers, false);
        for part in &self.parts {
            for (question, _, answer) in part.standing().answers() {
                let known = self.setting.checks.of(part.id).find(|(asked, _)| asked.key == question.key);
                let Some((_, own)) = known else { continue };
                if kept.get(&own).map(|one| one.value) != answer.as_ref().map(|one| one.value.clone()) {
                    kept.insert(&own.key, answer.unwrap_or(Answer::skip()));
                    has_changed = true;
                }
            }
        }
        if has_changed { self.notebook.save() } else { Ok(()) }
    }

    pub fn check_named_items(&self) -> Result<(), Failure> {
        let request = self.setting.request;
        let faulty = request.faults.iter().flat_map(|fault| &fault.item);
        let mut named = request.items.iter().chain(&request.skipped).chain(faulty);
        let Some(stray) = named.find(|named| self.parts.iter().all(|part| part.id != **named)) else { return Ok(()) };
        let ids: Vec<String> = self.parts.iter().map(|part| part.id.to_string()).collect();
        Err(Failure::Usage(format!("she has no {stray}; her items are {}", ids.join(", "))))
    }

    pub fn is_skipped(&self, id: ItemId) -> bool {
        self.notebook.answers.get(&questions::skipped(id)).is_some_and(|answer| answer.is_yes())
    }

    /// The units that are neither done nor skipped.
    pub fn waiting(&self) -> Vec<ItemId> {
        let undone = self.parts.iter().filter(|part| !part.tries.is_done());
        undone.map(|part| part.id).filter(|id| !self.is_skipped(*id)).collect()
    }

    /// Whether something must be acted on before any other test.
    pub fn is_stopped(&self) -> bool {
        self.troubles.iter().any(|run| run.incomplete)
    }

    /// The day of the first test.
    pub fn first_day(&self) -> Option<NaiveDate> {
        let tries = self.parts.iter().map(|part| &part.tries).chain(self.removed.iter().map(|(_, tries)| tries));
        tries.flat_map(|tries| &tries.0).map(|one| one.run.heading.started.date_naive()).min()
    }

    /// Why nothing more can be tested or attested.
    pub fn closure(&self) -> Option<String> {
        let first =
            self.first_day().filter(|first| (Utc::now().date_naive() - *first).num_days() > LONGEST_SURVEY_DAYS)?;
        Some(format!(
            "this survey began on {first}, and takes no test or answer more than {LONGEST_SURVEY_DAYS} days after that; \
             start a new survey from it"
        ))
    }

    /// Nothing for the short survey, which does not list all that she has.
    pub fn carriage(&self) -> Option<Carriage> {
        let (basis, shortfalls) = carriage::check(&self.ship, questions::is_passenger_ship(&self.notebook.answers));
        let gap = |shortfall: carriage::Shortfall| {
            let question = questions::carriage(shortfall.need);
            Gap {
                text: shortfall.in_words(),
                is_deficiency: self.notebook.answers.get(&question).map(|answer| answer.is_yes()),
                note: self.notebook.answers.entry(&question.key).and_then(|answer| answer.note.clone()),
                key: question.key,
            }
        };
        self.scope.is_whole().then(|| Carriage { basis, gaps: shortfalls.into_iter().map(gap).collect() })
    }

    pub fn checklist(&self) -> Vec<Listed> {
        let listed = |(part, (id, item)): (&Part, (ItemId, &Item))| Listed {
            id,
            title: id.title(),
            about: [&item.model, &item.location].into_iter().flatten().cloned().collect::<Vec<_>>().join(", "),
            verdict: part.verdict(),
            is_skipped: self.is_skipped(id),
        };
        self.parts.iter().zip(self.ship.items()).map(listed).collect()
    }

    /// A result that it has already stays on the record.
    pub fn set_skipped(&mut self, id: ItemId, answer: Answer) -> Result<(), Failure> {
        let key = questions::skipped(id).key;
        let earlier = self.notebook.answers.entry(&key).cloned().unwrap_or_default();
        self.notebook.enter(&key, answer.keeping_remarks_of(&earlier))
    }

    pub fn test_all(&mut self, ids: &[ItemId], is_led: bool) -> Result<(), Failure> {
        for id in ids {
            if !self.is_stopped() {
                self.test(*id, is_led)?;
            }
        }
        Ok(())
    }

    /// The answers that a test need not ask for. A surveyor who `is_led` is asked everything in a repeat.
    fn known_answers(&self, part: &Part, is_led: bool) -> Answers {
        let (Setting { given, checks, .. }, mut answers) = (self.setting, Answers::default());
        for (asked, own) in checks.of(part.id) {
            let is_asked = is_led && (part.tries.is_done() || !checks.lasts(&asked.key));
            if let Some(answer) = given.answers.get(&own).or(self.notebook.answers.get(&own)).filter(|_| !is_asked) {
                answers.insert(&asked.key, answer);
            }
        }
        answers
    }

    pub fn test(&mut self, id: ItemId, is_led: bool) -> Result<(), Failure> {
        let Setting { checks, front, .. } = self.setting;
        let Some(place) = self.parts.iter().position(|part| part.id == id) else { return Ok(()) };
        if self.parts[place].tries.is_condemned() {
            front.tell(Event::Note(&format!("{} sent a real alert, and is not tested again.", id.title())));
            return Ok(());
        }
        self.closure().map_or(Ok(()), |closure| Err(Failure::Usage(closure)))?;
        if self.is_skipped(id) {
            self.set_skipped(id, Answer::of("no"))?;
        }
        let answers = self.known_answers(&self.parts[place], is_led);
        let run = self.parts[place].test(answers, checks, front)?;
        self.troubles.extend((run.verdict == Verdict::Error).then_some(run));
        self.copy_standing_answers()
    }
}
