//! The named values before an analyser's samples, whether they were XML, tags or lines.

use crate::recording::format::Number;
use crate::recording::{Problem, SampleFormat};

const MOST_XML_NODES: u32 = 1_000_000;
/// The parser calls itself for each level.
const DEEPEST_XML: usize = 64;

pub(super) struct Header {
    /// What the file is, as in "its Tektronix header".
    maker: &'static str,
    values: Vec<(String, String)>,
}

/// A bound on the nesting of the elements, which errs on the deep side.
fn depth(xml: &str) -> usize {
    let (mut depth, mut deepest) = (0usize, 0);
    for markup in xml.split('<').skip(1) {
        let is_empty = markup.split_once('>').is_some_and(|(tag, _)| tag.ends_with('/'));
        match markup.chars().next() {
            Some('/') => depth = depth.saturating_sub(1),
            Some('?' | '!') => {}
            _ => depth += usize::from(!is_empty),
        }
        deepest = deepest.max(depth);
    }
    deepest
}

impl Header {
    pub fn new<'a>(maker: &'static str, values: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        Self {
            maker,
            values: values.into_iter().map(|(key, value)| (key.trim().into(), value.trim().into())).collect(),
        }
    }

    /// The text of every element, however deep it lies. An element with a `name` goes by that.
    pub fn of_xml(maker: &'static str, xml: &str) -> Result<Self, Problem> {
        let unusable = |problem: String| Problem::Malformed(format!("its {maker} XML is unusable: {problem}"));
        if depth(xml) > DEEPEST_XML {
            return Err(unusable(format!("it is nested over {DEEPEST_XML} deep")));
        }
        let options = roxmltree::ParsingOptions { nodes_limit: MOST_XML_NODES, ..Default::default() };
        let document = roxmltree::Document::parse_with_options(xml.trim(), options)
            .map_err(|error| unusable(error.to_string()))?;
        let elements = document.descendants().filter(|node| node.is_element());
        let named = elements.map(|node| (node.attribute("name").unwrap_or(node.tag_name().name()), node.text()));
        Ok(Self::new(maker, named.map(|(name, text)| (name, text.unwrap_or_default()))))
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        self.values.iter().find(|(own, _)| own.eq_ignore_ascii_case(key)).map(|(_, value)| value.as_str())
    }

    pub fn wrong(&self, key: &str, expected: &str) -> Problem {
        let maker = self.maker;
        Problem::Malformed(match self.text(key).map(|text| text.chars().take(40).collect::<String>()) {
            Some(text) => format!("{key} in its {maker} header is {text:?}, and must be {expected}"),
            None => format!("its {maker} header has no {key}"),
        })
    }

    /// A computer that is set for Europe writes a decimal comma.
    pub fn number(&self, key: &str) -> Result<Option<f64>, Problem> {
        let parsed = |text: &str| crate::text::number::parse(text).ok();
        self.text(key).map(|text| parsed(text).ok_or_else(|| self.wrong(key, "a number"))).transpose()
    }

    pub fn positive(&self, key: &str) -> Result<Option<f64>, Problem> {
        match self.number(key)? {
            Some(..=0.0) => Err(self.wrong(key, "above 0")),
            number => Ok(number),
        }
    }

    pub fn required(&self, key: &str) -> Result<f64, Problem> {
        self.positive(key)?.ok_or_else(|| self.wrong(key, "given"))
    }

    /// A centre of 0 stands for none.
    pub fn centre_hz(&self, key: &str) -> Result<Option<f64>, Problem> {
        Ok(self.number(key)?.filter(|hz| *hz != 0.0))
    }

    /// The length of the samples whose number a key gives.
    pub fn promised_bytes(&self, key: &str, frame_bytes: usize) -> Result<Option<u64>, Problem> {
        Ok(self
            .number(key)?
            .filter(|count| *count > 0.0)
            .map(|count| (count as u64).saturating_mul(frame_bytes as u64)))
    }

    pub fn format(&self, key: &str) -> Result<SampleFormat, Problem> {
        let name = self.text(key).unwrap_or_default().to_lowercase();
        let (number, bits) = match name.trim_start_matches("iq-") {
            "int8" => (Number::Signed, 8),
            "int16" | "complex short" => (Number::Signed, 16),
            "int32" => (Number::Signed, 32),
            "float32" | "single" => (Number::Float, 32),
            "float64" => (Number::Float, 64),
            _ => return Err(self.wrong(key, "integers of 8, 16 or 32 bits, or floats")),
        };
        Ok(SampleFormat::new(number, bits))
    }

    /// The dBm of full scale, where a key gives the volts of a stored 1.
    pub fn full_scale_dbm(&self, key: &str, format: SampleFormat, one_volt_dbm: f64) -> Result<Option<f64>, Problem> {
        Ok(self.positive(key)?.map(|volts| one_volt_dbm + 20.0 * (volts.log10() + format.full_scale().log10())))
    }
}
