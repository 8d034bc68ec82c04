//! Dynamic substitution: when each product sells out, given its clock.
//!
//! A product's accumulated rate is convex and piecewise linear in time: it steps up whenever all neighbours
//! out to some distance have gone. Newton steps from above, swept along the line, reach the sell-out times
//! exactly in a few passes, with no sorting of events and no branch that depends on a lane.

use super::borders::Borders;
use super::lanes::{Lanes, Real};

pub struct Race<'a, T, const N: usize> {
    borders: &'a Borders,
    /// Indexed like the borders: the rate gained by moving out to each; the first-choice rate at border 0.
    gains: Vec<T>,
    /// When each product sells out, or the end of the season.
    pub times: Vec<Lanes<T, N>>,
    /// The rate that each product has accumulated by then: its sales, in expectation.
    pub sales: Vec<Lanes<T, N>>,
    final_rates: Vec<Lanes<T, N>>,
    /// Indexed like the borders: the rate that this product passes, as it sells out, to that neighbour.
    passed: Vec<Lanes<T, N>>,
    /// What one more shopper is worth to each product, once `price_demand` has run.
    pub worth: Vec<Lanes<T, N>>,
}

impl<'a, T: Real, const N: usize> Race<'a, T, N> {
    #[inline(always)]
    pub fn new(borders: &'a Borders) -> Self {
        let mut gains = vec![T::of(0.0); borders.positions.len()];
        for (j, sides) in borders.sides.iter().enumerate() {
            gains[sides[0].first] = T::of(borders.first_choice(j));
            for index in sides[0].steps().chain(sides[1].steps()) {
                gains[index] = T::of((borders.positions[index] - borders.positions[index - 1]).abs());
            }
        }
        let each = || vec![Lanes::zero(); borders.products()];
        Self {
            borders,
            gains,
            times: each(),
            sales: each(),
            final_rates: each(),
            passed: Vec::new(),
            worth: each(),
        }
    }

    #[inline(always)]
    pub fn first_choice_rate(&self, product: usize) -> Lanes<T, N> {
        Lanes::splat(self.gains[self.borders.sides[product][0].first])
    }

    /// Finds `times` and `sales` for seasons of the given length.
    #[inline(always)]
    pub fn run(&mut self, clocks: &[Lanes<T, N>], season: Lanes<T, N>) {
        let count = self.borders.products();
        for (j, &clock) in clocks.iter().enumerate() {
            self.times[j] = (clock / self.first_choice_rate(j)).min(season);
        }
        for sweep in 0.. {
            let mut moved = Lanes::zero();
            for step in 0..count {
                let j = if sweep % 2 == 0 { step } else { count - 1 - step };
                let time = self.times[j];
                let (mut rate, mut delay) = (self.first_choice_rate(j), Lanes::zero());
                for side in self.borders.sides[j] {
                    let mut cleared = Lanes::zero();
                    for (k, &gain) in self.gains[side.steps()].iter().enumerate() {
                        cleared = cleared.max(self.times[side.neighbour(j, k + 1)]);
                        let gained = cleared.if_below(time, Lanes::splat(gain), Lanes::zero());
                        rate += gained;
                        delay += gained * cleared;
                    }
                }
                let sooner = ((clocks[j] + delay) / rate).min(time);
                moved += time - sooner;
                self.times[j] = sooner;
                self.sales[j] = (rate * season - delay).min(clocks[j]);
                self.final_rates[j] = rate;
            }
            if !moved.any_positive() {
                break;
            }
        }
    }

    /// Finds `worth`, after `run`. A shopper is worth the margin to a product that lasts. To one that sells
    /// out, a shopper only brings forward the time at which its demand passes to its neighbours.
    #[inline(always)]
    pub fn price_demand(&mut self, margins: &[T], season: Lanes<T, N>) {
        let (count, zero) = (self.borders.products(), Lanes::zero());
        self.passed.resize(self.gains.len(), zero);
        for (j, &margin) in margins.iter().enumerate() {
            let time = self.times[j];
            self.worth[j] = time.if_below(season, zero, Lanes::splat(margin));
            for (which, side) in self.borders.sides[j].into_iter().enumerate() {
                let back = |k: usize| self.borders.sides[side.neighbour(j, k + 1)][1 - which].first + k + 1;
                let mut cleared = zero;
                for k in 0..side.rivals {
                    cleared = cleared.max(self.times[side.neighbour(j, k + 1)]);
                    self.passed[back(k)] = cleared;
                }
                // A step is owed to the last to sell out of the neighbours that had to go first.
                let mut owed = zero;
                for k in (0..side.rivals).rev() {
                    let cleared = self.passed[back(k)];
                    let nearer = if k == 0 { zero } else { self.passed[back(k - 1)] };
                    owed += cleared.if_below(time, Lanes::splat(self.gains[side.first + k + 1]), zero);
                    self.passed[back(k)] = nearer.if_below(cleared, owed, zero);
                    owed = nearer.if_below(cleared, zero, owed);
                }
            }
        }
        for rate in &mut self.final_rates {
            *rate = Lanes::all(1.0) / rate.max(Lanes::all(1e-20));
        }
        // Demand passes only forward in time, so this settles within `count` sweeps.
        for sweep in 0..count {
            let mut moved = zero;
            for step in 0..count {
                let j = if sweep % 2 == 0 { step } else { count - 1 - step };
                let mut onward = zero;
                for side in self.borders.sides[j] {
                    for (k, &passed) in self.passed[side.steps()].iter().enumerate() {
                        onward += passed * self.worth[side.neighbour(j, k + 1)];
                    }
                }
                let worth = self.times[j].if_below(season, onward * self.final_rates[j], self.worth[j]);
                moved += (worth - self.worth[j]) * (worth - self.worth[j]);
                self.worth[j] = worth;
            }
            if !moved.any_positive() {
                break;
            }
        }
    }
}
