//! Noticing that a signal has got out, and what Resolution 349 then asks.

use chrono::{DateTime, Utc};

use super::Clearance;
use crate::bench::{Heard, Rig, Stop, Unit, UnitType, utc_at};
use crate::rig::Containment;
use crate::rig::description::FalseAlert;
use crate::signal::{Channel, Content, Service, Transmission};

/// How the instructions begin when the alert was the unit's own.
pub(crate) const OWN_ALERT: &str = "A REAL DISTRESS ALERT WAS SENT";

/// Whether a transmission, by itself, must stop the run.
pub(crate) fn is_escape(rig: &Rig, clearance: Clearance, heard: &Heard) -> bool {
    let is_valid_and_ours = heard.damage().is_none() && !rig.unit.disowns(heard);
    if is_from_monitor(rig, heard) && clearance.is_contained() {
        return heard.is_alert() || is_valid_and_ours;
    }
    if clearance.is_contained() {
        let ship_coded = heard.beacon().is_some_and(|message| !message.id().is_test_protocol());
        return clearance.declared == Containment::DummyLoad && heard.is_alert() && ship_coded;
    }
    // In the open, a coast station's acknowledgements and relays are ordinary traffic.
    heard.is_alert() && (is_valid_and_ours || heard.call().is_none_or(|call| call.is_call_for_help()))
}

pub(crate) fn is_from_monitor(rig: &Rig, heard: &Heard) -> bool {
    rig.receivers.values().nth(heard.receiver).is_some_and(|receiver| receiver.leak_monitor)
}

/// Whether something outside, too weak to decode, rose and fell with a transmission inside.
pub(crate) fn is_shadow(outside: &Heard, inside: &Heard) -> bool {
    let slack_s = 0.6 + outside.alignment_s + inside.alignment_s;
    outside.damage().is_some()
        && outside.channel == inside.channel
        && inside.content != Content::Energy
        && (outside.at_s - inside.at_s).abs() < slack_s
        && outside.until_s() > inside.at_s
}

/// Weighs each transmission against those around it, inside the containment and outside.
#[derive(Default)]
pub(crate) struct LeakDetector {
    /// What the leak monitors heard lately.
    outside: Vec<Heard>,
    /// Whether a real alert of the unit's own has got out.
    pub has_seen_own_alert: bool,
}

impl LeakDetector {
    /// How the run must stop, if a transmission shows that a signal got out. `inside` came before it.
    pub fn escape(
        &mut self,
        rig: &Rig,
        clearance: Clearance,
        heard: &Heard,
        inside: &[Heard],
        epoch: DateTime<Utc>,
    ) -> Option<Stop> {
        const RECENT: usize = 20;
        const REMEMBERED_S: f64 = 60.0;
        let recent = || inside.iter().rev().take(RECENT);
        let shadowed = if is_from_monitor(rig, heard) {
            self.outside.retain(|earlier| earlier.at_s > heard.at_s - REMEMBERED_S);
            self.outside.push(heard.clone());
            recent().find(|inside| is_shadow(heard, inside))
        } else {
            self.outside.iter().any(|outside| is_shadow(outside, heard)).then_some(heard)
        };
        let escaped =
            is_escape(rig, clearance, heard).then_some(heard).or(shadowed.filter(|_| clearance.is_contained()))?;
        self.has_seen_own_alert |= escaped.is_alert() && !rig.unit.disowns(escaped);
        let mut channels: Vec<Channel> =
            recent().filter(|other| other.is_alert()).map(|other| other.channel).chain([escaped.channel]).collect();
        channels.sort();
        channels.dedup();
        Some(Stop::Escape(cancel_instructions(&rig.unit, escaped, &channels, utc_at(epoch, escaped.at_s))))
    }
}

/// Whose a transmission says that it is, or else the unit's.
pub(crate) fn identity(unit: &Unit, heard: &Transmission) -> String {
    (heard.beacon().map(|message| message.id().to_string()))
        .or(heard.call().and_then(|call| call.sender()).map(String::from))
        .or(heard.ais().map(|message| message.mmsi().into()))
        .or(unit.hex_id.clone().map(String::from))
        .or(unit.mmsi.map(String::from))
        .unwrap_or("[identity]".into())
}

/// The unit's own kind if that uses such a channel, or else the usual kind that does.
fn likely_sender(unit: &Unit, channel: Channel) -> UnitType {
    match channel.service {
        service if unit.bands().every.iter().any(|own| own.service == service) => unit.unit_type(),
        Service::DscVhf => UnitType::VHF_DSC,
        Service::DscHf => UnitType::MF_HF_DSC,
        _ => UnitType::EPIRB,
    }
}

/// What to do about a transmission that got out at `utc`, with the words to speak. `channels` carried it.
pub(crate) fn cancel_instructions(
    unit: &Unit,
    heard: &Transmission,
    channels: &[Channel],
    utc: DateTime<Utc>,
) -> String {
    let day = utc.format("%Y-%m-%d").to_string();
    let frequency = |channel: &Channel| match channel.service {
        Service::Ais | Service::DscVhf | Service::VoiceFm => format!("{channel} ({} MHz)", f64::from(channel.hz) / 1e6),
        _ => channel.to_string(),
    };
    let list = |channels: &mut dyn Iterator<Item = Channel>| {
        channels.map(|channel| frequency(&channel)).collect::<Vec<_>>().join(", ")
    };
    let (on_dsc, on_voice) =
        (list(&mut channels.iter().copied()), list(&mut channels.iter().filter_map(|channel| channel.voice_partner())));
    let headline = match (heard.is_alert(), unit.disowns(heard)) {
        (true, false) => OWN_ALERT,
        (true, true) => "A DISTRESS ALERT WAS HEARD",
        (false, _) => "SIGNAL OUTSIDE CONTAINMENT",
    };
    let mut lines = vec![format!("{headline}: {} on {on_dsc}, {day} {} UTC.", heard.summary(), utc.format("%H:%M"))];
    if unit.disowns(heard) {
        lines.push("That is not the identity declared for this unit. Unless it came from here, it may be a real distress: do not cancel it, and tell the master or the rescue centre.".into());
    } else if !heard.is_alert() {
        lines.push("What was heard is no alert, but the containment leaks. If the unit has sent an alert in this run, that may have been received too.".into());
    }
    lines.push("To cancel a false alert (ITU Resolution 349):".into());
    let alert = FalseAlert {
        ship: unit.ship_name.as_deref().unwrap_or("[ship's name]"),
        call_sign: unit.call_sign.as_deref().unwrap_or("[call sign]"),
        identity: &identity(unit, heard),
        position: unit.position.as_deref().unwrap_or("[position]"),
        day: &day,
        time: &utc.format("%H%M").to_string(),
        channels: &on_dsc,
        voice_channels: &on_voice,
    };
    lines.extend((likely_sender(unit, heard.channel).description().cancellation)(&alert));
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::Containment::{DummyLoad, Screened};
    use super::*;
    use crate::protocol::Mmsi;
    use crate::protocol::beacon::{BeaconMessage, FgbMessage};
    use crate::protocol::dsc::Call;

    const OURS: Mmsi = Mmsi(235_123_456);
    const OTHER: Mmsi = Mmsi(235_999_999);
    const INSIDE: usize = 0;
    const OUTSIDE: usize = 1;

    fn rig() -> Rig {
        let text = "format: 1\nunit: { kind: vhf-dsc, mmsi: \"235123456\" }\nreceivers:\n  a: { rtl_tcp: { address: \"127.0.0.1:1\" } }\n  b: { rtl_tcp: { address: \"127.0.0.1:2\" }, leak_monitor: true }";
        Rig::parse(text, "rig".as_ref()).unwrap()
    }

    /// It lasts a second, and its time is good to 0.2 s.
    fn heard(receiver: usize, at_s: f64, content: Content) -> Heard {
        Heard::at(Transmission::new(Channel::VHF_70, 0.0, 1.0, content), receiver, at_s, 0.2)
    }

    fn alert(sender: Mmsi) -> Content {
        Content::Dsc(Call::alert(sender, 107, None, true))
    }

    fn test_call(sender: Mmsi) -> Content {
        Content::Dsc(Call::test(sender, Mmsi(1), false))
    }

    fn relay(sender: Mmsi) -> Content {
        Content::Dsc(Call::alert(Mmsi(2), 107, None, true).relay(sender, Mmsi(2)))
    }

    fn burst(id: &str, is_self_test: bool) -> Content {
        let hex = FgbMessage::encode(&id.parse().unwrap(), None, is_self_test).to_hex();
        Content::Beacon(BeaconMessage::from_hex(&hex).unwrap())
    }

    #[rstest]
    #[case::contained(Screened, INSIDE, alert(OURS), false)]
    #[case::leaks(Screened, OUTSIDE, alert(OURS), true)]
    #[case::leaks_a_test(Screened, OUTSIDE, test_call(OURS), true)]
    #[case::any_alert_outside(Screened, OUTSIDE, alert(OTHER), true)]
    #[case::traffic_outside(Screened, OUTSIDE, test_call(OTHER), false)]
    #[case::noise_outside(Screened, OUTSIDE, Content::Energy, false)]
    #[case::radio_on_a_load(DummyLoad, INSIDE, alert(OURS), false)]
    #[case::ship_coded_on_a_load(DummyLoad, INSIDE, burst("1D643C4800FFBFF", false), true)]
    #[case::its_self_test(DummyLoad, INSIDE, burst("1D643C4800FFBFF", true), false)]
    #[case::test_coded_on_a_load(DummyLoad, INSIDE, burst("1D7C3C4800FFBFF", false), false)]
    #[case::ship_coded_and_screened(Screened, INSIDE, burst("1D643C4800FFBFF", false), false)]
    #[case::aboard(Containment::None, INSIDE, alert(OURS), true)]
    #[case::a_test_aboard(Containment::None, OUTSIDE, test_call(OURS), false)]
    #[case::another_ship(Containment::None, INSIDE, alert(OTHER), true)]
    #[case::our_relay(Containment::None, INSIDE, relay(OURS), true)]
    #[case::a_coast_stations_relay(Containment::None, INSIDE, relay(OTHER), false)]
    fn what_stops_a_run(
        #[case] declared: Containment,
        #[case] receiver: usize,
        #[case] content: Content,
        #[case] stops: bool,
    ) {
        assert_eq!(is_escape(&rig(), Clearance { declared, confirmed: true }, &heard(receiver, 0.0, content)), stops);
    }

    #[rstest]
    #[case(10.95, Content::Energy, alert(OURS), true)]
    #[case(9.05, Content::Energy, alert(OURS), true)]
    #[case(11.05, Content::Energy, alert(OURS), false)]
    #[case(8.95, Content::Energy, alert(OURS), false)]
    #[case(10.0, test_call(OTHER), alert(OURS), false)]
    #[case(10.0, Content::Energy, Content::Energy, false)]
    fn energy_that_rises_with_the_unit_is_a_leak(
        #[case] at_s: f64,
        #[case] outside: Content,
        #[case] inside: Content,
        #[case] is_leak: bool,
    ) {
        assert_eq!(is_shadow(&heard(OUTSIDE, at_s, outside), &heard(INSIDE, 10.0, inside)), is_leak);
    }

    #[rstest]
    #[case::outside_first(Screened, &[(OUTSIDE, Content::Energy), (INSIDE, alert(OURS))], true, true)]
    #[case::inside_first(Screened, &[(INSIDE, alert(OURS)), (OUTSIDE, Content::Energy)], true, true)]
    #[case::more_outside_between(Screened, &[(OUTSIDE, Content::Energy), (OUTSIDE, test_call(OTHER)), (INSIDE, alert(OURS))], true, true)]
    #[case::a_test_leaks(Screened, &[(INSIDE, test_call(OURS)), (OUTSIDE, Content::Energy)], true, false)]
    #[case::a_strangers_alert(Screened, &[(OUTSIDE, alert(OTHER))], true, false)]
    #[case::all_inside(Screened, &[(INSIDE, Content::Energy), (INSIDE, alert(OURS))], false, false)]
    #[case::nothing_to_leak_from(Containment::None, &[(INSIDE, test_call(OURS)), (OUTSIDE, Content::Energy)], false, false)]
    fn a_leak_is_seen_whichever_receiver_reports_first(
        #[case] declared: Containment,
        #[case] arrivals: &[(usize, Content)],
        #[case] stops: bool,
        #[case] is_own_alert: bool,
    ) {
        let (mut leak_detector, mut inside, mut stop) = (LeakDetector::default(), Vec::new(), None);
        for (receiver, content) in arrivals {
            assert!(stop.is_none());
            let heard = heard(*receiver, 100.0, content.clone());
            stop = leak_detector.escape(
                &rig(),
                Clearance { declared, confirmed: true },
                &heard,
                &inside,
                DateTime::UNIX_EPOCH,
            );
            inside.extend((*receiver == INSIDE).then_some(heard));
        }
        assert_eq!((stop.is_some(), leak_detector.has_seen_own_alert), (stops, is_own_alert));
    }

    #[rstest]
    #[case(alert(OURS), OWN_ALERT, false, false)]
    #[case(alert(OTHER), "A DISTRESS ALERT WAS HEARD", true, false)]
    #[case(test_call(OURS), "SIGNAL OUTSIDE", false, true)]
    fn the_instructions_say_whose_signal_it_was(
        #[case] content: Content,
        #[case] headline: &str,
        #[case] may_be_real: bool,
        #[case] is_only_a_leak: bool,
    ) {
        let text =
            cancel_instructions(&rig().unit, &heard(OUTSIDE, 0.0, content), &[Channel::VHF_70], DateTime::UNIX_EPOCH);
        assert!(
            text.starts_with(headline) && text.contains("156.525 MHz") && text.contains("Say on channel 16"),
            "{text}"
        );
        assert_eq!(
            (text.contains("real distress: do not"), text.contains("is no alert")),
            (may_be_real, is_only_a_leak)
        );
    }
}
