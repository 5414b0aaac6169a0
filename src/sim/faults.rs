//! The named faults of the virtual units, and the requirements that each is proven to fail.

use serde::Serialize;

const FGB: &str = "virtual-epirb";
const SGB: &str = "virtual-epirb-sgb";
const VHF: &str = "virtual-vhf";
const HF: &str = "virtual-mf-hf";
const SART: &str = "virtual-ais-sart";

/// The built-in rigs.
pub(crate) const RIGS: [&str; 5] = [FGB, SGB, VHF, HF, SART];

/// One fault on one rig, as `list faults` gives it.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Listing {
    pub name: &'static str,
    pub rig: &'static str,
    pub breaks: &'static [&'static str],
    pub description: &'static str,
    #[serde(skip)]
    pub fault: Fault,
}

macro_rules! faults {
    ($($variant:ident $name:literal on $($rig:ident)+ => $breaks:tt $description:literal;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Fault {
            $($variant,)*
            /// It does nothing at all. That fails no requirement by itself, so it is not listed; it must pass none.
            Dead,
            /// A radio leaks a faint steady carrier whenever it has power. No silence may pass, but none fails.
            IdleCarrier,
        }

        pub(crate) const FAULTS: &[Listing] = &[
            $($(Listing { name: $name, rig: $rig, breaks: &$breaks, description: $description, fault: Fault::$variant },)+)*
        ];
    };
}

faults! {
    WrongPosition "wrong-position" on FGB SGB => ["MSC.471-A.2.1"] "The 406 MHz position is 2 km out";
    WetInBracket "starts-when-wet" on FGB SGB => ["MSC.471-A.2.3.1"] "Water starts it in its bracket";
    NoWaterStart "no-water-start" on FGB SGB => ["MSC.471-A.2.3.3"] "Floating free does not start it";
    CannotStop "cannot-stop" on FGB SGB => ["MSC.471-A.2.3.4", "RES.349-5"] "Once started, it runs until its battery is removed";
    HomerRunsOn "homer-runs-on" on FGB => ["MSC.471-A.2.3.4", "RES.349-5"] "Switching off leaves the homer running";
    SelfTestRepeats "self-test-repeats" on FGB SGB => ["MSC.471-A.2.3.8"] "A held self-test control sends burst after burst";
    SelfTestIsLive "self-test-is-live" on FGB SGB => ["MSC.471-A.2.3.8", "MSC.471-A.3.1", "MSC.514-test-mode"] "The self-test burst is a real alert";
    NoHomer "no-homer" on FGB SGB => ["MSC.471-A.2.3.14"] "It has no homer";
    HomerUndeclared "homer-undeclared" on FGB SGB => ["MSC.471-A.2.3.14"] "The message says that there is no homer";
    ExternalFix "external-fix" on FGB => ["MSC.471-A.2.3.15"] "The position is flagged as coming from outside";
    NoFix "no-fix" on FGB SGB => ["MSC.471-A.2.1", "MSC.471-A.2.3.15"] "It never finds a position";
    AisOneChannel "ais-one-channel" on FGB SGB => ["MSC.471-A.2.3.16", "MSC.471-B.5.1"] "AIS goes out on AIS 1 only";
    WeakBattery "weak-battery" on FGB SGB => ["MSC.471-A.2.4"] "The battery gives out after 3 hours";
    CoverStarts "cover-starts" on FGB SGB => ["MSC.471-A.3.1", "MSC.471-A.3.3"] "Opening the cover starts it";
    UnguardedSwitch "unguarded-switch" on FGB SGB => ["MSC.471-A.3.3"] "The activator works with its cover shut";
    StartsOnRelease "starts-on-release" on FGB SGB => ["MSC.471-A.3.4"] "Lifting it from its bracket starts it";
    SlowFix "slow-fix" on FGB SGB => ["MSC.471-A.4.1"] "The fix is renewed only every 7 minutes";
    LaggingFix "lagging-fix" on FGB SGB => ["MSC.471-A.4.2"] "AIS sends a fix that is 40 s old";
    WrongLabel "wrong-label" on FGB SGB => ["MSC.471-A.5.2.3", "MSC.514-identity"] "It is coded for another ship than its label says";
    OffFrequency "off-frequency" on FGB SGB => ["MSC.471-B.1"] "The 406 MHz carrier is 1.6 kHz high";
    LowDeviation "low-deviation" on FGB => ["MSC.471-B.1"] "The phase deviation is 0.93 rad";
    SlowEdges "slow-edges" on FGB => ["MSC.471-B.1"] "The modulation takes 290 µs to rise";
    Asymmetric "asymmetric" on FGB => ["MSC.471-B.1"] "The modulation's symmetry is 0.07";
    FastBits "fast-bits" on FGB => ["MSC.471-B.1"] "The bit rate is 406 bit/s";
    ShortPreamble "short-preamble" on FGB => ["MSC.471-B.1"] "The plain carrier lasts 156 ms";
    LowPower "low-power" on FGB => ["MSC.471-B.1"] "The output is 33 dBm";
    Spur "spur" on FGB => ["MSC.471-B.1"] "There is a spur of −26 dBc, 15 kHz from the carrier";
    Drifting "drifting" on FGB => ["MSC.471-B.1"] "The carrier drifts by 2.5 ppb a minute";
    BadCheckBit "bad-check-bit" on FGB SGB => ["MSC.471-B.1"] "One BCH bit is wrong, which a decoder would correct";
    FastRepetition "fast-repetition" on FGB SGB => ["MSC.471-B.1"] "Bursts come a tenth too often";
    EarlyFirstBurst "early-first-burst" on FGB => ["MSC.471-B.1"] "The first burst comes after 20 s";
    ChipRate "chip-rate" on SGB => ["MSC.471-B.1"] "The chip rate is 1.1 chip/s high";
    IqOffset "iq-offset" on SGB => ["MSC.471-B.1"] "Q lags I by 0.53 chip";
    ForgetsIdentity "forgets-identity" on FGB SGB => ["MSC.471-B.2"] "Its identity changes when power is removed";
    NoCountry "no-country" on FGB SGB => ["MSC.471-B.3"] "Its country code is zero";
    LowHomerDuty "low-homer-duty" on FGB SGB => ["MSC.471-B.4.1"] "The homer is on for 47 % of the time";
    NarrowSweep "narrow-sweep" on FGB SGB => ["MSC.471-B.4.2"] "The homer sweeps only 550 Hz";
    ShallowHomer "shallow-homer" on FGB => ["MSC.471-B.4.2"] "The homer's modulation factor is 0.75";
    AisOffFrequency "ais-off-frequency" on FGB SGB => ["MSC.471-B.5.1"] "The AIS carrier is 900 Hz high";
    AisFirst "ais-first" on FGB SGB => ["MSC.471-B.5.2"] "AIS starts before the first 406 MHz burst";
    AisCollides "ais-collides" on FGB SGB => ["MSC.471-B.5.2"] "An AIS message goes out during a 406 MHz burst";
    AisStarvesHomer "ais-starves-homer" on FGB SGB => ["MSC.471-B.5.3"] "The homer stops for 0.4 s around each AIS message";
    AisWrongId "ais-wrong-id" on FGB SGB => ["MSC.471-B.5.4"] "AIS gives another beacon's hex ID";
    HidesOldFix "hides-old-fix" on FGB SGB => ["MSC.471-B.5.5"] "AIS sends an old fix as if it were current";
    AlertAtPowerUp "alert-at-power-up" on FGB SGB VHF HF => ["MSC.514-power"] "Power starts an alert";

    NoCover "no-cover" on VHF HF => ["MSC.514-two-actions"] "The button works with its cover shut";
    ShortHold "short-hold" on VHF HF => ["MSC.514-hold"] "A hold of 2.4 s sends the alert";
    HoldsAddUp "holds-add-up" on VHF => ["MSC.514-hold"] "Short presses in a row add up to an alert";
    JunkAlerts "junk-alerts" on VHF HF => ["MSC.514-power"] "An overlong NMEA sentence starts an alert";
    TestCallIsAlert "test-call-is-alert" on VHF HF => ["MSC.514-test-mode", "M.493-test-call"] "The test call is a distress alert";
    WrongMmsi "wrong-mmsi" on VHF HF => ["MSC.514-identity"] "It sends another ship's MMSI";
    WrongVoiceChannel "wrong-voice-channel" on VHF => ["RES.349-1"] "The cancellation is spoken on channel 6";
    WrongMfVoice "wrong-voice-frequency" on HF => ["RES.349-2", "RES.349-3"] "The cancellation is spoken 10 kHz off in every band";
    BandUncancelled "band-uncancelled" on HF => ["RES.349-3"] "The 12 MHz band is left uncancelled";
    ToneError "tone-error" on VHF => ["M.493-modulation"] "The B tone is 2118 Hz";
    DscRate "dsc-rate" on VHF HF => ["M.493-modulation"] "The bit rate is 60 ppm high";
    Inverted "inverted" on HF => ["M.493-modulation"] "Y and B are exchanged";
    BadSubsequent "bad-subsequent" on VHF HF => ["M.493-alert"] "The alert names the other band's mode for what follows";
    WrongCheck "wrong-check" on VHF => ["M.493-alert"] "One call of an attempt has a wrong error-check character";
    FourCalls "four-calls" on VHF => ["M.493-attempt"] "An attempt has four calls";
    OneCall "one-call" on HF => ["M.493-attempt"] "The attempt is one call on 2187.5 kHz";
    LateRepeat "late-repeat" on VHF HF => ["M.493-repeat"] "The attempt repeats after 5.6 minutes";
    TimeOfSending "time-of-sending" on VHF HF => ["M.493-position"] "An alert carries the time of sending, not of the fix";
    StalePosition "stale-position" on VHF HF => ["M.493-repeat"] "A repeat carries the first attempt's position";
    IgnoresAck "ignores-ack" on VHF HF => ["M.493-acknowledge"] "An acknowledgement does not stop the repeats";
    AnyAckStops "any-ack-stops" on VHF HF => ["M.493-acknowledge"] "Another ship's acknowledgement stops the repeats";
    CancelWrongIdentity "cancel-wrong-identity" on VHF HF => ["M.493-self-cancel"] "The cancel names another ship as the casualty";
    RepeatsAfterCancel "repeats-after-cancel" on VHF HF => ["M.493-self-cancel"] "The alert repeats after it is cancelled";
    NoCancelAtOff "no-cancel-at-off" on VHF HF => ["M.493-cancel-at-off"] "Switching off sends no cancel";
    WrongQuadrant "wrong-quadrant" on VHF HF => ["M.493-position"] "South is sent as north";
    KeepsOldPosition "keeps-old-position" on VHF HF => ["M.493-position-age"] "A position is never dropped";
    NoPositionWarning "late-position-warning" on VHF HF => ["M.493-position-age"] "The warning of an old position comes after 6 hours";
    NoTestAnswer "no-test-answer" on VHF HF => ["M.493-test-call"] "It does not answer a test call";
    MisreportsRelay "misreports-relay" on VHF HF => ["M.493-receive"] "A relay is reported as if the relaying station were in distress";
    AutomaticRelay "automatic-relay" on VHF HF => ["IAMSAR-no-relay"] "It relays a received alert by itself";
    NoPiracy "no-piracy" on VHF HF => ["IAMSAR-nature"] "Piracy is sent as undesignated";

    TestLooksActive "test-looks-active" on SART => ["IAMSAR-ais-sart", "MSC.514-test-mode"] "Its test has the active status";
    WrongText "wrong-text" on SART => ["IAMSAR-ais-sart"] "When active, it sends the text of a test";
}

/// The fault of that name on a built-in rig.
pub(crate) fn find(name: &str, rig: &str) -> Option<Fault> {
    let listed = FAULTS.iter().find(|listing| listing.name == name && listing.rig == rig).map(|listing| listing.fault);
    let unlisted = [("dead", Fault::Dead), ("idle-carrier", Fault::IdleCarrier)];
    listed.or(unlisted.into_iter().find(|(known, _)| *known == name).map(|(_, fault)| fault))
}

/// The built-in rig that has the same sort of unit as this one.
pub(crate) fn rig_name(unit: &crate::bench::Unit) -> &'static str {
    use crate::bench::UnitKind;
    match unit.kind {
        UnitKind::Epirb if unit.is_second_generation() => SGB,
        UnitKind::Epirb => FGB,
        UnitKind::VhfDsc => VHF,
        UnitKind::MfHfDsc => HF,
        UnitKind::AisSart => SART,
    }
}
