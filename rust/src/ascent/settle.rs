//! From real-valued stock to whole packs: round, then trade packs and move locations together while that gains.

use super::climb::Climber;
use super::packs::{Probe, promising};
use super::quadratic::{add, dot};
use super::terrain::{Draft, Point, Site, Terrain};
use crate::error::Result;
use crate::runtime::Stop;

const MOST_ROUNDS: usize = 30;
/// A trade is worth trying if the model has it lose less than this share of a margin.
const NEAR_MISS: f64 = 0.03;

/// A local optimum in whole packs near the draft, trying up to `tries` trades a round; with 0 it only rounds.
/// The profit is -inf if the caps cannot hold.
pub fn settle(terrain: &Terrain, draft: &Draft, tolerance: f64, tries: usize, stop: &Stop) -> Result<Draft> {
    let site = Site::new(terrain, draft)?;
    let Some((geometry, mut stock)) = site.start(draft) else { return Ok(draft.infeasible()) };
    round(&site, &mut stock);
    let start = site.point(geometry, stock);
    let mut climber = Climber::new(&site, &start, false);
    let mut here = climber.climb(start, tolerance, f64::NEG_INFINITY, stop)?;
    let capped = site.caps.iter().any(|cap| cap.is_finite());
    // Under a cap the best trade is a knapsack's, and without moving locations a trial is cheap.
    let (width, tries) = (tries * if capped { 80 } else { 6 }, tries * if terrain.movable { 1 } else { 4 });

    for _ in 0..if tries == 0 { 0 } else { MOST_ROUNDS } {
        let (probes, interactions) = probe(&site, &climber, &here, stop)?;
        let interaction = |a: usize, b: usize| interactions[a * probes.len() + b];
        let blends = promising(&probes, interaction, site.spare(&here.stock), draft.prices, width);
        let before = here.profit;
        let near_miss = NEAR_MISS * probes.iter().fold(1.0, |most, probe| probe.units.max(most));
        for blend in blends.iter().take(tries).take_while(|blend| blend.gain > -near_miss) {
            let (mut stock, mut shift) = (here.stock.clone(), vec![0.0; climber.moving.len()]);
            for (number, times) in blend.parts() {
                stock[probes[number].product] += times * probes[number].units;
                add(&mut shift, times, &probes[number].shift);
            }
            let mut scout = climber.clone();
            let reached = scout.climb(climber.advance(&here, stock, &shift, 1.0), tolerance, before, stop)?;
            if reached.profit > before {
                (here, climber) = (reached, scout);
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

/// A pack more and a pack less of each free product, and the matrix of their interactions.
fn probe(site: &Site, climber: &Climber, here: &Point, stop: &Stop) -> Result<(Vec<Probe>, Vec<f64>)> {
    let base = climber.tangent(here).gradient;
    let (mut probes, mut changes) = (Vec::new(), Vec::new());
    for product in site.free.clone() {
        let item = site.items[product];
        let removable = (here.stock[product] / item.pack - 1.0).round().min(2.0) as u8;
        for (units, most) in
            [(item.pack, 2), (-item.pack, removable)].into_iter().filter(|&(_, most)| most > 0)
        {
            stop.check()?;
            let mut stock = here.stock.clone();
            stock[product] += units;
            let point = site.point(here.geometry.clone(), stock);
            let mut tangent = climber.tangent(&point);
            let step = climber.step(&tangent);
            let (gain, usage) = (point.profit - here.profit + step.gain, item.usage.map(|each| each * units));
            probes.push(Probe { product, units, most, gain, usage, shift: step.direction });
            let mut by_stock = point.slopes.by_stock;
            add(&mut by_stock, -1.0, &here.slopes.by_stock);
            add(&mut tangent.gradient, -1.0, &base);
            changes.push((by_stock, tangent.gradient));
        }
    }
    let count = probes.len();
    let effect = |a: usize, b: usize| {
        changes[a].0[probes[b].product] * probes[b].units + dot(&changes[a].1, &probes[b].shift)
    };
    let both_ways =
        |cell: usize| effect(cell / count, cell % count).midpoint(effect(cell % count, cell / count));
    let interactions = (0..count * count).map(both_ways).collect();
    Ok((probes, interactions))
}
