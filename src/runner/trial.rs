//! One scenario in progress: the bench, and the findings so far.

use std::rc::Rc;
use std::time::{Duration, Instant};

use super::measurand::{Measurand, Source};
use crate::bench::safety::stand_down;
use crate::bench::{Answer, Bench, Heard, Moment, Question, Role, Stop, Timeline, Unit};
use crate::signal::{Channel, Estimate, Readings, Voice};
use crate::verdict::record::{Check, Clip, Figure, FormLine, Scenario, Table};
use crate::verdict::{Context, Judge, Limit, Limits, Measurement, Verdict};

const CHECKPOINT_PERIOD: Duration = Duration::from_secs(3);
/// A scenario lists this many findings that are not numbers. A later one is kept only if it is the worst so far.
const MOST_CHECKS: usize = 200;

/// Writes the run with this scenario as far as it has got, or says why it cannot.
type Save = Rc<dyn Fn(&Scenario) -> Result<(), String>>;

const ONLY_A_PRECONDITION: &str = "that is only a precondition of this scenario";

/// How a check that is written after Given has gone so far.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Precondition {
    Met,
    Unmet,
}

/// Where a finding is in the record.
enum Place {
    Check(usize),
    Measurement(usize),
}

/// A failure that was found after the rig had sent a call of its own.
struct AfterSource {
    place: Place,
    channel: Channel,
    /// The doubt about that call at the time. Only what follows on the same channel can lift it.
    doubt: Option<String>,
}

/// What a step acts on, and where it puts what it finds. A finding never stops a step, so one does not hide another.
pub struct Trial {
    pub(super) bench: Bench,
    pub(super) record: Scenario,
    /// Its readings against the house's limits, which are no part of its own verdict.
    pub(super) house: Vec<Measurement>,
    limits: Rc<Limits>,
    /// From when the next check looks at the timeline: the first action since the last check.
    pub(super) window_s: f64,
    pub(super) is_acting: bool,
    last_action: Moment,
    /// Each channel that was found silent, with its receiver, which must also hear the unit there.
    pub(super) silences: Vec<(Channel, usize)>,
    /// The worst finding of the step that is under way.
    pub(super) step_verdict: Option<Verdict>,
    doubt: Option<String>,
    /// Nothing unless the step that is under way is a precondition.
    pub(super) precondition: Option<Precondition>,
    failures_after_source: Vec<AfterSource>,
    /// Whether the scenario has turned out not to apply to the unit.
    pub(super) is_inapplicable: bool,
    /// A shared activation could not serve it, so it is to be done again alone.
    pub(super) needs_own_activation: bool,
    save: Save,
    saved: Instant,
}

/// Of several values of one quantity, only the worst is kept. It gives that one's place, and whether it had failed before.
fn keep_the_worst(all: &mut Vec<Measurement>, measurement: Measurement) -> (usize, bool) {
    let is_same = |earlier: &Measurement| (&earlier.limit, &earlier.label) == (&measurement.limit, &measurement.label);
    let place = all.iter().position(is_same).unwrap_or(all.len());
    let had_failed = all.get(place).is_some_and(|earlier| earlier.verdict == Verdict::Fail);
    match all.get_mut(place) {
        Some(earlier) if measurement.is_worse_than(earlier) => {
            *earlier = Measurement { worst_of: earlier.worst_of + 1, ..measurement }
        }
        Some(earlier) => earlier.worst_of += 1,
        None => all.push(measurement),
    }
    (place, had_failed)
}

impl Trial {
    pub(super) fn new(bench: Bench, record: Scenario, limits: Rc<Limits>, save: Save) -> Self {
        let (window_s, saved) = (bench.now_s(), Instant::now());
        Self {
            bench,
            record,
            house: Vec::new(),
            limits,
            window_s,
            is_acting: false,
            last_action: Moment::default(),
            silences: Vec::new(),
            step_verdict: None,
            doubt: None,
            precondition: None,
            failures_after_source: Vec::new(),
            is_inapplicable: false,
            needs_own_activation: false,
            save,
            saved,
        }
    }

    /// The bench.
    pub fn bench(&mut self) -> &mut Bench {
        &mut self.bench
    }

    /// What has happened in this scenario.
    pub fn timeline(&self) -> &Timeline {
        self.bench.timeline()
    }

    /// The unit, as the rig file declares it.
    pub fn unit(&self) -> &Unit {
        &self.bench.rig().unit
    }

    /// The UTC of a bench time.
    pub fn utc(&self, time_s: f64) -> chrono::DateTime<chrono::Utc> {
        self.bench.utc(time_s)
    }

    /// When the present group of actions began. A check looks at what has happened since.
    pub fn window_s(&self) -> f64 {
        self.window_s
    }

    /// The latest action.
    pub fn last_action(&self) -> Moment {
        self.last_action
    }

    /// Notes something that was done to the unit.
    pub fn did(&mut self, moment: Moment) -> Moment {
        if !self.is_acting {
            self.open_window(moment.from_s);
        }
        self.last_action = moment;
        moment
    }

    /// Has later checks ignore what came before a time, such as what was sent before the unit was stopped.
    pub fn open_window(&mut self, from_s: f64) {
        self.window_s = from_s;
        self.is_acting = true;
    }

    /// Switches a role, as an action.
    pub fn switch(&mut self, role: Role, on: bool) -> Result<Moment, Stop> {
        self.bench.switch(role, on).map(|moment| self.did(moment))
    }

    /// Presses a role, as an action. `purpose` completes what a person is told, and may be empty.
    pub fn press(&mut self, role: Role, seconds: f64, purpose: &str) -> Result<Moment, Stop> {
        self.bench.press(role, seconds, purpose).map(|moment| self.did(moment))
    }

    /// Cancels a radio's alert as the teardown would, and has `restart` restart it. If the radio then takes the alert up
    /// again, the scenario cannot go on.
    pub fn restart_idle(&mut self, restart: impl FnOnce(&mut Self) -> Result<(), Stop>) -> Result<(), Stop> {
        if !stand_down::is_due(&self.bench) {
            return restart(self);
        }
        stand_down::cancel(&mut self.bench, true)?;
        let restarted_s = self.bench.now_s();
        restart(self)?;
        stand_down::confirm_idle(&mut self.bench, restarted_s)
    }

    /// Adds a remark to the head of the report.
    pub fn remark(&mut self, remark: impl Into<String>) {
        self.bench.remarks.push(remark.into());
    }

    /// While there is a doubt about the bench, what would be the unit's failure is only inconclusive. It ends with the step.
    pub fn set_doubt(&mut self, doubt: Option<String>) {
        self.doubt = doubt;
    }

    /// Judges something under one more doubt, if there is one.
    pub fn doubting<T>(&mut self, doubt: Option<String>, judge: impl FnOnce(&mut Self) -> T) -> T {
        let usual = self.doubt.clone();
        self.doubt = doubt.or(usual.clone());
        let judged = judge(self);
        self.doubt = usual;
        judged
    }

    /// Why a finding with this verdict does not count as the unit's failure.
    fn excuse(&mut self, verdict: Verdict) -> Option<String> {
        if verdict != Verdict::Fail {
            return None;
        }
        self.precondition = self.precondition.and(Some(Precondition::Unmet));
        let doubt = self.doubt.clone().or(self.bench.navtex_doubt.clone());
        doubt.or(self.precondition.map(|_| ONLY_A_PRECONDITION.into()))
    }

    fn count(&mut self, verdict: Verdict) {
        self.step_verdict = self.step_verdict.max(Some(verdict));
    }

    fn add_check(&mut self, mut check: Check) {
        if let Some(reason) = self.bench.unconfirmed_condition.as_ref().filter(|_| !check.attested) {
            check.verdict = Verdict::NotRun;
            check.detail = format!("{}, but {reason}", check.detail);
        }
        if let Some(doubt) = self.excuse(check.verdict) {
            check.verdict = Verdict::Inconclusive;
            check.detail = format!("{}, but {doubt}", check.detail);
        }
        self.count(check.verdict);
        let checks = &mut self.record.checks;
        if !checks.contains(&check)
            && (checks.len() < MOST_CHECKS || checks.iter().all(|earlier| earlier.verdict < check.verdict))
        {
            let (place, verdict) = (Place::Check(checks.len()), check.verdict);
            checks.push(check);
            self.note_if_after_source(place, verdict);
        }
    }

    fn note_if_after_source(&mut self, place: Place, verdict: Verdict) {
        if let Some(channel) = self.bench.source_channel().filter(|_| verdict == Verdict::Fail) {
            let doubt = self.bench.source_doubt();
            self.failures_after_source.push(AfterSource { place, channel, doubt });
        }
    }

    /// If the rig's own calls may not have reached the radio, what it then did or did not do proves nothing.
    pub(super) fn confirm_source(&mut self) {
        let (last_channel, last_doubt) = (self.bench.source_channel(), self.bench.source_doubt());
        let mut is_doubted = false;
        for AfterSource { place, channel, doubt } in std::mem::take(&mut self.failures_after_source) {
            if let Some(doubt) = if Some(channel) == last_channel { &last_doubt } else { &doubt } {
                match place {
                    Place::Check(place) => {
                        let check = &mut self.record.checks[place];
                        check.verdict = Verdict::Inconclusive;
                        check.detail = format!("{}, but {doubt}", check.detail);
                    }
                    Place::Measurement(place) => {
                        let measurement = &mut self.record.measurements[place];
                        measurement.verdict = Verdict::Inconclusive;
                        measurement.note = Some(doubt.clone());
                    }
                }
                is_doubted = true;
            }
        }
        if let Some(doubt) = last_doubt {
            self.find(Verdict::Inconclusive, format!("The radio may not have got the rig's call: {doubt}"));
        }
        if !is_doubted {
            return;
        }
        let checks = self.record.checks.iter().map(|check| check.verdict);
        let worst = Verdict::worst(checks.chain(self.record.measurements.iter().map(|one| one.verdict)));
        for step in self.record.steps.iter_mut().filter(|step| step.verdict == Verdict::Fail) {
            step.verdict = worst;
        }
    }

    /// Whether the step that is under way has found a failure.
    pub fn has_failed(&self) -> bool {
        self.step_verdict == Some(Verdict::Fail)
    }

    /// Records a finding that is not a number.
    pub fn find(&mut self, verdict: Verdict, detail: impl Into<String>) {
        self.add_check(Check { detail: detail.into(), verdict, attested: false, note: None, attachment: None });
    }

    /// Records a pass or a failure, in the words that fit.
    pub fn check(&mut self, holds: bool, if_so: impl Into<String>, if_not: impl Into<String>) {
        if holds { self.find(Verdict::Pass, if_so) } else { self.find(Verdict::Fail, if_not) }
    }

    /// Records what a person said, marked as attested.
    pub fn attest(&mut self, verdict: Verdict, detail: impl Into<String>, answer: &Answer) {
        let attachment = answer.attachment.as_ref().map(|path| path.display().to_string());
        self.add_check(Check { detail: detail.into(), verdict, attested: true, note: answer.note.clone(), attachment });
    }

    /// Asks a question. If nobody answers, that is recorded as not run and the scenario goes on.
    pub fn ask(&mut self, question: &Question) -> Result<Option<Answer>, Stop> {
        if question.follows_treatment {
            return self.bench.ask(question.clone()).map(Some);
        }
        match self.bench.ask_or_skip(question.clone()) {
            Ok(skip) if skip.is_skip() => {
                self.attest(Verdict::NotRun, format!("{} Skipped", question.text), &skip);
                Ok(None)
            }
            Err(Stop::NotRun(reason)) => {
                self.find(Verdict::NotRun, format!("{} Not attested: {reason}", question.text));
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    /// Ends a scenario that has turned out not to apply, as when its subject is not fitted. The step returns this.
    pub fn does_not_apply(&mut self, reason: impl Into<String>) -> Stop {
        self.is_inapplicable = true;
        Stop::NotRun(reason.into())
    }

    /// Asks a question without whose answer the scenario does not apply. A note or a photo that comes with a skip is named
    /// in the report.
    pub fn ask_if_it_applies(&mut self, question: &Question, or_else: &str) -> Result<Answer, Stop> {
        match self.bench.ask_or_skip(question.clone()) {
            Ok(skip) if skip.is_skip() => {
                let photo = skip.attachment.map(|path| format!("The photo is {}", path.display()));
                if let Some(said) = skip.note.into_iter().chain(photo).reduce(|note, photo| format!("{note}. {photo}"))
                {
                    self.remark(format!("\"{}\" was skipped: {said}", question.text));
                }
                Err(self.does_not_apply(or_else))
            }
            Err(Stop::NotRun(_)) => Err(self.does_not_apply(or_else)),
            other => other,
        }
    }

    /// A limit, by its key.
    pub fn limit(&self, key: &str) -> Result<&Limit, Stop> {
        self.limits.get(key).ok_or_else(|| Stop::Trouble(format!("there is no limit \"{key}\"")))
    }

    fn context(&mut self, heard: Option<&Heard>) -> Context {
        let instrument = heard.map(|heard| self.bench.instrument(heard)).unwrap_or_default();
        self.unit().context(instrument)
    }

    /// Records one of [`Self::judged`]. Of several values of one quantity, the record keeps the worst.
    pub fn add_measurement(&mut self, mut measurement: Measurement) {
        if let Some(reason) = self.bench.unconfirmed_condition.clone().filter(|_| !measurement.attested) {
            return self.add_check(Check {
                detail: reason,
                verdict: Verdict::NotRun,
                attested: true,
                note: None,
                attachment: None,
            });
        }
        if let Some(mut house) = self.limits.against_the_house(&measurement) {
            if let Some(doubt) = self.doubt.clone().filter(|_| house.verdict == Verdict::Fail) {
                (house.verdict, house.note) = (Verdict::Inconclusive, Some(doubt));
            }
            keep_the_worst(&mut self.house, house);
        }
        if let Some(doubt) = self.excuse(measurement.verdict) {
            measurement.verdict = Verdict::Inconclusive;
            measurement.note = Some(doubt);
        }
        self.count(measurement.verdict);
        let verdict = measurement.verdict;
        let (place, had_failed) = keep_the_worst(&mut self.record.measurements, measurement);
        if !had_failed {
            self.note_if_after_source(Place::Measurement(place), verdict);
        }
    }

    /// Sets something against its limit, and records that. Gives what was recorded: nothing, if a reading is missing.
    pub fn judge(&mut self, measurand: Measurand) -> Result<Vec<Measurement>, Stop> {
        let Measurand { source, detail } = measurand;
        let (mut doubt, mut is_the_testers) = (None, false);
        let mut measurements = match source {
            Source::Estimate { key, estimate, heard } => vec![self.against(key, estimate, heard)?],
            Source::Reading { key, name, heard } => {
                let ceiling = heard.readings.caveat(name).filter(|caveat| caveat.is_ceiling);
                doubt = ceiling.map(|caveat| format!("{}; {}", caveat.cause, caveat.cause.advice()));
                self.require(heard, &[name]);
                let judged = heard.readings.get(name).map(|estimate| self.against(key, estimate, Some(heard)));
                judged.into_iter().collect::<Result<_, _>>()?
            }
            Source::Entered { key, label, value } => {
                is_the_testers = self.limit(key)?.binds_the_tester;
                let judged = self.against(key, Estimate::exact(value), None)?;
                vec![Measurement { attested: true, label: label.into(), ..judged }]
            }
            Source::Signal { heard, required } => {
                self.require(heard, required);
                self.judged(heard)
            }
            Source::Instrument { key, estimate, source } => {
                let mut judged = Judge::calibrated(&self.limits, self.limit(key)?, estimate, source.uncertainty);
                if source.doubt.is_some() {
                    (judged.verdict, judged.note) = (Verdict::Inconclusive, source.doubt.clone());
                }
                let note = judged.note.take().or_else(|| Some(source.note.clone()));
                vec![Measurement { attested: source.is_attested, note, ..judged }]
            }
            Source::Channel(heard) => {
                let context = self.context(Some(heard));
                Judge { limits: &self.limits, context }.channel(heard).into_iter().collect()
            }
        };
        let is_mistake = is_the_testers && measurements.iter().any(|one| one.verdict == Verdict::Fail);
        for measurement in &mut measurements {
            measurement.label.extend(detail.map(|detail| format!(" {detail}")));
            if is_mistake {
                measurement.verdict = Verdict::Error;
                measurement.note = Some("the test was not done as its clause asks; do it again".into());
            }
            self.doubting(doubt.clone(), |trial| trial.add_measurement(measurement.clone()));
        }
        if is_mistake { Err(Stop::Abandoned) } else { Ok(measurements) }
    }

    fn against(&mut self, key: &str, estimate: Estimate, heard: Option<&Heard>) -> Result<Measurement, Stop> {
        let (context, nominal_hz) = (self.context(heard), heard.map(|heard| f64::from(heard.channel.hz)));
        Ok(Judge { limits: &self.limits, context }.against(self.limit(key)?, estimate, nominal_hz))
    }

    fn require(&mut self, heard: &Heard, names: &[&str]) {
        for name in names.iter().filter(|name| heard.readings.get(name).is_none()) {
            self.withheld(name, &heard.readings);
        }
    }

    /// The readings of a transmission beside their limits, without recording them.
    pub fn judged(&mut self, heard: &Heard) -> Vec<Measurement> {
        let context = self.context(Some(heard));
        Judge { limits: &self.limits, context }.transmission(heard)
    }

    /// As [`Self::judged`], but a first-generation beacon whose channel is not declared is held to the assigned channel
    /// that suits it best.
    pub fn judged_on_nearest_channel(&mut self, heard: &Heard) -> Vec<Measurement> {
        let context = self.context(Some(heard));
        Judge { limits: &self.limits, context }.on_nearest_channel(heard)
    }

    /// Records that a reading is missing from these, with its cause if that is known. It never passes.
    pub fn withheld(&mut self, name: &str, readings: &Readings) {
        match readings.why_withheld(name) {
            Some(cause) => {
                self.find(Verdict::Inconclusive, format!("{name} could not be measured: {cause}; {}", cause.advice()))
            }
            None => self.unmeasured(name),
        }
    }

    /// Records that a quantity could not be measured, which never passes.
    pub fn unmeasured(&mut self, name: &str) {
        self.find(Verdict::Inconclusive, format!("{name} could not be measured; the signal may be too weak or too short, or partly out of the receiver's view"));
    }

    /// Adds a plot, in place of any with the same title. One with no points is dropped.
    pub fn figure(&mut self, figure: Figure) {
        self.record.figures.retain(|earlier| earlier.title != figure.title);
        if figure.curves.first().is_some_and(|curve| !curve.points.is_empty()) {
            self.record.figures.push(figure);
        }
    }

    /// Judges each of some things in turn. It gives the place of the last whose failure the record then reports.
    pub fn judge_each<T>(
        &mut self,
        things: &[T],
        mut judge: impl FnMut(&mut Self, &T) -> Result<(), Stop>,
    ) -> Result<Option<usize>, Stop> {
        let failures = |trial: &Self| {
            let measured = trial.record.measurements.iter().filter(|one| one.verdict == Verdict::Fail);
            let checks = trial.record.checks.iter().filter(|check| check.verdict == Verdict::Fail);
            (measured.map(|one| one.value.to_bits()).collect::<Vec<_>>(), checks.count())
        };
        let (mut reported, mut failed) = (failures(self), None);
        for (place, thing) in things.iter().enumerate() {
            judge(self, thing)?;
            let earlier = std::mem::replace(&mut reported, failures(self));
            failed = (earlier != reported).then_some(place).or(failed);
        }
        Ok(failed)
    }

    /// Adds a table, in place of any with the same title. The first row heads the columns.
    pub fn table(&mut self, title: &str, rows: Vec<Vec<String>>) {
        self.record.tables.retain(|earlier| earlier.title != title);
        self.record.tables.push(Table { title: title.into(), rows });
    }

    /// Runs `check`, and enters what it returns under an item of a standard's form, with the worst that it found.
    /// If it found nothing, nothing is entered.
    pub fn on_form(&mut self, item: &str, check: impl FnOnce(&mut Self) -> Result<String, Stop>) -> Result<(), Stop> {
        let before = self.step_verdict.take();
        let found = check(self);
        let verdict = self.step_verdict;
        self.step_verdict = verdict.max(before);
        let found = found?;
        self.record.form.extend(verdict.map(|verdict| FormLine { item: item.into(), found, verdict }));
        Ok(())
    }

    /// Adds speech, to be played back from the report.
    pub fn clip(&mut self, title: &str, voice: &Voice) {
        use base64::prelude::{BASE64_STANDARD, Engine};
        let wav = crate::recording::wav::mono(crate::recording::SampleFormat::CU8, voice.rate_hz, &voice.samples());
        self.record.clips.push(Clip { title: title.into(), wav: BASE64_STANDARD.encode(wav) });
    }

    /// Every few seconds, has `update` bring the plots up to date and writes what there is to the disk.
    pub fn checkpoint(&mut self, update: impl FnOnce(&mut Self)) {
        if self.saved.elapsed() > CHECKPOINT_PERIOD {
            update(self);
            self.take_events();
            if let Err(cause) = (self.save)(&self.record) {
                self.bench.halt.lose_record(cause);
            }
            self.saved = Instant::now();
        }
    }

    pub(super) fn take_events(&mut self) {
        self.record.events = self.timeline().events();
        self.record.identities = self.timeline().identities(self.unit());
        self.record.duration_s = self.bench.now_s() - self.timeline().start_s();
    }
}
