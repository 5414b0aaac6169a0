//! An AIS message's fields, as codes for programs and in words for people.

use super::{AisMessage, Motion, Particulars};
use crate::protocol::Fields;

const MESSAGES: [&str; 27] = [
    "position report",
    "position report at an assigned rate",
    "position report on request or at a change of rate",
    "base station report",
    "static and voyage data",
    "addressed binary message",
    "binary acknowledgement",
    "binary broadcast",
    "SAR aircraft position",
    "UTC enquiry",
    "UTC reply",
    "addressed safety message",
    "safety acknowledgement",
    "safety broadcast",
    "interrogation",
    "assignment",
    "DGNSS corrections",
    "class B position report",
    "extended class B position report",
    "data link management",
    "aid to navigation",
    "channel management",
    "group assignment",
    "static data",
    "single-slot binary message",
    "multiple-slot binary message",
    "long-range position report",
];

/// A navigational status in words.
pub fn status_name(status: u8) -> &'static str {
    const NAMES: [&str; 16] = [
        "under way by engine",
        "at anchor",
        "not under command",
        "restricted in manoeuvring",
        "constrained by draught",
        "moored",
        "aground",
        "fishing",
        "under sail",
        "reserved code 9",
        "reserved code 10",
        "towing astern",
        "pushing or towing alongside",
        "reserved code 13",
        "locating device in distress",
        "undefined, or a locating device under test",
    ];
    NAMES[usize::from(status & 15)]
}

/// A type of ship in words, with its code.
pub fn ship_type_name(code: u8) -> String {
    let name = match code {
        20..=29 => "wing in ground",
        30 => "fishing",
        31 | 32 => "towing",
        33 => "dredging",
        34 => "diving",
        35 => "military",
        36 => "sailing",
        37 => "pleasure craft",
        40..=49 => "high-speed craft",
        50 => "pilot vessel",
        51 => "search and rescue",
        52 => "tug",
        53 => "port tender",
        55 => "law enforcement",
        60..=69 => "passenger ship",
        70..=79 => "cargo ship",
        80..=89 => "tanker",
        _ => "other",
    };
    format!("{name} ({code})")
}

impl Motion {
    /// The rate of turn in words, if it is known.
    pub fn turn_in_words(&self) -> Option<String> {
        let code = self.turn_code?;
        let side = if code < 0 { "port" } else { "starboard" };
        Some(match code.abs() {
            0 => "not turning".into(),
            127 => format!("over 10°/min to {side}"),
            size => format!("{:.1}°/min to {side}", (f64::from(size) / 4.733).powi(2)),
        })
    }

    fn describe(&self, fields: &mut Fields) {
        fields.say("status", self.status.map(|status| status_name(status).into()));
        fields.say(
            "position accuracy",
            self.position.map(|_| if self.is_accurate { "within 10 m" } else { "over 10 m" }.into()),
        );
        fields.add_in(("speed_knots", "speed over ground"), self.speed_knots, " knots");
        fields.add_in(("course_degrees", "course over ground"), self.course_degrees, "°");
        fields.add_in(("heading_degrees", "heading"), self.heading_degrees, "°");
        fields.say("rate of turn", self.turn_in_words());
        let fix = match self.time_stamp {
            60 => None,
            61 => Some("entered by hand".into()),
            62 => Some("dead reckoning".into()),
            63 => Some("the positioning system is not working".into()),
            second => Some(format!("at second {second} of the minute")),
        };
        fields.say("fix", fix);
    }
}

impl Particulars {
    /// The time of arrival in words, if it is known.
    pub fn arrival_in_words(&self) -> Option<String> {
        let [month, day, hour, minute] = self.arrival?;
        Some(format!("{day} {} at {hour:02}:{minute:02} UTC", chrono::Month::try_from(month).ok()?.name()))
    }

    fn describe(&self, fields: &mut Fields) {
        fields.keep("ship_type", self.ship_type);
        fields.say("type of ship", self.ship_type.map(ship_type_name));
        if let Some(size) = self.size {
            let (length_m, beam_m) = size.overall_m();
            for (name, metres) in [
                ("to_bow_m", size.bow_m),
                ("to_stern_m", size.stern_m),
                ("to_port_m", size.port_m),
                ("to_starboard_m", size.starboard_m),
            ] {
                fields.keep(name, metres);
            }
            fields.say("length and beam", format!("{length_m} m by {beam_m} m"));
            let place = format!("{} m from the bow, {} m from the port side", size.bow_m, size.port_m);
            fields.say("GNSS antenna", (size.bow_m + size.port_m > 0).then_some(place));
        }
        fields.add_in(("draught_m", "draught"), self.draught_m, " m");
        fields.add("destination", &self.destination);
        fields.keep("arrival", self.arrival);
        fields.say("arrival", self.arrival_in_words());
    }
}

impl AisMessage {
    /// What the message is for, with its number.
    pub(crate) fn kind_in_words(&self) -> String {
        let name = usize::from(self.kind()).checked_sub(1).and_then(|index| MESSAGES.get(index));
        format!("{} ({})", name.unwrap_or(&"unassigned"), self.kind())
    }

    /// Every field that is decoded, other than type, identity, text, position, name, call sign and IMO number.
    pub fn fields(&self) -> Fields {
        let mut fields = Fields::default();
        let repeats = self.0.get(7, 8);
        fields.keep("repeat", repeats);
        fields.say("repeated", matches!(repeats, 1 | 2).then(|| ["once", "twice"][repeats as usize - 1].into()));
        if self.report().is_some() {
            fields.keep("rot_raw", self.0.get_signed(43, 50));
            for (name, first, last) in [
                ("nav_status", 39, 42),
                ("sog_raw", 51, 60),
                ("accuracy", 61, 61),
                ("cog_raw", 117, 128),
                ("heading", 129, 137),
                ("time_stamp", 138, 143),
                ("manoeuvre", 144, 145),
                ("spare", 146, 148),
                ("raim", 149, 149),
                ("sync_state", 150, 151),
                ("slot_timeout", 152, 154),
                ("sub_message", 155, 168),
            ] {
                fields.keep(name, self.0.get(first, last));
            }
        }
        if let Some(motion) = self.motion_so_far() {
            if self.report().is_none() {
                fields.keep("time_stamp", motion.time_stamp);
            }
            motion.describe(&mut fields);
        }
        if let Some(particulars) = self.particulars_so_far() {
            particulars.describe(&mut fields);
        }
        fields
    }
}
