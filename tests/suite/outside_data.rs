//! Other people's recordings and published vectors, read in place from the folder in `GMDSS_RIG_DATA`.

use std::collections::BTreeSet;

use gmdss_rig::protocol::dsc::Call;
use gmdss_rig::protocol::{Position, nmea};
use serde_json::{Value, json};

use crate::common::{Desk, data, each};

fn load(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(data(name)).unwrap()).unwrap()
}

/// Each recording in a folder with its valid events. The signal is not named, so every decoder gets its chance to be wrong.
fn analysed(folder: &str, least: usize) -> Vec<(Value, Vec<Value>)> {
    let analyse = |entry: &Value| {
        let path = data("recordings").join(entry["file"].as_str().unwrap());
        let hint: &[&str] = if entry["rate"].is_null() { &[] } else { &["--signal", "406"] };
        let events = Desk::new()
            .run_words(&[&["analyze", path.to_str().unwrap(), "--json", "--reference-ppm", "0"], hint].concat())
            .exits(0)
            .events();
        (entry.clone(), events.into_iter().filter(|event| event["valid"] == true).collect())
    };
    let found: Vec<_> = each(&load("recordings/index.json"))
        .filter(|entry| entry["file"].as_str().unwrap().starts_with(folder))
        .map(analyse)
        .collect();
    assert!(found.len() >= least);
    found
}

fn column(events: &[Value], key: &str) -> Value {
    events.iter().map(|event| event[key].clone()).collect()
}

#[test]
#[ignore = "needs GMDSS_RIG_DATA"]
fn every_406_recording_decodes() {
    for (entry, events) in analysed("406/", 12) {
        assert_eq!(column(&events, "hex"), entry["hex"], "{}", entry["file"]);
        if !entry["rate"].is_null() {
            assert_eq!(events[0]["measurements"]["rise_us"]["verdict"], "fail");
        }
    }
}

#[test]
#[ignore = "needs GMDSS_RIG_DATA"]
fn every_dsc_call_decodes() {
    for (entry, events) in analysed("dsc/", 122) {
        let calls: Vec<Value> = each(&entry["calls"]).cloned().collect();
        assert!(
            ["symbols", "expansion"].iter().all(|key| column(&events, key) == column(&calls, key)),
            "{}",
            entry["file"]
        );
        let blames = column(&events, "problems").to_string();
        assert!(!blames.contains("bits were wrong") && !blames.contains("polarity"), "{}: {blames}", entry["file"]);
    }
}

#[rstest::rstest]
#[case("trials/sweep.py", "Every target is met")]
#[case("trials/designs.py", "Every design is read rightly")]
#[ignore = "needs GMDSS_RIG_DATA, and numpy and scipy"]
fn signals_from_another_generator_meet_every_target(#[case] script: &str, #[case] success: &str) {
    let program = std::env::var("GMDSS_RIG_PROGRAM").unwrap_or(crate::common::PROGRAM.into());
    let mut sweep = std::process::Command::new("python3");
    sweep.arg("-B").arg(data(script)).args([&program, "--seed", "1"]);
    crate::common::Ran::from(sweep.output().unwrap()).exits(0).says(success);
}

#[test]
#[ignore = "needs GMDSS_RIG_DATA, and numpy and scipy"]
fn another_generators_morse_letter_is_read() {
    let desk = crate::common::Desk::new();
    let mut sweep = std::process::Command::new("python3");
    sweep.arg("-B").arg(data("trials/sweep.py")).arg(crate::common::program());
    sweep.args("--signal homer --condition morse-p --draws 3 --seed 5 --keep".split(' ')).arg(desk.path("kept"));
    crate::common::Ran::from(sweep.output().unwrap()).exits(0);
    for draw in 0..3 {
        let events = desk.run(&format!("analyze kept/homer-morse-p-{draw}.sigmf-meta --json")).events();
        assert_eq!(events[0]["fields"]["morse"], ".--.");
    }
}

#[test]
#[ignore = "needs GMDSS_RIG_DATA"]
fn the_ais_recording_gives_as_many_messages_as_ais_catcher() {
    let (entry, events) = analysed("ais/", 1).remove(0);
    let distinct: BTreeSet<&str> = events.iter().filter_map(|event| event["hex"].as_str()).collect();
    let confirmed = each(&entry["hex"]).filter(|hex| distinct.contains(hex.as_str().unwrap())).count();
    println!("{} distinct, of which {confirmed} are in the index", distinct.len());
    assert!(distinct.len() >= 114 && distinct.len() - confirmed <= 3);
}

#[test]
#[ignore = "needs GMDSS_RIG_DATA, and pyais"]
fn ships_messages_off_the_air_agree_with_pyais() {
    let mut compare = std::process::Command::new("python3");
    compare.args(["-c", &crate::common::shipped("tests/peers/compare_ais.py"), crate::common::PROGRAM]);
    compare.arg(data("recordings/ais/long-beach.wav"));
    let compared = crate::common::Ran::from(compare.output().unwrap()).exits(0).events().remove(0);
    println!("{compared}");
    assert!(["1", "2", "3", "5", "18", "24"].iter().all(|kind| compared[kind].as_u64() > Some(0)), "{compared}");
}

#[test]
#[ignore = "needs GMDSS_RIG_DATA"]
fn every_navtex_recording_gives_its_text() {
    let words = |text: &Value| text.as_str().unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
    let index = load("recordings/navtex/index.json");
    assert!(each(&index).count() >= 3);
    for entry in each(&index) {
        let path = data("recordings/navtex").join(entry["file"].as_str().unwrap());
        let events = Desk::new().run_words(&["analyze", path.to_str().unwrap(), "--json"]).exits(0).events();
        assert_eq!(column(&events, "id"), json!([entry["id"]]), "{}", entry["file"]);
        assert!(words(&events[0]["text"]).contains(&words(&entry["expected_text"])), "{}", events[0]);
    }
}

#[test]
#[ignore = "needs GMDSS_RIG_DATA"]
fn signals_from_another_generator_meet_the_accuracy_targets() {
    for (entry, events) in [analysed("made/", 6), analysed("homer/", 1)].concat() {
        assert_eq!(events.len(), 1, "{}", entry["file"]);
        for key in ["signal", "hex", "id", "self_test", "sweep", "type", "mmsi", "text", "symbols", "kind"]
            .into_iter()
            .filter(|key| !entry[key].is_null())
        {
            assert_eq!(events[0][key], entry[key]);
        }
        let targets =
            gmdss_rig::sim::specimen::Specimen::new(entry["signal"].as_str().unwrap(), 0, 0.0).unwrap().truths;
        for (name, truth) in entry["truth"].as_object().unwrap() {
            let error = events[0]["measurements"][name]["value"].as_f64().unwrap() - truth.as_f64().unwrap();
            assert!(
                error.abs() <= targets.iter().find(|target| target.name == name).unwrap().allowed_error,
                "{}: {name} is out by {error}",
                entry["file"]
            );
        }
    }
}

fn decoded(lines: impl Iterator<Item = String>) -> Vec<Value> {
    Desk::new().write("input", lines.collect::<Vec<_>>().join("\n")).run("decode input --json").exits(0).events()
}

fn is_near(position: &Value, expected: &Value) -> bool {
    let pair = if position.is_object() { json!([position["lat"], position["lon"]]) } else { position.clone() };
    pair.is_null() == expected.is_null()
        && each(&pair).zip(each(expected)).all(|(a, b)| (a.as_f64().unwrap() - b.as_f64().unwrap()).abs() < 2e-6)
}

#[test]
#[ignore = "needs GMDSS_RIG_DATA"]
fn every_beacon_vector_gives_its_fields() {
    let vectors = load("vectors/beacon-406.json");
    let all: Vec<&Value> =
        ["fgb_messages", "fgb_hex15", "sgb_messages", "sgb_hex23"].iter().flat_map(|set| each(&vectors[set])).collect();
    let events = decoded(all.iter().map(|vector| vector["hex"].as_str().unwrap().into()));
    assert!(all.len() >= 148 && events.len() == all.len());
    for (vector, event) in all.iter().zip(&events) {
        for (key, expected) in vector["expected"].as_object().unwrap() {
            let (field, id) = (&event["fields"][key], event["id"].as_str().unwrap());
            let agrees = match key.as_str() {
                "hex15" => id[..15] == *expected,
                "hex23" => id == expected,
                "corrects_to" => event["hex"] == *expected && event["valid"] == true,
                "position" => is_near(&event["position"], expected),
                "coarse" => is_near(field, expected),
                "mmsi" => *field == format!("{:09}", expected.as_u64().unwrap()),
                "prefix_bits" => event["self_test"] == (expected == "10"),
                "bch_hex" => event["hex"]
                    .as_str()
                    .unwrap()
                    .get(51..)
                    .is_none_or(|parity| parity.is_empty() || parity == expected),
                // Padding shows in `problems`, not as a field.
                "bits_141_154" | "bits_118_137" => !event["problems"].to_string().contains("141"),
                "spare17" => {
                    event["problems"].to_string().contains("padding") == expected.as_str().unwrap().contains('0')
                }
                _ => field == expected,
            };
            assert!(agrees, "{key} should be {expected} in {event}");
        }
    }
}

#[test]
#[ignore = "needs GMDSS_RIG_DATA"]
fn every_ais_vector_gives_its_fields() {
    let vectors = load("vectors/ais.json");
    let all: Vec<&Value> = [&vectors["vectors"], &vectors["unattributed"], &vectors["synthetic"]["vectors"]]
        .into_iter()
        .flat_map(each)
        .collect();
    let events = decoded(all.iter().map(|vector| vector["sentence"].as_str().unwrap().into()));
    assert!(all.len() >= 18 && events.len() == all.len());
    for (vector, event) in all.iter().zip(&events) {
        let expected = &vector["expected"];
        assert_eq!(event["hex"].as_str().unwrap().to_lowercase(), vector["derived_air"]["data_hex"]);
        assert_eq!(
            (&event["type"], &event["text"], &event["mmsi"]),
            (&expected["type"], &expected["text"], &format!("{:09}", expected["mmsi"].as_u64().unwrap()).into())
        );
        let position = if expected["lat"].as_f64().is_some_and(|lat| lat <= 90.0) {
            json!([expected["lat"], expected["lon"]])
        } else {
            Value::Null
        };
        assert!(is_near(&event["position"], &position), "{event}");
        assert!(
            event["fields"]
                .as_object()
                .unwrap()
                .iter()
                .all(|(key, value)| expected.get(key).is_none_or(|wanted| wanted == value)),
            "{event}"
        );
    }
}

fn assert_position(position: Option<Position>, expected: &Value, fractions: &Value) {
    let wanted = expected["lat"].as_str().zip(expected["lon"].as_str()).map(|(lat, lon)| {
        let refined = |text: &str, key: &str| {
            format!(
                "{}{} {}",
                &text[..text.len() - 2],
                fractions[key].as_str().map_or("", |fraction| &fraction[1..]),
                &text[text.len() - 1..]
            )
        };
        format!("{} {}", refined(lat, "lat_min_fraction"), refined(lon, "lon_min_fraction"))
            .parse::<Position>()
            .unwrap()
    });
    assert!(
        position.is_some() == wanted.is_some() && position.zip(wanted).is_none_or(|(a, b)| a.distance_m(b) < 0.01),
        "{position:?} should be {expected}"
    );
}

#[test]
#[ignore = "needs GMDSS_RIG_DATA"]
fn every_dsc_vector_gives_its_result() {
    let vectors = load("vectors/dsc.json");
    assert!(each(&vectors["symbol_sequences"]).count() >= 79);
    for vector in each(&vectors["symbol_sequences"]) {
        let symbols = |array: &Value| {
            array
                .as_array()
                .map(|symbols| symbols.iter().map(|symbol| symbol.as_i64().unwrap() as u8).collect::<Vec<u8>>())
        };
        let (call, expected) = (
            Call::from_symbols(symbols(&vector["symbols"]).unwrap(), symbols(&vector["expansion"])),
            &vector["expected"],
        );
        assert_eq!(call.damage().is_none(), vector["ecc_ok"] == true, "{vector}");
        if expected.is_string() {
            continue;
        }
        let kind = expected["kind"]
            .as_str()
            .unwrap()
            .replace("distress_self", "self")
            .replace("position_ack", "position_reply")
            .replace('_', "-");
        assert!(
            [kind.as_str(), kind.trim_end_matches("-request")].contains(&call.kind().to_string().as_str()),
            "{vector}"
        );
        assert_eq!(
            json!([call.sender(), call.address()]),
            json!([expected["self_id"], expected["address"]]),
            "{vector}"
        );
        assert_eq!(
            json!(call.casualty()),
            expected[if kind == "distress-alert" { "self_id" } else { "distress_id" }],
            "{vector}"
        );
        assert_position(call.position(), &expected["position"], &expected["enhanced_position"]);
        let fields = json!(call.fields());
        for (key, field) in [
            ("format", "format"),
            ("category", "category"),
            ("tc1", "telecommand_1"),
            ("tc2", "telecommand_2"),
            ("nature", "nature"),
            ("utc", "utc"),
            ("subsequent", "subsequent"),
            ("eos", "eos"),
        ] {
            assert_eq!(fields[field], expected[key], "{key} of {vector}");
        }
        for (key, field) in [("rx", "receive"), ("tx", "transmit")] {
            let in_khz = expected[key]["hz"].as_f64().map(|hz| format!("{:.1} kHz", hz / 1000.0));
            assert_eq!(
                fields[field],
                json!(in_khz.or(expected[key]["vhf_channel"].as_u64().map(|channel| format!("VHF channel {channel}")))),
                "{vector}"
            );
        }
        assert!(expected["short_message2"].is_null() || !call.problems(true, 16).is_empty());
    }
}

#[test]
#[ignore = "needs GMDSS_RIG_DATA"]
fn every_dsc_sentence_gives_its_result() {
    let vectors = load("vectors/dsc.json");
    assert!(each(&vectors["nmea"]).count() >= 26);
    for vector in each(&vectors["nmea"]) {
        let (entry, expected) = (nmea::read_log([vector["sentence"].as_str().unwrap()]).remove(0), &vector["expected"]);
        let identity = |key: &str| json!(expected[key].as_str().map(|digits| &digits[..9]));
        assert_eq!(entry.damage.is_none(), vector["checksum_ok"] == true, "{vector}");
        match entry.meaning {
            nmea::Meaning::Call(call) => {
                assert_eq!(json!(call.sender), identity("address"), "{vector}");
                assert!(
                    expected["distress_id"].is_null() || json!(call.casualty) == identity("distress_id"),
                    "{vector}"
                );
                assert_position(call.position, &expected["position"], &Value::Null);
            }
            _ => assert_eq!(entry.fields.get("caller"), Some(&identity("mmsi10")), "{vector}"),
        }
    }
}
