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
        named(sentence, fields, &[("command", 3), ("value", 4)]);
        return sentence
            .field(4)
            .filter(|_| sentence.field(3) == Some("TXF"))?
            .parse::<f64>()
            .ok()
            .map(|mhz| mhz * 1e6);
    }
    named(sentence, fields, &[("transmit", 1), ("receive", 2), ("mode", 3), ("power", 4), ("status", 5)]);
    // Larger first digits mark channel numbers.
    sentence.field(1)?.parse::<u32>().ok().filter(|units| *units < 300_000).map(|units| f64::from(units) * 100.0)
}

/// The text of an ALR or ALF sentence, and whether its condition stands.
pub(super) fn alert(sentence: &Sentence, fields: &mut Fields) -> (String, bool) {
    let (text, active) = if sentence.formatter == "ALR" {
        named(sentence, fields, &[("utc", 1), ("alert_id", 2), ("acknowledged", 4)]);
        (sentence.field(5), sentence.field(3) == Some("A"))
    } else {
        named(sentence, fields, &[("utc", 4), ("category", 5), ("priority", 6), ("state", 7), ("alert_id", 9)]);
        (sentence.field(13), matches!(sentence.field(7), Some("V" | "S" | "A" | "O")))
    };
    fields.add("active", active);
    fields.add("text", text);
    (text.unwrap_or_default().into(), active)
}

fn named(sentence: &Sentence, fields: &mut Fields, places: &[(&'static str, usize)]) {
    places.iter().for_each(|&(name, number)| fields.add(name, sentence.field(number)));
}
