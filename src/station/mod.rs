//! `station`: one page over the same jobs as the command line.
//!
//! One thread holds the bench and does one task at a time. The server only reads and writes the desk between them, so no
//! browser, however slow, can delay it.

mod access;
mod answers;
mod campaigns;
mod desk;
mod operator;
mod reports;
mod routes;
mod state;
mod stream;
mod tasks;
mod worker;

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use self::access::Access;
use self::desk::Station;
use crate::job::{Failure, rigs};
use crate::rig::UnitType;

pub(crate) struct Server {
    pub url: String,
    /// Those for a phone.
    pub urls_from_afar: Vec<String>,
    pub token: String,
    station: Arc<Station>,
    worker: JoinHandle<bool>,
}

impl Server {
    /// Without a rig, it offers the virtual ones.
    pub fn start(
        rig: Option<&str>,
        address: SocketAddr,
        reports: &Path,
        campaigns: &[PathBuf],
    ) -> Result<Self, Failure> {
        let names: Vec<String> =
            rig.map_or(UnitType::all_virtual_rigs().into_iter().map(String::from).collect(), |name| vec![name.into()]);
        campaigns.iter().try_for_each(|folder| crate::campaign::Campaign::open(folder).map(drop))?;
        let first = rigs::find(&names[0])?;
        first.check_power()?;
        let failed = |error: std::io::Error| Failure::Usage(format!("cannot serve the page at {address}: {error}"));
        let listener = std::net::TcpListener::bind(address).map_err(failed)?;
        listener.set_nonblocking(true).map_err(failed)?;
        let access = Access::new(listener.local_addr().map_err(failed)?).map_err(failed)?;
        let (url, token) = (access.url(), access.token.clone());
        let interfaces = (!address.ip().is_loopback()).then(if_addrs::get_if_addrs).and_then(Result::ok);
        let urls_from_afar = access.urls_from_afar(interfaces.iter().flatten().map(if_addrs::Interface::ip));
        let station = Arc::new(Station::new(names, &first, reports.into(), campaigns.into()).map_err(failed)?);
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(failed)?;
        let router = routes::router(station.clone(), access);
        let listener = runtime.block_on(async { tokio::net::TcpListener::from_std(listener) }).map_err(failed)?;
        std::thread::spawn(move || runtime.block_on(async { axum::serve(listener, router).await }));
        let worker = std::thread::spawn({
            let station = station.clone();
            move || worker::work(&station)
        });
        Ok(Self { url, urls_from_afar, token, station, worker })
    }

    /// Serves until a signal has come and the bench is safe. Says whether no job was cut short by that.
    /// Each alarm is also given to `say`, as the page may be closed or gone.
    pub fn wait(self, say: fn(&str)) -> bool {
        let mut said = None;
        loop {
            let has_ended = self.worker.is_finished();
            let alarm = self.station.read(|desk| desk.state.alarm.clone());
            if let Some(alarm) = alarm.as_ref().filter(|_| alarm != said) {
                say(alarm);
            }
            said = alarm;
            if has_ended {
                return self.worker.join().unwrap_or(false);
            }
            std::thread::sleep(Duration::from_millis(50));
        }
    }
}
