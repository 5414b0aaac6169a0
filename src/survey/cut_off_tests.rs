//! Runs and surveys that are cut off at each of their writes in turn, and then again as they are resumed.

use std::path::Path;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::bench::safety::Clearance;
use crate::disk::cut;
use crate::job::{Failure, Front, resume, run};
use crate::report::folder::{self, Held};
use crate::report::manifest;
use crate::rig::Containment;
use crate::verdict::Verdict;
use crate::verdict::record::Run;

const CONTAINED: Clearance = Clearance { declared: Containment::Screened, confirmed: true };
const FEATURE: &str = "Feature: Own
  Scenario: Passes
    Then the operator confirms \"lanyard\": Is it there?
  Scenario: Fails half-way
    Given the SART is ready
    Then the operator confirms \"label\": Is it there?
    When the rig waits for 1 second
    Then the operator confirms \"lanyard\": Is it still there?
";

fn verdicts(run: &Run) -> (Verdict, Vec<(String, Verdict)>) {
    (run.verdict, run.scenarios.iter().map(|scenario| (scenario.name.clone(), scenario.verdict)).collect())
}

/// `lay` fills the folder as it is before the job. `work` starts the job there, or goes on with it. The first cut
/// comes after every `stride`th write.
fn assert_every_cut_is_survived(stride: usize, lay: impl Fn(&Path), work: impl Fn(&Path) -> Result<Run, Failure>) {
    let (desk, mut random) = (tempfile::tempdir().unwrap(), Xoshiro256PlusPlus::seed_from_u64(23));
    let fresh = |name: String| {
        let out = desk.path().join(name);
        lay(&out);
        out
    };
    let unbroken = verdicts(&work(&fresh("unbroken".into())).unwrap());
    assert_eq!(unbroken.0, Verdict::Fail);
    for first in (0..).step_by(stride) {
        let out = fresh(first.to_string());
        if cut::after(first, &out, || work(&out)).is_some() {
            return assert!(first > 30, "it made only {first} changes");
        }
        let later = [(); 2].map(|()| random.random_range(0..120));
        let finished = later.iter().find_map(|changes| cut::after(*changes, &out, || work(&out)));
        let cuts = format!("cut after {first}, then {later:?}");
        let run = finished.unwrap_or_else(|| work(&out)).expect(&cuts);
        assert_eq!(
            [verdicts(&run), verdicts(&folder::load(&out).unwrap())],
            [(); 2].map(|()| unbroken.clone()),
            "{cuts}"
        );
        assert_eq!(manifest::verify(&out).unwrap().0, [], "{cuts}");
        std::fs::remove_dir_all(out).unwrap();
    }
}

#[rstest::rstest]
#[case::some_cuts(7)]
#[ignore = "slow"]
#[case::slow_every_cut(1)]
fn a_run_always_resumes_to_the_verdicts_of_an_unbroken_one(#[case] stride: usize) {
    let desk = tempfile::tempdir().unwrap();
    let [feature, answers] = ["own.feature", "answers.yaml"].map(|name| desk.path().join(name));
    std::fs::write(&feature, FEATURE).unwrap();
    std::fs::write(&answers, "format: 1\nanswers: { lanyard: yes, label: no }\n").unwrap();
    let rig = Some("virtual-ais-sart".into());
    let request = run::Request { rig, features: vec![feature], answers: Some(answers), ..Default::default() };
    // An earlier record is there to be moved aside.
    let lay = |out: &Path| folder::write_results(out, &Run::new(Default::default(), true)).unwrap();
    assert_every_cut_is_survived(stride, lay, |out| {
        let out = Held::take_for_output(out)?;
        match resume::holds_a_run(&out) {
            true => resume::prepare(out, None, None)?.carry_out(CONTAINED, &Front::unattended()),
            false => run::plan(&request)?.remove(0).carry_out(&out, CONTAINED, &Front::unattended()),
        }
    });
}

#[rstest::rstest]
#[case::some_cuts(19)]
#[ignore = "slow"]
#[case::slow_every_cut(1)]
fn a_survey_always_resumes_to_the_verdicts_of_an_unbroken_one(
    #[case] stride: usize,
    #[values(false, true)] is_a_correction: bool,
) {
    let desk = tempfile::tempdir().unwrap();
    let [ship, answers] = ["ship.yaml", "answers.yaml"].map(|name| desk.path().join(name));
    let example = include_str!("../../rigs/ships/example.yaml");
    let equipment = "equipment:\n  - { kind: radar-sart }\n  - { kind: radar-sart }\n";
    std::fs::write(&ship, format!("{}{equipment}", &example[..example.find("equipment:").unwrap()])).unwrap();
    let survey = |out: &Path, expiry: &str, reopens| {
        let expiries = format!("radar-sart-battery-expiry: 12/2099, radar-sart-2-battery-expiry: {expiry}");
        std::fs::write(&answers, format!("format: 1\nanswers: {{ {expiries} }}\n")).unwrap();
        let (ship, answers, out) = (Some(ship.clone()), Some(answers.clone()), Some(out.into()));
        let request = super::Request { ship, answers, out, reopens, ..Default::default() };
        Ok(super::survey(&request, &Front::unattended(), None)?.run)
    };
    assert_every_cut_is_survived(
        stride,
        |out| drop(is_a_correction.then(|| survey(out, "12/2099", false).unwrap())),
        |out| survey(out, "12/2001", is_a_correction),
    );
}
