//! Other ships' AIS, as a surveyor hears it in port.

use super::ais_beacon::CHANNELS_HZ;
use super::{BERTH, Surroundings};
use crate::dsp::noise::Random;
use crate::protocol::Mmsi;
use crate::protocol::ais::{AisMessage, Motion, Particulars};
use crate::signal::modulate::AisShape;

const SHIPS: usize = 30;
const FIRST_MMSI: u32 = 235_900_001;
const MEAN_GAP_S: f64 = 1.5;

pub(super) struct Harbour {
    random: Random,
    next_s: f64,
}

impl Harbour {
    pub fn new(world: &Surroundings) -> Self {
        Self { random: world.random(1371), next_s: world.now_s }
    }

    /// Stations share the slots, so none starts over a message of the unit's.
    pub fn run(&mut self, world: &mut Surroundings) {
        while self.next_s <= world.now_s {
            let (random, start_s) = (&mut self.random, self.next_s);
            self.next_s += random.between(0.06, 2.0 * MEAN_GAP_S);
            let (ship, channel_hz) = (random.below(SHIPS), CHANNELS_HZ[random.below(2)]);
            let mmsi = Mmsi(FIRST_MMSI + ship as u32);
            let message = if random.below(12) == 0 {
                AisMessage::with_particulars(
                    mmsi,
                    &Particulars { name: Some(format!("NEIGHBOUR {ship}")), ..Particulars::default() },
                )
            } else {
                let position = Some(BERTH.moved(150.0 * ship as f64, 400.0));
                AisMessage::with_motion(
                    1,
                    mmsi,
                    Motion { position, status: Some(0), speed_knots: Some(0.0), ..Motion::default() },
                )
            };
            if !world.air.is_busy(channel_hz, start_s - 0.03, start_s + 0.09) {
                let waveform = AisShape { deviation_hz: 2400.0 }.waveform(&message);
                let (error_hz, gain) = (15.0 * ship as f64 - 220.0, 0.6 / (1.0 + ship as f64 / 3.0));
                world.air.emit(waveform, start_s, channel_hz + error_hz, gain);
                world.behind_the_plug(&message);
            }
        }
    }
}
