//! Figures that a surveyor may read from meters of their own. A scenario with none entered does not apply.

use cucumber::then;
use gmdss_rig::bench::{Question, QuestionKind, Stop};
use gmdss_rig::runner::{Measurand, Stage, Trial};
use gmdss_rig::verdict::Verdict;

/// A VSWR that stands for total reflection.
const WORST_VSWR: f64 = 99.0;
const USUAL_VOLTS: [f64; 3] = [12.0, 24.0, 48.0];

fn figures<const N: usize>(stage: &mut Stage, asked: [(&str, &str); N]) -> [Question; N] {
    let questions = asked.map(|(key, text)| Question::new(key, text, QuestionKind::Number));
    for question in &questions {
        stage.may_ask(question);
    }
    questions
}

fn number(trial: &mut Trial, question: &Question) -> Result<Option<f64>, Stop> {
    Ok(trial.ask(question)?.and_then(|answer| answer.value.parse().ok()))
}

/// The first figure, whose absence shows that the meter was not used.
fn first_number(trial: &mut Trial, question: &Question) -> Result<f64, Stop> {
    let answer = trial.ask_if_it_applies(question, "no figures were entered")?;
    Ok(answer.value.parse().unwrap_or(f64::NAN))
}

/// Works out the VSWR from the forward and reflected power.
#[then("any figures entered for its feeder meet their limits")]
fn feeder(stage: &mut Stage) {
    let [forward, reflected] = figures(
        stage,
        [
            ("feeder-forward-w", "Its forward power on a wattmeter, in W (skip if you have none)?"),
            ("feeder-reflected-w", "Its reflected power, in W?"),
        ],
    );
    stage.step([], |trial| {
        let forward_w = first_number(trial, &forward)?;
        let Some(reflected_w) = number(trial, &reflected)? else { return Ok(()) };
        if forward_w <= 0.0 || reflected_w < 0.0 {
            return Err(Stop::Inconclusive(format!("{forward_w} W and {reflected_w} W cannot be a feeder's powers")));
        }
        let ratio = (reflected_w / forward_w).sqrt();
        let vswr = if ratio < 1.0 { ((1.0 + ratio) / (1.0 - ratio)).min(WORST_VSWR) } else { WORST_VSWR };
        let label = format!("VSWR, from {forward_w} W forward and {reflected_w} W reflected");
        trial.judge(Measurand::entered("feeder.vswr", &label, (vswr * 100.0).round() / 100.0)).map(drop)
    });
}

/// Its capacity must carry the full load for 1 h, or for 6 h if no emergency generator feeds the radios. Its voltage
/// at that load must suit its nominal one, which if it is not entered is the nearest of 12, 24 and 48 V.
#[then("any figures entered for the reserve supply meet their limits")]
fn reserve(stage: &mut Stage) {
    let [capacity, load, volts] = figures(
        stage,
        [
            ("reserve-capacity-ah", "The battery's capacity, in Ah (skip to enter no figures)?"),
            ("reserve-load-a", "The current at full load, off charge, in A?"),
            ("reserve-volts", "The voltage then, in V?"),
        ],
    );
    let generator =
        Question::new("reserve-generator", "Does an emergency generator also feed the radios?", QuestionKind::YesOrNo);
    stage.may_ask(&generator);
    let [nominal] =
        figures(stage, [("reserve-nominal-volts", "Its nominal voltage, in V (skip for the nearest usual one)?")]);
    stage.step([], |trial| {
        let capacity_ah = first_number(trial, &capacity)?;
        let (Some(load_a), Some(volts), Some(generator)) =
            (number(trial, &load)?, number(trial, &volts)?, trial.ask(&generator)?)
        else {
            return Ok(());
        };
        if load_a <= 0.0 {
            trial.find(Verdict::Inconclusive, format!("{load_a} A cannot be the full load"));
            return Ok(());
        }
        let limit = if generator.is_yes() { "reserve.endurance_h" } else { "reserve.endurance_h.no-generator" };
        let label = format!("Endurance, from {capacity_ah} Ah and {load_a} A at {volts} V");
        trial.judge(Measurand::entered(limit, &label, (100.0 * capacity_ah / load_a).floor() / 100.0))?;
        judge_voltage(trial, volts, &nominal)
    });
}

fn judge_voltage(trial: &mut Trial, volts: f64, nominal: &Question) -> Result<(), Stop> {
    let distance = |nominal_v: &f64| (volts.max(1.0) / nominal_v).ln().abs();
    let nominal_v = match (trial.bench().method_revision() > 0).then(|| trial.bench().ask(nominal.clone())) {
        None | Some(Err(Stop::NotRun(_))) => USUAL_VOLTS.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))),
        Some(answer) => answer?.value.parse().ok(),
    };
    let nominal_v = nominal_v.unwrap_or(f64::NAN);
    let label = format!("Voltage at full load, {volts} V of a nominal {nominal_v} V");
    trial
        .judge(Measurand::entered("reserve.volts_percent", &label, (1000.0 * volts / nominal_v).round() / 10.0))
        .map(drop)
}
