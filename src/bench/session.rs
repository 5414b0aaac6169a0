//! The bench as steps use it.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};

use super::calibration::Calibrations;
use super::conditions::Holding;
use super::equipment::{Assignment, Command, Equipment, Input, Outcome};
use super::safety::escape;
use super::safety::guard::{Guard, Hazard};
use super::safety::halt::Halt;
use super::safety::interlock::Interlock;
use super::sent::Sent;
use super::sharing::Tape;
use super::timeline::{Listened, Watch};
use super::{
    Answer, Feed, Heard, Instruction, InstrumentRole, Manner, Moment, Need, Question, Resources, Rig, Role, Stop,
    Timeline, plan,
};
use crate::protocol::dsc::Sequence;
use crate::protocol::navtex::Broadcast;
use crate::rig::wiring::TruePosition;
use crate::signal::{Channel, Content};
use crate::verdict::record::Event;
use crate::verdict::{Instrument, TunerError};

/// Curves are kept for this many transmissions of a scenario, which bounds the memory of a long one.
const MOST_WITH_TRACES: usize = 400;
const SKIPPED: &str = "the question was skipped";

/// The unit's switches, receivers, ports and operator, behind the safety guard.
pub struct Bench {
    rig: Rig,
    resources: Resources,
    calibrations: Calibrations,
    pub(super) equipment: Box<dyn Equipment>,
    /// Nothing unless scenarios are sharing an activation.
    pub(super) tape: Option<Tape>,
    guard: Guard,
    pub(super) interlock: Interlock,
    pub(super) holding: Holding,
    /// What each instrument that has been used calls itself.
    pub(super) identities: BTreeMap<InstrumentRole, String>,
    pub(crate) halt: Halt,
    epoch: DateTime<Utc>,
    pub(super) now_s: f64,
    pub(super) plan: Vec<Option<Assignment>>,
    pub(super) timeline: Timeline,
    leak_detector: escape::LeakDetector,
    pub(super) transmitted: Vec<Sent>,
    /// What has been found to undo the DSC source's error on each channel.
    pub(super) source_offsets_hz: BTreeMap<Channel, f64>,
    /// Why the latest NAVTEX message may not have gone out. No receiver checks those, as one does a DSC call.
    pub(crate) navtex_doubt: Option<String>,
    /// Why nothing more that is measured in this scenario can count: only a file says that its condition was applied.
    pub(crate) unconfirmed_condition: Option<String>,
    /// The backgrounds that have been taken with the unit off.
    pub(super) baselines: Vec<Listened>,
    pub(crate) remarks: Vec<String>,
    /// Below which frequency each receiver has said that it does without its tuner.
    direct_below_hz: BTreeMap<usize, f64>,
}

impl Bench {
    pub(crate) fn new(
        rig: Rig,
        resources: Resources,
        calibrations: Calibrations,
        equipment: Box<dyn Equipment>,
        epoch: DateTime<Utc>,
    ) -> Self {
        let mut guard = Guard::new(resources.clearance, rig.unit.unit_type());
        guard.scripted = rig.script.keys().cloned().collect();
        guard.has_cabled_source = rig.has_cabled_source();
        guard.can_cut_power = resources.can_work(&rig, Role::Power);
        let plan = vec![None; rig.receivers.len()];
        let (timeline, leak_detector, transmitted) = Default::default();
        let proofs = super::safety::leak_proof::findings(&rig, &calibrations.leak_proofs, epoch)
            .into_iter()
            .map(|(_, remark)| remark);
        let remarks = plan::blind_spot(&rig).into_iter().chain(proofs).collect();
        Self {
            rig,
            resources,
            calibrations,
            equipment,
            tape: None,
            guard,
            interlock: Interlock::default(),
            holding: Holding::default(),
            identities: BTreeMap::new(),
            halt: Halt::default(),
            epoch,
            now_s: 0.0,
            plan,
            timeline,
            leak_detector,
            transmitted,
            source_offsets_hz: BTreeMap::new(),
            navtex_doubt: None,
            unconfirmed_condition: None,
            baselines: Vec::new(),
            remarks,
            direct_below_hz: BTreeMap::new(),
        }
    }

    /// The rig file.
    pub fn rig(&self) -> &Rig {
        &self.rig
    }

    /// What has happened in this scenario.
    pub fn timeline(&self) -> &Timeline {
        &self.timeline
    }

    /// The bench's clock.
    pub fn now_s(&self) -> f64 {
        self.now_s
    }

    /// The UTC of a bench time.
    pub(crate) fn utc(&self, time_s: f64) -> DateTime<Utc> {
        super::feed::utc_at(self.epoch, time_s)
    }

    /// Whether a relay or a person can work a role.
    pub fn can_work(&self, role: Role) -> bool {
        self.resources.can_work(&self.rig, role)
    }

    /// Whether a real alert of the unit's own has got out.
    pub(crate) fn has_sent_real_alert(&self) -> bool {
        self.leak_detector.has_seen_own_alert
    }

    pub(crate) fn follows_a_break(&self) -> bool {
        self.resources.follows_a_break
    }

    pub(crate) fn manner(&self) -> Manner {
        self.resources.manner
    }

    pub(crate) fn stands_down(&self) -> bool {
        self.resources.stands_down
    }

    /// Whether the question with this key can be answered.
    pub fn can_answer(&self, key: &str) -> bool {
        self.resources.can_answer(key) || self.rig.is_scripted(key)
    }

    /// What is known of the receiver that heard something. A calibration that cannot be used is remarked on.
    pub(crate) fn instrument(&mut self, heard: &Heard) -> Instrument {
        let (mut instrument, remark) = self.calibrations.instrument(&self.rig, heard, self.epoch);
        if instrument.tuner == TunerError::Undeclared
            && self.direct_below_hz.get(&heard.receiver).is_some_and(|hz| heard.centre_hz < *hz)
        {
            instrument.tuner = TunerError::MIXER_ALONE;
        }
        self.remarks.extend(remark.filter(|remark| !self.remarks.contains(remark)));
        instrument
    }

    pub(super) fn perform(&mut self, command: Command) -> Result<Outcome, Stop> {
        self.halt.admit(&command)?;
        let hazard = self.guard.hazard(&command);
        self.guard.admit(&command).and_then(|()| self.interlock.admit(&self.rig, &command)).map_err(Stop::NotRun)?;
        if hazard > Hazard::None {
            self.start_leak_monitors()?;
        }
        let outcome = match &mut self.tape {
            Some(tape) => tape.perform(&command, self.now_s, &self.plan, self.equipment.as_mut()),
            None => self.equipment.perform(&command),
        };
        self.take_in(&command, outcome)
    }

    /// Puts what came of a command on the timeline, and stops if it must.
    pub(super) fn take_in(&mut self, command: &Command, mut outcome: Outcome) -> Result<Outcome, Stop> {
        self.now_s = self.now_s.max(outcome.ended_s);
        let moment = Moment { from_s: outcome.began_s, to_s: outcome.ended_s, timing_s: outcome.timing_s };
        self.log(command, moment);
        if outcome.stop.is_none() {
            self.interlock.confirm(command);
        }
        if matches!(command, Command::Switch { role: Role::Power, on: true }) {
            self.note_power();
        }
        let mut escaped = None;
        for input in std::mem::take(&mut outcome.inputs) {
            match input {
                Input::Heard(heard) => escaped = escaped.or(self.take(heard)),
                Input::Line { at_s, text } => self.timeline.lines.push((at_s, text)),
                Input::Console { at_s, text, is_crash } => self.timeline.add_console_line(at_s, text, is_crash),
                Input::TruePosition { at_s, position } => self.timeline.track.push((at_s, position)),
                Input::Background { receiver, centre_hz, background } => {
                    self.timeline.backgrounds.push(Listened { receiver, centre_hz, background });
                }
                Input::Device { receiver, device } => {
                    self.direct_below_hz.insert(receiver, device.direct_below_hz);
                    let name = self.rig.receivers.keys().nth(receiver).cloned().unwrap_or_default();
                    self.remarks.extend(device.cautions.iter().map(|caution| format!("Receiver {name}: {caution}.")));
                }
                Input::SourceInDoubt(doubt) => {
                    self.navtex_doubt = matches!(command, Command::Navtex { .. }).then_some(doubt)
                }
                Input::Sent { .. } | Input::PortAbsent(_) => {}
            }
        }
        if let Some(cause) = outcome.record_loss.take() {
            self.halt.lose_record(cause);
        }
        match escaped.or(outcome.stop.take()) {
            Some(stop) => {
                self.halt.note(&stop);
                Err(stop)
            }
            None => self.halt.admit(command).map(|()| outcome),
        }
    }

    /// A step that declared its hazard has them listening already.
    fn start_leak_monitors(&mut self) -> Result<(), Stop> {
        let monitors = plan::assign(&self.rig, &[], &[]);
        self.tune(self.plan.iter().zip(monitors).map(|(current, monitor)| current.clone().or(monitor)).collect())
    }

    fn log(&mut self, command: &Command, mut moment: Moment) {
        let scripted = command.script_key().filter(|key| self.rig.is_scripted(key));
        self.remarks
            .extend(scripted.map(|_| "A script did the operator's part wherever the rig file has one for it.".into()));
        let person = if scripted.is_some() { "script" } else { "operator" };
        let (lane, label) = match command {
            Command::Switch { role, on } => (role.to_string(), if *on { "on" } else { "off" }.into()),
            Command::Pulse { role, .. } => {
                (role.to_string(), format!("pressed for {:.2} s", moment.to_s - moment.from_s))
            }
            Command::Own { name, seconds: Some(_), .. } => {
                (name.clone(), format!("pressed for {:.2} s", moment.to_s - moment.from_s))
            }
            Command::Own { name, on, .. } => (name.clone(), if *on { "on" } else { "off" }.into()),
            Command::Console(line) => (super::desk::TO_THE_CONSOLE.into(), line.clone()),
            Command::Instruct(instruction) => (person.into(), instruction.to_string()),
            Command::Send(line) => ("NMEA to unit".into(), line.clone()),
            Command::Feed(Feed::Track { origin, knots, .. }) => {
                ("NMEA to unit".into(), format!("fix at {origin}, {knots} kn"))
            }
            Command::Feed(Feed::Corrupt) => ("NMEA to unit".into(), "corrupt sentences".into()),
            Command::Feed(Feed::Stopped) => ("NMEA to unit".into(), "feed stopped".into()),
            Command::Task { text, .. } => (person.into(), text.clone()),
            Command::Transmit { call, channel, .. } => {
                self.transmitted.push(Sent { moment, channel: *channel, sequence: Sequence::of(vec![call.clone()]) });
                ("DSC source".into(), format!("{} on {channel}", call.kind()))
            }
            Command::Broadcast { sequence, channel, .. } => {
                moment.to_s = moment.to_s.max(moment.from_s + sequence.duration_s(*channel == Channel::VHF_70) + 1.0);
                self.transmitted.push(Sent { moment, channel: *channel, sequence: sequence.clone() });
                let what = if sequence.is_intact() {
                    format!("{} calls", sequence.calls.len())
                } else {
                    "a spoilt call".into()
                };
                ("DSC source".into(), format!("{what} on {channel}"))
            }
            Command::Key { channel, .. } => ("operator".into(), format!("keyed on {channel}")),
            Command::Navtex { broadcast, channel } => {
                ("signal source".into(), format!("NAVTEX {} on {channel}", broadcast.id()))
            }
            _ => return,
        };
        self.timeline.actions.push(Event { start_s: moment.from_s, end_s: moment.to_s, lane, label, by_rig: true });
    }

    /// Files a transmission, and says if it must stop the run.
    fn take(&mut self, mut heard: Heard) -> Option<Stop> {
        heard.segment = None;
        let stop = self.leak_detector.escape(&self.rig, self.guard.clearance, &heard, &self.timeline.heard, self.epoch);
        if escape::is_from_monitor(&self.rig, &heard) {
            return stop;
        }
        heard.by_rig = self.transmitted.iter().any(|sent| sent.explains(&heard));
        if self.timeline.heard.len() > MOST_WITH_TRACES {
            heard.transmission_mut().drop_traces();
        }
        self.timeline.add(heard);
        stop
    }

    pub(super) fn act(&mut self, command: Command) -> Result<Moment, Stop> {
        self.perform(command).map(|outcome| Moment {
            from_s: outcome.began_s,
            to_s: outcome.ended_s,
            timing_s: outcome.timing_s,
        })
    }

    /// Everything that keeps some steps from being carried out.
    pub(crate) fn obstacles(&self, needs: &[Vec<Need>]) -> Vec<String> {
        self.resources.obstacles(&self.rig, needs)
    }

    /// Starts a scenario from the safe state. A beacon on a dummy load is first made to show its coding.
    pub(crate) fn begin(&mut self, name: &str, needs: &[Vec<Need>]) -> Result<(), Stop> {
        let surveyed =
            if let Some(TruePosition::Surveyed(place)) = self.rig.true_position { Some(place) } else { None };
        self.timeline = Timeline { start_s: self.now_s, surveyed, ..Timeline::default() };
        self.transmitted.clear();
        (self.navtex_doubt, self.unconfirmed_condition) = (None, None);

        self.timeline.start_s = self.act(Command::Begin(name.into()))?.to_s;
        let hazard = needs.iter().flatten().map(Need::hazard).max().unwrap_or(Hazard::None);
        if self.guard.needs_test_coding(hazard) && self.guard.test_coded.is_none() {
            self.guard.test_coded = Some(self.self_test_shows_test_protocol()?);
            // What was heard so far must not serve as the scenario's own proof that the receiver works.
            self.timeline.heard.clear();
        }
        self.guard.refusal(hazard).map_or(Ok(()), |reason| Err(Stop::NotRun(reason)))?;
        if needs.iter().flatten().any(|need| *need == Need::DscSource) {
            self.restore_source()?;
        }
        if hazard > Hazard::None { self.watch(&[]) } else { Ok(()) }
    }

    /// Puts every switch in its safe state.
    pub(crate) fn make_safe(&mut self) -> Result<(), Stop> {
        self.perform(Command::Safe).map(drop)
    }

    pub(crate) fn end(&mut self, passed: bool) -> Result<(), Stop> {
        self.plan.fill(None);
        self.perform(Command::End { passed }).map(drop)
    }

    /// Switches a role on or off.
    pub fn switch(&mut self, role: Role, on: bool) -> Result<Moment, Stop> {
        self.act(Command::Switch { role, on })
    }

    /// Holds a role on for a time. `purpose` completes the sentence that a person is told, and may be empty.
    pub fn press(&mut self, role: Role, seconds: f64, purpose: &str) -> Result<Moment, Stop> {
        self.act(Command::Pulse { role, seconds, purpose: purpose.into() })
    }

    /// Has a person do something at the unit's menus.
    pub fn instruct(&mut self, instruction: Instruction) -> Result<Moment, Stop> {
        self.act(Command::Instruct(instruction))
    }

    /// Has a person do something to the unit now. Unlike a question, no file of answers can stand in for that.
    pub fn have_done(&mut self, key: &str, text: &str) -> Result<Moment, Stop> {
        self.act(Command::Task { key: key.into(), text: text.into() })
    }

    /// Has a person key a radiotelephone briefly on channel 6, 13 or 16, and announce the test.
    pub fn key(&mut self, channel: Channel, is_low_power: bool) -> Result<Moment, Stop> {
        self.act(Command::Key { channel, is_low_power })
    }

    /// Sends a NAVTEX message through the signal source, and waits until it has gone.
    pub fn send_navtex(&mut self, broadcast: Broadcast, channel: Channel) -> Result<Moment, Stop> {
        self.navtex_doubt = None;
        self.act(Command::Navtex { broadcast, channel })
    }

    /// Whether a receiver inside the containment has a level calibration on a channel.
    pub fn measures_power(&self, channel: Channel) -> bool {
        plan::assign(&self.rig, &[], &[channel]).iter().enumerate().any(|(receiver, to)| {
            let at_tuning =
                |to: &Assignment| self.calibrations.at_tuning(&self.rig, receiver, to.centre_hz, channel, self.epoch).0;
            to.as_ref().is_some_and(|to| to.channels.contains(&channel) && at_tuning(to).full_scale_dbm.is_some())
        })
    }

    /// Has every receiver that can watch a channel do so, and says which they are.
    pub fn watch_with_all(&mut self, channel: Channel) -> Result<Vec<usize>, Stop> {
        let (mut plan, mut watching) = (plan::assign(&self.rig, &[], &[]), Vec::new());
        for (index, receiver) in self.rig.receivers.values().enumerate().filter(|(_, receiver)| !receiver.leak_monitor)
        {
            plan[index] = plan::centre_for(&self.rig.unit, receiver, &[channel])
                .map(|centre_hz| Assignment::new(centre_hz, vec![channel]));
            watching.extend(plan[index].is_some().then_some(index));
        }
        self.tune(plan).map(|()| watching)
    }

    /// Whether someone can be asked to do things.
    pub fn has_person(&self) -> bool {
        self.resources.has_person
    }

    /// It goes up when a shipped step begins to listen for longer, or to ask more. A replay has that of the stored run,
    /// whose journal holds only what the step did then.
    pub fn method_revision(&self) -> u32 {
        self.resources.method_revision
    }

    /// Asks the file of answers, or else the operator.
    pub fn ask(&mut self, question: Question) -> Result<Answer, Stop> {
        let answer = self.ask_or_skip(question)?;
        if answer.is_skip() { Err(Stop::NotRun(SKIPPED.into())) } else { Ok(answer) }
    }

    /// The same, but a skip is given back, with its note and photo.
    pub(crate) fn ask_or_skip(&mut self, question: Question) -> Result<Answer, Stop> {
        let missing = Stop::NotRun(format!("there is no answer to \"{}\"", question.key));
        let key = question.key.clone();
        let outcome = self.perform(Command::Ask(question))?;
        if outcome.is_hearsay {
            self.unconfirmed_condition.get_or_insert(format!(
                "only a file of answers says that \"{key}\" was applied, so no measurement is credited to that \
                 condition; a person must confirm it as it is applied"
            ));
        }
        let answer = outcome.answer.ok_or(missing)?;
        self.timeline.confirmed.extend(answer.is_yes().then_some(key));
        Ok(answer)
    }

    /// Changes what the radio's NMEA input is fed.
    pub fn feed(&mut self, feed: Feed) -> Result<Moment, Stop> {
        self.timeline.feed = feed;
        self.act(Command::Feed(feed))
    }

    /// Sends one line to the radio's NMEA input.
    pub fn send(&mut self, line: &str) -> Result<Moment, Stop> {
        self.act(Command::Send(line.into()))
    }

    /// Has one receiver start afresh on a channel, and listens until it has learnt the background there.
    pub(super) fn learn_background(&mut self, receiver: usize, assignment: Assignment) -> Result<(), Stop> {
        for assignment in [None, Some(assignment)] {
            self.plan[receiver] = assignment;
            self.act(Command::Tune(self.plan.clone()))?;
        }
        self.settle()
    }

    /// Tunes the receivers to as many of the channels as they can watch, the earlier ones first.
    pub fn watch(&mut self, channels: &[Channel]) -> Result<(), Stop> {
        if self.is_sharing() && self.unwatched(channels).is_empty() {
            return Ok(());
        }
        self.tune(plan::assign(&self.rig, &self.plan, channels))
    }

    /// Watches one AIS channel widely enough for its mask and ramps to be measured. Says whether a receiver can.
    pub fn watch_widely(&mut self, channel: Channel) -> Result<bool, Stop> {
        plan::assign_wide(&self.rig, channel).map_or(Ok(false), |plan| self.tune(plan).map(|()| true))
    }

    fn tune(&mut self, plan: Vec<Option<Assignment>>) -> Result<(), Stop> {
        if plan == self.plan {
            return Ok(());
        }
        self.settle()?;
        let from_s = self.act(Command::Tune(plan.clone()))?.to_s;
        for (receiver, (entry, assignment)) in self.rig.receivers.values().zip(&plan).enumerate() {
            let is_new = *assignment != self.plan[receiver] && !entry.leak_monitor;
            let channels = assignment.iter().filter(|_| is_new).flat_map(|assignment| &assignment.channels);
            self.timeline.watches.extend(channels.map(|&channel| Watch { channel, receiver, from_s, to_s: from_s }));
        }
        self.plan = plan;
        Ok(())
    }

    /// Those of the channels that are not being watched now.
    pub fn unwatched(&self, channels: &[Channel]) -> Vec<Channel> {
        plan::unwatched(&self.rig, &self.plan, channels)
    }

    /// Splits channels into as few groups as the receivers can watch in turn.
    pub fn turns(&self, channels: &[Channel]) -> Vec<Vec<Channel>> {
        plan::turns(&self.rig, channels)
    }

    /// Lets time pass.
    pub fn wait(&mut self, seconds: f64) -> Result<(), Stop> {
        let until_s = self.now_s + seconds;
        while !self.wait_a_while(until_s, false)? {}
        Ok(())
    }

    /// Waits until something holds, or until everything that started by the deadline has been heard. Says which.
    pub fn wait_for(&mut self, deadline_s: f64, mut holds: impl FnMut(&Timeline) -> bool) -> Result<bool, Stop> {
        self.wait_until(deadline_s, &mut holds)
    }

    /// It is not generic, so that it is compiled once and not for each step.
    fn wait_until(&mut self, deadline_s: f64, holds: &mut dyn FnMut(&Timeline) -> bool) -> Result<bool, Stop> {
        while !holds(&self.timeline) {
            if self.wait_a_while(deadline_s, true)? {
                for (receiver, assignment) in self.plan.iter().enumerate() {
                    for channel in assignment.iter().flat_map(|assignment| &assignment.channels) {
                        let latest = self
                            .timeline
                            .watches
                            .iter_mut()
                            .rev()
                            .find(|watch| watch.receiver == receiver && watch.channel == *channel);
                        if let Some(watch) = latest {
                            watch.to_s = watch.to_s.max(deadline_s);
                        }
                    }
                }
                return Ok(holds(&self.timeline));
            }
        }
        Ok(true)
    }

    /// Waits until the receivers have caught up with the present, which proves that they lost nothing before it.
    pub fn settle(&mut self) -> Result<(), Stop> {
        if self.plan.iter().any(Option::is_some) { self.wait_for(self.now_s, |_| false).map(drop) } else { Ok(()) }
    }

    /// Whether a receiver has heard something valid from the unit in this scenario, on any channel or on one.
    pub fn has_heard_unit(&self, receiver: usize, channel: Option<Channel>) -> bool {
        let is_proof = |heard: &Heard| {
            heard.damage().is_none() && !self.rig.unit.disowns(heard) && heard.content != Content::Energy
        };
        self.timeline.heard().any(|heard| {
            heard.receiver == receiver && channel.is_none_or(|channel| channel == heard.channel) && is_proof(heard)
        })
    }
}
