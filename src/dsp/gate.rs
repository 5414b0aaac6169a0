//! A squelch that cuts an endless stream into the stretches that hold something other than noise.
//!
//! Each frame gets one FFT and three tests against a tracked noise floor: a spectral line, the power in the band,
//! and that power averaged over a longer window, which finds wide signals below the noise. Lines that are steady from
//! the start are allowed for, and reported, so that the caller can find out whose they are.

use std::collections::VecDeque;
use std::ops::Range;

use super::frame::{self, Window};
use super::history::History;
use super::lanes::Aligned;
use super::lines::{LineBin, steady_bins};
use super::spectrum::{Spectrum, Transform, tukey};
use super::stats::{mean, quantile};
use super::{Capture, Iq};
use crate::order::Order;

/// How much of the stream is held back to learn the floor.
const LEARNING_S: f64 = 2.0;
const FLOOR_MEMORY_S: f64 = 3.0;
/// Noise puts a bin this far above the floor about once in 10¹⁴.
const LINE_THRESHOLD: f32 = 32.0;
/// Standard deviations that open the gate, and that keep it open.
const OPEN_SIGMAS: f64 = 7.5;
const HOLD_SIGMAS: f64 = 2.5;
/// Noise does this now and then, so it only opens the gate on trial.
const TRIAL_SIGMAS: f64 = 3.8;
/// A shorter stream may be all one burst, whose carrier is steady too.
const LEAST_LEARNING_S: f64 = 1.2;
/// The power that one bin misses of a carrier which lies between two, and what noise may take off it.
const WORST_PLACE: f64 = 5.0;
const MOST_LINES: usize = 12;
/// Anything this far below the receiver's whole input may have leaked through the channel filter.
const DYNAMIC_RANGE: f64 = 1e-6;
const SAME_NOISE_SIGMAS: f64 = 4.0;
const TAPER: f64 = 0.25;

/// What to look for. Frequencies are offsets from the stream's centre.
#[derive(Debug, Clone)]
pub(crate) struct GateSpec {
    pub frame_s: f64,
    pub window_s: f64,
    pub lines_hz: Range<f64>,
    pub band_hz: Range<f64>,
    /// Where the stream's noise is flat.
    pub flat_hz: Range<f64>,
    /// The band's floor is at most this many times the quiet part of the spectrum.
    pub floor_cap: f64,
    /// Whether a rise that may be mere noise is given out too, for a decoder that can do with less than the gate.
    pub opens_on_trial: bool,
    pub dc_hz: Option<f64>,
    pub lead_s: f64,
    pub tail_s: f64,
    /// A stretch runs at least this long, as a weak burst may trigger only at its start.
    pub shortest_s: f64,
    /// Longer stretches are cut, and the next piece repeats `overlap_s`.
    pub longest_s: f64,
    pub overlap_s: f64,
}

/// A stretch of the stream. Positions are indices into the stream.
pub(crate) struct Stretch {
    pub samples: Vec<Iq>,
    pub first: u64,
    pub active: Range<u64>,
    /// Where the next piece takes over, if this one was cut.
    pub handover: Option<u64>,
    pub noise_density: f64,
    /// Nothing shows it to be more than noise, unless it decodes.
    pub is_on_trial: bool,
}

/// A line that was there when the stream began.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SteadyLine {
    pub offset_hz: f64,
    pub power: f64,
    /// A carrier on the same frequency must be this strong to be sure of opening the gate.
    pub masks_power: f64,
}

/// The frame numbers of a stretch that is still growing.
#[derive(Clone, Copy)]
struct Open {
    start: u64,
    end: u64,
    hot: Option<(u64, u64)>,
    /// Whether the signal is so far above the noise that single frames mark its ends.
    strong: bool,
    continued: bool,
    is_on_trial: bool,
}

/// The ratios to the floor that the band's mean must pass over some frames.
#[derive(Clone, Copy)]
struct Thresholds {
    open: f64,
    hold: f64,
    trial: f64,
}

impl Thresholds {
    fn over(bins: usize) -> Self {
        let [open, hold, trial] = [OPEN_SIGMAS, HOLD_SIGMAS, TRIAL_SIGMAS].map(|sigmas| threshold(bins, sigmas));
        Self { open, hold, trial }
    }
}

/// The ratio to the floor that the mean of so many bins passes only `sigmas` deviations out.
fn threshold(bins: usize, sigmas: f64) -> f64 {
    let independent = bins as f64 / (1.0 + TAPER / 2.0);
    (1.0 - 1.0 / (9.0 * independent) + sigmas / (3.0 * independent.sqrt())).powi(3)
}

fn bins_of(hz: &Range<f64>, rate_hz: f64, length: usize) -> Range<usize> {
    let bin = |hz: f64| (((hz / rate_hz + 0.5) * length as f64).round().max(0.0) as usize).min(length - 1);
    bin(hz.start)..bin(hz.end).max(bin(hz.start)) + 1
}

pub(crate) struct Gate {
    spec: GateSpec,
    rate_hz: f64,
    window: Window,
    fft: Transform,
    bins: Aligned,
    /// Power density by bin, from the lowest frequency up.
    density: Vec<f32>,
    band_bins: Range<usize>,
    lines_bins: Range<usize>,
    window_frames: u64,
    /// The ratios to the floor that the band must pass: in one frame, and over a whole window.
    frame_threshold: f64,
    window_thresholds: Thresholds,
    history: History,
    /// The next frame to judge.
    next_frame: u64,
    leak_floors: VecDeque<f64>,
    floor: Option<f64>,
    /// The lines' levels are multiples of this floor.
    learnt_floor: f64,
    /// A faint signal among the frames that the floor was learnt from raises it. Those before this frame number are
    /// tried against a floor that is lower by this share.
    doubtful_floor: (u64, f64),
    line_bins: Vec<LineBin>,
    lines: Vec<SteadyLine>,
    recent: VecDeque<f64>,
    warm_since: Option<u64>,
    open: Option<Open>,
}

impl Gate {
    pub fn new(spec: GateSpec, rate_hz: f64) -> Self {
        let length = (1 << (spec.frame_s * rate_hz).log2().round().max(4.0) as u32) as usize;
        let band_bins = bins_of(&spec.band_hz, rate_hz, length);
        let window_frames = (spec.window_s * rate_hz / length as f64).ceil() as u64;
        Self {
            window: Window::new(&tukey(length, TAPER), spec.dc_hz, rate_hz),
            fft: Transform::new(length),
            bins: Aligned::zeros(length),
            density: vec![0.0; length],
            lines_bins: bins_of(&spec.lines_hz, rate_hz, length),
            window_frames,
            frame_threshold: threshold(band_bins.len(), OPEN_SIGMAS),
            window_thresholds: Thresholds::over(band_bins.len() * window_frames as usize),
            band_bins,
            history: History::new(length),
            next_frame: 0,
            leak_floors: VecDeque::new(),
            floor: None,
            learnt_floor: 0.0,
            doubtful_floor: (0, 1.0),
            line_bins: Vec::new(),
            lines: Vec::new(),
            recent: VecDeque::new(),
            warm_since: None,
            open: None,
            spec,
            rate_hz,
        }
    }

    pub fn frame_length(&self) -> usize {
        self.bins.len()
    }

    fn frames(&self, seconds: f64) -> u64 {
        (seconds * self.rate_hz / self.frame_length() as f64).ceil() as u64
    }

    /// Whether the floor is known and nothing is under way.
    pub fn is_idle(&self) -> bool {
        self.floor.is_some() && self.open.is_none()
    }

    /// The noise in one hertz, once it has been learnt.
    pub fn floor(&self) -> Option<f64> {
        self.floor
    }

    pub fn lines(&self) -> &[SteadyLine] {
        &self.lines
    }

    /// The power of the weakest carrier that is sure to open the gate, away from the steady lines.
    pub fn faintest_power(&self, input_power: f64) -> Option<f64> {
        Some(WORST_PLACE * f64::from(LINE_THRESHOLD) * self.floor?.max(self.leak_floor(input_power)) * self.bin_hz())
    }

    /// Whether these samples would open it, as it stands.
    pub fn would_open(&self, samples: &[Iq], input_power: f64) -> bool {
        let (floor, learnt_floor, line_bins) = (self.floor, self.learnt_floor, self.line_bins.clone());
        let mut twin = Self { floor, learnt_floor, line_bins, ..Self::new(self.spec.clone(), self.rate_hz) };
        let mut stretches = Vec::new();
        twin.push(samples, input_power, &mut stretches);
        stretches.iter().any(|stretch| !stretch.is_on_trial)
            || twin.floor.is_none()
            || twin.open.is_some_and(|open| !open.is_on_trial)
    }

    fn bin_hz(&self) -> f64 {
        self.rate_hz / self.frame_length() as f64
    }

    fn leak_floor(&self, input_power: f64) -> f64 {
        input_power * DYNAMIC_RANGE / (self.spec.band_hz.end - self.spec.band_hz.start)
    }

    /// Everything that starts before this index has been given out.
    pub fn settled(&self) -> u64 {
        let undecided = self.open.map_or(self.next_frame.saturating_sub(self.window_frames), |open| open.start);
        undecided * self.frame_length() as u64
    }

    /// Goes on from a later frame, keeping the floor.
    pub fn restart(&mut self, frame: u64) {
        self.history.restart(frame);
        self.next_frame = frame;
        self.warm_since = None;
        self.open = None;
        self.leak_floors.clear();
    }

    /// `input_power` is that of the receiver's whole input while these samples were taken.
    pub fn push(&mut self, samples: &[Iq], input_power: f64, stretches: &mut Vec<Stretch>) {
        self.history.push(samples);
        let leak_floor = self.leak_floor(input_power);
        if let Some(last) = self.leak_floors.back_mut() {
            *last = last.max(leak_floor);
        }
        self.leak_floors.resize((self.history.held().end - self.next_frame) as usize + 1, leak_floor);
        if self.floor.is_some() || self.history.held().end - self.history.held().start >= self.frames(LEARNING_S) {
            self.judge_frames(stretches);
        }
    }

    /// Ends the stream.
    pub fn finish(&mut self, stretches: &mut Vec<Stretch>) {
        self.judge_frames(stretches);
        if let Some(open) = self.open.take() {
            stretches.push(self.stretch(open, false));
        }
    }

    /// Fills `density` for a frame.
    fn analyse(&mut self, frame: u64) {
        let length = self.frame_length();
        self.window.apply(self.history.frame(frame), &mut self.bins);
        self.fft.apply(&mut self.bins);
        let (low, high) = self.density.split_at_mut(length / 2);
        frame::square(&self.bins[length / 2..], low);
        frame::square(&self.bins[..length / 2], high);
    }

    fn band_density(&self, density: &[f32]) -> f64 {
        let band = &density[self.band_bins.clone()];
        f64::from(frame::total(band)) / band.len() as f64
    }

    fn learn(&mut self) -> f64 {
        let mut spectra = Vec::new();
        for frame in
            self.history.held().start..self.history.held().end.min(self.history.held().start + self.frames(LEARNING_S))
        {
            self.analyse(frame);
            spectra.push(self.density.clone());
        }
        let rough = self.floor_of(&spectra, SAME_NOISE_SIGMAS).max(1e-24);
        if spectra.len() as u64 >= self.frames(LEAST_LEARNING_S) {
            self.learnt_floor = rough;
            self.line_bins = steady_bins(&spectra, self.lines_bins.clone(), rough, LINE_THRESHOLD);
            self.lines = self.strongest_lines(spectra.len());
        }
        for spectrum in &mut spectra {
            for line in &self.line_bins {
                spectrum[line.bin] /= line.level;
            }
        }
        let floor = if self.line_bins.is_empty() { rough } else { self.floor_of(&spectra, SAME_NOISE_SIGMAS) };
        if self.spec.opens_on_trial {
            let lowest = self.floor_of(&spectra, SAME_NOISE_SIGMAS / 2.0);
            self.doubtful_floor = (self.history.held().start + spectra.len() as u64, lowest / floor);
        }
        floor
    }

    fn floor_of(&self, spectra: &[Vec<f32>], sigmas: f64) -> f64 {
        let powers: Vec<f64> = spectra.iter().map(|spectrum| self.band_density(spectrum)).collect();
        let span = (self.frames(0.2) as usize).min(powers.len()).max(1);
        let means: Vec<f64> = powers.windows(span).map(mean).collect();
        // The least of many means lies low, so all that could be the same noise are averaged.
        let ceiling =
            means.iter().copied().fold(f64::INFINITY, f64::min) * threshold(self.band_bins.len() * span, sigmas);
        let quietest = mean(&means.into_iter().filter(|power| *power <= ceiling).collect::<Vec<_>>());
        let average = |bin: usize| spectra.iter().map(|spectrum| f64::from(spectrum[bin])).sum::<f64>();
        let quiet_bin = quantile(bins_of(&self.spec.flat_hz, self.rate_hz, self.frame_length()).map(average), 0.25)
            / spectra.len() as f64;
        quietest.min(self.spec.floor_cap * quiet_bin)
    }

    /// The lines behind `line_bins`, from a finer spectrum of the frames in which those were learnt.
    fn strongest_lines(&self, frames: usize) -> Vec<SteadyLine> {
        if self.line_bins.is_empty() {
            return Vec::new();
        }
        let samples = self.history.samples(self.history.held().start..self.history.held().start + frames as u64);
        let capture = Capture { samples, rate_hz: self.rate_hz, centre_hz: 0.0, start_s: 0.0 };
        let (spectrum, bin_hz) = (Spectrum::of(&capture, 0.0, capture.end_s(), 2.0), self.bin_hz());
        let (mut lines, mut bins): (Vec<SteadyLine>, _) = (Vec::new(), self.line_bins.clone());
        bins.order_by(|a, b| b.level.total_cmp(&a.level));
        for LineBin { bin, level, ceiling } in bins.into_iter().filter(|line| line.level > 1.0) {
            let (middle_hz, bin_power) = (bin as f64 * bin_hz - self.rate_hz / 2.0, self.learnt_floor * bin_hz);
            let Some((offset_hz, power)) = spectrum.peak(middle_hz - bin_hz, middle_hz + bin_hz) else { continue };
            // A bin that only leakage fills has no such peak. The strongest counts anyway, as it may be a narrow band.
            let is_own = lines.is_empty() || power > 0.1 * f64::from(level) * bin_power;
            let is_new = lines.iter().all(|line| (line.offset_hz - offset_hz).abs() > 2.0 * bin_hz);
            if is_own && is_new && lines.len() < MOST_LINES {
                // In antiphase, it must first cancel the line.
                let masks_power = WORST_PLACE / 2.0 * f64::from(ceiling.sqrt() + level.sqrt()).powi(2) * bin_power;
                lines.push(SteadyLine { offset_hz, power: power.max(f64::from(level - 1.0) * bin_power), masks_power });
            }
        }
        lines
    }

    fn judge_frames(&mut self, stretches: &mut Vec<Stretch>) {
        while self.next_frame < self.history.held().end {
            let floor = self.floor.unwrap_or_else(|| self.learn());
            self.judge_frame(floor);
            self.next_frame += 1;
            stretches.extend(self.close_or_cut());
        }
        // Keeping no more than the next stretch can need lets the history stay in the cache.
        let next = self.warm_from(self.next_frame).saturating_sub(self.window_frames);
        let earliest = self.open.map_or(next, |open| open.start.min(next));
        self.history.drop_before(earliest.saturating_sub(self.frames(self.spec.lead_s)));
    }

    /// The frame since which the window's mean has stood above the floor, as far back as a stretch may start.
    fn warm_from(&self, frame: u64) -> u64 {
        self.warm_since.map_or(frame, |since| since.max(frame.saturating_sub(self.frames(self.spec.overlap_s))))
    }

    fn judge_frame(&mut self, tracked: f64) {
        let frame = self.next_frame;
        self.analyse(frame);
        let floor = tracked.max(self.leak_floors.pop_front().unwrap_or_default()).max(1e-24);
        let mut is_over_a_line = false;
        for line in &self.line_bins {
            let density = &mut self.density[line.bin];
            is_over_a_line |= *density > (line.ceiling * self.learnt_floor as f32).max(LINE_THRESHOLD * floor as f32);
            *density /= line.level;
        }
        let power = self.band_density(&self.density);
        for line in &self.line_bins {
            self.density[line.bin] = 0.0;
        }
        let line = frame::greatest(&self.density[self.lines_bins.clone()]);
        let hot = is_over_a_line || line > LINE_THRESHOLD * floor as f32 || power > floor * self.frame_threshold;
        let strong = power > 4.0 * floor * self.frame_threshold;

        // A strong frame counts as noise here, or its echo would hold the gate open for a whole window.
        let window = self.window_frames;
        self.recent.push_back(if strong { 1.0 } else { power / floor });
        self.recent.drain(..self.recent.len().saturating_sub(window as usize));
        let average = self.recent.iter().sum::<f64>() / self.recent.len() as f64;
        let is_whole = self.recent.len() as u64 == window;
        let thresholds =
            if is_whole { self.window_thresholds } else { Thresholds::over(self.band_bins.len() * self.recent.len()) };
        let warm = average > thresholds.hold;
        self.warm_since = warm.then(|| self.warm_since.unwrap_or(frame));

        let is_sure = hot || average > thresholds.open;
        let share = if frame < self.doubtful_floor.0 { self.doubtful_floor.1 } else { 1.0 };
        let is_faint = self.spec.opens_on_trial && average > share * thresholds.trial;
        self.open.take_if(|open| open.is_on_trial && strong);
        if is_sure || is_faint || warm && self.open.is_some_and(|open| !open.strong) {
            let start =
                if strong { frame } else { self.warm_from(frame).saturating_sub(if warm { window } else { 0 }) };
            let open = self.open.get_or_insert(Open {
                start,
                end: frame,
                hot: None,
                strong,
                continued: false,
                is_on_trial: true,
            });
            open.is_on_trial &= !is_sure;
            open.end = frame + 1;
            open.strong = open.strong || strong;
            if hot {
                open.hot = Some((open.hot.map_or(frame, |hot| hot.0), frame + 1));
            }
        }
        let too_high = floor == tracked && is_whole && average * thresholds.open.powi(2) < 1.0;
        self.floor = Some(if too_high {
            self.recent.clear();
            tracked * average
        } else if self.open.is_none_or(|open| open.is_on_trial) && floor <= tracked.max(1e-24) {
            tracked + (power - tracked) / self.frames(FLOOR_MEMORY_S) as f64
        } else {
            tracked
        });
    }

    fn last_frame(&self, open: Open) -> u64 {
        let begun = open.hot.map_or(open.start, |hot| hot.0);
        open.end.max(if open.continued { 0 } else { begun + self.frames(self.spec.shortest_s) })
            + self.frames(self.spec.tail_s)
    }

    fn close_or_cut(&mut self) -> Option<Stretch> {
        let open = self.open?;
        if self.next_frame >= self.last_frame(open) {
            self.open = None;
            self.recent.clear();
            return Some(self.stretch(open, false));
        }
        if self.next_frame - open.start < self.frames(self.spec.longest_s) || open.end < self.next_frame {
            return None;
        }
        let stretch = self.stretch(open, true);
        let rise = self.recent.iter().sum::<f64>() / self.recent.len().max(1) as f64;
        if open.hot.is_none() && rise < 1.5 {
            // A slight rise that lasts is the receiver's noise changing.
            self.floor = self.floor.map(|floor| floor * rise);
        }
        let start = self.next_frame - self.frames(self.spec.overlap_s);
        self.open = Some(Open { start, hot: None, continued: true, ..open });
        Some(stretch)
    }

    fn stretch(&self, open: Open, cut: bool) -> Stretch {
        let length = self.frame_length() as u64;
        let first = open.start.saturating_sub(self.frames(self.spec.lead_s)).max(self.history.held().start);
        let unfinished = !cut && self.next_frame < self.last_frame(open);
        let (start, stop) =
            open.hot.filter(|_| open.strong && !open.continued).unwrap_or((open.start.max(first), open.end));
        Stretch {
            samples: self.history.samples(first..self.next_frame + u64::from(unfinished)),
            first: first * length,
            active: start * length..stop * length,
            handover: cut.then(|| (self.next_frame - self.frames(self.spec.overlap_s)) * length),
            noise_density: self.floor.unwrap_or_default(),
            is_on_trial: open.is_on_trial,
        }
    }
}
