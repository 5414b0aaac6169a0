//! `decode`

use std::path::Path;

use super::analyze::show;
use super::{Exit, Failure, say};
use crate::analysis::{Event, explain_text};
use crate::text::{Saved, TextError};

const LARGEST_LOG_BYTES: u64 = 64 << 20;

pub(super) fn decode(input: &[String], json: bool) -> Exit {
    let is_sentences = input.iter().all(|word| word.contains(['$', '!']));
    let (saved, name) = match input {
        [dash] if dash == "-" => {
            (Saved::read(std::io::stdin(), "standard input", LARGEST_LOG_BYTES)?, Some("standard input"))
        }
        [path]
            if Path::new(path).exists()
                || !is_sentences
                    && path.contains(['.', '/', '\\'])
                    && crate::protocol::nmea2000::read_line(path).is_none() =>
        {
            (Saved::open(Path::new(path), LARGEST_LOG_BYTES)?, Some(path.as_str()))
        }
        _ => (Saved { text: input.join(if is_sentences { "\n" } else { " " }), encoding: encoding_rs::UTF_8 }, None),
    };
    let tally = explain_text(&saved, &mut |event: Event| show(&event, json))
        .map_err(|problem| Failure::Text(TextError::invalid(name.unwrap_or("the text"), problem)))?;
    if let Some(name) = name {
        say(&format!("{name}: {tally}"));
    }
    Ok(0)
}
