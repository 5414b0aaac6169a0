//! What a ship's AIS says of her, beside what is true.

use gmdss_rig::bench::{Question, QuestionKind, Stop};
use gmdss_rig::protocol::ais::{AisMessage, Motion, Particulars};
use gmdss_rig::runner::{Measurand, Trial};
use gmdss_rig::signal::Estimate;
use gmdss_rig::verdict::Verdict;

use super::operator::confirm;

const NAME_CHARACTERS: usize = 20;
/// A length is the sum of two distances, each in whole metres.
const SIZE_ROUNDING_M: f64 = 2.0;
pub const NOT_SENT: &str = "not sent";

pub fn class_question() -> Question {
    Question::new("ais-class-b-allowed", "Its AIS is of class B. May this ship carry that?", QuestionKind::YesOrNo)
}

/// The latest of each thing in some messages.
#[derive(Default)]
pub struct Sent {
    pub motion: Option<Motion>,
    pub ship: Particulars,
    kinds: Vec<u8>,
    static_parts: Vec<u8>,
}

impl Sent {
    pub fn in_messages<'a>(messages: impl IntoIterator<Item = &'a AisMessage>) -> Self {
        let mut sent = Self::default();
        for message in messages {
            sent.kinds.push(message.kind());
            sent.static_parts.extend(message.static_part());
            sent.motion = message.motion().or(sent.motion);
            match message.particulars() {
                Some(whole) if message.kind() == 5 => sent.ship = whole,
                Some(part) => {
                    let ship = &mut sent.ship;
                    ship.name = part.name.or(ship.name.take());
                    ship.call_sign = part.call_sign.or(ship.call_sign.take());
                    ship.ship_type = part.ship_type.or(ship.ship_type);
                    ship.size = part.size.or(ship.size);
                }
                None => {}
            }
        }
        sent
    }

    pub fn is_class_b(&self) -> bool {
        self.kinds.contains(&18) && !self.kinds.iter().any(|kind| (1..=5).contains(kind))
    }

    /// The class that it sends as is the declared one. Aboard, the surveyor says whether class B will do.
    pub fn judge_class(&self, trial: &mut Trial) -> Result<(), Stop> {
        let [sent, declared] = [self.is_class_b(), trial.unit().is_class_b()].map(|is_b| if is_b { 'B' } else { 'A' });
        let question = class_question();
        if self.motion.is_none() || sent == declared || trial.timeline().was_confirmed(&question.key) {
            return Ok(());
        }
        if trial.unit().in_service && self.is_class_b() {
            return confirm(trial, &question);
        }
        trial.find(Verdict::Fail, format!("It sends as class {sent}, and the rig file's class is {declared}"));
        Ok(())
    }

    /// Class B sends it in two parts.
    pub fn has_static_data(&self) -> bool {
        self.kinds.contains(&5) || [0, 1].iter().all(|part| self.static_parts.contains(part))
    }

    /// Compares it with the rig file. `source` begins each finding.
    pub fn judge(&self, trial: &mut Trial, source: &str) -> Result<(), Stop> {
        self.judge_class(trial)?;
        if let Some(motion) = self.motion {
            judge_motion(trial, source, motion)?;
        }
        if self.has_static_data() { self.judge_static_data(trial, source) } else { Ok(()) }
    }

    fn judge_static_data(&self, trial: &mut Trial, source: &str) -> Result<(), Stop> {
        let (unit, ship) = (trial.unit().clone(), &self.ship);
        if !self.is_class_b() && (ship.imo.is_some() || unit.imo.is_some()) {
            let [sent, own] = [ship.imo, unit.imo].map(|number| number.map(|number| number.to_string()));
            trial.on_form("2.2", |trial| Ok(compare(trial, source, "IMO number", sent, own)))?;
        }
        trial
            .on_form("2.3", |trial| Ok(compare(trial, source, "call sign", ship.call_sign.clone(), unit.call_sign)))?;
        let is_unsendable = |name: &&String| !name.is_ascii() || name.len() > NAME_CHARACTERS;
        let doubt = unit.ship_name.as_ref().filter(is_unsendable).filter(|_| ship.name.is_some());
        let doubt = doubt.map(|_| "AIS cannot spell her name; enter it as it should be sent".into());
        trial.on_form("2.4", |trial| {
            Ok(trial.doubting(doubt, |trial| compare(trial, source, "name", ship.name.clone(), unit.ship_name)))
        })?;
        trial.on_form("2.6", |trial| {
            let sent = ship.size.map(|size| size.overall_m());
            let found = sent.map_or(NOT_SENT.into(), |(length_m, beam_m)| format!("{length_m} by {beam_m} m"));
            let is_near = |sent_m: u16, own_m: f64| (f64::from(sent_m) - own_m).abs() < SIZE_ROUNDING_M;
            match unit.length_m.zip(unit.beam_m) {
                Some((length_m, beam_m)) => trial.check(
                    sent.is_some_and(|sent| is_near(sent.0, length_m) && is_near(sent.1, beam_m)),
                    format!("{source} her size, {found}"),
                    format!("{source} the size as {found}, but hers is {length_m} by {beam_m} m"),
                ),
                None => {
                    trial.find(Verdict::Inconclusive, format!("{source} the size as {found}, and hers is not given"))
                }
            }
            Ok(found)
        })
    }
}

/// Returns what was sent.
pub fn compare(trial: &mut Trial, source: &str, what: &str, sent: Option<String>, own: Option<String>) -> String {
    let plain = |text: &str| text.to_uppercase().replace(|c: char| !c.is_alphanumeric(), "");
    let found = sent.clone().unwrap_or(NOT_SENT.into());
    match own {
        Some(own) => trial.check(
            sent.is_some_and(|sent| plain(&sent) == plain(&own)),
            format!("{source} her {what}, {found}"),
            format!("{source} the {what} as {found}, but hers is {own}"),
        ),
        None => trial.find(Verdict::Inconclusive, format!("{source} the {what} as {found}, and hers is not given")),
    }
    found
}

fn judge_motion(trial: &mut Trial, source: &str, motion: Motion) -> Result<(), Stop> {
    let now_s = trial.bench().now_s();
    let truth = trial.timeline().true_position(now_s);
    trial.on_form("3.1", |trial| {
        let Some(position) = motion.position else {
            trial.find(Verdict::Fail, format!("{source} no position"));
            return Ok(NOT_SENT.into());
        };
        match truth {
            Some((truth, _)) => {
                let doubt = motion.speed_knots.filter(|knots| *knots > 1.0).map(|_| "she is under way".into());
                let distance = Estimate::exact(position.distance_m(truth).round());
                trial.doubting(doubt, |trial| trial.judge(Measurand::of_bench("ais.ship_position_m", distance)))?;
            }
            None => trial.find(Verdict::Inconclusive, format!("{source} {position}, and her position is not given")),
        }
        Ok(format!("{position}, {} accuracy", if motion.is_accurate { "high" } else { "low" }))
    })?;
    trial.on_form("3.2", |trial| {
        let is_current = motion.time_stamp < 60;
        trial.check(is_current, format!("{source} the time of a fix"), format!("{source} no current fix"));
        Ok(if is_current { format!("second {}", motion.time_stamp) } else { NOT_SENT.into() })
    })
}

#[cfg(test)]
mod tests {
    use gmdss_rig::protocol::nmea::{Meaning, compose, read_log};

    use super::*;

    #[rstest::rstest]
    #[case("AA", false)]
    #[case("BB", false)]
    #[case("AAB", true)]
    fn class_b_has_given_its_static_data_only_with_both_parts(#[case] parts: &str, #[case] is_whole: bool) {
        let payload =
            |part| if part == 'A' { "H3P>Hh0EP4m0hD0000000000000,2" } else { "H3P>Hh4U0000000JJJJq00000000,0" };
        let lines: Vec<String> =
            parts.chars().map(|part| compose(&format!("AIVDO,1,1,,A,{}", payload(part)))).collect();
        let entries = read_log(lines.iter().map(String::as_str));
        let messages = entries.iter().map(|entry| match &entry.meaning {
            Meaning::Ais(message) if message.static_part().is_some() => message,
            other => panic!("{other:?}"),
        });
        assert_eq!(Sent::in_messages(messages).has_static_data(), is_whole);
    }
}
