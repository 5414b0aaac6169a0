//! Sentence framing: `\tag block\$TTSSS,field,...*CS`.

use std::ops::Range;

use encoding_rs::Encoding;

/// The standard allows 82 characters, but TAG blocks and loggers add to them.
const LONGEST_LINE: usize = 1024;
/// The most marks in a sentence's own text that could each begin another.
const MOST_FALSE_STARTS: usize = 3;

/// One sentence, split into fields with their padding removed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Sentence {
    pub talker: String,
    pub formatter: String,
    pub fields: Vec<String>,
    /// The address and the fields as they were sent.
    pub body: String,
    /// Why the checksum does not vouch for it.
    pub damage: Option<String>,
}

impl Sentence {
    /// A field, counted from 1, unless it is empty or absent.
    pub(crate) fn field(&self, number: usize) -> Option<&str> {
        self.fields.get(number - 1).map(String::as_str).filter(|field| !field.is_empty())
    }
}

fn checksum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, byte| sum ^ byte)
}

/// Adds the `$` and the checksum to an address and its fields.
pub fn compose(body: &str) -> String {
    format!("${body}*{:02X}", checksum(body.as_bytes()))
}

/// Whether a sentence begins here: a mark, then an address.
fn begins(bytes: &[u8]) -> bool {
    let [b'$' | b'!', rest @ ..] = bytes else { return false };
    // A standard writes two dashes for any talker, and some programs send just that.
    let open = if rest.starts_with(b"--") { 2 } else { 0 };
    let address = open + rest[open..].iter().take(LONGEST_LINE).take_while(|byte| byte.is_ascii_alphanumeric()).count();
    address >= 4 && matches!(rest.get(address), None | Some(b',' | b'*' | b' '))
}

/// The checksum that these bytes begin with.
fn stated_sum(bytes: &[u8]) -> Option<u8> {
    let [b'*', high, low] = *bytes.first_chunk()? else { return None };
    Some((char::from(high).to_digit(16)? << 4 | char::from(low).to_digit(16)?) as u8)
}

/// Finds sentences wherever they lie in a line: after a TAG block, a time stamp, rubbish or another sentence.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Framer {
    /// A checksum is of the bytes as sent, which this gives back.
    encoding: &'static Encoding,
}

impl Default for Framer {
    /// For lines from a [`LineSplitter`].
    fn default() -> Self {
        Self::for_text_saved_as(encoding_rs::WINDOWS_1252)
    }
}

impl Framer {
    pub fn for_text_saved_as(encoding: &'static Encoding) -> Self {
        Self { encoding }
    }

    fn holds(self, body: &str, sum: u8) -> bool {
        checksum(body.as_bytes()) == sum || !body.is_ascii() && checksum(&self.encoding.encode(body).0) == sum
    }

    /// The end of the first checksum in `text` that vouches for all from its mark on.
    fn good_length(self, text: &str) -> Option<usize> {
        let bytes = text.as_bytes();
        let sums = (1..bytes.len().min(LONGEST_LINE)).filter_map(|at| Some((at, stated_sum(&bytes[at..])?)));
        sums.take(1 + MOST_FALSE_STARTS).find(|(at, sum)| self.holds(&text[1..*at], *sum)).map(|(at, _)| at + 3)
    }

    /// Where each sentence lies, and whether its checksum holds.
    fn spans(self, line: &str) -> Vec<(Range<usize>, bool)> {
        let bytes = line.as_bytes();
        let starts: Vec<usize> = (0..bytes.len()).filter(|at| begins(&bytes[*at..])).collect();
        let bound = |index: usize| starts.get(index).copied().unwrap_or(bytes.len());
        let good_over = |first: usize, last: usize| self.good_length(&line[bound(first)..bound(last + 1)]);
        let first_sum = |index: usize| (bound(index)..bound(index + 1)).find(|at| stated_sum(&bytes[*at..]).is_some());
        let (mut spans, mut first) = (Vec::new(), 0);
        while first < starts.len() {
            // A mark in an alarm's text is no start, unless a good sentence does start there.
            let sealed = (first..starts.len()).take(1 + MOST_FALSE_STARTS).find(|index| first_sum(*index).is_some());
            let last = sealed.filter(|last| (first + 1..=*last).all(|inner| good_over(inner, *last).is_none()));
            let start = starts[first];
            match last.and_then(|last| Some((last, good_over(first, last)?))) {
                Some((last, length)) => {
                    spans.push((start..start + length, true));
                    first = last + 1;
                }
                None => {
                    spans.push((start..first_sum(first).map_or(bound(first + 1), |at| at + 3), false));
                    first += 1;
                }
            }
        }
        spans
    }

    /// Cuts a line into pieces with one sentence each. A line with none is one piece.
    pub fn pieces(self, line: &str) -> Vec<&str> {
        let mut ends: Vec<usize> = self.spans(line).into_iter().map(|(span, _)| span.end).collect();
        ends.pop();
        let starts = std::iter::once(0).chain(ends.clone());
        starts.zip(ends.into_iter().chain([line.len()])).map(|(start, end)| &line[start..end]).collect()
    }

    pub fn holds_good_sentence(self, line: &str) -> bool {
        self.spans(line).iter().any(|(_, is_good)| *is_good)
    }

    /// How much of a piece stands around its sentence.
    pub fn stray_characters(self, piece: &str) -> usize {
        let count = |text: &str| text.trim().chars().count();
        self.spans(piece).first().map_or(0, |(span, _)| count(&piece[..span.start]) + count(&piece[span.end..]))
    }

    /// The first sentence in a piece.
    pub fn find(self, piece: &str) -> Option<Sentence> {
        let (span, is_good) = self.spans(piece).into_iter().next()?;
        let text = piece[span.start + 1..span.end].trim_end();
        let stated = text.len().checked_sub(3).and_then(|at| stated_sum(&text.as_bytes()[at..]));
        let body = if stated.is_some() { &text[..text.len() - 3] } else { text.split('*').next()? };
        let damage = match stated {
            _ if is_good => None,
            None => Some("the sentence has no checksum".to_owned()),
            Some(_) if body.len() + 1 >= LONGEST_LINE => Some(format!("it is over {LONGEST_LINE} characters long")),
            Some(sum) => Some(format!("the checksum is {sum:02X}, not {:02X}", checksum(body.as_bytes()))),
        };
        let mut fields = body.split(',').map(|field| field.trim().to_owned());
        let address = fields.next()?;
        let (talker, formatter) = address.split_at_checked(if address.starts_with('P') { 1 } else { 2 })?;
        Some(Sentence {
            talker: talker.into(),
            formatter: formatter.into(),
            fields: fields.collect(),
            body: body.into(),
            damage,
        })
    }
}

/// Reassembles lines from reads that may end anywhere. A sentence that another follows at once is a line too.
#[derive(Debug, Default)]
pub(crate) struct LineSplitter {
    pending: Vec<u8>,
}

impl LineSplitter {
    pub(crate) fn push(&mut self, bytes: &[u8]) -> Vec<String> {
        let mut lines = Vec::new();
        for &byte in bytes {
            let is_sealed = self.pending.last_chunk::<3>().is_some_and(|end| stated_sum(end).is_some());
            let ends_line = matches!(byte, b'\r' | b'\n');
            if ends_line && !self.pending.is_empty() || is_sealed && matches!(byte, b'$' | b'!') {
                lines.push(self.take(self.pending.len()));
            }
            if !ends_line {
                self.pending.push(byte);
            }
            if self.pending.len() >= 2 * LONGEST_LINE {
                // Cutting at the last start keeps a sentence that is under way whole.
                let start = (LONGEST_LINE..self.pending.len()).rfind(|at| begins(&self.pending[*at..]));
                lines.push(self.take(start.unwrap_or(LONGEST_LINE)));
            }
        }
        lines
    }

    fn take(&mut self, count: usize) -> String {
        let bytes: Vec<u8> = self.pending.drain(..count).collect();
        String::from_utf8(bytes)
            .unwrap_or_else(|error| encoding_rs::WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::protocol::seeded())]
        #[test]
        fn a_sentence_survives_any_split(body in "[A-OQ-Z]{5}(,[0-9A-Z.]{0,8}){1,8}", cut in 0..80usize) {
            let line = format!("{}\r\n", compose(&body));
            let (head, tail) = line.as_bytes().split_at(cut % line.len());
            let mut splitter = LineSplitter::default();
            let lines = [splitter.push(head), splitter.push(tail)].concat();
            prop_assert_eq!(lines.len(), 1);
            let sentence = Framer::default().find(&lines[0]).unwrap();
            prop_assert_eq!((sentence.damage, sentence.fields.join(",")), (None, body[6..].to_owned()));
        }

        #[test]
        fn every_good_sentence_is_found_among_rubbish(
            parts in prop::collection::vec((prop::collection::vec(any::<u8>(), 0..700), "[A-OQ-Z]{5}(,[0-9A-Z.]{0,8}){1,8}[!$]?"), 1..6)
        ) {
            let stream = parts.iter().flat_map(|(rubbish, body)| [rubbish.clone(), compose(body).into_bytes()]);
            let lines = LineSplitter::default().push(&stream.flatten().chain([b'\n']).collect::<Vec<_>>());
            prop_assert_eq!(good_in(&lines), parts.iter().map(|(_, body)| body.clone()).collect::<Vec<_>>());
        }
    }

    fn good_in(lines: &[String]) -> Vec<String> {
        let framer = Framer::default();
        let found = lines.iter().flat_map(|line| framer.pieces(line)).filter_map(|piece| framer.find(piece));
        let body = |one: Sentence| format!("{}{},{}", one.talker, one.formatter, one.fields.join(","));
        found.filter(|sentence| sentence.damage.is_none()).map(body).collect()
    }

    #[rstest::rstest]
    #[case::two_on_a_line("", &["CDDSC,12,1", "GPRMC,2"])]
    #[case::after_one_cut_short("$GPGGA,1200", &["CDDSC,12,1"])]
    #[case::after_a_damaged_one("$GPGGA,1200*00 12:00:01 ", &["CDDSC,12,1"])]
    #[case::marks_in_text("", &["CVALR,,014,A,V,Lost! $5 *12 left", "CVALR,,015,A,V,Help!SART,1"])]
    fn sentences_are_found_wherever_they_lie(#[case] before: &str, #[case] bodies: &[&str]) {
        let line = bodies.iter().fold(before.to_owned(), |line, body| line + &compose(body));
        assert_eq!(good_in(&[line]), bodies);
    }

    #[test]
    fn a_checksum_is_of_the_bytes_as_sent() {
        let body = b"CVALR,,014,A,V,50\xB0N";
        let line = [b"$", &body[..], format!("*{:02X}\n", checksum(body)).as_bytes()].concat();
        assert_eq!(good_in(&LineSplitter::default().push(&line)), ["CVALR,,014,A,V,50°N"]);
    }
}
