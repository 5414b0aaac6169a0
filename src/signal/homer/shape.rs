//! The peaks and troughs of an envelope that has no flat top, from the mean shape of its cycles.

use super::cycles::Cycle;
use crate::dsp::series::interpolate;
use crate::dsp::stats::{best, fit, line, mean, median};
use crate::dsp::{Iq, mean_iq};
use crate::signal::Estimate;

/// Each half of a cycle is read at so many places.
const PLACES: usize = 40;
/// The channel filter rounds a corner this far to either side, and rings for twice as long after an edge.
const BLUR_S: f64 = 45e-6;
/// A tip is fitted this far to either side, in places.
const FIT_PLACES: usize = 10;
/// A half is flat unless its flanks lie this far from its middle, or from each other, as shares of the swing.
const MOST_DROOP: f64 = 0.025;
const MOST_TILT: f64 = 0.1;
/// A fit that leaves more than this share of the swing is of the wrong form.
const MOST_MISFIT: f64 = 0.003;

/// The high and the low half of a cycle, as multiples of its mean level.
pub(super) struct Shape {
    halves: [Half; 2],
}

struct Half {
    /// Turned over in the low half, so that its trough is a peak.
    levels: Vec<f64>,
    /// The standard error of each.
    noise: f64,
    blur_places: f64,
}

impl Shape {
    /// Cycles are averaged as vectors, each against its own carrier, so that neither noise nor a fade lifts a trough.
    pub fn of(cycles: &[Cycle], baseband: &[Iq], rate_hz: f64) -> Self {
        let carriers: Vec<Iq> = cycles
            .iter()
            .map(|cycle| {
                mean_iq(baseband.get(cycle.rise.round() as usize..cycle.end.round() as usize).unwrap_or_default())
            })
            .map(|carrier| carrier.conj() / carrier.norm_sqr().max(f32::MIN_POSITIVE))
            .collect();
        let half = |ends: fn(&Cycle) -> (f64, f64), sign: f64| {
            let (mut levels, mut variance) = (Vec::new(), 0.0);
            for share in (0..PLACES).map(|place| (place as f64 + 0.5) / PLACES as f64) {
                let at = |((from, to), carrier): ((f64, f64), &Iq)| {
                    interpolate(baseband, from + share * (to - from)) * carrier
                };
                let seen: Vec<Iq> = cycles.iter().map(ends).zip(&carriers).map(at).collect();
                let level = mean_iq(&seen);
                variance += seen.iter().map(|one| f64::from((one - level).norm_sqr())).sum::<f64>() / 2.0;
                levels.push(sign * f64::from(level.norm().copysign(level.re)));
            }
            let length = median(cycles.iter().map(ends).map(|(from, to)| to - from));
            let noise = (variance / PLACES as f64).sqrt() / cycles.len() as f64;
            Half { levels, noise, blur_places: BLUR_S * rate_hz / length * PLACES as f64 }
        };
        Self { halves: [half(|cycle| (cycle.rise, cycle.fall), 1.0), half(|cycle| (cycle.fall, cycle.end), -1.0)] }
    }

    /// The peak and the trough, as multiples of the mean over the middle of the high half. Nothing if both halves are flat.
    pub fn extremes(&self) -> Option<(Estimate, Estimate)> {
        let [high, low] = &self.halves;
        let swing = high.middle() + low.middle();
        if high.is_flat(swing) && low.is_flat(swing) {
            return None;
        }
        Some((high.tip(swing)?.scaled(1.0 / high.middle()), low.tip(swing)?.scaled(-1.0 / high.middle())))
    }
}

impl Half {
    fn between(&self, from: f64, to: f64) -> f64 {
        mean(&self.levels[(from * PLACES as f64).round() as usize..(to * PLACES as f64).round() as usize])
    }

    fn middle(&self) -> f64 {
        self.between(0.35, 0.65)
    }

    fn is_flat(&self, swing: f64) -> bool {
        let (early, late) = (self.between(0.2, 0.35), self.between(0.65, 0.8));
        let is_within = |difference: f64, share: f64| difference < share * swing + 3.0 * self.noise;
        is_within(self.middle() - early.midpoint(late), MOST_DROOP) && is_within((early - late).abs(), MOST_TILT)
    }

    /// The highest level was surely reached. A corner that the filter has rounded lies above it.
    fn tip(&self, swing: f64) -> Option<Estimate> {
        if self.is_flat(swing) {
            return Some(Estimate::new(self.middle(), 2.0 * self.noise, 0.0));
        }
        let margin = ((2.0 * self.blur_places).ceil() as usize).min(PLACES / 4);
        let (top, reached) = best(margin..PLACES - margin, |place| self.levels[*place])?;
        let near = top.saturating_sub(FIT_PLACES).max(margin)..(top + FIT_PLACES + 1).min(PLACES - margin);
        let points: Vec<(f64, f64)> = near.clone().map(|place| (place as f64, self.levels[place])).collect();
        let bracket =
            |highest: f64| Estimate { noise: 3.0 * self.noise, ..Estimate::between(reached, highest.max(reached)) };
        if top < margin + FIT_PLACES / 2 || top + FIT_PLACES / 2 >= PLACES - margin {
            // It climbs until near an edge, as a sawtooth does, and may go on climbing up to it.
            return Some(bracket(line(&points, if top < PLACES / 2 { -0.5 } else { PLACES as f64 - 0.5 })?.values[0]));
        }
        // A round tip needs the square, and a sharp one the slopes.
        let about = |centre: f64| {
            let clear = points
                .iter()
                .map(|(place, level)| (place - centre, *level))
                .filter(|(x, _)| x.abs() > self.blur_places);
            fit(clear.map(|(x, level)| ([1.0, x.abs(), x * x, x], level)))
        };
        let fits = (-4..=4).filter_map(|quarters| about(top as f64 + f64::from(quarters) / 4.0));
        let (fitted, _) = best(fits, |fitted| -fitted.scatter - fitted.values[3].abs())?;
        let steepest = points.windows(2).map(|pair| (pair[1].1 - pair[0].1).abs()).fold(0.0, f64::max);
        let highest = reached + steepest * (self.blur_places + 0.5);
        if fitted.scatter > MOST_MISFIT * swing + 2.0 * self.noise {
            return Some(bracket(highest));
        }
        let tip = fitted.values[0].clamp(reached, highest);
        Some(Estimate::new(tip, fitted.half_widths[0].hypot(2.0 * self.noise), (tip - reached) / 2.0))
    }
}
