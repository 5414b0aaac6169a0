//! The NRX sentences in which a NAVTEX receiver gives out a message.
//!
//! ```text
//! IEC 61162-1: 1 parts | 2 this part | 3 running number | 4 identity | 5 channel | 6-9 time | 10, 11 counts | 12 | 13 text
//! Furuno:      1 identity | 2 this line | 3 lines | 4 kHz | 5-8 time | 9 error rate | 10 text
//! ```

use super::sentence::{Framer, Sentence, compose};
use crate::protocol::Fields;

/// The text that fits in a sentence beside its other fields.
const PART_BYTES: usize = 24;

/// A message as a receiver reports it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReportedMessage {
    pub id: Option<String>,
    pub text: String,
}

struct Part<'a> {
    id: Option<&'a str>,
    number: usize,
    count: usize,
    text: String,
}

/// Reserved characters are written as `^` and two hex digits.
fn unescaped(text: &str) -> String {
    let mut pieces = text.split('^');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |all, piece| {
        match piece.split_at_checked(2).and_then(|(hex, rest)| Some((u8::from_str_radix(hex, 16).ok()?, rest))) {
            Some((byte, rest)) => format!("{all}{}{rest}", char::from(byte)),
            None => format!("{all}^{piece}"),
        }
    })
}

impl<'a> Part<'a> {
    fn of(sentence: &'a Sentence) -> Option<Self> {
        let number = |field| sentence.field(field)?.parse().ok();
        let text = |field: usize| unescaped(sentence.body.splitn(field + 1, ',').nth(field).unwrap_or_default());
        if sentence.field(1)?.starts_with(|c: char| c.is_ascii_alphabetic()) {
            Some(Self { id: sentence.field(1), number: number(2)?, count: number(3)?, text: text(10) + "\r\n" })
        } else {
            Some(Self { id: sentence.field(4), number: number(2)?, count: number(1)?, text: text(13) })
        }
    }
}

pub(super) fn describe(sentence: &Sentence, fields: &mut Fields) {
    fields.keep("data", &sentence.fields);
    if let Some(part) = Part::of(sentence) {
        fields.add("id", part.id);
        fields.say("part", format!("{} of {}", part.number, part.count));
        fields.add("text", part.text.replace('\r', ""));
    }
}

/// The messages of which every sentence is among some lines, in order and undamaged.
pub fn reported_messages<'a>(lines: impl IntoIterator<Item = &'a str>) -> Vec<ReportedMessage> {
    let (mut messages, mut open) = (Vec::new(), None);
    let sentences = lines.into_iter().filter_map(|line| Framer::default().find(line));
    for sentence in sentences.filter(|sentence| sentence.formatter == "NRX" && sentence.damage.is_none()) {
        let Some(part) = Part::of(&sentence) else { continue };
        let mut message = match open.take() {
            _ if part.number == 1 => ReportedMessage { id: part.id.map(String::from), text: String::new() },
            Some((message, last)) if last + 1 == part.number => message,
            _ => continue,
        };
        message.text += &part.text;
        if part.number == part.count { messages.push(message) } else { open = Some((message, part.number)) }
    }
    messages
}

/// The sentences with which a receiver reports a message. `channel` is 1 for 490 kHz, 2 for 518 and 3 for 4209.5.
pub(crate) fn report_message(id: &str, channel: u8, text: &str) -> Vec<String> {
    let mut parts = vec![String::new()];
    for character in text.chars() {
        let written =
            if "\r\n*,^".contains(character) { format!("^{:02X}", character as u8) } else { character.into() };
        match parts.last_mut() {
            Some(part) if part.len() + written.len() <= PART_BYTES => *part += &written,
            _ => parts.push(written),
        }
    }
    let head = format!("{id},{channel},,,,,{},{},A", text.len(), text.matches('*').count());
    let sentence = |(at, part): (usize, &String)| {
        compose(&format!(
            "CRNRX,{:03},{:03},00,{},{part}",
            parts.len(),
            at + 1,
            if at == 0 { &head } else { ",,,,,,,," }
        ))
    };
    parts.iter().enumerate().map(sentence).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    #[case::standard(&["CRNRX,002,001,00,IE69,1,135600,27,06,2001,241,3,A,FROM 1700 ", "CRNRX,002,002,00,,,,,,,,,,UT^2A.^0D^0A"], Some("FROM 1700 UT*.\r\n"))]
    #[case::furuno(&["NXNRX,IE69,1,2,518,10,01,2005,102000,2.2,ONE", "NXNRX,IE69,2,2,518,10,01,2005,102000,2.2,TWO"], Some("ONE\r\nTWO\r\n"))]
    #[case::a_part_is_missing(&["CRNRX,003,001,00,IE69,1,,,,,9,0,A,ONE", "CRNRX,003,003,00,,,,,,,,,,TWO"], None)]
    fn both_layouts_are_read(#[case] bodies: &[&str], #[case] text: Option<&str>) {
        let lines: Vec<String> = bodies.iter().map(|body| compose(body)).collect();
        let expected = text.map(|text| ReportedMessage { id: Some("IE69".into()), text: text.into() });
        assert_eq!(reported_messages(lines.iter().map(String::as_str)).pop(), expected);
    }
}
