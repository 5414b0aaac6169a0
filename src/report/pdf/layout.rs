//! Breaking a document into lines and pages. Lengths are in points, from the top left.

use ttf_parser::Face;

use crate::report::document::{Block, Cell, Document};
use crate::report::picture::Picture;
use crate::report::plot;
use crate::verdict::Verdict;

pub(super) const PAGE: (f32, f32) = (595.3, 841.9);
const MARGIN: f32 = 42.0;
const WIDTH: f32 = PAGE.0 - 2.0 * MARGIN;
const BOTTOM: f32 = PAGE.1 - 48.0;
const LEADING: f32 = 1.3;
const PICTURE_HEIGHT: f32 = 170.0;
const LOGO_HEIGHT: f32 = 40.0;
const PADDING: f32 = 3.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Colour(pub u8, pub u8, pub u8);

const INK: Colour = Colour(0x1C, 0x21, 0x26);
const GREY: Colour = Colour(0x5B, 0x63, 0x6B);
const LINK: Colour = Colour(0x14, 0x5D, 0xA0);
const RULE: Colour = Colour(0xD5, 0xD9, 0xDD);

#[derive(Debug, Clone, Copy)]
pub(super) struct Style {
    pub size: f32,
    pub is_bold: bool,
    pub colour: Colour,
}

const BODY: Style = Style { size: 8.0, is_bold: false, colour: INK };
const SMALL: Style = Style { size: 6.4, colour: GREY, ..BODY };
const STRONG: Style = Style { is_bold: true, ..BODY };

pub(super) enum Mark<'a> {
    Text {
        x: f32,
        y: f32,
        text: String,
        style: Style,
    },
    Box {
        x: f32,
        y: f32,
        width: f32,
        height: f32,
        colour: Colour,
    },
    Plot {
        x: f32,
        y: f32,
        width: f32,
        height: f32,
        svg: &'a str,
    },
    /// A place that leads to a heading. Pages count from 0.
    Link {
        x: f32,
        y: f32,
        width: f32,
        height: f32,
        to_page: usize,
        to_y: f32,
    },
    /// It stands upright at the top left of a space of this size.
    Picture {
        x: f32,
        y: f32,
        width: f32,
        height: f32,
        picture: &'a Picture,
    },
}

fn colour_of(verdict: Verdict) -> Colour {
    match verdict {
        Verdict::Pass => Colour(0x1E, 0x7B, 0x3C),
        Verdict::Fail => Colour(0xC6, 0x28, 0x28),
        Verdict::Inconclusive => Colour(0x9A, 0x62, 0x00),
        Verdict::NotRun => GREY,
        Verdict::Error => Colour(0x6A, 0x1B, 0x9A),
    }
}

/// Where a heading stands. Pages count from 0.
pub(super) struct Bookmark {
    pub text: String,
    anchor: String,
    pub level: u8,
    pub page: usize,
    pub y: f32,
}

pub(super) struct Pages<'a> {
    pub marks: Vec<Vec<Mark<'a>>>,
    pub bookmarks: Vec<Bookmark>,
}

struct Layout<'a> {
    bookmarks: Vec<Bookmark>,
    /// The headings, as an earlier pass placed them.
    placed: Vec<Bookmark>,
    faces: [Face<'static>; 2],
    done: Vec<Vec<Mark<'a>>>,
    marks: Vec<Mark<'a>>,
    y: f32,
}

type Lines = Vec<(String, Style)>;

fn height_of(lines: &[(String, Style)]) -> f32 {
    lines.iter().map(|(_, style)| style.size * LEADING).sum()
}

/// The first pass finds the headings, the second their pages once the references take up room, and the third prints those.
pub(super) fn pages(document: &Document) -> Option<Pages<'_>> {
    let refers = |block: &Block| match block {
        Block::Table { rows, .. } => rows.iter().flatten().any(|cell| cell.link.is_some()),
        other => matches!(other, Block::Contents),
    };
    let passes = if document.blocks.iter().any(refers) { 3 } else { 1 };
    let mut pages = lay_out(document, Vec::new())?;
    for _ in 1..passes {
        pages = lay_out(document, pages.bookmarks)?;
    }
    Some(pages)
}

fn lay_out(document: &Document, placed: Vec<Bookmark>) -> Option<Pages<'_>> {
    let faces = [Face::parse(dejavu::sans::regular(), 0).ok()?, Face::parse(dejavu::sans::bold(), 0).ok()?];
    let mut layout = Layout { faces, bookmarks: Vec::new(), placed, done: Vec::new(), marks: Vec::new(), y: MARGIN };
    if let Some(picture) = &document.logo {
        layout.picture(picture, LOGO_HEIGHT);
    }
    layout.text(&document.title, Style { size: 14.0, ..STRONG });
    for block in &document.blocks {
        layout.block(block);
    }
    layout.turn();
    let (mut pages, warning) =
        (std::mem::take(&mut layout.done), Style { colour: colour_of(Verdict::Inconclusive), ..STRONG });
    let count = pages.len();
    for (index, marks) in pages.iter_mut().enumerate() {
        let is_unprintable = |character: char| layout.faces[0].glyph_index(character).is_none();
        if marks.iter().any(|mark| matches!(mark, Mark::Text { text, .. } if text.contains(is_unprintable))) {
            let text = "Boxes stand for characters that this font lacks. The HTML report shows them.".into();
            marks.push(Mark::Text { x: MARGIN, y: PAGE.1 - 38.0, text, style: warning });
        }
        let number = format!("Page {} of {count}", index + 1);
        marks.push(Mark::Text {
            x: PAGE.0 - MARGIN - layout.width(&number, BODY),
            y: PAGE.1 - 28.0,
            text: number,
            style: BODY,
        });
        marks.extend((!document.id.is_empty()).then(|| Mark::Text {
            x: MARGIN,
            y: PAGE.1 - 28.0,
            text: document.id.clone(),
            style: BODY,
        }));
        let header = layout.wrap(&document.header, SMALL, WIDTH).into_iter().next();
        marks.extend(header.map(|(text, style)| Mark::Text { x: MARGIN, y: 37.0, text, style }));
        marks.extend(document.mark.map(|text| {
            let style = Style { colour: colour_of(Verdict::Fail), ..STRONG };
            Mark::Text { x: PAGE.0 - MARGIN - layout.width(text, style), y: 28.0, text: text.into(), style }
        }));
        marks.extend(document.simulated.then(|| Mark::Text {
            x: MARGIN,
            y: 28.0,
            text: "SIMULATED: a virtual unit, not real equipment".into(),
            style: warning,
        }));
    }
    Some(Pages { marks: pages, bookmarks: layout.bookmarks })
}

impl<'a> Layout<'a> {
    fn advance(&self, character: char, style: Style) -> f32 {
        let face = &self.faces[usize::from(style.is_bold)];
        f32::from(face.glyph_hor_advance(face.glyph_index(character).unwrap_or_default()).unwrap_or_default())
            * style.size
            / f32::from(face.units_per_em())
    }

    fn width(&self, text: &str, style: Style) -> f32 {
        text.chars().map(|character| self.advance(character, style)).sum()
    }

    /// Breaks at spaces, or within a word that is wider than the column.
    fn wrap(&self, text: &str, style: Style, width: f32) -> Lines {
        let mut lines = Vec::new();
        for paragraph in text.lines() {
            let (mut line, mut used) = (String::new(), 0.0);
            for character in paragraph.chars() {
                if used + self.advance(character, style) > width && character != ' ' && !line.is_empty() {
                    let rest = line.rfind(' ').map(|space| line.split_off(space + 1)).unwrap_or_default();
                    used = self.width(&rest, style);
                    lines.push((std::mem::replace(&mut line, rest), style));
                }
                line.push(character);
                used += self.advance(character, style);
            }
            lines.push((line, style));
        }
        lines
    }

    fn turn(&mut self) {
        self.done.push(std::mem::take(&mut self.marks));
        self.y = MARGIN;
    }

    /// Turns the page unless so much room is left, and says whether it did.
    fn reserve(&mut self, height: f32) -> bool {
        let must_turn = self.y + height > BOTTOM && self.y > MARGIN;
        if must_turn {
            self.turn();
        }
        must_turn
    }

    fn shade(&mut self, x: f32, width: f32, height: f32, colour: Colour) {
        self.marks.push(Mark::Box { x, y: self.y, width, height, colour });
    }

    fn write(&mut self, lines: impl IntoIterator<Item = (String, Style)>, x: f32, mut y: f32) {
        for (text, style) in lines {
            self.marks.extend((!text.trim().is_empty()).then_some(Mark::Text { x, y: y + style.size, text, style }));
            y += style.size * LEADING;
        }
    }

    fn text(&mut self, text: &str, style: Style) {
        for line in self.wrap(text, style, WIDTH) {
            self.reserve(style.size * LEADING);
            self.write([line], MARGIN, self.y);
            self.y += style.size * LEADING;
        }
        self.y += PADDING;
    }

    fn picture(&mut self, picture: &'a Picture, height: f32) {
        self.marks.push(Mark::Picture { x: MARGIN, y: self.y, width: WIDTH, height, picture });
        self.y += height + PADDING;
    }

    fn block(&mut self, block: &'a Block) {
        match block {
            Block::Banner { verdict, headline, detail } => {
                let white = Style { colour: Colour(255, 255, 255), ..STRONG };
                let lines = [(headline, Style { size: 14.0, ..white }), (detail, white)]
                    .map(|(text, style)| self.wrap(text, style, WIDTH - 16.0))
                    .concat();
                let height = height_of(&lines) + 11.4;
                self.shade(MARGIN, WIDTH, height, colour_of(*verdict));
                self.write(lines, MARGIN + 8.0, self.y + 4.0);
                self.y += height + 6.0;
            }
            Block::Heading { text, level, verdict, anchor } => {
                self.reserve([130.0, 100.0, 50.0][usize::from(level.clamp(&2, &4) - 2)]);
                self.y += if *level == 4 { 2.0 } else { 9.0 };
                let style = Style {
                    size: [12.0, 9.5, 8.0][usize::from(level.clamp(&2, &4) - 2)],
                    colour: verdict.map_or(INK, colour_of),
                    ..STRONG
                };
                let text =
                    verdict.map_or(text.clone(), |verdict| format!("{}: {text}", verdict.to_string().to_uppercase()));
                self.bookmarks.push(Bookmark {
                    text: text.clone(),
                    anchor: anchor.clone(),
                    level: *level,
                    page: self.done.len(),
                    y: self.y,
                });
                self.text(&text, style);
            }
            Block::Contents => self.list_contents(),
            Block::Fold | Block::Unfold => {}
            Block::Paragraph { text } => self.text(text, BODY),
            Block::Notice { text } => self.text(text, Style { colour: colour_of(Verdict::Fail), ..STRONG }),
            Block::Table { heading, widths, rows, attested } => self.table(heading, widths, rows, *attested),
            Block::Plot { title, svg } => {
                let pixels: f32 = svg
                    .split("height=\"")
                    .nth(1)
                    .and_then(|rest| rest.split('"').next()?.parse().ok())
                    .unwrap_or_default();
                let height = pixels * WIDTH / plot::WIDTH as f32;
                self.reserve(height + 16.0);
                self.text(title, STRONG);
                self.marks.push(Mark::Plot { x: MARGIN, y: self.y, width: WIDTH, height, svg });
                self.y += height + PADDING;
            }
            Block::Audio { title, .. } => {
                self.text(&format!("{title}: the recording can be played in the HTML report."), BODY)
            }
            Block::Attachment { path, picture } => {
                self.reserve(picture.as_ref().map_or(0.0, |_| PICTURE_HEIGHT + 30.0));
                self.text(&format!("Attached: {path}"), BODY);
                picture.iter().for_each(|picture| self.picture(picture, PICTURE_HEIGHT));
            }
            Block::Photo { caption, picture } => {
                self.reserve(PICTURE_HEIGHT + 30.0);
                self.text(caption, STRONG);
                self.picture(picture, PICTURE_HEIGHT);
            }
            Block::Signatures { result, roles } => {
                self.reserve(105.0 + height_of(&self.wrap(result, STRONG, WIDTH)));
                self.y += 6.0;
                self.text(result, STRONG);
                let (top, width) = (self.y + 12.0, WIDTH / roles.len() as f32);
                self.y += 62.0;
                for (place, (role, name)) in roles.iter().enumerate() {
                    let x = MARGIN + width * place as f32;
                    self.write(self.wrap(&format!("{role}: {name}"), BODY, width - 30.0), x, top);
                    self.shade(x, width - 30.0, 0.5, INK);
                    self.write([("Signature and date".into(), SMALL)], x, self.y + 2.0);
                }
                self.y += 18.0;
            }
        }
    }

    fn list_contents(&mut self) {
        let row = |entry: &Bookmark| vec![Cell::from(entry.text.as_str()).linked(format!("#{}", entry.anchor))];
        let rows: Vec<Vec<Cell>> = self.placed.iter().filter(|entry| entry.level == 2).map(row).collect();
        self.reserve(40.0 + 15.0 * rows.len() as f32);
        self.y += 9.0;
        self.text("Contents", Style { size: 12.0, ..STRONG });
        self.table(&[], &[1.0], &rows, false);
        if self.done.is_empty() {
            self.turn();
        }
    }

    fn target(&self, cell: &Cell) -> Option<&Bookmark> {
        let anchor = cell.link.as_ref()?.strip_prefix('#')?;
        self.placed.iter().find(|heading| heading.anchor == anchor)
    }

    fn link(&mut self, row: &[Cell], widths: &[f32], height: f32) {
        let mut x = MARGIN;
        for (cell, width) in row.iter().zip(widths.iter().map(|share| WIDTH * share)) {
            let link =
                self.target(cell).map(|to| Mark::Link { x, y: self.y, width, height, to_page: to.page, to_y: to.y });
            self.marks.extend(link);
            x += width;
        }
    }

    fn cell(&self, cell: &Cell, width: f32) -> Lines {
        let style = cell.verdict.map_or(BODY, |verdict| Style { colour: colour_of(verdict), ..STRONG });
        // A page number of any length takes the same room, so that it cannot move the page that it names.
        let page = self.target(cell).map(|heading| format!(", p.\u{a0}{:\u{2007}<3}", heading.page + 1));
        let style = if page.is_some() { Style { colour: LINK, ..style } } else { style };
        [
            self.wrap(&format!("{}{}", cell.text, page.unwrap_or_default()), style, width),
            self.wrap(&cell.small, SMALL, width),
        ]
        .concat()
    }

    fn table(&mut self, heading: &[String], widths: &[f32], rows: &[Vec<Cell>], attested: bool) {
        let inner = |column: usize| WIDTH * widths[column] - 2.0 * PADDING;
        let head: Vec<Lines> = heading
            .iter()
            .enumerate()
            .map(|(column, name)| self.wrap(name, Style { size: 7.2, ..STRONG }, inner(column)))
            .collect();
        let tallest =
            |cells: &[Lines]| cells.iter().map(|lines| height_of(lines)).fold(0.0, f32::max) + 2.0 * PADDING - 1.5;
        for (index, row) in rows.iter().enumerate() {
            let mut cells: Vec<Lines> = row
                .iter()
                .take(widths.len())
                .enumerate()
                .map(|(column, cell)| self.cell(cell, inner(column)))
                .collect();
            let mut needs_heading = index == 0;
            // A row that is taller than a page goes on to the next.
            while cells.iter().any(|lines| !lines.is_empty()) {
                needs_heading |=
                    self.reserve(tallest(&cells).min(300.0) + if needs_heading { tallest(&head) } else { 0.0 });
                if std::mem::take(&mut needs_heading) && !head.is_empty() {
                    self.shade(
                        MARGIN,
                        WIDTH,
                        tallest(&head),
                        if attested { Colour(0xE2, 0xD5, 0xF2) } else { Colour(0xEE, 0xF1, 0xF4) },
                    );
                    self.row(head.clone(), widths, tallest(&head));
                }
                let fits = |lines: &Lines| {
                    (1..=lines.len())
                        .take_while(|count| *count == 1 || height_of(&lines[..*count]) < BOTTOM - self.y)
                        .count()
                };
                let part: Vec<Lines> = cells.iter_mut().map(|lines| lines.drain(..fits(lines)).collect()).collect();
                let height = tallest(&part);
                if attested {
                    self.shade(MARGIN - 3.0, 2.0, height, Colour(0x7B, 0x52, 0xAB));
                }
                self.link(row, widths, height);
                self.row(part, widths, height);
                self.shade(MARGIN, WIDTH, 0.4, RULE);
            }
        }
        self.y += 6.0;
    }

    fn row(&mut self, cells: Vec<Lines>, widths: &[f32], height: f32) {
        let mut x = MARGIN;
        for (lines, width) in cells.into_iter().zip(widths) {
            self.write(lines, x + PADDING, self.y + PADDING - 1.0);
            x += WIDTH * width;
        }
        self.y += height;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_banner_wraps_inside_its_box() {
        let banner =
            Block::Banner { verdict: Verdict::Pass, headline: "Pass".into(), detail: "Units: 10000. ".repeat(20) };
        let document = Document { blocks: vec![banner], ..Document::new("", "", false) };
        let marks = pages(&document).unwrap().marks.remove(0);
        let Some(Mark::Box { y: top, height, .. }) = marks.first() else { panic!("there is no box") };
        let is_inside =
            |mark: &&Mark| matches!(mark, Mark::Text { y, text, .. } if text.contains("Units") && *y < top + height);
        assert_eq!(marks.iter().filter(is_inside).count(), 3);
    }
}
