//! A make's commands, as a YAML file. `docs/instruments.md` describes the form.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use include_dir::{Dir, include_dir};
use regex::Regex;
use serde::Deserialize;

use super::Request;
use crate::rig::instrument::InstrumentEntry;
use crate::rig::{InstrumentRole, Rig};
use crate::text::yaml::{self, FormatOne};
use crate::text::{LARGEST_SETTINGS_BYTES, Pattern, TextError, suggestion};

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/rigs/dialects");
static PLACEHOLDER: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\{(\w*)\}").expect("it is a constant"));

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Protocol {
    /// A command has no reply, and its errors are in a queue.
    #[default]
    Scpi,
    /// Every command is answered with a line.
    Lines,
    /// Holding registers: over TCP on a socket, and RTU on a serial port.
    Modbus,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Operation {
    Open,
    Set,
    Start,
    Read,
    Plain,
    Modulated,
    Off,
}

/// How a value lies in a device's registers.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Word {
    #[default]
    I16,
    /// The low word comes first.
    F32,
}

/// One exchange. It has exactly one of `set`, `send`, `check` and `read`.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Step {
    set: Option<String>,
    send: Option<String>,
    check: Option<String>,
    read: Option<String>,
    /// What reads a setting back, if not its header with a question mark.
    pub query: Option<String>,
    pub equals: Option<String>,
    pub within: f64,
    /// These bits of the reply must be 0.
    pub clear_bits: Option<u32>,
    /// What it means if the check fails.
    pub means: Option<String>,
    /// Its first group is the part of the reply that counts.
    pub pattern: Option<Pattern>,
    /// The reply is a block of little-endian 32-bit floats.
    pub binary: bool,
    /// The number is kept for later commands under this name, and is no reading.
    pub keep_as: Option<String>,
    pub word: Word,
    /// The register that gives a value's count of decimals.
    pub decimals: Option<u16>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verb {
    Set,
    Send,
    Check,
    Read,
}

impl Step {
    fn verbs(&self) -> impl Iterator<Item = (Verb, &str)> {
        let all =
            [(Verb::Set, &self.set), (Verb::Send, &self.send), (Verb::Check, &self.check), (Verb::Read, &self.read)];
        all.into_iter().filter_map(|(verb, text)| Some((verb, text.as_deref()?)))
    }

    pub fn verb(&self) -> (Verb, &str) {
        self.verbs().next().unwrap_or((Verb::Send, ""))
    }

    fn objection(&self, protocol: Protocol, known: &[&str]) -> Option<String> {
        let (verb, text) = self.verb();
        let texts = [Some(text), self.query.as_deref(), self.equals.as_deref()];
        let mut names = texts.into_iter().flatten().flat_map(|text| PLACEHOLDER.captures_iter(text));
        let is_register = text.split(' ').next().is_some_and(|word| word.parse::<u16>().is_ok());
        Some(match verb {
            _ if self.verbs().count() != 1 => "it needs exactly one of set, send, check and read".into(),
            _ if let Some(name) = names.find(|name| !known.contains(&&name[1])) => {
                format!("there is no figure {}; it can use {}", &name[0], known.join(", "))
            }
            _ if protocol == Protocol::Modbus && !is_register => "it must start with a register's number".into(),
            Verb::Set if protocol == Protocol::Lines && self.query.is_none() => "it needs a query".into(),
            Verb::Set if !text.contains(' ') && self.equals.is_none() => "it has no value to read back".into(),
            Verb::Check if self.equals.is_none() && self.clear_bits.is_none() => "it needs equals or clear_bits".into(),
            _ => return None,
        })
    }
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Dialect {
    #[serde(rename = "format")]
    _format: FormatOne,
    role: InstrumentRole,
    /// What the reply to `*IDN?` has in it.
    identity: Option<Pattern>,
    #[serde(default)]
    pub(super) protocol: Protocol,
    /// Outside SCPI, the query that names the device.
    pub(super) identify: Option<String>,
    pub(super) line_end: Option<String>,
    /// With lines, what a reply that refuses a command has in it.
    pub(super) refusal: Option<Pattern>,
    /// The pause that it needs between commands.
    #[serde(default)]
    pub(super) gap_ms: u16,
    pub(super) operations: BTreeMap<Operation, Vec<Step>>,
}

/// Fills in the figures, each in its shortest form.
pub(super) fn filled(text: &str, figures: &[(&str, f64)]) -> String {
    figures.iter().fold(text.into(), |text, (name, value)| text.replace(&format!("{{{name}}}"), &value.to_string()))
}

impl Dialect {
    pub(super) fn parse(text: &str, file: &str) -> Result<Self, TextError> {
        let dialect: Self = yaml::parse(text, file)?;
        let requests = Request::all_of(dialect.role).chain([Request::Identify(dialect.role)]);
        match requests.into_iter().find_map(|request| dialect.objection(request)) {
            Some(problem) => Err(TextError::invalid(file, problem)),
            None => Ok(dialect),
        }
    }

    fn objection(&self, request: Request) -> Option<String> {
        let (operation, figures) = request.operation();
        let (name, steps) = (format!("{operation:?}").to_lowercase(), self.steps(operation));
        let mut known: Vec<&str> = figures.iter().map(|(name, _)| *name).collect();
        for (number, step) in (1..).zip(steps) {
            if let Some(problem) = step.objection(self.protocol, &known) {
                return Some(format!("operations.{name}, step {number}: {problem}"));
            }
            known.extend(step.keep_as.as_deref());
        }
        let is_read_back = |figure: &str| {
            let has_it = |text: &str| text.contains(&format!("{{{figure}}}"));
            steps.iter().any(|step| matches!(step.verb(), (Verb::Set, text) if has_it(text)))
        };
        let reads = steps.iter().any(|step| step.verb().0 == Verb::Read && step.keep_as.is_none());
        let problem = match figures.iter().find(|(figure, _)| !is_read_back(figure)) {
            _ if steps.is_empty() && operation != Operation::Open => format!("a {} needs it", self.role),
            Some((figure, _)) => format!("no set step has {{{figure}}}, so that would not be read back"),
            None if reads == request.value_count().contains(&0) => {
                if reads { "it must not read anything" } else { "it must read a value" }.into()
            }
            None => return None,
        };
        Some(format!("operations.{name}: {problem}"))
    }

    pub(super) fn steps(&self, operation: Operation) -> &[Step] {
        self.operations.get(&operation).map_or(&[], Vec::as_slice)
    }

    /// Those of one role, each with its name.
    pub(super) fn shipped(role: InstrumentRole) -> impl Iterator<Item = (&'static str, Self)> {
        let named = |file: &'static include_dir::File| {
            let name = file.path().file_stem()?.to_str()?;
            Some((name, Self::parse(file.contents_utf8()?, name).expect("a test reads every shipped dialect")))
        };
        FILES.files().filter_map(named).filter(move |(_, dialect)| dialect.role == role)
    }

    /// The one that an instrument's entry names, if it names any.
    pub fn named_by(entry: &InstrumentEntry, rig: &Rig) -> Result<Option<Self>, TextError> {
        let Some((name, role)) = entry.dialect.as_deref().zip(entry.role) else { return Ok(None) };
        let refusal = |problem: String| rig.error_at(&["instruments".into(), "dialect".into()], &problem);
        if let Some((_, dialect)) = Self::shipped(role).find(|(known, _)| *known == name) {
            return Ok(Some(dialect));
        } else if !name.contains(['.', '/', '\\']) {
            let hint = suggestion(name, Self::shipped(role).map(|(name, _)| name));
            return Err(refusal(format!("\"{name}\" is neither a file nor a dialect of a {role}{hint}")));
        }
        let path = rig.beside(name.as_ref());
        let dialect = Self::parse(&crate::text::read(&path, LARGEST_SETTINGS_BYTES)?, &path.display().to_string())?;
        if dialect.role == role { Ok(Some(dialect)) } else { Err(refusal(format!("{name} is not for a {role}"))) }
    }

    /// The shipped one for an instrument that calls itself so.
    pub(super) fn matching(identity: &str, role: InstrumentRole) -> Option<Self> {
        let fits = |dialect: &Self| dialect.identity.as_ref().is_some_and(|pattern| pattern.0.is_match(identity));
        Self::shipped(role).map(|(_, dialect)| dialect).find(fits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_role_ships_two_makes_or_more() {
        let counts = InstrumentRole::ALL.map(|role| Dialect::shipped(role).count());
        assert!(counts.iter().all(|count| *count >= 2) && counts.iter().sum::<usize>() == FILES.files().count());
    }

    #[rstest::rstest]
    #[case("set: [{ set: \"VOLT {volts}\" }]", "operations.read: a supply needs it")]
    #[case("set: [{ set: \"VOLT {volt}\" }]", "step 1: there is no figure {volt}; it can use volts")]
    #[case("set: [{ send: \"VOLT {volts}\" }]", "would not be read back")]
    #[case("set: [{ set: \"VOLT {volts}\" }, { check: \"OUTP?\" }]", "step 2: it needs equals or clear_bits")]
    #[case("set: [{ set: \"VOLT {volts}\", read: \"A?\" }]", "exactly one of")]
    #[case("set: [{ set: \"VOLT {volts}\" }], read: [{ send: INIT }]", "it must read a value")]
    #[case("sett: []", "did you mean \"set\"")]
    fn a_mistake_is_named(#[case] operations: &str, #[case] expected: &str) {
        let text = format!("format: 1\nrole: supply\noperations: {{ {operations} }}");
        let message = Dialect::parse(&text, "own.yaml").unwrap_err().to_string();
        assert!(message.starts_with("own.yaml") && message.contains(expected), "{message}");
    }
}
