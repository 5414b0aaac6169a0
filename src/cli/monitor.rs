//! `monitor`

use chrono::Utc;

use super::{Exit, Failure, analyze, arguments, console, say};
use crate::analysis::Gatherer;
use crate::bench::calibration::Calibrations;
use crate::bench::safety::Clearance;
use crate::bench::safety::leak_proof::{self, LeakProof};
use crate::bench::{Band, Rig, plan};
use crate::job::{listen, rigs};
use crate::signal::Channel;
use crate::verdict::{Judge, Limits};

/// A homer that never stops is reported after this many pulses.
const MOST_PULSES: usize = 10;

/// The receivers that will listen, and nothing else. So only they are opened and locked.
fn receivers_alone(whole: &Rig, channels: &[Channel]) -> Rig {
    let mut rig = whole.clone();
    (rig.nmea, rig.true_position) = (None, None);
    rig.leave_instruments_alone();
    rig.boards.clear();
    rig.switches.clear();
    for (name, assignment) in whole.receivers.keys().zip(plan::assign(whole, &[], channels)) {
        match assignment {
            Some(to) => say(&format!("Receiver {name} listens on {}.", Channel::names(&to.channels))),
            None => drop(rig.receivers.remove(name)),
        }
    }
    rig
}

pub(super) fn monitor(options: &arguments::Monitor) -> Exit {
    let whole = rigs::find_real(&options.rig)?;
    let (limits, _) = Limits::load(whole.limits.as_ref().map(|path| whole.beside(path)).as_deref())?;
    let (mut calibrations, today, is_proving) = (Calibrations::load(&whole)?, Utc::now(), options.prove_leak_monitor);
    let channels = match options.signal {
        _ if is_proving => Vec::new(),
        Some(signal) => Channel::searched().into_iter().filter(|channel| channel.service == signal.into()).collect(),
        None => Band::Every.channels(&whole.unit),
    };
    let rig = receivers_alone(&whole, &channels);
    if rig.receivers.is_empty() && is_proving {
        return Err(Failure::Usage(format!("{} has no leak monitor that can watch the unit", options.rig)));
    } else if rig.receivers.is_empty() {
        return Err(Failure::Usage(format!("no receiver of {} can watch that signal", options.rig)));
    }
    let clearance = Clearance { declared: rig.containment, confirmed: options.contained };
    if is_proving {
        say("Open the enclosure, and work a self-test or send a test call on each of those. Start no alert.");
    } else if !options.contained && (Clearance { confirmed: true, ..clearance }).is_contained() {
        say("Without --contained, any alert that is heard is taken to be a real one.");
    }
    super::catch_signals()?;
    let (mut gatherer, mut homer_context) = (Gatherer::default(), Default::default());
    let listened = listen::listen(&rig, &channels, clearance, &console::front(false), &mut |moment| {
        for mut heard in moment.heard {
            if let Some(proof) = LeakProof::of(&rig, &heard, today).filter(|_| is_proving) {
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
        let ended_s = if gatherer.pulses() >= MOST_PULSES { f64::INFINITY } else { moment.now_s };
        let homer = gatherer.flush_if_quiet(ended_s, &Judge { limits: &limits, context: homer_context });
        homer.inspect(|event| analyze::show(event, options.json));
        Ok(options.seconds.is_none_or(|seconds| moment.now_s <= seconds))
    });
    let homer = gatherer.flush_if_quiet(f64::INFINITY, &Judge { limits: &limits, context: homer_context });
    homer.inspect(|event| analyze::show(event, options.json));
    listened?;
    let findings = if is_proving { leak_proof::findings(&rig, &calibrations.leak_proofs, today) } else { Vec::new() };
    for (_, finding) in &findings {
        say(finding);
    }
    Ok(if findings.iter().all(|(is_proven, _)| *is_proven) { 0 } else { 3 })
}
