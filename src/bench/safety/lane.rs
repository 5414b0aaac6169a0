//! One board on a thread of its own, so that a board which stalls holds up no other.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use crate::drivers::{DriverError, SwitchBoard};
use crate::rig::control::Control;

const CHECK_PERIOD: Duration = Duration::from_millis(500);
/// The bench releases a press itself. The lane does so this much later, in case the bench is held up.
const RELEASE_MARGIN: Duration = Duration::from_millis(250);

pub(crate) type Opener = Box<dyn Fn() -> Result<Box<dyn SwitchBoard>, DriverError> + Send>;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Action {
    On,
    Off,
    /// For so many seconds.
    Press(f64),
    /// These two are for a supply.
    SetVolts(f64),
    MeasureVolts,
}

/// The contact moved at some time between the two.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Exchange {
    pub began: Instant,
    pub ended: Instant,
    pub is_read_back: bool,
    pub measured_v: Option<f64>,
}

impl Exchange {
    pub fn seconds(&self) -> f64 {
        (self.ended - self.began).as_secs_f64()
    }
}

pub(super) type Reply = (Control, Result<Exchange, DriverError>);

enum Order {
    Work { role: Control, channel: u8, action: Action, replies: Sender<Reply> },
    Reopen,
}

pub(super) struct Lane {
    pub name: String,
    /// The longest that its board may take over one command.
    pub patience: Duration,
    orders: Option<Sender<Order>>,
    /// Whether the board opened, and then each sign that it has gone.
    health: Receiver<Result<(), DriverError>>,
}

impl Lane {
    /// Returns at once. Orders wait until the board has opened.
    pub fn start(name: String, patience: Duration, open: Opener) -> Self {
        let ((orders, queue), (reports, health)) = (mpsc::channel(), mpsc::channel());
        let worker = Worker { name: name.clone(), open, reports, releases: Vec::new(), board: None };
        std::thread::spawn(move || worker.run(&queue));
        Self { name, patience, orders: Some(orders), health }
    }

    fn send(&self, order: Order) {
        let _ = self.orders.as_ref().map(|orders| orders.send(order));
    }

    pub fn order(&self, role: Control, channel: u8, action: Action, replies: &Sender<Reply>) {
        self.send(Order::Work { role, channel, action, replies: replies.clone() });
    }

    pub fn reopen(&self) {
        self.send(Order::Reopen);
    }

    pub fn silent(&self) -> DriverError {
        DriverError::Silent { device: self.name.clone() }
    }

    /// To be called once, before [`Self::check`].
    pub fn opened(&self, started: Instant) -> Result<(), DriverError> {
        self.health.recv_timeout(self.patience.saturating_sub(started.elapsed())).unwrap_or_else(|_| Err(self.silent()))
    }

    pub fn check(&self) -> Result<(), DriverError> {
        self.health.try_iter().collect()
    }

    /// Has the thread let go of its board, once it has carried out what it was given.
    pub fn close(&mut self) {
        self.orders = None;
    }

    /// Waits for that, but not for a board that is stuck.
    pub fn await_closing(&self, deadline: Instant) {
        while self.health.recv_timeout(deadline.saturating_duration_since(Instant::now())).is_ok() {}
    }
}

struct Worker {
    name: String,
    open: Opener,
    board: Option<Box<dyn SwitchBoard>>,
    /// Dropped after the board, which shows that its port is free.
    reports: Sender<Result<(), DriverError>>,
    /// The channels that are pressed, each with when it must be let go.
    releases: Vec<(u8, Instant)>,
}

impl Worker {
    fn run(mut self, queue: &Receiver<Order>) {
        let opened = (self.open)().map(|board| self.board = Some(board));
        let _ = self.reports.send(opened);
        let mut is_well = true;
        loop {
            let due = self.releases.iter().map(|(_, due)| due.saturating_duration_since(Instant::now())).min();
            match queue.recv_timeout(due.unwrap_or(CHECK_PERIOD).min(CHECK_PERIOD)) {
                Ok(Order::Work { role, channel, action, replies }) => {
                    let _ = replies.send((role, self.work(channel, action)));
                }
                Ok(Order::Reopen) => {
                    self.board = None;
                    self.board = (self.open)().ok();
                }
                Err(RecvTimeoutError::Timeout) => {
                    let checked = self.release_overdue().and(self.board.as_mut().map_or(Ok(()), |board| board.check()));
                    if std::mem::replace(&mut is_well, checked.is_ok()) && !is_well {
                        let _ = self.reports.send(checked);
                    }
                }
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn release_overdue(&mut self) -> Result<(), DriverError> {
        let overdue = self.releases.iter().find(|(_, due)| *due <= Instant::now()).map(|(channel, _)| *channel);
        overdue.map_or(Ok(()), |channel| self.work(channel, Action::Off).map(drop))
    }

    fn work(&mut self, channel: u8, action: Action) -> Result<Exchange, DriverError> {
        self.releases.retain(|(pressed, _)| *pressed != channel);
        let not_open = || DriverError::Misbehaved { device: self.name.clone(), problem: "it is not open".into() };
        let board = self.board.as_mut().ok_or_else(not_open)?;
        board.pace();
        let (began, mut measured_v) = (Instant::now(), None);
        match action {
            Action::SetVolts(volts) => board.set_volts(channel, volts)?,
            Action::MeasureVolts => measured_v = Some(board.measure_volts(channel)?),
            Action::On | Action::Off => board.set(channel, action == Action::On)?,
            Action::Press(seconds) => {
                let due = Duration::try_from_secs_f64(seconds).ok().and_then(|hold| began.checked_add(hold));
                self.releases.push((channel, due.unwrap_or(began) + RELEASE_MARGIN));
                board.press(channel, seconds)?;
            }
        }
        Ok(Exchange { began, ended: Instant::now(), is_read_back: board.is_read_back(), measured_v })
    }
}
