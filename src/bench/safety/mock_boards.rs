//! Boards for tests, which stall, fail or lie when they are told to.

use std::collections::BTreeMap;
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

use super::lane::Lane;
use super::sweep::Outlet;
use super::switches::Switches;
use crate::bench::Role;
use crate::drivers::{DriverError, SwitchBoard};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Conduct {
    Obeys,
    /// It says that it failed, and the contact has not moved.
    Fails,
    /// It says that it failed, but the contact has moved.
    Denies,
    /// It says that it obeyed, but the contact has not moved.
    Pretends,
    /// Its connection is lost, and it does nothing until it is opened again.
    Drops,
    /// The contact moves, and it answers nothing until the test is over.
    Stalls,
}

#[derive(Default)]
struct State {
    /// Every command, in the order of its arrival.
    commands: Vec<(Role, bool)>,
    closed: Vec<Role>,
    /// What each board does with its next commands, the last first. After those it obeys.
    scripts: BTreeMap<usize, Vec<Conduct>>,
    is_over: bool,
}

/// The contacts of several boards. Dropping it frees the boards that have stalled.
pub(crate) struct Rack(Arc<(Mutex<State>, Condvar)>);

struct Board {
    rack: Arc<(Mutex<State>, Condvar)>,
    number: usize,
    roles: Vec<Role>,
    is_lost: bool,
}

impl SwitchBoard for Board {
    fn set(&mut self, channel: u8, on: bool) -> Result<(), DriverError> {
        self.check()?;
        let (role, mut state) = (self.roles[usize::from(channel)], self.rack.0.lock().unwrap());
        let conduct = state.scripts.entry(self.number).or_default().pop().unwrap_or(Conduct::Obeys);
        state.commands.push((role, on));
        if !matches!(conduct, Conduct::Fails | Conduct::Drops | Conduct::Pretends) {
            state.closed.retain(|other| *other != role);
            state.closed.extend(on.then_some(role));
        }
        self.is_lost = conduct == Conduct::Drops;
        drop(self.rack.1.wait_while(state, |state| conduct == Conduct::Stalls && !state.is_over));
        self.check()?;
        if matches!(conduct, Conduct::Obeys | Conduct::Pretends) {
            Ok(())
        } else {
            Err(DriverError::Silent { device: "a board".into() })
        }
    }

    fn check(&mut self) -> Result<(), DriverError> {
        let lost = DriverError::Lost { device: "a board".into(), source: std::io::ErrorKind::BrokenPipe.into() };
        if self.is_lost { Err(lost) } else { Ok(()) }
    }
}

impl Rack {
    /// Each board works the roles that are listed for it. The commands of the opening are forgotten.
    pub fn open(boards: &[&[Role]], patience: Duration) -> (Self, Switches) {
        let (rack, mut lanes, mut outlets) = (Self(Arc::default()), Vec::new(), BTreeMap::new());
        for (number, roles) in boards.iter().enumerate() {
            outlets.extend(
                roles.iter().zip(0..).map(|(role, channel)| ((*role).into(), Outlet { lane: number, channel })),
            );
            let (shared, roles) = (Arc::clone(&rack.0), roles.to_vec());
            let open = move || -> Result<Box<dyn SwitchBoard>, DriverError> {
                Ok(Box::new(Board { rack: Arc::clone(&shared), number, roles: roles.clone(), is_lost: false }))
            };
            lanes.push(Lane::start(format!("board {number}"), patience, Box::new(open)));
        }
        let switches = Switches::on_lanes(lanes, outlets, None).unwrap();
        rack.take_commands();
        (rack, switches)
    }

    pub fn script(&self, board: usize, conducts: &[Conduct]) {
        self.0.0.lock().unwrap().scripts.insert(board, conducts.iter().rev().copied().collect());
    }

    pub fn take_commands(&self) -> Vec<(Role, bool)> {
        std::mem::take(&mut self.0.0.lock().unwrap().commands)
    }

    pub fn closed(&self) -> Vec<Role> {
        self.0.0.lock().unwrap().closed.clone()
    }
}

impl Drop for Rack {
    fn drop(&mut self) {
        self.0.0.lock().unwrap().is_over = true;
        self.0.1.notify_all();
    }
}
