//! A beacon's current in each mode, and the life that its battery has left on the day that it is due to be replaced.

use cucumber::then;
use gmdss_rig::bench::{Battery, InstrumentRole, Need, Stop, instrument_needs};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::signal::Estimate;
use gmdss_rig::verdict::record::{Figure, Style};

use super::bursts::{CHANNEL, LISTEN};
use super::listening::expect;
use super::power::next_burst;
use super::self_test::is_test_signal;
use super::{beacon, test_control};

const STANDBY_RANGE_A: f64 = 0.001;
const ACTIVE_RANGE_A: f64 = 3.0;
const STANDBY_S: f64 = 30.0;
/// A self-test may go on for this long after its burst.
const AFTER_THE_BURST_S: f64 = 15.0;
/// By then every transmitter has started.
const WARM_UP_S: f64 = 300.0;
/// It holds three bursts, and fits a meter's memory.
const ACTIVE_S: f64 = 160.0;
/// No battery gives 3 W of carrier with less than this.
const LEAST_BURST_A: f64 = 0.15;
/// A 406 MHz burst spans at least this many readings, and an AIS message far fewer.
const READINGS_IN_A_BURST: usize = 8;
/// The mean of two periods may be this far from the nominal 50 s.
const PERIOD_SHARE: f64 = 0.05;
/// C/S T.007's safety factor on what is lost before activation, second-hand.
const SAFETY_FACTOR: f64 = 1.65;
const HOURS_A_YEAR: f64 = 8766.0;

fn mean(readings: &[f64]) -> f64 {
    readings.iter().sum::<f64>() / readings.len() as f64
}

/// The place of the first reading of each 406 MHz burst that began inside the log.
fn burst_starts(readings: &[f64]) -> Vec<usize> {
    let half_a = (readings.iter().copied().fold(0.0, f64::max) / 2.0).max(LEAST_BURST_A);
    let starts = |window: &[f64]| window[0] < half_a && window[1..].iter().all(|amperes| *amperes >= half_a);
    (1..)
        .zip(readings.windows(1 + READINGS_IN_A_BURST))
        .filter(|(_, window)| starts(window))
        .map(|(at, _)| at)
        .collect()
}

/// The mean over whole periods, and how far the periods' own spread may have moved it.
fn active_current(readings: &[f64]) -> Option<Estimate> {
    let starts = Some(burst_starts(readings)).filter(|starts| starts.len() >= 3)?;
    let whole = &readings[starts[0]..starts[starts.len() - 1]];
    let least_a = whole.iter().copied().fold(f64::INFINITY, f64::min);
    Some(Estimate::new(mean(whole), 0.0, PERIOD_SHARE * (mean(whole) - least_a)))
}

fn usable_ah(battery: Battery, standby_a: f64, self_test_ah: f64) -> f64 {
    let kept = (1.0 - battery.self_discharge_percent_per_year / 100.0).powf(battery.years);
    let drawn_ah = battery.years * (standby_a * HOURS_A_YEAR + battery.self_tests_per_year * self_test_ah);
    (battery.capacity_ah - SAFETY_FACTOR * (battery.capacity_ah * (1.0 - kept) + drawn_ah)).max(0.0)
}

/// The readings while something is done, and how long that took.
fn log(
    trial: &mut Trial,
    range_a: f64,
    during: impl FnOnce(&mut Trial) -> Result<(), Stop>,
) -> Result<(Vec<f64>, f64), Stop> {
    trial.bench().start_current_log(range_a)?;
    let started_s = trial.bench().now_s();
    during(trial)?;
    let seconds = trial.bench().now_s() - started_s;
    Ok((trial.bench().read_current_log()?, seconds))
}

fn self_test(trial: &mut Trial) -> Result<(), Stop> {
    test_control::start(trial, CHANNEL)?;
    expect(trial, CHANNEL, test_control::DEADLINE_S, "self-test burst", is_test_signal)?;
    trial.bench().wait(AFTER_THE_BURST_S)
}

fn judge(trial: &mut Trial, battery: Battery) -> Result<(), Stop> {
    // A meter's offset can make a tiny current read below zero.
    let standby_a = mean(&log(trial, STANDBY_RANGE_A, |trial| trial.bench().wait(STANDBY_S))?.0).max(0.0);
    let (testing, test_s) = log(trial, ACTIVE_RANGE_A, self_test)?;
    beacon::activate(trial)?;
    next_burst(trial)?;
    trial.bench().wait(WARM_UP_S)?;
    let (readings, seconds) = log(trial, ACTIVE_RANGE_A, |trial| trial.bench().wait(ACTIVE_S))?;
    next_burst(trial)?;
    let mut source = trial.bench().traceability(InstrumentRole::Ammeter, None);
    let by_hand = || Some(Estimate::new(mean(&readings), 0.0, mean(&readings) / 3.0)).filter(|mean| mean.value > 0.0);
    let active = if source.is_attested { by_hand() } else { active_current(&readings) };
    let unseen = "the ammeter did not show the beacon's bursts; check that it is in series, and the right way round";
    let active = active.ok_or(Stop::Trouble(unseen.into()))?;
    let self_test_ah = mean(&testing).max(0.0) * test_s / 3600.0;
    let usable_ah = usable_ah(battery, standby_a, self_test_ah);
    let rows = [
        ["Mode or figure".into(), "Value".into()],
        ["Armed, and not transmitting".into(), format!("{:.2} µA", 1e6 * standby_a)],
        ["One self-test".into(), format!("{:.3} mAh", 1e3 * self_test_ah)],
        ["Active, as a mean".into(), format!("{:.1} mA", 1e3 * active.value)],
        ["Capacity, as declared".into(), format!("{} Ah", battery.capacity_ah)],
        [
            format!("Left after {} years, with a factor of {SAFETY_FACTOR} on the losses", battery.years),
            format!("{usable_ah:.2} Ah"),
        ],
    ];
    trial.table("Current in each mode", rows.map(Vec::from).into());
    let points = (0..).map(|place| f64::from(place) * seconds / readings.len() as f64).zip(readings.iter().copied());
    trial.figure(Figure::new("Current while active", "Time (s)", "Current (A)").with(Style::Line, points));
    let life_h = usable_ah / active.value;
    source.uncertainty *= life_h / 100.0;
    let life = Estimate::new(life_h, 0.0, life_h * active.bias / active.value);
    let key = if trial.unit().is_float_free() { "battery.life_h" } else { "battery.life_h.plb" };
    trial.judge(Measurand::of_instrument(key, life, &source)).map(drop)
}

/// Takes the current of an armed first-generation beacon, of a self-test and of an alert. The rig file's `battery` gives
/// what its maker declares.
#[then("its currents leave its battery enough life")]
fn battery_life(stage: &mut Stage) {
    let (rig, battery) = (stage.rig(), stage.rig().unit.battery);
    let own =
        [Some(LISTEN), Some(test_control::need(rig)), battery.is_none().then(|| Need::Missing("unit.battery".into()))];
    let needs = [
        instrument_needs(rig, InstrumentRole::Ammeter),
        beacon::activation_needs(rig),
        own.into_iter().flatten().collect(),
    ];
    stage.takes(STANDBY_S + WARM_UP_S + ACTIVE_S + 100.0);
    stage.step(needs.concat(), |trial| battery.map_or(Ok(()), |battery| judge(trial, battery)));
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Bursts of 26 readings in 2500, with an AIS message of two between them.
    fn readings(count: usize, offset: usize, sign: f64) -> Vec<f64> {
        let amperes = |at: usize| match (at + offset) % 2500 {
            ..26 => 1.55,
            900 | 901 => 1.05,
            _ => 0.05,
        };
        (0..count).map(|at| sign * amperes(at)).collect()
    }

    #[rstest::rstest]
    #[case::whole_periods(readings(8000, 2400, 1.0), Some(0.0664))]
    #[case::begun_inside_a_burst(readings(8000, 10, 1.0), Some(0.0664))]
    #[case::too_short(readings(4000, 10, 1.0), None)]
    #[case::reversed(readings(8000, 10, -1.0), None)]
    #[case::not_in_series(vec![1e-7; 8000], None)]
    fn the_mean_is_over_whole_periods(#[case] readings: Vec<f64>, #[case] expected: Option<f64>) {
        assert_eq!(active_current(&readings).map(|mean| (mean.value * 1e4).round() / 1e4), expected);
    }
}
