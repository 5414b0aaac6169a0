//! A grid of verdicts, with a name for each row and column.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::plot::{self, WIDTH};
use crate::verdict::Verdict;

/// They differ in lightness too, so that they can be told apart in grey.
const COLOURS: [(Verdict, RGBColor); 3] = [
    (Verdict::Pass, RGBColor(0xD5, 0xEB, 0xD9)),
    (Verdict::Inconclusive, RGBColor(0xF2, 0xC1, 0x4E)),
    (Verdict::Fail, RGBColor(0x9E, 0x1C, 0x1C)),
];
const OTHER: RGBColor = RGBColor(0x70, 0x78, 0x80);
const MARK: RGBColor = RGBColor(0x15, 0x65, 0xC0);
const LEFT: i32 = 230;
const TOP: i32 = 260;
const ROW: i32 = 20;
const LEGEND: i32 = 50;
const TEXT_SIZE: i32 = 15;

/// One square: its row, its column, its verdict, and whether it is marked as a surprise.
pub(crate) type Square = (usize, usize, Verdict, bool);

pub(crate) fn draw(rows: &[&str], columns: &[&str], squares: &[Square]) -> Option<String> {
    let width = ((WIDTH as i32 - LEFT - 10) / columns.len().max(1) as i32).min(2 * ROW);
    let (x, y) = (|column: usize| LEFT + width * column as i32, |row: usize| TOP + ROW * row as i32);
    let font = (plot::TEXT.0, TEXT_SIZE).into_font();
    let text = |font: FontDesc<'static>, across| TextStyle::from(font).pos(Pos::new(across, VPos::Center));
    plot::svg((y(rows.len()) + LEGEND) as u32, |area| {
        for (row, name) in rows.iter().enumerate() {
            area.draw_text(name, &text(font.clone(), HPos::Right), (LEFT - 8, y(row) + ROW / 2))?;
        }
        for (column, name) in columns.iter().enumerate() {
            let upwards = text(font.transform(FontTransform::Rotate270), HPos::Left);
            area.draw_text(name, &upwards, (x(column) + width / 2, TOP - 8))?;
        }
        for &(row, column, verdict, is_surprise) in squares {
            let colour = COLOURS.iter().find(|(own, _)| *own == verdict).map_or(OTHER, |(_, colour)| *colour);
            let corners = [(x(column), y(row)), (x(column + 1) - 2, y(row + 1) - 2)];
            area.draw(&Rectangle::new(corners, colour.filled()))?;
            if is_surprise {
                area.draw(&Rectangle::new(corners, MARK.stroke_width(4)))?;
            }
        }
        let keys = COLOURS.iter().map(|(verdict, colour)| (verdict.to_string(), colour.filled()));
        for ((name, style), place) in keys.chain([("a surprise".into(), MARK.stroke_width(4))]).zip(0..) {
            let (left, top) = (LEFT + 170 * place, y(rows.len()) + ROW);
            area.draw(&Rectangle::new([(left, top), (left + ROW, top + ROW)], style))?;
            area.draw_text(&name, &text(font.clone(), HPos::Left), (left + ROW + 8, top + ROW / 2))?;
        }
        Ok(())
    })
}
