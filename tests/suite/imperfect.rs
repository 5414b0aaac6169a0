//! `analyze` on what real transmitters send and real receivers deliver. Each case once gave a confident wrong verdict.

use std::f64::consts::TAU;

use gmdss_rig::bench::ReceiverModel;
use gmdss_rig::sim::specimen::{SIGNALS, Specimen};
use num_complex::Complex32;
use rstest::rstest;
use serde_json::Value;

use crate::common::{Desk, each, floats};

/// A specimen's samples, to be spoilt and then analysed.
struct Recording {
    specimen: Specimen,
    samples: Vec<Complex32>,
}

impl Recording {
    fn of(signal: &str, pins: &[(&'static str, f64)]) -> Self {
        Self::sampled(Specimen::pinned(signal, 7, 0.0, pins).unwrap())
    }

    fn sampled(specimen: Specimen) -> Self {
        let samples =
            floats(&specimen.raw(80.0, "cf32").unwrap()).chunks(2).map(|iq| Complex32::new(iq[0], iq[1])).collect();
        Self { specimen, samples }
    }

    fn index(&self, time_s: f64) -> usize {
        (time_s * self.specimen.rate_hz) as usize
    }

    /// Adds a carrier whose amplitude is a function of time. The unit's is 0.25.
    fn add(&mut self, hz: f64, amplitude: impl Fn(f64) -> f64) {
        for (index, sample) in self.samples.iter_mut().enumerate() {
            let time_s = index as f64 / self.specimen.rate_hz;
            let turns = ((hz - self.specimen.centre_hz) * time_s).fract();
            *sample += Complex32::from_polar(amplitude(time_s) as f32, (TAU * turns) as f32);
        }
    }

    fn events(&self, options: &str) -> Vec<Value> {
        let (rate, centre) = (self.specimen.rate_hz, self.specimen.centre_hz);
        let line = format!("analyze a.cf32 --json --rate {rate} --centre {centre} --channel-mhz 406.04 {options}");
        Desk::new().write("a.cf32", bytemuck::cast_slice(&self.samples)).run(&line).exits(0).events()
    }

    #[track_caller]
    fn event(&self) -> Value {
        let events = self.events("--reference-ppm 0");
        self.specimen.find_in(&events).unwrap_or_else(|| panic!("{events:?}")).clone()
    }

    /// The verdict on a reading, whose interval must hold the truth.
    #[track_caller]
    fn verdict(&self, event: &Value, name: &str) -> String {
        let (measured, truth) =
            (&event["measurements"][name], self.specimen.truths.iter().find(|one| one.name == name));
        assert!(holds(measured, truth.unwrap().value), "{truth:?} read as {measured}");
        measured["verdict"].as_str().unwrap().into()
    }
}

fn holds(measured: &Value, truth: f64) -> bool {
    measured["value"]
        .as_f64()
        .zip(measured["uncertainty"].as_f64())
        .is_some_and(|(value, width)| (value - truth).abs() <= width)
}

#[track_caller]
fn assert_unblamed(event: &Value) {
    let fails = event["measurements"].as_object().unwrap().values().any(|measured| measured["verdict"] == "fail");
    assert!(!fails && each(&event["problems"]).count() == 0, "{event}");
}

#[rstest]
#[case::reads_inside(-926.0, "", "inconclusive")]
#[case::reads_outside(1074.0, "", "inconclusive")]
#[case::clear_of_the_limit(474.0, "", "pass")]
#[case::declared(-926.0, "--tuning-error-hz 30", "pass")]
fn the_tuners_step_is_in_the_budget(#[case] offset_hz: f64, #[case] option: &str, #[case] verdict: &str) {
    let events = Recording::of("406-fgb", &[("frequency_hz", 406.04e6 + offset_hz)])
        .events(&format!("--reference-ppm 0.01 {option}"));
    assert_eq!(events[0]["measurements"]["frequency_hz"]["verdict"], verdict);
}

#[rstest]
fn the_iq_offset_is_right_when_chips_and_samples_keep_step(
    #[values(192e3, 230.4e3, 240e3, 250e3)] rate_hz: f64,
    #[values((0.48, "fail"), (0.498, "pass"))] case: (f64, &str),
) {
    let mut specimen = Specimen::pinned("406-sgb", 7, 0.0, &[("iq_offset_chips", case.0)]).unwrap();
    specimen.rate_hz = rate_hz;
    let recording = Recording::sampled(specimen);
    assert_eq!(recording.verdict(&recording.event(), "iq_offset_chips"), case.1);
}

#[rstest]
fn a_crystal_that_is_100_ppm_out_loses_nothing_and_blames_nobody(
    #[values(("406-fgb", 406.04e6), ("406-sgb", 406.05e6), ("homer", 121.5e6), ("ais", 161.975e6), ("dsc-vhf", 156.525e6), ("dsc-hf", 4207.5e3))]
    unit: (&str, f64),
    #[values(-100e-6, 100e-6)] error: f64,
) {
    let mut specimen = Specimen::pinned(unit.0, 7, 0.0, &[("frequency_hz", unit.1)]).unwrap();
    let told = (specimen.centre_hz, specimen.rate_hz);
    (specimen.centre_hz, specimen.rate_hz) = (told.0 * (1.0 + error), told.1 * (1.0 + error));
    let mut recording = Recording::sampled(specimen);
    (recording.specimen.centre_hz, recording.specimen.rate_hz) = told;
    let events = recording.events("--reference-ppm 101");
    let event = recording.specimen.find_in(&events).unwrap_or_else(|| panic!("{events:?}"));
    assert_unblamed(event);
    recording.verdict(event, "frequency_hz");
}

#[rstest]
fn intervals_hold_through_every_receiver_model(
    #[values(ReceiverModel::TcxoDongle, ReceiverModel::CrystalDongle, ReceiverModel::NoisyShip)] model: ReceiverModel,
) {
    for signal in SIGNALS {
        let (mut held, mut all) = (0, 0);
        for seed in 0..if signal == "406-fgb" { 20 } else { 5 } {
            let specimen = Specimen::pinned(signal, seed, 1.0, &[("start_s", 2.2)]).unwrap().through(model);
            let events = specimen.receive(78.0);
            let event = specimen.find_in(&events).unwrap_or_else(|| panic!("{signal} {seed}: {events:?}"));
            for truth in specimen.truths.iter().filter(|truth| event["not_measured"][truth.name].is_null()) {
                held += usize::from(holds(&event["measurements"][truth.name], truth.value));
                all += 1;
            }
        }
        assert!(held * 100 >= all * 93 && all >= 10, "{signal}: {held} of {all}");
    }
}

#[rstest]
#[case::speech(true)]
#[case::clicks(false)]
fn a_homers_duty_is_not_filled_in(#[case] has_speech: bool) {
    let mut recording = Recording::of("homer", &[("on_s", 1.11), ("off_s", 1.14), ("frequency_hz", 121.5e6)]);
    if has_speech {
        recording
            .add(121.475e6, |time_s| 0.1 * (1.0 + 0.8 * (TAU * 900.0 * time_s).sin() * (TAU * 2.0 * time_s).sin()));
    } else {
        recording.samples.iter_mut().step_by(701).for_each(|sample| *sample += 0.4);
    }
    assert_eq!(recording.verdict(&recording.event(), "duty_percent"), "fail");
}

#[rstest]
fn a_timed_or_stepped_sweep_is_bracketed(
    #[values(0.0, 16.0, 64.0)] steps: f64,
    #[values((1620.0, 310.0), (1450.0, 450.0), (1580.0, 280.0))] ends_hz: (f64, f64),
) {
    let pins = [("sweep_steps", steps), ("sweep_high_hz", ends_hz.0), ("sweep_low_hz", ends_hz.1)];
    let recording = Recording::of("homer", &pins);
    let event = recording.event();
    let verdicts = ["sweep_high_hz", "sweep_low_hz", "sweep_rate_hz"].map(|name| recording.verdict(&event, name));
    assert!(ends_hz.0 != 1450.0 || verdicts == ["pass"; 3], "{event}");
}

#[rstest]
#[case::the_receivers(0.0, "inconclusive")]
#[case::the_units(2.2, "fail")]
fn a_spur_fails_the_mask_only_if_it_comes_with_the_burst(#[case] from_s: f64, #[case] verdict: &str) {
    let mut recording = Recording::of("406-fgb", &[("frequency_hz", 406.04e6), ("start_s", 2.2)]);
    recording.add(406.055e6, |time_s| if from_s == 0.0 || (from_s..2.72).contains(&time_s) { 0.012 } else { 0.0 });
    let mask = &recording.event()["measurements"]["mask_12_to_24_khz_dbc"];
    assert!(
        mask["verdict"] == verdict && (verdict == "fail" || mask["note"].as_str().unwrap().contains("spur")),
        "{mask}"
    );
}

#[rstest]
#[case("406-fgb", 406.0401e6, 0.52)]
#[case("406-sgb", 406.0501e6, 1.0)]
#[case("dsc-vhf", 156.5251e6, 0.45)]
#[case("dsc-hf", 4_207_501.0, 7.2)]
fn lost_samples_never_fail_the_unit(#[case] signal: &str, #[case] carrier_hz: f64, #[case] length_s: f64) {
    let mut explained = 0;
    for (step, lost_s) in [1.13e-3, 1.87e-3].into_iter().cycle().take(12).enumerate() {
        let mut recording = Recording::of(signal, &[("frequency_hz", carrier_hz), ("start_s", 0.5)]);
        let first = recording.index(0.5 + length_s * (0.08 + 0.082 * step as f64));
        recording.samples.drain(first..first + recording.index(lost_s));
        for event in recording.events("--reference-ppm 0") {
            assert_unblamed(&event);
            explained += usize::from(event["not_measured"].to_string().contains("loses samples"));
        }
    }
    assert!(explained > 0);
}

#[rstest]
#[case("406-fgb", 0.16 + 60.2 / 400.0, 1.0 / 400.0)]
#[case("dsc-vhf", 220.0 / 1200.0, 1.0 / 1200.0)]
#[case("dsc-hf", 4.0, 0.01)]
fn a_bit_that_is_spoilt_in_reception_is_a_note(#[case] signal: &str, #[case] from_s: f64, #[case] bit_s: f64) {
    let carrier_hz = Specimen::new(signal, 7, 0.0).unwrap().truths[0].value;
    let carrier_hz = if signal == "406-fgb" { 406.04e6 } else { carrier_hz };
    let noted = (0..8).filter(|later| {
        let mut recording = Recording::of(signal, &[("frequency_hz", carrier_hz), ("start_s", 0.5)]);
        let start_s = 0.5 + from_s + bit_s * f64::from(*later);
        let (span, beat_hz) = (start_s..start_s + 2.0 * bit_s, 0.85 / bit_s);
        recording.add(carrier_hz + beat_hz, |time_s| if span.contains(&time_s) { 0.7 } else { 0.0 });
        let event = recording.event();
        assert_unblamed(&event);
        event["corrected_bits"] != 0 && each(&event["notes"]).count() > 0
    });
    assert!(noted.count() > 0);
}

#[test]
fn a_burst_with_no_quiet_around_it_hides_nothing_in_the_noise() {
    let mut recording = Recording::of("406-sgb", &[("frequency_hz", 406.05e6), ("start_s", 0.5)]);
    recording.specimen.rate_hz = 400e3;
    let mut recording = Recording::sampled(recording.specimen);
    // Noise from the unit itself puts about 3 % of its power in the part that is summed.
    let mut state = 1u32;
    for sample in &mut recording.samples {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        *sample += Complex32::from_polar(0.09, (state >> 8) as f32 / 2_670_177.0);
    }
    recording.samples = recording.samples[recording.index(0.5)..recording.index(1.5)].to_vec();
    let share = &recording.event()["measurements"]["out_of_band_percent"];
    assert!(share["verdict"] == "inconclusive" && share["value"].as_f64().unwrap() > 1.0, "{share}");
}

#[test]
fn floats_at_a_dongles_rails_are_clipped() {
    let mut recording = Recording::of("406-fgb", &[]);
    let rail = |value: f32| (6.4 * value).clamp(-0.995, 0.997);
    recording.samples.iter_mut().for_each(|sample| *sample = Complex32::new(rail(sample.re), rail(sample.im)));
    let withheld = &recording.event()["not_measured"]["power_dbfs"];
    assert!(
        withheld["cause"] == "clipped" && withheld["advice"].as_str().unwrap().contains("attenuation"),
        "{withheld}"
    );
}

#[rstest]
fn a_weak_homers_audio_duty_is_right(#[values(34.0, 49.0, 56.0)] percent: f64) {
    let specimen = Specimen::pinned("homer", 7, 0.0, &[("audio_duty_percent", percent)]).unwrap();
    let events = specimen.receive(53.0);
    let event = specimen.find_in(&events).unwrap_or_else(|| panic!("{events:?}"));
    assert!(holds(&event["measurements"]["audio_duty_percent"], percent), "{event}");
}

#[test]
fn a_sloping_passband_does_not_fail_the_mask() {
    let mut recording = Recording::of("406-sgb", &[("frequency_hz", 406.05e6)]);
    // About 3 dB up at 45 kHz above the centre, and 4 dB down as far below.
    let slope = Complex32::new(0.0, 0.2);
    recording.samples = recording.samples.windows(3).map(|near| near[1] + slope * (near[0] - near[2])).collect();
    assert_unblamed(&recording.event());
}

#[test]
fn speech_beside_the_beacon_band_is_never_read_as_a_burst() {
    let mut recording = Recording::of("406-fgb", &[("start_s", 0.5)]);
    let (rate_hz, mut state, mut pitch_hz, mut turns) = (recording.specimen.rate_hz, 1u32, 0.0, 0.0);
    let offset_hz = 406.08e6 - recording.specimen.centre_hz;
    let quiet = recording.samples[..recording.index(0.45)].to_vec();
    recording.samples = quiet.iter().cycle().take(recording.index(12.0)).copied().collect();
    for (index, sample) in recording.samples.iter_mut().enumerate().skip(quiet.len()) {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        pitch_hz += (f64::from(state) / f64::from(u32::MAX) - 0.5) * 500.0 - 0.02 * pitch_hz;
        turns += (offset_hz + pitch_hz * (TAU * 2.0 * index as f64 / rate_hz).cos().abs()) / rate_hz;
        *sample += Complex32::from_polar(0.1, (TAU * turns.fract()) as f32);
    }
    let events = recording.events("");
    assert!(!events.is_empty() && events.iter().all(|event| event["signal"] == "406"), "{events:?}");
}

#[test]
fn a_second_generation_burst_with_i_and_q_swapped_keeps_its_frequency() {
    let mut specimen = Specimen::pinned("406-sgb", 7, 0.0, &[("frequency_hz", 406.0501e6)]).unwrap();
    specimen.centre_hz = 406.056e6;
    let mut recording = Recording::sampled(specimen);
    recording.samples.iter_mut().for_each(|sample| *sample = Complex32::new(sample.im, sample.re));
    assert_eq!(recording.verdict(&recording.event(), "frequency_hz"), "pass");
}

#[rstest]
fn a_drifting_beacon_is_decoded(#[values("406-fgb", "406-sgb")] signal: &str, #[values(-300.0, 60.0)] hz_per_s: f64) {
    let mut recording = Recording::of(signal, &[("start_s", 0.4)]);
    for (index, sample) in recording.samples.iter_mut().enumerate() {
        let time_s = index as f64 / recording.specimen.rate_hz - 0.7;
        *sample *= Complex32::cis((TAU / 2.0 * hz_per_s * time_s * time_s) as f32);
    }
    assert_eq!(recording.event()["valid"], true);
}

#[rstest]
fn a_rate_that_is_far_out_is_read_and_fails(
    #[values(("406-fgb", "bit_rate_hz", 400.0), ("406-sgb", "chip_rate_hz", 38_400.0), ("dsc-vhf", "bit_rate_hz", 1200.0), ("dsc-hf", "bit_rate_hz", 100.0))]
    unit: (&str, &'static str, f64),
    #[values(0.972, 1.014)] share: f64,
) {
    let recording = Recording::of(unit.0, &[(unit.1, unit.2 * share)]);
    assert_eq!(recording.verdict(&recording.event(), unit.1), "fail");
}

#[rstest]
fn two_bursts_at_once_are_both_decoded(#[values(3e3, 6e3, 12e3)] apart_hz: f64) {
    let mut first = Recording::of("406-fgb", &[("frequency_hz", 406.04e6), ("start_s", 0.6)]);
    let pins = [("frequency_hz", 406.04e6 - apart_hz), ("start_s", 0.45)];
    let second = Recording::sampled(Specimen::pinned("406-fgb", 8, 0.0, &pins).unwrap());
    first.samples.iter_mut().zip(&second.samples).for_each(|(sum, other)| *sum += other * 0.5);
    let events = first.events("--reference-ppm 0");
    for sent in [first, second] {
        let event = sent.specimen.find_in(&events).unwrap_or_else(|| panic!("{events:?}"));
        assert!(each(&event["problems"]).count() == 0 && sent.verdict(event, "bit_rate_hz") == "pass", "{event}");
    }
    assert_eq!(events.len(), 2);
}

#[rstest]
fn a_burst_beside_a_carrier_is_decoded_and_the_carrier_is_reported(#[values(-7300.0, 4100.0, 5555.0)] apart_hz: f64) {
    let mut recording = Recording::of("406-fgb", &[("frequency_hz", 406.04e6), ("start_s", 0.6)]);
    recording.add(406.04e6 + apart_hz, |time_s| if (0.3..1.2).contains(&time_s) { 0.25 } else { 0.0 });
    assert_unblamed(&recording.event());
    assert!(recording.events("").iter().any(|event| event["signal"] == "406" && event["valid"] == false));
}

/// The tone falls from 1500 to 450 Hz three times a second, and spends a share of that time going back.
#[rstest]
#[case::sine(|cycles: f64| (TAU * cycles).sin(), 0.87, 0.0, "pass")]
#[case::shallow_sine(|cycles: f64| (TAU * cycles).sin(), 0.83, 0.0, "fail")]
#[case::triangle(|cycles: f64| 4.0 * (cycles.fract() - 0.5).abs() - 1.0, 0.9, 0.0, "pass")]
#[case::quick_return(|cycles: f64| (TAU * cycles).sin(), 0.9, 0.01, "pass")]
#[case::slow_return(|cycles: f64| (TAU * cycles).sin(), 0.9, 0.2, "pass")]
fn a_homer_of_another_design_is_read(
    #[case] audio: fn(f64) -> f64,
    #[case] factor: f64,
    #[case] returning: f64,
    #[case] verdict: &str,
) {
    let mut recording = Recording::of("homer", &[]);
    let mut cycles = 0.0;
    for (index, sample) in recording.samples.iter_mut().enumerate() {
        let (rate_hz, time_s) = (recording.specimen.rate_hz, index as f64 / recording.specimen.rate_hz);
        let share = (3.0 * time_s).fract();
        cycles += (1500.0 - 1050.0 * (share / (1.0 - returning)).min((1.0 - share) / returning)) / rate_hz;
        let level = if (0.3..1.55).contains(&(time_s % 2.25)) { 0.15 * (1.0 + factor * audio(cycles)) } else { 0.0 };
        *sample = Complex32::from_polar(level as f32, (TAU * (12e3 * time_s).fract()) as f32);
    }
    let event = recording.events("--reference-ppm 0").remove(0);
    let truths =
        [("modulation_factor", factor), ("sweep_rate_hz", 3.0), ("sweep_low_hz", 450.0), ("sweep_high_hz", 1500.0)];
    assert!(truths.iter().all(|(name, truth)| holds(&event["measurements"][name], *truth)), "{event}");
    assert_eq!(
        (&event["sweep"], &event["measurements"]["modulation_factor"]["verdict"]),
        (&"down".into(), &verdict.into())
    );
}

#[test]
fn an_analysers_volts_give_dbm_that_is_not_judged() {
    let recording = Recording::of("406-fgb", &[]);
    let header = format!(
        "RSASIQHT:256,1\nCenterFrequency:{}\nSampleRate:{}\nNumberFormat:IQ-Single\nDataScale:4\n",
        recording.specimen.centre_hz, recording.specimen.rate_hz
    );
    // A peak of 0.1 mV is 0.1 nW in 50 Ω.
    let faint: Vec<Complex32> = recording.samples.iter().map(|sample| sample * 1e-4).collect();
    let file = [format!("{header:256}").as_bytes(), bytemuck::cast_slice(&faint)].concat();
    let events = Desk::new().write("a.siq", file).run("analyze a.siq --json").exits(0).events();
    let power = &events[0]["measurements"]["power_dbm"];
    assert!((power["value"].as_f64().unwrap() + 70.0).abs() < 0.1 && power["verdict"] == "inconclusive", "{power}");
    assert!(power["note"].as_str().unwrap().contains("analyser's"));
}

#[test]
fn a_generators_waveform_needs_no_centre() {
    let recording = Recording::of("dsc-vhf", &[("frequency_hz", 156.505e6)]);
    let values: &[f32] = bytemuck::cast_slice(&recording.samples);
    let data: Vec<u8> = values.iter().flat_map(|value| ((value * 32767.0) as i16).to_le_bytes()).collect();
    let tags = format!("{{TYPE:SMU-WV}}{{CLOCK:96000}}{{WAVEFORM-{}:#", data.len() + 1);
    let events = Desk::new().write("a.wv", [tags.as_bytes(), &data, b"}"].concat()).run("analyze a.wv --json").events();
    assert!(recording.specimen.find_in(&events).is_some(), "{events:?}");
}
