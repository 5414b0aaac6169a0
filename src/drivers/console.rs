//! The unit's own debug port. It is read all the time, on a thread of its own, and is there only while the unit has power.

use std::collections::{BTreeSet, VecDeque};
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::port::Port;
use super::{DriverError, SwitchBoard};
use crate::rig::desk::ConsoleBoard;
use crate::rig::wiring::Connection;

const POLL: Duration = Duration::from_millis(2);
const RETRY_PERIOD: Duration = Duration::from_millis(50);
/// Text with no line end is a line after this long, as the last words of firmware may have none.
const LINE_ENDS_AFTER: Duration = Duration::from_millis(200);
const LONGEST_LINE_BYTES: usize = 1000;
const LONGEST_REPLY_BYTES: usize = 16_384;
const MOST_UNREAD_LINES: usize = 10_000;

pub(crate) struct Line {
    pub came: Instant,
    pub text: String,
    /// It has the pattern of a crash, and came while the unit had power.
    pub is_crash: bool,
}

#[derive(Default)]
struct State {
    is_open: bool,
    outage: Option<String>,
    is_unpowered: bool,
    /// Another program is to have the port.
    is_lent: bool,
    /// Since the last line was sent.
    reply: Vec<u8>,
    unread: VecDeque<Line>,
    /// The channels that are on.
    held: BTreeSet<u8>,
    hang: Option<DriverError>,
}

struct Shared {
    name: String,
    settings: ConsoleBoard,
    state: Mutex<State>,
    changed: Condvar,
    /// Held through each exchange.
    turn: Mutex<()>,
}

/// The port closes when the last copy is dropped.
#[derive(Clone)]
pub(crate) struct Console {
    shared: Arc<Shared>,
    outgoing: Sender<String>,
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn change(&self, edit: impl FnOnce(&mut State)) {
        edit(&mut self.state());
        self.changed.notify_all();
    }

    fn end_line(&self, partial: &mut Vec<u8>, came: Instant) {
        let text = String::from_utf8_lossy(&std::mem::take(partial)).trim_end().to_owned();
        let mut state = self.state();
        let is_crash = !state.is_unpowered && self.settings.crash.as_ref().is_some_and(|crash| crash.0.is_match(&text));
        if !text.is_empty() && (is_crash || state.unread.len() < MOST_UNREAD_LINES) {
            state.unread.push_back(Line { came, text, is_crash });
        }
    }

    /// Until the port fails or is lent. Says whether its owners are still there.
    fn serve(&self, mut port: Port, outgoing: &Receiver<String>) -> Result<bool, DriverError> {
        let (mut partial, mut buffer, mut came) = (Vec::new(), [0; 1024], Instant::now());
        while !self.state().is_lent {
            match outgoing.try_recv() {
                Ok(line) => port.write(format!("{line}{}", self.settings.line_end).as_bytes())?,
                Err(TryRecvError::Disconnected) => return Ok(false),
                Err(TryRecvError::Empty) => {}
            }
            let count = port.read(&mut buffer, POLL).inspect_err(|_| self.end_line(&mut partial, came))?;
            came = if count > 0 { Instant::now() } else { came };
            for byte in &buffer[..count] {
                partial.extend((!b"\r\n".contains(byte)).then_some(byte));
                if b"\r\n".contains(byte) || partial.len() >= LONGEST_LINE_BYTES {
                    self.end_line(&mut partial, came);
                }
            }
            if count > 0 {
                self.change(|state| {
                    state.reply.extend(&buffer[..count]);
                    state.reply.drain(..state.reply.len().saturating_sub(LONGEST_REPLY_BYTES));
                });
            } else if !partial.is_empty() && came.elapsed() > LINE_ENDS_AFTER {
                self.end_line(&mut partial, came);
            }
        }
        Ok(true)
    }

    fn run(&self, connection: &Connection, outgoing: &Receiver<String>) {
        loop {
            let opened = (!self.state().is_lent).then(|| Port::open(connection));
            let served = opened.map_or(Ok(true), |port| {
                let port = port?;
                self.change(|state| (state.is_open, state.outage) = (true, None));
                self.serve(port, outgoing)
            });
            self.change(|state| {
                (state.is_open, state.outage) = (false, served.as_ref().err().map(ToString::to_string))
            });
            // A line that is sent meanwhile must not press a key when the port is back.
            if matches!(served, Ok(false))
                || outgoing.recv_timeout(RETRY_PERIOD) == Err(mpsc::RecvTimeoutError::Disconnected)
            {
                return;
            }
            outgoing.try_iter().for_each(drop);
        }
    }
}

impl Console {
    /// Until it is told otherwise, it takes the unit to have power, as a run that was killed may have left that on.
    pub fn open(settings: &ConsoleBoard, connection: Connection) -> Self {
        let (name, (outgoing, queue)) = (format!("the console on {connection}"), mpsc::channel());
        let (state, changed, turn) = Default::default();
        let shared = Arc::new(Shared { name, settings: settings.clone(), state, changed, turn });
        let reader = Arc::clone(&shared);
        std::thread::spawn(move || reader.run(&connection, &queue));
        Self { shared, outgoing }
    }

    pub fn has_power(&self) -> bool {
        !self.shared.state().is_unpowered
    }

    /// With no power, each of its roles is off.
    pub fn set_power(&self, is_on: bool) {
        self.shared.change(|state| {
            state.is_unpowered = !is_on;
            if !is_on {
                (state.held, state.hang) = Default::default();
            }
        });
    }

    /// Closes the port for another program, or takes it back.
    pub fn lend(&self, is_lent: bool) {
        self.shared.change(|state| state.is_lent = is_lent);
        drop(
            self.shared
                .changed
                .wait_timeout_while(self.shared.state(), Duration::from_secs(3), |state| is_lent && state.is_open),
        );
    }

    /// What it has said since the last call, and why it has been found to hang.
    pub fn take(&self) -> (Vec<Line>, Option<DriverError>) {
        let mut state = self.shared.state();
        (state.unread.drain(..).collect(), state.hang.take())
    }

    /// Sends a line, and waits until `find` has something in what comes back, less the line's own echo.
    pub fn exchange<T>(
        &self,
        line: &str,
        timeout: Duration,
        find: impl Fn(&str) -> Option<T>,
    ) -> Result<T, DriverError> {
        let (shared, _turn) = (&self.shared, self.shared.turn.lock().unwrap_or_else(PoisonError::into_inner));
        let (deadline, mut state, mut is_sent) = (Instant::now() + timeout, shared.state(), false);
        let misbehaved = |problem: String| DriverError::Misbehaved { device: shared.name.clone(), problem };
        loop {
            if state.is_unpowered {
                return Err(misbehaved("the unit has no power".into()));
            } else if state.is_open && !std::mem::replace(&mut is_sent, true) {
                state.reply.clear();
                let _ = self.outgoing.send(line.into());
            }
            let text = String::from_utf8_lossy(&state.reply);
            let is_echoing = !text.trim().is_empty() && line.starts_with(text.trim());
            if let Some(found) = (is_sent && !is_echoing).then(|| find(&text.replacen(line, "", 1))).flatten() {
                return Ok(found);
            }
            let Some(left) = deadline.checked_duration_since(Instant::now()) else {
                let said: String = text.replacen(line, "", 1).trim().chars().take(80).collect();
                return Err(misbehaved(match &state.outage {
                    Some(outage) => outage.clone(),
                    None if said.is_empty() || !is_sent => format!("it did not answer {line:?}"),
                    None => format!("it answered {line:?} with {said:?}"),
                }));
            };
            state = shared.changed.wait_timeout(state, left).unwrap_or_else(PoisonError::into_inner).0;
        }
    }

    fn expect(&self, line: &str, reply: &str) -> Result<(), DriverError> {
        // "OK" must not be found in "NOK".
        let stands_alone = |text: &str, (at, _): (usize, &str)| {
            !(text[..at].ends_with(char::is_alphanumeric) && reply.starts_with(char::is_alphanumeric))
        };
        let find = |text: &str| {
            (!text.trim().is_empty() && text.match_indices(reply).any(|found| stands_alone(text, found))).then_some(())
        };
        self.exchange(line, Duration::from_secs_f64(self.shared.settings.timeout_s), find)
    }
}

impl SwitchBoard for Console {
    fn set(&mut self, channel: u8, on: bool) -> Result<(), DriverError> {
        let missing = || DriverError::Misbehaved {
            device: self.shared.name.clone(),
            problem: format!("it has no channel {channel}"),
        };
        let lines = self.shared.settings.channels.get(&channel).ok_or_else(missing)?;
        match self.expect(if on { &lines.on } else { &lines.off }, &lines.reply) {
            Ok(()) if on => drop(self.shared.state().held.insert(channel)),
            Ok(()) => drop(self.shared.state().held.remove(&channel)),
            Err(_) if !on && !self.has_power() => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// A hang is the unit's, and leaves the bench able to make it safe. So it is kept for `take`.
    fn check(&mut self) -> Result<(), DriverError> {
        let ping = self.shared.settings.ping.as_ref().filter(|_| !self.shared.state().held.is_empty());
        if let Some(Err(error)) = ping.map(|ping| self.expect(&ping.send, &ping.reply)) {
            self.shared.change(|state| state.hang = Some(error).filter(|_| !state.is_unpowered));
        }
        Ok(())
    }
}

/// The board that has the unit's power, which tells the console of each change.
pub(crate) struct Feeding {
    pub board: Box<dyn SwitchBoard>,
    pub power: u8,
    pub console: Console,
}

impl SwitchBoard for Feeding {
    fn set(&mut self, channel: u8, on: bool) -> Result<(), DriverError> {
        if channel == self.power && on {
            self.console.set_power(true);
        }
        self.board.set(channel, on)?;
        if channel == self.power && !on {
            self.console.set_power(false);
        }
        Ok(())
    }

    fn press(&mut self, channel: u8, seconds: f64) -> Result<(), DriverError> {
        if channel == self.power {
            self.console.set_power(true);
        }
        self.board.press(channel, seconds)
    }

    fn set_volts(&mut self, channel: u8, volts: f64) -> Result<(), DriverError> {
        self.board.set_volts(channel, volts)
    }

    fn measure_volts(&mut self, channel: u8) -> Result<f64, DriverError> {
        self.board.measure_volts(channel)
    }

    fn is_read_back(&self) -> bool {
        self.board.is_read_back()
    }

    fn pace(&mut self) {
        self.board.pace();
    }

    fn check(&mut self) -> Result<(), DriverError> {
        self.board.check()
    }
}
