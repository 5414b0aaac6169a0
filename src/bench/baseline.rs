//! How weak a signal a silence rules out, and whether the steady lines that it ignored are the receiver's own.
//!
//! A receiver allows for whatever lines it finds when it starts to listen. One of those could be the unit's, so each
//! must be found again with the unit off.

use super::equipment::Assignment;
use super::timeline::Listened;
use super::{Bench, Stop};
use crate::signal::{Channel, Spur};

/// A line this far below the faintest carrier that is noticed is learnt only now and then, and hides nothing.
const NEGLIGIBLE_DB: f64 = 12.0;
/// How far a spur may move, and how much weaker it may be, and still be the same one.
const SAME_WITHIN_HZ: f64 = 200.0;
const SAME_WITHIN_DB: f64 = 3.0;
/// The time in which a unit's capacitors run down.
const RUNNING_DOWN_S: f64 = 1.0;

/// What one receiver could have noticed on one channel during a scenario.
#[derive(Debug, Clone)]
pub(crate) struct Sensitivity {
    pub faintest_dbfs: f64,
    /// The strongest line that was there with the unit off too.
    pub spur: Option<Spur>,
    /// The strongest line that went when the unit was off.
    pub stranger: Option<Spur>,
}

impl Listened {
    fn spurs(&self) -> impl Iterator<Item = Spur> {
        self.background.spurs.iter().copied().filter(|spur| spur.dbfs > self.background.faintest_dbfs - NEGLIGIBLE_DB)
    }

    fn is_of(&self, receiver: usize, channel: Channel) -> bool {
        self.receiver == receiver && self.background.channel == channel
    }
}

impl Bench {
    /// To be called with every switch off. Nothing if the receiver gave no background, as in an older journal.
    pub(crate) fn sensitivity(&mut self, receiver: usize, channel: Channel) -> Result<Option<Sensitivity>, Stop> {
        let backgrounds = self.timeline().backgrounds.iter();
        let during: Vec<Listened> = backgrounds.filter(|one| one.is_of(receiver, channel)).cloned().collect();
        let (mut own, mut strangers) = (Vec::new(), Vec::new());
        for listened in &during {
            if listened.spurs().any(|spur| !self.is_in_baseline(listened, spur)) {
                self.take_baseline(listened)?;
            }
            for spur in listened.spurs() {
                if self.is_in_baseline(listened, spur) { own.push(spur) } else { strangers.push(spur) }
            }
        }
        let strongest = |spurs: Vec<Spur>| spurs.into_iter().max_by(|a, b| a.dbfs.total_cmp(&b.dbfs));
        let faintest_dbfs = during.iter().map(|one| one.background.faintest_dbfs).reduce(f64::max);
        Ok(faintest_dbfs.map(|faintest_dbfs| Sensitivity {
            faintest_dbfs,
            spur: strongest(own),
            stranger: strongest(strangers),
        }))
    }

    fn is_in_baseline(&self, listened: &Listened, spur: Spur) -> bool {
        let is_alike = |baseline: &&Listened| {
            baseline.is_of(listened.receiver, listened.background.channel) && baseline.centre_hz == listened.centre_hz
        };
        let mut known = self.baselines.iter().filter(is_alike).flat_map(|baseline| &baseline.background.spurs);
        known.any(|known| (known.hz - spur.hz).abs() < SAME_WITHIN_HZ && known.dbfs > spur.dbfs - SAME_WITHIN_DB)
    }

    fn take_baseline(&mut self, like: &Listened) -> Result<(), Stop> {
        self.wait(RUNNING_DOWN_S)?;
        let known = self.timeline().backgrounds.len();
        let assignment = Assignment::new(like.centre_hz, vec![like.background.channel]);
        self.learn_background(like.receiver, assignment)?;
        let taken = self.timeline().backgrounds[known..]
            .iter()
            .find(|one| one.is_of(like.receiver, like.background.channel))
            .cloned();
        self.baselines.extend(taken);
        Ok(())
    }
}
