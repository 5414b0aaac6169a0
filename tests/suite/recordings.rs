//! `analyze` on files as SDR programs save them, and `decode`.

use gmdss_rig::sim::specimen::Specimen;
use rstest::rstest;

use crate::common::{Desk, Ran, discriminated, floats, wav};

/// A DSC alert at 96 kS/s, about 156 505 000 Hz.
fn specimen() -> Specimen {
    Specimen::new("dsc-vhf", 1, 0.5).unwrap()
}

fn raw(format: &str) -> Vec<u8> {
    specimen().raw(80.0, format).unwrap()
}

/// The top `bytes` of each value as a 32-bit integer with `bits` of it in use.
fn integers(bytes: usize, bits: u32) -> Vec<u8> {
    floats(&raw("cf32"))
        .iter()
        .flat_map(|value| ((f64::from(*value) * 2f64.powi(bits as i32 - 1)) as i32).to_le_bytes()[..bytes].to_vec())
        .collect()
}

fn auxi() -> Vec<u8> {
    [&b"auxi\xA4\0\0\0"[..], &[0; 32], &156_505_000u32.to_le_bytes(), &[0; 128]].concat()
}

fn meta() -> String {
    r#"{"global": {"core:datatype": "ci16_le", "core:sample_rate": 96000, "core:version": "1.2.0"},
        "captures": [{"core:sample_start": 0, "core:frequency": 156505000}], "annotations": []}"#
        .into()
}

fn archive() -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, bytes) in [("a/call.sigmf-data", raw("cs16")), ("a/call.sigmf-meta", meta().into_bytes())] {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        builder.append_data(&mut header, name, &bytes[..]).unwrap();
    }
    builder.into_inner().unwrap()
}

fn sdriq() -> Vec<u8> {
    let header =
        [&96_000u32.to_le_bytes()[..], &156_505_000u64.to_le_bytes(), &[0; 8], &24u32.to_le_bytes(), &[0; 4]].concat();
    [&header[..], &crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&header).to_le_bytes(), &integers(4, 24)]
        .concat()
}

fn with_data_size(mut file: Vec<u8>, size: u32) -> Vec<u8> {
    let at = file.windows(4).position(|four| four == b"data").unwrap() + 4;
    file[at..at + 4].copy_from_slice(&size.to_le_bytes());
    file
}

fn rf64() -> Vec<u8> {
    let ds64 = [&b"ds64\x1C\0\0\0"[..], &[0; 8], &(raw("cs16").len() as u64).to_le_bytes(), &[0; 12]].concat();
    [
        &b"RF64"[..],
        &with_data_size(wav(1, 2, 96_000, 16, &[ds64, auxi()].concat(), &raw("cs16")), u32::MAX)[4..],
        b"LIST\0\0\0\0",
    ]
    .concat()
}

fn changed(change: fn(f32, f32) -> [f32; 2]) -> Vec<u8> {
    floats(&raw("cf32")).chunks(2).flat_map(|pair| change(pair[0], pair[1])).flat_map(f32::to_le_bytes).collect()
}

#[track_caller]
fn assert_measured(ran: &Ran) {
    let (events, specimen) = (ran.events(), specimen());
    assert_eq!(events.len(), 1, "{ran:?}");
    for truth in &specimen.truths {
        let value = specimen.find_in(&events).unwrap()["measurements"][truth.name]["value"].as_f64().unwrap();
        assert!((value - truth.value).abs() < truth.allowed_error, "{truth:?} read as {value}");
    }
}

#[rstest]
#[case::rtl_433("g001_156.505M_96k.CU8", raw("cu8"), "file's name")]
#[case::cs8("call_156505000Hz_96ksps.cs8", raw("cs8"), "8-bit signed")]
#[case::gqrx("gqrx_20260101_120000_156505000_96000_fc.raw", raw("cf32"), "32-bit float")]
#[case::sdr_sharp("SDRSharp_20260101_120000Z_156505000Hz_IQ.WAV", wav(3, 2, 96_000, 32, b"", &raw("cf32")), "centre 156505000 Hz from the file's name")]
#[case::hackrf("HackRF_20260101_120000Z_156505kHz_IQ.wav", wav(1, 2, 96_000, 8, b"", &raw("cu8")), "8-bit unsigned")]
#[case::sdr_plus_plus("baseband_156505000Hz_12-00-00_01-01-2026.wav", wav(1, 2, 96_000, 32, b"", &integers(4, 32)), "32-bit signed")]
#[case::auxi_beats_the_name("SDRuno_20260101_120000Z_100kHz.wav", wav(1, 2, 96_000, 24, &auxi(), &integers(3, 24)), "156505000 Hz from the file's metadata")]
#[case::zero_length("stopped.wav", with_data_size(wav(1, 2, 96_000, 16, &auxi(), &raw("cs16")), 0), "IQ")]
#[case::cut_short("cut.wav", with_data_size(wav(1, 2, 96_000, 16, &auxi(), &raw("cs16")), 9_999_999), "truncated")]
#[case::rf64("long.wav", rf64(), "IQ")]
#[case::sdrangel("rec.2026-01-01T12_00_00_000.sdriq", sdriq(), "24-bit signed")]
#[case::sigmf_archive("call.sigmf", archive(), "metadata")]
#[case::swapped("call_156.505M_96k.cf32", changed(|i, q| [q, i]), "I and Q swapped")]
#[case::dc_spike("call_156.505M_96k.cf32", changed(|i, q| [i + 0.5, q - 0.3]), "IQ")]
fn each_kind_of_file_is_read_with_no_options(#[case] name: &str, #[case] bytes: Vec<u8>, #[case] said: &str) {
    assert_measured(&Desk::new().write(name, bytes).run(&format!("analyze {name} --json")).exits(0).says(said));
}

#[rstest]
fn either_file_of_a_sigmf_pair_will_do(#[values("meta", "data")] which: &str) {
    let desk = Desk::new();
    desk.write("call.sigmf-meta", meta()).write("call.sigmf-data", raw("cs16"));
    assert_measured(&desk.run(&format!("analyze call.sigmf-{which} --json --out out")).exits(0));
    assert!(desk.read("out/report.html").contains("Modulation index"));
}

#[test]
fn standard_input_is_read() {
    let desk = Desk::new();
    let input = std::fs::File::open(desk.write("samples", raw("cu8")).path("samples")).unwrap();
    let words = ["analyze", "-", "--format", "cu8", "--rate", "96k", "--centre", "156.505M", "--json"];
    assert_measured(&Ran::from(desk.command(&words).stdin(input).output().unwrap()).exits(0));
}

#[rstest]
fn receiver_audio_is_decoded_from_mono_or_stereo(
    #[values("406-fgb", "ais", "dsc-vhf")] signal: &str,
    #[values(&[1][..], &[1, 1], &[0, 1])] gains: &[i16],
) {
    let specimen = || Specimen::new(signal, 2, 0.3).unwrap();
    let data: Vec<u8> = discriminated(specimen(), 0.0)
        .iter()
        .flat_map(|value| gains.iter().flat_map(move |gain| (gain * value).to_le_bytes()))
        .collect();
    let events = Desk::new()
        .write("audio.wav", wav(1, gains.len() as u16, 48_000, 16, b"", &data))
        .run("analyze audio.wav --json")
        .exits(0)
        .says("receiver audio")
        .events();
    assert!(
        specimen().find_in(&events).is_some_and(|event| event["measurements"]["frequency_hz"].is_null()),
        "{events:?}"
    );
}

#[rstest]
fn a_transmission_that_is_cut_off_passes_nothing(#[values("406-fgb", "406-sgb", "dsc-vhf", "ais")] signal: &str) {
    let mut specimen = Specimen::new(signal, 3, 0.0).unwrap();
    specimen.duration_s -= 0.3 + if signal == "ais" { 0.008 } else { 0.08 };
    let line = format!(
        "analyze cut.cs16 --json --reference-ppm 0 --rate {} --centre {}",
        specimen.rate_hz, specimen.centre_hz
    );
    let ran = Desk::new().write("cut.cs16", specimen.raw(80.0, "cs16").unwrap()).run(&line).exits(0);
    assert!(
        ran.events().len() == 1
            && ran.events()[0]["valid"] == false
            && ran.events()[0]["reason"].is_string()
            && !ran.out.contains("\"pass\""),
        "{}",
        ran.out
    );
}

#[test]
fn an_inverted_sideband_is_reported() {
    let mut specimen = Specimen::new("dsc-hf", 1, 0.0).unwrap();
    specimen.centre_hz = 4_207_500.0;
    let mirrored: Vec<u8> = floats(&specimen.raw(60.0, "cf32").unwrap())
        .chunks(2)
        .flat_map(|pair| [pair[0], -pair[1]])
        .flat_map(f32::to_le_bytes)
        .collect();
    Desk::new()
        .write("call_4207500Hz_12k.cf32", mirrored)
        .run("analyze call_4207500Hz_12k.cf32")
        .exits(0)
        .says("Does not conform: the polarity is inverted");
}

#[rstest]
#[case("call.cu8", vec![1; 100], "give it with --rate")]
#[case("call_96k.bin", vec![1; 100], "give it with --format")]
#[case("call_96k.cu8", vec![1; 100], "give --centre")]
#[case("call_162M_96k.cu8", vec![], "no samples")]
#[case("call_162M_999999k.cu8", vec![1; 100], "outside the limits")]
#[case("call.wav", wav(1, 2, 96_000, 16, b"", b"")[..30].to_vec(), "truncated")]
#[case("call.wav", wav(85, 1, 8000, 16, b"", b"1234"), "only integer PCM, float")]
#[case("call.sdriq", vec![7; 64], "checksum")]
#[case("call.sigmf-meta", b"{\"global\": {".to_vec(), "line 1")]
#[case("call.sigmf-meta", meta().into_bytes(), "call.sigmf-data")]
fn an_unusable_file_is_refused_by_name(#[case] name: &str, #[case] bytes: Vec<u8>, #[case] message: &str) {
    Desk::new().write(name, bytes).run(&format!("analyze {name}")).exits(2).says(name).says(message);
}

#[test]
fn decode_takes_an_id_as_it_is_printed_and_a_log_as_it_is_saved() {
    let desk = Desk::new();
    desk.run("decode adcd0 08004 40401").exits(0).says("ADCD00800440401").says("float-free EPIRB");
    desk.run("decode ADCD0080044040").exits(2).says("14 hex digits");
    let log = "\u{FEFF}12:00:01 $CDDSC,12,0023200010,12,06,00,1503000115,1234,,,S,E*6A\rnoise\r\r$CDDSE,1,1,A,0023200010,00,60003000*1a\r";
    let sealed = log.split('\r').map(|line| {
        match line.split_once('$').and_then(|(head, rest)| Some((head, rest.split_once('*')?.0))) {
            Some((head, body)) => format!("{head}${body}*{:02x}\r", body.bytes().fold(0, |sum, byte| sum ^ byte)),
            None => format!("{line}\r"),
        }
    });
    let events = desk
        .write("radio.log", sealed.collect::<String>().encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>())
        .run("decode radio.log --json")
        .exits(0)
        .events();
    assert_eq!(events.iter().map(|event| event["valid"] == true).collect::<Vec<_>>(), [true, false, true]);
    assert_eq!((&events[0]["mmsi"], events[0]["position"]["lat"].as_f64()), (&"002320001".into(), Some(50.51)));
}
