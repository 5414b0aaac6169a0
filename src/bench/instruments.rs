//! The bench's instruments as steps use them. Every level here is that at the unit's connector.

use std::ops::{Range, RangeInclusive};

use super::equipment::Command;
use super::{Bench, InstrumentRole, Need, Rig, Stop};
use crate::drivers::instrument::{Reply, Request};
use crate::rig::instrument::InstrumentEntry;

/// What the usual attenuators can be set to.
const ATTENUATOR_STEP_DB: f64 = 0.25;
/// The DSC source's level, wherever that is not under test.
const USUAL_SOURCE_DBM: f64 = -60.0;
const MODULATING_TONE_HZ: f64 = 400.0;

/// What stands behind an instrument's readings.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Traceability {
    /// The 95 % uncertainty of the instrument and its path: in dB, or for an ammeter in per cent.
    pub uncertainty: f64,
    /// Why its readings can neither pass nor fail a unit.
    pub doubt: Option<String>,
    /// A person read or set it.
    pub is_attested: bool,
    /// Its name, and its path's loss.
    pub note: String,
}

impl Traceability {
    /// Of a quantity that rests on both.
    pub fn and(self, other: Self) -> Self {
        Self {
            uncertainty: self.uncertainty.hypot(other.uncertainty),
            doubt: self.doubt.or(other.doubt),
            is_attested: self.is_attested || other.is_attested,
            note: if self.note == other.note { self.note } else { format!("{}; {}", self.note, other.note) },
        }
    }
}

/// One burst, as a power sensor took it.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct BurstPower {
    pub dbm: f64,
    /// If the sensor says.
    pub length_s: Option<f64>,
}

/// An analyser's max hold.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Spectrum {
    /// Hertz and dBm. A person gives only the highest point, and the highest that is not a carrier.
    pub points: Vec<(f64, f64)>,
    /// From one point to the next; 0 for a person's.
    pub spacing_hz: f64,
}

/// What a step needs, to use that instrument.
pub fn instrument_needs(rig: &Rig, role: InstrumentRole) -> Vec<Need> {
    let hazard = match role {
        InstrumentRole::Generator => Some(Need::Alert),
        InstrumentRole::Chamber | InstrumentRole::Supply => Some(Need::Provocation),
        _ => None,
    };
    let is_bare =
        role == InstrumentRole::Generator && rig.instrument(role).is_some_and(|one| one.protected_by_db.is_none());
    let means = match (rig.drives(role), rig.is_by_hand(role)) {
        _ if is_bare => Some(Need::Missing("attenuator that protects the generator (protected_by_db)".into())),
        (true, _) => None,
        (_, true) => Some(Need::Answer(role.to_string())),
        _ => Some(Need::Missing(format!("instrument with the role {role}"))),
    };
    hazard.into_iter().chain(means).collect()
}

fn rounded(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

impl Bench {
    fn entry(&self, role: InstrumentRole) -> Result<&InstrumentEntry, Stop> {
        self.rig()
            .instrument(role)
            .ok_or_else(|| Stop::NotRun(format!("the rig file has no instrument with the role {role}")))
    }

    fn loss_db(&self, role: InstrumentRole, hz: f64) -> Result<f64, Stop> {
        let unknown = || Stop::Inconclusive(format!("the loss_table of the {role} does not reach {} MHz", hz / 1e6));
        self.entry(role)?.loss_at_db(hz).ok_or_else(unknown)
    }

    /// An instrument says what it is before its first use.
    pub(super) fn request(&mut self, request: Request) -> Result<Vec<f64>, Stop> {
        let (role, rig) = (request.role(), self.rig());
        if !rig.drives(role) && !rig.is_by_hand(role) {
            self.entry(role)?;
        }
        let ask = |bench: &mut Self, request| -> Result<Reply, Stop> {
            Ok(bench.perform(Command::Instrument(request))?.reply.unwrap_or_default())
        };
        if !self.identities.contains_key(&role) && request != Request::StopGenerator {
            let identity = ask(self, Request::Identify(role))?.identity;
            self.identities.insert(role, identity);
        }
        Ok(ask(self, request)?.values)
    }

    pub(super) fn reading(&mut self, request: Request) -> Result<f64, Stop> {
        let value = self.request(request)?.first().copied();
        value.ok_or_else(|| Stop::Trouble(format!("the {} gave no reading", request.role())))
    }

    /// A line for each instrument that has been used, for the report.
    pub(crate) fn instruments_used(&self) -> Vec<String> {
        let line =
            |(role, identity): (&InstrumentRole, &String)| Some(self.rig().instrument(*role)?.describe(identity));
        self.identities.iter().filter_map(line).collect()
    }

    /// That of an instrument at a frequency, if it has a path.
    pub fn traceability(&self, role: InstrumentRole, hz: Option<f64>) -> Traceability {
        let is_attested = self.rig().is_by_hand(role);
        let Some(entry) = self.rig().instrument(role) else {
            return Traceability { is_attested, ..Default::default() };
        };
        let loss = hz.and_then(|hz| entry.loss_at_db(hz)).map(|db| format!(", through a loss of {} dB", rounded(db)));
        let identity = self.identities.get(&role).map_or("", String::as_str);
        Traceability {
            uncertainty: entry.uncertainty.unwrap_or_default().hypot(entry.loss_uncertainty_db),
            doubt: entry.doubt(identity, self.utc(self.now_s()).date_naive()),
            is_attested,
            note: format!("{}{}", entry.name, loss.unwrap_or_default()),
        }
    }

    /// The levels that the DSC source can have.
    pub fn source_range_dbm(&self) -> Result<RangeInclusive<f64>, Stop> {
        let entry = self.entry(InstrumentRole::Attenuator)?;
        let source_dbm = entry.source_dbm.unwrap_or_default();
        Ok(source_dbm - entry.max_db.unwrap_or_default()..=source_dbm)
    }

    /// Sets the attenuator as near to a level of the DSC source as it can be, and gives the level that results.
    pub fn set_source_dbm(&mut self, dbm: f64) -> Result<f64, Stop> {
        let range = self.source_range_dbm()?;
        let steps = ((range.end() - dbm) / ATTENUATOR_STEP_DB).round();
        let db = (steps * ATTENUATOR_STEP_DB).clamp(0.0, range.end() - range.start());
        self.request(Request::Attenuate { db }).map(|_| range.end() - db)
    }

    /// An earlier scenario, or run, may have left it too weak to be heard.
    pub(super) fn restore_source(&mut self) -> Result<(), Stop> {
        let is_unknown =
            self.rig().drives(InstrumentRole::Attenuator) || self.identities.contains_key(&InstrumentRole::Attenuator);
        if is_unknown { self.set_source_dbm(USUAL_SOURCE_DBM).map(drop) } else { Ok(()) }
    }

    /// The strongest that the generator can be.
    pub fn strongest_interference_dbm(&self, hz: f64) -> Result<f64, Stop> {
        let role = InstrumentRole::Generator;
        Ok(self.entry(role)?.max_output_dbm.unwrap_or_default() - self.loss_db(role, hz)?)
    }

    /// Switches the generator on. With a deviation, a tone of 400 Hz modulates it.
    pub fn interfere(&mut self, hz: f64, dbm: f64, deviation_hz: f64) -> Result<(), Stop> {
        let most_dbm = self.entry(InstrumentRole::Generator)?.max_output_dbm.unwrap_or_default();
        let own_dbm = rounded(dbm + self.loss_db(InstrumentRole::Generator, hz)?);
        // Rounding alone must not take it over its maximum.
        let dbm = if own_dbm < most_dbm + 0.01 { own_dbm.min(most_dbm) } else { own_dbm };
        self.request(Request::Generate { hz, dbm, tone_hz: MODULATING_TONE_HZ, deviation_hz }).map(drop)
    }

    /// Switches the generator off.
    pub fn stop_interfering(&mut self) -> Result<(), Stop> {
        self.request(Request::StopGenerator).map(drop)
    }

    /// Has the power sensor take the next burst that is over a level.
    pub fn arm_sensor(&mut self, hz: f64, trigger_dbm: f64) -> Result<(), Stop> {
        let trigger_dbm = rounded(trigger_dbm - self.loss_db(InstrumentRole::PowerSensor, hz)?);
        self.request(Request::ArmSensor { hz, trigger_dbm }).map(drop)
    }

    /// What it took. If no burst has come, that is the bench's error.
    pub fn read_sensor(&mut self, hz: f64) -> Result<BurstPower, Stop> {
        let loss_db = self.loss_db(InstrumentRole::PowerSensor, hz)?;
        match self.request(Request::ReadSensor)?[..] {
            [dbm, ref length_s @ ..] => Ok(BurstPower { dbm: dbm + loss_db, length_s: length_s.first().copied() }),
            [] => Err(Stop::Trouble("the power sensor gave no reading".into())),
        }
    }

    /// Starts a max hold, with room for the unit's carrier. It gives the time of one sweep.
    pub fn start_sweeps(&mut self, span_hz: &Range<f64>, bandwidth_hz: f64, carrier_hz: f64) -> Result<f64, Stop> {
        let (role, start_hz, stop_hz) = (InstrumentRole::Analyser, span_hz.start, span_hz.end);
        self.loss_db(role, start_hz).and(self.loss_db(role, stop_hz))?;
        let reference_dbm = (self.rig().unit.greatest_power_dbm() - self.loss_db(role, carrier_hz)?).ceil() + 3.0;
        self.reading(Request::StartSweeps { start_hz, stop_hz, bandwidth_hz, reference_dbm })
    }

    /// What it has held since, over the same span.
    pub fn read_spectrum(&mut self, span_hz: &Range<f64>) -> Result<Spectrum, Stop> {
        let (role, values) = (InstrumentRole::Analyser, self.request(Request::ReadTrace)?);
        let (points, spacing_hz): (Vec<(f64, f64)>, f64) = if self.rig().is_by_hand(role) {
            (values.as_chunks().0.iter().map(|[mhz, dbm]| (1e6 * mhz, *dbm)).collect(), 0.0)
        } else {
            let spacing_hz = (span_hz.end - span_hz.start) / (values.len().max(2) - 1) as f64;
            let hz = |place: u32| span_hz.end.min(span_hz.start + spacing_hz * f64::from(place));
            ((0..).map(hz).zip(values).collect(), spacing_hz)
        };
        if let Some((hz, _)) = points.iter().find(|(hz, _)| !(span_hz.start..=span_hz.end).contains(hz)) {
            return Err(Stop::Trouble(format!("{} MHz is not in the analyser's span; do the test again", hz / 1e6)));
        }
        let at_the_unit = |(hz, dbm): (f64, f64)| Ok((hz, dbm + self.loss_db(role, hz)?));
        Ok(Spectrum { points: points.into_iter().map(at_the_unit).collect::<Result<_, Stop>>()?, spacing_hz })
    }

    /// Has the ammeter take the current about 50 times a second, for up to 160 s.
    pub fn start_current_log(&mut self, range_a: f64) -> Result<(), Stop> {
        self.request(Request::StartLog { range_a }).map(drop)
    }

    /// Its readings since, in amperes. A person gives only their mean.
    pub fn read_current_log(&mut self) -> Result<Vec<f64>, Stop> {
        self.request(Request::ReadLog)
    }
}
