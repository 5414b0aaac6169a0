//! The unit's console, the script that stands in for an operator, and the program that prepares the unit.

use std::time::Duration;

use super::{Live, trouble};
use crate::bench::equipment::{Command, Input, Outcome};
use crate::bench::{Answer, Question, Stop};
use crate::drivers::console::Console;
use crate::drivers::errand::Errand;
use crate::rig::desk::Scripted;

pub(super) const UNPOWERED: &str =
    "it is worked through the unit's console, which is silent while the unit has no power";

impl Live {
    /// Takes in what the console has said. A crash or a hang ends whatever is under way.
    pub(super) fn read_console(&mut self) -> Result<(), Stop> {
        let Some((lines, hang)) = self.switches.console().map(Console::take) else { return Ok(()) };
        let has_crashed = lines.iter().any(|line| line.is_crash);
        for line in lines {
            self.inputs.push(Input::Console { at_s: self.time_s(line.came), text: line.text, is_crash: line.is_crash });
        }
        if has_crashed { Err(Stop::Abandoned) } else { hang.map_or(Ok(()), |error| Err(trouble(error))) }
    }

    /// The exchange has a thread of its own, so that a reason to stop is still noticed.
    fn exchange(
        &mut self,
        line: String,
        timeout_s: f64,
        find: impl Fn(&str) -> Option<String> + Send + 'static,
    ) -> Result<String, Stop> {
        let console = self.switches.console().cloned().ok_or(Stop::NotRun("the rig file has no console".into()))?;
        if !console.has_power() {
            return Err(Stop::NotRun(UNPOWERED.into()));
        }
        let exchange = std::thread::spawn(move || console.exchange(&line, Duration::from_secs_f64(timeout_s), find));
        self.pump_until(|_| Ok(exchange.is_finished()))?;
        exchange.join().map_err(|_| Stop::Trouble("the console broke down".into()))?.map_err(trouble)
    }

    pub(super) fn tell_console(&mut self, line: &str) -> Result<(), Stop> {
        let timeout_s = self.rig.console().map_or(0.0, |console| console.timeout_s);
        self.exchange(line.into(), timeout_s, |_| Some(String::new())).map(drop)
    }

    fn run_errand(&mut self, words: &[String], timeout_s: f64) -> Result<String, Stop> {
        let (mut errand, mut output) = (Errand::start(words, &self.rig.folder(), timeout_s).map_err(trouble)?, None);
        self.pump_until(|_| errand.outcome().map(|ended| output = ended).map(|()| output.is_some()).map_err(trouble))?;
        Ok(output.unwrap_or_default())
    }

    /// The console's port is closed meanwhile, as the program may need it, and the unit's NMEA port may come and go.
    pub(super) fn prepare(&mut self) -> Result<(), Stop> {
        let (words, console) = (self.rig.prepare.clone().unwrap_or_default(), self.switches.console().cloned());
        console.iter().for_each(|console| console.lend(true));
        self.links.set_powered(false);
        let ran = self.run_errand(&words, self.rig.prepare_s);
        console.iter().for_each(|console| console.lend(false));
        let at_s = self.now_s();
        self.inputs.extend(ran?.lines().map(|line| Input::Console {
            at_s,
            text: format!("prepare: {line}"),
            is_crash: false,
        }));
        Ok(())
    }

    fn reply_to(&mut self, scripted: &Scripted, values: &[(&str, String)], is_question: bool) -> Result<String, Stop> {
        let filled = |text: &String| values.iter().fold(text.clone(), |text, (name, value)| text.replace(name, value));
        let reply = scripted.reply.clone();
        if let Some(line) = &scripted.send {
            // An answer is taken only from whole lines, as a number may still be coming.
            let find = move |text: &str| {
                let text = if is_question { &text[..text.rfind(['\r', '\n'])?] } else { text };
                let mut lines = text.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty());
                lines.find_map(|line| reply.as_ref()?.part_of(line)).map(String::from)
            };
            return self.exchange(filled(line), scripted.timeout_s, find);
        }
        let words: Vec<String> = scripted.run.iter().flatten().map(filled).collect();
        let output = self.run_errand(&words, scripted.timeout_s)?;
        let mut lines = output.lines().map(str::trim).filter(|line| !line.is_empty()).rev();
        let found = reply
            .map_or(Some(lines.clone().next().unwrap_or_default()), |reply| lines.find_map(|line| reply.part_of(line)));
        found
            .map(String::from)
            .ok_or_else(|| Stop::Trouble(format!("the program `{}` did not give its reply", words.join(" "))))
    }

    /// Has the script do a person's part.
    pub(super) fn follow_script(
        &mut self,
        scripted: &Scripted,
        command: &Command,
        outcome: &mut Outcome,
    ) -> Result<(), Stop> {
        let values = if let Command::Instruct(instruction) = command { instruction.values() } else { Vec::new() };
        let question = if let Command::Ask(question) = command { Some(question) } else { None };
        let said = self.reply_to(scripted, &values, question.is_some_and(|question| !question.follows_treatment))?;
        outcome.answer = question.map(|question| answer(question, &said)).transpose()?;
        Ok(())
    }
}

/// A script that applies a condition says yes by ending well.
fn answer(question: &Question, said: &str) -> Result<Answer, Stop> {
    let value = question
        .kind
        .normalise(said)
        .or_else(|why| if question.follows_treatment { Ok("yes".into()) } else { Err(why) });
    let value = value
        .map_err(|why| Stop::Trouble(format!("the script's answer to \"{}\" is not clear: {why}", question.key)))?;
    Ok(Answer { value, note: Some("A script answered, and not a person.".into()), attachment: None })
}
