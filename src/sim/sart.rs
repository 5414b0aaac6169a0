//! A virtual AIS-SART.

use super::ais_beacon::{self, AisBeacon};
use super::faults::Fault;
use super::figures::Figure;
use super::{Behaviour, Surroundings};
use crate::bench::Role;
use crate::dsp::noise::Random;
use crate::protocol::Mmsi;

fn identity(world: &Surroundings) -> Mmsi {
    Mmsi(if world.has(Fault::Swapped) { 970_007_654 } else { 970_004_321 + world.design.twin })
}

#[derive(Default)]
pub(super) struct Sart {
    active: Option<(AisBeacon, Random)>,
}

impl Behaviour for Sart {
    fn switched(&mut self, role: Role, world: &mut Surroundings) {
        let (now_s, is_powered) = (world.now_s, world.is_on(Role::Power));
        let is_on = is_powered && world.is_on(Role::Activate);
        let has_stopped = !is_on && self.active.take().is_some();
        if has_stopped || !is_powered {
            world.air.stop(now_s);
        } else if is_on {
            let beacon = AisBeacon::starting_at(now_s + world.own(Figure::SartStartS), world);
            self.active.get_or_insert((beacon, world.random(970)));
        } else if role == Role::SelfTest && world.is_on(role) {
            ais_beacon::send_test(identity(world), "SART TEST", now_s, world);
        }
    }

    fn run(&mut self, world: &mut Surroundings) {
        while let Some((beacon, random)) = self.active.as_mut().filter(|(beacon, _)| beacon.next_s() <= world.now_s) {
            let (start_s, text) =
                (beacon.next_s(), if world.has(Fault::WrongText) { "SART TEST" } else { "SART ACTIVE" });
            let (message, place) = beacon.take(
                identity(world),
                [text; 2],
                Some((world.true_position(start_s - 2.0), start_s - 2.0)),
                random,
                world,
            );
            ais_beacon::send(&message, place, start_s, world);
        }
    }
}
