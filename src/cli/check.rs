//! `check`

use std::collections::BTreeMap;

use chrono::Utc;

use super::{Exit, Failure, arguments, print};
use crate::bench::calibration::Calibrations;
use crate::bench::equipment::{Assignment, Command, Equipment, Input};
use crate::bench::safety::leak_proof;
use crate::bench::{Band, Rig, Role, plan};
use crate::drivers::{Device, dsc_source, instrument};
use crate::job::Job;
use crate::job::outlook::{self, Prospect};
use crate::job::run::{self, Request};
use crate::operator::{Answers, Nobody};
use crate::rig::Containment;
use crate::signal::{Background, Channel, Service};
use crate::verdict::{Judge, Verdict, words};

/// Long enough for a wrong sample rate to show.
const STREAM_TEST_S: f64 = 4.5;
/// A relay board answers sooner than this.
const NOTABLE_DELAY_S: f64 = 0.1;
const MOST_SPURS_SHOWN: usize = 3;

pub(super) fn check(options: &arguments::Check) -> Exit {
    let request = Request {
        rig: Some(options.rig.clone()),
        selection: options.selection.clone().into(),
        features: options.selection.features.clone(),
        ..Request::default()
    };
    let prepared = run::prepare(&options.rig, &request)?;
    if request.selection != Default::default() {
        run::check_selection(std::slice::from_ref(&prepared), &request)?;
    }
    let (name, job, answers) = (&options.rig, prepared.job, prepared.answers);
    let rig = &job.rig;
    print(format!(
        "{name} is a valid rig file. Unit: {}, under {}. Containment: {}.",
        rig.unit.unit_type(),
        rig.unit.profile_in_words(),
        rig.containment
    ));
    job.warnings.iter().for_each(|warning| print(format!("warning: {warning}")));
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
    for (is_proven, finding) in leak_proof::findings(rig, &job.setup.calibrations.leak_proofs, Utc::now()) {
        print(format!("{}: {finding}", if is_proven { "ok" } else { "warning" }));
    }
    let calibrations = &job.setup.calibrations.calibrations;
    for objection in calibrations.iter().filter_map(|calibration| Calibrations::objection(rig, calibration, Utc::now()))
    {
        print(format!("warning: {objection}"));
    }
    super::catch_signals()?;
    let mut equipment = job.connect(Answers::default(), Default::default(), std::sync::Arc::new(Nobody))?;
    rig.dsc_source.as_ref().map(dsc_source::check).transpose()?;
    let programs = rig.script.values().filter_map(|scripted| scripted.run.as_ref()).chain(&rig.prepare);
    programs.into_iter().try_for_each(|words| crate::drivers::errand::find(words, &rig.folder()))?;
    let mut inputs = Vec::new();
    let delays_s = time_switches(rig, equipment.as_mut(), &mut inputs)?;
    listen(rig, equipment.as_mut(), &mut inputs)?;
    for device in &rig.equipment() {
        print(format!("ok: {device}"));
    }
    identify_instruments(rig, equipment.as_mut())?;
    drop(equipment);
    for (role, delay_s) in delays_s.iter().filter(|(_, delay_s)| **delay_s > NOTABLE_DELAY_S) {
        print(format!("The switch {role} takes {delay_s:.2} s to work, so its times are no better than that."));
    }
    describe_receivers(&job, &inputs);

    let mut prospects = job.best_outlook(answers.keys());
    job.rule_out_slow_switches(&mut prospects, &delays_s);
    describe_outlook(&prospects);
    Ok(0)
}

fn identify_instruments(rig: &Rig, equipment: &mut dyn Equipment) -> Result<(), Failure> {
    for (entry, role) in rig.instruments.iter().filter_map(|entry| Some((entry, entry.role?))) {
        let outcome = equipment.perform(&Command::Instrument(instrument::Request::Identify(role)));
        outcome.stop.map_or(Ok(()), Err)?;
        let identity = outcome.reply.unwrap_or_default().identity;
        print(format!("ok: {}", entry.describe(&identity)));
        if let Some(doubt) = entry.doubt(&identity, Utc::now().date_naive()) {
            print(format!("warning: {doubt}, so its readings will be inconclusive."));
        }
    }
    Ok(())
}

fn describe_outlook(prospects: &[Prospect]) {
    let group =
        |prospect: &&Prospect| if prospect.obstacles.is_empty() { usize::from(prospect.needs_person) } else { 2 };
    for (place, title) in ["Can run unattended", "Can run with an operator", "Cannot run"].into_iter().enumerate() {
        let own: Vec<&Prospect> = prospects.iter().filter(|prospect| group(prospect) == place).collect();
        if !own.is_empty() {
            print(format!("\n{title} ({}):", own.len()));
        }
        for Prospect { name, requirements, cost, obstacles, .. } in own {
            let more = match obstacles.is_empty() {
                true => format!(" ({})", words::duration(cost.seconds.round())),
                false => format!("\n{:26}{}", "", obstacles.join("; ")),
            };
            print(format!("  {:<24}{name}{more}", requirements.first().map_or("", String::as_str)));
        }
    }
    print(format!("\nWhat can run takes {}, besides the operator's time.", outlook::total(prospects)));
}

/// How long each switch takes to be set and read back, at its best. It is only ever switched off.
fn time_switches(
    rig: &Rig,
    equipment: &mut dyn Equipment,
    inputs: &mut Vec<Input>,
) -> Result<BTreeMap<Role, f64>, Failure> {
    let mut delays_s = BTreeMap::new();
    for &role in rig.switches.keys().filter(|role| rig.is_automatic(**role)) {
        let mut time = || {
            let mut outcome = equipment.perform(&Command::Switch { role, on: false });
            inputs.append(&mut outcome.inputs);
            outcome.stop.map_or(Ok(outcome.ended_s - outcome.began_s), Err)
        };
        delays_s.insert(role, time()?.min(time()?));
    }
    Ok(delays_s)
}

/// Has the receivers listen to each of the unit's bands.
fn listen(rig: &Rig, equipment: &mut dyn Equipment, inputs: &mut Vec<Input>) -> Result<(), Failure> {
    let channels = Band::Every.channels(&rig.unit);
    let mut plans: Vec<Vec<Option<Assignment>>> =
        plan::turns(rig, &channels).iter().map(|turn| plan::assign(rig, &[], turn)).collect();
    plans.resize(plans.len().max(1), vec![None; rig.receivers.len()]);
    // A spare receiver must stream too.
    for (assignment, receiver) in plans[0].iter_mut().zip(rig.receivers.values()).filter(|(to, _)| to.is_none()) {
        let alone = |channel: &Channel| {
            Some(Assignment::new(plan::centre_for(&rig.unit, receiver, &[*channel])?, vec![*channel]))
        };
        *assignment = channels.iter().find_map(alone);
    }
    for (turn, plan) in plans.into_iter().enumerate() {
        let mut outcome = equipment.perform(&Command::Tune(plan));
        let until_s = outcome.ended_s + if turn == 0 { STREAM_TEST_S } else { 0.0 };
        while outcome.stop.is_none() && !outcome.completed {
            inputs.append(&mut outcome.inputs);
            outcome = equipment.perform(&Command::Wait { until_s, settle: true });
        }
        inputs.append(&mut outcome.inputs);
        outcome.stop.map_or(Ok(()), |stop| Err(Failure::Bench(stop.to_string())))?;
    }
    Ok(())
}

fn describe_device(job: &Job, receiver: usize, device: &Device) {
    let Some((name, entry)) = job.rig.receivers.iter().nth(receiver) else { return };
    print(format!("Receiver {name}: tuner {}, gain {}.", device.tuner, device.gain));
    let mut cautions = device.cautions.clone();
    let is_unheard = |channel: &Channel| f64::from(channel.hz) < device.lowest_hz;
    if !job.rig.simulated {
        cautions.extend(entry.rate_objection());
        if Band::Every.channels(&job.rig.unit).iter().any(is_unheard) {
            cautions.push("an RTL-SDR hears no MF or HF without `direct_sampling: true`".into());
        }
    }
    for caution in &cautions {
        print(format!("warning: receiver {name}: {caution}."));
    }
}

fn describe_background(job: &Job, receiver: usize, centre_hz: f64, background: &Background) {
    let (rig, channel) = (&job.rig, background.channel);
    let Some((name, entry)) = rig.receivers.iter().nth(receiver) else { return };
    let spurs = background.spurs.iter().take(MOST_SPURS_SHOWN);
    let spurs: Vec<String> =
        spurs.map(|spur| format!("{:.0} dBFS at {} Hz", spur.dbfs, words::number(spur.hz, 0))).collect();
    print(format!(
        "\nReceiver {name} on {channel}: noise {:.0} dBFS/Hz, so it notices a carrier of {:.0} dBFS. Spurs: {}.",
        background.noise_dbfs_per_hz,
        background.faintest_dbfs,
        if spurs.is_empty() { "none".into() } else { spurs.join(", ") }
    ));
    if entry.leak_monitor {
        return;
    }
    let (instrument, remark) = job.setup.calibrations.at_tuning(rig, receiver, centre_hz, channel, Utc::now());
    remark.inspect(|remark| print(format!("  warning: {remark}")));
    let signal = match channel.service {
        Service::Beacon if rig.unit.is_second_generation() => "406-sgb",
        Service::Beacon => "406-fgb",
        Service::Homer => "homer",
        Service::Ais => "ais",
        Service::DscVhf => "dsc-vhf",
        Service::Navtex => "navtex",
        _ => "dsc-hf",
    };
    print("  can decide     messages, timing and modulation");
    let is_ships_ais = rig.unit.description().ais_identity == crate::rig::description::AisIdentity::Ship;
    let judge = Judge { limits: &job.limits, context: rig.unit.context(instrument) };
    let bests = judge.best_cases(signal, f64::from(channel.hz));
    for best in bests.into_iter().filter(|best| is_ships_ais || !best.limit.starts_with("ais.ship_")) {
        print(match &best.note {
            _ if best.verdict == Verdict::Pass => {
                format!("  can decide     {}, to within {}", best.label, words::amount(best.uncertainty, &best))
            }
            note => format!("  cannot decide  {}: {}", best.label, note.as_deref().unwrap_or_default()),
        });
    }
}

fn describe_receivers(job: &Job, inputs: &[Input]) {
    let mut described = Vec::new();
    for input in inputs {
        match input {
            Input::Device { receiver, device } => describe_device(job, *receiver, device),
            Input::PortAbsent(cause) => print(format!(
                "warning: the NMEA port is not there with the radio off ({cause}). A run will wait for it once the radio is on."
            )),
            Input::Background { receiver, centre_hz, background }
                if !described.contains(&(receiver, background.channel)) =>
            {
                described.push((receiver, background.channel));
                describe_background(job, *receiver, *centre_hz, background);
            }
            _ => {}
        }
    }
    let heard = inputs.iter().filter_map(|input| if let Input::Heard(heard) = input { Some(heard) } else { None });
    if let Some(first) = heard.clone().next() {
        print(format!(
            "warning: with every switch off, {} things were heard, such as {} on {}. No silence can pass through those.",
            heard.count(),
            first.summary(),
            first.channel
        ));
    }
}
