//! What a SOLAS ship must carry, by chapters III, IV and V as recalled. Her flag may exempt her from any of it.

use super::{ItemKind, SeaArea, Ship};

const LEAST_CARGO_GT: f64 = 300.0;
/// From here on a cargo ship needs as much for her survival craft as a passenger ship does.
const LARGE_CARGO_GT: f64 = 500.0;

#[derive(Clone, Copy, PartialEq)]
enum Class {
    SmallCargo,
    LargeCargo,
    Passenger,
}

/// One thing that she may have to carry.
pub(crate) struct Need {
    pub name: &'static str,
    pub what: &'static str,
    /// Each of these counts. With none, the rig has no item for it.
    kinds: &'static [ItemKind],
    /// For each class, in its order.
    counts: [usize; 3],
    /// It is needed only in one of these, if there are any.
    areas: &'static [SeaArea],
}

const fn need(name: &'static str, what: &'static str, kinds: &'static [ItemKind], counts: [usize; 3]) -> Need {
    Need { name, what, kinds, counts, areas: &[] }
}

pub(crate) const NEEDS: [Need; 10] = [
    need("vhf", "VHF radio with DSC", &[ItemKind::Vhf], [1; 3]),
    need("epirb", "Float-free EPIRB", &[ItemKind::Epirb], [1; 3]),
    need(
        "safety-information",
        "NAVTEX or satellite receiver of safety information",
        &[ItemKind::Navtex, ItemKind::EarthStation],
        [1; 3],
    ),
    need("reserve", "Reserve supply", &[ItemKind::Reserve], [1; 3]),
    need("ais", "Class A AIS", &[ItemKind::Ais], [1; 3]),
    need("sart", "Radar SART or AIS-SART", &[ItemKind::RadarSart, ItemKind::AisSart], [1, 2, 2]),
    need("portable", "Portable VHF", &[ItemKind::Portable], [2, 3, 3]),
    Need {
        areas: &[SeaArea::A2, SeaArea::A3, SeaArea::A4],
        ..need("mf-hf", "MF radio with DSC, or MF/HF in sea area A4", &[ItemKind::MfHf], [1; 3])
    },
    Need { areas: &[SeaArea::A3], ..need("earth-station", "Ship earth station", &[ItemKind::EarthStation], [1; 3]) },
    need("aeronautical", "Radio for 121.5 and 123.1 MHz", &[], [0, 0, 1]),
];

/// Something of which she has too few.
pub(crate) struct Shortfall {
    pub need: &'static Need,
    pub needed: usize,
    pub carried: usize,
}

impl Shortfall {
    pub fn in_words(&self) -> String {
        let Self { need, needed, carried } = self;
        match need.kinds {
            [] => format!("{}: she needs {needed}, and the survey has no item for it", need.what),
            _ => format!("{}: she needs {needed}, and has {carried}", need.what),
        }
    }
}

/// What she was taken to be, in words, and what she then lacks.
pub(crate) fn check(ship: &Ship, is_passenger_ship: Option<bool>) -> (String, Vec<Shortfall>) {
    let assumed =
        if is_passenger_ship.is_none() { ", as it is not stated whether she is a passenger ship" } else { "" };
    let (class, words) = match (is_passenger_ship, ship.particulars.gross_tonnage) {
        (Some(true), _) => (Class::Passenger, "a passenger ship"),
        (_, Some(tonnage)) if tonnage >= LARGE_CARGO_GT => (Class::LargeCargo, "a cargo ship of 500 GT or more"),
        (_, Some(tonnage)) if tonnage >= LEAST_CARGO_GT => (Class::SmallCargo, "a cargo ship of 300 to under 500 GT"),
        (_, Some(_)) => {
            return (
                format!("Her equipment was not checked. She is taken as a cargo ship under 300 GT{assumed}."),
                vec![],
            );
        }
        (_, None) => return ("Her equipment was not checked, as her gross tonnage is not given.".into(), vec![]),
    };
    let shortfall = |need: &'static Need| {
        let applies = need.areas.is_empty() || need.areas.iter().any(|area| ship.particulars.sea_areas.contains(area));
        let carried = ship.equipment.iter().filter(|item| need.kinds.contains(&item.item_kind())).count();
        let needed = need.counts[class as usize];
        (applies && carried < needed).then_some(Shortfall { need, needed, carried })
    };
    let basis = format!("Her equipment was set against SOLAS, as recalled, for {words} in her sea areas{assumed}.");
    (basis, NEEDS.iter().filter_map(shortfall).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    const BASIC: &str = "vhf epirb navtex reserve ais radar-sart portable portable";

    #[rstest::rstest]
    #[case(299, false, "A3", "vhf", "")]
    #[case(300, false, "A1", "vhf", "epirb safety-information reserve ais sart portable")]
    #[case(499, false, "A1", BASIC, "")]
    #[case(500, false, "A1", BASIC, "sart portable")]
    #[case(100, true, "A1", BASIC, "sart portable aeronautical")]
    #[case(499, false, "A1+A2", BASIC, "mf-hf")]
    #[case(499, false, "A3", BASIC, "mf-hf earth-station")]
    #[case(499, false, "A4", BASIC, "mf-hf")]
    #[case(
        500,
        false,
        "A3",
        "vhf epirb earth-station reserve ais ais-sart radar-sart mf-hf portable portable portable",
        ""
    )]
    fn she_lacks_what_her_size_and_sea_areas_call_for(
        #[case] tonnage: u32,
        #[case] is_passenger_ship: bool,
        #[case] areas: &str,
        #[case] kinds: &str,
        #[case] lacking: &str,
    ) {
        let units: String = kinds.split(' ').map(|kind| format!("  - kind: {kind}\n")).collect();
        let head = format!("ship: {{ name: A, mmsi: 235123456, gross_tonnage: {tonnage}, sea_areas: {areas} }}");
        let ship = Ship::parse(&format!("format: 1\n{head}\nequipment:\n{units}"), "ship").unwrap();
        let found: Vec<&str> = check(&ship, Some(is_passenger_ship)).1.iter().map(|one| one.need.name).collect();
        assert_eq!(found.join(" "), lacking);
    }
}
