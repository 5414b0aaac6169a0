//! Which of a unit's alerts stand, by its ALR, ALF and ALC sentences.

use std::collections::BTreeMap;

use super::entry::Entry;
use super::sentence::{Framer, Sentence};
use crate::protocol::Fields;

/// An alert whose condition has not cleared.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct StandingAlert {
    /// Its number in the standard's list. A maker's own alert has none.
    pub number: Option<u32>,
    /// Its title, or else its number as it was sent.
    pub text: String,
}

/// The two schemes are kept apart, as a list of the one says nothing of the other.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Id {
    Legacy(String),
    Managed { maker: String, number: String, instance: String },
}

#[derive(Default)]
struct State {
    is_active: bool,
    revision: String,
    title: Option<String>,
}

/// A field without its leading zeros, so that 035 is 35.
fn plain(sentence: &Sentence, field: usize) -> String {
    sentence.field(field).unwrap_or_default().trim_start_matches('0').into()
}

/// The alert whose maker's code is in that field, and its revision.
fn managed(sentence: &Sentence, first: usize) -> (Id, String) {
    let [maker, number, instance, revision] = [0, 1, 2, 3].map(|offset| plain(sentence, first + offset));
    (Id::Managed { maker, number, instance }, revision)
}

/// The entries of an ALC sentence.
fn listed(sentence: &Sentence) -> Vec<(Id, String)> {
    let firsts = (5..=sentence.fields.len()).step_by(4).filter(|first| sentence.field(first + 1).is_some());
    firsts.map(|first| managed(sentence, first)).collect()
}

fn name(id: &Id) -> String {
    match id {
        Id::Legacy(number) => format!("alarm {number}"),
        Id::Managed { maker, number, .. } => format!("{maker} alert {number}").trim().into(),
    }
}

pub(super) fn describe_list(sentence: &Sentence, fields: &mut Fields) {
    let names: Vec<String> = listed(sentence).iter().map(|(id, _)| name(id)).collect();
    fields.keep("data", &sentence.fields);
    fields.say("lists", if names.is_empty() { "no alert".into() } else { names.join(", ") });
}

#[derive(Default)]
struct Tracker {
    states: BTreeMap<Id, State>,
    /// How many sentences of the present list have come in order, and what they named.
    list: (usize, Vec<Id>),
}

impl Tracker {
    fn take(&mut self, sentence: &Sentence) {
        let (id, revision) = match sentence.formatter.as_str() {
            "ALC" => return self.take_list(sentence),
            // With no number, it says that there is no alarm at all.
            "ALR" if sentence.field(2).is_none() && sentence.field(3) == Some("V") => {
                return self.states.retain(|id, _| !matches!(id, Id::Legacy(_)));
            }
            "ALR" => (Id::Legacy(plain(sentence, 2)), String::new()),
            // A second sentence has no state, but only more text.
            "ALF" if sentence.field(7).is_some() => managed(sentence, 8),
            _ => return,
        };
        let (title, is_active) = super::status::alert(sentence, &mut Fields::default());
        let state = self.states.entry(id).or_default();
        *state =
            State { is_active, revision, title: Some(title).filter(|title| !title.is_empty()).or(state.title.take()) };
    }

    fn take_list(&mut self, sentence: &Sentence) {
        let [total, part] = [1, 2].map(|field| plain(sentence, field).parse().unwrap_or(1));
        if part == 1 {
            self.list = (0, Vec::new());
        }
        self.list.0 += usize::from(self.list.0 + 1 == part);
        for (id, revision) in listed(sentence) {
            // One that is rectified stays listed until it is acknowledged, and only its own revision says so.
            let is_known = self.states.get(&id).is_some_and(|state| state.revision == revision);
            self.states.entry(id.clone()).or_default().is_active |= !is_known;
            self.list.1.push(id);
        }
        if part == total && self.list.0 == total {
            self.states.retain(|id, _| matches!(id, Id::Legacy(_)) || self.list.1.contains(id));
        }
    }
}

/// The alerts that stand after the last of some entries. Damaged ones are passed over.
pub fn standing_alerts<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Vec<StandingAlert> {
    let mut tracker = Tracker::default();
    for entry in entries.into_iter().filter(|entry| entry.damage.is_none()) {
        Framer::default().find(&entry.line).inspect(|sentence| tracker.take(sentence));
    }
    let standing = |(id, state): (Id, State)| {
        let number = match &id {
            Id::Managed { maker, .. } if !maker.is_empty() => None,
            Id::Legacy(number) | Id::Managed { number, .. } => number.parse().ok(),
        };
        state.is_active.then(|| StandingAlert { number, text: state.title.unwrap_or(name(&id)) })
    };
    tracker.states.into_iter().filter_map(standing).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::nmea::{compose, read_log};

    const VSWR: &str = "AIALR,,002,A,V,VSWR";
    const RADIO: &str = "AIALF,2,1,0,120000,B,W,V,,3116,1,1,0,Impaired radio";
    const RECTIFIED: &str = "AIALF,1,1,0,120000,B,W,U,,3116,1,2,0,Impaired radio";

    #[rstest::rstest]
    #[case::active(&[VSWR], &[(Some(2), "VSWR")])]
    #[case::cleared(&[VSWR, "AIALR,,2,V,V,VSWR"], &[])]
    #[case::another_is_cleared(&[VSWR, "AIALR,,003,V,V,RX"], &[(Some(2), "VSWR")])]
    #[case::all_are_cleared(&[VSWR, "AIALR,,,V,V,"], &[])]
    #[case::back_again(&[VSWR, "AIALR,,002,V,V,VSWR", VSWR], &[(Some(2), "VSWR")])]
    #[case::listed_alone(&["AIALC,01,01,00,1,,3015,1,1"], &[(Some(3015), "alert 3015")])]
    #[case::a_makers_own(&["AIALC,01,01,00,1,XYZ,35,1,1"], &[(None, "XYZ alert 35")])]
    #[case::in_two_sentences(&[RADIO, "AIALF,2,2,0,,,,,,3116,1,1,0,Check it"], &[(Some(3116), "Impaired radio")])]
    #[case::no_longer_listed(&[RADIO, "AIALC,01,01,00,0"], &[])]
    #[case::a_list_says_nothing_of_alarms(&[VSWR, "AIALC,01,01,00,0"], &[(Some(2), "VSWR")])]
    #[case::half_a_list(&[RADIO, "AIALC,02,02,00,0"], &[(Some(3116), "Impaired radio")])]
    #[case::rectified(&[RADIO, RECTIFIED, "AIALC,01,01,00,1,,3116,1,2"], &[])]
    #[case::revised_unheard(&[RECTIFIED, "AIALC,01,01,00,1,,3116,1,3"], &[(Some(3116), "Impaired radio")])]
    fn the_last_word_on_each_alert_stands(#[case] bodies: &[&str], #[case] expected: &[(Option<u32>, &str)]) {
        for tag in ["", "\\s:AI0001,c:1700000000*00\\"] {
            let lines: Vec<String> = bodies.iter().map(|body| format!("{tag}{}", compose(body))).collect();
            let found = standing_alerts(&read_log(lines.iter().map(String::as_str)));
            assert_eq!(found.iter().map(|alert| (alert.number, &alert.text[..])).collect::<Vec<_>>(), expected);
        }
    }
}
