//! The error of every measurement against known signals, and how often its 95 % interval holds the truth.
//!
//! `cargo bench --bench accuracy [-- SIGNAL]`

use std::collections::BTreeMap;

use gmdss_rig::sim::specimen::{SIGNALS, Specimen};

const TRIALS: u64 = 200;

#[derive(Default)]
struct Tally {
    allowed: f64,
    worst_error: f64,
    widest: f64,
    held: u64,
    missing: u64,
}

fn main() {
    let only = std::env::args().nth(1).filter(|argument| !argument.starts_with('-'));
    println!(
        "| Signal | Measurement | Target | Largest error, 80 dB-Hz | Widest interval, 80 dB-Hz | Held, 80 dB-Hz | Held, 66 dB-Hz |"
    );
    println!("|---|---|---|---|---|---|---|");
    for signal in SIGNALS.into_iter().filter(|signal| only.as_ref().is_none_or(|only| only == signal)) {
        let [strong, weak] = std::thread::scope(|scope| {
            [80.0, 66.0].map(|db_hz| scope.spawn(move || tallies(signal, db_hz))).map(|job| job.join().unwrap())
        });
        for (name, tally) in &strong {
            let held = |tally: &Tally| {
                let missing =
                    if tally.missing > 0 { format!(" ({} not measured)", tally.missing) } else { String::new() };
                format!("{:.1} %{missing}", 100.0 * tally.held as f64 / TRIALS as f64)
            };
            let figure = |value: f64| format!("{value:.*}", (1.0 - value.log10().floor()).clamp(0.0, 8.0) as usize);
            let (error, widest) = (figure(tally.worst_error), figure(tally.widest));
            println!(
                "| {signal} | {name} | {} | {error} | {widest} | {} | {} |",
                tally.allowed,
                held(tally),
                held(&weak[name])
            );
        }
    }
}

fn tallies(signal: &str, db_hz: f64) -> BTreeMap<&'static str, Tally> {
    let mut tallies: BTreeMap<_, Tally> = BTreeMap::new();
    for seed in 0..TRIALS {
        let specimen = Specimen::new(signal, 1000 + seed, 1.0).unwrap();
        let events = specimen.receive(db_hz);
        for truth in &specimen.truths {
            let tally = tallies.entry(truth.name).or_default();
            tally.allowed = truth.allowed_error;
            let measured = specimen.find_in(&events).map(|event| &event["measurements"][truth.name]);
            let Some((value, uncertainty)) = measured.and_then(|m| m["value"].as_f64().zip(m["uncertainty"].as_f64()))
            else {
                tally.missing += 1;
                continue;
            };
            let error = (value - truth.value).abs();
            (tally.worst_error, tally.widest) = (tally.worst_error.max(error), tally.widest.max(uncertainty));
            tally.held += u64::from(error <= uncertainty);
        }
    }
    tallies
}
