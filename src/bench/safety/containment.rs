//! Confirming the containment that a rig file declares.

use super::Clearance;
use crate::operator::{Operator, Question, QuestionKind};
use crate::rig::{Containment, Rig};
use crate::verdict::Stop;

/// Unless it `is_confirmed` already, only a person's plain yes will do. No file of answers can give that.
pub(crate) fn clear(rig: &Rig, is_confirmed: bool, operator: &dyn Operator) -> Result<Clearance, Stop> {
    let place = match rig.containment {
        _ if is_confirmed || rig.is_virtual() => return Ok(Clearance { declared: rig.containment, confirmed: true }),
        Containment::None => return Ok(Clearance::NONE),
        Containment::Screened => "shut in a screened enclosure",
        Containment::DummyLoad => "on a dummy load, with every antenna disconnected",
    };
    let text = format!("This run may start real alerts. Is the unit {place}?");
    let answer = operator.ask(&Question::new("", &text, QuestionKind::YesOrNo), &mut || Ok(()))?;
    Ok(Clearance { declared: rig.containment, confirmed: answer.is_some_and(|answer| answer.is_yes()) })
}
