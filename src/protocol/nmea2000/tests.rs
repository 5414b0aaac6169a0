use proptest::prelude::*;
use rstest::rstest;

use super::*;
use crate::protocol::Position;
use crate::protocol::nmea::{Meaning, compose};

const RMC: &str = "GPRMC,120000.00,A,1020.5000,S,03040.5000,W,6.0,90.0,010126,,,A";

fn read(lines: &[String]) -> Vec<Message> {
    let mut assembler = Assembler::default();
    lines.iter().filter_map(|line| assembler.push(read_line(line)?)).collect()
}

/// Each holds 51.5° north and 1.25° west, from address 4.
#[rstest]
#[case("(1700000000.123456) can0 09F80104#C046B21EE04341FF".into())]
#[case("  can0  09F80104   [8]  C0 46 B2 1E E0 43 41 FF".into())]
#[case("<0x09f80104> [8] c0 46 b2 1e e0 43 41 ff".into())]
#[case("T09F801048C046B21EE04341FF".into())]
#[case("12:00:00.123 R 09F80104 C0 46 B2 1E E0 43 41 FF".into())]
#[case("09F80104 c0 46 b2 1e e0 43 41 ff\r".into())]
#[case("2026-01-01T12:00:00.123Z,2,129025,4,255,8,c0,46,b2,1e,e0,43,41,ff".into())]
#[case("A120000.123 04FF2 1F801 C046B21EE04341FF".into())]
#[case(compose("PCDIN,01F801,00000000,04,C046B21EE04341FF"))]
#[case(compose("MXPGN,01F801,2804,FF4143E01EB246C0"))]
fn every_form_is_read(#[case] line: String) {
    let [message] = &read(std::slice::from_ref(&line))[..] else { panic!("{line}") };
    let meaning = Explainer::default().explain(message, "").meaning;
    assert_eq!((message.source, meaning), (4, Meaning::Fix(Position { lat: 51.5, lon: -1.25 })));
}

#[rstest]
#[case::valid(compose(RMC), 4, Some(true))]
#[case::void(compose(&RMC.replace(",A,", ",V,")), 1, Some(false))]
#[case::wrong_checksum(compose(RMC).replace("6.0", "6.1"), 1, None)]
#[case::another_sentence(compose("GPZDA,120000.00,01,01,2026,00,00"), 0, None)]
fn only_a_valid_sentence_becomes_a_fix(#[case] line: String, #[case] count: usize, #[case] has_fix: Option<bool>) {
    let messages = from_sentence(&line);
    assert_eq!((messages.len(), messages.first().and_then(fix::read).map(|fix| fix.2)), (count, has_fix));
}

#[test]
fn a_message_with_a_gap_is_dropped_and_the_next_is_read() {
    let fix = from_sentence(&compose(RMC)).remove(0);
    let mut lines: Vec<String> =
        [0, 1].iter().flat_map(|sequence| fix.frames(*sequence)).map(|frame| Gateway::Slcan.line(&frame)).collect();
    lines.remove(3);
    assert_eq!(read(&lines), [fix]);
}

#[test]
fn the_lower_name_keeps_a_contested_address() {
    let (mut lower, mut higher) = (Node::new(Function::Gnss, 1), Node::new(Function::Radiotelephone, 1));
    let claims = [lower.join(0.0), higher.join(0.0)].concat();
    let sources = [lower.hear(&claims[1], 0.1), higher.hear(&claims[0], 0.1)].map(|frames| frames[0].source);
    assert_eq!((sources, lower.is_ready(0.3), higher.is_ready(0.3)), ([100, 101], true, false));
}

#[test]
fn an_alert_is_known_once_its_state_and_its_text_have_come() {
    let mut explainer = Explainer::default();
    let meanings = alert_messages("NO POSITION", true).map(|message| explainer.explain(&message, "").meaning);
    assert_eq!(meanings, [Meaning::Other, Meaning::Alert { text: "NO POSITION".into(), active: true }]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(31), ..ProptestConfig::default() })]

    #[test]
    fn any_fast_packet_survives_either_gateway_and_can_be_explained(
        data in prop::collection::vec(any::<u8>(), 1..=LONGEST_MESSAGE),
        (pgn, ..) in prop::sample::select(KNOWN.iter().copied().filter(|one| one.2).collect::<Vec<_>>()),
        sequence in 0..8u8,
        gateway in prop::sample::select(vec![Gateway::Slcan, Gateway::YachtDevices]),
    ) {
        let message = Message { source: 7, ..Message::broadcast(4, pgn, &[&data]) };
        let lines: Vec<String> = message.frames(sequence).iter().map(|frame| gateway.line(frame)).collect();
        prop_assert!(Explainer::default().explain(&message, "").formatter.is_some());
        prop_assert_eq!(read(&lines), [message]);
    }

    #[test]
    fn what_is_read_from_any_line_fits_a_message(line in "[T$A(\\[]?[0-9A-Fé#*, \\[\\]RT]{0,40}") {
        prop_assert!(read(&[line]).iter().all(|message| message.data.len() <= LONGEST_MESSAGE && message.priority < 8));
    }
}
