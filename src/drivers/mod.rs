//! The real devices, one file each.

pub(crate) mod console;
pub(crate) mod dsc_source;
pub(crate) mod errand;
pub(crate) mod instrument;
mod labgrid;
mod lcus;
mod modbus;
mod numato;
pub(crate) mod port;
mod process;
mod program;
mod rfc2217;
mod rtl_tcp;
mod scpi;
#[cfg(feature = "soapysdr")]
mod soapy;

use std::time::Duration;

use serde::{Deserialize, Serialize};

use self::port::Port;
use crate::dsp::Iq;
use crate::recording::SampleFormat;
use crate::rig::control::Control;
use crate::rig::receiver::ReceiverEntry;
use crate::rig::wiring::{Board, Connection, place_name};
use crate::signal::Tuning;

#[derive(Debug, thiserror::Error)]
pub(crate) enum DriverError {
    #[error("cannot open {device}: {source}")]
    Open { device: String, source: std::io::Error },
    #[error("cannot start the program {program}: {source}")]
    Start { program: String, source: std::io::Error },
    #[error("lost {device}: {source}")]
    Lost { device: String, source: std::io::Error },
    #[error("{device} does not answer")]
    Silent { device: String },
    #[error("{device}: {problem}")]
    Misbehaved { device: String, problem: String },
    #[error(transparent)]
    Dialect(#[from] crate::text::TextError),
    #[error("the bench is in use: another run holds the lock on {0}")]
    Busy(String),
    #[error("not confirmed to be off: {}; {cause}", roles.iter().map(Control::to_string).collect::<Vec<_>>().join(", "))]
    Unconfirmed { roles: Vec<Control>, cause: Box<DriverError> },
}

/// How long a board may take to close or to open a contact for a press. Until it answers, the control may be held.
pub(crate) const PRESS_MARGIN: Duration = Duration::from_secs(3);

pub(crate) fn press_patience(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or_default().saturating_add(PRESS_MARGIN)
}

/// Something with numbered outputs, counted from 1.
pub(crate) trait SwitchBoard: Send {
    /// Returns once the output has changed, having read it back if the board allows.
    fn set(&mut self, channel: u8, on: bool) -> Result<(), DriverError>;

    /// Switches on for a press of about `seconds`. A board that can will release it a little later by itself.
    fn press(&mut self, channel: u8, _seconds: f64) -> Result<(), DriverError> {
        self.set(channel, true)
    }

    /// For a supply: changes its voltage, which it keeps until it is opened again.
    fn set_volts(&mut self, _channel: u8, _volts: f64) -> Result<(), DriverError> {
        Err(not_a_supply())
    }

    fn measure_volts(&mut self, _channel: u8) -> Result<f64, DriverError> {
        Err(not_a_supply())
    }

    /// Whether the last change was read back.
    fn is_read_back(&self) -> bool {
        true
    }

    /// Waits out any pause that the board needs, so that the next command takes effect at once.
    fn pace(&mut self) {}

    /// Fails if the board has gone.
    fn check(&mut self) -> Result<(), DriverError>;
}

fn not_a_supply() -> DriverError {
    DriverError::Misbehaved { device: "the board".into(), problem: "it is not a supply".into() }
}

/// `channels` are those that work roles.
pub(crate) fn open_board(
    board: &Board,
    connection: &Connection,
    channels: &[u8],
) -> Result<Box<dyn SwitchBoard>, DriverError> {
    let port = || Port::open(connection);
    Ok(match board {
        Board::Lcus(_) => Box::new(lcus::Lcus::new(port()?)),
        Board::Numato(settings) => Box::new(numato::Numato::new(port()?, settings.digits)),
        Board::Modbus(settings) => Box::new(modbus::Modbus::new(port()?, settings)),
        Board::Scpi(settings) => Box::new(scpi::Supply::open(port()?, settings.clone(), channels)?),
        Board::Labgrid(settings) => Box::new(labgrid::Outputs::open(&place_name(&settings.place), &settings.outputs)?),
        Board::Console(settings) => Box::new(console::Console::open(settings, connection.clone())),
        Board::Program(settings) => Box::new(settings.clone()),
    })
}

/// Whether each of its outputs is opened by itself, as one may stall while the others work.
pub(crate) fn has_separate_outputs(board: &Board) -> bool {
    matches!(board, Board::Labgrid(_) | Board::Program(_))
}

/// Longer than its driver waits over one command, the opening included.
pub(crate) fn patience(board: &Board) -> Duration {
    Duration::from_secs(10) + if matches!(board, Board::Labgrid(_)) { labgrid::SLOWEST } else { Duration::ZERO }
}

/// A block of samples, and whether they are clipped.
pub(crate) type Block = (Vec<Iq>, bool);

/// What a receiver says of itself.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Device {
    pub tuner: String,
    pub gain: String,
    /// Ways in which it may be deaf or wrong, which streaming samples does not show.
    pub cautions: Vec<String>,
    /// It hears nothing below this.
    pub lowest_hz: f64,
    /// Below this its tuner is out of the path, and adds no error.
    #[serde(default)]
    pub direct_below_hz: f64,
}

pub(crate) trait SampleSource: Send {
    /// Returns where it then is, as far as the device says.
    fn tune(&mut self, centre_hz: f64) -> Result<Tuning, DriverError>;

    fn device(&self) -> Device;

    /// Waits a short while for samples; the block is empty if none came.
    fn read(&mut self) -> Result<Block, DriverError>;
}

/// `must_give_up` is asked while a server keeps it waiting.
pub(crate) fn open_source(
    receiver: &ReceiverEntry,
    must_give_up: fn() -> bool,
) -> Result<Box<dyn SampleSource>, DriverError> {
    match (&receiver.rtl_tcp, &receiver.program, &receiver.soapysdr) {
        (Some(settings), ..) => Ok(Box::new(rtl_tcp::RtlTcp::connect(settings, must_give_up)?)),
        (_, Some(settings), _) => match receiver.rate_objection() {
            Some(problem) => Err(DriverError::Misbehaved { device: receiver.describe(), problem }),
            None => Ok(Box::new(program::Piped::new(settings))),
        },
        #[cfg(feature = "soapysdr")]
        (.., Some(settings)) => Ok(Box::new(soapy::Soapy::open(settings)?)),
        _ => Err(DriverError::Misbehaved {
            device: receiver.describe(),
            problem: "this build lacks that driver; build with --features soapysdr".into(),
        }),
    }
}

/// Turns reads that may end within a sample into whole samples.
struct Unpacker {
    format: SampleFormat,
    pending: Vec<u8>,
}

impl Unpacker {
    fn new(format: SampleFormat) -> Self {
        Self { format, pending: Vec::new() }
    }

    fn push(&mut self, bytes: &[u8]) -> Block {
        self.pending.extend_from_slice(bytes);
        let count = self.pending.len() / (2 * self.format.bytes());
        let mut samples = vec![Iq::ZERO; count];
        let tally = self
            .format
            .decode(&self.pending[..2 * count * self.format.bytes()], bytemuck::cast_slice_mut(&mut samples));
        self.pending.drain(..2 * count * self.format.bytes());
        (samples, tally.is_clipped(count))
    }
}

/// The placeholders for a tuning. Some programs, such as `airspy_rx`, take megahertz.
fn tuning_values(tuning: Tuning) -> Vec<(&'static str, String)> {
    let values = [
        ("{centre_hz}", tuning.centre_hz),
        ("{centre_mhz}", tuning.centre_hz / 1e6),
        ("{sample_rate}", tuning.rate_hz),
    ];
    values.map(|(name, value)| (name, value.to_string())).into()
}

/// A program with placeholders filled in. Each argument stays one argument, whatever is put in it.
fn command_line(words: &[String], values: &[(&str, String)]) -> std::process::Command {
    let mut filled =
        words.iter().map(|word| values.iter().fold(word.clone(), |word, (name, value)| word.replace(name, value)));
    let mut command = std::process::Command::new(filled.next().unwrap_or_default());
    command.args(filled);
    command
}

/// Runs every parser of a device's replies on the same bytes.
pub(crate) fn exercise_reply_parsers(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let _ = (
        modbus::payload(bytes, 1, 1),
        numato::state(&text),
        scpi::number(&text),
        scpi::error(&text),
        scpi::output_state(&text, 1),
        rtl_tcp::is_header(bytes),
        instrument::reply::is_whole(bytes, b'\n'),
        [false, true].map(|is_binary| instrument::reply::numbers(bytes, is_binary)),
    );
    rfc2217::Telnet::new(4800).take_data(&mut bytes.to_vec());
    Unpacker::new(SampleFormat::CF32).push(bytes);
}
