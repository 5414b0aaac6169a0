//! Fits whose noise is not white.
//!
//! An oscillator's phase walks, mains hum is periodic, and a fade is smooth. Ordinary least squares takes all of these
//! for independent errors, and gives intervals that are far too narrow. Here the residuals are modelled as white noise
//! plus a random walk, and the fit is made again under that model (generalised least squares).

use super::stats::{Fit, LeastSquares, median};

/// The variance of each point's own error, and of each step of the walk.
#[derive(Debug, Clone, Copy)]
struct Wander {
    white: f64,
    walk: f64,
}

/// A fit, with what it leaves of each observation. The residuals share an unknown constant.
pub(crate) struct Trend<const N: usize> {
    pub fit: Fit<N>,
    pub residuals: Vec<f64>,
}

impl Wander {
    /// From the modified Allan variance. The walk is the fastest that any time scale shows, which also bounds hum.
    fn of(residuals: &[f64]) -> Self {
        let mut sums = vec![0.0];
        for residual in residuals {
            sums.push(sums[sums.len() - 1] + residual - residuals[0]);
        }
        let curvature = |span: usize| {
            let at = |run: &[f64]| (run[3 * span] - 3.0 * run[2 * span] + 3.0 * run[span] - run[0]) / span as f64;
            let runs = sums.windows(3 * span + 1);
            runs.clone().map(|run| at(run).powi(2)).sum::<f64>() / runs.len().max(1) as f64
        };
        let finest = curvature(1).max(1e-30);
        let mut walk: f64 = 0.0;
        for span in (1..).map(|power| 1 << power).take_while(|span| 6 * span <= residuals.len()) {
            let (points, chance) = (span as f64, (2.0 * span as f64 / residuals.len() as f64).sqrt());
            let (seen, white) = (curvature(span), finest / points);
            // Over a short span, a small excess by chance would pass for a fast walk. A real one shows over long spans.
            if 32 * span >= residuals.len() || seen > white * (1.0 + chance).powi(4) {
                walk = walk.max((seen - white) / (points - 1.0 / points));
            }
        }
        Self { white: (finest - 2.0 * walk).max(0.2 * finest) / 6.0, walk }
    }

    /// Fits what a Kalman filter that follows the walk cannot predict. That also takes out any constant.
    fn fit<const N: usize>(self, terms: &[[f64; N]], observed: &[f64]) -> Option<Fit<N>> {
        let (mut expected_terms, mut expected, mut variance) = (*terms.first()?, *observed.first()?, self.white);
        let mut problem = LeastSquares::new();
        for (terms, observed) in terms.iter().zip(observed).skip(1) {
            let (drifted, surprise) = (variance + self.walk, observed - expected);
            let (gain, news) =
                (drifted / (drifted + self.white), std::array::from_fn(|at| terms[at] - expected_terms[at]));
            problem.add(news, surprise, 1.0 / (drifted + self.white));
            expected_terms = std::array::from_fn(|at| expected_terms[at] + gain * news[at]);
            expected += gain * surprise;
            variance = drifted * (1.0 - gain);
        }
        problem.solve_with_least_scatter(1.0)
    }
}

/// Fits observations that are in order of time and about evenly spaced. A constant term is implied.
pub(crate) fn trend<const N: usize>(rows: impl IntoIterator<Item = ([f64; N], f64)>) -> Option<Trend<N>> {
    let (terms, mut residuals): (Vec<[f64; N]>, Vec<f64>) = rows.into_iter().unzip();
    let (mut wander, mut values, mut half_widths) = (Wander { white: 1.0, walk: 0.0 }, [0.0; N], [0.0; N]);
    for _ in 0..3 {
        let step = wander.fit(&terms, &residuals)?;
        for (residual, terms) in residuals.iter_mut().zip(&terms) {
            *residual -= terms.iter().zip(step.values).map(|(term, value)| term * value).sum::<f64>();
        }
        values = std::array::from_fn(|at| values[at] + step.values[at]);
        half_widths = step.half_widths;
        wander = Wander::of(&residuals);
    }
    Some(Trend { fit: Fit { values, half_widths, scatter: (wander.white + wander.walk).sqrt() }, residuals })
}

/// The slope of evenly spaced values, for each `step` of their abscissa.
pub(crate) fn slope(values: &[f64], step: f64) -> Option<Trend<1>> {
    trend(values.iter().enumerate().map(|(at, value)| ([at as f64 * step], *value)))
}

/// The standard deviation, as the median deviation gives it. A few wild values do not move it.
pub(crate) fn robust_deviation(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let centre = median(values.clone());
    1.4826 * median(values.map(|value| (value - centre).abs()))
}

/// Where a series steps abruptly and for good, by at least `least` and by far more than it does anywhere else.
///
/// A click is abrupt but does not last, and a transmitter that settles is not abrupt.
pub(crate) fn jump(values: &[f64], least: f64) -> Option<usize> {
    const SIGMAS: f64 = 7.0;
    let steps: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let threshold = least.max(SIGMAS * robust_deviation(values.windows(3).map(|three| three[2] - three[0])));
    let usual_step = |at: usize| {
        let reach = at.min(steps.len() - 1 - at).min(4);
        median(steps[at - reach..=at + reach].iter().copied())
    };
    (1..steps.len().saturating_sub(2)).find(|&at| {
        let size = steps[at] + steps[at + 1] - usual_step(at) - usual_step(at + 1);
        let lasts = |reach: usize| {
            let (before, after) = (at.saturating_sub(reach), (at + 2 + reach).min(values.len() - 1));
            (values[after] - values[before] - (after - before) as f64 * usual_step(at)) / size > 0.5
        };
        size.abs() > threshold && (1..=4).all(lasts)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::noise::Random;

    fn series(seed: u64, white: f64, walk: f64, hum: f64) -> Vec<f64> {
        let (mut random, mut walked) = (Random::new(seed), 0.0);
        let phase = random.between(0.0, 6.3);
        let mut values = Vec::new();
        for (at, noise) in random.noise(256, 2.0).into_iter().enumerate() {
            walked += walk * f64::from(noise.im);
            values.push(white * f64::from(noise.re) + walked + hum * (phase + 0.39 * at as f64).sin());
        }
        values
    }

    #[rstest::rstest]
    #[case::white(1.0, 0.0, 0.0, 1.2)]
    #[case::slight_walk(1.0, 0.1, 0.0, 1.6)]
    #[case::walk(0.1, 1.0, 0.0, 3.5)]
    #[case::hum(0.1, 0.0, 3.0, 4.5)]
    fn a_steps_interval_holds_and_is_not_padded(
        #[case] white: f64,
        #[case] walk: f64,
        #[case] hum: f64,
        #[case] widest: f64,
    ) {
        let fitted = |seed| {
            let values = series(seed, white, walk, hum).into_iter().enumerate();
            trend(values.map(|(at, value)| ([f64::from(at >= 128), at as f64], value))).unwrap().fit
        };
        let fits: Vec<Fit<2>> = (0..300).map(fitted).collect();
        let held = fits.iter().filter(|fit| fit.values[0].abs() <= fit.half_widths[0]).count();
        let typical = median(fits.iter().map(|fit| fit.half_widths[0]));
        assert!(held >= 279 && typical < widest, "{held} held, within {typical}");
    }

    #[rstest::rstest]
    #[case::step(|at| f64::from(at > 100), true)]
    #[case::clicks(|at| f64::from(at == 100 || at == 101), false)]
    #[case::settling(|at| 30.0 * (-(at as f64) / 1.5).exp(), false)]
    fn only_a_lasting_step_is_a_jump(#[case] added: fn(usize) -> f64, #[case] is_jump: bool) {
        let values: Vec<f64> =
            series(1, 0.02, 0.02, 0.0).iter().enumerate().map(|(at, value)| value + added(at)).collect();
        assert_eq!(jump(&values, 0.0).is_some(), is_jump);
    }
}
