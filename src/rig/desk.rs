//! What a maker's desk has in place of relays and a person: the unit's own console, programs, and a script.

use std::collections::BTreeMap;
use std::path::PathBuf;

use schemars::JsonSchema;
use serde::Deserialize;

use super::check::{Problem, require};
use super::control::Control;
use super::wiring::{Board, Switch, defaults};
use super::{Rig, Role};
use crate::text::Pattern;

defaults! {
    console_baud: u32 = 115_200;
    reply_s: f64 = 0.5;
    program_s: f64 = 5.0;
    line_end: String = "\r\n".into();
}

/// The unit's own debug port.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ConsoleBoard {
    pub port: Option<PathBuf>,
    pub address: Option<String>,
    #[serde(default = "console_baud")]
    pub baud: u32,
    #[serde(default = "line_end")]
    pub line_end: String,
    /// How long it may take to reply. A key stays down for about this long if it hangs.
    #[serde(default = "reply_s")]
    pub timeout_s: f64,
    /// A line that has this regular expression in it ends the scenario as the unit's failure.
    pub crash: Option<Pattern>,
    /// A harmless line, which is sent twice a second while a role is on, to find a hang at once.
    pub ping: Option<Ping>,
    #[serde(default)]
    pub channels: BTreeMap<u8, Lines>,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Ping {
    pub send: String,
    #[serde(default)]
    pub reply: String,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Lines {
    pub on: String,
    pub off: String,
    /// The text to wait for. With none, any text will do.
    #[serde(default)]
    pub reply: String,
}

/// A program and its arguments for each change. No shell reads them, and they run in the rig file's folder.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ProgramBoard {
    pub channels: BTreeMap<u8, Commands>,
    #[serde(default = "program_s")]
    pub timeout_s: f64,
    #[serde(skip)]
    pub folder: PathBuf,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Commands {
    pub on: Vec<String>,
    pub off: Vec<String>,
}

/// What stands in for one instruction or question. It has either `send` or `run`.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Scripted {
    /// A line for the console.
    pub send: Option<String>,
    /// A program and its arguments.
    pub run: Option<Vec<String>>,
    /// A regular expression for the reply. For a question, its first group is the answer. `send` must have one.
    /// For `run`, the default is the program's last line.
    pub reply: Option<Pattern>,
    #[serde(default = "program_s")]
    pub timeout_s: f64,
}

impl Rig {
    /// The folder in which its programs run.
    pub(crate) fn folder(&self) -> PathBuf {
        let folder = self.beside(".".as_ref());
        folder.canonicalize().unwrap_or(folder)
    }

    pub(crate) fn console(&self) -> Option<&ConsoleBoard> {
        self.boards.values().find_map(|board| if let Board::Console(console) = board { Some(console) } else { None })
    }

    /// Whether the unit's own debug port is connected.
    pub fn has_console(&self) -> bool {
        self.console().is_some()
    }

    pub(crate) fn is_on_the_console(&self, control: impl Into<Control>) -> bool {
        let control = control.into();
        let is_its = |switch: &Switch| matches!(switch, Switch::Wired(wire) if matches!(self.boards.get(&wire.board), Some(Board::Console(_))));
        self.switches.all().any(|(own, switch)| own == control && is_its(switch))
    }

    /// Whether a role cannot be worked while the unit has no power, as it is worked through the console.
    pub fn needs_power_for(&self, role: Role) -> bool {
        self.is_on_the_console(role)
    }

    /// Whether a script stands in for the operator in the instruction or question with this key.
    pub fn is_scripted(&self, key: &str) -> bool {
        self.script.contains_key(key)
    }

    /// The roles that the file names itself.
    pub fn own_roles(&self) -> impl Iterator<Item = &'static str> {
        self.switches.own.keys().copied()
    }
}

fn is_one_line(text: &str) -> bool {
    !text.contains(['\r', '\n'])
}

fn is_command(words: &[String]) -> bool {
    words.first().is_some_and(|program| !program.trim().is_empty())
}

fn board(rig: &Rig, name: &str, board: &Board) -> Result<(), Problem> {
    let at = |key| ["boards", name, key];
    match board {
        Board::Console(console) => {
            let is_first = rig.console().is_some_and(|first| std::ptr::eq(first, console));
            require(is_first, &at("console"), "a unit has only one console")?;
            require((0.05..=5.0).contains(&console.timeout_s), &at("timeout_s"), "it must be from 0.05 to 5")?;
            let lines = console.channels.values().flat_map(|lines| [&lines.on, &lines.off]);
            let are_lines = lines.chain(console.ping.iter().map(|ping| &ping.send)).all(|line| is_one_line(line));
            require(are_lines, &at("channels"), "each command must be one line")?;
            let is_picky = console.crash.as_ref().is_none_or(|crash| !crash.0.is_match(""));
            require(is_picky, &at("crash"), "it would match every line")?;
            let can_cut =
                matches!(rig.switches.get(&Role::Power), Some(Switch::Wired(_))) && !rig.is_on_the_console(Role::Power);
            require(
                can_cut,
                &at("console"),
                "firmware that hangs cannot release its own key, so power must be on another board",
            )
        }
        Board::Program(programs) => {
            require((0.1..=9.0).contains(&programs.timeout_s), &at("timeout_s"), "it must be from 0.1 to 9")?;
            let commands = || programs.channels.values().flat_map(|commands| [&commands.on, &commands.off]);
            require(
                commands().count() > 0 && commands().all(|words| is_command(words)),
                &at("channels"),
                "each must name a program",
            )
        }
        _ => Ok(()),
    }
}

pub(super) fn check(rig: &Rig) -> Result<(), Problem> {
    rig.boards.iter().try_for_each(|(name, one)| board(rig, name, one))?;
    for (key, scripted) in &rig.script {
        let keys = ["script", key.as_str()];
        require(!rig.is_virtual(), &keys, "a virtual bench has its own operator")?;
        require(scripted.send.is_some() != scripted.run.is_some(), &keys, "it needs either send or run")?;
        require(
            scripted.send.as_ref().is_none_or(|line| is_one_line(line) && rig.has_console()),
            &keys,
            "send needs a console, and one line",
        )?;
        // Otherwise "unknown command" would pass for a task that was done.
        require(scripted.send.is_none() || scripted.reply.is_some(), &keys, "send needs the reply to wait for")?;
        require(scripted.run.as_deref().is_none_or(is_command), &keys, "run must name a program")?;
        require((0.05..=600.0).contains(&scripted.timeout_s), &keys, "timeout_s must be from 0.05 to 600")?;
    }
    require(
        rig.prepare.as_deref().is_none_or(|words| is_command(words) && !rig.is_virtual()),
        &["prepare"],
        "it must name a program, on a real bench",
    )?;
    require((1.0..=7200.0).contains(&rig.prepare_s), &["prepare_s"], "it must be from 1 to 7200")
}

#[cfg(test)]
mod tests {
    use crate::rig::tests::bench_with;

    const CONSOLE: &str =
        "boards:\n  debug:\n    console: { address: \"127.0.0.1:1\", channels: { 1: { on: a, off: b } } }";

    #[rstest::rstest]
    #[case("power: { board: relays", "power: { board: debug", "power must be on another board")]
    #[case("power: { board: relays, channel: 1 }", "power: operator", "power must be on another board")]
    #[case("board: relays, channel: 3", "board: debug, channel: 3", "its board has no such channel")]
    #[case("self_cancel: operator", "mute: operator", "a role of your own must be on a board")]
    #[case("self_cancel: operator", "mute: { board: relays, channel: 3 }", "also drives distress_button")]
    #[case("self_cancel: operator", "selfcancel: operator", "did you mean \"self_cancel\"")]
    #[case("channels: {", "crash: \"a|\", channels: {", "would match every line")]
    #[case("containment:", "script: { a: { send: b, run: [c] } }\ncontainment:", "either send or run")]
    #[case("containment:", "script: { a: { send: b } }\ncontainment:", "needs the reply")]
    #[case("containment:", "prepare: []\ncontainment:", "must name a program")]
    fn a_mistake_is_named(#[case] old: &str, #[case] new: &str, #[case] expected: &str) {
        let message = bench_with(&[("boards:", CONSOLE), (old, new)]).unwrap_err().to_string();
        assert!(message.contains(expected) && message.contains("line "), "{message}");
    }
}
