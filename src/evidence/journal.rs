//! The evidence of a run, written as it goes: every command with its outcome, the samples, and readable logs.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use chrono::{DateTime, Utc};

use crate::bench::equipment::{Command, Equipment, Heard, Input, Outcome};
use crate::bench::{Answer, Stop};
use crate::disk;
use crate::operator::Answers;
use crate::recording::sigmf;
use crate::signal::{Segment, Service, Transmission};

pub(crate) const JOURNAL: &str = "journal.jsonl";
/// Once a scenario's allowance is spent, one segment in this many is still kept.
const SAMPLED_ONE_IN: u64 = 100;
/// Failing transmissions are kept up to this many bytes a scenario, which bounds a unit that fails for two days.
const FAILURE_BYTES: usize = 500 << 20;
/// The latest segments are held back in case the scenario fails because of them.
const HELD_BACK: usize = 6;

/// Which samples are kept, beside the last few of a scenario that does not pass.
pub(crate) enum Keeping {
    /// So many bytes of each receiver in each scenario, and beyond that a few segments and those that break a limit.
    UpTo(usize),
    /// The first segment of each service but these, which have had theirs.
    Examples(BTreeSet<Service>),
}

impl Keeping {
    fn wants(&mut self, segment: &Segment, number: u64, kept_bytes: usize) -> bool {
        match self {
            Self::UpTo(bytes) => kept_bytes < *bytes || number.is_multiple_of(SAMPLED_ONE_IN),
            Self::Examples(services) => services.insert(segment.channel.service),
        }
    }

    fn has_room_for_a_failure(&self, kept_bytes: usize) -> bool {
        matches!(self, Self::UpTo(bytes) if kept_bytes < bytes + FAILURE_BYTES)
    }
}

/// The equipment, with everything that passes to and from it written to a folder.
pub(crate) struct Journal {
    equipment: Box<dyn Equipment>,
    folder: PathBuf,
    epoch: DateTime<Utc>,
    /// Nothing once a write has failed, as a journal with a gap could not be replayed.
    entries: Option<File>,
    answers: Answers,
    keeping: Keeping,
    /// In this scenario, of each receiver.
    kept_bytes: BTreeMap<usize, usize>,
    last_segment: Option<Arc<Segment>>,
    segments: u64,
    held_back: VecDeque<(u64, Arc<Segment>, Transmission)>,
    is_failure: Box<dyn Fn(&Heard) -> bool>,
}

pub(crate) fn segment_path(evidence: &Path, number: u64) -> PathBuf {
    evidence.join("samples").join(format!("{number:06}.sigmf-meta"))
}

/// Writes a segment as SigMF, and returns the size of its samples.
pub(crate) fn store_segment(
    evidence: &Path,
    number: u64,
    segment: &Segment,
    heard: &[Transmission],
) -> io::Result<usize> {
    let ((meta, data), path) = (sigmf::store(segment, heard), segment_path(evidence, number));
    disk::write(&path.with_extension("sigmf-data"), &data)?;
    disk::write(&path, meta.as_ref()).map(|()| data.len())
}

impl Journal {
    pub fn new(
        equipment: Box<dyn Equipment>,
        folder: &Path,
        epoch: DateTime<Utc>,
        keeping: Keeping,
        is_failure: Box<dyn Fn(&Heard) -> bool>,
    ) -> io::Result<Self> {
        let entries = Some(disk::create(&folder.join(JOURNAL))?);
        let (answers, last_segment, held_back) = Default::default();
        Ok(Self {
            equipment,
            folder: folder.into(),
            epoch,
            entries,
            answers,
            keeping,
            kept_bytes: BTreeMap::new(),
            last_segment,
            segments: 0,
            held_back,
            is_failure,
        })
    }

    fn log(&self, file: &str, lines: &[(f64, String)]) -> io::Result<()> {
        let stamp = |(at_s, text): &(f64, String)| {
            format!("{} {text}\n", crate::bench::utc_at(self.epoch, *at_s).format("%Y-%m-%dT%H:%M:%S%.3fZ"))
        };
        if lines.is_empty() {
            return Ok(());
        }
        disk::append(&self.folder.join(file), lines.iter().map(stamp).collect::<String>().as_bytes())
    }

    fn keep_samples(&mut self, inputs: &mut [Input]) -> io::Result<()> {
        let mut heard: Vec<&mut Heard> = inputs
            .iter_mut()
            .filter_map(|input| if let Input::Heard(heard) = input { Some(heard) } else { None })
            .collect();
        let is_same = |a: &Option<Arc<Segment>>, b: &Option<Arc<Segment>>| {
            a.as_ref().zip(b.as_ref()).is_some_and(|(a, b)| Arc::ptr_eq(a, b))
        };
        for group in heard.chunk_by_mut(|a, b| is_same(&a.segment, &b.segment)) {
            let is_new = !is_same(&group[0].segment, &self.last_segment);
            self.segments += u64::from(is_new);
            for heard in group.iter_mut() {
                heard.evidence = self.segments;
            }
            let Some(segment) = group[0].segment.clone().filter(|_| is_new) else { continue };
            let transmissions: Vec<Transmission> = group.iter().map(|heard| Transmission::clone(heard)).collect();
            let kept_bytes = self.kept_bytes.entry(group[0].receiver).or_default();
            if self.keeping.wants(&segment, self.segments, *kept_bytes)
                || self.keeping.has_room_for_a_failure(*kept_bytes)
                    && group.iter().any(|heard| (self.is_failure)(heard))
            {
                *kept_bytes += store_segment(&self.folder, self.segments, &segment, &transmissions)?;
            } else {
                self.held_back.drain(..(self.held_back.len() + 1).saturating_sub(HELD_BACK));
                self.held_back.push_back((self.segments, Arc::clone(&segment), transmissions[0].clone()));
            }
            self.last_segment = Some(segment);
        }
        Ok(())
    }

    fn keep_answer(&mut self, key: &str, answer: &mut Answer) -> io::Result<()> {
        let mut filed = answer.clone();
        if let Some(source) = &answer.attachment {
            let plain = |c: char| if c.is_alphanumeric() || ".-_".contains(c) { c } else { '_' };
            let (own, prefix) = (source.file_name().unwrap_or_default().to_string_lossy(), format!("{key}-"));
            let name: String = format!("{prefix}{}", own.trim_start_matches(&prefix)).chars().map(plain).collect();
            disk::copy(source, &self.folder.join("attachments").join(&name))?;
            filed.attachment = Some(format!("attachments/{name}").into());
            answer.attachment = Some(format!("evidence/attachments/{name}").into());
        }
        self.answers.insert(key, filed);
        disk::replace(&self.folder.join("answers.yaml"), self.answers.to_yaml(&self.folder).as_bytes())
    }

    fn record(&mut self, command: &Command, outcome: &mut Outcome) -> io::Result<()> {
        self.keep_samples(&mut outcome.inputs)?;
        let said = |input: &Input| {
            if let Input::Console { at_s, text, .. } = input { Some((*at_s, text.clone())) } else { None }
        };
        self.log("console.log", &outcome.inputs.iter().filter_map(said).collect::<Vec<_>>())?;
        let switched = |text: String| self.log("switches.log", &[(outcome.began_s, text)]);
        match (command, &mut outcome.answer) {
            (Command::Begin(name), _) => {
                switched(format!("scenario: {name}"))?;
                self.kept_bytes.clear();
            }
            (Command::Switch { role, on }, _) => switched(format!("{role} {}", if *on { "on" } else { "off" }))?,
            (Command::Pulse { role, .. }, _) => {
                switched(format!("{role} pressed for {:.3} s", outcome.ended_s - outcome.began_s))?
            }
            (Command::Own { name, on, seconds }, _) => switched(format!(
                "{name} {}",
                seconds.map_or(if *on { "on" } else { "off" }.into(), |seconds| format!("pressed for {seconds} s"))
            ))?,
            (Command::Prepare, _) => switched("prepared".into())?,
            (Command::Console(line), _) => self.log("console.log", &[(outcome.began_s, format!("> {line}"))])?,
            (Command::Key { channel, .. }, _) => switched(format!("keyed on {channel}"))?,
            (Command::Safe, _) => switched("every role off".into())?,
            (Command::Rest, _) => {
                self.log("instruments.log", &[(outcome.began_s, "chamber and supply to rest".into())])?
            }
            (Command::Instrument(request), _) => {
                let reply = outcome.reply.clone().unwrap_or_default();
                let said = match &outcome.stop {
                    Some(stop) => stop.to_string(),
                    None if reply.values.len() > 4 => format!("{} values", reply.values.len()),
                    None => reply.values.iter().map(|value| format!("{value} ")).chain([reply.identity]).collect(),
                };
                self.log("instruments.log", &[(outcome.began_s, format!("{request:?} {said}").trim_end().into())])?
            }
            (Command::Ask(question), Some(answer)) => self.keep_answer(&question.key, answer)?,
            (Command::End { passed }, _) => {
                for (number, segment, heard) in std::mem::take(&mut self.held_back).into_iter().filter(|_| !passed) {
                    store_segment(&self.folder, number, &segment, &[heard])?;
                }
            }
            _ => {}
        }
        let traffic = outcome.inputs.iter().filter_map(|input| match input {
            Input::Line { at_s, text } => Some((*at_s, format!("< {text}"))),
            Input::Sent { at_s, text } => Some((*at_s, format!("> {text}"))),
            _ => None,
        });
        self.log("nmea.log", &traffic.collect::<Vec<_>>())?;
        outcome.inputs.retain(|input| !matches!(input, Input::Sent { .. }));
        let mut line = serde_json::to_vec(&(command, &*outcome))?;
        line.push(b'\n');
        self.entries.as_mut().map_or(Ok(()), |entries| disk::add(entries, &self.folder.join(JOURNAL), &line))
    }
}

impl Equipment for Journal {
    fn perform(&mut self, command: &Command) -> Outcome {
        let mut outcome = self.equipment.perform(command);
        if let Some(path) = outcome.answer.as_ref().and_then(|answer| answer.attachment.clone())
            && let Err(error) = File::open(&path)
        {
            outcome.answer = None;
            outcome.stop.get_or_insert(Stop::Trouble(format!("cannot read {}: {error}", path.display())));
        }
        if self.entries.is_some()
            && let Err(error) = self.record(command, &mut outcome)
        {
            self.entries = None;
            outcome.record_loss = Some(format!("cannot write the evidence in {}: {error}", self.folder.display()));
        }
        outcome
    }
}
