//! The radio channels that the rig listens on, and how each is filtered and gated.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::dsp::fir::Band;

/// What a channel carries.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Service {
    Beacon,
    Homer,
    Ais,
    DscVhf,
    DscHf,
    VoiceFm,
    VoiceSsb,
    Navtex,
}

/// A service on its assigned frequency. For single sideband that is the suppressed carrier.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Channel {
    pub service: Service,
    pub hz: u32,
}

/// How far out a receiver's crystal, or a faulty unit's, may be.
const WIDEST_ERROR: f64 = 100e-6;
/// How fast a faulty beacon's carrier may move, and how far any faulty unit's bit rate may be out. Each has a margin.
pub(super) const WIDEST_DRIFT_HZ_PER_S: f64 = 330.0;
pub(super) const WIDEST_RATE_ERROR: f64 = 0.033;

/// How a service is received. Widths are to either side of the middle of the channel.
pub(super) struct Reception {
    pub least_rate_hz: f64,
    pub pass_hz: f64,
    pub lines_hz: f64,
    pub band_hz: f64,
    pub frame_s: f64,
    pub window_s: f64,
    pub lead_s: f64,
    pub tail_s: f64,
    pub shortest_s: f64,
    pub longest_s: f64,
    pub overlap_s: f64,
}

impl Reception {
    pub const REJECTION_DB: f64 = 70.0;

    /// The factor of the next filter of a stream at this rate. Nothing if the rate is low enough.
    pub fn decimation(&self, rate_hz: f64) -> Option<usize> {
        // A first stage with a wide transition needs few taps, and keeps those of the last in the cache.
        let remaining = (rate_hz / self.least_rate_hz) as usize;
        (remaining >= 2).then(|| if remaining > 64 { (remaining / 4).min(64) } else { remaining })
    }

    /// That filter, for a channel which is so far from the stream's centre.
    pub fn band(&self, offset_hz: f64, rate_hz: f64, factor: usize) -> Band {
        let stop_hz = rate_hz / factor as f64 - self.pass_hz;
        Band { shift: offset_hz / rate_hz, pass: self.pass_hz / rate_hz, stop: stop_hz / rate_hz }
    }
}

impl Channel {
    /// 406.0 to 406.1 MHz.
    pub const BEACON: Self = Self { service: Service::Beacon, hz: 406_050_000 };
    /// 121.5 MHz.
    pub const HOMER: Self = Self { service: Service::Homer, hz: 121_500_000 };
    /// AIS 1 and AIS 2.
    pub const AIS: [Self; 2] =
        [Self { service: Service::Ais, hz: 161_975_000 }, Self { service: Service::Ais, hz: 162_025_000 }];
    /// VHF digital selective calling.
    pub const VHF_70: Self = Self { service: Service::DscVhf, hz: 156_525_000 };
    /// VHF distress voice.
    pub const VHF_16: Self = Self { service: Service::VoiceFm, hz: 156_800_000 };
    /// The MF and HF distress frequencies for DSC, from the lowest up.
    pub const MF_HF: [Self; 6] = [
        Self::hf(2_187_500),
        Self::hf(4_207_500),
        Self::hf(6_312_000),
        Self::hf(8_414_500),
        Self::hf(12_577_000),
        Self::hf(16_804_500),
    ];
    /// The VHF channels on which a survey measures a radiotelephone: 6, 13 and 16.
    pub const RADIOTELEPHONE: [Self; 3] = [Self::vhf(6), Self::vhf(13), Self::VHF_16];
    /// 518, 490 and 4209.5 kHz.
    pub const NAVTEX: [Self; 3] = [Self::navtex(518_000), Self::navtex(490_000), Self::navtex(4_209_500)];
    const MF_HF_VOICE_HZ: [u32; 6] = [2_182_000, 4_125_000, 6_215_000, 8_291_000, 12_290_000, 16_420_000];

    /// How far to either side a receiver must see to judge the mask of an AIS message.
    pub(crate) const WIDE_REACH_HZ: f64 = 27_000.0;

    pub(crate) const fn hf(hz: u32) -> Self {
        Self { service: Service::DscHf, hz }
    }

    pub(crate) const fn navtex(hz: u32) -> Self {
        Self { service: Service::Navtex, hz }
    }

    /// A ship's transmitting frequency on a VHF channel from 1 to 28, or from 60 to 88.
    pub(crate) const fn vhf(number: u32) -> Self {
        let hz = if number < 60 { 156_000_000 + 50_000 * number } else { 156_025_000 + 50_000 * (number - 60) };
        Self { service: Service::VoiceFm, hz }
    }

    /// Every VHF channel for speech, with its number.
    pub(crate) fn vhf_speech() -> impl Iterator<Item = (u32, Self)> {
        (1..=28).chain(60..=88).filter(|number| *number != 70).map(|number| (number, Self::vhf(number)))
    }

    /// The channels that a recording is searched on: those of distress, and those that only a survey needs.
    pub(crate) fn searched() -> Vec<Self> {
        [&Self::decodable()[..], &Self::RADIOTELEPHONE, &Self::NAVTEX].concat()
    }

    /// Every channel on which a distress transmission can be decoded.
    pub(crate) fn decodable() -> Vec<Self> {
        let routine_mf = [Self::hf(2_177_000), Self::hf(2_189_500)];
        [&[Self::BEACON, Self::HOMER, Self::VHF_70][..], &Self::AIS, &Self::MF_HF, &routine_mf].concat()
    }

    /// The distress voice channel that goes with a DSC channel.
    pub fn voice_partner(self) -> Option<Self> {
        if self == Self::VHF_70 {
            return Some(Self::VHF_16);
        }
        let band = Self::MF_HF.iter().position(|channel| *channel == self)?;
        Some(Self { service: Service::VoiceSsb, hz: Self::MF_HF_VOICE_HZ[band] })
    }

    /// Several channels in words.
    pub fn names(channels: &[Self]) -> String {
        channels.iter().map(Self::to_string).collect::<Vec<_>>().join(", ")
    }

    /// The middle of the spectrum that it occupies.
    pub(crate) fn middle_hz(self) -> f64 {
        f64::from(self.hz) + if self.service == Service::VoiceSsb { 1500.0 } else { 0.0 }
    }

    /// The lowest and highest frequency that a receiver must see to watch all of it.
    pub(crate) fn extent_hz(self) -> (f64, f64) {
        let reach_hz = match self.service {
            Service::Beacon => 50_000.0,
            Service::Homer => 12_000.0,
            Service::Ais | Service::DscVhf | Service::VoiceFm => 9000.0,
            Service::DscHf | Service::Navtex => 400.0,
            Service::VoiceSsb => 1300.0,
        };
        (self.middle_hz() - reach_hz, self.middle_hz() + reach_hz)
    }

    pub(crate) fn holds(self, hz: f64) -> bool {
        (self.extent_hz().0..=self.extent_hz().1).contains(&hz)
    }

    /// How far a crystal's error may move a carrier.
    pub(super) fn crystal_reach_hz(self) -> f64 {
        WIDEST_ERROR * f64::from(self.hz)
    }

    /// An AIS channel with its whole mask wherever a crystal puts it, and with quiet around each message. It takes twice
    /// the work.
    pub(super) fn wide_reception(self) -> Reception {
        let usual = self.reception();
        Reception {
            least_rate_hz: 110_000.0,
            pass_hz: Self::WIDE_REACH_HZ + self.crystal_reach_hz(),
            lead_s: 0.08,
            tail_s: 0.08,
            ..usual
        }
    }

    pub(super) fn reception(self) -> Reception {
        let narrow_fm = Reception {
            least_rate_hz: 64_000.0,
            pass_hz: 22_000.0,
            // A signal that is 100 ppm out still reaches inside this, and one on the next channel does not.
            lines_hz: 14_000.0,
            band_hz: 6000.0,
            frame_s: 0.007,
            window_s: 0.05,
            lead_s: 0.04,
            tail_s: 0.06,
            shortest_s: 0.0,
            longest_s: 4.0,
            overlap_s: 1.2,
        };
        let speech = Reception { tail_s: 1.5, longest_s: 20.0, overlap_s: 0.0, ..narrow_fm };
        let hf_lines_hz = (self.crystal_reach_hz() + 100.0).clamp(400.0, 3000.0);
        let two_tone = Reception {
            least_rate_hz: 2.8 * (hf_lines_hz + 450.0),
            pass_hz: hf_lines_hz + 450.0,
            lines_hz: hf_lines_hz,
            band_hz: 160.0,
            frame_s: 0.05,
            window_s: 0.8,
            lead_s: 0.3,
            tail_s: 0.6,
            shortest_s: 0.0,
            longest_s: 27.0,
            overlap_s: 13.0,
        };
        match self.service {
            Service::Beacon => Reception {
                least_rate_hz: 240_000.0,
                pass_hz: 100_000.0,
                lines_hz: 70_000.0,
                band_hz: 22_000.0,
                frame_s: 0.03,
                window_s: 0.4,
                lead_s: 0.2,
                tail_s: 0.09,
                shortest_s: 0.54,
                longest_s: 5.0,
                overlap_s: 1.4,
            },
            Service::Homer => Reception {
                least_rate_hz: 80_000.0,
                pass_hz: 28_000.0,
                lines_hz: 18_500.0,
                band_hz: 9000.0,
                frame_s: 0.016,
                window_s: 0.05,
                lead_s: 0.03,
                tail_s: 0.1,
                shortest_s: 0.0,
                longest_s: 3.0,
                overlap_s: 0.0,
            },
            Service::Ais => Reception {
                pass_hz: 16_000.0,
                frame_s: 0.0027,
                window_s: 0.01,
                lead_s: 0.008,
                tail_s: 0.008,
                longest_s: 1.0,
                overlap_s: 0.15,
                ..narrow_fm
            },
            Service::DscVhf => narrow_fm,
            Service::DscHf => two_tone,
            // A fade must not cut a long message in two.
            Service::Navtex => Reception {
                window_s: 1.6,
                lead_s: 1.0,
                tail_s: 4.0,
                longest_s: super::navtex::LONGEST_S,
                overlap_s: 0.0,
                ..two_tone
            },
            Service::VoiceFm => speech,
            Service::VoiceSsb => Reception {
                least_rate_hz: 6000.0,
                pass_hz: 2100.0,
                lines_hz: 1300.0,
                band_hz: 1200.0,
                frame_s: 0.02,
                ..speech
            },
        }
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.service {
            Service::Beacon => write!(f, "406 MHz"),
            Service::Homer => write!(f, "121.5 MHz"),
            Service::Ais => write!(f, "AIS {}", if *self == Self::AIS[0] { 1 } else { 2 }),
            Service::DscVhf => write!(f, "channel 70"),
            Service::VoiceFm => match Self::vhf_speech().find(|(_, channel)| channel == self) {
                Some((number, _)) => write!(f, "channel {number}"),
                None => write!(f, "{} MHz", f64::from(self.hz) / 1e6),
            },
            Service::DscHf | Service::VoiceSsb | Service::Navtex => write!(f, "{} kHz", f64::from(self.hz) / 1000.0),
        }
    }
}
