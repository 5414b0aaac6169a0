//! A real receiver. One thread only drains it and stamps arrivals; another filters and decodes.

use std::sync::mpsc::{self, Sender, SyncSender, TryRecvError, TrySendError};
use std::time::Instant;

use super::clock::{PATIENCE_S, SampleClock};
use crate::bench::Heard;
use crate::bench::equipment::{Assignment, Input};
use crate::drivers::{Block, Device, DriverError, SampleSource, open_source};
use crate::rig::receiver::ReceiverEntry;
use crate::signal::{LiveSpectrum, Receiver, SpectrumMonitor, Tuning};

/// Samples of the old tuning are still on their way for up to a block, which is 131 072 samples from an RTL-SDR.
fn stale_s(rate_hz: f64) -> f64 {
    0.6 + (131_072.0 / rate_hz).min(0.6)
}
/// A program may take this long to open its device.
const START_UP_S: f64 = 8.0;
/// The quiet that is taken in before a receiver counts as watching, so that it can measure what comes next.
const RUN_IN_S: f64 = 0.8;
const MOST_QUEUED_BLOCKS: usize = 2048;
/// A decoder that is this far behind will not catch up.
const LONGEST_BACKLOG_S: f64 = 20.0;

enum Job {
    /// With where the receiver really is.
    Start(Option<(Assignment, Tuning)>),
    Samples(Block, f64),
    /// No samples came by this time.
    Idle(f64),
    Failed(String),
}

enum Report {
    Started,
    Input(Box<Input>),
    LiveSpectrum(LiveSpectrum),
    /// Everything that started before `settled_s` has been reported, and the worker has got as far as `worked_s`.
    Progress {
        settled_s: f64,
        worked_s: f64,
        is_ready: bool,
    },
    Failed(String),
}

pub(crate) struct Listener {
    index: usize,
    name: String,
    entry: ReceiverEntry,
    device: Device,
    started: Instant,
    orders: Sender<Option<Assignment>>,
    reports: mpsc::Receiver<Report>,
    threads: Vec<std::thread::JoinHandle<()>>,
    assignment: Option<Assignment>,
    /// Tunings that the worker has not yet begun. Reports before then are of an old one.
    pending: usize,
    settled_s: f64,
    worked_s: f64,
    is_ready: bool,
    failure: Option<String>,
    /// The latest, until it is taken.
    pub spectrum: Option<LiveSpectrum>,
}

impl Listener {
    pub fn open(index: usize, name: &str, entry: &ReceiverEntry, started: Instant) -> Result<Self, DriverError> {
        let source = open_source(entry, crate::bench::safety::interrupt::is_requested)?;
        let device = source.device();
        let ((orders, order_queue), (jobs, job_queue), (report_sender, reports)) =
            (mpsc::channel(), mpsc::sync_channel(MOST_QUEUED_BLOCKS), mpsc::channel());
        let worker = Worker { index, entry: entry.clone(), reports: report_sender };
        let stale_s = stale_s(entry.rate_hz());
        let threads = vec![
            std::thread::spawn(move || drain(source, &order_queue, &jobs, started, stale_s)),
            std::thread::spawn(move || worker.run(job_queue)),
        ];
        let (name, entry) = (name.into(), entry.clone());
        Ok(Self {
            index,
            name,
            entry,
            device,
            started,
            orders,
            reports,
            threads,
            assignment: None,
            pending: 0,
            settled_s: 0.0,
            worked_s: 0.0,
            is_ready: true,
            failure: None,
            spectrum: None,
        })
    }

    pub fn introduction(&self) -> Input {
        Input::Device { receiver: self.index, device: self.device.clone() }
    }

    /// A receiver that failed is connected afresh.
    pub fn tune(&mut self, assignment: Option<&Assignment>, now_s: f64) -> Result<(), DriverError> {
        if self.failure.is_some() && assignment.is_some() {
            self.close();
            *self = Self::open(self.index, &self.name, &self.entry, self.started)?;
        }
        if self.assignment.as_ref() != assignment {
            self.assignment = assignment.cloned();
            self.pending += 1;
            self.settled_s = 0.0;
            self.worked_s = now_s;
            self.is_ready = assignment.is_none();
            let _ = self.orders.send(self.assignment.clone());
        }
        Ok(())
    }

    /// Lets go of the device, and of any program behind it.
    fn close(&mut self) {
        self.orders = mpsc::channel().0;
        for thread in self.threads.drain(..) {
            let _ = thread.join();
        }
    }

    pub fn is_ready(&self) -> bool {
        self.is_ready
    }

    pub fn settled_s(&self) -> f64 {
        if self.assignment.is_some() { self.settled_s } else { f64::INFINITY }
    }

    /// Adds what has been heard. It fails if the receiver is in use and cannot be trusted.
    pub fn collect(&mut self, now_s: f64, inputs: &mut Vec<Input>) -> Result<(), String> {
        loop {
            match self.reports.try_recv() {
                Ok(Report::Started) => self.pending -= 1,
                Ok(Report::Failed(failure)) => self.failure = self.failure.take().or(Some(failure)),
                Ok(_) if self.pending > 0 => {}
                Ok(Report::Input(input)) => inputs.push(*input),
                Ok(Report::LiveSpectrum(spectrum)) => self.spectrum = Some(spectrum),
                Ok(Report::Progress { settled_s, worked_s, is_ready }) => {
                    (self.settled_s, self.worked_s, self.is_ready) = (settled_s, worked_s, is_ready)
                }
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => {
                    self.failure.get_or_insert("its decoder stopped".into());
                    break;
                }
            }
        }
        if self.assignment.is_some() && now_s - self.worked_s > LONGEST_BACKLOG_S {
            self.failure.get_or_insert("this computer does not keep up with its samples".into());
        }
        self.failure
            .as_ref()
            .filter(|_| self.assignment.is_some())
            .map_or(Ok(()), |failure| Err(format!("receiver {}: {failure}", self.name)))
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.close();
    }
}

fn drain(
    mut source: Box<dyn SampleSource>,
    orders: &mpsc::Receiver<Option<Assignment>>,
    jobs: &SyncSender<Job>,
    started: Instant,
    stale_s: f64,
) {
    // `fresh_from_s` is set by the first samples after a tuning, as a program may be slow to start.
    let (mut is_wanted, mut fresh_from_s) = (false, None);
    let failure = loop {
        let job = match orders.try_recv() {
            Err(TryRecvError::Disconnected) => return,
            Ok(assignment) => {
                is_wanted = assignment.is_some();
                fresh_from_s = None;
                let tuned = assignment.map(|to| source.tune(to.centre_hz).map(|tuning| (to, tuning)));
                tuned.transpose().map(Job::Start)
            }
            Err(TryRecvError::Empty) => source.read().map(|block| {
                let now_s = started.elapsed().as_secs_f64();
                let is_fresh = !block.0.is_empty() && now_s >= *fresh_from_s.get_or_insert(now_s + stale_s);
                if is_wanted && is_fresh { Job::Samples(block, now_s) } else { Job::Idle(now_s) }
            }),
        };
        match job.map(|job| jobs.try_send(job)) {
            Ok(Ok(())) => {}
            Ok(Err(TrySendError::Full(_))) => break "this computer does not keep up with its samples".into(),
            Ok(Err(TrySendError::Disconnected(_))) => return,
            Err(error) => break error.to_string(),
        }
    };
    let _ = jobs.send(Job::Failed(failure));
}

struct Worker {
    index: usize,
    entry: ReceiverEntry,
    reports: Sender<Report>,
}

/// One tuning of a receiver.
struct Stream {
    receiver: Receiver,
    monitor: SpectrumMonitor,
    /// Where it was told to tune.
    centre_hz: f64,
    tuned_s: Option<f64>,
    clock: Option<SampleClock>,
    /// Whether it began with noise, and since when every sample has been the same.
    had_noise: bool,
    flat_since_s: Option<f64>,
    /// For how long it has been clipping without a break.
    clipped_s: f64,
}

impl Worker {
    fn run(self, jobs: mpsc::Receiver<Job>) {
        let mut stream = None;
        for job in jobs {
            let worked = match (job, &mut stream) {
                (Job::Start(assignment), _) => {
                    stream = assignment.map(|(to, tuning)| Stream {
                        receiver: Receiver::of_width(tuning, &to.channels, to.is_wide)
                            .with_pilot(&self.entry.pilots_hz()),
                        monitor: SpectrumMonitor::new(tuning, &to.channels),
                        centre_hz: to.centre_hz,
                        tuned_s: None,
                        clock: None,
                        had_noise: false,
                        flat_since_s: None,
                        clipped_s: 0.0,
                    });
                    let _ = self.reports.send(Report::Started);
                    Ok(())
                }
                (Job::Failed(failure), _) => Err(failure),
                (Job::Samples(block, arrival_s), Some(stream)) => self.take(stream, &block, arrival_s),
                (Job::Idle(now_s), Some(Stream { clock: Some(clock), .. })) => self.check(clock, now_s),
                (Job::Idle(now_s), Some(Stream { tuned_s, .. })) => {
                    if now_s - *tuned_s.get_or_insert(now_s) > START_UP_S {
                        Err("it has stalled, and sends no samples".into())
                    } else {
                        Ok(())
                    }
                }
                _ => Ok(()),
            };
            if let Err(failure) = worked {
                let _ = self.reports.send(Report::Failed(failure));
                return;
            }
        }
    }

    fn check(&self, clock: &SampleClock, now_s: f64) -> Result<(), String> {
        let advice =
            || self.entry.rate_objection().map_or(String::new(), |objection| format!(". Note that {objection}"));
        clock.fault(now_s).map_or(Ok(()), |fault| Err(fault + &advice()))
    }

    fn report(&self, input: Input) {
        let _ = self.reports.send(Report::Input(Box::new(input)));
    }

    fn take(&self, stream: &mut Stream, (samples, is_clipped): &Block, arrival_s: f64) -> Result<(), String> {
        let (rate_hz, alignment_s) = (stream.receiver.tuning().rate_hz, self.entry.latency_s / 2.0);
        if let Some(spectrum) = stream.monitor.push(samples, *is_clipped) {
            let _ = self.reports.send(Report::LiveSpectrum(spectrum));
        }
        let is_flat = samples.len() > 16 && samples.iter().all(|sample| *sample == samples[0]);
        stream.had_noise |= stream.clock.is_none() && !is_flat;
        stream.flat_since_s = is_flat.then(|| stream.flat_since_s.unwrap_or(arrival_s));
        let clock = stream.clock.get_or_insert(SampleClock::new(rate_hz, arrival_s));
        clock.take(samples.len(), arrival_s);
        self.check(clock, arrival_s)?;
        if stream.had_noise && stream.flat_since_s.is_some_and(|since_s| arrival_s - since_s > PATIENCE_S / 3.0) {
            return Err("its samples have stopped changing, so it hears nothing".into());
        }
        let origin_s = clock.origin_s - alignment_s;
        let centre_hz = stream.centre_hz;
        stream.clipped_s = if *is_clipped { stream.clipped_s + samples.len() as f64 / rate_hz } else { 0.0 };
        let mut is_overloaded = stream.clipped_s > 2.0;
        for received in stream.receiver.push(samples, *is_clipped) {
            is_overloaded |= received.segment.clipped;
            // An alert that got out is reported even if it overloads the receiver.
            for heard in Heard::all_of(received, self.index, centre_hz, origin_s, alignment_s) {
                self.report(Input::Heard(heard));
            }
        }
        for background in stream.receiver.new_backgrounds() {
            self.report(Input::Background { receiver: self.index, centre_hz, background });
        }
        if is_overloaded {
            return Err("its samples are clipped; add attenuation or lower its gain".into());
        }
        let settled_s = (origin_s + stream.receiver.settled_s())
            .min(clock.confirmed_s)
            .min(stream.flat_since_s.filter(|_| stream.had_noise).unwrap_or(f64::INFINITY));
        let _ = self.reports.send(Report::Progress {
            settled_s,
            worked_s: arrival_s,
            is_ready: stream.receiver.now_s() > RUN_IN_S,
        });
        Ok(())
    }
}
