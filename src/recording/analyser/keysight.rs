//! Keysight 89600 CSV and text: lines of a key and its value, a line `Y`, and then lines of I and Q in volts.

use std::io::{BufReader, Bytes, Cursor, Read};

use super::DBM_OF_ONE_VOLT_PEAK;
use super::header::Header;
use crate::recording::source::{Input, Source};
use crate::recording::{Description, Opened, Problem, SampleFormat};

const LONGEST_LINE: usize = 4096;
const MOST_HEADER_LINES: usize = 1000;

/// All that matters is ASCII, so with its zeros and its byte-order mark dropped, UTF-16 reads like any other encoding.
fn text_of(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes)
        .trim_start_matches(['\u{FEFF}', '\u{FFFD}'])
        .replace(['\0', '\x1A'], "")
        .replace('−', "-")
}

pub(super) fn is_recording(head: &[u8]) -> bool {
    let text = text_of(head);
    let is_step = |line: &str| matches!(&cells(line)[..], [key, _, ..] if key.eq_ignore_ascii_case("XDelta"));
    text.split(['\r', '\n']).any(is_step)
}

/// A spreadsheet may have saved it again, with quotes, empty cells, or semicolons and decimal commas.
fn cells(line: &str) -> Vec<&str> {
    let separator = [';', '\t', ','].into_iter().find(|separator| line.trim().contains(*separator)).unwrap_or(' ');
    let mut is_quoted = false;
    let parts = line.split(|c| {
        is_quoted ^= c == '"';
        c == separator && !is_quoted
    });
    parts.map(|cell| cell.trim().trim_matches('"')).filter(|cell| !cell.is_empty()).collect()
}

struct Rows {
    input: Bytes<BufReader<Input>>,
    /// The number of the last line that was read, and the byte that ended it.
    line: u64,
    ending: Option<u8>,
    ready: Cursor<[u8; 8]>,
    is_cut: bool,
}

fn invalid(line: u64, problem: &str) -> std::io::Error {
    std::io::Error::new(std::io::ErrorKind::InvalidData, format!("line {line} {problem}"))
}

impl Rows {
    /// The next line that is not empty.
    fn next_line(&mut self) -> std::io::Result<Option<String>> {
        let mut line = Vec::new();
        while let Some(byte) = self.input.next().transpose()? {
            match byte {
                b'\r' | b'\n' => {
                    self.line += u64::from(!(byte == b'\n' && self.ending == Some(b'\r') && line.is_empty()));
                    self.ending = Some(byte);
                    let text = text_of(&std::mem::take(&mut line));
                    if !cells(&text).is_empty() {
                        return Ok(Some(text));
                    }
                }
                _ if line.len() == LONGEST_LINE => {
                    return Err(invalid(self.line + 1, &format!("is over {LONGEST_LINE} characters long")));
                }
                0 => {}
                _ => line.push(byte),
            }
        }
        (self.line, self.ending) = (self.line + 1, None);
        Ok(Some(text_of(&line)).filter(|line| !cells(line).is_empty()))
    }
}

impl Read for Rows {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        if self.ready.position() == 8 {
            let Some(line) = self.next_line()? else { return Ok(0) };
            let volts: Result<Vec<f32>, _> = cells(&line).iter().map(|cell| cell.replace(',', ".").parse()).collect();
            match volts.as_deref() {
                Ok([i, q]) => self.ready = Cursor::new(bytemuck::cast([i.to_le_bytes(), q.to_le_bytes()])),
                _ if self.ending.is_none() => self.is_cut = true,
                _ => return Err(invalid(self.line, "is not two numbers, I and Q")),
            }
        }
        self.ready.read(buffer)
    }
}

impl Source for Rows {
    fn remarks(&self) -> Vec<String> {
        Vec::from_iter(self.is_cut.then(|| "it is truncated in the middle of a sample".into()))
    }
}

pub(super) fn open(input: Input) -> Result<Opened, Problem> {
    let mut ready = Cursor::new([0; 8]);
    ready.set_position(8);
    let (mut rows, mut lines) =
        (Rows { input: BufReader::new(input).bytes(), line: 0, ending: None, ready, is_cut: false }, Vec::new());
    loop {
        match rows.next_line()?.filter(|_| lines.len() < MOST_HEADER_LINES) {
            Some(line) if cells(&line) == ["Y"] => break,
            Some(line) => lines.push(line),
            None => return Err(Problem::Malformed("no line \"Y\" ends its Keysight header".into())),
        }
    }
    let pairs = lines.iter().filter_map(|line| cells(line).first_chunk().map(|[key, value]| (*key, *value)));
    let header = Header::new("Keysight", pairs);
    // The step is written to a few digits, and a rate within those of a whole number is that number.
    let rate_hz = header.required("XDelta")?.recip();
    let description = Description {
        format: Some(SampleFormat::CF32),
        rate_hz: Some(if (rate_hz.round() / rate_hz - 1.0).abs() < 1e-9 { rate_hz.round() } else { rate_hz }),
        centre_hz: header.centre_hz("InputCenter")?,
        full_scale_dbm: Some(DBM_OF_ONE_VOLT_PEAK),
        is_centred: true,
        ..Description::default()
    };
    Ok((Box::new(rows), description))
}
