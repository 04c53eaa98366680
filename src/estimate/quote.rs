//! An installer's quote is for one system. These price other sizes from it.

use super::{Case, System};
use crate::finance::{self, Equipment, FinanceInput, Terms};
use crate::input::Assumptions;
use crate::units::Unit;
use crate::{Error, Result};

/// A quote outside these multiples of the built-in price is more likely mistyped, or for another size, than real.
const LIKELY_PRICE_RATIOS: std::ops::Range<f64> = 0.2..1.8;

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

    /// The terms of `finance` for this case's system. A study that varies the way of paying gets its terms here.
    pub fn terms_of(&self, finance: &FinanceInput, equipment: Equipment, log: &mut Assumptions) -> Result<Terms> {
        let mut terms = finance::resolve(finance, &self.site.place, equipment, log)?;
        scale_to_quoted_sizes(&mut terms, finance, &self.system);
        Ok(terms)
    }

    /// Checks the sizes that `finance` says its quotes are for, which need not be the scenario's own, and applies them.
    pub(super) fn place_quotes(&mut self, finance: &FinanceInput) -> Result<()> {
        let log = &mut self.assumptions;
        let quoted_kw = log.optional("finance.quotedSizeKw", finance.quoted_size_kw)?;
        let quoted_kwh = log.optional("finance.quotedBatteryKwh", finance.quoted_battery_kwh)?;
        let has_rent = self.terms.quoted_rent().is_some();
        let is_suggested = self.solar.as_ref().is_some_and(|solar| solar.size_kw.is_none());
        if (finance.solar_cost.is_some() || has_rent) && is_suggested && quoted_kw.is_none() {
            return Err(Error::missing("solar.sizeKw", "Enter the system size that the quote is for."));
        }
        if finance.solar_cost.is_some() && quoted_kw == Some(0.0) {
            return Err(Error::invalid("finance.quotedSizeKw", "Enter the system size that the quote is for."));
        }
        let (own_kw, own_kwh) = (self.system.solar_kw, battery_kwh(&self.system));
        for (unit, quoted, own, is_priced) in [
            (Unit::Kw, quoted_kw, own_kw, finance.solar_cost.is_some() && (is_suggested || own_kw > 0.0)),
            (Unit::Kwh, quoted_kwh, own_kwh, finance.battery_cost.is_some() && own_kwh > 0.0),
        ] {
            if let Some(size) = quoted.filter(|&size| size != own && (is_priced || has_rent)) {
                log.caution(scaled_quote_note(unit, size));
            }
        }
        let size_kw = quoted_kw.unwrap_or(own_kw);
        if let Some(total) = finance.solar_cost.filter(|_| size_kw > 0.0 && self.solar.is_some()) {
            let usual = self.terms.costs.solar.total(size_kw);
            if !LIKELY_PRICE_RATIOS.contains(&(total / usual)) {
                let [own, usual] = [total, usual].map(|it| log.show(Unit::MoneyPerWatt, it / size_kw / 1000.0));
                log.caution(format!(
                    "Your quote comes to {own}, where about {usual} is usual. Check its price, and the size that it is for."
                ));
            }
        }
        scale_to_quoted_sizes(&mut self.terms, finance, &self.system);
        Ok(())
    }
}

/// Says that the price on show is not the one quoted, which was for `size` in kW of solar or kWh of battery.
pub fn scaled_quote_note(unit: Unit, size: f64) -> String {
    match (size > 0.0, unit) {
        (true, _) => {
            let size = unit.show(size, "");
            format!("Your quote is for {size}. The price of this size is worked out from it.")
        }
        (false, Unit::Kw) => "Your quote has no panels, so a typical price for them is added to it.".to_owned(),
        (false, _) => "Your quote has no battery, so a typical price for one is added to it.".to_owned(),
    }
}

fn battery_kwh(system: &System) -> f64 {
    system.working_battery().map_or(0.0, |battery| battery.usable_kwh)
}

fn scale_to_quoted_sizes(terms: &mut Terms, finance: &FinanceInput, system: &System) {
    let own = (system.solar_kw, battery_kwh(system));
    let (solar_kw, kwh) = (finance.quoted_size_kw.unwrap_or(own.0), finance.quoted_battery_kwh.unwrap_or(own.1));
    if (solar_kw, kwh) != own {
        let battery_kw = system.working_battery().map_or(0.0, |battery| battery.power_kw * kwh / battery.usable_kwh);
        terms.scale_quotes_from(solar_kw, kwh, battery_kw);
    }
}
