//! Temperatures and supplies. Where the rig drives no chamber, a beacon's operator is asked for each figure.

use cucumber::{given, then, when};
use gmdss_rig::bench::{Heard, InstrumentRole, Need, Question, QuestionKind, Stop, instrument_needs};
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::verdict::record::{Figure, Style};

use super::burst_message::is_distress;
use super::bursts::{CHANNEL, LISTEN};
use super::endurance::BurstRun;
use super::operator::{apply, condition_question, enter};
use super::parameters::Time;

const HOUR_S: f64 = 3600.0;
const SOAK_S: f64 = 2.0 * HOUR_S;
/// The cold and hot ends of each class, and the rate of its ramp in °C an hour.
const CLASSES: [(f64, f64, f64); 3] = [(-55.0, 70.0, 7.0), (-40.0, 55.0, 5.0), (-20.0, 55.0, 5.0)];
/// In C/S T.001's figure 4.1 the beacon warms up for 15 minutes and runs for an hour before the ramp.
const BEFORE_THE_RAMP_S: f64 = 1.25 * HOUR_S;
const PLATEAU_S: f64 = 2.0 * HOUR_S;
/// C/S T.018 allows a step this long. T.001 gives no figure, so it gets the same.
const STEP_TAKES_S: f64 = 60.0;

fn class(stage: &Stage) -> (f64, f64, f64) {
    CLASSES.get(usize::from(stage.rig().unit.temperature_class)).copied().unwrap_or(CLASSES[0])
}

fn has_chamber(stage: &Stage) -> bool {
    stage.rig().drives(InstrumentRole::Chamber)
}

/// A figure that the operator enters: its key, its label and its limit.
type Entry = [String; 3];

fn class_entry(stage: &Stage, end: &str) -> Entry {
    let class = stage.rig().unit.temperature_class;
    [format!("class-{end}-temperature"), format!("Temperature when {end}"), format!("entered.class_{end}_c.{class}")]
}

fn declare(stage: &mut Stage, entries: &[Entry]) -> Vec<Need> {
    entries.iter().for_each(|[key, label, _]| stage.may_ask(&Question::new(key, label, QuestionKind::Number)));
    entries.iter().map(|[key, ..]| Need::Answer(key.clone())).collect()
}

fn enter_all(trial: &mut Trial, entries: &[Entry]) -> Result<(), Stop> {
    entries.iter().try_for_each(|[key, label, limit]| enter(trial, key, label, limit))
}

/// The chamber holds that temperature, or else the operator applies the condition and enters its figures.
fn soak(stage: &mut Stage, temperature_c: f64, (key, text): (&str, &str), entries: &[Entry]) {
    if has_chamber(stage) {
        stage.holds_temperature(temperature_c);
        return stage.step([], |_| Ok(()));
    }
    let (question, mut needs) = (condition_question(key, text), declare(stage, entries));
    needs.extend([Need::Answer(key.into()), Need::Alert]);
    stage.may_ask(&question);
    stage.takes(SOAK_S);
    stage.step(needs, |trial| apply(trial, &question, text).and_then(|()| enter_all(trial, entries)));
}

/// Soaks the unit there before the scenario starts, and holds it. Scenarios at one temperature share their soak.
#[given(expr = "the unit is soaked at {float} °C")]
fn soaked(stage: &mut Stage, temperature_c: f64) {
    let objection = (!temperature_c.is_finite()).then_some("the temperature must be a number");
    stage.holds_temperature(temperature_c);
    match objection {
        Some(objection) => stage.refuse(objection),
        None => stage.step([], |_| Ok(())),
    }
}

/// Sets the supply before the scenario starts, and holds it. The rig file gives `conditions.nominal_v`.
#[given(expr = "its supply is {float} % of the nominal one")]
fn supplied(stage: &mut Stage, percent: f64) {
    let volts = stage.rig().nominal_v().map(|nominal_v| (nominal_v * percent).round() / 100.0);
    volts.into_iter().for_each(|volts| stage.holds_supply(volts));
    stage.step(volts.is_none().then(|| Need::Missing("conditions.nominal_v".into())), |_| Ok(()));
}

/// The `cold` or `hot` end of the beacon's `temperature_class`.
#[given(expr = "the beacon is soaked at the {word} end of its class")]
fn soaked_for_its_class(stage: &mut Stage, end: String) {
    let (cold_c, hot_c, _) = class(stage);
    let text = format!("Bring the beacon to the {end} end of its class, soak it for 2 hours, and keep it there.");
    let entries = [class_entry(stage, &end)];
    match [("cold", cold_c), ("hot", hot_c)].into_iter().find(|(name, _)| *name == end) {
        Some((_, temperature_c)) => soak(stage, temperature_c, (&format!("{end}-class-soak"), &text), &entries),
        None => stage.refuse("the end must be cold or hot"),
    }
}

/// The `cold` or `hot` end of the range of MSC.471(101), which is −20 to 55 °C.
#[given(expr = "the beacon is soaked at the {word} end of its range")]
fn soaked_for_its_range(stage: &mut Stage, end: String) {
    let text = format!("Bring the beacon to the {end} end of its range, soak it for 2 hours, and keep it there.");
    let entries = [[format!("{end}-temperature"), format!("Temperature when {end}"), format!("entered.{end}_c")]];
    match [("cold", -20.0), ("hot", 55.0)].into_iter().find(|(name, _)| *name == end) {
        Some((_, temperature_c)) => soak(stage, temperature_c, (&format!("{end}-soak"), &text), &entries),
        None => stage.refuse("the end must be cold or hot"),
    }
}

/// At the cold end of its class. An operator who works the chamber also starts its ramp to the hot end.
#[given("the beacon is soaked for the ramp")]
fn soaked_for_the_ramp(stage: &mut Stage) {
    let text = "Soak the beacon for 2 hours at the cold end of its class, and start the chamber's ramp to the hot end.";
    let rate = format!("entered.ramp_c_per_h{}", if stage.rig().unit.temperature_class == 0 { ".class-0" } else { "" });
    let entries = [
        class_entry(stage, "cold"),
        ["ramp-rate".into(), "Rate of the ramp".into(), rate],
        ["soak-time", "Length of the cold soak", "entered.soak_h"].map(String::from),
    ];
    soak(stage, class(stage).0, ("ramp", text), &entries);
}

/// Follows a course, judging each burst, and plots the bursts against the temperature.
fn follow(trial: &mut Trial, course: &[(f64, f64)]) -> Result<(), Stop> {
    let (mut run, seconds) = (BurstRun::new(trial), course.last().map_or(0.0, |point| point.0));
    trial.bench().follow_course(course)?;
    let followed = run.follow_by_the_hour(trial, seconds, |_| Ok(()));
    plot_against_temperature(trial);
    followed
}

/// A chamber that the rig drives goes up, stays for 2 hours, comes down and stays for 2 more: 35 hours for class 2. An
/// operator's only goes up, which takes 15.
#[then("every burst meets its limits through the ramp")]
fn through_ramp(stage: &mut Stage) {
    let (cold_c, hot_c, rate_c_per_h) = class(stage);
    let ramp_s = HOUR_S * (hot_c - cold_c) / rate_c_per_h;
    stage.changes_temperature();
    if !has_chamber(stage) {
        stage.takes(ramp_s);
        return stage.step([LISTEN], |trial| BurstRun::new(trial).follow_by_the_hour(trial, ramp_s, |_| Ok(())));
    }
    let legs =
        [(BEFORE_THE_RAMP_S, cold_c), (ramp_s, hot_c), (PLATEAU_S, hot_c), (ramp_s, cold_c), (PLATEAU_S, cold_c)];
    let after = |time_s: &mut f64, (seconds, temperature_c): (f64, f64)| {
        *time_s += seconds;
        Some((*time_s, temperature_c))
    };
    let course: Vec<(f64, f64)> = legs.into_iter().scan(0.0, after).collect();
    stage.takes(legs.iter().map(|leg| leg.0).sum());
    stage.step([LISTEN, Need::Provocation], |trial| follow(trial, &course));
}

/// A ramp of your own, up or down from where the chamber is. The rig must drive the chamber.
#[then(expr = "every burst meets its limits through a ramp to {float} °C in {time}")]
fn through_own_ramp(stage: &mut Stage, end_c: f64, time: Time) {
    let missing = (!has_chamber(stage)).then(|| Need::Missing("chamber that the rig drives".into()));
    stage.changes_temperature();
    stage.step([LISTEN, Need::Provocation].into_iter().chain(missing), |trial| {
        let now_s = trial.bench().now_s();
        let start_c =
            trial.timeline().temperature_c(now_s).ok_or(Stop::Trouble("the chamber has not been read".into()))?;
        follow(trial, &[(0.0, start_c), (time.0, end_c)])
    });
}

/// Of 30 °C, or for the second generation 50 °C. A chamber that the rig drives steps up from a soak at the cold end of
/// the beacon's class, and must take at most a minute. Otherwise the operator moves the beacon.
#[when("the beacon is given a step of temperature")]
fn shocked(stage: &mut Stage) {
    let limit = if stage.rig().unit.is_second_generation() { "entered.shock_c.sgb" } else { "entered.shock_c.fgb" };
    stage.changes_temperature();
    if has_chamber(stage) {
        let (cold_c, needs) = (class(stage).0, instrument_needs(stage.rig(), InstrumentRole::Chamber));
        stage.holds_temperature(cold_c);
        return stage.step(needs, |trial| {
            let step_c = trial.limit(limit)?.low.unwrap_or_default();
            trial.bench().step_temperature(cold_c + step_c, STEP_TAKES_S)
        });
    }
    let entries = [["thermal-step", "Step of temperature", limit].map(String::from)];
    let needs =
        [declare(stage, &entries), vec![gmdss_rig::bench::operator_need(stage.rig(), "thermal-shock")]].concat();
    stage.step(needs, |trial| {
        enter_all(trial, &entries)?;
        let text = "Move the beacon into the other temperature now. The rig then starts it";
        trial.bench().have_done("thermal-shock", text).map(|done| _ = trial.did(done))
    });
}

fn plot_against_temperature(trial: &mut Trial) {
    let bursts: Vec<Heard> =
        trial.timeline().heard_on(CHANNEL, 0.0).filter(|heard| is_distress(heard)).cloned().collect();
    let plots = [
        ("frequency_hz", "Carrier frequency against temperature", "Change since the first burst (Hz)"),
        ("power_dbfs", "Output power against temperature", "Change since the first burst (dB)"),
    ];
    for (name, title, label) in plots {
        let point =
            |burst: &Heard| trial.timeline().temperature_c(burst.at_s).zip(Some(burst.readings.get(name)?.value));
        let points: Vec<(f64, f64)> = bursts.iter().filter_map(point).collect();
        let first = points.first().map_or(0.0, |point| point.1);
        // They are thinned here, as the way up and the way down share their temperatures.
        let shown = points.iter().step_by(points.len().div_ceil(280).max(1)).map(|(c, value)| (*c, value - first));
        trial.figure(Figure::new(title, "Temperature of the chamber (°C)", label).with(Style::Dots, shown));
    }
}
