//! What a transmission can carry.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use crate::protocol::ais::AisMessage;
use crate::protocol::beacon::BeaconMessage;
use crate::protocol::dsc::Call;
use crate::protocol::navtex::NavtexMessage;

/// What a transmission carried.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Content {
    Beacon(BeaconMessage),
    Homer(HomerPulse),
    Ais {
        message: AisMessage,
        checks: bool,
    },
    Dsc(Call),
    Voice(Voice),
    Navtex(NavtexMessage),
    /// Something above the noise that did not decode. It is never silence.
    Energy,
}

/// Which way the tone sweeps.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Sweep {
    Up,
    Down,
}

/// A few seconds of homer at most: one period of keying, or part of an unbroken signal.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct HomerPulse {
    /// When the carrier was on, counted from the start of the transmission.
    pub on_s: Vec<(f64, f64)>,
    /// Whether it was already on at the start of the capture, and still on at the end.
    pub cut: (bool, bool),
    /// The uncertainty of each end of an on period.
    pub edge_uncertainty_s: f64,
    pub sweep: Option<Sweep>,
}

/// Demodulated speech.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Voice {
    pub(crate) rate_hz: u32,
    /// Unsigned eight-bit samples in base64.
    pub(crate) audio: String,
}

impl Voice {
    pub(crate) fn samples(&self) -> Vec<u8> {
        BASE64_STANDARD.decode(&self.audio).unwrap_or_default()
    }
}
