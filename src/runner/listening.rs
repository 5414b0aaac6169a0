//! What may be concluded from hearing nothing. By itself, that proves neither a pass nor a failure.

use super::Trial;
use crate::bench::{Heard, Sensitivity, Stop};
use crate::signal::{Channel, Content, Spur};
use crate::verdict::{Verdict, words};

const CABLE_ADVICE: &str = "check the cable or the antenna's place, the attenuators and the receiver's gain";

/// How weak a signal a silence rules out, and whether that is enough.
fn in_words(channel: Channel, sensitivity: &Sensitivity, unit_dbfs: Option<f64>) -> (Verdict, String) {
    let level = |dbfs: f64| {
        let below = unit_dbfs.map(|unit_dbfs| format!(" ({} dBc)", words::number(dbfs - unit_dbfs, 0)));
        format!("{} dBFS{}", words::number(dbfs, 0), below.unwrap_or_default())
    };
    let carrier = |spur: Spur| format!("{} at {} Hz", level(spur.dbfs), words::number(spur.hz, 0));
    let noticed = format!("On {channel}, a carrier of {} would have been noticed", level(sensitivity.faintest_dbfs));
    match (sensitivity.stranger, sensitivity.spur) {
        (Some(line), _) => (
            Verdict::Inconclusive,
            format!(
                "{channel} was not silent: a steady carrier of {} was there, and went when the unit was off",
                carrier(line)
            ),
        ),
        (_, Some(spur)) if unit_dbfs.is_none_or(|unit_dbfs| spur.masks_dbfs > unit_dbfs) => (
            Verdict::Inconclusive,
            format!(
                "{channel} has undecoded energy that could hide the unit: a carrier of {}, which is there with the unit off too; screen the bench, or use another sample rate",
                carrier(spur)
            ),
        ),
        (_, Some(spur)) => (
            Verdict::Pass,
            format!(
                "{noticed}, or of {} on top of a spur of {} that is there with the unit off too",
                level(spur.masks_dbfs),
                carrier(spur)
            ),
        ),
        (None, None) => (Verdict::Pass, noticed),
    }
}

impl Trial {
    /// Listens for a time, and finds the channels silent since the window opened, but for what `is_allowed` accepts.
    ///
    /// The silence stands only if each receiver also hears the unit on that channel before the scenario ends.
    pub fn expect_silence(
        &mut self,
        channels: &[Channel],
        seconds: f64,
        is_allowed: impl Fn(&Heard) -> bool,
    ) -> Result<(), Stop> {
        self.judge_silence(channels, seconds, &is_allowed)
    }

    /// It is not generic, so that it is compiled once and not for each step.
    fn judge_silence(
        &mut self,
        channels: &[Channel],
        seconds: f64,
        is_allowed: &dyn Fn(&Heard) -> bool,
    ) -> Result<(), Stop> {
        let unwatched = self.note_unwatched(channels);
        let watched: Vec<Channel> = channels.iter().filter(|channel| !unwatched.contains(channel)).copied().collect();
        let (from_s, until_s) = (self.window_s, self.bench.now_s().max(self.window_s) + seconds);
        let breaks = |heard: &&Heard| {
            watched.contains(&heard.channel) && heard.until_s() > from_s && heard.at_s <= until_s && !is_allowed(heard)
        };
        let unit = self.unit().clone();
        let is_the_unit = |heard: &&Heard| heard.content != Content::Energy && !unit.disowns(heard);
        self.bench
            .wait_for(until_s, |timeline| timeline.heard().rev().filter(breaks).any(|heard| is_the_unit(&heard)))?;

        let offenders: Vec<Heard> = self.timeline().heard().filter(breaks).cloned().collect();
        let start_s = self.timeline().start_s();
        let told = |heard: &Heard| {
            format!("{} on {} at {}", heard.summary(), heard.channel, words::duration(heard.at_s - start_s))
        };
        // What was damaged in reception may have been something that is allowed, or no message at all.
        let doubt = |heard: &Heard| heard.damage().and(heard.reception_doubt());
        if let Some(heard) = offenders.iter().filter(is_the_unit).min_by_key(|heard| doubt(heard).is_some()) {
            let detail = format!("Silence was expected, but the unit transmitted: {}", told(heard));
            self.doubting(doubt(heard).map(|cause| cause.to_string()), |trial| trial.find(Verdict::Fail, detail));
            // An alert that nobody asked for is stopped at once.
            return Err(Stop::Abandoned);
        } else if let Some(heard) = offenders.first() {
            self.find(
                Verdict::Inconclusive,
                format!("The channel was not silent, though not provably because of the unit: {}", told(heard)),
            );
            return Ok(());
        }
        let mut shortest_s = f64::INFINITY;
        for channel in &watched {
            let since_s = self.timeline().watched_since_s(*channel).map_or(from_s, |since_s| since_s.max(from_s));
            let receiver = self
                .timeline()
                .watcher(*channel, since_s, until_s)
                .ok_or_else(|| Stop::Trouble(format!("{channel} was not watched without a gap")))?;
            self.silences.push((*channel, receiver));
            shortest_s = shortest_s.min(until_s - since_s);
        }
        if !watched.is_empty() {
            self.find(
                Verdict::Pass,
                format!("Nothing unexpected on {} for {}", Channel::names(&watched), words::duration(shortest_s)),
            );
        }
        Ok(())
    }

    /// Records as inconclusive, and returns, those of the channels that no receiver is watching.
    pub fn note_unwatched(&mut self, channels: &[Channel]) -> Vec<Channel> {
        let unwatched = self.bench.unwatched(channels);
        if !unwatched.is_empty() {
            self.find(
                Verdict::Inconclusive,
                format!("Not watched, for want of receivers: {}", Channel::names(&unwatched)),
            );
        }
        unwatched
    }

    /// Whether every receiver that has watched these channels has heard the unit in this scenario.
    pub fn has_heard_unit_through(&self, channels: &[Channel]) -> bool {
        let receiver = |channel: &Channel| {
            self.timeline()
                .watched_since_s(*channel)
                .and_then(|since_s| self.timeline().watcher(*channel, since_s, since_s))
        };
        channels
            .iter()
            .all(|channel| receiver(channel).is_some_and(|receiver| self.bench.has_heard_unit(receiver, None)))
    }

    /// Records that something did not come on these channels since `from_s`. That is the unit's failure only if the
    /// same receivers have heard it, and nothing came that might have been the transmission.
    pub fn missed(&mut self, channels: &[Channel], from_s: f64, detail: &str) {
        let garbled = self.timeline().heard_on(channels, from_s).any(|heard| heard.content == Content::Energy);
        if garbled {
            self.find(Verdict::Inconclusive, format!("{detail}, but there was energy that did not decode"));
        } else if self.has_heard_unit_through(channels) {
            self.find(Verdict::Fail, detail);
        } else {
            self.find(
                Verdict::Inconclusive,
                format!("{detail}. The unit was never heard through that receiver: {CABLE_ADVICE}"),
            );
        }
    }

    /// Records as inconclusive a transmission that names another sender than the rig file does.
    pub fn note_if_foreign(&mut self, heard: &Heard) {
        if self.unit().disowns(heard) {
            self.find(
                Verdict::Inconclusive,
                format!("What was heard does not have the identity in the rig file: {}", heard.summary()),
            );
        }
    }

    /// With the unit off, finds out what each silence could have missed, and says so.
    pub(super) fn weigh_silences(&mut self) -> Result<(), Stop> {
        let mut silences = self.silences.clone();
        silences.sort();
        silences.dedup();
        for (channel, receiver) in silences {
            let is_the_unit =
                |heard: &&Heard| heard.receiver == receiver && heard.damage().is_none() && !self.unit().disowns(heard);
            let channels = [channel];
            let levels = self
                .timeline()
                .heard_on(&channels, 0.0)
                .filter(is_the_unit)
                .filter_map(|heard| heard.readings.get("power_dbfs").or(heard.readings.get("peak_power_dbfs")));
            let unit_dbfs = levels.map(|level| level.value).reduce(f64::max);
            if let Some(sensitivity) = self.bench.sensitivity(receiver, channel)? {
                let (verdict, detail) = in_words(channel, &sensitivity, unit_dbfs);
                // A silence that passes is already among the findings, and only then is there anything to add to it.
                if verdict != Verdict::Pass || unit_dbfs.is_some() {
                    self.find(verdict, detail);
                }
            }
        }
        Ok(())
    }

    /// Withdraws each silence whose receiver never heard the unit on that channel.
    pub(super) fn confirm_silences(&mut self) {
        let mut unproven: Vec<Channel> = self
            .silences
            .iter()
            .filter(|(channel, receiver)| !self.bench.has_heard_unit(*receiver, Some(*channel)))
            .map(|silence| silence.0)
            .collect();
        unproven.sort();
        unproven.dedup();
        if !unproven.is_empty() {
            self.find(
                Verdict::Inconclusive,
                format!(
                    "Silence on {} proves nothing, as the unit was never heard there in this scenario: {CABLE_ADVICE}",
                    Channel::names(&unproven)
                ),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;
    use crate::bench::scripted::{self, OWN_MMSI, heard, test_call};
    use crate::protocol::Mmsi;
    use crate::signal::Background;
    use crate::verdict::Limits;
    use crate::verdict::record::Scenario;

    const LINE: Option<Spur> = Some(Spur { hz: 156_528_100.0, dbfs: -40.0, masks_dbfs: -30.0 });

    #[rstest::rstest]
    #[case::clean(None, None, Some(-10.0), Verdict::Pass, "a carrier of −60 dBFS (−50 dBc) would")]
    #[case::a_spur_below_the_unit(LINE, None, Some(-30.0), Verdict::Pass, "on top of a spur")]
    #[case::a_spur_above_it(LINE, None, Some(-31.0), Verdict::Inconclusive, "could hide the unit")]
    #[case::a_spur_and_no_unit(LINE, None, None, Verdict::Inconclusive, "could hide the unit")]
    #[case::the_units_own_line(None, LINE, Some(-10.0), Verdict::Inconclusive, "went when the unit was off")]
    fn a_steady_line_spoils_a_silence_if_it_could_be_the_unit_or_hide_it(
        #[case] spur: Option<Spur>,
        #[case] stranger: Option<Spur>,
        #[case] unit_dbfs: Option<f64>,
        #[case] expected: Verdict,
        #[case] said: &str,
    ) {
        let (verdict, words) =
            in_words(Channel::VHF_70, &Sensitivity { faintest_dbfs: -60.0, spur, stranger }, unit_dbfs);
        assert!(verdict == expected && words.contains(said), "{verdict:?}: {words}");
    }

    /// What is added to a silence of the first receiver.
    fn weighed(heard: Vec<Heard>, spur: Option<Spur>) -> Vec<Verdict> {
        let (channel, spurs) = (Channel::VHF_70, Vec::from_iter(spur));
        let background = Background { channel, noise_dbfs_per_hz: -100.0, faintest_dbfs: -60.0, spurs };
        let bench = scripted::bench(heard, Some(background));
        let mut trial = Trial::new(bench, Scenario::new("", &[]), Rc::new(Limits::built_in()), Rc::new(|_| Ok(())));
        trial.bench.watch(&[channel]).unwrap();
        trial.bench.wait(5.0).unwrap();
        trial.silences.push((channel, 0));
        trial.weigh_silences().unwrap();
        trial.record.checks.iter().map(|check| check.verdict).collect()
    }

    #[rstest::rstest]
    #[case::its_own(Content::Dsc(test_call(OWN_MMSI)), 0, Verdict::Pass)]
    #[case::through_another_receiver(Content::Dsc(test_call(OWN_MMSI)), 1, Verdict::Inconclusive)]
    #[case::another_ships(Content::Dsc(test_call(Mmsi(244_000_001))), 0, Verdict::Inconclusive)]
    #[case::undecoded(Content::Energy, 0, Verdict::Inconclusive)]
    fn only_the_units_own_level_shows_that_a_spur_could_not_hide_it(
        #[case] loud: Content,
        #[case] receiver: usize,
        #[case] expected: Verdict,
    ) {
        let under_the_spur = heard(Content::Dsc(test_call(OWN_MMSI)), 0, -35.0);
        assert_eq!(weighed(vec![under_the_spur, heard(loud, receiver, -10.0)], LINE), [expected]);
    }

    #[test]
    fn without_the_units_level_a_spur_spoils_a_silence_and_a_clean_one_gains_nothing() {
        assert_eq!((weighed(Vec::new(), LINE), weighed(Vec::new(), None)), (vec![Verdict::Inconclusive], vec![]));
    }
}
