//! An installer's quote is for one system. These price other sizes from it.

use super::Case;
use crate::finance::{FinanceInput, Payment};
use crate::units::Unit;
use crate::{Error, Result};

impl Case {
    /// A copy in which any quoted price, which holds for the scenario's own system, scales with size.
    pub fn for_any_size(&self) -> Self {
        let mut case = self.clone();
        if case.terms.has_quote() {
            let (kwh, kw) = self.system.working_battery().map_or((0.0, 0.0), |it| (it.usable_kwh, it.power_kw));
            case.terms.scale_quotes_from(self.system.solar_kw, kwh, kw);
        }
        case
    }

    /// Ties the quotes to the sizes that `finance` says they are for, which need not be the scenario's own.
    pub(super) fn place_quotes(&mut self, finance: &FinanceInput) -> Result<()> {
        let log = &mut self.assumptions;
        let quoted_kw = log.optional("finance.quotedSizeKw", finance.quoted_size_kw)?;
        let quoted_kwh = log.optional("finance.quotedBatteryKwh", finance.quoted_battery_kwh)?;
        let has_rent = matches!(&self.terms.payment, Payment::Contract(it) if !it.per_kwh && it.price.is_some());
        let [quotes_solar, quotes_battery] =
            [finance.solar_cost, finance.battery_cost].map(|it| it.is_some() || has_rent);
        let is_suggested = self.solar.as_ref().is_some_and(|solar| solar.size_kw.is_none());
        if quotes_solar && is_suggested && quoted_kw.is_none() {
            return Err(Error::missing("solar.sizeKw", "Enter the system size that the quote is for."));
        }
        if finance.solar_cost.is_some() && quoted_kw == Some(0.0) {
            return Err(Error::invalid("finance.quotedSizeKw", "Enter the system size that the quote is for."));
        }
        let (own_kw, battery) = (self.system.solar_kw, self.system.working_battery());
        let (own_kwh, kw_per_kwh) = battery.map_or((0.0, 0.0), |it| (it.usable_kwh, it.power_kw / it.usable_kwh));
        let other_kw =
            quoted_kw.filter(|&kw| quotes_solar && kw != own_kw && (is_suggested || own_kw > 0.0 || has_rent));
        let other_kwh = quoted_kwh.filter(|&kwh| quotes_battery && kwh != own_kwh && (own_kwh > 0.0 || has_rent));
        for (unit, size) in [(Unit::Kw, other_kw), (Unit::Kwh, other_kwh)] {
            if let Some(size) = size.map(|size| log.show(unit, size)) {
                log.note(format!("Your quote is for {size}. The price of this size is worked out from it."));
            }
        }
        if other_kw.is_some() || other_kwh.is_some() {
            let kwh = quoted_kwh.unwrap_or(own_kwh);
            self.terms.scale_quotes_from(quoted_kw.unwrap_or(own_kw), kwh, kwh * kw_per_kwh);
        }
        Ok(())
    }
}
