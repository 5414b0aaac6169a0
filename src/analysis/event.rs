//! What `analyze`, `monitor` and `decode` print: one event for each transmission or sentence, as JSON or in words.

use std::fmt;

use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::protocol::ais::AisMessage;
use crate::protocol::beacon::{BeaconId, BeaconMessage};
use crate::protocol::dsc::Kind;
use crate::protocol::nmea::{Entry, Meaning};
use crate::protocol::{Fields, Mmsi, Position};
use crate::signal::{Cause, Content, HomerRun, MorseLetter, Trace, Transmission};
use crate::verdict::record::{Check, Figure, Scenario, Style, Table};
use crate::verdict::{Judge, Measurement, Verdict, Withheld, words};

/// The edition of ITU-R M.493 that calls are held to when no rig file says.
const M493_EDITION: u8 = 16;

pub(crate) struct Event {
    pub signal: &'static str,
    pub headline: String,
    pub damage: Option<String>,
    pub problems: Vec<String>,
    /// What was wrong as received, but may be the receiver's doing.
    pub notes: Vec<String>,
    /// The fields that the interface promises for this signal.
    pub main: Fields,
    pub fields: Fields,
    pub measurements: Vec<Measurement>,
    pub withheld: Vec<Withheld>,
    /// What it was made from, if it came over the air.
    pub heard: Vec<Transmission>,

    extra: Map<String, Value>,
}

impl Event {
    fn new(signal: &'static str, headline: String, damage: Option<&str>) -> Self {
        let (main, fields) = Default::default();
        let damage = damage.map(String::from);
        Self {
            signal,
            headline,
            damage,
            problems: Vec::new(),
            notes: Vec::new(),
            withheld: Vec::new(),
            main,
            fields,
            measurements: Vec::new(),
            heard: Vec::new(),
            extra: Map::new(),
        }
    }

    /// Adds a key that only JSON shows.
    pub fn note(&mut self, key: &str, value: impl Serialize) {
        self.extra.insert(key.into(), json!(value));
    }

    /// Turns each level into dBm. None is judged, as the loss between the unit and the analyser is not known.
    pub fn give_levels_at_analyser(&mut self, full_scale_dbm: f64) {
        for level in &mut self.measurements {
            let Some(quantity) = level.name.strip_suffix("_dbfs") else { continue };
            (level.name, level.unit) = (format!("{quantity}_dbm"), "dBm".into());
            level.value += full_scale_dbm;
            level.note = Some("it is the analyser's own reading, at its input; add the loss before that".into());
        }
    }

    pub fn of_transmission(heard: Transmission, judge: &Judge) -> Self {
        let mut event = Self::new(heard.signal(), heard.summary(), heard.damage());
        match &heard.content {
            Content::Beacon(message) => event.add_beacon(message),
            Content::Ais { message, .. } => event.add_ais(message),
            Content::Dsc(call) => {
                let known = |symbols: &[u8]| {
                    symbols.iter().map(|symbol| if *symbol < 128 { i32::from(*symbol) } else { -1 }).collect::<Vec<_>>()
                };
                event.main.keep("symbols", known(&call.symbols));
                event.add_call(call.kind(), call.sender(), call.casualty(), call.position());
                event.headline = event.headline.replacen(&call.kind().to_string(), &call.kind().in_words(), 1);
                event.note("expansion", call.expansion.as_ref().map(|expansion| known(&expansion.0)));
                event.fields = call.fields();
            }
            Content::Navtex(message) => {
                event.main.add("id", message.id());
                event.main.keep("text", &message.text);
                event.main.say("text", message.text.trim().replace('\r', "").replace('\n', &format!("\n{:30}", "")));
            }
            Content::Voice(_) if heard.signal() == "vhf-fm" => {
                event.headline = format!("a keying on {}", heard.channel)
            }
            Content::Homer(_) | Content::Voice(_) | Content::Energy => {}
        }
        if heard.damage().is_none() {
            let conformance = heard.conformance(M493_EDITION);
            event.problems = conformance.problems;
            event.notes = conformance.doubts;
        }
        event.withheld = judge.withheld(&heard, &heard.readings);
        event.measurements = judge.transmission(&heard);
        event.note("corrected_bits", heard.corrected_bits());
        event.note("inverted", heard.inverted);
        Self { heard: vec![heard], ..event }
    }

    pub fn of_homer(pulses: Vec<Transmission>, run: HomerRun, judge: &Judge) -> Self {
        let mut event = Self::new("homer", "homing signal".into(), None);
        event.main.add("sweep", run.sweep);
        let mut codes: Vec<String> = MorseLetter::all_in(&pulses).into_iter().map(|letter| letter.code).collect();
        codes.dedup();
        if !codes.is_empty() {
            event.fields.add("morse", codes.join(" "));
        }
        if let Some(duty) = run.readings.get("duty_with_pauses_percent") {
            event.fields.add_in(
                ("duty_with_pauses_percent", "duty with its pauses"),
                Some((duty.value * 100.0).round() / 100.0),
                " %",
            );
        }
        if let Some(first) = pulses.first() {
            event.measurements = judge.readings(first, &run.readings);
            event.withheld = judge.withheld(first, &run.readings);
        }
        Self { heard: pulses, ..event }
    }

    pub fn of_message(message: &BeaconMessage) -> Self {
        let (signal, generation) =
            if matches!(message, BeaconMessage::First(_)) { ("406-fgb", "first") } else { ("406-sgb", "second") };
        let mut event = Self::new(signal, format!("a {generation}-generation 406 MHz message"), message.damage());
        event.add_beacon(message);
        event.problems = if message.damage().is_none() { message.problems() } else { Vec::new() };
        event.note("corrected_bits", message.corrected_bits());
        event
    }

    pub fn of_id(id: &BeaconId) -> Self {
        let (signal, generation) = if id.is_second_generation() { ("406-sgb", "second") } else { ("406-fgb", "first") };
        let mut event = Self::new(signal, format!("the ID of a {generation}-generation 406 MHz beacon"), None);
        event.main.add("id", id);
        event.add_vessel(id);
        event.note("position", Value::Null);
        Self { fields: id.fields(), problems: id.problems(), ..event }
    }

    pub fn of_sentence(entry: Entry) -> Self {
        let headline = entry
            .formatter
            .as_ref()
            .map_or("a line that is not NMEA".into(), |formatter| format!("{formatter} sentence"));
        let problems = entry.problems();
        let mut event = Self { fields: entry.fields, problems, ..Self::new("nmea", headline, entry.damage.as_deref()) };
        event.main.add("sentence", entry.line);
        event.note("formatter", entry.formatter);
        match &entry.meaning {
            Meaning::Call(call) => event.add_call(call.kind, call.sender, call.casualty, call.position),
            Meaning::Ais(message) => {
                event.signal = "ais";
                event.add_ais(message);
            }
            Meaning::Fix(position) => event.main.add("position", position),
            Meaning::Tuning { transmit_hz } => event.main.keep("transmit_hz", transmit_hz),
            Meaning::Alert { .. } | Meaning::Other => {}
        }
        event
    }

    /// `is_due` if the message has a place for a position, so that its lack is worth a word.
    fn add_position(&mut self, position: Option<Position>, is_due: bool) {
        self.main.add("position", position);
        self.main.say("position", (is_due && position.is_none()).then(|| "not available".into()));
    }

    fn add_call(&mut self, kind: Kind, sender: Option<Mmsi>, casualty: Option<Mmsi>, position: Option<Position>) {
        self.main.keep("kind", kind);
        self.main.say("kind", kind.in_words());
        self.main.add_in(("mmsi", "from MMSI"), sender, "");
        self.main.add_in(("casualty", "ship in distress"), casualty, "");
        self.add_position(position, kind.is_distress_class());
    }

    fn add_beacon(&mut self, message: &BeaconMessage) {
        self.main.add("hex", message.hex());
        self.main.add("id", message.id());
        self.main.add("self_test", message.self_test());
        self.add_position(message.position(), true);
        self.add_vessel(&message.id());
        self.note("sent_hex", message.sent_hex());
        self.fields = message.fields();
    }

    fn add_vessel(&mut self, id: &BeaconId) {
        if let Some(crate::protocol::beacon::Vessel::Mmsi(mmsi)) = id.vessel().filter(|_| !id.is_second_generation()) {
            self.main.add("mmsi", mmsi);
        }
    }

    fn add_ais(&mut self, message: &AisMessage) {
        self.main.add("hex", message.hex());
        self.main.keep("type", message.kind());
        self.main.say("message", message.kind_in_words());
        self.main.add("mmsi", message.mmsi());
        self.main.add("text", message.text());
        self.add_position(
            message.motion_so_far().and_then(|motion| motion.position),
            message.motion_so_far().is_some(),
        );
        if let Some(ship) = message.particulars_so_far() {
            self.main.add("name", ship.name);
            self.main.add("call_sign", ship.call_sign);
            self.main.add("imo", ship.imo);
        }
        self.fields = message.fields();
    }

    fn span_s(&self) -> Option<(f64, f64)> {
        Some((self.heard.first()?.start_s, self.heard.last()?.end_s))
    }

    /// The event as a part of a report.
    pub fn to_scenario(&self) -> Scenario {
        let finding = |detail: &String, verdict| Check {
            detail: detail.clone(),
            verdict,
            attested: false,
            note: None,
            attachment: None,
        };
        let mut checks: Vec<Check> = self.problems.iter().map(|problem| finding(problem, Verdict::Fail)).collect();
        // That audio cannot show a quantity is the nature of the recording, and no doubt about it.
        let withheld = self.withheld.iter().filter(|one| one.cause != Cause::Audio).map(Withheld::to_string);
        let doubts = self.damage.iter().chain(&self.notes).cloned().chain(withheld);
        checks.extend(doubts.map(|doubt| finding(&doubt, Verdict::Inconclusive)));
        let verdicts = || {
            checks
                .iter()
                .map(|check| check.verdict)
                .chain(self.measurements.iter().map(|measurement| measurement.verdict))
        };
        let (verdict, name) = (
            Verdict::worst(verdicts()),
            format!("{} at {:.3} s: {}", self.signal, self.span_s().unwrap_or_default().0, self.headline),
        );
        let worst = self.measurements.iter().filter(|measurement| measurement.verdict == verdict).map(words::finding);
        let reason =
            checks.iter().map(|check| check.detail.clone()).chain(worst).next().filter(|_| verdict != Verdict::Pass);
        let bounds = |prefix: &str| {
            self.measurements
                .iter()
                .filter(|m| m.name.starts_with(prefix))
                .flat_map(|m| [m.low, m.high])
                .flatten()
                .collect::<Vec<_>>()
        };
        let plots = [
            (Trace::Phase, ["Phase", "Time (ms)", "Phase (rad)"], bounds("phase_")),
            (Trace::Spectrum, ["Spectrum in 100 Hz", "Offset from the carrier (kHz)", "Level (dBc)"], Vec::new()),
            (
                Trace::Tone,
                ["Tone", "Time (ms)", "Frequency (Hz)"],
                [bounds("sweep_low"), bounds("sweep_high")].concat(),
            ),
        ];
        let plot = |(trace, [title, x, y], levels): (Trace, [&str; 3], Vec<f64>)| {
            let points = Some(self.heard.first()?.trace(trace)).filter(|points| !points.is_empty())?;
            Some(Figure::new(title, x, y).with(Style::Line, points).limited(levels))
        };
        let rows = [("Field".into(), "Value".into())]
            .into_iter()
            .chain(self.main.in_words())
            .chain(self.fields.in_words())
            .map(|(name, value)| vec![name, value]);
        let (figures, tables) = (
            plots.into_iter().filter_map(plot).collect(),
            vec![Table { title: "Contents".into(), rows: rows.collect() }],
        );
        Scenario {
            verdict,
            reason,
            measurements: self.measurements.clone(),
            checks,
            figures,
            tables,
            ..Scenario::new(&name, &[])
        }
    }

    pub fn to_json(&self) -> Value {
        let mut object = self.extra.clone();
        if let Value::Object(main) = json!(self.main) {
            object.extend(main);
        }
        let measured = |m: &Measurement| {
            let judged = json!({"value": m.value, "uncertainty": m.uncertainty, "verdict": m.verdict, "low": m.low, "high": m.high, "unit": m.unit, "source": m.source, "provisional": m.provisional, "note": m.note});
            (m.name.clone(), judged)
        };
        let withheld = |one: &Withheld| {
            (
                one.name.clone(),
                json!({"cause": one.cause, "reason": one.cause.to_string(), "advice": one.cause.advice()}),
            )
        };
        let common = json!({
            "signal": self.signal,
            "valid": self.damage.is_none(),
            "reason": self.damage,
            "problems": self.problems,
            "notes": self.notes,
            "not_measured": self.withheld.iter().map(withheld).collect::<Map<_, _>>(),
            "fields": self.fields,
            "measurements": self.measurements.iter().map(measured).collect::<Map<_, _>>(),
        });
        object.extend(common.as_object().cloned().unwrap_or_default());
        object.extend(
            self.span_s()
                .into_iter()
                .flat_map(|(start_s, end_s)| [("start_s".into(), json!(start_s)), ("end_s".into(), json!(end_s))]),
        );
        Value::Object(object)
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let when = self.span_s().map_or(String::new(), |(start_s, _)| format!(" at {:.3} s", start_s.max(0.0)));
        writeln!(f, "{}{when}: {}", self.signal, self.headline)?;
        if let Some(damage) = &self.damage {
            writeln!(f, "  NOT VALID: {damage}")?;
        }
        for (label, value) in self.main.in_words().into_iter().chain(self.fields.in_words()) {
            writeln!(f, "  {label:<28}{}", crate::text::printable(&value))?;
        }
        for problem in &self.problems {
            writeln!(f, "  Does not conform: {problem}")?;
        }
        for note in &self.notes {
            writeln!(f, "  Note: {note}")?;
        }
        for measurement in &self.measurements {
            writeln!(f, "  {:<13}{}", measurement.verdict.to_string(), words::finding(measurement))?;
        }
        for alike in self.withheld.chunk_by(|a, b| a.cause == b.cause) {
            let (labels, cause) = (alike.iter().map(|one| one.label.as_str()).collect::<Vec<_>>(), alike[0].cause);
            writeln!(f, "  not measured {}: {cause}; {}", labels.join(", "), cause.advice())?;
        }
        Ok(())
    }
}
