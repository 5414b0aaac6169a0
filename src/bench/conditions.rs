//! Bringing the bench to a temperature and a supply, holding it there, and logging both.

use super::equipment::Command;
use super::{Bench, InstrumentRole, Need, Stop};
use crate::drivers::instrument::Request;
use crate::verdict::conditions::{Conditions, Quantity, ROOM_C};
use crate::verdict::record::{Figure, Style};
use crate::verdict::{Measurement, Verdict, words};

const CHECK_PERIOD_S: f64 = 10.0;
/// A wait with less than this left is not held up by a check, unless that is long overdue.
const CHECK_TAKES_S: f64 = 2.0;
/// A supply has settled by then.
const SETTLING_S: f64 = 0.5;

/// A reading, and the bounds that it had to keep.
#[derive(Debug, Clone, Copy)]
pub(super) struct Logged {
    pub at_s: f64,
    pub value: f64,
    bounds: (f64, f64),
}

impl Logged {
    fn deviation(&self) -> f64 {
        (self.value - self.bounds.0.midpoint(self.bounds.1)).abs()
    }

    fn is_within(&self) -> bool {
        (self.bounds.0..=self.bounds.1).contains(&self.value)
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
enum Climate {
    /// At room temperature, as far as is known.
    #[default]
    Room,
    /// On its way from or to some other temperature.
    Unsettled,
    Soaked(f64),
    /// Bench times with their temperatures, and straight lines between.
    Course(Vec<(f64, f64)>),
}

#[derive(Default)]
pub(super) struct Holding {
    climate: Climate,
    setting_c: Option<f64>,
    supply_v: Option<f64>,
    /// Nothing outside a scenario's steps.
    next_check_s: Option<f64>,
    /// A temperature that the chamber did not reach, with what was said of that. It is not waited for twice.
    unreachable: Option<(Option<f64>, Stop)>,
}

fn on_course(course: &[(f64, f64)], time_s: f64) -> f64 {
    let (before, after) = course.split_at(course.partition_point(|point| point.0 <= time_s));
    match (before.last(), after.first()) {
        (Some((from_s, from_c)), Some((to_s, to_c))) => from_c + (to_c - from_c) * (time_s - from_s) / (to_s - from_s),
        (one, other) => one.or(other).map_or(f64::NAN, |point| point.1),
    }
}

/// What a scenario needs, to be run under them.
pub(crate) fn condition_needs(rig: &super::Rig, conditions: Conditions) -> Vec<Need> {
    let roles = [
        conditions.temperature_c.map(|_| InstrumentRole::Chamber),
        conditions.supply_v.map(|_| InstrumentRole::Supply),
    ];
    roles.into_iter().flatten().flat_map(|role| super::instrument_needs(rig, role)).collect()
}

impl Bench {
    fn around(&self, temperature_c: Option<f64>) -> (f64, f64) {
        let tolerance_c = self.rig().conditions.tolerance_c;
        temperature_c.map_or(ROOM_C, |c| (c - tolerance_c, c + tolerance_c))
    }

    fn set_chamber(&mut self, temperature_c: f64) -> Result<(), Stop> {
        // Controllers take tenths.
        let c = if self.rig().temperature_objection((temperature_c * 10.0).round() / 10.0).is_none() {
            (temperature_c * 10.0).round() / 10.0
        } else {
            temperature_c
        };
        if self.holding.setting_c.replace(c) == Some(c) {
            return Ok(());
        }
        self.request(Request::SetTemperature { c }).map(drop).inspect_err(|_| self.holding.setting_c = Some(f64::NAN))
    }

    fn read_chamber(&mut self, bounds: (f64, f64)) -> Result<Logged, Stop> {
        let (value, settings) = (self.reading(Request::ReadTemperature)?, &self.rig().conditions);
        let slack_c = settings.tolerance_c;
        if settings.max_c.is_some_and(|c| value > c + slack_c) || settings.min_c.is_some_and(|c| value < c - slack_c) {
            return Err(Stop::Trouble(format!("the chamber is at {value} °C, beyond the rig file's cap")));
        }
        Ok(Logged { at_s: self.now_s(), value, bounds })
    }

    /// Waits until the chamber has stayed within the bounds for a time. Leaving them starts that time again.
    fn await_chamber(&mut self, bounds: (f64, f64), stay_s: f64, reach_s: f64) -> Result<bool, Stop> {
        let (deadline_s, mut since_s) = (self.now_s() + reach_s, None);
        loop {
            let read = self.read_chamber(bounds)?;
            since_s = read.is_within().then(|| since_s.unwrap_or(read.at_s));
            let left_s = since_s.map_or(deadline_s, |since_s| since_s + stay_s) - read.at_s;
            if left_s <= 0.0 {
                return Ok(since_s.is_some());
            }
            self.pause(left_s.min(CHECK_PERIOD_S).min(reach_s / 30.0).max(0.01))?;
        }
    }

    /// Nothing is room temperature. A soak that still holds is not repeated.
    fn soak(&mut self, temperature_c: Option<f64>) -> Result<(), Stop> {
        let (wanted, bounds) = (temperature_c.map_or(Climate::Room, Climate::Soaked), self.around(temperature_c));
        let (settings, is_driven) = (self.rig().conditions.clone(), self.rig().drives(InstrumentRole::Chamber));
        if let Some((_, stop)) = self.holding.unreachable.as_ref().filter(|(failed, _)| *failed == temperature_c) {
            return Err(stop.clone());
        }
        if self.holding.climate == wanted && (!is_driven || self.read_chamber(bounds)?.is_within()) {
            return Ok(());
        }
        self.holding.climate = Climate::Unsettled;
        let target_c = temperature_c.unwrap_or(settings.room_c);
        self.set_chamber(target_c)?;
        if is_driven && !self.await_chamber(bounds, settings.soak_s, settings.reach_s)? {
            let stop = Stop::Trouble(format!(
                "the chamber did not settle at {target_c} °C in {}",
                words::duration(settings.reach_s)
            ));
            self.holding.unreachable = Some((temperature_c, stop.clone()));
            return Err(stop);
        }
        self.holding.climate = wanted;
        let soak = words::duration(settings.soak_s);
        let whose = if is_driven { "" } else { ", by the operator's word" };
        self.remarks.push(format!("The unit was soaked for {soak} at {target_c} °C before its tests there{whose}."));
        Ok(())
    }

    /// Brings the bench there with the unit off. The scenario's own time starts afterwards.
    pub(crate) fn condition(&mut self, wanted: Conditions) -> Result<(), Stop> {
        let is_driven = self.rig().drives(InstrumentRole::Chamber);
        if !is_driven && wanted.is_empty() && self.holding.climate == Climate::Room && self.holding.supply_v.is_none() {
            return Ok(());
        }
        let volts = wanted.supply_v.or(self.holding.supply_v.and(self.rig().nominal_v()));
        if let Some(volts) = volts.filter(|volts| self.holding.supply_v != Some(*volts)) {
            self.holding.supply_v = Some(f64::NAN);
            self.request(Request::SetSupply { volts })?;
        }
        self.holding.supply_v = wanted.supply_v;
        self.soak(wanted.temperature_c)?;
        self.timeline.start_s = self.now_s();
        self.check_conditions()
    }

    /// Has the chamber follow straight lines between temperatures, each so many seconds from now.
    pub fn follow_course(&mut self, course: &[(f64, f64)]) -> Result<(), Stop> {
        course
            .iter()
            .find_map(|(_, c)| self.rig().temperature_objection(*c))
            .map_or(Ok(()), |why| Err(Stop::NotRun(why)))?;
        let now_s = self.now_s();
        self.holding.climate = Climate::Course(course.iter().map(|(after_s, c)| (now_s + after_s, *c)).collect());
        self.check_conditions()
    }

    /// Takes the chamber to another temperature at once. If it needs longer than that, the test was not done.
    pub fn step_temperature(&mut self, temperature_c: f64, within_s: f64) -> Result<(), Stop> {
        (self.holding.climate, self.holding.next_check_s) = (Climate::Unsettled, None);
        self.set_chamber(temperature_c)?;
        if !self.await_chamber(self.around(Some(temperature_c)), 0.0, within_s)? {
            return Err(Stop::Trouble(format!(
                "the chamber did not reach {temperature_c} °C in {}, so that was no shock; with resource: operator, a person moves the unit",
                words::duration(within_s)
            )));
        }
        self.follow_course(&[(0.0, temperature_c)])
    }

    fn check_conditions(&mut self) -> Result<(), Stop> {
        self.holding.next_check_s = None;
        let target_c = match &self.holding.climate {
            Climate::Room if !self.rig().drives(InstrumentRole::Chamber) => None,
            Climate::Room => Some(None),
            Climate::Unsettled => None,
            Climate::Soaked(c) => Some(Some(*c)),
            Climate::Course(course) => Some(Some(on_course(course, self.now_s()))),
        };
        if let Some(target_c) = target_c {
            if let Some(c) = target_c.filter(|_| matches!(self.holding.climate, Climate::Course(_))) {
                self.set_chamber(c)?;
            }
            let read = self.read_chamber(self.around(target_c))?;
            self.timeline.temperatures.push(read);
            require_within(read, "the chamber", "°C")?;
        }
        if let Some(volts) = self.holding.supply_v.filter(|_| self.interlock.has_power(self.rig())) {
            let slack_v = volts * self.rig().conditions.supply_tolerance_percent / 100.0;
            let value = self.reading(Request::ReadSupply)?;
            let read = Logged { at_s: self.now_s(), value, bounds: (volts - slack_v, volts + slack_v) };
            self.timeline.supplies.push(read);
            require_within(read, "the supply", "V")?;
        }
        self.holding.next_check_s = Some(self.now_s() + CHECK_PERIOD_S);
        Ok(())
    }

    /// A person is asked only at each end of a scenario.
    fn next_check_s(&self) -> Option<f64> {
        let is_by_hand = |role, is_held: bool| is_held && self.rig().is_by_hand(role);
        let asks = is_by_hand(InstrumentRole::Chamber, self.holding.climate != Climate::Room)
            || is_by_hand(InstrumentRole::Supply, self.holding.supply_v.is_some());
        self.holding.next_check_s.filter(|_| !asks).map(|due_s| due_s.max(self.live_s()))
    }

    /// Goes on with the log that an earlier scenario of a shared activation began.
    pub(super) fn resume_conditions(&mut self) {
        let is_logged = !self.timeline.temperatures.is_empty() || self.holding.supply_v.is_some();
        self.holding.next_check_s = is_logged.then(|| self.live_s());
    }

    /// The supply is read as soon as the unit has it.
    pub(super) fn note_power(&mut self) {
        let soon_s = self.now_s() + SETTLING_S;
        if self.holding.supply_v.is_some() {
            self.holding.next_check_s = self.holding.next_check_s.map(|due_s| due_s.min(soon_s));
        }
    }

    /// A part of a wait, with the conditions checked when that is due. It says whether the wait has run its course.
    pub(super) fn wait_a_while(&mut self, until_s: f64, settle: bool) -> Result<bool, Stop> {
        let fits = |due_s: &f64| due_s + CHECK_TAKES_S < until_s || self.now_s() > due_s + CHECK_PERIOD_S;
        let Some(due_s) = self.next_check_s().filter(fits) else {
            return Ok(self.perform(Command::Wait { until_s, settle })?.completed);
        };
        if due_s <= self.now_s() || self.perform(Command::Wait { until_s: due_s, settle: false })?.completed {
            self.check_conditions()?;
        }
        Ok(false)
    }

    fn pause(&mut self, seconds: f64) -> Result<(), Stop> {
        let until_s = self.now_s() + seconds;
        while !self.perform(Command::Wait { until_s, settle: false })?.completed {}
        Ok(())
    }

    /// Ends the watch on them, with a last reading if the steps got far enough to deserve one.
    pub(crate) fn close_conditions(&mut self, is_read: bool) -> Result<(), Stop> {
        let is_read = is_read && self.now_s() >= self.live_s();
        let checked = if is_read && self.holding.next_check_s.is_some() { self.check_conditions() } else { Ok(()) };
        self.holding.next_check_s = None;
        checked
    }

    /// Sends the chamber to room temperature and the supply to its nominal voltage, if either has been moved.
    pub(crate) fn rest(&mut self) -> Result<(), Stop> {
        self.holding.next_check_s = None;
        let (was_set, had_supply) = (self.holding.setting_c.take().is_some(), self.holding.supply_v.take().is_some());
        if was_set {
            self.holding.climate = Climate::Unsettled;
        }
        if was_set || had_supply { self.perform(Command::Rest).map(drop) } else { Ok(()) }
    }

    /// Of each condition in this scenario, the reading that was furthest from its setting.
    pub(crate) fn condition_measurements(&self) -> Vec<Measurement> {
        let log = &self.timeline.temperatures;
        let is_steady = log.iter().all(|read| read.bounds == log[0].bounds);
        let logs = [
            (if is_steady { Quantity::Temperature } else { Quantity::Course }, InstrumentRole::Chamber, log),
            (Quantity::Supply, InstrumentRole::Supply, &self.timeline.supplies),
        ];
        let measured = |(quantity, role, log): (Quantity, InstrumentRole, &Vec<Logged>)| {
            let (worst, source) =
                (log.iter().max_by(|a, b| a.deviation().total_cmp(&b.deviation()))?, self.traceability(role, None));
            let uncertainty = if quantity == Quantity::Supply {
                worst.value * source.uncertainty / 100.0
            } else {
                source.uncertainty
            };
            let mut measurement = quantity.measurement(worst.value, uncertainty, worst.bounds);
            if source.doubt.is_some() {
                measurement.verdict = measurement.verdict.max(Verdict::Inconclusive);
            }
            Some(Measurement { worst_of: log.len(), attested: source.is_attested, note: source.doubt, ..measurement })
        };
        logs.into_iter().filter_map(measured).collect()
    }

    /// The chamber's log, unless it was only at room temperature.
    pub(crate) fn temperature_plot(&self) -> Option<Figure> {
        let (log, start_s) = (&self.timeline.temperatures, self.timeline.start_s);
        let curve = |of: fn(&Logged) -> f64| log.iter().map(move |read| ((read.at_s - start_s) / 60.0, of(read)));
        (log.len() > 2 && log.iter().any(|read| read.bounds != ROOM_C)).then(|| {
            Figure::new("Temperature of the chamber", "Time (min)", "Temperature (°C)")
                .with(Style::Line, curve(|read| read.value))
                .with(Style::Limit, curve(|read| read.bounds.0))
                .with(Style::Limit, curve(|read| read.bounds.1))
        })
    }
}

fn require_within(read: Logged, what: &str, unit: &str) -> Result<(), Stop> {
    let [low, high] = [read.bounds.0, read.bounds.1].map(|bound| words::number(bound, 2));
    match read.is_within() {
        true => Ok(()),
        false => Err(Stop::Trouble(format!("{what} was at {} {unit}, outside {low} to {high} {unit}", read.value))),
    }
}

#[cfg(test)]
mod tests {
    #[rstest::rstest]
    #[case(0.0, -20.0)]
    #[case(150.0, 17.5)]
    #[case(200.0, 55.0)]
    #[case(350.0, 17.5)]
    #[case(999.0, -20.0)]
    fn a_course_runs_straight_between_its_points_and_stays_at_its_ends(#[case] time_s: f64, #[case] expected: f64) {
        assert_eq!(super::on_course(&[(100.0, -20.0), (200.0, 55.0), (300.0, 55.0), (400.0, -20.0)], time_s), expected);
    }
}
