//! What is wrong with a rig file's instruments and conditions.

use super::check::{Problem, require};
use super::instrument::{ConditionSettings, InstrumentEntry};
use super::visa::Resource;
use super::{InstrumentRole, Rig};

pub(super) fn all(rig: &Rig) -> Result<(), Problem> {
    for (place, entry) in rig.instruments.iter().enumerate() {
        // An error's line is found by its keys, and each entry has one name.
        let keys: Vec<&str> = std::iter::once("instruments").chain(std::iter::repeat_n("name", place + 1)).collect();
        let objection = objection(rig, entry, &rig.instruments[..place]);
        require(objection.is_none(), &keys, &format!("{}: {}", entry.name, objection.unwrap_or_default()))?;
    }
    conditions(rig)
}

fn objection(rig: &Rig, entry: &InstrumentEntry, earlier: &[InstrumentEntry]) -> Option<String> {
    use InstrumentRole::{Analyser, Attenuator, Generator, PowerSensor};
    let (role, resource) = match (entry.role, &entry.resource) {
        (None, None) => return None,
        (Some(role), Some(resource)) => (role, resource),
        _ => return Some("it needs both a role and a resource, or neither".into()),
    };
    let losses_db = || entry.loss_db.into_iter().chain(entry.loss_table.iter().map(|point| point.db));
    let sizes = [entry.uncertainty, Some(entry.loss_uncertainty_db), entry.protected_by_db, entry.max_db];
    let (has_path, is_real) = (matches!(role, PowerSensor | Analyser | Generator), is_a_device(resource));
    let rules = [
        (earlier.iter().all(|other| other.role != Some(role)), "another instrument has the same role"),
        (!is_real || earlier.iter().all(|other| other.resource != entry.resource), "another has the same resource"),
        ((*resource == Resource::Virtual) == rig.is_virtual(), "virtual and real devices cannot be mixed"),
        (entry.uncertainty.is_some(), "it needs its uncertainty"),
        (
            sizes.into_iter().flatten().chain(losses_db()).all(|size| size >= 0.0),
            "no uncertainty or loss can be negative",
        ),
        ((0.1..=120.0).contains(&entry.timeout_s), "timeout_s must be from 0.1 to 120"),
        (!has_path || entry.loss_db.is_some() == entry.loss_table.is_empty(), "it needs either loss_db or loss_table"),
        (
            entry.loss_table.len() != 1 && entry.loss_table.is_sorted_by(|a, b| a.mhz < b.mhz),
            "its loss_table needs two or more frequencies, in rising order",
        ),
        (role != Generator || entry.max_output_dbm.is_some(), "it needs max_output_dbm"),
        (role != Attenuator || entry.source_dbm.and(entry.max_db).is_some(), "it needs source_dbm and max_db"),
        (
            entry.protected_by_db.is_none_or(|db| losses_db().all(|loss_db| db <= loss_db)),
            "protected_by_db is a part of its path's loss, and cannot be more than that",
        ),
        (entry.calibrated.zip(entry.due).is_none_or(|(done, due)| done <= due), "it is due before it was calibrated"),
    ];
    let broken = rules.into_iter().find(|(holds, _)| !holds).map(|(_, problem)| problem.into());
    let shield_db = match role {
        PowerSensor | Analyser => losses_db().reduce(f64::min),
        Generator => entry.protected_by_db,
        _ => None,
    };
    let excess_db = shield_db.map(|db| rig.unit.greatest_power_dbm() - db - entry.max_input_dbm);
    broken.or(excess_db.filter(|db| *db > 0.0).map(|db| {
        format!(
            "the unit would put more than {:+.0} dBm into it; add at least {db:.0} dB of attenuation",
            entry.max_input_dbm
        )
    }))
}

fn is_a_device(resource: &Resource) -> bool {
    !matches!(resource, Resource::Operator | Resource::Virtual)
}

fn conditions(rig: &Rig) -> Result<(), Problem> {
    let ConditionSettings { min_c, max_c, room_c, tolerance_c, soak_s, reach_s, supply_tolerance_percent, .. } =
        rig.conditions;
    let has_caps = min_c.is_some() && max_c.is_some();
    require(has_caps || !rig.drives(InstrumentRole::Chamber), &["conditions"], "a chamber needs min_c and max_c")?;
    let objection = rig.temperature_objection(room_c);
    require(objection.is_none(), &["conditions", "room_c"], &objection.unwrap_or_default())?;
    require((15.0..=35.0).contains(&room_c), &["conditions", "room_c"], "it must be from 15 to 35")?;
    require((0.1..=5.0).contains(&tolerance_c), &["conditions", "tolerance_c"], "it must be from 0.1 to 5")?;
    require((0.0..=172_800.0).contains(&soak_s), &["conditions", "soak_s"], "it must be from 0 to 172 800")?;
    require((1.0..=172_800.0).contains(&reach_s), &["conditions", "reach_s"], "it must be from 1 to 172 800")?;
    let keys = ["conditions", "supply_tolerance_percent"];
    require((0.1..=10.0).contains(&supply_tolerance_percent), &keys, "it must be from 0.1 to 10")?;
    if rig.instrument(InstrumentRole::Supply).is_some() || rig.conditions.nominal_v.is_some() {
        let objection = rig.nominal_v().map_or(Some("a supply needs it".into()), |volts| rig.supply_objection(volts));
        require(objection.is_none(), &["conditions", "nominal_v"], &objection.unwrap_or_default())?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::rig::tests::bench_with;

    const SOCKET: &str = "resource: \"TCPIP::127.0.0.1::5025::SOCKET\", uncertainty: 0.2";

    #[rstest::rstest]
    #[case("role: analyser", "", "both a role and a resource")]
    #[case("role: analyser, resource: operator, loss_db: 30", "", "needs its uncertainty")]
    #[case("role: analyser, {}", "", "either loss_db or loss_table")]
    #[case("role: power_sensor, {}, loss_db: 20", "", "add at least 4 dB")]
    #[case("role: generator, {}, loss_db: 30, max_output_dbm: 13, protected_by_db: 10", "", "add at least 14 dB")]
    #[case("role: generator, {}, loss_db: 20, max_output_dbm: 13, protected_by_db: 30", "", "part of its path")]
    #[case("role: attenuator, {}", "", "source_dbm and max_db")]
    #[case("role: ammeter, resource: virtual, uncertainty: 1", "", "cannot be mixed")]
    #[case("role: chamber, {}", "max_c: 60", "needs min_c and max_c")]
    #[case("role: supply, {}", "nominal_v: 12", "no cap on the supply")]
    #[case("role: supply, {}", "nominal_v: 24, max_v: 16", "cap of 16 V")]
    fn a_mistake_is_named(#[case] entry: &str, #[case] conditions: &str, #[case] expected: &str) {
        let entry = entry.replace("{}", SOCKET);
        let more =
            format!("instruments:\n  - name: A\n  - {{ name: B, {entry} }}\nconditions: {{ {conditions} }}\nboards:");
        let message = bench_with(&[("boards:", &more)]).unwrap_err().to_string();
        let line = if conditions.is_empty() { "line 12" } else { "line 13" };
        assert!(message.contains(expected) && message.contains(line), "{message}");
    }
}
