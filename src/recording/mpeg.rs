//! Telling MP3 and AAC, which have no mark at their start, by the chain of their frames.

/// So many frames in a row do not follow from samples by chance.
const TELLING_FRAMES: usize = 4;

/// A capture of a stream starts anywhere within a frame.
pub(super) fn is_mp3(head: &[u8]) -> bool {
    (0..head.len() / 4).any(|at| is_chained(&head[at..], mp3_frame_bytes))
}

/// Whether each frame's length leads to another frame.
fn is_chained(mut bytes: &[u8], frame_bytes: fn(&[u8]) -> Option<usize>) -> bool {
    // A steady tone, or samples on a rail, can repeat one header for ever; coded audio has nearly every byte value.
    let mut seen = [false; 256];
    for _ in 0..TELLING_FRAMES {
        let Some((frame, rest)) = frame_bytes(bytes).and_then(|length| bytes.split_at_checked(length)) else {
            return false;
        };
        for byte in frame {
            seen[usize::from(*byte)] = true;
        }
        bytes = rest;
    }
    seen.iter().filter(|is_seen| **is_seen).count() > 8 && frame_bytes(bytes).is_some()
}

pub(super) fn mp3_frame_bytes(bytes: &[u8]) -> Option<usize> {
    const MPEG_1_KBITS: [usize; 14] = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
    const MPEG_2_KBITS: [usize; 14] = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
    let [0xFF, kind, rates] = *bytes.first_chunk()? else { return None };
    let (kbits, frame_samples, divisor) = match kind & 0xFE {
        0xFA => (MPEG_1_KBITS, 1152, 1),
        0xF2 => (MPEG_2_KBITS, 576, 2),
        0xE2 => (MPEG_2_KBITS, 576, 4),
        _ => return None,
    };
    let rate_hz = [44_100, 48_000, 32_000].get(usize::from(rates >> 2 & 3))? / divisor;
    Some(
        frame_samples * 125 * kbits.get(usize::from(rates >> 4).checked_sub(1)?)? / rate_hz
            + usize::from(rates >> 1 & 1),
    )
}

pub(super) fn is_aac(head: &[u8]) -> bool {
    is_chained(head, |bytes| match *bytes.first_chunk()? {
        [0xFF, kind, _, high, middle, low] if kind & 0xF6 == 0xF0 => {
            Some(usize::from(high & 3) << 11 | usize::from(middle) << 3 | usize::from(low >> 5))
        }
        _ => None,
    })
}
