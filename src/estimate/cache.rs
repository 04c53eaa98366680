//! Each stage's last output, so that a new loan rate does not redo the sun.

use std::rc::Rc;

use super::billing::Passes;
use super::clouds::Clouds;
use super::planned::Planned;
use crate::Result;
use crate::calendar::Calendar;
use crate::input::Assumptions;
use crate::load::{Load, PlannedInput};
use crate::scenario::ExistingSolarInput;
use crate::site::{Site, SiteInput};
use crate::solar::{self, Design};
use crate::weather::SunPath;

/// An earlier stage's output as part of a later stage's key. It is equal only to itself, which is quick to tell.
pub(super) struct Same<T>(pub Rc<T>);

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

/// One stage's last input, output and assumptions.
pub(super) struct Slot<Key, Output>(Option<(Key, Rc<Output>, Assumptions)>);

impl<Key, Output> Default for Slot<Key, Output> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Key: PartialEq, Output> Slot<Key, Output> {
    /// Runs `stage` unless its key, customer and currency are those of last time. Either way, lists what it assumed.
    pub fn get(
        &mut self,
        key: Key,
        assumptions: &mut Assumptions,
        stage: impl FnOnce(&mut Assumptions) -> Result<Output>,
    ) -> Result<Rc<Output>> {
        let kept = self.0.take().filter(|(last, _, own)| *last == key && own.blank() == assumptions.blank());
        let (_, output, own) = self.0.insert(match kept {
            Some(kept) => kept,
            None => {
                let mut own = assumptions.blank();
                (key, Rc::new(stage(&mut own)?), own)
            }
        });
        assumptions.merge(own);
        Ok(output.clone())
    }
}

/// Speeds up a run of similar estimates. It never changes a result.
#[derive(Default)]
pub struct Cache {
    pub(super) site: Slot<SiteInput, Site>,
    /// That site's, from the making of its weather until its solar is first simulated.
    pub(super) sun_path: Option<SunPath>,
    pub(super) calendar: Slot<(Same<Site>, i32, u32), Calendar>,
    pub(super) owned: Slot<(Same<Calendar>, i32, ExistingSolarInput), Vec<f64>>,
    pub(super) billing: Passes,
    pub(super) planned: Slot<(Same<Load>, PlannedInput), Planned>,
    /// The calendar, tariffs and use in quarter-hours, once the hourly ones have shown that there are demand charges.
    pub(super) fine: Option<Box<Self>>,
    pub(super) clouds: Slot<Same<Calendar>, Clouds>,
    pub(super) sun: Slot<(Same<Calendar>, Design, bool), solar::Output>,
}
