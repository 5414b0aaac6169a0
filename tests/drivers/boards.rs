//! Relay boards and supplies.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};

use rstest::rstest;

use crate::common::{Desk, Ran, shipped};
use crate::mock::{self, Log, Running};

/// Powers a radio and presses channel 3 for half a second. The scenario then ends as not run, for want of an answer.
fn press(desk: &Desk, board: &str, switches: &str) -> Ran {
    let rig = format!(
        "format: 1\nunit: {{ kind: vhf-dsc, start_up_s: 0 }}\ncontainment: screened\nboards:\n  b:\n    {board}\nswitches:\n  power: {{ board: b, channel: 1 }}\n{switches}"
    );
    let pressing = if switches.is_empty() {
        "When the rig waits for 0.1 seconds"
    } else {
        "When the distress_button role is held for 0.5 seconds"
    };
    desk.write("rig.yaml", rig)
        .scenario(&["Given the radio is on and ready", pressing, "Then the operator confirms \"seen\": Seen?"])
        .run("run --rig rig.yaml --contained --features features")
}

fn button(channel: u8) -> String {
    format!("  distress_button: {{ board: b, channel: {channel} }}\n")
}

/// A device that answers lines of text.
fn text_device(end: u8, log: &Log, answer: impl Fn(&str, &[String]) -> String + Send + 'static) -> String {
    let log = log.clone();
    mock::listen(move |client| {
        for line in BufReader::new(&client).split(end) {
            let line = String::from_utf8(line?).unwrap();
            log.add(&line);
            (&client).write_all(answer(&line, &log.lines()).as_bytes())?;
        }
        Ok(())
    })
}

#[rstest]
#[case::sound(false, 3)]
#[case::stuck(true, 4)]
fn numato_is_read_back(#[case] is_stuck: bool, #[case] exit: i32) {
    let log = Log::default();
    let address = text_device(b'\r', &log, move |line, history| match line.strip_prefix("relay read ") {
        Some(_) => format!(
            "{line}\n\r{}\n\r>",
            if is_stuck { "off" } else { history[history.len() - 2].split(' ').nth(1).unwrap() }
        ),
        None => format!("{line}\n\r>"),
    });
    press(&Desk::new(), &format!("numato: {{ address: \"{address}\" }}"), &button(12)).exits(exit);
    assert_eq!(log.lines().contains(&"relay on B".into()), !is_stuck);
    assert!(
        log.lines().iter().rposition(|line| line == "relay off 0")
            > log.lines().iter().rposition(|line| line == "relay on 0")
    );
}

#[rstest]
#[case(12, "11")]
#[case(40, "39")]
#[case(3, "002")]
fn a_wide_numato_board_is_given_its_digits(#[case] channel: u8, #[case] number: &'static str) {
    let log = Log::default();
    let address = text_device(b'\r', &log, move |line, history| match line.strip_prefix("relay read ") {
        Some(relay) if relay.len() == number.len() => {
            let last =
                history.iter().rfind(|earlier| !earlier.contains("read") && earlier.ends_with(&format!(" {relay}")));
            format!("{line}\n\r{}\n\r>", last.map_or("off", |last| last.split(' ').nth(1).unwrap()))
        }
        _ => format!("{line}\n\r>"),
    });
    press(&Desk::new(), &format!("numato: {{ address: \"{address}\" }}"), &button(channel)).exits(3);
    assert!(log.lines().contains(&format!("relay on {number}")));
}

/// Whether the last command to the output was to switch it on.
fn was_switched_on(history: &[String]) -> bool {
    history.iter().rfind(|line| line.starts_with("OUTP ")).is_some_and(|line| line.ends_with("ON"))
}

fn supply_rig(address: &str) -> String {
    format!(
        "format: 1\nunit: {{ kind: vhf-dsc }}\nboards:\n  b:\n    scpi: {{ address: \"{address}\", volts: 12, max_volts: 15 }}\nswitches:\n  power: {{ board: b, channel: 2 }}\n"
    )
}

#[rstest]
#[case::obeys("0\n", 0, "power: off\n")]
#[case::stays_on("1\n", 4, "switched off, but OUTP? gives")]
#[case::cannot_say("", 0, "does not say that it obeyed")]
fn safe_says_off_only_of_a_supply_that_is(#[case] state: &'static str, #[case] exit: i32, #[case] said: &str) {
    let log = Log::default();
    let address = text_device(b'\n', &log, move |line, _| match line {
        "*IDN?" => "RIGOL TECHNOLOGIES,DP832,1,1\n".into(),
        "SYST:ERR?" => "0\n".into(),
        "OUTP?" => state.into(),
        _ => String::new(),
    });
    Desk::new().write("rig.yaml", supply_rig(&address)).run("safe --rig rig.yaml").exits(exit).says(said);
    assert_eq!(log.lines()[..3], ["*IDN?", "*CLS", "SYST:REM"]);
}

#[test]
fn a_siglent_supply_gets_its_own_commands() {
    let log = Log::default();
    let address = text_device(b'\n', &log, move |line, history| match line {
        "*IDN?" => "Siglent Technologies,SPD3303X,1,1,1\n".into(),
        "VOLT?" => "12.000\n".into(),
        "SYST:ERR?" => "0  No Error\n".into(),
        "SYST:STAT?" => if was_switched_on(history) { "0x14\n" } else { "0x24\n" }.into(),
        _ => String::new(),
    });
    press(&Desk::new(), &format!("scpi: {{ address: \"{address}\", volts: 12, max_volts: 15 }}"), "").exits(3);
    let lines = log.lines();
    assert!(["INST CH1", "OUTP CH1,ON"].iter().all(|line| lines.contains(&(*line).into())) && !was_switched_on(&lines));
}

#[rstest]
#[case::sound("1.200E+01", "+0,\"No error\"", 3, true)]
#[case::over_the_ceiling("30.0", "0", 4, false)]
#[case::not_a_number("9.91E37", "0", 4, false)]
#[case::complains("12", "-113,\"Undefined header\"", 4, false)]
fn a_supply_is_held_to_its_ceiling(
    #[case] volts: &'static str,
    #[case] error: &'static str,
    #[case] exit: i32,
    #[case] goes_on: bool,
) {
    let log = Log::default();
    let address = text_device(b'\n', &log, move |line, history| match line {
        "*IDN?" => "Example,PSU,1,1\n".into(),
        "OUTP?" => format!("{}\n", u8::from(was_switched_on(history))),
        "VOLT?" => format!("{volts}\n"),
        "SYST:ERR?" => format!("{error}\n"),
        _ => String::new(),
    });
    press(&Desk::new(), &format!("scpi: {{ address: \"{address}\", volts: 12, max_volts: 15 }}"), "").exits(exit);
    let outputs: Vec<String> = log.lines().into_iter().filter(|line| line.starts_with("OUTP ")).collect();
    assert_eq!((outputs.contains(&"OUTP ON".into()), outputs.last().unwrap().as_str()), (goes_on, "OUTP OFF"));
}

#[rstest]
#[case::its_only_output(1, 3)]
#[case::an_output_that_it_lacks(2, 4)]
fn a_supply_with_one_output_need_not_know_how_to_select_it(#[case] channel: u8, #[case] exit: i32) {
    let log = Log::default();
    let address = text_device(b'\n', &log, move |line, history| {
        let mut since_asked = history.iter().rev().skip(1).take_while(|earlier| *earlier != "SYST:ERR?");
        match line {
            "*IDN?" => "Example,PSU,1,1\n".into(),
            "OUTP?" => format!("{}\n", u8::from(was_switched_on(history))),
            "VOLT?" => "12\n".into(),
            "SYST:ERR?" if since_asked.any(|line| line.starts_with("INST")) => "-113,\"Undefined header\"\n".into(),
            "SYST:ERR?" => "0\n".into(),
            _ => String::new(),
        }
    });
    let rig = supply_rig(&address).replace("channel: 2", &format!("channel: {channel}"));
    let desk = Desk::new();
    desk.write("rig.yaml", rig.replace("vhf-dsc", "vhf-dsc, start_up_s: 0"))
        .scenario(&["Given the radio is on and ready", "Then the operator confirms \"seen\": Seen?"])
        .run("run --rig rig.yaml --features features")
        .exits(exit);
    assert_eq!((log.lines().contains(&"OUTP ON".into()), was_switched_on(&log.lines())), (exit == 3, false));
}

#[test]
fn a_supply_that_answers_nothing_is_still_told_to_switch_off() {
    let log = Log::default();
    let address = text_device(b'\n', &log, |_, _| String::new());
    let desk = Desk::new();
    desk.write("rig.yaml", supply_rig(&address)).run("safe --rig rig.yaml").exits(4).says("to be off: power;");
    log.wait_for("OUTP OFF");
}

#[test]
fn a_timed_pulse_is_left_to_the_board() {
    let log = Log::default();
    let writes = log.clone();
    let address = mock::listen(move |mut client| {
        let (mut coils, mut request) = ([0u8; 8], [0; 8]);
        loop {
            client.read_exact(&mut request)?;
            let mut reply = vec![1, 1, 1, coils[usize::from(request[3])]];
            if request[1] == 5 {
                writes.add(&format!("{:02X?}", &request[2..6]));
                (coils[usize::from(request[3])], reply) = (u8::from(request[4..6] != [0, 0]), request[..6].to_vec());
            }
            reply.extend(crc::Crc::<u16>::new(&crc::CRC_16_MODBUS).checksum(&reply).to_le_bytes());
            client.write_all(&reply)?;
        }
    });
    press(&Desk::new(), &format!("modbus: {{ address: \"{address}\", timed_pulses: true }}"), &button(3)).exits(3);
    assert_eq!(log.lines()[2..5], ["[00, 00, FF, 00]", "[02, 02, 00, 06]", "[00, 02, 00, 00]"]);
}

#[test]
fn a_board_that_does_not_answer_is_an_error() {
    let address = mock::listen(|mut client| client.read_to_end(&mut Vec::new()).map(drop));
    press(&Desk::new(), &format!("modbus: {{ address: \"{address}\" }}"), &button(3))
        .exits(4)
        .says("not confirmed to be off: distress_button, power;")
        .says("does not answer");
    press(&Desk::new(), "lcus: { port: no-such-port }", &button(3)).exits(4).says("cannot open no-such-port");
}

#[test]
#[ignore = "needs socat, and pymodbus from PyPI"]
fn pymodbus_serves_as_the_relay_board() {
    let desk = Desk::new();
    let _cable = mock::socat(&desk, "pty,raw,echo=0,link=ours", "pty,raw,echo=0,link=theirs");
    mock::eventually(|| desk.path("theirs").exists());
    let mut board = Running::start(
        Command::new("python3")
            .args(["-c", &shipped("tests/peers/modbus_board.py")])
            .arg(desk.path("theirs"))
            .stdout(Stdio::piped()),
    );
    let coils = Log::of(board.child().stdout.take().unwrap());
    mock::eventually(|| press(&desk, "modbus: { port: ours }", &button(3)).exit == 3);
    assert_eq!(coils.lines(), ["3 off", "1 on", "3 on", "3 off", "1 off"]);
    press(&desk, "modbus: { port: ours }", &button(20)).exits(4).says("Modbus exception 2");
}
