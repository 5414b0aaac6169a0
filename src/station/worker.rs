//! The thread that holds the bench.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::desk::{Station, Task};
use super::state::{Outcome, Status, for_a_page};
use crate::bench::safety::{containment, interrupt};
use crate::drivers::DriverError;
use crate::job::{Failure, Front, listen, rigs};
use crate::operator::Nobody;
use crate::report::coverage::Covered;
use crate::report::folder;
use crate::survey::{self, Surveyed};
use crate::verdict::record::{Run, Scenario};

const POLL: Duration = Duration::from_millis(10);
/// With no page open for this long, listening lets go of the bench.
const LISTENING_UNWATCHED: Duration = Duration::from_secs(10);

/// Works until a signal comes, and says whether no job was cut short by it.
pub(super) fn work(station: &Arc<Station>) -> bool {
    let follower = station.clone();
    let listener = Arc::new(move |event: crate::job::Event| follower.change(|desk| desk.state.follow(event)));
    let front = Front { operator: station.clone(), listener };
    while !interrupt::is_signalled() {
        let Some(task) = station.take_task() else {
            std::thread::sleep(POLL);
            continue;
        };
        let is_job = !matches!(task, Task::Listen { .. } | Task::MakeSafe);
        // A panic has unwound through the switches by now, which made them safe.
        let done = catch_unwind(AssertUnwindSafe(|| carry_out(task, station, &front)));
        let done = done.unwrap_or(Err(Failure::Bench("the program broke down; please report this".into())));
        // Read before the job is shown as over, since a script may answer that with a signal at once.
        let was_cut_short = is_job && interrupt::is_signalled();
        station.change(|desk| {
            let state = &mut desk.state;
            match done {
                Ok(outcome) if is_job => state.outcome = outcome,
                Err(failure) if !interrupt::is_requested() => state.problem = Some(for_a_page(&failure.to_string())),
                _ => {}
            }
            state.prompt = None;
            state.survey = None;
            state.has_form_waiting = false;
            desk.form = None;
            if desk.next.is_none() {
                state.status = Status::Idle;
                state.running = false;
            }
        });
        if was_cut_short {
            return false;
        }
    }
    // A job that was accepted may not have been started yet.
    !station.read(|desk| desk.state.running)
}

fn carry_out(task: Task, station: &Station, front: &Front) -> Result<Option<Outcome>, Failure> {
    let attend = |is_attended| station.lock().is_attended = is_attended;
    match task {
        Task::Listen { rig, channel } => {
            let is_wanted = || station.read(|desk| desk.unwatched_for() < LISTENING_UNWATCHED);
            let listened = listen::watch(&rig, channel, front, &is_wanted);
            if matches!(&listened, Err(Failure::Driver(error)) if !matches!(error, DriverError::Busy(_))) {
                let devices = listen::diagnose(&rig);
                station.change(|desk| desk.state.devices = devices);
            }
            listened.map(|()| None)
        }
        Task::MakeSafe => make_safe(station).map(|()| None),
        Task::Run { prepared, confirmation } => {
            attend(confirmation.is_attended);
            let clearance = containment::clear(&prepared.job.rig, confirmation.is_contained, &Nobody)?;
            let out = folder::Held::new_in(&station.reports, "")?;
            Ok(Some(outcome(&prepared.carry_out(&out, clearance, front)?, &out, station)))
        }
        Task::Resume { resumed, confirmation, out } => {
            attend(confirmation.is_attended);
            let clearance = containment::clear(&resumed.rest.job.rig, confirmation.is_contained, &Nobody)?;
            let mut earlier = folder::load(&out).map(|run| run.scenarios).unwrap_or_default();
            earlier.retain(Scenario::is_decided);
            station.change(|desk| desk.state.show_results(&earlier));
            let run = resumed.carry_out(clearance, front)?;
            station.change(|desk| desk.state.show_results(&run.scenarios));
            Ok(Some(outcome(&run, &out, station)))
        }
        Task::Sitting { sitting, confirmation } => {
            attend(confirmation.is_attended);
            let clearance = containment::clear(&sitting.tests.job.rig, confirmation.is_contained, &Nobody)?;
            let ended = sitting.carry_out(clearance, front)?;
            // Its report is the campaign's, which is not among the others.
            let summary = format!("The campaign has {}.", ended.results.tally());
            let own = |run: Run| Outcome {
                verdict: ended.verdict,
                summary,
                folder: String::new(),
                ..outcome(&run, Path::new(""), station)
            };
            Ok(ended.run.map(own))
        }
        Task::Survey(request) => {
            attend(true);
            let Surveyed { run, history, record, is_unfinished, .. } = survey::survey(&request, front, Some(station))?;
            Ok(Some(Outcome {
                is_unfinished,
                summary: format!("{}. {}.", folder::tally(&run), folder::conclusion(&run, &history)),
                ..outcome(&run, &record, station)
            }))
        }
    }
}

fn make_safe(station: &Station) -> Result<(), Failure> {
    let rig = rigs::find(&station.read(|desk| desk.state.bench.rig.clone()))?;
    let unsafe_bench =
        |error| Failure::Bench(format!("THE SWITCHES COULD NOT BE DRIVEN OFF: {}", Failure::from(error)));
    let switches = listen::make_safe(&rig).map_err(unsafe_bench)?;
    let roles = rig.switches.keys().filter(|role| rig.is_automatic(**role));
    let read_back = roles.map(|role| (role.to_string(), rig.is_virtual() || switches.is_read_back(*role))).collect();
    drop(switches);
    station.change(|desk| {
        desk.state.stopped = Some(read_back);
        for on in desk.state.switches.values_mut() {
            *on = false;
        }
    });
    Ok(())
}

fn outcome(run: &Run, out: &Path, station: &Station) -> Outcome {
    Outcome {
        verdict: run.verdict,
        summary: format!("{}. The run {}.", folder::tally(run), Covered::by(run).headline()),
        remarks: run.remarks.clone(),
        folder: super::reports::name_of(out, &station.reports),
        is_unfinished: run.incomplete && !run.sent_real_alert,
        was_stopped: run.incomplete && run.notice.is_none() && interrupt::is_requested(),
    }
}
