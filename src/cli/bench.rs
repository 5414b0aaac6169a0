//! `safe` and `monitor`

use std::time::{Duration, Instant};

use chrono::Utc;

use super::{Exit, Failure, analyze, arguments, print, terminal};
use crate::analysis::Gatherer;
use crate::bench::calibration::Calibrations;
use crate::bench::equipment::Input;
use crate::bench::live::listener::Listener;
use crate::bench::safety::leak_proof::LeakProof;
use crate::bench::safety::lock::BenchLock;
use crate::bench::safety::{interrupt, leak_proof};
use crate::bench::{Band, plan};
use crate::job::{listen, rigs};
use crate::signal::Channel;
use crate::verdict::{Judge, Limits};

pub(super) fn safe(name: &str) -> Exit {
    let rig = rigs::find(name)?;
    super::catch_signals()?;
    let switches = listen::make_safe(&rig)?;
    for role in rig.switches.keys() {
        print(if switches.is_read_back(*role) {
            format!("{role}: off")
        } else if rig.is_automatic(*role) {
            format!("{role}: off was sent, but the board does not say that it obeyed")
        } else {
            format!("{role}: by hand. {}", role.instruction(false))
        });
    }
    Ok(0)
}

pub(super) fn monitor(options: &arguments::Monitor) -> Exit {
    let mut rig = rigs::find_real(&options.rig)?;
    // Only the receivers are opened, so only they are locked.
    rig.boards.clear();
    rig.nmea = None;
    let (limits, _) = Limits::load(rig.limits.as_ref().map(|path| rig.beside(path)).as_deref())?;
    let (mut calibrations, today) = (Calibrations::load(&rig)?, Utc::now());
    let of_service = |signal: arguments::Signal| {
        Channel::searched().into_iter().filter(|channel| channel.service == signal.into()).collect()
    };
    let wanted = options.signal.map_or(Band::Every.channels(&rig.unit), of_service);
    let plan = plan::assign(&rig, &[], if options.prove_leak_monitor { &[] } else { &wanted });
    if options.prove_leak_monitor && plan.iter().all(Option::is_none) {
        return Err(Failure::Usage(format!("{} has no leak monitor that can watch the unit", options.rig)));
    }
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
    if options.prove_leak_monitor {
        terminal::say("Open the enclosure, and work a self-test or send a test call on each of those. Start no alert.");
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
            if let Some(proof) = LeakProof::of(&rig, &heard, today).filter(|_| options.prove_leak_monitor) {
                calibrations.leak_proofs.retain(|old| (&old.receiver, old.channel) != (&proof.receiver, proof.channel));
                calibrations.leak_proofs.push(proof);
                super::calibrate::save(&rig, &calibrations)?;
            }
            let context = rig.unit.context(calibrations.instrument(&rig, &heard, today).0);
            homer_context = if heard.channel == Channel::HOMER { context } else { homer_context };
            let (start_s, end_s) = (heard.at_s, heard.until_s());
            heard.transmission_mut().start_s = start_s;
            heard.transmission_mut().end_s = end_s;
            for event in &gatherer.push(heard.transmission_mut().clone(), &Judge { limits: &limits, context }) {
                analyze::show(event, options.json);
            }
        }
        // A homer that never stops is reported every ten pulses.
        let ended_s = if is_over || gatherer.pulses() >= 10 { f64::INFINITY } else { now_s };
        gatherer
            .flush_if_quiet(ended_s, &Judge { limits: &limits, context: homer_context })
            .inspect(|event| analyze::show(event, options.json));
        health.map_err(Failure::Bench)?;
    }
    let findings = if options.prove_leak_monitor {
        leak_proof::findings(&rig, &calibrations.leak_proofs, today)
    } else {
        Vec::new()
    };
    for (_, finding) in &findings {
        terminal::say(finding);
    }
    Ok(if findings.iter().all(|(is_proven, _)| *is_proven) { 0 } else { 3 })
}
