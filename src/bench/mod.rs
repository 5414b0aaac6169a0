//! The bench: the seam to its equipment, its timeline and its clock.
//!
//! Steps hold a [`Bench`]. It passes every command through the guard, and then to an `Equipment`: the real drivers, a
//! virtual unit, or the journal of an earlier run.

mod band;
mod baseline;
pub(crate) mod calibrating;
pub(crate) mod calibration;
mod conditions;
mod desk;
pub(crate) mod displayed;
pub(crate) mod equipment;
mod feed;
mod instruments;
pub(crate) mod live;
mod needs;
pub(crate) mod plan;
pub(crate) mod safety;
#[cfg(test)]
pub(crate) mod scripted;
mod sent;
mod session;
mod sharing;
mod source;
mod timeline;

pub use self::band::Band;
pub(crate) use self::baseline::Sensitivity;
pub(crate) use self::conditions::condition_needs;
pub use self::desk::operator_need;
pub use self::equipment::Heard;
pub use self::feed::Feed;
pub(crate) use self::feed::utc_at;
pub use self::instruments::{BurstPower, Spectrum, Traceability, instrument_needs};
pub(crate) use self::needs::Manner;
pub use self::needs::Need;
pub(crate) use self::needs::{Resources, wanted_channels};
pub use self::session::Bench;
pub use self::timeline::{Moment, Timeline};
pub use crate::operator::{Answer, Instruction, Question, QuestionKind};
pub use crate::rig::{
    Battery, GnssSelfTest, InstrumentRole, Profile, ReceiverModel, Rig, Role, Unit, UnitKind, UnitType,
};
pub use crate::verdict::Stop;
