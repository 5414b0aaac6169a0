//! The form of IMO MSC.1/Circ.1252, with its items under their numbers and in our words.

use crate::report::document::{Cell, Document};
use crate::verdict::Verdict;
use crate::verdict::record::Scenario;
use crate::verdict::survey::Survey;

/// Each part, and its items from .1 onwards.
const PARTS: [(&str, &[&str]); 7] = [
    (
        "Installation",
        &[
            "Type of AIS",
            "Type approval certificate",
            "Initial configuration report",
            "Drawings",
            "Main supply",
            "Emergency supply",
            "Battery capacity",
            "Pilot plug near the pilot",
            "120 V AC near the pilot plug",
        ],
    ),
    (
        "Static data",
        &["MMSI", "IMO number", "Call sign", "Name", "Ship type", "Length and beam", "GNSS antenna position"],
    ),
    (
        "Dynamic data",
        &[
            "Position and its accuracy",
            "Time in UTC",
            "Course over ground",
            "Speed over ground",
            "Heading",
            "Navigational status",
            "Rate of turn",
            "Heel, pitch and roll",
        ],
    ),
    ("Voyage data", &["Draught", "Cargo", "Destination and arrival", "Route plan", "Safety messages"]),
    (
        "By instrument",
        &[
            "Frequency",
            "Power",
            "Poll on channel 70",
            "Data read from it",
            "Data sent to it",
            "Response to other vessels",
        ],
    ),
    ("On the air", &["Reception", "Seen by another ship or a VTS", "Polled from the shore"]),
    ("Interference to other equipment", &[]),
];
/// What the head of the form gives of the ship.
const HEAD: [&str; 7] = ["name", "call_sign", "mmsi", "port_of_registry", "imo", "gross_tonnage", "keel_laid"];

/// Adds nothing for a unit whose scenarios filled in no line.
pub(super) fn form(document: &mut Document, survey: Option<&Survey>, scenarios: &[Scenario]) {
    let Some(first) = scenarios.iter().find(|scenario| !scenario.form.is_empty()) else { return };
    document.heading(2, &format!("Test report by MSC.1/Circ.1252: {}", first.feature));
    let particulars = survey.into_iter().flat_map(|survey| survey.ship.particulars.facts());
    document.paired_facts(particulars.filter(|fact| HEAD.contains(&fact.field)).map(|fact| (fact.label, fact.value)));
    let mut rows = Vec::new();
    for (part, (title, items)) in (1..).zip(PARTS) {
        let number = format!("{part}");
        rows.push(if items.is_empty() {
            row(number, title, scenarios)
        } else {
            vec![number.into(), title.to_uppercase().into(), "".into(), "".into()]
        });
        rows.extend((1..).zip(items).map(|(item, name)| row(format!("{part}.{item}"), name, scenarios)));
    }
    document.table(&[("Item", 0.7), ("", 3.3), ("Found", 4.8), ("Result", 1.5)], rows);
}

fn row(item: String, name: &str, scenarios: &[Scenario]) -> Vec<Cell> {
    let lines = || scenarios.iter().flat_map(|scenario| &scenario.form).filter(|line| line.item == item);
    let mut found: Vec<&str> = lines().map(|line| line.found.as_str()).collect();
    found.dedup();
    let found = if found.is_empty() { "not tested".into() } else { found.join("; ") };
    let verdict: Option<Verdict> = lines().map(|line| line.verdict).max();
    vec![item.as_str().into(), name.into(), found.into(), verdict.map(Cell::from).unwrap_or_default()]
}
