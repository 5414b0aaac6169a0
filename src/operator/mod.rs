//! The person at the bench: what can be asked, a file of answers, and the seam through which a front asks.

mod answers;
mod seam;

use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub(crate) use self::answers::{Answers, check_attachment};
pub(crate) use self::seam::{DisplayOnly, Idle, Nobody, Operator, Sight};
use crate::protocol::beacon::BeaconId;
use crate::protocol::{Mmsi, Position};
use crate::signal::Channel;
use crate::text::number;

const NOT_FITTED: &str = "not fitted";
const SKIP: &str = "skip";

/// What sort of answer is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum QuestionKind {
    YesOrNo,
    Number,
    Date,
    /// The date of something that has happened.
    PastDate,
    Position,
    Mmsi,
    HexId,
    Text,
}

impl QuestionKind {
    pub(crate) fn in_words(self) -> &'static str {
        match self {
            Self::YesOrNo => "yes or no",
            Self::Number => "a number",
            Self::Date | Self::PastDate => "a date",
            Self::Position => "a position",
            Self::Mmsi => "nine digits",
            Self::HexId => "hex digits",
            Self::Text => "text",
        }
    }
    /// The answer in one standard spelling, or why it is not clear.
    pub(crate) fn normalise(self, typed: &str) -> Result<String, String> {
        let typed = typed.trim();
        match self {
            Self::YesOrNo => match typed.to_lowercase().as_str() {
                "y" | "yes" | "true" => Ok("yes".into()),
                "n" | "no" | "false" => Ok("no".into()),
                "not fitted" | "not-fitted" | "not_fitted" | "none fitted" | "nf" => Ok(NOT_FITTED.into()),
                _ => Err(format!("{typed:?} is neither yes nor no, nor \"not fitted\"")),
            },
            Self::Number => {
                let value = number::parse(typed).map_err(|error| error.to_string())?;
                // Whether `6.500` is clear depends on the question, so it is kept as it was typed.
                Ok(if number::parse_wide_ranging(typed).is_ok() {
                    number::plain(value)
                } else {
                    typed.replace('−', "-").replace('_', "")
                })
            }
            Self::Date => {
                crate::text::date::parse(typed).map(|date| date.to_string()).map_err(|error| error.to_string())
            }
            Self::PastDate => {
                let date = Self::Date.normalise(typed)?;
                // A month alone is read as its last day, which may still be to come.
                let latest = chrono::Utc::now().date_naive() + chrono::Months::new(1);
                if date < latest.to_string() { Ok(date) } else { Err(format!("{date} is in the future")) }
            }
            Self::Position => {
                typed.parse::<Position>().map(|position| position.to_string()).map_err(|error| error.to_string())
            }
            Self::Mmsi => typed.parse::<Mmsi>().map(String::from).map_err(|error| error.to_string()),
            Self::HexId => typed.parse::<BeaconId>().map(String::from).map_err(|error| error.to_string()),
            Self::Text if typed.is_empty() => Err("the answer is empty".into()),
            Self::Text => Ok(typed.into()),
        }
    }
}

/// Something that only a person can tell the rig.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Question {
    /// Its name in a file of answers.
    pub key: String,
    pub text: String,
    pub kind: QuestionKind,
    /// It has the person treat the unit in a way that could start it, such as dropping it in water.
    pub follows_treatment: bool,
}

impl Question {
    /// A question that asks nothing to be done to the unit.
    pub fn new(key: &str, text: &str, kind: QuestionKind) -> Self {
        Self { key: key.into(), text: text.into(), kind, follows_treatment: false }
    }
}

/// What a person said.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    /// In a standard spelling: `yes`, `no` or `not fitted`, a plain number, a date as year-month-day.
    pub value: String,
    pub note: Option<String>,
    /// A photo or document. Once the run has taken it, the path is within the report's folder.
    pub attachment: Option<PathBuf>,
}

impl Answer {
    pub(crate) fn of(value: &str) -> Self {
        Self { value: value.into(), ..Self::default() }
    }

    /// A person saw the question, and left it open. A note or a photo may say why.
    pub(crate) fn skip() -> Self {
        Self::of(SKIP)
    }

    pub(crate) fn is_skip(&self) -> bool {
        self.value.eq_ignore_ascii_case(SKIP)
    }

    pub(crate) fn has_remark(&self) -> bool {
        self.note.is_some() || self.attachment.is_some()
    }

    /// The same, with the note and the photo of an earlier one where it has none of its own.
    pub(crate) fn keeping_remarks_of(self, earlier: &Self) -> Self {
        let (note, attachment) = (self.note.or(earlier.note.clone()), self.attachment.or(earlier.attachment.clone()));
        Self { note, attachment, ..self }
    }

    /// Whether it is yes.
    pub fn is_yes(&self) -> bool {
        self.value == "yes"
    }

    /// Whether it says that the thing asked about is not there.
    pub fn is_not_fitted(&self) -> bool {
        self.value == NOT_FITTED
    }
}

/// Something to be done at a radio's menus, which no relay can do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Instruction {
    /// The symbol of a nature of distress.
    SelectNature(u8),
    SelectSingleFrequency(Channel),
    /// A relay across the switch would bypass a cover that has no actuator.
    TryWithCoverShut,
}

impl Instruction {
    pub(crate) const KEYS: [&str; 3] = ["select-nature", "select-single-frequency", "try-with-cover-shut"];

    /// Its name in a rig file's script.
    pub fn key(self) -> &'static str {
        match self {
            Self::SelectNature(_) => Self::KEYS[0],
            Self::SelectSingleFrequency(_) => Self::KEYS[1],
            Self::TryWithCoverShut => Self::KEYS[2],
        }
    }

    /// What a script can have filled in.
    pub(crate) fn values(self) -> Vec<(&'static str, String)> {
        match self {
            Self::SelectNature(symbol) => {
                vec![
                    ("{symbol}", symbol.to_string()),
                    ("{nature}", crate::protocol::dsc::nature_name(symbol).unwrap_or("?").into()),
                ]
            }
            Self::SelectSingleFrequency(channel) => vec![("{khz}", (f64::from(channel.hz) / 1e3).to_string())],
            Self::TryWithCoverShut => Vec::new(),
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SelectNature(symbol) => write!(
                f,
                "Choose \"{}\" as the nature of distress, but do not send",
                crate::protocol::dsc::nature_name(*symbol).unwrap_or("?")
            ),
            Self::TryWithCoverShut => {
                write!(f, "With its cover shut, try for 8 s to work the control that starts an alert")
            }
            Self::SelectSingleFrequency(channel) => {
                write!(f, "Choose a single-frequency alert on {channel}, but do not send")
            }
        }
    }
}
