//! Choosing a reader by what a file holds. Its extension counts only where its content says nothing.

use std::io::Read;

use super::compressed::{self, Codec};
use super::source::{Input, Plain, take_up_to, unread};
use super::{Description, Opened, Problem, analyser, sdriq, wav};
use crate::text::signature::{Foreign, HEAD_BYTES};

/// Less than this may be text by chance.
const LEAST_TEXT_BYTES: usize = 16;

pub(super) fn open(mut input: Input, extension: &str) -> Result<Opened, Problem> {
    let mut head = take_up_to(&mut input, HEAD_BYTES as u64)?;
    let is_tagged = match id3_bytes(&head) {
        Some(length) => {
            input = unread(head, input);
            std::io::copy(&mut input.by_ref().take(length), &mut std::io::sink())?;
            head = take_up_to(&mut input, HEAD_BYTES as u64)?;
            true
        }
        None => false,
    };
    let is_wav = matches!(head.get(..4), Some(b"RIFF" | b"RF64" | b"BW64"));
    if !is_wav {
        if let Some(open) = analyser::by_content(&head) {
            return open(unread(head, input));
        }
        refuse_foreign(&head)?;
    }
    let codec = Codec::by_content(&head).or((is_tagged || extension == "mp3").then_some(Codec::Mp3));
    let (is_short, is_text) = (head.len() < 4, is_text(&head));
    let mut input = unread(head, input);
    match (extension, codec) {
        _ if is_wav => wav::open(input),
        _ if is_text => Err(Problem::Text),
        (_, Some(codec)) => compressed::open(input, codec),
        ("wav" | "rf64" | "flac" | "ogg" | "oga" | "wv" | "siq" | "tiq", _) if is_short => {
            Err(Problem::Truncated("header"))
        }
        ("wav" | "rf64" | "flac" | "ogg" | "oga" | "wv" | "siq" | "tiq", _) => {
            Err(Problem::Malformed(format!("it does not start like a {} file", extension.to_uppercase())))
        }
        ("sdriq", _) => sdriq::describe(&mut input).map(|description| (Plain::boxed(input, None), description)),
        _ => match Foreign::by_extension(extension) {
            Some(foreign) => Err(foreign.into()),
            None => Ok((Plain::boxed(input, None), Description::default())),
        },
    }
}

pub(super) fn refuse_foreign(head: &[u8]) -> Result<(), Foreign> {
    let aac = || Foreign::by_extension("aac").filter(|_| super::mpeg::is_aac(head));
    Foreign::by_content(head).or_else(aac).map_or(Ok(()), Err)
}

/// The length of the ID3 tag that some programs put before any audio.
fn id3_bytes(head: &[u8]) -> Option<u64> {
    let [b'I', b'D', b'3', 2..=4, 0, flags, size @ ..] = *head.first_chunk::<10>()? else { return None };
    let footer = if flags & 0x10 == 0 { 0 } else { 10 };
    size.is_ascii().then(|| 10 + footer + size.iter().fold(0, |size, byte| size << 7 | u64::from(*byte)))
}

fn is_text(head: &[u8]) -> bool {
    let body = head.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(head);
    let is_printed = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    body.len() >= LEAST_TEXT_BYTES && body.iter().all(is_printed) && body.iter().any(u8::is_ascii_whitespace)
}
