//! One channel of a receiver: its filter, its gate, and the decoding of what that lets through.

use std::sync::Arc;

use super::channel::Reception;
use super::loudness::Loudness;
use super::{Background, Channel, Content, Estimate, Segment, Service, Spur, Transmission, Tuning};
use crate::dsp::fir::Decimator;
use crate::dsp::gate::{Gate, GateSpec, Stretch};
use crate::dsp::{Capture, Iq, clicks, decibels};

/// The background is reported again when its noise has risen by this much.
const NOTABLE_RISE_DB: f64 = 2.0;
/// A spread burst lasts a second. A faint rise that is much shorter is noise, and not worth the long search for a code.
const LEAST_TRIAL_S: f64 = 0.75;

/// The transmissions in one segment, with the segment as their evidence.
pub(crate) struct Received {
    pub segment: Arc<Segment>,
    pub transmissions: Vec<Transmission>,
    /// What the receiver was adding to a known carrier just before, as a share of its frequency.
    pub pilot: Option<Estimate>,
}

pub(super) struct Lane {
    channel: Channel,
    lead_s: f64,
    /// By how much its input has been decimated already.
    split_by: usize,
    stages: Vec<(Decimator, Vec<Iq>)>,
    gate: Gate,
    centre_hz: f64,
    rate_hz: f64,
    view_hz: (f64, f64),
    dc_hz: Option<f64>,
    /// Overlapping segments hold some transmissions twice.
    reported_to_s: f64,
    reported_noise_db: f64,
}

impl Lane {
    /// With `split_by`, its input is not the receiver's, but comes through a first filter of that factor.
    pub fn new(tuning: Tuning, channel: Channel, reception: &Reception, split_by: Option<usize>) -> Self {
        let (mut centre_hz, mut rate_hz, mut view_hz) = (tuning.centre_hz, tuning.rate_hz, tuning.view_hz());
        let (mut stages, mut done_already) = (Vec::new(), split_by);
        while let Some(factor) = done_already.or(reception.decimation(rate_hz)) {
            if done_already.take().is_none() {
                let band = reception.band(channel.middle_hz() - centre_hz, rate_hz, factor);
                let filter = Decimator::new(band.shift, band.pass, band.stop, factor, Reception::REJECTION_DB);
                stages.push((filter, Vec::new()));
            }
            centre_hz = channel.middle_hz();
            rate_hz /= factor as f64;
            view_hz = (view_hz.0.max(centre_hz - reception.pass_hz), view_hz.1.min(centre_hz + reception.pass_hz));
        }
        let in_view = |hz: f64| hz.clamp(view_hz.0, view_hz.1) - centre_hz;
        let about = |reach_hz: f64| in_view(channel.middle_hz() - reach_hz)..in_view(channel.middle_hz() + reach_hz);
        let band_hz = Some(about(reception.band_hz)).filter(|band| band.end - band.start > reception.band_hz / 2.0);
        // A spike in the filter's transition band is weakened, and folds over.
        let spike_hz = tuning.centre_hz - centre_hz;
        let dc_hz = (spike_hz.abs() < rate_hz - reception.pass_hz || rate_hz == tuning.rate_hz).then_some(spike_hz);
        let spec = GateSpec {
            frame_s: reception.frame_s,
            window_s: reception.window_s,
            lines_hz: about(reception.lines_hz),
            band_hz: band_hz.unwrap_or(view_hz.0 - centre_hz..view_hz.1 - centre_hz),
            flat_hz: about(reception.pass_hz),
            floor_cap: if channel.service == Service::Beacon { 3.0 } else { 1.6 },
            // A spread burst decodes from far below the noise.
            opens_on_trial: channel.service == Service::Beacon,
            dc_hz,
            lead_s: reception.lead_s,
            tail_s: reception.tail_s,
            shortest_s: reception.shortest_s,
            longest_s: reception.longest_s,
            overlap_s: reception.overlap_s,
        };
        let (gate, dc_hz) = (Gate::new(spec, rate_hz), dc_hz.map(|_| tuning.centre_hz));
        Self {
            channel,
            lead_s: reception.lead_s + 2.0 * reception.frame_s,
            split_by: split_by.unwrap_or(1),
            stages,
            gate,
            centre_hz,
            rate_hz,
            view_hz,
            dc_hz,
            reported_to_s: f64::NEG_INFINITY,
            reported_noise_db: f64::NEG_INFINITY,
        }
    }

    /// The receiver's samples in one frame of the gate.
    pub fn frame_span(&self) -> u64 {
        self.stages.iter().map(|(decimator, _)| decimator.factor() as u64).product::<u64>()
            * (self.split_by * self.gate.frame_length()) as u64
    }

    pub fn settled_s(&self) -> f64 {
        self.gate.settled() as f64 / self.rate_hz
    }

    pub fn is_idle(&self) -> bool {
        self.gate.is_idle()
    }

    pub fn is_shut(&self) -> bool {
        self.gate.is_idle() || self.gate.floor().is_none()
    }

    pub fn lead_s(&self) -> f64 {
        self.lead_s
    }

    /// Goes on from a later sample of the receiver's, which must start a frame.
    pub fn restart(&mut self, sample: u64) {
        let mut outputs = sample / self.split_by as u64;
        for (decimator, _) in &mut self.stages {
            outputs /= decimator.factor() as u64;
            decimator.restart(outputs);
        }
        self.gate.restart(outputs / self.gate.frame_length() as u64);
    }

    /// The background, when it has just been learnt or has grown noisier.
    pub fn new_background(&mut self, loudness: &Loudness) -> Option<Background> {
        let noise_db =
            Some(decibels(self.gate.floor()?)).filter(|db| *db > self.reported_noise_db + NOTABLE_RISE_DB)?;
        self.reported_noise_db = noise_db;
        let spurs = self.gate.lines().iter().map(|line| Spur {
            hz: self.centre_hz + line.offset_hz,
            dbfs: decibels(line.power),
            masks_dbfs: decibels(line.masks_power),
        });
        Some(Background {
            channel: self.channel,
            noise_dbfs_per_hz: noise_db,
            faintest_dbfs: decibels(self.gate.faintest_power(loudness.quietest_power())?) + NOTABLE_RISE_DB,
            spurs: spurs.collect(),
        })
    }

    pub fn push(&mut self, samples: &[Iq], last: bool, loudness: &Loudness, clipped_s: f64) -> Vec<Received> {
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
        self.gate.push(input, loudness.present_power(), &mut stretches);
        if last {
            self.gate.finish(&mut stretches);
        }
        stretches.into_iter().filter_map(|stretch| self.analyse(stretch, loudness, clipped_s)).collect()
    }

    /// Whether the gate would have stayed shut but for some clicks.
    fn is_only_clicks(&self, segment: &Segment, loudness: &Loudness) -> bool {
        let (channel, bandwidth_hz) = segment.channel_alone();
        let lines_hz = [&segment.spurs_hz[..], self.dc_hz.as_slice()].concat();
        clicks::blanked(&channel, bandwidth_hz, &lines_hz)
            .is_some_and(|cleaned| !self.gate.would_open(&cleaned, loudness.quietest_power()))
    }

    fn analyse(&mut self, stretch: Stretch, loudness: &Loudness, clipped_s: f64) -> Option<Received> {
        let time_s = |index: u64| index as f64 / self.rate_hz;
        if stretch.is_on_trial && time_s(stretch.active.end) - time_s(stretch.active.start) < LEAST_TRIAL_S {
            return None;
        }
        let mut segment = Segment {
            channel: self.channel,
            view_hz: self.view_hz,
            dc_hz: self.dc_hz,
            noise_density: stretch.noise_density,
            active_s: (time_s(stretch.active.start), time_s(stretch.active.end)),
            handover_s: stretch.handover.map(time_s),
            clipped: clipped_s >= time_s(stretch.first),
            spurs_hz: self.gate.lines().iter().map(|line| self.centre_hz + line.offset_hz).collect(),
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
        transmissions.retain(|heard| !stretch.is_on_trial || heard.damage().is_none());
        let slack_s = self.channel.reception().window_s + self.channel.reception().tail_s;
        transmissions.retain(|heard| {
            // Speech has no check bits, so clicks and splatter can pass for it.
            !matches!(heard.content, Content::Energy | Content::Voice(_))
                || !loudness.explains(heard, slack_s) && !self.is_only_clicks(&segment, loudness)
        });
        let earlier_to_s = self.reported_to_s;
        transmissions.retain(|heard| {
            let is_ours = segment.handover_s.is_none_or(|handover_s| heard.start_s < handover_s + 0.001);
            // The remains of a message that the last segment held are no new energy.
            let new_from_s = if heard.content == Content::Energy {
                heard.end_s - self.channel.reception().window_s
            } else {
                (heard.start_s + heard.end_s) / 2.0
            };
            let is_new = new_from_s > earlier_to_s;
            if is_ours && is_new {
                self.reported_to_s = self.reported_to_s.max(heard.end_s);
            }
            is_ours && is_new
        });
        (!transmissions.is_empty()).then(|| Received { segment: Arc::new(segment), transmissions, pilot: None })
    }
}
