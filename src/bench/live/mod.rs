//! The real equipment, in real time.

mod bus_port;
mod clock;
mod desk;
mod instruments;
mod line_port;
mod links;
pub(crate) mod listener;
mod stand_in;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use chrono::{DateTime, Utc};

use self::links::Links;
use self::listener::Listener;
use super::equipment::{Assignment, Command, Equipment, Input, Outcome};
use super::safety::lane::{Action, Exchange};
use super::safety::lock::BenchLock;
use super::safety::rack::Rack;
use super::safety::switches::Switches;
use super::safety::{Clearance, escape, interrupt};
use super::{InstrumentRole, Rig, Role, Stop};
use crate::bench::safety::aboard;
use crate::drivers::dsc_source::Sending;
use crate::drivers::{DriverError, PRESS_MARGIN, press_patience};
use crate::operator::{Answer, Answers, Operator, Sight};
use crate::order::Order;
use crate::protocol::dsc::Sequence;
use crate::rig::control::Control;
use crate::signal::Channel;

const POLL: Duration = Duration::from_millis(5);
/// From a board's command to its contact.
const RELAY_TIMING_S: f64 = 0.02;

pub(crate) struct Live {
    rig: Rig,
    clearance: Clearance,
    answers: Answers,
    /// What the DSC source is sending. This and the relays come first, so that they are stopped before the rest is dropped.
    sending: Option<Sending>,
    switches: Switches,
    rack: Rack,
    listeners: Vec<Listener>,
    links: Links,
    started: Instant,
    inputs: Vec<Input>,
    /// The roles that a person has on, or may have.
    left_on_by_hand: Vec<Role>,
    astir_by_hand: BTreeSet<InstrumentRole>,
    operator: Arc<dyn Operator>,
    _lock: BenchLock,
}

fn trouble(error: DriverError) -> Stop {
    Stop::Trouble(error.to_string())
}

/// The relays and the instruments, of which neither waits for the other.
pub(crate) fn open_safe(rig: &Rig) -> (Result<Switches, DriverError>, Result<Rack, DriverError>) {
    std::thread::scope(|scope| {
        let rack = scope.spawn(|| Rack::open_safe(rig));
        (Switches::open_safe(rig), rack.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

impl Live {
    /// Takes the bench, makes its relays safe, and connects to everything else. The clock starts at `epoch`.
    pub fn open(
        rig: &Rig,
        clearance: Clearance,
        answers: Answers,
        operator: Arc<dyn Operator>,
        epoch: DateTime<Utc>,
    ) -> Result<Self, DriverError> {
        let lock = BenchLock::take(rig)?;
        let (switches, rack) = open_safe(rig);
        let (switches, mut rack) = (switches?, rack?);
        rack.identify_all()?;
        let mut live = Self::on_switches(rig, clearance, answers, operator, epoch, (lock, switches))?;
        live.rack = rack;
        Ok(live)
    }

    pub fn on_switches(
        rig: &Rig,
        clearance: Clearance,
        answers: Answers,
        operator: Arc<dyn Operator>,
        epoch: DateTime<Utc>,
        (lock, switches): (BenchLock, Switches),
    ) -> Result<Self, DriverError> {
        let started = Instant::now() - (Utc::now() - epoch).to_std().unwrap_or_default();
        let listeners: Vec<Listener> = rig
            .receivers
            .iter()
            .enumerate()
            .map(|(index, (name, entry))| Listener::open(index, name, entry, started))
            .collect::<Result<_, _>>()?;
        let by_hand = rig
            .switches
            .keys()
            .filter(|role| !rig.is_automatic(**role) && clearance.is_contained() && operator.is_present());
        let latching = [
            Role::Activate,
            Role::Water,
            Role::Release,
            Role::Power,
            Role::DistressCover,
            Role::SwitchCover,
            Role::GnssBlocked,
            Role::RemoteActivate,
        ];
        let left_on_by_hand = by_hand.filter(|role| latching.contains(role)).copied().collect();
        let links = Links::open(rig, started, epoch)?;
        let mut inputs: Vec<Input> = listeners.iter().map(Listener::introduction).collect();
        Input::show_all(&inputs, operator.as_ref());
        inputs.extend(links.radio_outage().map(|cause| Input::PortAbsent(cause.into())));
        Ok(Self {
            rig: rig.clone(),
            clearance,
            answers,
            switches,
            rack: Rack::default(),
            astir_by_hand: BTreeSet::new(),
            listeners,
            links,
            sending: None,
            started,
            inputs,
            left_on_by_hand,
            operator,
            _lock: lock,
        })
    }

    fn now_s(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    fn collect(&mut self, now_s: f64) -> Result<(), String> {
        for (receiver, listener) in self.listeners.iter_mut().enumerate() {
            let known = self.inputs.len();
            let health = listener.collect(now_s, &mut self.inputs);
            Input::show_all(&self.inputs[known..], self.operator.as_ref());
            if let Some(spectrum) = &listener.spectrum.take() {
                self.operator.show(Sight::LiveSpectrum { receiver, spectrum });
            }
            health.inspect_err(|cause| self.operator.show(Sight::Trouble { receiver, cause }))?;
        }
        Ok(())
    }

    /// Collects what has come in. An error must end whatever is under way.
    fn pump(&mut self) -> Result<(), Stop> {
        if interrupt::is_requested() {
            return Err(Stop::Interrupted);
        }
        let (known, now_s) = (self.inputs.len(), self.now_s());
        let heard = self.collect(now_s);
        if self.inputs[known..]
            .iter()
            .any(|input| matches!(input, Input::Heard(heard) if escape::is_escape(&self.rig, self.clearance, heard)))
        {
            return Err(Stop::Escape(String::new()));
        }
        heard.map_err(Stop::Trouble)?;
        self.read_console()?;
        self.switches.check_ports().map_err(|error| Stop::Unsafe(error.to_string()))?;
        if let Some(mut sending) = self.sending.take() {
            if sending.is_done().map_err(trouble)? {
                self.inputs.extend(sending.doubt().map(Input::SourceInDoubt));
            } else {
                self.sending = Some(sending);
            }
        }
        self.links.exchange(now_s, &mut self.inputs).map_err(trouble)
    }

    fn pump_until(&mut self, mut is_done: impl FnMut(&mut Self) -> Result<bool, Stop>) -> Result<(), Stop> {
        loop {
            self.pump()?;
            if is_done(self)? {
                return Ok(());
            }
            std::thread::sleep(POLL);
        }
    }

    fn instruct(&mut self, text: &str) -> Result<(), Stop> {
        Arc::clone(&self.operator).instruct(text, &mut || self.pump())
    }

    /// Shows a wait to the operator, and returns the seconds that are left of it.
    fn left_s(&self, until_s: f64) -> f64 {
        self.operator.show_wait(self.now_s(), until_s);
        until_s - self.now_s()
    }

    /// Works a relay. While a slow board switches on, any reason to stop ends the wait. Only a signal ends that for off.
    fn work(&mut self, role: impl Into<Control>, action: Action, patience: Option<Duration>) -> Result<Exchange, Stop> {
        let role = role.into();
        // Cutting the power lets go of a console's roles, so its failure leaves the bench able to go on.
        let is_consoles = self.rig.is_on_the_console(role);
        let failure = if is_consoles { Stop::Trouble } else { Stop::Unsafe };
        if is_consoles && action != Action::Off && self.switches.console().is_some_and(|console| !console.has_power()) {
            return Err(Stop::NotRun(format!("{role}: {}", desk::UNPOWERED)));
        }
        let pending = self.switches.start(role, action, patience);
        loop {
            match self.switches.answer(&pending, POLL) {
                Some(answer) => return answer.map_err(|error| failure(format!("{role}: {error}"))),
                None if action != Action::Off => self.pump()?,
                None if interrupt::is_requested() => return Err(Stop::Interrupted),
                None => {}
            }
        }
    }

    fn time_s(&self, instant: Instant) -> f64 {
        (instant - self.started).as_secs_f64()
    }

    fn switch(&mut self, role: Role, on: bool, outcome: &mut Outcome) -> Result<(), Stop> {
        if self.rig.is_automatic(role) {
            let exchange = self.work(role, if on { Action::On } else { Action::Off }, None)?;
            outcome.began_s = self.time_s(exchange.began);
            return Ok(());
        }
        if on == self.left_on_by_hand.contains(&role) {
            return Ok(());
        }
        self.left_on_by_hand.push(role);
        self.instruct(self.rig.unit.instruction(role, on))?;
        self.left_on_by_hand.retain(|other| on || *other != role);
        Ok(())
    }

    fn pulse(&mut self, role: Role, seconds: f64, purpose: &str, outcome: &mut Outcome) -> Result<(), Stop> {
        if !self.rig.is_automatic(role) {
            let is_timed =
                role == Role::DistressButton || seconds > self.rig.unit.self_test_hold_s && role == Role::SelfTest;
            let hold = if is_timed { format!(" and hold it for {seconds} s, then let go") } else { String::new() };
            return self.instruct(format!("{}{hold} {purpose}", self.rig.unit.instruction(role, true)).trim());
        }
        self.press(role.into(), seconds, outcome)
    }

    fn work_own(&mut self, name: &str, on: bool, seconds: Option<f64>, outcome: &mut Outcome) -> Result<(), Stop> {
        let own = self.rig.own_roles().find(|own| *own == name).map(Control::Own);
        match (own.ok_or_else(|| Stop::NotRun(format!("the rig file has no switch {name}")))?, seconds) {
            (role, Some(seconds)) if on => self.press(role, seconds, outcome),
            (role, _) => {
                let exchange = self.work(role, if on { Action::On } else { Action::Off }, None)?;
                outcome.began_s = self.time_s(exchange.began);
                Ok(())
            }
        }
    }

    fn press(&mut self, role: Control, seconds: f64, outcome: &mut Outcome) -> Result<(), Stop> {
        let held = self.work(role, Action::Press(seconds), Some(press_patience(seconds))).and_then(|closing| {
            outcome.began_s = self.time_s(closing.began);
            outcome.timing_s = RELAY_TIMING_S + closing.seconds();
            let until_s = outcome.began_s + seconds;
            self.pump_until(|live| Ok(live.left_s(until_s) < 2.0 * POLL.as_secs_f64()))?;
            std::thread::sleep(Duration::from_secs_f64((until_s - self.now_s()).max(0.0)));
            Ok(())
        });
        // Making safe comes next, and cuts the power without waiting for this board.
        if matches!(held, Err(Stop::Unsafe(_))) || held.is_err() && self.rig.is_on_the_console(role) {
            self.switches.start(role, Action::Off, None);
            return held;
        }
        let opening = self.work(role, Action::Off, Some(PRESS_MARGIN))?;
        outcome.ended_s = self.time_s(opening.began);
        outcome.timing_s = outcome.timing_s.max(RELAY_TIMING_S + opening.seconds());
        held
    }

    fn make_safe(&mut self) -> Result<(), Stop> {
        self.links.feed = super::Feed::Stopped;
        let (sending, resting) = (self.sending.take(), self.rack.start_resting(&[InstrumentRole::Generator]));
        let relays = std::thread::scope(|scope| {
            scope.spawn(move || drop(sending));
            self.switches.make_safe().map_err(|error| Stop::Unsafe(error.to_string()))
        });
        self.left_on_by_hand.order_by_key(|role| role.turn_in_making_safe());
        self.left_on_by_hand.dedup();
        let mut steps: Vec<String> =
            self.left_on_by_hand.iter().map(|role| self.rig.unit.instruction(*role, false).into()).collect();
        steps.extend(self.take_resting_steps(&[InstrumentRole::Generator]));
        let must_hurry = interrupt::is_requested() || relays.is_err();
        if must_hurry && !steps.is_empty() {
            self.operator.urge(&format!("MAKE THE UNIT SAFE NOW: {}", steps.join(". ")));
        } else if !steps.is_empty() {
            let text = format!("Make the unit safe: {}", steps.join(". "));
            self.operator
                .instruct(&text, &mut || Ok(()))
                .map_err(|_| Stop::Unsafe(format!("the operator did not confirm this: {text}")))?;
        }
        self.left_on_by_hand.clear();
        let generator = self.rack.finish(resting);
        relays
            .and(generator.map_err(|error| Stop::Unsafe(format!("the generator is not confirmed to be off; {error}"))))
    }

    fn tune(&mut self, plan: &[Option<Assignment>]) -> Result<(), Stop> {
        let now_s = self.now_s();
        self.listeners
            .iter_mut()
            .zip(plan)
            .try_for_each(|(listener, assignment)| listener.tune(assignment.as_ref(), now_s))
            .map_err(trouble)?;
        self.pump_until(|live| Ok(live.listeners.iter().all(Listener::is_ready)))
    }

    fn wait(&mut self, until_s: f64, settle: bool, outcome: &mut Outcome) -> Result<(), Stop> {
        self.pump_until(|live| {
            let has_caught_up = !settle || live.listeners.iter().all(|listener| listener.settled_s() >= until_s);
            outcome.completed = live.left_s(until_s) <= 0.0 && has_caught_up;
            Ok(outcome.completed || live.inputs.iter().any(Input::ends_a_wait))
        })
    }

    fn broadcast(&mut self, bits: &[bool], channel: Channel, offset_hz: f64, waits: bool) -> Result<(), Stop> {
        self.pump_until(|live| Ok(live.sending.is_none()))?;
        let source = self.rig.dsc_source.as_ref().ok_or(Stop::NotRun("the rig file has no dsc_source".into()))?;
        self.sending = Some(Sending::start(source, bits, channel, offset_hz).map_err(trouble)?);
        self.pump_until(|live| Ok(!waits || live.sending.is_none()))
    }

    fn carry_out(&mut self, command: &Command, outcome: &mut Outcome) -> Result<(), Stop> {
        // Nothing is switched on once there is a reason to stop.
        if !matches!(
            command,
            Command::Safe
                | Command::Rest
                | Command::End { .. }
                | Command::Begin(_)
                | Command::Switch { on: false, .. }
                | Command::Own { on: false, .. }
        ) {
            self.pump()?;
        }
        if matches!(
            command,
            Command::Feed(_)
                | Command::Send(_)
                | Command::Transmit { .. }
                | Command::Broadcast { .. }
                | Command::Navtex { .. }
        ) {
            self.pump_until(|live| Ok(!live.links.is_awaited()))?;
            outcome.began_s = self.now_s();
        }
        // The port may go before the switch has reported back, and may come only after a person has worked it.
        let (goes_off, comes_on) = match command {
            Command::Switch { role: Role::Power, on } => (!on, *on),
            Command::Switch { role: Role::SwitchOff, on } => (*on, !on),
            Command::Pulse { role: Role::SwitchOff, .. } => (true, true),
            Command::Safe => (self.rig.has(Role::Power), false),
            _ => (false, false),
        };
        if goes_off {
            self.links.set_powered(false);
        }
        let carried_out = self.dispatch(command, outcome);
        if comes_on {
            self.links.set_powered(true);
        }
        carried_out
    }

    /// A person is prompted as they would be aboard, and the stand-in does what they then say is done.
    fn dispatch(&mut self, command: &Command, outcome: &mut Outcome) -> Result<(), Stop> {
        let Some(address) = self.rig.stand_in.clone().filter(|_| stand_in::takes(&self.rig, command)) else {
            return self.dispatch_to_the_bench(command, outcome);
        };
        if self.operator.is_present() {
            self.dispatch_to_the_bench(command, outcome)?;
        }
        let takes_s = stand_in::tell(&address, &self.rig.stand_in_unit, command).map_err(trouble)?;
        let until_s = self.now_s() + takes_s;
        self.pump_until(|live| Ok(live.now_s() >= until_s))
    }

    fn dispatch_to_the_bench(&mut self, command: &Command, outcome: &mut Outcome) -> Result<(), Stop> {
        if let Some(scripted) = command.script_key().and_then(|key| self.rig.script.get(key)).cloned() {
            return self.follow_script(&scripted, command, outcome);
        }
        match command {
            Command::Own { name, on, seconds } => self.work_own(name, *on, *seconds, outcome),
            Command::Console(line) => self.tell_console(line),
            Command::Prepare => self.prepare(),
            Command::Begin(_) => {
                if self.left_on_by_hand.is_empty() {
                    self.pump()
                } else {
                    self.make_safe()
                }
            }
            Command::Switch { role, on } => self.switch(*role, *on, outcome),
            Command::Pulse { role, seconds, purpose } => self.pulse(*role, *seconds, purpose, outcome),
            Command::Safe => self.make_safe(),
            Command::Rest => self.rest(),
            Command::Instrument(request) => self.operate(*request).map(|reply| outcome.reply = Some(reply)),
            Command::Tune(plan) => self.tune(plan),
            Command::Wait { until_s, settle } => self.wait(*until_s, *settle, outcome),
            Command::Ask(question) => {
                let filed = self.answers.get(question);
                let claims_a_condition = question.follows_treatment && filed.as_ref().is_some_and(Answer::is_yes);
                if filed.is_none() || claims_a_condition && self.operator.is_present() {
                    outcome.answer = Arc::clone(&self.operator).ask(question, &mut || self.pump())?;
                }
                let is_unanswered = outcome.answer.as_ref().is_none_or(Answer::is_skip);
                outcome.is_hearsay = claims_a_condition && is_unanswered;
                outcome.answer = filed.filter(|_| is_unanswered).or(outcome.answer.take());
                Ok(())
            }
            Command::Instruct(instruction) => self.instruct(&instruction.to_string()),
            Command::Feed(feed) => {
                self.links.feed = *feed;
                Ok(())
            }
            Command::Send(line) => self.links.send(line.clone(), outcome.began_s, &mut self.inputs).map_err(trouble),
            Command::Task { text, .. } => self.instruct(text),
            Command::Transmit { call, channel, offset_hz } => self.broadcast(
                &Sequence::of(vec![call.clone()]).air_bits(*channel == Channel::VHF_70),
                *channel,
                *offset_hz,
                true,
            ),
            Command::Broadcast { sequence, channel, offset_hz, waits } => {
                self.broadcast(&sequence.air_bits(*channel == Channel::VHF_70), *channel, *offset_hz, *waits)
            }
            Command::Navtex { broadcast, channel } => self.broadcast(&broadcast.air_bits(), *channel, 0.0, true),
            Command::Key { channel, is_low_power } => {
                self.instruct(&aboard::keying_instruction(&self.rig.unit, *channel, *is_low_power))
            }
            Command::End { .. } => {
                self.listeners.iter_mut().try_for_each(|listener| listener.tune(None, 0.0)).map_err(trouble)
            }
        }
    }
}

impl Equipment for Live {
    fn perform(&mut self, command: &Command) -> Outcome {
        if !matches!(command, Command::Wait { .. }) {
            self.operator.hide_wait(true);
        }
        let mut outcome = Outcome { began_s: self.now_s(), timing_s: RELAY_TIMING_S, ..Outcome::default() };
        outcome.stop = self.carry_out(command, &mut outcome).err();
        // Its last words may have come with the failure that they explain.
        if outcome.stop.is_some() {
            let _ = self.read_console();
        }
        if outcome.ended_s == 0.0 {
            outcome.ended_s = self.now_s();
        }
        self.operator.hide_wait(false);
        Outcome { inputs: std::mem::take(&mut self.inputs), ..outcome }
    }
}
