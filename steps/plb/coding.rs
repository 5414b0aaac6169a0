//! How a PLB is coded.

use cucumber::then;
use gmdss_rig::bench::Band;
use gmdss_rig::protocol::beacon::BeaconMessage;
use gmdss_rig::runner::Stage;
use gmdss_rig::verdict::Verdict;

use super::burst_message::field;
use super::identity::{beacon_ids, judge_coding};
use super::listening::in_window;

/// Each burst has a country, and a protocol or a type of beacon that is a PLB's.
#[then("it is coded as a PLB")]
fn coded_as_plb(stage: &mut Stage) {
    let suits = |message: &BeaconMessage| {
        message.id().suits_a_plb() && !matches!(message, BeaconMessage::Second(second) if !second.is_plb())
    };
    stage.step([], |trial| {
        judge_coding(trial, "PLBs", suits);
        if in_window(trial, Band::Beacon).iter().any(|burst| field(burst, "auto_activation") == Some(1)) {
            trial.find(Verdict::Inconclusive, "Its message says that it can start by itself; check that it can");
        }
        Ok(())
    });
}

/// No burst of the scenario has a test protocol, whose alerts the ground system throws away.
#[then("it is not coded for testing")]
fn is_for_service(stage: &mut Stage) {
    stage.step([], |trial| {
        for id in beacon_ids(trial) {
            let if_not = format!("{id} is a test coding, whose alerts are thrown away");
            trial.check(!id.is_test_protocol(), "It is coded for service", if_not);
        }
        Ok(())
    });
}
