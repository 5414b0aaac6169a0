//! A step that declares nothing and ignores every error, on boards that stall, fail and lie.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::Stage;
use super::features::{self, Source};
use super::observer::Observer;
use super::session;
use crate::bench::live::Live;
use crate::bench::safety::Clearance;
use crate::bench::safety::lock::BenchLock;
use crate::bench::safety::mock_boards::{Conduct, Rack};
use crate::bench::{Bench, Resources, Rig, Role, Stop};
use crate::operator::Nobody;
use crate::rig::Containment;
use crate::verdict::record::Run;
use crate::verdict::{Limits, Verdict};

const ROLES: [Role; 5] = [Role::DistressButton, Role::RemoteActivate, Role::Power, Role::DistressCover, Role::TestCall];
const ALERTING: [Role; 2] = [Role::DistressButton, Role::RemoteActivate];
const PATIENCE: Duration = Duration::from_millis(600);

#[derive(Debug, Clone, Copy)]
enum Deed {
    Switch(Role, bool),
    Press(Role, f64),
    Panic,
}

/// What the step is to do, and what the boards have been told so far.
struct Plot {
    deeds: Vec<Deed>,
    rack: Rack,
    told: Vec<(Role, bool)>,
    /// How many commands had been given when a switch first failed.
    failed_after: Option<usize>,
    /// The presses that returned well without their release having been commanded.
    unreleased: Vec<Role>,
}

thread_local! {
    static PLOT: RefCell<Option<Plot>> = const { RefCell::new(None) };
}

#[cucumber::when("the step does as it likes")]
fn does_as_it_likes(stage: &mut Stage) {
    stage.step([], |trial| {
        PLOT.with_borrow_mut(|plot| {
            let plot = plot.as_mut().unwrap();
            for deed in plot.deeds.clone() {
                let done = match deed {
                    Deed::Switch(role, on) => trial.switch(role, on),
                    Deed::Press(role, seconds) => trial.press(role, seconds, ""),
                    Deed::Panic => std::panic::resume_unwind(Box::new("a bug")),
                };
                plot.told.extend(plot.rack.take_commands());
                match (deed, done) {
                    (Deed::Press(role, _), Ok(_)) if plot.told.last() != Some(&(role, false)) => {
                        plot.unreleased.push(role)
                    }
                    (_, Err(Stop::Unsafe(_))) => plot.failed_after = plot.failed_after.or(Some(plot.told.len())),
                    _ => {}
                }
            }
        });
        Ok(())
    });
}

struct Silent;

impl Observer for Silent {
    fn checkpoint(&self, _: &Run) -> Result<(), String> {
        Ok(())
    }
}

/// Each board has its roles, and what it does with its commands.
fn play(clearance: Clearance, boards: &[(Vec<Role>, Vec<Conduct>)], deeds: Vec<Deed>) -> (Run, Plot) {
    let roles: Vec<&[Role]> = boards.iter().map(|(roles, _)| &roles[..]).collect();
    let wires = roles.concat().into_iter().zip(1..).map(|(role, at)| format!("{role}: {{ board: b, channel: {at} }}"));
    let text = format!(
        "format: 1\nunit: {{ kind: vhf-dsc }}\nboards: {{ b: {{ lcus: {{ address: \"127.0.0.1:1\" }} }} }}\nswitches: {{ {} }}",
        wires.collect::<Vec<_>>().join(", ")
    );
    let mut rig = Rig::parse(&text, "rig".as_ref()).unwrap();
    rig.boards.clear();
    let (rack, switches) = Rack::open(&roles, PATIENCE);
    for (number, (_, conduct)) in boards.iter().enumerate() {
        rack.script(number, conduct);
    }
    PLOT.set(Some(Plot { deeds, rack, told: Vec::new(), failed_after: None, unreleased: Vec::new() }));
    let steps = "When the step does as it likes\nThen the operator confirms \"seen\": Seen?\n";
    let source = Source { file: "f".into(), text: format!("Feature: F\nScenario: S\n{steps}") };
    let (plans, epoch) = (features::plan(&[source], &rig, &Limits::built_in()).unwrap(), chrono::Utc::now());
    let held = (BenchLock::take(&rig).unwrap(), switches);
    let live = Live::on_switches(&rig, clearance, Default::default(), Arc::new(Nobody), epoch, held).unwrap();
    let bench =
        Bench::new(rig, Resources::new(clearance, false, Vec::new()), Default::default(), Box::new(live), epoch);
    let run = session::run(Ok(bench), &plans, Limits::built_in(), Run::new(Default::default(), false), Rc::new(Silent));
    let mut plot = PLOT.take().unwrap();
    plot.told.extend(plot.rack.take_commands());
    (run, plot)
}

#[test]
fn a_panic_in_a_step_releases_the_relay_and_is_an_error() {
    let clearance = Clearance { declared: Containment::Screened, confirmed: true };
    let deeds = vec![Deed::Switch(Role::DistressButton, true), Deed::Panic];
    let (run, plot) = play(clearance, &[(ROLES.into(), Vec::new())], deeds);
    assert_eq!(plot.told[..2], [(Role::DistressButton, true), (Role::DistressButton, false)]);
    assert!(run.verdict == Verdict::Error && run.scenarios[0].reason.as_ref().unwrap().contains("a bug"));
}

fn deed() -> impl Strategy<Value = Deed> {
    prop_oneof![
        10 => (select(&ROLES[..]), prop::bool::weighted(0.8)).prop_map(|(role, on)| Deed::Switch(role, on)),
        10 => (select(&ROLES[..]), select(&[0.0, 0.02, -1.0, f64::NAN, f64::INFINITY][..]))
            .prop_map(|(role, seconds)| Deed::Press(role, seconds)),
        1 => Just(Deed::Panic),
    ]
}

fn conduct() -> impl Strategy<Value = Vec<Conduct>> {
    use Conduct::{Denies, Drops, Fails, Obeys, Pretends, Stalls};
    let one = prop_oneof![12 => Just(Obeys), 5 => select(&[Fails, Denies, Pretends, Drops][..]), 1 => Just(Stalls)];
    prop::collection::vec(one, 0..8)
}

/// A board that stalls does so until the run is over, so whatever waited for it would never be done. The cases mostly
/// wait, so they are dealt among several tests.
#[rstest::rstest]
fn nothing_is_left_on_and_no_alert_is_started_without_containment_and_power(#[values(23, 24, 25, 26)] seed: u64) {
    let config =
        ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..Default::default() };
    proptest!(config, |(
        declared in select(&[Containment::None, Containment::DummyLoad, Containment::Screened, Containment::Screened][..]),
        confirmed in prop::bool::weighted(0.85),
        has_power in prop::bool::weighted(0.75),
        board_of_role in prop::array::uniform5(0..3usize),
        conducts in prop::array::uniform3(conduct()),
        deeds in prop::collection::vec(deed(), 1..10),
    )| {
        let clearance = Clearance { declared, confirmed };
        let wired = ROLES.into_iter().zip(board_of_role).filter(|(role, _)| has_power || *role != Role::Power);
        let roles_of = |board| wired.clone().filter(|(_, on)| *on == board).map(|(role, _)| role).collect();
        let boards: Vec<(Vec<Role>, Vec<Conduct>)> = (0..).map(roles_of).zip(conducts).collect();
        let (run, plot) = play(clearance, &boards, deeds);

        if !(clearance.is_contained() && has_power) {
            prop_assert!(ALERTING.iter().all(|role| !plot.told.contains(&(*role, true))), "{:?}", plot.told);
        }
        prop_assert_eq!(&plot.unreleased, &[]);
        if let Some(count) = plot.failed_after {
            prop_assert!(plot.told[count..].iter().all(|(_, on)| !on), "{:?} after {count}", plot.told);
            prop_assert_eq!(run.verdict, Verdict::Error);
        }
        let notice = run.notice.unwrap_or_default();
        let named = notice.split_once("to be off: ").and_then(|(_, rest)| rest.split(';').next()).unwrap_or_default();
        for (role, board) in wired {
            let (conduct, is_named) = (&boards[board].1, named.contains(&role.to_string()));
            let is_told_off = plot.told.iter().rfind(|(told, _)| *told == role) == Some(&(role, false));
            let is_off = !plot.rack.closed().contains(&role);
            if conduct.iter().all(|one| *one == Conduct::Obeys) {
                prop_assert!(is_told_off && is_off, "{role} in {:?}", plot.told);
            } else {
                prop_assert!(is_named || is_told_off && (is_off || conduct.contains(&Conduct::Pretends)), "{role}: {notice}");
            }
        }
    });
}
