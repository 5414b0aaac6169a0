//! The named faults of the virtual units. What each breaks is in `validation/expectations.csv`.

use crate::rig::{Rig, UnitType};

const fn rig(kind: UnitType, place: usize) -> &'static str {
    kind.description().virtual_rigs[place].name
}

pub(crate) const FGB: &str = rig(UnitType::EPIRB, 0);
pub(crate) const SGB: &str = rig(UnitType::EPIRB, 1);
pub(crate) const VHF: &str = rig(UnitType::VHF_DSC, 0);
pub(crate) const HF: &str = rig(UnitType::MF_HF_DSC, 0);
pub(crate) const SART: &str = rig(UnitType::AIS_SART, 0);
pub(crate) const CLASS_A: &str = rig(UnitType::SHIP_AIS, 0);
pub(crate) const NAVTEX: &str = rig(UnitType::NAVTEX, 0);
pub(crate) const MOB: &str = rig(UnitType::MOB, 0);
pub(crate) const MOB_AIS: &str = rig(UnitType::MOB, 1);
pub(crate) const PLB: &str = rig(UnitType::PLB, 0);
pub(crate) const PLB_SGB: &str = rig(UnitType::PLB, 1);

const fn lab(kind: UnitType) -> &'static str {
    kind.description().virtual_rigs[0].lab.expect("it is a constant")
}

const FGB_LAB: &str = lab(UnitType::EPIRB);
const PLB_LAB: &str = lab(UnitType::PLB);
const VHF_LAB: &str = lab(UnitType::VHF_DSC);
const HF_LAB: &str = lab(UnitType::MF_HF_DSC);
/// One dongle aboard a whole virtual ship, for `survey` and `simulate`.
pub(crate) const SHIP: &str = "virtual-ship";

/// One fault on one rig.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Listing {
    pub name: &'static str,
    pub rig: &'static str,
    pub description: &'static str,
    pub fault: Fault,
}

macro_rules! faults {
    (
        $($variant:ident $name:literal on $($rig:ident)+ => $description:literal;)*
        @unlisted $($(#[$doc:meta])* $quirk:ident $quirk_name:literal;)*
    ) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Fault {
            $($variant,)*
            $($(#[$doc])* $quirk,)*
        }

        pub(crate) const FAULTS: &[Listing] = &[
            $($(Listing { name: $name, rig: $rig, description: $description, fault: Fault::$variant },)+)*
        ];

        /// These fail no requirement, so they are not listed. Tests use them to show what must not fail, or not pass.
        const UNLISTED: &[(&str, Fault)] = &[$(($quirk_name, Fault::$quirk),)*];
    };
}

faults! {
    WrongPosition "wrong-position" on FGB SGB PLB PLB_SGB => "The 406 MHz position is 2 km out";
    WetInBracket "starts-when-wet" on FGB SGB => "Water starts it in its bracket";
    NoWaterStart "no-water-start" on FGB SGB => "Floating free does not start it";
    CannotStop "cannot-stop" on FGB SGB PLB PLB_SGB => "Once started, it runs until its battery is removed";
    HomerRunsOn "homer-runs-on" on FGB PLB => "Switching off leaves the homer running";
    SelfTestRepeats "self-test-repeats" on FGB SGB PLB PLB_SGB => "A held self-test control sends burst after burst";
    SelfTestIsLive "self-test-is-live" on FGB SGB PLB PLB_SGB => "The self-test burst is a real alert";
    NoHomer "no-homer" on FGB SGB PLB PLB_SGB => "It has no homer";
    HomerUndeclared "homer-undeclared" on FGB SGB PLB PLB_SGB => "The message says that there is no homer";
    ExternalFix "external-fix" on FGB => "The position is flagged as coming from outside";
    NoFix "no-fix" on FGB SGB => "It never finds a position";
    AisOneChannel "ais-one-channel" on FGB SGB => "AIS goes out on AIS 1 only";
    WeakBattery "weak-battery" on FGB SGB PLB PLB_SGB => "The battery gives out after 3 hours";
    CoverStarts "cover-starts" on FGB SGB => "Opening the cover starts it";
    UnguardedSwitch "unguarded-switch" on FGB SGB PLB PLB_SGB => "The activator works with its cover shut";
    StartsOnRelease "starts-on-release" on FGB SGB => "Lifting it from its bracket starts it";
    SlowFix "slow-fix" on FGB SGB => "The fix is renewed only every 7 minutes";
    LaggingFix "lagging-fix" on FGB SGB => "AIS sends a fix that is 40 s old";
    WrongLabel "wrong-label" on FGB SGB => "It is coded for another ship than its label says";
    OffFrequency "off-frequency" on FGB SGB PLB PLB_SGB => "The 406 MHz carrier is 1.6 kHz high, or 16 kHz low where the wider limits of service apply";
    LowDeviation "low-deviation" on FGB PLB => "The phase deviation is 0.93 rad";
    SlowEdges "slow-edges" on FGB => "The modulation takes 290 µs to rise";
    Asymmetric "asymmetric" on FGB => "The modulation's symmetry is 0.07";
    FastBits "fast-bits" on FGB => "The bit rate is 406 bit/s";
    ShortPreamble "short-preamble" on FGB => "The plain carrier lasts 156 ms";
    LowPower "low-power" on FGB FGB_LAB PLB_LAB => "The output is 33 dBm";
    Spur "spur" on FGB => "There is a spur of −26 dBc, 15 kHz from the carrier";
    Drifting "drifting" on FGB => "The carrier drifts by 2.5 ppb a minute";
    BadCheckBit "bad-check-bit" on FGB SGB => "One BCH bit is wrong, which a decoder would correct";
    FastRepetition "fast-repetition" on FGB SGB FGB_LAB PLB PLB_SGB PLB_LAB => "Bursts come a tenth too often";
    EarlyFirstBurst "early-first-burst" on FGB => "The first burst comes after 20 s";
    ChipRate "chip-rate" on SGB => "The chip rate is 1.1 chip/s high";
    IqOffset "iq-offset" on SGB => "Q lags I by 0.53 chip";
    ForgetsIdentity "forgets-identity" on FGB SGB PLB PLB_SGB => "Its identity changes when power is removed";
    NoCountry "no-country" on FGB SGB => "Its country code is zero";
    LowHomerDuty "low-homer-duty" on FGB SGB => "The homer is on for 47 % of the time";
    NarrowSweep "narrow-sweep" on FGB SGB PLB PLB_SGB => "The homer sweeps only 550 Hz";
    ShallowHomer "shallow-homer" on FGB => "The homer's modulation factor is 0.75";
    AisOffFrequency "ais-off-frequency" on FGB SGB MOB MOB_AIS => "The AIS carrier is 900 Hz high";
    AisFirst "ais-first" on FGB SGB => "AIS starts before the first 406 MHz burst";
    AisCollides "ais-collides" on FGB SGB => "An AIS message goes out during a 406 MHz burst";
    AisStarvesHomer "ais-starves-homer" on FGB SGB => "The homer stops for 0.4 s around each AIS message";
    AisWrongId "ais-wrong-id" on FGB SGB => "AIS gives another beacon's hex ID";
    HidesOldFix "hides-old-fix" on FGB SGB => "AIS sends an old fix as if it were current";
    AlertAtPowerUp "alert-at-power-up" on FGB SGB VHF HF => "Power starts an alert";
    HomerOnRelease "homer-on-release" on FGB => "Lifting it from its bracket starts the homer alone";
    AisRunsOn "ais-runs-on" on FGB MOB MOB_AIS => "Switching off leaves AIS running";
    WaterLatches "water-latches" on FGB => "Once water has started it, nothing stops it";
    NoRemoteStart "no-remote-start" on FGB => "The remote control works only out of the bracket";
    ShortHomerPulse "short-homer-pulse" on FGB SGB => "One homer pulse in eight lasts 0.8 s";
    HomerFades "homer-fades" on FGB => "The homer's duty falls to 33 % after 3 minutes";
    HomerFadesLate "homer-fades-late" on FGB => "The homer's duty falls to 33 % after 50 minutes";
    SweepNarrows "sweep-narrows" on FGB => "One homer pulse in twenty sweeps only 550 Hz";
    NeverRenews "never-renews" on FGB SGB PLB PLB_SGB => "The 406 MHz position is never renewed, though that of AIS is";
    RestlessFix "restless-fix" on FGB => "The 406 MHz position is renewed for every burst";
    ReservedChannel "reserved-channel" on FGB PLB => "It transmits on 406.034 MHz, which is not assigned";
    MismatchPulls "mismatch-pulls" on FGB SGB => "A mismatched load pulls the carrier by 1.4 kHz";
    CarrierSticks "carrier-sticks" on FGB SGB => "A stuck carrier lasts 48 s";
    DriftsWhenCold "drifts-when-cold" on FGB FGB_LAB => "In the cold, the carrier drifts by 2.5 ppb a minute";
    OffAsItWarms "off-as-it-warms" on FGB SGB => "As the temperature changes, the carrier moves by 1.4 kHz";
    WeakWhenCold "weak-when-cold" on FGB => "In the cold, the battery gives out after half an hour";
    PowerCollapses "power-collapses" on SGB PLB_SGB => "The power falls by 15 dB after half an hour";
    LateTooFast "late-too-fast" on SGB PLB_SGB => "After 100 minutes the bursts come 100 s apart";
    ShortTwoWay "short-two-way" on SGB => "A two-way beacon has only 59 middle bursts";
    PreambleDrifts "preamble-drifts" on SGB PLB_SGB => "The chip rate drifts by 2 chip/s² in the preamble";
    SelfTestNoHomer "self-test-no-homer" on FGB PLB => "The self-test does not key the homer";
    SelfTestRunsOn "self-test-runs-on" on FGB SGB PLB PLB_SGB => "The homer runs on for 50 s after a self-test";
    SelfTestBackwards "self-test-backwards" on SGB => "The self-test sends 406 MHz first";
    GnssTestInvents "gnss-test-invents" on FGB SGB PLB PLB_SGB => "A GNSS self-test with no fix sends an old position";
    EndlessGnssTests "endless-gnss-tests" on FGB PLB => "GNSS self-tests are not counted";
    InventsPosition "invents-position" on FGB PLB => "With no fix it sends 0°N 0°E";
    ForgetsPosition "forgets-position" on FGB PLB => "Without GNSS it drops its position after half an hour";
    RemembersFix "remembers-fix" on FGB SGB PLB PLB_SGB => "A new activation starts with the last one's position";
    SlowFirstFix "slow-first-fix" on FGB SGB => "The first fix takes 12 minutes, or on the second generation 3";
    IgnoresInput "ignores-input" on FGB SGB => "It takes 130 s to use a position that is fed";
    TruncatesPosition "truncates-position" on FGB PLB => "The coarse position and the offset are cut, not rounded";
    TestInterrupts "test-interrupts" on FGB SGB PLB PLB_SGB => "The self-test control works during an alert";
    DeniesGnss "denies-gnss" on SGB PLB_SGB => "With no fix, its message says that it has no GNSS";
    RoundsHours "rounds-hours" on SGB PLB_SGB => "The hours since activation are rounded, not cut";
    FrozenFixAge "frozen-fix-age" on SGB PLB_SGB => "The age of the fix stays at 0";
    WrongActivation "wrong-activation" on SGB PLB_SGB => "A start by hand is coded as one by water";
    WrongAltitude "wrong-altitude" on SGB PLB_SGB => "The altitude is 400 m too high";
    WrongRotation "wrong-rotation" on SGB PLB_SGB => "It claims a return link, but never sends that field";
    ShortCancel "short-cancel" on SGB PLB_SGB => "A cancellation has six messages";
    CancelsAtOff "cancels-at-off" on SGB => "Switching off sends a cancellation";
    CancelNeverExpires "cancel-never-expires" on SGB PLB_SGB => "It cancels however long it has been off";
    CancelOffFrequency "cancel-off-frequency" on SGB => "The carrier of a cancellation is 1.6 kHz high";
    AisSplatters "ais-splatters" on FGB SART MOB MOB_AIS => "AIS has a spur of −25 dBc, 22 kHz from its carrier";
    AisSlowRamps "ais-slow-ramps" on FGB SART => "The AIS power takes 2 ms to rise";
    AisNoCountdown "ais-no-countdown" on FGB SART MOB MOB_AIS => "The slot time-out stays at 7";
    CodedAsEpirb "coded-as-epirb" on PLB PLB_SGB => "It is coded as an EPIRB";
    NoMorse "no-morse" on PLB PLB_SGB => "Its homer sends no Morse letter";
    WrongLetter "wrong-letter" on PLB PLB_SGB => "Its homer sends L, and not P";
    HomerBreaks "homer-breaks" on PLB PLB_SGB => "Its homer breaks off for 0.3 s between bursts";

    NoCover "no-cover" on VHF HF => "The button works with its cover shut";
    ShortHold "short-hold" on VHF HF => "A hold of 2.4 s sends the alert";
    HoldsAddUp "holds-add-up" on VHF => "Short presses in a row add up to an alert";
    JunkAlerts "junk-alerts" on VHF HF => "An overlong NMEA sentence starts an alert";
    TestCallIsAlert "test-call-is-alert" on VHF HF MOB => "The test call is a distress alert";
    WrongMmsi "wrong-mmsi" on VHF HF => "It sends another ship's MMSI";
    WrongVoiceChannel "wrong-voice-channel" on VHF => "The cancellation is spoken on channel 6";
    WrongMfVoice "wrong-voice-frequency" on HF => "The cancellation is spoken 10 kHz off in every band";
    BandUncancelled "band-uncancelled" on HF => "The 12 MHz band is left uncancelled";
    ToneError "tone-error" on VHF MOB => "The B tone is 2118 Hz";
    DscRate "dsc-rate" on VHF HF => "The bit rate is 60 ppm high";
    Inverted "inverted" on HF => "Y and B are exchanged";
    BadSubsequent "bad-subsequent" on VHF HF => "The alert names the other band's mode for what follows";
    WrongCheck "wrong-check" on VHF => "One call of an attempt has a wrong error-check character";
    FourCalls "four-calls" on VHF => "An attempt has four calls";
    OneCall "one-call" on HF => "The attempt is one call on 2187.5 kHz";
    LateRepeat "late-repeat" on VHF HF => "The attempt repeats after 5.6 minutes";
    TimeOfSending "time-of-sending" on VHF HF => "An alert carries the time of sending, not of the fix";
    StalePosition "stale-position" on VHF HF => "A repeat carries the first attempt's position";
    IgnoresAck "ignores-ack" on VHF HF MOB => "An acknowledgement does not stop the repeats";
    AnyAckStops "any-ack-stops" on VHF HF MOB => "An acknowledgement for another casualty stops the repeats";
    CancelWrongIdentity "cancel-wrong-identity" on VHF HF MOB => "The cancel names another casualty";
    RepeatsAfterCancel "repeats-after-cancel" on VHF HF => "The alert repeats after it is cancelled";
    NoCancelAtOff "no-cancel-at-off" on VHF HF MOB => "Switching off sends no cancel";
    WrongQuadrant "wrong-quadrant" on VHF HF => "South is sent as north";
    KeepsOldPosition "keeps-old-position" on VHF HF => "A position is never dropped";
    NoPositionWarning "late-position-warning" on VHF HF => "The warning of an old position comes after 6 hours";
    NoTestAnswer "no-test-answer" on VHF HF => "It does not answer a test call";
    MisreportsRelay "misreports-relay" on VHF HF => "A relay is reported as if the relaying station were in distress";
    AutomaticRelay "automatic-relay" on VHF HF => "It relays a received alert by itself";
    NoPiracy "no-piracy" on VHF HF => "Piracy is sent as undesignated";
    NearlyLongHold "nearly-long-hold" on VHF HF => "A hold of 2.87 s sends the alert";
    HeldAtPowerUp "held-at-power-up" on VHF HF => "A button that is down as power arrives sends the alert at once";
    BuiltInTestAlerts "built-in-test-alerts" on VHF => "Its internal test sends an alert";
    TwoBands "two-bands" on HF => "The button alone alerts on 2187.5 and 8414.5 kHz only";
    SingleByDefault "single-by-default" on HF => "The button alone sends five calls on 2187.5 kHz";
    OneExpansion "one-expansion" on HF => "Only one call in six has its expansion";
    CancelUnexpanded "cancel-unexpanded" on VHF HF => "The cancel has no expansion";
    LongDots "long-dots" on HF => "Every call has 200 dots";
    TenthDigit "tenth-digit" on VHF => "The tenth digit of its identity is 1";
    DropsPositionEarly "drops-position-early" on VHF => "A position is dropped after 12 hours";
    TakesVoidFix "takes-void-fix" on VHF => "It takes a position from a void sentence";
    CallsWithoutMmsi "calls-without-mmsi" on VHF => "With no MMSI, it still sends an alert";
    AnswersBadCheck "answers-bad-check" on VHF HF => "It answers a test call whose check character is wrong";
    ReadsFormatOnce "reads-format-once" on VHF HF => "It accepts an alert whose format was read only once";
    NeedsBothCopies "needs-both-copies" on VHF HF => "It drops a call if one copy of a character is lost";
    TakesDamagedAck "takes-damaged-ack" on VHF HF MOB => "A damaged acknowledgement ends the alert";
    AckOnOneBand "ack-on-one-band" on HF => "It accepts an acknowledgement only on 2187.5 kHz";
    StopsScanning "stops-scanning" on HF => "After a received alert, it hears only that band";
    GivesUp "gives-up" on VHF => "It stops after four attempts";
    NoPause "no-pause" on VHF => "Pausing does not hold the repeats";
    BackOutEnds "back-out-ends" on VHF => "Backing out of a cancel ends the alert";
    WaitsForClear "waits-for-clear" on VHF HF => "An alert waits for a clear channel, however long that takes";
    TalksOver "talks-over" on VHF HF => "A test call does not wait for a clear channel";
    DeafButton "deaf-button" on VHF => "The button does nothing while the radio is busy with something else";
    HidesPosition "hides-position" on VHF => "After an alert, it still refuses position requests";
    DropsExpanded "drops-expanded" on VHF => "It cannot read an attempt in which every call has an expansion";
    RelayToAll "relay-to-all" on HF => "A relay for someone else goes to all ships by default";
    StuckInMenu "stuck-in-menu" on VHF => "A menu that blocks reception is never left";

    TestLooksActive "test-looks-active" on SART MOB MOB_AIS => "Its test has the active status";
    WrongText "wrong-text" on SART MOB MOB_AIS => "When active, it sends the text of a test";
    VhfOffFrequency "2-khz-off" on VHF VHF_LAB => "Its carrier is 2 kHz high";
    OverDeviation "over-deviation" on VHF => "Its deviation reaches 6 kHz";
    NoLowPower "no-low-power" on VHF => "Low power is 5 W";
    SevenWatts "seven-watts" on VHF VHF_LAB => "High power is 7 W";
    ClassB "class-b" on CLASS_A => "It is of class B";
    WrongName "wrong-name" on CLASS_A => "It sends her former name";
    WrongCallSign "wrong-call-sign" on CLASS_A => "It sends her former call sign";
    WrongImo "wrong-imo" on CLASS_A => "Two digits of the IMO number are exchanged";
    WrongSize "wrong-size" on CLASS_A => "Its length is 30 m short";
    ShipOtherMmsi "other-mmsi" on CLASS_A => "It has another ship's MMSI";
    ShipNoPosition "no-position" on CLASS_A => "It sends no position";
    ShipOneChannel "ship-one-channel" on CLASS_A => "It transmits on AIS 1 only";
    SlowReports "slow-reports" on CLASS_A => "It reports every 15 s, and not every 10";
    NoStaticData "no-static-data" on CLASS_A => "It never sends message 5";
    WeakAis "weak-transmitter" on CLASS_A => "Its power is 4 W";
    AntennaAlarm "antenna-alarm" on CLASS_A => "Its alarm for the antenna's VSWR is on";
    DeafOn490 "deaf-on-490" on NAVTEX => "Its second receiver hears nothing on 490 kHz";
    Insensitive "insensitive" on NAVTEX => "It needs 20 dB too much signal";
    NoAsterisk "no-asterisk" on NAVTEX => "It prints a space for a mutilated character";
    UsesOneCopy "uses-one-copy" on NAVTEX => "It ignores each character's second copy";
    Remembers00 "remembers-00" on NAVTEX => "It shows serial 00 only once";
    ShowsRepeats "shows-repeats" on NAVTEX => "It shows every repeat of a message";
    ShowsBadHeader "shows-bad-header" on NAVTEX => "It shows a message whose identity is mutilated";
    RemembersBadCopy "remembers-bad-copy" on NAVTEX => "A copy with 10 % of errors hides the good one";
    NeverForgets "never-forgets" on NAVTEX => "It remembers an identity for 80 hours";
    RejectsWarnings "rejects-warnings" on NAVTEX => "Subject L can be turned off";
    NoRescueAlarm "no-rescue-alarm" on NAVTEX => "Subject D raises no alarm";

    MobWrongLabel "other-identity" on MOB MOB_AIS => "It sends another identity than its label says";
    DscOtherIdentity "dsc-other-identity" on MOB => "Its DSC calls have another identity than its AIS";
    StartsUnarmed "starts-unarmed" on MOB MOB_AIS => "Water starts it though it is not armed";
    DeafToWater "deaf-to-water" on MOB MOB_AIS => "Water does not start it";
    SkipsClosedLoop "skips-closed-loop" on MOB => "It alerts all ships at once";
    WrongAddress "wrong-address" on MOB => "In closed loop it calls another ship";
    NeverOpens "never-opens" on MOB => "It only ever calls its own ship";
    WrongNature "wrong-nature" on MOB => "Its calls say undesignated, and not man overboard";
    StopsCalling "stops-calling" on MOB => "It gives up after half an hour";
    PositionAtOnce "position-at-once" on MOB => "Its first call has a position";
    NoExpansion "no-expansion" on MOB => "Its position has no expansion";
    MobWrongPosition "wrong-dsc-position" on MOB => "The position in its calls is 2 km out";
    NeedsOwnForm "needs-own-form" on MOB => "It ignores an ordinary acknowledgement of a relay";
    AckStopsAis "ack-stops-ais" on MOB => "An acknowledgement stops its AIS too";
    TestsTwice "tests-twice" on MOB MOB_AIS => "Its AIS test has a second burst";

    BandSpur "band-spur" on FGB_LAB => "During AIS messages it leaks −8 dBm into the GNSS band";
    Thirsty "thirsty" on FGB_LAB PLB_LAB => "It draws 110 mA between transmissions";
    DeafReceiver "deaf-receiver" on VHF_LAB => "Its DSC receiver needs −101 dBm";
    PoorCapture "poor-capture" on VHF_LAB => "A signal on its channel must be 15 dB weaker than a call";
    WideFilter "wide-filter" on VHF_LAB => "It rejects the adjacent channels by only 58 dB";
    BlocksEasily "blocks-easily" on VHF_LAB => "A signal of −32 dBm blocks it from 2 MHz below";
    WeakHf "forty-watts" on HF_LAB => "Its power is 40 W";
    StrongHarmonic "strong-harmonic" on HF_LAB => "Its second harmonic is at 0 dBm";

    @unlisted
    /// Only provisional limits forbid these: a harmonic that is 10 dB over, a receiver that loses calls of over −30 dBm,
    /// and a radio whose power falls by 8 dB in the heat.
    FaintHarmonic "faint-harmonic";
    Overloads "overloads";
    SagsWhenHot "sags-when-hot";
    /// The chamber stops working 10 minutes after the unit first has power.
    ChamberFails "chamber-fails";
    /// The DSC source leaks past the attenuator at −105 dBm.
    SourceLeaks "source-leaks";
    /// A served radio's firmware crashes when its console presses the distress key.
    Crashes "hard-fault";
    /// It hangs, with no word, half a second after that.
    Hangs "hangs";
    /// It crashes at its first test call, and never again.
    CrashesOnce "crashes-once";
    /// No instrument's cable is connected.
    LooseCables "loose-cables";
    /// It does nothing at all.
    Dead "dead";
    /// A radio leaks a faint steady carrier whenever it has power.
    IdleCarrier "idle-carrier";
    /// A radio takes up an uncancelled alert again when its power returns.
    ResumesAlert "resumes-alert";
    /// A radio needs a hold of exactly 3 s, or of 5 s.
    ExactHold "exact-hold";
    LongHold "long-hold";
    /// A radio holds a test call while it handles a received alert.
    HoldsTestCalls "holds-test-calls";
    /// A radio's automatic answers are off until someone turns them on.
    AnswersOff "answers-off";
    /// A radio writes DSC sentences, but no DSE.
    NoDse "no-dse";
    /// A radio's identity is 982351234, or 823512345.
    CraftIdentity "craft-identity";
    HandheldIdentity "handheld-identity";
    /// A radio cancels one band at a time, each after the words on the last.
    CancelsBandByBand "cancels-band-by-band";
    /// A beacon is coded with a test protocol.
    TestCoded "test-coded";
    /// A beacon takes a fix every 300 s exactly.
    FixEvery300 "fix-every-300";
    /// A beacon's homer is unbroken but for 406 MHz, and 150 ms for each AIS message.
    ContinuousHomer "continuous-homer";
    /// The same of a beacon with no AIS.
    UnbrokenHomer "unbroken-homer";
    /// A beacon whose self-test control is held on sends nothing.
    HeldTestSilent "held-test-silent";
    /// A second-generation beacon has two-way messaging.
    TwoWay "two-way";
    /// The GNSS simulator moves at 30 knots.
    FastDrift "fast-drift";
    /// The AIS power is 22 dBm, which only a provisional limit forbids.
    AisWeak "ais-weak";
    /// A SART is another than its label says.
    Swapped "swapped";
    /// Other ships' AIS is on the air.
    Harbour "harbour";
    /// A ship's AIS has the status of a moored ship, and reports every 3 minutes.
    Moored "moored";
    /// A NAVTEX receiver shows a message with half of its characters mutilated, which only a provisional limit forbids.
    ShowsGarble "shows-garble";
    /// A beacon's self-test keys the homer with no tone.
    UnsweptSelfTest "unswept-self-test";
    /// A first-generation beacon's GNSS self-test sends no burst.
    SilentGnssTest "silent-gnss-test";
    /// A ship's AIS is of class B, and she makes 18 knots. It reports every 30 s, as it may on a busy link.
    BusyClassB "busy-class-b";
    /// A ship's AIS is of the class B that listens before it sends, and she makes 18 knots.
    CarrierSense "carrier-sense";
    /// A beacon drops both of the AIS messages that give its ID in a row.
    DropsIdTexts "drops-id-texts";
}

/// Those that a bench's unit can be given.
pub(crate) fn of(rig: &Rig) -> Vec<&'static Listing> {
    let mut own: Vec<_> =
        FAULTS.iter().filter(|one| [rig.unit.virtual_rig(), rig.built_in_like()].contains(&one.rig)).collect();
    own.dedup_by_key(|listing| listing.name);
    own
}

/// The fault of that name on a built-in rig.
pub(crate) fn find(name: &str, rig: &str) -> Option<Fault> {
    let listed = FAULTS.iter().find(|listing| listing.name == name && listing.rig == rig).map(|listing| listing.fault);
    listed.or(UNLISTED.iter().find(|(known, _)| *known == name).map(|(_, fault)| *fault))
}
