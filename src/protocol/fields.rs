//! The named contents of a message, for showing to people and programs.

use serde::{Serialize, Serializer};
use serde_json::Value;

/// A message's fields, in the order of the message.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Fields(Vec<(&'static str, Value)>);

impl Fields {
    pub(crate) fn add(&mut self, name: &'static str, value: impl Serialize) {
        self.0.push((name, serde_json::to_value(value).unwrap_or_default()));
    }

    /// The field of that name.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.0.iter().find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    /// Each field as a label and a value in plain words.
    pub fn in_words(&self) -> Vec<(String, String)> {
        self.0.iter().map(|(name, value)| (label(name), words(value))).collect()
    }
}

fn label(name: &str) -> String {
    match name {
        "tac" => "type approval certificate".into(),
        "mmsi6" => "last six MMSI digits".into(),
        "address24" => "aircraft address".into(),
        "ais_last4" => "last four AIS digits".into(),
        "homer_121" => "121.5 MHz homer".into(),
        "aux_device" => "locating device".into(),
        "moffset" => "return link minute".into(),
        "mmsi" | "utc" | "rls" | "id" => name.to_uppercase(),
        _ => name.replace('_', " "),
    }
}

fn words(value: &Value) -> String {
    match value {
        Value::Null => "unknown".into(),
        Value::Bool(flag) => if *flag { "yes" } else { "no" }.into(),
        Value::String(text) => text.clone(),
        Value::Array(items) if items.is_empty() => "none".into(),
        Value::Array(items) => items.iter().map(words).collect::<Vec<_>>().join(", "),
        other => serde_json::from_value::<super::Position>(other.clone()).map_or(other.to_string(), |p| p.to_string()),
    }
}

impl Serialize for Fields {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}
