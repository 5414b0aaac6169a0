//! The commands and their options.

use std::net::SocketAddr;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::bench::ReceiverModel;
use crate::recording::Layout;
use crate::runner::selection::Selection;
use crate::ship::ItemId;
use crate::signal::Service;
use crate::survey::units::PlacedFault;
use crate::verdict::DecisionRule;
use crate::verdict::conditions::Conditions;

pub(super) const DEFAULT_RIG_FILE: &str = "rig.yaml";

/// A conformance rig for distress beacons, DSC radios, AIS and NAVTEX.
#[derive(Parser)]
#[command(
    name = "gmdss-rig",
    version,
    after_help = "\
Exit codes:
  0  everything selected passed, or the input was read
  1  the unit failed something; for verify, replay and diff, a mismatch or a regression
  2  bad arguments or input, or a selection that matches nothing
  3  nothing failed, but something was inconclusive or not run
  4  the bench failed, or the run was interrupted

Example:
  gmdss-rig run"
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Say more about the devices
    #[arg(long, global = true)]
    pub verbose: bool,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Run scenarios and write a report
    #[command(
        after_help = "Examples:\n  gmdss-rig run\n  gmdss-rig run --rig virtual-vhf --req MSC.514-hold --fault short-hold\n  gmdss-rig run --rig bench.yaml --req MSC.471-B --contained --out results\n  gmdss-rig run --rig virtual-epirb-lab --req T.001-signal --temperature -20\n  gmdss-rig run --resume results --contained"
    )]
    Run(RunOptions),
    /// A type approval: many sittings on several samples, and one signed report
    #[command(
        after_help = "Examples:\n  gmdss-rig campaign new c --plan epirb-fgb\n  gmdss-rig campaign run c --rig virtual-epirb-lab --req T.001-signal\n  gmdss-rig campaign status c"
    )]
    Campaign {
        #[command(subcommand)]
        command: super::campaign::Command,
    },
    /// Inspect a ship's equipment, using only self-tests and test calls
    #[command(
        after_help = "Examples:\n  gmdss-rig survey                  try it on the virtual units\n  gmdss-rig survey --rig laptop.yaml --ship ship.yaml --out surveys/2027\n  gmdss-rig survey --rig laptop.yaml --item vhf-2 --out surveys/2027\n  gmdss-rig survey --rig laptop.yaml --from surveys/2027 --out surveys/2028"
    )]
    Survey(Survey),
    /// Work the bench and the survey from a browser
    #[command(
        after_help = "Examples:\n  gmdss-rig station                  try it on the virtual units\n  gmdss-rig station --rig bench.yaml"
    )]
    Station(Station),
    /// Test random virtual units of known truth, and count the wrong verdicts
    #[command(
        after_help = "Examples:\n  gmdss-rig validate --units 100 --out validation\n  gmdss-rig validate --req MSC.514-hold --receiver noisy-ship --seed 7\n  gmdss-rig validate --seed 7 --unit 31 --out unit-31\n  gmdss-rig validate --matrix --rig virtual-navtex --out matrix"
    )]
    Validate(Validate),
    /// Decode and measure a recording
    #[command(
        after_help = "Examples:\n  gmdss-rig analyze burst.sigmf-meta --channel-mhz 406.031 --reference-ppm 0.5\n  rtl_sdr -f 161950000 -s 240000 - | gmdss-rig analyze - --format cu8 --rate 240k --centre 161.95M"
    )]
    Analyze(Analyze),
    /// Decode and measure live, switching nothing
    #[command(
        after_help = "Examples:\n  gmdss-rig monitor --rig bench.yaml --signal homer\n  gmdss-rig monitor --rig bench.yaml --prove-leak-monitor --seconds 60"
    )]
    Monitor(Monitor),
    /// Explain a beacon's hex message or ID, or NMEA sentences
    #[command(after_help = "Examples:\n  gmdss-rig decode ADCD0 08004 40401\n  gmdss-rig decode radio.log --json")]
    Decode {
        /// The text itself, a file of it, or - for standard input
        #[arg(required = true, value_name = "TEXT_OR_FILE")]
        input: Vec<String>,
        /// Print one JSON object a line
        #[arg(long)]
        json: bool,
    },
    /// Validate a rig file and every connection, start nothing, and say what could run and for how long
    #[command(
        after_help = "Examples:\n  gmdss-rig check --rig bench.yaml\n  gmdss-rig check --rig bench.yaml --req MSC.471-B --shard 1/2"
    )]
    Check(Check),
    /// Put every switch and instrument in its safe state
    #[command(after_help = "Example:\n  gmdss-rig safe --rig bench.yaml")]
    Safe {
        /// A rig file
        #[arg(long)]
        rig: String,
    },
    /// Serve a virtual unit over pseudo-terminals and rtl_tcp on loopback, and write a rig file for it
    #[command(
        after_help = "Example:\n  gmdss-rig simulate --rig virtual-vhf --out served.yaml\n  gmdss-rig run --rig served.yaml --contained --req MSC.514-hold    in another terminal"
    )]
    Simulate(Simulate),
    /// Ask a few questions and write a rig file
    #[command(after_help = "Examples:\n  gmdss-rig init bench.yaml\n  gmdss-rig init --shipped my-suite")]
    Init {
        /// The file to write
        #[arg(default_value = DEFAULT_RIG_FILE)]
        file: PathBuf,
        /// Instead, write the shipped features and rigs into this folder, for editing
        #[arg(long, value_name = "DIR")]
        shipped: Option<PathBuf>,
    },
    /// Measure a receiver's frequency and level offsets from a known carrier
    #[command(
        after_help = "Examples:\n  gmdss-rig calibrate --rig bench.yaml --carrier-ppm 0.01    every band in turn\n  gmdss-rig calibrate --rig bench.yaml --carrier 406.031M --carrier-ppm 0.01 --level-dbm 10"
    )]
    Calibrate(Calibrate),
    /// Look things up
    #[command(
        after_help = "Examples:\n  gmdss-rig list steps\n  gmdss-rig list faults --json\n  gmdss-rig list questions > answers.yaml"
    )]
    List {
        what: Listing,
        /// Print one JSON array
        #[arg(long)]
        json: bool,
    },
    /// Write the manual as web pages
    #[command(after_help = "Example:\n  gmdss-rig manual")]
    Manual {
        /// A new folder for them
        #[arg(value_name = "DIR", default_value = "manual")]
        folder: PathBuf,
    },
    /// Render a stored run again, or merge the shards of one
    #[command(after_help = "Examples:\n  gmdss-rig report results\n  gmdss-rig report shard-1 shard-2 --out merged")]
    Report {
        #[arg(required = true, value_name = "DIR")]
        folders: Vec<PathBuf>,
        /// Where a merged report goes [default: a new folder in reports/]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
    },
    /// Check every file of a report against its hash
    #[command(after_help = "Example:\n  gmdss-rig verify results")]
    Verify {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Decode and judge a report's stored evidence again, with no bench
    #[command(after_help = "Example:\n  gmdss-rig replay results --out audited")]
    Replay {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// Where the new report goes
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
    },
    /// Compare two runs; given more, or one folder of runs, also give their history
    #[command(
        after_help = "Examples:\n  gmdss-rig diff v1.0 v1.1\n  gmdss-rig diff v1.0 v1.1 v1.2 --out trends\n  gmdss-rig diff nightly"
    )]
    Diff {
        /// Report folders, the oldest first, or one folder that holds them
        #[arg(required = true, num_args = 1.., value_name = "DIR")]
        folders: Vec<PathBuf>,
        /// Where trends.html goes [default: the one folder, or else a new one in reports/]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
        /// Print the comparison as JSON
        #[arg(long)]
        json: bool,
    },
    /// Print the JSON Schema of a file format
    #[command(after_help = "Example:\n  gmdss-rig schema rig")]
    Schema { of: Format },
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(gmdss-rig completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args, Clone)]
#[group(id = "selection")]
pub(super) struct Select {
    /// Select by requirement id, or by a prefix that ends at a dot or hyphen
    #[arg(long = "req", value_name = "ID")]
    pub requirements: Vec<String>,
    /// Select by a tag expression, such as "@endurance"
    #[arg(long, value_name = "EXPR", value_parser = tags)]
    pub tags: Option<String>,
    /// Use the feature files here in place of the shipped ones
    #[arg(long, value_name = "DIR")]
    pub features: Vec<PathBuf>,
    /// Take only the Kth of N shares of the selection, which are even in bench time
    #[arg(long, value_name = "K/N", value_parser = shard)]
    pub shard: Option<(usize, usize)>,
    /// Soak the unit at this temperature in °C, and hold it throughout
    #[arg(long, value_name = "C", allow_hyphen_values = true, value_parser = figure)]
    pub temperature: Option<f64>,
    /// Hold the unit's supply at this voltage throughout
    #[arg(long, value_name = "V", allow_hyphen_values = true, value_parser = figure)]
    pub supply: Option<f64>,
    /// Select by a part of the title
    #[arg(long = "scenario", value_name = "TEXT")]
    pub titles: Vec<String>,
    /// Try each scenario N times, up to 1000, and give the share of tries that failed
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1000))]
    pub repeat: Option<u32>,
    /// Leave out, and list, what needs a person. It then does not count towards exit 3
    #[arg(long)]
    pub unattended: bool,
}

/// A number as people type it, perhaps with its unit.
pub(super) fn figure(typed: &str) -> Result<f64, String> {
    crate::text::number::parse(typed.trim_end_matches(['°', 'C', 'c', 'V', 'v', ' ']))
        .map_err(|error| error.to_string())
}

impl From<Select> for Selection {
    fn from(Select { requirements, tags, shard, temperature, supply, titles, repeat, unattended, .. }: Select) -> Self {
        let conditions = Conditions { temperature_c: temperature, supply_v: supply };
        Self {
            requirements,
            tags,
            shard,
            conditions,
            titles,
            tries: repeat,
            unattended: unattended.then(Vec::new),
            ..Self::default()
        }
    }
}

#[derive(Args)]
pub(super) struct Check {
    /// A rig file, or the name of a built-in rig
    #[arg(long)]
    pub rig: String,
    #[command(flatten)]
    pub selection: Select,
}

#[derive(Args)]
pub(super) struct Station {
    /// A campaign's folder, for the Campaign tab [default: those in this folder and among the reports]
    #[arg(long = "campaign", value_name = "DIR")]
    pub campaigns: Vec<PathBuf>,
    /// A rig file, or the name of a built-in rig [default: a choice of the virtual units]
    #[arg(long)]
    pub rig: Option<String>,
    /// Where to serve the page. Port 0 picks a free one. Beyond loopback, the link is not encrypted
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:0", value_parser = address)]
    pub listen: SocketAddr,
    /// Do not open a browser
    #[arg(long)]
    pub no_open: bool,
    /// Print the URL and the token as JSON
    #[arg(long)]
    pub json: bool,
    /// The folder of reports
    #[arg(long, value_name = "DIR", default_value = "reports")]
    pub out: PathBuf,
}

#[derive(Args)]
pub(super) struct RunOptions {
    /// A rig file, or a built-in one: virtual-epirb, -epirb-sgb, -vhf, -mf-hf, -ais-sart, -ais-class-a, -navtex, -mob or -plb [default: each]; virtual-mob-ais or -plb-sgb; or with instruments virtual-epirb-lab, -epirb-sgb-lab, -plb-lab, -vhf-lab or -mf-hf-lab
    #[arg(long)]
    pub rig: Option<String>,
    #[command(flatten)]
    pub selection: Select,
    /// Go on with the run in this folder, after a crash or a stop. What it had decided is kept
    #[arg(long, value_name = "DIR", conflicts_with_all = ["selection", "fault", "receiver", "limits", "decision_rule", "out", "house_limits", "firmware", "serial", "fail_fast"])]
    pub resume: Option<PathBuf>,
    /// Give a virtual unit one of the faults of `list faults`
    #[arg(long, value_name = "NAME")]
    pub fault: Option<String>,
    /// Give the virtual receivers this model [default: that of the rig file]
    #[arg(long, value_name = "MODEL")]
    pub receiver: Option<ReceiverModel>,
    /// Confirm that the containment in the rig file is in place, rather than at a prompt
    #[arg(long)]
    pub contained: bool,
    /// A file of the operator's answers
    #[arg(long, value_name = "FILE")]
    pub answers: Option<PathBuf>,
    /// A file that confirms or replaces limits
    #[arg(long, value_name = "FILE")]
    pub limits: Option<PathBuf>,
    /// A file of tighter limits, which are judged beside the standard's
    #[arg(long, value_name = "FILE")]
    pub house_limits: Option<PathBuf>,
    /// How a value and its uncertainty are compared with a limit [default: guarded, or as the file of limits says]
    #[arg(long, value_name = "RULE")]
    pub decision_rule: Option<DecisionRule>,
    /// Stop at the first failure
    #[arg(long)]
    pub fail_fast: bool,
    /// The unit's firmware, in place of that in the rig file
    #[arg(long, value_name = "V")]
    pub firmware: Option<String>,
    /// The unit's serial number, in place of that in the rig file
    #[arg(long, value_name = "S")]
    pub serial: Option<String>,
    /// The report's folder [default: a new one in reports/]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Validate {
    /// A built-in rig, or a file with virtual receivers [default: every built-in one]
    #[arg(long)]
    pub rig: Option<String>,
    /// Select by requirement id, or by a prefix that ends at a dot or hyphen [default: every measured one]
    #[arg(long = "req", value_name = "ID")]
    pub requirements: Vec<String>,
    /// How many units to draw, up to a million
    #[arg(long, value_name = "N", default_value_t = 400, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    pub units: u32,
    /// The same seed and selection give the same units [default: a new one]
    #[arg(long, value_name = "S")]
    pub seed: Option<u64>,
    /// Use only this model of receiver [default: all four, or those of a rig file]
    #[arg(long, value_name = "MODEL")]
    pub receiver: Option<ReceiverModel>,
    /// A file that confirms or replaces limits. The units' truth does not change with it
    #[arg(long, value_name = "FILE")]
    pub limits: Option<PathBuf>,
    /// Run only this unit of the campaign, and write its whole report
    #[arg(long, value_name = "N", requires = "seed", conflicts_with = "units", value_parser = clap::value_parser!(u32).range(1..))]
    pub unit: Option<u32>,
    /// Run every named fault against every measured requirement, in place of random units
    #[arg(long, conflicts_with_all = ["units", "unit"])]
    pub matrix: bool,
    /// Run only this many pairs of the matrix, drawn from the seed
    #[arg(long, value_name = "N", requires = "matrix", value_parser = clap::value_parser!(u32).range(1..))]
    pub pairs: Option<u32>,
    /// Run only this fault's part of the matrix
    #[arg(long = "fault", value_name = "NAME", requires = "matrix")]
    pub faults: Vec<String>,
    /// A folder of feature files for the matrix, in place of the shipped ones
    #[arg(long, value_name = "DIR", requires = "matrix")]
    pub features: Option<PathBuf>,
    /// The report's folder [default: a new one in reports/]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Survey {
    /// A rig file with the receiver [default: the virtual units]
    #[arg(long)]
    pub rig: Option<String>,
    /// The ship's file: her particulars and equipment [default: they are asked for]
    #[arg(long, value_name = "FILE")]
    pub ship: Option<PathBuf>,
    /// The folder of her last survey, to start from and to show what has changed
    #[arg(long, value_name = "DIR")]
    pub from: Option<PathBuf>,
    /// A file of answers, with which no terminal is needed
    #[arg(long, value_name = "FILE")]
    pub answers: Option<PathBuf>,
    /// The survey's folder. An unfinished survey there is resumed [default: a new one in reports/]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Do or repeat only this item, such as epirb or vhf-2; give it once for each. It reopens a finished survey
    #[arg(long = "item", value_name = "ITEM")]
    pub items: Vec<ItemId>,
    /// Take up the finished survey in --out again, to correct or add to it. Its record stands until a new one is finished
    #[arg(long, requires = "out")]
    pub reopen: bool,
    /// Leave this item out; give it once for each
    #[arg(long = "skip", value_name = "ITEM")]
    pub skipped: Vec<ItemId>,
    /// Give the virtual units, or one of them, a fault of `list faults`; give it once for each
    #[arg(long = "fault", value_name = "NAME[@ITEM]")]
    pub faults: Vec<PlacedFault>,
}

#[derive(Args)]
pub(super) struct Analyze {
    /// SigMF, WAV, RF64, FLAC, MP3, Ogg, .sdriq or bare samples; - is standard input
    pub file: PathBuf,
    /// Look only for this signal
    #[arg(long, value_name = "S")]
    pub signal: Option<Signal>,
    /// The sample rate, such as 240000 or 2.4M
    #[arg(long, value_name = "HZ", value_parser = hertz)]
    pub rate: Option<f64>,
    /// The centre frequency, such as 406.01M
    #[arg(long, alias = "center", value_name = "HZ", value_parser = hertz)]
    pub centre: Option<f64>,
    /// cu8, cs8, cs16 or cf32; or rs16 for a receiver's audio, as from rtl_fm
    #[arg(long, value_name = "F")]
    pub format: Option<Layout>,
    /// How far the receiver's clock may be out. Without it, frequencies and rates in ppm are inconclusive
    #[arg(long, value_name = "X", value_parser = size)]
    pub reference_ppm: Option<f64>,
    /// The most that the receiver's tuner adds [default: an RTL-SDR's worst, or 0 with --reference-ppm 0]
    #[arg(long, value_name = "HZ", value_parser = hertz)]
    pub tuning_error_hz: Option<f64>,
    /// A first-generation beacon's nominal frequency, which its signal cannot tell
    #[arg(long, value_name = "MHZ", value_parser = size)]
    pub channel_mhz: Option<f64>,
    /// Exchange I and Q. A file in which nothing decodes is tried that way by itself
    #[arg(long)]
    pub swap_iq: bool,
    /// A file that confirms or replaces limits
    #[arg(long, value_name = "FILE")]
    pub limits: Option<PathBuf>,
    /// Print one JSON object a line
    #[arg(long)]
    pub json: bool,
    /// Also write a report with plots here
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Monitor {
    /// A rig file
    #[arg(long)]
    pub rig: String,
    /// Listen for this signal [default: as many of the unit's as the receivers allow]
    #[arg(long, value_name = "S")]
    pub signal: Option<Signal>,
    /// Stop after this long, rather than at Ctrl-C
    #[arg(long, value_parser = size)]
    pub seconds: Option<f64>,
    /// Listen with the leak monitors alone, and record for later reports that they heard the unit's self-test or test call
    #[arg(long, conflicts_with = "signal")]
    pub prove_leak_monitor: bool,
    /// Confirm the containment that the rig file declares, so that an alert inside it is not taken for a real one
    #[arg(long, conflicts_with = "prove_leak_monitor")]
    pub contained: bool,
    /// Print one JSON object a line
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub(super) struct Simulate {
    /// The name of a built-in rig, or virtual-ship
    #[arg(long, required_unless_present = "inject")]
    pub rig: Option<String>,
    /// Give the unit one of the faults of `list faults`. virtual-ship takes several, each in one item if it is named
    #[arg(long = "fault", value_name = "NAME[@ITEM]")]
    pub faults: Vec<PlacedFault>,
    /// Give the virtual receivers this model [default: that of the rig file]
    #[arg(long, value_name = "MODEL")]
    pub receiver: Option<ReceiverModel>,
    /// The rig file to write [default: <RIG>-served.yaml]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Work a radio through its own console, with a script for the operator and no relay but its power
    #[arg(long)]
    pub console: bool,
    /// Serve a radio's port as NMEA 2000, behind this gateway
    #[arg(long, value_name = "GATEWAY", num_args = 0..=1, default_missing_value = "yacht-devices")]
    pub nmea2000: Option<crate::protocol::nmea2000::Gateway>,
    /// Act as the DSC source of a served radio
    #[arg(long, hide = true, requires = "inject_centre")]
    pub inject: Option<SocketAddr>,
    #[arg(long, hide = true)]
    pub inject_centre: Option<f64>,
}

#[derive(Args)]
pub(super) struct Calibrate {
    /// A rig file
    #[arg(long)]
    pub rig: String,
    /// The receiver's name [default: each that the rig uses for the channel]
    #[arg(long, value_name = "NAME")]
    pub receiver: Option<String>,
    /// An unmodulated carrier in a channel to be calibrated; give it once for each [default: each channel that the rig uses]
    #[arg(long, value_name = "HZ", value_parser = hertz)]
    pub carrier: Vec<f64>,
    /// How far the carrier may be out
    #[arg(long, value_name = "X", value_parser = size)]
    pub carrier_ppm: f64,
    /// How far the receiver may drift before the calibration is used [default: twice its reference_ppm, and at most 1]
    #[arg(long, value_name = "X", value_parser = size)]
    pub drift_ppm: Option<f64>,
    /// The carrier's power where the unit connects. Without it, only the frequency is calibrated
    #[arg(long, value_name = "DBM", allow_negative_numbers = true)]
    pub level_dbm: Option<f64>,
    /// How far that power, and the receiver's linearity, may be out
    #[arg(long, value_name = "DB", default_value_t = 1.0, value_parser = size)]
    pub level_uncertainty_db: f64,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Signal {
    #[value(name = "406", aliases = ["406-fgb", "406-sgb"])]
    Beacon,
    Homer,
    Ais,
    DscVhf,
    DscHf,
    VhfFm,
    Navtex,
}

impl From<Signal> for Service {
    fn from(signal: Signal) -> Self {
        match signal {
            Signal::Beacon => Self::Beacon,
            Signal::Homer => Self::Homer,
            Signal::Ais => Self::Ais,
            Signal::DscVhf => Self::DscVhf,
            Signal::DscHf => Self::DscHf,
            Signal::VhfFm => Self::VoiceFm,
            Signal::Navtex => Self::Navtex,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Listing {
    /// Each requirement id, with its method and scenarios
    Requirements,
    /// Further clauses of each document, with their scenarios or why there are none
    Clauses,
    /// The phrases that a feature may use
    Steps,
    /// The faults of the virtual units
    Faults,
    /// This computer's serial ports, by their stable names
    Ports,
    /// Each limit, with its key and source
    Limits,
    /// A file of answers to fill in, for `run`
    Questions,
    /// A file of answers to fill in, for `survey`
    SurveyQuestions,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Format {
    Rig,
    Ship,
    Results,
}

fn address(text: &str) -> Result<SocketAddr, String> {
    text.trim()
        .replacen("localhost:", "127.0.0.1:", 1)
        .parse()
        .map_err(|_| "write an IP address and a port, like 127.0.0.1:8080".into())
}

fn size(text: &str) -> Result<f64, String> {
    text.trim()
        .parse::<f64>()
        .ok()
        .filter(|number| (0.0..1e12).contains(number))
        .ok_or("it must be a number, and not negative".into())
}

fn hertz(text: &str) -> Result<f64, String> {
    let text = text.trim_end_matches("Hz");
    let (number, scale) = [('k', 1e3), ('M', 1e6), ('G', 1e9)]
        .iter()
        .find_map(|(prefix, scale)| Some((text.strip_suffix(*prefix)?, *scale)))
        .unwrap_or((text, 1.0));
    size(number).map(|number| (number * scale * 1000.0).round() / 1000.0)
}

fn tags(text: &str) -> Result<String, String> {
    crate::runner::selection::parse_tags(text).map(|_| text.into())
}

fn shard(text: &str) -> Result<(usize, usize), String> {
    let numbers = text.split_once('/').and_then(|(shard, shards)| Some((shard.parse().ok()?, shards.parse().ok()?)));
    numbers
        .filter(|(shard, shards)| (1..=*shards).contains(shard) && *shards <= 10_000)
        .ok_or("write it like 2/3, counting from 1".into())
}
