//! One step's decision for a plain battery, reduced to four storage levels so that it can be made again quickly.
//!
//! Such a battery makes at most four offers: to charge or discharge, while the site imports or exports. Their prices do
//! not depend on the step's flows, and so neither does the energy that is worth more than each of them.

use wide::f64x4;

use super::{Piece, is_concave};
use crate::battery::device::{Device, Flow};
use crate::compare::at_least;

/// The energy to keep from each offer: charging on imports, then on exports, and discharging on each.
#[derive(Debug, Clone, Copy)]
pub struct Levels(f64x4);

impl Levels {
    /// The levels at a step's prices, given the worth after it. There are none where the decision is not that simple.
    pub fn new(device: &Device, import_per_kwh: f64, export_per_kwh: f64, later: &[Piece]) -> Option<Self> {
        let [charging, discharging] = device.bands[..] else { return None };
        let is_usual = (0.0..=import_per_kwh).contains(&export_per_kwh) && is_concave(later);
        // At equal prices the step acts now rather than later.
        let kept_kwh = |is_charging: bool, grid_price: f64| {
            let band = if is_charging { charging } else { discharging };
            let price = (grid_price - band.wear_per_kwh) * band.ac_per_stored;
            let dearer = later.iter().take_while(|piece| piece.price > price || is_charging && piece.price == price);
            dearer.last().map_or(0.0, |piece| piece.to_kwh)
        };
        (is_usual && device.curtailed_beyond_kw == f64::INFINITY).then(|| {
            let offers =
                [(true, import_per_kwh), (true, export_per_kwh), (false, import_per_kwh), (false, export_per_kwh)];
            Self(offers.map(|(is_charging, price)| kept_kwh(is_charging, price)).into())
        })
    }

    /// What [`super::best_draw_kwh`] gives for `flow`, with no branch to mispredict.
    #[inline]
    pub fn draw_kwh(&self, device: &Device, flow: Flow, held_kwh: f64) -> f64 {
        let (lowest_kw, highest_kw) = device.range_kw(flow);
        let [lowest, highest] = [lowest_kw, highest_kw].map(f64x4::splat);
        let ends_kw = f64x4::from_array([flow.net_kw, 0.0, flow.net_kw, highest_kw]).fast_max(lowest).fast_min(highest);
        let [charging, discharging] = [0, 1].map(|band| device.bands[band].drawn_kwh(1.0));
        let ends_kwh = ends_kw.fast_min([0.0, 0.0, f64::INFINITY, f64::INFINITY].into())
            * f64x4::from_array([charging, charging, discharging, discharging]);
        // A site that exports has no imports to discharge on.
        let is_absent = ends_kwh.simd_lt(f64x4::from_array([f64::MIN, f64::MIN, 0.0, f64::MIN]));
        let lowest_kwh = lowest * charging;
        let drawn = is_absent.select(lowest_kwh, (f64x4::splat(held_kwh) - self.0).fast_min(ends_kwh));
        let [a, b, c, d] = drawn.fast_max(lowest_kwh).to_array();
        at_least(at_least(a, b), at_least(c, d))
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Cap, Offers, Step, Worth, best_draw_kwh};
    use super::*;
    use crate::battery::{BatteryInput, ChargeFrom, DischargeTo, resolve};
    use crate::input::{Assumptions, Customer};
    use crate::random::Random;

    #[test]
    fn levels_decide_as_the_general_search_does() {
        let mut random = Random::new(3);
        for round in 0..60 {
            let input = BatteryInput {
                charge_from: Some([ChargeFrom::Surplus, ChargeFrom::Solar, ChargeFrom::Grid][round % 3]),
                discharge_to: Some([DischargeTo::Load, DischargeTo::Grid][round % 2]),
                wear_cost_per_kwh: Some(0.02 * (round % 5) as f64),
                ..BatteryInput::default()
            };
            let battery = resolve(&input, true, 10.0, &mut Assumptions::new(Customer::Home)).unwrap();
            let device = Device::new(&battery, 1.0).selling_solar(round % 7 == 0);
            let (mut worth, mut offers) = (Worth::nothing(device.capacity_kwh), Offers::default());
            for _ in 0..200 {
                let [load, solar, price, share, held] = std::array::from_fn(|_| random.uniform());
                // Few prices, so that ties are common.
                let import_per_kwh = 0.1 * (1.0 + (3.0 * price).floor());
                let export_per_kwh = import_per_kwh * (3.0 * share).floor() / 2.0;
                let (flow, held_kwh) =
                    (Flow::new(4.0 * load, (14.0 * solar - 6.0).max(0.0)), held * device.capacity_kwh);
                offers.set(&device, Step { flow, import_per_kwh, export_per_kwh }, Cap::NONE);
                let levels = Levels::new(&device, import_per_kwh, export_per_kwh, worth.pieces()).unwrap();
                let expected_kwh = best_draw_kwh(&offers, worth.pieces(), held_kwh);
                assert!((levels.draw_kwh(&device, flow, held_kwh) - expected_kwh).abs() < 1e-9, "{round} {flow:?}");
                worth.step_back(&offers);
            }
        }
    }
}
