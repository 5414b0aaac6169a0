//! The scenario loop.

use std::cell::RefCell;
use std::rc::Rc;

use cucumber::gherkin::StepType;

use super::features::Plan;
use super::steps::Steps;
use super::tuning::channels_for;
use super::{Stage, Trial};
use crate::bench::safety::stand_down;
use crate::bench::safety::stand_down::{Left, Proof, Watchman};
use crate::bench::{Bench, Need, Stop};
use crate::verdict::record::{self, Run, Scenario};
use crate::verdict::{Limits, Verdict, words};

/// Where a run reports as it goes.
pub(crate) trait Observer {
    fn scenario_started(&self, _plan: &Plan) {}

    fn step_started(&self, _text: &str) {}

    fn scenario_ended(&self, _scenario: &Scenario) {}

    /// The run was stopped by something that the user must act on now.
    fn alarm(&self, _notice: &str) {}

    /// The record so far, marked incomplete.
    fn checkpoint(&self, run: &Run);
}

/// Carries out the scenarios, and returns `run` with their records. `bench` is why there is none, if it failed to open.
pub(crate) fn run(
    bench: Result<Bench, String>,
    plans: &[Plan],
    limits: Limits,
    run: Run,
    observer: Rc<dyn Observer>,
) -> Run {
    let (steps, limits, run) =
        (Steps::linked(), Rc::new(limits), Rc::new(RefCell::new(Run { incomplete: true, ..run })));
    let save: Rc<dyn Fn(&Scenario)> = {
        let planned: Vec<record::Omitted> =
            plans.iter().map(|plan| plan.omitted(true, "the run ended before it")).collect();
        let (run, observer, left_out) = (Rc::clone(&run), Rc::clone(&observer), run.borrow().omitted.len());
        Rc::new(move |unfinished| {
            let mut snapshot = run.borrow().clone();
            snapshot.scenarios.push(Scenario {
                verdict: Verdict::Error,
                reason: Some("the run ended during this scenario".into()),
                ..unfinished.clone()
            });
            let reached = snapshot.scenarios.len() + snapshot.omitted.len() - left_out;
            snapshot.omitted.extend(planned.iter().skip(reached).cloned());
            snapshot.conclude();
            observer.checkpoint(&snapshot);
        })
    };
    let (mut bench, mut watchman) = (bench.map_err(|reason| (Verdict::Error, reason)), Watchman::default());
    let mut is_cut_short = false;
    if let Ok(open) = &mut bench
        && let Some(reason) = after_a_break(&mut watchman, open, &mut run.borrow_mut(), observer.as_ref())
    {
        is_cut_short = true;
        bench = Err((Verdict::NotRun, format!("the run ended before it: {reason}")));
    }
    for (place, plan) in plans.iter().enumerate() {
        let scenario = Scenario {
            feature: plan.feature.clone(),
            place: plan.place.clone(),
            ..Scenario::new(&plan.name, &plan.requirements)
        };
        let open = match bench {
            Ok(open) => open,
            Err((verdict, ref reason)) => {
                run.borrow_mut().scenarios.push(Scenario { verdict, reason: Some(reason.clone()), ..scenario });
                continue;
            }
        };
        save(&scenario);
        observer.scenario_started(plan);
        let trial = Trial::new(open, scenario, Rc::clone(&limits), Rc::clone(&save));
        let (mut trial, stop, left) = carry_out(trial, plan, &steps, observer.as_ref());
        let mut run = run.borrow_mut();
        match trial.record.reason.clone().filter(|_| trial.is_inapplicable && trial.record.verdict == Verdict::NotRun) {
            Some(reason) => {
                trial.bench.remarks.push(format!("\"{}\" does not apply: {reason}.", plan.name));
                run.omitted.push(plan.omitted(false, &reason));
            }
            None => {
                observer.scenario_ended(&trial.record);
                run.scenarios.push(trial.record);
            }
        }
        watchman.note(left);
        let mut stop = stop.filter(ends_the_run);
        let mut is_idle = true;
        if stop.is_none() && watchman.is_due(place + 1 == plans.len()) {
            observer.checkpoint(&run);
            match prove_idle(&mut watchman, &mut trial.bench, &mut run, observer.as_ref()) {
                Ok(proven) => is_idle = proven,
                Err(late) => stop = Some(late),
            }
        }
        for remark in trial.bench.remarks.drain(..) {
            if !run.remarks.contains(&remark) {
                run.remarks.push(remark);
            }
        }
        bench = match stop {
            Some(stop) => {
                run.notice = notice(&stop);
                run.sent_real_alert = trial.bench.has_sent_real_alert();
                is_cut_short = true;
                Err((Verdict::NotRun, format!("the run ended before it: {stop}")))
            }
            None if is_idle => Ok(trial.bench),
            None => Err((Verdict::NotRun, "the run ended before it: the radio resumes its alert".into())),
        };
    }
    run.borrow_mut().remarks.extend(watchman.unfinished());
    let mut run = Run { incomplete: is_cut_short, ..run.borrow().clone() };
    let is_applied = |key: &str| {
        run.scenarios.iter().flat_map(|scenario| &scenario.measurements).any(|measurement| measurement.limit == key)
    };
    run.limits =
        limits.all().filter(|limit| limit.changed || limit.provisional && is_applied(&limit.key)).cloned().collect();
    run.remarks.extend(run.limits.iter().filter_map(words::loosening));
    run.conclude();
    run
}

/// A break may have cut a radio off in mid-alert, and one that takes it up again would fail the next scenario unjustly.
/// Returns why the run cannot go on, if it cannot.
fn after_a_break(watchman: &mut Watchman, bench: &mut Bench, run: &mut Run, observer: &dyn Observer) -> Option<String> {
    if !bench.follows_a_break() || !stand_down::is_due(bench) {
        return None;
    }
    watchman.note(Left::Cut);
    match prove_idle(watchman, bench, run, observer) {
        Ok(is_idle) => (!is_idle).then(|| "the radio resumes its alert".into()),
        Err(stop) => {
            run.notice = notice(&stop);
            Some(stop.to_string())
        }
    }
}

fn ends_the_run(stop: &Stop) -> bool {
    matches!(stop, Stop::Interrupted | Stop::Unsafe(_) | Stop::Escape(_))
}

/// Returns whether the run can go on. A radio that is not idle breaks no clause by that, but its run must not pass.
fn prove_idle(
    watchman: &mut Watchman,
    bench: &mut Bench,
    run: &mut Run,
    observer: &dyn Observer,
) -> Result<bool, Stop> {
    observer.step_started("Powering the radio again, to prove that it is idle");
    let proof =
        watchman.prove(bench).inspect_err(|stop| notice(stop).iter().for_each(|notice| observer.alarm(notice)))?;
    match proof {
        Proof::Idle(remark) | Proof::Unknown(remark) => {
            bench.remarks.push(remark);
            Ok(true)
        }
        Proof::NotIdle(notice) => {
            observer.alarm(notice);
            run.notice = Some(notice.into());
            run.scenarios.push(Scenario {
                verdict: Verdict::Inconclusive,
                reason: Some("it sent an alert by itself when its power returned".into()),
                events: bench.timeline().events(),
                ..Scenario::new("The radio is left idle (our own check)", &[])
            });
            Ok(false)
        }
    }
}

fn notice(stop: &Stop) -> Option<String> {
    match stop {
        Stop::Escape(instructions) => Some(instructions.clone()),
        Stop::Unsafe(cause) => Some(format!(
            "A SWITCH FAILED: {cause}.\nThe unit may still be on. Make it safe by hand, then run `gmdss-rig safe`."
        )),
        _ => None,
    }
}

/// Runs one scenario from the safe state back to the safe state, whatever happens in between.
fn carry_out(mut trial: Trial, plan: &Plan, steps: &Steps, observer: &dyn Observer) -> (Trial, Option<Stop>, Left) {
    let needs: Vec<Vec<Need>> = plan.steps.iter().map(|(_, step)| step.needs.clone()).collect();
    trial.record.steps = plan
        .steps
        .iter()
        .map(|(step, _)| record::Step {
            text: format!("{} {}", step.keyword.trim(), step.value),
            verdict: Verdict::NotRun,
        })
        .collect();
    let obstacles = trial.bench.obstacles(&needs);
    if !obstacles.is_empty() {
        let stop = Stop::NotRun(obstacles.join("; "));
        conclude(&mut trial.record, Some(&stop));
        return (trial, Some(stop), Left::NoAlert);
    }
    let begun = trial.bench.begin(&plan.name, &needs);
    trial.window_s = trial.bench.now_s();
    let rig = trial.bench.rig().clone();
    let mut stage = Stage::new(&rig, Some(trial));
    let stepped =
        begun.and_then(|()| (0..plan.steps.len()).try_for_each(|index| step(&mut stage, plan, index, steps, observer)));
    let mut trial = stage.into_trial().expect("a stage keeps the trial that it is given");

    let has_ended_well = matches!(stepped, Ok(()) | Err(Stop::Abandoned | Stop::Inconclusive(_) | Stop::NotRun(_)));
    let cancelled = if stand_down::is_due(&trial.bench) {
        stand_down::cancel(&mut trial.bench, has_ended_well)
    } else {
        Ok(Left::NoAlert)
    };
    let left = cancelled.clone().unwrap_or(Left::Cut);
    // The unit is stopped first. Only then is there time to learn whether the receivers lost anything.
    let made_safe = trial.bench.make_safe();
    let is_healthy = has_ended_well && cancelled.is_ok() && made_safe.is_ok();
    let settled = if is_healthy { trial.bench.settle().and_then(|()| trial.weigh_silences()) } else { Ok(()) };
    let stops: Vec<Stop> =
        [stepped, cancelled.map(drop), made_safe, settled].into_iter().filter_map(Result::err).collect();
    for notice in stops.iter().filter_map(notice) {
        observer.alarm(&notice);
    }
    let stop = stops.into_iter().rev().max_by_key(severity);
    trial.confirm_silences();
    trial.confirm_source();
    trial.take_events();
    conclude(&mut trial.record, stop.as_ref());
    if let Err(late) = trial.bench.end(trial.record.verdict == Verdict::Pass) {
        conclude(&mut trial.record, Some(&late));
    }
    (trial, stop, left)
}

fn severity(stop: &Stop) -> u8 {
    match stop {
        Stop::Abandoned => 0,
        Stop::NotRun(_) | Stop::Inconclusive(_) => 1,
        Stop::Trouble(_) => 2,
        Stop::Interrupted => 3,
        Stop::Unsafe(_) => 4,
        Stop::Escape(_) => 5,
    }
}

fn step(stage: &mut Stage, plan: &Plan, index: usize, steps: &Steps, observer: &dyn Observer) -> Result<(), Stop> {
    let lost = || Stop::Trouble("the scenario lost its bench".into());
    let (step, trial) = (&plan.steps[index].0, stage.trial().ok_or_else(lost)?);
    observer.step_started(&trial.record.steps[index].text);
    if steps.is_replaced(step) {
        trial.remark("Some shipped steps were replaced by this program's own.");
    }
    trial.step_verdict = None;
    trial.set_doubt(None);
    let channels = channels_for(plan, index, trial.unit());
    let tuned = if channels.is_empty() { Ok(()) } else { trial.bench.watch(&channels) };
    let result = tuned.and_then(|()| {
        stage
            .call(steps, step)
            .map_err(|panic| Stop::Trouble(format!("the step \"{}\" broke down: {panic}", step.value)))?
            .1
    });
    let trial = stage.trial().ok_or_else(lost)?;
    if step.ty == StepType::Then {
        trial.is_acting = false;
        if result.is_ok() && trial.step_verdict.is_none() {
            trial.find(Verdict::Inconclusive, format!("\"{}\" found nothing to check", step.value));
        }
    }
    trial.record.steps[index].verdict =
        trial.step_verdict.max(result.as_ref().err().and_then(verdict_of)).unwrap_or(Verdict::Pass);
    trial.checkpoint(|_| {});
    result
}

fn verdict_of(stop: &Stop) -> Option<Verdict> {
    match stop {
        Stop::Abandoned => None,
        Stop::NotRun(_) => Some(Verdict::NotRun),
        Stop::Inconclusive(_) => Some(Verdict::Inconclusive),
        Stop::Trouble(_) | Stop::Unsafe(_) | Stop::Escape(_) | Stop::Interrupted => Some(Verdict::Error),
    }
}

fn conclude(scenario: &mut Scenario, stop: Option<&Stop>) {
    let (verdict, reason) = conclusion(scenario, stop);
    scenario.verdict = verdict;
    scenario.reason = reason;
}

/// The worst finding, and its reason. A scenario passes only if it ran to its end and found something.
fn conclusion(scenario: &Scenario, stop: Option<&Stop>) -> (Verdict, Option<String>) {
    let stopped = stop.and_then(|stop| Some((verdict_of(stop)?, stop.to_string())));
    let measured = scenario.measurements.iter().map(|measurement| (measurement.verdict, words::finding(measurement)));
    let findings: Vec<(Verdict, String)> = stopped
        .into_iter()
        .chain(scenario.checks.iter().map(|check| (check.verdict, check.detail.clone())))
        .chain(measured)
        .collect();
    match findings.iter().map(|finding| finding.0).max() {
        Some(Verdict::Pass) if stop.is_none() => (Verdict::Pass, None),
        None | Some(Verdict::Pass) => (Verdict::Inconclusive, Some("it did not check all that it should".into())),
        Some(worst) => {
            let reasons: Vec<&str> =
                findings.iter().filter(|finding| finding.0 == worst).map(|finding| finding.1.as_str()).collect();
            let more = if reasons.len() > 3 { format!(". And {} more", reasons.len() - 3) } else { String::new() };
            (worst, Some(reasons[..reasons.len().min(3)].join(". ") + &more))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::{Error, Fail, Inconclusive, NotRun, Pass};
    use super::*;
    use crate::bench::live::Live;
    use crate::bench::safety::Clearance;
    use crate::bench::{Resources, Rig, Role};
    use crate::runner::features::{self, Source};

    #[cucumber::then("the step panics with the button down")]
    fn panics(stage: &mut Stage) {
        stage.step([Need::Switch(Role::DistressButton)], |trial| {
            trial.switch(Role::DistressButton, true).map(|_| panic!("a bug"))
        });
    }

    struct Silent;

    impl Observer for Silent {
        fn checkpoint(&self, _: &Run) {}
    }

    #[test]
    fn a_panic_in_a_step_releases_the_relay_and_is_an_error() {
        let board = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let wiring = format!(
            "boards: {{ b: {{ lcus: {{ address: \"{}\" }} }} }}\nswitches: {{ distress_button: {{ board: b, channel: 3 }}, power: {{ board: b, channel: 1 }} }}",
            board.local_addr().unwrap()
        );
        let rig = Rig::parse(
            &format!("format: 1\nunit: {{ kind: vhf-dsc }}\ncontainment: screened\n{wiring}"),
            "rig".as_ref(),
        )
        .unwrap();
        let source = Source {
            file: "f".into(),
            text: "Feature: F\nScenario: S\nThen the step panics with the button down\n".into(),
        };
        let (plans, epoch) = (features::plan(&[source], &rig, &Limits::built_in()).unwrap(), chrono::Utc::now());
        let resources = Resources::new(Clearance { declared: rig.containment, confirmed: true }, false, Vec::new());
        let live = Live::open(
            &rig,
            resources.clearance,
            Default::default(),
            std::sync::Arc::new(crate::operator::Nobody),
            epoch,
        )
        .unwrap();
        let bench = Bench::new(rig, resources, Default::default(), Box::new(live), epoch);
        let record = run(Ok(bench), &plans, Limits::built_in(), Run::new(Default::default(), false), Rc::new(Silent));

        let mut frames = Vec::new();
        std::io::Read::read_to_end(&mut board.accept().unwrap().0, &mut frames).unwrap();
        assert_eq!(frames.chunks(4).filter(|frame| frame[1] == 3).map(|frame| frame[2]).collect::<Vec<_>>(), [0, 1, 0]);
        assert!(record.verdict == Error && record.scenarios[0].reason.as_ref().unwrap().contains("a bug"));
    }

    #[rstest::rstest]
    #[case::all_passed(&[Pass, Pass], None, Pass)]
    #[case::checked_nothing(&[], None, Inconclusive)]
    #[case::gave_up_without_a_finding(&[Pass], Some(Stop::Abandoned), Inconclusive)]
    #[case::failed_and_gave_up(&[Pass, Fail], Some(Stop::Abandoned), Fail)]
    #[case::ran_out_of_answers(&[Pass], Some(Stop::NotRun(String::new())), NotRun)]
    #[case::trouble_is_not_the_units_failure(&[Fail], Some(Stop::Trouble(String::new())), Error)]
    #[case::interrupted(&[Pass], Some(Stop::Interrupted), Error)]
    fn only_a_finished_scenario_with_findings_passes(
        #[case] findings: &[Verdict],
        #[case] stop: Option<Stop>,
        #[case] expected: Verdict,
    ) {
        let check = |verdict: &Verdict| record::Check {
            detail: "found".into(),
            verdict: *verdict,
            attested: false,
            note: None,
            attachment: None,
        };
        let scenario = Scenario { checks: findings.iter().map(check).collect(), ..Scenario::new("", &[]) };
        let (verdict, reason) = conclusion(&scenario, stop.as_ref());
        assert_eq!((verdict, reason.is_none()), (expected, expected == Pass));
    }
}
