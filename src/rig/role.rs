//! What a switch does to the unit. Features name roles, and the rig file wires them.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A longer press is a test of what the beacon does when its control sticks, and a faulty one then goes live.
pub(crate) const LONGEST_SELF_TEST_S: f64 = 10.0;

/// Off is the safe state of every role.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// On: the radio's distress button is pressed.
    DistressButton,
    /// On: the beacon's or SART's own switch is on.
    Activate,
    /// On: the water contacts are wet.
    Water,
    /// On: the microphone's key is pressed, and someone speaks.
    Voice,
    /// On: the self-test control is pressed.
    SelfTest,
    /// On: the key that sends a DSC test call is pressed.
    TestCall,
    /// On: the control that cancels a radio's or a second-generation beacon's alert is pressed.
    SelfCancel,
    /// On: the EPIRB is out of its bracket, or the man-overboard device is armed.
    Release,
    /// On: the supply or battery is connected.
    Power,
    /// On: the cover of the distress button is open.
    DistressCover,
    /// On: the cover of the beacon's switch is open.
    SwitchCover,
    /// On: the radio is switched off at its own panel, with its supply still there.
    SwitchOff,
    /// On: the GNSS signal is removed.
    GnssBlocked,
    /// On: the beacon's remote activator, such as one on the bridge, is on.
    RemoteActivate,
}

impl Role {
    pub(crate) const ALL: [Self; 14] = [
        Self::DistressButton,
        Self::Activate,
        Self::Water,
        Self::Voice,
        Self::SelfTest,
        Self::TestCall,
        Self::SelfCancel,
        Self::Release,
        Self::Power,
        Self::DistressCover,
        Self::SwitchCover,
        Self::SwitchOff,
        Self::GnssBlocked,
        Self::RemoteActivate,
    ];

    /// Whatever starts an alert is let go while the unit still has power, so that it sees that and can end the alert.
    pub(crate) fn turn_in_making_safe(self) -> impl Ord {
        if self == Self::RemoteActivate { (Self::Activate, self) } else { (self, self) }
    }

    /// What to ask of a person, to switch it on and off.
    pub(crate) fn instruction(self, on: bool) -> &'static str {
        let (switch_on, switch_off) = match self {
            Self::DistressButton => ("Press the distress button", "Release the distress button"),
            Self::Activate => {
                ("Switch the unit on with its own activator", "Switch the unit off with its own activator")
            }
            Self::Water => ("Wet the water contacts", "Dry the water contacts"),
            Self::Voice => (
                "Key the microphone on the distress voice frequency and speak the cancellation",
                "Release the microphone",
            ),
            Self::SelfTest => ("Work the self-test control", "Release the self-test control"),
            Self::TestCall => ("Send a DSC test call", "Leave the test call menu"),
            Self::SelfCancel => ("Cancel the alert with the unit's own screen or control", "Release the cancel key"),
            Self::Release => ("Take the beacon out of its bracket", "Put the beacon back in its bracket"),
            Self::Power => ("Connect the unit's supply or battery", "Disconnect the unit's supply or battery"),
            Self::DistressCover => ("Open the cover of the distress button", "Close the cover of the distress button"),
            Self::SwitchCover => ("Open the cover of the activator", "Close the cover of the activator"),
            Self::SwitchOff => {
                ("Switch the radio off with its own power switch", "Switch the radio on with its own power switch")
            }
            Self::GnssBlocked => ("Remove the GNSS signal", "Restore the GNSS signal"),
            Self::RemoteActivate => ("Start the beacon from its remote control", "Reset the remote control"),
        };
        if on { switch_on } else { switch_off }
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}
