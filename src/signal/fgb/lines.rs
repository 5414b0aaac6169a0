//! The lines in the spectrum of the 406 MHz band, moment by moment, and the carriers that they trace.

use crate::dsp::Capture;
use crate::dsp::spectrum::Spectrum;
use crate::dsp::stats::median;
use crate::order::Order;
use crate::signal::Segment;

/// Each spectrum is of so long.
pub(super) const LINE_S: f64 = 0.068;
/// A carrier must stand this far above its surroundings. A spread-spectrum burst has no such line.
const LEAST_CONTRAST: f64 = 18.0;
/// Lines beside the strongest are looked for in cells of so many bins, and must stand this far above the rest of theirs.
const CELL_BINS: usize = 64;
const LEAST_CELL_CONTRAST: f64 = 25.0;
/// A line spreads over so many bins to either side.
const LINE_BINS: usize = 4;
/// A carrier moves less than this from one spectrum to the next, and lasts for so many. Modulation may hide a
/// burst's line, so its preamble must be enough.
const WIDEST_STEP_HZ: f64 = 60.0;
const FEWEST_LINES: usize = 2;

/// A moment at which the spectrum has a line.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub time_s: f64,
    pub hz: f64,
    pub power: f64,
}

/// A line that lasts.
pub(super) struct Carrier {
    pub strongest: Line,
    pub span_s: (f64, f64),
}

/// The strongest line of each moment, and every carrier from the strongest down.
pub(super) fn find(segment: &Segment, capture: &Capture) -> (Vec<Line>, Vec<Carrier>) {
    let (middle_hz, reach_hz) = (segment.channel.middle_hz(), segment.channel.reception().lines_hz);
    let band_hz = (segment.view_hz.0.max(middle_hz - reach_hz), segment.view_hz.1.min(middle_hz + reach_hz));
    let starts = (0..).map(|index| capture.start_s + LINE_S * f64::from(index));
    let (mut strongest, mut tracks) = (Vec::new(), Vec::<Vec<Line>>::new());
    for start_s in starts.take_while(|start_s| start_s + LINE_S < capture.end_s()) {
        let spectrum = Spectrum::of(capture, start_s, start_s + LINE_S + 0.001, 1.5 / LINE_S);
        let time_s = start_s + LINE_S / 2.0;
        strongest.extend(strongest_line(&spectrum, band_hz, time_s));
        for line in every_line(&spectrum, band_hz, time_s) {
            let goes_on =
                |last: &Line| time_s - last.time_s < 2.5 * LINE_S && (line.hz - last.hz).abs() < WIDEST_STEP_HZ;
            match tracks.iter_mut().find(|track| track.last().is_some_and(goes_on)) {
                Some(track) => track.push(line),
                None => tracks.push(vec![line]),
            }
        }
    }
    let carrier = |track: Vec<Line>| {
        let span_s =
            (track.first()?.time_s - LINE_S / 2.0, track.get(FEWEST_LINES - 1..)?.last()?.time_s + LINE_S / 2.0);
        Some(Carrier { strongest: track.into_iter().max_by(|a, b| a.power.total_cmp(&b.power))?, span_s })
    };
    let mut carriers: Vec<Carrier> = tracks.into_iter().filter_map(carrier).collect();
    carriers.order_by(|a, b| b.strongest.power.total_cmp(&a.strongest.power));
    (strongest, carriers)
}

fn strongest_line(spectrum: &Spectrum, (low_hz, high_hz): (f64, f64), time_s: f64) -> Option<Line> {
    let (hz, power) = spectrum.peak(low_hz, high_hz)?;
    let surroundings = median(spectrum.within(hz - 3000.0, hz + 3000.0).map(|bin| bin.1)) / std::f64::consts::LN_2;
    (power > LEAST_CONTRAST * surroundings).then_some(Line { time_s, hz, power })
}

fn every_line(spectrum: &Spectrum, (low_hz, high_hz): (f64, f64), time_s: f64) -> Vec<Line> {
    let in_cell = |(cell, bins): (usize, &[f64])| {
        let highest = bins.iter().copied().fold(0.0, f64::max);
        // The quietest quarter of a cell is clear of the line, and is quicker to find than a median.
        let quarters = bins.chunks(CELL_BINS / 4).map(|quarter| quarter.iter().sum::<f64>() / quarter.len() as f64);
        let is_high = highest > LEAST_CELL_CONTRAST / 2.0 * quarters.fold(f64::MAX, f64::min);
        let place = bins.iter().position(|bin| *bin == highest).filter(|_| is_high)?;
        let at = cell * CELL_BINS + place;
        let around =
            |reach: usize| &spectrum.power[at.saturating_sub(reach)..(at + reach + 1).min(spectrum.power.len())];
        let hz = spectrum.first_hz + at as f64 * spectrum.step_hz;
        let is_peak = around(LINE_BINS).iter().all(|bin| *bin <= highest);
        let stands_out = highest > LEAST_CELL_CONTRAST * median(around(CELL_BINS / 2).iter().copied());
        ((low_hz..high_hz).contains(&hz) && is_peak && stands_out).then_some(Line { time_s, hz, power: highest })
    };
    spectrum.power.chunks(CELL_BINS).enumerate().filter_map(in_cell).collect()
}
