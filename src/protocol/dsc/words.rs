//! The names of a call's commands (ITU-R M.493 Table A1-3).

use super::field::{frequency_element, nature_name};
use crate::protocol::Fields;

fn named(symbol: u8, names: &[(u8, &str)]) -> String {
    names.iter().find(|(known, _)| *known == symbol).map_or(format!("symbol {symbol}"), |(_, name)| (*name).into())
}

pub(crate) fn add_format(fields: &mut Fields, format: Option<u8>) {
    const NAMES: [(u8, &str); 6] = [
        (102, "ships in an area"),
        (112, "all stations"),
        (114, "a group"),
        (116, "all ships"),
        (120, "one station"),
        (123, "an automatic service"),
    ];
    fields.keep("format", format);
    fields.say("sent to", format.map(|format| named(format, &NAMES)));
}

pub(crate) fn add_category(fields: &mut Fields, category: Option<u8>) {
    const NAMES: [(u8, &str); 5] =
        [(100, "routine"), (106, "automatic connection"), (108, "safety"), (110, "urgency"), (112, "distress")];
    fields.keep("category", category);
    fields.say("category", category.map(|category| named(category, &NAMES)));
}

pub(crate) fn add_nature(fields: &mut Fields, nature: Option<u8>) {
    fields.keep("nature", nature);
    fields.keep("nature_of_distress", nature.and_then(nature_name));
    fields.say("nature of distress", nature.map(|symbol| nature_name(symbol).map_or(named(symbol, &[]), String::from)));
}

pub(crate) fn telecommand(symbol: u8) -> String {
    const NAMES: [(u8, &str); 14] = [
        (100, "FM telephony"),
        (101, "duplex FM telephony"),
        (103, "polling"),
        (104, "unable to comply"),
        (105, "end of call"),
        (106, "data"),
        (109, "SSB telephony"),
        (110, "distress acknowledgement"),
        (112, "distress relay"),
        (113, "FEC telex"),
        (115, "ARQ telex"),
        (118, "test"),
        (121, "position"),
        (126, "not given"),
    ];
    named(symbol, &NAMES)
}

pub(super) fn second_telecommand(symbol: u8) -> Option<String> {
    const NAMES: [(u8, &str); 14] = [
        (100, "no reason given"),
        (101, "congestion at the switching centre"),
        (102, "busy"),
        (103, "queued"),
        (104, "barred"),
        (105, "no operator"),
        (106, "operator away for now"),
        (107, "equipment disabled"),
        (108, "channel unusable"),
        (109, "mode unusable"),
        (110, "neutral craft"),
        (111, "medical transport"),
        (112, "pay-phone"),
        (113, "fax or data"),
    ];
    match symbol {
        126 => None,
        120..=125 => Some(format!("{} transmissions left", symbol - 120)),
        _ => Some(named(symbol, &NAMES)),
    }
}

pub(super) fn end(symbol: u8) -> String {
    named(symbol, &[(117, "asked for"), (122, "this is one"), (127, "not asked for")])
}

/// `HHMM` as a time of day.
pub(crate) fn time(digits: &str) -> Option<String> {
    digits.split_at_checked(2).map(|(hour, minute)| format!("{hour}:{minute} UTC"))
}

pub(crate) fn say_frequencies(fields: &mut Fields, elements: &[u8]) {
    let (receive, length) = frequency_element(elements);
    fields.say("receive", receive);
    fields.say("transmit", frequency_element(elements.get(length..).unwrap_or_default()).0);
}
