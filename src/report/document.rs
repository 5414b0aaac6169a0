//! A report as plain blocks. All of its text is only text; the one piece of markup is the SVG of our own plots.

use std::path::{Component, Path};

use serde::Serialize;

use super::picture::Picture;
use crate::text::printable;
use crate::verdict::Verdict;

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Document {
    pub title: String,
    /// Ties every page to its run.
    pub id: String,
    pub simulated: bool,
    /// A lab's own line, and a warning such as that it is a draft. Every page has them.
    pub header: String,
    pub mark: Option<&'static str>,
    pub logo: Option<Picture>,
    pub blocks: Vec<Block>,
}

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Block {
    Banner {
        verdict: Verdict,
        headline: String,
        detail: String,
    },
    Heading {
        text: String,
        level: u8,
        anchor: String,
        verdict: Option<Verdict>,
    },
    /// Links to the headings of level 2 that follow.
    Contents,
    /// In a page, all from the next heading up to `Unfold` is shut under that heading.
    Fold,
    Unfold,
    Paragraph {
        text: String,
    },
    /// Something that must be acted on. Its line breaks are kept.
    Notice {
        text: String,
    },
    /// `widths` are shares of the page. A table with no `heading` is a list of names and values.
    Table {
        heading: Vec<String>,
        widths: Vec<f32>,
        rows: Vec<Vec<Cell>>,
        attested: bool,
    },
    Plot {
        title: String,
        svg: String,
    },
    /// A WAV file in base64.
    Audio {
        title: String,
        wav: String,
    },
    /// A file in the report's folder, shown if it is a picture.
    Attachment {
        path: String,
        picture: Option<Picture>,
    },
    Photo {
        caption: String,
        picture: Picture,
    },
    /// They never part from the `result` that is signed for.
    Signatures {
        result: String,
        roles: Vec<(String, String)>,
    },
}

#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Cell {
    pub text: String,
    /// A second line, in small type.
    pub small: String,
    pub verdict: Option<Verdict>,
    pub link: Option<String>,
}

impl Cell {
    pub fn with_small(self, small: &str) -> Self {
        Self { small: printable(small), ..self }
    }

    pub fn linked(self, link: String) -> Self {
        Self { link: Some(link), ..self }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self { text: printable(text), ..Self::default() }
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<Verdict> for Cell {
    fn from(verdict: Verdict) -> Self {
        Self { verdict: Some(verdict), ..verdict.to_string().into() }
    }
}

impl Document {
    pub fn new(title: &str, id: &str, simulated: bool) -> Self {
        let (header, mark, logo, blocks) = Default::default();
        Self { title: printable(title), id: printable(id), simulated, header, mark, logo, blocks }
    }

    pub fn heading(&mut self, level: u8, text: &str) {
        let anchor = format!("section-{}", self.blocks.len());
        self.blocks.push(Block::Heading { text: printable(text), level, anchor, verdict: None });
    }

    /// Adds a heading and what follows it, shut in a page if it `is_folded`.
    pub fn section(&mut self, is_folded: bool, add: impl FnOnce(&mut Self)) {
        self.blocks.extend(is_folded.then_some(Block::Fold));
        add(self);
        self.blocks.extend(is_folded.then_some(Block::Unfold));
    }

    pub fn paragraph(&mut self, text: &str) {
        self.blocks.push(Block::Paragraph { text: printable(text) });
    }

    /// Adds nothing if there are no rows.
    pub fn table(&mut self, columns: &[(&str, f32)], rows: impl IntoIterator<Item = Vec<Cell>>) {
        self.marked_table(columns, rows, false);
    }

    pub fn marked_table(&mut self, columns: &[(&str, f32)], rows: impl IntoIterator<Item = Vec<Cell>>, attested: bool) {
        self.add_table(columns, rows.into_iter().collect(), attested);
    }

    fn add_table(&mut self, columns: &[(&str, f32)], rows: Vec<Vec<Cell>>, attested: bool) {
        let total: f32 = columns.iter().map(|column| column.1).sum();
        let heading = columns
            .iter()
            .filter(|_| columns.iter().any(|column| !column.0.is_empty()))
            .map(|column| printable(column.0))
            .collect();
        if !rows.is_empty() {
            self.blocks.push(Block::Table {
                heading,
                widths: columns.iter().map(|column| column.1 / total).collect(),
                rows,
                attested,
            });
        }
    }

    /// Names and values, less those whose value is empty.
    pub fn facts<'a>(&mut self, facts: impl IntoIterator<Item = (&'a str, String)>) {
        self.table(
            &[("", 1.0), ("", 3.0)],
            facts.into_iter().filter(|fact| !fact.1.is_empty()).map(|(name, value)| vec![name.into(), value.into()]),
        );
    }

    /// The same, two to a line.
    pub fn paired_facts<'a>(&mut self, facts: impl IntoIterator<Item = (&'a str, String)>) {
        let known = facts.into_iter().filter(|fact| !fact.1.is_empty());
        let cells: Vec<Cell> = known.flat_map(|(name, value)| [name.into(), value.into()]).collect();
        self.table(&[("", 1.1), ("", 1.4), ("", 1.1), ("", 1.4)], cells.chunks(4).map(<[Cell]>::to_vec));
    }

    pub fn plot(&mut self, title: &str, svg: Option<String>) {
        self.blocks.extend(svg.map(|svg| Block::Plot { title: printable(title), svg }));
    }
}

/// A stored record may have come from anyone, so only a plain path within its folder is followed.
pub(super) fn attachment(folder: &Path, path: &str) -> Option<Block> {
    let is_plain = Path::new(path).components().all(|part| matches!(part, Component::Normal(_))) && !path.contains(':');
    is_plain.then(|| Block::Attachment { path: printable(path), picture: Picture::read(&folder.join(path)) })
}
