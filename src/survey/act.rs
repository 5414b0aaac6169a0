//! What a surveyor can do at the checklist. A terminal and a page say it in the same words.

use super::form::{Form, Unit};
use super::overview::{ItemView, Overview};
use crate::bench::QuestionKind;
use crate::operator::Answer;
use crate::ship::ItemId;

pub(crate) enum Act {
    Test(ItemId),
    /// With any note and photo.
    Skip(ItemId, Answer),
    /// Another answer to the question with that key, of a unit or else of her carriage.
    Answer(Option<ItemId>, String, Answer),
    Describe(Form),
    ShowForm,
    ShowAnswers(Option<ItemId>),
    ShowHelp,
    Finish,
}

fn item<'a>(word: &str, overview: &'a Overview) -> Result<&'a ItemView, String> {
    let found = overview.items.iter().find(|item| word.parse() == Ok(item.listed.id));
    found.ok_or_else(|| format!("{word:?} is not in the list; type help to see what can be done"))
}

/// Refuses what would add to a unit's results, if nothing may.
fn check_open(item: &ItemView, overview: &Overview) -> Result<(), String> {
    let condemned =
        item.is_condemned.then(|| format!("{} sent a real alert, and is not tested again", item.listed.title));
    overview.closure.clone().or(condemned).map_or(Ok(()), Err)
}

fn test(word: &str, overview: &Overview) -> Result<Act, String> {
    let item = item(word, overview)?;
    check_open(item, overview).map(|()| Act::Test(item.listed.id))
}

fn describe(form: Form, overview: &Overview) -> Result<Act, String> {
    let said =
        |problems: Vec<super::form::Problem>| problems.into_iter().map(|one| one.text).collect::<Vec<_>>().join("; ");
    form.checked(&overview.form, overview.is_whole).map(Act::Describe).map_err(said)
}

fn set(key: &str, answer: Answer, overview: &Overview) -> Result<Act, String> {
    let normalised = |kind: QuestionKind| match answer.is_skip() {
        true => Ok(Answer { value: Answer::skip().value, ..answer.clone() }),
        false => kind.normalise(&answer.value).map(|value| Answer { value, ..answer.clone() }),
    };
    let mut form = overview.form.clone();
    if let Some((entries, field)) = form.find(key) {
        entries.insert(field.name.into(), normalised(field.kind)?);
        return describe(form, overview);
    }
    if overview.carriage.iter().flat_map(|carriage| &carriage.gaps).any(|gap| gap.key == key) {
        return Ok(Act::Answer(None, key.into(), normalised(QuestionKind::YesOrNo)?));
    }
    let asked = || overview.items.iter().flat_map(|item| item.answers.iter().map(move |asked| (item, asked)));
    let Some((item, asked)) = asked().find(|(_, asked)| asked.key == key) else {
        let hint = crate::text::suggestion(key, asked().map(|(_, asked)| asked.key.as_str()));
        return Err(format!("{key:?} is not a key that ship or answers shows{hint}"));
    };
    check_open(item, overview)?;
    Ok(Act::Answer(Some(item.listed.id), key.into(), normalised(asked.kind)?))
}

impl Act {
    /// The words are the value of `said`. Its note and photo go with what they ask for.
    pub fn of(said: &Answer, overview: &Overview) -> Result<Self, String> {
        let split = |text: &str| {
            let (first, rest) = text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
            (first.to_lowercase(), rest.trim().to_owned())
        };
        let ((verb, rest), mut form) = (split(&said.value), overview.form.clone());
        let skip = |id| Self::Skip(id, Answer { value: "yes".into(), ..said.clone() });
        match (verb.as_str(), rest.as_str(), overview.next_item()) {
            _ if overview.items.is_empty() => Err("she must be described first".into()),
            ("done", "", _) | ("go" | "skip", "", None) => Ok(Self::Finish),
            ("go", "", Some(id)) => test(&id.to_string(), overview),
            ("skip", "", Some(id)) => Ok(skip(id)),
            ("skip", word, _) => Ok(skip(item(word, overview)?.listed.id)),
            ("help" | "?", ..) => Ok(Self::ShowHelp),
            ("ship", ..) => Ok(Self::ShowForm),
            ("answers", "", _) => Ok(Self::ShowAnswers(None)),
            ("answers", word, _) => Ok(Self::ShowAnswers(Some(item(word, overview)?.listed.id))),
            ("set", words, _) => {
                let (key, value) = split(words);
                set(&key, Answer { value, ..said.clone() }, overview)
            }
            ("add", word, _) => {
                let kind = word.parse::<ItemId>().map_err(|error| error.to_string())?.item_kind();
                form.units.push(Unit { kind, part: None, entries: Default::default() });
                describe(form, overview)
            }
            ("remove", word, _) => {
                let id = item(word, overview)?.listed.id;
                let mut ids = form.ids().into_iter();
                form.units.retain(|_| ids.next() != Some(id));
                describe(form, overview)
            }
            _ => test(said.value.trim(), overview),
        }
    }
}
