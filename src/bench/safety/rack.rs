//! A bench's instruments, each on a thread of its own, so that one which hangs holds up neither another nor the relays.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use crate::bench::{InstrumentRole, Rig};
use crate::drivers::DriverError;
use crate::drivers::instrument::{Dialect, Reply, Request, Session};

/// An instrument's own timeouts end a request well before this many of them have passed.
const TIMEOUTS_IN_A_REQUEST: f64 = 4.0;
const LEAST_PATIENCE: Duration = Duration::from_secs(15);

type Answer = Result<Reply, DriverError>;

struct Worker {
    orders: Sender<(Request, Sender<Answer>)>,
    patience: Duration,
    /// What leaves it harmless, if it can do harm.
    rest: Option<Request>,
}

/// A request that an instrument has been given.
pub(crate) struct Pending {
    request: Request,
    replies: Receiver<Answer>,
    deadline: Instant,
}

/// Dropping it, as a panic does, turns the generator off, and sends the chamber and the supply to rest.
#[derive(Default)]
pub(crate) struct Rack {
    workers: BTreeMap<InstrumentRole, Worker>,
    /// Those that may not be at rest.
    astir: BTreeSet<InstrumentRole>,
}

fn rest_of(role: InstrumentRole, rig: &Rig) -> Option<Request> {
    match role {
        InstrumentRole::Generator => Some(Request::StopGenerator),
        InstrumentRole::Chamber => Some(Request::SetTemperature { c: rig.conditions.room_c }),
        InstrumentRole::Supply => rig.nominal_v().map(|volts| Request::SetSupply { volts }),
        _ => None,
    }
}

fn start_worker(mut session: Session, orders: Receiver<(Request, Sender<Answer>)>) {
    std::thread::spawn(move || {
        for (request, replies) in orders {
            let mut answer = session.perform(request);
            // A link may have died unnoticed while it was idle, and these must get through.
            if matches!(request, Request::StopGenerator | Request::SetTemperature { .. })
                && matches!(answer, Err(DriverError::Lost { .. }))
            {
                answer = session.perform(request);
            }
            let _ = replies.send(answer);
        }
    });
}

impl Rack {
    /// An instrument keeps its state when a process dies, so each that can do harm is first put to rest. One that fails
    /// does not keep the others from that.
    pub fn open_safe(rig: &Rig) -> Result<Self, DriverError> {
        let (mut rack, mut refusal) = (Self::default(), None);
        for entry in rig.instruments.iter().filter(|entry| !entry.is_by_hand() && !rig.is_virtual()) {
            let Some(role) = entry.role else { continue };
            let dialect = Dialect::named_by(entry, rig).map_err(|error| refusal = Some(error)).unwrap_or_default();
            let (orders, queue) = mpsc::channel();
            start_worker(Session::new(entry.clone(), dialect), queue);
            let patience = LEAST_PATIENCE.max(Duration::from_secs_f64(TIMEOUTS_IN_A_REQUEST * entry.timeout_s));
            rack.workers.insert(role, Worker { orders, patience, rest: rest_of(role, rig) });
            rack.astir.insert(role);
        }
        let resting = rack.start_resting(&InstrumentRole::ALL);
        let rested = rack.finish(resting).inspect_err(|_| rack.astir.clear());
        refusal.map_or(rested, |error| Err(error.into())).map(|()| rack)
    }

    /// Has each instrument say what it is, which shows that it is there.
    pub fn identify_all(&mut self) -> Result<(), DriverError> {
        let roles: Vec<InstrumentRole> = self.workers.keys().copied().collect();
        let asked = roles.into_iter().map(|role| self.start(Request::Identify(role))).collect();
        self.finish(asked)
    }

    pub fn start(&mut self, request: Request) -> Pending {
        let ((sender, replies), mut deadline) = (mpsc::channel(), Instant::now());
        if let Some(worker) = self.workers.get(&request.role()) {
            let _ = worker.orders.send((request, sender));
            deadline += worker.patience;
            let moves = matches!(
                request,
                Request::Generate { .. } | Request::SetTemperature { .. } | Request::SetSupply { .. }
            );
            self.astir.extend(moves.then_some(request.role()));
        }
        Pending { request, replies, deadline }
    }

    /// Waits a moment for the answer. It gives nothing while that may still come.
    pub fn answer(&mut self, pending: &Pending, moment: Duration) -> Option<Answer> {
        let role = pending.request.role();
        let answer = match pending.replies.recv_timeout(moment) {
            Ok(answer) => answer,
            Err(RecvTimeoutError::Timeout) if Instant::now() < pending.deadline => return None,
            Err(_) => Err(DriverError::Silent { device: format!("the {role}") }),
        };
        if answer.is_ok() && self.workers.get(&role).is_some_and(|worker| worker.rest == Some(pending.request)) {
            self.astir.remove(&role);
        }
        Some(answer)
    }

    /// Tells those of some roles that are not at rest to go there.
    pub fn start_resting(&mut self, roles: &[InstrumentRole]) -> Vec<Pending> {
        let astir = roles.iter().filter(|role| self.astir.contains(role));
        let requests: Vec<Request> = astir.filter_map(|role| self.workers.get(role)?.rest).collect();
        requests.into_iter().map(|request| self.start(request)).collect()
    }

    /// Waits for all of them, and gives the first failure.
    pub fn finish(&mut self, requests: Vec<Pending>) -> Result<(), DriverError> {
        let await_one = |pending: Pending| loop {
            if let Some(answer) = self.answer(&pending, Duration::from_millis(50)) {
                return answer.map(drop);
            }
        };
        requests.into_iter().map(await_one).collect::<Vec<_>>().into_iter().collect()
    }
}

impl Drop for Rack {
    fn drop(&mut self) {
        let resting = self.start_resting(&InstrumentRole::ALL);
        let _ = self.finish(resting);
    }
}
