//! `analyze`

use super::{Exit, arguments, print, say};
use crate::analysis::{Analysis, Event, Gatherer};
use crate::job::PROGRAM;
use crate::recording::Description;
use crate::report::folder::{self, Held};
use crate::verdict::record::{Heading, Run};
use crate::verdict::{Context, Instrument, Judge, Limits, TunerError};

/// A report of a recording shows this many transmissions.
const MOST_REPORTED: usize = 200;

pub(super) fn show(event: &Event, json: bool) {
    if json { print(event.to_json()) } else { print(event) }
}

/// Glibc gives freed memory back to the system, unless it has already seen a larger block freed. Fetching the pages again
/// for each transmission would take up to a tenth of the time. This block is never touched, so it uses no memory.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(16 << 20)));
}

pub(super) fn analyze(options: &arguments::Analyze) -> Exit {
    keep_freed_memory();
    let (limits, _) = Limits::load(options.limits.as_deref())?;
    let out = options.out.as_deref().map(Held::take_for_output).transpose()?;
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
        format: options.format.map(|layout| layout.format),
        channels: options.format.filter(|layout| layout.is_real).map(|_| 1),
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
    let recording = analysis.open()?;
    let full_scale_dbm = recording.full_scale_dbm;
    let mut take = |mut event: Event, swapped: bool| {
        if let Some(dbm) = full_scale_dbm {
            event.give_levels_at_analyser(dbm);
        }
        event.note("swapped_iq", swapped);
        show(&event, options.json);
        scenarios.extend((options.out.is_some() && count < MOST_REPORTED).then(|| event.to_scenario()));
        count += 1;
    };
    let outcome = analysis.run(recording, &mut |heard, swapped| {
        was_swapped = swapped;
        for event in gatherer.push(heard, &judge) {
            take(event, swapped);
        }
    })?;
    if let Some(event) = gatherer.flush_if_quiet(f64::INFINITY, &judge) {
        take(event, was_swapped);
    }

    let mut summary =
        format!("Read {:.2} s as {}. Transmissions found: {count}.", outcome.duration_s, outcome.provenance);
    if !outcome.help.is_empty() {
        summary += if count == 0 { "\nNothing was found. " } else { "\nNothing decoded. " };
        summary += &outcome.help.join("\n");
    }
    for warning in &outcome.warnings {
        say(&format!("warning: {warning}"));
    }
    if options.json {
        say(&summary)
    } else {
        print(&summary)
    }
    if let Some(out) = &out {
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
        out.shelve().and_then(|()| folder::finish(out, &run))?;
        say(&format!("Report: {}", out.join("report.html").display()));
    }
    Ok(0)
}
