//! Entry points for the targets in `fuzz/`. This is not part of the stable API.

use crate::analysis::Event;
use crate::protocol::ais::hdlc;
use crate::protocol::beacon::BeaconMessage;
use crate::protocol::dsc::Call;
use crate::protocol::dsc::framing::SoftCall;
use crate::protocol::nmea::{LineSplitter, compose, read_log};
use crate::protocol::{Bits, Position};

/// It must not panic or hang, whatever it is given.
pub type Target = fn(&[u8]);

/// Each parser by name.
pub const TARGETS: [(&str, Target); 7] = [
    ("recording", recording),
    ("nmea", nmea),
    ("dsc", dsc),
    ("ais", ais),
    ("beacon", beacon),
    ("replies", crate::drivers::exercise_reply_parsers),
    ("typed", typed),
];

fn recording(bytes: &[u8]) {
    let name = String::from_utf8_lossy(&bytes[..bytes.len().min(60)]);
    // Each of the first three is read by its content, so one is enough for that.
    let by_content = ["wav", "mp3", &name][bytes.len() % 3];
    for extension in [by_content, "tar", "sdriq", "sigmf-meta"].into_iter().take(if bytes.len() < 1000 { 4 } else { 2 })
    {
        if let Ok(mut recording) = crate::recording::Recording::of_bytes(bytes, extension) {
            while let Ok(Some(_)) = recording.read(&mut Vec::new()) {}
            recording.warnings();
        }
    }
}

fn nmea(bytes: &[u8]) {
    let lines = LineSplitter::default().push(&[bytes, b"\n"].concat());
    // With a good checksum, a line gets further into the parsers.
    let sealed: Vec<String> = lines.iter().map(|line| compose(line)).collect();
    for entry in read_log(lines.iter().chain(&sealed).map(String::as_str)) {
        let _ = Event::of_sentence(entry).to_string();
    }
    if let Ok(saved) = crate::text::Saved::read(bytes, "input", 1 << 20) {
        let _ = crate::analysis::explain_text(&saved, &mut |event| drop(event.to_string()));
    }
}

fn dsc(bytes: &[u8]) {
    let soft: Vec<f32> = bytes.iter().map(|byte| f32::from(*byte) / 100.0 - 1.27).collect();
    let (head, tail) = bytes.split_at(bytes.len() * 3 / 4);
    let composed = Call::compose(head.first().copied().unwrap_or_default(), head.get(1..).unwrap_or_default(), 127);
    for call in [SoftCall(&soft).decode(), Call::from_symbols(head.into(), Some(tail.into())), composed] {
        let _ = (
            call.fields().in_words(),
            call.problems(true, 16),
            call.position(),
            crate::protocol::nmea::report_call("CD", &call),
        );
    }
}

fn ais(bytes: &[u8]) {
    let message = crate::protocol::ais::AisMessage::from_octets(bytes);
    let framed = hdlc::frames(&message.0.0).into_iter().map(|frame| frame.message);
    for message in framed.chain([message.clone()]) {
        let _ = (message.fields(), message.beacon_id(), message.report(), message.is_active());
    }
}

fn beacon(bytes: &[u8]) {
    let hex = Bits(bytes.iter().flat_map(|byte| (0..8).map(move |shift| byte >> shift & 1 == 1)).collect()).to_hex();
    for text in [15, 22, 23, 28, 30, 36, 51, 63]
        .iter()
        .filter_map(|digits| hex.get(..*digits))
        .chain([&*String::from_utf8_lossy(bytes)])
    {
        let _ = BeaconMessage::from_hex(text).map(|message| Event::of_message(&message).to_string());
        let _ = text.parse().map(|id| Event::of_id(&id).to_string());
    }
}

fn typed(bytes: &[u8]) {
    let text = crate::text::read_from(bytes, "input", 1 << 20).unwrap_or_default();
    let _ = (text.parse::<Position>(), crate::text::date::parse(&text), text.parse::<crate::protocol::Mmsi>());
    let _ = (crate::text::number::parse(&text), crate::ship::Ship::parse(&text, "input"));
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::protocol::seeded())]
        #[test]
        fn no_parser_panics(bytes in prop::collection::vec(any::<u8>(), 0..300)) {
            for (name, target) in super::TARGETS {
                prop_assert!(std::panic::catch_unwind(|| target(&bytes)).is_ok(), "{name}");
            }
        }
    }
}
