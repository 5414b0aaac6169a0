//! Reading feature files into scenarios. Every step is checked here, before anything is switched.

use std::path::{Path, PathBuf};

use cucumber::feature::Ext;
use cucumber::gherkin::{self, Feature, GherkinEnv, Step, StepType};
use include_dir::{Dir, include_dir};

use super::stage::StepPlan;
use super::steps::Steps;
use super::{Stage, lint};
use crate::bench::{Need, Resources, Rig, condition_needs};
use crate::order::Order;
use crate::text::{LARGEST_SETTINGS_BYTES, TextError, suggestion};
use crate::verdict::Limits;
use crate::verdict::conditions::Conditions;
use crate::verdict::record::Omitted;

pub(crate) static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/features");
pub(super) const REQUIREMENT: &str = "req:";
pub(super) const CALLED_UP_BY: &str = "called-up-by:";
const MOST_FILES: usize = 1000;
const MOST_STEPS: usize = 20_000;
const DEEPEST_FOLDER: usize = 16;

/// The text of a feature file.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Source {
    /// As messages name it.
    pub file: String,
    pub text: String,
}

/// A scenario with its backgrounds and inherited tags, ready to run.
#[derive(Debug, Clone)]
pub(crate) struct Plan {
    pub name: String,
    /// Its name in its feature. A campaign adds its conditions to `name`.
    pub title: String,
    pub feature: String,
    pub place: String,
    pub tags: Vec<String>,
    pub requirements: Vec<String>,
    pub steps: Vec<(Step, StepPlan)>,
    /// Those that its steps declare, and once it is selected, those of the run.
    pub conditions: Conditions,
}

impl Plan {
    /// Those of each step, and then those of its conditions.
    pub fn needs(&self, rig: &Rig) -> Vec<Vec<Need>> {
        let of_steps = self.steps.iter().map(|(_, step)| step.needs.clone());
        of_steps.chain([condition_needs(rig, self.conditions)]).collect()
    }

    /// Whether it works or listens to the unit, or holds it under a condition.
    pub fn uses_the_bench(&self) -> bool {
        !self.conditions.is_empty() || self.steps.iter().any(|(_, step)| step.uses_the_bench())
    }

    /// On a real bench, no file of answers can then stand in for the person who applies it.
    pub fn needs_witness(&self, rig: &Rig) -> bool {
        let is_applied_by_hand =
            |step: &StepPlan| step.questions.iter().any(|one| one.follows_treatment && !rig.is_scripted(&one.key));
        !rig.is_virtual()
            && self
                .steps
                .iter()
                .skip_while(|(_, step)| !is_applied_by_hand(step))
                .any(|(_, step)| step.uses_the_bench())
    }

    /// Its needs, with an answer to each question that it may ask.
    pub fn needs_in_full(&self, rig: &Rig) -> Vec<Vec<Need>> {
        let asked =
            self.steps.iter().flat_map(|(_, step)| &step.questions).map(|question| Need::Answer(question.key.clone()));
        self.needs(rig).into_iter().chain([asked.collect()]).collect()
    }

    /// Whether it has questions or tasks that no file of answers and no script settles.
    pub fn needs_person(&self, rig: &Rig, resources: &Resources) -> bool {
        let obstacles =
            |has_person| Resources { has_person, ..resources.clone() }.obstacles(rig, &self.needs_in_full(rig));
        self.needs_witness(rig) || obstacles(rig.is_virtual()) != obstacles(true)
    }

    /// Whether its temperature changes, or a person applies a condition.
    pub fn is_stressed(&self) -> bool {
        self.steps.iter().any(|(_, step)| step.changes_temperature || step.applies_a_condition())
    }

    /// Whether it cannot be done while those are held.
    pub fn clashes_with(&self, held: Conditions) -> bool {
        held.or(self.conditions) != self.conditions.or(held) || held.temperature_c.is_some() && self.is_stressed()
    }

    /// Whether the step at that place checks something, for the scenario's sake or as a precondition.
    pub fn is_check(&self, at: usize) -> bool {
        self.steps[at].0.ty == StepType::Then || self.steps[at].1.is_precondition
    }

    /// Whether it counts towards a requirement only because that calls up the scenario's own.
    pub fn is_called_up_by(&self, id: &str) -> bool {
        self.tags.iter().any(|tag| tag.strip_prefix(CALLED_UP_BY) == Some(id))
    }

    pub fn has_tag(&self, tag: &str) -> bool {
        self.tags.iter().any(|own| own == tag)
    }

    pub fn omitted(&self, applies: bool, reason: impl ToString) -> Omitted {
        let (name, requirements, place) = (self.name.clone(), self.requirements.clone(), self.place.clone());
        Omitted { name, requirements, place, applies, reason: reason.to_string() }
    }
}

/// The features that ship, either the survey's or all the others.
pub(crate) fn built_in(survey: bool) -> Vec<Source> {
    let files = BUILT_IN.dirs().filter(|folder| (folder.path() == Path::new("survey")) == survey).flat_map(Dir::files);
    let source = |file: &include_dir::File| Source {
        file: file.path().display().to_string().replace('\\', "/"),
        text: file.contents_utf8().unwrap_or_default().replace('\r', ""),
    };
    let mut sources: Vec<Source> = files.map(source).collect();
    sources.order_by(|a, b| a.file.cmp(&b.file));
    sources
}

/// Every feature file at or below a path.
pub(crate) fn read(root: &Path) -> Result<Vec<Source>, TextError> {
    let (mut waiting, mut paths): (Vec<(PathBuf, usize)>, Vec<PathBuf>) = (vec![(root.into(), 0)], Vec::new());
    let name = root.display().to_string();
    while let Some((path, depth)) = waiting.pop() {
        if depth > DEEPEST_FOLDER || paths.len() > MOST_FILES {
            return Err(TextError::invalid(
                &name,
                format!("it is over the limit of {MOST_FILES} feature files, or of {DEEPEST_FOLDER} folders deep"),
            ));
        } else if path.is_dir() {
            let entries = std::fs::read_dir(&path)
                .map_err(|source| TextError::Io { file: path.display().to_string(), source })?;
            waiting.extend(
                entries
                    .flatten()
                    .filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'))
                    .map(|entry| (entry.path(), depth + 1)),
            );
        } else if depth == 0 || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("feature")) {
            paths.push(path);
        }
    }
    if paths.is_empty() {
        return Err(TextError::invalid(&name, "there is no .feature file in it"));
    }
    paths.sort();
    paths
        .iter()
        .map(|path| {
            Ok(Source { file: path.display().to_string(), text: crate::text::read(path, LARGEST_SETTINGS_BYTES)? })
        })
        .collect()
}

/// Parses the features, and asks each step what it would need of this rig.
pub(crate) fn plan(sources: &[Source], rig: &Rig, limits: &Limits) -> Result<Vec<Plan>, TextError> {
    let (mut planner, mut plans) =
        (Planner { steps: Steps::linked(), stage: Stage::new(rig, None), limits, step_count: 0 }, Vec::new());
    for source in sources {
        let located =
            |(line, problem): lint::Mistake| TextError::invalid(&source.file, format!("line {line}: {problem}"));
        plans.extend(planner.file(source).map_err(located)?);
    }
    Ok(plans)
}

struct Planner<'a> {
    steps: &'a Steps,
    stage: Stage,
    limits: &'a Limits,
    step_count: usize,
}

impl Planner<'_> {
    fn file(&mut self, source: &Source) -> Result<Vec<Plan>, lint::Mistake> {
        // The parser takes trailing blanks as part of a step.
        let text: String = source.text.lines().map(|line| format!("{}\n", line.trim_end())).collect();
        let feature =
            Feature::parse(&text, GherkinEnv::default()).map_err(|error| lint::syntax(&text, &error.to_string()))?;
        lint::check(&feature, &text, self.steps)?;
        let rows = |scenario: &gherkin::Scenario| {
            scenario
                .examples
                .iter()
                .filter_map(|examples| examples.table.as_ref())
                .map(|table| table.rows.len())
                .sum::<usize>()
        };
        let all = || feature.scenarios.iter().chain(feature.rules.iter().flat_map(|rule| &rule.scenarios));
        self.step_count += all().map(|scenario| scenario.steps.len() * rows(scenario).max(1)).sum::<usize>();
        if self.step_count > MOST_STEPS {
            return Err((1, format!("the features have more than the limit of {MOST_STEPS} steps")));
        }
        let feature = feature
            .expand_examples()
            .map_err(|error| (error.pos.line, format!("the examples have no column <{}>", error.name)))?;
        let direct = feature.scenarios.iter().map(|scenario| (None, scenario));
        let ruled =
            feature.rules.iter().flat_map(|rule| rule.scenarios.iter().map(move |scenario| (Some(rule), scenario)));
        let mut plans = Vec::new();
        for (rule, scenario) in direct.chain(ruled) {
            let backgrounds = feature.background.iter().chain(rule.and_then(|rule| rule.background.as_ref()));
            let steps = backgrounds.flat_map(|background| &background.steps).chain(&scenario.steps);
            let tags: Vec<String> = feature
                .tags
                .iter()
                .chain(rule.iter().flat_map(|rule| &rule.tags))
                .chain(&scenario.tags)
                .cloned()
                .collect();
            let tagged = |prefix| tags.iter().filter_map(move |tag| tag.strip_prefix(prefix)).map(String::from);
            let mut requirements: Vec<String> = tagged(REQUIREMENT).chain(tagged(CALLED_UP_BY)).collect();
            requirements.dedup();
            let unit = &self.stage.rig().unit;
            if tags.iter().any(|tag| unit.description().tags.contains(&tag.as_str())) {
                requirements
                    .retain(|id| !(unit.is_exempt_from(id) && tagged(CALLED_UP_BY).any(|caller| caller == *id)));
            }
            let steps: Vec<(Step, StepPlan)> = steps
                .map(|step| Ok((step.clone(), self.step(step).map_err(|problem| (step.position.line, problem))?)))
                .collect::<Result<_, _>>()?;
            let mut conditions = Conditions::default();
            for (step, plan) in &steps {
                if conditions.or(plan.conditions) != plan.conditions.or(conditions) {
                    return Err((step.position.line, "a scenario can hold only one temperature and one supply".into()));
                }
                conditions = conditions.or(plan.conditions);
            }
            let is_taken = plans.iter().any(|plan: &Plan| plan.name == scenario.name);
            let name = if is_taken {
                format!("{} (line {})", scenario.name, scenario.position.line)
            } else {
                scenario.name.clone()
            };
            plans.push(Plan {
                title: name.clone(),
                name,
                feature: feature.name.clone(),
                place: format!("{}:{}", source.file, scenario.position.line),
                tags,
                requirements,
                steps,
                conditions,
            });
        }
        Ok(plans)
    }

    fn step(&mut self, step: &Step) -> Result<StepPlan, String> {
        let plan = self
            .steps
            .call(&mut self.stage, step)
            .map(|(plan, _)| plan)
            .map_err(|problem| format!("\"{}\": {problem}{}", step.value, self.hint(step)))?;
        match plan.limits.iter().find(|key| self.limits.get(key).is_none()) {
            Some(key) => Err(format!(
                "there is no limit \"{key}\"{}",
                suggestion(key, self.limits.all().map(|limit| limit.key.as_str()))
            )),
            None => Ok(plan),
        }
    }

    fn hint(&self, step: &Step) -> String {
        let matches = |ty: &StepType| matches!(self.steps.find(&Step { ty: *ty, ..step.clone() }), Ok(Some(_)));
        if matches(&step.ty) {
            return String::new();
        }
        if let Some(ty) = [StepType::Then, StepType::When, StepType::Given].into_iter().find(matches) {
            return format!("; it is a {ty:?} step");
        }
        let shipped = built_in(false);
        let phrases = shipped
            .iter()
            .flat_map(|source| source.text.lines())
            .filter_map(|line| line.trim().split_once(' '))
            .filter(|(keyword, _)| lint::STEP_KEYWORDS.contains(keyword));
        let typed: String = step.value.chars().take(200).collect();
        Some(suggestion(&typed, phrases.map(|(_, phrase)| phrase)))
            .filter(|hint| !hint.is_empty())
            .unwrap_or("; `gmdss-rig list steps` shows them all".into())
    }
}
