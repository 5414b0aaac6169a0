//! The DSC and DSE sentences, in which a radio reports a call that it received.
//!
//! ```text
//! DSC: 1 format | 2 caller | 3 category | 4 nature or telecommand | 5 | 6 position or frequency | 7 time
//!      8 casualty | 9 its nature | 10 end (R, B, S) | 11 E if a DSE follows
//! DSE: 1 total | 2 number | 3 flag | 4 caller | then pairs of code and data
//! ```

use super::sentence::{Sentence, compose};
use crate::protocol::dsc::symbol::{ACK_GIVEN, ACK_WANTED, DISTRESS, END};
use crate::protocol::dsc::{self, Call, Expansion, Kind};
use crate::protocol::{Fields, Mmsi, Position};

/// A call, as a DSC sentence reports it.
#[derive(Debug, Clone, PartialEq)]
pub struct ReportedCall {
    pub kind: Kind,
    pub sender: Option<Mmsi>,
    pub casualty: Option<Mmsi>,
    pub nature: Option<u8>,
    pub position: Option<Position>,
    /// Whether a DSE sentence has refined the position.
    pub refined: bool,
}

/// Commands are written as their last two digits, though some programs write all three.
fn command(field: Option<&str>) -> Option<u8> {
    field?.parse::<u8>().ok().filter(|number| *number < 128).map(|number| 100 + number % 100)
}

/// Some radios fill a field that they do not use with zeros.
fn used(field: Option<&str>) -> Option<&str> {
    field.filter(|digits| digits.bytes().any(|digit| digit != b'0'))
}

pub(super) fn identity(field: Option<&str>) -> Option<Mmsi> {
    used(field).filter(|digits| matches!(digits.len(), 9 | 10))?.get(..9)?.parse().ok()
}

fn symbols(digits: &str) -> Option<Vec<u8>> {
    (0..digits.len()).step_by(2).map(|at| digits.get(at..at + 2)?.parse::<u8>().ok()).collect()
}

/// How a DSC sentence's fields are malformed.
pub(super) fn problems(sentence: &Sentence) -> Vec<String> {
    let call = ReportedCall::read(sentence, &mut Fields::default());
    let (format, is_distress) = (command(sentence.field(1)), call.kind.is_distress_class());
    let is_time = |time: &str| time == "8888" || matches!(symbols(time).as_deref(), Some([..24, ..60]));
    let faults = [
        (1, "format", format.is_some_and(|format| dsc::symbol::FORMATS.contains(&format))),
        (2, "MMSI", call.sender.is_some() || format == Some(dsc::symbol::AREA)),
        (6, "position", !is_distress || call.position.is_some() || sentence.field(6) == Some("9999999999")),
        (7, "time", !is_distress || sentence.field(7).is_some_and(is_time)),
        (8, "casualty's MMSI", used(sentence.field(8)).is_none() || identity(sentence.field(8)).is_some()),
    ];
    let problem = |(number, name, _)| Some(format!("field {number}, {:?}, is no {name}", sentence.field(number)?));
    faults.into_iter().filter(|(.., is_good)| !is_good).filter_map(problem).collect()
}

impl ReportedCall {
    pub(super) fn read(sentence: &Sentence, fields: &mut Fields) -> Self {
        let [format, category, fourth, ninth] = [1, 3, 4, 9].map(|number| command(sentence.field(number)));
        let sender = identity(sentence.field(2)).filter(|_| format != Some(dsc::symbol::AREA));
        let named = identity(sentence.field(8));
        let about_itself = named.is_some() && named == sender;
        let end = (sentence.field(10) == Some("B")).then_some(ACK_GIVEN);
        let is_alert_format = format == Some(DISTRESS);
        // Some radios report a cancel in the alert's own format, with the sender again as the casualty.
        let kind = match named {
            Some(_) if is_alert_format && about_itself => Kind::SelfCancel,
            Some(_) if is_alert_format => Kind::DistressRelay,
            _ => Kind::of(format.unwrap_or(0), category, fourth, end, about_itself),
        };
        let nature = if is_alert_format { fourth } else { ninth }.filter(|_| kind.is_distress_class());
        dsc::words::add_format(fields, format);
        if format == Some(dsc::symbol::AREA) {
            fields.add("area", sentence.field(2).and_then(symbols).and_then(|area| dsc::area_words(&area)));
        }
        dsc::words::add_category(fields, category);
        if kind.is_distress_class() {
            dsc::words::add_nature(fields, nature);
        } else {
            fields.say("purpose", fourth.map(dsc::words::telecommand));
            let elements = sentence.field(6).and_then(symbols).filter(|elements| elements.len() != 5);
            dsc::words::say_frequencies(fields, &elements.unwrap_or_default());
        }
        fields.keep("position_or_frequency", sentence.field(6));
        let last = sentence.field(7).filter(|time| *time != "8888");
        fields.keep("utc_or_phone", last);
        match last {
            Some(time) if time.len() == 4 => fields.say("time of the position", dsc::words::time(time)),
            number => fields.say("telephone", number.map(String::from)),
        }
        let casualty = if kind == Kind::DistressAlert { sender } else { named };
        Self {
            kind,
            sender,
            casualty,
            nature,
            position: sentence.field(6).and_then(dsc::decode_position),
            refined: false,
        }
    }

    /// Applies a DSE sentence that is about this call.
    pub(super) fn expand(&mut self, dse: &Sentence) {
        let fractions = data_sets(dse).find(|(code, data)| *code == 100 && data.len() == 8);
        if let Some((_, fractions)) = fractions.filter(|_| !self.refined) {
            self.position = self.position.map(|position| dsc::refine(position, fractions));
            self.refined = true;
        }
    }
}

fn data_sets(dse: &Sentence) -> impl Iterator<Item = (u8, &str)> {
    let pairs = dse.fields.get(4..).unwrap_or_default().chunks_exact(2);
    pairs.filter_map(|pair| Some((command(Some(&pair[0]))?, pair[1].as_str())))
}

pub(super) fn describe_expansion(dse: &Sentence, fields: &mut Fields) {
    fields.add("caller", identity(dse.field(4)));
    for (code, data) in data_sets(dse) {
        Expansion::describe_item(code, &symbols(data).unwrap_or_default(), fields);
    }
}

/// The sentences with which a radio reports a received call.
pub(crate) fn report_call(talker: &str, call: &Call) -> Vec<String> {
    let fields = call.fields();
    let number = |name| fields.get(name).and_then(|value| value.as_u64());
    let code = |name| number(name).map_or(String::new(), |symbol| format!("{:02}", symbol % 100));
    let id = |mmsi: Option<Mmsi>| mmsi.and_then(|mmsi| dsc::digits(&dsc::id_symbols(mmsi))).unwrap_or_default();
    let (fourth, casualty, nature) = match call.kind() {
        Kind::DistressAlert => (code("nature"), String::new(), String::new()),
        _ => (code("telecommand_1"), id(call.casualty()), code("nature")),
    };
    let end =
        [(ACK_WANTED, "R"), (ACK_GIVEN, "B"), (END, "S")].into_iter().find(|end| number("eos") == Some(end.0.into()));
    let (caller, fractions) = (id(call.sender()), call.position_fractions());
    let dsc = format!(
        "{talker}DSC,{},{caller},{},{fourth},{}{},{},{},{casualty},{nature},{},{}",
        code("format"),
        code("category"),
        code("subsequent"),
        code("telecommand_2"),
        call.position_digits().unwrap_or_default(),
        fields.get("utc").map_or("", |time| time.as_str().unwrap_or("8888")),
        end.map_or("", |end| end.1),
        if fractions.is_some() { "E" } else { "" },
    );
    let dse = fractions.map(|fractions| format!("{talker}DSE,1,1,A,{caller},00,{fractions}"));
    std::iter::once(dsc).chain(dse).map(|body| compose(&body)).collect()
}
