//! The lowest point of a function that is made of a few straight parts and curves upwards, as a bill does.

/// The step over which a slope is measured.
const NUDGE: f64 = 1e-4;
const MOST_CORNERS: usize = 3;

#[derive(Clone, Copy)]
struct Tangent {
    share: f64,
    value: f64,
    slope: f64,
}

/// The share from 0 to 1 at which `value_at` is lowest, to within about `slack`, and that value. It must be zero at 0.
/// The tangents at two points cross at a corner, or else near one.
pub fn lowest_on_line(slack: f64, value_at: &mut dyn FnMut(f64) -> f64) -> (f64, f64) {
    let (mut low, mut best) = (Tangent { share: 0.0, value: 0.0, slope: value_at(NUDGE) / NUDGE }, (0.0, 0.0));
    if low.slope > -slack {
        return best;
    }
    let value = value_at(1.0);
    let mut high = Tangent { share: 1.0, value, slope: (value - value_at(1.0 - NUDGE)) / NUDGE };
    best = if value < 0.0 { (1.0, value) } else { best };
    for _ in 0..MOST_CORNERS {
        let gap = high.value - high.slope * high.share - (low.value - low.slope * low.share);
        let share = gap / (low.slope - high.slope);
        if !(high.slope > 0.0 && share > low.share && share < high.share) {
            break;
        }
        let value = value_at(share);
        best = if value < best.1 { (share, value) } else { best };
        if value - (low.value + low.slope * (share - low.share)) < slack {
            break;
        }
        let slope = (value_at(share + NUDGE) - value) / NUDGE;
        *(if slope < 0.0 { &mut low } else { &mut high }) = Tangent { share, value, slope };
    }
    best
}

#[cfg(test)]
mod tests {
    use super::lowest_on_line;

    #[test]
    fn it_finds_an_end_or_the_lowest_of_several_corners() {
        assert_eq!(lowest_on_line(1e-6, &mut |share| share), (0.0, 0.0));
        assert_eq!(lowest_on_line(1e-6, &mut |share| -share), (1.0, -1.0));
        // The last two lines cross at 0.6.
        let (share, value) = lowest_on_line(1e-6, &mut |x| (-10.0 * x).max(-1.8 - x).max(5.0 * x - 5.4));
        assert!((share - 0.6).abs() < 1e-6 && (value + 2.4).abs() < 1e-6, "{share} {value}");
    }
}
