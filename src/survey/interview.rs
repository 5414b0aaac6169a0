//! The questions that open a survey: the ship, and what it carries. Each answer is on the disk before the next is asked.

use std::path::{Path, PathBuf};

use crate::bench::safety::aboard::Overrides;
use crate::bench::{Question, QuestionKind, UnitKind};
use crate::job::{Event, Failure, Front};
use crate::operator::Answers;
use crate::report::folder;

/// A name in keys and folders, a title, and the kind of unit where the rig can hear it.
pub(super) const EQUIPMENT: [(&str, &str, Option<UnitKind>); 6] = [
    ("epirb", "EPIRB", Some(UnitKind::Epirb)),
    ("vhf", "VHF radio", Some(UnitKind::VhfDsc)),
    ("mf-hf", "MF/HF radio", Some(UnitKind::MfHfDsc)),
    ("ais-sart", "AIS-SART", Some(UnitKind::AisSart)),
    ("radar-sart", "Radar SART", None),
    ("earth-station", "Ship earth station", None),
];

/// The keys without which nothing could be compared.
const REQUIRED: [&str; 2] = ["ship-name", "mmsi"];

pub(super) fn opening_questions() -> Vec<Question> {
    use QuestionKind::*;
    let ship = [
        ("ship-name", "The ship's name?", Text),
        ("call-sign", "Her call sign?", Text),
        ("mmsi", "Her MMSI, from the licence?", Mmsi),
        ("flag", "Her flag state?", Text),
        ("place", "The port or place of the survey?", Text),
        ("position", "Her position, for a cancellation if one is ever needed?", Position),
        ("surveyor", "Your name?", Text),
    ];
    let mut questions: Vec<Question> = ship.iter().map(|(key, text, kind)| Question::new(key, text, *kind)).collect();
    for (name, title, _) in EQUIPMENT {
        let mut add =
            |key: &str, text: String, kind| questions.push(Question::new(&format!("{name}-{key}"), &text, kind));
        add("fitted", format!("{title}: is one to be surveyed?"), YesOrNo);
        add("model", format!("{title}: its make, model and serial number?"), Text);
        match name {
            "epirb" => {
                add("hex-id", "EPIRB: the 15- or 23-digit hex ID on its label?".into(), HexId);
                add("installed", "EPIRB: when was it installed?".into(), PastDate);
                add(
                    "ais-id",
                    "EPIRB: the AIS identity on its label, which starts with 974 (skip if it has none)?".into(),
                    Mmsi,
                );
            }
            "ais-sart" => add("ais-id", "AIS-SART: the identity on its label, which starts with 970?".into(), Mmsi),
            "mf-hf" => add(
                "khz",
                "MF/HF radio: on which distress frequency, in kHz, will you send the test call (skip for 2187.5)?"
                    .into(),
                Number,
            ),
            _ => {}
        }
    }
    questions
}

/// One ship's answers and results must not be carried into another's record.
pub(super) fn check_same_ship(given: &Answers, earlier: &Answers, folder: &Path) -> Result<(), Failure> {
    for question in opening_questions().iter().filter(|question| REQUIRED.contains(&question.key.as_str())) {
        if let Some((new, old)) =
            given.get(question).zip(earlier.get(question)).filter(|(new, old)| new.value != old.value)
        {
            return Err(Failure::Usage(format!(
                "the unfinished survey in {} has the {} {}, not {}; give another --out",
                folder.display(),
                question.key,
                old.value,
                new.value
            )));
        }
    }
    Ok(())
}

pub(super) struct Interview {
    pub answers: Answers,
    progress: PathBuf,
}

impl Interview {
    pub fn new(answers: Answers, progress: PathBuf) -> Self {
        Self { answers, progress }
    }

    pub fn text(&self, key: &str) -> Option<String> {
        let kind = opening_questions()
            .iter()
            .find(|question| question.key == key)
            .map_or(QuestionKind::Date, |question| question.kind);
        self.answers.get(&Question::new(key, "", kind)).map(|answer| answer.value)
    }

    pub fn is_fitted(&self, name: &str) -> bool {
        self.text(&format!("{name}-fitted")).as_deref() == Some("yes")
    }

    fn save(&self) -> Result<(), Failure> {
        Ok(folder::write(&self.progress, self.answers.to_yaml())?)
    }

    /// Takes over the answers that a part of the survey got, even if it was then cut short.
    pub fn recover(&mut self, part_answers: &Path) -> Result<(), Failure> {
        if part_answers.exists() {
            self.answers = std::mem::take(&mut self.answers).or(Answers::load(part_answers)?);
        }
        self.save()
    }

    /// Asks what is not yet known, and returns the folder name, title and settings of each part of the survey.
    pub fn ship(&mut self, front: &Front) -> Result<Vec<(&'static str, &'static str, Overrides)>, Failure> {
        for question in opening_questions() {
            let of_absent = EQUIPMENT.iter().any(|(name, ..)| {
                question.key.starts_with(name) && !question.key.ends_with("fitted") && !self.is_fitted(name)
            });
            let is_required = REQUIRED.contains(&question.key.as_str());
            while !of_absent && front.operator.is_present() && self.answers.get(&question).is_none() {
                match front.operator.ask(&question, &mut || Ok(())).map_err(|stop| Failure::Bench(stop.to_string()))? {
                    Some(answer) => self.answers.insert(&question.key, answer),
                    None if is_required => front.tell(Event::Note("   The survey cannot do without this.")),
                    None => break,
                }
                self.save()?;
            }
            if is_required && self.answers.get(&question).is_none() {
                return Err(Failure::Usage(format!("the answers lack \"{}\": {}", question.key, question.text)));
            }
        }
        let parts: Vec<_> = EQUIPMENT
            .iter()
            .filter(|(name, ..)| self.is_fitted(name))
            .map(|(name, title, kind)| Ok((*name, *title, self.overrides(name, *kind)?)))
            .collect::<Result<_, Failure>>()?;
        if parts.is_empty() {
            Err(Failure::Usage(
                "no equipment is to be surveyed; answer yes to at least one of the questions that end in -fitted"
                    .into(),
            ))
        } else {
            Ok(parts)
        }
    }

    fn overrides(&self, name: &str, kind: Option<UnitKind>) -> Result<Overrides, Failure> {
        let own = |key: &str| self.text(&format!("{name}-{key}"));
        let band_khz: Option<f64> = own("khz").and_then(|text| text.parse().ok());
        if band_khz.is_some_and(|khz| !(1600.0..=27_500.0).contains(&khz)) {
            return Err(Failure::Usage(format!("mf-hf-khz in {} must be from 1600 to 27500", self.progress.display())));
        }
        Ok(Overrides {
            kind,
            tags: if kind.is_some() { "not @ship".into() } else { format!("@{name}") },
            model: own("model").unwrap_or_default(),
            ship_name: self.text("ship-name"),
            call_sign: self.text("call-sign"),
            flag: self.text("flag"),
            position: self.text("position"),
            mmsi: self.text("mmsi").and_then(|text| text.parse().ok()),
            hex_id: own("hex-id").and_then(|text| text.parse().ok()),
            ais_id: own("ais-id").and_then(|text| text.parse().ok()),
            installed: own("installed").and_then(|text| text.parse().ok()),
            band_khz,
        })
    }
}
