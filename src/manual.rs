//! The manual as web pages. It is built into the program, so that it is at hand aboard.

use std::borrow::Cow;
use std::path::Path;

use include_dir::{Dir, File, include_dir};
use pulldown_cmark::{CowStr, Event, Options, Parser, Tag, TagEnd};

use crate::job::rigs::SHIPPED;

static DOCS: Dir = include_dir!("$CARGO_MANIFEST_DIR/docs");
static EXAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples");
const TOP_FILES: [(&str, &[u8]); 3] = [
    ("README.md", include_bytes!("../README.md")),
    ("LICENSE-MIT", include_bytes!("../LICENSE-MIT")),
    ("LICENSE-APACHE", include_bytes!("../LICENSE-APACHE")),
];
const STYLE: &str = include_str!("manual.css");
pub(crate) const FIRST_PAGE: &str = "index.html";

/// A page, or a file that a page links to.
pub(crate) struct Entry {
    source_path: String,
    source: &'static [u8],
}

fn files(folder: &'static Dir) -> Vec<&'static File<'static>> {
    folder.files().chain(folder.dirs().flat_map(files)).collect()
}

pub(crate) fn entries() -> impl Iterator<Item = Entry> {
    let under = |(name, folder): (&'static str, &'static Dir)| {
        files(folder).into_iter().map(move |file| (format!("{name}/{}", file.path().display()), file.contents()))
    };
    let folders = [("docs", &DOCS), ("rigs", &SHIPPED), ("examples", &EXAMPLES)].into_iter().flat_map(under);
    let all = TOP_FILES.into_iter().map(|(name, bytes)| (name.to_owned(), bytes)).chain(folders);
    all.map(|(source_path, source)| Entry { source_path, source })
}

/// Where a file of the sources stands among the pages. It may be a link, with an anchor.
fn published(path: &str) -> String {
    if path.contains("://") { path.into() } else { path.replace("README.md", FIRST_PAGE).replace(".md", ".html") }
}

impl Entry {
    /// From the manual's top, with forward slashes.
    pub fn path(&self) -> String {
        published(&self.source_path)
    }

    pub fn media_type(&self) -> &'static str {
        match Path::new(&self.source_path).extension().and_then(|extension| extension.to_str()) {
            Some("md") => "text/html; charset=utf-8",
            Some("png") => "image/png",
            _ => "text/plain; charset=utf-8",
        }
    }

    pub fn content(&self) -> Cow<'static, [u8]> {
        if !self.source_path.ends_with(".md") {
            return self.source.into();
        }
        let top = "../".repeat(self.source_path.matches('/').count());
        page(&String::from_utf8_lossy(self.source), &top).into_bytes().into()
    }
}

/// The words of the heading that these events start with.
fn heading_text(events: &[Event]) -> String {
    let inside = events.iter().take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))));
    inside
        .filter_map(|event| if let Event::Text(text) | Event::Code(text) = event { Some(&text[..]) } else { None })
        .collect()
}

/// The anchor that a code host gives the same heading, so that one link serves in both places.
fn anchor(heading: &str) -> String {
    heading.to_lowercase().replace(' ', "-").replace(|letter: char| !letter.is_alphanumeric() && letter != '-', "")
}

fn page(markdown: &str, top: &str) -> String {
    let mut events: Vec<Event> = Parser::new_ext(markdown, Options::ENABLE_TABLES).collect();
    let mut title = String::new();
    pulldown_cmark::html::push_html(&mut title, std::iter::once(Event::Text(heading_text(&events).into())));
    for place in 0..events.len() {
        let id =
            matches!(events[place], Event::Start(Tag::Heading { .. })).then(|| anchor(&heading_text(&events[place..])));
        match &mut events[place] {
            Event::Start(Tag::Heading { id: own, .. }) => *own = id.map(CowStr::from),
            Event::Start(Tag::Link { dest_url, .. }) => *dest_url = published(dest_url).into(),
            // A placeholder in angle brackets is to be read.
            Event::Html(text) | Event::InlineHtml(text) => events[place] = Event::Text(text.clone()),
            _ => {}
        }
    }
    let mut body = String::new();
    pulldown_cmark::html::push_html(&mut body, events.into_iter());
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<link rel=\"icon\" href=\"data:,\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n\
         <nav><a href=\"{top}{FIRST_PAGE}#the-manual\">Contents</a> <a href=\"{top}docs/troubleshooting.html\">Symptoms and cures</a> \
         <a href=\"{top}docs/glossary.html\">Glossary</a></nav>\n<main>\n{body}</main>\n</html>\n"
    )
}
