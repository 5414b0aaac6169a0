//! Filling the templates. They escape every value.

use minijinja::value::Serde;
use minijinja::{AutoEscape, Environment};

use super::ReportError;
use super::document::Document;

pub(super) fn fill(template: &str, values: impl serde::Serialize) -> Result<String, ReportError> {
    let mut environment = Environment::new();
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment
        .add_template("style.css", include_str!("../../reports/templates/style.css"))
        .map_err(ReportError::render)?;
    environment.render_str(template, Serde(values)).map_err(ReportError::render)
}

/// One page that needs no other file.
pub(super) fn page(document: &Document) -> Result<String, ReportError> {
    fill(include_str!("../../reports/templates/report.html"), document)
}
