//! Giving a segment to the demodulators of its channel.

use super::{Cause, Content, Estimate, Segment, Service, Transmission, ais, beacon_band, dsc, homer, voice};
use crate::dsp::{Capture, Iq, mean_iq, mean_power};
use crate::order::Order;

const SHORTEST_CARRIER_S: f64 = 0.05;
/// Readings that clipping in the receiver leaves intact.
const UNHARMED_BY_CLIPPING: [&str; 6] = ["frequency", "bit_rate", "chip_rate", "tone", "dot", "error"];

impl Segment {
    /// Decodes and measures everything in it.
    pub fn analyse(&self) -> Vec<Transmission> {
        let mut found = match self.dc_spike() {
            Some((spike, true)) => self.decode(&self.without(spike)),
            Some((spike, false)) => {
                let as_it_is = self.decode(&self.capture);
                if as_it_is.iter().any(|heard| heard.damage().is_none()) {
                    as_it_is
                } else {
                    self.decode(&self.without(spike))
                }
            }
            None => self.decode(&self.capture),
        };
        if found.is_empty() {
            let (start_s, end_s) = (self.active_s.0, self.handover_s.unwrap_or(self.active_s.1));
            let mut energy = Transmission::new(self.channel, start_s, end_s, Content::Energy);
            let (channel, bandwidth_hz) = self.channel_alone();
            energy.readings.add("power_dbfs", self.level_within(channel.between(start_s, end_s), bandwidth_hz));
            if self.channel.service == Service::Homer {
                energy.readings.add("frequency_hz", self.plain_carrier_hz(&channel, (start_s, end_s)));
            }
            found.push(energy);
        }
        for heard in &mut found {
            if self.clipped {
                let is_harmed = |name: &str| !UNHARMED_BY_CLIPPING.iter().any(|kept| name.starts_with(kept));
                heard.readings.withdraw(Cause::Clipped, is_harmed);
                heard.reception = Some(Cause::Clipped);
            }
            let damage = heard.damage().map(|_| Cause::Damaged);
            heard.explain_missing(heard.reception_doubt().or(damage).unwrap_or(Cause::Irregular));
        }
        found.order_by(|a, b| a.start_s.total_cmp(&b.start_s));
        found
    }

    /// The frequency of a steady carrier that fills a span. A beacon's self-test may key its homer with no tone.
    fn plain_carrier_hz(&self, channel: &Capture, (start_s, end_s): (f64, f64)) -> Option<Estimate> {
        // The gate opens before the carrier, and shuts after it.
        let margin_s = (end_s - start_s) / 4.0;
        let samples = channel.between(start_s + margin_s, end_s - margin_s).to_vec();
        let middle = (2.0 * margin_s > SHORTEST_CARRIER_S).then_some(Capture { samples, start_s: 0.0, ..*channel })?;
        let measured = super::carrier::measure(&middle, self.channel.middle_hz(), self.dc_hz.unwrap_or_default());
        measured.ok().map(|(hz, _)| hz)
    }

    fn decode(&self, capture: &Capture) -> Vec<Transmission> {
        match self.channel.service {
            Service::Beacon => beacon_band::receive(self, capture),
            Service::Homer => homer::receive(self, capture).into_iter().collect(),
            Service::Ais => ais::receive(self, capture),
            Service::DscVhf => dsc::receive_vhf(self, capture),
            Service::DscHf => dsc::receive_hf(self, capture),
            Service::VoiceFm => voice::receive_fm(self, capture),
            Service::VoiceSsb => voice::receive_sideband(self, capture).into_iter().collect(),
            Service::Navtex => super::navtex::receive(self, capture),
        }
    }

    fn dc_turns(&self) -> f64 {
        (self.dc_hz.unwrap_or_default() - self.capture.centre_hz) / self.capture.rate_hz
    }

    /// The tone at the receiver's centre, and whether it is surely a spike rather than the signal's own carrier.
    fn dc_spike(&self) -> Option<(Iq, bool)> {
        self.dc_hz?;
        let (capture, reception) = (&self.capture, self.channel.reception());
        let tone = |from_s, to_s| {
            let range = capture.indices(from_s, to_s);
            let mut samples = capture.samples[range.clone()].to_vec();
            crate::dsp::rotate(&mut samples, -self.dc_turns() * range.start as f64, -self.dc_turns());
            (mean_iq(&samples), samples.len() as f64)
        };
        let (quiet, count) = if capture.end_s() - self.active_s.1 > 0.9 * reception.tail_s {
            tone(capture.end_s() - 0.7 * reception.tail_s, capture.end_s())
        } else {
            let (whole, _) = tone(capture.start_s, capture.end_s());
            let share = f64::from(whole.norm_sqr()) / mean_power(&capture.samples);
            // A small share may as well be part of a signal that is centred there.
            return (share > 1e-3).then_some((whole, share < 0.02 && self.channel.service == Service::Homer));
        };
        (f64::from(quiet.norm_sqr()) > 6.0 * self.noise_density * capture.rate_hz / count).then_some((quiet, true))
    }

    fn without(&self, spike: Iq) -> Capture {
        let mut samples = vec![-spike; self.capture.samples.len()];
        crate::dsp::rotate(&mut samples, 0.0, self.dc_turns());
        samples.iter_mut().zip(&self.capture.samples).for_each(|(sum, sample)| *sum = *sum + sample);
        Capture { samples, ..self.capture }
    }
}
