//! What to say when nothing in a recording decodes: what was searched, what was there, and what to try.

use super::overview::Overview;
use crate::signal::{Channel, Service};

/// The band of a receiver's audio.
const SPEECH_HZ: f64 = 3000.0;

/// What the first reading of a file was searched for.
pub(super) enum Search {
    Iq { centre_hz: f64, is_centre_known: bool, channels: Vec<Channel> },
    Audio { services: Vec<Service> },
}

fn service_name(service: Service) -> &'static str {
    match service {
        Service::Beacon => "406 MHz bursts",
        Service::Homer => "a homer",
        Service::Ais => "AIS",
        Service::DscVhf => "VHF DSC",
        Service::DscHf => "MF/HF DSC",
        Service::Navtex => "NAVTEX",
        Service::VoiceFm | Service::VoiceSsb => "speech",
    }
}

fn listed(names: impl Iterator<Item = String>) -> String {
    Some(names.collect::<Vec<_>>().join(", ")).filter(|list| !list.is_empty()).unwrap_or("nothing".into())
}

impl Search {
    /// `other_readings` are the ways in which the file was read again.
    pub fn explain(&self, overview: &Overview, rate_hz: f64, other_readings: &[&str]) -> Vec<String> {
        let searched = match self {
            Self::Iq { centre_hz, channels, .. } => {
                let [low_mhz, high_mhz] = [-0.5, 0.5].map(|share| (centre_hz + share * rate_hz) / 1e6);
                let known = if channels.is_empty() {
                    "no channel that the rig knows".into()
                } else {
                    listed(channels.iter().map(Channel::to_string))
                };
                format!("Searched {low_mhz:.4} to {high_mhz:.4} MHz, which holds {known}.")
            }
            Self::Audio { services } => {
                format!("Searched the audio for {}.", listed(services.iter().map(|one| service_name(*one).into())))
            }
        };
        let again =
            (!other_readings.is_empty()).then(|| format!("Tried it also as {}.", other_readings.join(", and as ")));
        let (energy, advice) = self.energy(overview, rate_hz);
        [Some(searched), again, Some(energy), Some(format!("Try this: {advice}."))].into_iter().flatten().collect()
    }

    fn energy(&self, overview: &Overview, rate_hz: f64) -> (String, &'static str) {
        if !overview.has_looked() {
            return ("It is too short to show any energy.".into(), "check --rate, or record for longer");
        }
        let Some(level_dbfs) = overview.level_dbfs() else {
            return (
                "There is no energy: every sample is zero.".into(),
                "check the recorder's input, and open any squelch",
            );
        };
        let is_audio = matches!(self, Self::Audio { .. });
        let Some(peak) = overview.peak(if is_audio { (2.0 * SPEECH_HZ / rate_hz).min(1.0) } else { 1.0 }) else {
            return (
                format!("There is only noise, at {level_dbfs:.0} dBFS: no energy stands out of it."),
                "check the tuning, the cable and the gain, and that the unit transmitted meanwhile. A wrong --format also looks like noise",
            );
        };
        let (place, advice) = match self {
            Self::Audio { .. } => (
                format!("{:.0} Hz", peak.offset_hz.abs()),
                "record IQ. If these samples are IQ, give --centre. 406 MHz and AIS need the discriminator's own audio, and AIS 19 000 samples/s or more",
            ),
            Self::Iq { centre_hz, is_centre_known, channels } => {
                let hz = centre_hz + peak.offset_hz;
                let advice = if !is_centre_known {
                    "give --centre, as the signal was taken to be at the centre"
                } else if channels.iter().any(|channel| channel.holds(hz)) {
                    "check --rate and --format, keep the signal clear of clipping, and record all of it with quiet on each side"
                } else {
                    "check --centre, --rate and --signal, as that is on no channel that was searched"
                };
                (format!("{:.4} MHz", hz / 1e6), advice)
            }
        };
        let energy = format!(
            "There is energy: the strongest is {:.0} dB above the noise, at {place} and {:.2} s. The mean level is {level_dbfs:.0} dBFS.",
            peak.above_noise_db, peak.at_s
        );
        (energy, advice)
    }
}
