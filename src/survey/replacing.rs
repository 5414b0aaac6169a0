//! Telling a replaced unit from a mistyped serial number. One unit's results must never count for another.

use super::form::{Form, Unit};
use super::interview::confirms;
use super::round::Round;
use super::tries::Tries;
use crate::job::{Event, Failure};
use crate::ship::ItemId;

fn serial_of(unit: &Unit) -> &str {
    unit.entries.get("serial").filter(|answer| !answer.is_skip()).map_or("", |answer| &answer.value)
}

/// The latest that any of a unit's tries was given.
fn tested_serial(tries: &Tries) -> Option<&str> {
    let told = tries.0.iter().rev().filter_map(|one| one.told.as_ref()?.details.as_ref());
    told.map(|told| told.serial.as_str()).find(|serial| !serial.is_empty())
}

fn is_same(serial: &str, other: &str) -> bool {
    let plain = |text: &str| text.to_uppercase().replace(|c: char| !c.is_alphanumeric(), "");
    plain(serial) == plain(other)
}

impl Round<'_> {
    /// Every unit's folder with its tries, whether or not it is still on her list.
    fn folders(&self) -> impl Iterator<Item = (&String, &Tries)> {
        let listed = self.parts.iter().map(|part| (&part.name, &part.tries));
        listed.chain(self.removed.iter().map(|(name, tries)| (name, tries)))
    }

    /// The free folder in which a unit with this serial number was tested.
    fn own_folder(&self, id: ItemId, serial: &str, form: &Form) -> Option<String> {
        let is_its = |tries: &Tries| {
            let told = tries.0.last().and_then(|one| one.told.as_ref()?.details.as_ref());
            told.is_some_and(|told| told.unit.item_kind() == id.item_kind())
                && tested_serial(tries).is_some_and(|tested| is_same(tested, serial))
        };
        self.folders().find(|(name, tries)| !form.has_part(name) && is_its(tries)).map(|(name, _)| name.clone())
    }

    /// Whether its new serial number makes it another unit than the one that was tested. Only a surveyor can say not.
    fn is_replaced(&self, id: ItemId, unit: &Unit, was: &Form) -> Result<bool, Failure> {
        let (serial, front) = (serial_of(unit), self.setting.front);
        let is_unchanged = was.units.iter().any(|was| was.part == unit.part && is_same(serial_of(was), serial));
        let tries = self.folders().find(|(name, _)| Some(*name) == unit.part.as_ref());
        let tested = tries.and_then(|(_, tries)| tested_serial(tries));
        let Some(tested) = tested.filter(|tested| !serial.is_empty() && !is_unchanged && !is_same(tested, serial))
        else {
            return Ok(false);
        };
        let change = format!("{} was tested as serial number {tested}, and is now {serial}.", id.title());
        let question = format!("{change} Is it the same unit, whose number was mistyped?");
        if front.operator.is_present() && confirms(&question, front)? {
            return Ok(false);
        }
        front.tell(Event::Note(&format!("{change} It is taken as another unit, which needs its own test.")));
        Ok(true)
    }

    /// Gives each unit its folder: the one that it had, its own again if it was only taken off her list, or a new one.
    pub(super) fn assign_folders(&self, form: &mut Form, was: &Form) -> Result<(), Failure> {
        for (id, unit) in form.ids().into_iter().zip(&mut form.units) {
            if self.is_replaced(id, unit, was)? {
                unit.part = None;
            }
        }
        for (place, id) in form.ids().into_iter().enumerate() {
            let unit = &form.units[place];
            let is_tested = self.folders().any(|(name, tries)| Some(name) == unit.part.as_ref() && !tries.0.is_empty());
            let own = self.own_folder(id, serial_of(unit), form).filter(|_| !is_tested);
            let mut names = (1..).map(|number| if number == 1 { id.to_string() } else { format!("{id}.{number}") });
            let is_new = |name: &String| !form.has_part(name) && self.folders().all(|(other, _)| other != name);
            form.units[place].part = own.or(unit.part.clone()).or_else(|| names.find(is_new));
        }
        Ok(())
    }
}
