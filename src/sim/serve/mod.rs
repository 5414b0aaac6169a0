//! A virtual unit in real time, behind the protocols of real devices: an LCUS board and NMEA ports on
//! pseudo-terminals, and rtl_tcp servers on loopback.

mod desk;
mod instruments;
pub(crate) mod ship;

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use serialport::{SerialPort, TTYPort};

use super::VirtualUnit;
use super::faults::Fault;
use super::receiver::{FrontEnd, USUAL_DB_HZ};
use crate::bench::{ReceiverModel, Rig, Role};
use crate::dsp::Iq;
use crate::protocol::nmea::LineSplitter;
use crate::protocol::nmea2000::Gateway;
use crate::recording::SampleFormat;
use crate::rig::wiring::TruePosition;
use crate::signal::Tuning;
use crate::signal::modulate::Waveform;
use crate::text::yaml::quoted;

const TICK: Duration = Duration::from_millis(20);
const SOURCE_RATE_HZ: f64 = 48_000.0;
const LONGEST_CALL_BYTES: u64 = 64 << 20;

#[derive(Clone)]
struct Shared {
    unit: Arc<Mutex<VirtualUnit>>,
    started: Instant,
}

impl Shared {
    /// The unit, brought up to the present.
    fn now(&self) -> MutexGuard<'_, VirtualUnit> {
        let mut unit = self.unit.lock().unwrap_or_else(PoisonError::into_inner);
        let now_s = self.started.elapsed().as_secs_f64();
        unit.advance(now_s);
        unit.world.air.forget(now_s);
        unit
    }

    /// Opens a pseudo-terminal, and passes what comes to `serve`, which returns what to write. Returns its path.
    fn terminal(
        &self,
        mut serve: impl FnMut(&[u8], &mut VirtualUnit) -> Vec<String> + Send + 'static,
    ) -> io::Result<String> {
        let (mut ours, theirs) = TTYPort::pair()?;
        ours.set_timeout(TICK)?;
        let (path, shared) = (theirs.name().unwrap_or_default(), self.clone());
        std::thread::spawn(move || {
            // Keeping the far end open lets clients come and go.
            let (_theirs, mut buffer) = (theirs, [0; 1024]);
            loop {
                let count = ours.read(&mut buffer).unwrap_or(0);
                let lines = serve(&buffer[..count], &mut shared.now());
                for line in lines {
                    let _ = ours.write_all(format!("{line}\r\n").as_bytes());
                }
            }
        });
        Ok(path)
    }

    /// Listens on a free loopback port, serving one client at a time. Returns the address.
    fn server(&self, serve: impl Fn(&Self, TcpStream) -> io::Result<()> + Send + 'static) -> io::Result<String> {
        let (listener, shared) = (TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?, self.clone());
        let address = listener.local_addr()?.to_string();
        std::thread::spawn(move || listener.incoming().flatten().for_each(|client| drop(serve(&shared, client))));
        Ok(address)
    }

    /// Serves each of a rig's receivers, and returns their lines of a rig file.
    fn receivers(&self, rig: &Rig) -> io::Result<Vec<String>> {
        let mut text = Vec::new();
        for (name, receiver) in &rig.receivers {
            let model = receiver.model().unwrap_or_default();
            let is_direct = receiver.simulated.as_ref().is_some_and(|driver| driver.direct_sampling);
            let direct = if is_direct { ", direct_sampling: true" } else { "" };
            let address = self.server(move |shared, client| rtl_tcp(shared, client, model))?;
            text.extend([
                format!("  {}:", quoted(name)),
                format!("    rtl_tcp: {{ address: \"{address}\", sample_rate: {}{direct} }}", receiver.rate_hz()),
            ]);
            let figures = [
                ("reference_ppm", receiver.reference_ppm),
                ("full_scale_dbm", receiver.full_scale_dbm),
                ("level_uncertainty_db", receiver.full_scale_dbm.map(|_| receiver.level_uncertainty_db)),
                ("attenuation_db", receiver.attenuation_db),
                ("tuning_error_hz", receiver.tuning_error_hz),
            ];
            text.extend(figures.iter().filter_map(|(key, figure)| Some(format!("    {key}: {}", (*figure)?))));
        }
        Ok(text)
    }

    /// The same of a signal source on a cable.
    fn source(&self, program: &str) -> io::Result<String> {
        let command = [program, "simulate", "--inject", &self.server(dsc_source)?, "--inject-centre", "{centre_hz}"]
            .map(quoted)
            .join(", ");
        Ok(format!(
            "dsc_source:\n  command: [{command}]\n  format: cs16\n  sample_rate: {SOURCE_RATE_HZ}\n  cable: true"
        ))
    }
}

/// How a radio is reached, where that is not by relays and NMEA 0183.
pub(crate) struct Ports {
    /// A console, with what it answers of things that the unit has no model of.
    pub console: Option<crate::operator::Answers>,
    pub gateway: Option<Gateway>,
}

/// Starts the servers, and returns the text of a rig file for them. `program` is this executable, and `say` is
/// told of each switch that moves.
pub(crate) fn start(rig: &Rig, fault: Option<Fault>, ports: Ports, program: &str, say: fn(&str)) -> io::Result<String> {
    let shared = Shared {
        unit: Arc::new(Mutex::new(VirtualUnit::new(rig, super::design::Design::shipped(fault), chrono::Utc::now()))),
        started: Instant::now(),
    };
    let unit_lines = rig
        .text
        .lines()
        .skip_while(|line| !line.starts_with("unit:"))
        .enumerate()
        .take_while(|(at, line)| *at == 0 || line.starts_with(' '));
    let mut text = vec![
        "format: 1".into(),
        format!("name: {}", quoted(&format!("{}, served", rig.name))),
        "simulated: true".into(),
    ];
    text.extend(unit_lines.map(|(_, line)| line.to_owned()));
    text.extend([format!("containment: {}", rig.containment), "receivers:".into()]);
    text.extend(shared.receivers(rig)?);
    if let Some(answers) = ports.console {
        let relays = shared.terminal(lcus(vec![Role::Power], say))?;
        text.push(desk::wiring(&relays, &shared.terminal(desk::console(answers, say))?));
    } else {
        let roles: Vec<Role> = rig.switches.keys().copied().collect();
        let relays = shared.terminal(lcus(roles.clone(), say))?;
        text.push(format!("boards:\n  relays:\n    lcus: {{ port: {relays} }}\nswitches:"));
        text.extend(
            roles.iter().zip(1..).map(|(role, channel)| format!("  {role}: {{ board: relays, channel: {channel} }}")),
        );
    }
    text.extend(shared.instruments(rig, say)?);
    if let Some(gateway) = ports.gateway {
        let address = shared.server(move |shared, client| desk::gateway(shared, client, gateway))?;
        let name = if gateway == Gateway::Slcan { "slcan" } else { "yacht-devices" };
        text.push(format!("nmea:\n  nmea2000: {{ gateway: {name}, address: \"{address}\" }}"));
    } else if rig.nmea.is_some() {
        text.push(format!("nmea:\n  serial: {{ port: {}, baud: 4800 }}", shared.terminal(nmea_port())?));
    }
    if rig.unit.description().has_receiver && (rig.nmea.is_some() || rig.unit.alerts_as_a_radio()) {
        text.push(shared.source(program)?);
    }
    if let Some(TruePosition::Surveyed(place)) = &rig.true_position {
        text.push(format!("true_position: {{ surveyed: {{ lat: {}, lon: {} }} }}", place.lat, place.lon));
    } else if rig.true_position.is_some() {
        text.push(format!(
            "true_position:\n  nmea:\n    serial: {{ port: {}, baud: 4800 }}",
            shared.terminal(gnss_simulator())?
        ));
    }
    Ok(text.join("\n") + "\n")
}

fn lcus(roles: Vec<Role>, say: fn(&str)) -> impl FnMut(&[u8], &mut VirtualUnit) -> Vec<String> {
    let mut frame = [0u8; 4];
    move |bytes, unit| {
        for byte in bytes {
            frame = [frame[1], frame[2], frame[3], *byte];
            if let [0xA0, channel @ 1..=255, state @ (0 | 1), sum] = frame
                && sum == 0xA0u8.wrapping_add(channel).wrapping_add(state)
                && let Some(role) = roles.get(usize::from(channel) - 1)
            {
                if unit.world.is_on(*role) != (state == 1) {
                    say(&format!("{:9.3} s  {role} {}", unit.world.now_s, if state == 1 { "on" } else { "off" }));
                }
                unit.switch(*role, state == 1);
            }
        }
        Vec::new()
    }
}

fn nmea_port() -> impl FnMut(&[u8], &mut VirtualUnit) -> Vec<String> {
    let mut splitter = LineSplitter::default();
    move |bytes, unit| {
        for line in &splitter.push(bytes) {
            unit.behaviour.read_line(line, &mut unit.world);
        }
        std::mem::take(&mut unit.world.lines)
    }
}

fn gnss_simulator() -> impl FnMut(&[u8], &mut VirtualUnit) -> Vec<String> {
    let mut last_s = 0.0;
    move |_, unit| {
        let second = unit.world.now_s.floor();
        if std::mem::replace(&mut last_s, second) < second {
            unit.world.true_track().lines(second, unit.world.epoch)
        } else {
            Vec::new()
        }
    }
}

fn rtl_tcp(shared: &Shared, mut client: TcpStream, model: ReceiverModel) -> io::Result<()> {
    client.write_all(&[&b"RTL0"[..], &5u32.to_be_bytes(), &29u32.to_be_bytes()].concat())?;
    client.set_read_timeout(Some(TICK))?;
    let mut tuning = Tuning { centre_hz: 100e6, rate_hz: 240e3 };
    let mut front_end = FrontEnd::new(model, USUAL_DB_HZ, u64::from(client.local_addr()?.port()));
    let (mut sent_s, mut commands, mut buffer) = (shared.now().world.now_s, Vec::new(), [0; 256]);
    loop {
        match client.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(count) => commands.extend_from_slice(&buffer[..count]),
            Err(error) if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut) => {}
            Err(error) => return Err(error),
        }
        for [opcode, argument @ ..] in commands.as_chunks::<5>().0 {
            match (opcode, f64::from(u32::from_be_bytes(*argument))) {
                (1, hz) => tuning.centre_hz = hz,
                (2, hz) if (1e3..=20e6).contains(&hz) => tuning.rate_hz = hz,
                _ => {}
            }
        }
        commands.drain(..commands.len() / 5 * 5);
        let (emissions, now_s) = {
            let unit = shared.now();
            (unit.world.air.seen(tuning, sent_s, unit.world.now_s), unit.world.now_s)
        };
        // Like the real server, it drops what a slow client has not taken.
        sent_s = sent_s.max(now_s - 5.0);
        let true_rate_hz = front_end.true_tuning(tuning).rate_hz;
        let count = ((now_s - sent_s) * true_rate_hz) as usize;
        let samples = front_end.sample(&emissions, tuning, sent_s, count);
        client.write_all(&SampleFormat::CU8.encode(bytemuck::cast_slice(&samples)))?;
        sent_s += count as f64 / true_rate_hz;
    }
}

/// Takes a line with the centre frequency, then cs16 samples, and puts them on the air.
fn dsc_source(shared: &Shared, client: TcpStream) -> io::Result<()> {
    let (mut reader, mut centre, mut bytes) =
        (BufReader::new((&client).take(LONGEST_CALL_BYTES)), String::new(), Vec::new());
    reader.read_line(&mut centre)?;
    reader.read_to_end(&mut bytes)?;
    let tuning = Tuning { centre_hz: centre.trim().parse().map_err(io::Error::other)?, rate_hz: SOURCE_RATE_HZ };
    let mut samples = vec![Iq::ZERO; bytes.len() / 4];
    SampleFormat::CS16.decode(&bytes, bytemuck::cast_slice_mut(&mut samples));
    // The rig sends a call an eighth of the rate above the centre.
    let (offset_hz, mut on_channel) = (SOURCE_RATE_HZ / 8.0, samples.clone());
    crate::dsp::rotate(&mut on_channel, 0.0, -offset_hz / SOURCE_RATE_HZ);
    let waveform = Waveform::of_samples(on_channel, SOURCE_RATE_HZ);
    let length = Duration::from_secs_f64(waveform.duration_s);
    {
        let world = &mut shared.now().world;
        world.air.emit_from_source(waveform, world.now_s, tuning.centre_hz + offset_hz, 0.4);
    }
    std::thread::sleep(length);
    // A receiver of its own has been listening for a while, and has some noise.
    let quiet = vec![Iq::ZERO; (3.0 * SOURCE_RATE_HZ) as usize];
    let mut heard = [quiet, samples].concat();
    let noise = crate::dsp::noise::Random::new(1).tabled_noise(heard.len(), 1e-5);
    for (sample, noise) in heard.iter_mut().zip(noise) {
        *sample += noise;
    }
    // The unit is not held meanwhile, as that would stall its receivers.
    let calls = super::demodulate(&heard, tuning);
    shared.now().receive(&calls);
    Ok(())
}

/// The other end of `dsc_source`: sends standard input, and waits until it has been transmitted.
pub(crate) fn inject(address: std::net::SocketAddr, centre_hz: f64) -> io::Result<()> {
    let mut server = TcpStream::connect(address)?;
    writeln!(server, "{centre_hz}")?;
    io::copy(&mut io::stdin(), &mut server)?;
    server.shutdown(std::net::Shutdown::Write)?;
    server.read(&mut [0]).map(drop)
}
