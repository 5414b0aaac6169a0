//! Mistakes that Gherkin's parser lets through, and that would let a scenario pass without checking anything.

use cucumber::gherkin::{Feature, Scenario, Step, StepType};

use super::steps::Steps;
use crate::text::suggestion;

pub(super) const STEP_KEYWORDS: [&str; 5] = ["Given", "When", "Then", "And", "But"];
const HEADINGS: [&str; 7] =
    ["Feature:", "Scenario:", "Scenario Outline:", "Example:", "Examples:", "Background:", "Rule:"];

/// A line, and what is wrong there.
pub(super) type Mistake = (usize, String);

fn keyword_hint(line: &str) -> String {
    let heading = line
        .split_once(':')
        .map(|(heading, _)| suggestion(&format!("{heading}:"), HEADINGS))
        .filter(|hint| !hint.is_empty());
    heading.unwrap_or_else(|| suggestion(line.split(' ').next().unwrap_or_default(), STEP_KEYWORDS))
}

/// Turns the parser's "Error at line:column: expected" into words.
pub(super) fn syntax(text: &str, error: &str) -> Mistake {
    let number =
        error.trim_start_matches("Error at ").split(':').next().and_then(|number| number.parse().ok()).unwrap_or(1);
    match text.lines().enumerate().skip(number.max(1) - 1).find(|(_, line)| !line.trim().is_empty()) {
        Some((at, line)) => (
            at + 1,
            format!(
                "this is not valid Gherkin here: \"{}\"{}",
                line.trim().chars().take(120).collect::<String>(),
                keyword_hint(line.trim())
            ),
        ),
        None => (number, "the file ends where a feature, scenario or step should follow".into()),
    }
}

pub(super) fn check(feature: &Feature, text: &str, steps: &Steps) -> Result<(), Mistake> {
    let scenarios: Vec<&Scenario> =
        feature.scenarios.iter().chain(feature.rules.iter().flat_map(|rule| &rule.scenarios)).collect();
    let stray = |from_line: usize, line: &str| {
        let number = text
            .lines()
            .enumerate()
            .skip(from_line)
            .find(|(_, candidate)| candidate.trim() == line)
            .map_or(from_line, |(at, _)| at + 1);
        Err((number, format!("\"{line}\" would be ignored as a description{}", keyword_hint(line))))
    };
    let lines = |description: &Option<String>| -> Vec<String> {
        description
            .iter()
            .flat_map(|text| text.lines())
            .map(|line| line.trim().to_owned())
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
            .collect()
    };

    // A mistyped keyword turns its line, and perhaps a whole scenario, into prose.
    let prose = std::iter::once((feature.position.line, &feature.description))
        .chain(feature.rules.iter().map(|rule| (rule.position.line, &rule.description)));
    for (from_line, description) in prose {
        if let Some(line) = lines(description).iter().find(|line| looks_like_gherkin(line, steps)) {
            stray(from_line, line)?;
        }
    }
    let backgrounds = feature.background.iter().chain(feature.rules.iter().filter_map(|rule| rule.background.as_ref()));
    let examples = scenarios.iter().flat_map(|scenario| &scenario.examples);
    let forbidden = (backgrounds.map(|background| (background.position.line, &background.description)))
        .chain(scenarios.iter().map(|scenario| (scenario.position.line, &scenario.description)))
        .chain(examples.map(|examples| (examples.position.line, &examples.description)));
    for (from_line, description) in forbidden {
        if let Some(line) = lines(description).first() {
            stray(from_line, line)?;
        }
    }

    let mistake = |scenario: &&Scenario| {
        let has_no_rows =
            scenario.examples.iter().any(|examples| examples.table.as_ref().is_none_or(|table| table.rows.len() < 2));
        if !scenario.steps.iter().any(|step| step.ty == StepType::Then) {
            Some((scenario.position.line, format!("\"{}\" has no Then step, so it checks nothing", scenario.name)))
        } else {
            has_no_rows.then(|| {
                (
                    scenario.position.line,
                    format!("\"{}\" has examples without a row, so it would not run", scenario.name),
                )
            })
        }
    };
    let empty = scenarios.is_empty().then(|| (feature.position.line, "the feature has no scenario".to_owned()));
    scenarios.iter().find_map(mistake).or(empty).map_or(Ok(()), Err)
}

fn looks_like_gherkin(line: &str, steps: &Steps) -> bool {
    let (first, rest) = line.split_once(' ').unwrap_or((line, ""));
    let is_step = |ty| {
        let step = Step {
            keyword: String::new(),
            ty,
            value: rest.into(),
            docstring: None,
            table: None,
            span: Default::default(),
            position: Default::default(),
        };
        !matches!(steps.find(&step), Ok(None))
    };
    let is_heading = line.split_once(':').is_some_and(|(typed, _)| {
        HEADINGS.iter().any(|heading| strsim::damerau_levenshtein(&format!("{typed}:"), heading) <= 2)
    });
    is_heading
        || STEP_KEYWORDS[..3].contains(&first)
        || line.starts_with('|')
        || [StepType::Given, StepType::When, StepType::Then].into_iter().any(is_step)
}
