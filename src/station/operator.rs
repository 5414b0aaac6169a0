//! A page as the operator.

use std::time::{Duration, Instant};

use super::desk::{Desk, Station};
use super::state::{HeardView, Prompt, ms_after};
use crate::bench::Heard;
use crate::bench::safety::interrupt;
use crate::operator::{Answer, Idle, Nobody, Operator, Question, QuestionKind, Sight};
use crate::signal::LiveSpectrum;
use crate::survey::{Form, Overview, Screen};
use crate::verdict::{Judge, Stop};

/// A prompt that holds a switch on waits this long for a page that was closed.
const GRACE: Duration = Duration::from_secs(30);
const POLL: Duration = Duration::from_millis(10);
/// A virtual bench has spectra far faster than a page can use them.
const SPECTRUM_PERIOD: Duration = Duration::from_millis(80);
const WAIT_TOLERANCE_MS: u64 = 500;

fn is_abandoned(desk: &Desk) -> bool {
    desk.unwatched_for() > GRACE && (desk.state.switches.values().any(|on| *on) || !desk.was_watched)
}

impl Station {
    fn prompt(&self, text: &str, kind: Option<QuestionKind>, is_choice: bool, idle: Idle) -> Result<Answer, Stop> {
        self.change(|desk| {
            desk.prompts += 1;
            desk.state.prompt = Some(Prompt { id: desk.prompts, text: text.into(), kind, is_choice, has_photo: false });
            desk.reply = None;
            desk.photo = None;
        });
        let reply = self.await_reply(text, idle);
        self.change(|desk| desk.state.prompt = None);
        reply
    }

    fn await_reply(&self, text: &str, idle: Idle) -> Result<Answer, Stop> {
        loop {
            let (reply, is_abandoned) = {
                let mut desk = self.lock();
                (desk.reply.take(), is_abandoned(&desk))
            };
            match reply {
                _ if interrupt::is_requested() => return Err(Stop::Interrupted),
                Some(reply) => return Ok(reply),
                None if is_abandoned => return Err(Stop::NotRun(format!("no page was open at which to ask: {text}"))),
                None => idle()?,
            }
            std::thread::sleep(POLL);
        }
    }

    fn pass_on(&self, receiver: usize, spectrum: &LiveSpectrum) {
        let mut desk = self.lock();
        if desk.spectrum_sent.len() <= receiver {
            desk.spectrum_sent.resize(receiver + 1, Instant::now());
        } else if desk.spectrum_sent[receiver].elapsed() < SPECTRUM_PERIOD && !spectrum.is_clipped {
            return;
        }
        desk.spectrum_sent[receiver] = Instant::now();
        drop(desk);
        let _ = self.spectra.send(serde_json::json!({ "receiver": receiver, "glance": spectrum }).to_string().into());
    }

    fn describe_device(&self, place: usize, is_well: bool, note: String) {
        self.change(|desk| {
            if let Some(device) = desk.state.devices.get_mut(place) {
                device.is_well = Some(is_well);
                device.note = note;
            }
        });
    }
}

impl Screen for Station {
    fn show(&self, overview: Overview) {
        self.change(|desk| {
            desk.state.survey = Some(overview);
            desk.state.has_form_waiting = desk.form.is_some();
        });
    }

    fn take_form(&self) -> Option<Form> {
        self.lock().form.take()
    }
}

impl Operator for Station {
    fn is_present(&self) -> bool {
        self.read(|desk| desk.is_attended)
    }

    fn ask(&self, question: &Question, idle: Idle) -> Result<Option<Answer>, Stop> {
        if !self.is_present() {
            return Nobody.ask(question, idle);
        }
        self.prompt(&question.text, Some(question.kind), question.key == crate::survey::NEXT_ITEM, idle).map(Some)
    }

    fn instruct(&self, text: &str, idle: Idle) -> Result<(), Stop> {
        if !self.is_present() {
            return Nobody.instruct(text, idle);
        }
        let is_skipped = self.prompt(text, None, false, idle)?.is_skip();
        if is_skipped { Err(Stop::NotRun(format!("the operator did not do this: {text}"))) } else { Ok(()) }
    }

    fn urge(&self, text: &str) {
        self.change(|desk| desk.state.raise(&format!("{text}.")));
    }

    fn show_wait(&self, now_s: f64, until_s: f64) {
        let ends_ms = ms_after(until_s - now_s);
        let is_shown = |desk: &Desk| {
            desk.state.progress.wait_ends_ms.is_some_and(|shown| shown.abs_diff(ends_ms) < WAIT_TOLERANCE_MS)
        };
        if self.read(|desk| desk.state.running && !is_shown(desk)) {
            self.change(|desk| desk.state.progress.wait_ends_ms = Some(ends_ms));
        }
    }

    fn hide_wait(&self, is_over: bool) {
        if is_over {
            self.change(|desk| desk.state.progress.wait_ends_ms = None);
        }
    }

    fn is_watching(&self) -> bool {
        true
    }

    fn show(&self, sight: Sight) {
        match sight {
            Sight::LiveSpectrum { receiver, spectrum } => self.pass_on(receiver, spectrum),
            Sight::Device { receiver, device } => {
                let cautions: String = device.cautions.iter().map(|caution| format!(" Caution: {caution}.")).collect();
                self.describe_device(
                    receiver,
                    true,
                    format!("Tuner {}, gain {}.{cautions}", device.tuner, device.gain),
                );
            }
            Sight::Trouble { receiver, cause } => self.describe_device(receiver, false, cause.into()),
            Sight::Opened => self.change(|desk| {
                desk.state.switches.clear();
                desk.state.heard.clear();
                for device in &mut desk.state.devices {
                    device.is_well = Some(true);
                }
            }),
            Sight::Heard { transmission, receiver, centre_hz, pilot } => {
                let mut heard = Heard::at(transmission.clone(), receiver, 0.0, 0.0);
                (heard.centre_hz, heard.pilot) = (centre_hz, pilot);
                let context = self.read(|desk| {
                    desk.rig.unit.context(desk.calibrations.instrument(&desk.rig, &heard, chrono::Utc::now()).0)
                });
                let view = HeardView::of(&heard, &Judge { limits: &self.limits, context });
                self.change(|desk| desk.state.hear(view));
            }
            Sight::Switch { role, on } => self.change(|desk| {
                desk.state.switches.insert(role.to_string(), on);
            }),
        }
    }
}
