//! Whether a call gets through a virtual radio's front end, on a bench that sets its level.

use crate::signal::Channel;
use crate::sim::Surroundings;
use crate::sim::faults::Fault;
use crate::sim::figures::Figure;

/// With no margin at all it takes four calls in five. The odds change by a factor of e in this many decibels.
const ODDS_AT_THRESHOLD: f64 = 4.0;
const SLOPE_DB: f64 = 0.4;

/// How much stronger the generator could be.
fn room_for_interference_db(channel: Channel, wanted_dbm: f64, world: &Surroundings) -> f64 {
    let Some((hz, dbm)) = world.interference() else { return f64::INFINITY };
    let (spacing_hz, offset_hz) = (if channel == Channel::VHF_70 { 25e3 } else { 500.0 }, hz - f64::from(channel.hz));
    let is_at_the_weak_spot = (-2.5e6..-1.5e6).contains(&offset_hz) && world.has(Fault::BlocksEasily);
    // The limit on MF/HF is so much tighter, and a good radio there has the same margin.
    let better_db = if channel == Channel::VHF_70 { 0.0 } else { 2.0 };
    let tolerated_dbm = match offset_hz.abs() / spacing_hz {
        ..0.5 => wanted_dbm + better_db + world.figure(world.own(Figure::CoChannelDb), &[(Fault::PoorCapture, -15.0)]),
        ..4.0 => wanted_dbm + world.figure(world.own(Figure::AdjacentDb), &[(Fault::WideFilter, 58.0)]),
        _ if is_at_the_weak_spot => -32.0,
        _ => world.own(Figure::BlockingDbm),
    };
    tolerated_dbm - dbm
}

pub(super) fn lets_through(channel: Channel, world: &mut Surroundings) -> bool {
    let Some(dbm) = world.source_dbm() else { return true };
    let margins_db = [
        dbm - world.figure(world.own(Figure::SensitivityDbm), &[(Fault::DeafReceiver, -101.0)]),
        world.figure(world.own(Figure::OverloadDbm), &[(Fault::Overloads, -30.0)]) - dbm,
        room_for_interference_db(channel, dbm, world),
    ];
    let margin_db = margins_db.into_iter().fold(f64::INFINITY, f64::min);
    world.lab.random().between(0.0, 1.0) < 1.0 / (1.0 + (-margin_db / SLOPE_DB).exp() / ODDS_AT_THRESHOLD)
}
