//! Prompts at the terminal. A wait for a line never blocks the bench: it calls back to keep the receivers drained.

use std::io::{BufRead, IsTerminal, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::progress::Progress;
use super::say;
use crate::bench::safety::interrupt;
use crate::operator::{Answer, Idle, Nobody, Operator, Question, QuestionKind, check_attachment};
use crate::verdict::Stop;

/// The person at this terminal, if it is one.
#[derive(Default)]
pub(super) struct Terminal(Mutex<Progress>);

impl Terminal {
    fn progress(&self) -> MutexGuard<'_, Progress> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Operator for Terminal {
    fn is_present(&self) -> bool {
        is_attended()
    }

    fn ask(&self, question: &Question, idle: Idle) -> Result<Option<Answer>, Stop> {
        if is_attended() { ask(question, idle).map(Some) } else { Nobody.ask(question, idle) }
    }

    fn instruct(&self, text: &str, idle: Idle) -> Result<(), Stop> {
        if is_attended() { instruct(text, idle) } else { Nobody.instruct(text, idle) }
    }

    fn urge(&self, text: &str) {
        say(&format!(">> {text}."));
    }

    fn show_wait(&self, now_s: f64, until_s: f64) {
        self.progress().show(now_s, until_s);
    }

    fn hide_wait(&self, is_over: bool) {
        if is_over { self.progress().clear() } else { self.progress().hide() }
    }
}

static LINES: LazyLock<Mutex<Receiver<String>>> = LazyLock::new(|| {
    let (sender, receiver) = channel();
    std::thread::spawn(move || {
        for line in std::io::stdin().lock().split(b'\n').map_while(Result::ok) {
            let _ = sender.send(String::from_utf8_lossy(&line).trim().to_owned());
        }
    });
    Mutex::new(receiver)
});

pub(super) fn is_attended() -> bool {
    std::io::stdin().is_terminal()
}

/// Shows a prompt and waits for a line.
pub(super) fn read_line(prompt: &str, idle: Idle) -> Result<String, Stop> {
    let lines = LINES.lock().unwrap_or_else(PoisonError::into_inner);
    // A key that was pressed earlier must not confirm something that has not been asked yet.
    while is_attended() && lines.try_recv().is_ok() {}
    let _ = write!(std::io::stderr(), "{} ", crate::text::printable(prompt));
    loop {
        match lines.recv_timeout(Duration::from_millis(10)) {
            Ok(line) => return Ok(line),
            Err(RecvTimeoutError::Timeout) if !interrupt::is_requested() => idle().inspect_err(|_| say(""))?,
            Err(_) => {
                say("");
                return Err(Stop::Interrupted);
            }
        }
    }
}

/// Has the operator do something. Anything but a plain yes or Enter is taken as a refusal.
pub(super) fn instruct(text: &str, idle: Idle) -> Result<(), Stop> {
    match read_line(&format!(">> {text}. Then press Enter (or type skip):"), idle)?.to_lowercase().as_str() {
        "" | "y" | "yes" | "ok" | "done" => Ok(()),
        _ => Err(Stop::NotRun(format!("the operator did not do this: {text}"))),
    }
}

/// Asks until the answer is clear, or is a skip.
fn ask(question: &Question, idle: Idle) -> Result<Answer, Stop> {
    let form = match question.kind {
        QuestionKind::YesOrNo => " [yes/no]",
        QuestionKind::Date | QuestionKind::PastDate => " [date]",
        _ => "",
    };
    loop {
        let line = read_line(&format!("?? {}{form}", question.text), idle)?;
        match parse(question.kind, &line) {
            Ok(answer) => {
                if matches!(question.kind, QuestionKind::Position | QuestionKind::Date | QuestionKind::PastDate)
                    && !line.starts_with(&answer.value)
                    && !answer.is_skip()
                {
                    say(&format!("   Taken as {}.", answer.value));
                }
                return Ok(answer);
            }
            Err(problem) => say(&format!("   {problem}. Try again, or type skip.")),
        }
    }
}

/// A note may follow the answer after a semicolon, and a file after an `@`.
pub(super) fn parse(kind: QuestionKind, line: &str) -> Result<Answer, String> {
    let (said, path) = line
        .split_once(" @")
        .map_or((line, None), |(said, path)| (said, Some(std::path::Path::new(path.trim().trim_matches(['"', '\''])))));
    path.map_or(Ok(()), check_attachment)?;
    // A position may have a semicolon between its two halves.
    let is_whole = kind == QuestionKind::Position && kind.normalise(said).is_ok();
    let (value, note) = said
        .split_once(|c| c == ';' || c == ',' && kind == QuestionKind::YesOrNo)
        .filter(|_| !is_whole)
        .map_or((said, None), |(value, note)| (value, Some(note.trim().to_owned()).filter(|note| !note.is_empty())));
    let is_skip = ["skip", "n/a"].contains(&value.trim().to_lowercase().as_str());
    let value = if is_skip { Answer::skip().value } else { kind.normalise(value)? };
    Ok(Answer { value, note, attachment: path.and_then(|path| path.canonicalize().ok()) })
}

#[cfg(test)]
mod tests {
    use super::QuestionKind::{Position, Text, YesOrNo};
    use super::*;

    #[rstest::rstest]
    #[case(YesOrNo, "N, it is frayed", "no", Some("it is frayed"))]
    #[case(YesOrNo, "Skip; the locker was shut", "skip", Some("the locker was shut"))]
    #[case(Text, "Port wing; behind a door", "Port wing", Some("behind a door"))]
    #[case(Position, "n/a", "skip", None)]
    fn a_note_may_follow_an_answer_or_a_skip(
        #[case] kind: QuestionKind,
        #[case] line: &str,
        #[case] value: &str,
        #[case] note: Option<&str>,
    ) {
        let answer = parse(kind, line).unwrap();
        assert_eq!((answer.value.as_str(), answer.note.as_deref()), (value, note));
    }
}
