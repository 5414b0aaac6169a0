//! Checking the rig's own DSC source. A HackRF may be 20 ppm out, which a good radio is right to ignore.

use super::equipment::Command;
use super::{Bench, Heard, Moment, Stop};
use crate::protocol::dsc::{Call, Kind, Sequence};
use crate::protocol::nmea::Meaning;
use crate::signal::{Channel, Service};

const MOST_CORRECTIONS: usize = 2;
/// The share of the tolerance within which the source counts as being on the radio's own carrier.
const SAME_CARRIER: f64 = 0.2;

/// How far any transmitter may be from the channel, and so what a radio must accept.
fn tolerance_hz(channel: Channel) -> f64 {
    if channel.service == Service::DscVhf { 1500.0 } else { 10.0 }
}

/// Where the source's latest call was.
enum Finding {
    Unheard,
    InTolerance,
    /// It is this far from the radio's own carrier, which may itself be as far out as is allowed.
    Beside(f64),
    /// It is this far out, or may be.
    Out(f64),
    /// It may be in or out, and which way to move it is not known.
    Unknown,
}

impl Bench {
    /// Sends a call through the DSC source, once. [`Self::send_call`] also checks how it went out.
    pub fn transmit(&mut self, call: Call, channel: Channel) -> Result<Moment, Stop> {
        self.act(Command::Transmit { call, channel, offset_hz: self.source_offset_hz(channel) })
    }

    /// Sends several calls, or spoilt ones, with any correction that [`Self::send_call`] has found. Unless it `waits`,
    /// it returns as they begin.
    pub fn broadcast(&mut self, sequence: Sequence, channel: Channel, waits: bool) -> Result<Moment, Stop> {
        self.act(Command::Broadcast { sequence, channel, offset_hz: self.source_offset_hz(channel), waits })
    }

    fn source_offset_hz(&self, channel: Channel) -> f64 {
        self.source_offsets_hz.get(&channel).copied().unwrap_or_default()
    }

    /// The latest call that the DSC source was given in this scenario.
    pub fn last_call(&self) -> Option<&Call> {
        self.transmitted.last()?.sequence.calls.last()
    }

    /// When that was sent.
    pub(crate) fn last_transmitted(&self) -> Option<Moment> {
        self.transmitted.last().map(|sent| sent.moment)
    }

    /// And on which channel.
    pub(crate) fn source_channel(&self) -> Option<Channel> {
        self.transmitted.last().map(|sent| sent.channel)
    }

    /// Whether the rig has acknowledged an alert since it was heard.
    pub(crate) fn has_acknowledged(&self, alert: &Heard) -> bool {
        let casualty = alert.call().and_then(Call::casualty);
        let is_for_it = |call: &Call| {
            matches!(call.kind(), Kind::DistressAck | Kind::DistressRelayAck) && call.casualty() == casualty
        };
        let mut since = self.transmitted.iter().filter(|sent| sent.moment.from_s > alert.at_s);
        since.any(|sent| sent.sequence.is_intact() && sent.sequence.calls.iter().any(is_for_it))
    }

    /// When the source began to send on the channel that it used last. What it did on another proves nothing there.
    fn on_channel_since_s(&self) -> f64 {
        let latest = self.transmitted.chunk_by(|a, b| a.channel == b.channel).last();
        latest.map_or(f64::INFINITY, |run| run[0].moment.from_s)
    }

    /// Sends a call through the DSC source and measures it. If it was off frequency, it is sent again, corrected.
    pub fn send_call(&mut self, call: &Call, channel: Channel) -> Result<Moment, Stop> {
        let mut sent = self.transmit(call.clone(), channel)?;
        self.settle()?;
        let is_audio = self.rig().dsc_source.as_ref().is_some_and(|source| source.format == "wav");
        for _ in 0..MOST_CORRECTIONS {
            let (Finding::Out(error_hz) | Finding::Beside(error_hz)) = self.find_source() else { break };
            if is_audio || self.has_radio_answered() {
                break;
            }
            *self.source_offsets_hz.entry(channel).or_default() -= error_hz;
            self.remarks.push(format!("The DSC source was {error_hz:+.0} Hz out on {channel}, and was corrected."));
            sent.to_s = self.transmit(call.clone(), channel)?.to_s;
            self.settle()?;
        }
        Ok(sent)
    }

    /// Why the radio may not have got the latest call that the rig sent in this scenario.
    pub fn source_doubt(&mut self) -> Option<String> {
        self.last_transmitted().filter(|_| !self.has_radio_answered())?;
        self.source_frequency_doubt()
    }

    /// Why that call may have been off its channel. A radio may answer such a call, and yet need more of it.
    pub fn source_frequency_doubt(&mut self) -> Option<String> {
        match self.find_source() {
            Finding::InTolerance => None,
            Finding::Beside(error_hz) => Some(format!(
                "the DSC source is {error_hz:+.0} Hz from the radio's own carrier; give it a better reference, or calibrate the receiver"
            )),
            Finding::Unheard => Some("neither a receiver nor the radio showed that the DSC source works".into()),
            Finding::Out(error_hz) => {
                Some(format!("the DSC source is {error_hz:+.0} Hz off the channel; give it a better reference"))
            }
            Finding::Unknown => {
                Some("the receiver cannot show that the DSC source is on the channel; calibrate it".into())
            }
        }
    }

    /// Whether the radio itself has shown that it heard the source on that channel.
    fn has_radio_answered(&self) -> bool {
        let is_answer = |heard: &Heard| heard.call().is_some_and(|call| call.kind() == Kind::TestAck);
        let (own, since_s) = (self.rig().unit.mmsi, self.on_channel_since_s());
        let sentences = self.timeline().sentences(since_s).into_iter().filter(|(_, entry)| entry.damage.is_none());
        let mut reported = sentences.map(|(_, entry)| entry.meaning);
        reported.any(|meaning| matches!(meaning, Meaning::Call(call) if call.sender != own))
            || self.timeline().heard().any(|heard| heard.at_s > since_s && is_answer(heard))
    }

    fn find_source(&mut self) -> Finding {
        // A spoilt call cannot be measured, so the intact one before it stands for it.
        let intact = self.transmitted.iter().rfind(|sent| sent.sequence.is_intact());
        let since_s =
            intact.map_or(f64::INFINITY, |sent| sent.moment.from_s - 1.0).max(self.on_channel_since_s() - 1.0);
        let echo =
            self.timeline().heard.iter().rfind(|heard| heard.by_rig && heard.call().is_some() && heard.at_s > since_s);
        let Some(echo) = echo.cloned() else { return Finding::Unheard };
        let Some(read) = echo.readings.get("frequency_hz") else { return Finding::Unknown };
        let (channel_hz, tolerance_hz) = (f64::from(echo.channel.hz), tolerance_hz(echo.channel));

        let absolute = self.instrument(&echo).frequency_hz(read).map(|(hz, within_hz)| (hz - channel_hz, within_hz));
        // A radio hears a call on its own carrier, and one receiver can compare the two whatever its own error.
        let is_comparable = |heard: &&Heard| {
            (heard.receiver, heard.centre_hz, heard.channel) == (echo.receiver, echo.centre_hz, echo.channel)
                && heard.call().is_some()
                && !self.rig().unit.disowns(heard)
        };
        let radio = self
            .timeline()
            .heard()
            .filter(is_comparable)
            .filter_map(|heard| heard.readings.get("frequency_hz"))
            .next_back();
        match (absolute, radio.map(|radio| read.value - radio.value)) {
            (Some((error_hz, within_hz)), _) if error_hz.abs() + within_hz <= tolerance_hz => Finding::InTolerance,
            (Some((error_hz, within_hz)), _) if within_hz < tolerance_hz / 2.0 => Finding::Out(error_hz),
            (_, Some(error_hz)) if error_hz.abs() <= SAME_CARRIER * tolerance_hz => Finding::InTolerance,
            (_, Some(error_hz)) => Finding::Beside(error_hz),
            // A correction by less than this could leave it further out than it is.
            (Some((error_hz, within_hz)), None) if error_hz.abs() > 2.0 * within_hz => Finding::Out(error_hz),
            _ => Finding::Unknown,
        }
    }
}
