//! A surveyor who tests, repeats, skips, stops, edits and reopens in any order.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::{Arc, Mutex};

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Form, NEXT_ITEM, Overview, Request, Screen, Surveyed};
use crate::job::Front;
use crate::operator::{Answer, Idle, Operator, Question, QuestionKind};
use crate::report::folder::{self, RESULTS};
use crate::report::manifest;
use crate::ship::ItemId;
use crate::verdict::{Stop, Verdict};

const SHIP: &str = "format: 1
ship: { name: A, mmsi: 235123456, sea_areas: A1 }
equipment:
  - { kind: radar-sart, serial: R-1 }
  - { kind: radar-sart, serial: R-2 }
  - { kind: earth-station, serial: T-1 }
";

struct Mind {
    random: Xoshiro256PlusPlus,
    overview: Option<Overview>,
    acts_left: usize,
    /// The folder of the unit under test.
    unit: String,
    /// Each answer that fails, by the words that its reason must have, with the note that it was given.
    failures: Vec<(String, String)>,
    /// The units and questions whose latest answer fails.
    failing: BTreeMap<(String, String), String>,
}

struct Surveyor(Mutex<Mind>);

impl Mind {
    fn answer(&mut self, unit: String, text: &str, kind: QuestionKind) -> Answer {
        let (count, is_date) = (self.failures.len(), kind == QuestionKind::Date);
        let question = text.split(" Skip keeps").next().unwrap().to_owned();
        match self.random.random_range(0..5) {
            0 => Answer::skip(),
            1 | 2 => {
                self.failing.remove(&(unit, question));
                Answer::of(if is_date { "2099-01-01" } else { "yes" })
            }
            _ => {
                let value = if is_date { format!("{}-01-01", 1990 + count % 30) } else { "no".into() };
                let (reason, note) =
                    (format!("{question} {}{value}", if is_date { "" } else { "Answer: " }), format!("Fault {count}!"));
                self.failures.push((reason.clone(), note.clone()));
                self.failing.insert((unit, question), reason);
                Answer { note: Some(note), ..Answer::of(&value) }
            }
        }
    }

    fn act(&mut self) -> Result<Answer, Stop> {
        let overview = self.overview.clone().unwrap();
        let place = self.random.random_range(0..overview.items.len());
        let (item, unit) = (&overview.items[place], overview.form.units[place].part.clone().unwrap());
        let id: ItemId = item.listed.id;
        self.acts_left = self.acts_left.saturating_sub(1);
        let words = match self.random.random_range(0..16) {
            _ if self.acts_left == 0 => "done".into(),
            0 => return Err(Stop::Interrupted),
            1 | 2 => "done".into(),
            3 => format!("skip {id}"),
            4 if overview.items.len() > 2 => format!("remove {id}"),
            4 => "add radar-sart".into(),
            5 if self.acts_left.is_multiple_of(2) => format!("set {id}-serial N-{}", self.acts_left),
            5 => format!("set mmsi 23512345{}", self.acts_left % 10),
            6..=8 if !item.answers.is_empty() => {
                let asked = &item.answers[self.random.random_range(0..item.answers.len())];
                let answer = self.answer(unit.clone(), &asked.text, asked.kind);
                if answer.is_skip() {
                    self.failing.remove(&(unit, asked.text.clone()));
                }
                return Ok(Answer { value: format!("set {} {}", asked.key, answer.value), ..answer });
            }
            _ => {
                self.unit = unit;
                id.to_string()
            }
        };
        Ok(Answer::of(&words))
    }
}

impl Operator for Surveyor {
    fn is_present(&self) -> bool {
        true
    }

    fn ask(&self, question: &Question, _: Idle) -> Result<Option<Answer>, Stop> {
        let mind = &mut *self.0.lock().unwrap();
        match question.key.as_str() {
            NEXT_ITEM => mind.act().map(Some),
            "" => Ok(Some(Answer::of("yes"))),
            _ if mind.acts_left > 0 && mind.random.random_range(0..7) == 0 => Err(Stop::Interrupted),
            _ => Ok(Some(mind.answer(mind.unit.clone(), &question.text, question.kind))),
        }
    }

    fn instruct(&self, _: &str, _: Idle) -> Result<(), Stop> {
        Ok(())
    }
}

impl Screen for Surveyor {
    fn show(&self, overview: Overview) {
        self.0.lock().unwrap().overview = Some(overview);
    }

    fn take_form(&self) -> Option<Form> {
        let overview = self.0.lock().unwrap().overview.clone();
        overview.filter(|overview| overview.items.is_empty()).map(|overview| overview.form)
    }
}

fn assert_hides_nothing(Surveyed { run, history, record, .. }: &Surveyed, mind: &Mind) {
    let failed = || run.scenarios.iter().filter(|scenario| scenario.verdict == Verdict::Fail);
    let reasons = failed().filter_map(|one| one.reason.as_ref()).chain(history.findings.iter().map(|one| &one.reason));
    let (reasons, page): (BTreeSet<&String>, _) =
        (reasons.collect(), std::fs::read_to_string(record.join("report.html")).unwrap());
    for (reason, note) in &mind.failures {
        assert!(reasons.iter().any(|listed| listed.contains(reason)), "{reason} is not in {reasons:#?}");
        assert!(page.contains(note), "{note}");
    }
    assert_eq!(folder::conclusion(run, history).contains("No deficiency"), mind.failures.is_empty());
    let form = &mind.overview.as_ref().unwrap().form;
    for ((unit, _), reason) in &mind.failing {
        let listed = form.ids().into_iter().zip(&form.units).find(|(_, one)| one.part.as_ref() == Some(unit));
        let is_open = |id: ItemId| {
            let is_earlier = history.still_open().any(|one| one.item == Some(id) && one.reason.contains(reason));
            failed()
                .any(|one| one.feature == id.title() && (is_earlier || one.reason.as_ref().unwrap().contains(reason)))
        };
        assert!(listed.is_none_or(|(id, _)| is_open(id)), "{unit}: {reason} is not a deficiency");
    }
}

fn finished_record(out: &Path) -> Vec<u8> {
    assert_eq!(manifest::verify(out).unwrap().0, []);
    std::fs::read(out.join(RESULTS)).unwrap()
}

#[rstest::rstest]
fn every_failure_that_was_ever_found_is_in_the_record(#[values(1, 2, 3, 4, 5, 6, 7, 8)] seed: u64) {
    let desk = tempfile::tempdir().unwrap();
    let (ship, out) = (desk.path().join("ship.yaml"), desk.path().join("out"));
    std::fs::write(&ship, SHIP).unwrap();
    let (random, (overview, unit, failures, failing)) = (Xoshiro256PlusPlus::seed_from_u64(seed), Default::default());
    let surveyor = Arc::new(Surveyor(Mutex::new(Mind { random, overview, acts_left: 30, unit, failures, failing })));
    let (front, mut standing) = (Front { operator: surveyor.clone(), ..Front::unattended() }, None);
    loop {
        let request = Request {
            ship: Some(ship.clone()),
            out: Some(out.clone()),
            reopens: standing.is_some(),
            ..Request::default()
        };
        let surveyed = super::survey(&request, &front, Some(&*surveyor));
        let mind = surveyor.0.lock().unwrap();
        match surveyed {
            Ok(surveyed) => {
                assert_hides_nothing(&surveyed, &mind);
                standing = if surveyed.is_unfinished { standing } else { Some(finished_record(&out)) };
                if mind.acts_left == 0 && !surveyed.is_unfinished {
                    return assert!(!mind.failures.is_empty());
                }
            }
            Err(failure) => assert!(failure.is_the_benchs(), "{failure}"),
        }
        assert!(standing.as_ref().is_none_or(|record| *record == finished_record(&out)));
    }
}
