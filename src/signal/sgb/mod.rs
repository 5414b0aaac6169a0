//! Receiving second-generation 406 MHz bursts: one second of spread OQPSK (C/S T.018 section 2).
//!
//! Each of I and Q carries 150 symbols of 256 chips. The first 25 are zeros; then odd message bits go on I and even on Q.

mod acquire;
mod despread;
mod measure;
pub(crate) mod spreading;

use self::acquire::Lock;
use self::despread::{Clock, Despread};
use super::{Cause, Channel, Content, Segment, Transmission};
use crate::dsp::Capture;
use crate::dsp::chirp::Chirp;
use crate::dsp::spectrum::Spectrum;
use crate::dsp::stats::best;
use crate::protocol::beacon::{BeaconMessage, SgbMessage};

pub(crate) const CHIP_RATE_HZ: f64 = 38_400.0;
pub(crate) const CHIPS: usize = 38_400;
pub(crate) const CHIPS_PER_SYMBOL: usize = 256;
pub(crate) const PREAMBLE_SYMBOLS: usize = 25;
const SYMBOLS: usize = CHIPS / CHIPS_PER_SYMBOL;

/// Most of the power lies within this of the carrier.
const MAIN_LOBE_HZ: f64 = 26_000.0;
/// The carrier's phase is followed through a slower drift than this without help.
const LEAST_DRIFT_HZ_PER_S: f64 = 2.0;

pub(super) fn receive(segment: &Segment, capture: &Capture) -> Vec<Transmission> {
    if capture.rate_hz < CHIP_RATE_HZ || segment.active_s.1 - segment.active_s.0 < 0.3 {
        return Vec::new();
    }
    let (middle_hz, reach_hz) = (Channel::BEACON.middle_hz(), Channel::BEACON.crystal_reach_hz() + 3000.0);
    let spectrum = Spectrum::of(capture, segment.active_s.0, segment.active_s.1, 300.0);
    let hump_hz = spectrum.widest_hump(middle_hz, reach_hz, MAIN_LOBE_HZ, segment.noise_density);
    // A sloping passband pulls the hump aside, so the channel itself is tried too.
    let centres_hz = if (hump_hz - middle_hz).abs() < 1500.0 { &[middle_hz][..] } else { &[hump_hz, middle_hz] };
    let mut damaged = Vec::new();
    for found in centres_hz.iter().map(|centre_hz| bursts_about(segment, capture, *centre_hz)) {
        if found.iter().any(|burst| burst.damage().is_none()) {
            return found;
        } else if damaged.is_empty() {
            damaged = found;
        }
    }
    off_rate_burst(segment, capture, centres_hz[0]).map_or(damaged, |burst| vec![burst])
}

fn bursts_about(segment: &Segment, capture: &Capture, centre_hz: f64) -> Vec<Transmission> {
    let (mut found, mut from_s) = (Vec::<Transmission>::new(), capture.start_s);
    let narrow = capture.narrowed(centre_hz, 28_000.0, 48_000.0, 2.0 * CHIP_RATE_HZ);
    while let Some(burst) = Some(from_s)
        .filter(|from_s| from_s + 0.5 < segment.active_s.1)
        .and_then(|from_s| burst(segment, capture, &narrow, from_s))
    {
        // A false lock on whatever follows a burst can reach back into it.
        let is_false = burst.damage().is_some() && found.last().is_some_and(|last| burst.start_s < last.end_s - 0.01);
        from_s = burst.end_s.max(from_s + 0.5);
        found.extend((!is_false).then_some(burst));
    }
    found
}

/// A carrier that drifts is looked for only if a steady one does not give a clean burst.
fn burst(segment: &Segment, capture: &Capture, narrow: &Capture, from_s: f64) -> Option<Transmission> {
    let lock = acquire::search(segment, narrow, from_s)?;
    let with = |carrier: Chirp| {
        let wide = lock.baseband(capture, carrier);
        let despread = follow(&lock, &lock.baseband(narrow, carrier), &wide)?;
        let mut burst = transmission(&lock, &despread, 1.0, capture);
        measure::measure(segment, capture, &wide, &despread, carrier.drift_hz_per_s, &mut burst);
        Some(burst)
    };
    let steady = with(Chirp::steady(lock.carrier_hz));
    let flaws = |burst: &Transmission| {
        let is_spoilt = matches!(burst.reception, Some(Cause::Discontinuity | Cause::Spoilt));
        (burst.damage().is_some(), burst.corrected_bits(), is_spoilt)
    };
    if steady.as_ref().is_some_and(|burst| flaws(burst) == (false, 0, false)) {
        return steady;
    }
    let drifting = drift(&lock, narrow).and_then(with).filter(|burst| burst.damage().is_none());
    steady.into_iter().chain(drifting).min_by_key(flaws)
}

/// The burst's carrier at its middle, if it moves. The preamble gives that roughly, and the whole burst then finely.
fn drift(lock: &Lock, narrow: &Capture) -> Option<Chirp> {
    let rough = acquire::preamble_chirp(narrow, lock)?.at(lock.start_s + 0.5);
    let (baseband, codes) = (lock.baseband(narrow, rough), spreading::codes(lock.self_test));
    // Squaring doubles what is left.
    let (left, _) = Chirp::strongest(&Despread::squares(&baseband, codes, rough_clock(lock, &baseband)?), 80.0, 1.0)?;
    let (left, half) = (left.at(rough.at_s), if lock.inverted { -0.5 } else { 0.5 });
    let drift_hz_per_s = rough.drift_hz_per_s + half * left.drift_hz_per_s;
    (drift_hz_per_s.abs() > LEAST_DRIFT_HZ_PER_S).then_some(Chirp {
        hz: rough.hz + half * left.hz,
        drift_hz_per_s,
        ..rough
    })
}

/// The chip clock may slip by several chips in a burst, so this finds the rate that gathers most energy.
fn rough_clock(lock: &Lock, narrow: &Capture) -> Option<Clock> {
    let at_rate = |error_hz: f64| {
        let rate_hz = CHIP_RATE_HZ + error_hz;
        Clock {
            start_s: lock.anchor_s - (lock.anchor_s - lock.start_s) * CHIP_RATE_HZ / rate_hz,
            rate_hz,
            q_delay_chips: 0.5,
        }
    };
    // One crystal sets the receiver's tuning and its sample rate, so the carrier says roughly what to expect.
    let expected_hz = CHIP_RATE_HZ * (lock.carrier_hz / Channel::BEACON.middle_hz() - 1.0);
    let steps = ((expected_hz.min(0.0) - 4.8) / 0.4) as i32..=((expected_hz.max(0.0) + 4.8) / 0.4) as i32;
    let energy = |clock: &Clock| Despread::energy(narrow, spreading::codes(lock.self_test), *clock);
    best(steps.map(|step| at_rate(0.4 * f64::from(step))), energy).map(|(clock, _)| clock)
}

fn follow(lock: &Lock, narrow: &Capture, wide: &Capture) -> Option<Despread> {
    let codes = spreading::codes(lock.self_test);
    let mut despread = Despread::of(wide, codes, rough_clock(lock, narrow)?);
    for _ in 0..5 {
        let (corrected, moved_chips) = despread.corrected_clock()?;
        despread = Despread::of(wide, codes, corrected);
        if moved_chips < 0.01 {
            break;
        }
    }
    Some(despread)
}

/// It was despread from a capture that was slowed by `speed`.
fn transmission(lock: &Lock, despread: &Despread, speed: f64, capture: &Capture) -> Transmission {
    let message = SgbMessage::received(despread.message_bits(), lock.self_test);
    let start_s = despread.clock.start_s + (despread.clock.start_s - capture.start_s) * (1.0 / speed - 1.0);
    let content = Content::Beacon(BeaconMessage::Second(message));
    let mut burst = Transmission::new(Channel::BEACON, start_s, start_s + 1.0 / speed, content);
    burst.inverted = lock.inverted;
    burst.cut_short = start_s + 0.995 / speed > capture.end_s();
    burst
}

/// A burst whose chips are too fast or too slow to be found. Only its message and its chip rate are read.
fn off_rate_burst(segment: &Segment, capture: &Capture, centre_hz: f64) -> Option<Transmission> {
    let wide = capture.narrowed(centre_hz, 28_000.0, 48_000.0, 3.0 * CHIP_RATE_HZ);
    let speed = acquire::chip_speed(&wide.part(segment.active_s.0, segment.active_s.1))?;
    let slowed = Capture { rate_hz: wide.rate_hz / speed, ..wide };
    let lock = acquire::search(segment, &slowed, slowed.start_s)?;
    let baseband = lock.baseband(&slowed, Chirp::steady(lock.carrier_hz));
    let despread = follow(&lock, &baseband, &baseband)?;
    let mut burst = transmission(&lock, &despread, speed, capture);
    burst.readings.add("chip_rate_hz", measure::chip_rate(&despread, despread::STEADY).map(|rate| rate.scaled(speed)));
    burst.damage().is_none().then_some(burst)
}
