//! The survey of a whole virtual ship, from her file.

use base64::prelude::{BASE64_STANDARD, Engine};
use rstest::rstest;
use serde_json::{Value, json};

use crate::common::{Desk, current_answers, each, shipped};

pub const SURVEY: &str = "survey --ship ship.yaml --answers answers.yaml --out out";
/// One grey pixel.
const PHOTO: &str = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNoAAAAggCBd81ytgAAAABJRU5ErkJggg==";
pub const SARTS: &str =
    "  - { kind: ais-sart, serial: S-1, ais_id: 970004321 }\n  - { kind: ais-sart, serial: S-2, ais_id: 970004322 }\n";

/// The example ship, with other equipment if that is given.
pub fn aboard(equipment: Option<&str>) -> Desk {
    let (desk, ship) = (Desk::new(), shipped("rigs/ships/example.yaml"));
    let head = ship.split("equipment:").next().unwrap();
    desk.write("ship.yaml", equipment.map_or(ship.clone(), |units| format!("{head}equipment:\n{units}")));
    desk.write("answers.yaml", current_answers("ship"));
    desk
}

pub fn with_one_sart_and_a_photo() -> Desk {
    let desk = aboard(SARTS.lines().next());
    let photographed = "ais-sart-battery-expiry: { value: 12/2099, attach: label.png }";
    desk.write("answers.yaml", desk.read("answers.yaml").replace("ais-sart-battery-expiry: 12/2099", photographed));
    desk.write("label.png", BASE64_STANDARD.decode(PHOTO).unwrap());
    desk
}

pub fn record(desk: &Desk, folder: &str) -> Value {
    serde_json::from_str(&desk.read(&format!("{folder}/survey.json"))).unwrap()
}

pub fn column(rows: &Value, key: &str) -> Value {
    each(rows).map(|row| row[key].clone()).collect()
}

#[test]
fn a_sound_ship_passes_on_one_noisy_dongle_and_is_measured() {
    let desk = aboard(None);
    let said = desk.run(&format!("{SURVEY} --rig virtual-ship")).exits(0).out;
    assert!(said.lines().last().unwrap().contains("virtual"), "{said}");
    let record = record(&desk, "out");
    let item = |id: &str| each(&record["items"]).find(|item| item["id"] == id).unwrap();
    let measured = |id: &str, name: &str| each(&item(id)["measurements"]).filter(|one| one["name"] == name).count();
    assert_eq!(each(&record["items"]).count(), 20);
    assert_eq!(
        [measured("vhf-2", "frequency_hz"), measured("portable", "frequency_hz"), measured("ais", "frequency_hz")],
        [3, 3, 2]
    );
    assert_eq!(item("ais-sart-2")["identities"], json!([{ "ais_id": "970004322" }]));
    assert!(each(&item("ais")["form"]).any(|line| line["item"] == "2.4" && line["found"] == "EXAMPLE"));
    assert!(desk.read("out/report.html").contains("Test report by MSC.1&#x2f;Circ.1252"));
    for id in each(&record["items"]).map(|item| item["id"].as_str().unwrap()) {
        let log = desk.read(&format!("out/parts/{id}/evidence/switches.log"));
        assert!(
            !["distress", "activate", "water", "release "].iter().any(|role| log.contains(&format!("Z {role}"))),
            "{log}"
        );
    }
    desk.run("verify out").exits(0);
}

#[test]
fn each_fault_is_a_deficiency_of_its_own_unit() {
    let desk = aboard(None);
    let faults = "--fault wrong-name@ais --fault 2-khz-off@vhf-2 --fault swapped@ais-sart-2";
    let items = "--item ais --item vhf --item vhf-2 --item ais-sart --item ais-sart-2";
    desk.run(&format!("{SURVEY} --rig virtual-ship {faults} {items}"))
        .exits(1)
        .says("FORMER NAME")
        .says("Record so far");
    assert_eq!(column(&record(&desk, "out")["deficiencies"], "item"), json!(["vhf-2", "ais-sart-2", "ais"]));
    desk.run("replay out --out again").exits(1).says("Every verdict is the stored one");
}

#[test]
fn an_item_is_skipped_done_later_and_repeated_and_no_result_is_lost() {
    let desk = aboard(Some(SARTS));
    desk.run(&format!("{SURVEY} --skip ais-sart --fault swapped")).exits(1).says("Record to sign");
    assert_eq!(column(&record(&desk, "out")["items"], "verdict"), json!(["not-run", "fail"]));
    desk.run("survey --out out --item ais-sart").exits(1).says("Record to sign");
    desk.run("survey --out out --item ais-sart-2").exits(0);
    let items = &record(&desk, "out")["items"];
    assert_eq!(
        [column(&items[0]["earlier"], "verdict"), column(&items[1]["earlier"], "verdict")],
        [json!([]), json!(["fail"])]
    );
    assert!(desk.read("out/report.html").contains("970007654") && desk.path("out/earlier/2/report.pdf").exists());
    desk.run("verify out").exits(0);
}

#[test]
fn a_unit_that_sent_a_real_alert_is_not_repeated() {
    let desk = aboard(Some("  - { kind: vhf }\n"));
    desk.run(&format!("{SURVEY} --fault test-call-is-alert")).exits(4);
    desk.run("survey --out out --item vhf").exits(1).says("is not tested again");
    assert!(!desk.path("out/parts/vhf/earlier").exists());
}

#[test]
fn the_next_survey_starts_from_the_last_and_shows_what_changed() {
    let desk = aboard(Some(SARTS));
    desk.run(SURVEY).exits(0);
    desk.write("next.yaml", desk.read("answers.yaml") + "  ais-sart-2-serial: S-9\n");
    desk.run("survey --from out --answers next.yaml --out next").exits(0);
    let change = json!([{ "what": "AIS-SART 2: Serial number", "was": "S-2", "now": "S-9" }]);
    assert_eq!(record(&desk, "next")["changes"], change);
    desk.run("survey --ship next/evidence/ship.yaml --from out --answers answers.yaml --out again").exits(0);
    assert_eq!(record(&desk, "again")["changes"], change);
}

#[test]
fn a_photo_outlasts_a_repeat_and_a_move_and_a_damaged_one_costs_no_record() {
    let desk = with_one_sart_and_a_photo();
    desk.run(SURVEY).exits(0);
    std::fs::rename(desk.path("out"), desk.path("moved")).unwrap();
    desk.write("label.png", &BASE64_STANDARD.decode(PHOTO).unwrap()[..45]).run(SURVEY).exits(0);
    desk.run("survey --out moved --item ais-sart").exits(0);
    assert!(desk.read("moved/report.html").replace("&#x2f;", "/").contains(PHOTO));
}

#[test]
fn the_record_dates_each_instrument() {
    let desk = aboard(SARTS.lines().next());
    let meter = "instruments:\n  - { name: Wattmeter, serial: W-7, calibrated: 1 Feb 2020, due: Feb 2021 }\n";
    desk.write("rig.yaml", shipped("rigs/virtual-ship.yaml") + meter).run(&format!("{SURVEY} --rig rig.yaml")).exits(0);
    assert!(
        ["not calibrated", "W-7", "2021-02-28, OVERDUE"].iter().all(|text| desk.read("out/report.html").contains(text))
    );
}

#[rstest]
#[case("--item vhf", SARTS, "she has no vhf; her items are ais-sart, ais-sart-2")]
#[case("--item radio", SARTS, "is not an item")]
#[case("--fault wrong-name@ais-sart", SARTS, "has no fault")]
#[case("--from nowhere", SARTS, "nowhere is not one")]
#[case("", "  - { kind: vhf, khz: 2187.5 }\n", "ship.yaml: vhf-khz: that kind of equipment has no such thing")]
#[case("", "  - { kind: mf-hf, khz: 2.1875 }\n", "must be from 1600")]
fn a_mistake_is_refused(#[case] options: &str, #[case] equipment: &str, #[case] message: &str) {
    aboard(Some(equipment)).run(&format!("{SURVEY} {options}")).exits(2).says(message);
}

pub const EPIRB: &str = "  - { kind: epirb, hex_id: 1D643C4800FFBFF, ais_id: 974001234 }\n";

#[rstest]
#[case("off-frequency", 1, "Carrier frequency on 406 MHz")]
#[case("unswept-self-test", 0, "PASS")]
fn a_beacons_self_test_is_measured(#[case] fault: &str, #[case] exit: i32, #[case] said: &str) {
    aboard(Some(EPIRB)).run(&format!("{SURVEY} --rig virtual-ship --fault {fault}@epirb")).exits(exit).says(said);
}

#[test]
fn a_reading_that_cannot_be_judged_is_no_pass() {
    let desk = aboard(Some(EPIRB));
    desk.write("rig.yaml", shipped("rigs/virtual-ship.yaml").replace("    reference_ppm: 1\n", ""));
    desk.run(&format!("{SURVEY} --rig rig.yaml")).exits(3).says("reference is not declared");
}

#[rstest]
#[case("3", 1)]
#[case("12.4", 0)]
#[case("12.4\n  reserve-nominal-volts: 24", 1)]
fn the_reserve_battery_must_hold_its_voltage(#[case] volts: &str, #[case] exit: i32) {
    let desk = aboard(Some("  - { kind: reserve }\n"));
    let answers = desk.read("answers.yaml").replace("reserve-volts: 24.6", &format!("reserve-volts: {volts}"));
    desk.write("answers.yaml", answers).run(SURVEY).exits(exit);
}

#[rstest]
#[case("", 3)]
#[case("  ais-class-b-allowed: no\n", 1)]
#[case("  ais-class-b-allowed: yes\n", 0)]
fn the_surveyor_says_whether_class_b_will_do(#[case] answer: &str, #[case] exit: i32) {
    let desk = aboard(Some("  - { kind: ais }\n"));
    desk.write("answers.yaml", desk.read("answers.yaml") + answer);
    desk.run(&format!("{SURVEY} --rig virtual-ship --fault class-b")).exits(exit);
}

#[test]
fn an_unheard_beacon_costs_one_self_test() {
    let desk = aboard(Some(EPIRB));
    desk.run(&format!("{SURVEY} --rig virtual-ship --fault dead")).exits(3);
    assert_eq!(desk.read("out/parts/epirb/evidence/switches.log").matches("self_test pressed").count(), 1);
}
