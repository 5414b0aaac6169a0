//! Driving roles off in their order, across boards of which any may fail or stall.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use super::lane::{Action, Lane, Reply};
use crate::drivers::DriverError;
use crate::rig::control::Control;

/// For the order's sake, one board is waited for this long before the next is told. A slower one forfeits its turn.
const TURN: Duration = Duration::from_millis(250);

/// Where a role is worked.
#[derive(Debug, Clone, Copy)]
pub(super) struct Outlet {
    pub lane: usize,
    pub channel: u8,
}

/// What one lane has still to answer.
struct Queue {
    waiting: VecDeque<(Control, u8)>,
    /// When it began on the first of them.
    since: Instant,
    is_slow: bool,
    is_reopened: bool,
}

struct Sweep<'a> {
    lanes: &'a [Lane],
    queues: Vec<Queue>,
    sender: Sender<Reply>,
    replies: Receiver<Reply>,
    retried: Vec<Control>,
    /// The roles that have failed once. They are tried again when every role has had its first try.
    failed: Vec<(Control, Outlet, DriverError)>,
    answers: Vec<Reply>,
}

/// Gives one answer for each role. A failure is tried once more, and each try has its own deadline.
pub(super) fn drive_off(lanes: &[Lane], roles: &[(Control, Outlet)]) -> Vec<Reply> {
    let queue = |_| Queue { waiting: VecDeque::new(), since: Instant::now(), is_slow: false, is_reopened: false };
    let ((sender, replies), (retried, failed, answers)) = (mpsc::channel(), Default::default());
    let mut sweep =
        Sweep { lanes, queues: lanes.iter().map(queue).collect(), sender, replies, retried, failed, answers };
    for &(role, outlet) in roles {
        sweep.await_turn(outlet.lane);
        sweep.tell(role, outlet);
    }
    loop {
        sweep.retry();
        let deadlines = (0..lanes.len()).filter_map(|lane| Some((sweep.deadline(lane)?, lane)));
        let Some((deadline, lane)) = deadlines.min() else { return sweep.answers };
        if !sweep.take_reply(deadline.saturating_duration_since(Instant::now())) {
            // Its orders stay with it, in case it comes back.
            let given_up = sweep.queues[lane].waiting.drain(..);
            sweep.answers.extend(given_up.map(|(role, _)| (role, Err(lanes[lane].silent()))));
        }
    }
}

impl Sweep<'_> {
    fn tell(&mut self, role: Control, Outlet { lane, channel }: Outlet) {
        let queue = &mut self.queues[lane];
        if queue.waiting.is_empty() {
            queue.since = Instant::now();
        }
        queue.waiting.push_back((role, channel));
        self.lanes[lane].order(role, channel, Action::Off, &self.sender);
    }

    fn deadline(&self, lane: usize) -> Option<Instant> {
        let queue = &self.queues[lane];
        (!queue.waiting.is_empty()).then(|| queue.since + self.lanes[lane].patience)
    }

    fn await_turn(&mut self, lane: usize) {
        let is_ahead = |(other, queue): (usize, &Queue)| other != lane && !queue.is_slow && !queue.waiting.is_empty();
        while let Some(ahead) = self.queues.iter().enumerate().position(is_ahead) {
            if !self.take_reply(TURN.saturating_sub(self.queues[ahead].since.elapsed())) {
                self.queues[ahead].is_slow = true;
            }
        }
    }

    /// Says whether one came.
    fn take_reply(&mut self, patience: Duration) -> bool {
        let Ok((role, answer)) = self.replies.recv_timeout(patience) else { return false };
        let is_its = |queue: &Queue| queue.waiting.front().is_some_and(|(first, _)| *first == role);
        let Some(lane) = self.queues.iter().position(is_its) else { return true };
        self.queues[lane].since = Instant::now();
        match (self.queues[lane].waiting.pop_front(), answer) {
            (Some((_, channel)), Err(cause)) if !self.retried.contains(&role) => {
                self.failed.push((role, Outlet { lane, channel }, cause));
            }
            (_, answer) => self.answers.push((role, answer)),
        }
        true
    }

    fn retry(&mut self) {
        for (role, outlet, cause) in std::mem::take(&mut self.failed) {
            let queue = &mut self.queues[outlet.lane];
            if matches!(cause, DriverError::Lost { .. }) && !std::mem::replace(&mut queue.is_reopened, true) {
                self.lanes[outlet.lane].reopen();
            }
            self.retried.push(role);
            self.tell(role, outlet);
        }
    }
}
