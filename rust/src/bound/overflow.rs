//! The exact dynamic value of two products, at every pair of stock levels.

use super::mismatch::{Demand, Economics};

/// A product's first-choice shoppers, and the share of them who would take the other product.
#[derive(Clone, Copy)]
pub struct Following {
    pub mean: f64,
    pub flexible: f64,
}

/// The least cost of leftovers and lost sales over all stock levels, and how many pairs of levels that took.
pub fn least_mismatch(followings: [Following; 2], economics: Economics) -> (f64, usize) {
    let Economics { underage, overage, .. } = economics;
    let [first, second] = followings;
    let demands = followings.map(|own| Demand::new(own.mean, 0.0));
    // One more than the most worth stocking if every shopper who accepts a product came to it.
    let [rows, columns] = [(first, second), (second, first)].map(|(own, other)| {
        let all = Demand::new(own.mean + other.flexible * other.mean, 0.0);
        let mut enough = 0.0;
        let short = all.chances.iter().take_while(|&chance| {
            enough += chance;
            enough * (underage + overage) < underage
        });
        all.least + short.count() + 1
    });
    let of_first = leftovers(&demands[0], rows, &demands[1], columns, second.flexible);
    let of_second = leftovers(&demands[1], columns, &demands[0], rows, first.flexible);
    let mut best = 0.0;
    for (row, seconds) in of_second.chunks(columns).enumerate() {
        let mut sold_out = underage * row as f64;
        for (second, first) in seconds.iter().zip(of_first[row..].iter().step_by(rows)) {
            let profit = sold_out - (underage + overage) * (first + second);
            best = if profit > best { profit } else { best };
            sold_out += underage;
        }
    }
    (underage * (first.mean + second.mean) - best, rows * columns)
}

/// A product's expected leftover, with a row for each of the other's stock levels and a column for each of
/// its own. Each shopper whom the other turns away comes to it with chance `flexible`.
fn leftovers(own: &Demand, levels: usize, other: &Demand, other_levels: usize, flexible: f64) -> Vec<f64> {
    let (mut alone, mut enough) = (vec![0.0; levels], 0.0);
    for stock in 1..levels {
        enough += own.chance(stock - 1);
        alone[stock] = alone[stock - 1] + enough;
    }
    // The leftover in the seasons when the other sells out, times their chance. With a unit less, the other
    // turns one more shopper away in each of them.
    let (mut sold_out, mut scratch, mut spare) = (vec![0.0; levels], vec![0.0; levels], 1.0);
    let mut table = vec![0.0; levels * other_levels];
    for other_stock in (0..other_levels.max(other.least + other.chances.len())).rev() {
        let chance = other.chance(other_stock);
        for ((value, pair), alone) in scratch[1..].iter_mut().zip(sold_out.windows(2)).zip(&alone[1..]) {
            *value = chance * alone + flexible * pair[0] + (1.0 - flexible) * pair[1];
        }
        std::mem::swap(&mut sold_out, &mut scratch);
        spare -= chance;
        if let Some(row) = table.chunks_mut(levels).nth(other_stock) {
            for ((value, sold_out), alone) in row.iter_mut().zip(&sold_out).zip(&alone) {
                *value = sold_out + spare * alone;
            }
        }
    }
    table
}
