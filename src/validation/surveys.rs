//! A whole virtual ship as one unit of a campaign.

use std::path::Path;

use super::draw::{random_for, usual_design};
use super::expectations::found_aboard;
use crate::job::{Failure, Front, rigs};
use crate::operator::{Answer, Answers};
use crate::report::{ReportError, folder};
use crate::ship::Ship;
use crate::sim::design::Design;
use crate::sim::faults::SHIP;
use crate::survey::units::PlacedFault;
use crate::survey::{self, Request};
use crate::verdict::record::Run;

/// The share of a campaign's units that are ships. Each takes as long as ten others.
const SHARE: f64 = 0.01;
const ITEMS_WITH_FAULTS: [&str; 4] = ["epirb", "vhf", "ais", "ais-sart"];

/// A ship with one unit of each kind, and in half of the cases a fault that a survey should find.
pub(crate) struct ShipCase {
    pub number: usize,
    /// Such as "wrong-name@ais".
    pub fault: Option<String>,
    design: Design,
}

fn shipped(name: &str) -> &'static str {
    rigs::SHIPPED.get_file(name).and_then(|file| file.contents_utf8()).unwrap_or_default()
}

impl ShipCase {
    /// Nothing if the unit of that number is no ship.
    pub(super) fn draw(seed: u64, number: usize) -> Option<Self> {
        let mut random = random_for(!seed, number);
        if random.between(0.0, 1.0) >= SHARE {
            return None;
        }
        let placed =
            |item: &str| found_aboard(item).into_iter().map(|name| format!("{name}@{item}")).collect::<Vec<_>>();
        let faults: Vec<String> = ITEMS_WITH_FAULTS.into_iter().flat_map(placed).collect();
        let fault = faults.get(random.below(2 * faults.len())).cloned();
        Some(Self { number, fault, design: usual_design(&mut random) })
    }

    /// Its record goes into `out`, or else nowhere.
    pub fn survey(&self, out: Option<&Path>) -> Result<Run, Failure> {
        let desk = tempfile::tempdir().map_err(ReportError::at(&std::env::temp_dir()))?;
        let (ship_path, answers_path) = (desk.path().join("ship.yaml"), desk.path().join("answers.yaml"));
        let mut ship = Ship::parse(shipped("ships/example.yaml"), "example.yaml")?;
        ship.equipment.dedup_by_key(|item| item.item_kind());
        folder::write(&ship_path, ship.to_yaml(None))?;
        let mut answers = Answers::parse(shipped("answers/ship.yaml"), &answers_path)?;
        answers.insert("epirb-maintained", Answer::of(&chrono::Utc::now().date_naive().to_string()));
        folder::write(&answers_path, answers.to_yaml(desk.path()))?;
        let request = Request {
            rig: Some(SHIP.into()),
            ship: Some(ship_path),
            answers: Some(answers_path),
            out: Some(out.map_or(desk.path().join("out"), Path::to_path_buf)),
            faults: self.fault.iter().flat_map(|fault| fault.parse::<PlacedFault>()).collect(),
            drawn: Some(self.design.clone()),
            ..Request::default()
        };
        Ok(survey::survey(&request, &Front::unattended(), None)?.run)
    }
}
