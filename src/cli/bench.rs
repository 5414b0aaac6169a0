//! `check`, `safe` and `monitor`

use std::time::{Duration, Instant};

use chrono::Utc;

use super::job::Job;
use super::{Exit, Failure, analyze, arguments, print, rigs};
use crate::analysis::Gatherer;
use crate::bench::calibration::Calibrations;
use crate::bench::equipment::{Assignment, Command, Input};
use crate::bench::live::listener::Listener;
use crate::bench::live::switches::Switches;
use crate::bench::lock::BenchLock;
use crate::bench::operator::{Answers, terminal};
use crate::bench::rig::Containment;
use crate::bench::{Band, Clearance, Need, Resources, interrupt, plan};
use crate::runner::features;
use crate::runner::selection::Selection;
use crate::signal::Channel;
use crate::verdict::{Judge, Limits};

/// Long enough for a wrong sample rate to show.
const STREAM_TEST_S: f64 = 4.5;

pub(super) fn safe(name: &str) -> Exit {
    let mut rig = rigs::find(name)?;
    // Only the boards are locked, so that a monitor that is running cannot keep a relay closed.
    (rig.receivers, rig.nmea) = Default::default();
    super::catch_signals()?;
    let _lock = BenchLock::take(&rig)?;
    Switches::open_safe(&rig)?;
    for role in rig.switches.keys() {
        print(if rig.is_automatic(*role) {
            format!("{role}: off")
        } else {
            format!("{role}: by hand. {}", role.instruction(false))
        });
    }
    Ok(0)
}

pub(super) fn check(name: &str) -> Exit {
    let rig = rigs::find(name)?;
    rig.check_power()?;
    let limits = Limits::load(rig.limits.as_ref().map(|path| rig.beside(path)).as_deref())?;
    let answers = rigs::answers(None, &rig)?.unwrap_or_default();
    let job = Job::plan(rig, features::built_in(false), Selection::default(), limits)?;
    let rig = &job.rig;
    print(format!(
        "{name} is a valid rig file. Unit: {}, under {}. Containment: {}.",
        rig.unit.kind,
        rig.unit.profile_in_words(),
        rig.containment
    ));
    for (name, receiver, dbm) in rig.power_at_receivers() {
        print(match dbm {
            Some(dbm) => {
                format!("Receiver {name} gets at most {dbm:+.0} dBm, and can take {:+.0} dBm.", receiver.max_input_dbm)
            }
            None if rig.containment == Containment::None => {
                format!("Receiver {name} has no attenuation_db, so it must not be wired to the unit.")
            }
            None => format!("warning: receiver {name} has no attenuation_db, so the power into it cannot be checked."),
        });
    }
    plan::blind_spot(rig).inspect(|warning| print(format!("warning: {warning}")));
    let calibrations = &job.setup.calibrations.calibrations;
    calibrations
        .iter()
        .filter_map(|calibration| Calibrations::objection(rig, calibration, Utc::now()))
        .for_each(|objection| print(format!("warning: {objection}")));
    super::catch_signals()?;
    test_connections(&job)?;
    rig.equipment().iter().for_each(|device| print(format!("ok: {device}")));

    let resources = |has_person| Resources {
        clearance: Clearance { declared: rig.containment, confirmed: true },
        has_person,
        answered: answers.keys(),
    };
    let mut groups =
        [("Can run unattended", Vec::new()), ("Can run with an operator", Vec::new()), ("Cannot run", Vec::new())];
    for plan in &job.chosen.plans {
        let asked =
            plan.steps.iter().flat_map(|(_, step)| &step.questions).map(|question| Need::Answer(question.key.clone()));
        let needs: Vec<Vec<Need>> =
            plan.steps.iter().map(|(_, step)| step.needs.clone()).chain([asked.collect()]).collect();
        let [alone, attended] = [rig.is_virtual(), true].map(|has_person| resources(has_person).obstacles(rig, &needs));
        let why = if attended.is_empty() { String::new() } else { format!("\n{:26}{}", "", attended.join("; ")) };
        groups[usize::from(!alone.is_empty()) + usize::from(!attended.is_empty())].1.push(format!(
            "  {:<24}{}{why}",
            plan.requirements.first().map_or("", String::as_str),
            plan.name
        ));
    }
    groups
        .iter()
        .filter(|(_, lines)| !lines.is_empty())
        .for_each(|(title, lines)| print(format!("\n{title} ({}):\n{}", lines.len(), lines.join("\n"))));
    Ok(0)
}

/// Opens every device, which only ever switches relays off, and has each receiver stream for a few seconds.
fn test_connections(job: &Job) -> Result<(), Failure> {
    let mut equipment = job.connect(Answers::default(), None, false)?;
    let channels = Band::Every.channels(&job.rig.unit);
    let tunable = |receiver| {
        channels.iter().find_map(|channel| {
            Some(Assignment {
                centre_hz: plan::centre_for(&job.rig.unit, receiver, &[*channel])?,
                channels: vec![*channel],
            })
        })
    };
    let mut outcome = equipment.perform(&Command::Tune(job.rig.receivers.values().map(tunable).collect()));
    let until_s = outcome.ended_s + STREAM_TEST_S;
    while outcome.stop.is_none() && !outcome.completed {
        outcome = equipment.perform(&Command::Wait { until_s, settle: true });
    }
    outcome.stop.map_or(Ok(()), |stop| Err(Failure::Bench(stop.to_string())))
}

pub(super) fn monitor(options: &arguments::Monitor) -> Exit {
    let mut rig = rigs::find_real(&options.rig)?;
    // Only the receivers are opened, so only they are locked.
    (rig.boards, rig.nmea) = Default::default();
    let (limits, _) = Limits::load(rig.limits.as_ref().map(|path| rig.beside(path)).as_deref())?;
    let (calibrations, today) = (Calibrations::load(&rig)?, Utc::now());
    let of_service = |signal: arguments::Signal| {
        Channel::decodable().into_iter().filter(|channel| channel.service == signal.into()).collect()
    };
    let plan = plan::assign(&rig, &[], &options.signal.map_or(Band::Every.channels(&rig.unit), of_service));
    if plan.iter().all(Option::is_none) {
        return Err(Failure::Usage(format!("no receiver of {} can watch that signal", options.rig)));
    }
    super::catch_signals()?;
    let (_lock, started, mut listeners) = (BenchLock::take(&rig)?, Instant::now(), Vec::new());
    for (index, ((name, entry), assignment)) in
        rig.receivers.iter().zip(&plan).enumerate().filter(|(_, (_, assignment))| assignment.is_some())
    {
        let mut listener = Listener::open(index, name, entry, started)?;
        listener.tune(assignment.as_ref(), started.elapsed().as_secs_f64())?;
        let channels: Vec<String> =
            assignment.iter().flat_map(|assignment| &assignment.channels).map(Channel::to_string).collect();
        terminal::say(&format!("Receiver {name} listens on {}.", channels.join(", ")));
        listeners.push(listener);
    }
    let (mut gatherer, mut homer_context, mut is_over) = (Gatherer::default(), Default::default(), false);
    while !is_over {
        std::thread::sleep(Duration::from_millis(50));
        let (now_s, mut inputs) = (started.elapsed().as_secs_f64(), Vec::new());
        let health = listeners.iter_mut().try_for_each(|listener| listener.collect(now_s, &mut inputs));
        is_over =
            interrupt::is_requested() || options.seconds.is_some_and(|seconds| now_s > seconds) || health.is_err();
        for mut heard in
            inputs.into_iter().filter_map(|input| if let Input::Heard(heard) = input { Some(heard) } else { None })
        {
            let context = rig.unit.context(calibrations.instrument(&rig, &heard, today).0);
            homer_context = if heard.channel == Channel::HOMER { context } else { homer_context };
            let (start_s, end_s) = (heard.at_s, heard.until_s());
            (heard.transmission_mut().start_s, heard.transmission_mut().end_s) = (start_s, end_s);
            gatherer
                .push(heard.transmission_mut().clone(), &Judge { limits: &limits, context })
                .iter()
                .for_each(|event| analyze::show(event, options.json));
        }
        // A homer that never stops is reported every ten pulses.
        let ended_s = if is_over || gatherer.pulses() >= 10 { f64::INFINITY } else { now_s };
        gatherer
            .flush_if_quiet(ended_s, &Judge { limits: &limits, context: homer_context })
            .inspect(|event| analyze::show(event, options.json));
        health.map_err(Failure::Bench)?;
    }
    Ok(0)
}
