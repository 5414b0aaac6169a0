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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::operator::{Answer, Idle};

    struct Says(Option<&'static str>);

    impl Operator for Says {
        fn is_present(&self) -> bool {
            true
        }

        fn ask(&self, _: &Question, _: Idle) -> Result<Option<Answer>, Stop> {
            Ok(self.0.map(Answer::of))
        }

        fn instruct(&self, _: &str, _: Idle) -> Result<(), Stop> {
            Ok(())
        }
    }

    #[rstest::rstest]
    #[case("screened", true, None, true)]
    #[case("screened", false, Some("yes"), true)]
    #[case("dummy-load", false, Some("yes"), true)]
    #[case("screened", false, Some("no"), false)]
    #[case("screened", false, None, false)]
    #[case("none", false, Some("yes"), false)]
    #[case("none", true, Some("yes"), false)]
    fn a_declared_containment_takes_the_flag_or_a_yes(
        #[case] declared: &str,
        #[case] is_flagged: bool,
        #[case] said: Option<&'static str>,
        #[case] expected: bool,
    ) {
        let text = include_str!("../../../rigs/examples/relay-bench.yaml")
            .replace("containment: screened", &format!("containment: {declared}"));
        let rig = Rig::parse(&text, "rig".as_ref()).unwrap();
        assert_eq!(clear(&rig, is_flagged, &Says(said)).unwrap().is_contained(), expected);
    }
}
