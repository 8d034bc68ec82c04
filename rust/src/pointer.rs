//! The exact expected sales under retailer-controlled substitution.
//!
//! Lay all units in one line. Lemma 2 then moves a pointer along it: each type of shopper pushes it on by a
//! Poisson count, as far as the last product that suits them, and it skips what is left of a product whose
//! window has closed. The counts are independent, so the pointer's distribution can be carried exactly.

use rayon::prelude::*;

use crate::clocks::borders::Borders;
use crate::clocks::lanes::vectorised;
use crate::error::{Result, require};
use crate::priority;
use crate::runtime::Stop;

/// Probabilities below this are dropped from the tails.
const NEGLIGIBLE: f64 = 1e-16;

/// The probabilities of consecutive whole numbers from `least` up.
struct Distribution {
    least: u64,
    mass: Vec<f64>,
}

impl Distribution {
    /// Built outward from the mode by ratios, so that no term underflows however large the mean.
    fn poisson(mean: f64) -> Self {
        let mode = mean as u64;
        let run = |ratios: &mut dyn Iterator<Item = f64>| -> Vec<f64> {
            let terms = ratios.scan(1.0, |term, ratio| {
                *term *= ratio;
                Some(*term)
            });
            terms.take_while(|&term| term > NEGLIGIBLE).collect()
        };
        let mut mass = run(&mut (1..=mode).rev().map(|count| count as f64 / mean));
        let least = mode - mass.len() as u64;
        mass.reverse();
        mass.push(1.0);
        mass.extend(run(&mut (mode + 1..u64::MAX).map(|count| mean / count as f64)));
        let total: f64 = mass.iter().sum();
        Self { least, mass: mass.into_iter().map(|term| term / total).collect() }
    }

    /// Becomes the distribution of min(self + count, ceiling).
    #[inline(always)]
    fn advance(&mut self, count: &Self, ceiling: u64, stop: &Stop) -> Result<()> {
        let least = (self.least + count.least).min(ceiling);
        let (room, reach) = ((ceiling - least) as usize, self.mass.len() + count.mass.len() - 1);
        let mut mass = vec![0.0; room.min(reach)];
        for (offset, &chance) in self.mass.iter().enumerate().take(room) {
            stop.check()?;
            for (sum, &term) in mass[offset..].iter_mut().zip(&count.mass) {
                *sum += chance * term;
            }
        }
        if reach > room {
            mass.push((1.0 - mass.iter().sum::<f64>()).max(0.0));
        }
        let kept = |chance: &f64| *chance > NEGLIGIBLE;
        let (first, last) =
            (mass.iter().position(kept).unwrap_or(0), mass.iter().rposition(kept).unwrap_or(0));
        *self = Self { least: least + first as u64, mass: mass[first..=last].to_vec() };
        Ok(())
    }

    /// Becomes the distribution of max(self, floor), and returns the expected distance skipped.
    fn skip_to(&mut self, floor: u64) -> f64 {
        let Some(gap) = floor.checked_sub(self.least) else { return 0.0 };
        let below = self.mass.len().min(gap as usize + 1);
        let skipped = (0..below).map(|offset| self.mass[offset] * (gap - offset as u64) as f64).sum();
        self.mass[below - 1] = self.mass[..below].iter().sum();
        self.mass.drain(..below - 1);
        self.least = floor;
        skipped
    }
}

#[inline(always)]
fn matching(borders: &Borders, stock: &[u64], members: &[usize], rate: f64, stop: &Stop) -> Result<Vec<f64>> {
    let mut pointer = Distribution { least: 0, mass: vec![1.0] };
    let (mut sales, mut opened, mut position) = (Vec::new(), 0, 0.0);
    let (mut opened_units, mut closed_units) = (0, 0);
    while let Some(&closing) = members.get(sales.len()) {
        let closes = borders.window(closing)[1];
        let opens = members.get(opened).map_or(f64::INFINITY, |&j| borders.window(j)[0]);
        let next = opens.min(closes);
        if opened > sales.len() && next > position {
            pointer.advance(&Distribution::poisson(rate * (next - position)), opened_units, stop)?;
        }
        position = next;
        if opens <= closes {
            opened_units += stock[members[opened]];
            opened += 1;
        } else {
            closed_units += stock[closing];
            sales.push(stock[closing] as f64 - pointer.skip_to(closed_units));
        }
    }
    Ok(sales)
}

/// Each product's expected sales, for each multiple of the season's mean rate.
pub fn expected_sales(
    borders: &Borders,
    stock: &[u64],
    margins: &[f64],
    rates: &[f64],
    stop: &Stop,
) -> Result<Vec<Vec<f64>>> {
    require(stock.len() == borders.products() && margins.len() == stock.len(), "lengths differ")?;
    require(rates.iter().all(|rate| rate.is_finite() && *rate >= 0.0), "rates must be finite")?;
    let rounds = priority::rounds(margins);
    let at_rate = |&rate| {
        let matched = rounds.par_iter().map(|round| {
            vectorised(
                #[inline(always)]
                || matching(borders, stock, &round.members, rate, stop),
            )
        });
        Ok(priority::sales(stock.len(), &rounds, matched.collect::<Result<Vec<_>>>()?))
    };
    rates.par_iter().map(at_rate).collect()
}
