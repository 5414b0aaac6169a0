//! A virtual radio as a maker's desk has it: with a console, and on NMEA 2000.

use std::io::{self, Read, Write};
use std::net::TcpStream;

use super::{Shared, TICK};
use crate::bench::{Instruction, Role};
use crate::operator::Answers;
use crate::protocol::nmea::{self, LineSplitter, Meaning};
use crate::protocol::nmea2000::{
    Assembler, Function, Gateway, Message, Node, alert_messages, call_message, read_line, to_sentence,
};
use crate::signal::Channel;
use crate::sim::VirtualUnit;
use crate::sim::faults::Fault;

/// Its boards, switches and script are those of the served radio, so the example is known to work.
const EXAMPLE: &str = include_str!("../../../examples/nightly/desk.yaml");
const KEYS: [(&str, Role); 6] = [
    ("cover", Role::DistressCover),
    ("distress", Role::DistressButton),
    ("cancel", Role::SelfCancel),
    ("test", Role::TestCall),
    ("ptt", Role::Voice),
    ("standby", Role::SwitchOff),
];
const HANGS_AFTER_S: f64 = 0.5;

/// That part of a rig file, for a relay board and a console at these ports.
pub(super) fn wiring(relays: &str, console: &str) -> String {
    let text = EXAMPLE.replace('\r', "");
    let lines = text.lines().skip_while(|line| *line != "boards:").take_while(|line| !line.starts_with("nmea:"));
    lines.collect::<Vec<_>>().join("\n").replace("/dev/ttyUSB0", relays).replace("/dev/ttyACM0", console)
}

struct Firmware {
    /// What it says of anything that it has no model of.
    answers: Answers,
    had_power: bool,
    hangs_s: f64,
    has_crashed: bool,
    say: fn(&str),
}

impl Firmware {
    fn key(&mut self, role: Role, is_down: bool, unit: &mut VirtualUnit) -> String {
        if unit.world.is_on(role) != is_down {
            (self.say)(&format!("{:9.3} s  {role} {}", unit.world.now_s, if is_down { "on" } else { "off" }));
        }
        unit.switch(role, is_down);
        match (role, is_down) {
            (Role::TestCall, true) if unit.world.has(Fault::CrashesOnce) && !self.has_crashed => {
                (self.hangs_s, self.has_crashed) = (unit.world.now_s, true);
                return "HardFault at 0x08002A10".into();
            }
            (Role::DistressButton, true) if unit.world.has(Fault::Crashes) => {
                self.hangs_s = unit.world.now_s;
                return "HardFault at 0x0800412C".into();
            }
            (Role::DistressButton, true) if unit.world.has(Fault::Hangs) => {
                self.hangs_s = unit.world.now_s + HANGS_AFTER_S
            }
            _ => {}
        }
        "OK".into()
    }

    fn obey(&mut self, line: &str, unit: &mut VirtualUnit) -> Option<String> {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["key", name, way @ ("down" | "up")] => {
                return Some(self.key(KEYS.iter().find(|key| key.0 == name)?.1, way == "down", unit));
            }
            ["nature", symbol] => unit.behaviour.operate(Instruction::SelectNature(symbol.parse().ok()?)),
            ["single", khz] => {
                let channel = Channel::hf((1e3 * khz.parse::<f64>().ok()?).round() as u32);
                unit.behaviour.operate(Instruction::SelectSingleFrequency(channel));
            }
            ["do", key] => unit.treat(key),
            ["show", key] => {
                let is_so =
                    unit.behaviour.shows(key, &unit.world).or(self.answers.entry(key).map(|answer| answer.is_yes()))?;
                return Some(format!("{key} = {}", if is_so { "yes" } else { "no" }));
            }
            ["supply"] => return Some(format!("supply = {:.1} V", 12.0 * unit.world.lab.supply_share())),
            ["ping"] => {}
            _ => return None,
        }
        Some("OK".into())
    }
}

/// It echoes each line, and answers it. With no power it is silent, and forgets its keys.
pub(super) fn console(answers: Answers, say: fn(&str)) -> impl FnMut(&[u8], &mut VirtualUnit) -> Vec<String> {
    let (mut firmware, mut splitter) = (
        Firmware { answers, had_power: false, hangs_s: f64::INFINITY, has_crashed: false, say },
        LineSplitter::default(),
    );
    move |bytes, unit| {
        let (lines, has_power) = (splitter.push(bytes), unit.world.is_on(Role::Power));
        let mut said = Vec::new();
        if std::mem::replace(&mut firmware.had_power, has_power) != has_power {
            firmware.hangs_s = f64::INFINITY;
            said.extend(has_power.then(|| "Virtual radio: starting".to_owned()));
        }
        if !has_power {
            KEYS.iter().for_each(|(_, role)| drop(firmware.key(*role, false, unit)));
            unit.world.treatments.clear();
        }
        if !has_power || unit.world.has(Fault::Dead) || unit.world.now_s >= firmware.hangs_s {
            return Vec::new();
        }
        for line in lines {
            said.extend([format!("> {line}"), firmware.obey(&line, unit).unwrap_or("unknown command".into())]);
        }
        said
    }
}

/// What the radio has written as sentences, as messages. A DSC and its DSE are one.
fn messages(lines: &[String]) -> Vec<Message> {
    let mut entries = nmea::read_log(lines.iter().map(String::as_str));
    entries.retain(|entry| entry.formatter.as_deref() != Some("DSE"));
    let translated = |entry: nmea::Entry| match entry.meaning {
        Meaning::Call(call) => Vec::from_iter(call_message(&call)),
        Meaning::Alert { text, active } => alert_messages(&text, active).into(),
        _ => Vec::new(),
    };
    entries.into_iter().flat_map(translated).collect()
}

/// A gateway, with the radio as the one other node on its bus. That takes a fix only from a node that has an address.
pub(super) fn gateway(shared: &Shared, mut client: TcpStream, gateway: Gateway) -> io::Result<()> {
    client.set_read_timeout(Some(TICK))?;
    client.set_nodelay(true)?;
    let (mut splitter, mut assembler, mut buffer) = (LineSplitter::default(), Assembler::default(), [0; 4096]);
    let (mut node, mut claimed): (Option<Node>, Vec<u8>) = (None, Vec::new());
    shared.now().world.lines.clear();
    loop {
        let count = match client.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Err(error) if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut) => 0,
            read => read?,
        };
        let heard: Vec<Message> =
            splitter.push(&buffer[..count]).iter().filter_map(|line| assembler.push(read_line(line)?)).collect();
        let (mut guard, mut frames) = (shared.now(), Vec::new());
        let (unit, now_s) = (&mut *guard, shared.started.elapsed().as_secs_f64());
        if !unit.world.is_on(Role::Power) || unit.world.has(Fault::Dead) {
            (node, claimed) = (None, Vec::new());
            continue;
        }
        let node = node.get_or_insert_with(|| {
            let mut node = Node::new(Function::Radiotelephone, 42);
            frames.extend(node.join(now_s));
            node
        });
        for message in &heard {
            claimed.extend(message.is_claim().then_some(message.source));
            frames.extend(node.hear(message, now_s));
            if let Some(line) = to_sentence(message).filter(|_| claimed.contains(&message.source)) {
                unit.behaviour.read_line(&line, &mut unit.world);
            }
        }
        frames.extend(
            messages(&std::mem::take(&mut unit.world.lines)).into_iter().flat_map(|message| node.send(message, now_s)),
        );
        drop(guard);
        let head = if gateway == Gateway::YachtDevices {
            chrono::Utc::now().format("%H:%M:%S%.3f R ").to_string()
        } else {
            String::new()
        };
        client.write_all(
            frames.iter().map(|frame| format!("{head}{}", gateway.line(frame))).collect::<String>().as_bytes(),
        )?;
    }
}
