//! A short seeded sweep of each receiver. `benches/` has the long ones.

use gmdss_rig::sim::specimen::Specimen;
use rstest::rstest;

#[rstest]
fn measurements_meet_their_targets(#[values("406-fgb", "406-sgb", "homer", "ais", "dsc-vhf", "dsc-hf")] signal: &str) {
    for seed in 0..12 {
        let specimen = Specimen::new(signal, seed, 1.0).unwrap();
        let events = specimen.receive(80.0);
        assert_eq!(events.len(), 1, "seed {seed}: {events:?}");
        for truth in &specimen.truths {
            let measured = &specimen.find_in(&events).unwrap()["measurements"][truth.name];
            let [value, uncertainty] = ["value", "uncertainty"].map(|key| measured[key].as_f64().unwrap_or(f64::NAN));
            assert!(
                (value - truth.value).abs() <= truth.allowed_error && uncertainty <= truth.allowed_error,
                "seed {seed}: {truth:?} read as {measured}"
            );
        }
    }
}

#[rstest]
#[case("406-fgb", 34.0)]
#[case("406-sgb", 35.0)]
#[case("ais", 48.0)]
#[case("dsc-vhf", 47.0)]
#[case("dsc-hf", 26.0)]
fn weak_signals_decode_and_noise_does_not(#[case] signal: &str, #[case] db_hz: f64) {
    let specimens = || (0..10).map(|seed| Specimen::new(signal, seed, 0.0).unwrap());
    assert!(specimens().filter(|specimen| specimen.find_in(&specimen.receive(db_hz)).is_some()).count() >= 9);
    assert_eq!(specimens().flat_map(|specimen| specimen.silenced().receive(db_hz)).count(), 0);
}
