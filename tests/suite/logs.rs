//! `decode` on logs as they are really saved, and its plain words.

use gmdss_rig::protocol::nmea::compose;
use rstest::rstest;

use crate::common::{Desk, data};

const ALERT: &str = "CDDSC,12,2351234560,12,06,00,1503000115,1234,,,S,E";
const FIX: &str = "GPRMC,120000,A,5030.000,N,00115.000,W,0.0,0.0,010126,,,A";

#[rstest]
#[case::on_one_line(format!("{}{}", compose(ALERT), compose(FIX)).into(), "Skipped: nothing")]
#[case::zeros_in_front(format!("{}{}\r\n{}", "\0".repeat(301), compose(ALERT), compose(FIX)).into(), "outside sentences 301")]
#[case::a_long_line(format!("{}{} {}", "x".repeat(5000), compose(ALERT), compose(FIX)).into(), "outside sentences 5000")]
#[case::binary_between([compose(ALERT).as_bytes(), b"\xB5\x62\0\x01\xFF\x81", compose(FIX).as_bytes()].concat(), "good sentences 2")]
#[case::after_one_cut_short(format!("$GPGGA,12{}\n# a note\n{}", compose(ALERT), compose(FIX)).into(), "damaged sentences 1. Skipped: comments 1")]
fn every_good_sentence_is_given_and_the_rest_is_counted(#[case] log: Vec<u8>, #[case] tally: &str) {
    let events = Desk::new().write("a.log", log).run("decode a.log --json").exits(0).says(tally).events();
    let good: Vec<_> = events.iter().filter(|event| event["valid"] == true).map(|event| &event["formatter"]).collect();
    assert_eq!(good, ["DSC", "RMC"]);
}

#[test]
fn an_alarm_in_a_code_page_keeps_its_text_and_its_checksum() {
    let body = encoding_rs::GBK.encode("CVALR,120000,014,A,V,船位数据丢失").0;
    let line = [b"$", &body[..], format!("*{:02X}", body.iter().fold(0, |sum, byte| sum ^ byte)).as_bytes()].concat();
    Desk::new().write("a.log", line).run("decode a.log").says("船位数据丢失").says("good sentences 1");
}

#[rstest]
#[case("AIVDM,1,1,,A,13P>Hp5000OrAt0LqKh00?v00000,0", &["position report (1)", "moored", "0 knots", "50°30"])]
#[case(ALERT, &["distress alert", "disabled and adrift", "12:34 UTC"])]
#[case("CTDSC,02,1500100505,10,09,26,021820021820,,,,S,", &["from 50°N 010°W", "urgency", "2182.0 kHz"])]
#[case("CTFSI,021820,021820,m,9,R", &["2182 kHz", "J3E telephony"])]
#[case("GNGNS,120000,5030.000,N,00115.000,W,NN,00,,,,,", &["no fix"])]
fn people_get_names_and_units_and_no_codes(#[case] body: &str, #[case] parts: &[&str]) {
    let ran = parts.iter().fold(Desk::new().run_words(&["decode", &compose(body)]), |ran, part| ran.says(part));
    assert!(["raw", "unknown", "_", "spare"].iter().all(|code| !ran.out.contains(code)), "{}", ran.out);
}

#[rstest]
#[case("20260101T120000Z_2187500_kiwi_iq.wav", &["Read 7.0", "test call", "201999123"])]
#[case("stale_length_406028000Hz.wav", &["Read 0.82 s", "193C2468ACFFBFF", "stale"])]
#[case("iq_without_centre.wav", &["give --centre"])]
#[case("test_call.flac", &["test call", "201999123"])]
#[case("test_call.mp3", &["test call", "201999123"])]
#[case("test_call.ogg", &["test call", "201999123"])]
#[case("mono_audio.raw --rate 24000 --format rs16", &["Read 1.13 s", "201999123"])]
#[case("BBD_0001.C16", &["193C2468ACFFBFF"])]
#[case("HackRF-20260101_120000-406_028MHz-62_5KSps.complex16s", &["62500 samples/s", "193C2468ACFFBFF"])]
#[case("name-f4.060280e+08-s2.400000e+04-t20260101120000.cfile", &["centre 406028000 Hz", "193C2468ACFFBFF"])]
#[case("fm_audio_last_bit.wav", &["Note:"])]
#[case("two_on_a_line.log", &["distress alert", "RMC sentence"])]
#[case("mark_in_text.log", &["Position lost!", "good sentences 1"])]
#[case("zeros_in_front.log", &["good sentences 3"])]
#[case("fixes.log", &["10°02.2", "no fix"])]
#[case("odd_fields.log", &["\"XYZ\", is no MMSI", "from 10°N 020°W"])]
#[case("ais_interleaved.log", &["may be a part of either", "damaged sentences 2"])]
#[case("ais_short.log", &["cut short", "10°02.2", "FIRST EXAMPLE VESSEL"])]
#[case("ais_any_talker.log", &["FIRST EXAMPLE VESSEL"])]
#[case("test_call_ulaw.wav --signal dsc-vhf", &["test call", "201999123"])]
#[case("dsc_ends_early.wav --signal dsc-vhf", &["201999123", "stops 5 characters early"])]
#[case("navtex_99_3_baud.wav --signal navtex", &["XE42", "SLOW CLOCK TEST", "99.3"])]
#[case("FromFSW_1ch_WithPreview.iq.tar", &["32000000 samples/s", "centre 13250000000 Hz", "found: 0"])]
#[case("FG_Sine_0.35MHz.wv", &["35000000 samples/s", "found: 0"])]
#[ignore = "needs GMDSS_RIG_DATA"]
fn awkward_files_from_elsewhere_are_read(#[case] line: &str, #[case] parts: &[&str]) {
    let words: Vec<&str> = line.split(' ').collect();
    let (command, path) =
        (if line.ends_with(".log") { "decode" } else { "analyze" }, data("trials/files").join(words[0]));
    let ran = Desk::new().run_words(&[&[command, path.to_str().unwrap()], &words[1..]].concat()).exits(0);
    assert!(
        !parts
            .iter()
            .fold(ran, |ran, part| ran.says(part))
            .out
            .contains("distress relay\n  from MMSI                   201999123")
    );
}
