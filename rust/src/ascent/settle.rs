//! From real-valued stock to whole packs: round, then trade packs and move locations together while that gains.

use std::ops::RangeInclusive;

use super::climb::Climber;
use super::packs::promising;
use super::quadratic::add;
use super::scout::Scout;
use super::terrain::{Draft, Site, Terrain};
use crate::error::Result;
use crate::runtime::Stop;

const MOST_ROUNDS: usize = 30;
/// A trade is worth trying if the model has it lose less than this share of a margin.
const NEAR_MISS: f64 = 0.01;

/// A local optimum in whole packs near the draft, trying up to `tries` trades a round; with 0 it only rounds.
/// The profit is -inf if the caps cannot hold.
pub fn settle(terrain: &Terrain, draft: &Draft, tolerance: f64, tries: usize, stop: &Stop) -> Result<Draft> {
    let site = Site::new(terrain, draft, true)?;
    let Some((geometry, mut stock)) = site.start(draft) else { return Ok(draft.infeasible()) };
    round(&site, &mut stock);
    let rough = site.rough();
    let start = site.point(geometry, stock);
    let mut climber = Climber::new(&site, &start, false);
    let mut here = climber.climb(start, tolerance, f64::NEG_INFINITY, stop)?;
    // Under a cap the best trade is a knapsack's, which takes a wider search.
    let width = tries * if site.caps.iter().any(|cap| cap.is_finite()) { 80 } else { 8 };
    let forecasts = tries * (site.free.len().min(12) + 2) / 3;

    for round in 0..if tries == 0 { 0 } else { MOST_ROUNDS } {
        let mut scout = Scout::new(&climber, rough.as_ref().unwrap_or(&site), &here);
        if round == 0 {
            scout.calibrate(&mut climber);
        }
        let (probes, interactions) = scout.probe(stop)?;
        let interaction = |a: usize, b: usize| interactions[a * probes.len() + b];
        let blends = promising(&probes, interaction, site.spare(&here.stock), draft.prices, width);
        let near_miss = NEAR_MISS * probes.iter().fold(1.0, |most, probe| probe.units.max(most));

        // Interactions are the small differences of noisy slopes, so each likely blend gets a look of its own.
        let mut trades = Vec::new();
        // The model can be far out for large trades, which must not crowd out the small ones.
        let of_size = |packs: RangeInclusive<usize>, most: usize| {
            let likely = blends.iter().take_while(|blend| blend.gain > -10.0 * near_miss);
            likely.filter(move |blend| packs.contains(&blend.packs())).take(most)
        };
        for blend in
            of_size(1..=1, 2).chain(of_size(2..=2, forecasts)).chain(of_size(3..=usize::MAX, forecasts))
        {
            stop.check()?;
            let (mut stock, mut shift) = (here.stock.clone(), vec![0.0; climber.moving.len()]);
            for (number, times) in blend.parts() {
                stock[probes[number].product] += times * probes[number].units;
                add(&mut shift, times, &probes[number].shift);
            }
            trades.push((scout.forecast(stock.clone(), shift, near_miss), stock));
        }
        trades.sort_by(|a, b| b.0.gain.total_cmp(&a.0.gain));

        let before = here.profit;
        for (forecast, stock) in trades.into_iter().take(tries).take_while(|trade| trade.0.gain > -near_miss)
        {
            let (start, mut trial) = (climber.advance(&here, stock, &forecast.shift, 1.0), climber.clone());
            let reached = trial.climb(start, tolerance, before, stop)?;
            if reached.profit > before {
                (here, climber) = (reached, trial);
                break;
            }
        }
        if here.profit <= before + tolerance / 4.0 {
            break;
        }
    }
    Ok(site.draft(here, draft.prices))
}

/// Rounds down, then up again where the caps allow. Where products can move, it is the running total that
/// should stay close, since a neighbour can take over the shoppers of a unit.
fn round(site: &Site, stock: &mut [f64]) {
    let (mut wanted, mut carried) = (Vec::new(), 0.0);
    for j in site.free.clone() {
        let packs = stock[j] / site.items[j].pack;
        let whole = (packs + 1e-9).floor();
        stock[j] = whole * site.items[j].pack;
        carried = packs - whole + if site.terrain.movable { carried } else { 0.0 };
        if carried > 0.5 {
            wanted.push((j, packs - whole));
            carried -= 1.0;
        }
    }
    wanted.sort_by(|a, b| b.1.total_cmp(&a.1));
    for (j, _) in wanted {
        stock[j] += site.items[j].pack;
        if site.spare(stock).iter().any(|&spare| spare < 0.0) {
            stock[j] -= site.items[j].pack;
        }
    }
}
