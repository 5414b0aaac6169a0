//! Equipment whose switches a person can watch.

use std::sync::Arc;

use super::equipment::{Command, Equipment, Outcome};
use super::{Rig, Role, Stop};
use crate::operator::{Operator, Sight};

pub(crate) struct Displayed {
    equipment: Box<dyn Equipment>,
    roles: Vec<Role>,
    operator: Arc<dyn Operator>,
}

impl Displayed {
    /// The equipment has just been made safe.
    pub fn new(equipment: Box<dyn Equipment>, rig: &Rig, operator: Arc<dyn Operator>) -> Self {
        let roles = rig.switches.keys().copied().filter(|role| rig.is_automatic(*role)).collect();
        let shown = Self { equipment, roles, operator };
        shown.operator.show(Sight::Opened);
        shown.show(None, false);
        shown
    }

    /// One role, or else all of them.
    fn show(&self, only: Option<Role>, on: bool) {
        for &role in self.roles.iter().filter(|role| only.is_none_or(|only| only == **role)) {
            self.operator.show(Sight::Switch { role, on });
        }
    }
}

impl Equipment for Displayed {
    /// A switch shows as on from before it closes, until it is known to have opened.
    fn perform(&mut self, command: &Command) -> Outcome {
        if let Command::Switch { role, on: true } | Command::Pulse { role, .. } = command {
            self.show(Some(*role), true);
        }
        let outcome = self.equipment.perform(command);
        match command {
            _ if matches!(outcome.stop, Some(Stop::Unsafe(_))) => {}
            Command::Switch { role, on: false } | Command::Pulse { role, .. } => self.show(Some(*role), false),
            Command::Safe => self.show(None, false),
            _ => {}
        }
        outcome
    }
}
