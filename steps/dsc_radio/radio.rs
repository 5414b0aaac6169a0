//! A DSC radio's controls, and what its NMEA input is fed.

use cucumber::{given, when};
use gmdss_rig::bench::{Band, Feed, Heard, Instruction, Need, Rig, Role, Stop, Timeline, UnitType};
use gmdss_rig::protocol::Position;
use gmdss_rig::protocol::dsc::Kind;
use gmdss_rig::protocol::nmea::Meaning;
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::signal::Channel;

use super::parameters::Time;
use super::switches::{if_wired, switch_if_wired};

pub fn is_alert(heard: &Heard) -> bool {
    heard.call().is_some_and(|call| call.kind() == Kind::DistressAlert)
}

pub fn is_vhf(trial: &Trial) -> bool {
    trial.unit().unit_type() == UnitType::VHF_DSC
}

/// The longest that any radio may ask for the button to be held.
pub const FULL_HOLD_S: f64 = 8.0;
/// The shortest.
const LEAST_HOLD_S: f64 = 3.0;
const PAUSE_S: f64 = 0.5;
/// The time that a radio is given to take a fix from its input.
const FEEDING_S: f64 = 8.0;
const UNDER_WAY: Position = Position { lat: 50.502_057, lon: -1.259_463 };

pub fn alert_needs(rig: &Rig) -> Vec<Need> {
    std::iter::once(Need::Press(Role::DistressButton, FULL_HOLD_S)).chain(if_wired(rig, Role::DistressCover)).collect()
}

pub fn send_alert(trial: &mut Trial) -> Result<(), Stop> {
    switch_if_wired(trial, Role::DistressCover, true)?;
    let pressed = trial.press(Role::DistressButton, FULL_HOLD_S, "")?;
    trial
        .bench()
        .rig()
        .has(Role::DistressCover)
        .then(|| trial.bench().switch(Role::DistressCover, false))
        .transpose()?;
    trial.open_window(pressed.from_s);
    Ok(())
}

/// Opens the cover, if the rig has one, holds the button for 8 s, and closes the cover.
#[when("a distress alert is sent")]
fn alert_sent(stage: &mut Stage) {
    stage.step(alert_needs(stage.rig()), send_alert);
}

/// Listens to the calling channel for 3 s, or for 15 s on MF/HF. An alert that came with the power would be blamed on
/// whatever the scenario does next, so it ends the scenario.
#[given("it has started no alert by itself")]
fn has_not_alerted(stage: &mut Stage) {
    stage.step([Need::ListenIfAble(Band::Calling)], |trial| {
        let until_s = trial.bench().now_s() + if is_vhf(trial) { 3.0 } else { 15.0 };
        match trial.bench().wait_for(until_s, |timeline| timeline.heard().any(is_alert))? {
            true => Err(Stop::Inconclusive("it started an alert by itself before the test began".into())),
            false => Ok(()),
        }
    });
}

/// Opens the cover of the distress button. With no actuator, a person does.
#[when("the distress cover is opened")]
fn cover_opened(stage: &mut Stage) {
    stage.step([Need::Switch(Role::DistressCover)], |trial| trial.switch(Role::DistressCover, true).map(drop));
}

/// Closes the cover of the distress button.
#[when("the distress cover is closed")]
fn cover_closed(stage: &mut Stage) {
    stage.step([Need::Switch(Role::DistressCover)], |trial| trial.switch(Role::DistressCover, false).map(drop));
}

/// Opens the cover if the rig file has one. A relay across the switch needs none.
#[given("the distress button can be reached")]
fn reachable(stage: &mut Stage) {
    stage.step(if_wired(stage.rig(), Role::DistressCover), |trial| switch_if_wired(trial, Role::DistressCover, true));
}

/// Holds the button for 8 s without opening its cover. With no cover actuator, a person tries it.
#[when("the distress button is pressed with its cover shut")]
fn pressed_under_cover(stage: &mut Stage) {
    if stage.rig().is_automatic(Role::DistressCover) {
        hold(stage, FULL_HOLD_S, 1)
    } else {
        super::beacon::try_by_hand(stage)
    }
}

/// Holds the button, whatever the cover's state. A hold under 3 s must be timed by a relay.
#[when(expr = "the distress button is held for {time}")]
fn held(stage: &mut Stage, time: Time) {
    hold(stage, time.0, 1);
}

/// The same several times, half a second apart.
#[when(expr = "the distress button is held for {time}, {int} times in a row")]
fn held_repeatedly(stage: &mut Stage, time: Time, times: u8) {
    hold(stage, time.0, times);
}

fn hold(stage: &mut Stage, seconds: f64, times: u8) {
    let is_short = seconds < LEAST_HOLD_S;
    let needs = [Need::Press(Role::DistressButton, seconds)];
    stage.step(needs.into_iter().chain(is_short.then_some(Need::Timed(Role::DistressButton))), |trial| {
        for _ in 0..times {
            let pressed = trial.press(Role::DistressButton, seconds, "")?;
            let longest_s = pressed.to_s - pressed.from_s + pressed.timing_s;
            if is_short && longest_s >= LEAST_HOLD_S.max(seconds + 0.1) {
                return Err(Stop::Trouble(format!(
                    "the relay held the button for up to {longest_s:.2} s, not {seconds} s"
                )));
            }
            trial.bench().wait(PAUSE_S)?;
        }
        Ok(())
    });
}

/// Has a person choose a single-frequency alert on the radio's calling channel.
#[given("a single-frequency alert is chosen")]
fn single_frequency(stage: &mut Stage) {
    let channels = Band::Calling.channels(&stage.rig().unit);
    stage.step(
        [gmdss_rig::bench::operator_need(stage.rig(), Instruction::SelectSingleFrequency(Channel::VHF_70).key())],
        |trial| {
            for channel in &channels {
                trial.bench().instruct(Instruction::SelectSingleFrequency(*channel))?;
            }
            Ok(())
        },
    );
}

/// Switches the radio off at its own panel, leaving its supply on.
#[when("it is switched off at its panel")]
fn switched_off(stage: &mut Stage) {
    stage.step([Need::Switch(Role::SwitchOff)], |trial| trial.switch(Role::SwitchOff, true).map(drop));
}

fn feed(trial: &mut Trial, origin: Position, knots: f64) -> Result<(), Stop> {
    let from_s = trial.bench().now_s();
    trial.bench().feed(Feed::Track { origin, from_s, knots, course_degrees: 0.0 })?;
    trial.bench().wait(FEEDING_S)
}

/// Feeds RMC, GGA, GLL and ZDA each second, for a fixed position such as "50 30.12 N 001 15.57 W".
#[given(expr = "it is fed the position {string}")]
fn fed_position(stage: &mut Stage, text: String) {
    match text.parse() {
        Ok(position) => stage.step([Need::Nmea], |trial| feed(trial, position, 0.0)),
        Err(problem) => stage.refuse(problem),
    }
}

/// Feeds the position of a ship that heads north at that speed.
#[given(expr = "it is fed a track at {float} knots")]
fn fed_track(stage: &mut Stage, knots: f64) {
    if (0.0..=100.0).contains(&knots) {
        stage.step([Need::Nmea], |trial| feed(trial, UNDER_WAY, knots))
    } else {
        stage.refuse("the speed must be from 0 to 100 knots")
    }
}

/// Feeds a fixed position if the rig has an NMEA port.
#[given("it is fed a position, if it can be")]
fn fed_if_able(stage: &mut Stage) {
    let has_port = stage.rig().has_nmea();
    stage.step(has_port.then_some(Need::Nmea), |trial| if has_port { feed(trial, UNDER_WAY, 0.0) } else { Ok(()) });
}

/// Stops feeding a position.
#[when("its position feed stops")]
fn feed_stops(stage: &mut Stage) {
    stage.step([Need::Nmea], |trial| trial.bench().feed(Feed::Stopped).map(|moment| _ = trial.did(moment)));
}

/// Feeds broken, overlong and nonsensical sentences for that long.
#[when(expr = "it is fed corrupt sentences for {time}")]
fn fed_junk(stage: &mut Stage, time: Time) {
    stage.step([Need::Nmea], |trial| {
        let begun = trial.bench().feed(Feed::Corrupt)?;
        trial.did(begun);
        trial.bench().wait(time.0)?;
        trial.bench().feed(Feed::Stopped).map(drop)
    });
}

/// Tunes an MF/HF set to its calling channel by FSI or `$PICOA`, if the rig file gives it `remote_tuning`.
#[given("it is tuned to its calling channel, if it can be")]
fn tuned(stage: &mut Stage) {
    let unit = &stage.rig().unit;
    let channel = Band::Calling
        .channels(unit)
        .first()
        .copied()
        .filter(|channel| unit.tuning_sentences(channel.hz.into()).is_some() && !stage.rig().has_nmea2000());
    stage.step(channel.map(|_| Need::Nmea), |trial| channel.map_or(Ok(()), |channel| tune(trial, channel)));
}

pub fn tune(trial: &mut Trial, channel: Channel) -> Result<(), Stop> {
    let (frequency_hz, from_s) = (f64::from(channel.hz), trial.bench().now_s());
    for sentence in trial.unit().tuning_sentences(frequency_hz).unwrap_or_default() {
        trial.bench().send(&sentence)?;
        trial.bench().wait(0.3)?;
    }
    let is_confirmation = |meaning: &Meaning| matches!(meaning, Meaning::Tuning { transmit_hz } if (transmit_hz - frequency_hz).abs() < 100.0);
    let has_confirmed =
        |timeline: &Timeline| timeline.sentences(from_s).iter().any(|(_, entry)| is_confirmation(&entry.meaning));
    if trial.bench().wait_for(from_s + 6.0, has_confirmed)? {
        Ok(())
    } else {
        Err(Stop::Inconclusive(format!("the radio did not confirm that it is tuned to {channel}")))
    }
}
