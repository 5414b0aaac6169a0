//! The clauses beyond the first list of requirements that a bench could check, and how far each is checked.

use serde::Deserialize;

/// One thing that a document asks, in our words.
#[derive(Debug, Clone, Deserialize)]
pub(crate) struct Clause {
    pub document: String,
    pub clause: String,
    requirements: String,
    pub text: String,
    /// Why it has no scenario, or what its scenarios leave out.
    pub gap: Option<String>,
}

impl Clause {
    pub fn all() -> Vec<Self> {
        let mut rows = csv::Reader::from_reader(include_str!("clauses.csv").as_bytes());
        rows.deserialize().collect::<Result<_, _>>().expect("a test reads the built-in clauses")
    }

    /// The ids under which it is checked.
    pub fn requirements(&self) -> Vec<&str> {
        self.requirements.split_whitespace().collect()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_clause_names_known_requirements() {
        for clause in super::Clause::all() {
            let is_known = |id: &&str| crate::verdict::requirements().iter().any(|known| known.id == *id);
            assert!(clause.requirements().iter().all(is_known), "{clause:?}");
        }
    }
}
