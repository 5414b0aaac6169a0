//! A campaign that is cut off at a write.

use std::path::Path;

use super::{Campaign, create, sitting, verify};
use crate::bench::safety::Clearance;
use crate::disk::cut;
use crate::job::{Failure, Front};
use crate::rig::Containment;
use crate::verdict::Verdict;

const PLAN: &str = "format: 1\ntitle: Small\nlike: virtual-vhf\nsamples: [{ id: A }]
tests: [{ requirements: [M.493-modulation, MSC.514-identity, MSC.514-button] }]";

fn sit(folder: &Path, fault: Option<&str>) -> Result<Verdict, Failure> {
    let request = sitting::Request {
        folder: folder.into(),
        rig: "virtual-vhf".into(),
        fault: fault.map(String::from),
        ..Default::default()
    };
    let clearance = Clearance { declared: Containment::DummyLoad, confirmed: true };
    Ok(sitting::prepare(&request)?.carry_out(clearance, &Front::unattended())?.verdict)
}

/// The fault is gone at the second sitting, so a failure that was lost would end as a pass.
#[test]
fn a_sitting_that_is_cut_off_loses_no_failure_and_goes_on() {
    let desk = tempfile::tempdir().unwrap();
    std::fs::write(desk.path().join("plan.yaml"), PLAN).unwrap();
    let mut ends = Vec::new();
    for changes in (0..).step_by(11) {
        let folder = desk.path().join(changes.to_string());
        create(&folder, &desk.path().join("plan.yaml").to_string_lossy()).unwrap();
        let is_whole = cut::after(changes, &folder, || sit(&folder, Some("tone-error"))).is_some();
        let before = Campaign::open(&folder).unwrap().results().unwrap().verdict();
        let after = sit(&folder, None).unwrap();
        assert!(
            after == before || before == Verdict::NotRun && after == Verdict::Pass,
            "{changes}: {before}, then {after}"
        );
        assert_eq!(verify::campaign(&folder).unwrap().mismatches, [""; 0], "{changes}");
        ends.push(after);
        if is_whole {
            break;
        }
    }
    assert!(ends.is_sorted() && ends[0] == Verdict::Pass && ends.ends_with(&[Verdict::Fail; 3]), "{ends:?}");
}
