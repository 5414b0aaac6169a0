//! Decoding and measuring a recording or a live stream, outside any scenario.

mod bus_log;
mod event;
mod gather;
mod log;
mod nothing;
mod overview;

use std::path::Path;

pub(crate) use self::event::Event;
pub(crate) use self::gather::Gatherer;
pub(crate) use self::log::explain_text;
use self::nothing::Search;
use self::overview::Overview;
use crate::dsp::Iq;
use crate::order::Order;
use crate::recording::{Description, Problem, Recording, RecordingError};
use crate::signal::{AudioReceiver, Cause, Channel, Receiver, Service, Spur, Transmission, Tuning};

const AUDIO_SERVICES: [Service; 6] =
    [Service::Beacon, Service::Homer, Service::Ais, Service::DscVhf, Service::DscHf, Service::Navtex];
/// Those with a check code come first.
const BASEBAND_SERVICES: [Service; 6] =
    [Service::Beacon, Service::Ais, Service::DscVhf, Service::DscHf, Service::Navtex, Service::Homer];
/// How many undecoded transmissions are held back in case another reading of the file does better.
const MOST_HELD: usize = 200;

/// One way to take the samples of a recording.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Reading {
    Iq,
    SwappedIq,
    Left,
    Right,
}

impl Reading {
    fn is_audio(self) -> bool {
        matches!(self, Self::Left | Self::Right)
    }

    fn in_words(self) -> &'static str {
        match self {
            Self::Iq => "IQ",
            Self::SwappedIq => "IQ with I and Q swapped",
            Self::Left | Self::Right => "receiver audio",
        }
    }
}

pub(crate) struct Analysis<'a> {
    pub path: &'a Path,
    pub options: Description,
    pub service: Option<Service>,
    pub swap_iq: bool,
}

/// What was learnt of the file itself.
pub(crate) struct Outcome {
    pub provenance: String,
    pub duration_s: f64,
    pub warnings: Vec<String>,
    /// If nothing decoded: what was searched, what was there, and what to try.
    pub help: Vec<String>,
}

/// What one pass over a recording noticed, besides transmissions.
struct Seen {
    overview: Overview,
    is_clipped: bool,
    strongest_spur: Option<Spur>,
}

/// Q may have either sense in a second-generation burst, so only its frequency shows that I and Q are the wrong way round.
fn looks_mirrored(heard: &Transmission, centre_hz: f64) -> bool {
    const CARRIER_LIMIT_HZ: f64 = 1200.0;
    let error_hz = |hz: f64| (hz - Channel::BEACON.middle_hz()).abs();
    let fits_mirrored = |hz: f64| error_hz(2.0 * centre_hz - hz) + CARRIER_LIMIT_HZ < error_hz(hz);
    heard.signal() == "406-sgb"
        && heard.inverted
        && heard.readings.get("frequency_hz").is_some_and(|hz| fits_mirrored(hz.value))
}

/// The powers of the left and right channels, and their product.
fn powers(block: &[Iq]) -> [f64; 3] {
    let centred = crate::dsp::mean_iq(block);
    let sum = |of: fn(Iq) -> f32| block.iter().map(|frame| f64::from(of(frame - centred))).sum::<f64>();
    [sum(|frame| frame.re * frame.re), sum(|frame| frame.im * frame.im), sum(|frame| frame.re * frame.im)]
}

/// A receiver's I and Q are equally strong and independent. Stereo audio is one signal twice, or on one side.
fn looks_like_audio(block: &[Iq]) -> bool {
    let [left, right, both] = powers(block);
    left + right > 0.0 && (both * both > 0.9 * left * right || left.min(right) < 0.01 * left.max(right))
}

impl Analysis<'_> {
    pub fn open(&self) -> Result<Recording, RecordingError> {
        Recording::open(self.path, &self.options)
    }

    /// Gives each transmission to `found`, with whether I and Q had to be swapped.
    pub fn run(
        &self,
        recording: Recording,
        found: &mut dyn FnMut(Transmission, bool),
    ) -> Result<Outcome, RecordingError> {
        let is_baseband = recording.is_centred && recording.centre_hz.is_none() && recording.channels == 2;
        if !is_baseband || self.service.is_some() || !self.path.is_file() {
            return self.read(recording, found);
        }
        // A generator's waveform has no frequency, so each signal is looked for at its centre.
        let taken_as = |service| Analysis { service: Some(service), options: self.options.clone(), ..*self };
        for service in BASEBAND_SERVICES {
            let mut decodes = false;
            taken_as(service).read(self.open()?, &mut |heard, _| decodes |= heard.damage().is_none())?;
            if decodes {
                return taken_as(service).read(self.open()?, found);
            }
        }
        let help = "The file gives no centre frequency, so every kind of signal was looked for at its centre. Give --centre if you know it.";
        Ok(Outcome { help: vec![help.into()], ..taken_as(Service::Beacon).read(recording, found)? })
    }

    /// If the likeliest reading of a file decodes nothing, the others are tried in turn.
    fn read(
        &self,
        mut recording: Recording,
        found: &mut dyn FnMut(Transmission, bool),
    ) -> Result<Outcome, RecordingError> {
        let mut block = Vec::new();
        let clipped = recording.read(&mut block)?;
        let mut readings = self.readings(&recording, &block)?;
        let can_reopen = self.path.is_file();
        readings.truncate(if can_reopen { usize::MAX } else { 1 });
        let lacks_centre =
            recording.channels == 2 && !looks_like_audio(&block) && readings.iter().all(|reading| reading.is_audio());
        let (mut first_held, mut outcome) = (Vec::new(), None);
        for (attempt, &reading) in readings.iter().enumerate() {
            if attempt > 0 {
                recording = self.open()?;
                recording.read(&mut block)?;
            }
            let (mut held, mut is_chosen, mut has_message) = (Vec::new(), !can_reopen, false);
            let (centre_hz, is_lossy) = (recording.centre_hz, recording.is_lossy);
            let seen = self.pass(&mut recording, &mut block, clipped, reading, &mut |mut heard| {
                gather::count_bare_carrier(&mut heard);
                heard.readings.withdraw(Cause::NoCentre, |name| centre_hz.is_none() && name == "frequency_hz");
                if is_lossy {
                    heard.allow_for_lossy_coding();
                }
                has_message |= heard.damage().is_none();
                let is_right = heard.damage().is_none() && !centre_hz.is_some_and(|hz| looks_mirrored(&heard, hz));
                is_chosen |= is_right || attempt == 0 && held.len() > MOST_HELD;
                held.push(heard);
                if is_chosen {
                    for heard in held.drain(..) {
                        found(heard, reading == Reading::SwappedIq);
                    }
                }
            })?;
            if attempt == 0 || is_chosen {
                let mut learnt = self.outcome(&recording, reading, &seen);
                if lacks_centre {
                    learnt.warnings.push(format!(
                        "{}: its two channels may be I and Q, but were read as audio; give --centre to read them as IQ",
                        recording.file
                    ));
                }
                if !has_message {
                    let mut others: Vec<&str> = readings[1..].iter().map(|other| other.in_words()).collect();
                    others.retain(|other| *other != reading.in_words() && !is_chosen);
                    others.dedup();
                    learnt.help = self.search(&recording, reading).explain(&seen.overview, recording.rate_hz, &others);
                }
                outcome = Some(learnt);
                first_held = held;
            }
            if is_chosen {
                break;
            }
        }
        for heard in first_held {
            found(heard, self.swap_iq);
        }
        outcome.ok_or(RecordingError { file: recording.file, problem: Problem::Empty })
    }

    fn audio_receiver(&self, rate_hz: f64) -> AudioReceiver {
        AudioReceiver::new(rate_hz, self.service.as_ref().map_or(&AUDIO_SERVICES, std::slice::from_ref))
    }

    fn search(&self, recording: &Recording, reading: Reading) -> Search {
        if reading.is_audio() {
            return Search::Audio { services: self.audio_receiver(recording.rate_hz).services() };
        }
        let (tuning, channels) = self.channels(recording.centre_hz, recording.rate_hz);
        Search::Iq { centre_hz: tuning.centre_hz, is_centre_known: recording.centre_hz.is_some(), channels }
    }

    fn outcome(&self, recording: &Recording, reading: Reading, seen: &Seen) -> Outcome {
        let mut warnings = recording.warnings();
        if let Some(spur) = seen.strongest_spur {
            warnings.push(format!(
                "{}: a steady carrier of {:.0} dBFS at {:.0} Hz was there from the start, and was taken for a spur",
                recording.file, spur.dbfs, spur.hz
            ));
        }
        if seen.is_clipped && !reading.is_audio() {
            warnings.push(format!(
                "{}: the samples are clipped, so measurements of shape and level are left out there",
                recording.file
            ));
        }
        if reading == Reading::Iq && self.channels(recording.centre_hz, recording.rate_hz).1.is_empty() {
            warnings.push(format!("{}: no channel that the rig knows is in view", recording.file));
        }
        Outcome {
            provenance: format!("{}, {}", reading.in_words(), recording.provenance),
            duration_s: recording.frames() as f64 / recording.rate_hz,
            warnings,
            help: Vec::new(),
        }
    }

    fn readings(&self, recording: &Recording, first_block: &[Iq]) -> Result<Vec<Reading>, RecordingError> {
        let [left, right, _] = powers(first_block);
        let iq = match (self.swap_iq, recording.centre_hz.is_some() || self.service.is_some()) {
            (_, false) => vec![],
            (true, _) => vec![Reading::SwappedIq],
            (false, _) => vec![Reading::Iq, Reading::SwappedIq],
        };
        let audio =
            if right > 4.0 * left { vec![Reading::Right, Reading::Left] } else { vec![Reading::Left, Reading::Right] };
        match (recording.channels, recording.may_be_audio && recording.rate_hz <= 200e3) {
            (1, _) => Ok(vec![Reading::Left]),
            (_, true) if looks_like_audio(first_block) => Ok([audio, iq].concat()),
            (_, true) => Ok([iq, audio].concat()),
            _ if !iq.is_empty() => Ok(iq),
            _ => {
                let problem = "neither its metadata nor its name gives the centre frequency beyond doubt; give --centre, or --signal if the signal is near the centre";
                Err(RecordingError { file: recording.file.clone(), problem: Problem::Malformed(problem.into()) })
            }
        }
    }

    /// With no centre, the signal that was asked for is taken to be there.
    fn channels(&self, centre_hz: Option<f64>, rate_hz: f64) -> (Tuning, Vec<Channel>) {
        let wanted: Vec<Channel> = match self.service {
            Some(Service::VoiceFm) if centre_hz.is_some() => {
                Channel::vhf_speech().map(|(_, channel)| channel).collect()
            }
            Some(service) => Channel::searched().into_iter().filter(|channel| channel.service == service).collect(),
            None => Channel::searched(),
        };
        let tuning = Tuning {
            centre_hz: centre_hz.unwrap_or(wanted.first().map_or(0.0, |channel| channel.middle_hz())),
            rate_hz,
        };
        let mut seen: Vec<Channel> = wanted.into_iter().filter(|channel| tuning.sees(*channel)).collect();
        let two_tone = self.service.filter(|service| matches!(service, Service::DscHf | Service::Navtex));
        if let Some(service) = two_tone.filter(|_| seen.is_empty() || centre_hz.is_none()) {
            // On another frequency, a call lies at the centre or 1700 Hz above a sideband dial.
            seen = [0.0, 1700.0]
                .map(|offset_hz| Channel { service, hz: (tuning.centre_hz + offset_hz) as u32 })
                .into_iter()
                .filter(|channel| tuning.sees(*channel))
                .collect();
        }
        (tuning, seen)
    }

    /// Reads on from `block` to the end.
    fn pass(
        &self,
        recording: &mut Recording,
        block: &mut Vec<Iq>,
        mut clipped: Option<bool>,
        reading: Reading,
        found: &mut dyn FnMut(Transmission),
    ) -> Result<Seen, RecordingError> {
        let mut seen = Seen { overview: Overview::new(recording.rate_hz), is_clipped: false, strongest_spur: None };
        if reading.is_audio() {
            let mut receiver = self.audio_receiver(recording.rate_hz);
            while clipped.is_some() {
                let audio: Vec<f32> =
                    block.iter().map(|frame| if reading == Reading::Left { frame.re } else { frame.im }).collect();
                seen.overview.push(&audio.iter().map(|value| Iq::new(*value, 0.0)).collect::<Vec<_>>());
                clipped = recording.read(block)?;
                receiver.push(&audio, clipped.is_none()).into_iter().for_each(&mut *found);
            }
            return Ok(seen);
        }
        let (mut centre_hz, mut origin_s, mut has_message) = (recording.centre_hz, 0.0, false);
        while clipped.is_some() {
            let (tuning, channels) = self.channels(centre_hz, recording.rate_hz);
            let (mut receiver, mut waiting, mut next_break) = (Receiver::new(tuning, &channels), Vec::new(), None);
            while let Some(is_clipped) = clipped.filter(|_| next_break.is_none()) {
                if reading == Reading::SwappedIq {
                    for sample in block.iter_mut() {
                        *sample = Iq::new(sample.im, sample.re);
                    }
                }
                seen.is_clipped |= is_clipped;
                if !has_message {
                    seen.overview.push(block);
                }
                waiting
                    .extend(receiver.push(block, is_clipped).into_iter().flat_map(|received| received.transmissions));
                next_break = recording.breaks.iter().find(|next| next.frame == recording.frames()).copied();
                clipped = recording.read_up_to(receiver.best_length(), block)?;
                let mut settled_s = receiver.settled_s();
                if clipped.is_none() || next_break.is_some() {
                    waiting.extend(receiver.finish().into_iter().flat_map(|received| received.transmissions));
                    settled_s = f64::INFINITY;
                }
                let spurs = receiver.new_backgrounds().into_iter().flat_map(|background| background.spurs);
                seen.strongest_spur = spurs.chain(seen.strongest_spur).max_by(|a, b| a.dbfs.total_cmp(&b.dbfs));
                // Channels finish at different times, and are put back in order here.
                waiting.order_by(|a: &Transmission, b| a.start_s.total_cmp(&b.start_s));
                for mut heard in waiting.drain(..waiting.partition_point(|heard| heard.start_s < settled_s)) {
                    heard.start_s += origin_s;
                    heard.end_s += origin_s;
                    has_message |= heard.damage().is_none();
                    found(heard);
                }
            }
            if let Some(next) = next_break {
                centre_hz = self.options.centre_hz.or(next.centre_hz);
                origin_s = next.stream_frame as f64 / recording.rate_hz;
            }
        }
        Ok(seen)
    }
}
