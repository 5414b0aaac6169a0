//! What a receiver may and may not take for silence.

use rstest::rstest;

use super::{Background, Channel, Receiver, Tuning};
use crate::dsp::noise::Random;
use crate::dsp::{Iq, phasor};

const UNIT_AMPLITUDE: f32 = 0.4;
const SECONDS: f64 = 9.0;
const EMITS_AT_S: f64 = 4.9;

/// Noise at 80 dB-Hz, a spur 30 dB down in the channel, and a click as strong as the unit every 0.7 s.
struct Scene {
    tuning: Tuning,
    channel: Channel,
    samples: Vec<Iq>,
}

impl Scene {
    fn new(channel: Channel) -> Self {
        let rate_hz = match channel {
            Channel::BEACON => 240e3,
            _ if channel.hz < 30_000_000 => 12e3,
            _ => 96e3,
        };
        let tuning = Tuning { centre_hz: channel.middle_hz() - 0.21 * rate_hz, rate_hz };
        let mut random = Random::new(u64::from(channel.hz));
        let samples = random.noise((SECONDS * rate_hz) as usize, f64::from(UNIT_AMPLITUDE.powi(2)) * rate_hz * 1e-8);
        let mut scene = Self { tuning, channel, samples };
        scene.add_carrier(scene.spur_hz(), 0.0, SECONDS, 0.03 * UNIT_AMPLITUDE);
        for click in 0..12 {
            let at = ((0.5 + 0.7 * f64::from(click) + random.between(0.0, 0.05)) * rate_hz) as usize;
            let strike = phasor(random.between(0.0, 1.0)) * UNIT_AMPLITUDE;
            scene.samples[at..].iter_mut().zip([0.4, 1.0, 0.4]).for_each(|(sample, share)| *sample += strike * share);
        }
        scene
    }

    fn spur_hz(&self) -> f64 {
        self.channel.middle_hz() + 0.019 * self.tuning.rate_hz
    }

    fn add_carrier(&mut self, hz: f64, from_s: f64, length_s: f64, amplitude: f32) {
        let Tuning { centre_hz, rate_hz } = self.tuning;
        for index in (from_s * rate_hz) as usize..((from_s + length_s) * rate_hz) as usize {
            self.samples[index] += phasor((hz - centre_hz) * index as f64 / rate_hz) * amplitude;
        }
    }

    /// When each thing that is heard starts, and the background.
    fn listen(&self) -> (Vec<f64>, Background) {
        let mut receiver = Receiver::new(self.tuning, &[self.channel]);
        let mut received: Vec<_> = self.samples.chunks(4096).flat_map(|block| receiver.push(block, false)).collect();
        received.extend(receiver.finish());
        let heard = received.into_iter().flat_map(|one| one.transmissions);
        (heard.map(|heard| heard.start_s).collect(), receiver.new_backgrounds().remove(0))
    }
}

#[rstest]
fn a_spur_and_clicks_are_silence_but_a_weak_emission_among_them_is_not(
    #[values(Channel::BEACON, Channel::HOMER, Channel::AIS[0], Channel::VHF_70, Channel::MF_HF[0])] channel: Channel,
) {
    let scene = Scene::new(channel);
    let (heard, background) = scene.listen();
    assert_eq!(heard, [0.0; 0]);
    let [spur] = background.spurs[..] else { panic!("{background:?}") };
    assert!((spur.hz - scene.spur_hz()).abs() < 3.0 && (spur.dbfs + 38.4).abs() < 1.5, "{spur:?}");
    assert!(background.faintest_dbfs < -35.0 && spur.masks_dbfs < -20.0, "{background:?}");

    // The levels that the report gives are heard, even with a click on top and in antiphase to the spur.
    let amplitude = |dbfs: f64| 10f64.powf(dbfs / 20.0) as f32;
    let length_s = 3.0 * channel.reception().frame_s.max(0.03);
    let emissions = [
        (channel.middle_hz() - 0.013 * scene.tuning.rate_hz, amplitude(background.faintest_dbfs)),
        (scene.spur_hz(), -amplitude(spur.masks_dbfs)),
    ];
    for ((hz, amplitude), from_s) in emissions.into_iter().flat_map(|one| [(one, EMITS_AT_S), (one, 4.68)]) {
        let mut scene = Scene::new(channel);
        scene.add_carrier(hz, from_s, length_s, amplitude);
        assert_eq!(scene.listen().0.len(), 1, "{amplitude} at {hz} Hz from {from_s} s");
    }
}

#[test]
fn a_blip_that_is_longer_than_a_click_is_not_silence() {
    let mut scene = Scene::new(Channel::VHF_70);
    scene.add_carrier(Channel::VHF_70.middle_hz(), EMITS_AT_S, 0.005, UNIT_AMPLITUDE);
    assert_eq!(scene.listen().0.len(), 1);
}

#[test]
fn a_loud_neighbour_does_not_explain_away_an_emission_that_outlasts_it() {
    let mut scene = Scene::new(Channel::VHF_70);
    scene.add_carrier(Channel::VHF_70.middle_hz() - 50e3, EMITS_AT_S, 0.1, 0.7);
    scene.add_carrier(Channel::VHF_70.middle_hz(), EMITS_AT_S, 1.0, 0.015);
    assert_eq!(scene.listen().0.len(), 1);
}
