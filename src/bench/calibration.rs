//! What is known of each receiver's errors: declared in the rig file, or measured by `calibrate`.

use std::path::PathBuf;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use super::safety::leak_proof::LeakProof;
use super::{Heard, Rig};
use crate::rig::receiver::ReceiverEntry;
use crate::signal::Channel;
use crate::text::TextError;
use crate::verdict::Instrument;

pub(crate) const VALID_DAYS: i64 = 90;
/// From here up, one crystal sets both the tuning and the sample rate. Below it, an up-converter may have its own.
const LOWEST_TUNED_HZ: f64 = 30e6;

/// One receiver at one tuning. The synthesiser's residue and the gain both change with it, so nothing carries over.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Calibration {
    pub receiver: String,
    pub date: DateTime<Utc>,
    pub channel: Channel,
    pub centre_hz: f64,
    pub sample_rate: f64,
    pub gain_db: f64,
    pub attenuation_db: Option<f64>,
    /// What the receiver adds to a frequency.
    pub frequency_error_hz: f64,
    /// Of the known carrier, the measurement, and the receiver's drift since.
    pub uncertainty_ppm: f64,
    pub full_scale_dbm: Option<f64>,
    pub level_uncertainty_db: f64,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Calibrations {
    pub format: u32,
    pub calibrations: Vec<Calibration>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub leak_proofs: Vec<LeakProof>,
}

impl Calibrations {
    /// They are kept beside the rig file.
    pub fn path(rig: &Rig) -> PathBuf {
        rig.file.with_extension("calibration.json")
    }

    pub fn load(rig: &Rig) -> Result<Self, TextError> {
        let path = Self::path(rig);
        if !path.is_file() {
            return Ok(Self { format: 1, ..Self::default() });
        }
        let text = crate::text::read(&path, crate::text::LARGEST_SETTINGS_BYTES)?;
        serde_json::from_str(&text).map_err(|error| TextError::invalid(&path.display().to_string(), error))
    }

    /// Why a calibration cannot be used on this rig today.
    pub fn objection(rig: &Rig, calibration: &Calibration, today: DateTime<Utc>) -> Option<String> {
        let age_days = (today - calibration.date).num_days();
        let matches = rig.receivers.get(&calibration.receiver).is_some_and(|receiver| {
            (receiver.rate_hz(), receiver.gain_db(), receiver.attenuation_db)
                == (calibration.sample_rate, calibration.gain_db, calibration.attenuation_db)
        });
        let problem = match matches {
            false => "is mismatched: it was made at another sample rate, gain or attenuation".into(),
            true if !(-1..=VALID_DAYS).contains(&age_days) => {
                format!("is stale: it is {age_days} days old, and lasts {VALID_DAYS}")
            }
            true => return None,
        };
        Some(format!(
            "The calibration of receiver {} on {} {problem}. It was not used.",
            calibration.receiver, calibration.channel
        ))
    }

    /// The channels that a receiver watches together with this one.
    pub fn companions(channel: Channel) -> Vec<Channel> {
        if Channel::AIS.contains(&channel) { Channel::AIS.into() } else { vec![channel] }
    }

    /// What is known of the receiver that heard something, and any remark on a calibration that could not be used.
    pub fn instrument(&self, rig: &Rig, heard: &Heard, today: DateTime<Utc>) -> (Instrument, Option<String>) {
        let (mut instrument, remark) = self.at_tuning(rig, heard.receiver, heard.centre_hz, heard.channel, today);
        let receiver = rig.receivers.iter().nth(heard.receiver);
        let Some((name, receiver, pilot)) =
            receiver.and_then(|(name, entry)| Some((name, entry, entry.pilot.as_ref()?)))
        else {
            return (instrument, remark);
        };
        let Some(share) = heard.pilot else {
            return (instrument, Some(format!("Receiver {name} did not hear its pilot beside {}.", heard.channel)));
        };
        // The tuner's part of the error does not grow with frequency, as the crystal's does.
        let hz = heard.channel.middle_hz();
        let moved_hz = receiver.tuner_error().bound_hz(hz) * receiver.rate_hz() / hz;
        let ppm = (1e6 * share.noise.hypot(share.bias).hypot(moved_hz / hz)).hypot(pilot.ppm);
        correct_frequency(&mut instrument, receiver, hz, share.value * hz, ppm);
        (instrument, None)
    }

    /// The same of a receiver, by its place in the rig file, when it watches a channel from one tuning.
    pub fn at_tuning(
        &self,
        rig: &Rig,
        receiver: usize,
        centre_hz: f64,
        channel: Channel,
        today: DateTime<Utc>,
    ) -> (Instrument, Option<String>) {
        let Some((name, receiver)) = rig.receivers.iter().nth(receiver) else {
            return (Instrument::default(), None);
        };
        let mut instrument = Instrument {
            reference_ppm: receiver.reference_ppm,
            stability_ppb: receiver.stability_ppb,
            full_scale_dbm: receiver.full_scale_dbm.map(|dbm| (dbm, receiver.level_uncertainty_db)),
            tuner: receiver.tuner_error(),
            ..Instrument::default()
        };
        let is_for_this = |calibration: &&Calibration| {
            calibration.receiver == *name && Self::companions(calibration.channel).contains(&channel)
        };
        let nearest =
            self.calibrations.iter().filter(is_for_this).max_by_key(|one| (one.centre_hz == centre_hz, one.date));
        let retuned = nearest.filter(|nearest| nearest.centre_hz != centre_hz).map(|_| {
            format!("Receiver {name} watched {channel} from another tuning than that of its calibration, which was not used.")
        });
        let objection = nearest.and_then(|nearest| Self::objection(rig, nearest, today)).or(retuned);
        if let Some(used) = nearest.filter(|_| objection.is_none()) {
            correct_frequency(
                &mut instrument,
                receiver,
                channel.middle_hz(),
                used.frequency_error_hz,
                used.uncertainty_ppm,
            );
            instrument.full_scale_dbm =
                used.full_scale_dbm.map(|dbm| (dbm, used.level_uncertainty_db)).or(instrument.full_scale_dbm);
        }
        if receiver.has_automatic_gain() {
            instrument.full_scale_dbm = None;
        }
        (instrument, objection)
    }
}

/// Applies a measured error at a frequency, and what that shows of the receiver's clock.
fn correct_frequency(instrument: &mut Instrument, receiver: &ReceiverEntry, hz: f64, error_hz: f64, ppm: f64) {
    instrument.tuning_error = Some((error_hz, ppm));
    let (clock_ppm, within_ppm) = (error_hz / hz * 1e6, ppm + receiver.tuner_error().bound_hz(hz) / hz * 1e6);
    if receiver.reference_ppm.is_some_and(|declared| clock_ppm.abs() > declared + within_ppm) {
        instrument.reference_ppm = None;
        instrument.stability_ppb = None;
    }
    if hz > LOWEST_TUNED_HZ && instrument.reference_ppm.is_none_or(|declared| declared > within_ppm) {
        instrument.rate_error_ppm = Some((clock_ppm, within_ppm));
    }
}
