//! What the server and the bench's thread share. Nobody waits for anything while holding it.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::{broadcast, watch};

use super::reports::Shelf;
use super::state::{State, Status};
use crate::bench::calibration::Calibrations;
use crate::bench::safety::interrupt;
use crate::bench::{Answer, Rig};
use crate::campaign::sitting::Sitting;
use crate::job::resume::Resumed;
use crate::job::run::Prepared;
use crate::signal::Channel;
use crate::survey;
use crate::verdict::Limits;

/// A slow page loses spectra beyond this many.
const QUEUED_SPECTRA: usize = 16;

pub(super) enum Task {
    Listen { rig: Box<Rig>, channel: Option<Channel> },
    MakeSafe,
    Run { prepared: Box<Prepared>, confirmation: Confirmation },
    Resume { resumed: Box<Resumed>, confirmation: Confirmation, out: PathBuf },
    Survey(Box<survey::Request>),
    Sitting { sitting: Box<Sitting>, confirmation: Confirmation },
}

pub(super) struct Confirmation {
    pub is_contained: bool,
    pub is_attended: bool,
}

impl Confirmation {
    /// With no page open, a run that can do without a person does so, as it would with no terminal.
    pub fn of(prepared: &Prepared, is_contained: bool, station: &Station) -> Self {
        let needs_person = prepared.job.best_outlook(prepared.answers.keys()).iter().any(|one| one.needs_person);
        Self { is_contained, is_attended: needs_person || station.read(|desk| desk.pages > 0) }
    }
}

pub(super) struct Station {
    desk: Mutex<Desk>,
    pub changes: watch::Sender<()>,
    /// Each as JSON.
    pub spectra: broadcast::Sender<Arc<str>>,
    pub reports: PathBuf,
    /// Those that the command line named.
    pub campaigns: Vec<PathBuf>,
    /// The photos and the ship's file that are waiting to be used.
    pub uploads: tempfile::TempDir,
    pub limits: Limits,
    pub shelf: Shelf,
}

pub(super) struct Desk {
    pub state: State,
    /// That of the latest task, with what is known of its receivers.
    pub rig: Rig,
    pub calibrations: Calibrations,
    /// What the bench's thread does once it is free.
    pub next: Option<Task>,
    /// To the open prompt.
    pub reply: Option<Answer>,
    pub photo: Option<PathBuf>,
    pub form: Option<survey::Form>,
    /// How many there have been of each.
    pub prompts: u64,
    pub stops: u64,
    /// The job may ask things of a person.
    pub is_attended: bool,
    /// How many pages are open, and when one last was or a job began.
    pub pages: usize,
    pub seen: Instant,
    /// A page has been open at some time during the job.
    pub was_watched: bool,
    pub spectrum_sent: Vec<Instant>,
}

impl Desk {
    pub fn unwatched_for(&self) -> Duration {
        if self.pages > 0 { Duration::ZERO } else { self.seen.elapsed() }
    }
}

impl Station {
    /// `rig` is the first of those on offer.
    pub fn new(rigs: Vec<String>, rig: &Rig, reports: PathBuf, campaigns: Vec<PathBuf>) -> std::io::Result<Self> {
        let mut state = State::default();
        state.choose_rig(&rigs[0], rig);
        state.rigs = rigs;
        state.channels = Channel::searched().iter().map(Channel::to_string).collect();
        let desk = Desk {
            state,
            rig: rig.clone(),
            calibrations: Calibrations::default(),
            next: None,
            reply: None,
            photo: None,
            form: None,
            prompts: 0,
            stops: 0,
            is_attended: false,
            pages: 0,
            seen: Instant::now(),
            was_watched: false,
            spectrum_sent: Vec::new(),
        };
        Ok(Self {
            desk: Mutex::new(desk),
            changes: watch::Sender::new(()),
            spectra: broadcast::Sender::new(QUEUED_SPECTRA),
            reports,
            campaigns,
            uploads: tempfile::tempdir()?,
            limits: Limits::built_in(),
            shelf: Shelf::default(),
        })
    }

    /// For a change that no page shows.
    pub fn lock(&self) -> MutexGuard<'_, Desk> {
        self.desk.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn read<T>(&self, look: impl FnOnce(&Desk) -> T) -> T {
        look(&self.lock())
    }

    pub fn change<T>(&self, edit: impl FnOnce(&mut Desk) -> T) -> T {
        let edited = edit(&mut self.lock());
        self.changes.send_replace(());
        edited
    }

    /// Gives the bench a task, in place of any listening. Says whether it was free, and has had only so many
    /// `stops`: one that came while the task was being prepared is meant for it.
    pub fn submit(&self, name: &str, rig: &Rig, task: Task, stops: u64) -> bool {
        let calibrations = Calibrations::load(rig).unwrap_or_default();
        self.change(|desk| {
            if desk.state.running || desk.state.status == Status::Stopping || desk.stops != stops {
                return false;
            }
            desk.state.choose_rig(name, rig);
            (desk.rig, desk.calibrations) = (rig.clone(), calibrations);
            match &task {
                Task::Listen { .. } | Task::MakeSafe => desk.state.status = Status::Listening,
                Task::Run { .. } | Task::Resume { .. } => desk.state.begin_job(false),
                Task::Survey(_) => desk.state.begin_job(true),
                Task::Sitting { .. } => {
                    desk.state.begin_job(false);
                    desk.state.is_campaign = true;
                }
            }
            desk.seen = Instant::now();
            desk.was_watched = desk.pages > 0;
            desk.next = Some(task);
            interrupt::set_stopped(true);
            true
        })
    }

    /// Ends whatever holds the bench or waits for it, and then drives every switch off once more.
    pub fn stop(&self) {
        self.change(|desk| {
            interrupt::set_stopped(true);
            desk.stops += 1;
            desk.next = Some(Task::MakeSafe);
            desk.state.status = Status::Stopping;
        });
    }

    /// A stop is taken back under the same lock that asks for one, so none can be lost.
    pub fn take_task(&self) -> Option<Task> {
        let mut desk = self.lock();
        let task = desk.next.take()?;
        interrupt::set_stopped(false);
        Some(task)
    }
}
