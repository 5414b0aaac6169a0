//! Drawing a unit, and knowing the truth about it.

use chrono::{DateTime, Utc};

use super::expectations::Expectation;
use super::pool::weighted;
use super::rules::{IN_QUICK_BURSTS, Manners, RULES, Rule, rules_for};
use super::subject::Vintage;
use super::{Pool, Subject};
use crate::bench::ReceiverModel;
use crate::dsp::noise::Random;
use crate::sim::design::{Design, Manner};
use crate::sim::faults::{CLASS_A, FGB, Fault, HF, PLB, PLB_SGB, SGB, VHF};
use crate::sim::figures::{FIGURES, Figure};
use crate::verdict::Verdict;

/// What a unit is drawn to be.
#[derive(Clone, Copy, PartialEq)]
enum Aim {
    /// It breaks the requirement under test.
    Breach,
    /// It has any of its rig's faults, whatever the requirement.
    AnyFault,
    Sound,
}

const AIMS: [(Aim, f64); 3] = [(Aim::Breach, 0.45), (Aim::AnyFault, 0.25), (Aim::Sound, 0.3)];
/// The chance that a unit with a named fault has a second.
const PAIR_CHANCE: f64 = 0.4;
/// The weight of a unit that was built to older rules, beside a current one.
const OLDER_WEIGHT: f64 = 0.25;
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
const OPTIONS: [(Fault, &[&str], f64, &[Fault]); 9] = [
    (Fault::UnsweptSelfTest, &[FGB, SGB, PLB, PLB_SGB], 0.2, &[Fault::SelfTestNoHomer, Fault::NoHomer]),
    (Fault::ContinuousHomer, &[FGB, SGB], 0.15, &[Fault::UnbrokenHomer]),
    (Fault::HeldTestSilent, &[FGB, SGB, PLB, PLB_SGB], 0.25, &[Fault::SelfTestRepeats]),
    (Fault::TwoWay, &[SGB], 0.2, &[Fault::ShortTwoWay, Fault::WrongRotation]),
    (Fault::HoldsTestCalls, &[VHF, HF], 0.5, &[]),
    (Fault::NoDse, &[VHF, HF], 0.3, &[]),
    (Fault::ResumesAlert, &[VHF, HF], 0.2, &[]),
    (Fault::CancelsBandByBand, &[HF], 0.3, &[Fault::RepeatsAfterCancel]),
    (Fault::Moored, &[CLASS_A], 0.3, &[Fault::ClassB]),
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
#[derive(Clone)]
pub(super) enum Focus<'a> {
    Nothing,
    /// The place of a rule among them all, and the unit's figure, which may be to either side of it.
    Figure(usize, f64),
    Faults(Vec<&'a Expectation>),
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
    pub(super) focus: Focus<'a>,
}

/// Something that can be wrong with a unit on one rig.
#[derive(Clone, Copy)]
enum Breach<'a> {
    Rule(usize),
    Fault(&'a Expectation),
}

/// An unbroken homer has no on periods to rule, and an older MF/HF radio may send its position in whole minutes.
fn rules_of(requirement: &str, subject: &Subject) -> Vec<usize> {
    let applies = |at: &usize| {
        !matches!(
            (subject.vintage, subject.unit(), RULES[*at].figure),
            (Vintage::A810, _, Figure::HomerOnS) | (Vintage::Edition13, HF, Figure::PositionErrorM)
        )
    };
    rules_for(requirement, subject.unit()).filter(applies).collect()
}

fn breaches<'a>(pool: &'a Pool, requirement: &str, subject: &Subject) -> Vec<(Breach<'a>, f64)> {
    let mut faults = pool.faults_of(subject);
    faults.retain(|one| one.verdict(requirement) == Verdict::Fail);
    // A fault that was made for another requirement weighs little, as some requirements are broken by dozens.
    let odds = |one: &Expectation| if one.breaks[0] == requirement { 1.0 } else { 1.0 / faults.len() as f64 };
    let named = faults.iter().map(|one| (Breach::Fault(one), odds(one)));
    rules_of(requirement, subject).into_iter().map(|at| (Breach::Rule(at), FIGURE_ODDS)).chain(named).collect()
}

pub(super) fn random_for(seed: u64, number: usize) -> Random {
    Random::new(Random::new(seed).next() ^ (number as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15))
}

/// A conforming unit, with every figure drawn.
pub(super) fn usual_design(random: &mut Random) -> Design {
    let figures = FIGURES.iter().map(|(.., usual)| random.between(usual.start, usual.end)).collect();
    Design { figures, seed: random.next(), ..Design::default() }
}

fn any<T: Copy>(choices: &[T], random: &mut Random) -> Option<T> {
    choices.get(random.below(choices.len().max(1))).copied()
}

fn add_options(design: &mut Design, subject: &Subject, random: &mut Random) {
    for (option, rigs, chance, undone) in OPTIONS {
        let is_drawn = random.between(0.0, 1.0) < chance && rigs.contains(&subject.unit());
        let clashes = design.ways.iter().any(|way| undone.contains(way));
        design.ways.extend((is_drawn && !clashes).then_some(option));
    }
}

/// A unit with one figure to either side of its rule.
fn with_figure(at: usize, is_bad: bool, subject: &Subject, random: &mut Random) -> (Design, f64) {
    let (rule, mut design) = (&RULES[at], sound(subject, random));
    let value = value(rule, is_bad, random);
    // A good figure is steady if it can be, as a jump in it might break another rule.
    design.manner = if is_bad || !rule.manners.always { manner(rule.manners, random) } else { Manner::Always };
    design.exception = Some((rule.figure, value));
    make_room(&mut design, rule.figure);
    (design, value)
}

fn sound(subject: &Subject, random: &mut Random) -> Design {
    let mut design = Design { ways: subject.vintage.ways().into(), ..usual_design(random) };
    add_options(&mut design, subject, random);
    design
}

/// What a fault does beyond the requirement that it was made for is known only of the built-in unit. So only a lone
/// fault against that requirement gets drawn figures and options.
fn with_faults(faults: &[&Expectation], requirement: &str, subject: &Subject, random: &mut Random) -> Design {
    let ways: Vec<Fault> = faults.iter().map(|one| one.listing.fault).collect();
    if !matches!(faults, [one] if one.breaks[0] == requirement && !POINTS.contains(&ways[0])) {
        return Design { ways, seed: random.next(), ..Design::default() };
    }
    let manner = if ways == [Fault::BadCheckBit] { manner(IN_QUICK_BURSTS, random) } else { Manner::Always };
    let mut design = Design { ways, manner, ..usual_design(random) };
    add_options(&mut design, subject, random);
    design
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
        Figure::IdleMa => {
            for transmitter in [Figure::PowerDbm, Figure::HomerOnS, Figure::AisDbm] {
                design.figures[transmitter as usize] = FIGURES[transmitter as usize].1;
            }
        }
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
        let mut random = random_for(seed, number);
        let (requirement, subjects) = pool.requirement_of(seed, number)?;
        let weight = |subject: &Subject| if subject.vintage == Vintage::Current { 1.0 } else { OLDER_WEIGHT };
        let possible = |subject: &&'a Subject| {
            let all = breaches(pool, requirement, subject).into_iter();
            all.map(|(breach, odds)| ((*subject, breach), odds * weight(subject))).collect::<Vec<_>>()
        };
        let aim = pick(&AIMS, &mut random)?;
        let aimed = pick(&subjects.iter().flat_map(possible).collect::<Vec<_>>(), &mut random);
        let (subject, breach) = match aimed.filter(|_| aim == Aim::Breach) {
            Some((subject, breach)) => (subject, Some(breach)),
            None => {
                let subject = pick(&subjects.iter().map(|one| (*one, weight(one))).collect::<Vec<_>>(), &mut random)?;
                let fault = any(&pool.faults_of(subject), &mut random).filter(|_| aim == Aim::AnyFault);
                let rule = any(&rules_of(requirement, subject), &mut random);
                (subject, fault.map(Breach::Fault).or(rule.map(Breach::Rule)))
            }
        };
        let (design, focus) = match breach {
            Some(Breach::Rule(at)) => {
                let (design, value) = with_figure(at, aim == Aim::Breach, subject, &mut random);
                (design, Focus::Figure(at, value))
            }
            Some(Breach::Fault(first)) => {
                let mut others = pool.faults_of(subject);
                others.retain(|other| other.is_apart_from(first));
                let second = any(&others, &mut random).filter(|_| random.between(0.0, 1.0) < PAIR_CHANCE);
                let faults: Vec<&Expectation> = std::iter::once(first).chain(second).collect();
                (with_faults(&faults, requirement, subject, &mut random), Focus::Faults(faults))
            }
            None => (sound(subject, &mut random), Focus::Nothing),
        };
        let model = pool.model.or(pick(&MODELS, &mut random).filter(|_| !pool.keeps_receivers));
        let epoch = DateTime::from_timestamp(FIRST_EPOCH_S + random.below(365 * 86_400) as i64, 0)?;
        Some(Self { number, requirement, subject, model, design, epoch, focus })
    }

    /// Whether it breaks the requirement under test.
    pub fn is_faulty(&self) -> bool {
        match self.focus {
            Focus::Nothing => false,
            Focus::Figure(at, value) => RULES[at].margin(value) < 0.0,
            Focus::Faults(ref faults) => faults.iter().any(|one| one.verdict(self.requirement) == Verdict::Fail),
        }
    }

    pub fn is_borderline(&self) -> bool {
        matches!(self.focus, Focus::Figure(at, value) if RULES[at].is_borderline(value))
    }

    /// What is so of the unit, in words.
    pub fn truth(&self) -> String {
        let when =
            if self.design.manner == Manner::Always { String::new() } else { format!(", {}", self.design.manner) };
        let truth = match self.focus {
            Focus::Nothing => "Nothing is wrong with it".into(),
            Focus::Figure(at, value) => {
                let side = if self.is_faulty() { "outside" } else { "inside" };
                format!("{} is {}{when}, which is {side} the rule", RULES[at].name, RULES[at].in_words(value))
            }
            Focus::Faults(ref faults) => {
                let names: Vec<&str> = faults.iter().map(|one| one.listing.name).collect();
                let bearing = if self.is_faulty() { "" } else { ", which does not break this requirement" };
                format!("It has the fault {}{when}{bearing}", names.join(" with "))
            }
        };
        truth + self.subject.vintage.in_words()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_have_unrelated_faults_and_pairs_of_them_and_follow_older_rules() {
        let (sources, limits) = (crate::runner::features::built_in(false), crate::verdict::Limits::built_in());
        let with_older = |name| {
            let subject = Subject::built_in(name).unwrap();
            [subject.older(&sources, &limits).unwrap().unwrap(), subject]
        };
        let pool = Pool::new([FGB, VHF].into_iter().flat_map(with_older).collect(), &[], None, false);
        let truths: Vec<String> = (1..=500).map(|number| Case::draw(&pool, 1, number).unwrap().truth()).collect();
        for words in ["does not break this requirement", " with no-", "under A.810(19)", "under M.493-13"] {
            assert!(truths.iter().any(|truth| truth.contains(words)), "{words}");
        }
    }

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
