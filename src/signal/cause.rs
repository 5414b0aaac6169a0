//! Why a reading, or a message's bits, cannot be laid at the unit's door.

use std::fmt;

use serde::{Deserialize, Serialize};

/// What kept the rig from measuring something, or from measuring it well.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cause {
    Weak,
    Clipped,
    /// The carrier's phase or the bit clock jumps, as it does when samples are lost.
    Discontinuity,
    /// Some bits were faint, or had something on top of them.
    Spoilt,
    /// Something else was there too.
    Interference,
    /// The carrier's phase or level wanders, which the receiver or the path may have caused.
    PhaseNoise,
    OutOfView,
    NoQuiet,
    Damaged,
    /// The estimator's model does not fit the signal.
    Irregular,
    TooShort,
    Audio,
    NoCentre,
    Lossy,
}

impl Cause {
    fn words(self) -> [&'static str; 2] {
        match self {
            Self::Weak => ["the signal is too near the noise", "use less attenuation, or more gain"],
            Self::Clipped => ["the samples are clipped", "add attenuation, or lower the gain"],
            Self::Discontinuity => [
                "the signal jumps, as it does when the receiver loses samples",
                "repeat it, at a lower sample rate or on a less busy USB port",
            ],
            Self::Spoilt => ["some bits were spoilt in reception", "repeat it, on a cable if you can"],
            Self::Interference => [
                "a spur or another signal was there too",
                "screen the bench, or move the receiver's spurs with another sample rate",
            ],
            Self::PhaseNoise => {
                ["phase noise, hum or fading cannot be told from the unit's own", "use a cable, and a quieter receiver"]
            }
            Self::OutOfView => {
                ["part of the spectrum is out of the receiver's view", "use a higher sample rate, or tune nearer"]
            }
            Self::NoQuiet => ["there is no quiet around the burst", "record from 0.3 s before it to 0.3 s after it"],
            Self::Damaged => ["the message is damaged", "repeat it, with a stronger and cleaner signal"],
            Self::Irregular => [
                "the waveform is too irregular for the method",
                "look at it on an analyser, and use a cable if it came over the air",
            ],
            Self::TooShort => ["too little of the signal was heard", "listen for longer"],
            Self::Audio => ["only a receiver's audio was recorded", "record IQ"],
            Self::NoCentre => ["the recording's centre frequency is not known", "give --centre"],
            Self::Lossy => ["lossy compression has changed the waveform", "record to WAV or FLAC"],
        }
    }

    /// What the user can do about it.
    pub fn advice(self) -> &'static str {
        self.words()[1]
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.words()[0])
    }
}
