//! The routes. Each is behind `access`.

use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::extract::{DefaultBodyLimit, Path, Query, State};
use axum::http::{StatusCode, header};
use axum::response::sse::{Event, KeepAlive, Sse};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router, middleware};
use include_dir::{Dir, include_dir};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::io::AsyncReadExt;

use super::access::{self, Access};
use super::desk::Station;
use super::tasks::{self, Order, SHIP_UPLOAD};
use super::{answers, campaigns, reports, stream};
use crate::job::{Failure, rigs};
use crate::manual;
use crate::report::{ReportError, archive, folder};
use crate::ship::Ship;
use crate::text::LARGEST_SETTINGS_BYTES;

static PAGE: Dir = include_dir!("$CARGO_MANIFEST_DIR/src/station/page");
const LARGEST_REQUEST_BYTES: usize = 64 << 10;
const LARGEST_PHOTO_BYTES: usize = 12 << 20;
const LARGEST_SERVED_BYTES: u64 = 256 << 20;
/// A report may have come from anyone, so it gets no script and not this origin.
const REPORT_POLICY: &str =
    "sandbox allow-downloads; default-src 'none'; style-src 'unsafe-inline'; img-src data:; media-src data:";
const MANUAL_POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'";

pub(super) type Shared = State<Arc<Station>>;
pub(super) type Reply = Result<Json<Value>, Refusal>;

pub(super) struct Refusal(pub StatusCode, pub String);

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Self {
        Self(StatusCode::BAD_REQUEST, super::state::for_a_page(&failure.to_string()))
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (self.0, Json(json!({ "error": self.1 }))).into_response()
    }
}

pub(super) fn router(station: Arc<Station>, access: Access) -> Router {
    let page = PAGE.get_file("index.html").and_then(|file| file.contents_utf8()).unwrap_or_default();
    let page = Html(page.replace("{token}", &access.token));
    Router::new()
        .route("/", get(|| async { page }))
        .route("/t/{token}/page/{name}", get(asset))
        .route("/t/{token}/manual/{*name}", get(manual_file))
        .route("/t/{token}/reports/{*name}", get(report_file))
        .route("/t/{token}/campaigns/{campaign}/{*name}", get(campaign_file))
        .route("/api/state", get(|State(station): Shared| async move { Json(stream::snapshot(&station)) }))
        .route("/api/events", get(events))
        .route("/api/stop", post(stop))
        .route("/api/listen", post(|station, body| submit(station, body, tasks::Listen::order)))
        .route("/api/runs", post(|station, body| submit(station, body, tasks::RunOrder::order)))
        .route("/api/surveys", post(|station, body| submit(station, body, tasks::Survey::order)))
        .route("/api/sittings", post(|station, body| submit(station, body, campaigns::SittingOrder::order)))
        .route("/api/campaigns", get(campaign))
        .route("/api/outlook", post(outlook))
        .route("/api/prompts/{id}", post(answers::answer))
        .route("/api/prompts/{id}/photo", post(answers::photo).layer(DefaultBodyLimit::max(LARGEST_PHOTO_BYTES)))
        .route("/api/photos", post(answers::keep_photo).layer(DefaultBodyLimit::max(LARGEST_PHOTO_BYTES)))
        .route("/api/form", post(answers::form).layer(DefaultBodyLimit::max(LARGEST_SETTINGS_BYTES as usize)))
        .route("/api/ship", post(ship).layer(DefaultBodyLimit::max(LARGEST_SETTINGS_BYTES as usize)))
        .route("/api/alarm/read", post(read_alarm))
        .route("/api/reports", get(list))
        .route("/api/verify", get(verify))
        .route("/api/archive", get(archive))
        .route("/api/compare", get(compare))
        .layer(DefaultBodyLimit::max(LARGEST_REQUEST_BYTES))
        .layer(middleware::from_fn_with_state(Arc::new(access), access::guard))
        .with_state(station)
}

pub(super) fn parse<T: DeserializeOwned>(body: &[u8]) -> Result<T, Failure> {
    serde_json::from_slice(body).map_err(|error| Failure::Usage(format!("the request is not understood: {error}")))
}

/// Slow work is done on another thread, so that Stop is always heard at once.
pub(super) async fn aside<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
) -> Result<T, Refusal> {
    let broke_down =
        |_| Refusal(StatusCode::INTERNAL_SERVER_ERROR, "the program broke down; please report this".into());
    Ok(tokio::task::spawn_blocking(work).await.map_err(broke_down)??)
}

pub(super) fn done() -> Reply {
    Ok(Json(json!({ "ok": true })))
}

async fn asset(Path((_, name)): Path<(String, String)>) -> Response {
    let kind = if name.ends_with(".css") { "text/css" } else { "text/javascript" };
    match PAGE.get_file(&name) {
        Some(file) => ([(header::CONTENT_TYPE, format!("{kind}; charset=utf-8"))], file.contents()).into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}

async fn manual_file(Path((_, name)): Path<(String, String)>) -> Result<Response, Refusal> {
    let read = move || {
        let entry = manual::entries().find(|entry| entry.path() == name);
        Ok(entry.map(|entry| (entry.media_type(), entry.content())))
    };
    let (kind, content) =
        aside(read).await?.ok_or(Refusal(StatusCode::NOT_FOUND, "the manual has no such page".into()))?;
    Ok(([(header::CONTENT_TYPE, kind), (header::CONTENT_SECURITY_POLICY, MANUAL_POLICY)], content).into_response())
}

async fn report_file(State(station): Shared, Path((_, name)): Path<(String, String)>) -> Result<Response, Refusal> {
    file_in(station.reports.clone(), name).await
}

async fn campaign_file(
    State(station): Shared,
    Path((_, campaign, name)): Path<(String, String, String)>,
) -> Result<Response, Refusal> {
    // A key that a lab keeps in the folder is not for the page.
    let folder = aside(move || campaigns::find(&station, &campaign)).await.ok();
    match folder.filter(|_| name.ends_with("report.html") || name.ends_with("report.pdf") || name.ends_with(".csv")) {
        Some(folder) => file_in(folder, name).await,
        None => Err(Refusal(StatusCode::NOT_FOUND, format!("{name:?} is not a file that can be shown"))),
    }
}

#[derive(Deserialize)]
struct Chosen {
    name: Option<String>,
}

async fn campaign(State(station): Shared, Query(chosen): Query<Chosen>) -> Reply {
    aside(move || Ok(campaigns::view(&station, chosen.name.as_deref()))).await.map(Json)
}

async fn file_in(root: std::path::PathBuf, name: String) -> Result<Response, Refusal> {
    let (kind, policy) = match name.rsplit('/').next().unwrap_or_default() {
        "report.html" => ("text/html; charset=utf-8", REPORT_POLICY),
        // A browser's own viewer does not work in a sandbox.
        "report.pdf" => ("application/pdf", "frame-ancestors 'none'"),
        _ => ("application/octet-stream", REPORT_POLICY),
    };
    let read = move || {
        let path = reports::find(&name, &root)?;
        let is_servable = path.metadata().is_ok_and(|found| found.is_file() && found.len() <= LARGEST_SERVED_BYTES);
        is_servable
            .then(|| std::fs::read(path).ok())
            .flatten()
            .ok_or(Failure::Usage(format!("{name:?} is not a file that can be shown")))
    };
    let bytes = aside(read).await.map_err(|Refusal(_, why)| Refusal(StatusCode::NOT_FOUND, why))?;
    Ok(([(header::CONTENT_TYPE, kind), (header::CONTENT_SECURITY_POLICY, policy)], bytes).into_response())
}

#[derive(Deserialize)]
struct Client {
    #[serde(default)]
    page: bool,
}

async fn events(State(station): Shared, Query(client): Query<Client>) -> impl IntoResponse {
    // A phone can lose the stream with no sign, so a page must be able to see that it is alive.
    let beat = if client.page { Event::default().event("beat").data("{}") } else { Event::default().comment("") };
    Sse::new(stream::events(station, client.page))
        .keep_alive(KeepAlive::new().interval(Duration::from_secs(2)).event(beat))
}

async fn stop(State(station): Shared) -> Reply {
    station.stop();
    done()
}

async fn submit<T: DeserializeOwned + 'static>(
    State(station): Shared,
    body: Bytes,
    order: fn(T, &Station) -> Result<Order, Failure>,
) -> Reply {
    let stops = station.read(|desk| desk.stops);
    let is_taken = aside(move || {
        let (name, rig, task) = order(parse(&body)?, &station)?;
        Ok(station.submit(&name, &rig, task, stops))
    });
    if is_taken.await? {
        done()
    } else {
        Err(Refusal(StatusCode::CONFLICT, "the bench is busy, or has just been stopped".into()))
    }
}

async fn outlook(State(station): Shared, body: Bytes) -> Reply {
    aside(move || parse::<tasks::RunOrder>(&body)?.outlook(&station)).await.map(Json)
}

async fn ship(State(station): Shared, body: Bytes) -> Reply {
    let keep = move || {
        let name = "the ship's file";
        Ship::parse(&crate::text::read_from(&body[..], name, LARGEST_SETTINGS_BYTES)?, name)?;
        Ok(folder::write(&station.uploads.path().join(SHIP_UPLOAD), body)?)
    };
    aside(keep).await?;
    done()
}

async fn read_alarm(State(station): Shared) -> Reply {
    station.change(|desk| desk.state.alarm = None);
    done()
}

async fn list(State(station): Shared) -> Reply {
    let names = station.read(|desk| desk.state.rigs.clone());
    let offered =
        move || names.into_iter().filter_map(|name| Some((rigs::find(&name).ok()?, name))).collect::<Vec<_>>();
    aside(move || Ok(json!(station.shelf.list(&station.reports, &offered())))).await.map(Json)
}

#[derive(Deserialize)]
struct Named {
    name: String,
    #[serde(default)]
    samples: bool,
}

async fn verify(State(station): Shared, Query(report): Query<Named>) -> Reply {
    let check = move || station.shelf.mismatch(&reports::find(&report.name, &station.reports)?);
    aside(check).await.map(|mismatch| Json(json!({ "mismatch": mismatch })))
}

/// It is packed into a file first, as it may not fit in memory.
async fn archive(State(station): Shared, Query(report): Query<Named>) -> Result<Response, Refusal> {
    let title: String = report.name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect();
    let disposition = format!("attachment; filename=\"{title}.zip\"");
    let pack = move || {
        let folder = reports::find(&report.name, &station.reports)?;
        let file = tempfile::tempfile().map_err(ReportError::at(&std::env::temp_dir()))?;
        Ok(archive::pack(&folder, &title, report.samples, file)?)
    };
    let pieces = futures::stream::try_unfold(tokio::fs::File::from_std(aside(pack).await?), |mut file| async move {
        let mut piece = Vec::with_capacity(1 << 16);
        let count = file.read_buf(&mut piece).await?;
        std::io::Result::Ok((count > 0).then_some((piece, file)))
    });
    let headers = [(header::CONTENT_TYPE, "application/zip".into()), (header::CONTENT_DISPOSITION, disposition)];
    Ok((headers, Body::from_stream(pieces)).into_response())
}

#[derive(Deserialize)]
struct Pair {
    old: String,
    new: String,
}

async fn compare(State(station): Shared, Query(pair): Query<Pair>) -> Reply {
    aside(move || station.shelf.compare([&pair.old, &pair.new], &station.reports)).await.map(Json)
}
