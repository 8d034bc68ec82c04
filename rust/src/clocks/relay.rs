//! Retailer-controlled substitution by clocks.
//!
//! Lemma 2 serves shoppers from left to right, each from the lowest product that suits and is left. Read the
//! attribute as time and the products run a relay: each starts where the last stopped, or where its own window
//! opens, and stops when its clock runs out or its window closes.

use super::borders::Borders;
use super::lanes::{Lanes, Real};

/// The stretch of shoppers that one product serves.
#[derive(Clone, Copy)]
pub struct Leg<T, const N: usize> {
    pub start: Lanes<T, N>,
    pub end: Lanes<T, N>,
}

/// Runs the relay over `members`, in rising order, into one leg for each.
#[inline(always)]
pub fn run<T: Real, const N: usize>(
    borders: &Borders,
    members: &[usize],
    clocks: &[Lanes<T, N>],
    season: Lanes<T, N>,
    legs: &mut Vec<Leg<T, N>>,
) {
    legs.clear();
    let mut end = Lanes::zero();
    for &j in members {
        let [opens, closes] = borders.window(j);
        let start = end.max(Lanes::all(opens) * season);
        end = (start + clocks[j]).min(Lanes::all(closes) * season);
        legs.push(Leg { start, end });
    }
}
