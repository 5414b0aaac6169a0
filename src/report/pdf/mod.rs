//! A document as an A4 PDF, with its font embedded and its plots as vectors.

mod layout;
mod plot;

use krilla::annotation::{LinkAnnotation, Target};
use krilla::color::rgb;
use krilla::destination::XyzDestination;
use krilla::geom::{PathBuilder, Point, Rect, Size, Transform};
use krilla::image::Image;
use krilla::outline::{Outline, OutlineNode};
use krilla::page::PageSettings;
use krilla::paint::Fill;
use krilla::surface::Surface;
use krilla::text::{Font, TextDirection};

use self::layout::{Bookmark, Colour, Mark, PAGE};
use super::ReportError;
use super::document::Document;
use super::picture::Picture;

/// A damaged photo shows only when the file is written, and must not cost the record.
pub(super) fn render(document: &Document) -> Result<Vec<u8>, ReportError> {
    draw(document, true).or_else(|_| draw(document, false))
}

/// Each section, with its scenarios or units beneath it.
fn outline(bookmarks: &[Bookmark]) -> Outline {
    let node = |mark: &Bookmark| {
        OutlineNode::new(mark.text.clone(), XyzDestination::new(mark.page, Point::from_xy(0.0, mark.y)))
    };
    let mut outline = Outline::new();
    for section in bookmarks.chunk_by(|_, next| next.level > 2) {
        let mut parent = node(&section[0]);
        for child in section[1..].iter().filter(|child| child.level == 3) {
            parent.push_child(node(child));
        }
        outline.push_child(parent);
    }
    outline
}

fn draw_picture(surface: &mut Surface, picture: &Picture, (x, y): (f32, f32), space: (f32, f32)) -> Option<()> {
    let data = picture.bytes.clone().into();
    let image = if picture.is_png { Image::from_png(data, true) } else { Image::from_jpeg(data, true) }.ok()?;
    let (turns, stored) = (picture.quarter_turns(), (image.size().0 as f32, image.size().1 as f32));
    let upright = if turns % 2 == 1 { (stored.1, stored.0) } else { stored };
    let scale = (space.0 / upright.0).min(space.1 / upright.1);
    let size = Size::from_wh(stored.0 * scale, stored.1 * scale)?;
    surface.push_transform(&Transform::from_translate(x + upright.0 * scale / 2.0, y + upright.1 * scale / 2.0));
    surface.push_transform(&Transform::from_rotate(90.0 * f32::from(turns)));
    surface.push_transform(&Transform::from_translate(-size.width() / 2.0, -size.height() / 2.0));
    surface.draw_image(image, size);
    for _ in 0..3 {
        surface.pop();
    }
    Some(())
}

fn draw(document: &Document, with_pictures: bool) -> Result<Vec<u8>, ReportError> {
    let missing = || ReportError::Render("the built-in font cannot be read".into());
    let faces = [dejavu::sans::regular(), dejavu::sans::bold()];
    let [Some(regular), Some(bold)] = faces.map(|face| Font::new(face.into(), 0)) else { return Err(missing()) };
    let face = ttf_parser::Face::parse(faces[0], 0).map_err(|_| missing())?;
    let lettering = plot::Lettering { font: &regular, face: &face };

    let mut pdf = krilla::Document::new();
    pdf.set_metadata(krilla::metadata::Metadata::new().title(document.title.clone()));
    let pages = layout::pages(document).ok_or_else(missing)?;
    pdf.set_outline(outline(&pages.bookmarks));
    for marks in pages.marks {
        let mut page = pdf.start_page_with(PageSettings::from_wh(PAGE.0, PAGE.1).ok_or_else(missing)?);
        let (mut surface, mut links) = (page.surface(), Vec::new());
        let fill = |Colour(red, green, blue)| {
            Some(Fill { paint: rgb::Color::new(red, green, blue).into(), ..Fill::default() })
        };
        for mark in marks {
            match mark {
                Mark::Text { x, y, text, style } => {
                    surface.set_fill(fill(style.colour));
                    surface.draw_text(
                        Point::from_xy(x, y),
                        if style.is_bold { bold.clone() } else { regular.clone() },
                        style.size,
                        &text,
                        false,
                        TextDirection::Auto,
                    );
                }
                Mark::Box { x, y, width, height, colour } => {
                    let mut outline = PathBuilder::new();
                    if let Some(rectangle) = Rect::from_xywh(x, y, width, height) {
                        outline.push_rect(rectangle);
                    }
                    surface.set_fill(fill(colour));
                    if let Some(path) = &outline.finish() {
                        surface.draw_path(path);
                    }
                }
                Mark::Picture { x, y, width, height, picture } if with_pictures => {
                    draw_picture(&mut surface, picture, (x, y), (width, height));
                }
                Mark::Picture { .. } => {}
                Mark::Link { x, y, width, height, to_page, to_y } => {
                    let target = Target::Destination(XyzDestination::new(to_page, Point::from_xy(0.0, to_y)).into());
                    links.extend(Rect::from_xywh(x, y, width, height).map(|place| LinkAnnotation::new(place, target)));
                }
                Mark::Plot { x, y, width, height, svg } => {
                    if let Some(place) = Rect::from_xywh(x, y, width, height) {
                        plot::draw(&mut surface, svg, place, &lettering)?;
                    }
                }
            }
        }
        surface.finish();
        links.into_iter().for_each(|link| page.add_annotation(link.into()));
        page.finish();
    }
    pdf.finish().map_err(ReportError::render)
}
