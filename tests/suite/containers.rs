//! Every byte of a recording is used or accounted for, whatever holds it.

use gmdss_rig::sim::specimen::Specimen;
use rstest::rstest;

use crate::common::{Desk, Ran, discriminated, wav};

const NAME: &str = "call_156505000Hz";
const FLAC_BLOCK: usize = 4096;

/// A DSC alert at 96 kS/s, about 156 505 000 Hz.
fn specimen() -> Specimen {
    Specimen::new("dsc-vhf", 1, 0.5).unwrap()
}

fn iq() -> Vec<u8> {
    specimen().raw(80.0, "cs16").unwrap()
}

/// The same from an FM receiver, at 48 kS/s.
fn audio() -> Vec<u8> {
    discriminated(specimen(), 0.0).iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

fn iq_wav(data: &[u8]) -> Vec<u8> {
    wav(1, 2, 96_000, 16, b"", data)
}

/// Each part of the samples in a chunk of its own, after another chunk.
fn chunked(between: &[u8]) -> Vec<u8> {
    let samples = iq();
    let (first, rest) = samples.split_at(2048);
    let later: Vec<u8> = rest.chunks(2048).flat_map(|part| [between, &chunk(b"data", part)].concat()).collect();
    let mut file = [iq_wav(first), later].concat();
    let size = file.len() as u32 - 8;
    file[4..8].copy_from_slice(&size.to_le_bytes());
    file
}

/// The STREAMINFO block and the frames of 16-bit samples, stored verbatim.
fn flac_parts(data: &[u8], channels: usize, rate_hz: u64) -> (Vec<u8>, Vec<Vec<u8>>) {
    let form = rate_hz << 44 | (channels as u64 - 1) << 41 | 15 << 36 | (data.len() / 2 / channels) as u64;
    let info = [&b"\x80\0\0\x22\x10\0\x10\0\0\0\0\0\0\0"[..], &form.to_be_bytes(), &[0; 16]].concat();
    let frame = |(number, block): (usize, &[u8])| {
        let last = (block.len() / 2 / channels - 1) as u16;
        let mut frame =
            [&[0xFF, 0xF8, 0x70, (channels as u8 - 1) << 4 | 8, number as u8][..], &last.to_be_bytes()].concat();
        frame.push(crc::Crc::<u8>::new(&crc::CRC_8_SMBUS).checksum(&frame));
        for channel in 0..channels {
            frame.push(2);
            frame.extend(block.chunks(2).skip(channel).step_by(channels).flat_map(|pair| [pair[1], pair[0]]));
        }
        frame.extend(crc::Crc::<u16>::new(&crc::CRC_16_UMTS).checksum(&frame).to_be_bytes());
        frame
    };
    (info, data.chunks(FLAC_BLOCK * 2 * channels).enumerate().map(frame).collect())
}

fn flac(data: &[u8], channels: usize, rate_hz: u64) -> Vec<u8> {
    let (info, frames) = flac_parts(data, channels, rate_hz);
    [b"fLaC".to_vec(), info, frames.concat()].concat()
}

/// FLAC in Ogg, with a page to each packet.
fn ogg(serial: u32) -> Vec<u8> {
    const OGG: crc::Algorithm<u32> = crc::Algorithm { xorout: 0, ..crc::CRC_32_CKSUM };
    let (info, frames) = flac_parts(&audio(), 1, 48_000);
    let headers = [[&b"\x7FFLAC\x01\0\0\x01fLaC\0"[..], &info[1..]].concat(), b"\x84\0\0\x08\0\0\0\0\0\0\0\0".to_vec()];
    let page = |(number, packet): (usize, &Vec<u8>)| {
        let flags = if number == 0 { 2 } else { 4 * u8::from(number == frames.len() + 1) };
        let position = (number.saturating_sub(1) * FLAC_BLOCK).min(audio_frames()) as u64;
        let lacing = [vec![255; packet.len() / 255], vec![(packet.len() % 255) as u8]].concat();
        let place = [&position.to_le_bytes()[..], &serial.to_le_bytes(), &(number as u32).to_le_bytes()].concat();
        let mut page = [&b"OggS\0"[..], &[flags], &place, &[0; 4], &[lacing.len() as u8], &lacing, packet].concat();
        let sum = crc::Crc::<u32>::new(&OGG).checksum(&page);
        page[22..26].copy_from_slice(&sum.to_le_bytes());
        page
    };
    headers.iter().chain(&frames).enumerate().flat_map(page).collect()
}

fn audio_frames() -> usize {
    static FRAMES: std::sync::LazyLock<usize> = std::sync::LazyLock::new(|| audio().len() / 2);
    *FRAMES
}

/// Frames of silence at 128 kbit/s and 48 kHz, 24 ms each.
fn silent_mp3(frames: usize) -> Vec<u8> {
    [&b"\xFF\xFB\x94\xC4"[..], &[0; 17], &(0..363).map(|at| (at % 200) as u8).collect::<Vec<_>>()]
        .concat()
        .repeat(frames)
}

fn spoilt(mut file: Vec<u8>, at: usize) -> Vec<u8> {
    file[at..at + 40].fill(0x55);
    file
}

fn calls(ran: &Ran) -> usize {
    ran.events().into_iter().filter(|event| specimen().find_in(std::slice::from_ref(event)).is_some()).count()
}

#[rstest]
#[case::kiwi("20260101T120000Z_156505000_a_iq.wav", chunked(&chunk(b"kiwi", &[0; 10])), 1, "")]
#[case::odd_chunks_between(".wav", chunked(&chunk(b"LIST", b"odd")), 1, "")]
#[case::unknown_chunks(".wav", chunked(&chunk(b"xtra", b"data")), 1, "chunks that are not samples")]
#[case::stale_length(".wav", [iq_wav(&iq()[..4096]), iq()[4096..].to_vec()].concat(), 1, "stale")]
#[case::joined(".wav", iq_wav(&iq()).repeat(2), 2, "2 recordings joined")]
#[case::joined_to_another_form(".wav", [iq_wav(&iq()), wav(1, 1, 48_000, 16, b"", &audio())].concat(), 1, "of another form")]
#[case::flac_audio(".flac", flac(&audio(), 1, 48_000), 1, "")]
#[case::flac_iq(".flac", flac(&iq(), 2, 96_000), 1, "")]
#[case::flac_misnamed("_96k.cu8", flac(&audio(), 1, 48_000), 1, "")]
#[case::flac_tagged(".flac", [b"ID3\x03\0\0\0\0\0\x02ab".to_vec(), flac(&audio(), 1, 48_000)].concat(), 1, "")]
#[case::flac_damaged(".flac", spoilt(flac(&audio(), 1, 48_000), 9000), 1, "damaged")]
#[case::flac_cut(".flac", flac(&audio(), 1, 48_000)[..20_000].to_vec(), 0, "missing")]
#[case::ogg(".ogg", ogg(1), 1, "")]
#[case::ogg_chained(".ogg", [ogg(1), ogg(2)].concat(), 2, "")]
#[case::ogg_damaged(".ogg", spoilt(ogg(1), 9000), 1, "damaged")]
#[case::ogg_with_a_tail(".ogg", [ogg(1), vec![7; 5000]].concat(), 1, "5000 bytes")]
#[case::mp3_misnamed("_96k.cu8", silent_mp3(50), 0, "")]
#[case::mp3_with_a_tail(".mp3", [silent_mp3(50), vec![7; 5000]].concat(), 0, "5000 bytes")]
fn every_byte_is_used_or_reported(
    #[case] name: &str,
    #[case] bytes: Vec<u8>,
    #[case] count: usize,
    #[case] warning: &str,
) {
    let name = if name.starts_with(['.', '_']) { format!("{NAME}{name}") } else { name.into() };
    let ran = Desk::new().write(&name, bytes).run(&format!("analyze {name} --json")).exits(0).says(warning);
    assert_eq!((calls(&ran), ran.err.contains("warning")), (count, !warning.is_empty()), "{ran:?}");
}

#[test]
fn an_mp3_is_audio_whatever_its_name() {
    Desk::new()
        .write("a_162M_96k.cu8", silent_mp3(50))
        .run("analyze a_162M_96k.cu8")
        .says("1.20 s as receiver audio, MP3");
}

#[rstest]
#[case("a_162M_96k.cu8", b"\x1F\x8B\x08\0\0\0", "gzip")]
#[case("a_162M_96k.cu8.gz", b"", "gzip")]
#[case("a.sigmf", b"\x28\xB5\x2F\xFD", "Zstandard")]
#[case("a.wav", b"\0\0\0\x20ftypM4A ", "M4A")]
#[case("a.ogg", b"OggS\0\x02\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x01\x13OpusHead", "Opus")]
#[case("a.bin", b"PK\x03\x04", "ZIP")]
#[case("a.mp3", b"", "MP3")]
#[case("a.flac", b"", "FLAC")]
fn a_container_is_named_even_against_the_options(#[case] name: &str, #[case] head: &[u8], #[case] said: &str) {
    let line = format!("analyze {name} --format cu8 --rate 96k --centre 162M");
    Desk::new().write(name, [head, &[7; 9000]].concat()).run(&line).exits(2).says(name).says(said);
}

#[test]
fn a_log_is_not_taken_for_samples() {
    let log = "$GPGLL,1002.200,N,02004.333,W,120000,A*3F\r\n".repeat(50);
    Desk::new().write("a_162M_96k.cu8", log).run("analyze a_162M_96k.cu8").exits(2).says("it is text");
}

#[test]
fn bare_audio_and_a_portapacks_pair_are_read() {
    let desk = Desk::new();
    desk.write("a.raw", audio())
        .write("B_1.C16", iq())
        .write("B_1.TXT", "center_frequency=156505000\r\nsample_rate=96000\r\n");
    assert_eq!(calls(&desk.run("analyze a.raw --rate 48000 --format rs16 --json").says("receiver audio")), 1);
    assert_eq!(calls(&desk.run("analyze B_1.C16 --json")), 1);
    desk.write("B_1.TXT", "sample_rate=fast").run("analyze B_1.C16").exits(2).says("B_1.TXT, line 1");
}

#[rstest]
#[case::off_channel("a_156.525M_192k.cs16", iq(), &["channel 70", "There is energy", "156.56", "check --centre"])]
#[case::no_channel("a_100M_96k.cs16", iq(), &["no channel that the rig knows", "There is energy"])]
#[case::only_noise("a_156.505M_96k.cs16", iq()[..40_000].to_vec(), &["channel 70", "only noise", "the cable"])]
#[case::zeros("a.wav", wav(1, 1, 8000, 16, b"", &[0; 9000]), &["VHF DSC", "every sample is zero"])]
#[case::no_centre("a.wav", iq_wav(&iq()), &["may be I and Q", "give --centre"])]
fn nothing_found_says_what_was_searched_what_was_there_and_what_to_try(
    #[case] name: &str,
    #[case] bytes: Vec<u8>,
    #[case] parts: &[&str],
) {
    let ran = Desk::new().write(name, bytes).run(&format!("analyze {name}")).exits(0).says("Searched").says("Try this");
    parts.iter().fold(ran, |ran, part| ran.says(part));
}

#[rstest]
#[case("lame --quiet -b 64 a.wav a.mp3", "a.mp3", false)]
#[case("lame --quiet -V 7 --resample 24 --tt Title --add-id3v2 a.wav a.mp3", "a.mp3", false)]
#[case("oggenc --quiet -q 2 a.wav", "a.ogg", false)]
#[case("oggenc --quiet -q 8 a.wav", "a.ogg", true)]
#[case("flac --silent -T TITLE=Title a.wav", "a.flac", false)]
#[ignore = "needs lame, oggenc and flac"]
fn what_the_usual_encoders_write_is_read(#[case] command: &str, #[case] name: &str, #[case] is_iq: bool) {
    let (desk, words) = (Desk::new(), command.split(' ').collect::<Vec<_>>());
    let mut near = specimen();
    (near.centre_hz, near.rate_hz) = (156.525e6, 48_000.0);
    let samples = if is_iq { near.raw(80.0, "cs16").unwrap() } else { audio() };
    desk.write("a.wav", wav(1, 1 + u16::from(is_iq), 48_000, 16, b"", &samples));
    assert!(
        std::process::Command::new(words[0]).args(&words[1..]).current_dir(desk.path("")).status().unwrap().success()
    );
    let ran = desk.run(&format!("analyze {name} --json --centre 156.525M --reference-ppm 0")).exits(0);
    let (events, specimen) = (ran.events(), specimen());
    let event = specimen.find_in(&events).unwrap();
    assert!(
        !ran.err.contains("warning") && (event["not_measured"]["modulation_index"]["cause"] == "lossy") == is_iq,
        "{ran:?}"
    );
    for truth in specimen.truths.iter().filter(|truth| ["tone_y_hz", "tone_b_hz", "bit_rate_hz"].contains(&truth.name))
    {
        let [value, uncertainty] =
            ["value", "uncertainty"].map(|key| event["measurements"][truth.name][key].as_f64().unwrap());
        assert!((value - truth.value).abs() < uncertainty, "{truth:?} read as {value} ± {uncertainty}");
    }
}
