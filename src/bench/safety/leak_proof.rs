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

#[cfg(test)]
mod tests {
    use chrono::TimeDelta;
    use rstest::rstest;

    use super::*;
    use crate::protocol::Mmsi;
    use crate::protocol::dsc::Call;
    use crate::signal::{Content, Transmission};

    const THEN: DateTime<Utc> = DateTime::UNIX_EPOCH;
    const RIG: &str = r#"
format: 1
unit: { kind: vhf-dsc, mmsi: "235123456" }
receivers:
  inside: { rtl_tcp: { address: "127.0.0.1:1" } }
  outside: { rtl_tcp: { address: "127.0.0.1:2", gain_db: 40 }, leak_monitor: true }
"#;

    fn rig(text: &str) -> Rig {
        Rig::parse(text, "rig".as_ref()).unwrap()
    }

    fn call_from(sender: u32) -> Content {
        Content::Dsc(Call::test(Mmsi(sender), Mmsi(1), false))
    }

    fn proof(receiver: usize, content: Content) -> Option<LeakProof> {
        LeakProof::of(
            &rig(RIG),
            &Heard::at(Transmission::new(Channel::VHF_70, 0.0, 1.0, content), receiver, 0.0, 0.0),
            THEN,
        )
    }

    fn own_proof() -> LeakProof {
        proof(1, call_from(235_123_456)).unwrap()
    }

    #[rstest]
    #[case::not_the_monitor(0, call_from(235_123_456))]
    #[case::not_the_unit(1, call_from(235_999_999))]
    #[case::not_decoded(1, Content::Energy)]
    fn these_prove_nothing(#[case] receiver: usize, #[case] content: Content) {
        assert_eq!(proof(receiver, content), None);
    }

    #[rstest]
    #[case(own_proof(), 90, true)]
    #[case(own_proof(), 91, false)]
    #[case(own_proof(), -1, true)]
    #[case(own_proof(), -2, false)]
    #[case(LeakProof { gain_db: 30.0, ..own_proof() }, 0, false)]
    #[case(LeakProof { channel: Channel::VHF_16, ..own_proof() }, 0, false)]
    #[case(LeakProof { receiver: "inside".into(), gain_db: rig(RIG).receivers["inside"].gain_db(), ..own_proof() }, 0, false)]
    fn a_proof_holds_for_90_days_for_its_own_monitor_channel_and_settings(
        #[case] proof: LeakProof,
        #[case] days: i64,
        #[case] holds: bool,
    ) {
        let found = findings(&rig(RIG), &[proof], THEN + TimeDelta::days(days));
        let (is_shown, words) = found.iter().find(|(_, words)| words.contains(&Channel::VHF_70.to_string())).unwrap();
        assert_eq!((*is_shown, words.contains("outside was shown to hear")), (holds, holds));
    }
}
