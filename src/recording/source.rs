//! What a container gives: the bytes of its samples, and an account of its other bytes.

use std::io::Read;

pub(super) type Input = Box<dyn Read + Send + Sync>;

pub(super) trait Source: Read {
    /// What was missing, damaged or left out. It is complete once the samples have been read to their end.
    fn remarks(&self) -> Vec<String>;
}

/// Samples with nothing between them, of a stated length if there is one.
pub(super) struct Plain {
    input: std::io::Take<Input>,
    is_promised: bool,
}

impl Plain {
    pub fn boxed(input: Input, promised_bytes: Option<u64>) -> Box<dyn Source> {
        Box::new(Self { input: input.take(promised_bytes.unwrap_or(u64::MAX)), is_promised: promised_bytes.is_some() })
    }
}

impl Read for Plain {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.input.read(buffer)
    }
}

impl Source for Plain {
    fn remarks(&self) -> Vec<String> {
        Vec::from_iter((self.is_promised && self.input.limit() > 0).then(|| truncated(self.input.limit())))
    }
}

/// Another source, with something more to say of it.
pub(super) struct Remarked(pub Box<dyn Source>, pub Option<String>);

impl Read for Remarked {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Source for Remarked {
    fn remarks(&self) -> Vec<String> {
        self.1.iter().cloned().chain(self.0.remarks()).collect()
    }
}

pub(super) fn truncated(missing_bytes: u64) -> String {
    format!("it is truncated: {missing_bytes} bytes that its header promises are missing")
}

/// Reads so many bytes, or as many as there are.
pub(super) fn take_up_to(reader: &mut impl Read, count: u64) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(count).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The input with some bytes put back in front.
pub(super) fn unread(bytes: Vec<u8>, input: Input) -> Input {
    Box::new(std::io::Cursor::new(bytes).chain(input))
}

/// The little-endian number in some bytes; those past the end count as zero.
pub(super) fn little_endian(bytes: &[u8], first: usize, count: usize) -> u64 {
    bytes.iter().skip(first).take(count).rev().fold(0, |value, byte| value << 8 | u64::from(*byte))
}
