//! The virtual instruments behind the commands of real makes: SCPI for all but the chamber, which is Modbus over TCP.

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::sync::{Mutex, PoisonError};

use super::Shared;
use crate::bench::{InstrumentRole, Rig};
use crate::drivers::instrument::Request;
use crate::rig::instrument::InstrumentEntry;
use crate::sim::VirtualUnit;
use crate::sim::lab::NoReading;
use crate::text::yaml::quoted;

const LONGEST_LINE_BYTES: u64 = 4096;
/// A Watlow F4T's.
const SETTING_REGISTER: u16 = 2782;
const READING_REGISTER: u16 = 2820;
const UNITS_REGISTER: u16 = 6730;
const CELSIUS: u16 = 15;
/// The served chamber is quick, so that its soak can be.
const SOAK_S: f64 = 4.0;

/// An instrument that keeps whatever it is set to, and acts on the few commands that mean something to its role.
struct Scpi {
    role: InstrumentRole,
    settings: BTreeMap<String, String>,
    errors: VecDeque<&'static str>,
    burst_s: f64,
    say: fn(&str),
}

fn block(data: &[u8]) -> Vec<u8> {
    [format!("#9{:09}", data.len()).as_bytes(), data].concat()
}

fn listed(values: &[f64]) -> Vec<u8> {
    values.iter().map(|value| format!("{value:+E}")).collect::<Vec<_>>().join(",").into()
}

impl Scpi {
    /// A model whose dialect it follows.
    fn model(&self) -> &'static str {
        match self.role {
            InstrumentRole::PowerSensor => "NRP8S",
            InstrumentRole::Analyser => "FSV-7",
            InstrumentRole::Ammeter => "34461A",
            InstrumentRole::Generator => "SMB100A",
            InstrumentRole::Attenuator => "RSC",
            _ => "E36104B",
        }
    }

    /// What a command asks of the virtual instrument, with the settings as they now are.
    fn request(&self, header: &str) -> Option<Request> {
        use InstrumentRole::{Ammeter, Analyser, Attenuator, Generator, PowerSensor, Supply};
        let figure = |header: &str| self.settings.get(header)?.parse::<f64>().ok();
        Some(match (self.role, header) {
            (PowerSensor, "INIT") => Request::ArmSensor { hz: figure("SENS:FREQ")?, trigger_dbm: figure("TRIG:LEV")? },
            (PowerSensor, "FETC:SCAL:POW:BURS?") => Request::ReadSensor,
            (Analyser, "SWE:TIME?") => Request::StartSweeps {
                start_hz: figure("FREQ:STAR")?,
                stop_hz: figure("FREQ:STOP")?,
                bandwidth_hz: figure("BAND")?,
                reference_dbm: figure("DISP:WIND:TRAC:Y:SCAL:RLEV")?,
            },
            (Analyser, "TRAC?") => Request::ReadTrace,
            (Ammeter, "INIT") => Request::StartLog { range_a: figure("CURR:DC:RANG")? },
            (Ammeter, "R?") => Request::ReadLog,
            (Generator, "OUTP:STAT") if self.settings[header] == "ON" => Request::Generate {
                hz: figure("SOUR:FREQ:CW")?,
                dbm: figure("SOUR:POW:POW")?,
                tone_hz: 0.0,
                deviation_hz: 0.0,
            },
            (Generator, "OUTP:STAT" | "OUTP") => Request::StopGenerator,
            (Attenuator, "ATT1:ATT") => Request::Attenuate { db: figure(header)? },
            (Supply, "VOLT") => Request::SetSupply { volts: figure(header)? },
            (Supply, "MEAS:VOLT?") => Request::ReadSupply,
            _ => return None,
        })
    }

    fn carry_out(&mut self, request: Request, unit: &mut VirtualUnit) -> Option<Vec<u8>> {
        let was_generating = unit.world.interference().is_some();
        let operated = unit.operate(request);
        if was_generating != unit.world.interference().is_some() {
            (self.say)(&format!("{:9.3} s  generator {}", unit.world.now_s, if was_generating { "off" } else { "on" }));
        }
        match (request, operated) {
            (_, Err(NoReading::Overload)) => Some(listed(&[9.9e37])),
            (_, Err(NoReading::NotTriggered)) => {
                self.errors.push_back("-230,\"Data corrupt or stale\"");
                None
            }
            (Request::ReadSensor, Ok(values)) => {
                self.burst_s = values[1];
                Some(listed(&values[..1]))
            }
            (Request::ReadTrace, Ok(values)) => {
                Some(block(&values.iter().flat_map(|dbm| (*dbm as f32).to_le_bytes()).collect::<Vec<_>>()))
            }
            (Request::ReadLog, Ok(values)) => Some(block(&listed(&values))),
            (_, Ok(values)) => (!values.is_empty()).then(|| listed(&values)),
        }
    }

    fn reply(&mut self, line: &str, unit: &mut VirtualUnit) -> Option<Vec<u8>> {
        let line = line.trim().trim_start_matches(':').to_uppercase();
        let (header, value) = line.split_once(' ').unwrap_or((&line, ""));
        if !value.is_empty() && !header.ends_with('?') {
            self.settings.insert(header.into(), value.replace("CURR:DC", "CURR"));
        }
        if let Some(request) =
            self.request(header).filter(|_| header.ends_with('?') || header == "INIT" || !value.is_empty())
        {
            return self.carry_out(request, unit);
        }
        let text = match header {
            "*CLS" => {
                self.errors.clear();
                return None;
            }
            "*IDN?" => unit.world.lab.identity(self.role, self.model()),
            "*OPC?" => "1".into(),
            "SYST:ERR?" => self.errors.pop_front().unwrap_or("0,\"No error\"").into(),
            "STAT:QUES:POW?" | "STAT:QUES:POW:COND?" => "0".into(),
            "SENS:POW:BURS:LENG?" => self.burst_s.to_string(),
            _ => self.settings.get(header.strip_suffix('?')?).cloned().or_else(|| {
                self.errors.push_back("-113,\"Undefined header\"");
                None
            })?,
        };
        Some(text.into())
    }
}

fn serve_scpi(shared: &Shared, mut client: TcpStream, instrument: &mut Scpi) -> io::Result<()> {
    client.set_nodelay(true)?;
    let (mut lines, mut line) = (BufReader::new(client.try_clone()?), Vec::new());
    while lines.by_ref().take(LONGEST_LINE_BYTES).read_until(b'\n', &mut line)? > 0 {
        let reply = instrument.reply(&String::from_utf8_lossy(&std::mem::take(&mut line)), &mut shared.now());
        reply.map_or(Ok(()), |reply| client.write_all(&[&reply[..], b"\n"].concat()))?;
    }
    Ok(())
}

/// What follows the unit's number in the reply to a request.
fn registers(request: &[u8], unit: &mut VirtualUnit, say: fn(&str)) -> Vec<u8> {
    let (now_s, climate) = (unit.world.now_s, &mut unit.world.lab.climate);
    let float = |value: f64| {
        let [a, b, c, d] = (value as f32).to_be_bytes();
        vec![3, 4, c, d, a, b]
    };
    let register = request.get(1..3).map(|bytes| u16::from_be_bytes([bytes[0], bytes[1]]));
    match (request, register) {
        ([3, _, _, 0, 1], Some(UNITS_REGISTER)) => [[3, 2], CELSIUS.to_be_bytes()].concat(),
        ([3, _, _, 0, 2], Some(SETTING_REGISTER)) => float(climate.setting_c),
        ([3, _, _, 0, 2], Some(READING_REGISTER)) => float(climate.reading_c(now_s)),
        ([16, _, _, 0, 2, 4, c, d, a, b], Some(SETTING_REGISTER))
            if f32::from_be_bytes([*a, *b, *c, *d]).is_finite() =>
        {
            let setting_c = f32::from_be_bytes([*a, *b, *c, *d]);
            if std::mem::replace(&mut climate.setting_c, setting_c.into()) != f64::from(setting_c) {
                say(&format!("{now_s:9.3} s  chamber {setting_c} °C"));
            }
            request[..5].into()
        }
        _ => vec![request.first().map_or(0, |function| function | 0x80), 2],
    }
}

fn serve_modbus(shared: &Shared, mut client: TcpStream, say: fn(&str)) -> io::Result<()> {
    loop {
        let mut header = [0; 7];
        client.read_exact(&mut header)?;
        let mut request = vec![0; usize::from(header[5]).saturating_sub(1)];
        client.read_exact(&mut request)?;
        let reply = registers(&request, &mut shared.now(), say);
        header[5] = reply.len() as u8 + 1;
        client.write_all(&[&header[..], &reply].concat())?;
    }
}

/// An entry of a rig file, with all that the virtual one declares.
fn entry_text(entry: &InstrumentEntry, role: InstrumentRole, address: &str) -> String {
    let table: Vec<String> =
        entry.loss_table.iter().map(|point| format!("{{ mhz: {}, db: {} }}", point.mhz, point.db)).collect();
    let figure = |value: Option<f64>| value.map(|value| value.to_string());
    let keys = [
        ("role", Some(role.to_string())),
        ("resource", Some(quoted(&format!("TCPIP::{}::SOCKET", address.replace(':', "::"))))),
        ("dialect", (role == InstrumentRole::Chamber).then(|| "watlow-f4t".into())),
        ("serial", Some(quoted(&entry.serial))),
        ("calibrated", entry.calibrated.map(|day| day.0.to_string())),
        ("due", entry.due.map(|day| day.0.to_string())),
        ("timeout_s", figure(Some(entry.timeout_s))),
        ("uncertainty", figure(entry.uncertainty)),
        ("loss_db", figure(entry.loss_db)),
        ("loss_table", (!table.is_empty()).then(|| format!("[{}]", table.join(", ")))),
        ("loss_uncertainty_db", figure(Some(entry.loss_uncertainty_db).filter(|db| *db > 0.0))),
        ("max_input_dbm", figure(Some(entry.max_input_dbm))),
        ("protected_by_db", figure(entry.protected_by_db)),
        ("max_output_dbm", figure(entry.max_output_dbm)),
        ("source_dbm", figure(entry.source_dbm)),
        ("max_db", figure(entry.max_db)),
    ];
    let lines = keys.into_iter().filter_map(|(key, value)| Some(format!("\n    {key}: {}", value?)));
    format!("  - name: {}{}", quoted(&entry.name), lines.collect::<String>())
}

impl Shared {
    /// Serves each of a rig's instruments, and returns their lines of a rig file.
    pub(super) fn instruments(&self, rig: &Rig, say: fn(&str)) -> io::Result<Vec<String>> {
        if !rig.is_a_lab() {
            return Ok(Vec::new());
        }
        self.now().world.lab.climate.is_hurried = true;
        let mut text = vec!["instruments:".to_owned()];
        for (entry, role) in rig.instruments.iter().filter_map(|entry| Some((entry, entry.role?))) {
            let scpi = Mutex::new(Scpi { role, settings: BTreeMap::new(), errors: VecDeque::new(), burst_s: 0.0, say });
            let address = self.server(move |shared, client| match role {
                InstrumentRole::Chamber => serve_modbus(shared, client, say),
                _ => serve_scpi(shared, client, &mut scpi.lock().unwrap_or_else(PoisonError::into_inner)),
            })?;
            text.push(entry_text(entry, role, &address));
        }
        let settings = &rig.conditions;
        let keys = [
            ("min_c", settings.min_c),
            ("max_c", settings.max_c),
            ("soak_s", Some(SOAK_S)),
            ("reach_s", Some(30.0)),
            ("nominal_v", settings.nominal_v),
            ("max_v", settings.max_v),
        ];
        text.push("conditions:".into());
        text.extend(keys.into_iter().filter_map(|(key, value)| Some(format!("  {key}: {}", value?))));
        Ok(text)
    }
}
