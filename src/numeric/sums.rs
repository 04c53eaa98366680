//! Sums for hot loops. A bill's are in explicit SIMD, since the compiler turns their comparisons into branches.

use wide::f64x4;

use crate::compare::at_least;

/// `Σ term(value)`, in four running totals so that no addition waits for the last.
#[inline(always)]
pub fn sum_of(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let (blocks, rest) = values.as_chunks::<4>();
    let lanes = blocks.iter().fold([0.0; 4], |lanes, block| std::array::from_fn(|at| lanes[at] + term(block[at])));
    rest.iter().fold((lanes[0] + lanes[2]) + (lanes[1] + lanes[3]), |sum, &value| sum + term(value))
}

#[inline(always)]
fn clamped(values: f64x4, most: f64) -> f64x4 {
    values.fast_max(f64x4::ZERO).fast_min(f64x4::splat(most))
}

/// The first four of `values`, with zeros for any that it lacks.
#[inline(always)]
fn lanes(values: &[f64]) -> f64x4 {
    #[cold]
    #[inline(never)]
    fn padded(values: &[f64]) -> f64x4 {
        f64x4::from_array(std::array::from_fn(|lane| values.get(lane).copied().unwrap_or(0.0)))
    }
    values.first_chunk().map_or_else(|| padded(values), |&four| f64x4::from_array(four))
}

/// `values` four at a time, as far as they go.
#[inline(always)]
fn blocks(values: &[f64]) -> impl Iterator<Item = f64x4> {
    values.as_chunks().0.iter().copied().map(f64x4::from_array)
}

/// The few that [`blocks`] leaves.
#[inline(always)]
fn rest(values: &[f64]) -> f64x4 {
    match values.as_chunks::<4>().1 {
        [] => f64x4::ZERO,
        few => lanes(few),
    }
}

#[inline(always)]
fn add_by_sign([ups, downs]: [f64x4; 2], (above, below): (f64x4, f64x4), most: f64) -> [f64x4; 2] {
    [ups + above.fast_max(f64x4::ZERO), downs + clamped(-below, most)]
}

/// `Σ max(above, 0)` and `Σ min(max(−below, 0), most)`: imports and exports, where both lists are the grid's power.
#[inline]
pub fn sums_by_sign(above: &[f64], below: &[f64], most: f64) -> [f64; 2] {
    let add = |sums, pair| add_by_sign(sums, pair, most);
    let sums = blocks(above).zip(blocks(below)).fold([f64x4::ZERO; 2], add);
    add(sums, (rest(above), rest(below))).map(f64x4::reduce_add)
}

/// The sums of the positive values, and of the negative ones without their sign.
pub fn totals_by_sign(values: &[f64]) -> [f64; 2] {
    sums_by_sign(values, values, f64::INFINITY)
}

/// [`sums_by_sign`] for each column of some rows, given where those start and their length. It tells `take` of each column.
#[inline]
pub fn column_sums_by_sign(
    above: &[f64],
    below: &[f64],
    most: f64,
    (starts, length): (&[usize], usize),
    mut take: impl FnMut(usize, [f64; 2]),
) {
    if std::ptr::eq(above, below) && most == f64::INFINITY && length.is_multiple_of(8) {
        return (0..length).step_by(8).for_each(|first| eight_columns_by_sign(above, starts, first, &mut take));
    }
    for column in (0..length).step_by(4) {
        let pairs = starts.iter().map(|start| (lanes(&above[start + column..]), lanes(&below[start + column..])));
        let [ups, downs] =
            pairs.fold([f64x4::ZERO; 2], |sums, pair| add_by_sign(sums, pair, most)).map(f64x4::to_array);
        (0..4.min(length - column)).for_each(|lane| take(column + lane, [ups[lane], downs[lane]]));
    }
}

/// The usual case of one meter and no limit, which needs half the work.
#[inline(always)]
fn eight_columns_by_sign(values: &[f64], starts: &[usize], first: usize, take: &mut impl FnMut(usize, [f64; 2])) {
    let (mut ups, mut downs) = ([f64x4::ZERO; 2], [f64x4::ZERO; 2]);
    for start in starts {
        for (half, block) in blocks(&values[start + first..][..8]).enumerate() {
            let up = block.fast_max(f64x4::ZERO);
            ups[half] += up;
            downs[half] += up - block;
        }
    }
    let (ups, downs) = (ups.map(f64x4::to_array), downs.map(f64x4::to_array));
    (0..8).for_each(|lane| take(first + lane, [ups.as_flattened()[lane], downs.as_flattened()[lane]]));
}

/// `Σ min(max(sign × value, 0), most) × weight`: imports or exports at their prices.
pub fn weighted_part(values: &[f64], sign: f64, most: f64, weights: &[f64]) -> f64 {
    let add = |sum, (values, weights): (f64x4, f64x4)| sum + clamped(values * sign, most) * weights;
    add(blocks(values).zip(blocks(weights)).fold(f64x4::ZERO, add), (rest(values), rest(weights))).reduce_add()
}

/// `each` of the values of some lists, four at a time, as far as the first goes. The compiler often leaves such a loop
/// unvectorized for WebAssembly.
#[inline(always)]
pub fn in_lanes<const LISTS: usize>(lists: [&[f64]; LISTS], each: impl Fn([f64x4; LISTS]) -> f64x4) -> Vec<f64> {
    let count = lists[0].len();
    let wholes = lists.map(|list| &list.as_chunks::<4>().0[..count / 4]);
    let mut made: Vec<[f64; 4]> = Vec::with_capacity(count / 4 + 1);
    made.extend((0..count / 4).map(|block| each(wholes.map(|list| f64x4::from_array(list[block]))).to_array()));
    made.push(each(lists.map(|list| rest(&list[..count]))).to_array());
    let mut values = made.into_flattened();
    values.truncate(count);
    values
}

/// `Σ value`.
pub fn total(values: &[f64]) -> f64 {
    let (eights, last) = values.as_chunks::<8>();
    let add = |[low, high]: [f64x4; 2], eight: &[f64; 8]| [low + lanes(eight), high + lanes(&eight[4..])];
    let [low, high] = eights.iter().fold([f64x4::ZERO; 2], add);
    last.iter().fold((low + high).reduce_add(), |sum, value| sum + value)
}

/// `Σ a × b`, as far as both go.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let count = a.len().min(b.len());
    let (a, b) = (&a[..count], &b[..count]);
    blocks(a).zip(blocks(b)).fold(rest(a) * rest(b), |sum, (a, b)| sum + a * b).reduce_add()
}

/// The highest of `sign × value`, which is −∞ for no values.
#[inline(always)]
fn top(values: &[f64], sign: f64) -> f64 {
    let lanes = blocks(values).fold(f64x4::splat(f64::NEG_INFINITY), |top, block| top.fast_max(block * sign));
    let top = lanes.fast_reduce_max();
    values.as_chunks::<4>().1.iter().fold(top, |top, value| at_least(sign * value, top))
}

/// −∞ for no values.
pub fn highest(values: &[f64]) -> f64 {
    top(values, 1.0)
}

/// ∞ for no values.
pub fn lowest(values: &[f64]) -> f64 {
    -top(values, -1.0)
}

/// The mean, which is zero for no values.
#[cfg(feature = "studies")]
pub fn mean<T: std::borrow::Borrow<f64>>(values: impl IntoIterator<Item = T>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0u32), |(sum, count), value| (sum + value.borrow(), count + 1));
    sum / f64::from(count.max(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Seven values, so that three are left over after the lanes.
    const VALUES: [f64; 7] = [1.0, -2.0, 4.0, -8.0, 16.0, -32.0, 64.0];

    #[test]
    fn values_beyond_the_last_whole_block_count() {
        assert_eq!(sums_by_sign(&VALUES, &VALUES, 10.0), [85.0, 20.0]);
        assert_eq!([lowest(&VALUES), highest(&VALUES), highest(&VALUES[..4])], [-32.0, 64.0, 4.0]);
        assert_eq!(total(&[VALUES, VALUES, VALUES].concat()), 129.0);
        assert_eq!(in_lanes([&VALUES, &[1.0; 9]], |[a, b]| a - b), VALUES.map(|value| value - 1.0));
        assert_eq!(dot(&VALUES, &[1.0; 6]), -21.0);
        assert_eq!(weighted_part(&VALUES, -1.0, 10.0, &[9.0, 1.0, 9.0, 2.0, 9.0, 3.0, 9.0]), 48.0);
    }

    #[test]
    fn columns_stop_at_their_rows_end() {
        let mut columns = Vec::new();
        column_sums_by_sign(&VALUES, &VALUES, 10.0, (&[0, 5], 2), |column, sums| columns.push((column, sums)));
        assert_eq!(columns, [(0, [1.0, 10.0]), (1, [64.0, 2.0])]);
    }
}
