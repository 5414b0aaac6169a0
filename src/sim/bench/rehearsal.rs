//! Going through a scenario again with the receivers off, to learn cheaply whether another unit would be told apart.

use std::cell::RefCell;
use std::hash::{DefaultHasher, Hasher};
use std::rc::Rc;

use super::VirtualBench;
use crate::bench::equipment::{Assignment, Command, Equipment, Outcome};
use crate::signal::Tuning;
use crate::signal::modulate::Emission;

/// More than once in each bit of the fastest message.
const SAMPLING_HZ: f64 = 12_007.0;

/// The commands that a bench was given, each with the time at which it ended.
pub(crate) type Script = Vec<(Command, f64)>;

/// A virtual bench that writes its script.
pub(crate) struct Recorded(pub VirtualBench, pub Rc<RefCell<Script>>);

impl Equipment for Recorded {
    fn perform(&mut self, command: &Command) -> Outcome {
        let outcome = self.0.perform(command);
        self.1.borrow_mut().push((command.clone(), outcome.ended_s));
        outcome
    }
}

/// Where the receivers were tuned, from and until when.
type View = (Vec<Tuning>, f64, f64);

fn is_seen(emission: &Emission, views: &[View]) -> bool {
    let overlaps = |(_, from_s, to_s): &&View| emission.start_s <= *to_s && *from_s - 1.0 <= emission.end_s;
    views.iter().filter(overlaps).flat_map(|view| &view.0).any(|tuning| emission.is_in_view(*tuning))
}

fn add(emission: &Emission, digest: &mut DefaultHasher) {
    let figures = [emission.start_s, emission.end_s, emission.carrier_hz, emission.amplitude.into()];
    digest.write(bytemuck::cast_slice(&figures));
    digest.write(bytemuck::cast_slice(&emission.waveform.sampled(SAMPLING_HZ)));
}

impl VirtualBench {
    /// For each command, a digest of all that the bench could then have learnt: the signals in its receivers' view, the
    /// unit's lines and the operator's answers. Two units with the same digests get the same verdict.
    pub fn rehearse(mut self, script: &Script) -> impl Iterator<Item = u64> {
        self.unit.world.air.past = Some(Vec::new());
        let mut views: Vec<View> = Vec::new();
        script.iter().enumerate().map(move |(place, (command, ended_s))| {
            let mut outcome = Outcome::default();
            let carried_out = match command {
                Command::Tune(plan) => {
                    let tuning = |(to, rate_hz): (&Option<Assignment>, &f64)| {
                        Some(Tuning { centre_hz: to.as_ref()?.centre_hz, rate_hz: *rate_hz })
                    };
                    views.last_mut().into_iter().for_each(|view| view.2 = self.now_s());
                    views.push((plan.iter().zip(&self.rates_hz).filter_map(tuning).collect(), self.now_s(), f64::MAX));
                    self.pass(ended_s - self.now_s())
                }
                Command::Wait { .. } => self.pass(ended_s - self.now_s()),
                other => self.carry_out(other, &mut outcome),
            };
            let (now_s, air, mut digest) = (self.now_s(), &mut self.unit.world.air, DefaultHasher::new());
            if place + 1 == script.len() {
                air.stop(now_s);
                air.forget(f64::MAX);
            }
            for emission in air.past.replace(Vec::new()).iter().flatten().filter(|one| is_seen(one, &views)) {
                add(emission, &mut digest);
            }
            let rest =
                format!("{carried_out:?} {:?} {:?}", (outcome.answer, outcome.reply), std::mem::take(&mut self.inputs));
            digest.write(rest.as_bytes());
            digest.finish()
        })
    }
}
