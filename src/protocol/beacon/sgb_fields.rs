//! The second-generation vessel identities and rotating fields (C/S T.018 Tables 3.1 to 3.10).

use super::{baudot, broken};
use crate::protocol::{Bits, Fields, Mmsi};

const NO_MMSI: u64 = 111_111;
const NO_AIS_IDENTITY: u64 = 10_922;

/// The fields that make up the ID. A 15-hex ID stops short of the whole vessel identity.
pub(super) fn identity(bits: &Bits, with_vessel: bool, fields: &mut Fields) {
    const VESSEL_IDS: [&str; 8] = [
        "nothing",
        "MMSI",
        "call sign",
        "aircraft registration",
        "aircraft address",
        "aircraft operator",
        "spare code",
        "system test",
    ];
    numbers(bits, fields, &[("country", 31, 40), ("tac", 1, 16), ("serial", 17, 30)]);
    fields.keep("test", bits.get(43, 43));
    fields.add_coded(("vessel_id_type", "vessel identified by"), bits.get(91, 93), &VESSEL_IDS);
    match bits.get(91, 93) {
        _ if !with_vessel => {}
        0b001 => {
            fields.add("mmsi", unless(bits.get(94, 123), NO_MMSI).map(|number| Mmsi(number as u32)));
            fields.add("ais_last4", unless(bits.get(124, 137), NO_AIS_IDENTITY));
        }
        0b010 => fields.add("call_sign", baudot::text(bits, 94, 7)),
        0b011 => fields.add("registration", baudot::text(bits, 94, 7)),
        0b100 => {
            fields.add("address24", bits.slice(94, 117).to_hex());
            if bits.get(118, 132) != 0 {
                fields.add("operator", baudot::short_letters(bits, 118));
            }
        }
        0b101 => {
            fields.add("operator", baudot::short_letters(bits, 94));
            fields.add("operator_serial", bits.get(109, 120));
        }
        _ => {}
    }
}

fn numbers(bits: &Bits, fields: &mut Fields, spans: &[(&'static str, usize, usize)]) {
    for &(name, first, last) in spans {
        fields.add(name, bits.get(first, last));
    }
}

fn unless(value: u64, default: u64) -> Option<u64> {
    (value != default).then_some(value)
}

/// The flags of the main field, and the rotating field.
pub(super) fn status(bits: &Bits, fields: &mut Fields) {
    let altitude_m = unless(bits.get(176, 185), 1023).map(|steps| steps as i64 * 16 - 400);
    const FIXES: [&str; 3] = ["none", "2D", "3D"];
    const PROVIDERS: [&str; 4] = ["none", "Galileo", "GLONASS", "BDS"];
    let flag = |fields: &mut Fields, names, bit| fields.add_coded(names, bits.get(bit, bit), &["no", "yes"]);
    flag(fields, ("homing", "homing signal"), 41);
    flag(fields, ("rls", "return link"), 42);
    fields.keep("beacon_type", bits.get(138, 140));
    fields.add(
        "beacon",
        ["ELT", "EPIRB", "PLB", "ELT(DT)", "spare", "spare", "spare", "system"][bits.get(138, 140) as usize],
    );
    fields.keep("rotating_field", bits.get(155, 158));
    match bits.get(155, 158) {
        0 => {
            const DILUTIONS: [&str; 16] = [
                "up to 1", "1 to 2", "2 to 3", "3 to 4", "4 to 5", "5 to 6", "6 to 7", "7 to 8", "8 to 10", "10 to 12",
                "12 to 15", "15 to 20", "20 to 30", "30 to 50", "over 50", "",
            ];
            const CHARGES: [&str; 8] = [
                "up to 5 %",
                "5 to 10 %",
                "10 to 25 %",
                "25 to 50 %",
                "50 to 75 %",
                "75 to 100 %",
                "reserved code",
                "",
            ];
            fields.add_in(("elapsed_h", "time since activation"), Some(bits.get(159, 164)), " h");
            fields.add_in(("fix_age_min", "age of the fix"), unless(bits.get(165, 175), 2047), " min");
            fields.add_in(("altitude_m", "altitude"), altitude_m, " m");
            fields.add_coded(("hdop_code", "HDOP"), bits.get(186, 189), &DILUTIONS);
            fields.add_coded(("vdop_code", "VDOP"), bits.get(190, 193), &DILUTIONS);
            fields.add_coded(
                ("activation", "activated"),
                bits.get(194, 195),
                &["by hand", "by the beacon", "from outside"],
            );
            fields.add_coded(("battery_code", "battery"), bits.get(196, 198), &CHARGES);
            fields.add_coded(("gnss_status", "GNSS fix"), bits.get(199, 200), &FIXES);
        }
        1 => {
            const TRIGGERS: [&str; 9] = ["", "by hand", "", "", "by the G-switch", "", "", "", "by the avionics"];
            fields.add_in(("fix_utc_s", "time of the fix"), unless(bits.get(159, 175), 0x1_FFFF), " s after 00:00 UTC");
            fields.add_in(("altitude_m", "altitude"), altitude_m, " m");
            fields.add_coded(("trigger_code", "activated"), bits.get(186, 189), &TRIGGERS);
            fields.add_coded(("gnss_status", "GNSS fix"), bits.get(190, 191), &FIXES);
            fields.add_coded(
                ("battery_code", "battery"),
                bits.get(192, 193),
                &["up to 33 %", "33 to 66 %", "over 66 %", ""],
            );
        }
        2 => {
            flag(fields, ("accepts_type_1", "takes automatic replies"), 161);
            flag(fields, ("accepts_manual", "takes manual replies"), 162);
            fields.add_coded(("rls_provider", "return link provider"), bits.get(167, 169), &PROVIDERS);
            flag(fields, ("type_1_received", "automatic reply received"), 170);
            flag(fields, ("type_2_received", "manual reply received"), 171);
            fields.add("return_message", bits.slice(172, 191).to_hex());
        }
        3 => fields.add("national_data", bits.slice(159, 202).to_hex()),
        4 => {
            fields.add_coded(("provider", "messaging provider"), bits.get(159, 161), &PROVIDERS);
            fields.add("database_version", bits.get(162, 166));
            flag(fields, ("acknowledged", "acknowledged"), 167);
            fields.add("questions", [170, 181, 192].map(|first| bits.get(first, first + 6)));
            fields.add("answers", [177, 188, 199].map(|first| bits.get(first, first + 3)));
        }
        15 => fields.add("cancellation", ["spare", "automatic", "manual", "spare"][bits.get(201, 202) as usize]),
        _ => {}
    }
}

pub(super) fn vessel_problems(bits: &Bits) -> impl Iterator<Item = String> {
    let kind = bits.get(91, 93);
    let padded = match kind {
        0b010 | 0b011 => bits.all(136, 137, false),
        0b100 => bits.all(133, 137, false),
        0b101 => bits.all(121, 137, true),
        _ => true,
    };
    let ais_digits = unless(bits.get(124, 137), NO_AIS_IDENTITY).unwrap_or(0);
    broken([
        (!padded, "the padding of the vessel identity is wrong"),
        (
            kind == 0b001 && (bits.get(94, 123) > 999_999_999 || ais_digits > 9999),
            "the MMSI or AIS digits are too large",
        ),
        (kind == 0b110, "the vessel identity type is spare"),
        (kind == 0b111 && !bits.bit(43), "the system-testing identity needs the test protocol"),
    ])
}

pub(super) fn rotating_problems(bits: &Bits) -> impl Iterator<Item = String> {
    let zeros = |first, last| bits.all(first, last, false);
    let well_formed = match bits.get(155, 158) {
        0 => zeros(201, 202) && bits.get(194, 195) != 3 && bits.get(196, 198) != 6 && bits.get(199, 200) != 3,
        1 => zeros(194, 202) && matches!(bits.get(186, 189), 1 | 4 | 8),
        2 => zeros(159, 160) && zeros(163, 166) && zeros(171, 171) && zeros(192, 202) && !zeros(161, 162),
        3 => true,
        4 => zeros(168, 169),
        15 => bits.all(159, 200, true) && matches!(bits.get(201, 202), 1 | 2),
        _ => false,
    };
    broken([(!well_formed, "the rotating field uses a spare code or has wrong padding")])
}
