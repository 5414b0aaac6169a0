//! `init`

use std::path::Path;

use include_dir::{Dir, DirEntry};

use super::{Exit, Failure, list, print, terminal};
use crate::bench::safety::interrupt;
use crate::bench::{QuestionKind, Rig};
use crate::job::rigs;
use crate::report::folder;
use crate::text::yaml::quoted;

pub(super) fn init(file: &Path, shipped: Option<&Path>) -> Exit {
    let mut files = Vec::new();
    match shipped {
        Some(folder) => [(&crate::runner::features::BUILT_IN, "features"), (&rigs::SHIPPED, "rigs")]
            .iter()
            .for_each(|(dir, name)| collect(dir, &folder.join(name), &mut files)),
        None => files.push((file.into(), Vec::new())),
    }
    if let Some((taken, _)) = files.iter().find(|(path, _)| path.exists()) {
        return Err(Failure::Usage(format!("{} exists already, and is left as it is", taken.display())));
    }
    if let Some(folder) = shipped {
        for (path, bytes) in &files {
            folder::write(path, bytes)?;
        }
        print(format!(
            "Wrote {} files. Run them with: gmdss-rig run --features {}",
            files.len(),
            folder.join("features").display()
        ));
        return Ok(0);
    }
    super::catch_signals()?;
    let text = interview()?;
    // The answers are kept even if they make a bench that must be refused.
    folder::write(file, &text)?;
    Rig::parse(&text, file)?.check_power()?;
    print(format!("Wrote {0}. Read it through, then: gmdss-rig check --rig {0}", file.display()));
    Ok(0)
}

/// The survey's features are part of the program, and cannot be swapped.
fn collect(dir: &Dir, root: &Path, files: &mut Vec<(std::path::PathBuf, Vec<u8>)>) {
    for entry in dir.entries().iter().filter(|entry| entry.path() != Path::new("survey")) {
        match entry {
            DirEntry::Dir(inner) => collect(inner, root, files),
            DirEntry::File(file) => files.push((root.join(file.path()), file.contents().into())),
        }
    }
}

/// Asks until `accept` is content. An empty answer, or the end of piped input, takes the default.
fn ask(question: &str, default: &str, accept: impl Fn(&str) -> Result<String, String>) -> Result<String, Failure> {
    loop {
        let line = terminal::read_line(
            &format!("{question} [{}]", if default.is_empty() { "none" } else { default }),
            &mut || Ok(()),
        );
        if interrupt::is_requested() {
            return Err(Failure::Bench("interrupted; nothing was written".into()));
        }
        match line.ok().filter(|line| !line.is_empty()).map_or(Ok(default.into()), |line| accept(&line)) {
            Ok(answer) => return Ok(answer),
            Err(problem) => terminal::say(&format!("   {problem}")),
        }
    }
}

fn choose(question: &str, options: &[&str]) -> Result<String, Failure> {
    let accept = |line: &str| {
        options
            .iter()
            .find(|option| option.eq_ignore_ascii_case(line))
            .map(|option| (*option).into())
            .ok_or(format!("choose one of {}", options.join(", ")))
    };
    ask(&format!("{question} ({})", options.join(", ")), options[0], accept)
}

fn typed(question: &str, default: &str, kind: QuestionKind) -> Result<String, Failure> {
    ask(question, default, |line| kind.normalise(line))
}

/// A port by its number in the list, or by any name, which is then replaced by its stable one.
fn port(question: &str, default: &str) -> Result<String, Failure> {
    let ports = list::ports();
    for (port, number) in ports.iter().zip(1..) {
        terminal::say(&format!("   {number}: {} {}", port.stable, port.description));
    }
    let accept = |line: &str| {
        Ok(ports
            .iter()
            .zip(1..)
            .find(|(port, number)| port.port == line || number.to_string() == line)
            .map_or(line.into(), |(port, _)| port.stable.clone()))
    };
    ask(question, default, accept)
}

/// A line of the file, commented out with an example where there is no value.
fn setting(indent: usize, key: &str, value: &str, example: &str, comment: &str) -> String {
    let line = if value.is_empty() { format!("# {key}: {example}") } else { format!("{key}: {value}") };
    format!("{:<46} # {comment}\n", " ".repeat(indent) + &line)
}

fn interview() -> Result<String, Failure> {
    let text = |value: String| if value.is_empty() { value } else { quoted(&value) };
    let kind = choose("What is under test?", &["epirb", "vhf-dsc", "mf-hf-dsc", "ais-sart"])?;
    let mut file = format!(
        "# A gmdss-rig bench. `gmdss-rig schema rig` lists every key.\nformat: 1\nname: My bench\nunit:\n  kind: {kind}\n"
    );
    file += &setting(2, "model", &text(typed("Its model?", "", QuestionKind::Text)?), "Example 100", "for the report");
    file += &setting(
        2,
        "mmsi",
        &text(typed("The MMSI that it is coded with?", "", QuestionKind::Mmsi)?),
        "\"235123456\"",
        "nine digits",
    );
    if kind == "epirb" {
        file += &setting(
            2,
            "hex_id",
            &text(typed("The hex ID on its label?", "", QuestionKind::HexId)?),
            "1D643C4800FFBFF",
            "15 digits, or 23 for the second generation",
        );
        file += &setting(
            2,
            "channel_mhz",
            &typed("Its nominal frequency in MHz?", "", QuestionKind::Number)?,
            "406.031",
            "needed to judge the carrier",
        );
    }
    let containment = choose("What contains its signal?", &["none", "dummy-load", "screened"])?;
    file += &setting(0, "containment", &containment, "", "with none, only self-tests and test calls are allowed");
    let address = typed("Where does rtl_tcp listen?", "127.0.0.1:1234", QuestionKind::Text)?;
    file += &format!(
        "receivers:\n  main:\n    rtl_tcp: {{ address: {}, sample_rate: 240000, gain_db: 0 }}\n",
        quoted(&address)
    );
    file += &setting(
        4,
        "attenuation_db",
        &typed("The attenuation from the unit to that receiver, in dB?", "", QuestionKind::Number)?,
        "70",
        "lets `check` work out the power",
    );
    file += &setting(
        4,
        "reference_ppm",
        &typed("How many ppm may its clock be out?", "", QuestionKind::Number)?,
        "1.0",
        "left out, frequencies are inconclusive",
    );

    let board = choose("What works the switches?", &["operator", "lcus", "numato", "modbus"])?;
    if board != "operator" {
        file += &format!(
            "boards:\n  relays:\n    {board}: {{ port: {} }}\n",
            quoted(&port("The board's port?", "/dev/ttyUSB0")?)
        );
    }
    let roles: &[&str] = match kind.as_str() {
        "epirb" => &["power", "release", "water", "switch_cover", "activate", "self_test"],
        "ais-sart" => &["power", "activate", "self_test"],
        _ => &["power", "distress_cover", "distress_button", "self_cancel", "test_call", "voice", "switch_off"],
    };
    file += &format!("{:<46} # off must be the safe state: use normally-open contacts\n", "switches:");
    for (role, channel) in roles.iter().filter(|role| containment != "none" || role.contains("test")).zip(1..) {
        let by_hand = board == "operator" || role.ends_with("cover") || *role == "voice";
        file += &format!(
            "  {role}: {}\n",
            if by_hand { "operator".into() } else { format!("{{ board: relays, channel: {channel} }}") }
        );
    }
    if let Some(port) =
        kind.ends_with("dsc").then(|| port("The radio's NMEA port?", "")).transpose()?.filter(|port| !port.is_empty())
    {
        file += &format!("nmea:\n  serial: {{ port: {}, baud: 4800 }}\n", quoted(&port));
    }
    Ok(file)
}
