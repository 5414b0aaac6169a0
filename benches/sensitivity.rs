//! The share of messages that decode at each carrier-to-noise density, and what ten minutes of noise give.
//!
//! `cargo bench --bench sensitivity [-- SIGNAL [TRIALS]]`

use gmdss_rig::sim::specimen::Specimen;

const USUAL_TRIALS: u64 = 200;
const TARGETS_DB_HZ: [(&str, f64); 5] =
    [("406-fgb", 34.0), ("406-sgb", 35.0), ("ais", 48.0), ("dsc-vhf", 47.0), ("dsc-hf", 26.0)];

fn main() {
    let only = std::env::args().nth(1).filter(|argument| !argument.starts_with('-'));
    let count = std::env::args().nth(2).and_then(|argument| argument.parse().ok()).unwrap_or(USUAL_TRIALS);
    println!(
        "| Signal | Target, dB-Hz | Decoded at +3 dB | At the target | At −1 dB | At −2 dB | Valid but wrong | Events in 10 min of noise |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    for (signal, target) in
        TARGETS_DB_HZ.into_iter().filter(|(signal, _)| only.as_ref().is_none_or(|only| only == signal))
    {
        let results = std::thread::scope(|scope| {
            [3.0, 0.0, -1.0, -2.0]
                .map(|step| scope.spawn(move || trials(signal, target + step, count)))
                .map(|job| job.join().unwrap())
        });
        let shares = results.map(|(decoded, _)| format!("{:.1} %", 100.0 * decoded as f64 / count as f64)).join(" | ");
        let mut noise = Specimen::new(signal, 0, 0.0).unwrap().silenced();
        noise.duration_s = 600.0;
        let wrong: usize = results.iter().map(|(_, wrong)| wrong).sum();
        println!("| {signal} | {target} | {shares} | {wrong} of {} | {} |", 4 * count, noise.receive(target).len());
    }
}

/// How many were decoded rightly, and how many were called valid with the wrong content.
fn trials(signal: &str, db_hz: f64, count: u64) -> (usize, usize) {
    let trial = |seed| {
        let specimen = Specimen::new(signal, 5000 + seed, 0.0).unwrap();
        let events = specimen.receive(db_hz);
        let right = usize::from(specimen.find_in(&events).is_some());
        (right, events.iter().filter(|event| event["valid"] == true).count() - right)
    };
    (0..count).map(trial).fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1))
}
