//! A virtual ship's class A AIS, at her berth.

use chrono::Timelike;

use super::air::gain_of;
use super::ais_beacon::CHANNELS_HZ;
use super::design::Occasion;
use super::faults::Fault;
use super::figures::Figure;
use super::{BERTH, Behaviour, SHIP_MMSI, Surroundings};
use crate::bench::{Role, utc_at};
use crate::dsp::noise::Random;
use crate::protocol::Mmsi;
use crate::protocol::ais::{AisMessage, Motion, Particulars, Size};
use crate::protocol::nmea::{ais_sentences, compose};
use crate::signal::modulate::AisShape;

const STATIC_PERIOD_S: f64 = 360.0;
const ALARM_PERIOD_S: f64 = 30.0;

pub(super) struct ClassA {
    random: Random,
    /// When each thing is next due; never, while it is off. A report is sent within a tenth of its interval of that.
    report_s: f64,
    report_slot_s: f64,
    static_s: f64,
    plug_s: f64,
    reports: usize,
}

fn mmsi(world: &Surroundings) -> Mmsi {
    if world.has(Fault::ShipOtherMmsi) { SHIP_MMSI.neighbour() } else { SHIP_MMSI }
}

fn is_under_way(world: &Surroundings) -> bool {
    world.has(Fault::BusyClassB) || world.has(Fault::CarrierSense)
}

fn is_class_b(world: &Surroundings) -> bool {
    world.has(Fault::ClassB) || is_under_way(world)
}

fn report(at_s: f64, world: &Surroundings) -> AisMessage {
    let (is_moored, has_fix) = (world.has(Fault::Moored), !world.has(Fault::ShipNoPosition));
    let motion = Motion {
        position: has_fix.then(|| BERTH.moved(world.own(Figure::BerthErrorM), 0.0)),
        is_accurate: has_fix,
        speed_knots: Some(if is_under_way(world) { 18.0 } else { 0.0 }),
        course_degrees: Some(0.0),
        heading_degrees: Some(74),
        time_stamp: if has_fix { utc_at(world.epoch, at_s).second() as u8 } else { 63 },
        status: Some(if is_moored { 5 } else { 0 }),
        turn_code: Some(0),
    };
    if is_class_b(world) {
        return AisMessage::with_class_b_motion(mmsi(world), motion, world.has(Fault::CarrierSense));
    }
    AisMessage::with_motion(if is_moored { 3 } else { 1 }, mmsi(world), motion)
}

fn particulars(world: &Surroundings) -> Vec<AisMessage> {
    let either = |fault, wrong: &str, right: &str| Some(if world.has(fault) { wrong } else { right }.to_owned());
    let bow_m = if world.has(Fault::WrongSize) { 65 } else { 95 };
    let ship = Particulars {
        name: either(Fault::WrongName, "FORMER NAME", "EXAMPLE"),
        call_sign: either(Fault::WrongCallSign, "ZZZY8", "ZZZZ9"),
        imo: Some(if world.has(Fault::WrongImo) { 1_235_467 } else { 1_234_567 }),
        ship_type: Some(70),
        size: Some(Size { bow_m, stern_m: 25, port_m: 8, starboard_m: 10 }),
        draught_m: Some(6.4),
        destination: Some("EXAMPLE QUAY".into()),
        arrival: Some([3, 14, 6, 0]),
    };
    match is_class_b(world) {
        true => AisMessage::with_class_b_particulars(mmsi(world), &ship).into(),
        false => vec![AisMessage::with_particulars(mmsi(world), &ship)],
    }
}

impl ClassA {
    pub fn new(world: &Surroundings) -> Self {
        let never = f64::INFINITY;
        Self {
            random: world.random(1252),
            report_s: never,
            report_slot_s: never,
            static_s: never,
            plug_s: never,
            reports: 0,
        }
    }

    fn send(message: &AisMessage, band: usize, start_s: f64, world: &mut Surroundings) {
        let band = if world.has(Fault::ShipOneChannel) { 0 } else { band };
        let own = |figure| world.design.at(figure, Occasion::on_band(band));
        let others =
            [(Fault::WeakAis, 36.0), (Fault::ClassB, 37.0), (Fault::BusyClassB, 37.0), (Fault::CarrierSense, 33.0)];
        let gain = gain_of(world.figure(own(Figure::ShipDbm), &others));
        let waveform = AisShape { deviation_hz: 2400.0 }.waveform(message);
        world.air.emit(waveform, start_s, CHANNELS_HZ[band] + own(Figure::AisCarrierHz), gain);
    }
}

impl Behaviour for ClassA {
    fn switched(&mut self, role: Role, world: &mut Surroundings) {
        if role != Role::Power {
            return;
        }
        let from_s = if world.is_on(role) { world.now_s } else { f64::INFINITY };
        self.report_s = from_s + self.random.between(2.0, 10.0);
        self.report_slot_s = self.report_s;
        self.static_s =
            from_s + if world.has(Fault::NoStaticData) { f64::INFINITY } else { self.random.between(20.0, 40.0) };
        self.plug_s = from_s.ceil();
    }

    fn run(&mut self, world: &mut Surroundings) {
        // It books its slots a little ahead, as other stations know of them.
        let soon_s = world.now_s + 0.3;
        while self.report_slot_s <= soon_s {
            Self::send(&report(self.report_slot_s, world), self.reports % 2, self.report_slot_s, world);
            let pace = world.figure(world.own(Figure::ReportPace), &[(Fault::SlowReports, 1.5)]);
            let usual_s = if is_class_b(world) { 30.0 } else { 10.0 };
            let interval_s = pace * world.figure(usual_s, &[(Fault::Moored, 180.0)]);
            self.reports += 1;
            self.report_s += interval_s;
            self.report_slot_s = self.report_s + interval_s * self.random.between(-0.08, 0.08);
        }
        while self.static_s <= soon_s {
            for (place, part) in particulars(world).iter().enumerate() {
                Self::send(part, self.reports % 2, self.static_s + 0.1 * place as f64, world);
                world.lines.extend(ais_sentences("VDO", part));
            }
            self.static_s += STATIC_PERIOD_S;
        }
        while self.plug_s <= world.now_s {
            world.lines.extend(ais_sentences("VDO", &report(self.plug_s, world)));
            if self.plug_s % ALARM_PERIOD_S == 0.0 && world.has(Fault::AntennaAlarm) {
                world.lines.push(compose("AIALR,,002,A,V,AIS: Antenna VSWR exceeds limit"));
            }
            self.plug_s += 1.0;
        }
    }
}
