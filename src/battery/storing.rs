//! A year of storing spare solar beside four sizes of array at once, for the search among sizes.

use wide::f32x4;

use super::Battery;
use super::device::Device;
use crate::compare::hoisted;
use crate::tariff::{Cells, Energy};

/// For each of `sizes_kw`, every cell's energy without the battery and with it. None where it has a Ragone curve.
pub(crate) fn storing_spare_solar(
    battery: &Battery,
    (cells, step_hours): (&Cells, f64),
    [load_kw, kw_per_kw]: [&[f64]; 2],
    sizes_kw: [f64; 4],
) -> Option<[[Vec<Energy>; 2]; 4]> {
    let device = Device::new(battery, step_hours);
    let [charging, discharging] = device.bands[..] else { return None };
    let [kwh_in, kwh_out] = [charging, discharging].map(|band| band.drawn_kwh(1.0));
    let lanes = |value: f64| f32x4::splat(value as f32);
    let (capacity_kwh, power_kw) = (device.capacity_kwh, device.power_kw);
    let [kw_in, kw_out, kwh_in, kwh_out, capacity_kwh, lowest_kw, highest_kw, zero] =
        hoisted([1.0 / kwh_in, 1.0 / kwh_out, kwh_in, kwh_out, capacity_kwh, -power_kw, power_kw, 0.0].map(lanes));
    let sizes_kw = hoisted(f32x4::from_array(sizes_kw.map(|kw| kw as f32)));

    let (mut held_kwh, mut sums_kw) = (zero, vec![[zero; 4]; cells.count()]);
    for ((&load_kw, &kw_per_kw), cell) in load_kw.iter().zip(kw_per_kw).zip(cells.by_step(|cell| cell as u16)) {
        let net_kw = lanes(load_kw) - sizes_kw * lanes(kw_per_kw);
        let wanted_kw = net_kw.fast_max(lowest_kw).fast_min(highest_kw);
        let left_kwh =
            (held_kwh - (wanted_kw * kwh_in).fast_max(wanted_kw * kwh_out)).fast_max(zero).fast_min(capacity_kwh);
        let drawn_kwh = std::mem::replace(&mut held_kwh, left_kwh) - left_kwh;
        let grid_kw = net_kw - (drawn_kwh * kw_in).fast_min(drawn_kwh * kw_out);
        let [bought_alone_kw, bought_kw] = [net_kw, grid_kw].map(|kw| kw.fast_max(zero));
        let parts_kw = [bought_alone_kw, bought_alone_kw - net_kw, bought_kw, bought_kw - grid_kw];
        sums_kw[usize::from(cell)].iter_mut().zip(parts_kw).for_each(|(sum, kw)| *sum += kw);
    }
    let energy = |size: usize, first_part: usize| {
        let kwh = |kw: &f32x4| step_hours * f64::from(kw.as_array()[size]);
        sums_kw
            .iter()
            .map(|it| Energy { import_kwh: kwh(&it[first_part]), export_kwh: kwh(&it[first_part + 1]) })
            .collect()
    };
    Some(std::array::from_fn(|size| [energy(size, 0), energy(size, 2)]))
}
