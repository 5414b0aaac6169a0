//! A document as an A4 PDF, with its font embedded and its plots as vectors.

mod layout;

use std::sync::Arc;

use krilla::color::rgb;
use krilla::geom::{PathBuilder, Point, Rect, Size, Transform};
use krilla::page::PageSettings;
use krilla::paint::Fill;
use krilla::text::{Font, TextDirection};
use krilla_svg::{SurfaceExt, SvgSettings};

use self::layout::{Colour, Mark, PAGE};
use super::ReportError;
use super::document::Document;

pub(super) fn render(document: &Document) -> Result<Vec<u8>, ReportError> {
    let missing = || ReportError::Render("the built-in font cannot be read".into());
    let faces = [dejavu::sans::regular(), dejavu::sans::bold()];
    let [Some(regular), Some(bold)] = faces.map(|face| Font::new(face.into(), 0)) else { return Err(missing()) };
    // Without this mapping, all of a plot's text silently disappears.
    let mut fonts = usvg::fontdb::Database::new();
    fonts.load_font_data(faces[0].to_vec());
    fonts.set_sans_serif_family("DejaVu Sans");
    let options = usvg::Options { fontdb: Arc::new(fonts), ..usvg::Options::default() };

    let mut pdf = krilla::Document::new();
    pdf.set_metadata(krilla::metadata::Metadata::new().title(document.title.clone()));
    for marks in layout::pages(document).ok_or_else(missing)? {
        let mut page = pdf.start_page_with(PageSettings::from_wh(PAGE.0, PAGE.1).ok_or_else(missing)?);
        let mut surface = page.surface();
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
                Mark::Plot { x, y, width, height, svg } => {
                    let tree = usvg::Tree::from_str(svg, &options).map_err(ReportError::render)?;
                    surface.push_transform(&Transform::from_translate(x, y));
                    Size::from_wh(width, height).and_then(|size| surface.draw_svg(&tree, size, SvgSettings::default()));
                    surface.pop();
                }
            }
        }
        surface.finish();
        page.finish();
    }
    pdf.finish().map_err(ReportError::render)
}
