//! The text file in which a PortaPack keeps a recording's rate and centre.

use std::path::Path;

use super::{Description, Problem};

/// What the file beside a `.C16` or `.C8` says, if there is one.
pub(super) fn describe(samples: &Path) -> Result<Description, Problem> {
    let Some(path) = super::beside(samples, "txt") else {
        return Ok(Description::default());
    };
    let text = crate::text::read(&path, crate::text::LARGEST_SETTINGS_BYTES)
        .map_err(|error| Problem::Malformed(error.to_string()))?;
    let mut description = Description::default();
    for (number, line) in (1..).zip(text.lines()) {
        let Some((key, value)) = line.split_once('=') else { continue };
        let place = match key.trim().to_lowercase().as_str() {
            "sample_rate" => &mut description.rate_hz,
            "center_frequency" => &mut description.centre_hz,
            _ => continue,
        };
        let unusable = |_| Problem::Malformed(format!("{}, line {number}: {value:?} is not a number", path.display()));
        *place = Some(value.trim().parse().map_err(unusable)?);
    }
    Ok(description)
}
