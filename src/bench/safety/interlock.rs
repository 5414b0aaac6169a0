//! What would harm the unit or an instrument: a setting beyond its cap, and a transmitter facing a bare generator.

use crate::bench::equipment::Command;
use crate::bench::{InstrumentRole, Rig, Role};
use crate::drivers::instrument::Request;

#[derive(Default)]
pub(crate) struct Interlock {
    is_powered: bool,
    is_generating: bool,
}

impl Interlock {
    /// A unit with no switch in its supply always has power.
    pub fn has_power(&self, rig: &Rig) -> bool {
        self.is_powered || !rig.has(Role::Power)
    }

    fn objection(&self, rig: &Rig, command: &Command) -> Option<String> {
        let generator = rig.instrument(InstrumentRole::Generator);
        let is_bare = generator.is_none_or(|generator| generator.protected_by_db.is_none());
        let bare =
            || Some("the unit could transmit into the generator, and the rig file gives it no protected_by_db".into());
        match *command {
            Command::Instrument(Request::SetTemperature { c }) => rig.temperature_objection(c),
            Command::Instrument(Request::SetSupply { volts }) => rig.supply_objection(volts),
            Command::Instrument(Request::Generate { .. }) if is_bare && self.has_power(rig) => bare(),
            Command::Instrument(Request::Generate { dbm, .. }) => {
                let is_within =
                    generator.and_then(|generator| generator.max_output_dbm).is_some_and(|most| dbm <= most);
                (!is_within).then(|| format!("the generator cannot put out {dbm} dBm"))
            }
            Command::Switch { role: Role::Power, on: true } | Command::Pulse { role: Role::Power, .. }
                if is_bare && self.is_generating =>
            {
                bare()
            }
            _ => None,
        }
    }

    /// Lets a command through, or says why not. What may be on counts as on from now.
    pub fn admit(&mut self, rig: &Rig, command: &Command) -> Result<(), String> {
        self.objection(rig, command).map_or(Ok(()), Err)?;
        self.is_powered |= matches!(command, Command::Switch { role: Role::Power, on: true });
        self.is_generating |= matches!(command, Command::Instrument(Request::Generate { .. }));
        Ok(())
    }

    /// Only a command that was carried out shows that something is off.
    pub fn confirm(&mut self, command: &Command) {
        self.is_powered &= !matches!(command, Command::Safe | Command::Switch { role: Role::Power, on: false });
        self.is_generating &= !matches!(command, Command::Safe | Command::Instrument(Request::StopGenerator));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const POWER: Command = Command::Switch { role: Role::Power, on: true };

    fn generate(dbm: f64) -> Command {
        Command::Instrument(Request::Generate { hz: 156.55e6, dbm, tone_hz: 0.0, deviation_hz: 0.0 })
    }

    #[rstest::rstest]
    #[case("", vec![POWER, generate(0.0)], false)]
    #[case("", vec![generate(0.0), POWER], false)]
    #[case("", vec![generate(0.0), Command::Pulse { role: Role::Power, seconds: 1.0, purpose: String::new() }], false)]
    #[case("", vec![generate(0.0), Command::Instrument(Request::StopGenerator), POWER], true)]
    #[case("", vec![POWER, Command::Safe, generate(0.0)], true)]
    #[case("protected_by_db: 30", vec![POWER, generate(13.0)], true)]
    #[case("protected_by_db: 30", vec![generate(13.1)], false)]
    #[case("protected_by_db: 30", vec![generate(f64::NAN)], false)]
    #[case("", vec![Command::Instrument(Request::SetTemperature { c: 60.0 })], true)]
    #[case("", vec![Command::Instrument(Request::SetTemperature { c: 60.1 })], false)]
    #[case("", vec![Command::Instrument(Request::SetTemperature { c: f64::NAN })], false)]
    #[case("", vec![Command::Instrument(Request::SetSupply { volts: 16.0 })], true)]
    #[case("", vec![Command::Instrument(Request::SetSupply { volts: 16.1 })], false)]
    fn nothing_passes_a_cap_or_faces_a_bare_generator(
        #[case] more: &str,
        #[case] commands: Vec<Command>,
        #[case] admitted: bool,
    ) {
        let generator = format!(
            "name: G, role: generator, resource: operator, uncertainty: 1, loss_db: 30, max_output_dbm: 13, {more}"
        );
        let lines = format!("instruments: [{{ {generator} }}]\nconditions: {{ max_c: 60, max_v: 16 }}\nboards:");
        let (rig, mut interlock) =
            (crate::rig::tests::bench_with(&[("boards:", &lines)]).unwrap(), Interlock::default());
        let mut carry_out = |command: &Command| interlock.admit(&rig, command).map(|()| interlock.confirm(command));
        assert_eq!(commands.iter().try_for_each(&mut carry_out).is_ok(), admitted);
    }
}
