//! Draws a plot's SVG on a page. It knows only the few elements that plotters writes, so it needs no SVG library.

use krilla::color::rgb;
use krilla::geom::{Path, PathBuilder, Point, Rect, Transform};
use krilla::num::NormalizedF32;
use krilla::paint::{Fill, Stroke};
use krilla::surface::Surface;
use krilla::text::{Font, TextDirection};
use roxmltree::Node;
use ttf_parser::Face;

use crate::report::ReportError;

/// How far a Bézier curve's handles reach, for a quarter of a circle of radius 1.
const HANDLE: f32 = 0.5523;
/// Half the height of a small letter, as a share of the font's size.
const HALF_EX: f32 = 0.27;

/// One font, for drawing and for measuring.
pub(super) struct Lettering<'a> {
    pub font: &'a Font,
    pub face: &'a Face<'a>,
}

pub(super) fn draw(surface: &mut Surface, svg: &str, place: Rect, lettering: &Lettering) -> Result<(), ReportError> {
    let document = roxmltree::Document::parse(svg).map_err(ReportError::render)?;
    let root = document.root_element();
    let (across, down) = (place.width() / number(root, "width"), place.height() / number(root, "height"));
    surface.push_transform(&Transform::from_row(across, 0.0, 0.0, down, place.left(), place.top()));
    for node in root.children().filter(Node::is_element) {
        let opacity = node.attribute("opacity").and_then(|text| NormalizedF32::new(text.parse().ok()?));
        let opacity = opacity.unwrap_or(NormalizedF32::ONE);
        let fill = colour(node, "fill").map(|colour| Fill { paint: colour.into(), opacity, ..Fill::default() });
        let width = node.attribute("stroke-width").and_then(|text| text.parse().ok()).unwrap_or(1.0);
        let stroke =
            colour(node, "stroke").map(|colour| Stroke { paint: colour.into(), width, opacity, ..Stroke::default() });
        // With neither, krilla would fill it in black.
        if fill.is_none() && stroke.is_none() {
            continue;
        }
        surface.set_fill(fill);
        surface.set_stroke(stroke);
        if node.has_tag_name("text") {
            write(surface, node, lettering);
        } else if let Some(path) = &outline(node) {
            surface.draw_path(path);
        }
    }
    surface.set_stroke(None);
    surface.pop();
    Ok(())
}

fn number(node: Node, name: &str) -> f32 {
    node.attribute(name).and_then(|text| text.parse().ok()).unwrap_or_default()
}

fn numbers(text: &str) -> impl Iterator<Item = f32> {
    text.split([' ', ',', '(', ')']).filter_map(|word| word.parse().ok())
}

fn colour(node: Node, name: &str) -> Option<rgb::Color> {
    let [_, red, green, blue] = u32::from_str_radix(node.attribute(name)?.strip_prefix('#')?, 16).ok()?.to_be_bytes();
    Some(rgb::Color::new(red, green, blue))
}

fn outline(node: Node) -> Option<Path> {
    let (mut path, own) = (PathBuilder::new(), |name: &str| number(node, name));
    match node.tag_name().name() {
        "line" => {
            path.move_to(own("x1"), own("y1"));
            path.line_to(own("x2"), own("y2"));
        }
        "rect" => path.push_rect(Rect::from_xywh(own("x"), own("y"), own("width"), own("height"))?),
        "circle" => {
            let (x, y) = (own("cx"), own("cy"));
            let (mut right, mut down) = (own("r"), 0.0);
            path.move_to(x + right, y);
            for _ in 0..4 {
                let (first, next) = ((x + right - HANDLE * down, y + down + HANDLE * right), (x - down, y + right));
                path.cubic_to(first.0, first.1, next.0 + HANDLE * right, next.1 + HANDLE * down, next.0, next.1);
                (right, down) = (-down, right);
            }
            path.close();
        }
        name => {
            let values: Vec<f32> = numbers(node.attribute("points")?).collect();
            let ([x, y], rest) = values.as_chunks().0.split_first()?;
            path.move_to(*x, *y);
            rest.iter().for_each(|[x, y]| path.line_to(*x, *y));
            if name == "polygon" {
                path.close();
            }
        }
    }
    path.finish()
}

fn write(surface: &mut Surface, node: Node, Lettering { font, face }: &Lettering) {
    let (text, size) = (node.text().unwrap_or_default().trim(), number(node, "font-size"));
    let advance = |letter| face.glyph_hor_advance(face.glyph_index(letter).unwrap_or_default()).map(f32::from);
    let width = text.chars().filter_map(advance).sum::<f32>() * size / f32::from(face.units_per_em());
    let back = match node.attribute("text-anchor") {
        Some("middle") => width / 2.0,
        Some("end") => width,
        _ => 0.0,
    };
    let lower = match node.attribute("dy") {
        Some("0.76em") => 0.76,
        Some("0.5ex") => HALF_EX,
        _ => -HALF_EX,
    };
    let (x, y) = (number(node, "x"), number(node, "y"));
    let degrees = node.attribute("transform").and_then(|text| numbers(text).next()).unwrap_or_default();
    surface.push_transform(&Transform::from_rotate_at(degrees, x, y));
    let start = Point::from_xy(x - back, y + lower * size);
    surface.draw_text(start, (*font).clone(), size, text, false, TextDirection::Auto);
    surface.pop();
}
