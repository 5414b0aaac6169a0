//! What the lab writes itself: its letterhead and wording, and what it knows of each sample.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::plan::Plan;
use crate::report::picture::Picture;
use crate::text::TextError;
use crate::text::yaml::{self, FormatOne};
use crate::verdict::record::Lab;

const MOST_PICTURES: usize = 40;
const LONGEST_HEADER: usize = 100;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Details {
    #[serde(rename = "format")]
    _format: FormatOne,
    #[serde(default)]
    pub lab: Lab,
    /// A PNG or JPEG file.
    pub logo: Option<PathBuf>,
    /// It stands at the top of each page.
    #[serde(default)]
    pub header: String,
    #[serde(default)]
    pub wording: Wording,
    #[serde(default)]
    samples: BTreeMap<String, SampleDetails>,
    /// Those that the rig cannot know of.
    #[serde(default)]
    pub deviations: Vec<String>,
    #[serde(skip)]
    pub text: String,
    #[serde(skip)]
    pub pictures: BTreeMap<PathBuf, Picture>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Wording {
    pub title: String,
    pub introduction: String,
    pub closing: String,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct SampleDetails {
    pub serial: String,
    /// Each hex ID or MMSI that it may have. With none, it keeps that of its first sitting.
    pub identities: Vec<String>,
    pub description: String,
    pub photos: Vec<PathBuf>,
}

/// An identity as it is compared.
pub(super) fn plain(identity: &str) -> String {
    identity.to_uppercase().replace(|c: char| !c.is_alphanumeric(), "")
}

impl Details {
    pub fn template(plan: &Plan) -> String {
        let sample = |id: &str| {
            format!("  \"{id}\":\n    serial: \"\"\n    identities: []\n    description: \"\"\n    photos: []\n")
        };
        let samples: String = plan.samples.iter().map(|one| sample(&one.id)).collect();
        include_str!("details.yaml").replace('\r', "") + &samples
    }

    pub fn parse(text: &str, file: &str, plan: &Plan, folder: &Path) -> Result<Self, TextError> {
        let mut details = Self { text: text.into(), ..yaml::parse(text, file)? };
        let invalid = |problem: String| TextError::invalid(file, problem);
        if let Some(id) = details.samples.keys().find(|id| plan.samples.iter().all(|sample| sample.id != **id)) {
            return Err(invalid(format!("samples: the plan has no sample \"{id}\"")));
        } else if details.header.chars().count() > LONGEST_HEADER || details.header.trim().contains('\n') {
            return Err(invalid(format!("header: it must be one line of at most {LONGEST_HEADER} characters")));
        }
        let named: Vec<&PathBuf> = details.samples.values().flat_map(|one| &one.photos).chain(&details.logo).collect();
        if named.len() > MOST_PICTURES {
            return Err(invalid(format!("it names more than {MOST_PICTURES} pictures")));
        }
        let read = |path: &PathBuf| match Picture::read(&folder.join(path)).filter(Picture::is_whole) {
            Some(picture) => Ok((path.clone(), picture)),
            None => Err(invalid(format!(
                "{} is not a whole PNG or JPEG file of at most 12 MiB",
                folder.join(path).display()
            ))),
        };
        details.pictures = named.into_iter().map(read).collect::<Result<_, _>>()?;
        Ok(details)
    }

    pub fn of(&self, sample: &str) -> SampleDetails {
        self.samples.get(sample).cloned().unwrap_or_default()
    }
}
