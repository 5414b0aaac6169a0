//! Server-sent events: the whole state, then each part of it that changes, and the spectra.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::response::sse::Event;
use futures::{Stream, StreamExt};
use serde_json::{Map, Value};
use tokio::sync::broadcast::error::RecvError;

use super::desk::Station;
use super::state::ms_after;

/// Changes that come closer together than this are sent as one.
const GATHERING: Duration = Duration::from_millis(50);

/// Counts a page as open for as long as its stream lasts.
struct Presence(Arc<Station>);

impl Presence {
    fn new(station: Arc<Station>) -> Self {
        let mut desk = station.lock();
        desk.pages += 1;
        desk.was_watched = true;
        drop(desk);
        Self(station)
    }
}

impl Drop for Presence {
    fn drop(&mut self) {
        let mut desk = self.0.lock();
        desk.pages -= 1;
        desk.seen = Instant::now();
    }
}

pub(super) fn snapshot(station: &Station) -> Map<String, Value> {
    match station.read(|desk| serde_json::json!(desk.state)) {
        Value::Object(parts) => parts,
        _ => Map::new(),
    }
}

/// Nothing is queued for a slow client: when it is ready, it gets the state as it then is.
fn changes(station: Arc<Station>, presence: Option<Presence>) -> impl Stream<Item = Event> {
    let mut changes = station.changes.subscribe();
    changes.mark_changed();
    futures::stream::unfold(
        (station, changes, Map::new(), presence),
        |(station, mut changes, sent, presence)| async move {
            loop {
                changes.changed().await.ok()?;
                tokio::time::sleep(GATHERING).await;
                let state = snapshot(&station);
                let mut news = state.clone();
                news.retain(|name, part| sent.get(name) != Some(part));
                if !news.is_empty() {
                    // A phone's clock may differ from ours.
                    news.insert("now_ms".into(), ms_after(0.0).into());
                    return Some((
                        Event::default().data(Value::Object(news).to_string()),
                        (station, changes, state, presence),
                    ));
                }
            }
        },
    )
}

fn spectra(station: &Station) -> impl Stream<Item = Event> + use<> {
    futures::stream::unfold(station.spectra.subscribe(), |mut spectra| async move {
        loop {
            match spectra.recv().await {
                Ok(spectrum) => return Some((Event::default().event("spectrum").data(&*spectrum), spectra)),
                Err(RecvError::Lagged(_)) => {}
                Err(RecvError::Closed) => return None,
            }
        }
    })
}

/// Only a page gets spectra, and only a page is someone who could answer a prompt.
pub(super) fn events(station: Arc<Station>, is_page: bool) -> impl Stream<Item = Result<Event, Infallible>> {
    let spectra = futures::stream::iter(is_page.then(|| spectra(&station))).flatten();
    let presence = is_page.then(|| Presence::new(station.clone()));
    futures::stream::select(changes(station, presence), spectra).map(Ok)
}
