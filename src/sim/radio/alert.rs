//! A virtual radio's own distress alert: its attempts, and its cancellation.

use super::{Radio, UNDESIGNATED};
use crate::protocol::dsc::{Call, symbol};
use crate::signal::Channel;
use crate::sim::Surroundings;
use crate::sim::design::Occasion;
use crate::sim::faults::Fault;
use crate::sim::figures::Figure;

const PIRACY: u8 = 109;

/// An alert that has been neither acknowledged nor cancelled.
pub(super) struct Pending {
    call: Call,
    channels: Vec<Channel>,
    attempts: usize,
    pub repeat_s: f64,
}

impl Radio {
    fn alert(&self, world: &Surroundings) -> Call {
        let nature = if self.nature == PIRACY && world.has(Fault::NoPiracy) { UNDESIGNATED } else { self.nature };
        let on_vhf = self.transmitter.is_vhf != world.has(Fault::BadSubsequent);
        let mut call = Call::alert(Self::mmsi(world), nature, self.navigation.fix(world), on_vhf);
        if let digit @ 1.. = world.figure(world.own(Figure::TenthDigit), &[(Fault::TenthDigit, 1.0)]) as u8 {
            let mut body = call.symbols[2..call.symbols.len() - 2].to_vec();
            body[4] += digit;
            call.symbols = Call::compose(symbol::DISTRESS, &body, symbol::END).symbols;
        }
        call
    }

    pub(super) fn attempt(&mut self, start_s: f64, world: &mut Surroundings) {
        let earlier = self.pending.take();
        let attempts = earlier.as_ref().map_or(0, |earlier| earlier.attempts) + 1;
        let call =
            earlier.filter(|_| world.has(Fault::StalePosition)).map_or(self.alert(world), |earlier| earlier.call);
        let is_single = self.transmitter.is_vhf || world.has(Fault::SingleByDefault);
        let channels = match self.single_frequency.or(is_single.then(|| self.transmitter.calling())) {
            Some(channel) => {
                let count = world.figure(world.own(Figure::AttemptCalls), &[(Fault::FourCalls, 4.0)]) as usize;
                let mut calls = vec![call.unexpanded(); count - 1];
                if world.has(Fault::WrongCheck) {
                    calls[2] = calls[2].clone().with_wrong_check();
                }
                calls.push(call.clone());
                self.transmitter.send(&calls, channel, start_s, world);
                vec![channel]
            }
            None => {
                let bands = match () {
                    () if world.has(Fault::OneCall) => vec![Channel::MF_HF[0]],
                    () if world.has(Fault::TwoBands) => vec![Channel::MF_HF[0], Channel::MF_HF[3]],
                    () => {
                        let mut bands = Channel::MF_HF.to_vec();
                        bands.rotate_left(world.own(Figure::FirstBand) as usize);
                        bands.truncate(world.own(Figure::AlertBands) as usize);
                        bands
                    }
                };
                // With the fault, some call always lacks its expansion, even if it is the only one.
                let faulty = [(Fault::OneExpansion, f64::from(bands.len() > 1))];
                let expanded = world.figure(world.own(Figure::ExpandedBands), &faulty) as usize;
                for (place, band) in bands.iter().enumerate() {
                    let sent = if place < expanded { call.clone() } else { call.unexpanded() };
                    self.transmitter.send(&[sent], *band, start_s, world);
                }
                bands
            }
        };
        let (reach_s, repeat) =
            (world.own(Figure::RepeatReachS), Occasion { count: attempts - 1, ..Occasion::default() });
        let usual_s = self.random.between(240.0 - reach_s, 240.0 + reach_s);
        let usual_s = world.design.exception_at(Figure::RepeatS, repeat).unwrap_or(usual_s);
        let last_s = if attempts >= 4 { f64::INFINITY } else { usual_s };
        let wait_s = world.figure(usual_s, &[(Fault::LateRepeat, 336.0), (Fault::GivesUp, last_s)])
            - world.own(Figure::AlertDelayS);
        self.pending = Some(Pending { call, channels, attempts, repeat_s: start_s + wait_s });
        self.answers_position_requests |= !world.has(Fault::HidesPosition);
    }

    pub(super) fn cancel(&mut self, is_band_by_band: bool, world: &mut Surroundings) {
        let Some(mut pending) = self.pending.take() else { return };
        let own = Self::mmsi(world);
        let casualty = if world.has(Fault::CancelWrongIdentity) { own.neighbour() } else { own };
        let alert = if world.has(Fault::CancelUnexpanded) { pending.call.unexpanded() } else { pending.call.clone() };
        let mut bands = pending.channels.clone();
        let forgotten = Channel::MF_HF[world.own(Figure::FaultyBand) as usize];
        bands.retain(|band| !(world.has(Fault::BandUncancelled) && *band == forgotten));
        bands.truncate(world.own(Figure::CancelledBands) as usize);
        if is_band_by_band {
            // It goes on to the next band only once the words have been spoken on the last.
            let now = bands.drain(..usize::from(self.unspoken.is_empty()).min(bands.len())).collect();
            pending.channels = std::mem::replace(&mut bands, now);
            pending.repeat_s = f64::INFINITY;
        }
        let start_s = world.now_s + world.own(Figure::SelfCancelDelayS);
        for band in &bands {
            self.transmitter.send(&[alert.acknowledgement(own, casualty)], *band, start_s, world);
        }
        self.unspoken.extend(bands);
        let has_more = is_band_by_band && !pending.channels.is_empty();
        self.pending = Some(pending).filter(|_| has_more || world.has(Fault::RepeatsAfterCancel));
    }
}
