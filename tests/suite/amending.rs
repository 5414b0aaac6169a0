//! Correcting a survey, repeating its items, and coming back to it.

use std::path::Path;

use chrono::{Days, Months, Utc};
use rstest::rstest;
use serde_json::{Value, json};

use crate::common::{Desk, each};
use crate::ship::{EPIRB, SARTS, SURVEY, aboard, column, record};

const RADAR_SART: &str = "  - { kind: radar-sart }\n";

/// Makes every try of a survey so many days old.
pub fn date_tries(survey: &Path, days_ago: u64) {
    for part in std::fs::read_dir(survey.join("parts")).unwrap() {
        let path = part.unwrap().path().join("results.json");
        let mut run: Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        run["heading"]["started"] = json!(Utc::now() - Days::new(days_ago));
        std::fs::write(path, run.to_string()).unwrap();
    }
}

fn edit(desk: &Desk, file: &str, old: &str, new: &str) {
    assert!(desk.read(file).contains(old), "{old}");
    desk.write(file, desk.read(file).replace(old, new));
}

/// Whether the latest try of a part only judged stored signals.
fn is_correction(desk: &Desk, part: &str) -> bool {
    desk.read(&format!("out/parts/{part}/evidence/setup.json")).contains("\"corrects\"")
}

#[test]
fn a_mistyped_mmsi_is_corrected_with_no_new_test() {
    let desk = aboard(Some(&format!("{EPIRB}  - {{ kind: vhf }}\n  - {{ kind: ais }}\n")));
    edit(&desk, "ship.yaml", "235 123 456", "235 123 465");
    desk.run(&format!("{SURVEY} --rig virtual-ship")).exits(1);
    assert_eq!(column(&record(&desk, "out")["deficiencies"], "item"), json!(["epirb", "vhf", "ais"]));

    // A unit that was tested again would now fail.
    edit(&desk, "ship.yaml", "235 123 465", "235 123 456");
    let faults = "--fault dead@epirb --fault wrong-mmsi --fault wrong-name";
    desk.run(&format!("{SURVEY} --rig virtual-ship --reopen {faults}"))
        .exits(0)
        .says("3 deficiencies were found and put right");
    let record = record(&desk, "out");
    assert_eq!(column(&record["put_right"], "fate"), json!(["corrected", "corrected", "corrected"]));
    assert_eq!([&record["corrections"][0]["was"], &record["corrections"][0]["now"]], ["235123465", "235123456"]);
    assert_eq!(record["items"][1]["identities"], json!([{ "mmsi": "235123456" }]));
    assert!(["epirb", "vhf", "ais"].iter().all(|part| is_correction(&desk, part)));
    desk.run("verify out").exits(0);
    desk.run("verify out/earlier/1").exits(0);
    desk.run("replay out --out again").exits(0).says("Every verdict is the stored one");
}

#[rstest]
#[case::label(EPIRB, "C4800FFBFF", "C4802FFBFF", "its label says")]
#[case::ais_label(SARTS, "970004322", "970004329", "its label says 970004329")]
#[case::name("  - { kind: ais }\n", "name: EXAMPLE", "name: EXEMPLE", "hers is EXEMPLE")]
fn a_correction_can_fail_a_unit_and_be_taken_back(
    #[case] equipment: &str,
    #[case] right: &str,
    #[case] wrong: &str,
    #[case] said: &str,
) {
    let desk = aboard(Some(equipment));
    desk.run(SURVEY).exits(0);
    edit(&desk, "ship.yaml", right, wrong);
    desk.run(&format!("{SURVEY} --reopen")).exits(1).says(said);
    edit(&desk, "ship.yaml", wrong, right);
    desk.run(&format!("{SURVEY} --reopen")).exits(0).says("put right");
}

#[test]
fn a_correction_does_not_hide_a_fault_that_was_measured() {
    let desk = aboard(Some(EPIRB));
    edit(&desk, "ship.yaml", "235 123 456", "235 123 465");
    desk.run(&format!("{SURVEY} --fault off-frequency")).exits(1);
    edit(&desk, "ship.yaml", "235 123 465", "235 123 456");
    desk.run(&format!("{SURVEY} --reopen")).exits(1).says("Deficiency, EPIRB: Carrier frequency");
}

#[test]
fn signals_that_have_been_changed_are_not_judged_again() {
    let desk = aboard(SARTS.lines().next());
    edit(&desk, "ship.yaml", "970004321", "970004329");
    desk.run(SURVEY).exits(1);
    let journal = "out/parts/ais-sart/evidence/journal.jsonl";
    desk.write(journal, desk.read(journal) + "\n");
    edit(&desk, "ship.yaml", "970004329", "970004321");
    desk.run(&format!("{SURVEY} --reopen")).exits(3).says("1 earlier finding is not shown to be put right");
}

#[test]
fn a_battery_date_needs_no_repeat_and_next_year_lists_it() {
    let desk = aboard(SARTS.lines().next());
    edit(&desk, "answers.yaml", "ais-sart-battery-expiry: 12/2099", "ais-sart-battery-expiry: 01/2020");
    desk.run(SURVEY).exits(1);
    edit(&desk, "answers.yaml", "01/2020", "12/2098");
    desk.run("survey --from out --answers answers.yaml --out next").exits(0).says("2020-01-31, which has passed");
    let change = json!([{ "what": "AIS-SART: AIS-SART battery, due", "was": "2020-01-31", "now": "2098-12-31" }]);
    assert_eq!(record(&desk, "next")["changes"], change);

    desk.run(&format!("{SURVEY} --reopen --fault swapped")).exits(0).says("1 deficiency was found and put right");
    assert!(
        is_correction(&desk, "ais-sart") && each(&record(&desk, "out")["due"]).any(|due| due["date"] == "2098-12-31")
    );
}

#[test]
fn a_unit_keeps_its_results_when_the_one_before_it_is_removed() {
    let desk = aboard(Some(SARTS));
    desk.run(&format!("{SURVEY} --fault swapped@ais-sart")).exits(1);
    let whole = desk.read("ship.yaml");
    edit(&desk, "ship.yaml", SARTS.split_inclusive('\n').next().unwrap(), "");
    desk.run(&format!("{SURVEY} --reopen")).exits(0).says("AIS-SART, serial S-1 (removed): It sends 970007654");
    assert_eq!(record(&desk, "out")["items"][0]["identities"], json!([{ "ais_id": "970004322" }]));
    // Taking it off the list and putting it back is no repair.
    desk.write("ship.yaml", whole)
        .run(&format!("{SURVEY} --reopen"))
        .exits(1)
        .says("Deficiency, AIS-SART: It sends 970007654");
}

#[test]
fn a_unit_with_another_serial_number_gets_none_of_the_old_ones_results() {
    let desk = aboard(SARTS.lines().next());
    desk.run(SURVEY).exits(0);
    edit(&desk, "ship.yaml", "S-1", "S-9");
    desk.run(&format!("{SURVEY} --reopen --fault swapped")).exits(1).says("It is taken as another unit");
    assert!(!is_correction(&desk, "ais-sart.2"));
    // The first unit still has its own results, however its number is spelled.
    edit(&desk, "ship.yaml", "S-9", "s1");
    desk.run(&format!("{SURVEY} --reopen --fault swapped")).exits(0).says("serial S-9 (removed)");
}

#[test]
fn each_item_keeps_its_day_and_a_late_visit_is_refused() {
    let desk = aboard(Some(&format!("{RADAR_SART}{RADAR_SART}")));
    desk.run(SURVEY).exits(0);
    date_tries(&desk.path("out"), 20);
    desk.run("survey --out out --item radar-sart-2").exits(0);
    let (exported, then) = (record(&desk, "out"), Utc::now().date_naive() - Days::new(20));
    let first = exported["date"].as_str().unwrap().parse::<chrono::NaiveDate>().unwrap();
    assert!((then - Days::new(1)..=then).contains(&first), "{first}");
    assert_eq!(
        (&exported["tested"][0]["last"], &exported["due"][0]["date"]),
        (&json!(first), &json!(first + Months::new(12)))
    );
    assert!(exported["tested"][1]["first"].as_str() > exported["date"].as_str());

    date_tries(&desk.path("out"), 365);
    desk.run("survey --out out --item radar-sart").exits(2).says("start a new survey from it");
    assert!(record(&desk, "out") == exported && !desk.path("out/reopened").exists());
}

#[rstest]
#[case("", 0, "1 gap in what she carries is to be confirmed")]
#[case("  carriage-portable: yes\n", 1, "Deficiency, Carriage: Portable VHF: she needs 2, and has 0")]
#[case("  carriage-portable: { value: no, note: Exempt }\n", 0, "No deficiency was found.")]
fn what_she_lacks_fails_only_on_the_surveyors_word(#[case] answer: &str, #[case] exit: i32, #[case] said: &str) {
    let desk = aboard(Some(RADAR_SART));
    edit(&desk, "ship.yaml", "gross_tonnage: 6500", "gross_tonnage: 400");
    edit(&desk, "ship.yaml", "[A1, A2, A3]", "A1");
    let exempt =
        ["vhf", "epirb", "safety-information", "reserve", "ais"].map(|need| format!("  carriage-{need}: no\n"));
    desk.write("answers.yaml", desk.read("answers.yaml") + &exempt.concat() + answer)
        .run(SURVEY)
        .exits(exit)
        .says(said);
    assert!(desk.read("out/report.html").contains("Portable VHF: she needs 2, and has 0"));
}

#[test]
fn another_ships_last_survey_is_warned_of() {
    let desk = aboard(Some(RADAR_SART));
    desk.run(SURVEY).exits(0);
    edit(&desk, "ship.yaml", "235 123 456", "244 123 456");
    desk.run("survey --ship ship.yaml --from out --answers answers.yaml --out next")
        .exits(0)
        .says("may be another ship's");
    assert!(desk.read("next/report.html").contains("MMSI 235123456, not 244123456"));
}

#[test]
fn an_epirbs_identity_is_not_taken_as_hers() {
    let desk = aboard(Some(RADAR_SART));
    edit(&desk, "ship.yaml", "235 123 456", "974 001 234");
    desk.run(SURVEY).exits(2).says("the AIS identity of an EPIRB");
}
