//! A virtual VHF or MF/HF DSC radio: its controls, and the distress procedure.

mod navigation;
mod transmitter;

use self::navigation::Navigation;
use self::transmitter::Transmitter;
use super::faults::Fault;
use super::{Behaviour, Surroundings};
use crate::bench::{Instruction, Role};
use crate::dsp::noise::Random;
use crate::protocol::Mmsi;
use crate::protocol::dsc::{Call, Kind};
use crate::protocol::nmea::{self, Meaning};
use crate::signal::Channel;

const MMSI: Mmsi = Mmsi(235_123_456);
const START_UP_S: f64 = 2.5;
const UNDESIGNATED: u8 = 107;

/// An alert that has been neither acknowledged nor cancelled.
struct Pending {
    call: Call,
    channels: Vec<Channel>,
    repeat_s: f64,
}

pub(super) struct Radio {
    transmitter: Transmitter,
    navigation: Navigation,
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
}

impl Radio {
    pub fn new(is_vhf: bool) -> Self {
        Self {
            transmitter: Transmitter::new(is_vhf),
            navigation: Navigation::default(),
            random: Random::new(493),
            ready_s: f64::INFINITY,
            alert_due_s: f64::INFINITY,
            hold_left_s: None,
            nature: UNDESIGNATED,
            single_frequency: None,
            tuned: if is_vhf { Channel::VHF_70 } else { Channel::MF_HF[0] },
            pending: None,
            unspoken: Vec::new(),
        }
    }

    fn mmsi(world: &Surroundings) -> Mmsi {
        if world.has(Fault::WrongMmsi) { MMSI.neighbour() } else { MMSI }
    }

    fn attempt(&mut self, start_s: f64, world: &mut Surroundings) {
        let (is_vhf, nature) = (
            self.transmitter.is_vhf,
            if self.nature == 109 && world.has(Fault::NoPiracy) { UNDESIGNATED } else { self.nature },
        );
        let fresh = Call::alert(
            Self::mmsi(world),
            nature,
            self.navigation.fix(world),
            is_vhf != world.has(Fault::BadSubsequent),
        );
        let call =
            self.pending.take().filter(|_| world.has(Fault::StalePosition)).map_or(fresh, |earlier| earlier.call);
        let channels = match self.single_frequency.or(is_vhf.then_some(Channel::VHF_70)) {
            Some(channel) => {
                let mut calls = vec![call.unexpanded(); if world.has(Fault::FourCalls) { 3 } else { 4 }];
                if let Some(check) = calls[2].symbols.last_mut().filter(|_| world.has(Fault::WrongCheck)) {
                    *check ^= 1;
                }
                calls.push(call.clone());
                self.transmitter.send(&calls, channel, start_s, world);
                vec![channel]
            }
            None => {
                let bands = Channel::MF_HF[..if world.has(Fault::OneCall) { 1 } else { 6 }].to_vec();
                bands.iter().for_each(|band| self.transmitter.send(std::slice::from_ref(&call), *band, start_s, world));
                bands
            }
        };
        let repeat_s = start_s + world.figure(self.random.between(220.0, 260.0), &[(Fault::LateRepeat, 336.0)]);
        self.pending = Some(Pending { call, channels, repeat_s });
    }

    fn cancel(&mut self, world: &mut Surroundings) {
        let Some(pending) = self.pending.take() else { return };
        let own = Self::mmsi(world);
        let cancel = pending
            .call
            .acknowledgement(own, if world.has(Fault::CancelWrongIdentity) { own.neighbour() } else { own });
        self.unspoken = pending
            .channels
            .iter()
            .copied()
            .filter(|band| !(world.has(Fault::BandUncancelled) && band.hz == 12_577_000))
            .collect();
        for channel in &self.unspoken {
            self.transmitter.send(std::slice::from_ref(&cancel), *channel, world.now_s + 0.4, world);
        }
        self.pending = Some(pending).filter(|_| world.has(Fault::RepeatsAfterCancel));
    }

    fn power_changed(&mut self, role: Role, world: &mut Surroundings) {
        if role == Role::SwitchOff && world.is_on(role) && !world.has(Fault::NoCancelAtOff) {
            self.cancel(world);
        }
        let is_powered = world.is_on(Role::Power);
        let unspoken = std::mem::take(&mut self.unspoken);
        let transmitter = if is_powered { self.transmitter } else { Transmitter::new(self.transmitter.is_vhf) };
        *self = Self {
            transmitter,
            unspoken: if is_powered { unspoken } else { Vec::new() },
            ..Self::new(transmitter.is_vhf)
        };
        if !is_powered {
            world.air.stop(world.now_s);
        } else if !world.is_on(Role::SwitchOff) {
            self.ready_s = world.now_s + START_UP_S;
            if world.has(Fault::IdleCarrier) {
                self.transmitter.leak(self.tuned, world);
            }
            self.alert_due_s = world.figure(f64::INFINITY, &[(Fault::AlertAtPowerUp, self.ready_s)]);
        }
    }
}

impl Behaviour for Radio {
    fn switched(&mut self, role: Role, world: &mut Surroundings) {
        let (now_s, is_on) = (world.now_s, world.is_on(role));
        match role {
            Role::Power | Role::SwitchOff => self.power_changed(role, world),
            _ if now_s < self.ready_s => {}
            Role::DistressButton if is_on && (world.is_on(Role::DistressCover) || world.has(Fault::NoCover)) => {
                self.alert_due_s =
                    now_s + self.hold_left_s.take().unwrap_or(world.figure(3.15, &[(Fault::ShortHold, 2.4)]));
            }
            Role::DistressButton => {
                self.hold_left_s =
                    Some(self.alert_due_s - now_s).filter(|left_s| left_s.is_finite() && world.has(Fault::HoldsAddUp));
                self.alert_due_s = f64::INFINITY;
            }
            Role::SelfCancel if is_on => self.cancel(world),
            Role::TestCall if is_on && world.has(Fault::TestCallIsAlert) => self.attempt(now_s + 0.3, world),
            Role::TestCall if is_on => {
                self.transmitter.send(
                    &[Call::test(Self::mmsi(world), crate::protocol::dsc::COAST_STATION, false)],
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
        if due_s <= world.now_s {
            self.alert_due_s = f64::INFINITY;
            self.attempt(due_s + 0.12, world);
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

    fn receive(&mut self, call: &Call, channel: Channel, world: &mut Surroundings) {
        let (own, answer_s) = (Self::mmsi(world), world.now_s + 1.0);
        let Some(sender) = call.sender().filter(|_| world.now_s >= self.ready_s) else { return };
        let misreported = (call.kind() == Kind::DistressRelay && world.has(Fault::MisreportsRelay))
            .then(|| call.relay(sender, sender));
        world.lines.extend(nmea::report_call(
            if self.transmitter.is_vhf { "CV" } else { "CT" },
            misreported.as_ref().unwrap_or(call),
        ));
        match call.kind() {
            Kind::DistressAck
                if (call.casualty() == Some(own) || world.has(Fault::AnyAckStops)) && !world.has(Fault::IgnoresAck) =>
            {
                self.pending = None
            }
            Kind::DistressAlert if world.has(Fault::AutomaticRelay) => {
                self.transmitter.send(&[call.relay(own, sender)], channel, answer_s, world)
            }
            Kind::Test if call.address() == Some(own) && !world.has(Fault::NoTestAnswer) => {
                self.transmitter.send(&[Call::test(own, sender, true)], channel, answer_s, world);
            }
            _ => {}
        }
    }

    fn operate(&mut self, instruction: Instruction) {
        match instruction {
            Instruction::SelectNature(nature) => self.nature = nature,
            Instruction::SelectSingleFrequency(channel) => self.single_frequency = Some(channel),
            Instruction::TryWithCoverShut => {}
        }
    }

    fn shows(&self, key: &str, _: &Surroundings) -> Option<bool> {
        (key == "position-warning").then_some(self.navigation.is_warning)
    }
}
