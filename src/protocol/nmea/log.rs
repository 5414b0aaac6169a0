//! What a run of sentences means, where one may continue or refine another.

use std::collections::VecDeque;

use super::ais_parts::{self, Joined, Joiner, Key, PartError};
use super::dsc::{self, ReportedCall};
use super::entry::{Entry, Meaning};
use super::sentence::{Framer, Sentence};
use super::{gnss, status};
use crate::protocol::ais::AisMessage;
use crate::protocol::{Fields, Mmsi};

/// Reads sentences in order. A DSC entry is held back, with those after it, while a DSE may yet refine it.
#[derive(Debug, Default)]
pub(crate) struct Interpreter {
    framer: Framer,
    held: VecDeque<Entry>,
    /// Whom the last DSE named. Its later parts may leave that out.
    expanded: Option<Mmsi>,
    ais: Joiner,
    /// The held AIS messages that a spare part would show to be spliced, each with the number of its sentence.
    probable: Vec<(u64, Key)>,
    /// How many sentences have been taken.
    count: u64,
}

/// Explains each sentence, and each line that holds none.
pub fn read_log<'a>(lines: impl IntoIterator<Item = &'a str>) -> Vec<Entry> {
    let mut interpreter = Interpreter::default();
    let pieces = lines.into_iter().flat_map(|line| Framer::default().pieces(line));
    let mut entries: Vec<Entry> = pieces.flat_map(|piece| interpreter.push(piece)).collect();
    entries.extend(interpreter.finish());
    entries
}

impl Interpreter {
    /// How many sentences a multiplexer may put between a DSC and its DSE: several seconds of a full 38 400 Bd link.
    const PATIENCE: usize = 500;

    pub(crate) fn new(framer: Framer) -> Self {
        Self { framer, ..Self::default() }
    }

    /// Takes one of a line's pieces, and returns the entries that are now final.
    pub(crate) fn push(&mut self, piece: &str) -> Vec<Entry> {
        let sentence = self.framer.find(piece);
        let mut entry = Entry {
            line: piece.trim_matches(|c: char| c.is_whitespace() || c.is_control()).into(),
            formatter: sentence.as_ref().map(|sentence| sentence.formatter.clone()),
            damage: sentence.as_ref().map_or(Some("the line holds no sentence".into()), |s| s.damage.clone()),
            meaning: Meaning::Other,
            fields: Fields::default(),
        };
        if let Some(sentence) = &sentence {
            entry.fields.keep("talker", &sentence.talker);
            entry.meaning = self.meaning(sentence, &mut entry);
        }
        self.held.push_back(entry);
        let awaits = |entry: &Entry| matches!(&entry.meaning, Meaning::Call(call) if !call.refined);
        self.count += 1;
        self.probable.retain(|(number, _)| self.count - number <= ais_parts::LONGEST_WAIT_SENTENCES);
        let in_doubt = self.probable.first().map_or(0, |(number, _)| (self.count - number) as usize);
        let mut done = Vec::new();
        while self.held.len() > Self::PATIENCE || self.held.len() > in_doubt && !awaits(&self.held[0]) {
            done.extend(self.held.pop_front());
        }
        done
    }

    pub(crate) fn finish(&mut self) -> Vec<Entry> {
        self.probable.clear();
        self.held.drain(..).collect()
    }

    /// Refines the latest call from the station that a DSE names, or about it.
    fn expand(&mut self, dse: &Sentence) {
        let continues = dse.field(4).is_none() && dse.field(2).and_then(|part| part.parse::<u8>().ok()) > Some(1);
        self.expanded =
            if continues { self.expanded } else { dsc::identity(dse.field(4)) }.filter(|_| dse.damage.is_none());
        let Some(named) = self.expanded else { return };
        let mut calls = self.held.iter_mut().rev().filter_map(|entry| match &mut entry.meaning {
            Meaning::Call(call) => Some(call),
            _ => None,
        });
        if let Some(call) = calls.find(|call| [call.sender, call.casualty].contains(&Some(named))) {
            call.expand(dse);
        }
    }

    fn join(&mut self, sentence: &Sentence, key: Key) -> Result<Meaning, PartError> {
        match self.ais.push(sentence, &key, self.count) {
            Ok(Joined::Unfinished) => Ok(Meaning::Other),
            Ok(Joined::Whole(message)) => Ok(Meaning::Ais(message)),
            Ok(Joined::Probable(message, key)) => {
                self.probable.push((self.count, key));
                Ok(Meaning::Ais(message))
            }
            Err(error) => {
                for (number, _) in self.probable.extract_if(.., |(_, other)| *other == key) {
                    let at = self.held.len() - (self.count - number) as usize;
                    self.held[at].meaning = Meaning::Other;
                    self.held[at].damage = Some(PartError::Contested.to_string());
                }
                Err(error)
            }
        }
    }

    fn meaning(&mut self, sentence: &Sentence, entry: &mut Entry) -> Meaning {
        let fields = &mut entry.fields;
        match sentence.formatter.as_str() {
            "DSC" => Meaning::Call(ReportedCall::read(sentence, fields)),
            "DSE" => {
                dsc::describe_expansion(sentence, fields);
                self.expand(sentence);
                Meaning::Other
            }
            "ALR" | "ALF" => {
                let (text, active) = status::alert(sentence, fields);
                Meaning::Alert { text, active }
            }
            "ALC" => {
                super::alerts::describe_list(sentence, fields);
                Meaning::Other
            }
            "FSI" | "ICOA" => status::tuning_hz(sentence, fields)
                .map_or(Meaning::Other, |transmit_hz| Meaning::Tuning { transmit_hz }),
            "NRX" => {
                super::navtex::describe(sentence, fields);
                Meaning::Other
            }
            "VDM" | "VDO" => {
                fields.add("channel", sentence.field(4));
                self.join(sentence, Key::of(sentence, &entry.line)).unwrap_or_else(|damage| {
                    entry.damage.get_or_insert(damage.to_string());
                    Meaning::Other
                })
            }
            _ => {
                fields.keep("data", &sentence.fields);
                if !gnss::describe(sentence, fields) {
                    fields.say("meaning", "not one that the rig reads".to_owned());
                }
                gnss::Fix::of(sentence).map_or(Meaning::Other, |fix| Meaning::Fix(fix.position))
            }
        }
    }
}

/// The sentences in which an AIS set gives out a message: VDO for its own, and VDM for another's.
pub(crate) fn ais_sentences(formatter: &str, message: &AisMessage) -> Vec<String> {
    const PART_CHARACTERS: usize = 60;
    let armoured = |index: usize| {
        let code = message.0.get(6 * index + 1, 6 * index + 6) as u8;
        char::from(code + if code < 40 { 48 } else { 56 })
    };
    let characters: Vec<char> = (0..message.0.len().div_ceil(6)).map(armoured).collect();
    let count = characters.len().div_ceil(PART_CHARACTERS);
    let sentence = |(part, number): (&[char], usize)| {
        let padding = if number == count { 6 * characters.len() - message.0.len() } else { 0 };
        let (sequence, payload) = (if count > 1 { "1" } else { "" }, String::from_iter(part));
        super::compose(&format!("AI{formatter},{count},{number},{sequence},A,{payload},{padding}"))
            .replacen('$', "!", 1)
    };
    characters.chunks(PART_CHARACTERS).zip(1..).map(sentence).collect()
}

#[cfg(test)]
mod tests {
    use crate::protocol::Position;
    use proptest::prelude::*;
    use rstest::rstest;

    use super::*;
    use crate::protocol::dsc::Kind;
    use crate::protocol::nmea::compose;

    const ALERT: &str = "CDDSC,12,2351234560,12,06,00,1503000115,1234,,,S,E";

    fn first_call(lines: &[String]) -> ReportedCall {
        let entry = read_log(lines.iter().map(String::as_str)).remove(0);
        assert_eq!(entry.damage, None);
        let Meaning::Call(call) = entry.meaning else { panic!("{entry:?}") };
        call
    }

    #[rstest]
    #[case::empty_category(
        "CDDSC,12,2351234560,,06,00,1503000115,1234,,,S,",
        Kind::DistressAlert,
        Some("235123456"),
        Some("235123456")
    )]
    #[case::any_talker(
        "CTDSC,12,2351234560,12,10,09,1503000115,1234,,,S",
        Kind::DistressAlert,
        Some("235123456"),
        Some("235123456")
    )]
    #[case::relay(
        "CVDSC,16,0023200010,12,12,00,1503000115,1234,2351234560,05,S,",
        Kind::DistressRelay,
        Some("002320001"),
        Some("235123456")
    )]
    #[case::acknowledgement(
        "CDDSC,16,0023200010,12,10,00,1503000115,1234,2351234560,05,S,",
        Kind::DistressAck,
        Some("002320001"),
        Some("235123456")
    )]
    #[case::cancel(
        "CDDSC,16,2351234560,12,10,00,1503000115,1234,2351234560,05,S,",
        Kind::SelfCancel,
        Some("235123456"),
        Some("235123456")
    )]
    #[case::cancel_as_format_12(
        "CDDSC,12,2351234560,12,06,00,1503000115,1234,2351234560,,S,",
        Kind::SelfCancel,
        Some("235123456"),
        Some("235123456")
    )]
    #[case::zeros_for_no_casualty(
        "CDDSC,12,2351234560,12,05,00,1503000115,1234,0000000000,00,S,",
        Kind::DistressAlert,
        Some("235123456"),
        Some("235123456")
    )]
    #[case::empty_mmsi("CDDSC,12,,,07,,,,,,", Kind::DistressAlert, None, None)]
    #[case::test_call("CDDSC,20,0023200010,08,18,26,,,,,R,", Kind::Test, Some("002320001"), None)]
    fn attributes_each_call(
        #[case] body: &str,
        #[case] kind: Kind,
        #[case] sender: Option<&str>,
        #[case] casualty: Option<&str>,
    ) {
        let call = first_call(&[compose(body)]);
        let (from, about) = (call.sender.map(String::from), call.casualty.map(String::from));
        assert_eq!((call.kind, from.as_deref(), about.as_deref()), (kind, sender, casualty));
    }

    #[test]
    fn an_unknown_position_keeps_the_alert() {
        let call = first_call(&[compose("CDDSC,12,2351234560,12,07,00,9999999999,8888,,,S,")]);
        assert_eq!((call.kind, call.position), (Kind::DistressAlert, None));
    }

    #[rstest]
    #[case::same_ship("2351234560", 50.51, -1.255)]
    #[case::another_ship("2359999990", 50.5, -1.25)]
    fn a_dse_refines_its_own_call(#[case] caller: &str, #[case] lat: f64, #[case] lon: f64) {
        let call = first_call(&[compose(ALERT), compose(&format!("CDDSE,1,1,A,{caller},00,60003000"))]);
        assert!(call.position.unwrap().distance_m(Position { lat, lon }) < 0.01);
    }

    #[rstest]
    #[case::far_apart(ALERT, &["IIHDG,170.0,,,,"; 100], &["CDDSE,1,1,A,2351234560,00,60003000"])]
    #[case::another_call_between(ALERT, &["CDDSC,12,2359999990,12,06,00,1503000115,1234,,,S,E"], &["CDDSE,1,1,A,2351234560,00,60003000"])]
    #[case::in_a_later_part(ALERT, &[], &["CDDSE,2,1,A,2351234560,02,0055", "CDDSE,2,2,,,00,60003000"])]
    #[case::named_for_the_casualty("CDDSC,16,0023200010,12,12,00,1503000115,1234,2351234560,05,S,E", &[], &["CDDSE,1,1,A,2351234560,00,60003000"])]
    fn a_dse_finds_its_call(#[case] call: &str, #[case] between: &[&str], #[case] expansion: &[&str]) {
        let lines: Vec<String> = [&[call], between, expansion].concat().into_iter().map(compose).collect();
        assert!(first_call(&lines).position.unwrap().distance_m(Position { lat: 50.51, lon: -1.255 }) < 0.01);
    }

    #[rstest]
    #[case(ALERT, None)]
    #[case("CDDSC,12,2351234560,12,06,00,9999999999,8888,0000000000,00,S,", None)]
    #[case("CDDSC,20,0023200010,08,18,26,,,,,R,", None)]
    #[case("CDDSC,12,XYZ,12,06,00,1503000115,1234,,,S,", Some("MMSI"))]
    #[case("CDDSC,12,2351234560,12,06,00,1507000115,1234,,,S,", Some("position"))]
    #[case("CDDSC,12,2351234560,12,06,00,1503000115,2500,,,S,", Some("time"))]
    #[case("CDDSC,77,2351234560,,,,,,,,S,", Some("format"))]
    fn a_malformed_field_is_noted(#[case] body: &str, #[case] about: Option<&str>) {
        let problems = read_log([compose(body).as_str()])[0].problems();
        assert!(
            problems.len() == about.iter().len() && about.is_none_or(|word| problems[0].contains(word)),
            "{problems:?}"
        );
    }

    #[test]
    fn tag_blocks_and_lower_case_checksums_are_read() {
        let line = compose("CDDSC,12,2351234560,12,06,00,1503000115,1234,,,S,E");
        let (body, sum) = line.split_once('*').unwrap();
        assert_ne!(sum, sum.to_lowercase());
        let dressed = format!("UdPbC\0\\s:CD0001,n:2*00\\{body}*{}", sum.to_lowercase());
        assert_eq!(first_call(&[dressed]), first_call(&[line]));
    }

    proptest! {
            #![proptest_config(crate::protocol::seeded())]
            #[test]
            fn every_piece_of_every_line_gets_one_entry(lines in prop::collection::vec("[$!](CDDS[CE]|AIVDM|GPRMC|CTFSI|CDAL[CFR])(,[0-9é]{0,10}){0,12}|\\PC*", 0..12)) {
                let pieces = lines.iter().map(|line| Framer::default().pieces(line).len()).sum::<usize>();
    prop_assert!(pieces >= lines.len() && read_log(lines.iter().map(String::as_str)).len() == pieces);
            }
        }
}
