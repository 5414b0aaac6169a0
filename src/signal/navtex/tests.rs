use rstest::rstest;

use crate::dsp::noise::Random;
use crate::protocol::navtex::{Broadcast, Copies};
use crate::signal::modulate::{DscShape, Emission};
use crate::signal::{AudioReceiver, Channel, Content, Receiver, Service, Transmission, Tuning};

const TUNING: Tuning = Tuning { centre_hz: 516_500.0, rate_hz: 8000.0 };
const LINE: &str = "GALE 8 EXPECTED IN 49-30N 006-15W AT 1200 UTC, VEERING NORTHWEST LATER.\r\n";

fn broadcast() -> Broadcast {
    Broadcast::new("XB17", LINE.repeat(6).trim_end()).unwrap()
}

fn received(broadcast: &Broadcast, shape: DscShape, db_hz: f64, as_audio: bool) -> Vec<Transmission> {
    let emission = Emission::new(shape.keyed(&broadcast.air_bits()), 4.0, 518_003.0, 0.05);
    let count = ((emission.end_s + 6.0) * TUNING.rate_hz) as usize;
    // Taking the real part folds the noise of the other sideband in.
    let noise_power = 0.0025 * TUNING.rate_hz / 10f64.powf(db_hz / 10.0) / if as_audio { 2.0 } else { 1.0 };
    let mut samples = Random::new(db_hz as u64).noise(count, noise_power);
    emission.add_to(&mut samples, 0.0, TUNING);
    if as_audio {
        let audio: Vec<f32> = samples.iter().map(|sample| sample.re).collect();
        return AudioReceiver::new(TUNING.rate_hz, &[Service::Navtex]).push(&audio, true);
    }
    let mut receiver = Receiver::new(TUNING, &Channel::NAVTEX[..1]);
    let received = receiver.push(&samples, false).into_iter().chain(receiver.finish());
    received.flat_map(|received| received.transmissions).collect()
}

fn bodies(heard: &[Transmission]) -> Vec<&str> {
    heard
        .iter()
        .filter_map(|one| if let Content::Navtex(message) = &one.content { Some(message.body()) } else { None })
        .collect()
}

#[rstest]
fn under_4_percent_are_wrong_at_26_db_hz(
    #[values(false, true)] as_audio: bool,
    #[values(100.0, 100.02)] bit_rate_hz: f64,
) {
    let heard = received(&broadcast(), DscShape { bit_rate_hz, ..DscShape::HF }, 26.0, as_audio);
    let errors = strsim::levenshtein(&bodies(&heard).concat(), broadcast().body());
    assert!(25 * errors < broadcast().body().len(), "{errors} in {:?}", bodies(&heard));
}

#[rstest]
#[case(2, Copies::Both)]
#[case(50, Copies::Both)]
#[case(30, Copies::First)]
#[case(30, Copies::Second)]
fn only_a_character_that_is_spoilt_twice_is_an_asterisk(#[case] percent: usize, #[case] copies: Copies) {
    let spoilt = broadcast().spoiling(percent, copies);
    assert_eq!(bodies(&received(&spoilt, DscShape::HF, 50.0, false)), [spoilt.printed_body()]);
}

#[rstest]
fn the_intervals_hold_the_truth(#[values(30.0, 70.0)] db_hz: f64, #[values(1.0, -1.0)] sense: f64) {
    let shape = DscShape { y_hz: -83.0 * sense, b_hz: 83.0 * sense, ..DscShape::HF };
    let heard = received(&broadcast(), shape, db_hz, false).remove(0);
    for (name, truth) in [("frequency_hz", 518_003.0), ("shift_hz", 166.0)] {
        let read = heard.readings.get(name).unwrap();
        assert!((read.value - truth).abs() < read.noise.hypot(read.bias) && read.noise < 2.0, "{name}: {read:?}");
    }
    assert_eq!(heard.inverted, sense < 0.0);
}

#[test]
fn noise_alone_prints_nothing() {
    assert_eq!(received(&broadcast(), DscShape::HF, -20.0, true), []);
}
