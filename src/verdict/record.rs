//! The record of a run. It is `results.json`, and every report is a function of it.
//!
//! Fields are only ever added, each with a default, so that a stored record opens in every later release.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{DecisionRule, Limit, Measurement, Method, Verdict, requirements};

/// The format of `results.json` that this release writes.
pub const FORMAT: u32 = 1;
/// The title of the table that a scenario has if it did not pass, and the unit has a console.
pub(crate) const CONSOLE_TABLE: &str = "The console's last lines";
const TRY: &str = " (try ";

/// The name of one of several tries of a scenario.
pub(crate) fn name_of_try(name: &str, number: u32, of: u32) -> String {
    format!("{name}{TRY}{number} of {of})")
}

/// One run on one unit.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Run {
    pub format: u32,
    pub verdict: Verdict,
    /// The unit was virtual.
    pub simulated: bool,
    /// The run ended before its last scenario did.
    #[serde(default)]
    pub incomplete: bool,
    #[serde(default)]
    pub heading: Heading,
    #[serde(default)]
    pub decision_rule: DecisionRule,
    /// What the reader must do at once, such as cancelling an alert that escaped.
    pub notice: Option<String>,
    /// The unit sent a real alert outside containment.
    #[serde(default)]
    pub sent_real_alert: bool,
    /// Departures from the method, and cautions.
    #[serde(default)]
    pub remarks: Vec<String>,
    #[serde(serialize_with = "super::conditions::store")]
    #[schemars(with = "Vec<super::conditions::Stored<'static>>")]
    pub scenarios: Vec<Scenario>,
    /// Every scenario that was loaded but not carried out.
    #[serde(default)]
    pub omitted: Vec<Omitted>,
    /// Every requirement, selected or not.
    #[serde(default)]
    pub requirements: Vec<RequirementRow>,
    /// The limits that a lab changed, and the provisional ones that were applied.
    #[serde(default)]
    pub limits: Vec<Limit>,
    /// Nothing outside a survey, nor in the first surveys of this format, which have only their heading.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub survey: Option<super::survey::Survey>,
}

/// Who tested what, when and with what (ISO/IEC 17025 clause 7.8.2).
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Heading {
    pub id: String,
    pub program: String,
    pub started: DateTime<Utc>,
    pub finished: Option<DateTime<Utc>>,
    pub bench: String,
    pub kind: String,
    pub model: String,
    pub serial: String,
    pub firmware: String,
    pub identity: String,
    pub profile: String,
    pub containment: String,
    pub equipment: Vec<String>,
    pub lab: Lab,
    /// Which shard this is, and of how many.
    pub shard: Option<(usize, usize)>,
    /// What a surveyor entered about the ship, and the dates that fall due; empty outside a survey.
    pub survey: Vec<(String, String)>,
}

/// The laboratory's details, as the report prints them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Lab {
    pub name: String,
    pub address: String,
    /// Where the work was done, if not at that address.
    pub location: String,
    /// The customer, with contact details.
    pub customer: String,
    pub report_number: String,
    /// When the unit arrived, and in what condition.
    pub received: String,
    /// The ambient conditions.
    pub conditions: String,
    pub tested_by: String,
    pub authorised_by: String,
}

/// What one scenario showed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Scenario {
    pub name: String,
    pub requirements: Vec<String>,
    pub verdict: Verdict,
    /// Why it did not pass.
    pub reason: Option<String>,
    pub measurements: Vec<Measurement>,
    #[serde(default)]
    pub feature: String,
    /// The file and line.
    #[serde(default)]
    pub place: String,
    /// On the bench's clock.
    #[serde(default)]
    pub duration_s: f64,
    #[serde(default)]
    pub steps: Vec<Step>,
    #[serde(default)]
    pub checks: Vec<Check>,
    #[serde(default)]
    pub events: Vec<Event>,
    #[serde(default)]
    pub tables: Vec<Table>,
    #[serde(default)]
    pub figures: Vec<Figure>,
    #[serde(default)]
    pub clips: Vec<Clip>,
    /// What the unit was heard to call itself.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub identities: Vec<Identity>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub form: Vec<FormLine>,
}

/// One of the names by which a unit is known on the air.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Identity {
    HexId(String),
    Mmsi(String),
    AisId(String),
}

impl std::fmt::Display for Identity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::HexId(id) => write!(f, "hex ID {id}"),
            Self::Mmsi(mmsi) => write!(f, "MMSI {mmsi}"),
            Self::AisId(id) => write!(f, "AIS {id}"),
        }
    }
}

/// What was found for one numbered item of a standard's own form.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct FormLine {
    pub item: String,
    pub found: String,
    pub verdict: Verdict,
}

/// A line of the scenario.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Step {
    pub text: String,
    pub verdict: Verdict,
}

/// A finding that is not a number.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Check {
    pub detail: String,
    pub verdict: Verdict,
    /// A person said so; the rig did not measure it.
    pub attested: bool,
    pub note: Option<String>,
    /// A file in the report's folder.
    pub attachment: Option<String>,
}

/// Something that happened, in seconds from the start of the scenario.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Event {
    pub start_s: f64,
    pub end_s: f64,
    /// The role, channel or port.
    pub lane: String,
    pub label: String,
    /// The rig did it; otherwise the unit did.
    pub by_rig: bool,
}

/// Text in rows. The first row heads the columns.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Table {
    pub title: String,
    pub rows: Vec<Vec<String>>,
}

/// The data of a plot.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Figure {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    pub curves: Vec<Curve>,
}

/// One series of a plot.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Curve {
    pub style: Style,
    pub points: Vec<(f64, f64)>,
}

/// How a curve is drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Style {
    Line,
    Dots,
    /// A limit, dashed.
    Limit,
    /// The true or fitted value.
    Reference,
}

/// Received speech.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Clip {
    pub title: String,
    /// A WAV file in base64.
    pub wav: String,
}

/// A scenario that was not carried out.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Omitted {
    pub name: String,
    pub requirements: Vec<String>,
    #[serde(default)]
    pub place: String,
    /// Whether it applies to this unit, and so was only not selected.
    pub applies: bool,
    pub reason: String,
}

/// How far a run covered a requirement.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Coverage {
    Whole,
    /// Some of its scenarios were not selected.
    Partial,
    NotSelected,
    NotApplicable,
}

/// A line of the requirement matrix.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct RequirementRow {
    pub id: String,
    pub title: String,
    pub method: Option<Method>,
    pub coverage: Coverage,
    /// The worst of its scenarios that were selected.
    pub verdict: Option<Verdict>,
    pub scenarios: Vec<String>,
    /// Why some or all of it was left out.
    pub reason: Option<String>,
}

impl Scenario {
    pub(crate) fn new(name: &str, requirements: &[String]) -> Self {
        Self {
            name: name.into(),
            requirements: requirements.to_vec(),
            verdict: Verdict::NotRun,
            reason: None,
            measurements: Vec::new(),
            feature: String::new(),
            place: String::new(),
            duration_s: 0.0,
            steps: Vec::new(),
            checks: Vec::new(),
            events: Vec::new(),
            tables: Vec::new(),
            figures: Vec::new(),
            clips: Vec::new(),
            identities: Vec::new(),
            form: Vec::new(),
        }
    }

    /// The name that all of its tries share.
    pub(crate) fn shared_name(&self) -> &str {
        self.name.rsplit_once(TRY).map_or(&self.name, |(name, _)| name)
    }

    /// Whether it came to a verdict on the unit, even if that is inconclusive.
    pub(crate) fn is_decided(&self) -> bool {
        !matches!(self.verdict, Verdict::Error | Verdict::NotRun)
    }

    /// Each check and measurement that failed, in words.
    pub(crate) fn failures(&self) -> impl Iterator<Item = String> {
        let checks = self.checks.iter().filter(|check| check.verdict == Verdict::Fail);
        let measured = self.measurements.iter().filter(|one| one.verdict == Verdict::Fail);
        checks.map(|check| check.detail.clone()).chain(measured.map(super::words::finding))
    }
}

impl Figure {
    /// An empty plot. Each label names a quantity and its unit.
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        Self { title: title.into(), x_label: x_label.into(), y_label: y_label.into(), curves: Vec::new() }
    }

    /// Adds a curve, thinned to what a page can show and without any point that is not finite.
    pub fn with(mut self, style: Style, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let rounded = |value: f64| format!("{value:.5e}").parse().unwrap_or(value);
        let finite: Vec<(f64, f64)> = points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        let points =
            crate::dsp::series::thinned(&finite, 300).into_iter().map(|(x, y)| (rounded(x), rounded(y))).collect();
        self.curves.push(Curve { style, points });
        self
    }

    /// Adds a limit line at each level, across the curves so far.
    pub fn limited(self, levels: impl IntoIterator<Item = f64>) -> Self {
        let xs = || self.curves.iter().flat_map(|curve| &curve.points).map(|point| point.0);
        let (left, right) = (xs().fold(f64::INFINITY, f64::min), xs().fold(f64::NEG_INFINITY, f64::max));
        levels.into_iter().fold(self, |figure, level| figure.with(Style::Limit, [(left, level), (right, level)]))
    }
}

impl Run {
    pub(crate) fn new(heading: Heading, simulated: bool) -> Self {
        let (decision_rule, notice, remarks, scenarios, omitted, requirements, limits) = Default::default();
        Self {
            format: FORMAT,
            verdict: Verdict::NotRun,
            simulated,
            incomplete: false,
            sent_real_alert: false,
            heading,
            decision_rule,
            notice,
            remarks,
            scenarios,
            omitted,
            requirements,
            limits,
            survey: None,
        }
    }

    /// Works out the verdict and the requirement matrix from the scenarios.
    pub(crate) fn conclude(&mut self) {
        let unfinished = self.incomplete.then_some(Verdict::Error);
        self.verdict = Verdict::worst(self.scenarios.iter().map(|scenario| scenario.verdict).chain(unfinished));
        let known = requirements();
        let mut ids: Vec<&String> = known.iter().map(|requirement| &requirement.id).collect();
        let others: BTreeMap<&String, ()> = self
            .scenarios
            .iter()
            .flat_map(|s| &s.requirements)
            .filter(|id| !ids.contains(id))
            .map(|id| (id, ()))
            .collect();
        ids.extend(others.into_keys());
        let row = |id: &String| {
            let ran: Vec<&Scenario> =
                self.scenarios.iter().filter(|scenario| scenario.requirements.contains(id)).collect();
            let omitted = || self.omitted.iter().filter(|omitted| omitted.requirements.contains(id));
            let unselected = omitted().find(|omitted| omitted.applies);
            let (coverage, cause) = match (ran.is_empty(), unselected, omitted().next()) {
                (false, None, _) => (Coverage::Whole, None),
                (false, Some(_), _) => (Coverage::Partial, unselected),
                (true, None, excluded @ Some(_)) => (Coverage::NotApplicable, excluded),
                (true, ..) => (Coverage::NotSelected, unselected),
            };
            let requirement = known.iter().find(|requirement| requirement.id == *id);
            let left_out = omitted()
                .filter(|omitted| omitted.applies || coverage == Coverage::NotApplicable)
                .map(|omitted| &omitted.name);
            RequirementRow {
                id: id.clone(),
                title: requirement.map(|requirement| requirement.title.clone()).unwrap_or_default(),
                method: requirement.map(|requirement| requirement.method),
                coverage,
                verdict: ran.iter().map(|scenario| scenario.verdict).max(),
                scenarios: ran.iter().map(|scenario| &scenario.name).chain(left_out).cloned().collect(),
                reason: cause.map(|omitted| omitted.reason.clone()),
            }
        };
        self.requirements = ids.into_iter().map(row).collect();
    }
}
