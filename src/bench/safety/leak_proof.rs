//! Whether a leak monitor has been shown to hear. A deaf one is as quiet as a tight enclosure.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use crate::bench::{Heard, Rig, plan};
use crate::signal::Channel;

const VALID_DAYS: i64 = 90;

/// A leak monitor decoded a transmission of the unit's, with these settings.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct LeakProof {
    pub receiver: String,
    pub channel: Channel,
    date: DateTime<Utc>,
    sample_rate: f64,
    gain_db: f64,
}

impl LeakProof {
    /// Nothing unless a leak monitor decoded it, and it may be the unit's.
    pub fn of(rig: &Rig, heard: &Heard, date: DateTime<Utc>) -> Option<Self> {
        let (name, receiver) = rig.receivers.iter().nth(heard.receiver)?;
        (receiver.leak_monitor && heard.damage().is_none() && !rig.unit.disowns(heard)).then(|| Self {
            receiver: name.clone(),
            channel: heard.channel,
            date,
            sample_rate: receiver.rate_hz(),
            gain_db: receiver.gain_db(),
        })
    }

    fn stands(&self, rig: &Rig, today: DateTime<Utc>) -> bool {
        let settings = rig.receivers.get(&self.receiver).map(|receiver| (receiver.rate_hz(), receiver.gain_db()));
        settings == Some((self.sample_rate, self.gain_db))
            && (-1..=VALID_DAYS).contains(&(today - self.date).num_days())
    }
}

/// For each channel of each leak monitor: whether it has been shown to hear there, and a sentence that says so.
pub(crate) fn findings(rig: &Rig, proofs: &[LeakProof], today: DateTime<Utc>) -> Vec<(bool, String)> {
    let mut findings = Vec::new();
    for (name, assignment) in rig.receivers.keys().zip(plan::assign(rig, &[], &[])) {
        for channel in assignment.into_iter().flat_map(|assignment| assignment.channels) {
            let is_for_this = |proof: &&LeakProof| proof.receiver == *name && proof.channel == channel;
            findings.push(match proofs.iter().filter(is_for_this).find(|proof| proof.stands(rig, today)) {
                Some(proof) => {
                    (true, format!("Leak monitor {name} was shown to hear {channel} on {}.", proof.date.date_naive()))
                }
                None => (
                    false,
                    format!(
                        "Leak monitor {name} was not shown to hear {channel}, so its silence proves nothing; \
                         `gmdss-rig monitor --prove-leak-monitor` shows it."
                    ),
                ),
            });
        }
    }
    findings
}
