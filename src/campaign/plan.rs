//! A plan: which requirements, on which sample, under which conditions, and in what order.

use std::path::Path;

use serde::Deserialize;

use crate::job::{Failure, rigs};
use crate::text::yaml::{self, FormatOne};
use crate::text::{LARGEST_SETTINGS_BYTES, TextError, suggestion};
use crate::verdict::conditions::Conditions;

const MOST_SAMPLES: usize = 20;
const MOST_CONDITIONS: usize = 20;
const MOST_LINES: usize = 500;
const LONGEST_SAMPLE_ID: usize = 20;

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Plan {
    #[serde(rename = "format")]
    _format: FormatOne,
    pub title: String,
    /// What it is modelled on, for the report.
    #[serde(default)]
    pub basis: String,
    /// The built-in rig whose unit is of the same sort. It stands in for a sample until that has been on a bench.
    pub like: String,
    /// The class of beacon that its temperatures are for.
    pub temperature_class: Option<u8>,
    pub samples: Vec<Sample>,
    pub tests: Vec<Line>,
    /// What an approval needs besides, for the report.
    #[serde(default)]
    pub not_covered: Vec<String>,
    #[serde(skip)]
    pub text: String,
    #[serde(skip)]
    file: String,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Sample {
    pub id: String,
    #[serde(default)]
    pub purpose: String,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Line {
    /// The lab's own number for it.
    pub procedure: String,
    /// Ids, or prefixes that end at a dot or hyphen.
    pub requirements: Vec<String>,
    /// In place of those: all that applies to the unit, and that no other line has.
    pub the_rest: bool,
    /// By default, the first.
    pub sample: Option<String>,
    temperatures_c: Vec<f64>,
    conditions: Vec<Held>,
    /// It is done after the others and in the plan's order, as a series of stresses is.
    pub keeps_order: bool,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
struct Held {
    temperature_c: Option<f64>,
    supply_v: Option<f64>,
}

impl Line {
    /// With none given, that is the room.
    pub fn conditions(&self) -> Vec<Conditions> {
        let plain = self.temperatures_c.iter().map(|c| Conditions { temperature_c: Some(*c), supply_v: None });
        let full = self
            .conditions
            .iter()
            .map(|held| Conditions { temperature_c: held.temperature_c, supply_v: held.supply_v });
        Some(plain.chain(full).collect::<Vec<_>>()).filter(|all| !all.is_empty()).unwrap_or(vec![Conditions::default()])
    }
}

pub(crate) fn shipped() -> impl Iterator<Item = (&'static str, &'static str)> {
    let files = rigs::SHIPPED.get_dir("plans").into_iter().flat_map(|folder| folder.files());
    files.filter_map(|file| file.path().file_stem()?.to_str().zip(file.contents_utf8()))
}

impl Plan {
    /// A shipped name, or else a file.
    pub(super) fn find(name: &str) -> Result<Self, Failure> {
        let names = || shipped().map(|(name, _)| name);
        match shipped().find(|(known, _)| *known == name) {
            Some((_, text)) => Ok(Self::parse(&text.replace('\r', ""), name)?),
            None if !Path::new(name).exists() && !name.contains(['.', '/', '\\']) => Err(Failure::Usage(format!(
                "\"{name}\" is neither a file nor a shipped plan ({}){}",
                names().collect::<Vec<_>>().join(", "),
                suggestion(name, names())
            ))),
            None => Ok(Self::parse(&crate::text::read(name.as_ref(), LARGEST_SETTINGS_BYTES)?, name)?),
        }
    }

    pub(super) fn parse(text: &str, file: &str) -> Result<Self, TextError> {
        let plan = Self { text: text.into(), file: file.into(), ..yaml::parse(text, file)? };
        let ids: Vec<String> = plan.samples.iter().map(|sample| sample.id.to_lowercase()).collect();
        let is_plain = |id: &String| {
            (1..=LONGEST_SAMPLE_ID).contains(&id.len()) && id.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
        };
        let rules = [
            ((1..=MOST_SAMPLES).contains(&ids.len()), "samples: there must be from 1 to 20"),
            (ids.iter().all(is_plain), "samples: an id is up to 20 letters, digits and hyphens"),
            (ids.iter().enumerate().all(|(at, id)| !ids[..at].contains(id)), "samples: two have the same id"),
            ((1..=MOST_LINES).contains(&plan.tests.len()), "tests: there must be from 1 to 500"),
            (rigs::is_built_in(&plan.like), "like: it must name a built-in rig, such as virtual-epirb-lab"),
        ];
        if let Some((_, problem)) = rules.into_iter().find(|(holds, _)| !holds) {
            return Err(TextError::invalid(file, problem));
        }
        let objection = |(at, line)| plan.objection(line).map(|problem| plan.error_in(at, &problem));
        let error = plan.tests.iter().enumerate().find_map(objection);
        error.map_or(Ok(plan), Err)
    }

    fn objection(&self, line: &Line) -> Option<String> {
        let (sample, conditions) = (self.sample_of(line), line.conditions());
        let is_sound = |held: &Conditions| {
            held.temperature_c.is_none_or(|c| (-100.0..=150.0).contains(&c))
                && held.supply_v.is_none_or(|volts| volts > 0.0 && volts <= 1000.0)
        };
        Some(match () {
            () if line.the_rest != line.requirements.is_empty() => "it needs either requirements or the_rest".into(),
            () if self.samples.iter().all(|one| one.id != sample) => format!("there is no sample \"{sample}\""),
            () if conditions.len() > MOST_CONDITIONS => "it has more than 20 conditions".into(),
            () if !conditions.iter().all(is_sound) => {
                "a temperature is from -100 to 150 °C, and a supply over 0 V".into()
            }
            () => return None,
        })
    }

    pub(super) fn sample_of<'a>(&'a self, line: &'a Line) -> &'a str {
        line.sample.as_deref().unwrap_or(&self.samples[0].id)
    }

    /// A mistake in the line at that place.
    pub(super) fn error_in(&self, at: usize, problem: &str) -> TextError {
        let procedure = Some(&self.tests[at].procedure).filter(|name| !name.is_empty());
        let name = procedure.map_or(String::new(), |name| format!(" (\"{name}\")"));
        TextError::invalid(&self.file, format!("tests, entry {}{name}: {problem}", at + 1))
    }
}
