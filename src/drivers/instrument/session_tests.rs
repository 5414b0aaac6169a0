//! Dialects against scripted instruments.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use rstest::rstest;

use super::link::Transport;
use super::{Dialect, Request, Session, reply};
use crate::drivers::DriverError;
use crate::rig::InstrumentRole;

type Log = Arc<Mutex<Vec<String>>>;

/// It answers from its script, or else gives a setting back. An empty answer is silence.
struct Scripted {
    script: Vec<(&'static str, &'static str)>,
    settings: BTreeMap<String, String>,
    waiting: Vec<u8>,
    log: Log,
}

impl Transport for Scripted {
    fn write(&mut self, bytes: &[u8], _: Duration) -> Result<(), DriverError> {
        let (line, end) = (reply::text(bytes), if bytes.ends_with(b"\r") { "\r" } else { "\n" });
        self.log.lock().unwrap().push(line.clone());
        let scripted = self.script.iter().find(|(command, _)| *command == line).map(|(_, answer)| (*answer).to_owned());
        let answer = match (scripted, line.split_once(' ')) {
            (Some(answer), _) => answer,
            _ if line == "SYST:ERR?" => "+0,\"No error\"".into(),
            (None, Some((header, value))) => {
                self.settings.insert(format!("{header}?"), value.into());
                String::new()
            }
            (None, None) => self.settings.get(&line).cloned().unwrap_or_default(),
        };
        self.waiting = if answer.is_empty() { Vec::new() } else { (answer + end).chars().map(|c| c as u8).collect() };
        Ok(())
    }

    fn read(&mut self, _: Duration) -> Result<Vec<u8>, DriverError> {
        if self.waiting.is_empty() {
            Err(DriverError::Silent { device: "it".into() })
        } else {
            Ok(self.waiting.split_off(0))
        }
    }
}

fn perform(dialect: &str, script: &[(&'static str, &'static str)], request: Request) -> (String, Vec<String>) {
    let dialect = Dialect::shipped(request.role()).find(|(name, _)| *name == dialect).map(|(_, dialect)| dialect);
    let (log, script) = (Log::default(), script.to_vec());
    let (own_log, entry) = (log.clone(), crate::text::yaml::parse("name: A", "").unwrap());
    let connect = move || -> Result<Box<dyn Transport>, DriverError> {
        Ok(Box::new(Scripted {
            script: script.clone(),
            settings: BTreeMap::new(),
            waiting: Vec::new(),
            log: own_log.clone(),
        }))
    };
    let said = match Session::over(entry, dialect, Box::new(connect)).perform(request) {
        Ok(reply) => format!("{:?}", reply.values),
        Err(error) => error.to_string(),
    };
    (said, log.lock().unwrap().clone())
}

const SMB: (&str, &str) = ("*IDN?", "Rohde&Schwarz,SMB100A,1406.6000k03/100001,3.1");
const U2000: (&str, &str) = ("*IDN?", "Keysight Technologies,U2044XA,MY1,A1");
const FSV: (&str, &str) = ("*IDN?", "Rohde&Schwarz,FSV-7,1,3.4");
const CARRIER: Request = Request::Generate { hz: 156.55e6, dbm: 20.0, tone_hz: 0.0, deviation_hz: 0.0 };
const COLD: Request = Request::SetTemperature { c: -20.0 };

#[rstest]
#[case::chosen_by_its_identity("", &[SMB, ("STAT:QUES:POW:COND?", "0")], CARRIER, "[]")]
#[case::clamped("", &[SMB, ("SOUR:POW:POW?", "13")], CARRIER, "gives \"13\", and not 20")]
#[case::unlevelled("", &[SMB, ("STAT:QUES:POW:COND?", "2")], CARRIER, "not levelled")]
#[case::unknown("", &[("*IDN?", "Example,X1,0,0")], CARRIER, "no dialect knows \"Example,X1,0,0\"")]
#[case::endless_errors("", &[SMB, ("SYST:ERR?", "-350,\"Queue overflow\"")], CARRIER, "does not empty")]
#[case::a_reading("", &[U2000, ("FETC?", "-3.05E+00")], Request::ReadSensor, "[-3.05]")]
#[case::overload("", &[U2000, ("FETC?", "9.9E37")], Request::ReadSensor, "overloaded")]
#[case::rubbish("", &[U2000, ("FETC?", "#?!")], Request::ReadSensor, "is not a number")]
#[case::too_many("", &[U2000, ("FETC?", "1,2,3")], Request::ReadSensor, "it gave 3 values")]
#[case::silence("", &[U2000], Request::ReadSensor, "does not answer")]
#[case::mixer_overload("", &[FSV, ("STAT:QUES:POW?", "1")], Request::ReadTrace, "it was overloaded")]
#[case::espec("espec", &[("ROM?", "P3ARCCN 30.00STD"), ("TEMP?", "-19.9,-20.0,80.0,-45.0"), ("ALARM?", "0")], Request::ReadTemperature, "[-19.9]")]
#[case::espec_alarm("espec", &[("ROM?", "P3"), ("TEMP?", "20.0,20.0,80.0,-45.0"), ("ALARM?", "1,7")], Request::ReadTemperature, "an alarm")]
#[case::espec_refusal("espec", &[("ROM?", "P3"), ("TEMP, S-20", "NA:PROTECT ON")], COLD, "NA:PROTECT ON")]
#[case::weiss("weiss-simserv", &[("11001¶1¶1¶-20", "1"), ("11002¶1¶1", "1¶-20.0"), ("14001¶1¶1¶1", "1")], COLD, "[]")]
#[case::weiss_refusal("weiss-simserv", &[("11001¶1¶1¶-20", "-5")], COLD, "refused")]
#[case::clamped_attenuator("mini-circuits-rcdat", &[(":MN?", "MN=RCDAT-6000-90"), (":SETATT=95", "2")], Request::Attenuate { db: 95.0 }, "refused")]
fn an_instrument_gives_a_value_or_an_error(
    #[case] dialect: &str,
    #[case] script: &[(&'static str, &'static str)],
    #[case] request: Request,
    #[case] expected: &str,
) {
    let (said, sent) = perform(dialect, script, request);
    assert!(said.contains(expected), "{said} after {sent:?}");
}

#[test]
fn a_mute_generator_is_still_told_to_switch_off() {
    let (said, sent) = perform("", &[], Request::Identify(InstrumentRole::Generator));
    assert!(said.contains("does not answer") && sent[0] == "OUTP OFF", "{said} after {sent:?}");
}

#[test]
fn a_generator_goes_on_only_after_its_level_has_been_read_back() {
    let (_, sent) = perform("", &[SMB, ("SOUR:POW:POW?", "13")], CARRIER);
    assert!(sent.contains(&"SOUR:POW:POW 20".into()) && !sent.contains(&"OUTP:STAT ON".into()), "{sent:?}");
}
