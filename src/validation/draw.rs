//! Drawing a unit, and knowing the truth about it.

use chrono::{DateTime, Utc};

use super::pool::{Pool, Subject};
use super::rules::{IN_BURSTS, Manners, RULES, Rule};
use crate::bench::ReceiverModel;
use crate::dsp::noise::Random;
use crate::sim::design::{Design, Manner};
use crate::sim::faults::{CLASS_A, FAULTS, FGB, Fault, HF, Listing, SGB, VHF};
use crate::sim::figures::{FIGURES, Figure};

/// The share of the units that each model gets, unless one is asked for.
const MODELS: [(ReceiverModel, f64); 4] = [
    (ReceiverModel::Ideal, 0.4),
    (ReceiverModel::TcxoDongle, 0.2),
    (ReceiverModel::CrystalDongle, 0.2),
    (ReceiverModel::NoisyShip, 0.2),
];
/// The least distance from a limit that is aimed for, in tolerances.
const NEAREST: f64 = 0.05;
/// How much likelier a figure is to be the one that is wrong than a named fault is.
const FIGURE_ODDS: f64 = 3.0;
/// 1 January 2027. Each unit is tested at some time in the year from then.
const FIRST_EPOCH_S: i64 = 1_798_761_600;

/// Ways that break no rule: the rigs that have them, their chance, and the faults that they would undo.
const OPTIONS: [(Fault, &[&str], f64, &[Fault]); 8] = [
    (Fault::ContinuousHomer, &[FGB, SGB], 0.15, &[]),
    (Fault::HeldTestSilent, &[FGB, SGB], 0.25, &[Fault::SelfTestRepeats]),
    (Fault::TwoWay, &[SGB], 0.2, &[Fault::ShortTwoWay, Fault::WrongRotation]),
    (Fault::HoldsTestCalls, &[VHF, HF], 0.5, &[]),
    (Fault::NoDse, &[VHF, HF], 0.3, &[]),
    (Fault::ResumesAlert, &[VHF, HF], 0.2, &[]),
    (Fault::CancelsBandByBand, &[HF], 0.3, &[Fault::RepeatsAfterCancel]),
    (Fault::Moored, &[CLASS_A], 0.3, &[]),
];

/// Named faults that are one point of a figure which is drawn anyway, and that depend on the other figures for their truth.
const POINTS: [Fault; 8] = [
    Fault::LowHomerDuty,
    Fault::ShortHomerPulse,
    Fault::HomerFades,
    Fault::HomerFadesLate,
    Fault::AisStarvesHomer,
    Fault::NarrowSweep,
    Fault::SweepNarrows,
    Fault::LowPower,
];

/// What sets a unit apart from a typical one.
#[derive(Debug, Clone, Copy)]
pub(super) enum Focus {
    Nothing,
    /// The place of a rule among them all, and the unit's figure, which may be to either side of it.
    Figure(usize, f64),
    Fault(&'static Listing),
}

/// One unit of a campaign.
pub(crate) struct Case<'a> {
    pub number: usize,
    pub requirement: &'static str,
    pub subject: &'a Subject,
    /// Nothing where the rig file's own receivers are used.
    pub model: Option<ReceiverModel>,
    pub design: Design,
    pub epoch: DateTime<Utc>,
    pub(super) focus: Focus,
}

/// Something that can be wrong with a unit on one rig.
#[derive(Clone, Copy)]
enum Breach {
    Rule(usize),
    Fault(&'static Listing),
}

pub(super) fn rules_for(requirement: &str, rig: &str) -> impl Iterator<Item = usize> {
    (0..RULES.len()).filter(move |at| RULES[*at].rigs.contains(&rig) && RULES[*at].requirements.contains(&requirement))
}

fn breaches(requirement: &str, rig: &str) -> Vec<(Breach, f64)> {
    let is_its = |listing: &&Listing| {
        listing.rig == rig && listing.breaks.contains(&requirement) && !POINTS.contains(&listing.fault)
    };
    let faults = FAULTS.iter().filter(is_its).map(|listing| (Breach::Fault(listing), 1.0));
    rules_for(requirement, rig).map(|at| (Breach::Rule(at), FIGURE_ODDS)).chain(faults).collect()
}

/// The choice that lies so far, from 0 to 1, through the sum of the weights.
pub(super) fn weighted<T: Copy>(choices: &[(T, f64)], share: f64) -> Option<T> {
    let mut left = share * choices.iter().map(|choice| choice.1).sum::<f64>();
    let is_reached = |choice: &&(T, f64)| {
        left -= choice.1;
        left < 0.0
    };
    choices.iter().find(is_reached).or(choices.last()).map(|choice| choice.0)
}

fn pick<T: Copy>(choices: &[(T, f64)], random: &mut Random) -> Option<T> {
    weighted(choices, random.between(0.0, 1.0))
}

/// A value on one side of a rule. Every scale of distance from the limit is as likely as any other, and half of the good
/// ones lie anywhere that is allowed.
fn value(rule: &Rule, is_bad: bool, random: &mut Random) -> f64 {
    let (low, high) = (rule.allowed.start.max(rule.drawn.start), rule.allowed.end.min(rule.drawn.end));
    let sides = [(rule.allowed.start, -1.0, rule.drawn.start), (rule.allowed.end, 1.0, rule.drawn.end)];
    let sides: Vec<_> = sides.into_iter().filter(|side| side.0.is_finite()).map(|side| (side, 1.0)).collect();
    let Some((limit, outwards, furthest)) = pick(&sides, random) else { return low };
    let (sense, room) = if is_bad { (outwards, (furthest - limit).abs()) } else { (-outwards, high - low) };
    let nearest = (NEAREST * rule.tolerance).min(room);
    let value = match is_bad || random.below(2) == 0 {
        true => limit + sense * random.between(nearest.ln(), room.ln()).exp(),
        false => random.between(low, high),
    };
    if rule.step == 0.0 {
        return value;
    }
    // It is rounded away from the limit, or to the inside of the rule.
    let [down, up] = [f64::floor, f64::ceil].map(|round| round(value / rule.step) * rule.step);
    if (rule.margin(down) < rule.margin(up)) == is_bad { down } else { up }
}

fn manner(manners: Manners, random: &mut Random) -> Manner {
    let one_in = 2 + random.below(manners.rarest.max(2) - 1);
    let (earliest_s, latest_s) = manners.late_s.unwrap_or_default();
    let all = [
        (Manner::Always, manners.always),
        (Manner::Rarely { one_in, first: 1 + random.below(one_in - 1) }, manners.rarest > 0),
        (Manner::Late { after_s: random.between(earliest_s, latest_s) }, manners.late_s.is_some()),
        (Manner::OneBand(random.below(manners.bands.max(1))), manners.bands > 0),
    ];
    let possible: Vec<_> = all.into_iter().filter(|one| one.1).map(|one| (one.0, 1.0)).collect();
    pick(&possible, random).unwrap_or_default()
}

/// Keeps the other figures and the options from changing what the focus says of the unit.
fn make_room(design: &mut Design, figure: Figure) {
    match figure {
        Figure::HomerOnS => design.figures[Figure::AisGapS as usize] = 0.0,
        Figure::OnWithAisS => design.figures[Figure::HomerOnS as usize] = 1.5,
        // Fast edges have sidebands of their own there, which would add to the spur.
        Figure::SpurDbc => {
            design.figures[Figure::RiseUs as usize] = 200.0;
            design.figures[Figure::FallUs as usize] = 200.0;
            return;
        }
        _ => return,
    }
    design.ways.retain(|way| *way != Fault::ContinuousHomer);
}

impl<'a> Case<'a> {
    /// A unit depends only on the pool, the seed and its own number.
    pub fn draw(pool: &'a Pool, seed: u64, number: usize) -> Option<Self> {
        let mut random = Random::new(Random::new(seed).next() ^ (number as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15));
        let (requirement, subjects) = pool.requirement_of(seed, number)?;
        let possible = |subject: &&'a Subject| {
            breaches(requirement, subject.name)
                .into_iter()
                .map(|(breach, odds)| ((*subject, breach), odds))
                .collect::<Vec<_>>()
        };
        let all: Vec<_> = subjects.iter().flat_map(possible).collect();
        let breach = pick(&all, &mut random).filter(|_| random.below(2) == 0);
        let subject = breach.map_or(subjects[random.below(subjects.len())], |(subject, _)| subject);
        let fault =
            breach.and_then(|(_, breach)| if let Breach::Fault(listing) = breach { Some(listing.fault) } else { None });

        let mut design = Design { seed: random.next(), ..Design::shipped(fault) };
        design.figures = FIGURES.iter().map(|(.., usual)| random.between(usual.start, usual.end)).collect();
        for (option, rigs, chance, undone) in OPTIONS {
            let is_drawn = random.between(0.0, 1.0) < chance && rigs.contains(&subject.name);
            design.ways.extend((is_drawn && fault.is_none_or(|fault| !undone.contains(&fault))).then_some(option));
        }
        let rules: Vec<_> = rules_for(requirement, subject.name).map(|at| (Breach::Rule(at), 1.0)).collect();
        let focus = match breach.map(|(_, breach)| breach).or(pick(&rules, &mut random)) {
            Some(Breach::Rule(at)) => {
                let (rule, is_bad) = (&RULES[at], breach.is_some());
                let value = value(rule, is_bad, &mut random);
                // A good figure is steady if it can be, as a jump in it might break another rule.
                design.manner =
                    if is_bad || !rule.manners.always { manner(rule.manners, &mut random) } else { Manner::Always };
                design.exception = Some((rule.figure, value));
                make_room(&mut design, rule.figure);
                Focus::Figure(at, value)
            }
            Some(Breach::Fault(listing)) => {
                if listing.fault == Fault::BadCheckBit {
                    design.manner = manner(IN_BURSTS, &mut random);
                }
                Focus::Fault(listing)
            }
            None => Focus::Nothing,
        };
        let model = pool.model.or(pick(&MODELS, &mut random).filter(|_| !pool.keeps_receivers));
        let epoch = DateTime::from_timestamp(FIRST_EPOCH_S + random.below(365 * 86_400) as i64, 0)?;
        Some(Self { number, requirement, subject, model, design, epoch, focus })
    }

    pub fn is_faulty(&self) -> bool {
        match self.focus {
            Focus::Nothing => false,
            Focus::Figure(at, value) => RULES[at].margin(value) < 0.0,
            Focus::Fault(_) => true,
        }
    }

    pub fn is_borderline(&self) -> bool {
        matches!(self.focus, Focus::Figure(at, value) if RULES[at].is_borderline(value))
    }

    /// What is so of the unit, in words.
    pub fn truth(&self) -> String {
        let when =
            if self.design.manner == Manner::Always { String::new() } else { format!(", {}", self.design.manner) };
        match self.focus {
            Focus::Nothing => "Nothing is wrong with it".into(),
            Focus::Figure(at, value) => {
                let side = if self.is_faulty() { "outside" } else { "inside" };
                format!("{} is {}{when}, which is {side} the rule", RULES[at].name, RULES[at].in_words(value))
            }
            Focus::Fault(listing) => format!("It has the fault {}{when}", listing.name),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_falls_on_the_side_that_was_asked_for_both_near_and_far() {
        let mut random = Random::new(13);
        for rule in RULES {
            for is_bad in [false, true] {
                let margins: Vec<f64> = (0..300).map(|_| rule.margin(value(rule, is_bad, &mut random))).collect();
                assert!(margins.iter().all(|margin| (*margin < 0.0) == is_bad), "{rule:?}");
                assert!(margins.iter().any(|margin| margin.abs() <= rule.step.max(0.15 * rule.tolerance)), "{rule:?}");
                assert!(!is_bad || margins.iter().any(|margin| margin.abs() > 0.8 * rule.tolerance), "{rule:?}");
            }
        }
    }
}
