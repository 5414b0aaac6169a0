//! Everything that keeps the rig from causing a false alert. Read it in this order.
//!
//! | File | What it makes sure of |
//! |---|---|
//! | `guard` | No command that could start an alert passes without containment, declared and confirmed |
//! | `containment` | Who confirms that, and how |
//! | `coding` | A beacon on a mere dummy load is started only after it has shown a test protocol |
//! | `aboard` | A survey has no containment, no source but a cabled one and no other unit's relays, whatever its rig file says |
//! | `switches` | Every relay is off at the start, and again whenever its driver is dropped, as in a panic |
//! | `lane`, `sweep` | A board that stalls holds up no other, and each role has its own deadline |
//! | `rack` | The same of the instruments: the generator is off, and the chamber and the supply are at rest |
//! | `interlock` | No setting passes its cap, and the unit never has power while it faces a bare generator |
//! | `interrupt` | Ctrl-C and its kin end a run by way of the teardown |
//! | `halt` | After that, a failed switch, a leak or a full disk, no step can start anything |
//! | `stand_down` | A radio is left with no alert that it could resume |
//! | `escape` | A signal that gets out stops the run, with the steps of Resolution 349 |
//! | `leak_proof` | A leak monitor is trusted only once it has been shown to hear |
//! | `lock` | One run holds a bench at a time |
//!
//! `Bench::perform` is the only way to the equipment. It calls the guard before each command, and `escape` after it.

pub(crate) mod aboard;
mod coding;
pub(crate) mod containment;
pub(crate) mod escape;
pub(super) mod guard;
pub(crate) mod halt;
pub(super) mod interlock;
pub(crate) mod interrupt;
pub(crate) mod lane;
pub(crate) mod leak_proof;
pub(crate) mod lock;
#[cfg(test)]
pub(crate) mod mock_boards;
pub(crate) mod rack;
pub(crate) mod stand_down;
mod sweep;
pub(crate) mod switches;

pub(crate) use self::guard::Clearance;
