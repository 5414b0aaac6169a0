//! `init`

use std::path::Path;

use include_dir::{Dir, DirEntry};

use super::{Exit, Failure, list, print, say, terminal};
use crate::bench::safety::interrupt;
use crate::bench::{QuestionKind, Rig, Role, UnitType};
use crate::job::rigs;
use crate::report::folder;
use crate::rig::description::{Form, Setting};
use crate::text::yaml::quoted;

const MODEL: Setting = Setting {
    key: "model",
    question: "Its model?",
    form: Form::Text,
    example: "Example 100",
    comment: "for the report",
};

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
            Err(problem) => say(&format!("   {problem}")),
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
        say(&format!("   {number}: {} {}", port.stable, port.description));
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

fn unit_setting(wanted: &Setting) -> Result<String, Failure> {
    let kind = match wanted.form {
        Form::Text => QuestionKind::Text,
        Form::Number => QuestionKind::Number,
        Form::Mmsi => QuestionKind::Mmsi,
        Form::HexId => QuestionKind::HexId,
    };
    let value = typed(wanted.question, "", kind)?;
    let value = if value.is_empty() || wanted.form == Form::Number { value } else { quoted(&value) };
    Ok(setting(2, wanted.key, &value, wanted.example, wanted.comment))
}

fn interview() -> Result<String, Failure> {
    let name = choose("What is under test?", UnitType::names())?;
    let kind = UnitType::named(&name).ok_or(Failure::Usage(format!("there is no kind {name}")))?;
    let template = &kind.description().template;
    let mut file = format!(
        "# A gmdss-rig bench. `gmdss-rig schema rig` lists every key.\nformat: 1\nname: My bench\nunit:\n  kind: {kind}\n"
    );
    for wanted in std::iter::once(&MODEL).chain(template.settings) {
        file += &unit_setting(wanted)?;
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
    let is_allowed = |role: &&Role| containment != "none" || matches!(role, Role::SelfTest | Role::TestCall);
    let roles: Vec<&Role> = template.roles.iter().filter(is_allowed).collect();
    if !roles.is_empty() {
        file += &format!("{:<46} # off must be the safe state: use normally-open contacts\n", "switches:");
    }
    for (role, channel) in roles.into_iter().zip(1..) {
        let by_hand = board == "operator" || matches!(role, Role::SwitchCover | Role::DistressCover | Role::Voice);
        file += &format!(
            "  {role}: {}\n",
            if by_hand { "operator".into() } else { format!("{{ board: relays, channel: {channel} }}") }
        );
    }
    if let Some((question, baud)) = template.port {
        let port = port(question, "")?;
        if !port.is_empty() {
            file += &format!("nmea:\n  serial: {{ port: {}, baud: {baud} }}\n", quoted(&port));
        }
    }
    Ok(file + template.rest)
}
