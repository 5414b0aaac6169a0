//! Signals with known parameters, drawn from a seed across and beyond each limit. Tests and benchmarks measure the
//! receivers with them.

use super::air::NOMINAL_AMPLITUDE;
use super::receiver::FrontEnd;
use crate::analysis::Gatherer;
use crate::bench::ReceiverModel;
use crate::dsp::Iq;
use crate::dsp::noise::Random;
use crate::protocol::ais::{AisMessage, PositionReport};
use crate::protocol::beacon::{FgbMessage, SgbMessage};
use crate::protocol::dsc::Call;
use crate::protocol::{Bits, Mmsi, Position};
use crate::recording::SampleFormat;
use crate::signal::modulate::{
    AisShape, DscShape, EdgeShape, Emission, FgbShape, HomerShape, SgbShape, SweepLaw, Waveform,
};
use crate::signal::{Channel, Receiver, Transmission, Tuning};
use crate::verdict::{Context, Instrument, Judge, Limits, TunerError};

const AMPLITUDE: f32 = 0.25;

/// The names of the signals, as events give them.
pub const SIGNALS: [&str; 6] = ["406-fgb", "406-sgb", "homer", "ais", "dsc-vhf", "dsc-hf"];

/// A true value, and the largest error that is allowed at 80 dB-Hz.
#[derive(Debug, Clone, Copy)]
pub struct Truth {
    pub name: &'static str,
    pub value: f64,
    pub allowed_error: f64,
}

/// One transmission, or one run of homer pulses, and what is true of it.
pub struct Specimen {
    pub centre_hz: f64,
    pub rate_hz: f64,
    pub duration_s: f64,
    pub truths: Vec<Truth>,
    /// A key of its event, and the value that the key must have.
    pub content: (&'static str, serde_json::Value),
    channel: Channel,
    emissions: Vec<Emission>,
    seed: u64,
    model: Option<ReceiverModel>,
}

/// Draws parameters. With a `spread` of 1 they go somewhat beyond the limits; with 0 they are nominal.
struct Draw {
    random: Random,
    spread: f64,
    pins: Vec<(&'static str, f64)>,
    truths: Vec<Truth>,
}

type Drawn = (Waveform, (&'static str, serde_json::Value));

impl Draw {
    fn about(&mut self, nominal: f64, reach: f64) -> f64 {
        nominal + self.spread * self.random.between(-reach, reach)
    }

    fn truth(&mut self, name: &'static str, value: f64, allowed_error: f64) -> f64 {
        self.truths.push(Truth { name, value, allowed_error });
        value
    }

    fn known(&mut self, name: &'static str, nominal: f64, reach: f64, allowed_error: f64) -> f64 {
        let drawn = self.about(nominal, reach);
        let value = self.pinned(name).unwrap_or(drawn);
        self.truth(name, value, allowed_error)
    }

    fn pinned(&self, name: &str) -> Option<f64> {
        self.pins.iter().find(|pin| pin.0 == name).map(|pin| pin.1)
    }

    fn position(&mut self) -> Position {
        Position { lat: self.random.between(-80.0, 80.0), lon: self.random.between(-179.0, 179.0) }
    }

    fn fgb(&mut self) -> Drawn {
        let shape = FgbShape {
            edge: EdgeShape::Line,
            positive_rad: self.known("phase_positive_rad", 1.1, 0.16, 0.005),
            negative_rad: self.known("phase_negative_rad", -1.1, 0.16, 0.005),
            rise_s: 1e-6 * self.known("rise_us", 165.0, 125.0, 5.0),
            fall_s: 1e-6 * self.known("fall_us", 165.0, 125.0, 5.0),
            asymmetry: self.about(0.0, 0.07),
            bit_rate_hz: self.known("bit_rate_hz", 400.0, 6.0, 0.02),
            preamble_s: 1e-3 * self.known("preamble_ms", 160.0, 3.0, 0.25),
            ramp_s: self.about(0.0012, 0.001),
        };
        self.truth("symmetry", shape.asymmetry.abs(), 0.002);
        self.truth("burst_ms", 1e3 * shape.burst_s(144), 0.25);
        let id = format!("1D7C{:05X}0FFBFF", self.random.below(1 << 20)).parse().expect("fifteen hex digits");
        let bits = FgbMessage::encode(&id, Some(self.position()), self.random.below(2) == 1);
        (shape.waveform(&bits), ("hex", bits.to_hex().into()))
    }

    fn sgb(&mut self) -> Drawn {
        let shape = SgbShape {
            chip_rate_hz: self.known("chip_rate_hz", 38_400.0, 1.5, 0.05),
            q_delay_chips: self.known("iq_offset_chips", 0.5, 0.03, 0.002),
            q_gain: self.about(1.0, 0.03) as f32,
            ramp_s: self.about(0.0003, 0.00025),
        };
        self.truth("burst_ms", 1e3 * shape.burst_s(), 0.25);
        let id =
            format!("9D74{:07X}800000000000", self.random.below(1 << 28)).parse().expect("twenty-three hex digits");
        let (bits, self_test) = (SgbMessage::encode(&id, Some((self.position(), 1)), 2), self.random.below(2) == 1);
        (shape.waveform(&bits, self_test), ("hex", Bits(vec![self_test, false]).then(&bits).to_hex().into()))
    }

    fn homer(&mut self, carrier_hz: f64) -> (Vec<Emission>, (&'static str, serde_json::Value)) {
        let (on_s, off_s) = (self.known("on_s", 1.25, 0.35, 0.003), self.known("off_s", 1.0, 0.35, 0.003));
        self.truth("duty_percent", 100.0 * on_s / (on_s + off_s), 0.15);
        let (low_hz, high_hz) =
            (self.known("sweep_low_hz", 480.0, 220.0, 20.0), self.known("sweep_high_hz", 1450.0, 250.0, 20.0));
        let is_up = self.random.below(2) == 1;
        let shape = HomerShape {
            law: match self.pinned("sweep_steps") {
                Some(0.0) => SweepLaw::Timer,
                steps => steps.map_or(SweepLaw::Line, SweepLaw::Steps),
            },
            start_hz: if is_up { low_hz } else { high_hz },
            end_hz: if is_up { high_hz } else { low_hz },
            sweeps_per_s: self.known("sweep_rate_hz", 3.1, 1.3, 0.02),
            factor: self.known("modulation_factor", 0.88, 0.12, 0.01),
            audio_duty: self.known("audio_duty_percent", 44.0, 15.0, 1.0) / 100.0,
        };
        let start_s = self.pinned("start_s").unwrap_or(0.3);
        let pulse = |count: i32| {
            let since_s = f64::from(count) * (on_s + off_s);
            Emission::new(shape.waveform(on_s, since_s), start_s + since_s, carrier_hz, AMPLITUDE)
        };
        ((0..4).map(pulse).collect(), ("sweep", if is_up { "up" } else { "down" }.into()))
    }

    fn ais(&mut self) -> Drawn {
        let report = PositionReport {
            status: 15,
            position: Some(self.position()),
            time_stamp: self.random.below(60) as u8,
            slot_timeout: 0,
        };
        let message = AisMessage::with_report(Mmsi(974_000_000 + self.random.below(10_000) as u32), report);
        (
            AisShape { deviation_hz: self.known("deviation_hz", 2400.0, 330.0, 30.0) }.waveform(&message),
            ("hex", message.hex().into()),
        )
    }

    fn dsc(&mut self, on_vhf: bool) -> Drawn {
        let shape = if on_vhf {
            DscShape {
                y_hz: self.known("tone_y_hz", 1300.0, 16.0, 0.5),
                b_hz: self.known("tone_b_hz", 2100.0, 16.0, 0.5),
                index: Some(self.known("modulation_index", 2.0, 0.3, 0.02)),
                bit_rate_hz: self.known("bit_rate_hz", 1200.0, 0.08, 0.012),
            }
        } else {
            let shift_hz = self.known("shift_hz", 170.0, 24.0, 0.5);
            DscShape {
                y_hz: -shift_hz / 2.0,
                b_hz: shift_hz / 2.0,
                index: None,
                bit_rate_hz: self.known("bit_rate_hz", 100.0, 0.007, 0.001),
            }
        };
        let call = Call::alert(
            Mmsi(200_000_000 + self.random.below(500_000_000) as u32),
            107,
            Some((self.position(), (12, 34))),
            on_vhf,
        )
        .unexpanded();
        (shape.waveform(std::slice::from_ref(&call)), ("symbols", call.symbols.into()))
    }
}

impl Specimen {
    /// Draws one of [`SIGNALS`]. The carrier is anywhere in its tolerance; `spread`, from 0 to 1, scatters all else.
    pub fn new(signal: &str, seed: u64, spread: f64) -> Option<Self> {
        Self::pinned(signal, seed, spread, &[])
    }

    /// The same with some of its truths given. `start_s` is when it starts, and `sweep_steps` makes a homer's sweep a
    /// table of so many tones, or with 0 a timer's.
    pub fn pinned(signal: &str, seed: u64, spread: f64, pins: &[(&'static str, f64)]) -> Option<Self> {
        let (channel, nominal_hz, tolerance_hz, allowed_error, centre_hz, rate_hz) = match signal {
            "406-fgb" => (Channel::BEACON, 406.04e6, 5000.0, 0.5, 406.01e6, 240e3),
            "406-sgb" => (Channel::BEACON, 406.05e6, 3000.0, 0.5, 406.04e6, 240e3),
            "homer" => (Channel::HOMER, 121.5e6, 6075.0, 1.0, 121.488e6, 96e3),
            "ais" => (Channel::AIS[0], 161.975e6, 1000.0, 20.0, 162.0e6, 288e3),
            "dsc-vhf" => (Channel::VHF_70, 156.525e6, 1500.0, 5.0, 156.505e6, 96e3),
            "dsc-hf" => (Channel::MF_HF[1], 4_207_500.0, 10.0, 0.5, 4_205_500.0, 12e3),
            _ => return None,
        };
        let mut draw = Draw { random: Random::new(seed), spread, pins: pins.into(), truths: Vec::new() };
        let carrier_hz = nominal_hz + draw.random.between(-1.0, 1.0) * tolerance_hz * (1.0 + 0.15 * spread);
        let carrier_hz = draw.pinned("frequency_hz").unwrap_or(carrier_hz);
        draw.truth("frequency_hz", carrier_hz, allowed_error);
        let start_s = draw.random.between(0.25, 0.6);
        let start_s = draw.pinned("start_s").unwrap_or(start_s);
        let single =
            |(waveform, content): Drawn| (vec![Emission::new(waveform, start_s, carrier_hz, AMPLITUDE)], content);
        let (emissions, content) = match signal {
            "406-fgb" => single(draw.fgb()),
            "406-sgb" => single(draw.sgb()),
            "homer" => draw.homer(carrier_hz),
            "ais" => single(draw.ais()),
            _ => single(draw.dsc(signal == "dsc-vhf")),
        };
        let duration_s = emissions.last()?.end_s + 0.3;
        Some(Self {
            centre_hz,
            rate_hz,
            duration_s,
            truths: draw.truths,
            content,
            channel,
            emissions,
            seed,
            model: None,
        })
    }

    /// The same stretch of time with nothing but noise in it.
    pub fn silenced(self) -> Self {
        Self { emissions: Vec::new(), ..self }
    }

    /// The same as a virtual receiver of that model gives it.
    pub fn through(self, model: ReceiverModel) -> Self {
        Self { model: Some(model), ..self }
    }

    fn blocks(&self, db_hz: f64) -> impl Iterator<Item = Vec<Iq>> {
        const BLOCK: usize = 16_384;
        let (tuning, mut random) =
            (Tuning { centre_hz: self.centre_hz, rate_hz: self.rate_hz }, Random::new(!self.seed));
        let noise_power = f64::from(AMPLITUDE * AMPLITUDE) * self.rate_hz / 10f64.powf(db_hz / 10.0);
        let count = (self.duration_s * self.rate_hz) as usize;
        let louder_db = 20.0 * f64::from(NOMINAL_AMPLITUDE / AMPLITUDE).log10();
        let mut front_end = self.model.map(|model| FrontEnd::new(model, db_hz + louder_db, !self.seed));
        (0..count).step_by(BLOCK).map(move |first| {
            if let Some(front_end) = &mut front_end {
                let first_s = first as f64 / front_end.true_tuning(tuning).rate_hz;
                return front_end.sample(&self.emissions, tuning, first_s, BLOCK.min(count - first));
            }
            let mut block = random.noise(BLOCK.min(count - first), noise_power);
            for emission in &self.emissions {
                emission.add_to(&mut block, first as f64 / tuning.rate_hz, tuning);
            }
            block
        })
    }

    /// The samples as a raw file of `cu8`, `cs8`, `cs16` or `cf32`, at a carrier-to-noise density.
    pub fn raw(&self, db_hz: f64, format: &str) -> Option<Vec<u8>> {
        let format: SampleFormat = format.parse().ok()?;
        Some(self.blocks(db_hz).flat_map(|block| format.encode(bytemuck::cast_slice(&block))).collect())
    }

    fn transmissions(&self, db_hz: f64) -> Vec<Transmission> {
        let mut receiver = Receiver::new(Tuning { centre_hz: self.centre_hz, rate_hz: self.rate_hz }, &[self.channel]);
        let mut received: Vec<_> = self.blocks(db_hz).flat_map(|block| receiver.push(&block, false)).collect();
        received.extend(receiver.finish());
        received.into_iter().flat_map(|one| one.transmissions).collect()
    }

    /// The events that the receiver gives at a carrier-to-noise density, as `analyze --json` prints them.
    pub fn receive(&self, db_hz: f64) -> Vec<serde_json::Value> {
        static LIMITS: std::sync::LazyLock<Limits> = std::sync::LazyLock::new(Limits::built_in);
        let reference_ppm = self.model.map_or(0.0, ReceiverModel::reference_ppm);
        let tuner = if reference_ppm > 0.0 { TunerError::Undeclared } else { TunerError::default() };
        let instrument = Instrument { reference_ppm: Some(reference_ppm), tuner, ..Instrument::default() };
        let (judge, mut gatherer) =
            (Judge { limits: &LIMITS, context: Context { instrument, ..Context::default() } }, Gatherer::default());
        let mut events: Vec<_> =
            self.transmissions(db_hz).into_iter().flat_map(|heard| gatherer.push(heard, &judge)).collect();
        events.extend(gatherer.flush_if_quiet(f64::INFINITY, &judge));
        events.iter().map(|event| event.to_json()).collect()
    }

    /// The valid event among these that carries this specimen's content.
    pub fn find_in<'a>(&self, events: &'a [serde_json::Value]) -> Option<&'a serde_json::Value> {
        events.iter().find(|event| event["valid"] == true && event[self.content.0] == self.content.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A filter's slope would weaken a signal that a crystal has moved.
    #[rstest::rstest]
    fn power_reads_true_however_far_off_the_receiver_is_tuned(
        #[values("406-fgb", "406-sgb", "homer", "ais", "dsc-vhf", "dsc-hf")] signal: &str,
        #[values(-95.0, -45.0, -25.0, 40.0, 70.0)] ppm: f64,
    ) {
        let carrier_hz = f64::from(Specimen::new(signal, 1, 0.0).unwrap().channel.hz) * (1.0 + 1e-6 * ppm);
        let heard = Specimen::pinned(signal, 1, 0.0, &[("frequency_hz", carrier_hz)]).unwrap().transmissions(80.0);
        let readings = &heard.iter().find(|heard| heard.damage().is_none()).unwrap().readings;
        let power = readings.get("power_dbfs").or(readings.get("peak_power_dbfs")).unwrap();
        let error_db = power.value - 20.0 * f64::from(AMPLITUDE).log10();
        assert!(error_db.abs() <= power.noise + power.bias, "{error_db}: {power:?}");
    }
}
