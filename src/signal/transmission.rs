//! One thing that was heard.

use serde::{Deserialize, Serialize};

use super::homer::SteadyTone;
use super::{Cause, Channel, Content, Readings, Service};
use crate::dsp::series::thinned;
use crate::protocol::ais::AisMessage;
use crate::protocol::beacon::BeaconMessage;
use crate::protocol::dsc::Call;
use crate::protocol::dsc::framing::CHARACTER_BITS;

const INVERTED: &str = "the polarity is inverted, by the unit or by a receiver that mirrors the spectrum";

/// A curve kept for the report's plots.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trace {
    /// Radians against milliseconds.
    Phase,
    /// dBc against kilohertz from the carrier.
    Spectrum,
    /// Hertz against milliseconds.
    Tone,
}

/// What is wrong with a message, by whose doing it may be.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Conformance {
    /// How the unit broke its standard.
    pub problems: Vec<String>,
    /// What was wrong as received, but may be the receiver's doing. Each gives its cause.
    pub doubts: Vec<String>,
}

/// A burst, call, homer pulse or stretch of speech. Times count its receiver's samples.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Transmission {
    pub channel: Channel,
    pub start_s: f64,
    pub end_s: f64,
    pub content: Content,
    pub readings: Readings,
    /// Whether the modulation had the opposite sense to the standard's.
    pub inverted: bool,
    /// Bits that the demodulator had to change. A beacon message counts its own.
    pub repaired_bits: usize,
    /// Whether the samples end before it does.
    pub cut_short: bool,
    /// Its check holds, but the noise leaves room for another message.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) uncertain: bool,
    /// Why its bits, as received, may not be those that were sent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) reception: Option<Cause>,
    /// How many characters before its end a DSC call stops. Their bits are among `repaired_bits`.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(crate) missing_characters: usize,
    /// The dots and dashes in a homer's pulse.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) steady_tones: Vec<SteadyTone>,
    #[serde(skip)]
    traces: Vec<(Trace, Vec<(f32, f32)>)>,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

impl Transmission {
    pub(crate) fn new(channel: Channel, start_s: f64, end_s: f64, content: Content) -> Self {
        Self {
            channel,
            start_s,
            end_s,
            content,
            readings: Readings::default(),
            inverted: false,
            repaired_bits: 0,
            cut_short: false,
            uncertain: false,
            reception: None,
            missing_characters: 0,
            steady_tones: Vec::new(),
            traces: Vec::new(),
        }
    }

    pub(super) fn add_trace(&mut self, trace: Trace, points: &[(f64, f64)]) {
        self.traces.push((trace, thinned(points, 300).iter().map(|(x, y)| (*x as f32, *y as f32)).collect()));
    }

    pub(crate) fn drop_traces(&mut self) {
        self.traces = Vec::new();
    }

    /// The points of a curve; none if it was not taken.
    pub fn trace(&self, trace: Trace) -> Vec<(f64, f64)> {
        let points = self.traces.iter().filter(|(kind, _)| *kind == trace).flat_map(|(_, points)| points);
        points.map(|(x, y)| (f64::from(*x), f64::from(*y))).collect()
    }

    /// The signal's name in events and in the table of limits.
    pub fn signal(&self) -> &'static str {
        match (&self.content, self.channel.service) {
            (Content::Beacon(BeaconMessage::First(_)), _) => "406-fgb",
            (Content::Beacon(BeaconMessage::Second(_)), _) => "406-sgb",
            (_, Service::Beacon) => "406",
            (_, Service::Homer) => "homer",
            (_, Service::Ais) => "ais",
            (_, Service::DscVhf) => "dsc-vhf",
            (_, Service::DscHf) => "dsc-hf",
            (_, Service::VoiceFm) => "vhf-fm",
            (_, Service::VoiceSsb) => "voice",
            (_, Service::Navtex) => "navtex",
        }
    }

    /// Why it is not valid.
    pub fn damage(&self) -> Option<&'static str> {
        match &self.content {
            _ if self.cut_short => Some("the recording ends before the message does"),
            _ if self.uncertain => {
                Some("it is uncertain: its check holds, but at this weak a signal another call's could too")
            }
            Content::Beacon(message) => message.damage(),
            Content::Ais { checks, .. } => (!checks).then_some("the frame check sequence is wrong"),
            Content::Dsc(call) => call.damage().map(|damage| {
                if self.missing_characters > 0 { "the keying stops before the call is complete" } else { damage }
            }),
            Content::Navtex(message) => {
                (message.mutilated_percent() > 33.0).then_some("over a third of its characters are mutilated")
            }
            Content::Energy => Some("there is energy on the channel, but it does not decode"),
            Content::Homer(_) | Content::Voice(_) => None,
        }
    }

    /// How many bits were corrected, by the demodulator or by a check code.
    pub fn corrected_bits(&self) -> usize {
        self.repaired_bits + if let Content::Beacon(message) = &self.content { message.corrected_bits() } else { 0 }
    }

    /// Why its bits, as received, may not be those that were sent. Nothing if every bit came through clearly.
    pub fn reception_doubt(&self) -> Option<Cause> {
        self.reception.or(self.cut_short.then_some(Cause::TooShort))
    }

    /// [`Self::problems`], with those that reception may have caused set apart.
    pub fn conformance(&self, m493_edition: u8) -> Conformance {
        let problems = self.problems(m493_edition);
        let is_misframed =
            matches!(&self.content, Content::Beacon(BeaconMessage::First(message)) if message.is_misframed());
        let has_errors = self.damage().is_some() || self.corrected_bits() > 0 || is_misframed;
        let doubted = |problem: &String, cause: Cause| {
            format!("{problem}. That may not be the unit's doing, as {cause}; {}", cause.advice())
        };
        match self.reception_doubt() {
            Some(cause) if has_errors => Conformance {
                problems: Vec::new(),
                doubts: problems.iter().map(|problem| doubted(problem, cause)).collect(),
            },
            // Audio does not say which sideband the receiver took.
            Some(Cause::Audio) if self.inverted => {
                let (doubts, problems): (Vec<_>, _) = problems.into_iter().partition(|problem| problem == INVERTED);
                Conformance { problems, doubts }
            }
            _ => Conformance { problems, doubts: Vec::new() },
        }
    }

    /// Keeps only what lossy compression leaves intact: the pitch of a tone, and the pace of the keying.
    pub(crate) fn allow_for_lossy_coding(&mut self) {
        const INTACT: [&str; 6] =
            ["error_percent", "tone_y_hz", "tone_b_hz", "shift_hz", "bit_rate_hz", "sweep_rate_hz"];
        self.readings.withdraw(Cause::Lossy, |name| !INTACT.contains(&name));
        self.reception = self.reception.filter(|cause| *cause == Cause::Audio).or(Some(Cause::Lossy));
    }

    /// Every way in which it breaks its standard as received, other than by a measurement.
    pub fn problems(&self, m493_edition: u8) -> Vec<String> {
        let mut problems = match &self.content {
            _ if self.cut_short => self.damage().map(String::from).into_iter().collect(),
            Content::Beacon(message) => message.problems(),
            Content::Dsc(call) => call.problems(self.channel.service == Service::DscVhf, m493_edition),
            Content::Ais { message, checks: true } => Vec::from_iter(message.shortfall()),
            _ => self.damage().map(String::from).into_iter().collect(),
        };
        let missing = self.missing_characters;
        if missing > 0 && self.damage().is_none() {
            problems.push(format!("the call stops {missing} character{} early", if missing == 1 { "" } else { "s" }));
        }
        if let wrong @ 1.. = self.repaired_bits.saturating_sub(missing * CHARACTER_BITS) {
            problems.push(format!("{wrong} of its bits were wrong as received"));
        }
        // T.018 leaves the sense of Q open.
        if self.inverted && self.signal() != "406-sgb" {
            problems.push(INVERTED.into());
        }
        problems
    }

    /// The beacon message, if it is a valid one.
    pub fn beacon(&self) -> Option<&BeaconMessage> {
        if let (Content::Beacon(message), None) = (&self.content, self.damage()) { Some(message) } else { None }
    }

    /// The AIS message, if it is a valid one.
    pub fn ais(&self) -> Option<&AisMessage> {
        if let Content::Ais { message, checks: true } = &self.content { Some(message) } else { None }
    }

    /// The DSC call, if it is a valid one.
    pub fn call(&self) -> Option<&Call> {
        if let (Content::Dsc(call), None) = (&self.content, self.damage()) { Some(call) } else { None }
    }

    /// Whether it is an FM radiotelephone's carrier that could be measured, with speech or without.
    pub fn is_keying(&self) -> bool {
        self.channel.service == Service::VoiceFm && self.readings.get("frequency_hz").is_some()
    }

    /// Whether it would raise an alarm if it reached the outside world.
    pub fn is_alert(&self) -> bool {
        self.beacon().is_some_and(|message| message.self_test() != Some(true))
            || self.ais().is_some_and(|message| message.is_locating_device() && message.is_active())
            || self.call().is_some_and(|call| call.kind().is_distress_class())
    }

    /// A few words on what it is.
    pub fn summary(&self) -> String {
        let unknown = || "an unknown station".to_owned();
        match &self.content {
            Content::Energy => "undecoded energy".into(),
            _ if self.damage().is_some() => "damaged message".into(),
            Content::Beacon(message) if message.self_test() == Some(true) => {
                format!("self-test burst from {}", message.id())
            }
            Content::Beacon(message) => format!("distress burst from {}", message.id()),
            Content::Homer(_) => "homing signal".into(),
            Content::Ais { message, .. } => {
                let text = message.text().map_or(String::new(), |text| format!(" \"{text}\""));
                format!("AIS message {}{text} from {}", message.kind(), message.mmsi())
            }
            Content::Dsc(call) => format!("{} from {}", call.kind(), call.sender().map_or_else(unknown, String::from)),
            Content::Voice(_) => "voice".into(),
            Content::Navtex(message) => format!("NAVTEX message {}", message.id().unwrap_or("with no identity")),
        }
    }
}
