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

fn identity(field: Option<&str>) -> Option<Mmsi> {
    field.filter(|digits| matches!(digits.len(), 9 | 10))?.get(..9)?.parse().ok()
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
        fields.add("format", format);
        fields.add("category", category);
        if kind.is_distress_class() {
            fields.add("nature", nature);
            fields.add("nature_of_distress", nature.and_then(dsc::nature_name));
        }
        fields.add("position_or_frequency", sentence.field(6));
        fields.add("utc_or_phone", sentence.field(7).filter(|time| *time != "8888"));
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

    /// Applies a DSE sentence, if it is from the same caller.
    pub(super) fn expand(&mut self, dse: &Sentence) {
        let fractions = data_sets(dse).find(|(code, data)| *code == 100 && data.len() == 8);
        let same_caller = self.sender.is_some() && identity(dse.field(4)) == self.sender;
        if let Some((_, fractions)) = fractions.filter(|_| same_caller && dse.damage.is_none() && !self.refined) {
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
        let symbols: Option<Vec<u8>> =
            (0..data.len()).step_by(2).map(|at| data.get(at..at + 2)?.parse().ok()).collect();
        Expansion::describe_item(code, &symbols.unwrap_or_default(), fields);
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
