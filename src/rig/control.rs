//! The roles that the rig knows, beside those that a user has named.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::{Mutex, PoisonError};

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, de};

use super::Role;
use super::wiring::Switch;

/// A name that is this few slips from a known one is taken for a mistake.
const SLIPS: usize = 2;
const LONGEST_NAME: usize = 40;

/// Any role. The rig does not know what one of a user's own does, so it counts as starting an alert.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Control {
    Own(&'static str),
    Known(Role),
}

impl From<Role> for Control {
    fn from(role: Role) -> Self {
        Self::Known(role)
    }
}

impl PartialEq<Role> for Control {
    fn eq(&self, role: &Role) -> bool {
        *self == Self::Known(*role)
    }
}

impl fmt::Display for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Own(name) => f.write_str(name),
            Self::Known(role) => role.fmt(f),
        }
    }
}

/// Each name is kept once for the life of the program, so that a control can be copied as a role can.
fn kept(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let kept = names.get(name).copied().unwrap_or_else(|| name.to_owned().leak());
    names.insert(kept);
    kept
}

impl Control {
    /// A user's own are let go first, as what starts an alert is.
    pub fn turn_in_making_safe(self) -> impl Ord {
        (if let Self::Known(role) = self { Some(role.turn_in_making_safe()) } else { None }, self)
    }
}

impl<'de> Deserialize<'de> for Control {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Name;
        impl de::Visitor<'_> for Name {
            type Value = Control;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a role")
            }

            fn visit_str<E: de::Error>(self, name: &str) -> Result<Control, E> {
                let plain = name.to_lowercase().replace([' ', '-'], "_");
                if let Some(role) = Role::ALL.into_iter().find(|role| role.to_string() == plain) {
                    return Ok(role.into());
                }
                let slips = |role: &Role| strsim::damerau_levenshtein(&plain, &role.to_string());
                let is_word = plain == name && name.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'_');
                match Role::ALL.into_iter().min_by_key(slips) {
                    Some(role) if slips(&role) <= SLIPS.min(name.len() / 5 + 1) => {
                        Err(E::custom(format!("there is no role \"{name}\"; did you mean \"{role}\"?")))
                    }
                    _ if is_word && (1..=LONGEST_NAME).contains(&name.len()) => Ok(Control::Own(kept(name))),
                    _ => {
                        Err(E::custom("a role of your own is named by up to 40 small letters, digits and underscores"))
                    }
                }
            }
        }
        deserializer.deserialize_identifier(Name)
    }
}

/// What works each role. As a map, it has only those that the rig knows.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(from = "BTreeMap<Control, Switch>")]
pub(crate) struct Wiring {
    known: BTreeMap<Role, Switch>,
    pub own: BTreeMap<&'static str, Switch>,
}

impl From<BTreeMap<Control, Switch>> for Wiring {
    fn from(all: BTreeMap<Control, Switch>) -> Self {
        let mut wiring = Self::default();
        for (control, switch) in all {
            match control {
                Control::Known(role) => wiring.known.insert(role, switch),
                Control::Own(name) => wiring.own.insert(name, switch),
            };
        }
        wiring
    }
}

impl Wiring {
    pub fn all(&self) -> impl Iterator<Item = (Control, &Switch)> + Clone {
        let known = self.known.iter().map(|(role, switch)| (Control::Known(*role), switch));
        known.chain(self.own.iter().map(|(name, switch)| (Control::Own(name), switch)))
    }
}

impl std::ops::Deref for Wiring {
    type Target = BTreeMap<Role, Switch>;

    fn deref(&self) -> &Self::Target {
        &self.known
    }
}

impl std::ops::DerefMut for Wiring {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.known
    }
}

impl JsonSchema for Wiring {
    fn schema_name() -> Cow<'static, str> {
        "Switches".into()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        let mut schema = BTreeMap::<Role, Switch>::json_schema(generator);
        schema.insert("additionalProperties".into(), generator.subschema_for::<Switch>().into());
        schema
    }
}
