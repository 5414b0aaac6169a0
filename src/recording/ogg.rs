//! An Ogg file's whole pages, with a count of the bytes between and after them.

use std::io::{BufReader, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::source::{Input, take_up_to};

const MARK: [u8; 4] = *b"OggS";
/// What follows the mark, of which the last byte counts the page's segments.
const HEADER_BYTES: u64 = 23;

pub(super) struct Pages {
    input: BufReader<Input>,
    page: Cursor<Vec<u8>>,
    stray_bytes: Arc<AtomicU64>,
}

impl Pages {
    pub fn new(input: Input, stray_bytes: Arc<AtomicU64>) -> Self {
        Self { input: BufReader::new(input), page: Cursor::default(), stray_bytes }
    }

    /// Empty at the end of the file.
    fn next_page(&mut self) -> std::io::Result<Vec<u8>> {
        let (mut latest, mut passed) = ([0; 4], 0);
        for byte in self.input.by_ref().bytes() {
            latest = [latest[1], latest[2], latest[3], byte?];
            passed += 1;
            if latest == MARK {
                break;
            }
        }
        let has_page = latest == MARK;
        self.stray_bytes.fetch_add(passed - if has_page { 4 } else { 0 }, Ordering::Relaxed);
        if !has_page {
            return Ok(Vec::new());
        }
        let header = take_up_to(&mut self.input, HEADER_BYTES)?;
        let lengths = take_up_to(&mut self.input, header.last().copied().unwrap_or(0).into())?;
        let body = take_up_to(&mut self.input, lengths.iter().copied().map(u64::from).sum())?;
        Ok([&MARK[..], &header, &lengths, &body].concat())
    }
}

impl Read for Pages {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        if self.page.position() == self.page.get_ref().len() as u64 {
            self.page = Cursor::new(self.next_page()?);
        }
        self.page.read(buffer)
    }
}
