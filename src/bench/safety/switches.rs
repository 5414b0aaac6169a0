//! The relays and supplies of a bench, by role.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use crate::bench::{Rig, Role};
use crate::drivers::{DriverError, SwitchBoard, open_board};
use crate::rig::wiring::{Board, Switch, Wire};

const PORT_CHECK_PERIOD: Duration = Duration::from_millis(500);

/// Dropping it, as a panic does, makes every switch safe.
pub(crate) struct Switches {
    boards: BTreeMap<String, Box<dyn SwitchBoard>>,
    wires: BTreeMap<Role, Wire>,
    /// The roles that are on, or whose last command failed.
    maybe_on: Vec<Role>,
    checked: Instant,
}

impl Switches {
    /// Opens every board and drives every role off, as relays keep their state when a process dies.
    ///
    /// One board that fails does not keep the others from being made safe.
    pub fn open_safe(rig: &Rig) -> Result<Self, DriverError> {
        let wired = |(role, switch): (&Role, &Switch)| {
            if let Switch::Wired(wire) = switch { Some((*role, wire.clone())) } else { None }
        };
        let mut switches = Self {
            boards: BTreeMap::new(),
            wires: rig.switches.iter().filter_map(wired).collect(),
            maybe_on: Vec::new(),
            checked: Instant::now(),
        };
        let mut first_error = None;
        let open = |board: &Board| board.connection().map(|connection| open_board(board, &connection));
        for (name, opened) in rig.boards.iter().filter_map(|(name, board)| Some((name, open(board)?))) {
            match opened {
                Ok(board) => drop(switches.boards.insert(name.clone(), board)),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        let made_safe = switches.make_safe();
        first_error.map_or(made_safe, Err).map(|()| switches)
    }

    fn drive(
        &mut self,
        role: Role,
        action: impl FnOnce(&mut dyn SwitchBoard, u8) -> Result<(), DriverError>,
    ) -> Result<(), DriverError> {
        let wired = self.wires.get(&role).and_then(|wire| Some((self.boards.get_mut(&wire.board)?, wire.channel)));
        let (board, channel) = wired
            .ok_or(DriverError::Misbehaved { device: role.to_string(), problem: "its board is not open".into() })?;
        action(board.as_mut(), channel)
    }

    pub fn is_read_back(&self, role: Role) -> bool {
        self.wires.get(&role).and_then(|wire| self.boards.get(&wire.board)).is_some_and(|board| board.is_read_back())
    }

    pub fn pace(&mut self, role: Role) {
        let _ = self.drive(role, |board, _| {
            board.pace();
            Ok(())
        });
    }

    pub fn set(&mut self, role: Role, on: bool) -> Result<(), DriverError> {
        self.maybe_on.push(role);
        self.drive(role, |board, channel| board.set(channel, on))?;
        self.maybe_on.retain(|other| on || *other != role);
        Ok(())
    }

    pub fn press(&mut self, role: Role, seconds: f64) -> Result<(), DriverError> {
        self.maybe_on.push(role);
        self.drive(role, |board, channel| board.press(channel, seconds))
    }

    /// Drives every role off, first those that are on. A failure is tried once more, and does not stop the rest.
    pub fn make_safe(&mut self) -> Result<(), DriverError> {
        let mut roles: Vec<Role> = self.wires.keys().copied().collect();
        roles.sort_by_key(|role| !self.maybe_on.contains(role));
        roles.retain(|role| self.set(*role, false).is_err());
        roles.into_iter().map(|role| self.set(role, false)).fold(Ok(()), Result::and)
    }

    /// Notices a port that has vanished, even while nothing is being switched.
    pub fn check_ports(&mut self) -> Result<(), DriverError> {
        if self.checked.elapsed() < PORT_CHECK_PERIOD {
            return Ok(());
        }
        self.checked = Instant::now();
        self.boards.values_mut().try_for_each(|board| board.check())
    }
}

impl Drop for Switches {
    fn drop(&mut self) {
        if !self.maybe_on.is_empty() {
            let _ = self.make_safe();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{Receiver, Sender, channel};

    use super::*;

    /// Reports each command, and fails the first few.
    struct Relays {
        commands: Sender<(u8, bool)>,
        failures: usize,
    }

    impl SwitchBoard for Relays {
        fn set(&mut self, channel: u8, on: bool) -> Result<(), DriverError> {
            self.commands.send((channel, on)).unwrap();
            let fails = self.failures > 0;
            self.failures = self.failures.saturating_sub(1);
            if fails { self.check() } else { Ok(()) }
        }

        fn check(&mut self) -> Result<(), DriverError> {
            Err(DriverError::Silent { device: "relays".into() })
        }
    }

    /// Power is on channel 1, and the button on 2.
    fn wired(failures: usize) -> (Switches, Receiver<(u8, bool)>) {
        let (commands, seen) = channel();
        let wire = |channel| Wire { board: "relays".into(), channel };
        let switches = Switches {
            boards: [("relays".into(), Box::new(Relays { commands, failures }) as Box<dyn SwitchBoard>)].into(),
            wires: [(Role::Power, wire(1)), (Role::DistressButton, wire(2))].into(),
            maybe_on: Vec::new(),
            checked: Instant::now() - PORT_CHECK_PERIOD,
        };
        (switches, seen)
    }

    #[rstest::rstest]
    #[case(Role::Power, 1, Role::DistressButton, 2)]
    #[case(Role::DistressButton, 2, Role::Power, 1)]
    fn dropping_them_releases_what_is_on_first(
        #[case] held: Role,
        #[case] first: u8,
        #[case] idle: Role,
        #[case] second: u8,
    ) {
        let (mut switches, seen) = wired(0);
        switches.set(held, true).unwrap();
        switches.set(idle, false).unwrap();
        drop(switches);
        assert_eq!(seen.iter().skip(2).collect::<Vec<_>>(), [(first, false), (second, false)]);
    }

    #[test]
    fn a_press_that_failed_may_still_be_on() {
        let (mut switches, seen) = wired(1);
        assert!(switches.press(Role::DistressButton, 1.0).is_err());
        drop(switches);
        assert_eq!(seen.iter().collect::<Vec<_>>(), [(2, true), (2, false), (1, false)]);
    }

    #[rstest::rstest]
    #[case(0, 2, true)]
    #[case(1, 3, true)]
    #[case(2, 4, true)]
    #[case(3, 4, false)]
    fn a_failure_is_tried_again_and_stops_no_other(
        #[case] failures: usize,
        #[case] sent: usize,
        #[case] is_safe: bool,
    ) {
        let (mut switches, seen) = wired(failures);
        assert_eq!((switches.make_safe().is_ok(), seen.try_iter().count()), (is_safe, sent));
        drop(switches);
        assert_eq!(seen.iter().count() == 0, is_safe);
    }

    #[test]
    fn a_board_that_has_gone_is_noticed_unprompted() {
        assert!(wired(0).0.check_ports().is_err());
    }
}
