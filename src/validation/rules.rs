//! What the virtual units' maker takes the standards to ask. It is written apart from the rig's own limits, and is the
//! truth against which they are tried.

use std::ops::Range;

use crate::sim::faults::{CLASS_A, FGB, HF, MOB, MOB_AIS, NAVTEX, PLB, PLB_SGB, SART, SGB, VHF};
use crate::sim::figures::Figure;

const OPEN: f64 = f64::INFINITY;
const DAY_S: f64 = 86_400.0;

/// The ways in which a breach can show, within the time that the requirement's scenarios give it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Manners {
    pub always: bool,
    /// As seldom as one time in so many; or 0.
    pub rarest: usize,
    /// Not until some time in this span.
    pub late_s: Option<(f64, f64)>,
    /// On one of so many bands; or 0.
    pub bands: usize,
}

const ALWAYS: Manners = Manners { always: true, rarest: 0, late_s: None, bands: 0 };
const NEVER: Manners = Manners { always: false, ..ALWAYS };
const IN_BURSTS: Manners = Manners { rarest: 30, late_s: Some((60.0, 1500.0)), ..ALWAYS };
/// A second-generation beacon has sent the 38 bursts that are judged after 16 minutes.
pub(super) const IN_QUICK_BURSTS: Manners = Manners { late_s: Some((60.0, 900.0)), ..IN_BURSTS };
const IN_PULSES: Manners = Manners { rarest: 20, late_s: Some((10.0, 180.0)), ..ALWAYS };
const IN_TWO_DAYS: Manners = Manners { late_s: Some((7200.0, 1.95 * DAY_S)), ..NEVER };
const IN_MESSAGES: Manners = Manners { rarest: 8, bands: 2, ..ALWAYS };
const IN_CHANNELS: Manners = Manners { bands: 3, ..ALWAYS };
const IN_AIS_CHANNELS: Manners = Manners { bands: 2, ..ALWAYS };
const IN_BANDS: Manners = Manners { bands: 6, ..ALWAYS };

/// What one figure must keep to, for the sake of some requirements.
#[derive(Debug)]
pub(super) struct Rule {
    pub figure: Figure,
    pub name: &'static str,
    pub rigs: &'static [&'static str],
    pub requirements: &'static [&'static str],
    pub allowed: Range<f64>,
    /// Half of the allowed range. For a range that is open on one side, the scale of the quantity.
    pub tolerance: f64,
    /// What is drawn, good or bad.
    pub drawn: Range<f64>,
    /// The figure is a whole multiple of this; or 0.
    pub step: f64,
    pub manners: Manners,
}

impl Rule {
    /// The distance inside the nearer limit; negative outside.
    pub fn margin(&self, value: f64) -> f64 {
        (value - self.allowed.start).min(self.allowed.end - value)
    }

    pub fn is_borderline(&self, value: f64) -> bool {
        self.margin(value).abs() < self.tolerance / 10.0
    }

    /// A value, to a hundredth or less of the tolerance.
    pub fn in_words(&self, value: f64) -> String {
        crate::verdict::words::number(value, (2.0 - self.tolerance.log10().floor()).max(0.0) as usize)
    }

    const fn stepped(self, step: f64) -> Self {
        Self { step, ..self }
    }

    const fn shown(self, manners: Manners) -> Self {
        Self { manners, ..self }
    }
}

/// The rigs and requirements that a rule is for.
#[derive(Clone, Copy)]
struct Scope(&'static [&'static str], &'static [&'static str]);

impl Scope {
    const fn between(self, figure: Figure, name: &'static str, allowed: Range<f64>, drawn: Range<f64>) -> Rule {
        let tolerance = (allowed.end - allowed.start) / 2.0;
        self.one_sided(figure, name, allowed, tolerance, drawn)
    }

    const fn one_sided(
        self,
        figure: Figure,
        name: &'static str,
        allowed: Range<f64>,
        tolerance: f64,
        drawn: Range<f64>,
    ) -> Rule {
        Rule { figure, name, rigs: self.0, requirements: self.1, allowed, tolerance, drawn, step: 0.0, manners: ALWAYS }
    }
}

pub(super) fn rules_for(requirement: &str, rig: &str) -> impl Iterator<Item = usize> {
    (0..RULES.len()).filter(move |at| RULES[*at].rigs.contains(&rig) && RULES[*at].requirements.contains(&requirement))
}

const BEACONS: &[&str] = &[FGB, SGB, PLB, PLB_SGB];
const FIRSTS: &[&str] = &[FGB, PLB];
const SECONDS: &[&str] = &[SGB, PLB_SGB];
const PLBS: &[&str] = &[PLB, PLB_SGB];
const LOCATORS: &[&str] = &[FGB, SGB, SART, MOB, MOB_AIS];
const RADIOS: &[&str] = &[VHF, HF];
const FIRST: Scope = Scope(FIRSTS, &["T.001-signal", "MSC.471-B.1"]);
const SECOND: Scope = Scope(SECONDS, &["T.018-signal", "MSC.471-B.1"]);
const SCHEDULE: Scope = Scope(SECONDS, &["MSC.471-B.1", "T.018-2.2.1-schedule"]);
const FIRST_LIFE: Scope = Scope(&[FGB], &["MSC.471-A.2.4"]);
const LIFE: Scope = Scope(BEACONS, &["MSC.471-A.2.4"]);
const SWEEP: Scope = Scope(BEACONS, &["MSC.471-B.4.2", "PLB-homer"]);
const AIS: Scope = Scope(LOCATORS, &["MSC.471-B.5.1", "IAMSAR-ais-sart", "MOB-ais-active"]);
const VHF_SIGNAL: Scope = Scope(&[VHF, MOB], &["M.493-modulation"]);
const HF_SIGNAL: Scope = Scope(&[HF], &["M.493-modulation"]);
const TELEPHONE: Scope = Scope(&[VHF], &["CFR.80-vhf-signal"]);
const TELEPHONE_POWER: Scope = Scope(&[VHF], &["CFR.80-vhf-power"]);
const SHIP: Scope = Scope(&[CLASS_A], &["Circ.1252-air"]);

#[rustfmt::skip]
pub(super) static RULES: &[Rule] = {
    use Figure::*;
    &[
        FIRST.between(FgbCarrierHz, "First-generation carrier (Hz)", -1000.0..1000.0, -6000.0..6000.0).shown(IN_BURSTS),
        FIRST.between(PositiveRad, "Positive phase deviation (rad)", 1.0..1.2, 0.7..1.45).shown(IN_BURSTS),
        FIRST.between(NegativeRad, "Negative phase deviation (rad)", -1.2..-1.0, -1.45..-0.7).shown(IN_BURSTS),
        FIRST.between(RiseUs, "Modulation rise time (µs)", 50.0..250.0, 15.0..500.0).shown(IN_BURSTS),
        FIRST.between(FallUs, "Modulation fall time (µs)", 50.0..250.0, 15.0..500.0).shown(IN_BURSTS),
        FIRST.between(Asymmetry, "Modulation symmetry", -0.05..0.05, -0.15..0.15).shown(IN_BURSTS),
        FIRST.between(BitRateHz, "Bit rate (bit/s)", 396.0..404.0, 388.0..412.0).shown(IN_BURSTS),
        FIRST.between(PreambleMs, "Unmodulated carrier (ms)", 158.4..161.6, 145.0..175.0).shown(IN_BURSTS),
        FIRST.between(PowerDbm, "Output power (dBm)", 35.0..39.0, 28.0..43.0).shown(IN_BURSTS),
        FIRST.one_sided(PowerRiseMs, "Power rise time (ms)", -OPEN..5.0, 5.0, 0.2..12.0).shown(IN_BURSTS),
        FIRST.one_sided(SpurDbc, "Spur 15 kHz out (dBc)", -OPEN..-35.0, 10.0, -60.0..-20.0).shown(IN_BURSTS),
        FIRST.between(DriftPpbPerMin, "Medium-term slope (ppb/min)", -1.0..1.0, -6.0..6.0),
        FIRST.one_sided(ResidualPpb, "Medium-term residual (ppb)", -OPEN..3.0, 3.0, 0.0..15.0),
        FIRST.one_sided(FgbFirstBurstS, "First-generation delay to the first burst (s)", 47.5..OPEN, 2.5, 5.0..65.0),
        FIRST.between(IntervalS, "One repetition period (s)", 47.5..52.5, 25.0..110.0).shown(Manners { rarest: 30, ..NEVER }),
        Scope(FIRSTS, &["T.001-2.3.1", "Circ.1039"]).between(FgbCarrierHz, "Carrier on its channel (Hz)", -1000.0..1000.0, -6000.0..6000.0),
        Scope(FIRSTS, &["MSC.471-A.2.1", "MSC.471-B.1", "T.001-4.5.5.3-first", "T.001-4.5.5.4", "T.001-4.5.4-gnss"])
            .one_sided(PositionErrorM, "First-generation position error (m)", -OPEN..500.0, 500.0, 0.0..5000.0),
        Scope(FIRSTS, &["MSC.471-B.1", "T.001-4.5.5.3-first"])
            .one_sided(FirstFixS, "Time to the first fix (s)", -OPEN..600.0, 600.0, 20.0..1500.0),
        Scope(FIRSTS, &["T.001-4.5.5.4"]).between(RenewalS, "Renewal under T.001 (s)", 265.0..900.0, 50.0..1500.0).stepped(50.0),
        Scope(&[FGB], &["MSC.471-A.4.1"])
            .one_sided(RenewalS, "Renewal of the 406 MHz position (s)", -OPEN..300.0, 100.0, 100.0..900.0).stepped(50.0),
        Scope(FIRSTS, &["T.001-4.5.5.2"]).between(PositionKeptMin, "Last position kept (min)", 235.0..245.0, 30.0..300.0),

        SECOND.between(SgbCarrierHz, "Second-generation carrier (Hz)", -1200.0..1200.0, -6000.0..6000.0).shown(IN_QUICK_BURSTS),
        SECOND.between(ChipRateHz, "Chip rate (chip/s)", 38_399.4..38_400.6, 38_397.0..38_403.0).shown(IN_QUICK_BURSTS),
        SECOND.between(QDelayChips, "I to Q offset (chip)", 0.49..0.51, 0.42..0.58).shown(IN_QUICK_BURSTS),
        SECOND.one_sided(SgbFirstBurstS, "Second-generation delay to the first burst (s)", -OPEN..8.0, 8.0, 1.0..25.0),
        Scope(&[SGB], &["MSC.471-B.1"]).between(HomerStartS, "Delay to the homer (s)", 30.0..300.0, 2.0..500.0),
        SCHEDULE.between(EarlyIntervalS, "Early interval (s)", 4.8..5.0, 3.5..7.0).shown(Manners { rarest: 5, ..ALWAYS }),
        SCHEDULE.between(MiddleShortestS, "Shortest middle interval (s)", 25.0..25.2, 20.0..28.0),
        SCHEDULE.between(MiddleLongestS, "Longest middle interval (s)", 34.8..35.0, 32.0..40.0),
        SCHEDULE.between(LateShortestS, "Shortest late interval (s)", 115.0..115.2, 105.0..118.0),
        SCHEDULE.between(LateLongestS, "Longest late interval (s)", 124.8..125.0, 122.0..135.0),
        Scope(SECONDS, &["MSC.471-A.2.1", "T.018-4.5.5.2-first", "T.018-4.5.4.2"])
            .one_sided(PositionErrorM, "Second-generation position error (m)", -OPEN..30.0, 30.0, 0.0..500.0),
        Scope(SECONDS, &["T.018-4.5.4.1"]).one_sided(SelfTestS, "Length of the self-test (s)", -OPEN..15.0, 15.0, 6.0..35.0),
        Scope(SECONDS, &["T.018-4.5.4.1"]).one_sided(HomerTestS, "Homer in the self-test (s)", -OPEN..3.0, 3.0, 0.8..9.0),
        Scope(SECONDS, &["T.018-4.5.7-cancel"]).one_sided(CancelDelayS, "Delay to the first cancellation (s)", -OPEN..5.0, 5.0, 0.2..20.0),
        Scope(SECONDS, &["T.018-4.5.7-cancel"])
            .between(CancelIntervalS, "Interval between cancellations (s)", 9.5..10.5, 5.0..15.0).shown(Manners { rarest: 9, ..ALWAYS }),
        Scope(SECONDS, &["T.018-4.5.7.3"]).between(CancelWindowS, "Time for which it can cancel (s)", 175.0..185.0, 100.0..300.0).stepped(20.0),
        Scope(SECONDS, &["T.018-2.3.1.2"]).between(PreambleDriftHzPerS, "Chip rate drift in the preamble (chip/s²)", -0.6..0.6, -6.0..6.0),
        Scope(SECONDS, &["T.018-3.3-hours"]).between(HoursLeadS, "Error of the count of hours (s)", -600.0..600.0, -2000.0..2000.0).stepped(400.0),
        Scope(SECONDS, &["T.018-3.3-fix"]).between(AltitudeM, "Altitude sent, where 5 is true (m)", -45.0..55.0, -320.0..400.0).stepped(16.0),
        Scope(SECONDS, &["T.018-4.5.5.2-fresh"]).one_sided(FixPeriodS, "Time between early fixes (s)", -OPEN..60.0, 60.0, 45.0..450.0).stepped(45.0),
        Scope(SECONDS, &["T.018-4.5.5.4"]).one_sided(InputErrorM, "Second-generation error of a fed position (m)", -OPEN..20.0, 20.0, 0.0..150.0).stepped(15.0),
        Scope(FIRSTS, &["T.001-4.5.5.5"]).one_sided(InputErrorM, "First-generation error of a fed position (m)", -OPEN..500.0, 500.0, 0.0..3500.0).stepped(350.0),

        // The standards give no figure for these times, so they are the ones that the scenarios state.
        Scope(FIRSTS, &["MSC.471-A.2.3.3", "MSC.471-A.2.6.1-remote", "T.001-4.5.5.1"])
            .one_sided(FgbFirstBurstS, "Time for a beacon to start (s)", -OPEN..120.0, 40.0, 48.6..158.0),
        Scope(BEACONS, &["MSC.471-A.2.3.4", "RES.349-5", "MSC.514-switch-off", "PLB-start-stop"]).one_sided(RunOnS, "Time for the homer to stop (s)", -OPEN..2.0, 2.0, 0.1..20.0),
        Scope(FIRSTS, &["T.001-4.5.4-end"]).one_sided(TestRunOnS, "Time for a self-test to end (s)", -OPEN..42.0, 40.0, 15.0..100.0),
        Scope(&[FGB], &["MSC.471-A.2.3.16"]).one_sided(AisAfterBurstS, "Time for AIS to start (s)", -OPEN..300.0, 300.0, 2.0..900.0),
        Scope(RADIOS, &["M.493-test-call"]).one_sided(AnswerDelayS, "Time to answer a test call (s)", -OPEN..30.0, 30.0, 0.3..100.0),
        Scope(&[VHF], &["M.493-A1.15"]).one_sided(AnswerDelayS, "Time to give its position (s)", -OPEN..40.0, 40.0, 0.3..100.0),
        Scope(&[VHF], &["M.493-self-cancel", "M.493-cancel-at-off"]).one_sided(SelfCancelDelayS, "Time to send a cancel (s)", -OPEN..90.0, 90.0, 0.2..180.0),
        Scope(RADIOS, &["RES.349-1", "RES.349-2", "RES.349-3"]).one_sided(SpeechS, "Length of the spoken cancellation (s)", 2.0..OPEN, 0.9, 1.25..4.5).stepped(1.25),

        Scope(&[SGB], &["MSC.471-A.2.3.14"]).one_sided(HomerStartS, "Time for the homer to start (s)", -OPEN..300.0, 300.0, 44.0..700.0),
        Scope(BEACONS, &["MSC.471-A.2.3.8", "PLB-self-test"]).one_sided(SelfTestBursts, "Bursts in a self-test", -OPEN..1.5, 1.0, 1.0..4.0).stepped(1.0),
        Scope(BEACONS, &["T.001-4.5.4-gnss", "T.018-4.5.4.2"]).one_sided(GnssSearchS, "Length of a GNSS self-test, of a declared 40 (s)", -OPEN..40.0, 40.0, 5.0..100.0),
        Scope(FIRSTS, &["T.001-4.5.4-count"]).one_sided(GnssTests, "GNSS self-tests, of a declared 5", -OPEN..5.5, 1.0, 5.0..9.0).stepped(1.0),
        // A message that falls due during the first burst gives way to it.
        Scope(&[FGB], &["MSC.471-B.5.2"]).one_sided(AisAfterBurstS, "AIS due after the first burst (s)", -0.5..OPEN, 4.0, -30.0..50.0).stepped(1.0),

        LIFE.one_sided(BatteryH, "Battery life (h)", 48.0..OPEN, 10.0, 1.0..70.0),
        LIFE.one_sided(HomerOnS, "Homer's on period, late in life (s)", 1.125..OPEN, 0.2, 0.5..2.0).shown(IN_TWO_DAYS),
        FIRST_LIFE.between(FgbCarrierHz, "Carrier, late in life (Hz)", -1000.0..1000.0, -6000.0..6000.0).shown(IN_TWO_DAYS),
        FIRST_LIFE.between(PowerDbm, "Power, late in life (dBm)", 35.0..39.0, 28.0..43.0).shown(IN_TWO_DAYS),
        Scope(&[SGB], &["T.018-2.4.2"]).one_sided(PowerLossDb, "Fall of the power (dB)", -OPEN..3.0, 3.0, 0.0..20.0).shown(IN_TWO_DAYS),
        Scope(&[SGB], &["T.018-2.2.1-late"])
            .one_sided(IntervalS, "Interval, late in life (s)", 115.0..OPEN, 5.0, 60.0..124.0).shown(IN_TWO_DAYS),
        Scope(PLBS, &["PLB-life"]).one_sided(BatteryH, "PLB's battery life (h)", 24.0..OPEN, 10.0, 1.0..70.0),
        Scope(PLBS, &["PLB-morse"]).between(MorseDotMs, "Morse dot (ms)", 109.25..120.75, 80.0..150.0),
        Scope(PLBS, &["PLB-morse"]).between(MorseToneHz, "Morse tone (Hz)", 950.0..1050.0, 700.0..1300.0),
        Scope(PLBS, &["PLB-unbroken"]).one_sided(HomerBreakS, "Break in an unbroken homer (s)", -OPEN..0.05, 0.1, 0.0..3.0),

        Scope(BEACONS, &["MSC.471-B.4.1"]).one_sided(HomerOnS, "Homer's on period (s)", 1.125..OPEN, 0.2, 0.5..2.0)
            .shown(Manners { rarest: 40, late_s: Some((10.0, 540.0)), ..ALWAYS }),
        Scope(BEACONS, &["MSC.471-B.5.3"]).one_sided(OnWithAisS, "Homer's time on in a cycle with AIS (s)", 1.125..OPEN, 0.3, 0.7..1.45),
        SWEEP.between(HomerCarrierHz, "Homer's carrier (Hz)", -6075.0..6075.0, -12_000.0..12_000.0),
        SWEEP.one_sided(SweepLowHz, "Low end of the sweep (Hz)", 300.0..OPEN, 200.0, 120.0..600.0).shown(IN_PULSES),
        SWEEP.one_sided(SweepHighHz, "High end of the sweep (Hz)", -OPEN..1600.0, 200.0, 1380.0..2200.0).shown(IN_PULSES),
        SWEEP.one_sided(SweepSpanHz, "Width of the sweep (Hz)", 700.0..OPEN, 300.0, 200.0..1050.0).shown(IN_PULSES),
        SWEEP.between(SweepsPerS, "Sweep rate (/s)", 2.0..4.0, 1.2..6.0).shown(IN_PULSES),
        SWEEP.one_sided(ModulationFactor, "Modulation factor", 0.85..OPEN, 0.15, 0.4..1.0).shown(IN_PULSES),
        SWEEP.between(AudioDutyPercent, "Audio duty cycle (%)", 33.0..55.0, 20.0..75.0).shown(IN_PULSES),

        AIS.between(AisCarrierHz, "AIS carrier (Hz)", -500.0..500.0, -2500.0..2500.0).shown(IN_MESSAGES),
        AIS.between(AisDeviationHz, "AIS deviation (Hz)", 2160.0..2640.0, 1900.0..2900.0).shown(IN_MESSAGES),
        AIS.between(AisSpacingS, "Spacing of AIS messages (s)", 1.999_376..2.000_624, 1.97..2.03),
        Scope(LOCATORS, &["MSC.471-B.5.1", "IAMSAR-ais-sart", "MOB-ais-active", "M.1371-cycle"])
            .between(AisLastIntervalS, "Wait after the eighth AIS burst (s)", 54.0..66.0, 35.0..80.0),
        Scope(LOCATORS, &["M.1371-emission"])
            .one_sided(AisRampMs, "AIS ramps (ms)", -OPEN..0.832, 0.832, 0.5..2.0).shown(IN_MESSAGES),
        Scope(BEACONS, &["MSC.471-A.4.1"]).one_sided(FixPeriodS, "Time between fixes (s)", -OPEN..300.0, 100.0, 20.0..900.0),
        Scope(BEACONS, &["MSC.471-A.4.2"]).one_sided(AisErrorM, "Error of a new AIS fix (m)", -OPEN..30.0, 30.0, 0.0..300.0)
            .shown(Manners { rarest: 8, late_s: Some((60.0, 600.0)), ..ALWAYS }),
        Scope(BEACONS, &["MSC.471-B.5.5"]).one_sided(StaleFixS, "Age at which a fix is marked old (s)", -OPEN..300.0, 100.0, 100.0..900.0),

        Scope(RADIOS, &["MSC.514-hold"]).one_sided(HoldS, "Shortest hold (s)", 3.0..OPEN, 0.6, 0.5..7.8),
        VHF_SIGNAL.between(ToneYHz, "Y tone (Hz)", 1290.0..1310.0, 1250.0..1350.0),
        VHF_SIGNAL.between(ToneBHz, "B tone (Hz)", 2090.0..2110.0, 2050.0..2150.0),
        VHF_SIGNAL.between(ModulationIndex, "Modulation index", 1.8..2.2, 1.2..2.8),
        VHF_SIGNAL.between(VhfCarrierHz, "VHF carrier (Hz)", -1500.0..1500.0, -4000.0..4000.0),
        VHF_SIGNAL.between(BitRatePpm, "VHF bit rate (ppm)", -30.0..30.0, -400.0..400.0),
        HF_SIGNAL.between(BitRatePpm, "MF/HF bit rate (ppm)", -30.0..30.0, -400.0..400.0).shown(IN_BANDS),
        HF_SIGNAL.between(HfCarrierHz, "MF/HF carrier (Hz)", -10.0..10.0, -100.0..100.0).shown(IN_BANDS),
        HF_SIGNAL.between(ShiftHz, "Frequency shift (Hz)", 150.0..190.0, 130.0..210.0).shown(IN_BANDS),
        Scope(RADIOS, &["M.493-repeat"]).between(RepeatS, "Time to the repeat (s)", 210.0..270.0, 120.0..420.0)
            .shown(Manners { rarest: 2, ..ALWAYS }),
        Scope(RADIOS, &["M.493-A4.3.1.9"]).between(RepeatS, "Time to a later repeat (s)", 210.0..270.0, 120.0..420.0)
            .shown(Manners { rarest: 12, ..ALWAYS }),
        Scope(&[VHF], &["M.493-A4.3.1.8"]).one_sided(VhfBusyWaitS, "VHF alert's wait for a busy channel (s)", -OPEN..1.0, 1.0, 0.0..6.0),
        Scope(&[HF], &["M.493-A4.3.1.8"]).one_sided(HfBusyWaitS, "MF/HF alert's wait for a busy channel (s)", -OPEN..10.0, 10.0, 0.0..30.0),
        Scope(RADIOS, &["M.493-position-age"]).one_sided(WarningH, "Age at the position warning (h)", -OPEN..4.0, 1.0, 1.0..8.0),
        Scope(RADIOS, &["M.493-position-age"]).one_sided(RadioKeptH, "Position dropped by (h)", -OPEN..23.5, 0.3, 23.3..40.0),
        Scope(RADIOS, &["M.493-A1.8.1.2"]).one_sided(RadioKeptH, "Position kept until (h)", 23.5..OPEN, 0.3, 5.0..23.7),
        Scope(RADIOS, &["M.493-A1.12.2"]).one_sided(MenuS, "Time in a menu (s)", -OPEN..600.0, 600.0, 30.0..3000.0),
        Scope(&[VHF], &["M.493-attempt"]).between(AttemptCalls, "Calls in an attempt", 4.5..5.5, 2.0..8.0).stepped(1.0),
        Scope(&[HF], &["M.493-A3.3.1-bands"]).one_sided(AlertBands, "Bands with the alert", 5.5..OPEN, 1.0, 2.0..6.0).stepped(1.0),
        Scope(&[HF], &["M.493-A1.11.4"]).one_sided(ExpandedBands, "Bands with the expansion", 5.5..OPEN, 1.0, 1.0..6.0).stepped(1.0),
        Scope(&[HF], &["M.493-A1.12.12"]).one_sided(CancelledBands, "Bands with the cancel", 5.5..OPEN, 1.0, 1.0..6.0).stepped(1.0),
        Scope(&[HF], &["M.493-A1.3.4"]).between(ExtraDots, "Extra dots", -2.5..2.5, -5.0..30.0).stepped(5.0),
        Scope(RADIOS, &["M.493-A1.5.2"]).one_sided(TenthDigit, "Tenth digit of the identity", -OPEN..0.5, 1.0, 0.0..9.0).stepped(1.0),
        Scope(RADIOS, &["M.493-position"]).one_sided(PositionErrorM, "Error of an alert's position (m)", -OPEN..5.0, 5.0, 0.0..2000.0),
        Scope(&[MOB], &["MOB-open-loop"]).between(LoopOpensS, "Time until the loop opens (s)", 660.0..900.0, 120.0..2400.0),
        Scope(&[MOB], &["MOB-repeat"]).one_sided(MobFirstCallS, "Delay to the first call (s)", -OPEN..30.0, 30.0, 2.0..200.0),
        Scope(&[MOB], &["MOB-repeat"]).between(MobGapS, "Gap between early calls (s)", 294.0..306.0, 200.0..420.0),
        Scope(&[MOB], &["MOB-position"]).one_sided(PositionErrorM, "Error of a device's position (m)", -OPEN..100.0, 100.0, 0.0..3000.0),
        Scope(&[MOB], &["MOB-self-cancel"]).one_sided(SelfCancelDelayS, "Time for a device to cancel (s)", -OPEN..60.0, 60.0, 0.2..150.0),
        TELEPHONE.between(VhfCarrierHz, "Radiotelephone's carrier error (Hz)", -1565.0..1565.0, -4500.0..4500.0).shown(IN_CHANNELS),
        TELEPHONE.one_sided(DeviationHz, "Peak deviation (Hz)", -OPEN..5000.0, 625.0, 3900.0..7500.0).shown(IN_CHANNELS),
        TELEPHONE_POWER.between(HighPowerDbm, "High power (dBm)", 39.03..43.98, 32.0..44.8),
        TELEPHONE_POWER.between(LowPowerDbm, "Low power (dBm)", 20.0..30.0, 14.0..38.0),
        Scope(&[FGB], &["T.001-2.3.2-power"]).between(PowerDbm, "Output power by sensor (dBm)", 35.0..39.0, 28.0..43.0),
        Scope(&[FGB], &["IEC.61097-2-spurious"]).one_sided(BandSpurDbm, "Spur in a protected band (dBm)", -OPEN..-16.0, 15.0, -50.0..5.0),
        Scope(&[FGB], &["IEC.61097-2-spurious"]).one_sided(HarmonicDbc, "Harmonic (dBc)", -OPEN..-30.0, 20.0, -70.0..-10.0),
        // With its transmitters, that is what empties the built-in battery in 48 hours.
        Scope(&[FGB], &["T.007-battery"]).one_sided(IdleMa, "Current between transmissions (mA)", -OPEN..85.0, 60.0, 10.0..300.0),
        Scope(&[VHF], &["CFR.80-tx-power"]).between(HighPowerDbm, "VHF power by sensor (dBm)", 39.03..43.98, 32.0..44.8),
        Scope(&[HF], &["CFR.80-tx-power"]).one_sided(HfPowerDbm, "MF/HF power by sensor (dBm)", 47.78..OPEN, 3.0, 40.0..53.0),
        Scope(&[VHF], &["CFR.80-tx-frequency"]).between(VhfCarrierHz, "VHF call's carrier error (Hz)", -1565.0..1565.0, -4000.0..4000.0),
        Scope(&[HF], &["CFR.80-tx-frequency"]).between(HfCarrierHz, "MF/HF call's carrier error (Hz)", -10.0..10.0, -100.0..100.0),
        Scope(&[VHF], &["CFR.80-tx-spurious"]).one_sided(RadioSpurDbm, "VHF harmonic (dBm)", -OPEN..-36.0, 15.0, -60.0..0.0),
        Scope(&[HF], &["CFR.80-tx-spurious"]).one_sided(RadioSpurDbm, "MF/HF harmonic (dBm)", -OPEN..-13.0, 15.0, -50.0..20.0),
        Scope(&[VHF], &["EN.301-025-sensitivity"]).one_sided(SensitivityDbm, "Sensitivity (dBm)", -OPEN..-113.0, 8.0, -122.0..-90.0),
        Scope(&[VHF], &["EN.301-025-dynamic-range"]).one_sided(OverloadDbm, "Strongest call (dBm)", -13.0..OPEN, 8.0, -45.0..0.0),
        Scope(&[VHF], &["EN.301-025-co-channel"]).one_sided(CoChannelDb, "Co-channel rejection (dB)", -8.0..OPEN, 8.0, -25.0..-2.0),
        Scope(&[VHF], &["EN.301-025-adjacent"]).one_sided(AdjacentDb, "Adjacent-channel selectivity (dB)", 70.0..OPEN, 8.0, 45.0..82.0),
        Scope(&[VHF], &["EN.301-025-blocking"]).one_sided(BlockingDbm, "Blocking level (dBm)", -20.0..OPEN, 8.0, -45.0..-8.0),
        SHIP.between(AisCarrierHz, "Ship's AIS carrier error (Hz)", -500.0..500.0, -2000.0..2000.0).shown(IN_AIS_CHANNELS),
        Scope(&[CLASS_A], &["Circ.1252-power"]).between(ShipDbm, "Ship's AIS power (dBm)", 39.47..42.47, 33.0..44.5).shown(IN_AIS_CHANNELS),
        SHIP.one_sided(ReportPace, "Reporting interval over its nominal one", -OPEN..1.2, 0.2, 0.8..3.0),
        Scope(&[CLASS_A], &["Circ.1252-air", "Circ.1252-plug"]).one_sided(BerthErrorM, "Distance of her reported position (m)", -OPEN..600.0, 600.0, 0.0..20_000.0),
        Scope(&[NAVTEX], &["MSC.508-6.2.2"]).between(RememberedH, "NAVTEX identity kept for (h)", 60.0..72.0, 20.0..120.0),
    ]
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::figures::FIGURES;

    /// Otherwise a unit could break a rule, or come near to, without the campaign knowing.
    #[test]
    fn the_usual_figures_are_well_inside_every_rule() {
        for rule in RULES {
            let usual = &FIGURES[rule.figure as usize].2;
            let is_at_a_limit = matches!(rule.figure, Figure::RenewalS | Figure::RadioKeptH);
            let is_inside = |value: f64| rule.margin(value) > 0.0 && !rule.is_borderline(value);
            assert!(usual.is_empty() || is_at_a_limit || is_inside(usual.start) && is_inside(usual.end), "{rule:?}");
            assert!(rule.margin(rule.drawn.start) < 0.0 || rule.margin(rule.drawn.end) < 0.0, "{rule:?}");
        }
    }

    #[test]
    fn most_measured_requirements_have_a_figure() {
        let ruled: std::collections::BTreeSet<_> = RULES.iter().flat_map(|rule| rule.requirements).collect();
        assert!(ruled.len() >= 70, "{}", ruled.len());
    }

    #[test]
    fn each_rule_names_known_requirements() {
        let is_known = |id: &&str| crate::verdict::requirements().iter().any(|known| known.id == *id);
        assert!(RULES.iter().all(|rule| rule.requirements.iter().all(is_known)));
    }
}
