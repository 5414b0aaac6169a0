//! The phase transitions of a first-generation burst: bit rate, rise, fall and symmetry.
//!
//! All rising edges are laid over each other and averaged, and likewise the falling ones. That lowers the noise without
//! narrowing the bandwidth, and fills in the time between samples.

use super::frame::Frame;
use super::phase::Modulation;
use super::rate_from_period;
use crate::dsp::series::Integral;
use crate::dsp::stats::{deviation, mean};
use crate::dsp::{Capture, Iq, wander};
use crate::signal::{Estimate, Readings};

/// How far to either side of a transition is examined.
const REACH_S: f64 = 450e-6;
/// The averaged edge's points are widened until their noise is this low.
const WANTED_NOISE_RAD: f64 = 0.008;
/// The rise time, in points, that averaging and interpolation give to an instant edge.
const BLUR_PER_SPACING: f64 = 1.75;
/// The 99 % point of one point's noise. It is wider than 95 %, as the first crossing of a noisy line comes early.
const CROSSING_SIGMAS: f64 = 2.6;
/// The rise time that a filter gives to an instant edge, times its bandwidth. A brick wall gives 0.45.
const FILTER_BLUR: f64 = 0.5;
/// How far a straight line between two points may misplace a crossing, in their spacing: under half of it.
/// Symmetry rests on crossings near the straight middle of an edge, and takes half as much.
const PLACING_SPACINGS: f64 = 0.4;
/// The 90 % levels are set from plateaus that may not have quite settled. This share of the time is our allowance.
const PLATEAU_SHARE: f64 = 0.005;
/// Even a level at a plateau keeps this share of the doubt about where the carrier lies.
const LEAST_LEVEL_SHARE: f64 = 0.1;
/// An instant edge cannot be placed within a sample, so the message's length is known to half of one.
const PLACING_SAMPLES: f64 = 0.5;

/// An averaged edge as phase against time, mirrored if need be so that it rises.
struct Shape {
    points: Vec<(f64, f64)>,
    noise_rad: f64,
    spacing_s: f64,
}

/// The samples at one offset from the edges, summed over two halves of them.
#[derive(Clone, Copy, Default)]
struct Bin {
    halves: [Iq; 2],
    offsets_s: f64,
    count: f64,
}

impl Shape {
    fn of(baseband: &Capture, times_s: &[f64], sign: f64) -> Option<Self> {
        let mut width_s: f64 = 2e-6;
        for _ in 0..2 {
            let mut bins = vec![Bin::default(); (2.0 * REACH_S / width_s) as usize + 2];
            for (number, edge_s) in times_s.iter().enumerate() {
                for index in baseband.indices(edge_s - REACH_S, edge_s + REACH_S) {
                    let offset_s = baseband.time_s(index as f64) - edge_s;
                    let bin = bins.get_mut(((offset_s + REACH_S) / width_s) as usize)?;
                    // The parity of the number's ones splits the edges in a way that no hum keeps step with.
                    bin.halves[number.count_ones() as usize % 2] += baseband.samples[index];
                    bin.offsets_s += offset_s;
                    bin.count += 1.0;
                }
            }
            bins.retain(|bin| bin.count > 0.0);
            let point =
                |bin: &Bin| (bin.offsets_s / bin.count, sign * f64::from((bin.halves[0] + bin.halves[1]).arg()));
            let points: Vec<(f64, f64)> = bins.iter().map(point).collect();
            let is_settled = |offset_s: f64| offset_s.abs() > 0.6 * REACH_S;
            let steps: Vec<f64> =
                points.windows(2).filter(|pair| is_settled(pair[0].0)).map(|pair| pair[1].1 - pair[0].1).collect();
            let noise_rad = deviation(&steps) / std::f64::consts::SQRT_2;
            // A spur or phase noise bends the whole line, which shows only between two halves of the edges.
            let disagreements: Vec<f64> = bins
                .iter()
                .filter(|bin| is_settled(bin.offsets_s / bin.count) && !bin.halves.contains(&Iq::ZERO))
                .map(|bin| f64::from((bin.halves[0] * bin.halves[1].conj()).arg() / 2.0).powi(2))
                .collect();
            let spacing_s = 2.0 * REACH_S / points.len() as f64;
            if noise_rad < 1.3 * WANTED_NOISE_RAD || width_s > 2e-6 {
                return Some(Self { points, noise_rad: noise_rad.max(mean(&disagreements).sqrt()), spacing_s });
            }
            width_s = (spacing_s * (noise_rad / WANTED_NOISE_RAD).powi(2)).clamp(3e-6, 16e-6);
        }
        None
    }

    /// When the phase first passes `level`, going outwards from the middle of the edge.
    fn passes(&self, level: f64, middle_rad: f64) -> Option<f64> {
        let middle = self
            .points
            .iter()
            .filter(|point| point.1 < middle_rad)
            .count()
            .clamp(1, self.points.len().checked_sub(1)?.max(1));
        let after = if self.points.get(middle)?.1 < level {
            (middle..self.points.len()).find(|at| self.points[*at].1 >= level)?
        } else {
            (0..middle).rev().find(|at| self.points[*at].1 < level)? + 1
        };
        let ((t0, y0), (t1, y1)) = (self.points[after - 1], self.points[after]);
        Some(t0 + (t1 - t0) * (level - y0) / (y1 - y0))
    }

    /// The same, with the uncertainty that the noise gives at the local slope. Its bias is from that of the level.
    fn crossing(&self, level: f64, level_error_rad: f64, middle_rad: f64) -> Option<Estimate> {
        let spread = CROSSING_SIGMAS * self.noise_rad;
        let (early_s, late_s) = (self.passes(level - spread, middle_rad)?, self.passes(level + spread, middle_rad)?);
        let at_s = self.passes(level, middle_rad)?;
        let noise_s = (late_s - at_s).abs().max((at_s - early_s).abs()).midpoint((late_s - early_s).abs() / 2.0);
        Some(Estimate::new(at_s, noise_s, (late_s - early_s).abs() / 2.0 * level_error_rad / spread))
    }
}

/// Adds the readings, and returns when bit 1 starts. `half_width_hz` is the bandwidth on the carrier's narrower side.
pub(super) fn measure(
    baseband: &Capture,
    frame: &Frame,
    modulation: &Modulation,
    half_width_hz: f64,
    readings: &mut Readings,
) -> Option<f64> {
    let halves: Vec<bool> = frame.bits.iter().flat_map(|bit| [*bit, !bit]).collect();
    let transitions: Vec<(f64, f64)> = (2..halves.len() - 1)
        .filter(|half| halves[*half] != halves[half - 1])
        .map(|half| (half as f64, if halves[half] { 1.0 } else { -1.0 }))
        .collect();
    let (high_rad, low_rad) = (modulation.high.value, modulation.low.value);
    let (middle_rad, swing_rad) = ((high_rad + low_rad) / 2.0, high_rad - low_rad);

    // The area under an edge gives its time, whatever its shape.
    let (turn, message) = (Iq::cis(-middle_rad as f32), baseband.part(frame.start_s, frame.end_s()));
    let area = Integral::of(message.samples.iter().map(|sample| (sample * turn).im));
    let height = crate::dsp::mean_power(&message.samples).sqrt() * (swing_rad / 2.0).sin();
    let (mut start_s, mut half_s, mut bit_rate) = (frame.start_s, 0.5 / frame.bit_rate.value, None);
    for _ in 0..2 {
        let lateness_s = |half: f64, sign: f64| {
            let [from, to] = [-0.7, 0.7].map(|side| message.position(start_s + half * half_s + side * REACH_S));
            -sign * f64::from(area.over(from, to)) / (2.0 * height * message.rate_hz)
        };
        let clock = wander::trend(transitions.iter().map(|(half, sign)| ([*half, *sign], lateness_s(*half, *sign))))?;
        bit_rate = Some(rate_from_period(2.0 * half_s, Estimate::from_fit(&clock.fit, 0).scaled(2.0)));
        start_s += mean(&clock.residuals);
        half_s += clock.fit.values[0];
    }
    readings.add(
        "bit_rate_hz",
        bit_rate.map(|rate| rate.with_bias(PLACING_SAMPLES * rate.value / message.samples.len() as f64)),
    );

    let [rise, fall] = [1.0, -1.0].map(|sign| {
        let times_s: Vec<f64> =
            transitions.iter().filter(|edge| edge.1 == sign).map(|edge| start_s + edge.0 * half_s).collect();
        Shape::of(baseband, &times_s, sign)
    });
    let (rise, fall) = (rise?, fall?);
    // Each level lies between the carrier and a plateau, so the nearer it is to the carrier the less well it is known.
    let level_error_rad =
        |level: f64| modulation.high.noise * (1.0 - (2.0 * level / swing_rad).abs()).max(LEAST_LEVEL_SHARE);
    let up = |level: f64| rise.crossing(level, level_error_rad(level), middle_rad);
    let down = |level: f64| fall.crossing(-level, level_error_rad(level), -middle_rad);
    let duration = |from: Option<Estimate>, to: Option<Estimate>, spacing_s: f64| {
        let (from, to) = (from?, to?);
        // The receiver's filter and the width of the averaged points both blur an edge, which slows a fast one most.
        let (seconds, blur_s) =
            (to.value - from.value, (FILTER_BLUR / half_width_hz).hypot(BLUR_PER_SPACING * spacing_s));
        let slowed_s = seconds - (seconds.powi(2) - blur_s.powi(2)).max(0.0).sqrt();
        Some(
            Estimate::new(
                seconds,
                from.noise.hypot(to.noise).hypot(from.bias.max(to.bias)),
                slowed_s.hypot(PLACING_SPACINGS * spacing_s).hypot(PLATEAU_SHARE * seconds),
            )
            .scaled(1e6),
        )
    };
    readings.add("rise_us", duration(up(0.9 * low_rad), up(0.9 * high_rad), rise.spacing_s));
    readings.add("fall_us", duration(down(0.9 * high_rad), down(0.9 * low_rad), fall.spacing_s));

    let crossings = [up(0.1 * high_rad)?, down(0.1 * high_rad)?, down(0.1 * low_rad)?, up(0.1 * low_rad)?];
    let high_s = half_s + crossings[1].value - crossings[0].value;
    let low_s = half_s + crossings[3].value - crossings[2].value;
    // Two crossings of one edge share their noise only if they lie between the same points.
    let both = |a: Estimate, b: Estimate| {
        if (a.value - b.value).abs() < 2.0 * rise.spacing_s { a.noise + b.noise } else { a.noise.hypot(b.noise) }
    };
    let from_level_s: f64 = crossings.iter().map(|crossing| crossing.bias).sum();
    let noise_s = both(crossings[0], crossings[3]).hypot(both(crossings[1], crossings[2])).hypot(from_level_s);
    readings.add(
        "symmetry",
        Estimate::new((high_s - low_s).abs(), noise_s, PLACING_SPACINGS / 2.0 * rise.spacing_s)
            .scaled(1.0 / (high_s + low_s)),
    );
    Some(start_s)
}
