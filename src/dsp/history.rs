//! The recent samples of a stream, kept in frames so that dropping old ones copies nothing.

use std::collections::VecDeque;
use std::ops::Range;

use super::{Iq, append};

/// Frames are numbered from the start of the stream.
pub(super) struct History {
    frame_length: usize,
    first: u64,
    whole: VecDeque<Vec<Iq>>,
    filling: Vec<Iq>,
    /// Dropped frames, whose memory is used again.
    spare: Vec<Vec<Iq>>,
}

impl History {
    pub fn new(frame_length: usize) -> Self {
        let filling = Vec::with_capacity(frame_length);
        Self { frame_length, first: 0, whole: VecDeque::new(), filling, spare: Vec::new() }
    }

    /// The whole frames that it holds.
    pub fn held(&self) -> Range<u64> {
        self.first..self.first + self.whole.len() as u64
    }

    pub fn frame(&self, number: u64) -> &[Iq] {
        &self.whole[(number - self.first) as usize]
    }

    /// The samples of some frames. The one after the last whole frame has as many as have come.
    pub fn samples(&self, frames: Range<u64>) -> Vec<Iq> {
        let count = frames.end.saturating_sub(frames.start) as usize;
        let mut samples = Vec::with_capacity(count * self.frame_length);
        let onwards = self.whole.range((frames.start - self.first) as usize..).chain([&self.filling]);
        onwards.take(count).for_each(|frame| append(&mut samples, frame));
        samples
    }

    pub fn push(&mut self, mut samples: &[Iq]) {
        while let Some((last, rest)) = samples.split_at_checked(self.frame_length - self.filling.len()) {
            append(&mut self.filling, last);
            let mut next = self.spare.pop().unwrap_or_else(|| Vec::with_capacity(self.frame_length));
            next.clear();
            self.whole.push_back(std::mem::replace(&mut self.filling, next));
            samples = rest;
        }
        append(&mut self.filling, samples);
    }

    pub fn drop_before(&mut self, frame: u64) {
        let count = frame.min(self.held().end).saturating_sub(self.first);
        self.spare.extend(self.whole.drain(..count as usize));
        self.first += count;
    }

    /// Forgets everything, and goes on from a frame.
    pub fn restart(&mut self, frame: u64) {
        self.drop_before(u64::MAX);
        self.filling.clear();
        self.first = frame;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    fn samples_keep_their_places_however_they_come(#[values(1, 4, 7, 30)] block: usize) {
        let stream: Vec<Iq> = (0..30u8).map(|at| Iq::new(at.into(), 0.0)).collect();
        let mut history = History::new(4);
        history.push(&stream[..6]);
        history.restart(10);
        for block in stream.chunks(block) {
            history.push(block);
            history.drop_before(12);
        }
        assert_eq!(history.held(), 12..17);
        assert_eq!(history.frame(13), &stream[12..16]);
        assert_eq!(history.samples(12..14), &stream[8..16]);
        assert_eq!(history.samples(16..18), &stream[24..]);
    }
}
