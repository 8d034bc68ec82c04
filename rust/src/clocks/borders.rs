//! Where each product's shoppers begin and end as its neighbours sell out, counted in expected shoppers.

use std::ops::Range;

use crate::error::{Result, require};

/// One side of one product. Its border `k` holds while the `k` nearest neighbours on that side are sold out,
/// so the last is the end of its window.
#[derive(Clone, Copy, Default)]
pub struct Side {
    /// The index of border 0 in `Borders::positions`.
    pub first: usize,
    /// How many neighbours' windows overlap this product's.
    pub rivals: usize,
    /// -1 toward lower locations, 1 toward higher.
    pub direction: isize,
}

impl Side {
    #[inline(always)]
    pub fn end(self) -> usize {
        self.first + self.rivals
    }

    /// The neighbour `distance` places away from `product`; out of range past either end of the line.
    #[inline(always)]
    pub fn neighbour(self, product: usize, distance: usize) -> usize {
        product.wrapping_add_signed(self.direction * distance.cast_signed())
    }

    /// The borders that the product moves out to, one for each rival that sells out.
    #[inline(always)]
    pub fn steps(self) -> Range<usize> {
        self.first + 1..self.end() + 1
    }
}

#[derive(Clone, Default)]
pub struct Borders {
    /// Each product's lower side and upper side.
    pub sides: Vec<[Side; 2]>,
    pub positions: Vec<f64>,
}

impl Borders {
    /// Lays out `count` products with every position at 0. `overlap(i, j)`, for `i < j`, must hold for every
    /// pair that lies between a pair for which it holds.
    pub fn arrange(count: usize, overlap: impl Fn(usize, usize) -> bool) -> Self {
        let mut total = 0;
        let mut side = |rivals, direction| {
            total += rivals + 1;
            Side { first: total - rivals - 1, rivals, direction }
        };
        let sides = (0..count).map(|j| {
            let below = side((0..j).rev().take_while(|&i| overlap(i, j)).count(), -1);
            [below, side((j + 1..count).take_while(|&k| overlap(j, k)).count(), 1)]
        });
        Self { sides: sides.collect(), positions: vec![0.0; total] }
    }

    /// From the CDF at the windows' ends and at the midpoints, laid out as in Python's `Windows`.
    pub fn from_windows(arrivals: f64, low: &[f64], high: &[f64], middle: &[f64]) -> Result<Self> {
        let count = low.len();
        require(high.len() == count && middle.len().is_multiple_of(count), "window arrays differ in length")?;
        require(low.is_sorted() && high.is_sorted(), "the preferences' CDF must be finite and never fall")?;
        require(arrivals.is_finite() && arrivals >= 0.0, "arrivals must be finite and at least 0")?;
        let depth = middle.len().checked_div(count).unwrap_or(0);
        let mut borders = Self::arrange(count, |i, j| j - i <= depth && low[j] < high[i]);
        for j in 0..count {
            let [below, above] = borders.sides[j];
            borders.positions[below.end()] = arrivals * low[j];
            borders.positions[above.end()] = arrivals * high[j];
            for k in 0..above.rivals {
                for index in borders.shared(j, k) {
                    borders.positions[index] = arrivals * middle[j * depth + k];
                }
            }
        }
        Ok(borders)
    }

    /// The two entries for the midpoint of `product` and the one after it, past `skipped` others.
    pub fn shared(&self, product: usize, skipped: usize) -> [usize; 2] {
        [self.sides[product][1].first + skipped, self.sides[product + skipped + 1][0].first + skipped]
    }

    pub fn products(&self) -> usize {
        self.sides.len()
    }

    /// The two ends of a product's window.
    pub fn window(&self, product: usize) -> [f64; 2] {
        self.sides[product].map(|side| self.positions[side.end()])
    }

    /// The expected shoppers whose first choice is this product.
    pub fn first_choice(&self, product: usize) -> f64 {
        let [below, above] = self.sides[product];
        (self.positions[above.first] - self.positions[below.first]).max(0.0)
    }
}
