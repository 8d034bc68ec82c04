//! Earnings on a fixed sample of clocks, with their exact slopes in every stock and border.
//!
//! Sales are counted as stock less the clock's unused part, which is 0 wherever a product sells out.

use super::sample::{Block, WIDTH};
use crate::clocks::borders::Borders;
use crate::clocks::gamma::{Curve, QUICK, QUICK_TERMS};
use crate::clocks::lanes::{Lanes, vectorised};
use crate::clocks::race::Race;
use crate::clocks::relay;
use crate::priority;

/// The seasons' rates, and each product's normal scores in them.
pub struct Seasons<'a> {
    pub rates: &'a [Block],
    pub scores: Vec<&'a [Block]>,
}

#[derive(Clone)]
pub struct Slopes {
    /// The sum of margin times sales.
    pub earnings: f64,
    pub by_stock: Vec<f64>,
    pub by_border: Vec<f64>,
    /// For each end of each window, the part of its slope that would remain if the next window overlapped it.
    pub past_next: Vec<[f64; 2]>,
    /// Under control, the part of the slope in a window's lower end that overlap would cancel, negated.
    pub handover: Vec<f64>,
}

/// Sums over the sample, in the shape of `Slopes`.
struct Sums {
    unused: Block,
    by_stock: Vec<Block>,
    by_border: Vec<Block>,
    past_next: Vec<[Block; 2]>,
    handover: Vec<Block>,
}

impl Slopes {
    pub fn measure(
        sample: &Seasons,
        borders: &Borders,
        stock: &[f64],
        margins: &[f64],
        controlled: bool,
    ) -> Self {
        vectorised(
            #[inline(always)]
            || Self::measure_inline(sample, borders, stock, margins, controlled),
        )
    }

    #[inline(always)]
    fn measure_inline(
        sample: &Seasons,
        borders: &Borders,
        stock: &[f64],
        margins: &[f64],
        controlled: bool,
    ) -> Self {
        let (count, zero) = (stock.len(), Block::zero());
        let mut clocks = Clocks::new(sample, stock);
        let mut sums = Sums {
            unused: zero,
            by_stock: vec![zero; count],
            by_border: vec![zero; borders.positions.len()],
            past_next: if controlled { Vec::new() } else { vec![[zero; 2]; count] },
            handover: if controlled { vec![zero; count] } else { Vec::new() },
        };
        if controlled {
            sums.add_relays(&mut clocks, borders, margins);
        } else {
            sums.add_races(&mut clocks, borders, margins);
        }

        let weight = 1.0 / (sample.rates.len() * WIDTH) as f64;
        let mut slopes = Self {
            earnings: -sums.unused.sum() * weight,
            by_stock: vec![0.0; count],
            by_border: vec![0.0; sums.by_border.len()],
            past_next: vec![[0.0; 2]; count],
            handover: vec![0.0; count],
        };
        for (slope, sum) in slopes.by_border.iter_mut().zip(&sums.by_border) {
            *slope = sum.sum() * weight;
        }
        for j in 0..count {
            let margin = if controlled { margins[j].max(0.0) } else { margins[j] };
            slopes.earnings += margin * stock[j];
            slopes.by_stock[j] = margin - sums.by_stock[j].sum() * weight;
            for (which, side) in borders.sides[j].into_iter().enumerate() {
                if controlled {
                    slopes.past_next[j][which] = slopes.by_border[side.end()];
                    continue;
                }
                // So far each entry is the worth of all time from when that border came into force.
                let (outward, past_next) = (side.direction as f64, sums.past_next[j][which].sum() * weight);
                slopes.past_next[j][which] = outward * past_next;
                for index in side.first..=side.end() {
                    let later = if index < side.end() { slopes.by_border[index + 1] } else { 0.0 };
                    slopes.by_border[index] = outward * (slopes.by_border[index] - later);
                }
            }
            if controlled {
                slopes.handover[j] = sums.handover[j].sum() * weight;
            }
        }
        slopes
    }
}

/// One block's clocks, and their slopes in the stock.
struct Clocks<'a> {
    sample: &'a Seasons<'a>,
    curves: Vec<Curve<f32, QUICK_TERMS>>,
    values: Vec<Block>,
    slopes: Vec<Block>,
}

impl<'a> Clocks<'a> {
    #[inline(always)]
    fn new(sample: &'a Seasons<'a>, stock: &[f64]) -> Self {
        let mut curves = Vec::with_capacity(stock.len());
        for &units in stock {
            curves.push(QUICK.curve(units));
        }
        let blank = vec![Block::zero(); stock.len()];
        Self { sample, curves, values: blank.clone(), slopes: blank }
    }

    /// Moves to a block, and returns its seasons' rates.
    #[inline(always)]
    fn load(&mut self, block: usize) -> Block {
        for (j, (curve, column)) in self.curves.iter().zip(&self.sample.scores).enumerate() {
            (self.values[j], self.slopes[j]) = curve.with_slope(column[block]);
        }
        self.sample.rates[block]
    }
}

impl Sums {
    #[inline(always)]
    fn add_races(&mut self, clocks: &mut Clocks, borders: &Borders, margins: &[f64]) {
        let (mut race, zero) = (Race::new(borders), Block::zero());
        let margins: Vec<f32> = margins.iter().map(|&margin| margin as f32).collect();
        for block in 0..clocks.sample.rates.len() {
            let season = clocks.load(block);
            race.run(&clocks.values, season);
            race.price_demand(&margins, season);
            for (j, sides) in borders.sides.iter().enumerate() {
                let (time, worth) = (race.times[j], race.worth[j]);
                self.unused += Lanes::splat(margins[j]) * (clocks.values[j] - race.sales[j]);
                self.by_stock[j] += worth * clocks.slopes[j];
                for (which, side) in sides.iter().enumerate() {
                    let mut cleared = zero;
                    for k in 0..side.rivals {
                        self.by_border[side.first + k] += worth * (time - cleared).max(zero);
                        cleared = cleared.max(race.times[side.neighbour(j, k + 1)]);
                    }
                    self.by_border[side.end()] += worth * (time - cleared).max(zero);
                    if let Some(&next) = race.times.get(side.neighbour(j, side.rivals + 1)) {
                        self.past_next[j][which] += worth * (time - cleared.max(next)).max(zero);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn add_relays(&mut self, clocks: &mut Clocks, borders: &Borders, margins: &[f64]) {
        let (levels, zero, mut legs) = (priority::levels(margins), Block::zero(), Vec::new());
        for block in 0..clocks.sample.rates.len() {
            let season = clocks.load(block);
            for (step, members) in &levels {
                relay::run(borders, members, &clocks.values, season, &mut legs);
                // What it costs the later legs for this one to end one shopper later.
                let (step, mut delay) = (Block::all(*step), zero);
                for (at, &j) in members.iter().enumerate().rev() {
                    let (leg, [below, above]) = (legs[at], borders.sides[j]);
                    let [opens, closes] = borders.window(j);
                    let closing = Block::all(closes) * season;
                    let worth = leg.end.if_below(closing, delay, step);
                    self.unused += step * (clocks.values[j] - (leg.end - leg.start));
                    self.by_stock[j] += worth * clocks.slopes[j];
                    self.by_border[above.end()] += (worth - delay) * season;
                    delay = zero;
                    if at > 0 {
                        let (before, before_closes) = (legs[at - 1], borders.window(members[at - 1])[1]);
                        let before_closing = Block::all(before_closes) * season;
                        self.handover[j] += before.end.if_below(before_closing, zero, worth * season);
                        if j - members[at - 1] <= below.rivals {
                            delay = before.end.if_below(Block::all(opens) * season, zero, worth);
                        }
                    }
                    self.by_border[below.end()] += (delay - worth) * season;
                }
            }
        }
    }
}
