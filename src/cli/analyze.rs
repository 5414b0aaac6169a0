//! `analyze` and `decode`

use std::path::Path;

use super::job::PROGRAM;
use super::{Exit, Failure, arguments, print};
use crate::analysis::{Analysis, Event, Gatherer};
use crate::bench::operator::terminal;
use crate::protocol::beacon::{BeaconError, BeaconMessage};
use crate::protocol::nmea::Interpreter;
use crate::recording::Description;
use crate::report::folder;
use crate::text::TextError;
use crate::verdict::record::{Heading, Run};
use crate::verdict::{Context, Instrument, Judge, Limits, TunerError};

const LARGEST_LOG_BYTES: u64 = 64 << 20;
/// A report of a recording shows this many transmissions.
const MOST_REPORTED: usize = 200;

pub(super) fn show(event: &Event, json: bool) {
    if json { print(event.to_json()) } else { print(event) }
}

pub(super) fn analyze(options: &arguments::Analyze) -> Exit {
    let (limits, _) = Limits::load(options.limits.as_deref())?;
    // No real receiver has a perfect reference, so that stands for samples that no tuner has touched.
    let tuner_hz = options.tuning_error_hz.or(options.reference_ppm.filter(|ppm| *ppm == 0.0));
    let tuner = tuner_hz.map_or(TunerError::Undeclared, TunerError::Within);
    let instrument = Instrument { reference_ppm: options.reference_ppm, tuner, ..Instrument::default() };
    let judge = Judge {
        limits: &limits,
        context: Context {
            instrument,
            beacon_channel_hz: options.channel_mhz.map(|mhz| (mhz * 1e6).round()),
            in_service: false,
        },
    };
    let given = Description {
        format: options.format,
        rate_hz: options.rate,
        centre_hz: options.centre,
        ..Description::default()
    };
    let analysis = Analysis {
        path: &options.file,
        options: given,
        service: options.signal.map(Into::into),
        swap_iq: options.swap_iq,
    };
    let (mut gatherer, mut scenarios, mut count, mut was_swapped) = (Gatherer::default(), Vec::new(), 0, false);
    let mut take = |mut event: Event, swapped: bool| {
        event.note("swapped_iq", swapped);
        show(&event, options.json);
        scenarios.extend((options.out.is_some() && count < MOST_REPORTED).then(|| event.to_scenario()));
        count += 1;
    };
    let outcome = analysis.run(&mut |heard, swapped| {
        was_swapped = swapped;
        gatherer.push(heard, &judge).into_iter().for_each(|event| take(event, swapped));
    })?;
    gatherer.flush_if_quiet(f64::INFINITY, &judge).into_iter().for_each(|event| take(event, was_swapped));

    let summary = format!("Read {:.2} s as {}. Transmissions found: {count}.", outcome.duration_s, outcome.provenance);
    outcome.warnings.iter().for_each(|warning| terminal::say(&format!("warning: {warning}")));
    if options.json {
        terminal::say(&summary)
    } else {
        print(&summary)
    }
    if let Some(out) = &options.out {
        let (started, model) =
            (chrono::Utc::now(), options.file.file_name().unwrap_or_default().to_string_lossy().into());
        let heading = Heading {
            id: started.format("%Y%m%dT%H%M%SZ-recording").to_string(),
            program: PROGRAM.into(),
            started,
            kind: "recording".into(),
            model,
            ..Heading::default()
        };
        let cut = (count > MOST_REPORTED)
            .then(|| format!("Only the first {MOST_REPORTED} transmissions are shown and judged."));
        let remarks = std::iter::once(summary).chain(outcome.warnings).chain(cut.clone()).collect();
        let mut run = Run {
            scenarios,
            remarks,
            incomplete: cut.is_some(),
            decision_rule: limits.rule,
            ..Run::new(heading, false)
        };
        run.conclude();
        run.requirements.clear();
        folder::prepare(out).and_then(|()| folder::finish(out, &run))?;
        terminal::say(&format!("Report: {}", out.join("report.html").display()));
    }
    Ok(0)
}

fn hex_event(line: &str) -> Result<Event, BeaconError> {
    let text = line.trim().trim_start_matches("0x");
    text.parse()
        .map(|id| Event::of_id(&id))
        .or_else(|_| BeaconMessage::from_hex(text).map(|message| Event::of_message(&message)))
}

pub(super) fn decode(input: &[String], json: bool) -> Exit {
    let is_sentences = input.iter().all(|word| word.contains(['$', '!']));
    let (text, name) = match input {
        [dash] if dash == "-" => {
            (crate::text::read_from(std::io::stdin(), "standard input", LARGEST_LOG_BYTES)?, "standard input")
        }
        [path] if Path::new(path).exists() || !is_sentences && path.contains(['.', '/', '\\']) => {
            (crate::text::read(Path::new(path), LARGEST_LOG_BYTES)?, path.as_str())
        }
        _ => (input.join(if is_sentences { "\n" } else { " " }).replace('\r', "\n"), "the text"),
    };
    let lines =
        || text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty() && !line.trim_start().starts_with('#'));
    let is_known = |line: &str| crate::protocol::nmea::Sentence::find(line).is_some() || hex_event(line).is_ok();
    if !lines().any(|(_, line)| is_known(line)) {
        let cause = lines().next().and_then(|(at, line)| {
            Some(format!("line {}: it is no NMEA sentence, and {}", at + 1, hex_event(line).err()?))
        });
        return Err(Failure::Text(TextError::invalid(name, cause.unwrap_or("it is empty".into()))));
    }
    let mut interpreter = Interpreter::default();
    for (_, line) in lines() {
        let hex = hex_event(line).ok();
        let entries = if hex.is_some() { interpreter.finish() } else { interpreter.push(line) };
        entries.into_iter().map(Event::of_sentence).chain(hex).for_each(|event| show(&event, json));
    }
    interpreter.finish().into_iter().for_each(|entry| show(&Event::of_sentence(entry), json));
    Ok(0)
}
