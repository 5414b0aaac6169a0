//! The first filter of a receiver's channels, done in one pass wherever that is cheaper than a filter for each.

use super::channel::Reception;
use super::{Channel, Tuning};
use crate::dsp::Iq;
use crate::dsp::channeliser::Channeliser;
use crate::dsp::fir::Band;

/// Below this rate the filters cost little, and a transform's block would hold the samples back for long.
const LEAST_RATE_HZ: f64 = 500e3;
/// What the transform costs, in the taps that separate filters would apply to each sample.
const WORTH_TAPS: f64 = 7.0;
/// Shorter blocks each have their overhead, and much longer ones do not stay in the cache.
const LEAST_BLOCK: usize = 16_384;

struct Group {
    channeliser: Channeliser,
    /// The places of its channels among all.
    places: Vec<usize>,
    outputs: Vec<Vec<Iq>>,
}

pub(super) struct Splitter(Vec<Group>);

impl Splitter {
    pub fn new(tuning: Tuning, channels: &[(Channel, Reception)]) -> Self {
        let factor_of =
            |reception: &Reception| reception.decimation(tuning.rate_hz).filter(|_| tuning.rate_hz >= LEAST_RATE_HZ);
        let mut factors: Vec<usize> = channels.iter().filter_map(|(_, reception)| factor_of(reception)).collect();
        factors.sort_unstable();
        factors.dedup();
        let group = |factor: usize| {
            let places: Vec<usize> =
                (0..channels.len()).filter(|place| factor_of(&channels[*place].1) == Some(factor)).collect();
            let band = |(channel, reception): &(Channel, Reception)| {
                reception.band(channel.middle_hz() - tuning.centre_hz, tuning.rate_hz, factor)
            };
            let bands: Vec<Band> = places.iter().map(|place| band(&channels[*place])).collect();
            let taps: usize = bands.iter().map(|band| band.taps(Reception::REJECTION_DB)).sum();
            if (taps as f64 / factor as f64) < WORTH_TAPS {
                return None;
            }
            let channeliser = Channeliser::new(&bands, factor, Reception::REJECTION_DB)?;
            Some(Group { channeliser, outputs: vec![Vec::new(); places.len()], places })
        };
        Self(factors.into_iter().filter_map(group).collect())
    }

    /// By how much a channel is decimated here. Nothing if it is left to its own filter.
    pub fn factor(&self, place: usize) -> Option<usize> {
        self.0.iter().find(|group| group.places.contains(&place)).map(|group| group.channeliser.factor())
    }

    /// The most samples that it holds back.
    pub fn delay(&self) -> usize {
        self.0.iter().map(|group| group.channeliser.batch_length()).max().unwrap_or(0)
    }

    /// The length that costs least to push next, if that matters.
    pub fn best_length(&self) -> Option<usize> {
        self.0.last().map(|group| group.channeliser.best_length(LEAST_BLOCK))
    }

    pub fn push(&mut self, samples: &[Iq], last: bool) {
        for Group { channeliser, outputs, .. } in &mut self.0 {
            outputs.iter_mut().for_each(Vec::clear);
            channeliser.push(samples, outputs);
            if last {
                channeliser.flush(outputs);
            }
        }
    }

    /// What the last push gave for a channel.
    pub fn output(&self, place: usize) -> Option<&[Iq]> {
        self.0.iter().find_map(|group| Some(&group.outputs[group.places.iter().position(|own| *own == place)?][..]))
    }

    /// Goes on from a later sample of the receiver's.
    pub fn restart(&mut self, sample: u64) {
        for Group { channeliser, .. } in &mut self.0 {
            channeliser.restart(sample / channeliser.factor() as u64);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    #[case::four_vhf_channels(1.536e6, &[Channel::VHF_70, Channel::vhf(6), Channel::vhf(13), Channel::VHF_16], Some(24))]
    #[case::a_prime_factor(2.4e6, &Channel::AIS, Some(37))]
    #[case::one_wide_band(1.536e6, &[Channel::BEACON], Some(6))]
    #[case::one_narrow_band(1.536e6, &Channel::MF_HF[..1], None)]
    #[case::a_small_factor(1.024e6, &[Channel::BEACON], Some(4))]
    #[case::a_low_rate(240e3, &Channel::AIS, None)]
    fn a_pass_is_shared_where_it_pays(
        #[case] rate_hz: f64,
        #[case] channels: &[Channel],
        #[case] factor: Option<usize>,
    ) {
        let received: Vec<_> = channels.iter().map(|channel| (*channel, channel.reception())).collect();
        let splitter = Splitter::new(Tuning { centre_hz: channels[0].middle_hz(), rate_hz }, &received);
        assert!((0..channels.len()).all(|place| splitter.factor(place) == factor));
    }
}
