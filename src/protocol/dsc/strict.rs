//! Judging a call against its row of the tables in ITU-R M.493.

use super::call::{Call, Distress, Kind};
use super::field::{decode_position, digits};
use super::symbol::*;

const TELECOMMANDS: [u8; 14] = [100, 101, 103, 104, 105, 106, 109, 110, 112, 113, 115, 118, 121, 126];

impl Call {
    /// Every way in which the call breaks that edition of M.493.
    pub fn problems(&self, on_vhf: bool, edition: u8) -> Vec<String> {
        if let Some(damage) = self.damage() {
            return vec![damage.into()];
        }
        let kind = self.kind();
        let (lengths, categories, ends) = self.table_row();
        let mut problems = Vec::new();
        let mut require = |holds: bool, problem: &str| problems.extend((!holds).then(|| problem.to_owned()));
        require(lengths.contains(&self.messages().len()), "the call has the wrong length for its kind");
        require(self.sender().is_some(), "the sender's identity is not ten digits");
        require(self.category().is_none_or(|c| categories.contains(&c)), "the category is wrong for this kind of call");
        require(self.end().is_some_and(|end| ends.contains(&end)), "the end symbol is wrong for this kind of call");
        require(self.telecommand().is_none_or(|t| TELECOMMANDS.contains(&t)), "the first telecommand is unassigned");
        if matches!(kind, Kind::DistressAck | Kind::SelfCancel) {
            require(self.format() == ALL_SHIPS, "a distress acknowledgement must go to all ships");
        }
        if matches!(kind, Kind::Test | Kind::TestAck | Kind::Poll | Kind::PollAck | Kind::PositionRequest) {
            require(self.messages().iter().skip(1).all(|s| *s == NONE), "the fields that must be empty are not");
        }
        if let Some(distress @ Distress(symbols)) = self.distress() {
            let placed = digits(&symbols[1..6]).and_then(|digits| decode_position(&digits)).is_some();
            let is_own = matches!(kind, Kind::DistressAlert | Kind::SelfCancel);
            let from_ship = is_own && self.sender().is_some_and(|sender| sender.is_ship());
            let voice = symbols[8] == if on_vhf { 100 } else { 109 };
            let other_mode =
                symbols[8] == NONE && !from_ship || symbols[8] == 113 && !on_vhf && (edition < 16 || !is_own);
            require(
                matches!(symbols[0], 100..=110) || symbols[0] == 112 && !from_ship,
                "the nature of distress is unassigned",
            );
            require(placed || distress.position_is_unknown(), "the position is malformed");
            require(distress.fix_time().is_some() || symbols[6..8] == [88, 88], "the time is malformed");
            require(voice || other_mode, "the subsequent communication is wrong for the band");
        }
        if let Some(expansion) = &self.expansion {
            require(expansion.checks(), "the expansion's error-check character is wrong");
            require(
                expansion.0.iter().rev().nth(1).copied() == self.end(),
                "the expansion's end differs from the call's",
            );
        }
        problems
    }

    /// The allowed number of symbols after the sender, categories and ends.
    fn table_row(&self) -> (std::ops::RangeInclusive<usize>, &'static [u8], &'static [u8]) {
        const ASKED_OR_ANSWERED: &[u8] = &[ACK_WANTED, ACK_GIVEN];
        match self.kind() {
            Kind::DistressAlert => (9..=9, &[], &[END]),
            Kind::DistressRelay if self.format() == INDIVIDUAL => (15..=15, &[DISTRESS], &[ACK_WANTED]),
            Kind::DistressAck | Kind::SelfCancel | Kind::DistressRelay => (15..=15, &[DISTRESS], &[END]),
            Kind::DistressRelayAck => (15..=15, &[DISTRESS], &[ACK_GIVEN]),
            Kind::Test | Kind::TestAck | Kind::PositionRequest => (8..=8, &[SAFETY], ASKED_OR_ANSWERED),
            Kind::PositionReply => (10..=10, &[SAFETY], &[ACK_GIVEN]),
            Kind::Poll | Kind::PollAck => (8..=8, &[100], ASKED_OR_ANSWERED),
            Kind::Acs => (8..=10, &[ACS], ASKED_OR_ANSWERED),
            Kind::Automatic => (5..=19, &[100], &ENDS),
            Kind::UnableToComply => (8..=10, &[100, ACS, SAFETY, 110], &[ACK_GIVEN]),
            Kind::Individual | Kind::IndividualAck => (8..=10, &[100, SAFETY, 110], ASKED_OR_ANSWERED),
            Kind::Group => (8..=10, &[100], &[END]),
            Kind::Area | Kind::AllShips | Kind::Unknown => (8..=10, &[SAFETY, 110], &[END]),
        }
    }

    /// The length of the dot pattern that must come before this call (M.493 section 3.4).
    pub fn required_dots(&self, on_vhf: bool) -> usize {
        let to_coast = self.address().is_some_and(|address| address.0 < 10_000_000);
        let individual_ack = matches!(self.format(), INDIVIDUAL | AUTOMATIC) && self.end() == Some(ACK_GIVEN);
        if on_vhf || (to_coast || individual_ack) && self.category() != Some(ACS) { 20 } else { 200 }
    }
}
