//! Our output, read by programs that we did not write. `.ci/run` installs them.

use std::process::Command;

use gmdss_rig::sim::specimen::Specimen;

use crate::common::{Desk, Ran, discriminated, each, shipped, wav};
use crate::reports::{HOSTILE, hostile_run};

fn peer(desk: &Desk, program: &str, words: &[&str]) -> Ran {
    Ran::from(
        Command::new(program)
            .args(words)
            .current_dir(desk.path("."))
            .output()
            .unwrap_or_else(|error| panic!("{program}: {error}")),
    )
}

#[test]
#[ignore = "needs direwolf"]
fn direwolf_decodes_our_ais_frames() {
    let (desk, specimens) = (Desk::new(), || (0..8).map(|seed| Specimen::new("ais", seed, 0.2).unwrap()));
    // Direwolf does not lock within one training sequence after loud noise, nor from every phase. So the audio is
    // squelched, and each frame is offered at all five of a bit's samples.
    let at_each_phase = |audio: Vec<i16>| (0..5).flat_map(move |_| audio[..audio.len() / 5 * 5 - 1].to_vec());
    let audio: Vec<u8> = specimens()
        .map(|specimen| discriminated(specimen, 0.1))
        .flat_map(at_each_phase)
        .flat_map(i16::to_le_bytes)
        .collect();
    let heard = peer(desk.write("ais.wav", wav(1, 1, 48_000, 16, b"", &audio)), "atest", &["-B", "AIS", "ais.wav"]).out;
    let sentences: Vec<&str> = heard.lines().filter_map(|line| Some(&line[line.find("!AIVDM")?..])).collect();
    let events = desk.write("ais.log", sentences.join("\n")).run("decode ais.log --json").exits(0).events();
    assert!(specimens().all(|specimen| specimen.find_in(&events).is_some()), "{heard}");
}

#[test]
#[ignore = "needs gpsdecode"]
fn gpsd_reads_the_position_that_we_feed() {
    let desk = Desk::new();
    desk.run("run --rig virtual-vhf --req M.493-position --out out").exits(0);
    let fed: String = desk
        .read("out/evidence/nmea.log")
        .lines()
        .filter_map(|line| Some(format!("{}\r\n", line.split_once("> ")?.1)))
        .collect();
    let input = std::fs::File::open(desk.write("fed.nmea", fed).path("fed.nmea")).unwrap();
    let reports = Ran::from(Command::new("gpsdecode").stdin(input).output().unwrap()).events();
    let today = desk.results("out")["heading"]["started"].as_str().unwrap()[..4].to_owned();
    for (lat, lon) in
        [(59.999_793, 10.702_057), (43.375_085, -8.413_003), (-33.860_248, 151.215_888), (-17.155_012, -179.967_452)]
    {
        let is_there = |report: &&serde_json::Value| {
            [("lat", lat), ("lon", lon)]
                .iter()
                .all(|(key, wanted)| report[key].as_f64().is_some_and(|read| (read - wanted).abs() < 1e-6))
        };
        assert!(
            reports
                .iter()
                .filter(is_there)
                .any(|report| report["time"].as_str().is_some_and(|time| time >= today.as_str())),
            "{lat}, {lon}"
        );
    }
}

#[test]
#[ignore = "needs sigmf and jsonschema from PyPI"]
fn our_files_validate() {
    let desk = Desk::new();
    desk.run("run --rig virtual-epirb --req MSC.471-A.2.3.4 --req MSC.471-B.4.2 --req MSC.471-A.2.3.7 --out out")
        .exits(0);
    for name in ["laptop", "relay-bench", "lab"] {
        desk.write(&format!("{name}.yaml"), shipped(&format!("rigs/examples/{name}.yaml")));
    }
    desk.write("rig.schema.json", desk.run("schema rig").out)
        .write("results.schema.json", desk.run("schema results").out);
    peer(&desk, "python3", &["-c", &shipped("tests/peers/validate.py")]).exits(0).says("valid");
    // Each stored segment is also an ordinary recording.
    assert!(
        desk.run("analyze out/evidence/samples/000001.sigmf-meta --json")
            .events()
            .iter()
            .any(|event| event["valid"] == true)
    );
    peer(&desk, "sh", &["-c", "cd out && sha256sum --quiet -c manifest.sha256"]).exits(0);
}

#[test]
#[ignore = "needs poppler"]
fn the_pdf_has_its_names_page_numbers_and_vector_plots() {
    let desk = Desk::new();
    hostile_run(&desk);
    let text = peer(&desk, "pdftotext", &["-layout", "out/report.pdf", "-"]).exits(0).out;
    let pages: Vec<&str> = text.trim_end_matches('\u{C}').split('\u{C}').collect();
    assert!(pages.iter().zip(1..).all(
        |(page, number)| page.contains("SIMULATED") && page.contains(&format!("Page {number} of {}", pages.len()))
    ));
    assert!(
        ["Laboratorio de Señales", "Мурманск", "Offset from the carrier", "Signature", "End of the report"]
            .iter()
            .all(|wanted| text.contains(wanted)),
        "{text}"
    );
    assert!(pages[0].contains("B tone") && pages[0].contains("M.493-16"));
    let named = pages[0].split("M.493-modulation, p.").nth(1).unwrap().split_whitespace().next().unwrap();
    assert!(pages[named.parse::<usize>().unwrap() - 1].contains("FAIL: The DSC signal is in limits"), "{text}");
    let linked = peer(&desk, "pdftohtml", &["-stdout", "-i", "-l", "1", "out/report.pdf"]).out;
    assert!(linked.contains(&format!("#{named}\">M.493-modulation")), "{linked}");
    assert_eq!(peer(&desk, "pdfimages", &["-list", "out/report.pdf"]).out.lines().count(), 2);
}

#[test]
#[ignore = "needs poppler"]
fn a_printed_survey_opens_with_its_deficiencies_and_is_signed_beside_its_result() {
    let desk = crate::ship::with_one_sart_and_a_photo();
    desk.run(&format!("{} --fault swapped", crate::ship::SURVEY)).exits(1);
    let text = peer(&desk, "pdftotext", &["-layout", "out/report.pdf", "-"]).out;
    let pages: Vec<&str> = text.split('\u{C}').collect();
    assert!(pages[0].find("Deficiencies") < pages[0].find("The ship") && pages[0].contains("970007654"), "{text}");
    assert!(pages.iter().any(|page| page.contains("Signature") && page.contains("1 deficiency")), "{text}");
    assert_eq!(peer(&desk, "pdfimages", &["-list", "out/report.pdf"]).out.lines().count(), 3);
}

#[test]
#[ignore = "needs Chromium"]
fn a_browser_shows_the_report_with_no_error_and_no_request() {
    let desk = Desk::new();
    hostile_run(&desk);
    let seen = peer(&desk, "python3", &["-c", &shipped("tests/peers/browse.py"), "out/report.html"])
        .exits(0)
        .events()
        .remove(0);
    assert_eq!((each(&seen["console"]).count(), each(&seen["requests"]).count()), (0, 1), "{seen}");
    assert!(
        seen["title"].as_str().unwrap().contains(HOSTILE) && seen["injected"] == 0 && seen["plots"].as_u64() > Some(2),
        "{seen}"
    );
    assert!(seen["first_screen"].as_str().unwrap().contains("missed by 8"), "{seen}");
    assert_eq!(each(&seen["links_to_shut_sections"]).count(), 0, "{seen}");
}
