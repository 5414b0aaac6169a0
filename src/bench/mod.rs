//! The bench: its rig file, roles, drivers, clock and safety.
//!
//! Steps hold a [`Bench`]. It passes every command through the guard, and then to an `Equipment`: the real drivers, a
//! virtual unit, or the journal of an earlier run.

mod band;
mod baseline;
pub(crate) mod calibration;
pub(crate) mod drivers;
pub(crate) mod equipment;
pub(crate) mod escape;
mod feed;
mod guard;
pub(crate) mod interrupt;
pub(crate) mod journal;
pub(crate) mod leak_proof;
pub(crate) mod live;
pub(crate) mod lock;
mod needs;
pub(crate) mod operator;
pub(crate) mod plan;
pub(crate) mod replay;
pub(crate) mod rig;
mod role;
mod session;
mod source;
mod timeline;

pub use band::Band;
pub(crate) use baseline::Sensitivity;
pub use equipment::{Heard, Stop};
pub use feed::Feed;
pub(crate) use feed::utc_at;
pub(crate) use guard::Clearance;
pub use needs::Need;
pub(crate) use needs::{Resources, wanted_channels};
pub use operator::{Answer, Instruction, Question, QuestionKind};
pub use rig::{GnssSelfTest, Profile, ReceiverModel, Rig, Unit, UnitKind};
pub use role::Role;
pub use session::Bench;
pub use timeline::{Moment, Timeline};
