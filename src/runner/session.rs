//! The scenario loop.

use std::collections::VecDeque;
use std::rc::Rc;

use super::features::Plan;
use super::ledger::Ledger;
use super::observer::{Observer, notice};
use super::opening::Life;
use super::sharing::{self, Share};
use super::steps::Steps;
use super::{Trial, opening, scenario};
use crate::bench::safety::stand_down::{self, AlertState, IdleCheck, Proof};
use crate::bench::{Bench, Need, Stop};
use crate::verdict::record::{Run, Scenario};
use crate::verdict::{Limits, Verdict};

/// Why no more scenarios are started.
enum Ending {
    NoBench(String),
    Stopped(Stop),
    NotIdle,
    /// The first scenario that is left takes this as its own end.
    Unready(Stop),
    Dead,
    Failed,
}

struct Session<'a> {
    waiting: VecDeque<&'a Plan>,
    /// Those that a shared activation could not serve. Each is done alone as soon as that has ended.
    alone: VecDeque<&'a Plan>,
    /// How many of those that are waiting have a part in the present activation.
    sharers: usize,
    /// Those of the first that are waiting which must not share one.
    unshared: usize,
    has_seen_life: bool,
    ledger: Rc<Ledger>,
    limits: Rc<Limits>,
    steps: &'static Steps,
    idle_check: IdleCheck,
    observer: Rc<dyn Observer>,
}

/// Carries out the scenarios, and returns `run` with their records. `bench` is why there is none, if it failed to open.
pub(crate) fn run(
    bench: Result<Bench, String>,
    plans: &[Plan],
    limits: Limits,
    run: Run,
    observer: Rc<dyn Observer>,
) -> Run {
    let limits = Rc::new(limits);
    let ledger = Rc::new(Ledger::new(run, plans, Rc::clone(&limits), Rc::clone(&observer)));
    let (waiting, alone, sharers, unshared, has_seen_life) = Default::default();
    let mut session = Session {
        waiting,
        alone,
        sharers,
        unshared,
        has_seen_life,
        ledger,
        limits,
        steps: Steps::linked(),
        idle_check: IdleCheck::default(),
        observer,
    };
    let mut bench = bench.map_err(Ending::NoBench).and_then(|bench| session.after_a_break(bench));
    if !plans.is_empty() {
        bench = bench.and_then(|bench| session.open(bench));
    }
    let is_unstarted = bench.is_err() && (plans.is_empty() || matches!(bench, Err(Ending::NotIdle)));
    session.waiting = plans.iter().collect();
    while let Some(plan) = session.waiting.pop_front().or_else(|| session.alone.pop_front()) {
        let (verdict, reason) = match bench {
            Ok(open) => {
                bench = session.carry_out(open, plan);
                continue;
            }
            Err(Ending::NoBench(ref cause)) => (Verdict::Error, cause.clone()),
            Err(Ending::Stopped(ref stop)) => (Verdict::NotRun, format!("the run ended before it: {stop}")),
            Err(Ending::NotIdle) => (Verdict::NotRun, "the run ended before it: the radio resumes its alert".into()),
            Err(Ending::Unready(Stop::NotRun(ref why))) => (Verdict::NotRun, why.clone()),
            Err(Ending::Unready(stop)) => {
                bench = Err(Ending::Dead);
                (Verdict::Error, stop.to_string())
            }
            Err(Ending::Dead) => (Verdict::NotRun, "the run ended before it: the unit is not fit to be tested".into()),
            Err(Ending::Failed) => {
                session.ledger.omit(plan.omitted(true, "the run stopped at its first failure"));
                continue;
            }
        };
        let record = Scenario { verdict, reason: Some(reason), ..blank(plan) };
        if matches!((&bench, verdict), (Err(Ending::Dead), Verdict::Error)) {
            session.observer.scenario_ended(&record);
        }
        session.ledger.enter(record);
    }
    session.ledger.add_remarks(session.idle_check.unfinished());
    session.ledger.close(is_unstarted || matches!(bench, Err(Ending::Stopped(_))))
}

fn blank(plan: &Plan) -> Scenario {
    Scenario {
        feature: plan.feature.clone(),
        place: plan.place.clone(),
        ..Scenario::new(&plan.name, &plan.requirements)
    }
}

impl<'a> Session<'a> {
    /// A break may have cut a radio off in mid-alert, and one that takes it up again would fail the next scenario unjustly.
    fn after_a_break(&mut self, bench: Bench) -> Result<Bench, Ending> {
        if !bench.follows_a_break() || !stand_down::is_due(&bench) {
            return Ok(bench);
        }
        self.idle_check.note(AlertState::Cut);
        self.go_on(bench, None, false)
    }

    fn open(&mut self, mut bench: Bench) -> Result<Bench, Ending> {
        let (observer, manner) = (self.observer.as_ref(), bench.manner());
        let life = opening::prepare(&mut bench, observer).and_then(|()| {
            if manner.needs_life { opening::find_life(&mut bench, observer) } else { Ok(Life::Unknown) }
        });
        self.ledger.add_remarks(bench.remarks.drain(..));
        match life {
            Ok(Life::Shown) => self.has_seen_life = true,
            Ok(Life::Unknown) => {}
            Ok(Life::Crashed(line)) => {
                let record = Scenario {
                    verdict: Verdict::Fail,
                    reason: Some(format!("The unit crashed. Its console printed {line:?}")),
                    events: bench.timeline().events(),
                    ..Scenario::new("The unit starts without a crash (our own check)", &[])
                };
                self.observer.scenario_ended(&record);
                self.ledger.enter(record);
                if manner.stops_at_a_failure {
                    return Err(Ending::Failed);
                }
            }
            Err(stop) if stop.ends_the_run() => {
                notice(&stop).inspect(|notice| self.observer.alarm(notice));
                return self.go_on(bench, Some(stop), true);
            }
            Err(stop) => return Err(Ending::Unready(stop)),
        }
        Ok(bench)
    }

    /// The part that a scenario has in a shared activation, if any.
    fn share(&mut self, bench: &Bench, plan: &'a Plan) -> Option<Share> {
        let can_run = |plan: &&Plan| bench.obstacles(&plan.needs(bench.rig())).is_empty();
        let all: Vec<&Plan> = std::iter::once(plan).chain(self.waiting.iter().copied()).collect();
        if self.unshared > 0 {
            self.unshared -= 1;
            return None;
        } else if !bench.is_sharing() {
            self.sharers = all[..sharing::count(&all, bench.rig())].iter().copied().take_while(can_run).count();
        }
        let group = &all[..self.sharers];
        self.sharers = self.sharers.saturating_sub(1);
        (bench.is_sharing() || group.len() > 1).then(|| Share::of(group, &bench.rig().unit))
    }

    fn carry_out(&mut self, mut bench: Bench, plan: &'a Plan) -> Result<Bench, Ending> {
        let share = self.share(&bench, plan);
        if let Err(cause) = self.ledger.save(Some(&blank(plan))) {
            bench.halt.lose_record(cause);
        }
        self.observer.scenario_started(plan);
        let ledger = Rc::clone(&self.ledger);
        let save = Rc::new(move |unfinished: &Scenario| ledger.save(Some(unfinished)));
        let trial = Trial::new(bench, blank(plan), Rc::clone(&self.limits), save);
        let (Trial { mut bench, mut record, house, is_inapplicable, mut needs_own_activation, .. }, stop, left) =
            scenario::carry_out(trial, plan, share.as_ref(), self.steps, self.observer.as_ref());
        let (house, mut ending) = (scenario::of_the_house(&record, house), None);
        self.has_seen_life |= bench.timeline().shows_life();
        let has_listened =
            plan.needs(bench.rig()).concat().iter().any(|need| matches!(need, Need::Listen(_) | Need::ListenIfAble(_)));
        if bench.manner().needs_life && !self.has_seen_life && has_listened && record.verdict == Verdict::Inconclusive {
            (record.verdict, record.reason) = (Verdict::Error, Some(opening::DEAD.into()));
            (needs_own_activation, ending) = (false, Some(Ending::Dead));
        } else if bench.manner().stops_at_a_failure
            && house.iter().chain([&record]).any(|one| one.verdict == Verdict::Fail)
            && !needs_own_activation
        {
            ending = Some(Ending::Failed);
        }
        match record.reason.clone().filter(|_| is_inapplicable && record.verdict == Verdict::NotRun) {
            _ if needs_own_activation => self.alone.push_back(plan),
            Some(reason) => {
                bench.remarks.push(format!("\"{}\" does not apply: {reason}.", plan.name));
                self.ledger.omit(plan.omitted(false, &reason));
            }
            None => {
                for record in std::iter::once(record).chain(house) {
                    self.observer.scenario_ended(&record);
                    self.ledger.enter(record);
                }
            }
        }
        self.idle_check.note(left);
        if !bench.is_sharing() {
            self.unshared += self.alone.len();
            self.alone.drain(..).rev().for_each(|plan| self.waiting.push_front(plan));
        }
        let is_last = self.waiting.is_empty() || ending.is_some();
        self.go_on(bench, stop.filter(Stop::ends_the_run), is_last).and_then(|bench| ending.map_or(Ok(bench), Err))
    }

    /// Proves the radio idle if that is due, and gives the bench back unless the run must end.
    fn go_on(&mut self, mut bench: Bench, stop: Option<Stop>, is_last: bool) -> Result<Bench, Ending> {
        self.ledger.add_remarks(bench.remarks.drain(..));
        self.ledger.add_equipment(bench.instruments_used());
        let is_due = self.idle_check.is_due(is_last || bench.halt.record_loss().is_some());
        let proven = match stop {
            Some(stop) => Err(stop),
            None if is_due => self.prove_idle(&mut bench),
            None => Ok(true),
        };
        self.ledger.add_remarks(bench.remarks.drain(..));
        let mut proven = proven.and_then(|is_idle| bench.halt.check().map(|()| is_idle));
        if (is_last || proven != Ok(true)) && bench.is_sharing() {
            bench.end_sharing();
            if let Err(stop) = bench.make_safe().and(bench.end(false)) {
                notice(&stop).inspect(|notice| self.observer.alarm(notice));
                proven = Err(stop);
            }
        }
        if (is_last || proven != Ok(true))
            && let Err(stop) = bench.rest()
        {
            notice(&stop).inspect(|notice| self.observer.alarm(notice));
            proven = proven.and(Err(stop));
        }
        match proven {
            Ok(true) => Ok(bench),
            Ok(false) => Err(Ending::NotIdle),
            Err(stop) => {
                let unrecorded = bench.halt.record_loss().map(|cause| format!("The run was ended: {cause}."));
                self.ledger.add_remarks(unrecorded);
                let mut run = self.ledger.run();
                run.notice = notice(&stop).or(run.notice.take());
                run.sent_real_alert = bench.has_sent_real_alert();
                Err(Ending::Stopped(stop))
            }
        }
    }

    /// Returns whether the run can go on. A radio that is not idle breaks no clause by that, but its run must not pass.
    fn prove_idle(&mut self, bench: &mut Bench) -> Result<bool, Stop> {
        if let Err(cause) = self.ledger.save(None) {
            bench.halt.lose_record(cause);
        }
        let observer = self.observer.as_ref();
        bench.halt.is_standing_down = true;
        let proof = self
            .idle_check
            .prove(bench, || observer.step_started("Powering the radio again, to prove that it is idle"));
        bench.halt.is_standing_down = false;
        match proof.inspect_err(|stop| notice(stop).iter().for_each(|notice| observer.alarm(notice)))? {
            Proof::Idle(remark) | Proof::Unknown(remark) => {
                bench.remarks.push(remark);
                Ok(true)
            }
            Proof::NotIdle(notice) => {
                observer.alarm(notice);
                let mut run = self.ledger.run();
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
}
