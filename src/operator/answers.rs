//! A file of answers.
//!
//! ```yaml
//! format: 1
//! answers:
//!   lanyard: yes
//!   drop-height: { value: 20.5, note: From the gantry, attach: drop.jpg }
//! ```

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::{Deserializer, IgnoredAny, MapAccess, Visitor};

use super::{Answer, Question, QuestionKind};
use crate::text::yaml::FormatOne;
use crate::text::{TextError, suggestion, yaml};

const LARGEST_ATTACHMENT_BYTES: u64 = 50 << 20;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File<T> {
    #[serde(rename = "format")]
    _format: FormatOne,
    #[serde(default = "BTreeMap::new")]
    answers: BTreeMap<String, T>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Full {
    value: String,
    note: Option<String>,
    attach: Option<PathBuf>,
}

/// Reads each entry as a map or as text, as a first pass found it to be. A scalar is never guessed to be a number,
/// which would cost an MMSI its leading zeros.
struct Entries<'a>(&'a BTreeMap<String, serde_json::Value>);

impl<'de> Visitor<'de> for Entries<'_> {
    type Value = BTreeMap<String, Answer>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut answers = BTreeMap::new();
        while let Some(key) = map.next_key::<String>()? {
            match self.0.get(&key) {
                None if key == "answers" && !self.0.is_empty() => {
                    return map.next_value_seed(Entries(self.0)).and_then(|found| skip_rest(map).map(|()| found));
                }
                None | Some(serde_json::Value::Null) => drop(map.next_value::<IgnoredAny>()?),
                Some(serde_json::Value::Object(_)) => {
                    let Full { value, note, attach } = map.next_value()?;
                    answers.insert(key, Answer { value, note, attachment: attach });
                }
                Some(_) => drop(answers.insert(key, Answer::of(&map.next_value::<String>()?))),
            }
        }
        Ok(answers)
    }
}

fn skip_rest<'de, A: MapAccess<'de>>(mut map: A) -> Result<(), A::Error> {
    while map.next_entry::<IgnoredAny, IgnoredAny>()?.is_some() {}
    Ok(())
}

impl<'de> serde::de::DeserializeSeed<'de> for Entries<'_> {
    type Value = BTreeMap<String, Answer>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_map(self)
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Answers {
    entries: BTreeMap<String, Answer>,
    file: String,
    text: String,
}

impl Answers {
    pub fn load(path: &Path) -> Result<Self, TextError> {
        Self::parse(&crate::text::read(path, crate::text::LARGEST_SETTINGS_BYTES)?, path)
    }

    /// Those that the rig filed. An attachment that has since been lost is left out.
    pub fn load_filed(path: &Path) -> Result<Self, TextError> {
        let mut answers = Self::read(&crate::text::read(path, crate::text::LARGEST_SETTINGS_BYTES)?, path)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        for answer in answers.entries.values_mut() {
            answer.attachment = answer.attachment.take().map(|name| folder.join(name)).filter(|path| path.is_file());
        }
        Ok(answers)
    }

    fn read(text: &str, path: &Path) -> Result<Self, TextError> {
        let file = path.display().to_string();
        let shapes: File<serde_json::Value> = yaml::parse(text, &file)?;
        let mut answers =
            Self { entries: yaml::parse_with(Entries(&shapes.answers), text, &file)?, file, text: text.into() };
        answers.entries.retain(|_, answer| !answer.is_skip() || answer.has_remark());
        Ok(answers)
    }

    pub fn parse(text: &str, path: &Path) -> Result<Self, TextError> {
        let mut answers = Self::read(text, path)?;
        for answer in answers.entries.values_mut() {
            answer.attachment =
                answer.attachment.take().map(|attachment| path.parent().unwrap_or(Path::new("")).join(attachment));
        }
        for (key, answer) in &answers.entries {
            answer
                .attachment
                .as_deref()
                .map_or(Ok(()), check_attachment)
                .map_err(|problem| answers.error_at(key, &problem))?;
        }
        Ok(answers)
    }

    pub fn error_at(&self, key: &str, problem: &str) -> TextError {
        let line =
            self.text.lines().position(|line| line.trim_start().trim_start_matches('"').starts_with(key)).unwrap_or(0)
                + 1;
        TextError::invalid(&self.file, format!("line {line}, {key}: {problem}"))
    }

    /// Refuses an answer that no question asks for, or that is not of its question's kind.
    pub fn check(&self, questions: &[(String, QuestionKind)]) -> Result<(), TextError> {
        for (key, answer) in &self.entries {
            let hint = || {
                format!(
                    "no question has this key{}",
                    suggestion(key, questions.iter().map(|question| question.0.as_str()))
                )
            };
            let kind = questions.iter().find(|question| question.0 == *key).ok_or_else(hint);
            let check =
                |kind: QuestionKind| if answer.is_skip() { Ok(()) } else { kind.normalise(&answer.value).map(drop) };
            kind.and_then(|(_, kind)| check(*kind)).map_err(|problem| self.error_at(key, &problem))?;
        }
        Ok(())
    }

    /// Of the questions that are answered.
    pub fn keys(&self) -> Vec<String> {
        self.iter().filter(|(_, answer)| !answer.is_skip()).map(|(key, _)| key.clone()).collect()
    }

    /// As it was given, which may be a skip with a note.
    pub fn entry(&self, key: &str) -> Option<&Answer> {
        self.entries.get(key)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&String, &Answer)> {
        self.entries.iter()
    }

    pub fn retain(&mut self, mut is_kept: impl FnMut(&str, &Answer) -> bool) {
        self.entries.retain(|key, answer| is_kept(key, answer));
    }

    pub fn get(&self, question: &Question) -> Option<Answer> {
        let answer = self.entries.get(&question.key).filter(|answer| !answer.is_skip())?;
        Some(Answer { value: question.kind.normalise(&answer.value).ok()?, ..answer.clone() })
    }

    /// These answers, and those of `others` where there are none here.
    pub fn or(self, mut others: Self) -> Self {
        others.entries.extend(self.entries);
        Self { entries: others.entries, ..self }
    }

    pub fn insert(&mut self, key: &str, answer: Answer) {
        self.entries.insert(key.into(), answer);
    }

    pub fn remove(&mut self, key: &str) -> Option<Answer> {
        self.entries.remove(key)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (&String, &mut Answer)> {
        self.entries.iter_mut()
    }

    /// The text of a file with these answers, to be kept in a folder.
    pub fn to_yaml(&self, folder: &Path) -> String {
        let entry = |(key, answer): (&String, &Answer)| {
            let attachment =
                answer.attachment.as_ref().map(|path| path.strip_prefix(folder).unwrap_or(path).display().to_string());
            let parts =
                [("value", Some(&answer.value)), ("note", answer.note.as_ref()), ("attach", attachment.as_ref())];
            let parts: Vec<String> =
                parts.iter().filter_map(|(name, text)| Some(format!("{name}: {}", yaml::quoted((*text)?)))).collect();
            format!("  {}: {{ {} }}\n", yaml::quoted(key), parts.join(", "))
        };
        format!(
            "format: 1\nanswers:{}\n{}",
            if self.entries.is_empty() { " {}" } else { "" },
            self.entries.iter().map(entry).collect::<String>()
        )
    }
}

pub(crate) fn check_attachment(path: &Path) -> Result<(), String> {
    match std::fs::metadata(path) {
        Ok(found) if found.is_file() && found.len() <= LARGEST_ATTACHMENT_BYTES => Ok(()),
        Ok(_) => Err(format!("{} is not a file of at most 50 MiB", path.display())),
        Err(error) => Err(format!("cannot read {}: {error}", path.display())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str = "format: 1\nanswers:\n  mmsi: 002320001\n  lanyard: Y\n  left-open:\n  height: { value: \"20,5\", note: \"a: #b\" }\n";

    #[test]
    fn answers_keep_their_text_through_a_file() {
        let answers = Answers::parse(
            &Answers::parse(FILE, Path::new("a.yaml")).unwrap().to_yaml(Path::new("")),
            Path::new("b.yaml"),
        )
        .unwrap();
        let get = |key, kind| answers.get(&Question::new(key, "", kind));
        assert_eq!(get("mmsi", QuestionKind::Mmsi), Some(Answer::of("002320001")));
        assert_eq!(get("lanyard", QuestionKind::YesOrNo), Some(Answer::of("yes")));
        assert_eq!(get("left-open", QuestionKind::Text), None);
        assert_eq!(
            get("height", QuestionKind::Number),
            Some(Answer { note: Some("a: #b".into()), ..Answer::of("20.5") })
        );
    }

    #[rstest::rstest]
    #[case("heigth", QuestionKind::Number, "line 6, height: no question has this key; did you mean \"heigth\"?")]
    #[case("height", QuestionKind::Date, "line 6, height: \"20,5\" is not a day")]
    fn a_stray_or_unclear_answer_is_refused(#[case] key: &str, #[case] kind: QuestionKind, #[case] message: &str) {
        let error = Answers::parse(FILE, Path::new("a.yaml")).unwrap().check(&[(key.into(), kind)]).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}
