//! A figure as SVG.

use std::ops::Range;

use plotters::prelude::*;

use crate::text::printable;
use crate::verdict::record::{Figure, Style};
use crate::verdict::words;

/// Plotters rounds to whole pixels, so plots are drawn at twice the size at which they are shown.
pub(super) const WIDTH: u32 = 1600;
pub(super) const TEXT: (&str, u32) = ("sans-serif", 26);
pub(super) const SIGNAL: RGBColor = RGBColor(0x14, 0x5D, 0xA0);
pub(super) const MUTED: RGBColor = RGBColor(0x70, 0x78, 0x80);
pub(super) const GRID: RGBColor = RGBColor(0xE4, 0xE7, 0xEA);
const LIMIT: RGBColor = RGBColor(0xC6, 0x28, 0x28);

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, plotters::coord::Shift>;
pub(super) type Drawn = Result<(), Box<dyn std::error::Error>>;

pub(super) fn svg(height: u32, draw: impl FnOnce(&Area) -> Drawn) -> Option<String> {
    let mut text = String::new();
    {
        let area = SVGBackend::with_string(&mut text, (WIDTH, height)).into_drawing_area();
        draw(&area).ok()?;
        area.present().ok()?;
    }
    Some(text)
}

/// A range that holds every value with a little room. Plotters hangs on one that is not finite.
fn range(values: impl Iterator<Item = f64>, room: f64) -> Option<Range<f64>> {
    let (low, high) =
        values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)));
    let margin =
        if high - low > 1e-9 * high.abs().max(1e-9) { room * (high - low) } else { 0.05 * high.abs().max(1.0) };
    (low.abs().max(high.abs()) < 1e15).then_some(low - margin..high + margin)
}

/// `names` label the whole numbers along the x axis, if there are any.
pub(crate) fn figure(figure: &Figure, names: &[String]) -> Option<String> {
    let points = || figure.curves.iter().flat_map(|curve| &curve.points);
    let (x, y) = (
        range(points().map(|point| point.0), if names.is_empty() { 0.015 } else { 0.08 })?,
        range(points().map(|point| point.1), 0.08)?,
    );
    let label = |span: &Range<f64>| {
        let decimals = (2.0 - (span.end - span.start).log10().floor()).clamp(0.0, 9.0) as usize;
        move |value: &f64| words::number(*value, decimals)
    };
    let (x_number, y_number) = (label(&x), label(&y));
    let x_label = |value: &f64| match names {
        [] => x_number(value),
        _ => names
            .get(value.round() as usize)
            .filter(|_| (value - value.round()).abs() < 1e-6 && *value > -0.5)
            .map(|name| printable(name))
            .unwrap_or_default(),
    };
    svg(440, |area| {
        let y_width = 60 + 14 * y_number(&y.end).chars().count().max(y_number(&y.start).chars().count()) as u32;
        let mut chart = ChartBuilder::on(area)
            .margin(14)
            .x_label_area_size(72)
            .y_label_area_size(y_width)
            .build_cartesian_2d(x.clone(), y.clone())?;
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0)
            .bold_line_style(GRID)
            .axis_style(MUTED)
            .label_style(TEXT)
            .axis_desc_style(TEXT)
            .y_labels(7)
            .x_labels(names.len().max(10) + 1);
        mesh.x_desc(printable(&figure.x_label))
            .y_desc(printable(&figure.y_label))
            .x_label_formatter(&x_label)
            .y_label_formatter(&y_number)
            .draw()?;
        for curve in figure.curves.iter().rev() {
            let points = curve.points.iter().copied();
            match curve.style {
                Style::Line => chart.draw_series(LineSeries::new(points, SIGNAL.stroke_width(2)))?,
                Style::Dots => chart.draw_series(points.map(|point| Circle::new(point, 6, SIGNAL.filled())))?,
                Style::Reference => chart.draw_series(LineSeries::new(points, MUTED.stroke_width(2)))?,
                Style::Limit => chart.draw_series(DashedLineSeries::new(points, 26, 14, LIMIT.stroke_width(3)))?,
            };
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    #[case::one_point(&[(1.0, 1.0)], true)]
    #[case::not_finite(&[(0.0, f64::INFINITY), (1.0, f64::NAN)], false)]
    #[case::huge(&[(0.0, 1e300), (1.0, 0.0)], false)]
    fn awkward_data_is_drawn_or_left_out(#[case] points: &[(f64, f64)], #[case] is_drawn: bool) {
        assert_eq!(
            figure(&Figure::new("", "<x>", "y").with(Style::Line, points.iter().copied()), &[])
                .is_some_and(|svg| svg.contains("&lt;x&gt;")),
            is_drawn
        );
    }
}
