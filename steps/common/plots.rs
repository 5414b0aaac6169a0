//! The plots and tables that steps add to the record.

use gmdss_rig::bench::{Band, Heard, Stop};
use gmdss_rig::protocol::Position;
use gmdss_rig::protocol::dsc::Kind;
use gmdss_rig::runner::Trial;
use gmdss_rig::signal::{Channel, Estimate, HomerRun, Trace};
use gmdss_rig::verdict::record::{Figure, Style};
use gmdss_rig::verdict::series::Stability;

/// The bounds of some limits.
fn levels(trial: &Trial, keys: &[&str]) -> Result<Vec<f64>, Stop> {
    keys.iter()
        .map(|key| trial.limit(key).map(|limit| [limit.low, limit.high]))
        .collect::<Result<Vec<_>, _>>()
        .map(|bounds| bounds.into_iter().flatten().flatten().collect())
}

/// Points against the bounds of some limits. The labels are the title and the two axes.
pub fn against(
    trial: &mut Trial,
    [title, x, y]: [&str; 3],
    points: Vec<(f64, f64)>,
    limits: &[&str],
) -> Result<(), Stop> {
    let style = if points.len() > 150 { Style::Line } else { Style::Dots };
    trial.figure(Figure::new(title, x, y).with(style, points).limited(levels(trial, limits)?));
    Ok(())
}

pub fn intervals(trial: &mut Trial, intervals: &[Estimate], limits: &[&str]) -> Result<(), Stop> {
    against(
        trial,
        ["Burst intervals", "Interval number", "Interval (s)"],
        (1..).map(f64::from).zip(intervals.iter().map(|interval| interval.value)).collect(),
        limits,
    )
}

/// Plots the transmission that failed, under titles that say so, or else the usual one.
pub fn failed_or(
    trial: &mut Trial,
    failed: Option<&Heard>,
    usual: Option<&Heard>,
    plot: fn(&mut Trial, &Heard, &str) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let mark =
        failed.map(|heard| format!(": the one that FAILED, at {:.1} s", heard.at_s - trial.timeline().start_s()));
    failed.or(usual).map_or(Ok(()), |heard| plot(trial, heard, &mark.unwrap_or_default()))
}

fn spectrum(heard: &Heard, mark: &str) -> Figure {
    Figure::new(&format!("Spectrum in 100 Hz{mark}"), "Offset from the carrier (kHz)", "Level (dBc)")
        .with(Style::Line, heard.trace(Trace::Spectrum))
}

/// A burst's phase, its spectrum under the mask, and its message.
pub fn burst(trial: &mut Trial, heard: &Heard, mark: &str) -> Result<(), Stop> {
    let phase = Figure::new(&format!("Phase at the start of the message{mark}"), "Time (ms)", "Phase (rad)")
        .with(Style::Line, heard.trace(Trace::Phase));
    trial.figure(phase.limited(levels(trial, &["406-fgb.phase_positive_rad", "406-fgb.phase_negative_rad"])?));
    // Each step of the mask: its limit, where it starts and ends in kHz, and how far it falls.
    let steps: &[(&str, f64, f64, f64)] = match heard.signal() {
        "406-fgb" => &[
            ("3_to_7", 3.0, 7.0, 0.0),
            ("7_to_12", 7.0, 12.0, 0.0),
            ("12_to_24", 12.0, 24.0, 0.0),
            ("over_24", 24.0, 50.0, 0.0),
        ],
        _ => &[("within_40", 0.0, 40.0, 0.0), ("40_to_50", 40.0, 50.0, 5.0), ("over_50", 50.0, 95.0, 0.0)],
    };
    let mut mask = Vec::new();
    for (name, from_khz, to_khz, fall_db) in steps {
        let level = trial.limit(&format!("{}.mask_{name}_khz_dbc", heard.signal()))?.high.unwrap_or_default();
        mask.extend([(*from_khz, level), (*to_khz, level - fall_db)]);
    }
    trial.figure(
        spectrum(heard, mark)
            .with(Style::Limit, mask.iter().map(|(khz, level)| (-khz, *level)))
            .with(Style::Limit, mask),
    );
    message(trial, heard);
    Ok(())
}

pub fn message(trial: &mut Trial, heard: &Heard) {
    if let Some(message) = heard.beacon() {
        let position = message.position().map_or("default".into(), |position| position.to_string());
        let head = [
            ("Field", "Value".into()),
            ("message", message.hex()),
            ("ID", message.id().to_string()),
            ("position", position),
        ];
        let rows = head.into_iter().map(|(name, value)| (name.into(), value)).chain(message.fields().in_words());
        trial.table("The 406 MHz message", rows.map(|(name, value)| vec![name, value]).collect());
    }
}

pub fn drift(trial: &mut Trial, stability: &Stability, limit: &str) -> Result<(), Stop> {
    let minutes = stability.points.last().map_or(0.0, |point| point.0);
    let line = |slope: f64| [(0.0, 0.0), (minutes, slope * minutes)];
    let figure = Figure::new("Frequency drift", "Time (min)", "Change (ppb)")
        .with(Style::Dots, stability.points.clone())
        .with(Style::Reference, line(stability.slope_ppb_per_min.value));
    trial.figure(
        levels(trial, &[limit])?.into_iter().fold(figure, |figure, slope| figure.with(Style::Limit, line(slope))),
    );
    Ok(())
}

/// `failed_s` is when a cycle that failed began.
pub fn keying(trial: &mut Trial, run: &HomerRun, variant: &str, failed_s: Option<f64>) -> Result<(), Stop> {
    let start_s = run.on_s.first().map_or(0.0, |on| on.0);
    let before = failed_s.map_or(0, |failed_s| run.on_s.partition_point(|on| on.0 < failed_s).saturating_sub(4));
    let mark = failed_s.map_or(String::new(), |failed_s| format!(": the cycle at {:.1} s FAILED", failed_s - start_s));
    let edges = run.on_s.iter().skip(before).take(14).flat_map(|(on_s, off_s)| {
        [(on_s, 0.0), (on_s, 1.0), (off_s, 1.0), (off_s, 0.0)].map(|(time_s, level)| (time_s - start_s, level))
    });
    trial.figure(Figure::new(&format!("Homer keying{mark}"), "Time (s)", "Carrier on").with(Style::Line, edges));
    let groups = run
        .on_s
        .chunk_by(|a, b| b.0 - a.1 < 0.1)
        .map(|group| (group[0].0, group.iter().map(|on| on.1 - on.0).sum::<f64>()))
        .collect::<Vec<_>>();
    let duties =
        groups.windows(2).map(|pair| (pair[0].0 - start_s, 100.0 * pair[0].1 / (pair[1].0 - pair[0].0))).collect();
    against(
        trial,
        ["Duty of each homer cycle, pauses included", "Time (s)", "Duty (%)"],
        duties,
        &[&format!("homer.duty_percent{variant}")],
    )
}

pub fn sweep(trial: &mut Trial, pulse: &Heard, mark: &str) -> Result<(), Stop> {
    let figure = Figure::new(&format!("Homer sweep{mark}"), "Time (ms)", "Tone (Hz)")
        .with(Style::Line, pulse.trace(Trace::Tone));
    trial.figure(figure.limited(levels(trial, &["homer.sweep_low_hz", "homer.sweep_high_hz"])?));
    Ok(())
}

pub fn track(trial: &mut Trial, fixes: &[(Heard, Position)]) {
    if let Some(&(_, origin)) = trial.timeline().true_track().first() {
        let figure = Figure::new("Reported fixes over the true track", "East (m)", "North (m)")
            .with(Style::Dots, fixes.iter().map(|fix| fix.1.offset_m(origin)));
        trial.figure(
            figure.with(Style::Reference, trial.timeline().true_track().iter().map(|fix| fix.1.offset_m(origin))),
        );
    }
}

/// A call's tones and spectrum.
pub fn call_signal(trial: &mut Trial, heard: &Heard, mark: &str) -> Result<(), Stop> {
    let figure =
        Figure::new(&format!("Tones at the start of the phasing{mark}"), "Time (ms)", "Offset from the carrier (Hz)")
            .with(Style::Line, heard.trace(Trace::Tone));
    let peaks_hz: Vec<f64> = match heard.readings.get("tone_b_hz") {
        Some(tone) => levels(trial, &["dsc-vhf.modulation_index"])?.iter().map(|index| index * tone.value).collect(),
        None => levels(trial, &["dsc-hf.shift_hz"])?.iter().map(|shift_hz| shift_hz / 2.0).collect(),
    };
    trial.figure(figure.limited(peaks_hz.iter().flat_map(|hz| [*hz, -hz])));
    trial.figure(spectrum(heard, mark));
    Ok(())
}

/// The fields of each different call.
pub fn calls(trial: &mut Trial, heard: &[Heard]) {
    let mut calls: Vec<_> = heard.iter().filter_map(|heard| heard.call()).collect();
    calls.dedup();
    let row = |call: &&gmdss_rig::protocol::dsc::Call| {
        let fields = call
            .fields()
            .in_words()
            .into_iter()
            .map(|(name, value)| format!("{name}: {value}"))
            .collect::<Vec<_>>()
            .join("; ");
        let [sender, casualty] =
            [call.sender(), call.casualty()].map(|mmsi| mmsi.map(String::from).unwrap_or_default());
        vec![
            call.kind().to_string(),
            sender,
            casualty,
            call.position().map(|position| position.to_string()).unwrap_or_default(),
            fields,
        ]
    };
    let heading = ["Call", "From", "Casualty", "Position", "Fields"].map(String::from).into();
    trial.table("The calls", std::iter::once(heading).chain(calls.iter().map(row)).collect());
}

/// When the alert, the cancel and the voice were first heard in each band.
pub fn bands(trial: &mut Trial) {
    let timeline = trial.timeline();
    let first = |channel: Channel, kind: Option<Kind>| {
        let heard = timeline.heard().find(|heard| {
            heard.channel == channel && heard.damage().is_none() && heard.call().map(|call| call.kind()) == kind
        });
        let absent = if timeline.watched_since_s(channel).is_some() { "none" } else { "not watched" };
        heard.map_or(absent.into(), |heard| format!("at {:.1} s", heard.at_s - timeline.start_s()))
    };
    let mut channels = Band::Dsc.channels(trial.unit());
    channels.sort();
    let row = |channel: Channel| {
        let voice = channel.voice_partner().unwrap_or(channel);
        vec![
            channel.to_string(),
            first(channel, Some(Kind::DistressAlert)),
            first(channel, Some(Kind::SelfCancel)),
            voice.to_string(),
            first(voice, None),
        ]
    };
    let rows = std::iter::once(["DSC", "Alert", "Self-cancel", "Voice frequency", "Voice"].map(String::from).into())
        .chain(channels.into_iter().map(row))
        .collect();
    trial.table("Band by band", rows);
}
