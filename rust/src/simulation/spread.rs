//! The mean and variance of profit, added in an order that no thread or instruction set can change.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spread {
    seasons: f64,
    pub mean: f64,
    /// The sum of squared distances from the mean.
    squares: f64,
}

impl Spread {
    /// Of at least one value.
    #[inline(always)]
    pub(super) fn of(values: &[f64]) -> Self {
        const SUMS: usize = 16;
        // Measured from one of the values, so that a large mean does not swamp a small variance.
        let (origin, seasons) = (values[0], values.len() as f64);
        let (whole, rest) = values.as_chunks::<SUMS>();
        let mut padded = [origin; SUMS];
        padded[..rest.len()].copy_from_slice(rest);
        let (mut sums, mut squares) = ([0.0; SUMS], [0.0; SUMS]);
        for chunks in [whole, &[padded]] {
            for chunk in chunks {
                for k in 0..SUMS {
                    let distance = chunk[k] - origin;
                    sums[k] += distance;
                    squares[k] += distance * distance;
                }
            }
        }
        let (sum, squares): (f64, f64) = (sums.iter().sum(), squares.iter().sum());
        Self { seasons, mean: origin + sum / seasons, squares: (squares - sum * sum / seasons).max(0.0) }
    }

    /// Chan's rule for pooling two samples.
    pub(super) fn add(&mut self, other: Self) {
        let (shift, share) = (other.mean - self.mean, other.seasons / (self.seasons + other.seasons));
        self.squares += other.squares + shift * shift * self.seasons * share;
        self.mean += shift * share;
        self.seasons += other.seasons;
    }

    /// The standard error of the mean; infinite for one season, which says nothing about it.
    pub fn std_error(self) -> f64 {
        if self.seasons > 1.0 {
            (self.squares / (self.seasons - 1.0) / self.seasons).sqrt()
        } else {
            f64::INFINITY
        }
    }
}
