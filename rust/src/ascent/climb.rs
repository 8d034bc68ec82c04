//! Quasi-Newton ascent in locations and real-valued stock, landing exactly on the kinks where optima sit.
//!
//! Stock is measured from a multiple of first-choice demand, so it follows its shoppers as a product moves.
//! Otherwise the ridge to be climbed would narrow as the market grew, and the steps with it.

use std::ops::Range;

use super::geometry::{STRIDE, within};
use super::quadratic::{Inverse, Rows, Step, add, best_step, dot};
use super::terrain::{Draft, Point, Site, Terrain};
use crate::error::Result;
use crate::runtime::Stop;

/// Products come no closer than this; two that want to are better merged.
const LEAST_GAP: f64 = 0.01;
const MOST_STEPS: usize = 200;

/// Climbs from a draft to a local optimum with real-valued stock. The profit is -inf if the caps cannot hold.
pub fn relax(terrain: &Terrain, draft: &Draft, tolerance: f64, floor: f64, stop: &Stop) -> Result<Draft> {
    let site = Site::new(terrain, draft, false)?;
    let Some((geometry, stock)) = site.start(draft) else { return Ok(draft.infeasible()) };
    let start = site.point(geometry, stock);
    let mut climber = Climber::new(&site, &start, true);
    let top = climber.climb(start, tolerance, floor, stop)?;
    Ok(site.draft(top, climber.prices))
}

/// The slopes and kinks of profit at a point, in a climber's variables.
pub(super) struct Tangent {
    pub gradient: Vec<f64>,
    rows: Rows,
    cap_rows: [Option<usize>; 2],
}

/// The variables are the locations of `moving`, then the stocks of `restocked`.
#[derive(Clone)]
pub(super) struct Climber<'a> {
    pub site: &'a Site<'a>,
    pub moving: Range<usize>,
    restocked: Range<usize>,
    /// The units that each product gains with each first-choice shopper.
    tracking: Vec<f64>,
    model: Inverse,
    prices: [f64; 2],
}

impl<'a> Climber<'a> {
    pub fn new(site: &'a Site<'a>, start: &Point, restock: bool) -> Self {
        let free_if = |allowed: bool| if allowed { site.free.clone() } else { 0..0 };
        let (moving, restocked) = (free_if(site.terrain.movable), free_if(restock));
        let geometry = &start.geometry;
        let ratio = |j: usize| ((start.stock[j] + 1.0) / (geometry.borders.first_choice(j) + 1.0)).min(3.0);

        // A newsvendor's curvature in stock is its margin times the density of demand at the critical fractile.
        let by_stock = |j: usize| {
            let (item, margin) = (site.items[j], site.items[j].margin.max(site.items[j].overage));
            let short = item.shortage_risk();
            1.3 * margin * (short * (1.0 - short)).powf(0.85) / site.spread(start.stock[j])
        };
        let by_location = |j: usize| {
            let (item, here) = (site.items[j], geometry.locations[j]);
            let exposed = geometry.borders.sides[j].into_iter().filter(|side| {
                geometry.locations.get(side.neighbour(j, 1)).is_none_or(|next| (next - here).abs() > 2.01)
            });
            let steepness: f64 =
                exposed.map(|side| site.terrain.tastes.steepness(here + side.direction as f64)).sum();
            0.4 * by_stock(j) * site.spread(start.stock[j]).powi(2)
                + (item.margin - item.overage).abs() * steepness
        };
        let curvatures: Vec<f64> =
            moving.clone().map(by_location).chain(restocked.clone().map(by_stock)).collect();
        // Fixed stock ties a product to its first-choice demand, though barely if the retailer allocates.
        let coupling = if site.terrain.regime.controlled() { 0.05 } else { 0.3 };
        let mut model = Inverse::diagonal(&curvatures);
        for j in (0..site.items.len()).filter(|j| !restocked.contains(j) && !moving.is_empty()) {
            let demand: Vec<_> = demand_entries(start, j, 1.0, &moving).collect();
            model.stiffen(coupling * by_stock(j) * ratio(j).powi(2), &demand);
        }
        let tracking =
            (0..site.items.len()).map(|j| if restocked.contains(&j) { ratio(j) } else { 0.0 }).collect();
        Self { site, moving, restocked, tracking, model, prices: [0.0; 2] }
    }

    /// Climbs until a step is expected to gain under `tolerance`, or `floor` is plainly out of reach.
    pub fn climb(&mut self, mut here: Point, tolerance: f64, floor: f64, stop: &Stop) -> Result<Point> {
        let (mut tangent, mut doubts, mut last_gain) = (self.tangent(&here), 0, 0.0);
        for taken in 0..MOST_STEPS {
            stop.check()?;
            let step = self.step(&tangent);
            // A model that is still learning may promise too little.
            let promise = step.gain + last_gain;
            let caution = if self.restocked.is_empty() {
                3.0
            } else if taken < 3 {
                f64::INFINITY
            } else {
                12.0
            };
            if promise.is_nan() || step.gain < 0.03 * tolerance || (taken > 0 && promise < tolerance) {
                break;
            }
            if here.profit + caution * promise < floor {
                break;
            }
            let Some((length, next)) = self.search_line(&here, &step) else {
                doubts += 1;
                if doubts == 2 || step.gain < 10.0 * tolerance {
                    break;
                }
                self.model.scale(0.05);
                continue;
            };
            last_gain = (next.profit - here.profit) / 2.0;
            (tangent, here) = (self.learn(tangent, &step, length, &next), next);
        }
        Ok(here)
    }

    /// Updates the model and the prices from a step that ended at `next`, and returns the tangent there.
    pub fn learn(&mut self, before: Tangent, step: &Step, length: f64, next: &Point) -> Tangent {
        let scaled = |vector: &[f64]| vector.iter().map(|entry| length * entry).collect::<Vec<_>>();
        let (moved, mut fall) = (scaled(&step.direction), before.gradient);
        before.rows.cross(&moved, &mut fall);
        for (price, row) in self.prices.iter_mut().zip(before.cap_rows) {
            if let Some(row) = row {
                *price += step.multipliers[row];
                before.rows.subtract(row, step.multipliers[row], &mut fall);
            }
        }
        let after = self.tangent(next);
        add(&mut fall, -1.0, &after.gradient);
        // A step that kinks have pinned to nothing would teach only rounding errors.
        if dot(&step.direction, &step.residual) > 1e-7 {
            self.model.learn(&moved, fall, &scaled(&step.residual));
        }
        after
    }

    /// What this climber has learnt, on another sample of the same draft.
    pub fn on(&self, site: &'a Site) -> Self {
        Self { site, ..self.clone() }
    }

    pub fn step(&self, tangent: &Tangent) -> Step {
        best_step(&self.model, &tangent.gradient, &tangent.rows)
    }

    fn search_line(&self, here: &Point, step: &Step) -> Option<(f64, Point)> {
        let mut length = 1.0;
        for _ in 0..3 {
            let next = self.advance(here, here.stock.clone(), &step.direction, length);
            let achieved = (next.profit - here.profit) / (length * step.gain);
            if achieved > 0.02 {
                return Some((length, next));
            }
            length *= (1.0 / (2.0 - achieved)).max(0.1);
        }
        None
    }

    /// The point reached from `here`'s locations and this stock.
    pub fn advance(&self, here: &Point, mut stock: Vec<f64>, direction: &[f64], length: f64) -> Point {
        let (shifts, top_ups) = direction.split_at(self.moving.len());
        let geometry = if shifts.is_empty() {
            here.geometry.clone()
        } else {
            let mut locations = here.geometry.locations.clone();
            add(&mut locations[self.moving.clone()], length, shifts);
            if !locations.is_sorted_by(|a, b| a < b) {
                locations.clone_from(&here.geometry.locations);
            }
            self.site.geometry(locations)
        };
        for (j, top_up) in self.restocked.clone().zip(top_ups) {
            let gained = geometry.borders.first_choice(j) - here.geometry.borders.first_choice(j);
            stock[j] += length * top_up + self.tracking[j] * gained;
        }
        if !top_ups.is_empty() {
            self.site.fit(&mut stock);
        }
        self.site.point(geometry, stock)
    }

    pub fn tangent(&self, here: &Point) -> Tangent {
        let (site, geometry, moving) = (self.site, &here.geometry, &self.moving);
        let charge =
            |j: usize| site.items[j].usage[0] * self.prices[0] + site.items[j].usage[1] * self.prices[1];
        let by_stock = |j: usize| here.slopes.by_stock[j] - charge(j);
        let variables = moving.len() + self.restocked.len();
        let (mut gradient, mut rows) = (Vec::with_capacity(variables), Rows::with_capacity(variables));

        if !moving.is_empty() {
            let mut by_border = here.slopes.by_border.clone();
            for j in self.restocked.clone() {
                for side in geometry.borders.sides[j] {
                    by_border[side.first] += side.direction as f64 * self.tracking[j] * by_stock(j);
                }
            }
            gradient.extend(&geometry.location_slopes(&by_border)[moving.clone()]);
            geometry.touching_kinks(&here.slopes, &by_border, moving, &mut rows);
            geometry.jump_kinks(&site.terrain.tastes, &by_border, moving, &mut rows);
            for j in moving.start.max(1)..geometry.locations.len().min(moving.end + 1) {
                let gap = geometry.locations[j] - geometry.locations[j - 1];
                if gap < LEAST_GAP + 2.0 * STRIDE {
                    rows.wall(within(moving, [(j - 1, 1.0), (j, -1.0)]), LEAST_GAP - gap, 0.0);
                }
            }
            for (variable, sign) in (0..moving.len()).flat_map(|variable| [(variable, 1.0), (variable, -1.0)])
            {
                rows.wall([(variable, sign)], -STRIDE, 0.0);
            }
        }

        let variable = |j: usize| moving.len() + j - self.restocked.start;
        let stock_entries = |j: usize, weight: f64| {
            demand_entries(here, j, weight * self.tracking[j], moving).chain([(variable(j), weight)])
        };
        for j in self.restocked.clone() {
            let (units, pack) = (here.stock[j], site.items[j].pack);
            gradient.push(by_stock(j));
            rows.wall(stock_entries(j, -1.0), pack - units, 0.0);
            rows.wall([(variable(j), 1.0)], -(units + 2.0 * pack), 0.0);
        }
        let spare = site.spare(&here.stock);
        let cap_rows = [0, 1].map(|cap| {
            let usage = self.restocked.clone().flat_map(|j| stock_entries(j, site.items[j].usage[cap]));
            (spare[cap].is_finite() && !self.restocked.is_empty())
                .then(|| rows.wall(usage, -spare[cap], self.prices[cap]))
        });
        Tangent { gradient, rows, cap_rows }
    }
}

/// The slopes of `weight` times a product's first-choice demand, in the locations of `moving`.
fn demand_entries(
    point: &Point,
    product: usize,
    weight: f64,
    moving: &Range<usize>,
) -> impl Iterator<Item = (usize, f64)> {
    let slopes = point.geometry.demand_slopes(product).map(|slope| weight * slope);
    within(moving, [product.wrapping_sub(1), product, product + 1].into_iter().zip(slopes))
}
