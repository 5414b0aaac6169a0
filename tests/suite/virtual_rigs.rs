//! Variants of the built-in rigs, and reading their results.

use serde_json::Value;

use crate::common::{Desk, each, shipped};

pub fn listed(what: &str) -> Value {
    Desk::new().run(&format!("list {what} --json")).exits(0).events().remove(0)
}

pub fn verdict_of<'a>(results: &'a Value, id: &Value) -> &'a Value {
    &each(&results["requirements"]).find(|row| row["id"] == *id).unwrap()["verdict"]
}

/// Writes `rig.yaml`: a built-in rig with some of its text replaced.
pub fn variant(desk: &Desk, rig: &str, changes: &[(&str, &str)]) {
    let text = shipped(&format!("rigs/{rig}.yaml"));
    assert!(changes.iter().all(|(old, _)| text.contains(old)));
    desk.write("rig.yaml", changes.iter().fold(text, |text, (old, new)| text.replace(old, new)));
}

pub fn with_first_receiver_only(desk: &Desk, rig: &str, second: &str) {
    let text = shipped(&format!("rigs/{rig}.yaml"));
    variant(desk, rig, &[(&text[text.find(second).unwrap()..text.find("switches:").unwrap()], "")]);
}

/// Drops the lines of `rig.yaml` that start with any of these keys.
pub fn without(desk: &Desk, keys: &[&str]) {
    let is_kept = |line: &&str| !keys.iter().any(|key| line.trim().starts_with(&format!("{key}:")));
    desk.write("rig.yaml", desk.read("rig.yaml").lines().filter(is_kept).collect::<Vec<_>>().join("\n"));
}
