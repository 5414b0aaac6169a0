//! Planning, running and replaying, with no terminal. Every run on a bench comes through [`Job`].

mod failure;
mod front;
pub(crate) mod listen;
pub(crate) mod outlook;
pub(crate) mod render;
pub(crate) mod replay;
pub(crate) mod resume;
pub(crate) mod rigs;
pub(crate) mod run;
mod stretches;

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

pub(crate) use self::failure::Failure;
use self::front::Forwarder;
pub(crate) use self::front::{Event, Front, Listed};
use crate::bench::calibration::Calibrations;
use crate::bench::displayed::Displayed;
use crate::bench::equipment::Equipment;
use crate::bench::live::Live;
use crate::bench::safety::Clearance;
use crate::bench::safety::aboard::Overrides;
use crate::bench::{Bench, Heard, QuestionKind, ReceiverModel, Resources, Rig};
use crate::disk;
use crate::evidence::journal::{Journal, Keeping};
use crate::operator::{Answers, DisplayOnly, Operator};
use crate::report::folder::{EVIDENCE, Held, SETUP};
use crate::report::{ReportError, folder};
use crate::runner::cost::Cost;
use crate::runner::features::Source;
use crate::runner::selection::{Chosen, Selection};
use crate::runner::{features, session, tags};
use crate::sim::bench::VirtualBench;
use crate::sim::design::Design;
use crate::verdict::record::{Heading, Run};
use crate::verdict::{DecisionRule, Judge, Limits, Verdict};

const HOUSE_LIMITS: &str = "house-limits.yaml";
pub(crate) const PROGRAM: &str = concat!("gmdss-rig ", env!("CARGO_PKG_VERSION"));

/// Everything besides the rig file, limits and features that decided the run. It is kept in the evidence, for `replay`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Setup {
    pub program: String,
    pub started: DateTime<Utc>,
    pub selection: Selection,
    pub resources: Resources,
    pub decision_rule: DecisionRule,
    pub calibrations: Calibrations,
    /// The names that the feature files had, in the order of their copies.
    pub features: Vec<String>,
    pub remarks: Vec<String>,
    pub survey: Option<Overrides>,
    /// The model that an option gave the virtual receivers.
    #[serde(default)]
    pub receiver_model: Option<ReceiverModel>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub origin: Option<Origin>,
    /// In a survey, the number of the unit's earlier try whose signals this one judges again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub corrects: Option<usize>,
    #[serde(default)]
    pub labels: Labels,
}

/// What options say of the unit, in place of its rig file.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Labels {
    pub firmware: Option<String>,
    pub serial: Option<String>,
}

impl Labels {
    fn apply(&self, mut rig: Rig) -> Rig {
        rig.unit.firmware = self.firmware.clone().unwrap_or(rig.unit.firmware);
        rig.unit.serial = self.serial.clone().unwrap_or(rig.unit.serial);
        rig
    }
}

/// A key that is mistyped would leave its scenario to a person, with no word why.
fn unknown_script_keys(rig: &Rig, sources: &[Source], questions: &[(String, QuestionKind)]) -> Vec<String> {
    if rig.script.is_empty() {
        return Vec::new();
    }
    let shipped = features::built_in(false);
    let known = || questions.iter().map(|(key, _)| key.as_str()).chain(crate::bench::Instruction::KEYS);
    let is_named = |key: &String| {
        known().any(|own| own == key)
            || sources
                .iter()
                .chain(&shipped)
                .flat_map(|source| source.text.split(['"', '|']))
                .any(|part| part.trim() == key)
    };
    let warning = |key: &String| {
        let problem = format!("no instruction or question has this key{}", crate::text::suggestion(key, known()));
        rig.error_at(&["script".into(), key.clone()], &problem).to_string()
    };
    rig.script.keys().filter(|key| !is_named(key)).map(warning).collect()
}

/// The options that a resumed run takes over. Its paths are absolute.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub rig: String,
    pub answers: Option<PathBuf>,
    pub fault: Option<String>,
}

pub(crate) struct Job {
    pub rig: Rig,
    pub setup: Setup,
    pub chosen: Chosen,
    /// The key and kind of every question in the features, selected or not.
    pub questions: Vec<(String, QuestionKind)>,
    /// What is likely to be a mistake in the rig file, the features or the selection.
    pub warnings: Vec<String>,
    pub limits: Limits,
    limits_text: Option<String>,
    sources: Vec<Source>,
    /// Tells its events from those of other benches that run beside it.
    pub bench_name: Option<String>,
    pub takes_real_time: bool,
    /// It only shows what the rig does, so an example of each signal's samples is enough.
    pub is_demonstration: bool,
}

fn feature_copy(evidence: &Path, index: usize, name: &str) -> PathBuf {
    evidence.join("features").join(format!("{:03}-{}", index + 1, name.rsplit(['/', '\\']).next().unwrap_or_default()))
}

impl Job {
    /// Checks every feature and makes the selection. Nothing is cleared to be switched yet.
    pub fn plan(
        rig: Rig,
        sources: Vec<Source>,
        selection: Selection,
        (limits, limits_text): (Limits, Option<String>),
    ) -> Result<Self, Failure> {
        let plans = features::plan(&sources, &rig, &limits)?;
        let questions: Vec<(String, QuestionKind)> = plans
            .iter()
            .flat_map(|plan| &plan.steps)
            .flat_map(|(_, step)| &step.questions)
            .map(|question| (question.key.clone(), question.kind))
            .collect();
        let warnings = [
            rig.warnings.clone(),
            unknown_script_keys(&rig, &sources, &questions),
            tags::warnings(&plans, selection.tags.as_deref(), &rig.unit),
        ]
        .concat();
        let setup = Setup {
            program: PROGRAM.into(),
            started: Utc::now(),
            resources: Resources::new(Clearance::NONE, false, Vec::new()),
            decision_rule: limits.rule,
            calibrations: Calibrations::load(&rig)?,
            features: sources.iter().map(|source| source.file.clone()).collect(),
            remarks: Vec::new(),
            survey: None,
            receiver_model: None,
            origin: None,
            corrects: None,
            labels: Labels::default(),
            selection,
        };
        Ok(Self {
            chosen: setup.selection.choose(plans, &rig),
            bench_name: None,
            is_demonstration: false,
            takes_real_time: !rig.is_virtual(),
            rig,
            setup,
            questions,
            warnings,
            limits,
            limits_text,
            sources,
        })
    }

    /// The job of a stored run.
    pub fn restore(evidence: &Path) -> Result<Self, Failure> {
        Self::restore_amended(evidence, |_| {})
    }

    pub fn restore_amended(evidence: &Path, amend: impl FnOnce(&mut Setup)) -> Result<Self, Failure> {
        let read = |path: &Path| crate::text::read(path, crate::text::LARGEST_SETTINGS_BYTES);
        let path = evidence.join(SETUP);
        let mut setup: Setup = serde_json::from_str(&read(&path)?)
            .map_err(|error| ReportError::Invalid { path, problem: error.to_string() })?;
        amend(&mut setup);
        let source = |(index, name): (usize, &String)| {
            Ok(Source { file: name.clone(), text: read(&feature_copy(evidence, index, name))? })
        };
        let sources = setup.features.iter().enumerate().map(source).collect::<Result<_, Failure>>()?;
        let (mut limits, text) =
            Limits::load(Some(evidence.join("limits.yaml")).filter(|path| path.exists()).as_deref())?;
        limits.rule = setup.decision_rule;
        if evidence.join(HOUSE_LIMITS).exists() {
            limits = limits.with_house(&evidence.join(HOUSE_LIMITS))?;
        }
        let mut rig = setup.labels.apply(Rig::load(&evidence.join("rig.yaml"))?);
        if let Some(model) = setup.receiver_model {
            rig.set_receiver_model(model);
        }
        let rig = setup.survey.as_ref().map_or(rig.clone(), |overrides| overrides.apply(rig));
        Ok(Self {
            setup: setup.clone(),
            takes_real_time: false,
            ..Self::plan(rig, sources, setup.selection, (limits, text))?
        })
    }

    /// Moves earlier results aside, and writes all that a resumed run would need. That appears whole or not at all.
    fn lay_out(&self, out: &Held) -> Result<(), ReportError> {
        out.shelve()?;
        let evidence = &disk::partial(&out.join(EVIDENCE));
        let copies = self
            .sources
            .iter()
            .enumerate()
            .map(|(index, source)| (feature_copy(evidence, index, &source.file), source.text.clone()));
        let setup =
            serde_json::to_string_pretty(&self.setup).map_err(|error| ReportError::Render(error.to_string()))?;
        let others = [
            ("rig.yaml", Some(self.rig.text.clone())),
            ("limits.yaml", self.limits_text.clone()),
            (HOUSE_LIMITS, self.limits.house_text.clone()),
            (SETUP, Some(setup)),
        ];
        let files = copies.chain(others.into_iter().filter_map(|(name, text)| Some((evidence.join(name), text?))));
        // Only hours of bench time are worth the wait for the disk.
        let write = if self.takes_real_time { disk::replace } else { disk::write };
        for (path, text) in files {
            write(&path, text.as_bytes()).map_err(ReportError::at(&path))?;
        }
        disk::rename(evidence, &out.join(EVIDENCE)).map_err(ReportError::at(evidence))
    }

    fn blank_record(&self) -> Run {
        let (unit, clearance) = (&self.rig.unit, self.setup.resources.clearance);
        let identities = [
            ("hex ID", unit.hex_id.clone().map(String::from)),
            ("MMSI", unit.mmsi.map(String::from)),
            ("AIS", unit.ais_id.map(String::from)),
        ];
        let heading = Heading {
            id: format!("{}-{}", self.setup.started.format("%Y%m%dT%H%M%S%.3fZ"), unit.unit_type()),
            program: self.setup.program.clone(),
            started: self.setup.started,
            bench: self.rig.name.clone(),
            kind: unit.unit_type().to_string(),
            model: unit.model.clone(),
            serial: unit.serial.clone(),
            firmware: unit.firmware.clone(),
            identity: identities
                .iter()
                .filter_map(|(name, value)| Some(format!("{name} {}", value.as_ref()?)))
                .collect::<Vec<_>>()
                .join(", "),
            profile: unit.profile_in_words(),
            containment: format!("{}{}", clearance.declared, if clearance.is_contained() { ", confirmed" } else { "" }),
            equipment: self.rig.equipment(),
            lab: self.rig.lab.clone(),
            shard: self.setup.selection.shard,
            ..Heading::default()
        };
        // What a survey does not select for a unit is for her other equipment.
        let mut omitted = self.chosen.omitted.clone();
        omitted.retain(|omitted| self.setup.survey.is_none() || !omitted.applies);
        let (simulated, conditions) = (self.rig.simulated || self.rig.is_virtual(), self.setup.selection.conditions);
        let held = (!conditions.is_empty()).then(|| format!("This run was made at {conditions}."));
        Run {
            decision_rule: self.limits.rule,
            remarks: held.into_iter().chain(self.setup.remarks.clone()).collect(),
            omitted,
            ..Run::new(heading, simulated)
        }
    }

    /// The real devices or a virtual unit, whichever the rig file describes.
    pub fn connect(
        &self,
        answers: Answers,
        design: Design,
        operator: Arc<dyn Operator>,
    ) -> Result<Box<dyn Equipment>, Failure> {
        let (rig, started) = (&self.rig, self.setup.started);
        let equipment: Box<dyn Equipment> = if rig.is_virtual() {
            // Only a survey of virtual units is there to be answered by a person.
            let asked =
                if self.setup.survey.is_some() { operator.clone() } else { Arc::new(DisplayOnly(operator.clone())) };
            Box::new(VirtualBench::new(rig, design, answers, asked, started))
        } else {
            Box::new(Live::open(rig, self.setup.resources.clearance, answers, operator.clone(), started)?)
        };
        Ok(Box::new(Displayed::new(equipment, rig, operator)))
    }

    pub fn costs(&self) -> Vec<Cost> {
        self.chosen.plans.iter().map(|plan| Cost::of(plan, self.rig.unit.virtual_rig())).collect()
    }

    /// Whether a transmission breaks a limit or is malformed, and so must be kept as evidence.
    fn failure_test(&self) -> Box<dyn Fn(&Heard) -> bool> {
        let (rig, limits, calibrations, today) =
            (self.rig.clone(), self.limits.clone(), self.setup.calibrations.clone(), self.setup.started);
        Box::new(move |heard| {
            let judge =
                Judge { limits: &limits, context: rig.unit.context(calibrations.instrument(&rig, heard, today).0) };
            !heard.problems(rig.unit.m493_edition).is_empty()
                || judge.transmission(heard).iter().any(|measurement| measurement.verdict == Verdict::Fail)
        })
    }

    /// Carries it out and writes the report. If the equipment failed to open, the report says so.
    pub fn execute(
        &self,
        equipment: Result<Box<dyn Equipment>, Failure>,
        out: &Held,
        front: &Front,
    ) -> Result<Run, Failure> {
        self.lay_out(out)?;
        self.execute_laid_out(equipment, out, front)
    }

    fn execute_laid_out(
        &self,
        equipment: Result<Box<dyn Equipment>, Failure>,
        out: &Held,
        front: &Front,
    ) -> Result<Run, Failure> {
        let evidence = out.join(EVIDENCE);
        let bench = match equipment {
            Ok(equipment) => {
                let keeping = match self.is_demonstration {
                    true => Keeping::Examples(Default::default()),
                    false => Keeping::UpTo(self.rig.evidence_mb as usize * 1_000_000),
                };
                let journal = Journal::new(equipment, &evidence, self.setup.started, keeping, self.failure_test())
                    .map_err(ReportError::at(&evidence))?;
                Ok(Bench::new(
                    self.rig.clone(),
                    self.setup.resources.clone(),
                    self.setup.calibrations.clone(),
                    Box::new(journal),
                    self.setup.started,
                ))
            }
            Err(failure) => {
                front.tell(Event::NoBench(&failure.to_string()));
                Err(failure.to_string())
            }
        };
        front.tell(Event::Planned(&self.outlook(&self.setup.resources)));
        let forwarder = Forwarder {
            front: front.clone(),
            folder: out.to_path_buf(),
            bench: self.bench_name.clone(),
            takes_real_time: self.takes_real_time,
        };
        let mut run =
            session::run(bench, &self.chosen.plans, self.limits.clone(), self.blank_record(), Rc::new(forwarder));
        run.heading.finished = Some(Utc::now());
        if let Err(error) = folder::finish(out, &run) {
            // They say how the unit was left.
            run.remarks.iter().for_each(|remark| front.tell(Event::Note(remark)));
            return Err(Failure::Bench(format!("the report could not be written: {error}")));
        }
        Ok(run)
    }
}
