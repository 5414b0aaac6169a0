//! Decoding a receiver's audio. An FM receiver is loudest when there is no signal, so no gate can be used:
//! overlapping windows are searched whole.

use super::{Cause, Channel, Service, Transmission, ais, dsc, fgb, homer, navtex};
use crate::dsp::Capture;
use crate::order::Order;

struct Lane {
    channel: Channel,
    window_s: f64,
    overlap_s: f64,
    next_s: f64,
    reported_to_s: f64,
}

pub(crate) struct AudioReceiver {
    rate_hz: f64,
    lanes: Vec<Lane>,
    navtex: Option<navtex::AudioStream>,
    buffer: Vec<f32>,
    dropped: usize,
}

impl AudioReceiver {
    pub fn new(rate_hz: f64, services: &[Service]) -> Self {
        let lane = |service: &Service| {
            let (channel, least_rate_hz, window_s, overlap_s) = match service {
                Service::Beacon => (Channel::BEACON, 4000.0, 6.0, 0.7),
                Service::Homer => (Channel::HOMER, 4000.0, 5.0, 0.0),
                Service::Ais => (Channel::AIS[0], 19_000.0, 4.0, 0.15),
                Service::DscVhf => (Channel::VHF_70, 6000.0, 8.0, 1.3),
                Service::DscHf => (Channel::MF_HF[0], 2000.0, 27.0, 13.0),
                Service::VoiceFm | Service::VoiceSsb | Service::Navtex => return None,
            };
            (rate_hz >= least_rate_hz).then_some(Lane {
                channel,
                window_s,
                overlap_s,
                next_s: 0.0,
                reported_to_s: f64::NEG_INFINITY,
            })
        };
        let navtex =
            (services.contains(&Service::Navtex) && rate_hz >= 4000.0).then(|| navtex::AudioStream::new(rate_hz));
        Self { rate_hz, lanes: services.iter().filter_map(lane).collect(), navtex, buffer: Vec::new(), dropped: 0 }
    }

    /// Those that the sample rate can carry.
    pub fn services(&self) -> Vec<Service> {
        self.lanes
            .iter()
            .map(|lane| lane.channel.service)
            .chain(self.navtex.as_ref().map(|_| Service::Navtex))
            .collect()
    }

    /// Takes more audio; `last` ends the stream.
    pub fn push(&mut self, audio: &[f32], last: bool) -> Vec<Transmission> {
        self.buffer.extend_from_slice(audio);
        let (rate_hz, end_s) = (self.rate_hz, (self.dropped + self.buffer.len()) as f64 / self.rate_hz);
        let index = |time_s: f64| ((time_s * rate_hz) as usize).saturating_sub(self.dropped).min(self.buffer.len());
        let mut found = self.navtex.as_mut().map_or(Vec::new(), |stream| as_audio(stream.push(audio, last)));
        for lane in &mut self.lanes {
            while lane.next_s + lane.window_s < end_s || last && lane.next_s < end_s {
                let (first, is_final) = (index(lane.next_s), lane.next_s + lane.window_s >= end_s);
                let window = &self.buffer[first..index(lane.next_s + lane.window_s)];
                lane.next_s += lane.window_s - if is_final { 0.0 } else { lane.overlap_s };
                for heard in
                    decode(lane.channel, &Capture::of_audio(window, rate_hz, (self.dropped + first) as f64 / rate_hz))
                {
                    // One that starts just after the handover is taken here, as the next window lacks its run-in.
                    if heard.start_s < lane.next_s + 0.1 * lane.overlap_s
                        && (heard.start_s + heard.end_s) / 2.0 > lane.reported_to_s
                    {
                        lane.reported_to_s = heard.end_s;
                        found.push(heard);
                    }
                }
            }
        }
        let done = index(self.lanes.iter().map(|lane| lane.next_s).fold(end_s, f64::min));
        self.buffer.drain(..done);
        self.dropped += done;
        found.order_by(|a, b| a.start_s.total_cmp(&b.start_s));
        found
    }
}

fn decode(channel: Channel, audio: &Capture) -> Vec<Transmission> {
    as_audio(match channel.service {
        Service::Beacon => fgb::receive_audio(audio),
        Service::Homer => homer::receive_audio(audio).into_iter().collect(),
        Service::Ais => ais::receive_audio(audio),
        _ => dsc::receive_audio(channel, audio),
    })
}

fn as_audio(mut found: Vec<Transmission>) -> Vec<Transmission> {
    for heard in &mut found {
        heard.reception = Some(Cause::Audio);
        heard.explain_missing(Cause::Audio);
    }
    found
}
