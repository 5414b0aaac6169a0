//! A scenario's events as SVG: lanes against time, or a ladder between the rig and the unit.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::plot::{GRID, MUTED, SIGNAL, TEXT, WIDTH, svg};
use crate::text::printable;
use crate::verdict::record::Event;
use crate::verdict::words;

/// As many as fit on a page of the PDF.
const MOST_RUNGS: usize = 50;

fn colour(event: &Event) -> RGBColor {
    if event.by_rig { MUTED } else { SIGNAL }
}

/// A switch is drawn from when it goes on until it goes off.
pub(super) fn lanes(events: &[Event], duration_s: f64) -> Option<String> {
    let mut lanes: Vec<&str> = Vec::new();
    for event in events.iter().filter(|event| event.by_rig).chain(events) {
        if !lanes.contains(&event.lane.as_str()) {
            lanes.push(&event.lane);
        }
    }
    let (unit_s, unit) = [(7200.0, 3600.0, "h"), (400.0, 60.0, "min")]
        .iter()
        .find(|scale| duration_s > scale.0)
        .map_or((1.0, "s"), |scale| (scale.1, scale.2));
    let is_drawable = !lanes.is_empty() && lanes.len() < 30 && (1e-3..1e9).contains(&duration_s);
    is_drawable.then_some(())?;
    svg(100 + 36 * lanes.len() as u32, |area| {
        let mut chart = ChartBuilder::on(area)
            .margin(14)
            .x_label_area_size(72)
            .y_label_area_size(200)
            .build_cartesian_2d(0.0..duration_s / unit_s, 0.0..lanes.len() as f64)?;
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0)
            .disable_y_mesh()
            .y_labels(0)
            .bold_line_style(GRID)
            .axis_style(MUTED)
            .label_style(TEXT)
            .axis_desc_style(TEXT);
        mesh.x_desc(format!("Time ({unit})")).x_label_formatter(&|value| words::number(*value, 1)).draw()?;
        for (place, lane) in lanes.iter().rev().enumerate() {
            let (_, y) = chart.backend_coord(&(0.0, place as f64 + 0.5));
            area.draw_text(
                &printable(lane),
                &TextStyle::from(TEXT).pos(Pos::new(HPos::Right, VPos::Center)),
                (200, y),
            )?;
            let own: Vec<&Event> = events.iter().filter(|event| event.lane == *lane).collect();
            for (at, event) in own.iter().enumerate().filter(|(_, event)| event.label != "off") {
                let end_s = if event.label == "on" {
                    own[at..].iter().find(|later| later.label == "off").map_or(duration_s, |off| off.end_s)
                } else {
                    event.end_s
                };
                let [left, right] = [event.start_s, end_s]
                    .map(|time_s| chart.backend_coord(&(time_s.clamp(0.0, duration_s) / unit_s, 0.0)).0);
                area.draw(&Rectangle::new([(left, y - 11), (right.max(left + 2), y + 11)], colour(event).filled()))?;
            }
        }
        Ok(())
    })
}

pub(super) fn ladder(events: &[Event]) -> Option<String> {
    let groups: Vec<&[Event]> =
        events.chunk_by(|a, b| (&a.lane, &a.label) == (&b.lane, &b.label) && b.start_s - a.end_s < 1.0).collect();
    let rungs = groups.len().min(MOST_RUNGS);
    let (left, right, top, pitch) = (190, WIDTH as i32 - 60, 44, 40);
    (rungs > 0).then_some(())?;
    svg((top + pitch * (rungs as i32 + 1)) as u32, |area| {
        let text = |h_pos| TextStyle::from(TEXT).pos(Pos::new(h_pos, VPos::Bottom));
        for (x, name) in [(left, "Rig"), (right, "Unit")] {
            area.draw_text(name, &text(HPos::Center), (x, top - 12))?;
            area.draw(&PathElement::new([(x, top - 4), (x, top + pitch * rungs as i32 + 10)], MUTED.stroke_width(2)))?;
        }
        for (group, y) in groups.iter().take(rungs).zip((top + pitch..).step_by(pitch as usize)) {
            let (event, times) =
                (&group[0], if group.len() > 1 { format!(" ×{}", group.len()) } else { String::new() });
            let (tip, back) = if event.by_rig { (right, -18) } else { (left, 18) };
            let label: String =
                printable(&format!("{}: {}{times}", event.lane, event.label)).chars().take(105).collect();
            area.draw(&PathElement::new([(left, y), (right, y)], colour(event).stroke_width(2)))?;
            area.draw(&Polygon::new([(tip, y), (tip + back, y - 7), (tip + back, y + 7)], colour(event).filled()))?;
            area.draw_text(&format!("{:.1} s", event.start_s), &text(HPos::Right), (left - 16, y + 6))?;
            area.draw_text(
                &label,
                &text(if event.by_rig { HPos::Left } else { HPos::Right }),
                (if event.by_rig { left + 24 } else { right - 24 }, y - 6),
            )?;
        }
        if groups.len() > rungs {
            area.draw_text(
                &format!("and {} more, in results.json", groups.len() - rungs),
                &text(HPos::Left),
                (left + 24, top + pitch * (rungs as i32 + 1) - 6),
            )?;
        }
        Ok(())
    })
}
