//! A virtual VHF or MF/HF DSC radio: its controls, its menus, and what it answers.

mod alert;
mod front_end;
mod navigation;
mod transmitter;
mod watch;

use self::alert::Pending;
use self::navigation::Navigation;
pub(super) use self::transmitter::Transmitter;
use self::watch::Watch;
use super::faults::Fault;
use super::figures::Figure;
use super::{Behaviour, SHIP_MMSI as MMSI, Surroundings};
use crate::bench::{Instruction, Role};
use crate::dsp::noise::Random;
use crate::protocol::Mmsi;
use crate::protocol::dsc::{COAST_STATION, Call, Kind};
use crate::protocol::nmea::{self, Meaning};
use crate::signal::{Channel, Transmission};

const UNDESIGNATED: u8 = 107;

pub(super) struct Radio {
    transmitter: Transmitter,
    navigation: Navigation,
    watch: Watch,
    random: Random,
    /// When it will have started; never, while it is off.
    ready_s: f64,
    /// When the button will have been held for long enough.
    alert_due_s: f64,
    /// What a faulty button has left to count from earlier presses.
    hold_left_s: Option<f64>,
    nature: u8,
    single_frequency: Option<Channel>,
    tuned: Channel,
    pending: Option<Pending>,
    /// The bands whose cancellation has still to be spoken. It outlasts switching off, as the operator would remember.
    unspoken: Vec<Channel>,
    /// Until when a menu keeps it from receiving.
    menu_until_s: f64,
    answers_position_requests: bool,
}

impl Radio {
    pub fn new(is_vhf: bool, world: &Surroundings) -> Self {
        Self {
            transmitter: Transmitter::new(is_vhf),
            navigation: Navigation::default(),
            watch: Watch::default(),
            random: world.random(493),
            ready_s: f64::INFINITY,
            alert_due_s: f64::INFINITY,
            hold_left_s: None,
            nature: UNDESIGNATED,
            single_frequency: None,
            tuned: if is_vhf { Channel::VHF_70 } else { Channel::MF_HF[0] },
            pending: None,
            unspoken: Vec::new(),
            menu_until_s: 0.0,
            answers_position_requests: true,
        }
    }

    fn mmsi(world: &Surroundings) -> Mmsi {
        match () {
            () if world.has(Fault::WrongMmsi) => MMSI.neighbour(),
            () if world.has(Fault::CraftIdentity) => Mmsi(982_351_234),
            () if world.has(Fault::HandheldIdentity) => Mmsi(823_512_345),
            () => MMSI,
        }
    }

    fn hold_s(world: &Surroundings) -> f64 {
        let others =
            [(Fault::ShortHold, 2.4), (Fault::NearlyLongHold, 2.87), (Fault::ExactHold, 3.0), (Fault::LongHold, 5.0)];
        world.figure(world.own(Figure::HoldS), &others)
    }

    fn is_button_heeded(&self, world: &Surroundings) -> bool {
        let is_busy =
            world.now_s < self.menu_until_s || self.watch.handling.is_some() || world.is_under("key-microphone");
        (world.is_on(Role::DistressCover) || world.has(Fault::NoCover))
            && !(is_busy && world.has(Fault::DeafButton))
            && (!world.is_under("erase-mmsi") || world.has(Fault::CallsWithoutMmsi))
    }

    fn answer(&mut self, call: &Call, channel: Channel, world: &mut Surroundings) {
        let (own, answer_s) = (Self::mmsi(world), world.now_s + world.own(Figure::AnswerDelayS));
        let Some(sender) = call.sender().filter(|_| call.address().is_none_or(|address| address == own)) else {
            return;
        };
        let is_holding = world.has(Fault::HoldsTestCalls) && self.watch.handling.is_some();
        let is_off = world.has(Fault::AnswersOff) && !world.is_under("automatic-answers");
        let answers_tests = !(is_holding || is_off || world.has(Fault::NoTestAnswer));
        let answer = match call.kind() {
            Kind::DistressAck => {
                let is_ours = call.casualty() == Some(own) || world.has(Fault::AnyAckStops) || call.damage().is_some();
                let is_heeded = !world.has(Fault::IgnoresAck)
                    && (channel == self.transmitter.calling() || !world.has(Fault::AckOnOneBand));
                self.pending.take_if(|_| is_ours && is_heeded);
                None
            }
            Kind::DistressAlert if world.has(Fault::AutomaticRelay) => Some(call.relay(own, sender)),
            Kind::Test if answers_tests => Some(Call::test(own, sender, true)),
            Kind::PositionRequest if self.answers_position_requests => {
                self.navigation.fix(world).map(|fix| Call::position_reply(own, sender, fix))
            }
            _ => None,
        };
        if let Some(answer) = answer {
            self.transmitter.send(&[answer], channel, answer_s, world);
        }
    }

    fn power_changed(&mut self, role: Role, world: &mut Surroundings) {
        if role == Role::SwitchOff && world.is_on(role) && !world.has(Fault::NoCancelAtOff) {
            self.cancel(false, world);
        }
        let is_powered = world.is_on(Role::Power);
        let unspoken = std::mem::take(&mut self.unspoken);
        let pending = self.pending.take().filter(|_| world.has(Fault::ResumesAlert));
        let transmitter = if is_powered { self.transmitter } else { Transmitter::new(self.transmitter.is_vhf) };
        *self = Self {
            transmitter,
            pending,
            unspoken: if is_powered { unspoken } else { Vec::new() },
            ..Self::new(transmitter.is_vhf, world)
        };
        if !is_powered {
            world.air.stop(world.now_s);
        } else if !world.is_on(Role::SwitchOff) {
            self.ready_s = world.now_s + world.own(Figure::StartUpS);
            if world.has(Fault::IdleCarrier) {
                self.transmitter.leak(self.tuned, world);
            }
            let is_held = world.is_on(Role::DistressButton) && world.has(Fault::HeldAtPowerUp);
            if is_held || world.has(Fault::AlertAtPowerUp) || self.pending.is_some() {
                self.alert_due_s = self.ready_s;
            }
        }
    }
}

impl Behaviour for Radio {
    fn switched(&mut self, role: Role, world: &mut Surroundings) {
        let (now_s, is_on) = (world.now_s, world.is_on(role));
        match role {
            Role::Power | Role::SwitchOff => self.power_changed(role, world),
            _ if now_s < self.ready_s => {}
            Role::DistressButton if is_on && self.is_button_heeded(world) => {
                self.alert_due_s = now_s + self.hold_left_s.take().unwrap_or(Self::hold_s(world));
            }
            Role::DistressButton => {
                self.hold_left_s =
                    Some(self.alert_due_s - now_s).filter(|left_s| left_s.is_finite() && world.has(Fault::HoldsAddUp));
                self.alert_due_s = f64::INFINITY;
            }
            Role::SelfCancel if is_on => self.cancel(world.has(Fault::CancelsBandByBand), world),
            Role::TestCall if world.is_under("erase-mmsi") => {}
            Role::TestCall if is_on && world.has(Fault::TestCallIsAlert) => self.attempt(now_s + 0.3, world),
            Role::TestCall if is_on => {
                self.transmitter.send(
                    &[Call::test(Self::mmsi(world), COAST_STATION, false)],
                    self.tuned,
                    now_s + 0.3,
                    world,
                );
            }
            Role::Voice if is_on && !self.unspoken.is_empty() => self.transmitter.speak(self.unspoken.remove(0), world),
            _ => {}
        }
    }

    fn run(&mut self, world: &mut Surroundings) {
        let due_s = self.alert_due_s.min(self.pending.as_ref().map_or(f64::INFINITY, |pending| pending.repeat_s));
        if due_s.max(self.ready_s) <= world.now_s {
            self.alert_due_s = f64::INFINITY;
            self.attempt(due_s + world.own(Figure::AlertDelayS), world);
        }
        self.navigation.run(world);
    }

    fn read_line(&mut self, line: &str, world: &mut Surroundings) {
        if world.now_s < self.ready_s {
            return;
        }
        if line.len() > 200 && world.has(Fault::JunkAlerts) && self.pending.is_none() {
            self.alert_due_s = world.now_s;
        }
        if let Some(body) = line.get(1..line.len().saturating_sub(3)).filter(|_| world.has(Fault::TakesVoidFix)) {
            self.navigation.take(&nmea::compose(&body.replace(",V,", ",A,")), world);
        }
        for entry in nmea::read_log([line]).into_iter().filter(|entry| entry.damage.is_none()) {
            match entry.meaning {
                Meaning::Fix(_) => self.navigation.take(line, world),
                Meaning::Tuning { transmit_hz } if !self.transmitter.is_vhf => {
                    self.tuned = Channel::hf(transmit_hz.round() as u32);
                    world.lines.push(nmea::compose(&format!("CTFSI,{0:06},{0:06},m,0,R", self.tuned.hz / 100)));
                }
                _ => {}
            }
        }
    }

    fn receive(&mut self, calls: &[Transmission], world: &mut Surroundings) {
        let expansions = calls.iter().filter_map(Transmission::call).filter(|call| call.has_expansion()).count();
        if world.now_s < self.ready_s.max(self.menu_until_s) || expansions > 1 && world.has(Fault::DropsExpanded) {
            return;
        }
        for heard in calls {
            if let Some(call) =
                self.watch.accept(heard, world).filter(|_| front_end::lets_through(heard.channel, world))
            {
                self.answer(call, heard.channel, world);
                let place = self.navigation.fix(world).map(|fix| fix.0);
                self.watch.take(call, heard.channel, Self::mmsi(world), place, world);
            }
        }
    }

    fn treated(&mut self, key: &str, world: &mut Surroundings) {
        let now_s = world.now_s;
        match (key, &mut self.pending) {
            _ if now_s < self.ready_s => {}
            ("open-menu", _) => {
                self.menu_until_s =
                    now_s + world.figure(world.own(Figure::MenuS), &[(Fault::StuckInMenu, f64::INFINITY)])
            }
            ("refuse-position-requests", _) => self.answers_position_requests = false,
            ("resend-alert" | "resume-alert", Some(pending)) => pending.repeat_s = now_s + 1.0,
            ("pause-alert", Some(pending)) if !world.has(Fault::NoPause) => pending.repeat_s = f64::INFINITY,
            ("back-out-of-cancel", _) if world.has(Fault::BackOutEnds) => self.pending = None,
            ("built-in-test", _) if world.has(Fault::BuiltInTestAlerts) => self.attempt(now_s + 1.0, world),
            ("send-blank-relay", _) => {
                let own = Self::mmsi(world);
                let relay = Call::blank_relay(own, COAST_STATION, self.transmitter.is_vhf);
                let relay = if world.has(Fault::RelayToAll) { relay.relay(own, own.neighbour()) } else { relay };
                self.transmitter.send(&[relay], self.transmitter.calling(), now_s + 1.0, world);
            }
            _ => {}
        }
    }

    fn keyed(&mut self, channel: Channel, is_low_power: bool, world: &mut Surroundings) {
        if world.now_s >= self.ready_s && self.transmitter.is_vhf {
            self.transmitter.key(channel, is_low_power, world);
        }
    }

    fn operate(&mut self, instruction: Instruction) {
        match instruction {
            Instruction::SelectNature(nature) => self.nature = nature,
            Instruction::SelectSingleFrequency(channel) => self.single_frequency = Some(channel),
            Instruction::TryWithCoverShut => {}
        }
    }

    fn lines(&self, hz: f64, _: f64, world: &Surroundings) -> Vec<(f64, f64)> {
        let usual_dbm = match self.transmitter.is_vhf {
            true => world.figure(world.own(Figure::HighPowerDbm), &[(Fault::SevenWatts, 38.45)]),
            false => world.figure(world.own(Figure::HfPowerDbm), &[(Fault::WeakHf, 46.0)]),
        };
        let sag_db = if world.has(Fault::SagsWhenHot) && world.lab.climate.unit_c > 45.0 { 8.0 } else { 0.0 };
        let faint_dbm = if self.transmitter.is_vhf { -26.0 } else { -3.0 };
        let faulty = [(Fault::StrongHarmonic, 0.0), (Fault::FaintHarmonic, faint_dbm)];
        let spur_dbm = world.figure(world.own(Figure::RadioSpurDbm), &faulty);
        vec![
            (hz, usual_dbm + 5.0 * world.lab.supply_share().log10() - sag_db),
            (2.0 * hz, spur_dbm),
            (3.0 * hz, spur_dbm - 4.0),
        ]
    }

    fn shows(&mut self, key: &str, world: &Surroundings) -> Option<bool> {
        let is_on = world.now_s >= self.ready_s;
        match key {
            "position-warning" => Some(self.navigation.is_warning),
            "no-position-reminder" => Some(is_on && self.navigation.fix(world).is_none()),
            "reminder-cleared" => Some(self.navigation.fix(world).is_some()),
            _ => self.watch.shows(key),
        }
    }
}
