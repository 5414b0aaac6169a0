//! Receiving second-generation 406 MHz bursts: one second of spread OQPSK (C/S T.018 section 2).
//!
//! Each of I and Q carries 150 symbols of 256 chips. The first 25 are zeros; then odd message bits go on I and even on Q.

mod acquire;
mod despread;
mod measure;
pub(crate) mod spreading;

use self::despread::{Clock, Despread};
use super::{Channel, Content, Segment, Transmission};
use crate::dsp::Capture;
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
    damaged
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

fn burst(segment: &Segment, capture: &Capture, narrow: &Capture, from_s: f64) -> Option<Transmission> {
    let lock = acquire::search(segment, narrow, from_s)?;
    let baseband = |capture: &Capture| {
        let mut part = capture.part(lock.start_s - 0.3, lock.start_s + 1.3).recentred(lock.carrier_hz);
        if lock.inverted {
            part.samples.iter_mut().for_each(|sample| *sample = sample.conj());
        }
        part
    };
    let (codes, narrow) = (spreading::codes(lock.self_test), baseband(narrow));
    // The chip clock may slip by several chips in a burst, so find the rate that gathers most energy.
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
    let (clock, _) =
        best(steps.map(|step| at_rate(0.4 * f64::from(step))), |clock| Despread::energy(&narrow, codes, *clock))?;
    let wide = baseband(capture);
    let mut despread = Despread::of(&wide, codes, clock);
    for _ in 0..5 {
        let (corrected, moved_chips) = despread.corrected_clock()?;
        despread = Despread::of(&wide, codes, corrected);
        if moved_chips < 0.01 {
            break;
        }
    }
    let message = SgbMessage::received(despread.message_bits(), lock.self_test);
    let (start_s, content) = (despread.clock.start_s, Content::Beacon(BeaconMessage::Second(message)));
    let mut burst = Transmission::new(Channel::BEACON, start_s, start_s + 1.0, content);
    burst.inverted = lock.inverted;
    burst.cut_short = start_s + 0.995 > capture.end_s();
    measure::measure(segment, capture, &wide, &despread, &mut burst);
    Some(burst)
}
