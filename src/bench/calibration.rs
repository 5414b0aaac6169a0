//! What is known of each receiver's errors: declared in the rig file, or measured by `calibrate`.

use std::path::PathBuf;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use super::{Heard, Rig, plan};
use crate::signal::Channel;
use crate::text::TextError;
use crate::verdict::Instrument;

const VALID_DAYS: i64 = 90;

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
}

impl Calibrations {
    /// They are kept beside the rig file.
    pub fn path(rig: &Rig) -> PathBuf {
        rig.file.with_extension("calibration.json")
    }

    pub fn load(rig: &Rig) -> Result<Self, TextError> {
        let path = Self::path(rig);
        if !path.is_file() {
            return Ok(Self { format: 1, calibrations: Vec::new() });
        }
        let text = crate::text::read(&path, crate::text::LARGEST_SETTINGS_BYTES)?;
        serde_json::from_str(&text).map_err(|error| TextError::invalid(&path.display().to_string(), error))
    }

    /// Why a calibration cannot be used on this rig today.
    pub fn objection(rig: &Rig, calibration: &Calibration, today: DateTime<Utc>) -> Option<String> {
        let age_days = (today - calibration.date).num_days();
        let matches = rig.receivers.get(&calibration.receiver).is_some_and(|receiver| {
            let centre_hz = plan::centre_for(&rig.unit, receiver, &Self::companions(calibration.channel));
            (centre_hz, receiver.rate_hz(), receiver.gain_db(), receiver.attenuation_db)
                == (
                    Some(calibration.centre_hz),
                    calibration.sample_rate,
                    calibration.gain_db,
                    calibration.attenuation_db,
                )
        });
        let problem = match matches {
            false => "is mismatched: it was made at another tuning, sample rate, gain or attenuation".into(),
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
        let Some((name, receiver)) = rig.receivers.iter().nth(heard.receiver) else {
            return (Instrument::default(), None);
        };
        let mut instrument = Instrument {
            reference_ppm: receiver.reference_ppm,
            stability_ppb: receiver.stability_ppb,
            tuning_error: None,
            full_scale_dbm: receiver.full_scale_dbm.map(|dbm| (dbm, receiver.level_uncertainty_db)),
        };
        let is_for_this = |calibration: &&Calibration| {
            calibration.receiver == *name && Self::companions(calibration.channel).contains(&heard.channel)
        };
        let Some(latest) = self.calibrations.iter().filter(is_for_this).max_by_key(|calibration| calibration.date)
        else {
            return (instrument, None);
        };
        let retuned = (latest.centre_hz != heard.centre_hz).then(|| {
            format!(
                "Receiver {name} watched {} from another tuning than that of its calibration, which was not used.",
                heard.channel
            )
        });
        let objection = Self::objection(rig, latest, today).or(retuned);
        if objection.is_none() {
            // A disciplined reference is better known than any calibration of it.
            if receiver.reference_ppm.is_none_or(|ppm| ppm > latest.uncertainty_ppm)
                || latest.frequency_error_hz.abs() > latest.uncertainty_ppm * 1e-6 * latest.centre_hz
            {
                instrument.tuning_error = Some((latest.frequency_error_hz, latest.uncertainty_ppm));
            }
            instrument.full_scale_dbm =
                latest.full_scale_dbm.map(|dbm| (dbm, latest.level_uncertainty_db)).or(instrument.full_scale_dbm);
        }
        (instrument, objection)
    }
}
