//! Every public item of the release, by its path. Generic methods cannot be named alone; its steps call those.
#![allow(unused_imports, dead_code, clippy::unsafe_removed_from_name, reason = "naming them is the test")]

use gmdss_rig::TextError as _;
use gmdss_rig::TextError::{Invalid as _, Io as _, TooLarge as _};
use gmdss_rig::bench::Band::{Ais as _, Beacon as _, Calling as _, Dsc as _, Every as _, Homer as _, One as _};
use gmdss_rig::bench::Feed::{Corrupt as _, Stopped as _, Track as _};
use gmdss_rig::bench::Instruction::{SelectNature as _, SelectSingleFrequency as _, TryWithCoverShut as _};
use gmdss_rig::bench::Need::{
    Alert as _, Answer as _, DscSource as _, Listen as _, ListenIfAble as _, Missing as _, Nmea as _, Person as _,
    Press as _, Provocation as _, Switch as _, Timed as _, TruePosition as _, TrueTrack as _,
};
use gmdss_rig::bench::Profile::{A810 as _, Msc471 as _};
use gmdss_rig::bench::QuestionKind::{
    Date as _, HexId as _, Mmsi as _, Number as _, PastDate as _, Position as _, Text as _, YesOrNo as _,
};
use gmdss_rig::bench::Role::{
    Activate as _, DistressButton as _, DistressCover as _, GnssBlocked as _, Power as _, Release as _,
    SelfCancel as _, SelfTest as _, SwitchCover as _, SwitchOff as _, TestCall as _, Voice as _, Water as _,
};
use gmdss_rig::bench::Stop::{
    Abandoned as _, Escape as _, Inconclusive as _, Interrupted as _, NotRun as _, Trouble as _, Unsafe as _,
};
use gmdss_rig::bench::UnitKind::{AisSart as _, Epirb as _, MfHfDsc as _, VhfDsc as _};
use gmdss_rig::bench::{
    Answer as _, Band as _, Bench as _, Feed as _, Heard as _, Instruction as _, Moment as _, Need as _, Profile as _,
    Question as _, QuestionKind as _, Rig as _, Role as _, Stop as _, Timeline as _, Unit as _, UnitKind as _,
};
use gmdss_rig::cli::main as _;
use gmdss_rig::protocol::ais::{AisMessage as _, PositionReport as _, STATUS_ACTIVE as _, STATUS_TEST as _};
use gmdss_rig::protocol::beacon::BeaconError::{Hex as _, IdLength as _, MessageLength as _};
use gmdss_rig::protocol::beacon::BeaconMessage::{First as _, Second as _};
use gmdss_rig::protocol::beacon::Vessel::{CallSign as _, Mmsi as _};
use gmdss_rig::protocol::beacon::{
    BeaconError as _, BeaconId as _, BeaconMessage as _, FgbMessage as _, SgbMessage as _, Vessel as _,
};
use gmdss_rig::protocol::dsc::Kind::{
    Acs as _, AllShips as _, Area as _, Automatic as _, DistressAck as _, DistressAlert as _, DistressRelay as _,
    DistressRelayAck as _, Group as _, Individual as _, IndividualAck as _, Poll as _, PollAck as _,
    PositionReply as _, PositionRequest as _, SelfCancel as _, Test as _, TestAck as _, UnableToComply as _,
    Unknown as _,
};
use gmdss_rig::protocol::dsc::{COAST_STATION as _, Call as _, Distress as _, Kind as _, nature_name as _};
use gmdss_rig::protocol::nmea::Meaning::{Ais as _, Alert as _, Call as _, Fix as _, Other as _, Tuning as _};
use gmdss_rig::protocol::nmea::{Entry as _, Meaning as _, ReportedCall as _, read_log as _};
use gmdss_rig::protocol::{
    Bits as _, Fields as _, HexError as _, Mmsi as _, MmsiError as _, Position as _, PositionError as _,
};
use gmdss_rig::runner::{Stage as _, Trial as _};
use gmdss_rig::signal::Content::{Ais as _, Beacon as _, Dsc as _, Energy as _, Homer as _, Voice as _};
use gmdss_rig::signal::Service::{
    Ais as _, Beacon as _, DscHf as _, DscVhf as _, Homer as _, VoiceFm as _, VoiceSsb as _,
};
use gmdss_rig::signal::Sweep::{Down as _, Up as _};
use gmdss_rig::signal::Trace::{Phase as _, Spectrum as _, Tone as _};
use gmdss_rig::signal::{
    Channel as _, Content as _, Estimate as _, HomerPulse as _, HomerRun as _, Readings as _, Service as _, Sweep as _,
    Trace as _, Transmission as _, Voice as _,
};
use gmdss_rig::sim::specimen::{SIGNALS as _, Specimen as _, Truth as _};
use gmdss_rig::verdict::DecisionRule::{Guarded as _, Simple as _};
use gmdss_rig::verdict::Method::{Conditioned as _, Inspected as _, Measured as _};
use gmdss_rig::verdict::Verdict::{Error as _, Fail as _, Inconclusive as _, NotRun as _, Pass as _};
use gmdss_rig::verdict::record::Coverage::{NotApplicable as _, NotSelected as _, Partial as _, Whole as _};
use gmdss_rig::verdict::record::Style::{Dots as _, Limit as _, Line as _, Reference as _};
use gmdss_rig::verdict::record::{
    Check as _, Clip as _, Coverage as _, Curve as _, Event as _, FORMAT as _, Figure as _, Heading as _, Lab as _,
    Omitted as _, RequirementRow as _, Run as _, Scenario as _, Step as _, Style as _, Table as _,
};
use gmdss_rig::verdict::series::{Stability as _, intervals_s as _, spread as _};
use gmdss_rig::verdict::{
    Budget as _, DecisionRule as _, Instrument as _, Limit as _, Measurement as _, Method as _, Requirement as _,
    Verdict as _, requirements as _,
};

macro_rules! members {
($owner:ty: $($name:ident)*) => { $(let _ = <$owner>::$name;)* };
}

fn name_them() {
    members!(gmdss_rig::protocol::ais::AisMessage: hex kind mmsi text beacon_id report is_active is_locating_device fields);
    members!(gmdss_rig::protocol::beacon::FgbMessage: is_long is_user_protocol);
    members!(gmdss_rig::protocol::beacon::BeaconId: is_second_generation short matches country is_test_protocol suits_an_epirb vessel certificate fields problems);
    members!(gmdss_rig::protocol::beacon::SgbMessage: is_cancellation is_epirb);
    members!(gmdss_rig::protocol::beacon::BeaconMessage: from_hex hex sent_hex id self_test position has_internal_fix declares_homer corrected_bits damage problems fields);
    members!(gmdss_rig::protocol::dsc::Call: compose alert unexpanded acknowledgement relay test from_symbols damage kind sender address casualty distress position position_fractions has_expansion fields problems required_dots);
    members!(gmdss_rig::protocol::dsc::Distress: nature fix_time position_is_unknown);
    members!(gmdss_rig::protocol::dsc::Kind: is_distress_class);
    members!(gmdss_rig::protocol::Bits: to_hex);
    members!(gmdss_rig::protocol::Fields: get in_words);
    members!(gmdss_rig::protocol::Mmsi: number is_ship neighbour);
    members!(gmdss_rig::protocol::Position: checked offset_m distance_m moved);
    members!(gmdss_rig::signal::Channel: BEACON HOMER AIS VHF_70 VHF_16 MF_HF voice_partner);
    members!(gmdss_rig::signal::Estimate: new exact timed scaled plus pooled);
    members!(gmdss_rig::signal::Readings: get iter);
    members!(gmdss_rig::signal::Transmission: trace signal damage corrected_bits problems beacon ais call is_alert summary);
    members!(gmdss_rig::verdict::record::Figure: new);
    members!(gmdss_rig::verdict::series::Stability: of);
    members!(gmdss_rig::verdict::Measurement: margin);
    members!(gmdss_rig::verdict::Verdict: exit_code);
    members!(gmdss_rig::bench::Heard: until_s);
    members!(gmdss_rig::bench::Feed: position_at);
    members!(gmdss_rig::bench::Band: channels);
    members!(gmdss_rig::bench::Answer: is_yes);
    members!(gmdss_rig::bench::Question: new);
    members!(gmdss_rig::bench::Rig: load is_automatic has has_nmea coast_station);
    members!(gmdss_rig::bench::Unit: is_radio is_second_generation profile reset_s dsc_channels tuning_sentences disowns);
    members!(gmdss_rig::bench::Bench: rig timeline now_s can_work can_answer switch press instruct ask feed send transmit watch unwatched turns wait settle has_heard_unit);
    members!(gmdss_rig::bench::Moment: until);
    members!(gmdss_rig::bench::Timeline: start_s heard heard_on heard_own_source watcher watched_since_s watched_until_s was_pressed sentences feed true_track true_position);
    members!(gmdss_rig::sim::specimen::Specimen: new silenced raw receive find_in);
    members!(gmdss_rig::runner::Stage: rig may_ask names_limit);
    members!(gmdss_rig::runner::Trial: note_unwatched has_heard_unit_through missed note_if_foreign bench timeline unit utc window_s last_action did open_window switch press set_doubt ask limit measure measure_time judged measure_entered measure_signal unmeasured figure table clip);
    let _ =
        |gmdss_rig::protocol::ais::PositionReport {
             status: _, position: _, time_stamp: _, slot_timeout: _, ..
         }| ();
    let _ = |gmdss_rig::protocol::nmea::ReportedCall {
                 kind: _,
                 sender: _,
                 casualty: _,
                 nature: _,
                 position: _,
                 refined: _,
                 ..
             }| ();
    let _ = |gmdss_rig::protocol::nmea::Entry { line: _, formatter: _, damage: _, meaning: _, fields: _, .. }| ();
    let _ = |gmdss_rig::protocol::Position { lat: _, lon: _, .. }| ();
    let _ = |gmdss_rig::signal::Channel { service: _, hz: _, .. }| ();
    let _ = |gmdss_rig::signal::HomerPulse { on_s: _, cut: _, edge_uncertainty_s: _, sweep: _, .. }| ();
    let _ = |gmdss_rig::signal::HomerRun { on_s: _, sweep: _, readings: _, .. }| ();
    let _ = |gmdss_rig::signal::Estimate { value: _, noise: _, bias: _, timing: _, .. }| ();
    let _ = |gmdss_rig::signal::Transmission {
                 channel: _,
                 start_s: _,
                 end_s: _,
                 content: _,
                 readings: _,
                 inverted: _,
                 repaired_bits: _,
                 cut_short: _,
                 ..
             }| ();
    let _ = |gmdss_rig::verdict::record::Run {
                 format: _,
                 verdict: _,
                 simulated: _,
                 incomplete: _,
                 heading: _,
                 decision_rule: _,
                 notice: _,
                 remarks: _,
                 scenarios: _,
                 omitted: _,
                 requirements: _,
                 limits: _,
                 ..
             }| ();
    let _ = |gmdss_rig::verdict::record::Heading {
                 id: _,
                 program: _,
                 started: _,
                 finished: _,
                 bench: _,
                 kind: _,
                 model: _,
                 serial: _,
                 firmware: _,
                 identity: _,
                 profile: _,
                 containment: _,
                 equipment: _,
                 lab: _,
                 shard: _,
                 survey: _,
                 ..
             }| ();
    let _ = |gmdss_rig::verdict::record::Lab {
                 name: _,
                 address: _,
                 location: _,
                 customer: _,
                 report_number: _,
                 received: _,
                 conditions: _,
                 tested_by: _,
                 authorised_by: _,
                 ..
             }| ();
    let _ = |gmdss_rig::verdict::record::Scenario {
                 name: _,
                 requirements: _,
                 verdict: _,
                 reason: _,
                 measurements: _,
                 feature: _,
                 place: _,
                 duration_s: _,
                 steps: _,
                 checks: _,
                 events: _,
                 tables: _,
                 figures: _,
                 clips: _,
                 ..
             }| ();
    let _ = |gmdss_rig::verdict::record::Step { text: _, verdict: _, .. }| ();
    let _ =
        |gmdss_rig::verdict::record::Check { detail: _, verdict: _, attested: _, note: _, attachment: _, .. }| ();
    let _ = |gmdss_rig::verdict::record::Event { start_s: _, end_s: _, lane: _, label: _, by_rig: _, .. }| ();
    let _ = |gmdss_rig::verdict::record::Table { title: _, rows: _, .. }| ();
    let _ = |gmdss_rig::verdict::record::Figure { title: _, x_label: _, y_label: _, curves: _, .. }| ();
    let _ = |gmdss_rig::verdict::record::Curve { style: _, points: _, .. }| ();
    let _ = |gmdss_rig::verdict::record::Clip { title: _, wav: _, .. }| ();
    let _ =
        |gmdss_rig::verdict::record::Omitted { name: _, requirements: _, place: _, applies: _, reason: _, .. }| ();
    let _ = |gmdss_rig::verdict::record::RequirementRow {
                 id: _,
                 title: _,
                 method: _,
                 coverage: _,
                 verdict: _,
                 scenarios: _,
                 reason: _,
                 ..
             }| ();
    let _ = |gmdss_rig::verdict::series::Stability {
                 short_term_ppb: _,
                 slope_ppb_per_min: _,
                 residual_ppb: _,
                 points: _,
                 ..
             }| ();
    let _ = |gmdss_rig::verdict::Budget { noise: _, method: _, reference: _, calibration: _, timing: _, .. }| ();
    let _ = |gmdss_rig::verdict::Instrument {
                 reference_ppm: _,
                 stability_ppb: _,
                 tuning_error: _,
                 full_scale_dbm: _,
                 ..
             }| ();
    let _ = |gmdss_rig::verdict::Measurement {
                 name: _,
                 value: _,
                 uncertainty: _,
                 low: _,
                 high: _,
                 verdict: _,
                 label: _,
                 unit: _,
                 limit: _,
                 source: _,
                 provisional: _,
                 attested: _,
                 worst_of: _,
                 budget: _,
                 note: _,
                 ..
             }| ();
    let _ = |gmdss_rig::verdict::Limit {
                 key: _,
                 label: _,
                 unit: _,
                 low: _,
                 high: _,
                 resolution: _,
                 source: _,
                 provisional: _,
                 changed: _,
                 replaces: _,
                 loosened: _,
                 max_uncertainty: _,
                 relative: _,
                 ..
             }| ();
    let _ = |gmdss_rig::verdict::Requirement { id: _, method: _, title: _, .. }| ();
    let _ = |gmdss_rig::bench::Heard { receiver: _, at_s: _, alignment_s: _, .. }| ();
    let _ = |gmdss_rig::bench::Answer { value: _, note: _, attachment: _, .. }| ();
    let _ = |gmdss_rig::bench::Question { key: _, text: _, kind: _, follows_treatment: _, .. }| ();
    let _ = |gmdss_rig::bench::Rig { name: _, unit: _, .. }| ();
    let _ = |gmdss_rig::bench::Unit {
                 kind: _,
                 model: _,
                 serial: _,
                 firmware: _,
                 mmsi: _,
                 ship_name: _,
                 call_sign: _,
                 start_up_s: _,
                 hex_id: _,
                 ais_id: _,
                 channel_mhz: _,
                 in_service: _,
                 self_test_hold_s: _,
                 m493_edition: _,
                 has_self_cancel: _,
                 ..
             }| ();
    let _ = |gmdss_rig::bench::Moment { from_s: _, to_s: _, timing_s: _, .. }| ();
    let _ = |gmdss_rig::sim::specimen::Truth { name: _, value: _, allowed_error: _, .. }| ();
    let _ =
        |gmdss_rig::sim::specimen::Specimen {
             centre_hz: _, rate_hz: _, duration_s: _, truths: _, content: _, ..
         }| ();
}
