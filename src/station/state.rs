//! All that the page shows. A page keeps nothing of its own, so any number of them show the same.

use std::collections::{BTreeMap, VecDeque};

use serde::Serialize;

use crate::analysis;
use crate::bench::{QuestionKind, Rig};
use crate::job::listen::{self, Health};
use crate::job::outlook::Prospect;
use crate::job::{Event, Listed};
use crate::rig::Containment;
use crate::signal::Transmission;
use crate::survey::Overview;
use crate::verdict::record::Scenario;
use crate::verdict::{Judge, Measurement, Verdict, words};

const MOST_HEARD: usize = 30;
const MOST_NOTES: usize = 6;
const MOST_RESULTS: usize = 400;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Status {
    #[default]
    Idle,
    Listening,
    Running,
    Surveying,
    Stopping,
}

#[derive(Default, Serialize)]
pub(super) struct State {
    pub status: Status,
    /// A run or a survey is under way.
    pub running: bool,
    /// The rigs on offer, and the channels that can be listened to.
    pub rigs: Vec<String>,
    pub channels: Vec<String>,
    pub bench: BenchView,
    pub devices: Vec<Health>,
    /// Whether each role that the rig works is on.
    pub switches: BTreeMap<String, bool>,
    /// After Stop: each role, and whether its board showed it to be off.
    pub stopped: Option<BTreeMap<String, bool>>,
    /// The latest first.
    pub heard: VecDeque<HeardView>,
    /// Whether the latest job is a survey.
    pub is_survey: bool,
    /// Or a sitting of a campaign.
    pub is_campaign: bool,
    pub progress: Progress,
    pub results: Vec<ResultView>,
    pub checklist: Vec<Listed>,
    /// The survey that is under way.
    pub survey: Option<Overview>,
    /// A form was handed in, and waits for the end of a test.
    pub has_form_waiting: bool,
    pub prompt: Option<Prompt>,
    pub notes: VecDeque<String>,
    /// What must be acted on now.
    pub alarm: Option<String>,
    /// Why the latest task could not be done.
    pub problem: Option<String>,
    pub outcome: Option<Outcome>,
    #[serde(skip)]
    costs_s: VecDeque<f64>,
}

#[derive(Default, Serialize)]
pub(super) struct BenchView {
    pub rig: String,
    pub unit: String,
    pub containment: Containment,
    pub simulated: bool,
}

#[derive(Serialize)]
pub(super) struct HeardView {
    time: String,
    channel: String,
    headline: String,
    /// How many came in a row that say the same.
    count: u64,
    details: Vec<(String, String)>,
}

#[derive(Default, Serialize)]
pub(super) struct Progress {
    part: String,
    scenario: String,
    step: String,
    done: usize,
    total: usize,
    /// When the present scenario, and any wait in it, should end, in milliseconds since 1970.
    scenario_ends_ms: i64,
    pub wait_ends_ms: Option<i64>,
    /// What the scenarios after it should take.
    later_s: f64,
    measurements: Vec<MeasurementView>,
}

#[derive(Serialize)]
pub(super) struct ResultView {
    part: String,
    name: String,
    requirements: Vec<String>,
    verdict: Verdict,
    reason: Option<String>,
    measurements: Vec<MeasurementView>,
}

#[derive(Serialize)]
struct MeasurementView {
    label: String,
    value: String,
    limit: String,
    verdict: Verdict,
}

#[derive(Clone, Serialize)]
pub(super) struct Prompt {
    pub id: u64,
    pub text: String,
    /// Nothing for something that is to be done.
    pub kind: Option<QuestionKind>,
    /// It is answered by choosing from the checklist.
    pub is_choice: bool,
    pub has_photo: bool,
}

#[derive(Serialize)]
pub(super) struct Outcome {
    pub verdict: Verdict,
    pub summary: String,
    pub remarks: Vec<String>,
    /// Its name among the reports.
    pub folder: String,
    pub is_unfinished: bool,
    /// Stop ended it, and no trouble.
    pub was_stopped: bool,
}

/// Leaves out each clause that gives advice for the command line.
pub(super) fn for_a_page(text: &str) -> String {
    let is_advice = |clause: &&str| clause.contains(" --") || clause.contains("gmdss-rig ");
    let clauses = text.split_inclusive(". ").flat_map(|sentence| sentence.split_inclusive("; "));
    let kept: String = clauses.filter(|clause| !is_advice(clause)).collect();
    if kept.is_empty() { text.into() } else { kept.trim_end_matches([';', ' ']).into() }
}

impl ResultView {
    fn of(scenario: &Scenario, part: &str) -> Self {
        Self {
            part: part.into(),
            name: scenario.name.clone(),
            requirements: scenario.requirements.clone(),
            verdict: scenario.verdict,
            reason: scenario.reason.as_deref().map(for_a_page),
            measurements: measurements(scenario),
        }
    }
}

pub(super) fn ms_after(seconds: f64) -> i64 {
    chrono::Utc::now().timestamp_millis().saturating_add((1000.0 * seconds) as i64)
}

fn measurements(scenario: &Scenario) -> Vec<MeasurementView> {
    let view = |one: &Measurement| MeasurementView {
        label: one.label.clone(),
        value: words::value(one),
        limit: words::limit(one),
        verdict: one.verdict,
    };
    scenario.measurements.iter().map(view).collect()
}

impl HeardView {
    /// Its readings are shown, but only a scenario judges them.
    pub fn of(heard: &Transmission, judge: &Judge) -> Self {
        let event = analysis::Event::of_transmission(heard.clone(), judge);
        let readings = event.measurements.iter().map(|one| (one.label.clone(), words::value(one)));
        let damage = event.damage.iter().chain(&event.problems).map(|problem| ("problem".into(), problem.clone()));
        Self {
            time: chrono::Utc::now().format("%H:%M:%S").to_string(),
            channel: heard.channel.to_string(),
            count: 1,
            details: damage.chain(event.main.in_words()).chain(event.fields.in_words()).chain(readings).collect(),
            headline: event.headline,
        }
    }
}

impl State {
    pub fn choose_rig(&mut self, name: &str, rig: &Rig) {
        let unit = [&rig.unit.model, &rig.unit.serial]
            .into_iter()
            .filter(|text| !text.is_empty())
            .cloned()
            .collect::<Vec<_>>();
        let simulated = rig.simulated || rig.is_virtual();
        self.bench = BenchView { rig: name.into(), unit: unit.join(", "), containment: rig.containment, simulated };
        self.devices = listen::devices(rig);
        self.problem = None;
        self.stopped = None;
    }

    pub fn show_results(&mut self, scenarios: &[Scenario]) {
        self.results = scenarios.iter().take(MOST_RESULTS).map(|scenario| ResultView::of(scenario, "")).collect();
    }

    pub fn begin_job(&mut self, is_survey: bool) {
        self.status = if is_survey { Status::Surveying } else { Status::Running };
        self.running = true;
        (self.is_survey, self.is_campaign) = (is_survey, false);
        self.progress = Progress::default();
        self.results.clear();
        self.checklist.clear();
        self.survey = None;
        self.notes.clear();
        self.outcome = None;
    }

    pub fn hear(&mut self, mut heard: HeardView) {
        let repeated =
            self.heard.pop_front_if(|last| (&last.channel, &last.headline) == (&heard.channel, &heard.headline));
        heard.count += repeated.map_or(0, |last| last.count);
        self.heard.push_front(heard);
        self.heard.truncate(MOST_HEARD);
    }

    pub fn note(&mut self, text: &str) {
        self.notes.push_back(text.trim().into());
        self.notes.drain(..self.notes.len().saturating_sub(MOST_NOTES));
    }

    /// An alarm that has not been read is added to, never replaced.
    pub fn raise(&mut self, notice: &str) {
        let alarm = self.alarm.get_or_insert_default();
        if !alarm.contains(notice) {
            *alarm = format!("{alarm}\n\n{notice}").trim().into();
        }
    }

    fn plan(&mut self, prospects: &[Prospect]) {
        self.costs_s = prospects.iter().map(|prospect| prospect.cost.seconds).collect();
        self.progress =
            Progress { total: prospects.len(), part: std::mem::take(&mut self.progress.part), ..Progress::default() };
    }

    fn start_scenario(&mut self, name: &str) {
        let own_s = self.costs_s.pop_front().unwrap_or_default();
        let progress = &mut self.progress;
        progress.scenario = name.into();
        progress.step.clear();
        progress.measurements.clear();
        progress.done = progress.total.saturating_sub(self.costs_s.len() + 1);
        progress.scenario_ends_ms = ms_after(own_s);
        progress.later_s = self.costs_s.iter().sum();
    }

    pub fn follow(&mut self, event: Event) {
        match event {
            Event::Planned(prospects) => self.plan(prospects),
            Event::ScenarioStarted { name, .. } => self.start_scenario(name),
            Event::StepStarted { text, .. } => self.progress.step = text.into(),
            Event::Progress(scenario) => self.progress.measurements = measurements(scenario),
            Event::ScenarioEnded { scenario, .. } => {
                self.results.drain(..self.results.len().saturating_sub(MOST_RESULTS));
                self.results.push(ResultView::of(scenario, &self.progress.part));
            }
            Event::Alarm(notice) => self.raise(notice),
            Event::NoBench(cause) => self.problem = Some(for_a_page(cause)),
            Event::PartStarted(title) => {
                self.results.retain(|result| result.part != title);
                self.progress.part = title.into();
                self.problem = None;
            }
            Event::Checklist(items) => {
                self.checklist = items.into();
                self.progress = Progress::default();
            }
            Event::Note(text) => self.note(text),
        }
    }
}

#[cfg(test)]
mod tests {
    #[rstest::rstest]
    #[case("it was not confirmed; confirm it at the prompt, or with --contained", "it was not confirmed")]
    #[case("it is gone. To go on, give --out a; it has no port", "it is gone. it has no port")]
    #[case("3 dB. And 2 more", "3 dB. And 2 more")]
    fn a_page_gets_no_advice_on_flags(#[case] text: &str, #[case] expected: &str) {
        assert_eq!(super::for_a_page(text), expected);
    }
}
