//! All that a segment of the 406 MHz band holds: bursts of both generations, and whatever is left over.

use super::fgb::{self, Located};
use super::{Cause, Content, Segment, Transmission, sgb};
use crate::dsp::spectrum::Spectrum;
use crate::dsp::stats::median;
use crate::dsp::{Capture, mean_power};
use crate::order::Order;

type Span = (f64, f64);

/// The gate opens and shuts this far outside a burst.
const GATE_MARGIN_S: f64 = 0.04;
const SHORTEST_LEFTOVER_S: f64 = 0.1;
const BLOCK_S: f64 = 0.02;
/// A beacon's own oscillator may leak before its burst, but far below this share of it.
const FAINTEST_LEFTOVER: f64 = 1e-3;
/// A carrier this near to a burst's, and next to it in time, is that burst running long.
const SAME_CARRIER_HZ: f64 = 50.0;

pub(super) fn receive(segment: &Segment, capture: &Capture) -> Vec<Transmission> {
    let mut first = fgb::locate(segment, capture);
    let is_decoded = first.iter().any(Located::is_valid);
    let may_hold_more = !is_decoded || !leftovers(segment, capture, &first, &[]).is_empty();
    let mut second = if may_hold_more { sgb::receive(segment, capture) } else { Vec::new() };
    if is_decoded {
        second.retain(|burst| burst.damage().is_none());
    } else if !second.is_empty() {
        first.clear();
    }
    for burst in &mut first {
        let (from_s, to_s) = burst.span_s();
        for spread in second.iter_mut().filter(|spread| from_s < spread.end_s && spread.start_s < to_s) {
            burst.has_neighbour = true;
            spread.readings.withdraw(Cause::Interference, |name| !matches!(name, "frequency_hz" | "chip_rate_hz"));
            spread.reception = Some(Cause::Interference);
        }
    }
    let energy = |(from_s, to_s): Span| {
        let mut energy = Transmission::new(segment.channel, from_s, to_s, Content::Energy);
        energy.readings.add("power_dbfs", segment.level(capture.between(from_s, to_s)));
        energy
    };
    let left = if may_hold_more { leftovers(segment, capture, &first, &second) } else { Vec::new() };
    let measured = first.iter().map(|burst| burst.measured(segment, capture));
    measured.chain(second).chain(left.into_iter().map(energy)).collect()
}

/// The spans outside every burst in which something else stands well above the quiet. With no burst there are none.
fn leftovers(segment: &Segment, capture: &Capture, first: &[Located], second: &[Transmission]) -> Vec<Span> {
    let mut bursts: Vec<Span> =
        first.iter().map(Located::span_s).chain(second.iter().map(|burst| (burst.start_s, burst.end_s))).collect();
    bursts.order_by(|a, b| a.0.total_cmp(&b.0));
    // The next segment takes over what starts after the handover.
    let (mut from_s, end_s) = (segment.active_s.0, segment.handover_s.unwrap_or(segment.active_s.1));
    let mut gaps = Vec::new();
    for burst in bursts.iter().chain(&[(f64::MAX, f64::MAX)]) {
        gaps.push((from_s, end_s.min(burst.0 - GATE_MARGIN_S)));
        from_s = from_s.max(burst.1 + GATE_MARGIN_S);
    }
    gaps.retain(|gap| {
        gap.1 - gap.0 > SHORTEST_LEFTOVER_S && !first.iter().any(|burst| runs_into(capture, burst, *gap))
    });
    if gaps.is_empty() || bursts.is_empty() {
        return Vec::new();
    }
    let (channel, bandwidth_hz) = segment.channel_alone();
    let block = ((BLOCK_S * channel.rate_hz) as usize).max(1);
    let powers = |(from_s, to_s): Span| channel.between(from_s, to_s).chunks_exact(block).map(mean_power);
    let quiet =
        powers((channel.start_s, channel.end_s())).fold(f64::MAX, f64::min).max(segment.noise_density * bandwidth_hz);
    let loudest = bursts.iter().map(|burst| median(powers(*burst))).fold(0.0, f64::max);
    gaps.retain(|gap| median(powers(*gap)) - quiet > quiet.max(FAINTEST_LEFTOVER * loudest));
    gaps
}

fn runs_into(capture: &Capture, burst: &Located, (from_s, to_s): Span) -> bool {
    let near_s = match burst.span_s() {
        (start_s, _) if (start_s - to_s).abs() < 2.0 * GATE_MARGIN_S => to_s - SHORTEST_LEFTOVER_S,
        (_, end_s) if (from_s - end_s).abs() < 2.0 * GATE_MARGIN_S => from_s,
        _ => return false,
    };
    let spectrum = Spectrum::of(capture, near_s, near_s + SHORTEST_LEFTOVER_S, 20.0);
    spectrum.peak(0.0, f64::MAX).is_some_and(|(hz, _)| (hz - burst.carrier_hz(near_s)).abs() < SAME_CARRIER_HZ)
}
