//! The routes by which a page answers: a prompt, a photo, and the ship's form.

use std::collections::BTreeMap;
use std::path::PathBuf;

use axum::Json;
use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use serde::Deserialize;
use serde_json::json;
use sha2::{Digest, Sha256};

use super::desk::{Desk, Station};
use super::routes::{Refusal, Reply, Shared, aside, done, parse};
use super::state::Prompt;
use crate::job::Failure;
use crate::operator::Answer;
use crate::report::folder;
use crate::report::picture::Picture;
use crate::ship::ItemKind;
use crate::survey::{Act, Entries, Form, Unit};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Said {
    /// Nothing skips it.
    value: Option<String>,
    note: Option<String>,
    /// As `keep_photo` named it.
    photo: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SaidForm {
    revision: String,
    ship: BTreeMap<String, Said>,
    units: Vec<SaidUnit>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SaidUnit {
    kind: ItemKind,
    part: Option<String>,
    entries: BTreeMap<String, Said>,
}

impl Said {
    fn answer(self, station: &Station) -> Result<Answer, Failure> {
        let find = |name: String| {
            let found = super::reports::find(&name, station.uploads.path()).ok().filter(|path| path.is_file());
            found.ok_or(Failure::Usage("that photo is no longer here; choose it again".into()))
        };
        let (note, attachment) = (self.note.filter(|note| !note.trim().is_empty()), self.photo.map(find).transpose()?);
        Ok(Answer { value: self.value.unwrap_or(Answer::skip().value), note, attachment })
    }
}

fn open_prompt(desk: &mut Desk, id: u64) -> Result<&mut Prompt, Refusal> {
    let closed = || Refusal(StatusCode::CONFLICT, "that prompt has been answered already".into());
    desk.state.prompt.as_mut().filter(|prompt| prompt.id == id).ok_or_else(closed)
}

pub(super) async fn answer(State(station): Shared, Path(id): Path<u64>, body: Bytes) -> Reply {
    let mut answer = parse::<Said>(&body)?.answer(&station)?;
    station.change(|desk| {
        let Prompt { kind, is_choice, .. } = *open_prompt(desk, id)?;
        if let Some(kind) = kind.filter(|_| !answer.is_skip()) {
            answer.value = kind.normalise(&answer.value).map_err(Failure::Usage)?;
        }
        if let Some(overview) = desk.state.survey.as_ref().filter(|_| is_choice) {
            Act::of(&answer, overview).map_err(Failure::Usage)?;
        }
        answer.attachment = answer.attachment.or(desk.photo.take());
        desk.reply = Some(answer);
        desk.state.prompt = None;
        done()
    })
}

/// Gives its name among the uploads, and its path.
fn store_photo(station: &Station, body: &[u8]) -> Result<(String, PathBuf), Failure> {
    let picture = Picture::of(body.into()).ok_or(Failure::Usage("a photo must be a JPEG or a PNG".into()))?;
    if !picture.is_whole() {
        return Err(Failure::Usage("that photo is damaged or cut off; take it again".into()));
    }
    let ending = if picture.is_png { "png" } else { "jpg" };
    let name = format!("{}/photo.{ending}", crate::text::hex(&Sha256::digest(body)[..8]));
    let path = station.uploads.path().join(&name);
    folder::write(&path, body)?;
    Ok((name, path))
}

/// For an answer that is still to be given, which then names it.
pub(super) async fn keep_photo(State(station): Shared, body: Bytes) -> Reply {
    aside(move || store_photo(&station, &body)).await.map(|(name, _)| Json(json!({ "photo": name })))
}

/// For the answer to the open prompt.
pub(super) async fn photo(State(station): Shared, Path(id): Path<u64>, body: Bytes) -> Reply {
    let keeper = station.clone();
    let (_, path) = aside(move || store_photo(&keeper, &body)).await?;
    station.change(|desk| {
        open_prompt(desk, id)?.has_photo = true;
        desk.photo = Some(path);
        done()
    })
}

/// It answers with each entry that cannot be right. With none, the form is taken as soon as no test is under way.
pub(super) async fn form(State(station): Shared, body: Bytes) -> Reply {
    let SaidForm { revision, ship, units } = parse(&body)?;
    let entries = |said: BTreeMap<String, Said>| -> Result<Entries, Failure> {
        said.into_iter().map(|(name, said)| Ok((name, said.answer(&station)?))).collect()
    };
    let unit = |SaidUnit { kind, part, entries: said }| Ok(Unit { kind, part, entries: entries(said)? });
    let form = Form { ship: entries(ship)?, units: units.into_iter().map(unit).collect::<Result<_, Failure>>()? };
    station.change(|desk| {
        let is_being_taken = desk.state.has_form_waiting && desk.form.is_none();
        let overview = desk.state.survey.as_ref().filter(|overview| overview.revision == revision && !is_being_taken);
        let stale = || Refusal(StatusCode::CONFLICT, "the form has changed since this page showed it".into());
        let overview = overview.ok_or_else(stale)?;
        let problems = form.checked(&overview.form, overview.is_whole).map(|form| {
            desk.form = Some(form);
            desk.state.has_form_waiting = true;
        });
        Ok(Json(json!({ "problems": problems.err().unwrap_or_default() })))
    })
}
