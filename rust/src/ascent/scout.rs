//! Cheap forecasts of what a trade of packs would gain, with locations free to follow.
//!
//! A rough sample has the curvature about right, but not the slopes. So its slopes are replaced by the full
//! sample's at the plan that the trades start from.

use super::climb::Climber;
use super::packs::Probe;
use super::quadratic::{add, dot};
use super::terrain::{Point, Site};
use crate::error::Result;
use crate::runtime::Stop;

pub struct Scout<'a> {
    /// On the rough sample.
    climber: Climber<'a>,
    origin: Point,
    origin_gradient: Vec<f64>,
    /// What the full sample's slopes have over the rough one's.
    by_stock: Vec<f64>,
    by_location: Vec<f64>,
}

pub struct Forecast {
    pub gain: f64,
    /// The best shift of the moving products.
    pub shift: Vec<f64>,
    /// How the slopes in stock and in location differ from the origin's, before that last shift.
    changes: [Vec<f64>; 2],
}

impl<'a> Scout<'a> {
    pub fn new(climber: &Climber<'a>, rough: &'a Site, here: &Point) -> Self {
        let origin = rough.point(here.geometry.clone(), here.stock.clone());
        let origin_gradient = climber.tangent(&origin).gradient;
        Self {
            by_stock: difference(here.slopes.by_stock.clone(), &origin.slopes.by_stock),
            by_location: difference(climber.tangent(here).gradient, &origin_gradient),
            climber: climber.on(rough),
            origin,
            origin_gradient,
        }
    }

    /// Learns the curvature along the shifts that trades will call for, and passes it on to `climber`.
    pub fn calibrate(&mut self, climber: &mut Climber<'a>) {
        let site = self.climber.site;
        for product in self.climber.moving.clone() {
            let mut stock = self.origin.stock.clone();
            stock[product] += site.items[product].pack;
            let point = site.point(self.origin.geometry.clone(), stock.clone());
            let tangent = self.climber.tangent(&point);
            let step = self.climber.step(&tangent);
            let next = self.climber.advance(&point, stock, &step.direction, 1.0);
            self.climber.learn(tangent, &step, 1.0, &next);
        }
        *climber = self.climber.on(climber.site);
    }

    /// For this stock, starting from this shift of the locations. A further shift is trusted to gain `credit`
    /// at most.
    pub fn forecast(&self, stock: Vec<f64>, mut shift: Vec<f64>, credit: f64) -> Forecast {
        let point = self.climber.advance(&self.origin, stock, &shift, 1.0);
        let mut tangent = self.climber.tangent(&point);
        let by_location = difference(tangent.gradient.clone(), &self.origin_gradient);
        add(&mut tangent.gradient, 1.0, &self.by_location);
        let step = self.climber.step(&tangent);
        let correction = dot(&difference(point.stock, &self.origin.stock), &self.by_stock)
            + dot(&shift, &self.by_location);
        add(&mut shift, 1.0, &step.direction);
        let changes = [difference(point.slopes.by_stock, &self.origin.slopes.by_stock), by_location];
        Forecast {
            gain: point.profit - self.origin.profit + correction + step.gain.min(credit),
            shift,
            changes,
        }
    }

    /// A pack more and a pack less of each free product, and the matrix of their interactions.
    pub fn probe(&self, stop: &Stop) -> Result<(Vec<Probe>, Vec<f64>)> {
        let (site, mut probes, mut effects) = (self.climber.site, Vec::new(), Vec::new());
        for product in site.free.clone() {
            let item = site.items[product];
            let removable = (self.origin.stock[product] / item.pack - 1.0).round().min(2.0) as u8;
            for (units, most) in
                [(item.pack, 2), (-item.pack, removable)].into_iter().filter(|&(_, most)| most > 0)
            {
                stop.check()?;
                let mut stock = self.origin.stock.clone();
                stock[product] += units;
                let Forecast { gain, shift, changes } =
                    self.forecast(stock, vec![0.0; self.climber.moving.len()], f64::INFINITY);
                probes.push(Probe {
                    product,
                    units,
                    most,
                    gain,
                    usage: item.usage.map(|each| each * units),
                    shift,
                });
                effects.push(changes);
            }
        }
        let count = probes.len();
        let effect = |a: usize, b: usize| {
            effects[a][0][probes[b].product] * probes[b].units + dot(&effects[a][1], &probes[b].shift)
        };
        let both_ways =
            |cell: usize| effect(cell / count, cell % count).midpoint(effect(cell % count, cell / count));
        let interactions = (0..count * count).map(both_ways).collect();
        Ok((probes, interactions))
    }
}

fn difference(mut left: Vec<f64>, right: &[f64]) -> Vec<f64> {
    add(&mut left, -1.0, right);
    left
}
