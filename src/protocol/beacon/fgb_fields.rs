//! The fields of each first-generation protocol, other than position (C/S T.001 Annex A).

use super::fgb_protocol::Protocol::{self, *};
use super::fgb_protocol::is_cancellation;
use super::{baudot, fgb_position};
use crate::protocol::{Bits, Fields};

/// Each for programs, and for people.
const SERIAL_TYPES: [(&str, &str); 8] = [
    ("elt", "ELT"),
    ("elt_operator", "ELT with aircraft operator"),
    ("epirb_float_free", "float-free EPIRB"),
    ("elt_24bit", "ELT with aircraft address"),
    ("epirb_non_float_free", "EPIRB that does not float free"),
    ("spare", "spare"),
    ("plb", "PLB"),
    ("spare", "spare"),
];
const MARITIME_EMERGENCIES: [&str; 9] = [
    "unspecified",
    "fire or explosion",
    "flooding",
    "collision",
    "grounding",
    "listing",
    "sinking",
    "disabled and adrift",
    "abandoning ship",
];

/// The fields of bits 26 to 85 that make up the ID.
pub(super) fn identity(bits: &Bits, fields: &mut Fields) {
    let protocol = Protocol::of(bits);
    fields.add("country", bits.get(27, 36));
    fields.keep("protocol", protocol);
    fields.say("protocol", protocol.in_words().to_owned());
    match protocol {
        MaritimeUser => fields.add("mmsi6_or_call_sign", baudot::text(bits, 40, 6)),
        RadioCallSignUser => fields.add("call_sign", call_sign(bits)),
        AviationUser => {
            fields.add("registration", baudot::text(bits, 40, 7));
            fields.add("elt_no", bits.get(82, 83));
        }
        SerialUser => serial_user(bits, fields),
        StdLocEpirbMmsi | StdLocSsas => {
            fields.add("mmsi6", format!("{:06}", bits.get(41, 60)));
            fields.add("beacon_no", bits.get(61, 64));
        }
        StdLocEpirbSerial | StdLocPlbSerial | StdLocEltSerial => {
            fields.add("tac", bits.get(41, 50));
            fields.add("serial", bits.get(51, 64));
        }
        StdLocEltAddress => fields.add("address24", bits.slice(41, 64).to_hex()),
        StdLocEltOperator => {
            fields.add("operator", baudot::short_letters(bits, 41));
            fields.add("serial", bits.get(56, 64));
        }
        StdLocTest => fields.add("test_data", bits.slice(41, 64).to_hex()),
        NatLocElt | NatLocEpirb | NatLocPlb | NatLocTest => fields.add("national_id", bits.get(41, 58)),
        Rls => return_link(bits, fields),
        EltDt => distress_tracking(bits, fields),
        Orbitography | NationalUser | SgbReserved | TestUser | Spare => {}
    }
    if matches!(protocol, MaritimeUser | RadioCallSignUser) {
        fields.add("beacon_no", baudot::text(bits, 76, 1));
    }
    if protocol.has_device_code() {
        let device = bits.get(84, 85) as usize;
        fields.keep("aux_device", ["none", "121.5", "sart", "other"][device]);
        fields.say("locating device", ["none", "121.5 MHz homer", "radar SART", "other"][device].to_owned());
    }
}

pub(super) fn call_sign(bits: &Bits) -> String {
    let digit = |first| char::from(b"0123456789 ?????"[bits.get(first, first + 3) as usize]);
    baudot::text(bits, 40, 4).chars().chain([64, 68, 72].map(digit)).collect()
}

fn serial_user(bits: &Bits, fields: &mut Fields) {
    let (code, name) = SERIAL_TYPES[bits.get(40, 42) as usize];
    add_beacon_type(fields, "serial_type", code, name);
    match bits.get(40, 42) {
        0b011 => {
            fields.add("address24", bits.slice(44, 67).to_hex());
            fields.add("elt_no", bits.get(68, 73));
        }
        0b001 => {
            fields.add("operator", baudot::text(bits, 44, 3));
            fields.add("serial", bits.get(62, 73));
        }
        _ => fields.add("serial", bits.get(44, 63)),
    }
    if bits.bit(43) {
        fields.add("tac", bits.get(74, 83));
    }
}

fn return_link(bits: &Bits, fields: &mut Fields) {
    let kind = bits.get(41, 42) as usize;
    if bits.all(43, 46, true) {
        let (code, name) =
            [("first_epirb", "first EPIRB"), ("second_epirb", "second EPIRB"), ("plb", "PLB"), ("test", "test")][kind];
        add_beacon_type(fields, "rls_type", code, name);
        fields.add("mmsi6", format!("{:06}", bits.get(47, 66)));
    } else {
        let (code, name) = [("elt", "ELT"), ("epirb", "EPIRB"), ("plb", "PLB"), ("test", "test")][kind];
        add_beacon_type(fields, "rls_type", code, name);
        fields.add("tac", [2000, 1000, 3000, 0][kind] + bits.get(43, 52));
        fields.add("serial", bits.get(53, 66));
    }
}

fn distress_tracking(bits: &Bits, fields: &mut Fields) {
    fields.keep("id_type", bits.binary(41, 42));
    fields.keep("id24", bits.slice(43, 66).to_hex());
    match bits.get(41, 42) {
        0b00 => fields.add("address24", bits.slice(43, 66).to_hex()),
        0b01 => {
            fields.add("operator", baudot::short_letters(bits, 43));
            fields.add("serial", bits.get(58, 66));
        }
        0b10 => {
            fields.add("tac", bits.get(43, 52));
            fields.add("serial", bits.get(53, 66));
        }
        _ => {}
    }
}

fn add_beacon_type(fields: &mut Fields, key: &'static str, code: &str, name: &str) {
    fields.keep(key, code);
    fields.say("beacon", name.to_owned());
}

/// The fields after BCH-1.
pub(super) fn supplement(bits: &Bits, fields: &mut Fields) {
    let protocol = Protocol::of(bits);
    if bits.bit(26) && !bits.bit(25) && protocol != Orbitography {
        return emergency_code(bits, fields);
    }
    if let Some(coarse) = fgb_position::coarse(bits) {
        fields.add("coarse", coarse);
    }
    if bits.len() < 144 {
        return;
    }
    if is_cancellation(bits) {
        return fields.add("cancellation", true);
    }
    if let Some(bit) = protocol.source_bit() {
        fields.add_coded(("source_internal", "position source"), bits.get(bit, bit), &["external", "internal"]);
    }
    if let Some(bit) = protocol.homer_bit() {
        fields.add_coded(("homer_121", "121.5 MHz homer"), bits.get(bit, bit), &["no", "yes"]);
    }
    if protocol == Rls {
        fields.keep("rls_bits_109_114", bits.binary(109, 114));
        fields.add("rls_provider", ["spare", "Galileo", "GLONASS", "BDS"][bits.get(113, 114) as usize]);
        fields.add("rls_acknowledged", bits.bit(111) || bits.bit(112));
    } else if protocol == EltDt {
        fields.keep("activation", bits.binary(107, 108));
        fields.keep("altitude_code", bits.get(109, 112));
        fields.keep("freshness", bits.binary(113, 114));
        if bits.get(113, 117) == 0 {
            fields.add("operator_designator", baudot::short_letters(bits, 118));
        }
    }
}

fn emergency_code(bits: &Bits, fields: &mut Fields) {
    fields.keep("emergency_flag", bits.get(107, 107));
    fields.add_coded(("auto_activation", "activation"), bits.get(108, 108), &["manual only", "manual or automatic"]);
    fields.keep("bits_109_112", bits.binary(109, 112));
    let maritime = match Protocol::of(bits) {
        SerialUser => matches!(bits.get(40, 42), 0b010 | 0b100),
        other => matches!(other, MaritimeUser | RadioCallSignUser),
    };
    if bits.bit(107) && maritime {
        fields.add("emergency", MARITIME_EMERGENCIES.get(bits.get(109, 112) as usize).unwrap_or(&"spare"));
    } else if bits.bit(107) {
        let flags = [(109, "fire"), (110, "medical help"), (111, "disabled")];
        fields.add("emergency", flags.iter().filter(|flag| bits.bit(flag.0)).map(|flag| flag.1).collect::<Vec<_>>());
    }
}
