//! A bench for tests, on which the receivers give what they are told to.

use super::equipment::{Command, Equipment, Input, Outcome};
use super::safety::Clearance;
use super::{Bench, Heard, Resources, Rig};
use crate::protocol::Mmsi;
use crate::protocol::dsc::Call;
use crate::signal::{Background, Channel, Content, Estimate, Transmission};

/// The radio that is on the bench.
pub(crate) const OWN_MMSI: Mmsi = Mmsi(235_123_456);

/// What comes during the first wait. Each tuning shows the same background.
struct Script {
    heard: Vec<Heard>,
    background: Option<Background>,
    now_s: f64,
}

impl Equipment for Script {
    fn perform(&mut self, command: &Command) -> Outcome {
        let (began_s, mut inputs) = (self.now_s, Vec::new());
        match command {
            Command::Wait { until_s, .. } => {
                self.now_s = self.now_s.max(*until_s);
                inputs.extend(self.heard.drain(..).map(Input::Heard));
            }
            Command::Tune(plan) => {
                let tuned = plan[0].as_ref().zip(self.background.clone());
                inputs.extend(tuned.map(|(to, background)| Input::Background {
                    receiver: 0,
                    centre_hz: to.centre_hz,
                    background,
                }));
            }
            _ => {}
        }
        Outcome { began_s, ended_s: self.now_s, completed: true, inputs, ..Outcome::default() }
    }
}

/// A VHF radio in a screened room, with two receivers.
pub(crate) fn bench(heard: Vec<Heard>, background: Option<Background>) -> Bench {
    let text = format!(
        "format: 1
unit: {{ kind: vhf-dsc, mmsi: \"{OWN_MMSI}\" }}
containment: screened
receivers:
  first: {{ rtl_tcp: {{ address: \"127.0.0.1:1234\" }} }}
  second: {{ rtl_tcp: {{ address: \"127.0.0.1:1235\" }} }}
switches: {{ power: operator }}"
    );
    let rig = Rig::parse(&text, "rig".as_ref()).unwrap();
    let resources = Resources::new(Clearance { declared: rig.containment, confirmed: true }, true, Vec::new());
    Bench::new(
        rig,
        resources,
        Default::default(),
        Box::new(Script { heard, background, now_s: 0.0 }),
        Default::default(),
    )
}

pub(crate) fn test_call(sender: Mmsi) -> Call {
    Call::test(sender, Mmsi(2_320_001), false)
}

/// Something on channel 70.
pub(crate) fn heard(content: Content, receiver: usize, dbfs: f64) -> Heard {
    let mut transmission = Transmission::new(Channel::VHF_70, 0.0, 0.5, content);
    transmission.readings.add("power_dbfs", Estimate::exact(dbfs));
    Heard::at(transmission, receiver, 1.0, 0.0)
}
