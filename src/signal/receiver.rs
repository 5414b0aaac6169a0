//! From a receiver's endless IQ to transmissions: a filter and a gate for each channel in view.

use std::collections::VecDeque;
use std::sync::Arc;

use super::{Channel, Content, Segment, Service, Transmission};
use crate::dsp::fir::Decimator;
use crate::dsp::gate::{Gate, GateSpec, Stretch};
use crate::dsp::{Capture, Iq, decibels};

/// The share of its sample rate that a receiver shows to either side of its centre.
const USABLE_SHARE: f64 = 0.47;
const REJECTION_DB: f64 = 70.0;
const SPLATTER_DB: f64 = 25.0;
/// Longer than any segment.
const HISTORY_S: f64 = 30.0;

/// Where a receiver looks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Tuning {
    pub centre_hz: f64,
    pub rate_hz: f64,
}

impl Tuning {
    pub fn view_hz(self) -> (f64, f64) {
        (self.centre_hz - USABLE_SHARE * self.rate_hz, self.centre_hz + USABLE_SHARE * self.rate_hz)
    }

    /// Whether the whole of the channel is in view, as a verdict of silence needs.
    pub fn covers(self, channel: Channel) -> bool {
        let ((low_hz, high_hz), view) = (channel.extent_hz(), self.view_hz());
        view.0 <= low_hz && high_hz <= view.1
    }

    /// Whether enough of the channel is in view to be worth searching.
    pub fn sees(self, channel: Channel) -> bool {
        let (middle_hz, view) = (channel.middle_hz(), self.view_hz());
        let (low_hz, high_hz) = if channel == Channel::BEACON { channel.extent_hz() } else { (middle_hz, middle_hz) };
        let band_hz = channel.reception().band_hz;
        view.0 < high_hz && low_hz < view.1 && self.rate_hz >= (2.0 * band_hz).min(8000.0)
    }
}

/// The transmissions in one segment, with the segment as their evidence.
pub(crate) struct Received {
    pub segment: Arc<Segment>,
    pub transmissions: Vec<Transmission>,
}

struct Lane {
    channel: Channel,
    stages: Vec<(Decimator, Vec<Iq>)>,
    gate: Gate,
    centre_hz: f64,
    rate_hz: f64,
    view_hz: (f64, f64),
    dc_hz: Option<f64>,
    /// Overlapping segments hold some transmissions twice.
    reported_to_s: f64,
}

pub(crate) struct Receiver {
    tuning: Tuning,
    lanes: Vec<Lane>,
    taken: u64,
    history: History,
}

/// What the receiver's whole input has been doing.
struct History {
    /// The end and the power of each recent block.
    blocks: VecDeque<(f64, f64)>,
    quietest_power: f64,
    last_clipped_s: f64,
}

impl History {
    fn loudest_since(&self, from_s: f64) -> f64 {
        self.blocks.iter().rev().take_while(|(end_s, _)| *end_s >= from_s).map(|(_, power)| *power).fold(0.0, f64::max)
    }

    /// The louder of the last two blocks, as a filter's delay spans both.
    fn present_power(&self) -> f64 {
        self.blocks.iter().rev().take(2).map(|(_, power)| *power).fold(0.0, f64::max)
    }

    /// Whether undecoded energy is only the key clicks or sidebands of a far stronger signal on another channel.
    fn explains(&self, energy: &Transmission) -> bool {
        let loudest = self.loudest_since(energy.start_s);
        let is_far_weaker =
            energy.readings.get("power_dbfs").is_some_and(|level| level.value < decibels(loudest) - SPLATTER_DB);
        is_far_weaker && loudest > 10.0 * self.quietest_power
    }
}

impl Receiver {
    pub fn new(tuning: Tuning, channels: &[Channel]) -> Self {
        let lanes = channels.iter().map(|channel| Lane::new(tuning, *channel)).collect();
        let history =
            History { blocks: VecDeque::new(), quietest_power: f64::INFINITY, last_clipped_s: f64::NEG_INFINITY };
        Self { tuning, lanes, taken: 0, history }
    }

    pub fn tuning(&self) -> Tuning {
        self.tuning
    }

    /// The time of the next sample, counted from the first.
    pub fn now_s(&self) -> f64 {
        self.taken as f64 / self.tuning.rate_hz
    }

    /// Every transmission that starts before this time has been given out.
    pub fn settled_s(&self) -> f64 {
        self.lanes.iter().map(|lane| lane.gate.settled() as f64 / lane.rate_hz).fold(self.now_s(), f64::min)
    }

    pub fn is_idle(&self) -> bool {
        self.lanes.iter().all(|lane| lane.gate.is_idle())
    }

    /// The quiet that must come before a signal for it to be measured.
    pub fn lead_s(&self) -> f64 {
        self.lanes.iter().map(|lane| lane.channel.reception()).map(|r| r.lead_s + 2.0 * r.frame_s).fold(0.0, f64::max)
    }

    /// Jumps over an empty span, to no later than `time_s`. Only a simulation knows that a span is empty.
    pub fn skip_to(&mut self, time_s: f64) {
        let span = |lane: &Lane| (lane.factor() * lane.gate.frame_length()) as u64;
        let divisor = |mut a: u64, mut b: u64| {
            while b != 0 {
                (a, b) = (b, a % b);
            }
            a
        };
        let step = self.lanes.iter().map(span).fold(1, |all, one| all / divisor(all, one) * one);
        let target = (time_s * self.tuning.rate_hz) as u64 / step * step;
        if target > self.taken {
            self.taken = target;
            for lane in &mut self.lanes {
                let mut outputs = target;
                for (decimator, _) in &mut lane.stages {
                    outputs /= decimator.factor() as u64;
                    decimator.restart(outputs);
                }
                lane.gate.restart(outputs / lane.gate.frame_length() as u64);
            }
        }
    }

    pub fn push(&mut self, samples: &[Iq], clipped: bool) -> Vec<Received> {
        self.taken += samples.len() as u64;
        let (now_s, history) = (self.now_s(), &mut self.history);
        if clipped {
            history.last_clipped_s = now_s;
        }
        // A few samples in every 256 are enough to tell how loud it is.
        let glimpses = samples.chunks(256).map(|run| run.iter().take(8).map(Iq::norm_sqr).sum::<f32>() / 8.0);
        let most = glimpses.fold(0.0, f32::max);
        history.quietest_power = history.quietest_power.min(f64::from(most));
        history.blocks.push_back((now_s, f64::from(most)));
        history.blocks.drain(..history.blocks.partition_point(|(end_s, _)| *end_s < now_s - HISTORY_S));
        self.lanes.iter_mut().flat_map(|lane| lane.push(samples, false, &self.history)).collect()
    }

    /// Ends the stream, and gives what was under way.
    pub fn finish(&mut self) -> Vec<Received> {
        self.lanes.iter_mut().flat_map(|lane| lane.push(&[], true, &self.history)).collect()
    }
}

impl Lane {
    fn new(tuning: Tuning, channel: Channel) -> Self {
        let reception = channel.reception();
        let (mut centre_hz, mut rate_hz, mut view_hz) = (tuning.centre_hz, tuning.rate_hz, tuning.view_hz());
        let mut stages = Vec::new();
        while rate_hz >= 2.0 * reception.least_rate_hz {
            // A first stage with a wide transition needs few taps, and keeps those of the last in the cache.
            let remaining = (rate_hz / reception.least_rate_hz) as usize;
            let factor = if remaining > 64 { (remaining / 4).min(64) } else { remaining };
            let stop_hz = rate_hz / factor as f64 - reception.pass_hz;
            let [shift, pass, stop] =
                [channel.middle_hz() - centre_hz, reception.pass_hz, stop_hz].map(|hz| hz / rate_hz);
            stages.push((Decimator::new(shift, pass, stop, factor, REJECTION_DB), Vec::new()));
            (centre_hz, rate_hz) = (channel.middle_hz(), rate_hz / factor as f64);
            view_hz = (view_hz.0.max(centre_hz - reception.pass_hz), view_hz.1.min(centre_hz + reception.pass_hz));
        }
        let in_view = |hz: f64| hz.clamp(view_hz.0, view_hz.1) - centre_hz;
        let about = |reach_hz: f64| in_view(channel.middle_hz() - reach_hz)..in_view(channel.middle_hz() + reach_hz);
        let band_hz = Some(about(reception.band_hz)).filter(|band| band.end - band.start > reception.band_hz / 2.0);
        // A spike in the filter's transition band is weakened, and folds over.
        let spike_hz = tuning.centre_hz - centre_hz;
        let dc_hz = (spike_hz.abs() < rate_hz - reception.pass_hz || stages.is_empty()).then_some(spike_hz);
        let spec = GateSpec {
            frame_s: reception.frame_s,
            window_s: reception.window_s,
            lines_hz: about(reception.lines_hz),
            band_hz: band_hz.unwrap_or(view_hz.0 - centre_hz..view_hz.1 - centre_hz),
            flat_hz: about(reception.pass_hz),
            floor_cap: if channel.service == Service::Beacon { 3.0 } else { 1.6 },
            dc_hz,
            lead_s: reception.lead_s,
            tail_s: reception.tail_s,
            shortest_s: reception.shortest_s,
            longest_s: reception.longest_s,
            overlap_s: reception.overlap_s,
        };
        let (gate, dc_hz) = (Gate::new(spec, rate_hz), dc_hz.map(|_| tuning.centre_hz));
        Self { channel, stages, gate, centre_hz, rate_hz, view_hz, dc_hz, reported_to_s: f64::NEG_INFINITY }
    }

    fn factor(&self) -> usize {
        self.stages.iter().map(|(decimator, _)| decimator.factor()).product()
    }

    fn push(&mut self, samples: &[Iq], last: bool, history: &History) -> Vec<Received> {
        let mut input = samples;
        for (decimator, output) in &mut self.stages {
            output.clear();
            decimator.push(input, output);
            if last {
                decimator.flush(output);
            }
            input = output;
        }
        let mut stretches = Vec::new();
        self.gate.push(input, history.present_power(), &mut stretches);
        if last {
            self.gate.finish(&mut stretches);
        }
        stretches.into_iter().filter_map(|stretch| self.analyse(stretch, history)).collect()
    }

    fn analyse(&mut self, stretch: Stretch, history: &History) -> Option<Received> {
        let time_s = |index: u64| index as f64 / self.rate_hz;
        let mut segment = Segment {
            channel: self.channel,
            view_hz: self.view_hz,
            dc_hz: self.dc_hz,
            noise_density: stretch.noise_density,
            active_s: (time_s(stretch.active.start), time_s(stretch.active.end)),
            handover_s: stretch.handover.map(time_s),
            clipped: history.last_clipped_s >= time_s(stretch.first),
            step: 0.0,
            capture: Capture {
                samples: stretch.samples,
                rate_hz: self.rate_hz,
                centre_hz: self.centre_hz,
                start_s: time_s(stretch.first),
            },
        };
        segment.quantise();
        let mut transmissions = segment.analyse();
        transmissions.retain(|heard| heard.content != Content::Energy || !history.explains(heard));
        transmissions.retain(|heard| {
            let is_ours = segment.handover_s.is_none_or(|handover_s| heard.start_s < handover_s + 0.001);
            // The remains of a message that the last segment held are no new energy.
            let new_from_s = if heard.content == Content::Energy {
                heard.end_s - self.channel.reception().window_s
            } else {
                (heard.start_s + heard.end_s) / 2.0
            };
            let is_new = new_from_s > self.reported_to_s;
            if is_ours && is_new {
                self.reported_to_s = heard.end_s;
            }
            is_ours && is_new
        });
        (!transmissions.is_empty()).then(|| Received { segment: Arc::new(segment), transmissions })
    }
}
