//! The parameters that step phrases take.

use std::str::FromStr;

use cucumber::Parameter;
use gmdss_rig::bench::{Band, Role};
use gmdss_rig::signal::Channel;

/// A week.
const LONGEST_S: f64 = 604_800.0;

/// A length of time, in seconds.
#[derive(Debug, Clone, Copy, Parameter)]
#[param(name = "time", regex = r"\d+(?:\.\d+)? (?:seconds?|s|minutes?|min|hours?|h)")]
pub struct Time(pub f64);

impl FromStr for Time {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (number, unit) = text.split_once(' ').unwrap_or_default();
        let unit_s = [('h', 3600.0), ('m', 60.0)]
            .iter()
            .find(|(initial, _)| unit.starts_with(*initial))
            .map_or(1.0, |unit| unit.1);
        let seconds = number
            .parse::<f64>()
            .ok()
            .map(|number| number * unit_s)
            .filter(|seconds| *seconds > 0.0 && *seconds <= LONGEST_S);
        seconds.map(Self).ok_or(format!("{text} is not between zero and a week"))
    }
}

/// A band or channel.
#[derive(Debug, Clone, Copy, Parameter)]
#[param(
    name = "band",
    regex = r"406 MHz|121\.5 MHz|AIS|channel 70|channel 16|\d+(?:\.\d)? kHz|its calling channel|its DSC channels"
)]
pub struct Place(pub Band);

impl FromStr for Place {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let dsc = Channel::MF_HF.into_iter().chain([Channel::VHF_70]);
        let mut named = dsc.flat_map(|channel| [Some(channel), channel.voice_partner()]).flatten();
        Ok(Self(match text {
            "406 MHz" => Band::Beacon,
            "121.5 MHz" => Band::Homer,
            "AIS" => Band::Ais,
            "its calling channel" => Band::Calling,
            "its DSC channels" => Band::Dsc,
            _ => Band::One(
                named
                    .find(|channel| channel.to_string() == text)
                    .ok_or(format!("{text} is not a distress frequency"))?,
            ),
        }))
    }
}

/// A role, as the rig file names it.
#[derive(Debug, Clone, Parameter)]
#[param(name = "role", regex = "[a-z0-9_]+")]
pub enum Named {
    Known(Role),
    Own(String),
}

impl FromStr for Named {
    type Err = std::convert::Infallible;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(serde_json::from_value(text.into()).map_or_else(|_| Self::Own(text.into()), Self::Known))
    }
}

/// Which of a standard's limits apply: those for normal conditions, or for extreme ones.
#[derive(Debug, Clone, Copy, PartialEq, Parameter)]
#[param(name = "severity", regex = "normal|extreme")]
pub enum Severity {
    Normal,
    Extreme,
}

impl FromStr for Severity {
    type Err = std::convert::Infallible;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(if text == "extreme" { Self::Extreme } else { Self::Normal })
    }
}
