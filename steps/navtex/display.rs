//! Sending a message, and learning what the receiver showed: from its NRX sentences, or else from the operator.

use cucumber::given;
use gmdss_rig::bench::{Answer, Need, Question, QuestionKind, Rig, Stop, Timeline};
use gmdss_rig::protocol::navtex::Broadcast;
use gmdss_rig::protocol::nmea::reported_messages;
use gmdss_rig::runner::{Stage, Trial};
use gmdss_rig::signal::Channel;
use gmdss_rig::verdict::Verdict;

pub const INTERNATIONAL: Channel = Channel::NAVTEX[0];
/// Every letter and digit.
pub const TEXT: &str = "TEST ONLY ABCDEFGHIJKLMNOPQRSTUVWXYZ 0123456789";
const STATION: char = 'X';
/// Phasing alone takes longer, so what comes sooner is about the message before.
const SOONEST_S: f64 = 5.0;
const SHOWING_S: f64 = 10.0;
/// No message is shorter, so each gets a serial of its own from the time.
const SHORTEST_MESSAGE_S: i64 = 15;
const TRIES_FOR_A_FRESH_SERIAL: usize = 3;

/// What became of a message.
pub enum Shown {
    No,
    /// The operator saw it.
    Seen,
    Reported(String),
}

impl Shown {
    pub fn is_shown(&self) -> bool {
        !matches!(self, Self::No)
    }
}

/// The source, and a port or a person.
pub fn needs(rig: &Rig) -> Vec<Need> {
    [Some(Need::DscSource), (!rig.has_port()).then(|| Need::Answer("navtex-shown".into()))]
        .into_iter()
        .flatten()
        .collect()
}

pub fn message(subject: char, serial: i64, text: &str) -> Result<Broadcast, Stop> {
    Broadcast::new(&format!("{STATION}{subject}{serial:02}"), text).map_err(|error| Stop::Trouble(error.to_string()))
}

/// A message with a serial that this run has not used lately.
pub fn numbered(trial: &mut Trial, subject: char, text: &str) -> Result<Broadcast, Stop> {
    let now_s = trial.bench().now_s();
    message(subject, trial.utc(now_s).timestamp() / SHORTEST_MESSAGE_S % 99 + 1, text)
}

/// Asks about what has just happened, so no file of answers can stand in.
pub fn ask(trial: &mut Trial, key: &str, text: &str) -> Result<Answer, Stop> {
    trial.bench().ask(Question::new(key, text, QuestionKind::YesOrNo))
}

pub fn send(trial: &mut Trial, broadcast: &Broadcast, channel: Channel) -> Result<Shown, Stop> {
    let sent = trial.bench().send_navtex(broadcast.clone(), channel)?;
    trial.open_window(sent.from_s);
    if !trial.bench().rig().has_port() {
        let answer = ask(trial, "navtex-shown", "Has it just shown a new message that begins with TEST?")?;
        return Ok(if answer.is_yes() { Shown::Seen } else { Shown::No });
    }
    let reported = |timeline: &Timeline| {
        let entries = timeline.sentences(sent.from_s + SOONEST_S);
        let messages = reported_messages(entries.iter().map(|(_, entry)| entry.line.as_str()));
        messages.into_iter().rfind(|message| message.id.as_ref().is_none_or(|id| id.starts_with(STATION)))
    };
    trial.bench().wait_for(sent.to_s + SHOWING_S, |timeline| reported(timeline).is_some())?;
    Ok(reported(trial.timeline()).map_or(Shown::No, |message| Shown::Reported(message.text)))
}

/// Sends until one is shown, as the receiver may remember a serial from an earlier run. Returns the last, as it was made.
pub fn send_fresh(
    trial: &mut Trial,
    subject: char,
    text: &str,
    spoil: impl Fn(Broadcast) -> Broadcast,
) -> Result<(Broadcast, Shown), Stop> {
    let mut tries = 0;
    loop {
        let clean = numbered(trial, subject, text)?;
        let shown = send(trial, &spoil(clean.clone()), INTERNATIONAL)?;
        tries += 1;
        if shown.is_shown() || tries == TRIES_FOR_A_FRESH_SERIAL {
            return Ok((clean, shown));
        }
    }
}

/// Records a finding, as attested if it rests on the operator's eyes.
pub fn conclude(trial: &mut Trial, holds: bool, if_so: &str, if_not: &str) {
    let (verdict, detail) = if holds { (Verdict::Pass, if_so) } else { (Verdict::Fail, if_not) };
    if trial.bench().rig().has_port() {
        trial.find(verdict, detail)
    } else {
        trial.attest(verdict, detail, &Answer::default())
    }
}

/// Without the blanks and marks that a receiver adds where it wraps a line.
pub fn compact(text: &str) -> String {
    text.replace(|c: char| c.is_whitespace() || c == '_', "")
}

/// Whether a message was shown as it should be printed, with any asterisks.
pub fn is_as_printed(trial: &mut Trial, broadcast: &Broadcast, shown: &Shown) -> Result<bool, Stop> {
    let printed = broadcast.printed_body();
    let key = if printed.contains('*') { "navtex-text-marked" } else { "navtex-text-whole" };
    Ok(match shown {
        Shown::No => false,
        Shown::Seen => ask(trial, key, &format!("Is its text exactly \"{printed}\"?"))?.is_yes(),
        Shown::Reported(text) => compact(text).contains(&compact(&printed)),
    })
}

/// XB00 on 518 kHz. If that is not shown, the fault may be the bench's, and the scenario ends.
#[given("it shows a NAVTEX test message")]
fn shows_a_message(stage: &mut Stage) {
    stage.step(needs(stage.rig()), |trial| match send(trial, &message('B', 0, "TEST ONLY")?, INTERNATIONAL)? {
        Shown::No => Err(Stop::Inconclusive(format!(
            "it showed no message at all: check the cable, the source's level, and that station {STATION} is selected"
        ))),
        _ => Ok(()),
    });
}
