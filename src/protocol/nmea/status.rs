//! Tuning and alert sentences: FSI, `$PICOA`, ALR and ALF.

use super::sentence::{Sentence, compose};
use crate::protocol::Fields;

/// Commands a set to a simplex J3E frequency.
pub(crate) fn tune_fsi(frequency_hz: f64) -> Vec<String> {
    let units = (frequency_hz / 100.0).round();
    vec![compose(&format!("CCFSI,{units:06},{units:06},m,0,C")), compose("CCCTQ,FSI")]
}

/// The same for an Icom set with that remote identity.
pub(crate) fn tune_icom(remote_id: u8, frequency_hz: f64) -> Vec<String> {
    let mhz = frequency_hz / 1e6;
    let commands = ["REMOTE,ON".into(), "MODE,USB".into(), format!("RXF,{mhz:.6}"), format!("TXF,{mhz:.6}")];
    commands.iter().map(|command| compose(&format!("PICOA,90,{remote_id:02},{command}"))).collect()
}

/// The transmit frequency that an FSI or `$PICOA` sentence names.
pub(super) fn tuning_hz(sentence: &Sentence, fields: &mut Fields) -> Option<f64> {
    if sentence.formatter == "ICOA" {
        fields.add("command", sentence.field(3));
        fields.add("value", sentence.field(4));
        return sentence
            .field(4)
            .filter(|_| sentence.field(3) == Some("TXF"))?
            .parse::<f64>()
            .ok()
            .map(|mhz| mhz * 1e6);
    }
    coded(sentence, fields, &[("transmit", 1), ("receive", 2), ("mode", 3), ("power", 4), ("status", 5)]);
    // Larger first digits mark channel numbers.
    let hz = |field| {
        sentence
            .field(field)?
            .parse::<u32>()
            .ok()
            .filter(|units| *units < 300_000)
            .map(|units| f64::from(units) * 100.0)
    };
    for (label, field) in [("transmits on", 1), ("receives on", 2)] {
        let channel = || Some(format!("channel {}", sentence.field(field)?.get(1..)?.trim_start_matches('0')));
        fields.say(label, hz(field).map(|hz| format!("{} kHz", hz / 1e3)).or_else(channel));
    }
    fields.say(
        "mode",
        named_code(
            sentence.field(3),
            &[("d", "simplex FM telephony"), ("e", "duplex FM telephony"), ("m", "J3E telephony")],
        ),
    );
    fields.say(
        "power level",
        sentence.field(4).map(|level| if level == "0" { "stand-by".into() } else { format!("{level} of 9") }),
    );
    fields.say("sent as", named_code(sentence.field(5), &[("R", "a report"), ("C", "a command")]));
    hz(1)
}

fn named_code(code: Option<&str>, names: &[(&str, &str)]) -> Option<String> {
    let code = code?;
    Some(names.iter().find(|(known, _)| *known == code).map_or(format!("code {code}"), |(_, name)| (*name).into()))
}

fn say_time(fields: &mut Fields, time: Option<&str>) {
    let time = time.and_then(|time| chrono::NaiveTime::parse_from_str(time, "%H%M%S%.f").ok());
    fields.say("time", time.map(|time| format!("{} UTC", time.format("%H:%M:%S"))));
}

/// The text of an ALR or ALF sentence, and whether its condition stands.
pub(super) fn alert(sentence: &Sentence, fields: &mut Fields) -> (String, bool) {
    let (text, active) = if sentence.formatter == "ALR" {
        coded(sentence, fields, &[("utc", 1), ("alert_id", 2), ("acknowledged", 4)]);
        say_time(fields, sentence.field(1));
        fields.say("alarm number", sentence.field(2).map(String::from));
        fields.say("acknowledged", named_code(sentence.field(4), &[("A", "yes"), ("V", "no")]));
        (sentence.field(5), sentence.field(3) == Some("A"))
    } else {
        const PRIORITIES: [(&str, &str); 4] =
            [("E", "emergency alarm"), ("A", "alarm"), ("W", "warning"), ("C", "caution")];
        const STATES: [(&str, &str); 6] = [
            ("V", "not acknowledged"),
            ("S", "silenced"),
            ("A", "acknowledged"),
            ("O", "responsibility transferred"),
            ("U", "rectified, but not acknowledged"),
            ("N", "normal"),
        ];
        coded(sentence, fields, &[("utc", 4), ("category", 5), ("priority", 6), ("state", 7), ("alert_id", 9)]);
        say_time(fields, sentence.field(4));
        fields.say("alert number", sentence.field(9).map(String::from));
        fields.say("priority", named_code(sentence.field(6), &PRIORITIES));
        fields.say("state", named_code(sentence.field(7), &STATES));
        (sentence.field(13), matches!(sentence.field(7), Some("V" | "S" | "A" | "O")))
    };
    fields.add("active", active);
    fields.add("text", text);
    (text.unwrap_or_default().into(), active)
}

/// Keeps fields as they were sent, for programs.
fn coded(sentence: &Sentence, fields: &mut Fields, places: &[(&'static str, usize)]) {
    for &(name, number) in places {
        fields.keep(name, sentence.field(number));
    }
}
