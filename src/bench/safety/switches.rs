//! The relays and supplies of a bench, by role.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::lane::{Action, Exchange, Lane, Opener, Reply};
use super::sweep::{self, Outlet};
use crate::bench::{Rig, Role};
use crate::drivers::console::{Console, Feeding};
use crate::drivers::{self, DriverError};
use crate::order::Order;
use crate::rig::control::Control;
use crate::rig::wiring::{Board, Switch};

/// For a board to close its port.
const CLOSING: Duration = Duration::from_secs(3);

/// Dropping it, as a panic does, makes every switch safe.
pub(crate) struct Switches {
    lanes: Vec<Lane>,
    outlets: BTreeMap<Control, Outlet>,
    /// The roles that are on, or whose last command failed.
    maybe_on: BTreeSet<Control>,
    /// Nothing has been switched since every role was last driven off.
    is_swept: bool,
    read_back: BTreeSet<Control>,
    /// The unit's own, with its lane.
    console: Option<(Console, usize)>,
}

/// A command that a board has been given.
pub(crate) struct Pending {
    role: Control,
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
        let open_console = |board: &Board| match board {
            Board::Console(settings) => Some(Console::open(settings, board.connection()?)),
            _ => None,
        };
        let (console, mut console_lane) = (rig.boards.values().find_map(open_console), None);
        for (name, board) in &rig.boards {
            let Some(connection) = board.connection() else { continue };
            let wired = rig.switches.all().filter_map(|(role, switch)| match switch {
                Switch::Wired(wire) if wire.board == *name => Some((role, wire.channel)),
                _ => None,
            });
            let (first, mut count) = (lanes.len(), 1);
            for (place, (role, channel)) in wired.clone().enumerate() {
                let own = if drivers::has_separate_outputs(board) { place } else { 0 };
                outlets.insert(role, Outlet { lane: first + own, channel });
                count = own + 1;
            }
            let power = wired.clone().find(|(role, _)| *role == Role::Power).map(|(_, channel)| channel);
            console_lane = console_lane.or(matches!(board, Board::Console(_)).then_some(first));
            for _ in 0..count {
                let (name, settings, connection) = (connection.to_string(), board.clone(), connection.clone());
                let channels: Vec<u8> = wired.clone().map(|(_, channel)| channel).collect();
                let console = console.clone();
                let open: Opener = Box::new(move || {
                    let open = || drivers::open_board(&settings, &connection, &channels);
                    Ok(match (&settings, console.clone(), power) {
                        (Board::Console(_), Some(console), _) => Box::new(console),
                        (_, Some(console), Some(power)) => Box::new(Feeding { board: open()?, power, console }),
                        _ => open()?,
                    })
                });
                lanes.push(Lane::start(name, drivers::patience(board), open));
            }
        }
        Self::on_lanes(lanes, outlets, console.zip(console_lane))
    }

    pub(super) fn on_lanes(
        lanes: Vec<Lane>,
        outlets: BTreeMap<Control, Outlet>,
        console: Option<(Console, usize)>,
    ) -> Result<Self, DriverError> {
        let (started, (maybe_on, read_back)) = (Instant::now(), Default::default());
        let mut switches = Self { lanes, outlets, maybe_on, is_swept: false, read_back, console };
        let made_safe = switches.make_safe();
        match (switches.lanes.iter().try_for_each(|lane| lane.opened(started)), made_safe) {
            (Err(cause), Err(DriverError::Unconfirmed { roles, .. })) => {
                Err(DriverError::Unconfirmed { roles, cause: Box::new(cause) })
            }
            (opened, made_safe) => opened.and(made_safe).map(|()| switches),
        }
    }

    pub fn is_read_back(&self, role: impl Into<Control>) -> bool {
        self.read_back.contains(&role.into())
    }

    pub fn console(&self) -> Option<&Console> {
        self.console.as_ref().map(|(console, _)| console)
    }

    /// A role of the console is off once the unit has no power, whatever the console has said.
    fn is_off_with_the_power(&self, role: Control) -> bool {
        let lane = self.outlets.get(&role).map(|outlet| outlet.lane);
        self.console.as_ref().is_some_and(|(console, own)| lane == Some(*own) && !console.has_power())
    }

    /// Gives a board its command. The board has `patience` to answer, if that is less than its own.
    pub fn start(&mut self, role: impl Into<Control>, action: Action, patience: Option<Duration>) -> Pending {
        let role = role.into();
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
        let mut roles: Vec<(Control, Outlet)> = self.outlets.iter().map(|(role, outlet)| (*role, *outlet)).collect();
        roles.order_by_key(|(role, _)| (!self.maybe_on.contains(role), role.turn_in_making_safe()));
        let (mut first_cause, answers) = (None, sweep::drive_off(&self.lanes, &roles));
        self.maybe_on.clear();
        self.read_back.clear();
        self.is_swept = true;
        for (role, answer) in answers {
            match answer {
                Ok(exchange) => self.read_back.extend(exchange.is_read_back.then_some(role)),
                Err(_) if self.is_off_with_the_power(role) => {}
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
        let known = |control| if let Control::Known(role) = control { role } else { panic!("{control}") };
        match made_safe {
            Ok(()) => Vec::new(),
            Err(DriverError::Unconfirmed { roles, .. }) => roles.into_iter().map(known).collect(),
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
