//! The borders between products, on a line of customers: quantiles in a simulation, ideal points in a replay.

use crate::error::{Result, require};

/// Where each product's customers begin and end. Every interval holds its lower end and not its upper.
pub struct Borders {
    pub low: Vec<f64>,
    pub high: Vec<f64>,
    /// At `j * depth + k`: where product `j` gives way to product `j + k + 1`.
    middle: Vec<f64>,
    depth: usize,
}

impl Borders {
    /// Takes the fields of Python's `Windows`, with `middle` row by row.
    pub fn new(low: &[f64], high: &[f64], middle: &[f64]) -> Result<Self> {
        let products = low.len();
        let depth = middle.len().checked_div(products).unwrap_or(0);
        require(high.len() == products && middle.len() == products * depth, "borders differ in length")?;
        require(low.iter().chain(high).chain(middle).all(|x| x.is_finite()), "borders must be finite")?;
        let mut borders = Self { low: low.to_vec(), high: high.to_vec(), middle: middle.to_vec(), depth };
        borders.make_monotone();
        Ok(borders)
    }

    pub fn products(&self) -> usize {
        self.low.len()
    }

    /// The upper border of `product` while `next` is the next one in stock.
    #[inline(always)]
    pub fn upper(&self, product: usize, next: usize) -> f64 {
        let skipped = next - product - 1;
        if skipped < self.depth { self.middle[product * self.depth + skipped] } else { self.high[product] }
    }

    /// The upper borders of `product` with each later product that takes customers from it.
    pub fn contested(&self, product: usize) -> &[f64] {
        let row = &self.middle[product * self.depth..][..self.depth];
        &row[..row.partition_point(|&border| border < self.high[product])]
    }

    /// The most later products that take customers from any one.
    pub fn rivals(&self) -> usize {
        (0..self.products()).map(|product| self.contested(product).len()).max().unwrap_or(0)
    }

    /// The customers whose first choice is `product`.
    pub fn first_choice(&self, product: usize) -> (f64, f64) {
        let before = if product == 0 { f64::NEG_INFINITY } else { self.upper(product - 1, product) };
        (self.low[product].max(before), self.upper(product, product + 1))
    }

    /// The engines rely on borders that rise with both products, which rounding can break by a hair.
    fn make_monotone(&mut self) {
        let (products, depth) = (self.products(), self.depth);
        for j in (0..products).rev() {
            let mut ceiling = self.high[j].min(self.high.get(j + 1).copied().unwrap_or(f64::INFINITY));
            self.high[j] = ceiling;
            for k in (0..depth).rev() {
                if j + k + 1 < products {
                    let beyond = self.upper(j + 1, j + k.max(1) + 1);
                    ceiling = ceiling.min(self.middle[j * depth + k]).min(beyond);
                }
                self.middle[j * depth + k] = ceiling;
            }
            let next_low = self.low.get(j + 1).copied().unwrap_or(f64::INFINITY);
            self.low[j] = self.low[j].min(ceiling).min(next_low);
        }
    }
}

/// The borders at which the accounts need a count of the customers below: at most three a product.
pub struct Marks {
    /// Distinct and rising.
    pub points: Vec<f64>,
    pub products: Vec<Reach>,
}

/// A product's window and its first-choice interval, as positions in `Marks::points`.
#[derive(Clone, Copy)]
pub struct Reach {
    pub low: usize,
    pub high: usize,
    pub first_low: usize,
    pub first_high: usize,
}

impl Marks {
    pub fn of(borders: &Borders) -> Self {
        let ends = |j| {
            let (first_low, first_high) = borders.first_choice(j);
            [borders.low[j], borders.high[j], first_low, first_high]
        };
        let mut points: Vec<f64> = (0..borders.products()).flat_map(ends).collect();
        points.sort_by(f64::total_cmp);
        points.dedup();
        let products = (0..borders.products())
            .map(|j| ends(j).map(|end| points.partition_point(|&point| point < end)))
            .map(|[low, high, first_low, first_high]| Reach { low, high, first_low, first_high })
            .collect();
        Self { points, products }
    }
}
