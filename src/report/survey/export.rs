//! `survey.json`: the record by unit, for a class society's own systems.

use serde_json::{Value, json};

use super::{shortfalls, unit};
use crate::verdict::history::History;
use crate::verdict::record::{FORMAT, Run, Scenario};

/// Nothing for a record that has no typed survey.
pub(crate) fn export(run: &Run, history: &History) -> Option<Value> {
    let survey = run.survey.as_ref()?;
    let listed = |scenarios: Vec<&Scenario>| -> Vec<Value> {
        let entry = |scenario: &Scenario| {
            let item = survey.items.iter().find(|item| item.title == scenario.feature).map(|item| item.id);
            json!({ "item": item, "check": scenario.name, "verdict": scenario.verdict, "reason": scenario.reason })
        };
        scenarios.into_iter().map(entry).collect()
    };
    let items = survey.items.iter().zip(survey.ship.items()).map(|(item, (_, declared))| {
        let own = || run.scenarios.iter().filter(|scenario| scenario.feature == item.title);
        let check = |one: &Scenario| json!({ "name": one.name, "verdict": one.verdict, "reason": one.reason, "findings": one.checks });
        json!({
            "id": item.id,
            "title": item.title,
            "verdict": item.verdict,
            "declared": declared,
            "identities": unit::identities(own()),
            "checks": own().map(check).collect::<Vec<_>>(),
            "measurements": own().flat_map(|scenario| &scenario.measurements).collect::<Vec<_>>(),
            "form": own().flat_map(|scenario| &scenario.form).collect::<Vec<_>>(),
            "earlier": item.earlier,
        })
    });
    let (deficiencies, undecided) = shortfalls(run);
    let mut exported = json!({
        "format": FORMAT,
        "id": run.heading.id,
        "verdict": run.verdict,
        "simulated": run.simulated,
        "date": survey.date,
        "place": survey.place,
        "position": survey.position,
        "surveyor": survey.surveyor,
        "ship": survey.ship.particulars,
        "deficiencies": listed(deficiencies),
        "undecided": listed(undecided),
        "items": items.collect::<Vec<_>>(),
        "changes": survey.changes,
        "instruments": survey.instruments,
        "due": survey.due,
        "remarks": run.remarks,
    });
    // A record that was stored without its history is exported as it was then.
    if history.record.is_some() {
        let added = [
            ("tested", json!(history.tested)),
            ("put_right", json!(history.put_right().collect::<Vec<_>>())),
            ("found_earlier", json!(history.still_open().collect::<Vec<_>>())),
            ("corrections", json!(history.corrections)),
            ("notes", json!(history.notes)),
            ("carriage", json!(history.carriage)),
            ("last_survey", json!(history.last_survey)),
            ("warnings", json!(history.warnings)),
        ];
        added.into_iter().for_each(|(key, value)| exported[key] = value);
    }
    Some(exported)
}
