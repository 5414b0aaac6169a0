//! One activation for several scenarios that only listen.
//!
//! The first scenario works the switches, and all that is then heard is kept. Each later one starts again from the same
//! moment, hears what has been kept, and goes on live if it needs longer. So it sees what its own activation would show.

use super::equipment::{Assignment, Command, Equipment, Input, Outcome};
use super::timeline::Watch;
use super::{Bench, Rig, Stop, Timeline, plan};
use crate::signal::Channel;

/// A later scenario must come to each switch as nearly when the first did.
const SAME_MOMENT_S: f64 = 1.0;

pub(super) struct Tape {
    leader: String,
    /// When the scenarios begin, and when the receivers were tuned.
    start_s: f64,
    tuned_s: f64,
    /// What the receivers really watch.
    plan: Vec<Option<Assignment>>,
    monitors: Vec<bool>,
    switches: Vec<(Command, Outcome)>,
    /// Each with when it came.
    inputs: Vec<(f64, Input)>,
    pub live_s: f64,
    /// All that began by then has come.
    settled_s: f64,
    is_leading: bool,
    next_switch: usize,
    next_input: usize,
    /// The scenario asked for something that the others must not suffer, or that was not kept.
    is_left: bool,
}

fn at(time_s: f64) -> Outcome {
    Outcome { began_s: time_s, ended_s: time_s, ..Outcome::default() }
}

impl Tape {
    /// What a leak monitor hears is never held back.
    fn live(&mut self, command: &Command, equipment: &mut dyn Equipment) -> Outcome {
        let mut outcome = equipment.perform(command);
        self.live_s = self.live_s.max(outcome.ended_s);
        let is_kept = |input: &mut Input| !matches!(input, Input::Heard(heard) if self.monitors.get(heard.receiver) == Some(&true));
        for mut input in outcome.inputs.extract_if(.., is_kept).collect::<Vec<_>>() {
            if let Input::Heard(heard) = &mut input {
                heard.segment = None;
            }
            self.inputs.push((outcome.ended_s, input));
        }
        if let Command::Wait { until_s, settle: true } = command
            && outcome.completed
        {
            self.settled_s = self.settled_s.max(*until_s);
        }
        outcome
    }

    /// Hands over what had come by the outcome's end, from the receivers in `own`.
    fn deliver(&mut self, mut outcome: Outcome, own: &[Option<Assignment>]) -> Outcome {
        let due = self.inputs[self.next_input..].iter().take_while(|(came_s, _)| *came_s <= outcome.ended_s);
        for (_, input) in due {
            self.next_input += 1;
            if !matches!(input, Input::Heard(heard) if own.get(heard.receiver).is_none_or(Option::is_none)) {
                outcome.inputs.push(input.clone());
            }
        }
        outcome
    }

    /// Nothing if the wait reaches beyond what has been kept.
    fn wait(&self, until_s: f64, settle: bool, now_s: f64) -> Option<Outcome> {
        let later = &self.inputs[self.next_input..];
        let began_in_time = |(_, input): &(f64, Input)| matches!(input, Input::Heard(heard) if heard.at_s <= until_s);
        let is_kept = until_s <= if settle { self.settled_s } else { self.live_s };
        match later.first() {
            Some((came_s, _)) if !is_kept || *came_s <= until_s || settle && later.iter().any(began_in_time) => {
                Some(at(came_s.max(now_s)))
            }
            _ => is_kept.then(|| Outcome { completed: true, ..at(until_s.max(now_s)) }),
        }
    }

    pub fn perform(
        &mut self,
        command: &Command,
        now_s: f64,
        own: &[Option<Assignment>],
        equipment: &mut dyn Equipment,
    ) -> Outcome {
        let outcome = match command {
            Command::Wait { until_s, settle } => {
                self.wait(*until_s, *settle, now_s).or_else(|| Some(self.live(command, equipment)))
            }
            Command::Switch { on: true, .. } if self.is_leading => {
                let outcome = self.live(command, equipment);
                self.switches.push((command.clone(), Outcome { inputs: Vec::new(), ..outcome.clone() }));
                self.next_switch += 1;
                Some(outcome)
            }
            Command::Switch { .. } => {
                let is_same = |(done, outcome): &&(Command, Outcome)| {
                    done == command && (outcome.began_s - now_s).abs() < SAME_MOMENT_S
                };
                self.switches
                    .get(self.next_switch)
                    .filter(is_same)
                    .map(|(_, outcome)| outcome.clone())
                    .inspect(|_| self.next_switch += 1)
            }
            Command::Instrument(request) if request.is_of_a_condition() => Some(self.live(command, equipment)),
            _ => None,
        };
        // It must not hear the effect of a switch that it has not worked itself.
        let has_passed = |outcome: &Outcome| {
            self.switches.get(self.next_switch).is_some_and(|(_, next)| next.began_s + SAME_MOMENT_S < outcome.ended_s)
        };
        match outcome.filter(|outcome| outcome.stop.is_some() || !has_passed(outcome)) {
            Some(outcome) => self.deliver(outcome, own),
            None => {
                self.is_left = true;
                Outcome { stop: Some(Stop::Abandoned), ..at(now_s) }
            }
        }
    }
}

/// The part of a plan that watches some channels, with the leak monitors.
fn only(rig: &Rig, plan: &[Option<Assignment>], channels: &[Channel]) -> Vec<Option<Assignment>> {
    let part = |(assignment, receiver): (&Option<Assignment>, &crate::rig::receiver::ReceiverEntry)| {
        assignment.clone().filter(|one| receiver.leak_monitor || one.channels.iter().any(|own| channels.contains(own)))
    };
    plan.iter().zip(rig.receivers.values()).map(part).collect()
}

impl Bench {
    pub(crate) fn is_sharing(&self) -> bool {
        self.tape.is_some()
    }

    /// The name of the scenario that worked the switches, unless that is the present one.
    pub(crate) fn leader(&self) -> Option<&str> {
        self.tape.as_ref().filter(|tape| !tape.is_leading).map(|tape| tape.leader.as_str())
    }

    /// Whether the scenario needs more than a shared activation can give.
    pub(crate) fn has_left_the_activation(&self) -> bool {
        self.tape.as_ref().is_some_and(|tape| tape.is_left)
    }

    /// Whether it is heard by other receivers than it would have to itself.
    pub(crate) fn has_other_receivers(&self, own: &[Channel]) -> bool {
        self.is_sharing() && self.plan != plan::assign(self.rig(), &[], own)
    }

    /// The clock as it really is.
    pub(crate) fn live_s(&self) -> f64 {
        self.tape.as_ref().map_or(self.now_s(), |tape| tape.live_s)
    }

    /// From now on, `all` channels are kept for later scenarios. This one hears its `own`.
    pub(crate) fn start_sharing(&mut self, name: &str, own: &[Channel], all: &[Channel]) -> Result<(), Stop> {
        self.watch(all)?;
        let (now_s, monitors) = (self.now_s(), self.rig().receivers.values().map(|one| one.leak_monitor).collect());
        self.tape = Some(Tape {
            leader: name.into(),
            start_s: self.timeline.start_s,
            tuned_s: now_s,
            plan: self.plan.clone(),
            monitors,
            switches: Vec::new(),
            inputs: Vec::new(),
            live_s: now_s,
            settled_s: now_s,
            is_leading: true,
            next_switch: 0,
            next_input: 0,
            is_left: false,
        });
        self.plan = only(self.rig(), &self.plan, own);
        let plan = &self.plan;
        self.timeline.watches.retain(|watch| plan[watch.receiver].is_some());
        Ok(())
    }

    /// Starts a later scenario. Only the channels in `all` are needed any more.
    pub(crate) fn rewind(&mut self, own: &[Channel], all: &[Channel]) -> Result<(), Stop> {
        let Some(mut tape) = self.tape.take() else { return Ok(()) };
        let (needed, before) = (only(self.rig(), &tape.plan, all), std::mem::take(&mut self.timeline));
        let retuned = (needed != tape.plan).then(|| tape.live(&Command::Tune(needed.clone()), self.equipment.as_mut()));
        (tape.plan, tape.is_leading, tape.next_switch, tape.next_input) = (needed, false, 0, 0);
        (self.now_s, self.plan) = (tape.tuned_s, only(self.rig(), &tape.plan, own));
        let inside = self.plan.iter().enumerate().filter(|(receiver, _)| !tape.monitors[*receiver]);
        let channels = inside
            .flat_map(|(receiver, to)| to.iter().flat_map(|to| &to.channels).map(move |channel| (receiver, *channel)));
        let watches = channels
            .map(|(receiver, channel)| Watch { channel, receiver, from_s: tape.tuned_s, to_s: tape.tuned_s })
            .collect();
        let Timeline { surveyed, temperatures, supplies, .. } = before;
        self.timeline =
            Timeline { start_s: tape.start_s, watches, surveyed, temperatures, supplies, ..Timeline::default() };
        self.tape = Some(tape);
        self.resume_conditions();
        retuned.map_or(Ok(()), |outcome| self.take_in(&Command::Tune(Vec::new()), outcome).map(drop))?;
        self.now_s = self.tape.as_ref().map_or(self.now_s, |tape| tape.tuned_s);
        Ok(())
    }

    /// The bench is its own again, and the unit is still on.
    pub(crate) fn end_sharing(&mut self) {
        if let Some(tape) = self.tape.take() {
            (self.now_s, self.plan) = (self.now_s.max(tape.live_s), tape.plan);
        }
    }
}
