//! A smooth function of a score and of s = 1 / sqrt(shape), as one polynomial for all shapes from 1 up.

use std::array::from_fn;
use std::f64::consts::PI;

/// Coefficients for `Z` powers of the score and `S` powers of 2s - 1.
pub struct Surface<const Z: usize, const S: usize>([[f64; Z]; S]);

impl<const Z: usize, const S: usize> Surface<Z, S> {
    /// Interpolates `function(s, score)` at Chebyshev nodes, for scores within `reach` of 0.
    pub fn fit(reach: f64, function: impl Fn(f64, f64) -> f64) -> Self {
        let at_nodes: [[f64; Z]; S] = from_fn(|row| {
            let s = f64::midpoint(node::<S>(row), 1.0);
            let scaled = interpolate::<Z>(&from_fn(|column| function(s, reach * node::<Z>(column))));
            from_fn(|power| scaled[power] / reach.powf(power as f64))
        });
        let by_score: [[f64; S]; Z] = from_fn(|power| interpolate(&from_fn(|row| at_nodes[row][power])));
        Self(from_fn(|row| from_fn(|power| by_score[power][row])))
    }

    /// The polynomials in the score for the function at `s`, and for its derivative in s.
    #[inline(always)]
    pub fn section(&self, s: f64) -> ([f64; Z], [f64; Z]) {
        let (mut value, mut slope) = ([0.0; Z], [0.0; Z]);
        for row in self.0.iter().rev() {
            for power in 0..Z {
                slope[power] = slope[power] * (2.0 * s - 1.0) + 2.0 * value[power];
                value[power] = value[power] * (2.0 * s - 1.0) + row[power];
            }
        }
        (value, slope)
    }
}

fn node<const N: usize>(index: usize) -> f64 {
    (PI * (index as f64 + 0.5) / N as f64).cos()
}

/// The powers' coefficients of the polynomial with these values at the Chebyshev nodes.
fn interpolate<const N: usize>(values: &[f64; N]) -> [f64; N] {
    let mut coefficients = [0.0; N];
    // T(-1) = T(1) = x starts the recurrence.
    let (mut previous, mut chebyshev): ([f64; N], [f64; N]) =
        (from_fn(|power| f64::from(power == 1)), from_fn(|power| f64::from(power == 0)));
    for degree in 0..N {
        let angle = PI * degree as f64 / N as f64;
        let projection: f64 = (0..N).map(|index| values[index] * (angle * (index as f64 + 0.5)).cos()).sum();
        let weight = projection * if degree == 0 { 1.0 } else { 2.0 } / N as f64;
        for power in 0..N {
            coefficients[power] += weight * chebyshev[power];
        }
        let next =
            from_fn(|power| if power == 0 { 0.0 } else { 2.0 * chebyshev[power - 1] } - previous[power]);
        (previous, chebyshev) = (chebyshev, next);
    }
    coefficients
}
