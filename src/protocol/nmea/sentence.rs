//! Sentence framing: `\tag block\$TTSSS,field,...*CS`.

/// The standard allows 82 characters, but TAG blocks and loggers add to them.
const LONGEST_LINE: usize = 1024;

/// One sentence, split into fields with their padding removed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Sentence {
    pub talker: String,
    pub formatter: String,
    pub fields: Vec<String>,
    /// Why the checksum does not vouch for it.
    pub damage: Option<String>,
}

fn checksum(text: &str) -> u8 {
    text.bytes().fold(0, |sum, byte| sum ^ byte)
}

/// Adds the `$` and the checksum to an address and its fields.
pub fn compose(body: &str) -> String {
    format!("${body}*{:02X}", checksum(body))
}

impl Sentence {
    /// Finds the sentence in a line, after any datagram header, TAG block or time stamp.
    pub(crate) fn find(line: &str) -> Option<Self> {
        let text = line[line.rfind(['$', '!'])? + 1..].trim_end();
        let (body, stated) = text.split_once('*').map_or((text, None), |(body, tail)| (body, tail.get(..2)));
        let damage = match stated.and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            None => Some("the sentence has no checksum".to_owned()),
            Some(sum) if sum != checksum(body) => {
                Some(format!("the checksum is {sum:02X}, not {:02X}", checksum(body)))
            }
            Some(_) => None,
        };
        let mut fields = body.split(',').map(|field| field.trim().to_owned());
        let address = fields.next().filter(|a| a.len() >= 4 && a.bytes().all(|byte| byte.is_ascii_alphanumeric()))?;
        let (talker, formatter) = address.split_at(if address.starts_with('P') { 1 } else { 2 });
        Some(Self { talker: talker.into(), formatter: formatter.into(), fields: fields.collect(), damage })
    }

    /// A field, counted from 1, unless it is empty or absent.
    pub(crate) fn field(&self, number: usize) -> Option<&str> {
        self.fields.get(number - 1).map(String::as_str).filter(|field| !field.is_empty())
    }
}

/// Reassembles lines from reads that may end anywhere.
#[derive(Debug, Default)]
pub(crate) struct LineSplitter {
    pending: Vec<u8>,
}

impl LineSplitter {
    pub(crate) fn push(&mut self, bytes: &[u8]) -> Vec<String> {
        let mut lines = Vec::new();
        for &byte in bytes {
            let ends_line = matches!(byte, b'\r' | b'\n');
            if !ends_line {
                self.pending.push(byte);
            }
            if ends_line && !self.pending.is_empty() || self.pending.len() >= LONGEST_LINE {
                lines.push(String::from_utf8_lossy(&self.pending).into_owned());
                self.pending.clear();
            }
        }
        lines
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::protocol::seeded())]
        #[test]
        fn a_sentence_survives_any_split(body in "[A-OQ-Z]{5}(,[0-9A-Z.]{0,8}){1,8}", cut in 0..80usize) {
            let line = format!("{}\r\n", compose(&body));
            let (head, tail) = line.as_bytes().split_at(cut % line.len());
            let mut splitter = LineSplitter::default();
            let lines = [splitter.push(head), splitter.push(tail)].concat();
            prop_assert_eq!(lines.len(), 1);
            let sentence = Sentence::find(&lines[0]).unwrap();
            prop_assert_eq!((sentence.damage, sentence.fields.join(",")), (None, body[6..].to_owned()));
        }
    }
}
