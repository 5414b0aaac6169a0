//! Which receiver watches which channels, and where it is tuned.

use super::equipment::Assignment;
use super::{Band, Rig, Unit};
use crate::rig::receiver::ReceiverEntry;
use crate::signal::{Channel, Service, Tuning};

/// How far a carrier is kept from the receiver's centre, where a spike lies.
fn clearance_hz(channel: Channel) -> f64 {
    match channel.service {
        Service::Beacon => 55_000.0,
        Service::DscHf | Service::VoiceSsb | Service::Navtex => 1800.0,
        _ => 14_000.0,
    }
}

/// A centre from which a receiver sees all of the channels, if there is one.
pub(crate) fn centre_for(unit: &Unit, receiver: &ReceiverEntry, channels: &[Channel]) -> Option<f64> {
    let rate_hz = receiver.rate_hz();
    let (low_hz, high_hz) =
        channels.iter().map(|channel| channel.extent_hz()).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
    let middle_hz = (low_hz + high_hz) / 2.0;
    let is_beacon = channels == [Channel::BEACON];
    // Beside the channels is best. A spread burst is not harmed by the spike, and needs both of its sides in view.
    let preferred_hz = match (is_beacon, unit.is_second_generation()) {
        (true, true) if rate_hz < 600e3 => middle_hz + 5000.0,
        (true, _) if rate_hz >= 600e3 => middle_hz - 150_000.0,
        (true, _) if unit.channel_mhz.is_some_and(|mhz| mhz > 406.05) => high_hz + 5000.0,
        (true, _) => low_hz - 5000.0,
        _ => low_hz - (rate_hz / 8.0).min(30_000.0),
    };
    let in_range =
        receiver.range_mhz.is_none_or(|(lowest, highest)| lowest * 1e6 <= low_hz && high_hz <= highest * 1e6);
    let covers = |centre_hz: &f64| {
        *centre_hz > 0.0 && channels.iter().all(|channel| Tuning { centre_hz: *centre_hz, rate_hz }.covers(*channel))
    };
    let is_clear = |centre_hz: &f64| {
        channels.iter().all(|channel| (channel.middle_hz() - centre_hz).abs() >= clearance_hz(*channel))
    };
    // Never midway, where each of two channels would receive the other's image.
    let others =
        [0.05, -0.05, 0.02, -0.02, 0.2, -0.2, 0.3, -0.3, 0.005].map(|share| (middle_hz + share * rate_hz).round());
    let candidates = || others.into_iter().filter(covers);
    Some(preferred_hz.round())
        .filter(covers)
        .or(candidates().find(is_clear))
        .or(candidates().next())
        .filter(|_| in_range)
}

/// The most of `wanted` that one receiver can watch together with the first of them.
fn group(unit: &Unit, receiver: &ReceiverEntry, wanted: &[Channel]) -> Option<Assignment> {
    let mut channels = vec![*wanted.first()?];
    centre_for(unit, receiver, &channels)?;
    for channel in &wanted[1..] {
        channels.push(*channel);
        if centre_for(unit, receiver, &channels).is_none() {
            channels.pop();
        }
    }
    Some(Assignment::new(centre_for(unit, receiver, &channels)?, channels))
}

/// Watches as many of `wanted` as possible, the earlier ones first. Leak monitors keep to the unit's own channels.
///
/// A receiver that already watches something wanted is left alone, unless starting afresh would watch more.
pub(crate) fn assign(rig: &Rig, current: &[Option<Assignment>], wanted: &[Channel]) -> Vec<Option<Assignment>> {
    let is_useful = |assignment: &&Assignment| {
        !assignment.is_wide && assignment.channels.iter().any(|channel| wanted.contains(channel))
    };
    let is_monitor = |index: usize| rig.receivers.values().nth(index).is_some_and(|receiver| receiver.leak_monitor);
    let kept = (0..rig.receivers.len())
        .map(|index| current.get(index)?.as_ref().filter(|_| !is_monitor(index)).filter(is_useful).cloned());
    let (sticky, fresh) =
        (fill(rig, kept.collect(), wanted, false), fill(rig, vec![None; rig.receivers.len()], wanted, false));
    let is_watched = |plan: &[Option<Assignment>]| {
        wanted.iter().map(|channel| unwatched_by(plan, &[*channel]).is_empty()).collect::<Vec<_>>()
    };
    // An early channel may have taken the only receiver that is wide enough for a later one.
    let backwards =
        fill(rig, vec![None; rig.receivers.len()], &wanted.iter().rev().copied().collect::<Vec<_>>(), false);
    let better = |best: Vec<Option<Assignment>>, other: Vec<Option<Assignment>>| {
        if is_watched(&other) > is_watched(&best) { other } else { best }
    };
    let chosen = [fresh, backwards].into_iter().fold(sticky, better);
    let monitors = fill(rig, vec![None; rig.receivers.len()], &Band::Every.channels(&rig.unit), true);
    chosen.into_iter().zip(monitors).map(|(inside, outside)| inside.or(outside)).collect()
}

/// Has the first receiver that is wide enough watch one AIS channel with its whole mask, if there is one.
pub(crate) fn assign_wide(rig: &Rig, channel: Channel) -> Option<Vec<Option<Assignment>>> {
    let room_hz = |receiver: &ReceiverEntry| {
        Tuning { centre_hz: 0.0, rate_hz: receiver.rate_hz() }.view_hz().1 - Channel::WIDE_REACH_HZ
    };
    let (index, receiver) = rig.receivers.values().enumerate().find(|(_, receiver)| {
        !receiver.leak_monitor
            && room_hz(receiver) >= clearance_hz(channel)
            && centre_for(&rig.unit, receiver, &[channel]).is_some()
    })?;
    let centre_hz = (channel.middle_hz() - room_hz(receiver).min(2.0 * Channel::WIDE_REACH_HZ)).ceil();
    let mut plan = assign(rig, &[], &[]);
    plan[index] = Some(Assignment { is_wide: true, ..Assignment::new(centre_hz, vec![channel]) });
    Some(plan)
}

/// Says which of the unit's channels its leak monitors cannot cover, if it has any monitors.
pub(crate) fn blind_spot(rig: &Rig) -> Option<String> {
    let channels = Band::Every.channels(&rig.unit);
    let missed = unwatched_by(&fill(rig, vec![None; rig.receivers.len()], &channels, true), &channels);
    let names: Vec<String> = missed.iter().map(Channel::to_string).collect();
    (rig.receivers.values().any(|receiver| receiver.leak_monitor) && !names.is_empty())
        .then(|| format!("No leak monitor covers {}.", names.join(", ")))
}

fn fill(rig: &Rig, mut plan: Vec<Option<Assignment>>, wanted: &[Channel], monitors: bool) -> Vec<Option<Assignment>> {
    let mut waiting: Vec<Channel> = Vec::new();
    for channel in unwatched_by(&plan, wanted) {
        if !waiting.contains(&channel) {
            waiting.push(channel);
        }
    }
    while !waiting.is_empty() {
        let free = rig
            .receivers
            .values()
            .enumerate()
            .filter(|(index, receiver)| plan[*index].is_none() && receiver.leak_monitor == monitors);
        let offers = free.filter_map(|(index, receiver)| Some((index, group(&rig.unit, receiver, &waiting)?)));
        match offers.min_by_key(|(_, offer)| std::cmp::Reverse(offer.channels.len())) {
            Some((index, offer)) => {
                waiting.retain(|channel| !offer.channels.contains(channel));
                plan[index] = Some(offer);
            }
            None => drop(waiting.remove(0)),
        }
    }
    plan
}

fn unwatched_by(plan: &[Option<Assignment>], wanted: &[Channel]) -> Vec<Channel> {
    wanted
        .iter()
        .filter(|channel| !plan.iter().flatten().any(|assignment| assignment.channels.contains(channel)))
        .copied()
        .collect()
}

/// Those of `wanted` that no receiver inside the containment watches.
pub(crate) fn unwatched(rig: &Rig, plan: &[Option<Assignment>], wanted: &[Channel]) -> Vec<Channel> {
    let inside = rig
        .receivers
        .values()
        .zip(plan)
        .map(|(receiver, assignment)| assignment.clone().filter(|_| !receiver.leak_monitor));
    unwatched_by(&inside.collect::<Vec<_>>(), wanted)
}

/// Splits channels into as few turns as the receivers allow. Any that none can watch are left out.
pub(crate) fn turns(rig: &Rig, wanted: &[Channel]) -> Vec<Vec<Channel>> {
    let (mut turns, mut waiting) = (Vec::new(), wanted.to_vec());
    loop {
        let left = unwatched(rig, &assign(rig, &[], &waiting), &waiting);
        waiting.retain(|channel| !left.contains(channel));
        if waiting.is_empty() {
            return turns;
        }
        turns.push(std::mem::replace(&mut waiting, left));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rig::tests::bench_with;

    #[rstest::rstest]
    #[case::one_dongle("epirb", "240000", 3)]
    #[case::one_narrow("mf-hf-dsc", "240000", 6)]
    #[case::one_wide("mf-hf-dsc", "16000000", 1)]
    fn every_band_in_as_few_turns_as_possible(#[case] kind: &str, #[case] rate: &str, #[case] expected: usize) {
        let rig = bench_with(&[("vhf-dsc", kind), ("240000", rate)]).unwrap();
        let wanted = Band::Every.channels(&rig.unit);
        let found = turns(&rig, &wanted);
        assert_eq!((found.len(), found.concat().len()), (expected, wanted.len()));
    }

    #[test]
    fn a_leak_monitor_measures_nothing() {
        let rig = bench_with(&[("attenuation_db: 60", "leak_monitor: true")]).unwrap();
        let plan = assign(&rig, &[], &[Channel::VHF_70]);
        assert_eq!(plan[0].as_ref().unwrap().channels, [Channel::VHF_70]);
        assert_eq!(unwatched(&rig, &plan, &[Channel::VHF_70]), [Channel::VHF_70]);
    }
}
