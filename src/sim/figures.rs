//! The figures that make one virtual unit differ from another.

use std::ops::Range;

macro_rules! figures {
    ($($(#[$doc:meta])* $name:ident $shipped:literal, $usual:expr;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Figure {
            $($(#[$doc])* $name,)*
        }

        /// Each figure, its value in the built-in units, and the range that conforming units spread over.
        pub(crate) const FIGURES: &[(Figure, f64, Range<f64>)] = &[$((Figure::$name, $shipped, $usual),)*];
    };
}

figures! {
    /// How hard keying pulls a carrier and sags its power, as a share of the usual.
    KeyUp 1.0, 0.0..1.5;
    /// The place among the MF/HF bands of the one that a fault spoils.
    FaultyBand 4.0, 1.0..6.0;

    FgbCarrierHz 210.0, -750.0..750.0;
    PositiveRad 1.115, 1.015..1.185;
    NegativeRad -1.09, -1.185..-1.015;
    RiseUs 142.0, 65.0..235.0;
    FallUs 151.0, 65.0..235.0;
    /// Straight edges under 1, and rounded ones over it.
    EdgeShape 1.0, 0.0..2.0;
    Asymmetry 0.011, -0.04..0.04;
    BitRateHz 400.3, 396.6..403.4;
    PreambleMs 160.2, 158.7..161.3;
    PowerDbm 37.0, 36.2..38.4;
    PowerRiseMs 0.7, 0.2..4.0;
    /// A spur 15 kHz from the carrier.
    SpurDbc -120.0, -90.0..-40.0;
    DriftPpbPerMin 0.05, -0.7..0.7;
    ResidualPpb 0.15, 0.0..2.2;
    /// How far the power falls in 48 hours.
    DroopDb 0.5, 0.0..0.5;
    FgbFirstBurstS 50.3, 48.6..65.0;
    /// How far the intervals reach to either side of 50 s.
    IntervalReachS 2.2, 1.5..2.2;
    /// Only ever an exception to the schedule.
    IntervalS 0.0, 0.0..0.0;
    /// How soon after its first burst a first-generation beacon starts AIS.
    AisAfterBurstS 9.3, 2.0..50.0;
    BatteryH 52.0, 50.0..70.0;

    SgbCarrierHz 210.0, -950.0..950.0;
    ChipRateHz 38_400.08, 38_399.55..38_400.45;
    QDelayChips 0.502, 0.492..0.508;
    QGain 0.98, 0.97..1.03;
    SgbRampMs 0.2, 0.1..0.4;
    /// Only ever an exception.
    PowerLossDb 0.0, 0.0..0.0;
    SgbFirstBurstS 3.2, 1.0..7.0;
    EarlyIntervalS 4.95, 4.82..4.98;
    MiddleShortestS 25.1, 25.02..25.18;
    MiddleLongestS 34.9, 34.82..34.98;
    LateShortestS 115.1, 115.02..115.18;
    LateLongestS 124.9, 124.82..124.98;
    SgbAisStartS 41.3, 35.0..55.0;
    CancelDelayS 0.6, 0.3..4.3;
    CancelIntervalS 10.1, 9.6..10.4;
    /// To the end of a second-generation beacon's burst.
    SelfTestS 5.0, 5.0..11.5;
    HomerTestS 1.1, 1.0..2.6;
    SelfTestBursts 1.0, 1.0..1.0;
    /// Only ever an exception: how long after a self-test's start its homer ends.
    TestRunOnS 0.0, 0.0..0.0;
    /// Only ever an exception: how long the homer runs on after the beacon is switched off.
    RunOnS 0.0, 0.0..0.0;
    GnssSearchS 20.0, 8.0..30.0;
    GnssTests 5.0, 5.0..5.0;
    CancelWindowS 180.0, 180.0..180.0;
    PreambleDriftHzPerS 0.0, 0.0..0.0;
    /// How far ahead the count of hours since activation is.
    HoursLeadS 0.0, 0.0..0.0;
    /// The altitude in a message, in whole steps of its coding. The true one is 5 m.
    AltitudeM 0.0, 0.0..0.0;
    /// How far north a position that is fed is moved.
    InputErrorM 0.0, 0.0..0.0;

    FirstFixS 32.0, 20.0..110.0;
    /// A receiver that runs on a timer; otherwise 0, and it takes a fix whenever one is wanted.
    FixPeriodS 0.0, 0.0..0.0;
    /// How often a first-generation beacon renews the position in its message, to the nearest burst.
    RenewalS 295.0, 295.0..300.0;
    PositionKeptMin 240.0, 238.0..242.0;
    /// These two are only ever exceptions to a fix that is a few metres out.
    PositionErrorM 0.0, 0.0..0.0;
    AisErrorM 0.0, 0.0..0.0;

    /// From activation, but never before a first-generation beacon's first burst.
    HomerStartS 34.0, 44.0..120.0;
    HomerCarrierHz 640.0, -5000.0..5000.0;
    HomerOnS 1.22, 1.22..1.8;
    /// How long the homer stops for each AIS message. Under the message's own length, it does not.
    AisGapS 0.033, 0.0..0.15;
    /// Only ever an exception: what is left of an on period that has an AIS message in it.
    OnWithAisS 0.0, 0.0..0.0;
    SweepLowHz 420.0, 330.0..600.0;
    SweepHighHz 1480.0, 1380.0..1570.0;
    /// Only ever an exception to the two ends.
    SweepSpanHz 0.0, 0.0..0.0;
    SweepsPerS 2.9, 2.15..3.85;
    /// Its whole part chooses a line, a timer or steps.
    SweepLaw 1.0, 0.0..3.0;
    /// Upwards if it is positive.
    SweepSense -1.0, -1.0..1.0;
    ModulationFactor 0.94, 0.87..1.0;
    AudioDutyPercent 42.0, 35.0..53.0;

    AisCarrierHz -85.0, -400.0..400.0;
    AisDeviationHz 2385.0, 2220.0..2580.0;
    AisDbm 31.0, 30.0..34.0;
    /// From −20 to −1 dB. The modulator's own ramp takes 0.5 ms.
    AisRampMs 0.0, 0.3..0.7;
    AisSpacingS 2.0, 1.9996..2.0004;
    /// Only ever an exception to the random wait after the eighth burst.
    AisLastIntervalS 0.0, 0.0..0.0;
    /// The age from which a fix is marked as old.
    StaleFixS 280.0, 200.0..285.0;
    SartStartS 25.0, 10.0..55.0;

    StartUpS 2.5, 0.5..2.9;
    HoldS 3.15, 3.1..7.0;
    AlertDelayS 0.12, 0.05..1.0;
    AnswerDelayS 1.0, 0.3..15.0;
    SelfCancelDelayS 0.4, 0.2..3.0;
    RetuningS 0.7, 0.2..2.0;
    /// Plain carrier before a VHF call.
    LeadS 0.1, 0.02..0.4;
    SpeechS 4.0, 3.0..4.5;
    /// The place among the MF/HF bands of the one that an attempt starts on.
    FirstBand 0.0, 0.0..6.0;
    ToneYHz 1301.5, 1292.0..1308.0;
    ToneBHz 2098.0, 2092.0..2108.0;
    ModulationIndex 1.96, 1.84..2.16;
    BitRatePpm 4.0, -22.0..22.0;
    VhfCarrierHz 219.0, -1100.0..1100.0;
    HfCarrierHz -1.5, -7.0..7.0;
    ShiftHz 170.6, 160.0..180.0;
    /// How far the wait for a repeat reaches to either side of 240 s.
    RepeatReachS 20.0, 5.0..26.0;
    /// Only ever an exception to that.
    RepeatS 0.0, 0.0..0.0;
    VhfBusyWaitS 0.8, 0.1..0.85;
    HfBusyWaitS 8.0, 1.0..8.5;
    /// In units of 50 ms on VHF, and of 100 ms on MF/HF.
    ClearWaitUnits 4.3, 4.0..5.0;
    WarningH 3.9, 3.0..3.85;
    RadioKeptH 23.5, 23.498..23.502;
    /// The calls of an attempt on one frequency.
    AttemptCalls 5.0, 5.0..5.0;
    /// How many of an MF/HF radio's bands carry its alert, its expansion, and its cancel.
    AlertBands 6.0, 6.0..6.0;
    ExpandedBands 6.0, 6.0..6.0;
    CancelledBands 6.0, 6.0..6.0;
    ExtraDots 0.0, 0.0..0.0;
    TenthDigit 0.0, 0.0..0.0;
    MenuS 590.0, 60.0..530.0;
    DeviationHz 4500.0, 3950.0..4850.0;
    HighPowerDbm 42.0, 39.8..43.0;
    LowPowerDbm 28.5, 21.5..28.9;

    HfPowerDbm 50.0, 48.8..53.0;
    /// A radio's strongest harmonic.
    RadioSpurDbm -46.0, -60.0..-42.0;
    /// At each of these four, a radio takes four calls in five.
    SensitivityDbm -117.0, -119.0..-115.5;
    CoChannelDb -4.5, -5.0..-3.0;
    AdjacentDb 75.0, 73.5..80.0;
    BlockingDbm -14.0, -16.5..-10.0;
    OverloadDbm 0.0, -8.0..0.0;
    /// A beacon's strongest harmonic, and what it leaks into the GNSS band during AIS messages.
    HarmonicDbc -48.0, -70.0..-38.0;
    BandSpurDbm -35.0, -50.0..-22.0;
    /// What an active beacon draws with no transmitter on.
    IdleMa 45.0, 20.0..55.0;

    ShipDbm 41.0, 40.2..41.8;
    /// As a share of the interval that its speed and status call for.
    ReportPace 1.0, 0.95..1.0;
    BerthErrorM 20.0, 0.0..200.0;
    RememberedH 66.0, 61.0..71.0;

    MorseDotMs 115.5, 111.0..119.0;
    MorseToneHz 1004.0, 960.0..1040.0;
    /// Its whole part chooses what lies between the tones: no carrier, or one at their mean or at their peaks.
    MorseRest 1.0, 0.0..3.0;
    /// Only ever an exception: how long an unbroken homer breaks off.
    HomerBreakS 0.0, 0.0..0.0;

    MobFirstCallS 8.0, 2.0..26.0;
    LoopOpensS 725.0, 680.0..880.0;
    /// Only ever an exception to the random gap between early calls.
    MobGapS 0.0, 0.0..0.0;
}
