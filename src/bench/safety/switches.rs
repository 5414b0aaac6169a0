//! The relays and supplies of a bench, by role.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::lane::{Action, Exchange, Lane, Opener, Reply};
use super::sweep::{self, Outlet};
use crate::bench::{Rig, Role};
use crate::drivers::{self, DriverError};
use crate::rig::wiring::Switch;

/// For a board to close its port.
const CLOSING: Duration = Duration::from_secs(3);

/// Dropping it, as a panic does, makes every switch safe.
pub(crate) struct Switches {
    lanes: Vec<Lane>,
    outlets: BTreeMap<Role, Outlet>,
    /// The roles that are on, or whose last command failed.
    maybe_on: BTreeSet<Role>,
    /// Nothing has been switched since every role was last driven off.
    is_swept: bool,
    read_back: BTreeSet<Role>,
}

/// A command that a board has been given.
pub(crate) struct Pending {
    role: Role,
    action: Action,
    replies: Receiver<Reply>,
    deadline: Instant,
}

impl Switches {
    /// Opens every board and drives every role off, as relays keep their state when a process dies.
    ///
    /// One board that fails or stalls does not keep the others from being made safe.
    pub fn open_safe(rig: &Rig) -> Result<Self, DriverError> {
        let (mut lanes, mut outlets) = (Vec::new(), BTreeMap::new());
        for (name, board) in &rig.boards {
            let Some(connection) = board.connection() else { continue };
            let wired = rig.switches.iter().filter_map(|(role, switch)| match switch {
                Switch::Wired(wire) if wire.board == *name => Some((*role, wire.channel)),
                _ => None,
            });
            let (first, mut count) = (lanes.len(), 1);
            for (place, (role, channel)) in wired.clone().enumerate() {
                let own = if drivers::has_separate_outputs(board) { place } else { 0 };
                outlets.insert(role, Outlet { lane: first + own, channel });
                count = own + 1;
            }
            for _ in 0..count {
                let (name, settings, connection) = (connection.to_string(), board.clone(), connection.clone());
                let channels: Vec<u8> = wired.clone().map(|(_, channel)| channel).collect();
                let open: Opener = Box::new(move || drivers::open_board(&settings, &connection, &channels));
                lanes.push(Lane::start(name, drivers::patience(board), open));
            }
        }
        Self::on_lanes(lanes, outlets)
    }

    pub(super) fn on_lanes(lanes: Vec<Lane>, outlets: BTreeMap<Role, Outlet>) -> Result<Self, DriverError> {
        let (started, (maybe_on, read_back)) = (Instant::now(), Default::default());
        let mut switches = Self { lanes, outlets, maybe_on, is_swept: false, read_back };
        let made_safe = switches.make_safe();
        match (switches.lanes.iter().try_for_each(|lane| lane.opened(started)), made_safe) {
            (Err(cause), Err(DriverError::Unconfirmed { roles, .. })) => {
                Err(DriverError::Unconfirmed { roles, cause: Box::new(cause) })
            }
            (opened, made_safe) => opened.and(made_safe).map(|()| switches),
        }
    }

    pub fn is_read_back(&self, role: Role) -> bool {
        self.read_back.contains(&role)
    }

    /// Gives a board its command. The board has `patience` to answer, if that is less than its own.
    pub fn start(&mut self, role: Role, action: Action, patience: Option<Duration>) -> Pending {
        let ((sender, replies), mut deadline) = (mpsc::channel(), Instant::now());
        if let Some(&Outlet { lane, channel }) = self.outlets.get(&role) {
            let lane = &self.lanes[lane];
            self.maybe_on.insert(role);
            self.is_swept = false;
            lane.order(role, channel, action, &sender);
            deadline += patience.unwrap_or(lane.patience).min(lane.patience);
        }
        Pending { role, action, replies, deadline }
    }

    /// Waits a moment for the board's answer. It gives nothing while that may still come.
    pub fn answer(&mut self, pending: &Pending, moment: Duration) -> Option<Result<Exchange, DriverError>> {
        let Pending { role, action, replies, deadline } = pending;
        let answer = match replies.recv_timeout(moment) {
            Ok((_, answer)) => answer,
            Err(RecvTimeoutError::Timeout) if Instant::now() < *deadline => return None,
            Err(_) => Err(match self.outlets.get(role) {
                Some(outlet) => self.lanes[outlet.lane].silent(),
                None => {
                    DriverError::Misbehaved { device: "the rig file".into(), problem: "it has no such relay".into() }
                }
            }),
        };
        if answer.is_ok() && *action == Action::Off {
            self.maybe_on.remove(role);
        }
        Some(answer)
    }

    /// Drives every role off, first those that are on. The error names each that is not known to be off.
    pub fn make_safe(&mut self) -> Result<(), DriverError> {
        let mut roles: Vec<(Role, Outlet)> = self.outlets.iter().map(|(role, outlet)| (*role, *outlet)).collect();
        roles.sort_by_key(|(role, _)| (!self.maybe_on.contains(role), role.turn_in_making_safe()));
        let (mut first_cause, answers) = (None, sweep::drive_off(&self.lanes, &roles));
        self.maybe_on.clear();
        self.read_back.clear();
        self.is_swept = true;
        for (role, answer) in answers {
            match answer {
                Ok(exchange) => self.read_back.extend(exchange.is_read_back.then_some(role)),
                Err(cause) => {
                    self.maybe_on.insert(role);
                    first_cause.get_or_insert(cause);
                }
            }
        }
        let roles = self.maybe_on.iter().copied().collect();
        first_cause.map_or(Ok(()), |cause| Err(DriverError::Unconfirmed { roles, cause: Box::new(cause) }))
    }

    /// Notices a port that has vanished, even while nothing is being switched.
    pub fn check_ports(&self) -> Result<(), DriverError> {
        self.lanes.iter().try_for_each(Lane::check)
    }
}

impl Drop for Switches {
    fn drop(&mut self) {
        if !self.is_swept && !self.maybe_on.is_empty() {
            let _ = self.make_safe();
        }
        self.lanes.iter_mut().for_each(Lane::close);
        let deadline = Instant::now() + CLOSING;
        self.lanes.iter().for_each(|lane| lane.await_closing(deadline));
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::super::mock_boards::Conduct::{self, Drops, Fails, Obeys, Stalls};
    use super::super::mock_boards::Rack;
    use super::*;
    use crate::bench::Role::{DistressButton, DistressCover, Power, RemoteActivate};

    const PATIENCE: Duration = Duration::from_secs(3);

    fn work(switches: &mut Switches, role: Role, action: Action) -> Result<Exchange, DriverError> {
        let pending = switches.start(role, action, None);
        std::iter::repeat_with(|| switches.answer(&pending, PATIENCE)).flatten().next().unwrap()
    }

    fn unconfirmed(made_safe: Result<(), DriverError>) -> Vec<Role> {
        match made_safe {
            Ok(()) => Vec::new(),
            Err(DriverError::Unconfirmed { roles, .. }) => roles,
            Err(other) => panic!("{other}"),
        }
    }

    #[rstest]
    #[case(&[Power], [Power, DistressButton, RemoteActivate])]
    #[case(&[DistressButton], [DistressButton, RemoteActivate, Power])]
    #[case(&[Power, RemoteActivate], [RemoteActivate, Power, DistressButton])]
    fn dropping_them_releases_what_is_on_first_and_an_activator_before_the_power(
        #[case] held: &[Role],
        #[case] order: [Role; 3],
    ) {
        let (rack, mut switches) = Rack::open(&[&[Power, DistressButton, RemoteActivate]], PATIENCE);
        for role in held {
            work(&mut switches, *role, Action::On).unwrap();
        }
        drop(switches);
        assert_eq!(rack.take_commands()[held.len()..], order.map(|role| (role, false)));
    }

    #[test]
    fn a_press_that_failed_may_still_be_on() {
        let (rack, mut switches) = Rack::open(&[&[Power, DistressButton]], PATIENCE);
        rack.script(0, &[Fails]);
        assert!(work(&mut switches, DistressButton, Action::Press(100.0)).is_err());
        drop(switches);
        assert_eq!(rack.take_commands(), [(DistressButton, true), (DistressButton, false), (Power, false)]);
    }

    #[test]
    fn a_press_ends_even_if_the_bench_is_held_up() {
        let (rack, mut switches) = Rack::open(&[&[DistressButton]], PATIENCE);
        work(&mut switches, DistressButton, Action::Press(0.1)).unwrap();
        assert!((0..1000).any(|_| {
            std::thread::sleep(Duration::from_millis(10));
            rack.closed().is_empty()
        }));
    }

    #[rstest]
    #[case(&[], &[])]
    #[case(&[Fails], &[])]
    #[case(&[Fails, Fails], &[])]
    #[case(&[Drops], &[])]
    #[case(&[Fails, Obeys, Fails], &[DistressButton])]
    #[case(&[Fails, Fails, Fails, Fails], &[DistressButton, Power])]
    fn a_failure_is_tried_again_and_stops_no_other(#[case] conduct: &[Conduct], #[case] left_on: &[Role]) {
        let (rack, mut switches) = Rack::open(&[&[Power, DistressButton]], PATIENCE);
        for role in [DistressButton, Power] {
            work(&mut switches, role, Action::On).unwrap();
        }
        rack.script(0, conduct);
        assert_eq!((unconfirmed(switches.make_safe()), rack.closed()), (left_on.into(), left_on.into()));
    }

    #[test]
    fn a_board_that_stalls_holds_up_no_other_and_is_named() {
        let roles = [DistressButton, Power, DistressCover];
        let (rack, mut switches) = Rack::open(&[&roles[..1], &roles[1..2], &roles[2..]], PATIENCE);
        for role in roles {
            work(&mut switches, role, Action::On).unwrap();
        }
        rack.script(0, &[Stalls]);
        assert_eq!((unconfirmed(switches.make_safe()), rack.closed()), (vec![DistressButton], vec![]));
        drop(rack);
    }

    #[test]
    fn a_board_that_has_gone_is_noticed_unprompted() {
        let (rack, mut switches) = Rack::open(&[&[Power]], PATIENCE);
        rack.script(0, &[Drops]);
        assert!(work(&mut switches, Power, Action::Off).is_err());
        assert!((0..1000).any(|_| {
            std::thread::sleep(Duration::from_millis(10));
            switches.check_ports().is_err()
        }));
    }
}
