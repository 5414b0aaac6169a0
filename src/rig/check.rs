//! What is wrong with a rig file that parses.

use super::control::Control;
use super::receiver::ReceiverEntry;
use super::role::LONGEST_SELF_TEST_S;
use super::wiring::{Board, Connection, Link, Switch, TruePosition};
use super::{Rig, Role, Unit};
use crate::protocol::Position;
use crate::recording::SampleFormat;
use crate::signal::Channel;
use crate::text::suggestion;

const RATES_HZ: std::ops::RangeInclusive<f64> = 2400.0..=64e6;
const RATE_RULE: &str = "the sample rate must be from 2400 to 64 000 000";

/// The keys that lead to a mistake, and what it is.
pub(super) type Problem = (Vec<String>, String);

pub(super) fn require(holds: bool, keys: &[&str], problem: &str) -> Result<(), Problem> {
    if holds { Ok(()) } else { Err((keys.iter().map(|key| (*key).into()).collect(), problem.into())) }
}

pub(super) fn first_problem(rig: &Rig) -> Option<Problem> {
    let receivers = || rig.receivers.iter().try_for_each(|(name, entry)| receiver(rig, name, entry));
    unit(&rig.unit)
        .and_then(|()| receivers())
        .and_then(|()| boards(rig))
        .and_then(|()| switches(rig))
        .and_then(|()| super::desk::check(rig))
        .and_then(|()| links(rig))
        .and_then(|()| super::check_instruments::all(rig))
        .err()
}

fn unit(unit: &Unit) -> Result<(), Problem> {
    require((0.0..=600.0).contains(&unit.start_up_s), &["unit", "start_up_s"], "it must be from 0 to 600")?;
    require(
        (0.1..=LONGEST_SELF_TEST_S).contains(&unit.self_test_hold_s),
        &["unit", "self_test_hold_s"],
        "it must be from 0.1 to 10",
    )?;
    require(
        unit.channel_mhz.is_none_or(|mhz| (406.0..=406.1).contains(&mhz)),
        &["unit", "channel_mhz"],
        "it must be from 406.0 to 406.1",
    )?;
    require(
        unit.power_dbm.is_none_or(|dbm| (0.0..=70.0).contains(&dbm)),
        &["unit", "power_dbm"],
        "it must be from 0 to 70",
    )?;
    require(
        unit.idle_check_s.is_none_or(|seconds| (1.0..=3600.0).contains(&seconds)),
        &["unit", "idle_check_s"],
        "it must be from 1 to 3600",
    )?;
    require(
        unit.battery.is_none_or(|battery| battery.is_possible()),
        &["unit", "battery"],
        "its capacity and years must be over 0, its self-discharge under 100, and nothing negative",
    )?;
    require(unit.temperature_class <= 2, &["unit", "temperature_class"], "it must be 0, 1 or 2")?;
    require((0.1..=30.0).contains(&unit.cancel_hold_s), &["unit", "cancel_hold_s"], "it must be from 0.1 to 30")?;
    require(
        unit.ais_antenna_gain_dbi.is_none_or(|dbi| (-30.0..=15.0).contains(&dbi)),
        &["unit", "ais_antenna_gain_dbi"],
        "it must be from -30 to 15",
    )?;
    require(
        unit.gnss_self_test.is_none_or(|test| {
            (0.1..=60.0).contains(&test.hold_s)
                && (1.0..=1800.0).contains(&test.limit_s)
                && (1..=500).contains(&test.count)
        }),
        &["unit", "gnss_self_test"],
        "hold_s must be from 0.1 to 60, limit_s from 1 to 1800, and count from 1 to 500",
    )?;
    require(!(unit.is_radio() && unit.is_class_b()), &["unit", "class"], "a radio's must be A, D, E or H")?;
    require((9..=16).contains(&unit.m493_edition), &["unit", "m493_edition"], "it must be from 9 to 16")?;
    let known = unit
        .bands_khz
        .as_ref()
        .is_none_or(|bands| !bands.is_empty() && unit.dsc_channels().iter().all(|band| Channel::MF_HF.contains(band)));
    require(known, &["unit", "bands_khz"], "each must be one of 2187.5, 4207.5, 6312, 8414.5, 12577 and 16804.5")
}

fn receiver(rig: &Rig, name: &str, entry: &ReceiverEntry) -> Result<(), Problem> {
    let at = |key| ["receivers", name, key];
    require(entry.drivers().len() == 1, &at("")[..2], "it needs exactly one of rtl_tcp, program and soapysdr")?;
    require(entry.simulated.is_some() == rig.is_virtual(), &at("")[..2], "virtual and real receivers cannot be mixed")?;
    require(RATES_HZ.contains(&entry.rate_hz()), &at("sample_rate"), RATE_RULE)?;
    let sizes = [
        ("reference_ppm", entry.reference_ppm),
        ("tuning_error_hz", entry.tuning_error_hz),
        ("pilot", entry.pilot.as_ref().map(|pilot| pilot.ppm)),
        ("stability_ppb", entry.stability_ppb),
        ("attenuation_db", entry.attenuation_db),
        ("latency_s", Some(entry.latency_s)),
        ("level_uncertainty_db", Some(entry.level_uncertainty_db)),
    ];
    for (key, size) in sizes {
        require(
            size.is_none_or(|size| size.is_finite() && size >= 0.0),
            &at(key),
            "it must be a number, and not negative",
        )?;
    }
    require(entry.max_input_dbm.is_finite(), &at("max_input_dbm"), "it must be a number")?;
    let is_beside = |hz: &f64| *hz > 0.0 && !Channel::decodable().iter().any(|channel| channel.holds(*hz));
    require(entry.pilots_hz().iter().all(is_beside), &at("pilot"), "a pilot must lie beside the channels, not in one")?;
    require(entry.pilot.is_none() || entry.simulated.is_none(), &at("pilot"), "a virtual bench has no generator")?;
    if let Some(program) = &entry.program {
        require(
            program.command.iter().any(|word| word.contains("{centre_hz}") || word.contains("{centre_mhz}")),
            &at("command"),
            "it must pass {centre_hz} or {centre_mhz}, as the rig tunes the receiver",
        )?;
        program.format.parse::<SampleFormat>().map(drop).or_else(|problem| require(false, &at("format"), &problem))?;
    }
    // Without a driver, SoapySDR searches the network.
    require(
        entry.soapysdr.as_ref().is_none_or(|soapy| soapy.device.contains("driver=")),
        &at("device"),
        "it must name the driver, as in driver=rtlsdr",
    )
}

fn is_resource_name(name: &str) -> bool {
    !name.is_empty() && !name.contains(|c: char| c.is_whitespace() || c.is_control())
}

fn boards(rig: &Rig) -> Result<(), Problem> {
    for (name, board) in &rig.boards {
        require(!rig.is_virtual(), &["boards", name], "a virtual bench cannot drive real relays")?;
        require(board.connection().is_some(), &["boards", name], "it needs either port or address")?;
        let same_place =
            |other: &&Board| other.connection().map(|c| c.to_string()) == board.connection().map(|c| c.to_string());
        require(
            rig.boards.values().filter(same_place).count() == 1,
            &["boards", name],
            "another board is on the same port",
        )?;
        if let Board::Labgrid(place) = board {
            let is_distinct = |output: &String| place.outputs.iter().filter(|other| *other == output).count() == 1;
            let are_names = place.outputs.iter().all(|output| is_resource_name(output) && is_distinct(output));
            require(
                are_names,
                &["boards", name, "outputs"],
                "each must be the name of another resource, with no blank in it",
            )?;
        }
        if let Board::Numato(numato) = board {
            let is_known = numato.digits.is_none_or(|digits| (1..=3).contains(&digits));
            require(is_known, &["boards", name, "digits"], "it must be 1, 2 or 3")?;
        }
        if let Board::Scpi(supply) = board {
            let problem = format!("{} V is not between 0 and the ceiling of {} V", supply.volts, supply.max_volts);
            require(
                supply.volts > 0.0 && supply.volts <= supply.max_volts && supply.max_volts.is_finite(),
                &["boards", name],
                &problem,
            )?;
        }
    }
    Ok(())
}

fn switches(rig: &Rig) -> Result<(), Problem> {
    for (place, (role, switch)) in rig.switches.all().enumerate() {
        let keys = ["switches", &role.to_string()];
        require(*switch != Switch::Virtual || rig.is_virtual(), &keys, "only a virtual bench has virtual switches")?;
        let is_own = matches!(role, Control::Own(_));
        require(!is_own || *switch != Switch::Operator, &keys, "a role of your own must be on a board")?;
        let Switch::Wired(wire) = switch else { continue };
        let hint = suggestion(&wire.board, rig.boards.keys().map(String::as_str));
        require(rig.boards.contains_key(&wire.board), &keys, &format!("there is no board \"{}\"{hint}", wire.board))?;
        require(wire.channel > 0, &keys, "channels count from 1")?;
        require(rig.boards[&wire.board].has_channel(wire.channel), &keys, "its board has no such channel")?;
        let is_beyond =
            matches!(&rig.boards[&wire.board], Board::Labgrid(place) if place.outputs.len() < wire.channel.into());
        require(!is_beyond, &keys, "its board does not list so many outputs")?;
        require(
            role == Role::Power || !matches!(rig.boards[&wire.board], Board::Scpi(_)),
            &keys,
            "a supply can only be the power",
        )?;
        if let Some((other, _)) = rig.switches.all().take(place).find(|(_, earlier)| *earlier == switch) {
            require(false, &keys, &format!("that channel also drives {other}"))?;
        }
    }
    Ok(())
}

fn links(rig: &Rig) -> Result<(), Problem> {
    let is_reached = |link: &Link| link.gateway().is_none() || link.connection().is_some();
    require(
        rig.nmea.as_ref().is_none_or(is_reached),
        &["nmea"],
        "a gateway needs a port, an address, or listen and send",
    )?;
    let simulator = if let Some(TruePosition::Nmea(link)) = &rig.true_position { Some(link) } else { None };
    for (key, link) in [
        ("pilot_plug", rig.pilot_plug.as_ref()),
        ("navtex_port", rig.navtex_port.as_ref()),
        ("true_position", simulator),
    ] {
        require(link.and_then(Link::gateway).is_none(), &[key], "only a radio's port can be NMEA 2000")?;
    }
    let fits = |link: &Link| link.connection().is_none() == rig.is_virtual();
    require(rig.nmea.as_ref().is_none_or(fits), &["nmea"], "virtual and real devices cannot be mixed")?;
    for (key, link) in [("pilot_plug", &rig.pilot_plug), ("navtex_port", &rig.navtex_port)] {
        require(link.as_ref().is_none_or(fits), &[key], "virtual and real devices cannot be mixed")?;
    }
    require(rig.stand_in.is_none() || rig.simulated, &["stand_in"], "only a simulated ship has a stand-in")?;
    let is_board = |connection: Connection| {
        rig.boards.values().filter_map(Board::connection).any(|board| board.to_string() == connection.to_string())
    };
    for (key, link) in [("nmea", &rig.nmea), ("pilot_plug", &rig.pilot_plug), ("navtex_port", &rig.navtex_port)] {
        require(
            !link.as_ref().and_then(Link::connection).is_some_and(is_board),
            &[key],
            "a relay board is on the same port",
        )?;
        let is_misnamed = matches!(link, Some(Link::Labgrid { name, .. }) if !is_resource_name(name));
        require(!is_misnamed, &[key, "name"], "it must be the name of a resource, with no blank in it")?;
    }
    match &rig.true_position {
        Some(TruePosition::Nmea(link)) => {
            require(fits(link), &["true_position"], "virtual and real devices cannot be mixed")?
        }
        Some(TruePosition::Surveyed(place)) => {
            require(Position::checked(place.lat, place.lon).is_some(), &["true_position"], "it is off the globe")?
        }
        None => {}
    }
    if let Some(source) = &rig.dsc_source {
        require(!source.command.is_empty(), &["dsc_source", "command"], "it must name a program")?;
        require(
            (8000.0..=10e6).contains(&source.sample_rate),
            &["dsc_source", "sample_rate"],
            "the sample rate must be from 8000 to 10 000 000",
        )?;
        require(
            ["wav", "cu8", "cs8", "cs16", "cf32"].contains(&source.format.as_str()),
            &["dsc_source", "format"],
            "it must be wav, cu8, cs8, cs16 or cf32",
        )?;
    }
    Ok(())
}
