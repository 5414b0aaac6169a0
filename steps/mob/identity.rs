//! Who a man-overboard device says that it is.

use cucumber::then;
use gmdss_rig::bench::{Band, Heard, Need};
use gmdss_rig::protocol::Mmsi;
use gmdss_rig::runner::Stage;
use gmdss_rig::verdict::Verdict;

use super::listening::{expect, on_every_band};
use super::parameters::Time;

const PREFIX: u32 = 972;

/// Its sender, unless that is a ship's AIS.
fn sender(heard: &Heard) -> Option<Mmsi> {
    let by_ais = heard.ais().filter(|message| message.is_locating_device() || message.is_active());
    by_ais.map(|message| message.mmsi()).or(heard.call().and_then(|call| call.sender()))
}

/// On each of its bands, the identity is the `mmsi` of the rig file, and starts with 972. A maker's number of 00 is
/// remarked on, as it is kept for tests.
#[then(expr = "it sends the identity on its label on every band within {time}")]
fn is_labelled(stage: &mut Stage, time: Time) {
    let label = stage.rig().unit.mmsi;
    let needs =
        [Need::ListenIfAble(Band::Every)].into_iter().chain(label.is_none().then(|| Need::Missing("mmsi".into())));
    stage.step(needs, |trial| {
        on_every_band(trial, |trial, turn| {
            for channel in turn {
                let heard = expect(trial, &[*channel], time.0, "message", |heard| sender(heard).is_some())?;
                let Some((sent, label)) = sender(&heard).zip(label) else { continue };
                trial.check(
                    sent == label,
                    format!("On {channel} it sends {sent}, as on its label"),
                    format!("On {channel} it sends {sent}, but its label says {label}"),
                );
                // For DSC, the prefix rests on ITU-R M.585, which is only recalled.
                trial.doubting(heard.call().map(|_| "for DSC that rule is provisional".into()), |trial| {
                    let has_prefix = sent.number() / 1_000_000 == PREFIX;
                    trial.check(has_prefix, "Its identity starts with 972", format!("{sent} does not start with 972"));
                });
                if sent.number() / 10_000 == 100 * PREFIX {
                    let remark = format!("{sent} has the maker's number 00, which is kept for tests");
                    trial.find(if trial.unit().in_service { Verdict::Inconclusive } else { Verdict::Pass }, &remark);
                    trial.remark(format!("{remark}."));
                }
            }
            Ok(())
        })
    });
}
