//! How a beacon is coded, by its own self-test. A dummy load leaks enough to reach a satellite.

use crate::bench::{Band, Bench, Need, Role, Stop, Timeline};
use crate::signal::Channel;

const SELF_TEST_DEADLINE_S: f64 = 40.0;

impl Bench {
    pub(in crate::bench) fn self_test_shows_test_protocol(&mut self) -> Result<bool, Stop> {
        let hold_s = self.rig().unit.self_test_hold_s;
        let obstacles = self.obstacles(&[vec![Need::Press(Role::SelfTest, hold_s), Need::Listen(Band::Beacon)]]);
        if !obstacles.is_empty() {
            return Err(Stop::NotRun(format!(
                "a beacon on a dummy load must first show a test protocol in its self-test, but {}",
                obstacles.join("; ")
            )));
        }
        self.watch(&[Channel::BEACON])?;
        if self.can_work(Role::Power) {
            self.switch(Role::Power, true)?;
            self.wait(self.rig().unit.start_up_s)?;
        }
        let pressed = self.press(Role::SelfTest, hold_s, "to show how the beacon is coded")?;
        let ids = |timeline: &Timeline| {
            timeline
                .heard_on(&[Channel::BEACON], pressed.from_s)
                .filter_map(|heard| Some(heard.beacon()?.id()))
                .collect::<Vec<_>>()
        };
        self.wait_for(pressed.to_s + SELF_TEST_DEADLINE_S, |timeline| !ids(timeline).is_empty())?;
        self.make_safe()?;
        self.wait(5.0)?;
        self.settle()?;
        match &ids(self.timeline())[..] {
            [] => Err(Stop::Inconclusive(
                "the beacon's self-test was not heard, so it was not activated; check the cable and the attenuators"
                    .into(),
            )),
            heard => Ok(heard.iter().all(|id| id.is_test_protocol())),
        }
    }
}
