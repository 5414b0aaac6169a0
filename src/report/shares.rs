//! The shares of pass, inconclusive and fail, as stacked bars.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::plot::{self, GRID, MUTED, TEXT, WIDTH};

/// How many passed, were inconclusive, and failed.
pub(crate) type Bar = [usize; 3];

/// They differ in lightness too, so that they can be told apart in grey.
const PARTS: [(&str, RGBColor); 3] = [
    ("pass", RGBColor(0x7F, 0xC0, 0x8A)),
    ("inconclusive", RGBColor(0xFF, 0xEB, 0xB0)),
    ("fail", RGBColor(0x9E, 0x1C, 0x1C)),
];
const HEIGHT: u32 = 340;
const LEFT: i32 = 110;
const RIGHT: i32 = WIDTH as i32 - 270;
const TOP: i32 = 44;
const BOTTOM: i32 = HEIGHT as i32 - 76;

/// `edges` are the labels to either side of the bars, each with whether it is a limit.
pub(crate) fn draw(edges: &[(String, bool)], bars: &[Bar]) -> Option<String> {
    let x = |edge: usize| LEFT + (RIGHT - LEFT) * edge as i32 / bars.len().max(1) as i32;
    let y = |share: f64| BOTTOM - (share * f64::from(BOTTOM - TOP)).round() as i32;
    let text = |across: HPos| TextStyle::from(TEXT).pos(Pos::new(across, VPos::Center));
    plot::svg(HEIGHT, |area| {
        for percent in [0, 50, 100] {
            let level = y(f64::from(percent) / 100.0);
            area.draw(&PathElement::new([(LEFT, level), (RIGHT, level)], GRID.stroke_width(2)))?;
            area.draw_text(&format!("{percent} %"), &text(HPos::Right), (LEFT - 12, level))?;
        }
        for (at, bar) in bars.iter().enumerate() {
            let (total, mut below) = (bar.iter().sum::<usize>(), 0);
            for (count, (_, colour)) in bar.iter().zip(PARTS).filter(|(count, _)| **count > 0) {
                let [from, to] = [below, below + count].map(|count| y(count as f64 / total as f64));
                area.draw(&Rectangle::new([(x(at) + 5, to), (x(at + 1) - 5, from)], colour.filled()))?;
                below += count;
            }
            area.draw_text(
                &total.to_string(),
                &text(HPos::Center).color(&MUTED),
                (x(at).midpoint(x(at + 1)), TOP - 20),
            )?;
        }
        for (at, (label, is_limit)) in edges.iter().enumerate() {
            // Long numbers would run into each other on one line.
            area.draw_text(label, &text(HPos::Center), (x(at), BOTTOM + 24 + 32 * (at as i32 % 2)))?;
            if *is_limit {
                let line = [(x(at), TOP - 36), (x(at), BOTTOM + 8)];
                area.draw(&plotters::element::DashedPathElement::new(line, 14, 8, BLACK.stroke_width(4)))?;
            }
        }
        for ((name, colour), place) in PARTS.iter().rev().zip(0..) {
            let (left, middle) = (RIGHT + 40, TOP + 30 + 48 * place);
            area.draw(&Rectangle::new([(left, middle - 14), (left + 28, middle + 14)], colour.filled()))?;
            area.draw_text(name, &text(HPos::Left), (left + 40, middle))?;
        }
        Ok(())
    })
}
