//! A virtual unit as a bench's equipment. Its clock runs as fast as the processor allows, and skips what is empty.

pub(crate) mod rehearsal;

use std::sync::Arc;
use std::time::{Duration, Instant};

use chrono::{DateTime, Utc};

use super::VirtualUnit;
use super::design::Design;
use super::faults::Fault;
use super::receiver::{FrontEnd, USUAL_DB_HZ};
use crate::bench::equipment::{Assignment, Command, Equipment, Input, Outcome};
use crate::bench::safety::interrupt;
use crate::bench::{Answer, Feed, Heard, Question, ReceiverModel, Rig, Stop};
use crate::drivers::Device;
use crate::drivers::instrument::{Reply, Request};
use crate::operator::{Answers, Operator, Sight};
use crate::protocol::dsc::Sequence;
use crate::protocol::navtex::{Broadcast, Copies};
use crate::rig::receiver::ReceiverEntry;
use crate::rig::wiring::TruePosition;
use crate::signal::modulate::{DscShape, Emission};
use crate::signal::{Channel, Receiver, Service, SpectrumMonitor, Tuning};

const STEP_S: f64 = 0.125;
const BLOCK: usize = 16_384;
const TIMING_S: f64 = 0.001;
const TRUE_POSITION_PERIOD_S: f64 = 5.0;
/// A receiver goes on for this long after a signal, so that its filters and frames have taken all of it in.
const RUN_OUT_S: f64 = 0.2;
/// A receiver that has clicks is not skipped for this long after a switch has moved, so that silences meet some.
const CLICKING_S: f64 = 20.0;
/// The error of the DSC source on any bench but an ideal one, which is that of a cheap transmitter.
const SOURCE_PPM: f64 = 15.0;

struct Stream {
    assignment: Assignment,
    receiver: Receiver,
    monitor: Option<SpectrumMonitor>,
    origin_s: f64,
    settled_s: f64,
}

pub(crate) struct VirtualBench {
    unit: VirtualUnit,
    rates_hz: Vec<f64>,
    streams: Vec<Option<Stream>>,
    front_ends: Vec<FrontEnd>,
    source_ppm: f64,
    room_c: f64,
    switched_s: f64,
    answers: Answers,
    operator: Arc<dyn Operator>,
    has_simulator: bool,
    feed: Feed,
    inputs: Vec<Input>,
    /// When it began, if it keeps to real time and skips nothing.
    paced_from: Option<Instant>,
}

/// Only a receiver that samples directly has anything to say of itself.
fn introduction((receiver, entry): (usize, &ReceiverEntry)) -> Option<Input> {
    let device = Device { tuner: "virtual".into(), gain: "fixed".into(), direct_below_hz: 24e6, ..Device::default() };
    entry.simulated.as_ref()?.direct_sampling.then_some(Input::Device { receiver, device })
}

impl VirtualBench {
    /// A question that `answers` lacks is put to the operator.
    pub fn new(rig: &Rig, design: Design, answers: Answers, operator: Arc<dyn Operator>, epoch: DateTime<Utc>) -> Self {
        let models: Vec<ReceiverModel> = rig.receivers.values().map(|one| one.model().unwrap_or_default()).collect();
        let front_end = |(model, place): (&ReceiverModel, u64)| FrontEnd::new(*model, USUAL_DB_HZ, design.seed ^ place);
        let front_ends = models.iter().zip(0..).map(front_end).collect();
        Self {
            unit: VirtualUnit::new(rig, design, epoch),
            rates_hz: rig.receivers.values().map(|receiver| receiver.rate_hz()).collect(),
            streams: rig.receivers.values().map(|_| None).collect(),
            front_ends,
            source_ppm: if models.iter().all(|model| *model == ReceiverModel::Ideal) { 0.0 } else { SOURCE_PPM },
            room_c: rig.conditions.room_c,
            switched_s: 0.0,
            answers,
            operator,
            has_simulator: matches!(rig.true_position, Some(TruePosition::Nmea(_))),
            feed: Feed::Stopped,
            inputs: rig.receivers.values().enumerate().filter_map(introduction).collect(),
            paced_from: None,
        }
    }

    /// For a person to watch.
    pub fn in_real_time(self) -> Self {
        Self { paced_from: Some(Instant::now()), ..self }
    }

    fn now_s(&self) -> f64 {
        self.unit.world.now_s
    }

    fn step(&mut self, limit_s: f64) -> Result<(), Stop> {
        let before_s = self.now_s();
        let now_s = (before_s + STEP_S).min(limit_s);
        if let Some(started) = self.paced_from {
            std::thread::sleep(Duration::from_secs_f64(now_s).saturating_sub(started.elapsed()));
        }
        self.unit.advance(now_s);
        let has_passed =
            |period_s: f64| Some((now_s / period_s).floor() * period_s).filter(|tick_s| *tick_s > before_s);
        for line in has_passed(1.0).map(|tick_s| self.feed.lines(tick_s, self.unit.world.epoch)).unwrap_or_default() {
            self.send(line);
        }
        if let Some(at_s) = has_passed(TRUE_POSITION_PERIOD_S).filter(|_| self.has_simulator) {
            self.inputs.push(Input::TruePosition { at_s, position: self.unit.world.true_position(at_s) });
        }
        self.inputs.extend(self.unit.world.lines.drain(..).map(|text| Input::Line { at_s: now_s, text }));
        for index in 0..self.streams.len() {
            self.listen(index);
        }
        self.unit.world.air.forget(now_s);
        if interrupt::is_requested() { Err(Stop::Interrupted) } else { Ok(()) }
    }

    fn listen(&mut self, index: usize) {
        let now_s = self.now_s();
        let Some(Stream { receiver, monitor, origin_s, settled_s, .. }) = &mut self.streams[index] else { return };
        let (front_end, tuning) = (&mut self.front_ends[index], receiver.tuning());
        // A second by the receiver's own count is this many true ones.
        let pace = tuning.rate_hz / front_end.true_tuning(tuning).rate_hz;
        let true_s = |counted_s: f64| *origin_s + counted_s * pace;
        let emissions = self.unit.world.air.seen(tuning, true_s(receiver.now_s()) - RUN_OUT_S, now_s);
        if receiver.is_idle()
            && self.paced_from.is_none()
            && !(front_end.has_clicks() && now_s < self.switched_s + CLICKING_S)
        {
            let Some(first_s) = emissions.iter().map(|emission| emission.start_s).reduce(f64::min) else {
                return *settled_s = now_s;
            };
            receiver.skip_to((first_s - receiver.lead_s() - *origin_s) / pace);
        } else if receiver.is_idle() && true_s(receiver.now_s()) < now_s - 1.0 {
            receiver.skip_to((now_s - 0.5 - *origin_s) / pace);
        }
        while let count @ 1.. = (((now_s - true_s(receiver.now_s())) * tuning.rate_hz) as usize).min(BLOCK) {
            let samples = front_end.sample(&emissions, tuning, true_s(receiver.now_s()), count);
            if let Some(spectrum) = &monitor.as_mut().and_then(|monitor| monitor.push(&samples, false)) {
                self.operator.show(Sight::LiveSpectrum { receiver: index, spectrum });
            }
            let counted_from_s = true_s(receiver.now_s()) - receiver.now_s();
            let heard = receiver
                .push(&samples, false)
                .into_iter()
                .flat_map(|received| Heard::all_of(received, index, tuning.centre_hz, counted_from_s, TIMING_S));
            self.inputs.extend(heard.map(Input::Heard));
        }
        let input = |background| Input::Background { receiver: index, centre_hz: tuning.centre_hz, background };
        self.inputs.extend(receiver.new_backgrounds().into_iter().map(input));
        *settled_s = true_s(receiver.settled_s());
    }

    fn pass(&mut self, seconds: f64) -> Result<(), Stop> {
        let until_s = self.now_s() + seconds;
        while self.now_s() < until_s {
            self.step(until_s)?;
        }
        Ok(())
    }

    fn wait(&mut self, until_s: f64, settle: bool, outcome: &mut Outcome) -> Result<(), Stop> {
        let mut seen = 0;
        loop {
            outcome.completed = self.now_s() >= until_s
                && (!settle || self.streams.iter().flatten().all(|stream| stream.settled_s >= until_s));
            if outcome.completed || self.inputs[seen..].iter().any(Input::ends_a_wait) {
                return Ok(());
            }
            seen = self.inputs.len();
            self.step(if self.now_s() < until_s { until_s } else { f64::INFINITY })?;
        }
    }

    fn send(&mut self, text: String) {
        self.unit.behaviour.read_line(&text, &mut self.unit.world);
        self.inputs.push(Input::Sent { at_s: self.now_s(), text });
    }

    fn tune(&mut self, plan: &[Option<Assignment>]) -> Result<(), Stop> {
        let origin_s = self.now_s();
        for ((stream, wanted), rate_hz) in self.streams.iter_mut().zip(plan).zip(&self.rates_hz) {
            if stream.as_ref().map(|stream| &stream.assignment) != wanted.as_ref() {
                let tuning = |to: &Assignment| Tuning { centre_hz: to.centre_hz, rate_hz: *rate_hz };
                *stream = wanted.clone().map(|assignment| Stream {
                    receiver: Receiver::of_width(tuning(&assignment), &assignment.channels, assignment.is_wide),
                    monitor: self
                        .operator
                        .is_watching()
                        .then(|| SpectrumMonitor::new(tuning(&assignment), &assignment.channels)),
                    assignment,
                    origin_s,
                    settled_s: origin_s,
                });
            }
        }
        self.pass(0.5)
    }

    fn ask(&mut self, question: &Question) -> Result<Option<Answer>, Stop> {
        let shown = self
            .unit
            .behaviour
            .shows(&question.key, &self.unit.world)
            .map(|yes| Answer::of(if yes { "yes" } else { "no" }));
        let answer = match self.answers.get(question).or(shown) {
            None => self.operator.ask(question, &mut || Ok(()))?,
            answer => answer,
        };
        if answer.as_ref().is_some_and(Answer::is_yes) {
            self.unit.treat(&question.key);
        }
        Ok(answer)
    }

    /// The calls go on the air, where the rig's receivers hear them. If it `waits`, they also go through a receiver of
    /// the unit's own; if not, they only keep the channel busy.
    fn transmit(&mut self, sequence: &Sequence, channel: Channel, offset_hz: f64, waits: bool) -> Result<(), Stop> {
        let shape = if channel.service == Service::DscVhf { DscShape::VHF } else { DscShape::HF };
        let (start_s, carrier_hz) = (self.now_s(), f64::from(channel.hz) * (1.0 + self.source_ppm * 1e-6) + offset_hz);
        let waveform = shape.keyed(&shape.bits(sequence));
        let length_s = self.unit.world.air.emit_from_source(waveform, start_s + 0.3, carrier_hz, 0.3) + 0.3 - start_s;
        if !waits {
            return Ok(());
        }
        let tuning = Tuning {
            centre_hz: carrier_hz - 2000.0,
            rate_hz: if channel.service == Service::DscVhf { 48_000.0 } else { 8000.0 },
        };
        let emissions = self.unit.world.air.seen(tuning, start_s, start_s + length_s);
        let mut front_end = FrontEnd::new(ReceiverModel::Ideal, USUAL_DB_HZ, start_s as u64);
        let samples = front_end.sample(&emissions, tuning, start_s, (length_s * tuning.rate_hz) as usize);
        self.pass(length_s)?;
        self.unit.receive(&super::demodulate(&samples, tuning));
        Ok(())
    }

    /// The source is on the receiver's own socket, so nothing else hears it.
    fn send_navtex(&mut self, broadcast: &Broadcast, channel: Channel) -> Result<(), Stop> {
        const QUIET_S: f64 = 3.0;
        let (world, tuning) = (&self.unit.world, Tuning { centre_hz: f64::from(channel.hz) - 900.0, rate_hz: 4000.0 });
        let broadcast = if world.has(Fault::UsesOneCopy) {
            broadcast.clone().heeding_only(Copies::First)
        } else {
            broadcast.clone()
        };
        let carrier_hz = f64::from(channel.hz) * (1.0 + self.source_ppm * 1e-6);
        let emission = Emission::new(
            DscShape::HF.keyed(&broadcast.air_bits()),
            QUIET_S,
            carrier_hz,
            super::air::NOMINAL_AMPLITUDE,
        );
        let db_hz = super::navtex::weak_db_hz(world).unwrap_or(USUAL_DB_HZ);
        let mut front_end = FrontEnd::new(ReceiverModel::Ideal, db_hz, world.design.seed ^ self.now_s() as u64);
        let samples =
            front_end.sample(std::slice::from_ref(&emission), tuning, 0.0, (emission.end_s * tuning.rate_hz) as usize);
        self.pass(emission.end_s - QUIET_S)?;
        self.unit.receive(&super::demodulate(&samples, tuning));
        Ok(())
    }

    fn carry_out(&mut self, command: &Command, outcome: &mut Outcome) -> Result<(), Stop> {
        if matches!(command, Command::Switch { .. } | Command::Pulse { .. }) {
            self.switched_s = self.now_s();
        }
        match command {
            Command::Begin(_) => self.pass(1.0)?,
            Command::Switch { role, on } => self.unit.switch(*role, *on),
            Command::Pulse { role, seconds, .. } => {
                self.unit.switch(*role, true);
                let held = self.pass(*seconds);
                self.unit.switch(*role, false);
                held?;
            }
            Command::Safe => {
                for role in self.unit.world.switches.clone() {
                    self.unit.switch(role, false);
                }
                self.feed = Feed::Stopped;
                self.unit.world.treatments.clear();
                self.unit.world.lab.stop_generator();
            }
            Command::Own { seconds, .. } => self.pass(seconds.unwrap_or_default())?,
            Command::Console(_) | Command::Prepare => {
                return Err(Stop::NotRun("a virtual bench has no console".into()));
            }
            Command::Rest => self.unit.world.lab.rest(self.room_c),
            Command::Instrument(Request::Identify(role)) => {
                outcome.reply =
                    Some(Reply { identity: self.unit.world.lab.identity(*role, &role.to_string()), ..Reply::default() })
            }
            Command::Instrument(request) => {
                let values =
                    self.unit.operate(*request).map_err(|why| Stop::Trouble(format!("the {}: {why}", request.role())));
                outcome.reply = Some(Reply::of(values?));
            }
            Command::Tune(plan) => self.tune(plan)?,
            Command::Wait { until_s, settle } => self.wait(*until_s, *settle, outcome)?,
            Command::Ask(question) => outcome.answer = self.ask(question)?,
            Command::Instruct(instruction) => self.unit.behaviour.operate(*instruction),
            Command::Feed(feed) => self.feed = *feed,
            Command::Send(line) => self.send(line.clone()),
            Command::Task { key, .. } => self.unit.treat(key),
            Command::Transmit { call, channel, offset_hz } => {
                self.transmit(&Sequence::of(vec![call.clone()]), *channel, *offset_hz, true)?
            }
            Command::Broadcast { sequence, channel, offset_hz, waits } => {
                self.transmit(sequence, *channel, *offset_hz, *waits)?
            }
            Command::Key { channel, is_low_power } => {
                self.unit.key(*channel, *is_low_power);
                self.pass(super::KEYING_S)?;
            }
            Command::Navtex { broadcast, channel } => self.send_navtex(broadcast, *channel)?,
            Command::End { .. } => self.streams.iter_mut().for_each(|stream| *stream = None),
        }
        Ok(())
    }
}

impl Equipment for VirtualBench {
    fn perform(&mut self, command: &Command) -> Outcome {
        let mut outcome = Outcome { began_s: self.now_s(), timing_s: TIMING_S, ..Outcome::default() };
        let stop = self.carry_out(command, &mut outcome).err();
        Input::show_all(&self.inputs, self.operator.as_ref());
        Outcome { ended_s: self.now_s(), inputs: std::mem::take(&mut self.inputs), stop, ..outcome }
    }
}
