//! One sitting: the sample shows who it is, and then takes what is still open.

use std::path::PathBuf;

use super::details::plain;
use super::lock::Lock;
use super::log::{Began, Event as Logged, Log, Sealed};
use super::results::{Results, Row, heard_in};
use super::schedule::{Planned, Test, sort_for_the_chamber};
use super::{Campaign, SITTINGS, report};
use crate::bench::Rig;
use crate::bench::safety::Clearance;
use crate::bench::safety::lock::BenchLock;
use crate::disk;
use crate::job::run::{self, Prepared};
use crate::job::{Event, Failure, Front, rigs};
use crate::report::folder::{self, Held, MANIFEST, RESULTS};
use crate::report::{ReportError, manifest};
use crate::runner::features::Source;
use crate::runner::selection::{Selection, id_matches};
use crate::text::suggestion;
use crate::verdict::Verdict;
use crate::verdict::record::Run;

/// The two runs in a sitting's folder.
pub(super) const IDENTITY: &str = "identity";
pub(super) const TESTS: &str = "tests";
/// Where a unit is asked who it is. What is left there belongs to no sitting.
const UNIDENTIFIED: &str = "unidentified";

#[derive(Default)]
pub(crate) struct Request {
    pub folder: PathBuf,
    pub rig: String,
    pub sample: Option<String>,
    pub requirements: Vec<String>,
    pub fault: Option<String>,
    pub answers: Option<PathBuf>,
    pub skips_endurance: bool,
    /// It also takes what has been decided.
    pub is_again: bool,
}

/// It is checked and ready, and holds its sample. Nothing has been opened yet.
pub(crate) struct Sitting {
    campaign: Campaign,
    pub sample: String,
    selected: Vec<Test>,
    due: Vec<Planned>,
    identification: Prepared,
    pub tests: Prepared,
    _sample: Lock,
}

pub(crate) struct Ended {
    pub campaign: Campaign,
    pub results: Results,
    /// Nothing if nothing was open.
    pub run: Option<Run>,
    /// That of the selected tests, or `error` if the bench failed or the sitting was stopped.
    pub verdict: Verdict,
}

/// Those of a sample's tests that some ids name. Each id must name one.
pub(super) fn named<'a>(results: &'a Results, sample: &str, ids: &[String]) -> Result<Vec<&'a Row>, Failure> {
    let own: Vec<&Row> = results.rows.iter().filter(|row| row.planned.test.sample == sample).collect();
    let has = |row: &Row, wanted: &str| row.planned.ids().any(|id| id_matches(wanted, id));
    if let Some(wanted) = ids.iter().find(|wanted| !own.iter().any(|row| has(row, wanted))) {
        let hint = match results.rows.iter().find(|row| has(row, wanted)) {
            Some(other) => format!("; the plan has it on sample {}", other.planned.test.sample),
            None => suggestion(wanted, own.iter().flat_map(|row| row.planned.ids()).map(String::as_str)),
        };
        return Err(Failure::Usage(format!("{wanted} matches no test of sample {sample}{hint}")));
    }
    Ok(own.into_iter().filter(|row| ids.is_empty() || row.planned.answers_to(ids)).collect())
}

impl Campaign {
    /// Why the rig file cannot be that of the sample.
    fn objection(&self, sample: &str, rig: &Rig) -> Result<Option<String>, Failure> {
        let (unit, like) = (&rig.unit, rigs::find(&self.plan.like)?.unit);
        let first = self.sittings().find(|began| began.sample == sample && !began.serial.is_empty());
        let serial = Some(self.details.of(sample).serial)
            .filter(|text| !text.is_empty())
            .or(first.map(|one| one.serial.clone()));
        let differs = |own: &str, known: &str| !own.is_empty() && plain(own) != plain(known);
        Ok(Some(match (self.plan.temperature_class, serial, self.firmware(sample)) {
            _ if unit.virtual_rig() != like.virtual_rig() => {
                format!(
                    "its unit is like that of {}, and the plan is for one like {}",
                    unit.virtual_rig(),
                    self.plan.like
                )
            }
            (Some(class), ..) if class != unit.temperature_class => format!(
                "its beacon has temperature_class {}, and the plan's temperatures are for class {class}; change the plan",
                unit.temperature_class
            ),
            (_, Some(serial), _) if differs(&unit.serial, &serial) && !is_stand_in(rig) => {
                format!("its unit has the serial number {}, and sample {sample} has {serial}", unit.serial)
            }
            (.., Some(firmware)) if !unit.firmware.is_empty() && unit.firmware.trim() != firmware.trim() => format!(
                "its unit has firmware {}, and sample {sample} has {firmware}; correct the file, or record the modification",
                unit.firmware
            ),
            _ => return Ok(None),
        }))
    }

    /// Each identity that a sample may have.
    fn identities(&self, sample: &str) -> Vec<String> {
        let declared: Vec<String> = self.details.of(sample).identities.iter().map(|text| plain(text)).collect();
        let first = self.sittings().find(|began| began.sample == sample && began.was_heard);
        if declared.is_empty() {
            first.and_then(|began| began.identity.clone()).into_iter().collect()
        } else {
            declared
        }
    }

    /// The identity that the sample goes by, unless the unit that gave those is another.
    fn recognise(&self, sample: &str, rig: &Rig, heard: &[String]) -> Result<Option<String>, String> {
        let in_the_file =
            rig.unit.hex_id.clone().map(String::from).or(rig.unit.mmsi.map(String::from)).map(|text| plain(&text));
        let (known, said) = (self.identities(sample), heard.join(" and "));
        let own = heard
            .first()
            .or(known.iter().find(|one| Some(*one) == in_the_file.as_ref()))
            .or(known.first())
            .or(in_the_file.as_ref());
        let is_its = |other: &&super::plan::Sample| {
            other.id != sample && own.is_some_and(|own| self.identities(&other.id).contains(own))
        };
        let owner = self.plan.samples.iter().find(is_its).filter(|_| !is_stand_in(rig));
        let advice = "if the sample has been given that identity, add it to its identities in details.yaml";
        match (own, owner, &in_the_file) {
            _ if heard.len() > 1 => Err(format!("more than one unit was heard: {said}")),
            // No test could pass, so the sitting would be wasted.
            (Some(own), _, Some(declared)) if known.contains(own) && own != declared => {
                Err(format!("sample {sample} is {own}, and the rig file says {declared}"))
            }
            (Some(own), ..) if known.contains(own) => Ok(Some(own.clone())),
            (Some(own), Some(owner), _) => Err(format!("the unit on the bench is {own}, which is sample {}", owner.id)),
            (Some(own), ..) if !known.is_empty() => {
                Err(format!("the unit on the bench is {own}, and sample {sample} is {}; {advice}", known.join(" or ")))
            }
            (Some(own), _, Some(declared)) if own != declared => {
                Err(format!("the unit on the bench is {own}, and the rig file says {declared}; {advice}"))
            }
            (own, ..) => Ok(own.cloned()),
        }
    }

    /// Ends each of a sample's sittings that has no end in the log. The caller holds the sample, so none is under way.
    pub(super) fn seal(&mut self, sample: &str, _: &Lock) -> Result<(), Failure> {
        let is_open = |began: &&Began| began.sample == sample && self.log.sealed(began.number).is_none();
        for sitting in self.sittings().filter(is_open).map(|began| began.number).collect::<Vec<_>>() {
            let (folder, mut hashes) = (self.sitting_folder(sitting), Vec::new());
            for part in [IDENTITY, TESTS].into_iter().filter(|part| folder.join(part).is_dir()) {
                folder::seal_if_open(&Held::take(&folder.join(part))?)?;
                for name in [RESULTS, MANIFEST].map(|name| format!("{part}/{name}")) {
                    if folder.join(&name).exists() {
                        hashes.push((name.clone(), manifest::hash(&folder.join(&name))?));
                    }
                }
            }
            let lock = self.hold_the_record()?;
            self.log.add(Logged::Sealed(Sealed { sitting, hashes }), &lock)?;
        }
        Ok(())
    }

    /// Brings the log up to date with what other benches have added.
    pub(super) fn hold_the_record(&mut self) -> Result<Lock, Failure> {
        let lock = Lock::of_the_record(&self.folder)?;
        self.log = Log::read(&self.folder)?;
        super::issue::finish_cut_off(self, &lock).map(|()| lock)
    }

    /// Keeps a sample from any other bench, and ends whatever a crash left open on it.
    pub(super) fn hold_sample(&mut self, sample: &str) -> Result<Lock, Failure> {
        let lock = Lock::of_sample(&self.folder, sample)?;
        self.log = Log::read(&self.folder)?;
        self.seal(sample, &lock).map(|()| lock)
    }
}

/// The unit of a built-in rig plays every sample.
fn is_stand_in(rig: &Rig) -> bool {
    rig.is_virtual() && rigs::is_built_in(&rig.file.to_string_lossy())
}

pub(crate) fn prepare(request: &Request) -> Result<Sitting, Failure> {
    let mut campaign = Campaign::open(&request.folder)?;
    let (sample, rig) = (campaign.sample(request.sample.as_deref())?, rigs::find(&request.rig)?);
    let _sample = campaign.hold_sample(&sample)?;
    if let Some(objection) = campaign.objection(&sample, &rig)? {
        return Err(Failure::Usage(format!("{}: {objection}", request.rig)));
    }
    let results = campaign.results_with(Some((&sample, &rig)))?;
    let mut rows = named(&results, &sample, &request.requirements)?;
    rows.retain(|row| row.counts() && !(request.skips_endurance && row.planned.is_endurance));
    if rows.is_empty() {
        return Err(Failure::Usage(format!("that selects no test of sample {sample}")));
    }
    let is_due = |row: &&&Row| row.is_open() || request.is_again && row.is_in_the_plan;
    let mut due: Vec<Planned> = rows.iter().filter(is_due).map(|row| row.planned.clone()).collect();
    sort_for_the_chamber(&mut due, rig.conditions.room_c);
    let (fault, answers) = (request.fault.clone(), request.answers.clone());
    let mut wanted = run::Request { fault, answers, ..run::Request::default() };
    let feature = Source { file: "identity.feature".into(), text: include_str!("identity.feature").replace('\r', "") };
    let mut identification = run::prepare_from(&request.rig, &wanted, vec![feature])?;
    let last = results.sittings.iter().rfind(|sat| sat.began.sample == sample);
    identification.job.setup.resources.follows_a_break =
        last.is_some_and(|sat| sat.run.as_ref().is_none_or(|run| run.incomplete));
    wanted.selection =
        Selection { listed: due.iter().map(|one| one.test.scenario.clone()).collect(), ..Selection::default() };
    let (tests, selected) =
        (run::prepare(&request.rig, &wanted)?, rows.iter().map(|row| row.planned.test.clone()).collect());
    Ok(Sitting { campaign, sample, selected, due, identification, tests, _sample })
}

impl Sitting {
    pub fn has_work(&self) -> bool {
        !self.due.is_empty()
    }

    pub fn carry_out(self, clearance: Clearance, front: &Front) -> Result<Ended, Failure> {
        let Self { mut campaign, sample, selected, due, identification, tests, _sample } = self;
        let mut run = None;
        if !due.is_empty() {
            // A bench that is in use leaves the campaign as it was.
            drop(BenchLock::take(&tests.job.rig)?);
            let number = campaign.begin(&sample, identification, due, clearance, front)?;
            let out = Held::take(&campaign.sitting_folder(number).join(TESTS))?;
            let carried_out = tests.carry_out(&out, clearance, front);
            drop(out);
            campaign.seal(&sample, &_sample)?;
            run = Some(carried_out?);
        }
        let results = report::write_draft(&mut campaign)?;
        let trouble = run.as_ref().map(|run| run.verdict).filter(|verdict| *verdict == Verdict::Error);
        let verdict = trouble.unwrap_or_else(|| results.verdict_of(|test| selected.contains(test)));
        Ok(Ended { campaign, results, run, verdict })
    }
}

impl Campaign {
    /// Has the unit say who it is, and enters the sitting in the log if it is the sample.
    fn begin(
        &mut self,
        sample: &str,
        identification: Prepared,
        tests: Vec<Planned>,
        clearance: Clearance,
        front: &Front,
    ) -> Result<u32, Failure> {
        let (rig, out) =
            (identification.job.rig.clone(), Held::new_in(&self.folder.join(UNIDENTIFIED), &format!("{sample}-"))?);
        let run = identification.carry_out(&out, clearance, front)?;
        if run.verdict == Verdict::Error || run.notice.is_some() {
            let cause =
                run.scenarios.iter().find_map(|scenario| scenario.reason.clone()).unwrap_or("it was stopped".into());
            return Err(Failure::Bench(format!("no test was started: {cause}. The record is in {}", out.display())));
        }
        let heard: Vec<String> = run.scenarios.iter().flat_map(heard_in).collect();
        let lock = self.hold_the_record()?;
        let identity = self
            .recognise(sample, &rig, &heard)
            .map_err(|why| Failure::Usage(format!("no test was started: {why}")))?;
        if heard.is_empty() {
            front.tell(Event::Note(
                "warning: the unit's identity was not decoded. No measurement passes unless a test decodes it.",
            ));
        }
        let (number, modification) = (self.sittings().count() as u32 + 1, self.modifications(sample).count() as u32);
        let (serial, firmware) = (rig.unit.serial.clone(), rig.unit.firmware.clone());
        let began = Began {
            number,
            sample: sample.into(),
            modification,
            identity,
            was_heard: !heard.is_empty(),
            serial,
            firmware,
            tests,
        };
        self.log.add(Logged::Began(began), &lock)?;
        let (from, to) = (out.to_path_buf(), self.sitting_folder(number));
        drop(out);
        disk::create_folder(&to)
            .and_then(|()| disk::rename(&from, &to.join(IDENTITY)))
            .map_err(ReportError::at(&self.folder.join(SITTINGS)))?;
        let _ = std::fs::remove_dir(self.folder.join(UNIDENTIFIED));
        front.tell(Event::PartStarted(&format!("Sitting {number}, on sample {sample} in state {modification}")));
        Ok(number)
    }
}
