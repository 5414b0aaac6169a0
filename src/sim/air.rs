//! The dummy load: what is being transmitted.

use crate::signal::Tuning;
use crate::signal::modulate::{Emission, Waveform};

/// The amplitude of a unit at its nominal power. The virtual rigs declare the same as their level calibration.
pub(super) const NOMINAL_AMPLITUDE: f32 = 0.4;
/// The power that that stands for.
const NOMINAL_DBM: f64 = 37.04;
/// Longer than any receiver falls behind.
const MEMORY_S: f64 = 10.0;

/// The amplitude of a power, as a share of the nominal one.
pub(super) fn gain_of(dbm: f64) -> f64 {
    10f64.powf((dbm - NOMINAL_DBM) / 20.0)
}

#[derive(Default)]
pub(super) struct Air {
    emissions: Vec<Emission>,
    /// The carrier of what the rig's own source last sent, and when that ends.
    source: (f64, f64),
    /// What has been forgotten, where that is to be kept.
    pub past: Option<Vec<Emission>>,
}

impl Air {
    /// Returns when it ends.
    pub fn emit(&mut self, waveform: Waveform, start_s: f64, carrier_hz: f64, gain: f64) -> f64 {
        let emission = Emission::new(waveform, start_s, carrier_hz, NOMINAL_AMPLITUDE * gain as f32);
        let end_s = emission.end_s;
        self.emissions.push(emission);
        end_s
    }

    /// The same from the rig's DSC source, which a radio senses as a busy channel.
    pub fn emit_from_source(&mut self, waveform: Waveform, start_s: f64, carrier_hz: f64, gain: f64) -> f64 {
        self.source = (carrier_hz, self.emit(waveform, start_s, carrier_hz, gain));
        self.source.1
    }

    /// The start, end, frequency and dBm of each of the unit's own emissions in a span.
    pub fn sent_by_the_unit(&self, from_s: f64, to_s: f64) -> impl Iterator<Item = (f64, f64, f64, f64)> {
        let is_its = move |one: &&Emission| {
            one.start_s < to_s && from_s < one.end_s && (one.carrier_hz, one.end_s) != self.source
        };
        let dbm = |one: &Emission| NOMINAL_DBM + 20.0 * f64::from(one.amplitude / NOMINAL_AMPLITUDE).log10();
        self.emissions.iter().filter(is_its).map(move |one| (one.start_s, one.end_s, one.carrier_hz, dbm(one)))
    }

    /// From when a channel is clear.
    pub fn clear_s(&self, channel_hz: f64) -> f64 {
        if (self.source.0 - channel_hz).abs() < 5000.0 { self.source.1 } else { f64::NEG_INFINITY }
    }

    /// Whether anything is on a channel, or booked for it, at some time in a span.
    pub fn is_busy(&self, channel_hz: f64, from_s: f64, to_s: f64) -> bool {
        self.emissions
            .iter()
            .any(|one| (one.carrier_hz - channel_hz).abs() < 5000.0 && one.start_s < to_s && from_s < one.end_s)
    }

    /// Cuts off whatever is on the air or planned.
    pub fn stop(&mut self, now_s: f64) {
        self.emissions.retain(|emission| emission.start_s < now_s);
        for emission in &mut self.emissions {
            emission.end_s = emission.end_s.min(now_s);
        }
    }

    pub fn forget(&mut self, now_s: f64) {
        let is_old = |emission: &mut Emission| emission.end_s <= now_s - MEMORY_S;
        for emission in self.emissions.extract_if(.., is_old) {
            self.past.iter_mut().for_each(|past| past.push(emission.clone()));
        }
    }

    pub fn seen(&self, tuning: Tuning, from_s: f64, to_s: f64) -> Vec<Emission> {
        self.emissions
            .iter()
            .filter(|emission| emission.start_s < to_s && from_s < emission.end_s && emission.is_in_view(tuning))
            .cloned()
            .collect()
    }
}
