//! The readings that each kind of transmission should give.

use super::{Cause, Content, Service, Transmission};
use crate::protocol::beacon::BeaconMessage;

const FIRST_GENERATION: [&str; 16] = [
    "frequency_hz",
    "phase_positive_rad",
    "phase_negative_rad",
    "rise_us",
    "fall_us",
    "symmetry",
    "bit_rate_hz",
    "preamble_ms",
    "burst_ms",
    "power_dbfs",
    "power_rise_ms",
    "power_before_dbfs",
    "mask_3_to_7_khz_dbc",
    "mask_7_to_12_khz_dbc",
    "mask_12_to_24_khz_dbc",
    "mask_over_24_khz_dbc",
];

const SECOND_GENERATION: [&str; 16] = [
    "frequency_hz",
    "short_term_stability_ppb",
    "chip_rate_hz",
    "preamble_chip_rate_hz",
    "chip_rate_drift_hz_per_s",
    "iq_offset_chips",
    "iq_imbalance_percent",
    "evm_percent",
    "burst_ms",
    "power_rise_ms",
    "power_fall_ms",
    "power_before_dbfs",
    "mask_within_40_khz_dbc",
    "mask_40_to_50_khz_dbc",
    "mask_over_50_khz_dbc",
    "out_of_band_percent",
];

impl Transmission {
    /// The readings that a whole transmission of its kind gives.
    pub fn expected_readings(&self) -> &'static [&'static str] {
        match &self.content {
            Content::Beacon(BeaconMessage::First(_)) => &FIRST_GENERATION,
            Content::Beacon(BeaconMessage::Second(_)) => &SECOND_GENERATION,
            Content::Ais { .. } => &["frequency_hz", "deviation_hz"],
            Content::Dsc(_) if self.channel.service == Service::DscVhf => {
                &["frequency_hz", "tone_y_hz", "tone_b_hz", "modulation_index", "bit_rate_hz", "dots"]
            }
            Content::Dsc(_) => &["frequency_hz", "shift_hz", "bit_rate_hz", "dots"],
            Content::Navtex(_) => &super::navtex::READINGS,
            Content::Voice(_) if self.channel.service == Service::VoiceFm => &super::keying::READINGS,
            Content::Homer(_) | Content::Voice(_) | Content::Energy => &[],
        }
    }

    /// Gives this cause for each expected reading that has neither a value nor a cause yet.
    pub(super) fn explain_missing(&mut self, cause: Cause) {
        self.readings.explain_missing(self.expected_readings(), cause);
    }
}
