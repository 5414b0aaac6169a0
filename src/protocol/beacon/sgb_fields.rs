//! The second-generation vessel identities and rotating fields (C/S T.018 Tables 3.1 to 3.10).

use super::{baudot, broken};
use crate::protocol::{Bits, Fields, Mmsi};

const NO_MMSI: u64 = 111_111;
const NO_AIS_IDENTITY: u64 = 10_922;

/// The fields that make up the ID. A 15-hex ID stops short of the whole vessel identity.
pub(super) fn identity(bits: &Bits, with_vessel: bool, fields: &mut Fields) {
    numbers(bits, fields, &[("country", 31, 40), ("tac", 1, 16), ("serial", 17, 30), ("test", 43, 43)]);
    fields.add("vessel_id_type", bits.get(91, 93));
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
    spans.iter().for_each(|&(name, first, last)| fields.add(name, bits.get(first, last)));
}

fn unless(value: u64, default: u64) -> Option<u64> {
    (value != default).then_some(value)
}

/// The flags of the main field, and the rotating field.
pub(super) fn status(bits: &Bits, fields: &mut Fields) {
    let altitude_m = unless(bits.get(176, 185), 1023).map(|steps| steps as i64 * 16 - 400);
    numbers(bits, fields, &[("homing", 41, 41), ("rls", 42, 42), ("beacon_type", 138, 140)]);
    fields.add(
        "beacon",
        ["ELT", "EPIRB", "PLB", "ELT(DT)", "spare", "spare", "spare", "system"][bits.get(138, 140) as usize],
    );
    fields.add("rotating_field", bits.get(155, 158));
    match bits.get(155, 158) {
        0 => {
            fields.add("elapsed_h", bits.get(159, 164));
            fields.add("fix_age_min", unless(bits.get(165, 175), 2047));
            fields.add("altitude_m", altitude_m);
            numbers(bits, fields, &[("hdop_code", 186, 189), ("vdop_code", 190, 193), ("activation", 194, 195)]);
            numbers(bits, fields, &[("battery_code", 196, 198), ("gnss_status", 199, 200)]);
        }
        1 => {
            fields.add("fix_utc_s", unless(bits.get(159, 175), 0x1_FFFF));
            fields.add("altitude_m", altitude_m);
            numbers(bits, fields, &[("trigger_code", 186, 189), ("gnss_status", 190, 191), ("battery_code", 192, 193)]);
        }
        2 => {
            numbers(bits, fields, &[("accepts_type_1", 161, 161), ("accepts_manual", 162, 162)]);
            numbers(
                bits,
                fields,
                &[("rls_provider", 167, 169), ("type_1_received", 170, 170), ("type_2_received", 171, 171)],
            );
            fields.add("return_message", bits.slice(172, 191).to_hex());
        }
        3 => fields.add("national_data", bits.slice(159, 202).to_hex()),
        4 => {
            numbers(
                bits,
                fields,
                &[("provider", 159, 161), ("database_version", 162, 166), ("acknowledged", 167, 167)],
            );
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
