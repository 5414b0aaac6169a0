//! Containment. Every command passes through here, below the steps, so that no feature file can get round it.

use crate::bench::equipment::Command;
use crate::bench::{Instruction, Role, UnitType};
use crate::drivers::instrument::Request;
use crate::protocol::dsc::Kind;
use crate::rig::description::Alerting;
use crate::rig::{Containment, LONGEST_SELF_TEST_S};
use crate::signal::Channel;

/// The most that a correction of the source's own error may move a carrier, as a share of its frequency.
const WIDEST_CORRECTION: f64 = 100e-6;
/// Satellites and aircraft listen here, and hear what a dummy load leaks. Each is guarded to this far on either side.
const BEACON_BANDS_HZ: [f64; 3] = [406.05e6, 121.5e6, 243e6];
const BEACON_GUARD_HZ: f64 = 1e6;

/// What could come of a command.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Hazard {
    /// Listening, asking, and switching off.
    None,
    /// A self-test or a test call, and the power for it.
    Test,
    /// It could start an alert only through a fault in the unit.
    Provocation,
    /// It is, or is a step towards, an alert.
    Alert,
}

impl Hazard {
    /// Of pressing a control for so long; for ever, if it is switched on.
    pub fn of_role(role: Role, seconds: f64) -> Self {
        match role {
            Role::GnssBlocked => Self::None,
            Role::Power => Self::Test,
            Role::SelfTest | Role::TestCall if seconds <= LONGEST_SELF_TEST_S => Self::Test,
            Role::SelfTest | Role::TestCall | Role::SwitchOff => Self::Provocation,
            _ => Self::Alert,
        }
    }
}

/// What the bench has been cleared to do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Clearance {
    pub declared: Containment,
    pub confirmed: bool,
}

impl Clearance {
    pub const NONE: Self = Self { declared: Containment::None, confirmed: false };

    pub fn is_contained(self) -> bool {
        self.declared != Containment::None && self.confirmed
    }

    /// Why the hazard is not allowed, whatever the unit's coding.
    pub fn refusal(self, hazard: Hazard) -> Option<String> {
        match (self.declared, hazard) {
            (_, Hazard::None) | (Containment::None, Hazard::Test) => None,
            (Containment::None, _) => Some("it could start an alert, and no containment is declared; only self-tests, test calls and listening are allowed".into()),
            (declared, _) if !self.confirmed => Some(format!("the containment ({declared}) was not confirmed; confirm it at the prompt, or with --contained")),
            _ => None,
        }
    }
}

pub(crate) struct Guard {
    pub clearance: Clearance,
    alerting: Alerting,
    /// Whether the beacon's self-test showed a test protocol, once that has been looked at.
    pub test_coded: Option<bool>,
    was_powered: bool,
    /// The signal source is declared to reach the unit by a cable alone.
    pub has_cabled_source: bool,
    /// A relay or a person can cut the unit's supply.
    pub can_cut_power: bool,
    /// The keys for which a script works the unit, in ways that the rig cannot know.
    pub scripted: Vec<String>,
}

impl Guard {
    pub fn new(clearance: Clearance, kind: UnitType) -> Self {
        let alerting = kind.description().alerting;
        Self {
            clearance,
            alerting,
            test_coded: None,
            was_powered: false,
            has_cabled_source: false,
            can_cut_power: false,
            scripted: Vec::new(),
        }
    }

    /// Whether the hazard needs a beacon that is coded for testing. A dummy load leaks enough to reach a satellite.
    pub fn needs_test_coding(&self, hazard: Hazard) -> bool {
        hazard == Hazard::Alert
            && self.clearance.declared == Containment::DummyLoad
            && self.alerting == Alerting::Beacon
    }

    pub fn refusal(&self, hazard: Hazard) -> Option<String> {
        let ship_coded = self.needs_test_coding(hazard) && self.test_coded != Some(true);
        let reason = "the beacon's self-test does not show a test protocol, so a dummy load is not enough; it needs containment: screened";
        self.clearance.refusal(hazard).or(ship_coded.then(|| reason.into()))
    }

    fn is_radio(&self) -> bool {
        matches!(self.alerting, Alerting::Radio(_))
    }

    /// Whether a test call may go out in the open there: on a DSC channel, and to a radio that listens on it.
    fn is_calling_channel(&self, channel: Channel, offset_hz: f64) -> bool {
        let is_own = matches!(self.alerting, Alerting::Radio(channels) if channels.contains(&channel));
        is_own && offset_hz.abs() <= WIDEST_CORRECTION * f64::from(channel.hz)
    }

    pub fn hazard(&self, command: &Command) -> Hazard {
        match command {
            _ if command.script_key().is_some_and(|key| self.scripted.iter().any(|own| own == key)) => Hazard::Alert,
            Command::Own { on: true, .. } | Command::Console(_) => Hazard::Alert,
            Command::Own { on: false, .. } => Hazard::None,
            Command::Prepare => Hazard::Provocation,
            // Interrupting the supply is a test in itself.
            Command::Switch { role: Role::Power, on: true } if self.was_powered => Hazard::Provocation,
            Command::Pulse { role: Role::Power, .. } => Hazard::Provocation,
            Command::Switch { role, on: true } => Hazard::of_role(*role, f64::INFINITY),
            Command::Pulse { role, seconds, .. } => Hazard::of_role(*role, *seconds),
            Command::Transmit { call, channel, offset_hz }
                if call.kind() == Kind::Test && self.is_calling_channel(*channel, *offset_hz) =>
            {
                Hazard::Test
            }
            // Another serial would be remembered for three days, and hide the real warning that has it.
            Command::Navtex { broadcast, channel }
                if broadcast.is_harmless() && self.has_cabled_source && Channel::NAVTEX.contains(channel) =>
            {
                Hazard::Test
            }
            Command::Key { channel, .. } if Channel::RADIOTELEPHONE.contains(channel) => Hazard::Test,
            Command::Navtex { .. } | Command::Key { .. } => Hazard::Alert,
            Command::Transmit { .. } | Command::Broadcast { .. } | Command::Instruct(_) | Command::Task { .. } => {
                Hazard::Alert
            }
            Command::Ask(question) if question.follows_treatment => Hazard::Alert,
            Command::Feed(_) | Command::Send(_) => Hazard::Provocation,
            Command::Instrument(Request::Generate { .. }) => Hazard::Alert,
            Command::Instrument(Request::SetTemperature { .. } | Request::SetSupply { .. }) => Hazard::Provocation,
            Command::Instrument(_) | Command::Rest => Hazard::None,
            Command::Switch { on: false, .. } | Command::Begin(_) | Command::End { .. } | Command::Safe => Hazard::None,
            Command::Tune(_) | Command::Wait { .. } | Command::Ask(_) => Hazard::None,
        }
    }

    /// Whether it may start an alert that only cutting the supply is sure to stop. A beacon stops with its own switch.
    fn needs_power_role(&self, command: &Command) -> bool {
        match command {
            Command::Switch { role, on: true } | Command::Pulse { role, .. } => match role {
                Role::DistressButton => true,
                Role::Activate | Role::Water | Role::RemoteActivate => self.is_radio(),
                _ => false,
            },
            Command::Instruct(Instruction::TryWithCoverShut) | Command::Own { on: true, .. } => self.is_radio(),
            _ => false,
        }
    }

    /// What containment alone does not make right.
    fn objection(&self, command: &Command) -> Option<String> {
        let carrier_hz = match command {
            Command::Transmit { channel, offset_hz, .. } | Command::Broadcast { channel, offset_hz, .. } => {
                Some(f64::from(channel.hz) + offset_hz)
            }
            Command::Navtex { channel, .. } | Command::Key { channel, .. } => Some(f64::from(channel.hz)),
            Command::Instrument(Request::Generate { hz, .. }) => Some(*hz),
            _ => None,
        };
        let is_beacons = |hz: f64| BEACON_BANDS_HZ.iter().any(|band_hz| (hz - band_hz).abs() <= BEACON_GUARD_HZ);
        match (command, carrier_hz) {
            (Command::Pulse { seconds, .. } | Command::Own { seconds: Some(seconds), .. }, _)
                if !(0.0..f64::INFINITY).contains(seconds) =>
            {
                Some(format!("a control cannot be held for {seconds} s"))
            }
            (Command::Wait { until_s, .. }, _) if until_s.is_nan() => Some("a wait must have an end".into()),
            (_, Some(hz)) if !(1.0..f64::INFINITY).contains(&hz) => Some(format!("nothing can be sent on {hz} Hz")),
            (_, Some(hz)) if is_beacons(hz) && self.clearance.declared != Containment::Screened => Some(format!(
                "{:.3} MHz is a beacon's frequency, so a dummy load is not enough; it needs containment: screened",
                hz / 1e6
            )),
            _ if self.needs_power_role(command) && !self.can_cut_power => {
                Some("it could start an alert, and there is no switch power to stop that with".into())
            }
            _ => None,
        }
    }

    /// Lets a command through, or says why not.
    pub fn admit(&mut self, command: &Command) -> Result<(), String> {
        self.refusal(self.hazard(command)).or_else(|| self.objection(command)).map_or(Ok(()), Err)?;
        match command {
            Command::Switch { role: Role::Power, on: true } => self.was_powered = true,
            Command::Safe => self.was_powered = false,
            _ => {}
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::Containment::{DummyLoad, Screened};
    use super::*;
    use crate::bench::{Feed, Question, QuestionKind};
    use crate::protocol::Mmsi;
    use crate::protocol::dsc::{Call, Sequence};
    use crate::protocol::navtex::{Broadcast, Copies};

    fn on(role: Role) -> Command {
        Command::Switch { role, on: true }
    }

    fn pulse(role: Role, seconds: f64) -> Command {
        Command::Pulse { role, seconds, purpose: String::new() }
    }

    fn transmit(call: Call) -> Command {
        Command::Transmit { call, channel: Channel::VHF_70, offset_hz: 0.0 }
    }

    fn ask(follows_treatment: bool) -> Command {
        Command::Ask(Question { follows_treatment, ..Question::new("key", "text", QuestionKind::YesOrNo) })
    }

    fn guard(declared: Containment, confirmed: bool, kind: UnitType) -> Guard {
        Guard { can_cut_power: true, ..Guard::new(Clearance { declared, confirmed }, kind) }
    }

    #[rstest]
    fn these_need_confirmed_containment(
        #[values(
            on(Role::DistressButton), on(Role::Water), on(Role::Release), on(Role::Activate), on(Role::SwitchCover), on(Role::SelfTest),
            pulse(Role::DistressButton, 0.1), pulse(Role::SelfTest, 10.1), pulse(Role::Voice, 1.0),
            pulse(Role::Power, 1.0), transmit(Call::alert(Mmsi(1), 107, None, true)), Command::Send("$PICOA".into()),
            Command::Feed(Feed::Corrupt), Command::Instruct(Instruction::SelectNature(109)), ask(true), on(Role::RemoteActivate),
            Command::Console("help".into()), Command::Prepare, Command::Own { name: "mute".into(), on: true, seconds: None },
            Command::Task { key: "key".into(), text: "text".into() }, Command::Instrument(Request::SetTemperature { c: 55.0 }),
            Command::Instrument(Request::Generate { hz: 156.55e6, dbm: -50.0, tone_hz: 0.0, deviation_hz: 0.0 }),
            Command::Broadcast { sequence: Sequence::of(Vec::new()), channel: Channel::VHF_70, offset_hz: 0.0, waits: true }
        )]
        command: Command,
    ) {
        let admits = |declared, confirmed| guard(declared, confirmed, UnitType::VHF_DSC).admit(&command).is_ok();
        assert_eq!(
            [admits(Containment::None, true), admits(Screened, false), admits(DummyLoad, true)],
            [false, false, true]
        );
    }

    #[rstest]
    fn these_are_allowed_aboard(
        #[values(
            pulse(Role::SelfTest, 10.0),
            pulse(Role::TestCall, 1.0),
            on(Role::Power),
            transmit(Call::test(Mmsi(1), Mmsi(2), false))
        )]
        command: Command,
    ) {
        assert!(guard(Containment::None, false, UnitType::VHF_DSC).admit(&command).is_ok());
        assert!(guard(Screened, false, UnitType::VHF_DSC).admit(&command).is_err());
    }

    #[rstest]
    #[case::its_channel(UnitType::VHF_DSC, Channel::VHF_70, 3000.0, [true, true, true])]
    #[case::any_of_its_bands(UnitType::MF_HF_DSC, Channel::MF_HF[3], 0.0, [true, true, true])]
    #[case::moved_to_channel_16(UnitType::VHF_DSC, Channel::VHF_70, 275e3, [false, true, true])]
    #[case::channel_16(UnitType::VHF_DSC, Channel::VHF_16, 0.0, [false, true, true])]
    #[case::another_radios(UnitType::VHF_DSC, Channel::MF_HF[0], 0.0, [false, true, true])]
    #[case::ais(UnitType::AIS_SART, Channel::AIS[0], 0.0, [false, true, true])]
    #[case::beacon(UnitType::EPIRB, Channel::BEACON, 0.0, [false, false, true])]
    #[case::homer(UnitType::VHF_DSC, Channel::HOMER, 0.0, [false, false, true])]
    #[case::moved_to_406_mhz(UnitType::VHF_DSC, Channel::VHF_70, 249.5e6, [false, false, true])]
    #[case::nowhere(UnitType::VHF_DSC, Channel::VHF_70, f64::NAN, [false, false, false])]
    fn a_test_call_is_judged_by_its_frequency(
        #[case] kind: UnitType,
        #[case] channel: Channel,
        #[case] offset_hz: f64,
        #[case] admitted: [bool; 3],
    ) {
        let command = Command::Transmit { call: Call::test(Mmsi(1), Mmsi(2), false), channel, offset_hz };
        let admits = |declared| Guard { test_coded: Some(true), ..guard(declared, true, kind) }.admit(&command).is_ok();
        assert_eq!([Containment::None, DummyLoad, Screened].map(admits), admitted);
    }

    #[test]
    fn a_navtex_message_stays_on_a_navtex_channel() {
        let mut guard = Guard { has_cabled_source: true, ..guard(Containment::None, false, UnitType::NAVTEX) };
        let broadcast = Broadcast::new("XD00", "TEST ONLY").unwrap();
        assert!(guard.admit(&Command::Navtex { broadcast, channel: Channel::MF_HF[0] }).is_err());
    }

    #[rstest]
    #[case(UnitType::VHF_DSC, on(Role::DistressButton), false)]
    #[case(UnitType::VHF_DSC, pulse(Role::DistressButton, 1.0), false)]
    #[case(UnitType::MF_HF_DSC, on(Role::RemoteActivate), false)]
    #[case(UnitType::VHF_DSC, Command::Instruct(Instruction::TryWithCoverShut), false)]
    #[case(UnitType::VHF_DSC, pulse(Role::TestCall, 1.0), true)]
    #[case(UnitType::EPIRB, on(Role::Activate), true)]
    #[case(UnitType::PLB, on(Role::Activate), true)]
    #[case(UnitType::MOB, on(Role::Activate), false)]
    #[case(UnitType::MOB, on(Role::Water), false)]
    fn no_alert_is_started_that_nothing_would_stop(
        #[case] kind: UnitType,
        #[case] command: Command,
        #[case] admitted: bool,
    ) {
        assert_eq!(Guard { can_cut_power: false, ..guard(Screened, true, kind) }.admit(&command).is_ok(), admitted);
    }

    #[rstest]
    fn a_press_must_have_an_end(#[values(f64::NAN, f64::INFINITY, -1.0)] seconds: f64) {
        assert!(guard(Screened, true, UnitType::VHF_DSC).admit(&pulse(Role::DistressButton, seconds)).is_err());
    }

    #[rstest]
    fn making_safe_is_never_refused(
        #[values(Command::Safe, Command::Switch { role: Role::Water, on: false }, on(Role::GnssBlocked), ask(false))]
        command: Command,
    ) {
        assert!(guard(Screened, false, UnitType::EPIRB).admit(&command).is_ok());
    }

    #[rstest]
    #[case(Broadcast::new("XD00", "TEST ONLY").unwrap(), true, true)]
    #[case(Broadcast::new("XA00", "TEST ONLY").unwrap(), false, false)]
    #[case(Broadcast::new("XA01", "TEST ONLY").unwrap(), true, false)]
    #[case(Broadcast::new("XD00", "MAYDAY RELAY, NOT A TEST").unwrap(), true, false)]
    #[case(Broadcast::new("XD00", "TEST ONLY").unwrap().spoiling(50, Copies::Both), true, false)]
    fn aboard_navtex_is_only_serial_00_marked_as_a_test_on_a_cable(
        #[case] broadcast: Broadcast,
        #[case] has_cabled_source: bool,
        #[case] admitted: bool,
    ) {
        let mut guard = Guard { has_cabled_source, ..guard(Containment::None, false, UnitType::NAVTEX) };
        assert_eq!(guard.admit(&Command::Navtex { broadcast, channel: Channel::NAVTEX[0] }).is_ok(), admitted);
    }

    #[rstest]
    #[case(Channel::VHF_16, true)]
    #[case(Channel::VHF_70, false)]
    fn nobody_is_asked_to_speak_on_channel_70(#[case] channel: Channel, #[case] admitted: bool) {
        let mut guard = guard(Containment::None, false, UnitType::VHF_DSC);
        assert_eq!(guard.admit(&Command::Key { channel, is_low_power: false }).is_ok(), admitted);
    }

    #[test]
    fn aboard_the_supply_is_not_cycled() {
        let mut guard = guard(Containment::None, false, UnitType::VHF_DSC);
        let admitted = [on(Role::Power), on(Role::Power), Command::Safe, on(Role::Power)]
            .map(|command| guard.admit(&command).is_ok());
        assert_eq!(admitted, [true, false, true, true]);
    }

    #[rstest]
    #[case(DummyLoad, None, false)]
    #[case(DummyLoad, Some(false), false)]
    #[case(DummyLoad, Some(true), true)]
    #[case(Screened, Some(false), true)]
    fn a_beacon_on_a_dummy_load_must_be_test_coded(
        #[case] declared: Containment,
        #[case] test_coded: Option<bool>,
        #[case] admitted: bool,
    ) {
        let mut guard = Guard { test_coded, ..guard(declared, true, UnitType::EPIRB) };
        assert_eq!(guard.admit(&on(Role::Water)).is_ok(), admitted);
        assert!([2.0, 80.0].iter().all(|seconds| guard.admit(&pulse(Role::SelfTest, *seconds)).is_ok()));
    }

    #[rstest]
    #[case(Containment::None, true, false)]
    #[case(Screened, false, false)]
    #[case(DummyLoad, true, true)]
    fn containment_is_declared_and_confirmed(
        #[case] declared: Containment,
        #[case] confirmed: bool,
        #[case] contained: bool,
    ) {
        assert_eq!(Clearance { declared, confirmed }.is_contained(), contained);
    }
}
