//! Judging whole transmissions: which limit applies, and what doubt does to a verdict.

use rstest::rstest;

use super::Measurement;
use super::Verdict::{self, Fail, Inconclusive, Pass};
use super::judge::{Context, Instrument, Judge};
use super::limits::Limits;
use super::tuner::TunerError;
use crate::protocol::Mmsi;
use crate::protocol::ais::AisMessage;
use crate::protocol::beacon::{BeaconMessage, FgbMessage};
use crate::protocol::dsc::Call;
use crate::signal::{Cause, Caveat, Channel, Content, Estimate, Transmission};

const EPIRB: &str = "1D643C4800FFBFF";
const ELT_DT: &str = "1D723C483FDFEFF";
const RLS: &str = "1D7A3C483FDFEFF";

fn burst(id: &str, reading: &str, estimate: Estimate) -> Transmission {
    let hex = FgbMessage::encode(&id.parse().unwrap(), None, false).to_hex();
    let mut heard =
        Transmission::new(Channel::BEACON, 0.0, 0.52, Content::Beacon(BeaconMessage::from_hex(&hex).unwrap()));
    heard.readings.add(reading, estimate);
    heard
}

fn judged(context: Context, heard: &Transmission) -> Vec<Measurement> {
    Judge { limits: &Limits::built_in(), context }.transmission(heard)
}

fn on_channel(khz: u32) -> Context {
    Context { beacon_channel_hz: Some(f64::from(khz) * 1000.0), ..Context::default() }
}

#[rstest]
#[case(EPIRB, 406_031, false, "frequency_hz", "")]
#[case(EPIRB, 406_028, false, "frequency_hz", "")]
#[case(EPIRB, 406_025, false, "frequency_hz", ".channel-b")]
#[case(EPIRB, 406_025, true, "frequency_hz", ".in-service")]
#[case(EPIRB, 406_028, true, "frequency_hz", ".channel-c-in-service")]
#[case(EPIRB, 406_031, false, "burst_ms", "")]
#[case(EPIRB, 406_031, false, "bit_rate_hz", "")]
#[case(RLS, 406_031, false, "bit_rate_hz", ".tight")]
#[case(RLS, 406_031, false, "rise_us", "")]
#[case(ELT_DT, 406_031, false, "rise_us", ".elt-dt")]
fn a_beacon_is_held_to_the_limit_of_its_sort(
    #[case] id: &str,
    #[case] khz: u32,
    #[case] in_service: bool,
    #[case] reading: &str,
    #[case] variant: &str,
) {
    let all = judged(Context { in_service, ..on_channel(khz) }, &burst(id, reading, Estimate::exact(1.0)));
    assert_eq!(all.iter().map(|one| one.limit.clone()).collect::<Vec<_>>(), [format!("406-fgb.{reading}{variant}")]);
}

#[rstest]
#[case(Channel::RADIOTELEPHONE[0], 1563.0)]
#[case(Channel::RADIOTELEPHONE[1], 1566.5)]
#[case(Channel::VHF_16, 1568.0)]
fn a_radiotelephone_is_held_to_10_ppm_of_its_channel(#[case] channel: Channel, #[case] tolerance_hz: f64) {
    let mut heard = Transmission::new(channel, 0.0, 5.0, Content::Energy);
    heard.readings.add("frequency_hz", Estimate::exact(0.0));
    assert_eq!(judged(Context::default(), &heard)[0].high, Some(f64::from(channel.hz) + tolerance_hz));
}

fn limit_of(channel: Channel, content: Content, reading: &str) -> Measurement {
    let mut heard = Transmission::new(channel, 0.0, 1.0, content);
    heard.readings.add(reading, Estimate::exact(0.0));
    judged(on_channel(406_031), &heard).remove(0)
}

#[rstest]
#[case(970_001_234, "ais.frequency_hz")]
#[case(235_123_456, "ais.frequency_hz.ship")]
fn a_ships_ais_has_a_limit_of_its_own(#[case] sender: u32, #[case] key: &str) {
    let content = Content::Ais { message: AisMessage::with_text(Mmsi(sender), "TEST"), checks: true };
    assert_eq!(limit_of(Channel::AIS[0], content, "frequency_hz").limit, key);
}

#[test]
fn a_short_message_has_a_shorter_burst() {
    let content = Content::Beacon(BeaconMessage::from_hex("FFFE2F56E6804002202009655250").unwrap());
    assert_eq!(limit_of(Channel::BEACON, content, "burst_ms").limit, "406-fgb.burst_ms.short");
}

#[test]
fn a_relative_limit_counts_from_the_declared_channel_or_the_required_dots() {
    let beacon = burst(EPIRB, "rise_us", Estimate::exact(0.0)).content;
    assert_eq!(limit_of(Channel::BEACON, beacon, "frequency_hz").high, Some(406_032_000.0));
    let alert = Content::Dsc(Call::alert(Mmsi(1), 107, None, true));
    assert_eq!(limit_of(Channel::VHF_70, alert, "dots").high, Some(22.0));
}

#[rstest]
#[case(4.0, 0.0, "calibrate it")]
#[case(1.0, 600.0, "the uncertainty is too large")]
fn calibration_is_advised_only_where_it_would_help(#[case] ppm: f64, #[case] noise_hz: f64, #[case] said: &str) {
    let instrument = Instrument { reference_ppm: Some(ppm), ..Instrument::default() };
    let heard = burst(EPIRB, "frequency_hz", Estimate::new(406_031_500.0, noise_hz, 0.0));
    let found = judged(Context { instrument, ..on_channel(406_031) }, &heard).remove(0);
    assert!(found.note.as_ref().is_some_and(|note| note.contains(said)), "{found:?}");
}

#[test]
fn a_reserved_channel_fails() {
    let all = judged(on_channel(406_034), &burst(EPIRB, "rise_us", Estimate::exact(150.0)));
    assert_eq!(all.iter().map(|one| (one.value, one.verdict)).collect::<Vec<_>>(), [(150.0, Pass), (3000.0, Fail)]);
}

#[rstest]
#[case(false, None, 150.0, Pass)]
#[case(false, Some(Cause::Weak), 150.0, Pass)]
#[case(false, Some(Cause::Weak), 300.0, Fail)]
#[case(true, None, 150.0, Inconclusive)]
#[case(true, None, 300.0, Fail)]
#[case(true, Some(Cause::Weak), 300.0, Inconclusive)]
fn a_damaged_message_passes_nothing_and_fails_only_what_was_well_received(
    #[case] is_damaged: bool,
    #[case] reception: Option<Cause>,
    #[case] rise_us: f64,
    #[case] expected: Verdict,
) {
    let mut heard = burst(EPIRB, "rise_us", Estimate::exact(rise_us));
    heard.uncertain = is_damaged;
    heard.reception = reception;
    assert_eq!(judged(Context::default(), &heard)[0].verdict, expected);
}

#[rstest]
#[case(300.0, true, Inconclusive, true)]
#[case(300.0, false, Fail, false)]
#[case(150.0, true, Pass, false)]
#[case(250.0, false, Inconclusive, true)]
fn a_ceiling_fails_nothing_and_a_wide_interval_gives_its_cause(
    #[case] rise_us: f64,
    #[case] is_ceiling: bool,
    #[case] expected: Verdict,
    #[case] is_explained: bool,
) {
    let mut heard = burst(EPIRB, "rise_us", Estimate::new(rise_us, 5.0, 0.0));
    heard.readings.qualify("rise_us", Caveat { cause: Cause::Interference, is_ceiling });
    let found = judged(Context::default(), &heard).remove(0);
    let has_cause = found.note.is_some_and(|note| note.contains(Cause::Interference.advice()));
    assert_eq!((found.verdict, has_cause), (expected, is_explained));
}

#[test]
fn only_a_withheld_reading_that_has_a_limit_is_listed() {
    let mut heard = burst(EPIRB, "rise_us", Estimate::exact(150.0));
    heard.readings.explain_missing(&["fall_us", "unlimited"], Cause::Weak);
    let listed = Judge { limits: &Limits::built_in(), context: Context::default() }.withheld(&heard, &heard.readings);
    assert!(matches!(&listed[..], [one] if one.to_string().starts_with("Modulation fall time was not measured")));
}

const CALIBRATED: Instrument = Instrument {
    reference_ppm: Some(30.0),
    stability_ppb: Some(0.1),
    tuning_error: Some((9000.0, 0.5)),
    full_scale_dbm: Some((47.0, 0.5)),
    tuner: TunerError::Undeclared,
    rate_error_ppm: Some((-50.0, 1.0)),
};

#[test]
fn a_clocks_error_widens_a_time_and_does_not_move_it() {
    let context = Context { instrument: CALIBRATED, ..Context::default() };
    let found = judged(context, &burst(EPIRB, "burst_ms", Estimate::exact(520.0))).remove(0);
    assert!(found.value == 520.0 && (found.uncertainty - 520.0 * 51e-6).abs() < 1e-9, "{found:?}");
}

#[rstest]
#[case::calibrated(CALIBRATED, Some((99_991_000.0, 50.16)))]
#[case::declared(Instrument { reference_ppm: Some(2.0), ..Instrument::default() }, Some((100e6, 200.04)))]
#[case::unknown(Instrument::default(), None)]
fn a_frequency_is_corrected_and_bounded(#[case] instrument: Instrument, #[case] expected: Option<(f64, f64)>) {
    let found = instrument.frequency_hz(Estimate::new(100e6, 4.0, 0.0));
    assert_eq!(found.map(|(hz, within_hz)| (hz, (within_hz * 100.0).round() / 100.0)), expected);
}

#[rstest]
#[case("406-fgb", "frequency_hz", 406_031_000.0)]
#[case("406-fgb", "power_dbm", 37.0)]
#[case("dsc-vhf", "bit_rate_hz", 1200.0)]
fn the_best_case_is_a_unit_in_the_middle_of_its_limit(#[case] signal: &str, #[case] name: &str, #[case] middle: f64) {
    let (limits, context) = (Limits::built_in(), Context { instrument: CALIBRATED, ..Context::default() });
    let all = Judge { limits: &limits, context }.best_cases(signal, 406_031_000.0);
    let own: Vec<_> = all.iter().filter(|one| one.name == name).collect();
    assert!(matches!(own[..], [one] if (one.value - middle).abs() < 1e-6 && one.verdict == Pass), "{own:?}");
}

#[rstest]
#[case::unknown("rise_ms", Some(Verdict::Error))]
#[case::listed_as_unjudged("frequency_s2_hz", None)]
fn a_reading_with_no_limit_is_not_dropped(#[case] name: &str, #[case] expected: Option<Verdict>) {
    let all = judged(on_channel(406_031), &burst(EPIRB, name, Estimate::exact(1.0)));
    assert_eq!(all.first().map(|one| one.verdict), expected);
}
