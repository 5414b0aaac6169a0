//! NAVTEX messages (ITU-R M.540) in the collective mode B of ITU-R M.625.
//!
//! ```text
//! phasing | ZCZC space B1 B2 B3 B4 CR LF | text | NNNN CR LF LF | α      station B1, subject B2, serial B3 B4
//! ```
//! Slots alternate between first copies and second ones, and a signal's second copy comes five slots after its first.

mod broadcast;
pub(crate) mod code;

use serde::{Deserialize, Serialize};

pub use self::broadcast::{Broadcast, BroadcastError, Copies};

/// From a signal's first copy to its second.
pub(crate) const REPEAT_SLOTS: usize = 5;
const OPENING: &str = "ZCZC";
const CLOSING: &str = "NNNN";

/// One message as it would be printed, from its opening to its closing, with `*` for each mutilated character.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct NavtexMessage {
    pub text: String,
}

impl NavtexMessage {
    /// Where each message lies among the characters of one emission. The first may have begun before it was heard.
    pub(crate) fn spans(printed: &str) -> Vec<std::ops::Range<usize>> {
        let after_line_ends = |at: usize| printed.len() - printed[at..].trim_start_matches(['\r', '\n']).len();
        let mut cuts: Vec<usize> =
            printed.match_indices(CLOSING).map(|(at, _)| after_line_ends(at + CLOSING.len())).collect();
        for (at, _) in printed.match_indices(OPENING) {
            let last = cuts.iter().copied().filter(|cut| *cut <= at).max().unwrap_or(0);
            // The line ends before an opening belong to it.
            cuts.extend((!printed[last..at].trim().is_empty()).then_some(at));
        }
        cuts.extend([0, printed.len()]);
        cuts.sort_unstable();
        let spans = cuts.windows(2).map(|pair| pair[0]..pair[1]);
        spans.filter(|span| printed[span.clone()].contains(|c: char| c.is_ascii_alphanumeric())).collect()
    }

    /// Its station, subject and serial, such as `XA00`, if they came without error.
    pub fn id(&self) -> Option<&str> {
        let id = self.text.split_once(OPENING)?.1.strip_prefix(' ')?.get(..4)?;
        matches!(id.as_bytes(), [b'A'..=b'Z', b'A'..=b'Z', b'0'..=b'9', b'0'..=b'9']).then_some(id)
    }

    /// What lies between its first line and its closing.
    pub fn body(&self) -> &str {
        let opened = self.text.split_once(OPENING).and_then(|(_, rest)| rest.split_once('\n'));
        let rest = opened.map_or(self.text.as_str(), |(_, rest)| rest);
        rest.split(CLOSING).next().unwrap_or(rest).trim_matches(['\r', '\n'])
    }

    /// Whether its closing was heard.
    pub fn is_closed(&self) -> bool {
        self.text.contains(CLOSING)
    }

    /// The share of its characters that are mutilated.
    pub fn mutilated_percent(&self) -> f64 {
        100.0 * self.text.matches('*').count() as f64 / self.text.len().max(1) as f64
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn printed(slots: &[u8]) -> String {
        let mut printer = code::Printer::default();
        slots.iter().step_by(2).filter_map(|signal| printer.print(Some(*signal))).collect()
    }

    #[test]
    fn a_header_is_sent_with_each_copy_in_its_place() {
        let slots = Broadcast::new("XA00", "TEST").unwrap().slots();
        let first = slots.iter().position(|signal| *signal == 0x78).unwrap();
        assert_eq!(
            slots[first - 2..first + 14],
            [0x66, 0x0F, 0x78, 0x0F, 0x6C, 0x0F, 0x5A, 0x78, 0x63, 0x6C, 0x1D, 0x5A, 0x63, 0x63, 0x1D, 0x1D]
        );
    }

    #[rstest::rstest]
    #[case("\r\nZCZC XA01\r\nONE\r\nNNNN\r\n\n\r\nZCZC XB02\r\nTWO", &[Some("XA01"), Some("XB02")])]
    #[case("THE END OF ONE\r\nZCZC XB02\r\nTWO\r\nNNNN\r\n\n", &[None, Some("XB02")])]
    #[case("ZCZC X*01\r\nONE", &[None])]
    #[case("\r\n*", &[])]
    fn an_emission_is_cut_into_messages(#[case] text: &str, #[case] ids: &[Option<&str>]) {
        let messages: Vec<_> =
            NavtexMessage::spans(text).into_iter().map(|span| NavtexMessage { text: text[span].into() }).collect();
        assert_eq!(messages.iter().map(NavtexMessage::id).collect::<Vec<_>>(), ids);
    }

    proptest! {
        #![proptest_config(crate::protocol::seeded())]
        #[test]
        fn what_is_sent_is_printed(body in "[A-MO-Y0-9][A-MO-Y0-9 .,:/()?'=+-]{0,80}") {
            let message = NavtexMessage { text: printed(&Broadcast::new("XL07", &body).unwrap().slots()) };
            prop_assert_eq!((message.id(), message.body()), (Some("XL07"), body.as_str()));
        }
    }
}
