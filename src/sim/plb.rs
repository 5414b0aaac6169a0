//! A virtual PLB for the USA. It is the virtual EPIRB's 406 MHz beacon, with a coding and a homer of its own.

use super::Surroundings;
use super::epirb::Model;
use super::faults::Fault;
use super::figures::Figure;
use crate::signal::modulate::MorseShape;

pub(super) const FIRST_GENERATION: Model =
    Model { id: "2DCFF38054FFBFF", is_second_generation: false, is_personal: true, morse: Some(letter) };
pub(super) const SECOND_GENERATION: Model =
    Model { id: "ADD49C4402A000000000000", is_second_generation: true, ..FIRST_GENERATION };

fn letter(world: &Surroundings) -> Option<MorseShape> {
    (!world.has(Fault::NoMorse)).then(|| MorseShape {
        code: if world.has(Fault::WrongLetter) { ".-.." } else { ".--." },
        dot_s: 1e-3 * world.own(Figure::MorseDotMs),
        tone_hz: world.own(Figure::MorseToneHz),
        rest_level: [0.0, 0.52, 1.0][world.own(Figure::MorseRest) as usize % 3],
    })
}
