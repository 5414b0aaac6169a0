//! The table of limits, and a lab's changes to it.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::numbers::range;
use super::{Measurement, Verdict};
use crate::text::yaml::{self, FormatOne};
use crate::text::{TextError, suggestion};

/// How a value and its uncertainty are compared with a limit (ILAC-G8).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum DecisionRule {
    /// Pass if the whole 95 % interval is inside, fail if it is wholly outside, and otherwise inconclusive.
    #[default]
    Guarded,
    /// Judge the value alone, unless its uncertainty is over the cap.
    Simple,
}

/// What in the receiver a quantity leans on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Leans {
    #[default]
    Nothing,
    /// Its clock, though any crystal is good enough to judge by.
    Clock,
    /// Its clock, to within parts per million.
    Reference,
    /// Its tuning.
    Tuning,
    /// Its reference's steadiness.
    Stability,
    /// Its level calibration.
    Level,
}

/// What one quantity must be, and who says so.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Limit {
    #[serde(default)]
    pub key: String,
    pub label: String,
    #[serde(default)]
    pub unit: String,
    pub low: Option<f64>,
    pub high: Option<f64>,
    /// A value is rounded to this before it is compared.
    #[serde(default)]
    pub resolution: f64,
    /// The document, edition and clause.
    pub source: String,
    /// The figure has not been checked against the document itself, so breaking it is inconclusive.
    #[serde(default)]
    pub provisional: bool,
    /// A lab's file confirmed or replaced it.
    #[serde(default)]
    pub changed: bool,
    /// Our figures, where a lab's file gave others.
    #[serde(default)]
    pub replaces: Option<String>,
    /// The lab's figures let through something that ours would not.
    #[serde(default)]
    pub loosened: bool,
    /// The cap on uncertainty under simple acceptance.
    pub max_uncertainty: Option<f64>,
    /// `low` and `high` are offsets from a nominal value.
    #[serde(default)]
    pub relative: bool,
    #[serde(default, skip_serializing)]
    #[schemars(skip)]
    pub(super) leans: Leans,
    /// It says how the test must be done, and not how the unit must behave.
    #[serde(default, skip_serializing)]
    #[schemars(skip)]
    pub(crate) binds_the_tester: bool,
}

impl Limit {
    fn own(key: &str, given: &LabLimit) -> Self {
        Self {
            key: key.into(),
            label: given.label.clone().unwrap_or(key.into()),
            unit: given.unit.clone().unwrap_or_default(),
            low: given.low,
            high: given.high,
            resolution: given.resolution.unwrap_or_default(),
            source: String::new(),
            provisional: false,
            changed: false,
            replaces: None,
            loosened: false,
            max_uncertainty: None,
            relative: false,
            leans: Leans::Nothing,
            binds_the_tester: false,
        }
    }
}

/// A limit as its table gives it.
pub(crate) fn bounds(limit: &Limit) -> String {
    let rounded = if limit.resolution > 0.0 { format!(", rounded to {}", limit.resolution) } else { String::new() };
    format!(
        "{}{}{rounded}",
        range(limit.low, limit.high, &limit.unit),
        if limit.relative { " from nominal" } else { "" }
    )
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LabFile {
    #[serde(rename = "format")]
    _format: FormatOne,
    decision_rule: Option<DecisionRule>,
    #[serde(default)]
    limits: BTreeMap<String, LabLimit>,
}

/// An entry with no figures confirms ours.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LabLimit {
    source: String,
    /// For a key of the user's own.
    label: Option<String>,
    unit: Option<String>,
    low: Option<f64>,
    high: Option<f64>,
    resolution: Option<f64>,
    max_uncertainty: Option<f64>,
}

/// Every limit in force, and the rule that applies them.
#[derive(Debug, Clone)]
pub(crate) struct Limits {
    pub rule: DecisionRule,
    table: BTreeMap<String, Limit>,
    unjudged: Vec<String>,
    /// A maker's own, which are judged beside those, and the text of their file.
    house: BTreeMap<String, Limit>,
    pub house_text: Option<String>,
}

impl Limits {
    pub fn built_in() -> Self {
        static BUILT_IN: std::sync::LazyLock<Limits> = std::sync::LazyLock::new(Limits::read_built_in);
        BUILT_IN.clone()
    }

    fn read_built_in() -> Self {
        #[derive(Deserialize)]
        struct Table {
            documents: BTreeMap<String, String>,
            unjudged: Vec<String>,
            limits: BTreeMap<String, Limit>,
        }
        let Table { documents, unjudged, mut limits } =
            yaml::parse(include_str!("limits.yaml"), "limits.yaml").expect("a test reads the built-in limits");
        for (key, limit) in &mut limits {
            let (document, clause) = limit.source.split_once(' ').unwrap_or((&limit.source, ""));
            limit.source = [documents.get(document).map_or(document, String::as_str), clause].join(" ").trim().into();
            limit.key.clone_from(key);
        }
        Self { rule: DecisionRule::default(), table: limits, unjudged, house: BTreeMap::new(), house_text: None }
    }

    /// The built-in limits with a lab's file applied, and that file's text.
    pub fn load(path: Option<&Path>) -> Result<(Self, Option<String>), TextError> {
        let Some(path) = path else { return Ok((Self::built_in(), None)) };
        let text = crate::text::read(path, crate::text::LARGEST_SETTINGS_BYTES)?;
        Ok((Self::built_in().changed_by(&text, &path.display().to_string())?, Some(text)))
    }

    pub fn changed_by(mut self, text: &str, file: &str) -> Result<Self, TextError> {
        let lab: LabFile = yaml::parse(text, file)?;
        self.rule = lab.decision_rule.unwrap_or(self.rule);
        for (key, change) in lab.limits {
            let line = text.lines().position(|line| line.contains(&key)).unwrap_or(0) + 1;
            let invalid = |problem: String| TextError::invalid(file, format!("line {line}: {problem}"));
            let is_own = !self.table.contains_key(&key);
            if let Some(objection) = is_own.then(|| self.objection_to_new(&key, &change)).flatten() {
                return Err(invalid(objection));
            }
            let limit = self.table.entry(key.clone()).or_insert_with(|| Limit::own(&key, &change));
            let ours = limit.clone();
            limit.low = change.low.or(limit.low);
            limit.high = change.high.or(limit.high);
            limit.resolution = change.resolution.unwrap_or(limit.resolution);
            limit.max_uncertainty = change.max_uncertainty;
            limit.source = change.source;
            limit.provisional = false;
            limit.changed = !is_own;
            limit.replaces = Some(bounds(&ours)).filter(|figures| *figures != bounds(limit));
            limit.loosened = limit.low < ours.low
                || ours.high.is_some() && limit.high > ours.high
                || limit.resolution > ours.resolution;
            let figures = [limit.low, limit.high, Some(limit.resolution), limit.max_uncertainty];
            if !figures.iter().flatten().all(|figure| figure.is_finite())
                || limit.low.zip(limit.high).is_some_and(|(low, high)| low > high)
                || limit.resolution < 0.0
            {
                return Err(invalid(format!("\"{key}\" needs finite figures, with low no greater than high")));
            }
        }
        Ok(self)
    }

    /// A key that is new must not be a mistyped one of ours, which would then stay as it was.
    fn objection_to_new(&self, key: &str, new: &LabLimit) -> Option<String> {
        let signal = |key: &str| key.split('.').next().map(String::from);
        let is_like_ours =
            self.table.keys().any(|ours| signal(ours) == signal(key) || strsim::damerau_levenshtein(ours, key) <= 3);
        let hint = suggestion(key, self.table.keys().map(String::as_str));
        (new.label.is_none() && is_like_ours || new.low.or(new.high).is_none())
            .then(|| format!("there is no limit \"{key}\" (one of your own needs a label, and low or high){hint}"))
    }

    /// With a file of house limits too. A key that is new in it is simply one more limit.
    pub fn with_house(mut self, path: &Path) -> Result<Self, TextError> {
        let (text, file) = (crate::text::read(path, crate::text::LARGEST_SETTINGS_BYTES)?, path.display().to_string());
        let (keys, mut changed) =
            (yaml::parse::<LabFile>(&text, &file)?.limits.into_keys(), self.clone().changed_by(&text, &file)?.table);
        for (key, limit) in keys.filter_map(|key| changed.remove_entry(&key)) {
            if self.table.contains_key(&key) { &mut self.house } else { &mut self.table }.insert(key, limit);
        }
        Ok(Self { house_text: Some(text), ..self })
    }

    /// The same reading against the house's limit, if there is one. What the bench could not decide stays undecided.
    pub fn against_the_house(&self, standard: &Measurement) -> Option<Measurement> {
        let (house, own) = (self.house.get(&standard.limit)?, self.table.get(&standard.limit)?);
        let offset = |bound: Option<f64>, own: Option<f64>| bound.zip(own).map(|(bound, own)| bound - own);
        let nominal = offset(standard.low, own.low)
            .or(offset(standard.high, own.high))
            .filter(|_| own.relative)
            .unwrap_or_default();
        let (low, high) = (house.low.map(|low| low + nominal), house.high.map(|high| high + nominal));
        let judge =
            |limit, bounds| super::judge::decide(self.rule, limit, bounds, standard.value, standard.uncertainty);
        let by_its_figures = judge(own, (standard.low, standard.high));
        let is_only_provisional =
            own.provisional && by_its_figures == Verdict::Fail && standard.verdict == Verdict::Inconclusive;
        let is_in_doubt = standard.verdict != by_its_figures && !is_only_provisional;
        Some(Measurement {
            verdict: if is_in_doubt { Verdict::Inconclusive } else { judge(house, (low, high)) },
            low,
            high,
            limit: format!("house.{}", standard.limit),
            source: format!("house limit: {}", house.source),
            provisional: false,
            note: standard.note.clone().filter(|_| is_in_doubt),
            ..standard.clone()
        })
    }

    pub fn get(&self, key: &str) -> Option<&Limit> {
        self.table.get(key)
    }

    /// Whether a reading is meant to have no limit under this key.
    pub(super) fn is_unjudged(&self, key: &str) -> bool {
        self.unjudged.iter().any(|listed| listed == key)
    }

    pub fn all(&self) -> impl Iterator<Item = &Limit> {
        self.table.values()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_limit_bounds_something_and_cites_a_document() {
        for limit in Limits::built_in().all() {
            assert!(limit.low.is_some() || limit.high.is_some(), "{}", limit.key);
            assert!(
                ["C/S", "IMO", "ITU", "IEC", "47 CFR", "ETSI", "RTCM", "Our own check"]
                    .iter()
                    .any(|body| limit.source.starts_with(body)),
                "{}",
                limit.key
            );
        }
    }

    #[test]
    fn a_lab_confirms_and_replaces() {
        let text = "format: 1\ndecision_rule: simple\nlimits:\n  ais.deviation_hz: { source: Ours, high: 2500 }";
        let limits = Limits::built_in().changed_by(text, "f").unwrap();
        let limit = limits.get("ais.deviation_hz").unwrap();
        assert_eq!(
            (limit.low, limit.high, limit.provisional, limit.changed),
            (Some(2160.0), Some(2500.0), false, true)
        );
        assert_eq!(limits.rule, DecisionRule::Simple);
    }

    #[rstest::rstest]
    #[case::confirmed("homer.on_s", "", false, false)]
    #[case::tightened("homer.on_s", "low: 1.2", true, false)]
    #[case::bounded_above("homer.on_s", "high: 9", true, false)]
    #[case::lowered("homer.on_s", "low: 1", true, true)]
    #[case::raised("homer.off_s", "high: 2", true, true)]
    #[case::blurred("homer.off_s", "resolution: 1", true, true)]
    fn a_looser_limit_is_marked(
        #[case] key: &str,
        #[case] figures: &str,
        #[case] is_replaced: bool,
        #[case] is_looser: bool,
    ) {
        let limits = Limits::built_in()
            .changed_by(&format!("format: 1\nlimits:\n  {key}: {{ source: Ours, {figures} }}"), "f")
            .unwrap();
        let limit = limits.get(key).unwrap();
        assert_eq!((limit.replaces.is_some(), limit.loosened), (is_replaced, is_looser));
    }

    #[rstest::rstest]
    #[case(
        "ais.deviaton_hz: { source: Ours }",
        "line 3: there is no limit \"ais.deviaton_hz\" (one of your own needs a label, and low or high); did you mean \"ais.deviation_hz\"?"
    )]
    #[case("ais.deviation_hz: { source: Ours, low: 9000 }", "low no greater than high")]
    #[case("ais.deviation_hz: { source: Ours, hihg: 1 }", "did you mean \"high\"?")]
    fn a_bad_entry_is_refused(#[case] entry: &str, #[case] message: &str) {
        let error = Limits::built_in().changed_by(&format!("format: 1\nlimits:\n  {entry}"), "f").unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}
