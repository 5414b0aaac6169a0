//! The named contents of a message, for showing to people and programs.

use serde::{Serialize, Serializer};
use serde_json::Value;

/// A message's fields, in the order of the message. Programs get the codes, and people get names and units.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Fields {
    values: Vec<(&'static str, Value)>,
    shown: Vec<Shown>,
}

#[derive(Debug, Clone, PartialEq)]
enum Shown {
    /// One of the values, which speaks for itself.
    Value(usize),
    Words(&'static str, String),
}

impl Fields {
    /// A field that both programs and people can read as it is.
    pub(crate) fn add(&mut self, name: &'static str, value: impl Serialize) {
        self.shown.push(Shown::Value(self.values.len()));
        self.keep(name, value);
    }

    /// A code, for programs only.
    pub(crate) fn keep(&mut self, name: &'static str, value: impl Serialize) {
        self.values.push((name, serde_json::to_value(value).unwrap_or_default()));
    }

    /// Words, for people only.
    pub(crate) fn say(&mut self, label: &'static str, words: impl Into<Option<String>>) {
        self.shown.extend(words.into().map(|words| Shown::Words(label, words)));
    }

    /// A code for programs, and its name for people. An empty name is left out.
    pub(crate) fn add_coded(&mut self, (name, label): (&'static str, &'static str), code: u64, names: &[&str]) {
        self.keep(name, code);
        let words = names.get(code as usize).map_or(format!("spare code {code}"), |name| (*name).into());
        self.say(label, Some(words).filter(|words| !words.is_empty()));
    }

    /// A number for programs, and the same with its unit for people.
    pub(crate) fn add_in<T: Serialize + std::fmt::Display>(
        &mut self,
        (name, label): (&'static str, &'static str),
        value: Option<T>,
        unit: &str,
    ) {
        self.say(label, value.as_ref().map(|value| format!("{value}{unit}")));
        self.keep(name, value);
    }

    /// The field of that name.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.values.iter().find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    /// Each field that the message has, as a label and a value in plain words.
    pub fn in_words(&self) -> Vec<(String, String)> {
        let row = |shown: &Shown| match shown {
            Shown::Words(label, words) => Some(((*label).into(), words.clone())),
            Shown::Value(at) => {
                let (name, value) = &self.values[*at];
                (!value.is_null()).then(|| (label(name), words(value)))
            }
        };
        self.shown.iter().filter_map(row).collect()
    }
}

fn label(name: &str) -> String {
    match name {
        "tac" => "type approval certificate".into(),
        "mmsi6" => "last six MMSI digits".into(),
        "address24" => "aircraft address".into(),
        "ais_last4" => "last four AIS digits".into(),
        "mmsi6_or_call_sign" => "MMSI digits or call sign".into(),
        "beacon_no" | "elt_no" => "number aboard".into(),
        "country" => "country code".into(),
        "serial" => "serial number".into(),
        "hex15" => "15-hex ID".into(),
        "national_id" => "national ID".into(),
        "bch_ok" => "check bits hold".into(),
        "bch1_ok" => "first check bits hold".into(),
        "bch2_ok" => "second check bits hold".into(),
        "expansion_ok" => "expansion's check holds".into(),
        "coarse" => "coarse position".into(),
        "has_gnss" => "has a GNSS receiver".into(),
        "rls_provider" => "return link provider".into(),
        "rls_acknowledged" => "return link received".into(),
        "self_test" => "self-test".into(),
        "imo" => "IMO number".into(),
        "moffset" => "return link minute".into(),
        "mmsi" | "hdop" | "id" => name.to_uppercase(),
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
        serializer.collect_map(self.values.iter().map(|(name, value)| (name, value)))
    }
}
