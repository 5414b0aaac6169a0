//! A beacon's optional GNSS self-test.

use cucumber::{then, when};
use gmdss_rig::bench::{GnssSelfTest, Heard, Need, Question, QuestionKind, Role, Stop};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::verdict::Verdict;

use super::burst_message::position_of;
use super::bursts::{CHANNEL, LISTEN};
use super::listening::listen;
use super::message::judge_but_for_its_coding;
use super::position_error::{error_key, error_since};

/// Longer than a burst period, after the test must have ended.
const AFTER_S: f64 = 70.0;
const REST_S: f64 = 15.0;

/// Declares a step that needs the rig file's `gnss_self_test`.
fn step(stage: &mut Stage, more: &[Need], body: impl FnOnce(&mut Trial, GnssSelfTest) -> Result<(), Stop>) {
    match stage.rig().unit.gnss_self_test {
        Some(test) => {
            stage.step([&[Need::Press(Role::SelfTest, test.hold_s), LISTEN], more].concat(), |trial| body(trial, test))
        }
        None => stage.step([Need::Missing("gnss_self_test".into())], |_| Ok(())),
    }
}

/// What is sent during the hold belongs to the ordinary self-test, which some beacons run first.
fn start(trial: &mut Trial, test: GnssSelfTest) -> Result<(), Stop> {
    let pressed = trial.press(Role::SelfTest, test.hold_s, "to start a GNSS self-test")?;
    trial.open_window(pressed.to_s);
    Ok(())
}

/// Runs one test, and returns its burst. Any other burst, or one after the maker's time, fails.
fn run(trial: &mut Trial, test: GnssSelfTest) -> Result<Option<Heard>, Stop> {
    start(trial, test)?;
    let (from_s, deadline_s) = (trial.window_s(), trial.window_s() + test.limit_s);
    let first = |timeline: &gmdss_rig::bench::Timeline| {
        timeline.heard_on(CHANNEL, from_s).find(|heard| heard.at_s <= deadline_s && heard.beacon().is_some()).cloned()
    };
    trial.bench().wait_for(deadline_s, |timeline| first(timeline).is_some())?;
    let burst = first(trial.timeline());
    if let Some(burst) = &burst {
        trial.check(!burst.is_alert(), "The burst is marked as a self-test", "The GNSS self-test sent a real alert");
        judge_but_for_its_coding(trial, burst);
    }
    let left_s = (deadline_s - trial.bench().now_s()).max(0.0);
    trial.expect_silence(CHANNEL, left_s + AFTER_S, |heard| {
        burst.as_ref().is_some_and(|burst| burst.at_s == heard.at_s)
    })?;
    Ok(burst)
}

/// It sends one burst with the true position, within the maker's time. The first generation may send none, and the
/// operator must then have seen the test run.
#[then("a GNSS self-test gives the true position")]
fn with_fix(stage: &mut Stage) {
    let ran = Question::new("gnss-test-ran", "Did the beacon show that a GNSS self-test ran?", QuestionKind::YesOrNo);
    stage.may_ask(&ran);
    step(stage, &[Need::TruePosition], |trial, test| {
        let burst = run(trial, test)?;
        match burst.as_ref().map(|burst| (burst, position_of(burst))) {
            Some((burst, Some(position))) => {
                let error = error_since(trial, position, trial.window_s(), burst);
                let error = error.ok_or(Stop::Trouble("the GNSS simulator gave no position for that time".into()))?;
                trial.judge(Measurand::new(&error_key(burst), error, burst))?;
            }
            Some((_, None)) => trial
                .find(Verdict::Inconclusive, "The burst has the default position; check that the beacon can get a fix"),
            None if trial.unit().is_second_generation() => trial.find(
                Verdict::Inconclusive,
                "No burst came, as one must with a fix; check that the beacon can get one",
            ),
            None => match trial.ask(&ran)? {
                Some(answer) if answer.is_yes() => {
                    trial.attest(Verdict::Pass, "The test ran and sent no burst, which is allowed", &answer)
                }
                _ => trial.find(Verdict::Inconclusive, "Nothing shows that a GNSS self-test ran; check its hold_s"),
            },
        }
        Ok(())
    });
}

/// It sends one burst with the default position, or none.
#[then("a GNSS self-test gives no position")]
fn without_fix(stage: &mut Stage) {
    step(stage, &[], |trial, test| {
        let position = run(trial, test)?.as_ref().and_then(position_of);
        trial.check(position.is_none(), "With no fix, it sends no position", "With no fix, it sends a position");
        Ok(())
    });
}

/// Runs as many as the rig file's `count`, each to its end.
#[when("its GNSS self-tests are used up")]
fn used_up(stage: &mut Stage) {
    if let Some(test) = stage.rig().unit.gnss_self_test {
        stage.takes(test.count as f64 * (test.limit_s + REST_S));
    }
    step(stage, &[], |trial, test| {
        for _ in 0..test.count {
            start(trial, test)?;
            listen(trial, test.limit_s + REST_S)?;
        }
        Ok(())
    });
}

/// One more sends nothing.
#[then("another GNSS self-test sends nothing")]
fn one_too_many(stage: &mut Stage) {
    step(stage, &[], |trial, test| {
        start(trial, test)?;
        trial.expect_silence(CHANNEL, test.limit_s + AFTER_S, |_| false)
    });
}
